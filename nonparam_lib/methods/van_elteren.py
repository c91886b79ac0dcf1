"""Van Elteren's test: Wilcoxon's rank-sum test within strata."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.options import Alternative, Missing, TwoSided, check_continuity, check_level
from ..core.ranks import MidRanks
from ..core.result import Interval, Result
from ..core.samples import Array
from ..core.samples.strata import StratifiedSamples
from ..core.steps import Step, Table, figure
from ..nulls.strata import StratifiedSum
from .rank import rank
from .shared import descriptions
from .shared import strata as shared
from .shared.inference import RESAMPLES, Inference
from .shared.rank_sum import location_hypotheses
from .shared.strata import Homogeneity, StratumEffects, counted_strata, precise, strata_table, sum_of
from .shared.superiority import Placements, ScoreInterval

_SAME = "{x} and {y} come from the same distribution"
_FEWEST_COMPARED = 2


def recipe(strata: Any) -> tuple[float, float]:
    """Rank each stratum by itself. Divide x's rank sum by N + 1, and add them up."""
    T = wins = pairs = 0.0
    for x, y in strata:
        m, n = len(x), len(y)
        W_X = rank(np.concatenate([x, y])).ranks[:m].sum() if m else 0
        T += W_X / (m + n + 1)
        wins += (W_X - m * (m + 1) / 2) / (m + n + 1)
        pairs += m * n / (m + n + 1)
    superiority = wins / pairs  # within a stratum, P(X > Y), with ½ for a tie
    return T, superiority


@documented
def van_elteren(
    strata: Any,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0,
    confidence: float = 0.95,
    missing: Missing = "raise",
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether one of two groups tends to have the larger values, comparing them within strata.

    Van Elteren's test, the stratified Wilcoxon test, ranks each stratum by itself and adds the weighted rank sums.

    Parameters
    ----------
    strata : list or mapping
        Two independent samples, (x, y), for each of up to 20,000 strata. They may be numbers, dates or ordered
        categories, and may be empty.
    missing : {"raise", "drop"}, default "raise"
        What to do about missing values. "drop" leaves them out, and a note gives the count.

    Returns
    -------
    Result
        `statistic` is T, the sum of W_X/(N + 1) over the strata. `effect_size` is the common probability of
        superiority: a weighted mean of the strata's estimates of P(X > Y), with ties counting half. It is None if no
        stratum has both samples. `quantities` has "stratum_effects", "pooled_effect" and "p_homogeneity". The picture
        is a forest plot.

    Notes
    -----
    H₀: in every stratum x and y come from the same distribution, which may differ from one stratum to another. The
    test assumes that all the values are independent. Opposite effects can cancel, so a caveat says when the strata
    disagree, and another when pooling them would reverse the direction.

    With one stratum it is `mann_whitney`, and with one pair in each it is `sign_test`. The exact p-value allows for
    ties, and for strata of unequal sizes.

    References
    ----------
    .. [1] van Elteren, P. H. (1960). On the combination of independent two sample tests of Wilcoxon. As cited in the
       SAS/STAT User's Guide, under PROC NPAR1WAY, Stratified Analysis, which gives the weights.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> clinics = {"north": ([5, 6, 7], [1, 2, 3]), "south": ([24, 26], [20, 21, 22])}
    >>> npl.van_elteren(clinics).summary  # 2 of the 20 × 10 assignments are this extreme
    'T = 3.6429, p = 0.0100 (exact, two-sided)'
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    samples = StratifiedSamples.of(strata, missing)
    ranking = _WithinStrata(samples)
    model = StratifiedSum(ranking.stratum, ranking.doubled_ranks, ranking.from_x, ranking.from_y, 2 * (ranking.N + 1))
    normal = model.normal(continuity)
    inference = Inference(
        "T", model.observed, alternative, model, {"normal": normal}, method, resamples, seed, two_sided
    )
    common = _CommonSuperiority(samples, ranking, model, confidence)
    effects, why = common.effects(), "it lacks x or y, or all its values are equal"
    quantities = {"m": ranking.m, "n": ranking.n, "W_X": ranking.W_X, "n_missing": samples.dropped}
    quantities |= {"superiority": common.estimate} | inference.z_quantities(normal)
    x, y = samples.values[samples.is_x], samples.values[~samples.is_x]

    def description() -> str:
        of_x, of_y = descriptions.median_of(x), descriptions.median_of(y)
        is_reversed = effects.is_reversed or (of_x < of_y and common.lean > 0) or (of_x > of_y and common.lean < 0)
        words = descriptions.medians({"{x}": x, "{y}": y}, samples.scale)
        return shared.pooled_over(words, model, is_reversed and len(samples.names) > 1)

    def working() -> Iterator[Step]:
        yield ranking.step()
        yield _sums_step(samples.names, ranking, model)
        yield shared.z_step(inference, normal, model)
        yield from inference.steps()
        yield from common.steps()
        yield from effects.steps()

    return Result(
        title="Van Elteren's test",
        **inference.fields(
            quantities | effects.quantities,
            lambda: [*samples.notes, *shared.uninformative_notes(samples.names, model, why), *effects.caveats()],
        ),
        alternative=alternative,
        hypotheses=shared.adjusted(location_hypotheses(alternative, inference.lean(common.lean), _SAME)),
        sizes=f"{len(x):,} and {len(y):,} values in {counted_strata(len(samples.names))}",
        description=description,
        effect_size=common.estimate,
        effect_name="common probability of superiority",
        interval=lambda: common.limits,
        null_effect=0.5,
        working=working,
        drawing=lambda: effects.forest(common.limits),
    )


class _WithinStrata:
    """Every stratum ranked at once. `stratum`, `from_x`, `from_y` and `doubled_ranks` go by tie group."""

    def __init__(self, samples: StratifiedSamples) -> None:
        self.samples, size = samples, len(samples.values)
        # With the strata set one above another, a single ranking serves for them all.
        self._ranking = MidRanks(samples.stratum * float(size) + MidRanks(samples.values).codes)
        self.stratum = (self._ranking.levels // size).astype(np.intp)
        self.from_x, self.from_y = self._ranking.frequencies(int(samples.is_x.sum()))
        self.m, self.n = (self.totals(counts).astype(np.int64) for counts in (self.from_x, self.from_y))
        self.N = self.m + self.n
        self.doubled_ranks = np.rint(2 * self.below(self._ranking.tie_sizes) + 1).astype(np.int64)
        self.W_X = self.totals(self.from_x * self.doubled_ranks) / 2

    def totals(self, values: Array) -> Array:
        return np.bincount(self.stratum, values, len(self.samples.names))

    def below(self, counts: Array) -> Array:
        """How many of these lie below each tie group in its own stratum, those in the group counting half."""
        totals = self.totals(counts)
        return counts.cumsum() - counts / 2 - (totals.cumsum() - totals)[self.stratum]

    def step(self) -> Step:
        samples, order = self.samples, self._ranking.stable_order()
        ties = " Tied values share the average of their positions." * self._ranking.has_ties
        columns = {
            "stratum": np.array(samples.names, dtype=object)[samples.stratum[order]],
            "sample": np.where(samples.is_x[order], "x", "y"),
            "value": samples.values[order],
            "rank": np.repeat(self.doubled_ranks / 2, self._ranking.tie_sizes),
        }
        why = f"A value is compared only with those in its own stratum, whose smallest has rank 1.{ties}"
        return Step("Rank each stratum by itself", why, table=Table(columns))


def _sums_step(names: list[str], ranking: _WithinStrata, model: StratifiedSum) -> Step:
    squares = ranking.totals((ranking.from_x + ranking.from_y) * (ranking.doubled_ranks / 2) ** 2)
    columns = {"m": ranking.m, "n": ranking.n, "W": ranking.W_X, "W/(N + 1)": model.sums, "Σr²": squares}
    return Step(
        "Add the weighted rank sums",
        "In a stratum, x has m values and y has n, N = m + n, and W is the sum of x's ranks. Dividing by N + 1 puts "
        "the ranks of every stratum between 0 and 1. Under H₀ the labels x and y are permuted within each stratum, "
        "where W/(N + 1) has mean E and variance V. The null distribution of T is the convolution of the strata's.",
        r"T = \sum \frac{W}{N + 1}, \quad E = \frac{m}{2}, \quad "
        r"V = \frac{mn}{N(N - 1)} \left( \frac{\sum r^2}{(N + 1)^2} - \frac{N}{4} \right)",
        f"T = {sum_of(model.sums)}",
        strata_table(names, columns | {"E": model.means, "V": model.variances}),
    )


class _CommonSuperiority:
    """The mean of the strata's probabilities of superiority, weighted by w = mn/(N + 1), as T weights them."""

    def __init__(
        self, samples: StratifiedSamples, ranking: _WithinStrata, model: StratifiedSum, confidence: float
    ) -> None:
        self.samples, self.ranking, self.model, self.confidence = samples, ranking, model, confidence
        m, n = ranking.m, ranking.n
        self.U, self.weights, self.has_both = ranking.W_X - m * (m + 1) / 2, m * n / (ranking.N + 1), m * n > 0
        self.each = np.where(self.has_both, self.U / np.maximum(m * n, 1), np.nan)
        self.wins, self.total = math.fsum(self.U / (ranking.N + 1)), math.fsum(self.weights)
        self.estimate = self.wins / self.total if self.total else None
        self.lean = 0.0 if math.isclose(2 * self.wins, self.total, rel_tol=1e-14) else 2 * self.wins - self.total

    @cached_property
    def _variances(self) -> Array:
        """Each stratum's squared standard error, from the placements, or 0 where it lacks a sample."""
        ranking, each = self.ranking, np.nan_to_num(self.each)
        variances = np.zeros(len(each))
        for own, other, mean in ((ranking.from_x, ranking.from_y, each), (ranking.from_y, ranking.from_x, 1 - each)):
            size, others = ranking.totals(own), np.maximum(ranking.totals(other), 1)
            placements = ranking.below(other) / others[ranking.stratum]
            squares = ranking.totals(own * (placements - mean[ranking.stratum]) ** 2)
            variances += squares / np.maximum(size * (size - 1), 1)
        # One value has no sample variance.
        variances = np.where(np.minimum(ranking.m, ranking.n) == 1, (each - (self.estimate or 0)) ** 2, variances)
        return np.where(self.has_both & (variances > 1e-28), variances, 0)

    @cached_property
    def interval(self) -> ScoreInterval:
        assert self.estimate is not None
        standard_error = math.sqrt(self.weights**2 @ self._variances) / self.total
        return ScoreInterval(self.estimate, standard_error, self.total / self._leverage, self.confidence)

    @property
    def limits(self) -> Interval | None:
        return None if self.estimate is None else self.interval.limits

    @property
    def _leverage(self) -> float:
        """The most that one value can add to Σwθ."""
        return float((self.weights / np.maximum(np.minimum(self.ranking.m, self.ranking.n), 1)).max())

    def _placements(self, place: int | None) -> Placements:
        samples = self.samples
        is_wanted = True if place is None else samples.stratum == place
        return Placements.of(samples.values[is_wanted & samples.is_x], samples.values[is_wanted & ~samples.is_x])

    def effects(self) -> StratumEffects:
        return StratumEffects(
            name="probability of superiority",
            null=0.5,
            names=self.samples.names,
            each=self.each,
            weights=self.weights,
            common=self.estimate,
            pooled=self._placements(None).superiority,
            limits=lambda place: self._placements(place).interval(self.confidence).limits[1:],
            find_homogeneity=self._homogeneity,
        )

    def _homogeneity(self) -> Homogeneity:
        ranking, commonest = self.ranking, np.zeros(len(self.each))
        np.maximum.at(commonest, ranking.stratum, ranking.from_x + ranking.from_y)
        smaller = np.minimum(ranking.m, ranking.n)
        is_used = (smaller >= _FEWEST_COMPARED) & (smaller * (ranking.N - commonest) >= ranking.N)
        under_null = self.model.variances[is_used] / self.weights[is_used] ** 2
        # Unequal spreads raise the variance, and a small stratum's own SE shows that too unreliably.
        inflation = max(1.0, (self._variances[is_used] / under_null).mean()) if is_used.any() else 1.0
        precisions = 1 / np.maximum(inflation * under_null, self._variances[is_used])
        return Homogeneity(
            [name for name, used in zip(self.samples.names, is_used, strict=True) if used],
            precisions * (self.each[is_used] - (self.estimate or 0)),
            precisions,
            "Each stratum's θ is weighted by V′, the inverse of its variance. For that variance we take the larger of "
            "its SE² and c × V/w². V/w² is the variance under H₀, and c allows for unequal spreads: it is the mean "
            f"ratio of SE² to V/w², but at least 1. Here c = {figure(inflation)}. "
            "D is V′ times the stratum's θ less the common one. "
            f"A stratum takes part if each sample has at least {_FEWEST_COMPARED} values, and can expect at least 1 "
            "of them to lie outside the largest tie group.",
        )

    def steps(self) -> Iterator[Step]:
        if self.estimate is None:
            return
        names, total = self.samples.names, precise(self.total)
        yield Step(
            "Estimate the common probability of superiority",
            "U counts the (x, y) pairs of a stratum that x wins, with ½ for a tie, so that θ estimates P(X > Y) "
            "there. The common figure is their mean, with the weights w that T gives them.",
            r"U = W - \frac{m(m + 1)}{2}, \quad \theta = \frac{U}{mn}, \quad w = \frac{mn}{N + 1}",
            rf"\frac{{\sum w \theta}}{{\sum w}} = \frac{{{precise(self.wins)}}}{{{total}}} = {precise(self.estimate)}",
            strata_table(names, {"U": self.U, "θ": self.each, "w": self.weights, "wθ": self.weights * self.each}),
        )
        terms = self.weights**2 * self._variances
        yield Step(
            "Find the standard error of the effect",
            "The placement P is the proportion of its stratum's y that an x outranks, and Q the proportion of its "
            "stratum's x that a y outranks. Their sample variances give the stratum's SE². Where a sample has only one "
            "value, SE² is the squared distance of the stratum's θ from the common one.",
            r"SE^2 = \frac{s_P^2}{m} + \frac{s_Q^2}{n}, \quad \text{common } SE = \frac{\sqrt{\sum w^2 SE^2}}{\sum w}, "
            r"\quad k = \frac{\sum w}{\max(w / \min(m, n))}",
            rf"SE = \frac{{\sqrt{{{precise(terms.sum())}}}}}{{{total}}} = {precise(self.interval.standard_error)}, "
            rf"\quad k = \frac{{{total}}}{{{precise(self._leverage)}}} = {figure(self.interval.k)}",
            strata_table(names, {"SE²": self._variances, "w² SE²": terms}),
        )
        yield self.interval.step()
