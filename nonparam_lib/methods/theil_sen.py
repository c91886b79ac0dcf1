"""The Theil-Sen line, with Sen's distribution-free confidence interval for its slope."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError, LimitError
from ..core.messages import Caveat
from ..core.options import Missing, check_choice, check_level
from ..core.ranks import MidRanks
from ..core.result import Estimate, Quantities, Values
from ..core.rounding import median_of, subtract
from ..core.samples import Array, Data, Samples
from ..core.samples.checked import Scale
from ..core.steps import Step, bracket, figure, number, p_equals
from ..nulls.kendall import Kendall, variance_of_s
from ..nulls.order_statistics import OrderedSlopes
from ..nulls.ties import tied_pairs
from .kendall import in_order_of_x, kendall
from .shared.association import scatter_caveats, series_caveats
from .shared.order_statistics import OrderStatisticInterval
from .shared.statistics import as_floats


def recipe(x: Any, y: Any, k: int = 0) -> tuple[float, float, float, float]:
    """Sort the slopes between every two points, and take the median.

    Cut k from each end for a confidence interval. k=0 gives the whole range.
    The library's k is result.k.
    """
    x, y = np.asarray(x), np.asarray(y)
    pairs = combinations(range(len(x)), 2)
    ordered = np.sort([(y[j] - y[i]) / (x[j] - x[i]) for i, j in pairs if x[i] != x[j]])
    slope = np.median(ordered)
    intercept = np.median(y - slope * x)
    # k is a critical count of pairs in Kendall's test.
    low, high = ordered[k], ordered[-1 - k]
    return slope, intercept, low, high


MOST_POINTS = 2_000_000
# Equal slopes matter when they are this many, and this proportion of those inside the interval.
_FEW_EQUAL_SLOPES, _EQUAL_SLOPES_PER_WIDTH = 6, 0.2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Line(Estimate):
    """`estimate` is the slope."""

    intercept: float

    @property
    def slope(self) -> float:
        return self.estimate


@documented
def theil_sen(
    x: Data,
    y: Data,
    confidence: float = 0.95,
    *,
    method: Literal["auto", "exact", "normal"] = "auto",
    missing: Missing = "raise",
) -> Line:
    """Fit a straight line to y against x, with a confidence interval for its slope.

    The Theil-Sen slope is the median of the slopes between every two points, so a few outliers cannot tilt it far.
    The intercept is the median of y − slope × x.

    Parameters
    ----------
    x : array_like
        The explanatory variable. It comes first here, and second in SciPy's theilslopes.
    y : array_like
        The response, in the same order.
    method : {"auto", "exact", "normal"}, default "auto"
        How the confidence interval is found. "exact" takes k from the null distribution, and "normal" from its
        normal approximation. "auto" is exact where that is quick.

    Returns
    -------
    Line
        An `Estimate` with `slope` and `intercept`. `low` and `high` are the limits for the slope. `k` slopes were
        cut from each end, and `achieved` is the true confidence level.

    Notes
    -----
    The interval assumes a straight line, with independent errors that have the same continuous distribution all
    along it. Scatter that changes with x, a coarsely rounded y, or dependence in time makes it miss more often
    than it says. A caveat says when the data show one of those.

    It holds the slopes that `kendall` does not reject once the line is taken away. k allows for ties in x, and not
    for ties in y. The limit is 2,000,000 points.

    Lesson 20 (20-pairs-that-agree.ipynb) explains it.

    References
    ----------
    .. [1] Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's tau. Journal of the
       American Statistical Association 63, 1379-1389. As cited in scipy.stats.theilslopes.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> line = npl.theil_sen([1, 2, 3, 4, 5], [3, 5, 7, 9, 100])
    >>> line.slope, line.intercept
    (2.0, 1.0)
    """
    check_level("confidence", confidence, 0.95)
    check_choice("method", method, ("auto", "exact", "normal"))
    samples = screened(Samples.in_pairs(x, y, missing, "arithmetic", one_scale=False))
    if (n := len(samples.arrays[0])) > MOST_POINTS:
        raise LimitError(f"theil_sen is limited to {MOST_POINTS:,} points, and got {n:,}. Fit a random sample of them.")
    by_x, by_y = map(MidRanks, samples.arrays)
    if len(by_x.tie_sizes) == 1:
        raise InputError("All the values of x are equal, so no two points have a slope. Check the data.")
    if by_x.levels.dtype == object and not np.diff(as_floats(by_x.levels)).all():
        raise InputError(
            "Some values of x differ only past the 16th digit, which a slope would lose. Subtract the smallest."
        )
    count, untied = n * (n - 1) // 2 - tied_pairs(by_x.tie_sizes), np.ones(n, dtype=np.intp)
    # The number of slopes below the true one is (M − S)/2, whose null is that of (M + S)/2.
    model = Kendall(by_x.tie_sizes, untied, slope=0.5, intercept=count / 2)
    cut = OrderStatisticInterval(model, "C", count, variance_of_s(by_x.tie_sizes, untied) / 4, confidence, method)
    # Values of x that tie but for rounding must not give a slope.
    v = _calculate(as_floats(by_x.levels[by_x.codes.astype(np.intp)]), as_floats(by_y.values), cut.k)

    own = {"x": v.x, "y": v.y, "n": n, "n_missing": samples.dropped, "slope": v.slope, "intercept": v.intercept}
    return Line(
        title="Theil-Sen estimate",
        subject="the slope of {y} on {x}",
        estimate=v.slope,
        intercept=v.intercept,
        low=v.low,
        high=v.high,
        quantities=Quantities(own | cut.quantities),
        unit=_unit(v.slope, *samples.scales),
        working=lambda: _working(v, cut, by_x),
        notes=lambda: [
            *samples.notes,
            *cut.notes(has_ties=False),
            *_tie_caveats(v, by_x, by_y, cut),
            *scatter_caveats(by_x, subtract(v.y, v.slope * v.x)[0]),
            *series_caveats(by_x, by_y, samples.scales),
        ],
        **cut.fields,
    )


def _calculate(x: Array, y: Array, k: int) -> Values:
    """`ordered` finds a slope only when asked for it, since there may be billions."""
    ordered = OrderedSlopes(x, y)
    M = ordered.size
    middle = np.array([ordered[(M - 1) // 2], ordered[M // 2]])
    slope = median_of(middle)
    low, high = ordered[k], ordered[M - 1 - k]
    intercept = median_of(subtract(y, slope * x)[0])
    return Values(x=x, y=y, ordered=ordered, M=M, middle=middle, slope=slope, intercept=intercept, low=low, high=high)


def _unit(slope: float, of_x: Scale, of_y: Scale) -> str:
    rise = of_y.unit.removesuffix("s") if abs(slope) == 1 else of_y.unit
    return rise + (f" per{of_x.unit.removesuffix('s')}" if of_x.unit else "")


def _tie_caveats(v: Values, by_x: MidRanks, by_y: MidRanks, cut: OrderStatisticInterval) -> Iterator[str]:
    """Rounding y makes many slopes equal. A limit then sticks at their value, wherever the true slope lies near it."""
    same_points = in_order_of_x(by_x, by_y)[1]
    counts = {limit: _count_of_slope(v, limit) - same_points for limit in {v.low, v.high}}
    limit = max(sorted(counts, key=abs), key=counts.__getitem__)
    if counts[limit] < max(_FEW_EQUAL_SLOPES, _EQUAL_SLOPES_PER_WIDTH * (v.M - 2 * cut.k)):
        return
    tied = f"{counts[limit]:,} of the {v.M:,} slopes are exactly {number(limit)}"
    test = kendall(v.x, v.y) if v.low <= 0 <= v.high and len(by_y.starts) > 1 else None
    if test is not None and test.rejects(1 - cut.confidence):
        found = f"Kendall's test gives {p_equals(test.pvalue)}"
        yield Caveat(
            f"The confidence interval holds 0, yet {found}. Ties in y mean that {tied}, so a slope describes these "
            f"data badly. Report instead Kendall's τ, which is {test.statistic:.2f}.",
            f"ties keep 0 in the interval although {found}, with τ = {test.statistic:.2f}",
        )
    else:
        yield Caveat(
            f"Here {tied}, as happens when y is rounded or counted. The confidence interval assumes continuous "
            "errors. Its limits stick at such a value, so it can miss the true slope far more often than it says.",
            f"{tied}, so the interval may be too narrow",
        )


def _count_of_slope(v: Values, slope: float) -> int:
    """Two points have this slope, or are the same point, just when they tie once it is taken away."""
    return tied_pairs(MidRanks(*subtract(v.y, slope * (v.x - v.x.min()))).tie_sizes)


def _working(v: Values, cut: OrderStatisticInterval, by_x: MidRanks) -> Iterator[Step]:
    n, (i, j) = len(v.x), v.ordered.pair_at((v.M - 1) // 2)
    (x1, x2), (y1, y2) = (map(number, values[sorted((i, j))]) for values in (v.ordered.x, v.ordered.y))
    tied = f" Pairs with equal x have none, which leaves out {n * (n - 1) // 2 - v.M:,}." if by_x.has_ties else ""
    yield Step(
        "Find the slope between every two points",
        f"There are {n:,} points.{tied} Here is one that will end up in the middle.",
        r"\Delta_{ij} = \frac{y_j - y_i}{x_j - x_i}",
        rf"\frac{{{y2} - {bracket(y1)}}}{{{x2} - {bracket(x1)}}} = {number(v.middle[0])}, \quad M = {v.M}",
    )
    yield cut.median_step(v.ordered, v.slope)
    ties = r" - \sum t(t-1)(2t+5)" if by_x.has_ties else ""
    about = "C counts the slopes below the true one, which are Kendall's discordant pairs once the line is taken away. "
    about += "That assumes the same scatter all along the line. "
    yield cut.k_step(rf"\frac{{n(n-1)(2n+5){ties}}}{{72}}", about, "without ties in y")
    yield cut.interval_step(v.low, v.high)
    yield Step(
        "Put the line through the middle of the points",
        "At most half of the points then lie on either side of it.",
        r"\text{intercept} = \text{median of } (y - \text{slope} \times x)",
        rf"\text{{slope}} = {figure(v.slope, 6)}, \quad \text{{intercept}} = {number(v.intercept)}",
    )
