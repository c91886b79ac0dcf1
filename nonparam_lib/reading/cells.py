"""What a cell can mean: a missing value, a label, a number, a time or a date."""

import datetime
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from ..core.angles import clock_hours, compass_degrees
from ..core.samples import LARGEST_EXACT, Array
from .words import plain, vocabulary

# Cells and rows

# A workbook stores numbers as numbers; everything else arrives as text.
Cell = str | float
# Its number in the file, and its cells.
Row = tuple[int, list[Cell]]

PADDING = " \t\r\n\xa0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"


class Percent(float):
    """A workbook's cell that shows 45%, as 45."""


class Merged(str):
    """An empty cell that a merged one above it covers. It repeats the label, but never a measurement."""

    label: Cell


def merged_under(label: Cell) -> Merged:
    cell = Merged()
    cell.label = label
    return cell


def filled(row: list[Cell]) -> int:
    """How many of the cells are not empty."""
    return len(row) - row.count("")


def not_empty(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def cell_at(row: Sequence[Cell], index: int) -> Cell:
    """Past the end of a row, the cells are empty."""
    return row[index] if index < len(row) else ""


def transposed(rows: Iterable[Sequence[Cell]]) -> list[list[Cell]]:
    return [list(column) for column in zip_longest(*rows, fillvalue="")]


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Percent):
        return f"{cell:.15g}%"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def trimmed(text: str) -> str:
    return text.strip(PADDING)


def tidied(text: str) -> str:
    """With single spaces, and with each accent joined to its letter, which a Mac may store apart."""
    return " ".join(unicodedata.normalize("NFC", text).split())


# Missing values and labels

MISSING_LABELS = frozenset({"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "missing", "<na>"})
# These may be real labels ("none" for a treatment, "-" for a sign), so they are missing only among numbers.
MISSING_NUMBERS = MISSING_LABELS | {"none", "nil", "-", "--", "---", "–", "—", "−", ".", "?", "#nv", "\\n"}


def is_missing_number(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING_NUMBERS


def is_missing_label(text: str) -> bool:
    """Na is sodium, and Nan a name."""
    return text.lower() in MISSING_LABELS and text not in ("Na", "Nan")


def asked_missing(cells: Iterable[Cell], missing_values: Collection[str]) -> set[Cell]:
    """The cells that the user calls missing. -999 also covers -999.0."""
    if not missing_values:
        return set()
    codes = {readings(code)[0] for code in missing_values} - {None}
    return {cell for cell in set(cells) if cell in missing_values or not codes.isdisjoint(readings(cell))}


def with_merged_labels(cells: Sequence[Cell]) -> list[Cell]:
    return [cell.label if isinstance(cell, Merged) else cell for cell in cells]


def labels_in(cells: Sequence[Any], missing: Collection[Cell] = ()) -> list[str | None]:
    """The cells as text, with None for a missing one. Labels that differ only in their spaces are spelled alike."""
    if "" in (distinct := dict.fromkeys(cells)):
        distinct = dict.fromkeys(cells := with_merged_labels(cells))
    first_spelling: dict[str, str] = {}
    label_of: dict[Cell, str | None] = {}
    for cell in distinct:
        text = tidied(as_text(cell))
        is_absent = cell in missing or is_missing_label(text)
        label_of[cell] = None if is_absent else first_spelling.setdefault(_without_idle_spaces(text), text)
    are_as_written = all(label == cell for cell, label in label_of.items())
    return list(cells) if are_as_written else list(map(label_of.__getitem__, cells))


def _without_idle_spaces(label: str) -> str:
    """Between numbers a space matters: "1 11" is not "11 1"."""
    words = label.split()
    has_several_numbers = sum(word.isdigit() for word in words) > 1
    return label if has_several_numbers else "".join(words)


# Numbers

_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys("\xa0\u202f\u2009'’", " ") | {"＋": "+", "．": "."}
)
# A spreadsheet is made to keep leading zeros by ="007".
_FORMULA_QUOTES = re.compile(r"""^\s*="|"$""")
_MONEY = r"(?:[A-Z]{1,2})?\$|[€£¥₹₽₩₺₪₱₫฿₦￥円元]|[Kk]r\.?|zł|Kč|Rs\.?"
_MONEY += "|USD|EUR|GBP|CHF|JPY|CNY|INR|AUD|CAD|SEK|NOK|DKK|PLN|BRL"
_SIGN = re.compile(
    rf"^(?P<minus>[-+]?) ?(?P<before>{_MONEY}) ?| ?(?P<after>{_MONEY}|[°º˚] ?[CF]?|[℃℉]|deg(?:rees?)?|%)$"
)
_DIGIT = re.compile(r"\d")
# Accountants write -$5 as ($5).
_IN_BRACKETS = re.compile(r"(\D{0,4})\((.+)\)")
_COUNT, _PERCENTAGE = r"(\d+(?:[,. ]\d{3})*)", r"<?\d{1,3}(?:[.,]\d+)?\s?%"
_COUNT_AND_PERCENTAGE = re.compile(rf"{_COUNT}\s?[(\[]{_PERCENTAGE}[)\]]|{_PERCENTAGE}\s?\((?:n ?= ?)?{_COUNT}\)")
# Degrees, minutes, and perhaps seconds and a hemisphere: 12°30'15" S.
_ARC = re.compile(
    r"""([-−]?)(\d{1,3}) ?[°º˚] ?([0-5]?\d(?:[.,]\d+)?) ?['′’´]?"""
    r"""(?: ?(?<=\D)([0-5]?\d(?:[.,]\d+)?) ?(?:["″”]|''|′′)?)? ?([NESW]?)"""
)
# For each decimal mark. Digits may be grouped in thousands, or in India's lakhs.
_NUMBER = {
    mark: re.compile(
        rf"[+-]? ?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}})"
        rf"(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, point, other in ((".", r"\.", ","), (",", ",", r"\."))
}
# Most cells are like this, and reading them directly is four times as quick.
_UNMISTAKABLE = re.compile(r"-?(?![1-9]\d{0,2}[.,]\d{3}$)\d{1,15}(?:([.,])\d+)?")
_SEPARATORS = {".": str.maketrans("", "", ", "), ",": str.maketrans(",", ".", ". ")}


def readings(cell: Cell) -> tuple[float | None, float | None]:
    """The cell's number with a decimal point, and with a decimal comma."""
    if not isinstance(cell, str):
        return cell, cell
    if match := _UNMISTAKABLE.fullmatch(cell):
        value, mark = float(cell.replace(",", ".")), match[1]
        with_point = None if mark == "," else value
        with_comma = None if mark == "." else value
        return with_point, with_comma
    return number_in(cell, "."), number_in(cell, ",")


def number_in(cell: Cell, decimal: str) -> float | None:
    """The cell's number when `decimal` is the decimal mark, or None if it is not one."""
    if not isinstance(cell, str):
        return cell
    if _NUMBER[decimal].fullmatch(cell):
        return _bare_number(cell, decimal)
    if not _DIGIT.search(cell):
        return None
    if arc := _ARC.fullmatch(cell):
        return _degrees(arc)
    if (count := without_percentage(cell)) != cell:
        return number_in(count, decimal)
    text, sign = _split_off_sign(cell)
    # Dollars and pounds are written with a point, so $1,234 is over a thousand.
    if decimal == "," and sign in ("$", "£", "¥", "₹") and re.search(r"[1-9]\d*,\d{3}$", text):
        return None
    return _bare_number(text, decimal) if _NUMBER[decimal].fullmatch(text) else None


def without_percentage(text: str) -> str:
    """The count in "18 (72%)" or "72% (18)", as papers print it. Other text is left as it is."""
    match = _COUNT_AND_PERCENTAGE.fullmatch(text) if "%" in text else None
    return match[1] or match[2] if match else text


def _bare_number(text: str, decimal: str) -> float | None:
    digits = text.translate(_SEPARATORS[decimal])
    value = float(digits)
    if not math.isfinite(value):
        return None
    would_lose_digits = abs(value) >= LARGEST_EXACT and digits.lstrip("+-").isdigit()
    return int(digits) if would_lose_digits else value


def _split_off_sign(text: str) -> tuple[str, str]:
    """The text without its currency, degree or percent sign, and that sign."""
    text = _FORMULA_QUOTES.sub("", text.translate(_PLAIN)).strip()
    if (debt := _IN_BRACKETS.fullmatch(text)) and re.search(_MONEY, text):
        text = f"-{debt[1]}{debt[2]}"
    match = _SIGN.search(text)
    if not match:
        return text, ""
    rest = (match["minus"] or "") + text[: match.start()] + text[match.end() :]
    sign = match["before"] or re.sub(r"[º˚]|deg\w*", "°", match["after"]).replace(" ", "")
    return rest.removesuffix(",-"), sign


def _degrees(arc: re.Match[str]) -> float:
    minus, degrees, minutes, seconds, hemisphere = arc.groups()
    minutes, seconds = (float((part or "0").replace(",", ".")) for part in (minutes, seconds))
    size = (3600 * int(degrees) + 60 * minutes + seconds) / 3600
    return -size if minus or hemisphere in ("S", "W") else size


def sign_of(cell: Cell) -> str:
    """The sign that is written with a number, such as "$", "%" or "°C"; or "°′" for degrees and minutes."""
    if not isinstance(cell, str):
        return "%" if isinstance(cell, Percent) else ""
    if cell[:1].isdigit() and cell[-1:].isdigit() and "°" not in cell:
        return ""
    return "°′" if _ARC.fullmatch(cell) else _split_off_sign(cell)[1]


def is_money(sign: str) -> bool:
    return re.fullmatch(_MONEY, sign) is not None


def is_number(cell: Cell) -> bool:
    return readings(cell) != (None, None)


def is_measurement(cell: Cell) -> bool:
    """A number, a clock time or a duration."""
    return is_number(cell) or time_in(str(cell)) is not None


def is_compass(cell: Cell) -> bool:
    return isinstance(cell, str) and compass_degrees(cell) is not None


def is_censored(cell: Cell) -> bool:
    """Such as "<5": not a number, and not a name either."""
    return isinstance(cell, str) and re.fullmatch(r"[<>≤≥~≈]=?\s*[-\d.,]+", cell) is not None


def likely_mark(columns: Iterable[Sequence[Cell]], asked: str | None) -> str:
    """The decimal mark that was asked for, or else the one that the first rows show more often."""
    if asked:
        return asked
    found = [readings(cell) for column in columns for cell in column[:100]]
    commas = sum(with_point is None and with_comma is not None for with_point, with_comma in found)
    points = sum(with_comma is None and with_point is not None for with_point, with_comma in found)
    return "," if commas > points else "."


def value_in(cell: Cell, mark: str) -> float:
    """The cell's number, with this decimal mark if possible; or its hours; or NaN."""
    with_point, with_comma = readings(cell)
    for value in (with_comma, with_point) if mark == "," else (with_point, with_comma):
        if value is not None:
            return value
    time = time_in(str(cell))
    return time.hours if time else math.nan


def numbers_in(cells: Sequence[Cell], mark: str) -> Array:
    """`value_in` for a whole column."""
    # A long table's columns have been converted already.
    if hasattr(cells, "values"):
        return cells.values
    value_of = {cell: value_in(cell, mark) for cell in set(cells)}
    return np.array([value_of[cell] for cell in cells], dtype=float)


def without_nan(values: Array) -> Array:
    return values[~np.isnan(values)]


# Times of day and durations

_TIME = re.compile(r"(-)?(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d{1,9}))?")
_WHOLE_HOUR = re.compile(r"(\d{1,2}) ?([ap]\.?m\.?)", re.IGNORECASE)


class Time(NamedTuple):
    """`hours` takes 18:45 for hours and minutes. If it `is_short` like that, they could be minutes and seconds."""

    hours: float
    is_short: bool
    is_clock: bool

    @property
    def minutes(self) -> float:
        return round(self.hours * (60 if self.is_short else 3600), 6) / 60


def time_in(text: str) -> Time | None:
    if whole := _WHOLE_HOUR.fullmatch(text):
        text = f"{whole[1]}:00 {whole[2]}"
    if ":" not in text:
        return None
    clock, match = clock_hours(text), _TIME.fullmatch(text)
    if not match:
        return None if clock is None else Time(clock, is_short=False, is_clock=True)
    minus, days, hours, minutes, seconds, fraction = match.groups()
    last_part = float(f"{seconds or minutes}.{fraction or 0}")
    past_the_hour = 60 * int(minutes) + last_part if seconds else 60 * last_part
    total = 86400 * int(days or 0) + 3600 * int(hours) + past_the_hour
    return Time((-total if minus else total) / 3600, is_short=not seconds and not days, is_clock=clock is not None)


def packed_hours(values: Sequence[float] | Array, form: str) -> Array | None:
    """The hours in times such as 0910 ("hhmm") or 9.10 ("h.mm"); None if the values cannot all be such times."""
    packed = np.round(np.asarray(values, dtype=float) * (100 if form == "h.mm" else 1), 6)
    present = without_nan(packed)
    is_in_a_day = len(present) > 0 and present.min() >= 0 and present.max() <= 2400
    if not is_in_a_day or (present % 1).any() or (present % 100 >= 60).any():
        return None
    return (3600 * (packed // 100) + 60 * (packed % 100)) / 3600


def duration_text(value: float) -> str:
    """24.5 as 24:30, whether those are hours or minutes."""
    sixtieths, rest = divmod(round(abs(value) * 3600), 60)
    text = f"{'-' if value < 0 else ''}{sixtieths // 60}:{sixtieths % 60:02}"
    return f"{text}:{rest:02}" if rest else text


def minutes_text(minutes: float) -> str:
    """62.5 as 1:02:30."""
    whole, seconds = divmod(round(abs(minutes) * 60, 3), 60)
    start = f"{whole // 60:.0f}:{whole % 60:02.0f}" if whole >= 60 else f"{whole:.0f}"
    return f"{'-' if minutes < 0 else ''}{start}:{'0' if seconds < 10 else ''}{seconds:g}"


# Dates, as days since the start of 1970

_EPOCH = datetime.datetime(1970, 1, 1)
_TIME_AFTER_DATE = re.compile(
    r"[T ,]+(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[AP]M)?) ?(?:[A-Z]{1,4})? ?(?:([+-])(\d\d?):?(\d\d)?)?$",
    re.IGNORECASE,
)
_DATE_IN_DIGITS = re.compile(r"(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)")
_YEAR_AND_MONTH = re.compile(r"(\d{4})-(\d\d)")
_PERIODS = (
    re.compile(r"(?P<part>Q[1-4]|[^\W\d]{3,10}|\d\d?(?=.\d{4}))\.?[-/ .'’]{1,2}(?P<year>(?:1[6-9]|20)?\d\d)"),
    re.compile(r"(?P<year>(?:1[6-9]|20)\d\d)(?:[-/ ]|M|(?=Q))(?P<part>Q[1-4]|[^\W\d]{3,10}|\d\d?)"),
)
_EAST_ASIAN_DATE = re.compile(r"(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]")
_DATE_IN_WORDS = re.compile(
    r"(?:[^\W\d]{3,9},? (?=\d+\D+\d|\D+\d+\D+\d))?"  # the day of the week
    r"(?:(?P<day_before>\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:de )?)?"
    r"(?P<month>[^\W\d]{3,10})\.?[-/ ](?:de )?"
    r"(?:(?P<day_after>\d\d?)(?:st|nd|rd|th)?,? )?"
    r"(?P<year>\d{4}|\d\d)"
)


def days_in(text: str, order: str) -> float | None:
    """`order` is "dmy" or "mdy", and matters only for a date such as 01/02/2025."""
    if len(text) > 60:
        return None
    text, hours = _split_off_time(text)
    parts = _year_month_day(text, order)
    if parts is None or hours is None:
        return None
    year, month, day = parts
    if year < 100:
        year += 2000 if year < 69 else 1900
    try:
        return (datetime.datetime(year, month, day) - _EPOCH).days + hours / 24
    except ValueError:
        return None


def _split_off_time(text: str) -> tuple[str, float | None]:
    """The date, and the hours after it, less any offset from UTC. They are None if the time is impossible."""
    match = _TIME_AFTER_DATE.search(text)
    if not match:
        return text, 0.0
    clock, offset_sign, offset_hours, offset_minutes = match.groups()
    hours = clock_hours(clock)
    if offset_sign and hours is not None:
        offset = int(offset_hours) + int(offset_minutes or 0) / 60
        hours -= offset if offset_sign == "+" else -offset
    return text[: match.start()], hours


def _year_month_day(text: str, order: str) -> tuple[int, int, int] | None:
    if match := _DATE_IN_DIGITS.fullmatch(text):
        return _date_in_digits(match, order)
    if match := _EAST_ASIAN_DATE.fullmatch(text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := _YEAR_AND_MONTH.fullmatch(text):
        return int(match[1]), int(match[2]), 1
    if match := _DATE_IN_WORDS.fullmatch(text):
        return _date_in_words(match)
    return None


def _date_in_digits(match: re.Match[str], order: str) -> tuple[int, int, int] | None:
    first, separator, second, third = match.groups()
    if len(first) == 4:
        return int(first), int(second), int(third)
    if len(third) == 1:
        return None
    is_day_first = order == "dmy" or separator == "."
    day, month = (first, second) if is_day_first else (second, first)
    return int(third), int(month), int(day)


def _date_in_words(match: re.Match[str]) -> tuple[int, int, int] | None:
    month = _months().get(plain(match["month"]))
    day = match["day_before"] or match["day_after"]
    # In "Mar 25", the number could be a day or a year.
    is_ambiguous = not day and len(match["year"]) == 2
    if month is None or is_ambiguous:
        return None
    return int(match["year"]), month, int(day or 1)


@cache
def _months() -> dict[str, int]:
    """Each name, and each abbreviation that fits one month only."""
    found: dict[str, set[int]] = {}
    for number, names in enumerate(vocabulary()["months"], 1):
        for name in map(plain, names.split()):
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(number)
    return {start: min(numbers) for start, numbers in found.items() if len(numbers) == 1}


def is_date(text: str) -> bool:
    return days_in(text, "dmy") is not None or days_in(text, "mdy") is not None


def readings_of_dates(texts: Collection[str]) -> dict[str, dict[str, float]]:
    """For each order of day and month under which all the texts are dates, what they mean."""
    if periods := _starts_of_periods(texts):
        return {"dmy": periods, "mdy": periods}
    found: dict[str, dict[str, float]] = {"dmy": {}, "mdy": {}}
    for text in texts:
        for order in list(found):
            if (days := days_in(text, order)) is None:
                del found[order]
            else:
                found[order][text] = days
        if not found:
            break
    return found


def _starts_of_periods(texts: Collection[str]) -> dict[str, float]:
    """If all are months or quarters, such as Mar-86, 03/1986 or 1986 Q1. Alone, any of them could be a name."""
    parts = {}
    for text in texts:
        match = next(filter(None, (form.fullmatch(text) for form in _PERIODS)), None)
        month = _first_month(match["part"]) if match else None
        if not match or month is None:
            return {}
        parts[text] = int(match["year"]), month
    if not parts or _could_be_days(sorted(set(parts.values()))):
        return {}
    return {text: days_in(f"1.{month}.{year:02}", "dmy") or 0.0 for text, (year, month) in parts.items()}


def _first_month(part: str) -> int | None:
    if re.fullmatch("Q[1-4]", part):
        return 3 * int(part[1]) - 2
    return int(part) if part.isdecimal() and 1 <= int(part) <= 12 else _months().get(plain(part))


def _could_be_days(parts: list[tuple[int, int]]) -> bool:
    """Mar-25 is taken for a month only among others that, so read, are evenly spaced or leave few months out."""
    numbers, months = np.array(parts).T
    if numbers.min() == 0 or numbers.max() > 31:
        return False
    steps = np.diff(12 * numbers + months)
    return len(set(months)) == 1 or not (steps.mean() < 2 or (len(steps) > 2 and np.ptp(steps) == 0))


def date_text(days: float) -> str:
    moment = _EPOCH + datetime.timedelta(seconds=round(days * 86400))
    return moment.isoformat(" ").removesuffix(" 00:00:00")
