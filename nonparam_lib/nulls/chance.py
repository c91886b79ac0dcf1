"""Seeded random numbers, and quick draws of subsets and tables. A seed gives the same in every NumPy release.

NumPy keeps fixed the raw bits of PCG64 and the streams of RandomState, but not what Generator's methods make of them.
"""

import math
import secrets
from collections.abc import Iterator

import numpy as np
from numpy.random import RandomState
from scipy import special

from ..core.options import check_count
from ..core.samples import Array

Shape = int | tuple[int, ...]

_WORK_PER_CELL = 700
_WORK_PER_SHUFFLED = 60


class Chance:
    """A seeded source of uniform and normal values, coin flips, picks and shuffles."""

    def __init__(self, seed: int | None = None) -> None:
        if seed is not None:
            check_count("seed", seed, 0)
        self.seed = secrets.randbits(32) if seed is None else int(seed)
        self._bits = np.random.PCG64(self.seed)

    def uniform(self, shape: Shape) -> Array:
        """Strictly between 0 and 1."""
        bits = np.asarray(self._bits.random_raw(shape), dtype=np.uint64)
        # In place, and as signed integers, which become floats far more quickly.
        bits >>= np.uint64(12)
        values = bits.view(np.int64) + 0.5
        values *= 2.0**-52
        return values

    def normal(self, shape: Shape) -> Array:
        return special.ndtri(self.uniform(shape))

    def flips(self, shape: Shape) -> Array:
        return self._bits.random_raw(shape) >= np.uint64(2**63)

    def picks(self, size: int, shape: Shape) -> Array:
        """Positions from 0 to size − 1, each equally likely, and with repeats: what the bootstrap draws."""
        values = self.uniform(shape)
        values *= size
        return values.astype(np.intp)

    def shuffles(self, values: Array, times: int) -> Array:
        """One random permutation of the values in each row."""
        return np.asarray(values)[self._bits.random_raw((times, len(values))).argsort(axis=1)]


def _subsets_at_once(size: int, chosen: int) -> int:
    return max(1, int(min(4e6, max(1e5, math.sqrt(3e5 * chosen * size)))) // max(chosen, 16))


def random_subset_work(size: int, chosen: int, per_value: float) -> float:
    return 60 + per_value * chosen + _WORK_PER_SHUFFLED * size / _subsets_at_once(size, chosen)


def random_subsets(values: Array, chosen: int, random: RandomState) -> Iterator[Array]:
    """Batches of rows, each holding `chosen` of the values, drawn without replacement.

    One set of random positions is read from one permutation after another. Any two rows are still independent, so a
    proportion of rows has the usual standard error, and a row costs only a look-up for each value.
    """
    places = _places(len(values), chosen, _subsets_at_once(len(values), chosen), random)
    pieces = np.array_split(places, min(len(places), 1 + places.size // 100_000))
    while True:
        shuffled = random.permutation(values)
        yield from (shuffled.take(piece) for piece in pieces)


def _places(size: int, chosen: int, rows: int, random: RandomState) -> Array:
    if 8 * chosen > size:
        keys = (random.random_sample((min(256, rows - done), size)) for done in range(0, rows, 256))
        return np.concatenate([block.argsort(axis=1)[:, :chosen].copy() for block in keys])
    places = np.sort(random.randint(size, size=(rows, chosen), dtype=np.int64))
    while len((repeats := np.nonzero(places[:, 1:] == places[:, :-1]))[0]):
        places[repeats] = random.randint(size, size=len(repeats[0]), dtype=np.int64)
        changed = np.unique(repeats[0])
        places[changed] = np.sort(places[changed])
    return np.take_along_axis(places.astype(np.intp), random.random_sample(places.shape).argsort(axis=1), axis=1)


def random_table_work(rows: Array, columns: Array) -> float:
    return _WORK_PER_CELL * (len(rows) - 1) * (len(columns) - 1)


def random_tables(rows: Array, columns: Array, random: RandomState, times: int = 0) -> Iterator[Array]:
    """Batches of tables with these margins, of shape (rows, columns, tables). Each cell is hypergeometric."""
    times = times or min(10_000, 1 + 2_000_000 // (len(rows) * len(columns)))
    while True:
        tables = np.zeros((len(rows), len(columns), times), dtype=np.intp)
        room = np.repeat(np.asarray(rows, dtype=np.intp)[:, None], times, axis=1)
        for j, total in enumerate(columns[:-1]):
            left, below = np.full(times, total, dtype=np.intp), room.sum(axis=0)
            for i in range(len(rows) - 1):
                below -= room[i]
                free = left > 0
                tables[i, j, free] = random.hypergeometric(room[i, free], below[free], left[free])
                left -= tables[i, j]
            tables[-1, j] = left
            room -= tables[:, j]
        tables[:, -1] = room
        yield tables.astype(float)
