"""Mood's median test."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.ranks import MidRanks, require_variety
from ..core.result import Hypotheses, Result, Values
from ..core.rounding import median_of
from ..core.samples import Array, Data, Samples, counted
from ..core.samples.counts import Counts
from ..core.steps import Step, number
from ..nulls.approximations import ChiSquared
from ..nulls.margins import Pearson
from .shared.count_tables import laid_out, pearson_steps
from .shared.inference import RESAMPLES, Inference


def recipe(groups: list[Array]) -> Values:
    """Count each group's values above the median of them all, and do Pearson's test on that table."""
    n = np.array([len(group) for group in groups])
    ranking = MidRanks(np.concatenate(groups))
    is_above = ranking.ranks > np.median(ranking.ranks)
    above = np.array([part.sum() for part in np.split(is_above, n.cumsum()[:-1])])
    table = np.column_stack([above, n - above])
    E = np.outer(n, table.sum(axis=0) / n.sum())  # each group, shared out as the whole is
    X2 = np.sum((table - E) ** 2 / E)
    return Values(**locals())


_DIFFER = "the groups differ in their share of values above the combined median"


def median_test(
    *groups: Data | Mapping[str, Data],
    method: str = "auto",
    missing: str = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether independent groups have the same share of values above their combined median.

    A value equal to that median counts as not above it. H₀: all the groups come from the same distribution. Only a
    large X² counts against it, and it has no continuity correction. Approximate method: "chi2".
    """
    samples = Samples.in_groups(groups, missing)
    # With no value above the median X² is 0/0, which is reported next.
    with np.errstate(invalid="ignore"):
        v = recipe(samples.arrays)
    require_variety(v.ranking, "the values in the groups")
    centre, df = median_of(v.ranking.values), len(v.n) - 1
    if not v.above.any():
        raise InputError(f"No value is above the combined median, {number(centre)}. Use kruskal_wallis.")

    counts = Counts(v.table, samples.names, ["above", "not above"], samples.notes, samples.dropped)
    inference = Inference("X²", v.X2, "greater", Pearson(v.table), {"chi2": ChiSquared(df)}, method, resamples, seed)
    about = {"names": tuple(samples.names), "groups": tuple(samples.arrays), "sizes": tuple(v.n.tolist())}
    return inference.result(
        "Median test",
        about | counts.quantities | {"median": float(centre), "expected": v.E, "X2": v.X2, "df": df},
        [*samples.notes, *_tie_caveats(v, centre)],
        has_sides=False,
        hypotheses=Hypotheses("all the groups come from the same distribution", _DIFFER, _DIFFER),
        sizes=f"{counted(counts.total, 'value')} in {df + 1} groups",
        working=lambda: _working(v, centre, counts, inference),
    )


def _tie_caveats(v: Values, centre: float) -> Iterator[str]:
    equal = int(np.sum(v.ranking.ranks == np.median(v.ranking.ranks)))
    if equal > max(3, v.n.sum() / 4):
        short = f"{equal:,} of the {v.n.sum():,} values equal the median, and count as not above it"
        yield Caveat(
            f"{short}. So this test cannot tell {number(centre)} from lower values; kruskal_wallis can.", short
        )


def _working(v: Values, centre: float, counts: Counts, inference: Inference) -> Iterator[Step]:
    yield Step(
        "Cut all the values at their combined median",
        f"It is {number(centre)}. A value equal to it counts as not above.",
        table=laid_out(counts, v.table, totals=True),
    )
    yield from pearson_steps(v, counts)
    yield from inference.chi_squared_steps("one degree of freedom fewer than there are groups")
