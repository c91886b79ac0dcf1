"""From a file's bytes to its text."""

import codecs
import re
from itertools import pairwise

from ..core.errors import InputError
from ..core.messages import Remedy

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_ODD = re.compile(
    r"[\x80-\x9f\ufffdƒˆ˜‡†‰‹›Ÿ¤¦¨¬¯¸¶∂∏∫◊ı˘˙˚˝˛ˇ¸ﬁﬂ⁄∞≠√\uf8ff]|(?<=[^\W\d])[§•™©®¡¿‚„«»¢¥](?=[^\W\d])|¡[CF]\b|\d¡"
    r"|(?<=[^\W\d])—(?=n\b)|(?<=[aeiouAEIOU])–(?=[aeiou]s?\b)|\b[Dd]’(?=as?\b)|(?<=[a-z]{2})’(?=[ao]\b)"
    r"|(?<![^\W\d])[ÄÅÇÉÑÖÜ](?![^\W\d])|(?<![^\W\d])[ñóìîëí](?=\d)|(?<=\d)[ñóìîëí]|Ž(?=[a-z]{2}.*Ž)"
)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _marked(data)
    if encoding is None:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError as error:
            _refuse_damaged_utf8(data, error.start)
            encoding = _code_page(data)
        other = "cp1252" if encoding == "mac-roman" else "mac-roman" if encoding == "cp1252" else "cp1250"
        notes.append(
            f"The file is not UTF-8, and was read as {encoding}. "
            "If names look wrong, set " + Remedy(encoding=other) + " or another."
        )
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(Remedy(encoding=encoding) + ' is unknown. Try "utf-8" or "cp1252".') from None
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding}. Choose another encoding, or save it as CSV UTF-8."
        ) from None


def _refuse_damaged_utf8(data: bytes, position: int) -> None:
    """Reading such a file in a code page would garble every accented name in it."""
    text = data[:1_000_000].decode("utf-8", errors="replace")
    if 0 < 2 * text.count("\ufffd") < len(text) - len(text.encode("ascii", errors="ignore")):
        row = data.count(b"\n", 0, position) + 1
        raise InputError(
            f"Row {row} has a byte that is not UTF-8, unlike the rest. Retype it, or set "
            + Remedy(encoding="cp1252")
            + " to go on."
        )


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """Western text has lone accented letters. Whole words of them mean another script, which is detected."""
    sample = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    windows = "cp1252"
    if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        windows = "latin-1" if re.search(rb"[\x81\x83\x88\x90\x98]", data) else "cp1250"
    # Lines that end in a carriage return alone come from a Mac.
    lean = 0.5 if b"\r" in data and b"\n" not in data else -0.5
    return "mac-roman" if _oddities(sample, "mac-roman") - lean < _oddities(sample, windows) else windows


def _oddities(sample: bytes, encoding: str) -> int:
    """Signs of the wrong code page: rare symbols, a symbol inside a word, or a capital after a small letter."""
    text = sample.decode(encoding, errors="replace")
    count = len(_ODD.findall(text))
    return count + sum(a.islower() and b.isupper() and not b.isascii() and a != "µ" for a, b in pairwise(text))
