"""Fligner's two-sample test of spread. SciPy's and R's `fligner` are a different, k-sample test."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, TwoSided
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.rounding import median_of, subtract
from ..core.samples import Array, Data, Samples
from ..core.steps import Step, number
from ..nulls.rank_sum import RankSums
from .rank import rank
from .shared.inference import RESAMPLES
from .shared.rank_sum import RankSum, median_notes, pooled_table, spread_hypotheses


def recipe(x: Any, y: Any) -> tuple[float, float]:
    """Rank the distances from the combined median, and add each sample's ranks."""
    m, n = len(x), len(y)
    pooled = np.concatenate([x, y])
    M = np.median(pooled)
    ranks = rank(np.abs(pooled - M)).ranks  # x's come first
    U_X = ranks[:m].sum() - m * (m + 1) / 2  # large if x is spread out
    U_Y = ranks[m:].sum() - n * (n + 1) / 2
    return U_X, U_Y


@documented
def fligner(
    x: Data,
    y: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    tie_correction: bool = True,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two independent samples with the same median differ in spread, by their distances from it.

    Fligner's test is the Mann-Whitney test on the distances of the values from their combined median. SciPy's and
    R's `fligner` are another test, Fligner and Killeen's.

    Parameters
    ----------
    x, y : array_like
        Two independent samples of numbers, of any sizes.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that x is more spread out than y, which
        makes U_X large.

    Returns
    -------
    Result
        `statistic` is U_X, the number of (x, y) pairs in which x is further from the median, a tie counting ½.
        `quantities["distances"]` holds the distances. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values, and symmetric populations with
    equal medians: a shift can hide a difference in spread, or imitate one. The result has a caveat when the sample
    medians lie far apart. For ordinal data, which have no distances, use `siegel_tukey`.

    Lesson 07 (07-spread.ipynb) explains it.

    References
    ----------
    .. [1] The formula sheet (course notes, no author given), on Fligner's test. docs/sources.md lists where we
       differ from it.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.fligner([1, 2, 9, 10], [4, 5, 6, 7], alternative="greater").summary
    'U_X = 16, p = 0.0143 (exact, one-sided)'
    """
    samples = screened(Samples.separate({"x": x, "y": y}, missing, "differences"))
    v = _calculate(*samples.arrays)
    if not math.isfinite(v.M):
        raise InputError("The combined median is infinite, so there are no distances from it. Use siegel_tukey.")
    require_variety(v.ranking, "the distances of x and y from their combined median")

    model = RankSums(v.ranking.ordered_ranks, v.m)
    sums = RankSum(v.ranks, v.m, model, alternative, method, continuity, tie_correction, resamples, seed, two_sided)
    own = {"x": v.x, "y": v.y, "median": float(v.M), "distances": v.ranking.values, "n_missing": samples.dropped}
    return sums.inference.result(
        "Fligner's test of spread",
        own | sums.quantities,
        samples.notes + median_notes(v.x, v.y),
        hypotheses=spread_hypotheses(alternative, sums.u_x - sums.u_y),
        sizes=sums.sizes,
        working=lambda: _working(v, sums),
    )


def _calculate(x: Array, y: Array) -> Values:
    """A gap between two distances that is within the rounding noise of the subtraction is still a tie."""
    pooled = np.concatenate([x, y])
    M = median_of(pooled)
    deviations, noise = subtract(pooled, M)
    ranking = MidRanks(np.abs(deviations), noise)
    return Values(x=x, y=y, m=len(x), pooled=pooled, M=M, ranking=ranking, ranks=ranking.ranks)


def _working(v: Values, sums: RankSum) -> Iterator[Step]:
    yield Step(
        "Rank the distances from the combined median",
        f"M is the median of both samples together, and the value nearest to it has rank 1. "
        f"{v.ranking.describe_ties()}",
        r"\text{distance} = |\text{value} - M|",
        f"M = {number(v.M)}",
        pooled_table(v.ranking, v.m, {"value": v.pooled, "distance": v.ranking.values, "rank": v.ranks}),
    )
    yield from sums.steps("Distant values have high ranks, so a large U_X means that x is more spread out.")
