"""The Rayleigh test of uniformity on a circle."""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.messages import Caveat
from ..core.options import Missing
from ..core.result import Hypotheses, Interval, Sketch
from ..core.samples import Data, counted
from ..core.steps import Step, bracket, figure, percent
from ..nulls.approximations import normal_quantile
from ..nulls.rayleigh import RandomWalk, Rayleigh, RayleighLimit
from .shared.directions import DirectionResult, Directions
from .shared.inference import RESAMPLES, Inference

# So many points give the p-value of ungrouped directions, to within a few per cent.
_FINE = 180


def recipe(x: Any, period: float = 360) -> tuple[float, float]:
    """Make each direction an arrow of length 1, and average the arrows.

    Returns the length R of that mean, and its direction.
    """
    angles = 2 * np.pi * np.asarray(x) / period
    C, S = np.mean(np.cos(angles)), np.mean(np.sin(angles))
    direction = np.arctan2(S, C) / (2 * np.pi) % 1 * period
    return np.hypot(C, S), direction


@documented
def rayleigh(
    x: Data,
    period: float | str = 360,
    *,
    points: int | None = None,
    confidence: float = 0.95,
    method: Literal["auto", "exact", "monte-carlo", "continuous", "asymptotic"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> DirectionResult:
    """Test whether one sample of directions or times of day gathers round one preferred direction.

    Parameters
    ----------
    x : array_like
        Angles, clock times such as "23:40", compass points such as "NE", months, weekdays or ordered categories.

    Returns
    -------
    Result
        `statistic` and `effect_size` are R, the mean resultant length. `mean_direction` is None if R is 0.
        `quantities["mean_direction_interval"]` has the level and the limits of its confidence interval, which
        runs upward from the first and may pass 0; or None, if the data leave the direction open.

    Notes
    -----
    H₀: the directions are uniform. The test assumes that they are independent. It cannot see a pattern whose unit
    vectors cancel, such as two opposite modes. `kuiper` can; or halve the period, to test for an axis.

    The exact p-value is that of a random walk of n unit steps, in any direction or toward the points. "continuous"
    ignores the grouping. "asymptotic" is exp(−nR²), which is too large far into the tail.

    References
    ----------
    .. [1] Jammalamadaka, S. R. and SenGupta, A. (2001). Topics in Circular Statistics, sections 3.3.2 and 3.4.1. As
       cited in the help for rayleigh.test, in R's package circular.
    .. [2] Fisher, N. I. (1993). Statistical Analysis of Circular Data. As cited in the help for
       confidence_interval_fisher, in R's package tectonicr. The mean direction's interval is adapted from it.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.rayleigh(["N", "N", "NE", "N", "NW"])
    >>> result.summary
    'R = 0.8828, p = 0.0125 (exact)'
    >>> result.mean_direction, result.quantities["points"]
    (0.0, 8)
    """
    sample = Directions(x, period, points, confidence, missing)
    n, R = sample.n, sample.R
    least = float(sample.points) ** (1 - n) if sample.points else 0.0
    approximations = {"continuous": RandomWalk(n, least), "asymptotic": RayleighLimit(n)}
    model = _model(sample)
    inference = Inference("R", R, "greater", model, approximations, method, resamples, seed)
    interval = cache(partial(_interval, sample))
    preferred = f"{{x}} has a preferred {sample.noun}"
    return DirectionResult(
        title="Rayleigh test",
        alternative="greater",
        has_sides=False,
        hypotheses=Hypotheses("{x} is uniform around the circle", preferred, preferred),
        sizes=counted(n, "value"),
        description=sample.description,
        effect_size=R,
        effect_name="mean resultant length",
        null_effect=0.0,
        interval=interval,
        drawing=_drawing(sample),
        working=lambda: [
            *sample.grouping_step(),
            *sample.mean_steps(),
            _interval_step(sample, interval()),
            *_test_steps(sample, inference),
        ],
        **inference.fields(sample.quantities | {"Z": n * R**2}, partial(_notes, sample, inference)),
    )


def _model(sample: Directions) -> Rayleigh:
    grouped = Rayleigh(sample.n, sample.points)
    if sample.points < _FINE or grouped.is_quick:
        return grouped
    # The grouping still matters to values that lie within a point or two of each other.
    variance, spacing = 2 * (1 - sample.R), math.tau / sample.points
    return grouped if variance <= (2 * spacing) ** 2 else Rayleigh(sample.n, 0)


def _limit_parts(sample: Directions, side: int) -> tuple[float, float, float]:
    """The mean and the mean square of cos(θ − θ̄), with one more value of ±1, and the multiple of the standard error."""
    n, alpha = sample.n, 1 - sample.confidence
    multiple = normal_quantile(alpha / 2) if side > 0 else math.sqrt(-2 * math.log(alpha))
    return (n * sample.R + side) / (n + 1), (n - sample.squared_sines + 1) / (n + 1), multiple


def _limit(sample: Directions, side: int) -> float:
    mean, square, multiple = _limit_parts(sample, side)
    return mean + side * multiple * math.sqrt(max(0.0, square - mean**2) / (sample.n + 1))


def _interval(sample: Directions) -> Interval:
    return sample.confidence, max(0.0, _limit(sample, -1)), min(1.0, _limit(sample, 1))


def _interval_step(sample: Directions, interval: Interval) -> Step:
    lines = []
    for side, sign, bound, end in ((-1, "-", r"\max(0", interval[1]), (1, "+", r"\min(1", interval[2])):
        mean, square, multiple = (figure(part, 8) for part in _limit_parts(sample, side))
        error = rf"\sqrt{{\frac{{{square} - {bracket(mean)}^2}}{{{sample.n + 1}}}}}"
        lines.append(rf"{bound},\ {mean} {sign} {figure(float(multiple))} \times {error}) = {figure(end)}")
    return Step(
        f"Find a {percent(sample.confidence)} confidence interval for the mean resultant length",
        "R is the mean of cos(θ − θ̄), so each limit is that of a mean, m. No shape is assumed, and a small sample may "
        "have missed a second mode, so each takes in one more value, of −1 or +1. The upper multiple c is the normal "
        "one. The lower is larger, √(−2 ln α), because θ̄ was chosen to make R as large as it can be.",
        r"m = \frac{nR \mp 1}{n + 1}, \quad q = \frac{\sum \cos^2(\theta - \bar\theta) + 1}{n + 1}, \quad "
        r"m \mp c \sqrt{\frac{q - m^2}{n + 1}}",
        "\n".join(lines),
    )


def _test_steps(sample: Directions, inference: Inference) -> Iterator[Step]:
    n, Z = sample.n, sample.n * sample.R**2
    yield Step(
        "Compare R with what chance would give",
        "Under H₀ the arrows, put end to end, make a random walk, and nR² has mean 1. In large samples it is "
        "exponential, which gives a rough p-value by hand.",
        r"Z = nR^2, \quad p \approx e^{-Z}",
        rf"Z = {n} \times {bracket(figure(sample.R, 6))}^2 = {figure(Z)}, \quad e^{{-Z}} = {figure(math.exp(-Z))}",
    )
    if isinstance(inference.null, RandomWalk):
        ignored = " The grouping is ignored here." * bool(sample.points)
        yield inference.tail_step(
            "Find how often the walk ends as far from its start",
            f"Kluyver's integral gives that for steps in any direction, from the Bessel functions J₀ and J₁.{ignored}",
            "",
            r"p = 1 - nR \int_0^\infty J_1(nRt) J_0(t)^n \, dt",
        )
    elif inference.method == "asymptotic":
        yield inference.tail_step("Read the p-value from the limiting distribution", "It is that rough figure.", "")
    else:
        yield from inference.steps()


def _notes(sample: Directions, inference: Inference) -> Iterator[str]:
    yield from sample.notes(inference, partial(RandomWalk(sample.n).at_least, sample.R))
    if inference.pvalue <= 0.05:
        return
    note = "The Rayleigh test cannot see modes whose unit vectors cancel, such as two opposite ones. kuiper can."
    doubled = abs(sample.counts @ np.exp(2j * sample.radians)) / sample.n
    # On four points the doubled angles lie on a line, where chance reaches further.
    if sample.n * doubled**2 > (6.6 if sample.points == 4 else 4.6):
        note += f" These values do gather along an axis: with the angles doubled, R is {figure(doubled)}."
        yield Caveat(note, "the values gather at two opposite modes, which this test cannot see")
    else:
        yield note


def _drawing(sample: Directions) -> Sketch:
    title = f"arrow: the mean vector, of length {sample.R:.2f}" if sample.R else "the unit vectors cancel"
    vector = {"length": sample.R, "direction": sample.mean, "margin": sample.margin, "title": title}
    return Sketch("mean vector", {"values": sample.all, "period": sample.period} | vector, (4.2, 4.2))
