"""Totals, subtotals and means among the rows, or in a block beside them.

The arithmetic is the evidence. Where a label agrees with it, the row is left out. Where only one of the two
speaks, the user is asked. `find_summaries` lists the rules.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice, pairwise

import numpy as np

from ..core.messages import Finding
from ..core.samples import Array
from .cells import Cell, Row, as_text, filled, is_measurement, likely_mark, not_empty, numbers_in, transposed
from .notes import Doubt, SampleNote, quoted, rows_named
from .settings import Settings
from .summary_evidence import (
    CENTRES,
    EVERYTHING,
    TOTALS,
    TRIES,
    Evidence,
    Fit,
    NumericColumns,
    Span,
    agrees,
    last_place,
    rows_without,
    summary_label,
)

# How small the chance of a coincidence must be, to doubt a row that:
_IF_ORDINARY = 0.003  # does not stand out
_IF_MARKED = 0.02  # has a vague label, or is odd
_IF_LAST = 0.05  # is the last, and fits in every column; this one is only mentioned
_IF_ODD_AT_FOOT = 0.35  # is odd, where only rows at the foot are
_MOST_CATEGORIES = 7

Columns = Mapping[str, Sequence[Cell]]


@dataclass
class Verdicts:
    """Rows, from 0: the `summaries` to leave out, the `doubtful` to ask about and the `suspect` to mention.

    The last two come with their reasons, as do the `doubtful_cells`, by column and row.
    """

    summaries: set[int] = field(default_factory=set)
    doubtful: dict[int, str] = field(default_factory=dict)
    suspect: dict[int, str] = field(default_factory=dict)
    doubtful_cells: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def set_aside(self) -> set[int]:
        """The rows that cannot be relied on as data."""
        return self.summaries | self.doubtful.keys()


# What is done about them


def without_summaries(
    columns: Columns, numbers: Sequence[int], settings: Settings, notes: list[str]
) -> tuple[dict[str, Sequence[Cell]], Sequence[int], list[Doubt]]:
    """The columns and row numbers that remain, and the questions about rows that may be summaries."""
    verdicts = find_summaries(list(columns.values()), numbers, settings.decimal, settings.keep_rows)
    rows, doubts = sorted(verdicts.summaries), list(_doubts(verdicts, columns, numbers, settings))
    for row in rows[:10]:
        text = quoted(cells[row] for cells in columns.values())
        notes.append(SampleNote(f"Row {numbers[row]} was left out as a summary: {text}."))
    if rest := [numbers[row] for row in rows[10:]]:
        notes.append(SampleNote(f"{rows_named(rest)} left out in the same way."))
    notes += suspicions(verdicts, numbers, settings)
    if not rows:
        return dict(columns), numbers, doubts
    is_kept = [row not in verdicts.summaries for row in range(len(numbers))]
    kept: dict[str, Sequence[Cell]] = {name: list(compress(cells, is_kept)) for name, cells in columns.items()}
    return kept, list(compress(numbers, is_kept)), doubts


def suspicions(verdicts: Verdicts, numbers: Sequence[int], settings: Settings) -> Iterator[str]:
    for row in sorted(verdicts.suspect.keys() - verdicts.set_aside):
        cure = "Set " + settings.also_skipping([numbers[row]]) + " if it is a summary."
        yield Finding(f"Row {numbers[row]} {verdicts.suspect[row]}, and was kept as data. " + cure, "totals")


def _doubts(verdicts: Verdicts, columns: Columns, numbers: Sequence[int], settings: Settings) -> Iterator[Doubt]:
    """One question covers all the doubtful rows."""
    if rows := sorted(verdicts.doubtful.keys() - verdicts.summaries):
        first, *rest = asked = [numbers[row] for row in rows]
        problem = f"Row {first}, {quoted(cells[rows[0]] for cells in columns.values())}, {verdicts.doubtful[rows[0]]}."
        others = f", and so may {rows_named(rest).lower()}" if rest else ""
        cure = settings.also_skipping(asked) + " to leave out summaries, or " + settings.also_keeping(asked)
        question = f"{problem} It may be a summary{others}. Set " + cure + " to keep data."
        yield Doubt(question, [name for name, cells in columns.items() if any(cells[row] != "" for row in rows)])
    for (column, row), reason in verdicts.doubtful_cells.items():
        name, keep = list(columns)[column], settings.also_keeping([numbers[row]])
        cure = "Delete it from the file if it is a summary, or set " + keep + " if it is data."
        yield Doubt(f"Row {numbers[row]}, column {name!r}: {reason}. " + cure, [name])


# The rules for rows


@np.errstate(all="ignore")
def find_summaries(
    columns: Sequence[Sequence[Cell]], numbers: Sequence[int], decimal: str | None = None, keep: Collection[int] = ()
) -> Verdicts:
    """`numbers` are the rows' numbers in the file, and `keep` those that the user vouches for."""
    verdicts, table = Verdicts(), NumericColumns(columns, decimal)
    if len(numbers) < 3 or not table.values:
        return verdicts
    evidence = Evidence(table, numbers, keep)
    # Each rule builds on the verdicts of those before it.
    for rule in (_judge_marked_rows, _judge_ends_of_blocks, _judge_last_rows, _judge_neighbours, _judge_short_columns):
        rule(evidence, verdicts)
    for row in evidence.kept:
        verdicts.doubtful.pop(row, None)
        verdicts.suspect.pop(row, None)
    return verdicts


def _equals(fit: Fit) -> str:
    return f"equals the {fit.statistic} of other rows"


def _judge_marked_rows(evidence: Evidence, verdicts: Verdicts) -> None:
    """Rows with the same label are judged together, and so are the odd rows that have no known word."""
    rows_of = defaultdict(list)
    for row in sorted(evidence.labels.keys() | evidence.odd):
        rows_of[evidence.labels.get(row)].append(row)
    for label, rows in rows_of.items():
        fits = evidence.best_fits(rows)
        chances = [fit.chance for fit in fits.values() if (fit.holds if label else fit.in_most_columns)]
        mostly_fit = len(rows) == 1 or len(chances) > max(1, (0.75 if label else 0.6) * len(rows))
        for row, fit in fits.items():
            if label and mostly_fit:
                _judge_labelled_row(evidence, verdicts, row, fit, math.prod(chances))
                continue
            # Where few of them fit, each has had its try. A label that comes so often names a group.
            is_beyond_chance = fit.chance * len(rows) < _IF_ORDINARY and not (label and label.kind == "spread")
            are_subtotals = mostly_fit and len(rows) > 1 and math.prod(chances) < _IF_MARKED / 2
            if fit.holds and (is_beyond_chance or are_subtotals or (not label and _is_placed_so(evidence, row, fit))):
                verdicts.doubtful[row] = _equals(fit)


def _is_placed_so(evidence: Evidence, row: int, fit: Fit) -> bool:
    """An odd row at the foot needs little from the arithmetic, if no row far above it is odd."""
    are_all_near_the_end = evidence.size - min(evidence.odd) <= len(evidence.odd) + 3
    limit = _IF_ODD_AT_FOOT if are_all_near_the_end else _IF_MARKED
    return evidence.names_group_above(row) or (evidence.is_at_foot(row) and fit.in_most_columns and fit.chance <= limit)


def _judge_labelled_row(evidence: Evidence, verdicts: Verdicts, row: int, fit: Fit, chance: float) -> None:
    """`chance` is that of all the rows with this label."""
    label, is_at_foot = evidence.labels[row], evidence.is_at_foot(row)
    # Max may be a person, and SD a state.
    if label.kind == "spread" and not is_at_foot:
        return
    stands_out, is_plain_at_foot = row == 0 or row in evidence.odd or is_at_foot, label.is_whole and is_at_foot
    says_total = label.kind == "total" and (label.is_whole or row in evidence.odd)
    if _is_surely_a_summary(evidence, row, fit, chance, stands_out):
        verdicts.summaries.add(row)
    elif (fit.holds and chance < _IF_MARKED) or (fit.proportion == 1 and is_plain_at_foot):
        verdicts.doubtful[row] = _equals(fit)
    elif says_total and stands_out and evidence.table.has_values(row):
        verdicts.doubtful[row] = f"is labelled {label.text!r}, but is not the sum or the mean of the rows above"
    elif is_plain_at_foot:
        verdicts.suspect[row] = f"is labelled {label.text!r}"


def _is_surely_a_summary(evidence: Evidence, row: int, fit: Fit, chance: float, stands_out: bool) -> bool:
    """A clear label needs little from the arithmetic. A vague one needs a fit that is beyond chance."""
    label, is_unlikely = evidence.labels[row], chance < _IF_MARKED
    # A comment such as "average", on a row that is in a group like the rest, may fit by chance.
    if not is_unlikely and evidence.is_labelled_as_data(row):
        return False
    says_total = label.kind == "total"
    says_average = label.kind == "centre" and (label.is_whole or evidence.names_group_above(row))
    fits_enough = fit.proportion > 0 if label.is_whole else (fit.holds and stands_out)
    # In a short list of words, Average may be one more category. So it must fit most columns, and more than two rows.
    if says_average and row not in evidence.odd and evidence.size <= _MOST_CATEGORIES:
        fits_enough = fit.in_most_columns and evidence.size > 3
    if (says_total or says_average) and fits_enough:
        return says_total or stands_out or is_unlikely
    return fit.holds and stands_out and chance < _IF_ORDINARY


def _judge_ends_of_blocks(evidence: Evidence, verdicts: Verdicts) -> None:
    """Each group may end with its own total, under the group's own label. A grand total may stand on top."""
    for starts in evidence.groupings:
        blocks = [(a, b - 1) for a, b in pairwise([*starts, evidence.size]) if b - a > 2]
        blocks = [(start, last) for start, last in blocks if last not in verdicts.summaries]
        fits = [evidence.table.fit(last, slice(start, last), TOTALS) for start, last in blocks[:TRIES]]
        does_each_fit = len(fits) > 1 and all(fit.in_most_columns for fit in fits)
        # Blocks that repeat one design, such as the doses 1, 2, 5, 8, are one piece of evidence.
        if does_each_fit and math.prod({fit.chance for fit in fits}) < _IF_ORDINARY:
            verdicts.doubtful |= {last: _equals(min(fits)) for _, last in blocks}
    if evidence.size > 3 and 0 not in verdicts.set_aside and not evidence.table.is_commonplace(0):
        fit = evidence.table.fit(0, rows_without(range(1, evidence.size), verdicts.set_aside), {"sum": np.sum})
        if fit.holds and fit.chance < _IF_ORDINARY:
            verdicts.doubtful[0] = _equals(fit)


def _judge_last_rows(evidence: Evidence, verdicts: Verdicts) -> None:
    """A block at the foot with nothing but its arithmetic to give it away."""
    table, set_aside = evidence.table, verdicts.set_aside
    # In a long table each try is slow, so only the last three rows are tried.
    for start in range(max(evidence.start_of_foot, 3) if evidence.size < 20_000 else evidence.size - 3, evidence.size):
        if start in set_aside or table.is_commonplace(start):
            continue
        data = rows_without(range(start), set_aside)
        fit = table.fit(start, data, TOTALS)
        # Later rows that stand out have their own evidence, and lend none to the last row of data.
        must_stand_alone = not fit.in_most_columns or max(set_aside, default=0) > start
        if not fit.holds or fit.chance == 1 or (must_stand_alone and fit.chance > _IF_ORDINARY):
            continue
        later = [_chance_of_another_statistic(table, row, data, fit) for row in range(start + 1, evidence.size)]
        if fit.chance * math.prod(later) < _IF_ORDINARY:
            verdicts.doubtful[start] = _equals(fit)
            return
        if not later and fit.proportion == 1 and fit.chance < _IF_LAST:
            verdicts.suspect[start] = _equals(fit)


def _chance_of_another_statistic(table: NumericColumns, row: int, data: Span, first: Fit) -> float:
    """It has as many tries as there are statistics. A row that is none of them is probably data, and counts against."""
    fit = min(table.fit(row, data, {name: EVERYTHING[name]}) for name in EVERYTHING.keys() - {first.statistic})
    return min(len(EVERYTHING) * fit.chance, 2) if fit.holds and fit.chance < 1 else 30


def _judge_neighbours(evidence: Evidence, verdicts: Verdicts) -> None:
    """Rows labelled SD or the like go with the summary next to them. So do those under the last, unless like data."""
    for summary in sorted(verdicts.set_aside):
        for step in (1, -1) if summary in verdicts.summaries else ():
            row = summary + step
            while row in evidence.labels and row not in verdicts.summaries:
                if (step < 0 or evidence.is_labelled_as_data(row)) and not evidence.best_fit(row).holds:
                    break
                verdicts.summaries.add(row)
                row += step
        above = summary - 1
        if summary in verdicts.doubtful and above in evidence.labels and not evidence.table.has_values(above):
            verdicts.doubtful[above] = "stands over a row that equals the sum or the mean of others"
    if (last := max(verdicts.set_aside, default=0)) >= evidence.start_of_foot:
        _judge_rows_under(evidence, verdicts, last)


def _judge_rows_under(evidence: Evidence, verdicts: Verdicts, last: int) -> None:
    under = [row for row in range(last + 1, evidence.size) if row not in evidence.kept]
    rows = [row for row in under if not evidence.is_labelled_as_data(row)]
    data, is_last_sure = rows_without(range(last), verdicts.set_aside), last in verdicts.summaries
    alike = {
        row for row in rows if row in evidence.odd or evidence.table.fit(row, data, EVERYTHING, loosely=True).holds
    }
    are_one_block = len(rows) <= 2 or len(alike) >= 0.6 * len(rows)
    for row in rows:
        if is_last_sure and are_one_block and (row in alike or {row - 1, row - 2} <= verdicts.summaries):
            verdicts.summaries.add(row)
        elif is_last_sure or (are_one_block and row in alike):
            verdicts.doubtful[row] = "comes after a summary of the rows above"


def _judge_short_columns(evidence: Evidence, verdicts: Verdicts) -> None:
    """A total at the foot of a short column shares its row with the data of the longer ones."""
    for column, values in evidence.table.values.items():
        last_four = np.flatnonzero(values == values)[-4:].tolist() if np.isnan(values[-2:]).any() else []
        if len(last_four) < 4 or not verdicts.set_aside.isdisjoint(last_four) or last_four[-1] in evidence.kept:
            continue
        *_, before, last = last_four
        fit = evidence.table.fit(last, rows_without(range(last), verdicts.set_aside), TOTALS, [column])
        follows_the_only_gap = last > before + 1 and not np.isnan(values[:before]).any()
        if fit.chance < (_IF_MARKED if follows_the_only_gap else _IF_ORDINARY / 3):
            text = as_text(evidence.table.cells[column][last])
            verdicts.doubtful_cells[column, last] = f"{text!r} equals the {fit.statistic} of the values above it"


# Summaries that were worked out beside the table, in the same rows as the data

_MOST_SIDE_CELLS, _MOST_SIDE_BLOCKS = 300, 10


def without_side_summary(rows: list[Row], decimal: str | None, notes: list[str]) -> tuple[list[Row], range]:
    """The rows without a block whose labels and arithmetic agree; and the columns of one with arithmetic alone."""
    opening = transposed(row for _, row in rows[: 2 * _MOST_SIDE_CELLS])
    for side in islice(_side_blocks(opening), _MOST_SIDE_BLOCKS):
        cells = [cell for _, row in rows for cell in not_empty(row[side.start : side.stop])]
        main = [column for index, column in enumerate(transposed(row for _, row in rows)) if index not in side]
        if len(cells) > _MOST_SIDE_CELLS or not _summarises(cells, main, likely_mark(main, decimal)):
            continue
        labels = [label for cell in cells if (label := summary_label(str(cell)))]
        if all(label.kind == "spread" for label in labels):
            return rows, side
        where = f"Columns {side.start + 1} to {side.stop}"
        notes.append(SampleNote(f"{where} were left out as a summary beside the table: {quoted(cells)}."))
        cleared = [(number, ["" if index in side else cell for index, cell in enumerate(row)]) for number, row in rows]
        return [(number, row) for number, row in cleared if filled(row)], range(0)
    return rows, range(0)


def _side_blocks(columns: list[list[Cell]]) -> Iterator[range]:
    """Small blocks with labels of their own: on either side of an empty column, or from a column of words onward."""
    cuts = [index for index in range(1, len(columns) - 1) if not any(map(is_measurement, columns[index]))]
    heights = [sum(map(is_measurement, column)) for column in columns] if cuts else []
    for cut in cuts:
        left, right, cut_height = max(heights[:cut]), max(heights[cut:]), filled(columns[cut])
        if right and (words := _labels_of_small_block(columns[cut:])):
            # A column of words may have a name above it.
            is_shorter = max(right, cut_height - 1) < left
            if is_shorter or (cut_height == 0 and 2 * sum(map(bool, map(summary_label, words))) > len(words)):
                yield range(cut, len(columns))
        if cut_height == 0 and 0 < left < right and _labels_of_small_block(columns[:cut]):
            yield range(cut)


def _labels_of_small_block(columns: list[list[Cell]]) -> list[str]:
    """Its words, other than mere column names. A large block has none."""
    if sum(map(filled, columns)) > _MOST_SIDE_CELLS:
        return []
    cells = [(row, str(cell)) for column in columns for row, cell in enumerate(column) if cell != ""]
    return [cell for row, cell in cells if not is_measurement(cell) and (row > 0 or summary_label(cell))]


@np.errstate(all="ignore")
def _summarises(cells: list[Cell], main: list[list[Cell]], mark: str) -> bool:
    """Are most of the numbers among `cells` statistics of the `main` columns, and is one a sum, mean or median?"""
    values = numbers_in(cells, mark)
    claims = [(x, last_place(cell, x)) for cell, x in zip(cells, values, strict=True) if not math.isnan(x)]
    computed = [(name, EVERYTHING[name](sample)) for sample in _samples(main, mark) for name in EVERYTHING]
    # For each number, the names of the statistics that it could be.
    explanations = [{name for name, result in computed if agrees(value, step, result)} for value, step in claims]
    are_few_and_varied = len(claims) <= 2 * min(len(computed), len({value for value, _ in claims}))
    are_mostly_explained = sum(map(bool, explanations)) >= 0.6 * len(claims)
    return are_few_and_varied and are_mostly_explained and any(names & CENTRES.keys() for names in explanations)


def _samples(columns: list[list[Cell]], mark: str) -> Iterator[Array]:
    """Each column of numbers, whole and split by each column of labels or codes."""
    most_groups = min(len(columns[0]) / 2 + 1, 20)
    groupings = [np.array(column, dtype=str) for column in columns[:10] if len(set(column)) <= most_groups]
    for column in columns[:30]:
        values = numbers_in(column, mark)
        groups = [values[labels == label] for labels in groupings for label in set(labels)]
        yield from (sample for sample in (each[each == each] for each in [values, *groups]) if len(sample) > 1)
