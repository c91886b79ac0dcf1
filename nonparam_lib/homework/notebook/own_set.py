"""The notebook for a teacher's own set. It holds the questions, and none of their answers."""

import re
from collections.abc import Iterator

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ...core.errors import InputError
from ...display.outline import SUBSCRIPTED, one_line
from ..assignment import Assignment, Posed
from ..problems import table_calls
from ..sets import FORMULA, HomeworkSet
from .submission import INVITATION, OWN_SET_FORMAT, read_heading

INSTRUCTIONS = """\
1. In the second cell below, type your ID after `id:`. Then choose *Run → Run All Cells*.
2. Work each part by hand. Type the answer on the empty line of its `%%answer` cell, and press **Shift + Enter**. \
The reply says how your answer was read, so look at it.
3. Try as often as you like, and use the hints: neither costs marks. A step that is right given a slip in your own \
data still earns its marks. Your teacher's own questions are marked after you hand in.
4. **Save** the notebook, and hand in this file."""
CLOSING = "## Before you hand in\n\nRun all the cells once more, save, and then run the line below."
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def notebook_for(homework: HomeworkSet, course: str) -> bytes:
    fields = f"format: {OWN_SET_FORMAT}\nproblems: {homework.outline}\ncourse: {course}\nid:"
    if read_heading(homework.name, fields)[1:] != (course.strip(), ""):
        raise InputError("The course key must be one line, with no quotation marks around it.")
    cells = [
        new_markdown_cell(f"# {_markdown(one_line(homework.title))}\n\n{INSTRUCTIONS}"),
        new_code_cell("%load_ext nonparam_lib.homework"),
        new_code_cell(f"%%homework {homework.name}\n{fields}"),
        *(cell for posed in Assignment(homework, course, "sample").posed for cell in _cells(posed)),
        new_markdown_cell(CLOSING),
        new_code_cell("%progress"),
    ]
    for position, cell in enumerate(cells):
        cell.id = f"c{position:03}"
    notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}})
    return f"{nbformat.writes(notebook)}\n".encode()


def _markdown(text: str) -> str:
    """Formulas are typeset and all else stays as typed, as on the printed pages. MathJax needs a second backslash."""
    pieces = FORMULA.split(text)
    pieces[::2] = [re.sub(r"[\\*_`<\[#~]", r"\\\g<0>", piece).replace("$", r"\\$") for piece in pieces[::2]]
    pieces[1::2] = [f"${formula}$" for formula in pieces[1::2]]
    return "".join(pieces).replace("\n", "  \n")


def _cells(posed: Posed) -> Iterator[nbformat.NotebookNode]:
    number, item, problem, parts = posed
    marks = "1 mark" if item.weight == 1 else f"{item.weight:g} marks"
    each = " for each part" if len(parts) > 1 else ""
    heading = f"## Problem {number}: {item.title}\n\n*{marks}{each}.*"
    if item.problem and problem.data:
        options = (
            f"**{letter}.** {_markdown(option)}" for letter, option in zip(*problem.data.columns.values(), strict=True)
        )
        heading = "\n\n".join([heading, _markdown(problem.setting), *options])
    yield new_markdown_cell(heading)
    if not item.problem:
        yield new_code_cell(f"%problem {number}")
        yield from (new_code_cell(f"from nonparam_lib import tables\n\n{call}") for call in table_calls(problem))
    for label, part in parts.items():
        question = part.question if item.problem else SUBSCRIPTED.sub(r"$\g<0>$", part.question)
        yield new_markdown_cell(f"**{label}.** {_markdown(question)}")
        yield new_code_cell(f"%%answer {label}\n{INVITATION}\n")
