import math
import tracemalloc
from itertools import combinations_with_replacement

import brute
import numpy as np
import pytest
from pytest import approx

import nonparam_lib as npl


@pytest.mark.parametrize(
    "confidence", [0.95, *(pytest.param(level, marks=pytest.mark.slow) for level in (0.5, 0.8, 0.9, 0.999))]
)
@pytest.mark.parametrize("design", ["two", "paired", "one"])
def test_against_listing(design, confidence, rng):
    for size in range(1, 9):
        x, y = rng.integers(0, 30, size), rng.integers(0, 30, size if design == "paired" else 5)
        if design == "two":
            ordered, null = sorted(np.subtract.outer(x, y).ravel()), brute.u_values(range(1, size + 6), size)
        else:
            d = x - y if design == "paired" else x
            ordered = sorted((a + b) / 2 for a, b in combinations_with_replacement(d, 2))
            null = brute.signed_sums(range(1, size + 1))
        fitting = [k for k in range(len(ordered)) if brute.pvalue(null, k, "less") <= (1 - confidence) / 2 + 1e-12]
        k = max(fitting, default=0)
        answer = npl.hodges_lehmann(x, None if design == "one" else y, paired=design == "paired", confidence=confidence)
        assert (answer.estimate, answer.k, answer.low, answer.high) == (
            np.median(ordered),
            k,
            ordered[k],
            ordered[-1 - k],
        )
        assert answer.achieved == approx(1 - 2 * brute.pvalue(null, k, "less"), abs=1e-12)
        assert any("out of reach" in note for note in answer.notes) == (not fitting)
        assert answer.to_html()


@pytest.mark.parametrize("digits", [0, 2, 12])
def test_selection_without_the_grid_matches_the_grid(digits, rng):
    x, y = rng.normal(size=1500).round(digits), rng.exponential(size=1100).round(digits)
    walsh = np.add.outer(x, x)[np.triu_indices(len(x))] / 2
    for answer, everything in [(npl.hodges_lehmann(x, y), np.subtract.outer(x, y)), (npl.hodges_lehmann(x), walsh)]:
        ordered = np.sort(everything, axis=None)
        expected = np.median(ordered), ordered[answer.k], ordered[-1 - answer.k]
        assert (answer.estimate, answer.low, answer.high) == approx(expected, abs=1e-13)
    sheet = 1500 * 1100 / 2 - 0.5 - 1.959963984540054 * math.sqrt(1500 * 1100 * 2601 / 12)
    assert npl.hodges_lehmann(x, y).k == math.floor(sheet)


def test_a_hundred_thousand_each_in_little_memory(rng):
    x, y = rng.integers(0, 10**9, 100_000), np.sort(rng.integers(0, 10**9, 100_000))
    tracemalloc.start()
    answer = npl.hodges_lehmann(x, y)
    shown = answer.to_html()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    below, up_to = ((len(y) - y.searchsorted(x - answer.low, side)).sum() for side in ("right", "left"))
    assert below <= answer.k < up_to
    assert peak < 200e6 and len(shown) < 100_000


@pytest.mark.parametrize("one_sample", [False, True])
@pytest.mark.slow
def test_intervals_cover_as_claimed(one_sample, rng):
    trials = 1500
    for rounded in (False, True):
        data = rng.standard_t(2, (trials, 13))
        data = data.round() if rounded else data
        answers = [npl.hodges_lehmann(row[:7] + 2, None if one_sample else row[7:], confidence=0.9) for row in data]
        caught, claimed = np.mean([a.low <= 2 <= a.high for a in answers]), answers[0].achieved
        margin = 3 * math.sqrt(claimed * (1 - claimed) / trials)
        assert claimed >= 0.9 and caught > claimed - margin and (rounded or caught < claimed + margin)
