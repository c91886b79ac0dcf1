"""The nulls of Friedman's and Cochran's Q, Nemenyi's range and Page's L.

Within each block, every permutation of its ranks among the treatments is equally likely.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import permutations

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.console import progress
from ..core.samples import Array
from .approximations import (
    DISCRETE,
    SKEWED,
    SMALL_SAMPLE,
    TINY_P,
    Beta,
    Fit,
    Normal,
    chi_squared_errors,
    discreteness_error,
    far_tail_error,
    normal_errors,
    normal_quantile,
)
from .chance import Chance
from .distribution import Continuous, Discrete, Null, Rounded
from .enumeration import doubled, merged
from .linear_rank import LinearRank
from .model import CALL_WORK, QUICK_WORK, STATE_WORK, Model, Sampler
from .spearman import Spearman
from .ties import TieGroups

_MOST_LISTED = 7
_MOST_STATES = 1.2e7
# The most blocks for which `auto` always counts, by the number of treatments.
_PROMISED = {2: 200, 3: 30, 4: 12, 5: 5}


class Blocks(Model):
    """`ranks` has a row for each block. The statistic is a function of the treatments' rank sums."""

    equally_likely = "permutations of the ranks within the blocks"

    def __init__(self, ranks: Array) -> None:
        self.b, self.k = ranks.shape
        self.size = ranks.size
        # Only the pattern of a block's ties matters, and a block of equal values has nothing to permute.
        centred = np.sort(ranks) - (self.k + 1) / 2
        self.patterns, self.repeats = np.unique(centred[centred[:, 0] < 0], axis=0, return_counts=True)
        self.squares = (self.patterns**2).sum(axis=1)
        self.total_squares = float(self.repeats @ self.squares)

    @abstractmethod
    def of_sums(self, centred: Array) -> Array:
        """The statistic for each row of rank sums, measured from their mean."""

    @property
    def effective_blocks(self) -> float:
        return self.total_squares**2 / float(self.repeats @ self.squares**2)

    @property
    def step(self) -> float:
        """The smallest move that a rank sum commonly makes."""
        gaps = np.diff(self.patterns)
        return float(np.average(np.where(gaps > 0, gaps, np.inf).min(axis=1), weights=self.repeats))

    @cached_property
    def _orders(self) -> list[float]:
        """How many distinct permutations each pattern has."""
        ties = (np.unique(pattern, return_counts=True)[1].tolist() for pattern in self.patterns)
        return [math.exp(min(600, math.lgamma(self.k + 1) - sum(math.lgamma(t + 1) for t in each))) for each in ties]

    @property
    def arrangements(self) -> int | None:
        moving = int(self.repeats.sum())
        return math.factorial(self.k) ** moving if moving * math.lgamma(self.k + 1) < 28 else None

    def draw(self, chance: Chance, times: int) -> Array:
        sums = np.zeros((times, self.k))
        for pattern, repeats in zip(self.patterns, self.repeats.tolist(), strict=True):
            sums += chance.shuffles(pattern, times * repeats).reshape(times, repeats, -1).sum(axis=1)
        return self.of_sums(sums)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        blocks, is_listed = int(self.repeats.sum()), self.k <= _MOST_LISTED

        def batches(random: RandomState) -> Iterator[Array]:
            rows = max(1, min(5000, 2_000_000 // (blocks * self.k)))
            every = np.array(list(permutations(range(self.k)))) if is_listed else None
            while True:
                sums = np.zeros((rows, self.k))
                for pattern, repeats in zip(self.patterns, self.repeats.tolist(), strict=True):
                    if every is None:
                        sums += pattern[random.random_sample((repeats, rows, self.k)).argsort()].sum(axis=0)
                    else:
                        picks = random.randint(len(every), size=(repeats, rows), dtype=np.int32)
                        sums += pattern[every].take(picks, axis=0).sum(axis=0)
                yield self.of_sums(sums)

        yield Sampler(100 + blocks * (20 + 4 * self.k if is_listed else 50 * self.k), batches)


class UnorderedTreatments(Blocks):
    """For a statistic that does not care which treatment is which. Its rank sums can then be kept sorted."""

    limit = "3 treatments in 200 blocks, 4 in 25, 5 in 7, or 6 in 3"
    has_sides = False

    @cached_property
    def _whole(self) -> tuple[Array, float]:
        """Each pattern in whole steps from its lowest rank, and the size of a step."""
        whole = doubled(self.patterns - self.patterns[:, :1])
        divisor = int(np.gcd.reduce(whole.ravel()))
        return whole // divisor, divisor / 2

    @cached_property
    def work(self) -> float:
        k, reach, states, work = self.k, 0, 1.0, 0.0
        if k > 20 or self.repeats.sum() > 20_000:
            return math.inf
        bits_in_a_key = k * math.log2(2 + self._whole[0][:, -1] @ self.repeats)
        if bits_in_a_key > 62:
            return math.inf
        for pattern, orders, repeats in zip(self._whole[0], self._orders, self.repeats.tolist(), strict=True):
            for _ in range(repeats):
                if states * orders * k > 5 * _MOST_STATES:
                    return math.inf
                work += states * orders * (STATE_WORK + 20 * k) + 30 * CALL_WORK
                reach += int(pattern[-1])
                # The first block's orders are all alike, once they are sorted.
                most = 2 * math.comb(reach + k - 1, k - 1) / k
                states = min(states * orders, most) if reach > pattern[-1] else 1
        return work

    @property
    def is_quick(self) -> bool:
        return self.b <= _PROMISED.get(self.k, 0) or super().is_quick

    def exact(self) -> Discrete:
        return Rounded(self._enumerate, self.arrangements)

    def _enumerate(self) -> tuple[Array, Array]:
        (whole, step), k = self._whole, self.k
        base = int(whole[:, -1] @ self.repeats) + 1
        places = base ** np.arange(k, dtype=np.int64)
        sums, chances = np.zeros((1, k), dtype=np.int64), np.ones(1)
        orders = [distinct_permutations(pattern) for pattern in whole]
        for which in progress(np.repeat(np.arange(len(whole)), self.repeats), "Enumerating", self.work > QUICK_WORK):
            keys = np.sort((sums[:, None] + orders[which]).reshape(-1, k)) @ places
            keys, chances = merged(keys, np.repeat(chances / len(orders[which]), len(orders[which])))
            sums = keys[:, None] // places % base
        ways = self.arrangements
        statistics = self.of_sums(step * (sums - sums.mean(axis=1, keepdims=True)))
        return statistics, np.rint(chances * ways) if ways else chances

    @property
    def _sum_variance(self) -> float:
        return self.total_squares / self.k

    @property
    def _skewness(self) -> float:
        """Of one treatment's rank sum."""
        return float(self.repeats @ (self.patterns**3).mean(axis=1)) / self._sum_variance**1.5


class Friedman(UnorderedTreatments):
    """Friedman's statistic, and Cochran's."""

    def of_sums(self, centred: Array) -> Array:
        return (self.k - 1) * (centred**2).sum(axis=1) / self.total_squares

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        df, blocks, squared_span = self.k - 1, self.effective_blocks, self.step**2 / self._sum_variance
        skew = self.k * self._skewness**2
        errors = chi_squared_errors(df, -2 * df / blocks, (0, skew), squared_span)
        beyond = far_tail_error(df, observed, self._skewness, 0)
        yield Fit(method, usual, errors, beyond)
        if df >= 20 and blocks > 1.5:
            beta = Beta(df, 2 * df * (1 - 1 / blocks), df * blocks)
            added = 20 * skew / (2 * df * (1 - 1 / blocks)) ** 1.5
            yield Fit("beta", beta, {DISCRETE: discreteness_error(df, squared_span), SKEWED: added}, beyond)


class Nemenyi(UnorderedTreatments):
    """The range of the treatments' mean ranks."""

    def of_sums(self, centred: Array) -> Array:
        return np.ptp(centred, axis=1) / self.b

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The range that has a tail of 0.001 lies z standard errors out, where z grows slowly with k."""
        z, error = math.sqrt(2 * math.log(100 * self.k**2)), math.sqrt(2 * self.total_squares / (self.k - 1))
        errors = {SMALL_SAMPLE: z**4 / (24 * self.effective_blocks), DISCRETE: z * self.step / (2 * error)}
        yield Fit(method, usual, errors | {SKEWED: (self._skewness * z**3 / 10) ** 2 + z**4 * self._skewness**2 / 48})


class Page(Blocks):
    """Page's L: the rank sums, weighted 1, 2, …, k. It is a sum over the blocks, which are independent."""

    limit = "5 treatments in 2,000 blocks, 10 in 200, or 16 in a few"

    def __init__(self, ranks: Array) -> None:
        super().__init__(ranks)
        self.places = np.arange(1.0, self.k + 1)
        self.mean: float = self.b * self.k * (self.k + 1) ** 2 / 4
        self.variance = self.total_squares * self.k * (self.k + 1) / 12

    def of_sums(self, centred: Array) -> Array:
        return self.mean + centred @ self.places

    @cached_property
    def _each(self) -> list[Spearman]:
        return [Spearman(self.places, pattern + (self.k + 1) / 2, 1) for pattern in self.patterns]

    @cached_property
    def work(self) -> float:
        if self.k > 16 or len(self.patterns) > 300:
            return math.inf
        width = 2 * self.k**3 / 3
        return sum(pairings.work for pairings in self._each) + (self.repeats.sum() * width) ** 2 / 8

    def exact(self) -> Discrete:
        return Discrete(self._enumerate, self.arrangements)

    def _enumerate(self) -> tuple[Array, Array]:
        nulls = [pairings.exact() for pairings in self._each]
        quarters = [np.rint(4 * (null.support - null.support[0])).astype(np.intp) for null in nulls]
        step = int(np.gcd.reduce(np.concatenate(quarters)))
        chances = np.ones(1)
        for null, places, repeats in zip(nulls, quarters, self.repeats.tolist(), strict=True):
            block = np.bincount(places // step, null.probabilities)
            for _ in range(repeats):
                chances = np.convolve(chances, block)
                chances[chances < 1e-300] = 0
        least, ways = self.mean + self.repeats @ [null.support[0] for null in nulls], self.arrangements
        return least + step / 4 * np.arange(len(chances)), np.rint(chances * ways) if ways else chances

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        places = TieGroups.of(self.places)
        moments = np.array([LinearRank(places, TieGroups.of(pattern)).moments for pattern in self.patterns[:300]])
        repeats = self.repeats[:300] * self.repeats.sum() / self.repeats[:300].sum()
        kurtosis = float(repeats @ (moments[:, 2] * moments[:, 0] ** 2)) / self.variance**2
        true = Normal(self.mean, self.variance)
        is_tiny = usual.pvalue(observed) < TINY_P
        beyond = 0 if is_tiny else max(0, kurtosis) * true.z(observed) ** 4 / 24
        yield Fit(method, usual, normal_errors(usual, true, 0, kurtosis, self.step), beyond)

    def samplers(self, observed: float) -> Iterator[Sampler]:
        # Reversing the treatments must mirror the draws, and not change them.
        sign = -1 if observed < self.mean else 1
        (sampler,) = super().samplers(observed)
        yield sampler._replace(
            batches=lambda random: (self.mean + sign * (b - self.mean) for b in sampler.batches(random))
        )


def distinct_permutations(ascending: Array) -> Array:
    """Every distinct permutation of the values, a row each."""
    levels, counts = np.unique(ascending, return_counts=True)
    rows, left = np.zeros((1, 0), dtype=np.intp), counts[None]
    for _ in ascending:
        parent, level = np.nonzero(left)
        rows, left = np.column_stack([rows[parent], level]), left[parent]
        left[np.arange(len(left)), level] -= 1
    return levels[rows]


class NormalRange(Continuous):
    """The range of k independent normal means, where the difference of any two has standard error `error`."""

    def __init__(self, k: int, error: float) -> None:
        self.k, self.error = k, error

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, self.error * normal_quantile(1e-4 / self.k**2)

    def tails(self, value: float) -> tuple[float, float]:
        """Sum over where the highest mean lies, the probability that some other lies further below it than this."""
        if value <= 0:
            return 0.0, 1.0
        gap = math.sqrt(2) * value / self.error
        highest, step = np.linspace(gap / 2 - 9, gap / 2 + 9, 361, retstep=True)
        below = special.log_ndtr(highest)
        ratio = np.exp(special.log_ndtr(highest - gap) - below).clip(max=1 - 1e-16)
        chances = np.exp((self.k - 1) * below - highest**2 / 2) * -np.expm1((self.k - 1) * np.log1p(-ratio))
        upper = min(1.0, float(self.k * step * chances.sum() / math.sqrt(2 * math.pi)))
        return 1 - upper, upper
