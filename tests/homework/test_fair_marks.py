"""On every part of every topic, a known mistake earns nothing and an accepted form earns the mark."""

import math
import re

import pytest
from scipy import stats

from nonparam_lib import InputError
from nonparam_lib.homework import Assignment, problems
from nonparam_lib.homework.judging import MORE_DIGITS, ROUNDED_TOO_FAR, judge
from nonparam_lib.homework.parts import THREE_PLACES, Part, Problem
from nonparam_lib.homework.problems import TOPICS, draw

STUDIES = [topic for topic in TOPICS if topic.startswith("study")]
QUICK_AND_WIDE = [range(2), pytest.param(range(2, 16), marks=pytest.mark.slow)]
PLACES = {"one": 1, "two": 2, "three": 3, "four": 4}


def drawn(topic, ids):
    return (draw(topic, "homework", "stat 101", f"s{number}") for number in ids)


def to_places(value, places):
    return " ".join(f"{entry:.{places}f}" for entry in (value if hasattr(value, "__len__") else [value]))


def as_asked(part, value):
    """To the fewest decimals that the question allows."""
    asked = re.search(r"(one|two|three|four) decimal", part.question)
    return to_places(value, PLACES[asked[1]]) if asked else part.written(value)


def verdict_on(problem, position, text, before):
    typed = [*before[:position], text, *[""] * (len(problem.parts) - position - 1)]
    return judge(problem, typed)[position]


def check_accepted(part, value, mistakes, mark):
    """Only a number that a mistake would have given too may be asked for again, and in full it is right."""
    assert mark(part.written(value)).outcome == "right", (part.name, value)
    short = as_asked(part, value)
    verdict = mark(short)
    is_shared = short in (as_asked(part, wrong) for wrong in mistakes)
    assert verdict.outcome == "right" or (is_shared and MORE_DIGITS in verdict.comment), (part.name, short, verdict)


def check_mistake(part, wrong, accepted, mark):
    """Text that is also an accepted value, to four decimals, cannot be told from it."""
    for text in {part.written(wrong), as_asked(part, wrong)}:
        if not any(part.coincide(each, value) for each in (wrong, part.read(text)) for value in accepted):
            assert not mark(text).mark, (part.name, text, accepted)


@pytest.mark.parametrize("ids", QUICK_AND_WIDE, ids=str)
@pytest.mark.parametrize("topic", [topic for topic in TOPICS if topic not in STUDIES])
def test_every_mistake_and_every_accepted_form(topic, ids):
    for problem in drawn(topic, ids):
        right = [part.written(part.answer) for part in problem.parts]
        for position, part in enumerate(problem.parts):

            def mark(text, position=position, problem=problem, right=right):
                return verdict_on(problem, position, text, right)

            accepted, mistakes = [part.answer, *part.also_right], [*part.mistakes.values(), *part.slips.values()]
            for value in accepted:
                check_accepted(part, value, mistakes, mark)
            for wrong in mistakes:
                check_mistake(part, wrong, accepted, mark)


@pytest.mark.parametrize("ids", QUICK_AND_WIDE, ids=str)
@pytest.mark.parametrize("topic", STUDIES)
def test_the_wrong_number_of_tails_for_every_test_that_fits(topic, ids):
    for problem in drawn(topic, ids):
        part = problem.parts[3]
        for test, way in ((test, way) for test, found in problem.choice.fitting.items() for way in found()):
            before = ["", test, part.written(way.result.statistic) if math.isfinite(way.result.statistic) else ""]

            def mark(text, problem=problem, before=before):
                return verdict_on(problem, 3, text, before)

            is_one_sided = way.result.has_sides and way.result.alternative != "two-sided"
            factors = [0.5] if way.result.tail == "two-sided" else [2] if is_one_sided else [0.5, 2]
            check_accepted(part, way.result.pvalue, [f * p for f in factors for p in way.pvalues], mark)
            # Two statistics of a permutation test may be equal to two decimals.
            ways = [each for each in problem.choice.fitting[test]() if each.quoted({"statistic": way.statistics[0]})]
            accepted = [p for each in (way, *ways) for p in each.pvalues]
            for wrong in (factor * way.result.pvalue for factor in factors if factor * way.result.pvalue < 1):
                check_mistake(part, wrong, accepted, mark)


def test_one_tail_that_differs_from_an_approximation_only_in_the_fourth_decimal():
    one_tail, normal = stats.binom.cdf(1, 9, 0.5), stats.chi2.sf(49 / 9, 1)
    problem = next(p for p in drawn("study C", range(99)) if math.isclose(p.parts[3].answer, 2 * one_tail))
    typed = [f"{one_tail:.4f}", f"{normal:.4f}", f"{normal:.3f}"]
    assert [verdict_on(problem, 3, p, ["", "", ""]).outcome for p in typed] == ["wrong", "right", "unreadable"]


def test_one_tail_beside_an_accepted_approximation():
    assignment = Assignment("review", "stat210", "u2")
    one_tail, exact, normal = stats.binom.cdf(1, 8, 0.5), stats.binomtest(1, 8).pvalue, stats.chi2.sf(36 / 8, 1)
    found = [assignment.mark({"3b": "McNemar", "3d": f"{p:.4f}"})["3d"] for p in (one_tail, exact, normal)]
    assert [verdict.outcome for verdict in found] == ["wrong", "right", "right"]
    assert "one tail" in found[0].comment


@pytest.mark.parametrize(
    ("typed", "outcome"),
    [
        ("0.0352", "right"),
        ("0.0355", "right"),
        ("0.0347", "wrong"),
        ("0.0344", "wrong"),
        ("0.035", "unreadable"),
        ("3.5%", "unreadable"),
        ("0.0350", "right"),
        ("3.50%", "right"),
    ],
)
def test_the_nearer_wins_or_more_digits_are_asked_for(typed, outcome):
    part = Part("p", "What is p?", 0.0352, (), tolerance=THREE_PLACES, slips={"A mistake.": 0.0347})
    assert judge(Problem("", None, [part]), [typed])[0].outcome == outcome


def outcomes(name, typed, student="s4410927"):
    verdicts = Assignment(name, "stat210", student).mark(typed)
    return [verdicts[label].outcome for label in typed]


@pytest.mark.parametrize(
    ("name", "student", "typed", "expected"),
    [
        ("counts", "s4410927", {"4a": "a decrease of 0.119"}, "wrong"),
        ("counts", "s4410927", {"4a": "0.119 lower"}, "wrong"),
        ("counts", "s4410927", {"4a": "11.9 percentage points"}, "right"),
        ("counts", "u3", {"4a": "it fell by 0.131"}, "right"),
        ("rank-sums", "s4410927", {"2a": "x is 10.5 mm shorter than y"}, "wrong"),
        ("rank-sums", "s4410927", {"2a": "y is 10.5 mm shorter than x"}, "right"),
        ("review", "s4410927", {"1b": "permutation test", "1d": "6 of 252"}, "right right"),
        (
            "trends",
            "s4410927",
            {"3a": "16 18 18", "3b": "52", "3c": "(52-32.5-0.5)/sqrt(72.92)"},
            "wrong follows follows",
        ),
    ],
)
def test_answers_that_were_once_marked_wrongly(name, student, typed, expected):
    assert outcomes(name, typed, student) == expected.split()


def test_a_list_that_is_rounded_too_far_is_named_and_followed():
    verdicts = Assignment("counts", "stat210", "s4410927").mark({"2a": "18.8 17.5 15.7 24.2 22.5 20.3", "2b": "4.55"})
    assert ROUNDED_TOO_FAR in verdicts["2a"].comment and [verdicts[label].mark for label in ("2a", "2b")] == [0, 1]


def worked_on(problem, position, text):
    """The sheet of a student who gives this text for one part, and does every other step rightly from there."""
    typed, earlier = [], {}
    for i, part in enumerate(problem.parts):
        typed.append(text if i == position else part.written(part.follow(earlier) if part.follow else part.answer))
        earlier[part.name] = part.read(typed[-1])
    return typed


@pytest.mark.parametrize("ids", [range(1), pytest.param(range(1, 15), marks=pytest.mark.slow)], ids=str)
def test_rounding_too_far_is_named_and_costs_one_mark(ids):
    named = 0
    for problem in (problem for topic in TOPICS if topic not in STUDIES for problem in drawn(topic, ids)):
        for position, part in enumerate(problem.parts):
            if part.is_exact or not part.read(text := to_places(part.answer, 1)):
                continue
            verdicts = judge(problem, worked_on(problem, position, text))
            if verdicts[position].outcome == "wrong" and not part.same(part.read(text), part.answer):
                known = (part.mistakes | part.slips).values()
                is_a_mistake_too = any(part.distance(part.read(text), wrong) < 1e-9 for wrong in known)
                assert ROUNDED_TOO_FAR in verdicts[position].comment or is_a_mistake_too, (part.name, text)
                later = zip(problem.parts[position + 1 :], verdicts[position + 1 :], strict=True)
                assert all(verdict.mark or "cannot be" in verdict.comment for _, verdict in later), (part.name, text)
                named += 1
    assert named > 30 * len(ids)


def toward(mean, value, step):
    return value - mean - math.copysign(step, value - mean)


def z_by_hint(topic, problem):
    """The sheet up to z, after the known mistake that puts the statistic on the other side of its mean."""
    answers = {part.name: part.answer for part in problem.parts}
    data = [[v for v in values if v is not None] for values in problem.data.columns.values()]
    if topic == "Kendall":
        n, s = len(data[0]), -answers["score"]
        return ["", s, "", toward(0, s, 1) / math.sqrt(n * (n - 1) * (2 * n + 5) / 18)]
    if topic == "Page":
        b = len(data[0])
        big_l = 50 * b - answers["L"]
        return ["", big_l, toward(25 * b, big_l, 0.5) / math.sqrt(25 * b / 3)]
    if topic == "Jonckheere":
        sizes = list(map(len, data))
        n = sum(sizes)
        mean = (n * n - sum(size**2 for size in sizes)) / 4
        variance = (n * n * (2 * n + 3) - sum(size**2 * (2 * size + 3) for size in sizes)) / 72
        return ["", 2 * mean - answers["J"], toward(mean, 2 * mean - answers["J"], 0.5) / math.sqrt(variance)]
    u = 56 - answers["U"]
    return ["", "", u, answers["variance"], toward(28, u, 0.5) / math.sqrt(answers["variance"])]


@pytest.mark.parametrize("topic", ["Kendall", "Page", "Jonckheere", "normal approximation"])
def test_the_hint_for_z_holds_on_the_other_side_of_the_mean(topic):
    for problem in drawn(topic, range(8)):
        *before, z = z_by_hint(topic, problem)
        assert verdict_on(problem, len(before), f"{z:.2f}", list(map(str, before))).outcome == "follows"


def test_the_hints_for_a_correlation_and_for_slopes_hold_after_a_slip():
    for problem in drawn("Spearman with ties", range(5)):
        ranks = [problem.parts[0].answer[0] + 4, *problem.parts[0].answer[1:]]
        a, b = [i - 5.5 for i in range(1, 11)], [rank - 5.5 for rank in ranks]
        r = sum(p * q for p, q in zip(a, b, strict=True)) / (math.hypot(*a) * math.hypot(*b))
        assert verdict_on(problem, 1, f"{r:.3f}", [to_places(ranks, 1)]).outcome == "follows"
    for problem in drawn("Theil-Sen", range(5)):
        slopes = list(problem.parts[0].answer)
        slopes[4] += 30
        assert verdict_on(problem, 1, f"{(slopes[4] + slopes[5]) / 2:.2f}", [to_places(slopes, 2)]).outcome == "follows"


def test_a_slip_in_one_binomial_term_is_followed_into_the_p_value():
    for problem in drawn("binomial test", range(6)):
        s, chance, p = (part.answer for part in problem.parts[:3])
        own_p = p - (2 if "two-sided" in problem.setting else 1) * chance / 2
        assert verdict_on(problem, 2, f"{own_p:.4f}", [str(s), f"{chance / 2:.5f}"]).outcome == "follows"


def test_a_step_from_rounded_right_answers_has_nothing_to_mend():
    first = Part("a", "", 1 / 3, (), tolerance=0.0111)
    second = Part("b", "", 10, (), follow=lambda earlier: 30 * earlier["a"], tolerance=0.0111)
    assert [verdict.outcome for verdict in judge(Problem("", None, [first, second]), ["0.33", "9.9"])] == ["right"] * 2


def test_two_slips_are_followed_in_a_problem_and_a_third_is_not():
    steps = [Part("a", "", 10, ())]
    for previous, name in zip("abc", "bcd", strict=True):
        steps.append(Part(name, "", 10 * steps[-1].answer, (), follow=lambda earlier, k=previous: 10 * earlier[k]))
    problem = Problem("", None, steps)
    assert judge(problem, ["11", "111", "1110", "11100"])[3].outcome == "follows"
    assert "too far" in judge(problem, ["11", "111", "1111", "11110"])[3].comment


def test_two_wrong_entries_in_a_list_are_a_slip_and_three_are_not():
    total = Part("total", "", 31, (), follow=lambda earlier: sum(earlier["list"]))
    problem = Problem("", None, [Part("list", "", [3, 1, 4, 9, 6, 8], ()), total])
    assert judge(problem, ["4 2 4 9 6 8", "33"])[1].outcome == "follows"
    assert "too far" in judge(problem, ["4 2 5 9 6 8", "34"])[1].comment


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            Problem("", None, [Part("n", "", 3, (), {"Zeros were kept.": 3})]),
            "“Zeros were kept.” gave the right .* 'n'",
        ),
        (None, "returned None"),
    ],
)
def test_a_topic_that_can_never_be_drawn_says_why(problem, words, monkeypatch):
    monkeypatch.setitem(problems.DRAWS, "faulty", lambda dice: problem)
    with pytest.raises(InputError, match=words):
        draw("faulty", "s1")
