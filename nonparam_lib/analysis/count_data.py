"""The data for a method that takes counts: a contingency table, one row of counts, or successes in trials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..checks.column_roles import labels_of, observed, without
from ..checks.count_data import distinguishing_words, unlike_outcomes_in
from ..checks.frequencies import count_column
from ..checks.units_and_labels import capitals
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted
from ..core.steps import Table, number
from ..reading import Column, DataTable
from ..reading.notes import listing
from .columns import chosen_levels, long_outcomes, success_among, success_first
from .count_layout import CountLayout, layout_of
from .options import typed_proportions
from .overview import counts_picture, counts_table
from .request import Request
from .samples import check_partners

if TYPE_CHECKING:
    from ..plots.canvas import Picture


class CountData:
    """`counts` is label → count, or row → column → count. `options` are those left for the method."""

    def __init__(self, request: Request) -> None:
        self._request, self.setup = request, list[str]()
        self.options = {name: value for name, value in request.options.items() if name != "missing"}
        self._layout = layout = layout_of(request)
        self.columns = without(layout.columns, *request.reserved)
        self.used = [name for name in (*layout.columns, layout.counts, *layout.keys, layout.out_of) if name]
        replace(request, columns=()).settle_defaults(self.used)
        if request.pair_by:
            self._widen(request.pair_by)
        make = {"labels": self._from_labels, "cells": self._from_cells, "groups": self._from_groups}[layout.kind]
        self.counts, self.code = make()
        self._is_table = any(isinstance(row, dict) for row in self.counts.values())
        self._rows: dict[str, dict[str, int]] = self.counts if self._is_table else {"count": self.counts}
        self.samples = {name: Column(row.values(), "number") for name, row in self._rows.items()}
        self._check_shape()
        self.arguments: list[Any] = [self.counts]
        if request.method.takes == "trials":
            self._as_trials()

    def _widen(self, pair_by: str) -> None:
        group, values = self._layout.columns
        wide = self._request.changed("widened", values, group, pair_by).table
        levels = chosen_levels(self._request, list(wide))
        check_partners(self._request, pair_by, {level: wide[level] for level in levels})
        self._request.note(f"Values of {values!r} were paired by column {pair_by!r}.")
        self._request = replace(self._request, table=wide, group=None, levels=(), pair_by=None)
        self._layout = CountLayout("labels", levels)

    def _from_labels(self) -> tuple[dict[str, Any], str]:
        request, layout, table = self._request, self._layout, self._request.table
        if request.group and (request.design.is_paired or request.group not in layout.columns):
            cure = long_outcomes(request) if request.design.is_paired else "It is for one sample: leave the group out."
            raise InputError(f"{request.method.title} cannot use a group column alone. " + (cure or "Pair the rows."))
        for name in layout.columns:
            request.heed(capitals(request, [name]))
        whole, _ = request.call("tally", *layout.columns, counts=layout.counts)
        if not whole:
            raise InputError(f"No row has a label in {listing(layout.columns)}. Choose other columns.")
        found = [list(whole)]
        if layout.columns[1:]:
            found.append(list(next(iter(whole.values()))))
        self._account_for([n for row in whole.values() for n in (row.values() if found[1:] else [row])])
        sides = self._sides(found)
        changed = {key: new for key, new, old in zip(("rows", "columns"), sides, found, strict=False) if new != old}
        self.names = layout.columns
        self.subject = f"the counts of {' by '.join(map(table.in_full, layout.columns))}"
        return request.call("tally", *layout.columns, counts=layout.counts, **changed)

    def _account_for(self, cells: list[int]) -> None:
        layout, table, total = self._layout, self._request.table, sum(cells)
        # Tallying a list of the combinations gives a table of ones, which nobody means, even with `as_is`.
        if self._request.as_is and not layout.counts and len(set(cells) - {0}) == 1:
            for question in count_column(replace(self._request, columns=layout.columns), are_labels=True):
                raise InputError("Every combination of labels comes equally often. " + question)
        if layout.counts:
            self._request.note_counts(layout.counts)
            self._note_empty_cells([layout.counts])
            cases = int(observed(table.arrays[layout.counts]).sum())
        else:
            cases = max(len(table[name]) for name in layout.columns)
        if cases > total:
            self._request.note(f"Left out as missing: {counted(cases - total, 'case')}.")

    def _note_empty_cells(self, names: Sequence[str]) -> None:
        arrays = self._request.table.arrays
        if gaps := sum(len(arrays[name]) - len(observed(arrays[name])) for name in names):
            self._request.note(f"Taken as 0: {counted(gaps, 'empty count')}.")

    def _sides(self, found: list[list[str]]) -> list[list[str]]:
        """The labels to count, down and across."""
        request = self._request
        if len(found) == 1:
            return [self._fit(found[0])]
        if request.design.is_paired:
            return [self._both_outcomes(found)] * 2
        rows = chosen_levels(request, found[0]) if request.levels else success_first(found[0])
        return [rows, success_first(found[1], request.success)]

    def _both_outcomes(self, found: list[list[str]]) -> list[str]:
        (x, y), labels = self._layout.columns, list(dict.fromkeys([*found[0], *found[1]]))
        if len(labels) > 2 and "yes or no" in self._request.method.traits:
            advice = long_outcomes(self._request) or "Choose other columns, or spell the outcomes alike."
            raise InputError(
                f"{self._request.method.title} needs the same two outcomes both times, but {x!r} has "
                f"{listing(found[0])} and {y!r} has {listing(found[1])}. " + advice
            )
        self._request.note(f"A change is from {x!r} to {y!r}.")
        return success_first(labels, self._request.success)

    def _fit(self, labels: list[str]) -> list[str]:
        """The categories, with any that H₀ expects but that never came."""
        if self.options.get("expected") is None:
            return labels
        self.options["expected"] = expected = _expected_proportions(self._request, self._layout, labels)
        if unseen := without(expected, *labels):
            self._request.note(f"Expected but never seen, so counted as 0: {listing(unseen)}.")
        return list(expected)

    def _from_cells(self) -> tuple[dict[str, Any], str]:
        request, layout, table = self._request, self._layout, self._request.table
        key = list(layout.keys) if layout.keys[1:] else next(iter(layout.keys), None)
        keywords = {"out_of": layout.out_of, "pooled": layout.pooled}
        counts, _ = request.call("cells", key, *layout.columns, **keywords)
        if layout.pooled:
            request.note("The counts of several rows were added together. The test takes every unit as independent.")
        self._note_empty_cells(layout.columns)
        is_table, columns = any(isinstance(row, dict) for row in counts.values()), layout.columns
        rows = chosen_levels(request, counts) if request.levels else []
        if not is_table:
            categories = self._fit(rows or list(counts))
            rows = [] if set(categories) == set(counts) else categories
        elif request.design.is_paired and len(counts) == len(columns) == 2:
            columns = self._aligned(list(counts), columns)
        elif request.success is not None and not layout.out_of:
            columns = success_first(columns, request.success)
        heading = " and ".join(without(layout.keys, *table.unnamed))
        if is_table and request.design.is_paired:
            self.names = ["the rows", "the columns"]
        elif is_table:
            self.names = [heading, "the outcome"] if heading else ["one classification", "the other"]
        else:
            self.names = [heading or "the sample"]
        self.subject = f"the counts in {', '.join(columns)}"
        self.subject += f" out of {layout.out_of}" * bool(layout.out_of) + f", for each {heading}" * bool(heading)
        return request.call("cells", key, *columns, rows=rows, **keywords)

    def _aligned(self, rows: list[str], columns: list[str]) -> list[str]:
        """The columns in the order of the rows, so that the pairs that agree lie on the diagonal."""
        down, across = distinguishing_words(rows), distinguishing_words(columns)
        if down == across[::-1] and down != across:
            columns = columns[::-1]
        if self._layout.keys:
            self._request.heed(unlike_outcomes_in(rows, columns))
        agreeing = " and ".join(f"{row!r} with {column!r}" for row, column in zip(rows, columns, strict=True))
        self._request.note(f"A change is from the row to the column. The pairs that agree are {agreeing}.")
        return columns

    def _from_groups(self) -> tuple[dict[str, Any], str]:
        request, table, columns = self._request, self._request.table, self._layout.columns
        request.heed(capitals(request, columns))
        labels = success_first(labels_of(table, columns), request.success)
        tallies = {name: request.call("tally", name, rows=labels) for name in columns}
        counts = {name: tally for name, (tally, _) in tallies.items()}
        if dropped := sum(len(table[name]) - sum(counts[name].values()) for name in columns):
            self._request.note(f"Left out as missing: {counted(dropped, 'case')}.")
        self.names, self.subject = ["the group", "the outcome"], f"the outcomes in {', '.join(columns)}"
        return counts, "{" + ", ".join(f"{name!r}: {code}" for name, (_, code) in tallies.items()) + "}"

    def _check_shape(self) -> None:
        (least, most), title = self._request.design.samples_wanted, self._request.method.title
        if not any(map(any, self.samples.values())):
            raise InputError("All the counts are zero. Check the data, and the choice of columns.")
        if self._is_table and most == 1:
            raise InputError(f"{title} takes one row or one column of counts, and this is a table. Choose one column.")
        if not self._is_table and least == 2:
            raise InputError(f"{title} needs two rows and two columns of counts, but has only {listing(self.counts)}.")

    def _as_trials(self) -> None:
        request = self._request
        if self._layout.out_of and request.success is None:
            request = replace(request, success=self._layout.columns[0])
        success = success_among(request, list(self.counts))
        self.arguments = [self.counts.get(success, 0), sum(self.counts.values())]
        self.setup, self.code = [f"counts = {self.code}"], f"counts.get({success!r}, 0), sum(counts.values())"

    @property
    def key(self) -> str:
        if not self._is_table:
            return f"The categories are {', '.join(self.counts)}."
        across = next(iter(self.counts.values()))
        return f"In the working, the rows are {listing(self.counts)}, and the columns are {listing(across)}."

    def overview(self) -> Table:
        is_crossed = self._is_table and self._layout.kind == "labels"
        caption = "The rows are {}, and the columns {}.".format(*self.names) if is_crossed else ""
        return counts_table(self._rows, caption)

    def picture(self, quantities: Mapping[str, Any]) -> "Picture":
        expected = quantities.get("expected") if self._request.design.tests_fit and not self._is_table else None
        return counts_picture(self._rows, expected)


def _expected_proportions(request: Request, layout: CountLayout, labels: Sequence[str]) -> dict[str, Any]:
    """By name, so that none can land on the wrong category."""
    given = request.options["expected"]
    if column := request.expected_column:
        if len(labels) != len(request.table.row_numbers):
            raise InputError(f"Column {column!r} can give the proportions only if each row is one category. Type them.")
        rows = request.table.categories(layout.columns[0]) if layout.kind == "labels" else labels
        given = dict(zip(rows, request.table.numbers(column), strict=False))
    elif isinstance(given, str):
        given = typed_proportions(given)
    named = given if isinstance(given, Mapping) else _matched_in_turn(request.table, layout, labels, list(given))
    expected = {str(name): proportion for name, proportion in named.items()}
    if unnamed := without(labels, *expected):
        raise InputError(f"No proportion is given for {listing(unnamed)}. The categories are {listing(labels, 20)}.")
    ratio = ", ".join(f"{name} {number(proportion)}" for name, proportion in list(expected.items())[:20])
    request.note(f"The expected proportions are in the ratio {ratio}{', …' * (len(expected) > 20)}.")
    return expected


def _matched_in_turn(
    table: DataTable, layout: CountLayout, labels: Sequence[str], given: list[float]
) -> dict[str, float]:
    """Bare proportions follow the file if it lists the categories, and otherwise their values, if they have any."""
    first = layout.columns[0]
    is_listed = layout.kind == "cells" or (layout.counts is not None and len(labels) == len(table.row_numbers))
    labels = [label for label in table.categories(first) if label] if is_listed and layout.counts else labels
    named = dict(zip(labels, given, strict=False))
    by_name = ", ".join(f"{label}={proportion:.15g}" for label, proportion in named.items())
    if len(given) != len(labels):
        text = f"There are {len(given)} proportions for the {len(labels)} categories {listing(labels, 20)}. "
        cure = "Give each by name, with any that never came, as in " + Remedy(expected=f"{by_name}, …") + "."
        raise InputError(text + cure)
    if not (is_listed or first in table.arrays or len(set(given)) == 1):
        text = f"The labels in {first!r} have no order, so say which proportion is whose. "
        raise InputError(text + "Set " + Remedy(expected=by_name) + " or as you mean them.")
    return named
