"""Finding each student's row in a roster, by the ID that they typed and by the account that they sent it from."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ...core.errors import InputError
from ..problems.seeded_draws import canonical
from .marked_file import MarkedFile
from .platforms import BLACKBOARD, CANVAS, MOODLE, Sender
from .roster import Roster

Index = dict[str, int]


class RowMatch(NamedTuple):
    """The rows that a file's ID and its account point to. It is disputed if its sender's name is on other rows."""

    record: MarkedFile
    by_id: int | None
    by_account: int | None
    is_disputed: bool = False

    @property
    def row(self) -> int | None:
        return self.by_id if self.by_account is None else self.by_account


def _unique(pairs: Iterable[tuple[str, int]]) -> Index:
    rows = defaultdict(set)
    for text, row in pairs:
        rows[text].add(row)
    return {text: found.pop() for text, found in rows.items() if text and len(found) == 1}


def _plain(text: str) -> str:
    """Without what keeps a spreadsheet from dropping leading zeros, as in ="007" or #007. The zeros stay."""
    return re.sub(r"""^['#]|^="(.*)"$""", r"\1", canonical(text))


class Matcher:
    def __init__(self, roster: Roster, records: list[MarkedFile], target: int, id_column: str | None) -> None:
        self._roster = roster
        self._indexes = {column: self._index(column) for column in range(len(roster.headers)) if column != target}
        ids = {_plain(record.id) for record in records if record.id}
        self.id_column = roster.column(id_column, "--id-column") if id_column else self._best(ids)
        if self.id_column == target or (ids & set(self._index(target)) and self.id_column is None):
            raise InputError(f"The column {roster.headers[target]!r} holds the IDs. Give --column the homework's own.")
        self._is_told = bool(id_column)
        senders = [record.sender for record in records if record.sender and record.sender.platform == BLACKBOARD]
        usernames = {canonical(name) for sender in senders for name in sender.usernames}
        sent_from = {column: len(usernames & set(index)) for column, index in self._indexes.items()}
        self.username_column = max(sent_from, key=sent_from.__getitem__) if any(sent_from.values()) else None
        participants = _unique((number, row) for row, number in roster.participants.items())
        accounts = {record.sender.account for record in records if record.sender and record.sender.platform == MOODLE}
        self._participants = participants if accounts & set(participants) else {}
        # Moodle numbers the participants afresh for each assignment.
        self.is_other_assignment = bool(roster.worksheet and accounts and not self._participants)
        self._names: dict[str, list[int]] = defaultdict(list)
        for row in filter(roster.name, roster.students):
            self._names[_name_key(roster.name(row))].append(row)

    def _index(self, column: int) -> Index:
        values = [(_plain(text), row) for row, text in self._roster.values(column).items()]
        return _unique([*values, *((text.partition("@")[0], row) for text, row in values)])

    def _best(self, ids: set[str]) -> int | None:
        found = {column: {id_: index[id_] for id_ in ids & set(index)} for column, index in self._indexes.items()}
        most = max(map(len, found.values()), default=0)
        best = [column for column, rows in found.items() if len(rows) == most > 0]
        if any(found[best[0]].get(id_, row) != row for column in best for id_, row in found[column].items()):
            names = " and ".join(repr(self._roster.headers[column]) for column in best)
            raise InputError(f"The IDs fit the columns {names} equally, but on other rows. Choose with --id-column.")
        return best[0] if best else None

    def match(self, record: MarkedFile) -> RowMatch:
        by_id, sender = self._by_id(_plain(record.id)), record.sender
        if sender is None:
            return RowMatch(record, by_id, None)
        if sender.platform in (CANVAS, BLACKBOARD) or (sender.platform == MOODLE and self._participants):
            return RowMatch(record, by_id, self._by_account(sender))
        # Neither Brightspace's export nor Moodle's of a whole course has the account's number, so the name must serve.
        rows = self._names.get(_name_key(sender.name), [])
        if len(rows) == 1:
            return RowMatch(record, by_id, rows[0])
        return RowMatch(record, by_id, None, is_disputed=bool(rows) and by_id not in rows)

    def _by_id(self, typed: str) -> int | None:
        """Some students type their username where the others type their number."""
        if self.id_column is None:
            return None
        if typed in self._indexes[self.id_column] or self._is_told:
            return self._indexes[self.id_column].get(typed)
        # A short number could be anything, such as a mark.
        rows = {index[typed] for index in self._indexes.values() if typed in index}
        return rows.pop() if len(rows) == 1 and not re.fullmatch(r"\d{1,5}|\d*[.,]\d*", typed) else None

    def _by_account(self, sender: Sender) -> int | None:
        if sender.platform == BLACKBOARD:
            index = {} if self.username_column is None else self._indexes[self.username_column]
            return next((index[name] for name in map(canonical, sender.usernames) if name in index), None)
        if sender.platform == CANVAS:
            is_canvas = self._roster.headed("sis login id|section")
            columns = self._roster.headed("id") if is_canvas else []
            return self._indexes.get(columns[0], {}).get(sender.account) if columns else None
        return self._participants.get(sender.account)

    def near_miss(self, typed: str) -> str:
        """An ID on the roster that differs only in its leading zeros. It may be another student's."""
        column = self._roster.likely_ids if self.id_column is None else self.id_column
        index = {} if column is None else self._indexes.get(column, {})
        return next((text for text in index if text.lstrip("0") == canonical(typed).lstrip("0")), "")


def _name_key(name: str) -> str:
    """Platforms drop some signs from names in files, and sites differ in which name comes first."""
    return " ".join(sorted(re.sub(r"[^\w\s]", "", canonical(name)).split()))
