"""Filling one column of the platform's gradebook. A cell that is in any doubt is left alone, and listed."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from ...core.errors import InputError
from ...core.steps import figure
from ..dice import canonical
from .duplicates import grouped
from .marked_file import MarkedFile
from .matching import Matcher, RowMatch
from .roster import Roster, number_in

ABSENT = "Did not submit, so left as it was"
NOBODY = "IDs that match nobody"
BY_ACCOUNT = "IDs that match nobody, placed by the account that sent them"
HELD = "Handed in, but left for you to fill"
REPLACED = "Marks that replace an earlier one"
# The share of the class that the homework must have, for others to count as handed in by mistake.
CLEAR_MAJORITY = 0.75


class Upload:
    """Made before the marking starts, so that a wrong file or column is refused at once."""

    def __init__(self, path: Path, column: str, points: float | None = None, id_column: str | None = None) -> None:
        self.roster, self._id_column = Roster(path), id_column
        self._column = self.roster.column(column, "--column")
        if self.roster.is_personal(self._column):
            raise InputError(f"The column {column!r} holds the IDs or the names. Give --column the homework's own.")
        if not self.roster.students:
            raise InputError(f"{path.name} lists no students.")
        stated = self.roster.points(self._column)
        self._points = dict.fromkeys(self.roster.students, points) if points else stated or {}
        if not self._points:
            raise InputError(f"{path.name} does not say what {column!r} is out of. Give that with --points.")
        self.lists: dict[str, list[str]] = {title: [] for title in (ABSENT, NOBODY, BY_ACCOUNT, HELD, REPLACED)}
        self._cells: dict[int, str] = {}

    def fill(self, records: list[MarkedFile], homework: str | None = None) -> None:
        self._homework = _the_homework(records, homework)
        self._matcher = Matcher(self.roster, records, self._column, self._id_column)
        matches = [self._matcher.match(record) for record in records]
        rows: dict[int | None, list[RowMatch]] = defaultdict(list)
        for match in matches:
            rows[match.row].append(match)
        if set(rows) == {None}:
            raise InputError(
                f"No ID or account matches a row of {self.roster.grid.name}. Check that it is this class's gradebook, "
                "and that no spreadsheet has dropped the IDs' leading zeros."
            )
        self._senders = Counter(canonical(m.record.id) for m in matches if self._is_wanted(m.record))
        for row in self.roster.students:
            self._fill_row(row, rows[row])
        for files in grouped((match.record for match in rows[None]), lambda record: record.who):
            self._list_unmatched(max(files, key=lambda record: record.counts))

    def _is_wanted(self, record: MarkedFile) -> bool:
        return record.counts and record.homework == self._homework

    def _fill_row(self, row: int, matches: list[RowMatch]) -> None:
        if not matches:
            self.lists[ABSENT].append(self._who(row))
            return
        # A row's own account outranks another account that only typed the row's ID.
        has_own = any(match.by_account is not None for match in matches)
        own = [match for match in matches if not (has_own and match.record.sender and match.by_account is None)]
        wanted = [match for match in own if self._is_wanted(match.record)]
        for match in matches:
            self._note_lateness(row, match.record)
            if match not in own and self._is_wanted(match.record):
                self.lists[HELD].append(f"{match.record.file}: not used, as {self._who(row)} sent their own")
        if reason := self._doubt(row, wanted, own):
            self.lists[HELD].append(f"{self._who(row)}: {reason}")
        else:
            self._enter(row, wanted[0])

    def _doubt(self, row: int, wanted: list[RowMatch], matches: list[RowMatch]) -> str:
        if not wanted:
            record = max((match.record for match in matches), key=lambda record: (record.counts, bool(record.homework)))
            return f"handed in homework {record.homework}" if record.counts else record.status
        (record, by_id, _), *others = wanted
        if others:
            return f"{len(wanted)} files claim this row: {', '.join(match.record.file for match in wanted)}"
        if by_id is not None and by_id != row:
            return (
                f"the notebook has the ID of {self._who(by_id)}; it earns {self._scaled(row, record) or 'no total yet'}"
            )
        if by_id is None and self._senders[canonical(record.id)] > 1:
            return (
                f"another account sent the ID {record.id} too; it earns {self._scaled(row, record) or 'no total yet'}"
            )
        if record.total is None:
            return "waits for your mark for " + ", ".join(k for k, score in record.scores.items() if score.mark is None)
        return "is excused" if self.roster.grid.cell(row, self._column).upper() in ("EX", "EXEMPT") else ""

    def _enter(self, row: int, match: RowMatch) -> None:
        old, new = self.roster.grid.cell(row, self._column), self._scaled(row, match.record)
        self._cells[row] = new
        if number_in(old) not in (None, number_in(new)):
            self.lists[REPLACED].append(f"{self._who(row)}: {old} becomes {new}")
        if match.by_id is None and self._matcher.id_column is not None:
            self.lists[BY_ACCOUNT].append(f"{match.record.id}: {self._who(row)}")

    def _scaled(self, row: int, record: MarkedFile) -> str:
        if record.total is None:
            return ""
        share = record.total / record.total_out_of if record.total_out_of else 0
        # Nudged, so that 0.625 goes up as it does by hand.
        text = figure(round(share * self._points[row] + 1e-9, 2))
        return text.replace(".", ",") if self.roster.has_decimal_commas else text

    def _list_unmatched(self, record: MarkedFile) -> None:
        near = self._matcher.near_miss(record.id) if record.id else ""
        hint = f"; the roster has {near}" if near else ""
        self.lists[NOBODY].append(f"{record.id or 'no ID'} ({record.file}{hint})")

    def _note_lateness(self, row: int, record: MarkedFile) -> None:
        """Moodle keeps it in the worksheet's status, and not in the download."""
        for column in self.roster.headed("status"):
            if late := re.search(r"(\d[\w ]*) late\b", self.roster.grid.cell(row, column)):
                record.late = f"late by {late[1]}"
        for column in self.roster.headed(r"last modified \(submission\)"):
            record.submitted = record.submitted or self.roster.grid.cell(row, column).strip("-")

    def _who(self, row: int) -> str:
        column = self._matcher.id_column if self._matcher.id_column is not None else self.roster.likely_ids or 0
        name, id_ = self.roster.name(row), self.roster.grid.cell(row, column)
        return f"{name} ({id_})" if name and id_ and name != id_ else name or id_ or f"row {row + 1}"

    @property
    def account(self) -> str:
        """What was understood, for the teacher to check."""
        headers, ids = self.roster.headers, self._matcher.id_column
        points = " or ".join(map(figure, sorted(set(self._points.values()))))
        found = "by account" if ids is None else f"by the IDs in {headers[ids]!r}"
        tabs = " Its cells are separated by tabs, as in the export." * (self.roster.grid.delimiter == "\t")
        return (
            f"{len(self._cells)} of {len(self.roster.students)} cells of {headers[self._column]!r} are filled from "
            f"homework {self._homework}, out of {points}, {found}.{tabs}"
        )

    def content(self) -> bytes:
        return self.roster.grid.with_column(self._column, self._cells)


def _the_homework(records: list[MarkedFile], asked: str | None) -> str:
    counts = Counter(record.homework for record in records if record.counts)
    if not counts:
        raise InputError(
            f"Nothing could be marked, so there is nothing to upload. {records[0].file!r}: {records[0].status}"
        )
    name, students = counts.most_common(1)[0]
    if asked in counts or (asked is None and students >= CLEAR_MAJORITY * counts.total()):
        return asked or name
    found = ", ".join(f"{name} ({count})" for name, count in counts.most_common())
    raise InputError(f"The files are for these sets: {found}. Say which fills the column, with --homework.")
