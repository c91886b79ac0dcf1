"""A column that is no sample: it numbers the rows, sums up the other columns, or describes the units."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..core.messages import Finding, Remedy
from ..core.samples import Array, Samples
from ..reading import DataTable
from ..reading.identifiers import are_alike, are_serial, counts_upward, has_id_name
from ..reading.words import has_word, is_word
from .column_roles import MOST_ROWS_SEARCHED, ColumnRoles, Question, are_counts, is_evenly_spaced, observed, without
from .derived_columns import derived_column

_MOST_ROWS = 1000


def in_frame(samples: Samples) -> Iterator[Finding]:
    """Every column of a frame is taken as a sample."""
    if len(set(map(len, samples.arrays))) > 1:
        return
    columns = dict(zip(samples.names, (values[:_MOST_ROWS].astype(float) for values in samples.arrays), strict=True))
    if name := _id_column(columns, samples.is_matched):
        text = f"Column {name!r} looks like row numbers or IDs, but was taken as data. "
        yield Finding(text + "If it only names the rows, leave it out.", "row numbers")
    if found := derived_column(columns):
        text = f"Column {found.name!r} is the {found.formula} of other columns, row by row, but was taken as data. "
        yield Finding(text + "If it was worked out from them, leave it out.", "totals")


def row_numbers(roles: ColumnRoles) -> Iterator[Finding]:
    table, used = roles.table, roles.numeric
    is_of_blocks = roles.design.is_blocked and len(used) > 2 and not roles.group
    is_searched = is_of_blocks and len(table.row_numbers) <= MOST_ROWS_SEARCHED
    if is_searched and (ids := [name for name in used if name in table.ids]):
        cure = "Set " + Remedy(columns=without(used, ids[0])) + " to leave it out."
        yield roles.suspect(f"Column {ids[0]!r} may only name the blocks. " + cure, "row numbers")
    if roles.are_named:
        return
    name = _passed_over_as_id(roles)
    if not name and roles.is_wide and len(used) > 1:
        name = _id_column({name: table.arrays[name] for name in used}, is_of_blocks, roles.design.relates)
    if name:
        others, both = without(used, name), [column for column in table if column == name or column in used]
        leave_out = Remedy(columns=others) + " to leave it out, or " if len(others) >= roles.columns_wanted[0] else ""
        cure = "Set " + leave_out + Remedy(columns=both) + " if it is a sample."
        yield Question(f"Column {name!r} may only number the rows. " + cure, "row numbers")
    for name in filter(table.counts_rows, used):
        text = f"Column {name!r} just counts upward, and was used. If it is an ID, choose the columns yourself."
        yield Finding(text, "row numbers")


def _passed_over_as_id(roles: ColumnRoles) -> str | None:
    """A column that was left out for its name, such as "case", though the test has room for it as a sample."""
    table, used = roles.table, roles.numeric
    if len(used) >= roles.columns_wanted[1]:
        return None
    has_control = any(has_word(name, "control") for name in used)
    for name in roles.spare:
        if name not in table.ids or name not in table.arrays or name == "row" or not is_word(name, "id"):
            continue
        values = table.arrays[name]
        is_serial = counts_upward(values) or (len(used) > 1 and are_serial(values))
        could_be_sample = has_control or any(are_alike(values, observed(table.arrays[other])) for other in used)
        if could_be_sample and not is_serial:
            return name
    return None


def _id_column(columns: Mapping[str, Array], are_blocks: bool, relates: bool = False) -> str | None:
    """Where two quantities are related, one of them may well be a count of days."""
    is_case_and_control = len(columns) == 2 and any(has_word(name, "control") for name in columns)
    for place, (name, values) in enumerate(columns.items()):
        is_headed = has_id_name(name) and not is_case_and_control
        leads_blocks = are_blocks and place == 0 and len(values) > 2 and len(columns) > 2
        is_counter = not relates and _is_counter(name, values, len(columns))
        if not (is_headed or leads_blocks or is_counter):
            continue
        others = [observed(columns[other]) for other in without(columns, name)]
        if is_counter and not all(map(is_evenly_spaced, others)):
            return name
        if not are_counts(values) or len(np.unique(values)) < len(values):
            continue
        stands_apart = not any(are_alike(values, other) for other in others)
        if (is_headed and stands_apart) or (leads_blocks and _could_number_blocks(values, others, stands_apart)):
            return name
    return None


def _is_counter(heading: str, values: Array, columns: int) -> bool:
    if counts_upward(values) and len(values) >= (4 if columns > 2 and values[0] in (0, 1) else 6):
        return True
    return is_word(heading, "time") and is_evenly_spaced(values)


def _could_number_blocks(values: Array, others: Sequence[Array], stands_apart: bool) -> bool:
    is_rising = bool((np.diff(values) > 0).all())
    return counts_upward(values) or (is_rising and stands_apart and are_alike(others[0], others[1]))


def other_than_samples(roles: ColumnRoles) -> Iterator[Finding]:
    table, used = roles.table, roles.numeric
    if roles.are_named or len(without(used, *table.beside)) > roles.columns_wanted[1]:
        return
    signs = [(*sign, "totals") for sign in _summaries(table, {name: table.arrays[name] for name in used})]
    if roles.design.is_blocked and not roles.group and len(used) > 2:
        signs.append(([name for name in used if is_word(name, "trait")], "may describe the units", "covariate"))
    for stray, reason, rule in signs:
        if 0 < len(stray) < len(used):
            cure = "Set " + Remedy(columns=without(used, *stray)) + " to leave it out."
            yield Question(f"Column {stray[0]!r} {reason}, so it may not be a sample. " + cure, rule)


def _summaries(table: DataTable, columns: Mapping[str, Array]) -> Iterator[tuple[list[str], str]]:
    """For each sign of a summary, the columns that show it."""
    yield [name for name in columns if name in table.beside], "holds sums or means of the table beside it"
    yield [name for name in columns if name in table.unnamed], "has no heading, unlike the others"
    if len(columns) < 3:
        return
    last, (*samples, claims) = list(columns)[-1], columns.values()
    if len(observed(claims)) == len(samples) < min(len(observed(sample)) for sample in samples):
        errors = [abs(summary(samples, axis=1) - observed(claims)).max() for summary in (np.nansum, np.nanmean)]
        yield [last] * bool(min(errors) < 0.051), "lists the sum or the mean of each other column"
    if found := derived_column(columns):
        yield [found.name], f"is the {found.formula} of other columns, row by row"
    # A group may be called Average, but a real average never lies outside the rest of its row.
    is_outside = ((claims < samples).all(axis=0) | (claims > samples).all(axis=0)).any()
    is_average = is_word(last, "centre") and not is_outside
    yield [name for name in columns if is_word(name, "total")][:1] or [last] * is_average, "is named like a summary"
