"""What several enumerations share: whole-number scores, binomial weights, and every table with given margins.

With ties, all that matters is how many of each tie group fall in each sample. Such a table has fixed margins, and its
probability is in proportion to 1 / Π (cell)!. Rare events allow few tables, however many values there are.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from ..core.samples import Array
from .distribution import Rounded

_WORK_PER_CELL = 50
_MOST_CELLS = 6e7
_CELLS_AT_ONCE = 1_000_000


def log_assignments(*sizes: int) -> float:
    """The log of the number of ways to assign values to groups of these sizes."""
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)


def n_assignments(*sizes: int) -> int | None:
    """That number itself, or None when it is too long to be worth writing out."""
    if log_assignments(*sizes) > 40:
        return None
    return math.prod(math.comb(sum(sizes[: i + 1]), size) for i, size in enumerate(sizes))


def merged(keys: Array, weights: Array) -> tuple[Array, Array]:
    """The distinct keys in ascending order, each with the sum of its weights."""
    distinct, where = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(where, weights)


def lattice(whole: Array) -> tuple[Array, int, int]:
    """Whole numbers as least + step × (smaller whole numbers from 0): those, then least and step."""
    least = int(whole.min())
    step = int(np.gcd.reduce(whole - least)) or 1
    return (whole - least) // step, least, step


def doubled(ranks: Array) -> Array:
    return np.rint(2 * ranks).astype(np.int64)


def from_ratios(ratios: Array) -> Array:
    """Weights with these falling ratios of each to the one before.

    Multiplying outward from the peak cannot overflow, and keeps more digits than log-factorials do.
    """
    peak = int((ratios > 1).sum())
    rising = np.cumprod(np.concatenate([[1e200], 1 / ratios[:peak][::-1]]))[::-1]
    falling = np.cumprod(np.concatenate([[1e200], ratios[peak:]]))
    weights = np.concatenate([rising, falling[1:]])
    return np.where(weights < 1e-150, 0, weights)


def binomial_weights(n: int, p: float, most: int) -> Array:
    """The binomial probabilities of 0, 1, …, up to `most`, scaled to add up to 1."""
    k = np.arange(min(n, most))
    weights = from_ratios((n - k) / (k + 1) * (p / (1 - p)))
    return weights / weights.sum()


def in_whole_ways(weighted: tuple[Array, Array], arrangements: int | None) -> tuple[Array, Array]:
    """Weights as numbers of ways, where those are known and small, so that a tail such as 1/20 is exactly that."""
    values, weights = weighted
    return values, np.rint(weights / weights.sum() * arrangements) if arrangements and arrangements < 1e13 else weights


def table_work(rows: Array, columns: Array) -> float:
    """The work of listing every table with these margins, from an upper bound on their number."""
    if len(rows) * len(columns) > 2000:
        return math.inf
    tables = math.exp(min(_log_tables(rows, columns), _log_tables(columns, rows), 100))
    return work_of_listing(len(rows) * len(columns) * tables)


def work_of_listing(cells: float) -> float:
    return _WORK_PER_CELL * cells if cells <= _MOST_CELLS else math.inf


def _log_tables(rows: Array, columns: Array) -> float:
    """Each column but the largest is some way to divide its total among the rows."""
    totals, caps = np.sort(columns)[:-1], np.sort(rows)[:-1]
    divisions = special.gammaln(totals + len(rows)) - special.gammaln(totals + 1) - math.lgamma(len(rows))
    return float(np.minimum(divisions, np.log1p(np.minimum(totals[:, None], caps)).sum(axis=1)).sum())


def over_tables(rows: Array, columns: Array, statistic: Callable[[Array], Array]) -> Rounded:
    """The exact null of a statistic, which takes tables as an array of shape (rows, columns, tables)."""

    def count() -> tuple[Array, Array]:
        tables = every_table(rows, columns)
        pieces = np.array_split(tables, 1 + tables.size // _CELLS_AT_ONCE, axis=2)
        return np.concatenate([statistic(piece.astype(float)) for piece in pieces]), _weights(tables)

    return Rounded(count)


def every_table(rows: Array, columns: Array) -> Array:
    """Fill one cell at a time, branching on every count that still lets the margins be met."""
    room = np.array(rows, dtype=np.int32)[:, None]
    order, filled = np.argsort(columns, kind="stable"), []
    for j in order[:-1]:
        left = np.full(room.shape[1], columns[j], dtype=np.int32)
        for i in range(len(rows)):
            least = np.maximum(0, left - room[i + 1 :].sum(axis=0, dtype=np.int32))
            choices = np.minimum(left, room[i]) - least + 1
            parent = np.repeat(np.arange(len(left), dtype=np.int32), choices)
            cell = (np.arange(len(parent)) + (least + choices - choices.cumsum())[parent]).astype(np.int32)
            room, left = room[:, parent], left[parent] - cell
            room[i] -= cell
            filled.append((i, j, parent, cell))
    tables = np.empty((len(rows), len(columns), room.shape[1]), dtype=np.int32)
    tables[:, order[-1]], source = room, np.arange(room.shape[1])
    for i, j, parent, cell in reversed(filled):
        tables[i, j], source = cell[source], parent[source]
    return tables


def _weights(tables: Array) -> Array:
    logs = np.zeros(tables.shape[2])
    for cell in tables.reshape(-1, tables.shape[2]):
        # Only the part of each factorial that varies, since the whole of a large one would cost digits.
        least = int(cell.min())
        logs -= np.concatenate([[0], np.log(np.arange(least + 1, cell.max() + 1)).cumsum()])[cell - least]
    return np.exp(logs - logs.max())
