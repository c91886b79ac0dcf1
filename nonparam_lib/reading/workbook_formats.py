"""The three formats of workbook: .xlsx and .ods, whose values Calamine gives, and .xls, which xlrd reads.

What Calamine leaves out, such as percentages, errors and hidden rows, is read here from the XML. The libraries are
imported only when they are needed.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from typing import Any, NamedTuple

from ..core.errors import InputError
from .cells import Percent
from .decoding import COMPOUND
from .settings import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_UNPACKED_BYTES, check_limit

# Row and column, from 0.
Place = tuple[int, int]
_LOCKED = "The workbook has a password. Save a copy without one, as .xlsx or CSV."


@dataclass
class Worksheet:
    """A sheet as it is stored. Rows and columns count from 0, and a merged block is given by two corners.

    `corrections` are the cells that the library leaves empty or misreads.
    """

    values: list[list[Any]] = field(default_factory=list)
    corrections: dict[Place, Any] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[Place] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        """A few bytes can name a far cell, and Calamine would build all those before it. So measure first."""
        self.height, self.width = max(self.height, height), max(self.width, width)
        check_limit(self.height, MOST_ROWS, "rows")
        check_limit(self.width, MOST_COLUMNS, "columns")
        check_limit(self.height * self.width, MOST_CELLS, "cells")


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
    if any(tag == "encryption-data" for tag, _ in _elements(archive, "manifest.xml")):
        raise InputError(_LOCKED)
    if "content.xml" in archive.namelist():
        return _calamine_book(data, _ods_structures(archive).__getitem__)
    return _calamine_book(data, lambda name: _xlsx_structure(archive, name))


def _calamine_book(data: bytes, structure_of: Callable[[str], Worksheet]) -> Book:
    """`structure_of` gives all that is known of a sheet but its values."""
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError("Reading it needs python-calamine, which is not installed here. Save it as CSV.") from None
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str) -> Worksheet:
        sheet = structure_of(name)
        source = book.get_sheet_by_name(name)
        sheet.values = source.to_python(skip_empty_area=False)
        sheet.merged += source.merged_cell_ranges or []
        return sheet

    sheets = [sheet for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
    return Book({sheet.name: str(sheet.visible).endswith(".Visible") for sheet in sheets}, read)


def _elements(archive: zipfile.ZipFile, ending: str) -> Iterator[tuple[str, Any]]:
    """Each element as it ends, with its bare tag, in the part whose path ends so, if there is one."""
    from defusedxml.ElementTree import iterparse

    paths = [path for path in archive.namelist() if f"/{path}".lower().endswith(f"/{ending}".lower())]
    if paths:
        with archive.open(min(paths, key=len)) as part:
            yield from ((element.tag.rpartition("}")[2], element) for _, element in iterparse(part))


# Excel's number formats

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_BUILT_IN_FORMATS = dict.fromkeys((9, 10), "0%") | dict.fromkeys((18, 19, 20, 21, 45, 46, 47), "h:mm")


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only a label, and does not multiply."""
    return "%" in _LITERALS.sub("", code)


@cache
def _is_time_format(code: str) -> bool:
    letters = set(_LITERALS.sub("", code).lower())
    return bool(letters & set("hs")) and not letters & set("dy")


def _as_formatted(number: float, code: str) -> Any:
    """A percentage, or a time, which from 24:00 on would pass for one of the calendar's first days. Otherwise None."""
    if "%" in code and is_percent_format(code):
        return Percent(f"{100 * number:.15g}")
    return timedelta(days=number) if _is_time_format(code) and abs(number) < 366 else None


# Excel's .xlsx


def _xlsx_structure(archive: zipfile.ZipFile, name: str) -> Worksheet:
    sheet, row, formats = Worksheet(), -1, _xlsx_formats(archive)
    results: dict[Place, str | None] = {}
    for tag, element in _elements(archive, _xlsx_path(archive, name)):
        if tag == "row":
            row = int(element.get("r", row + 2)) - 1
            if element.get("hidden") in ("1", "true"):
                sheet.hidden_rows.append(range(row, row + 1))
            results |= _add_xlsx_row(sheet, element, row, formats)
            element.clear()
        elif tag == "col" and element.get("hidden") in ("1", "true"):
            sheet.hidden_columns.append(range(int(element.get("min")) - 1, int(element.get("max"))))
    # XlsxWriter saves 0 for every formula, and asks for the workbook to be calculated when it is opened.
    asks = any(element.get("fullCalcOnLoad") in ("1", "true") for _, element in _elements(archive, "workbook.xml"))
    are_placeholders = asks and set(results.values()) == {"0"}
    sheet.uncalculated = [place for place, result in results.items() if result is None or are_placeholders]
    return sheet


def _xlsx_path(archive: zipfile.ZipFile, name: str) -> str:
    sheets = {element.get("name"): element for tag, element in _elements(archive, "workbook.xml") if tag == "sheet"}
    link = next(value for key, value in sheets[name].items() if key.endswith("}id"))
    targets = {element.get("Id"): element.get("Target") for _, element in _elements(archive, "workbook.xml.rels")}
    return str(targets[link]).lstrip("./")


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """The number format of each style that cells may name."""
    codes, styles = dict(_BUILT_IN_FORMATS), []
    for tag, element in _elements(archive, "styles.xml"):
        if tag == "numFmts":
            codes |= {int(entry.get("numFmtId")): entry.get("formatCode", "") for entry in element}
        elif tag == "cellXfs":
            styles = [int(entry.get("numFmtId", 0)) for entry in element]
    return {str(style): codes[number] for style, number in enumerate(styles) if number in codes}


def _add_xlsx_row(sheet: Worksheet, cells: Any, row: int, formats: Mapping[str, str]) -> dict[Place, str | None]:
    """Returns what each formula has saved. Only one whose result is text may have saved an empty value."""
    results, column, namespace = {}, -1, cells.tag.removesuffix("row")
    for cell in cells:
        if reference := re.fullmatch(r"([A-Za-z]{1,3})(\d+)", cell.get("r", "")):
            row, column = int(reference[2]) - 1, _column_index(reference[1])
        else:
            column += 1
        if not len(cell):
            continue
        sheet.reach(row + 1, column + 1)
        kind, value, code = cell.get("t", "n"), cell.findtext(namespace + "v"), formats.get(cell.get("s", "0"))
        if cell.find(namespace + "f") is not None and cell.find(namespace + "is") is None:
            results[row, column] = value if kind == "str" else value or None
        if kind == "e":
            sheet.corrections[row, column] = value
        elif kind == "n" and value and code and (shown := _as_formatted(float(value), code)) is not None:
            sheet.corrections[row, column] = shown
    return results


@cache
def _column_index(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum(26**place * (int(letter, 36) - 9) for place, letter in enumerate(reversed(letters))) - 1


# OpenDocument's .ods

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")


def _ods_structures(archive: zipfile.ZipFile) -> dict[str, Worksheet]:
    """Calamine builds every sheet at once, so all are measured."""
    sheets, sheet, rows, columns = {}, Worksheet(), range(0), range(0)
    for tag, element in _elements(archive, "content.xml"):
        is_hidden = element.get(_TABLE + "visibility") in ("collapse", "filter")
        if tag == "table-column":
            columns = _repeats(element, "columns-repeated", columns.stop)
            sheet.hidden_columns += [columns] if is_hidden else []
        elif tag == "table-row":
            rows = _repeats(element, "rows-repeated", rows.stop)
            sheet.hidden_rows += [rows] if is_hidden else []
            _add_ods_rows(sheet, element, rows)
            element.clear()
        elif tag == "table":
            sheets[element.get(_TABLE + "name")] = sheet
            check_limit(sum(each.height * each.width for each in sheets.values()), MOST_CELLS, "cells")
            sheet, rows, columns = Worksheet(), range(0), range(0)
    return sheets


def _repeats(element: Any, what: str, start: int) -> range:
    """An element may stand for many rows or columns."""
    return range(start, start + max(int(element.get(f"{_TABLE}number-{what}", 1)), 1))


def _add_ods_rows(sheet: Worksheet, cells: Any, rows: range) -> None:
    columns = range(0)
    for cell in cells:
        columns = _repeats(cell, "columns-repeated", columns.stop)
        if not len(cell) and not any(name.endswith(("value", "value-type", "formula")) for name in cell.attrib):
            continue
        sheet.reach(rows.stop, columns.stop)
        corner = rows.start, columns.start
        if (shown := _ods_correction(cell)) is not None:
            sheet.corrections |= {(row, column): shown for row in rows for column in columns}
        elif cell.get(_TABLE + "formula") and cell.get(_OFFICE + "value-type") is None and not len(cell):
            sheet.uncalculated.append(corner)
        if len(spanned := _repeats(cell, "rows-spanned", rows.start)) > 1:
            sheet.merged.append((corner, (spanned[-1], columns.start)))


def _ods_correction(cell: Any) -> Any:
    if cell.get(_CALC_TYPE) == "error":
        return "".join(cell.itertext())
    # Calamine leaves a time of 24 hours or more as text.
    if duration := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", "")):
        minus, hours, minutes, seconds = duration.groups()
        time = timedelta(hours=int(hours), minutes=int(minutes), seconds=float(seconds))
        return -time if minus else time
    is_percentage = cell.get(_OFFICE + "value-type") == "percentage"
    return _as_formatted(float(cell.get(_OFFICE + "value")), "%") if is_percentage else None


# Excel's old .xls


def _open_xls(data: bytes) -> Book:
    import xlrd

    # An .xlsx file that has a password is wrapped in the old format.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(_LOCKED) from None
        raise

    def value_of(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if (shown := _as_formatted(cell.value, code)) is not None:
            return shown
        return xlrd.xldate_as_datetime(cell.value, book.datemode) if cell.ctype == xlrd.XL_CELL_DATE else cell.value

    def read(name: str) -> Worksheet:
        source = book.sheet_by_name(name)
        return Worksheet(
            [list(map(value_of, row)) for row in source.get_rows()],
            merged=[((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in source.merged_cells],
            hidden_rows=[range(at, at + 1) for at, row in source.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(at, at + 1) for at, column in source.colinfo_map.items() if column.hidden],
        )

    return Book({sheet.name: not sheet.visibility for sheet in book.sheets()}, read)
