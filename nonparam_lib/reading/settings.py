"""The options for reading, checked."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import Any

from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.options import check_choice, check_count, check_switch
from .cells import tidied

CHOICES = {
    "decimal": (".", ","),
    "times": ("h:mm", "mm:ss", "hhmm", "h.mm", "number"),
    "dates": ("dmy", "mdy"),
    "replicates": ("pool", "mean", "separate"),
}


@dataclass(frozen=True)
class Settings:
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


NAMES = tuple(field.name for field in fields(Settings))


def checked(options: dict[str, Any]) -> Settings:
    given = {name: value for name, value in options.items() if value is not None or name not in NAMES}
    for name, value in given.items():
        if name not in NAMES:
            raise InputError(f"{name} is not an option for reading. See help(parse_table).")
        if name in CHOICES:
            check_choice(name, value, CHOICES[name])
        elif name in ("skip_rows", "keep_rows"):
            given[name] = _row_numbers(name, value)
        elif name in ("missing_values", "text_columns", "fill_down"):
            given[name] = _texts(value)
    check_switch("groups_in_rows", given.get("groups_in_rows", False))
    delimiter = given.get("delimiter", ",")
    if not (isinstance(delimiter, str) and len(delimiter) == 1 and delimiter not in '"\r\n'):
        raise InputError(Remedy(delimiter=delimiter) + ' must be one character, such as "," or ";" or "\\t".')
    given["order"] = tuple(_order(given.get("order", ())))
    return Settings(**given)


def _row_numbers(name: str, rows: Any) -> set[int]:
    if not isinstance(rows, Collection):
        raise InputError(Remedy(**{name: rows}) + " must be a list of row numbers, such as [1, 2].")
    for row in rows:
        check_count(name, row, 1)
    return set(rows)


def _texts(values: Any) -> list[str]:
    several = isinstance(values, Collection) and not isinstance(values, str)
    return [str(value) for value in (values if several else [values])]


def _order(order: Any) -> list[str]:
    """A list, or one text such as "low < high" or "low, high"."""
    if isinstance(order, set | frozenset):
        raise InputError("A set has no order. Give the words as a list, lowest first.")
    words = _texts(order)
    if len(words) == 1:
        words = words[0].split(next((mark for mark in (" < ", ";", "|", ",") if mark in words[0]), "<"))
    words = list(map(tidied, words))
    if len(words) == 1 or not all(words) or len({word.casefold() for word in words}) < len(words):
        raise InputError(Remedy(order=words) + " must be two or more different words, lowest first.")
    return words
