"""Honest slips keep their credit; junk and a friend's numbers do not."""

import json
import random
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from classroom import after_a_slip, filled_in, hand_in, honest_slips, right_answers

from nonparam_lib.homework import SETS, Assignment
from nonparam_lib.homework.marking.gradebook import mark_folder
from nonparam_lib.homework.problems import coding

LONG_SETS = ("permutations", "distributions", "blocks", "trends", "counts")


@cache
def student(name, number):
    return Assignment(name, "stat 101", f"s{number}")


def a_class(name, size=40):
    return [student(name, number) for number in range(size)]


def quick_for(*quick):
    return [name if name in quick else pytest.param(name, marks=pytest.mark.slow) for name in SETS]


def test_junk_that_is_consistent_with_itself_earns_no_follow_through():
    junk = ["1 2 3 4 5 6 7", "0", "1", "0", "reject", "1 2 3 4 5 6 7 8 9 10", "1", "3", "0.0013", "reject"]
    for assignment in a_class("correlation"):
        verdicts = assignment.mark(dict(zip(assignment.parts, junk, strict=False)))
        assert not [label for label, verdict in verdicts.items() if verdict.outcome == "follows"]
        assert "too far from your data" in verdicts["1b"].comment


def test_an_impossible_value_earns_nothing_even_after_a_known_mistake():
    for assignment in a_class("rank-sums"):
        verdicts = assignment.mark({"1b": "4", "1c": "-6", "1d": "0", "2b": "-1", "2d": "1"})
        assert not any(verdict.mark for verdict in verdicts.values())


@pytest.mark.parametrize("size", [3, pytest.param(40, marks=pytest.mark.slow)])
def test_a_friends_numbers_earn_under_a_tenth_by_follow_through(size):
    outcomes = []
    for name in SETS:
        for own, friend in pairwise(a_class(name, size)):
            verdicts = own.mark(
                {label: friend.parts[label].written(friend.parts[label].answer) for label in own.checked}
            )
            outcomes += [verdicts[label].outcome for label in own.checked[:-1]]
    assert outcomes.count("follows") < 0.1 * (len(outcomes) - outcomes.count("right"))


@pytest.mark.parametrize("name", quick_for("counts", "runs"))
def test_a_slip_costs_one_mark(name):
    chance, tried = random.Random(11), 0
    for assignment in a_class(name, 2 if name in LONG_SETS else 8):
        for label, value in honest_slips(assignment, chance):
            if typed := after_a_slip(assignment, label, value):
                lost = [each for each, verdict in assignment.mark(typed).items() if each in typed and not verdict.mark]
                assert lost == [label], typed
                tried += 1
    assert tried > (80 if name in LONG_SETS else 100)


def test_one_misread_value_moves_many_ranks_and_is_still_a_slip():
    assignment = next(a for a in a_class("correlation") if a.parts["1a"].answer[0] == 1)
    ranks = np.array([5, *(r - (r <= 5) for r in assignment.parts["1a"].answer[1:])])
    squares = ((ranks - np.arange(1, 8)) ** 2).sum()
    typed = {"1a": str(ranks), "1b": str(squares), "1c": f"1 - 6 * {squares}/(7 * 48)"}
    assert [assignment.mark(typed)[label].mark for label in typed] == [0, 1, 1]


@pytest.mark.parametrize(
    "name", ["signs", *(pytest.param(n, marks=pytest.mark.slow) for n in ("rank-sums", "correlation"))]
)
def test_a_sheet_that_fits_another_draw_is_flagged_and_honest_slips_are_not(name, tmp_path):
    chance = random.Random(11)
    for assignment in a_class(name, 20):
        typed = after_a_slip(assignment, *chance.choice(list(honest_slips(assignment, chance))))
        hand_in(tmp_path / f"{assignment.student}.ipynb", name, assignment.student, typed or {"1a": "1"})
    friends = right_answers(name, "s3")
    hand_in(tmp_path / "all.ipynb", name, "all", friends)
    problem = "2" if name == "signs" else "1"
    one = right_answers(name, "one") | {label: text for label, text in friends.items() if label[0] == problem}
    hand_in(tmp_path / "one.ipynb", name, "one", one)
    hand_in(tmp_path / "early.ipynb", name, "early", right_answers(name, "sample", "demo"))
    flagged = {r.id: r.status.partition("right for ")[2] for r in mark_folder(tmp_path) if r.flags}
    assert flagged == {"all": "ID s3", "one": "ID s3", "early": "the sample problems under the key demo"}


def test_a_sheet_last_run_for_another_id_says_so(tmp_path):
    notebook = filled_in("signs", "s2", right_answers("signs", "s1"))
    notebook["cells"][2]["outputs"] = [{"data": {"text/plain": ["✓ Problems for ID s1, course stat 101."]}}]
    (tmp_path / "a.ipynb").write_text(json.dumps(notebook))
    assert mark_folder(tmp_path)[0].status == "last run for another ID or key: s1, stat 101"


def test_the_model_code_passes_its_exercise():
    for exercise in coding.EXERCISES.values():
        assert exercise.check(getattr(coding, exercise.name)).outcome == "right"
        assert exercise.model_answer.startswith(f"def {exercise.name}(")
