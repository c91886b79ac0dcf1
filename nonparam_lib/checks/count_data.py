"""What was taken as a table of counts, or as categories, but may be something else."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy
from ..core.samples import Array, Counts, ends_in_totals
from ..reading import DataTable
from ..reading.identifiers import has_id_name
from ..reading.notes import listing
from ..reading.words import has_word, is_word, plain
from .column_roles import ColumnRoles, Question, is_evenly_spaced, labels_of, observed, without


def cases_in_call(counts: Counts) -> Iterator[Finding]:
    table = counts.table
    if counts.given_as == "list" and _could_be_outcomes(table[0]):
        text = f"Each of the {table.size:,} numbers was taken as the count of a category. "
        cure = (
            "If they are the outcomes themselves, tally them first, as " + CodeRemedy("collections.Counter") + " does."
        )
        yield Finding(text + cure, "cases as counts")
    elif _could_be_cases(table):
        text = "Many rows of the table are alike, but each was taken as counts. If there is a row for each case, "
        cure = "pass the two columns of labels instead, or make a table with " + CodeRemedy("pandas.crosstab") + "."
        yield Finding(text + cure, "cases as counts")


def _could_be_cases(table: Array) -> bool:
    """Rows of small counts repeat too, but they have a tail of values that come only once."""
    if len(table) < 10 or (distinct := len(set(map(tuple, table.tolist())))) > len(table) / 2:
        return False
    return distinct <= len(table) / 3 or all(np.unique(codes, return_counts=True)[1].min() > 1 for codes in table.T)


def _could_be_outcomes(numbers: Array) -> bool:
    """Many numbers on a short scale: 0 and 1, or from 1 to at most 7. Small counts have zeros, and a long tail."""
    levels = set(numbers.tolist())
    is_on_short_scale = levels == {0, 1} or (min(levels) >= 1 and max(levels) <= 7)
    return (len(numbers) >= 20 and is_on_short_scale) or len(numbers) >= max(60, 6 * len(levels))


def cases(roles: ColumnRoles, key: str | None) -> Iterator[Finding]:
    table, columns = roles.table, list(roles.columns)
    repeating = [name for name in columns if holds_categories(table, name)]
    could_be_cases = could_name_units(table, key) and (repeating or len(table.row_numbers) > 4)
    if repeating == columns or could_be_cases:
        text = f"The numbers in {listing(columns)} would be taken as counts, but each row may be one unit. "
        as_counts = "Set " + Remedy(counts_of=key) + " if they are counts. " if key else ""
        as_codes = "Set " + Remedy(text_columns=columns) + " if they are codes for categories"
        yield Question(text + as_counts + as_codes + "; measurements need another test.", "cases as counts")


def could_name_units(table: DataTable, key: str | None) -> bool:
    return key is None or has_id_name(key) or key in table.ids


def measurements_in_call(counts: Counts) -> Iterator[Finding]:
    for origin, labels in zip(counts.origins, (counts.rows, counts.columns), strict=True):
        are_numbers = all(label.lstrip("-").replace(".", "", 1).isdecimal() for label in labels)
        if not _are_categories(labels, counts.total, are_numbers):
            cure = " If x and y are counts, pass them as one table: " + CodeRemedy("[x, y]") + "."
            yield Finding(_few_repeats(origin.title) + cure, "measurements as categories")
            return


def measurements(roles: ColumnRoles) -> Iterator[Finding]:
    table, (least, most) = roles.table, roles.design.samples_wanted
    if roles.counts or len(table.row_numbers) <= 2 or not least <= len(roles.columns) <= most:
        return
    for name in roles.columns:
        if not holds_categories(table, name):
            yield roles.suspect(_few_repeats(f"Column {name!r}"), "measurements as categories")
            return


def _few_repeats(title: str) -> str:
    return f"{title} has few repeats, so it looks like measurements or names, not categories."


def holds_categories(table: DataTable, name: str) -> bool:
    return _are_categories(labels_of(table, [name]), len(table.row_numbers), table[name].unit == "number")


def _are_categories(labels: Collection[str], units: int, are_numbers: bool) -> bool:
    """Do the same few values come again and again?"""
    if not are_numbers:
        return len(labels) < units
    return (units >= 6 and len(labels) <= min(units / 2, 30)) or (units > 2 and set(labels) <= {"0", "1", "2"})


def label_column_in_call(counts: Counts) -> Iterator[Finding]:
    if min(counts.table.shape) > 1 and _could_label(counts.columns[0], counts.table[:, 0]):
        text = f"Column {counts.columns[0]!r} may label the rows, but was taken as counts. "
        yield Finding(text + "If so, make it the index or drop it.", "label column")


def label_column(roles: ColumnRoles, key: str | None) -> Iterator[Finding]:
    first, *others = roles.columns
    if key or roles.are_named or not others or first not in roles.table.arrays:
        return
    if _could_label(first, roles.table.arrays[first]):
        text = f"Column {first!r} may label the rows, and not count. "
        yield Question(text + "Set " + Remedy(counts_of=first) + " if so.", "label column")


def _could_label(heading: str, values: Array) -> bool:
    if not len(set(values.tolist())) == len(values) > 1:
        return False
    is_headed = any(has_word(heading, kind) for kind in ("value", "group", "time")) or is_word(heading, "dose")
    is_rising = len(values) > 2 and (np.diff(values) > 0).all()
    # One time in six, three counts rise by chance.
    is_planned = len(values) > 3 or is_evenly_spaced(values) or values[0] <= 1 or not (values % 5).any()
    return bool(is_headed or (is_rising and is_planned) or values.max() <= 2)


def _margins(table: Array) -> list[str]:
    """Which of the last "row" and "column" are the sums of the others. One line is left alone: 1, 1, 2 is common."""
    if min(table.shape) < 2:
        return []
    sides = [side for side, lines in (("row", table), ("column", table.T)) if ends_in_totals(lines)]
    # Exactly proportional rows give p = 1 with the margins or without.
    if sides and (np.outer(table.sum(axis=1), table.sum(axis=0)) == table * table.sum()).all():
        return []
    return sides


def totals_in_call(counts: Counts) -> Iterator[Finding]:
    sides = _margins(counts.table)
    if len(sides) == 2:
        text = "The last row and column are the sums of the others, and were taken as data. "
        yield Finding(text + "If they are totals, leave them out.", "totals")
    elif sides:
        text = f"The last {sides[0]} is the sum of the others, and was taken as data. "
        yield Finding(text + "If it is a total, leave it out.", "totals")


def last_column_as_total(table: DataTable, columns: Sequence[str]) -> Literal["sum", "out of", "neither"] | None:
    """If the last column of counts is headed like a total: is it the sum of the others, or the trials of one?"""
    *parts, last = columns
    is_headed = has_word(last, "total") or is_word(last, "centre") or is_word(last, "trials")
    means_no = last.lower() == "n" and any(is_word(name, "yes") for name in parts)
    if not parts or not is_headed or means_no:
        return None
    left = observed(table.arrays[last] - sum(table.arrays[name] for name in parts))
    if not len(left):
        return "neither"
    if len(parts) == 1:
        return "out of" if left.min() >= 0 else "neither"
    return "neither" if left.any() else "sum"


def totals(roles: ColumnRoles) -> Iterator[Finding]:
    """Where a heading and the arithmetic disagree."""
    table, (*parts, last) = roles.table, roles.columns
    sides = _margins(np.column_stack([table.arrays[name] for name in roles.columns]))
    cure = "Set " + Remedy(columns=parts) + " to leave it out."
    verdict = last_column_as_total(table, roles.columns)
    if verdict == "neither":
        yield roles.suspect(f"Column {last!r} is named like a total, but does not add up. " + cure, "totals")
    if "column" in sides and not verdict:
        yield roles.suspect(f"Column {last!r} is the sum of the others, so it may be a total. " + cure, "totals")
    if "row" in sides and not roles.levels and (row := table.row_numbers[-1]) not in table.settings.keep_rows:
        cure = "Set " + Remedy(skip_rows=[*table.settings.skip_rows, row]) + " to leave it out."
        yield Question(f"Row {row} is the sum of the others, so it may be a total. " + cure, "totals")


def percentages(counts: Counts) -> Iterator[Finding]:
    """Totals of 100 are not enough: many trials have 100 in each arm."""
    headed = [label for label in (*counts.rows, *counts.columns) if _says_percent(label)]
    if headed and any((abs(counts.table.sum(axis=axis) - 100) <= 1).all() for axis in (0, 1)):
        text = f"The totals are about 100, and {headed[0]!r} is named like a percentage. "
        yield Finding(
            text + "If these are percentages, give the counts: p depends on how many there were.", "percentages"
        )


def _says_percent(label: str) -> bool:
    """As "cured (%)" does, and a dose of "5%" does not."""
    has_sign = "%" in label and not label.partition("%")[0].rstrip()[-1:].isdigit()
    return has_sign or any(word in label.lower() for word in ("percent", "pct", "prozent"))


def expected_column(roles: ColumnRoles) -> Iterator[Finding]:
    for name in roles.columns[1:]:
        if has_word(name, "expected"):
            counts = without(roles.columns, name)[:1]
            cure = Remedy(columns=counts, expected=name) if roles.design.tests_fit else Remedy(columns=counts)
            text = f"Column {name!r} is named like proportions, and not like counts. "
            yield roles.suspect(text + "Set " + cure + " if it is.", "expected column")
            return


def unlike_outcomes(counts: Counts) -> Iterator[Finding]:
    """For the 2 × 2 table of a test for pairs."""
    is_labelled = counts.rows[0] != "row 1" and counts.columns[0] != "column 1"
    if is_labelled and counts.rows != counts.columns:
        yield from unlike_outcomes_in(counts.rows, counts.columns)


def unlike_outcomes_in(rows: Sequence[str], columns: Sequence[str]) -> Iterator[Finding]:
    if distinguishing_words(rows) != distinguishing_words(columns):
        yield Question(
            f"The rows are {listing(rows)} and the columns {listing(columns)}. A table of pairs has the same two "
            "outcomes both ways: the first answer down, and the second across. Totals for each occasion are not "
            "enough, and separate groups need fisher_exact.",
            "unlike outcomes",
        )


def distinguishing_words(labels: Sequence[str]) -> list[set[str]]:
    """What tells two labels apart: yes and no, in "before: yes" and "before: no"."""
    first, second = ({*plain(label).split(), *(sign for sign in "+-−" if label.endswith(sign))} for label in labels)
    return [first - second, second - first]
