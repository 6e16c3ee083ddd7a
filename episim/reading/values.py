"""Read counts and dates, however they are spelt."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

BLANK = {"", "na", "nan", "nd", "null", "none"}
YEARS = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
MONTHS = {
    spelling: number
    for names in YEARS
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])(\d\d\1)*\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
TIME = re.compile(r"(?:(?<=\d)t|\s)\d{1,2}:\d\d.*")


def plain(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def fold(text: str) -> str:
    """Only the letters and digits, so that 'São Paulo' and 'SAO_PAULO' are the same."""
    return "".join(filter(str.isalnum, plain(text)))


def read_numbers(cells: Sequence[str], lines: Sequence[str]) -> list[float]:
    """Read a column of counts. People come whole, so 1.234 and 1,234 both mean 1234."""
    # One cell such as 0.000 or 1234.000 shows that this column has decimals after all.
    decimals = any(re.fullmatch(r"-?(0|\d{4,})[.,]\d{3}", cell.strip()) for cell in cells)

    def number(cell: str, line: str) -> float:
        if cell.isdecimal() and len(cell) < 16:
            return float(cell)
        if fold(cell) in BLANK:
            return math.nan
        text = re.sub(r"[\s'’]", "", cell).replace("−", "-")
        grouped = GROUPED.fullmatch(text)
        if grouped and not decimals:
            text = text.replace(grouped[1], "")
        if re.fullmatch(r"[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?", text):
            value = float(text.replace(",", "."))
            if value.is_integer() and abs(value) < 1e15:
                return value
        raise ValueError(
            f"Line {line}: {cell[:40]!r} is not a whole number of people. Correct it or leave it "
            "empty; if this is the wrong column, name the right one with columns=."
        )

    return [number(cell, line) for cell, line in zip(cells, lines, strict=True)]


def read_date(cell: str, order: str) -> date | None:
    """Read one date, or give None. `order`, such as 'dmy', settles dates like 03/04/20."""
    text = TIME.sub("", plain(cell).strip())
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # a spreadsheet's count of days
        return date(1899, 12, 30) + timedelta(int(text[:5]))
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    numbers = re.findall(r"\d+", text)
    months = [MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in MONTHS]
    if len(months) == 1 and len(numbers) == 2:
        order = "ymd" if len(numbers[0]) == 4 or order == "ymd" else "dmy"
        numbers.insert(1, str(months[0]))
    if len(numbers) != 3 or max(map(len, numbers)) > 4:
        return None
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year < 69 else 1900
    try:
        return date(year, int(parts["m"]), int(parts["d"])) if 1800 <= year < 2200 else None
    except ValueError:
        return None


def read_dates(lines: Mapping[str, int], dayfirst: bool | None) -> dict[str, date]:
    """Read all of a file's dates in the one order that fits them. `lines` says where each is."""
    readings = {
        order: {cell: day for cell in lines if (day := read_date(cell, order))}
        for order in ("dmy", "mdy", "ymd")
    }
    orders = ["dmy", "mdy"] if dayfirst is None else ["dmy" if dayfirst else "mdy"]
    best = max((readings[order] for order in orders), key=len)
    for cell, line in lines.items():
        if cell not in best:
            raise ValueError(
                f"Line {line}: {cell[:40]!r} is not a date, or not in the same order as the "
                "others. Write it like 2020-03-31; if this is the wrong column or order, "
                "pass columns={'date': ...} or dayfirst=."
            )

    def span(days: dict[str, date]) -> timedelta:
        return max(days.values()) - min(days.values())

    if len(readings["ymd"]) == len(best) and 12 * span(readings["ymd"]) < span(best) > timedelta(
        364
    ):
        raise ValueError(
            f"Dates like {next(iter(best))!r} seem to start with the year: write it in full."
        )
    if dayfirst is None and len(readings["dmy"]) == len(readings["mdy"]):
        for cell in lines:
            if readings["dmy"].get(cell) != readings["mdy"].get(cell):
                raise ValueError(
                    f"Line {lines[cell]}: {cell!r} could have the day or the month first, and no "
                    "other date settles it. Pass dayfirst=True or dayfirst=False."
                )
    return best
