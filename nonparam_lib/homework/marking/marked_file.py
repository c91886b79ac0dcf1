"""Each file handed in: its marks, its sender, and whatever the teacher should know about it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ...core.errors import InputError
from ..assignment import Assignment
from ..dice import canonical
from ..parts import Finding
from ..placing import Sheet, placed
from ..sets import HomeworkSet
from ..submission import NO_HEADING, Heading, Submission, parse_submission
from .download import File, files_in
from .platforms import BLACKBOARD, CANVAS, Sender, is_receipt, name_on_receipt, sender_of

NOT_A_NOTEBOOK = "not a notebook"


class Work(NamedTuple):
    assignment: Assignment
    sheet: Sheet
    findings: dict[str, Finding]
    shown: Heading | None


class Score(NamedTuple):
    """`mark` is None while the teacher has yet to give one."""

    mark: float | None
    out_of: float
    comment: str = ""
    is_by_hand: bool = False


@dataclass
class MarkedFile:
    """One row of the gradebook. `mark` is None where nothing could be marked; `total` adds the teacher's marks."""

    file: str
    id: str = ""
    homework: str = ""
    course: str = ""
    mark: float | None = None
    out_of: float | None = None
    parts: str = ""
    feedback: str = ""
    prose: str = ""
    code: str = ""
    flags: list[str] = field(default_factory=list)
    account: str = ""
    submitted: str = ""
    late: str = ""
    counts: bool = False
    total: float | None = None
    total_out_of: float | None = None
    sender: Sender | None = field(default=None, repr=False)
    saved: tuple[int, ...] = field(default=(), repr=False)
    work: Work | None = field(default=None, repr=False)
    scores: dict[str, Score] = field(default_factory=dict, repr=False)

    @property
    def status(self) -> str:
        return "; ".join(self.flags) or "ok"

    @property
    def which_set(self) -> tuple[str, bool]:
        """A teacher's own set may have the name of one of ours."""
        return self.homework, bool(self.work and self.work.assignment.set.is_own)

    @property
    def who(self) -> str:
        return self.account or self.id or self.file

    @property
    def answers(self) -> dict[str, str]:
        return self.work.sheet.answers if self.work else {}


def record_of(file: File, course: str | None, own_sets: Mapping[str, HomeworkSet]) -> MarkedFile:
    record = MarkedFile(file.name, saved=file.saved)
    try:
        if file.name.lower().endswith(".zip"):
            # A zip comes this far only if it is empty or was refused, and reading it says which.
            file.read()
        if file.is_notebook:
            _read(record, parse_submission(file.read()), own_sets)
        else:
            record.flags.append(NOT_A_NOTEBOOK)
    except InputError as error:
        record.flags.append(f"damaged: {error}")
    if course is not None and record.course and canonical(course) != canonical(record.course):
        record.flags.append(
            "other course key" + ": marked against the problems that its own key drew" * bool(record.work)
        )
    return record


def _read(record: MarkedFile, submission: Submission, own_sets: Mapping[str, HomeworkSet]) -> None:
    record.homework, record.course, record.id = submission.heading
    claimed = submission.homework
    homework = own_sets.get(claimed.name) if claimed.is_own else claimed
    if not (record.id and record.course):
        record.flags += ["blank"] * (not submission.answers) + ["no ID" if not record.id else "no course key"]
    elif homework is None:
        record.flags.append("own set: give its file with --set")
    elif not homework.has_problems_of(claimed):
        record.flags.append("other version: its problems are not those in the set's file")
    else:
        _mark(record, submission, Assignment(homework, record.course, record.id))
    if not record.work:
        record.feedback = "\n".join(f"{label}: unmarked: {text}" for label, text in submission.answers.items())


def _mark(record: MarkedFile, submission: Submission, assignment: Assignment) -> None:
    sheet = placed(submission, assignment.parts)
    findings = assignment.examine(sheet.answers)
    record.work = Work(assignment, sheet, findings, submission.shown)
    verdicts = {label: findings[label].verdict for label in assignment.checked}
    record.mark, record.out_of = assignment.total(verdicts), assignment.out_of
    record.parts = " ".join(f"{label}:{v.mark * assignment.weights[label]:g}" for label, v in verdicts.items())
    remarks = (
        f"{label}: No answer."
        if verdict.outcome == "blank"
        else f"{label}: You wrote {sheet.answers[label][:80]!r}. {verdict.comment}"
        for label, verdict in verdicts.items()
        if verdict.outcome != "right"
    )
    record.feedback = "\n".join(remarks) or "All right."
    prose = (label for label in assignment.parts if label not in verdicts and label in sheet.answers)
    record.prose = "\n".join(sheet.answers[label] for label in prose)
    record.code = "\n\n".join(cell for cell in submission.code_cells if re.search(r"\b(def|lambda)\b", cell))
    record.flags += _flags(submission, record.work)


def _flags(submission: Submission, work: Work) -> list[str]:
    _, sheet, findings, shown = work
    is_other = shown and tuple(map(canonical, shown)) != tuple(map(canonical, submission.heading))
    listed = {
        "unrun, but marked": submission.unrun,
        "answered twice, the last counts": submission.repeated,
        "unreadable answers": [label for label, found in findings.items() if found.verdict.outcome == "unreadable"],
        "unknown parts": [repr(label) for label in sheet.answers if label not in findings],
        "outside an answer cell, but counted": sheet.moved,
        "unplaced text": [f"{stray.text[:40]!r}{f' near {stray.near}' * bool(stray.near)}" for stray in sheet.unplaced],
        "last run for another ID or key": [f"{shown.student}, {shown.course}"] if shown and is_other else [],
    }
    flags = [f"{flag}: {' '.join(items[:30])}" for flag, items in listed.items() if items]
    return ["blank"] * (not sheet.answers) + flags


def collect(
    source: Path,
    course: str | None,
    own_sets: Mapping[str, HomeworkSet],
    is_ours: Callable[[Path], bool],
    due: datetime | None = None,
) -> list[MarkedFile]:
    bundles: dict[str, list[MarkedFile]] = defaultdict(list)
    names: dict[str, str] = {}
    has_notebook = False
    for file in _with_bar(files_in(source, is_ours)):
        has_notebook |= file.is_notebook
        if is_receipt(file.name) and (sender := sender_of(file.name)):
            names[sender.account] = _name_on(file)
        else:
            bundles[file.bundle].append(record_of(file, course, own_sets))
    records = [record for name, bundle in bundles.items() for record in (_unbundled(name, bundle) if name else bundle)]
    if not has_notebook:
        damage = [f" {record.file!r} is {record.status}" for record in records if record.status != NOT_A_NOTEBOOK]
        raise InputError(f"There are no .ipynb files in {str(source)!r}.{''.join(damage[:1])}")
    _add_senders(records, names, due)
    return sorted(records, key=lambda record: record.file)


def _with_bar(files: Iterable[File]) -> Iterable[File]:
    from tqdm import tqdm

    return tqdm(files, desc="Marking", unit=" files", delay=1, leave=False)


def _name_on(receipt: File) -> str:
    try:
        return name_on_receipt(receipt.read())
    except InputError:
        return ""


def _unbundled(name: str, records: list[MarkedFile]) -> list[MarkedFile]:
    """A student's zip may be their whole workbook, with its lessons and the homework that is yet to be set."""
    senders = {sender_of(record.file) for record in records}
    if len(senders) > 1 or (senders == {None} and len({canonical(r.id) for r in records if r.id}) > 1):
        return records
    notebooks = [record for record in records if record.status != NOT_A_NOTEBOOK]
    homework = [record for record in notebooks if NO_HEADING not in record.status]
    begun = [record for record in homework if "blank" not in record.flags]
    named = [record for record in homework if record.id]
    return (
        begun
        or named
        or homework[:1]
        or notebooks[:1]
        or [MarkedFile(name, flags=[f"{NOT_A_NOTEBOOK}: none is in it"])]
    )


def _add_senders(records: list[MarkedFile], names: Mapping[str, str], due: datetime | None) -> None:
    senders = [sender_of(record.file) for record in records]
    on_canvas = [
        (sender, r) for sender, r in zip(senders, records, strict=True) if sender and sender.platform == CANVAS
    ]
    # "homework_2026_10_s1.ipynb" only looks like Canvas's: there, accounts and uploads are about as many as IDs.
    half = len({record.id for _, record in on_canvas if record.id}) / 2
    is_canvas = len({s.key for s, _ in on_canvas}) >= half and len({s.stem for s, _ in on_canvas}) > half
    for record, sender in zip(records, senders, strict=True):
        if sender is None or (sender.platform == CANVAS and not is_canvas):
            continue
        record.sender, record.late = sender, "late" * sender.is_late
        if sender.platform == BLACKBOARD:
            record.account = names.get(sender.account) or sender.account
        else:
            record.account = f"{sender.name} ({sender.account})".strip()
        if sender.submitted:
            record.submitted = str(sender.submitted)
            record.late = f"late by {sender.submitted - due}" if due and sender.submitted > due else ""
