"""The Mann-Whitney test, also called Wilcoxon's rank-sum test."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.messages import Remedy
from ..core.options import Alternative, Missing, TwoSided, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result
from ..core.samples import Data, Samples
from ..core.steps import Step, bracket, figure, number
from ..nulls.rank_sum import Edgeworth, RankSums
from .rank import rank
from .shared.inference import RESAMPLES, Inference
from .shared.rank_sum import RankBiserial, RankSum, location_description, location_hypotheses, pooled_table
from .shared.superiority import Placements


def recipe(x: Any, y: Any) -> tuple[float, float, float, float]:
    """Rank both samples together, and add each one's ranks."""
    m, n = len(x), len(y)
    ranks = rank(np.concatenate([x, y])).ranks  # x's come first
    W_X, W_Y = ranks[:m].sum(), ranks[m:].sum()
    U_X = W_X - m * (m + 1) / 2  # the pairs that x wins
    U_Y = W_Y - n * (n + 1) / 2
    superiority = U_X / (m * n)
    r = (U_X - U_Y) / (m * n)  # the rank-biserial correlation
    return U_X, U_Y, superiority, r


@documented
def mann_whitney(
    x: Data,
    y: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal", "edgeworth"] = "auto",
    continuity: float = 0.5,
    tie_correction: bool = True,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether one of two independent samples tends to have the larger values.

    The Mann-Whitney test, also called Wilcoxon's rank-sum test, ranks both samples together.

    Parameters
    ----------
    x, y : array_like
        Two independent samples, of any sizes. They may be numbers, dates or ordered categories.

    Returns
    -------
    Result
        `statistic` is U_X, the number of (x, y) pairs in which x is larger, a tie counting ½. `effect_size` is the
        rank-biserial correlation, and `interval` its confidence interval. `quantities["superiority"]` estimates
        P(X > Y), with ties counting half. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. H₁ is that one is stochastically larger. The test assumes that all
    the values are independent. It compares medians only if the two distributions have the same shape. If their
    spreads differ, use `brunner_munzel`. `hodges_lehmann` estimates the shift.

    The exact p-value allows for ties. "edgeworth" adds a term to the normal approximation, for untied data. The
    interval extends Wilson's score interval. It allows for ties and unequal spreads, and tends to be conservative.

    Lesson 04 (04-rank-sums.ipynb) explains it.

    References
    ----------
    .. [1] Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is stochastically
       larger than the other. Annals of Mathematical Statistics 18, 50-60. As cited in scipy.stats.mannwhitneyu.
    .. [2] Vidakovic, Statistics for Bioengineering Sciences, p. 488, for the variance with ties and the Edgeworth
       term.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x, y = [181, 216, 260], [108, 136, 160, 217]
    >>> npl.mann_whitney(x, y).summary
    'U_X = 10, p = 0.2286 (exact, two-sided)'
    """
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x, "y": y}, missing))
    x, y = samples.arrays
    ranking, m, n = MidRanks(np.concatenate([x, y])), len(x), len(y)
    require_variety(ranking, "the values of x and y")

    model = RankSums(ranking.ordered_ranks, m)
    sums = RankSum(
        ranking.ranks,
        m,
        model,
        alternative,
        method,
        continuity,
        tie_correction,
        resamples,
        seed,
        two_sided,
        edgeworth=True,
    )
    superiority = sums.u_x / (m * n)
    effect = RankBiserial(sums.u_x, sums.u_y, lambda: Placements.ranked(ranking, m), confidence)
    effects = {"superiority": superiority, "rank_biserial": effect.r}
    return sums.inference.result(
        "Mann-Whitney test",
        {"x": x, "y": y, "n_missing": samples.dropped} | sums.quantities | effects,
        lambda: [
            *samples.notes,
            *_edgeworth_notes(ranking, sums),
            *effect.unequal_spread_caveats(ranking, sums.inference.pvalue),
        ],
        hypotheses=location_hypotheses(alternative, sums.lean, "{x} and {y} come from the same distribution"),
        sizes=sums.sizes,
        description=lambda: location_description(samples, superiority),
        working=lambda: [*_working(ranking, sums, superiority, effect.r), *effect.interval_steps("larger")],
        **effect.parts("rank-biserial correlation"),
    )


def _working(ranking: MidRanks, sums: RankSum, superiority: float, r: float) -> Iterator[Step]:
    yield Step(
        "Rank the two samples together",
        f"The smallest value of all has rank 1. {ranking.describe_ties()}",
        table=pooled_table(ranking, sums.m, {"value": ranking.values, "rank": sums.ranks}),
    )
    yield from sums.steps("What is left, U_X, counts the (x, y) pairs that x wins, with ½ for a tie.")
    if isinstance(sums.inference.null, Edgeworth):
        yield _edgeworth_step(sums.inference, sums.inference.null)
    u_x, u_y, pairs = number(sums.u_x), number(sums.u_y), sums.m * sums.n
    yield Step(
        "Measure the effect",
        "The probability of superiority estimates P(X > Y): it is the proportion of the pairs that x wins. The "
        "rank-biserial correlation r is the proportion won minus the proportion lost.",
        r"\text{superiority} = \frac{U_X}{mn}, \quad r = \frac{U_X - U_Y}{mn}",
        rf"\text{{superiority}} = \frac{{{u_x}}}{{{pairs}}} = {figure(superiority)}, \quad "
        rf"r = \frac{{{u_x} - {u_y}}}{{{pairs}}} = {figure(r)}",
    )


def _edgeworth_step(inference: Inference, edgeworth: Edgeworth) -> Step:
    z = edgeworth.z(inference.statistic, "greater" if inference.uses_upper_tail else "less")
    t = -z if inference.uses_upper_tail else z
    return inference.tail_step(
        "Correct the normal approximation",
        "U_X has lighter tails than a normal distribution, and Edgeworth's term allows for that. "
        f"Here t = {figure(t)} (z for a lower tail, −z for an upper), and c = {figure(edgeworth.coefficient)}.",
        rf"\Phi({figure(t)}) + {bracket(figure(edgeworth.term(t), 5))}",
        r"\text{tail} \approx \Phi(t) + c\,\varphi(t)(t^3 - 3t), \quad "
        r"c = \frac{m^2 + n^2 + mn + N}{20mn(N+1)}",
    )


def _edgeworth_notes(ranking: MidRanks, sums: RankSum) -> Iterator[str]:
    inference = sums.inference
    if inference.method != "edgeworth":
        return
    if min(sums.m, sums.n) <= 5 or ranking.has_ties:
        yield "The Edgeworth term is meant for untied data with more than 5 values in each sample."
    if 0 in inference.null.tails(sums.u_x):
        yield (
            "This far into the tail the Edgeworth formula leaves [0, 1] and was cut off. "
            "The true tail is not 0: use " + Remedy(method="exact") + "."
        )
