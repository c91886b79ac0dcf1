"""`nonparam run` within strata: each layout gives the library's answer, and a doubt is a question."""

from itertools import product

import pytest
from pytest import approx
from running import advice, question, run

import nonparam_lib as npl
from nonparam_lib.analysis import Analysis

TABLES = {"Leeds": [[7, 3], [3, 6]], "York": [[5, 7], [2, 9]], "Hull": [[2, 1], [0, 0]]}
CELLS = [
    (site, arm, result, TABLES[site][i][j])
    for site, (i, arm), (j, result) in product(TABLES, enumerate(["drug", "none"]), enumerate(["cured", "ill"]))
]
ARMS = [
    (site, arm, *row) for site in TABLES for arm, row in zip(["drug", "none"], TABLES[site], strict=True) if sum(row)
]
STRATA = {"a": ([5, 6, 6, 9], [1, 5, 3]), "b": ([24, 26], [20, 24, 22]), "c": ([4], [])}
VALUES = [(site, arm, v) for site, pair in STRATA.items() for arm, own in zip("pq", pair, strict=True) for v in own]


def text(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


AS_R_WRITES = text('"","site","arm","result","Freq"', [(f'"{i}"', *row) for i, row in enumerate(CELLS, 1)])
RAW = text("site,arm,result", [row[:3] for row in CELLS for _ in range(row[3])])
LONG = text("site,arm,days", VALUES)
DROP = {"options": {"missing": "drop"}}


@pytest.mark.parametrize(
    ("test", "source", "roles"),
    [
        ("mantel_haenszel", AS_R_WRITES, {}),
        ("mantel_haenszel", RAW, {}),
        (
            "mantel_haenszel",
            RAW + "\n,drug,ill\nLeeds,,ill\nLeeds,other,ill",
            {"group": "arm", "levels": ["drug", "none"], **DROP},
        ),
        ("mantel_haenszel", RAW.replace("cured", "1").replace("ill", "0"), {"columns": ["arm", "result"]}),
        ("mantel_haenszel", text("site,arm,result,people", CELLS), {"counts": "people"}),
        ("mantel_haenszel", text("site,arm,cured,ill", ARMS), {"group": "arm", "columns": ["cured", "ill"]}),
        ("mantel_haenszel", text("site,arm,cured,n", [(s, a, c, c + i) for s, a, c, i in ARMS]), {"out_of": "n"}),
        ("van_elteren", LONG, {"group": "arm"}),
        ("van_elteren", LONG + "\n,p,3\na,q,\nb,r,1", {"group": "arm", "levels": ["p", "q"], **DROP}),
        (
            "van_elteren",
            text("site,arm,days,Freq", [(*row, VALUES.count(row)) for row in dict.fromkeys(VALUES)]),
            {"group": "arm", "counts": "Freq"},
        ),
        (
            "van_elteren",
            "site,p,q\na,5,1\na,6,5\na,6,3\na,9,\nb,24,20\nb,26,24\nb,,22\nc,4,",
            {"columns": ["p", "q"], **DROP},
        ),
    ],
    ids=lambda value: value[:22] if isinstance(value, str) else "",
)
def test_each_layout_and_its_code(test, source, roles):
    analysis = Analysis(npl.parse_table(source), test, strata="site", **roles)
    expected = getattr(npl, test)(TABLES if test == "mantel_haenszel" else STRATA)
    assert (*analysis.answer, analysis.answer.effect_size) == approx((*expected, expected.effect_size))
    *setup, call = analysis.code(f"parse_table({source!r})").splitlines()
    exec("\n".join(setup), cell := {"npl": npl})
    assert tuple(eval(call, cell)) == tuple(analysis.answer)
    assert "within each site" in analysis.written("text")
    assert ("with no label in column 'site'" in analysis.written("text")) == ("levels" in roles)


def test_values_beyond_a_limit_are_tied_within_their_strata():
    table = npl.parse_table(LONG.replace("a,q,1", "a,q,<2").replace("b,q,20", "b,q,<2"), strict=False)
    answer = Analysis(table, "van_elteren", group="arm", strata="site").answer
    assert tuple(answer) == approx(tuple(npl.van_elteren(STRATA)))


@pytest.mark.slow
def test_the_reports_have_the_forest_plot_and_the_data():
    for test, source in ("mantel_haenszel", RAW), ("van_elteren", LONG):
        page = Analysis(npl.parse_table(source), test, group="arm", strata="site").report()
        assert "Forest plot" in page and page.count("<img") == 2


@pytest.mark.parametrize(
    ("source", "command", "flag"),
    [
        (AS_R_WRITES, "mantel_haenszel", "--strata"),
        (LONG, "van_elteren --value days --group arm", "--strata"),
        (text("site,arm,result,w", CELLS), "mantel_haenszel --strata site", "--counts"),
    ],
    ids=["no strata for tables", "no strata for values", "counts"],
)
def test_a_question_names_the_flag_that_settles_it(source, command, flag):
    cure = advice(question(run(source, command)[0]), flag)
    outcome, _ = run(source, f"{command} {cure}")
    expected = npl.van_elteren(STRATA) if source is LONG else npl.mantel_haenszel(TABLES)
    assert expected.summary in outcome.output


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (RAW + "\nLeeds,drug,dead", "needs two labels in 'result'"),
        (RAW + "\n,drug,ill", "column 'site' has no value"),
        (text("site,arm,cured,n", ARMS), "--out-of"),
    ],
    ids=["three outcomes", "no stratum", "two columns of counts"],
)
def test_what_cannot_be_tabulated(source, cause):
    assert cause in question(run(source, "mantel_haenszel --strata site")[0])
