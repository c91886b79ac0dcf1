"""The data for a test within strata: two samples in each, or a 2 × 2 table in each."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..checks import Question
from ..checks.column_roles import are_counts, is_count_name, is_once_each, labels_of, without
from ..checks.units_and_labels import capitals
from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted
from ..core.steps import Table
from ..reading import Column, DataTable
from ..reading.notes import listing
from .columns import chosen_levels, matching_outcome, plain_success
from .overview import counts_picture, counts_table, samples_picture, samples_table
from .request import Request
from .samples import SampleData

if TYPE_CHECKING:
    from ..plots.canvas import Picture


class StratifiedData:
    """`samples` has each group of each stratum: its values, or its counts of the two outcomes."""

    def __init__(self, request: Request) -> None:
        strata, self.options, self.code = _strata_column(request), dict(request.options), "strata"
        self._request, self._stratum, self._rows = request, strata, dict[str, dict[str, int]]()
        self.samples, self.used = dict[str, Column](), list[str]()
        request.heed(capitals(request, [strata]))
        if request.missing == "drop" and (unlabelled := request.table.categories(strata).count(None)):
            request.note(f"{counted(unlabelled, 'row')} with no label in column {strata!r} left out.")
        self.arguments = [self._tables() if request.method.takes == "tables" else self._pairs()]
        self.subject += f", within each {request.table.in_full(strata)}"

    def _split(self, table: DataTable, source: str = "table") -> dict[str, DataTable]:
        self.setup = [f"parts = {source}.split({self._stratum!r}{self._request.dropping})"]
        return table.split(self._stratum, missing=self._request.missing)

    def _pairs(self) -> dict[str, list[Column]]:
        request, whole = self._request, SampleData(self._request)
        self.names, self.columns, self.subject, self.key = whole.names, whole.columns, whole.subject, whole.key
        self.used, (x, y), table, source = self.columns, self.names, request.table, "table"
        if request.counts:
            table = table.repeated(request.counts, missing=request.missing)
            source += f".repeated({request.counts!r}{request.dropping})"
        parts = self._split(table, source)
        if request.group:
            values, by = self.columns[0], request.group
            groups = {name: part.groups(values, by, missing=request.missing) for name, part in parts.items()}
            call = f"part.groups({values!r}, {by!r}{request.dropping})"
            self.setup.append(f"groups = {{name: {call} for name, part in parts.items()}}")
            code = f"(own.get({x!r}, []), own.get({y!r}, [])) for name, own in groups.items()"
        else:
            groups = {name: {x: part.numbers(x), y: part.numbers(y)} for name, part in parts.items()}
            code = f"(part.numbers({x!r}), part.numbers({y!r})) for name, part in parts.items()"
        self.setup.append(f"strata = {{name: {code}}}")
        pairs = {name: [own.get(group, Column([], "number")) for group in self.names] for name, own in groups.items()}
        for name, pair in pairs.items():
            present = [column.like(value for value in column if value == value) for column in pair]
            self.samples |= {f"{name}, {group}": own for group, own in zip(self.names, present, strict=True) if own}
        return pairs

    def _tables(self) -> dict[str, Any]:
        request, table = self._request, self._request.table
        self.options.pop("missing", None)
        by, *outcomes = self.columns = _classifications(request)
        are_cells = bool(request.out_of or outcomes[1:])
        counts = None if are_cells else _counts_column(request, self.columns)
        self.names, self.used = (
            [by, "the outcome" if are_cells else outcomes[0]],
            [*self.columns, *filter(None, [counts])],
        )
        groups = chosen_levels(replace(request, group=by), labels_of(table, [by]))
        keywords: dict[str, Any] = {"rows": groups if request.levels else _two(request, by, groups, None)}
        if are_cells:
            method, outcomes = "cells", _two(request, "", outcomes, request.success) if outcomes[1:] else outcomes
            keywords |= {"out_of": request.out_of, "pooled": True}
        else:
            found = _two(request, outcomes[0], labels_of(table, outcomes), request.success)
            method, keywords = "tally", keywords | {"columns": found, "counts": counts}
        keywords = {name: value for name, value in keywords.items() if value} | {"missing": request.missing}
        tables = {name: getattr(part, method)(by, *outcomes, **keywords) for name, part in self._split(table).items()}
        call = f"part.{method}({', '.join(map(repr, [by, *outcomes]))}, {Remedy(**keywords)})"
        self.setup.append(f"strata = {{name: {call} for name, part in parts.items()}}")
        self._rows = {f"{name}, {group}": row for name, own in tables.items() for group, row in own.items()}
        self.samples = {name: Column(row.values(), "number") for name, row in self._rows.items()}
        if gaps := sum(None in row for row in zip(*map(table.categories, self.used), strict=True)):
            request.note(f"{counted(gaps, 'row')} with a missing label or count: those cases were left out.")
        self.subject = f"the counts of {' and '.join(map(table.in_full, outcomes))} by {table.in_full(by)}"
        self.key = f"In the working, the rows are {listing(keywords['rows'])}."
        return tables

    def overview(self) -> Table:
        return counts_table(self._rows, "") if self._rows else replace(samples_table(self.samples, None), most_rows=30)

    def picture(self, quantities: Mapping[str, Any]) -> "Picture":
        if self._rows:
            return counts_picture({name: row for name, row in self._rows.items() if any(row.values())})
        return samples_picture(self._request, self.samples, {}, self.columns[0] if self._request.group else "value")


def _strata_column(request: Request) -> str:
    table = request.table
    if request.counts_of:
        raise InputError(f"{request.method.title} takes a row for each unit, or rows with a column of counts.")
    if request.strata:
        return request.strata
    sizes = {name: len(labels_of(table, [name])) for name in without(table, *request.reserved, *request.columns)}
    likely = max(
        (name for name in sizes if 2 * sizes[name] <= len(table.row_numbers)), key=sizes.__getitem__, default="COLUMN"
    )
    cure = "Set " + Remedy(strata=likely) + f" or another. The columns are {listing(table, 20)}."
    raise InputError(f"{request.method.title} needs the column that says which stratum each row is in. " + cure)


def _classifications(request: Request) -> list[str]:
    """The column of groups; then that of outcomes, or of successes, or one of counts for each outcome."""
    table, free = request.table, without(request.table, *request.reserved, *request.table.ids)
    varied = [name for name in free if table[name].unit == "number" and len(labels_of(table, [name])) > 2]
    guessed = free if request.out_of else [name for name in without(free, *varied) if not is_count_name(name)]
    columns = [*filter(None, [request.group]), *(request.columns if request.are_named else guessed)]
    are_cells = len(columns) == 3 and not (request.out_of or request.counts or set(columns[1:]).isdisjoint(varied))
    if len(columns) != 2 and not (are_cells and request.are_named):
        cure = (
            "Set "
            + Remedy(group="GROUPS", columns=["OUTCOMES"])
            + f" from {listing(free, 20)}. For a table of counts, "
        )
        cure += "name its two columns of outcomes; or one, with " + Remedy(out_of="TOTALS") + "."
        raise InputError("Choose the column of groups and that of outcomes. " + cure)
    return columns


def _counts_column(request: Request, columns: list[str]) -> str | None:
    """Rows that list each combination of labels once are not taken for cases."""
    table, counts, strata = request.table, request.counts, str(request.strata)
    spare = [
        name
        for name in without(table.arrays, *request.reserved, *columns, *table.ids)
        if are_counts(table.arrays[name])
    ]
    is_listed = is_once_each(table, [*columns, strata]) and len(table.row_numbers) > 2 * len(labels_of(table, [strata]))
    headed = [*filter(is_count_name, spare)]
    if not counts and is_listed and len(headed) == 1:
        counts = headed[0]
    elif not counts and (likely := headed or spare * is_listed):
        cure = "Set " + Remedy(counts=likely[-1]) + " if it says how many cases each row stands for."
        request.heed([Question(f"Column {likely[-1]!r} may hold counts. " + cure, "count column")])
    if counts:
        request.note(f"Each row counts as many times as column {counts!r} says.")
    return counts


def _two(request: Request, column: str, labels: list[str], success: str | None) -> list[str]:
    """With the success first, or else yes before no."""
    request.heed(capitals(request, [column]) if column else ())
    if len(labels) != 2:
        cure = "Choose another column" + (
            ", or keep two with " + Remedy(where={column: labels[:2]}) if labels[2:] else ""
        )
        raise InputError(f"A 2 × 2 table needs two labels in {column!r}, which has {listing(labels)}. " + cure + ".")
    first = plain_success(labels) if success is None else matching_outcome(str(success), labels)
    return sorted(labels, key=lambda label: label != first)
