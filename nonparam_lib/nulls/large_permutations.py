"""Permutation nulls for samples so large that `auto` could afford too few plain draws to measure a small p-value.

A mean, a correlation and t get approximations, with estimates of their errors. A median and t get quick draws.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.random import RandomState

from ..core.samples import Array
from .approximations import TINY_P, Fit, Gamma, Normal, normal_errors
from .chance import random_subset_work, random_subsets
from .correlation import Pearson
from .distribution import Null
from .model import Model, Sampler
from .permutation import MeanPermutations, MeanSignFlips, Permutations, SignFlips, sum_of_x
from .ties import TieGroups

# Past this work for each draw, `auto` gets fewer than about 30 draws into a tail of 0.0005.
_SLOW_DRAW = 1.1e5
_FEWEST_VALUES = 2000


def is_slow_to_draw(model: Model) -> bool:
    return model.size > _FEWEST_VALUES and min(sampler.work for sampler in model.samplers(0)) > _SLOW_DRAW


class Approximable(Model):
    """A model whose `fits` judge its `normal` approximation."""

    normal: Normal


def _understated(null: Null, t: float, skewness: float, kurtosis: float) -> float:
    """The first two terms by which the logarithm of a far tail leaves the normal one."""
    first, second = skewness * t**3 / 6, kurtosis * t**4 / 24
    return 0.0 if null.pvalue(t) < TINY_P and first <= 1 else first + second


class LargeMeans(MeanPermutations, Approximable):
    def __init__(self, plain: Permutations) -> None:
        super().__init__(plain.values, plain.m, plain.statistic, plain.work_per_assignment / plain.size, 0)
        self._linear = sum_of_x(self.values, self.m, self._slope)
        self.normal = Normal(0, self._linear.moments[0])

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        return self._linear.fits(method, usual, observed)


class LargePearson(Pearson, Approximable):
    def __init__(self, plain: Pearson) -> None:
        super().__init__(plain.x, plain.y)
        self.normal = Normal(0, 1 / (self.size - 1))

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        return self.linear.fits(method, usual, observed)


class LargeWelch(Permutations, Approximable):
    """Welch's t follows from the sum of one sample and its sum of squares."""

    mirrors = True

    def __init__(self, plain: Permutations, least_error: float) -> None:
        super().__init__(plain.values, plain.m, plain.statistic, 0, 6.0 * plain.chosen)
        self.mean, self.normal, self._least_error = plain.mean, Normal(0, 1), least_error
        self._centred = self.values.levels - self.values.mean

    def _of_sums(self, total: Array, squares: Array, size: int) -> Array:
        """t for the sample of this size against the rest. All the centred values add up to 0."""
        rest, rest_squares = self.size - size, self._centred**2 @ self.ties - squares
        own_part = (squares - total**2 / size) / (size * (size - 1))
        rest_part = (rest_squares - total**2 / rest) / (rest * (rest - 1))
        error = np.sqrt(np.maximum(own_part + rest_part, 0))
        return (total / size + total / rest) / np.maximum(error, self._least_error)

    def of_counts(self, from_x: Array) -> Array:
        return self._of_sums(from_x @ self._centred, from_x @ self._centred**2, self.m)

    def of_groups(self, groups: Array) -> Array:
        return self._of_smaller_sample(self._centred[groups])

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # With equal sizes, swapping the samples must mirror the draws and not change them.
        sign = -1 if self.m == self.n and observed < 0 else 1

        def unsorted(random: RandomState) -> Iterator[Array]:
            for values in random_subsets(self._centred.repeat(self.ties), self.chosen, random):
                yield sign * self._of_smaller_sample(values)

        yield Sampler(random_subset_work(self.size, self.chosen, 4), unsorted)
        yield from super().samplers(observed)

    def _of_smaller_sample(self, values: Array) -> Array:
        t = self._of_sums(values.sum(axis=1), np.einsum("ij,ij->i", values, values), self.chosen)
        return t if self.chosen == self.m else -t

    @property
    def work_per_table(self) -> float:
        return 10.0 * len(self.ties)

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """If the difference of the means has skewness g, then to first order t has mean −g/2 and skewness −2g."""
        span = self.values.levels[-1] - self.values.levels[0]
        linear = sum_of_x(self.values, self.m, 1 / span)
        variance, g, kurtosis = linear.moments
        # The terms of second order, as a kurtosis. The last is for Student's heavy tails.
        step, rest = linear.step / math.sqrt(variance), 2 * abs(kurtosis) + 9 * g**2 + 10 / self.chosen
        errors = normal_errors(usual, self.normal, 2.3 * g, rest, step)
        yield Fit(method, usual, errors, _understated(usual, observed, -2 * g, rest))
        if abs(g) > 1e-4:
            gamma, errors = Gamma(-g / 2, 1, -2 * g), normal_errors(self.normal, self.normal, 0, rest, step)
            yield Fit("gamma", gamma, errors, _understated(gamma, observed, 0, rest))


class LargeMedians(Permutations):
    """To draw, give each x and each y a uniform key, and hand out the pooled values in the order of the keys.

    Only the middle keys of each sample are needed, and how many of the other sample's keys lie below them.
    """

    mirrors = True

    def __init__(self, plain: Permutations) -> None:
        super().__init__(plain.values, plain.m, plain.statistic, 0, plain.work_per_assignment)
        self.mean = plain.mean

    def samplers(self, observed: float) -> Iterator[Sampler]:
        pooled, sizes = self.values.levels.repeat(self.ties), (self.chosen, self.size - self.chosen)
        # Swapping the samples must mirror the draws, and not change them.
        sign = -1 if self.m > self.n or (self.m == self.n and observed < 0) else 1

        def median(own: _MiddleKeys, other: _MiddleKeys, random: RandomState) -> Array:
            below_low, below_high = other.counts_below(own.low, own.high, random)
            return pooled[(own.size - 1) // 2 + below_low] / 2 + pooled[own.size // 2 + below_high] / 2

        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                first, second = (_MiddleKeys(size, 10_000, random) for size in sizes)
                yield sign * (median(first, second, random) - median(second, first, random))

        yield Sampler(3000, batches)


class _MiddleKeys:
    """The two middle ones of `size` uniform keys, which are the same if `size` is odd, drawn many times over."""

    def __init__(self, size: int, times: int, random: RandomState) -> None:
        self.size, self.each_side = size, (size - 1) // 2
        self.low = self.high = random.beta(self.each_side + 1, size - self.each_side, times)
        if size % 2 == 0:
            self.high = self.low + (1 - self.low) * random.beta(1, size // 2, times)

    def counts_below(self, first: Array, second: Array, random: RandomState) -> tuple[Array, Array]:
        """How many of the keys lie below each of two points in order. The outer keys are uniform on their own side."""
        points = np.array([first, second])
        counts = (points > self.low).astype(np.intp) + (points > self.high) * (self.size % 2 == 0)
        for chances in (points / self.low, (points - self.high) / (1 - self.high)):
            near, far = chances.clip(0, 1)
            below_first = random.binomial(self.each_side, near)
            between = random.binomial(self.each_side - below_first, (far - near) / np.maximum(1 - near, 1e-300))
            counts += np.array([below_first, below_first + between])
        return counts[0], counts[1]


class _SignedSum(SignFlips, Approximable):
    """A statistic that rises with the sum of the signed `sizes`, and is nearly in proportion to it."""

    sizes: TieGroups

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        scaled = TieGroups(self.sizes.levels / self.sizes.levels[-1], self.sizes.counts)
        squares, fourths = (float(scaled.levels**power @ scaled.counts) for power in (2, 4))
        step = 2 * max(scaled.step, scaled.levels[0]) / math.sqrt(squares) * self.normal.sd
        yield Fit(method, usual, normal_errors(usual, self.normal, 0, -2 * fourths / squares**2, step))


class LargeMeanFlips(MeanSignFlips, _SignedSum):
    def __init__(self, sizes: TieGroups, n: int) -> None:
        super().__init__(sizes, n)
        self.sizes, self.normal = sizes, Normal(0, float(sizes.levels**2 @ sizes.counts) / n**2)


class LargeStudentFlips(_SignedSum):
    """Flipping signs keeps the sum of squares, so the one-sample t follows from the mean."""

    mean = 0.0

    def __init__(self, sizes: TieGroups, n: int, least_error: float) -> None:
        each = sizes.levels.repeat(sizes.counts)
        mean_square = each @ each / n

        def t(signs: Array) -> Array:
            means = signs @ each / n
            return means / np.maximum(np.sqrt(np.maximum(mean_square - means**2, 0) / (n - 1)), least_error)

        super().__init__(sizes.counts, t, 2 * sizes.size)
        self.sizes, self.normal = sizes, Normal(0, 1)
