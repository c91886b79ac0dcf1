"""What the nulls of the Rayleigh and Kuiper tests share: n directions that are uniform, and how to draw them."""

import math
from abc import abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.random import RandomState

from ..core.samples import Array
from .chance import Chance
from .model import Model, Sampler

_WORK_PER_POINT = 250


class UniformDirections(Model):
    """Each direction is equally likely to be any of `points` equally spaced ones; or, if that is 0, any at all."""

    drawn = "samples"
    has_sides = False

    def __init__(self, n: int, points: int) -> None:
        self.size, self.points = n, points
        self.equally_likely = f"samples of {n:,} from the {points:,} points" if points else "uniform samples"

    @abstractmethod
    def of_turns(self, turns: Array) -> Array:
        """The statistic for each row of directions, given as fractions of a turn."""

    @abstractmethod
    def of_counts(self, counts: Array) -> Array:
        """The statistic for each row of counts at the points."""

    @property
    def arrangements(self) -> int | None:
        return self.points**self.size if self.points and self.size * math.log10(self.points) < 13 else None

    def draw(self, chance: Chance, times: int) -> Array:
        if not self.points:
            return self.of_turns(chance.uniform((times, self.size)))
        if self.size <= self.points:
            return self.of_turns(chance.picks(self.points, (times, self.size)) / self.points)
        return self._from_counts(RandomState(chance.picks(2**31, 1)[0]), times)

    def _from_counts(self, random: RandomState, times: int) -> Array:
        return self.of_counts(random.multinomial(self.size, np.full(self.points, 1 / self.points), times))

    def samplers(self, observed: float) -> Iterator[Sampler]:
        def batches(random: RandomState) -> Iterator[Array]:
            while True:
                yield self._from_counts(random, 1 + 50_000 // self.points)

        yield from super().samplers(observed)
        if self.points:
            yield Sampler(_WORK_PER_POINT * self.points, batches)
