"""Scores as tie groups: each distinct value, and how many hold it."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..core.samples import Array


class TieGroups:
    """`levels` are in ascending order."""

    def __init__(self, levels: Iterable[float], counts: Iterable[int]) -> None:
        self.levels, self.counts = np.asarray(levels, dtype=float), np.asarray(counts, dtype=np.intp)
        self.size = int(self.counts.sum())

    @classmethod
    def of(cls, ascending: Array) -> "TieGroups":
        differs = ascending[1:] != ascending[:-1]
        if differs.all():
            return cls(ascending, np.broadcast_to(np.intp(1), len(ascending)))
        edges = np.flatnonzero(np.concatenate([[True], differs, [True]]))
        return cls(ascending[edges[:-1]], np.diff(edges))

    def __neg__(self) -> "TieGroups":
        return TieGroups(-self.levels[::-1], self.counts[::-1])

    @cached_property
    def mean(self) -> float:
        return float((self.levels * self.counts).sum() / self.size)

    @cached_property
    def _powers(self) -> dict[int, float]:
        centred = self.levels - self.mean
        term, sums = centred * self.counts, {}
        for exponent in range(2, 7):
            sums[exponent] = float(term @ centred)
            term *= centred
        return sums

    def powers(self, *exponents: int) -> list[float]:
        """The sums of these powers, from 2 to 6, of the scores' distances from their mean."""
        return [self._powers[exponent] for exponent in exponents]

    @cached_property
    def step(self) -> float:
        """The span of the lattice near which sums of scores lie: the widest jump that only a few scores fill."""
        if self.counts.max() == 1 and self.size > 1000:
            return float(self.levels[-1] - self.levels[0]) / 50
        ends = self.counts.cumsum()
        onward = ends.searchsorted(ends + math.ceil(self.size / 50)).clip(max=len(ends) - 1)
        return float((self.levels[onward] - self.levels).max())

    @property
    def n_uncommon(self) -> int:
        """How many scores lie outside the largest tie group."""
        return self.size - int(self.counts.max())

    @property
    def from_commonest(self) -> Array:
        """The levels, measured from that of the largest tie group."""
        return self.levels - self.levels[self.counts.argmax()]

    @property
    def uncommon(self) -> Array:
        """The scores outside the largest tie group, measured from it."""
        others = np.arange(len(self.counts)) != self.counts.argmax()
        return np.repeat(self.from_commonest[others], self.counts[others])

    def in_bands(self, most: int) -> "TieGroups":
        """Neighbouring small groups pooled, each band at its mean score."""
        starts = band_starts(self.counts, most)
        counts = np.add.reduceat(self.counts, starts)
        return TieGroups(np.add.reduceat(self.levels * self.counts, starts) / counts, counts)


def band_starts(counts: Array, most: int) -> Array:
    """Where to cut tie groups into about `most` bands. The large ones stand alone, and the rest share equally."""
    if len(counts) <= most:
        return np.arange(len(counts))
    large = np.zeros(len(counts), dtype=bool)
    while (more := ~large & (counts * (most - large.sum()) > counts[~large].sum())).any():
        large |= more
    small = np.where(large, 0, counts).astype(np.int64)
    band = (small.cumsum() - small) * (most - large.sum()) // small.sum()
    return np.flatnonzero(np.concatenate([[True], (band[1:] != band[:-1]) | large[1:] | large[:-1]]))


def tied_pairs(sizes: Array) -> int:
    """The pairs that lie within one group, for groups of these sizes."""
    sizes = sizes[sizes > 1].astype(np.int64)
    return int(sizes @ (sizes - 1)) // 2
