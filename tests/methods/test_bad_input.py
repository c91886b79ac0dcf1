"""Input that is bad for particular methods. What all must refuse is in test_every_method.py."""

import numpy as np
import pytest
from calls import CIRCULAR, EVERYTHING, TESTS, outcome

import nonparam_lib as npl

X, Y = [1, 5, 3, 9, 4, 12], [2, 7, 8, 6, 11, 10]


NEED_VARIETY = """
    sign_test signed_rank mann_whitney siegel_tukey fligner kruskal_wallis dunn spearman runs_test watson_u2
    permutation_test brunner_munzel kolmogorov_smirnov lilliefors friedman friedman_pairs page kendall theil_sen
    jonckheere median_test
"""


@pytest.mark.parametrize("name", NEED_VARIETY.split())
def test_all_values_equal(name):
    with pytest.raises(npl.InputError, match=r"^All .*(equal|zero)"):
        EVERYTHING[name]([0.3] * 4, [0.1 + 0.2] * 4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: npl.kruskal_wallis(X), "at least two"),
        (lambda: npl.dunn({"a": X, "b": []}), "group 'b' is empty"),
        (lambda: npl.hodges_lehmann(X, paired=True), "needs y"),
        (lambda: npl.runs_test("ABCA"), "3 different symbols"),
        (lambda: npl.runs_test([1, 1, 1, 2, 3]), "no value below its median"),
        (lambda: npl.circular_runs(X, Y, period=None), "wald_wolfowitz"),
        (lambda: npl.watson_u2(["23:40"], [10]), "period=24"),
        (lambda: npl.watson_u2(["25:61"], ["1:00"]), "position 1"),
        (lambda: npl.siegel_tukey([2], [1, 3], drop_median=True), "leave x empty"),
        (lambda: npl.fligner([-1, 1], [1, -1]), "distances"),
        (lambda: npl.kolmogorov_smirnov(X, cdf="norm"), "^cdf is"),
        (lambda: npl.kolmogorov_smirnov(X, cdf=3), "^cdf is"),
        (lambda: npl.chi_squared([10, 20], expected="even"), "^expected"),
        (lambda: npl.sign_test([1e308], [-1e308]), "too large"),
    ],
)
def test_particular_mistakes(call, cause):
    with pytest.raises(npl.InputError, match=cause):
        call()


@pytest.mark.parametrize("name", CIRCULAR)
def test_a_note_when_degrees_look_like_radians(name):
    x, y = [0.1, 1.2, 6.2], [3.1, 2.5, 4.0]
    assert "radians" in TESTS[name](x, y).notes[0]
    assert not TESTS[name](x, y, period="radians").notes + TESTS[name]([10.5, 1.2], y).notes


@pytest.mark.parametrize("test", [npl.siegel_tukey, npl.fligner])
def test_a_note_when_medians_differ(test):
    assert "equal medians" in test(X, np.add(Y, 20)).notes[0]
    assert not test([1, 5, 9, 13], [6, 7, 8]).notes


def test_dropping_the_median():
    dropped = npl.siegel_tukey([1, 5, 9], [2, 3, 7, 8], drop_median=True)
    assert outcome(dropped) == outcome(npl.siegel_tukey([1, 9], [2, 3, 7, 8]))
    shared = npl.siegel_tukey([1, 5, 9], [2, 5, 7, 4], drop_median=True)
    assert outcome(shared) == outcome(npl.siegel_tukey([1, 5, 9], [2, 5, 7, 4]))
    assert "All were kept" in shared.notes[-1]
