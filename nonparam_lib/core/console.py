"""The terminal: progress bars, and printing where the encoding lacks our symbols, as in a pipe on Windows."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Collection, Iterable
from typing import TypeVar

T = TypeVar("T")

SPELL_OUT = "nonparam-spell-out"
_SPELLINGS = {
    **{"−": "-", "–": "-", "≤": "<=", "≥": ">=", "≈": "~=", "≠": "!=", "±": "+/-", "×": "*", "√": "sqrt"},
    **{"Σ": "sum ", "²": "^2", "³": "^3", "½": " 1/2", "°": " deg", "∞": "inf", "⋮": ":", "⋯": "...", "·": "*"},
    **{"→": "->", "↪": "->", "↩": "<-", "“": '"', "”": '"', "’": "'", "\N{COMBINING OVERLINE}": "bar"},
    **{
        "∏": "product ",
        "∫": "integral ",
        "∓": "-/+",
        "\N{PRIME}": "'",
        "⁻": "-",
        "é": "e",
        "\N{COMBINING MACRON}": "bar",
    },
}


def spelled(character: str) -> str:
    """A character in ASCII: ≤ is <=, σ is sigma, ₀ is 0. One with no such spelling keeps its code."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    plain = unicodedata.normalize("NFKC", character)
    name = unicodedata.name(plain[0], "").split()
    if name[:1] == ["GREEK"] and name[2:3] == ["LETTER"] and len(name) == 4:
        return name[3].capitalize() if name[1] == "CAPITAL" else name[3].lower()
    return plain.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    # These stand for bytes of a file's name, which Python's own handler would write back as they were.
    is_byte = "\udc80" <= character <= "\udcff"
    return character.encode("ascii", "surrogateescape") if is_byte else spelled(character), error.start + 1


def spell_out_on_stdout() -> None:
    """Have stdout spell out what it would otherwise crash on. Its encoding stays, and so does a chosen handler."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper) or stream.closed or stream.errors not in ("strict", "surrogateescape"):
        return
    if not codecs.lookup(stream.encoding).name.startswith("utf"):
        codecs.register_error(SPELL_OUT, _spell_out)
        stream.reconfigure(errors=SPELL_OUT)


def progress(items: Collection[T], label: str, long: bool = True) -> Iterable[T]:
    """The items, with a bar if the work may be long and is still going after a second. TQDM_DISABLE=1 hides it."""
    if not long:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, delay=1, leave=False, bar_format="{l_bar}{bar}| {elapsed}")


def endless(items: Iterable[T], label: str, long: bool = True) -> Iterable[T]:
    """The same for work whose end is not known in advance."""
    if not long:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, delay=1, leave=False, bar_format="{desc}: {elapsed}")
