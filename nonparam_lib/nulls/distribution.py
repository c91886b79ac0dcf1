"""The distribution of a statistic when the null hypothesis is true, and the p-values that are read from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.errors import LimitError
from ..core.messages import Remedy
from ..core.options import ALTERNATIVES, check_choice, check_level
from ..core.samples import Array
from ..core.steps import Displayed, Table, figure, number, probability

# Exact nulls enumerate whole-number statistics, so two different values are much further apart than this.
# It only forgives the last digits of the division that turns the whole number into U² or H.
SLACK = 1e-13
# Three rules for a two-sided p-value. They agree when the null distribution is symmetric and unimodal.
RULES = ("double", "distance", "probability")
# Two probabilities this close are equal, as in R and SciPy.
_SAME_PROBABILITY = 1 + 1e-7


class CriticalValues(NamedTuple):
    """Reject at or below `lower`, and at or above `upper`. None: no value on that side is rare enough."""

    lower: float | None
    upper: float | None


class Null(Displayed, ABC):
    """`support` holds the statistic's values in ascending order, and `probabilities` the probability of each."""

    symbol = "T"
    # True if `support` holds classes of values, because the values themselves are too many to list.
    is_grouped = False

    @property
    @abstractmethod
    def support(self) -> Array: ...

    @property
    @abstractmethod
    def probabilities(self) -> Array: ...

    @abstractmethod
    def tails(self, value: float) -> tuple[float, float]:
        """P(T ≤ value) and P(T ≥ value), each summed on its own."""

    @abstractmethod
    def _critical(self, level: float) -> CriticalValues: ...

    def at_most(self, value: float) -> float:
        return self.tails(value)[0]

    def at_least(self, value: float) -> float:
        return self.tails(value)[1]

    def outside(self, low: float, high: float) -> float:
        """P(T ≤ low or T ≥ high)."""
        return min(1.0, self.at_most(low) + self.at_least(high))

    def pvalue(self, value: float, alternative: str = "two-sided") -> float:
        check_choice("alternative", alternative, ALTERNATIVES)
        lower, upper = self.tails(value)
        return {"less": lower, "greater": upper, "two-sided": min(1.0, 2 * min(lower, upper))}[alternative]

    def critical_values(self, alpha: float = 0.05, alternative: str = "two-sided") -> CriticalValues:
        check_level("alpha", alpha, 0.05)
        check_choice("alternative", alternative, ALTERNATIVES)
        lower, upper = self._critical(alpha / 2 if alternative == "two-sided" else alpha)
        return CriticalValues(None if alternative == "greater" else lower, None if alternative == "less" else upper)

    def table(self) -> Table:
        chances = {"probability": self.probabilities}
        return Table({self.symbol: self.support, **chances}, formats={"probability": probability})


class Discrete(Null):
    """A null that lists its values.

    `count` returns the values and their weights, and runs only when they are needed. `shortcut`, if
    given, finds the tails at one value without it. `arrangements` is how many equally likely
    arrangements there are, when that is small enough to write out.
    """

    def __init__(
        self,
        count: Callable[[], tuple[Array, Array]],
        arrangements: int | None = None,
        shortcut: Callable[[float], tuple[float, float]] | None = None,
    ) -> None:
        self._count, self._shortcut = count, shortcut
        self._known_tails: dict[float, tuple[float, float]] = {}
        self.arrangements = arrangements if arrangements and arrangements < 10**13 else None

    @cached_property
    def _weighted(self) -> tuple[Array, Array, float]:
        values, weights = self._count()
        possible = weights > 0
        values = values[possible].astype(float, copy=False)
        values.flags.writeable = False
        return values, weights[possible], float(weights.sum())

    @property
    def support(self) -> Array:
        return self._weighted[0]

    @property
    def probabilities(self) -> Array:
        return self._weighted[1] / self._weighted[2]

    @property
    def mean(self) -> float:
        return float(self.support @ self.probabilities)

    @property
    def variance(self) -> float:
        return float((self.support - self.mean) ** 2 @ self.probabilities)

    def tails(self, value: float) -> tuple[float, float]:
        if value not in self._known_tails:
            quick = self._shortcut is not None and "_weighted" not in vars(self)
            lower, upper = self._shortcut(value) if self._shortcut and quick else self._summed(value)
            self._known_tails[value] = min(1.0, float(lower)), min(1.0, float(upper))
        return self._known_tails[value]

    def _summed(self, value: float) -> tuple[float, float]:
        support, weights, total = self._weighted
        slack = SLACK * max(abs(support[0]), abs(support[-1]))
        end, start = support.searchsorted(value + slack, "right"), support.searchsorted(value - slack)
        return weights[:end].sum() / total, weights[start:].sum() / total

    def cumulative(self) -> tuple[Array, Array]:
        """The lower and the upper tail at every value of the support."""
        _, weights, total = self._weighted
        lower, upper = weights.cumsum() / total, weights[::-1].cumsum()[::-1] / total
        return np.minimum(lower, 1), np.minimum(upper, 1)

    def _critical(self, level: float) -> CriticalValues:
        low, high = (self.support[tail <= level * (1 + 1e-12)] for tail in self.cumulative())
        return CriticalValues(float(low[-1]) if len(low) else None, float(high[0]) if len(high) else None)

    def table(self) -> Table:
        lower, upper = self.cumulative()
        chances = {"probability": self.probabilities, "this or less": lower, "this or more": upper}
        ways = {"ways": np.rint(self.probabilities * self.arrangements)} if self.arrangements else {}
        write = number if (2 * self.support % 1 == 0).all() else figure
        formats: dict[str, Callable[[Any], str]] = {self.symbol: write, **dict.fromkeys(chances, probability)}
        caption = "The values are too many to list, so these are rounded into classes." if self.is_grouped else ""
        return Table({self.symbol: self.support, **ways, **chances}, caption, formats)

    def __getstate__(self) -> dict[str, Any]:
        # Closures cannot be pickled, so store what they give.
        return {**vars(self), "_weighted": self._weighted, "_count": None, "_shortcut": None}


class Pruned(Discrete):
    """A null too long to list whole. `count` leaves out values of negligible probability, and `tails` none."""

    def __init__(
        self,
        count: Callable[[], tuple[Array, Array]],
        tails: Callable[[float], tuple[float, float]],
        arrangements: int | None = None,
    ) -> None:
        super().__init__(count, arrangements, tails)

    def _summed(self, value: float) -> tuple[float, float]:
        return self._shortcut(value) if self._shortcut else super()._summed(value)


class Rounded(Discrete):
    """A null whose values come from floating-point sums, in any order. Those that differ by rounding are one."""

    def __init__(self, count: Callable[[], tuple[Array, Array]], arrangements: int | None = None) -> None:
        super().__init__(lambda: _close_values_merged(*count()), arrangements)

    def _summed(self, value: float) -> tuple[float, float]:
        support, weights, total = self._weighted
        nearest = support[np.abs(support - value).argmin()]
        if abs(nearest - value) <= 1e-10 * max(abs(support[0]), abs(support[-1])):
            value = nearest
        end, start = support.searchsorted(value, "right"), support.searchsorted(value)
        return weights[:end].sum() / total, weights[start:].sum() / total


def _close_values_merged(values: Array, weights: Array) -> tuple[Array, Array]:
    order = np.argsort(values)
    ordered = values[order]
    typical = np.abs(values) @ weights / weights.sum()
    starts = np.flatnonzero(np.concatenate([[True], np.diff(ordered) > 1e-12 * (np.abs(ordered[1:]) + typical)]))
    return ordered[starts], np.add.reduceat(weights[order], starts)


class Continuous(Null):
    """A continuous distribution. Its `support` is a grid, and `probabilities` holds the area around each grid point."""

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """A range that holds nearly all of the area."""

    @property
    def support(self) -> Array:
        return np.linspace(*self.span, 241)

    @property
    def probabilities(self) -> Array:
        grid = self.support
        below = [self.area_below(edge) for edge in (grid[1:] + grid[:-1]) / 2]
        return np.maximum(np.diff([0, *below, 1]), 0)

    def area_below(self, value: float) -> float:
        return self.at_most(value)

    def _critical(self, level: float) -> CriticalValues:
        low, high = self.span
        margin = 10 * (high - low + 1)
        lower = boundary(lambda v: self.at_most(v) <= level, low - margin, high + margin)
        upper = boundary(lambda v: self.at_least(v) <= level, high + margin, low - margin)
        return CriticalValues(lower, upper)


def boundary(holds: Callable[[float], bool], inside: float, outside: float, halvings: int = 80) -> float:
    """The last point at which it holds, on the way from `inside` to `outside`."""
    for _ in range(halvings):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return float(inside)


def mirrored(null: Null, value: float, mean: float) -> tuple[float, float]:
    """The value and its mirror image in the mean, in order. The image is let in a little, against rounding."""
    image = 2 * mean - value
    if isinstance(null, Discrete):
        image += np.sign(value - mean) * (1e-10 * abs(value - mean) + 1e-14 * abs(mean))
    return min(value, image), max(value, image)


def by_distance(null: Null, value: float, mean: float) -> float:
    """The probability of a statistic at least as far from the mean."""
    return 1.0 if np.isclose(value, mean, rtol=1e-13, atol=0) else null.outside(*mirrored(null, value, mean))


def no_likelier(null: Null, value: float) -> Array:
    """Which values of the support are at most as likely as this one. One that is not listed is too rare to list."""
    support, chances = null.support, null.probabilities
    own = chances[np.abs(support - value).argmin()]
    slack = 1e-10 * np.abs(support).max()
    return chances <= own * _SAME_PROBABILITY * (support[0] - slack <= value <= support[-1] + slack)


def by_probability(null: Null, value: float) -> float:
    """The probability of a statistic that is no likelier than ours. It is at least that of our own tail."""
    if null.is_grouped:
        raise LimitError(
            Remedy(two_sided="probability")
            + " needs the probability of every value of the statistic, and here they are too many to list. Use "
            + Remedy(two_sided="distance")
            + "."
        )
    return min(1.0, float(null.probabilities[no_likelier(null, value)].sum()) or min(null.tails(value)))
