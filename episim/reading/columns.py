"""Find the header row, and what each of its columns means."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from episim.reading.values import fold, read_date

MEASURES = ("confirmed", "deaths")

# Headers are compared folded (see `fold`). Where several are listed, the first is preferred.
DATE = (
    "date|data",
    "date(of)?rep(ort(ed)?)?|(report(ed|ing)?|observation)date",
    "data(d[aeo])?(notificacao|registro)",
    "day|dia|dt|fecha|datetime|timestamp",
)
PLACE = {  # from the largest to the smallest
    "country": "country(region|name)?|countriesandterritories|pais|nation",
    "region": "region(name)?|regiao|location(name)?|place|local(idade)?|area(name)?|entity",
    "state": "state(name)?|province(state)?|estado|(sigla)?uf|provincia",
    "town": "city(name)?|town|municipality|county|admin2|(nome(do)?)?municipio|cidade",
}
TOWN_CODE = "codmun|cityibgecode|ibgeid|cod(igo)?ibge"
POPULATION = r"(estimated)?(population|populacao|popdata)(tcu|estimada)?(\d{4})?"
# A count's header is made of these words and no others, which rules out rates and averages.
WORDS = {
    "deaths": "deaths?|dead|deceased|fatalities|obitos?|mortes|mortos",
    "confirmed": "confirmed|confirmados?",
    "cases": "cases?|casos?|infections|positives?",
    "total": "cumulative|(ac)?cumulated|cum|acumulad[oa]s?|acum|totais|totals?|lastavailable",
    "new": "new|daily|perday|nov[oa]s|diari[oa]s|(no|por|do)dia",
    "filler": "number|numero|num|count|reported|covid(19)?|people|pessoas|por|of|de|no|n",
}
WORD = re.compile("|".join(f"(?P<{kind}>{words})" for kind, words in WORDS.items()))


@dataclass
class Column:
    """A column of counts."""

    index: int
    name: str
    cumulative: bool | None = None  # what its header says, if anything


@dataclass
class Layout:
    """Where everything is. Dates run down the column `date`, or across the columns `days`."""

    header: list[str]
    date: int | None = None
    days: list[int] = field(default_factory=list)
    counts: dict[str, Column] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)

    def find(self, *patterns: str) -> int | None:
        """The first column whose header fits, trying the patterns in turn."""
        names = list(enumerate(map(fold, self.header)))
        return next((i for p in patterns for i, name in names if re.fullmatch(p, name)), None)


def meaning(header: str) -> set[str]:
    """The kinds of word in a header; nothing if it has a word that is not in `WORDS`."""
    name = fold(header)
    words = list(WORD.finditer(name))
    return (
        {str(word.lastgroup) for word in words} if "".join(w[0] for w in words) == name else set()
    )


def count_column(header: list[str], measure: str, named: int | None, daily: bool) -> Column | None:
    """Choose the column of a measure: a running total if there is one, unless `daily`."""
    found: dict[bool | None, list[Column]] = {True: [], None: [], False: []}
    for index, name in enumerate(header):
        words = meaning(name)
        says = False if "new" in words else True if "total" in words else None
        if index == named:
            return Column(index, name, says)
        of = (
            "deaths"
            if "deaths" in words
            else "confirmed"
            if words & {"confirmed", "cases"}
            else None
        )
        if of == measure:
            found[says].append(Column(index, name, says))
    if found[False] and not found[True]:  # beside "newDeaths", plain "deaths" is the total
        found[True] = [Column(column.index, column.name, True) for column in found[None]]
    best = (daily and (found[False] or found[None])) or found[True] or found[None] or found[False]
    if len(best) > 1 and named is None:
        raise ValueError(
            f"Both {best[0].name!r} and {best[1].name!r} could hold the {measure} counts. "
            f"Choose one with columns={{{measure!r}: ...}}."
        )
    return best[0] if best else None


def recognise(row: list[str], columns: Mapping[str, str], daily: bool, wide: bool) -> Layout | None:
    """Read a row as the header of a long or a wide table; None if it is not one."""
    layout = Layout([cell.strip() for cell in row])
    named = {}
    for role, name in columns.items():
        same = [i for i, cell in enumerate(layout.header) if cell == name]
        same = same or [i for i, cell in enumerate(layout.header) if fold(cell) == fold(name)]
        if not same:
            return None
        named[role] = same[0]
    layout.places = {level: i for level in PLACE if (i := layout.find(PLACE[level])) is not None}
    if "region" in named and named["region"] not in layout.places.values():
        layout.places["named"] = named["region"]
    if wide:
        if any(re.fullmatch(r"[-\d]+(\.\d+)?", cell) and len(cell) < 8 for cell in layout.header):
            return None  # a row of data
        layout.days = [i for i, c in enumerate(row) if read_date(c, "dmy") or read_date(c, "mdy")]
        if layout.days and layout.days[0] > 0:
            layout.places = layout.places or {"region": 0}
        return layout if len(layout.days) > 1 else None
    layout.date = named.get("date", layout.find(*DATE))
    if layout.date is None:
        return None
    for measure in MEASURES:
        column = count_column(layout.header, measure, named.get(measure), daily)
        if column and (measure in named or column.index not in named.values()):
            layout.counts[measure] = column
    return layout if layout.counts else None


def measure_in(file_name: str) -> str:
    """What a wide table counts. Only the file's name can say."""
    deaths = re.search(WORDS["deaths"], fold(file_name))
    confirmed = re.search("confirm|cases|casos", fold(file_name))
    if bool(deaths) == bool(confirmed):
        raise ValueError(
            "The file has a column for each date, and its name does not say what it counts. "
            "Pass measure='confirmed' or measure='deaths'."
        )
    return "deaths" if deaths else "confirmed"
