"""Cochran's Q: Friedman's test for yes-or-no outcomes."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Missing
from ..core.ranks import MidRanks
from ..core.result import Result, literal
from ..core.samples import Array, Data, counted
from ..core.steps import Step, Table, added, bracket, figure, number
from ..nulls.approximations import ChiSquared
from ..nulls.friedman import Friedman
from .shared import descriptions
from .shared.groups import EXCHANGEABLE, Blocks, omnibus_hypotheses
from .shared.inference import RESAMPLES, Inference


def recipe(*treatments: Any) -> tuple[float, Array, Array, int]:
    """Each treatment has a 0 or a 1 for each block.

    See how far the treatments' totals stray from their mean.
    """
    table = np.column_stack(treatments)  # a row for each block
    k = len(treatments)
    C = table.sum(axis=0)  # each treatment's successes
    L = table.sum(axis=1)  # each block's successes
    between = np.sum((C - C.mean()) ** 2)
    within = np.sum(L * (k - L))  # a block of all 0s or all 1s adds nothing
    Q = k * (k - 1) * between / within
    return Q, C, L, within


_DIFFER = "some treatments succeed more often than others"


@documented
def cochran_q(
    *treatments: Data | Mapping[str, Data],
    method: Literal["auto", "exact", "monte-carlo", "chi2"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether several treatments succeed equally often, when each was tried once in every block.

    Cochran's Q is Friedman's test for outcomes of yes or no. With two treatments it is McNemar's test.

    Parameters
    ----------
    *treatments : array_like or mapping
        Each treatment's values, in the order of the blocks: one by one, or as one mapping or data frame. With
        missing="drop" an incomplete block is left out whole. The values are 0 and 1, or any two values of which the
        higher is a success.

    Returns
    -------
    Result
        `statistic` is Q. Only a large Q counts against H₀. `quantities["successes"]` holds each treatment's total.
        `effect_size` is eta squared: Q over the most that it could be. Like Kendall's W in `friedman`, it has no
        interval. For two treatments, `mcnemar` gives effect sizes that have one. Print it to see the working.

    Notes
    -----
    H₀: within each block, the successes are equally likely to fall on any of the treatments. The test assumes that
    the blocks are independent.

    A block of all successes or all failures cannot tell the treatments apart. The chi-squared approximation needs
    many blocks with both outcomes, however many there are in all.

    Lesson 19 (19-blocks.ipynb) explains it.

    References
    ----------
    .. [1] Cochran, W. G. (1950). The comparison of percentages in matched samples. Biometrika 37, 256-266. As cited
       in R's help for coin::mh_test.
    .. [2] Serlin, Carr and Marascuilo (1982), on eta squared. As cited in the crash course at peterstatistics.com.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.cochran_q([1, 1, 1, 1, 1], [0, 0, 0, 0, 1], [0, 0, 0, 0, 1]).summary
    'Q = 8, p = 0.0370 (exact)'
    """
    data = Blocks(treatments, missing)
    outcomes = MidRanks(data.table.ravel())
    if len(outcomes.tie_sizes) > 2:
        raise InputError(
            f"treatments hold {len(outcomes.tie_sizes):,} different values, and not just 0 and 1. Use friedman."
        )
    Q, C, L, within = recipe(*outcomes.codes.reshape(data.table.shape).T)

    inference = Inference(
        "Q", Q, "greater", Friedman(data.ranks), {"chi2": ChiSquared(data.k - 1)}, method, resamples, seed
    )
    own = {"Q": Q, "df": data.k - 1, "successes": tuple(C.tolist()), "shares": tuple((C / data.b).tolist())}
    mixed, eta_squared = int(np.count_nonzero(L % data.k)), Q / (data.b * (data.k - 1))
    return inference.result(
        "Cochran's Q test",
        data.quantities | own | {"n_mixed": mixed},
        [*data.notes, *_coding_notes(outcomes.levels.tolist())],
        has_sides=False,
        hypotheses=omnibus_hypotheses(EXCHANGEABLE, _DIFFER, "succeeds more often than", data.samples.spoken_names, C),
        sizes=f"{data.sizes} ({mixed:,} with both outcomes)",
        effect_size=eta_squared,
        effect_name="eta squared",
        description=lambda: _description(C, data, mixed, outcomes.levels.tolist()),
        working=lambda: [*_working(C, within, data, mixed, inference), _effect_step(Q, data, eta_squared)],
    )


def _description(C: Array, data: Blocks, mixed: int, levels: list[float]) -> str:
    success = "a success" if levels == [0, 1] else f"a success ({data.samples.scale.shown(levels[1])})"
    blocks = f"both outcomes in {mixed:,} of the {counted(data.b, 'block')}"
    names = data.samples.spoken_names
    if data.k > descriptions.MOST_DESCRIBED:
        low, high = (f"{descriptions.out_of(C[j], data.b)} for {names[j]}" for j in (C.argmin(), C.argmax()))
        return literal(f"{data.k:,} treatments ranging from {success} in {low} to {high}, and {blocks}")
    groups = {name: (count, data.b) for name, count in zip(names, C, strict=True)}
    return literal(f"{descriptions.proportions(groups, success)}, and {blocks}")


def _effect_step(Q: float, data: Blocks, eta_squared: float) -> Step:
    return Step(
        "Measure the effect",
        "Eta squared is Q divided by the most that it could be in b blocks. It runs from 0 to 1.",
        r"\eta^2 = \frac{Q}{b(k - 1)}",
        rf"\eta^2 = \frac{{{figure(Q)}}}{{{data.b} \times {data.k - 1}}} = {figure(eta_squared)}",
    )


def _coding_notes(levels: list[float]) -> Iterator[str]:
    if levels != [0, 1]:
        yield f"The higher value, {number(levels[1])}, was taken as a success. Q and p are the same either way."


def _working(C: Array, within: int, data: Blocks, mixed: int, inference: Inference) -> Iterator[Step]:
    k = data.k
    yield Step(
        "Count each treatment's successes",
        f"There are k = {k} treatments. Only the {counted(mixed, 'block')} with both outcomes can tell them apart.",
        r"C_j = \text{successes of treatment } j, \quad L_i = \text{successes in block } i",
        table=Table(
            {"treatment": data.names, "successes": C, "proportion": C / data.b}, formats={"proportion": figure}
        ),
    )
    squares = added(C - C.mean(), lambda gap: f"{bracket(figure(gap))}^2")
    yield Step(
        "Measure how far apart the totals are",
        "This is Friedman's statistic, with its correction for ties, written for 0s and 1s.",
        r"Q = k(k - 1) \frac{\sum (C_j - \bar{C})^2}{\sum L_i (k - L_i)}",
        rf"Q = {k} \times {k - 1} \times \frac{{{squares}}}{{{number(within)}}} = {figure(inference.statistic)}",
    )
    yield from inference.steps("one degree of freedom fewer than there are treatments")
