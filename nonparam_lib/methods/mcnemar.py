"""McNemar's test for paired yes-or-no outcomes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import check_continuity
from ..core.result import Hypotheses, Result, Values, literal
from ..core.samples import Array, Data, counted
from ..core.samples.counts import Counts
from ..core.steps import Step, figure
from ..nulls.approximations import Normal
from ..nulls.trials import Trials
from .shared.count_tables import laid_out
from .shared.inference import RESAMPLES, Inference
from .shared.successes import binomial_normal


def recipe(table: Array) -> Values:
    """The rows are each pair's first outcome, and the columns its second. Only the pairs that changed count."""
    B = int(table[0, 1])
    C = int(table[1, 0])
    n = B + C
    change = (C - B) / int(table.sum())  # in the share of the first category
    return Values(**locals())


def mcnemar(
    table: Any,
    y: Data | None = None,
    *,
    alternative: str = "two-sided",
    two_sided: str = "double",
    method: str = "auto",
    continuity: float = 0.5,
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether paired outcomes change one way more often than the other: the sign test on the changes.

    Give the 2 × 2 table of the pairs, with the same two categories in the same order both ways, or two columns of
    labels, where 1, True or "yes" comes first. The statistic B is the top right count, and "greater" means that it is
    large. Approximate method: "normal", whose z² is McNemar's chi-squared.
    """
    check_continuity(continuity)
    counts = _checked(Counts.of(table, y, missing, same_labels=True))
    v = recipe(counts.table)
    if not v.n:
        raise InputError("All the pairs agree, so there are no changes to test. Check the data.")

    model = Trials(v.n, 0.5)
    normal = binomial_normal(model, continuity)
    inference = Inference("B", v.B, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    own = {"B": v.B, "C": v.C, "n_changed": v.n, "change": v.change, "chi2": normal.z(v.B) ** 2}
    return inference.result(
        "McNemar's test",
        counts.quantities | own | inference.z_quantities(normal),
        counts.notes,
        hypotheses=_hypotheses(counts, alternative, v.B - v.C),
        sizes=f"{counted(counts.total, 'pair')} ({v.B:,} and {v.C:,} changed)",
        effect_size=v.B / v.n,
        effect_name="share of the changes that are top right",
        working=lambda: _working(v, counts, normal, inference),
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
    words = [{word for label in side for word in label.lower().split()} for side in (counts.rows, counts.columns)]
    if words[0].isdisjoint(words[1]) and "row" not in words[0] and "column" not in words[1]:
        note = "The rows and the columns have different labels. For separate groups, use fisher_exact."
        clause = "this holds only if the rows and the columns are the same two outcomes, measured twice on each unit"
        return replace(counts, notes=[*counts.notes, Caveat(note, clause)])
    return counts


def _working(v: Values, counts: Counts, normal: Normal, inference: Inference) -> Iterator[Step]:
    yield Step(
        "Keep the pairs that changed",
        "The pairs on the diagonal agree, like the zeros of the sign test. Under H₀ each of the others is as "
        "likely to be "
        "top right (B) as bottom left (C).",
        "n = B + C",
        rf"B = {v.B}, \quad n = {v.B} + {v.C} = {v.n}",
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
