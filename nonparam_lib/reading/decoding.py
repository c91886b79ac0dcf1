"""From a file to its text: opening it, telling what kind it is, and finding its encoding."""

import codecs
import os
import re
from itertools import pairwise
from pathlib import Path, PurePath
from typing import Any

from ..core.errors import InputError
from ..core.messages import Remedy
from .settings import MOST_BYTES, check_limit

# Opening a file


def file_contents(source: Any) -> tuple[str | bytes, str]:
    """What a path or an open file holds, and its name if it has one."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source), ""
    if hasattr(source, "read"):
        try:
            return source.read(MOST_BYTES + 1), str(getattr(source, "name", ""))
        except UnicodeError:
            cure = 'Pass its path, or open it with "rb".'
            raise InputError(f"The file was opened in the wrong encoding. {cure}") from None
    if not isinstance(source, str | os.PathLike) or "\n" in str(source):
        raise InputError("path_or_file must be a file or its path. For pasted text, use parse_table.")
    path = Path(source).expanduser()
    try:
        check_limit(path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1), path.name
    except OSError as error:
        raise InputError(f"Cannot read {str(path)!r}: {error.strerror}. Check its name and folder.") from None


# Kinds of file

# How .xlsx and .ods files start, and how .xls files do.
ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Each kind that is not read: how it starts, its endings, and the way to get a table out of it.
_OTHERS = {
    "an SPSS": (rb"\$FL[23]", ".sav .zsav .por", "In SPSS, choose File > Save As, and the type CSV"),
    "a Stata": (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", ".dta", 'In Stata, run: export delimited "data.csv"'),
    "a JASP": (rb"PK.{,4000}(?:analyses\.json|internal\.sqlite)", ".jasp", "In JASP, choose Export Data from the menu"),
    "a jamovi": (rb"PK.{,4000}xdata\.json", ".omv", "In jamovi, choose Export from the menu, and the type CSV"),
    "a GraphPad Prism": (
        rb".{,400}<GraphPadPrismFile|PCFFGRA4",
        ".pzfx .pzf .prism",
        "In Prism, go to the data table and choose File > Export, as CSV",
    ),
    "an R data": (rb"RD[XA][23]\n", ".rds .rda .rdata", 'In R, load it and run: write.csv(data, "data.csv")'),
    "a SAS": (rb"HEADER RECORD\*{7}", ".sas7bdat .xpt", "In SAS, write it as CSV with PROC EXPORT"),
    "a Minitab": (None, ".mtw .mwx .mpj .mpx", "In Minitab, save the worksheet as CSV"),
    "a Numbers": (rb"PK.{,4000}Index/Document\.iwa", ".numbers", "In Numbers, choose File > Export To > CSV"),
    "a binary Excel": (rb"PK.{,4000}xl/workbook\.bin", ".xlsb", "In Excel, save it as .xlsx"),
    "a Parquet": (rb"PAR1\x15", ".parquet", "Write it as CSV from the program that made it"),
    "a Word": (rb"PK.{,4000}word/document\.xml", ".docx .doc .odt", "Copy the table, and paste it into a spreadsheet"),
    "a PDF": (rb"%PDF-", "", "Copy the table into a spreadsheet, check it, and save it as CSV"),
    "a compressed": (rb"\x1f\x8b\x08", ".zip", "Unpack it first"),
    "an HTML or XML": (rb"(?i)\s*<(?:\?xml|!doctype|html|table)", "", "Open it in a spreadsheet, and save it as CSV"),
}


def refuse_other_programs(data: bytes, name: str) -> None:
    start, ending = data[:5000].removeprefix(codecs.BOM_UTF8), PurePath(name).suffix.lower()
    # Text is read whatever its ending, unless it is SPSS's portable format.
    ending_counts = start.startswith(ZIP) or re.search(rb"[\x00-\x08]", start) or ending == ".por"
    by_name = [kind for kind, (_, endings, _) in _OTHERS.items() if ending_counts and ending in endings.split()]
    by_start = [kind for kind, (pattern, _, _) in _OTHERS.items() if pattern and re.match(pattern, start, re.DOTALL)]
    if kind := next(iter(by_name or by_start), None):
        *_, way_out = _OTHERS[kind]
        raise InputError(f"This is {kind} file, which cannot be read here. {way_out}. Then read that file.")


# Encodings

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_NEXT_BEST = {"mac-roman": "cp1252", "cp1252": "mac-roman"}
# What Western text seldom holds, unless Windows-1252 has been taken for Mac Roman or the reverse.
_ODD = re.compile(
    r"[\x80-\x9f\ufffdƒˆ˜‡†‰‹›Ÿ¤¦¨¬¯¸¶∂∏∫◊ı˘˙˚˝˛ˇ¸ﬁﬂ⁄∞≠√\uf8ff]|(?<=[^\W\d])[§•™©®¡¿‚„«»¢¥](?=[^\W\d])|¡[CF]\b|\d¡"
    r"|(?<=[^\W\d])—(?=n\b)|(?<=[aeiouAEIOU])–(?=[aeiou]s?\b)|\b[Dd]’(?=as?\b)|(?<=[a-z]{2})’(?=[ao]\b)"
    r"|(?<![^\W\d])[ÄÅÇÉÑÖÜ](?![^\W\d])|(?<![^\W\d])[ñóìîëí](?=\d)|(?<=\d)[ñóìîëí]|Ž(?=[a-z]{2}.*Ž)"
)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = encoding or marked or _unmarked_utf16(data)
    if encoding is None:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError as error:
            _refuse_damaged_utf8(data, error.start)
        encoding = _code_page(data)
        other = Remedy(encoding=_NEXT_BEST.get(encoding, "cp1250"))
        notes.append(
            f"The file is not UTF-8, and was read as {encoding}. If names look wrong, set " + other + " or another."
        )
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(Remedy(encoding=encoding) + ' is unknown. Try "utf-8" or "cp1252".') from None
    except UnicodeError:
        cure = "Choose another encoding, or save it as CSV UTF-8."
        raise InputError(f"The file is not valid {encoding}. {cure}") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is zero."""
    start = data[:2000]
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    if more > len(start) / 4 and fewer < len(start) / 16:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _refuse_damaged_utf8(data: bytes, position: int) -> None:
    """Reading such a file in a code page would garble every accented name in it."""
    text = data[:1_000_000].decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    not_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if 0 < damaged < not_ascii / 2:
        row = data.count(b"\n", 0, position) + 1
        cure = "Retype it, or set " + Remedy(encoding="cp1252") + " to go on."
        raise InputError(f"Row {row} has a byte that is not UTF-8, unlike the rest. " + cure)


def _code_page(data: bytes) -> str:
    """Western text has lone accented letters. Whole words of them mean another script, which is detected."""
    sample = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # The first that has a character for every byte.
    windows = next(page for page in ("cp1252", "cp1250", "latin-1") if "\ufffd" not in data.decode(page, "replace"))
    on_mac, on_windows = _oddities(sample, "mac-roman"), _oddities(sample, windows)
    has_mac_line_ends = b"\r" in data and b"\n" not in data
    return "mac-roman" if on_mac < on_windows or (on_mac == on_windows and has_mac_line_ends) else windows


def _oddities(sample: bytes, encoding: str) -> int:
    """Signs of the wrong code page: rare symbols, a symbol inside a word, or a capital after a small letter."""
    text = sample.decode(encoding, errors="replace")
    after_small_letters = [after for before, after in pairwise(text) if before.islower() and before != "µ"]
    stray_capitals = sum(letter.isupper() and not letter.isascii() for letter in after_small_letters)
    return len(_ODD.findall(text)) + stray_capitals
