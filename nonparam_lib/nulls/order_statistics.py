"""Order statistics of all the pairs, found by position without forming them all.

Differences and Walsh averages give the Hodges-Lehmann estimates, and slopes give the Theil-Sen estimate.
"""

import math
from typing import NamedTuple

import numpy as np

from ..core.rounding import subtract
from ..core.samples import Array
from .chance import Chance
from .kendall import inversions
from .ties import TieGroups, tied_pairs

_FEW = 200_000
_FEW_POINTS = 600
_SAMPLED = 30_000


class PairSums:
    """All sums a[i] + b[j] of two ascending arrays, or only those with j ≥ i, in ascending order."""

    def __init__(self, a: Array, b: Array, triangle: bool = False) -> None:
        self.a, self.b = a, b
        self._starts = np.arange(len(a), dtype=np.int64) * triangle
        self.count = int((len(b) - self._starts).sum())
        # The sums last listed, and how many come before them. Neighbouring positions reuse them.
        self._listed: list[tuple[int, Array, Array]] = []

    def pair_at(self, position: int) -> tuple[int, int]:
        """The i and j of the sum at this position, counted from 1."""
        for before, rows, columns in self._listed:
            if before < position <= before + len(rows):
                return int(rows[position - before - 1]), int(columns[position - before - 1])
        # Row i still has candidates in columns low[i] up to high[i]; `before` sums are known to be smaller.
        low, high, before = self._starts, np.full(len(self.a), len(self.b), dtype=np.int64), 0
        while (left := int((high - low).sum())) > _FEW:
            rows, columns = self._in_order(low, high, np.linspace(0, left - 1, 20_001).astype(np.int64))
            guess = (position - before) * len(rows) // left
            for sample in (max(guess - 150, 0), min(guess + 150, len(rows) - 1)):
                pivot = self.a[rows[sample]] + self.b[columns[sample]]
                smaller = self._first_column(low, high, pivot, np.less)
                if position <= before + (smaller - low).sum():
                    high = smaller
                    break
                up_to = self._first_column(smaller, high, pivot, np.less_equal)
                before, equal = before + int((smaller - low).sum()), int((up_to - smaller).sum())
                if position <= before + equal:
                    self._listed.append(
                        (before, np.broadcast_to(rows[sample], equal), np.broadcast_to(columns[sample], equal))
                    )
                    return self.pair_at(position)
                low, before = up_to, before + equal
        self._listed.append((before, *self._in_order(low, high, np.arange(left))))
        return self.pair_at(position)

    def _in_order(self, low: Array, high: Array, picks: Array) -> tuple[Array, Array]:
        """The rows and columns of some candidates, numbered row by row, sorted by their sums."""
        ends = (high - low).cumsum()
        rows = ends.searchsorted(picks, "right")
        columns = high[rows] - (ends[rows] - picks)
        order = np.argsort(self.a[rows] + self.b[columns], kind="stable")
        return rows[order], columns[order]

    def _first_column(self, low: Array, high: Array, pivot: float, below: np.ufunc) -> Array:
        """In each row, the first column whose sum is not below the pivot: a binary search on the sums."""
        # A plain search for pivot − a is nearly always right, but rounding means that it must be checked.
        guess = self.b.searchsorted(pivot - self.a, "left" if below is np.less else "right").clip(low, high)
        low = np.where((guess == low) | below(self.a + self.b[guess - 1], pivot), guess, low)
        high = np.where(
            (guess == high) | ~below(self.a + self.b[np.minimum(guess, len(self.b) - 1)], pivot), guess, high
        )
        rows = np.flatnonzero(low < high)
        while len(rows):
            middle = (low[rows] + high[rows]) // 2
            goes_on = below(self.a[rows] + self.b[middle], pivot)
            low[rows[goes_on]], high[rows[~goes_on]] = middle[goes_on] + 1, middle[~goes_on]
            rows = rows[low[rows] < high[rows]]
        return low


class OrderedShifts:
    """Read like a sorted array of `size` values, which is never made whole."""

    def __init__(self, sums: PairSums) -> None:
        self.sums, self.size = sums, sums.count

    def __getitem__(self, position: int) -> float:
        return self.value(*self.sums.pair_at(position + 1))

    def value(self, i: int, j: int) -> float:
        return float(subtract(self.sums.a[i : i + 1], -self.sums.b[j])[0][0])


def sorted_differences(x: Array, y: Array) -> OrderedShifts:
    pooled = np.concatenate([x, y])
    if pooled.dtype == object:
        pooled = subtract(pooled, pooled.min())[0].astype(float)
    return OrderedShifts(PairSums(np.sort(pooled[: len(x)]), np.sort(-pooled[len(x) :])))


def sorted_walsh_averages(d: Array) -> OrderedShifts:
    halves = np.sort(d.astype(float)) / 2
    return OrderedShifts(PairSums(halves, halves, triangle=True))


class _Tilt(NamedTuple):
    """`order` lists the points from lowest to highest after tilting, and `below` pairs have a smaller slope."""

    slope: float
    order: Array
    below: int


class OrderedSlopes:
    """Read like a sorted array of `size` slopes. Two points with the same x have none.

    Tilt the picture by a slope t. The pairs whose slope is below t are then just those that run downhill, and a merge
    sort counts those. A few counts close in on a position, until the pairs in between are few enough to list.
    """

    def __init__(self, x: Array, y: Array) -> None:
        order = np.lexsort((y, x))
        self.x, self.y = x[order], y[order]
        self.size = math.comb(len(x), 2) - tied_pairs(TieGroups.of(self.x).counts)
        self._x, self._y = (subtract(values, np.median(values[:1001]))[0] for values in (self.x, self.y))
        # Runs of neighbouring slopes: the position of the first, and the two points of each.
        self._listed: list[tuple[int, Array, Array]] = []
        if len(x) <= _FEW_POINTS:
            self._listed.append((0, *self._by_slope(*np.triu_indices(len(x), 1))))

    def __getitem__(self, position: int) -> float:
        i, j = self.pair_at(position)
        rise, run = (subtract(values[j : j + 1], values[i])[0][0] for values in (self.y, self.x))
        return float(f"{rise / run:.15g}") + 0.0

    def pair_at(self, position: int) -> tuple[int, int]:
        for first, i, j in self._listed:
            if first <= position < first + len(i):
                return int(i[position - first]), int(j[position - first])
        self._close_in(position)
        return self.pair_at(position)

    def _slopes(self, i: Array, j: Array) -> Array:
        return (self._y[j] - self._y[i]) / (self._x[j] - self._x[i])

    def _by_slope(self, i: Array, j: Array) -> tuple[Array, Array]:
        apart = self._x[i] != self._x[j]
        i, j = i[apart], j[apart]
        order = np.argsort(self._slopes(i, j))
        return i[order], j[order]

    def _tilted(self, slope: float) -> _Tilt:
        order = np.argsort(self._y - slope * self._x, kind="stable")
        return _Tilt(slope, order, inversions(order))

    def _close_in(self, position: int) -> None:
        low = _Tilt(-math.inf, np.arange(len(self.x)), 0)
        high = _Tilt(math.inf, np.argsort(-self._x, kind="stable"), self.size)
        chance, width = Chance(0), 2.0
        while True:
            i, j, are_all = _crossings(low, high, chance)
            i, j = self._by_slope(i, j)
            if are_all and len(i) == high.below - low.below:
                self._listed.append((low.below, i, j))
                return
            if not len(i):
                continue
            guess, reach = (position - low.below) / (high.below - low.below) * len(i), width * math.sqrt(len(i))
            picked = np.clip([guess - reach, guess + reach], 0, len(i) - 1).astype(int)
            before, (low, high) = (low.slope, high.slope), self._narrowed(low, high, i[picked], j[picked], position)
            is_stuck = before == (low.slope, high.slope)
            if is_stuck and not width:
                # All the pairs that are left have one slope, but for rounding.
                alike = (np.lib.stride_tricks.as_strided(p[picked], (high.below - low.below,), (0,)) for p in (i, j))
                self._listed.append((low.below, next(alike), next(alike)))
                return
            width = 0.0 if is_stuck else 2.0

    def _narrowed(self, low: _Tilt, high: _Tilt, i: Array, j: Array, position: int) -> tuple[_Tilt, _Tilt]:
        """Tilt to just outside the slopes of two pairs, so that all the pairs with one slope fall on the same side."""
        slopes = self._slopes(i, j)
        nudge = 1e-10 * (np.abs(slopes) + np.ptp(self._y) / np.ptp(self._x)) + 1e-300
        for slope in slopes + np.array([-1, 1]) * nudge:
            if low.slope < slope < high.slope:
                tilt = self._tilted(slope)
                low, high = (tilt, high) if tilt.below <= position else (low, tilt)
        return low, high


def _crossings(low: _Tilt, high: _Tilt, chance: Chance) -> tuple[Array, Array, bool]:
    """The pairs that change order between two tilts, or a random sample of them; and whether they are all there."""
    later = np.empty_like(high.order)
    later[high.order] = np.arange(len(later))
    places, each = later[low.order], np.arange(len(later), dtype=np.int64)
    # A point can cross only those up to the last one that ends below it.
    reach = (np.minimum.accumulate(places[::-1])[::-1].searchsorted(places) - 1 - each).clip(min=0)
    ends = reach.cumsum()
    are_all = ends[-1] <= _SAMPLED + 30 * len(places)
    tries = np.arange(ends[-1]) if are_all else np.sort(chance.uniform(_SAMPLED) * ends[-1]).astype(np.int64)
    first = ends.searchsorted(tries, "right")
    second = first + ends[first] - tries
    crossed = places[second] < places[first]
    return low.order[first[crossed]], low.order[second[crossed]], bool(are_all)
