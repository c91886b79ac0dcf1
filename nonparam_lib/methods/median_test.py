"""Mood's median test."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.errors import InputError
from ..core.messages import Caveat
from ..core.options import Missing, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Hypotheses, Result, Values, literal
from ..core.rounding import median_of
from ..core.samples import Array, Counts, Data, Samples, counted
from ..core.steps import Step, number
from .chi_squared import pearson, pearson_inference
from .shared import descriptions
from .shared.counts import cramers_v_step, laid_out, pearson_steps
from .shared.groups import SAME_DISTRIBUTION
from .shared.inference import RESAMPLES, Inference
from .shared.proportions import TwoProportions
from .shared.table_words import two_proportions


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


_ABOVE = "of values above the combined median"
_DIFFER = f"the groups differ in their proportion {_ABOVE}"


@documented
def median_test(
    *groups: Data | Mapping[str, Data],
    confidence: float = 0.95,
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
    confidence : float, default 0.95
        The confidence level for two groups' difference and ratio of proportions.

    Returns
    -------
    Result
        `statistic` is X², with no continuity correction. Only a large X² counts against H₀. `quantities["median"]`
        is the combined median, and `quantities["table"]` holds the counts. `effect_size` is Cramér's V, with no
        interval, as in `chi_squared`. For two groups, `effects` adds the difference and the ratio of their
        proportions above that value. Print it to see the working.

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
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.in_groups(groups, missing))
    ranking, n = MidRanks(samples.pooled), np.array([len(group) for group in samples.arrays])
    require_variety(ranking, "the values in the groups")
    # The ranks are cut and not the values, so that rounding noise splits no tie at the median.
    centre, sides = median_of(ranking.values), ranking.ranks - np.median(ranking.ranks)
    above = np.array([part.sum() for part in np.split(sides > 0, n.cumsum()[:-1])])
    if not above.any():
        raise InputError(f"No value is above the combined median, {number(centre)}. Use kruskal_wallis.")

    v = pearson(np.column_stack([above, n - above]))
    counts = Counts(v.table, samples.names, ["above", "not above"], samples.notes, samples.dropped)
    inference = pearson_inference(v, method, resamples, seed)
    names, seen, proportions = [literal(name) for name in samples.spoken_names], _DIFFER, None
    if len(names) == 2:
        seen = two_proportions("two-sided", v.residuals[0, 0], _ABOVE, *names).seen
        proportions = TwoProportions(v.table, confidence)
    about = {"names": tuple(samples.names), "groups": tuple(samples.arrays), "sizes": tuple(n.tolist())}
    return inference.result(
        "Median test",
        about | counts.quantities | {"median": float(centre), "expected": v.E, "X2": v.X2, "df": v.df},
        [*samples.notes, *_tie_caveats(int(np.sum(sides == 0)), v.N, centre)],
        has_sides=False,
        hypotheses=Hypotheses(SAME_DISTRIBUTION, _DIFFER, seen),
        sizes=f"{counted(v.N, 'value')} in {len(n)} groups",
        effect_size=v.V,
        effect_name="Cramér's V",
        other_effects=lambda: proportions.effects() if proportions else (),
        description=lambda: descriptions.proportions(
            dict(zip(names, zip(above, n, strict=True), strict=True)),
            "values above that median" + f" ({literal(samples.scale.shown(centre))})" * descriptions.are_known(centre),
        ),
        working=lambda: [
            *_working(v, centre, counts, inference),
            *(proportions.steps(counts.rows) if proportions else ()),
        ],
    )


def _tie_caveats(equal: int, N: int, centre: float) -> Iterator[str]:
    if equal > max(3, N / 4):
        short = f"{equal:,} of the {N:,} values equal the median, and count as not above it"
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
    yield cramers_v_step(v)
