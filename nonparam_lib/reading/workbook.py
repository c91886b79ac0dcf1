"""From a workbook to the rows of the sheet that holds its table."""

import io
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import zip_longest

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, filled, is_measurement
from .formats import COMPOUND
from .limits import MOST_UNPACKED_BYTES, check_limit
from .notes import SampleNote, listing, rows_named
from .scales import known_answers
from .sheets.sheet import Book, Sheet


def workbook_rows(
    data: bytes, sheet: str | int | None, notes: list[str], skipped: Collection[int] = ()
) -> tuple[list[list[Cell]], list[str]]:
    """The rows of one sheet of an .xlsx, .ods or .xls file, and the names of all the sheets."""
    with _opened(data) as book:
        names = list(book.visible)
        wanted = sorted(names, key=lambda name: not book.visible[name]) if sheet is None else [_chosen(sheet, names)]
        name, source, rows = _first_table(book, wanted)
    source.check_calculated()
    if others := [other for other in names if other != name]:
        rest = f" The sheets are {listing(names)}." if others[1:] else ""
        notes.append(
            SampleNote(f"Sheet {name!r} was read. Set " + Remedy(sheet=others[0]) + f" to read that instead.{rest}")
        )
    notes += _hidden(source, rows, skipped)
    if any(top < bottom for (top, _), (bottom, _) in source.merged):
        notes.append("A merged cell gives its label to each row that it covers.")
    return rows, names


@contextmanager
def _opened(data: bytes) -> Iterator[Book]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield _book(data)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # The libraries report damage through many unrelated types. A panic in Calamine is not even an Exception.
        kinds = "an old .xls workbook" if data.startswith(COMPOUND) else "an .xlsx or .ods workbook"
        raise InputError(f"The file is damaged, or is not {kinds}. Save it as .xlsx or CSV.") from error


def _book(data: bytes) -> Book:
    if data.startswith(COMPOUND):
        from .sheets import xls

        return xls.open_book(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
    check_limit(sum(entry.file_size for entry in archive.infolist()), MOST_UNPACKED_BYTES, "bytes unpacked")
    if "content.xml" in archive.namelist():
        from .sheets import ods

        return ods.open_book(data, archive)
    from .sheets import xlsx

    return xlsx.open_book(data, archive)


def _chosen(sheet: str | int, names: list[str]) -> str:
    if sheet in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise InputError(Remedy(sheet=sheet) + f" is not in the workbook. Give a number from 1, or one of {names}.")


def _first_table(book: Book, names: list[str]) -> tuple[str, Sheet, list[list[Cell]]]:
    """The first sheet that holds a table; failing that, the first that holds anything."""
    passed: list[tuple[str, Sheet, list[list[Cell]]]] = []
    for name in names:
        if not book.visible[name] and any(any(rows) for *_, rows in passed):
            break
        sheet = book.read(name)
        passed.append((name, sheet, sheet.rows()))
        if sheet.uncalculated or _is_table([row for row in passed[-1][2][:1000] if filled(row)][:200]):
            return passed[-1]
    return next((found for found in passed if any(found[2])), passed[0])


def _is_table(rows: list[list[Cell]]) -> bool:
    """A cover has prose, or labels beside values of every kind. A table has a run of values of one kind."""
    if sum(max(sum(map(is_measurement, row)) - 1, 0) for row in rows) > 1:
        return True
    for column in zip_longest(*rows, fillvalue=""):
        cells = [cell for cell in column if cell != ""]
        first = next((index for index, cell in enumerate(cells) if is_measurement(cell)), len(cells))
        values = sum(map(is_measurement, cells))
        is_numbers = values >= 0.75 * (len(cells) - first) and values >= (2 if first == 1 else 5)
        answers = known_answers({str(cell) for cell in cells[1:]})
        is_ratings = len(answers) > 1 and 2 * sum(cell in answers for cell in cells) > len(cells) > len(answers) + 1
        if is_numbers or is_ratings or (len(cells) > 12 and 4 * len(set(cells)) <= len(cells) and len(set(cells)) > 2):
            return True
    return False


def _hidden(sheet: Sheet, rows: list[list[Cell]], skipped: Collection[int]) -> list[str]:
    numbers = [
        row + 1 for span in sheet.hidden_rows for row in span[: max(len(rows) - span.start, 0)] if filled(rows[row])
    ]
    numbers = [number for number in numbers if number not in skipped]
    width = max(map(len, rows), default=0)
    columns = [column + 1 for span in sheet.hidden_columns for column in span[: max(width - span.start, 0)]]
    cure = (
        "Set " + Remedy(skip_rows=sorted([*skipped, *numbers])) + " to leave out"
        if len(numbers) <= 50
        else "Copy the visible rows to a new sheet to leave out"
    )
    notes = [f"{rows_named(numbers)}: hidden in the sheet, but read. " + cure + " what is hidden."] if numbers else []
    notes += [f"Column{'s' * (len(columns) > 1)} {listing(columns)}: hidden in the sheet, but read."] if columns else []
    return list(map(SampleNote, notes))
