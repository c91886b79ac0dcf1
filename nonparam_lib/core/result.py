"""What the library returns: frozen answers that carry their own working."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import sentence
from .messages import Caveat
from .options import check_level
from .steps import Displayed, Step, data_frame, figure, number, p_equals

if TYPE_CHECKING:
    from ..nulls.distribution import Null


class _MethodNames(dict[str, str]):
    """How a sentence names each way to a p-value. A new approximation goes by its own name."""

    def __missing__(self, method: str) -> str:
        return f"{method} approximation"


METHOD_NAMES = _MethodNames(
    {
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
)


class Lazy:
    """A field that takes a value, or a function that finds it when it is first read. Some take longer than the test."""

    def __init__(self, default: Any, convert: Callable[[Any], Any]) -> None:
        self.default, self.convert = default, convert

    def __set_name__(self, owner: Any, name: str) -> None:
        self.name = name

    def __get__(self, answer: Any, owner: Any = None) -> Any:
        if answer is None:
            return self.default
        stored = vars(answer)
        if callable(stored[self.name]):
            stored[self.name] = self.convert(stored[self.name]())
        return self.convert(stored[self.name])

    def __set__(self, answer: Any, value: Any) -> None:
        vars(answer)[self.name] = value


Interval = tuple[float, float, float]


def _interval(given: Iterable[float] | None) -> Any:
    return None if given is None else tuple(map(float, given))


class Effect(NamedTuple):
    """An effect size, as one of `Result.effects`.

    Attributes
    ----------
    name : str
        What it measures.
    estimate : float
        Its value in these data.
    interval : (float, float, float) or None
        The confidence level and the two limits.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> effect = npl.binomial_test(9, 10).effects[0]
    >>> effect.name, effect.estimate
    ('proportion of successes', 0.9)
    """

    name: str
    estimate: float
    interval: Interval | None = None


def _effects(given: Iterable[Effect]) -> tuple[Effect, ...]:
    return tuple(Effect(name, float(estimate), _interval(interval)) for name, estimate, interval in given)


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


class Deferred(NamedTuple):
    """A quantity that takes work to find, and so is found when it is first read."""

    find: Callable[[], Any]


class Quantities(Mapping[str, Any]):
    """The intermediate quantities by name, read-only."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {name: plain(value) for name, value in values.items()}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise KeyError(f"There is no quantity {name!r}. Choose from: {', '.join(self._values)}.")
        if isinstance(self._values[name], Deferred):
            self._values[name] = plain(self._values[name].find())
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __getstate__(self) -> dict[str, Any]:
        return {"_values": dict(self)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Working(Displayed):
    """An answer with its steps, which are written only when someone asks for them."""

    title: str
    working: Callable[[], Iterable[Step]]
    notes: Any = Lazy((), tuple)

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
        """Draw the picture that goes with the working. Returns a `Picture`, or None if there is none."""
        return None if self.sketch is None else self._written("picture")

    def __repr__(self) -> str:
        return f"<{self.title}: {self.summary}>"

    def __getstate__(self) -> dict[str, Any]:
        # The steps and the lazy fields are found by closures, which pickle cannot store.
        return {name: getattr(self, name) for name in list(vars(self))} | {"working": partial(tuple, self.steps)}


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
        return cls(null, claim, greater if lean > 0 else less if lean < 0 else claim)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Working):
    """The outcome of a test. It is frozen, and ``statistic, p = result`` works.

    In a notebook it shows its working, its null distribution and a conclusion.
    ``print`` gives the working as text.

    Attributes
    ----------
    statistic, pvalue : float
        A p-value below 1e-300 is shown as a bound. One too small for a float
        is 0.0.
    alternative : str
        The direction of H₁.
    method : str
        How the p-value was really found. For "auto" that may be an
        approximation that cannot be asked for, such as "gamma" or "beta".
    standard_error : float or None
        The Monte Carlo error of the p-value.
    effect_size : float or None
        The measure that `effect_name` names.
    interval : (float, float, float) or None
        For the effect size: the confidence level and the two limits. It is
        two-sided whatever the alternative, and is computed when first read.
    effects : tuple of Effect
        That effect size and any others, each with its name and interval.
    quantities : mapping
        Every intermediate value by name. ``list(result.quantities)`` lists them.
    steps : tuple of Step
        The working, written when it is first read.
    notes : tuple of str
        What was left out or assumed, and anything that looks like a mistake.
    null : Null
        The null distribution.
    tail : str
        The end of `null` that gave the p-value.
    summary : str
        The statistic and the p-value, in one line.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.mann_whitney([5, 6, 7, 8], [1, 2, 3, 4])
    >>> result.summary  # 2 of the 70 assignments are this extreme
    'U_X = 16, p = 0.0286 (exact, two-sided)'
    >>> float(result.quantities["W_X"])
    26.0
    >>> result.steps[0].title
    'Rank the two samples together'
    """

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
    interval: Any = Lazy(None, _interval)
    # The effect size under H₀, so that a sentence can tell when the interval and the test disagree.
    null_effect: float | None = None
    other_effects: Any = Lazy((), _effects)
    # The data in a phrase that follows "with", such as the medians and the sizes. A sentence then leaves out `sizes`.
    description: Any = Lazy("", str)
    # A `Sketch`, where the picture is not that of the null distribution.
    drawing: Any = Lazy(None, lambda sketch: sketch)

    def __iter__(self) -> Iterator[float]:
        """So that `statistic, p = result` works, as it does in SciPy."""
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, position: int) -> float:
        return (self.statistic, self.pvalue)[position]

    @property
    def sketch(self) -> Sketch:
        if self.drawing:
            return self.drawing
        sides = {"tail": self.tail, "two_sided": self.two_sided, "mean": self.null_mean}
        return Sketch("null", {"null": self.null, "observed": self.statistic} | sides)

    @property
    def standard_error(self) -> float | None:
        """The Monte Carlo error of the p-value, or None for the other methods."""
        return self.quantities.get("standard_error")

    @property
    def summary(self) -> str:
        return f"{self.statistic_text}, {p_equals(self.pvalue)} ({self.method_text})"

    @property
    def statistic_text(self) -> str:
        halves = 2 * self.statistic % 1 == 0
        return f"{self.symbol} = {number(self.statistic) if halves else figure(self.statistic)}"

    @property
    def method_text(self) -> str:
        how = METHOD_NAMES[self.method]
        if self.has_sides:
            how += ", two-sided" if self.alternative == "two-sided" else ", one-sided"
            how += "" if self.two_sided == "double" else f" by {self.two_sided}"
        return how

    @property
    def effects(self) -> tuple[Effect, ...]:
        return self.effects_named("x", "y")

    def effects_named(self, x: str, y: str) -> tuple[Effect, ...]:
        """Give `effects`, with your names for the samples. Those in `other_effects` have {x} and {y} for them."""
        own = [] if self.effect_size is None else [Effect(self.effect_name, self.effect_size, self.interval)]
        return (*own, *(effect._replace(name=effect.name.format(x=x, y=y)) for effect in self.other_effects))

    @property
    def preamble(self) -> tuple[str, ...]:
        null, alternative = (text.format(x="x", y="y") for text in self.hypotheses[:2])
        return f"H₀: {null}.", f"H₁: {alternative}."

    def conclusion(self, alpha: float = 0.05) -> str:
        """Say whether H₀ is rejected, and what that does and does not show.

        Parameters
        ----------
        alpha : float, default 0.05
            The significance level.

        Returns
        -------
        str

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.mann_whitney([5, 6, 7, 8], [1, 2, 3, 4]).conclusion()
        'Reject H₀ at the 5% significance level: there is evidence that x tends to be larger than y.'
        """
        return sentence.conclusion(self, alpha)

    def sentence(self, x: str = "x", y: str = "y", *, alpha: float = 0.05) -> str:
        """Write one sentence for a report, with any caveat that could decide the case.

        Parameters
        ----------
        x, y : str
            Your names for the samples.
        alpha : float, default 0.05
            The significance level.

        Returns
        -------
        str

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> sentence = npl.mann_whitney([5, 6, 7, 8], [1, 2, 3, 4]).sentence("new", "old")
        >>> sentence
        'At the 5% significance level there is evidence that new tends to be larger than old...'
        """
        return self._with_caveats(sentence.report(self, alpha, x, y), x, y)

    def to_frame(self) -> Any:
        """Give the main figures as a pandas DataFrame of one row. Those of several tests can be concatenated.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.binomial_test(9, 10).to_frame()[["test", "statistic", "effect_size"]]
                    test  statistic  effect_size
        0  Binomial test          9          0.9
        """
        confidence, low, high = self.interval or (math.nan,) * 3
        row = {
            "test": self.title,
            "symbol": self.symbol,
            "statistic": self.statistic,
            "df": getattr(self.null, "df", math.nan),
            "pvalue": self.pvalue,
            "alternative": self.alternative,
            "method": self.method,
            "effect_name": self.effect_name,
            "effect_size": math.nan if self.effect_size is None else self.effect_size,
            "confidence": confidence,
            "low": low,
            "high": high,
        }
        return data_frame([row])

    def rejects(self, alpha: float = 0.05) -> bool:
        """Say whether p ≤ α. An exact p-value such as 1/20 is not left to rounding.

        Parameters
        ----------
        alpha : float, default 0.05
            The significance level.

        Returns
        -------
        bool

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> npl.mann_whitney([4, 5, 6], [1, 2, 3], alternative="greater").rejects(0.05)
        True
        """
        check_level("alpha", alpha, 0.05)
        return bool(self.pvalue <= alpha * (1 + 1e-12))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate(Working):
    """An estimate with its confidence interval. It is frozen, and shows its working.

    Attributes
    ----------
    estimate, low, high : float
        The estimate, and the limits of its confidence interval.
    confidence : float
        The confidence level that was asked for.
    achieved : float
        The interval's own confidence level. It is approximate unless `method`
        is "exact".
    method : str
        How the limits were found.
    k : int
        How many ordered values an order-statistic interval leaves out below.
    standard_error : float or None
        That of the estimate, where the method gives one.
    quantities, steps, notes, summary
        As in `Result`.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> shift = npl.hodges_lehmann([5, 6, 7, 8], [1, 2, 3, 4])
    >>> shift.summary  # the level is 1 - 2/70
    '4, with 97.1% confidence interval 1 to 7'
    """

    estimate: float
    low: float
    high: float
    achieved: float
    confidence: float
    method: str
    quantities: Quantities
    subject: str
    # What a sentence calls the estimate, if not by the title, and what it adds at the end.
    name: str = ""
    aside: str = ""
    unit: str = ""
    k: int = 0
    # The `Null` that gave k, or None.
    null: Any = None
    # Where the picture is not that of the null, cut at k.
    drawing: Sketch | None = None

    @property
    def standard_error(self) -> float | None:
        return self.quantities.get("standard_error")

    @property
    def summary(self) -> str:
        level = f"{'' if self.method == 'exact' else 'about '}{100 * self.achieved:.{self._decimals}f}%"
        values = self.estimate, self.low, self.high
        # Beside figures that had to be rounded, one that happens to end is rounded too.
        is_exact = all(float(number(value)) == value for value in values)
        estimate, low, high = (number(v) if is_exact or v % 1 == 0 else figure(v, 6) for v in values)
        unit = self.unit.removesuffix("s") if abs(self.estimate) == 1 else self.unit
        return f"{estimate}{unit}, with {level} confidence interval {low} to {high}"

    @property
    def _decimals(self) -> int:
        return 1 if self.achieved < 0.999 else 4

    @property
    def sketch(self) -> Sketch:
        if self.drawing:
            return self.drawing
        title = f"k = {self.k}: the interval misses with twice the shaded probability"
        return Sketch("null", {"null": self.null, "observed": self.k, "tail": "less", "title": title})

    def conclusion(self) -> str:
        return f"{self._claim()}."

    def _claim(self, x: str = "x", y: str = "y") -> str:
        subject, figures = self.subject.format(x=x, y=y), sentence.spelled_out(self.summary)
        return f"The {self.name or self.title} of {subject} is {figures}{self.aside}"

    def sentence(self, x: str = "x", y: str = "y") -> str:
        """Write one sentence for a report, with any caveat that could decide the case.

        Parameters
        ----------
        x, y : str
            Your names for the samples.

        Returns
        -------
        str

        Examples
        --------
        >>> import nonparam_lib as npl
        >>> "new − old" in npl.hodges_lehmann([5, 6, 7, 8], [1, 2, 3, 4]).sentence("new", "old")
        True
        """
        return self._with_caveats(self._claim(x, y), x, y)

    def to_frame(self) -> Any:
        """Give the estimate and its interval as a pandas DataFrame of one row."""
        names = ("estimate", "low", "high", "confidence", "achieved", "method")
        return data_frame([{"name": self.title} | {name: getattr(self, name) for name in names}])
