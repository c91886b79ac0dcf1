"""Panels that draw the working of particular methods, for `plots` and the explorers."""

from typing import Any

from ..core.comparisons import Comparisons
from ..core.result import Result, Sketch
from ..core.steps import figure
from ..display import circles, panels
from ..display.picture import Panel
from ..display.sketches import panel_of
from ..nulls.runs import extreme_order


def _titled(sketch: Sketch, title: str | None) -> Panel:
    return panel_of(sketch if title is None else Sketch(sketch.panel, {**sketch.arguments, "title": title}))


def tail_panel(result: Result, title: str | None = None) -> Panel:
    return _titled(result.sketch, title)


def pairs_panel(comparisons: Comparisons, title: str | None = None) -> Panel:
    return _titled(comparisons.sketch, title)


def cumulative_panel(result: Result, names: tuple[str, str] = ("x", "y"), unit: str = "value") -> Panel:
    """The two cumulative curves of a watson_u2 result."""
    q = result.quantities
    values = q["values"].astype(float)
    ends = (0, q["period"]) if q["period"] else values[[0, -1]]
    curves = {name: [0, *q[f"cumulative_{key}"], 1] for name, key in zip(names, "xy", strict=True)}
    title = f"U² = {figure(result.statistic)}"
    return panels.lines(
        [ends[0], *values, ends[1]], curves, unit, "share so far", steps=True, key="upper left", title=title
    )


def runs_panel(result: Result, names: tuple[str, str] = ("x", "y"), most: bool = True) -> Panel:
    """The circle of a circular_runs result, with ties ordered to give the most runs, or the fewest."""
    q = result.quantities
    order: Any = None
    if q["n1"] + q["n2"] <= panels.MOST_DOTS:
        order = extreme_order(q["frequencies_x"], q["frequencies_y"], True, most)
    runs = q["runs_max" if most else "runs_min"]
    groups = dict(zip(names, (q["x"], q["y"]), strict=True))
    return circles.circle(groups, q["period"], order=order, title=f"{runs} runs")
