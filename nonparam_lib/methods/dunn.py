"""Dunn's comparisons: which pairs of groups differ?"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import special

from ..checks import screened
from ..core.comparisons import Comparisons, Pair, pair_table
from ..core.docstrings import documented
from ..core.errors import LimitError
from ..core.messages import Caveat, Remedy
from ..core.options import Missing, check_choice, check_level, check_switch
from ..core.result import METHOD_NAMES, Quantities, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, probability
from ..nulls.approximations import Normal, normal_quantile
from ..nulls.auto import safest
from ..nulls.distribution import Discrete, Null
from ..nulls.kruskal_wallis import Dunn
from ..nulls.monte_carlo import MonteCarlo
from ..nulls.ties import TieGroups
from .rank import rank
from .shared.approximation_checks import POOR_FACTOR
from .shared.groups import PooledGroups, described


def recipe(*groups: Any) -> tuple[Array, Array]:
    """Rank the groups together, and standardise the gap between every two mean ranks."""
    n = np.array([len(group) for group in groups])
    ranks = rank(np.concatenate(groups)).ranks
    R = np.array([part.sum() for part in np.split(ranks, n.cumsum()[:-1])])
    variance = ranks.var(ddof=1)  # without ties, N(N + 1)/12
    i, j = np.triu_indices(len(groups), 1)  # every pair, with i before j
    SE = np.sqrt(variance * (1 / n[i] + 1 / n[j]))
    z = (R[i] / n[i] - R[j] / n[j]) / SE
    p = 2 * special.ndtr(-np.abs(z))  # both normal tails
    return z, np.minimum(1, len(p) * p)  # p, with Bonferroni's adjustment


MOST_GROUPS = 500


@documented
def dunn(
    *groups: Data | Mapping[str, Data],
    alpha: float = 0.05,
    adjust: Literal["bonferroni", "holm", "none"] = "bonferroni",
    method: Literal["auto", "normal"] = "auto",
    tie_correction: bool = True,
    missing: Missing = "raise",
) -> Comparisons:
    """Compare every two groups by their mean ranks, with control of the familywise error rate.

    Dunn's comparisons follow the Kruskal-Wallis test, and use the same joint ranking. A pair differs if its mean
    ranks are more than z* standard errors apart.

    Parameters
    ----------
    *groups : array_like or mapping
        Two or more independent samples: one by one, or as one mapping, data frame, groupby or list.
    adjust : {"bonferroni", "holm", "none"}, default "bonferroni"
        How to allow for multiple comparisons. "holm" finds every pair that "bonferroni" does, and sometimes more.
        "none" does not control the familywise error rate.
    method : {"auto", "normal"}, default "auto"
        How the p-values are found. "normal" always uses the normal approximation. Where ties make that p too small
        for a pair, "auto" uses the permutation distribution.

    Returns
    -------
    Comparisons
        `pairs` holds each difference of mean ranks, with its threshold, its adjusted two-sided `pvalue`, and
        whether it is `significant`. `table()` lays them out.

    Notes
    -----
    H₀: all the groups come from the same distribution. The comparisons assume independent values, similar spreads,
    and about five values or more in each group. A pair's result depends on the other groups too, through the joint
    ranking. A pair that is not significant may still differ.

    Lesson 08 (08-several-groups.ipynb) explains it.

    References
    ----------
    .. [1] The formula sheet (course notes, no author given), on multiple comparisons. docs/sources.md lists where
       we differ from it.
    .. [2] Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of
       Statistics 6, 65-70. As cited in R's help for p.adjust.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> groups = {"low": [1, 2, 3, 4, 5], "middle": [6, 7, 8, 9, 10], "high": [11, 12, 13, 14, 15]}
    >>> [(pair.name, round(pair.pvalue, 4)) for pair in npl.dunn(groups).pairs if pair.significant]
    [('low − high', 0.0012)]
    """
    check_level("alpha", alpha, 0.05)
    check_choice("adjust", adjust, tuple(ADJUSTMENTS))
    check_choice("method", method, ("auto", "normal"))
    check_switch("tie_correction", tie_correction)
    samples = screened(Samples.in_groups(groups, missing))
    if len(samples.names) > MOST_GROUPS:
        raise LimitError(f"groups: there are {len(samples.names):,}, and the limit is {MOST_GROUPS}. Compare fewer.")
    pooled = PooledGroups(samples, tie_correction)
    v = _calculate(pooled)

    level = alpha / (1 if adjust == "none" else len(v.p))
    checks = _pairs_spoilt_by_ties(v, level) if method == "auto" else {}
    unadjusted = np.array([checks[k].pvalue if k in checks else p for k, p in enumerate(v.p)])
    adjusted = AdjustedPValues(unadjusted, adjust, alpha)
    pairs = _pairs(v, samples.names, adjusted, checks)
    own = {"z_star": adjusted.z_star.max(), "p_unadjusted": adjusted.unadjusted}
    return Comparisons(
        title="Dunn's comparisons",
        pairs=pairs,
        alpha=alpha,
        adjust=adjust,
        quantities=Quantities(pooled.quantities | own),
        description=lambda: described(samples, pooled.mean_ranks),
        working=lambda: _working(v, pooled, adjusted, pairs),
        notes=lambda: [*samples.notes, *_tie_notes(v, level, checks, method)],
    )


def _calculate(pooled: PooledGroups) -> Values:
    n, N = pooled.sizes, pooled.total
    variance = pooled.correction * N * (N + 1) / 12
    i, j = np.triu_indices(len(n), 1)
    gaps = pooled.mean_ranks[i] - pooled.mean_ranks[j]
    SE = np.sqrt(variance * (1 / n[i] + 1 / n[j]))
    z = gaps / SE
    p = 2 * special.ndtr(-np.abs(z))
    return Values(ranking=pooled.ranking, n=n, variance=variance, i=i, j=j, gaps=gaps, SE=SE, z=z, p=p)


ADJUSTMENTS = {
    "bonferroni": "Bonferroni's rule divides α equally among the c pairs, and between two tails.",
    "holm": "Holm's rule starts with c equal to the number of pairs and lowers it by one at each pair, from "
    "the smallest p up. It stops at the first pair that fails.",
    "none": "With no adjustment c is 1: each pair has its own α, so the familywise error rate is higher.",
}


class AdjustedPValues:
    """Each p-value times its multiplier c, the number of comparisons among which α is divided."""

    def __init__(self, pvalues: Array, adjust: str, alpha: float) -> None:
        self.unadjusted, self.adjust, self.alpha = pvalues, adjust, alpha
        self.order, count = np.argsort(pvalues, kind="stable"), len(pvalues)
        self.multipliers = np.full(count, 1 if adjust == "none" else count)
        if adjust == "holm":
            self.multipliers[self.order] = np.arange(count, 0, -1)
        self.pvalues = np.minimum(1, self.multipliers * pvalues)
        self.pvalues[self.order] = np.maximum.accumulate(self.pvalues[self.order])
        self.significant = self.pvalues <= alpha * (1 + 1e-12)
        self.z_star = np.array([normal_quantile(alpha / (2 * c)) for c in self.multipliers])

    def z_star_step(self) -> Step:
        return Step(
            "Choose z*",
            ADJUSTMENTS[self.adjust],
            r"P(Z \ge z^*) = \frac{\alpha}{2c}",
            rf"P(Z \ge z^*) = \frac{{{figure(self.alpha)}}}{{2 \times {self.multipliers.max()}}}, \quad "
            f"z^* = {figure(self.z_star.max())}",
        )

    def holm_step(self, names: Sequence[str]) -> Step:
        p, c = self.unadjusted, self.multipliers
        columns = {"pair": np.array(names, dtype=object), "p": p, "c": c, "c × p": c * p, "adjusted p": self.pvalues}
        return Step(
            "Step down from the smallest p",
            "Multiply each p by its c. The adjusted p is the largest product so far, at most 1: this running "
            "maximum keeps a pair from passing once a stronger one has failed.",
            r"\text{adjusted } p_{(i)} = \min\left(1,\ \max_{j \le i} c_j \, p_{(j)}\right)",
            table=Table(
                {name: column[self.order] for name, column in columns.items()},
                formats=dict.fromkeys(("p", "c × p", "adjusted p"), probability),
            ),
        )


# An approximation this close to the truth is left alone, even if it decides the case.
_CLOSE = 1.1
_FEW_PAIRS = 45


class PairNull(NamedTuple):
    """A pair's null distribution, and its gap on that scale: the smaller group minus the larger."""

    method: str
    null: Null
    gap: float

    @property
    def pvalue(self) -> float:
        return self.null.pvalue(self.gap)

    def threshold(self, level: float) -> float:
        """How far the gap must go, on its own side, to reject at this two-sided significance level."""
        critical = self.null.critical_values(level)[self.gap > 0]
        if critical is None:
            return max(abs(self.gap), abs(self.null.support[-1 if self.gap > 0 else 0])) * (1 + 1e-9)
        return abs(critical) * (1 - 1e-9 * isinstance(self.null, Discrete))


def checked_pairs(ranks: TieGroups, sizes: Array, gaps: Array, normal_p: Array, level: float) -> dict[int, PairNull]:
    """The pairs whose normal p is much too small, or passes `level` unfairly. `sizes` has a row for each pair."""
    alike = defaultdict(list)
    for pair in np.flatnonzero((normal_p < 20 * level) | (len(gaps) <= _FEW_PAIRS)).tolist():
        first, second = sizes[pair].tolist()
        gap = abs(gaps[pair]) if first == second else gaps[pair] * (1 if first < second else -1)
        alike[min(first, second), max(first, second)].append((pair, float(gap)))
    models = {key: Dunn(ranks, *key) for key in alike}
    furthest = {key: max((gap for _, gap in pairs), key=abs) for key, pairs in alike.items()}
    doubts = {key: model.understatement(furthest[key]) for key, model in models.items()}
    doubtful, checks = [key for key in alike if doubts[key] > math.log(_CLOSE)], {}
    for key in doubtful:
        normal = Normal(0, models[key].moments[0])
        method, null, _ = safest(models[key], "normal", normal, furthest[key], effort=min(1, 2 / len(doubtful)))
        for pair, gap in alike[key]:
            check = PairNull(method, null, gap)
            is_unfair = check.pvalue > _CLOSE * normal_p[pair] and normal_p[pair] <= level < check.pvalue
            # With no draw so far out, Monte Carlo has nothing against an approximation that is roughly right.
            is_unseen = isinstance(null, MonteCarlo) and not min(null.hits(gap)) and doubts[key] < math.log(10)
            if (is_unfair or check.pvalue > POOR_FACTOR * normal_p[pair]) and not is_unseen:
                checks[pair] = check
    return checks


def _pairs_spoilt_by_ties(v: Values, level: float) -> dict[int, PairNull]:
    if not v.ranking.has_ties:
        return {}
    ranks = TieGroups(v.ranking.group_ranks, v.ranking.tie_sizes)
    return checked_pairs(ranks, np.column_stack([v.n[v.i], v.n[v.j]]), v.gaps, v.p, level)


def _pairs(v: Values, names: list[str], adjusted: AdjustedPValues, checks: dict[int, PairNull]) -> tuple[Pair, ...]:
    z_star, methods = adjusted.z_star.copy(), np.full(len(v.p), "normal", dtype=object)
    for k, check in checks.items():
        z_star[k], methods[k] = check.threshold(adjusted.alpha / adjusted.multipliers[k]) / v.SE[k], check.method
    columns = (v.gaps, v.SE, v.z, z_star, z_star * v.SE, adjusted.pvalues, adjusted.significant, methods)
    rows = zip(v.i, v.j, *(column.tolist() for column in columns), strict=True)
    return tuple(Pair(names[i], names[j], *values) for i, j, *values in rows)


def _working(v: Values, pooled: PooledGroups, adjusted: AdjustedPValues, pairs: tuple[Pair, ...]) -> Iterator[Step]:
    yield from pooled.steps()
    yield adjusted.z_star_step()
    rows = zip(pairs, v.p, adjusted.unadjusted, strict=True)
    if checked := [(pair.name, *ps, METHOD_NAMES[pair.method]) for pair, *ps in rows if pair.method != "normal"]:
        formats = dict.fromkeys(("normal p", "p"), probability)
        yield Step(
            "Check the normal approximation against the ties",
            "These ties make its p too small for some pairs. For those, p is twice the proportion of the permutations "
            "of the ranks that give so large a gap in the same direction, and z* is set to match.",
            table=Table.from_rows(("pair", "normal p", "p", "from"), checked, formats=formats),
        )
    if adjusted.adjust == "holm":
        yield adjusted.holm_step([pair.name for pair in pairs])
    rule = "comes from the step above" if adjusted.adjust == "holm" else "is the two-sided p times c, at most 1"
    factor = "C \\, " if pooled.is_corrected else ""
    yield Step(
        "Compare each difference with its threshold",
        "The threshold is z* standard errors (SE), worked out here for the first pair. "
        f"The adjusted p {rule}, and the pair differs if that is at most α.",
        rf"|\bar{{R}}_i - \bar{{R}}_j| > z^* \sqrt{{{factor}\frac{{N(N+1)}}{{12}} "
        r"\left( \frac{1}{n_i} + \frac{1}{n_j} \right)}",
        rf"{figure(pairs[0].z_star)} \sqrt{{{figure(v.variance)} \left( \frac{{1}}{{{v.n[0]}}} + "
        rf"\frac{{1}}{{{v.n[1]}}} \right)}} = {figure(pairs[0].threshold)}",
        pair_table(pairs),
    )


def _tie_notes(v: Values, level: float, checks: dict[int, PairNull], method: str) -> Iterator[str]:
    spoilt = len(checks if method == "auto" else _pairs_spoilt_by_ties(v, level))
    fault = f"With these ties and sizes, the normal approximation gives too small a p for {counted(spoilt, 'pair')}"
    if spoilt and method == "auto":
        yield f"{fault}. There p comes from the permutation distribution instead, by enumeration or with a fixed seed."
    elif spoilt:
        note = f"{fault}. " + Remedy(method="auto") + " mends that."
        yield Caveat(note, "ties make some of these normal p-values too small")
