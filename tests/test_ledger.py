"""Verdicts, and the exercises' self-checks."""

import numpy as np
import pandas as pd
import pytest

import episim

CLAIMS = """\
id,where,claim,printed,low,high,tolerance,recorded
digits,T1,a <b>,638.8e3,,,,reproduced
zeros,T1,b,2.50,,,,
cut,T1,c,9.7,,,cut,
interval,T1,d,145,143,146,,
percent,T1,e,200,,,1%,
absolute,T1,f,200,,,5,
date,T2,g,2020-07-28,,,,
word,T2,h,CR,,,,
statement,T2,i,yes,,,,
"""


@pytest.fixture
def paper(monkeypatch, tmp_path):
    (tmp_path / "claims").mkdir()
    (tmp_path / "claims" / "many.csv").write_text(CLAIMS)
    (tmp_path / "claims" / "one.csv").write_text("\n".join(CLAIMS.splitlines()[:2]))
    monkeypatch.setattr("episim.ledger.DATA", tmp_path)
    monkeypatch.setenv("EPISIM_STRICT", "1")
    return episim.Ledger


@pytest.mark.parametrize(
    ("claim", "inside", "outside"),
    [
        ("digits", 638_849, 638_851),
        ("zeros", 2.504, 2.506),
        ("cut", 9.79, 9.81),
        ("interval", 143, 146.1),
        ("percent", 198, 202.1),
        ("absolute", np.float64(205), np.array(194)),
        ("date", pd.Timestamp("2020-07-28 06:00"), np.datetime64("2020-07-29")),
        ("word", "CR", "HI"),
        ("statement", np.True_, False),
    ],
)
def test_a_near_miss_differs(paper, claim, inside, outside):
    ledger = paper("many")
    for value, reading, verdict in [
        (inside, "", "reproduced"),
        (inside, "a convention", "reproduced under a reading"),
        (outside, "a convention", "differs"),
    ]:
        ledger.check(claim, value, reading=reading)
        assert ledger.show(claim).rows[0]["verdict"] == verdict


def test_an_unvisited_claim_or_a_changed_verdict_fails(paper):
    ledger = paper("one")
    with pytest.raises(ValueError, match="not visited: digits"):
        ledger.close()
    ledger.check("digits", 700_000)
    assert ledger.show().rows[0]["note"] == "Gap: +9.6%."
    with pytest.raises(ValueError, match="digits: differs, but on record as reproduced"):
        ledger.close()


def test_a_close_call_keeps_its_verdict_and_says_so(paper):
    ledger = paper("one")
    ledger.check("digits", 638_860, error=10)
    (row,) = ledger.close().rows
    assert row["verdict"] == "differs"
    assert "Monte Carlo error" in row["note"]


def test_a_calibrated_value_is_not_counted_as_reproduced(paper):
    ledger = paper("one")
    ledger.check("digits", 638_800, calibrated=True)
    assert repr(ledger.close()) == "1 claim (used to calibrate: 1)"
    assert "a &lt;b&gt;" in ledger.close()._repr_mimebundle_()[0]["text/html"]


@pytest.mark.parametrize(
    ("claim", "value", "message"),
    [
        ("digit", 1, "Did you mean 'digits'"),
        ("digits", np.nan, "NaN"),
        ("digits", [1, 2], "one value"),
        ("word", 1, "not a number"),
    ],
)
def test_a_bad_entry_is_refused(paper, claim, value, message):
    with pytest.raises(ValueError, match=message):
        paper("many").check(claim, value)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "no answer yet"),
        (0.5, "not yet. Find the share"),
        ([1, 2], "one number"),
        (np.nan, "not yet"),
        (0.757, "right."),
    ],
)
def test_a_self_check_says_how_it_went_and_keeps_the_answer(capsys, answer, words):
    assert episim.check("0.2", answer) == (words == "right.")
    said = capsys.readouterr().out
    assert words in said
    assert "0.758" not in said
