"""The file that fills one column of the platform's gradebook.

An importer may take a blank or an old value as a change, and so erase a grade entered since the export. So the upload
has no column but ours and those that say who a student is, and no student whose cell we do not fill.
"""

from collections import Counter, defaultdict
from pathlib import Path

from ...core.errors import InputError
from ...core.steps import figure
from ..problems.seeded_draws import canonical
from .duplicates import grouped, listed
from .marked_file import MarkedFile, the_homework
from .matching import Matcher, RowMatch
from .moodle import HOW_TO_IMPORT, WHEN_TRANSLATED, Status
from .roster import Roster, number_in

ABSENT = "Did not submit, so left as it was"
UNACCOUNTED = "No file matched, so left as it was. A file that could not be placed may be theirs"
NOBODY = "IDs that match nobody"
BY_ACCOUNT = "IDs that match nobody, placed by the account that sent them"
HELD = "Handed in, but left for you to fill"
DRAFTS = "Drafts, marked like the rest (--skip-drafts leaves them out)"
REPLACED = "Marks that replace an earlier one"


class Upload:
    """Made before the marking starts, so that a wrong file or column is refused at once."""

    def __init__(
        self,
        path: Path,
        column: str,
        points: float | None = None,
        id_column: str | None = None,
        *,
        skip_drafts: bool = False,
    ) -> None:
        self.roster, self._id_column, self._skip_drafts = Roster(path), id_column, skip_drafts
        if not self.roster.students:
            raise InputError(f"{path.name} lists no students.")
        self._worksheet = self.roster.worksheet
        self._has_statuses = True
        self._column = self._chosen(column)
        stated = self.roster.points(self._column)
        self._points = dict.fromkeys(self.roster.students, points) if points else stated or {}
        if not self._points:
            header = self.roster.headers[self._column]
            raise InputError(f"{path.name} does not say what {header!r} is out of. Give that with --points.")
        if skip_drafts and not self._status(self.roster.students[0]):
            raise InputError(f"--skip-drafts needs Moodle's grading worksheet, with its status. {path.name} has none.")
        titles = (ABSENT, UNACCOUNTED, NOBODY, BY_ACCOUNT, HELD, DRAFTS, REPLACED)
        self.lists: dict[str, list[str]] = {title: [] for title in titles}
        self.notes: list[str] = []
        self._rows: dict[int | None, list[RowMatch]] = defaultdict(list)
        self._cells: dict[int, str] = {}

    def _chosen(self, name: str) -> int:
        roster, grade = self.roster, self._worksheet and self._worksheet.grade
        if grade:
            if canonical(name) not in ("", canonical(roster.headers[grade])):
                raise InputError(
                    f"{roster.grid.name} is Moodle's grading worksheet, whose grades are in {roster.headers[grade]!r}. "
                    "Leave out --column."
                )
            return grade
        if not name.strip():
            choices = (column for column in range(len(roster.headers)) if column not in roster.identifying_columns)
            raise InputError(
                f"Say which column of {roster.grid.name} to fill, with --column: {roster.listing(choices)}."
            )
        column = roster.column(name, "--column")
        if roster.is_personal(column) or column in roster.identifying_columns:
            raise InputError(f"The column {name!r} holds the IDs or the names. Give --column the homework's own.")
        return column

    def place(self, records: list[MarkedFile]) -> None:
        """Find each file's row, and copy to it what the row says of drafts and lateness."""
        self._matcher = Matcher(self.roster, records, self._column, self._id_column)
        for match in map(self._matcher.match, records):
            self._rows[match.row].append(match)
        if set(self._rows) == {None}:
            raise InputError(self._nobody_matches(records))
        if self._matcher.is_other_assignment:
            self._has_statuses = False
            self.notes.append(
                f"No participant's number in {self.roster.grid.name} is in the download, so its drafts and lateness "
                "are not used. Check that the worksheet and the zip are from the same assignment."
            )
        unread: Counter[str] = Counter()
        for row in self.roster.students:
            status = self._status(row)
            sent = [match.record for match in self._own(self._rows[row]) if match.record.sender]
            if status and sent:
                _copy_status(status, sent)
                unread[status.state] += not (status.is_submitted or status.draft_flag)
        if states := ", ".join(f"“{state}” ({count})" for state, count in unread.most_common() if count):
            self.notes.append(
                f"These statuses are marked like the rest. We cannot tell whether one means a draft: {states}."
            )

    def _status(self, row: int) -> Status | None:
        return self._worksheet.status(row) if self._worksheet and self._has_statuses else None

    def _nobody_matches(self, records: list[MarkedFile]) -> str:
        typed = list(dict.fromkeys(record.id for record in records if record.id))
        problem = f"No ID or account matches a row of {self.roster.grid.name}."
        if any(map(self._matcher.near_miss, typed)):
            return f"{problem} Its IDs differ in their leading zeros, which a spreadsheet drops. Export it again."
        found = f"The notebooks have IDs such as {listed(typed)}" if typed else "No notebook has an ID"
        return f"{problem} {found}. Check that it is this class's gradebook, exported with the students' IDs and names."

    def fill(self, records: list[MarkedFile], homework: str | None = None) -> None:
        self._homework = the_homework(records, homework)
        if not self._rows:
            self.place(records)
        self._senders = Counter(canonical(record.id) for record in records if self._is_wanted(record))
        missing = UNACCOUNTED if any(map(_has_stray, self._rows.values())) else ABSENT
        matches = (match for matches in self._rows.values() for match in matches)
        typed_by = {match.by_id: match.record.who for match in matches}
        for row in self.roster.students:
            if self._rows[row]:
                self._fill_row(row, self._rows[row])
            elif row in typed_by:
                self.lists[HELD].append(f"{self._who(row)}: a notebook with this ID came from {typed_by[row]}")
            elif (status := self._status(row)) and status.has_file:
                self.lists[HELD].append(f"{self._who(row)}: Moodle says “{status.state}”, but no file matched")
            elif not self.roster.is_test_student(row):
                self.lists[missing].append(self._who(row))
        for files in grouped((match.record for match in self._rows[None]), lambda record: record.who):
            self._list_unmatched(max(files, key=lambda record: record.counts))

    def _is_wanted(self, record: MarkedFile) -> bool:
        return record.counts and record.homework == self._homework

    @staticmethod
    def _own(matches: list[RowMatch]) -> list[RowMatch]:
        """A row's own account outranks another account that only typed the row's ID."""
        if all(match.by_account is None for match in matches):
            return [match for match in matches if not match.is_disputed] or matches
        return [match for match in matches if match.by_account is not None or not match.record.sender]

    def _fill_row(self, row: int, matches: list[RowMatch]) -> None:
        own = self._own(matches)
        wanted = [match for match in own if self._is_wanted(match.record)]
        for match in matches:
            if match not in own and self._is_wanted(match.record):
                match.record.is_held = True
                self.lists[HELD].append(f"{match.record.file}: not used, as {self._who(row)} sent their own")
        doubt = self._doubt(row, wanted) if wanted else ""
        for match in wanted:
            match.record.is_held = bool(doubt)
        if reason := doubt or self._obstacle(row, wanted, own):
            self.lists[HELD].append(f"{self._who(row)}: {reason}")
        else:
            self._enter(row, wanted[0])

    def _doubt(self, row: int, wanted: list[RowMatch]) -> str:
        """Why the mark may not be this student's."""
        (record, by_id, _, is_disputed), *others = wanted
        if others:
            return f"{len(wanted)} files claim this row: {', '.join(match.record.file for match in wanted)}"
        earns = f"it earns {self._scaled(row, record) or 'no total yet'}"
        if by_id is not None and by_id != row:
            return f"the notebook has the ID of {self._who(by_id)}; {earns}"
        if is_disputed:
            return f"a notebook with this ID came from {record.who}; {earns}"
        if by_id is None and self._senders[canonical(record.id)] > 1:
            return f"another account sent the ID {record.id} too; {earns}"
        draft = self._draft_flag(row, record) if self._skip_drafts else ""
        return draft and f"{draft}; {earns}"

    def _draft_flag(self, row: int, record: MarkedFile) -> str:
        status = self._status(row)
        return status.draft_flag if status and record.sender else ""

    def _obstacle(self, row: int, wanted: list[RowMatch], own: list[RowMatch]) -> str:
        """Why there is no mark to enter."""
        if not wanted:
            record = max((match.record for match in own), key=lambda record: (record.counts, bool(record.homework)))
            return f"handed in homework {record.homework}" if record.counts else record.status
        if unmarked := [label for label, score in wanted[0].record.scores.items() if score.mark is None]:
            return f"waits for your mark for {', '.join(unmarked)}"
        return "is excused" if self.roster.grid.cell(row, self._column).upper() in ("EX", "EXEMPT") else ""

    def _enter(self, row: int, match: RowMatch) -> None:
        old, new = self.roster.grid.cell(row, self._column), self._scaled(row, match.record)
        self._cells[row] = new
        if number_in(old) not in (None, number_in(new)):
            self.lists[REPLACED].append(f"{self._who(row)}: {old} becomes {new}")
        if match.by_id is None and self._matcher.id_column is not None:
            self.lists[BY_ACCOUNT].append(f"{match.record.id}: {self._who(row)}")
        if self._draft_flag(row, match.record):
            self.lists[DRAFTS].append(f"{self._who(row)}: {new}")

    def _scaled(self, row: int, record: MarkedFile) -> str:
        if record.total is None:
            return ""
        proportion = record.total / record.total_out_of if record.total_out_of else 0
        # Nudged, so that 0.625 goes up as it does by hand.
        text = figure(round(proportion * self._points[row] + 1e-9, 2))
        return text.replace(".", ",") if self.roster.has_decimal_commas else text

    def _list_unmatched(self, record: MarkedFile) -> None:
        near = self._matcher.near_miss(record.id) if record.id else ""
        hint = f"; the roster has {near}" if near else ""
        self.lists[NOBODY].append(f"{record.id or 'no ID'} ({record.file}{hint})")

    def _who(self, row: int) -> str:
        column = self._matcher.id_column if self._matcher.id_column is not None else self.roster.likely_ids or 0
        name, id_ = self.roster.name(row), self.roster.shown_id(row, column)
        return f"{name} ({id_})" if name and id_ and name != id_ else name or id_ or f"row {row + 1}"

    @property
    def is_empty(self) -> bool:
        return not self._cells

    @property
    def account(self) -> str:
        """What was understood, for the teacher to check."""
        headers, ids = self.roster.headers, self._matcher.id_column
        points = " or ".join(map(figure, sorted(set(self._points.values()))))
        found = "by account" if ids is None else f"by the IDs in {headers[ids]!r}"
        tabs = " Its cells are separated by tabs, as in the export." * (self.roster.grid.delimiter == "\t")
        students = sum(row in self._cells or not self.roster.is_test_student(row) for row in self.roster.students)
        return (
            f"{len(self._cells)} of {students} cells of {headers[self._column]!r} are filled from homework "
            f"{self._homework}, out of {points}, {found}. The upload holds no other grade.{tabs}"
        )

    @property
    def advice(self) -> str:
        """What the teacher must know for the import to take effect."""
        if not self._worksheet:
            return ""
        if self._worksheet.time_graded is None:
            return (
                "Moodle will refuse this, as we found no column for when each grade was last modified. Download the "
                "worksheet again, and give it as it comes."
            )
        return HOW_TO_IMPORT + ("" if self._worksheet.is_english else WHEN_TRANSLATED)

    def content(self) -> bytes:
        roster, cells = self.roster, {(row, self._column): new for row, new in self._cells.items()}
        columns = roster.upload_columns(self._column, [self._matcher.id_column, self._matcher.username_column])
        return roster.grid.excerpt(
            [roster.header_row, *filter(None, [roster.points_row]), *self._cells], columns, cells
        )


def _copy_status(status: Status, records: list[MarkedFile]) -> None:
    """Moodle says nothing of drafts or lateness in the download."""
    for record in records:
        record.late, record.days_late, record.is_timed = status.late, status.days_late, status.has_file
        record.submitted = record.submitted or status.submitted
        record.flags += filter(None, [status.draft_flag])


def _has_stray(matches: list[RowMatch]) -> bool:
    """Whether one of a row's files may be the work of a student who seems to have sent none."""
    senders = {match.record.sender.key for match in matches if match.record.sender}
    is_unplaced = any(match.row is None or match.is_disputed for match in matches)
    has_unsigned_duplicate = any(not (match.record.sender or match.record.counts) for match in matches)
    return is_unplaced or has_unsigned_duplicate or len(senders) > 1
