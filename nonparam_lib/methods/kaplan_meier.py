"""The Kaplan-Meier estimate of a survival curve, and of the median survival time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat, Remedy
from ..core.options import Missing, check_choice, check_level
from ..core.result import Estimate, Quantities, Sketch, Values
from ..core.samples import Array, Data, counted
from ..core.samples.checked import Scale
from ..core.steps import Step, Table, added, figure, four_places, number, percent
from ..nulls.approximations import normal_quantile
from .shared.censored import ROUNDING, RULE, Censored, RiskSets, abridged

Limits = Literal["log-log", "log", "plain"]
# With fewer events than this so far, or fewer still at risk, Greenwood's limits are rough.
_FEW = 5
_ENOUGH_FOR_ANY_SCALE = 30
_FORMULAS = {
    "log-log": r"S^{\exp(\pm z \sqrt{G} / |\ln S|)}",
    "log": r"S \exp(\mp z \sqrt{G})",
    "plain": r"S \mp z \times \text{SE}",
}


def recipe(times: Any, observed: Any) -> tuple[Array, Array]:
    """At each event time, multiply by the proportion of those at risk who come through.

    Returns the event times, and the curve just after each.
    """
    times, observed = np.asarray(times), np.asarray(observed) == 1
    event_times = np.unique(times[observed])
    at_risk = np.array([np.sum(times >= t) for t in event_times])
    events = np.array([np.sum(times[observed] == t) for t in event_times])
    return event_times, np.cumprod(1 - events / at_risk)


class Survival(NamedTuple):
    """The curve at one time. After the last time the estimate and its error are None, unless it has reached 0."""

    time: float
    estimate: float | None
    low: float
    high: float
    standard_error: float | None
    at_risk: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SurvivalCurve(Estimate):
    """The median survival time, with the curve that gave it. A median or a limit that is not reached is infinite."""

    scale: Scale

    def at(self, time: Any) -> Survival:
        """Read the probability of surviving beyond a time, with its pointwise limits."""
        return _reading(self.quantities, _checked_time(time, self.scale), self.confidence)

    def table(self) -> Table:
        """Tabulate the whole curve, with a row for each distinct time."""
        return _table(self.quantities)

    @property
    def summary(self) -> str:
        shown, last = self.scale.shown, self.quantities["times"][-1]
        median = f"not reached by the last time, {shown(last)}" if self.estimate == math.inf else shown(self.estimate)
        ends = f"{shown(self.low)} to {shown(self.high)}" if self.high < math.inf else ""
        ends = ends or f"from {shown(self.low)} upward"
        return f"{median}, with about {percent(self.confidence)} confidence interval {ends}"


@documented
def kaplan_meier(
    times: Data,
    observed: Data,
    *,
    at: float | timedelta | None = None,
    confidence: float = 0.95,
    limits: Limits = "log-log",
    missing: Missing = "raise",
) -> SurvivalCurve:
    """Estimate the survival curve and the median time to an event, when some times are censored.

    Parameters
    ----------
    times : array_like
        How long each unit was followed: numbers from 0 up, or durations.
    observed : array_like
        For each time, 1 or True if the event was seen then, and 0 or False if the time is censored. Other codes are
        refused.
    at : float, optional
        A time at which to report the curve too.
    limits : {"log-log", "log", "plain"}, default "log-log"
        The scale on which Greenwood's standard error gives the pointwise limits. R's survfit uses "log".

    Returns
    -------
    Estimate
        `estimate` is the median survival time. It, or `high`, is infinite if it is not reached. ``at(time)`` reads
        the curve, and ``table()`` lists it. `quantities` has the arrays "times", "at_risk", "events", "censored",
        "survival", "standard_errors", "lower" and "upper".

    Notes
    -----
    It assumes that the units are independent, and that being censored says nothing about the time still to go. One
    who is censored at the time of an event was at risk of it.

    The median is the first time at which the curve is 1/2 or less; if it is exactly 1/2 until a later event, it is
    halfway between the two. Its interval holds the times whose pointwise limits include 1/2. Where the curve is 1 or
    0 Greenwood's error is 0, and the limits are binomial ones.

    References
    ----------
    .. [1] The help for survfit.formula and print.survfit, in R's package survival.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> curve = npl.kaplan_meier([2, 3, 5, 8, 9], [1, 0, 1, 1, 0])
    >>> round(curve.at(6).estimate, 4)  # 4/5 × 2/3
    0.5333
    >>> curve.summary
    '8, with about 95% confidence interval from 2 upward'
    """
    check_level("confidence", confidence, 0.95)
    check_choice("limits", limits, get_args(Limits))
    data = Censored({("times", "observed"): (times, observed)}, missing)
    sets = data.risk_sets[0]
    v = _calculate(sets, confidence, limits)
    counts = {"times": sets.times, "at_risk": sets.at_risk, "events": sets.events, "censored": sets.censored}
    curve = {"survival": sets.survival, "standard_errors": sets.standard_error, "lower": v.lower, "upper": v.upper}
    own = counts | curve | {"n": sets.n, "n_events": sets.n_events, "n_missing": data.dropped}
    reading = None if at is None else _reading(own, _checked_time(at, data.scale), confidence)
    picture = {"curves": {"": sets.curve | {"lower": v.lower, "upper": v.upper}}, "unit": f"time{data.scale.unit}"}
    return SurvivalCurve(
        title="Kaplan-Meier estimate",
        name="Kaplan-Meier median survival time",
        subject="{x}",
        aside=f" ({sets.counts}){_reading_in_words(reading, data.scale, confidence)}",
        estimate=sets.median,
        low=v.low,
        high=v.high,
        achieved=confidence,
        confidence=confidence,
        method=limits,
        scale=data.scale,
        unit=data.scale.unit,
        quantities=Quantities(own | {"at": reading}),
        drawing=Sketch("survival", picture | {"title": f"shaded: pointwise {percent(confidence)} limits"}),
        working=lambda: [_curve_step(sets, v, _table(own), reading), _limits_step(sets, v), _median_step(sets, v)],
        notes=(*data.notes, RULE, *_notes(sets, v, reading)),
    )


def _calculate(sets: RiskSets, confidence: float, limits: str) -> Values:
    tail, S = (1 - confidence) / 2, sets.survival
    v = Values(confidence=confidence, limits=limits, tail=tail, z=normal_quantile(tail))
    is_inside = (S > 0) & (S < 1)
    v.lower, v.upper = np.where(S == 1, tail ** (1 / sets.at_risk), 0), np.ones(len(S))
    v.lower[is_inside], v.upper[is_inside] = _pointwise(S[is_inside], v.z * np.sqrt(sets.greenwood[is_inside]), limits)
    if S[-1] == 0:
        # As if none had survived, of as many as would leave this number at risk without any censoring.
        v.upper[-1] = 1 - tail ** ((S[-2] if len(S) > 1 else 1) / sets.at_risk[-1])
    v.low = sets.first_time(is_inside & (v.lower <= 0.5))
    v.high = sets.first_time(v.upper < 0.5 - ROUNDING)
    v.is_from_those_left = v.low == math.inf
    if v.is_from_those_left:
        v.low = _when_few_are_left(sets, tail)
    v.high = max(v.high, sets.median)
    return v


def _pointwise(S: Array, margin: Array, limits: str) -> tuple[Array, Array]:
    """`margin` is z times the standard error of ln S."""
    if limits == "log-log":
        power = np.exp(np.minimum(-margin / np.log(S), 700))
        return S**power, S ** (1 / power)
    if limits == "log":
        return S * np.exp(-margin), np.minimum(1, S * np.exp(margin))
    return np.maximum(0, S * (1 - margin)), np.minimum(1, S * (1 + margin))


def _when_few_are_left(sets: RiskSets, tail: float) -> float:
    """Greenwood's limits do not widen as units are censored. With r left, though, the curve could be S × tail^(1/r)."""
    if tail ** (1 / sets.n) <= 0.5:
        return 0.0
    left = sets.at_risk - sets.events - sets.censored
    return sets.first_time((left == 0) | (sets.survival * tail ** (1 / np.maximum(left, 1)) <= 0.5))


def _checked_time(time: Any, scale: Scale) -> float:
    value = float(scale.difference(time, "at"))
    if value < 0:
        raise InputError(Remedy(at=time) + " must be a time from 0 up.")
    return value


def _reading(curve: Any, time: float, confidence: float) -> Survival:
    times = curve["times"]
    row, following = times.searchsorted(time * (1 + 1e-14), "right") - 1, times.searchsorted(time * (1 - 1e-14))
    at_risk = int(curve["at_risk"][following]) if following < len(times) else 0
    S, error, low, high = (float(curve[name][row]) for name in ("survival", "standard_errors", "lower", "upper"))
    if S and not at_risk:
        return Survival(time, None, 0.0, high, None, 0)
    if row < 0 or S == 1:
        return Survival(time, 1.0, ((1 - confidence) / 2) ** (1 / at_risk), 1.0, 0.0, at_risk)
    return Survival(time, S, low, high, error, at_risk)


def _reading_in_words(reading: Survival | None, scale: Scale, confidence: float) -> str:
    if reading is None:
        return ""
    subject = f"; the probability of surviving beyond {scale.shown(reading.time)}"
    if reading.estimate is None:
        return f"{subject} cannot be estimated, since none was followed so long"
    # Enough places to show the interval's width, and to keep the estimate from a false 0 or 1.
    nearest_end = min(reading.estimate, 1 - reading.estimate) or 1
    places = max(2, 1 - math.floor(math.log10(reading.high - reading.low)), -math.floor(math.log10(nearest_end)))
    S, low, high = (f"{value:.{places}f}" for value in reading[1:4])
    return f"{subject} is {S} ({percent(confidence)} confidence interval {low} to {high})"


def _table(curve: Any) -> Table:
    counts = {"time": "times", "at risk": "at_risk", "events": "events", "censored": "censored"}
    estimates = {"S": "survival", "SE": "standard_errors", "lower": "lower", "upper": "upper"}
    columns = {heading: curve[name] for heading, name in (counts | estimates).items()}
    return Table(columns, formats=dict.fromkeys(estimates, four_places), most_rows=None)


def _rows_with_events(sets: RiskSets) -> Array:
    """Up to three, from the first, at which the curve falls and stays above 0."""
    return np.flatnonzero((sets.events > 0) & (sets.survival > 0))[:3]


def _curve_step(sets: RiskSets, v: Values, table: Table, reading: Survival | None) -> Step:
    rows = _rows_with_events(sets)
    worked = ""
    if len(rows):
        factors = (rf"\frac{{{sets.at_risk[i] - sets.events[i]}}}{{{sets.at_risk[i]}}}" for i in rows)
        product = r" \times ".join(factors)
        worked = f"S({number(sets.times[rows[-1]])}) = {product} = {figure(sets.survival[rows[-1]])}"
    marks = [v.low, v.high, *sets.at_half, reading.time if reading else math.inf]
    needed = [int(sets.times.searchsorted(t, "right")) - back for t in marks if t < math.inf for back in (1, 2)]
    return Step(
        "Count those at risk, and multiply the proportions that come through",
        "At each time, r are still at risk and d of them have the event. A censored unit counts as at risk up to and "
        "including its own time, and then leaves without lowering the curve. S(t) estimates the probability of "
        "surviving beyond t.",
        r"S(t) = \prod_{t_j \le t} \frac{r_j - d_j}{r_j}",
        worked,
        abridged(table, needed, "They include those that decide the median. The answer's table() has them all."),
    )


def _limits_step(sets: RiskSets, v: Values) -> Step:
    why = (
        f"Greenwood's sum G gives the standard error, and the limits are found on the {v.limits} scale, with "
        f"z = {figure(v.z)}. Each pair is for one time alone."
    )
    if sets.survival[0] == 1:
        why += (
            f" Before any event there is no standard error, and the lower limit is the r-th root of {figure(v.tail)}."
        )
    if sets.survival[-1] == 0:
        why += (
            f" Where the curve falls to 0, the upper limit is 1 less the m-th root of {figure(v.tail)}, where m is the "
            "number at risk divided by the S before."
        )
    formula = r"G = \sum_{t_j \le t} \frac{d_j}{r_j (r_j - d_j)}, \quad \text{SE} = S \sqrt{G}"
    return Step("Find the pointwise limits", why, f"{formula}\n{_FORMULAS[v.limits]}", _worked_limits(sets, v))


def _worked_limits(sets: RiskSets, v: Values) -> str:
    rows = _rows_with_events(sets)
    if not len(rows):
        return ""
    r, d, i = sets.at_risk, sets.events, rows[-1]
    terms = added(rows, lambda j: rf"\frac{{{d[j]}}}{{{r[j]} \times {r[j] - d[j]}}}")
    S, G = figure(sets.survival[i], 6), figure(sets.greenwood[i], 6)
    return (
        rf"\text{{At }} {number(sets.times[i])}: \quad G = {terms} = {G}" + "\n"
        rf"\text{{SE}} = {S} \times \sqrt{{{G}}} = {figure(sets.standard_error[i])}, \quad "
        rf"\text{{limits }} {figure(v.lower[i])} \text{{ to }} {figure(v.upper[i])}"
    )


def _median_step(sets: RiskSets, v: Values) -> Step:
    reaches, passes = sets.at_half
    if reaches == math.inf:
        why = f"The curve ends at {figure(sets.survival[-1])}, above 1/2, so the median is not reached."
    elif reaches < passes < math.inf:
        why = f"The curve is exactly 1/2 from {number(reaches)} to {number(passes)}, and the median is halfway."
    else:
        why = f"The median is the first time at which the curve is 1/2 or less, {number(reaches)}."
    if v.is_from_those_left:
        why += (
            " Greenwood's lower limit never comes down to 1/2, but it takes no account of how few are left. So the "
            f"interval starts when S times the r-th root of {figure(v.tail)} does, with r left after that time."
        )
    else:
        why += " Its interval starts when the lower limit first comes down to 1/2."
    why += " It ends when the upper limit goes below 1/2" + (", which never happens." if v.high == math.inf else ".")
    median, low, high = (r"\text{not reached}" if t == math.inf else number(t) for t in (sets.median, v.low, v.high))
    worked = rf"\text{{median: }} {median}, \quad \text{{lower limit: }} {low}, \quad \text{{upper limit: }} {high}"
    return Step("Read off the median and its confidence interval", why, worked=worked)


def _notes(sets: RiskSets, v: Values, reading: Survival | None) -> Iterator[str]:
    reaches, passes = sets.at_half
    if not sets.n_events:
        yield "No event was seen, so the curve stays at 1. If the flags mark censoring, reverse them."
    if sets.times[0] == 0 and sets.events[0]:
        yield f"With {counted(sets.events[0], 'event')} at time 0, the curve starts below 1."
    if reaches < passes == math.inf:
        clause = f"the curve is exactly 1/2 from {number(reaches)} to the last time, so the median could be later"
        yield Caveat(f"{clause.capitalize()}.", clause)
    if v.low == v.high:
        clause = "tied times shrink the interval to one value, which holds only for the times as they were recorded"
        yield Caveat(f"{clause.capitalize()}.", clause)
    if v.limits != "log-log" and 0 < sets.n_events < _ENOUGH_FOR_ANY_SCALE:
        clause = f"with so few events the {v.limits} limits may cover less often than they claim"
        yield Caveat(f"{clause.capitalize()}. " + Remedy(limits="log-log") + " does better.", clause)
    if reading and reading.estimate is not None and 0 < reading.estimate < 1:
        events = int(sets.events[sets.times <= reading.time].sum())
        if min(events, reading.at_risk) < _FEW:
            few = f"{counted(events, 'event')} so far" if events < _FEW else f"{reading.at_risk} still at risk"
            clause = f"with only {few} the limits at that time are rough"
            yield Caveat(f"{clause.capitalize()}.", clause)
