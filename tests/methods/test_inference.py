"""The last part of every test: its defaults, its step for the normal approximation, and its advice."""

import re

import pytest
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.core.messages import Message, Remedy, message_of
from nonparam_lib.core.result import Hypotheses
from nonparam_lib.methods.shared.inference import Inference
from nonparam_lib.nulls.approximations import ChiSquared
from nonparam_lib.nulls.binomial import Binomial

WORDS = {"hypotheses": Hypotheses("it is fair", "it is not", "it is not"), "sizes": "10 trials"}
X, Y = [1, 4, 4, 7, 9, 12, 15, 2], [3, 4, 8, 8, 20, 11, 30, 17]


def test_a_statistic_and_its_model_are_enough_for_a_result_with_working():
    result = Inference("S", 9, "greater", Binomial(10, 0.5)).result("Toy test", {}, **WORDS)
    assert result.pvalue == pytest.approx(11 / 1024) and "0.0107" in result.steps[-1].worked


def test_a_chi_squared_approximation_explains_itself():
    inference = Inference("S", 9, "greater", Binomial(10, 0.5), {"chi2": ChiSquared(2)}, method="chi2")
    assert inference.result("Toy test", {}, **WORDS).steps[-1].worked.endswith(f"{stats.chi2.sf(9, 2):.4f}")


@pytest.mark.parametrize("two_sided", ["double", "distance"])
@pytest.mark.parametrize("successes", [2, 3, 4, 7])
@pytest.mark.parametrize("p", [0.3, 0.32, 0.38])
def test_the_printed_z_gives_the_printed_tail_even_at_the_mean(successes, p, two_sided):
    steps = npl.binomial_test(successes, 10, p, method="normal", two_sided=two_sided).steps
    step = next(step for step in steps if "normal approximation" in step.title)
    side, z, tail = re.search(r"P\(Z \\(le|ge) (\S+)\) = (\S+)", step.worked).groups()
    assert float(tail) == pytest.approx(stats.norm.cdf(float(z) if side == "le" else -float(z)), abs=1e-4)
    is_close_to_the_mean = abs(successes - 10 * p) < 0.5
    assert ("not the one above" in step.why) == is_close_to_the_mean


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: npl.spearman([1, 2, 3, 4], [1, 2, 3, 4], method="t"), {"method": "exact"}),
        (
            lambda: npl.mann_whitney([1, 2, 3], [4, 5, 6, 7, 8, 9, 10], method="edgeworth", continuity=0),
            {"method": "auto"},
        ),
        (lambda: npl.circular_runs(X, Y, model="asano"), {"model": "permutation"}),
        (lambda: npl.watson_u2([1] * 5 + [2], [1, 2, 2, 3], method="asymptotic"), {"method": "monte-carlo"}),
        (lambda: npl.permutation_test(X, Y, lambda x, y: abs(x.mean() - y.mean())), {"alternative": "greater"}),
    ],
)
def test_a_note_that_names_an_option_holds_it_as_data(call, remedy):
    notes = [note for note in call().notes if isinstance(note, Message)]
    assert Remedy(**remedy) in [each for note in notes for each in note.remedies]


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: npl.kruskal_wallis(*[range(i, 300, 3) for i in range(3)], method="exact"), {"method": "chi2"}),
        (lambda: npl.sign_test(X, Y, two_sided="probability", method="monte-carlo"), {"two_sided": "distance"}),
        (lambda: npl.bootstrap(X, paired=True), {"paired": True}),
        (lambda: npl.permutation_test([1], Y, "t"), {"statistic": "mean"}),
        (lambda: npl.siegel_tukey([2], [1, 3], drop_median=True), {"drop_median": False}),
    ],
)
def test_so_does_an_error(call, remedy):
    with pytest.raises((npl.InputError, npl.LimitError)) as caught:
        call()
    assert Remedy(**remedy) in message_of(caught.value).remedies
