"""Every suspicion about what the user meant, with one rule for each kind. docs/checks.md lists them.

A rule yields a `Finding`, whose remedies are data. It judges either what a method was passed, or the columns of a table
with their roles. Where it judges both, the two share their evidence and stand side by side.
"""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np

from ..core.angles import CircularSamples
from ..core.messages import Finding
from ..core.samples import Counts, Samples
from . import count_data, frequencies, group_codes, layout, stray_columns, units_and_labels
from .column_roles import ColumnRoles
from .count_data import unlike_outcomes
from .layout import alphabetical_order

__all__ = ["alphabetical_order", "screened", "unlike_outcomes"]

# A table has headings and stated roles, so its verdict on these replaces that on the bare samples.
JUDGED_ON_THE_TABLE = ("group codes", "frequency table", "cases as counts", "totals", "unlike outcomes")

Given = TypeVar("Given", bound=Samples | Counts | CircularSamples)


def screened(data: Given) -> Given:
    """The same data, with any findings added to their notes."""
    # Enormous values may overflow in the search for evidence, which then finds none.
    with np.errstate(all="ignore"):
        if isinstance(data, CircularSamples):
            data.notes.extend(_in_samples(data.samples))
            data.notes.extend(units_and_labels.angle_unit_in_call(data.samples, data.period))
        else:
            data.notes.extend(_in_samples(data) if isinstance(data, Samples) else _in_counts(data))
    return data


def _in_samples(samples: Samples) -> Iterator[Finding]:
    if samples.is_matched:
        yield from layout.row_labels(samples.origins)
    if len(samples.arrays) < 2 or samples.scale.note or len(samples.scales) > 1:
        return
    yield from group_codes.in_call(samples)
    yield from frequencies.frequency_table_in_call(samples)
    if samples.is_from_frame:
        yield from stray_columns.in_frame(samples)


def _in_counts(counts: Counts) -> Iterator[Finding]:
    if counts.given_as == "labels":
        yield from layout.row_labels(counts.origins)
        yield from count_data.measurements_in_call(counts)
        yield from units_and_labels.missing_code_in_call(counts)
        return
    if counts.given_as == "unlabelled frame":
        yield from frequencies.count_column_in_call(counts)
        yield from count_data.label_column_in_call(counts)
    yield from count_data.cases_in_call(counts)
    yield from count_data.totals_in_call(counts)
    yield from count_data.percentages(counts)


def about_samples(roles: ColumnRoles) -> Iterator[Finding]:
    """For columns of values. The rules that would change the most come first."""
    rules = (
        layout.groups_in_rows,
        frequencies.frequency_table,
        group_codes.in_table,
        frequencies.count_column,
        units_and_labels.missing_code,
        units_and_labels.angle_unit,
        stray_columns.row_numbers,
        stray_columns.other_than_samples,
        layout.long_table,
        units_and_labels.unlike_units,
        units_and_labels.capitals,
        units_and_labels.ratings_against_zero,
        layout.repeated_measures,
    )
    for rule in rules if roles.numeric else ():
        yield from rule(roles)
    yield from layout.repeated_units(roles, roles.group)


def about_outcomes(roles: ColumnRoles) -> Iterator[Finding]:
    """For columns of yes or no, one for each treatment."""
    yield from units_and_labels.capitals(roles, roles.columns)
    yield from frequencies.count_column(roles, are_labels=True)


def about_labels(roles: ColumnRoles) -> Iterator[Finding]:
    """For columns of labels that are to be cross-tabulated."""
    yield from units_and_labels.tick_boxes(roles, roles.columns)
    yield from layout.groups_in_columns(roles)
    yield from frequencies.count_column(roles, are_labels=True)
    yield from count_data.measurements(roles)
    yield from layout.repeated_units(roles, roles.columns[0] if roles.columns[1:] else None)


def about_cells(roles: ColumnRoles, key: str | None) -> Iterator[Finding]:
    """For columns of counts, whose rows are named by the column `key`."""
    if not roles.counts_of:
        yield from count_data.label_column(roles, key)
        yield from count_data.cases(roles, key)
    yield from count_data.summary_row(roles, key)
    yield from count_data.expected_column(roles)
    yield from list(count_data.totals(roles)) or count_data.trials_column(roles)
