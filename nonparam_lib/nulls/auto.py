"""What `auto` chooses: the exact null if that is quick, an approximation that suits the data, or else Monte Carlo."""

from typing import NamedTuple

import numpy as np

from ..core.console import endless
from .distribution import Null
from .model import Model, Sampler
from .monte_carlo import MonteCarlo

SEED = 0
# At p = 0.001 this many draws give about 150 in the tail, so that a factor of 1.5 is four standard errors.
_DRAWS_PER_TAIL = 150_000
_ENOUGH_HITS, _PLENTY_OF_HITS = 150, 4000
_MOST_DRAWS = 2_000_000
_LITTLE_WORK, _MUCH_WORK = 4e8, 2.5e9


class ChosenNull(NamedTuple):
    """`cause` says why the test's usual approximation was doubted, if it was."""

    method: str
    null: Null
    cause: str = ""


def safest(model: Model, method: str, usual: Null, observed: float, effort: float = 1) -> ChosenNull:
    """`effort` is the proportion of the usual work that may go into drawing."""
    if model.is_quick:
        return ChosenNull("exact", model.exact())
    fits = model.fits(method, usual, observed)
    if (first := next(fits)).is_good:
        return ChosenNull(method, usual)
    if better := next((fit for fit in fits if fit.is_good), None):
        return ChosenNull(better.method, better.null, first.cause)
    drawn = resampled(model, observed, effort)
    side = int(not model.has_sides or usual.at_least(observed) < 0.5)
    # With no draw in the tail, Monte Carlo gives only a bound, and a conservative approximation may give a closer one.
    is_beyond_the_draws = not drawn.hits(observed)[side] and usual.tails(observed)[side] < 1 / drawn.resamples
    if first.is_conservative and is_beyond_the_draws:
        return ChosenNull(method, usual, first.cause)
    return ChosenNull("monte-carlo", drawn, first.cause)


def resampled(model: Model, observed: float, effort: float = 1) -> MonteCarlo:
    """Draw until the tail is well measured. The work is reckoned from the data, never from a clock."""
    wanted = _DRAWS_PER_TAIL * (2 if model.has_sides else 1)
    sampler = _best(list(model.samplers(observed)), effort * _MUCH_WORK / wanted)
    batches, drawn, below, above = [], 0, 0, 0
    slack = 1e-12 * abs(observed)
    stream = sampler.batches(np.random.RandomState(np.random.PCG64(SEED)))
    for batch in endless(stream, "Resampling", long=sampler.work * sampler.fewest > _MUCH_WORK):
        batches.append(batch)
        drawn += len(batch)
        below += int((batch <= observed + slack).sum())
        above += int((batch >= observed - slack).sum())
        hits = min(below, above) if model.has_sides else above
        work = drawn * sampler.work / effort
        is_enough = (hits >= _ENOUGH_HITS or drawn >= wanted) and work >= _LITTLE_WORK
        # A few hits mean a small p that more draws can still measure.
        budget = _MUCH_WORK * (3 if 0 < hits < 60 else 1)
        is_spent = drawn >= _MOST_DRAWS or (work >= budget and drawn >= sampler.fewest)
        if hits >= _PLENTY_OF_HITS or is_enough or is_spent:
            break
    return MonteCarlo.from_draws(np.concatenate(batches), SEED, sampler.shortcut)


def _best(samplers: list[Sampler], affordable: float) -> Sampler:
    """The quickest that draws true arrangements, unless that is slow and pooling is much quicker."""
    true = min(samplers, key=lambda sampler: (bool(sampler.shortcut), sampler.work))
    quickest = min(samplers, key=lambda sampler: sampler.work)
    return true if true.work <= max(affordable, 1.5 * quickest.work) else quickest
