"""Analyses that may suit a table. Each has been run, and raised no question and no suspicion."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis import Analysis
from ..checks.column_roles import (
    answer_columns,
    are_counts,
    is_count_name,
    is_once_each,
    label_columns,
    labels_of,
    observed,
    pairing_column,
    without,
)
from ..checks.group_codes import holds_codes
from ..core.errors import InputError
from ..core.messages import Finding, Message, message_of
from ..core.samples import Array
from ..reading import DataTable
from ..reading.identifiers import has_id_name
from ..reading.words import has_word

_MOST = 3
_MOST_TREATMENTS = 8
_MOST_ROWS_OF_COUNTS = 12
# Fewer rows than this can hardly be the units of a study.
_FEWEST_UNITS = 5
_SAFE_TO_FOLLOW = {"counts", "counts_of", "out_of"}
_EVENT = re.compile(r"(?i)\b(event|cens|died|dead|death|relaps|fail)")
_DURATION = re.compile(r"(?i)time|hour|day|week|month|year|surv|duration|follow")
_DIRECTION = re.compile(r"(?i)^(angle|bearing|direction|heading|azimuth)s?\b")


class Suggestion(NamedTuple):
    """`choices` are arguments of `Analysis`, or its rule for missing values. `condition` is for the user to judge."""

    test: str
    condition: str
    choices: dict[str, Any]


class Suggestions:
    """`found` has each suggestion with its analysis. `doubts` are what ruled the others out."""

    def __init__(self, table: DataTable) -> None:
        self._table = table
        self.found: list[tuple[Suggestion, Analysis]] = []
        self.doubts: list[str] = []
        for alternatives in _ideas(table):
            # The same test of other columns would add little.
            taken = [suggestion.test for suggestion, _ in self.found if "event" not in suggestion.choices]
            for idea in alternatives if len(taken) < _MOST else ():
                if idea.test not in taken and self._try(idea):
                    break

    def _try(self, idea: Suggestion, retries: int = 2) -> bool:
        """Advice on a column of counts, or on gaps, is followed. Any other doubt rules the idea out."""
        roles = {name: value for name, value in idea.choices.items() if name != "missing"}
        options = {"missing": "drop"} if "missing" in idea.choices else {}
        # The whole table as samples is the one layout that the columns' names do nothing to confirm.
        is_guess = len(roles) == 1 and set(roles.get("columns", ())) == set(self._table.measurements)
        try:
            analysis = Analysis(self._table, idea.test, options=options, are_guessed=is_guess, **roles)
        except InputError as error:
            doubt = message_of(error)
        else:
            own_notes = without(analysis.notes, *self._table.notes_on([]))
            if not (doubt := next((note for note in own_notes if isinstance(note, Finding)), "")):
                self.found.append((idea, analysis))
                return True
        for remedy in Message(doubt).remedies if retries else ():
            if _SAFE_TO_FOLLOW & remedy.options.keys() or remedy.options == {"missing": "drop"}:
                kept = {} if "counts_of" in remedy.options else idea.choices
                return self._try(idea._replace(choices=kept | remedy.options), retries - 1)
        self.doubts.append(doubt)
        return False


def _ideas(table: DataTable) -> list[Iterable[Suggestion]]:
    """For each way of seeing the table, the likeliest first, the analyses to try until one works."""
    answers, labels = answer_columns(table), label_columns(table)
    numbers = [name for name in without(table.arrays, *table.ids, *labels, *answers) if labels_of(table, [name])[1:]]
    times = [name for name in numbers if _is_calendar(table, name) and len(numbers + answers) > 1]
    numbers = without(numbers, *times)
    codes = [name for name in numbers[:30] if holds_codes(table, name, without(numbers, name)[-1:])]
    groups, values = [*without(labels, *answers), *codes], [*answers, *without(numbers, *codes)]
    if censored := list(_censored(table, groups)):
        return [[idea] for idea in censored]
    counts, is_tiny = _counts(table), len(table.row_numbers) < _FEWEST_UNITS
    if counts and (is_tiny or is_count_name(list(table)[-1])):
        return [counts]
    likeliest = _likeliest(table, values, answers)
    compared = likeliest or list(table.problems)[:_MOST]
    ideas = [counts, *(_by_group(table, group, compared) for group in groups[:2] if compared)]
    if len(groups) == 2 and len(values) == 1 and not _is_on_circle(table, values[0]):
        ideas.append([_within_strata(values, *order) for order in (groups, groups[::-1])])
    for names in _one_quantity(table, values, is_all=not (groups or times)):
        ideas += [[idea] for idea in _side_by_side(table, names)]
    if times and not groups:
        ideas.append([Suggestion("kendall", "you ask about a trend", {"columns": [times[0], y]}) for y in likeliest])
    elif _could_be_related(table, values):
        ideas.append([Suggestion("spearman", "you ask whether they move together", {"columns": values})])
    return ideas if any(ideas) or is_tiny else [_alone(table, likeliest, groups)]


def _likeliest(table: DataTable, values: Sequence[str], answers: Sequence[str]) -> list[str]:
    """Directions, a survey's first answers, or else the last numbers, where an outcome usually stands."""
    ordered = [*answers, *without(values, *answers)[::-1]]
    return sorted(ordered, key=lambda name: (not _is_on_circle(table, name), is_count_name(name)))[:_MOST]


def _could_be_related(table: DataTable, values: Sequence[str]) -> bool:
    if len(values) != 2 or any(_is_on_circle(table, name) or is_count_name(name) for name in values):
        return False
    return len(table[values[0]]) == len(table[values[1]])


def _is_calendar(table: DataTable, name: str) -> bool:
    values = table.arrays[name]
    are_years = has_word(name, "time") and bool(((values > 1500) & (values < 2200)).all())
    return are_years or (table[name].scores or table[name]).unit == "date"


def _is_on_circle(table: DataTable, name: str) -> bool:
    """Clock times that keep to half of the day can be ranked on a line, and may be durations."""
    unit = table[name].unit
    fills_day = unit == "clock" and np.ptp(observed(table.arrays[name])) > 12
    return fills_day or unit == "compass" or (unit == "number" and bool(_DIRECTION.search(name)))


def _censored(table: DataTable, groups: Sequence[str]) -> Iterator[Suggestion]:
    """One for each value of the status, since which is the event is never guessed."""
    statuses = [name for name in table if _could_be_status(name, labels_of(table, [name]))]
    times = [name for name in without(table.arrays, *statuses, *groups) if _DURATION.search(name)]
    arms = [{"group": name} for name in without(groups, *statuses) if len(labels_of(table, [name])) == 2]
    for event in labels_of(table, statuses[:1]) if times else ():
        choices = {"columns": times[:1], **next(iter(arms), {}), "status": statuses[0], "event": event}
        condition = f"{event!r} in {statuses[0]!r} means that the event was seen"
        yield Suggestion("log_rank" if arms else "kaplan_meier", condition, choices)


def _could_be_status(name: str, labels: Sequence[str]) -> bool:
    """A marital status is none."""
    is_coded_status = name.casefold() == "status" and all(map(str.isdecimal, labels))
    return len(labels) == 2 and (is_coded_status or bool(_EVENT.search(" ".join([name, *labels]).replace("_", " "))))


def _counts(table: DataTable) -> list[Suggestion]:
    """A few rows of whole numbers, under labels that are not the names of units."""
    labels = [name for name in table if table[name].unit == "text" and name not in table.arrays]
    numbers = without(table.arrays, *labels)
    names_units = bool(table.ids) or any(has_id_name(name) or "name" in name.casefold() for name in labels)
    if not (labels and numbers and table.has_header) or names_units or not is_once_each(table, labels):
        return []
    is_long = len(numbers) == 1 and (is_count_name(numbers[0]) or len(labels) > 1)
    is_wide = len(labels) == 1 < len(numbers) and len(table.row_numbers) <= _MOST_ROWS_OF_COUNTS
    if not (is_long or is_wide) or not all(are_counts(table.arrays[name]) for name in numbers):
        return []
    if is_wide:
        return [Suggestion("fisher_exact" if len(table.row_numbers) == 2 else "chi_squared", "these are counts", {})]
    choices: dict[str, Any] = {"columns": labels[-2:], "counts": numbers[0]}
    if len(labels) == 3:
        return [Suggestion("mantel_haenszel", f"{numbers[0]!r} holds counts", choices | {"strata": labels[0]})]
    return [Suggestion("chi_squared", f"{numbers[0]!r} holds counts", choices)]


def _within_strata(values: Sequence[str], strata: str, group: str) -> Suggestion:
    choices = {"columns": list(values), "group": group, "strata": strata}
    return Suggestion("van_elteren", "each row is a separate unit", choices)


def _by_group(table: DataTable, group: str, values: Sequence[str]) -> Iterator[Suggestion]:
    are_two = len(labels_of(table, [group])) == 2
    for name in values:
        choices: dict[str, Any] = {"columns": [name], "group": group}
        if _is_on_circle(table, name):
            yield Suggestion("watson_u2", "the values lie on a circle", choices)
            return
        unit = pairing_column(table, group, name)
        if unit and labels_of(table, [unit])[2:] and (has_id_name(unit) or table[unit].unit == "text"):
            test = _for_pairs(table, name) if are_two else "friedman"
            yield Suggestion(test, f"{unit!r} names the units that were measured again", choices | {"pair_by": unit})
        yield Suggestion("mann_whitney" if are_two else "kruskal_wallis", "the groups are separate units", choices)


def _for_pairs(table: DataTable, name: str) -> str:
    scores = table[name].scores
    return "sign_test" if scores and scores.words else "signed_rank"


def _side_by_side(table: DataTable, names: Sequence[str]) -> Iterator[Suggestion]:
    if not 2 <= len(names) <= _MOST_TREATMENTS:
        return
    choices, are_two = {"columns": names}, len(names) == 2
    if _is_on_circle(table, names[0]):
        yield Suggestion("watson_u2", "each column is a separate group, on a circle", choices)
        return
    if len({len(table[name]) for name in names}) == 1 or len(table) > len(names):
        test = _for_pairs(table, names[0]) if are_two else "friedman"
        yield Suggestion(test, "each row is one unit, measured again", choices)
    if len(table) == len(names):
        yield Suggestion("mann_whitney" if are_two else "kruskal_wallis", "each column is a separate group", choices)


def _one_quantity(table: DataTable, values: Sequence[str], is_all: bool) -> Iterator[list[str]]:
    """Sets of columns that may measure the same thing. Among other columns, only their headings can show it."""
    known = [observed(table.arrays[name]) for name in values]
    if is_all and all(_are_near(known[0], other) for other in known):
        yield list(values)
    stems = {name: "" if has_word(name, "occasion") else re.sub(r"\d+", "0", name) for name in values}
    commonest = [stem for stem, _ in Counter(stems.values()).most_common(1)]
    yield [name for name in values if stems[name] in commonest]


def _are_near(first: Array, second: Array) -> bool:
    """They overlap, or lie close together beside their size."""
    gap = max(first.min() - second.max(), second.min() - first.max())
    return bool(gap <= min(abs(first).max(), abs(second).max()))


def _alone(table: DataTable, values: Sequence[str], labels: Sequence[str]) -> Iterator[Suggestion]:
    """Where there is nothing to compare. A column that cannot be read yet is more likely the one of interest."""
    if table.problems:
        return
    if _could_be_related(table, pair := list(values[:2][::-1])):
        yield Suggestion("spearman", "you ask whether they move together", {"columns": pair})
    for name in values:
        test = "rayleigh" if _is_on_circle(table, name) else "quantile_interval"
        yield Suggestion(test, "the values are one sample", {"columns": [name]})
    if labels[1:] and len(labels_of(table, labels)) == 2:
        test = "cochran_q" if labels[2:] else "mcnemar"
        yield Suggestion(test, "each row is one unit, asked again", {"columns": list(labels)})
    if labels[1:]:
        first, *_, last = (name for name in table if name in labels)
        yield Suggestion("chi_squared", "you ask whether they are related", {"columns": [first, last]})
    for name in labels[:1]:
        yield Suggestion("chi_squared", "you ask whether the categories are equally common", {"columns": [name]})
