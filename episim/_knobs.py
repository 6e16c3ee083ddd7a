"""Sliders that redraw one picture in place."""

import html
import io
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

LOOK = {"style": {"description_width": "270px"}, "layout": {"width": "620px", "max_width": "98%"}}


@dataclass(frozen=True)
class Knob:
    """One control: a slider from `low` to `high`, or a menu of `options`.

    The label gives the meaning and the unit. `value` is where it starts, and where Reset puts it.
    """

    label: str
    value: Any
    low: float | None = None
    high: float | None = None
    step: float | None = None
    options: Sequence[Any] = ()


def _control(knob: Knob) -> widgets.ValueWidget:
    look = {"value": knob.value, "description": knob.label, **LOOK}
    if knob.options:
        if knob.value not in knob.options:
            raise ValueError(f"{knob.label}: {knob.value!r} is not one of the options")
        return widgets.Dropdown(options=list(knob.options), **look)
    if knob.low is None or knob.high is None or not knob.low <= knob.value <= knob.high:
        raise ValueError(f"{knob.label}: give options, or a low and a high around {knob.value!r}")
    look |= {"min": knob.low, "max": knob.high, "continuous_update": False}
    if all(isinstance(x, int) for x in (knob.value, knob.low, knob.high, knob.step or 1)):
        return widgets.IntSlider(step=knob.step or 1, **look)
    step = knob.step or (knob.high - knob.low) / 100
    decimals = len(np.format_float_positional(step, 3, fractional=False).partition(".")[2])
    return widgets.FloatSlider(step=step, readout_format=f",.{decimals}f", **look)


class Panel:
    """Controls above a picture. Where no kernel runs, the picture alone is shown."""

    def __init__(self, draw: Callable[..., Figure], knobs: dict[str, Knob]) -> None:
        self.draw, self.knobs = draw, knobs
        self.controls = {name: _control(knob) for name, knob in knobs.items()}
        self._frames: list[Any] = []
        self._resetting = False
        self.picture = widgets.Image(value=self._render(self._defaults()), format="png")
        self.picture.layout = {"max_width": "100%", "align_self": "flex-start"}
        self.message = widgets.HTML()
        reset = widgets.Button(description="Reset", icon="undo")
        reset.on_click(lambda _: self.reset())
        for control in self.controls.values():
            control.observe(lambda _: self._redraw(), "value")
        self.box = widgets.VBox(
            [*self.controls.values(), widgets.HBox([reset, self.message]), self.picture]
        )

    def reset(self) -> None:
        """Put every control back, and redraw once."""
        self._resetting = True
        for name, value in self._defaults().items():
            self.controls[name].value = value
        self._resetting = False
        self._redraw()

    def try_ends(self) -> None:
        """Draw each end of each slider and each option of each menu, and let errors through."""
        for name, knob in self.knobs.items():
            for value in knob.options or (knob.low, knob.high):
                self._render({**self._defaults(), name: value})

    def _defaults(self) -> dict[str, Any]:
        return {name: knob.value for name, knob in self.knobs.items()}

    def _render(self, values: dict[str, Any]) -> bytes:
        before = set(plt.get_fignums())
        try:
            fig = self.draw(**values)
        finally:
            for opened in set(plt.get_fignums()) - before:
                plt.close(opened)
        if not isinstance(fig, Figure):
            raise TypeError(f"the drawing function must return its figure, not {fig!r}")
        canvas = FigureCanvasAgg(fig)
        # Lay the panels out once, with room to spare: it halves the time, and they hold still.
        if len(self._frames) == len(fig.axes):
            fig.set_layout_engine("none")
            for ax, frame in zip(fig.axes, self._frames, strict=True):
                ax.set_position(frame)
        else:
            fig.set_layout_engine("constrained", w_pad=0.17, h_pad=0.06)
        canvas.draw()
        self._frames = [ax.get_position(original=True) for ax in fig.axes]
        png = io.BytesIO()
        pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        pixels.convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def _redraw(self) -> None:
        if self._resetting:
            return
        try:
            self.picture.value = self._render({k: c.value for k, c in self.controls.items()})
            self.message.value = ""
        except Exception as error:  # a callback's error would otherwise vanish into the log
            words = html.escape(f"{type(error).__name__}: {error}")
            self.message.value = f"<b style='color: #B2182B'>Not redrawn. {words}</b>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {
            **self.box._repr_mimebundle_(**options),
            "image/png": bytes(self.picture.value),
            "text/plain": f"Controls: {'; '.join(knob.label for knob in self.knobs.values())}",
        }


def knobs(draw: Callable[..., Figure], /, **controls: Knob) -> Panel:
    """Controls for the arguments of `draw`, a plain function that returns a figure."""
    panel = Panel(draw, controls)
    if os.environ.get("EPISIM_STRICT"):
        panel.try_ends()
    return panel
