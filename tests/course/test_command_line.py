import re
import shlex

import pytest
from bs4 import BeautifulSoup
from terminal import nonparam

from nonparam_lib import datasets
from nonparam_lib.catalogue import METHODS, options_of
from nonparam_lib.course.cli.analysing import READING, ROLES, run
from nonparam_lib.course.cli.flags import by_name


@pytest.mark.parametrize(
    ("data", "arguments", "expected"),
    [
        ("nag", "signed_rank", "W = 32, p = 0.0547"),
        ("nag", "signed-rank --x y --y x --alternative less", "W = 4, p = 0.0273"),
        ("maize", "sign_test", "S = 13, p = 0.0074"),
        ("chicks", "hodges_lehmann -c linseed -c horsebean", "60.5, with 95.7% confidence interval 12 to 105"),
        ("plants", "kruskal_wallis --method chi2", "H = 7.9882, p = 0.0184"),
        ("pigeons", "circular_runs --model asano --period 360", "R = 8, p = 0.0358"),
        ("penguins", "spearman", "r_S = -0.2217"),
        (
            "penguins",
            "mann_whitney --group species --value DEPTH --level Gentoo --level Adelie",
            "Gentoo tends to be smaller",
        ),
        ("nile", "runs_test --x flow --format sentence", "R = 30"),
    ],
)
def test_run(data, arguments, expected):
    test, *options = [word.replace("DEPTH", "bill depth") for word in arguments.split()]
    outcome = nonparam("run", test, "-", *options, input=datasets.csv_text(data))
    assert outcome.exit_code == 0 and expected in outcome.output


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("a,b,c\n1,2,3\n4,5,6", "mann_whitney", "takes 2 columns, but has 3"),
        ("a,b\n1,2\n4,5", "mann_whitney --x a --y z", "no column 'z'"),
        ("a,b\n1,2\n4,\n5,9", "signed_rank", "Row 3, column 'b' has no value"),
        ("a,b\n1,2\n4,<5\n5,9", "spearman", "Row 3, column 'b': '<5'"),
        ("g,v\np,1\nq,2", "signed_rank --group g", "which rows belong together"),
        ("a,b\n1,2\n4,5", "spearman --zeros rank", "zeros is not an option of spearman"),
        ("g\n1\n2", "dunn --group g", "choose one column of values"),
        ("a,b\n1,2\n4,5", "anova", "Choose one of"),
    ],
)
def test_run_explains_a_problem_without_a_traceback(text, arguments, message):
    test, *options = arguments.split()
    outcome = nonparam("run", test, "-", *options, input=text)
    assert outcome.exit_code == 1 and message in outcome.output


@pytest.mark.parametrize("first", ['""', "Unnamed: 0", "Student"])
def test_run_never_takes_row_numbers_for_a_sample_and_names_what_it_skips(first):
    text = f"{first},a,b,c\n1,5,7,$9\n2,6,8,$10\n3,3,9,$12\n4,4,10,$2"
    output = nonparam("run", "kruskal_wallis", "-", input=text).output
    assert "p = 0.0286" in output and re.search("not used.*'c'", output)


def test_run_reads_a_few_compass_points_as_directions():
    assert "U² = 0.1" in nonparam("run", "watson_u2", "-", "-x", "a", "-y", "b", input="a,b\nN,S\nE,W").output


def test_run_writes_a_report_whose_code_reads_the_same_file(tmp_path):
    (tmp_path / "in.csv").write_bytes("ID;früh;spät\n1;1,5;2\n2;<5;7\n3;2,5;9\n4;0,5;4".encode("cp1252"))
    options = ["--missing-values", "<5", "--missing", "drop", "--report", tmp_path / "out.html"]
    assert "W = 0, p = 0.2500" in nonparam("run", "signed_rank", tmp_path / "in.csv", *options).output
    *setup, call = BeautifulSoup((tmp_path / "out.html").read_bytes(), "html.parser").pre.get_text().splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert eval(call, names).pvalue == 0.25


def test_every_role_and_reading_option_has_a_flag():
    assert {*ROLES, *READING} <= by_name(run).keys()


def test_the_help_for_run_lists_the_tests_and_none_of_their_options():
    output = nonparam("run", "--help").output
    assert all(re.search(rf"^  {name} +{method.title}$", output, re.MULTILINE) for name, method in METHODS.items())
    assert "--alternative" not in output


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_tests_help_has_its_own_options_and_an_example_that_runs(method):
    output = nonparam("run", method.name, "--help").output
    shown = set(re.findall(r"^  (?:-\w, )?(--[a-z-]+)", output, re.MULTILINE))
    flags = {name: flag for name, flag in by_name(run).items() if flag.name != name}
    assert {name for name, flag in flags.items() if flag.opts[0] in shown} == set(options_of(method))
    for option in options_of(method).values():
        assert option.about and (not option.choices or f"[{'|'.join(option.choices)}]" in output)
    example = re.search(r"^  nonparam (run .*)$", output, re.MULTILINE)[1]
    outcome = nonparam(*shlex.split(example), "--format", "sentence")
    assert outcome.exit_code == 0 and outcome.stdout.startswith("What was tested"), outcome.output


@pytest.mark.parametrize(
    ("words", "shown", "hidden"),
    [
        ("signed-rank --help", "--zeros --pair-by", "--strata --out-of --success --period"),
        ("--help fisher_exact", "--out-of --success", "--zeros --pair-by"),
        ("--method exact mcnemar data.csv --help", "--pair-by", "--out-of"),
        ("siegel_tukey --help", "more spread out", "edgeworth"),
        ("bootstrap --help", "estimate", "compare."),
    ],
)
def test_help_follows_the_test_wherever_it_stands(words, shown, hidden):
    output = nonparam("run", *words.split()).output
    assert all(word in output for word in shown.split()) and not any(word in output for word in hidden.split())


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("wilcoxon", "mann_whitney signed_rank"),
        ("wilcox.test", "mann_whitney signed_rank"),
        ("mannwhitneyu", "mann_whitney"),
        ("mann_whitny", "mann_whitney"),
        ("chisq", "chi_squared"),
        ("logrank", "log_rank"),
        ("cmh", "mantel_haenszel"),
        ("ks", "kolmogorov_smirnov"),
        ("Kruskal", "kruskal_wallis"),
        ("Spearman's", "spearman"),
        ("quantile", "quantile_test quantile_interval"),
        ("t-test", "mann_whitney signed_rank permutation_test"),
    ],
)
def test_another_name_gets_a_suggestion_and_is_never_run(typed, meant):
    for last in ("example:plants", "--help"):
        outcome = nonparam("run", typed, last)
        assert outcome.exit_code == 1 and re.findall(r"^  (\w+):", outcome.output, re.MULTILINE) == meant.split()


def test_permuting_the_pairings_keeps_each_row_together():
    text = "a,b\n1,2\n2,\n3,5\n4,9\n7,11\n,3"
    words = ["--statistic", "correlation", "--missing", "drop", "--format", "sentence"]
    output = nonparam("run", "permutation_test", "-", *words, input=text).output
    # Of the 4! pairings, this one has the largest r.
    assert "2 incomplete pairs" in output and "p = 0.0833" in output


VISITS = "site,time,a=b,y\nn,pre,1,9\nn,post,1,1\nn,post,2,2\ns,post,1,3\ns,post,2,4\ne,post,1,5\ne,pre,2,8\n"


@pytest.mark.parametrize(
    ("words", "values", "kept"),
    [
        ("--where time=post", "1, 2, 3, 4, 5", "'time' is 'post'"),
        ("--where SITE=n --where site=E", "9, 1, 2, 5, 8", "5 of 7"),
        ("--where site=n --where 2=post", "1, 2", "2 of 3"),
        ("--where site!=n --where site!=s", "5, 8", "2 of 7"),
        ("--where a=b=2", "2, 4, 8", "3 of 7"),
        ("--rows 3-5 --where site=n", "1, 2", "rows 3 to 5"),
    ],
)
def test_rows_are_chosen_and_the_reports_code_chooses_them_too(words, values, kept, tmp_path):
    report = tmp_path / "out.html"
    output = nonparam("run", "sign_test", "-", "-c", "y", *words.split(), "--report", report, input=VISITS).stdout
    assert re.search(rf"  {values}$", output, re.MULTILINE) and kept in output
    *setup, call = BeautifulSoup(report.read_bytes(), "html.parser").pre.get_text().splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert eval(call, names).statistic == len(values.split())


def test_a_column_that_chose_the_rows_is_no_sample_but_may_name_the_groups():
    text = "year,a,b\n2020,1,5\n2020,2,7\n2020,4,6\n2021,9,3"
    assert "p = 0.1000" in nonparam("run", "mann_whitney", "-", "--where", "year=2020", input=text).output
    words = ["--value", "y", "--group", "site", "--where", "site=n", "--where", "site=s"]
    assert "for n and s" in nonparam("run", "mann_whitney", "-", *words, input=VISITS).output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sign_test --where time", "--where time must be a column, = or !=, and a value"),
        ("sign_test --where y>=3", "must be a column, = or !="),
        ("sign_test --where time=mid", "It has 'pre', 'post'"),
        ("sign_test --out-of y", "takes no column of totals. Leave out --out-of y"),
        ("mcnemar --out-of y", "takes no column of totals"),
        ("fisher_exact --out-of y --counts 3", "already counted"),
        ("mann_whitney --strata site", "takes no strata. Leave out --strata site"),
        ("mann_whitney --event 1", "takes no censored times"),
    ],
)
def test_a_role_that_cannot_be_met_is_refused(words, message):
    test, *flags = words.split()
    outcome = nonparam("run", test, "-", *flags, input=VISITS)
    assert outcome.exit_code == 1 and message in outcome.output
