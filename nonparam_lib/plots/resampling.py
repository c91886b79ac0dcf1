"""Panels for random draws as they accumulate: permutations, resamples, and repeated confidence intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core.samples import Array
from ..core.steps import figure, number
from ..nulls.distribution import Null
from .canvas import BLUE, DASHED, GREY, INK, MARKERS, ORANGE, Panel
from .panels import few_ticks, finite, label, thinned

_BINS = 30
_MOST_BARS = 60
# Up to this many draws in a bar, each is marked off as a brick.
_MOST_BRICKS = 15
# Values that differ only by rounding, relative to their range, are one.
_SLACK = 1e-9


def resampling_distribution(
    null: Null | None,
    draws: Array,
    observed: float | None,
    unit: str,
    *,
    noun: str = "trials",
    tail: str = "greater",
    span: Sequence[float] = (),
    title: str = "",
) -> Panel:
    """The draws so far: a bar for each value while the values are few, and otherwise a histogram.

    With the exact `null`, the heights are proportions, its probabilities are drawn over them, and the `tail` from
    `observed` is orange. Without, the heights are counts. The axis takes in `span`.
    """

    def draw(axes: Any) -> str:
        if null is None:
            _counts(axes, draws)
            key = ""
        else:
            assert observed is not None
            compare = _bars_and_rings if len(null.support) <= _MOST_BARS else _histogram_and_outline
            key = compare(axes, null, draws, observed, -1 if tail == "less" else 1)
        if observed is not None:
            axes.axvline(observed, **DASHED, zorder=2 if null is None else 0.5)
        axes.update_datalim([(end, 1) for end in span])
        axes.autoscale_view()
        axes.set_ylim(bottom=0)
        few_ticks(axes.xaxis, whole=null is not None and bool((null.support % 1 == 0).all()))
        few_ticks(axes.yaxis, whole=null is None)
        label(axes, unit, noun if null is None else f"proportion of {noun}", title or key)
        beside = "" if null is None else ", beside the exact null distribution"
        return f"The distribution of {unit} over {len(draws):,} {noun}{beside}."

    return draw


def _counts(axes: Any, draws: Array) -> None:
    levels, counts = np.unique([float(f"{value:.12g}") for value in draws], return_counts=True)
    if len(levels) <= _MOST_BARS:
        axes.vlines(levels, 0, counts, BLUE, linewidth=4)
    else:
        axes.stairs(*np.histogram(draws, _BINS), fill=True, color=BLUE)


def _bars_and_rings(axes: Any, null: Null, draws: Array, observed: float, sign: int) -> str:
    support, exact, total = null.support, null.probabilities, max(len(draws), 1)
    places = ((support[1:] + support[:-1]) / 2).searchsorted(draws)
    counts = np.bincount(places, minlength=len(support))
    step = np.diff(support).min() if len(support) > 1 else 1
    ends = support[0] - step, support[-1] + step
    width = np.clip(0.45 * axes.bbox.width * step / (ends[1] - ends[0]), 2, 20)
    in_tail = sign * (support - observed) >= -_SLACK * np.ptp(support)
    axes.vlines(support, 0, counts / total, np.where(in_tail, ORANGE, BLUE), linewidth=width)
    if counts.max() <= _MOST_BRICKS:
        axes.hlines(np.arange(1, counts.max()) / total, *ends, "white", linewidth=1.5)
    axes.plot(support, exact, "o", color=INK, mfc="white", ms=np.clip(width, 3, 7), clip_on=False)
    tops = np.maximum(counts / total, exact)
    if len(draws):
        axes.plot(draws[-1], tops[places[-1]] + 0.09 * tops.max(), "v", color=INK, ms=9)
    axes.update_datalim([(ends[0], 0), (ends[1], 1.12 * tops.max())])
    return "rings: exact; dashed: ours; ▼ last"


def _histogram_and_outline(axes: Any, null: Null, draws: Array, observed: float, sign: int) -> str:
    """A bin starts at the observed value, and bins are numbered from it out along the tail."""
    # A whole number of steps to a bin keeps the bins from alternating in height.
    step = np.diff(null.support).min()
    width = sign * step * np.ceil(np.ptp(null.support) / _BINS / step)
    exact, drawn = (np.floor((values - observed) / width + _SLACK) for values in (null.support, draws))
    bins = np.arange(exact.min(), exact.max() + 2)
    edges, proportions = observed + width * bins, np.histogram(drawn, bins)[0] / max(len(draws), 1)
    for part, colour in ((bins[:-1] < 0, BLUE), (bins[:-1] >= 0, ORANGE)):
        axes.stairs(proportions * part, edges, fill=True, color=colour, linewidth=0)
    axes.stairs(np.histogram(exact, bins, weights=null.probabilities)[0], edges, color=INK, linewidth=1.2)
    return "outline: exact; dashed: observed"


def permuted_ranks(ranks: Array, rows: Mapping[str, Array]) -> Panel:
    """For each named permutation, which of the ascending ranks went to x, and their sum."""

    def draw(axes: Any) -> str:
        places, size = np.arange(len(ranks)), min(13, 120 / len(ranks))
        sums = [figure(ranks[is_x].sum()) for is_x in rows.values()]
        for level, (is_x, total) in enumerate(zip(rows.values(), sums, strict=True)):
            axes.plot(places[is_x], np.full(is_x.sum(), level), MARKERS[0], color=BLUE, ms=size)
            axes.plot(places[~is_x], np.full((~is_x).sum(), level), MARKERS[1], color=GREY, mfc="white", ms=0.8 * size)
            axes.text(1.2 * len(ranks), level, total, ha="right", va="center", weight="bold" if level < 2 else None)
        axes.axhline(0.5, color=GREY, linewidth=1)
        axes.set(xlim=(-0.7, 1.22 * len(ranks)), ylim=(6.6, -0.6))
        axes.set_yticks(range(len(rows)), list(rows))
        ticks = thinned(places, 8)
        axes.set_xticks(ticks, [figure(rank) for rank in ranks[ticks]], size=9)
        label(axes, "rank", title="filled: x; right: its sum")
        return f"The ranks assigned to x add up to: {'; '.join(map(': '.join, zip(rows, sums, strict=True)))}."

    return draw


def permuted_values(pooled: Array, order: Array, m: int, names: tuple[str, str], unit: str, title: str) -> Panel:
    """The first m places of `order` are in the top row. Each value keeps the look of the group that it came from."""

    def draw(axes: Any) -> str:
        in_top_row = np.isin(np.arange(len(pooled)), order[:m])
        # Neighbours are staggered, so that close values do not hide each other.
        heights = in_top_row + 0.13 * (pooled.argsort().argsort() % 3 - 1)
        for own, colour, marker in zip((slice(m), slice(m, None)), (BLUE, ORANGE), MARKERS, strict=False):
            axes.plot(pooled[own], heights[own], marker, color=colour, ms=7, mec="white", mew=0.6)
        axes.set_yticks([1, 0], names)
        axes.set_ylim(-0.6, 1.6)
        few_ticks(axes.xaxis)
        label(axes, unit, title=title)
        return f"Two rows of dots, in which {(~in_top_row[:m]).sum()} of the {names[0]} values have changed rows."

    return draw


def resample_panel(values: Array, times: Array, title: str) -> Panel:
    """Beside each value, a dot for each time that it was drawn."""

    def draw(axes: Any) -> str:
        rows = np.arange(len(values))
        across = np.concatenate([np.arange(1, count + 1) for count in times])
        axes.plot(across, rows.repeat(times), "o", color=BLUE, ms=min(8, 110 / len(values)))
        axes.set_yticks(rows, [number(value) for value in values], size=min(10, 150 / len(values)))
        axes.set(xlim=(0.4, max(4, times.max()) + 0.6), ylim=(-0.7, len(values) - 0.3))
        few_ticks(axes.xaxis, whole=True)
        label(axes, "times drawn", "value", title)
        return f"A resample that leaves out {(times == 0).sum()} of the {len(values)} values."

    return draw


def stacked_intervals(lows: Array, highs: Array, truth: float, unit: str, shown: int = 60) -> Panel:
    """The latest confidence intervals, each above the one before. Those that miss the truth are orange and crossed."""

    def draw(axes: Any) -> str:
        numbers = np.arange(1, len(lows) + 1)[-shown:]
        low, high, first = lows[-shown:], highs[-shown:], max(len(lows) - shown, 0)
        misses = (low > truth) | (high < truth)
        axes.hlines(numbers, low, high, np.where(misses, ORANGE, BLUE), linewidth=np.where(misses, 3, 1.8))
        axes.plot((low + high)[misses] / 2, numbers[misses], "X", color=INK, ms=6)
        axes.axvline(truth, **DASHED)
        reach = 1.05 * np.abs(finite([low, high]) - truth).max(initial=0) or 1
        axes.set(xlim=(truth - reach, truth + reach), ylim=(first, first + shown + 1))
        few_ticks(axes.xaxis)
        few_ticks(axes.yaxis, whole=True)
        label(axes, unit, "experiment", "dashed: the truth; ×: a miss")
        return f"Confidence intervals for {unit}: {misses.sum()} of {len(low)} miss the true {figure(truth)}."

    return draw


def running_proportion(hits: Array, level: float, what: str) -> Panel:
    """The proportion of hits after each trial, and a dashed line at the confidence level that it should approach."""

    def draw(axes: Any) -> str:
        numbers = np.arange(1, len(hits) + 1)
        proportions = hits.cumsum() / numbers
        axes.plot(thinned(numbers), thinned(proportions), color=BLUE, marker="o" if len(hits) <= 25 else "", ms=4)
        axes.axhline(level, **DASHED)
        lowest = min(level - 0.1, proportions[len(hits) // 20 :].min(initial=1) - 0.02)
        axes.set(xlim=(0, max(len(hits), 10) * 1.03), ylim=(lowest, 1.01))
        few_ticks(axes.xaxis, whole=True)
        few_ticks(axes.yaxis)
        label(axes, "experiments", what, "dashed: the true confidence level")
        return f"The {what} after each experiment, beside the confidence level {figure(level)}."

    return draw
