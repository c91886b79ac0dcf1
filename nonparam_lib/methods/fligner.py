"""Fligner's two-sample test of spread. SciPy's and R's `fligner` are a different, k-sample test."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import Alternative, Missing, TwoSided, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values, literal
from ..core.rounding import median_of, subtract
from ..core.samples import Array, Data, Samples
from ..core.samples.checked import Scale
from ..core.steps import Step, number
from ..nulls.approximations import normal_quantile
from ..nulls.rank_sum import RankSums
from .rank import rank
from .shared.inference import RESAMPLES
from .shared.rank_sum import (
    RankBiserial,
    RankSum,
    checked_spread_hypotheses,
    median_notes,
    pooled_table,
    spread_description,
)
from .shared.superiority import Placements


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
    confidence: float = 0.95,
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
        `effect_size` is the rank-biserial correlation, which is positive when x is more spread out, and `interval` is
        its confidence interval. `quantities["distances"]` holds the distances. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values, and symmetric populations with
    equal medians: a shift can hide a difference in spread, or imitate one. The result has a caveat when the sample
    medians lie far apart. For ordinal data, which have no distances, use `siegel_tukey`. The interval is that
    of `mann_whitney`, on the distances. It takes the combined median as known, and has a caveat where that matters.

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
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x, "y": y}, missing, "differences"))
    v = _calculate(*samples.arrays)
    if not math.isfinite(v.M):
        raise InputError("The combined median is infinite, so there are no distances from it. Use siegel_tukey.")
    require_variety(v.ranking, "the distances of x and y from their combined median")

    model = RankSums(v.ranking.ordered_ranks, v.m)
    sums = RankSum(v.ranks, v.m, model, alternative, method, continuity, tie_correction, resamples, seed, two_sided)
    effect = RankBiserial(sums.u_x, sums.u_y, lambda: Placements.ranked(v.ranking, v.m), confidence)
    own = {"x": v.x, "y": v.y, "median": float(v.M), "distances": v.ranking.values, "n_missing": samples.dropped}
    return sums.inference.result(
        "Fligner's test of spread",
        own | sums.quantities,
        lambda: [
            *samples.notes,
            *median_notes(*samples.arrays, write=samples.scale.shown),
            *effect.centre_caveats(sums.m, sums.n, imbalance=0.5),
            *_other_median_caveats(v, effect, samples.scale),
        ],
        hypotheses=checked_spread_hypotheses(alternative, sums.lean, v.x, v.y),
        sizes=sums.sizes,
        description=lambda: spread_description(v.x, v.y, samples.scale),
        working=lambda: [*_working(v, sums), *effect.spread_steps("U_X - U_Y")],
        **effect.parts("rank-biserial correlation of the distances"),
    )


def _calculate(x: Array, y: Array) -> Values:
    pooled = np.concatenate([x, y])
    M = median_of(pooled)
    ranking = _distances(pooled, M)
    return Values(x=x, y=y, m=len(x), pooled=pooled, M=M, ranking=ranking, ranks=ranking.ranks)


def _distances(pooled: Array, centre: Any) -> MidRanks:
    """A gap between two distances that is within the rounding noise of the subtraction is still a tie."""
    deviations, noise = subtract(pooled, centre)
    return MidRanks(np.abs(deviations), noise)


def _other_median_caveats(v: Values, effect: RankBiserial, scale: Scale) -> Iterator[str]:
    """The interval takes the combined median as known. With a coarse scale or skewed data, its error can matter."""
    ordered, total = np.sort(v.pooled), len(v.pooled)
    below = int(max(0, total / 2 - normal_quantile((1 - effect.confidence) / 2) * math.sqrt(total) / 2))
    _, low, high = effect.limits()
    for rival in ordered[[below, -1 - below]]:
        # In small untied samples any move of the centre shuffles the distances, and the interval is wide enough.
        is_telling = min(len(v.x), len(v.y)) >= 40 or np.count_nonzero(ordered == rival) > math.sqrt(total)
        if rival == v.M or not is_telling or abs(rival) == math.inf:
            continue
        r = 2 * Placements.ranked(_distances(v.pooled, rival), v.m).superiority - 1
        is_far = not (effect.r + low) / 2 <= r <= (effect.r + high) / 2
        if is_far:
            change = f"could well be {scale.shown(rival)}, which would make the correlation {r:z.2f}"
            yield Caveat(
                f"The combined median of the populations {change}. The confidence interval does not allow for that.",
                f"the combined median {literal(change)}",
            )
            return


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
