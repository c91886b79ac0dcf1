"""Watson's two-sample U² test."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.angles import Angles
from ..core.docstrings import documented
from ..core.messages import Caveat, Remedy
from ..core.options import Missing
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data
from ..core.steps import Step, Table, bracket, figure, four_places
from ..nulls.approximations import Normal
from ..nulls.watson import Watson, WatsonLimit
from .shared.descriptions import mean_directions
from .shared.ecdf import ANY_DIFFERENCE
from .shared.inference import RESAMPLES, Inference


def recipe(x: Any, y: Any, period: float = 360) -> float:
    """Walk around the circle, and measure how much the gap between the two ECDFs varies.

    Returns U².
    """
    x, y = np.mod(x, period), np.mod(y, period)
    n1, n2 = len(x), len(y)
    N = n1 + n2
    # t is 1 for a value that ties with nothing.
    values, t = np.unique(np.concatenate([x, y]), return_counts=True)
    d = np.array([np.mean(x <= value) - np.mean(y <= value) for value in values])
    mean_d = np.sum(t * d) / N
    return n1 * n2 / N**2 * np.sum(t * (d - mean_d) ** 2)


@documented
def watson_u2(
    x: Data,
    y: Data,
    *,
    period: float | str | None = 360,
    method: Literal["auto", "exact", "monte-carlo", "asymptotic", "normal"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two independent samples of directions or times of day differ in any way.

    Watson's U² measures how much the gap between the two ECDFs varies around the circle. That does not depend on
    where the circle is cut.

    Parameters
    ----------
    x, y : array_like
        Two independent samples of angles, of clock times such as "23:40", or of compass points such as "NE".
    period : float, str or None, default 360
        One full turn: a number, "degrees", "radians" or "hours", or None for a line. Clock times set it to 24.

    Returns
    -------
    Result
        `statistic` is U². Only a large U² counts against H₀. `quantities["z_zar"]` is Zar's Z, which is negative
        for a large U². `effect_size` is the standard deviation of the gap between the ECDFs, and has no confidence
        interval. Print it to see the working.

    Notes
    -----
    H₀: x and y come from the same distribution. The test assumes that all the values are independent. It reacts to
    a difference in direction and to one in spread, and does not say which it found.

    With ties, U² can depend on the direction in which the scale runs, and a note then gives both values.
    "asymptotic" is the limiting distribution. "normal" is Zar's approximation, which makes small p-values too
    small.

    Lesson 11 (11-watsons-u2.ipynb) explains it.

    References
    ----------
    .. [1] Zar, Watson's Nonparametric Two-Sample Test (a program abstract).
    .. [2] Watson, G. S. (1962). Goodness-of-fit tests on a circle (II). Biometrika 49, 57-63. As cited by Zar and
       by Asano (1965).

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x, y = [350, 10, 20, 30], [150, 170, 200, 220]
    >>> npl.watson_u2(x, y).summary
    'U² = 0.1875, p = 0.1143 (exact)'
    """
    angles = screened(Angles(x, y, period, missing))
    v = _calculate(angles.x, angles.y, angles.noise)
    require_variety(v.ranking, "the values of x and y")

    normal = Normal((v.N + 1) / (12 * v.N), (v.n1 - 1) * (v.n2 - 1) * (v.N + 1) / (360 * v.N * v.n1 * v.n2))
    approximations = {"asymptotic": WatsonLimit(), "normal": normal}
    inference = Inference("U²", v.U2, "greater", Watson(v.t, v.n1), approximations, method, resamples, seed)
    own = _quantities(v) | inference.z_quantities(normal) | {"z_zar": 0 - normal.z(v.U2)}
    return inference.result(
        "Watson's U² test",
        angles.quantities | own,
        [*angles.notes, *_notes(v, own["U2_reflected"], inference, method)],
        has_sides=False,
        hypotheses=ANY_DIFFERENCE,
        sizes=f"{v.n1:,} and {v.n2:,} values",
        description=lambda: mean_directions(angles),
        effect_size=v.sd,
        effect_name="standard deviation of the gap between the ECDFs",
        working=lambda: [*_gap_steps(v, own, angles), *_test_steps(normal, inference), _effect_step(v)],
    )


def _calculate(x: Array, y: Array, noise: Array | None) -> Values:
    """`gaps` is n₁n₂ times d. Those are whole numbers, so that nothing rounds."""
    n1, n2 = len(x), len(y)
    N = n1 + n2
    ranking = MidRanks(np.concatenate([x, y]), noise)
    from_x, from_y = ranking.frequencies(n1)
    t = from_x + from_y
    gaps = np.cumsum(n2 * from_x - n1 * from_y, dtype=float)
    v = Values(n1=n1, n2=n2, N=N, ranking=ranking, from_x=from_x, from_y=from_y, t=t, gaps=gaps, d=gaps / (n1 * n2))
    v.sum_td = t @ gaps / (n1 * n2)
    v.U2 = n1 * n2 / N**2 * (t @ (v.d - v.sum_td / N) ** 2)
    v.sd = np.sqrt(v.U2 * N / (n1 * n2))
    return v


def _quantities(v: Values) -> dict[str, Any]:
    # Measured the other way round, each value meets the gap that stood just before it.
    before = np.roll(v.gaps, 1)
    reflected = v.t @ (before - v.t @ before / v.N) ** 2 / (v.n1 * v.n2 * v.N**2)
    counts = {"values": v.ranking.levels, "frequencies_x": v.from_x, "frequencies_y": v.from_y}
    proportions = {
        "cumulative_x": v.from_x.cumsum() / v.n1,
        "cumulative_y": v.from_y.cumsum() / v.n2,
        "d": v.d,
        "t": v.t,
    }
    return counts | proportions | {"sum_td": v.sum_td, "sum_td2": v.t @ v.d**2, "U2": v.U2, "U2_reflected": reflected}


def _gap_steps(v: Values, own: dict[str, Any], angles: Angles) -> Iterator[Step]:
    columns = {"value": own["values"], "from x": v.from_x, "ECDF of x": own["cumulative_x"]}
    columns |= {"from y": v.from_y, "ECDF of y": own["cumulative_y"], "d": v.d, "t": v.t}
    proportions = dict.fromkeys(("ECDF of x", "ECDF of y", "d"), four_places)
    sum_td, sum_td2 = figure(v.sum_td, 6), figure(own["sum_td2"], 6)
    yield Step(
        "Follow both samples " + ("along the line" if angles.period is None else "around the circle"),
        f"At each distinct value, d is the gap between the cumulative relative frequencies (the ECDFs) of x "
        f"(n₁ = {v.n1:,}) and y (n₂ = {v.n2:,}), and t is how many of the N = {v.N:,} values lie there.",
        r"d = \text{proportion of } x \text{ so far} - \text{proportion of } y \text{ so far}",
        rf"\sum td = {sum_td}, \quad \sum td^2 = {sum_td2}",
        Table(columns, formats=proportions | {"value": angles.write}),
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


def _effect_step(v: Values) -> Step:
    return Step(
        "Measure the effect",
        "U² grows with the sample sizes. Without them it is the variance of d, and s is its square root.",
        r"s = \sqrt{\frac{N U^2}{n_1 n_2}}",
        rf"s = \sqrt{{\frac{{{v.N} \times {figure(v.U2, 6)}}}{{{v.n1} \times {v.n2}}}}} = {figure(v.sd)}",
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
        remedy = Remedy(method="monte-carlo")
        yield "The approximation assumes no ties, and these data have many. " + remedy + " allows for them."
    if asked == "normal":
        yield "U² is skewed at every sample size, so the normal approximation makes small p-values too small."
