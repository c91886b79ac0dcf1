"""What text tables come wrapped in: comments, Markdown, R's quoted row names, and lines such as "Sun: 12, 14"."""

import re
from dataclasses import replace

from ..core.errors import InputError
from .cells import Cell, is_measurement, is_missing
from .header import ROW_NAMES, is_numeric_header
from .notes import SampleNote, rows_named
from .settings import Settings
from .splitting import split
from .words import is_word

_RULE = re.compile(r"(?=.*(?:--|:-|-:|==|\|-\|))[-=:+| \t]+")
_LABELLED = re.compile(
    r"\s*([^\W\d][^:=\t,;|]{0,60}?|\d+ ?[^\d:=\t,;|]{1,30}?)\s*(?::|=|<-)[\s,;]*(?:c?\(|\[)?(.+?)[)\]]?[\s,;]*"
)
_QUOTED = r'"[^"]*"'
_OPENING_LINES = 1000


def unwrapped(text: str, settings: Settings, notes: list[str]) -> tuple[str, Settings]:
    """The bare table, line for line as in the file, and the settings that its wrapping implies."""
    *lines, rest = (text + "\n").split("\n", _OPENING_LINES)
    lines = ["" if re.fullmatch(r"```\w*", line) else line for line in lines]
    rule = _rule_under_header(lines)
    if rule is not None and "|" in lines[rule - 1]:
        return _markdown([*lines, *rest.split("\n")], rule, settings, notes)
    if rule is not None:
        lines[rule] = ""
    if not rest and settings.header is None and (found := _labelled_lines(lines, settings, notes)):
        return found
    if "#" in text:
        lines, rest = _without_comments([*lines, *rest.split("\n")], settings, notes), ""
    _name_quoted_row_names(lines)
    return "\n".join([*lines, rest]), settings


def _rule_under_header(lines: list[str]) -> int | None:
    for index, line in enumerate(lines[1:200], 1):
        above = lines[index - 1]
        if _RULE.fullmatch(line) and re.search(r"\w", above):
            is_heading = "|" in above or not any(map(is_measurement, re.split(r"[\s,;]+", above)))
            # A lone "---" under a name may be a missing value, and a row of dashes further down is such a row.
            is_first = index < 2 or "|" not in lines[index - 2] or "|" not in above
            return index if is_heading and is_first and not is_missing(line.strip()) else None
    return None


def _markdown(lines: list[str], rule: int, settings: Settings, notes: list[str]) -> tuple[str, Settings]:
    end = next(
        (i for i in range(rule, len(lines)) if "|" not in lines[i] and not _RULE.fullmatch(lines[i])), len(lines)
    )
    inside = {rule - 1, *(i for i in range(rule + 1, end) if not _RULE.fullmatch(lines[i]) or "---" not in lines[i])}
    if around := [i + 1 for i, line in enumerate(lines) if i not in inside and re.search(r"\w", line)]:
        notes.append(SampleNote(f"{rows_named(around)} left out, as text around the table."))
    rows = ["|".join(_markdown_cells(line)) if i in inside else "" for i, line in enumerate(lines)]
    header = rule if settings.header is None else settings.header
    return "\n".join(rows), replace(settings, delimiter="|", header=header)


def _markdown_cells(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
    bare = (re.sub(r"^(\*\*?|__|`)(.+)\1$", r"\2", cell.strip()).replace("\\|", "|") for cell in cells)
    return ['"' + cell.replace('"', '""') + '"' if "|" in cell or '"' in cell else cell for cell in bare]


def _labelled_lines(lines: list[str], settings: Settings, notes: list[str]) -> tuple[str, Settings] | None:
    """Each line is a name and its values. Only titles may come before them."""
    found = {i: row for i, line in enumerate(lines) if (row := _labelled_values(line, settings.decimal))}
    if not found or any(line.strip() for i, line in enumerate(lines) if i > min(found) and i not in found):
        return None
    if titles := [i + 1 for i in range(min(found)) if lines[i].strip()]:
        if any(sum(map(is_measurement, re.split(r"[\s,;|]+", lines[n - 1]))) > 1 for n in titles) or len(found) < 2:
            return None
        notes.append(SampleNote(f"{rows_named(titles)} left out as a title."))
    # Many lines of two or three values are more likely to be units, with their measurements.
    are_groups = max(map(len, found.values())) - 1 >= min(len(found), 4)
    in_rows = are_groups or None if settings.groups_in_rows is None else settings.groups_in_rows
    text = "\n".join("\t".join(found.get(i, ())) for i in range(len(lines)))
    return text, replace(settings, delimiter="\t", groups_in_rows=in_rows)


def _labelled_values(line: str, decimal: str | None) -> list[str]:
    match = _LABELLED.fullmatch(line) if re.search("[:=<]", line[:65]) and len(line) < 1_000_000 else None
    # In "Ann 12:30 14:05", the colon belongs to a time.
    if not match or re.match(r"[^:=]* \d+:\d\d\b", line):
        return []
    try:
        rows, _ = split(match[2], None, decimal, True, [])
    except InputError:
        return []
    cells = [str(cell) for row in rows for cell in row]
    # In "Before: yes,2,10", it belongs to the row's label.
    if cells and cells[0].replace(" ", "").isalpha() and not (is_missing(cells[0]) or is_word(cells[0], "undetected")):
        return []
    return [match[1], *cells] if 2 * sum(map(is_measurement, cells)) > len(cells) > 1 else []


def _without_comments(lines: list[str], settings: Settings, notes: list[str]) -> list[str]:
    first = next((i for i, line in enumerate(lines) if line.strip() and not re.match(r"#(?!\d|N/A)", line)), None)
    if first is None:
        return lines
    comments, quotes = [], 0
    for index, line in enumerate(lines):
        if line.startswith("#") and quotes % 2 == 0 and (index < first or re.match(r"#[ #]|#$", line)):
            comments += [] if index + 1 == settings.header or index + 1 in settings.keep_rows else [index]
        else:
            quotes += line.count('"')
    last = max((i for i in range(first) if lines[i].strip("# ")), default=None)
    if last is not None and (names := _commented_names(lines[last], lines[first : first + 20], last + 1 == first)):
        lines[last], comments = names, [index for index in comments if index != last]
    for index in comments:
        lines[index] = ""
    if comments:
        notes.append(SampleNote(f"{rows_named([index + 1 for index in comments])} left out as comment, marked by #."))
    return lines


def _commented_names(comment: str, below: list[str], is_adjacent: bool) -> str:
    """The header, if the last comment is one: NumPy writes it so, and a name may begin with #."""
    marks = [mark for mark in "\t;|," if mark in below[0]]
    mark = next((mark for mark in marks if mark in comment), marks[0] if marks else None)
    rows = [_bare_cells(line, mark) for line in below if line.strip()]
    values = [sum(is_measurement(cell) or is_missing(cell) for cell in row) for row in rows]
    has_own_header = (
        not any(map(is_measurement, rows[0])) or values[0] < min(values[1:], default=0) or is_numeric_header(rows)
    )
    starts_a_name = is_adjacent and (re.match(r"#\s*[\t;|,]", comment) or (not any(values) and comment[1] != " "))
    if has_own_header and not starts_a_name:
        return ""
    bare = comment.lstrip("# ")
    spellings = (comment, mark.join(bare.split())) if mark else (bare, comment)
    return next((line for line in spellings if len(_bare_cells(line, mark)) == len(rows[0])), "")


def _bare_cells(line: str, mark: str | None) -> list[Cell]:
    return [cell.strip() for cell in re.sub(_QUOTED, "x", line).split(mark)]


def _name_quoted_row_names(lines: list[str]) -> None:
    """R's write.table quotes the row names, and gives their column no heading."""
    used = [index for index, line in enumerate(lines[:300]) if line.strip()]
    if len(used) < 2 or not all(lines[index].startswith('"') for index in used):
        return
    names, *rows = [re.sub(_QUOTED, "x", lines[index]).strip() for index in used]
    mark = rows[0][1:2]
    is_one_short = mark and all(row.count(mark) == names.count(mark) + 1 and not row.endswith(mark) for row in rows)
    if is_one_short and mark in " \t,;" and set(names) <= {"x", mark}:
        lines[used[0]] = f'"{ROW_NAMES}"{mark}{lines[used[0]]}'
