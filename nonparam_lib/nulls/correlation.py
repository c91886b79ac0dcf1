"""The nulls of a permutation test of association: every pairing of the x values with the y values is equally likely."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy import special

from ..core.console import progress
from ..core.samples import Array
from .chance import Chance
from .distribution import Null, Rounded
from .enumeration import n_assignments
from .linear_rank import LinearRank
from .model import QUICK_WORK, Model, Sampler
from .ties import TieGroups

_MOST_LISTED = 4e6
_ROWS_AT_ONCE = 20_000


class Pairings(Model):
    """`statistic` takes x and y with a row for each pairing, and that costs `work_per_pairing`."""

    equally_likely = "pairings of the values"
    limit = "10 pairs, or 9 for a function of your own; ties allow more"

    def __init__(
        self, x: TieGroups, y: TieGroups, statistic: Callable[[Array, Array], Array], work_per_pairing: float
    ) -> None:
        self.x, self.y, self.size = x, y, x.size
        self.statistic, self.work_per_pairing = statistic, work_per_pairing

    @cached_property
    def _log_orders(self) -> list[float]:
        """For each side, the log of the number of orders that its ties let it take."""
        return [math.lgamma(self.size + 1) - special.gammaln(side.counts + 1).sum() for side in (self.x, self.y)]

    @property
    def _moves_x(self) -> bool:
        return self._log_orders[0] < self._log_orders[1]

    @property
    def work(self) -> float:
        orders = math.exp(min(*self._log_orders, 100))
        is_listable = orders <= _MOST_LISTED and orders * self.size <= 20 * _MOST_LISTED
        return orders * (self.work_per_pairing + 20 * self.size) if is_listable else math.inf

    def _of_orders(self, groups: Array) -> Array:
        """Each row is an order for the tie groups of the side that moves. The other side stays in ascending order."""
        moved, held = (self.x, self.y) if self._moves_x else (self.y, self.x)
        rows = moved.levels[groups], np.broadcast_to(held.levels.repeat(held.counts), groups.shape)
        return self.statistic(*(rows if self._moves_x else rows[::-1]))

    @property
    def _moving_ties(self) -> Array:
        return (self.x if self._moves_x else self.y).counts

    def exact(self) -> Null:
        def count() -> tuple[Array, Array]:
            orders = _distinct_orders(self._moving_ties)
            pieces = np.array_split(orders, 1 + len(orders) // _ROWS_AT_ONCE)
            values = np.concatenate([*map(self._of_orders, progress(pieces, "Enumerating", self.work > QUICK_WORK))])
            return values, np.ones(len(values))

        return Rounded(count, n_assignments(*[1] * min(self.size, 20)))

    def draw(self, chance: Chance, times: int) -> Array:
        ties = self._moving_ties
        return self._of_orders(chance.shuffles(np.arange(len(ties)).repeat(ties), times))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        for sampler in super().samplers(observed):
            yield sampler._replace(work=sampler.work + self.work_per_pairing)


class Pearson(Pairings):
    """`x` and `y` are standardised, so that r is the sum of their products: a linear statistic."""

    mean = 0.0

    def __init__(self, x: TieGroups, y: TieGroups) -> None:
        super().__init__(x, y, lambda a, b: np.einsum("ij,ij->i", a, b), 10 * x.size)
        self.linear = LinearRank(x, y)

    @property
    def work(self) -> float:
        listed = super().work
        return listed if listed <= QUICK_WORK else min(listed, self.linear.table_work)

    def exact(self) -> Null:
        return self.linear.over_tables() if self.work < super().work else super().exact()

    def samplers(self, observed: float) -> Iterator[Sampler]:
        return (sampler for sampler in self.linear.samplers(observed) if not sampler.shortcut)


def _distinct_orders(ties: Array) -> Array:
    """Every order of the tie groups' members, as a row of group numbers. Each stands for equally many pairings."""
    orders, left = np.zeros((1, 0), dtype=np.int8), ties[None, :].astype(np.int16)
    for _ in range(int(ties.sum())):
        parent, group = np.nonzero(left)
        orders, left = np.column_stack([orders[parent], group.astype(np.int8)]), left[parent]
        left[np.arange(len(left)), group] -= 1
    return orders
