"""What the library returns: frozen answers that carry their own working."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .messages import Caveat
from .options import check_level
from .steps import Displayed, Step, figure, number, p_equals, probability

if TYPE_CHECKING:
    from ..nulls.distribution import Null

METHOD_NAMES = {
    "exact": "exact",
    "monte-carlo": "Monte Carlo",
    "normal": "normal approximation",
    "edgeworth": "Edgeworth approximation",
    "chi2": "chi-squared approximation",
    "t": "t approximation",
    "asymptotic": "limiting distribution",
    "gamma": "gamma approximation",
    "beta": "beta approximation",
    "shifted": "limiting distribution, shifted for ties",
}


class _Notes:
    """A field that takes notes, or a function that finds them when they are first read. Some need a second test."""

    def __get__(self, answer: Any, owner: Any = None) -> tuple[str, ...]:
        if answer is None:
            return ()
        if callable(vars(answer)["notes"]):
            vars(answer)["notes"] = tuple(vars(answer)["notes"]())
        return tuple(vars(answer)["notes"])

    def __set__(self, answer: Any, notes: Iterable[str] | Callable[[], Iterable[str]]) -> None:
        vars(answer)["notes"] = notes


def plain(value: Any) -> Any:
    """NumPy scalars become Python numbers, and arrays become read-only."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, tuple) and value and isinstance(value[0], np.ndarray):
        return tuple(map(plain, value))
    return value.item() if isinstance(value, np.generic) else value


def literal(text: str) -> str:
    """A user's words, made safe to stand in a hypothesis beside {x} and {y}."""
    return text.replace("{", "{{").replace("}", "}}")


class Values(SimpleNamespace):
    """All that a recipe worked out, under the names that it used."""


class Sketch(NamedTuple):
    """What a picture should show: the name of one of display's panels, and what to give it."""

    panel: str
    arguments: Mapping[str, Any]
    size: tuple[float, float] | None = None


class Quantities(Mapping[str, Any]):
    """The intermediate quantities by name, read-only."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {name: plain(value) for name, value in values.items()}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise KeyError(f"There is no quantity {name!r}. Choose from: {', '.join(self._values)}.")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Working(Displayed):
    """An answer with its steps, which are written only when someone asks for them."""

    title: str
    working: Callable[[], Iterable[Step]]
    notes: Any = _Notes()

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            object.__setattr__(self, name, plain(value))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self.working())

    @property
    def summary(self) -> str:
        return ""

    @property
    def preamble(self) -> tuple[str, ...]:
        return ()

    def conclusion(self) -> str:
        return ""

    def _with_caveats(self, claim: str, x: str = "x", y: str = "y") -> str:
        clauses = [note.clause.format(x=x, y=y) for note in self.notes if isinstance(note, Caveat)]
        return f"{claim}; however, {', and '.join(clauses)}." if clauses else f"{claim}."

    @property
    def sketch(self) -> Sketch | None:
        """The picture that goes with the working."""
        return None

    def plot(self) -> Any:
        """The `Picture` of the sketch, or None if there is none."""
        return None if self.sketch is None else self._written("picture")

    def __repr__(self) -> str:
        return f"<{self.title}: {self.summary}>"

    def __getstate__(self) -> dict[str, Any]:
        # The steps and the notes are written by closures, which pickle cannot store.
        return {**vars(self), "notes": self.notes, "working": partial(tuple, self.steps)}


class Hypotheses(NamedTuple):
    """In words, with {x} and {y} for the samples' names. `seen` is the direction that the data lean in."""

    null: str
    alternative: str
    seen: str

    @classmethod
    def directed(
        cls, alternative: str, lean: float, *, null: str, less: str, greater: str, either: str
    ) -> "Hypotheses":
        claim = {"less": less, "greater": greater, "two-sided": either}[alternative]
        leaning = greater if lean > 0 else less if lean < 0 else either
        return cls(null, claim, leaning if alternative == "two-sided" else claim)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Working):
    """The outcome of a test. `tail` says which end of `null` the p-value came from."""

    symbol: str
    statistic: float
    pvalue: float
    method: str
    alternative: str
    tail: str
    null: "Null"
    quantities: Quantities
    hypotheses: Hypotheses
    sizes: str
    has_sides: bool = True
    # How a two-sided p-value was found, and for "distance", from where.
    two_sided: str = "double"
    null_mean: float | None = None
    effect_size: float | None = None
    effect_name: str = ""
    # For the effect size: the confidence, and the two ends.
    interval: tuple[float, float, float] | None = None

    def __iter__(self) -> Iterator[float]:
        """So that `statistic, p = result` works, as it does in SciPy."""
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, position: int) -> float:
        return (self.statistic, self.pvalue)[position]

    @property
    def sketch(self) -> Sketch:
        sides = {"tail": self.tail, "two_sided": self.two_sided, "mean": self.null_mean}
        return Sketch("null", {"null": self.null, "observed": self.statistic} | sides)

    @property
    def standard_error(self) -> float | None:
        """The Monte Carlo error of the p-value, or None for the other methods."""
        return self.quantities.get("standard_error")

    @property
    def summary(self) -> str:
        halves = 2 * self.statistic % 1 == 0
        statistic = number(self.statistic) if halves else figure(self.statistic)
        how = METHOD_NAMES[self.method]
        if self.has_sides:
            how += ", two-sided" if self.alternative == "two-sided" else ", one-sided"
            how += "" if self.two_sided == "double" else f" by {self.two_sided}"
        return f"{self.symbol} = {statistic}, {p_equals(self.pvalue)} ({how})"

    @property
    def preamble(self) -> tuple[str, ...]:
        null, alternative = (text.format(x="x", y="y") for text in self.hypotheses[:2])
        return f"H₀: {null}.", f"H₁: {alternative}."

    def conclusion(self, alpha: float = 0.05) -> str:
        verdict = "Reject H₀" if self.rejects(alpha) else "Do not reject H₀"
        caution = "" if self.rejects(alpha) else " That is not evidence that H₀ is true."
        if floor := self._floor(alpha):
            caution += f" Indeed, {floor}."
        return f"{verdict} at the {figure(100 * alpha)}% level: there is {self._evidence(alpha)}.{caution}"

    def sentence(self, x: str = "x", y: str = "y", *, alpha: float = 0.05) -> str:
        """One sentence for a report, with your names for the samples."""
        is_extra = self.effect_size is not None and self.effect_name != self.symbol
        effect = f"; {self.effect_name} {self._effect_in_words}" if is_extra else ""
        if self.interval:
            confidence, *ends = self.interval
            places = max(2, 1 - math.floor(math.log10(ends[1] - ends[0]))) if ends[1] > ends[0] else 2
            sides = "" if self.alternative == "two-sided" else "two-sided "
            size, low, high = (f"{value:.{places}f}" for value in (self.effect_size, *ends))
            effect = f"; {self.effect_name} {size}, {figure(100 * confidence)}% {sides}interval {low} to {high}"
        claim = f"At the {figure(100 * alpha)}% level there is {self._evidence(alpha, x, y)}"
        floor = f"; {words}" if (words := self._floor(alpha)) else ""
        return self._with_caveats(f"{claim} [{self.title}: {self.sizes}, {self.summary}{effect}]{floor}", x, y)

    def _floor(self, alpha: float) -> str:
        """Words for a test that no data could have made reject."""
        if self.rejects(alpha) or self.two_sided != "double" or not getattr(self.null, "arrangements", None):
            return ""
        least = min(self.null.pvalue(end, self.tail) for end in self.null.support[[0, -1]])
        is_hopeless = self.method == "exact" and least > alpha * (1 + 1e-12)
        return f"with these sizes and ties p could not have been below {probability(least)}" if is_hopeless else ""

    @property
    def _effect_in_words(self) -> str:
        size = self.effect_size or 0.0
        if size == math.inf:
            return "infinite"
        return f"{size:.2g}" if "ratio" in self.effect_name and size < 0.1 else f"{size:.2f}"

    def rejects(self, alpha: float = 0.05) -> bool:
        """Is p ≤ α? An exact p such as 1/20 is not left to rounding."""
        check_level("alpha", alpha, 0.05)
        return bool(self.pvalue <= alpha * (1 + 1e-12))

    def _evidence(self, alpha: float, x: str = "x", y: str = "y") -> str:
        if self.rejects(alpha):
            return "evidence that " + self.hypotheses.seen.format(x=x, y=y)
        return "not enough evidence that " + self.hypotheses.alternative.format(x=x, y=y)
