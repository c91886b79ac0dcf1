"""Spearman's rank correlation."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
from ..core.options import Alternative, Missing, TwoSided, check_level, check_switch
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, added, bracket, figure, number
from ..nulls.approximations import Normal
from ..nulls.spearman import CorrelationT, Spearman
from .rank import rank
from .shared.association import association_hypotheses, series_caveats
from .shared.correlation_interval import CorrelationInterval
from .shared.inference import RESAMPLES, Inference
from .shared.jackknifed_correlations import spearman_without_each


def recipe(x: Any, y: Any) -> tuple[float, float]:
    """Rank x and y separately, and correlate the ranks."""
    n = len(x)
    a = rank(x).ranks - (n + 1) / 2
    b = rank(y).ranks - (n + 1) / 2
    r_S = np.sum(a * b) / np.sqrt(np.sum(a**2) * np.sum(b**2))
    D = a - b
    shortcut = 1 - 6 * np.sum(D**2) / (n**3 - n)  # the same as r_S, if there are no ties
    return r_S, shortcut


@documented
def spearman(
    x: Data,
    y: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal", "t"] = "auto",
    tie_correction: bool = True,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether y tends to rise or fall as x rises, by the correlation of their ranks.

    Spearman's rank correlation is Pearson's r for the mid-ranks. It measures any monotonic relation, along a line
    or a curve.

    Parameters
    ----------
    x, y : array_like
        The two measurements of each unit, in the same order. They may be on different scales, and ordinal.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that y tends to rise with x, and "less"
        that it tends to fall.
    tie_correction : bool, default True
        Whether to allow for ties. With False the statistic is the shortcut 1 − 6ΣD²/(n(n² − 1)), which equals the
        correlation of the ranks only without ties.

    Returns
    -------
    Result
        `statistic` and `effect_size` are r_S, from −1 to 1. `interval` is its confidence interval, from five pairs
        up. Print it to see the working.

    Notes
    -----
    H₀: x and y are independent, so every pairing of their ranks is equally likely. The test assumes that the pairs
    are independent of each other, which neighbours in a time series often are not. It can miss a relation that
    rises and then falls. "normal" uses z = r_S √(n − 1), and "t" is the approximation that SciPy uses. See also
    `kendall`.

    The interval is that of Bonett and Wright, widened by the jackknife, and for pairs that the sample may have missed.

    Lesson 09 (09-rank-correlation.ipynb) explains it.

    References
    ----------
    .. [1] The formula sheet (course notes, no author given), on Spearman's correlation. docs/sources.md lists where
       we differ from it.
    .. [2] Kendall, M. G. and Stuart, A. (1973). The Advanced Theory of Statistics, volume 2, section 31.18. As
       cited in scipy.stats.spearmanr.
    .. [3] Bonett, D. G. and Wright, T. A. (2000). Psychometrika 65, 23-28. As cited in R's package statpsych.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.spearman([1, 2, 3, 4, 5], [10, 30, 20, 40, 90]).summary
    'r_S = 0.9, p = 0.0833 (exact, two-sided)'
    """
    check_switch("tie_correction", tie_correction)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.in_pairs(x, y, missing, one_scale=False))
    if (n := len(samples.arrays[0])) < (3 if method == "t" else 2):
        raise InputError(f"x and y hold only {counted(n, 'pair')}, too few for a correlation. Give more pairs.")
    v = _calculate(*samples.arrays)

    r, normal, student = float(v.r_S if tie_correction else v.shortcut), Normal(0, 1 / (n - 1)), CorrelationT(n - 2)
    approximations = {"normal": normal, "t": student}
    inference = Inference(
        "r_S", r, alternative, _model(v, tie_correction), approximations, method, resamples, seed, two_sided
    )
    # With ties the shortcut estimates no correlation in the population, so it gets no interval.
    is_true_r = tie_correction or not (v.by_x.has_ties or v.by_y.has_ties)
    interval = _interval(v, confidence) if is_true_r else None
    return inference.result(
        "Spearman's rank correlation",
        _quantities(v, samples.dropped) | {"z": normal.z(r), "t": student.t(r), "df": n - 2},
        lambda: [
            *samples.notes,
            *_notes(v, inference, tie_correction),
            *series_caveats(v.by_x, v.by_y, samples.scales),
            *(interval.rank_caveats() if interval else ()),
        ],
        hypotheses=association_hypotheses(alternative, v.ab),
        sizes=counted(n, "pair"),
        effect_size=r,
        effect_name="r_S",
        interval=interval.limits if interval else None,
        null_effect=0,
        working=lambda: [
            *_correlation_steps(v, tie_correction),
            *_test_steps(n, normal, inference),
            *(interval.steps() if interval else ()),
        ],
    )


def _calculate(x: Array, y: Array) -> Values:
    n, by_x, by_y = len(x), MidRanks(x), MidRanks(y)
    require_variety(by_x, "the values of x")
    require_variety(by_y, "the values of y")
    a, b = by_x.ranks - (n + 1) / 2, by_y.ranks - (n + 1) / 2
    D = a - b
    v = Values(x=x, y=y, n=n, by_x=by_x, by_y=by_y, ab=a @ b, aa=a @ a, bb=b @ b, D=D, sum_D2=D @ D)
    v.r_S = np.clip(v.ab / np.sqrt(v.aa * v.bb), -1, 1)  # rounding must not take it past ±1
    v.shortcut = 1 - 6 * v.sum_D2 / (n**3 - n)
    return v


def _model(v: Values, tie_correction: bool) -> Spearman:
    """Either form is a straight-line function of Σab, so the exact p-value is the same for both."""
    ranks, span = (v.by_x.ordered_ranks, v.by_y.ordered_ranks), v.n**3 - v.n
    if tie_correction:
        return Spearman(*ranks, 1 / math.sqrt(v.aa * v.bb))
    return Spearman(*ranks, 12 / span, 1 - 6 * (v.aa + v.bb) / span)


def _interval(v: Values, confidence: float) -> CorrelationInterval:
    def usual_variance() -> tuple[float, str]:
        worked = rf"\frac{{1 + {bracket(figure(v.r_S))}^2/2}}{{{v.n - 3}}}"
        return (1 + v.r_S**2 / 2) / (v.n - 3), rf"v = \frac{{1 + r_S^2/2}}{{n-3}} = {worked}"

    without_each = partial(spearman_without_each, v.by_x, v.by_y)
    return CorrelationInterval("r_S", float(v.r_S), (v.by_x, v.by_y), without_each, usual_variance, confidence)


def _quantities(v: Values, dropped: int) -> dict[str, object]:
    data = {"x": v.x, "y": v.y, "n": v.n, "n_missing": dropped, "ranks_x": v.by_x.ranks, "ranks_y": v.by_y.ranks}
    return data | {"D": v.D, "sum_d2": v.sum_D2, "r_shortcut": v.shortcut, "r_ranks": v.r_S}


def _correlation_steps(v: Values, tie_correction: bool) -> Iterator[Step]:
    has_ties, n, squares = v.by_x.has_ties or v.by_y.has_ties, v.n, v.D**2
    ties = "Tied values share the average of their positions." if has_ties else "There are no ties."
    yield Step(
        "Rank x and y separately",
        f"D is how far apart the two ranks of a pair are. {ties}",
        r"D_i = \text{rank of } x_i - \text{rank of } y_i",
        rf"\sum D_i^2 = {added(squares)} = {number(v.sum_D2)}",
        Table({"x": v.x, "y": v.y, "rank of x": v.by_x.ranks, "rank of y": v.by_y.ranks, "D": v.D, "D²": squares}),
    )
    name = r"r_{\text{shortcut}}" if has_ties and tie_correction else "r_S"
    yield Step(
        "Use the shortcut",
        "It assumes no ties, so here it is only close to the correlation of the ranks."
        if has_ties
        else "Ranks in the same order give 1, and ranks in opposite order give −1.",
        rf"{name} = 1 - \frac{{6 \sum D_i^2}}{{n(n^2-1)}}",
        rf"{name} = 1 - \frac{{6 \times {number(v.sum_D2)}}}{{{n} \times {n * n - 1}}} = {figure(v.shortcut)}",
    )
    name = "r_S" if tie_correction else r"r_{\text{ranks}}"
    yield Step(
        "Correlate the ranks",
        f"a and b are the ranks of x and of y, less their mean of {number((n + 1) / 2)}. This is Pearson's r for the "
        "ranks. It is right with ties, and equals the shortcut without them.",
        rf"{name} = \frac{{\sum a_i b_i}}{{\sqrt{{\sum a_i^2 \times \sum b_i^2}}}}",
        rf"{name} = \frac{{{number(v.ab)}}}{{\sqrt{{{number(v.aa)} \times {number(v.bb)}}}}} = {figure(v.r_S)}",
    )


def _test_steps(n: int, normal: Normal, inference: Inference) -> Iterator[Step]:
    r = inference.statistic
    yield Step(
        "Standardise",
        "Under H₀ r_S has mean 0 and variance 1/(n − 1)."
        + ("" if inference.method == "normal" else " z is shown for comparison only."),
        r"z = r_S \sqrt{n-1}",
        rf"z = {figure(r)} \sqrt{{{n - 1}}} = {figure(normal.z(r))}",
    )
    yield from inference.steps()
    if isinstance(inference.null, CorrelationT):
        t = figure(inference.null.t(r)) if abs(r) < 1 else ("-" if r < 0 else "") + r"\infty"
        relation = r"\ge" if inference.uses_upper_tail else r"\le"
        yield inference.tail_step(
            "Read the p-value from the t approximation",
            f"r_S is treated like Pearson's r, with {n - 2} degrees of freedom.",
            f"P(T {relation} {t})",
            rf"t = r_S \sqrt{{\frac{{n-2}}{{1-r_S^2}}}} = "
            rf"{figure(r)} \sqrt{{\frac{{{n - 2}}}{{1 - {bracket(figure(r))}^2}}}} = {t}",
        )


def _notes(v: Values, inference: Inference, tie_correction: bool) -> Iterator[str]:
    if not tie_correction and abs(v.shortcut - v.r_S) > 0.05:
        true = f"the ranks' true correlation is {figure(v.r_S)}"
        note = f"Ties make the shortcut misleading here: {true}. Use " + Remedy(tie_correction=True) + "."
        yield Caveat(note, f"with these ties {true}")
    if inference.method == "t" and abs(inference.statistic) == 1:
        yield "A perfect correlation makes t infinite, but the true p is not 0: use " + Remedy(method="exact") + "."
