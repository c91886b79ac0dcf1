"""Values that may not mean what they were taken to: codes for missing, units, and the spelling of labels."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..core.messages import CodeRemedy, Finding, Remedy
from ..core.samples import Array, Counts, Samples
from ..core.steps import number
from ..reading import Column, DataTable
from ..reading.cells import packed_hours
from ..reading.columns import likely_code
from ..reading.notes import listing
from ..reading.words import is_word
from .column_roles import ColumnRoles, Question, labels_of, observed
from .layout import suggestion

_BLANKS = ("", "na", "n/a", "nan", ".", "?")
_PERIODS = {"date": 365.25, "days": 365.25, "duration": 24, "hours": 24, "minutes": 1440, "seconds": 86400}


def missing_code_in_call(counts: Counts) -> Iterator[Finding]:
    if blanks := [label for label in (*counts.rows, *counts.columns) if label.strip().lower() in _BLANKS]:
        text = f"The label {blanks[0]!r} was taken as a category. If it means missing, replace it with None."
        yield Finding(text, "missing code")


def missing_code(roles: ColumnRoles) -> Iterator[Finding]:
    table = roles.table
    codes = {name: likely_code(table.arrays[name]) for name in roles.values if table[name].unit == "number"}
    for column, code in codes.items():
        if code is not None:
            others = [name for name in (*roles.reserved, *roles.columns) if codes.get(name) != code]
            word = f"{column}={code:g}" if f"{code:g}" in labels_of(table, others) else f"{code:g}"
            then = " Then " + Remedy(missing="drop") + " leaves it out." if roles.missing == "raise" else ""
            cure = "Set " + table.settings.also_missing([word]) + " if it means missing." + then
            yield Question(f"Column {column!r}: {code:g} is far from the other values. " + cure, "missing code")


def tick_boxes(roles: ColumnRoles, columns: Sequence[str]) -> Iterator[Finding]:
    """Leaving out the empty boxes would leave only those who said yes."""
    table = roles.table
    if boxes := [name for name in columns if _holds_ticks(table, name)]:
        cure = "Set " + Remedy(tick_boxes=[*table.settings.tick_boxes, *boxes]) + " if an empty cell means no."
        yield Question(f"The cells in {listing(boxes)} are empty or have one mark. " + cure, "tick boxes")


def _holds_ticks(table: DataTable, name: str) -> bool:
    marks = {label.casefold() for label in labels_of(table, [name])}
    return len(marks) == 1 and not is_word(min(marks), "no") and "" in table.layout.columns[name]


def angle_unit_in_call(samples: Samples, period: float | None) -> Iterator[Finding]:
    if period is None:
        return
    values = samples.pooled.astype(float)
    furthest, are_whole = np.abs(values).max(), not (values % 1).any()
    if period == 360 and (doubt := _not_degrees(values, len(samples.arrays) == 1)):
        yield Finding(doubt, "angle unit")
    elif math.isclose(period, math.tau, rel_tol=0.001) and furthest > (7 if are_whole else 2 * period):
        text = f"The angles reach {number(furthest)}, so they look like degrees, but the period is in radians. "
        yield Finding(text + "If they are degrees, pass " + Remedy(period="degrees") + ".", "angle unit")
    elif furthest > 2 * period:
        text = f"The values reach {number(furthest)}, more than two full turns of {number(period)}, and were wound "
        cure = "Check the unit and the period."
        if _could_be_clock_times(values, period):
            cure = "If they are clock times such as 2310, give them as " + CodeRemedy('"23:10"', times="hhmm") + "."
        yield Finding(text + "round the circle. " + cure, "angle unit")


def _not_degrees(values: Array, is_one_sample: bool) -> str:
    """Ranks hardly depend on the period, but a test of one sample wholly does."""
    furthest, are_whole = np.abs(values).max(initial=0), not (values % 1).any()
    if furthest <= 6.3 and not are_whole:
        text = "All the angles lie within 2π of 0, so they look like radians, but the period is 360. "
        return text + "If they are radians, set " + Remedy(period="radians") + "."
    if is_one_sample and 0 < furthest <= 24 and values.min() >= 0:
        period = next(period for period in (7, 12, 24) if period == 24 or (are_whole and furthest <= period))
        text = f"No value is over {period}, so they may be hours, months or weekdays, but the period is 360. "
        return text + "If so, set the length of a full turn, such as " + Remedy(period=period) + "."
    return ""


def angle_unit(roles: ColumnRoles) -> Iterator[Finding]:
    table, names = roles.table, roles.values
    if not roles.design.is_circular or not all(name in table.arrays for name in names):
        return
    columns = [table[name].scores or table[name] for name in names]
    units = {column.scale if column.scale in _PERIODS else column.unit for column in columns}
    if (periods := [_PERIODS[unit] for unit in sorted(units) if unit in _PERIODS]) and "period" not in roles.options:
        cure = "Set the length of a full turn, such as " + Remedy(period=periods[0]) + " here."
        yield Question("These are dates or durations, not degrees. " + cure, "angle unit")
    values, period = observed(np.concatenate([table.arrays[name] for name in names])), roles.options.get("period", 360)
    is_bare = units <= {"number", "rating"} and not any(column.scale == "°" for column in columns)
    is_unstated = is_bare and roles.design.samples_wanted[1] == 1 and "period" not in roles.options
    if is_unstated and (doubt := _not_degrees(values, is_one_sample=True)):
        yield Question(doubt, "angle unit")
    period = {"degrees": 360, "hours": 24}.get(period, period)
    if units == {"number"} and not table.settings.times and _could_be_clock_times(values, period):
        text = f"{values.max():g} is more than a full turn, and could be a time of day. "
        yield Question(text + "Set " + Remedy(times="hhmm") + " if so.", "angle unit")


def _could_be_clock_times(values: Array, period: float) -> bool:
    """A spreadsheet drops the zero of 0910, and then only its size shows that it is no angle."""
    return period in (360, 24) and packed_hours(values, "hhmm") is not None and values.max() > max(period, 100)


def unlike_units(roles: ColumnRoles) -> Iterator[Finding]:
    if not roles.is_wide or roles.design.relates or roles.design.is_circular:
        return
    columns = {name: roles.table[name].scores or roles.table[name] for name in roles.numeric}
    kinds: dict[str, str] = {}
    for name, column in columns.items():
        kinds.setdefault(_kind(column), name)
    # A currency sign or a unit is often written in one column only.
    if any(kind.startswith("numbers in") for kind in kinds):
        kinds.pop("numbers", None)
    if len(kinds) < 2:
        return
    if all(column.unit == "rating" for column in columns.values()):
        words = list(dict.fromkeys(word for column in columns.values() for _, word in sorted(column.words.items())))
        cure: str = "If they share a scale, set " + Remedy(order=words) + " after sorting it from lowest to highest."
    else:
        cure = suggestion(roles, roles.numeric)
    (first, x), (second, y) = list(kinds.items())[:2]
    text = f"Column {x!r} holds {first}, but {y!r} holds {second}, so they cannot be ranked together. "
    yield Question(text + cure, "unlike units")


def _kind(column: Column) -> str:
    if column.unit == "rating":
        return f"ratings ({column.scale})" if column.scale else "numbers"
    times = {"clock": "times", "duration": "times", "minutes": "times", "date": "dates"}
    return times.get(column.unit) or (f"numbers in {column.scale}" if column.scale not in ("", "°") else "numbers")


def ratings_against_zero(roles: ColumnRoles) -> Iterator[Finding]:
    """Every score is above 0, so testing that says nothing."""
    scores = roles.table[roles.values[0]].scores
    is_one_sample = len(roles.levels if roles.group else roles.numeric) == 1
    if is_one_sample and scores and scores.words and roles.design.tests_median and "median" not in roles.options:
        legend = ", ".join(f"{word!r} {score:g}" for score, word in sorted(scores.words.items()))
        cure = "Set " + Remedy(median=3) + " or the score that you mean."
        yield Question(f"The answers score {legend}, and would be tested against 0. " + cure, "ratings against zero")


def capitals(roles: ColumnRoles, columns: Sequence[str] = ()) -> Iterator[Finding]:
    """Among the labels in these columns together, or else the groups. Control is control, but AA is not Aa."""
    labels = labels_of(roles.table, columns or filter(None, [roles.group]))
    chosen = {str(level).casefold() for level in ([] if columns else roles.levels)}
    first: dict[str, str] = {}
    for label in (label for label in labels if not chosen or label.casefold() in chosen):
        other = first.setdefault(label.casefold(), label)
        if other == label:
            continue
        is_like_a_word = len(label) > 2 and any(each[1:] == each[1:].lower() for each in (label, other))
        if is_like_a_word or is_word(label, "yes") or is_word(label, "no"):
            text = f"{other!r} and {label!r} differ only in capitals. Spell them alike in the file if they are one."
            yield Question(text, "capitals")
            return
