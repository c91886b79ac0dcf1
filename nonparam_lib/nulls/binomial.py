"""The binomial null: successes in independent trials, and plus signs in the sign test."""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from ..core.samples import Array
from ..core.steps import number
from .chance import Chance
from .distribution import Discrete, Pruned
from .enumeration import from_ratios
from .model import Model

MOST_TRIALS = 10**9


class Binomial(Model):
    """Binomial, and exact at any size."""

    equally_likely = "sets of trials"
    drawn = "trials"
    limit = "any n"
    work = 0.0

    def __init__(self, n: int, p: float) -> None:
        self.n, self.p, self.mean = n, p, n * p
        # A draw is one look-up in the exact null, whatever n is.
        self.size = 1

    def under_null(self, arrangements: int | None) -> str:
        if self.p == 0.5:
            return (
                f"Under H₀ all {f'{arrangements:,} ' if arrangements else ''}patterns of the trials are equally likely."
            )
        p, q = number(self.p), number(float(1 - Fraction(str(self.p))))
        return (
            f"Under H₀ there are C({self.n}, k) patterns of the trials in which k succeed, and each has probability "
            f"{p}ᵏ × {q}ⁿ⁻ᵏ."
        )

    def exact(self) -> Discrete:
        if self.p == 0.5 and self.n <= 40:
            k = np.arange(self.n + 1)
            return Discrete(lambda: (k, special.binom(self.n, k).round()), 2**self.n)
        return Pruned(self._likely, self._tails)

    def _likely(self) -> tuple[Array, Array]:
        """Beyond 40 standard deviations, no probability would fit in a float."""
        n, p = self.n, self.p
        reach = 40 * math.sqrt(n * p * (1 - p)) + 400
        k = np.arange(max(0, math.floor(n * p - reach)), min(n, math.ceil(n * p + reach)) + 1, dtype=np.int64)
        return k, from_ratios((n - k[:-1]) / k[1:] * (p / (1 - p)))

    def _tails(self, value: float) -> tuple[float, float]:
        n, below, above = self.n, math.floor(value), math.ceil(value)
        lower = special.betaincc(below + 1, n - below, self.p) if 0 <= below < n else below >= 0
        upper = special.betainc(above, n - above + 1, self.p) if 0 < above <= n else above <= 0
        return float(lower), float(upper)

    def draw(self, chance: Chance, times: int) -> Array:
        values, weights = self._likely()
        return values[(weights.cumsum() / weights.sum())[:-1].searchsorted(chance.uniform(times))]


class Signs(Model):
    """The number of plus signs among n: binomial, and exact at any size."""

    equally_likely = "patterns of signs"
    limit = "any n"
    work = 0.0

    def __init__(self, n: int) -> None:
        self.size, self.mean = n, n / 2

    def exact(self) -> Discrete:
        if self.size <= 50:
            return Discrete(self._coefficients, 2**self.size)
        return Discrete(self._coefficients, shortcut=self._tails)

    def _coefficients(self) -> tuple[Array, Array]:
        n, k = self.size, np.arange(self.size + 1)
        if n <= 50:
            return k, np.array([float(math.comb(n, i)) for i in range(n + 1)])
        return k, from_ratios((n - k[:-1]) / k[1:])

    def _tails(self, value: float) -> tuple[float, float]:
        return self._at_most(math.floor(value)), self._at_most(self.size - math.ceil(value))

    def _at_most(self, k: int) -> float:
        if not 0 <= k < self.size:
            return float(k >= 0)
        return float(special.betainc(self.size - k, k + 1, 0.5))

    def draw(self, chance: Chance, times: int) -> Array:
        return chance.flips((times, self.size)).sum(axis=1)
