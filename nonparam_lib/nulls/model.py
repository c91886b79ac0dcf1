"""What the null hypothesis makes equally likely: how to draw from it, and how much work it is to enumerate."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from ..core.errors import LimitError
from ..core.messages import Remedy
from ..core.samples import Array
from .approximations import Fit
from .chance import Chance
from .distribution import Null

# Work is estimated from the data, in additions of one float to another; about 2e9 take a second.
QUICK_WORK = 6e8
MOST_WORK = 3e10
# What one NumPy call costs before it adds anything, and what sorting in one listed state costs.
CALL_WORK = 3e3
STATE_WORK = 200
# Numbers of ways are held in floats, which end near e to this power.
LOG_LARGEST_COUNT = 700
# For a model that says only how to draw. The work of one value allows for a sort, or a sine and a cosine.
_WORK_PER_VALUE = 100
_VALUES_AT_ONCE = 50_000
_VALUES_IN_A_BATCH = 1_000_000
_MOST_DRAWING_WORK = 1e10
_FEWEST_OF_A_HUGE_SAMPLE = 200
FEWEST_DRAWS = 2000
POOLED = "with neighbouring ranks pooled for speed"


class Sampler(NamedTuple):
    """Endless batches of the statistic under H₀, at `work` for each draw.

    If they are not quite true arrangements, `shortcut` says how, in words that can end a sentence.
    """

    work: float
    batches: Callable[[RandomState], Iterator[Array]]
    shortcut: str = ""
    fewest: int = FEWEST_DRAWS


class Model(ABC):
    """What H₀ makes equally likely, and the statistic of each outcome.

    A subclass needs only `size`, `equally_likely` and `draw`. Its p-values then come from Monte Carlo:

    >>> import numpy as np
    >>> from nonparam_lib import Chance
    >>> from nonparam_lib.nulls.model import Model
    >>> class UniformAngles(Model):
    ...     equally_likely = "samples of uniform angles"
    ...     def __init__(self, n):
    ...         self.size = n
    ...     def draw(self, chance, times):
    ...         angles = 2 * np.pi * chance.uniform((times, self.size))
    ...         return np.abs(np.exp(1j * angles).mean(axis=1))
    >>> UniformAngles(12).draw(Chance(1), 5).shape
    (5,)

    The rest is optional. `exact`, with `work` and `limit`, gives exact p-values. `approximation_good_from`, or `fits`,
    lets `auto` use the test's approximation. `samplers` draws more quickly.
    """

    # How many values one draw handles.
    size: int
    # For the reader: what is equally likely, in the plural, and how far enumeration is sure to reach.
    equally_likely: str
    limit = "none, since this null distribution can only be simulated"
    # The statistic's mean under H₀, where a formula gives it.
    mean: float | None = None
    # The size from which the usual approximation is known to be within a factor of 1.5, down to p = 0.001.
    approximation_good_from = math.inf
    # False if only the upper tail is ever used, which saves `auto` the work of measuring the lower.
    has_sides = True

    def __init_subclass__(cls) -> None:
        if cls.exact is not Model.exact and cls.work is Model.work:
            raise TypeError(f"{cls.__name__} has `exact`, so it needs `work` too: 0.0 if enumeration is always quick.")

    @abstractmethod
    def draw(self, chance: Chance, times: int) -> Array:
        """The statistic of that many random outcomes, one value for each."""

    def exact(self) -> Null:
        """The whole null distribution, by enumeration or from a formula."""
        raise LimitError(
            "This null distribution can only be simulated, so there is no exact p-value. Use "
            + Remedy(method="monte-carlo")
            + "."
        )

    @property
    def work(self) -> float:
        """The work of `exact`; infinite if it would not fit in memory."""
        return math.inf

    def fits(self, method: str, usual: Null, observed: float) -> Iterator[Fit]:
        """The test's usual approximation, and then any better ones, each with its estimated error."""
        error = 0.0 if self.size >= self.approximation_good_from else math.inf
        yield Fit(method, usual, {"it is not known to be accurate at this sample size": error})

    def samplers(self, observed: float) -> Iterator[Sampler]:
        """The ways for `auto` to draw. They depend on the ties and the sizes, never on the order of the data."""
        work, rows = _WORK_PER_VALUE * (self.size + 1), 1 + _VALUES_AT_ONCE // (self.size + 1)

        def batches(random: RandomState) -> Iterator[Array]:
            chance = Chance(int(random.randint(2**31 - 1)))
            while True:
                yield checked_draws(self, chance, rows)

        affordable = int(_MOST_DRAWING_WORK / work)
        yield Sampler(work, batches, fewest=min(FEWEST_DRAWS, max(_FEWEST_OF_A_HUGE_SAMPLE, affordable)))

    @property
    def draws_at_once(self) -> int:
        """How many draws `draw` is asked for at a time."""
        return max(1, _VALUES_IN_A_BATCH // self.size)

    @property
    def has_exact(self) -> bool:
        return type(self).exact is not Model.exact

    @property
    def drawn(self) -> str:
        """What Monte Carlo draws, in a word or two."""
        return "arrangements" if self.has_exact else "samples"

    @property
    def why_not_exact(self) -> str:
        if self.has_exact:
            return "The exact p-value would be slow to compute here."
        return "This null distribution has no formula."

    def under_null(self, arrangements: int | None) -> str:
        """What is enumerated, for the working."""
        return f"Under H₀ all {f'{arrangements:,} ' if arrangements else ''}{self.equally_likely} are equally likely."

    @property
    def is_quick(self) -> bool:
        return self.work <= QUICK_WORK

    @property
    def is_feasible(self) -> bool:
        return self.work <= MOST_WORK


def checked_draws(model: Model, chance: Chance, times: int) -> Array:
    """A `draw` that forgets an axis, or gives NaN, would otherwise make a wrong p-value without a word."""
    draws, name = np.asarray(model.draw(chance, times)), type(model).__name__
    if draws.shape != (times,):
        raise ValueError(f"{name}.draw must give one value for each of {times} draws, but gave shape {draws.shape}.")
    if np.isnan(draws).any():
        raise ValueError(f"{name}.draw gave a statistic that is not a number.")
    return draws
