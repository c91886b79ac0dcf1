"""The words of a test's report: the verdict, the figures, the effect sizes, and where they seem to disagree."""

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .steps import figure, half_up, p_equals, percent, probability

if TYPE_CHECKING:
    from .result import Effect, Interval, Result

# What is seen when the data bear out neither direction.
NO_DIRECTION = "{x} and {y} differ in distribution"
_MOST_PLACES = 8
# A confidence limit this close to ±1 is rounded to it, unless the effect is a ratio.
_NEGLIGIBLE = 0.0005


def conclusion(result: "Result", alpha: float) -> str:
    verdict = "Reject H₀" if result.rejects(alpha) else "Do not reject H₀"
    caution = "" if result.rejects(alpha) else " That is not evidence that H₀ is true."
    if floor := _floor(result, alpha):
        caution += f" Indeed, {floor}."
    evidence = _evidence(result, alpha).format(x="x", y="y")
    return f"{verdict} at the {percent(alpha)} significance level: there is {evidence}.{caution}"


def report(result: "Result", alpha: float, x: str, y: str) -> str:
    """The sentence, up to its caveats."""
    claim = f"At the {percent(alpha)} significance level there is {_evidence(result, alpha)}"
    if result.description:
        claim += f", with {result.description}"
    sizes = "" if result.description else f"{result.sizes}, "
    test = f"{result.title}: {sizes}{result.statistic_text}, {_degrees_of_freedom(result)}{_pvalue(result, alpha)}"
    figures = "; ".join([test, *_effects(result, x, y)])
    remarks = filter(None, [_floor(result, alpha), _disagreement(result, alpha)])
    return "; ".join([f"{claim.format(x=x, y=y)} [{figures}]", *remarks])


def spelled_out(figures: str) -> str:
    return re.sub(r"(-?)\binf\b", lambda found: "minus infinity" if found[1] else "infinity", figures)


def _evidence(result: "Result", alpha: float) -> str:
    null, alternative, seen = result.hypotheses
    leans_other_way = _leans_other_way(result)
    if not result.rejects(alpha):
        return f"not enough evidence that {alternative}" + " (the data lean the other way)" * leans_other_way
    if leans_other_way:
        return f"evidence against the hypothesis that {null}, though the data lean the other way from H₁"
    return f"evidence that {seen}"


def _degrees_of_freedom(result: "Result") -> str:
    df = getattr(result.null, "df", None)
    return "" if df is None else f"df = {figure(round(df, 1))}, "


def _pvalue(result: "Result", alpha: float) -> str:
    """When no draw was as extreme as the data, the p-value is only the smallest that so many draws can give."""
    draws = result.quantities.get("resamples")
    sides = 2 if (result.tail, result.two_sided) == ("two-sided", "double") else 1
    if result.method != "monte-carlo" or not draws or round(result.pvalue * (draws + 1)) > sides:
        return f"{p_equals(result.pvalue)} ({result.method_text})"
    # With no hit in B draws, a tail is below 3/B with 95% confidence.
    places = math.floor(-math.log10(3 * result.pvalue))
    bound = 10.0**-places
    figures = f"p < {bound:.{places}f}" if bound <= alpha else p_equals(result.pvalue)
    return f"{figures} ({result.method_text}; none of {draws:,} draws was as extreme)"


def _floor(result: "Result", alpha: float) -> str:
    """Words for a test that no data could have made reject."""
    if result.rejects(alpha) or result.two_sided != "double" or not getattr(result.null, "arrangements", None):
        return ""
    least = min(result.null.pvalue(end, result.tail) for end in result.null.support[[0, -1]])
    is_hopeless = result.method == "exact" and least > alpha * (1 + 1e-12)
    bound = f" (p could not have been below {probability(least)})" if round(least, 4) < 1 else ""
    return f"with so little information no outcome could have been significant{bound}" if is_hopeless else ""


def _disagreement(result: "Result", alpha: float) -> str:
    """Why an interval includes the effect under H₀ though the test rejects it, or the reverse."""
    is_rejected = result.rejects(alpha)
    at_odds = [
        (name, confidence, null)
        for name, (confidence, low, high), null in _comparable_intervals(result)
        if (low <= null <= high) == is_rejected
    ]
    if not at_odds:
        return ""
    name, confidence, null = at_odds[0]
    interval = f"interval for the {name}" if len(result.effects) > 1 else "interval"
    value = f"{null:.12g}" if float(f"{null:.10g}") == null else f"{null:.4g}"
    fact = f"the confidence {interval} {'includes' if is_rejected else 'excludes'} {value}"
    is_other_side = _leans_other_way(result) or (
        _is_one_sided(result) and result.pvalue > 0.5 and result.hypotheses.seen == NO_DIRECTION
    )
    if is_other_side and not is_rejected:
        return f"{fact} on the side that was not tested"
    return f"{fact} because {_reason(result, alpha, confidence)}"


def _reason(result: "Result", alpha: float, confidence: float) -> str:
    """The sides or the level are the reason only if matching them to the interval's would change the verdict."""
    is_rejected = result.rejects(alpha)
    matching_alpha = (1 - confidence) / (2 if _is_one_sided(result) else 1)
    if result.rejects(matching_alpha) == is_rejected:
        return "the interval and the test use different methods"
    if _is_one_sided(result) and result.rejects(alpha / 2) != is_rejected:
        return "it is two-sided and the test is not"
    return f"its confidence level is not {percent(1 - alpha)}"


def _comparable_intervals(result: "Result") -> Iterator[tuple[str, "Interval", float]]:
    """Each interval whose effect H₀ fixes, with its name and that value. A further ratio is 1, and a difference 0."""
    if result.interval is not None and result.null_effect is not None:
        yield result.effect_name, result.interval, result.null_effect
    for effect in result.other_effects:
        for word, null in (("ratio", 1), ("difference", 0)):
            if effect.interval and word in effect.name.split()[:3]:
                yield word, effect.interval, null


def _is_one_sided(result: "Result") -> bool:
    return result.has_sides and result.alternative != "two-sided"


def _leans_other_way(result: "Result") -> bool:
    _, alternative, seen = result.hypotheses
    return _is_one_sided(result) and seen not in (alternative, NO_DIRECTION)


def _effects(result: "Result", x: str, y: str) -> Iterator[str]:
    """Only the first confidence interval is named in full. Any others follow their estimates in brackets."""
    sides, is_named = "two-sided " * _is_one_sided(result), False
    for place, effect in enumerate(result.effects_named(x, y)):
        is_statistic = effect.name == result.symbol
        if is_statistic and not effect.interval:
            continue
        size, *ends = _figures(effect, None if place else result.null_effect)
        gap = " = " if effect.name[-1:].isdigit() else " "
        estimate = "" if is_statistic else effect.name + gap + size.replace("infinity", "infinite")
        if not effect.interval:
            yield estimate
        elif is_named:
            yield f"{estimate} ({ends[0]} to {ends[1]})"
        else:
            is_named = True
            interval = f"{percent(effect.interval[0])} {sides}confidence interval {ends[0]} to {ends[1]}"
            yield ", ".join(filter(None, [estimate, interval]))


def _figures(effect: "Effect", null_effect: float | None) -> list[str]:
    """The estimate and its limits, with enough digits to keep unequal ones apart, and from 0, ±1 and the null value."""
    values = [effect.estimate, *(effect.interval or ())[1:]]
    is_ratio = "ratio" in effect.name.split()
    bounds = [end for end in (-1.0, 1.0) if is_ratio or all(abs(limit - end) > _NEGLIGIBLE for limit in values[1:])]
    distinct = {*values, *bounds, 0.0, null_effect or 0.0}
    width = values[-1] - values[1] if effect.interval else 1.0
    first = max(2, 1 - math.floor(math.log10(width))) if 0 < width < math.inf and not is_ratio else 2
    for places in range(first, first + _MOST_PLACES):
        if len({_written(value, places, is_ratio) for value in distinct}) == len(distinct):
            return [_written(value, places, is_ratio) for value in values]
    return [_written(value, first, is_ratio) for value in values]


def _written(value: float, places: int, is_ratio: bool) -> str:
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinity" if value > 0 else "minus infinity"
    value = half_up(value)
    if is_ratio and not 0.1 <= value < 100:
        return f"{value:,.{places - 2}f}" if 100 <= value < 1e9 else f"{value:.{places}g}"
    if value and ((places > _MOST_PLACES and abs(value) < 1e-4) or abs(value) >= 1e15):
        digits = places + math.floor(math.log10(abs(value))) + 1 if abs(value) < 1 else places + 1
        return f"{value:.{max(digits, 1)}g}"
    return f"{value:z.{places}f}" if value or places <= _MOST_PLACES else "0"
