"""The review set: reading a test's name, marking for the test that was chosen, and giving no choice away."""

import json
import re
from functools import cache
from itertools import count

import pytest
from bs4 import BeautifulSoup
from classroom import filled_in, hand_in
from scipy import stats
from terminal import nonparam

from nonparam_lib import InputError
from nonparam_lib.homework import SETS, Assignment, answers
from nonparam_lib.homework.answers.choices import NAMES
from nonparam_lib.homework.judging import judge
from nonparam_lib.homework.problems.wrong_test import DESIGNS

# Written by a model, as students might type them.
PHRASINGS = {
    "signed-rank test": [
        "Wilcoxon signed rank",
        "wilcoxon's matched-pairs signed-ranks test",
        "Wilcoxin sign rank",
        "paired Wilcoxon",
        "npl.signed_rank(x, y)",
        "The data are paired, so I would use the signed-rank test rather than Mann-Whitney.",
        "Not a paired t-test, but signed ranks",
        "Wilcoxon (signed rank)",
        "Each person does both, so signed-rank, as the sign test would throw away the sizes",
    ],
    "Mann-Whitney test": [
        "Mann–Whitney U",
        "man whitney",
        "MWU",
        "Wilcoxon rank-sum test (Mann-Whitney)",
        "Mann-Whitney-Wilcoxon",
        "stats.mannwhitneyu",
        "I'd go for the rank sum test because the groups are not paired",
        "Since we can't use a t test, I choose Mann Witney",
        "the non-parametric version of the t-test: the U test",
    ],
    "Friedman's test": [
        "friedmans",
        "Freidman",
        "Friedman's two-way ANOVA by ranks",
        "Friedman rank sum test",
        "Friedman chi-squared",
        "Friedman, because Kruskal-Wallis needs independent groups",
        "Kruskal-Wallis would be wrong here. Friedman.",
    ],
    "Kruskal-Wallis test": [
        "KW",
        "Kruskall Wallace",
        "Kruskal-Wallis one-way analysis of variance",
        "Kruskal-Wallis with the chi-squared approximation, followed by Dunn's test",
    ],
    "Page's test": ["Page", "Page’s L trend test", "pages test"],
    "Jonckheere's test": ["Jonckheere-Terpstra", "Jonkheere trend test", "JT"],
    "McNemar's test": ["Mc Nemar", "McNemar's chi-squared test", "exact mcnemar (a sign test on the changes)"],
    "Fisher's exact test": ["Fisher", "Fischer's exact", "Fisher, since the counts are too small for chi-squared"],
    "chi-squared test": ["χ²", "Pearson's chi square test of independence", "chi2"],
    "exact chi-squared test": ["an exact chi-squared test", "chi-squared with an exact p"],
    "Spearman's test": ["Spearman's rho", "spearman rank correlation, not Pearson", "A correlation test: Spearman"],
    "Kendall's test": ["Kendall's tau-b", "Mann-Kendall", "kendal"],
    "sign test": ["sign", "A sign test for the median, using the binomial distribution", "**Sign test**"],
    "permutation test": ["a randomisation test", "permutation test on the difference of means"],
    "t test": ["paired t-test", "Student's t"],
}


@pytest.mark.parametrize("name", PHRASINGS)
def test_the_names_that_people_type(name):
    assert {text: answers.read("method", text) for text in PHRASINGS[name]} == dict.fromkeys(PHRASINGS[name], name)


def test_our_own_names_are_read_back():
    assert [answers.read("method", name) for name in NAMES] == NAMES


@pytest.mark.parametrize(
    "text",
    [
        "Wilcoxon",
        "The Wilcoxon test, because the data are not paired",
        "Pearson",
        "rank correlation",
        "a rank test",
        "Friedman or Kruskal-Wallis",
        "sign test / signed rank",
        "Spearman, Kendall",
        "Mann-Whitney signed-rank test",
        "Fisher or chi-squared",
        "Friedman, as it has blocks. Or maybe Page",
        "not Friedman",
        "see page 3",
    ],
)
def test_a_doubtful_name_is_asked_again(text):
    with pytest.raises(InputError):
        answers.read("method", text)


@cache
def with_design(design):
    """A student who has that design, with the problem's number and the problem."""
    for assignment in (Assignment("review", "stat 101", f"s{number}") for number in count()):
        for posed in assignment.posed[:-1]:
            if posed.problem.choice.design == design:
                return assignment.student, posed.number, posed.problem


def outcomes(problem, test, statistic, p):
    decision = "reject" if p <= problem.alpha else "do not reject"
    verdicts = judge(problem, ["", test, f"{statistic:.2f}", f"{p:.4f}", decision])[1:]
    return [verdict.outcome for verdict in verdicts], verdicts[0].comment


@pytest.mark.parametrize("design", DESIGNS)
def test_every_fitting_test_earns_full_marks_and_every_other_gets_a_reason(design):
    problem = with_design(design)[2]
    for name in NAMES:
        for way in problem.choice.fitting.get(name, list)():
            for statistic in filter(lambda value: abs(value) < 1e6, way.statistics):
                assert outcomes(problem, name, statistic, way.result.pvalue)[0][:3] == ["right"] * 3, name
        if name not in problem.choice.fitting:
            verdict = judge(problem, ["", name, "", "", ""])[1]
            assert verdict.outcome == ("unreadable" if name == "permutation test" else "wrong")
            assert not re.search("Not yet|another design", verdict.comment), name
            assert problem.parts[1].answer not in verdict.comment.partition(".")[2]


def test_the_later_parts_are_those_of_the_test_that_was_named():
    problem = with_design("association")[2]
    x, y = problem.data.columns.values()
    tau, rho = stats.kendalltau(x, y), stats.spearmanr(x, y)
    assert outcomes(problem, "Kendall", *tau)[0] == outcomes(problem, "Spearman", *rho)[0] == ["right"] * 4
    assert outcomes(problem, "Spearman", *tau)[0][1] == "wrong"


def test_repeated_measures_taken_as_groups_cost_the_choice_alone():
    problem = with_design("blocks")[2]
    found, comment = outcomes(problem, "Kruskal-Wallis", *stats.kruskal(*problem.data.columns.values()))
    assert found[:3] == ["wrong", "follows", "follows"] and found[3] in ("right", "follows")
    assert "repeated measures as separate groups" in comment


def test_the_feedback_works_the_students_own_test(tmp_path):
    student, number, _ = with_design("pairs")
    hand_in(tmp_path / "a.ipynb", "review", student, {f"{number}b": "the sign test", f"{number}c": "99"})
    nonparam("grade", tmp_path, "--feedback", tmp_path / "back")
    page = BeautifulSoup(next((tmp_path / "back").iterdir()).read_bytes(), "html.parser").text
    assert "Sign test" in page and "signed-rank" not in page.lower()


def test_nothing_that_a_student_sees_names_a_test():
    notebook = filled_in("review", "s1", {})
    seen = [cell["source"] for cell in notebook["cells"]] + list(SETS["review"])
    for problem in (with_design(design)[2] for design in DESIGNS):
        seen += [problem.setting, *(text for part in problem.parts for text in (part.question, *part.hints))]
    tells = "|".join(re.split("[- ']", name)[0] for name in NAMES if name[0].isupper())
    assert not re.search(rf"{tells}|(?i:\bsign|chi-sq|\brank|median test|binomial|\d\d-\w+\.ipynb)", json.dumps(seen))


def test_every_paper_has_the_same_tables_and_the_key_has_every_right_choice(tmp_path):
    assert nonparam("quiz", "review", "--versions", 4, "--secret", "abc", "-o", tmp_path / "quiz").exit_code == 0
    papers, key = (BeautifulSoup((tmp_path / f"quiz/{n}.html").read_bytes(), "html.parser") for n in ("papers", "key"))
    assert len(papers.select(".aids")) == 4 and len(set(map(str, papers.select(".aids")))) == 1
    assert key.text.count("each of these is right") == 16 and "permutation test:" in key.text
