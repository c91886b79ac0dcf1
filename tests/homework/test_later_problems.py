"""Sets 8 to 13: the keys against SciPy and brute force, from what the student sees; and the draws never change."""

import hashlib
import json
import math
import re
from functools import cache
from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from nonparam_lib.homework import SETS, Assignment
from nonparam_lib.homework.judging import judge
from nonparam_lib.homework.problems import TOPICS, draw

# Never regenerate this file: it is the promise that a student's problems stay the same.
PINNED = json.loads((Path(__file__).parents[1] / "cases/homework/sets-8-to-13.json").read_text(encoding="utf-8"))
CHECKED = 8


@cache
def drawn_for(topic, number):
    return draw(topic, "homework", "stat 101", f"s{number}")


def drawn(topic, count):
    return [drawn_for(topic, number) for number in range(count)]


def columns(problem):
    data = problem.data.columns
    return {name: [v for v in values if v is not None] for name, values in data.items() if name not in ("", "block")}


def digest(problems):
    """With the figures of each setting, which hold some of the data, but not its wording."""
    seen = [[columns(p), re.findall(r"\d+(?:\.\d+)?", p.setting), getattr(p.solution, "tail", "")] for p in problems]
    return hashlib.sha256(json.dumps(seen).encode()).hexdigest()


def figure_in(problem, pattern):
    return float(re.search(pattern.replace("#", r"(\d+(?:\.\d+)?)"), problem.setting)[1])


def side(problem):
    claim = problem.setting.partition("H₁: ")[2]
    return "two-sided" if "two-sided" in claim else "less" if re.search("lower|fall|rarer", claim) else "greater"


def tail(null, observed, alternative):
    null = np.array(null)
    tails = {"less": np.mean(null <= observed + 1e-9), "greater": np.mean(null >= observed - 1e-9)}
    return tails.get(alternative, min(1, 2 * min(tails.values())))


def doubled(test, alternative):
    return test(alternative) if alternative != "two-sided" else min(1, 2 * min(test("less"), test("greater")))


def by_normal(observed, mean, variance, correction, alternative):
    z = (observed - mean - math.copysign(correction, observed - mean)) / math.sqrt(variance)
    return {"z": z, "p": doubled(lambda way: stats.norm.sf(z if way == "greater" else -z), alternative)}


def permutation_test(problem, x, y):
    deals = [np.mean(deal) - (sum(x + y) - sum(deal)) / len(y) for deal in combinations(x + y, len(x))]
    t = deals[0]
    count = round(len(deals) * min(tail(deals, t, "less"), tail(deals, t, "greater")))
    return {"T": t, "deals": len(deals), "count": count, "p": tail(deals, t, side(problem))}


def brunner_munzel(problem, x, y):
    superiority, t = stats.mannwhitneyu(x, y).statistic / (len(x) * len(y)), -stats.brunnermunzel(x, y).statistic
    return {"superiority": superiority, "t": t, "SE": (superiority - 0.5) / t}


def binomial_test(problem, outcomes):
    s, n, chance = outcomes.count("yes"), len(outcomes), figure_in(problem, "chance #")
    p = doubled(lambda way: stats.binomtest(s, n, chance, way).pvalue, side(problem))
    return {"S": s, "chance": stats.binom.pmf(s, n, chance), "p": p}


def quantile_test(problem, x):
    claim, q = figure_in(problem, "to be #"), figure_in(problem, "The #")
    test = stats.quantile_test(x, q=claim, p=q, alternative=side(problem))
    return {"B": test.statistic, "p": test.pvalue}


def quantile_interval(problem, k, chances):
    x = list(map(int, re.search(r"(\d+, )+\d+", problem.setting)[0].split(",")))
    q, level = figure_in(problem, "q = #"), figure_in(problem, "at least #") / 100
    assert list(map(float, chances)) == approx(stats.binom.cdf(k, len(x), q), abs=5.1e-5)
    ends = stats.quantile_test(x, p=q).confidence_interval(level)
    r, s = (sorted(x).index(end) + 1 for end in ends)
    covered = stats.binom.pmf(range(r, s), len(x), q).sum()
    return {"quantile": np.quantile(x, q), "positions": [r, s], "ends": list(ends), "level": covered}


def kolmogorov_smirnov(problem, x, y):
    test = stats.ks_2samp(x, y, method="exact")
    return {"D": test.statistic, "p": test.pvalue}


def goodness_of_fit(problem, x):
    cdf = stats.uniform(0, figure_in(problem, "0 to #")).cdf
    above, below, both = (stats.ks_1samp(x, cdf, alternative=way) for way in ("greater", "less", "two-sided"))
    assert figure_in(problem, "D is #") == approx(stats.kstwo.isf(problem.alpha, len(x)), abs=5.1e-4)
    decision = "reject" if both.pvalue <= problem.alpha else "do not reject"
    return {"G": cdf(x), "above": above.statistic, "below": below.statistic, "decision": decision}


def bootstrap(problem, x, *resamples):
    medians, large = np.median(resamples, axis=1), np.mean(np.array(x) >= figure_in(problem, "it is #"))
    assert set(np.ravel(resamples)) <= set(x)
    chance = stats.binom.sf(0, len(x), large)
    return {"medians": medians, "bias": medians.mean() - np.median(x), "SE": medians.std(ddof=1), "chance": chance}


def bootstrap_intervals(problem, x):
    means, level = list(map(float, re.findall(r"\d+\.\d", problem.setting))), figure_in(problem, "Find #") / 100
    ends = np.quantile(means, [(1 - level) / 2, (1 + level) / 2])
    return {"T": np.mean(x), "percentile": ends, "basic": 2 * np.mean(x) - ends[::-1]}


def friedman(problem, *treatments):
    q, p = stats.friedmanchisquare(*treatments)
    ranks = stats.rankdata(np.transpose(treatments), axis=1)
    return {"ranks": ranks.ravel(), "Q": q, "p": p, "concordance": q / (2 * len(ranks))}


def cochran(problem, *treatments):
    return dict(zip("Qp", stats.friedmanchisquare(*treatments), strict=True))


def page(problem, *treatments):
    b, big_l = len(treatments[0]), stats.page_trend_test(np.transpose(treatments)).statistic
    one_block = [np.dot(order, [1, 2, 3, 4]) for order in permutations([1, 2, 3, 4])]
    return {"L": big_l} | by_normal(big_l, b * np.mean(one_block), b * np.var(one_block), 0.5, side(problem))


def kendall(problem, x, y):
    test = stats.kendalltau(x, y, method="asymptotic")
    s = test.statistic * math.comb(len(x), 2)
    variance = (s / stats.norm.isf(test.pvalue / 2)) ** 2
    return {"score": s, "tau": test.statistic} | by_normal(s, 0, variance, 1, side(problem))


def theil_sen(problem, x, y):
    line, level = stats.theilslopes(y, x, method="joint"), figure_in(problem, "at least #") / 100
    slopes = sorted((y[j] - y[i]) / (x[j] - x[i]) for i, j in combinations(range(5), 2))
    null = [sum(a > b for a, b in combinations(order, 2)) for order in permutations(range(5))]
    k = max(k for k in range(5) if tail(null, k, "less") <= (1 - level) / 2)
    return {"slopes": slopes, "slope": line.slope, "intercept": line.intercept, "ends": [slopes[k], slopes[-1 - k]]}


def jonckheere(problem, a, b, c):
    wins = [stats.mannwhitneyu(later, earlier).statistic for earlier, later in combinations((a, b, c), 2)]
    # B against A, and C against both, are independent Mann-Whitney counts.
    sizes = [(len(a), len(b)), (len(a + b), len(c))]
    mean, variance = sum(m * n / 2 for m, n in sizes), sum(m * n * (m + n + 1) / 12 for m, n in sizes)
    return {"wins": wins, "J": sum(wins)} | by_normal(sum(wins), mean, variance, 0.5, side(problem))


def fisher(problem, yes, no):
    table = np.transpose([yes, no])
    return {
        "expected": stats.contingency.expected_freq(table)[0, 0],
        "chance": stats.hypergeom.pmf(yes[0], table.sum(), sum(yes), table[0].sum()),
        "p": doubled(lambda way: stats.fisher_exact(table, way).pvalue, side(problem)),
    }


def chi_squared(problem, *outcomes):
    test, v = stats.chi2_contingency(np.transpose(outcomes)), stats.contingency.association(np.transpose(outcomes))
    return {"expected": test.expected_freq.ravel(), "X2": test.statistic, "V": v, "p": test.pvalue}


def median_test(problem, *groups):
    test = stats.median_test(*groups)
    return {"M": test.median, "above": test.table[0], "X2": test.statistic, "p": test.pvalue}


def mcnemar(problem, yes_after, no_after):
    gained, lost = yes_after[1], no_after[0]
    way = {"less": "greater", "greater": "less"}.get(side(problem), "two-sided")
    change = (sum(yes_after) - yes_after[0] - lost) / sum(yes_after + no_after)
    return {"change": change, "B": lost, "p": stats.binomtest(lost, lost + gained, alternative=way).pvalue}


def study(problem, *data):
    """The design is read from the story, as a student must read it."""
    story, is_ordered = problem.setting, "predicted" in problem.setting
    if "upper tail" in story:
        above = sum(value > figure_in(problem, "is not #") for value in data[0])
        return {"test": "sign test", "statistic": above, "p": stats.binomtest(above, len(data[0])).pvalue}
    if "before and after" in story:
        return {"test": "McNemar's test", "p": stats.binomtest(data[1][0], data[1][0] + data[0][1]).pvalue}
    if "“yes”" in story:
        assert stats.contingency.expected_freq(data).min() < 5
        p = doubled(lambda way: stats.fisher_exact(data, way).pvalue, "two-sided")
        return {"test": "Fisher's exact test", "units": np.sum(data), "p": p}
    if "recorded" in story:
        x, y = stats.rankdata(data, axis=1)
        p = tail(np.array(list(permutations(y))) @ x, x @ y, "two-sided")
        return {"test": "Spearman's test", "statistic": stats.spearmanr(x, y).statistic, "p": p}
    is_repeated = "each try" in story
    if len(data) == 2:
        name, test = ("signed-rank", stats.wilcoxon) if is_repeated else ("Mann-Whitney", stats.mannwhitneyu)
        found = {"p": test(*data, method="exact").pvalue}
    elif is_ordered:
        name = "Page's" if is_repeated else "Jonckheere's"
        pairs = (pair for two in combinations(data, 2) for pair in product(*two))
        wins = sum(later > earlier for earlier, later in pairs)
        found = {"statistic": stats.page_trend_test(np.transpose(data)).statistic if is_repeated else wins}
    else:
        name, test = ("Friedman's", stats.friedmanchisquare) if is_repeated else ("Kruskal-Wallis", stats.kruskal)
        found = dict(zip(("statistic", "p"), test(*data), strict=True))
    return found | {"test": f"{name} test", "units": len(data[0]) * (1 if is_repeated else len(data))}


@pytest.mark.parametrize("topic", PINNED["digests"])
def test_the_key_is_right(topic):
    independent = study if topic.startswith("study") else globals()[re.sub(r"\W", "_", topic.lower())]
    for problem in drawn(topic, CHECKED * (2 if independent is study else 1)):
        answers = {part.name: part.answer for part in problem.parts}
        for name, expected in independent(problem, *columns(problem).values()).items():
            assert answers[name] == (expected if isinstance(expected, str) else approx(expected)), name


@pytest.mark.parametrize("topic", PINNED["digests"])
def test_sixty_ids(topic):
    problems = drawn(topic, 60)
    assert digest(problems) == PINNED["digests"][topic]
    assert len({json.dumps([problem.setting, columns(problem)]) for problem in problems}) > 45
    last = [str(problem.parts[-1].answer) for problem in problems]
    assert max(map(last.count, last)) <= 50
    for problem in problems:
        assert [part.question for part in problem.parts] == [part.question for part in problems[0].parts]
        answers = {part.name: part.answer for part in problem.parts}
        assert all(part.follow is None or part.same(part.follow(answers), part.answer) for part in problem.parts)
    for problem in problems[:15]:
        right = [part.written(part.answer) for part in problem.parts]
        assert {verdict.outcome for verdict in judge(problem, right)} == {"right"}


@pytest.mark.parametrize("topic", PINNED["digests"])
def test_every_known_mistake_is_diagnosed(topic):
    for problem in drawn(topic, 4):
        for position, part in enumerate(problem.parts):
            for diagnosis, wrong in (part.mistakes | part.slips).items():
                typed = [part.written(wrong) if i == position else "" for i in range(len(problem.parts))]
                verdict = judge(problem, typed)[position]
                assert diagnosis in verdict.comment or (verdict.mark and diagnosis in part.slips), (part.name, verdict)


@pytest.mark.parametrize("name", PINNED["answers"])
def test_a_saved_sheet_still_earns_its_marks(name):
    verdicts = Assignment(name, "stat 101", "s1").mark(PINNED["answers"][name])
    assert {verdict.outcome for verdict in verdicts.values()} == {"right", "noted"}


def test_every_topic_and_set_is_pinned():
    first = json.loads((Path(__file__).parents[1] / "cases/homework/format-1.json").read_text(encoding="utf-8"))
    assert {*first["digests"], *PINNED["digests"]} == set(TOPICS)
    assert {*first["samples"], *PINNED["answers"]} == set(SETS)
