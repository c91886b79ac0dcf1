"""Users' tables, as they really save or paste them. docs/reading.md says what is understood.

A file passes through these stages, in this order.

    decoding        bytes → text; names the kinds of file that cannot be read
    workbook        or a workbook → the rows of one sheet, with `workbook_formats` for .xlsx, .ods and .xls
    splitting       text → rows of cells: comments, Markdown, the delimiter
    long_tables     a short cut through the stages on either side, for long tables of plain numbers
    layout          rows → named columns: remarks, groups in rows, replicates. It calls on
      header          for titles, column names, units and subheadings
      summary_rows    for totals and means, weighing what `summary_evidence` finds
    columns         cells → values: the decimal mark, missing values, times, directions. It calls on
      scores          for ratings, classes, dates and amounts
    data_table      the DataTable that the user gets. It calls on
      identifiers     for the columns that only name the rows
      samples         for groups, pairs, blocks and tables of counts

They share `cells` (what one cell can mean), `words` (the lists in words.toml), `settings` (options and limits)
and `notes` (what the user is told and asked).
"""

import inspect
import os
from collections.abc import Collection
from typing import IO, Any, Unpack

from ..core.docstrings import Function
from ..core.errors import InputError
from ..core.messages import Remedy
from .columns import Column
from .data_table import DataTable
from .decoding import COMPOUND, ZIP, decode, file_contents, refuse_other_programs
from .layout import Layout, lay_out
from .long_tables import long_table_layout
from .notes import telling
from .settings import MOST_BYTES, ReadingOptions, Settings, check_limit, checked
from .splitting import split, unwrapped, with_plain_lines
from .workbook import workbook_rows

__all__ = ["Column", "DataTable", "parse_table", "parse_values", "read_table"]

_OPTIONS = """\
Other Parameters
----------------
delimiter : str, optional
    The character between values.
decimal : {".", ","}, optional
    The decimal mark.
header : bool or int, optional
    Whether the columns have names, or the number of the row that holds them.
    Rows are numbered as in the file, from 1.
rows : str or range, optional
    The only rows to read, such as "2-6" or "9-", for one of several tables. If
    they hold no names, those are taken from the nearest header above them.
skip_rows : collection of int, optional
    Rows to leave out.
keep_rows : collection of int, optional
    Rows to keep as data, although they look like summaries, remarks or units.
missing_values : collection of str or float, optional
    More ways to write a missing value, such as ["ND", -999]. "y=ND" holds for
    column y alone.
text_columns : collection of str, optional
    Columns to keep as text.
fill_down : collection of str, optional
    Columns in which a label holds for the empty cells under it.
tick_boxes : collection of str, optional
    Columns in which a mark means "yes", and an empty cell "no".
order : sequence of str, optional
    The words of an ordinal scale, lowest first. They score 1, 2, 3 and so on.
times : {"h:mm", "mm:ss", "hhmm", "h.mm", "number"}, optional
    How times are written: "h:mm" or "mm:ss" for 18:45, "hhmm" or "number" for
    0910, and "h.mm" for 9.10.
dates : {"dmy", "mdy"}, optional
    Whether the day or the month comes first in 01/02/2025.
groups_in_rows : bool, optional
    Whether each row is a sample, with its name in front.
replicates : {"pool", "mean", "separate"}, optional
    For several columns under one heading: make them one sample, average them in
    each row, or keep them apart.
strict : bool, default True
    False puts off an error or a question until its column is used.

Raises
------
InputError
    If a cell cannot be read, or the table has two readings. The message names the
    row, and the option that settles it."""


def _with_options(function: Function) -> Function:
    """Write the sections on the options and their errors into a docstring, at {options}."""
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{options}", _OPTIONS)
    return function


@_with_options
def read_table(
    path_or_file: str | os.PathLike[str] | IO[Any] | bytes,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    **options: Unpack[ReadingOptions],
) -> DataTable:
    r"""Read a table from a CSV, TSV, text, Markdown, .xlsx, .ods or .xls file.

    The encoding, delimiter, decimal mark and header are detected. Titles, remarks and
    rows of totals are left out, and the table's `notes` say so.

    Parameters
    ----------
    path_or_file : path, open file or bytes
        The file.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1. By default, the first visible
        one that holds a table.
    encoding : str, optional
        A text file's encoding, such as "utf-8" or "cp1250".
    **options
        The other parameters, which settle what cannot be detected.

    Returns
    -------
    DataTable
        A mapping from each column's name to a list of its values.

    {options}

    See Also
    --------
    parse_table : The same for pasted text.

    Examples
    --------
    >>> import io
    >>> import nonparam_lib as npl
    >>> file = io.StringIO("pot;sun;shade\nA;12,5;9\nB;14;10\nC;11;8\nTotal;37,5;27")
    >>> table = npl.read_table(file)  # or npl.read_table("results.csv")
    >>> table["sun"]
    [12.5, 14.0, 11.0]
    >>> print(*table.notes, sep="\n")
    Values are separated by semicolons.
    Row 1 holds the column names.
    Row 5 was left out as a summary: 'Total 37,5 27'.
    Column 'sun': the comma was read as the decimal mark.
    """
    settings, notes = checked(options), list[str]()
    data, name = file_contents(path_or_file)
    check_limit(len(data), MOST_BYTES, "bytes")
    if isinstance(data, bytes):
        refuse_other_programs(data, name)
        if data.startswith((ZIP, COMPOUND)):
            rows, sheets = workbook_rows(data, sheet, notes, settings.skip_rows)
            with telling(notes):
                layout = lay_out(rows, settings.header, settings.skip_rows, "", notes, settings)
            return _table(layout, "", settings, notes, sheets)
    if sheet is not None:
        raise InputError(Remedy(sheet=sheet) + " was given, but the file is not a workbook. Leave it out.")
    text = data if isinstance(data, str) else decode(data, encoding, notes)
    return _text_table(text, settings, notes, is_csv=name.lower().endswith(".csv"))


@_with_options
def parse_table(text: str, **options: Unpack[ReadingOptions]) -> DataTable:
    r"""Read a table from pasted cells or typed numbers.

    The delimiter, decimal mark and header are detected. Titles, remarks and rows of
    totals are left out, and the table's `notes` say so.

    Parameters
    ----------
    text : str
        Cells copied from a spreadsheet, lines of CSV, a Markdown table, or lines such
        as "sun: 12, 14, 11".
    **options
        The other parameters, which settle what cannot be detected.

    Returns
    -------
    DataTable
        A mapping from each column's name to a list of its values.

    {options}

    See Also
    --------
    read_table : The same for a file.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> dict(npl.parse_table("sun: 12, 14, 11\nshade: 9, 10, 8"))
    {'sun': [12.0, 14.0, 11.0], 'shade': [9.0, 10.0, 8.0]}
    >>> npl.parse_table("lead\n4.1\nND\n5.3", missing_values=["ND"])["lead"]
    [4.1, nan, 5.3]
    """
    if not isinstance(text, str):
        raise InputError(f"text must be a string, not {type(text).__name__}. For a file, use read_table.")
    check_limit(len(text), MOST_BYTES, "characters")
    return _text_table(text, checked(options), [])


def parse_values(text: str, **options: Any) -> Column:
    """Read one list of numbers, as typed into an explorer's data box. None of them is taken for a total.

    Parameters
    ----------
    text : str
        The numbers, on one line or on a line each.
    **options
        As for `parse_table`, but for `header` and `strict`.

    Returns
    -------
    Column

    Examples
    --------
    >>> from nonparam_lib.reading import parse_values
    >>> parse_values("1,5 2,5 3")
    [1.5, 2.5, 3.0]
    """
    options["strict"] = False
    table = parse_table(text, header=False, **options)
    if len(table) > 1:
        raise InputError(f"That is {len(table)} columns. Give one list, with spaces between the numbers.")
    (name,) = table
    return table._scores(name)


def _text_table(text: str, settings: Settings, notes: list[str], is_csv: bool = False) -> DataTable:
    with telling(notes):
        text, settings = unwrapped(with_plain_lines(text), settings, notes)
        if found := long_table_layout(text, settings, is_csv, notes):
            layout, delimiter = found
        else:
            rows, delimiter = split(text, settings.delimiter, settings.decimal, is_csv, notes, settings.rows)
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
