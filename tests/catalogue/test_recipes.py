"""Each recipe runs in an empty namespace, on plain lists, and agrees with the library."""

import ast
import importlib
import inspect
import itertools
import pkgutil
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import nonparam_lib as npl
from nonparam_lib import catalogue, methods

NAMES = ["rank", *catalogue.METHODS]


def columns(kind, seed, sizes=(7, 7, 7)):
    """Decimals that tie are the hard case, since their differences tie only to within rounding."""
    rng = np.random.default_rng(seed)
    if kind == "untied":
        return [(rng.normal(20 + i, 4, size)).tolist() for i, size in enumerate(sizes)]
    whole = [rng.integers(1, 10, size) + i for i, size in enumerate(sizes)]
    return [(column if kind == "tied" else (column + 120) / 10).tolist() for column in whole]


def arguments(name, kind="tied", seed=0):
    """The data for a method, by what its catalogue entry says that it takes."""
    x, y, z = columns(kind, seed)
    a, b, c = columns(kind, seed, (6, 5, 4))
    counts = np.random.default_rng(seed).integers(1, 9, (2, 2)).tolist()
    if name == "cochran_q":
        return [[int(value > np.median(x)) for value in column] for column in (x, y, z)]
    if name == "quantile_test":
        return x, x[2]
    by_design = {
        **dict.fromkeys(["one", "sequence"], (x + y,)),
        **dict.fromkeys(["one or pairs", "pairs"], (x, y)),
        **dict.fromkeys(["two", "one or two"], (a, b)),
        "several": (a, b, c),
        "blocks": (x, y, z),
        "table": (counts,),
        "tables": ([counts, [[3, 0], [seed, 4]], [[1, 0], [0, 0]]],),
        "strata": ([(x, y), (z, x)],),
        "censored": (x + y, [1, 1, 0] * 4 + [1, 0]),
        "two censored": (a, b, [1, 0, 1, 1, 1, 0], [1, 1, 1, 0, 1]),
        "trials": (counts[0][0], sum(counts[0])),
    }
    return by_design["one" if name in ("rank", "bootstrap") else catalogue.METHODS[name].takes]


@cache
def pasted(name):
    namespace = {}
    exec(npl.recipe(name), namespace)
    return namespace["recipe"]


def quantities(*keys):
    return lambda result: [result.quantities[key] for key in keys]


def statistic_and(*keys):
    return lambda result: [result.statistic, *quantities(*keys)(result)]


def statistic_and_effect(result):
    return result.statistic, result.effect_size


def estimate_and_ends(result):
    return result.estimate, result.low, result.high


# All that a recipe returns, as the library has it. A method that is not listed must return its statistic first.
RETURNS = {
    "binomial_test": quantities("share", "low", "high"),
    "bootstrap": lambda result: (result.estimate, result.standard_error, result.low, result.high),
    "brunner_munzel": statistic_and_effect,
    "chi_squared": statistic_and("expected", "residuals"),
    "circular_runs": statistic_and("runs_min"),
    "cochran_q": statistic_and("successes"),
    "dunn": lambda result: ([pair.z for pair in result.pairs], [pair.pvalue for pair in result.pairs]),
    "fisher_exact": lambda result: (result.statistic, -np.log(result.quantities["probability"])),
    "fligner": statistic_and("U_Y"),
    "friedman": statistic_and_effect,
    "friedman_pairs": lambda result: ([pair.difference for pair in result.pairs], result.pairs[0].standard_error),
    "hodges_lehmann": estimate_and_ends,
    "kaplan_meier": lambda result: [
        result.quantities[key][result.quantities["events"] > 0] for key in ("times", "survival")
    ],
    "kendall": statistic_and("S"),
    "kolmogorov_smirnov": statistic_and("D_above", "D_below"),
    "linear_rank": statistic_and("mean", "variance"),
    "log_rank": statistic_and("variance"),
    "mann_whitney": statistic_and("U_Y", "superiority", "rank_biserial"),
    "mantel_haenszel": statistic_and("mean", "variance", "odds_ratio"),
    "mcnemar": statistic_and("C", "change"),
    "median_test": statistic_and("table"),
    "permutation_test": lambda result: (result.statistic, result.pvalue),
    "quantile_interval": estimate_and_ends,
    "quantile_test": quantities("n_below", "n_at_or_below"),
    "rank": lambda result: [result.ranks],
    "rayleigh": statistic_and("mean_direction"),
    "siegel_tukey": statistic_and("U_Y"),
    "sign_test": statistic_and("n_nonzero"),
    "signed_rank": statistic_and_effect,
    "spearman": statistic_and("r_shortcut"),
    "theil_sen": lambda result: (result.slope, result.intercept, result.low, result.high),
    "van_elteren": statistic_and_effect,
    "wald_wolfowitz": statistic_and("runs_min"),
}
# Options for the library alone, and for both.
LIBRARY_OPTIONS = {
    "bootstrap": {"interval": "percentile", "resamples": 99},
    "dunn": {"method": "normal"},
    "lilliefors": {"resamples": 9},
}
RECIPE_OPTIONS = {"bootstrap": {"B": 99}}
SHARED_OPTIONS = {"bootstrap": {"seed": 3}}


def assert_agrees(name, *data, **options):
    options = SHARED_OPTIONS.get(name, {}) | options
    result = getattr(npl, name)(*data, **options, **LIBRARY_OPTIONS.get(name, {}))
    if "k" in inspect.signature(pasted(name)).parameters:
        options["k"] = result.k
    found = pasted(name)(*data, **options, **RECIPE_OPTIONS.get(name, {}))
    found = found if isinstance(found, tuple) else (found,)
    expected = RETURNS[name](result) if name in RETURNS else [result.statistic]
    for ours, theirs in zip(found[: len(expected)], expected, strict=True):
        np.testing.assert_allclose(np.squeeze(ours), theirs, rtol=1e-9, atol=1e-12)


def test_the_methods_folder_holds_one_file_to_a_public_method():
    files = {module.name for module in pkgutil.iter_modules(methods.__path__) if not module.ispkg}
    assert files == set(NAMES) <= set(npl.__all__)


@pytest.mark.parametrize("kind", ["untied", "tied", "tied decimals"])
@pytest.mark.parametrize("name", NAMES)
def test_a_pasted_recipe_agrees_with_the_library(name, kind):
    for seed in range(3):
        assert_agrees(name, *arguments(name, kind, seed))


@pytest.mark.parametrize("name", NAMES)
def test_it_takes_pandas_columns_by_position_too(name):
    def as_column(data, first_label):
        is_column = np.ndim(data) == 1
        return pd.Series(data, index=range(first_label, first_label + len(data))) if is_column else data

    assert_agrees(name, *(as_column(data, 3 * place) for place, data in enumerate(arguments(name))))


X = [12.1, 15.4, 15.4, 9.8, 20.3, 11.0, 15.4, 17.2, 13.3]


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("hodges_lehmann", [X], {}),
        ("quantile_interval", [X * 5], {"q": 0.25, "confidence": 0.9}),
        ("quantile_interval", [X[:3]], {}),
        ("kolmogorov_smirnov", [X], {"cdf": lambda value: value / 25}),
        ("siegel_tukey", [X[:4], X[4:]], {"start": "smallest"}),
        ("runs_test", ["HHTHTTTHH"], {}),
        ("runs_test", [[0, 0, 1, 1, 1, 0, 0]], {}),
        ("chi_squared", [[315, 108, 101, 32]], {"expected": [9, 3, 3, 1]}),
        ("chi_squared", [[15, 8, 11]], {}),
        ("chi_squared", [[[13, 7, 21], [29, 7, 7]]], {}),
        ("binomial_test", [0, 12], {"confidence": 0.9}),
        ("brunner_munzel", [[1, 2, 3], [4, 5, 6, 7]], {}),
        ("watson_u2", [[23, 1, 2, 26], [-3, 12, 14]], {"period": 24}),
        ("circular_runs", [[23, 1, 2, 12], [25, 12, 14]], {"period": 24}),
        ("permutation_test", [X[:4], X[4:]], {"statistic": np.median}),
        ("bootstrap", [X], {"statistic": np.mean}),
        ("wald_wolfowitz", columns("tied", 1, (60, 50)), {}),
        ("circular_runs", columns("tied", 2, (60, 50)), {}),
    ],
)
def test_the_other_branches_agree_too(name, data, options):
    assert_agrees(name, *data, **options)


@pytest.mark.parametrize("name", ["sign_test", "signed_rank"])
def test_a_number_in_place_of_y_is_the_test_median(name):
    assert pasted(name)(X, 15.4)[0] == getattr(npl, name)(X, median=15.4).statistic


def test_the_permutation_recipe_draws_when_it_cannot_list():
    x, y = columns("untied", 4, (9, 9))
    exact = npl.permutation_test(x, y, method="exact").pvalue
    assert pasted("permutation_test")(x, y, B=2000)[1] == pytest.approx(exact, abs=8 * np.sqrt(0.25 / 2000))


@pytest.mark.parametrize(("name", "closed"), [("wald_wolfowitz", False), ("circular_runs", True)])
def test_the_bounds_on_runs_are_those_of_every_order_of_the_ties(name, closed):
    x, y = [1, 2, 2, 4, 5], [1, 2, 2, 2, 3, 5]
    groups = [set(itertools.permutations("X" * x.count(value) + "Y" * y.count(value))) for value in range(1, 6)]
    rows = [sum(order, ()) for order in itertools.product(*groups)]
    runs = [sum(row[i] != row[i - 1] for i in range(0 if closed else 1, len(row))) + (not closed) for row in rows]
    assert pasted(name)(x, y) == (max(runs), min(runs))


@pytest.mark.parametrize("name", NAMES)
def test_a_recipe_is_short_and_uses_only_what_is_public(name):
    text = npl.recipe(name)
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("nonparam_lib"):
            assert node.module == "nonparam_lib" and {alias.name for alias in node.names} <= set(npl.__all__)
        assert not getattr(node, "annotation", None) and not getattr(node, "returns", None)
    first = next(node for node in tree.body if isinstance(node, ast.FunctionDef))
    assert first.name == "recipe" and ast.get_docstring(first)
    assert first.end_lineno - first.lineno < 25 and "locals()" not in text
    # Longer lines break in mid-word in JupyterLab on a projector.
    assert max(map(len, text.splitlines())) <= 90


@pytest.mark.parametrize("name", NAMES)
def test_a_file_opens_with_its_recipe(name):
    source = inspect.getsource(sys.modules[getattr(npl, name).__module__])
    first = next(node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef | ast.ClassDef))
    assert "\n".join(source.splitlines()[first.body[0].lineno - 1 : first.end_lineno]) in npl.recipe(name)
    assert first.name == "recipe"


@pytest.mark.parametrize("name", NAMES)
def test_a_recipe_says_truly_whether_it_is_what_runs(name, monkeypatch):
    heading, module, calls = npl.recipe(name).splitlines()[0], sys.modules[getattr(npl, name).__module__], []
    recipe = module.recipe
    monkeypatch.setattr(module, "recipe", lambda *data, **options: calls.append(data) or recipe(*data, **options))
    getattr(npl, name)(*arguments(name), **LIBRARY_OPTIONS.get(name, {}))
    assert ("runs these very lines" if calls else "The plain version") in heading


NEW_METHOD = '''
import math as maths
import numpy as np
from nonparam_lib import rank

def _halved(value: float) -> float:
    return value / 2

def recipe(
    x: np.ndarray, power: int = 2
) -> float:
    """Half the root of a sum."""
    return _halved(maths.sqrt(np.sum(rank(x).ranks ** power)))

def toy(x):
    return recipe(x)
'''


def test_a_new_method_gets_its_recipe_from_its_own_file(tmp_path, monkeypatch):
    (tmp_path / "toy_with_a_recipe.py").write_text(NEW_METHOD, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("toy_with_a_recipe")
    monkeypatch.setitem(catalogue.METHODS, "toy", replace(catalogue.METHODS["runs_test"], function=module.toy))
    assert pasted("toy")([30, 10, 20], power=3) == 3
    monkeypatch.delattr(module, "recipe")
    with pytest.raises(npl.InputError, match="no recipe"):
        npl.recipe("toy")


def test_a_recipe_is_plain_as_text_and_highlighted_in_a_notebook():
    source = npl.recipe(npl.signed_rank)
    assert isinstance(source, str) and "\ndef recipe(" in repr(source)
    assert '<span style="color' in source._repr_mimebundle_()["text/html"]
    with pytest.raises(npl.InputError, match="signed_rank"):
        npl.recipe("signed rank test")
