"""Checks on an approximation, as notes: why `auto` chose as it did, and when a chosen approximation is poor."""

import math
from collections.abc import Callable, Iterator

from ...core.messages import Caveat, Remedy
from ...core.result import METHOD_NAMES
from ...core.steps import SMALLEST_P, p_equals, probability
from ...nulls.approximations import DISCRETE, SKEWED
from ...nulls.auto import ChosenNull, safest
from ...nulls.distribution import Null
from ...nulls.model import Model
from ...nulls.monte_carlo import MonteCarlo

POOR_FACTOR = 1.5
# With fewer draws than this in the tail, a Monte Carlo p-value is out by a fifth or more as often as not.
_FEW_HITS = 10


def choice_notes(choice: ChosenNull, usual: str, model: Model, statistic: float, upper: bool) -> Iterator[str]:
    if choice.method == "exact":
        return
    not_exact, name = model.why_not_exact, METHOD_NAMES[usual]
    if choice.method == usual and choice.cause:
        yield (
            f"{not_exact} No random arrangement went as far as the data. So p comes from the {name}, which is "
            "conservative for these sizes: the true p may be far smaller."
        )
        return
    if choice.method == usual:
        check = Remedy(method="exact" if model.is_feasible else "monte-carlo")
        yield f"{not_exact} The sizes and the ties suit the {name}, so p comes from that. " + check + " checks it."
        return
    why = f"{not_exact} The {name} is unsafe, because {choice.cause}."
    if isinstance(choice.null, MonteCarlo):
        yield from monte_carlo_notes(choice.null, model, why, statistic, upper)
    else:
        yield f"{why} So p comes from the {METHOD_NAMES[choice.method]}, which is fitted to these sizes and ties."


def monte_carlo_notes(null: MonteCarlo, model: Model, why: str, statistic: float, upper: bool) -> Iterator[str]:
    how = f", and {null.shortcut}" if null.shortcut else ""
    yield f"{why} So p comes from {null.resamples:,} random {model.drawn}, drawn with a fixed seed{how}."
    if (hits := null.hits(statistic)[upper]) < _FEW_HITS:
        yield (
            f"Only {hits} of them went as far as the data, so p is a rough figure."
            if hits
            else "None of them went as far as the data, so the true p may be far smaller than this."
        )


def jagged_caveats(by_probability: float, doubled: float) -> Iterator[str]:
    """With one peak, the two rules are within a factor of 2 of each other, or nearly."""
    if by_probability > 3 * doubled or (doubled > 0.5 and by_probability < 0.05):
        yield Caveat(
            "This null distribution is jagged, so a rare value need not be an extreme one, and two sides by "
            f"probability mean little. Doubling the tail gives {p_equals(doubled)}.",
            f"two sides by probability mean little here, and doubling the tail gives {p_equals(doubled)}",
        )


def approximation_warnings(
    method: str, pvalue: float, model: Model, usual: tuple[str, Null], statistic: float, read: Callable[[Null], float]
) -> Iterator[str]:
    """Check a chosen approximation against what `auto` finds. `read` gets the p-value from a null distribution."""
    safe = safest(model, *usual, statistic)
    better, name = read(safe.null), METHOD_NAMES[method]
    low, high = sorted((max(pvalue, SMALLEST_P), max(better, SMALLEST_P)))
    is_unseen = isinstance(safe.null, MonteCarlo) and min(safe.null.hits(statistic)) < _FEW_HITS and better < 0.001
    if is_unseen and pvalue < better * POOR_FACTOR:
        yield f"The {name} cannot be trusted this far into the tail. Monte Carlo shows only that p is very small."
    elif safe.method == usual[0] and high < 1e-4 and pvalue:
        # So far out, one good approximation is no check on another.
        return
    elif not model.has_exact and _is_within_noise(pvalue, better, safe.null):
        # A huge sample gets few draws, whose floor of 1/(B + 1) says nothing against a far smaller p.
        return
    elif high > POOR_FACTOR * low or (high > 1.2 * low and low <= 0.05 < high):
        found = f"{p_equals(better)} ({METHOD_NAMES[safe.method]})"
        yield Caveat(
            f"The {name} is poor for these data: its p is too {'small' if pvalue < better else 'large'}. "
            + Remedy(method="auto")
            + f" gives {found}.",
            f"that approximation is poor for these data, and a sounder figure is {found}",
        )
    elif _is_spoilt_by_ties(model, usual, statistic):
        yield (
            f"Ties make the {name} a poor guide for data like these, though this time it is near the "
            f"{probability(better)} that " + Remedy(method="auto") + " gives."
        )


def _is_within_noise(pvalue: float, drawn: float, null: Null) -> bool:
    return isinstance(null, MonteCarlo) and abs(pvalue - drawn) <= 3 * math.sqrt(2 * drawn / null.resamples)


def _is_spoilt_by_ties(model: Model, usual: tuple[str, Null], statistic: float) -> bool:
    """In a large sample, where an approximation would be taken on trust."""
    if model.size < 50 or not model.work:
        return False
    errors = next(model.fits(*usual, statistic)).errors
    return errors.get(DISCRETE, 0) + errors.get(SKEWED, 0) > 1
