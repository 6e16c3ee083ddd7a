"""Tell a student whether an answer is right, without giving it away."""

import csv
import math
from typing import Any

from episim._errors import require_known
from episim._files import DATA


class Outcome(int):
    """True or false, and silent at the end of a cell."""

    def _ipython_display_(self) -> None:
        pass


def check(exercise: str, answer: Any) -> Outcome:
    """Say whether `answer` solves an exercise such as "0.1", and give a hint if it does not."""
    key = {
        row["exercise"]: row
        for file in sorted((DATA / "answers").glob("*.csv"))
        for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())
    }
    require_known([str(exercise)], key, "exercise")
    row = key[str(exercise)]
    if answer is None or answer is ...:
        print(f"Exercise {exercise}: no answer yet.")
        return Outcome(False)
    if row["tolerance"]:
        try:
            number = float(answer)
        except (TypeError, ValueError):
            print(f"Exercise {exercise}: give one number, not a {type(answer).__name__}.")
            return Outcome(False)
        right = math.isclose(
            number, float(row["answer"]), rel_tol=0, abs_tol=float(row["tolerance"])
        )
    else:
        right = str(answer).strip().casefold() == row["answer"].casefold()
    print(f"Exercise {exercise}:", "right." if right else f"not yet. {row['hint']}")
    return Outcome(right)
