"""From a workbook to the rows of the sheet that holds its table."""

import datetime
import warnings
from collections.abc import Callable, Collection, Iterator
from typing import Any

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, cell_at, filled, is_measurement, merged_under, not_empty, transposed, trimmed
from .decoding import COMPOUND
from .notes import SampleNote, listing, rows_named
from .scores import known_answers
from .workbook_formats import Book, Place, Worksheet, open_book

_HOUR = 3600
_TIMES = datetime.time, datetime.timedelta
_MOST_ROWS_TO_LIST = 50
_HIDDEN = "hidden in the sheet, but read."


def workbook_rows(
    data: bytes, sheet: str | int | None, notes: list[str], skipped: Collection[int] = ()
) -> tuple[list[list[Cell]], list[str]]:
    """The rows of one sheet of an .xlsx, .ods or .xls file, and the names of all the sheets."""
    try:
        with warnings.catch_warnings(action="ignore"):
            book = open_book(data)
            names = list(book.visible)
            name, found = _first_table(book, names if sheet is None else [_chosen(sheet, names)])
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # The libraries report damage through many unrelated types. A panic in Calamine is not even an Exception.
        kinds = "an old .xls workbook" if data.startswith(COMPOUND) else "an .xlsx or .ods workbook"
        raise InputError(f"The file is damaged, or is not {kinds}. Save it as .xlsx or CSV.") from error
    # A formula that no spreadsheet has calculated would pass for an empty cell.
    for row, column in found.uncalculated:
        if row + 1 not in skipped:
            cure = "Open the workbook in a spreadsheet program and save it again."
            raise InputError(f"Row {row + 1}, column {column + 1} has a formula with no saved value. {cure}")
    notes += _notes_on_sheet(name, names, found, skipped)
    return found.values, names


# Which sheet holds the table


def _chosen(sheet: str | int, names: list[str]) -> str:
    if sheet in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise InputError(Remedy(sheet=sheet) + f" is not in the workbook. Give a number from 1, or one of {names}.")


def _first_table(book: Book, names: list[str]) -> tuple[str, Worksheet]:
    """The first sheet that holds a table, with its values as shown; failing that, the first that holds anything."""
    passed_over: dict[str, Worksheet] = {}
    for name in sorted(names, key=lambda name: not book.visible[name]):
        # A hidden sheet is read only if the visible ones are empty.
        if not book.visible[name] and any(any(sheet.values) for sheet in passed_over.values()):
            break
        sheet = book.read(name)
        sheet.values = _shown_rows(sheet)
        if sheet.uncalculated or _is_table(sheet.values):
            return name, sheet
        passed_over[name] = sheet
    return max(passed_over.items(), key=lambda item: any(item[1].values))


def _is_table(all_rows: list[list[Cell]]) -> bool:
    """A cover has prose, or labels beside values of every kind. A table has a run of values of one kind."""
    rows = [row for row in all_rows[:1000] if filled(row)][:200]
    values_beside_others = sum(max(sum(map(is_measurement, row)) - 1, 0) for row in rows)
    if values_beside_others > 1:
        return True
    columns = map(not_empty, transposed(rows))
    return any(_holds_numbers(cells) or _holds_ratings(cells) or _holds_categories(cells) for cells in columns)


def _holds_numbers(cells: list[Cell]) -> bool:
    """From its first number down. Two are enough straight under a name, and five elsewhere."""
    is_value = list(map(is_measurement, cells))
    if not any(is_value):
        return False
    first, values = is_value.index(True), sum(is_value)
    enough = 2 if first == 1 else 5
    return values >= enough and values >= 0.75 * (len(cells) - first)


def _holds_ratings(cells: list[Cell]) -> bool:
    answers = known_answers({str(cell) for cell in cells[1:]})
    are_most_cells = 2 * sum(cell in answers for cell in cells) > len(cells)
    # A list of the possible answers, under its name, repeats none of them.
    is_more_than_a_key = len(cells) > len(answers) + 1
    return len(answers) > 1 and are_most_cells and is_more_than_a_key


def _holds_categories(cells: list[Cell]) -> bool:
    distinct = len(set(cells))
    return len(cells) > 12 and 2 < distinct <= len(cells) / 4


# Notes on what is out of sight


def _notes_on_sheet(name: str, names: list[str], sheet: Worksheet, skipped: Collection[int]) -> Iterator[str]:
    if others := [other for other in names if other != name]:
        rest = f" The sheets are {listing(names)}." if len(names) > 2 else ""
        yield SampleNote(f"Sheet {name!r} was read. Set ", Remedy(sheet=others[0]), " to read that instead.", rest)
    rows = sheet.values
    hidden = _numbers_up_to(len(rows), sheet.hidden_rows)
    if numbers := [number for number in hidden if filled(rows[number - 1]) and number not in skipped]:
        skip = "Set " + Remedy(skip_rows=sorted([*skipped, *numbers]))
        cure = skip if len(numbers) <= _MOST_ROWS_TO_LIST else "Copy the visible rows to a new sheet"
        yield SampleNote(f"{rows_named(numbers)}: {_HIDDEN} ", cure, " to leave out what is hidden.")
    if numbers := _numbers_up_to(max(map(len, rows), default=0), sheet.hidden_columns):
        yield SampleNote(f"{'Column' if len(numbers) == 1 else 'Columns'} {listing(numbers)}: {_HIDDEN}")
    if any(top < bottom for (top, _), (bottom, _) in sheet.merged):
        yield "A merged cell gives its label to each row that it covers."


def _numbers_up_to(last: int, spans: list[range]) -> list[int]:
    """The spans count from 0, and the user counts from 1."""
    return [index + 1 for span in spans for index in range(span.start, min(span.stop, last))]


# From what a sheet stores to what it shows


def _shown_rows(sheet: Worksheet) -> list[list[Cell]]:
    """The cells as the same sheet would give them in a CSV file, but with numbers at their full precision."""
    for place, value in sheet.corrections.items():
        _put(sheet.values, place, value)
    write_time = _time_writer([value for row in sheet.values for value in row if isinstance(value, _TIMES)])
    rows = [[write_time(value) if isinstance(value, _TIMES) else _cell(value) for value in row] for row in sheet.values]
    for (top, left), (bottom, _) in sheet.merged:
        if top < len(rows) and (label := cell_at(rows[top], left)) != "":
            for row in range(top + 1, min(bottom + 1, len(rows))):
                _put(rows, (row, left), merged_under(label))
    for cells in rows:
        # A merged cell is empty too, but its label must stay.
        while cells and type(cells[-1]) is str and not cells[-1]:
            cells.pop()
    return rows


def _put(rows: list[list[Any]], place: Place, cell: Any) -> None:
    row, column = place
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = cell


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return trimmed(str(value))


def _seconds(value: datetime.time | datetime.timedelta) -> float:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    return round(value.total_seconds(), 3)


def _time_writer(times: list[Any]) -> Callable[[Any], str]:
    """Seconds are written for all of a sheet's times or for none, so that they cannot be taken for two kinds.

    But 18:45 typed for minutes is stored as hours. Beside times such as 1:02:10, it shows by never having seconds.
    """
    seconds = list(map(_seconds, times))
    with_seconds = [abs(value) for value in seconds if value % 60]
    late = [value for value in seconds if value >= 10 * _HOUR]
    are_late_ones_mistyped = len(late) > 2 and all(value < 5 * _HOUR for value in with_seconds)

    def write(time: Any) -> str:
        value = _seconds(time)
        minutes, rest = divmod(abs(value), 60)
        text = f"{'-' if value < 0 else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}"
        is_mistyped = are_late_ones_mistyped and value >= 5 * _HOUR
        if is_mistyped or not with_seconds:
            return text
        return f"{text}:{'0' if rest < 10 else ''}{round(rest, 3):g}"

    return write
