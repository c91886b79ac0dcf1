"""Moodle's grading worksheet. Every word in it is translated, so its columns are found by their order and contents.

The order is: identifier, full name, other details, status, grade, maximum, whether the grade can be changed, the time
of the submission, the time of the grade, feedback. A site's settings add columns among these.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ..problems.seeded_draws import canonical

HOW_TO_IMPORT = (
    "In Moodle, import this before any feedback files. It skips each student whose grade or feedback has changed since "
    "you downloaded the worksheet. So for a second import, or after feedback, tick “Allow updating records that have "
    "been modified more recently in Moodle than in the spreadsheet”."
)
# The importer reads the time of a grade only in English, and takes any other as older than the grade.
WHEN_TRANSLATED = " With a translated worksheet, tick it even after a new download."

# From the English, German, French, Spanish, Russian and Japanese language packs.
_SUBMITTED = re.compile(
    "submitted for grading|zur bewertung abgegeben|remis pour évaluation|enviado para calificar"
    "|отправлено для оценивания|評定のため"
)
_DRAFT = re.compile("draft|entwurf|brouillon|borrador|черновик|下書き")
_DAYS = re.compile(r"(?:days?|tag(?:en?)?|jours?|días?|дн\w*|день)\b|日")
_LESS_THAN_A_DAY = re.compile("hour|min|sec|stund|sek|heure|hora|seg|час|мин|сек|時間|分|秒")

Column = Mapping[int, str]


class Status(NamedTuple):
    """What the worksheet says of one student. `state` is in Moodle's words, and `late` is empty if on time."""

    state: str
    late: str
    days_late: int | None
    submitted: str

    @property
    def is_submitted(self) -> bool:
        return bool(_SUBMITTED.match(canonical(self.state)))

    @property
    def has_file(self) -> bool:
        return bool(self.submitted or self.is_submitted or self.draft_flag)

    @property
    def draft_flag(self) -> str:
        if _DRAFT.match(canonical(self.state)):
            return f"draft: never submitted; Moodle says “{self.state}”"
        # In each language that we know, a draft's state alone has brackets: "Draft (not submitted)".
        has_brackets = "(" in canonical(self.state) and not self.is_submitted
        return f"perhaps a draft: Moodle says “{self.state}”" if has_brackets else ""


class Worksheet:
    """Each column maps a student's row to its cell. A column that cannot be found is None."""

    def __init__(self, headers: Sequence[str], columns: Sequence[Column]) -> None:
        self._headers, self._columns = [canonical(header) for header in headers], columns
        self.is_english = self._headers[0] == "identifier"

    @cached_property
    def participants(self) -> dict[int, str]:
        """The number in "Participant 123" or "Teilnehmer/in123", by row, if every row starts with the same word."""
        found = {row: match for row, text in self._columns[0].items() if (match := re.fullmatch(r"(\D+)(\d+)", text))}
        if len(found) < len(self._columns[0]) or len({match[1] for match in found.values()}) != 1:
            return {}
        word = next(iter(found.values()))[1]
        # An ID such as s123 or stu123 starts with less than a word.
        return {row: match[2] for row, match in found.items()} if len(word) > 4 or not word.isascii() else {}

    @cached_property
    def is_recognised(self) -> bool:
        """A teacher's own list may have IDs such as student12, so there must be another sign."""
        if not self.participants:
            return False
        has_known_status = self._status is not None and self._has_known_state(self._status)
        return self.is_english or has_known_status or (self._status is not None and self._has_times)

    @cached_property
    def maximum(self) -> int | None:
        """The last column before the times that has one number for everyone, and follows a column of grades."""
        for column in reversed(range(3, max(self._times, default=len(self._columns)))):
            before, here = (set(self._columns[each].values()) for each in (column - 1, column))
            is_constant = len(here) == 1 and all(map(_is_number, here))
            if is_constant and all(map(_is_number, before - {"", "-"})):
                return column
        return None

    @cached_property
    def grade(self) -> int | None:
        return self._headed("grade") or (self.maximum and self.maximum - 1)

    @cached_property
    def time_graded(self) -> int | None:
        """The importer refuses a file without it."""
        return self._headed("last modified (grade)") or next(reversed(self._times_after_grade), None)

    @cached_property
    def full_name(self) -> int | None:
        """Anonymous marking leaves it out."""
        return 1 if self._status is not None and self._status > 1 else None

    def status(self, row: int) -> Status | None:
        if self._status is None:
            return None
        state, *remarks = _pieces(self._columns[self._status][row]) or [""]
        # Of the remarks, only lateness holds a length of time. An extension holds a date.
        late = next((remark for remark in remarks if re.search(r"\d", remark) and not _is_time(remark)), "")
        submitted = "" if self._time_submitted is None else self._columns[self._time_submitted][row].strip("'-")
        return Status(state, _in_our_words(late), _days_begun(late), submitted)

    def _headed(self, header: str) -> int | None:
        return self._headers.index(header) if header in self._headers else None

    @cached_property
    def _times(self) -> list[int]:
        cells = (set(column.values()) - {"-", "'-"} for column in self._columns)
        return [column for column, texts in enumerate(cells) if all(map(_is_time, texts))]

    @cached_property
    def _times_after_grade(self) -> list[int]:
        """Deadlines may come before the grade, and feedback after these two."""
        return self._times[-2:] if self.grade is None else [i for i in self._times if i > self.grade][:2]

    @property
    def _has_times(self) -> bool:
        """Columns of dashes alone could be grades that are yet to be given."""
        return self._time_submitted is not None and any(map(_is_time, self._columns[self._time_submitted].values()))

    @cached_property
    def _time_submitted(self) -> int | None:
        earlier = (column for column in self._times_after_grade if column != self.time_graded)
        return self._headed("last modified (submission)") or next(earlier, None)

    @cached_property
    def _status(self) -> int | None:
        end = self.grade or min(self._times, default=len(self._columns))
        candidates = [column for column in range(1, end) if self._may_be_status(column)]
        return self._headed("status") or max(candidates, key=self._likeness_to_status, default=None)

    def _may_be_status(self, column: int) -> bool:
        """There are four states: none, draft, submitted and reopened."""
        states = self._states(column)
        return len(states) <= 4 and all(re.fullmatch(r"[^\d@]+", state) for state in states)

    def _likeness_to_status(self, column: int) -> tuple[bool, int, int]:
        return self._has_known_state(column), sum(" -" in text for text in self._columns[column].values()), column

    def _has_known_state(self, column: int) -> bool:
        return any(_SUBMITTED.match(state) or _DRAFT.match(state) for state in self._states(column))

    def _states(self, column: int) -> set[str]:
        return {canonical((_pieces(text) or [""])[0]) for text in self._columns[column].values()}


def _pieces(status: str) -> list[str]:
    return [piece.strip() for piece in re.split(r"(?<=\s)-(?=\s|$)", status) if piece.strip()]


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"\d[\d.,]*", text))


def _is_time(text: str) -> bool:
    """A date and a time of day have at least a day, a year, an hour and a minute. A length of time has two numbers."""
    return len(re.findall(r"\d+", text)) >= 4


def _in_our_words(late: str) -> str:
    if match := re.fullmatch(r"(\d.*) late|.*overdue by:? (\d.*)", late):
        return f"late by {match[1]}" if match[1] else f"overdue by {match[2]}"
    return late and f"late (“{late}”)"


def _days_begun(late: str) -> int | None:
    """Moodle gives the two largest units, rounded down, as in "2 days 5 hours". None if we do not know the unit."""
    if not (match := re.search(r"(\d+) ?(.*)", canonical(late))):
        return None
    if _DAYS.match(match[2]):
        return int(match[1]) + 1
    return 1 if _LESS_THAN_A_DAY.match(match[2]) else None
