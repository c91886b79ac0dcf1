"""Dots that can be dragged, on a line, in a scatter or on a circle. They stay in step with an explorer's data boxes."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import anywidget
import numpy as np
import traitlets
from matplotlib.ticker import MaxNLocator

from ..core.errors import InputError
from ..core.rounding import TYPED_DIGITS
from ..core.steps import figure, number
from ..plots import circles, panels
from ..plots.canvas import COLOURS, GREY, INK, Picture, picture
from .controls import MOST_VALUES, data, typed
from .front_ends import script

# The two ends of an axis, and the step to which values snap.
AxisRange = tuple[float, float, float]

_CSS = f"""
.nonparam-dots > svg {{display:block;max-width:100%;background:white;touch-action:none;user-select:none;
  -webkit-user-select:none;font:13px sans-serif}}
.nonparam-dots text {{fill:{INK};dominant-baseline:central}}
.nonparam-dots .faint {{stroke:#e2e2e2}}
.nonparam-dots .link {{stroke:{GREY};stroke-width:1.5;fill:none}}
.nonparam-dots .axis {{stroke:{INK}}}
.nonparam-dots .guide {{stroke:{INK};stroke-width:1.5;stroke-dasharray:4 3}}
.nonparam-dots .dot {{cursor:grab;outline:none}}
.nonparam-dots .shape {{stroke-width:2}}
.nonparam-dots .chosen .shape {{stroke:{INK};stroke-width:3.5}}
.nonparam-dots > div {{display:flex;flex-wrap:wrap;gap:2px 6px;align-items:center;margin:2px 0;font-size:13px;
  width:0;min-width:100%;color:var(--jp-content-font-color1)}}
.nonparam-dots button {{font:inherit;color:inherit;background:rgba(128,128,128,0.2);border:0;padding:4px 10px}}
.nonparam-dots button:disabled {{opacity:0.5}}
""" + "".join(
    f".nonparam-dots .colour-{i} {{stroke:{colour};fill:color-mix(in srgb,{colour} 22%,white)}}"
    for i, colour in enumerate(COLOURS)
)


@dataclass(frozen=True)
class Marks:
    """What a View writes on the dots. Both mappings are by the key of the box, and in the order of its values.

    `at` is where the dots stand, if a slider has moved them from what the box says. `guide` is a dashed line: at a
    value, or in a scatter an (intercept, slope).
    """

    labels: Mapping[str, Any] = field(default_factory=dict)
    at: Mapping[str, Any] = field(default_factory=dict)
    guide: Any = None


class _Pad(anywidget.AnyWidget):
    _esm = script("dot_pad.js")
    _css = _CSS
    scene = traitlets.Dict().tag(sync=True)


@dataclass
class Dots:
    """Made by `line`, `scatter` or `circle`, and given to one Explorer."""

    kind: str
    keys: Sequence[str]
    units: Sequence[str]
    scales: Sequence[AxisRange | None]
    paired: bool = False
    meaning: str = "rank"
    most: int = MOST_VALUES
    absorbs: Mapping[str, Any] = field(default_factory=dict)

    def attach(self, controls: Mapping[str, Any], set_controls: Callable[..., None]) -> None:
        self._controls, self._set = {key: controls[key] for key in self.keys}, set_controls
        self._scene: dict[str, Any] = {}
        self._ticket, self._is_dragged = "", False
        self.widget = _Pad(layout={"flex": "0 0 auto", "max_width": "100%"})
        self.widget.on_msg(self._receive)

    def move(self, columns: Sequence[Sequence[float]]) -> None:
        """What a drag does: write the dots' values in their boxes, and put back the sliders that had moved them."""
        written = {
            key: typed(values) if isinstance(control.value, str) else values[0]
            for (key, control), values in zip(self._controls.items(), columns, strict=True)
        }
        self._set(**written, **self.absorbs)

    def _receive(self, widget: Any, message: Mapping[str, Any], buffers: Any) -> None:
        self._ticket, self._is_dragged = message["ticket"], True
        try:
            self.move(message["columns"])
        finally:
            # The script sends nothing more until its ticket comes back.
            self._is_dragged = False
            self._publish()

    def show(self, marks: Marks) -> None:
        """A box that cannot be read leaves the dots where they were."""
        with suppress(InputError):
            columns = [self._column(key, marks) for key in self.keys]
            self._scene = {
                "kind": self.kind,
                "names": [control.description for control in self._controls.values()],
                "single": [not isinstance(control.value, str) for control in self._controls.values()],
                "paired": self.paired,
                "most": self.most,
                "meaning": self.meaning,
                "columns": columns,
                "labels": [[_label(mark) for mark in marks.labels.get(key, ())] for key in self.keys],
                "guide": None if marks.guide is None else np.asarray(marks.guide, dtype=float).tolist(),
                # An axis that moved during a drag would pull the dot from under the pointer.
                "axes": self._scene["axes"] if self._is_dragged else self._axes(columns),
            }
        if not self._is_dragged:
            self._publish()

    def _publish(self) -> None:
        self.widget.scene = self._scene | {"ticket": self._ticket}

    def _column(self, key: str, marks: Marks) -> list[float]:
        values = marks.at.get(key, self._controls[key].value)
        if isinstance(values, str):
            values = data(values, key) if values.strip() else []
        return [float(f"{value:.{TYPED_DIGITS}g}") for value in np.atleast_1d(values)]

    def _axes(self, columns: Sequence[Sequence[float]]) -> list[dict[str, Any]]:
        along = columns if self.kind == "plane" else [[value for column in columns for value in column]]
        axes = []
        for values, unit, scale in zip(along, self.units, self.scales, strict=True):
            if self.kind == "circle" and scale:
                low, high, step = scale
                ticks = [(high * k / 4, name) for k, name in enumerate(circles.face(high))]
            else:
                low, high, step = _fitted(values, scale)
                places = MaxNLocator(10 if self.kind == "line" else 5, steps=[1, 2, 5, 10]).tick_values(low, high)
                ticks = [(at, _label(number(float(f"{at:.10g}")))) for at in map(float, places) if low <= at <= high]
            axes.append({"low": low, "high": high, "step": step, "ticks": ticks, "unit": unit})
        return axes

    def still(self) -> Picture:
        scene = self._scene
        rows, guide = dict(zip(scene["names"], scene["columns"], strict=True)), scene["guide"]
        if self.kind == "line":
            return picture(
                panels.dots(rows, self.units[0].split(";")[0], mark=guide), size=(8.2, 0.8 + 0.4 * len(rows))
            )
        if self.kind == "circle":
            return picture(circles.circle(rows, scene["axes"][0]["high"], origin=guide), size=(3.1, 3.1))
        x, y = scene["columns"]
        across, up = self.units
        return picture(panels.scatter({"": (x[: len(y)], y[: len(x)])}, across, up), size=(3.2, 3.1))


def _label(mark: Any) -> str:
    return (mark if isinstance(mark, str) else figure(mark)).replace("-", "−")


def _fitted(values: Sequence[float], wanted: AxisRange | None) -> AxisRange:
    """The wanted scale, stretched to take in the values. Values of quite another size get a scale of their own."""
    least, most = min(values, default=0), max(values, default=1)
    if wanted:
        low, high, step = wanted
        is_too_fine = 0 < most - least < step
        if not is_too_fine and max(high, most) - min(low, least) <= 12 * (high - low):
            return min(low, step * math.floor(least / step)), max(high, step * math.ceil(most / step)), step
    span = max(most - least, 1e-6 * abs(most), 1e-100) if most > least else abs(most) or 1
    step = 10.0 ** math.floor(math.log10(span / 15))
    return step * math.floor((least - span / 4) / step), step * math.ceil((most + span / 4) / step), step


def line(keys: Sequence[str], unit: str, scale: AxisRange | None = None, **options: Any) -> Dots:
    """A row of dots for each data box, or a single dot for a slider.

    What follows a semicolon in `unit` explains the live dots, and is left out of the still.
    `paired=True` joins the rows' dots in order, and adds and removes them together. `meaning` names the labels, `most`
    limits a row, and `absorbs` gives the resting values of the sliders that move the dots through `Marks.at`.
    """
    return Dots("line", keys, [unit], [scale], **options)


def scatter(x: str, y: str, scales: Sequence[AxisRange | None] = (None, None), **options: Any) -> Dots:
    """One dot for each pair of values in two data boxes. Its label is the one given for `x`."""
    return Dots("plane", [x, y], options.pop("units", [x, y]), scales, paired=True, **options)


def circle(keys: Sequence[str], period: float = 360, step: float = 5, **options: Any) -> Dots:
    """A kind of dot for each data box, clockwise from the top."""
    return Dots("circle", keys, [""], [(0, period, step)], **options)
