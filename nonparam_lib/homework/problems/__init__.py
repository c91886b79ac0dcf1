"""The topics and our own sets. A new topic needs a function in this package, and a line in `TOPICS`.

What an ID draws is a promise: never change a draw, or the `mistakes` and tolerances that can reject one.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..parts import Problem
from . import (
    blocks,
    correlation,
    counts,
    designs,
    distributions,
    groups,
    quantiles,
    rank_sums,
    resampling,
    runs,
    signs,
    trends,
)
from .common import first_fair
from .seeded_draws import Dice

TABLE_CALL = re.compile(r"tables\.(\w+)\(([\d, ]+)\)")
# Enough for any design, so that the tables on a paper do not tell its test.
_FOR_ANY_TEST = (
    *(f"tables.signed_rank({n})" for n in (6, 7, 8)),
    *(f"tables.rank_sum({n}, {n})" for n in (5, 6)),
    *(f"tables.spearman({n})" for n in (6, 7, 8)),
    *("binomial", "normal", "chi-squared"),
)


class Topic(NamedTuple):
    """`draw` may return None, to ask for another throw of the dice.

    `aids` are what a printed paper must supply, by name in `pages.aids` or by call.
    Tables that a question names are found anyway.
    """

    draw: Callable[[Dice], Problem | None]
    lesson: str
    aids: tuple[str, ...] = ()


TOPICS = {
    "sign test": Topic(signs.sign_problem, "02-sign-test", ("binomial",)),
    "signed ranks": Topic(signs.signed_rank_problem, "03-signed-ranks"),
    "Mann-Whitney": Topic(rank_sums.mann_whitney_problem, "04-rank-sums", ("binomial",)),
    "shift": Topic(rank_sums.shift_problem, "05-estimating-a-shift"),
    "normal approximation": Topic(rank_sums.approximation_problem, "06-approximations", ("normal",)),
    "Siegel-Tukey": Topic(rank_sums.siegel_tukey_problem, "07-spread"),
    "Fligner": Topic(rank_sums.fligner_problem, "07-spread", ("binomial",)),
    "Kruskal-Wallis": Topic(groups.kruskal_wallis_problem, "08-several-groups"),
    "Dunn": Topic(groups.dunn_problem, "08-several-groups", ("normal",)),
    "Spearman": Topic(correlation.spearman_problem, "09-rank-correlation"),
    "Spearman with ties": Topic(correlation.tied_spearman_problem, "09-rank-correlation", ("normal",)),
    "runs": Topic(runs.runs_problem, "10-runs-on-a-line"),
    "Wald-Wolfowitz": Topic(runs.wald_wolfowitz_problem, "10-runs-on-a-line"),
    "Watson": Topic(runs.watson_problem, "11-watsons-u2"),
    "circular runs": Topic(runs.circular_runs_problem, "12-runs-on-a-circle", ("circular runs", "binomial")),
    "permutation test": Topic(resampling.permutation_problem, "15-permutation-tests", ("binomial",)),
    "Brunner-Munzel": Topic(resampling.superiority_problem, "15-permutation-tests"),
    "binomial test": Topic(quantiles.binomial_problem, "16-quantiles", ("binomial",)),
    "quantile test": Topic(quantiles.quantile_test_problem, "16-quantiles", ("binomial",)),
    "quantile interval": Topic(quantiles.quantile_interval_problem, "16-quantiles"),
    "Kolmogorov-Smirnov": Topic(distributions.two_samples_problem, "17-whole-distributions"),
    "goodness of fit": Topic(distributions.fit_problem, "17-whole-distributions"),
    "bootstrap": Topic(resampling.standard_error_problem, "18-the-bootstrap"),
    "bootstrap intervals": Topic(resampling.interval_problem, "18-the-bootstrap"),
    "Friedman": Topic(blocks.friedman_problem, "19-blocks"),
    "Cochran": Topic(blocks.cochran_problem, "19-blocks"),
    "Page": Topic(blocks.page_problem, "19-blocks", ("normal",)),
    "Kendall": Topic(trends.kendall_problem, "20-pairs-that-agree", ("normal",)),
    "Theil-Sen": Topic(trends.theil_sen_problem, "20-pairs-that-agree"),
    "Jonckheere": Topic(trends.jonckheere_problem, "20-pairs-that-agree", ("normal",)),
    "Fisher": Topic(counts.fisher_problem, "21-counts", ("binomial",)),
    "chi-squared": Topic(counts.chi_squared_problem, "21-counts"),
    "median test": Topic(counts.median_problem, "21-counts"),
    "McNemar": Topic(counts.mcnemar_problem, "21-counts", ("binomial",)),
    "study A": Topic(designs.study_a, "14-your-own-data", _FOR_ANY_TEST),
    "study B": Topic(designs.study_b, "14-your-own-data", _FOR_ANY_TEST),
    "study C": Topic(designs.study_c, "14-your-own-data", _FOR_ANY_TEST),
    "study D": Topic(designs.study_d, "14-your-own-data", _FOR_ANY_TEST),
}
DRAWS = {name: topic.draw for name, topic in TOPICS.items()}
SETS = {
    "signs": ("sign test", "signed ranks"),
    "rank-sums": ("Mann-Whitney", "shift", "normal approximation"),
    "spread": ("Siegel-Tukey", "Fligner"),
    "groups": ("Kruskal-Wallis", "Dunn"),
    "correlation": ("Spearman", "Spearman with ties"),
    "runs": ("runs", "Wald-Wolfowitz"),
    "circle": ("Watson", "circular runs"),
    "permutations": ("permutation test", "Brunner-Munzel", "binomial test", "quantile test", "quantile interval"),
    "distributions": ("Kolmogorov-Smirnov", "goodness of fit", "bootstrap", "bootstrap intervals"),
    "blocks": ("Friedman", "Cochran", "Page"),
    "trends": ("Kendall", "Theil-Sen", "Jonckheere"),
    "counts": ("Fisher", "chi-squared", "median test", "McNemar"),
    "review": ("study A", "study B", "study C", "study D"),
}
# A teacher's set may share a name with any later set of ours, since it may be older than ours.
RESERVED_NAMES = tuple(SETS)[:7]


def draw(topic: str, *words: str) -> Problem:
    """The first fair problem that the dice for these words give."""
    dice = Dice(topic, *words)
    return first_fair(lambda: DRAWS[topic](dice))


def table_calls(problem: Problem) -> list[str]:
    """The tables that a problem sends the student to, such as "tables.runs(6, 6)"."""
    words = " ".join([problem.setting, *(part.question for part in problem.parts)])
    return list(dict.fromkeys(call[0] for call in TABLE_CALL.finditer(words)))
