"""Where the data decide between two wordings, the one that is chosen is true. test_pinned.py sees only the figures."""

import numpy as np
import pytest
from pinned import EDGES, SMALL

import nonparam_lib as npl

X, Y = [5, 7, 2, 9, 4], [1, 6, 4, 3, 8]
FEW_DRAWS = {"seed": 1, "resamples": 99}


def all_text(answer):
    parts = [answer.summary, *answer.preamble, *answer.notes]
    parts += [answer.sentence()] if hasattr(answer, "sentence") else []
    for step in answer.steps:
        parts += [step.title, step.why, *step.equations, step.arrangement]
        parts += (
            [" ".join(step.table.columns), *map(" ".join, step.table.cells()), step.table.caption] if step.table else []
        )
    return "\n".join(parts)


def pinned(start):
    """The first pinned call whose name starts so."""
    return next(call for name, call in (SMALL | EDGES).items() if name.startswith(start))


def own(x, y):
    return np.max(x) - np.min(y)


# A call, what it must say, and what it must not.
CHOICES = [
    (lambda: npl.bootstrap(X, **FEW_DRAWS), ["5 values", "the median of x is", "quantile_interval"], ["pairs"]),
    (lambda: npl.bootstrap(X, statistic=np.max, **FEW_DRAWS), ["go above the estimate"], ["quantile_interval"]),
    (lambda: npl.bootstrap(X, statistic=np.min, **FEW_DRAWS), ["go below the estimate"], []),
    (lambda: npl.bootstrap(X, Y, **FEW_DRAWS), ["of x minus that of y", "from that sample"], ["pairs"]),
    (lambda: npl.bootstrap(X, Y, paired=True, **FEW_DRAWS), ["5 pairs", "of x − y", "as many pairs"], []),
    (lambda: npl.bootstrap(X, Y, own, **FEW_DRAWS), ["the own of x and y"], []),
    (lambda: npl.chi_squared([3, 9]), ["are equally likely"], []),
    (lambda: npl.chi_squared([3, 9], expected=[1, 3]), ["have the given proportions"], []),
    (pinned("circular_runs small angles 7+9 model=asano"), ["(Asano's model)"], []),
    (pinned("circular_runs edge joined"), ["↪ XX | Y | X | Y | X ↩", "around the circle", "two ends meet"], ["Asano"]),
    (lambda: npl.circular_runs([10, 20], [30, 40]), ["\nXX | YY"], []),
    (lambda: npl.wald_wolfowitz([1, 2], [2, 3]), ["\nXX | YY", "\nX | Y | X | Y", "smallest value up"], ["circle"]),
    (lambda: npl.dunn(X, Y, X), ["the two-sided p times c"], ["step above"]),
    (lambda: npl.dunn(X, Y, X, adjust="holm"), ["from the step above"], []),
    (lambda: npl.hodges_lehmann(X), ["the centre of x is"], []),
    (lambda: npl.hodges_lehmann(X, Y, paired=True), ["the centre of x − y is"], []),
    (lambda: npl.kendall([1, 2, 3], [1, 3, 2]), ["None ties", "comparison only"], ["tie groups"]),
    (lambda: npl.kendall([1, 2, 3], [1, 3, 2], method="normal"), [], ["comparison only"]),
    (lambda: npl.spearman(X, Y), ["no ties", "opposite order", "comparison only"], ["only close"]),
    (lambda: npl.spearman(X, [1, 1, 2, 3, 4], method="normal"), ["Tied values", "only close"], ["comparison only"]),
    (lambda: npl.kolmogorov_smirnov(X, Y), ["different distributions", "for y (n = 5)"], ["runs", "given"]),
    (lambda: npl.kolmogorov_smirnov(X, Y, alternative="less"), ["x runs lower than y"], []),
    (lambda: npl.kolmogorov_smirnov(X, Y, alternative="greater"), ["x runs higher than y"], []),
    (pinned("kolmogorov_smirnov edge die"), ["does not come from the given distribution"], []),
    (lambda: npl.mcnemar([[3, 1], [4, 4]], alternative="less"), ["more often than the reverse"], []),
    (lambda: npl.mcnemar(list("aabb"), list("abba")), ["from a to b"], []),
    (lambda: npl.page({name: [i, 1] for i, name in enumerate("abcdef")}), ["order a, b, c, d, e, f"], []),
    (lambda: npl.page({name: [i, 1] for i, name in enumerate("abcdefg")}), ["order a, b, c, …, g"], []),
    (lambda: npl.theil_sen(X, Y), ["C counts the slopes", "same scatter"], []),
    (lambda: npl.spearman([1, 2, 3], [2, 4, 9], method="t"), [r"= \infty"], []),
    (lambda: npl.spearman([1, 1, 1, 2], [2, 1, 1, 1], tie_correction=False), ["tie_correction=True"], []),
    (lambda: npl.kolmogorov_smirnov(X, Y, alternative="less", method="asymptotic"), [r"\approx \exp(-2"], [r"\sum"]),
    (lambda: npl.permutation_test(X), ["Permutation test (mean)", "H₀: x is symmetric"], []),
    (lambda: npl.permutation_test(X, alternative="less"), ["a negative mean"], []),
    (lambda: npl.permutation_test(X, statistic="t", alternative="greater"), ["one-sample t", "a positive mean"], []),
    (lambda: npl.permutation_test(X, statistic=np.max, alternative="less"), ["function max", "T being lower"], []),
    (lambda: npl.permutation_test(X, Y, "median"), ["difference of medians", "same distribution"], []),
    (lambda: npl.permutation_test(X, Y, "t", alternative="less"), ["Welch's t", "a smaller mean for x"], []),
    (
        lambda: npl.permutation_test(X, Y, np.max, alternative="less"),
        ["difference in the function max", "a smaller max"],
        [],
    ),
    (lambda: npl.permutation_test(X, Y, paired=True), ["mean difference", "x − y is symmetric"], []),
    (lambda: npl.permutation_test(X, Y, own, alternative="greater"), ["function own", "T being higher"], []),
    (lambda: npl.permutation_test(X, Y, lambda x, y: own(x, y), True), ["function given", "interchangeable"], []),
    (lambda: npl.permutation_test([2, 3], [1, 4]), ["y 1\nx 2\nx 3\ny 4"], []),
    (lambda: npl.mann_whitney([2, 3], [1, 4]), ["y 1 1\nx 2 2\nx 3 3\ny 4 4", "for comparison"], []),
    (lambda: npl.mann_whitney(X, Y, method="normal"), ["continuity correction"], ["for comparison"]),
    (lambda: npl.mann_whitney(X, Y, alternative="less"), ["as small as ours, or smaller"], ["doubled"]),
    (lambda: npl.mann_whitney(X, Y, alternative="greater"), ["as large as ours, or larger"], []),
    (pinned("quantile_interval edge 1 "), ["1 value is too few to bound it on either side"], []),
    (pinned("quantile_interval edge ten 10 q=0.1"), ["10 values are too few to bound it from below"], []),
    (pinned("quantile_interval edge ten 10 q=0.9"), ["bound it from above"], []),
    (lambda: npl.quantile_test(X, 4, 0.25), ["the lower quartile of x is 4", "either way"], []),
    (lambda: npl.quantile_test(X, 3, 0.75), ["the upper quartile of x is 3"], ["either way"]),
    (lambda: npl.runs_test("HHT"), ["HH | T", "n₁ counts H and n₂ counts T"], ["stands for"]),
    (lambda: npl.runs_test(["up", "up", "down"]), ["BB | A", "A stands for down and B for up"], []),
    (lambda: npl.runs_test([1, 2, 5, 4, 3]), ["−− | ++", "n₁ counts − and n₂ counts +"], []),
    (pinned("siegel_tukey edge x"), ["dropped from x", "The largest value takes turn 1, the two smallest"], []),
    (pinned("siegel_tukey edge y"), ["dropped from y", "no ties"], []),
    (pinned("siegel_tukey edge first y"), ["dropped from y"], []),
    (pinned("siegel_tukey edge both"), ["All were kept", "Tied values"], []),
    (lambda: npl.siegel_tukey(X, Y, start="smallest"), ["The smallest value takes turn 1, the two largest"], []),
    (lambda: npl.sign_test([3, 0, -2]), ["3 3 +\n0 0 0\n-2 -2 −", "n = 3", "from the test median"], ["x − y"]),
    (lambda: npl.sign_test(X, Y), ["5 pairs", "the median of x − y", "Each pair"], ["We find"]),
    (lambda: npl.friedman(X, Y), ["There are no ties"], []),
    (lambda: npl.watson_u2(X, Y), ["around the circle"], []),
    (lambda: npl.watson_u2(X, Y, period=None), ["along the line"], []),
    (pinned("spearman edge rising"), ["its p is too small"], []),
    (pinned("page edge 7"), ["its p is too large"], []),
    (pinned("spearman edge usual"), ['method="monte-carlo" checks it'], []),
    (lambda: npl.quantile_interval(range(30)), [], ["Only these positions", "have ties"]),
    (lambda: npl.quantile_interval([*range(30), 29]), ["Only these positions", "have ties"], []),
    (pinned("hodges_lehmann edge 5 "), [], ["Only the positions"]),
    (lambda: npl.hodges_lehmann(range(41), [0.5]), ["Only the positions"], []),
    (lambda: npl.rank(range(20)), [], ["20, …"]),
    (lambda: npl.rank(range(21)), ["20, …"], []),
    (lambda: npl.sign_test([1, 0, -2]), ["1 1 +", "test median. We find 1 zero"], []),
    (lambda: npl.sign_test([1, -2], method="normal"), ["deviations S lies", "normal. A tail takes the whole"], []),
    (lambda: npl.friedman({"a": X, "block": Y}), ["block a block \n1 2 1"], []),
    (pinned("page edge 9"), ["The first 8 treatments"], []),
    (pinned("chi_squared edge 10"), [], ["The first 10 columns"]),
    (lambda: npl.fisher_exact(list("aabb"), ["total", "x", "x", "x"]), ["total x total \na 1 1 2"], []),
    (lambda: npl.kruskal_wallis([1, 1, 2], [2, 2, 3]), ["6 + 24"], []),
    (lambda: npl.circular_runs([10, 50], [20, 30]), ["↪ X | YY | X ↩", "in few runs. On a circle"], []),
    (lambda: npl.wald_wolfowitz([10, 50], [20, 30]), ["\nX | YY | X"], []),
    (lambda: npl.runs_test("A" * 399 + "B"), ["A" * 399 + " | B"], []),
    (lambda: npl.runs_test("A" * 400 + "B"), ["\n" + "A" * 60 + " … " + "A" * 59 + " | B"], []),
]


@pytest.mark.parametrize(("call", "said", "unsaid"), CHOICES, ids=[(row[1] or row[2])[0][:40] for row in CHOICES])
def test_the_true_wording_is_chosen(call, said, unsaid):
    text = all_text(call())
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


def test_ties_are_ordered_first_for_the_fewest_runs_and_then_for_the_most():
    rows = [step.arrangement for step in npl.wald_wolfowitz([1, 2], [2, 3]).steps if step.arrangement]
    assert rows == ["XX | YY", "X | Y | X | Y"]


def test_a_refusal_names_the_values_that_are_all_zero():
    with pytest.raises(npl.InputError, match="every value of x − y equals"):
        npl.sign_test(X, X)
    with pytest.raises(npl.InputError, match="every value of x equals"):
        npl.sign_test([0, 0])
