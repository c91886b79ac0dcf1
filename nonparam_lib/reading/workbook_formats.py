"""The three formats of workbook: .xlsx, .ods and .xls.

A library gives the values. What it leaves out, such as merged cells, hidden rows and percentages, is read here.
The libraries are imported only when they are needed.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from typing import IO, Any, NamedTuple

from ..core.errors import InputError
from .decoding import COMPOUND
from .settings import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_UNPACKED_BYTES, check_limit

# Row and column, from 0.
Place = tuple[int, int]


@dataclass
class Worksheet:
    """A sheet as it is stored. Rows and columns count from 0, and a merged block is given by two corners.

    `corrections` are the cells that the library leaves empty or misreads.
    """

    values: list[list[Any]] = field(default_factory=list)
    percents: set[Place] = field(default_factory=set)
    corrections: dict[Place, Any] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[Place] = field(default_factory=list)


class Book(NamedTuple):
    """For each sheet's name, whether it is visible; and the way to read one."""

    visible: dict[str, bool]
    read: Callable[[str], Worksheet]


def open_book(data: bytes) -> Book:
    if data.startswith(COMPOUND):
        return _open_xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
    check_limit(sum(entry.file_size for entry in archive.infolist()), MOST_UNPACKED_BYTES, "bytes unpacked")
    return _open_ods(data, archive) if "content.xml" in archive.namelist() else _open_xlsx(data, archive)


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only a label, and does not multiply."""
    return "%" in code and "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _xml_elements(part: IO[bytes]) -> Iterator[Any]:
    """Each element as it ends."""
    from defusedxml.ElementTree import iterparse

    return (element for _, element in iterparse(part))


def _calamine_book(data: bytes, structures: dict[str, Worksheet]) -> Book:
    """`structures` holds all that is known of each sheet but its values."""
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "Reading .xls and .ods needs python-calamine, which is not installed here. Save the file as .xlsx or CSV."
        ) from None
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str) -> Worksheet:
        sheet, source = structures.get(name, Worksheet()), book.get_sheet_by_name(name)
        sheet.values = [list(row) for row in source.to_python(skip_empty_area=False)]
        return sheet

    sheets = [sheet for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
    return Book({sheet.name: str(sheet.visible).endswith(".Visible") for sheet in sheets}, read)


# Excel's .xlsx, by openpyxl

# A formula, a merged block, or something hidden.
_WORTH_PARSING = re.compile(rb"""<(?:\w+:)?(?:f[ >/]|mergeCell )|hidden=["'](?:1|true)""")


def _open_xlsx(data: bytes, archive: zipfile.ZipFile) -> Book:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    # openpyxl reports its own default when the file does not say.
    book_parts = [archive.read(path) for path in archive.namelist() if path.endswith("workbook.xml")]
    asks_to_be_calculated = any(b'fullCalcOnLoad="1"' in part for part in book_parts)

    def read(name: str) -> Worksheet:
        sheet = _xlsx_values(sheets[name])
        # openpyxl has no public name for the part that holds a sheet.
        path = sheets[name]._worksheet_path
        if _is_worth_parsing(archive, path):
            with archive.open(path) as part:
                _add_xlsx_structure(sheet, part, asks_to_be_calculated)
        return sheet

    return Book({name: sheet.sheet_state == "visible" for name, sheet in sheets.items()}, read)


def _xlsx_values(source: Any) -> Worksheet:
    # Some programs record the wrong size, which would cut the table short.
    source.reset_dimensions()
    sheet, count = Worksheet(), 0
    for row, cells in enumerate(source.iter_rows()):
        count += len(cells)
        check_limit(row + 1, MOST_ROWS, "rows")
        check_limit(count, MOST_CELLS, "cells")
        values = [cell.value for cell in cells]
        while values and values[-1] in (None, ""):
            values.pop()
        check_limit(len(values), MOST_COLUMNS, "columns")
        sheet.values.append(values)
        styled = (i for i in range(len(values)) if getattr(cells[i], "has_style", False))
        sheet.percents.update((row, i) for i in styled if is_percent_format(cells[i].number_format))
    return sheet


def _is_worth_parsing(archive: zipfile.ZipFile, path: str) -> bool:
    overlap = b""
    with archive.open(path) as part:
        while chunk := part.read(1 << 20):
            if _WORTH_PARSING.search(overlap + chunk):
                return True
            overlap = chunk[-32:]
    return False


def _add_xlsx_structure(sheet: Worksheet, part: IO[bytes], asks_to_be_calculated: bool) -> None:
    from openpyxl.utils.cell import range_boundaries

    row, results = -1, dict[Place, str]()
    for element in _xml_elements(part):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "row":
            row = int(element.get("r")) - 1 if "r" in element.attrib else row + 1
            if is_hidden:
                sheet.hidden_rows.append(range(row, row + 1))
            results |= _formula_results(element, row)
            element.clear()
        elif tag == "col" and is_hidden:
            sheet.hidden_columns.append(range(int(element.get("min")) - 1, int(element.get("max"))))
        elif tag == "mergeCell":
            left, top, right, bottom = (edge - 1 for edge in range_boundaries(element.get("ref")))
            sheet.merged.append(((top, left), (bottom, right)))
    # XlsxWriter saves 0 for every formula, and asks for the workbook to be calculated when it is opened.
    are_placeholders = asks_to_be_calculated and set(results.values()) == {"0"}
    sheet.uncalculated = [place for place, result in results.items() if not result or are_placeholders]


def _formula_results(row_element: Any, row: int) -> dict[Place, str]:
    """What each formula of the row has saved. A result that is empty text is marked as text, unlike none at all."""
    from openpyxl.utils.cell import coordinate_to_tuple

    results = {}
    for index, cell in enumerate(row_element):
        if cell.find("{*}f") is not None:
            column = coordinate_to_tuple(cell.get("r"))[1] - 1 if cell.get("r") else index
            is_text = cell.get("t") in ("str", "inlineStr")
            results[row, column] = "text" if is_text else cell.findtext("{*}v") or ""
    return results


# OpenDocument's .ods, by Calamine

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TYPE = _OFFICE + "value-type"
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def _open_ods(data: bytes, archive: zipfile.ZipFile) -> Book:
    # A few bytes can ask for a billion repeated cells, and Calamine builds every sheet. So measure them first.
    with archive.open("content.xml") as part:
        structures = _ods_structures(part)
    return _calamine_book(data, structures)


def _ods_structures(part: IO[bytes]) -> dict[str, Worksheet]:
    sheets: dict[str, Worksheet] = {}
    current = _OdsSheet(earlier_cells=0)
    for element in _xml_elements(part):
        tag = element.tag.removeprefix(_TABLE)
        if tag == "table-column":
            current.add_columns(element)
        elif tag == "table-row":
            current.add_rows(element)
            element.clear()
        elif tag == "table":
            sheets[element.get(_TABLE + "name")] = current.sheet
            current = _OdsSheet(current.cells_so_far)
            element.clear()
    return sheets


class _OdsSheet:
    """One sheet's structure as it is read. An element may stand for many rows or columns."""

    def __init__(self, earlier_cells: int) -> None:
        self.sheet = Worksheet()
        self._earlier_cells = earlier_cells
        self._next_row = self._next_column = 0
        # Of the part that is filled.
        self._height = self._width = 0

    @property
    def cells_so_far(self) -> int:
        return self._earlier_cells + self._height * self._width

    def add_columns(self, element: Any) -> None:
        columns = _repeats(element, "columns", self._next_column)
        self._next_column = columns.stop
        if _is_hidden(element):
            self.sheet.hidden_columns.append(columns)

    def add_rows(self, element: Any) -> None:
        rows = _repeats(element, "rows", self._next_row)
        self._next_row = rows.stop
        if _is_hidden(element):
            self.sheet.hidden_rows.append(rows)
        cells = _filled_ods_cells(element)
        if not cells:
            return
        _, last_columns = cells[-1]
        self._height, self._width = rows.stop, max(self._width, last_columns.stop)
        check_limit(self._height, MOST_ROWS, "rows")
        check_limit(self._width, MOST_COLUMNS, "columns")
        check_limit(self.cells_so_far, MOST_CELLS, "cells")
        for cell, columns in cells:
            _add_ods_cell(self.sheet, cell, rows, columns)


def _is_hidden(element: Any) -> bool:
    return element.get(_TABLE + "visibility") in ("collapse", "filter")


def _count(element: Any, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _repeats(element: Any, what: str, start: int) -> range:
    """The "rows" or "columns" that the element stands for."""
    return range(start, start + _count(element, f"{what}-repeated"))


def _filled_ods_cells(row: Any) -> list[tuple[Any, range]]:
    cells, next_column = [], 0
    for cell in row:
        columns = _repeats(cell, "columns", next_column)
        next_column = columns.stop
        has_value = any(name.endswith(("value", "value-type", "formula")) for name in cell.attrib)
        if len(cell) or has_value:
            cells.append((cell, columns))
    return cells


def _add_ods_cell(sheet: Worksheet, cell: Any, rows: range, columns: range) -> None:
    places = ((row, column) for row in rows for column in columns)
    corner = rows.start, columns.start
    if cell.get(_CALC_TYPE) == "error":
        sheet.corrections |= dict.fromkeys(places, "".join(cell.itertext()))
    elif duration := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", "")):
        # Calamine leaves a time of 24 hours or more as text.
        minus, hours, minutes, seconds = duration.groups()
        time = timedelta(hours=int(hours), minutes=int(minutes), seconds=float(seconds))
        sheet.corrections |= dict.fromkeys(places, -time if minus else time)
    elif cell.get(_TYPE) == "percentage":
        sheet.percents.update(places)
    elif cell.get(_TABLE + "formula") and cell.get(_TYPE) is None and not len(cell):
        sheet.uncalculated.append(corner)
    if (height := _count(cell, "rows-spanned")) > 1:
        sheet.merged.append((corner, (rows.start + height - 1, columns.start)))


# Excel's old .xls, by Calamine

# The kinds of record, as [MS-XLS] numbers them.
_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _PASSWORD = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x2F
_SIZE, _ROW, _COLUMNS, _MERGED = 0x200, 0x208, 0x7D, 0xE5
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _FLAG_OR_ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_SHARED_TEXT, _TEXT = 0xFD, 0x204
_NUMBER_CELLS = {_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA}
_CELLS = {*_NUMBER_CELLS, _FLAG_OR_ERROR, _SHARED_TEXT, _TEXT}
_HIDDEN_ROW_BIT, _HIDDEN_COLUMN_BIT = 0x20, 0x01
_BUILT_IN_PERCENTS = {9, 10}
_NOT_AVAILABLE = 0x2A
_LOCKED = "The workbook has a password. Save a copy without one, as .xlsx or CSV."


def _open_xls(data: bytes) -> Book:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    return _calamine_book(data, _xls_structures(_workbook_stream(data)))


def _workbook_stream(data: bytes) -> bytes:
    """An .xls file is a small file system, in which a table chains the sectors of each stream."""
    sector_size = 1 << struct.unpack_from("<H", data, 30)[0]
    sectors = _cut(data[sector_size:], sector_size)
    table = _sector_table(data, sectors)
    directory_start, _, least_for_sectors, short_table_start = struct.unpack_from("<4I", data, 48)
    directory = _chain(directory_start, table, sectors)
    start, length = _workbook_entry(directory)
    if length >= least_for_sectors:
        return _chain(start, table, sectors)[:length]
    # Short streams share the root entry's stream, in pieces that have a table of their own.
    (root_start,) = struct.unpack_from("<I", directory, 116)
    pieces = _cut(_chain(root_start, table, sectors), 64)
    return _chain(start, _integers(_chain(short_table_start, table, sectors)), pieces)[:length]


def _sector_table(data: bytes, sectors: list[bytes]) -> tuple[int, ...]:
    """For each sector, the next in its stream. The header lists the table's own first 109 sectors."""
    next_list, further_lists, *listed = struct.unpack_from("<111I", data, 68)
    for _ in range(min(further_lists, len(sectors))):
        *further, next_list = _integers(sectors[next_list])
        listed += further
    return _integers(b"".join(sectors[index] for index in listed[: len(sectors)] if index < len(sectors)))


def _workbook_entry(directory: bytes) -> tuple[int, int]:
    """The first sector and the length of the stream named Workbook."""
    for entry in _cut(directory, 128):
        start, length = struct.unpack_from("<2I", entry, 116)
        if entry[:18].decode("utf-16-le", "replace").lower() == "workbook\0":
            return start, length
    raise InputError("This is an old Office file, but no workbook of Excel 97 or later. Save it as .xlsx or CSV.")


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _integers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(index: int, table: tuple[int, ...], sectors: list[bytes]) -> bytes:
    parts: list[bytes] = []
    while index < len(sectors) and len(parts) < len(sectors):
        parts.append(sectors[index])
        index = table[index]
    return b"".join(parts)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that starts at `at`. A chart is a part inside a part."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth == 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls_text(data: bytes, length: int) -> str:
    is_wide = data[0] & 1
    return data[1 : 1 + 2 * length].decode("utf-16-le") if is_wide else data[1 : 1 + length].decode("latin-1")


def _xls_structures(stream: bytes) -> dict[str, Worksheet]:
    """A cell names its style, and a style names its number format."""
    starts, percent_formats, format_of_style = {}, set(_BUILT_IN_PERCENTS), []
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise InputError(_LOCKED)
        if kind == _SHEET:
            starts[_xls_text(body[7:], body[6])] = struct.unpack_from("<I", body)[0]
        elif kind == _STYLE:
            format_of_style.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _FORMAT:
            number, length = struct.unpack_from("<2H", body)
            with suppress(UnicodeError):
                if is_percent_format(_xls_text(body[4:], length)):
                    percent_formats.add(number)
    percent_styles = {style for style, number in enumerate(format_of_style) if number in percent_formats}
    return {name: _xls_structure(stream, start, percent_styles) for name, start in starts.items()}


def _xls_structure(stream: bytes, start: int, percent_styles: set[int]) -> Worksheet:
    sheet = Worksheet()
    for kind, body in _records(stream, start):
        fields = struct.unpack_from(f"<{len(body) // 2}H", body)
        if kind == _SIZE:
            _check_xls_size(rows=fields[2] + (fields[3] << 16), columns=fields[5])
        elif kind in _CELLS:
            _add_xls_cell(sheet, kind, body, fields, percent_styles)
        elif kind == _ROW and fields[6] & _HIDDEN_ROW_BIT:
            sheet.hidden_rows.append(range(fields[0], fields[0] + 1))
        elif kind == _COLUMNS and fields[4] & _HIDDEN_COLUMN_BIT:
            sheet.hidden_columns.append(range(fields[0], fields[1] + 1))
        elif kind == _MERGED:
            blocks = struct.iter_unpack("<4H", body[2:])
            sheet.merged += [((top, left), (bottom, right)) for top, bottom, left, right in blocks]
    return sheet


def _add_xls_cell(sheet: Worksheet, kind: int, body: bytes, fields: tuple[int, ...], percent_styles: set[int]) -> None:
    row, column = fields[:2]
    _check_xls_size(row + 1, column + 1)
    if (code := _error_code(kind, body)) is not None:
        sheet.corrections[row, column] = "#N/A" if code == _NOT_AVAILABLE else "#ERROR"
    elif kind in _NUMBER_CELLS:
        # One record may hold a run of short numbers, each with its style.
        styles = fields[2:-1:3] if kind == _SHORT_NUMBERS else fields[2:3]
        sheet.percents.update((row, column + i) for i, style in enumerate(styles) if style in percent_styles)


def _error_code(kind: int, body: bytes) -> int | None:
    """Which error the cell shows, if it shows one."""
    if kind == _FLAG_OR_ERROR and body[7]:
        return body[6]
    if kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
        return body[8]
    return None


def _check_xls_size(rows: int, columns: int) -> None:
    """Calamine would set aside room for whatever a damaged file claims."""
    if rows > 65_536 or columns > 256:
        raise ValueError("a cell lies outside the largest sheet that the format allows")
