"""A gradebook as a platform exports it: its cells, its students, its columns and their points."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from pathlib import Path

from ...core.errors import InputError, LimitError
from ..dice import canonical

MOST_BYTES = 50_000_000
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Span = tuple[int, int]
_POINTS_ROW = "points possible"
# What the platforms add to a column's name: Canvas its number, Blackboard its points, Moodle its kind and scale.
_ADDED = re.compile(
    r" ?\[[^\[\]]*:[^\[\]]*\] ?(\|\d+)?$| ?\|\d+$| \(\d+\)$|^\w+ ?: (?=.*\)$)| \((real|percentage|letter)\)$"
)
_NAME_HEADERS = r"student|name|full name|student name|first ?name|given name|last ?name|surname|family name"
_ID_HEADERS = (
    "sis user id",
    "student id",
    "id number",
    "student number",
    "username",
    "sis login id",
    "id",
    "email address",
    "email",
    "identifier",
)


class Grid:
    """`rows` hold each cell's text. Python's csv module cannot say where a cell lies, or whether it was quoted."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        if path.stat().st_size > MOST_BYTES:
            raise LimitError(f"{self.name} is over {MOST_BYTES // 10**6} MB. Export fewer columns.")
        self._mark, self._encoding, self._text = _decoded(path.read_bytes(), self.name)
        self.delimiter = max(",;\t", key=self._width)
        self._spans = list(self._split(self.delimiter))
        self.rows = [[_unquoted(self._text[start:end]) for start, end in row] for row in self._spans]

    def _split(self, delimiter: str) -> Iterator[list[Span]]:
        cell = re.compile(rf'("(?:[^"]|"")*+"(?=[{delimiter}\r\n]|\Z)|[^{delimiter}\r\n]*)({delimiter}|\r\n?|\n|\Z)')
        row: list[Span] = []
        for match in cell.finditer(self._text):
            if row or match[0]:
                row.append(match.span(1))
            if row and match[2] != delimiter:
                yield row
                row = []

    def _width(self, delimiter: str) -> tuple[bool, int]:
        """The right delimiter gives most rows the same number of cells."""
        widths = Counter(len(row) for row in islice(self._split(delimiter), 50) if row[-1][1] > row[0][0])
        width, rows = max(widths.items(), key=lambda pair: (pair[1], pair[0]), default=(0, 0))
        return width > 1 and 2 * rows >= widths.total(), width

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column].strip() if column < len(self.rows[row]) else ""

    def with_column(self, column: int, values: Mapping[int, str]) -> bytes:
        """The file's bytes with these rows' cells replaced. The values hold no quotes or line breaks."""
        pieces, done = [], 0
        for row, value in sorted(values.items()):
            spans = self._spans[row]
            start, end = spans[column] if column < len(spans) else (spans[-1][1],) * 2
            is_quoted = self._text[start:end].startswith('"') or self.delimiter in value
            padding = self.delimiter * (column + 1 - len(spans))
            pieces += [self._text[done:start], padding, f'"{value}"' if is_quoted else value]
            done = end
        return self._mark + "".join([*pieces, self._text[done:]]).encode(self._encoding)


def _decoded(data: bytes, name: str) -> tuple[bytes, str, str]:
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name} is a spreadsheet's own file. Export it, or save it, as CSV.")
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    unmarked = ["utf-16-le" if data.find(0) % 2 else "utf-16-be"] if 0 in data[:200] else ["utf-8", "cp1252", "latin-1"]
    for encoding in [_MARKS[mark]] if mark else unmarked:
        try:
            return mark, encoding, data[len(mark) :].decode(encoding)
        except UnicodeError:
            continue
    raise InputError(f"{name} is not text, or is damaged. Export it again, as CSV.")


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text


def number_in(text: str) -> float | None:
    """A mark or a number of points, with either decimal mark."""
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,6}([.,]\d+)?|[.,]\d+", text.strip()) else None


class Roster:
    def __init__(self, path: Path) -> None:
        self.grid = Grid(path)
        filled = [sum(map(bool, row)) for row in self.grid.rows]
        if not any(filled):
            raise InputError(f"{path.name} is empty.")
        # A title, or Excel's "sep=;", may stand above the header.
        self.header_row = next(i for i, count in enumerate(filled) if count > 1 or count == max(filled))
        self.headers = [header.strip() for header in self.grid.rows[self.header_row]]

    @cached_property
    def students(self) -> list[int]:
        """Canvas has a row of points under the header, and sometimes one on which grades are hidden."""
        below = range(self.header_row + 1, len(self.grid.rows))
        start = self._points_row or 0
        return [row for row in below if row > start and any(cell.strip() for cell in self.grid.rows[row])]

    @cached_property
    def _points_row(self) -> int | None:
        near = range(self.header_row + 1, min(self.header_row + 4, len(self.grid.rows)))
        return next((row for row in near if _POINTS_ROW in map(canonical, self.grid.rows[row])), None)

    def values(self, column: int) -> dict[int, str]:
        return {row: self.grid.cell(row, column) for row in self.students}

    def headed(self, pattern: str) -> list[int]:
        return [column for column, header in enumerate(self.headers) if re.fullmatch(pattern, canonical(header))]

    def column(self, name: str, option: str) -> int:
        """By its whole header, or by the name that the teacher gave it."""
        wanted, headers = canonical(name), [canonical(header) for header in self.headers]
        found = [i for i, header in enumerate(headers) if header == wanted]
        found = found or [
            i for i, header in enumerate(headers) if wanted in (_ADDED.sub("", header), _ADDED.sub("", header, 1))
        ]
        if len(found) != 1 or not wanted:
            choices = ", ".join(repr(self.headers[i]) for i in (found or range(len(headers)))[:40])
            problem = "several columns" if found else "no column"
            raise InputError(f"{self.grid.name} has {problem} called {name!r}. Give {option} one of: {choices}.")
        return found[0]

    def points(self, column: int) -> dict[int, float] | None:
        """Each student's possible points, if the file says."""
        header = self.headers[column]
        stated = self.grid.cell(self._points_row, column) if self._points_row else ""
        if match := re.search(r"\[[^\[\]:]*: ?([\d.,]+) ?([^\[\]]*)\]|MaxPoints:([\d.]+)", header):
            stated = "" if re.match("(?i)percent|letter|text|complete", match[2] or "") else match[1] or match[3]
        if "read only" in stated or re.search(r"\[[^\[\]:]*: ?up to ", header):
            raise InputError(f"The platform works out the column {header!r} itself. Choose the homework's own column.")
        texts = dict.fromkeys(self.students, stated)
        # Moodle's worksheet has the maximum beside the grade.
        if not stated and column + 1 in self.headed(r"max(imum)?\.? ?(grade|points|marks?)|.*m[aá]xima.*|bestwertung"):
            texts = self.values(column + 1)
        each = {row: number_in(text) for row, text in texts.items()}
        return {row: value for row, value in each.items() if value} if all(each.values()) else None

    @cached_property
    def has_decimal_commas(self) -> bool:
        cells = [cell for row in self.grid.rows[self.header_row + 1 :] for cell in row if number_in(cell) is not None]
        return sum("," in cell for cell in cells) > sum("." in cell for cell in cells)

    @cached_property
    def participants(self) -> dict[int, str]:
        """Moodle's grading worksheet starts each row with "Participant 123", in the teacher's language."""
        found = {row: re.fullmatch(r"\D+?(\d+)", text) for row, text in self.values(0).items()}
        has_sign = canonical(self.headers[0]) == "identifier" or all(m and " " in m[0] for m in found.values())
        is_named = 0 in self.headed(_NAME_HEADERS)
        return {row: match[1] for row, match in found.items() if match} if has_sign and not is_named else {}

    def is_personal(self, column: int) -> bool:
        return column in self.headed("|".join([_NAME_HEADERS, *_ID_HEADERS]))

    def name(self, row: int) -> str:
        return " ".join(filter(None, (self.grid.cell(row, column) for column in self._name_columns)))

    @cached_property
    def _name_columns(self) -> list[int]:
        return sorted(self.headed(_NAME_HEADERS), key=lambda i: not re.match("(?i)first|given", self.headers[i]))

    @cached_property
    def likely_ids(self) -> int | None:
        """A column of IDs by its header, for when there is nothing to match it with."""
        columns = (column for header in _ID_HEADERS for column in self.headed(header))
        return next((i for i in columns if 2 * sum(map(bool, self.values(i).values())) > len(self.students)), None)
