"""Kuiper's test of uniformity on a circle."""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, Literal

import numpy as np
from scipy import special

from ..core.docstrings import documented
from ..core.messages import Caveat
from ..core.options import Missing
from ..core.result import Hypotheses, Interval, Sketch, Values
from ..core.samples import Data, counted
from ..core.steps import Step, Table, bracket, figure, four_places, percent
from ..nulls.approximations import normal_quantile
from ..nulls.distribution import Continuous, Null
from ..nulls.kuiper import Kuiper, KuiperLimit
from .shared.directions import DirectionResult, Directions
from .shared.grouping import COARSE
from .shared.inference import RESAMPLES, Inference

_NOT_UNIFORM = "{x} is not uniform around the circle"


def recipe(x: Any, period: float = 360) -> float:
    """Add how far the ECDF gets above the uniform line to how far it gets below.

    Returns V.
    """
    turns = np.sort(np.mod(x, period)) / period
    n = len(turns)
    above = np.max(np.arange(1, n + 1) / n - turns)  # just after each step
    below = np.max(turns - np.arange(n) / n)  # just before it
    return above + below


@documented
def kuiper(
    x: Data,
    period: float | str = 360,
    *,
    points: int | None = None,
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "asymptotic"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> DirectionResult:
    """Test whether one sample of directions or times of day departs from uniformity in any way.

    Kuiper's V is the most by which any arc holds a larger proportion of the values than of the circle.

    Parameters
    ----------
    x : array_like
        Angles, clock times such as "23:40", compass points such as "NE", months, weekdays or ordered categories.

    Returns
    -------
    Result
        `statistic` is V = D⁺ + D⁻, not scaled. `effect_size` is the distance from uniformity: V, less the 1/k that
        grouping on k points adds. `mean_direction` is as in `rayleigh`.

    Notes
    -----
    H₀: the directions are uniform. The test assumes that they are independent. It sees two opposite modes, which
    `rayleigh` cannot, and has less power than that test against one.

    Grouping makes V larger, so printed tables reject far too often with compass points or whole hours. Here the
    null distribution is that of the grouped values. "asymptotic" is Kuiper's series, shifted to allow for that.

    References
    ----------
    .. [1] Kuiper, N. H. (1960). Tests concerning random points on a circle. Proceedings of the Koninklijke Nederlandse
       Akademie van Wetenschappen A 63, 38-47. As cited in the help for R's package kuiper.2samp.
    .. [2] Stephens (1965), for the exact upper tail. As cited in astropy.stats.kuiper_false_positive_probability.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.kuiper([352.75, 3.14, 11.4, 28.75])
    >>> result.summary  # all four lie within a tenth of a turn: 4 × 0.1³
    'V = 0.9, p = 0.0040 (exact)'
    """
    sample = Directions(x, period, points, confidence, missing)
    v = _calculate(sample)
    limit = KuiperLimit(sample.n, sample.points)
    model = Kuiper(sample.n, sample.points, v.V)
    inference = Inference("V", v.V, "greater", model, {"asymptotic": limit}, method, resamples, seed)
    margins = cache(partial(_margins, v, limit, confidence))
    own = {"ecdf": v.ecdf, "D_plus": v.above.max(), "D_minus": v.below.max(), "V": v.V}
    return DirectionResult(
        title="Kuiper's test",
        alternative="greater",
        has_sides=False,
        hypotheses=Hypotheses("{x} is uniform around the circle", _NOT_UNIFORM, _NOT_UNIFORM),
        sizes=counted(sample.n, "value"),
        description=sample.description,
        effect_size=v.distance,
        effect_name="distance from uniformity",
        null_effect=0.0,
        interval=lambda: _interval(v, margins(), confidence),
        drawing=_drawing(sample, v),
        working=lambda: [
            *sample.grouping_step(),
            _distance_step(sample, v),
            *_test_steps(inference),
            _interval_step(v, margins(), confidence),
            *sample.mean_steps(),
        ],
        **inference.fields(sample.quantities | own, partial(_notes, sample, inference)),
    )


def _calculate(sample: Directions) -> Values:
    n, k = sample.n, sample.points
    turns, ecdf = sample.values / sample.period, sample.counts.cumsum() / n
    v = Values(n=n, k=k, turns=turns, ecdf=ecdf, above=ecdf - turns, below=turns - (ecdf - sample.counts / n))
    v.V = v.distance = min(1.0, v.above.max() + v.below.max())
    v.most = 1 - 1 / k if k else 1.0
    if k:
        # The same in whole numbers, so that it meets the null's own values.
        reach = np.ptp((k * sample.point_counts - n).cumsum())
        v.V, v.distance = (reach + n) / (n * k), reach / (n * k)
    return v


def _margins(v: Values, limit: KuiperLimit, confidence: float) -> tuple[float, float]:
    """How far the interval reaches below the estimate, and above."""
    critical = limit.critical_values(1 - confidence, "greater").upper or 1.0
    return max(critical - (v.V - v.distance), 1 / v.n), normal_quantile((1 - confidence) / 2) / (2 * math.sqrt(v.n))


def _interval(v: Values, margins: tuple[float, float], confidence: float) -> Interval:
    return confidence, max(0.0, v.distance - margins[0]), max(v.distance, min(v.most, v.distance + margins[1]))


def _distance_step(sample: Directions, v: Values) -> Step:
    columns = {"turn": v.turns, "ECDF": v.ecdf, "above": v.above, "below": v.below}
    above, below = figure(round(v.above.max(), 12), 6), figure(round(v.below.max(), 12), 6)
    at = [sample.angles.write(sample.values[gaps.argmax()]) for gaps in (v.above, v.below)]
    return Step(
        "Measure how far the ECDF strays from the uniform line",
        "Under H₀ the proportion of the values so far keeps pace with the fraction of a turn. The ECDF is furthest "
        f"above that just after a step (here at {at[0]}), and furthest below just before one (at {at[1]}). Another "
        "origin changes D⁺ and D⁻, but not their sum.",
        r"D^+ = \max(\text{ECDF} - \text{turn}), \quad D^- = \max(\text{turn} - \text{previous ECDF}), \quad "
        "V = D^+ + D^-",
        f"V = {above} + {bracket(below)} = {figure(v.V)}",
        Table(
            {"value": sample.values, "count": sample.counts} | columns,
            formats=dict.fromkeys(columns, four_places) | {"value": sample.angles.write},
        ),
    )


def _test_steps(inference: Inference) -> Iterator[Step]:
    null, V = inference.null, inference.statistic
    if isinstance(null, KuiperLimit):
        yield inference.tail_step(
            "Sum the limiting series",
            f"λ = √n V + c = {figure(null.standard(V), 6)}, where c = {figure(null.shift)} allows for the sample's "
            "size and any grouping. The smaller λ is, the more terms the series needs.",
            " + ".join(bracket(figure(term)) for term in null.terms(V)[:3]) + r" + \cdots",
            r"p \approx 2 \sum_{j \ge 1} (4j^2\lambda^2 - 1) \exp(-2j^2\lambda^2)",
        )
    elif isinstance(null, Continuous):
        yield inference.tail_step(
            "Compute the exact p-value",
            "Under H₀ the turns are independent and uniform. We follow the ECDF once around the circle, and add up "
            "the probability of the paths that stray as far as ours. When V ≥ 1 − 1/n, that is n(1 − V)ⁿ⁻¹.",
            "",
        )
    else:
        yield from inference.steps()


def _interval_step(v: Values, margins: tuple[float, float], confidence: float) -> Step:
    _, low, high = _interval(v, margins, confidence)
    distance, down, up = (figure(value, 6) for value in (v.distance, *margins))
    grouped = rf"\Delta = {figure(v.V, 6)} - \frac{{1}}{{{v.k}}} = {distance}" + "\n" if v.k else ""
    return Step(
        f"Find a {percent(confidence)} confidence interval for the distance from uniformity",
        "The distance Δ is the most by which an arc holds a larger proportion of the values than of the circle. It is "
        f"V{', less the 1/k that grouping adds' * bool(v.k)}. Chance may have raised it through any arc, by up to its "
        "large-sample critical value c. Chance can have lowered it only through the population's own fullest arc, "
        "whose proportion has a standard error of at most 1/(2√n).",
        r"\Delta - c \text{ to } \Delta + \frac{z}{2\sqrt{n}}",
        rf"{grouped}\max(0,\ {distance} - {down}) = {figure(low)}, \quad "
        rf"\min({figure(v.most, 6)},\ {distance} + {up}) = {figure(high)}",
    )


def _notes(sample: Directions, inference: Inference) -> Iterator[str]:
    n, V, tied = sample.n, inference.statistic, int(sample.counts.max())

    def if_ungrouped() -> float:
        model = Kuiper(n, 0, V)
        null: Null = model.exact() if model.is_quick else KuiperLimit(n)
        return null.at_least(V)

    yield from sample.notes(inference, if_ungrouped)
    if _is_heaped(sample, tied) and inference.pvalue <= 0.05 < inference.null.at_least(V - (tied - 1) / n):
        yield Caveat(
            f"As many as {tied:,} values tie, and that alone could account for this V. If the ties come from "
            "rounding, round all the values alike, or use rayleigh, which rounding hardly affects.",
            "ties that come from rounding could account for that",
        )


def _is_heaped(sample: Directions, tied: int) -> bool:
    """Are there larger ties than the grouping would explain, and yet no larger than rounding could make?"""
    if not 1 < tied <= 0.3 * sample.n:
        return False
    if not sample.points:
        return True
    is_in_doubt = sample.points > COARSE and not sample.is_stated
    return is_in_doubt and sample.points * special.bdtrc(tied - 1, sample.n, 1 / sample.points) < 0.01


def _drawing(sample: Directions, v: Values) -> Sketch:
    bars = {"above": int(v.above.argmax()), "below": int(v.below.argmax()), "title": f"V = D⁺ + D⁻ = {figure(v.V)}"}
    return Sketch("against uniform", {"values": sample.values, "ecdf": v.ecdf, "period": sample.period} | bars)
