"""The words that the reader knows. They back up evidence in the data, and never decide alone."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_LONGEST = 60
_UNIT = (
    r"(?:[kcdmµμunpMG]?(?:m|g|l|L|s|mol|M|Pa|Hz|V|A|W|J|N|Wh|cal|bar|Bq|Gy|Sv|S|Eq|B)|°[CF]?|℃|%|‰|K|t|ha|h|hrs?|hours?"
    r"|mins?|minutes?|secs?|seconds?|d|days?|wks?|weeks?|months?|y|yrs?|years?|in|inch(?:es)?|ft|feet|yd|mi|miles?|mph"
    r"|lbs?|oz|gal|pp[mbt]|psu|psi|rpm|bpm|mm ?Hg|dB|lu?x|I?U|NTU|CFU|deg(?:rees?)?(?: ?[CF])?|rad|grams?|cc"
    r"|met(?:er|re)s?|points?|stars?|pts|units?|[$€£])(?:\^?[-−⁻]?[123¹²³])?"
)
# Such as mg/l, or g per 100 ml.
_UNITS = re.compile(rf"{_UNIT}(?:(?: ?[/·*.] ?| per | )(?:100 ?)?{_UNIT}){{0,3}}")


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "words.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Without capitals, accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters)) or text


@cache
def _known(kind: str) -> frozenset[str]:
    return frozenset(plain(word.strip()) for word in vocabulary()["words"][kind].split(",") if word.strip())


def is_word(text: str, kind: str) -> bool:
    """Is the text in the list of that name in words.toml? Dots and spaces, as in "S. D.", make no difference."""
    if len(text) >= _LONGEST:
        return False
    spelling = plain(text)
    return spelling in _known(kind) or spelling.replace(" ", "") in _known(kind)


def has_word(text: str, kind: str) -> bool:
    """Also as the first or last word of a few, as in "wood Total"."""
    if is_word(text, kind):
        return True
    words = plain(text).split() if len(text) < _LONGEST else []
    if not 2 <= len(words) <= 5:
        return False
    return any(len(word) > 1 and word in _known(kind) for word in (words[0], words[-1]))


def is_unit(text: str) -> bool:
    return _UNITS.fullmatch(text) is not None
