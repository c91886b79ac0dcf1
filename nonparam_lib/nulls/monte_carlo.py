"""A null distribution estimated from random arrangements."""

import math

import numpy as np

from ..core.progress import progress
from ..core.samples import Array
from .chance import Chance
from .distribution import Rounded
from .model import Model, checked_draws

MOST_RESAMPLES = 10_000_000
_VALUES_AT_ONCE = 1_000_000


class MonteCarlo(Rounded):
    """The observed arrangement counts as one more draw, so a tail is (b + 1)/(B + 1) and never 0."""

    # How the drawing was made quicker, if the draws are not quite true arrangements.
    shortcut = ""

    def __init__(self, model: Model, resamples: int, seed: int | None) -> None:
        chance = Chance(seed)
        batch = max(1, _VALUES_AT_ONCE // model.size)
        starts = progress(range(0, resamples, batch), "Resampling", long=resamples > 10 * batch)
        draws = np.concatenate([checked_draws(model, chance, min(batch, resamples - start)) for start in starts])
        super().__init__(lambda: np.unique(draws, return_counts=True))
        self.resamples, self.seed = int(resamples), chance.seed

    @staticmethod
    def from_draws(draws: Array, seed: int, shortcut: str) -> "MonteCarlo":
        return _Drawn(draws, seed, shortcut)

    def hits(self, value: float) -> tuple[int, int]:
        """How many draws were at most the value, and how many at least."""
        lower, upper = self._summed(value)
        return round(lower * self.resamples), round(upper * self.resamples)

    def tails(self, value: float) -> tuple[float, float]:
        lower, upper = self.hits(value)
        return (lower + 1) / (self.resamples + 1), (upper + 1) / (self.resamples + 1)

    def cumulative(self) -> tuple[Array, Array]:
        lower, upper = ((tail * self.resamples + 1) / (self.resamples + 1) for tail in super().cumulative())
        return lower, upper

    def standard_error(self, value: float, tail: str) -> float:
        sides = 2 if tail == "two-sided" else 1
        share = self.pvalue(value, tail) / sides
        return sides * math.sqrt(share * (1 - share) / self.resamples)


class _Drawn(MonteCarlo):
    def __init__(self, draws: Array, seed: int, shortcut: str) -> None:
        distinct = np.unique(draws, return_counts=True)
        Rounded.__init__(self, lambda: distinct)
        self.resamples, self.seed, self.shortcut = len(draws), seed, shortcut
