import re

import pytest
from bs4 import BeautifulSoup
from terminal import nonparam

from nonparam_lib import datasets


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
    assert "p = 0.0286" in output and re.search("Not used.*'c'", output)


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
