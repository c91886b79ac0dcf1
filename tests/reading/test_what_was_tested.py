"""What every output starts with, and advice in the terms of the terminal, the workbench and Python."""

import html
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup
from running import question, run
from terminal import nonparam

import nonparam_lib as npl
from nonparam_lib import explore
from nonparam_lib.analysis import Analysis

FILES = Path(__file__).parent.parent / "cases/files"
TEXT = "Trial 2\npot,sun,shade\np1,12,9\np2,14,\np3,11,8\np4,15,7\np5,13,6\np6,19,5\nTotal,84,35"


def result_of(code, **names):
    """The code is as a student would write it."""
    assert not re.search(r"\*|map\(| for ", code)
    *setup, call = code.splitlines()
    exec("\n".join(setup), names := names | {"npl": npl})
    return eval(call, names)


def words(text):
    return " ".join(re.findall(r"[\w.]+", text))


@pytest.mark.parametrize("form", ["text", "sentence", "markdown", "latex", "report"])
def test_every_form_starts_with_the_samples_and_what_was_left_out(form, tmp_path):
    options = ["--report", tmp_path / "r.html"] if form == "report" else ["--format", form]
    output = nonparam("run", "mann_whitney", "-", "--missing", "drop", *options, input=TEXT).stdout
    if form == "report":
        page = BeautifulSoup((tmp_path / "r.html").read_bytes(), "html.parser")
        assert page.h1.extract().get_text() == page.title.get_text() == "Mann-Whitney test: sun and shade"
        output = page.body.get_text(" ")
    opening = words(output[: output.index("p = ")].replace(r"{\textquotesingle}", ""))
    assert opening.startswith("What was tested sun and shade")
    # The quartiles are R's: quantile(c(12, 14, 11, 15, 13, 19)) gives 12.25 and 14.75.
    samples = ("sun 6 13.5 12.25 to 14.75 12 14 11 15 13", "shade 5 7 6 to 8 9 8 7 6 5")
    for fact in (*samples, "Column not used pot", "Row 9 was left out", "missing 1 from shade"):
        assert fact in opening


@pytest.mark.parametrize(
    ("text", "command", "unused"),
    [
        ("g,v,w / a,1,4 / a,2,1 / b,5,2 / b,7,9", "mann_whitney --value v --group g", ["w"]),
        ("g,v,t / a,1,x / a,2,x / b,5,x / b,7,y", "mann_whitney --value v --group g --where t=x", []),
        ("arm,well,ill,remark / drug,3,1,ok / placebo,1,3,ok", "fisher_exact -c well -c ill", ["remark"]),
        ("arm,n,well / drug,4,3 / placebo,5,1", "fisher_exact -c well --out-of n", []),
        ("id,t,ok,by / 1,a,y,k / 1,b,n,k / 2,a,y,k / 2,b,y,k", "mcnemar --value ok --group t --pair-by id", ["by"]),
    ],
)
def test_the_unused_columns_are_those_that_played_no_part(text, command, unused):
    lines = re.findall("^Columns? not used: (.*)$", run(text, command)[0].stdout, re.MULTILINE)
    assert len(lines) == bool(unused) and re.findall(r"'(\w+)'", "".join(lines)) == unused


def test_a_wide_file_has_one_short_line_on_its_unused_columns_and_no_notes_on_them():
    header = ["a", "b", *(f"How much did you enjoy part {n} of the course, all told?" for n in range(120))]
    rows = [
        [f"{i}.5", "NA" if i == 1 else f"{3 * i}", *[("Agree", "NA", "-999")[i % 3], f"{i}%"] * 60] for i in range(6)
    ]
    text = "\n".join(map("\t".join, [header, *rows]))
    outcome, _ = run(text, "mann_whitney -x a -y b --missing drop")
    (line,) = [line for line in outcome.output.splitlines() if "told?" in line]
    assert line.startswith("Columns not used: 'How much") and line.endswith("and 117 more.") and len(line) < 190
    assert "Column 'b': 'NA' taken as missing" in outcome.stderr


def test_the_working_has_the_samples_own_names():
    table = npl.parse_table("{dry},y\n5,1\n7,2\n9,3.5")
    analysis = Analysis(table, "mann_whitney")
    assert "{dry} tends to be larger" in analysis.spoken.conclusion(alpha=0.2)
    assert analysis.spoken.steps[0].table.cells()[-1][0] == "{dry}" and "{x}" in analysis.answer.hypotheses.null
    assert list(Analysis(table, "sign_test", ["y", "{dry}"]).spoken.steps[0].table.columns)[:2] == ["y", "{dry}"]
    assert "{dry}" in Analysis(table, "hodges_lehmann").spoken.conclusion()
    # A name that another column of the working has would hide that column.
    clashing = Analysis(npl.parse_table("d,e\n5,1\n7,2\n9,3.5"), "sign_test")
    assert list(clashing.spoken.steps[0].table.columns)[:3] == ["x", "y", "d"]


@pytest.mark.parametrize(
    ("cells", "median"),
    [
        ("2d;30s;2d 4h", "2 days"),
        ("Agree;Neutral;Agree", "“Agree”"),
        ("09:10;11:00;09:40", "09:40"),
        ("2024-03-01;2024-03-09;2024-03-04", "2024-03-04"),
        ("12 cm;9 cm;15 cm", "12 cm"),
    ],
)
def test_a_median_is_written_as_the_values_were(cells, median):
    text = "\n".join(["g\tv", *(f"{group}\t{cell}" for group in "ab" for cell in cells.split(";"))])
    analysis = Analysis(npl.parse_table(text), "kruskal_wallis", ["v"], group="g")
    assert f"{median} for a" in analysis.sentence and analysis.overview["median"] == [median.strip("“”")] * 2


@pytest.mark.parametrize(
    ("text", "test", "rows"),
    [
        ("a,b\n1,5\n,6\n4,9", "sign_test", [["a", "2", "2.5", "1, 4"], ["b", "2", "7", "5, 9"]]),
        ("a,b\n350,90\n10,100\n20,80", "watson_u2", [["a", "3", "10", "350, 10, 20"], ["b", "3", "90", "90, 100, 80"]]),
        ("a,b\n23:00,6:00\n2:00,", "watson_u2", [["a", "2", "00:30", "23:00, 02:00"], ["b", "1", "06:00", "06:00"]]),
        ("q\nGood\nPoor\nGood\nFair", "sign_test", [["q", "4", "between Fair and Good", "Good, Poor, Good, Fair"]]),
        ("toss\nH\nT\nH", "runs_test", [["toss", "3", "none", "H, T, H"]]),
    ],
)
def test_the_median_is_of_what_was_tested_and_in_its_own_terms(text, test, rows):
    overview = Analysis(npl.parse_table(text), test, options={"missing": "drop"}, as_is=True).overview
    assert [[*row[:3], row[-1]] for row in overview.cells()] == rows


@pytest.mark.parametrize(
    ("text", "test", "quartiles"),
    [
        ("a,b\n350,90\n10,100\n20,80", "watson_u2", ["0 to 15", "85 to 95"]),
        ("q\nGood\nPoor\nGood\nFair", "sign_test", ["Poor to Good"]),
        ("v\n7", "sign_test", ["7 to 7"]),
    ],
)
def test_the_quartiles_go_round_a_circle_and_are_never_between_ratings(text, test, quartiles):
    assert Analysis(npl.parse_table(text), test, as_is=True).overview["quartiles"] == quartiles


@pytest.mark.parametrize("ending", ["3,<5", "3,4,5", "3,4\n5,\n6,7"])
def test_a_failed_run_shows_the_readers_notes(ending):
    outcome, _ = run(f"My title\na,b\n1,2\n2,9\n{ending}", "signed_rank")
    assert outcome.exit_code == 1 and "Note: Row 1 was left out as a title: 'My title'" in outcome.output
    assert not re.search(r"\w=", outcome.output)


def test_advice_from_the_methods_becomes_flags_but_the_users_text_is_left():
    assert "--period radians" in run("a,b / 0.5,3.1 / 1.2,2.9", "watson_u2")[0].output
    assert "'missing=5'" in question(run("missing=5,b / 1,2 / ,3 / 4,6", "signed_rank")[0])


def test_advice_in_python_can_be_pasted():
    text = "a,b\n12,9\n14,ND\n11,8\n15,7\n52,24"
    options = {}
    for _ in range(2):
        with pytest.raises(npl.InputError) as error:
            npl.parse_table(text, **options)
        options |= eval(f"dict({re.search(r'[a-z_]+=[^]]+]', str(error.value))[0]})")
    assert npl.parse_table(text, **options)["a"] == [12, 14, 11, 15]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        *[(names, encoding) for encoding in ("mac-roman", "cp1252") for names in (
            "Größe;Länge", "été;forêt", "Año;Día", "T in °C;Länge in µm", "Grün;Blau", "pré;après",
            "Concentração;São João",
        )],
        ("Student’s mark;pre–post", "cp1252"),
        ("Škola;Šířka", "cp1250"),
    ],
)  # fmt: skip
def test_mac_and_windows_text_are_told_apart(names, encoding):
    options = {"encoding": encoding} if encoding == "cp1250" else {}
    assert list(npl.read_table(f"{names}\n1;2\n3;5".encode(encoding), **options)) == names.split(";")


@pytest.fixture
def bench(monkeypatch):
    """The workbench, without its pictures, which take most of its time."""
    monkeypatch.setattr(Analysis, "plot", lambda self: SimpleNamespace(to_html=str))
    return explore.own_data()


def follow(bench, start):
    """Set the controls as the workbench's message says, from `start` on."""
    message = html.unescape(re.sub("<[^>]+>", "", bench.parts["problem"].value + bench.parts["reading"].value))
    assert start in message and not re.search(r"\w=|--", message), message
    setting = r"“([^”]+)” to (?:“([^”]+)”|(\S+))"
    controls = {control.description: control for control in (bench.choices | bench.source.options).values()}
    for label, picked, typed in re.findall(
        setting, re.match(rf"{setting}( and {setting})*", message[message.index(start) :])[0]
    ):
        setattr(controls[label], "label" if picked else "value", picked or typed)


@pytest.mark.parametrize(
    ("file", "design", "start", "summary"),
    [
        ("coded_group.csv", "two", "“Values”", "p = 1.0000"),
        ("frequency_table.csv", "two", "“Counts of”", "p = 1.43e-05"),
        ("groups_in_rows.csv", "several", "“groups_in_rows”", "p = 7.93e-06"),
        ("replicate_subcolumns.csv", "two", "“replicates” to “pool”", "p = 4.11e-05"),
        ("summary_unlabelled.csv", "two", "“skip_rows”", "p = 0.0079"),
        ("mmss_and_hmmss.csv", "two", "“times” to “18:45 is minutes", "p = 0.0079"),
        ("hhmm.csv", "two", "“times” to “0910 is 09:10”", "U² = "),
        ("paired_long.csv", "pairs", "“Pair by”", "p = 0.1250"),
    ],
)
def test_the_workbench_asks_in_its_controls_and_its_code_gives_the_same_answer(bench, file, design, start, summary):
    bench.source.path.value = str(FILES / file)
    bench.design["design"].value = design
    follow(bench, start)
    assert not bench.parts["problem"].value and summary in bench.analysis.answer.summary
    assert bench.parts["answer"].value.index("What was tested") < bench.parts["answer"].value.index("p = ")
    assert result_of(bench.analysis.code(bench.source.read()[2])).summary == bench.analysis.answer.summary


def test_the_workbench_pairs_a_long_table_of_ratings(bench):
    bench.source.paste.value = "k,t,v\nA,1st,Severe\nB,1st,Mild\nC,1st,Severe\nB,2nd,None\nA,2nd,Mild\nC,2nd,Mild"
    assert "If they name the same units" in bench.parts["answer"].value
    bench.design["design"].value = "pairs"
    follow(bench, "“Pair by”")
    # Three signs one way: 2/8.
    assert bench.analysis.answer.summary == "S = 3, p = 0.2500 (exact, two-sided)"


def test_the_options_for_one_file_do_not_reach_the_next(bench):
    bench.source.options["skip_rows"].value = "2"
    bench.source.path.value = str(FILES / "case_control.csv")
    assert len(bench.analysis.samples["case"]) == 8


@pytest.mark.parametrize(
    ("file", "test", "roles"),
    [
        ("grouped_angles.csv", "watson_u2", {"group": "site", "counts": "count"}),
        ("frequency_table.csv", "kruskal_wallis", {"counts_of": "rating", "options": {"method": "chi2"}}),
        ("likert_words.csv", "dunn", {"group": "Year", "levels": ["Second", "First"]}),
        ("likert_words.csv", "runs_test", {"columns": ["The labs were useful"]}),
        ("dates.csv", "spearman", {}),
    ],
)
def test_the_code_in_a_report_gives_the_same_answer(file, test, roles):
    analysis = Analysis(table := npl.read_table(FILES / file), test, **roles)
    assert str(result_of(analysis.code(""), table=table)) == str(analysis.answer)
    assert "<img" in analysis.report()
