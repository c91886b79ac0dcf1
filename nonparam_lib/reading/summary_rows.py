"""Totals, subtotals and means among the rows, or in a block beside them.

The arithmetic is the evidence. Where a label agrees with it, the row is left out. Where only one of the two
speaks, the user is asked. `find_summaries` lists the rules.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ..core.messages import Finding
from ..core.samples import Array
from .cells import (
    Cell,
    Row,
    as_text,
    filled,
    is_measurement,
    likely_mark,
    not_empty,
    numbers_in,
    transposed,
    without_nan,
)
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
    notes += _left_out_notes(sorted(verdicts.summaries), columns, numbers)
    notes += suspicions(verdicts, numbers, settings)
    doubts = [*_row_doubts(verdicts, columns, numbers, settings), *_cell_doubts(verdicts, columns, numbers, settings)]
    if not verdicts.summaries:
        return dict(columns), numbers, doubts
    kept = [row for row in range(len(numbers)) if row not in verdicts.summaries]
    shortened: dict[str, Sequence[Cell]] = {name: [cells[row] for row in kept] for name, cells in columns.items()}
    return shortened, [numbers[row] for row in kept], doubts


def _quoted_row(columns: Columns, row: int) -> str:
    return quoted(cells[row] for cells in columns.values())


def _left_out_notes(rows: list[int], columns: Columns, numbers: Sequence[int]) -> list[str]:
    texts = [f"Row {numbers[row]} was left out as a summary: {_quoted_row(columns, row)}." for row in rows[:10]]
    if rest := [numbers[row] for row in rows[10:]]:
        texts.append(f"{rows_named(rest)} left out in the same way.")
    return list(map(SampleNote, texts))


def suspicions(verdicts: Verdicts, numbers: Sequence[int], settings: Settings) -> list[str]:
    found: list[str] = []
    for row, reason in verdicts.suspect.items():
        if row not in verdicts.doubtful:
            cure = "Set " + settings.also_skipping([numbers[row]]) + " if it is a summary."
            found.append(Finding(f"Row {numbers[row]} {reason}, and was kept as data. " + cure, "totals"))
    return found


def _row_doubts(verdicts: Verdicts, columns: Columns, numbers: Sequence[int], settings: Settings) -> Iterator[Doubt]:
    """One question covers all the doubtful rows."""
    if rows := sorted(verdicts.doubtful):
        first, *rest = asked = [numbers[row] for row in rows]
        problem = f"Row {first}, {_quoted_row(columns, rows[0])}, {verdicts.doubtful[rows[0]]}. It may be a summary"
        others = f", and so may {rows_named(rest).lower()}" if rest else ""
        skip, keep = settings.also_skipping(asked), settings.also_keeping(asked)
        question = f"{problem}{others}. Set " + skip + " to leave out summaries, or " + keep + " to keep data."
        yield Doubt(question, [name for name, cells in columns.items() if any(cells[row] != "" for row in rows)])


def _cell_doubts(verdicts: Verdicts, columns: Columns, numbers: Sequence[int], settings: Settings) -> Iterator[Doubt]:
    for (column, row), reason in verdicts.doubtful_cells.items():
        name, keep = list(columns)[column], settings.also_keeping([numbers[row]])
        cure = "Delete it from the file if it is a summary, or set " + keep + " if it is data."
        yield Doubt(f"Row {numbers[row]}, column {name!r}: {reason}. " + cure, [name])


# The rules for rows


def find_summaries(
    columns: Sequence[Sequence[Cell]], numbers: Sequence[int], decimal: str | None = None, keep: Collection[int] = ()
) -> Verdicts:
    """`numbers` are the rows' numbers in the file, and `keep` those that the user vouches for."""
    verdicts, table = Verdicts(), NumericColumns(columns, decimal)
    if len(numbers) < 3 or not table.values:
        return verdicts
    evidence = Evidence(table, numbers, keep)
    # Each rule builds on the verdicts of those before it.
    _judge_labelled_rows(evidence, verdicts)
    _judge_odd_rows(evidence, verdicts)
    _judge_ends_of_blocks(evidence, verdicts)
    _judge_first_row(evidence, verdicts)
    _judge_last_rows(evidence, verdicts)
    _judge_captions(evidence, verdicts)
    _judge_labelled_neighbours(evidence, verdicts)
    _judge_rows_under_summaries(evidence, verdicts)
    _judge_short_columns(evidence, verdicts)
    for row in evidence.kept | verdicts.summaries:
        verdicts.doubtful.pop(row, None)
        verdicts.suspect.pop(row, None)
    return verdicts


def _equals(fit: Fit) -> str:
    return f"equals the {fit.statistic} of other rows"


def _judge_labelled_rows(evidence: Evidence, verdicts: Verdicts) -> None:
    """Rows with a word such as "Total". Those with the same label are judged together."""
    rows_of = defaultdict(list)
    for row, label in sorted(evidence.labels.items()):
        rows_of[label].append(row)
    for label, rows in rows_of.items():
        fits = evidence.best_fits(rows)
        holding = {row: fit for row, fit in fits.items() if fit.holds}
        if len(rows) == 1:
            _judge_labelled_row(evidence, verdicts, rows[0], fits[rows[0]], fits[rows[0]].chance)
        elif len(fits) == len(rows) and len(holding) >= 0.8 * len(rows):
            joint_chance = math.prod(fit.chance for fit in holding.values())
            for row in rows:
                _judge_labelled_row(evidence, verdicts, row, fits[row], joint_chance)
        elif label.kind != "spread":
            # A label that comes often, and seldom with the arithmetic, names a group. Each row had its try.
            striking = {row: fit for row, fit in holding.items() if fit.chance * len(rows) < _IF_ORDINARY}
            verdicts.doubtful |= {row: _equals(fit) for row, fit in striking.items()}


def _judge_labelled_row(evidence: Evidence, verdicts: Verdicts, row: int, fit: Fit, chance: float) -> None:
    """`chance` is that of all the rows with this label."""
    label, is_at_foot = evidence.labels[row], evidence.is_at_foot(row)
    # Max may be a person, and SD a state.
    if label.kind == "spread" and not is_at_foot:
        return
    is_plain_label_at_foot = label.is_whole and is_at_foot
    if _is_surely_a_summary(evidence, row, fit, chance):
        verdicts.summaries.add(row)
    elif (fit.holds and chance < _IF_MARKED) or (fit.in_every_column and is_plain_label_at_foot):
        verdicts.doubtful[row] = _equals(fit)
    elif _should_be_a_total(evidence, row):
        verdicts.doubtful[row] = f"is labelled {label.text!r}, but is not the sum or the mean of the rows above"
    elif is_plain_label_at_foot:
        verdicts.suspect[row] = f"is labelled {label.text!r}"


def _is_surely_a_summary(evidence: Evidence, row: int, fit: Fit, chance: float) -> bool:
    """A clear label needs little from the arithmetic. A vague one needs a fit that is beyond chance."""
    label, stands_out, is_unlikely = evidence.labels[row], evidence.stands_out(row), chance < _IF_MARKED
    # A comment such as "average", on a row that is in a group like the rest, may fit by chance.
    if not is_unlikely and evidence.is_in_group(row):
        return False
    says_total = label.kind == "total"
    says_average = label.kind == "centre" and (label.is_whole or evidence.names_group_above(row))
    fits_enough = fit.in_any_column if label.is_whole else (fit.holds and stands_out)
    if (says_total or says_average) and fits_enough:
        return says_total or stands_out or is_unlikely
    return fit.holds and stands_out and chance < _IF_ORDINARY


def _should_be_a_total(evidence: Evidence, row: int) -> bool:
    """By its label and its place, whatever its arithmetic."""
    label = evidence.labels[row]
    says_total = label.kind == "total" and (label.is_whole or row in evidence.odd)
    return says_total and evidence.stands_out(row) and evidence.table.has_values(row)


def _judge_odd_rows(evidence: Evidence, verdicts: Verdicts) -> None:
    """Rows that stand out, but not by a known word."""
    rows = sorted(evidence.odd - evidence.labels.keys())
    if not rows:
        return
    holding = {row: fit for row, fit in evidence.best_fits(rows).items() if fit.holds}
    chances = [fit.chance for fit in holding.values() if fit.in_most_columns]
    are_subtotals = len(chances) > max(1, 0.6 * len(rows)) and math.prod(chances) < _IF_MARKED / 2
    are_all_near_the_end = evidence.size - rows[0] <= len(rows) + 3
    limit_at_foot = _IF_ODD_AT_FOOT if are_all_near_the_end else _IF_MARKED
    for row, fit in holding.items():
        fits_at_foot = evidence.is_at_foot(row) and fit.in_most_columns and fit.chance <= limit_at_foot
        is_beyond_chance = fit.chance * len(rows) < _IF_ORDINARY
        if are_subtotals or fits_at_foot or is_beyond_chance or evidence.names_group_above(row):
            verdicts.doubtful[row] = _equals(fit)


def _judge_ends_of_blocks(evidence: Evidence, verdicts: Verdicts) -> None:
    """Each group may end with its own total, under the group's own label."""
    for grouping in evidence.groupings:
        blocks = [block for block in grouping if len(block) > 2 and block[-1] not in verdicts.summaries]
        fits = [evidence.table.fit(block[-1], slice(block.start, block[-1]), TOTALS) for block in blocks[:TRIES]]
        does_each_fit = len(fits) > 1 and all(fit.in_most_columns for fit in fits)
        # Blocks that repeat one design, such as the doses 1, 2, 5, 8, are one piece of evidence.
        joint_chance = math.prod({fit.chance for fit in fits})
        if does_each_fit and joint_chance < _IF_ORDINARY:
            verdicts.doubtful |= {block[-1]: _equals(min(fits)) for block in blocks}


def _judge_first_row(evidence: Evidence, verdicts: Verdicts) -> None:
    """A total may stand above its terms."""
    if evidence.size > 3 and 0 not in verdicts.set_aside:
        below = rows_without(range(1, evidence.size), verdicts.set_aside)
        fit = evidence.table.fit(0, below, {"sum": np.sum})
        if fit.holds and fit.chance < _IF_ORDINARY:
            verdicts.doubtful[0] = _equals(fit)


def _judge_last_rows(evidence: Evidence, verdicts: Verdicts) -> None:
    """A block at the foot with nothing but its arithmetic to give it away."""
    set_aside = verdicts.set_aside
    for start in range(max(evidence.start_of_foot, 3), evidence.size):
        if start in set_aside or evidence.table.is_commonplace(start):
            continue
        data = rows_without(range(start), set_aside)
        fit = evidence.table.fit(start, data, TOTALS)
        if not fit.holds or fit.chance == 1:
            continue
        # Later rows that stand out have their own evidence, and lend none to the last row of data.
        must_stand_alone = not fit.in_most_columns or any(row > start for row in set_aside)
        if must_stand_alone and fit.chance > _IF_ORDINARY:
            continue
        if evidence.chance_of_block(start, data, fit) < _IF_ORDINARY:
            verdicts.doubtful[start] = _equals(fit)
            return
        if start == evidence.size - 1 and fit.in_every_column and fit.chance < _IF_LAST:
            verdicts.suspect[start] = _equals(fit)


def _judge_captions(evidence: Evidence, verdicts: Verdicts) -> None:
    """A label such as "Mean" may have a row to itself, above its values."""
    for row in list(verdicts.doubtful):
        above = row - 1
        if above in evidence.labels and not evidence.table.has_values(above):
            verdicts.doubtful[above] = "stands over a row that equals the sum or the mean of others"


def _judge_labelled_neighbours(evidence: Evidence, verdicts: Verdicts) -> None:
    """Rows labelled SD or the like go with the total or mean that they stand next to."""
    for summary in sorted(verdicts.summaries):
        for step in (1, -1):
            row = summary + step
            while row in evidence.labels and row not in verdicts.summaries:
                could_be_data = row < summary or evidence.is_in_group(row)
                if could_be_data and not evidence.best_fit(row).holds:
                    break
                verdicts.summaries.add(row)
                row += step


def _judge_rows_under_summaries(evidence: Evidence, verdicts: Verdicts) -> None:
    """The rows after the last summary are more of the same, unless they are labelled like data."""
    last = max(verdicts.set_aside, default=0)
    if last < evidence.start_of_foot:
        return
    under = range(last + 1, evidence.size)
    rows = [row for row in under if row not in evidence.kept and not evidence.has_usual_label(row)]
    if not rows:
        return
    data, is_last_sure = rows_without(range(last), verdicts.set_aside), last in verdicts.summaries
    like_summaries = {row for row in rows if _is_like_a_summary(evidence, row, data)}
    are_one_block = len(rows) <= 2 or len(like_summaries) >= 0.6 * len(rows)
    for row in rows:
        is_under_two_summaries = {row - 1, row - 2} <= verdicts.summaries
        is_not_data = row in like_summaries or is_under_two_summaries or evidence.table.is_out_of_range(row, data)
        if is_last_sure and are_one_block and is_not_data:
            verdicts.summaries.add(row)
        elif is_last_sure or (are_one_block and row in like_summaries):
            verdicts.doubtful[row] = "comes after a summary of the rows above"


def _is_like_a_summary(evidence: Evidence, row: int, data: Span) -> bool:
    return row in evidence.odd or evidence.table.fit(row, data, EVERYTHING, loosely=True).holds


def _judge_short_columns(evidence: Evidence, verdicts: Verdicts) -> None:
    """A total at the foot of a short column shares its row with the data of the longer ones."""
    for column, values in evidence.table.values.items():
        is_short = np.isnan(values[-2:]).any()
        last_four = np.flatnonzero(~np.isnan(values))[-4:].tolist() if is_short else []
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
        return _cleared(rows, side), range(0)
    return rows, range(0)


def _cleared(rows: list[Row], side: range) -> list[Row]:
    cleared = [(number, ["" if index in side else cell for index, cell in enumerate(row)]) for number, row in rows]
    return [(number, row) for number, row in cleared if filled(row)]


def _side_blocks(columns: list[list[Cell]]) -> Iterator[range]:
    """Small blocks with labels of their own: on either side of an empty column, or from a column of words onward."""
    cuts = [index for index in range(1, len(columns) - 1) if not any(map(is_measurement, columns[index]))]
    if not cuts:
        return
    values = [sum(map(is_measurement, column)) for column in columns]
    for cut in cuts:
        left, right, cut_height = columns[:cut], columns[cut:], filled(columns[cut])
        left_height, right_height = max(values[:cut]), max(values[cut:])
        if right_height and (words := _labels_of_small_block(right)):
            # A column of words may have a name above it.
            is_shorter = max(right_height, cut_height - 1) < left_height
            are_mostly_summary_labels = 2 * sum(summary_label(word) is not None for word in words) > len(words)
            if is_shorter or (cut_height == 0 and are_mostly_summary_labels):
                yield range(cut, len(columns))
        if cut_height == 0 and 0 < left_height < right_height and _labels_of_small_block(left):
            yield range(cut)


def _labels_of_small_block(columns: list[list[Cell]]) -> list[str]:
    """Its words, other than mere column names. A large block has none."""
    if sum(map(filled, columns)) > _MOST_SIDE_CELLS:
        return []
    cells = [(row, cell) for column in columns for row, cell in enumerate(column) if cell != ""]
    words = [(row, str(cell)) for row, cell in cells if not is_measurement(cell)]
    return [word for row, word in words if row > 0 or summary_label(word)]


def _summarises(cells: list[Cell], main: list[list[Cell]], mark: str) -> bool:
    """Are most of the numbers among `cells` statistics of the `main` columns, and is one a sum, mean or median?"""
    claims = [
        (cell, value) for cell, value in zip(cells, numbers_in(cells, mark), strict=True) if not math.isnan(value)
    ]
    with np.errstate(all="ignore"):
        computed = [
            (name, statistic(sample)) for sample in _samples(main, mark) for name, statistic in EVERYTHING.items()
        ]
    # For each number, the names of the statistics that it could be.
    explanations = []
    for cell, value in claims:
        step = last_place(cell, value)
        explanations.append({name for name, result in computed if agrees(value, step, result)})
    are_few = len(claims) <= 2 * len(computed)
    are_varied = len({value for _, value in claims}) >= len(claims) / 2
    are_mostly_explained = sum(map(bool, explanations)) >= 0.6 * len(claims)
    has_a_centre = any(not names.isdisjoint(CENTRES) for names in explanations)
    return are_few and are_varied and are_mostly_explained and has_a_centre


def _samples(columns: list[list[Cell]], mark: str) -> Iterator[Array]:
    """Each column of numbers, whole and split by each column of labels or codes."""
    most_groups = min(len(columns[0]) / 2 + 1, 20)
    groupings = [np.array(column, dtype=str) for column in columns[:10] if len(set(column)) <= most_groups]
    for column in columns[:30]:
        values = numbers_in(column, mark)
        groups = [values[labels == label] for labels in groupings for label in set(labels)]
        yield from (sample for sample in map(without_nan, [values, *groups]) if len(sample) > 1)
