"""Sorting, mid-ranks and ties."""

from functools import cached_property

import numpy as np

from .errors import InputError
from .rounding import real_gaps
from .samples import Array, counted


def sorted_with_order(values: Array) -> tuple[Array, Array]:
    """The values in ascending order, and the position that each came from.

    NumPy sorts plain integers several times faster than it argsorts. So each position is written over the last
    bits of its value, those are sorted, and the few values that differed only in the lost bits are put right.
    """
    if len(values) < 5000 or values.dtype == object:
        order = np.argsort(values)
        return values[order], order
    spare = len(values).bit_length()
    keys = (values + 0.0).view(np.int64)
    # Read as integers, negative floats run backwards.
    keys ^= (keys >> 63) & (2**63 - 1)
    keys &= -1 << spare
    keys |= np.arange(len(values))
    keys.sort()
    order = keys & ((1 << spare) - 1)
    ordered = values[order]
    wrong = np.flatnonzero(ordered[1:] < ordered[:-1])
    if len(wrong):
        blocks = np.unique(keys[wrong] >> spare << spare)
        starts, ends = keys.searchsorted(blocks), keys.searchsorted(blocks | ((1 << spare) - 1), "right")
        lengths = ends - starts
        places = np.repeat(ends - lengths.cumsum(), lengths) + np.arange(lengths.sum())
        mended = places[np.argsort(ordered[places])]
        ordered[places], order[places] = ordered[mended], order[mended]
    return ordered, order


class MidRanks:
    """Values put in order and cut into tie groups; a value that ties with nothing is a group of one."""

    def __init__(self, values: Array, noise: Array | None = None) -> None:
        self.values = values
        ordered, self.order = self._sorted(values)
        gaps = real_gaps(ordered, self.order, noise)
        edges = np.flatnonzero(np.concatenate([[True], gaps, [True]]))
        self.starts = edges[:-1]
        self.tie_sizes = edges[1:] - edges[:-1]
        self.has_ties = len(self.starts) < len(values)

    _sorted = staticmethod(sorted_with_order)

    @property
    def group_ranks(self) -> Array:
        # A group on positions start + 1, ..., start + t shares their average.
        return self.starts + (self.tie_sizes + 1) / 2

    @cached_property
    def ordered_ranks(self) -> Array:
        return np.repeat(self.group_ranks, self.tie_sizes) if self.has_ties else self.starts + 1.0

    @cached_property
    def ranks(self) -> Array:
        return self.in_input_order(self.ordered_ranks)

    @cached_property
    def levels(self) -> Array:
        """The value of each tie group."""
        return self.values[self.order[self.starts] if self.has_ties else self.order]

    @property
    def codes(self) -> Array:
        """Each value's tie group, numbered from 0, in the order of the input."""
        groups = np.arange(len(self.starts), dtype=np.int64)
        return self.in_input_order(groups.repeat(self.tie_sizes) if self.has_ties else groups)

    def frequencies(self, m: int) -> tuple[Array, Array]:
        """How many in each tie group are among the first m values, and how many among the rest."""
        is_first = self.order < m
        from_first = (
            np.add.reduceat(is_first, self.starts, dtype=np.int64) if self.has_ties else is_first.astype(np.int64)
        )
        return from_first, self.tie_sizes - from_first

    def in_input_order(self, ordered: Array) -> Array:
        result = np.empty_like(ordered)
        result[self.order] = ordered
        return result

    def stable_order(self) -> Array:
        """Ascending order with ties left as they were given, so that tables look the same everywhere."""
        if not self.has_ties:
            return self.order
        groups = np.repeat(np.arange(len(self.starts), dtype=np.int64), self.tie_sizes)
        return (np.sort(groups * len(groups) + self.order) % len(groups)).astype(np.intp)

    def describe_ties(self) -> str:
        groups = int((self.tie_sizes > 1).sum())
        if not groups:
            return "There are no ties."
        return f"Tied values share the average of their positions ({counted(groups, 'tie group')} here)."


class Tally(MidRanks):
    """The tie groups of samples taken together, where it does not matter which value of a sample is which.

    Sorting each sample and merging them is then much quicker than finding where every value goes.
    """

    def __init__(self, *samples: Array) -> None:
        super().__init__(np.concatenate([np.sort(sample) for sample in samples]))

    @staticmethod
    def _sorted(values: Array) -> tuple[Array, Array]:
        if (values[1:] >= values[:-1]).all():
            return values, np.arange(len(values))
        order = np.argsort(values, kind="stable")
        return values[order], order


def ranks_within(table: Array) -> Array:
    """The mid-ranks of each row by itself."""
    blocks, k = table.shape
    codes = MidRanks(table.ravel()).codes.reshape(blocks, k)
    # With the rows set one above another, a single ranking serves for them all.
    floors = np.arange(blocks)[:, None] * 1.0
    return MidRanks((floors * table.size + codes).ravel()).ranks.reshape(blocks, k) - floors * k


def require_variety(ranking: MidRanks, what: str) -> None:
    if len(ranking.tie_sizes) == 1:
        raise InputError(f"All {what} are equal, so ranks cannot tell them apart. Check the data.")
