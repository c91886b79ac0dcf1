"""Kendall's rank correlation. Against time, it is the Mann-Kendall test of trend."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, number
from ..nulls.approximations import Normal
from ..nulls.kendall import Kendall, inversions, variance_of_s
from ..nulls.ties import TieGroups, tied_pairs
from .shared.association import association_hypotheses, series_caveats, tied_variance
from .shared.correlation_interval import CorrelationInterval
from .shared.inference import RESAMPLES, Inference
from .shared.jackknifed_correlations import kendall_without_each


def recipe(x: Any, y: Any) -> tuple[float, int]:
    """Compare every two observations: concordant ones slope up, discordant ones down."""
    x, y = np.asarray(x), np.asarray(y)
    i, j = np.triu_indices(len(x), 1)  # every pair, with i before j
    across = np.sign(x[j] - x[i])
    up = np.sign(y[j] - y[i])
    concordant = np.sum(across * up > 0)
    discordant = np.sum(across * up < 0)
    S = concordant - discordant
    # Without ties, the number of pairs.
    most = np.sqrt(np.count_nonzero(across) * np.count_nonzero(up))
    tau = S / most
    return tau, S


@documented
def kendall(
    x: Data,
    y: Data,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether y tends to rise or fall as x rises, by comparing every two observations.

    Two observations are concordant if the one with the larger x has the larger y, and discordant if it has the
    smaller. With time as x, Kendall's test is the Mann-Kendall test of trend.

    Parameters
    ----------
    x, y : array_like
        The two measurements of each unit, in the same order. They may be on different scales, and ordinal.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that y tends to rise with x, and "less"
        that it tends to fall.
    continuity : float, default 0.5
        The continuity correction of the normal approximation, in steps; 0 for none. Without ties S moves in twos,
        so half a step takes 1 from S.

    Returns
    -------
    Result
        `statistic` and `effect_size` are tau-b, from −1 to 1. `interval` is its confidence interval, from five pairs
        up. `quantities["S"]` is the number of concordant pairs of observations minus the number of discordant ones.
        Print it to see the working.

    Notes
    -----
    H₀: x and y are independent. The test assumes that the observations are independent of each other, which
    neighbours in a time series often are not. It can miss a relation that rises and then falls. The exact p-value
    allows for ties. `theil_sen` gives the matching slope.

    The interval is Fisher's z interval, widened by the jackknife, and for pairs that the sample may have missed.

    Lesson 20 (20-pairs-that-agree.ipynb) explains it.

    References
    ----------
    .. [1] Kendall, M. G. (1938). A new measure of rank correlation. Biometrika 30, 81-93. As cited in
       scipy.stats.kendalltau.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.kendall([1, 2, 3, 4, 5], [10, 30, 20, 40, 90]).summary
    'τ = 0.8, p = 0.0833 (exact, two-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.in_pairs(x, y, missing, one_scale=False))
    if (n := len(samples.arrays[0])) < 2:
        raise InputError("x and y hold only 1 pair, too few for a correlation. Give more pairs.")
    v = _calculate(*samples.arrays)
    require_variety(v.by_x, "the values of x")
    require_variety(v.by_y, "the values of y")

    ties = v.by_x.tie_sizes, v.by_y.tie_sizes
    of_s = Normal(0, variance_of_s(*ties), 2 * continuity)
    normal = Normal(0, of_s.variance / v.most**2, 2 * continuity / v.most)
    model = Kendall(*ties, slope=1 / v.most)
    inference = Inference("τ", v.tau, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    interval = _interval(v, normal.variance, confidence)
    return inference.result(
        "Kendall's rank correlation",
        _quantities(v, samples.dropped) | {"variance_of_S": of_s.variance, "z": of_s.z(v.S, alternative)},
        lambda: [*samples.notes, *series_caveats(v.by_x, v.by_y, samples.scales), *interval.rank_caveats()],
        hypotheses=association_hypotheses(alternative, v.S),
        sizes=counted(n, "pair"),
        effect_size=v.tau,
        effect_name="τ",
        interval=interval.limits,
        null_effect=0,
        working=lambda: [*_working(v), _z_step(v, of_s, inference), *inference.steps(), *interval.steps()],
    )


def _calculate(x: Array, y: Array) -> Values:
    """Counts the discordant pairs by sorting, and finds the concordant ones by subtraction."""
    by_x, by_y = MidRanks(x), MidRanks(y)
    pairs = math.comb(len(x), 2)
    tied_x, tied_y = tied_pairs(by_x.tie_sizes), tied_pairs(by_y.tie_sizes)
    y_in_order, tied_both = in_order_of_x(by_x, by_y)
    discordant = inversions(y_in_order)
    concordant = pairs - discordant - (tied_x + tied_y - tied_both)
    S = concordant - discordant
    most = math.sqrt((pairs - tied_x) * (pairs - tied_y))
    counts = {"pairs": pairs, "tied_x": tied_x, "tied_y": tied_y, "concordant": concordant, "discordant": discordant}
    return Values(x=x, y=y, by_x=by_x, by_y=by_y, S=S, most=most, tau=S / most if most else math.nan, **counts)


def in_order_of_x(by_x: MidRanks, by_y: MidRanks) -> tuple[Array, int]:
    """The y values, as whole numbers, read from the smallest x up; and how many pairs tie in both x and y.

    Where x ties, the y values are put in ascending order, so that no such pair is taken to run downhill.
    """
    y = by_y.codes[by_x.order]
    if not by_x.has_ties:
        return y, 0
    width = len(by_y.starts)
    cells = np.sort(np.arange(len(by_x.starts), dtype=np.int64).repeat(by_x.tie_sizes) * width + y)
    return cells % width, tied_pairs(TieGroups.of(cells).counts)


def _interval(v: Values, null_variance: float, confidence: float) -> CorrelationInterval:
    def usual_variance() -> tuple[float, str]:
        """The null variance of τ, enlarged as Fisher's 1/(n − 3) enlarges that of Pearson's r."""
        n, of_s = len(v.x), figure(null_variance * v.most**2)
        formula = r"\frac{\sigma^2}{(\text{divisor of } S)^2} \times \frac{n-1}{n-3}"
        worked = rf"\frac{{{of_s}}}{{{figure(v.most)}^2}} \times \frac{{{n - 1}}}{{{n - 3}}}"
        return null_variance * (n - 1) / (n - 3), f"v = {formula} = {worked}"

    without_each = partial(kendall_without_each, v.by_x, v.by_y)
    return CorrelationInterval(r"\tau", v.tau, (v.by_x, v.by_y), without_each, usual_variance, confidence)


def _quantities(v: Values, dropped: int) -> dict[str, object]:
    counts = {name: getattr(v, name) for name in ("concordant", "discordant", "S", "pairs", "tied_x", "tied_y")}
    return {"x": v.x, "y": v.y, "n": len(v.x), "n_missing": dropped, "tau_b": v.tau, "tau_a": v.S / v.pairs} | counts


def _working(v: Values) -> Iterator[Step]:
    tied = v.pairs - v.concordant - v.discordant
    ties = f"{tied:,} tie in x or in y, and are neither." if tied else "None ties."
    yield Step(
        "Compare every two observations",
        f"There are {v.pairs:,} pairs of observations. A pair is concordant if the one with the larger x has the "
        f"larger y, and discordant if it has the smaller. {ties}",
        r"S = \text{concordant} - \text{discordant}",
        f"S = {v.concordant} - {v.discordant} = {v.S}",
        _later_points(v) if len(v.x) <= 1000 else None,
    )
    bottom = rf"\sqrt{{({v.pairs} - {v.tied_x})({v.pairs} - {v.tied_y})}}" if tied else str(v.pairs)
    yield Step(
        "Scale S to lie between −1 and 1",
        "Tau-b divides by the pairs that are untied in x, and those untied in y. Without ties it is the proportion "
        "of concordant pairs less the proportion of discordant ones.",
        r"\tau = \frac{S}{\sqrt{(\text{pairs} - \text{tied in } x)(\text{pairs} - \text{tied in } y)}}",
        rf"\tau = \frac{{{v.S}}}{{{bottom}}} = {figure(v.tau)}",
    )


def _later_points(v: Values) -> Table:
    """The count as it is done by hand."""
    order = np.lexsort((v.by_y.ranks, v.by_x.ranks))
    x, y = v.by_x.ranks[order], v.by_y.ranks[order]
    later = x > x[:, None]
    counts = {"later, higher": later & (y > y[:, None]), "later, lower": later & (y < y[:, None])}
    return Table({"x": v.x[order], "y": v.y[order]} | {name: grid.sum(axis=1) for name, grid in counts.items()})


def _z_step(v: Values, of_s: Normal, inference: Inference) -> Step:
    shift, n = of_s.correction(v.S, inference.tail), len(v.x)
    correction = f" {'+' if shift > 0 else '-'} {number(abs(shift))}" if shift else ""
    why = "Under H₀ S has mean 0." + (f" The continuity correction moves it by {number(abs(shift))}." if shift else "")
    formula, worked = r"\sigma^2 = \frac{n(n-1)(2n+5)}{18}", rf"\frac{{{n} \times {n - 1} \times {2 * n + 5}}}{{18}} = "
    if v.tied_x or v.tied_y:
        formula, worked = rf"\sigma^2 = {tied_variance('n')}", ""
        why += " t and u are the sizes of the tie groups of x and of y."
    why += "" if inference.method == "normal" else " z is shown for comparison only."
    z = rf"z = \frac{{{v.S}{correction}}}{{\sqrt{{{figure(of_s.variance)}}}}} = {figure(of_s.z(v.S, inference.tail))}"
    return Step("Standardise", why, formula, rf"\sigma^2 = {worked}{figure(of_s.variance)}, \quad {z}")
