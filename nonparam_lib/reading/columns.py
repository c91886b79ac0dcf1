"""From a column of cells to a column of values."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..core.angles import clock_text, compass_degrees
from ..core.messages import Remedy
from ..core.samples import Array
from ..core.steps import number
from .cells import Cell, Merged, as_text, is_censored, is_missing, is_missing_label, is_money, readings, sign_of, tidied
from .dates import date_text
from .scales import numbered_answers
from .times import duration_text, minutes_text, time_in

MARK_NAMES = {".": "point", ",": "comma"}
_MISSING_CODES = (-99999, -9999, -999, -999.9, -99.9, -99, -9, 99, 999, 999.9, 9999, 99999)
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

    def write(self, value: Any) -> str:
        """A value as its owner would write it."""
        return value if isinstance(value, str) else self.words.get(value) or _WRITERS.get(self.unit, number)(value)


class UnreadableError(Exception):
    def __init__(self, cell: Cell, reason: str) -> None:
        self.cell, self.reason = cell, reason


class Survey:
    """The distinct cells of one column, each read with both decimal marks."""

    def __init__(self, cells: Sequence[Cell], missing_values: Collection[str]) -> None:
        self.cells = cells
        counts = Counter(cells)
        self.asked_missing = asked_missing(counts, missing_values)
        self.absent = {cell for cell in counts if is_missing(cell)} | self.asked_missing
        self.numbers: dict[Cell, tuple[float | None, float | None]] = {}
        self.words: list[str] = []
        # For each mark, the first cell that is a number only with that mark.
        self.evidence: dict[str, Cell] = {}
        for cell in counts:
            if cell not in self.absent:
                self._read(cell)
        self.times = {word: time for word in self.words if (time := time_in(word))}
        self.clocks = {word: time.hours for word, time in self.times.items() if time.is_clock}
        points = {word: degrees for word in self.words if (degrees := compass_degrees(word)) is not None}
        # A few letters such as N and S are more likely to name groups.
        is_bearing = len(points) > 2 or any(degrees % 90 for degrees in points.values())
        self.points = points if is_bearing or any("°" in str(cell) for cell in self.numbers if points) else {}
        strays = [word for word in self.words if word not in self.times and word not in self.points]
        self.labelled = numbered_answers(strays) if strays and self._holds_small_whole_numbers() else {}
        self.strays = [] if self.labelled else strays
        values = len(cells) - sum(counts[cell] for cell in self.absent)
        self.is_text = 2 * sum(counts[word] for word in self.strays if not is_censored(word)) > values
        self.signs = {sign: cell for cell in reversed(self.numbers) if (sign := sign_of(cell))}

    def _read(self, cell: Cell) -> None:
        with_point, with_comma = readings(cell)
        if with_point is None and with_comma is None:
            self.words.append(str(cell))
            return
        self.numbers[cell] = with_point, with_comma
        if with_point is None or with_comma is None:
            self.evidence.setdefault("," if with_point is None else ".", cell)

    def _holds_small_whole_numbers(self) -> bool:
        return bool(self.numbers) and all(both[0] in range(-10, 11) for both in self.numbers.values())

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
        meaning: dict[Any, Any] = {cell: both[mark == ","] for cell, both in self.numbers.items()}
        unit = self._time_unit(times) if self.times else "compass" if self.points else "number"
        notes += self._remarks(unit, mark)
        meaning |= {word: time.minutes if unit == "minutes" else time.hours for word, time in self.times.items()}
        meaning |= self.points | self.labelled | dict.fromkeys(self.absent, math.nan)
        return [meaning[cell] for cell in self.cells], unit

    def _check_one_kind(self) -> None:
        if self.strays:
            raise UnreadableError(self.strays[0], "is not a number")
        if self.times and (self.numbers or self.points):
            fewer = min(self.times, self.numbers or self.points, key=len)
            raise UnreadableError(next(iter(fewer)), "mixes clock times with other values. Write all as 23:40")
        signs = [sign for sign in self.signs if sign not in ("°", "°′")]
        if len(signs) > 1:
            raise UnreadableError(self.signs[signs[0]], f"is in {signs[0]}, but others are in {signs[1]}. Convert it")

    def _time_unit(self, asked: str | None) -> str:
        if asked == "mm:ss" and not any(word[-1].isalpha() or word[-1] == "." for word in self.times):
            return "minutes"
        return "clock" if len(self.clocks) == len(self.times) else "duration"

    def _decimal_mark(self, asked: str | None, likely: Sequence[str]) -> str:
        marks = [asked] if asked else list(self.evidence) or likely
        for mark, cell in self.evidence.items():
            if mark != marks[0]:
                cure = (
                    "Set " + Remedy(decimal=mark) + " if that is the mark"
                    if asked
                    else "Use one mark throughout the column"
                )
                raise UnreadableError(
                    cell, f"has a decimal {MARK_NAMES[mark]} where a {MARK_NAMES[marks[0]]} is expected. " + cure
                )
        for cell, (with_point, with_comma) in self.numbers.items():
            if with_point != with_comma and not self.evidence and not asked:
                # With no hint at all, 1.234 is taken as written, and 1,234 is not guessed at.
                if len(marks) == 1 or (not marks and "." in str(cell)):
                    continue
                raise UnreadableError(
                    cell,
                    "has two readings. Set "
                    + Remedy(decimal=".")
                    + f" for {with_point:g}, or "
                    + Remedy(decimal=",")
                    + f" for {with_comma:g}",
                )
        return marks[0] if marks else "."

    def _remarks(self, unit: str, mark: str) -> list[str]:
        texts = [cell for cell in self.numbers if isinstance(cell, str)]
        spelled = sorted(as_text(cell) for cell in self.absent if cell != "")
        other = "." if mark == "," else ","
        is_short = any(time.is_short for time in self.times.values())
        remarks = {
            "clock times were read as hours since midnight": unit == "clock",
            "durations were read in hours": unit == "duration" and not is_short,
            "durations were read in the unit before the colon, so 24:30 is 24.5": unit == "duration" and is_short,
            "durations were read in minutes": unit == "minutes",
            "compass points were read as degrees from north": unit == "compass",
            "degrees and minutes were read as decimal degrees": "°′" in self.signs,
            COMMA_REMARK: mark == "," and any("," in text for text in texts),
            f"the {MARK_NAMES[other]} was read as a thousands separator": "°′" not in self.signs
            and any(other in text for text in texts),
            "spaces inside numbers were read as thousands separators": not self.signs
            and any(" " in text for text in texts),
            "percent signs were dropped": "%" in self.signs,
            f"the sign {self.scale} was dropped": is_money(self.scale),
            f"{', '.join(map(repr, sorted(self.labelled)))} read by the number alone": self.labelled,
            f"{', '.join(map(repr, spelled))} taken as missing": spelled,
        }
        return [remark for remark, applies in remarks.items() if applies]


COMMA_REMARK = "the comma was read as the decimal mark"


def asked_missing(cells: Iterable[Cell], missing_values: Collection[str]) -> set[Cell]:
    """The cells that the user calls missing. -999 also covers -999.0."""
    codes = {readings(code)[0] for code in missing_values} - {None}
    distinct = set(cells) if missing_values else ()
    return {cell for cell in distinct if cell in missing_values or not codes.isdisjoint(readings(cell))}


def labels_in(cells: Sequence[Cell], missing: Collection[Cell] = ()) -> list[str | None]:
    """The cells as text. Labels that differ only in their spaces are one, spelled as it first was."""
    cells = [cell.label if isinstance(cell, Merged) else cell for cell in cells]
    first: dict[str, str] = {}
    written: dict[Cell, str | None] = {}
    for cell in dict.fromkeys(cells):
        words = tidied(as_text(cell)).split()
        is_absent = cell in missing or is_missing_label(" ".join(words))
        # But "1 11" and "11 1" are two.
        key = " ".join(words) if sum(word.isdigit() for word in words) > 1 else "".join(words)
        written[cell] = None if is_absent else first.setdefault(key, " ".join(words))
    return [written[cell] for cell in cells]


def likely_code(values: Array) -> float | None:
    """A value such as 999 that lies far from all the others, and so probably stands for "missing"."""
    values = values[values == values]
    for code in (values.min(), values.max()) if len(values) else ():
        if code in _MISSING_CODES and len(rest := values[~np.isin(values, _MISSING_CODES)]) > 0:
            low, high = rest.min(), rest.max()
            is_impossible = code < -9 and low >= 0
            # -9 and 99 are also ordinary numbers, unless they stand among ratings.
            is_plausible = code in (-9, 99) and (low < 0 or high > 10 or (rest % 1).any() or (code < 0 and low < 1))
            is_far = max(low - code, code - high) > max(2 * (high - low), abs(code) / 2)
            if is_impossible or (is_far and not is_plausible):
                return float(code)
    return None
