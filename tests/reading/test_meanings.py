"""What columns mean, in other names, languages, orders and sizes. All the data are invented.

The expected p-values are SciPy's, on counts and samples that were read off the text by eye.
"""

import numpy as np
import pytest
from pytest import approx
from references import CHI2, FRIEDMAN, KW, blocked, crossed, fisher, ranked
from running import pvalue, question, run
from scipy import stats

import nonparam_lib as npl
from nonparam_lib.analysis import Analysis
from nonparam_lib.reading.columns import Conversion

TRIAL = fisher([18, 7], [9, 16])
THREE = crossed([18, 5, 2], [9, 10, 6])
DISHES = "light,dish,sown,up / on,1,20,17 / on,2,20,15 / on,3,19,16 / off,1,20,9 / off,2,21,11 / off,3,20,6"
GRID = "sex,school,low,high / f,city,21,12 / f,rural,8,33 / m,city,25,9 / m,rural,6,28"
LEAD = "site,lead / up,<5 / up,<5 / up,<5 / up,6 / up,9 / down,8 / down,<5 / down,14 / down,6.5 / down,10"
LOW = ranked([0, 0, 0, 6, 9], [8, 0, 14, 6.5, 10])
MARKS = [[67, 50, 42, 65, 55], [76, 41, 50, 78, 68], [58, 52, 44, 47, 46]]


def as_text(**columns):
    return " / ".join(",".join(map(str, row)) for row in [columns, *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize(
    ("text", "command", "expected"),
    [
        # Successes beside a total.
        ("arm,n,cured / drug,25,18 / placebo,25,9", "fisher_exact --out-of n", TRIAL),
        ("geheilt;Gruppe;von / 18;A;25 / 9;B;25", "fisher_exact --out-of von", TRIAL),
        ("arm,cured,n / a,18,25 / b,9,25", "fisher_exact --x arm --y cured --out-of n", TRIAL),
        ("arm,cured,n,% / a,18,25,72 / b,9,25,36", "fisher_exact --out-of n", TRIAL),
        (",a,b / n,25,25 / cured,18,9", "fisher_exact --groups-in-rows --out-of n", TRIAL),
        (",a,b / well,18,9 / %,72,36 / ill,7,16", "fisher_exact --groups-in-rows", TRIAL),
        (",a,b / y,7,9 / n,18,25", "fisher_exact", fisher([7, 9], [18, 25])),
        ("k,m / 18,25 / 9,25", "fisher_exact --column 1 --out-of 2", TRIAL),
        ("dose,n,dead / 0,25,18 / 5,25,9", "fisher_exact --group dose --out-of n", TRIAL),
        ("arm,n,a,b / x,25,18,7 / y,25,9,16", "fisher_exact -c a -c b --out-of n", TRIAL),
        ("arm,n,a,b / x,25,18,5 / y,25,9,10", f"{CHI2} -c a -c b --out-of n", THREE),
        ("g,n,k / x,25,18 / z,9,1 / y,25,9", "fisher_exact --group g --level x --level y --out-of n", TRIAL),
        (DISHES, "fisher_exact --column up --out-of sown --group light", fisher([48, 11], [26, 35])),
        (DISHES, "binomial_test --column up --out-of sown --where light=off --as-is", stats.binomtest(26, 61).pvalue),
        ("tosses,heads / 40,27", "binomial_test --out-of tosses", stats.binomtest(27, 40).pvalue),
        ("all,red / 40,27", f"{CHI2} --out-of all --expected 3:1", stats.chisquare([27, 13], [30, 10]).pvalue),
        ("arm,passed,n / drug,18,25 / placebo,9,25", "fisher_exact", TRIAL),
        ("arm,y,n / drug,7,18 / placebo,9,25", "fisher_exact", fisher([7, 18], [9, 25])),
        ("arm,alive,dead / drug,30,7 / placebo,30,16", "fisher_exact", fisher([30, 7], [30, 16])),
        ("arm,ripe,unripe / sun,40,7 / shade,40,16", "fisher_exact", fisher([40, 7], [40, 16])),
        # Columns whose heading and arithmetic agree.
        ("arm,Total,well,ill / drug,25,18,7 / placebo,25,9,16", "fisher_exact", TRIAL),
        ("arm,N,well,ill / drug,25,18,7 / placebo,25,9,16", "fisher_exact", TRIAL),
        ("bras;oui;non;% oui / a;18;7;72,0 / b;9;16;36,0", "fisher_exact", TRIAL),
        ("arm,cured,n,pct / drug,18,25,72 / placebo,9,25,36", "fisher_exact", TRIAL),
        ("result,drug,drug %,placebo,placebo % / well,18,72%,9,36% / ill,7,28%,16,64%", "fisher_exact", TRIAL),
        ("g,a,a (%),b,b (%),c,c (%) / x,18,72,5,20,2,8 / y,9,36,10,40,6,24", CHI2, THREE),
        ("colour,count,percent / red,30,43 / blue,25,36 / white,15,21", CHI2, stats.chisquare([30, 25, 15]).pvalue),
        ("total,a,b / 21,12,9 / 24,14,10 / 19,11,8 / 25,12,13", KW, ranked([12, 14, 11, 12], [9, 10, 8, 13])),
        # A category called Average.
        ("build,m,w / Average,20,35 / Slim,30,12 / Heavy,10,28", CHI2, crossed([20, 35], [30, 12], [10, 28])),
        ("peso,h,m / Liviana,9,4 / Pesada,5,9 / Enorme,1,3 / Media,5,14",
         CHI2, crossed([9, 4], [5, 9], [1, 3], [5, 14])),
        ("sex,Slim,Heavy,Average / m,30,10,20 / w,12,28,35", CHI2, crossed([30, 10, 20], [12, 28, 35])),
        ("Slim,Heavy,Average / 3,9,5 / 4,7,8 / 2,8,6", KW, ranked([3, 4, 2], [9, 7, 8], [5, 8, 6])),
        ("build,m,w / Slim,30,12 / Heavy,10,28 / Tall,8,11 / Average,16,17",
         CHI2, crossed([30, 12], [10, 28], [8, 11])),
        # Rows that two columns name.
        (GRID, f"{CHI2} --group school", crossed([46, 21], [14, 61])),
        (GRID, f"{CHI2} --where sex=m", crossed([25, 9], [6, 28])),
        # Values beyond a limit.
        (LEAD, f"{KW} --group site", LOW),
        (LEAD.replace("up,<5 / up,6", "up,< 2 / up,6"), f"{KW} --group site", LOW),
        ("a;b / <0,5;0,8 / 0,5;>9 / 1,2;≥10 / <0,5;3", KW, ranked([0, 0.5, 1.2, 0], [0.8, 99, 99, 3])),
        ("a,b / <5,7 / <5,<5 / 6,9 / 8,12 / <5,6", "sign_test", 2 / 16),
        ("a / <5 / <5 / 6 / <5 / <5 / <5", "sign_test --median 5", stats.binomtest(1, 6).pvalue),
        ("a,b,c / <1,2,3 / <1,<1,4 / 2,1,>8", FRIEDMAN, blocked([0, 0, 2], [2, 0, 1], [3, 4, 9])),
        ("x,y / 1,<5 / 2,7 / 3,6 / 4,9 / 5,12", "kendall", stats.kendalltau([1, 2, 3, 4, 5], [0, 7, 6, 9, 12]).pvalue),
    ],
)  # fmt: skip
def test_read_without_a_question(text, command, expected):
    assert pvalue(text, command) == approx(expected), run(text, command)[0].output


@pytest.mark.parametrize(
    ("text", "command", "words"),
    [
        ("kohde,kylvetty,iti / valo,50,41 / pimeä,50,22", "fisher_exact", "--column iti --out-of kylvetty"),
        ("nest,hatched,eggs / wood,41,48 / field,22,51", "fisher_exact", "--column hatched --out-of eggs"),
        ("line,faulty,items tested / A,3,412 / B,17,1093", "fisher_exact", '--out-of "items tested"'),
        ("g,size,k / a,20,4 / b,35,9 / c,45,30", CHI2, "--column k --out-of size"),
        ("arm,n,well,ill / x,25,18,5 / y,25,9,10", CHI2, "--column well --column ill --out-of n"),
        ("arm,alle,ja,nein / x,25,18,7 / y,25,9,16", CHI2, "--column ja --column nein"),
        ("arm,ja,Anteil,nein / x,18,72,7 / y,9,36,16", CHI2, "--column ja --column nein"),
        ("k,f,running / a,12,12 / b,30,42 / c,9,51 / d,17,68", CHI2, "running total"),
        ("type,havaittu,odotettu / a,152,144 / b,39,48 / c,53,48 / d,12,16", CHI2, "--expected odotettu"),
        ("type,p,q / a,313,315 / b,104,108 / c,104,101 / d,35,32", CHI2, "--column q --expected p"),
        ("type,O,E / a,70,75 / b,30,25", CHI2, "--column O --expected E"),
        ("type,p,q / a,31,28.7 / b,46,50.6 / c,23,20.7", CHI2, "--column p --expected q"),
        (",a,b / n,25,25 / cured,18,9", "fisher_exact", "The row 'n' may not count"),
        (",a,b / well,18,9 / %,72,36 / ill,7,16", "fisher_exact", "--groups-in-rows"),
        (",a,b,c / O,31,52,17 / E,25,50,25", CHI2, "The row 'E' may not count"),
        ("g,k,n / a,18,25 / b,9,25", "fisher_exact --out-of n --success 'not k'", "Leave the success out"),
        (LEAD.replace("up,6", "up,<LOD"), f"{KW} --group site", "Write it as a limit, such as <5."),
        ("arm,cured,% cured / x,18,72 / y,9,36", "fisher_exact", "may hold proportions"),
        ("ward,year,well,ill / x,2023,18,7 / y,2024,9,16", CHI2, "--column well --column ill"),
        ("arm,n,k / x,25,18 / y,25,9", "fisher_exact --column n --out-of k", "more than its total"),
        ("arm,n,k,j / x,25,18,3 / y,25,9,4", "fisher_exact --out-of n", "Choose the column that counts"),
        ("arm,n,k / x,25,18 / ,20,3 / x,9,9 / y,25,9", "fisher_exact --out-of n --group arm", "--fill-down arm"),
        ("a,b,k / p,x,8 / p,y,2 / q,x,3 / q,y,7", "fisher_exact --as-is", "--counts k"),
        ("a,b,c,k / p,x,u,8 / p,y,u,2 / q,x,u,3 / q,y,u,7 / p,x,v,1 / p,y,v,4 / q,x,v,9 / q,y,v,7",
         f"{CHI2} -x a -y b --as-is", "--counts k"),
        ("suunta,k,g / 10,1,a / 30,7,a / 50,4,a / 70,1,a / 5,2,b / 25,1,b / 45,9,b / 65,3,b",
         "watson_u2 -c suunta --group g", "--counts k"),
        ("Sorte,Wdh A,Wdh B,Wdh C / Ola,4,5,3 / Ria,5,6,4 / Uta,4,7,2 / Ida,3,5,3", FRIEDMAN, "--groups-in-rows"),
        ("k,Bloque I,Bloque II,Bloque III / u,4,5,3 / v,5,6,4 / w,4,7,2 / z,3,5,3", FRIEDMAN, "--groups-in-rows"),
        ("k,north,east,south / control,4,5,3 / urea,5,6,4 / lime,4,7,2 / ash,3,5,3", FRIEDMAN, "--groups-in-rows"),
        ("N,Block I,Block II,Block III / 0,4.1,5,3 / 40,5,6.2,4 / 90,4,7,2.5", FRIEDMAN, "--groups-in-rows"),
        (LEAD.replace("up,6", "up,3"), f"{KW} --group site", "Row 2, column 'lead': '<5' is a limit, and 3 may"),
        (LEAD.replace("up,6", "up,5").replace("<", "≤"), f"{KW} --group site", "'≤5' is a limit, and 5 may"),
        (LEAD.replace("up,6", "up,ND"), f"{KW} --group site", "Write it as a limit"),
        ("a / <5 / 7 / 6", "sign_test --median 3", "the test value 3 may"),
        ("a / <5 / 7 / 6", "quantile_interval", "needs the value itself"),
        ("a,b / <5,7 / 9,6 / 8,12", "signed_rank", "needs the value itself"),
        ("a,b / <5,7 / 9,6 / 8,12", "sign_test --median 1", "needs the value itself"),
        (LEAD, "hodges_lehmann --group site", "would bias the result"),
        (LEAD, "watson_u2 --group site", "would bias the result"),
    ],
)  # fmt: skip
def test_what_stops_is_named(text, command, words):
    message = question(run(text, command)[0])
    assert words in message and "--missing-values <" not in message.replace('"', "")


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b, c: c - a,
        lambda a, b, c: a - b,
        lambda a, b, c: a + b + c,
        lambda a, b, c: ((a + b + c) / 3).round(1),
        lambda a, b, c: (100 * (c - a) / a).round(1),
        lambda a, b, c: (c / a).round(2),
        lambda a, b, c: np.std([a, b, c], axis=0, ddof=1).round(2),
    ],
)
def test_a_derived_column_in_any_place_is_not_a_treatment(formula, place):
    columns = list(zip(["oak", "ash", "elm"], MARKS, strict=True))
    columns.insert(place, ("k", formula(*np.array(MARKS))))
    text = as_text(who=["Al", "Bo", "Cy", "Di", "Ed"], **dict(columns))
    assert "Set --column oak --column ash --column elm to" in question(run(text, FRIEDMAN)[0])


@pytest.mark.parametrize("rows", [12, 60])
@pytest.mark.parametrize("other", ["surname", "total"])
def test_named_columns_of_codes_are_cross_tabulated(rng, rows, other):
    sex, answer = np.arange(rows) % 2 + 1, rng.permutation(np.arange(rows) % 3 + 1)
    others = {"surname": [f"{'ABC'[i % 3]}{'a' * i}" for i in range(rows)], "total": rng.integers(10, 60, rows)}
    expected = crossed(*stats.contingency.crosstab(sex, answer).count)
    text = as_text(**{other: others[other]}, sex=sex, answer=answer)
    assert pvalue(text, f"{CHI2} --x sex --y answer") == approx(expected)


def visits(unit, labels, rng):
    rows = [(label, "ab"[i % 2], time) for i, label in enumerate(labels) for time in ("pre", "mid", "post")]
    units, groups, times = zip(*rows, strict=True)
    return as_text(**{unit: units}, g=groups, t=times, v=rng.normal(9, 2, len(rows)).round(2))


@pytest.mark.parametrize(("unit", "labels"), [("subject", range(8)), ("koe", range(11, 19)), ("k", "ABCDEFGH")])
def test_a_subject_with_several_rows_in_a_group_is_asked_about(unit, labels, rng):
    message = question(run(visits(unit, labels, rng), f"{KW} --value v --group g")[0])
    assert f"Column {unit!r}" in message and "--where t=post" in message.replace('"', "")


def test_subjects_that_are_numbered_afresh_in_each_group_get_a_note(rng):
    outcome, _ = run(visits("patient", [1, 1, 2, 2, 3, 3, 4, 4], rng), f"{KW} --value v --group g")
    assert outcome.exit_code == 0 and "Column 'patient' gives 24 rows to 8" in outcome.output


@pytest.mark.parametrize(("unit", "labels"), [("rep", [1, 1, 2, 2, 3, 3]), ("soil", "xxyyzz")])
def test_a_factorial_design_has_no_repeated_units(unit, labels, rng):
    outcome, _ = run(visits(unit, labels, rng), f"{KW} --value v --group g")
    assert outcome.exit_code == 0 and "independent" not in outcome.output


def test_the_best_of_a_row_is_not_a_treatment():
    text = as_text(oak=MARKS[0], ash=MARKS[1], elm=MARKS[2], k=np.max(MARKS, axis=0))
    assert "'k' is the maximum" in question(run(text, FRIEDMAN)[0])


def test_a_median_between_two_limits_is_reported_as_it_is():
    assert "of 6 for a (n = 3) and 11 for b" in run("a,b / <5,8 / 6,11 / 7,>20", "mann_whitney")[0].output


@pytest.mark.filterwarnings("error")
def test_enormous_values_are_no_summaries():
    assert len(npl.parse_table("a,b\n1e308,-1e308\n-1e308,1e308\n1,2\n3,5\n9,6")["a"]) == 5


def test_python_does_the_same():
    dishes = npl.parse_table(DISHES.replace(" / ", "\n"))
    counts = dishes.cells("light", "up", out_of="sown", pooled=True)
    assert counts == {"on": {"up": 48, "not up": 11}, "off": {"up": 26, "not up": 35}}
    with pytest.raises(npl.InputError, match="More than one row"):
        dishes.cells("light", "up", out_of="sown")
    lead = npl.parse_table(LEAD.replace(" / ", "\n"), strict=False).tied_at_limits("lead").groups("lead", "site")
    assert npl.kruskal_wallis(lead, method="chi2").pvalue == approx(LOW)
    with pytest.raises(npl.InputError, match="infinite"):
        npl.hodges_lehmann(lead["up"], lead["down"])


@pytest.mark.parametrize(
    ("test", "columns", "roles"), [("kruskal_wallis", ["v"], {"group": "g"}), ("chi_squared", ["g", "k"], {})]
)
def test_the_unused_columns_of_a_long_table_are_left_alone(test, columns, roles, monkeypatch):
    monkeypatch.setattr("nonparam_lib.checks.column_roles.MOST_ROWS_SEARCHED", 20)
    converted, convert = set(), Conversion.converted
    monkeypatch.setattr(Conversion, "converted", lambda self, name: converted.add(name) or convert(self, name))
    text = "id,g,k,v,w\n" + "".join(f"{i},{'ab'[i % 2]},{'xyz'[i % 3]},{i * 37 % 101},{i % 7}\n" for i in range(120))
    Analysis(npl.parse_table(text, strict=False), test, columns, options={"method": "chi2"}, **roles)
    assert set(columns) <= converted <= {*columns, *roles.values()}
