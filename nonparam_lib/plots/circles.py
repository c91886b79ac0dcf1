"""Panels for data on a circle. Zero is at the top and angles run clockwise, as on a compass or a clock."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from ..core.samples import Array
from ..core.steps import figure
from .canvas import BLUE, COLOURS, DASHED, GREY, INK, MARKERS, ORANGE, Panel
from .panels import BESIDE, few_ticks, finite, label, legend, short, stack_heights, thinned

FACES = {360: ("N", "E", "S", "W"), 24: ("0 h", "6", "12", "18"), 12: ("12", "3", "6", "9")}
FACES_IN_RADIANS = ("0", "π/2", "π", "3π/2")
_BELOW = {"loc": "lower center", "ncols": 3, "borderpad": 0, "borderaxespad": 0, "columnspacing": 0.5}


def place(turns: Any, radius: Any) -> tuple[Array, Array]:
    angle = math.tau * np.asarray(turns)
    return radius * np.sin(angle), radius * np.cos(angle)


def face(period: float) -> Sequence[str]:
    """The names of the four quarters."""
    quarters = [figure(period * k / 4) for k in range(4)]
    return FACES_IN_RADIANS if period == math.tau else FACES.get(int(period) if period % 1 == 0 else 0, quarters)


def _bare(axes: Any) -> None:
    axes.set_aspect("equal")
    axes.set_axis_off()


def circle(
    groups: Mapping[str, Any],
    period: float = 360,
    *,
    order: Sequence[int] | None = None,
    origin: float | None = None,
    title: str = "",
) -> Panel:
    """Dots stacked outward from a circle.

    `order` gives the group of each value around the circle, ties included, and draws its runs as arcs.
    `origin` draws a cut.
    """

    def draw(axes: Any) -> str:
        axes.plot(*place(np.linspace(0, 1, 121), 1), color=GREY, linewidth=1.2)
        for k, name in enumerate(face(period)):
            axes.text(*place(k / 4, 0.6), name, ha="center", va="center", color=INK)
        samples = [thinned(np.sort(finite(values) % period / period)) for values in groups.values()]
        turns = np.concatenate(samples)
        owner = np.repeat(np.arange(len(samples)), list(map(len, samples)))[np.argsort(turns, kind="stable")]
        turns, owner = np.sort(turns), owner if order is None else np.asarray(order)
        sectors = np.rint(turns * 60) % 60
        by_sector = np.argsort(sectors, kind="stable")
        heights = np.empty(len(turns))
        heights[by_sector] = stack_heights(sectors[by_sector], 1)
        gap = min(0.125, 0.7 / max(heights.max(), 1))
        handles = []
        for index, colour, marker in zip(range(len(samples)), cycle(COLOURS), cycle(MARKERS)):
            x, y = place(turns[owner == index], 1.09 + gap * heights[owner == index])
            handles += axes.plot(x, y, marker, color=colour, ms=max(3, 52 * gap), mec="white", mew=0.4)
        if order is not None:
            _arcs(axes, turns, owner)
        if origin is not None:
            axes.plot(*place([origin / period] * 2, np.array([0, 1.35])), **DASHED)
        reach = max(1.4, 1.25 + gap * heights.max())
        axes.set(xlim=(-reach, reach), ylim=(-reach - 0.25, reach))
        if len(groups) > 1:
            legend(axes, handles, list(groups), **_BELOW)
        _bare(axes)
        label(axes, title=title)
        arcs = ", with an arc for each run" if order is not None else ""
        return f"Dots around a circle for {', '.join(map(short, groups))}{arcs}."

    return draw


def mean_vector(
    values: Array, period: float, length: float, direction: float | None, margin: float | None, title: str
) -> Panel:
    """One sample, with its mean vector as an arrow, and an arc that reaches `margin` to each side of its direction."""

    def draw(axes: Any) -> str:
        dots = circle({"x": values}, period, title=title)(axes)
        if direction is None:
            return f"{dots} There is no mean direction."
        arrow = {"arrowstyle": "-|>", "color": ORANGE, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", place(direction / period, length), (0, 0), arrowprops=arrow, zorder=2)
        if margin is not None:
            arc = (direction + margin * np.linspace(-1, 1, 60)) / period
            axes.plot(*place(arc, 0.95), color=ORANGE, linewidth=4, solid_capstyle="butt")
        return f"{dots} The mean vector has length {figure(length)} and direction {figure(direction)}."

    return draw


def against_uniform(values: Array, ecdf: Array, period: float, above: int, below: int, title: str) -> Panel:
    """The ECDF at the distinct values, and the uniform line. Bars mark D⁺ and D⁻, at the values of those places."""

    def draw(axes: Any) -> str:
        steps = [0, *thinned(values, 2000), period], [0, *thinned(ecdf, 2000), 1]
        handles = axes.plot(*steps, color=BLUE, drawstyle="steps-post") + axes.plot([0, period], [0, 1], **DASHED)
        for at, height, colour in ((above, ecdf[above], ORANGE), (below, ecdf[below - 1] if below else 0, INK)):
            handles += axes.plot([values[at]] * 2, [values[at] / period, height], color=colour, linewidth=4)
        legend(axes, handles, ["ECDF", "uniform", "D⁺", "D⁻"], **BESIDE)
        axes.set_xticks(np.linspace(0, period, 5), [*face(period), face(period)[0]])
        few_ticks(axes.yaxis)
        label(axes, "once around the circle", "proportion at or below", title)
        return f"The ECDF around the circle, beside the uniform line, with {title}."

    return draw


def _arcs(axes: Any, turns: Array, owner: Array) -> None:
    """An arc for each run. Crowded values are fanned out a little here, so that every run can be counted."""
    steps = min(0.017, 0.5 / len(turns)) * np.arange(len(turns))
    spread = isotonic_regression(turns - steps).x + steps
    starts = np.flatnonzero(owner != np.roll(owner, 1))
    for start, following in zip(starts, np.roll(starts, -1), strict=True):
        length = (spread[following - 1] - spread[start]) % 1
        arc = spread[start] + np.linspace(-0.006, length + 0.006, 40)
        radius, colour = 0.93 - 0.11 * owner[start], COLOURS[owner[start]]
        axes.plot(*place(arc, radius), color=colour, linewidth=4, solid_capstyle="butt")


def rings(patterns: Sequence[str], captions: Sequence[str], title: str = "") -> Panel:
    """Small necklaces of X and Y beads, each with a caption."""

    def draw(axes: Any) -> str:
        across = min(len(patterns), math.ceil(math.sqrt(1.5 * len(patterns))))
        down, size = math.ceil(len(patterns) / across), min(11, 75 / across / max(2, len(patterns[0]) / 3.2))
        for index, (pattern, caption) in enumerate(zip(patterns, captions, strict=True)):
            left, top = 3.1 * (index % across), -3.5 * (index // across)
            x, y = place(np.linspace(0, 1, 41), 1)
            axes.plot(x + left, y + top, color=GREY, linewidth=1)
            x, y = place(np.arange(len(pattern)) / len(pattern), 1)
            for kind, letter in enumerate("XY"):
                mine = np.array(list(pattern)) == letter
                axes.plot(x[mine] + left, y[mine] + top, MARKERS[kind], color=COLOURS[kind], ms=size)
            axes.text(left, top, caption, ha="center", va="center", size=min(11, 3 + 26 / across))
        axes.set(xlim=(-1.5, 3.1 * across - 1.6), ylim=(2 - 3.5 * down, 1.5))
        _bare(axes)
        label(axes, title=title)
        return f"{len(patterns)} distinct rings of {len(patterns[0])} beads."

    return draw
