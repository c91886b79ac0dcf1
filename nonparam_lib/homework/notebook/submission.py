"""The saved form of a homework: the text of its %%homework and %%answer cells. See docs/homework-format.md.

The notebook and the marker both read cells here, so they agree.
"""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import InputError
from ..answers import without_comments
from ..problems.seeded_draws import canonical
from ..sets import HomeworkSet, built_in, from_outline

INVITATION = "# Type your answer on the next line."
_MAGIC = re.compile(r"(?im)^[^\S\n]*%{1,3} ?(homework|answer)s?(?![a-z_])[^\S\n]*")
LABEL = re.compile(r"(?i)\(?(\d{1,2}) ?\(?([a-z])(?![a-z])[):=]*(?:\.(?!\d))?(?: =)?")
_CODE = re.compile(r"(?m)^\s*(?:[%!]|def \w+ ?\(|import \w|from \S+ import|print ?\(|return\b|class \w|for \w+ in .*:)")


class Section(NamedTuple):
    """A magic and the text that belongs to it. The label is a homework's name or a part's, and may be missing."""

    magic: str
    label: str
    body: str

    @property
    def answer(self) -> str:
        return _typed(self.body)

    @property
    def comment(self) -> str:
        """What the student wrote after a #, which is not read as an answer."""
        lines = self.body.replace(INVITATION, "").splitlines()
        return " ".join(line.strip("# ") for line in lines if line.lstrip().startswith("#")).strip()


class Cell(NamedTuple):
    text: str
    is_code: bool = True
    was_run: bool = True

    @property
    def sections(self) -> list[Section]:
        """Merged cells have several."""
        _, *pieces = _MAGIC.split(self.text)
        return [_section(magic.lower(), rest) for magic, rest in zip(pieces[::2], pieces[1::2], strict=True)]

    @property
    def opening(self) -> str:
        """The text above the first magic, or all of it, without comments."""
        return _typed(_MAGIC.split(self.text)[0])

    @property
    def lacks_label(self) -> bool:
        return self.is_code and [section[:2] for section in self.sections] == [("answer", "")]

    @property
    def opening_or_answer(self) -> str:
        return self.sections[0].answer if self.lacks_label else self.opening

    @property
    def is_loose(self) -> bool:
        """A code cell that is no program, such as an answer cell that has lost its first line."""
        if not self.is_code or _MAGIC.search(self.text):
            return False
        return INVITATION in self.text or (bool(self.opening) and not _is_program(self.opening))


def _typed(text: str) -> str:
    # Whatever was typed straight after the invitation is an answer, not more of the comment.
    return without_comments(re.sub(rf"{re.escape(INVITATION)}|(?m:^```\w*$)", "\n", text))


def _section(magic: str, rest: str) -> Section:
    if magic == "homework":
        line, _, body = rest.partition("\n")
        return Section(magic, "".join(line.split()[:1]), body)
    if label := LABEL.match(rest):
        return Section(magic, f"{int(label[1])}{label[2].lower()}", rest[label.end() :])
    return Section(magic, "", rest)


def parsed(text: str) -> ast.Module | None:
    """The text as Python, if it is Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _is_program(text: str) -> bool:
    if len(text) > 5000 or _CODE.search(text):
        return True
    tree = parsed(text)
    return tree is not None and any(
        isinstance(node, ast.Attribute | ast.Lambda | ast.Subscript)
        or (isinstance(node, ast.Call) and getattr(node.func, "id", "sqrt") not in ("sqrt", "exp"))
        for node in ast.walk(tree)
    )


FORMAT = 1
OWN_SET_FORMAT = 2
MOST_BYTES = 50_000_000
MOST_CELLS = 2000
NO_HEADING = "It has no %%homework cell."
_FIELD = re.compile(r"(?i)(format|course|id|problems)\s*:(.*)")
_LOOSE_FIELD = re.compile(r"(?i)(?:my |student |your )?(format|course|id)(?: key| number)?\s*[:= ](.*)")
_SHOWN = re.compile(r"Problems for ID (.{1,200}), course (.{1,200}?)\.(?: The problems below|$)")


class Heading(NamedTuple):
    name: str
    course: str
    student: str


def read_heading(name: str, body: str) -> Heading:
    fields = _fields(body)
    expected = OWN_SET_FORMAT if fields.get("problems") else FORMAT
    if fields.get("format") != str(expected):
        raise InputError(
            f"The %%homework cell has format {fields.get('format', 'missing')[:20]!r}, and this release reads such a "
            f"cell in format {expected}. Restore the line “format: {expected}”, or update the workbook."
        )
    return Heading(name.strip(), fields.get("course", ""), fields.get("id", ""))


def _fields(body: str) -> dict[str, str]:
    """Looser ways of writing a field only fill one that is empty, so they change nobody's draw."""
    fields: dict[str, str] = {}
    loose: dict[str, str] = {}
    last = ""
    for line in filter(None, map(str.strip, without_comments(body).splitlines())):
        if match := _FIELD.fullmatch(line):
            last = match[1].lower()
            loose[last] = loose.get(last) or fields.get(last, "")
            fields[last] = _unquoted(match[2])
        elif match := _LOOSE_FIELD.fullmatch(line):
            last = match[1].lower()
            loose[last] = _unquoted(match[2].lstrip(" :="))
        elif ":" not in line and not loose.get(last):
            loose[last] = _unquoted(line)
    return {key: fields.get(key) or loose.get(key, "") for key in {*fields, *loose}}


def _unquoted(value: str) -> str:
    return value.strip().strip("\"'").strip()


@dataclass
class Submission:
    """`answers` holds the %%answer cells alone; `locating` adds the rest. `shown` is whose data the outputs hold."""

    heading: Heading
    answers: dict[str, str] = field(default_factory=dict)
    unrun: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    code_cells: list[str] = field(default_factory=list)
    cells: Sequence[Cell] = ()
    outline: str = ""
    shown: Heading | None = None

    @property
    def homework(self) -> HomeworkSet:
        """The set that the %%homework cell names, as far as the notebook knows it."""
        return from_outline(self.heading.name, self.outline) if self.outline else built_in(self.heading.name)


def read_submission(path: Path) -> Submission:
    try:
        if not path.is_file() or path.stat().st_size > MOST_BYTES:
            raise InputError(f"It is not a file of at most {MOST_BYTES // 10**6} MB.")
        return parse_submission(path.read_bytes())
    except OSError:
        raise InputError("It cannot be read as a notebook.") from None


def parse_submission(content: bytes) -> Submission:
    """Marks rest on the cells' text alone: outputs and metadata are never trusted."""
    try:
        stored = json.loads(content)["cells"]
        if len(stored) > MOST_CELLS:
            raise InputError(f"It has more than {MOST_CELLS:,} cells.")
        cells = [
            Cell(_text(cell["source"]), cell["cell_type"] == "code", cell.get("execution_count") is not None)
            for cell in stored
        ]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("It cannot be read as a notebook.") from None
    submission = from_cells(cells)
    submission.shown = _shown(stored, submission.heading.name)
    return submission


def from_cells(cells: Sequence[Cell]) -> Submission:
    """The last answer to a part counts, even in a cell that a stray key press turned into Markdown."""
    section = _heading_section([s for cell in cells for s in cell.sections if s.magic == "homework"])
    outline = _fields(section.body).get("problems", "")
    submission = Submission(read_heading(section.label, section.body), cells=cells, outline=outline)
    for cell in cells:
        sections = cell.sections
        if cell.is_code and not sections:
            submission.code_cells.append(cell.text)
        for label, answer in ((s.label, s.answer) for s in sections if s.magic == "answer" and s.label and s.answer):
            if submission.answers.get(label, answer) != answer:
                submission.repeated.append(label)
            submission.answers[label] = answer
            if not cell.was_run:
                submission.unrun.append(label)
    return submission


def _heading_section(sections: list[Section]) -> Section:
    """A cell with no ID gives way to a later one that has it, as it does when the notebook is run."""
    if not sections:
        raise InputError(NO_HEADING)
    *earlier, last = (tuple(map(canonical, read_heading(section.label, section.body))) for section in sections)
    if any(heading[2] and heading != last for heading in earlier):
        raise InputError("Its %%homework cells disagree.")
    return sections[-1]


def _text(source: Any) -> str:
    return re.sub(r"\r\n?", "\n", "".join(source)).encode(errors="replace").decode()


def _shown(stored: list[Any], name: str) -> Heading | None:
    try:
        texts = (_text(o.get("data", {}).get("text/plain", "")) for cell in stored for o in cell.get("outputs", ()))
        matches = [match for text in texts if (match := _SHOWN.search(text[:600]))]
    except (TypeError, AttributeError):
        return None
    return Heading(name, matches[-1][2], matches[-1][1]) if matches else None
