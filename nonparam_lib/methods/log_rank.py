"""The log-rank test for two samples of censored times."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.messages import Caveat, Remedy
from ..core.options import ALTERNATIVES, REVERSED, Alternative, Missing, TwoSided, check_choice, check_level
from ..core.result import Hypotheses, Result, Sketch, Values, literal
from ..core.samples import Array, Data, counted
from ..core.steps import Step, Table, added, figure, four_places, number, p_equals
from ..nulls.approximations import TINY_P, Normal
from ..nulls.log_rank import PERMUTATION_NORMAL, LogRank
from .shared.censored import ROUNDING, RULE, Censored, RiskSets, abridged
from .shared.hazard_ratio import HazardRatio
from .shared.inference import RESAMPLES, Inference

# The usual test keeps close to its size from this many in each sample, and this many expected events in each.
_ENOUGH_UNITS, _ENOUGH_EVENTS = 10, 5
# The p-values at which the two samples' censoring is taken to differ: perhaps, and clearly.
_DOUBTED, _CLEARLY_UNLIKE = 0.05, 0.01
# Each curve must lead the other by this many standard errors, and this much, for their crossing to be a caveat.
_CLEAR_LEAD, _LEAST_LEAD = 1.75, 0.05


def recipe(x: Any, y: Any, x_observed: Any, y_observed: Any) -> tuple[float, float]:
    """At each event time, divide the events in proportion to the numbers at risk.

    Returns observed minus expected events in x, and the usual variance of that.
    """
    times = np.concatenate([x, y])
    observed = np.concatenate([x_observed, y_observed]) == 1
    expected = variance = 0.0
    for t in np.unique(times[observed]):
        r, d = np.sum(times >= t), np.sum(times[observed] == t)
        in_x = np.sum(np.asarray(x) >= t) / r
        expected += d * in_x
        variance += d * in_x * (1 - in_x) * (r - d) / max(r - 1, 1)
    return np.sum(x_observed) - expected, variance


@documented
def log_rank(
    x: Data,
    y: Data,
    x_observed: Data,
    y_observed: Data,
    *,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    two_sided: TwoSided = "double",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether the times to an event tend to be longer in one of two groups, when some are censored.

    Parameters
    ----------
    x, y : array_like
        How long each unit was followed: numbers from 0 up, or durations.
    x_observed, y_observed : array_like
        For each time, 1 or True if the event was seen then, and 0 or False if the time is censored. Other codes are
        refused.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before the data were seen. "greater" is that the times in x are longer, so that x
        has fewer events than expected.

    Returns
    -------
    Result
        `statistic` is O − E, the observed minus the expected events in x. `effect_size` is the hazard ratio of x to
        y, as in Cox's model. `quantities["chi_squared"]` is the usual (O − E)²/V.

    Notes
    -----
    H₀: x and y have the same survival curve. The test assumes that the units are independent, and that being
    censored says nothing about the time still to go. If the curves cross, early and late differences cancel.

    "normal" is the usual test, with no continuity correction. It rejects too often in small samples. "exact"
    permutes the log-rank scores, which also assumes that the samples are censored alike. "auto" permutes, unless the
    censoring differs. It then takes the usual test; or, in small samples, the larger of the two p-values.

    References
    ----------
    .. [1] The help for survdiff and coxph, in R's package survival, and for logrank_test, in its package coin.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.log_rank([5, 7, 9], [1, 2, 3], [1, 1, 0], [1, 1, 1])
    >>> result.summary  # 2 − (3/6 + 3/5 + 3/4 + 1 + 1), and 2 × 1/20
    'O − E = -1.85, p = 0.1000 (exact, two-sided)'
    """
    check_choice("alternative", alternative, ALTERNATIVES)
    check_level("confidence", confidence, 0.95)
    data = Censored({("x", "x_observed"): (x, x_observed), ("y", "y_observed"): (y, y_observed)}, missing)
    v = _calculate(data)
    inference, other = _inferences(v, REVERSED[alternative], method, resamples, seed, two_sided)
    ratio = HazardRatio(v.x, v.y, confidence) if v.V else None
    curves = {"x": v.x.curve, "y": v.y.curve}
    return Result(
        title="Log-rank test",
        alternative=alternative,
        hypotheses=Hypotheses.directed(
            alternative,
            _lean(v, ratio),
            null="{x} and {y} have the same survival curve",
            less="the times to the event tend to be shorter for {x} than for {y}",
            greater="the times to the event tend to be longer for {x} than for {y}",
            either="{x} and {y} differ in their times to the event",
        ),
        sizes=f"{v.x.n:,} and {v.y.n:,} times",
        description=partial(_description, data),
        effect_size=ratio.estimate if ratio else None,
        effect_name="hazard ratio",
        null_effect=1.0,
        interval=lambda: ratio.interval if ratio else None,
        drawing=Sketch(
            "survival", {"curves": curves, "unit": f"time{data.scale.unit}", "title": "Kaplan-Meier curves"}
        ),
        working=lambda: [*_steps(data, v, inference), *([ratio.step(v.d.max() > 1)] if ratio else [])],
        **inference.fields(
            _quantities(data, v) | inference.z_quantities(v.normal), partial(_notes, data, v, inference, other)
        ),
    )


def _hypergeometric(events: Array, x_at_risk: Array, at_risk: Array) -> tuple[Array, Array]:
    """The mean and variance of x's part of the events, at each time."""
    in_x = x_at_risk / np.maximum(at_risk, 1)
    return events * in_x, events * in_x * (1 - in_x) * (at_risk - events) / np.maximum(at_risk - 1, 1)


def _calculate(data: Censored) -> Values:
    x, y = data.risk_sets
    v = Values(x=x, y=y, d=x.events + y.events, r=x.at_risk + y.at_risk)
    v.expected, v.variances = _hypergeometric(v.d, x.at_risk, v.r)
    v.E, v.V = math.fsum(v.expected), float(v.variances.sum())
    v.hazard = np.cumsum(v.d / v.r)
    v.scores = np.concatenate(data.flags) - v.hazard[np.concatenate(data.places)]
    v.model, v.normal = LogRank(v.scores, x.n), Normal(0, v.V)
    v.U = v.model.observed if abs(v.model.observed) > 1e-13 * len(v.scores) else 0.0
    # The same test, with censoring as the event. One who has just had the event can no longer be censored.
    expected, variances = _hypergeometric(x.censored + y.censored, x.at_risk - x.events, v.r - v.d)
    v.censoring_p = Normal(expected.sum(), variances.sum()).pvalue(x.censored.sum()) if variances.any() else 1.0
    v.crossing = _crossing(x, y)
    fewest_expected = min(v.E, x.n_events + y.n_events - v.E)
    v.is_large = min(x.n, y.n) >= _ENOUGH_UNITS and fewest_expected >= _ENOUGH_EVENTS
    return v


class _Inference(Inference):
    # The permutation null is no check on the usual test if the censoring differs, or if p is tiny beyond all doubt.
    is_checked = True

    @property
    def latex(self) -> str:
        return "O - E"

    def _notes(self) -> Iterable[str]:
        return super()._notes() if self.is_checked or self.method != "normal" else ()


def _inferences(
    v: Values, tail: str, method: str, resamples: int, seed: int | None, two_sided: str
) -> tuple[Inference, Inference]:
    """The test that gives the p-value, and the one to set beside it: the usual test, or the permutation test."""

    def by(way: str) -> _Inference:
        inference = _Inference("O − E", v.U, tail, v.model, {"normal": v.normal}, way, resamples, seed, two_sided)
        inference.is_checked = v.censoring_p >= _DOUBTED and not (v.is_large and v.normal.pvalue(v.U) < TINY_P)
        return inference

    usual = by("normal")
    if method == "normal" or (method == "auto" and v.is_large and v.censoring_p < _CLEARLY_UNLIKE):
        return usual, usual
    permuted = by(method)
    if method == "auto" and v.censoring_p < _DOUBTED and usual.pvalue > permuted.pvalue:
        return usual, permuted
    return permuted, usual


def _lean(v: Values, ratio: HazardRatio | None) -> float:
    """x lasts longer if it has too few events. With ties the estimate can, just, lean the other way."""
    if not ratio or (v.crossing and v.crossing.is_clear):
        return 0
    return -v.U if v.U * (ratio.estimate - 1) > 0 else 0


def _quantities(data: Censored, v: Values) -> dict[str, Any]:
    own = {"m": v.x.n, "n": v.y.n, "times": data.times, "scores": v.scores, "n_missing": data.dropped}
    for name, sets, expected in (("x", v.x, v.E), ("y", v.y, v.x.n_events + v.y.n_events - v.E)):
        totals = {"observed": sets.n_events, "expected": expected, "median": sets.median}
        columns = {"at_risk": sets.at_risk, "events": sets.events, "survival": sets.survival}
        own |= {f"{key}_{name}": value for key, value in (totals | columns).items()}
    tests = {"chi_squared": v.normal.z(v.U) ** 2, "permutation_variance": v.model.variance}
    return own | tests | {"censoring_p": v.censoring_p}


def _description(data: Censored) -> str:
    def median(sets: RiskSets, name: str) -> str:
        counts = f"({counted(sets.n_events, 'event')} in {sets.n:,})"
        if sets.median == math.inf:
            return f"the median not reached for {name} {counts}"
        return f"a median of {literal(data.scale.shown(sets.median))} for {name} {counts}"

    return " and ".join(map(median, data.risk_sets, ("{x}", "{y}")))


def _steps(data: Censored, v: Values, inference: Inference) -> Iterator[Step]:
    rows = v.d > 0
    counts = {"time": data.times, "at risk in x": v.x.at_risk, "at risk in y": v.y.at_risk}
    counts |= {"events in x": v.x.events, "events in y": v.y.events}
    moments = {"expected in x": v.expected, "variance": v.variances}
    table = Table(
        {name: each[rows] for name, each in (counts | moments).items()}, formats=dict.fromkeys(moments, four_places)
    )
    yield Step(
        "Count those at risk, and find the events to be expected",
        "At each event time, r are still at risk, rₓ of them in x, and d have the event. Under H₀ each is as likely as "
        "any other to be among the d. A censored unit is at risk up to and including its own time.",
        r"E = \sum d \frac{r_x}{r}, \quad V = \sum d \frac{r_x}{r} \frac{r - r_x}{r} \frac{r - d}{r - 1}",
        rf"E = {added(v.expected[rows], figure)} = {figure(v.E)}, \quad V = {figure(v.V)}" + "\n"
        f"O - E = {v.x.n_events} - {figure(v.E)} = {figure(v.U)}",
        abridged(table, (), "The sums are over them all.") if rows.any() else None,
    )
    chi_squared = rf"\chi^2 = \frac{{({figure(v.U, 6)})^2}}{{{figure(v.V, 6)}}} = {figure(v.normal.z(v.U) ** 2)}"
    yield inference.z_step(
        v.normal,
        r"\mu = 0, \quad \sigma^2 = V, \quad \chi^2 = z^2 = \frac{(O - E)^2}{V}",
        chi_squared if v.V else "V = 0",
    )
    if inference.method != "normal":
        yield _scores_step(data, v)
    if inference.method != PERMUTATION_NORMAL:
        yield from inference.steps()
        return
    yield inference.tail_step(
        "Read the p-value from the normal approximation to the permutations",
        f"Over the permutations O − E has the variance mn/(N(N − 1)) × Σ score² = {figure(v.model.variance, 6)}.",
        rf"\Phi\left(-\frac{{{figure(abs(v.U), 6)}}}{{\sqrt{{{figure(v.model.variance, 6)}}}}}\right)"
        if inference.uses_upper_tail == (v.U > 0)
        else "",
    )


def _scores_step(data: Censored, v: Values) -> Step:
    places, flags = np.concatenate(data.places), np.concatenate(data.flags)
    samples = np.repeat(["x", "y"], [v.x.n, v.y.n])
    order = np.lexsort((samples, ~flags, places))
    columns = {"time": data.times[places], "sample": samples, "event": flags.astype(int)}
    scores = {"H": v.hazard[places], "score": v.scores}
    table = Table(
        {name: each[order] for name, each in (columns | scores).items()}, formats=dict.fromkeys(scores, four_places)
    )
    return Step(
        "Give each unit its log-rank score",
        "H adds up d/r to the unit's own time: the events to be expected of one who is followed so long. The scores "
        "of x add up to O − E. If the samples are censored alike, then under H₀ any of the scores could have been x's.",
        r"\text{score} = \text{event} - H, \quad H = \sum_{t_j \le t} \frac{d_j}{r_j}",
        rf"\sum_x \text{{score}} = {figure(v.U)}",
        abridged(table, (), "The sum is over them all."),
    )


def _notes(data: Censored, v: Values, inference: Inference, other: Inference) -> Iterator[str]:
    yield from data.notes
    yield RULE
    if not v.V:
        cause = "no event could have fallen to either sample" if v.d.any() else "no event was seen"
        clause = f"{cause}, so these data cannot tell the samples apart"
        yield Caveat(f"{clause.capitalize()}.", clause)
        return
    yield from _censoring_notes(v, inference, other)
    if v.crossing:
        yield _crossing_note(v.crossing)
    if _is_biased_by_ties(v):
        clause = "so many times tie that the hazard ratio and its interval may lie too near 1"
        yield Caveat(f"{clause.capitalize()}. The p-value allows for the ties.", clause)


def _is_biased_by_ties(v: Values) -> bool:
    """In standard errors, the bias of Efron's rule grows as z times the square of the proportion that tie."""
    telling_events = v.d * ((v.x.at_risk > 0) & (v.y.at_risk > 0))
    tied = np.average((v.d - 1) / v.r, weights=telling_events)
    return bool(tied**2 * abs(v.normal.z(v.U)) > 0.3)


def _censoring_notes(v: Values, inference: Inference, other: Inference) -> Iterator[str]:
    is_usual = inference.method == "normal"
    beside = f"the {'permutation' if is_usual else 'usual'} test gives {p_equals(other.pvalue)}"
    if v.censoring_p >= _DOUBTED:
        is_censored = v.x.censored.any() or v.y.censored.any()
        if is_censored and inference.pvalue <= 0.05 < other.pvalue:
            clause = f"this assumes that the samples are censored alike, and without that {beside}"
            yield Caveat(
                f"The permutation test assumes that the samples are censored alike. Without that, {beside}.", clause
            )
        return
    unlike = f"The samples are censored differently (a log-rank test of the censoring gives {p_equals(v.censoring_p)})."
    if not v.is_large:
        also = "" if other is inference else f", and {beside}"
        yield Caveat(
            f"{unlike} The permutation test assumes that they are not, and the usual test needs some {_ENOUGH_UNITS} "
            f"units and {_ENOUGH_EVENTS} expected events in each. So neither is safe{also}.",
            f"with unlike censoring and so few events the p-value is rough{also}",
        )
    elif not is_usual and (inference.pvalue <= 0.05) != (other.pvalue <= 0.05):
        yield Caveat(
            f"{unlike} The permutation test assumes that they are not. " + Remedy(method="normal") + " does not.",
            f"the samples are censored differently, which this p-value does not allow for, and {beside}",
        )
    else:
        yield f"{unlike} The usual test allows for that{f', and gives {p_equals(other.pvalue)}' * (not is_usual)}."


def _crossing(x: RiskSets, y: RiskSets) -> Values | None:
    """Where each curve is furthest ahead, if both ever are, and whether both leads are clear."""
    both = (x.at_risk > 0) & (y.at_risk > 0)
    gap = (x.survival - y.survival)[both]
    if min(gap.max(), -gap.min()) < ROUNDING:
        return None
    # Greenwood's error is too small near 0 and 1, so the size of one more step is added to it.
    steps = [np.append(1, sets.survival[:-1]) / np.maximum(sets.at_risk, 1) for sets in (x, y)]
    error = np.linalg.norm([x.standard_error, y.standard_error, *steps], axis=0)[both]
    clear = gap[np.abs(gap) > np.maximum(_CLEAR_LEAD * error, _LEAST_LEAD)]
    x_leads, y_leads = x.times[both][[gap.argmax(), gap.argmin()]]
    return Values(x_leads=x_leads, y_leads=y_leads, is_clear=(clear > 0).any() and (clear < 0).any())


def _crossing_note(crossing: Values) -> str:
    note = (
        f"The Kaplan-Meier curves cross: x is furthest above y at {number(crossing.x_leads)}, and furthest below at "
        f"{number(crossing.y_leads)}. "
    )
    if not crossing.is_clear:
        return note + "One of those leads is slight, or could well be chance."
    return Caveat(
        note + "Early and late differences then cancel in O − E, and no one hazard ratio describes them.",
        "the survival curves cross, so early and late differences cancel and no one hazard ratio describes them",
    )
