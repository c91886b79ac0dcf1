"""Picking out the one number that a student gives as the answer."""

import math
import re
from collections.abc import Mapping

from ...core.errors import InputError
from .arithmetic import NUMBER, evaluate, is_rounding, plain
from .mentions import Mention, mentions
from .wording import quantity_of, sign_from_words

HOW = "Give one number, such as 12.5, or plain arithmetic, such as 2 * 3/64."
# The parts whose answer may be given as "6 of 252".
_PROPORTIONS = ("p", "chance", "level", "superiority", "D", "change")
WORDS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen".split()  # noqa: SIM905
# Numbers that say how the answer was found or written, and are never the answer.
_ASIDES = re.compile(
    r"(?i)\b(?:\d|one|two)[- ]?(?:sided?|tail(?:ed)?)s?\b"
    r"|(?<![\d.])\d ?(?:d\.? ?p\b\.?|s\.? ?f\b\.?|decimals?(?: places?)?"
    r"|sig\w*\.? (?:fig|dig)\w*|degrees? of freedom|df\b(?! ?=))"
    r"|\b(?:table|lesson|problem|question|part|step) \d+[a-h]?\b|\b\d+(?:st|nd|rd|th)\b|\btables\.\w+\([^()]*\)"
)
_CONTEXT = re.compile(
    r"(?i)(?:(?:α|alpha|significance)(?: level)?(?: of| is)? ?[=:]?"
    r"|\b(?:df|of (?:the|my|all)|out of|not|instead of)(?: ?=)?"
    r"|[<>≤≥≠]|\b(?:than|vs|versus|against|compared (?:with|to)|(?<!\bis )equal to|exceeds|above|below"
    r"|under|over|least|at most)) *$"
)
_DOUBT = re.compile(r"(?i)\b(?:or|either|maybe|perhaps|actually|wait|sorry|no|i mean|doubl\w+|twice|correction:)(?!\w)")
_FILLER = re.compile(r"(?i)\b(?:the|my|our|final|answer|ans|result|it|is|was|are|i|we|get|got|about|approx\w*|s)\b|\W")
_OUT_OF = (
    r"(?i)(?<![\d.])(\d+(?:\.5)?) (?:(?:ways?|deals?|cases?|chances?|patterns?|arrangements?|pairs?|people) )?"
    r"(?:out of|of|in|over) (?:the |all )?(\d+)(?![.,]?\d| ?%)"
)
_LEVELS = (0.01, 0.05, 0.1)


def read_number(text: str, name: str = "", sample_names: Mapping[str, str] | None = None) -> float:
    text = _prepared(plain(text), name)
    if not (found := _candidates(mentions(text))):
        text = _in_digits(text)
        found = _candidates(mentions(text))
    is_range = re.match(r"(?i)[^\d]*\bbetween [-.\d]", text)
    if is_range or (not found and re.search(r"[<>≤≥]|than", text)):
        raise InputError(f"That is a bound, and the value itself is needed. {HOW}")
    chosen = _chosen(found, name)
    if not chosen or any(math.isnan(mention.value) for mention in chosen) or "±" in text:
        raise InputError(HOW)
    answer = _agreed(chosen)
    typed_sign = -1 if answer.value < 0 else int(answer.written.startswith("+"))
    written = [mention.written for mention in chosen]
    return answer.value * sign_from_words(text, written, quantity_of(name), sample_names or {}, typed_sign)


def _agreed(chosen: list[Mention]) -> Mention:
    for mention in chosen:
        if all(_restates(other, mention.value) for other in chosen):
            return mention
    raise InputError(f"This could be read as {' or as '.join(m.written for m in chosen[:3])}. {HOW}")


def _restates(mention: Mention, value: float) -> bool:
    """One significant digit is too few to tell a rounding from a second guess."""
    has_digits = len(re.sub(r"\D", "", mention.written).lstrip("0")) > 1
    return math.isclose(mention.value, value) or (has_digits and is_rounding(mention.written, value))


def _prepared(text: str, name: str) -> str:
    text = re.sub(r" // | / (?=\w_?[-+XYxy] ?[=:])", ", ", text)
    text = re.sub(r"\n ?=", " =", text).replace("+/-", "±")
    text = re.sub(r"(?<![\d.,])(\d+),(\d+)(?![.,]?\d)", r"\1.\2", text)
    text = re.sub(r"(?<=[\d)]) ?[xX] ?(?=[\d(]|\.\d|sqrt)", "*", text)
    text = re.sub(r"(?<![\d./])(\d+) 1/2(?!\d)", r"\1.5", text)
    text = re.sub(r"\b(?:P|Pr|Prob) ?\([^()]*\)", "chance", _ASIDES.sub("noted", text))
    sign = r"(?i)\b([wtrsn])[_^]?[{(]?([+-])[})]?(?= ?(?:[=:,)]|is\b|and\b|$)| \d)"
    text = re.sub(sign, lambda match: match[1] + ("plus" if match[2] == "+" else "minus"), text)
    text = re.sub(r"\b([^\W\d]\w*)\^\(?2\)?(?= ?(?:\) ?)?(?:[=:]|is\b))", r"\g<1>2", text)
    text = re.sub(r"(?i)\bz\^?\*(?! ?[\d(]|sqrt)", "zstar", text)
    text = re.sub(rf"({NUMBER}(?:/\d+| ?%)?) \(([-+*/^%\d. ]+)\)(?! ?[-+*/^])", _restated, text)
    for word, operator in (("minus", "-"), ("plus", "+")):
        text = re.sub(rf"(?i)(?<=[\d)]) {word} (?=[\d.(])", f" {operator} ", text)
    return _prepared_for(name, text)


def _prepared_for(name: str, text: str) -> str:
    """What some questions invite, and others would not."""
    if name == "threshold":
        text = re.sub(r"(?i)\b(?:at least|more than|or more)\b", "", text)
    if name in ("R", "above", "below"):
        text = re.sub(r"(?i)\bat most\b", "", text)
    if name == "change":
        text = re.sub(r"(?i)(?<=\d) points?\b", "%", text)
    if name in _PROPORTIONS:
        text = re.sub(_OUT_OF, r"\1/\2", text)
    if name == "p":
        text = re.sub(r"(?<![\d.])(0?\.\d+)-(?=0?\.\d+$)", r"\1 or ", text)
    return text.replace("±", "") if name == "z*" else text


def _restated(match: re.Match[str]) -> str:
    """ "0.0547 (14/256)" says one number twice, "6.5 (29.5)" gives two, and "2 (7/256)" is a product."""
    first, second = match.groups()
    agree = is_rounding(first, evaluate(second)) or is_rounding(second, evaluate(first))
    return f"{first}, {second}" if agree or re.fullmatch(NUMBER, second) else match[0]


def _in_digits(text: str) -> str:
    text = re.sub(r"(?i)\bnone\b|\bno(?= pairs?\b)", "0", text)
    pattern = rf"(?i)(?<![\w-])(?<!non )(?<!the )(?<!this )(?<!that )({'|'.join(WORDS)})(?![\w-])(?! idea)"
    return re.sub(pattern, lambda match: str(WORDS.index(match[1].lower())), text)


def _candidates(found: list[Mention]) -> list[Mention]:
    """Without α, the total in "8 out of 9", and whatever the answer is compared with."""
    kept = []
    for previous, mention in zip([None, *found], found, strict=False):
        is_level = mention.value in _LEVELS and re.search(r"(?i)\bat (?:the |a )?$", mention.before)
        is_bound = re.match(r" *[<>≤≥]", mention.after) and mention.value in _LEVELS and "=" not in mention.before
        # In "8 of 9" the second number is a total. In "20% of 0.5" it is not.
        is_total = previous is not None and 2 * previous.value % 1 == 0 and "%" not in previous.written
        is_total = is_total and bool(re.fullmatch(r" *of *", mention.before))
        # In "0.05 < 0.227" the level comes first.
        is_turned = previous not in kept and previous is not None and re.fullmatch(r" *[<>≤≥] *", mention.before)
        if is_turned or not (is_level or is_bound or is_total or _CONTEXT.search(mention.before)):
            kept.append(mention)
    return kept


def _chosen(found: list[Mention], name: str) -> list[Mention]:
    """The mentions that claim to be the answer. More than one value among them is a doubt."""
    main = [mention for mention in found if not mention.is_aside] or found
    bare = [mention for mention in main if not _has_label(mention)]
    named = _named(found, main, name)
    opens_with_bare = bare and bare[0] is found[0]
    if named and opens_with_bare and named[0].is_aside:
        named = []
    chosen = named or bare or main
    if not chosen:
        return []
    later = found[found.index(chosen[0]) + 1 :]
    rivals = [each for each in later if each not in chosen and (each in bare or _DOUBT.search(each.lead))]
    corrects_the_first = found[0] not in chosen and _DOUBT.search(chosen[0].lead)
    return [found[0], *chosen, *rivals] if corrects_the_first else chosen + rivals


def _named(found: list[Mention], main: list[Mention], name: str) -> list[Mention]:
    """Those that are called by the part's name. A symbol beats a description, and the main clause an aside."""
    named = [mention for mention in found if _is_called(mention, name)]
    named = [mention for mention in named if _has_symbol(mention, name)] or named
    return [mention for mention in named if mention in main] or named


def _label(mention: Mention) -> str:
    """What stands before the first equals sign, without "is", "of" and the like."""
    label = re.split("=", mention.before)[0].casefold()
    return re.sub(r"(?:\b(?:is|was|of|equals?|value|statistic|score|about|approx\w*|exactly)\b|[\s:~-])+$", "", label)


def _has_symbol(mention: Mention, name: str) -> bool:
    symbols = quantity_of(name).symbols
    words = re.sub(r"[_{}]", "", _label(mention)).split()
    endings = ("".join(words[-count:]).lstrip("0123456789*") for count in (1, 2, 3))
    return bool(symbols) and any(re.fullmatch(symbols, ending) for ending in endings)


def _is_called(mention: Mention, name: str) -> bool:
    words = quantity_of(name).words
    beside = _label(mention) if _is_introduced(mention) else " ".join(mention.after.split()[:3])
    return _has_symbol(mention, name) or bool(words and re.search(rf"(?i)\b(?:{words})\b", beside))


def _is_introduced(mention: Mention) -> bool:
    has_link = re.search(r"(?i)(?:[=:]|\b(?:is|was|equals))(?: about| approx\w*)? *$", mention.before)
    return bool(has_link and _FILLER.sub("", _label(mention)))


def _has_label(mention: Mention) -> bool:
    """Is it said to be some particular thing, as in "n = 9" or "2 zeros"?"""
    thing = r"(?i) *(?:are |is |were )?(?:zero|tie|negative|positive|minus|plus|below|above|value|difference|pair|rank)"
    is_check = re.search(r"(?i)\b(?:total|check|sum) $", mention.before)
    return _is_introduced(mention) or bool(is_check or re.match(thing, mention.after))
