"""Each file handed in: its marks, its sender, and whatever the teacher should know about it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from ...core.errors import InputError
from ..assignment import Assignment, tidy
from ..notebook.locating import LocatedAnswers, locate_answers
from ..notebook.submission import NO_HEADING, Heading, Submission, parse_submission
from ..parts import MarkedAnswer
from ..problems.seeded_draws import canonical
from ..sets import HomeworkSet
from .download import File, files_in
from .platforms import BLACKBOARD, BRIGHTSPACE, CANVAS, Sender, is_receipt, name_on_receipt, sender_of

NOT_A_NOTEBOOK = "not a notebook"
CODE = "code"
FOR_EVERYONE = "Everyone has full marks for this part."
# The proportion of the class that the homework must have, for others to count as handed in by mistake.
CLEAR_MAJORITY = 0.75


class Work(NamedTuple):
    assignment: Assignment
    sheet: LocatedAnswers
    findings: dict[str, MarkedAnswer]
    shown: Heading | None


class Score(NamedTuple):
    """`mark` is None while the teacher has yet to give one."""

    mark: float | None
    out_of: float
    comment: str = ""
    is_by_hand: bool = False


@dataclass
class MarkedFile:
    """One row of the gradebook.

    `mark` is None where nothing could be marked; `total` adds the teacher's marks,
    and takes off the `penalty`. `is_timed` says whether we know if it was late. A file `is_held` while it is in doubt
    whether its mark is the sender's, and its feedback is then not handed back.
    """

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
    penalty: float | None = None
    adjustments: list[str] = field(default_factory=list)
    full_marks: list[str] = field(default_factory=list, repr=False)
    penalty_percent: float = field(default=0, repr=False)
    days_late: int | None = field(default=None, repr=False)
    is_timed: bool = field(default=False, repr=False)
    is_held: bool = field(default=False, repr=False)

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

    @property
    def labels(self) -> list[str]:
        """All that can earn marks: the parts, and the code if the set has any."""
        if not self.work:
            return []
        return [*self.work.assignment.parts, *[CODE] * bool(self.work.assignment.exercise)]

    def give_full_marks(self, labels: list[str]) -> None:
        self.full_marks = labels
        self.adjustments.append(f"full marks for {' '.join(labels)}")
        _write_checked_marks(self)

    def add_up(self) -> None:
        """The totals, from the scores. No penalty takes a total below 0."""
        marks = [score.mark for score in self.scores.values()]
        self.total_out_of = tidy(sum(score.out_of for score in self.scores.values()))
        if None in marks:
            self.total = self.penalty = None
            return
        earned = sum(filter(None, marks))
        penalty = min(earned, self.total_out_of * self.penalty_percent / 100)
        self.total, self.penalty = tidy(earned - penalty), tidy(penalty) if self.penalty_percent else None


def the_homework(records: list[MarkedFile], asked: str | None) -> str:
    """The set that the class was to hand in."""
    counts = Counter(record.homework for record in records if record.counts)
    if not counts:
        raise InputError(f"Nothing could be marked. {records[0].file!r}: {records[0].status}")
    name, students = counts.most_common(1)[0]
    if asked in counts or (asked is None and students >= CLEAR_MAJORITY * counts.total()):
        return asked or name
    found = ", ".join(f"{name} ({count})" for name, count in counts.most_common())
    raise InputError(f"The files are for these sets: {found}. Say which one was set, with --homework.")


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
    sheet = locate_answers(submission, assignment.parts)
    findings = assignment.examine(sheet.answers)
    record.work = Work(assignment, sheet, findings, submission.shown)
    _write_checked_marks(record)
    prose = (label for label in assignment.parts if label not in assignment.checked and label in sheet.answers)
    record.prose = "\n".join(sheet.answers[label] for label in prose)
    record.code = "\n\n".join(cell for cell in submission.code_cells if re.search(r"\b(def|lambda)\b", cell))
    record.flags += _flags(submission, record.work)


def _write_checked_marks(record: MarkedFile) -> None:
    assert record.work
    assignment, marks, remarks = record.work.assignment, {}, []
    for label in assignment.checked:
        verdict = record.work.findings[label].verdict
        marks[label] = assignment.weights[label] * (1 if label in record.full_marks else verdict.mark)
        if label in record.full_marks:
            remarks.append(f"{label}: {FOR_EVERYONE}")
        elif verdict.outcome == "blank":
            remarks.append(f"{label}: No answer.")
        elif verdict.outcome != "right":
            remarks.append(f"{label}: You wrote {record.answers[label][:80]!r}. {verdict.comment}")
    record.mark, record.out_of = tidy(sum(marks.values())), assignment.out_of
    record.parts = " ".join(f"{label}:{mark:g}" for label, mark in marks.items())
    record.feedback = "\n".join(remarks) or "All right."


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
    receipts: dict[str, str] = {}
    has_notebook = False
    for file in _with_bar(files_in(source, is_ours)):
        has_notebook |= file.is_notebook
        if is_receipt(file.name) and (sender := sender_of(file.name)):
            names[sender.account], receipts[sender.account] = _name_on(file), file.name
        else:
            bundles[file.bundle].append(record_of(file, course, own_sets))
    records = [record for name, bundle in bundles.items() for record in (_unbundled(name, bundle) if name else bundle)]
    if not has_notebook:
        damage = [f" {record.file!r} is {record.status}" for record in records if record.status != NOT_A_NOTEBOOK]
        raise InputError(f"There are no .ipynb files in {str(source)!r}.{''.join(damage[:1])}")
    records = _without_index(records) + _receipts_alone(records, receipts)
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


def _without_index(records: list[MarkedFile]) -> list[MarkedFile]:
    """Brightspace lists its download in a page of its own."""
    senders = {record.file: sender_of(record.file) for record in records}
    if not any(sender and sender.platform == BRIGHTSPACE for sender in senders.values()):
        return records
    return [record for record in records if senders[record.file] or record.file.rpartition("/")[2] != "index.html"]


def _receipts_alone(records: list[MarkedFile], receipts: Mapping[str, str]) -> list[MarkedFile]:
    """A student who typed into Blackboard's box and attached nothing has still handed something in."""
    accounts = {sender.account for record in records if (sender := sender_of(record.file))}
    flag = f"{NOT_A_NOTEBOOK}: no file came with this receipt"
    return [MarkedFile(file, flags=[flag]) for account, file in receipts.items() if account not in accounts]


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
        record.submitted = str(sender.submitted or "")
        record.is_timed = sender.platform == CANVAS or bool(due and sender.submitted)
        if due and sender.submitted and sender.submitted > due:
            delay = sender.submitted - due
            record.late, record.days_late = f"late by {delay}", math.ceil(delay / timedelta(days=1))
