"""Jonckheere's test for a trend across ordered groups."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ..checks import alphabetical_order, screened
from ..core.docstrings import documented
from ..core.errors import LimitError
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.ranks import MidRanks, require_variety
from ..core.result import Result, Values
from ..core.samples import Array, Data, Samples, counted
from ..core.steps import Step, Table, added, figure, number
from ..nulls.approximations import Normal
from ..nulls.kendall import Kendall, variance_of_s
from .shared.association import tied_variance
from .shared.groups import SAME_DISTRIBUTION, described, trend_hypotheses
from .shared.inference import RESAMPLES, Inference
from .shared.superiority import ScoreInterval, beaten, sample_variance


def recipe(*groups: Any) -> float:
    """Compare each value with each in a later group, and count the wins of the later,
    with ½ for a tie.

    Returns J.
    """
    J = 0.0
    for earlier, later in combinations(map(np.asarray, groups), 2):
        # Every later value minus every earlier one.
        gaps = np.subtract.outer(later, earlier)
        J += np.sum(gaps > 0) + np.sum(gaps == 0) / 2
    return J


MOST_GROUPS = 200


@documented
def jonckheere(
    *groups: Data | Mapping[str, Data],
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test for a trend across independent groups that have an order, such as doses.

    The Jonckheere-Terpstra test adds the Mann-Whitney counts of every group against every earlier one. It is
    Kendall's test between the order of the groups and the values.

    Parameters
    ----------
    *groups : array_like or mapping
        Two or more independent samples: one by one, or as one mapping, data frame, groupby or list. Give them in
        their expected order.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the values rise along the order
        given, and "less" that they fall.

    Returns
    -------
    Result
        `statistic` is J, the number of comparisons that the value from the later group wins, a tie counting ½.
        `effect_size` is J as a proportion of all the comparisons: the probability of superiority of a later group over
        an earlier. `interval` is its confidence interval. Print it to see the working.

    Notes
    -----
    H₀: all the groups come from the same distribution. The test assumes that all the values are independent, and
    that the order of the groups was chosen before seeing the data.

    One group apart from the rest can be enough to reject H₀. So the test shows an overall trend, and not a rise at
    every step. For treatments in blocks, use `page`.

    Lesson 20 (20-pairs-that-agree.ipynb) explains it.

    References
    ----------
    .. [1] Jonckheere, A. R. (1954). A distribution free k-sample test against ordered alternatives. Biometrika 41,
       133-145. As cited in R's help for kSamples::jt.test.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> npl.jonckheere([11, 14], [13, 20], [17, 25], alternative="greater").summary
    'J = 10, p = 0.0889 (exact, one-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    samples = screened(Samples.in_groups(groups, missing))
    if len(samples.names) > MOST_GROUPS:
        raise LimitError(f"groups: there are {len(samples.names):,}, and the limit is {MOST_GROUPS}. Use kendall.")
    v = _calculate(samples.arrays)
    require_variety(v.ranking, "the values in the groups")

    total, comparisons = int(v.n.sum()), sum(int(v.n[i]) * int(v.n[j]) for i, j in v.U)
    # J is half of Kendall's S between the groups' order and the values, moved along.
    model = Kendall(v.n, v.ranking.tie_sizes, slope=0.5, intercept=comparisons / 2)
    model.equally_likely = "ways to line up the values against the groups"
    normal = Normal(comparisons / 2, variance_of_s(v.n, v.ranking.tie_sizes) / 4, continuity)
    inference = Inference("J", v.J, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    placements = cache(lambda: _placements(v, comparisons, confidence))
    about = {"names": tuple(samples.names), "groups": tuple(samples.arrays), "sizes": tuple(v.n.tolist()), "N": total}
    return inference.result(
        "Jonckheere's test",
        about | {"n_missing": samples.dropped, "J": v.J, "U": tuple(v.U.values())} | inference.z_quantities(normal),
        [*samples.notes, *alphabetical_order(groups, samples.names)],
        hypotheses=trend_hypotheses(
            alternative, inference.lean(v.J - normal.mean), SAME_DISTRIBUTION, samples.spoken_names
        ),
        sizes=f"{counted(total, 'value')} in {len(v.n)} groups",
        effect_size=v.J / comparisons,
        effect_name="probability of superiority of later groups over earlier",
        interval=lambda: placements().interval.limits,
        null_effect=0.5,
        description=lambda: described(samples, np.array([ranks.mean() for ranks in v.ranks])),
        working=lambda: [
            *_working(v, samples.names, normal, inference),
            *_effect_steps(v, samples.names, placements()),
        ],
    )


def _calculate(groups: list[Array]) -> Values:
    """Counts the wins by searching in the sorted ranks."""
    n = np.array([len(group) for group in groups])
    ranking = MidRanks(np.concatenate(groups))
    ranks = [np.sort(part) for part in np.split(ranking.ranks, n.cumsum()[:-1])]
    U = {(i, j): beaten(ranks[j], ranks[i]).sum() for i, j in combinations(range(len(groups)), 2)}
    return Values(n=n, ranking=ranking, ranks=ranks, U=U, J=sum(U.values()))


def _placements(v: Values, comparisons: int, confidence: float) -> Values:
    """A value's score counts its own comparisons that add to J. Their variance in each group gives that of J."""
    scores = [np.zeros(size) for size in v.n]
    for i, j in v.U:
        scores[j] += beaten(v.ranks[j], v.ranks[i])
        scores[i] += v.n[j] - beaten(v.ranks[i], v.ranks[j])
    estimate, rivals = v.J / comparisons, v.n.sum() - v.n
    variances = [
        sample_variance(own) if len(own) > 1 else (own[0] - estimate * others) ** 2
        for own, others in zip(scores, rivals, strict=True)
    ]
    interval = ScoreInterval(estimate, math.sqrt(v.n @ variances) / comparisons, comparisons / rivals.max(), confidence)
    return Values(comparisons=comparisons, most_rivals=rivals.max(), variances=variances, interval=interval)


def _effect_steps(v: Values, names: list[str], placements: Values) -> Iterator[Step]:
    interval, C = placements.interval, placements.comparisons
    alone = " For a group of one, s is its score less J/C times the number of its comparisons." if 1 in v.n else ""
    terms = added(range(len(v.n)), lambda i: rf"{v.n[i]} \times {figure(placements.variances[i], 6)}", most=6)
    yield Step(
        "Measure the effect, with its standard error",
        "J as a proportion of all C comparisons estimates θ, the probability that the value from the later group is "
        "the larger. Give each value a score: the number of earlier values below it and of later values above it, "
        f"with ½ for a tie. s² is the sample variance of a group's scores.{alone}",
        r"SE = \frac{\sqrt{\sum n_i s_i^2}}{C}, \quad k = \frac{C}{N - \min(n_i)}",
        rf"\frac{{J}}{{C}} = \frac{{{number(v.J)}}}{{{C}}} = {figure(interval.estimate, 5)}, \quad "
        rf"k = \frac{{{C}}}{{{placements.most_rivals}}} = {figure(interval.k)}" + "\n"
        rf"SE = \frac{{\sqrt{{{terms}}}}}{{{C}}} = {figure(interval.standard_error, 5)}",
        Table({"group": names, "n": v.n, "s²": placements.variances}, formats={"s²": figure}),
    )
    yield interval.step()


def _working(v: Values, names: list[str], normal: Normal, inference: Inference) -> Iterator[Step]:
    rows = [(names[i], names[j], int(v.n[i]) * int(v.n[j]), wins) for (i, j), wins in v.U.items()]
    yield Step(
        "Compare every group with every later one",
        "Each U is a Mann-Whitney count: the comparisons that the later group wins, with ½ for a tie.",
        r"J = \sum_{i < j} U_{ij}",
        f"J = {added(list(v.U.values()))} = {number(v.J)}",
        Table.from_rows(("earlier", "later", "comparisons", "U"), rows),
    )
    variance = r"\sigma^2 = \frac{N^2(2N+3) - \sum n_i^2(2n_i+3)}{72}"
    if v.ranking.has_ties:
        variance = rf"4\sigma^2 = {tied_variance('N')}" + "\n"
        variance += r"t = \text{a group's size}, \quad u = \text{a tie group's size}"
    yield inference.z_step(
        normal,
        r"\mu = \frac{\text{all the comparisons}}{2}" + "\n" + variance,
        rf"\mu = {figure(normal.mean)}, \quad \sigma^2 = {figure(normal.variance)}",
    )
    yield from inference.steps()
