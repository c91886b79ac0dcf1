"""What must hold of every method's report, on the data that people bring. `-k NAME` runs one method's."""

import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from calls import CATALOGUED

import nonparam_lib as npl
from nonparam_lib.core.sentence import NO_DIRECTION

SEEDS = range(2)
SIDES = ("less", "greater")


def awkward_values(rng):
    """Pairs of samples by name. A method for matched data cuts the longer one short."""
    walk = rng.normal(size=30).cumsum().round(2)
    return {
        "ratings": (rng.integers(1, 6, 10), rng.integers(2, 6, 10)),
        "at the ceiling": (rng.choice([4, 5], 11, p=[0.3, 0.7]), rng.choice([3, 4, 5], 11, p=[0.1, 0.1, 0.8])),
        "zeros": tuple(rng.exponential(size=(2, 10)).round(1) * (rng.random((2, 10)) < [[0.3], [0.7]])),
        "rare events": (rng.random(30) < 0.05, rng.random(30) < 0.2),
        "one is constant": (np.full(8, 3), rng.integers(1, 7, 8)),
        "unequal sizes": (rng.normal(6, 10, 3).round(1), rng.normal(5, 1, 30).round(2)),
        "an outlier": (rng.integers(25, 30, 3), np.append(rng.integers(1, 20, 30), 1000)),
        "apart": (rng.integers(10, 20, 7), rng.integers(1, 9, 7)),
        "a random walk": (np.arange(1.0, 31), walk - walk.min()),
    }


def awkward_outcomes(rng):
    x = rng.random(30) < 0.5
    return {
        "common": (x, rng.random(30) < 0.3 + 0.4 * x),
        "rare events": (x, rng.random(30) < 0.15 * x),
        "unequal sizes": (np.arange(60) < 3, rng.random(60) < 0.4),
        "the same": (x[:10], x[:10]),
        "opposite": (x[:10], ~x[:10]),
    }


def data_sets(call):
    for seed in SEEDS:
        make = awkward_values if call.takes_values else awkward_outcomes
        for name, (x, y) in make(np.random.default_rng(seed)).items():
            size = min(len(x), len(y)) if call.is_matched else None
            x, y = (column[:size].astype(float if call.takes_values else int) for column in (x, y))
            scale = 23 if call.method.is_circular else 1
            yield f"{name}, seed {seed}", (x * scale, y * scale) if seed % 2 else (y * scale, x * scale)


def answer_to(call, x, y, **options):
    """None if the data are refused. A few draws are enough here."""
    if {"auto", "monte-carlo"} <= set(call.ways) and not call.approximations:
        options |= {"resamples": 499, "seed": 1}
    if call.name == "bootstrap":
        # Its caveats are read from the resamples, which differ with the order of the samples.
        options["resamples"] = 2999
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            answer = call(x, y, **quick_way(call, x, y) | options)
        except npl.InputError:
            return None
        answer.sentence()
    return answer


def quick_way(call, x, y):
    return {"method": call.approximations[0]} if call.approximations and len(x) + len(y) > 22 else {}


@cache
def answers(name):
    call = CATALOGUED[name]
    found = [(about, data, answer_to(call, *data)) for about, data in data_sets(call)]
    found = [case for case in found if case[2] is not None]
    assert len(found) >= 3 * len(SEEDS)
    return found


def each(applies=lambda call: True):
    return pytest.mark.parametrize("name", [name for name, call in CATALOGUED.items() if applies(call)])


@each()
def test_the_words_are_fit_to_print_and_no_warning_escapes(name):
    for about, _, answer in answers(name):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            text = f"{answer} {answer.sentence()}"
        assert not re.search(r"\bnan\b|\bNone\b[,;)]|np\.\w+\(|\bshares? of\b", text), about
        assert not re.search(r"[{}]|\binf\b|-0\.0+\b|  |\b1 (values|pairs)", answer.sentence()), about


@each(lambda call: call.is_test)
def test_every_test_has_an_effect_size(name):
    assert any(answer.effect_size is not None and answer.effect_name for *_, answer in answers(name))


# Kolmogorov-Smirnov's D is the gap either way, so it has no direction.
@each(lambda call: call.is_test and "alternative" in call.options and call.name != "kolmogorov_smirnov")
def test_the_direction_in_the_sentence_agrees_with_the_estimate(name):
    call, directions = CATALOGUED[name], set()
    for about, data, answer in answers(name):
        if answer.null_effect is None or not abs(answer.effect_size - answer.null_effect) > 1e-9:
            continue
        if "spread" in answer.hypotheses.alternative and answer.hypotheses.seen == NO_DIRECTION:
            continue  # The samples' own spreads contradict the estimate.
        is_above = answer.effect_size > answer.null_effect
        for side in SIDES:
            one_sided = answer_to(call, *data, alternative=side)
            if answer.hypotheses.seen == one_sided.hypotheses.alternative:
                directions.add((side, is_above))
            if "lean the other way" in one_sided.sentence():
                directions.add((side, not is_above))
            elif one_sided.pvalue > 0.95 and answer.pvalue < 0.1:
                # It may keep silent only if the two-sided test names no direction either.
                assert answer.hypotheses.seen == answer.hypotheses.alternative, about
    # Each word goes with one side of the null value, and the two words with different sides.
    assert len(directions) == len({side for side, _ in directions}) == len({above for _, above in directions})
    assert directions or all(answer.null_effect is None for *_, answer in answers(name))


@each(lambda call: call.is_test)
def test_an_interval_holds_its_estimate_and_agrees_with_its_test_or_says_why_not(name):
    for about, _, answer in answers(name):
        for effect in answer.effects:
            if effect.interval:
                _, low, high = effect.interval
                assert low < high and (low <= effect.estimate <= high or np.isnan(effect.estimate)), about
        if answer.interval and answer.null_effect is not None:
            agrees = answer.rejects() != (answer.interval[1] <= answer.null_effect <= answer.interval[2])
            says_why = bool(re.search(r"(in|ex)cludes \S+ because", answer.sentence()))
            assert agrees != says_why or (agrees and answer.other_effects), about


def caveats(answer):
    """Without their figures and directions, which may turn round with the samples."""
    clauses = [note.clause for note in answer.notes if hasattr(note, "clause")]
    return sorted(clause.split()[0] for clause in clauses if not clause.startswith("{")), len(clauses)


@each(lambda call: call.takes != "sequence")
def test_caveats_do_not_depend_on_the_order_of_the_rows_or_on_the_container(name, rng):
    call = CATALOGUED[name]
    for about, (x, y), answer in answers(name):
        order = rng.permutation(len(x))
        shuffled = x[order], y[order if call.is_matched else rng.permutation(len(y))]
        backwards = [pd.Series(column).iloc[::-1] for column in (x, y)]
        assert caveats(answer_to(call, *backwards)) == caveats(answer), about
        # In one column, the order of the rows is all that can show dependence.
        if "walk" not in about or call.takes == "pairs":
            assert caveats(answer_to(call, *(column.tolist() for column in shuffled))) == caveats(answer), about


@each(lambda call: not call.is_single and not call.has("predicts"))
def test_caveats_do_not_depend_on_the_order_of_the_arguments(name):
    for about, (x, y), answer in answers(name):
        assert caveats(answer_to(CATALOGUED[name], y, x))[1] == caveats(answer)[1], about
