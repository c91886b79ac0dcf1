"""Kaplan-Meier curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.samples import Array
from ..core.steps import figure
from .canvas import COLOURS, DASHES, GREY, Panel
from .panels import BESIDE, few_ticks, label, legend, short, thinned

_MOST_STEPS, _MOST_TICKS = 2000, 100


def survival_panel(curves: Mapping[str, Mapping[str, Array]], unit: str, title: str) -> Panel:
    """Each curve has "times", "survival" and "censored", and may have the limits "lower" and "upper"."""

    def draw(axes: Any) -> str:
        axes.axhline(0.5, color=GREY, linewidth=1, zorder=0)
        handles = [_curve(axes, *look) for look in zip(curves.values(), COLOURS, DASHES, strict=False)]
        if len(curves) > 1:
            legend(axes, handles, list(curves), **BESIDE)
        axes.set_ylim(-0.03, 1.05)
        axes.set_yticks([0, 0.25, 0.5, 0.75, 1])
        few_ticks(axes.xaxis)
        has_ticks = any(curve["censored"].any() for curve in curves.values())
        label(axes, unit, "probability of surviving", title + "; ticks: censored times" * has_ticks)
        ends = [
            f"{figure(curve['survival'][-1])} {name and 'for '}{short(name)}".strip() for name, curve in curves.items()
        ]
        return f"Kaplan-Meier survival, which ends at {' and '.join(ends)}."

    return draw


def _curve(axes: Any, curve: Mapping[str, Array], colour: str, dashes: str) -> Any:
    def from_start(name: str, first: float) -> Array:
        return np.append(first, thinned(curve[name], _MOST_STEPS))

    times = from_start("times", 0)
    if "lower" in curve:
        # The band starts at the first time, since the limits before it are not in the table.
        limits = (from_start(name, 1)[1:] for name in ("lower", "upper"))
        axes.fill_between(times[1:], *limits, step="post", color=colour, alpha=0.18, linewidth=0)
    censored = thinned(np.flatnonzero(curve["censored"]), _MOST_TICKS)
    axes.plot(curve["times"][censored], curve["survival"][censored], "|", color=colour, ms=10, mew=1.3)
    return axes.plot(times, from_start("survival", 1), dashes, color=colour, drawstyle="steps-post")[0]
