"""The null of any two-sample statistic: every way to share the pooled values between x and y is equally likely."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..core.progress import progress
from ..core.samples import Array
from .chance import Chance
from .distribution import Discrete, Null, Rounded
from .fallbacks.dealing import hand_work, hands, random_table_work, random_tables
from .fallbacks.fallback import Fallback, Sampler
from .model import QUICK_WORK, Model, splits
from .tie_tables import over_tables, table_work

_MOST_PLACES = 6e7
_VALUES_AT_ONCE = 400_000


class Splits(Model, Fallback):
    """`ties` are the sizes of the tie groups, from the smallest value up, and m of the values belong to x.

    A split is written in one of two ways: as the tie groups of the smaller sample's values, in ascending order, or
    as the number of x in each tie group. The second is the shorter when ties are heavy.
    """

    equally_likely = "ways to share the values between x and y"
    # The work of finding the statistic for one split.
    work_per_split: float
    # Whether swapping the samples only changes the statistic's sign.
    mirrors = False

    def __init__(self, ties: Array, m: int) -> None:
        self.ties, self.size, self.m = ties, int(ties.sum()), m
        self.n = self.size - m
        self.chosen = min(m, self.n)

    @abstractmethod
    def of_counts(self, from_x: Array) -> Array:
        """The statistic for each row of counts."""

    def of_groups(self, groups: Array) -> Array:
        """The statistic for each row of tie groups."""
        width, rows = len(self.ties), 1 + _VALUES_AT_ONCE // self.size
        parts = []
        for piece in np.array_split(groups, 1 + (len(groups) - 1) // rows):
            cells = piece + width * np.arange(len(piece))[:, None]
            counts = np.bincount(cells.ravel(), minlength=width * len(piece)).reshape(-1, width)
            parts.append(self.of_counts(counts if self.chosen == self.m else self.ties - counts))
        return np.concatenate(parts)

    def _of_tables(self, tables: Array) -> Array:
        return self.of_counts(tables[0].T.astype(np.intp))

    @property
    def _groups(self) -> Array:
        return np.repeat(np.arange(len(self.ties)), self.ties)

    @cached_property
    def _distinct(self) -> float:
        """How many splits differ in more than which of some tied values went where."""
        if self.chosen > 2000 or (len(self.ties) > 60 and self.chosen > 8) or len(self.ties) > 20_000:
            return math.inf
        ways = np.ones(1)
        for tied in self.ties.tolist():
            ways = np.convolve(ways, np.ones(min(tied, self.chosen) + 1))[: self.chosen + 1]
        return float(ways[-1])

    @cached_property
    def _costs(self) -> tuple[float, float]:
        """The work of listing the splits in each of the two ways."""
        places = self._distinct * self.chosen
        listed = 40 * places + self._distinct * self.work_per_split if places <= _MOST_PLACES else math.inf
        tabled = table_work(np.array([self.m, self.n]), self.ties)
        return listed, tabled * (1 + self.work_per_split / (100 * len(self.ties)))

    @property
    def work(self) -> float:
        return min(self._costs)

    def exact(self) -> Null:
        listed, tabled = self._costs
        if tabled < listed / 2:
            return over_tables(np.array([self.m, self.n]), self.ties, self._of_tables)
        return self._listed()

    def _listed(self) -> Discrete:
        def count() -> tuple[Array, Array]:
            groups, ways = distinct_choices(self.ties, self.chosen)
            pieces = np.array_split(groups, min(len(groups), 1 + int(self.work // 2e7)))
            return np.concatenate([*map(self.of_groups, progress(pieces, "Counting", self.work > QUICK_WORK))]), ways

        return Rounded(count, splits(self.m, self.n))

    def draw(self, chance: Chance, times: int) -> Array:
        return self.of_groups(np.sort(chance.shuffles(self._groups, times)[:, : self.chosen]))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # With equal sizes, swapping the samples must mirror the draws and not change them.
        sign = -1 if self.mirrors and self.m == self.n and observed < 0 else 1
        smaller_first = np.array([self.chosen, self.size - self.chosen])

        def dealt(random: RandomState) -> Iterator[Array]:
            return (sign * self.of_groups(np.sort(groups)) for groups in hands(self._groups, self.chosen, random))

        def tabled(random: RandomState) -> Iterator[Array]:
            for tables in random_tables(smaller_first, self.ties, random):
                yield sign * self._of_tables(tables if self.chosen == self.m else tables[::-1])

        yield Sampler(hand_work(self.size, self.chosen, 12) + self.work_per_split, dealt)
        yield Sampler(random_table_work(smaller_first, self.ties) + self.work_per_table, tabled)

    @property
    def work_per_table(self) -> float:
        return self.work_per_split


def distinct_choices(ties: Array, chosen: int) -> tuple[Array, Array]:
    """Each distinct choice as a row of tie groups, and in how many ways it can be made.

    Tied values are alike, so a choice is made to take the first ones of each group. Each next value is then either
    the one just after the last, or the first of a later group.
    """
    size, starts = int(ties.sum()), np.cumsum(ties) - ties
    groups, taken, ways = np.full((1, 1), -1, dtype=np.int32), np.zeros(1, dtype=np.intp), np.ones(1)
    for left in range(chosen, 0, -1):
        last = groups[:, -1]
        first = last + ((taken == ties[last]) | (last < 0))
        options = starts.searchsorted(size - left, "right") - first
        parent = np.repeat(np.arange(len(last)), options)
        group = (np.arange(len(parent)) + (first + options - options.cumsum())[parent]).astype(np.int32)
        taken = np.where(group == last[parent], taken[parent], 0) + 1
        ways = ways[parent] * (ties[group] - taken + 1) / taken
        # Rescaled only where the ways are far too many to be written out.
        ways /= 1e100 if ways.max() > 1e200 else 1
        groups = np.column_stack([groups[parent], group])
    return groups[:, 1:], ways
