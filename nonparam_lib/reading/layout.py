"""Where the table is among the rows: titles, the header, the body and what follows it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from types import MappingProxyType
from typing import NamedTuple

from ..core.errors import InputError
from ..core.messages import Remedy
from ..core.samples import counted
from .beside import without_side_summary
from .cells import Cell, Row, as_text, filled, is_measurement, tidied
from .footer import remarks_start, without_summaries
from .header import ROW_NAMES, has_row_names
from .headings import Headings, headings_of, spans_of
from .limits import MOST_CELLS, MOST_COLUMNS, check_limit
from .notes import Doubt, SampleNote, quoted, rows_named
from .reshaping import settle_replicates, turned
from .settings import Settings


class Layout(NamedTuple):
    """`aliases` are other names for columns. `unnamed` had no heading in the file, and `row_names` is R's column.

    Those `beside` the table hold what may be summaries of it.
    """

    columns: dict[str, Sequence[Cell]]
    row_numbers: Sequence[int]
    has_header: bool
    doubts: Sequence[Doubt] = ()
    aliases: Mapping[str, str] = MappingProxyType({})
    unnamed: Collection[str] = ()
    row_names: str | None = None
    beside: Collection[str] = ()


def lay_out(
    all_rows: list[list[Cell]],
    header: bool | int | None,
    skip: Collection[int],
    delimiter: str,
    notes: list[str],
    settings: Settings | None = None,
) -> Layout:
    settings = replace(settings or Settings(), header=header, skip_rows=skip)
    rows, side = without_side_summary(_filled_rows(all_rows, skip), settings.decimal, notes)
    headings = headings_of(rows, settings, notes)
    body = _body(rows, headings.start, settings, notes)
    if settings.groups_in_rows:
        names, body = turned(headings.row, body, notes)
        headings, side = Headings(names, 0), range(0)
    elif delimiter:
        _name_row_names(headings, body, delimiter, notes)
        _check_widths(headings.row or body[0], body, delimiter, notes)
    given = headings.row[1] if headings.row else []
    names_at, columns = _named_columns(given, body, notes)
    columns, numbers, doubts = without_summaries(columns, [number for number, _ in body], settings, notes)
    unnamed = [name for i, name in names_at.items() if given[i : i + 1] in ([], [""])]
    # A column may have held only the labels of summaries.
    columns = {name: cells for name, cells in columns.items() if name not in unnamed or filled(list(cells))} or columns
    spans = _spans(headings, {i: name for i, name in names_at.items() if name in columns})
    columns, more = settle_replicates(columns, spans, not headings.spans, settings, notes)
    if settings.replicates == "pool":
        numbers = range(1, len(next(iter(columns.values()))) + 1)
    return Layout(
        columns,
        numbers,
        headings.row is not None,
        [*doubts, *more, *_header_doubts(headings, list(columns))],
        _aliases(headings, names_at),
        unnamed,
        names_at[0] if given[:1] == [ROW_NAMES] else None,
        [name for i, name in names_at.items() if i in side],
    )


def _filled_rows(all_rows: list[list[Cell]], skip: Collection[int]) -> list[Row]:
    rows = [(n, row) for n, row in enumerate(all_rows, 1) if n not in skip and row.count("") < len(row)]
    if not rows:
        raise InputError("The table is empty. Give at least one number.")
    width = max(len(row) for _, row in rows)
    check_limit(width, MOST_COLUMNS, "columns")
    check_limit(width * len(rows), MOST_CELLS, "cells")
    return rows


def _body(rows: list[Row], start: int, settings: Settings, notes: list[str]) -> list[Row]:
    end = start + remarks_start(rows[start:])
    body = rows[start:end] + [row for row in rows[end:] if row[0] in settings.keep_rows]
    if not body:
        raise InputError(
            f"Row {rows[-1][0]} was read as the header, and no data follow. Set "
            + Remedy(header=False)
            + " if it is data."
        )
    remarks = [(number, row) for number, row in rows[end:] if number not in settings.keep_rows]
    notes += [SampleNote(f"Row {number} was left out as a remark: {quoted(row)}.") for number, row in remarks[:10]]
    if skip := settings.skip_rows:
        notes.append(SampleNote(f"{rows_named(sorted(skip))} left out as asked."))
    if empty := body[-1][0] - body[0][0] + 1 - len(body) - sum(body[0][0] < n < body[-1][0] for n in skip):
        notes.append(SampleNote(f"{counted(empty, 'empty row')} among the data left out."))
    return body


def _name_row_names(headings: Headings, body: list[Row], delimiter: str, notes: list[str]) -> None:
    if headings.row and has_row_names(headings.row, body, delimiter):
        headings.row = headings.row[0], [ROW_NAMES, *headings.row[1]]
    if headings.row and headings.row[1][0] == ROW_NAMES:
        notes.append("The first column has no heading and names the rows; it is called 'row' here.")


def _check_widths(model: Row, body: list[Row], delimiter: str, notes: list[str]) -> None:
    """A stray or missing delimiter would move values into the wrong column."""
    width, short = len(model[1]), 0
    for number, row in body:
        if len(row) > width and any(cell != "" for cell in row[width:]):
            raise InputError(
                f"Row {number} has a value in column {len(row)}, but row {model[0]} has only "
                f"{counted(width, 'column')}. "
                + _rows_hint(body)
                + "If a number or a name holds the delimiter, put it in "
                "quotes. Set "
                + Remedy(skip_rows=[number])
                + " if the row is a remark, or "
                + Remedy(header=number)
                + " if it holds the names."
            )
        if len(row) < width and delimiter == " ":
            raise InputError(
                f"Row {number} has {counted(len(row), 'value')} for {width} columns, and spaces do not show "
                "which column is empty. " + _rows_hint(body) + "Write NA in the gap, or save the table with commas."
            )
        short += len(row) < width
    if short:
        notes.append(f"{counted(short, 'row')} ended early; the last columns were taken as empty there.")


def _rows_hint(body: list[Row]) -> str:
    is_likely = len(body) <= 20 and all(len(row) > 2 and is_measurement(row[-2]) for _, row in body)
    return "Set " + Remedy(groups_in_rows=True) + " if each row is a group. " if is_likely else ""


def _named_columns(
    names: list[Cell], body: list[Row], notes: list[str]
) -> tuple[dict[int, str], dict[str, Sequence[Cell]]]:
    """The name at each position, and the columns."""
    columns: dict[str, Sequence[Cell]] = {}
    names_at = {}
    for index, (given, column) in enumerate(zip_longest(names, _transposed(body))):
        column = column or [""] * len(body)
        if given in (None, "") and column.count("") == len(column):
            continue
        name = wanted = f"column {index + 1}" if given in (None, "") else _tidy(given)
        while name in columns:
            name = f"{name} ({index + 1})"
        if name != wanted:
            notes.append(f"A second column is named {wanted!r}; it is called {name!r} here.")
        names_at[index], columns[name] = name, column
    return names_at, columns


def _tidy(name: Cell) -> str:
    return "row" if name == ROW_NAMES else tidied(as_text(name))


def _transposed(body: list[Row]) -> list[list[Cell]]:
    width = max(len(row) for _, row in body)
    return [[row[i] if i < len(row) else "" for _, row in body] for i in range(width)]


def _spans(headings: Headings, names_at: Mapping[int, str]) -> dict[str, list[str]]:
    """The columns under each heading. An empty column ends a heading's reach."""
    spans = headings.spans or spans_of(headings.row[1] if headings.row else [], max(names_at) + 1)
    ends = {heading: next((i for i in span if i not in names_at), span.stop) for heading, span in spans.items()}
    return {heading: [names_at[i] for i in range(span.start, ends[heading])] for heading, span in spans.items()}


def _aliases(headings: Headings, names_at: Mapping[int, str]) -> dict[str, str]:
    """A survey's question stands for its column, if no other has that wording; so does a name without its #."""
    aliases = {name[1:].strip(): name for name in names_at.values() if name.startswith("#")}
    for row in headings.others:
        aliases |= {_tidy(row[i]): name for i, name in names_at.items() if i < len(row) and row.count(row[i]) == 1}
    return aliases


def _header_doubts(headings: Headings, names: list[str]) -> list[Doubt]:
    return (
        [Doubt(headings.question, names, "used" if headings.is_pressing else "unchosen")] if headings.question else []
    )
