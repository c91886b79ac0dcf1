"""The forms in which books, R and SciPy give a test's statistic and its p-value."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.result import Result
from ...core.samples import Array
from ...nulls.approximations import ChiSquared, Normal

_QUANTITIES = ("U_Y", "W_X", "W_Y", "sum_d2", "S", "concordant", "t", "C", "chi2", "z")
_CORRELATIONS = ("r_S", "τ")
_DIFFERENCES = ("T", "t")
_COUNTS_OF_SIGNS = ("S", "B")


class Forms(NamedTuple):
    statistics: list[float]
    pvalues: list[float]


def forms_of(result: Result, also: Sequence[float] = (), z: float | None = None) -> Forms:
    """`also` and `z` are forms of the statistic that the result does not hold. `z` gives a p-value too."""
    q = result.quantities
    statistics = [result.statistic, *also, *(q[name] for name in _QUANTITIES if name in q)]
    forms = Forms(statistics, [result.pvalue])
    for more in (_standardised(result, z), _of_symbol(result)):
        forms.statistics.extend(more.statistics)
        forms.pvalues.extend(more.pvalues)
    return forms


def _standardised(result: Result, extra_z: float | None) -> Forms:
    z = result.quantities.get("z", extra_z)
    if z is None:
        return Forms([], [])
    # With two sides, the sign of z says only which sample came first. A correlation's says more.
    has_either_sign = result.tail == "two-sided" and result.symbol not in _CORRELATIONS
    statistics = [z, -z] if has_either_sign else [z]
    if result.symbol in _COUNTS_OF_SIGNS:
        statistics.append(z * z)
    if result.method != "normal" and extra_z is None:
        return Forms(statistics, [])
    # On paper, z is rounded before it is looked up.
    return Forms(statistics, [Normal(0, 1).pvalue(each, result.tail) for each in (z, round(z, 2))])


def _of_symbol(result: Result) -> Forms:
    q, statistic = result.quantities, result.statistic
    if result.symbol in _DIFFERENCES:
        # SciPy's Brunner-Munzel statistic has the other sign, and it offers the normal distribution in place of t.
        return Forms([-statistic], [Normal(0, 1).pvalue(statistic)] if result.method == "t" else [])
    if result.symbol == "r_S":
        # R's S, which with ties is not ΣD².
        return Forms([(q["n"] ** 3 - q["n"]) * (1 - statistic) / 6], [])
    if "odds_ratio" in q:
        ratios = [q["odds_ratio"], _conditional_odds_ratio(result)]
        return Forms([*ratios, *(1 / ratio for ratio in ratios)], [])
    return _of_table(result) if result.symbol == "X²" else Forms([], [])


def _of_table(result: Result) -> Forms:
    """R's coin has N − 1 for N in the median test. In a 2 × 2 table, R and SciPy make Yates's correction."""
    q = result.quantities
    variants = [result.statistic * (q["N"] - 1) / q["N"]]
    roots = []
    if q["df"] == 1:
        roots = [math.sqrt(variants[0]), -math.sqrt(variants[0])]
        variants.append(_yates(q["table"], q["expected"]))
    pvalues = [ChiSquared(q["df"]).at_least(x2) for x2 in variants] if result.method == "chi2" else []
    return Forms(variants + roots, pvalues)


def _yates(observed: Array, expected: Array) -> float:
    return float((np.maximum(abs(observed - expected) - 0.5, 0) ** 2 / expected).sum())


def _conditional_odds_ratio(result: Result) -> float:
    """The odds ratio under which, with the totals fixed, the top left count is what is expected. No cell is empty."""
    from scipy.optimize import brentq

    offsets, chances = result.null.support - result.statistic, result.null.probabilities
    return math.exp(brentq(lambda log_ratio: chances @ (offsets * np.exp(log_ratio * offsets)), -10, 10))
