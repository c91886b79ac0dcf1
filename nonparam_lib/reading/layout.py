"""From rows of cells to named columns: find the table's body, name its columns, and rearrange it if need be."""

import re
import statistics
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

from ..core.errors import InputError
from ..core.messages import Message, Remedy
from ..core.samples import counted
from .cells import (
    Cell,
    Row,
    as_text,
    asked_missing,
    cell_at,
    filled,
    is_censored,
    is_measurement,
    is_missing_number,
    likely_mark,
    merged_under,
    not_empty,
    number_in,
    numbers_in,
    readings,
    tidied,
    transposed,
)
from .header import ROW_NAMES, Header, count_from_one, has_row_names, header_of, in_range, spans_of
from .notes import Doubt, SampleNote, listing, quoted, rows_named
from .settings import MOST_CELLS, MOST_COLUMNS, Settings, check_limit
from .summary_rows import Columns, find_summaries, suspicions, without_side_summary, without_summaries

# For each heading that stands over several columns, their names.
Spans = Mapping[str, list[str]]


class Layout(NamedTuple):
    """`aliases` are other names for columns. `unnamed` had no heading in the file, and `row_names` is R's column.

    Those `beside` the table hold what may be summaries of it.
    """

    columns: Columns
    row_numbers: Sequence[int]
    has_header: bool
    doubts: Sequence[Doubt] = ()
    aliases: Mapping[str, str] = MappingProxyType({})
    unnamed: Collection[str] = ()
    row_names: str | None = None
    beside: Collection[str] = ()

    def place(self, name: str, cell: Cell) -> str:
        """Where a cell first comes in a column, as a message gives it."""
        cells = self.columns[name]
        row = next((row for row, other in enumerate(cells) if cell in (other, tidied(as_text(other)))), 0)
        return f"Row {self.row_numbers[row]}, column {name!r}: {as_text(cell)[:40]!r}"

    def answering_to(self, text: str) -> list[str]:
        """The columns that fit in the first way that any does: whole, by number, by words, by the start of words."""
        names = list(self.columns)
        wordings = {name: name for name in names} | {text: name for text, name in self.aliases.items() if name in names}
        # A part starts a word and cuts no number: "male" is not in "female", nor "Q1" in "Q10".
        part = rf"(?:(?<![A-Za-z\d])|(?<=[a-z])(?=[A-Z]))(?i:{re.escape(text)})(?!(?<=\d)\d)"
        ways = (
            [name for wording, name in wordings.items() if wording.casefold() == text.casefold()],
            [name for number, name in enumerate(names, 1) if text == str(number) or name == f"column {text}"],
            [name for wording, name in wordings.items() if re.search(part + r"(?![^\W_])", wording)],
            [name for wording, name in wordings.items() if re.search(part, wording)],
        )
        could_be_a_number = len(text) < 3 and text.isdecimal()
        fitting = next(filter(None, ways[:2] if could_be_a_number or not text else ways), [])
        return list(dict.fromkeys(fitting))


def lay_out(
    all_rows: list[list[Cell]],
    header: bool | int | None,
    skip: Collection[int],
    delimiter: str,
    notes: list[str],
    settings: Settings | None = None,
) -> Layout:
    """`delimiter` is "" for the rows of a workbook."""
    settings = replace(settings or Settings(), header=header, skip_rows=skip)
    rows = in_range(_filled_rows(all_rows, skip), settings, notes)
    rows, side = without_side_summary(rows, settings.decimal, notes)
    head = header_of(rows, settings, notes)
    body = _body(rows, head, settings, notes)
    if settings.groups_in_rows:
        names, body = _rows_as_columns(head.names, body, notes)
        head, side = Header((0, names), start=0), range(0)
    elif delimiter:
        if head.row and has_row_names(head.row, body, delimiter):
            head.row = head.row[0], [ROW_NAMES, *head.names]
        if cell_at(head.names, 0) == ROW_NAMES:
            notes.append("The first column has no heading and names the rows; it is called 'row' here.")
        _check_widths(head.row or body[0], body, delimiter, notes)

    names_at, columns = _named_columns(head.names, body, notes)
    unnamed = [name for index, name in names_at.items() if cell_at(head.names, index) == ""]
    columns, numbers, summary_doubts = without_summaries(columns, [number for number, _ in body], settings, notes)
    # A column with no name may have held only the labels of summaries.
    columns = {name: cells for name, cells in columns.items() if name not in unnamed or not_empty(cells)} or columns

    spans = _spans(head, {index: name for index, name in names_at.items() if name in columns})
    columns, replicate_doubts = _settle_replicates(columns, spans, bool(head.spans), settings, notes)
    if settings.replicates == "pool":
        numbers = range(1, max(map(len, columns.values())) + 1)
    doubt = Doubt(head.question, list(columns), "used" if head.is_pressing else "unchosen")
    return Layout(
        columns,
        numbers,
        has_header=head.row is not None,
        doubts=[*summary_doubts, *replicate_doubts, *([doubt] if head.question else [])],
        aliases=_aliases(head, names_at),
        unnamed=unnamed,
        row_names=names_at[0] if cell_at(head.names, 0) == ROW_NAMES else None,
        beside=[name for index, name in names_at.items() if index in side],
    )


# The body


def _filled_rows(all_rows: list[list[Cell]], skip: Collection[int]) -> list[Row]:
    rows = [(number, row) for number, row in enumerate(all_rows, 1) if number not in skip and filled(row)]
    if not rows:
        raise InputError("The table is empty. Give at least one number.")
    width = max(len(row) for _, row in rows)
    check_limit(width, MOST_COLUMNS, "columns")
    check_limit(width * len(rows), MOST_CELLS, "cells")
    return rows


def _body(rows: list[Row], head: Header, settings: Settings, notes: list[str]) -> list[Row]:
    """The rows under the header, without its repeats and the remarks at the foot."""
    start, repeats = head.start, _repeats_of_header(rows, head, settings)
    if repeats:
        notes.append(SampleNote(f"{rows_named(sorted(repeats))} left out as a repeat of the header."))
        rows = [row for row in rows if row[0] not in repeats]
    end = start + _remarks_start(rows[start:])
    body = rows[start:end] + [(number, row) for number, row in rows[end:] if number in settings.keep_rows]
    if not body:
        cure = "Set " + Remedy(header=False) + " if it is data."
        raise InputError(f"Row {rows[-1][0]} was read as the header, and no data follow. " + cure)
    remarks = [(number, row) for number, row in rows[end:] if number not in settings.keep_rows]
    notes += [SampleNote(f"Row {number} was left out as a remark: {quoted(row)}.") for number, row in remarks[:10]]
    if settings.skip_rows:
        notes.append(SampleNote(f"{rows_named(sorted(settings.skip_rows))} left out as asked."))
    notes += empty_rows_notes([number for number, _ in body], {*settings.skip_rows, *repeats})
    return body


def _repeats_of_header(rows: list[Row], head: Header, settings: Settings) -> set[int]:
    """Their numbers. Files that were joined repeat it; but under a gap or a title, it starts another table."""
    if not head.names or any(map(is_measurement, head.names[:1])):
        return set()
    found = [at for at in range(head.start, len(rows)) if rows[at][1] == head.names]
    found = [at for at in found if rows[at][0] not in settings.keep_rows]
    for at in found:
        (number_above, above), (number, _) = rows[at - 1 : at + 1]
        has_title = filled(above) == 1 < filled(head.names) and not is_measurement(not_empty(above)[0])
        if has_title or number_above < number - 1:
            end = rows[at - 1 - has_title][0]
            first, both = Remedy(rows=f"{rows[0][0]}-{end}"), settings.also_skipping({rows[at - has_title][0], number})
            cure = "Set " + first + " or another's rows to read one, or " + both + " to join them."
            raise InputError(f"Row {number} repeats the header, so the file holds several tables. " + cure)
    return {rows[at][0] for at in found}


def empty_rows_notes(numbers: Sequence[int], left_out: Collection[int] = ()) -> list[str]:
    first, last = numbers[0], numbers[-1]
    empty = last - first + 1 - len(numbers) - sum(first < number < last for number in left_out)
    return [SampleNote(f"{counted(empty, 'empty row')} among the data left out.")] if empty else []


def _remarks_start(rows: list[Row]) -> int:
    """Remarks are lone cells of several words, of which the first is set off by an empty row or by its start."""
    remarks = prose = len(rows)
    while prose > 2 and remarks - prose <= 10 and _is_prose(rows[prose - 1]):
        prose -= 1
        (number_above, _), (number, cells) = rows[prose - 1 : prose + 1]
        # As in "* estimated" or "Source: my notebook".
        if number > number_above + 1 or re.match(r"[#*]|[^\W\d]+: \D", str(cells[0])):
            remarks = prose
    # Prose that goes on upward is a column of worded answers, in which a gap is a missing answer.
    goes_on_upward = prose > 0 and _is_prose(rows[prose - 1])
    return len(rows) if goes_on_upward else remarks


def _is_prose(row: Row) -> bool:
    text, *others = not_empty(row[1])
    if others or not isinstance(text, str):
        return False
    is_a_value = is_measurement(text) or is_missing_number(text) or is_censored(text)
    return len(text.split()) > 1 and not is_a_value


def footer_start(rows: list[Row], notes: list[str]) -> int:
    """How many of the rows come before the remarks and summaries at the foot."""
    end = _remarks_start(rows)
    numbers = [number for number, _ in rows[:end]]
    verdicts = find_summaries(transposed(row for _, row in rows[:end]), numbers)
    notes += suspicions(verdicts, numbers, Settings())
    while end - 1 in verdicts.summaries:
        end -= 1
    return end


def _check_widths(model: Row, body: list[Row], delimiter: str, notes: list[str]) -> None:
    """A stray or missing delimiter would move values into the wrong column."""
    width = len(model[1])
    could_rows_be_groups = len(body) <= 20 and all(len(row) > 2 and is_measurement(row[-2]) for _, row in body)
    hint = "Set " + Remedy(groups_in_rows=True) + " if each row is a group. " if could_rows_be_groups else ""
    for number, row in body:
        if len(row) > width and filled(row[width:]):
            problem = f"Row {number} has a value in column {len(row)}, but row {model[0]} has only "
            problem += f"{counted(width, 'column')}. "
            cure = "If a number or a name holds the delimiter, put it in quotes. Set " + Remedy(skip_rows=[number])
            cure += " if the row is a remark, or " + Remedy(header=number) + " if it holds the names."
            raise InputError(problem + hint + cure)
        if len(row) < width and delimiter == " ":
            problem = f"Row {number} has {counted(len(row), 'value')} for {width} columns, "
            problem += "and spaces do not show which column is empty. "
            raise InputError(problem + hint + "Write NA in the gap, or save the table with commas.")
    if short := sum(len(row) < width for _, row in body):
        notes.append(f"{counted(short, 'row')} ended early; the last columns were taken as empty there.")


# Naming the columns


def _named_columns(names: list[Cell], body: list[Row], notes: list[str]) -> tuple[dict[int, str], Columns]:
    """The name at each position, and the columns. One with neither a name nor cells is left out."""
    names_at, columns = {}, dict[str, Sequence[Cell]]()
    width = max(len(names), max(len(row) for _, row in body))
    for index in range(width):
        given, cells = cell_at(names, index), [row[index] if index < len(row) else "" for _, row in body]
        if given == "" and not filled(cells):
            continue
        name = wanted = f"column {index + 1}" if given == "" else _tidy_name(given)
        while name in columns:
            name = f"{name} ({index + 1})"
        if name != wanted:
            notes.append(f"A second column is named {wanted!r}; it is called {name!r} here.")
        names_at[index], columns[name] = name, cells
    return names_at, columns


def _tidy_name(name: Cell) -> str:
    return "row" if name == ROW_NAMES else tidied(as_text(name))


def _aliases(head: Header, names_at: Mapping[int, str]) -> dict[str, str]:
    """A survey's question stands for its column, if no other has that wording; so does a name without its #."""
    aliases = {name[1:].strip(): name for name in names_at.values() if name.startswith("#")}
    for row in head.other_names:
        for index, name in names_at.items():
            if index < len(row) and row.count(row[index]) == 1:
                aliases[_tidy_name(row[index])] = name
    return aliases


def filled_down(cells: Sequence[Cell]) -> list[Cell]:
    """As if each label had been merged with the empty cells under it."""
    result, stand_in = [], merged_under("")
    for cell in cells:
        if cell != "":
            stand_in = merged_under(as_text(cell))
        result.append(stand_in if cell == "" else cell)
    return result


def ticked(layout: Layout, name: str) -> list[Cell]:
    """With "yes" for the column's one mark, and "no" for an empty cell."""
    cells = layout.columns[name]
    marks = list(dict.fromkeys(as_text(cell).casefold() for cell in not_empty(cells)))
    if len(marks) > 1:
        raise InputError(f"Column {name!r} has {listing(marks)}, so it is no tick box. Use one mark throughout.")
    if len(layout.columns) == 1:
        raise InputError(f"Without a tick in {name!r} a row is empty, and cannot be counted. Add a column of names.")
    return ["no" if cell == "" else "yes" for cell in cells]


# Groups in rows

# The name of the column that the header becomes.
OLD_HEADINGS = "heading"


def _rows_as_columns(header: list[Cell], body: list[Row], notes: list[str]) -> tuple[list[Cell], list[Row]]:
    """Each row as a column, named by its first cells: the names, and the new rows. A header becomes a column too."""
    check_limit(len(body), MOST_COLUMNS, "columns")
    top = list(map(as_text, not_empty(body[0][1][1:])))
    does_top_number_the_columns = len(top) > 2 and count_from_one(top)
    if not header and len(body) > 2 and does_top_number_the_columns:
        header, body = body[0][1], body[1:]
    labels = _label_columns(header, [row for _, row in body])
    names: list[Cell] = [" ".join(map(as_text, row[labels])) or f"row {number}" for number, row in body]
    columns = [row[labels.stop :] for _, row in body]
    if not any(map(filled, columns)):
        cure = "Set " + Remedy(groups_in_rows=False) + " if the groups are columns."
        raise InputError("No row has values after its name. " + cure)
    if header:
        names, columns = [OLD_HEADINGS, *names], [header[labels.stop :], *columns]
    notes.append(SampleNote("Each row was read as one group. Row numbers from here on count the values along it."))
    return names, list(enumerate(transposed(columns), 1))


def _label_columns(header: list[Cell], rows: list[list[Cell]]) -> slice:
    """After any empty columns, those in which every row has a word, and more cells to come."""
    start = stop = min(row.index(not_empty(row)[0]) for row in rows)
    while all(len(row) > stop + 1 and row[stop] != "" and not is_measurement(row[stop]) for row in rows):
        stop += 1
    # A heading above the first column, as in "dose, r1, r2", shows that its numbers are names.
    if header and not _REPLICATE.fullmatch(as_text(cell_at(header, start))):
        stop = max(stop, start + 1)
    return slice(start, stop)


# Replicates: several columns under one heading

# Such as "Control 1", "Control_rep2" or "Control (3)". The group is what comes before the number.
_REPLICATE = re.compile(r"(.*?[^\W\d].*?)[ _.#(-]*(?:(?<![^\W\d])(?:rep(?:licate)?|r|trial|run)[ _.]*)?\d\d?\)?", re.I)


def _spans(head: Header, names_at: Mapping[int, str]) -> Spans:
    """An empty column ends a heading's reach."""
    spans = {}
    for heading, span in (head.spans or spans_of(head.names, max(names_at) + 1)).items():
        end = next((index for index in span if index not in names_at), span.stop)
        spans[heading] = [names_at[index] for index in range(span.start, end)]
    return spans


def _settle_replicates(
    columns: Columns, spans: Spans, has_subheadings: bool, settings: Settings, notes: list[str]
) -> tuple[Columns, list[Doubt]]:
    """Pool or average any replicates, if that was asked for. If nothing was, ask."""
    openings = {name: not_empty(cells[:50]) for name, cells in columns.items()}
    numeric = [name for name, cells in openings.items() if 2 * sum(map(is_measurement, cells)) > len(cells)]
    under_headings = _replicates_by_heading(spans, numeric, has_subheadings, settings)
    replicates = under_headings or _replicates_by_name(numeric, settings)
    if settings.replicates in ("pool", "mean"):
        return _combined(columns, replicates, settings, notes), []
    if settings.replicates == "separate" or not replicates:
        return columns, []
    heading, first_names = next(iter(replicates.items()))
    question = Message(
        f"{heading!r} stands over {len(first_names)} columns, which look like replicates. ",
        "Set " + Remedy(replicates="pool") + " if each value is from a different unit, ",
        Remedy(replicates="mean") + " if those in a row are from one unit, ",
        "or " + Remedy(replicates="separate") + " to keep the columns apart.",
    )
    concerned = [*(name for names in replicates.values() for name in names), *replicates]
    # Where only the first column has the heading's name, choosing it would take part of a sample for the whole.
    are_unnamed = bool(under_headings) and not has_subheadings
    return columns, [Doubt(question, concerned, "used" if are_unnamed else "unchosen")]


def _replicates_by_heading(spans: Spans, numeric: list[str], has_subheadings: bool, settings: Settings) -> Spans:
    """One heading alone counts only if the user expects replicates, or its unnamed columns lie inside the table."""
    found = {heading: [name for name in names if name in numeric] for heading, names in spans.items()}
    found = {heading: names for heading, names in found.items() if len(names) > 1}
    lies_inside = any(names[-1] != numeric[-1] for names in found.values())
    is_convincing = len(found) > 1 or settings.replicates or (lies_inside and not has_subheadings)
    return found if is_convincing else {}


def _replicates_by_name(numeric: list[str], settings: Settings) -> Spans:
    """Names such as "Control 1" and "Control 2", by what they share. One such set alone may be the samples."""
    by_stem = defaultdict(list)
    for name in numeric:
        if match := _REPLICATE.fullmatch(name):
            by_stem[match[1]].append(name)
    found = {stem: names for stem, names in by_stem.items() if len(names) > 1}
    return found if len(found) > 1 or settings.replicates else {}


def _combined(columns: Columns, replicates: Spans, settings: Settings, notes: list[str]) -> Columns:
    """One column for each heading. A column that is no replicate stands under its own name."""
    if not replicates:
        raise InputError(Remedy(replicates=settings.replicates) + " was set, but no heading has several columns.")
    heading_over = {name: heading for heading, names in replicates.items() for name in names}
    groups = defaultdict(list)
    for name, cells in columns.items():
        groups[heading_over.get(name, name)].append(cells)
    if settings.replicates == "pool":
        done = f"The columns under each of {listing(replicates)} were pooled."
        notes.append(SampleNote(f"{done} Row numbers now count their values."))
        pooled = {name: not_empty(chain(*parts)) for name, parts in groups.items()}
        height = max(map(len, pooled.values()))
        return {name: cells + [""] * (height - len(cells)) for name, cells in pooled.items()}
    mark = likely_mark(columns.values(), settings.decimal)
    notes.append(SampleNote(f"Under each of {listing(replicates)}, the values that a row has were averaged."))
    return {
        name: [_mean(row, mark, settings) for row in zip(*parts, strict=True)] if name in replicates else parts[0]
        for name, parts in groups.items()
    }


def _mean(row: Sequence[Cell], mark: str, settings: Settings) -> Cell:
    absent = asked_missing(row, settings.missing_values)
    cells = [cell for cell in row if not is_missing_number(cell) and cell not in absent]
    for cell in cells:
        # As in 1,234, where no other cell has shown that the comma marks thousands.
        is_comma_in_doubt = "," in str(cell) and None not in readings(cell) and mark == "." and not settings.decimal
        if number_in(cell, mark) is None or is_comma_in_doubt:
            cure = "Correct it, or set " + settings.also_missing([as_text(cell)]) + " to leave it out; "
            cure += "if it is a number, set " + Remedy(decimal=".") + " or " + Remedy(decimal=",")
            raise InputError(f"{as_text(cell)!r} cannot be averaged. " + cure + " to show the mark.")
    return float(f"{statistics.mean(numbers_in(cells, mark).tolist()):.13g}") if cells else ""
