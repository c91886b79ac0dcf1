"""A seed keeps its result, and so does `auto`: every p-value, quantity, effect size and formula is as it was released.
So are the figures inside the sentences, the number of notes, and what is refused.

This says that nothing changed. That the figures are right is for test_quantities.py and test_working.py to say.
"""

import pytest
from pinned import CALLS, EDGES, LARGE, SMALL, records, stored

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


@pytest.mark.parametrize("name", [*SMALL, *EDGES, *MARKED_LARGE])
def test_figures_are_as_released(name):
    for line, found in records(name).items():
        assert_same(found, STORED[line], line)


def test_no_pinned_call_was_dropped():
    assert {line.removesuffix(": prose") for line in STORED} == CALLS.keys()
    assert STORED[SEED_OF_AUTO]["method"] == "monte-carlo"
