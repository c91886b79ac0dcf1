"""What each kind of statistic must say about itself for `auto` to stay safe."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

from numpy.random import RandomState

from ...core.samples import Array
from ..distribution import Null

# Curves are judged at p = 0.001, where they may be out by a factor of 1.5. The errors are estimates, so they
# are held to less than that. Each is the logarithm of a factor.
JUDGED_P = 0.001
TOLERANCE = 0.25
# Further out a curve may understate p tenfold, or by more once p is tiny beyond all doubt.
FAR_TOLERANCE = math.log(10)
TINY_P = 1e-30
FEWEST_DRAWS = 2000

LUMPY = "ties make the null distribution lumpy"
LOPSIDED = "ties and unequal sizes make the null distribution lopsided"
FEW = "a sample is too small for it"
POOLED = "with neighbouring ranks pooled for speed"


class Fit(NamedTuple):
    """A curve, with its estimated error at p = 0.001 by cause, and how far it may understate the observed p."""

    method: str
    curve: Null
    errors: dict[str, float]
    understates: float = 0

    @property
    def is_good(self) -> bool:
        return sum(self.errors.values()) <= TOLERANCE and self.understates <= FAR_TOLERANCE

    @property
    def is_cautious(self) -> bool:
        """Small samples alone make the true tails lighter than the curve's, so its small p-values are too large."""
        return sum(self.errors.values()) - self.errors.get(FEW, 0) <= TOLERANCE and self.understates <= FAR_TOLERANCE

    @property
    def cause(self) -> str:
        if sum(self.errors.values()) <= TOLERANCE:
            return "it understates p this far into the tail"
        return max(self.errors, key=self.errors.__getitem__)


class Sampler(NamedTuple):
    """Endless batches of the statistic under H₀, at `work` for each draw.

    If they are not quite true arrangements, `shortcut` says how, in words that can end a sentence.
    """

    work: float
    batches: Callable[[RandomState], Iterator[Array]]
    shortcut: str = ""
    fewest: int = FEWEST_DRAWS


class Fallback(ABC):
    has_sides = True

    @abstractmethod
    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The test's usual curve, and then any better ones."""

    @abstractmethod
    def samplers(self, observed: float) -> Iterator[Sampler]:
        """The ways to draw. The draws depend on the ties and the sizes, never on the order of the data."""
