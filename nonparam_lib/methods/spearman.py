"""Spearman's rank correlation."""

import math
from collections.abc import Iterator

import numpy as np

from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import check_switch
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, added, bracket, figure, number
from ..nulls.approximations import CorrelationT, Normal
from ..nulls.pairings import Pairings
from .shared.association import association_hypotheses
from .shared.inference import RESAMPLES, Inference


def recipe(x: Array, y: Array) -> Values:
    """Rank x and y separately, and correlate the ranks."""
    n = len(x)
    by_x, by_y = MidRanks(x), MidRanks(y)
    a = by_x.ranks - (n + 1) / 2
    b = by_y.ranks - (n + 1) / 2
    ab, aa, bb = a @ b, a @ a, b @ b  # a @ b is Σab
    r_S = np.clip(ab / np.sqrt(aa * bb), -1, 1)  # rounding must not take it past ±1
    D = a - b
    sum_D2 = D @ D
    shortcut = 1 - 6 * sum_D2 / (n**3 - n)  # the same as r_S, if there are no ties
    return Values(**locals())


def spearman(
    x: Data,
    y: Data,
    *,
    alternative: str = "two-sided",
    two_sided: str = "double",
    method: str = "auto",
    tie_correction: bool = True,
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether y tends to rise ("greater") or fall ("less") as x rises.

    H₀: x and y are independent. The statistic r_S is the correlation of the mid-ranks; with
    tie_correction=False it is the shortcut from ΣD², which is the same only without ties.
    Approximate methods: "normal" and "t".
    """
    check_switch("tie_correction", tie_correction)
    samples = Samples.in_pairs(x, y, missing, one_scale=False)
    if (n := len(samples.arrays[0])) < (3 if method == "t" else 2):
        raise InputError(f"x and y hold only {counted(n, 'pair')}, too few for a correlation. Give more pairs.")
    # If one side's values are all equal then r_S is 0/0, which is reported next.
    with np.errstate(invalid="ignore"):
        v = recipe(*samples.arrays)
    require_variety(v.by_x, "the values of x")
    require_variety(v.by_y, "the values of y")

    r, normal, student = float(v.r_S if tie_correction else v.shortcut), Normal(0, 1 / (n - 1)), CorrelationT(n - 2)
    curves = {"normal": normal, "t": student}
    inference = Inference("r_S", r, alternative, _model(v, tie_correction), curves, method, resamples, seed, two_sided)
    return inference.result(
        "Spearman's rank correlation",
        _quantities(v, samples.dropped) | {"z": normal.z(r), "t": student.t(r), "df": n - 2},
        [*samples.notes, *_notes(v, inference, tie_correction)],
        hypotheses=association_hypotheses(alternative, v.ab),
        sizes=counted(n, "pair"),
        effect_size=r,
        effect_name="r_S",
        working=lambda: [*_correlation_steps(v, tie_correction), *_test_steps(n, normal, inference)],
    )


def _model(v: Values, tie_correction: bool) -> Pairings:
    """Either form is a straight-line function of Σab, so the exact p-value is the same for both."""
    ranks, span = (v.by_x.ordered_ranks, v.by_y.ordered_ranks), v.n**3 - v.n
    if tie_correction:
        return Pairings(*ranks, 1 / math.sqrt(v.aa * v.bb))
    return Pairings(*ranks, 12 / span, 1 - 6 * (v.aa + v.bb) / span)


def _quantities(v: Values, dropped: int) -> dict[str, object]:
    data = {"x": v.x, "y": v.y, "n": v.n, "n_missing": dropped, "ranks_x": v.by_x.ranks, "ranks_y": v.by_y.ranks}
    return data | {"D": v.D, "sum_d2": v.sum_D2, "r_shortcut": v.shortcut, "r_ranks": v.r_S}


def _correlation_steps(v: Values, tie_correction: bool) -> Iterator[Step]:
    has_ties, n, squares = v.by_x.has_ties or v.by_y.has_ties, v.n, v.D**2
    ties = "Tied values share the average of their positions." if has_ties else "There are no ties."
    yield Step(
        "Rank x and y separately",
        f"D is how far apart the two ranks of a pair are. {ties}",
        r"D_i = \text{rank of } x_i - \text{rank of } y_i",
        rf"\sum D_i^2 = {added(squares)} = {number(v.sum_D2)}",
        Table({"x": v.x, "y": v.y, "rank of x": v.by_x.ranks, "rank of y": v.by_y.ranks, "D": v.D, "D²": squares}),
    )
    name = r"r_{\text{shortcut}}" if has_ties and tie_correction else "r_S"
    yield Step(
        "Use the shortcut",
        "It assumes no ties, so here it is only close to the correlation of the ranks."
        if has_ties
        else "Ranks in the same order give 1, and ranks in opposite order give −1.",
        rf"{name} = 1 - \frac{{6 \sum D_i^2}}{{n(n^2-1)}}",
        rf"{name} = 1 - \frac{{6 \times {number(v.sum_D2)}}}{{{n} \times {n * n - 1}}} = {figure(v.shortcut)}",
    )
    name = "r_S" if tie_correction else r"r_{\text{ranks}}"
    yield Step(
        "Correlate the ranks",
        f"a and b are the ranks of x and of y, less their mean of {number((n + 1) / 2)}. This is right "
        "with ties, and equals the shortcut without them.",
        rf"{name} = \frac{{\sum a_i b_i}}{{\sqrt{{\sum a_i^2 \times \sum b_i^2}}}}",
        rf"{name} = \frac{{{number(v.ab)}}}{{\sqrt{{{number(v.aa)} \times {number(v.bb)}}}}} = {figure(v.r_S)}",
    )


def _test_steps(n: int, normal: Normal, inference: Inference) -> Iterator[Step]:
    r = inference.statistic
    yield Step(
        "Standardise",
        "Under H₀ r_S has mean 0 and variance 1/(n − 1)."
        + ("" if inference.method == "normal" else " z is shown for comparison only."),
        r"z = r_S \sqrt{n-1}",
        rf"z = {figure(r)} \sqrt{{{n - 1}}} = {figure(normal.z(r))}",
    )
    yield from inference.steps()
    if isinstance(inference.null, CorrelationT):
        t = figure(inference.null.t(r)) if abs(r) < 1 else ("-" if r < 0 else "") + r"\infty"
        relation = r"\ge" if inference.uses_upper_tail else r"\le"
        yield inference.tail_step(
            "Read the p-value from Student's t",
            f"r_S is treated like an ordinary correlation, with {n - 2} degrees of freedom.",
            f"P(T {relation} {t})",
            rf"t = r_S \sqrt{{\frac{{n-2}}{{1-r_S^2}}}} = "
            rf"{figure(r)} \sqrt{{\frac{{{n - 2}}}{{1 - {bracket(figure(r))}^2}}}} = {t}",
        )


def _notes(v: Values, inference: Inference, tie_correction: bool) -> Iterator[str]:
    if not tie_correction and abs(v.shortcut - v.r_S) > 0.05:
        true = f"the ranks' true correlation is {figure(v.r_S)}"
        note = f"Ties make the shortcut misleading here: {true}. Leave tie_correction on."
        yield Caveat(note, f"with these ties {true}")
    if inference.method == "t" and abs(inference.statistic) == 1:
        yield 'A perfect correlation makes t infinite, but the true p is not 0: use method="exact".'
