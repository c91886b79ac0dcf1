"""Which of a student's files counts, and which files share an ID or fit another student's data."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ..assignment import Assignment
from ..problems.seeded_draws import canonical
from .marked_file import MarkedFile, Work
from .platforms import BRIGHTSPACE

LEAST_WRONG = 3
LEAST_PROPORTION = 0.75
# A list this long, which hardly any two students share, is enough to tell one problem's data from all others.
TELLING_LENGTH = 7
TELLING_VARIETY = 0.9


def grouped(records: Iterable[MarkedFile], key: Callable[[MarkedFile], Hashable]) -> list[list[MarkedFile]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return list(groups.values())


def settle_attempts(records: list[MarkedFile]) -> None:
    """One account's files are resubmissions. One ID from several accounts is a copy, or at least shared."""
    marked = [record for record in records if record.work]
    accounts = defaultdict(set)
    for record in marked:
        if record.sender:
            accounts[canonical(record.id)].add(record.sender.key)

    def person(record: MarkedFile) -> Hashable:
        keys = {record.sender.key} if record.sender else accounts[canonical(record.id)]
        return record.homework, next(iter(keys)) if len(keys) == 1 else canonical(record.id)

    for attempts in grouped(marked, person):
        _choose(sorted(attempts, key=_precedence))
    for same in grouped((r for r in marked if r.counts), lambda record: (record.homework, canonical(record.id))):
        for record in same if len(same) > 1 else []:
            _flag_shared(record, [other for other in same if other is not record])
    _flag_lost_attempts(records)


def _precedence(record: MarkedFile) -> tuple[Any, ...]:
    """The last in this order counts. A file from outside the platform was added by the teacher, on purpose."""
    attempt = record.sender.order if record.sender else 0
    copy_number = [int(number) for number in re.findall(r"(?:\(|-)(\d{1,2})\)?\.ipynb", record.file)]
    return bool(record.answers), not record.sender, attempt, record.saved, len(record.answers), copy_number, record.file


def _choose(attempts: list[MarkedFile]) -> None:
    *earlier, last = attempts
    last.counts = True
    word, shared = ("resubmission", "account") if all(record.sender for record in attempts) else ("duplicate", "ID")
    if earlier:
        last.flags.append(f"{word}: {len(attempts)} files have this {shared} and homework, and this one counts")
    if any(_is_undated(record) for record in attempts) and len({r.sender and r.sender.stem for r in attempts}) > 1:
        last.flags.append("check which attempt is the last: their dates cannot be read")
    for record in earlier:
        same = ", which has the same answers" * (record.answers == last.answers)
        record.flags.append(f"{word}: replaced by {last.file}{same}")


def _is_undated(record: MarkedFile) -> bool:
    return bool(record.sender and record.sender.platform == BRIGHTSPACE and not record.sender.submitted)


def _flag_shared(record: MarkedFile, others: list[MarkedFile]) -> None:
    copies = [other for other in others if other.answers == record.answers]
    fact = "copy: the same ID and answers" if copies else "shared ID: the same ID, with other answers,"
    record.flags.append(f"{fact} came from {listed([other.who for other in copies or others])}")
    record.is_held = True


def _flag_lost_attempts(records: list[MarkedFile]) -> None:
    for files in grouped((record for record in records if record.sender), lambda r: r.sender and r.sender.key):
        last = max(files, key=lambda record: (record.sender and record.sender.order, bool(record.answers)))
        is_lost = not last.answers and ".ipynb" in last.file.lower()
        for record in files:
            if is_lost and record.counts and record is not last and not last.work:
                record.flags.append(f"resubmission: the later {last.file} could not be marked, so this one counts")


def listed(names: list[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def flag_resemblances(records: list[MarkedFile]) -> None:
    for same in grouped((record for record in records if record.work), lambda record: record.which_set):
        draws = {(canonical(r.course), canonical(r.id)): r.work.assignment for r in same if r.work}
        telling = _telling_lists(list(draws.values()))
        for record in same:
            if record.work and (fact := _resemblance(record.work, list(draws.values()), telling)):
                record.flags.append(fact)


def _telling_lists(draws: list[Assignment]) -> set[str]:
    parts = draws[0].parts
    lists = [label for label, part in parts.items() if part.kind == "numbers" and len(part.answer) >= TELLING_LENGTH]
    counts = {label: Counter(tuple(draw.parts[label].answer) for draw in draws) for label in lists}
    return {label for label in lists if len(counts[label]) >= TELLING_VARIETY * len(draws)}


def _resemblance(work: Work, draws: list[Assignment], telling: set[str]) -> str:
    own, findings = work.assignment, work.findings
    given = {label: found.value for label, found in findings.items() if own.parts[label].kind.startswith("number")}
    given = {label: value for label, value in given.items() if value is not None}
    wrong = {label for label in given if findings[label].verdict.outcome != "right"}
    wild = {label for label in wrong if findings[label].is_wild}
    if not wild:
        return ""
    fits = [
        (other, labels)
        for other in [*draws, *_strayed_from(own)]
        if (labels := _fitting(other, given)) and _is_telling(labels, given, wrong, wild & telling)
    ]
    if not fits:
        return ""
    best = max((labels & wrong for _, labels in fits), key=len)
    whose = listed([_describe(other, own) for other, labels in fits if labels & wrong == best])
    where = " ".join(label for label in given if label in best)
    return f"fits another draw: the answers to {where} are wrong for this ID, and right for {whose}"


def _strayed_from(own: Assignment) -> list[Assignment]:
    """What the notebook showed before the ID or the course key was typed."""
    before = {(own.course, "sample"), ("demo", "sample"), ("demo", own.student)} - {(own.course, own.student)}
    return [Assignment(own.set, course, student) for course, student in sorted(before)]


def _fitting(other: Assignment, given: dict[str, Any]) -> set[str]:
    return {label for label, value in given.items() if other.parts[label].same(value, other.parts[label].answer)}


def _is_telling(fitting: set[str], given: dict[str, Any], wrong: set[str], wild_lists: set[str]) -> bool:
    """Most of the sheet fits, across problems; or all of one problem does, with a list that could be no slip."""
    odd = fitting & wrong
    if (
        len(odd) >= LEAST_WRONG
        and len({label[:-1] for label in odd}) > 1
        and len(fitting) >= LEAST_PROPORTION * len(given)
    ):
        return True
    problems = {label[:-1] for label in fitting & wild_lists}
    return any(all(label in fitting for label in given if label[:-1] == problem) for problem in problems)


def _describe(other: Assignment, own: Assignment) -> str:
    key = "" if canonical(other.course) == canonical(own.course) else f" under the key {other.course}"
    return ("the sample problems" if other.student == "sample" else f"ID {other.student}") + key
