import csv
from fractions import Fraction
from itertools import combinations, permutations, product
from pathlib import Path

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import tables

with (Path(__file__).parents[1] / "cases/asano-table.csv").open() as file:
    ASANO = [(int(row["n1"]), int(row["n2"]), int(row["k"]), row) for row in csv.DictReader(file)]
WHOLE = {model: tables.asano(model=model) for model in ("asano", "permutation")}
ROWS = {pair: i for i, pair in enumerate(zip(WHOLE["asano"]["N₂"], WHOLE["asano"]["k"], strict=True))}


def ours(n1, n2, k, model="asano"):
    return WHOLE[model][f"N₁ = {n1}"][ROWS[n2, k]]


def test_asanos_agreeing_cells_are_reproduced():
    agreeing = [cell for cell in ASANO if cell[3]["scanned_vs_distinct"] == "agrees"]
    assert len(agreeing) == 759
    for n1, n2, k, row in agreeing:
        # One unit in the fifth place, once ours is rounded to five.
        assert ours(n1, n2, k) == approx(float(row["scanned"]), abs=1.5e-5)


def test_both_models_over_the_whole_table():
    for n1, n2, k, row in ASANO:
        assert ours(n1, n2, k) == approx(float(row["distinct_arrangements"]), abs=6e-8)
        assert ours(n1, n2, k, "permutation") == approx(float(row["permutation"]), abs=6e-8)


@pytest.mark.slow
def test_listing_the_rings_supports_us_where_the_print_differs():
    differing = [cell for cell in ASANO if cell[3]["scanned_vs_distinct"] != "agrees" and cell[0] + cell[1] <= 18]
    assert len(differing) >= 20
    listed = {sizes: [brute.runs(ring, True) for ring in brute.rings(*sizes)] for sizes in {c[:2] for c in differing}}
    for n1, n2, k, row in differing:
        counted = brute.pvalue(listed[n1, n2], 2 * k, "less")
        assert ours(n1, n2, k) == approx(counted) and abs(float(row["scanned"]) - counted) > 1e-5


@pytest.mark.parametrize(
    ("table", "symbol", "values"),
    [
        (tables.sign(9), "S", brute.signed_sums([1] * 9)),
        (tables.signed_rank(9), "W", brute.signed_sums(range(1, 10))),
        (tables.rank_sum(4, 6), "U", brute.u_values(range(1, 11), 4)),
        (tables.spearman(6), "r_S", [(s / 4 - 73.5) / 17.5 for s in brute.products(range(1, 7), range(1, 7))]),
    ],
)
def test_two_ended_tables(table, symbol, values):
    assert table[f"left {symbol}"][0] == approx(min(values)) and table["P"][-1] >= 0.5
    for left, p, right in zip(*table.columns.values(), strict=True):
        assert brute.pvalue(values, left + 1e-9, "less") == approx(p)
        assert brute.pvalue(values, right - 1e-9, "greater") == approx(p)


@pytest.mark.parametrize(
    ("table", "symbol", "values"),
    [
        (
            tables.kruskal_wallis(3, 2, 4),
            "H",
            [Fraction(12, 90) * brute.between_groups(deal) - 30 for deal in brute.deals(range(1, 10), [3, 2, 4])],
        ),
        (tables.watson_u2(5, 6), "U²", [brute.watson(*deal) for deal in brute.deals(range(11), [5, 6])]),
    ],
)
def test_critical_values(table, symbol, values):
    tails = {value: brute.pvalue(values, value, "greater") for value in set(values)}
    for level, point, p in zip(table["level"], table[symbol], table["P"], strict=True):
        first = min((value for value, tail in tails.items() if tail <= level), default=None)
        assert (point, p) == ((None, None) if first is None else approx((float(first), tails[first])))


def test_classic_signed_rank_table():
    sums = {n: brute.signed_sums(range(1, n + 1)) for n in range(4, 12)}
    expected = [max((w for w in set(s) if brute.pvalue(s, w, "less") <= 0.025), default=None) for s in sums.values()]
    assert tables.signed_rank_critical(sums)["0.025"] == expected


def test_runs_and_rings():
    counts = [brute.runs(row) for row in brute.labellings(3, 5)]
    table = tables.runs(3, 5)
    assert table["P(R ≥ runs)"] == approx([brute.pvalue(counts, r, "greater") for r in table["runs"]])
    listed = tables.rings(4, 4)
    assert sorted(listed["runs"]) == sorted(brute.runs(ring, True) for ring in brute.rings(4, 4))
    assert sum(listed["labellings"]) == 70


@pytest.mark.parametrize(
    "call",
    [
        lambda: tables.rank_sum(0, 3),
        lambda: tables.rank_sum(3000, 3000),
        lambda: tables.spearman(40),
        lambda: tables.signed_rank(2.5),
        lambda: tables.kruskal_wallis(4),
        lambda: tables.rings(20, 20),
        lambda: tables.asano(1),
    ],
)
def test_impossible_tables_are_refused(call):
    with pytest.raises(npl.InputError):
        call()


def test_friedman_and_page_against_every_order_of_every_block():
    sums = np.array([np.sum(rows, axis=0) for rows in product(permutations([1, 2, 3]), repeat=4)])
    for table, symbol, values in [
        (tables.friedman(3, 4), "Q", 12 / (4 * 3 * 4) * (sums**2).sum(axis=1) - 3 * 4 * 4),
        (tables.page(3, 4), "L", sums @ [1, 2, 3]),
    ]:
        for level, point, tail in zip(table["level"], table[symbol], table["P"], strict=True):
            rare = [value for value in np.unique(values) if np.mean(values >= value) <= level]
            assert (point, tail) == approx((rare[0], np.mean(values >= rare[0])))


def test_kendall_against_every_pairing():
    scores = np.array([sum(np.sign(b - a) for a, b in combinations(order, 2)) for order in permutations(range(6))])
    table = tables.kendall(6)
    assert table["P"] == approx([np.mean(scores <= s) for s in table["left S"]]) and table["right S"][0] == 15


def test_kolmogorov_smirnov_against_scipy():
    sizes = [1, 5, 20, 100]
    assert list(tables.kolmogorov_smirnov(sizes)["0.05"]) == approx(stats.kstwo.isf(0.05, sizes), abs=1e-5)


@pytest.mark.parametrize("q", [0.5, 0.8])
def test_the_places_that_bound_a_quantile_against_scipy(q):
    table = tables.quantile_interval([5, 20, 47], q=q)
    for n, r, s in list(zip(table["n"], table["r"], table["s"], strict=True))[1:]:
        assert (r, s) == stats.quantile_test(np.arange(1, n + 1), p=q).confidence_interval()
    assert table["s"][0] is None and table["level"][0] is None
