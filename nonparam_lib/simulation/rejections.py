"""The library's tests, and the t tests, applied to many samples at once: one sample in each row.

tests/catalogue/test_simulation.py holds these to the step-by-step functions and to SciPy.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from ..core.samples import Array
from ..nulls.approximations import normal_quantile
from ..nulls.binomial import Signs
from ..nulls.distribution import Discrete, Null
from ..nulls.rank_sum import RankSums
from ..nulls.runs import CircleRuns
from ..nulls.signed_rank import SignedRanks
from ..nulls.watson import Watson, WatsonLimit


def row_ranks(values: Array) -> Array:
    order = values.argsort(axis=1)
    ordered, places = np.take_along_axis(values, order, 1), np.arange(values.shape[1])
    starts = np.diff(ordered, prepend=-np.inf) > 0
    first = np.maximum.accumulate(np.where(starts, places, 0), axis=1)
    ends = np.where(np.roll(starts, -1, axis=1), places, places[-1])
    last = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, (first + last) / 2 + 1, 1)
    return ranks


def _outside(statistics: Array, null: Null, alpha: float, alternative: str = "two-sided") -> Array:
    lower, upper = null.critical_values(alpha, alternative)
    is_low = statistics <= (-np.inf if lower is None else lower + 1e-12)
    return is_low | (statistics >= (np.inf if upper is None else upper - 1e-12))


def _normal_rejects(deviation: Array, variance: Array, alpha: float) -> Array:
    return (np.abs(deviation) - 0.5 >= normal_quantile(alpha / 2) * np.sqrt(variance)) & (variance > 0)


def _t_rejects(difference: Array, variance: Array, df: Array | int, alpha: float) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return 2 * special.stdtr(df, -np.abs(difference) / np.sqrt(variance)) <= alpha


@lru_cache(maxsize=32)
def _rank_sum_null(m: int, n: int) -> Discrete:
    return RankSums(np.arange(1.0, m + n + 1), m).exact()


@lru_cache(maxsize=32)
def _watson_null(m: int, n: int) -> Null:
    model = Watson(np.ones(m + n, dtype=np.int64), m)
    return model.exact() if model.is_quick else WatsonLimit()


def mann_whitney(x: Array, y: Array, alpha: float, exact: bool = True) -> Array:
    """The exact form is for untied data."""
    m, n = x.shape[1], y.shape[1]
    ranks = row_ranks(np.hstack([x, y]))
    u = ranks[:, :m].sum(axis=1) - m * (m + 1) / 2
    if exact:
        return _outside(u, _rank_sum_null(m, n), alpha)
    return _normal_rejects(u - m * n / 2, m * n * ranks.var(axis=1) / (m + n - 1), alpha)


def student(x: Array, y: Array, alpha: float) -> Array:
    m, n = x.shape[1], y.shape[1]
    pooled = (m * x.var(axis=1) + n * y.var(axis=1)) / (m + n - 2)
    return _t_rejects(x.mean(axis=1) - y.mean(axis=1), pooled * (1 / m + 1 / n), m + n - 2, alpha)


def welch(x: Array, y: Array, alpha: float) -> Array:
    m, n = x.shape[1], y.shape[1]
    a, b = x.var(axis=1) / (m - 1), y.var(axis=1) / (n - 1)
    df = np.divide((a + b) ** 2, a**2 / (m - 1) + b**2 / (n - 1), out=np.ones(len(a)), where=a + b > 0)
    return _t_rejects(x.mean(axis=1) - y.mean(axis=1), a + b, df, alpha)


def one_sample_t(d: Array, alpha: float) -> Array:
    return _t_rejects(d.mean(axis=1), d.var(axis=1) / (d.shape[1] - 1), d.shape[1] - 1, alpha)


def sign_test(d: Array, alpha: float) -> Array:
    sizes, positive, rejects = (d != 0).sum(axis=1), (d > 0).sum(axis=1), np.zeros(len(d), dtype=bool)
    for n in np.unique(sizes[sizes > 0]).tolist():
        rejects[sizes == n] = _outside(positive[sizes == n], Signs(n).exact(), alpha)
    return rejects


def signed_rank(d: Array, alpha: float, exact: bool = True) -> Array:
    """The exact form is for data without ties or zeros."""
    ranks = (row_ranks(np.abs(d)) - (d == 0).sum(axis=1, keepdims=True)) * (d != 0)
    w = (ranks * (d > 0)).sum(axis=1)
    if exact:
        return _outside(w, SignedRanks(np.arange(1.0, d.shape[1] + 1)).exact(), alpha)
    return _normal_rejects(w - ranks.sum(axis=1) / 2, (ranks**2).sum(axis=1) / 4, alpha)


def watson_u2(x: Array, y: Array, alpha: float) -> Array:
    m, n = x.shape[1], y.shape[1]
    gaps = np.where(np.hstack([x, y]).argsort(axis=1) < m, 1 / m, -1 / n).cumsum(axis=1)
    return _outside(m * n / (m + n) * gaps.var(axis=1), _watson_null(m, n), alpha, "greater")


def circular_runs(x: Array, y: Array, alpha: float, lottery: Array | None = None) -> Array:
    """With a uniform `lottery` for each row, the next count up rejects just often enough to use all of α."""
    is_x = np.hstack([x, y]).argsort(axis=1) < x.shape[1]
    runs = (is_x != np.roll(is_x, 1, axis=1)).sum(axis=1)
    null = CircleRuns(x.shape[1], y.shape[1]).exact()
    place = null.support.searchsorted(runs)
    unused = 0 if lottery is None else lottery * null.probabilities[place]
    return null.cumulative()[0][place] - unused <= alpha * (1 + 1e-12)


def any_dunn_pair(values: Array, groups: int, alpha: float) -> Array:
    """For equal groups without ties, each pair at level α."""
    total = values.shape[1]
    mean_ranks = row_ranks(values).reshape(len(values), groups, -1).mean(axis=2)
    return np.ptp(mean_ranks, axis=1) >= normal_quantile(alpha / 2) * np.sqrt((total + 1) * groups / 6)
