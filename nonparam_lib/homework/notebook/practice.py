"""Endless fresh problems, with full solutions."""

from string import ascii_lowercase
from typing import Any

import ipywidgets as widgets

from ...core.options import check_choice
from ...display.html import blocks_html, escape, paragraph, with_mathml
from ...explore.controls import menu, text_box
from ...explore.explorer import Live, button, frame, row
from ..judging import judge
from ..problems import DRAWS, SETS, draw
from .feedback import problem_message, verdict_message

_MOST_PARTS = 8


class Practice(Live):
    def __init__(self, topics: list[str]) -> None:
        self.topic = menu("topic", topics)
        self.number = widgets.BoundedIntText(1, min=1, max=10**9, description="problem", layout={"width": "170px"})
        self.boxes = [text_box("", "", 400, "your answer, then Enter") for _ in range(_MOST_PARTS)]
        self._questions, self.verdicts = ([widgets.HTML() for _ in self.boxes] for _ in range(2))
        self._rows = [widgets.VBox(part) for part in zip(self._questions, self.boxes, self.verdicts, strict=True)]
        self._setting, self.solution = widgets.HTML(), widgets.HTML()
        top = row([self.topic, self.number, button("New problem", self.next)])
        self.widget = frame(
            top, self._setting, *self._rows, row([button("Show the solution", self.solve)]), self.solution
        )
        self._pose()
        for control in (self.topic, self.number):
            control.observe(self._pose, "value")
        for box in self.boxes:
            box.observe(self._check, "value")

    def next(self) -> None:
        self.number.value += 1

    def _pose(self, change: Any = None) -> None:
        self.problem = draw(self.topic.value, "practice", str(self.number.value))
        self._setting.value, self.solution.value = problem_message(self.problem).html, ""
        for i, box in enumerate(self.boxes):
            box.value = ""
            self._rows[i].layout.display = None if i < len(self.problem.parts) else "none"
        for letter, part, question in zip(ascii_lowercase, self.problem.parts, self._questions, strict=False):
            question.value = f"<b>{letter}.</b> {escape(part.question)}"
        self._check()

    def _check(self, change: Any = None) -> None:
        parts = self.problem.parts
        verdicts = judge(self.problem, [box.value for box in self.boxes[: len(parts)]])
        for part, verdict, shown in zip(parts, verdicts, self.verdicts, strict=False):
            shown.value = verdict_message(verdict, part.hints).html

    def solve(self) -> None:
        problem = self.problem.as_answered([box.value for box in self.boxes[: len(self.problem.parts)]])
        lettered = zip(ascii_lowercase, problem.parts, strict=False)
        answers = "".join(paragraph("text", f"{letter}. {part.written(part.answer)}") for letter, part in lettered)
        self.solution.value = answers + blocks_html(problem.working(), with_mathml)

    def still(self) -> str:
        return str(self._setting.value)


def practice(homework: str | None = None) -> Practice:
    """Endless practice problems, with hints and full solutions. They are never anyone's homework problems.

    Parameters
    ----------
    homework : str, optional
        One of `SETS`, to keep to its topics. The default is every topic.

    Returns
    -------
    Practice
        A widget, which appears when it is the last line of a cell.

    Examples
    --------
    >>> from nonparam_lib.homework import practice
    >>> practice("signs").topic.value
    'sign test'
    """
    if homework is not None:
        check_choice("homework", homework, list(SETS))
    return Practice(list(SETS[homework] if homework else DRAWS))
