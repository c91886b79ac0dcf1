"""The Siegel-Tukey test of spread."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
from ..core.options import (
    ALTERNATIVES,
    REVERSED,
    Alternative,
    Missing,
    TwoSided,
    check_choice,
    check_level,
    check_switch,
)
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples
from ..core.samples.checked import Scale
from ..core.steps import Step
from ..nulls.rank_sum import RankSums
from .shared.inference import RESAMPLES
from .shared.rank_sum import (
    RankBiserial,
    RankSum,
    checked_spread_hypotheses,
    median_notes,
    pooled_table,
    spread_description,
)
from .shared.superiority import Placements, sample_variance


def recipe(x: Any, y: Any, start: str = "largest") -> tuple[float, float]:
    """Rank from the outside in, taking turns at the ends. Add each sample's ranks."""
    m, n = len(x), len(y)
    pooled = np.concatenate([x, y])
    # From the smallest value up: 2, 3, 6, 7, …, 8, 5, 4, 1.
    turns = outside_in(m + n, start)
    ordered = np.sort(pooled)
    # Tied values share their turns.
    ranks = np.array([turns[ordered == value].mean() for value in pooled])
    U_X = ranks[:m].sum() - m * (m + 1) / 2  # small if x is spread out
    U_Y = ranks[m:].sum() - n * (n + 1) / 2
    return U_X, U_Y


def outside_in(total: int, start: str) -> Array:
    """The turn of each position, from the smallest value to the largest."""
    turns = np.arange(1, total + 1, dtype=np.int64)
    at_first_end = turns % 4 < 2
    from_first_end = np.concatenate([turns[at_first_end], turns[~at_first_end][::-1]])
    return from_first_end if start == "smallest" else from_first_end[::-1]


# A spread-out sample collects the low ranks.
TAILS = REVERSED


@documented
def siegel_tukey(
    x: Data,
    y: Data,
    *,
    start: Literal["largest", "smallest"] = "largest",
    drop_median: bool = False,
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
    """Test whether two independent samples with the same median differ in spread.

    The Siegel-Tukey test ranks the pooled values from the outside in, taking turns at the two ends. It then does
    the Mann-Whitney test on those ranks. It needs only the order of the values.

    Parameters
    ----------
    x, y : array_like
        Two independent samples, of any sizes. They may be numbers, dates or ordered categories.
    start : {"largest", "smallest"}, default "largest"
        The end at which ranking starts. Most books give rank 1 to the smallest value.
    drop_median : bool, default False
        Leave out the middle value of an odd total. If both samples hold it, nothing is dropped.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that x is more spread out than y, which
        makes U_X small.

    Returns
    -------
    Result
        `statistic` is U_X. `quantities["ranks_x"]` and `quantities["ranks_y"]` hold the ranks.
        `effect_size` is the rank-biserial correlation, which is positive when x is more spread out, and `interval` is
        its confidence interval. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes independent values and equal medians: a shift can
    hide a difference in spread, or imitate one. The result has a caveat when the sample medians lie far apart. Tied
    values share the average of their turns. The interval is that of `mann_whitney`, on these ranks.

    Lesson 07 (07-spread.ipynb) explains it.

    References
    ----------
    .. [1] The formula sheet (course notes, no author given), on the Siegel-Tukey test. docs/sources.md lists where
       we differ from it.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.siegel_tukey([1, 2, 9, 10], [4, 5, 6, 7], alternative="greater").summary
    'U_X = 0, p = 0.0143 (exact, one-sided)'
    """
    check_choice("start", start, ("largest", "smallest"))
    check_choice("alternative", alternative, ALTERNATIVES)
    check_switch("drop_median", drop_median)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x, "y": y}, missing))
    dropping: list[str] = []
    v = _calculate(samples.arrays[0], samples.arrays[1], start)
    require_variety(v.ranking, "the values of x and y")
    if drop_median and (v.m + v.n) % 2:
        v = _calculate(*_without_median(v, samples.scale, dropping), start)

    denominator = math.lcm(*np.unique(v.t // np.gcd(v.shared, v.t)).tolist())
    model = RankSums(np.sort(v.ranks), v.m, denominator)
    sums = RankSum(
        v.ranks, v.m, model, TAILS[alternative], method, continuity, tie_correction, resamples, seed, two_sided
    )
    effect = RankBiserial(sums.u_y, sums.u_x, lambda: _placements(v), confidence)
    return sums.inference.result(
        "Siegel-Tukey test",
        {"x": v.x, "y": v.y, "n_missing": samples.dropped} | sums.quantities,
        lambda: [
            *samples.notes,
            *median_notes(*samples.arrays, write=samples.scale.shown),
            *dropping,
            *_interval_caveats(v, effect),
        ],
        alternative=alternative,
        hypotheses=checked_spread_hypotheses(alternative, -sums.lean, v.x, v.y),
        sizes=sums.sizes,
        description=lambda: spread_description(v.x, v.y, samples.scale),
        working=lambda: [*_working(v, sums), *effect.spread_steps("U_Y - U_X")],
        **effect.parts("rank-biserial correlation for spread"),
    )


def _calculate(x: Array, y: Array, start: str) -> Values:
    """`shared` is the total of the turns in each tie group, and t is its size."""
    ranking = MidRanks(np.concatenate([x, y]))
    turns, t = outside_in(len(x) + len(y), start), ranking.tie_sizes
    shared = np.add.reduceat(turns, ranking.starts)
    ranks = ranking.in_input_order(np.repeat(shared / t, t))
    return Values(
        x=x, y=y, m=len(x), n=len(y), start=start, ranking=ranking, turns=turns, t=t, shared=shared, ranks=ranks
    )


def _placements(v: Values) -> Placements:
    """A value is further out than those with later turns. Tied values share their turns, and so their placements."""
    from_x, from_y = v.ranking.frequencies(v.m)
    inside_out = np.argsort(-v.turns)

    def placed(own: Array, rivals: Array) -> Array:
        at_position = np.repeat(rivals / v.t, v.t)
        further_in = np.empty(len(at_position))
        further_in[inside_out] = at_position[inside_out].cumsum()
        shared = np.add.reduceat(further_in - at_position / 2, v.ranking.starts) / v.t
        return np.sort(np.repeat(shared / rivals.sum(), own)).round(12)

    return Placements(placed(from_x, from_y), placed(from_y, from_x))


def _interval_caveats(v: Values, effect: RankBiserial) -> Iterator[str]:
    smaller, uncertain_centre = min(v.m, v.n), list(effect.centre_caveats(v.m, v.n, imbalance=1))
    yield from uncertain_centre
    if uncertain_centre or smaller < 10:
        return
    # Coverage is down to 93% at a ratio near 1.15. The rest allows for chance.
    if _full_variance(v) > (1.15 + 12 / smaller) * effect.placements.standard_error**2 > 0:
        yield Caveat(
            "The samples are skewed differently, so which of two values on opposite sides is further out is itself "
            "uncertain. The confidence interval does not allow for that. The p-value is not affected.",
            "the samples are skewed differently, so the interval may be too narrow",
        )


def _full_variance(v: Values) -> float:
    """The large-sample variance of U_X/mn, allowing for the way that each value moves the others' turns."""
    total, (from_x, from_y) = v.m + v.n, v.ranking.frequencies(v.m)
    offset = (np.arange(total) + 0.5) / total - 0.5
    outward = np.sign(offset) * np.repeat((from_x / v.m - from_y / v.n) / v.t, v.t)
    on_others = outward / 2 - outward.cumsum()
    variance = 0.0
    for counts, size, sign in ((from_x, v.m, 1), (from_y, v.n, -1)):
        influence = np.add.reduceat(sign * abs(offset) + on_others * size / total, v.ranking.starts) / v.t
        variance += sample_variance(np.repeat(influence, counts)) / size
    return 4 * variance


def _without_median(v: Values, scale: Scale, notes: list[str]) -> tuple[Array, Array]:
    ranking, m = v.ranking, v.m
    middle = ranking.order[len(ranking.order) // 2]
    holders = np.flatnonzero(ranking.ranks == ranking.ranks[middle])
    value = scale.shown(ranking.values[middle])
    if holders[0] < m <= holders[-1]:
        notes.append(f"Both samples hold the median, {value}, so there is no one value to drop. All were kept.")
        return v.x, v.y
    name, size = ("x", m) if middle < m else ("y", v.n)
    if size == 1:
        raise InputError(f"Dropping the median would leave {name} empty. Pass " + Remedy(drop_median=False) + ".")
    notes.append(f"The median, {value}, was dropped from {name}.")
    return (np.delete(v.x, middle), v.y) if middle < m else (v.x, np.delete(v.y, middle - m))


def _working(v: Values, sums: RankSum) -> Iterator[Step]:
    other = "smallest" if v.start == "largest" else "largest"
    turn = np.empty_like(v.turns)
    turn[v.ranking.stable_order()] = v.turns
    ties = "Tied values share the average of their turns." if v.ranking.has_ties else "There are no ties."
    yield Step(
        "Rank from the outside in",
        f"The {v.start} value takes turn 1, the two {other} take 2 and 3, the next two {v.start} take 4 and "
        f"5, and so on. {ties}",
        table=pooled_table(v.ranking, v.m, {"value": v.ranking.values, "turn": turn, "rank": v.ranks}),
    )
    yield from sums.steps("Extreme values have low ranks, so a small U_X means that x is more spread out.")
