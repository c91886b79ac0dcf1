"""Panels that draw an answer: the picture that its sketch asks for, and the working of particular methods."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..core.comparisons import Comparisons
from ..core.errors import InputError
from ..core.result import Result, Sketch, Working
from ..core.steps import figure
from ..methods.kendall import kendall
from ..methods.rank import rank
from ..methods.theil_sen import theil_sen
from ..nulls.runs import extreme_order
from . import circles, panels
from .canvas import BLUE, INK, ORANGE, Panel, Picture, picture
from .distributions import ends_panel, null_panel
from .forest import forest
from .panels import few_ticks, label, legend
from .survival import survival_panel

PANELS: dict[str, Callable[..., Panel]] = {
    "null": null_panel,
    "ends": ends_panel,
    "circle": circles.circle,
    "mean vector": circles.mean_vector,
    "against uniform": circles.against_uniform,
    "beads": panels.beads,
    "dots": panels.dots,
    "forest": forest,
    "intervals": panels.intervals,
    "lines": panels.lines,
    "scatter": panels.scatter,
    "survival": survival_panel,
}


def panel_of(sketch: Sketch) -> Panel:
    return PANELS[sketch.panel](**sketch.arguments)


def picture_of(answer: Working) -> Picture | None:
    sketch = answer.sketch
    return None if sketch is None else picture(panel_of(sketch), size=sketch.size)


def quantities_of(result: Result, method: str, *needed: str) -> Mapping[str, Any]:
    if not set(needed) <= set(getattr(result, "quantities", ())):
        raise InputError(f"This picture needs the result of {method}.")
    return result.quantities


def _titled(sketch: Sketch, title: str | None) -> Panel:
    return panel_of(sketch if title is None else Sketch(sketch.panel, {**sketch.arguments, "title": title}))


def tail_panel(result: Result, title: str | None = None) -> Panel:
    return _titled(result.sketch, title)


def pairs_panel(comparisons: Comparisons, title: str | None = None) -> Panel:
    return _titled(comparisons.sketch, title)


def runs_panel(result: Result, names: tuple[str, str] = ("x", "y"), most: bool = True) -> Panel:
    """The circle of a circular_runs result, with ties ordered to give the most runs, or the fewest."""
    q = quantities_of(result, "circular_runs", "runs_max", "period")
    order: Any = None
    if q["n1"] + q["n2"] <= panels.MOST_DOTS:
        order = extreme_order(q["frequencies_x"], q["frequencies_y"], True, most)
    runs = q["runs_max" if most else "runs_min"]
    groups = dict(zip(names, (q["x"], q["y"]), strict=True))
    return circles.circle(groups, q["period"], order=order, title=f"{runs} runs")


def crossings_panel(x: Any, y: Any) -> Panel:
    """A thread from each point's rank in x to its rank in y. Two threads cross at each discordant pair."""

    discordant = kendall(x, y).quantities["discordant"]

    def draw(axes: Any) -> str:
        ends = np.array([rank(x).ranks, rank(y).ranks])
        axes.plot([0, 1], ends, "o-", color=BLUE, linewidth=1.5, ms=6)
        axes.set_xticks([0, 1], ["in x", "in y"])
        axes.set_xlim(-0.15, 1.15)
        few_ticks(axes.yaxis, whole=True)
        title = f"{discordant} crossing{'s' * (discordant != 1)}"
        label(axes, "", "rank", title)
        return f"{ends.shape[1]} threads from the rank in x to the rank in y, with {title}."

    return draw


def fits_panel(x: Any, y: Any, across: str, up: str) -> Panel:
    """The points, with the Theil-Sen line and the least-squares line."""

    line = theil_sen(x, y)

    def draw(axes: Any) -> str:
        points = panels.scatter({"": (x, y)}, across, up)(axes)
        ends, squares = np.array([np.min(x), np.max(x)]), np.polyfit(x, y, 1)
        handles = axes.plot(ends, line.intercept + line.slope * ends, "--", color=INK, zorder=3)
        handles += axes.plot(ends, np.polyval(squares, ends), color=ORANGE)
        legend(axes, handles, ["Theil-Sen", "least squares"], loc="lower center", bbox_to_anchor=(0.5, 0.97), ncols=2)
        return f"{points} Theil-Sen has slope {figure(line.slope)}, and least squares {figure(squares[0])}."

    return draw
