"""One entry for each method: all that the command line, the workbench, the chooser and the report know of it."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..methods.binomial_test import binomial_test
from ..methods.bootstrap import bootstrap
from ..methods.brunner_munzel import brunner_munzel
from ..methods.chi_squared import chi_squared
from ..methods.circular_runs import circular_runs
from ..methods.cochran_q import cochran_q
from ..methods.dunn import dunn
from ..methods.fisher_exact import fisher_exact
from ..methods.fligner import fligner
from ..methods.friedman import friedman
from ..methods.friedman_pairs import friedman_pairs
from ..methods.hodges_lehmann import hodges_lehmann
from ..methods.jonckheere import jonckheere
from ..methods.kaplan_meier import kaplan_meier
from ..methods.kendall import kendall
from ..methods.kolmogorov_smirnov import kolmogorov_smirnov
from ..methods.kruskal_wallis import kruskal_wallis
from ..methods.kuiper import kuiper
from ..methods.lilliefors import lilliefors
from ..methods.linear_rank import linear_rank
from ..methods.log_rank import log_rank
from ..methods.mann_whitney import mann_whitney
from ..methods.mantel_haenszel import mantel_haenszel
from ..methods.mcnemar import mcnemar
from ..methods.median_test import median_test
from ..methods.page import page
from ..methods.permutation_test import permutation_test
from ..methods.quantile_interval import quantile_interval
from ..methods.quantile_test import quantile_test
from ..methods.rayleigh import rayleigh
from ..methods.runs_test import runs_test
from ..methods.siegel_tukey import siegel_tukey
from ..methods.sign_test import sign_test
from ..methods.signed_rank import signed_rank
from ..methods.spearman import spearman
from ..methods.theil_sen import theil_sen
from ..methods.van_elteren import van_elteren
from ..methods.wald_wolfowitz import wald_wolfowitz
from ..methods.watson_u2 import watson_u2

Takes = Literal[
    "one", "one or pairs", "pairs", "two", "one or two", "several", "blocks", "sequence", "table", "trials",
    "strata", "tables", "censored", "two censored",
]  # fmt: skip
Trait = Literal["ordered", "yes or no", "paired", "predicts", "differences", "arithmetic"]


@dataclass(frozen=True)
class Method:
    """A method's entry in the catalogue.

    Parameters
    ----------
    function : callable
        The method. Its name is the entry's, and its signature and docstring
        give the flags and the controls.
    title : str
        What it is called.
    takes : str
        Its data: "one", "two" or "several" samples, "pairs", "one or pairs",
        "one or two", "blocks", a "sequence", a "table" of counts, or "trials";
        "strata" of two samples, or their 2 × 2 "tables"; one "censored" sample,
        or "two censored". They lie on a circle if the function has a `period`.
    lesson : str
        The name of the notebook that teaches it, or "" if none does.
    reason, assumptions : str
        Why one would choose it, and what it assumes. The chooser and the report
        show both.
    answers : sequence of tuple, optional
        What leads the chooser here: keys of DESIGNS, QUESTIONS and SCALES. With
        no scale, both "numbers" and "order" do. The first entry to fit is taken.
    also_answers : sequence of tuple, optional
        Where it is named as a second choice.
    traits : collection of str, optional
        A method on a line is taken to use only the order of the values, unless
        it has "differences" (it ranks their differences) or "arithmetic" (it
        computes with them). "ordered": the order of the groups matters. "yes
        or no": there are two outcomes. "paired": a table's rows and columns
        are two answers of the same units. "predicts": x and y may not be
        swapped.
    choices : mapping, optional
        The words that an option may be, if its type is not a `Literal`.

    Examples
    --------
    >>> from nonparam_lib import catalogue
    >>> method = catalogue.METHODS["friedman"]
    >>> method.title, method.takes, method.lesson
    ("Friedman's test", 'blocks', '19-blocks')
    """

    function: Callable[..., Any]
    title: str
    takes: Takes
    lesson: str
    reason: str
    assumptions: str
    answers: Sequence[tuple[str, ...]] = field(default=(), compare=False)
    also_answers: Sequence[tuple[str, ...]] = field(default=(), compare=False)
    traits: Collection[Trait] = field(default=(), compare=False)
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def takes_groups(self) -> bool:
        """One mapping of name to sample, in place of x and y."""
        return self.takes in ("several", "blocks")

    @property
    def takes_counts(self) -> bool:
        return self.takes in ("table", "trials", "tables")

    @property
    def is_circular(self) -> bool:
        """Its data are directions or times of day."""
        return "period" in inspect.signature(self.function).parameters


_INDEPENDENT = "The observations are independent."
_EQUAL_MEDIANS = f"{_INDEPENDENT} The two populations have the same median."
_SAME_SHAPE = f"{_INDEPENDENT} To read the result as a shift in the median, the populations must have one shape."
_FEW_TIES = f"{_INDEPENDENT} Few values tie between the samples."
_BLOCKS = (
    "The units, or blocks, are independent, and each has one value for every treatment. Within each, the treatments "
    "were assigned at random, and none carries over into the next."
)
_CENSORED = "The units are independent, and being censored says nothing about the time still to go."
_ORDER_FIRST = "The order was fixed before the data were seen."
_COUNTED_ONCE = "Each unit is counted once, independently of the others, and the cells hold counts, not percentages."

_ALL = [
    Method(
        sign_test, "Sign test", "one or pairs", "02-sign-test",
        "It needs only the direction of each difference, so the sizes need not mean anything.",
        "The values, or the pairs, are independent of one another.",
        answers=[("one", "centre", "order"), ("pairs", "centre", "order")],
    ),
    Method(
        signed_rank, "Wilcoxon signed-rank test", "one or pairs", "03-signed-ranks",
        "It uses the size of each difference as well as its sign, and one outlier cannot dominate it.",
        "The differences are independent, and symmetric about their median. If they are clearly skewed, "
        "use the sign test.",
        answers=[("one", "centre", "numbers"), ("pairs", "centre", "numbers")],
        traits=["differences"],
    ),
    Method(
        mann_whitney, "Mann-Whitney test", "two", "04-rank-sums",
        "It asks how often a value from one group beats a value from the other.", _SAME_SHAPE,
        answers=[("two", "centre"), ("two", "size", "order")],
    ),
    Method(
        hodges_lehmann, "Hodges-Lehmann estimate", "one or two", "05-estimating-a-shift",
        "It gives the size of the effect in your own units, with a confidence interval.",
        f"{_INDEPENDENT} Two populations differ only by a shift; one sample, or paired differences, must be "
        "symmetric.",
        answers=[("one", "size", "numbers"), ("pairs", "size", "numbers"), ("two", "size", "numbers")],
        traits=["arithmetic"],
    ),
    Method(
        siegel_tukey, "Siegel-Tukey test", "two", "07-spread",
        "It asks whether one group holds more of the extremes, and needs only the order of the values.",
        _EQUAL_MEDIANS,
        answers=[("two", "spread", "order")],
    ),
    Method(
        fligner, "Fligner's test of spread", "two", "07-spread",
        "It asks whether one group lies further from the common median.", f"{_EQUAL_MEDIANS} Both are symmetric.",
        answers=[("two", "spread", "numbers")],
        traits=["differences"],
    ),
    Method(
        kruskal_wallis, "Kruskal-Wallis test", "several", "08-several-groups",
        "It compares all the groups' mean ranks in one test, with one risk of a Type I error.", _SAME_SHAPE,
        answers=[("several", "centre")],
    ),
    Method(
        dunn, "Dunn's comparisons", "several", "08-several-groups",
        "They compare every two groups while controlling the familywise error rate.",
        f"{_INDEPENDENT} The groups are about equally spread out, and each has about five values or more.",
        answers=[("several", "which")],
    ),
    Method(
        spearman, "Spearman's rank correlation", "pairs", "09-rank-correlation",
        "It measures how steadily one quantity rises or falls with the other, along a line or a curve.",
        "The pairs are independent. A relation that rises and then falls will be missed.",
        answers=[("pairs", "together")],
    ),
    Method(
        runs_test, "Runs test", "sequence", "10-runs-on-a-line",
        "It asks whether like values cluster, or alternate, more than chance would make them.",
        "The values are in the order in which they happened.",
        answers=[("sequence", "random"), ("sequence", "random", "labels")],
    ),
    Method(
        wald_wolfowitz, "Wald-Wolfowitz runs test", "two", "10-runs-on-a-line",
        "It reacts to any kind of difference, though less keenly than a test made for one kind.", _FEW_TIES,
        also_answers=[("two", "any", "numbers")],
    ),
    Method(
        watson_u2, "Watson's U² test", "two", "11-watsons-u2",
        "It compares two groups on a circle, wherever the zero is put. It reacts to direction and to spread.",
        _INDEPENDENT,
        answers=[("two", "centre", "circle"), ("two", "spread", "circle"), ("two", "any", "circle")],
    ),
    Method(
        circular_runs, "Circular runs test", "two", "12-runs-on-a-circle",
        "It counts runs around the circle, and can be done by eye.", _FEW_TIES,
        also_answers=[("two", "any", "circle")],
    ),
    Method(
        permutation_test, "Permutation test", "one or two", "15-permutation-tests",
        "It tests the statistic that you care about, such as the difference in means, by permuting the labels.",
        f"{_INDEPENDENT} H₀ is that two populations are alike in every way, or that differences are symmetric about "
        "0. With unequal spreads and sizes, the statistic t is safer than the mean.",
        answers=[("two", "mean", "numbers"), ("pairs", "mean", "numbers")],
        traits=["arithmetic"],
    ),
    Method(
        brunner_munzel, "Brunner-Munzel test", "two", "15-permutation-tests",
        "It asks whether one group's values beat the other's more than half the time, and lets their spreads differ.",
        f"{_INDEPENDENT} With unequal spreads, each group needs about ten values or more.",
        answers=[("two", "unequal")],
    ),
    Method(
        binomial_test, "Binomial test", "trials", "16-quantiles",
        "It compares the proportion of successes with a probability that you state.",
        "The trials are independent, each has the same probability of success, and their number was not chosen by "
        "their results.",
        answers=[("one", "chance", "labels")],
    ),
    Method(
        quantile_test, "Quantile test", "one", "16-quantiles",
        "It counts the values on each side of a stated quantile, and needs no symmetry.", _INDEPENDENT,
        answers=[("one", "claim")],
    ),
    Method(
        quantile_interval, "Interval for a quantile", "one", "16-quantiles",
        "It puts the median, or another quantile, between two of your own values, whatever the shape.", _INDEPENDENT,
        answers=[("one", "quantile")],
    ),
    Method(
        kolmogorov_smirnov, "Kolmogorov-Smirnov test", "one or two", "17-whole-distributions",
        "It finds the largest gap between two distribution functions, so it reacts to location, spread and shape.",
        f"{_INDEPENDENT} For one sample, the distribution is continuous and was not fitted to these data.",
        answers=[("two", "any"), ("one", "fit", "numbers")],
    ),
    Method(
        lilliefors, "Lilliefors's test", "one", "17-whole-distributions",
        "It compares the sample with the normal distribution that was fitted to it, and allows for that fitting.",
        f"{_INDEPENDENT} They are not coarsely rounded. A large p-value does not show that they are normal.",
        answers=[("one", "normal", "numbers")],
        traits=["arithmetic"],
    ),
    Method(
        bootstrap, "Bootstrap", "one or two", "18-the-bootstrap",
        "It gives a standard error and an approximate confidence interval for nearly any statistic.",
        f"{_INDEPENDENT} The sample is large enough to stand in for the population, and the statistic is no extreme.",
        answers=[(design, "precision", "numbers") for design in ("one", "pairs", "two")],
        traits=["arithmetic"],
    ),
    Method(
        friedman, "Friedman's test", "blocks", "19-blocks",
        "It ranks the treatments within each unit, so differences between the units cannot hide them.", _BLOCKS,
        answers=[("blocks", "centre")],
    ),
    Method(
        friedman_pairs, "Comparisons after Friedman's test", "blocks", "19-blocks",
        "They compare every two treatments while controlling the familywise error rate.", _BLOCKS,
        answers=[("blocks", "which")],
    ),
    Method(
        cochran_q, "Cochran's Q test", "blocks", "19-blocks",
        "It is Friedman's test for answers of yes or no.", _BLOCKS,
        answers=[("blocks", "share", "labels")],
        traits=["yes or no"],
    ),
    Method(
        page, "Page's test", "blocks", "19-blocks",
        "It looks for an overall rise or fall along the treatments, within each unit.",
        f"{_BLOCKS} {_ORDER_FIRST}",
        answers=[("blocks", "trend")],
        traits=["ordered"],
    ),
    Method(
        kendall, "Kendall's rank correlation", "pairs", "20-pairs-that-agree",
        "It counts the concordant pairs of observations. Against time, it is the Mann-Kendall test of trend.",
        "The points are independent, which neighbours in time often are not. A rise and then a fall will be missed.",
        answers=[("sequence", "drift")],
        also_answers=[("pairs", "together")],
    ),
    Method(
        theil_sen, "Theil-Sen line", "pairs", "20-pairs-that-agree",
        "It takes the median of the slopes between all pairs of points, so a few outliers cannot tilt it.",
        "The relation is a straight line, and the errors are independent and alike all along it.",
        answers=[("pairs", "slope", "numbers")],
        traits=["predicts", "arithmetic"],
    ),
    Method(
        jonckheere, "Jonckheere-Terpstra test", "several", "20-pairs-that-agree",
        "It looks for an overall rise or fall along ordered groups.", f"{_INDEPENDENT} {_ORDER_FIRST}",
        answers=[("several", "trend")],
        traits=["ordered"],
    ),
    Method(
        fisher_exact, "Fisher's exact test", "table", "21-counts",
        "It enumerates every table with the same margins, so it is valid, though conservative, with small counts.",
        _COUNTED_ONCE,
        answers=[("two", "share", "labels")],
        also_answers=[("several", "share", "labels"), ("pairs", "related", "labels")],
    ),
    Method(
        chi_squared, "Chi-squared test", "table", "21-counts",
        "It compares each count with the one expected, and shows which cells stand out.", _COUNTED_ONCE,
        answers=[
            ("several", "share", "labels"), ("pairs", "related", "labels"), ("one", "fit", "labels"),
            ("one", "fit", "order"),
        ],
        also_answers=[("two", "share", "labels")],
    ),
    Method(
        median_test, "Median test", "several", "21-counts",
        "It needs only to know which values lie above the common median, and usually pays for that in power.",
        _INDEPENDENT,
        also_answers=[("several", "centre")],
    ),
    Method(
        mcnemar, "McNemar's test", "table", "21-counts",
        "It sets the units that changed one way against those that changed the other.",
        "Each unit gives two answers of yes or no, and the units are independent.",
        answers=[("pairs", "share", "labels")],
        traits=["paired", "yes or no"],
    ),
    Method(
        linear_rank, "Linear rank test", "two", "",
        "It puts scores in place of the ranks, so that the test can suit the difference that you expect.",
        f"{_INDEPENDENT} The scores were chosen before the data were seen. Scores of spread assume equal medians.",
        also_answers=[("two", "centre"), ("two", "spread")],
    ),
    Method(
        mantel_haenszel, "Mantel-Haenszel test", "tables", "",
        "It compares two proportions within each stratum, so differences between the strata cannot confound them.",
        f"{_COUNTED_ONCE} The common odds ratio sums up the strata only if theirs are alike.",
        answers=[("strata", "share", "labels")],
    ),
    Method(
        van_elteren, "Van Elteren's test", "strata", "",
        "It ranks the values within each stratum, so differences between the strata cannot confound two groups.",
        f"{_INDEPENDENT} The groups differ in the same direction in every stratum, if at all.",
        answers=[("strata", "centre")],
    ),
    Method(
        rayleigh, "Rayleigh test", "one", "",
        "It asks whether directions, or times of day, gather round one preferred value, and gives their mean.",
        f"{_INDEPENDENT} Two opposite modes will be missed: Kuiper's test sees them.",
        answers=[("one", "uniform", "circle")],
    ),
    Method(
        kuiper, "Kuiper's test", "one", "",
        "It finds the arc that holds most beyond its length, so it reacts to any departure from uniformity.",
        f"{_INDEPENDENT} If they are grouped, each group is as wide as the next.",
        also_answers=[("one", "uniform", "circle")],
    ),
    Method(
        kaplan_meier, "Kaplan-Meier estimate", "censored", "",
        "It estimates the survival curve and its median, and uses each censored time as far as it goes.", _CENSORED,
        answers=[("one", "quantile", "censored")],
    ),
    Method(
        log_rank, "Log-rank test", "two censored", "",
        "It compares each group's events with those expected from the numbers at risk.",
        f"{_CENSORED} If the survival curves cross, a difference may be missed.",
        answers=[("two", "centre", "censored")],
    ),
]  # fmt: skip
METHODS = {method.name: method for method in _ALL}
