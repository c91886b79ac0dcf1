"""Text that has an order: ratings, classes, dates, and amounts with their units. It stays text, and gains scores."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from ..core.durations import SECONDS_IN
from ..core.errors import InputError
from ..core.messages import Message, Remedy
from .cells import MISSING_NUMBERS, is_censored, is_number, number_in, readings_of_dates
from .notes import listing
from .settings import Settings
from .words import is_unit, plain, vocabulary

MOST_ANSWERS = 24
_NO_ANSWER = MISSING_NUMBERS - {"none", "nil"}
# How often each answer was given.
Answers = Counter[str]


class Scoring(NamedTuple):
    """The score of each answer as it was written. Columns with one `unit` and `scale` may be compared."""

    scores: Mapping[str, float]
    unit: str
    scale: str
    remark: str

    @property
    def words(self) -> dict[float, str]:
        """For a rating, the answer that each score stands for."""
        return _word_of_score(self.scores) if self.unit == "rating" else {}


def scorings(columns: Mapping[str, Sequence[str | None]], settings: Settings) -> dict[str, Scoring]:
    """For each column of labels that has an order, its scores, by the first of these rules that covers it."""
    rules = (_given_order, _dates, _numbered_ratings, _known_ratings, _classes, _durations, _amounts)
    unscored = {name: answers for name, labels in columns.items() if (answers := answers_in(labels))}
    found: dict[str, Scoring] = {}
    for rule in rules:
        found |= rule(unscored, settings)
        unscored = {name: answers for name, answers in unscored.items() if name not in found}
    if settings.order:
        given = {label for labels in columns.values() for label in set(labels) if label}
        if not in_given_order(given, settings.order):
            cure = " names nothing that is in the table. Check the spelling."
            raise InputError(Remedy(order=list(settings.order)) + cure)
    return found


def answers_in(labels: Sequence[str | None]) -> Answers:
    """A dash is no answer, but "none" is one."""
    counts = Counter(filter(None, labels))
    return Answers({label: count for label, count in counts.items() if label.lower() not in _NO_ANSWER})


def _word_of_score(scores: Mapping[str, float]) -> dict[float, str]:
    """Of two spellings, the first."""
    return {score: word for word, score in reversed(list(scores.items()))}


def _rating(scores: Mapping[str, float], scale: str, how: str) -> Scoring:
    order = " < ".join(f"{word!r} ({score:g})" for score, word in sorted(_word_of_score(scores).items()))
    return Scoring(scores, "rating", scale, f"the order {how} is {order}")


# Ratings in an order that the user gave


def _given_order(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    whole_scale = in_given_order(settings.order, settings.order)
    found = {}
    for name, answers in columns.items():
        scores = in_given_order(answers, settings.order)
        if len(scores) == len(answers):
            found[name] = _rating(whole_scale | scores, "given", "given")
    return found


def in_given_order(answers: Collection[str], order: Sequence[str]) -> dict[str, float]:
    """The scores of those answers that the user's order names."""
    if not order:
        return {}
    score_of = {word.casefold(): float(score) for score, word in enumerate(order, 1)}
    return {answer: score_of[answer.casefold()] for answer in answers if answer.casefold() in score_of}


# Ratings that carry their numbers

_NUMBER_FIRST = re.compile(r"\(?(-?\d\d?)\s*(?:[-–—=:.)]\s*|\s\(|\(|\s)([^\W\d].*?)\)?", re.DOTALL)
_NUMBER_LAST = re.compile(r"([^\W\d].*?)\s*(?:[-–—=:]\s+|=|\()(-?\d\d?)\)?", re.DOTALL)


def _numbered_ratings(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    scores = {name: numbered_answers(answers) for name, answers in columns.items() if len(answers) > 1}
    return {name: _rating(found, "", "by their numbers") for name, found in scores.items() if found}


def numbered_answer(text: str) -> tuple[int, str] | None:
    """The parts of "5 - Very useful" or "Very useful (5)"."""
    if match := _NUMBER_FIRST.fullmatch(text):
        number, label = match[1], match[2]
    elif match := _NUMBER_LAST.fullmatch(text):
        label, number = match[1], match[2]
    else:
        return None
    return (int(number), label) if abs(int(number)) <= 10 and not is_unit(label) else None


def numbered_answers(texts: Collection[str]) -> dict[str, float]:
    """Their numbers, if all are such and each number has a label of its own. Otherwise nothing."""
    if len(texts) > MOST_ANSWERS:
        return {}
    parts = {text: found for text in texts if (found := numbered_answer(text))}
    pairs = {(number, plain(label)) for number, label in parts.values()}
    numbers, labels = {number for number, _ in pairs}, {label for _, label in pairs}
    is_one_to_one = len(pairs) == len(numbers) == len(labels)
    if len(parts) < len(texts) or not is_one_to_one:
        return {}
    return {text: float(number) for text, (number, _) in parts.items()}


# Ratings on the scales in words.toml

# With this many answers, a point that lies between others and that nobody chose was probably not offered.
_ENOUGH_TO_MISS_NONE = 30
# Where answers stand on one scale, counting its points from 0.
Points = dict[str, int]


class RatingScale(NamedTuple):
    """The point of each wording, the points that are usually offered, and the neutral one if there is one."""

    point_of: Points
    usual: list[int]
    middle: int | None


def _known_ratings(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """The columns that are wholly on a known scale. Those that can share a scale do, and are scored alike."""
    options = {}
    for name, answers in columns.items():
        # An order that covers most of a column was meant for it, and must not be overruled in silence.
        is_meant_for_given_order = 2 * len(in_given_order(answers, settings.order)) > len(answers)
        if not is_meant_for_given_order:
            options[name] = {scale: at for scale, at in _placements(answers).items() if len(at) == len(answers)}
    found = {}
    while any(options.values()):
        scale, names, is_order_clear = _most_shared_scale(options)
        placed = {name: options[name].pop(scale) for name in names}
        used = {point for points in placed.values() for point in points.values()}
        if is_order_clear and len(used) == 1:
            # One point shows nothing. These columns may yet share another scale with others.
            continue
        options = {name: scales for name, scales in options.items() if name not in names}
        if is_order_clear:
            offered = _offered_points(_scales()[scale], used, sum(columns[name].total() for name in names))
            for name, points in placed.items():
                scores = {answer: offered.index(point) + 1 for answer, point in points.items()}
                found[name] = _rating(scores, scale, "assumed")
    return found


def _most_shared_scale(options: Mapping[str, Mapping[str, Points]]) -> tuple[str, list[str], bool]:
    """The scale that the most columns could be on, and those columns. `options` is column → scale → points.

    Last comes whether every other scale that holds just those columns puts their answers in the same order.
    """
    columns_on = defaultdict(list)
    for name, scales in options.items():
        for scale in scales:
            columns_on[scale].append(name)

    def merit(scale: str) -> tuple[int, int]:
        points = [point for name in columns_on[scale] for point in options[name][scale].values()]
        return len(columns_on[scale]), sum(point in _scales()[scale].usual for point in points)

    def orders(scale: str) -> list[list[str]]:
        return [_lowest_first(options[name][scale]) for name in columns_on[scale]]

    best = max(columns_on, key=merit)
    rivals = [scale for scale, names in columns_on.items() if names == columns_on[best]]
    return best, columns_on[best], all(orders(rival) == orders(best) for rival in rivals)


def _offered_points(scale: RatingScale, used: set[int], answers: int) -> list[int]:
    """The points that were probably offered: those used, their mirror images, and enough of the usual ones."""

    def with_mirror_image(point: int) -> set[int]:
        return {point} if scale.middle is None else {point, 2 * scale.middle - point}

    offered = {image for point in used for image in with_mirror_image(point)}
    enough = len(scale.usual) if scale.middle is None else len(scale.usual) - 1
    from_middle_outward = sorted(scale.usual, key=lambda point: abs(point - (scale.middle or 0)))
    for point in from_middle_outward:
        is_wanted = point == scale.middle or len(offered) < enough
        was_passed_over = min(used) < point < max(used) and answers >= _ENOUGH_TO_MISS_NONE
        if is_wanted and not was_passed_over:
            offered |= with_mirror_image(point)
    return sorted(offered)


def known_answers(answers: Collection[str]) -> list[str]:
    """The most of the answers that stand on any one scale, lowest first."""
    return _lowest_first(max(_placements(answers).values(), key=len, default={}))


def _lowest_first(points: Points) -> list[str]:
    return sorted(points, key=points.__getitem__)


def _placements(answers: Collection[str]) -> dict[str, Points]:
    """For each scale, the points of as many of the answers as stand on it."""
    if len(answers) > MOST_ANSWERS:
        return {}
    return _best_placements(tuple(sorted(answer for answer in answers if len(answer) < 60)))


@lru_cache(maxsize=256)
def _best_placements(answers: tuple[str, ...]) -> dict[str, Points]:
    best: dict[str, Points] = {}
    for wording_of in _wordings(answers):
        for name, scale in _scales().items():
            points = {answer: scale.point_of[key] for answer, key in wording_of.items() if key in scale.point_of}
            # "Rarely" and "Seldom" are one point, so a question that offers both is on no scale of ours.
            has_point_for_each = len({wording_of[answer] for answer in points}) == len(set(points.values()))
            if has_point_for_each and len(points) > len(best.get(name, ())):
                best[name] = points
    return best


def _wordings(answers: Collection[str]) -> Iterator[dict[str, str]]:
    """The answers as they are; then with each likely adjective as UP, and its opposite as DOWN."""
    words_of = {answer: plain(answer).split() for answer in answers}

    def worded(stand_ins: Mapping[str, str]) -> dict[str, str]:
        return {answer: _wording([stand_ins.get(word, word) for word in words]) for answer, words in words_of.items()}

    yield worded({})
    last_words_first = (word for words in words_of.values() for word in reversed(words))
    for up, down in _opposites(list(dict.fromkeys(last_words_first))[:40]):
        downs = [down, f"un{up}", f"dis{up}"] if down else []
        wording_of = worded({up: "UP"} | dict.fromkeys(downs, "DOWN"))
        # "treated" and "untreated" are labels, and "control" alone is no rating.
        are_bare_adjectives = set(wording_of.values()) <= {"UP", "DOWN"}
        if up in ("agree", "satisfied") or not are_bare_adjectives:
            yield wording_of


def _opposites(words: list[str]) -> list[tuple[str, ...]]:
    """Each adjective that these words suggest, with its opposite; and then the other words, with none."""
    pairs = [tuple(pair.split()) for pair in vocabulary()["opposites"] if not set(pair.split()).isdisjoint(words)]
    pairs += [(match[1], word) for word in words if (match := re.fullmatch(r"(?:un|dis)(\w{4,})", word))]
    pairs += [(word, prefix + word) for word in words for prefix in ("in", "im", "ir") if prefix + word in words]
    negative = {down for _, down in pairs}
    return pairs + [(word, "") for word in words if word not in negative]


def _wording(words: list[str]) -> str:
    """The order of the words makes no difference: "agree strongly" is "strongly agree"."""
    return " ".join(sorted(words))


@cache
def _scales() -> dict[str, RatingScale]:
    return {name: _parsed_scale(text) for name, text in vocabulary()["scales"].items()}


def _parsed_scale(text: str) -> RatingScale:
    """words.toml explains the notation."""
    entries = [entry.strip() for entry in text.split("<")]
    point_of = {}
    for point, entry in enumerate(entries):
        for answer in entry.lstrip("?=").split("|"):
            plain_but_for_up_and_down = re.sub(r"\b[^A-Z]+", lambda match: f" {plain(match[0])} ", answer)
            point_of[_wording(plain_but_for_up_and_down.split())] = point
    usual = [point for point, entry in enumerate(entries) if not entry.startswith("?")]
    middle = next((point for point, entry in enumerate(entries) if entry.startswith("=")), None)
    return RatingScale(point_of, usual, middle)


# Classes, such as 18-24

_BOUND = r"[$€£]?(\d+(?:\.\d+)?)[%°]?"
_RANGE = re.compile(rf"{_BOUND} ?(?:-|–|to) ?{_BOUND}(?: ?\D*)")
_BELOW = re.compile(rf"(?:[<≤]=?|under|below|less than|fewer than|up to) ?{_BOUND}\D*", re.IGNORECASE)
_ABOVE = re.compile(rf"(?:[>≥]=?|over|above|more than) ?{_BOUND}\D*|{_BOUND}\D*(?:\+|or more|and over)\D*", re.I)


def _classes(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """Columns that have a class in common are scored together, if all their classes go together."""
    alone = {name: scores for name, answers in columns.items() if (scores := classes(answers))}
    found = {}
    for name, scores in alone.items():
        related = [other for other in alone if alone[other].keys() & scores.keys()]
        shared = classes(dict.fromkeys(text for other in related for text in alone[other]))
        found[name] = _rating(shared or scores, f"the classes of {related[0] if shared else name}", "assumed")
    return found


def classes(texts: Collection[str]) -> dict[str, float]:
    """Scores for classes that do not overlap, such as "<18", "18-24" and "25+". Otherwise nothing."""
    if len(texts) > 4 * MOST_ANSWERS:
        return {}
    bounds_of = {text: bounds for text in texts if (bounds := _bounds(text))}
    in_order = sorted(set(bounds_of.values()))
    if len(bounds_of) < len(texts) or len(in_order) < 2:
        return {}
    units = {plain(word).rstrip("s") for text in texts for word in text.split()[1:] if is_unit(word)}
    has_closed_range = any(-math.inf < low < high < math.inf for low, high in in_order)
    do_overlap = any(high > next_low for (_, high), (next_low, _) in pairwise(in_order))
    if do_overlap or len(units) > 1 or not has_closed_range:
        return {}
    return {text: in_order.index(bounds) + 1 for text, bounds in bounds_of.items()}


def _bounds(text: str) -> tuple[float, float] | None:
    if match := _RANGE.fullmatch(text):
        return (float(match[1]), float(match[2])) if float(match[1]) < float(match[2]) else None
    if match := _BELOW.fullmatch(text):
        return -math.inf, float(match[1])
    if match := _ABOVE.fullmatch(text):
        return float(match[1] or match[2]), math.inf
    return (float(text), float(text)) if text.isdecimal() else None


# Dates, durations and amounts

_PART = r"(\d+(?:\.\d+)?) ?"
_DURATION = re.compile(
    rf"(?:PT?)?(?:{_PART}(?:d|days?),? ?T?)?(?:{_PART}(?:h|hrs?|hours?|std),? ?)?"
    rf"(?:{_PART}(?:m|mins?|minutes?|['′]|(?<=h\d\d)$),? ?)?(?:{_PART}(?:s|secs?|seconds?|[\"″]|''))?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"([-−+]?[\d.,]+) ?(\D.*)")


def _dates(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    readings = {name: found for name, answers in columns.items() if (found := readings_of_dates(answers))}
    shown = {order for days_by_order in readings.values() if len(days_by_order) == 1 for order in days_by_order}
    scored = {}
    for name, days_by_order in readings.items():
        order, *rivals = [settings.dates] if settings.dates else days_by_order.keys() & shown or days_by_order
        if days_by_order.get("dmy") == days_by_order.get("mdy"):
            scored[name] = Scoring(days_by_order["dmy"], "date", "", "dates count as days since 1970")
        elif order in days_by_order and not rivals:
            remark = f"dates, with the {'day' if order == 'dmy' else 'month'} first, count as days since 1970"
            scored[name] = Scoring(days_by_order[order], "date", "", remark)
    return scored


def _durations(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """Such as "1h 20m", all in the smallest unit that the table uses."""
    names = [name for name, answers in columns.items() if all(map(_duration_parts, answers))]
    parts_of = {text: _duration_parts(text) for name in names for text in columns[name]}
    could_be_lengths = all(re.fullmatch(r"[\d. ]+(m|M|'|\")", text) for text in parts_of)
    if could_be_lengths:
        return {}
    unit = min((unit for parts in parts_of.values() for unit in parts), key=SECONDS_IN.__getitem__)
    seconds = {text: sum(SECONDS_IN[each] * parts[each] for each in parts) for text, parts in parts_of.items()}
    scores = {text: seconds[text] / SECONDS_IN[unit] for text in seconds}
    return dict.fromkeys(names, Scoring(scores, "number", unit, f"durations count in {unit}"))


def _duration_parts(text: str) -> dict[str, float]:
    """How many days, hours, minutes and seconds it names."""
    match = _DURATION.fullmatch(text) if len(text) < 60 else None
    if not match:
        return {}
    return {unit: float(number) for unit, number in zip(SECONDS_IN, match.groups(), strict=True) if number}


def _amounts(columns: Mapping[str, Answers], settings: Settings) -> dict[str, Scoring]:
    """Such as "12 cm", where the whole column has one unit."""
    return {name: found for name, answers in columns.items() if (found := _in_one_unit(answers, settings.decimal))}


def _in_one_unit(answers: Collection[str], decimal: str | None) -> Scoring | None:
    numerals, units = {}, set()
    for text in answers:
        if not (match := _AMOUNT.fullmatch(text)):
            return None
        numerals[text] = match[1]
        singular = re.sub(r"(?<=[a-z]{3})s$", "", match[2])
        units.add(singular)
    if len(units) > 1 or not is_unit(unit := units.pop()) or not (numbers := _as_numbers(numerals, decimal)):
        return None
    return Scoring(numbers, "number", unit, f"amounts count in {unit}")


def _as_numbers(numerals: Mapping[str, str], decimal: str | None) -> dict[str, float]:
    """All with one decimal mark, or else nothing. 1.234 is taken as written, and 1,234 is not guessed at."""
    readings: list[Any] = [{text: number_in(each, mark) for text, each in numerals.items()} for mark in decimal or ".,"]
    readings = [numbers for numbers in readings if None not in numbers.values()]
    is_in_doubt = not readings or (readings[0] != readings[-1] and any("," in text for text in numerals))
    return {} if is_in_doubt else readings[0]


# Values beyond a limit, such as <5


def first_limit(labels: Iterable[str | None]) -> str | None:
    return next((label for label in labels if label and label[0] in "<≤>≥" and is_censored(label)), None)


def limit_scores(
    texts: Collection[str], reference: float | None, settings: Settings, place: Callable[[str], str]
) -> dict[Any, float]:
    """A number for each text, which beyond a limit is infinite. `place` says where a text stands."""
    numerals = {text: text.lstrip("<≤>≥= ") for text in texts}
    if stray := next((text for text, numeral in numerals.items() if not is_number(numeral)), None):
        cure = ", or set " + settings.also_missing([stray]) + " if it is missing." if stray == numerals[stray] else "."
        raise InputError(f"{place(stray)} is not a number. Write it as a limit, such as <5" + cure)
    if not (given := _as_numbers(numerals, settings.decimal)):
        raise InputError("The decimal mark is in doubt. Set " + Remedy(decimal=".") + " or " + Remedy(decimal=","))
    others = {} if reference is None else {f"the test value {reference:g}": reference}
    ends: dict[str, float] = {}
    for outward, signs in ((-1, "<≤"), (1, ">≥")):
        beyond = {text for text in texts if text[0] in signs}
        # 5 lies inside <5, but not inside ≤5.
        strict = {text for text in beyond if text[0] in "<>" and "=" not in text}
        reach = {text: (outward * value, text in strict) for text, value in (given | others).items()}
        limit = min(sorted(beyond), key=reach.__getitem__, default="")
        if limit and (unsure := [text for text in reach if text not in beyond and reach[text] >= reach[limit]]):
            raise InputError(
                f"{place(limit)} is a limit, and {unsure[0]} may lie beyond it too, so their order is not known. To "
                f"tie data that lie beyond the limit, write each as {limit}. Leaving them out would bias the result."
            )
        ends |= dict.fromkeys(beyond, outward * math.inf)
    return given | ends


# Text that has no scores

_SORT_FIRST = "after sorting it from lowest to highest"


def why_unscored(
    labels: Sequence[str | None], settings: Settings, as_missing: Callable[[str], str] = str
) -> tuple[str, str]:
    """The label that stands in the way of using a column of text as values, and what to do about it.

    `as_missing` writes a label as a missing value that takes nothing from the other columns.
    """
    answers = list(answers_in(labels))
    if not answers:
        return "", "is text, not a number. Choose another column"
    if found := _unsettled_date(answers, settings) or _answer_off_the_scale(answers, settings, as_missing):
        return found
    word = next((answer for answer in answers if not is_number(answer)), answers[0])
    cure = "Choose"
    if 1 < len(answers) <= MOST_ANSWERS:
        cure = "If these are ratings, set " + Remedy(order=answers) + f" {_SORT_FIRST}. Otherwise choose"
    return word, "is text, not a number. " + cure + " another column, or use this one for groups"


def _unsettled_date(answers: list[str], settings: Settings) -> tuple[str, str] | None:
    days_by_order = readings_of_dates(answers)
    if not days_by_order:
        return None
    if settings.dates:
        wrong = next(text for text in answers if settings.dates not in readings_of_dates([text]))
        return wrong, "is no date with " + Remedy(dates=settings.dates) + " set. Correct it, or choose the other order"
    doubtful = next(text for text in answers if len({days[text] for days in days_by_order.values()}) > 1)
    cure = Remedy(dates="dmy") + " if the day comes first, or " + Remedy(dates="mdy") + " if the month does"
    return doubtful, "has two readings. Set " + cure


def _answer_off_the_scale(
    answers: list[str], settings: Settings, as_missing: Callable[[str], str]
) -> tuple[str, str] | None:
    """Such as "Don't know" among ratings, or among dates."""
    known = (
        list(in_given_order(answers, settings.order))
        or known_answers(answers)
        or [text for text in answers[:1000] if readings_of_dates([text])]
    )
    odd = [answer for answer in answers[:1000] if answer not in known]
    are_a_few_odd = len(known) > 1 and 0 < len(odd) <= min(len(known), 5)
    if not are_a_few_odd:
        return None
    return odd[0], Message(
        f"has no place among {listing(known, 7)}. ",
        "Set " + settings.also_missing(map(as_missing, odd)) + " to treat it as missing, ",
        "or set " + Remedy(order=[*known, *odd][:MOST_ANSWERS]) + f" {_SORT_FIRST}",
    )
