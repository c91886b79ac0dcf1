"""A gradebook as a platform exports it: its cells, its students, its columns and their points."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, takewhile
from pathlib import Path

from ...core.errors import InputError, LimitError
from ..problems.seeded_draws import canonical
from .moodle import Worksheet
from .platforms import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE

MOST_BYTES = 50_000_000
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Span = tuple[int, int]
_POINTS_ROW = "points possible"
# A column's own name, within what each platform adds to it.
_TITLES = (
    r"(.+) \(\d+\)",  # Canvas: Homework 1 (81)
    r"(.+?) ?\[[^\[\]]*:[^\[\]]*\] ?(?:\|\d+)?",  # Blackboard: Homework 1 [Total Pts: 15 Score] |501
    r"(.+?) ?\|\d+",
    r"[^:]+: (.+) \([^()]+\)",  # Moodle: Assignment: Homework 1 (Real)
    r"[^:]+: (.+\))",
    r"(.+) \((?:real|percentage|letter)\)",
    r"(.+) points grade(?: <.*>)?",  # Brightspace: Homework 1 Points Grade <Numeric MaxPoints:10>
    r"(.+) <.*>",
)
# What Brightspace exports, but works out itself.
_CALCULATED = re.compile(r"(weighted grade|scheme symbol|numerator|denominator)( <.*>)?$")
_GIVEN_NAMES = r"first ?name|given name|vorname|prénom|nombre"
_NAME_HEADERS = (
    rf"student|name|full name|student name|{_GIVEN_NAMES}"
    r"|last ?name|surname|family name|nachname|nom|nom de famille|apellidos?|apellido\(s\)"
)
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
    "org ?defined ?id",
)


class Grid:
    """A CSV file, part of which can be written back in its own encoding, delimiter and quotes.

    `rows` hold each cell's text. Python's csv module cannot say whether a cell was quoted.
    """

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

    def excerpt(self, rows: Iterable[int], columns: Sequence[int], values: Mapping[tuple[int, int], str]) -> bytes:
        """These rows and columns, written as in the file. `values`, by row and column, hold no quote or line break."""
        lines = []
        for row in rows:
            cells = [self._written(row, column, values.get((row, column))) for column in columns]
            end = self._spans[row][-1][1]
            line_break = "\r\n" if self._text.startswith("\r\n", end) else self._text[end : end + 1]
            lines.append(self.delimiter.join(cells) + line_break)
        return self._mark + "".join(lines).encode(self._encoding)

    def _written(self, row: int, column: int, value: str | None) -> str:
        spans = self._spans[row]
        text = self._text[slice(*spans[column])] if column < len(spans) else ""
        if value is None:
            return text
        return f'"{value}"' if text.startswith('"') or self.delimiter in value else value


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


def _titles(header: str) -> set[str]:
    return {match[1] for pattern in _TITLES if (match := re.fullmatch(pattern, header))}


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
        start = self.points_row or 0
        return [row for row in below if row > start and any(cell.strip() for cell in self.grid.rows[row])]

    @cached_property
    def points_row(self) -> int | None:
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
        found = found or [i for i, header in enumerate(headers) if wanted in _titles(header)]
        found = [i for i in found if not _CALCULATED.search(headers[i])] or found
        if len(found) != 1 or not wanted:
            problem = "several columns" if found else "no column"
            choices = self.listing(found or range(len(headers)))
            raise InputError(f"{self.grid.name} has {problem} called {name!r}. Give {option} one of: {choices}.")
        return found[0]

    def listing(self, columns: Iterable[int]) -> str:
        return ", ".join(repr(self.headers[column]) for column in islice(columns, 40))

    def points(self, column: int) -> dict[int, float] | None:
        """Each student's possible points, if the file says."""
        header = self.headers[column]
        stated = self.grid.cell(self.points_row, column) if self.points_row else ""
        if match := re.search(r"\[[^\[\]:]*: ?([\d.,]+) ?([^\[\]]*)\]|MaxPoints:([\d.,]+)", header):
            stated = "" if re.match("(?i)percent|letter|text|complete", match[2] or "") else match[1] or match[3]
        is_calculated = self.platform == BRIGHTSPACE and _CALCULATED.search(canonical(header))
        if is_calculated or "read only" in stated or re.search(r"\[[^\[\]:]*: ?up to ", header):
            raise InputError(f"The platform works out the column {header!r} itself. Choose the homework's own column.")
        texts = dict.fromkeys(self.students, stated)
        maxima = self.headed(r"max(imum)?\.? ?(grade|points|marks?)|.*m[aá]xima.*|bestwertung")
        if not stated and column + 1 in [*maxima, self.worksheet and self.worksheet.maximum]:
            texts = self.values(column + 1)
        each = {row: number_in(text) for row, text in texts.items()}
        return {row: value for row, value in each.items() if value} if all(each.values()) else None

    @cached_property
    def platform(self) -> str:
        """Empty for any other layout, such as Moodle's export of a whole course's grades."""
        if self.headed("id") in ([1], [2]) and self.headed("section") and 0 in self.headed("student|lastname"):
            return CANVAS
        if self.headed("org ?defined ?id") or (self._end_of_line and self._brightspace_keys):
            return BRIGHTSPACE
        if any(re.search(r"\|\d+$", header) for header in self.headers):
            return BLACKBOARD
        return MOODLE if self.worksheet else ""

    @cached_property
    def worksheet(self) -> Worksheet | None:
        return self._as_worksheet if self._as_worksheet.is_recognised else None

    @cached_property
    def _as_worksheet(self) -> Worksheet:
        return Worksheet(self.headers, [self.values(column) for column in range(len(self.headers))])

    @cached_property
    def _end_of_line(self) -> list[int]:
        """Brightspace ends each row with a # in a column of its own."""
        last = len(self.headers) - 1
        return [last] if set(self.values(last).values()) == {"#"} else self.headed("end-of-line indicator")

    @cached_property
    def _brightspace_keys(self) -> set[int]:
        """In any language, the ID and the username come first, and each starts with #."""
        marked = (column for column in (0, 1) if self._all_match(column, "#.+"))
        return {*marked, *self.headed("org ?defined ?id|username")}

    @cached_property
    def identifying_columns(self) -> list[int]:
        """Those that say who a student is, with any others that the platform's importer insists on."""
        columns = range(len(self.headers))
        if self.platform == CANVAS:
            return list(columns[: self.headed("section")[0] + 1])
        if self.platform == BRIGHTSPACE:
            # It asks that names and emails be left out.
            return sorted({*self._brightspace_keys, *self._end_of_line})
        if self.platform == MOODLE and self.worksheet:
            return [0, *filter(None, (self.worksheet.full_name, self.worksheet.time_graded))]
        found = {column for column in columns if self.is_personal(column) or self._all_match(column, r"\S+@\S+")}
        if self.platform == BLACKBOARD:
            # In any language, two names, the username and the ID come first. Each column of grades has a number.
            found.update(takewhile(lambda column: "|" not in self.headers[column], columns[:4]))
        return sorted({*found, *self._end_of_line})

    def _all_match(self, column: int, pattern: str) -> bool:
        cells = list(filter(None, self.values(column).values()))
        return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)

    @cached_property
    def has_decimal_commas(self) -> bool:
        cells = [cell for row in self.grid.rows[self.header_row + 1 :] for cell in row if number_in(cell) is not None]
        return sum("," in cell for cell in cells) > sum("." in cell for cell in cells)

    @property
    def participants(self) -> dict[int, str]:
        return {} if 0 in self.headed(_NAME_HEADERS) else self._as_worksheet.participants

    def is_test_student(self, row: int) -> bool:
        """The account that a platform makes when a teacher views the course as a student."""
        cells = [canonical(cell) for cell in self.grid.rows[row]]
        if self.platform != CANVAS:
            return self.platform == BLACKBOARD and any(cell.endswith("_previewuser") for cell in cells)
        is_enrolled = any(self.grid.cell(row, column) for column in self.headed("sis user id"))
        return not is_enrolled and canonical(self.name(row)) in ("student, test", "test student")

    def shown_id(self, row: int, column: int) -> str:
        """Without the # that Brightspace puts before it."""
        return self.grid.cell(row, column).removeprefix("#")

    def upload_columns(self, target: int, matched: Iterable[int | None]) -> list[int]:
        """`matched` are the columns that students were found by. A layout that we do not know may need them."""
        is_fixed = self.platform in (CANVAS, BRIGHTSPACE, MOODLE)
        others = [column for column in matched if column is not None and "|" not in self.headers[column]]
        return sorted({target, *self.identifying_columns, *([] if is_fixed else others)})

    def is_personal(self, column: int) -> bool:
        return column in self.headed("|".join([_NAME_HEADERS, *_ID_HEADERS]))

    def name(self, row: int) -> str:
        return " ".join(filter(None, (self.grid.cell(row, column) for column in self._name_columns)))

    @cached_property
    def _name_columns(self) -> list[int]:
        named = sorted(self.headed(_NAME_HEADERS), key=lambda column: column not in self.headed(_GIVEN_NAMES))
        return named or ([self.worksheet.full_name] if self.worksheet and self.worksheet.full_name else [])

    @cached_property
    def likely_ids(self) -> int | None:
        """A column of IDs by its header, for when there is nothing to match it with."""
        columns = (column for header in _ID_HEADERS for column in self.headed(header))
        return next((i for i in columns if 2 * sum(map(bool, self.values(i).values())) > len(self.students)), None)
