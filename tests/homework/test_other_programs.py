"""What R and SciPy print for the same test earns the mark. Where they follow another convention, it is named."""

import csv
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from nonparam_lib.homework import Assignment
from nonparam_lib.homework.judging import judge
from nonparam_lib.homework.problems import draw
from nonparam_lib.homework.problems.wrong_test import DESIGNS

# Made by r-output.R, beside it, with R 4.2.
R_OUTPUT = Path(__file__).parents[1] / "cases/homework/r-output.csv"


@cache
def drawn(topic, student):
    return draw(topic, "homework", "stat 101", student)


def columns(problem):
    return [[v for v in values if v is not None] for name, values in problem.data.columns.items() if name]


def outcomes(problem, test, statistic, p):
    decision = "reject" if p <= problem.alpha else "do not reject"
    return [verdict.outcome for verdict in judge(problem, ["", test, f"{statistic:.2f}", f"{p:.4f}", decision])[1:]]


@cache
def printed_by_r():
    return list(csv.DictReader(R_OUTPUT.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("topic", ["study A", "study B", "study C", "study D"])
def test_what_r_prints(topic):
    rows = [row for row in printed_by_r() if row["topic"] == topic]
    assert len(rows) > 10
    for row in rows:
        test = row["call"].partition(":")[0]
        assert outcomes(drawn(topic, row["id"]), test, float(row["statistic"]), float(row["p"])) == ["right"] * 4, row


def signs(successes, n):
    test = stats.binomtest(successes, n)
    return [(name, test.statistic, test.pvalue) for name in ("sign test", "binomial test")]


def two_samples(design, x, y):
    if design == "pairs":
        normal = stats.wilcoxon(x, y, method="approx")
        yield from signs(sum(np.greater(x, y)), len(x))
        yield "signed-rank", *stats.wilcoxon(x, y)
        yield "signed-rank", normal.zstatistic, normal.pvalue
    elif design == "association":
        yield "Spearman", *stats.spearmanr(x, y)
        yield "Kendall", *stats.kendalltau(x, y)
    else:
        yield "Mann-Whitney", *stats.mannwhitneyu(y, x)
        yield "Mann-Whitney", *stats.ranksums(y, x)
        yield "Kruskal-Wallis", *stats.kruskal(x, y)
        yield "Kolmogorov-Smirnov", *stats.ks_2samp(x, y)
        yield "median test", *stats.median_test(x, y)[:2]
        if max(min(x), min(y)) < min(max(x), max(y)):
            yield "Brunner-Munzel", *stats.brunnermunzel(x, y)
            yield "Brunner-Munzel", *stats.brunnermunzel(x, y, distribution="normal")


def three_samples(design, *data):
    places = np.repeat(range(3), len(data[0]))
    if design.endswith("blocks"):
        yield "Friedman", *stats.friedmanchisquare(*data)
    else:
        yield "Kruskal-Wallis", *stats.kruskal(*data)
        yield "median test", *stats.median_test(*data)[:2]
    if design == "ordered blocks":
        for method in ("exact", "asymptotic"):
            test = stats.page_trend_test(np.transpose(data), method=method)
            yield "Page", test.statistic, test.pvalue
    if design == "ordered groups":
        yield "Spearman", *stats.spearmanr(places, np.ravel(data), alternative="greater")
        yield "Kendall", *stats.kendalltau(places, np.ravel(data), alternative="greater")


def printed_by_scipy(problem):
    design, data = problem.choice.design, columns(problem)
    if design == "skewed sample":
        claim = int(re.search(r"is not (\d+)", problem.setting)[1])
        test = stats.quantile_test(data[0], q=claim)
        return [*signs(sum(np.greater(data[0], claim)), len(data[0])), ("quantile test", test.statistic, test.pvalue)]
    if design == "paired counts":
        return signs(data[1][0], data[1][0] + data[0][1])
    if design == "small counts":
        ratio, p = stats.fisher_exact(data)
        return [("Fisher", ratio, p), ("Fisher", stats.contingency.odds_ratio(data).statistic, p)]
    return (two_samples if len(data) == 2 else three_samples)(design, *data)


@pytest.mark.parametrize("ids", [range(8), pytest.param(range(8, 80), marks=pytest.mark.slow)], ids=str)
def test_what_scipy_prints(ids):
    problems = [drawn(f"study {letter}", f"s{number}") for number in ids for letter in "ABCD"]
    assert {problem.choice.design for problem in problems} == set(DESIGNS)
    for problem in problems:
        for test, statistic, p in printed_by_scipy(problem):
            assert outcomes(problem, test, statistic, p) == ["right"] * 4, (problem.data, test, statistic, p)


def test_yates_correction_follows_from_the_wrong_choice_of_chi_squared():
    problems = (drawn("study C", f"s{number}") for number in range(8))
    problem = next(problem for problem in problems if problem.choice.design == "small counts")
    found = outcomes(problem, "chi-squared", *stats.chi2_contingency(columns(problem))[:2])
    assert found[0] == "wrong" and set(found[1:]) <= {"right", "follows"}


def test_the_sign_of_a_correlation_still_matters():
    problems = (drawn("study D", f"s{number}") for number in range(8))
    problem = next(problem for problem in problems if problem.choice.design == "association")
    rho, p = stats.spearmanr(*columns(problem))
    z = rho * np.sqrt(len(columns(problem)[0]) - 1)
    assert [outcomes(problem, "Spearman", each, p)[1] for each in (rho, z, -rho, -z)] == ["right"] * 2 + ["wrong"] * 2


def test_scipys_brunner_munzel_statistic_where_the_test_is_named():
    problem = drawn("Brunner-Munzel", "s1")
    t = stats.brunnermunzel(*columns(problem)).statistic
    assert [judge(problem, ["", "", "", "", f"{each:.2f}"])[4].outcome for each in (t, -t)] == ["right"] * 2


def two_sided_by_scipy(topic, problem):
    data = columns(problem)
    if topic == "Fisher":
        return stats.fisher_exact(data).pvalue
    chance = float(re.search(r"chance ([\d.]+),", problem.setting)[1])
    return stats.binomtest(data[0].count("yes"), len(data[0]), chance).pvalue


@pytest.mark.parametrize("topic", ["binomial test", "Fisher"])
def test_the_other_two_sided_rule_is_named_and_ours_is_stated(topic):
    differ = 0
    for problem in (drawn(topic, f"s{number}") for number in range(30)):
        assert "double the smaller tail" in problem.parts[2].question
        theirs = two_sided_by_scipy(topic, problem)
        if "two-sided" in problem.setting and abs(theirs - problem.parts[2].answer) > 1e-4:
            verdict = judge(problem, ["", "", f"{theirs:.4f}", ""])[2]
            assert verdict.outcome == "wrong" and "the rule of R and SciPy" in verdict.comment
            differ += 1
    assert differ > 2


def test_rs_binomial_test_as_it_was_reported():
    assert "the rule of R and SciPy" in Assignment("permutations", "stat210", "u3").mark({"3c": "0.0266"})["3c"].comment


def test_the_rule_by_distance_is_named():
    named = 0
    for problem in (drawn("permutation test", f"s{number}") for number in range(30)):
        x, y = columns(problem)
        if "two-sided" in problem.setting:
            null = stats.permutation_test((x, y), lambda a, b, axis: a.mean(axis) - b.mean(axis)).null_distribution
            theirs = np.mean(abs(null) >= abs(np.mean(x) - np.mean(y)) - 1e-9)
            verdict = judge(problem, ["", "", "", f"{theirs:.4f}", ""])[3]
            assert verdict.mark or "as far from the mean" in verdict.comment
            named += not verdict.mark
    assert named > 1
