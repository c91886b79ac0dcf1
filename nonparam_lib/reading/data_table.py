"""A table that has been read."""

import copy
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.options import check_choice
from ..core.samples import Array, counted, is_missing
from ..core.steps import Displayed, Table
from . import cross_tables, tallies
from .cells import Cell, as_text, merged_under, tidied
from .columns import Column, asked_missing, labels_in
from .converting import Conversion, place
from .figures import counts_upward
from .identifiers import has_id_name, is_id
from .layout import Layout
from .notes import listing
from .reshaping import OLD_HEADINGS
from .scoring import why_unscored
from .settings import Settings


class DataTable(Displayed, Mapping[str, Column]):
    """Column name → list of values, with `notes` on what was assumed.

    A missing number is NaN and a missing label None. Empty cells at the foot of a column only make it
    shorter, so position i is the same row in every column. Ratings and dates stay text here, and `numbers`,
    `pairs` and `groups` give their scores.
    """

    def __init__(
        self,
        layout: Layout,
        notes: list[str],
        decimal: str | None,
        delimiter: str,
        missing_values: Collection[str],
        text_columns: Collection[str],
        sheets: Collection[str] = (),
        settings: Settings | None = None,
    ) -> None:
        self._layout, self.row_numbers, self.sheets = layout, layout.row_numbers, tuple(sheets)
        self.has_header, self.unnamed, self.beside = layout.has_header, layout.unnamed, layout.beside
        self.doubts = list(layout.doubts)
        self.settings = replace(
            settings or Settings(),
            decimal=decimal,
            missing_values=missing_values,
            text_columns=[self.name_of(name) for name in text_columns],
        )
        for name in map(self.name_of, self.settings.fill_down):
            layout.columns[name] = _filled_down(layout.columns[name])
        conversion = Conversion(layout, self.settings, delimiter)
        self._columns, self.problems, self.caveats = conversion.columns, conversion.problems, conversion.caveats
        self.doubts += conversion.doubts
        self.questions = list(dict.fromkeys([*self.problems.values(), *(doubt.question for doubt in self.doubts)]))
        self.notes = (*notes, *conversion.notes, *self.questions)

    def name_of(self, name: str) -> str:
        """The column's own name, given that or another that it answers to, such as a survey's question."""
        if found := self._found(name):
            return found
        for doubt in self.doubts:
            if name in doubt.columns:
                raise InputError(doubt.question)
        is_label = name in next(iter(self._layout.columns.values()))[:50]
        hint = " Set " + Remedy(groups_in_rows=True) + " if each row is a group." if is_label else ""
        hint = hint or next((" " + doubt.question for doubt in self.doubts if doubt.when == "unchosen"), "")
        raise InputError(f"There is no column {name!r}. The columns are {listing(self._layout.columns, 40)}." + hint)

    def _found(self, name: str) -> str | None:
        spellings = [name, tidied(name), self._layout.aliases.get(tidied(name))] if isinstance(name, str) else []
        return next((spelling for spelling in spellings if spelling in self._layout.columns), None)

    def in_full(self, name: str) -> str:
        """The name, with the survey's question if the header gave one."""
        wording = next((text for text, column in reversed(list(self._layout.aliases.items())) if column == name), name)
        return name if wording in name or not wording else f"{name} ({wording})"

    def __getitem__(self, name: str) -> Column:
        if (found := self._found(name)) is None:
            raise KeyError(f"There is no column {name!r}. The columns are {list(self._columns)}.")
        return self._columns[found]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<DataTable of {counted(len(self.row_numbers), 'row')}: {', '.join(self)}>"

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """Each column of numbers or scores, as long as the table."""
        columns = {name: column.scores or column for name, column in self.items()}
        return {name: np.array(self._padded(c), dtype=float) for name, c in columns.items() if c.unit != "text"}

    @cached_property
    def ids(self) -> list[str]:
        """The columns of numbers that only name the rows."""
        plain = {name: values for name, values in self.arrays.items() if self[name].unit == "number"}
        corner = next(iter(self)) if self.has_header else None
        found = [
            name for name in self if name == self._layout.row_names or (name in self.problems and self._is_code(name))
        ]
        for name, values in plain.items():
            is_unnamed = name == corner and (name in self.unnamed or name == OLD_HEADINGS)
            if name not in found and (is_unnamed or has_id_name(name)):
                others = [v[v == v] for other, v in self.arrays.items() if other != name and other not in found]
                found += [name] if is_id(name, values, others, is_unnamed) else []
        return found

    def _is_code(self, name: str) -> bool:
        """Such as 1, 2, 3a, 3b."""
        codes = self[name]
        return (
            has_id_name(name)
            and len(set(codes)) == len(self.row_numbers)
            and all(code and code.isalnum() and not code.isalpha() for code in codes)
        )

    @property
    def measurements(self) -> list[str]:
        """The names of the columns that hold numbers, other than IDs and row numbers. Failing those, ratings."""
        names = [name for name, column in self.items() if column.unit != "text" or name in self.problems]
        scored = [name for name, column in self.items() if column.scores and column.scores.unit != "date"]
        return [name for name in names if name not in self.ids] or scored or names

    def counts_rows(self, name: str) -> bool:
        return self[name][:1] in ([0], [1]) and counts_upward(self.arrays[self.name_of(name)])

    def numbers(self, name: str) -> Column:
        """The column or its scores; or an error that names the first cell that is not a number."""
        name = self.name_of(name)
        if name in self.problems:
            raise InputError(self.problems[name])
        self.settle([name])
        column = self[name].scores or self[name]
        if column.unit == "text":
            word, reason = why_unscored(column, self.settings)
            raise InputError((place(self._layout, name, word) if word else f"Column {name!r}") + " " + reason + ".")
        return column

    def settle(self, names: Collection[str]) -> None:
        """Raise any question that must be answered before these columns are used, or compared."""
        for doubt in self.doubts:
            concerned = [name in names for name in doubt.columns]
            if (doubt.when == "used" and any(concerned)) or (doubt.when == "compared" and all(concerned)):
                raise InputError(doubt.question)

    def require_complete(
        self, name: str, rows: int | None = None, where: tuple[str, Collection[str]] | None = None
    ) -> None:
        """Raise at the first missing value in the first `rows` rows, or in those with one of some labels."""
        wanted = [label in where[1] for label in self.labels(where[0])] if where else repeat(True)
        column = self._padded(self[name].scores or self[name])
        for number, value, counts in zip(self.row_numbers, column[:rows], wanted, strict=False):
            if counts and (value is None or value != value):
                raise InputError(_no_value(number, name))

    def _padded(self, column: Column) -> Column:
        return column.like([*column, *[math.nan] * (len(self.row_numbers) - len(column))])

    def pairs(self, first: str, second: str) -> tuple[Column, Column]:
        """Two columns of the same length, row for row. NaN fills the shorter."""
        x, y = self._in_step([first, second])
        return x, y

    def blocks(self, *names: str) -> dict[str, Column]:
        """Columns of the same length, so that each row is a block. NaN fills the shorter ones."""
        return dict(zip(names, self._in_step(names), strict=True))

    def _in_step(self, names: Sequence[str]) -> list[Column]:
        if self.settings.replicates == "pool":
            raise InputError(
                "Pooled replicates are no longer in pairs. Set " + Remedy(replicates="mean") + " to keep the rows."
            )
        columns = [self.numbers(name) for name in names]
        rows = max(map(len, columns), default=0)
        return [column.like(self._padded(column)[:rows]) for column in columns]

    def categories(self, name: str) -> list[str | None]:
        """Like `labels`, but 1 and 1.0 are one."""
        column = self[self.name_of(name)]
        if column.unit != "number":
            return self.labels(name)
        written = {value: f"{value:z.15g}" for value in set(column) if value == value}
        return [written.get(value) for value in self._padded(column)]

    def labels(self, name: str) -> list[str | None]:
        """The column as it was written, with None for a missing cell."""
        cells = self._layout.columns[self.name_of(name)]
        return labels_in(cells, asked_missing(cells, self.settings.missing_values))

    def respelled(self, name: str) -> list[str]:
        """The labels that were also written with other spaces."""
        cells = [cell for cell in dict.fromkeys(self._layout.columns[self.name_of(name)]) if cell != ""]
        return [label for label, ways in Counter(labels_in(cells)).items() if label and ways > 1]

    def groups(self, values: str, by: str, *, missing: str = "raise") -> dict[str, Column]:
        """Split a long table's column by the labels in another, in order of first appearance.

        A value without a label is an error, unless missing="drop".
        """
        check_choice("missing", missing, ("raise", "drop"))
        column, groups = self._padded(self.numbers(values)), dict[str, Column]()
        for label, value in zip(self._group_labels(by, column, missing), column, strict=True):
            if label is not None:
                if label not in groups:
                    groups[label] = column.like([])
                groups[label].append(value)
        return groups

    def _group_labels(self, name: str, values: Column, missing: str) -> list[str | None]:
        labels = self.labels(name)
        gaps = [row for row, label in enumerate(labels) if label is None and not is_missing(values[row])]
        given = [label for label in labels if label is not None]
        cells = self._layout.columns[self.name_of(name)]
        if labels[0] and len(gaps) >= len(given) and all(cells[row] == "" for row in gaps):
            is_once_each = len(set(given)) == len(given)
            if is_once_each or missing == "raise":
                raise InputError(
                    f"Row {self.row_numbers[gaps[0]]}, column {name!r} is empty, like most of that column. "
                    "Set "
                    + Remedy(fill_down=[*self.settings.fill_down, name])
                    + " if a label holds for the rows under it."
                    + ("" if is_once_each else " Otherwise set " + Remedy(missing="drop") + " to leave those rows out.")
                )
        if gaps and missing == "raise":
            raise InputError(
                f"Row {self.row_numbers[gaps[0]]}, column {name!r} names no group. "
                "Fill it in, or set " + Remedy(missing="drop") + " to leave it out."
            )
        return labels

    def matched(self, values: str, by: str, pair_by: str, *, missing: str = "raise") -> dict[str, Column]:
        """Like `groups`, but position i in every group is the same unit, as named in the column `pair_by`.

        NaN stands where a unit has no row in a group.
        """
        check_choice("missing", missing, ("raise", "drop"))
        column = self._padded(self.numbers(values))
        units, levels = (self._group_labels(name, column, missing) for name in (pair_by, by))
        return tallies.matched(column, units, levels, self.row_numbers)

    def repeated(self, counts: str, *, missing: str = "raise") -> "DataTable":
        """The table with each row repeated as many times as the column `counts` says."""
        times = self._counts(counts, missing)
        tallies.check_size(sum(times), len(self))
        rows = np.repeat(np.arange(len(self.row_numbers)), times).tolist()
        cells = {name: _taken(list(column), rows) for name, column in self._layout.columns.items()}
        columns = {name: column.like(_taken(column, rows)) for name, column in self.items()}
        table = self._remade(columns, cells, [self.row_numbers[row] for row in rows])
        for name, column in self.items():
            table[name].scores = column.scores and column.scores.like(_taken(column.scores, rows))
        return table

    def _remade(
        self, columns: dict[str, Column], cells: Mapping[str, Sequence[Cell]], row_numbers: Sequence[int]
    ) -> "DataTable":
        table = copy.copy(self)
        vars(table).pop("arrays", None)
        table.ids, table.row_numbers, table._columns = self.ids, row_numbers, columns
        table._layout = self._layout._replace(columns=dict(cells), row_numbers=row_numbers)
        return table

    def marked(self, success: str, *names: str) -> "DataTable":
        """The table with 1 for `success` and 0 for any other answer, in these columns."""
        marks = {
            name: Column((math.nan if c is None else float(c == success) for c in self.categories(name)), "number")
            for name in map(self.name_of, names)
        }
        table = self._remade(self._columns | marks, self._layout.columns, self.row_numbers)
        table.problems = {name: text for name, text in self.problems.items() if name not in marks}
        return table

    def widened(self, values: str, by: str, pair_by: str, *, missing: str = "raise") -> "DataTable":
        """Like `matched`, for labels: a table with a row for each unit, and a column for each label in `by`."""
        check_choice("missing", missing, ("raise", "drop"))
        column = Column(self.categories(values), "text")
        units, levels = (self._group_labels(name, column, missing) for name in (pair_by, by))
        found = tallies.matched(column, units, levels, self.row_numbers)
        cells = {name: [v if isinstance(v, str) else "" for v in labels] for name, labels in found.items()}
        columns = {name: column.like(cell or None for cell in labels) for name, labels in cells.items()}
        table = self._remade(columns, cells, list(range(1, max(map(len, cells.values()), default=0) + 1)))
        table.problems, table.doubts, table.ids = {}, [], []
        return table

    def tally(
        self,
        first: str,
        second: str | None = None,
        *,
        counts: str | None = None,
        rows: Sequence[str] = (),
        columns: Sequence[str] = (),
        named: bool = False,
        missing: str = "raise",
    ) -> dict[str, Any]:
        """How often each label came: label → count, or for two columns, label → label → count.

        Each row counts once, or as the column `counts` says. `rows` and `columns` pick the labels, in order.
        `named` writes them with their column's name, as "smoker = 1".
        """
        check_choice("missing", missing, ("raise", "drop"))
        names = [self.name_of(name) for name in (first, second) if name is not None]
        length = max(len(self[name]) for name in names)
        weights = self._counts(counts, missing) if counts else [1] * length
        cases: list[tuple[Any, int]] = list(zip(zip(*map(self.categories, names), strict=True), weights, strict=False))
        for number, (labels, weight) in zip(self.row_numbers, cases, strict=False):
            if weight and None in labels and missing == "raise":
                raise InputError(_no_value(number, names[labels.index(None)]))
        cases = [case for case in cases if None not in case[0]]
        seen = [self._by_score(name, [labels[i] for labels, _ in cases]) for i, name in enumerate(names)]
        sides = [given or own for given, own in zip((rows, columns), seen, strict=False)]
        return cross_tables.crossed(cases, sides, [f"{name} = " * named for name in names])

    def _by_score(self, name: str, labels: list[str]) -> list[str]:
        """Each label once: by its value if it has one, and otherwise as it first came."""
        scores = dict(zip(self.categories(name), self.arrays.get(name, repeat(0)), strict=False))
        return sorted(dict.fromkeys(labels), key=scores.__getitem__)

    def cells(
        self,
        labels: str | None,
        *columns: str,
        rows: Sequence[str] = (),
        out_of: str | None = None,
        missing: str = "raise",
    ) -> dict[str, Any]:
        """A table of counts as it stands: row → column → count, with the rows named by the column `labels`.

        A single row or column gives label → count. `rows` picks some rows. `out_of` is a column of totals, and
        adds a column for the rest.
        """
        check_choice("missing", missing, ("raise", "drop"))
        names = columns or [name for name in self.measurements if name not in (labels, out_of)]
        counts = {name: self._cell_counts(name, missing) for name in names}
        if out_of:
            counts = cross_tables.with_the_rest(counts, self._cell_counts(out_of, missing), self.row_numbers)
        given = zip(self.categories(labels) if labels else repeat(None), self.row_numbers, strict=False)
        table = cross_tables.under_labels([label or f"row {number}" for label, number in given], counts)
        return cross_tables.picked(table, rows)

    def _cell_counts(self, name: str, missing: str) -> list[int]:
        column = self._padded(self.numbers(name))
        for number, count in zip(self.row_numbers, column, strict=True):
            if count != count and missing == "raise":
                raise InputError(
                    f"Row {number}, column {name!r} has no count. Fill it in, or set "
                    + Remedy(missing="drop")
                    + " for 0."
                )
        return [0] * len(column) if set(column) == {0} else tallies.whole_counts(column, name, self.row_numbers)

    def counts_of(self, values: str, *columns: str, missing: str = "raise") -> dict[str, Column]:
        """Samples from a table of counts: `values` holds the values, and each of `columns` how often they came.

        With no columns named, all the other columns of numbers are used.
        """
        scale, samples = self._padded(self.numbers(values)), dict[str, Column]()
        for name in columns or [name for name in self.measurements if name != self.name_of(values)]:
            counts = self._counts(name, missing)
            if missing == "raise" and (gaps := [row for row, n in enumerate(counts) if n and is_missing(scale[row])]):
                self.require_complete(values, gaps[0] + 1)
            tallies.check_size(sum(counts), len(samples) + 1)
            samples[name] = scale.like(value for value, count in zip(scale, counts, strict=True) for _ in range(count))
        return samples

    def _counts(self, name: str, missing: str) -> list[int]:
        check_choice("missing", missing, ("raise", "drop"))
        column = self.numbers(name)
        if missing == "raise":
            self.require_complete(name, len(column))
        return tallies.whole_counts(self._padded(column), name, self.row_numbers)

    def table(self, most_rows: int = 12) -> Table:
        """A preview, with the row numbers of the file."""
        corner = "row"
        while corner in self._columns:
            corner += " "
        shown = list(self.items())[:15]
        formats = {name: column.write for name, column in shown}
        caption = f"The first 15 of {len(self)} columns." if len(self) > 15 else ""
        columns = {corner: self.row_numbers} | {name: self._padded(column) for name, column in shown}
        return Table(columns, caption, formats, most_rows)


def _no_value(row: int, name: str) -> str:
    return (
        f"Row {row}, column {name!r} has no value. Fill it in, or set " + Remedy(missing="drop") + " to leave it out."
    )


def _taken(items: list[Any], rows: list[int]) -> list[Any]:
    return [items[row] for row in rows if row < len(items)]


def _filled_down(cells: Sequence[Cell]) -> list[Cell]:
    filled, last = [], merged_under("")
    for cell in cells:
        last = last if cell == "" else merged_under(as_text(cell))
        filled.append(last if cell == "" else cell)
    return filled
