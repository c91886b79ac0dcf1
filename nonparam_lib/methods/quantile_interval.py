"""A distribution-free interval for a quantile, such as the median."""

import math
from collections.abc import Iterator

import numpy as np

from ..core.estimate import Estimate
from ..core.messages import Caveat
from ..core.options import check_level
from ..core.result import Quantities, Sketch, Values
from ..core.rounding import part_way
from ..core.samples import Array, Data, Samples
from ..core.steps import Step, Table, figure, number, probability
from ..nulls.distribution import Null
from ..nulls.trials import Trials
from .shared.successes import quantile_name


def recipe(x: Array, q: float, r: int, s: int) -> Values:
    """Sort. The estimate is a share q of the way along, and the interval runs from the r-th value to the s-th."""
    ordered = np.sort(x)
    n = len(x)
    place = round(1 + q * (n - 1), 9)  # 1 for the smallest value, n for the largest
    before, after = ordered[math.floor(place) - 1], ordered[math.ceil(place) - 1]
    estimate = part_way(before, after, place % 1)
    low, high = ordered[r - 1], ordered[s - 1]
    return Values(**locals())


def quantile_interval(x: Data, q: float = 0.5, confidence: float = 0.95, *, missing: str = "raise") -> Estimate:
    """Estimate the q quantile of the population (q = 0.5 for the median), with an interval between two of the values.

    Each end misses with at most half of 1 − confidence, whatever the population's shape. Where there are too few
    values for that, the end is the most extreme value, and `achieved` is lower than was asked for.
    """
    check_level("q", q, 0.5)
    check_level("confidence", confidence, 0.95)
    samples = Samples.separate({"x": x}, missing)
    n = len(samples.arrays[0])
    null = Trials(n, float(q)).exact()
    null.symbol = "B"
    too_few, too_many = null.critical_values(1 - confidence)
    v = recipe(samples.arrays[0], q, 1 + int(too_few or 0), n if too_many is None else max(1, int(too_many)))

    misses = null.at_most(v.r - 1), null.at_least(v.s)
    own = {"x": v.ordered, "n": n, "q": q, "r": v.r, "s": v.s, "miss_low": misses[0], "miss_high": misses[1]}
    bars = {"spread": null, "low": v.r, "high": v.s - 1, "unit": "B, the values below the true quantile"}
    return Estimate(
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
        drawing=Sketch("ends", bars | {"title": "shaded: the interval misses"}),
        working=lambda: _working(v, null, confidence),
        notes=(*samples.notes, *_notes(v, confidence, too_few is None, too_many is None)),
    )


def _working(v: Values, null: Null, confidence: float) -> Iterator[Step]:
    roles: dict[int, list[str]] = {}
    for position, role in [(v.r, "lower end"), (math.floor(v.place), "estimate"), (math.ceil(v.place), "estimate")]:
        roles[position] = list(dict.fromkeys([*roles.get(position, []), role]))
    roles.setdefault(v.s, []).append("upper end")
    positions = range(1, v.n + 1) if v.n <= 30 else sorted({1, *roles, v.n})
    rows = [(position, v.ordered[position - 1], ", ".join(roles.get(position, []))) for position in positions]
    yield Step(
        "Put the values in order, and go a share q of the way along",
        "The estimate lies between two neighbours unless its place is a whole number.",
        r"\text{place} = 1 + q(n - 1)",
        rf"\text{{place}} = 1 + {figure(v.q)} \times {v.n - 1} = {figure(v.place)}, \quad "
        rf"\text{{estimate}} = {number(v.estimate)}",
        Table.from_rows(
            ("position", "value", "role"), rows, caption="" if v.n <= 30 else "Only these positions matter."
        ),
    )
    tail, low, high = figure((1 - confidence) / 2), null.at_most(v.r - 1), null.at_least(v.s)
    yield Step(
        "Choose the positions r and s",
        f"The number B of values below the true {quantile_name(v.q)} is binomial, with n = {v.n:,} and chance "
        f"q = {figure(v.q)}. The r-th value is too high if B < r, and the s-th is too low if B ≥ s. Go in from each "
        f"end as far as keeps that chance to {tail}.",
        rf"P(B \le r - 1) \le {tail}, \quad P(B \ge s) \le {tail}",
        rf"r = {v.r}, \quad P(B \le {v.r - 1}) = {probability(low)}"
        + "\n"
        + rf"s = {v.s}, \quad P(B \ge {v.s}) = {probability(high)}",
    )
    yield Step(
        "Read off the interval",
        "r and s are whole numbers, so the true level is seldom exactly the one asked for.",
        r"x_{(r)} \text{ to } x_{(s)}, \quad \text{level} = 1 - P(B \le r - 1) - P(B \ge s)",
        rf"x_{{({v.r})}} = {number(v.low)}, \quad x_{{({v.s})}} = {number(v.high)}, \quad "
        rf"\text{{level}} = {probability(max(0.0, 1 - low - high))}",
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
        yield "The data have ties. The interval, with its ends included, covers at least as often as stated."
