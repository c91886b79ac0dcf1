"""The permutation null of the Brunner-Munzel t."""

import math
from collections.abc import Iterator

import numpy as np

from ..core.samples import Array
from .approximations import DISCRETE, SKEWED, TINY_P, Fit, Normal, normal_errors
from .distribution import Null
from .linear_rank import LinearRank
from .permutation import TwoSampleModel
from .ties import TieGroups


def least_variance(m: int, n: int) -> float:
    """The estimated variance of the superiority when the samples meet in a single tie. With no overlap it is 0."""
    return 1 / (2 * (m * n) ** 2)


class BrunnerMunzel(TwoSampleModel):
    limit = "12 + 12 values; ties allow more"
    mirrors = True

    def under_null(self, arrangements: int | None) -> str:
        ways = f"all {f'{arrangements:,} ' if arrangements else ''}{self.equally_likely}"
        return (
            f"If x and y come from one distribution, {ways} are equally likely. If only their superiority is ½, "
            "the permutation p-value is an approximation."
        )

    @property
    def work_per_assignment(self) -> float:  # type: ignore[override]
        return 60 + 60 * self.chosen

    @property
    def work_per_table(self) -> float:
        return 40 * len(self.ties)

    def of_counts(self, from_x: Array) -> Array:
        from_y = self.ties - from_x
        beaten_by_x, beaten_by_y = (other.cumsum(axis=1) - other / 2 for other in (from_y, from_x))
        squares = (from_x * beaten_by_x**2).sum(axis=1), (from_y * beaten_by_y**2).sum(axis=1)
        return self._t((from_x * beaten_by_x).sum(axis=1), *squares, self.m, self.n)

    def of_groups(self, groups: Array) -> Array:
        """From the smaller sample alone. A value of the other adds to a square once for each two that it beats."""
        k, rest, places = self.chosen, self.size - self.chosen, np.arange(self.chosen)
        is_first = np.diff(groups, prepend=-1) > 0
        first = np.maximum.accumulate(np.where(is_first, places, 0), axis=1)
        ends = np.where(np.roll(is_first, -1, axis=1), places + 1, k)
        own = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1] - first
        others = self.ties[groups] - own
        beaten = (self.ties.cumsum() - self.ties)[groups] - first + others / 2
        other_squares = (rest - beaten) @ (2.0 * places + 1) - (own * 1.0 * others).sum(axis=1) / 4
        t = self._t(beaten.sum(axis=1), (beaten**2).sum(axis=1), other_squares, k, rest)
        return t if k == self.m else -t

    @staticmethod
    def _t(wins: Array, squares: Array, other_squares: Array, m: int, n: int) -> Array:
        own, other = m * squares - wins**2, n * other_squares - (m * n - wins) ** 2
        variance = (own / (m - 1) + other / (n - 1)) / (m * n) ** 2
        return (wins / (m * n) - 0.5) / np.sqrt(np.maximum(variance, least_variance(m, n)))

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """Dividing by an estimated standard error about doubles the rank sum's skew, and turns it round."""
        ranks = TieGroups(self.ties.cumsum() - self.ties / 2, self.ties)
        sums = LinearRank(TieGroups([0, 1], [self.n, self.m]), ranks)
        variance, skewness, kurtosis = sums.moments
        true = Normal(0, variance)
        errors = normal_errors(true, true, skewness, kurtosis, sums.step)
        second, third = ranks.powers(2, 3)
        skew = abs(third / ranks.size) / (second / ranks.size) ** 1.5
        errors = {SKEWED: 3 * errors[SKEWED], DISCRETE: errors[DISCRETE] + 12 * skew**2 / self.chosen}
        # As the samples draw apart the standard error shrinks to nothing, and t outruns the evidence.
        p = max(usual.pvalue(observed), TINY_P)
        beyond = math.log(1 / p) * observed**2 / (4 * self.chosen) if p > TINY_P or self.chosen < 200 else 0
        beyond = math.inf if 4.001 * observed**2 * least_variance(self.m, self.n) > 1 else beyond
        yield Fit(method, usual, errors | {"a sample is small, so its p is too small": 14 / self.chosen}, beyond)
