"""Data in strata: two samples in each, or a 2 × 2 table in each. A stratum may be empty."""

from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, LimitError
from .checked import Samples, Scale
from .counts import MOST_COUNTS, Counts
from .values import Array, counted, is_frame, is_missing, listed, missing_notes

MOST_STRATA = 20_000
_PAIRS = "Give an (x, y) for each stratum, such as [([1, 4], [2, 3]), ([7, 9], [5, 8])], or a dictionary of them."
_TABLES = "Give a 2 × 2 table for each stratum, such as [[[3, 1], [1, 3]], [[5, 2], [2, 4]]], or a dictionary of them."
_UNLABELLED = ["row 1", "row 2"], ["column 1", "column 2"]


@dataclass(frozen=True)
class StratifiedSamples:
    """`values` are all of x and then all of y. `stratum` gives each one's place in `names`."""

    names: list[str]
    values: Array
    stratum: Array
    is_x: Array
    scale: Scale
    dropped: int
    notes: list[str]

    @classmethod
    def of(cls, strata: Any, missing: str) -> "StratifiedSamples":
        named = _named(strata, "strata", _PAIRS)
        pairs = [_two_samples(pair, name) for name, pair in named.items()]
        given, owners, dropped = {}, [], 0
        for side, letter in enumerate("xy"):
            for place, (name, pair) in enumerate(zip(named, pairs, strict=True)):
                title = f"{letter} in stratum {name}"
                items = listed(pair[side], title)
                if missing == "drop" and all(map(is_missing, items)):
                    dropped += len(items)
                elif len(items):
                    given[title] = pair[side] if isinstance(pair[side], Sized) else items
                    owners.append((side, place))
            if not any(owner == side for owner, _ in owners):
                raise InputError(f"{letter} is empty, or has only missing values, in every stratum. {_PAIRS}")
        samples = Samples.separate(given, missing)
        sides, stratum = np.repeat(owners, [*map(len, samples.arrays)], axis=0).T
        others = samples.notes[len(missing_notes(samples.dropped)) :]
        dropped += samples.dropped
        return cls(
            list(named), samples.pooled, stratum, sides == 0, samples.scale, dropped, missing_notes(dropped) + others
        )


@dataclass(frozen=True)
class StratifiedCounts:
    """`tables` has the shape (strata, 2, 2). Tables that have labels are matched by them."""

    names: list[str]
    tables: Array
    rows: list[str]
    columns: list[str]
    variables: tuple[str, ...] = ("", "")

    @classmethod
    def of(cls, tables: Any) -> "StratifiedCounts":
        if isinstance(tables, np.ndarray) and tables.shape[:2] == (2, 2) and tables.shape[2:] not in ((), (2,)):
            raise InputError(
                f"tables has the shape {tables.shape}, with the strata last. Put them first, with "
                "np.moveaxis(tables, -1, 0)."
            )
        named = _named(tables, "tables", _TABLES)
        plain = _plain_tables(list(named.values()))
        found = cls(list(named), *(_matched(named) if plain is None else (plain, *_UNLABELLED)))
        if not found.tables.any():
            raise InputError("tables holds no counts: every cell is 0. Check the data.")
        if found.tables.sum(dtype=float) > MOST_COUNTS:
            raise LimitError(f"tables is limited to {MOST_COUNTS:,} counts in all.")
        return found

    @property
    def pooled(self) -> Counts:
        return Counts(self.tables.sum(axis=0), self.rows, self.columns, [], variables=self.variables)


def _is_ordered_collection(data: Any) -> bool:
    return isinstance(data, Iterable) and not (isinstance(data, str | bytes | Set | Mapping) or is_frame(data))


def _named(strata: Any, argument: str, how: str) -> dict[str, Any]:
    """Strata in a list are numbered from 1."""
    if not (isinstance(strata, Mapping) or _is_ordered_collection(strata)):
        raise InputError(f"{argument} is a {type(strata).__name__}, not a list of strata. {how}")
    items = list(strata.items() if isinstance(strata, Mapping) else enumerate(strata, 1))
    if not items:
        raise InputError(f"{argument} is empty. {how}")
    if len(items) > MOST_STRATA:
        raise LimitError(f"{argument} has {len(items):,} strata, and the limit is {MOST_STRATA:,}. Merge some.")
    named = {", ".join(map(str, key)) if isinstance(key, tuple) else str(key): data for key, data in items}
    if len(named) < len(items):
        raise InputError(f"{argument}: two strata have the same name. Rename one.")
    return named


def _two_samples(pair: Any, name: str) -> list[Any]:
    if not _is_ordered_collection(pair):
        raise InputError(f"Stratum {name} is a {type(pair).__name__}, not two samples. {_PAIRS}")
    samples = list(pair)
    if samples and len(samples) != 2:
        raise InputError(f"Stratum {name} holds {counted(len(samples), 'item')}, not two samples. {_PAIRS}")
    return samples or [[], []]


def _plain_tables(tables: list[Any]) -> Array | None:
    """The quick way, for whole counts without labels."""
    if not all(type(table) in (list, tuple, np.ndarray) for table in tables):
        return None
    if not all(type(row) in (list, tuple, np.ndarray) for table in tables if np.iterable(table) for row in table):
        return None
    try:
        array = np.array(tables)
    except ValueError:
        return None
    if array.shape[1:] != (2, 2) or array.dtype.kind not in "iuf":
        return None
    are_counts = (array >= 0) & (array <= MOST_COUNTS) & (array == np.rint(array))
    return array.astype(np.int64) if are_counts.all() else None


def _matched(named: Mapping[str, Any]) -> tuple[Array, list[str], list[str], tuple[str, ...]]:
    """A labelled table may lack a row or a column, as a cross-tabulation does when nobody falls in it."""
    each = {name: _counts_of(table, name) for name, table in named.items() if not _is_empty(table)}
    rows = _two_labels([counts.rows for counts in each.values()], "rows")
    columns = _two_labels([counts.columns for counts in each.values()], "columns")
    tables = np.zeros((len(named), 2, 2), dtype=np.int64)
    for table, name in zip(tables, named, strict=True):
        if counts := each.get(name):
            table[np.ix_([*map(rows.index, counts.rows)], [*map(columns.index, counts.columns)])] = counts.table
    named_as = {counts.variables for counts in each.values()} - {("", "")}
    return tables, rows, columns, named_as.pop() if len(named_as) == 1 else ("", "")


def _is_empty(table: Any) -> bool:
    return isinstance(table, Sized) and np.iterable(table) and not isinstance(table, str) and not len(table)


def _counts_of(table: Any, name: str) -> Counts:
    if is_frame(table) and len(table.columns) == 1 and hasattr(table, "iterrows"):
        table = dict(table.iterrows())
    if not (is_frame(table) or isinstance(table, Mapping)):
        table = list(table) if _is_ordered_collection(table) else [table]
        if not all(map(np.iterable, table)):
            raise InputError(f"Stratum {name} is not a table. {_TABLES} For one table alone, use fisher_exact.")
    try:
        counts = Counts.of(table, None, "raise")
    except InputError as error:
        raise type(error)(f"In stratum {name}, " + error.args[0]) from None
    sides = counts.rows, counts.columns
    lacks_labels = any(labels == usual[:1] for labels, usual in zip(sides, _UNLABELLED, strict=True))
    if max(counts.table.shape) > 2 or lacks_labels:
        raise InputError(f"The table of stratum {name} is {len(sides[0])} × {len(sides[1])}. {_TABLES}")
    return counts


def _two_labels(each: Sequence[list[str]], side: str) -> list[str]:
    """In the order of the first table that has both."""
    labels = list(dict.fromkeys(label for own in sorted(each, key=len, reverse=True) for label in own))
    if len(labels) != 2:
        found = ", ".join(map(repr, labels[:6])) or "none"
        raise InputError(f"The tables need the same two {side}, but between them they have {found}. {_TABLES}")
    return labels
