"""McNemar's test for paired yes-or-no outcomes."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..checks import screened, unlike_outcomes
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.options import Alternative, Missing, TwoSided, check_continuity
from ..core.result import Hypotheses, Result, literal
from ..core.samples import Counts, Data, counted
from ..core.steps import Step, figure
from ..nulls.approximations import Normal
from ..nulls.binomial import Binomial
from .shared.counts import binomial_normal, laid_out
from .shared.inference import RESAMPLES, Inference


def recipe(table: Any) -> tuple[int, int, float]:
    """The rows are each pair's first outcome, and the columns its second.

    Only the discordant pairs count.
    """
    table = np.asarray(table)
    B = int(table[0, 1])
    C = int(table[1, 0])
    change = (C - B) / int(table.sum())  # in the proportion of the first category
    return B, C, change


@documented
def mcnemar(
    table: Any,
    y: Data | None = None,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether paired outcomes of yes or no change one way more often than the other.

    McNemar's test is the sign test on the discordant pairs. The pairs that agree play no part.

    Parameters
    ----------
    table : array_like
        The 2 × 2 counts of the pairs. The rows are the first outcome and the columns the second, with the same two
        categories in the same order. With y, it is each pair's first outcome.
    y : array_like, optional
        Each pair's second outcome. 1, True or "yes" is put first.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the top right count is large.

    Returns
    -------
    Result
        `statistic` is B, the top right count. `effect_size` is B as a proportion of the discordant pairs.
        `quantities["chi2"]` is z², which many programs print. Print it to see the working.

    Notes
    -----
    H₀: a discordant pair is as likely to change one way as the other. B is then binomial, with probability ½. The
    test assumes that the pairs are independent. For two separate groups, use `fisher_exact`. For more than two
    outcomes from each unit, use `cochran_q`.

    Lesson 21 (21-counts.ipynb) explains it.

    References
    ----------
    .. [1] McNemar, Q. (1947). Note on the sampling error of the difference between correlated proportions or
       percentages. Psychometrika 12, 153-157. As cited in R's help for coin::mh_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.mcnemar([[20, 9], [1, 10]]).summary
    'B = 9, p = 0.0215 (exact, two-sided)'
    """
    check_continuity(continuity)
    counts = _checked(screened(Counts.of(table, y, missing, same_labels=True)))
    B, C, change = recipe(counts.table)
    n = B + C
    if not n:
        raise InputError("All the pairs agree, so there are no changes to test. Check the data.")

    model = Binomial(n, 0.5)
    normal = binomial_normal(model, continuity)
    inference = Inference("B", B, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    own = {"B": B, "C": C, "n_changed": n, "change": change, "chi2": normal.z(B) ** 2}
    return inference.result(
        "McNemar's test",
        counts.quantities | own | inference.z_quantities(normal),
        [*counts.notes, *unlike_outcomes(counts)],
        hypotheses=_hypotheses(counts, alternative, B - C),
        sizes=f"{counted(counts.total, 'pair')} ({B:,} and {C:,} changed)",
        effect_size=B / n,
        effect_name="proportion of the changes that are top right",
        working=lambda: _working(B, C, counts, normal, inference),
    )


def _checked(counts: Counts) -> Counts:
    if counts.table.shape != (2, 2):
        found = " × ".join(map(str, counts.table.shape))
        raise InputError(f"table is {found}, and must be 2 × 2: the same two outcomes, first and second time.")
    if not counts.total:
        raise InputError("table holds no pairs: all its counts are 0. Check the data.")
    if counts.rows == counts.columns[::-1]:
        raise InputError(
            "table has its two categories in one order down the rows, and the other across. Make them agree."
        )
    return counts


def _working(B: int, C: int, counts: Counts, normal: Normal, inference: Inference) -> Iterator[Step]:
    yield Step(
        "Keep the pairs that changed",
        "The pairs on the diagonal agree, like the zeros of the sign test. Under H₀ each of the others is as "
        "likely to be top right (B) as bottom left (C).",
        "n = B + C",
        rf"B = {B}, \quad n = {B} + {C} = {B + C}",
        laid_out(counts, counts.table, totals=True),
    )
    yield inference.z_step(
        normal,
        r"\mu = \frac{n}{2}, \quad \sigma^2 = \frac{n}{4}",
        rf"\mu = {figure(normal.mean)}, \quad \sigma^2 = {figure(normal.variance)}",
    )
    yield from inference.steps()


def _hypotheses(counts: Counts, alternative: str, lean: float) -> Hypotheses:
    first, second = map(literal, counts.rows if counts.rows == counts.columns else ("the first outcome", "the second"))
    return Hypotheses.directed(
        alternative,
        lean,
        null=f"pairs change from {first} to {second} as often as the reverse",
        less=f"pairs change from {second} to {first} more often than the reverse",
        greater=f"pairs change from {first} to {second} more often than the reverse",
        either=f"pairs change one way between {first} and {second} more often than the other",
    )
