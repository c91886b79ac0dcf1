"""The teacher's own marks and comments, kept in sheets that marking reads again and never rewrites."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...core.errors import InputError
from ..assignment import tidy
from ..problems.seeded_draws import canonical
from .marked_file import CODE, MarkedFile, Score, Work
from .platforms import BRIGHTSPACE
from .roster import Grid, number_in

SHEET_NAME = "hand-marks.csv"
VERSION = "v1"
COLUMNS = ("id", "part", "answer", "mark", "out_of", "comment", "model_answer", "question", "homework", "key")
# What the written answer and the code of our own sets are out of, until the sheet says otherwise.
USUAL_MARKS = 2


class Entry(NamedTuple):
    """One row of a sheet. Its key names the student, the part and the very words that were marked."""

    key: str
    homework: str
    id: str
    part: str
    mark: float | None
    out_of: float | None
    comment: str
    place: str

    @property
    def is_filled(self) -> bool:
        return self.mark is not None or bool(self.comment)


def sheets_in(*folders: Path) -> list[Path]:
    return sorted({path.resolve() for folder in folders for path in folder.glob("hand-marks*.csv") if path.is_file()})


class HandMarks:
    def __init__(self, sheets: Iterable[Path] = ()) -> None:
        self._entries: dict[str, list[Entry]] = {}
        self._of_student: dict[tuple[str, str, str], list[Entry]] = {}
        for entry in (entry for path in sheets for entry in _entries(Grid(path))):
            self._entries.setdefault(entry.key, []).append(entry)
            self._of_student.setdefault((entry.homework, canonical(entry.id), entry.part), []).append(entry)
        self._worth: dict[tuple[str, str], float] = {}
        self.notes: list[str] = []

    def apply(self, records: list[MarkedFile]) -> None:
        """Prose and code enter everyone's total as soon as anyone has a mark for them."""
        marked = [(record, record.work) for record in records if record.work]
        found = [{label: self._entry(record, label, text) for label, text in _texts(record)} for record, _ in marked]
        for (record, work), entries in zip(marked, found, strict=True):
            for label, entry in entries.items():
                if entry and entry.mark is not None and label not in work.assignment.checked:
                    self._count(record.homework, label, entry, work)
        for record, work in marked:
            for label in set(record.full_marks) - set(work.assignment.checked):
                self._worth.setdefault((record.homework, label), self._usual_worth(record, label))
        for (record, work), entries in zip(marked, found, strict=True):
            self._add_up(record, work, entries)
        self._note_what_is_left([record for record, _ in marked])

    def _entry(self, record: MarkedFile, label: str, text: str) -> Entry | None:
        others = self._of_student.get((record.homework, canonical(record.id), label), [])
        entries = [*self._keyed(record, label, text), *(entry for entry in others if not entry.key)]
        entries = [entry for entry in entries if entry.is_filled]
        given = [entry for entry in entries if entry.mark is not None]
        if len({entry.mark for entry in given}) > 1:
            raise InputError(f"{given[0].place} and {given[-1].place} give different marks for one answer. Keep one.")
        if not entries and record.counts and any(entry.is_filled for entry in others):
            record.flags.append(f"changed since you marked it: {label}")
        comment = "\n".join(dict.fromkeys(entry.comment for entry in entries if entry.comment))
        return (given or entries)[0]._replace(comment=comment) if entries else None

    def _keyed(self, record: MarkedFile, label: str, text: str) -> list[Entry]:
        keys = [_key(record, label, text)]
        if record.sender and record.sender.platform == BRIGHTSPACE:
            # Sheets from before Brightspace's names were read have keys with no account.
            keys.append(_key(replace(record, sender=None), label, text))
        return [entry for key in keys for entry in self._entries.get(key, [])]

    def _usual_worth(self, record: MarkedFile, label: str) -> float:
        assert record.work
        assignment = record.work.assignment
        if assignment.set.is_own or label in assignment.checked:
            return assignment.weights[label]
        return self._worth.get((record.homework, label), USUAL_MARKS)

    def _count(self, homework: str, label: str, entry: Entry, work: Work) -> None:
        worth = work.assignment.weights[label] if work.assignment.set.is_own else entry.out_of or USUAL_MARKS
        if self._worth.setdefault((homework, label), worth) != worth:
            raise InputError(
                f"{entry.place} has {label} out of {worth:g}, and other rows have it out of "
                f"{self._worth[homework, label]:g}. Give the whole class the same."
            )

    def _add_up(self, record: MarkedFile, work: Work, entries: dict[str, Entry | None]) -> None:
        for label, text in _texts(record):
            entry, is_checked = entries[label], label in work.assignment.checked
            worth = work.assignment.weights[label] if is_checked else self._worth.get((record.homework, label), 0)
            comment = entry.comment if entry else ""
            if label in record.full_marks:
                score = Score(worth, worth, comment)
            elif entry and entry.mark is not None:
                score = Score(_rescaled(entry, worth), worth, comment, is_by_hand=True)
            elif is_checked:
                score = Score(work.findings[label].verdict.mark * worth, worth, comment)
            else:
                score = Score(None if text and worth else 0, worth, comment)
            record.scores[label] = score
        record.add_up()

    def _note_what_is_left(self, records: list[MarkedFile]) -> None:
        known = {(record.homework, canonical(record.id), label) for record in records for label in record.scores}
        sets = {record.homework for record in records}
        for whose, entries in self._of_student.items():
            if whose[0] in sets and whose not in known:
                self.notes += [f"{e.place} fits no answer here." for e in entries if e.is_filled and not e.key]
        for homework in sorted(sets):
            first = next(record for record in records if record.homework == homework)
            assert first.work
            unchecked = [label for label in first.labels if label not in first.work.assignment.checked]
            if left := [label for label in unchecked if (homework, label) not in self._worth]:
                self.notes.append(f"Not in the totals for {homework} until you give marks: {', '.join(left)}.")

    def new_rows(self, records: list[MarkedFile]) -> list[list[str | float | None]]:
        """A row for each answer that needs a reader and is in no sheet yet, with like answers together."""
        rows = []
        for record in (record for record in records if record.counts):
            for position, (label, text) in enumerate(_texts(record)):
                if _needs_reader(record, label, text) and not self._keyed(record, label, text):
                    rows.append(((record.homework, position), self._row(record, label, text)))
        return [row for _, row in sorted(rows, key=lambda pair: pair[0])]

    def _row(self, record: MarkedFile, label: str, text: str) -> list[str | float | None]:
        assert record.work
        assignment = record.work.assignment
        if assignment.exercise and label == CODE:
            question, model = f"Write {assignment.exercise.name}.", assignment.exercise.model_answer
        else:
            part = assignment.parts[label]
            question, model = part.question, part.model_answer if part.answer is None else part.written(part.answer)
        worth = self._usual_worth(record, label)
        return [
            record.id,
            label,
            text,
            None,
            tidy(worth),
            "",
            model,
            question,
            record.homework,
            _key(record, label, text),
        ]


def _texts(record: MarkedFile) -> Iterator[tuple[str, str]]:
    """What was written for each part and for the code. A blank part takes the unplaced text that is near it."""
    assert record.work
    assignment, sheet = record.work.assignment, record.work.sheet
    for label, part in assignment.parts.items():
        near = (stray.text for stray in sheet.unplaced if stray.near == label or part.kind == "prose")
        yield label, sheet.answers.get(label) or "\n".join(near)
    if assignment.exercise:
        is_untouched = re.findall(r"\b(?:return|lambda)\b.*", record.code) == ["return None  # Replace this line."]
        lines = [line for line in record.code.splitlines() if line.strip() and not line.startswith("#")]
        yield CODE, "" if is_untouched and len(lines) == 2 else record.code


def _needs_reader(record: MarkedFile, label: str, text: str) -> bool:
    assert record.work
    if not text or label in record.full_marks:
        return False
    is_checked = label in record.work.assignment.checked
    return not is_checked or record.work.findings[label].verdict.outcome in ("unreadable", "blank")


def _key(record: MarkedFile, label: str, text: str) -> str:
    account = record.sender.account if record.sender else ""
    words = [record.homework, canonical(record.course), canonical(record.id), account, label, " ".join(text.split())]
    return f"{VERSION}-{hashlib.sha256(json.dumps(words).encode()).hexdigest()[:16]}"


def _rescaled(entry: Entry, worth: float) -> float:
    assert entry.mark is not None
    out_of = worth if entry.out_of is None else entry.out_of
    if entry.mark > out_of:
        raise InputError(f"{entry.place} gives {entry.mark:g} out of {out_of:g}. Lower the mark, or raise out_of.")
    return tidy(entry.mark * worth / out_of) if out_of else 0


def _entries(grid: Grid) -> Iterator[Entry]:
    headers = [canonical(header) for header in grid.rows[0]] if grid.rows else []
    if missing := [
        name for name in ("id", "part", "mark", "out_of", "comment", "homework", "key") if name not in headers
    ]:
        raise InputError(f"{grid.name} has lost these columns: {', '.join(missing)}. Put them back, in its first row.")
    for row in range(1, len(grid.rows)):
        cells = {name: grid.cell(row, column).removeprefix("'") for column, name in enumerate(headers)}
        place = f"Row {row + 1} of {grid.name}"
        for name in ("mark", "out_of"):
            if cells[name] and number_in(cells[name]) is None:
                raise InputError(f"{place} has {cells[name][:20]!r} for {name}. Give a number of 0 or more.")
        mark, out_of = number_in(cells["mark"]), number_in(cells["out_of"])
        entry = Entry(
            cells["key"], cells["homework"], cells["id"], cells["part"].lower(), mark, out_of, cells["comment"], place
        )
        if entry.key and not entry.key.startswith(f"{VERSION}-"):
            raise InputError(f"{place} has a key that this release cannot read. Restore it, or update the workbook.")
        if entry.is_filled and not (entry.key or (entry.id and entry.part and entry.homework)):
            raise InputError(f"{place} needs an id, a part and a homework, to say what it marks.")
        yield entry
