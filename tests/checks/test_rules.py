"""Each rule speaks on its mistake, and is silent on the honest data that lie nearest. All the data are invented."""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy import stats

import nonparam_lib as npl
from nonparam_lib import checks
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.messages import Finding, Remedy, message_of, render

SCORES = [12.1, 15.3, 9.8, 14.0, 18.2, 17.5, 21.0, 16.4]
CASES = pd.DataFrame({"arm": [1] * 20 + [2] * 20, "cured": [1] * 15 + [0] * 5 + [1] * 6 + [0] * 14})
WIDE = pd.DataFrame(np.random.default_rng(1).normal(50, 5, (8, 3)).round(1), columns=["b", "a", "c"])
DOSES = pd.DataFrame({"dose": np.repeat(["low", "medium", "high"], 3), "v": range(9)})
RATED = pd.DataFrame({"a": [2, 9, 14, 6, 1], "b": [1, 3, 8, 12, 4]}, pd.Index(range(1, 6), name="rating"))
SEPARATE = {"drug": {"cured": 15, "ill": 5}, "placebo": {"cured": 6, "ill": 14}}


def findings(notes):
    return [note for note in notes if isinstance(note, Finding)]


def counted(*data):
    return npl.chi_squared(*data, method="chi2")


CALLS = [
    ("group codes", lambda: npl.mann_whitney(SCORES, [1, 1, 1, 1, 2, 2, 2, 2]), "y holds only 1, 2"),
    ("group codes", lambda: npl.mann_whitney(CASES.cured, CASES.arm), "y ('arm')"),
    ("group codes", lambda: npl.mann_whitney([0, 1, 1, 0, 1] * 4, [1] * 10 + [2] * 10), "values[codes == 1]"),
    ("frequency table", lambda: npl.mann_whitney([10, 20, 30, 25, 15], [30, 25, 20, 15, 10]), "np.repeat"),
    ("frequency table", lambda: npl.kruskal_wallis(RATED), "np.repeat"),
    ("frequency table", lambda: npl.mann_whitney(*(pl.Series("len", RATED[name]) for name in "ab")), "np.repeat"),
    ("count column", lambda: counted(CASES.groupby(["arm", "cured"]).size().reset_index()), "pivot"),
    ("cases as counts", lambda: counted(CASES), "a row for each case"),
    ("cases as counts", lambda: counted([1, 4, 2, 6, 3, 5] * 5), "tally them"),
    ("measurements as categories", lambda: npl.fisher_exact([3, 1], [1, 3]), "[x, y]"),
    (
        "measurements as categories",
        lambda: npl.chi_squared([1.2, 3.4, 5.1, 0.7, 2.2, 9], list("aabbab")),
        "measurements",
    ),
    ("label column", lambda: counted(pd.DataFrame({"year": [2001, 2002, 2003], "yes": [5, 50, 9]})), "'year'"),
    ("totals", lambda: counted([[3, 1, 4], [1, 3, 4], [4, 4, 8]]), "last row and column"),
    ("totals", lambda: npl.fisher_exact([[8, 2, 10], [1, 9, 10]]), "last column"),
    ("totals", lambda: npl.friedman(WIDE.assign(t=WIDE.sum(axis=1))[:4]), "'t' is the sum"),
    ("percentages", lambda: counted(pd.DataFrame({"well (%)": [75, 30], "ill (%)": [25, 70]})), "give the counts"),
    ("unlike outcomes", lambda: npl.mcnemar(SEPARATE), "fisher_exact"),
    ("row numbers", lambda: npl.friedman(WIDE.reset_index()), "'index'"),
    ("row labels", lambda: npl.signed_rank(WIDE.a, WIDE.b[::-1]), "y.reindex(x.index)"),
    ("row labels", lambda: npl.friedman(DOSES.groupby("dose").v), "matched by position"),
    ("row labels", lambda: npl.fisher_exact(CASES.arm, CASES.cured[::-1]), "different order"),
    ("alphabetical order", lambda: npl.jonckheere(DOSES.groupby("dose").v), "alphabetical"),
    ("alphabetical order", lambda: npl.page(WIDE.set_axis(["10 mg", "20 mg", "5 mg"], axis=1)), "alphabetical"),
    ("alphabetical order", lambda: npl.page(WIDE.set_axis(["at -20", "at -40", "at -80"], axis=1)), "alphabetical"),
    ("missing code", lambda: npl.fisher_exact(["a", "b"] * 6, ["y", "n", "NA"] * 4), "'NA'"),
    ("angle unit", lambda: npl.watson_u2([0.5, 1.2], [3.1, 2.9]), 'period="radians"'),
    ("angle unit", lambda: npl.watson_u2([10, 50, 340], [170, 200], period="radians"), 'period="degrees"'),
    ("angle unit", lambda: npl.rayleigh([22, 23, 1, 2, 23, 0]), "period=24"),
    ("angle unit", lambda: npl.kuiper([11, 12, 1, 2, 12, 3]), "period=12"),
    ("angle unit", lambda: npl.watson_u2([10, 50, 875], [170, 200]), "Check the unit"),
]


@pytest.mark.parametrize(("rule", "call", "words"), CALLS, ids=[case[0] for case in CALLS])
def test_a_suspicious_call_runs_with_a_note_that_stays_out_of_the_sentence(rule, call, words):
    result = call()
    (finding,) = [note for note in findings(result.notes) if note.rule == rule]
    assert words in finding and "however" not in result.sentence()
    copy = pickle.loads(pickle.dumps(finding))
    assert (copy, copy.rule, copy.remedies) == (finding, rule, finding.remedies)


@pytest.mark.parametrize(
    "call",
    [
        lambda: npl.chi_squared([[10, 20, 30], [20, 40, 60], [30, 60, 90]]),
        lambda: npl.chi_squared([[4, 6, 10], [8, 12, 20]]),
        lambda: npl.chi_squared([10, 15, 25]),
        lambda: npl.signed_rank([12, 15, 9, 14, 10], [11, 13, 12, 10, 14]),
        lambda: npl.mann_whitney([12, 15, 9, 14, 10], [11, 13, 12, 10, 14]),
        lambda: npl.signed_rank([10, 20, 30, 25, 15], [30, 25, 20, 15, 10]),
        lambda: npl.fisher_exact([[30, 70], [45, 55]]),
        lambda: counted([[20, 30, 50], [25, 40, 35], [10, 45, 45]]),
        lambda: counted({"5%": {"dead": 30, "alive": 70}, "10%": {"dead": 45, "alive": 55}}),
        lambda: counted(pd.DataFrame({"yes": [7, 12, 31], "no": [10, 90, 18]})),
        lambda: counted([3, 0, 2, 1, 2, 4, 1, 0, 2, 3, 1, 2, 5, 1, 0, 2, 3, 2, 1, 1, 4, 2, 0, 3]),
        lambda: npl.mann_whitney([0, 1, 0, 2, 0, 1, 0, 1, 2, 0], [11, 14, 9, 17, 11, 14, 12, 9, 20, 12]),
        lambda: npl.mann_whitney([1, 1, 2, 1, 1, 2, 1, 1], [3, 5, 2, 4, 6, 3, 4, 5]),
        lambda: npl.mann_whitney([1, 2, 3, 2, 1, 3, 2, 2], [2.5, 3, 1.5, 3.5, 2, 4, 3, 2.5]),
        lambda: npl.mann_whitney([0] * 12 + [1] * 8, [0] * 5 + [1] * 15),
        lambda: npl.mann_whitney(*DOSES.rename(columns={"v": "count"})[:6].groupby("dose")["count"]),
        lambda: npl.mcnemar(pd.DataFrame([[9, 2], [7, 8]], ["pre +", "pre -"], ["post +", "post -"])),
        lambda: npl.page(WIDE.set_axis(["week-1", "week-2", "week-3"], axis=1)),
    ],
)
def test_honest_calls_are_not_accused(call):
    result = call()
    assert not findings(result.notes) and "look" not in result.sentence()


def test_a_suspected_table_is_still_tested_as_it_stands():
    for table in ([[10, 20, 30], [20, 40, 60], [30, 60, 90]], [[3, 1, 4], [1, 3, 4], [4, 4, 8]]):
        assert counted(table).pvalue == approx(stats.chi2_contingency(table).pvalue)


def analysed(text, test, *columns, **roles):
    return Analysis(npl.parse_table(text.replace(" / ", "\n"), strict=False), test, columns, **roles)


CODED = "v,k / 12,1 / 5,2 / 7,2 / 14,1 / 11,1 / 6,2"
TASTING = "judge,A,B,C / 1,7,5,3 / 2,8,6,7 / 3,9,4,2 / 4,6,5,1"
TALLIED = "rating,a,b / 1,1,3 / 2,2,2 / 3,4,1"
LONG_TALLY = "g,score,n / a,1,1 / a,2,2 / a,3,4 / b,1,3 / b,2,2 / b,3,1"
GRID = "s,t,lo,hi / f,c,21,12 / f,r,8,33 / m,c,25,9 / m,r,6,28"
VISITS = "k,g,t,v / p,a,x,5 / p,a,y,7 / q,a,x,4 / q,a,y,6 / r,b,x,3 / r,b,y,2 / s,b,x,8 / s,b,y,1"
MW, KW = "mann_whitney", "kruskal_wallis"

# The rule, the table, the test and its columns, the roles, and the first remedy.
QUESTIONS = [
    ("group codes", CODED, [MW], {}, Remedy(columns=["v"], group="k")),
    ("frequency table", TALLIED, [MW, "a", "b"], {}, Remedy(counts_of="rating")),
    ("count column", LONG_TALLY, [MW, "score"], {"group": "g"}, Remedy(counts="n")),
    ("count column", LONG_TALLY, [MW, "n"], {"group": "g"}, Remedy(columns=["score"], counts="n")),
    ("count column", "A,B,C,count / 1,2,3,4 / 3,1,2,6 / 2,3,1,5", ["friedman"], {}, Remedy(counts="count")),
    ("count column", "a,b,c,k / 1,0,0,5 / 1,1,0,3 / 0,0,1,4", ["cochran_q"], {}, Remedy(counts="k")),
    ("count column", "a,b,k / p,x,8 / p,y,2 / q,x,3 / q,y,7", ["fisher_exact"], {}, Remedy(counts="k")),
    (
        "cases as counts",
        "a,b / 72,68 / 80,77 / 65,66 / 90,81 / 77,70",
        ["chi_squared"],
        {},
        Remedy(text_columns=["a", "b"]),
    ),
    (
        "measurements as categories",
        "g,who / a,Al / b,Bo / a,Cy / b,Di",
        ["fisher_exact"],
        {"group": "g"},
        Remedy(as_is=True),
    ),
    ("label column", "k,well,ill / 0,12,5 / 5,3,9 / 50,1,14", ["chi_squared"], {}, Remedy(counts_of="k")),
    ("totals", "a,b,c / 12,9,21 / 14,10,24 / 11,8,19 / 15,7,22", [KW], {}, Remedy(columns=["a", "b"])),
    ("totals", ",a,b,c / x,4,1,5 / y,5,3,8", ["chi_squared"], {}, Remedy(columns=["a", "b"])),
    ("totals", ",a,b / x,3,1 / y,1,3 / z,4,4", ["chi_squared"], {}, Remedy(skip_rows=[4])),
    ("totals", ",a,b,total / x,4,1,9 / y,5,3,8", ["chi_squared"], {}, Remedy(columns=["a", "b"])),
    (
        "expected column",
        "pea,observed,expected / A,315,9 / B,108,3",
        ["chi_squared"],
        {},
        Remedy(columns=["observed"], expected="expected"),
    ),
    ("unlike outcomes", ",yes,no / before,12,16 / after,19,9", ["mcnemar"], {}, Remedy(as_is=True)),
    ("row numbers", "k,a,b / 1,12,9 / 2,14,10 / 3,11,8 / 4,15,7", [KW], {}, Remedy(columns=["a", "b"])),
    (
        "covariate",
        "age,A,B,C / 31,17,15,13 / 15,18,16,17 / 20,19,14,12",
        ["friedman"],
        {},
        Remedy(columns=["A", "B", "C"]),
    ),
    ("groups in rows", "A,12,14,11,15 / B,22,25,21,24", [KW], {}, Remedy(groups_in_rows=True)),
    (
        "groups in columns",
        "drug,placebo / yes,no / yes,no / yes,yes / no,no",
        ["fisher_exact"],
        {},
        Remedy(groups_in_rows=False),
    ),
    ("long table", "g,v / w,12 / w,14 / f,5 / f,7", [MW], {}, Remedy(columns=["v"], group="g")),
    ("long table", "g,v / w,Agree / w,Neutral / f,Disagree / f,Neutral", [MW], {}, Remedy(columns=["v"], group="g")),
    ("long table", "age,q / 31,Agree / 45,Neutral / 28,Agree", ["sign_test"], {}, Remedy(columns=["q"])),
    ("long table", "g,u,v / w,90,12 / w,80,14 / f,70,5 / f,99,7", [MW], {}, Remedy(columns=["v"], group="g")),
    ("angle unit", "a,b / 2025-01-01,2025-06-01 / 2025-02-01,2025-07-01", ["watson_u2"], {}, Remedy(period=365.25)),
    ("angle unit", "day / 1 / 6 / 7 / 6 / 5", ["rayleigh"], {}, Remedy(period=7)),
    ("angle unit", "a / 0.5 / 1.2 / 0.9", ["kuiper"], {}, Remedy(period="radians")),
    ("trials column", "g,n,k / a,25,18 / b,25,9", ["fisher_exact"], {}, Remedy(columns=["k"], out_of="n")),
    ("several classifications", GRID, ["chi_squared"], {}, Remedy(group="s")),
    ("repeated units", VISITS, [MW, "v"], {"group": "g"}, Remedy(where={"t": "y"})),
    ("tick boxes", "id,g,k / 1,a,x / 2,a, / 3,b,x / 4,b,", ["fisher_exact"], {}, Remedy(tick_boxes=["k"])),
    ("missing code", "a,b / 1,5 / 9,4 / 4,5 / 9,4 / 4,3", [MW], {}, Remedy(missing_values=["9"])),
    ("missing code", "a,b / 12,5 / 999,7 / 14,6", [MW, "a", "b"], {}, Remedy(missing_values=["999"])),
    ("angle unit", "a,b / 930,2215 / 1030,45", ["watson_u2"], {}, Remedy(times="hhmm")),
    ("unlike units", "a,b / 12 cm,5 mm / 14 cm,7 mm", [MW, "a", "b"], {}, Remedy(columns=["a", "b"])),
    ("ratings against zero", "q / Agree / Disagree / Agree", ["sign_test"], {}, Remedy(median=3)),
    ("capitals", "g,v / Ctrl,1 / ctrl,2 / Drug,3 / Drug,5", [KW], {"group": "g"}, Remedy(as_is=True)),
    ("capitals", "a,b / Yes,x / yes,y / no,x / no,y", ["fisher_exact"], {}, Remedy(as_is=True)),
    ("capitals", "a,b,c / Yes,no,no / yes,no,yes / no,no,no", ["cochran_q"], {"success": "yes"}, Remedy(as_is=True)),
]


@pytest.mark.parametrize(("rule", "text", "command", "roles", "remedy"), QUESTIONS, ids=[case[0] for case in QUESTIONS])
def test_what_was_not_stated_is_asked(rule, text, command, roles, remedy):
    with pytest.raises(npl.InputError) as error:
        analysed(text, *command, **roles)
    question = message_of(error.value)
    assert (question.rule, question.remedies[0]) == (rule, remedy)
    assert "=" not in render(question, lambda _: "")


NOTES = [
    ("group codes", CODED, [MW, "v", "k"], {}),
    ("group codes", CODED, [KW, "k"], {"group": "v"}),
    ("frequency table", TALLIED, [MW, "rating", "a"], {}),
    ("frequency table", "a,b / 10,35 / 20,25 / 30,20 / 25,12 / 15,8", [MW], {}),
    ("measurements as categories", "g,v / a,1.5 / b,2.5 / a,3.1 / b,4.2", ["fisher_exact", "g", "v"], {}),
    ("row numbers", TASTING, ["friedman", "judge", "A", "B"], {}),
    ("row numbers", "k,v / 1,12 / 2,14 / 3,11 / 4,15", ["kendall"], {}),
    ("repeated measures", TASTING, [KW], {}),
    ("repeated measures", "who,t,v / Al,a,12 / Bo,a,14 / Al,b,5 / Bo,b,7", [MW], {"group": "t"}),
    ("totals", ",a,b,c / x,4,1,5 / y,5,3,8", ["chi_squared", "a", "b", "c"], {}),
    ("trials column", "g,p,q / a,37,18 / b,26,9", ["fisher_exact"], {}),
    ("percentages", ",% well,% ill / x,40,60 / y,55,45", ["chi_squared"], {}),
    ("angle unit", "a,b / 0.5,3.1 / 1.2,2.9", ["watson_u2"], {}),
]


@pytest.mark.parametrize(("rule", "text", "command", "roles"), NOTES, ids=[case[0] for case in NOTES])
def test_what_was_stated_gets_one_note_and_as_is_silences_it(rule, text, command, roles):
    doubted, as_is = (analysed(text, *command, **roles, as_is=flag, voice=lambda note: note) for flag in (False, True))
    assert [note.rule for note in findings([*doubted.caveats, *doubted.spoken.notes])] == [rule]
    assert not findings([*as_is.caveats, *as_is.remarks, *as_is.spoken.notes])
    assert doubted.sentence == as_is.sentence and "however" not in doubted.sentence


@pytest.mark.parametrize(("rule", "text", "command", "roles", "_"), QUESTIONS, ids=[case[0] for case in QUESTIONS])
def test_as_is_silences_every_question(rule, text, command, roles, _):
    try:
        analysis = analysed(text, *command, **roles, as_is=True, voice=lambda note: note)
    except npl.InputError as error:
        said = [message_of(error)]
    else:
        said = [*analysis.caveats, *analysis.remarks, *analysis.spoken.notes]
    assert not findings(said)


@pytest.mark.parametrize(
    ("text", "command", "roles"),
    [
        (
            "g,v / a,1 / a,1 / a,2 / a,2 / a,1 / a,2 / b,3.5 / b,4.1 / b,2.2 / b,5.9 / b,6.3 / b,4.4",
            [MW],
            {"group": "g"},
        ),
        ("rep,a,b,c / 1,7,5,3 / 2,8,6,7 / 3,9,4,2 / 4,6,5,1", [KW], {}),
        ("arm,well,ill / drug,30,70 / placebo,45,55", ["fisher_exact"], {}),
        ("g,v / AA,1 / Aa,2 / aa,3 / AA,5 / Aa,4 / aa,7", [KW], {"group": "g"}),
    ],
)
def test_honest_tables_are_not_accused(text, command, roles):
    analysis = analysed(text, *command, **roles, voice=lambda note: note)
    assert not findings([*analysis.caveats, *analysis.spoken.notes])


def by_label(labels):
    return "g,v / " + " / ".join(
        f"{label},{value + offset}" for value, label in enumerate(labels) for offset in (0.1, 0.2)
    )


@pytest.mark.parametrize(
    "labels",
    [
        ["at -80", "at -20", "at -4"],
        ["at −80 C", "at −20 C", "at 4 C"],
        ["at –80", "at 0", "at +4"],
        ["-80 °C", "-20 °C", "4 °C"],
        ["day (-7)", "day (0)", "day (14)"],
        ["pH shift -1.5", "pH shift -0.5", "pH shift 0.25"],
        ["minus 80", "minus 20", "minus 4"],
        ["week-1", "week-2", "week-10"],
    ],
)
def test_labels_are_ordered_with_their_signs(labels):
    first, *rows = by_label(labels).split(" / ")
    analysis = analysed(" / ".join([first, *rows[2:], *rows[:2]]), "jonckheere", group="g")
    # Every one of the 3 × 4 pairs across groups rises.
    assert list(analysis.samples) == labels and analysis.answer.statistic == 12


def test_a_dash_that_may_be_a_hyphen_or_a_sign_is_asked_about():
    with pytest.raises(npl.InputError, match="needs the order of the groups"):
        analysed(by_label(["T-80", "T-20", "T-4"]), "jonckheere", group="g")


def test_columns_in_the_order_of_their_signed_names_are_not_questioned():
    analysis = analysed("at -80,at -20,at 4 / 1,3,5 / 2,4,6.5", "jonckheere")
    assert analysis.answer.statistic == 12


def test_every_rule_is_tested_here_and_listed_in_the_manual():
    folder = Path(checks.__file__).parent
    paths = [*folder.glob("*.py"), folder.parent / "analysis/count_layout.py"]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    manual = (Path(__file__).parents[2] / "docs/checks.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([a-z ]+)` \|", manual, re.MULTILINE))
    assert listed == {case[0] for case in (*CALLS, *QUESTIONS, *NOTES)}
    assert all(f'"{rule}"' in source for rule in listed)


def test_rows_that_are_to_be_paired_are_never_taken_as_counts():
    table = npl.parse_table("pea,observed,expected\nRY,315,9\nRG,108,3\nWY,101,3\nWG,32,1")
    with pytest.raises(npl.InputError):
        Analysis(table, "mcnemar", ["expected"], group="observed", pair_by="pea")
