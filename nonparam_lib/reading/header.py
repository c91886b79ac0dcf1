"""The header: which row holds the column names, if any does, and which rows under it belong with it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from statistics import median_high

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import (
    Cell,
    Row,
    as_text,
    cell_at,
    filled,
    is_censored,
    is_compass,
    is_date,
    is_measurement,
    is_missing_number,
    is_money,
    is_number,
    not_empty,
    sign_of,
    transposed,
    value_in,
)
from .notes import SampleNote, quoted
from .scores import known_answers, numbered_answer
from .settings import Settings
from .words import is_unit, is_word, plain

# Stands in the header for a column of row names, which had no heading.
ROW_NAMES = "\ue000"
_SAMPLE_ROWS = 300
# For each column that mostly holds values, by its index, how to tell one.
ValueTests = dict[int, Callable[[Cell], bool]]


@dataclass
class Header:
    """`row` has the names, if there are any. `start` is the index of the first row of data.

    `other_names` are further rows of names that the columns answer to, and `spans` the columns under each heading.
    The `question` is asked only if no columns are chosen, unless it `is_pressing`.
    """

    row: Row | None
    start: int
    other_names: list[list[Cell]] = field(default_factory=list)
    spans: dict[str, range] = field(default_factory=dict)
    question: str = ""
    is_pressing: bool = False

    @property
    def names(self) -> list[Cell]:
        return self.row[1] if self.row else []


def header_of(rows: list[Row], settings: Settings, notes: list[str]) -> Header:
    """The whole header, with notes on the rows that are not data, and a question if there is another reading."""
    is_detected = settings.header is None or settings.header is True
    names, start = find_header(rows, settings.header, settings.missing_values)
    top = None if names is None else start - 1
    # Qualtrics writes names, then questions, then its own IDs for the columns.
    if is_detected and (ids := [index for index, (_, cells) in enumerate(rows[1:6], 1) if _is_import_ids(cells)]):
        top = max(ids[0] - 2, 0)
    if top is None:
        number, cells = rows[start]
        notes += _title_notes(rows[:start])
        notes.append(f"Row {number}, {quoted(cells)}, was read as data, so there are no names.")
        return Header(None, start, question=_question_on_doses(rows[start:]) if is_detected else "")
    tests = _value_tests(_sample(rows))
    while is_detected and _follows(rows, top) and _belongs_under(rows[top - 1][1], rows[top][1], tests):
        top -= 1
    notes += _title_notes(rows[:top])
    notes.append(f"Row {rows[top][0]} holds the column names.")
    header = _with_further_rows(rows, top, tests, settings, notes)
    body = rows[header.start : header.start + _SAMPLE_ROWS]
    # As in "10°C, 20°C", over bare numbers.
    starts_with_headings = len(body) > 3 and any(map(sign_of, body[0][1])) and is_numeric_header(_sample(body))
    if starts_with_headings and body[0][0] not in settings.keep_rows:
        header.question, header.is_pressing = _names_or_data(body[0], settings.also_keeping([body[0][0]])), True
    elif is_detected and header.start == top + 1 and _follows(rows, top):
        header.question = _question_on_rival_names(rows[top - 1], rows[top])
    return header


def _sample(rows: list[Row]) -> list[list[Cell]]:
    return [cells for _, cells in rows[:_SAMPLE_ROWS]]


def _follows(rows: list[Row], index: int) -> bool:
    """Is there a row straight above this one in the file?"""
    return index > 0 and rows[index][0] == rows[index - 1][0] + 1


def _title_notes(rows: list[Row]) -> list[str]:
    return [SampleNote(f"Row {number} was left out as a title: {quoted(cells)}.") for number, cells in rows[:10]]


# One of several tables


def in_range(rows: list[Row], settings: Settings, notes: list[str]) -> list[Row]:
    """The rows that were asked for, under the header that they belong to."""
    if settings.rows is None:
        return rows
    above = [row for row in rows if row[0] < settings.rows.start]
    chosen = [row for row in rows if row[0] in settings.rows]
    if not chosen:
        span = f"{rows[0][0]}-{rows[-1][0]}"
        raise InputError(f"The rows that were asked for are empty. The file's rows are {span}: choose among those.")
    notes.append(SampleNote(f"Only rows {chosen[0][0]} to {chosen[-1][0]} were read, as asked."))
    if settings.header is not None and settings.header is not True:
        return [row for row in above if row[0] == settings.header] + chosen
    end = len(above) + min(len(chosen), _SAMPLE_ROWS)
    for top in islice(_tops_of_tables(rows, len(above), end), 20):
        header = header_of(rows[top:end], settings, [])
        if header.row:
            return [row for row in above[top : top + header.start] if row[0] >= header.row[0]] + chosen
    return chosen


def _tops_of_tables(rows: list[Row], first: int, end: int) -> Iterator[int]:
    """From the index `first` upward, where a table may start: under an empty row, or with names under data."""
    chosen = _sample(rows[first:end])
    tests = _value_tests(chosen)
    nearby = _sample(rows[max(first - _SAMPLE_ROWS // 2, 0) :])
    times = Counter(place for row in nearby for place in enumerate(row) if place[1] != "")

    def is_data(index: int) -> bool:
        _, cells = rows[index]
        if tests:
            lacks_a_value = any(is_censored(cell) or is_word(str(cell), "undetected") for cell in cells)
            return lacks_a_value or _is_plain_data(cells, tests, is_top_row=False) or _label_recurs(cells, chosen[1:])
        return any(times[place] > 1 for place in enumerate(cells))

    for index in range(first, -1, -1):
        # Among words alone, a row of new ones is taken for names only where the range starts.
        could_be_names = (tests or index == first) and not is_data(index)
        if not _follows(rows, index) or (could_be_names and (index == first or is_data(index - 1))):
            yield index


# Where the data start


def _is_value(cell: Cell) -> bool:
    return is_measurement(cell) or is_date(str(cell))


def _value_tests(sample: list[list[Cell]]) -> ValueTests:
    """Columns of ratings count only if there are none of numbers, dates or directions."""
    tests: ValueTests = {}
    rating_tests: ValueTests = {}
    for index, column in enumerate(transposed(sample)):
        cells = [cell for cell in column if not is_missing_number(cell)]
        if len({cell for cell in cells[1:] if is_compass(cell)}) > 2:
            tests[index] = lambda cell: is_measurement(cell) or is_compass(cell)
        elif _are_mostly_values(cells):
            tests[index] = _is_value
        elif answers := _ratings_among([str(cell) for cell in cells]):
            rating_tests[index] = answers.__contains__
    return tests or rating_tests


def _are_mostly_values(cells: list[Cell]) -> bool:
    """At least half, from the first value down."""
    is_value = list(map(_is_value, cells))
    return any(is_value) and 2 * sum(is_value) >= len(cells) - is_value.index(True)


def _ratings_among(texts: list[str]) -> set[Cell]:
    """The first is not judged with the others: "Useful" may head a column of "Very useful"."""
    counts = Counter(texts[1:])
    answers = known_answers(counts) or [text for text in counts if numbered_answer(text) or text.isdecimal()]
    fill_half = 2 * sum(counts[text] for text in answers) >= len(texts)
    return set(answers) if len(answers) > 1 and fill_half else set()


def _values_and_words(row: list[Cell], tests: ValueTests) -> tuple[list[int], list[str]]:
    """In the columns that mostly hold values: where this row has one, and what else it has there."""
    judged = [index for index in tests if cell_at(row, index) != ""]
    value_columns = [index for index in judged if tests[index](row[index])]
    return value_columns, [str(row[index]) for index in judged if index not in value_columns]


def _first_data_row(sample: list[list[Cell]], tests: ValueTests, missing_values: Collection[str]) -> int | None:
    """The first row that is plainly data, or an earlier one that only has gaps or flaws."""
    first = next((index for index, row in enumerate(sample) if _is_plain_data(row, tests, index == 0)), None)
    while first and _is_flawed_data(sample, first - 1, tests, missing_values):
        first -= 1
    return first


def _is_plain_data(row: list[Cell], tests: ValueTests, is_top_row: bool) -> bool:
    """It has nothing but values and missing values in the columns that mostly hold values."""
    value_columns, words = _values_and_words(row, tests)
    if not all(map(is_missing_number, words)):
        return False
    # Words for "missing" alone may be names, in the top row or if one is sodium's.
    could_be_names = is_top_row or "Na" in row
    return bool(value_columns) or (bool(words) and not could_be_names)


def _is_flawed_data(sample: list[list[Cell]], index: int, tests: ValueTests, missing_values: Collection[str]) -> bool:
    """A label with no values; or a row such as "Aa, absent, red", under a full row of names and like those below."""
    above, row, below = sample[index - 1] if index else [], sample[index], sample[index + 1 :]
    if all(is_missing_number(cell_at(row, column)) for column in tests) and _label_recurs(row, below):
        return True
    value_columns, words = _values_and_words(row, tests)
    are_values_named = all(cell_at(above, column) != "" for column in value_columns)
    if not above or not (value_columns or words) or not are_values_named:
        return False
    if len(value_columns) > len(words):
        has_values_above = any(tests[column](above[column]) for column in value_columns)
        return filled(above) > 1 and not has_values_above
    stand_for_no_value = all(
        word in missing_values or is_censored(word) or is_word(word, "undetected") for word in words
    )
    has_the_first_values = bool(value_columns) and not any(map(_is_value, above))
    is_like_data = stand_for_no_value or has_the_first_values or _label_recurs(row, below)
    return is_like_data and filled(above) >= filled(row)


def _label_recurs(row: list[Cell], below: list[list[Cell]]) -> bool:
    """Does a word in the row come again in its column, as a group's label does?"""
    words = {index: cell for index, cell in enumerate(row) if not is_missing_number(cell) and not is_measurement(cell)}
    return any(cell_at(other, index) == word for index, word in words.items() for other in below)


# Which row holds the names


def find_header(
    rows: list[Row], header: bool | int | None, missing_values: Collection[str] = ()
) -> tuple[Row | None, int]:
    """The row of names if there is one, and the index at which the data start."""
    if header is False:
        return None, 0
    if header is not None and header is not True:
        for index, row in enumerate(rows):
            if row[0] == header:
                return row, index + 1
        cure = "Give the number of the row with the names."
        raise InputError(Remedy(header=header) + f" is not a row with text in it. {cure}")
    sample, is_promised = _sample(rows), header is True
    opening = {str(cell) for row in sample[:10] for cell in not_empty(row)}
    opens_with_ratings = filled(sample[0]) > 1 and len(known_answers(opening)) == len(opening)
    if opens_with_ratings and not is_promised:
        return None, 0
    first = _first_data_row(sample, _value_tests(sample), missing_values)
    if first is None:
        return _header_above_words(rows, is_promised)
    return _header_above_values(rows, first, is_promised)


def _header_above_words(rows: list[Row], is_promised: bool) -> tuple[Row | None, int]:
    """In a table of words, the fullest of the first rows is the header, unless its first word comes again."""
    sample = _sample(rows)
    usual_width, _ = Counter(map(len, sample[len(sample) // 2 :])).most_common(1)[0]

    def fullness(index: int) -> tuple[bool, int]:
        fits_the_table = len(sample[index]) <= usual_width or usual_width == 1
        return fits_the_table, filled(sample[index])

    fullest = max(range(min(len(sample), 20)), key=fullness)
    names, *below = sample[fullest:]
    recurs = any(row[:1] == names[:1] for row in below) and not _is_repeated_header(names, below)
    return (None, fullest) if recurs and not is_promised else (rows[fullest], fullest + 1)


def _is_repeated_header(names: list[Cell], below: list[list[Cell]]) -> bool:
    """Its words come only together, and seldom, among several other labels in each column."""
    others = [row for row in below if row != names]
    is_seldom = len(others) >= 0.8 * len(below) and below[0] != names
    are_varied = all(len(set(column)) > 1 for column in transposed(others))
    return len(names) > 1 and is_seldom and are_varied and not _label_recurs(names, others)


def _header_above_values(rows: list[Row], first: int, is_promised: bool) -> tuple[Row | None, int]:
    """The likeliest row above the `first` row of values, unless it is a title. Or that row, if it has years or such."""
    data = _sample(rows)[first:]
    is_first_a_header = is_numeric_header(data)
    best = _likeliest_names(rows, first, is_first_a_header)
    if best is not None:
        is_title = _is_too_short(rows[best][1], data, has_rival=is_first_a_header)
        if is_promised or not is_title or has_row_names(rows[best], rows[best + 1 :]):
            return rows[best], best + 1
    if is_first_a_header:
        return rows[first], first + 1
    if best is not None:
        return None, best + 1
    return (rows[0], 1) if is_promised else (None, 0)


def _likeliest_names(rows: list[Row], first: int, is_first_a_header: bool) -> int | None:
    """Of the rows above the data, the one with the most names. Prose, split at its commas, is too wide."""
    width = max(map(len, _sample(rows[first:])))
    candidates = [index for index in reversed(range(first)) if _name_score(rows, index) > 0]
    if not candidates:
        return None
    nearest = candidates[0]
    names_in_nearest = filled(rows[nearest][1])
    if width - 1 <= names_in_nearest <= width:
        candidates = [index for index in candidates if filled(rows[index][1]) <= width]
        # Whatever stands above an empty row is a title, when there are names enough below it.
        if names_in_nearest > 1:
            candidates = [index for index in candidates if rows[nearest][0] - rows[index][0] == nearest - index]
    elif is_first_a_header and filled(rows[first - 1][1]) <= width:
        return None
    return max(candidates, key=lambda index: _name_score(rows, index))


def _name_score(rows: list[Row], index: int) -> float:
    """The number of different words in the row, marked down if they look like units or values."""
    words = [str(cell) for cell in not_empty(rows[index][1]) if not is_measurement(cell) and not is_censored(cell)]
    look_like_units = all(word[0] in "([" for word in words)
    look_like_values = all(word[0].isdigit() for word in words)
    weight = 0.7 if look_like_units or look_like_values else 1.0
    # Titles have several words. Of two rows of single words, the lower is more likely to be bad data.
    if all(len(word.split()) == 1 for word in words) and _follows(rows, index + 1):
        weight += 0.01 / (index + 1)
    return len(set(words)) * weight


def _is_too_short(row: list[Cell], below: list[list[Cell]], has_rival: bool) -> bool:
    """For a header: one cell over several columns, or few cells over a row that could itself be the header."""
    is_lone_first_cell = filled(row) == 1 and row[0] != ""
    widens_later = len(row) < len(below[0]) and any(filled(other) > 1 for other in below)
    is_over_several = filled(below[0]) > 1 or widens_later
    lacks_two_names = filled(row) < filled(below[0]) - 1
    return (is_lone_first_cell and is_over_several) or (has_rival and lacks_two_names)


def has_row_names(names: Row, body: list[Row], delimiter: str = "") -> bool:
    """R's write.table gives the row names no heading. They count from 1, unless rows were picked or named."""
    rows, width = _sample(body), len(names[1])
    if not all(len(row) == width + 1 for row in rows):
        return False
    labels = [as_text(row[0]) for row in rows]
    if count_from_one(labels):
        return True
    has_trailing_delimiter = all(row[-1] == "" for row in rows)
    if width < 2 or len(set(labels)) < len(labels) or has_trailing_delimiter:
        return False
    are_words = all(label and not is_measurement(label) for label in labels)
    are_rising_numbers = all(map(str.isdecimal, labels)) and labels == sorted(labels, key=int)
    # With commas, a whole number in front may be half of a decimal.
    return are_words or (are_rising_numbers and delimiter in (" ", "\t"))


def count_from_one(texts: list[str]) -> bool:
    return texts == [str(number) for number in range(1, len(texts) + 1)]


def is_numeric_header(sample: list[list[Cell]]) -> bool:
    """Values of another kind than those below, such as years or 10°C; or the blank corner that pandas writes."""
    first, *rest = sample
    values = [cell for cell in first if is_measurement(cell)]
    # A dose of 0 is often written without its sign.
    kinds = {_kind(cell) for cell in values if as_text(cell) != "0"}
    are_distinct = len(set(values)) == len(values) > 1
    if are_distinct and kinds and "" not in kinds and not any(map(is_money, kinds)):
        kinds_below = (_kind(cell) for row in rest for cell in row if is_measurement(cell))
        return bool(rest) and kinds.isdisjoint(kinds_below)
    has_blank_corner = len(rest) > 1 and first[0] == ""
    return has_blank_corner and all(as_text(row[0]) == str(index) for index, row in enumerate(rest))


def _kind(cell: Cell) -> str:
    """What marks a value out from a bare number: "year", "time", or a sign such as "°C"."""
    text = as_text(cell)
    if len(text) == 4 and text.isdecimal() and 1800 <= int(text) <= 2100:
        return "year"
    return "time" if ":" in text else sign_of(cell)


# Headers of several rows: units, a survey's questions, and headings that span several columns

# What SurveyMonkey writes under a question that has no parts.
_MERE_RESPONSE = {"Response", "Open-Ended Response"}
# Anything in brackets, or the pattern of a time or a date.
_LIKE_A_UNIT = re.compile(r"[(\[][^\d].*[)\]]|hh?:mm.*|yyyy.*")


def _is_import_ids(row: list[Cell]) -> bool:
    return 2 * sum(bool(re.match(r"""\{["']ImportId""", str(cell))) for cell in row) > filled(row)


def _belongs_under(upper: list[Cell], lower: list[Cell], tests: ValueTests) -> bool:
    """Is `lower`, which looked like the names, the second row of a header that starts with `upper`?"""
    could_upper_be_names = filled(upper) >= filled(lower) and len(upper) <= len(lower) and not _is_title(upper)
    describes_upper = _is_units(lower, tests) or _is_questions(upper, lower, tests)
    return (could_upper_be_names and describes_upper) or _is_subheadings(upper, lower, tests)


def _with_further_rows(rows: list[Row], top: int, tests: ValueTests, settings: Settings, notes: list[str]) -> Header:
    """The header that starts at the index `top`. The last row is always data."""
    header = Header(rows[top], top + 1)
    while header.start < len(rows) - 1:
        (number, row), below = rows[header.start], _sample(rows[header.start + 1 : header.start + _SAMPLE_ROWS])
        is_export = _is_import_ids(row) or _is_import_ids(below[0])
        has_date_or_gap = any(is_date(str(cell)) or cell in settings.missing_values for cell in row)
        is_data = not is_export and (has_date_or_gap or _label_recurs(row, below))
        if is_data or number in settings.keep_rows:
            break
        if _is_import_ids(row):
            notes.append(SampleNote(f"Row {number} was left out as the survey tool's own IDs for the columns."))
        elif _is_units(row, tests):
            notes.append(SampleNote(f"Row {number} was left out as units: {quoted(row)}."))
        elif is_export or (not header.other_names and _is_questions(header.names, row, tests)):
            notes.append(SampleNote(f"Row {number} was left out as part of the header: {quoted(row)}."))
            header.other_names.append(row)
        elif not header.other_names and _is_subheadings(header.names, row, tests):
            notes.append(f"Row {number} holds subheadings, which are part of the names.")
            header = _with_subheadings(rows[top], row, header.start)
        else:
            break
        header.start += 1
    return header


def _is_units(row: list[Cell], tests: ValueTests) -> bool:
    are_all_dashes = len(row) > 1 and set(row) <= {"", "-", "[-]", "(-)"}
    if are_all_dashes:
        return True
    texts = [as_text(row[index]) for index in tests if cell_at(row, index) not in ("", "-")]
    if any(map(is_measurement, texts)):
        return False
    units = [text for text in texts if is_unit(text) or _LIKE_A_UNIT.fullmatch(text)]
    # A and B are also the ampere and the byte.
    could_be_labels = all(re.fullmatch("[A-Z]", unit) for unit in units)
    return 2 * len(units) > len(texts) and not could_be_labels


def _is_questions(names: list[Cell], row: list[Cell], tests: ValueTests) -> bool:
    """A survey's wording under its short names: no values, and some echo of the name or the shape of a question."""
    if filled(row) < filled(names) or filled(names) < 2:
        return False
    value_columns, _ = _values_and_words(row, tests)
    if value_columns or any(map(is_measurement, row)):
        return False
    wording_at = {at: (as_text(name), as_text(cell_at(row, at))) for at, name in enumerate(names) if name != ""}
    wordings, over_values = wording_at.values(), [wording_at[index] for index in tests if index in wording_at]
    are_distinct = len({text for _, text in wordings}) == len(wordings)
    if not over_values or not are_distinct:
        return False
    echoes_a_name = any(plain(name).replace(" ", "") == plain(text).replace(" ", "") for name, text in wordings)
    are_half_questions = 2 * sum(_is_question(name, text) for name, text in over_values) >= len(over_values)
    return echoes_a_name or are_half_questions


def _is_question(name: str, text: str) -> bool:
    """Under a name such as Q1, even one word will do, unless it is a way to say that there is no value."""
    if re.match(r"[QFVP]\w?\d", name) and len(text) > 4:
        return not is_word(text, "undetected")
    has_question_mark = len(text) > 1 and text.endswith(("?", "？"))
    return has_question_mark or len(text.split()) >= 4


def spans_of(names: list[Cell], width: int) -> dict[str, range]:
    """The columns under each heading that has several: its own, and those after it that are blank or repeat it."""
    starts = [index for index, name in enumerate(names) if name != "" and (index == 0 or name != names[index - 1])]
    spans = map(range, starts, [*starts[1:], width])
    return {as_text(names[span.start]): span for span in spans if len(span) > 1}


def _is_subheadings(upper: list[Cell], lower: list[Cell], tests: ValueTests) -> bool:
    """Neither row names every column by itself, but the two together do."""
    if filled(upper) < 2 or any(map(is_measurement, upper)):
        return False
    spans = spans_of(upper, max(len(upper), len(lower)))
    is_surveymonkey = not _MERE_RESPONSE.isdisjoint(lower) and not any(map(is_measurement, lower))
    if is_surveymonkey and (spans or "" in lower):
        return True
    under_headings = [not_empty(lower[span.start : span.stop]) for span in spans.values()]
    parts = [list(map(as_text, cells)) for cells in under_headings if cells]
    if not any(len(part) > 1 for part in parts):
        return False
    if any(is_measurement(cell_at(lower, index)) for index in tests):
        # Numbers are subheadings only if they count the replicates under each of several headings.
        return len(parts) > 1 and all(map(count_from_one, parts))
    lacks_a_name = any(heading != "" and cell_at(lower, index) == "" for index, heading in enumerate(upper))
    repeats_a_name = len(set(not_empty(lower))) < filled(lower)
    return lacks_a_name or repeats_a_name


def _with_subheadings(top: Row, lower: list[Cell], start: int) -> Header:
    """A subheading names its column if it is the only one so called. Otherwise its heading goes in front."""
    number, upper = top
    spans = spans_of(upper, max(len(upper), len(lower)))
    heading_over = {index: heading for heading, span in spans.items() for index in span}
    names: list[Cell] = []
    full_names: list[Cell] = []
    for index, (heading, part) in enumerate(zip_longest(upper, lower, fillvalue="")):
        if index not in heading_over or part == "":
            name = full_name = part if heading == "" else heading
        elif part in _MERE_RESPONSE:
            name = full_name = heading_over[index]
        else:
            full_name = f"{heading_over[index]} {as_text(part)}"
            is_name_enough = lower.count(part) == 1 and part not in upper and not is_measurement(part)
            name = part if is_name_enough else full_name
        names.append(name)
        full_names.append(full_name)
    return Header((number, names), start, [lower, full_names], spans)


def _is_title(row: list[Cell]) -> bool:
    """A sentence, split at its commas; or a label with its value. Cells that share a word are names."""
    first, *rest = texts = list(map(as_text, not_empty(row)))
    share_a_word = bool(rest) and set.intersection(*(set(text.split()) for text in texts))
    if share_a_word:
        return False
    runs_on = first[0].isupper() and " " in first and all(text[0].islower() for text in rest)
    has_number_or_stop = any(re.search(r"(?<![^\s])\d|[:.]$", text) for text in texts)
    has_long_cell = any(len(text.split()) > 4 for text in texts)
    return runs_on or has_number_or_stop or has_long_cell


# Questions, where the header could be read in another way


def _question_on_rival_names(above: Row, chosen: Row) -> str:
    """The row above the names has as many different cells, and is not plainly a title."""
    (upper_number, upper), (lower_number, lower) = above, chosen
    is_as_full = 1 < filled(lower) == filled(upper) == len(set(not_empty(upper)))
    if not is_as_full or _is_title(upper):
        return ""
    if_upper = Remedy(header=upper_number) + f" if {quoted(lower)} is data"
    if_lower = Remedy(header=lower_number) + f" if {quoted(upper)} is a title"
    problem = f"Rows {upper_number} and {lower_number} could each hold the column names."
    return problem + " Set " + if_upper + ", or " + if_lower + "."


def _question_on_doses(rows: list[Row]) -> str:
    """With no names at all, the first row may be doses or days: rising, and unlike the values under it."""
    first, *rest = _sample(rows)
    indices = [index for index, cell in enumerate(first) if is_number(cell)]
    heads = [value_in(first[index], ".") for index in indices]
    columns = [[value_in(row[index], ".") for row in rest if is_number(cell_at(row, index))] for index in indices]
    are_rising = len(heads) >= 2 and sorted(set(heads)) == heads
    if not are_rising or min(map(len, columns)) < 3:
        return ""
    values = [value for column in columns for value in column]
    # Two whole numbers over a few decimals may be chance.
    is_beyond_chance = len(heads) > 2 or len(values) > 10 or heads[0] == 0
    are_rounder = all(head % 1 == 0 for head in heads) and sum(value % 1 != 0 for value in values) > 0.7 * len(values)
    are_far_off = all(
        abs(head - median_high(column)) > 1.5 * (max(column) - min(column))
        for head, column in zip(heads, columns, strict=True)
    )
    number_the_columns = len(heads) > 2 and heads == list(range(1, len(heads) + 1)) and max(values) > 10
    if (are_rounder and is_beyond_chance) or are_far_off or number_the_columns:
        return _names_or_data(rows[0], Remedy(header=False))
    return ""


def _names_or_data(row: Row, if_data: Remedy) -> str:
    number, cells = row
    cure = "Set " + Remedy(header=number) + " if it holds the column names, or " + if_data + " if it is data."
    return f"Row {number}, {quoted(cells)}, is unlike the rows under it. " + cure
