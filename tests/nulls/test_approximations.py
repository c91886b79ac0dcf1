"""The approximations against SciPy, and against the figures that follow from the sources."""

import math
from itertools import combinations

import numpy as np
import pytest
from brute import ALTERNATIVES
from calls import outcome, tied_columns
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import datasets, tables
from nonparam_lib.nulls.watson import WatsonLimit


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("seed", range(8))
def test_against_scipy(seed, alternative):
    x, y = tied_columns(seed, 12 + 9 * seed)
    y -= seed % 4
    for continuity in (0, 0.5):
        ours = {"alternative": alternative, "method": "normal", "continuity": continuity}
        theirs = {"alternative": alternative, "method": "asymptotic"}
        expected = stats.mannwhitneyu(x, y[3:], use_continuity=bool(continuity), **theirs)
        assert outcome(npl.mann_whitney(x, y[3:], **ours)) == approx(tuple(expected))
        for zeros, rule in (("drop", "wilcox"), ("rank", "pratt")):
            expected = stats.wilcoxon(x, y, zero_method=rule, correction=bool(continuity), **theirs)
            assert npl.signed_rank(x, y, zeros=zeros, **ours).pvalue == approx(expected.pvalue)
    expected = stats.spearmanr(x, y, alternative=alternative)
    assert outcome(npl.spearman(x, y, alternative=alternative, method="t")) == approx(tuple(expected))
    expected = stats.binomtest(int((x > y).sum()), int((x != y).sum()), alternative=alternative)
    assert npl.sign_test(x, y, alternative=alternative).pvalue == approx(expected.pvalue)
    assert outcome(npl.kruskal_wallis(x, y, x[:5], method="chi2")) == approx(tuple(stats.kruskal(x, y, x[:5])))


def test_without_the_tie_correction_the_sheets_plain_formulas_hold():
    x, y = tied_columns(1)
    ranks = stats.rankdata([*x, *y])
    u = ranks[:9].sum() - 45
    result = npl.mann_whitney(x, y, method="normal", tie_correction=False, alternative="less")
    assert result.pvalue == approx(stats.norm.sf((81 - u - 0.5 - 40.5) / math.sqrt(81 * 19 / 12)))
    h = 12 / (18 * 19) * (ranks[:9].sum() ** 2 + ranks[9:].sum() ** 2) / 9 - 57
    assert npl.kruskal_wallis(x, y, tie_correction=False).statistic == approx(h)
    assert npl.kruskal_wallis(x, y).quantities["H_uncorrected"] == approx(h)
    r = 1 - 6 * ((stats.rankdata(x) - stats.rankdata(y)) ** 2).sum() / 720
    result = npl.spearman(x, y, method="normal", tie_correction=False)
    assert outcome(result) == approx((r, 2 * stats.norm.sf(abs(r) * math.sqrt(8))))
    n = int((x != y).sum())
    assert npl.signed_rank(x, y, tie_correction=False).quantities["variance"] == n * (n + 1) * (2 * n + 1) / 24


def test_a_note_when_ties_make_the_shortcut_mislead():
    assert "-0.25" in npl.spearman([1] * 20 + [0] * 80, [0] * 80 + [1] * 20, tie_correction=False).notes[0]


def test_edgeworth():
    table = tables.approximations(8, 10)
    worst = {name: np.abs(table[name] - table["exact"]).max() for name in ("normal, 0.5", "Edgeworth")}
    assert worst == approx({"normal, 0.5": 0.0048, "Edgeworth": 0.0002}, abs=5e-5)
    far = npl.mann_whitney(range(8), range(8, 18), method="edgeworth")
    assert far.pvalue == 0 and "cut off" in far.notes[0]
    assert "more than 5" in npl.mann_whitney([1, 4], [2, 3, 5], method="edgeworth").notes[0]
    assert not npl.mann_whitney(range(0, 16, 2), range(1, 21, 2), method="edgeworth").notes


@pytest.mark.parametrize("u2", [0.002, 0.01, 0.03, 0.0499, 0.05, 0.187, 1, 20])
def test_watsons_limit_is_kolmogorovs_distribution_at_both_ends(u2):
    point = math.pi * math.sqrt(u2)
    assert WatsonLimit().tails(u2) == approx((stats.kstwobign.cdf(point), stats.kstwobign.sf(point)), rel=1e-10, abs=0)


def test_the_reflected_u2_in_the_note():
    result = npl.watson_u2(*datasets.load("pigeons").values())
    assert result.quantities["U2_reflected"] == approx(0.3640, abs=5e-5)
    assert "0.364" in result.notes[0]


def test_half_a_step_is_the_right_correction_for_runs_on_a_circle():
    x, y = range(0, 200, 10), range(105, 305, 10)
    exact = npl.circular_runs(x, y).null
    errors = [
        max(abs(curve.at_most(r) - exact.at_most(r)) for r in exact.support)
        for curve in (npl.circular_runs(x, y, method="normal", continuity=c).null for c in (0.5, 0.25))
    ]
    assert errors[0] < 0.005 < 0.05 < errors[1]


@pytest.mark.parametrize("adjust", ["bonferroni", "holm", "none"])
def test_dunn_against_the_textbook_formula(adjust):
    groups = list(datasets.load("chicks").values())
    pooled = np.concatenate(groups)
    ranks = np.split(stats.rankdata(pooled), np.cumsum([len(group) for group in groups])[:-1])
    variance = 71 * 72 / 12 * stats.tiecorrect(stats.rankdata(pooled))
    z = np.array(
        [(a.mean() - b.mean()) / math.sqrt(variance * (1 / len(a) + 1 / len(b))) for a, b in combinations(ranks, 2)]
    )
    p = 2 * stats.norm.sf(abs(z))
    holm = [max((p >= other).sum() * other for other in p if other <= own) for own in p]
    expected = np.minimum(1, {"bonferroni": 15 * p, "holm": holm, "none": p}[adjust])
    pairs = npl.dunn(*groups, adjust=adjust).pairs
    assert [pair.z for pair in pairs] == approx(z)
    assert [pair.pvalue for pair in pairs] == approx(expected)
    assert [pair.significant for pair in pairs] == [abs(pair.difference) > pair.threshold for pair in pairs]
    assert [pair.significant for pair in pairs] == (expected <= 0.05).tolist()


def test_dunn_against_the_z_values_of_rs_dunn_test_package():
    pairs = npl.dunn([2.9, 3.0, 2.5, 2.6, 3.2], [3.8, 2.7, 4.0, 2.4], [2.8, 3.4, 3.7, 2.2, 2.0]).pairs
    assert [abs(pair.z) for pair in pairs] == approx([0.641426, 0.226778, 0.855235], abs=2e-6)
    assert pairs[0].z_star == approx(stats.norm.isf(0.05 / 6))


def test_effect_sizes():
    assert npl.mann_whitney([3, 5], [1, 3, 4]).quantities["superiority"] == 4.5 / 6
    assert npl.mann_whitney([3, 5], [1, 3, 4]).effect_size == (4 - 1) / 6
    assert npl.signed_rank([-1, 2, 3]).effect_size == (5 - 1) / 6
    assert npl.sign_test([-1, 2, 3, 0]).effect_size == 2 / 3
    assert npl.kruskal_wallis([1, 1], [2, 2], [3, 3, 3]).effect_size == approx(1)
