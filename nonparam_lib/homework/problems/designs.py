"""Studies whose test is not named. Each topic draws one of several designs whose tables look alike."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ...core.result import Result
from ...methods.binomial_test import binomial_test
from ...methods.brunner_munzel import brunner_munzel
from ...methods.chi_squared import chi_squared
from ...methods.cochran_q import cochran_q
from ...methods.fisher_exact import fisher_exact
from ...methods.friedman import friedman
from ...methods.jonckheere import jonckheere
from ...methods.kendall import kendall
from ...methods.kolmogorov_smirnov import kolmogorov_smirnov
from ...methods.kruskal_wallis import kruskal_wallis
from ...methods.mann_whitney import mann_whitney
from ...methods.mcnemar import mcnemar
from ...methods.median_test import median_test
from ...methods.page import page
from ...methods.permutation_test import permutation_test
from ...methods.quantile_test import quantile_test
from ...methods.sign_test import sign_test
from ...methods.signed_rank import signed_rank
from ...methods.spearman import spearman
from ...methods.wald_wolfowitz import wald_wolfowitz
from ..parts import Problem
from .blocks import draw_blocks, treatments_of
from .common import ranks_of, rows
from .counts import labelled, paired_counts, table_of
from .seeded_draws import Dice
from .studies import Study, Ways, ways
from .trends import drifting

EXACT = ({"method": "exact"},)
OR_NORMAL = (*EXACT, {"method": "normal"}, {"method": "normal", "continuity": 0})
CHI2_FIRST = ({"method": "chi2"}, *EXACT)
PER_VALUE = "That is the number of values. Some of them come from the same unit."
PER_CONDITION = "That is the number in one condition. No unit is in more than one."
WEAKER = "It is valid here, though another test uses more of what the data say."
UNORDERED = "It is valid here, though a test that uses the stated order has more power against this H₁."
# What a unit is called, what it is given, and what is measured.
_TRIALS = [
    ("volunteers", "keyboards", "Typing speed is in words a minute"),
    ("runners", "kinds of shoe", "The time for a lap is in seconds"),
    ("readers", "typefaces", "The time to read a passage is in seconds"),
]


def _by(test: Callable[..., Result], *data: Any, options: Sequence[Any] = EXACT, also: Sequence[float] = ()) -> Ways:
    return ways(*(partial(test, *data, **each) for each in options), also=also)


def _asked(claim: str, alpha: float) -> str:
    return f"H₁: {claim}. Use α = {alpha:g}, and do not assume a normal population."


def _asked_of_counts(alpha: float) -> str:
    return f"H₁: the chance of “yes” differs between the two times. Use α = {alpha:g}."


def _posed(*designs: Callable[[Dice, float], Study | None]) -> Callable[[Dice], Problem]:
    """The design is drawn once, so that one whose data are often thrown back is no rarer than the others."""

    def draw(dice: Dice) -> Problem:
        design, alpha = dice.choice(designs), dice.choice([0.05, 0.1])
        while True:
            study = design(dice, alpha)
            if study and (problem := study.posed()) and problem.is_fair:
                return problem

    return draw


def _allotted(dice: Dice, count: str, is_repeated: bool) -> str:
    people, things, measure = dice.choice(_TRIALS)
    things += " (x and y)" if count == "two" else " (A, B and C)"
    if not is_repeated:
        return f"Some {people} are each allotted at random to one of {count} {things}. {measure}."
    layout = "The table lines up each person's values."
    return f"Some {people} each try {count} {things}, in a random order. {measure}. {layout}"


def _two_ways(x: list[int], y: list[int], is_paired: bool) -> tuple[Ways, Ways, Ways]:
    """The signed-rank, Mann-Whitney and permutation tests."""
    d = [a - b for a, b in zip(x, y, strict=True) if a != b]
    ranks = ranks_of(list(map(abs, d)))
    negative = sum(rank for rank, change in zip(ranks, d, strict=True) if change < 0)
    scored = [{"statistic": name, "paired": is_paired, "method": "exact"} for name in ("mean", "median", "t")]
    return (
        _by(signed_rank, x, y, options=OR_NORMAL, also=[negative, sum(ranks) - 2 * negative]),
        _by(mann_whitney, x, y, options=OR_NORMAL),
        _by(permutation_test, x, y, options=scored, also=[sum(d) if is_paired else sum(x)]),
    )


def _pairs(dice: Dice, alpha: float) -> Study:
    n, lean, sizes = dice.between(6, 8), dice.choice([-1, 1]), dice.sample(range(1, 16), 8)
    d = [lean * size * (-1 if dice.between(1, 24) > 14 + size else 1) for size in sizes[:n]]
    y = [dice.between(40, 80) for _ in d]
    x, up = [before + change for before, change in zip(y, d, strict=True)], sum(change > 0 for change in d)
    signed, separate, permuted = _two_ways(x, y, True)
    signs = _by(sign_test, x, y, options=OR_NORMAL, also=[n - up])
    fitting = {"signed-rank test": signed, "sign test": signs, "permutation test": permuted, "binomial test": signs}
    fitting["Friedman's test"] = _by(friedman, x, y, options=CHI2_FIRST)
    setting = f"{_allotted(dice, 'two', True)} {_asked('one of x and y tends to be higher', alpha)}"
    remarks = dict.fromkeys(("sign test", "binomial test", "Friedman's test"), WEAKER)
    classic = {"Mann-Whitney test": separate}
    return Study("pairs", setting, rows(x=x, y=y), alpha, n, {PER_VALUE: 2 * n}, fitting, classic, remarks)


def _two_groups(dice: Dice, alpha: float) -> Study:
    n = dice.between(5, 6)
    x, y = dice.shuffled(dice.dealt(dice.sample(range(35, 95), 2 * n), n, 2 * n))
    signed, separate, permuted = _two_ways(x, y, False)
    weaker = {
        "Kolmogorov-Smirnov test": _by(kolmogorov_smirnov, x, y),
        "median test": _by(median_test, x, y, options=CHI2_FIRST[::-1]),
        "Wald-Wolfowitz test": _by(wald_wolfowitz, x, y),
    }
    fitting = {
        "Mann-Whitney test": separate,
        "permutation test": permuted,
        "Brunner-Munzel test": _by(brunner_munzel, x, y, options=(*EXACT, {"method": "t"})),
        "Kruskal-Wallis test": _by(kruskal_wallis, x, y, options=CHI2_FIRST),
    }
    setting = f"{_allotted(dice, 'two', False)} {_asked('one of x and y tends to be higher', alpha)}"
    classic, remarks = {"signed-rank test": signed}, dict.fromkeys(weaker, WEAKER)
    return Study(
        "two groups", setting, rows(x=x, y=y), alpha, 2 * n, {PER_CONDITION: n}, fitting | weaker, classic, remarks
    )


def _three_conditions(is_repeated: bool, is_ordered: bool, dice: Dice, alpha: float) -> Study:
    if is_repeated:
        n = dice.between(5, 7)
        data: Any = treatments_of(draw_blocks(dice, n, [0, 2, 4] if is_ordered else dice.shuffled([0, 2, 5]), 9))
    else:
        n = dice.between(4, 5)
        values = drifting(dice, 3 * n, 1, 3 * n + 2)
        thirds = [dice.shuffled(values[start : start + n]) for start in (0, n, 2 * n)]
        data = dict(zip("ABC", thirds if is_ordered else dice.shuffled(thirds), strict=True))
    rising = [each | {"alternative": "greater"} for each in (*OR_NORMAL[1:], *EXACT)]
    within = {"Friedman's test": _by(friedman, data, options=CHI2_FIRST)}
    between = {"Kruskal-Wallis test": _by(kruskal_wallis, data, options=CHI2_FIRST)}
    remarks = {"median test": WEAKER}
    if is_ordered:
        remarks |= dict.fromkeys([*within, *between], UNORDERED)
        within = {"Page's test": _by(page, data, options=rising)} | within
        between = {"Jonckheere's test": _by(jonckheere, data, options=rising)} | between
    claim = "some of A, B and C tend to give higher values than others"
    claim = "as was predicted beforehand, the values rise from A to B to C" if is_ordered else claim
    setting = f"{_allotted(dice, 'three', is_repeated)} {_asked(claim, alpha)}"
    design = "ordered " * is_ordered + ("blocks" if is_repeated else "groups")
    if is_repeated:
        return Study(design, setting, rows(**data), alpha, n, {PER_VALUE: 3 * n}, within, between, remarks)
    between["median test"] = _by(median_test, data, options=CHI2_FIRST[::-1])
    if is_ordered:
        places, pooled = [place for place in range(3) for _ in range(n)], [v for each in data.values() for v in each]
        between["Kendall's test"] = _by(kendall, places, pooled, options=rising)
        between["Spearman's test"] = _by(spearman, places, pooled, options=[rising[0], *rising[2:]])
    return Study(design, setting, rows(**data), alpha, 3 * n, {PER_CONDITION: n}, between, within, remarks)


def _paired_counts(dice: Dice, alpha: float) -> Study:
    few, stayed = dice.between(1, 3), (dice.between(3, 20), dice.between(3, 20))
    lost, gained = dice.shuffled([few, dice.between(6, 11)])
    (counts, table), total = paired_counts(stayed, lost, gained), lost + gained + sum(stayed)
    before, after = ([1] * stayed[0] + [turn] * lost + [1 - turn] * gained + [0] * stayed[1] for turn in (1, 0))
    changes = _by(binomial_test, lost, lost + gained, options=OR_NORMAL, also=[gained])
    fitting = {
        "McNemar's test": _by(mcnemar, counts, options=OR_NORMAL, also=[(lost - gained) ** 2 / (lost + gained)]),
        "sign test": _by(sign_test, before, after, options=OR_NORMAL, also=[gained]),
        "binomial test": changes,
        "Cochran's Q test": _by(cochran_q, before, after, options=CHI2_FIRST),
    }
    classic = {
        "chi-squared test": _by(chi_squared, counts, options=CHI2_FIRST),
        "Fisher's exact test": _by(fisher_exact, counts),
    }
    story = dice.choice(
        [
            "Shoppers say if they would buy a cheese, before and after tasting it",
            "Pupils say if they enjoy algebra, before and after a summer school",
        ]
    )
    setting = f"{story}. {_asked_of_counts(alpha)}"
    miscounts = {
        "That is the number of answers. Each person gave two.": 2 * total,
        "Count everyone in the study, whatever they answered.": lost + gained,
    }
    return Study("paired counts", setting, table, alpha, total, miscounts, fitting, classic)


def _small_counts(dice: Dice, alpha: float) -> Study | None:
    cells = dice.shuffled([[dice.between(4, 9), dice.between(1, 3)], [dice.between(1, 3), dice.between(4, 9)]])
    counts, total = labelled(("morning", "evening"), ("yes", "no"), cells), sum(map(sum, cells))
    if min(map(sum, cells)) * min(map(sum, zip(*cells, strict=True))) >= 4 * total:
        return None
    rules = [{"two_sided": rule} for rule in ("double", "probability")]
    fitting = {
        "Fisher's exact test": _by(fisher_exact, counts, options=rules, also=cells[0] + cells[1]),
        "exact chi-squared test": _by(chi_squared, counts),
    }
    classic = {
        "chi-squared test": _by(chi_squared, counts, options=CHI2_FIRST),
        "McNemar's test": _by(mcnemar, cells, options=OR_NORMAL),
    }
    people, answer = dice.choice([("Shoppers", "would buy the cheese that they taste"), ("Pupils", "enjoy the class")])
    setting = (
        f"{people} are allotted at random to a morning or an evening session, and say if they {answer}. "
        f"{_asked_of_counts(alpha)}"
    )
    miscounts = {"That is the number of cells. Count the people in them.": 4, PER_CONDITION: sum(cells[0])}
    return Study("small counts", setting, table_of(counts), alpha, total, miscounts, fitting, classic)


def _association(dice: Dice, alpha: float) -> Study:
    n = dice.between(6, 8)
    x, y = sorted(dice.sample(range(2, 40), n)), drifting(dice, n, dice.choice([-1, 1]), n)
    fitting = {
        "Spearman's test": _by(spearman, x, y, options=(*OR_NORMAL[:2], {"method": "t"})),
        "Kendall's test": _by(kendall, x, y, options=OR_NORMAL),
    }
    story = dice.choice(
        [
            "Flats drawn at random have their distance from a station (x) and their days on the market (y) recorded",
            "Hedges drawn at random have their age in years (x) and their count of beetles (y) recorded",
        ]
    )
    setting = f"{story}. {_asked('y tends to rise with x, or to fall', alpha)}"
    classic = {"signed-rank test": _by(signed_rank, x, y, options=OR_NORMAL)}
    return Study("association", setting, rows(x=x, y=y), alpha, n, {PER_VALUE: 2 * n}, fitting, classic)


def _skewed_sample(dice: Dice, alpha: float) -> Study:
    n, claim = dice.between(9, 14), dice.between(15, 25)
    below, above = dice.shuffled([few := dice.between(1, 4), n - few])
    high = [claim + 1 + v + v**3 // 40 for v in dice.sample(range(18), above)]
    x = dice.shuffled(dice.sample(range(claim - 13, claim), below) + high)
    fitting = {
        "sign test": _by(partial(sign_test, median=claim), x, options=OR_NORMAL, also=[below]),
        "quantile test": _by(quantile_test, x, claim, options=OR_NORMAL, also=[above]),
        "binomial test": _by(binomial_test, above, n, options=OR_NORMAL, also=[below]),
    }
    things = dice.choice(["calls to a help line", "visits to a web site"])
    setting = (
        f"Some {things} are drawn at random, and timed in minutes (x). Such times are known to have a long upper "
        f"tail. {_asked(f'the median is not {claim} minutes', alpha)}"
    )
    classic = {"signed-rank test": _by(signed_rank, [value - claim for value in x], options=OR_NORMAL)}
    miscounts = {"That is the number of samples. Count what is in the sample.": 1}
    return Study("skewed sample", setting, rows(x=x), alpha, n, miscounts, fitting, classic)


study_a = _posed(_pairs, _two_groups)
study_b = _posed(
    *(partial(_three_conditions, repeated, ordered) for repeated in (True, False) for ordered in (True, False))
)
study_c = _posed(_paired_counts, _small_counts)
study_d = _posed(_association, _skewed_sample)
