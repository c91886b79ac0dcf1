"""Resampling: a null distribution estimated from random draws, batches for the bootstrap, and the jackknife."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..core.console import progress
from ..core.samples import Array
from .chance import Chance
from .distribution import Rounded
from .model import Model, checked_draws

MOST_RESAMPLES = 10_000_000
_RESAMPLED_AT_ONCE = 100_000
_MOST_LEFT_OUT = 1000

# Takes each sample with a row for each resample, and gives a value for each row.
Statistic = Callable[..., Array]


class MonteCarlo(Rounded):
    """The observed arrangement counts as one more draw, so a tail is (b + 1)/(B + 1) and never 0."""

    # How the drawing was made quicker, if the draws are not quite true arrangements.
    shortcut = ""

    def __init__(self, model: Model, resamples: int, seed: int | None) -> None:
        chance = Chance(seed)
        batch = model.draws_at_once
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

    def outside(self, low: float, high: float) -> float:
        return min(1.0, (self.hits(low)[0] + self.hits(high)[1] + 1) / (self.resamples + 1))

    def cumulative(self) -> tuple[Array, Array]:
        lower, upper = ((tail * self.resamples + 1) / (self.resamples + 1) for tail in super().cumulative())
        return lower, upper

    def standard_error(self, value: float, tail: str) -> float:
        sides = 2 if tail == "two-sided" else 1
        tail_p = self.pvalue(value, tail) / sides
        return sides * math.sqrt(tail_p * (1 - tail_p) / self.resamples)


class _Drawn(MonteCarlo):
    def __init__(self, draws: Array, seed: int, shortcut: str) -> None:
        distinct = np.unique(draws, return_counts=True)
        Rounded.__init__(self, lambda: distinct)
        self.resamples, self.seed, self.shortcut = len(draws), seed, shortcut


def batches(resamples: int, size: int) -> Iterable[int]:
    """How many resamples of this size to make at a time."""
    rows = 1 + _RESAMPLED_AT_ONCE // size
    return progress([min(rows, resamples - done) for done in range(0, resamples, rows)], "Resampling", size > 500)


def jackknife(samples: Sequence[Array], statistic: Statistic) -> list[Array]:
    """For each sample, the statistic without each of its values. A long sample leaves them out in 1,000 sets."""
    values = []
    for which, sample in enumerate(samples):
        sets = min(len(sample), _MOST_LEFT_OUT)
        each, places = len(sample) // sets, np.arange(len(sample))
        order = places if each == 1 and sets == len(sample) else Chance(0).shuffles(places, 1)[0]
        rows, parts = 1 + _RESAMPLED_AT_ONCE // sum(map(len, samples)), []
        for start in range(0, sets, rows):
            omitted = np.arange(start, min(sets, start + rows))[:, None]
            kept = places[: len(sample) - each]
            held = [np.broadcast_to(other, (len(omitted), *other.shape)) for other in samples]
            held[which] = sample[order[kept + each * (kept >= omitted * each)]]
            parts.append(statistic(*held))
        values.append(np.concatenate(parts))
    return values
