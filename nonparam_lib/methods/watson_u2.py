"""Watson's two-sample U² test."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.angles import Angles
from ..core.messages import Caveat
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data
from ..core.steps import Step, Table, bracket, figure, four_places
from ..nulls.approximations import Normal, WatsonLimit
from ..nulls.watson import Labellings
from .shared.inference import RESAMPLES, Inference
from .shared.two_sample_runs import ANY_DIFFERENCE


def recipe(x: Array, y: Array, noise: Array | None = None) -> Values:
    """Walk around the circle, and measure how much the gap between the two samples varies."""
    n1, n2 = len(x), len(y)
    N = n1 + n2
    ranking = MidRanks(np.concatenate([x, y]), noise)  # a gap within the rounding noise is a tie
    from_x, from_y = ranking.frequencies(n1)  # how many of each sample at each value
    t = from_x + from_y
    gaps = np.cumsum(n2 * from_x - n1 * from_y, dtype=float)  # whole numbers, so nothing rounds
    d = gaps / (n1 * n2)  # the share of x so far, minus the share of y so far
    sum_td = t @ gaps / (n1 * n2)  # t @ gaps is Σ t × gap
    U2 = n1 * n2 / N**2 * (t @ (d - sum_td / N) ** 2)
    return Values(**locals())


def watson_u2(
    x: Data,
    y: Data,
    *,
    period: float | str | None = 360,
    method: str = "auto",
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two independent samples of directions or times differ in any way.

    H₀: x and y come from the same distribution. Only a large U² counts against it. period is one full
    turn (360, 24, "radians", …), or None for a line; clock times such as "23:40" set it to 24.
    Approximate methods: "asymptotic" and "normal". The table and Z are those of Zar's program abstract,
    Watson's Nonparametric Two-Sample Test.
    """
    angles = Angles(x, y, period, missing)
    v = recipe(angles.x, angles.y, angles.noise)
    require_variety(v.ranking, "the values of x and y")

    normal = Normal((v.N + 1) / (12 * v.N), (v.n1 - 1) * (v.n2 - 1) * (v.N + 1) / (360 * v.N * v.n1 * v.n2))
    curves = {"asymptotic": WatsonLimit(), "normal": normal}
    inference = Inference("U²", v.U2, "greater", Labellings(v.t, v.n1), curves, method, resamples, seed)
    own = _quantities(v) | inference.z_quantities(normal) | {"z_zar": 0 - normal.z(v.U2)}
    return inference.result(
        "Watson's U² test",
        angles.quantities | own,
        [*angles.notes, *_notes(v, own["U2_reflected"], inference, method)],
        has_sides=False,
        hypotheses=ANY_DIFFERENCE,
        sizes=f"{v.n1:,} and {v.n2:,} values",
        working=lambda: [*_gap_steps(v, own, angles), *_test_steps(normal, inference)],
    )


def _quantities(v: Values) -> dict[str, Any]:
    # Measured the other way round, each value meets the gap that stood just before it.
    before = np.roll(v.gaps, 1)
    reflected = v.t @ (before - v.t @ before / v.N) ** 2 / (v.n1 * v.n2 * v.N**2)
    counts = {"values": v.ranking.levels, "frequencies_x": v.from_x, "frequencies_y": v.from_y}
    shares = {"cumulative_x": v.from_x.cumsum() / v.n1, "cumulative_y": v.from_y.cumsum() / v.n2, "d": v.d, "t": v.t}
    return counts | shares | {"sum_td": v.sum_td, "sum_td2": v.t @ v.d**2, "U2": v.U2, "U2_reflected": reflected}


def _gap_steps(v: Values, own: dict[str, Any], angles: Angles) -> Iterator[Step]:
    columns = {"value": own["values"], "from x": v.from_x, "share of x so far": own["cumulative_x"]}
    columns |= {"from y": v.from_y, "share of y so far": own["cumulative_y"], "d": v.d, "t": v.t}
    shares = dict.fromkeys(("share of x so far", "share of y so far", "d"), four_places)
    sum_td, sum_td2 = figure(v.sum_td, 6), figure(own["sum_td2"], 6)
    yield Step(
        "Follow both samples " + ("along the line" if angles.period is None else "around the circle"),
        f"At each distinct value, d is the gap between the cumulative relative frequencies of x "
        f"(n₁ = {v.n1:,}) and y (n₂ = {v.n2:,}), and t is how many of the N = {v.N:,} values lie there.",
        r"d = \text{share of } x \text{ so far} - \text{share of } y \text{ so far}",
        rf"\sum td = {sum_td}, \quad \sum td^2 = {sum_td2}",
        Table(columns, formats=shares | {"value": angles.write}),
    )
    yield Step(
        "Measure how much the gap varies",
        "Another origin adds the same amount to every d. U² is built on the variance of d, which that leaves alone.",
        r"U^2 = \frac{n_1 n_2}{N^2} \left( \sum td^2 - \frac{(\sum td)^2}{N} \right)",
        rf"U^2 = \frac{{{v.n1} \times {v.n2}}}{{{v.N}^2}} \left( {sum_td2} - "
        rf"\frac{{{bracket(sum_td)}^2}}{{{v.N}}} \right) = {figure(v.U2)}",
    )


def _test_steps(normal: Normal, inference: Inference) -> Iterator[Step]:
    u2 = inference.statistic
    yield inference.z_step(
        normal,
        r"\mu = \frac{N+1}{12N}, \quad \sigma^2 = \frac{(n_1-1)(n_2-1)(N+1)}{360 N n_1 n_2}, \quad "
        r"Z_{\text{Zar}} = -z",
        rf"\mu = {figure(normal.mean, 6)}, \quad \sigma^2 = {figure(normal.variance, 6)}, \quad "
        rf"Z_{{\text{{Zar}}}} = {figure(-normal.z(u2))}",
    )
    yield from inference.steps()
    if inference.method == "asymptotic":
        first_terms = " + ".join(bracket(figure(term)) for term in WatsonLimit.terms(u2)[:3])
        yield inference.tail_step(
            "Sum the limiting series",
            "In large samples the upper tail of U² approaches this series. The smaller U² is, the more terms it needs.",
            rf"{first_terms} + \cdots" if u2 else "",
            r"p \approx 2 \sum_{k \ge 1} (-1)^{k-1} \exp(-2k^2\pi^2U^2)",
        )


def _notes(v: Values, reflected: float, inference: Inference, asked: str) -> Iterator[str]:
    if v.ranking.has_ties:
        other_way = f"measured the other way it is {figure(reflected)}"
        note = (
            f"With ties, U² can depend on the direction in which the scale runs: {other_way}. The origin never matters."
        )
        low, high = sorted((inference.pvalue, inference.null.at_least(reflected)))
        clause = f"with these ties U² depends on the direction of the scale, and {other_way}"
        yield Caveat(note, clause) if low <= 0.05 < high else note
    if asked in ("asymptotic", "normal") and v.t.max() > max(1, v.N / 10):
        yield 'The curve assumes no ties, and these data have many. method="monte-carlo" allows for them.'
    if asked == "normal":
        yield "U² is skewed at every sample size, so the normal curve makes small p-values too small."
