"""Panels for a whole distribution, with the tails that give a p-value or a confidence interval shaded."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection

from ..core.samples import Array
from ..core.steps import figure
from ..nulls.distribution import Discrete, Null, mirrored, no_likelier
from .canvas import BLUE, DASHED, GREY, ORANGE, Panel
from .panels import few_ticks, label

MOST_BARS = 130
AXIS_NAMES = {"U_X": "Uₓ", "r_S": "rₛ"}


def null_panel(
    null: Null,
    observed: float | None = None,
    tail: str = "two-sided",
    *,
    curve: Null | None = None,
    title: str = "",
    two_sided: str = "double",
    mean: float | None = None,
) -> Panel:
    """The tail is shaded, or both tails of a two-sided test. The density of `curve` is drawn over it."""

    def draw(axes: Any) -> str:
        values, probabilities = null.support, null.probabilities
        shaded, part = np.zeros(len(values), dtype=bool), ""
        if observed is not None:
            shaded, part = _in_the_p_value(null, observed, tail, two_sided, mean)
        if isinstance(null, Discrete):
            height, width = _bars(axes, values, probabilities, shaded)
        else:
            height, width = "density", 1.0
            density = probabilities[1:-1] / (values[1] - values[0])
            axes.fill_between(values[1:-1], density, color=GREY, linewidth=0)
            axes.fill_between(values[1:-1], density, where=shaded[1:-1], color=ORANGE, linewidth=0)
        if curve is not None:
            grid = curve.support
            axes.plot(grid[1:-1], curve.probabilities[1:-1] * width / (grid[1] - grid[0]), color=BLUE)
        symbol = AXIS_NAMES.get(null.symbol, null.symbol)
        heading = "null distribution"
        if observed is not None:
            axes.axvline(observed, **DASHED)
            heading = f"{symbol} = {figure(observed)}: {part}"
        _scale_axes(axes, values)
        label(axes, f"{symbol} under H₀", height, title or heading)
        tails = "two tails" if tail == "two-sided" and two_sided == "double" else part
        shading = f", with the {tails} from {figure(observed)} shaded" if part else ""
        return f"The null distribution of {symbol}{shading}."

    return draw


def ends_panel(spread: Discrete, low: float, high: float, unit: str, title: str, mark: float | None = None) -> Panel:
    """A distribution with what lies below `low` and above `high` shaded, and a dashed line at `mark`."""

    def draw(axes: Any) -> str:
        values = spread.support
        height, _ = _bars(axes, values, spread.probabilities, (values < low) | (values > high))
        if mark is not None:
            axes.axvline(mark, **DASHED)
        _scale_axes(axes, values)
        label(axes, unit, height, title)
        return f"The distribution of {unit}, shaded below {figure(low)} and above {figure(high)}."

    return draw


def _scale_axes(axes: Any, values: Array) -> None:
    axes.autoscale_view()
    axes.set_ylim(bottom=0)
    few_ticks(axes.xaxis, whole=bool((values % 1 == 0).all()))
    few_ticks(axes.yaxis)


def _in_the_p_value(null: Null, observed: float, tail: str, two_sided: str, mean: float | None) -> tuple[Array, str]:
    values = null.support
    slack = 1e-12 * np.abs(values).max()
    if two_sided == "probability" and isinstance(null, Discrete):
        return no_likelier(null, observed), "unlikely ends"
    if mean is not None:
        low, high = mirrored(null, observed, mean)
        return (values <= low + slack) | (values >= high - slack), "two tails"
    lower, upper = null.tails(observed)
    is_upper = tail == "greater" or (tail == "two-sided" and upper < lower)
    own = values >= observed - slack if is_upper else values <= observed + slack
    if tail != "two-sided":
        return own, "upper tail" if is_upper else "lower tail"
    opposite = _opposite_tail(null.probabilities, own, is_upper)
    mismatch = null.probabilities[own].sum() - null.probabilities[opposite].sum()
    is_symmetric = not isinstance(null, Discrete) or mismatch <= 1e-9 * null.probabilities[own].sum()
    # Otherwise the shading holds less than p, so the title says which tail was doubled.
    return own | opposite, "two tails" if is_symmetric else f"p is twice the {'upper' if is_upper else 'lower'} tail"


def _opposite_tail(probabilities: Array, own: Array, is_upper: bool) -> Array:
    """The values at the other end whose doubled tail is no larger than ours."""
    tails = np.cumsum(probabilities) if is_upper else np.cumsum(probabilities[::-1])[::-1]
    return tails <= probabilities[own].sum() * (1 + 1e-9)


def _bars(axes: Any, values: Array, probabilities: Array, shaded: Array) -> tuple[str, float]:
    """Draw one bar for each value, or for each bin if they are many. Returns the axis label and the spacing."""
    if len(values) > MOST_BARS:
        seen = np.flatnonzero(probabilities > 1e-5 * probabilities.max())
        values, probabilities, shaded = (array[seen[0] : seen[-1] + 1] for array in (values, probabilities, shaded))
    step = float(np.diff(values).min()) if len(values) > 1 else 1.0
    span, height = values[-1] - values[0], "probability"
    in_tail, rest = probabilities * shaded, probabilities * ~shaded
    if span / step > MOST_BARS and len(values) > 40:
        # A whole, even number of steps to a bin keeps the bins from alternating in height.
        start, step = values[0] - step / 2, 2 * step * np.ceil(span / step / MOST_BARS)
        bins = ((values - start) // step).astype(int)
        in_tail, rest = np.bincount(bins, in_tail), np.bincount(bins, rest)
        values, height = start + step * (np.arange(len(rest)) + 0.5), "probability in bin"
    half = 0.42 * max(step, span / MOST_BARS)
    for top, colour in ((in_tail + rest, GREY), (in_tail, ORANGE)):
        # One outline for all the bars draws many times faster than a rectangle each.
        xs = (values[top > 0, None] + [-half, -half, half, half]).ravel()
        outline = np.column_stack([xs, (top[top > 0, None] * [0, 1, 1, 0]).ravel()])
        if len(outline):
            axes.add_collection(PolyCollection([outline], facecolors=colour, linewidths=0))
    return height, step
