"""Build one region's table of cumulative counts, and report what is odd about it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from episim._errors import warn
from episim.reading.columns import MEASURES, WORDS, Column, meaning, measure_in
from episim.reading.places import UNNAMED, Place, Places, some
from episim.reading.records import find_table, gather
from episim.reading.rows import Source, opened, tables
from episim.reading.values import fold, read_dates, read_numbers

Measure = Literal["confirmed", "deaths"]
Duplicates = Literal["first", "last", "sum"]


class CountsWarning(UserWarning):
    """The file was read, but there is something that its user should know."""


def read_counts(
    source: Source,
    region: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    cumulative: bool | None = None,
    duplicates: Duplicates | None = None,
    measure: Measure | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file into a daily table of cumulative `confirmed` and `deaths`.

    Counts are kept as published, and what the file lacks is NaN. Totals that fall and missing
    days give a `CountsWarning`. An ambiguous file gives a `ValueError` that names the argument
    to pass; otherwise no keyword is needed.

    Args:
        source: A path, bytes, or a file opened in binary mode.
        region: A country, state or town, such as "RJ" or "Bom Jesus, PI".
        columns: The file's own headers for any of "date", "confirmed", "deaths" and "region".
        dayfirst: Whether 03/04/2020 is 3 April (True) or 4 March (False).
        cumulative: Whether the file holds running totals (True) or each day's new counts (False).
        duplicates: Of different rows for one date, keep the "first" or "last", or take their "sum".
        measure: What a file with a column for each date counts: "confirmed" or "deaths".
        encoding: The text encoding, such as "cp1251", if names come out garbled.

    Returns:
        The table, indexed by `date`. Its `attrs` hold the `region`, the `population` (None if
        the file does not give it) and the `notes` that were given as warnings.
    """
    file = CaseFile(
        source,
        columns=columns,
        dayfirst=dayfirst,
        cumulative=cumulative,
        duplicates=duplicates,
        measure=measure,
        encoding=encoding,
    )
    table = file.counts(region)
    for note in table.attrs["notes"]:
        warn(note, CountsWarning)
    return table


class CaseFile:
    """A file read once, to look at many of its regions. The arguments are `read_counts`'s."""

    def __init__(
        self,
        source: Source,
        *,
        columns: Mapping[str, str] | None = None,
        dayfirst: bool | None = None,
        cumulative: bool | None = None,
        duplicates: Duplicates | None = None,
        measure: Measure | None = None,
        encoding: str | None = None,
    ) -> None:
        if not isinstance(columns := columns or {}, Mapping):
            raise TypeError("columns must be a dictionary, such as {'date': 'when'}.")
        for role in columns:
            require("A key of columns", role, "date", "region", *MEASURES)
        require("dayfirst", dayfirst, True, False, None)
        require("cumulative", cumulative, True, False, None)
        require("duplicates", duplicates, "first", "last", "sum", None)
        require("measure", measure, *MEASURES, None)
        self._cumulative, self._duplicates = cumulative, duplicates
        self._notes: list[str] = []
        with opened(source) as (stream, name):
            layout, rows = find_table(
                tables(stream, encoding), columns, cumulative is False, self._notes
            )
            if layout.days:
                layout.counts = {measure or measure_in(name): Column(-1, "the table")}
            self._layout, self._records = layout, gather(layout, rows)
        self._dates = read_dates(self._records.dates, dayfirst)
        self._places = Places(self._records.packed)
        for absent in set(MEASURES) - set(layout.counts):
            words = WORDS["deaths"] if absent == "deaths" else "confirm|cases|casos"
            used = [column.name for column in layout.counts.values()]
            if like := [c for c in layout.header if re.search(words, fold(c)) and c not in used]:
                self._notes.append(
                    f"{like[0]!r} was not read. "
                    f"If it is a count, pass columns={{{absent!r}: {like[0]!r}}}."
                )
        if (UNNAMED,) in self._places.with_rows and len(self._places.with_rows) > 1:
            self._notes.append(f"Some rows name no place. They were kept apart, as {UNNAMED!r}.")

    @property
    def regions(self) -> list[str]:
        """The names that `counts` takes, largest places first."""
        return [self._places.label(place) for place in self._places.every]

    def counts(self, region: str | None = None) -> pd.DataFrame:
        """One region's table. What is odd about it is in `attrs["notes"]`, with no warning."""
        if not isinstance(region, str | None):
            raise TypeError(f"region must be one name, such as 'RJ', not {region!r}.")
        notes = list(self._notes)
        place = self._places.choose(region, notes)
        # In Johns Hopkins' files the row of France with no province is the mainland alone.
        parts = self._places.parts(place, self._layout.find("provincestate") is None)
        if len(parts) > 1:
            notes.append(
                f"{self._places.label(place)!r} is the sum of {len(parts):,} places: "
                f"{self._places.quoted(parts)}. Each adds nothing before its first row."
            )
        read = [self._read(part, notes) for part in parts]
        first, last = min(min(days) for days in read), max(max(days) for days in read)
        index = pd.date_range(first, last, name="date", unit="ns")
        values = np.full((len(self._layout.counts), len(parts), len(index)), np.nan)
        for n, days in enumerate(read):
            values[:, n, : (min(days) - first).days] = 0
            values[:, n, [(day - first).days for day in days]] = np.transpose(list(days.values()))

        table = pd.DataFrame(np.nan, index, list(MEASURES))
        likely = None
        for (name, column), block in zip(self._layout.counts.items(), values, strict=True):
            total = np.nansum(block, axis=0)
            halves = np.flatnonzero((2 * block == total).all(axis=1))
            if name == "confirmed" and len(halves) == 1 and len(parts) > 2:
                raise ValueError(
                    f"{self._places.label(parts[halves[0]])!r} equals the sum of the other places "
                    f"in {place[-1]!r}, so adding them would count twice. Pass it as region=."
                )
            cumulative = self._is_cumulative(
                column, total[~np.isnan(block).any(axis=0)], likely, notes
            )
            likely = cumulative if cumulative or column.cumulative is None else None
            unknown = np.isnan(block).any(axis=0) if cumulative else np.isnan(block).all(axis=0)
            table[name] = np.where(unknown, np.nan, total if cumulative else total.cumsum())
            notes += oddities(table[name], cumulative)
        if table.isna().all(axis=None):
            raise ValueError(f"Every count of {self._places.label(place)!r} is empty.")
        population = None
        with suppress(KeyError, ValueError):  # it is only a suggestion: the counts do not need it
            people = read_numbers(
                [self._records.population[part] for part in parts], [""] * len(parts)
            )
            population = int(sum(people)) or None
        label = None if place == (UNNAMED,) else self._places.label(place)
        table.attrs = {
            "region": label,
            "population": population,
            "notes": list(dict.fromkeys(notes)),
        }
        return table

    def _read(self, place: Place, notes: list[str]) -> dict[date, tuple[float, ...]]:
        """The counts of one place on each of its dates, as the file has them."""
        lines, dates, *cells = self._records.columns(place, len(self._layout.counts))
        numbers = [read_numbers(column, lines) for column in cells]
        days: dict[date, tuple[float, ...]] = {}
        repeated = set()
        for line, text, row in zip(lines, dates, zip(*numbers, strict=True), strict=True):
            day = self._dates[text]
            if day not in days or self._duplicates == "last":
                days[day] = row
            elif self._duplicates == "sum":
                days[day] = tuple(np.add(days[day], row))
            elif self._duplicates is None:
                if not np.array_equal(days[day], row, equal_nan=True):
                    raise ValueError(
                        f"Line {line} is a second row for {day}, with different counts. Pass "
                        "duplicates='first', 'last' or 'sum'; or, if the rows are of different "
                        "places, name their column with columns={'region': ...}."
                    )
                repeated.add(day)
        if repeated:
            notes.append(
                f"Rows that repeat the same counts were read once: {spans(sorted(repeated))}."
            )
        return days

    def _is_cumulative(
        self, column: Column, values: np.ndarray, likely: bool | None, notes: list[str]
    ) -> bool:
        """Go by the argument, the header, the values or the other column, in that order."""
        all_say = all(c.cumulative is not None for c in self._layout.counts.values())
        if self._cumulative is not None and (column.cumulative is None or all_say):
            return self._cumulative
        if column.cumulative is not None:
            return column.cumulative
        if self._layout.find("daterep") is not None:  # the ECDC's files
            return False
        if likely is None and (self._layout.days or "confirmed" in meaning(column.name)):
            likely = True
        rises, falls = np.sum(np.diff(values) > 0), np.sum(np.diff(values) < 0)
        if falls >= 3 and falls >= rises / 3:
            if likely is not False:
                notes.append(
                    f"{column.name!r} often falls, so it was read as daily counts. "
                    "If it holds running totals, pass cumulative=True."
                )
            return False
        if likely is not None or not values.any():
            return likely is not False
        if rises >= 21 and falls <= rises / 20:
            notes.append(
                f"{column.name!r} rises for weeks, so it was read as running totals. "
                "If it holds daily counts, pass cumulative=False."
            )
            return True
        raise ValueError(
            f"{column.name!r} could hold daily counts or cumulative totals. "
            "Pass cumulative=False for daily counts, or cumulative=True for totals."
        )


def require(name: str, value: object, *allowed: object) -> None:
    if value not in allowed:
        raise ValueError(f"{name} must be one of {some(map(repr, allowed))}, not {value!r}.")


def oddities(totals: pd.Series, cumulative: bool) -> list[str]:
    """Name the days on which a total is missing or falls. A total below zero is an error."""
    known, notes = totals.dropna(), []
    if (known < 0).any():
        raise ValueError(
            f"The {totals.name} total is negative on {spans(list(known.index[known < 0]))}."
        )
    if len(known) < len(totals):
        notes.append(
            f"There is no {totals.name} count for {spans(list(totals.index[totals.isna()]))}. "
            f"Those days are NaN{'' if cumulative else ', and later totals leave them out'}."
        )
    change = known.diff()
    if falls := [f"{day:%Y-%m-%d} (by {-by:,.0f})" for day, by in change[change < 0].items()]:
        notes.append(
            f"The {totals.name} total falls on {some(falls, 20)}. It is kept as published."
        )
    return notes


def spans(days: list[date]) -> str:
    """Write sorted dates, with each unbroken run as 'first to last'."""
    runs: list[list[date]] = []
    for day in days:
        if runs and (day - runs[-1][1]).days == 1:
            runs[-1][1] = day
        else:
            runs.append([day, day])
    return some((f"{a:%Y-%m-%d}" + (f" to {b:%Y-%m-%d}" if b > a else "") for a, b in runs), 20)
