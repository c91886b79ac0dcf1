"""The forest plot: an effect and its confidence interval in each stratum, above those of all the strata."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from ..core.steps import figure
from .canvas import BLUE, GREY, INK, ORANGE, Panel
from .panels import few_ticks, label, short

# An estimate and its two limits.
Figures = tuple[float, float, float]


def forest(
    strata: Sequence[tuple[str, float, float, float]],
    common: Figures,
    pooled: Figures,
    unit: str,
    mark: float,
    is_ratio: bool,
    title: str = "",
) -> Panel:
    """A ratio has a logarithmic axis, and an arrowhead at its edge for 0 or infinity. A dotted line is at `mark`."""

    def draw(axes: Any) -> str:
        rows = [*strata, ("common", *common), ("pooled", *pooled)]
        figures = np.array([row[1:] for row in rows], dtype=float)
        levels = -np.append(np.arange(len(strata)), len(strata) + np.array([0.4, 1.4]))
        ends = _ratio_axis(axes, figures, mark) if is_ratio else _probability_axis(axes)
        looks = [(BLUE, "o", BLUE)] * len(strata) + [(ORANGE, "D", ORANGE), (INK, "s", "white")]
        for level, own, (colour, marker, fill) in zip(levels, figures, looks, strict=True):
            estimate, low, high = own.clip(*ends)
            axes.plot([low, high], [level, level], color=colour, linewidth=1.8)
            shape = marker if estimate == own[0] else "<>"[int(own[0] > mark)]
            axes.plot(estimate, level, shape, color=colour, mfc=fill, ms=7, clip_on=False)
        axes.axvline(mark, color=INK, linestyle=":", linewidth=1.2)
        axes.axhline(0.3 - len(strata), color=GREY, linewidth=0.8)
        axes.set_yticks(levels, [short(row[0]) for row in rows])
        axes.set(xlim=ends, ylim=(levels[-1] - 0.6, 0.6))
        label(axes, unit, title=title)
        whole = f"It is {figure(common[0])} in common, and {figure(pooled[0])} with the strata pooled."
        return f"Forest plot of the {unit} in each stratum. {whole}"

    return draw


def _probability_axis(axes: Any) -> tuple[float, float]:
    few_ticks(axes.xaxis)
    return 0.0, 1.0


def _ratio_axis(axes: Any, figures: Any, mark: float) -> tuple[float, float]:
    drawable = np.append(figures[(figures > 0) & (figures < math.inf)], mark)
    margin = max(drawable.max() / drawable.min(), 2) ** 0.12
    low, high = drawable.min() / margin, drawable.max() * margin
    axes.set_xscale("log")
    if high / low < 5:
        few_ticks(axes.xaxis)
    else:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=8))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    return low, high
