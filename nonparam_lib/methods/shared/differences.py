"""The first step of the one-sample and paired tests."""

from typing import Any

import numpy as np

from ...checks import screened
from ...core.errors import InputError
from ...core.messages import Remedy
from ...core.options import check_switch
from ...core.result import literal
from ...core.rounding import subtract
from ...core.samples import Array, Data, Samples, Uses, counted
from ...core.samples.checked import Categories
from ...core.samples.values import without_midnight
from ...core.steps import Step, Table, bracket, number
from .descriptions import are_known, median_of, medians, series

# For an estimate, which tests no value.
NO_MEDIAN = object()


def check_paired(paired: bool, y: Data | None) -> None:
    check_switch("paired", paired)
    if paired and y is None:
        raise InputError(Remedy(paired=True) + " needs y, the second value of each pair. Pass y, or leave paired out.")


def _as_given(value: Any) -> str:
    """Six digits are enough for a value such as 1/3, unless they would pass it off as a shorter one."""
    shown = number(value)
    is_misleading = float(shown) != value and len(shown.strip("-0.").replace(".", "")) < 6
    return f"{float(value):.15g}" if is_misleading else shown


class Differences:
    """d = x − y − median, or x − median for one sample."""

    def __init__(
        self, x: Data, y: Data | None, median: Any, missing: str, uses: Uses = "arithmetic", option: str = "median"
    ) -> None:
        self.is_paired = y is not None
        samples = Samples.separate({"x": x}, missing, uses) if y is None else Samples.in_pairs(x, y, missing, uses)
        samples = screened(samples)
        self.columns, self.dropped, self.scale = samples.arrays, samples.dropped, samples.scale
        self.notes = samples.notes
        if median is NO_MEDIAN:
            self.median, self.shown_median = 0, "0"
        elif self.is_paired or (self.scale.unit and not self.scale.origin):
            self.median = self.scale.difference(median, option)
            self.shown_median = self.scale.shown_difference(self.median) if self.median else "0"
        else:
            self.median = self.scale.value(median, option)
            self.shown_median = without_midnight(str(median)) if self.scale.unit else _as_given(self.median)
        self.d, self.noise = subtract(self.columns[0], *self.columns[1:], self.median)
        self.nonzero = self.d != 0
        self.n_nonzero = int(np.count_nonzero(self.nonzero))
        self.n_zero = len(self.d) - self.n_nonzero

    def require_a_sign(self) -> None:
        if not self.n_nonzero:
            subject = "x − y" if self.is_paired else "x"
            raise InputError(
                f"All differences are zero: every value of {subject} equals the test median, "
                f"{self.shown_median}. There are no signs to test; check the data and the median."
            )

    def to_rank(self, drop_zeros: bool) -> tuple[Array, Array | None]:
        """The differences, and the rounding noise in each."""
        kept = self.nonzero if drop_zeros and self.n_zero else slice(None)
        return self.d[kept], None if self.noise is None else self.noise[kept]

    @property
    def quantities(self) -> dict[str, object]:
        return {
            "differences": self.d,
            "n": len(self.d),
            "n_nonzero": self.n_nonzero,
            "n_zero": self.n_zero,
            "n_missing": self.dropped,
        }

    @property
    def sizes(self) -> str:
        zeros = f" ({counted(self.n_zero, 'zero difference')})" if self.n_zero else ""
        return counted(len(self.d), "pair" if self.is_paired else "value") + zeros

    @property
    def wording(self) -> tuple[str, str]:
        """What is tested, and against which value, ready to stand in a hypothesis."""
        return "{x} − {y}" if self.is_paired else "{x}", literal(self.shown_median)

    @property
    def compares_columns(self) -> bool:
        """Whether H₀ sets x against y, with no shift between them."""
        return self.is_paired and not self.median

    @property
    def sides(self) -> str:
        """How many differences lie on each side of the value tested."""
        above = int(np.count_nonzero(self.d > 0))
        below = self.n_nonzero - above
        if self.compares_columns:
            counts = [f"{{x}} higher in {above:,}", f"lower in {below:,}", f"equal in {self.n_zero:,}"]
        else:
            counted_above = counted(above, "difference") if self.is_paired else f"{above:,}"
            counts = [f"{counted_above} above {self.wording[1]}", f"{below:,} below", f"{self.n_zero:,} equal to it"]
        return series(counts if self.n_zero else counts[:2])

    def described_by(self, noun: str, statistic: Any) -> str:
        """One sample, by the statistic that `noun` names."""
        if not are_known(statistic):
            return f"{counted(len(self.d), 'value')} ({self.sides})"
        return f"a sample {noun} of {literal(self.scale.shown(statistic))} (n = {len(self.d):,}: {self.sides})"

    def description(self) -> str:
        if not self.is_paired:
            return self.described_by("median", median_of(self.columns[0]))
        both = medians(dict(zip(("{x}", "{y}"), self.columns, strict=True)), self.scale, block="pair")
        # One value beyond a limit leaves its pair's difference unknown, and so the order of the differences.
        is_measured = all(are_known(column.min(), column.max()) for column in self.columns)
        if not is_measured or (self.compares_columns and isinstance(self.scale, Categories)):
            return f"{both} ({self.sides})"
        difference = median_of(subtract(*self.columns)[0])
        shown = self.scale.shown_difference(difference) if difference else "0"
        return f"{both}, and a median difference of {shown} ({self.sides})"

    def step(self, about_zeros: str) -> Step:
        terms = ["x_i", "y_i"][: len(self.columns)]
        first = [number(self.columns[0][0]), *(bracket(number(column[0])) for column in self.columns[1:])]
        if self.median or not self.is_paired:
            terms.append(bracket(number(self.median)))
            first.append(terms[-1])
        why = "Each pair becomes one number." if self.is_paired else "Measure each value from the test median."
        if self.n_zero:
            why += f" We find {counted(self.n_zero, 'zero')}. {about_zeros}"
        signs = np.where(self.d > 0, "+", np.where(self.nonzero, "−", "0"))
        return Step(
            "Take the differences",
            why,
            f"d_i = {' - '.join(terms)}",
            f"d_1 = {' - '.join(first)} = {number(self.d[0])}",
            Table({**dict(zip("xy", self.columns, strict=False)), "d": self.d, "sign": signs}),
        )
