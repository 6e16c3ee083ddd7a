"""What a paper prints, beside what we compute, with a verdict that follows from the two."""

import csv
import datetime
import fnmatch
import html
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from episim._errors import require_known
from episim._files import DATA, stems

__all__ = ["Ledger"]

VERDICTS = ["reproduced", "reproduced under a reading", "differs", "cannot be checked"]
REPRODUCED, READING, DIFFERS, UNCHECKED = VERDICTS
BADGES = dict(zip(VERDICTS, ["✓", "≈", "✗", "?"], strict=True))
TINTS = dict(zip(VERDICTS, ["#0072B222", "#56B4E922", "#D55E0033", "#88888822"], strict=True))
CALIBRATED = "Used to calibrate, so no evidence."
BORDERLINE = "Within Monte Carlo error of the limit: another seed may give the other verdict."

Row = dict[str, str]


def claims(paper: str) -> dict[str, Row]:
    """The rows of data/claims/<paper>.csv, by id."""
    require_known([paper], stems(DATA / "claims"), "paper")
    with open(DATA / "claims" / f"{paper}.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, restval=""))
    if len({row["id"] for row in rows}) < len(rows):
        raise ValueError(f"two claims of {paper} share an id")
    return {row["id"]: row for row in rows}


def _limits(claim: Row) -> tuple[float, float]:
    """The values that count as the printed number."""
    digits = Decimal(claim["printed"])
    printed, unit = float(digits), 10.0 ** int(digits.as_tuple().exponent)
    if claim["low"]:
        return float(claim["low"]), float(claim["high"])
    tolerance = claim["tolerance"]
    if tolerance == "cut":  # the paper drops digits instead of rounding
        return printed - unit / 2, printed + unit
    if tolerance.endswith("%"):
        slack = abs(printed) * float(tolerance[:-1]) / 100
    else:
        slack = float(tolerance) if tolerance else unit / 2
    return printed - slack, printed + slack


def _judge(claim: Row, computed: Any) -> tuple[str, bool, str, float]:
    """The computed value as text, whether it matches, the gap, and its distance from the limit."""
    if np.ndim(computed):
        raise ValueError(f"{claim['id']}: a claim takes one value, not shape {np.shape(computed)}")
    if hasattr(computed, "item") and not isinstance(computed, np.datetime64):
        computed = computed.item()
    if isinstance(computed, datetime.date | np.datetime64):
        day = str(computed)[:10]
        gap = int((np.datetime64(day) - np.datetime64(claim["printed"])).astype(int))
        if claim["low"]:
            return day, claim["low"] <= day <= claim["high"], f"{gap:+d} d", math.inf
        return day, abs(gap) <= float(claim["tolerance"] or 0), f"{gap:+d} d", math.inf
    if isinstance(computed, bool | str):
        word = computed if isinstance(computed, str) else "yes" if computed else "no"
        return word, word == claim["printed"], "", math.inf
    if math.isnan(computed):
        raise ValueError(f"{claim['id']}: the computed value is NaN")
    try:
        low, high = _limits(claim)
    except InvalidOperation:
        raise ValueError(f"{claim['id']} prints {claim['printed']!r}, not a number") from None
    printed, rounding = float(claim["printed"]), 1e-12 * max(abs(low), abs(high))
    if not printed:
        size = f"{computed:+.3g}"
    elif computed / printed >= 2:
        size = f"{float(f'{computed / printed:.3g}'):,.10g} times"
    else:
        size = np.format_float_positional(
            100 * (computed / printed - 1), 2, False, False, "-", True
        )
        size += "%"
    text = f"{computed:.0f}" if 1e5 <= abs(computed) < 1e15 else f"{computed:.6g}"
    margin = min(abs(computed - low), abs(computed - high))
    return text, low - rounding <= computed <= high + rounding, size, margin


def tally(rows: Sequence[Row]) -> dict[str, int]:
    """How many claims got each verdict. Values that were used to calibrate count apart."""
    kinds = ["used to calibrate" if CALIBRATED in row["note"] else row["verdict"] for row in rows]
    return {kind: kinds.count(kind) for kind in [*VERDICTS, "used to calibrate"]}


def headline(rows: Sequence[Row]) -> str:
    """The tally as a sentence."""
    counts = ", ".join(f"{kind}: {count}" for kind, count in tally(rows).items() if count)
    return f"{len(rows)} claim{'s' * (len(rows) != 1)} ({counts})"


def changes(rows: Sequence[Row]) -> list[str]:
    """The claims whose verdict is not the one on record."""
    return [
        f"{row['paper']} {row['id']}: {row['verdict']}, but on record as {row['recorded'] or 'new'}"
        for row in rows
        if row["verdict"] != row["recorded"] and BORDERLINE not in row["note"]
    ]


def cells(row: Row) -> list[str]:
    """A row for people to read: where, claim, printed, computed, verdict, note."""
    printed = row["printed"] + (f" ({row['low']} to {row['high']})" if row["low"] else "")
    if row["tolerance"] not in ("", "cut"):
        printed += f" ±{row['tolerance']}"
    verdict = f"{BADGES[row['verdict']]} {row['verdict']}"
    return [row["where"], row["claim"], printed, row["computed"], verdict, row["note"]]


HEADINGS = ["Where", "Claim", "Printed", "Computed", "Verdict", "Note"]


@dataclass
class Sheet:
    """Some rows of a ledger, as a notebook shows them."""

    rows: list[Row]
    closing: bool = False

    def __repr__(self) -> str:
        return headline(self.rows)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        def line(texts: list[str], tag: str, tint: str = "") -> str:
            looks = [f";background:{tint}" if tint and k == 4 else "" for k in range(6)]
            return "<tr>{}</tr>".format("".join(
                f"<{tag} style='text-align:left{look}'>{html.escape(text)}</{tag}>"
                for text, look in zip(texts, looks, strict=True)
            ))  # fmt: skip

        body = "".join(line(cells(row), "td", TINTS[row["verdict"]]) for row in self.rows)
        page = f"<table><thead>{line(HEADINGS, 'th')}</thead><tbody>{body}</tbody></table>"
        if len(self.rows) > 25:
            page = f"<details><summary>Show all {len(self.rows)} rows</summary>{page}</details>"
        if not self.closing:
            return {"text/html": page, "text/plain": repr(self)}, {}
        page = f"<p><b>{headline(self.rows)}</b></p>{page}"
        if changed := changes(self.rows):
            page += f"<p>Changed in this run: {html.escape('; '.join(changed))}</p>"
        # `episim verify` reads the rows from the output's metadata.
        return {"text/html": page, "text/plain": repr(self)}, {"episim_ledger": self.rows}


class Ledger:
    """The claims of one paper, to be visited one by one."""

    def __init__(self, paper: str) -> None:
        self._paper, self._claims = paper, claims(paper)
        self._rows: dict[str, Row] = {}

    def check(
        self,
        claim: str,
        computed: Any,
        *,
        reading: str = "",
        note: str = "",
        calibrated: bool = False,
        error: float = 0,
    ) -> None:
        """Enter our value for a claim: a number, a date, a word, or whether a statement holds.

        reading: the convention or correction that the value needed, if any.
        calibrated: the printed value was used to tune the model.
        error: the Monte Carlo standard error. It never changes a verdict, but flags a close call.
        """
        require_known([claim], self._claims, "claim")
        text, matches, gap, margin = _judge(self._claims[claim], computed)
        remarks = [
            CALIBRATED * calibrated,
            f"Gap: {gap}." if gap and not matches else "",
            f"Reading: {reading.rstrip('.')}." if reading else "",
            note,
            BORDERLINE * bool(margin < 3 * error),
        ]
        verdict = DIFFERS if not matches else READING if reading else REPRODUCED
        self._enter(claim, text, verdict, " ".join(filter(None, remarks)))

    def cannot(self, claim: str, missing: str) -> None:
        """Enter a claim that cannot be checked, and say what is missing."""
        require_known([claim], self._claims, "claim")
        self._enter(claim, "", UNCHECKED, missing)

    def printed(self, claim: str) -> float:
        """The number that the paper prints for a claim."""
        require_known([claim], self._claims, "claim")
        return float(self._claims[claim]["printed"])

    def show(self, *patterns: str) -> Sheet:
        """The visited claims whose ids match any of the patterns, such as "table1_*"."""
        for pattern in patterns:
            if not fnmatch.filter(self._rows, pattern):
                raise ValueError(f"no visited claim matches {pattern!r}")
        ids = (k for p in patterns or "*" for k in fnmatch.filter(self._claims, p))
        return Sheet([self._rows[k] for k in dict.fromkeys(ids) if k in self._rows])

    def close(self) -> Sheet:
        """The whole ledger and its tally. Every claim must have been visited."""
        if unvisited := [claim for claim in self._claims if claim not in self._rows]:
            raise ValueError(f"claims not visited: {', '.join(unvisited)}")
        rows = self.show().rows
        if os.environ.get("EPISIM_STRICT") and (changed := changes(rows)):
            raise ValueError("verdicts have changed:\n" + "\n".join(changed))
        return Sheet(rows, closing=True)

    def _enter(self, claim: str, computed: str, verdict: str, note: str) -> None:
        entry = {"paper": self._paper, "computed": computed, "verdict": verdict, "note": note}
        self._rows[claim] = {**self._claims[claim], **entry}
