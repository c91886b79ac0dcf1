"""The first seven sets are sound over 1,000 IDs, and what an ID draws never changes."""

import hashlib
import json
import math
from itertools import groupby
from pathlib import Path
from statistics import median

import brute
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from nonparam_lib.homework import Assignment
from nonparam_lib.homework.judging import judge
from nonparam_lib.homework.problems import draw
from nonparam_lib.homework.problems.seeded_draws import Dice

# Never regenerate this file: it is the promise that a student's problems stay the same.
PINNED = json.loads((Path(__file__).parents[1] / "cases/homework/format-1.json").read_text(encoding="utf-8"))


def columns(problem):
    return {name: [v for v in values if v is not None] for name, values in problem.data.columns.items()}


def independent_answers(topic, problem):
    """Some of the answers, from the data that the student sees, without the library."""
    data, tail = columns(problem), getattr(problem.solution, "tail", None)
    x, y, pooled = data.get("x"), data.get("y"), [v for values in data.values() for v in values]
    order = [v in x for v in sorted(pooled)] if x else None
    if topic == "sign test":
        d = [v - int(problem.setting.split("claimed to be ")[1].split()[0]) for v in pooled]
        assert 0 in d
        return {"p": stats.binomtest(sum(v > 0 for v in d), np.count_nonzero(d), alternative=tail).pvalue}
    if topic == "signed ranks":
        d = [a - b for a, b in zip(x, y, strict=True) if a != b]
        ranks = brute.midranks([abs(v) for v in d])
        assert len(d) == 8 > len(set(ranks))
        w = sum(r for r, v in zip(ranks, d, strict=True) if v > 0)
        return {"W": w, "p": brute.pvalue(brute.signed_sums(ranks), w, tail)}
    if topic in ("Mann-Whitney", "Fligner", "Siegel-Tukey"):
        ranks = brute.midranks([abs(v - median(pooled)) for v in pooled] if topic == "Fligner" else pooled)
        ranks = brute.siegel_tukey_ranks(pooled, "largest") if topic == "Siegel-Tukey" else ranks
        assert (len(set(ranks)) == 9) == (topic == "Siegel-Tukey")
        values = brute.u_values(ranks, 4)
        return {"U": values[0], "p": brute.pvalue(values, values[0], tail)}
    if topic in ("runs", "circular runs"):
        values = data.get("value")
        signs = order or [v > median(values) for v in values if v != median(values)]
        assert topic == "runs" or order[0] == order[-1]
        return {"R": brute.runs(signs, topic != "runs")}
    return {
        "shift": lambda: {"estimate": median(a - b for a in x for b in y)},
        "normal approximation": lambda: {"p": stats.mannwhitneyu(x, y, alternative=tail, method="asymptotic").pvalue},
        "Kruskal-Wallis": lambda: dict(zip(("H", "p"), stats.kruskal(*data.values()), strict=True)),
        "Dunn": lambda: {"threshold": stats.norm.isf(problem.alpha / 6) * math.sqrt(8)},
        "Spearman": lambda: {"r": stats.spearmanr(x, y).statistic},
        "Spearman with ties": lambda: {"z": 3 * stats.spearmanr(x, y).statistic},
        "Wald-Wolfowitz": lambda: {"R": max(len(list(groupby(o))) for o in brute.tie_orders(x, y))},
        "Watson": lambda: {"U2": brute.watson(x, y)},
    }[topic]()


def digest(problems):
    return hashlib.sha256(
        json.dumps([[columns(p), p.alpha, getattr(p.solution, "tail", "")] for p in problems]).encode()
    ).hexdigest()


@pytest.mark.slow
@pytest.mark.parametrize("topic", PINNED["digests"])
def test_a_thousand_ids(topic):
    problems = [draw(topic, "homework", "stat 101", f"s{number}") for number in range(1000)]
    assert digest(problems) == PINNED["digests"][topic]
    assert len({json.dumps(columns(problem)) for problem in problems}) > 750
    assert len({str(problem.parts[-1].answer) for problem in problems}) > 1
    check_keys(topic, problems[:100])


@pytest.mark.parametrize("topic", PINNED["digests"])
def test_ten_ids(topic):
    check_keys(topic, [draw(topic, "homework", "stat 101", f"s{number}") for number in range(10)])


def check_keys(topic, problems):
    for problem in problems:
        assert [part.question for part in problem.parts] == [part.question for part in problems[0].parts]
        right = [part.written(part.answer) for part in problem.parts]
        assert {verdict.outcome for verdict in judge(problem, right)} == {"right"}
        answers = {part.name: part.answer for part in problem.parts}
        for part in problem.parts:
            assert part.follow is None or part.same(part.follow(answers), part.answer)
            assert not any(part.same(wrong, part.answer) for wrong in part.mistakes.values())
        for name, expected in independent_answers(topic, problem).items():
            assert answers[name] == approx(float(expected)), name


@pytest.mark.parametrize("name", PINNED["samples"])
def test_pinned_samples(name):
    assignment = Assignment(name, " Stat  101", "S1 ")
    assert [columns(problem) for problem in assignment.problems[:-1]] == PINNED["samples"][name]["data"]
    verdicts = assignment.mark(PINNED["samples"][name]["answers"])
    assert {verdict.outcome for verdict in verdicts.values()} == {"right", "noted"}


def test_the_dice_are_plain_sha256():
    expected = int(hashlib.sha256(b'["a", "b c"]1').hexdigest()[:16], 16) % 1000
    assert Dice("A", " b  C").between(0, 999) == expected
