"""A problem, its parts, and how one answer is judged."""

import contextlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ..core.errors import InputError
from ..core.result import Result, Working
from ..core.samples import counted
from ..core.steps import Table, figure
from ..display.outline import Block, outline
from ..display.text import blocks_text
from . import answers
from .follow_through import Trail

EXACTLY = 1e-6
TWO_PLACES = 0.0111
THREE_PLACES = 0.00111
# The answer to a teacher's own question, in a student's notebook.
SEALED = "?"
TOO_FAR = "This follows from an earlier answer that is too far from your data to count as a slip. Mend that one first."

# The student's earlier answers in the same problem, by the name of the part.
Earlier = Mapping[str, Any]


@dataclass(frozen=True)
class Part:
    """`mistakes` maps a diagnosis to the answer it leads to. `follow` redoes this step from earlier answers.

    A draw is thrown away if one of its `mistakes` gives the right answer. `slips` are diagnosed in the same way
    but never affect the draw, so new diagnoses go there. `otherwise` is for any other wrong answer, and
    `afterword` for a right one. A number outside `possible` earns nothing, and nothing follows from it.
    A part named "test" asks for a test by name, and asks again for any that is `too_vague`.
    """

    name: str
    question: str
    answer: Any
    hints: Sequence[str]
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    follow: Callable[[Earlier], Any] | None = None
    tolerance: float = EXACTLY
    slips: Mapping[str, Any] = field(default_factory=dict)
    otherwise: str = "Not yet. Try the hints."
    afterword: str = ""
    possible: tuple[float, float] = (-math.inf, math.inf)
    options: Sequence[str] = ()
    model_answer: str = ""
    too_vague: Sequence[str] = ()

    @property
    def kind(self) -> str:
        if self.answer is None:
            return "prose"
        if self.name == "test":
            return "method"
        if isinstance(self.answer, str):
            return "letter" if len(self.answer) == 1 else "decision"
        return "numbers" if hasattr(self.answer, "__len__") else "number"

    @property
    def is_exact(self) -> bool:
        return self.tolerance == EXACTLY

    def read(self, text: str) -> Any:
        length = len(self.answer) if self.kind == "numbers" else 0
        return answers.read(self.kind, text, self.name, length=length, options=self.options or self.too_vague)

    def is_possible(self, value: Any) -> bool:
        return self.kind != "number" or bool(self.possible[0] <= value <= self.possible[1])

    def same(self, first: Any, second: Any, margin: float = 1) -> bool:
        if self.kind == "numbers":
            gaps = (abs(a - b) for a, b in zip(first, second, strict=True))
            return len(first) == len(second) and all(gap <= margin * self.tolerance for gap in gaps)
        if self.kind == "number":
            return bool(abs(first - second) <= margin * self.tolerance)
        return bool(first == second)

    def written(self, value: Any) -> str:
        if self.kind == "numbers":
            return " ".join(map(figure, value))
        return figure(value) if self.kind == "number" else str(value)


class ChoiceOfTest(Protocol):
    """What lies behind a problem that has several right ways through it."""

    def as_answered(self, given: Earlier) -> "Problem": ...

    def alternatives(self) -> Iterable[str]: ...


@dataclass(frozen=True)
class Problem:
    setting: str
    data: Table | None
    parts: Sequence[Part]
    solution: Working | None = None
    alpha: float = 0.05
    choice: ChoiceOfTest | None = None

    def as_answered(self, typed: Sequence[str]) -> "Problem":
        """The same questions, with the answers for the way that the student took."""
        if self.choice is None:
            return self
        given = {}
        for part, text in zip(self.parts, typed, strict=True):
            with contextlib.suppress(InputError):
                given[part.name] = part.read(answers.without_comments(text))
        return self.choice.as_answered(given)

    def worked_text(self) -> str:
        return blocks_text(self.working())

    def working(self) -> list[Block]:
        """The library's working, concluding at this problem's level."""
        blocks = list(outline(self.solution)) if self.solution else []
        if isinstance(self.solution, Result):
            blocks[-1] = Block("conclusion", self.solution.conclusion(self.alpha))
        return blocks

    @property
    def is_fair(self) -> bool:
        """No known mistake can be taken for the right answer, even after rounding."""
        return not any(part.same(wrong, part.answer, 2.5) for part in self.parts for wrong in part.mistakes.values())


class Verdict(NamedTuple):
    """`outcome` is right, follows, wrong, unreadable, blank, or for what only the teacher can mark, noted."""

    outcome: str
    comment: str

    @property
    def mark(self) -> int:
        return int(self.outcome in ("right", "follows"))


class MarkedAnswer(NamedTuple):
    """A verdict and what lies behind it. A wild answer is wrong, and no slip in the student's own data."""

    verdict: Verdict
    value: Any = None
    diagnoses: tuple[str, ...] = ()
    is_wild: bool = False


def judge(problem: Problem, typed: Sequence[str]) -> list[Verdict]:
    """A verdict for each part, from the text typed for it."""
    return [finding.verdict for finding in examine(problem, typed)]


def examine(problem: Problem, typed: Sequence[str]) -> list[MarkedAnswer]:
    trail, problem = Trail(), problem.as_answered(typed)
    texts = map(answers.without_comments, typed)
    return [_examine(part, text, trail) for part, text in zip(problem.parts, texts, strict=True)]


def _examine(part: Part, text: str, trail: Trail) -> MarkedAnswer:
    if not text:
        return MarkedAnswer(Verdict("blank", "No answer yet."))
    if part.kind == "prose":
        return MarkedAnswer(Verdict("noted", "Your teacher will read this."))
    try:
        value = part.read(text)
    except InputError as error:
        return MarkedAnswer(Verdict("unreadable", str(error)))
    diagnoses = tuple(words for words, wrong in {**part.mistakes, **part.slips}.items() if part.same(value, wrong))
    outcome, comment = _judge(part, value, diagnoses, trail)
    verdict = Verdict(outcome, f"Read as: {part.written(value)}. {comment}".strip())
    is_sound = trail.add(part, value, bool(verdict.mark), bool(diagnoses))
    return MarkedAnswer(verdict, value, diagnoses if outcome == "wrong" else (), not is_sound)


def _judge(part: Part, value: Any, diagnoses: Sequence[str], trail: Trail) -> Verdict:
    if part.answer is SEALED:
        return Verdict("noted", "It is not checked here: your teacher marks it.")
    if part.same(value, part.answer):
        return Verdict("right", f"Right. {part.afterword}")
    if trail.follows(part, value):
        return Verdict("follows", "This step is right, given your earlier answer. Mend that one, then redo this.")
    if diagnoses:
        return Verdict("wrong", " Or: ".join(diagnoses))
    if not part.is_possible(value):
        low, high = part.possible
        limits = f"between {figure(low)} and {figure(high)}" if math.isfinite(high) else f"{figure(low)} or more"
        return Verdict("wrong", f"That cannot be, whatever came before: here it is always {limits}.")
    return Verdict("wrong", TOO_FAR if trail.follows_wildly(part, value) else _undiagnosed(part, value))


def _undiagnosed(part: Part, value: Any) -> str:
    if part.kind == "numbers":
        if len(value) != len(part.answer):
            return f"You gave {counted(len(value), 'number')}, and {len(part.answer)} are needed."
        if part.same(sorted(value), sorted(part.answer)):
            return "These are the right numbers, in another order than the question asks for."
        first = next(i for i, given in enumerate(value) if abs(given - part.answer[i]) > part.tolerance)
        return f"Not yet. Look again at number {first + 1} in your list."
    if part.kind == "number" and not part.is_exact and value in (round(part.answer, n) for n in (1, 2, 3)):
        return "That is rounded too far. Keep more decimals."
    return part.otherwise
