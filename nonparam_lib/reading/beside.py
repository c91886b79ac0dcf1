"""Summaries that were worked out beside the table, in the same rows as the data."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

import numpy as np

from ..core.samples import Array
from .cells import Cell, Row, filled, is_measurement
from .figures import CENTRES, EVERYTHING, agrees, last_place, likely_mark, numbers_in
from .marks import summary_label
from .notes import SampleNote, quoted

_MOST_CELLS, _MOST_TRIES = 300, 10


def without_side_summary(rows: list[Row], decimal: str | None, notes: list[str]) -> tuple[list[Row], range]:
    """The rows without a block whose labels and arithmetic agree; and the columns of one with arithmetic alone."""
    sample = [list(column) for column in zip_longest(*(row for _, row in rows[: 2 * _MOST_CELLS]), fillvalue="")]
    for side in islice(_small_blocks(sample), _MOST_TRIES):
        cells = [cell for _, row in rows for cell in row[side.start : side.stop] if cell != ""]
        columns = list(zip_longest(*(row for _, row in rows), fillvalue=""))
        main = [column for index, column in enumerate(columns) if index not in side]
        if len(cells) > _MOST_CELLS or not _summarises(cells, main, likely_mark(main, decimal)):
            continue
        labels = [label for cell in cells if (label := summary_label(str(cell)))]
        if not any(label.kind != "spread" for label in labels):
            return rows, side
        where = f"Columns {side.start + 1} to {side.stop}"
        notes.append(SampleNote(f"{where} were left out as a summary beside the table: {quoted(cells)}."))
        cleared = [(n, ["" if i in side else cell for i, cell in enumerate(row)]) for n, row in rows]
        return [(number, row) for number, row in cleared if filled(row)], range(0)
    return rows, range(0)


def _small_blocks(columns: list[list[Cell]]) -> Iterator[range]:
    """Blocks with labels of their own: past an empty column, or from a short column of words onward."""
    heights = [filled(column) for column in columns]
    cuts = [i for i in range(1, len(columns) - 1) if not any(map(is_measurement, columns[i]))]
    values = [sum(map(is_measurement, column)) for column in columns] if cuts else []
    for cut in cuts:
        left, right = range(cut), range(cut, len(columns))
        for side, main in ((right, left), (left, right)) if heights[cut] == 0 else ((right, left),):
            tallest = max(values[side.start : side.stop])
            if not tallest or sum(heights[side.start : side.stop]) > _MOST_CELLS:
                continue
            words = _labels(columns[side.start : side.stop])
            is_short = max(tallest, heights[cut] - 1) < max(values[main.start : main.stop])
            is_labelled = 2 * sum(summary_label(str(word)) is not None for word in words) > len(words)
            if words and (is_short or (heights[cut] == 0 and side is right and is_labelled)):
                yield side


def _labels(columns: list[list[Cell]]) -> list[Cell]:
    """The words of a block, other than mere column names."""
    words = [(row, cell) for column in columns for row, cell in enumerate(column) if cell != ""]
    return [cell for row, cell in words if not is_measurement(cell) and (row or summary_label(str(cell)))]


def _summarises(cells: list[Cell], main: Sequence[Sequence[Cell]], mark: str) -> bool:
    claims = [
        (value, last_place(cell, value))
        for cell, value in zip(cells, numbers_in(cells, mark), strict=True)
        if value == value
    ]
    samples = list(_samples(main, mark))
    with np.errstate(all="ignore"):
        figures = [(name, statistic(sample)) for sample in samples for name, statistic in EVERYTHING.items()]
    fits = [{name for name, figure in figures if agrees(value, step, figure)} for value, step in claims]
    is_few = len(claims) <= 2 * len(figures) and len({value for value, _ in claims}) >= len(claims) / 2
    return is_few and sum(map(bool, fits)) >= 0.6 * len(fits) and any(names & CENTRES.keys() for names in fits)


def _samples(columns: Sequence[Sequence[Cell]], mark: str) -> Iterator[Array]:
    """Each column of numbers, whole and split by each column of labels or codes."""
    groupings = [
        np.array(column, dtype=str) for column in columns[:10] if len(set(column)) <= min(len(column) / 2 + 1, 20)
    ]
    for column in columns[:30]:
        values = numbers_in(column, mark)
        parts = [values[labels == label] for labels in groupings for label in set(labels)]
        yield from (known for part in (values, *parts) if len(known := part[part == part]) > 1)
