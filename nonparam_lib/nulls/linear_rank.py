"""A linear rank statistic, Σ a(i) b(π(i)) for a random permutation π: its moments, approximations and draws.

A rank sum, a rank correlation and a difference of mean ranks are all of this form.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import RandomState

from ..core.samples import Array
from .approximations import TINY_P, Fit, Gamma, Normal, normal_errors
from .chance import random_subset_work, random_subsets, random_table_work, random_tables
from .distribution import Discrete, Null
from .enumeration import over_tables, table_work
from .model import POOLED, Model, Sampler
from .ties import TieGroups


class LinearRank:
    """intercept + slope × Σ (a − ā)(b − b̄)."""

    def __init__(self, a: TieGroups, b: TieGroups, slope: float = 1, intercept: float = 0) -> None:
        self.a, self.b, self.slope, self.intercept, self.size = a, b, slope, intercept, a.size

    @cached_property
    def moments(self) -> tuple[float, float, float]:
        """The exact variance, skewness and excess kurtosis, from the sums of powers of each side."""
        second, third, fourth = map(float, central_moments(self.size, self.a.powers(2, 3, 4), self.b.powers(2, 3, 4)))
        return self.slope**2 * second, third / second**1.5, fourth / second**2 - 3

    @property
    def step(self) -> float:
        """An upper bound on the span of the lattice on which the statistic mostly lies."""
        return self.slope * self.a.step * self.b.step

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        return fits_by_moments(self.intercept, self.moments, self.step, method, usual, observed)

    def of_tables(self, tables: Array) -> Array:
        return self.intercept + self.slope * _centred(self.a, self.b, tables)

    @property
    def table_work(self) -> float:
        return table_work(self.a.counts, self.b.counts)

    def over_tables(self) -> Discrete:
        return over_tables(self.a.counts, self.b.counts, self.of_tables)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # Swapping the sides, or reversing either scale, must mirror the draws and not change them.
        (a, a_sign), (b, b_sign) = sorted(map(_one_way_round, (self.a, self.b)), key=lambda side: _key(side[0]))
        slope = self.slope * (a_sign * b_sign or math.copysign(1, observed - self.intercept))

        def batches(draw: partial[Iterator[Array]], random: RandomState) -> Iterator[Array]:
            return (self.intercept + slope * sums for sums in draw(random))

        def sampler(work: float, draw: partial[Iterator[Array]], shortcut: str = "") -> Sampler:
            return Sampler(work, partial(batches, draw), shortcut)

        yield sampler(random_subset_work(self.size, a.n_uncommon, 3), partial(_from_subsets, a, b))
        yield sampler(random_table_work(a.counts, b.counts), partial(_from_tables, a, b, 0))
        most = 10 if min(len(a.counts), len(b.counts)) <= 3 else 4
        first, second = a.in_bands(most), b.in_bands(most)
        lost = (a.powers(2)[0] * b.powers(2)[0] - first.powers(2)[0] * second.powers(2)[0]) / (self.size - 1)
        work = random_table_work(first.counts, second.counts)
        yield sampler(work, partial(_from_tables, first, second, math.sqrt(max(lost, 0))), POOLED)


def central_moments(n: Any, a: Sequence[Any], b: Sequence[Any]) -> tuple[Any, Any, Any]:
    """The second to the fourth, from those sums of powers of n centred scores on each side. They may be arrays."""
    (a2, a3, a4), (b2, b3, b4) = a, b
    second = a2 * b2 / (n - 1)
    third = n * a3 * b3 / ((n - 1) * np.maximum(n - 2.0, 1))
    # One term for each number of different pairs that four factors can come from.
    terms = [
        a4 * b4,
        4 * a4 * b4 + 3 * (a2**2 - a4) * (b2**2 - b4),
        6 * (2 * a4 - a2**2) * (2 * b4 - b2**2),
        9 * (a2**2 - 2 * a4) * (b2**2 - 2 * b4),
    ]
    fourth, orderings = 0.0, 1.0
    for used, term in enumerate(terms):
        orderings = orderings * np.maximum(n - used, 1)
        fourth = fourth + (n > used) * term / orderings
    return second, third, fourth


def fits_by_moments(
    mean: float, moments: tuple[float, float, float], step: float, method: str, usual: Null, observed: float
) -> Iterator[Fit]:
    """The usual approximation and then the gamma, given the variance, skewness, excess kurtosis and lattice span."""
    variance, skewness, kurtosis = moments
    true = Normal(mean, variance)
    z = true.z(observed)
    # The first two terms by which the logarithm of a far tail leaves the normal one.
    beyond = skewness * z**3 / 6 + max(0, kurtosis) * z**4 / 24
    is_skewed = skewness * z**3 / 6 > 1
    exempt = usual.pvalue(observed) < TINY_P and not is_skewed
    yield Fit(method, usual, normal_errors(usual, true, skewness, kurtosis, step), 0 if exempt else beyond)
    if abs(skewness) > 1e-4:
        gamma, left = Gamma(mean, variance, skewness), kurtosis - 1.5 * skewness**2
        beyond = 0 if gamma.pvalue(observed) < TINY_P else left * z**4 / 24
        yield Fit("gamma", gamma, normal_errors(true, true, 0, left, step), beyond)


class LinearRankModel(Model):
    """A model with its own enumeration, whose approximations and draws are those of a linear rank statistic."""

    @property
    @abstractmethod
    def linear(self) -> LinearRank: ...

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        return self.linear.fits(method, usual, observed)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        return self.linear.samplers(observed)


def _key(side: TieGroups) -> tuple[int, bytes, bytes]:
    gaps = np.diff(side.levels)
    return side.n_uncommon, side.counts.tobytes(), (gaps / gaps.max()).round(9).tobytes()


def _one_way_round(side: TieGroups) -> tuple[TieGroups, int]:
    """The side or its negative, and which: 1, −1, or 0 if they are alike."""
    ours, mirrored = _key(side), _key(-side)
    return (-side, -1) if mirrored < ours else (side, int(ours < mirrored))


def _offset(a: TieGroups, b: TieGroups) -> float:
    return float(a.from_commonest @ a.counts) * float(b.from_commonest @ b.counts) / a.size


def _centred(a: TieGroups, b: TieGroups, tables: Array) -> Array:
    return b.from_commonest @ np.tensordot(a.from_commonest, tables, 1) - _offset(a, b)


def _from_subsets(a: TieGroups, b: TieGroups, random: RandomState) -> Iterator[Array]:
    """Only the scores outside a's largest tie group need partners."""
    weights, offset = a.uncommon, _offset(a, b)
    for partners in random_subsets(np.repeat(b.from_commonest, b.counts), len(weights), random):
        yield partners @ weights - offset


def _from_tables(a: TieGroups, b: TieGroups, noise: float, random: RandomState) -> Iterator[Array]:
    """`noise` is the standard deviation of what varies within the bands, which is taken as normal."""
    for tables in random_tables(a.counts, b.counts, random):
        yield _centred(a, b, tables) + noise * random.standard_normal(tables.shape[2])
