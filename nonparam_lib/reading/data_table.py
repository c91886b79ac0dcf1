"""A table that has been read, and all that a user can ask of it. `samples` has the steps of rearranging it."""

import copy
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.messages import Remedy
from ..core.options import Missing
from ..core.samples import MOST_CELLS, counted
from ..core.steps import Displayed, Table
from . import samples
from .cells import labels_in, not_empty, tidied
from .columns import ByColumn, Column, Conversion, Converted, labels_matching
from .identifiers import are_id_codes, counts_upward, id_columns
from .layout import OLD_HEADINGS, Layout, filled_down, ticked
from .notes import Doubt, SampleNote, listing
from .scores import answers_in, limit_scores, why_unscored
from .settings import Settings

_PREVIEW_COLUMNS = 15


class DataTable(Displayed, Mapping[str, Column]):
    r"""A table of data: a mapping from each column's name to a list of its values.

    `read_table` and `parse_table` make one. A missing number is NaN, and a missing
    label None. Empty cells at the foot of a column only make it shorter, so position i
    is the same row in every column. Ratings and dates stay text here; `numbers`,
    `pairs`, `blocks`, `groups` and `matched` give their scores.

    Parameters
    ----------
    layout : Layout
        The named columns of cells.
    notes : list of str
        What has been assumed so far.
    decimal, missing_values, text_columns
        As for `parse_table`.
    delimiter : str
        The delimiter that was found, or "" for a workbook.
    sheets : collection of str, optional
        The names of the workbook's sheets.
    settings : Settings, optional
        The other options for reading.

    Attributes
    ----------
    row_numbers : sequence of int
        Each row's number in the file.
    sheets : tuple of str
        The names of the workbook's sheets.
    chosen_by : tuple of str
        The columns by which `where` has chosen the rows.
    problems : mapping
        For each column that should be numbers but could not be read, the reason.
    arrays : mapping
        Each column of numbers or scores, as an array with a value for every row.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> table = npl.parse_table("sun,shade\n12,9\n14,NA\n11,8\n15,")
    >>> table["sun"], table["shade"]
    ([12.0, 14.0, 11.0, 15.0], [9.0, nan, 8.0])
    >>> print(table.notes[-1])
    Column 'shade': 'NA' taken as missing; it ends after 3 values.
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
        self.layout, self.sheets, self._notes, self._delimiter = layout, tuple(sheets), tuple(notes), delimiter
        self.has_header, self.unnamed, self.beside = layout.has_header, layout.unnamed, layout.beside
        self.chosen_by: tuple[str, ...] = ()
        self._source: DataTable | None = None
        self.settings = replace(
            settings or Settings(),
            decimal=decimal,
            missing_values=missing_values,
            text_columns=[self.name_of(name) for name in text_columns],
        )
        filled = {name: filled_down(layout.columns[name]) for name in map(self.name_of, self.settings.fill_down)}
        boxes = {name: ticked(layout, name) for name in map(self.name_of, self.settings.tick_boxes)}
        self._hold(layout._replace(columns={**layout.columns, **filled, **boxes}))
        if self.settings.order:
            # An order that fits no column is refused at once.
            _ = self._conversion.scorings

    def _hold(self, layout: Layout, convert: Callable[[str], Converted | None] = lambda _: None) -> None:
        """Each column is converted when it is first used: by `convert` or, if that gives nothing, from its cells."""
        self.layout, self.row_numbers, names = layout, layout.row_numbers, layout.columns
        self._conversion = conversion = Conversion(layout, self.settings, self._delimiter)
        self._labels = conversion.labels
        self._converted = converted = ByColumn(names, lambda name: convert(name) or conversion.converted(name))
        self.problems = ByColumn(names, lambda name: converted[name].problem)
        self.caveats = ByColumn(names, lambda name: converted[name].caveat)
        self.arrays = ByColumn(names, lambda name: converted[name].column.as_array(len(layout.row_numbers)))

    # Finding a column

    def __getitem__(self, name: str) -> Column:
        if (found := self._found(name)) is None:
            raise KeyError(f"There is no column {name!r}. The columns are {list(self)}.")
        return self._converted[found].column

    def __contains__(self, name: Any) -> bool:
        return self._found(name) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self.layout.columns)

    def __len__(self) -> int:
        return len(self.layout.columns)

    def __repr__(self) -> str:
        return f"<DataTable of {counted(len(self.row_numbers), 'row')}: {', '.join(self)}>"

    def name_of(self, name: str | int) -> str:
        r"""A column's own name, given any that it answers to.

        Parameters
        ----------
        name : str or int
            The first of these that fits: the column's name, or its question in a survey's
            header; the same in other capitals; its number, from 1; words that only its
            name has; the start of such words.

        Returns
        -------
        str
            The name as the table has it. If none fits, or several do, an InputError lists them.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("Q1,Q2\nYour age?,Your height?\n21,170\n35,182")
        >>> table.name_of("q1"), table.name_of(2), table.name_of("height")
        ('Q1', 'Q2', 'Q2')
        """
        name = str(name)
        if found := self._found(name):
            return found
        # A heading over replicates is no column until the question about them is answered.
        for doubt in self.layout.doubts:
            if name in doubt.columns:
                raise InputError(doubt.question)
        fitting = self.layout.answering_to(tidied(name))
        if len(fitting) > 1:
            raise InputError(f"{name!r} fits several columns: {listing(fitting)}. Give more of the name.")
        if not fitting:
            problem = f"There is no column {name!r}. The columns are {listing(self.layout.columns, 40)}."
            raise InputError(problem + self._hint_for_unknown(name))
        return fitting[0]

    def _found(self, name: str) -> str | None:
        if not isinstance(name, str):
            return None
        spellings = name, tidied(name), self.layout.aliases.get(tidied(name))
        return next((spelling for spelling in spellings if spelling in self.layout.columns), None)

    def _hint_for_unknown(self, name: str) -> str:
        first_column = next(iter(self.layout.columns.values()))
        if name in first_column[:50]:
            return " Set " + Remedy(groups_in_rows=True) + " if each row is a group."
        by_number = "" if self.has_header else " Give a column by its number, as in " + Remedy(columns=["1"]) + "."
        return next((" " + doubt.question for doubt in self.layout.doubts if doubt.when == "unchosen"), by_number)

    def in_full(self, name: str) -> str:
        """A column's own name, with its question if a survey's header gave one: "Q1 (Your age?)"."""
        wordings = [text for text, column in self.layout.aliases.items() if column == name]
        adds_something = wordings and wordings[-1] not in name
        return f"{name} ({wordings[-1]})" if adds_something else name

    # What was assumed, and what is in doubt

    @property
    def doubts(self) -> list[Doubt]:
        """The readings to choose between, each with the columns that it concerns."""
        return self._doubts_on(self)

    def _doubts_on(self, names: Iterable[str]) -> list[Doubt]:
        own = [self._converted[name].doubts for name in names if name in self.layout.columns]
        return [*self.layout.doubts, *chain(*own)]

    @property
    def questions(self) -> list[str]:
        """What is still in doubt. With strict=False, that includes the `problems`."""
        return list(dict.fromkeys([*self.problems.values(), *(doubt.question for doubt in self.doubts)]))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed and what was left out, and the `questions`."""
        return (*self.notes_on(self), *self.questions)

    def notes_on(self, names: Iterable[str]) -> list[str]:
        """The notes on the file as a whole and on just these columns."""
        own = [self._converted[name].notes for name in dict.fromkeys(map(self.name_of, names))]
        return [*self._notes, *chain(*own)]

    # What the columns hold

    @cached_property
    def ids(self) -> list[str]:
        """The names of the columns of numbers or codes that only name the rows."""
        if self._source is not None:
            return self._source.ids
        codes = [name for name in self.problems if are_id_codes(name, self[name], len(self.row_numbers))]
        known = [name for name in self if name == self.layout.row_names or name in codes]
        candidates = [name for name, column in self.items() if column.unit == "number"]
        first = next(iter(self))
        is_first_unnamed = self.has_header and (first in self.unnamed or first == OLD_HEADINGS)
        return id_columns(self.arrays, candidates, known, first if is_first_unnamed else None)

    @property
    def measurements(self) -> list[str]:
        """The names of the columns that hold numbers, other than IDs and row numbers. Failing those, ratings."""
        numeric = [name for name, column in self.items() if column.unit != "text" or name in self.problems]
        scored = [name for name, column in self.items() if column.scores and column.scores.unit != "date"]
        return [name for name in numeric if name not in self.ids] or scored or numeric

    def counts_rows(self, name: str) -> bool:
        """Whether a column merely numbers the rows, from 0 or 1."""
        name = self.name_of(name)
        return self[name][:1] in ([0], [1]) and counts_upward(self.arrays[name])

    def numbers(self, name: str) -> Column:
        r"""A column as numbers. Ratings, dates and amounts such as "12 cm" give their scores.

        Parameters
        ----------
        name : str
            The column.

        Returns
        -------
        Column
            A list, with NaN for a missing value. An InputError names the first cell
            that is not a number.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("who,view\nAnn,Agree\nBo,Neutral\nCy,Strongly agree")
        >>> table.numbers("view")
        [4, 3, 5]
        """
        name = self.name_of(name)
        if name not in self.problems:
            self.settle([name])
        return self._scores(name)

    def _scores(self, name: str) -> Column:
        if name in self.problems:
            raise InputError(self.problems[name])
        column = self[name].scores or self[name]
        if column.unit == "text":
            word, reason = why_unscored(column, self.settings, partial(self._conversion.only_in, name))
            place = self.layout.place(name, word) if word else f"Column {name!r}"
            raise InputError(place + " " + reason + ".")
        return column

    def labels(self, name: str) -> list[str | None]:
        r"""A column as it was written.

        Parameters
        ----------
        name : str
            The column.

        Returns
        -------
        list of str or None
            A label for every row, with None for a missing one.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("dose,y\n1,5\n1.0,7\nNA,9").labels("dose")
        ['1', '1.0', None]
        """
        return list(self._labels[self.name_of(name)])

    def categories(self, name: str) -> list[str | None]:
        """Like `labels`, but equal numbers, such as 1 and 1.0, are one category."""
        column = self[self.name_of(name)]
        if column.unit != "number":
            return self.labels(name)
        label_of = {value: f"{value:z.15g}" for value in set(column) if not math.isnan(value)}
        return [label_of.get(value) for value in column.padded(len(self.row_numbers))]

    def respelled(self, name: str) -> list[str]:
        """The labels of a column that were written with several spacings, each as it first came."""
        spellings = not_empty(dict.fromkeys(self.layout.columns[self.name_of(name)]))
        return [label for label, ways in Counter(labels_in(spellings)).items() if label and ways > 1]

    # Checks before columns are used

    def settle(self, names: Collection[str]) -> None:
        """Raise, as an InputError, any question that must be answered before these columns are used together."""
        for doubt in self._doubts_on(names):
            are_used = [name in names for name in doubt.columns]
            if (doubt.when == "used" and any(are_used)) or (doubt.when == "compared" and all(are_used)):
                raise InputError(doubt.question)

    def require_complete(
        self, name: str, rows: int | None = None, where: tuple[str, Collection[str]] | None = None
    ) -> None:
        """Raise an InputError that names the row of a column's first missing value, if it has one.

        Only so many `rows` from the top are looked at, or those `where` a column has one of some labels.
        """
        name = self.name_of(name)
        is_gap = np.isnan(self.arrays[name]) if name in self.arrays else [label is None for label in self.labels(name)]
        gaps = np.flatnonzero(is_gap[:rows]).tolist()
        if gaps and where:
            labels = self.labels(where[0])
            gaps = [row for row in gaps if labels[row] in where[1]]
        if gaps:
            raise samples.no_value(self.row_numbers[gaps[0]], name)

    # Samples

    def pairs(self, first: str, second: str) -> tuple[Column, Column]:
        r"""Two columns as paired samples, row for row.

        Parameters
        ----------
        first, second : str
            The columns.

        Returns
        -------
        tuple of Column
            Two lists of one length. NaN fills the shorter.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("before,after\n12,15\n14,13\n11,")
        >>> table.pairs("after", "before")
        ([15.0, 13.0, nan], [12.0, 14.0, 11.0])
        """
        columns = self.blocks(first, second)
        return columns[first], columns[second]

    def blocks(self, *names: str) -> dict[str, Column]:
        r"""Columns as treatments, with each row a block, as `friedman` takes them.

        Parameters
        ----------
        *names : str
            The columns.

        Returns
        -------
        dict
            From each name to a list. All have one length, and NaN fills the shorter ones.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("judge,A,B,C\nAnn,7,5,6\nBo,8,4,").blocks("A", "B", "C")
        {'A': [7.0, 8.0], 'B': [5.0, 4.0], 'C': [6.0, nan]}
        """
        if self.settings.replicates == "pool":
            cure = "Set " + Remedy(replicates="mean") + " to keep the rows."
            raise InputError("Pooled replicates are no longer in pairs. " + cure)
        columns = {name: self.numbers(name) for name in names}
        longest = max(map(len, columns.values()), default=0)
        return {name: column.padded(longest) for name, column in columns.items()}

    def groups(self, values: str, by: str, *, missing: Missing = "raise") -> dict[str, Column]:
        r"""Independent samples from a long table: one column, split by the labels in another.

        Parameters
        ----------
        values : str
            The column of values.
        by : str
            The column of group labels.
        missing : {"raise", "drop"}, default "raise"
            What to do about a value that has no label.

        Returns
        -------
        dict
            From each label, in order of first appearance, to its values.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("place,height\nsun,12\nshade,9\nsun,14\nshade,10")
        >>> table.groups("height", "place")
        {'sun': [12.0, 14.0], 'shade': [9.0, 10.0]}
        """
        column = samples.every_row(self, values)
        labels = samples.group_labels(self, by, column, missing)
        found = {label: column.like([]) for label in dict.fromkeys(labels)}
        for label, value in zip(labels, column, strict=True):
            found[label].append(value)
        return {label: sample for label, sample in found.items() if label is not None}

    def matched(self, values: str, by: str, pair_by: str, *, missing: Missing = "raise") -> dict[str, Column]:
        r"""Pairs or blocks from a long table: like `groups`, but position i in every group is the same unit.

        Parameters
        ----------
        values : str
            The column of values.
        by : str
            The column of treatments or occasions.
        pair_by : str
            The column that names the units, such as subjects.
        missing : {"raise", "drop"}, default "raise"
            What to do about a value that lacks either label.

        Returns
        -------
        dict
            From each label in `by` to its values. NaN stands where a unit has no row.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("who,time,score\nAnn,pre,4\nBo,pre,6\nBo,post,9\nAnn,post,7")
        >>> table.matched("score", "time", "who")
        {'pre': [4.0, 6.0], 'post': [7.0, 9.0]}
        """
        return samples.matched(self, samples.every_row(self, values), by, pair_by, missing)

    def counts_of(self, values: str, *columns: str, missing: Missing = "raise") -> dict[str, Column]:
        r"""Samples from a frequency table, in which each value is repeated as often as it was counted.

        Parameters
        ----------
        values : str
            The column of values.
        *columns : str
            A column of counts for each sample. By default, all the other columns of numbers.
        missing : {"raise", "drop"}, default "raise"
            What to do about a missing count or value. "drop" takes the count as 0, and
            leaves the value as NaN.

        Returns
        -------
        dict
            From each column's name to its sample.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("stars,old,new\n1,2,0\n5,1,3").counts_of("stars")
        {'old': [1.0, 1.0, 5.0], 'new': [5.0, 5.0, 5.0]}
        """
        column, found = samples.every_row(self, values), dict[str, Column]()
        for name in columns or [name for name in self.measurements if name != self.name_of(values)]:
            rows = samples.repeated_rows(self, name, missing, len(found) + 1)
            found[name] = column.like(column[row] for row in rows)
            if missing == "raise" and (gaps := [row for row in rows if math.isnan(column[row])]):
                raise samples.no_value(self.row_numbers[gaps[0]], values)
        return found

    # Tables of counts

    def tally(
        self,
        first: str,
        second: str | None = None,
        *,
        counts: str | None = None,
        rows: Sequence[str] = (),
        columns: Sequence[str] = (),
        named: bool = False,
        missing: Missing = "raise",
    ) -> dict[str, Any]:
        r"""Count the labels in one column, or cross-tabulate two.

        Parameters
        ----------
        first : str
            The column whose labels become the rows.
        second : str, optional
            The column whose labels become the columns.
        counts : str, optional
            A column that says how many units each row stands for. By default, one.
        rows, columns : sequence of str, optional
            The labels to keep, in order. By default all: in order of their values if
            they have any, and otherwise of first appearance.
        named : bool, default False
            Whether to write each label with its column's name, as "smoker = 1".
        missing : {"raise", "drop"}, default "raise"
            What to do about a row that lacks a label or a count.

        Returns
        -------
        dict
            Label → count; or for two columns, label → label → count.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("arm,result\ndrug,cured\ndrug,cured\nplacebo,ill\ndrug,ill")
        >>> table.tally("arm", "result")
        {'drug': {'cured': 2, 'ill': 1}, 'placebo': {'cured': 0, 'ill': 1}}
        """
        names = list(map(self.name_of, [first] if second is None else [first, second]))
        found = samples.combinations(self, names, counts, missing)
        seen = [samples.in_order(self, name, [labels[side] for labels in found]) for side, name in enumerate(names)]
        sides = [chosen or labels for chosen, labels in zip((rows, columns), seen, strict=False)]
        if math.prod(map(len, sides)) > MOST_CELLS:
            raise LimitError(f"A table of counts is limited to {MOST_CELLS:,} cells. Choose columns with fewer labels.")
        prefixes = [f"{name} = " if named else "" for name in names]
        if len(names) == 1:
            return {prefixes[0] + label: found[label,] for label in sides[0]}
        (down, across), (row_prefix, column_prefix) = sides, prefixes
        return {row_prefix + row: {column_prefix + column: found[row, column] for column in across} for row in down}

    def cells(
        self,
        labels: str | Sequence[str] | None,
        *columns: str,
        rows: Sequence[str] = (),
        out_of: str | None = None,
        pooled: bool = False,
        missing: Missing = "raise",
    ) -> dict[str, Any]:
        r"""A contingency table that the file holds as it stands.

        Parameters
        ----------
        labels : str, sequence of str or None
            The column or columns that name the rows. With None, they go by their numbers.
        *columns : str
            The columns of counts. By default, all the other columns of numbers.
        rows : sequence of str, optional
            The rows to keep, in order. By default, all.
        out_of : str, optional
            A column of totals. A column is added for the rest of each total.
        pooled : bool, default False
            Whether to add together the rows that have one name.
        missing : {"raise", "drop"}, default "raise"
            What to do about a missing count. "drop" takes it as 0.

        Returns
        -------
        dict
            Row → column → count. A single row or column gives label → count.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("arm,cured,n\ndrug,7,20\nplacebo,2,18")
        >>> table.cells("arm", "cured", out_of="n")
        {'drug': {'cured': 7, 'not cured': 13}, 'placebo': {'cured': 2, 'not cured': 16}}
        """
        keys = [self.name_of(key) for key in ([labels] if isinstance(labels, str | int) else labels or ())]
        out_of = out_of and self.name_of(out_of)
        names = list(map(self.name_of, columns)) or [name for name in self.measurements if name not in (*keys, out_of)]
        counts = {name: samples.counts_in(self, name, missing, are_cells=True) for name in names}
        if out_of:
            totals = samples.counts_in(self, out_of, missing, are_cells=True)
            rest = [total - sum(parts) for total, *parts in zip(totals, *counts.values(), strict=True)]
            if min(rest) < 0:
                number = self.row_numbers[rest.index(min(rest))]
                raise InputError(
                    f"Row {number} counts more than its total in {out_of!r}. Check the data, and the columns."
                )
            if any(rest) or len(counts) == 1:
                counts[f"not {' or '.join(counts)}"] = rest
        return samples.under_labels(samples.row_labels(self, keys, pooled), counts, rows)

    # New tables from this one

    def repeated(self, counts: str, *, missing: Missing = "raise") -> "DataTable":
        r"""The table with each row repeated as many times as its count.

        Parameters
        ----------
        counts : str
            The column of counts.
        missing : {"raise", "drop"}, default "raise"
            What to do about a row that has no count.

        Returns
        -------
        DataTable

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("eggs,nests\n4,3\n6,1").repeated("nests")["eggs"]
        [4.0, 4.0, 4.0, 6.0]
        """
        return self._with_rows(samples.repeated_rows(self, counts, missing, len(self)))

    def where(self, name: str | int, *values: str | float, exclude: bool = False) -> "DataTable":
        r"""The table with only the rows that have one of these values in a column.

        Parameters
        ----------
        name : str or int
            The column. For several, call `where` on the result.
        *values : str or float
            The values to keep. A number may be written in any way, and a label in any
            capitals or spacing. "" stands for a missing value.
        exclude : bool, default False
            Whether to keep the other rows instead.

        Returns
        -------
        DataTable
            Its rows keep their numbers in the file, and its `notes` say what was chosen.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("time,dose,y\npre,1.0,4\npost,1.0,7\npost,2.0,9\npost,5.0,8")
        >>> table.where("time", "post").where("dose", 1, 2)["y"]
        [7.0, 9.0]
        """
        name = self.name_of(name)
        labels = self.labels(name)
        value_of = dict(zip_longest(labels, self[name].scores or self[name]))
        wanted = [label for value in values for label in labels_matching(value, name, value_of)]
        if not wanted:
            raise InputError(f"Give a value of column {name!r}, to choose the rows by.")
        rows = [row for row, label in enumerate(labels) if (label in wanted) != exclude]
        choice = ("not " if exclude else "") + " or ".join(repr(label or "") for label in dict.fromkeys(wanted))
        if not rows:
            raise InputError(f"There is no row where {name!r} is {choice}. Leave out fewer.")
        table = self._with_rows(rows)
        note = f"Only the rows where {name!r} is {choice} were used: {len(rows):,} of {len(labels):,}."
        table._notes, table.chosen_by = (*self._notes, SampleNote(note)), (*self.chosen_by, name)
        return table

    def split(self, name: str, *, missing: Missing = "raise") -> dict[str, "DataTable"]:
        r"""The table cut into strata, one for each label in a column.

        Parameters
        ----------
        name : str
            The column of labels.
        missing : {"raise", "drop"}, default "raise"
            What to do about a row that has no label.

        Returns
        -------
        dict
            From each label, in order of first appearance, to the table of its rows.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("site,days\nA,7\nB,4\nA,9").split("site")["A"]["days"]
        [7.0, 9.0]
        """
        if samples.refuses_gaps(missing):
            self.require_complete(name)
        rows_of: dict[str | None, list[int]] = {}
        for row, label in enumerate(self.categories(name)):
            rows_of.setdefault(label, []).append(row)
        return {label: self._with_rows(rows) for label, rows in rows_of.items() if label is not None}

    def marked(self, success: str, *names: str) -> "DataTable":
        r"""The table with outcomes coded as 1 for a success and 0 for any other answer.

        Parameters
        ----------
        success : str
            The label of a success.
        *names : str
            The columns to code. A missing answer becomes NaN.

        Returns
        -------
        DataTable

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("who,toss\nAnn,heads\nBo,tails\nCy,heads")
        >>> table.marked("heads", "toss")["toss"]
        [1.0, 0.0, 1.0]
        """
        coded = {}
        for name in map(self.name_of, names):
            coded[name] = [math.nan if label is None else float(label == success) for label in self.categories(name)]
        return self._with_numbers(coded)

    def tied_at_limits(self, *names: str, reference: float | None = None) -> "DataTable":
        r"""The table with values such as <5 as minus infinity, and such as >90 as infinity, to be ranked as ties.

        Parameters
        ----------
        *names : str
            The columns that will be ranked together. An InputError is raised if any other
            value in them could lie beyond a limit, since their order is then not known.
        reference : float, optional
            A value that they will be compared with, such as the median under H₀.

        Returns
        -------
        DataTable
            Only for methods that use nothing but the order of the values.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("lead\n<5\n7\n<5\n12", strict=False).tied_at_limits("lead")["lead"]
        [-inf, 7.0, -inf, 12.0]
        """
        labels = {name: self.labels(name)[: len(self[name])] for name in map(self.name_of, names)}

        def place(label: str) -> str:
            return self.layout.place(next(name for name in labels if label in labels[name]), label)

        value_of = limit_scores(answers_in(list(chain(*labels.values()))), reference, self.settings, place)
        return self._with_numbers({name: [value_of.get(each, math.nan) for each in labels[name]] for name in labels})

    def widened(self, values: str, by: str, pair_by: str, *, missing: Missing = "raise") -> "DataTable":
        r"""A long table of labels made wide: like `matched`, for outcomes that are not numbers.

        Parameters
        ----------
        values : str
            The column of outcomes.
        by, pair_by, missing
            As for `matched`.

        Returns
        -------
        DataTable
            With a row for each unit, and a column for each label in `by`.

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> table = npl.parse_table("who,time,ok\nAnn,pre,no\nAnn,post,yes\nBo,pre,no\nBo,post,no")
        >>> dict(table.widened("ok", "time", "who"))
        {'pre': ['no', 'no'], 'post': ['yes', 'no']}
        """
        columns = samples.matched(self, Column(self.categories(values), "text"), by, pair_by, missing)
        cells = {name: [label or "" for label in labels] for name, labels in columns.items()}
        units = max(map(len, columns.values()), default=0)
        layout = self.layout._replace(columns=cells, row_numbers=range(1, units + 1), doubts=[])
        table = self._remade(layout, lambda name: Converted(columns[name]))
        table._notes, table.ids = tuple(self.notes_on([values, by, pair_by])), []
        return table

    def _with_rows(self, rows: Sequence[int]) -> "DataTable":
        """Values and labels stay as they are in the whole table. A column that had no numbers is read afresh."""

        def convert(name: str) -> Converted | None:
            return self._converted[name].taken(rows) if name in self.arrays else None

        def taken(items: Sequence[Any]) -> list[Any]:
            return list(map(items.__getitem__, rows))

        cells = ByColumn(self, lambda name: taken(self.layout.columns[name]))
        table = self._remade(self.layout._replace(columns=cells, row_numbers=taken(self.row_numbers)), convert)
        table._labels = ByColumn(self, lambda name: taken(self._labels[name]))
        return table

    def _with_numbers(self, columns: Mapping[str, list[float]]) -> "DataTable":
        """With these in place of the columns of the same names, and without those columns' problems."""

        def convert(name: str) -> Converted:
            old = self._converted[name]
            return old._replace(column=Column(columns[name], "number"), problem=None) if name in columns else old

        return self._remade(self.layout, convert)

    def _remade(self, layout: Layout, convert: Callable[[str], Converted | None]) -> "DataTable":
        """A copy with other contents. Its notes and its IDs stay."""
        table = copy.copy(self)
        table._hold(layout, convert)
        table._source = self
        return table

    def table(self, most_rows: int = 12) -> Table:
        r"""A preview, with the row numbers of the file. A notebook shows it in the table's place.

        Parameters
        ----------
        most_rows : int, default 12
            How many rows to show.

        Returns
        -------
        Table

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.parse_table("sun,shade\n12,9\n14,10").table().cells()
        [['2', '12', '9'], ['3', '14', '10']]
        """
        corner = "row"
        while corner in self.layout.columns:
            corner += " "
        shown = list(islice(self.items(), _PREVIEW_COLUMNS))
        formats = {name: column.write for name, column in shown}
        caption = f"The first {len(shown)} of {len(self)} columns." if len(shown) < len(self) else ""
        columns = {corner: self.row_numbers} | {name: column.padded(len(self.row_numbers)) for name, column in shown}
        return Table(columns, caption, formats, most_rows)
