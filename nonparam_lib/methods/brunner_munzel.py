"""Brunner and Munzel's test: Mann-Whitney's question, without assuming equal spreads."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import Alternative, Missing, TwoSided, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples
from ..core.steps import Step, figure
from ..nulls.approximations import StudentT
from ..nulls.brunner_munzel import BrunnerMunzel, least_variance
from .shared.inference import RESAMPLES, Inference
from .shared.rank_sum import location_description, location_hypotheses, pooled_table
from .shared.superiority import Placements

_NULL = "{x} is as likely to be larger than {y} as to be smaller"
_ENOUGH = 10

_APART = ", in samples that do not overlap (so t is really infinite, and is found as if they met in one tie)"


def recipe(x: Any, y: Any) -> tuple[float, float]:
    """Find the proportion of the other sample that each value beats, and test x's mean
    proportion against ½.
    """
    x, y = np.asarray(x), np.asarray(y)
    m, n = len(x), len(y)
    # 1 where an x beats a y, and ½ for a tie.
    wins = (np.sign(np.subtract.outer(x, y)) + 1) / 2
    P = wins.mean(axis=1)  # for each x
    Q = 1 - wins.mean(axis=0)  # for each y
    superiority = P.mean()
    variance = P.var(ddof=1) / m + Q.var(ddof=1) / n
    # A floor, or no overlap would give 0.
    SE = np.sqrt(max(variance, 1 / (2 * (m * n) ** 2)))
    t = (superiority - 0.5) / SE
    return t, superiority


@documented
def brunner_munzel(
    x: Data,
    y: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "t"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether a random x is as likely to beat a random y as to lose to it, even if their spreads differ.

    The Brunner-Munzel test asks Mann-Whitney's question, but takes its standard error from the data and not from
    H₀.

    Parameters
    ----------
    x, y : array_like
        Two independent samples, each of at least two values. They may be numbers, dates or ordered categories.

    Returns
    -------
    Result
        `statistic` is t, which is positive when x tends to be larger: the reverse of SciPy. `effect_size` is the
        probability of superiority, and `interval` its approximate confidence interval. Print it to see the working.

    Notes
    -----
    H₀: P(X > Y) + ½P(X = Y) = ½. The test assumes that all the values are independent. With unequal spreads, each
    sample needs about ten values or more: with fewer, a small p-value carries a caveat.

    The permutation distribution of t gives a valid p-value if x and y come from one distribution, and an
    approximate one if not. "t" uses Student's distribution, with Welch's degrees of freedom. The interval extends
    Wilson's score interval, so that it still covers when one sample is constant or the two do not overlap.

    Lesson 15 (15-permutation-tests.ipynb) explains it.

    References
    ----------
    .. [1] Brunner, E. and Munzel, U. (2000). The nonparametric Behrens-Fisher problem: asymptotic theory and a
       small-sample approximation. Biometrical Journal 42, 17-25. As cited in scipy.stats.brunnermunzel.
    .. [2] Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference. Journal of
       the American Statistical Association 22, 209-212. As cited in R's help for DMAR::ci_proportion.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.brunner_munzel([12, 30], [3, 6, 15])
    >>> round(result.statistic, 2), round(result.effect_size, 3)
    (1.41, 0.833)
    """
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x, "y": y}, missing))
    if min(map(len, samples.arrays)) < 2:
        raise InputError("x and y each need at least two values, to show their spread. Use mann_whitney.")
    v = _calculate(*samples.arrays)
    require_variety(v.ranking, "the values of x and y")

    student, model, is_apart = StudentT(_df(v)), BrunnerMunzel(v.ranking.tie_sizes, v.m), v.superiority in (0, 1)
    t = 0.0 if abs(v.t) < 1e-12 else float(v.t)
    method = "auto" if method == "t" and is_apart else method
    inference = Inference("t", t, alternative, model, {"t": student}, method, resamples, seed, two_sided)
    interval = v.placements.interval(confidence)
    _, low, high = interval.limits
    own = {"x": v.x, "y": v.y, "m": v.m, "n": v.n, "n_missing": samples.dropped, "P": v.P, "Q": v.Q, "SE": v.SE}
    return inference.result(
        "Brunner-Munzel test",
        own | {"superiority": v.superiority, "df": student.df, "low": low, "high": high, "confidence": confidence},
        [*samples.notes, *_notes(is_apart, min(v.m, v.n), inference.pvalue)],
        hypotheses=location_hypotheses(alternative, inference.lean(t), _NULL),
        sizes=f"{v.m:,} and {v.n:,} values",
        effect_size=v.superiority,
        effect_name="probability of superiority",
        interval=(confidence, low, high),
        null_effect=0.5,
        description=lambda: location_description(samples, v.superiority) + _APART * is_apart,
        working=lambda: [*_working(v, student, inference), interval.step()],
    )


def _calculate(x: Array, y: Array) -> Values:
    m, n = len(x), len(y)
    ranking = MidRanks(np.concatenate([x, y]))
    placed = Placements.ranked(ranking, m)
    v = Values(x=x, y=y, m=m, n=n, ranking=ranking, placements=placed, P=placed.P, Q=placed.Q)
    v.superiority, v.part_x, v.part_y = placed.superiority, placed.variance_x / m, placed.variance_y / n
    v.SE = math.sqrt(max(v.part_x + v.part_y, least_variance(m, n)))
    v.t = (v.superiority - 0.5) / v.SE
    return v


def _notes(is_apart: bool, smaller: int, pvalue: float) -> Iterator[str]:
    if is_apart:
        yield (
            "The samples do not overlap, so the standard error is really 0, and the t approximation cannot be used. "
            "t is worked out as if they met in one tie, and p comes from the permutation distribution."
        )
    # A few values from a wide population often lie close together, so their own spread cannot rule the risk out.
    if smaller < _ENOUGH and pvalue <= 0.1:
        yield Caveat(
            f"A sample of {smaller} is too small to show its own spread. If its population is the more spread out, "
            f"the Type I error rate can be well above α. The test needs about {_ENOUGH} values in each sample.",
            f"with only {smaller} values in a sample, p may be too small if the populations differ in spread",
        )


def _df(v: Values) -> float:
    """Welch's degrees of freedom."""
    if v.superiority in (0, 1):
        return v.m + v.n - 2
    return float((v.part_x + v.part_y) ** 2 / (v.part_x**2 / (v.m - 1) + v.part_y**2 / (v.n - 1)))


def _working(v: Values, student: StudentT, inference: Inference) -> Iterator[Step]:
    placements = np.empty(v.m + v.n)
    is_x = v.ranking.order < v.m
    placements[v.ranking.order[is_x]], placements[v.ranking.order[~is_x]] = v.P, v.Q
    table = pooled_table(v.ranking, v.m, {"value": v.ranking.values, "placement": placements})
    yield Step(
        "Place each value among the other sample",
        "The placement P is the proportion of the y values that an x beats, and Q the proportion of the x values that "
        "a y beats. A tie counts ½. The mean of P estimates θ, the probability of superiority. k is the smaller size.",
        r"\text{superiority} = \bar{P} = \frac{U_X}{mn}",
        rf"\bar{{P}} = {figure(v.superiority)}, \quad m = {v.m}, \quad n = {v.n}, \quad k = {min(v.m, v.n)}",
        replace(table, formats={"placement": figure}),
    )
    one_tie = rf"\frac{{1}}{{\sqrt{{2}}\,mn}} = {figure(v.SE, 6)}"
    yield Step(
        "Studentise",
        "Mann-Whitney takes its variance from H₀. Here each sample's own placements supply it, so the spreads may "
        "differ.",
        r"SE = \sqrt{\frac{s_P^2}{m} + \frac{s_Q^2}{n}}, \quad t = \frac{\bar{P} - 0.5}{SE}",
        rf"SE = {v.placements.worked_error if v.superiority % 1 else one_tie}, \quad "
        rf"t = \frac{{{figure(v.superiority, 6)} - 0.5}}{{{figure(v.SE, 6)}}} = {figure(inference.statistic)}",
    )
    yield from inference.steps()
    if inference.method == "t":
        yield inference.tail_step(
            "Read the p-value from the t approximation",
            f"Welch's formula gives {figure(student.df)} degrees of freedom.",
            "",
            r"\text{df} = \frac{SE^4}{(s_P^2/m)^2/(m-1) + (s_Q^2/n)^2/(n-1)}",
        )
