"""The nulls of the number of runs, on a line and on a circle, and its bounds when ties leave the order open.

Closed forms make the nulls exact at any size. For the bounds, all that matters about a tie group is the symbol it
starts with, the symbol it ends with, and the best number of changes of symbol inside it: a 2 × 2 table. Neighbouring
tables join into one of the same form, so the orders are never listed.
"""

import math

import numpy as np

from ..core.samples import Array
from .chance import Chance
from .distribution import Discrete
from .enumeration import from_ratios, in_whole_ways, log_assignments, n_assignments
from .model import Model

_CHANGE = np.array([[0, 1], [1, 0]])


def _cuts(n1: int, n2: int) -> tuple[Array, Array]:
    """k, and weights in proportion to C(n₁ − 1, k − 1) C(n₂ − 1, k − 1): both kinds cut into k runs."""
    k = np.arange(1.0, min(n1, n2) + 1)
    return k, from_ratios((n1 - k[:-1]) * (n2 - k[:-1]) / k[:-1] ** 2)


class LineRuns(Model):
    equally_likely = "orders of the symbols"
    limit = "any size"
    work = 0.0

    def __init__(self, n1: int, n2: int) -> None:
        self.n1, self.n2, self.size = n1, n2, n1 + n2

    @property
    def arrangements(self) -> int | None:
        return n_assignments(self.n1, self.n2)

    def moments(self) -> tuple[float, float]:
        n, twice = self.size, 2 * self.n1 * self.n2
        return twice / n + 1, twice * (twice - n) / (n * n * (n - 1))

    def weights(self) -> tuple[Array, Array]:
        k, cuts = _cuts(self.n1, self.n2)
        return np.arange(2, 2 * len(k) + 2), np.column_stack([2 * cuts, cuts * (self.size - 2 * k) / k]).ravel()

    def exact(self) -> Discrete:
        arrangements = self.arrangements
        return Discrete(lambda: in_whole_ways(self.weights(), arrangements), arrangements)

    def _labellings(self, chance: Chance, times: int) -> Array:
        return chance.shuffles(np.arange(self.size) < self.n1, times)

    def draw(self, chance: Chance, times: int) -> Array:
        labels = self._labellings(chance, times)
        return 1 + (labels[:, 1:] != labels[:, :-1]).sum(axis=1)


class CircleRuns(LineRuns):
    """Every labelling of the N fixed places is equally likely, which is what H₀ implies."""

    equally_likely = "labellings of the places on the circle"

    def moments(self) -> tuple[float, float]:
        n, product = self.size, self.n1 * self.n2
        variance = 4 * product * (self.n1 - 1) * (self.n2 - 1) / ((n - 1) ** 2 * max(n - 2, 1))
        return 2 * product / (n - 1), variance

    def weights(self) -> tuple[Array, Array]:
        k, cuts = _cuts(self.n1, self.n2)
        return 2 * k, cuts / k

    def draw(self, chance: Chance, times: int) -> Array:
        labels = self._labellings(chance, times)
        return (labels != np.roll(labels, 1, axis=1)).sum(axis=1)


class RingRuns(LineRuns):
    """Asano's model: every distinct ring counts once.

    By Burnside's lemma, N × (rings) = Σ φ(d) × (labellings made of d copies of one pattern), over the
    common divisors d of the sizes. So this null is a mixture of smaller circles, each repeated d times.
    """

    equally_likely = "distinct rings"

    def _repeats(self) -> list[tuple[int, CircleRuns, float]]:
        """Each d, the circle that is repeated, and its weight in the mixture."""
        common, everything = math.gcd(self.n1, self.n2), log_assignments(self.n1, self.n2)
        parts = [(d, CircleRuns(self.n1 // d, self.n2 // d)) for d in range(1, common + 1) if common % d == 0]
        proportions = [totient(d) * math.exp(log_assignments(part.n1, part.n2) - everything) for d, part in parts]
        return [
            (*part, proportion / sum(proportions))
            for part, proportion in zip(parts, proportions, strict=True)
            if proportion
        ]

    @property
    def arrangements(self) -> int | None:
        if n_assignments(self.n1, self.n2) is None:
            return None
        return sum(totient(d) * math.comb(part.size, part.n1) for d, part, _ in self._repeats()) // self.size

    def moments(self) -> tuple[float, float]:
        parts = [(d, *part.moments(), proportion) for d, part, proportion in self._repeats()]
        mean = sum(proportion * d * centre for d, centre, _, proportion in parts)
        return mean, sum(proportion * (d * d * var + (d * centre - mean) ** 2) for d, centre, var, proportion in parts)

    def weights(self) -> tuple[Array, Array]:
        mixture = np.zeros(min(self.n1, self.n2))
        for d, part, proportion in self._repeats():
            weights = part.weights()[1]
            mixture[d - 1 :: d] += proportion * (weights / weights.sum())
        return 2 * np.arange(1, len(mixture) + 1), mixture

    def draw(self, chance: Chance, times: int) -> Array:
        repeats = self._repeats()
        picked = np.cumsum([proportion for _, _, proportion in repeats[:-1]]).searchsorted(chance.uniform(times))
        counts = np.bincount(picked, minlength=len(repeats))
        return np.concatenate([d * c.draw(chance, int(n)) for (d, c, _), n in zip(repeats, counts, strict=True)])


def totient(n: int) -> int:
    """Euler's φ: how many of 1, …, n share no factor with n."""
    return int((np.gcd(np.arange(1, n + 1), n) == 1).sum())


def _tables(from_x: Array, from_y: Array, sign: int) -> Array:
    """tables[first, last, group] = the largest possible sign × changes, or −∞ if impossible."""
    tables = np.empty((2, 2, len(from_x)))
    for symbol, (own, other) in enumerate([(from_x, from_y), (from_y, from_x)]):
        inside = 2 * np.minimum(own - 1, other) if sign > 0 else -2 * (other > 0)
        tables[symbol, symbol] = np.where(own > (other > 0), inside, -np.inf)
    fewer = np.minimum(from_x, from_y)
    tables[0, 1] = tables[1, 0] = np.where(fewer > 0, 2 * fewer - 1 if sign > 0 else -1, -np.inf)
    return tables


def _joined(left: Array, right: Array, sign: int) -> Array:
    onward = np.maximum(left, left[:, ::-1] + sign)
    return np.maximum(onward[:, :1] + right[:1], onward[:, 1:] + right[1:])


def _with_ends(table: Array, sign: int, circular: bool) -> Array:
    """From changes to runs: a line has one more, and on a circle the two ends meet."""
    return table + sign * (_CHANGE if circular else 1)


def _extreme(from_x: Array, from_y: Array, sign: int, circular: bool) -> int:
    tables = _tables(from_x, from_y, sign)
    while (count := tables.shape[2]) > 1:
        pairs = _joined(tables[:, :, 0 : count - 1 : 2], tables[:, :, 1::2], sign)
        tables = np.concatenate([pairs, tables[:, :, count - count % 2 :]], axis=2)
    return sign * int(_with_ends(tables[:, :, 0], sign, circular).max())


def run_bounds(from_x: Array, from_y: Array, circular: bool) -> tuple[int, int]:
    """The least and greatest number of runs, given how many x and y each tie group holds, in order."""
    return _extreme(from_x, from_y, -1, circular), _extreme(from_x, from_y, 1, circular)


def extreme_order(from_x: Array, from_y: Array, circular: bool, most: bool) -> Array:
    """One order that reaches the bound, as 0 for x and 1 for y."""
    sign = 1 if most else -1
    tables = _tables(from_x, from_y, sign)
    rest = [tables[:, :, -1:]]
    for group in range(len(from_x) - 2, -1, -1):
        rest.append(_joined(tables[:, :, group : group + 1], rest[-1], sign))
    first, final = divmod(int(_with_ends(rest.pop()[:, :, 0], sign, circular).argmax()), 2)
    order: list[int] = []
    for group, counts in enumerate(zip(from_x.tolist(), from_y.tolist(), strict=True)):
        last, following = final, 0
        if rest:
            onward = tables[first, :, group, None] + sign * _CHANGE + rest.pop()[:, final, 0]
            last, following = divmod(int(onward.argmax()), 2)
        order += _group_order(counts, first, int(sign * tables[first, last, group]) + 1)
        first = following
    return np.array(order)


def _group_order(counts: tuple[int, int], first: int, runs: int) -> list[int]:
    """Alternate to make the runs, and put the spare symbols in the first run of their kind."""
    symbols = [(first + i) % 2 for i in range(runs)]
    lengths = [counts[symbol] - symbols.count(symbol) + 1 for symbol in symbols[:2]] + [1] * (runs - 2)
    return np.repeat(symbols, lengths).tolist()
