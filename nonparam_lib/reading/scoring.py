"""Text that has an order: ratings, dates, and amounts with their units. It stays text, and gains scores."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import is_missing, is_number, number_in
from .columns import Column
from .dates import readings_of_dates
from .notes import listing
from .scales import MOST_ANSWERS, classes, in_given_order, known_answers, numbered_answers, recognised
from .settings import Settings
from .words import is_unit

_SECONDS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
_PART = r"(\d+(?:\.\d+)?) ?"
_DURATION = re.compile(
    rf"(?:PT?)?(?:{_PART}(?:d|days?),? ?T?)?(?:{_PART}(?:h|hrs?|hours?|std),? ?)?"
    rf"(?:{_PART}(?:m|mins?|minutes?|['′]|(?<=h\d\d)$),? ?)?(?:{_PART}(?:s|secs?|seconds?|[\"″]|''))?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"([-−+]?[\d.,]+) ?(\D.*)")
Answers = Counter[str]


class Scoring(NamedTuple):
    scores: Mapping[str, float]
    unit: str
    scale: str
    remark: str

    def column(self, labels: Sequence[str | None]) -> Column:
        words = {score: word for word, score in reversed(list(self.scores.items()))} if self.unit == "rating" else {}
        return Column((self.scores.get(label or "", math.nan) for label in labels), self.unit, self.scale, words)


def scorings(columns: Mapping[str, Sequence[str | None]], settings: Settings) -> dict[str, Scoring]:
    """For each column of labels that has an order, its scores."""
    left = {name: answers for name, labels in columns.items() if (answers := answers_in(labels))}
    found: dict[str, Scoring] = {}
    for stage in (_given, _dates, _numbered, _known, _classes, _durations, _amounts):
        found |= stage(left, settings)
        left = {name: answers for name, answers in left.items() if name not in found}
    if settings.order and not any(set(map(str.casefold, settings.order)) & _folded(c) for c in columns.values()):
        raise InputError(
            Remedy(order=list(settings.order)) + " names nothing that is in the table. Check the spelling."
        )
    return found


def _folded(labels: Sequence[str | None]) -> set[str]:
    return {label.casefold() for label in set(labels) if label}


def answers_in(labels: Sequence[str | None]) -> Answers:
    """A dash is no answer, but "none" is one."""
    counts = Counter(labels)
    return Counter({a: n for a, n in counts.items() if a and (a.lower() in ("none", "nil") or not is_missing(a))})


def _rating(scores: Mapping[str, float], scale: str, how: str) -> Scoring:
    words = {score: word for word, score in reversed(list(scores.items()))}
    ladder = " < ".join(f"{words[score]!r} ({score:g})" for score in sorted(words))
    return Scoring(scores, "rating", scale, f"the order {how} is {ladder}")


def _given(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    scores = {name: in_given_order(answers, settings.order) for name, answers in columns.items() if settings.order}
    whole = {word: float(score) for score, word in enumerate(settings.order, 1)}
    return {n: _rating(whole | s, "given", "given") for n, s in scores.items() if len(s) == len(columns[n])}


def _numbered(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    scores = {name: numbered_answers(answers) for name, answers in columns.items() if len(answers) > 1}
    return {name: _rating(found, "", "by their numbers") for name, found in scores.items() if found}


def _known(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    # An order that covers most of a column was meant for it, and must not be overruled in silence.
    free = {n: a for n, a in columns.items() if 2 * len(in_given_order(a, settings.order)) <= len(a)}
    return {name: _rating(*ratings, "assumed") for name, ratings in recognised(free).items()}


def _classes(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    alone = {name: scores for name, answers in columns.items() if (scores := classes(answers))}
    found = {}
    for name, scores in alone.items():
        kin = [other for other in alone if alone[other].keys() & scores.keys()]
        shared = classes({text for other in kin for text in alone[other]})
        found[name] = _rating(shared or scores, f"the classes of {kin[0] if shared else name}", "assumed")
    return found


def _dates(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    readings = {name: found for name, answers in columns.items() if (found := readings_of_dates(answers))}
    shown = {order for found in readings.values() if len(found) == 1 for order in found}
    scored = {}
    for name, found in readings.items():
        is_plain = found.get("dmy") == found.get("mdy")
        orders = {"dmy"} if is_plain else {settings.dates} if settings.dates else set(found) & shown
        orders = set(found) if len(found) == 1 and not settings.dates else orders
        if len(orders) == 1 and (order := orders.pop()) in found:
            first = "" if is_plain else f", with the {'day' if order == 'dmy' else 'month'} first,"
            scored[name] = Scoring(found[order], "date", "", f"dates{first} count as days since 1970")
    return scored


def _duration_parts(text: str) -> dict[str, float]:
    match = _DURATION.fullmatch(text) if len(text) < 60 else None
    parts = {unit: float(part) for unit, part in zip(_SECONDS, match.groups(), strict=True) if part} if match else {}
    return parts


def _durations(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """Such as "1h 20m", all in the smallest unit that the table uses."""
    parts = {n: {a: _duration_parts(a) for a in c} for n, c in columns.items() if all(map(_duration_parts, c))}
    # "12 m" alone is a length.
    if all(re.fullmatch(r"[\d. ]+(m|M|'|\")", answer) for found in parts.values() for answer in found):
        return {}
    unit = min((unit for found in parts.values() for each in found.values() for unit in each), key=_SECONDS.__getitem__)
    return {
        name: Scoring(
            {text: sum(_SECONDS[u] * n for u, n in each.items()) / _SECONDS[unit] for text, each in found.items()},
            *("number", unit, f"durations count in {unit}"),
        )
        for name, found in parts.items()
    }


def _amounts(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """Such as "12 cm", where the whole column has one unit."""
    found = {}
    for name, answers in columns.items():
        if not all(map(_AMOUNT.fullmatch, answers)):
            continue
        parts = {text: match for text in answers if (match := _AMOUNT.fullmatch(text))}
        units = {re.sub(r"(?<=[a-z]{3})s$", "", match[2]) for match in parts.values()}
        marks = [settings.decimal] if settings.decimal else ".,"
        ways = [{text: number_in(match[1], mark) for text, match in parts.items()} for mark in marks]
        scores = [{t: v for t, v in way.items() if v is not None} for way in ways if None not in way.values()]
        is_clear = scores and (scores[0] == scores[-1] or not any("," in text for text in answers))
        if len(units) == 1 and is_clear and is_unit(unit := units.pop()):
            found[name] = Scoring(scores[0], "number", unit, f"amounts count in {unit}")
    return found


def why_unscored(labels: Sequence[str | None], settings: Settings) -> tuple[str, str]:
    """The label that stands in the way of using a column of text as values, and what to do about it."""
    answers = list(answers_in(labels))
    if not answers:
        return "", "is text, not a number. Choose another column"
    if dates := readings_of_dates(answers):
        if settings.dates:
            wrong = next(text for text in answers if settings.dates not in readings_of_dates([text]))
            return wrong, "is no date with " + Remedy(
                dates=settings.dates
            ) + " set. Correct it, or choose the other order"
        doubtful = next(text for text in answers if len({found[text] for found in dates.values()}) > 1)
        return doubtful, "has two readings. Set " + Remedy(dates="dmy") + " if the day comes first, or " + Remedy(
            dates="mdy"
        ) + " if the month does"
    known = list(in_given_order(answers, settings.order)) or known_answers(answers)
    known = known or [text for text in answers[:1000] if readings_of_dates([text])]
    odd = [answer for answer in answers[:1000] if answer not in known]
    if len(known) > 1 and 0 < len(odd) <= min(len(known), 5):
        return odd[0], (
            f"has no place among {listing(known, 7)}. Set "
            + Remedy(missing_values=[*settings.missing_values, *odd])
            + " "
            "to treat it as missing, "
            "or set " + Remedy(order=[*known, *odd][:MOST_ANSWERS]) + " after sorting it from lowest to highest"
        )
    word = next((answer for answer in answers if not is_number(answer)), answers[0])
    if not 1 < len(answers) <= MOST_ANSWERS:
        return word, "is text, not a number. Choose another column, or use this one for groups"
    return word, (
        "is text, not a number. If these are ratings, set "
        + Remedy(order=answers)
        + " after sorting it from lowest to highest. "
        "Otherwise choose another column, or use this one for groups"
    )
