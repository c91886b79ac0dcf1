"""A distribution-free confidence interval for a quantile, such as the median."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from ..checks import screened
from ..core.docstrings import documented
from ..core.messages import Caveat
from ..core.options import Missing, check_level
from ..core.result import Estimate, Quantities, Sketch, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, number, probability
from ..nulls.binomial import Binomial
from ..nulls.distribution import Null
from .shared.counts import quantile_name
from .shared.order_statistics import TIES_NOTE, estimate_on, quantile_place, sample_quantile, single_value_caveats
from .shared.proportions import stated_text


def recipe(x: Any, q: float = 0.5, confidence: float = 0.95) -> tuple[float, float, float]:
    """Sort the values, and pick the estimate and the ends from them.

    The estimate is a proportion q of the way along, and the interval runs from the r-th
    value to the s-th.
    """
    ordered = np.sort(x)
    n, tail = len(ordered), (1 - confidence) / 2
    estimate = np.interp(1 + q * (n - 1), np.arange(1, n + 1), ordered)
    # P(B ≤ b), where B counts the values below the true quantile.
    at_most = special.bdtr(np.arange(n), n, q)
    r = max(1, np.sum(at_most <= tail))  # the r-th value is too high if B < r
    s = min(n, n + 1 - np.sum(1 - at_most <= tail))  # the s-th is too low if B ≥ s
    low, high = ordered[r - 1], ordered[s - 1]
    return estimate, low, high


@documented
def quantile_interval(x: Data, q: float = 0.5, confidence: float = 0.95, *, missing: Missing = "raise") -> Estimate:
    """Estimate a quantile of the population, with a distribution-free confidence interval.

    The interval runs between two order statistics, whose positions come from the binomial distribution. The
    estimate is at place 1 + q(n − 1) in the sorted values, as in NumPy and R.

    Parameters
    ----------
    x : array_like
        One sample: numbers, dates or ordered categories.
    q : float, default 0.5
        Which quantile: 0.5 is the median, and 0.25 the lower quartile.

    Returns
    -------
    Estimate
        `estimate`, `low` and `high` are in the units of the data. `achieved` is the true confidence level.
        `quantities["r"]` and `quantities["s"]` are the positions of the two ends.

    Notes
    -----
    The interval assumes that the values are independent, and nothing about the shape of their distribution. Each
    end misses with probability at most half of 1 − confidence. With ties the interval is conservative.

    Where there are too few values for that, the end is the most extreme value, and the result has a caveat. A 95%
    interval for the median takes at least 6 values.

    Lesson 16 (16-quantiles.ipynb) explains it.

    References
    ----------
    .. [1] Thompson, W. R. (1936). On confidence ranges for the median and other expectation distributions for
       populations of unknown distribution form. Annals of Mathematical Statistics 7, 122-128. As cited in
       scipy.stats.quantile_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x = [12, 15, 17, 18, 20, 23, 25, 30]
    >>> median = npl.quantile_interval(x, confidence=0.9)
    >>> median.estimate, median.low, median.high, round(median.achieved, 4)
    (19.0, 15.0, 25.0, 0.9297)
    """
    check_level("q", q, 0.5)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.separate({"x": x}, missing))
    n = len(samples.arrays[0])
    null = Binomial(n, float(q)).exact()
    null.symbol = "B"
    too_few, too_many = null.critical_values(1 - confidence)
    v = _calculate(samples.arrays[0], q, 1 + int(too_few or 0), n if too_many is None else max(1, int(too_many)))

    misses = null.at_most(v.r - 1), null.at_least(v.s)
    own = {"x": v.ordered, "n": n, "q": q, "r": v.r, "s": v.s, "miss_low": misses[0], "miss_high": misses[1]}
    bars = {"spread": null, "low": v.r, "high": v.s - 1, "unit": "B, the values below the true quantile"}
    return estimate_on(
        samples.scale,
        title="Interval for a quantile",
        name=f"sample {quantile_name(q)}",
        subject="{x}",
        estimate=v.estimate,
        low=v.low,
        high=v.high,
        k=v.r - 1,
        achieved=max(0.0, 1 - sum(misses)),
        confidence=confidence,
        method="exact",
        null=null,
        quantities=Quantities(own | {"n_missing": samples.dropped}),
        unit=samples.scale.unit + samples.scale.origin,
        aside=f", from {counted(n, 'value')}",
        drawing=Sketch("ends", bars | {"title": "shaded: the interval misses"}),
        working=lambda: _working(v, null, confidence),
        notes=(*samples.notes, *_notes(v, confidence, too_few is None, too_many is None)),
    )


def _calculate(x: Array, q: float, r: int, s: int) -> Values:
    ordered, n = np.sort(x), len(x)
    place, estimate = quantile_place(n, q), sample_quantile(ordered, q)
    low, high = ordered[r - 1], ordered[s - 1]
    return Values(ordered=ordered, n=n, q=q, r=r, s=s, place=place, estimate=estimate, low=low, high=high)


def _working(v: Values, null: Null, confidence: float) -> Iterator[Step]:
    roles: dict[int, list[str]] = {}
    for position, role in [(v.r, "lower end"), (math.floor(v.place), "estimate"), (math.ceil(v.place), "estimate")]:
        roles[position] = list(dict.fromkeys([*roles.get(position, []), role]))
    roles.setdefault(v.s, []).append("upper end")
    positions = range(1, v.n + 1) if v.n <= 30 else sorted({1, *roles, v.n})
    rows = [(position, v.ordered[position - 1], ", ".join(roles.get(position, []))) for position in positions]
    yield Step(
        "Put the values in order, and go a proportion q of the way along",
        "The estimate lies between two neighbours unless its place is a whole number.",
        r"\text{place} = 1 + q(n - 1)",
        rf"\text{{place}} = 1 + {stated_text(v.q)} \times {v.n - 1} = {figure(v.place)}, \quad "
        rf"\text{{estimate}} = {number(v.estimate)}",
        Table.from_rows(
            ("position", "value", "role"), rows, caption="" if v.n <= 30 else "Only these positions matter."
        ),
    )
    tail, low, high = figure((1 - confidence) / 2), null.at_most(v.r - 1), null.at_least(v.s)
    yield Step(
        "Choose the positions r and s",
        f"The number B of values below the true {quantile_name(v.q)} is binomial, with n = {v.n:,} and probability "
        f"q = {stated_text(v.q)}. The r-th value is too high if B < r, and the s-th is too low if B ≥ s. Go in from "
        f"each end as far as keeps the probability of that to {tail}.",
        rf"P(B \le r - 1) \le {tail}, \quad P(B \ge s) \le {tail}",
        rf"r = {v.r}, \quad P(B \le {v.r - 1}) = {probability(low)}"
        + "\n"
        + rf"s = {v.s}, \quad P(B \ge {v.s}) = {probability(high)}",
    )
    yield Step(
        "Read off the confidence interval",
        "r and s are whole numbers, so the true confidence level is seldom exactly the one asked for.",
        r"x_{(r)} \text{ to } x_{(s)}, \quad \text{confidence level} = 1 - P(B \le r - 1) - P(B \ge s)",
        rf"x_{{({v.r})}} = {number(v.low)}, \quad x_{{({v.s})}} = {number(v.high)}, \quad "
        rf"\text{{confidence level}} = {probability(max(0.0, 1 - low - high))}",
    )


def _notes(v: Values, confidence: float, no_low: bool, no_high: bool) -> Iterator[str]:
    if no_low or no_high:
        side = "on either side" if no_low and no_high else "from below" if no_low else "from above"
        needed = math.ceil(math.log((1 - confidence) / 2) / math.log(max(v.q, 1 - v.q)))
        short = (
            f"{'1 value is' if v.n == 1 else f'{v.n:,} values are'} too few to bound it {side} at "
            f"{figure(100 * confidence)}%"
        )
        yield Caveat(f"The {quantile_name(v.q)} may well lie beyond the data: {short}. That takes {needed:,}.", short)
    if (v.ordered[1:] == v.ordered[:-1]).any():
        yield TIES_NOTE
        yield from single_value_caveats(v.low, v.high)
