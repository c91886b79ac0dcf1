"""What the methods on paired x and y share: their hypotheses, and the caveat about serial dependence."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.polynomial.legendre import legvander

from ...core.messages import Caveat
from ...core.ranks import MidRanks
from ...core.result import Hypotheses
from ...core.samples import Array
from ...core.samples.checked import Scale, Times

_FEWEST_TIMES = 12
_FEWEST_FOR_SCATTER, _ENOUGH_FOR_SCATTER = 8, 30


def tied_variance(n: str) -> str:
    """The formula for the variance of Kendall's S with ties, with this letter for the number of observations."""
    return (
        rf"\frac{{{n}({n}-1)(2{n}+5) - \sum t(t-1)(2t+5) - \sum u(u-1)(2u+5)}}{{18}}"
        "\n"
        rf"+ \frac{{\sum t(t-1)(t-2) \sum u(u-1)(u-2)}}{{9{n}({n}-1)({n}-2)}} "
        rf"+ \frac{{\sum t(t-1) \sum u(u-1)}}{{2{n}({n}-1)}}"
    )


def association_hypotheses(alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null="{x} and {y} are independent",
        less="{y} tends to fall as {x} rises",
        greater="{y} tends to rise with {x}",
        either="{y} tends to rise or fall with {x}",
    )


def scatter_caveats(by_x: MidRanks, residuals: Array) -> Iterator[str]:
    """Do the sizes of the residuals rise or fall with x, or rise toward both ends? Each is a rank correlation.

    A few points seldom show it clearly, so weaker evidence is then enough: least for the ends, which do most harm.
    """
    n, sizes = len(residuals), MidRanks(np.abs(residuals - np.median(residuals)))
    if n < _FEWEST_FOR_SCATTER or sizes.tie_sizes.max() > n / 2:
        return
    along = by_x.ranks - (n + 1) / 2
    z_along, z_ends = (2.0, 1.28) if n < _ENOUGH_FOR_SCATTER else (2.3, 2.3)
    patterns = [(along, z_along), (-along, z_along), (np.abs(along), z_ends)]
    if any(
        np.ptp(pattern) and np.corrcoef(pattern, sizes.ranks)[0, 1] > max(0.25, z / math.sqrt(n - 1))
        for pattern, z in patterns
    ):
        yield Caveat(
            "The scatter about the line seems to change along it, and this method assumes that it does not. So the "
            "evidence may be overstated, and the confidence interval too narrow.",
            "the scatter seems to change along the line, so the interval may be too narrow",
        )


def series_caveats(by_x: MidRanks, by_y: MidRanks, scales: Sequence[Scale]) -> Iterator[str]:
    """Either variable may be time, and the rows may come in any order."""
    if _is_autocorrelated(by_y, by_x, scales[0]) or _is_autocorrelated(by_x, by_y, scales[1]):
        yield Caveat(
            "In the order of one variable, neighbouring values of the other resemble each other about their trend. If "
            "the first is time, the values may not be independent, and a trend can then appear by chance far more "
            "often than this says.",
            "neighbouring values resemble each other, which in a time series overstates the evidence",
        )


def _is_autocorrelated(series: MidRanks, time: MidRanks, scale: Scale) -> bool:
    """A curved relation looks like autocorrelation about a straight trend.

    So unless the times are dates or evenly spaced, as measurements seldom are, it must also outlast a trend that bends.
    """
    n_times = len(time.starts)
    if n_times < _FEWEST_TIMES:
        return False
    ranks, error = series.ranks[time.order] / len(time.order), 1 / math.sqrt(n_times)
    if _autocorrelation(ranks, time, 1) <= max(0.2, 2.5 * error):
        return False
    if (isinstance(scale, Times) and scale.are_dates) or _is_evenly_spaced(time):
        return True
    if series.tie_sizes.max() > len(ranks) / 2:
        # Such values leave their mode in one step, which no polynomial follows.
        return False
    degree = min(max(3, math.isqrt(n_times) // 2), 10)
    return _autocorrelation(ranks, time, degree) > max(0.3, 3 * error)


def _autocorrelation(values: Array, time: MidRanks, degree: int) -> float:
    """Of values at neighbouring times, about a polynomial in the rank of the time."""
    terms = legvander(2 * time.ordered_ranks / len(values) - 1, degree)
    residuals = values - terms @ np.linalg.lstsq(terms.T @ terms, terms.T @ values, rcond=None)[0]
    at_each_time = np.add.reduceat(residuals, time.starts) / time.tie_sizes
    covariance, variance = at_each_time[1:] @ at_each_time[:-1] / len(at_each_time), np.mean(residuals**2)
    return float(covariance / variance) if variance > 1e-18 else 0.0


def _is_evenly_spaced(time: MidRanks) -> bool:
    """Most steps are alike, allowing for weekends and the lengths of months, and few times are repeated."""
    if len(time.starts) < 0.8 * len(time.order) and np.ptp(time.tie_sizes) > 1:
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(time.levels).astype(float)
        usual = np.median(steps)
        return bool(np.mean(np.abs(steps - usual) <= 0.1 * usual) >= 0.7)
