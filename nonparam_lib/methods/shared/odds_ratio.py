"""The exact conditional confidence interval for an odds ratio, from the noncentral hypergeometric distribution."""

import math

import numpy as np

from ...core.samples import Array

_MOST_STEPS = 100


def exact_limits(table: Array, confidence: float) -> tuple[float, float]:
    """For a 2 × 2 table with no empty row or column. Swapping its columns inverts the odds ratio."""
    tail = (1 - confidence) / 2
    low, inverse_high = _lower_limit(table, tail), _lower_limit(table[:, ::-1], tail)
    return low, 1 / inverse_high if inverse_high else math.inf


def _lower_limit(table: Array, tail: float) -> float:
    (a, b), (c, d) = table.tolist()
    if not a * d:
        return 0.0
    # At any odds ratio near the limit, the counts further than this from ours have no weight.
    reach = math.ceil(20 / math.sqrt(sum(1 / (count + 0.5) for count in (a, b, c, d)))) + 100
    offsets = np.arange(-min(a, d, reach), min(b, c, reach) + 1.0)
    k = offsets[1:]
    log_ratios = np.log((b - k + 1) / (a + k) * (c - k + 1) / (d + k))
    # The weights are taken at this odds ratio, where they peak near our count and so keep their digits.
    start = (a + 0.5) * (d + 0.5) / ((b + 0.5) * (c + 0.5))
    log_weights = np.concatenate([[0], np.cumsum(log_ratios + math.log(start))])
    return start * odds_ratio_for_tail(offsets, log_weights, tail)


def odds_ratio_for_tail(offsets: Array, log_weights: Array, tail: float) -> float:
    """The ψ at which P(offset ≥ 0) is `tail`, when each offset from the observed count has weight × ψ^offset.

    The logarithm of that probability is concave in ln ψ, so Newton's method converges.
    """
    in_tail, log_psi = offsets >= 0, 0.0
    for _ in range(_MOST_STEPS):
        tilted = log_weights + log_psi * offsets
        log_total, mean = _total_and_mean(offsets, tilted)
        log_tail, tail_mean = _total_and_mean(offsets[in_tail], tilted[in_tail])
        error = log_tail - log_total - math.log(tail)
        log_psi -= error / (tail_mean - mean)
        if abs(error) < 1e-9:
            break
    return math.exp(log_psi)


def _total_and_mean(values: Array, log_weights: Array) -> tuple[float, float]:
    """The logarithm of the weights' total, and the weighted mean."""
    peak = log_weights.max()
    weights = np.exp(log_weights - peak)
    total = weights.sum()
    return float(peak + math.log(total)), float((values * weights).sum() / total)
