"""How a table holds its counts: as labels to be tallied, as the counts themselves, or as successes out of a total."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from .. import checks
from ..checks.column_roles import (
    Question,
    are_counts,
    holds_categories,
    is_count_name,
    is_evenly_spaced,
    is_once_each,
    labels_of,
    without,
)
from ..checks.count_data import are_opposites, could_name_units, trials_column
from ..checks.derived_columns import says_percent
from ..checks.layout import could_be_groups_in_columns
from ..core.errors import InputError
from ..core.messages import Remedy
from ..reading import DataTable
from ..reading.notes import listing
from ..reading.words import has_word, is_word
from .columns import long_outcomes, without_summaries
from .request import Request


class CountLayout(NamedTuple):
    """In the kind "labels", `columns` are to be cross-tabulated, each row `counts` times.

    In "cells" they are counts, perhaps `out_of` a total, in rows that `keys` name; rows with one name are added
    together if `pooled`. In "groups" each column has one group's outcomes.
    """

    kind: Literal["labels", "cells", "groups"]
    columns: list[str]
    counts: str | None = None
    keys: Sequence[str] = ()
    out_of: str | None = None
    pooled: bool = False


def layout_of(request: Request) -> CountLayout:
    table, named = request.table, list(request.columns) if request.are_named else []
    searched = {*request.columns, *request.spare}
    free = [name for name in request.free if name in searched and table[name]]
    pool = named or without(free, *table.ids) or free
    numeric = [name for name in pool if table[name].unit == "number" or name in table.problems]
    if request.out_of:
        return _successes(request, free, pool, numeric)
    key = request.counts_of or _row_names(request, free, pool)
    if request.counts_of:
        return _cells(request, [request.counts_of], without(named or numeric, key))
    if key and numeric[1:] and not named:
        pool = [name for name in pool if name in (key, *numeric) or _could_classify(table, name)]
    if request.counts:
        return _labels(request, pool)
    if not request.group and _ends_in_counts(table, pool):
        return CountLayout("labels", pool[:-1], counts=pool[-1])
    if not request.pair_by and (keys := _keys_of_counts(request, key, free, pool, numeric)) is not None:
        return _cells(request, keys, without(numeric, key))
    return _labels(request, named or [name for name in pool if holds_categories(table, name)] or pool)


def _could_classify(table: DataTable, name: str) -> bool:
    """Remarks do not: they are all alike, or all different."""
    given = [label for label in table.categories(name) if label]
    return 1 < len(set(given)) < len(given)


def _classifying(request: Request, free: list[str]) -> list[str]:
    """The group column, and the columns of words that sort the rows."""
    table = request.table
    words = [name for name in free if table[name].unit != "number" and name not in table.problems]
    return [*filter(None, [request.group]), *(name for name in words if _could_classify(table, name))]


def _row_names(request: Request, free: list[str], pool: list[str]) -> str | None:
    """The column that gives each row its own name."""
    table = request.table
    named = [name for name in free if table[name].unit != "number" and name not in table.problems]
    ids = [name for name in without(free, *pool) if name in table.ids]
    names = [request.group] if request.group else [*named, *ids]
    return next((name for name in names if len(labels_of(table, [name])) == len(table.row_numbers)), None)


def _ends_in_counts(table: DataTable, columns: list[str]) -> bool:
    """Is the last headed like "count", after one or two columns of labels that give each combination once?"""
    if len(columns) not in (2, 3) or len(table.row_numbers) < 2:
        return False
    *labels, last = columns
    if not (is_count_name(last) and table[last].unit == "number" and is_once_each(table, labels)):
        return False
    if len(labels) == 2:
        return not any(is_once_each(table, [name]) for name in labels)
    if table[labels[0]].unit != "number":
        return True
    values = table.arrays[labels[0]]
    return is_evenly_spaced(values) or set(values) == {0, 1} or has_word(labels[0], "value")


def _keys_of_counts(
    request: Request, key: str | None, free: list[str], pool: list[str], numeric: list[str]
) -> list[str] | None:
    """If the columns of numbers are counts, any columns that name their rows. Otherwise None."""
    table = request.table
    varied = [name for name in numeric if not holds_categories(table, name)]
    are_whole = len(numeric) > 1 and all(name in table.arrays and are_counts(table.arrays[name]) for name in numeric)
    factors = _classifying(request, free) if are_whole and varied and not key else []
    if factors[1:] and is_once_each(table, factors):
        return _grouping(request, factors)
    if factors and len(numeric) == 2:
        request.heed(trials_column(replace(request, columns=numeric), factors[0]))
    is_grid = numeric and numeric == without(pool, key) and (key or not request.group)
    return list(filter(None, [key])) if is_grid and not _are_codes(request, key, numeric, varied) else None


def _are_codes(request: Request, key: str | None, numeric: list[str], varied: list[str]) -> bool:
    """Columns of numbers may be counts, or codes with a row for each unit."""
    table, rows = request.table, len(request.table.row_numbers)
    if varied == numeric:
        return False
    are_binary = rows > 2 and len(labels_of(table, numeric)) <= 2
    are_named_codes = request.are_named and not varied and rows >= 10 and not request.group
    return are_binary or are_named_codes or (could_name_units(table, key) and (not varied or rows > 12))


def _grouping(request: Request, factors: list[str]) -> list[str]:
    """Rows that are named by several columns together may be compared as they stand, or by one of those columns."""
    if request.group:
        return [request.group]
    if factors[1:]:
        text = f"Each row is one combination of {listing(factors)}, and would be one group. "
        cure = "Set " + Remedy(group=factors[0]) + " or another, to add the rows up by that column."
        request.heed([Question(text + cure, "several classifications")])
    return factors


def _cells(request: Request, keys: list[str], columns: list[str]) -> CountLayout:
    table = request.table
    if not columns:
        raise InputError(f"There is no column of counts beside {listing(keys)}. Choose another column.")
    for name in columns:
        table.numbers(name)
    *parts, last = columns = without_summaries(request, columns, are_counts=True)
    layout = CountLayout("cells", columns, keys=keys, pooled=bool(keys) and not is_once_each(table, keys))
    is_headed = has_word(last, "total") or is_word(last, "trials")
    is_total = len(parts) == 1 and is_headed and not (table.arrays[parts[0]] > table.arrays[last]).any()
    if is_total and not (are_opposites(*columns) or has_word(parts[0], "total")):
        request.note(f"{parts[0]!r} was taken as a count out of {last!r}.")
        layout = layout._replace(columns=parts, out_of=last)
    request.heed(checks.about_cells(replace(request, columns=layout.columns), keys[0] if keys else None))
    return layout


def _successes(request: Request, free: list[str], pool: list[str], numeric: list[str]) -> CountLayout:
    """The user has named the column of totals."""
    table, words = request.table, without(pool, *numeric) if request.are_named else []
    columns = [name for name in numeric if request.are_named or not says_percent(name)]
    if not columns or (columns[1:] and not request.are_named):
        cure = "Set " + Remedy(columns=columns[-1:]) + " or another." if columns else "It must hold numbers."
        raise InputError(f"Choose the column that counts the successes out of {request.out_of!r}. " + cure)
    if request.success not in (None, columns[0]) and request.method.takes == "table":
        raise InputError(f"Beside a total, the successes are those in {columns[0]!r}. Leave the success out.")
    request = replace(request, group=request.group or next(iter(words), None))
    key = _row_names(request, free, pool)
    keys = [key] if key else _classifying(request, free)
    if request.design.samples_wanted[1] > 1 or len(table.row_numbers) == 1:
        keys = _grouping(request, keys)
        pooled = bool(keys) and not is_once_each(table, keys)
        return CountLayout("cells", columns, keys=keys, out_of=request.out_of, pooled=pooled)
    one_row = [Remedy(where={name: labels_of(table, [name])[0]}) for name in keys[:1]]
    cure = " Set " + one_row[0] + " or another to test just one." if one_row else ""
    request.heed([Question("The rows would be added together as one sample." + cure, "several classifications")])
    return CountLayout("cells", columns, out_of=request.out_of, pooled=True)


def _labels(request: Request, columns: list[str]) -> CountLayout:
    least, most = request.design.samples_wanted
    if request.group and (most > 1 or request.pair_by):
        columns = [request.group, *columns]
    request = replace(request, columns=columns)
    if could_be_groups_in_columns(request) and request.table.settings.groups_in_rows is False:
        return CountLayout("groups", columns)
    request.heed(checks.about_labels(request))
    if least <= len(columns) <= most:
        return CountLayout("labels", columns, request.counts)
    wanted = {(1, 1): "one column", (2, 2): "two columns"}.get((least, most), "one or two columns")
    cure = long_outcomes(request) if request.design.is_paired and not request.group else ""
    if not cure and len(columns) > most:
        values = without(columns, request.group)[: most - bool(request.group) or 1]
        cure = "For instance, set " + Remedy(columns=values) + " to choose."
    found = f"{len(columns)}: {listing(columns) or 'none'}"
    text = f"{request.method.title} takes counts, or {wanted} of labels, but has {found}. "
    raise InputError(text + (cure or "Choose the columns."))
