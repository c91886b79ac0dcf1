"""Mood's median test."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import Missing
from ..core.ranks import MidRanks, require_variety
from ..core.result import Hypotheses, Result, Values
from ..core.rounding import median_of
from ..core.samples import Array, Counts, Data, Samples, counted
from ..core.steps import Step, number
from ..nulls.approximations import ChiSquared
from ..nulls.contingency import PearsonChiSquared
from .shared.counts import laid_out, pearson_steps
from .shared.groups import SAME_DISTRIBUTION
from .shared.inference import RESAMPLES, Inference


def recipe(*groups: Any) -> tuple[float, Array]:
    """Count each group's values above the median of them all, and do Pearson's test on
    that table.
    """
    n = np.array([len(group) for group in groups])
    median = np.median(np.concatenate(groups))
    above = np.array([np.sum(np.asarray(group) > median) for group in groups])
    table = np.column_stack([above, n - above])
    E = np.outer(n, table.sum(axis=0) / n.sum())  # each group, divided as the whole is
    X2 = np.sum((table - E) ** 2 / E)
    return X2, table


_DIFFER = "the groups differ in their proportion of values above the combined median"


@documented
def median_test(
    *groups: Data | Mapping[str, Data],
    method: Literal["auto", "exact", "monte-carlo", "chi2"] = "auto",
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether independent groups have the same proportion of values above their combined median.

    Mood's median test counts each group's values above that median and not above it, and does Pearson's chi-squared
    test on the table.

    Parameters
    ----------
    *groups : array_like or mapping
        Two or more independent samples: one by one, or as one mapping, data frame, groupby or list.

    Returns
    -------
    Result
        `statistic` is X², with no continuity correction. Only a large X² counts against H₀. `quantities["median"]`
        is the combined median, and `quantities["table"]` holds the counts. Print it to see the working.

    Notes
    -----
    H₀: all the groups come from the same distribution. The test assumes that all the values are independent. A
    value equal to the median counts as not above it, and the result has a caveat when there are many.

    It needs only to know which values lie above the median. It usually has less power than `kruskal_wallis`, unless
    the tails are very heavy.

    Lesson 21 (21-counts.ipynb) explains it.

    References
    ----------
    .. [1] Mood, A. M. (1950). Introduction to the Theory of Statistics, pp. 394-399. McGraw-Hill. As cited in
       scipy.stats.median_test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.median_test([1, 2, 3, 4], [5, 6, 7, 8]).summary
    'X² = 8, p = 0.0286 (exact)'
    """
    samples = screened(Samples.in_groups(groups, missing))
    # With no value above the median X² is 0/0, which is reported next.
    with np.errstate(invalid="ignore"):
        v = _calculate(samples.arrays)
    require_variety(v.ranking, "the values in the groups")
    centre, df = median_of(v.ranking.values), len(v.n) - 1
    if not v.above.any():
        raise InputError(f"No value is above the combined median, {number(centre)}. Use kruskal_wallis.")

    counts = Counts(v.table, samples.names, ["above", "not above"], samples.notes, samples.dropped)
    inference = Inference(
        "X²", v.X2, "greater", PearsonChiSquared(v.table), {"chi2": ChiSquared(df)}, method, resamples, seed
    )
    about = {"names": tuple(samples.names), "groups": tuple(samples.arrays), "sizes": tuple(v.n.tolist())}
    return inference.result(
        "Median test",
        about | counts.quantities | {"median": float(centre), "expected": v.E, "X2": v.X2, "df": df},
        [*samples.notes, *_tie_caveats(v, centre)],
        has_sides=False,
        hypotheses=Hypotheses(SAME_DISTRIBUTION, _DIFFER, _DIFFER),
        sizes=f"{counted(counts.total, 'value')} in {df + 1} groups",
        working=lambda: _working(v, centre, counts, inference),
    )


def _calculate(groups: list[Array]) -> Values:
    """Cuts the ranks and not the values, so that rounding noise splits no tie at the median."""
    n = np.array([len(group) for group in groups])
    ranking = MidRanks(np.concatenate(groups))
    is_above = ranking.ranks > np.median(ranking.ranks)
    above = np.array([part.sum() for part in np.split(is_above, n.cumsum()[:-1])])
    table = np.column_stack([above, n - above])
    E = np.outer(n, table.sum(axis=0) / n.sum())
    return Values(n=n, ranking=ranking, above=above, table=table, E=E, X2=np.sum((table - E) ** 2 / E))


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
    yield from inference.steps("one degree of freedom fewer than there are groups")
