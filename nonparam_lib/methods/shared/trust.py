"""Notes on how far a p-value can be trusted: why `auto` chose as it did, and when a curve is poor."""

from collections.abc import Callable, Iterator

from ...core.messages import Caveat
from ...core.result import METHOD_NAMES
from ...core.steps import SMALLEST_P, p_equals, probability
from ...nulls.distribution import Null
from ...nulls.fallbacks.choice import Choice, safest
from ...nulls.fallbacks.fallback import LOPSIDED, LUMPY
from ...nulls.model import Model
from ...nulls.monte_carlo import MonteCarlo

POOR_FACTOR = 1.5
# With fewer draws than this in the tail, a Monte Carlo p-value is out by a fifth or more as often as not.
_FEW_HITS = 10


def choice_notes(choice: Choice, usual: str, model: Model, statistic: float, upper: bool) -> Iterator[str]:
    if choice.method == "exact":
        return
    if choice.method == usual and choice.cause:
        yield (
            "Exact counting would be slow here, and no random arrangement went as far as the data. So p comes from "
            f"the {METHOD_NAMES[usual]}, which errs on the safe side for these sizes: the true p may be far smaller."
        )
        return
    if choice.method == usual:
        check = "exact" if model.is_feasible else "monte-carlo"
        yield (
            f"Exact counting would be slow here. The sizes and the ties suit the {METHOD_NAMES[usual]}, so p comes "
            f'from that. method="{check}" checks it.'
        )
        return
    why = f"Exact counting would be slow here, and the {METHOD_NAMES[usual]} is unsafe, because {choice.cause}."
    if not isinstance(choice.null, MonteCarlo):
        yield f"{why} So p comes from the {METHOD_NAMES[choice.method]}, which is fitted to these sizes and ties."
        return
    yield from drawing_notes(choice.null, model, why, statistic, upper)


def drawing_notes(null: MonteCarlo, model: Model, why: str, statistic: float, upper: bool) -> Iterator[str]:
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
            "This null is jagged, so a rare value need not be an extreme one, and two sides by probability mean "
            f"little. Doubling the tail gives {p_equals(doubled)}.",
            f"two sides by probability mean little for this null, and doubling the tail gives {p_equals(doubled)}",
        )


def curve_warnings(
    method: str, pvalue: float, model: Model, usual: tuple[str, Null], statistic: float, read: Callable[[Null], float]
) -> Iterator[str]:
    """Hold a curve that the caller asked for to what `auto` finds. `read` gets the p-value from a null."""
    safe = safest(model, *usual, statistic)
    better, name = read(safe.null), METHOD_NAMES[method]
    low, high = sorted((max(pvalue, SMALLEST_P), max(better, SMALLEST_P)))
    is_unseen = isinstance(safe.null, MonteCarlo) and min(safe.null.hits(statistic)) < _FEW_HITS and better < 0.001
    if is_unseen and pvalue < better * POOR_FACTOR:
        yield f"The {name} cannot be trusted this far into the tail. Monte Carlo shows only that p is very small."
    elif safe.method == usual[0] and high < 1e-4 and pvalue:
        # So far out, one good curve is no check on another.
        return
    elif high > POOR_FACTOR * low or (high > 1.2 * low and low <= 0.05 < high):
        found = f"{p_equals(better)} ({METHOD_NAMES[safe.method]})"
        yield Caveat(
            f"The {name} is poor for these data: its p is too {'small' if pvalue < better else 'large'}. "
            f'method="auto" gives {found}.',
            f"that approximation is poor for these data, and a sounder figure is {found}",
        )
    elif _is_spoilt_by_ties(model, usual, statistic):
        yield (
            f"Ties make the {name} a poor guide for data like these, though this time it is near the "
            f'{probability(better)} that method="auto" gives.'
        )


def _is_spoilt_by_ties(model: Model, usual: tuple[str, Null], statistic: float) -> bool:
    """In a large sample, where a curve would be taken on trust."""
    if model.size < 50 or not model.work:
        return False
    errors = next(model.fallback.fits(*usual, statistic)).errors
    return errors.get(LUMPY, 0) + errors.get(LOPSIDED, 0) > 1
