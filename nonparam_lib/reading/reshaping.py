"""Tables that must be rearranged before a column is a sample: groups in rows, and replicates under one heading."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, Row, as_text, is_measurement, is_missing, readings
from .columns import asked_missing
from .figures import likely_mark, numbers_in
from .limits import MOST_COLUMNS, check_limit
from .notes import Doubt, SampleNote, listing
from .settings import Settings

OLD_HEADINGS = "heading"
_REPLICATE = re.compile(r"(.*?[^\W\d].*?)[ _.#(-]*(?:(?<![^\W\d])(?:rep(?:licate)?|r|trial|run)[ _.]*)?\d\d?\)?", re.I)
Columns = dict[str, Sequence[Cell]]


def turned(names: Row | None, body: list[Row], notes: list[str]) -> tuple[Row, list[Row]]:
    """Each row as a column, named by its first cell. A header becomes a column of labels."""
    check_limit(len(body), MOST_COLUMNS, "columns")
    rows = [row for _, row in body]
    first = [as_text(cell) for cell in rows[0][1:] if cell != ""]
    if names is None and len(rows) > 2 and len(first) > 2 and first == [str(i + 1) for i in range(len(first))]:
        names, body, rows = body[0], body[1:], rows[1:]
    margin = min(next(i for i, cell in enumerate(row) if cell != "") for row in rows)
    words = margin
    while all(len(row) > words + 1 and not is_measurement(row[words]) and row[words] != "" for row in rows):
        words += 1
    # A heading above the first column, as in "dose, r1, r2", shows that its numbers are names.
    words = max(words, margin + (names is not None and not _REPLICATE.fullmatch(as_text(names[1][margin]))))
    titles: list[Cell] = [" ".join(map(as_text, row[margin:words])) or f"row {n}" for n, row in body]
    columns = [row[words:] for row in rows]
    if not any(cell != "" for column in columns for cell in column):
        raise InputError(
            "No row has values after its name. Set " + Remedy(groups_in_rows=False) + " if the groups are columns."
        )
    if names is not None:
        titles, columns = [OLD_HEADINGS, *titles], [names[1][words:], *columns]
    notes.append(SampleNote("Each row was read as one group. Row numbers from here on count the values along it."))
    return (0, titles), [(n, list(row)) for n, row in enumerate(zip_longest(*columns, fillvalue=""), 1)]


def numbered_alike(names: Sequence[str]) -> dict[str, list[str]]:
    """Names such as "Control 1" and "Control 2", by what they share."""
    stems = defaultdict(list)
    for name in names:
        if match := _REPLICATE.fullmatch(name):
            stems[match[1]].append(name)
    return {stem: members for stem, members in stems.items() if len(members) > 1}


def settle_replicates(
    columns: Columns, spans: Mapping[str, list[str]], is_unnamed: bool, settings: Settings, notes: list[str]
) -> tuple[Columns, list[Doubt]]:
    """`spans` gives the columns under each heading, which `is_unnamed` if they have no names of their own."""
    numeric = [name for name, cells in columns.items() if _holds_numbers(cells)]
    spans = {heading: kept for heading, names in spans.items() if len(kept := [n for n in names if n in numeric]) > 1}
    is_inner = any(names[-1] != numeric[-1] for names in spans.values())
    if len(spans) < 2 and not (is_unnamed and is_inner) and not (spans and settings.replicates):
        spans, is_unnamed = numbered_alike(numeric), False
        spans = spans if len(spans) > 1 or settings.replicates else {}
    if settings.replicates in ("pool", "mean"):
        if not spans:
            raise InputError(Remedy(replicates=settings.replicates) + " was set, but no heading has several columns.")
        return (_pooled if settings.replicates == "pool" else _averaged)(columns, spans, settings, notes), []
    if not spans or settings.replicates:
        return columns, []
    heading, names = next(iter(spans.items()))
    question = (
        f"{heading!r} stands over {len(names)} columns, which look like replicates. Set "
        + Remedy(replicates="pool")
        + " if each "
        "value is from a different unit, " + Remedy(replicates="mean") + " if those in a row are from one unit, "
        "or " + Remedy(replicates="separate") + " to keep the columns apart."
    )
    members = [name for names in spans.values() for name in names]
    return columns, [Doubt(question, [*members, *spans], "used" if is_unnamed else "unchosen")]


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    return 2 * sum(map(is_measurement, cells[:50])) > sum(cell != "" for cell in cells[:50])


def _grouped(columns: Columns, spans: Mapping[str, list[str]]) -> dict[str, list[Sequence[Cell]]]:
    over = {name: heading for heading, names in spans.items() for name in names}
    groups = defaultdict(list)
    for name, cells in columns.items():
        groups[over.get(name, name)].append(cells)
    return groups


def _pooled(columns: Columns, spans: Mapping[str, list[str]], settings: Settings, notes: list[str]) -> Columns:
    groups = _grouped(columns, spans)
    pooled = {name: [cell for cells in parts for cell in cells if cell != ""] for name, parts in groups.items()}
    height = max(map(len, pooled.values()))
    notes.append(
        SampleNote(f"The columns under each of {listing(spans)} were pooled. Row numbers now count their values.")
    )
    return {name: cells + [""] * (height - len(cells)) for name, cells in pooled.items()}


def _averaged(columns: Columns, spans: Mapping[str, list[str]], settings: Settings, notes: list[str]) -> Columns:
    mark = likely_mark(columns.values(), settings.decimal)
    notes.append(SampleNote(f"Under each of {listing(spans)}, the values that a row has were averaged."))
    return {
        name: [_mean(row, mark, settings) for row in zip(*parts, strict=True)] if name in spans else parts[0]
        for name, parts in _grouped(columns, spans).items()
    }


def _mean(row: Sequence[Cell], mark: str, settings: Settings) -> Cell:
    """A cell that is not plainly a number is passed on, so that the usual error will name it."""
    cells = [cell for cell in row if not is_missing(cell) and not asked_missing([cell], settings.missing_values)]
    for cell in cells:
        point, comma = readings(cell)
        is_doubtful = None not in (point, comma) and "," in str(cell) and mark == "." and not settings.decimal
        if is_doubtful or (comma if mark == "," else point) is None:
            raise InputError(
                f"{as_text(cell)!r} cannot be averaged. Correct it, or set "
                + Remedy(missing_values=[as_text(cell)])
                + " to leave "
                "it out; if it is a number, set "
                + Remedy(decimal=".")
                + " or "
                + Remedy(decimal=",")
                + " to show the mark."
            )
    return float(f"{math.fsum(numbers_in(cells, mark)) / len(cells):.13g}") if cells else ""
