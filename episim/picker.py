"""A form for choosing a case series, a region and a window of days."""

import html
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from episim._files import DATA, dataset
from episim._knobs import LOOK, Panel
from episim.reading import CaseFile
from episim.reading.values import fold

__all__ = ["Picker", "Window"]

SHIPPED = {
    "Rio de Janeiro state": "rio_de_janeiro_state",
    "Brazil": "brazil",
    "Brazil's five regions": "brazil_regions",
    "Italy and South Korea": "italy_south_korea",
    "China": "china",
}
ROUGH_POPULATION = {"china": 1_400_000_000, "italy": 60_000_000, "southkorea": 52_000_000}
OWN_FILE = "Your file"


@dataclass(frozen=True)
class Window:
    """A place's cumulative cases, cut into days to fit and days to hold out.

    `totals` starts on day 0, the day before the first new cases that are fitted, and `later`
    holds the held-out days. `reported` is the share of infections that become confirmed cases.
    """

    place: str
    totals: pd.Series
    later: pd.Series
    population: float
    reported: float

    @classmethod
    def cut(
        cls,
        place: str,
        confirmed: pd.Series,
        population: float,
        start: Any,
        stop: Any,
        *,
        held_out: int = 14,
        reported: float = 0.2,
    ) -> "Window":
        """Fit from `start` to `stop`, moved inwards to days that have a count."""
        if not population > 0:
            raise ValueError("Give the population of this place.")
        if not 0 < reported <= 1:
            raise ValueError("The share of infections reported must be above 0 and at most 100%.")
        if start is None or stop is None:
            raise ValueError("Give the first and the last day to fit.")
        known = confirmed.dropna()
        days = known.index[(known.index.date >= _day(start)) & (known.index.date <= _day(stop))]
        if len(days) < 2:
            span = f"; the series runs from {_span(known.index)}" if len(known) else ""
            raise ValueError(f"There are too few counts from {_day(start)} to {_day(stop)}{span}.")
        later = confirmed[days[-1] :].iloc[1 : 1 + held_out]
        if later.isna().all():
            raise ValueError(
                f"No count is left to hold out after {days[-1]:%d %b %Y}: stop sooner."
            )
        later = later[: later.last_valid_index()]
        return cls(place, confirmed[days[0] : days[-1]], later, population, reported)

    @property
    def days(self) -> int:
        """How many days are fitted."""
        return len(self.totals) - 1

    @cached_property
    def new(self) -> pd.Series:
        """Each fitted day's new cases: NaN where a count is missing, or the total fell."""
        new = self.totals.diff().iloc[1:]
        return new.where(new >= 0)

    @property
    def title(self) -> str:
        """The place's name, which Matplotlib will not mistake for a formula."""
        return self.place[:40].replace("$", r"\$")


def _day(day: Any) -> Any:
    return pd.Timestamp(day).date()


def _span(days: pd.DatetimeIndex) -> str:
    return f"{days[0]:%d %b %Y} to {days[-1]:%d %b %Y}"


def _text(words: str, style: str = "") -> widgets.HTML:
    style = f"max-width: 60em; line-height: 1.4; margin: 0.2em 0; {style}"
    return widgets.HTML(f"<p style='{style}'>{html.escape(words)}</p>")


def _usual_population(region: str) -> int:
    """From the table of Brazil's states and regions, or a round figure; 0 if there is none."""
    known = dict(ROUGH_POPULATION)
    for code, row in dataset("brazil_population").iterrows():
        known[fold(row["region"])] = known[fold(str(code)[-2:])] = int(row["population"])
    return known.get(fold(region).replace("brasil", "brazil"), 0) if len(region) > 1 else 0


class Picker:
    """A form above its results. Any change calls `respond(window)` and shows what it returns.

    `respond` returns figures, sentences and knobs, in order. `picker.window` is the current
    choice, or None if the form does not make one.
    """

    def __init__(self, respond: Callable[[Window], Iterable[Figure | str | Panel]]) -> None:
        self.respond = respond
        self.window: Window | None = None
        self._sources: dict[str, Any] = {k: DATA / f"{v}.csv" for k, v in SHIPPED.items()}
        menu = partial(widgets.Dropdown, **LOOK)
        text = partial(widgets.Text, continuous_update=False, **LOOK)
        self.series = menu(description="Series", options=list(self._sources))
        self.path = text(description="or the path of a file", placeholder="type it and press Enter")
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "160px"})
        self.region = menu(description="Region")
        self.population = widgets.IntText(description="Population", **LOOK)
        self.start = widgets.DatePicker(description="First day to fit", **LOOK)
        self.stop = widgets.DatePicker(description="Last day to fit", **LOOK)
        self.weeks = menu(description="Weeks held out", options=[1, 2, 3, 4], value=2)
        self.reported = widgets.FloatText(20, description="Infections reported (%)", **LOOK)

        def choice(description: str, **options: object) -> widgets.Dropdown:
            labels = [(label.replace("_", " "), value) for label, value in options.items()]
            return menu(description=description, options=[("as the file shows", ""), *labels])

        self.options = {
            "dayfirst": choice("Date order (dayfirst)", day_first=True, month_first=False),
            "cumulative": choice("Counts (cumulative)", running_totals=True, daily_counts=False),
            "duplicates": choice("Repeats (duplicates)", first="first", last="last", sum="sum"),
            "measure": choice("A wide table holds (measure)", confirmed="confirmed"),
            "encoding": text(description="Text encoding (encoding)"),
        }
        self.columns = {
            role: text(description=f"Header for {role} (columns)")
            for role in ("date", "confirmed", "region")
        }
        settings = [*self.options.values(), *self.columns.values()]
        self.settings = widgets.Accordion(
            [widgets.VBox(settings)], titles=["If the reader asks for an argument, set it here"]
        )
        self.settings.layout.max_width = "680px"
        self.status, self.results = widgets.HTML(), widgets.VBox()
        hint = widgets.Label("If a large file does not appear, give its path.")
        upload = widgets.HBox([self.upload, hint], layout={"margin": "0 0 0 278px"})
        window = [self.population, self.start, self.stop, self.weeks, self.reported]
        self.box = widgets.VBox(
            [self.series, self.path, upload, self.settings, self.region, *window]
            + [self.status, self.results]
        )

        # A change redoes its own step and those after it, and then the fit.
        self._steps = [self._forget_settings, self._open, self._suggest]
        for step, controls in enumerate([[self.series], settings, [self.region], window]):
            for control in controls:
                control.observe(lambda _, step=step: self._update(step), "value")
        self.path.observe(self._take_path, "value")
        self.upload.observe(self._take_upload, "value")
        self._busy, self._good_steps = False, 0
        self._notes: list[str] = []
        self._update(0, show_errors=False)

    def _take_path(self, _: object) -> None:
        if self.path.value.strip():
            self._use(self.path.value.strip().strip("\"'"))

    def _take_upload(self, _: object) -> None:
        for file in self.upload.value:
            stream = io.BytesIO(file["content"])
            stream.name = file["name"]
            self._use(stream)

    def _use(self, source: Any) -> None:
        self._busy = True
        self._sources[OWN_FILE] = source
        self.series.options, self.series.value = list(self._sources), OWN_FILE
        self._busy = False
        self._update(0)

    def _update(self, step: int, show_errors: bool = True) -> None:
        if self._busy:
            return
        self._busy, self.window = True, None
        self._good_steps = min(step, self._good_steps)
        self.status.value = "<b>Working…</b>"
        old, figures = self.results.children, set(plt.get_fignums())
        shown: list[widgets.Widget] = []
        try:
            for do in self._steps[self._good_steps :]:
                do()
                self._good_steps += 1
            shown += [_text(note, "opacity: 0.75") for note in self._notes]
            shown += self._fit()
        except Exception as error:  # a callback's error would otherwise vanish into the log
            if not show_errors:
                raise
            shown.append(_text(str(error), "color: #B2182B; font-weight: bold"))
            if self._good_steps < 3 and "=" in str(error):
                self.settings.selected_index = 0
        finally:
            for number in set(plt.get_fignums()) - figures:
                plt.close(number)
            self.results.children, self.status.value, self._busy = shown, "", False
            for widget in old:
                _close(widget)

    def _forget_settings(self) -> None:
        for control in [*self.options.values(), *self.columns.values()]:
            control.value = ""
        self.settings.selected_index = None
        if self.series.value == OWN_FILE and isinstance(self._sources[OWN_FILE], str):
            self.path.value = self._sources[OWN_FILE]
        else:
            self.path.value = ""

    def _open(self) -> None:
        self.region.options = []
        options = {name: c.value for name, c in self.options.items() if c.value != ""}
        columns = {role: c.value for role, c in self.columns.items() if c.value}
        self._file = CaseFile(self._sources[self.series.value], columns=columns, **options)
        self.region.options = self._file.regions
        self.region.index = 0

    def _suggest(self) -> None:
        """Offer a population, and nine weeks from the day that the outbreak takes hold."""
        counts = self._file.counts(self.region.value)
        self._place, self._confirmed = counts.attrs["region"] or "Your file", counts["confirmed"]
        known = self._confirmed.dropna()
        if known.empty:
            raise ValueError("This notebook fits confirmed cases, and the file has none.")
        source = self._sources[self.series.value]
        name = Path(getattr(source, "name", source)).name
        self._notes = [f"{name}: counts run from {_span(known.index)}.", *counts.attrs["notes"]]
        self.population.value = counts.attrs["population"] or _usual_population(self._place)
        if self.population.value and not counts.attrs["population"]:
            self._notes[0] += " The population was suggested from the place's name: check it."
        start = known.index[known >= min(100, known.max() / 20)][0]
        last = known.index[-1]
        held_out = pd.Timedelta(weeks=self.weeks.value)
        self.start.value = start.date()
        self.stop.value = max(start, min(start + pd.Timedelta(weeks=9), last - held_out)).date()

    def _fit(self) -> list[widgets.Widget]:
        self.window = Window.cut(
            self._place,
            self._confirmed,
            self.population.value,
            self.start.value,
            self.stop.value,
            held_out=7 * self.weeks.value,
            reported=self.reported.value / 100,
        )
        return [_widget(item) for item in self.respond(self.window)]

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        pictures = [w.value for w in self.results.children if isinstance(w, widgets.Image)]
        return {
            **self.box._repr_mimebundle_(**options),
            **({"image/png": bytes(pictures[0])} if pictures else {}),
            "text/plain": "Controls: series, file, region, population and window",
        }


def _widget(item: Figure | str | Panel) -> widgets.Widget:
    if isinstance(item, Figure):
        png = io.BytesIO()
        item.savefig(png, format="png")
        layout = {"max_width": "100%", "align_self": "flex-start"}
        return widgets.Image(value=png.getvalue(), format="png", layout=layout)
    return item.box if isinstance(item, Panel) else _text(item)


def _close(widget: widgets.Widget) -> None:
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()
