"""The Mantel-Haenszel test, for a 2 × 2 table in each stratum."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..core.docstrings import documented
from ..core.options import Alternative, TwoSided, check_continuity, check_level
from ..core.result import Interval, Result
from ..core.samples import Array
from ..core.samples.strata import StratifiedCounts
from ..core.steps import Step, bracket, figure, percent
from ..nulls.approximations import normal_quantile
from ..nulls.distribution import boundary
from ..nulls.strata import StratifiedSum
from .shared import strata
from .shared.inference import RESAMPLES, Inference
from .shared.odds_ratio import exact_limits
from .shared.strata import Homogeneity, StratumEffects, counted_strata, precise, strata_table, sum_of
from .shared.table_words import TableWords

_LEAST_FITTED = 1
# At an exact limit the observed table is likely, so those further from it than this have no weight.
_NEARBY_TABLES = 60


def recipe(tables: Any) -> tuple[int, float, float, float]:
    """Add the top left counts, and their means and variances with the margins fixed."""
    tables = np.array([table for table in tables if np.sum(table)], dtype=float)
    a, b, c, d = tables.reshape(-1, 4).T
    N = a + b + c + d
    A = int(a.sum())
    mean = ((a + b) * (a + c) / N).sum()
    margins = (a + b) * (c + d) * (a + c) * (b + d)
    variance = (margins / (N**2 * np.maximum(N - 1, 1))).sum()
    odds_ratio = (a * d / N).sum() / (b * c / N).sum()
    return A, mean, variance, odds_ratio


@documented
def mantel_haenszel(
    tables: Any,
    *,
    alternative: Alternative = "two-sided",
    two_sided: TwoSided = "double",
    method: Literal["auto", "exact", "monte-carlo", "normal"] = "auto",
    continuity: float = 0.5,
    confidence: float = 0.95,
    resamples: int = RESAMPLES,
    seed: int | None = None,
) -> Result:
    """Test whether two groups differ in the proportion of an outcome, comparing them within strata.

    The Mantel-Haenszel test, also called the Cochran-Mantel-Haenszel test, fixes the margins of each stratum's
    table and adds the top left counts.

    Parameters
    ----------
    tables : list or mapping
        A 2 × 2 table of counts for each of up to 20,000 strata, with a row for each group and a column for each
        outcome. Tables with labels, such as data frames, are matched by them. An array has the strata first.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        The direction of H₁, chosen before seeing the data. "greater" means that the top left counts are large, so
        that the common odds ratio is above 1.

    Returns
    -------
    Result
        `statistic` is A, the sum of the top left counts. `effect_size` is the Mantel-Haenszel common odds ratio, or
        None if no stratum is informative. `quantities` has "stratum_effects", "pooled_effect" and "p_homogeneity".
        The picture is a forest plot.

    Notes
    -----
    H₀: in every stratum the rows and the columns are independent. The test assumes independent cases. Opposite
    effects can cancel, so a caveat says when the strata disagree, and another when pooling them would reverse the
    direction. A stratum with an empty row or column is allowed, and does not affect p.

    The confidence interval is that of Robins, Breslow and Greenland. If the estimate is 0 or infinite, it is the
    exact conditional one. R's mantelhaen.test is method="normal", except that R drops the continuity correction
    within 0.5 of the mean. Its exact test is two_sided="probability".

    References
    ----------
    .. [1] Mantel, N. and Haenszel, W. (1959). Statistical aspects of the analysis of data from retrospective studies
       of disease. Journal of the National Cancer Institute 22, 719-748. As cited in R's package epibyhand.
    .. [2] Robins, J., Breslow, N. and Greenland, S. (1986). Estimators of the Mantel-Haenszel variance consistent in
       both sparse data and large-strata limiting models. Biometrics 42, 311-323. As cited in statsmodels.

    Examples
    --------
    >>> import nonparam_lib as npl
    >>> result = npl.mantel_haenszel({"young": [[3, 1], [1, 3]], "old": [[4, 0], [1, 3]]})
    >>> result.summary
    'A = 7, p = 0.0469 (exact, two-sided)'
    >>> result.effect_size
    21.0
    """
    check_continuity(continuity)
    check_level("confidence", confidence, 0.95)
    counts = StratifiedCounts.of(tables)
    model = _model(counts.tables)
    A, normal = round(model.observed), model.normal(continuity)
    inference = Inference("A", A, alternative, model, {"normal": normal}, method, resamples, seed, two_sided)
    common = _CommonOddsRatio(counts, confidence)
    effects, why = common.effects(model.variances), "its table has an empty row or column"
    quantities = {"tables": counts.tables, "rows": tuple(counts.rows), "columns": tuple(counts.columns)}
    quantities |= {"N": model.size, "odds_ratio": common.estimate} | inference.z_quantities(normal)

    def working() -> Iterator[Step]:
        yield _tables_step(counts, model)
        yield strata.z_step(inference, normal, model)
        yield from inference.steps()
        yield from common.steps()
        yield from effects.steps()

    return Result(
        title="Mantel-Haenszel test",
        **inference.fields(
            quantities | effects.quantities,
            lambda: [*strata.uninformative_notes(counts.names, model, why), *effects.caveats()],
        ),
        alternative=alternative,
        hypotheses=strata.adjusted(TableWords(counts.pooled).hypotheses(alternative, inference.lean(common.lean))),
        sizes=f"{model.size:,} cases in {counted_strata(len(counts.names))}",
        description=lambda: _description(counts, model, effects.is_reversed),
        effect_size=common.estimate,
        effect_name="common odds ratio",
        interval=lambda: common.interval,
        null_effect=1,
        working=working,
        drawing=lambda: effects.forest(common.interval),
    )


def _model(tables: Array) -> StratifiedSum:
    """The first row is x. A case scores 1 in the first column, and 0 in the second."""
    count = len(tables)
    from_x, from_y = tables[:, 0, ::-1].ravel(), tables[:, 1, ::-1].ravel()
    return StratifiedSum(np.arange(count).repeat(2), np.tile([0, 1], count), from_x, from_y, np.ones(count, dtype=int))


def _odds_ratio(above: Any, below: Any) -> Any:
    """Infinite if only `below` is 0, and NaN if both are."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.true_divide(above, below)


class _CommonOddsRatio:
    """ψ = ΣR / ΣS, where a stratum has R = ad/N and S = bc/N, and P = (a + d)/N of its cases on the diagonal."""

    def __init__(self, counts: StratifiedCounts, confidence: float) -> None:
        self.names, self.tables, self.confidence = counts.names, counts.tables, confidence
        a, b, c, d = self.cells = counts.tables.reshape(-1, 4).T.astype(float)
        N = np.maximum(a + b + c + d, 1)
        self.R, self.S, self.P = a * d / N, b * c / N, (a + d) / N
        self.above, self.below = math.fsum(self.R), math.fsum(self.S)
        self.lean = 0.0 if math.isclose(self.above, self.below, rel_tol=1e-14) else self.above - self.below
        self.estimate = float(_odds_ratio(self.above, self.below)) if self.above or self.below else None
        self.z_star = normal_quantile((1 - confidence) / 2)

    @cached_property
    def _variance_terms(self) -> dict[str, Array]:
        P, Q, R, S = self.P, 1 - self.P, self.R, self.S
        return {"PR": P * R, "PS + QR": P * S + Q * R, "QS": Q * S}

    @property
    def _standard_error(self) -> float:
        """That of ln ψ."""
        first, middle, last = (terms.sum() for terms in self._variance_terms.values())
        return math.sqrt((first / self.above**2 + middle / (self.above * self.below) + last / self.below**2) / 2)

    @cached_property
    def interval(self) -> Interval | None:
        if self.estimate is None:
            return None
        tail = (1 - self.confidence) / 2
        if not self.below:
            return self.confidence, _exact_lower_limit(self.tables, tail), math.inf
        if not self.above:
            return self.confidence, 0.0, 1 / _exact_lower_limit(self.tables[:, ::-1], tail)
        factor = math.exp(self.z_star * self._standard_error)
        return self.confidence, self.estimate / factor, self.estimate * factor

    def effects(self, weights: Array) -> StratumEffects:
        pooled = self.tables.sum(axis=0)
        (a, b), (c, d) = pooled.astype(float)

        def limits(place: int | None) -> tuple[float, float]:
            return exact_limits(pooled if place is None else self.tables[place], self.confidence)

        return StratumEffects(
            name="odds ratio",
            null=1,
            names=self.names,
            each=_odds_ratio(self.R, self.S),
            weights=weights,
            common=self.estimate,
            pooled=float(_odds_ratio(a * d, b * c)),
            limits=limits,
            find_homogeneity=self._homogeneity,
        )

    def _homogeneity(self) -> Homogeneity:
        """An estimate of 0 or infinity means that every stratum is as extreme as it can be, and all the same way."""
        deviations = _deviations(self.cells, self.estimate) if self.above and self.below else np.zeros(len(self.names))
        fitted = self.cells - np.outer([1, -1, -1, 1], deviations)
        is_used = fitted.min(axis=0) >= _LEAST_FITTED - 1e-9
        is_used &= bool(self.above and self.below)
        N = self.cells.sum(axis=0)[is_used]
        return Homogeneity(
            [name for name, used in zip(self.names, is_used, strict=True) if used],
            deviations[is_used],
            N / (N - 1) / (1 / fitted[:, is_used]).sum(axis=0),
            "This is the Breslow-Day test, with Tarone's correction. Fit to each stratum the table that has its "
            "margins and the common odds ratio. D is a minus its fitted count. V′ is 1/Σ(1/fitted count) over the four "
            "cells, which we multiply by N/(N − 1) so that it suits small strata too. A stratum takes part if all its "
            f"fitted counts are at least {_LEAST_FITTED}.",
        )

    def steps(self) -> Iterator[Step]:
        if self.estimate is None:
            return
        value = figure(self.estimate, 5) if self.below else r"\infty"
        yield Step(
            "Estimate the common odds ratio",
            "A stratum's odds ratio is ad/bc: the first row's odds of the first column, over the second row's. The "
            "Mantel-Haenszel estimate ψ adds above and below the line separately, so a count of 0 does no harm.",
            r"R = \frac{ad}{N}, \quad S = \frac{bc}{N}, \quad \psi = \frac{\sum R}{\sum S}",
            f"\\sum R = {sum_of(self.R)}\n\\sum S = {sum_of(self.S)}\n"
            + (rf"\psi = \frac{{{precise(self.above)}}}{{{precise(self.below)}}} = " if self.below else r"\psi = ")
            + value,
            strata_table(self.names, {"R": self.R, "S": self.S}),
        )
        yield self._interval_step() if self.above and self.below else self._exact_limit_step()

    def _interval_step(self) -> Step:
        assert self.interval
        first, middle, last = (precise(terms.sum()) for terms in self._variance_terms.values())
        R, S, SE = bracket(precise(self.above)), bracket(precise(self.below)), precise(self._standard_error)
        estimate, factor = precise(self.estimate), precise(math.exp(self.z_star * self._standard_error))
        return Step(
            "Find the confidence interval",
            "Robins, Breslow and Greenland's standard error of ln ψ suits a few large strata, or many small ones. "
            f"P = (a + d)/N, and Q = 1 − P. At {percent(self.confidence)}, z* = {figure(self.z_star)}. The limits "
            "are ψ divided and multiplied by a factor F.",
            r"SE^2 = \frac{\sum PR}{2(\sum R)^2} + \frac{\sum (PS + QR)}{2 \sum R \sum S} + "
            r"\frac{\sum QS}{2(\sum S)^2}, \quad F = \exp(z^* SE)",
            rf"SE = \sqrt{{\frac{{{first}}}{{2 \times {R}^2}} + \frac{{{middle}}}{{2 \times {R} \times {S}}} + "
            rf"\frac{{{last}}}{{2 \times {S}^2}}}} = {SE}"
            "\n"
            rf"F = \exp({figure(self.z_star)} \times {SE}) = {factor}"
            "\n"
            rf"\frac{{{estimate}}}{{{factor}}} = {figure(self.interval[1])} \text{{ to }} "
            rf"{estimate} \times {factor} = {figure(self.interval[2])}",
            strata_table(self.names, {"P": self.P} | self._variance_terms),
        )

    def _exact_limit_step(self) -> Step:
        assert self.interval
        _, low, high = self.interval
        limit = high if self.below else low
        chances = _chances_of_extremes(*((self.tables[:, ::-1], 1 / high) if self.below else (self.tables, low)))
        end, other = ("small", "0") if self.below else ("large", "infinity")
        return Step(
            "Find the confidence interval",
            f"In every stratum a is as {end} as the margins allow, so one limit is {other}. The other is the exact "
            f"conditional limit: the ψ at which all these tables together have the probability "
            f"{figure((1 - self.confidence) / 2)}. It is found by trial. r₁ and r₂ are a stratum's row totals, c₁ is "
            "its first column's, and j runs over the possible values of a.",
            r"P(a) = \frac{C(r_1, a) \, C(r_2, c_1 - a) \, \psi^a}{\sum C(r_1, j) \, C(r_2, c_1 - j) \, \psi^j}",
            rf"\psi = {precise(limit)}, \quad \prod P(a) = {figure(chances.prod())}",
            strata_table(self.names, {"P(a)": chances}),
        )


def _deviations(cells: Array, odds_ratio: Any) -> Array:
    """The D for which (a − D)(d − D) = ψ(b + D)(c + D): the root of a quadratic, in the form that also suits ψ = 1."""
    a, b, c, d = cells
    linear, constant = a + d + odds_ratio * (b + c), a * d - odds_ratio * b * c
    root = np.sqrt(np.maximum(linear**2 - 4 * (1 - odds_ratio) * constant, 0))
    return 2 * constant / np.where(linear > 0, linear + root, 1)


def _chances_of_extremes(tables: Array, odds_ratio: float) -> Array:
    """The probability of each table at this odds ratio, for tables whose top left count is the largest possible."""
    a, b, c, d = tables.reshape(-1, 4).T[:, :, None].astype(float)
    less = np.arange(min(_NEARBY_TABLES, np.minimum(a, d).max()))
    ratios = np.maximum(a - less, 0) * np.maximum(d - less, 0) / ((b + less + 1) * (c + less + 1) * odds_ratio)
    with np.errstate(over="ignore"):
        return 1 / (1 + np.minimum(ratios, 1e4).cumprod(axis=1).sum(axis=1))


def _exact_lower_limit(tables: Array, tail: float) -> float:
    distinct, times = np.unique(tables, axis=0, return_counts=True)

    def is_rejected(log_ratio: float) -> bool:
        return bool(times @ np.log(_chances_of_extremes(distinct, math.exp(log_ratio))) <= math.log(tail))

    return math.exp(boundary(is_rejected, -60, 60, halvings=50))


def _tables_step(counts: StratifiedCounts, model: StratifiedSum) -> Step:
    cells = dict(zip("abcd", counts.tables.reshape(-1, 4).T, strict=True))
    (first, second), (outcome, other) = counts.rows, counts.columns
    return Step(
        "Fix the margins of each stratum",
        f"a and b count {outcome} and {other} for {first}, and c and d the same for {second}. Under H₀ the outcomes "
        "are permuted within a stratum, never between strata. So each a is hypergeometric, with mean E and variance "
        "V. The null distribution of their sum, A, is the convolution of theirs.",
        r"E = \frac{(a + b)(a + c)}{N}, \quad V = \frac{(a + b)(c + d)(a + c)(b + d)}{N^2(N - 1)}, \quad A = \sum a",
        f"A = {sum_of(model.sums)}",
        strata_table(counts.names, cells | {"N": model.N, "E": model.means, "V": model.variances}),
    )


def _description(counts: StratifiedCounts, model: StratifiedSum, is_reversed: bool) -> str:
    if not counts.pooled.table.any(axis=1).all():
        return ""
    return strata.pooled_over(TableWords(counts.pooled).description(), model, is_reversed)
