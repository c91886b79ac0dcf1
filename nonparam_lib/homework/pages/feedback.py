"""A page for each student, named so that the platform can hand it back."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...core.console import progress
from ...core.files import write_new
from ..marking.duplicates import grouped
from ..marking.marked_file import CODE, FOR_EVERYONE, MarkedFile, Score
from ..notebook.feedback import LOOKS
from ..parts import MarkedAnswer, Part
from ..problems.seeded_draws import canonical
from . import page

HELD_FOLDER = "held"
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


def feedback_pages(records: list[MarkedFile], with_solutions: bool = True) -> dict[str, bytes]:
    """A student whose files could not be marked is told why. No page names another student.

    A page whose mark is in doubt goes in a folder of its own, so that it is not handed back with the rest.
    """
    pages: dict[str, bytes] = {}
    known = (record for record in records if record.sender or record.id)
    people = grouped(known, lambda record: record.sender.key if record.sender else canonical(record.id))
    taken: set[str] = set()
    for files in progress(people, "Writing feedback"):
        shown = [record for record in files if record.counts] or [r for r in files if not any(f.work for f in files)]
        if shown:
            name = next(name for name in _names(shown[-1]) if name.casefold() not in taken)
            taken.add(name.casefold())
            place = f"{HELD_FOLDER}/{name}" if any(record.is_held for record in shown) else name
            lines_of = partial(_lines, with_solutions=with_solutions)
            pages[place] = page("feedback.html", records=shown, lines_of=lines_of, with_solutions=with_solutions)
    return pages


def write_pages(folder: Path, pages: dict[str, bytes]) -> Path:
    """The pages' names must stay as they are, so it is the folder that gives way to one that is in use."""
    folders = (folder.with_name(f"{folder.name}-{n}") if n > 1 else folder for n in count(1))
    # A page that was kept back last time may be ready now, or the other way about.
    names = {*pages, HELD_FOLDER, *(name.removeprefix(f"{HELD_FOLDER}/") for name in pages)}
    chosen = next(each for each in folders if not (each.is_file() or any((each / name).exists() for name in names)))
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
    name = record.sender.feedback_name if record.sender else f"{record.id.replace('/', '-')}_feedback"
    stem = "/".join(map(_safe, name.split("/")))
    return (f"{stem}{f'-{n}' * (n > 1)}.html" for n in count(1))


def _safe(name: str) -> str:
    """A long name keeps both its ends, because the platforms' numbers are there."""
    encoded = re.sub(r"[^\w .,@()+'-]", "-", name).encode()
    kept = encoded if len(encoded) <= 210 else encoded[:40] + encoded[-170:]
    return kept.decode(errors="ignore").lstrip(". -")


def _lines(record: MarkedFile, with_solutions: bool) -> dict[str, Line]:
    assert record.work
    assignment, lines = record.work.assignment, {}
    parts = {label: part for posed in assignment.as_answered(record.answers) for label, part in posed.parts.items()}
    for label, finding in record.work.findings.items():
        part, score = parts[label], record.scores[label]
        remarks = _remarks(part, finding, with_solutions)
        if score.is_by_hand and part.kind != "prose":
            remarks.append("Your teacher gave this mark.")
        typed = record.answers.get(label, "")
        lines[label] = Line(label, typed, remarks, score, *_look(finding.verdict.outcome, score))
    if assignment.exercise:
        score, model = record.scores[CODE], assignment.exercise.model_answer if with_solutions else ""
        lines[CODE] = Line("Code", record.code, [], score, *_look("noted", score), model)
    for label in record.full_marks:
        # The part is faulty, so our verdict and our answer may be too.
        lines[label] = lines[label]._replace(remarks=[FOR_EVERYONE], sign="", colour=LOOKS["noted"][1])
    return lines


def _look(outcome: str, score: Score) -> tuple[str, str]:
    return ("", LOOKS["noted"][1]) if score.is_by_hand or outcome == "noted" else LOOKS[outcome]


def _remarks(part: Part, finding: MarkedAnswer, with_solutions: bool) -> list[str]:
    outcome, comment = finding.verdict
    for invitation, instead in _IN_HINDSIGHT.items():
        comment = re.sub(invitation, instead, comment)
    if part.kind == "prose":
        solution = part.model_answer and f"A model answer: {part.model_answer}"
    elif outcome == "right":
        solution = ""
    else:
        how = " ".join(part.hints) if outcome != "follows" and part.kind != "letter" and not finding.diagnoses else ""
        solution = f"The right answer: {part.written(part.answer)}. {how}"
    return list(filter(None, [comment, solution if with_solutions else ""]))
