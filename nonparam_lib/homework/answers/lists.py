"""Reading a list of numbers, with whatever brackets, labels and words come with it."""

import math
import re
from collections.abc import Mapping

from ...core.errors import InputError
from .arithmetic import FUNCTION, NUMBER, evaluate, plain
from .wording import quantity_of, sign_from_words

HOW = "Give numbers with spaces between, such as 3 1.5 1.5."
_TOKEN = re.compile(rf"(?P<number>[-+]?(?:\.?\d|sqrt\()(?:[-+*/^%.\d]|[eE](?=[-+]?\d)|(?:{FUNCTION})?\([^()]*\))*)|\S")
_WORD = r"[^\W\d][\w^{}]*(?:\((?:[^\W\d][\w^]*)\))?"
_NOT_ENTRIES = [
    r"(?m)^ ?\[\d+\](?= )",  # R numbers the lines that it prints.
    r"(?i),? ?dtype=\w+|\bx ?- ?y\b",
    r"(?i)\([^()\d]*\)(?! ?[=:])|\((?:sum|total|check|n|k|they|which|these|adds?)\b[^()]*\)",
    rf"(?i){NUMBER} ?%(?= ?(?:ci|c\.i|conf|interval|level))",
    r"(?i)(?<=the )\d+(?= (?:mean |rank )?(?:ranks|differences|gaps|sums|values|groups|means|ends)\b)",
    r"(?i)\b(?:because|since|which)\b.*",
    r"(?m)^ ?\|[-:| ]+$",
]
# Each of these is left out if that gives the list its length.
_PERHAPS_NOT_ENTRIES = [
    rf"(?i)\b(?:sum|total|check|(?:they )?adds? up to)(?: is)? ?[=:]? ?{NUMBER}\W*$",
    r"\([^()]*[^\W\d]{2}[^()]*\)",
    rf"{NUMBER} ?%",
    r" / |(?<=\d)-(?=\d)",
    rf"(?i){NUMBER} (?=ranks|differences|gaps|values)",
]
_LOWER_END = r"(?i)\blower (?:end|limit|bound)"
_END_LABELS = r"(?i)\b(?:lower|upper|min|max)\b"
_ENDS = {"lower": 0, "low": 0, "min": 0, "upper": 1, "high": 1, "max": 1}


def read_list(
    text: str, length: int = 0, name: str = "", sample_names: Mapping[str, str] | None = None
) -> tuple[float, ...]:
    """`length` is how many the question asks for. It only settles what punctuation leaves open."""
    text = _unlisted(plain(text))
    values = _values(text, length)
    words = re.sub(_END_LABELS if re.search(r"(?i)\b(?:upper|max)\b", text) else _LOWER_END, " ", text)
    typed_sign = -1 if max(values) < 0 else 0
    turn = sign_from_words(words, set(re.findall(NUMBER, words)), quantity_of(name), sample_names or {}, typed_sign)
    if turn < 0 and min(values) < 0 < max(values):
        raise InputError(f"It is not clear which way this goes. {HOW}")
    return values if turn > 0 else tuple(sorted(-value for value in values))


def _values(text: str, length: int) -> tuple[float, ...]:
    if re.search(r"(?i)\b(?:or|maybe|perhaps|either|not)\b|\.\.\.|[?±]", text):
        raise InputError(f"This could be read in more than one way. {HOW}")
    for pattern in _NOT_ENTRIES:
        text = re.sub(pattern, " ", text)
    if length == 2:
        text = re.sub(rf"^([^\d]*{NUMBER})(?:-| - |\.\.| ?— ?)(-?{NUMBER}[^\d]*)$", r"\1 \2", text)
    readings = [_entries(text), *(_entries(re.sub(pattern, " ", text)) for pattern in _PERHAPS_NOT_ENTRIES)]
    values = next((values for values in readings if len(values) == length > 0), readings[0])
    if not values or any(map(math.isnan, values)):
        raise InputError(HOW)
    return values


def _unlisted(text: str) -> str:
    """Without the bullets or the numbering of a list that has an entry on each line."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    is_numbered = all(re.match(rf"{i}[.)] ", line) for i, line in enumerate(lines, 1))
    if len(lines) > 1 and (is_numbered or all(re.match(r"[-*•] ", line) for line in lines)):
        return "\n".join(line.partition(" ")[2] for line in lines)
    return text


def _entries(text: str) -> tuple[float, ...]:
    # Working, and the value in "52 → 9", stand before the entry itself.
    text = re.sub(
        r"(?<![\w^.)])(?:[\d.(][\d.()]*(?: ?[+*/^] ?-?[\d.()]+| - [\d.()]+|-[\d.()]+)*) ?[=→](?= ?-?[\d.])", " ", text
    )
    text = re.sub(r"(?i)\b(group|sample) (\d)(?= ?[=:])", r"\1\2", text)
    text = re.sub(r"(?<![\w^.])\d+ ?:|(?<=\d)\.(?!\d)", " ", _commas_settled(text))
    text = re.sub(r"\(([-+\d. ]+)\)(?= ?/)", lambda match: str(evaluate(match[1])), text)
    text = re.sub(r" ?([*/]) ?", r"\1", re.sub(r"(?<=\d) \+ (?=\d)", "+", text))
    groups: list[tuple[str, list[float]]] = [("", [])]
    for position, piece in enumerate(re.split(rf"(?<![\d.])(?!sqrt\()({_WORD})", text)):
        if position % 2:
            label = "" if groups[-1][1] else groups.pop()[0]
            groups.append((f"{label} {piece}", []))
        else:
            groups[-1][1].extend(_numbers(re.sub(r"^-(?= )", "", piece)))
    return tuple(value for _, values in _in_order([group for group in groups if group[1]]) for value in values)


def _numbers(text: str) -> list[float]:
    """A sign or an operator on its own could belong to either neighbour, so it spoils the list."""
    tokens = [token for token in _TOKEN.finditer(text) if token["number"] or token[0] in "-+*/^"]
    return [evaluate(token[0]) for token in tokens]


def _commas_settled(text: str) -> str:
    """In "1,5 2,5" the commas are decimal marks; in "1,5,2" and "1.5,2 3" they separate."""
    words = [word.strip(",") for word in re.findall(r"[-\d,.]*\d[-+\d,.%/e]*", text)]
    if len(words) == 1 or re.search(r"\.\d", text) or any(word.count(",") > 1 for word in words):
        return text.replace(",", " ")
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


def _in_order(groups: list[tuple[str, list[float]]]) -> list[tuple[str, list[float]]]:
    """Labelled entries go in the question's order: x before y, A before B, the lower end first, Σd before Σd²."""
    places = [_place(label) for label, _ in groups]
    if None in places or len(set(places)) < len(places):
        return groups
    return sorted(groups, key=lambda group: _place(group[0]) or 0)


def _place(label: str) -> int | None:
    for word in reversed(label.split()):
        if word.lower() in _ENDS:
            return _ENDS[word.lower()]
        if letter := re.fullmatch(r"(?:\w+_|[RW])?\{?([ABCDXYxy])\}?", word):
            return ord(letter[1].upper())
        if power := re.fullmatch(r"(?:Σ|sum_?)?\(?d(\^?2)?\)?", word):
            return int(bool(power[1]))
    return None
