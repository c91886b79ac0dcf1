"""The Hodges-Lehmann estimate of a shift, with its distribution-free interval."""

from collections.abc import Iterator

import numpy as np

from ..core.errors import InputError
from ..core.estimate import Estimate
from ..core.messages import Caveat
from ..core.options import check_choice, check_level, check_switch
from ..core.result import Quantities, Values
from ..core.rounding import median_of
from ..core.samples import Array, Data
from ..core.steps import Step, p_equals
from ..nulls.ordered_shifts import sorted_differences, sorted_walsh_averages
from .mann_whitney import mann_whitney
from .shared.cutting import Cut
from .shared.shifts import Shifts
from .signed_rank import signed_rank


def recipe(x: Array, y: Array | None, k: int) -> Values:
    """Put every x − y in order, take the median, and cut k from each end for the interval.

    One sample, or paired differences, has no y. Then every (x[i] + x[j])/2 with i ≤ j is used.
    k is the critical value of the matching rank test, U or W.
    """
    ordered = sorted_walsh_averages(x) if y is None else sorted_differences(x, y)
    M = ordered.size
    middle = np.array([ordered[(M - 1) // 2], ordered[M // 2]])  # Python counts from 0
    estimate = median_of(middle)
    low, high = ordered[k], ordered[M - 1 - k]
    return Values(**locals())


def hodges_lehmann(
    x: Data,
    y: Data | None = None,
    *,
    paired: bool = False,
    confidence: float = 0.95,
    method: str = "auto",
    missing: str = "raise",
) -> Estimate:
    """Estimate the shift x − y, or the centre of one sample or of paired differences.

    Without ties, the interval holds the shifts that the rank-sum or signed-rank test does not reject.
    k comes from the
    null without ties, or with method="normal" from the large-sample formula.
    """
    check_switch("paired", paired)
    check_level("confidence", confidence, 0.95)
    check_choice("method", method, ("auto", "exact", "normal"))
    if paired and y is None:
        raise InputError("paired=True needs y, the second value of each pair. Pass y, or leave paired out.")
    shifts = Shifts(x, y, paired, missing)
    cut = Cut(shifts.model, shifts.symbol, shifts.count, shifts.variance, confidence, method)
    v = recipe(shifts.x, shifts.y, cut.k)

    return Estimate(
        title="Hodges-Lehmann estimate",
        estimate=float(v.estimate),
        low=v.low,
        high=v.high,
        quantities=Quantities(shifts.quantities | cut.quantities),
        subject=shifts.subject,
        unit=shifts.unit,
        working=lambda: _working(v, shifts, cut),
        notes=lambda: [*shifts.notes, *cut.notes(shifts.has_ties), *_beside_the_test(v, shifts, confidence)],
        **cut.fields,
    )


def _working(v: Values, shifts: Shifts, cut: Cut) -> Iterator[Step]:
    yield from shifts.steps(v.ordered)
    yield cut.median_step(v.ordered, v.estimate)
    yield cut.k_step(shifts.variance_formula)
    yield cut.interval_step(v.low, v.high)


def _beside_the_test(v: Values, shifts: Shifts, confidence: float) -> Iterator[str]:
    """With ties, many differences are exactly 0, so the interval can hold 0 although its test rejects."""
    if not v.low <= 0 <= v.high or v.ordered[0] == v.ordered[v.M - 1] or not shifts.has_ties_at_zero:
        return
    if v.y is not None:
        test = mann_whitney(v.x, v.y)
        effect = f"the probability of superiority is {test.quantities['superiority']:.2f}"
    else:
        test = signed_rank(v.x)
        effect = f"the probability of superiority is {np.mean(v.x > 0) + np.mean(v.x == 0) / 2:.2f}"
    if test.rejects(1 - confidence):
        found = f"the {test.title} gives {p_equals(test.pvalue)}"
        yield Caveat(
            f"The interval holds 0, yet {found}. Ties make many of the differences exactly 0, so a shift describes "
            f"these data badly. Report instead that {effect}: the chance of being higher, a tie counting half.",
            f"ties keep 0 in the interval although {found}, and {effect}",
        )
