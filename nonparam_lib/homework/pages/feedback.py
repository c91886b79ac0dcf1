"""A page for each student, named so that the platform can hand it back."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...core.files import write_new
from ...core.progress import progress
from ..dice import canonical
from ..feedback import LOOKS
from ..marking.duplicates import grouped
from ..marking.hand_marks import CODE
from ..marking.marked_file import MarkedFile, Score
from ..parts import Finding, Part
from . import page

# The notebook invites another try, which it is now too late for.
_IN_HINDSIGHT = {
    r"Not yet\. Try the hints(, and keep)": "That is not right. Keep",
    r"Not yet\.( Try the hints\.)?": "That is not right.",
    r" Mend that one(, then redo this| first)\.": "",
    r"No answer yet\.": "No answer.",
    r"Your teacher will read this\.": "",
}


class Line(NamedTuple):
    label: str
    typed: str
    remarks: list[str]
    score: Score
    sign: str
    colour: str
    model_code: str = ""


def feedback_pages(records: list[MarkedFile]) -> dict[str, bytes]:
    """A student whose files could not be marked is told why. No page names another student."""
    pages: dict[str, bytes] = {}
    known = (record for record in records if record.sender or record.id)
    people = grouped(known, lambda record: record.sender.key if record.sender else canonical(record.id))
    taken: set[str] = set()
    for files in progress(people, "Writing feedback"):
        shown = [record for record in files if record.counts] or [r for r in files if not any(f.work for f in files)]
        if shown:
            name = next(name for name in _names(shown[-1]) if name.casefold() not in taken)
            taken.add(name.casefold())
            pages[name] = page("feedback.html", records=shown, lines_of=_lines)
    return pages


def write_pages(folder: Path, pages: dict[str, bytes]) -> Path:
    """The pages' names must stay as they are, so it is the folder that gives way to one that is in use."""
    folders = (folder.with_name(f"{folder.name}-{n}") if n > 1 else folder for n in count(1))
    chosen = next(each for each in folders if not (each.is_file() or any((each / name).exists() for name in pages)))
    for name, content in pages.items():
        write_new(chosen / name, content)
    return chosen


def zipped(pages: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in pages.items():
            archive.writestr(name, content)
    return file.getvalue()


def _names(record: MarkedFile) -> Iterator[str]:
    stem = record.sender.stem if record.sender else record.id
    # The end is kept, because the platform's numbers are there.
    stem = re.sub(r"[^\w .,@()+-]", "-", stem).encode()[-200:].decode(errors="ignore").lstrip(". -") or "student"
    return (f"{stem}_feedback{f'-{n}' * (n > 1)}.html" for n in count(1))


def _lines(record: MarkedFile) -> dict[str, Line]:
    assert record.work
    assignment, lines = record.work.assignment, {}
    parts = {label: part for posed in assignment.as_answered(record.answers) for label, part in posed.parts.items()}
    for label, finding in record.work.findings.items():
        part, score = parts[label], record.scores[label]
        remarks = _remarks(part, finding) + ["Your teacher gave this mark."] * (
            score.is_by_hand and part.kind != "prose"
        )
        lines[label] = Line(
            label, record.answers.get(label, ""), remarks, score, *_look(finding.verdict.outcome, score)
        )
    if assignment.exercise:
        score = record.scores[CODE]
        lines[CODE] = Line("Code", record.code, [], score, *_look("noted", score), assignment.exercise.model_answer)
    return lines


def _look(outcome: str, score: Score) -> tuple[str, str]:
    return ("", LOOKS["noted"][1]) if score.is_by_hand or outcome == "noted" else LOOKS[outcome]


def _remarks(part: Part, finding: Finding) -> list[str]:
    outcome, comment = finding.verdict
    for invitation, instead in _IN_HINDSIGHT.items():
        comment = re.sub(invitation, instead, comment)
    if part.kind == "prose":
        return [text for text in (comment, part.model_answer and f"A model answer: {part.model_answer}") if text]
    how = " ".join(part.hints) if outcome != "follows" and part.kind != "letter" and not finding.diagnoses else ""
    return [comment] if outcome == "right" else [comment, f"The right answer: {part.written(part.answer)}. {how}"]
