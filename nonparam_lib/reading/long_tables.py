"""The quick way through a long table of plain numbers.

The usual stages read the opening rows. If those hold only plain numbers and gaps, NumPy reads the rest at once.
Anything else, anywhere in the text, sends the whole table the usual way.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.samples import LARGEST_EXACT, Array
from .cells import Cell, not_empty, readings
from .layout import Layout, lay_out
from .settings import MOST_CELLS, Settings, check_limit
from .splitting import split
from .summary_rows import without_summaries

OPENING_ROWS = 1000


class PlainCells(Sequence[Cell]):
    """One column's numbers. Its text is cut out of the table only if someone wants more than the ends."""

    def __init__(
        self, values: Array, mark: str, opening: Sequence[Cell], body: str, delimiter: str, index: int
    ) -> None:
        self.values, self.mark, self._opening = values, mark, opening
        self._body, self._index = body, index
        self._delimiter = None if delimiter == " " else delimiter

    def _cut(self, lines: list[str]) -> list[Cell]:
        return [line.split(self._delimiter)[self._index].strip() for line in lines]

    @cached_property
    def _all(self) -> list[Cell]:
        return self._cut(self._body.split("\n"))

    @cached_property
    def _last(self) -> list[Cell]:
        return self._cut(self._body[-1_000_000:].rsplit("\n", 21)[1:])

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Any:
        return iter(self._all)

    def __getitem__(self, where: Any) -> Any:
        rows = range(len(self))[where]
        if isinstance(rows, range):
            is_in_opening = 0 <= rows.start < rows.stop <= len(self._opening)
            return self._opening[rows.start : rows.stop] if is_in_opening else self._all[where]
        if rows >= len(self) - len(self._last):
            return self._last[rows - len(self)]
        return self._opening[rows] if rows < len(self._opening) else self._all[rows]


def long_table_layout(text: str, settings: Settings, is_csv: bool, notes: list[str]) -> tuple[Layout, str] | None:
    """The layout and the delimiter, or None if the table is short or not plain."""
    *opening, rest = text.split("\n", OPENING_ROWS)
    has_other_options = settings != Settings(
        settings.delimiter, settings.decimal, settings.header, strict=settings.strict
    )
    if len(opening) < OPENING_ROWS or has_other_options:
        return None
    # They are passed on only if this way succeeds.
    own_notes: list[str] = []
    found = _plain_opening(opening, settings, is_csv, own_notes)
    if found is None:
        return None
    layout, delimiter, mark = found
    first = layout.row_numbers[0]
    body = "\n".join([*opening[first - 1 :], rest.rstrip("\n")])
    height, width = body.count("\n") + 1, len(layout.columns)
    check_limit(height * width, MOST_CELLS, "cells")
    values = plain_numbers(body, delimiter, mark, width)
    if values is None or values.shape != (height, width):
        return None
    columns = {
        name: PlainCells(np.ascontiguousarray(values[:, index]), mark, cells, body, delimiter, index)
        for index, (name, cells) in enumerate(layout.columns.items())
    }
    kept, numbers, doubts = without_summaries(columns, range(first, first + height), settings, own_notes)
    notes += own_notes
    return layout._replace(columns=kept, row_numbers=numbers, doubts=doubts), delimiter


def _plain_opening(
    lines: list[str], settings: Settings, is_csv: bool, notes: list[str]
) -> tuple[Layout, str, str] | None:
    """The layout, delimiter and decimal mark of the opening lines, if nothing in them is out of the ordinary."""
    # The last rows of the opening are not the foot of the table.
    keeping_all = replace(settings, keep_rows=range(1, OPENING_ROWS + 1))
    try:
        rows, delimiter = split("\n".join(lines), settings.delimiter, settings.decimal, is_csv, notes)
        layout = lay_out(rows, settings.header, (), delimiter, notes, keeping_all)
    except InputError:
        return None
    is_unbroken = list(layout.row_numbers) == list(range(layout.row_numbers[0], OPENING_ROWS + 1))
    mark = _decimal_mark(layout, delimiter, settings.decimal)
    if not is_unbroken or layout.doubts or mark is None:
        return None
    return layout, delimiter, mark


def _decimal_mark(layout: Layout, delimiter: str, asked: str | None) -> str | None:
    """None if there are words or both marks. It is "" if no mark can be trusted, so that there must be none."""
    found = {readings(cell) for cells in layout.columns.values() for cell in not_empty(cells[:100])}
    if (None, None) in found:
        return None
    if asked:
        return asked
    shown = {"," if with_point is None else "." for with_point, with_comma in found if None in (with_point, with_comma)}
    if shown:
        return shown.pop() if len(shown) == 1 else None
    # Semicolons cast doubt on 1.234.
    return "" if delimiter == ";" else "."


# Lines of numbers as one array. This is tuned code: it gives just what float() would, several times faster.

_PIECE = 30_000
_MOST_DECIMALS = 20
_POWERS = np.array([10**power for power in range(_MOST_DECIMALS + 1)], dtype=float)
_NUMERALS = "0123456789+-eE"


def plain_numbers(body: str, delimiter: str, mark: str, width: int) -> Array | None:
    """None unless every line is `width` numbers or gaps. `mark` is the decimal mark, or "" if there must be none."""
    if not (body.isascii() and delimiter.isascii()) or delimiter in f"{mark}.{_NUMERALS}":
        return None
    data = body.encode()
    other_characters = data.translate(None, f"{_NUMERALS}\n {delimiter}{mark}".encode())
    if other_characters:
        return None
    data = data.replace(b",", b".") if mark == "," else data
    with suppress(ValueError):
        values = np.concatenate([_numbers(piece, delimiter, width) for piece in _pieces(data)])
        return values if max(np.nanmax(values), -np.nanmin(values)) < LARGEST_EXACT else None
    return None


def _pieces(data: bytes) -> Iterator[bytes]:
    """Whole lines, few enough at a time for the work on them to stay in the processor's cache."""
    start = 0
    while (end := data.find(b"\n", start + _PIECE)) > 0:
        yield data[start:end]
        start = end + 1
    yield data[start:]


def _numbers(lines: bytes, delimiter: str, width: int) -> Array:
    if not lines.strip():
        raise ValueError("no numbers")
    if (values := _decimals(lines, delimiter.encode(), width)) is not None:
        return values
    rows = lines.decode().split("\n")
    return np.loadtxt(rows, delimiter=None if delimiter == " " else delimiter, comments=None, ndmin=2)


def _decimals(data: bytes, delimiter: bytes, width: int) -> Array | None:
    """Whole numbers are read six times as fast as floats, so 12.34 is read as 1234 and divided by 100."""
    if any(letter in data for letter in (b" ", b"e", b"E", b"+")):
        return None
    counts = _digit_counts(data, delimiter, width)
    if counts is None:
        return None
    digits, decimals = counts
    whole = np.fromstring(data.translate(bytes.maketrans(delimiter, b" "), b"."), dtype=np.int64, sep=" ")
    # Too long a number is read as the largest that there is.
    if max(int(whole.max()), -int(whole.min())) >= 10**18:
        return None
    is_filled = digits > 0
    powers = _POWERS[decimals[is_filled]]
    values = np.full(len(digits), np.nan)
    values[is_filled] = _quotients(whole, powers) if digits.max() > 15 else whole / powers
    return values.reshape(-1, width)


def _digit_counts(data: bytes, delimiter: bytes, width: int) -> tuple[Array, Array] | None:
    """For each cell, how many digits it has, and how many are decimals. None unless each is a number or empty."""
    text = np.frombuffer(data + b"\n", dtype=np.uint8)
    marks = np.flatnonzero((text == ord(delimiter)) | (text == ord("\n")) | (text == ord(".")))
    is_point = text[marks] == ord(".")
    ends, points = marks[~is_point], marks[is_point]
    has_full_lines = (
        len(ends) == width * (data.count(b"\n") + 1) and (text[ends[width - 1 :: width]] == ord("\n")).all()
    )
    if not has_full_lines:
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    is_filled, is_negative = ends > starts, text[starts] == ord("-")
    cell_of_point = np.flatnonzero(is_point) - np.arange(len(points))
    decimals = np.zeros(len(ends), dtype=int)
    decimals[cell_of_point] = ends[cell_of_point] - points - 1
    digits = ends - starts - is_negative
    digits[cell_of_point] -= 1

    has_inner_minus = is_negative.sum() != data.count(b"-")
    has_two_points = not np.diff(cell_of_point).all()
    has_cell_without_digits = ((digits == 0) & is_filled).any()
    has_empty_line = not is_filled.all() and not is_filled.reshape(-1, width).any(axis=1).all()
    is_malformed = has_inner_minus or has_two_points or has_cell_without_digits or has_empty_line
    return None if is_malformed or decimals.max() > _MOST_DECIMALS else (digits, decimals)


def _quotients(whole: Array, powers: Array) -> Array:
    """Past 15 digits a float cannot hold the whole number, so the first quotient is mended by its exact remainder."""
    rounded = whole.astype(float)
    first = rounded / powers
    (a, b), (c, d), product = _halves(first), _halves(powers), first * powers
    lost = ((a * c - product) + a * d + b * c) + b * d
    return first + (((rounded - product) - lost) + (whole - rounded.astype(np.int64))) / powers


def _halves(values: Array) -> tuple[Array, Array]:
    """Dekker's split into parts of 26 bits, whose products are exact."""
    scaled = values * (2**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high
