"""From columns of cells to columns of values, with the notes and questions that they raise."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain, repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..core.angles import clock_text, compass_degrees
from ..core.durations import SECONDS_IN, duration_words
from ..core.errors import InputError
from ..core.messages import Finding, Message, Remedy
from ..core.samples import Array, counted
from ..core.steps import number
from .cells import (
    Cell,
    as_text,
    asked_missing,
    date_text,
    duration_text,
    is_censored,
    is_measurement,
    is_missing_label,
    is_missing_number,
    is_money,
    labels_in,
    minutes_text,
    packed_hours,
    readings,
    sign_of,
    tidied,
    time_in,
    value_in,
    without_nan,
    without_percentage,
)
from .identifiers import counts_upward
from .layout import Layout
from .long_tables import PlainCells
from .notes import Doubt, SampleNote, listing
from .scores import Scoring, answers_in, known_answers, numbered_answers, scorings
from .settings import Settings
from .words import is_word

MARK_NAMES = {".": "point", ",": "comma"}
_OTHER_MARK = {".": ",", ",": "."}
_ONE_MARK = "Use one mark throughout the column"
_WRITERS = {"clock": clock_text, "duration": duration_text, "minutes": minutes_text, "date": date_text}


class Column(list[Any]):
    """A list of values.

    `unit` is "number", "clock" (hours), "duration" (hours), "minutes", "compass" (degrees), "rating", "date" (days)
    or "text". `scale` says more, such as "$" or "cm", and `words` gives the answer for each score of a rating.
    Text that has an order keeps its numbers in `scores`.
    """

    def __init__(
        self, values: Iterable[Any], unit: str, scale: str = "", words: Mapping[float, str] | None = None
    ) -> None:
        super().__init__(values)
        self.unit, self.scale, self.words = unit, scale, words or {}
        self.scores: Column | None = None

    def like(self, values: Iterable[Any]) -> "Column":
        return Column(values, self.unit, self.scale, self.words)

    def padded(self, length: int) -> "Column":
        """With NaN added at the end, up to this length."""
        column = self.like(self)
        column += [math.nan] * (length - len(self))
        return column

    def as_array(self, length: int) -> Array | None:
        """Its numbers or scores, padded to this length. Plain text has none."""
        column = self.scores or self
        return None if column.unit == "text" else np.fromiter(chain(column, repeat(math.nan)), float, length)

    def taken(self, rows: Sequence[int]) -> "Column":
        """These rows of it and of its scores. A short column stays short."""
        column = self.like(self[row] for row in rows if row < len(self))
        column.scores = None if self.scores is None else self.scores.taken(rows)
        return column

    def write(self, value: Any) -> str:
        """A value as its owner would write it."""
        if isinstance(value, str):
            return value
        if self.words and value not in self.words and min(self.words) < value < max(self.words):
            below, above = max(s for s in self.words if s < value), min(s for s in self.words if s > value)
            return f"{self.words[below]}/{self.words[above]}"
        if self.scale in SECONDS_IN:
            return duration_words(value, self.scale)
        text = self.words.get(value) or _WRITERS.get(self.unit, number)(value)
        if self.unit != "number" or not self.scale:
            return text
        return self.scale + text if is_money(self.scale) else text + " " * self.scale[0].isalpha() + self.scale


def labels_matching(value: str | float, name: str, value_of: Mapping[str | None, Any]) -> list[str | None]:
    """The labels of a column that a value stands for. `value_of` has each label's number, score or text."""
    text, written = tidied(as_text(value)), list(filter(None, value_of))
    alike = [label for label in written if "".join(label.casefold().split()) == "".join(text.casefold().split())]
    same = [text] if text in written else alike
    # In a column of text, such as codes, 01 and 1 are two labels if both are there.
    numbers = {label: value_of[label] for label in written if is_measurement(label)}
    numbers |= {label: value_in(label, ".") for label in numbers if not same and isinstance(numbers[label], str)}
    wanted = value_of[same[0]] if same else value_in(text, ".")
    if found := [*same, *(label for label, number in numbers.items() if number == wanted)]:
        return list(found)
    if None in value_of and is_missing_label(text):
        return [None]
    raise InputError(f"No row has {text!r} in column {name!r}. It has {listing(written, 20)}.")


# One column


class UnreadableError(Exception):
    def __init__(self, cell: Cell, reason: str) -> None:
        self.cell, self.reason = cell, reason


class ColumnContents:
    """The distinct cells of one column, sorted into kinds.

    Each is `absent`, one of the `numbers` (read with both decimal marks), or one of the `words`. A word may be one
    of the `times`, one of the compass `points`, or `labelled` with a number; the other words are `strays`.
    """

    def __init__(self, cells: Sequence[Cell], missing_values: Collection[str]) -> None:
        self.cells = cells
        counts = Counter(cells)
        self.asked_missing = asked_missing(counts, missing_values)
        self.absent = {cell for cell in counts if is_missing_number(cell)} | self.asked_missing
        self.numbers: dict[Cell, tuple[float | None, float | None]] = {}
        self.words: list[str] = []
        # For each mark, the first cell that is a number only with that mark.
        self.evidence: dict[str, Cell] = {}
        for cell in counts:
            if cell not in self.absent:
                self._read(cell)
        self.signs = {sign: cell for cell in reversed(self.numbers) if (sign := sign_of(cell))}

        self.times = {word: time for word in self.words if (time := time_in(word))}
        self.points = self._compass_points()
        others = [word for word in self.words if word not in self.times and word not in self.points]
        are_small_whole_numbers = all(with_point in range(-10, 11) for with_point, _ in self.numbers.values())
        self.labelled = numbered_answers(others) if self.numbers and are_small_whole_numbers else {}
        self.strays = [] if self.labelled else others

        present = len(cells) - sum(counts[cell] for cell in self.absent)
        self.is_text = 2 * sum(counts[word] for word in self.strays if not is_censored(word)) > present

    def _read(self, cell: Cell) -> None:
        with_point, with_comma = readings(cell)
        if with_point is None and with_comma is None:
            self.words.append(str(cell))
            return
        self.numbers[cell] = with_point, with_comma
        if with_point is None or with_comma is None:
            self.evidence.setdefault("," if with_point is None else ".", cell)

    def _compass_points(self) -> dict[str, float]:
        """One or two of N, E, S and W are more likely to name groups, unless they stand among degrees."""
        points = {word: degrees for word in self.words if (degrees := compass_degrees(word)) is not None}
        if len(points) > 2 or any(degrees % 90 for degrees in points.values()):
            return points
        are_among_degrees = points and any("°" in str(cell) for cell in self.numbers)
        return points if are_among_degrees else {}

    @property
    def words_for_no_value(self) -> list[str]:
        """Such as ND, among numbers that are too varied to be the codes of groups."""
        are_varied = not self.is_text and 2 * len(self.numbers) >= min(len(self.cells), 25)
        return [word for word in self.strays if are_varied and is_word(word, "undetected")]

    def labels(self) -> list[str | None]:
        """The cells as text, with None for a missing one."""
        return labels_in(self.cells, self.asked_missing)

    @property
    def scale(self) -> str:
        return next(iter(self.signs), "").replace("°′", "°")

    def values(
        self, asked: str | None, likely: Sequence[str], notes: list[str], times: str | None = None
    ) -> tuple[list[float], str]:
        """The values and their unit. `likely` holds the decimal marks that the rest of the table allows."""
        self._check_one_kind()
        mark = self._decimal_mark(asked, likely)
        unit, on_unit = self._unit(times)
        notes += filter(None, [on_unit, *self._number_remarks(mark), *self._word_remarks()])
        reading = 1 if mark == "," else 0
        value_of: dict[Any, Any] = {cell: both[reading] for cell, both in self.numbers.items()}
        value_of |= {word: time.minutes if unit == "minutes" else time.hours for word, time in self.times.items()}
        value_of |= self.points | self.labelled | dict.fromkeys(self.absent, math.nan)
        return [value_of[cell] for cell in self.cells], unit

    def _check_one_kind(self) -> None:
        if self.strays:
            raise UnreadableError(self.strays[0], "is not a number")
        if self.times and (self.numbers or self.points):
            fewer = min(self.times, self.numbers or self.points, key=len)
            raise UnreadableError(next(iter(fewer)), "mixes clock times with other values. Write all as 23:40")
        signs = [sign for sign in self.signs if sign not in ("°", "°′")]
        if len(signs) > 1:
            raise UnreadableError(self.signs[signs[0]], f"is in {signs[0]}, but others are in {signs[1]}. Convert it")

    def _unit(self, time_format: str | None) -> tuple[str, str]:
        """The unit, and what to say of it."""
        if not self.times:
            return ("compass", "compass points were read as degrees from north") if self.points else ("number", "")
        has_am_or_pm = any(word[-1].isalpha() or word[-1] == "." for word in self.times)
        if time_format == "mm:ss" and not has_am_or_pm:
            return "minutes", "durations were read in minutes"
        if all(time.is_clock for time in self.times.values()):
            return "clock", "clock times were read as hours since midnight"
        if any(time.is_short for time in self.times.values()):
            return "duration", "durations were read in the unit before the colon, so 24:30 is 24.5"
        return "duration", "durations were read in hours"

    def _decimal_mark(self, asked: str | None, likely: Sequence[str]) -> str:
        """The mark that was asked for; or that this column shows; or that the rest of the table does."""
        if mark := asked or next(iter(self.evidence), None):
            other = _OTHER_MARK[mark]
            if other not in self.evidence:
                return mark
            problem = f"has a decimal {MARK_NAMES[other]} where a {MARK_NAMES[mark]} is expected. "
            cure = "Set " + Remedy(decimal=other) + " if that is the mark" if asked else _ONE_MARK
            raise UnreadableError(self.evidence[other], problem + cure)
        if len(likely) == 1:
            return likely[0]
        for cell, (with_point, with_comma) in self.numbers.items():
            # With no hint at all, 1.234 is taken as written, and 1,234 is not guessed at.
            is_taken_as_written = not likely and "." in str(cell)
            if with_point != with_comma and not is_taken_as_written:
                cure = Remedy(decimal=".") + f" for {with_point:g}, or " + Remedy(decimal=",") + f" for {with_comma:g}"
                raise UnreadableError(cell, "has two readings. Set " + cure)
        return likely[0] if likely else "."

    def _number_remarks(self, mark: str) -> Iterator[str]:
        texts = [cell for cell in self.numbers if isinstance(cell, str)]
        written = "".join(map(without_percentage, texts))
        if written != "".join(texts):
            yield "the percentages in brackets were left out"
        has_arcs, other = "°′" in self.signs, _OTHER_MARK[mark]
        if has_arcs:
            yield "degrees and minutes were read as decimal degrees"
        if mark == "," and "," in written:
            yield "the comma was read as the decimal mark"
        if other in written and not has_arcs:
            yield f"the {MARK_NAMES[other]} was read as a thousands separator"
        if " " in written and not self.signs:
            yield "spaces inside numbers were read as thousands separators"
        if "%" in self.signs:
            yield "percent signs were dropped"
        if is_money(self.scale):
            yield f"the sign {self.scale} was dropped"

    def _word_remarks(self) -> Iterator[str]:
        if self.labelled:
            yield f"{', '.join(map(repr, sorted(self.labelled)))} read by the number alone"
        if spelled_out := sorted(as_text(cell) for cell in self.absent if cell != ""):
            yield f"{', '.join(map(repr, spelled_out))} taken as missing"


# All the columns of a table

Value = TypeVar("Value")
# More different labels than any scale has.
_MANY_LABELS = 1000


class ByColumn(Mapping[str, Value]):
    """Something of each column, found when it is first asked for. A column for which it is None is left out."""

    def __init__(self, names: Collection[str], find: Callable[[str], Value | None]) -> None:
        self._names, self._find = names, cache(find)

    def __getitem__(self, name: str) -> Value:
        if name not in self._names or (found := self._find(name)) is None:
            raise KeyError(name)
        return found

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._names if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Converted(NamedTuple):
    """A column of values, with the `notes` and `doubts` that came up.

    The `problem` is why it should be numbers but cannot be read. The `caveat` is said only if it is used as values.
    """

    column: Column
    problem: str | None = None
    caveat: str | None = None
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()

    def taken(self, rows: Sequence[int]) -> "Converted":
        """A suspected code for a missing value may not be in these rows."""
        part = self._replace(column=self.column.taken(rows))
        if isinstance(self.caveat, Finding) and likely_code(np.array(part.column)) is None:
            return part._replace(caveat=None, notes=[note for note in self.notes if note != self.caveat])
        return part


class Conversion:
    """Converts a table's columns one at a time. It looks at the others only where one cannot be read alone."""

    def __init__(self, layout: Layout, settings: Settings, delimiter: str) -> None:
        self._layout, self._settings, self._delimiter = layout, settings, delimiter
        self._contents = ByColumn(layout.columns, self._sorted_cells)
        self._numeric = ByColumn(layout.columns, lambda name: None if self._stays_text(name) else self._contents[name])
        self.labels = ByColumn(layout.columns, self._labels_of_text)

    def _sorted_cells(self, name: str) -> ColumnContents:
        """A sample stands for a long column of plain numbers, or of words that seldom repeat."""
        cells, missing = self._layout.columns[name], self._settings.missing_in(name)
        if isinstance(cells, PlainCells):
            gaps = [cells.gap] if np.isnan(cells.values).any() else []
            codes = [code for code in missing if value_in(code, ".") in cells.values]
            return ColumnContents([*cells.opening, *gaps, *codes], missing)
        if len(set(cells[: 2 * _MANY_LABELS])) > _MANY_LABELS:
            spread = ColumnContents(cells[:: len(cells) // _MANY_LABELS], missing)
            if spread.is_text and not spread.numbers:
                return spread
        return ColumnContents(cells, missing)

    def _stays_text(self, name: str) -> bool:
        contents = self._contents[name]
        only_says_none = not contents.numbers and not contents.words and "None" in contents.absent
        is_asked_for = name in self._settings.text_columns or _is_on_given_scale(contents, self._settings.order)
        return contents.is_text or only_says_none or is_asked_for

    def converted(self, name: str) -> Converted:
        """A column that cannot be read as numbers is kept as text."""
        if name not in self._numeric:
            return self._scored(name)
        remarks: list[str] = []
        try:
            column, values = self._numbers(name, remarks)
        except UnreadableError as error:
            cure = self._cure_for_stray(name, error.cell) if error.cell in self._contents[name].strays else ""
            problem = Message(self._layout.place(name, error.cell), " ", error.reason, ".", cure)
            return Converted(self._text(name, remarks), problem, notes=_column_notes(name, remarks))
        doubts = [] if self._settings.times else self._doubts_on_mixed_times(name)
        if column.unit == "number" and not column.scale:
            column = self._as_packed_times(name, values, remarks, doubts) or column
        notes = _column_notes(name, remarks)
        if column.unit == "number" and (code := likely_code(values)) is not None:
            caveat = Finding(code_advice(name, code, self._settings, self.only_in(name, f"{code:g}")), "missing code")
            return Converted(column, None, caveat, [*notes, caveat], doubts)
        return Converted(column, notes=notes, doubts=doubts)

    def _numbers(self, name: str, remarks: list[str]) -> tuple[Column, Array]:
        contents, cells, settings = self._contents[name], self._layout.columns[name], self._settings
        is_mark_open = not contents.evidence and any(point != comma for point, comma in contents.numbers.values())
        values, unit = contents.values(settings.decimal, self._marks if is_mark_open else (), remarks, settings.times)
        if isinstance(cells, PlainCells):
            codes = [value_in(code, ".") for code in contents.asked_missing]
            array = np.where(np.isin(cells.values, codes), math.nan, cells.values) if codes else cells.values
            values = array.tolist()
        else:
            array = np.array(values, dtype=float)
        return _without_empty_foot(Column(values, unit, contents.scale), cells, remarks), array

    @cached_property
    def _marks(self) -> list[str]:
        """The decimal marks that the table shows. Semicolons go with decimal commas, so they leave both open."""
        if shown := {mark for contents in self._numeric.values() for mark in contents.evidence}:
            return sorted(shown)
        return [".", ","] if self._delimiter == ";" else []

    def _cure_for_stray(self, name: str, cell: Cell) -> str:
        layout, settings = self._layout, self._settings
        as_text_column = Remedy(text_columns=[*settings.text_columns, name]) + " to keep the column as text."
        if is_censored(cell):
            return Message(
                " It lies beyond a limit, and to leave it out would bias the result. A test that uses only order can ",
                f"rank it; in Python, read with strict=False and use table.tied_at_limits({name!r}). Or set ",
                as_text_column,
            )
        if (size := str(cell).strip("()-")) != cell and is_measurement(size):
            return f" If it is negative, write it as -{size} in the file. Or set " + as_text_column
        # Other columns' words for no value are listed too, so that one correction is enough.
        elsewhere = [word for contents in self._numeric.values() for word in contents.words_for_no_value]
        strays = [word for word in self._contents[name].strays if len(word) <= 40 and not is_censored(word)]
        strays += [word for word in elsewhere if self.only_in(name, word) == word]
        missing = [self.only_in(name, word) for word in [as_text(cell)[:200], *strays[:6]]]
        row = layout.row_numbers[layout.columns[name].index(cell)]
        has_values_on_top = any(is_measurement(cells[0]) for cells in layout.columns.values())
        is_apart = row > layout.row_numbers[0] and row - 1 not in layout.row_numbers
        could_be_names = row == layout.row_numbers[0] and not has_values_on_top
        return Message(
            " If it means below a limit, write the limit, as in <5." if is_word(str(cell), "undetected") else "",
            " Correct it; or set ",
            settings.also_missing(missing) + " to treat such cells as missing, ",
            settings.also_skipping([row]) + " to leave the row out, ",
            Remedy(header=row) + " if it holds the names, " if could_be_names else "",
            Remedy(rows=f"{layout.row_numbers[0]}-{row - 1}") + " if another table starts there, " if is_apart else "",
            "or " + as_text_column,
        )

    def only_in(self, name: str, word: str) -> str:
        """The word as a missing value: for this column alone, if it may be a label in another."""
        for other, cells in self._layout.columns.items():
            is_there = other != name and not isinstance(cells, PlainCells) and word in cells
            if is_there and word not in self._contents[other].words_for_no_value:
                return f"{name}={word}"
        return word

    def _as_packed_times(self, name: str, values: Array, remarks: list[str], doubts: list[Doubt]) -> Column | None:
        """Times such as 0910 pass for numbers. Only a leading zero gives them away, and then the user is asked."""
        form, cells = self._settings.times, self._layout.columns[name][:500]
        with_zero = next((text for text in map(str, cells) if re.fullmatch(r"0\d{3}", text)), "")
        # The option holds for the whole table, whose other columns may be small whole numbers.
        if form == "hhmm":
            is_written_so = bool(with_zero or (values >= 100).any())
        elif form == "h.mm":
            is_written_so = any("." in text or "," in text for text in map(as_text, cells))
        else:
            is_written_so = form is None and bool(with_zero)
        could_be_ids = counts_upward(values) or is_word(name, "id") or name.casefold().endswith("id")
        if not is_written_so or could_be_ids or (hours := packed_hours(values, form or "hhmm")) is None:
            return None
        if form:
            remarks.append(f"times written as {form} were read as hours since midnight")
            return _without_empty_foot(Column(hours.tolist(), "clock"), self._layout.columns[name], [])
        question = Message(
            f"{self._layout.place(name, with_zero)} looks like a time of day. ",
            "Set " + Remedy(times="hhmm") + f" to read it as {with_zero[:2]}:{with_zero[2:]}, ",
            "or " + Remedy(times="number") + f" to read it as {int(with_zero)}.",
        )
        doubts.append(Doubt(question, [name]))
        return None

    def _doubts_on_mixed_times(self, name: str) -> list[Doubt]:
        """Beside 1:02:10, 18:45 could be hours and minutes, or minutes and seconds."""
        if not (short := _first_time(self._contents[name], is_short=True)):
            return []
        doubts = []
        for other in [name] if _first_time(self._contents[name], is_short=False) else self._numeric:
            long = _first_time(self._contents[other], is_short=False)
            if long and (other == name or not _first_time(self._contents[other], is_short=True)):
                question = Message(
                    f"{self._layout.place(name, short)} has two parts, but {long!r} in column {other!r} has three. ",
                    "Set " + Remedy(times="mm:ss") + " if two parts are minutes and seconds, ",
                    "or " + Remedy(times="h:mm") + " for hours and minutes.",
                )
                doubts.append(Doubt(question, {name, other}, "used" if other == name else "compared"))
        return doubts[:20]

    def _labels_of_text(self, name: str) -> list[str | None]:
        cells = self._layout.columns[name]
        return labels_in(cells, asked_missing(cells, self._settings.missing_in(name)))

    def _text(self, name: str, remarks: list[str]) -> Column:
        return _without_empty_foot(Column(self.labels[name], "text"), self._layout.columns[name], remarks)

    def _scored(self, name: str) -> Converted:
        remarks: list[str] = []
        column = self._text(name, remarks)
        notes, answers = _column_notes(name, remarks), answers_in(list(set(column)))
        has_digits = any(map(str.isdigit, next(iter(answers), "")))
        could_be_scored = has_digits or self._settings.order or len(known_answers(answers)) == len(answers)
        if not could_be_scored or (scoring := self._scoring(name)) is None:
            return Converted(column, notes=notes)
        scores = (scoring.scores.get(label, math.nan) for label in column)
        column.scores = Column(scores, scoring.unit, scoring.scale, scoring.words)
        caveat = SampleNote(f"Column {name!r}: {scoring.remark}.")
        return Converted(column, None, caveat, [*notes, caveat] if scoring.unit == "rating" else notes)

    def _scoring(self, name: str) -> Scoring | None:
        is_sampled = len(self._contents[name].cells) < len(self.labels[name])
        found = scorings(self._texts | {name: self.labels[name]}, self._settings) if is_sampled else self.scorings
        return found.get(name)

    @cached_property
    def scorings(self) -> dict[str, Scoring]:
        """Columns share their scales, and the order of day and month, so all those of text are scored together."""
        return scorings(self._texts, self._settings)

    @cached_property
    def _texts(self) -> dict[str, list[str | None]]:
        return {name: contents.labels() for name, contents in self._contents.items() if name not in self._numeric}


def _column_notes(name: str, remarks: Sequence[str]) -> list[str]:
    return [f"Column {name!r}: {'; '.join(remarks)}."] if remarks else []


def _is_on_given_scale(contents: ColumnContents, order: Sequence[str]) -> bool:
    """As "None, 2, 3, 4, Severe" may be. A column of plain numbers is not, unless the order is all numbers."""
    if not order:
        return False
    scale = {word.casefold() for word in order}
    texts = {as_text(cell).casefold() for cell in (*contents.numbers, *contents.words)}
    has_word_like_none = any(as_text(cell).casefold() in scale for cell in contents.absent)
    is_scale_of_numbers = all(word.isdecimal() for word in scale)
    return texts <= scale and (bool(contents.words) or has_word_like_none or is_scale_of_numbers)


def _without_empty_foot(column: Column, cells: Sequence[Cell], remarks: list[str]) -> Column:
    """An empty cell that has a merged label stays."""
    while column and cells[len(column) - 1] == "" and not isinstance(column[-1], str):
        column.pop()
    if len(column) < len(cells):
        remarks.append(f"it ends after {counted(len(column), 'value')}")
    return column


def _first_time(contents: ColumnContents, is_short: bool) -> str:
    """The first of two parts, or of three. One with am or pm is neither."""
    return next((text for text, time in contents.times.items() if time.is_short == is_short and text[-1].isdigit()), "")


# Numbers that may stand for a missing value

_MISSING_CODES = (-99999, -9999, -999, -999.9, -99.9, -99, -9, 99, 999, 999.9, 9999, 99999)
# These are also ordinary numbers.
_SMALL_CODES = (-9, -8, -1, 9, 77, 88, 98, 99)


def likely_code(values: Array) -> float | None:
    """A value such as 999 that lies far from all the others, and so probably stands for "missing"."""
    values = without_nan(values)
    if not len(values):
        return None
    for extreme in (values.min(), values.max()):
        if extreme in (*_MISSING_CODES, *_SMALL_CODES):
            rest = values[~np.isin(values, (extreme, *_MISSING_CODES))]
            if len(rest) and _stands_apart(extreme, rest, (values == extreme).sum()):
                return float(extreme)
    return None


def _stands_apart(code: float, rest: Array, times: int) -> bool:
    low, high = rest.min(), rest.max()
    distance = max(low - code, code - high)
    is_far = distance > 2 * (high - low) and distance > abs(code) / 2
    if code not in _SMALL_CODES:
        return bool(is_far or (code < 0 <= low))
    are_ratings = low >= (1 if code < 10 else 0) and high <= 10 and not (rest % 1).any()
    # Changes, too, may have -1 and no 0. But then it seldom repeats, and the rest are more varied.
    is_short_scale = are_ratings and 3 <= high <= 7 and len(rest) >= (1.5 if times > 1 else 4) * len(set(rest))
    is_off_the_scale = is_short_scale and (len(rest) >= 8 if code < 0 else high <= 5 and times > 1) and times + high > 5
    is_the_only_negative = code < 0 < low and len(rest) >= 8 and distance > max(10, (high - low) / 2)
    # A few changes that never repeat are no ratings, and -8 may be one of them.
    is_far_from_ratings = is_far and are_ratings and code not in (-1, 9) and (code != -8 or len(set(rest)) < len(rest))
    return bool(is_off_the_scale or is_the_only_negative or is_far_from_ratings)


def code_advice(name: str, code: float, settings: Settings, option: str = "") -> str:
    cure = "Set " + settings.also_missing([option or f"{code:g}"]) + " if it means missing."
    return f"Column {name!r}: {code:g} is far from the other values. " + cure
