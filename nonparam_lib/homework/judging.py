"""Judging a problem's answers: which are right, which follow from a slip, and what went wrong with the rest."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.samples import counted
from ..core.steps import figure
from ..methods.rank import rank
from . import answers
from .answers.arithmetic import decimals
from .parts import MOST_DECIMALS, SEALED, Earlier, MarkedAnswer, Part, Problem, Verdict

# How many slips in one problem, and wrong entries in one list, later steps may follow from.
MOST_SLIPS = 2
# A smaller number that is given as a whole one has lost too much to count as rounded.
LEAST_ROUNDED_TO_WHOLE = 5
FOLLOWS = "This step is right, given your earlier answer. Mend that one, then redo this."
TOO_FAR = "This follows from an earlier answer that is too far from your data to count as a slip. Mend that one first."
ROUNDED_TOO_FAR = "That is rounded too far. Keep more decimals."
MORE_DIGITS = "To so few decimals, the right answer and a common mistake look the same. Give four decimals."


def judge(problem: Problem, typed: Sequence[str]) -> list[Verdict]:
    """A verdict for each part, from the text typed for it."""
    return [marked.verdict for marked in examine(problem, typed)]


def examine(problem: Problem, typed: Sequence[str]) -> list[MarkedAnswer]:
    earlier, problem = FollowThrough(), problem.as_answered(typed)
    texts = map(answers.without_comments, typed)
    return [_examine(part, text, earlier) for part, text in zip(problem.parts, texts, strict=True)]


@dataclass(frozen=True)
class _Given:
    """What was typed for a part, and to how many decimals."""

    part: Part
    value: Any
    decimals: int

    def distance(self, other: Any) -> float:
        return self.part.distance(self.value, other)

    def nearest(self, candidates: Iterable[Any]) -> Any:
        """The nearest of those that are within the part's tolerance, or None."""
        return min((each for each in candidates if self.part.same(self.value, each)), key=self.distance, default=None)

    def is_rounding_of(self, other: Any) -> bool:
        return self.distance(other) <= 0.5000001 * 10.0**-self.decimals

    def nearest_mistake(self, accepted: Sequence[Any]) -> Any:
        """A mistake that comes to an accepted value made no difference, and is left out."""
        part = self.part
        known = (*part.mistakes.values(), *part.slips.values())
        return self.nearest(wrong for wrong in known if not any(part.coincide(wrong, each) for each in accepted))


def _examine(part: Part, text: str, earlier: "FollowThrough") -> MarkedAnswer:
    if not text:
        return MarkedAnswer(Verdict("blank", "No answer yet."))
    if part.kind == "prose":
        return MarkedAnswer(Verdict("noted", "Your teacher will read this."))
    try:
        value = part.read(text)
    except InputError as error:
        return MarkedAnswer(Verdict("unreadable", str(error)))
    (outcome, comment), diagnoses = _judge(part, text, value, earlier)
    verdict = Verdict(outcome, f"Read as: {part.written(value)}. {comment}".strip())
    is_sound = earlier.add(part, value, outcome, bool(diagnoses))
    return MarkedAnswer(verdict, value, diagnoses, not is_sound)


def _judge(part: Part, text: str, value: Any, earlier: "FollowThrough") -> tuple[Verdict, tuple[str, ...]]:
    """The verdict, and for a wrong answer the known mistakes that explain it."""
    if part.answer is SEALED:
        return Verdict("noted", "It is not checked here: your teacher marks it."), ()
    if part.same(value, part.answer) and part.coincide(value, part.answer):
        return _right(part), ()
    given = _Given(part, value, decimals(text, np.ravel(value)) if _is_numeric(part) else 0)
    followed = next_steps(part, earlier.sound) if part.is_possible(value) else []
    if verdict := _unless_wrong(given, followed, earlier.is_all_right):
        return verdict, ()
    diagnoses = _diagnoses(given, followed)
    return _wrong(given, diagnoses, earlier), diagnoses


def _right(part: Part) -> Verdict:
    return Verdict("right", f"Right. {part.afterword}")


def _is_numeric(part: Part) -> bool:
    return part.kind in ("number", "numbers")


def _unless_wrong(given: _Given, followed: list[Any], is_all_right: bool) -> Verdict | None:
    """Where an accepted value and a known mistake are both within the tolerance, the nearer wins."""
    part = given.part
    right = [part.answer, *part.also_right]
    if is_all_right and _is_numeric(part):
        # These differ from the key only because earlier answers were rounded.
        right += followed
    if (aim := given.nearest(right)) is not None:
        wrong = given.nearest_mistake(right)
        if wrong is not None and _needs_more_digits(given, aim, wrong):
            return Verdict("unreadable", MORE_DIGITS)
        if wrong is None or given.distance(aim) <= given.distance(wrong):
            return _right(part)
    if (aim := given.nearest(followed)) is not None:
        wrong = given.nearest_mistake(followed)
        if wrong is None or given.is_rounding_of(aim) or given.distance(aim) <= given.distance(wrong):
            return Verdict("follows", FOLLOWS)
    return None


def _needs_more_digits(given: _Given, aim: Any, wrong: Any) -> bool:
    is_in_full = given.decimals >= MOST_DECIMALS or given.part.coincide(given.value, aim)
    return not is_in_full and given.is_rounding_of(aim) and given.is_rounding_of(wrong)


def _diagnoses(given: _Given, followed: list[Any]) -> tuple[str, ...]:
    part = given.part
    known = {why: wrong for why, wrong in {**part.mistakes, **part.slips}.items() if part.same(given.value, wrong)}
    is_explained = any(math.isclose(given.distance(wrong), 0, abs_tol=1e-9) for wrong in known.values())
    aims = [part.answer, *part.also_right, *followed] if _is_numeric(part) and not is_explained else []
    is_rounded = any(_is_rounded_too_far(given, aim) for aim in aims)
    return (*known, ROUNDED_TOO_FAR) if is_rounded else tuple(known)


def _is_rounded_too_far(given: _Given, aim: Any) -> bool:
    entries = np.ravel(aim)
    is_rank_or_count = given.part.is_exact and not (2 * entries % 1).any()
    is_too_coarse = given.decimals == 0 and abs(entries).max(initial=0) < LEAST_ROUNDED_TO_WHOLE
    if is_rank_or_count or is_too_coarse:
        return False
    return given.is_rounding_of(aim) and not given.part.same(given.value, aim)


def _wrong(given: _Given, diagnoses: Sequence[str], earlier: "FollowThrough") -> Verdict:
    part, value = given.part, given.value
    if diagnoses:
        return Verdict("wrong", " Or: ".join(diagnoses))
    if not part.is_possible(value):
        low, high = part.possible
        limits = f"between {figure(low)} and {figure(high)}" if math.isfinite(high) else f"{figure(low)} or more"
        return Verdict("wrong", f"That cannot be, whatever came before: here it is always {limits}.")
    if given.nearest(next_steps(part, earlier.typed)) is not None:
        return Verdict("wrong", TOO_FAR)
    return Verdict("wrong", _where_list_is_wrong(part, value) if part.kind == "numbers" else part.otherwise)


def _where_list_is_wrong(part: Part, values: Sequence[float]) -> str:
    if len(values) != len(part.answer):
        return f"You gave {counted(len(values), 'number')}, and {len(part.answer)} are needed."
    if part.same(sorted(values), sorted(part.answer)):
        return "These are the right numbers, in another order than the question asks for."
    first = next(i for i, value in enumerate(values) if abs(value - part.answer[i]) > part.tolerance)
    return f"Not yet. Look again at number {first + 1} in your list."


class _Consulted(Mapping[str, Any]):
    """Earlier answers that remember which of them a step asked for."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values, self.names = values, set[str]()

    def __getitem__(self, name: str) -> Any:
        self.names.add(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class FollowThrough:
    """One problem's answers so far. Those that are right, follow on, or are slips are `sound`; the rest are wild."""

    def __init__(self) -> None:
        self.typed: dict[str, Any] = {}
        self.sound: dict[str, Any] = {}
        self.is_all_right = True
        self._slips = 0

    def add(self, part: Part, value: Any, outcome: str, is_known_mistake: bool) -> bool:
        """Record an answer, and say whether it is sound."""
        is_accepted = outcome != "wrong"
        is_sound = is_accepted or self._is_slip(part, value, is_known_mistake)
        self.typed[part.name] = value
        self.is_all_right &= outcome == "right"
        if is_sound:
            self.sound[part.name] = value
            self._slips += not (is_accepted or is_known_mistake)
        return is_sound

    def _is_slip(self, part: Part, value: Any, is_known_mistake: bool) -> bool:
        sources = self._sources(part)
        if not part.is_possible(value) or sources - set(self.sound):
            return False
        if is_known_mistake:
            return True
        if self._slips == MOST_SLIPS:
            return False
        aims = [part.answer, *next_steps(part, self.sound)]
        if part.kind == "numbers":
            return any(_few_entries_off(part, value, aim) for aim in aims)
        return part.kind == "number" and any(_is_near(part, value, aim, bool(sources)) for aim in aims)

    def _sources(self, part: Part) -> set[str]:
        """The earlier answers that this step rests on."""
        consulted = _Consulted(self.typed)
        _attempt(part.follow, consulted)
        return consulted.names & set(self.typed)


def next_steps(part: Part, earlier: Earlier) -> list[Any]:
    """What this step comes to from these earlier answers, by each way of making it."""
    found = (_attempt(step, earlier) for step in (part.follow, *part.also_follows))
    return [value for value in found if value is not None]


def _attempt(step: Callable[[Earlier], Any] | None, earlier: Earlier) -> Any:
    try:
        return step(earlier) if step else None
    except (KeyError, IndexError, ValueError, ArithmeticError):
        # An earlier answer is missing, or so far off that this step cannot be made from it.
        return None


def _is_near(part: Part, value: float, aim: float, rests_on_own_work: bool) -> bool:
    """A number that stands alone must be very near. One worked from sound answers may hold a slip of arithmetic."""
    gap = abs(value - aim)
    if gap <= (1 if part.is_exact else 0.05 * abs(aim)):
        return True
    if not rests_on_own_work or value in part.possible:
        return False
    span = part.possible[1] - part.possible[0]
    is_miscopied = any(math.isclose(value, aim * factor, rel_tol=0.01) for factor in (-1, 0.1, 0.5, 2, 10))
    return is_miscopied or gap <= (span / 3 if math.isfinite(span) else max(1, abs(aim) / 2))


def _few_entries_off(part: Part, given: Sequence[float], aim: Sequence[float]) -> bool:
    given, aim = list(given), list(aim)
    if len(given) > 3 and len({round(b - a, 9) for a, b in pairwise(given)}) == 1:
        # 1 2 3 4 …, or one number repeated, takes no look at the data, however near it falls.
        return False
    if len(given) != len(aim):
        longer, shorter = sorted((given, aim), key=len, reverse=True)
        return len(aim) > 3 and any(part.same(shorter, _without(longer, i)) for i in range(len(longer)))
    wrong = [(a, b) for a, b in zip(given, aim, strict=True) if abs(a - b) > part.tolerance]
    if len(wrong) <= min(MOST_SLIPS, len(aim) - 1):
        return True
    return part.name == "ranks" and _one_value_misplaced(given, aim)


def _one_value_misplaced(given: list[float], aim: list[float]) -> bool:
    """One misplaced value, or one miscounted mid-rank, changes many entries but keeps the others' order."""
    if min(given) < 1 or max(given) > len(given):
        return False
    return any(_order(_without(given, i)) == _order(_without(aim, i)) for i in range(len(aim)))


def _without(values: list[float], position: int) -> list[float]:
    return values[:position] + values[position + 1 :]


def _order(values: list[float]) -> list[float]:
    return list(rank(values).ranks.tolist())
