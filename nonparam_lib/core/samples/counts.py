"""A table of counts: given as one, or tallied from two columns of labels."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError, LimitError
from ..messages import Caveat
from . import miscounts, mistakes
from .checked import missing_notes
from .containers import column, has_row_names, is_frame, is_missing, listed
from .values import Array, counted, numbers, present

MOST_CELLS = 10_000
MOST_COUNTS = 10**9
_BLANKS = ("", "na", "n/a", "nan", ".", "?")
_HOW = "Give a table such as [[3, 1], [1, 3]], or two columns of labels with an entry for each case."


@dataclass(frozen=True)
class Counts:
    """`rows` and `columns` are the labels. One row stands for a plain list of counts."""

    table: Array
    rows: list[str]
    columns: list[str]
    notes: list[str]
    dropped: int = 0
    # False where the labels were sorted, by us or by a tally, so that the caller may not know their order.
    has_own_order: bool = True

    @classmethod
    def of(cls, table: Any, y: Any, missing: str, same_labels: bool = False) -> "Counts":
        present(np.zeros(1, dtype=bool), "table", missing)
        return _given(table) if y is None else _tallied(table, y, missing, same_labels)

    @classmethod
    def in_one_row(cls, data: Any, missing: str) -> "Counts":
        """Counts, by position or by name; or else one column of words, to be tallied."""
        data = column(data, "counts")
        items = list(data.values()) if isinstance(data, Mapping) else listed(data, "counts")
        if any(isinstance(item, str) for item in items[:1000]):
            keep = present(np.array([is_missing(item) for item in items]), "counts", missing)
            tally, dropped = Counter(item for item, kept in zip(items, keep, strict=True) if kept), int((~keep).sum())
            labels = _in_order(data, tally)
            table = np.array([[tally[label] for label in labels]])
            return cls(table, ["count"], list(map(str, labels)), missing_notes(dropped), dropped, _has_order(data))
        names = list(data) if isinstance(data, Mapping) else data.index if has_row_names(data) else None
        if getattr(names, "nlevels", 1) > 1:
            raise InputError(
                "counts is grouped by two labels. To test whether they are related, call .unstack() first."
            )
        table = _whole(numbers(items, "counts")[None], "counts")
        if names is None:
            return cls(table, ["count"], [str(i + 1) for i in range(len(items))], [*miscounts.about_a_row(table[0])])
        is_by_size = getattr(data, "name", None) == "count" or isinstance(data, Counter)
        return cls(table, ["count"], list(map(str, names)), [], has_own_order=not is_by_size)

    @property
    def total(self) -> int:
        return int(self.table.sum())

    def without_empty(self) -> "Counts":
        """A row or a column with no counts says nothing, and cannot vary."""
        rows, columns = self.table.any(axis=1), self.table.any(axis=0)
        if rows.sum() < 2 or columns.sum() < 2:
            raise InputError(
                "table needs at least two rows and two columns that hold counts, to have anything to compare."
            )
        empty = [*np.array(self.rows)[~rows], *np.array(self.columns)[~columns]]
        notes = [f"Left out, as they hold no counts: {', '.join(empty[:10])}."] if empty else []
        kept = {"rows": np.array(self.rows)[rows].tolist(), "columns": np.array(self.columns)[columns].tolist()}
        return replace(self, table=self.table[rows][:, columns], notes=self.notes + notes, **kept)

    @property
    def quantities(self) -> dict[str, Any]:
        labels = {"rows": tuple(self.rows), "columns": tuple(self.columns)}
        return {"table": self.table, "N": self.total, "n_missing": self.dropped} | labels


def is_one_row(data: Any) -> bool:
    if is_frame(data):
        return len(data.columns) == 1
    items = list(data.values()) if isinstance(data, Mapping) else data
    return not isinstance(items, str) and (
        np.ndim(items) == 1 if hasattr(items, "ndim") else not any(map(_is_row, listed(items, "table")))
    )


def _is_row(item: Any) -> bool:
    return hasattr(item, "__iter__") and not isinstance(item, str | bytes)


def _given(data: Any) -> Counts:
    if isinstance(data, str) or is_one_row(data):
        raise InputError(f"table is a single list or value. {_HOW}")
    labels = None
    if is_frame(data):
        names = [str(name) for name in data.columns]
        cells = [list(row) for row in (data.itertuples(index=False) if hasattr(data, "iloc") else data.rows())]
        labels = list(data.index) if has_row_names(data) else None
        if cells and all(isinstance(row[0], str) for row in cells) and not isinstance(cells[0][-1], str):
            labels, cells, names = [row[0] for row in cells], [row[1:] for row in cells], names[1:]
    else:
        labels, given = (list(data), list(data.values())) if isinstance(data, Mapping) else (None, list(data))
        names, cells = _aligned(given)
    if len({len(row) for row in cells}) != 1:
        raise InputError(f"table is empty, or its rows differ in length. {_HOW}")
    if any(isinstance(cell, str) for row in cells for cell in row):
        raise InputError(f"table holds text, and not counts. {_HOW}")
    table = _whole(np.array([numbers(row, f"row {i} of table") for i, row in enumerate(cells, 1)]), "table")
    rows = [f"row {i}" for i in range(1, len(table) + 1)] if labels is None else list(map(str, labels))
    columns = names or [f"column {j}" for j in range(1, table.shape[1] + 1)]
    if len(set(rows)) < len(rows):
        raise InputError("table has a row label more than once. If it is long, with a column of counts, pivot it.")
    if is_frame(data) and labels is None:
        miscounts.refuse_unlabelled_frame(table, columns)
    return Counts(table, rows, columns, [*miscounts.about_a_table(table, rows, columns)])


def _aligned(rows: list[Any]) -> tuple[list[str], list[Any]]:
    """Rows that name their counts are matched by name, and a name that one lacks counts 0."""
    is_named = [isinstance(row, Mapping) or has_row_names(row) for row in rows]
    if not any(is_named):
        return [], [listed(row, "a row of table") for row in rows]
    if not all(is_named):
        raise InputError("Some rows of table name their counts, and some do not. Name them in all, or in none.")
    named = [dict(row.items()) for row in rows]
    names = list(dict.fromkeys(name for row in named for name in row))
    return [str(name) for name in names], [[row.get(name, 0) for name in names] for row in named]


def _whole(table: Array, name: str) -> Array:
    if table.size > MOST_CELLS or not np.nansum(table.astype(float)) <= MOST_COUNTS:
        raise LimitError(f"{name} is limited to {MOST_CELLS:,} cells and {MOST_COUNTS:,} counts. Pool some categories.")
    if (wrong := np.argwhere(~((table >= 0) & (np.abs(table - np.rint(table)) < 1e-9)))).size:
        i, j = wrong[0]
        place = f"row {i + 1}, column {j + 1}" if len(table) > 1 else f"position {j + 1}"
        found = "a missing value" if np.isnan(table[i, j]) else f"{table[i, j]:g}"
        raise InputError(
            f"{name} has {found} at {place}. Give the counts themselves, whole numbers from 0 up: shares and "
            "percentages do not say how much evidence there is."
        )
    return np.rint(table).astype(np.intp)


def _tallied(x: Any, y: Any, missing: str, same_labels: bool) -> Counts:
    given = column(x, "x"), column(y, "y")
    first, second = (np.asarray(listed(data, name), dtype=object) for data, name in zip(given, "xy", strict=True))
    if first.ndim != 1 or first.shape != second.shape or not len(first) or _is_row(first[0]):
        raise InputError(
            f"x has {counted(len(first), 'label')} and y has {len(second)}, in one or more columns. {_HOW}"
        )
    keep = np.logical_and(
        *(present(np.array([*map(is_missing, v)]), name, missing) for v, name in ((first, "x"), (second, "y")))
    )
    tally = Counter(zip(first[keep], second[keep], strict=True))
    seen = [{pair[side] for pair in tally} for side in (0, 1)]
    rows, columns = (
        _in_order(data, seen[0] | seen[1] if same_labels else own) for data, own in zip(given, seen, strict=True)
    )
    columns = rows if same_labels else columns
    if len(rows) * len(columns) > MOST_CELLS or max(map(len, seen)) > max(keep.sum() / 2, keep.sum() > 2 and 2):
        raise InputError(f"x or y has few repeats, so it holds measurements or counts, and not labels. {_HOW}")
    dropped = int((~keep).sum())
    notes = [*missing_notes(dropped, "incomplete pair"), *mistakes.unmatched_labels(*given)]
    if blanks := sorted({label for label in seen[0] | seen[1] if str(label).strip().lower() in _BLANKS}, key=str):
        note = f"The label {blanks[0]!r} was taken as a category. If it means missing, replace it with None."
        notes.append(Caveat(note, "a label that may mean missing was taken as a category"))
    table = np.array([[tally[row, each] for each in columns] for row in rows])
    return Counts(table, [*map(_text, rows)], [*map(_text, columns)], notes, dropped)


def _text(label: Any) -> str:
    return f"{label:g}" if isinstance(label, float) else str(label)


def _in_order(data: Any, seen: Any) -> list[Any]:
    """The order of the categories if the column has one. Otherwise yes before no, or that of the labels themselves."""
    if _has_order(data) and set(seen) <= set(categories := data.dtype.categories.to_list()):
        return list(categories)
    is_yes_or_no = set(seen) == {0, 1} or {str(label).lower() for label in seen} == {"yes", "no"}
    if is_yes_or_no:
        return sorted(seen, key=lambda label: label != 1 and str(label).lower() != "yes")
    return sorted(seen, key=lambda label: (isinstance(label, str), label))


def _has_order(data: Any) -> bool:
    return hasattr(getattr(getattr(data, "dtype", None), "categories", None), "to_list")
