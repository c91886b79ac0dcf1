"""A problem, its parts, and the verdict on an answer."""

import contextlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..core.errors import InputError
from ..core.result import Result, Working
from ..core.steps import Table, figure
from ..display.outline import Block, outline
from ..display.text import blocks_text
from . import answers

EXACTLY = 1e-6
TWO_PLACES = 0.0111
THREE_PLACES = 0.00111
# Nobody is asked for more decimals than this, so values that agree to so many are not told apart.
MOST_DECIMALS = 4
# The answer to a teacher's own question, in a student's notebook.
SEALED = "?"

# The student's earlier answers in the same problem, by the name of the part.
Earlier = Mapping[str, Any]


@dataclass(frozen=True)
class Part:
    """`mistakes` maps a diagnosis to the answer it leads to. `follow` redoes this step from earlier answers.

    A draw is thrown away if one of its `mistakes` gives the right answer. `slips` are diagnosed in the same way
    but never affect the draw, so new diagnoses go there. `otherwise` is for any other wrong answer, and
    `afterword` for a right one. A number outside `possible` earns nothing, and nothing follows from it.
    A part named "test" asks for a test by name, and asks again for any that is `too_vague`.

    `also_right` are other forms of the answer, and `also_follows` other ways to redo the step, such as a hint's.
    `sample_names` maps the story's words for its samples to "x" and "y". None of these affects the draw.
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
    also_right: Sequence[Any] = ()
    also_follows: Sequence[Callable[[Earlier], Any]] = ()
    sample_names: Mapping[str, str] = field(default_factory=dict)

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
        options = self.options or self.too_vague
        return answers.read(self.kind, text, self.name, length=length, options=options, sample_names=self.sample_names)

    def is_possible(self, value: Any) -> bool:
        return self.kind != "number" or bool(self.possible[0] <= value <= self.possible[1])

    def distance(self, first: Any, second: Any) -> float:
        """Between lists, the largest difference of entries. Other answers are equal or infinitely far apart."""
        if self.kind == "number":
            return float(abs(first - second))
        if self.kind == "numbers":
            is_matched = len(first) == len(second)
            return float(max(abs(a - b) for a, b in zip(first, second, strict=True))) if is_matched else math.inf
        return 0 if first == second else math.inf

    def same(self, first: Any, second: Any, margin: float = 1) -> bool:
        return self.distance(first, second) <= margin * self.tolerance

    def coincide(self, first: Any, second: Any) -> bool:
        """Are these alike to as many decimals as anyone is asked for?"""
        distance = self.distance(first, second)
        if distance <= EXACTLY or distance > 10**-MOST_DECIMALS:
            return distance <= EXACTLY
        return bool((np.round(first, MOST_DECIMALS) == np.round(second, MOST_DECIMALS)).all())

    @property
    def harmless_mistakes(self) -> list[str]:
        """The `mistakes` that give the right answer on these data, or too nearly."""
        return [diagnosis for diagnosis, wrong in self.mistakes.items() if self.same(wrong, self.answer, 2.5)]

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
        return not any(part.harmless_mistakes for part in self.parts)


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
