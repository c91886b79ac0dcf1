"""Pearson's, Spearman's and Kendall's correlations with each pair left out in turn, by updating their sums."""

import numpy as np

from ...core.ranks import MidRanks
from ...core.samples import Array


def pearson_without_each(a: Array, b: Array) -> Array:
    """`a` and `b` are measured from their means."""
    weight = len(a) / (len(a) - 1)
    return _ratio(*(u @ v - weight * u * v for u, v in ((a, b), (a, a), (b, b))))


def kendall_without_each(by_x: MidRanks, by_y: MidRanks) -> Array:
    counts = _concordances(by_x, by_y), _untied(by_x), _untied(by_y)
    # Each pair of observations is counted by both of its members.
    return _ratio(*(each.sum() / 2 - each for each in counts))


def spearman_without_each(by_x: MidRanks, by_y: MidRanks) -> Array:
    """Taking one value out moves each other centred rank half a place toward it."""
    middle = (len(by_x.order) + 1) / 2
    a, b = by_x.ranks - middle, by_y.ranks - middle

    def products(u: Array, by_u: MidRanks, v: Array, by_v: MidRanks, concordances: Array) -> Array:
        moved = _above_less_below(by_u, v) + _above_less_below(by_v, u)
        return u @ v - u * v - moved / 2 + concordances / 4

    return _ratio(
        products(a, by_x, b, by_y, _concordances(by_x, by_y)),
        products(a, by_x, a, by_x, _untied(by_x)),
        products(b, by_y, b, by_y, _untied(by_y)),
    )


def _ratio(products: Array, x_squares: Array, y_squares: Array) -> Array:
    """Where all the values that are left are equal, the correlation is taken as 0."""
    varies = (x_squares > 1e-12 * x_squares.max()) & (y_squares > 1e-12 * y_squares.max())
    return np.where(varies, products, 0) / np.sqrt(np.where(varies, x_squares * y_squares, 1))


def _for_each_value(ranking: MidRanks, of_groups: Array) -> Array:
    return ranking.in_input_order(of_groups.repeat(ranking.tie_sizes))


def _untied(ranking: MidRanks) -> Array:
    """How many of the other values differ from each."""
    return _for_each_value(ranking, float(len(ranking.order)) - ranking.tie_sizes)


def _above_less_below(ranking: MidRanks, weights: Array) -> Array:
    """For each value, the total weight of those above it, less that of those below."""
    totals = np.add.reduceat(weights[ranking.order], ranking.starts)
    up_to = totals.cumsum()
    return _for_each_value(ranking, (up_to[-1] - up_to) - (up_to - totals))


def _concordances(by_x: MidRanks, by_y: MidRanks) -> Array:
    """For each observation, the others that are concordant with it, less those that are discordant."""
    n, x, y = len(by_x.order), by_x.codes, by_y.codes
    by_x_then_y, by_y_then_x = MidRanks(x * float(n) + y), MidRanks(y * float(n) + x)
    order = by_x_then_y.stable_order()
    places = np.empty(n, dtype=np.int32)
    places[by_y_then_x.stable_order()] = np.arange(n)
    places = places[order]
    higher_before = _higher_before(places)[places]
    lower_after = places - np.arange(n) + higher_before
    discordant = np.empty(n)
    discordant[order] = higher_before + lower_after
    untied_in_both = _untied(by_x) + _untied(by_y) - _untied(by_x_then_y)
    return untied_in_both - 2 * discordant


def _higher_before(places: Array) -> Array:
    """For each number from 0 to n − 1, how many higher ones come before it in `places`. This is a merge sort.

    When two sorted runs are merged, a number from the second moves forward past just the higher ones of the first.
    """
    n, bits = len(places), len(places).bit_length()
    # One integer holds a number, and below it a count. Filling up with high numbers at the end adds none.
    keys = np.arange(1 << bits, dtype=np.int64)
    keys[:n] = places
    keys <<= bits + 1
    for level in range(bits):
        width = 1 << level
        runs, positions = keys.reshape(-1, 2 * width), np.arange(2 * width)
        # Those of the first run never move forward, so the distance moved forward is the count to add.
        order = runs.argsort(axis=1, kind="stable")
        keys = np.take_along_axis(runs, order, axis=1) + (order - positions).clip(min=0)
    return keys.ravel()[:n] & ((1 << bits) - 1)
