"""The role that each column of a table was given, and evidence of the role that it could have."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.messages import Finding, Remedy
from ..core.samples import Array
from ..reading import Column, DataTable
from ..reading.identifiers import has_id_name
from ..reading.scores import known_answers
from ..reading.words import has_word, is_word

MOST_GROUPS = 12
MOST_ROWS_SEARCHED = 20_000


class Question(Finding):
    """A finding on something that the user did not state. An analysis of a table stops to ask it."""


@dataclass(frozen=True, kw_only=True)
class Design:
    """What the method takes. For count data, `samples_wanted` is the number of classifications of each unit."""

    samples_wanted: tuple[int, int]
    is_paired: bool
    is_blocked: bool
    is_several_groups: bool
    is_sequence: bool
    is_circular: bool
    # Does it relate two different quantities, where the others compare like with like?
    relates: bool
    tests_median: bool
    tests_fit: bool
    # What to use in its place, if the groups turn out to be the same units.
    paired_test: str


@dataclass(frozen=True, kw_only=True)
class ColumnRoles:
    """`columns` hold the data to test, and `are_named` if the user chose them. The rest is as in `Analysis`."""

    table: DataTable
    design: Design
    options: Mapping[str, Any]
    columns: Sequence[str] = ()
    are_named: bool = False
    group: str | None = None
    levels: Sequence[str] = ()
    counts: str | None = None
    counts_of: str | None = None
    pair_by: str | None = None

    @property
    def expected_column(self) -> str | None:
        expected = self.options.get("expected")
        return self.table.name_of(expected) if isinstance(expected, str) and expected in self.table else None

    @property
    def reserved(self) -> list[str]:
        """The columns that have a role other than holding the data to test."""
        return [name for name in (self.group, self.counts, self.counts_of, self.pair_by, self.expected_column) if name]

    @property
    def values(self) -> list[str]:
        """The columns of values, which in a frequency table are not the `columns`."""
        return [self.counts_of] if self.counts_of else list(self.columns)

    @property
    def numeric(self) -> list[str]:
        """Those of `columns` that hold numbers or scores."""
        return [name for name in self.columns if name in self.table.arrays]

    @property
    def free(self) -> list[str]:
        """The columns that could hold the data to test."""
        return without(self.table, *self.reserved)

    @property
    def spare(self) -> list[str]:
        """The unused columns to search for evidence. In a long table, what the user named is not worth that."""
        is_searched = not self.are_named or len(self.table.row_numbers) <= MOST_ROWS_SEARCHED
        return without(self.free, *self.columns) if is_searched else []

    @property
    def has_roles(self) -> bool:
        return any((self.group, self.counts, self.counts_of, self.pair_by, self.expected_column))

    @property
    def columns_wanted(self) -> tuple[int, int]:
        return (1, 1) if self.group else self.design.samples_wanted

    @property
    def is_wide(self) -> bool:
        """Is each column a sample?"""
        return not (self.group or self.counts_of)

    @property
    def missing(self) -> Any:
        """As it was given. The table or the method checks it."""
        return self.options.get("missing", "raise")

    def suspect(self, text: str, rule: str, *concerned: str) -> Finding:
        """What the user stated is believed. So it is only a note if they named every column that it concerns."""
        is_stated = self.are_named and set(concerned).isdisjoint(self.spare)
        return Finding(text, rule) if is_stated else Question(text, rule)

    def long_form(self, values: str, group: str) -> Remedy | None:
        """The options that split one column by another; None if the test needs pairs and no column makes them."""
        if not self.design.is_paired:
            return Remedy(columns=[values], group=group)
        unit = pairing_column(self.table, group, values)
        return Remedy(columns=[values], group=group, pair_by=unit) if unit else None


def without(names: Iterable[str], *left_out: str | None) -> list[str]:
    return [name for name in names if name not in left_out]


def observed(values: Array) -> Array:
    """Without the missing values."""
    return values[values == values]


def are_counts(values: Array) -> bool:
    values = observed(values)
    return len(values) > 1 and bool(values.min() >= 0 and not (values % 1).any())


def is_evenly_spaced(values: Array) -> bool:
    steps = np.diff(values)
    return len(values) > 2 and bool(steps[0] != 0 and (abs(steps - steps[0]) <= 1e-5 * abs(steps[0])).all())


def is_sorted(values: Array) -> bool:
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())


def is_count_name(name: str) -> bool:
    return has_word(name, "count") or has_word(name, "frequency") or is_word(name, "observed")


def labels_of(table: DataTable, names: Iterable[str]) -> list[str]:
    """Each label in these columns, once."""
    return list(dict.fromkeys(label for name in names for label in table.categories(name) if label is not None))


def holds_categories(table: DataTable, name: str) -> bool:
    return are_categories(labels_of(table, [name]), len(table.row_numbers), table[name].unit == "number")


def are_categories(labels: Collection[str], units: int, are_numbers: bool) -> bool:
    """Do the same few values come again and again?"""
    if not are_numbers:
        return len(labels) < units
    return (units >= 6 and len(labels) <= min(units / 2, 30)) or (units > 2 and set(labels) <= {"0", "1", "2"})


def is_once_each(table: DataTable, names: Iterable[str]) -> bool:
    """Has every row its own combination of labels in these columns?"""
    return len(set(zip(*map(table.categories, names), strict=True))) == len(table.row_numbers)


def label_columns(table: DataTable) -> list[str]:
    """The columns of text that sort the rows into groups; last those of ratings, or of groups as small as pairs."""
    places = {}
    for name, column in table.items():
        if column.unit == "text" and name not in table.problems:
            sizes = Counter(label for label in column if label)
            is_mostly_filled = 2 * sizes.total() > len(table.row_numbers)
            if is_mostly_filled and 1 < len(sizes) <= min(sizes.total() * 2 / 3, 100):
                places[name] = column.scores is not None, 3 * len(sizes) > sizes.total()
    return sorted(places, key=places.__getitem__)


def answer_columns(table: DataTable) -> list[str]:
    """The columns of ratings, even with a stray "Don't know". Low and high, or classes of age, often name groups."""

    def holds_answers(column: Column) -> bool:
        if scores := column.scores:
            return scores.unit == "rating" and not scores.scale.startswith(("level", "size", "the classes"))
        words = {word for word in column if word} if column.unit == "text" else set()
        return len(known_answers(words)) >= max(3, len(words) - 2)

    return [name for name, column in table.items() if holds_answers(column)]


def pairing_column(table: DataTable, group: str, values: str) -> str | None:
    """A column whose labels come at most once in each group, and mostly in more than one."""
    groups = table.labels(group)
    if len(groups) > 100_000:
        return None
    for name in sorted(without(table, group, values), key=lambda name: not has_id_name(name)):
        if table[name].unit == "text" or has_id_name(name) or are_counts(table.arrays[name]):
            units = table.labels(name)
            if len(set(zip(units, groups, strict=True))) == len(units) >= 1.5 * len(set(units)):
                return name
    return None
