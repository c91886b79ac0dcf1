"""How often confidence intervals cover the truth, in invented populations where it is known."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..core.samples import Array
from ..methods.bootstrap import bootstrap
from ..methods.hodges_lehmann import hodges_lehmann
from ..nulls.chance import Chance
from .populations import draw

RESAMPLES = 999
# Whole batches are drawn, so that asking for more experiments leaves the earlier ones as they were.
_BATCH = 250


@dataclass(frozen=True, eq=False)
class Coverage:
    """The ends of one interval for each trial. An interval includes its ends."""

    lows: Array
    highs: Array
    truth: float

    @property
    def too_low(self) -> int:
        return int(np.sum(self.highs < self.truth))

    @property
    def too_high(self) -> int:
        return int(np.sum(self.lows > self.truth))

    @property
    def covered(self) -> int:
        return len(self.lows) - self.too_low - self.too_high

    @property
    def share(self) -> float:
        """The proportion of the intervals that cover the truth."""
        return 1 - (self.too_low + self.too_high) / len(self.lows)

    @property
    def error(self) -> float:
        """The Monte Carlo standard error of that proportion."""
        return math.sqrt(self.share * (1 - self.share) / len(self.lows))


@dataclass(frozen=True, eq=False)
class Experiments(Coverage):
    """A row of `x` and of `y` for each trial, and the k and achieved confidence level that all have in common."""

    x: Array
    y: Array
    k: int
    achieved: float


def experiments(population: str, shift: float, n: int, confidence: float, trials: int, seed: int) -> Experiments:
    """The Hodges-Lehmann interval for two samples of n each, with x moved up by `shift`."""
    rule = hodges_lehmann(np.arange(n) + 0.5, np.arange(n), confidence=confidence, method="exact")
    chance, batches = Chance(seed), []
    for _ in range(0, max(trials, 1), _BATCH):
        x, y = draw(population, chance, (_BATCH, n), shift), draw(population, chance, (_BATCH, n))
        ordered = np.sort((x[:, :, None] - y[:, None, :]).reshape(_BATCH, -1))
        batches.append((x, y, *ordered[:, [rule.k, -1 - rule.k]].T))
    x, y, lows, highs = (np.concatenate(parts)[:trials] for parts in zip(*batches, strict=True))
    return Experiments(lows, highs, shift, x, y, rule.k, rule.achieved)


class Target(NamedTuple):
    statistic: Literal["median", "mean", "sd"]
    population: str
    truth: float
    dependence: float = 0


TARGETS = {
    "mean, normal": Target("mean", "normal", 0),
    "mean, skewed": Target("mean", "skewed", math.expm1(0.5) / math.sqrt(math.e * (math.e - 1))),
    "median, skewed": Target("median", "skewed", 0),
    "standard deviation, skewed": Target("sd", "skewed", 1),
    "mean, dependent": Target("mean", "normal", 0, dependence=0.5),
}


def bootstrap_coverage(
    target: Target, n: int, interval: Literal["bca", "percentile", "basic", "t"], trials: int, seed: int
) -> Coverage:
    """The bootstrap's 95% interval for one sample of n."""
    samples = draw(target.population, Chance(seed), (trials, n), dependence=target.dependence)
    answers = [
        bootstrap(sample, statistic=target.statistic, interval=interval, resamples=RESAMPLES, seed=seed + trial)
        for trial, sample in enumerate(samples, 1)
    ]
    lows, highs = np.array([(answer.low, answer.high) for answer in answers]).T
    return Coverage(lows, highs, target.truth)
