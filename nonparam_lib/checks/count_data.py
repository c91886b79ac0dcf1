"""What was taken as a table of counts, or as categories, but may be something else."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy
from ..core.samples import Array, Counts, ends_in_totals
from ..reading import DataTable
from ..reading.identifiers import has_id_name
from ..reading.notes import listing
from ..reading.words import has_word, is_word, plain
from .column_roles import (
    ColumnRoles,
    Question,
    are_categories,
    are_counts,
    holds_categories,
    is_evenly_spaced,
    labels_of,
    without,
)
from .derived_columns import Derived, derived_column, says_percent


def cases_in_call(counts: Counts) -> Iterator[Finding]:
    table = counts.table
    if counts.given_as in ("list", "indexed column") and _could_be_outcomes(table[0]):
        text = f"Each of the {table.size:,} numbers was taken as the count of a category. "
        cure = "If they are the outcomes themselves, tally them first, as " + CodeRemedy("collections.Counter")
        yield Finding(text + cure + " does.", "cases as counts")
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
        if not are_categories(labels, counts.total, are_numbers):
            cure = " If x and y are counts, pass them as one table: " + CodeRemedy("[x, y]") + "."
            yield Finding(_few_repeats(origin.title) + cure, "measurements as categories")
            return


def measurements(roles: ColumnRoles) -> Iterator[Finding]:
    table, (least, most) = roles.table, roles.design.samples_wanted
    if roles.counts or len(table.row_numbers) <= 2 or not least <= len(roles.columns) <= most:
        return
    if varied := [name for name in roles.columns if not holds_categories(table, name)]:
        yield roles.suspect(_few_repeats(f"Column {varied[0]!r}"), "measurements as categories")


def _few_repeats(title: str) -> str:
    return f"{title} has few repeats, so it looks like measurements or names, not categories."


def label_column_in_call(counts: Counts) -> Iterator[Finding]:
    if min(counts.table.shape) > 1 and _could_label(counts.columns[0], counts.table[:, 0]):
        text = f"Column {counts.columns[0]!r} may label the rows, but was taken as counts. "
        yield Finding(text + "If so, make it the index or drop it.", "label column")


def label_column(roles: ColumnRoles, key: str | None) -> Iterator[Finding]:
    first, *others = roles.columns
    if roles.are_named or not others or not _could_label(first, roles.table.arrays[first]):
        return
    text = f"Column {first!r} may label the rows, and not count. "
    if not key:
        yield Question(text + "Set " + Remedy(counts_of=first) + " if so.", "label column")
    elif others[1:] and (is_word(first, "time") or is_word(first, "dose")):
        yield Question(text + "Set " + Remedy(columns=others) + " if so.", "label column")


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


def totals(roles: ColumnRoles) -> Iterator[Finding]:
    """Where only the arithmetic speaks, or only a heading."""
    table, (*parts, last) = roles.table, roles.columns
    columns = {name: table.arrays[name] for name in roles.columns}
    sides = _margins(np.column_stack(list(columns.values())))
    if found := Derived(last, "sum") if "column" in sides else derived_column(columns, are_counts=True):
        cure = "Set " + Remedy(columns=without(columns, found.name)) + " to leave it out."
        text = f"Column {found.name!r} is the {found.formula} of other columns, so it may not be a category. "
        yield roles.suspect(text + cure, "totals")
    elif parts and has_word(last, "total") and not has_word(parts[0], "total"):
        cure = "Set " + Remedy(columns=parts) + " to leave it out, or " + Remedy(columns=parts, out_of=last)
        text = f"Column {last!r} is named like a total, but does not add up. "
        yield roles.suspect(text + cure + " if it also counts units that the others do not.", "totals")
    if "row" in sides and not roles.levels and (row := table.row_numbers[-1]) not in table.settings.keep_rows:
        cure = "Set " + table.settings.also_skipping([row]) + " to leave it out."
        yield Question(f"Row {row} is the sum of the others, so it may be a total. " + cure, "totals")


def trials_column(roles: ColumnRoles, group: str | None = None) -> Iterator[Finding]:
    """A column that is never less than the others together may be the number of trials. `group` goes in the remedy."""
    arrays = {name: np.nan_to_num(roles.table.arrays[name]) for name in roles.columns}
    total = max(arrays, key=lambda name: arrays[name].sum())
    parts = without(arrays, total)
    trials, successes = arrays[total], np.sum([arrays[name] for name in parts], axis=0)
    if not parts or (successes > trials).any() or (successes == trials).all() or are_opposites(total, parts[0]):
        return
    remedy = Remedy(columns=parts, **({"group": group} if group else {}), out_of=total)
    text = f"If {total!r} is a total that includes {listing(parts)}, set " + remedy + "."
    question = f"Column {total!r} may be the number of trials. " + text
    if is_headed_as_trials(total) and not any(map(is_headed_as_trials, parts)):
        yield Question(question, "trials column")
    elif len(parts) == 1 and _look_planned(trials, successes):
        yield roles.suspect(question, "trials column")
    elif len(parts) == 1 and not group and len(set(trials + successes)) == len(trials):
        yield Finding("Each row's size was taken as the sum of its two counts. " + text, "trials column")


def summary_row(roles: ColumnRoles, key: str | None) -> Iterator[Finding]:
    """A table may run the other way, with a row of trials, percentages or expected counts."""
    table, labels = roles.table, labels_of(roles.table, [key] if key else [])
    is_stated = roles.levels or roles.counts_of or table.settings.groups_in_rows is not None
    if is_stated or len(roles.columns) < 2 or not 1 < len(labels) == len(table.row_numbers) <= 20:
        return
    rows = dict(zip(labels, np.column_stack([table.arrays[name] for name in roles.columns]), strict=True))
    for label in labels:
        others = without(labels, label)
        is_total = (rows[label] >= sum(map(rows.__getitem__, others))).all() and not are_opposites(label, others[0])
        is_expected = _is_headed_as_proportions(label, others) or (not others[1:] and _could_be_expected(label, rows))
        if is_expected or (is_total and is_headed_as_trials(label)):
            cure = "Set " + Remedy(groups_in_rows=True) + " to turn the rows into columns, which can be given roles."
            yield Question(f"The row {label!r} may not count a category. " + cure, "totals")


def is_headed_as_trials(name: str) -> bool:
    return is_word(name, "count") or is_word(name, "trials") or has_word(name, "total") or has_word(name, "tried")


def are_opposites(first: str, second: str) -> bool:
    """Such as dead and alive, or cured and not cured. "n" is no only beside "y"."""
    short, long = sorted((plain(first), plain(second)), key=len)
    are_outcomes = all(any(is_word(name, kind) for kind in ("yes", "no", "outcome")) for name in (short, long))
    is_negated = short in long and is_word(long.replace(short, "", 1), "not")
    return is_negated or (are_outcomes and (short != "n" or len(long) == 1))


def _look_planned(trials: Array, successes: Array) -> bool:
    """Sample sizes are round, or nearly equal, and counts of an outcome seldom are."""
    if len(trials) < 2 or trials.sum() < 20 or np.ptp(trials + successes) == 0:
        return False
    are_round = not (trials % (10 if len(trials) == 2 else 5)).any()
    return are_round or bool(np.ptp(trials) <= min(0.08 * trials.max(), np.ptp(successes) / 4))


def percentages(counts: Counts) -> Iterator[Finding]:
    """Totals of 100 are not enough: many trials have 100 in each arm."""
    headed = [label for label in (*counts.rows, *counts.columns) if says_percent(label)]
    if headed and any((abs(counts.table.sum(axis=axis) - 100) <= 1).all() for axis in (0, 1)):
        text = f"The totals are about 100, and {headed[0]!r} is named like a percentage. "
        cure = "If these are percentages, give the counts: p depends on how many there were."
        yield Finding(text + cure, "percentages")


def expected_column(roles: ColumnRoles) -> Iterator[Finding]:
    columns = {name: roles.table.arrays[name] for name in roles.columns}
    for name in reversed(columns):
        others = without(columns, name)
        if not others or not (_is_headed_as_proportions(name, others) or _could_be_expected(name, columns)):
            continue
        cure = Remedy(columns=others) + " to leave it out."
        if roles.design.tests_fit:
            cure = Remedy(columns=others[:1], expected=name) + " if it is what H₀ expects, or " + cure
        text = f"Column {name!r} may hold proportions or expected counts, and not observed ones. "
        yield roles.suspect(text + "Set " + cure, "expected column")
        return


def _is_headed_as_proportions(name: str, others: list[str]) -> bool:
    is_headed, *are_others = (has_word(each, "expected") or says_percent(each) for each in (name, *others))
    return is_headed and not all(are_others)


def _could_be_expected(name: str, columns: dict[str, Array]) -> bool:
    """It has the observed total. So has a second group of the same size, but that is not in a ratio such as 9:3:3:1."""
    expected, seen = columns[name], columns[without(columns, name)[0]]
    if len(seen) < 2 or not are_counts(seen) or not abs(expected.sum() - seen.sum()) <= len(seen) / 2:
        return False
    ratio = np.round(expected / expected.min())
    is_in_ratio = (abs(expected - seen.sum() * ratio / ratio.sum()) < 0.6).all()
    is_beyond_chance = expected.min() ** (len(seen) - 1) >= 200
    return bool(has_word(name, "fitted") or not are_counts(expected) or (is_in_ratio and is_beyond_chance))


def unlike_outcomes(counts: Counts) -> Iterator[Finding]:
    """For the 2 × 2 table of a test for pairs."""
    if counts.has_row_labels and counts.has_column_labels:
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
