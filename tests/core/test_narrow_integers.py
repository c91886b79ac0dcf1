"""Long samples where NumPy's default integer has 32 bits, as in Pyodide. The commonest calls are made so."""

import numpy as np
import pytest
from calls import EVERYTHING

QUICK = ("signed_rank", "mann_whitney", "kruskal_wallis", "kendall")
# The bootstrap multiplies no counts, and is slow at this size.
NAMES = sorted(EVERYTHING.keys() - {"bootstrap"})


@pytest.mark.parametrize("name", [pytest.param(n, marks=() if n in QUICK else pytest.mark.slow) for n in NAMES])
def test_nothing_overflows(name, rng, monkeypatch):
    x, y = rng.normal(size=(2, 70_000)) + np.array([[10.01], [10]])
    x[:45_000], y[:25_000] = 10.5, 9.5
    expected = str(EVERYTHING[name](x, y))

    def narrowed(make):
        def narrow(*arguments, **options):
            made = make(*arguments, **options)
            is_default = made.dtype == np.int64 and "dtype" not in options
            return made.astype(np.int32) if is_default else made

        return narrow

    for function in ("arange", "array", "full", "flatnonzero", "argsort"):
        monkeypatch.setattr(np, function, narrowed(getattr(np, function)))
    monkeypatch.setattr(np, "intp", np.int32)
    assert str(EVERYTHING[name](x, y)) == expected
