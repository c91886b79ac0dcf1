"""The exact null of a sum of two independent parts, without listing every sum.

With one part in ascending order, a search tells how much of it keeps the sum within a tail. Two lists of a million
values then stand for 10¹² outcomes.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core.samples import Array
from .distribution import SLACK, CriticalValues, Discrete, Rounded, boundary
from .enumeration import in_whole_ways
from .model import STATE_WORK

# A null with more outcomes than this is not listed whole.
MOST_LISTED = 1e6
# The work of making, sorting and searching one value of a part, and how many values fit in memory.
VALUE_WORK = STATE_WORK
MOST_VALUES = 4e7
_CLASSES = 400


class Weighted(NamedTuple):
    """Values, with weights in proportion to their probabilities."""

    values: Array
    weights: Array

    def plus(self, other: "Weighted") -> "Weighted":
        """Every sum of one of these values and one of the other's."""
        return Weighted(np.add.outer(self.values, other.values).ravel(), np.outer(self.weights, other.weights).ravel())

    def ascending(self) -> "Weighted":
        order = np.argsort(self.values)
        return Weighted(self.values[order], self.weights[order])


# Gives the two parts in each of some cases that exclude one another, such as each way to divide x between them.
Halves = Callable[[], Iterable[tuple[Weighted, Weighted]]]


def listed_whole(halves: Halves, arrangements: int | None) -> Rounded:
    def count() -> tuple[Array, Array]:
        values, weights = zip(*(first.plus(second) for first, second in halves()), strict=True)
        return in_whole_ways((np.concatenate(values), np.concatenate(weights)), arrangements)

    return Rounded(count, arrangements)


class Convolved(Discrete):
    """Its tails are exact. Its `support`, for tables and pictures, groups the sums into classes of equal width.

    `span` holds the least and the greatest sum. `halves` must be a function that pickle can store.
    """

    is_grouped = True

    def __init__(self, halves: Halves, span: tuple[float, float], mean: float, variance: float) -> None:
        super().__init__(partial(_in_classes, halves, 10 * variance**0.5 / _CLASSES))
        self._halves, self._span, self._moments = halves, span, (mean, variance)
        # Sums that are equal in exact arithmetic may differ by this much as floats.
        self._slack = SLACK * max(map(abs, span))

    @property
    def mean(self) -> float:
        return self._moments[0]

    @property
    def variance(self) -> float:
        return self._moments[1]

    def _sorted_halves(self) -> Iterable[tuple[Weighted, Weighted]]:
        return ((first.ascending(), second.ascending()) for first, second in self._halves())

    def _summed(self, value: float) -> tuple[float, float]:
        return self._tails_from(self._sorted_halves(), value)

    def _tails_from(self, halves: Iterable[tuple[Weighted, Weighted]], value: float) -> tuple[float, float]:
        lower = upper = total = 0.0
        for first, second in halves:
            below = np.concatenate([[0], second.weights.cumsum()])
            above = np.concatenate([second.weights[::-1].cumsum()[::-1], [0]])
            room, weights = value - first.values[::-1], first.weights[::-1]
            lower += (weights * below[second.values.searchsorted(room + self._slack, "right")]).sum()
            upper += (weights * above[second.values.searchsorted(room - self._slack)]).sum()
            total += weights.sum() * below[-1]
        return lower / total, upper / total

    def _critical(self, level: float) -> CriticalValues:
        """The boundaries of the rejection region, which need not be values that the sum can take."""
        halves, (least, greatest) = list(self._sorted_halves()), self._span

        def edge(side: int, end: float, other_end: float) -> float | None:
            def is_rare(value: float) -> bool:
                return self._tails_from(halves, value)[side] <= level * (1 + 1e-12)

            return boundary(is_rare, end, other_end, halvings=40) if is_rare(end) else None

        return CriticalValues(edge(0, least, greatest), edge(1, greatest, least))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


def _in_classes(halves: Halves, width: float) -> tuple[Array, Array]:
    """Each part is rounded to a multiple of `width`, and the two are convolved."""
    classes, weights = [], []
    for parts in halves():
        places = [np.rint(part.values / width).astype(np.int64) for part in parts]
        first, second = (np.bincount(at - at.min(), part.weights) for at, part in zip(places, parts, strict=True))
        weights.append(np.convolve(first, second))
        classes.append(places[0].min() + places[1].min() + np.arange(len(weights[-1])))
    distinct, where = np.unique(np.concatenate(classes), return_inverse=True)
    return distinct * width, np.bincount(where, np.concatenate(weights))
