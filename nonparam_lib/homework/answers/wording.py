"""What the words around a number do to it. There is one rule: a word that is not understood is asked about.

Words of direction are understood where the quantity has a sign, and then they decide it. The words are listed in
vocabulary.toml. Here the text is in lower case, with § for the answer, # for any other number, and X and Y for the two
things that a difference compares.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from importlib.resources import files
from typing import Literal, NamedTuple

from ...core.errors import InputError
from .arithmetic import NUMBER

ALONE = "Give the value alone, with a minus sign if it is negative."


class Quantity(NamedTuple):
    """How a part's answer is spoken of. All but `sign` are regular expressions.

    `symbols` and `words` pick it out from other numbers. `neutral` are more words that may stand beside it, and
    `foreign` are words that name some other quantity. `sign` says what its sign means: x − y, after − before, y rising
    with x, or anything else.
    """

    symbols: str = ""
    words: str = ""
    neutral: str = ""
    foreign: str = ""
    sign: Literal["", "difference", "change", "trend", "other"] = ""


_ABOVE = "above|over|higher|greater|larger|bigger|longer|heavier|more|exceeds?"
_BELOW = "below|under|lower|less|smaller|shorter"
_LARGEST = "max|maximum|most|largest|greatest|biggest|furthest|farthest"
_UNNAMED_SAMPLE = "first|second"
# By a part's name. Any other name is its own symbol, and has no sign.
QUANTITIES = {
    "n": Quantity("n", "non-?zero|remain|left"),
    "S": Quantity("s|splus|nplus|b", "positives?|plus(?:es)?|above|successes", _ABOVE),
    "p": Quantity("p|pr|pval|pvalue", "p[- ]value", foreign="each|per"),
    "W": Quantity("w|wx|wplus|tplus|rplus|v|rx", "positives?|(?:for|of) x", "adds?|plus", "y"),
    "U": Quantity("u|ux", foreign="y"),
    "variance": Quantity(r"var|σ\^?2|sigma\^?2|var\(ux?\)", "variance", "ux", "sd|deviation"),
    "z": Quantity("z", sign="other"),
    "z*": Quantity(r"z\*?|zstar", "critical"),
    "estimate": Quantity("δ|delta|hl", "estimate|shift", foreign=_UNNAMED_SAMPLE, sign="difference"),
    "interval": Quantity(foreign=_UNNAMED_SAMPLE, sign="difference"),
    "k": Quantity("k", neutral="off|trim(?:med)?"),
    "level": Quantity("", "true|achieved|actual|coverage"),
    "M": Quantity("m", "(?:combined|pooled|overall) median"),
    "median": Quantity("m", "median"),
    "C": Quantity("c", "factor"),
    "H": Quantity("h|hc|hcorr|hcorrected", "corrected"),
    "threshold": Quantity("", "threshold", "apart|minimum"),
    "pairs": Quantity("", "pairs?"),
    "D2": Quantity(r"(?:σ|sum(?:of)?)\(?d\^?2\)?|d\^?2", neutral="squared?s?|adds?"),
    "r": Quantity("r|rs|rho|ρ", "correlation", sign="trend"),
    "R": Quantity("r|rmax", "runs|most|max(?:imum)?", f"above|below|{_LARGEST}"),
    "fewest": Quantity("rmin", "fewest|min(?:imum)?", "least|smallest"),
    "U2": Quantity(r"u\^?2", neutral="squared"),
    "T": Quantity("t", "difference|estimate", foreign=_UNNAMED_SAMPLE, sign="difference"),
    "t": Quantity("t", sign="other"),
    "deals": Quantity("", "deals|ways", "dealt"),
    "count": Quantity("", "deals|count"),
    "superiority": Quantity("", "superiority"),
    "SE": Quantity("se", "standard error"),
    "bias": Quantity("bias", sign="other"),
    "chance": Quantity("p|chance", "chance|probability"),
    "expected": Quantity("e|nq", "expect(?:ed)?", _BELOW),
    "B": Quantity("b", "below", f"{_BELOW}|switch(?:ed)?"),
    "at": Quantity("at", neutral=_LARGEST + "|diagonal"),
    "D": Quantity("d", "gap", _LARGEST),
    "above": Quantity("above", neutral=f"{_ABOVE}|{_LARGEST}|plus"),
    "below": Quantity("below", neutral=f"{_BELOW}|{_LARGEST}|minus"),
    "concordance": Quantity("w", "concordance"),
    "score": Quantity("s", sign="trend"),
    "tau": Quantity("tau|τ", sign="trend"),
    "slope": Quantity("b|slope", "slope", sign="trend"),
    "intercept": Quantity("a|intercept", "intercept", sign="other"),
    "higher": Quantity(neutral="higher|later"),
    "wins": Quantity(neutral="over|beats?"),
    "X2": Quantity(r"[xχ]\^?2|chi\^?2|x-squared", "chi[- ]squared?"),
    "change": Quantity("change", sign="change"),
    "changed": Quantity("n", "changed", "switch(?:ed)?"),
    "units": Quantity("n", "units|people|independent"),
    "statistic": Quantity(
        r"[wushqjlbadtrvz]|wplus|ux|rs|rho|tau|[ρτ]|[xχ]\^?2|(?:x|chi)-squared",
        "statistic|odds ratio|successes",
        "[wtrs](?:plus|minus)|[uw][xy]|min|zstatistic",
        sign="other",
    ),
}

_LISTS = tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))
_WORDS = {name: set(words.split()) for name, words in _LISTS.items()}
_RELATIVE, _ABSOLUTE = {"up": 1, "down": -1}, {"positive": 1, "negative": -1}
_ENDINGS = [*((ending, "") for ending in ("s", "es", "d", "ed", "ing", "ly")), ("ing", "e"), ("ied", "y"), ("ies", "y")]
_COMPARED = r"(?:greater|less|larger|smaller|bigger|higher|lower|more) than(?: or equal to)?|above|below|over|under"
_LEVEL = r"(?:the |our |my )?(?:#|α|alpha|critical|significance|level|threshold)"
# Phrases that say nothing about the number, though a word in them could.
_HARMLESS = [
    r"\b(?:not|n't|cannot|fails? to|unable to|no|not enough|insufficient) (?:be |statistically )?"
    r"(?:reject|significan|evidence|ties|tied)\w*(?: against)?",
    r"\b(?:with |without |no |with no )(?:a |the |any )?(?:continuity |tie |yates )?correction",
    rf"(?:\b(?:is|was|being) (?:not )?|[,(] ?)(?:much |well |just |far |slightly )?(?:{_COMPARED}) {_LEVEL}",
    rf"\b(?:exceeds?|vs|versus|against) {_LEVEL}",
    r"\b(?:under|against) (?:the |a )?(?:h\b|null|hypothesis|[xy] (?:lamp|treatment))",
    r"\b(?:add|sum|summ|total|end|count)(?:s|ed|ing)? up\b|\blook(?:ed|ing)? (?:\w+ )?up\b|\btook part\b",
    r"\bnot (?:zero|equal to the median)|\b\w+result\b",
    r"\b(?:(?:twice|double|doubling) the )?(?:(?:upper|lower|left|right|smaller) )?tail(?:ed|s)?\b",
    r"\b(?:at least |or more )(?:as |this |that )?(?:extreme|far(?: out)?|large|one)\b|\bas far(?: out)?",
    r"\b(?:chi|x) squared?\b|\bsigns? test|\byes\W* to \W*no\b|\b(?:to|by) hand\b",
    r"\b[xy] and [xy]\b|\bx (?:over|beats) y\b(?! by)|\bconcordant (?:pairs )?(?:minus|less)\b",
]
_NAMED_SUM = (
    r"\b(?:positive|negative|plus|minus) (?:ranks|rank sum|differences|signs)\b"
    r"|\b(?:smaller|larger) (?:of|one|rank|sum|[uw])\b"
)
_AS_X_RISES = (
    r"\b(?:as|when) (?:the )?\w+ (?:increases|rises|goes up|grows)"
    r"|\b(?:per|each|every|with)(?: (?:one|#|unit|step|increase|increasing|rise|extra|additional|in|of|x)\b)+"
)
_HARMLESS_BY_SIGN = {"trend": [_AS_X_RISES], "other": [_NAMED_SUM]}
_BEFORE_AND_AFTER = {"after": "x", "afterwards": "x", "later": "x", "before": "y", "earlier": "y"}
_OF_A_SAMPLE = r"(?:[ ()'_]|\b(?:the|of|mean|median|average|bar|share|proportion|yes|s)\b)*"
_SUBTRACTION = re.compile(rf"([XY]){_OF_A_SAMPLE}(?:-|minus){_OF_A_SAMPLE}(?!\1)[XY]")
_REFERENCE = (
    r"\b(?:than|over|(?:up|down) on|above|below|exceeds?|(?:compared|relative) (?:to|with))(?: (?!to\b)\w+){0,4} $"
)
_CLAUSE = re.compile(r"[,.;!?\n()\[\]—]|\b(?:and|so|therefore|thus|hence|while|whereas)\b")
# What lies beyond one of these words is a reason, or the working.
_REASON = re.compile(
    r"\b(?:because|since|as|after|using|from|with|where|when|if|which|given|gives?|gave|get|got|yields?|leaves)\b"
)
_TOKEN = re.compile(r"[^\W\d_]+|[^\w\s§#,.;:!?()\[\]{}<>≤≥≠=~+*/^%&|'\"‘’“”°•→—-]")
_MOST_IN_A_TAG = 3


def quantity_of(name: str) -> Quantity:
    return QUANTITIES.get(name) or Quantity(re.escape(name.casefold()))


def sign_from_words(
    text: str, written: Iterable[str], quantity: Quantity, sample_names: Mapping[str, str], typed_sign: int
) -> int:
    """1, or −1 if the words turn the answer's sign. If they could do anything else to it, an InputError.

    `written` is the answer wherever it stands in the text. `typed_sign` is the sign that it was given, or 0 for none.
    """
    if not _TOKEN.search(text):
        return 1
    text = _marked(text, written, quantity, sample_names)
    if quantity.symbols and re.search(rf"(?:^-|# ?- ?)(?:{quantity.symbols}) ?= ?§", text):
        raise InputError(f"That gives the value of something else. {ALONE}")
    if not quantity.sign:
        _check_words(_beside_answer(text), quantity, "unsigned")
        return 1
    is_reversed = any(match[1] == "Y" for match in _SUBTRACTION.finditer(text))
    text = _SUBTRACTION.sub(" ", text)
    _check_words(_beside_answer(text), quantity, *_RELATIVE, *_ABSOLUTE)
    if quantity.sign == "other" and re.search("= ?§", text) and not _is_called_negative(text):
        # "z = 1.86" is whole. What the rest of the answer concludes from it is another matter.
        text = ", ".join(_near_clauses(text))
    if typed_sign or is_reversed:
        turn = -1 if is_reversed else 1
        if -turn * (typed_sign or 1) in _directions(_CLAUSE.split(text), text, quantity):
            raise InputError(f"The sign and the words seem to disagree. {ALONE}")
        return turn
    # A bare size could take its direction from anywhere in the answer.
    _check_words([text], quantity, *_RELATIVE, *_ABSOLUTE, "working")
    return _stated_direction(text, quantity)


def _is_called_negative(text: str) -> bool:
    return any(word == "minus" or _is_listed(word, "negative") for word in _TOKEN.findall(text))


def _marked(text: str, written: Iterable[str], quantity: Quantity, sample_names: Mapping[str, str]) -> str:
    for answer in written:
        text = re.sub(rf"(?<![\w.]){re.escape(answer.strip())}(?!\.?\d)", " § ", text)
    text = "".join(c for c in unicodedata.normalize("NFD", text).casefold() if not unicodedata.combining(c))
    text = re.sub(NUMBER, "#", re.sub(r"(?<=[^\W\d])\d+|_", " ", text))
    text = re.sub(r"[§#](?:[-+*/^%=→() ]*[§#])*", lambda run: " § " if "§" in run[0] else " # ", text)
    names = _BEFORE_AND_AFTER if quantity.sign == "change" else sample_names
    text = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text)
    text = re.sub(r"(?<=\w)-(?=\w\w)", " ", text)
    text = re.sub(r"\bfrom(?= (?:\w+ ){0,2}[xy] (?:\w+ )?to\b)", "than", text)
    for phrase in (*_HARMLESS, *_HARMLESS_BY_SIGN.get(quantity.sign, ())):
        text = re.sub(phrase, " ", re.sub(" +", " ", text))
    return re.sub(r"\b[xy]\b", lambda side: side[0].upper(), re.sub(" +", " ", text))


def _near_clauses(text: str) -> list[str]:
    """The answer's own clause, and any tag such as "(halved)" or "It fell" that is too short to be about much else."""
    return [clause for clause in _CLAUSE.split(text) if "§" in clause or _is_tag(clause)]


def _is_tag(clause: str) -> bool:
    return "#" not in clause and len(_TOKEN.findall(clause)) <= _MOST_IN_A_TAG


def _beside_answer(text: str) -> list[str]:
    """The near clauses, as far as a reason or another number and its label."""
    phrases = []
    for clause in _near_clauses(text):
        pieces = [piece for each in _REASON.split(clause) for piece in re.split(r"(?:\w+ ?[=:] ?)?#", each)]
        phrases += [piece for piece in pieces if "§" in piece] or pieces[:1]
    return phrases


def _check_words(phrases: Iterable[str], quantity: Quantity, *kinds: str) -> None:
    own = "|".join(filter(None, (quantity.symbols, quantity.words, quantity.neutral)))
    for word in (word for phrase in phrases for word in _TOKEN.findall(phrase.lower())):
        # One Latin letter is a symbol, and so is a Greek one with or without a subscript.
        is_known = re.fullmatch(rf"[a-z]|[α-ω]\w?|{own}", word) or _is_listed(word, "neutral", *kinds)
        if not is_known or re.fullmatch(quantity.foreign, word):
            raise InputError(f"“{word}” could change what the number means. {ALONE}")


def _is_listed(word: str, *kinds: str) -> bool:
    if any(word in words for words in _WORDS.values()):
        return any(word in _WORDS[kind] for kind in kinds)
    stems = {word.removesuffix(ending) + rest for ending, rest in _ENDINGS if word.endswith(ending)}
    return any(stem in _WORDS[kind] for kind in kinds for stem in stems if len(stem) > 2)


def _stated_direction(text: str, quantity: Quantity) -> int:
    """Only words near the number can make it negative. Those further off must agree with them."""
    near = _near_clauses(text)
    direction = min(_directions(near, text, quantity), default=None)
    if direction is None:
        # "10.5 for y" leans the other way without saying so.
        own = " ".join(clause for clause in near if "§" in clause)
        direction = 0 if quantity.sign in ("difference", "change") and _subject(own) != 1 else 1
    if direction == 0 or set(_directions(_CLAUSE.split(text), text, quantity)) - {direction}:
        raise InputError(f"It is not clear which way this goes. {ALONE}")
    return direction


def _directions(clauses: Iterable[str], text: str, quantity: Quantity) -> Iterator[int]:
    """The sign that each word of direction gives the answer, or 0 where that is in doubt."""
    for clause in clauses:
        words = _TOKEN.findall(clause)
        for word in words:
            yield from (sign for kind, sign in _ABSOLUTE.items() if _is_listed(word, kind))
            for sign in (sign for kind, sign in _RELATIVE.items() if _is_listed(word, kind)):
                yield _relative_direction(sign, clause if {"X", "Y"} & set(words) else text, quantity)


def _relative_direction(sign: int, context: str, quantity: Quantity) -> int:
    if quantity.sign == "trend":
        # "As x rises" has been taken out. Any other movement of x would turn the meaning.
        return 0 if re.search(r"\b(?:X|as|when)\b", context) else sign
    direction = sign * _subject(context)
    return max(direction, 0) if quantity.sign == "other" else direction


def _subject(text: str) -> int:
    """1 if x is being compared with y, or neither is named; −1 if y is with x; 0 if both are spoken of alike."""
    votes, start = set(), 0
    for side in re.finditer(r"\b[XY]\b", text):
        is_reference = re.search(_REFERENCE, text[start : side.start()])
        votes.add(1 if (side[0] == "X") != bool(is_reference) else -1)
        start = side.end()
    return sum(votes) if votes else 1
