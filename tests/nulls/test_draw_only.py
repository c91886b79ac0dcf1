"""A model that says only how to draw gets a safe `auto`, Monte Carlo, and a clear refusal of an exact p-value."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.methods.shared.inference import Inference
from nonparam_lib.nulls.approximations import ChiSquared
from nonparam_lib.nulls.model import Model


class UniformAngles(Model):
    """Rayleigh's 2nR̄², which approaches chi-squared with 2 degrees of freedom."""

    equally_likely = "samples of uniform angles"

    def __init__(self, n):
        self.size = n

    def draw(self, chance, times):
        angles = 2 * np.pi * chance.uniform((times, self.size))
        return 2 * np.abs(np.exp(1j * angles).sum(axis=1)) ** 2 / self.size


class FixedPoints(Model):
    """How many of n things a random permutation leaves in place."""

    equally_likely = "permutations"
    size = 6

    def draw(self, chance, times):
        return (chance.shuffles(np.arange(6), times) == np.arange(6)).sum(axis=1)


class Counted(Model):
    """Claims any size, but draws one uniform value each time, and keeps a tally."""

    equally_likely = "samples"

    def __init__(self, size):
        self.size, self.tally = size, 0

    def draw(self, chance, times):
        self.tally += times
        return chance.uniform(times)


def infer(model, statistic, method="auto", tail="greater", approximations=None, seed=None):
    resamples = 9999 if approximations or method == "monte-carlo" else None
    return Inference("T", statistic, tail, model, approximations or {}, method, resamples, seed)


def notes_of(inference):
    return " ".join(inference.fields({}, ())["notes"]())


CHI2 = {"chi2": ChiSquared(2)}


@pytest.mark.parametrize("approximations", [None, CHI2])
@pytest.mark.parametrize("p", [0.3, 0.001])
def test_auto_measures_a_continuous_tail(p, approximations):
    # Two angles a uniform θ apart have the statistic 2 + 2 cos θ, so its tail is θ/π.
    found = infer(UniformAngles(2), 2 + 2 * math.cos(math.pi * p), approximations=approximations)
    assert found.method == "monte-carlo" and found.pvalue == approx(p, rel=0.25)
    assert found.null.hits(found.statistic)[1] >= 150
    assert "fixed seed" in notes_of(found) and list(found.steps())


def test_auto_gives_the_same_p_every_time():
    assert infer(UniformAngles(9), 5.0).pvalue == infer(UniformAngles(9), 5.0).pvalue


@pytest.mark.parametrize(
    ("tail", "statistic", "ways"), [("greater", 4, 15 + 1), ("less", 0, 265), ("two-sided", 3, 2 * (40 + 15 + 1))]
)
@pytest.mark.parametrize("method", ["auto", "monte-carlo"])
def test_a_permutation_null_in_either_tail(method, tail, statistic, ways):
    """The ways are the rencontres numbers for 6: 265, 264, 135, 40, 15, 0 and 1."""
    found = infer(FixedPoints(), statistic, method, tail, seed=None if method == "auto" else 1)
    assert found.pvalue == approx(ways / 720, abs=4 * found.null.standard_error(statistic, tail))


def test_an_approximation_is_given_when_asked_for_and_checked_by_drawing():
    poor = infer(UniformAngles(2), 3.99, "chi2", approximations=CHI2)
    assert poor.pvalue == approx(stats.chi2.sf(3.99, 2)) and "poor" in notes_of(poor)
    assert notes_of(infer(UniformAngles(40), 3.0, "chi2", approximations=CHI2)) == ""


def test_auto_uses_an_approximation_only_from_the_size_that_the_model_states():
    class Stated(UniformAngles):
        approximation_good_from = 50

    assert [infer(Stated(n), 2.0, approximations=CHI2).method for n in (49, 50)] == ["monte-carlo", "chi2"]


@pytest.mark.parametrize("size", [10**3, 10**5, 10**6])
def test_the_work_is_bounded_in_large_samples(size):
    model = Counted(size)
    found = infer(model, 2.0)
    assert model.tally >= 200 and model.tally * size <= 2e8
    assert "may be far smaller" in notes_of(found)


def test_there_is_no_exact_p_value():
    for ask in (lambda: infer(UniformAngles(5), 1.0, "exact"), UniformAngles(5).exact):
        with pytest.raises(npl.LimitError, match=r"can only be simulated.*monte-carlo"):
            ask()


@pytest.mark.parametrize("method", ["auto", "monte-carlo"])
@pytest.mark.parametrize(
    ("draw", "says"),
    [(lambda times: 0.5, "one value for each"), (lambda times: np.full(times, np.nan), "not a number")],
)
def test_a_faulty_draw_is_named(draw, says, method):
    class Faulty(FixedPoints):
        def draw(self, chance, times):
            return draw(times)

    with pytest.raises(ValueError, match=f"Faulty.draw .*{says}"):
        infer(Faulty(), 1, method)


def test_an_enumeration_must_say_what_it_costs():
    with pytest.raises(TypeError, match="needs `work`"):
        type("Unpriced", (FixedPoints,), {"exact": lambda self: None})
