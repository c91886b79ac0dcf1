"""The checks that every method in the catalogue must pass. Its entry says which apply; `-k NAME` runs one method's."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from calls import CATALOGUED, RANK, STATED_VALUE, TESTS, in_any_unit, outcome
from pytest import approx

import nonparam_lib as npl
from nonparam_lib import catalogue
from nonparam_lib.core.docstrings import described_parameters, sections

SEEDS = range(6)
X, Y = [1, 5, 3, 9, 4, 12], [2, 7, 8, 6, 11, 10]
LESSONS = Path(__file__).parents[2] / "notebooks"


def each(applies=lambda call: True, with_rank=False):
    calls = [call for call in [*CATALOGUED.values(), *[RANK] * with_rank] if applies(call)]
    assert calls
    return pytest.mark.parametrize("call", calls, ids=lambda call: call.name)


def on_a_line(call):
    return call.takes_values and not call.method.is_circular


def stated(call, change):
    """A stated value is on the scale of the data, so it changes as they do."""
    return {name: float(change(np.float64(STATED_VALUE))) for name in call.required}


# The entry and the docstring


@each()
def test_the_entry(call):
    method = call.method
    assert getattr(npl, call.name) is method.function and call.name in npl.__all__ and call.name in dir(npl)
    assert not method.lesson or (LESSONS / f"{method.lesson}.ipynb").exists()
    assert method.title and method.reason and method.assumptions
    assert method.answers or method.also_answers
    for design, question, *scale in method.answers:
        assert question in catalogue.QUESTIONS
        assert catalogue.suggest(design, question, *scale) is method, "an earlier entry has it: use also_answers"
    for design, question, *scale in method.also_answers:
        assert catalogue.suggest(design, question, *scale) is not method
        assert method in catalogue.second_choices(design, question, *scale)


@each()
def test_the_docstring(call):
    function = call.method.function
    parts, described = sections(function.__doc__), described_parameters(function)
    assert list(described) == list(inspect.signature(function).parameters)
    assert all(entry.text for entry in described.values())
    assert [title for title in ("", "Returns", "Notes", "References", "Examples") if not parts.get(title)] == []
    assert "assum" in parts["Notes"].lower()
    assert "H₀" in function.__doc__ or not call.is_test
    if lesson := call.method.lesson:
        assert re.search(rf"(?i)lessons?\s+{lesson[:2]}|{lesson}", function.__doc__)
    assert ">>>" in parts["Examples"] and f"{call.name}(" in parts["Examples"]


@each()
def test_every_option_has_help_and_every_word_that_is_offered_works(call):
    for name, option in call.options.items():
        assert option.about
        if isinstance(option.default, str) and option.kind == "text":
            assert option.default in option.choices, f"give {name} a Literal type"
        # The analysis adds `missing` to a method for trials.
        for word in option.choices if name in inspect.signature(call.method.function).parameters else ():
            try:
                assert call(*call.columns(0, 6), **{name: word}).summary
            except npl.InputError as error:
                assert {"probability": "Monte Carlo", "pairings": "x and y together"}[word] in str(error)


# What must not matter


@each(lambda call: call.takes != "sequence")
def test_order_of_input(call, rng):
    drawn = {"method": "monte-carlo", "seed": 4, "resamples": 200}
    for options in [{}, drawn] if "monte-carlo" in call.ways else [{}]:
        for x, y in map(call.columns, SEEDS):
            order = rng.permutation(len(x))
            shuffled = x[order], y[order if call.is_matched else rng.permutation(len(y))]
            assert outcome(call(*shuffled, **options)) == approx(outcome(call(x, y, **options)))


@each(lambda call: call.is_test and not call.is_single and not call.has("predicts"))
def test_swapping_the_samples(call):
    is_association = call.takes in ("pairs", "table", "tables") and not call.has("paired")
    for x, y in map(call.columns, SEEDS):
        y = y if call.is_matched else y[:6]
        if call.always_draws:
            # The other order of the samples may meet other random draws.
            assert call(y, x, resamples=10_000).pvalue == approx(call(x, y, resamples=10_000).pvalue, abs=0.05)
        for way in [way for way in call.ways if way not in ("auto", "monte-carlo")]:
            assert call(y, x, method=way).pvalue == approx(call(x, y, method=way).pvalue)
            if "alternative" in call.options:
                swapped = call(y, x, method=way, alternative="less" if is_association else "greater")
                assert swapped.pvalue == approx(call(x, y, method=way, alternative="less").pvalue)


@each(lambda call: not call.is_test and not call.is_single and not call.has("predicts"))
def test_swapping_the_samples_turns_a_difference_round(call):
    for x, y in map(call.columns, SEEDS):
        answer, swapped = call(x, y), call(y, x)
        if isinstance(answer, npl.Comparisons):
            assert outcome(swapped) == approx((-answer.pairs[0].difference, answer.pairs[0].pvalue))
        else:
            assert swapped.estimate == approx(-answer.estimate)
            # The other order of the samples meets other random draws.
            assert call.always_draws or (swapped.low, swapped.high) == approx((-answer.high, -answer.low))


@each(lambda call: call.takes == "trials")
def test_swapping_successes_and_failures(call):
    for x, y in map(call.columns, SEEDS):
        assert call(1 - x, y).pvalue == approx(call(x, y).pvalue)
        assert call(1 - x, y, alternative="less").pvalue == approx(call(x, y, alternative="greater").pvalue)


@each(lambda call: call.takes == "table")
def test_labels_and_their_table_give_one_answer(call):
    for x, y in map(call.columns, SEEDS):
        table = np.array([[np.sum((x == row) & (y == column)) for column in (1, 0)] for row in (1, 0)])
        words = [np.where(column, "yes", "no") for column in (x, y)]
        for same in ([table], [table.tolist()], [table[::-1, ::-1]], [pd.DataFrame(table)], words):
            assert call.method.function(*same).pvalue == approx(call(x, y).pvalue)


UNITS = [(0.1, 0), (2.54, 0), (1e-20, 0), (1e20 / 3, 0), (0.1, 1013.2), (5 / 9, -160 / 9)]
# Here a float keeps only four digits of the values' differences, which is enough to rank them but not to compute with.
TIMESTAMPS = (1e-3, 1.7e9)


@each(on_a_line)
def test_units(call):
    units = UNITS if call.has("arithmetic") and call.name not in TESTS else [*UNITS, TIMESTAMPS]
    for x, y in map(call.columns, SEEDS):
        answer = call(x, y)
        # A time to an event starts from 0.
        for scale, offset in [unit for unit in units if unit[1] >= 0 or not call.is_censored]:
            options = dict.fromkeys(call.required, STATED_VALUE * scale + offset)
            rescaled = call(x * scale + offset, y * scale + offset, **options)
            if isinstance(answer, npl.Estimate):
                # One sample has a location, two have a difference, and a slope has no unit when both are rescaled.
                origin, unit = (offset if call.is_single else 0), (1 if call.has("predicts") else scale)
                assert (np.array(outcome(rescaled)) - origin) / unit == approx(
                    outcome(answer), abs=1e-3 if offset > 1e6 else 1e-9
                )
            else:
                assert in_any_unit(rescaled) == approx(in_any_unit(answer))


@each(lambda call: on_a_line(call) and not call.has("differences", "arithmetic"))
def test_increasing_transforms(call):
    for x, y in map(call.columns, SEEDS):
        answer = call(x, y)
        for change in (np.log, np.cbrt, lambda v: np.exp(5 * v), lambda v: -1 / v**20):
            if call.is_censored and change(x).min() < 0:
                continue
            changed = call(change(x), change(y), **stated(call, change))
            if isinstance(answer, npl.Estimate):
                assert outcome(changed) == approx(change(np.array(outcome(answer), dtype=float)), rel=1e-9, abs=0)
            else:
                assert outcome(changed) == approx(outcome(answer))


@each(lambda call: call.method.is_circular)
@pytest.mark.parametrize("period", [2 * np.pi, *(pytest.param(p, marks=pytest.mark.slow) for p in (360, 24, 1))])
def test_origin_and_units_on_a_circle(call, period, rng):
    for x, y in map(call.columns, SEEDS):
        expected = outcome(call(20 * x, 20 * y))
        for turn in (-20 * x[0], 360 - 20 * y[0], rng.uniform(-720, 720), 123.4):
            turns = [rng.integers(-2, 3, len(x)) * 360 for _ in "xy"]
            angles = [(20 * v + turn + whole) * (period / 360) for v, whole in zip((x, y), turns, strict=True)]
            assert outcome(call(*angles, period=period)) == approx(expected)
            assert outcome(call(*(a % period for a in angles), period=period)) == approx(expected)


@each(lambda call: call.method.is_circular)
def test_clock_times_and_compass_points(call):
    clock = call(["23:40", "0:20", "11:30 pm", "24:00"], ["06:00", "12:00 AM", "7:15:36"])
    assert outcome(clock) == approx(outcome(call([355, 5, 352.5, 0], [90, 0, 108.9])))
    compass = call(["N", "nne", "north-west"], ["S", "E", 22.5])
    assert outcome(compass) == approx(outcome(call([0, 22.5, 315], [180, 90, 22.5])))


@each(lambda call: not call.is_tallied, with_rank=True)
def test_any_container_and_the_callers_data_are_left_alone(call):
    x, y = call.columns(1)
    expected = str(call(x.tolist(), y.tolist()))
    for convert in (tuple, iter, lambda v: v.astype(np.uint8), lambda v: pd.Series(v, index=range(len(v), 0, -1))):
        assert str(call(convert(x), convert(y))) == expected
    answer = call(x, y)
    assert np.array_equal([x, y], call.columns(1))
    x[:] = 0
    assert str(answer) == expected


@each(lambda call: call.is_test and {"exact", "monte-carlo"} <= set(call.ways))
def test_monte_carlo_is_within_its_error_of_the_exact_value(call):
    x, y = call.columns(3, 6)
    drawn, exact = call(x, y, method="monte-carlo", seed=1, resamples=40_000), call(x, y, method="exact")
    assert drawn.null.tails(exact.statistic) == approx(exact.null.tails(exact.statistic), abs=0.008)
    assert drawn.standard_error <= 0.005


# The answer


def written_forms(answer):
    return [str(answer), answer.to_html(), answer.to_markdown(), answer.to_latex()]


@each(with_rank=True)
def test_the_answer_is_frozen_and_can_be_pickled(call):
    answer = call(*call.columns(2))
    with pytest.raises(AttributeError):
        answer.title = ""
    copy = pickle.loads(pickle.dumps(answer))
    assert str(copy) == str(answer) and copy.to_latex() == answer.to_latex()


@each()
def test_its_figures_are_plain_and_read_only(call):
    answer = call(*call.columns(2))
    assert not any(isinstance(value, np.generic) for value in answer.quantities.values())
    with pytest.raises(TypeError):
        answer.quantities["z"] = 0
    if call.is_test:
        assert type(answer.pvalue) is float and type(answer.statistic) in (int, float)
        assert answer.null.probabilities.sum() == approx(1)
        with pytest.raises(AttributeError):
            answer.pvalue = 0


@each()
def test_every_display_form(call):
    answer = call(*call.columns(2))
    text, html, markdown, latex = forms = written_forms(answer)
    assert answer.steps and answer.title in repr(answer)
    assert all(step.title in text and str(step) for step in answer.steps)
    assert "<math" in html and "<img" in html and "$" in markdown and "\\" in latex
    assert answer._repr_mimebundle_().keys() == {"text/html", "text/plain"}
    for words in (answer.sentence(), answer.conclusion()):
        assert words.endswith(".") and "{" not in words
    assert not any(re.search(r"\bnan\b", re.sub(r"base64,[^\"]*", "", form)) for form in forms)
    assert answer.plot().alt


# Bad input gets an error that names its cause

BAD_VALUES = [
    ([], "empty"),
    ([1, None, 3, 4, 5, 6], "1 missing value, the first at position 2"),
    (np.array([1, 2, np.nan, 4, 5, 6]), "missing"),
    (pd.Series([1, 2, pd.NA, 4, 5, 6], dtype="Int64"), "missing"),
    (np.ma.masked_equal(X, 3), "missing"),
    ([1, 2, "3", 4, 5, 6], "text '3' at position 3|different symbols"),
    (np.ones((3, 2)), "two-dimensional"),
    ([[1, 2], [3]], "two-dimensional"),
    ([1, 2, np.timedelta64(3, "s"), 4, 5, 6], "duration|clock"),
    (7, "single value"),
    (None, "single value"),
    ({1, 2, 3}, "set"),
    ([1, 2j, 3, 4, 5, 6], "not a real number"),
]


@each(lambda call: call.takes_values, with_rank=True)
def test_bad_values(call):
    for bad, cause in BAD_VALUES:
        with pytest.raises(npl.InputError, match=rf"^(x|times|sequence|group 1|treatment 1|period:) .*({cause})"):
            call(bad, Y)


@each(lambda call: not call.takes_values and not call.is_tallied)
def test_bad_outcomes(call):
    for bad, cause in [
        ([], "empty|0 (values|labels)"),
        ([1, None, 0, 1], "missing"),
        (7, "single value"),
        ({0, 1}, "set"),
    ]:
        with pytest.raises(npl.InputError, match=cause):
            call(bad, [0, 1, 1, 0])


@each(lambda call: call.method.takes_counts)
def test_bad_counts(call):
    if call.takes == "trials":
        wrong = [(bad, 10) for bad in (-1, 2.5, np.nan, np.inf, "3", None, 11)] + [(0, 0), (1, 2.5)]
    else:
        wrong = [([[bad, 2], [3, 4]],) for bad in (-1, 2.5, np.nan, np.inf, "a", None)]
        wrong += [([[1, 2], [3]],), ([[0, 0], [0, 0]],), ([],), (7,), (np.ones((2, 2, 2)),)]
    for arguments in wrong:
        arguments = (list(arguments),) if call.takes == "tables" else arguments
        with pytest.raises(npl.InputError):
            call.method.function(*arguments)


# Near misses. Any other option is tried with a value that its kind rules out.
BAD_OPTIONS = {
    "alternative": ["two.sided", None, ["less"]],
    "two_sided": ["minlike", True],
    "method": ["approx", "EXACT"],
    "continuity": [True, -0.5, np.nan, "0.5"],
    "tie_correction": ["no", 1],
    "missing": ["omit"],
    "resamples": [0, 2.5, 10**9],
    "seed": [-1, "a"],
    "median": [np.nan, "0", [1]],
    "zeros": ["pratt"],
    "start": ["middle"],
    "period": [0, -360, "grads", np.inf],
    "model": ["rings"],
    "confidence": [95, 0, 1],
    "alpha": [5, 0],
    "adjust": ["sidak"],
    "statistic": ["mode", 3],
    "interval": ["studentised"],
    "q": [0, 1, 50],
}


@each(with_rank=True)
def test_every_option_is_checked(call):
    data = (X, Y) if call.takes_values else call.columns(0)
    own = call.options.keys() & inspect.signature(call.method.function).parameters.keys()
    # Those that stand in for a second column are tried with one column, in test_bad_input.py.
    for name in own - {"cdf", "expected"}:
        for value in BAD_OPTIONS.get(name, ["yes"]):
            with pytest.raises(npl.InputError, match=f"^{name}="):
                call(*data, **{name: value})


@each(lambda call: call.is_matched and not call.is_tallied)
def test_unequal_pairs(call):
    x, y = call.columns(0)
    with pytest.raises(npl.InputError, match=r"x has 6 (values|labels) and y has 5|from 5 to 6 values"):
        call(x[:6], y[:5])


@each(lambda call: not call.is_tallied)
def test_dropping_missing_values_keeps_pairs_together_and_says_so(call):
    x, y = (X, Y) if call.takes_values else call.columns(0)
    more_x, more_y = (20, 30) if call.takes_values else (1, 0)
    answer = call([*x, None, more_x], [*y, more_y, np.nan], missing="drop")
    kept = (x, y) if call.is_matched else ([*x, more_x], [*y, more_y])
    assert outcome(answer) == outcome(call(*kept))
    assert answer.quantities["n_missing"] == (1 if call.is_single else 2)
    assert "left out" in answer.notes[0]
    with pytest.raises(npl.InputError, match="only missing"):
        call([None] * len(y), y, missing="drop")


SMALLEST = [([1], [2]), ([1, 2], [4, 3]), ([1], [2, 3]), ([1, 1], [2, 2]), ([1, 3], [2, 2]), ([1, 2, 3], [2, 4, 6])]
SMALLEST_OUTCOMES = [([1], [0]), ([1], [1]), ([1, 0], [0, 1]), ([1, 1], [0, 0]), ([0, 1, 1], [0, 0, 1])]
EQUAL_AND_FOUR = [([0.3] * 4, [0.1 + 0.2] * 4), ([1, 2, 3, 9], [2, 4, 6, 5])]


def answers_to(call, cases):
    ways = [{"method": way} for way in call.ways if way != "auto"] or [{}]
    few_draws = {"resamples": 20} if call.is_test and "resamples" in call.options else {}
    for x, y in cases:
        for way in ways:
            try:
                yield call(x, y, **way | few_draws)
            except npl.InputError:
                continue


def answers_to_the_smallest_samples(call):
    if not call.takes_values:
        return list(answers_to(call, SMALLEST_OUTCOMES))
    answers = list(answers_to(call, SMALLEST))
    assert len(answers) >= 6 or call.name not in TESTS
    return [*answers, *answers_to(call, EQUAL_AND_FOUR)]


@each()
def test_the_smallest_samples_give_a_number_or_an_error(call):
    answers = answers_to_the_smallest_samples(call)
    assert answers
    for answer in answers:
        assert "nan" not in str(answer) and answer.sentence()
        assert not call.is_test or 0 <= answer.pvalue <= 1


@pytest.mark.slow
@each()
def test_the_smallest_samples_can_be_drawn(call):
    answers = answers_to_the_smallest_samples(call)
    # Each kind of null distribution is drawn for the first data that it takes, and the last two.
    for method in {getattr(answer, "method", "") for answer in answers}:
        of_a_kind = [answer for answer in answers if getattr(answer, "method", "") == method]
        assert all(answer.plot().png for answer in {of_a_kind[0], *of_a_kind[-2:]})
