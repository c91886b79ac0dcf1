"""Users' tables, as they really save or paste them. The rules, and the order of the stages, are in docs/reading.md."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import IO, Any

from ..core.errors import InputError
from ..core.messages import Remedy
from .bulk import bulk_layout
from .columns import Column
from .data_table import DataTable
from .decoding import decode
from .formats import COMPOUND, ZIP, refuse_other_programs
from .layout import Layout, lay_out
from .limits import MOST_BYTES, check_limit
from .markup import unwrapped
from .notes import telling
from .settings import Settings, checked
from .splitting import split, with_plain_lines
from .workbook import workbook_rows

__all__ = ["Column", "DataTable", "parse_table", "parse_values", "read_table"]


def read_table(
    path_or_file: str | os.PathLike[str] | IO[Any] | bytes,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    **options: Any,
) -> DataTable:
    """Read a CSV, TSV, text, Markdown, .xlsx, .ods or .xls file. `sheet` is a name, or a number from 1.

    The other options are those of parse_table.
    """
    settings, notes = checked(options), list[str]()
    data, name = _contents(path_or_file)
    check_limit(len(data), MOST_BYTES, "bytes")
    if isinstance(data, bytes):
        refuse_other_programs(data, name)
    if isinstance(data, bytes) and data.startswith((ZIP, COMPOUND)):
        rows, sheets = workbook_rows(data, sheet, notes, settings.skip_rows)
        with telling(notes):
            layout = lay_out(rows, settings.header, settings.skip_rows, "", notes, settings)
        return _table(layout, "", settings, notes, sheets)
    if sheet is not None:
        raise InputError(Remedy(sheet=sheet) + " was given, but the file is not a workbook. Leave it out.")
    text = data if isinstance(data, str) else decode(data, encoding, notes)
    return _text_table(text, settings, notes, name.lower().endswith(".csv"))


def parse_table(text: str, **options: Any) -> DataTable:
    """Read pasted cells or typed numbers. Everything is detected; the options settle what cannot be.

    delimiter: the character between values. decimal: "." or ",". header: True, False, or the row number of
    the names. skip_rows, keep_rows: row numbers to leave out, or to keep although they look like summaries.
    missing_values: more spellings of "missing". text_columns: columns to keep as text. fill_down: columns whose
    labels hold for the empty cells under them. order: the words of a rating, lowest first. times: "h:mm" or
    "mm:ss" for 18:45, "hhmm" or "number" for 0910, "h.mm" for 9.10. dates: "dmy" or "mdy". groups_in_rows: True
    if each row is a sample. replicates: "pool", "mean" or "separate", for several columns under one heading.
    strict=False puts off an error or a question until the column that it concerns is used.
    """
    if not isinstance(text, str):
        raise InputError(f"text must be a string, not {type(text).__name__}. For a file, use read_table.")
    check_limit(len(text), MOST_BYTES, "characters")
    return _text_table(text, checked(options), [])


def parse_values(text: str, **options: Any) -> Column:
    """Read one list of numbers, as typed into an explorer's data box. None of them is taken for a total."""
    table = parse_table(text, header=False, **options | {"strict": False})
    if len(table) > 1:
        raise InputError(f"That is {len(table)} columns. Give one list, with spaces between the numbers.")
    table.doubts.clear()
    return table.numbers(next(iter(table)))


def _contents(source: Any) -> tuple[str | bytes, str]:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source), ""
    if hasattr(source, "read"):
        try:
            return source.read(MOST_BYTES + 1), str(getattr(source, "name", ""))
        except UnicodeError:
            raise InputError(
                'The file was opened in the wrong encoding. Pass its path, or open it with "rb".'
            ) from None
    if not isinstance(source, str | os.PathLike) or "\n" in str(source):
        raise InputError("path_or_file must be a file or its path. For pasted text, use parse_table.")
    path = Path(source).expanduser()
    try:
        check_limit(path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1), path.name
    except OSError as error:
        raise InputError(f"Cannot read {str(path)!r}: {error.strerror}. Check its name and folder.") from None


def _text_table(text: str, settings: Settings, notes: list[str], is_csv: bool = False) -> DataTable:
    with telling(notes):
        text, settings = unwrapped(with_plain_lines(text), settings, notes)
        if found := bulk_layout(text, settings, is_csv, notes):
            layout, delimiter = found
        else:
            rows, delimiter = split(text, settings.delimiter, settings.decimal, is_csv, notes)
            layout = lay_out(rows, settings.header, settings.skip_rows, delimiter, notes, settings)
    return _table(layout, delimiter, settings, notes)


def _table(
    layout: Layout, delimiter: str, settings: Settings, notes: list[str], sheets: Collection[str] = ()
) -> DataTable:
    with telling(notes):
        table = DataTable(
            layout, notes, settings.decimal, delimiter, settings.missing_values, settings.text_columns, sheets, settings
        )
    if settings.strict:
        with telling([note for note in table.notes if note not in table.questions]):
            for problem in table.problems.values():
                raise InputError(problem)
            table.settle(table)
    return table
