"""From text to rows of cells."""

import csv
import io
import re
from collections.abc import Callable

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, is_measurement, is_missing, is_number, trimmed
from .limits import MOST_CELLS, MOST_ROWS, check_limit

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
ONE_COLUMN = "\x1f"
_SAMPLE_LINES = 200
# Only a quote that opens a cell counts: the one in 12°30'15" does not.
_QUOTED = re.compile(r"""(?<![^\s,;|=])"(?:[^"]|""){0,5000}"(?![^\s,;|])""")
_PROSE = re.compile(r"[^\W\d]+,? [^\W\d]+,? [^\W\d]+|[^\W\d]: ")


def with_plain_lines(text: str) -> str:
    if re.search(r"[\x00-\x08]", text[:100_000]):
        raise InputError("This is not a text table. Save it from your spreadsheet as CSV or .xlsx.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n") - text.endswith("\n\n"), MOST_ROWS + 1, "rows")
    return text.lstrip("\ufeff").rstrip("\x1a")


def split(
    text: str, delimiter: str | None, decimal: str | None, is_csv: bool, notes: list[str]
) -> tuple[list[list[Cell]], str]:
    """The rows, numbered as in the file, and the delimiter that was used."""
    text = with_plain_lines(text)
    if text[:1000].lstrip().startswith("```"):
        # The fences around a table that was copied from a chat or a Markdown page.
        text = re.sub(r"(?m)^```\w*$", "", text)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    opening = text[:1_000_000].split("\n")
    lines = [line for line in _QUOTED.sub(_placeholder, text[:1_000_000]).split("\n") if trimmed(line)][:_SAMPLE_LINES]

    def row_of(line: str) -> int:
        return next((number for number, other in enumerate(opening, 1) if trimmed(other) == line), 1)

    if not lines:
        raise InputError("The table is empty. Give at least one number.")
    if delimiter is None:
        delimiter = _delimiter(lines, row_of, decimal, is_csv, notes)
    if delimiter in NAMES:
        notes.append(f"Values are separated by {NAMES[delimiter]}.")
    check_limit(text.count(delimiter), MOST_CELLS * (10 if delimiter == " " else 1), "cells")
    if delimiter == " ":
        text = "\n".join(line.strip().replace("\t", " ") for line in text.split("\n"))
    rows = _rows(text, delimiter)
    filled = (row for row in rows if any(row))
    first = next(filled, [])
    if len(first) > 1 and next(filled, None) is None and all(is_measurement(c) or is_missing(c) for c in first):
        notes.append("The one row of values was read as a column.")
        check_limit(len(first), MOST_ROWS, "rows")
        return [[cell] for cell in first], delimiter
    return rows, delimiter


def _placeholder(quoted: re.Match[str]) -> str:
    """A quoted cell may hold any delimiter, so for detection it is only a number or a word."""
    return "0.0" if is_measurement(quoted[0][1:-1]) else "word"


def _rows(text: str, delimiter: str) -> list[list[Cell]]:
    # Padding after a closing quote is harmless, but the strict reader would refuse it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.M) if delimiter != " " else text
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            rows.append(list(map(trimmed, row)))
    except csv.Error:
        raise InputError(
            f"Row {len(rows) + 1} has a quotation mark that is not closed properly, or a cell that is "
            "far too long. Correct it in the file."
        ) from None
    return rows


def _delimiter(
    lines: list[str], row_of: Callable[[str], int], decimal: str | None, is_csv: bool, notes: list[str]
) -> str:
    """Decided by the lines that hold a number, since titles and names may hold anything."""
    table = lines[_prose_lines(lines) :]
    body = [line for line in table if any(map(is_measurement, re.split(r"[\t;|, ]", line)))] or table
    for candidate in "\t;|":
        is_inside = _is_padding(candidate, body) or _is_inside_answers(candidate, lines, body)
        if _is_usual(candidate, body, lines) and not is_inside:
            return candidate
    lines = lines[max(len(lines) - len(table) - 1, 0) :]
    values = [trimmed(line) for line in lines]
    first = next((i for i, line in enumerate(values) if _is_all_values(line)), len(values))
    rest = [line for line in values[first:] if not is_missing(line)]
    if rest and 2 * sum(map(is_measurement, rest)) > len(rest) and not any(map(_holds_several, rest)):
        # Each line is one number, unless its comma or space separates two columns.
        return _one_or_more(values[first - 1] if first else None, rest, row_of, decimal, is_csv, notes)
    words = [word for line in body for word in line.split()]
    with_commas = [word for word in words if "," in word]
    if with_commas:
        # "1,5 2,7 3,1": spaces separate, and each comma is inside a number.
        inside = all(is_number(word) and word.strip(",") == word for word in with_commas)
        return " " if inside and all(map(_has_spaced_numbers, body)) else ","
    if len(lines) > len(body) and "," in lines[0] and len(words) == len(body):
        return ","
    spaced = sum(len(line.split()) > 1 for line in body)
    is_table = 2 * spaced >= len(body) or _has_spaced_numbers(body[0])
    return " " if is_table and any(map(is_measurement, words)) else ONE_COLUMN


def _prose_lines(lines: list[str]) -> int:
    """How many lines of sentences stand above a table that has none."""
    last = max((index for index, line in enumerate(lines[:40]) if _PROSE.search(line[:300])), default=-1)
    has_values_above = any(_is_all_values(re.sub(r"[\t;|]", " ", line)) for line in lines[: last + 1])
    is_table_too = any(mark in lines[last] and lines[last].count(mark) == lines[-1].count(mark) for mark in "\t;|,")
    is_data = is_table_too and any(map(is_measurement, re.split(r"[\t;|,]", lines[last])))
    return 0 if has_values_above or is_data or len(lines) - last < 3 else last + 1


def _is_inside_answers(candidate: str, lines: list[str], body: list[str]) -> bool:
    """As in "Bus;Walk": every row has as many commas as the header, which cannot be said of the candidate."""
    rows = lines[max(lines.index(body[0]) - 1, 0) :]
    commas = {line.count(",") for line in rows}
    is_regular = len({line.count(candidate) for line in rows}) == 1
    separate = any(re.search(r"(?<!\d),|,(?!\d)", line) for line in body)
    return candidate != "\t" and len(commas) == 1 and 0 not in commas and separate and not is_regular


def _is_usual(candidate: str, body: list[str], lines: list[str]) -> bool:
    """In at least half of the lines; or, as short columns may leave it out, in the first two."""
    share = sum(candidate in line for line in body) / len(body)
    return share >= 0.5 or (candidate in body[0] and candidate in lines[0] and len(lines) > len(body))


def _is_padding(candidate: str, body: list[str]) -> bool:
    """A tab that only ever stands beside another delimiter."""
    if candidate != "\t" or not any(re.search(r"[,;]\t|\t[,;]", line) for line in body):
        return False
    return not any("\t" in re.sub(r"\s*[,;]\s*", "", line.strip()) for line in body)


def _holds_several(line: str) -> bool:
    if re.match(r"[+-]?,|.*:\d\d,", line):
        return True
    return not is_measurement(line) and sum(map(is_measurement, re.split(r"[, ]+", line))) > 1


def _is_all_values(line: str) -> bool:
    return is_measurement(line) or all(map(is_measurement, re.split(r"[, ]+", line.strip(","))))


def _has_spaced_numbers(line: str) -> bool:
    return sum(map(is_measurement, line.split())) > 1


def _one_or_more(
    heading: str | None,
    lines: list[str],
    row_of: Callable[[str], int],
    decimal: str | None,
    is_csv: bool,
    notes: list[str],
) -> str:
    for mark, pattern in ((",", r"\d,\d"), (" ", r"^[-\d ]*\d \d+$")):
        doubtful = [line for line in lines if re.search(pattern, line)]
        if not doubtful or (mark == "," and decimal == ","):
            continue
        if heading is not None:
            columns = max(len(line.split(mark)) for line in doubtful)
            names = len(heading.split(mark) if mark == "," else heading.split())
            is_table = names > 1 if mark == "," else names == columns and doubtful[0] == lines[0]
            if is_table and (mark == " " or ", " in heading):
                notes.append("Set " + Remedy(delimiter=";") + f' if a line such as "{doubtful[0]}" is one number.')
            if is_table or mark == ",":
                return mark if is_table else ONE_COLUMN
        elif len(lines) == 1 and mark == " ":
            return mark
        is_thousands = decimal == "." and all(re.search(r",\d{3}\b", line) for line in lines)
        if mark == "," and (len(doubtful) < len(lines) or is_thousands):
            return ONE_COLUMN
        if mark == "," and (is_csv or decimal == ".") and not all(re.search(r",\d{3}$", v) for v in lines):
            notes.append("Set " + Remedy(decimal=",") + ' if a line such as "1,5" is one number and not two.')
            return mark
        one = (
            Remedy(decimal=",") + " (or " + Remedy(decimal=".") + " if it marks thousands)"
            if mark == ","
            else Remedy(delimiter=";")
        )
        raise InputError(
            f'Row {row_of(doubtful[0])}, column 1: "{doubtful[0]}" could be one number or several. '
            "Set " + one + " for one, or " + Remedy(delimiter=mark) + " for several."
        )
    return ONE_COLUMN
