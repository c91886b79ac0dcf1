"""Which row holds the column names, if any does."""

from collections import Counter
from collections.abc import Callable, Collection
from itertools import zip_longest

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, Row, as_text, filled, is_censored, is_compass, is_measurement, is_missing, is_money, sign_of
from .dates import is_date
from .scales import known_answers, numbered_answer
from .words import is_word

# Stands in the header for a column of row names, which had no heading.
ROW_NAMES = "\ue000"
Tests = dict[int, Callable[[Cell], bool]]


def find_header(
    rows: list[Row], header: bool | int | None, missing_values: Collection[str] = ()
) -> tuple[Row | None, int]:
    """The header row if there is one, and the index at which the data start."""
    if header is False:
        return None, 0
    if header is not None and header is not True:
        for index, row in enumerate(rows):
            if row[0] == header:
                return row, index + 1
        raise InputError(
            Remedy(header=header) + " is not a row with text in it. Give the number of the row with the names."
        )
    sample = [row for _, row in rows[:300]]
    answers = {str(cell) for row in sample[:10] for cell in row if cell != ""}
    if not header and filled(sample[0]) > 1 and len(known_answers(answers)) == len(answers):
        return None, 0
    tests = value_tests(sample)
    first = _first_data_row(sample, tests)
    if first is None:
        return _header_above_words(rows, header)
    while first > 0 and (
        _is_empty_data(sample, first - 1, tests)
        or (first > 1 and _is_flawed_data(sample, first - 1, tests, missing_values))
    ):
        first -= 1
    best = _likeliest_names(rows, first)
    is_numeric = is_numeric_header(sample[first:])
    is_title = best is not None and _is_too_short(sample[best], sample[first:], is_numeric)
    if best is not None and (header or not is_title or has_row_names(rows[best], rows[best + 1 :])):
        return rows[best], best + 1
    if is_numeric:
        return rows[first], first + 1
    return (None, best + 1) if best is not None else (rows[0], 1) if header else (None, 0)


def _is_too_short(row: list[Cell], below: list[list[Cell]], has_rival: bool) -> bool:
    """For a header: one cell over several columns, or few cells over a row that could itself be the header."""
    is_over_several = filled(below[0]) > 1 or (len(row) < len(below[0]) and any(filled(other) > 1 for other in below))
    return (filled(row) == 1 and row[0] != "" and is_over_several) or (has_rival and filled(row) < filled(below[0]) - 1)


def _is_value(cell: Cell) -> bool:
    return is_measurement(cell) or is_date(str(cell))


def value_tests(sample: list[list[Cell]]) -> Tests:
    """For each column that mostly holds values, how to tell one."""
    tests: Tests = {}
    ratings: Tests = {}
    for index, column in enumerate(zip_longest(*sample, fillvalue="")):
        cells = [cell for cell in column if not is_missing(cell)]
        values = [_is_value(cell) for cell in cells]
        if len({cell for cell in cells[1:] if is_compass(cell)}) > 2:
            tests[index] = lambda cell: is_measurement(cell) or is_compass(cell)
        elif any(values) and 2 * sum(values) >= len(values) - values.index(True):
            tests[index] = _is_value
        elif answers := _ratings_among([str(cell) for cell in cells]):
            ratings[index] = answers.__contains__
    return tests or ratings


def _ratings_among(texts: list[str]) -> set[Cell]:
    """The first is not judged with the others: "Useful" may head a column of "Very useful"."""
    counts = Counter(texts[1:])
    answers = known_answers(counts) or [text for text in counts if numbered_answer(text) or text.isdecimal()]
    return set(answers) if len(answers) > 1 and 2 * sum(counts[text] for text in answers) >= len(texts) else set()


def _first_data_row(sample: list[list[Cell]], tests: Tests) -> int | None:
    """The first row with a value, and nothing but values, in the columns that mostly hold values."""
    for number, row in enumerate(sample):
        judged = [(test, row[i]) for i, test in tests.items() if i < len(row) and row[i] != ""]
        if judged and all(test(cell) or is_missing(cell) for test, cell in judged):
            has_value = any(test(cell) for test, cell in judged)
            if has_value or (number > 0 and "Na" not in row):
                return number
    return None


def _header_above_words(rows: list[Row], header: bool | None) -> tuple[Row | None, int]:
    sample = [row for _, row in rows[:300]]
    width = Counter(map(len, sample[len(sample) // 2 :])).most_common(1)[0][0]
    widest = max(range(min(len(sample), 20)), key=lambda i: (len(sample[i]) <= width or width == 1, filled(sample[i])))
    recurs = any(row[:1] == sample[widest][:1] for row in sample[widest + 1 :])
    return (None, widest) if recurs and not header else (rows[widest], widest + 1)


def label_recurs(row: list[Cell], below: list[list[Cell]]) -> bool:
    """Does a word in the row come again in its column, as a group's label does?"""
    words = [(i, cell) for i, cell in enumerate(row) if not is_missing(cell) and not is_measurement(cell)]
    return any(other[i : i + 1] == [cell] for i, cell in words for other in below)


def _is_empty_data(sample: list[list[Cell]], index: int, tests: Tests) -> bool:
    row = sample[index]
    return all(is_missing(row[i]) for i in tests if i < len(row)) and label_recurs(row, sample[index + 1 :])


def _is_flawed_data(sample: list[list[Cell]], index: int, tests: Tests, missing_values: Collection[str]) -> bool:
    """A row such as "Aa, absent, red": under a full row of names, and with the marks of the rows below."""
    above, row, below = sample[index - 1], sample[index], sample[index + 1 :]
    judged = [(i, row[i]) for i in tests if i < len(row) and row[i] != ""]
    if not judged or not all(i < len(above) and above[i] != "" for i, cell in judged if tests[i](cell)):
        return False
    if 2 * sum(tests[i](cell) for i, cell in judged) > len(judged):
        return filled(above) > 1 and not any(tests[i](above[i]) for i, cell in judged if tests[i](cell))
    words = [str(cell) for i, cell in judged if not tests[i](cell)]
    is_gap = all(word in missing_values or is_censored(word) or is_word(word, "undetected") for word in words)
    has_values = len(words) < len(judged) and not any(_is_value(cell) for cell in above)
    return filled(above) >= filled(row) and (is_gap or has_values or label_recurs(row, below))


def _likeliest_names(rows: list[Row], first: int) -> int | None:
    """Of the rows above the data, the one with the most names. Prose, split at its commas, is too wide."""
    width = max(len(row) for _, row in rows[first : first + 300])

    def name_count(index: int) -> float:
        words = [c for c in rows[index][1] if c != "" and not is_measurement(c) and not is_censored(c)]
        looks_like_units = all(str(word)[0] in "([" for word in words)
        looks_like_values = all(str(word)[0].isdigit() for word in words)
        # Titles have several words. Under a row of single words, a row of text is more likely to be bad data.
        is_plain = all(len(str(word).split()) == 1 for word in words) and rows[index + 1][0] == rows[index][0] + 1
        return len(set(words)) * (1 - 0.3 * (looks_like_units or looks_like_values) + is_plain * 0.01 / (index + 1))

    candidates = [index for index in reversed(range(first)) if name_count(index) > 0]
    if candidates and width - 1 <= filled(rows[candidates[0]][1]) <= width:
        candidates = [index for index in candidates if filled(rows[index][1]) <= width]
        # Whatever stands above an empty row is a title, when there are names enough below it.
        joined = [index for index in candidates if rows[candidates[0]][0] - rows[index][0] == candidates[0] - index]
        candidates = joined if filled(rows[candidates[0]][1]) > 1 else candidates
    elif candidates and filled(rows[first - 1][1]) <= width and is_numeric_header([row for _, row in rows[first:300]]):
        return None
    return max(candidates, key=name_count, default=None)


def has_row_names(names: Row, body: list[Row], delimiter: str = "") -> bool:
    """R's write.table gives the row names no heading. They count from 1, unless rows were picked or named."""
    rows = [row for _, row in body[:300]]
    if not all(len(row) == len(names[1]) + 1 for row in rows):
        return False
    labels = [as_text(row[0]) for row in rows]
    if labels == [str(i) for i in range(1, len(rows) + 1)]:
        return True
    if len(names[1]) < 2 or len(set(labels)) < len(labels) or all(row[-1] == "" for row in rows):
        return False
    # With commas, a whole number in front may be half of a decimal.
    are_picked = delimiter in (" ", "\t") and all(map(str.isdecimal, labels)) and labels == sorted(labels, key=int)
    return are_picked or all(label and not is_measurement(label) for label in labels)


def is_numeric_header(sample: list[list[Cell]]) -> bool:
    """Values of another kind than those below, such as years or 10°C; or the blank corner that pandas writes."""
    first, *rest = sample
    headings = [cell for cell in first if is_measurement(cell)]
    kinds = {_kind(cell) for cell in headings} - {""}
    unmarked = [cell for cell in headings if not _kind(cell) and as_text(cell) != "0"]
    if len(set(headings)) == len(headings) > 1 and kinds and not unmarked and not any(map(is_money, kinds)):
        return bool(rest) and not any(_kind(cell) in kinds for row in rest for cell in row if is_measurement(cell))
    return len(rest) > 1 and first[0] == "" and all(as_text(row[0]) == str(i) for i, row in enumerate(rest))


def _kind(cell: Cell) -> str:
    text = as_text(cell)
    is_year = len(text) == 4 and text.isdecimal() and 1800 <= int(text) <= 2100
    return "year" if is_year else "time" if ":" in text else sign_of(cell)
