"""The quick way through a long table.

The usual stages read the opening rows, and pandas' parser reads the body as they did. A table whose body is not one
row to a line, all of one width, goes the usual way.
"""

import array
import io
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.samples import LARGEST_EXACT, Array
from .cells import PADDING, Cell, is_missing_number, is_number, readings, transposed, trimmed
from .layout import Layout, empty_rows_notes, lay_out
from .settings import MOST_CELLS, Settings, check_limit
from .splitting import rows_of, split
from .summary_evidence import FOOT
from .summary_rows import without_summaries

OPENING_ROWS = 1000
# With fewer cells than this, loading pandas takes longer than reading without it.
FEWEST_CELLS = 50_000


class PlainCells(Sequence[Cell]):
    """A column of numbers, whose every NaN was written as `gap`. Its text, but for its ends, is read on demand."""

    def __init__(
        self, values: Array, gap: str, opening: Sequence[Cell], last: Sequence[Cell], read: Callable[[], list[Cell]]
    ) -> None:
        self.values, self.gap, self.opening, self._last, self._read = values, gap, opening, last, read

    @cached_property
    def _all(self) -> list[Cell]:
        return self._read()

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Cell]:
        return iter(self._all)

    def __getitem__(self, where: Any) -> Any:
        if "_all" in vars(self):
            return self._all[where]
        rows = range(len(self))[where]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        if np.isnan(self.values[rows]):
            return self.gap
        if rows >= len(self) - len(self._last):
            return self._last[rows - len(self)]
        return self.opening[rows] if rows < len(self.opening) else self._all[rows]


def long_table_layout(text: str, settings: Settings, is_csv: bool, notes: list[str]) -> tuple[Layout, str] | None:
    """The layout and the delimiter, or None if the table is short or irregular."""
    opening = text.split("\n", OPENING_ROWS)[:-1]
    moves_rows = settings.rows or settings.skip_rows or settings.groups_in_rows or settings.replicates
    if len(opening) < OPENING_ROWS or moves_rows:
        return None
    # They are passed on only if this way succeeds.
    own_notes: list[str] = []
    # The last rows of the opening are not the foot of the table.
    keeping_all = replace(settings, keep_rows=range(OPENING_ROWS // 2, OPENING_ROWS + 1))
    try:
        rows, delimiter = split("\n".join(opening), settings.delimiter, settings.decimal, is_csv, own_notes)
        layout = lay_out(rows, settings.header, (), delimiter, own_notes, keeping_all)
    except InputError:
        return None
    first = layout.row_numbers[0]
    body = _Body(text[sum(len(line) + 1 for line in opening[: first - 1]) :], delimiter, len(layout.columns))
    check_limit(body.height * body.width, MOST_CELLS, "cells")
    filled_rows = [row for row in rows[first - 1 :] if any(row)]
    is_laid_out_as_written = len(rows) == OPENING_ROWS and transposed(filled_rows) == list(layout.columns.values())
    if body.height * body.width < FEWEST_CELLS or not is_laid_out_as_written:
        return None
    found = _columns(body, layout, _decimal_mark(layout, delimiter, settings.decimal))
    if found is None:
        return None
    numbers: Sequence[int] = range(first, first + body.height)
    if not isinstance(body.filled, slice):
        numbers = array.array("q", (first + np.flatnonzero(body.filled)).astype(np.int64).tobytes())
    notes += [note for note in own_notes if note not in empty_rows_notes(layout.row_numbers)]
    notes += empty_rows_notes(numbers)
    kept, numbers, doubts = without_summaries(found, numbers, settings, notes)
    return layout._replace(columns=kept, row_numbers=numbers, doubts=[*layout.doubts, *doubts]), delimiter


def _decimal_mark(layout: Layout, delimiter: str, asked: str | None) -> str | None:
    """None if no mark can be trusted. Only commas between the values rule out a decimal comma."""
    found = {readings(cell) for cells in layout.columns.values() for cell in cells[:100]} - {(None, None)}
    shown = {"," if with_point is None else "." for with_point, with_comma in found if None in (with_point, with_comma)}
    if not shown and delimiter == ",":
        return asked or "."
    return asked or (shown.pop() if len(shown) == 1 else None)


class _Body:
    """The lines of data. Once they are parsed, `filled` picks out those that are not empty."""

    def __init__(self, text: str, delimiter: str, width: int) -> None:
        self._data, self._delimiter = text.encode(errors="replace").rstrip(b"\n"), delimiter
        self.height, self.width = self._data.count(b"\n") + 1, width
        self.filled: Array | slice = slice(None)

    def has_short_rows(self, texts: list[Array]) -> bool:
        """pandas fills them in silence. The columns of `texts` may hold delimiters that were in quotes."""
        if self._delimiter == " ":
            return len(self._data.split()) != self.height * self.width or b'"' in self._data
        quoted = sum("".join(cells).count(self._delimiter) for cells in texts) if b'"' in self._data else 0
        full_lines = self.height - self._data.count(b"\n\n")
        return self._data.count(self._delimiter.encode()) - quoted != full_lines * (self.width - 1)

    def parsed(self, **options: Any) -> Any:
        import pandas as pd

        # Earlier parsers may round the last digit wrongly, unless they are told not to.
        if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
            options["float_precision"] = "round_trip"
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            return pd.read_csv(
                io.BytesIO(self._data),
                sep=r"\s+" if self._delimiter == " " else self._delimiter,
                names=range(self.width),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
            )

    def texts(self, index: int) -> list[Cell]:
        return _trimmed(self.parsed(usecols=[index], dtype=object)[index].to_numpy()[self.filled]).tolist()

    def last_rows(self) -> list[list[Cell]]:
        lines = self._data[-100_000:].decode(errors="replace").split("\n")[1:][-2 * FOOT :]
        return [row for row in rows_of("\n".join(lines), self._delimiter, []) if any(row)]


def _columns(body: _Body, layout: Layout, mark: str | None) -> dict[str, Sequence[Cell]] | None:
    openings = list(layout.columns.values())
    gaps = {index: gap for index, cells in enumerate(openings) if (gap := _gap_among_numbers(cells)) is not None}
    try:
        frame = body.parsed(
            dtype={index: object for index in range(body.width) if index not in gaps},
            na_values={index: [gap] for index, gap in gaps.items()},
            # With a mark that is never written, only whole numbers are read as numbers.
            decimal=mark or "\x01",
        )
        last_cells = transposed(body.last_rows())
    except (ValueError, OverflowError):
        return None
    if len(frame) != body.height or len(last_cells) != body.width:
        return None
    arrays = [_values(body, index, frame.pop(index).to_numpy(), index in gaps) for index in range(body.width)]
    may_header_recur = (arrays[0] == next(iter(layout.columns))).any()
    if may_header_recur or body.has_short_rows([values for values in arrays if values.dtype == object]):
        return None
    is_empty = np.ones(body.height, dtype=bool)
    for index, values in enumerate(arrays):
        rest = values[is_empty]
        is_empty[is_empty] = rest == "" if values.dtype == object else np.isnan(rest) & (gaps[index] == "")
    body.filled = ~is_empty if is_empty.any() else slice(None)
    columns: dict[str, Sequence[Cell]] = {}
    for index, (name, values) in enumerate(zip(layout.columns, arrays, strict=True)):
        if values.dtype == object:
            columns[name] = values[body.filled].tolist()
        else:
            read = partial(body.texts, index)
            columns[name] = PlainCells(values[body.filled], gaps[index], openings[index], last_cells[index], read)
    return columns


def _gap_among_numbers(cells: Sequence[Cell]) -> str | None:
    """How a column of numbers most often writes a missing one. None if it has words."""
    others = Counter(cell for cell in cells if not is_number(cell))
    return str(max(others, key=others.__getitem__, default="")) if all(map(is_missing_number, others)) else None


def _values(body: _Body, index: int, parsed: Array, should_be_numbers: bool) -> Array:
    """Floats; or text, if there is any cell that a float would not hold as it was written."""
    if not should_be_numbers:
        return _trimmed(parsed)
    if parsed.dtype.kind in "if" and not (np.abs(values := parsed.astype(float, copy=False)) >= LARGEST_EXACT).any():
        return values
    return np.array(body.texts(index), dtype=object)


def _trimmed(texts: Array) -> Array:
    joined = "\0".join(["", *texts.tolist(), ""])
    are_padded = any(pad in joined and (f"{pad}\0" in joined or f"\0{pad}" in joined) for pad in PADDING)
    return np.array(list(map(trimmed, texts)), dtype=object) if are_padded else texts
