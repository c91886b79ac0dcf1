"""Dunn's comparisons: which pairs of groups differ?"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from ..core.comparisons import Comparisons, Pair, pair_table
from ..core.errors import LimitError
from ..core.messages import Caveat
from ..core.options import check_choice, check_level, check_switch
from ..core.ranks import MidRanks
from ..core.result import METHOD_NAMES, Quantities, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, figure, probability
from ..nulls.tie_groups import TieGroups
from .shared.adjusting import ADJUSTMENTS, Adjusted
from .shared.pair_checks import Check, checked_pairs
from .shared.pooled_groups import PooledGroups


def recipe(groups: list[Array], tie_correction: bool = True) -> Values:
    """Rank all the groups together, and standardise the gap between every two mean ranks R/n."""
    n = np.array([len(group) for group in groups])
    N = int(n.sum())
    ranking = MidRanks(np.concatenate(groups))
    R = np.array([part.sum() for part in np.split(ranking.ranks, n.cumsum()[:-1])])
    # The tie factor. With t values in each tie group, it is 1 − Σ(t³ − t)/(N³ − N).
    C = 12 * np.sum((ranking.ranks - (N + 1) / 2) ** 2) / (N**3 - N)
    variance = (C if tie_correction else 1) * N * (N + 1) / 12
    i, j = np.triu_indices(len(groups), 1)  # every pair, with i before j
    gaps = R[i] / n[i] - R[j] / n[j]
    SE = np.sqrt(variance * (1 / n[i] + 1 / n[j]))
    z = gaps / SE
    p = 2 * special.ndtr(-np.abs(z))  # both normal tails, before any adjustment
    return Values(**locals())


MOST_GROUPS = 500


def dunn(
    *groups: Data | Mapping[str, Data],
    alpha: float = 0.05,
    adjust: str = "bonferroni",
    method: str = "auto",
    tie_correction: bool = True,
    missing: str = "raise",
) -> Comparisons:
    """Compare every two groups by their mean ranks in the joint ranking.

    A pair differs if its mean ranks are more than z* standard errors apart. adjust is "bonferroni", "holm"
    or "none". Where ties make the normal curve too generous to a pair, method="auto" takes that pair's p and
    threshold from the permutation null instead. method="normal" never does.
    """
    check_level("alpha", alpha, 0.05)
    check_choice("adjust", adjust, tuple(ADJUSTMENTS))
    check_choice("method", method, ("auto", "normal"))
    check_switch("tie_correction", tie_correction)
    samples = Samples.in_groups(groups, missing)
    if len(samples.names) > MOST_GROUPS:
        raise LimitError(f"groups: there are {len(samples.names):,}, and the limit is {MOST_GROUPS}. Compare fewer.")
    # If all the values are equal then SE is 0, which is reported next.
    with np.errstate(invalid="ignore"):
        v = recipe(samples.arrays, tie_correction)
    pooled = PooledGroups(samples, v, tie_correction)

    level = alpha / (1 if adjust == "none" else len(v.p))
    checks = _doubted(v, level) if method == "auto" else {}
    adjusted = Adjusted(np.array([checks[k].pvalue if k in checks else p for k, p in enumerate(v.p)]), adjust, alpha)
    pairs = _pairs(v, samples.names, adjusted, checks)
    own = {"z_star": adjusted.z_star.max(), "p_unadjusted": adjusted.unadjusted}
    return Comparisons(
        title="Dunn's comparisons",
        pairs=pairs,
        alpha=alpha,
        adjust=adjust,
        quantities=Quantities(pooled.quantities | own),
        working=lambda: _working(v, pooled, adjusted, pairs),
        notes=lambda: [*samples.notes, *_tie_notes(len(checks if method == "auto" else _doubted(v, level)), method)],
    )


def _doubted(v: Values, level: float) -> dict[int, Check]:
    if not v.ranking.has_ties:
        return {}
    ranks = TieGroups(v.ranking.group_ranks, v.ranking.tie_sizes)
    return checked_pairs(ranks, np.column_stack([v.n[v.i], v.n[v.j]]), v.gaps, v.p, level)


def _pairs(v: Values, names: list[str], adjusted: Adjusted, checks: dict[int, Check]) -> tuple[Pair, ...]:
    z_star, methods = adjusted.z_star.copy(), np.full(len(v.p), "normal", dtype=object)
    for k, check in checks.items():
        z_star[k], methods[k] = check.threshold(adjusted.alpha / adjusted.shares[k]) / v.SE[k], check.method
    columns = (v.gaps, v.SE, v.z, z_star, z_star * v.SE, adjusted.pvalues, adjusted.significant, methods)
    rows = zip(v.i, v.j, *(column.tolist() for column in columns), strict=True)
    return tuple(Pair(names[i], names[j], *values) for i, j, *values in rows)


def _working(v: Values, pooled: PooledGroups, adjusted: Adjusted, pairs: tuple[Pair, ...]) -> Iterator[Step]:
    yield from pooled.steps()
    yield adjusted.z_star_step()
    rows = zip(pairs, v.p, adjusted.unadjusted, strict=True)
    if checked := [(pair.name, *ps, METHOD_NAMES[pair.method]) for pair, *ps in rows if pair.method != "normal"]:
        formats = dict.fromkeys(("normal p", "p"), probability)
        yield Step(
            "Check the normal curve against the ties",
            "These ties make the curve too generous to some pairs. For those, p is twice the share of the ways to "
            "deal the ranks that give so large a gap in the same direction, and z* is set to match.",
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


def _tie_notes(doubted: int, method: str) -> Iterator[str]:
    fault = f"With these ties and sizes, the normal curve gives too small a p for {counted(doubted, 'pair')}"
    if doubted and method == "auto":
        yield f"{fault}. There p comes from the permutation distribution instead, by counting or with a fixed seed."
    elif doubted:
        yield Caveat(f'{fault}. method="auto" mends that.', "ties make some of these normal p-values too small")
