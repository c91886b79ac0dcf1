"""The problems that a course key and an ID draw from a homework set."""

from collections.abc import Iterator, Mapping
from string import ascii_lowercase
from typing import NamedTuple

from ..core.errors import InputError
from ..display.outline import one_line
from .judging import examine
from .parts import SEALED, MarkedAnswer, Part, Problem, Verdict
from .problems import draw
from .problems.coding import EXERCISES
from .problems.judgement import QUESTIONS
from .problems.seeded_draws import Dice, canonical
from .sets import JUDGEMENT, HomeworkSet, Item, built_in

LONGEST_ID = 200


class Posed(NamedTuple):
    """A problem in its place, with its parts by label."""

    number: int
    item: Item
    problem: Problem
    parts: dict[str, Part]


class Assignment:
    """One student's problems. Parts are labelled 1a, 1b, …; in our own sets the last problem is on judgement.

    Parameters
    ----------
    name : str or HomeworkSet
        One of `SETS`, or a teacher's own set.
    course : str
        The course key. Another key gives every student other problems.
    student : str
        The student's ID. Capitals and stray spaces make no difference.
    secret : str
        For a quiz. Nobody who lacks it can draw the same problems.

    Examples
    --------
    >>> from nonparam_lib.homework import Assignment
    >>> mine = Assignment("signs", "stat 101", "s1")
    >>> mine.parts["2c"].question
    'What is W, the sum of the ranks of the positive differences?'
    >>> mine.mark({"2c": "W+ = 29.5"})["2c"]
    Verdict(outcome='right', comment='Read as: 29.5. Right.')
    """

    def __init__(self, name: str | HomeworkSet, course: str, student: str, *, secret: str = "") -> None:
        self.set = name if isinstance(name, HomeworkSet) else built_in(name)
        for what, text in (("course", course), ("id", student)):
            if not (isinstance(text, str) and canonical(text) and len(text) <= LONGEST_ID):
                raise InputError(f"The {what} must be text of 1 to {LONGEST_ID} characters.")
        self.name, self.course, self.student = self.set.name, course, student
        self.exercise = None if self.set.is_own else EXERCISES[self.name]
        purpose = ["quiz", secret] if secret else ["homework"]
        self.problems = list(self._drawn([*purpose, course, student]))
        self.posed = [
            Posed(number, item, problem, _labelled(number, problem))
            for number, (item, problem) in enumerate(zip(self.set.items, self.problems, strict=True), 1)
        ]
        self.parts = {label: part for posed in self.posed for label, part in posed.parts.items()}
        self.weights = {label: posed.item.weight for posed in self.posed for label in posed.parts}
        self.checked = [
            label for label, part in self.parts.items() if part.kind != "prose" and part.answer is not SEALED
        ]

    def _drawn(self, words: list[str]) -> Iterator[Problem]:
        for position, item in enumerate(self.set.items):
            # A topic gives new data in each own set, and each time that it comes in one.
            repeats = sum(earlier.kind == item.kind for earlier in self.set.items[:position])
            own = [self.name, str(repeats)] if self.set.is_own else []
            if item.kind == JUDGEMENT:
                yield QUESTIONS[self.name].draw(Dice(self.name, *words))
            else:
                yield item.problem or draw(item.kind, *words, *own)

    @property
    def out_of(self) -> float:
        return tidy(sum(self.weights[label] for label in self.checked))

    def total(self, verdicts: Mapping[str, Verdict]) -> float:
        return tidy(sum(self.weights[label] * verdicts[label].mark for label in self.checked))

    def mark(self, typed: Mapping[str, str]) -> dict[str, Verdict]:
        """A verdict for every part, from the text typed under each label."""
        return {label: finding.verdict for label, finding in self.examine(typed).items()}

    def examine(self, typed: Mapping[str, str]) -> dict[str, MarkedAnswer]:
        findings: dict[str, MarkedAnswer] = {}
        for _, _, problem, parts in self.posed:
            findings.update(zip(parts, examine(problem, [typed.get(label, "") for label in parts]), strict=True))
        return findings

    def as_answered(self, typed: Mapping[str, str]) -> list[Posed]:
        """The problems, worked by the tests that this student chose wherever there is a choice."""
        adapted = []
        for posed in self.posed:
            problem = posed.problem.as_answered([typed.get(label, "") for label in posed.parts])
            adapted.append(posed._replace(problem=problem, parts=dict(zip(posed.parts, problem.parts, strict=True))))
        return adapted

    def key(self) -> str:
        """Every problem with its answers and its working, as text."""
        heading = one_line(f"KEY for homework {self.name}, course {self.course}, ID {self.student}")
        return "\n".join([heading, *(line for posed in self.posed for line in _key_lines(posed))])


def _labelled(number: int, problem: Problem) -> dict[str, Part]:
    return {f"{number}{letter}": part for letter, part in zip(ascii_lowercase, problem.parts, strict=False)}


def _key_lines(posed: Posed) -> Iterator[str]:
    problem = posed.problem
    yield from ("", f"PROBLEM {posed.number}. {problem.setting}", str(problem.data or ""), "")
    for label, part in posed.parts.items():
        yield f"{label}. {part.question}"
        if part.kind == "prose":
            yield f"    (for the teacher to read) {part.model_answer}".rstrip()
        else:
            yield f"    {part.written(part.answer)}"
    if problem.choice:
        yield from ("", "Each of these is right:", *problem.choice.alternatives())
    if problem.solution:
        yield from ("", problem.worked_text())


def tidy(marks: float) -> float:
    """Whole marks as an int, and others without the noise of adding weights."""
    marks = round(marks, 6)
    return int(marks) if marks == int(marks) else marks
