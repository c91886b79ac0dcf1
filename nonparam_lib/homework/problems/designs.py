"""Studies whose test is not named. Each topic draws one of several designs whose tables look alike."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from statistics import mean, stdev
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
from .common import first_fair, ranks_of, rows
from .counts import labelled, paired_counts, table_of
from .seeded_draws import Dice
from .studies import Study, Ways, ways
from .trends import drifting

EXACT = ({"method": "exact"},)
OR_NORMAL = (*EXACT, {"method": "normal"}, {"method": "normal", "continuity": 0})
CHI2_FIRST = ({"method": "chi2"}, *EXACT)
RISING = [each | {"alternative": "greater"} for each in (*OR_NORMAL[1:], *EXACT)]
BOTH_RULES = ({"two_sided": "double"}, {"two_sided": "probability"})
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


def _by(test: Callable[..., Result], *data: Any, options: Sequence[Any] = EXACT, **forms: Any) -> Ways:
    return ways(*(partial(test, *data, **each) for each in options), **forms)


def _counts_of_signs(one: int, other: int) -> list[float]:
    """Either count may be quoted. SciPy's statistic is its proportion."""
    return [one, other, one / (one + other), other / (one + other)]


def _asked(claim: str, alpha: float) -> str:
    return f"H₁: {claim}. Use α = {alpha:g}, and do not assume a normal population."


def _asked_of_three(is_ordered: bool, alpha: float) -> str:
    if is_ordered:
        return _asked("as was predicted beforehand, the values rise from A to B to C", alpha)
    return _asked("some of A, B and C tend to give higher values than others", alpha)


def _asked_of_counts(alpha: float) -> str:
    return f"H₁: the chance of “yes” differs between the two times. Use α = {alpha:g}."


def _posed(*designs: Callable[[Dice, float], Study | None]) -> Callable[[Dice], Problem]:
    """The design is drawn once, so that one whose data are often thrown back is no rarer than the others."""

    def draw(dice: Dice) -> Problem:
        design, alpha = dice.choice(designs), dice.choice([0.05, 0.1])

        def throw() -> Problem | None:
            study = design(dice, alpha)
            return study.posed() if study else None

        return first_fair(throw)

    return draw


def _allotted(dice: Dice, count: str, is_repeated: bool) -> str:
    people, things, measure = dice.choice(_TRIALS)
    things += " (x and y)" if count == "two" else " (A, B and C)"
    if not is_repeated:
        return f"Some {people} are each allotted at random to one of {count} {things}. {measure}."
    layout = "The table lines up each person's values."
    return f"Some {people} each try {count} {things}, in a random order. {measure}. {layout}"


def _signed_rank(x: list[int], y: list[int]) -> Ways:
    d = [a - b for a, b in zip(x, y, strict=True) if a != b]
    ranks = ranks_of(list(map(abs, d)))
    negative = sum(rank for rank, change in zip(ranks, d, strict=True) if change < 0)
    return _by(signed_rank, x, y, options=OR_NORMAL, also=[negative, sum(ranks) - 2 * negative])


def _permuted(x: list[int], y: list[int], is_paired: bool) -> Ways:
    """R's packages print a sum, or that sum standardised."""
    options = [{"statistic": name, "paired": is_paired, "method": "exact"} for name in ("mean", "median", "t")]
    if is_paired:
        d = [a - b for a, b in zip(x, y, strict=True)]
        sums, z = [sum(d), sum(change for change in d if change > 0)], sum(d) / math.hypot(*d)
    else:
        sums, z = [sum(x)], (mean(x) - mean(y)) / (stdev(x + y) * math.sqrt(1 / len(x) + 1 / len(y)))
    return _by(permutation_test, x, y, options=options, also=sums, z=z)


def _pairs(dice: Dice, alpha: float) -> Study:
    n, lean, sizes = dice.between(6, 8), dice.choice([-1, 1]), dice.sample(range(1, 16), 8)
    d = [lean * size * (-1 if dice.between(1, 24) > 14 + size else 1) for size in sizes[:n]]
    y = [dice.between(40, 80) for _ in d]
    x = [before + change for before, change in zip(y, d, strict=True)]
    up = sum(change > 0 for change in d)
    signs = _by(sign_test, x, y, options=OR_NORMAL, also=_counts_of_signs(up, n - up))
    fitting = {
        "signed-rank test": _signed_rank(x, y),
        "sign test": signs,
        "permutation test": _permuted(x, y, is_paired=True),
        "binomial test": signs,
        "Friedman's test": _by(friedman, x, y, options=CHI2_FIRST),
    }
    setting = f"{_allotted(dice, 'two', True)} {_asked('one of x and y tends to be higher', alpha)}"
    remarks = dict.fromkeys(("sign test", "binomial test", "Friedman's test"), WEAKER)
    classic = {"Mann-Whitney test": _by(mann_whitney, x, y, options=OR_NORMAL)}
    return Study("pairs", setting, rows(x=x, y=y), alpha, n, {PER_VALUE: 2 * n}, fitting, classic, remarks)


def _two_groups(dice: Dice, alpha: float) -> Study:
    n = dice.between(5, 6)
    x, y = dice.shuffled(dice.dealt(dice.sample(range(35, 95), 2 * n), n, 2 * n))
    weaker = {
        "Kolmogorov-Smirnov test": _by(kolmogorov_smirnov, x, y),
        "median test": _by(median_test, x, y, options=CHI2_FIRST[::-1]),
        "Wald-Wolfowitz test": _by(wald_wolfowitz, x, y, options=OR_NORMAL),
    }
    fitting = {
        "Mann-Whitney test": _by(mann_whitney, x, y, options=OR_NORMAL),
        "permutation test": _permuted(x, y, is_paired=False),
        "Brunner-Munzel test": _by(brunner_munzel, x, y, options=(*EXACT, {"method": "t"})),
        "Kruskal-Wallis test": _by(kruskal_wallis, x, y, options=CHI2_FIRST),
        **weaker,
    }
    setting = f"{_allotted(dice, 'two', False)} {_asked('one of x and y tends to be higher', alpha)}"
    classic, remarks = {"signed-rank test": _signed_rank(x, y)}, dict.fromkeys(weaker, WEAKER)
    return Study("two groups", setting, rows(x=x, y=y), alpha, 2 * n, {PER_CONDITION: n}, fitting, classic, remarks)


def _blocks(dice: Dice, alpha: float, is_ordered: bool) -> Study:
    n = dice.between(5, 7)
    data = treatments_of(draw_blocks(dice, n, [0, 2, 4] if is_ordered else dice.shuffled([0, 2, 5]), 9))
    setting = f"{_allotted(dice, 'three', True)} {_asked_of_three(is_ordered, alpha)}"
    fitting, classic = _within_blocks(data, is_ordered), _between_groups(data, is_ordered)
    design, remarks = ("ordered blocks", {"Friedman's test": UNORDERED}) if is_ordered else ("blocks", {})
    return Study(design, setting, rows(**data), alpha, n, {PER_VALUE: 3 * n}, fitting, classic, remarks)


def _three_groups(dice: Dice, alpha: float, is_ordered: bool) -> Study:
    n = dice.between(4, 5)
    values = drifting(dice, 3 * n, 1, 3 * n + 2)
    thirds = [dice.shuffled(values[start : start + n]) for start in (0, n, 2 * n)]
    data = dict(zip("ABC", thirds if is_ordered else dice.shuffled(thirds), strict=True))
    setting = f"{_allotted(dice, 'three', False)} {_asked_of_three(is_ordered, alpha)}"
    fitting, classic = _between_groups(data, is_ordered), _within_blocks(data, is_ordered)
    fitting["median test"] = _by(median_test, data, options=CHI2_FIRST[::-1])
    remarks = {"median test": WEAKER}
    if is_ordered:
        places = [place for place in range(3) for _ in range(n)]
        pooled = [value for group in thirds for value in group]
        by_t = {"method": "t", "alternative": "greater"}
        fitting["Kendall's test"] = _by(kendall, places, pooled, options=RISING)
        fitting["Spearman's test"] = _by(spearman, places, pooled, options=[RISING[0], RISING[2], by_t])
        remarks["Kruskal-Wallis test"] = UNORDERED
    design = "ordered groups" if is_ordered else "groups"
    return Study(design, setting, rows(**data), alpha, 3 * n, {PER_CONDITION: n}, fitting, classic, remarks)


def _within_blocks(data: Mapping[str, Any], is_ordered: bool) -> dict[str, Ways]:
    trend = {"Page's test": _by(page, data, options=RISING)} if is_ordered else {}
    return trend | {"Friedman's test": _by(friedman, data, options=CHI2_FIRST)}


def _between_groups(data: Mapping[str, Any], is_ordered: bool) -> dict[str, Ways]:
    trend = {"Jonckheere's test": _by(jonckheere, data, options=RISING)} if is_ordered else {}
    return trend | {"Kruskal-Wallis test": _by(kruskal_wallis, data, options=CHI2_FIRST)}


def _paired_counts(dice: Dice, alpha: float) -> Study:
    few, stayed = dice.between(1, 3), (dice.between(3, 20), dice.between(3, 20))
    lost, gained = dice.shuffled([few, dice.between(6, 11)])
    (counts, table), total = paired_counts(stayed, lost, gained), lost + gained + sum(stayed)
    before = [1] * (stayed[0] + lost) + [0] * (gained + stayed[1])
    after = [1] * stayed[0] + [0] * lost + [1] * gained + [0] * stayed[1]
    changes = _counts_of_signs(lost, gained)
    fitting = {
        "McNemar's test": _by(mcnemar, counts, options=OR_NORMAL, also=changes),
        "sign test": _by(sign_test, before, after, options=OR_NORMAL, also=changes),
        "binomial test": _by(binomial_test, lost, lost + gained, options=OR_NORMAL, also=changes),
        "Cochran's Q test": _by(cochran_q, before, after, options=CHI2_FIRST),
    }
    classic = {
        "chi-squared test": _by(chi_squared, counts, options=CHI2_FIRST),
        "Fisher's exact test": _by(fisher_exact, counts, options=BOTH_RULES),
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
    least_row, least_column = min(map(sum, cells)), min(map(sum, zip(*cells, strict=True)))
    if least_row * least_column >= 4 * total:
        return None
    fitting = {
        "Fisher's exact test": _by(fisher_exact, counts, options=BOTH_RULES, also=cells[0] + cells[1]),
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
    classic = {"signed-rank test": _signed_rank(x, y)}
    return Study("association", setting, rows(x=x, y=y), alpha, n, {PER_VALUE: 2 * n}, fitting, classic)


def _skewed_sample(dice: Dice, alpha: float) -> Study:
    n, claim = dice.between(9, 14), dice.between(15, 25)
    few = dice.between(1, 4)
    below, above = dice.shuffled([few, n - few])
    signs = _counts_of_signs(below, above)
    high = [claim + 1 + v + v**3 // 40 for v in dice.sample(range(18), above)]
    x = dice.shuffled(dice.sample(range(claim - 13, claim), below) + high)
    fitting = {
        "sign test": _by(partial(sign_test, median=claim), x, options=OR_NORMAL, also=signs),
        "quantile test": _by(quantile_test, x, claim, options=OR_NORMAL, also=signs),
        "binomial test": _by(binomial_test, above, n, options=OR_NORMAL, also=signs),
    }
    things = dice.choice(["calls to a help line", "visits to a web site"])
    setting = (
        f"Some {things} are drawn at random, and timed in minutes (x). Such times are known to have a long upper "
        f"tail. {_asked(f'the median is not {claim} minutes', alpha)}"
    )
    classic = {"signed-rank test": _signed_rank(x, [claim] * n)}
    miscounts = {"That is the number of samples. Count what is in the sample.": 1}
    return Study("skewed sample", setting, rows(x=x), alpha, n, miscounts, fitting, classic)


study_a = _posed(_pairs, _two_groups)
study_b = _posed(
    *(partial(design, is_ordered=is_ordered) for design in (_blocks, _three_groups) for is_ordered in (True, False))
)
study_c = _posed(_paired_counts, _small_counts)
study_d = _posed(_association, _skewed_sample)
