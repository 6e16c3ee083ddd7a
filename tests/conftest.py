"""A real JupyterLab on this machine, and a real browser to drive it."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import matplotlib
import pytest

matplotlib.use("agg")


class Lab:
    """The course in a scratch folder, open in one browser tab."""

    def __init__(self, page, address, token):
        self.page, self.address, self.token = page, address, token

    def open(self, name):
        self.page.goto(f"{self.address}/lab/tree/{name}.ipynb?token={self.token}&reset")
        self.wait_until_idle()

    def wait_until_idle(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " == 'idle'"
        )

    def run_all(self):
        self.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")

    def errors(self):
        return self.page.locator("[data-mime-type='application/vnd.jupyter.stderr'] pre").filter(
            has_text="Traceback"
        ).all_inner_texts() + self.page.get_by_text("Not redrawn.").all_inner_texts()  # fmt: skip


@pytest.fixture
def lab(tmp_path):
    chromium = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not chromium:
        pytest.skip("no Chromium on PATH: install it to run the browser tests")
    from playwright.sync_api import sync_playwright

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, settings = secrets.token_hex(), tmp_path / "settings"
    # Draw every cell, and not only those in view, so that a test can find any widget.
    (tracker := settings / "@jupyterlab" / "notebook-extension").mkdir(parents=True)
    (tracker / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    options = [f"--port={port}", "--no-browser", "--expose-app-in-browser"]
    with open(tmp_path / "server.log", "w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "episim", "lab", tmp_path / "course", *options],
            env=os.environ | {
                "JUPYTER_TOKEN": token,
                "JUPYTERLAB_SETTINGS_DIR": str(settings),
                "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces"),
                "EPISIM_STRICT": "",
            },
            stdout=log, stderr=log,
        )  # fmt: skip
    try:
        for _ in range(600):
            assert server.poll() is None, (tmp_path / "server.log").read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            page = browser.new_page(viewport={"width": 1400, "height": 1000})
            page.set_default_timeout(120_000)
            yield Lab(page, f"http://127.0.0.1:{port}", token)
            browser.close()
    finally:
        server.terminate()
        server.wait(60)
