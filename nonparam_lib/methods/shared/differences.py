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
from ...core.steps import Step, Table, bracket, number

# For an estimate, which tests no value.
NO_MEDIAN = object()


def check_paired(paired: bool, y: Data | None) -> None:
    check_switch("paired", paired)
    if paired and y is None:
        raise InputError(Remedy(paired=True) + " needs y, the second value of each pair. Pass y, or leave paired out.")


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
            self.shown_median = number(self.median) + (self.scale.unit if self.median else "")
        else:
            self.median = self.scale.value(median, option)
            self.shown_median = str(median) if self.scale.unit else number(self.median)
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
