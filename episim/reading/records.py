"""Go through a file once, and keep the dates and counts of each place as text."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter

from episim.reading.columns import POPULATION, TOWN_CODE, Layout, recognise
from episim.reading.places import Place, place_of, some
from episim.reading.rows import Rows
from episim.reading.values import fold

HEADER_WITHIN = 50  # rows


@dataclass
class Records:
    """A place's rows are packed into one run of bytes: a national file has millions of rows."""

    packed: dict[Place, bytearray] = field(default_factory=lambda: defaultdict(bytearray))
    dates: dict[str, int] = field(default_factory=dict)  # each spelling, and its first line
    population: dict[Place, str] = field(default_factory=dict)

    def columns(self, place: Place, measures: int) -> list[list[str]]:
        """The place's line numbers, its dates, and its cells of each measure."""
        cells = self.packed[place].decode().split("\0")[:-1]
        return [cells[i :: 2 + measures] for i in range(2 + measures)]


def find_table(
    tables: Mapping[str, Callable[[], Rows]],
    columns: Mapping[str, str],
    daily: bool,
    notes: list[str],
) -> tuple[Layout, Rows]:
    """Find the header, below any title. Give its layout, and the rows that follow it."""
    tops: dict[str, list[list[str]]] = {name: [] for name in tables}
    for name, rows in tables.items():
        with suppress(ValueError):  # a wrong separator; the right one reports its own faults below
            for _, row in islice(rows(), HEADER_WITHIN):
                tops[name].append(row)
    for wide in (False, True):
        found: dict[str, tuple[int, Layout]] = {}
        for name, top in tops.items():
            for n, row in enumerate(top):
                if name not in found and (layout := recognise(row, columns, daily, wide)):
                    found[name] = n, layout
        for name, (n, layout) in found.items():
            if len(found) > 1:
                notes.append(f"Of the sheets {some(map(repr, found))}, only the first was read.")
            return layout, islice(tables[name](), n + 1, None)
    widest = max((row for top in tops.values() for row in top[:10]), key=len, default=[])
    wanted = f"the columns {some(map(repr, columns.values()))}, " if columns else ""
    raise ValueError(
        f"No header was found with {wanted}a date and a count of cases or deaths. The file has "
        f"{some((repr(cell[:30]) for cell in widest), 20) or 'no text'}. Name the columns, "
        "as in columns={'date': 'when', 'confirmed': 'ill'}."
    )


def gather(layout: Layout, rows: Rows) -> Records:
    """File every row under its place."""
    records, width = Records(), len(layout.header)
    extra = {"code": layout.find(TOWN_CODE), "kind": layout.find("placetype")}
    levels = layout.places | {name: i for name, i in extra.items() if i is not None}
    population = layout.find(POPULATION)
    counts = [column.index for column in layout.counts.values()]
    # The extra empty cell at the end of each row lets these getters always return tuples.
    place_cells = itemgetter(*levels.values(), -1, -1)
    wanted = itemgetter(layout.date or 0, *counts, -1)
    known: dict[tuple[str, ...], bytearray] = {}
    spelling: dict[Place, str] = {}

    for line, row in rows:
        if len(row) != width:
            if any(cell.strip() for cell in row[width:]):
                raise ValueError(
                    f"Line {line} has more cells than the header. If a number or a name holds "
                    'the separator, put it in quotation marks: "1,234".'
                )
            row = (row + [""] * width)[:width]
        row.append("")
        if layout.date is None:
            if not any(re.search(r"\d", row[i]) for i in layout.days):
                continue
            entries = [(layout.header[i], row[i], "") for i in layout.days]
        else:
            day = row[layout.date]
            if day not in records.dates and is_aside(day, row, layout):
                continue
            entries = [wanted(row)]
        key = place_cells(row)
        if key not in known:
            place = place_of(dict(zip(levels, key, strict=False)))
            folded = tuple(map(fold, place))  # one place, whatever its capitals and accents
            place = tuple(
                spelling.setdefault(folded[: n + 1], name) for n, name in enumerate(place)
            )
            known[key] = records.packed[place]
            if population is not None:
                records.population[place] = row[population]
        for entry in entries:
            records.dates.setdefault(entry[0], line)
            text = "\0".join(entry)
            if text.count("\0") >= len(entry):
                raise ValueError(f"Line {line} holds bytes that are not text: the file is damaged.")
            known[key] += f"{line}\0{text}".encode()
    if not records.packed:
        raise ValueError("The file has a header, but no rows of counts below it.")
    return records


def is_aside(day: str, row: list[str], layout: Layout) -> bool:
    """Whether a row is blank, a footnote, a grand total or the header again."""
    if re.fullmatch(r"[\d\s/.:TZ+-]+", day) and re.search(r"\d", day):
        return False
    labels = [day] if day.strip() else row
    if any(re.fullmatch("(grand|sub)?total(geral)?|sum|soma", fold(cell)) for cell in labels):
        return True
    return not any(re.match(r"\W*\d", row[column.index]) for column in layout.counts.values())
