"""A two-sided sentence names a direction. It must be the one that the one-sided tests find."""

import numpy as np
import pytest
from calls import CATALOGUED

import nonparam_lib as npl

# Its two-sided statistic is the gap either way, so it claims no direction.
SIDED = [name for name, call in CATALOGUED.items() if "alternative" in call.options and name != "kolmogorov_smirnov"]


def variants(call, x, y):
    """Data that lean each way."""
    if not call.takes_values:
        return (x, y), (1 - x, y), (y, x)
    return (x, y), (y, x), (abs(10 - x), y), (np.sort(x), y)


@pytest.mark.parametrize("name", SIDED)
def test_two_sides_lean_as_the_one_sided_test_with_the_smaller_p(name):
    call, leanings = CATALOGUED[name], set()
    for seed in range(4):
        x, y = call.columns(seed, size=9)
        for data in variants(call, x, y):
            by_side = {side: call(*data, alternative=side) for side in ("less", "greater")}
            side = min(by_side, key=lambda side: by_side[side].pvalue)
            if by_side[side].pvalue < 0.45:
                assert call(*data).hypotheses.seen == by_side[side].hypotheses.alternative
                leanings.add(side)
        if len(leanings) == 2:
            break
    assert leanings == {"less", "greater"}


@pytest.mark.parametrize("name", [name for name, call in CATALOGUED.items() if call.is_test])
def test_a_summary_speaks_of_sides_only_if_one_can_be_chosen(name):
    call = CATALOGUED[name]
    assert ("-sided" in call(*call.columns(0, size=5)).summary) == ("alternative" in call.options)


def test_a_larger_table_and_one_row_have_no_sides():
    assert "-sided" not in npl.fisher_exact([[3, 1, 2], [1, 4, 2]]).summary + npl.chi_squared([3, 9]).summary
    with pytest.raises(npl.InputError, match="2 × 2"):
        npl.fisher_exact([[3, 1, 2], [1, 4, 2]], alternative="less")
