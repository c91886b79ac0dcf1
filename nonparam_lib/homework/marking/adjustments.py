"""Changes for the whole class: full marks for a faulty part, and a penalty for late work."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...core.errors import InputError
from ..problems.seeded_draws import canonical
from .duplicates import listed
from .marked_file import MarkedFile, the_homework
from .platforms import BLACKBOARD, BRIGHTSPACE

_WHO_IS_LATE = (
    "Canvas says so in its download, Moodle in its grading worksheet (give it as --roster), and Blackboard and "
    "Brightspace give times (give the deadline as --due)."
)


class LatePenalty(NamedTuple):
    """A percentage of the marks available, taken off once or for each day begun."""

    percent: float
    is_daily: bool

    @classmethod
    def from_text(cls, text: str) -> "LatePenalty":
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?%( ?(?:/ ?|per |a )day)?", canonical(text))
        percent = float(match[1].replace(",", ".")) if match else 0
        if not (match and 0 < percent <= 100):
            raise InputError(
                f"--late-penalty cannot be {text[:30]!r}. Give a percentage of the marks available, above 0 and at "
                "most 100, with its sign: 10% to take it off once, or 10%/day."
            )
        return cls(percent, bool(match[2]))

    def __str__(self) -> str:
        return f"late penalty of {self.percent:g}%{' a day' if self.is_daily else ''}"

    def percent_for(self, record: MarkedFile) -> float:
        if not self.is_daily:
            return self.percent
        if record.days_late is None:
            raise InputError(
                f"We cannot tell how many days late {record.who} was: the platform says only “{record.late}”. "
                f"Take it off once, with --late-penalty {self.percent:g}%, or use the platform's own late policy."
            )
        return min(100, self.percent * record.days_late)


class Adjustments:
    """Made before the marking starts, so that a bad value is refused at once. Applied before the totals are made."""

    def __init__(
        self, full_marks: Iterable[str] = (), late_penalty: str | None = None, waived: Iterable[str] = ()
    ) -> None:
        self._parts = [canonical(part) for text in full_marks for part in re.split(r"[, ]+", text.strip(", "))]
        self._penalty = None if late_penalty is None else LatePenalty.from_text(late_penalty)
        self._waived = {canonical(id_): id_ for text in waived for id_ in text.split(",")}
        if self._waived and not self._penalty:
            raise InputError("--waive goes with --late-penalty.")
        self.notes: list[str] = []

    def apply(self, records: list[MarkedFile], homework: str | None = None) -> None:
        if self._parts:
            name = the_homework(records, homework)
            self._give_full_marks([record for record in records if record.work and record.homework == name])
        if self._penalty:
            self._penalise([record for record in records if record.counts], self._penalty)

    def _give_full_marks(self, records: list[MarkedFile]) -> None:
        if len({record.which_set for record in records}) > 1:
            raise InputError(f"Two sets are called {records[0].homework}. For --full-marks, mark them apart.")
        labels = records[0].labels
        # A problem's number stands for all its parts.
        named = {part: [label for label in labels if part == label or _is_in(label, part)] for part in self._parts}
        if unknown := [part for part, found in named.items() if not found]:
            raise InputError(
                f"Homework {records[0].homework} has no part {unknown[0]!r}. Give --full-marks a problem's number, or "
                f"one of: {', '.join(labels)}."
            )
        chosen = [label for label in labels if any(label in found for found in named.values())]
        for record in records:
            record.give_full_marks(chosen)
        self.notes.append(f"Everyone who handed in {records[0].homework} has full marks for {', '.join(chosen)}.")

    def _penalise(self, records: list[MarkedFile], penalty: LatePenalty) -> None:
        untimed = [record.who for record in records if not record.is_timed]
        if len(untimed) == len(records):
            raise InputError(f"--late-penalty cannot be used, as nothing says who was late. {_WHO_IS_LATE}")
        if unknown := set(self._waived) - {canonical(record.id) for record in records}:
            raise InputError(f"--waive names {self._waived[min(unknown)]!r}, but no marked notebook has that ID.")
        for record in records:
            record.adjustments.append(str(penalty))
            if record.late and canonical(record.id) not in self._waived:
                record.penalty_percent = penalty.percent_for(record)
        if untimed:
            self.notes.append(f"No penalty for these, as nothing says whether they were late: {listed(untimed, 20)}.")
        self.notes.append(
            f"The totals include the {penalty}. Turn off any late policy in the platform, or both will apply."
        )


def unused_deadline(records: list[MarkedFile]) -> list[str]:
    """What to say of files that could not be compared with --due."""
    senders = [record.sender for record in records if record.sender]
    timed = [sender for sender in senders if sender.platform in (BLACKBOARD, BRIGHTSPACE)]
    if not timed:
        return ["--due was not used: only Blackboard's and Brightspace's downloads say when each file came."]
    unread = [repr(sender.stem.rstrip("/ -")) for sender in timed if not sender.submitted]
    return [f"--due was not used where the date cannot be read: {listed(unread)}."] if unread else []


def _is_in(label: str, problem: str) -> bool:
    return problem.isdigit() and label[:-1] == problem
