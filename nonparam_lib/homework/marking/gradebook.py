"""Marking a folder or a zip of saved notebooks, and writing the gradebook with all that goes beside it."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from ...core.files import write_new
from ..pages import GENERATOR
from ..pages.feedback import feedback_pages, write_pages, zipped
from ..pages.summary import summary_page
from ..sets import HomeworkSet
from . import hand_marks
from .duplicates import flag_resemblances, settle_attempts
from .hand_marks import SHEET_NAME, HandMarks
from .marked_file import MarkedFile, collect
from .platforms import BLACKBOARD
from .upload import Upload

__all__ = ["COLUMNS", "LONGEST_CELL", "MarkedFile", "as_cell", "gradebook_csv", "mark_folder", "sheet_csv"]

LONGEST_CELL = 30_000
COLUMNS = (
    *("file", "id", "homework", "course", "mark", "out_of", "status", "parts", "feedback", "prose", "code"),
    *("account", "submitted", "late", "counts", "total", "total_out_of"),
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
    """A record for each file in a folder or a zip. `ignore` names the teacher's own files among them."""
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
    """An apostrophe goes before anything that a spreadsheet would run as a formula, or turn into another value."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", text)
    if len(text) > LONGEST_CELL:
        text = text[:LONGEST_CELL] + " [cut here: see the notebook]"
    is_formula = text.lstrip()[:1] in tuple("=+-@＝＋－＠")
    would_change = re.fullmatch(r"[\d\s.,:/%eE+-]+", text) and not re.fullmatch(r"[1-9]\d{0,10}", text)
    return "'" + text if is_formula or would_change else text


def gradebook_csv(records: list[MarkedFile]) -> bytes:
    return _csv(COLUMNS, ([getattr(record, column) for column in COLUMNS] for record in records))


def sheet_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """A sheet for the teacher's own marks."""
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
    return as_cell(value) if isinstance(value, str) else value


def write_results(
    records: list[MarkedFile], by_hand: HandMarks, gradebook: Path, upload: Upload | None, feedback: Path | None
) -> Iterator[str]:
    """Yields the lines to print. Everything but the feedback goes beside the gradebook."""
    folder, written = gradebook.parent, write_new(gradebook, gradebook_csv(records))
    yield from (f"{record.file!r}: {record.status}" for record in records if record.flags)
    yield from _listed("Late, with no marks taken off", [f"{r.who}: {r.late}" for r in records if r.counts and r.late])
    for title, names in upload.lists.items() if upload else ():
        yield from _listed(title, names)
    yield ""
    yield from by_hand.notes
    for path in (path for path in folder.glob("hand-marks*") if path.suffix in (".xlsx", ".ods", ".numbers")):
        yield f"{path.name} is not read. If it holds marks, save it as CSV under the same name."
    if rows := by_hand.new_rows(records):
        yield f"For your own marks, {len(rows)} to read: {write_new(folder / SHEET_NAME, sheet_csv(rows))}"
    yield f"Class summary: {write_new(folder / 'summary.html', summary_page(records))}"
    if feedback:
        yield from _write_feedback(records, feedback)
    if upload:
        yield upload.account
        yield f"Upload: {write_new(folder / 'upload.csv', upload.content())}"
    yield f"{len(records)} submissions, {sum(bool(r.flags) for r in records)} flagged. Gradebook: {written}"


def _listed(title: str, names: list[str]) -> list[str]:
    return ["", f"{title} ({len(names)}):", *(f"  {name}" for name in names)] if names else []


def _write_feedback(records: list[MarkedFile], folder: Path) -> Iterator[str]:
    pages = feedback_pages(records)
    folder = write_pages(folder.resolve(), pages)
    yield f"Feedback, {len(pages)} pages: {folder}"
    if platforms := {record.sender.platform for record in records if record.sender} - {BLACKBOARD}:
        path = write_new(folder.with_name(f"{folder.name}-to-hand-back.zip"), zipped(pages))
        yield f"The same, zipped for {' or '.join(sorted(platforms))}: {path}"
