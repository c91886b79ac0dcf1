"""The data for a test within strata: two samples in each, or a 2 × 2 table in each."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..checks.column_roles import Question, are_counts, is_count_name, is_once_each, labels_of, without
from ..checks.units_and_labels import capitals
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted
from ..core.steps import Table
from ..reading import Column
from ..reading.notes import listing
from .columns import chosen_levels, success_first
from .overview import counts_picture, counts_table
from .request import Request, written_call
from .samples import SampleData

if TYPE_CHECKING:
    from ..plots.canvas import Picture


class StratifiedSamples(SampleData):
    """The samples are taken from the whole table, and then split. `samples` has each group of each stratum."""

    def __init__(self, request: Request) -> None:
        strata = _strata_column(request)
        super().__init__(request)
        request, (x, y) = self._request, self.names
        parts, split = request.call("split", strata)
        self.setup, self.code = [f"parts = {split}"], "strata"
        if by := request.group:
            groups = {name: part.groups(self.columns[0], by, missing=request.missing) for name, part in parts.items()}
            call = written_call("groups", self.columns[0], by, missing=request.missing)
            self.setup.append(f"groups = {{name: part.{call} for name, part in parts.items()}}")
            code = f"(own.get({x!r}, []), own.get({y!r}, [])) for name, own in groups.items()"
        else:
            groups = {name: {x: part.numbers(x), y: part.numbers(y)} for name, part in parts.items()}
            code = f"(part.numbers({x!r}), part.numbers({y!r})) for name, part in parts.items()"
        self.setup.append(f"strata = {{name: {code}}}")
        pairs = {name: [own.get(group, Column([], "number")) for group in self.names] for name, own in groups.items()}
        self.arguments = [pairs]
        self.samples = self._tested = {}
        for name, pair in pairs.items():
            present = [column.like(value for value in column if value == value) for column in pair]
            self.samples |= {f"{name}, {group}": own for group, own in zip(self.names, present, strict=True) if own}
        self.subject += f", within each {request.table.in_full(strata)}"

    def overview(self) -> Table:
        return replace(super().overview(), most_rows=30)


class StratifiedTables:
    """`samples` has the counts of the two outcomes, for each group of each stratum."""

    def __init__(self, request: Request) -> None:
        strata, table = _strata_column(request), request.table
        self.options = {name: value for name, value in request.options.items() if name != "missing"}
        by, *outcomes = self.columns = _classifications(request)
        are_cells = bool(request.out_of or outcomes[1:])
        counts = None if are_cells else _counts_column(request, self.columns)
        self.names = [by, "the outcome" if are_cells else outcomes[0]]
        self.used = [*self.columns, *filter(None, [counts])]
        groups = chosen_levels(replace(request, group=by), labels_of(table, [by]))
        rows = groups if request.levels else _two(request, by, groups, None)
        keywords: dict[str, Any]
        if are_cells:
            outcomes = success_first(outcomes, request.success) if outcomes[1:] else outcomes
            method, keywords = "cells", {"rows": rows, "out_of": request.out_of, "pooled": True}
        else:
            found = _two(request, outcomes[0], labels_of(table, outcomes), request.success)
            method, keywords = "tally", {"rows": rows, "columns": found, "counts": counts}
        parts, split = request.call("split", strata)
        keywords["missing"] = request.missing
        tables = {name: getattr(part, method)(by, *outcomes, **keywords) for name, part in parts.items()}
        call = written_call(method, by, *outcomes, **keywords)
        self.setup = [f"parts = {split}", f"strata = {{name: part.{call} for name, part in parts.items()}}"]
        self.arguments, self.code = [tables], "strata"
        self._rows = {f"{name}, {group}": row for name, own in tables.items() for group, row in own.items()}
        self.samples = {name: Column(row.values(), "number") for name, row in self._rows.items()}
        if gaps := sum(None in row for row in zip(*map(table.categories, self.used), strict=True)):
            request.note(f"{counted(gaps, 'row')} with a missing label or count: those cases were left out.")
        tallied = " and ".join(map(table.in_full, outcomes))
        self.subject = f"the counts of {tallied} by {table.in_full(by)}, within each {table.in_full(strata)}"
        self.key = f"In the working, the rows are {listing(rows)}."

    def overview(self) -> Table:
        return counts_table(self._rows, "")

    def picture(self, quantities: Mapping[str, Any]) -> "Picture":
        return counts_picture({name: row for name, row in self._rows.items() if any(row.values())})


def _strata_column(request: Request) -> str:
    table, title = request.table, request.method.title
    if request.counts_of:
        raise InputError(f"{title} takes a row for each unit, or rows with a column of counts.")
    if not request.strata:
        sizes = {name: len(labels_of(table, [name])) for name in without(request.free, *request.columns)}
        repeating = [name for name in sizes if 2 * sizes[name] <= len(table.row_numbers)]
        likely = max(repeating, key=sizes.__getitem__, default="COLUMN")
        cure = "Set " + Remedy(strata=likely) + f" or another. The columns are {listing(table, 20)}."
        raise InputError(f"{title} needs the column that says which stratum each row is in. " + cure)
    request.heed(capitals(request, [request.strata]))
    if request.missing == "drop":
        request.note_unlabelled(request.strata, table.categories(request.strata).count(None))
    return request.strata


def _classifications(request: Request) -> list[str]:
    """The column of groups; then that of outcomes, or of successes, or one of counts for each outcome."""
    table, free = request.table, without(request.free, *request.table.ids)
    varied = [name for name in free if table[name].unit == "number" and len(labels_of(table, [name])) > 2]
    guessed = free if request.out_of else [name for name in without(free, *varied) if not is_count_name(name)]
    columns = [*filter(None, [request.group]), *(request.columns if request.are_named else guessed)]
    are_cells = len(columns) == 3 and not (request.out_of or request.counts or set(columns[1:]).isdisjoint(varied))
    if len(columns) != 2 and not (are_cells and request.are_named):
        cure = "Set " + Remedy(group="GROUPS", columns=["OUTCOMES"]) + f" from {listing(free, 20)}. "
        cure += "For a table of counts, name its two columns of outcomes; or one, with " + Remedy(out_of="TOTALS")
        raise InputError("Choose the column of groups and that of outcomes. " + cure + ".")
    return columns


def _counts_column(request: Request, columns: list[str]) -> str | None:
    """Rows that list each combination of labels once are not taken for cases."""
    table, counts, strata = request.table, request.counts, str(request.strata)
    numeric = without(table.arrays, *request.reserved, *columns, *table.ids)
    spare = [name for name in numeric if are_counts(table.arrays[name])]
    is_listed = is_once_each(table, [*columns, strata]) and len(table.row_numbers) > 2 * len(labels_of(table, [strata]))
    headed = [*filter(is_count_name, spare)]
    if not counts and is_listed and len(headed) == 1:
        counts = headed[0]
    elif not counts and (likely := headed or spare * is_listed):
        cure = "Set " + Remedy(counts=likely[-1]) + " if it says how many cases each row stands for."
        request.heed([Question(f"Column {likely[-1]!r} may hold counts. " + cure, "count column")])
    if counts:
        request.note_counts(counts)
    return counts


def _two(request: Request, column: str, labels: list[str], success: str | None) -> list[str]:
    """With the success first, or else yes before no."""
    request.heed(capitals(request, [column]))
    if len(labels) != 2:
        or_keep = ", or keep two with " + Remedy(where={column: labels[:2]}) if labels[2:] else ""
        cure = "Choose another column" + or_keep
        raise InputError(f"A 2 × 2 table needs two labels in {column!r}, which has {listing(labels)}. " + cure + ".")
    return success_first(labels, success)
