"""The options for reading, and the limits on a table's size."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, TypedDict, get_args

from ..core.errors import InputError, LimitError
from ..core.messages import Remedy
from ..core.options import check_choice, check_count, check_switch
from .cells import tidied

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 20_000_000

DecimalMark = Literal[".", ","]
TimeFormat = Literal["h:mm", "mm:ss", "hhmm", "h.mm", "number"]
DateOrder = Literal["dmy", "mdy"]
Replicates = Literal["pool", "mean", "separate"]
CHOICES: dict[str, tuple[str, ...]] = {
    "decimal": get_args(DecimalMark),
    "times": get_args(TimeFormat),
    "dates": get_args(DateOrder),
    "replicates": get_args(Replicates),
}


class ReadingOptions(TypedDict, total=False):
    """The options as a caller may give them, so that an editor can offer them."""

    delimiter: str | None
    decimal: DecimalMark | None
    header: bool | int | None
    skip_rows: Collection[int] | None
    keep_rows: Collection[int] | None
    missing_values: Collection[str | float] | float | None
    text_columns: Collection[str] | None
    fill_down: Collection[str] | None
    order: Sequence[str] | None
    times: TimeFormat | None
    dates: DateOrder | None
    groups_in_rows: bool | None
    replicates: Replicates | None
    strict: bool
    rows: str | range | None
    tick_boxes: Collection[str] | None


@dataclass(frozen=True)
class Settings:
    """The options once checked. A remedy adds to what is already set, so that it can be pasted as it stands."""

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | int | None = None
    skip_rows: Collection[int] = ()
    keep_rows: Collection[int] = ()
    missing_values: Collection[str] = ()
    text_columns: Collection[str] = ()
    fill_down: Collection[str] = ()
    order: Sequence[str] = ()
    times: str | None = None
    dates: str | None = None
    groups_in_rows: bool | None = None
    replicates: str | None = None
    strict: bool = True
    rows: range | None = None
    tick_boxes: Collection[str] = ()

    def missing_in(self, name: str) -> list[str]:
        """The ways to write a missing value in this column. "y=ND" holds for column y alone."""
        return [text.removeprefix(f"{name}=") for text in self.missing_values]

    def also_skipping(self, rows: Iterable[int]) -> Remedy:
        return Remedy(skip_rows=sorted({*self.skip_rows, *rows}))

    def also_keeping(self, rows: Iterable[int]) -> Remedy:
        return Remedy(keep_rows=sorted({*self.keep_rows, *rows}))

    def also_missing(self, texts: Iterable[str]) -> Remedy:
        return Remedy(missing_values=list(dict.fromkeys([*self.missing_values, *texts])))


NAMES = tuple(field.name for field in fields(Settings))


def checked(options: Mapping[str, Any]) -> Settings:
    """An option that is None keeps its default."""
    for name in options:
        if name not in NAMES:
            raise InputError(f"{name} is not an option for reading. See help(parse_table).")
    return Settings(**{name: _checked_value(name, value) for name, value in options.items() if value is not None})


def _checked_value(name: str, value: Any) -> Any:
    if name in ("skip_rows", "keep_rows"):
        return _row_numbers(name, value)
    if name in ("missing_values", "text_columns", "fill_down", "tick_boxes"):
        return _texts(value)
    if name == "rows":
        return _row_range(value)
    if name == "order":
        return _order(value)
    if name in CHOICES:
        check_choice(name, value, CHOICES[name])
    elif name == "groups_in_rows":
        check_switch(name, value)
    elif name == "delimiter" and (not isinstance(value, str) or len(value) != 1 or value in '"\r\n'):
        raise InputError(Remedy(delimiter=value) + ' must be one character, such as "," or ";" or "\\t".')
    return value


def _row_numbers(name: str, rows: Any) -> set[int]:
    if not isinstance(rows, Collection):
        raise InputError(Remedy(**{name: rows}) + " must be a list of row numbers, such as [1, 2].")
    for row in rows:
        check_count(name, row, 1)
    return set(rows)


def _row_range(rows: Any) -> range:
    """From "2-6", which includes row 6, or "9-" for the rest of the file."""
    found = rows
    if isinstance(rows, str) and (match := re.fullmatch(r"(\d{1,9}) *(?:[-–:]|to) *(\d{0,9})", rows.strip())):
        found = range(int(match[1]), int(match[2] or MOST_ROWS + 1) + 1)
    if not isinstance(found, range) or not found or found.start < 1 or found.step != 1:
        raise InputError(Remedy(rows=rows) + ' must be a first and a last row of the file, such as "2-6" or "9-".')
    return found


def _texts(values: Any) -> list[str]:
    are_several = isinstance(values, Collection) and not isinstance(values, str)
    return [str(value) for value in values] if are_several else [str(values)]


def _order(order: Any) -> tuple[str, ...]:
    """A list, or one text such as "low < high" or "low, high"."""
    if isinstance(order, set | frozenset):
        raise InputError("A set has no order. Give the words as a list, lowest first.")
    words = _texts(order)
    if len(words) == 1:
        separator = next((mark for mark in (" < ", ";", "|", ",") if mark in words[0]), "<")
        words = words[0].split(separator)
    words = list(map(tidied, words))
    has_repeats = len({word.casefold() for word in words}) < len(words)
    if len(words) == 1 or "" in words or has_repeats:
        raise InputError(Remedy(order=words) + " must be two or more different words, lowest first.")
    return tuple(words)


def check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise LimitError(
            f"The table is past the limit of {most:,} {what}. Save only the rows and columns that you need."
        )
