"""Remarks below the data, and what is done about the summaries among them."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from ..core.messages import Finding, Remedy
from .cells import Cell, Row, filled, is_censored, is_measurement, is_missing
from .notes import Doubt, SampleNote, quoted, rows_named
from .settings import Settings
from .summaries import Findings, find_summaries


def footer_start(rows: list[Row], notes: list[str]) -> int:
    """How many of the rows come before the remarks and summaries at the foot."""
    end = remarks_start(rows)
    numbers = [number for number, _ in rows[:end]]
    found = find_summaries(list(zip_longest(*(row for _, row in rows[:end]), fillvalue="")), numbers)
    notes += _suspicions(found, numbers, Settings())
    while end - 1 in found.summaries:
        end -= 1
    return end


def remarks_start(rows: list[Row]) -> int:
    """Remarks are lone cells of several words, of which the first is set off by an empty row or by its start."""
    start = end = len(rows)
    while start > 2 and _is_prose(rows[start - 1][1]):
        start -= 1
        if rows[start][0] > rows[start - 1][0] + 1 or re.match(r"[#*]|[^\W\d]+: \D", str(rows[start][1][0])):
            end = start
        elif end - start > 10:
            break
    # In one column of worded answers, a gap is a missing answer.
    return len(rows) if start > 0 and (start <= 2 or end - start > 10) and _is_prose(rows[start - 1][1]) else end


def _is_prose(row: list[Cell]) -> bool:
    text = next(cell for cell in row if cell != "")
    if not isinstance(text, str) or is_measurement(text) or is_missing(text) or is_censored(text):
        return False
    return filled(row) == 1 and len(text.split()) > 1


def without_summaries(
    columns: Mapping[str, Sequence[Cell]], numbers: Sequence[int], settings: Settings, notes: list[str]
) -> tuple[dict[str, Sequence[Cell]], Sequence[int], list[Doubt]]:
    """The columns and row numbers that remain, and the questions about rows that may be summaries."""
    found = find_summaries(list(columns.values()), numbers, settings.decimal, settings.keep_rows)
    left_out = sorted(found.summaries)
    for row in left_out[:10]:
        cells = quoted(cells[row] for cells in columns.values())
        notes.append(SampleNote(f"Row {numbers[row]} was left out as a summary: {cells}."))
    if left_out[10:]:
        notes.append(SampleNote(f"{rows_named([numbers[row] for row in left_out[10:]])} left out in the same way."))
    notes += _suspicions(found, numbers, settings)
    doubts = _questions(found, columns, numbers, settings)
    if not left_out:
        return dict(columns), numbers, doubts
    kept = [row for row in range(len(numbers)) if row not in found.summaries]
    return {name: [cells[row] for row in kept] for name, cells in columns.items()}, [numbers[r] for r in kept], doubts


def _suspicions(found: Findings, numbers: Sequence[int], settings: Settings) -> list[str]:
    return [
        Finding(
            f"Row {numbers[row]} {why}, and was kept as data. "
            "Set " + Remedy(skip_rows=sorted({*settings.skip_rows, numbers[row]})) + " if it is a summary.",
            "summary_row",
        )
        for row, why in found.suspect.items()
        if row not in found.doubtful
    ]


def _questions(
    found: Findings, columns: Mapping[str, Sequence[Cell]], numbers: Sequence[int], settings: Settings
) -> list[Doubt]:
    doubts = []
    if rows := sorted(found.doubtful):
        asked = [numbers[row] for row in rows]
        others = f", and so may {rows_named(asked[1:]).lower()}" if asked[1:] else ""
        question = (
            f"Row {asked[0]}, {quoted(cells[rows[0]] for cells in columns.values())}, {found.doubtful[rows[0]]}. "
            f"It may be a summary{others}. Set "
            + Remedy(skip_rows=sorted({*settings.skip_rows, *asked}))
            + " to leave out "
            "summaries, or " + Remedy(keep_rows=sorted({*settings.keep_rows, *asked})) + " to keep data."
        )
        doubts.append(Doubt(question, [name for name, cells in columns.items() if any(cells[r] != "" for r in rows)]))
    for (column, row), why in found.cells.items():
        name = list(columns)[column]
        question = (
            f"Row {numbers[row]}, column {name!r}: {why}. Delete it from the file if it is a summary, "
            "or set " + Remedy(keep_rows=sorted({*settings.keep_rows, numbers[row]})) + " if it is data."
        )
        doubts.append(Doubt(question, [name]))
    return doubts
