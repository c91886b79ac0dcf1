"""A seed keeps its result, and so does `auto`: every p-value, quantity, effect size and formula is as it was released.

This says that nothing changed. That the figures are right is for test_quantities.py and test_working.py to say.
"""

import pytest
from pinned import LARGE, SMALL, figures, stored

STORED = stored()


def assert_same(found, released, where):
    """A mapping may gain keys."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in found, f"{where} has lost {key}"
            assert_same(found[key], value, f"{where}: {key}")
    elif isinstance(released, list):
        assert len(found) == len(released), where
        for i, value in enumerate(released):
            assert_same(found[i], value, f"{where}[{i}]")
    elif isinstance(released, float):
        noise_at_zero = 0 if where.endswith("pvalue") else 1e-12
        assert found == pytest.approx(released, rel=1e-9, abs=noise_at_zero), where
    else:
        assert found == released, where


# One large design stays in the quick tests, because only those show the seed that `auto` draws with.
SEED_OF_AUTO = "kruskal_wallis large rare 5+90+120+40"
MARKED_LARGE = [pytest.param(name, marks=() if name == SEED_OF_AUTO else pytest.mark.slow) for name in LARGE]


@pytest.mark.parametrize("name", [*SMALL, *MARKED_LARGE])
def test_figures_are_as_released(name):
    assert_same(figures((SMALL | LARGE)[name]()), STORED[name], name)


def test_no_pinned_call_was_dropped():
    assert STORED.keys() == SMALL.keys() | LARGE.keys()
    assert STORED[SEED_OF_AUTO]["method"] == "monte-carlo"
