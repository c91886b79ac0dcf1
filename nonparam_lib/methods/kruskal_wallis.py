"""The Kruskal-Wallis test."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np

from ..checks import screened
from ..core.docstrings import documented
from ..core.options import Missing, check_switch
from ..core.result import Result
from ..core.samples import Data, Samples, counted
from ..core.steps import Step, added, figure, number
from ..nulls.approximations import ChiSquared
from ..nulls.kruskal_wallis import KruskalWallis
from .rank import rank
from .shared.groups import SAME_DISTRIBUTION, PooledGroups, described, omnibus_hypotheses
from .shared.inference import RESAMPLES, Inference


def recipe(*groups: Any) -> float:
    """Rank the groups together. H is how far the mean ranks stray from the middle."""
    n = np.array([len(group) for group in groups])
    N = n.sum()
    ranks = rank(np.concatenate(groups)).ranks
    R = np.array([part.sum() for part in np.split(ranks, n.cumsum()[:-1])])
    between = np.sum(n * (R / n - (N + 1) / 2) ** 2)
    H_plain = between / (N * (N + 1) / 12)
    t = np.unique(ranks, return_counts=True)[1]  # the size of each tie group
    C = 1 - np.sum(t**3 - t) / (N**3 - N)  # the tie correction
    return H_plain / C


_DIFFER = "some groups tend to have larger values than others"
_LARGER = "tends to have larger values than"


@documented
def kruskal_wallis(
    *groups: Data | Mapping[str, Data],
    method: Literal["auto", "exact", "monte-carlo", "chi2"] = "auto",
    tie_correction: bool = True,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether some of several independent groups tend to have larger values than others.

    The Kruskal-Wallis test ranks all the groups together, and measures how far apart their mean ranks are. It is
    the counterpart, for ranks, of one-way analysis of variance.

    Parameters
    ----------
    *groups : array_like or mapping
        Two or more independent samples: one by one, or as one mapping, data frame, groupby or list.

    Returns
    -------
    Result
        `statistic` is H. Only a large H counts against H₀. `effect_size` is epsilon squared, the proportion of the
        ranks' variance that lies between the groups. Print it to see the working.

    Notes
    -----
    H₀: all the groups come from the same distribution. The test assumes that all the values are independent. It
    compares medians only if the distributions have the same shape. The chi-squared approximation is rough when a
    group has fewer than 5 values.

    Epsilon squared has no `interval`: the usual ones cover too seldom, near 0 or when spreads differ. For two
    groups, `mann_whitney` gives an effect size that has one.

    To find which groups differ, use `dunn`. If the groups have an order, `jonckheere` has more power against a
    trend. If the same units were measured in each group, use `friedman`.

    Lesson 08 (08-several-groups.ipynb) explains it.

    References
    ----------
    .. [1] Kruskal and Wallis (1952). Use of ranks in one-criterion variance analysis. Journal of the American
       Statistical Association 47, 583-621. As cited in scipy.stats.kruskal.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.kruskal_wallis([1, 2], [3, 4], [5, 6]).summary
    'H = 4.5714, p = 0.0667 (exact)'
    """
    check_switch("tie_correction", tie_correction)
    samples = screened(Samples.in_groups(groups, missing))
    pooled = PooledGroups(samples, tie_correction)
    n, N, df = pooled.sizes, pooled.total, len(pooled.sizes) - 1
    h_plain = np.sum(n * (pooled.mean_ranks - (N + 1) / 2) ** 2) / (N * (N + 1) / 12)
    h = h_plain / pooled.correction

    model = KruskalWallis(pooled.ranking.ordered_ranks, n.tolist(), 12 / (N * (N + 1)) / pooled.correction)
    inference = Inference("H", h, "greater", model, {"chi2": ChiSquared(df)}, method, resamples, seed)
    rough = "The chi-squared approximation is only a rough guide when a group has fewer than 5 values."
    return inference.result(
        "Kruskal-Wallis test",
        pooled.quantities | {"H": h, "H_uncorrected": h_plain, "df": df},
        samples.notes + ([rough] if method == "chi2" and n.min() < 5 else []),
        has_sides=False,
        hypotheses=omnibus_hypotheses(SAME_DISTRIBUTION, _DIFFER, _LARGER, samples.spoken_names, pooled.mean_ranks),
        sizes=f"{counted(N, 'value')} in {df + 1} groups",
        effect_size=h / (N - 1),
        effect_name="epsilon squared",
        description=lambda: described(samples, pooled.mean_ranks),
        working=lambda: _working(pooled, h_plain, inference),
    )


def _working(pooled: PooledGroups, h_plain: float, inference: Inference) -> Iterator[Step]:
    h, N = inference.statistic, pooled.total
    yield from pooled.steps()
    yield _h_step(pooled, h_plain, h)
    yield from inference.steps("one degree of freedom fewer than there are groups")
    yield Step(
        "Measure the effect",
        "Epsilon squared is the proportion of the ranks' variance that lies between the groups, from 0 to 1.",
        r"\varepsilon^2 = \frac{H}{N-1}",
        rf"\varepsilon^2 = \frac{{{figure(h)}}}{{{N - 1}}} = {figure(h / (N - 1))}",
    )


def _h_step(pooled: PooledGroups, h_plain: float, h: float) -> Step:
    """In the form for a calculator, with the square multiplied out."""
    R, n, N, is_corrected = pooled.rank_sums, pooled.sizes, pooled.total, pooled.is_corrected
    terms = added(range(len(n)), lambda i: rf"\frac{{{number(R[i])}^2}}{{{n[i]}}}")
    name = r"H_{\text{plain}}" if is_corrected else "H"
    formula = rf"{name} = \frac{{12}}{{N(N+1)}} \sum \frac{{R_i^2}}{{n_i}} - 3(N+1)"
    worked = (
        rf"{name} = \frac{{12}}{{{N} \times {N + 1}}} \left( {terms} \right) - {3 * (N + 1)}"
        f" = {figure(h_plain)}"
    )
    if is_corrected:
        formula += rf", \quad H = \frac{{{name}}}{{C}}"
        worked += f"\nH = \\frac{{{figure(h_plain)}}}{{{figure(pooled.correction, 6)}}} = {figure(h)}"
    why = "H is 0 when all the mean ranks are equal, and grows as they move apart."
    return Step("Measure how far apart the mean ranks are", why, formula, worked)
