"""The commands in a homework notebook.

Answers are plain text in %%answer cells. So they are saved with the notebook, cannot be syntax errors, and
are read in the same way here and by the marker, which runs nothing.
"""

import re
import uuid
from collections.abc import Callable
from functools import wraps
from typing import Any

from IPython.core.magic import Magics, cell_magic, line_magic, magics_class, no_var_expand
from IPython.display import publish_display_data

from ...core.errors import InputError
from ...core.options import check_choice
from ..assignment import Assignment
from ..parts import Verdict
from .feedback import Message, problem_message, verdict_message
from .locating import LocatedAnswers, locate_answers
from .progress import progress_verdict, saved_file
from .submission import INVITATION, Cell, Section, from_cells, parsed

SAMPLE = "This is only a sample problem. Type your ID in the %%homework cell at the top, and run all the cells again."
STALE = "The ID or the course key has changed since this was checked. Run all the cells again."
_BARE_ANSWER = re.compile(r"(?i)[-−+\d\s.,;/]+|[a-h]|.*\b(?:reject|retain|accept|keep)\b.*|(?:[^\W\d][\w,.'’-]* ){7}.*")


def _publish(message: Message, display_id: str = "", update: bool = False) -> None:
    transient = {"display_id": display_id} if display_id else {}
    publish_display_data({"text/html": message.html, "text/plain": message.text}, transient=transient, update=update)


def _without_traceback(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(*arguments: Any) -> None:
        try:
            command(*arguments)
        except InputError as error:
            _publish(verdict_message(Verdict("unreadable", str(error))))

    return no_var_expand(guarded)


@magics_class
class HomeworkMagics(Magics):
    def __init__(self, shell: Any) -> None:
        super().__init__(shell)
        self._names: dict[str, Any] = shell.user_ns
        self._assignment: Assignment | None = None
        self._heading, self._is_sample = "", False
        # The cells run since the %%homework cell, by their IDs where the front end sends them.
        self._cells: dict[Any, Cell] = {}
        self._cell_id: str | None = None
        # What is on show for the present ID: a problem's number, or "" for a verdict.
        self._on_show: dict[str, str] = {}
        self._shown_for: Any = None
        self._watch(shell)

    def _watch(self, shell: Any) -> None:
        if earlier := shell.magics_manager.registry.get(type(self).__name__):
            # The extension is being loaded again.
            shell.input_transformers_cleanup.remove(earlier._claim)
            shell.events.unregister("pre_run_cell", earlier._note)
        shell.input_transformers_cleanup.insert(0, self._claim)
        shell.events.register("pre_run_cell", self._note)

    @property
    def _current(self) -> Assignment:
        if self._assignment is None:
            raise InputError("Run the %%homework cell at the top first.")
        return self._assignment

    def _claim(self, lines: list[str]) -> list[str]:
        """IPython would refuse a magic that is not on the first line or has no body, and so stop Run All."""
        cell = Cell("".join(lines))
        if cell.sections or self._is_lost_answer(cell):
            return [f"get_ipython().run_cell_magic('homework_cell', '', {cell.text!r})\n"]
        return lines

    def _is_lost_answer(self, cell: Cell) -> bool:
        """Scratch arithmetic still runs, and a slip in real code still gets Python's own message."""
        if INVITATION in cell.text or not cell.is_loose:
            return cell.is_loose
        text = " ".join(cell.opening.split())
        would_fail = text not in self._names if text.isidentifier() else parsed(cell.opening) is None
        return would_fail and bool(_BARE_ANSWER.fullmatch(text))

    def _note(self, info: Any) -> None:
        self._cell_id = getattr(info, "cell_id", None)
        self._cells.pop(self._cell_id, None)
        cell = Cell(info.raw_cell)
        if cell.is_loose:
            self._keep(cell)

    def _keep(self, cell: Cell) -> None:
        self._cells[self._cell_id or object()] = cell

    def _sheet(self) -> LocatedAnswers:
        parts = self._current.parts
        return locate_answers(from_cells([Cell(self._heading), *self._cells.values()]), parts)

    @cell_magic
    @_without_traceback
    def homework(self, line: str, cell: str) -> None:
        """Choose the homework, the course key and the student's ID."""
        self._take(Cell(f"%%homework {line}\n{cell}"))

    @cell_magic
    @_without_traceback
    def answer(self, line: str, cell: str) -> None:
        """Check the answer to one part."""
        self._take(Cell(f"%%answer {line}\n{cell}"))

    @cell_magic
    @_without_traceback
    def homework_cell(self, line: str, text: str) -> None:
        """Any cell that the marker would read, with its magics wherever they stand."""
        self._take(Cell(text))

    def _take(self, cell: Cell) -> None:
        if not cell.sections:
            raise InputError("This looks like an answer. Put its first line back, such as “%%answer 1a”, to check it.")
        for section in cell.sections:
            if section.magic == "homework":
                self._start(section)
        if answers := [section for section in cell.sections if section.magic == "answer"]:
            self._keep(cell)
            for section in answers:
                self._show(self._checked(section, cell))

    def _start(self, section: Section) -> None:
        self._assignment, self._cells = None, {}
        self._heading = f"%%homework {section.label}\n{section.body}"
        submission = from_cells([Cell(self._heading)])
        heading = submission.heading
        self._is_sample = not heading.student
        self._assignment = Assignment(submission.homework, heading.course, heading.student or "sample")
        said = f"Problems for ID {heading.student}, course {heading.course}."
        if heading != self._shown_for and self._on_show:
            self._redraw()
            said += " The problems below now show this ID's data. Run all the cells again."
        self._shown_for = heading
        sample = Verdict("blank", "Type your ID after “id:”, then run all the cells.")
        _publish(verdict_message(sample if self._is_sample else Verdict("right", said)))

    def _show(self, message: Message, number: str = "") -> None:
        display_id = uuid.uuid4().hex
        self._on_show[display_id] = number
        _publish(message, display_id)

    def _redraw(self) -> None:
        for display_id, number in self._on_show.items():
            is_problem = number and int(number) <= len(self._current.problems)
            stale = verdict_message(Verdict("blank", STALE))
            _publish(self._problem(number) if is_problem else stale, display_id, update=True)
        self._on_show = {display_id: number for display_id, number in self._on_show.items() if number}

    @line_magic
    @_without_traceback
    def problem(self, line: str) -> None:
        """Show a problem's setting and data."""
        check_choice("problem", line.strip(), [str(posed.number) for posed in self._current.posed])
        self._show(self._problem(line.strip()), line.strip())

    def _problem(self, number: str) -> Message:
        mine = self._current
        if self._is_sample:
            return problem_message(mine.problems[int(number) - 1], SAMPLE)
        return problem_message(mine.problems[int(number) - 1], whose=f"For ID {mine.student}, course {mine.course}.")

    def _checked(self, section: Section, cell: Cell) -> Message:
        label, parts = section.label, self._current.parts
        if label not in parts:
            raise InputError(f"The first line must name the part, as in “%%answer 1a”. The parts: {', '.join(parts)}.")
        verdict = self._current.mark(self._sheet().answers | {label: section.answer})[label]
        if self._is_sample and verdict.outcome != "blank":
            raise InputError(SAMPLE)
        return verdict_message(
            Verdict(verdict.outcome, verdict.comment + self._caution(section, cell)), parts[label].hints
        )

    def _caution(self, section: Section, cell: Cell) -> str:
        others = (s for other in self._cells.values() if other is not cell for s in other.sections)
        if cell.opening:
            return " The text above %%answer is not read. Move it below, or to a cell of its own."
        if not section.answer and section.comment:
            return " A line that starts with # is not read."
        if self._cell_id and any(s.label == section.label and s.answer not in ("", section.answer) for s in others):
            return f" Another cell answers {section.label} too. The lowest one that is not empty is marked."
        is_on_first_line = section.body.partition("\n")[0].partition("#")[0].strip()
        return " It counts here, though its place is on a line below %%answer." if is_on_first_line else ""

    @line_magic
    @_without_traceback
    def check_code(self, line: str) -> None:
        """Try the student's function on several inputs."""
        _publish(verdict_message(self._code_verdict()))

    def _code_verdict(self) -> Verdict:
        exercise = self._current.exercise
        if exercise is None:
            return Verdict("right", "This homework has no coding exercise.")
        return exercise.check(self._names.get(exercise.name))

    @line_magic
    @_without_traceback
    def progress(self, line: str) -> None:
        """Add up the answers run so far, and compare them with the saved file, which is what gets marked."""
        sheet = LocatedAnswers({}, [], []) if self._is_sample else self._sheet()
        saved = None if self._is_sample else saved_file(self._names)
        self._show(verdict_message(progress_verdict(self._current, sheet, saved, bool(self._code_verdict().mark))))
