"""Marking a folder or a zip of saved notebooks, and writing the gradebook with all that goes beside it."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.files import write_new
from ...core.steps import figure
from ..pages import GENERATOR
from ..pages.feedback import HELD_FOLDER, feedback_pages, write_pages, zipped
from ..pages.summary import summary_page
from ..sets import HomeworkSet
from . import hand_marks
from .duplicates import flag_resemblances, settle_attempts
from .hand_marks import SHEET_NAME, HandMarks
from .marked_file import MarkedFile, collect
from .platforms import BLACKBOARD, MOODLE
from .roster import Grid
from .upload import Upload

__all__ = ["COLUMNS", "LONGEST_CELL", "MarkedFile", "as_cell", "gradebook_csv", "mark_folder", "sheet_csv"]

LONGEST_CELL = 30_000
COLUMNS = (
    *("file", "id", "homework", "course", "mark", "out_of", "status", "parts", "feedback", "prose", "code"),
    *("account", "submitted", "late", "counts", "total", "total_out_of", "penalty", "adjustments"),
)
_OUR_NAMES = re.compile(r"(gradebook|upload)(-\d+)?\.csv|hand-marks.*\.(csv|xlsx|ods)|.*-to-hand-back(-\d+)?\.zip")


def mark_folder(
    folder: Path,
    course: str | None = None,
    *,
    own_sets: Iterable[HomeworkSet] = (),
    due: datetime | None = None,
    ignore: Collection[Path] = (),
) -> list[MarkedFile]:
    """Mark every homework notebook in a folder or a zip, without running any.

    Parameters
    ----------
    folder : Path
        A folder, or the zip that a course platform gives.
    course : str, optional
        The course key that was given out. A notebook with another is flagged.
    own_sets : iterable of HomeworkSet
        The teacher's own sets, read from their files.
    due : datetime, optional
        The deadline, for platforms whose download says when each file came.
    ignore : collection of Path
        The teacher's own files in the folder.

    Returns
    -------
    list of MarkedFile
        One for each file handed in, in order of name.

    Examples
    --------
    >>> import json, tempfile
    >>> from pathlib import Path
    >>> from nonparam_lib.homework.marking.gradebook import mark_folder
    >>> texts = ["%%homework signs\\nformat: 1\\ncourse: stat 101\\nid: s1", "%%answer 1a\\n9"]
    >>> cells = [{"cell_type": "code", "source": text, "execution_count": 1} for text in texts]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "mine.ipynb").write_text(json.dumps({"cells": cells}))
    ...     (marked,) = mark_folder(Path(folder))
    >>> marked.id, marked.mark, marked.out_of, marked.status
    ('s1', 1, 10, 'ok')
    """
    ignored = {path.resolve() for path in ignore}
    sets = {homework.name: homework for homework in own_sets}
    records = collect(folder, course, sets, lambda path: path.resolve() in ignored or _is_ours(path), due)
    settle_attempts(records)
    flag_resemblances(records)
    return records


def _is_ours(path: Path) -> bool:
    """Something that an earlier marking wrote."""
    if _OUR_NAMES.fullmatch(path.name):
        return True
    try:
        if path.suffix not in (".html", ".csv") or not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(300)
    except OSError:
        return False
    return GENERATOR.encode() in start or ",".join(COLUMNS[:6]).encode() in start


def as_cell(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would run as a formula, or turn into another value.

    Parameters
    ----------
    text : str
        Anything that a student wrote.

    Returns
    -------
    str
        The text, safe for a cell, and cut if it is longer than a cell can hold.

    Examples
    --------
    >>> from nonparam_lib.homework.marking.gradebook import as_cell
    >>> as_cell("=1+1"), as_cell("007"), as_cell("reject")
    ("'=1+1", "'007", 'reject')
    """
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", text)
    if len(text) > LONGEST_CELL:
        text = text[:LONGEST_CELL] + " [cut here: see the notebook]"
    is_formula = text.lstrip()[:1] in tuple("=+-@＝＋－＠")
    would_change = re.fullmatch(r"[\d\s.,:/%eE+-]+", text) and not re.fullmatch(r"[1-9]\d{0,10}", text)
    return "'" + text if is_formula or would_change else text


def gradebook_csv(records: list[MarkedFile]) -> bytes:
    """Write the gradebook.

    Parameters
    ----------
    records : list of MarkedFile
        As `mark_folder` returns them.

    Returns
    -------
    bytes
        A CSV file with a row for each, under `COLUMNS`.

    Examples
    --------
    >>> from nonparam_lib.homework.marking.gradebook import MarkedFile, gradebook_csv
    >>> gradebook_csv([MarkedFile("scan.pdf", flags=["not a notebook"])]).splitlines()[1][:28]
    b'scan.pdf,,,,,,not a notebook'
    """
    return _csv(COLUMNS, ([getattr(record, column) for column in COLUMNS] for record in records))


def sheet_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """Write a sheet for the teacher's own marks.

    Parameters
    ----------
    rows : iterable of sequences
        A student's ID, a part, their answer, and so on, in the order of the sheet's columns.

    Returns
    -------
    bytes
        A CSV file, with its header.

    Examples
    --------
    >>> from nonparam_lib.homework.marking.gradebook import sheet_csv
    >>> sheet_csv([["s1", "3b", "Because."]]).splitlines()[1]
    b's1,3b,Because.'
    """
    return _csv(hand_marks.COLUMNS, rows)


def _csv(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with a mark, which is how Excel knows that it is UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(columns)
    writer.writerows(map(_written, row) for row in rows)
    return file.getvalue().encode("utf-8-sig", errors="replace")


def _written(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return as_cell("; ".join(value))
    return as_cell(value) if isinstance(value, str) else value


def write_results(
    records: list[MarkedFile],
    by_hand: HandMarks,
    gradebook: Path,
    upload: Upload | None,
    feedback: Path | None,
    *,
    with_solutions: bool = True,
    notes: Iterable[str] = (),
) -> Iterator[str]:
    """Yields the lines to print. Everything but the feedback goes beside the gradebook."""
    dropped = _dropped_adjustments(records, gradebook)
    folder, written = gradebook.parent, write_new(gradebook, gradebook_csv(records))
    yield from (f"{record.file!r}: {record.status}" for record in records if record.flags)
    yield from _lateness([record for record in records if record.counts and record.late])
    for title, names in upload.lists.items() if upload else ():
        yield from _listed(title, names)
    yield from ["", *notes, *dropped, *(upload.notes if upload else ()), *by_hand.notes]
    from_moodle = [record for record in records if record.sender and record.sender.platform == MOODLE]
    if from_moodle and not any(record.is_timed for record in from_moodle):
        yield "Moodle's download includes drafts and late work. Only its grading worksheet, as --roster, says which."
    for path in (path for path in folder.glob("hand-marks*") if path.suffix in (".xlsx", ".ods", ".numbers")):
        yield f"{path.name} is not read. If it holds marks, save it as CSV under the same name."
    if rows := by_hand.new_rows(records):
        yield f"For your own marks, {len(rows)} to read: {write_new(folder / SHEET_NAME, sheet_csv(rows))}"
    yield f"Class summary: {write_new(folder / 'summary.html', summary_page(records))}"
    if feedback:
        yield from _write_feedback(records, feedback, with_solutions)
    if upload:
        yield from _write_upload(upload, folder)
    yield f"{len(records)} submissions, {sum(bool(r.flags) for r in records)} flagged. Gradebook: {written}"


def _listed(title: str, names: list[str]) -> list[str]:
    return ["", f"{title} ({len(names)}):", *(f"  {name}" for name in names)] if names else []


def _lateness(late: list[MarkedFile]) -> list[str]:
    penalised = [f"{r.who}: {r.late}; {figure(r.penalty_percent)}% off" for r in late if r.penalty_percent]
    others = [f"{r.who}: {r.late}" for r in late if not r.penalty_percent]
    return _listed("Late, with a penalty", penalised) + _listed("Late, with no marks taken off", others)


def _dropped_adjustments(records: list[MarkedFile], gradebook: Path) -> list[str]:
    """Class-wide changes are not remembered, so say if the last marking had one that this lacks."""
    last = gradebook
    for number in count(2):
        if not (later := gradebook.with_stem(f"{gradebook.stem}-{number}")).is_file():
            break
        last = later
    try:
        grid = Grid(last)
        column = grid.rows[0].index("adjustments")
    except (OSError, InputError, IndexError, ValueError):
        return []
    before = {change for row in range(1, len(grid.rows)) for change in grid.cell(row, column).split("; ") if change}
    dropped = sorted(before - {change for record in records for change in record.adjustments})
    return [
        f"{last.name} had “{change}”, and this marking does not. To keep it, repeat its option." for change in dropped
    ]


def _write_feedback(records: list[MarkedFile], folder: Path, with_solutions: bool) -> Iterator[str]:
    pages = feedback_pages(records, with_solutions)
    folder = write_pages(folder.resolve(), pages)
    ready = {name: page for name, page in pages.items() if not name.startswith(f"{HELD_FOLDER}/")}
    yield f"Feedback{'' if with_solutions else ' without solutions'}, {len(ready)} pages: {folder}"
    if len(ready) < len(pages):
        yield f"Kept back, as their marks are in doubt, {len(pages) - len(ready)} more: {folder / HELD_FOLDER}"
    platforms = {record.sender.platform for record in records if record.sender} - {BLACKBOARD}
    if platforms and ready:
        path = write_new(folder.with_name(f"{folder.name}-to-hand-back.zip"), zipped(ready))
        yield f"The {len(ready)} pages, zipped for {' or '.join(sorted(platforms))}: {path}"


def _write_upload(upload: Upload, folder: Path) -> Iterator[str]:
    if upload.is_empty:
        yield "No cell could be filled, so there is no upload."
        return
    yield upload.account
    yield f"Upload: {write_new(folder / 'upload.csv', upload.content())}"
    if upload.advice:
        yield upload.advice
