"""Sliders, as a student meets them."""

import pytest

pytestmark = pytest.mark.slow


def test_a_slider_changes_the_one_picture_and_reset_brings_it_back(lab):
    from playwright.sync_api import expect

    lab.open("00_start_here")
    lab.run_all()
    cell = lab.page.locator(".jp-CodeCell", has=lab.page.locator(".widget-slider"))
    picture = cell.locator(".jp-OutputArea img")
    expect(picture).to_have_count(1)
    picture.scroll_into_view_if_needed()
    before, height = picture.screenshot(), cell.bounding_box()["height"]

    def after(action):
        source = picture.get_attribute("src")
        action()
        expect(picture).not_to_have_attribute("src", source, timeout=30_000)
        picture.evaluate("image => image.decode()")
        return picture.screenshot()

    assert after(cell.locator(".noUi-base").first.click) != before
    expect(picture).to_have_count(1)
    assert cell.bounding_box()["height"] == height
    assert after(cell.get_by_role("button", name="Reset").click) == before
    assert lab.errors() == []
    expect(lab.page.get_by_text("Jupyter news")).to_have_count(0)
