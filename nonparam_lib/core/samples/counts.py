"""A table of counts: given as one, or tallied from two columns of labels."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..errors import InputError, LimitError
from ..steps import number
from .values import (
    Array,
    Origin,
    column,
    counted,
    has_row_names,
    is_frame,
    is_missing,
    listed,
    missing_notes,
    numbers,
    present,
)

MOST_CELLS = 10_000
MOST_COUNTS = 10**9
_MARGINS = ("all", "total", "sum")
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
    # How they were given, for checks/ to judge. `origins` are those of two columns of labels.
    given_as: Literal["table", "unlabelled frame", "list", "indexed column", "labels"] = "table"
    origins: tuple[Origin, ...] = ()
    # What the data call the variable of the rows, and that of the columns, or "".
    variables: tuple[str, ...] = ("", "")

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
            return cls(table, ["count"], label_texts(labels), missing_notes(dropped), dropped, _has_order(data))
        names = list(data) if isinstance(data, Mapping) else data.index if has_row_names(data) else None
        if getattr(names, "nlevels", 1) > 1:
            raise InputError(
                "counts is grouped by two labels. To test whether they are related, call .unstack() first."
            )
        table = _whole(numbers(items, "counts")[None], "counts")
        if names is None:
            return cls(table, ["count"], [str(i + 1) for i in range(len(items))], [], given_as="list")
        heading = getattr(data, "name", None)
        is_by_size = heading == "count" or isinstance(data, Counter)
        counts = cls(table, ["count"], label_texts(names), [], has_own_order=not is_by_size)
        # Filtering or sorting a column leaves it an index too. That of groupby().size() has a name, and it has none.
        is_tally = is_by_size or isinstance(data, Mapping) or (heading is None and data.index.name is not None)
        return counts if is_tally else replace(counts, given_as="indexed column")

    @property
    def total(self) -> int:
        return int(self.table.sum())

    @property
    def has_row_labels(self) -> bool:
        return not re.fullmatch(r"row \d+", self.rows[0])

    @property
    def has_column_labels(self) -> bool:
        return not re.fullmatch(r"column \d+", self.columns[0])

    def without_empty(self) -> "Counts":
        """A row or a column with no counts says nothing, and cannot vary."""
        rows, columns = self.table.any(axis=1), self.table.any(axis=0)
        if rows.sum() < 2 or columns.sum() < 2:
            raise InputError(
                "table needs at least two rows and two columns that hold counts, to have anything to compare."
            )
        if rows.all() and columns.all():
            return self
        empty = [*np.array(self.rows)[~rows], *np.array(self.columns)[~columns]]
        notes = [f"Left out, as they hold no counts: {', '.join(empty[:10])}."]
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
    labels, names, cells = _frame_cells(data) if is_frame(data) else _listed_cells(data)
    if len({len(row) for row in cells}) != 1:
        raise InputError(f"table is empty, or its rows differ in length. {_HOW}")
    if any(isinstance(cell, str) for row in cells for cell in row):
        raise InputError(f"table holds text, and not counts. {_HOW}")
    table = _whole(np.array([numbers(row, f"row {i} of table") for i, row in enumerate(cells, 1)]), "table")
    rows = [f"row {i}" for i in range(1, len(table) + 1)] if labels is None else label_texts(labels)
    columns = names or [f"column {j}" for j in range(1, table.shape[1] + 1)]
    if len(set(rows)) < len(rows):
        raise InputError("table has a row label more than once. If it is long, with a column of counts, pivot it.")
    _refuse_stated_totals(table, rows, columns)
    counts = Counts(table, rows, columns, [], given_as="unlabelled frame" if is_frame(data) and not labels else "table")
    return replace(counts, variables=_variables(data.index, data.columns)) if hasattr(data, "iloc") else counts


def _variables(*holders: Any) -> tuple[str, ...]:
    """The names of two columns or axes. pandas makes up "row_0" and "col_0", and one name for both tells nothing."""
    names = [getattr(holder, "name", None) for holder in holders]
    usable = [name if isinstance(name, str) and name not in ("row_0", "col_0") else "" for name in names]
    return tuple(usable) if usable[0] != usable[1] else ("", "")


def _frame_cells(frame: Any) -> tuple[list[Any] | None, list[str], list[Any]]:
    """The row labels, if there are any, the column names, and the rows. A first column of text labels the rows."""
    names = label_texts(frame.columns)
    cells = [list(row) for row in (frame.itertuples(index=False) if hasattr(frame, "iloc") else frame.rows())]
    if cells and all(isinstance(row[0], str) for row in cells) and not isinstance(cells[0][-1], str):
        return [row[0] for row in cells], names[1:], [row[1:] for row in cells]
    return list(frame.index) if has_row_names(frame) else None, names, cells


def _listed_cells(data: Any) -> tuple[list[Any] | None, list[str], list[Any]]:
    labels, rows = (list(data), list(data.values())) if isinstance(data, Mapping) else (None, list(data))
    return labels, *_aligned(rows)


def ends_in_totals(table: Array) -> bool:
    """Is the last row the sum of the others?"""
    return len(table) > 2 and bool((table[:-1].sum(axis=0) == table[-1]).all())


def _refuse_stated_totals(table: Array, rows: list[str], columns: list[str]) -> None:
    """A margin that is labelled as one, and adds up, is known not to be data."""
    for side, lines, label in (("row", table, rows[-1]), ("column", table.T, columns[-1])):
        if label.lower() in _MARGINS and ends_in_totals(lines):
            raise InputError(f"The last {side} of table, {label!r}, holds the totals of the others. Leave it out.")


def _aligned(rows: list[Any]) -> tuple[list[str], list[Any]]:
    """Rows that name their counts are matched by name, and a name that one lacks counts 0."""
    is_named = [isinstance(row, Mapping) or has_row_names(row) for row in rows]
    if not any(is_named):
        return [], [listed(row, "a row of table") for row in rows]
    if not all(is_named):
        raise InputError("Some rows of table name their counts, and some do not. Name them in all, or in none.")
    named = [dict(row.items()) for row in rows]
    names = list(dict.fromkeys(name for row in named for name in row))
    return label_texts(names), [[row.get(name, 0) for name in names] for row in named]


def _whole(table: Array, name: str) -> Array:
    if table.size > MOST_CELLS or not np.nansum(table.astype(float)) <= MOST_COUNTS:
        raise LimitError(f"{name} is limited to {MOST_CELLS:,} cells and {MOST_COUNTS:,} counts. Pool some categories.")
    rounded = np.rint(table)
    are_counts = (table >= 0) & (np.abs(table - rounded) < 1e-9)
    if not are_counts.all():
        i, j = np.argwhere(~are_counts)[0]
        place = f"row {i + 1}, column {j + 1}" if len(table) > 1 else f"position {j + 1}"
        found = "a missing value" if np.isnan(table[i, j]) else f"{table[i, j]:g}"
        raise InputError(
            f"{name} has {found} at {place}. Give the counts themselves, whole numbers from 0 up: proportions and "
            "percentages do not say how much evidence there is."
        )
    return rounded.astype(np.intp)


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
    if len(rows) * len(columns) > MOST_CELLS:
        raise LimitError(
            f"x has {len(rows):,} different labels and y has {len(columns):,}, and a table is limited to "
            f"{MOST_CELLS:,} cells. Pool some categories. Measurements need another test."
        )
    dropped = int((~keep).sum())
    table = np.array([[tally[row, each] for each in columns] for row in rows])
    notes, origins = missing_notes(dropped, "incomplete pair"), tuple(map(Origin.of, "xy", given))
    counts = Counts(table, label_texts(rows), label_texts(columns), notes, dropped, given_as="labels", origins=origins)
    return replace(counts, variables=_variables(*given))


def label_texts(labels: Iterable[Any]) -> list[str]:
    """As they would be typed, so that 1.0 is "1"; or in full, where two different labels would then look alike."""
    plain = [label.item() if isinstance(label, np.number | np.str_) else label for label in labels]
    texts = [number(label) if isinstance(label, float) else str(label) for label in plain]
    return texts if len(set(texts)) == len(texts) or len(set(plain)) < len(plain) else list(map(repr, plain))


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
