"""Signs, in the data or in the replicates, that a bootstrap interval cannot be trusted."""

from collections.abc import Iterator

import numpy as np

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Values
from ...core.samples import Array, counted
from .bootstrap_design import Resampled
from .bootstrap_intervals import Interval

_FEW_VALUES = 15
_FEW_LEVELS = 12


def doubts(v: Values, data: Resampled, ends: Interval) -> Iterator[str]:
    if undefined := v.B - len(v.replicates):
        yield f"The statistic was undefined for {counted(undefined, 'resample')}, which were left out."
    yield from _about_the_replicates(v, data, ends)
    if (least := min(map(len, data.samples))) < _FEW_VALUES:
        yield Caveat(
            f"A sample of {least} stands in poorly for its population, so the interval is likely to be too narrow.",
            f"with a sample of only {least} the interval is likely to be too narrow",
        )
    elif _is_often_short(data, ends, least):
        yield Caveat(
            "For a standard deviation, or the mean of skewed data, the interval misses more often than it says at this "
            "size: the sample shows too little of the tail.",
            "for such a statistic at this size the interval misses more often than it says",
        )
    if any(map(_runs_in_streaks, data.given)):
        yield Caveat(
            "Neighbouring values resemble each other. If the data are in time order they are not independent, and the "
            "interval is too narrow.",
            "neighbouring values resemble each other, and the interval assumes that they are independent",
        )
    if min(ends.levels[0], 1 - ends.levels[1]) * len(v.replicates) < 10 and v.SE:
        yield "An end of the interval rests on fewer than 10 resamples. Ask for more."


def _about_the_replicates(v: Values, data: Resampled, ends: Interval) -> Iterator[str]:
    middle = np.quantile(v.replicates, [0.005, 0.995])
    levels = len(np.unique(v.replicates[(middle[0] <= v.replicates) & (v.replicates <= middle[1])]))
    exact = " For a median, quantile_interval is exact." if data.name == "median" else ""
    if not ends.share_above and not ends.share_below:
        yield Caveat(
            f"Every resample gave the same value, so the bootstrap can say nothing about the error.{exact}",
            "every resample gave the same value, so the interval means nothing",
        )
    elif not ends.share_above or not ends.share_below:
        side = "below" if ends.share_above else "above"
        yield Caveat(
            f"No resample gave a value {side} the estimate, as happens for a minimum or a maximum. The truth may well "
            f"lie there, so the bootstrap cannot be trusted.{exact}",
            f"no resample can go {side} the estimate, so the interval cannot be trusted",
        )
    elif levels < _FEW_LEVELS:
        yield Caveat(
            f"Nearly all the resamples gave one of just {levels} values, so the interval is coarse, and its level "
            f"cannot be trusted.{exact}",
            f"the resamples gave only about {levels} different values, so the level cannot be trusted",
        )
    elif (squares := ends.influences**2).max() > 0.6 * squares.sum():
        yield Caveat(
            "One value accounts for most of the standard error. The population may have more like it, or wilder, which "
            "no resample can show. So the interval cannot be trusted.",
            "one value accounts for most of the error, so the interval cannot be trusted",
        )


def _is_often_short(data: Resampled, ends: Interval, size: int) -> bool:
    u = ends.influences
    is_skewed = abs(np.sum(u**3)) > 0.2 * np.sum(u**2) ** 1.5
    return bool((data.name == "standard deviation" and size < 100) or (data.name == "mean" and is_skewed))


def _runs_in_streaks(sample: Array) -> bool:
    """By the correlation of each rank with the next. Data that were simply sorted say nothing about time."""
    for values in sample.reshape(len(sample), -1).T:
        steps, ranks = np.diff(values), MidRanks(values).ranks - (len(values) + 1) / 2
        if (steps >= 0).all() or (steps <= 0).all():
            return False
        if ranks[1:] @ ranks[:-1] > max(0.2, 3 / np.sqrt(len(values))) * (ranks @ ranks):
            return True
    return False
