"""The Hodges-Lehmann estimate of a shift, with its distribution-free confidence interval."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.messages import Caveat
from ..core.options import Missing, check_choice, check_level
from ..core.ranks import MidRanks
from ..core.result import Estimate, Quantities, Values
from ..core.rounding import median_of, subtract
from ..core.samples import Array, Data, Samples, counted
from ..core.samples.checked import Scale
from ..core.steps import Step, Table, figure, number, p_equals
from ..nulls.model import Model
from ..nulls.order_statistics import OrderedShifts, sorted_differences, sorted_walsh_averages
from ..nulls.rank_sum import RankSums
from ..nulls.signed_rank import SignedRanks
from .mann_whitney import mann_whitney
from .shared.differences import NO_MEDIAN, Differences, check_paired
from .shared.order_statistics import OrderStatisticInterval, estimate_on, single_value_caveats
from .shared.superiority import Placements
from .signed_rank import signed_rank


def recipe(x: Any, y: Any = None, k: int = 0) -> tuple[float, float, float]:
    """Sort every x − y, and take the median.

    Cut k from each end for a confidence interval. k=0 gives the whole range. The
    library's k is result.k, the critical value of the matching rank test. For pairs, give
    their differences as x, and no y.
    """
    if y is None:  # the Walsh averages: each value with itself, and with every other
        ordered = np.sort([(a + b) / 2 for a, b in combinations_with_replacement(x, 2)])
    else:
        ordered = np.sort([a - b for a in x for b in y])
    estimate = np.median(ordered)
    low, high = ordered[k], ordered[-1 - k]  # Python counts from 0
    return estimate, low, high


@documented
def hodges_lehmann(
    x: Data,
    y: Data | None = None,
    *,
    paired: bool = False,
    confidence: float = 0.95,
    method: Literal["auto", "exact", "normal"] = "auto",
    missing: Missing = "raise",
) -> Estimate:
    """Estimate the shift x − y, or the centre of one sample or of paired differences, with a confidence interval.

    For two samples the Hodges-Lehmann estimate is the median of every x − y. For one sample, or for paired
    differences, it is the median of the Walsh averages.

    Parameters
    ----------
    x : array_like
        The first sample of numbers, or the only one.
    y : array_like, optional
        The second sample, or with paired=True the second value of each pair.
    method : {"auto", "exact", "normal"}, default "auto"
        How the confidence interval is found. "exact" takes k from the null distribution, and "normal" from its
        normal approximation. "auto" is exact where that is quick.

    Returns
    -------
    Estimate
        `estimate`, `low` and `high` are in the units of the data. `k` values were cut from each end. `achieved` is
        the true confidence level, which is seldom exactly the one asked for.

    Notes
    -----
    The interval assumes independent observations. Two populations must differ only by a shift. One population, or
    that of the differences, must be symmetric. The result has a caveat when unequal spreads put its coverage in doubt.

    Without ties, the interval holds the shifts that `mann_whitney` or `signed_rank` does not reject. With ties it
    is conservative, and can hold 0 although the test rejects.

    Lesson 05 (05-estimating-a-shift.ipynb) explains it.

    References
    ----------
    .. [1] Bauer, D. F. (1972). Constructing confidence sets using rank statistics. Journal of the American
       Statistical Association 67, 687-690. As cited in R's help for wilcox.test.
    .. [2] The formula sheet (course notes, no author given), on the shift estimate. docs/sources.md lists where we
       differ from it.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> x, y = [181, 216, 260], [108, 136, 160, 217]
    >>> shift = npl.hodges_lehmann(x, y, confidence=0.9)
    >>> shift.estimate, shift.low, shift.high
    (64.5, -36.0, 152.0)
    """
    check_paired(paired, y)
    check_level("confidence", confidence, 0.95)
    check_choice("method", method, ("auto", "exact", "normal"))
    shifts = Shifts(x, y, paired, missing)
    cut = OrderStatisticInterval(shifts.model, shifts.symbol, shifts.count, shifts.variance, confidence, method)
    v = _calculate(shifts.x, shifts.y, cut.k)

    return estimate_on(
        shifts.scale,
        title="Hodges-Lehmann estimate",
        estimate=float(v.estimate),
        low=v.low,
        high=v.high,
        quantities=Quantities(shifts.quantities | cut.quantities),
        subject=shifts.subject,
        unit=shifts.unit,
        working=lambda: _working(v, shifts, cut),
        aside=f", from {shifts.sizes}",
        notes=lambda: [*shifts.notes, *cut.notes(shifts.has_ties), *_caveats(v, shifts, confidence)],
        **cut.fields,
    )


def _calculate(x: Array, y: Array | None, k: int) -> Values:
    """`ordered` finds a value only when asked for it, since there may be billions."""
    ordered = sorted_walsh_averages(x) if y is None else sorted_differences(x, y)
    M = ordered.size
    estimate = median_of(np.array([ordered[(M - 1) // 2], ordered[M // 2]]))
    return Values(x=x, y=y, ordered=ordered, M=M, estimate=estimate, low=ordered[k], high=ordered[M - 1 - k])


class Shifts:
    """Every x − y for two samples; for one sample or for pairs, every average of two differences."""

    def __init__(self, x: Data, y: Data | None, paired: bool, missing: str) -> None:
        self.model: Model
        self.y: Array | None = None
        self.differences = Differences(x, y, NO_MEDIAN, missing) if y is None or paired else None
        if self.differences:
            self._from_one_sample(self.differences)
        else:
            self._from_two_samples(x, y, missing)

    def _from_one_sample(self, differences: Differences) -> None:
        d, n = np.sort(differences.d.astype(float)), len(differences.d)
        self.x, self.count = d, n * (n + 1) // 2
        self.model, self.symbol = SignedRanks(np.arange(1.0, n + 1)), "W"
        self.variance, self.variance_formula = n * (n + 1) * (2 * n + 1) / 24, r"\frac{n(n+1)(2n+1)}{24}"
        self.subject = "the centre of {x} − {y}" if differences.is_paired else "the centre of {x}"
        self.has_ties, self.notes = MidRanks(differences.d, differences.noise).has_ties, differences.notes
        self.unit = differences.scale.unit + ("" if differences.is_paired else differences.scale.origin)
        self.sizes = counted(n, "pair" if differences.is_paired else "value")
        self.quantities: dict[str, Any] = {"d": d, "n": n, "n_missing": differences.dropped}

    def _from_two_samples(self, x: Data, y: Data | None, missing: str) -> None:
        checked = screened(Samples.separate({"x": x, "y": y}, missing, "arithmetic"))
        samples, dropped, self.unit = checked.arrays, checked.dropped, checked.scale.unit
        pooled, (m, n) = checked.pooled, map(len, samples)
        self.has_ties, self.notes = MidRanks(pooled).has_ties, checked.notes
        self.x, self.y, self.count = samples[0], samples[1], m * n
        self.model, self.symbol = RankSums(np.arange(1.0, m + n + 1), m), "U"
        self.variance, self.variance_formula = m * n * (m + n + 1) / 12, r"\frac{mn(m+n+1)}{12}"
        self.subject, self.sizes = "the shift {x} − {y}", f"{m:,} and {n:,} values"
        self.quantities = {"x": samples[0], "y": samples[1], "m": m, "n": n, "n_missing": dropped}

    @property
    def has_ties_at_zero(self) -> bool:
        """Whether the test of a shift of 0 meets ties or zeros."""
        if self.differences is None:
            return self.has_ties
        return bool(self.differences.n_zero) or MidRanks(np.abs(self.differences.d), self.differences.noise).has_ties

    @property
    def scale(self) -> Scale | None:
        """Only the centre of one sample is a point on the scale. The others are differences."""
        if self.differences is None or self.differences.is_paired:
            return None
        return self.differences.scale

    def steps(self, ordered: OrderedShifts) -> Iterator[Step]:
        a, b = ordered.sums.a, ordered.sums.b
        if self.differences:
            if self.differences.is_paired:
                yield self.differences.step("Zeros stay in, since they are evidence about the centre.")
            yield Step(
                "Average every two values",
                "Each value is averaged with itself and with every other. These are the Walsh averages.",
                r"\Delta_{ij} = \frac{d_i + d_j}{2} \text{ for } i \le j, \quad M = \frac{n(n+1)}{2}",
                rf"M = \frac{{{len(a)} \times {len(a) + 1}}}{{2}} = {self.count}",
                self._grid(ordered, "d", 2 * a, 2 * b),
            )
        else:
            yield Step(
                "Subtract every y from every x",
                "If x is y moved along by some shift, each of these differences estimates that shift.",
                r"\Delta_{ij} = x_i - y_j, \quad M = mn",
                rf"M = {len(a)} \times {len(b)} = {self.count}",
                self._grid(ordered, "x − y", a, -b),
            )

    def _grid(self, ordered: OrderedShifts, corner: str, rows: Any, columns: Any) -> Table | None:
        if max(len(rows), len(columns)) > 12:
            return None
        grid = {corner: rows}
        for j, value in enumerate(columns):
            header = number(value)
            while header in grid:
                header += " "
            grid[header] = [None if self.differences and j < i else ordered.value(i, j) for i in range(len(rows))]
        return Table(grid)


def _working(v: Values, shifts: Shifts, cut: OrderStatisticInterval) -> Iterator[Step]:
    yield from shifts.steps(v.ordered)
    yield cut.median_step(v.ordered, v.estimate)
    yield cut.k_step(shifts.variance_formula)
    yield cut.interval_step(v.low, v.high)


def _caveats(v: Values, shifts: Shifts, confidence: float) -> Iterator[str]:
    disagreement = list(_beside_the_test(v, shifts, confidence))
    if shifts.has_ties and not disagreement:
        yield from single_value_caveats(v.low, v.high)
    yield from disagreement
    if v.y is not None:
        yield from _spread_caveats(v, shifts.variance)


def _spread_caveats(v: Values, variance: float) -> Iterator[str]:
    """The interval rests on the `variance` that U has under a pure shift. The placements estimate the one it has."""
    aligned = Placements.of(subtract(v.x, v.estimate)[0], v.y)
    # Coverage is down to 93% at a ratio near 1.15. The rest allows for chance, which is greater with unequal sizes.
    smaller, larger = sorted((aligned.m, aligned.n))
    tolerated = 1.15 + 3 / smaller - 2 / larger
    if (v.M * aligned.standard_error) ** 2 > tolerated * variance:
        name = "x" if aligned.variance_x > aligned.variance_y else "y"
        yield Caveat(
            f"The interval assumes that the populations differ only by a shift, but {name} looks more spread out. "
            "It may then cover less often than stated. brunner_munzel allows for unequal spreads.",
            f"{{{name}}} looks more spread out, so the interval may be too narrow",
        )


def _beside_the_test(v: Values, shifts: Shifts, confidence: float) -> Iterator[str]:
    """With ties, many differences are exactly 0, so the interval can hold 0 although its test rejects."""
    if not v.low <= 0 <= v.high or v.ordered[0] == v.ordered[v.M - 1] or not shifts.has_ties_at_zero:
        return
    if v.y is not None:
        test = mann_whitney(v.x, v.y)
        superiority = test.quantities["superiority"]
    else:
        test = signed_rank(v.x)
        superiority = np.mean(v.x > 0) + np.mean(v.x == 0) / 2
    is_clear = abs(superiority - 0.5) >= 0.01
    effect = f"the probability of superiority is {f'{superiority:.2f}' if is_clear else figure(superiority, 6)}"
    if test.rejects(1 - confidence):
        found = f"the {test.title} gives {p_equals(test.pvalue)}"
        yield Caveat(
            f"The confidence interval holds 0, yet {found}. Ties make many of the differences exactly 0, so a shift "
            f"describes these data badly. Report instead that {effect}: the probability of being higher, a tie "
            "counting half.",
            f"ties keep 0 in the interval although {found}, and {effect}",
        )
