"""Write docs/ledger.md, and the README's tally, from the committed notebooks."""

import re

import nbformat

from episim import _course as course
from episim import ledger
from episim._files import NOTEBOOKS, ROOT

INTRODUCTION = """\
# The ledger

Each number or ordering that the papers print, beside ours. `tools/ledger_page.py` writes this page
from the executed notebooks; `episim verify` computes it afresh.

|Verdict|Meaning|
|-|-|
|✓ reproduced|Within the printed digits, the paper's own interval, or the stated tolerance (±)|
|≈ reproduced under a reading|The same, after the convention or correction in the note|
|✗ differs|Outside, by the gap in the note. A near miss differs too|
|? cannot be checked|The note says what is missing|

The tallies are no score: each end of an interval, and each misprint, counts as much as a headline
result. These were preprints written in an emergency, and we may be the ones who misread.
"""


def table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["-"] * len(headings), *rows]
    return "".join("|" + "|".join(c.replace("|", r"\|") for c in line) + "|\n" for line in lines)


def pages() -> dict[str, str]:
    """The text that each generated file should have."""
    read = {name: nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4) for name in course.find()[1:]}
    ledgers = {name: rows for name in read if (rows := course.ledger_rows(read[name]))}
    tally = table(
        ["Notebook", "Claims", *(kind.capitalize() for kind in ledger.tally([]))],
        [
            [k, str(len(rows)), *map(str, ledger.tally(rows).values())]
            for k, rows in ledgers.items()
        ],
    )
    sections = [
        f"## {name}\n\n[Open the notebook](../notebooks/{name}.ipynb).\n\n"
        + table(ledger.HEADINGS, [ledger.cells(row) for row in rows])
        for name, rows in ledgers.items()
    ]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return {
        "docs/ledger.md": "\n".join([INTRODUCTION, tally, *sections]),
        "README.md": re.sub(r"\|Notebook\|Claims\|.*\n(\|.*\n)*", tally, readme),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        (ROOT / path).write_text(text, encoding="utf-8")
