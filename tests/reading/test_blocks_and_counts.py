"""Blocks, trends, counts and named distributions, from the tables that people bring. All the data are invented."""

import itertools
import shlex

import pytest
from running import advice, question, run
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.analysis import Analysis
from nonparam_lib.analysis.options import named_distribution

TASTING = "judge,A,B,C / 1,7,5,3 / 2,8,6,7 / 3,9,4,2 / 4,6,5,1"
TASTED = {"A": [7, 8, 9, 6], "B": [5, 6, 4, 5], "C": [3, 7, 2, 1]}
DOSES = "id,dose,y / 1,20,5 / 1,5,3 / 1,10,4 / 2,5,1 / 2,20,9 / 2,10,7 / 3,10,2.5 / 3,5,2 / 3,20,8"
DOSED = {"5": [3, 1, 2], "10": [4, 7, 2.5], "20": [5, 9, 8]}
ANSWERS = "name,sex,A,B,C / Al,m,yes,no,no / Bo,f,yes,yes,no / Cy,m,yes,no,no / Di,f,no,no,no / Ed,f,yes,yes,no"
VISITS = "id,t,ok / 1,pre,no / 1,post,yes / 2,post,yes / 2,pre,no / 3,pre,yes / 3,post,yes / 4,pre,no / 4,post,no"
ARMS = "arm,result,{} / drug,well,8 / drug,ill,2 / placebo,well,3 / placebo,ill,7"
PEAS = "pea,observed,expected / RY,315,9 / RG,108,3 / WY,101,3 / WG,32,1"
FLOWS = "year,flow / 2001,5.5 / 2002,7.1 / 2003,6.2 / 2004,9.9 / 2005,12"
COLOURS = "colour / white / red / red / red / white / red"
TRIAL = [[8, 2], [3, 7]]


def analysed(text, test, *columns, **settings):
    """Its code must give the same answer."""
    text = text.replace(" / ", "\n")
    analysis = Analysis(npl.parse_table(text, strict=False), test, columns, **settings)
    *setup, call = analysis.code(f"parse_table({text!r}, strict=False)").splitlines()
    names = {"npl": npl}
    exec("\n".join(setup), names)
    assert eval(call, names).summary == analysis.answer.summary
    return analysis


def one_row_each(table, rows, columns):
    cases = [
        [f"{r},{c}"] * n for r, counts in zip(rows, table, strict=True) for c, n in zip(columns, counts, strict=True)
    ]
    return [f"{i},{case}" for i, case in enumerate(itertools.chain(*cases), 1)]


@pytest.mark.parametrize(
    ("text", "command", "samples"),
    [
        (TASTING, "friedman", TASTED),
        (TASTING, "page -c C -c A -c B", {name: TASTED[name] for name in "CAB"}),
        (DOSES, "page --group dose --pair-by id", DOSED),
        (DOSES, "page --group dose --pair-by id --level 20 --level 10 --level 5", dict(reversed(DOSED.items()))),
        (
            "g,y / high,5 / low,1 / medium,3 / low,2",
            "jonckheere --group g",
            {"low": [1, 2], "medium": [3], "high": [5]},
        ),
        ("g,y / week 10,5 / week 2,1 / week 2,2", "jonckheere --group g", {"week 2": [1, 2], "week 10": [5]}),
        (ANSWERS, "cochran_q", {"A": [1, 1, 1, 0, 1], "B": [0, 1, 0, 0, 1], "C": [0] * 5}),
        (ANSWERS, "cochran_q -c A -c B --success No", {"A": [0, 0, 0, 1, 0], "B": [1, 0, 1, 1, 0]}),
        (VISITS, "cochran_q --group t --pair-by id", {"pre": [0, 0, 1, 0], "post": [1, 1, 1, 0]}),
        ("a,b,c,n / 1,0,0,2 / 1,1,0,1", "cochran_q --counts n", {"a": [1, 1, 1], "b": [0, 0, 1], "c": [0, 0, 0]}),
    ],
)
def test_the_treatments_and_their_order(text, command, samples):
    outcome, found = run(text, command)
    assert list(found.items()) == list(samples.items()), outcome.output
    assert ("The order, " in outcome.output) == command.startswith(("page", "jonckheere"))


def test_an_incomplete_block_is_left_out_whole_however_the_rows_are_shuffled():
    wide = "id,A,B,C / 1,7,5,3 / 2,8,,7 / 3,9,4,2 / 4,2,6,5 / 5,6,5,"
    long = (
        "id,t,y / 4,A,2 / 2,A,8 / 1,B,5 / 3,C,2 / 5,B,5 / 1,A,7 / 2,C,7 / 4,C,5 / 3,B,4 / 5,A,6 / 1,C,3 / 3,A,9 / 4,B,6"
    )
    theirs = stats.friedmanchisquare([7, 9, 2], [5, 4, 6], [3, 2, 5]).statistic
    for text, roles in ((wide, {}), (long, {"group": "t", "pair_by": "id"})):
        analysis = analysed(text, "friedman", options={"missing": "drop"}, **roles)
        assert analysis.answer.statistic == pytest.approx(theirs)
        assert "Left out as missing: 2 incomplete blocks." in analysis.caveats
    assert "Row 3, column 'B' has no value" in question(run(wide, "friedman")[0])
    assert "id '2' has no value for 'B'" in question(run(long, "friedman --group t --pair-by id")[0])


@pytest.mark.parametrize(
    ("text", "command", "pointer"),
    [
        (TASTING, "kruskal_wallis", "(friedman)"),
        (TASTING, "dunn", "(friedman_pairs)"),
        (DOSES, "kruskal_wallis --group dose", "(friedman), and set --pair-by id"),
        (DOSES, "jonckheere --group dose --pair-by id", "(page)"),
    ],
)
def test_repeated_measures_are_pointed_to_a_test_for_blocks(text, command, pointer):
    assert pointer in run(text, command)[0].output


@pytest.mark.parametrize(
    ("text", "columns", "roles"),
    [
        (",well,ill / drug,8,2 / placebo,3,7", [], {}),
        (",well,ill,Total / drug,8,2,10 / placebo,3,7,10 / Total,11,9,20", [], {}),
        ("arm,well,n / drug,8,10 / placebo,3,10", [], {}),
        ("arm,well,ill,remarks / drug,8,2,checked / placebo,3,7,checked", [], {}),
        ("well,ill / 8,2 / 3,7", [], {}),
        ("arm,ill,well / drug,2,8 / placebo,7,3", [], {"success": "well"}),
        ("dose,well,ill / 5,8,2 / 0,3,7", [], {"counts_of": "dose"}),
        ("arm,well,ill / x,1,1 / drug,8,2 / placebo,3,7", [], {"group": "arm", "levels": ["drug", "placebo"]}),
        (ARMS.format("Freq"), [], {}),
        (ARMS.format("patients"), ["result"], {"group": "arm", "counts": "patients"}),
        (" / ".join(["id,arm,result", *one_row_each(TRIAL, ["drug", "placebo"], ["well", "ill"])]), [], {}),
        (" / ".join(["id,drug,well", *one_row_each(TRIAL, "10", "10")[::-1]]), ["drug", "well"], {}),
    ],
)
def test_one_table_of_counts_in_every_layout(text, columns, roles):
    answer = analysed(text, "fisher_exact", *columns, options={"alternative": "greater"}, **roles).answer
    assert answer.quantities["table"].tolist() == TRIAL
    assert answer.pvalue == pytest.approx(stats.fisher_exact(TRIAL, "greater").pvalue)


def test_large_counts_are_not_spelled_out_row_by_row():
    text = "arm,result,n / a,x,9000000 / a,y,9001000 / b,x,9005000 / b,y,9000000"
    theirs = stats.chi2_contingency([[9_000_000, 9_001_000], [9_005_000, 9_000_000]], correction=False)
    assert analysed(text, "chi_squared", options={"method": "chi2"}).answer.pvalue == pytest.approx(theirs.pvalue)


@pytest.mark.parametrize(
    "text",
    [
        "before,yes,no / yes,10,2 / no,9,7",
        "before,After: No,After: Yes / Before: Yes,2,10 / Before: No,7,9",
        ",B-,B+ / A+,2,10 / A-,7,9",
        "before,after,n / no,no,7 / no,yes,9 / yes,no,2 / yes,yes,10",
        " / ".join(["id,before,after", *one_row_each([[9, 7], [10, 2]], ["no", "yes"], ["yes", "no"])]),
    ],
)
def test_mcnemars_rows_and_columns_are_aligned_by_label(text):
    answer = analysed(text, "mcnemar").answer
    assert answer.quantities["table"].tolist() == [[10, 2], [9, 7]]
    assert answer.pvalue == pytest.approx(stats.binomtest(2, 11).pvalue)


def test_mcnemar_on_a_long_table_with_a_unit_that_did_not_come_back():
    roles = {"group": "t", "pair_by": "id", "options": {"missing": "drop"}}
    analysis = analysed(f"{VISITS} / 5,pre,yes", "mcnemar", "ok", **roles)
    assert analysis.answer.quantities["table"].tolist() == [[1, 0], [2, 1]]
    assert "Left out as missing: 1 case." in analysis.caveats


@pytest.mark.parametrize(
    ("text", "columns", "expected", "observed", "shares"),
    [
        (PEAS, [], "expected", [315, 108, 101, 32], [9, 3, 3, 1]),
        (PEAS, ["observed"], "9:3:3:1", [315, 108, 101, 32], [9, 3, 3, 1]),
        (PEAS, ["observed"], "WG=1/16, WY=3/16, RG=3/16, RY=9/16", [315, 108, 101, 32], [9, 3, 3, 1]),
        ("grade,count / 3,10 / 2,30 / 1,60", [], "20% 30% 50%", [10, 30, 60], [2, 3, 5]),
        ("red,white / 30,20", [], "0,75; 0,25", [30, 20], [3, 1]),
        ("red,white / 30,20", [], "red=2, pink=1, white=1", [30, 0, 20], [2, 1, 1]),
        (COLOURS, [], "red=2, white=1, pink=1", [4, 2, 0], [2, 1, 1]),
    ],
)
def test_goodness_of_fit(text, columns, expected, observed, shares):
    theirs = stats.chisquare(observed, [sum(observed) * share / sum(shares) for share in shares])
    answer = analysed(text, "chi_squared", *columns, options={"expected": expected}).answer
    assert answer.statistic == pytest.approx(theirs.statistic)


@pytest.mark.parametrize(
    ("text", "success", "successes", "trials"),
    [
        ("cured / No / Yes / Yes / Yes", None, 3, 4),
        ("id,hit / 1,0 / 2,0 / 3,1 / 4,0 / 5,0", None, 1, 5),
        ("cured / no / no / no", None, 0, 3),
        (COLOURS, "white", 2, 6),
        ("heads,tails / 7,3", "tails", 3, 10),
        ("successes,trials / 7,20", None, 7, 20),
        ("answer,count / no,4 / yes,9", None, 9, 13),
        ("face,count / 1,8 / 2,12 / 3,9 / 4,11 / 5,5 / 6,15", "6", 15, 60),
    ],
)
def test_successes_and_trials(text, success, successes, trials):
    analysis = analysed(text, "binomial_test", success=success, options={"p": "1/6", "alternative": "greater"})
    assert analysis.answer.pvalue == pytest.approx(stats.binomtest(successes, trials, 1 / 6, "greater").pvalue)
    assert any(note.startswith("A success is") for note in analysis.caveats)


@pytest.mark.parametrize(
    ("text", "command", "start", "result"),
    [
        ("who,A,B,C / 1,17,15,13 / 2,18,16,17 / 3,19,14,12", "friedman", "--column A", "for C in 3 blocks"),
        ("age,A,B,C / 31,17,15,13 / 15,18,16,17 / 20,19,14,12", "friedman", "--column A", "for C in 3 blocks"),
        (DOSES, "friedman", "--value y", "Q = 6"),
        (DOSES, "friedman --group dose", "--pair-by", "Q = 6"),
        ("high,low,medium / 9,1,3 / 8,2,7 / 7,4,5", "page", "--column low", "L = 42"),
        ("g,y / b,1 / b,2 / a,3 / a,5 / c,7 / c,9", "jonckheere --group g", "--level b", "J = 12"),
        (VISITS, "cochran_q", "--value ok", "Q = 2"),
        ("a,b,c,patients / 1,0,0,5 / 1,1,0,3 / 0,0,1,4", "cochran_q", "--counts", "of the 12 blocks"),
        (VISITS, "mcnemar", "--value ok", "0 pairs going from yes to no against 2"),
        (ARMS.format("patients"), "fisher_exact", "--counts", "8 of 10 (80%) for drug and 3 of 10"),
        ("smoker,0,1 / 0,12,5 / 1,3,9", "fisher_exact", "--counts-of", "12 of 17 (71%) for smoker = 0 and 3 of 12"),
        (PEAS, "chi_squared", "--column observed", "X² = 0.47"),
        (COLOURS, "chi_squared --expected 1:2", "--expected", "X² = 0,"),
        (COLOURS, "binomial_test", "--success", "S = 2"),
        (FLOWS, "theil_sen", "--column year", "slope of flow on year is 1.6125"),
        (FLOWS, "quantile_test -c flow", "--test-value", "4 below"),
        (FLOWS, "kolmogorov_smirnov -c flow", "--cdf", "normal, with mean 50 and sd 10"),
    ],
)
def test_a_question_is_settled_by_pasting_its_advice(text, command, start, result):
    flags = shlex.join(shlex.split(advice(question(run(text, command)[0]), start)))
    assert result in run(text, f"{command} {flags}")[0].output


def test_a_column_of_outcomes_for_each_group_is_not_crossed_row_by_row():
    text = "drug,placebo / yes,no / yes,no / yes,yes / no,no / yes,"
    assert "--groups-in-columns" in question(run(text, "fisher_exact")[0])
    assert "4 of 5 (80%) for drug and 1 of 4" in run(text, "fisher_exact --groups-in-columns")[0].output


@pytest.mark.parametrize(
    ("text", "command", "message"),
    [
        (",yes,no / before,12,16 / after,19,9", "mcnemar", "Totals for each occasion are not enough"),
        (",yes,no / a,40%,60% / b,55%,45%", "chi_squared", "holds no counts"),
        (",yes,no / a,0.4,0.6 / b,0.55,0.45", "chi_squared", "is not a count"),
        (",yes,no / a,4, / b,5,3", "fisher_exact", "Row 2, column 'no' has no count"),
        ("before,count / a,4 / b,7 / c,6", "mcnemar", "needs two rows and two columns"),
        (",yes,no / yes,0,0 / no,0,0", "mcnemar", "All the counts are zero"),
        (
            "id,t,y / p,a,1 / p,b,2 / ,c,3",
            "friedman --group t --pair-by id --missing drop",
            "No row of 'c' has a label",
        ),
        (",a,b,total / x,4,1,9 / y,5,3,8", "chi_squared", "does not add up"),
        ("before,after / 72,68 / 80,77 / 65,66 / 90,81 / 77,70", "chi_squared", "each row may be one unit"),
        ("a,b / Yes,x / yes,y / no,x / no,y", "fisher_exact", "differ only in capitals"),
        ("a,b / yes,x / ,y / no,x / no,y", "fisher_exact", "Row 3, column 'a' has no value"),
        ("a,b,c / 1,0,1 / 0,0,1 / 1,1,x", "cochran_q", "The outcomes are"),
        (COLOURS, "binomial_test --success blue", "No outcome is 'blue'"),
        (COLOURS, "chi_squared --expected red=1,whit=1", "No proportion is given for 'white'"),
        (COLOURS, "chi_squared --expected 1:2:1", "3 proportions for the 2 categories"),
        (FLOWS, "kendall --success 1", "does not count successes"),
        (FLOWS, "bootstrap -c flow --seed 1.5", "not a whole number"),
        (FLOWS, "quantile_test -c flow --test-value ten", "not a number"),
    ],
)
def test_what_cannot_be_tested_is_explained(text, command, message):
    assert message in question(run(text, command)[0])


@pytest.mark.parametrize(
    ("text", "at", "height"),
    [
        ("Normal(50, 10)", 60, 0.841345),
        ("norm(sd=10, mean=50)", 60, 0.841345),
        ("uniform(2, 6)", 3, 0.25),
        ("exponential(rate=0.5)", 2, 0.632121),
        ("exponential(mean=2)", 2, 0.632121),
        ("lognormal(1, 2)", 20.085537, 0.841345),
        ("gamma(2, rate=0.5)", 2, 0.264241),
        ("weibull(2, 3)", 3, 0.632121),
        ("beta(2, 1)", 0.5, 0.25),
        ("logistic(1, 2)", 3, 0.731059),
        ("cauchy(1, 2)", 3, 0.75),
        ("t(1)", 1, 0.75),
        ("chi-squared(2)", 2, 0.632121),
    ],
)
def test_named_distributions_against_their_closed_forms(text, at, height):
    curve = named_distribution(text)
    assert curve.distribution.cdf(at) == eval(curve.code).cdf(at) == pytest.approx(height, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        *("normal", "normal(50)", "normal(50, 0)", "normal(1, 2, 3)", "normal(50, var=4)", "normal(1+1, 2)"),
        *("uniform(6, 2)", "exponential(2)", "exponential(rate=0)", "lognormal(1e9, 1)", "poisson(3)", "print(1)"),
    ],
)
def test_a_distribution_is_never_guessed_or_run(text):
    with pytest.raises(npl.InputError):
        named_distribution(text)


def test_the_code_repeats_a_named_distribution_and_random_draws():
    flows = [5.5, 7.1, 6.2, 9.9, 12]
    answer = analysed(FLOWS, "kolmogorov_smirnov", "flow", options={"cdf": "normal(8, 2)"}).answer
    assert answer.pvalue == pytest.approx(stats.kstest(flows, stats.norm(8, 2).cdf).pvalue)
    drawn = analysed(FLOWS, "bootstrap", "flow", options={"statistic": "mean", "resamples": 999})
    assert "seed=" in drawn.code("") and drawn.answer.estimate == pytest.approx(8.14)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        # All four differences are positive, which 2 of the 16 patterns of signs match.
        ("permutation_test -x A -y B --paired", "p = 0.1250"),
        ("permutation_test -x A -y B --paired --statistic t --two-sided distance", "p = 0.1250"),
        ("bootstrap -x A -y B --paired --statistic mean --interval basic --seed 1", "is 2.5, with about"),
    ],
)
def test_flags_for_resampling(command, expected):
    assert expected in run(TASTING, command)[0].output
