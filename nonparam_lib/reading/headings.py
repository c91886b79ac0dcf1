"""Headers of more than one row: questions, units, and headings that span several columns."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import zip_longest

from ..core.messages import Remedy
from .cells import Cell, Row, as_text, filled, is_measurement, is_number, readings, sign_of
from .dates import is_date
from .header import Tests, find_header, is_numeric_header, label_recurs, value_tests
from .notes import SampleNote, quoted
from .settings import Settings
from .words import is_unit, is_word, plain

# What SurveyMonkey writes under a question that has no parts.
_MERE_RESPONSE = {"Response", "Open-Ended Response"}


@dataclass
class Headings:
    """`start` is the index of the first row of data. `others` are further names that a column answers to.

    The `question` is asked only if no columns are chosen, unless it `is_pressing`.
    """

    row: Row | None
    start: int
    others: list[list[Cell]] = field(default_factory=list)
    spans: dict[str, range] = field(default_factory=dict)
    question: str = ""
    is_pressing: bool = False


def headings_of(rows: list[Row], settings: Settings, notes: list[str]) -> Headings:
    names, start = find_header(rows, settings.header, settings.missing_values)
    is_detected = settings.header is None or settings.header is True
    if is_detected and (export := next((i for i, (_, row) in enumerate(rows[:6]) if i and _is_import_ids(row)), 0)):
        start = max(export - 1, 1)
        names = rows[start - 1]
    if names is None:
        notes += _titles(rows[:start])
        notes.append(f"Row {rows[start][0]}, {quoted(rows[start][1])}, was read as data, so there are no names.")
        return Headings(None, start, question=_numbers_or_names(rows[start:]) if is_detected else "")
    columns = value_tests([row for _, row in rows[:300]])
    top = start - 1
    while is_detected and _follows(rows, top) and _belongs_under(rows[top - 1][1], rows[top][1], columns):
        top -= 1
    notes += _titles(rows[:top])
    notes.append(f"Row {rows[top][0]} holds the column names.")
    found = Headings(rows[top], top + 1)
    while found.start < len(rows) - 1 and rows[found.start][0] not in settings.keep_rows:
        if not _take_in(found, rows, columns, settings.missing_values, notes):
            break
    if is_detected and found.start == top + 1 and _follows(rows, top) and _could_be_names(rows[top - 1][1], names[1]):
        found.question = (
            f"Rows {rows[top - 1][0]} and {names[0]} could each hold the column names. Set "
            + Remedy(header=rows[top - 1][0])
            + f" if {quoted(names[1])} is data, or "
            + Remedy(header=names[0])
            + f" if {quoted(rows[top - 1][1])} is a title."
        )
    body = rows[found.start : found.start + 300]
    is_open = len(body) > 3 and body[0][0] not in settings.keep_rows and any(map(sign_of, body[0][1]))
    if is_open and is_numeric_header([row for _, row in body]):
        found.is_pressing, number = True, body[0][0]
        found.question = (
            f"Row {number}, {quoted(body[0][1])}, is unlike the rows under it. Set "
            + Remedy(header=number)
            + " if it holds the "
            "column names, or " + Remedy(keep_rows=sorted({*settings.keep_rows, number})) + " if it is data."
        )
    return found


def _titles(rows: list[Row]) -> list[str]:
    return [SampleNote(f"Row {number} was left out as a title: {quoted(row)}.") for number, row in rows[:10]]


def _follows(rows: list[Row], index: int) -> bool:
    return index > 0 and rows[index][0] == rows[index - 1][0] + 1


def _take_in(
    found: Headings, rows: list[Row], columns: Tests, missing_values: Collection[str], notes: list[str]
) -> bool:
    """Make the next row part of the header, if it is."""
    assert found.row
    (first, names), (number, row) = found.row, rows[found.start]
    is_export = any(_is_import_ids(other) for _, other in rows[found.start : found.start + 2])
    is_data = label_recurs(row, [other for _, other in rows[found.start + 1 : found.start + 300]]) or any(
        is_date(str(cell)) for cell in row
    )
    if (is_data or not set(missing_values).isdisjoint(row)) and not is_export:
        return False
    if _is_import_ids(row):
        notes.append(SampleNote(f"Row {number} was left out as the survey tool's own IDs for the columns."))
    elif _is_units(row, columns):
        notes.append(SampleNote(f"Row {number} was left out as units: {quoted(row)}."))
    elif is_export or (not found.others and _is_questions(names, row, columns)):
        notes.append(SampleNote(f"Row {number} was left out as part of the header: {quoted(row)}."))
        found.others.append(row)
    elif not found.spans and not found.others and _is_subheadings(names, row, columns):
        notes.append(f"Row {number} holds subheadings, which are part of the names.")
        found.spans = spans_of(names, max(len(names), len(row)))
        found.row, found.others = (
            (first, _joined(names, row, found.spans)),
            [row, _joined(names, row, found.spans, True)],
        )
    else:
        return False
    found.start += 1
    return True


def _belongs_under(upper: list[Cell], lower: list[Cell], columns: Tests) -> bool:
    is_full = filled(upper) >= filled(lower) and len(upper) <= len(lower) and not _is_title(upper)
    is_second = _is_units(lower, columns) or _is_questions(upper, lower, columns)
    return (is_full and is_second) or _is_subheadings(upper, lower, columns)


def _is_import_ids(row: list[Cell]) -> bool:
    return 2 * sum(bool(re.match(r"""\{["']ImportId""", str(cell))) for cell in row) > filled(row)


def _is_units(row: list[Cell], columns: Tests) -> bool:
    texts = [as_text(row[i]) for i in columns if i < len(row) and row[i] not in ("", "-")]
    units = [text for text in texts if is_unit(text) or re.fullmatch(r"[(\[][^\d].*[)\]]|hh?:mm.*|yyyy.*", text)]
    if len(row) > 1 and set(row) <= {"", "-", "[-]", "(-)"}:
        return True
    is_words = not any(map(is_measurement, texts))
    # A and B are also the ampere and the byte.
    return is_words and 2 * len(units) > len(texts) and not all(re.fullmatch("[A-Z]", unit) for unit in units)


def _is_questions(names: list[Cell], row: list[Cell], columns: Tests) -> bool:
    """A survey's wording under its short names: no values, and some echo of the name or the shape of a question."""
    if filled(row) < filled(names) or filled(names) < 2 or any(map(is_measurement, row)):
        return False
    if any(is_value(row[i]) for i, is_value in columns.items() if i < len(row)):
        return False
    pairs = [(as_text(name), as_text(cell)) for name, cell in zip(names, row, strict=False) if name != ""]
    echoes = any(plain(name).replace(" ", "") == plain(text).replace(" ", "") for name, text in pairs)
    over_values = [pairs[i] for i in columns if i < len(pairs)]
    asks = [_is_question(name, text) for name, text in over_values]
    is_distinct = len({text for _, text in pairs}) == len(pairs)
    return bool(over_values) and is_distinct and (echoes or 2 * sum(asks) >= len(asks))


def _is_question(name: str, text: str) -> bool:
    """Under a name such as Q1, even one word will do, unless it is a way to say that there is no value."""
    if re.match(r"[QFVP]\w?\d", name) and len(text) > 4:
        return not is_word(text, "undetected")
    return (len(text) > 1 and text.endswith(("?", "？"))) or len(text.split()) >= 4


def spans_of(names: list[Cell], width: int) -> dict[str, range]:
    """The columns under each heading: its own, and those after it that are blank or repeat it."""
    starts = [i for i, name in enumerate(names) if name != "" and names[i - 1 : i] != [name]]
    ends = [*starts[1:], width]
    return {as_text(names[a]): range(a, b) for a, b in zip(starts, ends, strict=False) if b - a > 1}


def _is_subheadings(upper: list[Cell], lower: list[Cell], columns: Tests) -> bool:
    """Neither row names every column by itself, but the two together do."""
    spans = spans_of(upper, max(len(upper), len(lower)))
    parts = [[as_text(cell) for cell in lower[span.start : span.stop] if cell != ""] for span in spans.values()]
    parts = [part for part in parts if part]
    if filled(upper) < 2 or any(map(is_measurement, upper)):
        return False
    if set(lower) & _MERE_RESPONSE and not any(map(is_measurement, lower)) and (spans or "" in lower):
        return True
    if not any(len(part) > 1 for part in parts):
        return False
    if any(is_measurement(lower[i]) for i in columns if i < len(lower)):
        return len(parts) > 1 and all(part == [str(i + 1) for i in range(len(part))] for part in parts)
    has_gap = any(a != "" and b == "" for a, b in zip_longest(upper, lower, fillvalue=""))
    words = [cell for cell in lower if cell != ""]
    return has_gap or len(set(words)) < len(words)


def _joined(upper: list[Cell], lower: list[Cell], spans: dict[str, range], in_full: bool = False) -> list[Cell]:
    """A subheading names its column if it is the only one so called. Otherwise its heading goes in front."""
    over = {index: heading for heading, span in spans.items() for index in span}
    names: list[Cell] = []
    for index, (heading, part) in enumerate(zip_longest(upper, lower, fillvalue="")):
        if index not in over or part == "":
            names.append(part if heading == "" else heading)
        elif part in _MERE_RESPONSE:
            names.append(over[index])
        else:
            is_unique = lower.count(part) == 1 and part not in upper and not is_measurement(part) and not in_full
            names.append(part if is_unique else f"{over[index]} {as_text(part)}")
    return names


def _is_title(row: list[Cell]) -> bool:
    """A sentence, split at its commas; or a label with its value."""
    texts = [as_text(cell) for cell in row if cell != ""]
    if len(texts) > 1 and set.intersection(*(set(text.split()) for text in texts)):
        return False
    runs_on = texts[0][0].isupper() and " " in texts[0] and all(text[0].islower() for text in texts[1:])
    return runs_on or any(re.search(r"(?<![^\s])\d|[:.]$", text) or len(text.split()) > 4 for text in texts)


def _could_be_names(upper: list[Cell], names: list[Cell]) -> bool:
    return 1 < filled(names) == filled(upper) == len(set(upper) - {""}) and not _is_title(upper)


def _numbers_or_names(rows: list[Row]) -> str:
    """The question to ask if the first row looks like doses or days: rising, and unlike the values under it."""
    (number, first), *rest = rows[:300]
    columns = [index for index, cell in enumerate(first) if is_number(cell)]
    below = [[_value(row[i]) for _, row in rest if i < len(row) and is_number(row[i])] for i in columns]
    heads = [_value(first[index]) for index in columns]
    if len(heads) < 2 or min(map(len, below)) < 3 or sorted(set(heads)) != heads:
        return ""
    values = [value for column in below for value in column]
    is_rounder = all(head % 1 == 0 for head in heads) and sum(value % 1 != 0 for value in values) > 0.7 * len(values)
    is_apart = all(abs(h - sorted(c)[len(c) // 2]) > 1.5 * (max(c) - min(c)) for h, c in zip(heads, below, strict=True))
    is_count = len(heads) > 2 and heads == list(range(1, len(heads) + 1)) and max(values) > 10
    if not ((is_rounder and (len(heads) > 2 or len(values) > 10 or heads[0] == 0)) or is_apart or is_count):
        return ""
    return (
        f"Row {number}, {quoted(first)}, is unlike the rows under it. "
        "Set " + Remedy(header=number) + " if it holds the column names, or " + Remedy(header=False) + " if it is data."
    )


def _value(cell: Cell) -> float:
    return next(value for value in readings(cell) if value is not None)
