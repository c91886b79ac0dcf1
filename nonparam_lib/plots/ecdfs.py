"""Empirical distribution functions (ECDFs), the Kolmogorov-Smirnov distance, and the same distance as a path."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.result import Estimate, Result
from ..core.samples import Array
from ..core.steps import figure
from .answers import quantities_of
from .canvas import BLUE, COLOURS, DASHES, GREY, INK, ORANGE, SKY, Panel
from .panels import few_ticks, finite, label, legend, lines, short, thinned

MOST_ON_A_GRID = 60
_MOST_STEPS = 2000
_HEIGHT = "proportion at or below"


def _ends(*samples: Array) -> tuple[float, float]:
    low, high = min(sample.min() for sample in samples), max(sample.max() for sample in samples)
    margin = 0.05 * ((high - low) or 1)
    return low - margin, high + margin


def _ecdf_line(axes: Any, values: Array, ends: tuple[float, float], colour: str, dashes: str = "-") -> Any:
    levels, counts = np.unique(values, return_counts=True)
    levels, heights = (thinned(column, _MOST_STEPS) for column in (levels, counts.cumsum() / len(values)))
    return axes.plot([ends[0], *levels, ends[1]], [0, *heights, 1], dashes, color=colour, drawstyle="steps-post")[0]


def _frame(axes: Any, unit: str, title: str = "") -> None:
    axes.set_ylim(-0.03, 1.03)
    few_ticks(axes.xaxis)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1])
    label(axes, unit, _HEIGHT, title)


def ecdf_panel(groups: Mapping[str, Any], unit: str) -> Panel:
    samples = [finite(values) for values in groups.values()]
    if not samples or not all(map(len, samples)):
        raise InputError("Each group needs at least one value to have an ECDF.")

    def draw(axes: Any) -> str:
        ends, looks = _ends(*samples), zip(cycle(COLOURS), cycle(DASHES))
        handles = [_ecdf_line(axes, sample, ends, *look) for sample, look in zip(samples, looks, strict=False)]
        if len(groups) > 1:
            legend(axes, handles, list(groups), loc="lower right")
        _frame(axes, unit)
        return f"The ECDF of {unit} for {', '.join(map(short, groups))}."

    return draw


def quantile_panel(answer: Estimate, unit: str) -> Panel:
    """A quantile_interval answer on its sample's ECDF: across from q, and down to the interval."""

    def draw(axes: Any) -> str:
        values, q = finite(answer.quantities["x"]), answer.quantities["q"]
        ends = _ends(values)
        axes.axvspan(answer.low, answer.high, color=SKY, alpha=0.4)
        _ecdf_line(axes, values, ends, BLUE)
        axes.plot([ends[0], answer.estimate, answer.estimate], [q, q, 0], ":", color=INK, linewidth=1.4)
        _frame(axes, unit, "shaded: the confidence interval")
        return f"The ECDF of {unit}, shaded from {figure(answer.low)} to {figure(answer.high)}."

    return draw


def _compare(axes: Any, quantities: Mapping[str, Any], names: Sequence[str]) -> None:
    """The ECDF of x, with that of y or with the distribution function under H₀, which is known only at the data."""
    values = finite(quantities["values"])
    ends = _ends(values)
    own = _ecdf_line(axes, finite(quantities["x"]), ends, BLUE)
    if "y" in quantities:
        other = _ecdf_line(axes, finite(quantities["y"]), ends, ORANGE, "--")
    else:
        points = (thinned(np.asarray(column), _MOST_STEPS) for column in (values, quantities["G"]))
        other = axes.plot(*points, "o--" if len(values) <= 40 else "--", color=ORANGE, ms=4)[0]
    legend(axes, [own, other], names, loc="lower right", handlelength=1.4, borderaxespad=0.2)


def comparison_panel(quantities: Mapping[str, Any], names: Sequence[str], unit: str) -> Panel:
    """The two distribution functions in the quantities of kolmogorov_smirnov or lilliefors."""

    def draw(axes: Any) -> str:
        _compare(axes, quantities, names)
        _frame(axes, unit)
        return f"Distribution functions of {' and '.join(map(short, names))}."

    return draw


def distance_panel(result: Result, names: tuple[str, str], unit: str, band: bool = False) -> Panel:
    q = quantities_of(result, "kolmogorov_smirnov", "F", "G", "at")

    def draw(axes: Any) -> str:
        values = finite(q["values"])
        ends, place = _ends(values), int(np.flatnonzero(q["values"] == q["at"])[0])
        if band:
            low, high = [0, *q["band_low"], q["band_low"][-1]], [min(q["band"], 1), *q["band_high"], 1]
            axes.fill_between([ends[0], *values, ends[1]], low, high, step="post", color=SKY, alpha=0.3, linewidth=0)
        _compare(axes, q, names)
        at, height = values[place], q["G"][place]
        is_above = result.alternative != "greater" and abs(q["F"][place] - height - result.statistic) < 1e-9
        reach = height + result.statistic * (1 if is_above else -1)
        axes.plot([at, at], [height, reach], color=INK, linewidth=3, marker="_", ms=10, mew=2)
        _frame(axes, unit, f"black bar: D = {figure(result.statistic)}")
        return f"Distribution functions of {' and '.join(names)}, with D = {figure(result.statistic)} at {figure(at)}."

    return draw


def path_panel(result: Result, wall: float | None, names: tuple[str, str], title: str) -> Panel:
    """One step right for each x and one up for each y, so a tie is a slant. Distances of `wall` or more are crossed."""
    q = quantities_of(result, "kolmogorov_smirnov", "F", "G", "at")
    if "y" not in q or max(q["m"], q["n"]) > MOST_ON_A_GRID:
        raise InputError(f"A path needs two samples, of at most {MOST_ON_A_GRID} values each. Try largest_gap.")

    def draw(axes: Any) -> str:
        m, n = q["m"], q["n"]
        i, j = np.mgrid[: m + 1, : n + 1]
        lead = i / m - j / n
        distances = {"less": lead, "greater": -lead}.get(result.alternative, np.abs(lead))
        outside, size = distances >= (wall or np.inf) - 1e-9, min(7, 55 / max(m, n))
        axes.plot([0, m], [0, n], ":", color=INK, linewidth=1)
        axes.plot(i[~outside], j[~outside], "o", color=GREY, ms=0.7 * size)
        axes.plot(i[outside], j[outside], "x", color=ORANGE, ms=size, mew=size / 4)
        axes.plot([0, *(m * q["F"])], [0, *(n * q["G"])], color=BLUE, linewidth=2.5, zorder=1.5)
        few_ticks(axes.xaxis, whole=True)
        few_ticks(axes.yaxis, whole=True)
        label(axes, f"values of {names[0]} passed", f"values of {names[1]} passed", title)
        return f"A path across a grid of {m} by {n} steps, with {outside.sum()} points crossed out."

    return draw


def cumulative_panel(result: Result, names: tuple[str, str] = ("x", "y"), unit: str = "value") -> Panel:
    """The two ECDFs of a watson_u2 result."""
    q = quantities_of(result, "watson_u2", "cumulative_x", "cumulative_y")
    values = q["values"].astype(float)
    ends = (0, q["period"]) if q["period"] else values[[0, -1]]
    curves = {name: [0, *q[f"cumulative_{key}"], 1] for name, key in zip(names, "xy", strict=True)}
    title = f"U² = {figure(result.statistic)}"
    return lines([ends[0], *values, ends[1]], curves, unit, _HEIGHT, steps=True, key="upper left", title=title)
