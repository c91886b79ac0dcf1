"""`nonparam show` and `npl.show`: a file's columns, and commands that run as pasted."""

import json
import re
import shlex
from pathlib import Path

import pytest
from terminal import nonparam

import nonparam_lib as npl
from nonparam_lib.preview import show

CASES = Path(__file__).parents[1] / "cases"
FILES = sorted(
    {
        folder / case["file"]
        for folder in (CASES / "files", CASES / "more-files")
        for case in json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    }
)


def commands(output):
    return [shlex.split(line) for line in re.findall(r"^  nonparam (run .*)$", output, re.MULTILINE)]


def shown(text, tmp_path, *words):
    path = tmp_path / "my data (1).csv"
    path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
    outcome = nonparam("show", path, *words)
    assert outcome.exit_code == 0, outcome.output
    for words in commands(outcome.output):
        assert nonparam(*words, "--format", "sentence").exit_code == 0, words
    return outcome.output, [" ".join([test, *rest]) for _, test, _, *rest in commands(outcome.output)]


def test_each_column_has_its_number_kind_gaps_and_first_values(tmp_path):
    text = (
        "id,day,site,view,woke,mass / 1,2024-03-01,n,Agree,06:30,1.50 / 2,2024-03-02,s,,07:10,NA / "
        "3,2024-03-05,n,Disagree,06:45,oops / 4,2024-03-09,s,Neutral,,2.25 / 5,2024-03-10,s,Agree,08:00,3"
    )
    output, _ = shown(text, tmp_path)
    assert [re.split(r"  +", line) for line in output.splitlines()[3:9]] == [
        ["1", "id", "IDs", "0", "1, 2, 3, 4, 5"],
        ["2", "day", "dates", "0", "2024-03-01, 2024-03-02, 2024-03-05, …"],
        ["3", "site", "2 labels", "0", "n, s"],
        ["4", "view", "ratings", "1", "Agree, Disagree, Neutral"],
        ["5", "woke", "clock times", "1", "06:30, 07:10, 06:45, 08:00"],
        ["6", "mass", "unclear", "1", "1.50, oops, 2.25, 3"],
    ]
    assert "Row 4, column 'mass': 'oops' is not a number" in output and "--missing-values oops" in output


@pytest.mark.parametrize(
    ("example", "first"),
    [
        ("plants", "mann_whitney --value height --group site"),
        ("feeds", "kruskal_wallis --value gain --group dose"),
        ("pulse", "signed_rank --x before --y after"),
        ("revision", "spearman --x hours --y mark"),
        ("waits", "quantile_interval --column minutes"),
        ("tasting", "friedman --column black --column green --column smoked"),
        ("cures", "fisher_exact"),
        ("bearings", "rayleigh --column bearing"),
        ("puzzles", "cochran_q --column first --column second --column third"),
        ("clinics", "mantel_haenszel --x arm --y result --counts patients --strata clinic"),
        ("birds", "watson_u2 --value bearing --group loft"),
    ],
)
def test_the_first_command_suits_the_layout(example, first):
    _, test, file, *words = commands(nonparam("show", f"example:{example}").output)[0]
    assert " ".join([test, *words]) == first and file == f"example:{example}"


@pytest.mark.parametrize(
    ("text", "words", "first"),
    [
        ("g,v / a,1.5 / a,NA / a,2 / b,5 / b,7 / b,4", "", "mann_whitney --value v --group g --missing drop"),
        (
            "g,v / a,1.5 / a,x / a,2 / b,5 / b,7 / b,4",
            "--skip-rows 3",
            "mann_whitney --value v --group g --skip-rows 3",
        ),
        ("g,cost in $ / a,1.5 / a,3 / a,2 / b,5 / b,7 / b,4", "", "mann_whitney --value 2 --group g"),
        ("g,it's mass / a,1.5 / a,3 / a,2 / b,5 / b,7 / b,4", "", "mann_whitney --value it's mass --group g"),
        (
            "g,v / a,1.5 / a,3 / a,2 / b,5 / b,7 / b,4 / c,8 / c,9",
            "--where g!=c",
            "mann_whitney --value v --group g --where g!=c",
        ),
        (
            "id,t,v / 1,pre,3 / 1,post,5 / 2,pre,4.5 / 2,post,9 / 3,pre,1 / 3,post,2",
            "",
            "signed_rank --value v --group t --pair-by id",
        ),
        (
            "years,marital status / 3,married / 9,single / 4.5,married / 7,single / 12,single / 1,married",
            "",
            "mann_whitney --value years --group marital status",
        ),
        ("year,flow / 1990,5.5 / 1991,7 / 1992,6 / 1993,9 / 1994,12", "", "kendall --x year --y flow"),
    ],
)
def test_a_command_carries_what_it_needs_and_runs_as_pasted(text, words, first, tmp_path):
    assert shown(text, tmp_path, *words.split())[1][0] == first


def test_censored_times_get_a_command_for_each_meaning_of_the_status_and_no_other():
    found = [" ".join(words[1:]) for words in commands(nonparam("show", "example:remission").output)]
    start = "log_rank example:remission --value weeks --group arm --status relapsed --event "
    assert sorted(found) == [start + "no", start + "yes"]


def test_a_wide_survey_takes_a_line_to_a_column(tmp_path):
    answers = ["Disagree", "Neutral", "Agree", "Strongly agree", "NA"]
    names = [f"How far do you agree with each of these statements about the course? [item {n}]" for n in range(60)]
    rows = [["day" if i % 2 else "night", *(answers[(i * i + i // 3 + j) % 5] for j in range(60))] for i in range(20)]
    output, found = shown("\n".join(map(",".join, [["class", *names], *rows])), tmp_path)
    assert len(output.splitlines()) < 75 and max(map(len, output.splitlines()[:64])) <= 100
    assert "[item 59]" in output and found[0] == "mann_whitney --value 2 --group class --missing drop"


def test_a_file_that_is_no_table_shows_its_lines_and_the_way_on(tmp_path):
    output, _ = shown("a,b / 1,2 / 3,4 / 5,6,7,8 / 9,1", tmp_path)
    assert "  4  5,6,7,8" in output and "--skip-rows 4" in output
    assert "  4  5,6,7,8" in nonparam("show", "-", input="a,b\n1,2\n3,4\n5,6,7,8\n9,1").output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("no-such-file.csv", "Cannot read"),
        ("example:none", "Choose one of plants"),
        ("example:plants --rows two", "--rows two must be"),
        ("example:plants --where site=dark", "No row has 'dark'"),
    ],
)
def test_a_mistake_in_the_command_is_an_error(words, message):
    outcome = nonparam("show", *words.split())
    assert outcome.exit_code == 1 and message in outcome.output


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_file_is_shown_and_its_commands_run(path):
    outcome = nonparam("show", path)
    assert outcome.exit_code == 0 and (commands(outcome.output) or re.search("--[a-z]|[Ss]ave", outcome.output))
    for words in commands(outcome.output):
        assert nonparam(*words, "--format", "sentence").exit_code == 0, words


def test_in_python_the_code_runs(tmp_path):
    (tmp_path / "in.csv").write_text("site;height\nsun;12,5\nsun;14\nsun;11\nshade;5\nshade;gone\nshade;7\nshade;6")
    text = repr(show(tmp_path / "in.csv", missing_values=["gone"]))
    *setup, call = text.partition("separate units:\n")[2].splitlines()
    names = {"npl": npl}
    exec("\n".join(setup), names)
    assert eval(call, names).pvalue == pytest.approx(2 / 20)


def test_the_manual_shows_what_is_printed_and_its_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (CASES.parents[1] / "docs/own-data.md").read_text(encoding="utf-8")
    assert nonparam("show", "example:plants").output in manual
    lines = re.findall(r"^nonparam (.*)$", manual, re.MULTILINE)
    assert lines and all(nonparam(*shlex.split(line, comments=True)).exit_code == 0 for line in lines)
