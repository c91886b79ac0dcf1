"""From text to rows of cells: take off what the table is wrapped in, find the delimiter, and split the lines."""

import csv
import io
import re
from dataclasses import replace
from typing import NamedTuple

from ..core.errors import InputError
from ..core.messages import Remedy
from .cells import Cell, is_measurement, is_missing_number, is_number, transposed, trimmed
from .header import ROW_NAMES, is_numeric_header
from .notes import SampleNote, rows_named
from .settings import MOST_CELLS, MOST_ROWS, Settings, check_limit
from .words import is_word

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# The delimiter of a table that has none.
ONE_COLUMN = "\x1f"


def with_plain_lines(text: str) -> str:
    if re.search(r"[\x00-\x08]", text[:100_000]):
        raise InputError("This is not a text table. Save it from your spreadsheet as CSV or .xlsx.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n") - text.endswith("\n\n"), MOST_ROWS + 1, "rows")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    # The fences around a table that was copied from a chat or a Markdown page.
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text[:100_000] else text


def _count_values(line: str, separators: str) -> int:
    """How many numbers or times the line has, if it is cut at this pattern."""
    return sum(map(is_measurement, re.split(separators, line)))


def _are_mostly_values(texts: list[str]) -> bool:
    return 2 * sum(map(is_measurement, texts)) > len(texts)


def _are_cut_alike(lines: list[str], marks: str = "\t;|,") -> bool:
    """Does one of the marks come in each line, and equally often?"""
    return any(mark in lines[0] and len({line.count(mark) for line in lines}) == 1 for mark in marks)


# Wrapping: Markdown, lines such as "Sun: 12, 14", comments, and R's quoted row names

_OPENING_LINES = 1000
# A line of dashes or the like, as is drawn under column names.
_RULE = re.compile(r"(?=.*(?:--|:-|-:|==|\|-\|))[-=:+| \t]+")
_LABELLED = re.compile(
    r"\s*(?P<label>[^\W\d][^:=\t,;|]{0,60}?|\d+ ?[^\d:=\t,;|]{1,30}?)\s*(?::|=|<-)[\s,;]*"
    r"(?:c?\(|\[)?(?P<values>.+?)[)\]]?[\s,;]*"
)
_STYLED = re.compile(r"^(\*\*?|__|`)(.+)\1$")
_IN_QUOTES = r'"[^"]*"'
_QUOTED_ROW = re.compile(r'^"((?:[^"\n]|"")*+)"$', re.MULTILINE)


def unwrapped(text: str, settings: Settings, notes: list[str]) -> tuple[str, Settings]:
    """The bare table, line for line as in the file, and the settings that its wrapping implies."""
    *lines, rest = (_without_quotes_round_rows(text, notes) + "\n").split("\n", _OPENING_LINES)
    # A title may have a rule of its own.
    while (rule := _rule_under_header(lines)) is not None:
        is_passed_over = settings.rows and max(_markdown_rows(lines, rule)) + 1 < settings.rows.start
        if "|" in lines[rule - 1] and not is_passed_over:
            return _markdown([*lines, *rest.split("\n")], rule, settings, notes)
        lines[rule] = ""
    if not rest and settings.header is None and (found := _labelled_lines(lines, settings, notes)):
        return found
    if "#" in text:
        lines, rest = _without_comments([*lines, *rest.split("\n")], settings, notes), ""
    _name_quoted_row_names(lines)
    return "\n".join([*lines, rest]), settings


def _without_quotes_round_rows(text: str, notes: list[str]) -> str:
    """A spreadsheet that opened a CSV file as one column saves each row as one cell."""
    lines = list(filter(None, text[:100_000].split("\n")[:_SAMPLE_LINES]))
    if len(lines) < 2 or not all(map(_QUOTED_ROW.fullmatch, lines)):
        return text
    first, *rest = rows = [re.sub(_IN_QUOTES, "x", line[1:-1].replace('""', '"')) for line in lines]
    # As under "mass, g", where each is one number such as 1,5; or as in a list of names such as "Li, Wei".
    could_be_one_value_each = all(map(is_measurement, rest)) or not _count_values(rest[0], r"[\t;|,]\s*")
    if not _are_cut_alike(rows) or (could_be_one_value_each and (", " in first or is_measurement(first))):
        return text
    notes.append("Each row was in quotes, which were taken off.")
    return _QUOTED_ROW.sub(lambda row: row[1].replace('""', '"'), text)


def _rule_under_header(lines: list[str]) -> int | None:
    """The index of the first rule under some text, if that text is the header."""
    for index, line in enumerate(lines[1:200], 1):
        above = lines[index - 1]
        if _RULE.fullmatch(line) and re.search(r"\w", above):
            is_under_names = "|" in above or not _count_values(above, r"[\s,;]+")
            # A lone "---" under a name may be a missing value, and so may a row of dashes among the data.
            is_among_data = index >= 2 and "|" in above and "|" in lines[index - 2]
            may_be_missing = is_among_data or is_missing_number(line.strip())
            return index if is_under_names and not may_be_missing else None
    return None


def _markdown(lines: list[str], rule: int, settings: Settings, notes: list[str]) -> tuple[str, Settings]:
    inside = _markdown_rows(lines, rule)
    around = [index + 1 for index, line in enumerate(lines) if index not in inside and re.search(r"\w", line)]
    if around:
        notes.append(SampleNote(f"{rows_named(around)} left out, as text around the table."))
    text = io.StringIO()
    writer = csv.writer(text, delimiter="|", lineterminator="\n")
    for index, line in enumerate(lines):
        cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|")) if index in inside else []
        writer.writerow(_STYLED.sub(r"\2", cell.strip()).replace("\\|", "|") for cell in cells)
    header = rule if settings.header is None else settings.header
    return text.getvalue(), replace(settings, delimiter="|", header=header)


def _markdown_rows(lines: list[str], rule: int) -> set[int]:
    """The line above the rule, and those below it that have bars and are not further rules."""
    rows = {rule - 1}
    for index, line in enumerate(lines[rule + 1 :], rule + 1):
        looks_like_rule = _RULE.fullmatch(line)
        if "|" not in line and not looks_like_rule:
            break
        if not (looks_like_rule and "---" in line):
            rows.add(index)
    return rows


def _labelled_lines(lines: list[str], settings: Settings, notes: list[str]) -> tuple[str, Settings] | None:
    """Each line is a name and its values. Only titles may come before them."""
    rows = {index: row for index, line in enumerate(lines) if (row := _labelled_values(line, settings.decimal))}
    others = [index for index, line in enumerate(lines) if line.strip() and index not in rows]
    if not rows or (others and others[-1] > min(rows)):
        return None
    if others:
        are_titles = all(_count_values(lines[index], r"[\s,;|]+") <= 1 for index in others)
        # As in "dose=5,1.2" under "group,y": the label repeats, as no sample's would, and a header fits every line.
        does_label_repeat = len({row[0] for row in rows.values()}) < len(rows)
        does_header_fit = _are_cut_alike([lines[index] for index in (others[-1], *rows)])
        if not are_titles or len(rows) < 2 or (does_label_repeat and does_header_fit):
            return None
        notes.append(SampleNote(f"{rows_named([index + 1 for index in others])} left out as a title."))
    # Many lines of two or three values are more likely to be units, with their measurements.
    most_values = max(map(len, rows.values())) - 1
    if settings.groups_in_rows is None and most_values >= min(len(rows), 4):
        settings = replace(settings, groups_in_rows=True)
    text = "\n".join("\t".join(rows.get(index, ())) for index in range(len(lines)))
    return text, replace(settings, delimiter="\t")


def _labelled_values(line: str, decimal: str | None) -> list[str]:
    """The label and the cells of a line such as "Sun: 12, 14" or "sun <- c(12, 14)". Otherwise nothing."""
    is_worth_trying = re.search("[:=<]", line[:65]) and len(line) < 1_000_000
    match = _LABELLED.fullmatch(line) if is_worth_trying else None
    # In "Ann 12:30 14:05", the colon belongs to a time.
    if not match or re.match(r"[^:=]* \d+:\d\d\b", line):
        return []
    try:
        rows, _ = split(match["values"], None, decimal, is_csv=True, notes=[])
    except InputError:
        return []
    cells = [str(cell) for row in rows for cell in row]
    if len(cells) < 2 or not _are_mostly_values(cells):
        return []
    # In "Before: yes,2,10", it belongs to the row's label.
    stands_for_no_value = is_missing_number(cells[0]) or is_word(cells[0], "undetected")
    is_word_of_label = cells[0].replace(" ", "").isalpha() and not stands_for_no_value
    return [] if is_word_of_label else [match["label"], *cells]


def _without_comments(lines: list[str], settings: Settings, notes: list[str]) -> list[str]:
    """Above the table, a comment is any line that begins with #. From there on, only one that begins "# " or "##"."""
    # #3 and #N/A are cells.
    uncommented = (index for index, line in enumerate(lines) if line.strip() and not re.match(r"#(?!\d|N/A)", line))
    start = next(uncommented, None)
    if start is None:
        return lines
    last = max((index for index in range(start) if lines[index].strip("# ")), default=None)
    names = "" if last is None else _commented_names(lines[last], lines[start : start + 20], last + 1 == start)
    kept, comments, quotes = {settings.header, *settings.keep_rows}, [], 0
    for index, line in enumerate(lines):
        is_marked = line.startswith("#") and (index < start or line[1:2] in ("", " ", "#"))
        is_inside_a_cell = quotes % 2 == 1
        if not is_marked or is_inside_a_cell:
            quotes += line.count('"')
        elif names and index == last:
            lines[index] = names
        elif index + 1 not in kept:
            lines[index] = ""
            comments.append(index + 1)
    if comments:
        notes.append(SampleNote(f"{rows_named(comments)} left out as comment, marked by #."))
    return lines


def _commented_names(comment: str, below: list[str], is_adjacent: bool) -> str:
    """The header, if the last comment is one: NumPy writes it so, and a name may begin with #."""
    marks = [mark for mark in "\t;|," if mark in below[0]]
    shared_marks = [mark for mark in marks if mark in comment]
    mark = next(iter(shared_marks or marks), None)
    rows = [_rough_cells(line, mark) for line in below if line.strip()]
    first_count, *counts = map(_values_and_gaps, rows)
    has_fewest_values = first_count < min(counts, default=0)
    has_own_header = not any(map(is_measurement, rows[0])) or has_fewest_values or is_numeric_header(rows)
    # As in "#,height"; or in "#id,answer", over rows of words.
    are_all_words = not first_count and not any(counts)
    starts_a_name = re.match(r"#\s*[\t;|,]", comment) or (are_all_words and comment[1] != " ")
    if has_own_header and not (is_adjacent and starts_a_name):
        return ""
    bare = comment.lstrip("# ")
    # Among spaces, a lone # is a name only over a column that tells the rows apart.
    could_hash_be_a_name = len({row[0] for row in rows}) == len(rows) and str(rows[0][0]).isdecimal()
    spellings = (comment, mark.join(bare.split())) if mark else (bare, comment if could_hash_be_a_name else bare)
    return next((line for line in spellings if len(_rough_cells(line, mark)) == len(rows[0])), "")


def _values_and_gaps(row: list[Cell]) -> int:
    return sum(is_measurement(cell) or is_missing_number(cell) for cell in row)


def _rough_cells(line: str, mark: str | None) -> list[Cell]:
    return [cell.strip() for cell in re.sub(_IN_QUOTES, "x", line).split(mark)]


def _name_quoted_row_names(lines: list[str]) -> None:
    """R's write.table quotes the row names, and gives their column no heading."""
    used = [index for index, line in enumerate(lines[:300]) if line.strip()]
    if len(used) < 2 or not all(lines[index].startswith('"') for index in used):
        return
    names, *rows = [re.sub(_IN_QUOTES, "x", lines[index]).strip() for index in used]
    mark = rows[0][1:2]
    if mark not in (" ", "\t", ",", ";"):
        return
    are_names_quoted = set(names) <= {"x", mark}
    is_one_name_short = all(row.count(mark) == names.count(mark) + 1 and not row.endswith(mark) for row in rows)
    if are_names_quoted and is_one_name_short:
        lines[used[0]] = f'"{ROW_NAMES}"{mark}{lines[used[0]]}'


# Splitting the lines


def split(
    text: str, delimiter: str | None, decimal: str | None, is_csv: bool, notes: list[str], chosen: range | None = None
) -> tuple[list[list[Cell]], str]:
    """The rows, numbered as in the file, and the delimiter: that of the table with the `chosen` rows."""
    text = with_plain_lines(text)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    opening = text[:1_000_000]
    lines = (chosen and _sample_lines(_table_with(text, chosen))) or _sample_lines(opening)
    if not lines:
        raise InputError("The table is empty. Give at least one number.")
    if delimiter is None:
        delimiter = _find_delimiter(lines, _Clues(opening, decimal, is_csv), notes)
    if delimiter in NAMES:
        notes.append(f"Values are separated by {NAMES[delimiter]}.")
    # Columns may be lined up with many spaces.
    check_limit(text.count(delimiter), MOST_CELLS * (10 if delimiter == " " else 1), "cells")
    rows = rows_of(text, delimiter, notes)
    filled_rows = filter(any, rows)
    first, second = next(filled_rows, []), next(filled_rows, None)
    if second is None and 1 < len(first) == _values_and_gaps(first):
        notes.append("The one row of values was read as a column.")
        check_limit(len(first), MOST_ROWS, "rows")
        return [[cell] for cell in first], delimiter
    return rows, delimiter


def _table_with(text: str, rows: range) -> str:
    """From the empty line above these rows to their end."""
    lines = text.split("\n", rows.stop)[: rows.stop - 1]
    top = max((index for index, line in enumerate(lines[: rows.start]) if not line.strip()), default=0)
    return "\n".join(lines[top : top + _OPENING_LINES])


def rows_of(text: str, delimiter: str, notes: list[str]) -> list[list[Cell]]:
    if delimiter == " ":
        text = "\n".join(line.strip().replace("\t", " ") for line in text.split("\n"))
    else:
        # Padding after a closing quote is harmless, but the strict reader would refuse it.
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
    lines, start = io.StringIO(text).readlines(), 0
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            is_several_lines = reader.line_num > start + 1
            if is_several_lines and (hidden := _hidden_rows(lines[start : reader.line_num], delimiter, rows[-50:])):
                ends = f"Rows {len(rows) + 1} and {len(rows) + len(hidden)}"
                notes.append(SampleNote(f"{ends} each have a lone quotation mark, which was read as text."))
                rows += hidden
            else:
                rows.append(list(map(trimmed, row)))
            start = reader.line_num
    except csv.Error:
        problem = "a quotation mark that is not closed properly, or a cell that is far too long"
        raise InputError(f"Row {len(rows) + 1} has {problem}. Correct it in the file.") from None
    return rows


def _hidden_rows(lines: list[str], delimiter: str, above: list[list[Cell]]) -> list[list[Cell]]:
    """Two stray quotes make one cell of all that lies between them. Its lines are rows if they are like other rows."""
    rows: list[list[Cell]] = [list(map(trimmed, line.split(delimiter))) for line in lines]
    widths = {len(row) for row in rows if any(row)}
    if len(widths) > 1 or min(widths) == 1:
        return []
    share_values = any(sum(map(is_measurement, cells)) > 1 for cells in transposed(rows))
    columns = transposed([rows[0], *above])
    share_a_label = any(cell and cell in cells for cell, cells in zip(rows[1], columns, strict=False))
    return rows if share_values or share_a_label or len(rows) > 3 else []


# Finding the delimiter

_SAMPLE_LINES = 200
# Only a quote that opens a cell counts: the one in 12°30'15" does not.
_QUOTED_CELL = re.compile(r"""(?<![^\s,;|=])"(?:[^"]|""){0,5000}"(?![^\s,;|])""")
# Three words running, or a word and a colon.
_PROSE = re.compile(r"[^\W\d]+,? [^\W\d]+,? [^\W\d]+|[^\W\d]: ")


class _Clues(NamedTuple):
    """What is known besides the lines. `opening` is the text that they came from."""

    opening: str
    decimal: str | None
    is_csv: bool


def _sample_lines(text: str) -> list[str]:
    """A quoted cell may hold any delimiter, so here it is only a number or a word."""
    unquoted = _QUOTED_CELL.sub(lambda cell: "0.0" if is_measurement(cell[0][1:-1]) else "word", text)
    return [line for line in unquoted.split("\n") if trimmed(line)][:_SAMPLE_LINES]


def _find_delimiter(lines: list[str], clues: _Clues, notes: list[str]) -> str:
    """Decided by the `body`, the lines that hold a number, since titles and names may hold anything."""
    prose = _prose_lines(lines)
    body = [line for line in lines[prose:] if _count_values(line, r"[\t;|, ]")] or lines[prose:]
    if _is_usual("\t", body, lines) and not _are_tabs_padding(body):
        return "\t"
    for candidate in ";|":
        if _is_usual(candidate, body, lines) and not _is_inside_answers(candidate, body, lines):
            return candidate
    # The last line of what looked like prose may be the header.
    lines = lines[max(prose - 1, 0) :]
    texts = list(map(trimmed, lines))
    first = next((index for index, text in enumerate(texts) if _is_all_values(text)), len(texts))
    heading = texts[first - 1] if first else None
    values = [text for text in texts[first:] if not is_missing_number(text)]
    if _are_mostly_values(values) and not any(map(_holds_several, values)):
        return _one_column_or_several(heading, values, clues, notes)
    return _commas_or_spaces(body, lines)


def _prose_lines(lines: list[str]) -> int:
    """How many lines of sentences stand above a table that has none."""
    sentences = [index for index, line in enumerate(lines[:40]) if _PROSE.search(line[:300])]
    if not sentences:
        return 0
    end = sentences[-1] + 1
    has_values_above = any(_is_all_values(re.sub(r"[\t;|]", " ", line)) for line in lines[:end])
    is_data = _are_cut_alike([lines[end - 1], lines[-1]]) and _count_values(lines[end - 1], r"[\t;|,]")
    leaves_a_table = len(lines) - end >= 2
    return end if leaves_a_table and not has_values_above and not is_data else 0


def _is_usual(candidate: str, body: list[str], lines: list[str]) -> bool:
    """In at least half of the lines; or, as short columns may leave it out, in the first two."""
    is_in_half = 2 * sum(candidate in line for line in body) >= len(body)
    has_header = len(lines) > len(body)
    return is_in_half or (has_header and candidate in lines[0] and candidate in body[0])


def _are_tabs_padding(body: list[str]) -> bool:
    """They only ever stand beside another delimiter."""
    are_beside_another = any(re.search(r"[,;|] *\t|\t *[,;|]", line) for line in body)
    return are_beside_another and not any("\t" in re.sub(r"\s*[,;|]\s*", "", line.strip()) for line in body)


def _is_inside_answers(candidate: str, body: list[str], lines: list[str]) -> bool:
    """As in "Bus;Walk": every row has as many commas as the header, which cannot be said of the candidate."""
    from_header = lines[max(lines.index(body[0]) - 1, 0) :]
    has_comma_outside_numbers = any(re.search(r"(?<!\d),|,(?!\d)", line) for line in body)
    return _are_cut_alike(from_header, ",") and has_comma_outside_numbers and not _are_cut_alike(from_header, candidate)


def _is_all_values(line: str) -> bool:
    return is_measurement(line) or all(map(is_measurement, re.split(r"[, ]+", line.strip(","))))


def _holds_several(line: str) -> bool:
    # A comma at the start, or after a time, is no decimal mark.
    if re.match(r"[+-]?,|.*:\d\d,", line):
        return True
    return not is_measurement(line) and _count_values(line, r"[, ]+") > 1


def _commas_or_spaces(body: list[str], lines: list[str]) -> str:
    words = [word for line in body for word in line.split()]
    if with_commas := [word for word in words if "," in word]:
        # "1,5 2,7 3,1": spaces separate, and each comma is inside a number.
        are_inside_numbers = all(is_number(word) and word.strip(",") == word for word in with_commas)
        return " " if are_inside_numbers and all(_count_values(line, r"\s+") > 1 for line in body) else ","
    has_header_with_commas = len(lines) > len(body) and "," in lines[0]
    if has_header_with_commas and len(words) == len(body):
        return ","
    are_half_spaced = 2 * sum(len(line.split()) > 1 for line in body) >= len(body)
    is_spaced = are_half_spaced or _count_values(body[0], r"\s+") > 1
    return " " if is_spaced and any(map(is_measurement, words)) else ONE_COLUMN


def _one_column_or_several(heading: str | None, lines: list[str], clues: _Clues, notes: list[str]) -> str:
    """Each line reads as one number. But the comma in 1,5 or the space in 1 234 may separate two columns."""
    # As in "12," under "before,after". A comma with a space after it may be part of one name.
    if heading is not None and re.search(r",(?! )", heading) and all(line.endswith(",") for line in lines):
        return ","
    with_commas = [line for line in lines if re.search(r"\d,\d", line)]
    if with_commas and clues.decimal != ",":
        if heading is None:
            return _commas_without_heading(with_commas, lines, clues, notes)
        if ", " in heading:
            notes.append(_may_be_one_number(with_commas[0]))
        return "," if "," in heading else ONE_COLUMN
    with_spaces = [line for line in lines if re.search(r"^[-\d ]*\d \d+$", line)]
    if not with_spaces:
        return ONE_COLUMN
    if heading is None and len(lines) == 1:
        return " "
    columns = max(len(line.split(" ")) for line in with_spaces)
    if heading is not None and len(heading.split()) == columns and with_spaces[0] == lines[0]:
        notes.append(_may_be_one_number(with_spaces[0]))
        return " "
    raise InputError(_one_or_several(with_spaces[0], clues, Remedy(delimiter=";"), " "))


def _commas_without_heading(with_commas: list[str], lines: list[str], clues: _Clues, notes: list[str]) -> str:
    are_thousands = clues.decimal == "." and all(re.search(r",\d{3}\b", line) for line in lines)
    if len(with_commas) < len(lines) or are_thousands:
        return ONE_COLUMN
    could_be_thousands = all(re.search(r",\d{3}$", line) for line in lines)
    if (clues.is_csv or clues.decimal == ".") and not could_be_thousands:
        notes.append("Set " + Remedy(decimal=",") + ' if a line such as "1,5" is one number and not two.')
        return ","
    for_one = Remedy(decimal=",") + " (or " + Remedy(decimal=".") + " if it marks thousands)"
    raise InputError(_one_or_several(with_commas[0], clues, for_one, ","))


def _may_be_one_number(line: str) -> str:
    return "Set " + Remedy(delimiter=";") + f' if a line such as "{line}" is one number.'


def _one_or_several(line: str, clues: _Clues, for_one: str | Remedy, delimiter: str) -> str:
    cure = "Set " + for_one + " for one, or " + Remedy(delimiter=delimiter) + " for several."
    row = next((number for number, other in enumerate(clues.opening.split("\n"), 1) if trimmed(other) == line), 1)
    return f'Row {row}, column 1: "{line}" could be one number or several. ' + cure
