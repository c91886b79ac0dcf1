"""The chooser and the workbench, driven from Python."""

import sys
from itertools import product
from types import SimpleNamespace

import pytest

import nonparam_lib as npl
from nonparam_lib import catalogue, explore
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.docstrings import SHARED
from nonparam_lib.core.messages import CodeRemedy, Remedy


def test_the_chooser_reaches_every_method_and_its_only_dead_ends_are_on_a_circle_or_censored():
    explorer, reached = explore.which_test(), ""
    for design, scale in product(catalogue.DESIGNS, catalogue.SCALES):
        explorer.controls["design"].value, explorer.controls["scale"].value = design, scale
        for _, question in explorer.controls["question"].options:
            explorer.controls["question"].value = question
            assert not explorer.message
            is_dead_end = scale in ("circle", "censored") and design not in ("one", "two")
            assert (explorer.view.headline == "No test here fits") == is_dead_end
            reached += " ".join([explorer.view.headline, *explorer.view.notes])
    assert all(method.title in reached for method in catalogue.METHODS.values())


@pytest.mark.parametrize(
    "line",
    [
        "one centre signed_rank sign_test",
        "pairs centre signed_rank sign_test",
        "pairs together spearman spearman",
        "two centre mann_whitney mann_whitney",
        "two size hodges_lehmann mann_whitney",
        "two spread fligner siegel_tukey",
        "two any kolmogorov_smirnov kolmogorov_smirnov",
        "several centre kruskal_wallis kruskal_wallis",
        "several which dunn dunn",
        "several trend jonckheere jonckheere",
        "blocks centre friedman friedman",
        "blocks trend page page",
        "sequence random runs_test runs_test",
    ],
)
def test_suggestions_for_measurements_and_for_ratings(line):
    design, question, *names = line.split()
    assert [catalogue.suggest(design, question, scale).name for scale in ("numbers", "order")] == names


WIDE = "id,a,b,c\n1,1.5,4,9\n2,2,7.5,8\n3,4,3,11\n4,6,8,10.5\n5,3,9,7\n6,5,5.5,12\n"
OUTCOMES = "id,a,b,c\n1,yes,no,no\n2,yes,yes,no\n3,no,no,no\n4,yes,no,yes\n5,no,yes,no\n6,yes,no,no\n"
STUDY = "s,g,e,t\nn,a,yes,1\nn,a,yes,2\nn,b,no,4\nn,b,yes,3\nw,a,yes,5\nw,a,no,6\nw,b,no,8\nw,b,no,7\n"
WITH_ROLES = {
    "tables": (STUDY, "ge", {"strata": "s"}),
    "strata": (STUDY, "t", {"group": "g", "strata": "s"}),
    "censored": (STUDY, "t", {"status": "e", "event": "yes"}),
    "two censored": (STUDY, "t", {"group": "g", "status": "e", "event": "yes"}),
}


def repeated_by_its_code(analysis, reading):
    *setup, call = analysis.code(reading).splitlines()
    names = {"npl": npl}
    exec("\n".join(setup), names)
    return eval(call, names).summary == analysis.answer.summary


@pytest.mark.parametrize("method", catalogue.METHODS.values(), ids=catalogue.METHODS)
def test_every_method_has_a_report_and_takes_every_choice_that_is_offered(method):
    text = OUTCOMES if method.takes_counts or "yes or no" in method.traits else WIDE
    columns = "a" if method.takes in ("one", "sequence", "trials") else "abc" if method.takes_groups else "ab"
    text, columns, roles = WITH_ROLES.get(method.takes, (text, columns, {"as_is": method.is_circular}))
    table, options = npl.parse_table(text), catalogue.options_of(method)
    needed = {name: 4 for name, option in options.items() if option.is_required}
    analysis = Analysis(table, method.name, list(columns), options=needed, **roles)
    assert "<img" in analysis.report() and all(analysis.written(form) for form in ("markdown", "latex"))
    assert repeated_by_its_code(analysis, f"parse_table({text!r})")
    own_choices = {name: option.choices for name, option in options.items() if option.choices and name not in SHARED}
    for name, choices in own_choices.items():
        assert options[name].default in choices
        for choice in choices:
            chosen = needed | {name: choice} | ({"statistic": "correlation"} if choice == "pairings" else {})
            assert Analysis(table, method.name, list(columns), options=chosen, **roles).sentence


LONG = "id,soil,worms\n1,clay,3\n2,loam,9\n3,clay,5\n4,loam,12\n5,loam,7\n6,clay,1\n"


@pytest.fixture
def bench(monkeypatch):
    """Without pictures and typeset working, which take most of the time and are tested above."""
    monkeypatch.setattr(Analysis, "plot", lambda self: SimpleNamespace(to_html=str))
    monkeypatch.setattr(Analysis, "written", lambda self, form: "")
    monkeypatch.setattr(sys.modules["nonparam_lib.explore.own_data"], "outline", lambda answer: [])
    return explore.own_data()


OTHER_LAYOUTS = [OUTCOMES, "a;b;c\n1;5;9\n2;7;8\n4;3;11\n6;;10", "t\tu\n23:00\t6:00\n1:00\t7:00", "toss\nH\nT\nT"]


@pytest.mark.parametrize("text", [LONG, *(pytest.param(text, marks=pytest.mark.slow) for text in OTHER_LAYOUTS)])
def test_the_workbench_with_every_test_and_its_code_gives_the_same_answer(bench, text):
    bench.source.paste.value, bench.choices["missing"].value = text, "drop"
    answered = 0
    for design, test in product(("one", "pairs", "two"), catalogue.METHODS):
        bench.design["design"].value, bench.choices["test"].value = design, test
        if not bench.parts["problem"].value:
            assert repeated_by_its_code(bench.analysis, bench.source.read()[2])
            answered += 1
    assert answered >= 3


def describe(bench, text, design, scale="numbers", question=None):
    bench.source.paste.value = text
    bench.design["design"].value, bench.design["scale"].value = design, scale
    if question:
        bench.design["question"].value = question


def test_the_workbench_follows_a_long_table_of_blocks_to_a_trend(bench):
    text = "id,drug,y\n1,b,4\n1,a,3\n1,c,5\n2,a,1\n2,c,9\n2,b,7\n3,b,2.5\n3,a,2\n3,c,8"
    bench.source.paste.value = text
    assert "choose Friedman" in bench.parts["answer"].value
    describe(bench, text, "blocks")
    assert "Set “Pair by” to “id”" in bench.parts["problem"].value
    bench.choices["pair_by"].value = "id"
    # Every block has the same order, as 6 of the 6³ arrangements do.
    assert bench.analysis.answer.pvalue == pytest.approx(1 / 36)
    bench.design["question"].value = "trend"
    assert "Set “In order” to b &lt; a &lt; c" in bench.parts["problem"].value
    bench.choices["in_order"].value = "a < b < c"
    assert bench.analysis.answer.pvalue == pytest.approx(2 / 216)


@pytest.mark.parametrize(
    "text",
    [
        "\twell\till\ndrug\t3\t1\nplacebo\t1\t3",
        "arm,result,n\ndrug,well,3\ndrug,ill,1\nplacebo,well,1\nplacebo,ill,3",
        "arm,result\n" + "drug,well\n" * 3 + "drug,ill\nplacebo,well\n" + "placebo,ill\n" * 3,
    ],
)
def test_the_workbench_finds_the_counts_unaided(bench, text):
    describe(bench, text, "two", "labels")
    assert not bench.parts["problem"].value and bench.analysis.answer.pvalue == pytest.approx(34 / 70)


def test_the_workbench_chooses_rows_and_names_what_it_did_not_use(bench):
    bench.source.paste.value = "g,t,v,by\na,pre,9,k\nc,pre,1,k\n" + "".join(
        f"{'ab'[v > 3]},post,{v},k\n" for v in range(1, 7)
    )
    bench.source.options["where"].value = "T=post; v!=6"
    bench.design["design"].value = "two"
    assert [label for label, _ in bench.choices["x"].options] == ["a", "b"]
    assert bench.analysis.answer.pvalue == pytest.approx(2 / 10) and bench.analysis.unused == ["by"]
    assert "Column not used" in bench.parts["answer"].value and "6 of 8" in bench.parts["answer"].value
    assert repeated_by_its_code(bench.analysis, bench.source.read()[2])
    bench.source.options["where"].value = "t=mid"
    assert "No row has" in bench.parts["reading"].value and bench.analysis is None
    bench.source.options["where"].value, bench.source.options["rows"].value = "", "5-9"
    assert bench.analysis.samples == {"a": [2, 3], "b": [4, 5, 6]}


def test_the_workbench_takes_successes_out_of_a_total(bench):
    describe(bench, "arm,treated,well\ndrug,4,3\nplacebo,4,1", "two", "labels")
    bench.choices["out_of"].value = "treated"
    assert not bench.parts["problem"].value and bench.analysis.answer.pvalue == pytest.approx(34 / 70)


def test_the_workbench_compares_within_strata(bench):
    describe(bench, STUDY, "strata")
    assert "Set “Strata” to" in bench.parts["problem"].value
    bench.choices["strata"].value = "s"
    # In both strata a has the two lowest of four values: 1/6 × 1/6, doubled.
    assert not bench.parts["problem"].value and bench.analysis.answer.pvalue == pytest.approx(2 / 36)
    bench.design["scale"].value = "labels"
    # In each stratum a has as many of yes as the margins allow, which has probability 1/2.
    assert not bench.parts["problem"].value and bench.analysis.answer.pvalue == pytest.approx(2 / 4)
    assert repeated_by_its_code(bench.analysis, bench.source.read()[2])


@pytest.mark.parametrize(
    ("design", "text", "counts"),
    [
        ("one", "t,dead\n2,1\n3,1\n5,0\n8,1\n9,1", [4]),
        ("one", "dead,t\nyes,2\nyes,3\nno,5\nyes,8\nno,9", [3]),
        ("two", "dead,g,t\nyes,a,2\nyes,b,3\nno,a,5\nyes,b,8\nno,a,9\nyes,b,4", [1, 3]),
    ],
)
def test_the_workbench_never_guesses_the_event(bench, design, text, counts):
    describe(bench, text, design, "censored")
    assert "“Status”" in bench.parts["problem"].value
    bench.choices["status"].value = "dead"
    assert "means that the event was seen?" in bench.parts["problem"].value and not bench.choices["event"].value
    bench.choices["event"].value = "1" if "yes" not in text else "yes"
    assert not bench.parts["problem"].value and bench.analysis.overview["events"] == counts
    assert repeated_by_its_code(bench.analysis, bench.source.read()[2])
    bench.source.paste.value = text.replace("dead", "alive")
    assert not bench.choices["event"].value


def test_the_workbench_asks_for_a_distribution_and_forgets_another_methods_details(bench):
    describe(bench, "v\n0.1\n0.2\n0.3", "one")
    bench.choices["method"].value = "normal"
    bench.design["question"].value = "fit"
    assert "Set “distribution” to normal(50, 10)" in bench.parts["problem"].value
    bench.choices["cdf"].value = "uniform(0, 1)"
    assert bench.analysis.answer.statistic == pytest.approx(0.7) and bench.analysis.answer.method == "exact"


def test_the_workbench_sees_a_long_table_and_never_overwrites_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.html").write_text("mine")
    bench = explore.own_data()
    first = bench.still()
    bench.source.paste.value = LONG
    assert bench.analysis.answer.summary == "U_X = 0, p = 0.1000 (exact, two-sided)"
    bench.save()
    assert (tmp_path / "report.html").read_text() == "mine"
    assert "p = 0.1000" in (tmp_path / "report-2.html").read_text(encoding="utf-8")
    bench.source.paste.value = "a,b\n1,2\n3,<5\n4,6"
    assert "Row 3" in bench.parts["problem"].value and not bench.parts["answer"].value
    bench.reset()
    assert bench.still() == first


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("Set " + Remedy(missing_values=["<5", "no idea"]) + ".", 'Set “missing_values” to <5 "no idea".'),
        ("Set " + Remedy(columns=["y"], group="g"), "Set “Values” to “y” and “Group column” to “g”"),
        ("Set " + Remedy(columns=["b", "a"]), "Set “x” to “b” and “y” to “a”"),
        ("Set " + CodeRemedy('"23:10"', times="hhmm"), "Set “times” to “0910 is 09:10”"),
        (Remedy(header=9) + " is no row. Set " + Remedy(header=False), "“header” = 9 is no row. Set “header” to 0"),
        ("Use " + Remedy(method="exact"), "Use “method” = “exact”"),
        ("Use " + Remedy(no_such_control=1) + " or " + CodeRemedy("[x, y]"), "Use no_such_control=1 or [x, y]"),
        ("A column is named header=2.", "A column is named header=2."),
    ],
)
def test_a_remedy_is_given_in_the_names_of_the_controls_and_other_text_is_left(bench, message, words):
    assert bench._voice(message) == words
