"""Every option that a run offers, pasted in, gives the answer for the reading that it describes, or stops.

Each case lists all that is offered, with SciPy's p-value for the data as that reading has them. The data are invented.
"""

import ast
from pathlib import Path

import pytest
from pytest import approx
from references import CHI2, FRIEDMAN, KW, blocked, crossed, fisher, ranked
from running import pvalue, run
from scipy import stats
from scipy.stats import CensoredData

import nonparam_lib as npl
from nonparam_lib.course.cli import analysing

STOPS = None
AS_IS = "--as-is"
SUN, SHADE = [12, 14, 11, 15, 13], [9, 12, 8, 7, 6]
WIDE = "12,9 / 14,12 / 11,8 / 15,7 / 13,6"
TRIAL = fisher([18, 7], [9, 16])
TALLY = ranked([1, 2, 2, 3, 3, 3, 3], [1, 1, 1, 2, 2, 3])
FEEDS = [[4.1, 5, 3.8], [4.2, 5.3, 3.6], [4, 5.4, 3.9], [4.3, 5.1, 3.5]]
VISITS = "1,a,pre,5 / 1,a,post,7 / 2,a,pre,4 / 2,a,post,6 / 3,b,pre,3 / 3,b,post,2 / 4,b,pre,8 / 4,b,post,1"
TICKS = "id,arm,rash / 1,a,x / 2,a,x / 3,a,x / 4,a, / 5,b,x / 6,b, / 7,b, / 8,b, / 9,b,"
SURVIVAL = "g,t,dead / a,3,1 / a,5,1 / a,9,0 / b,7,1 / b,8,0 / b,12,1"
RATED = "g,q / 1,3 / 1,-1 / 1,4 / 1,3 / 1,5 / -1,2 / -1,-1 / -1,1 / -1,3 / -1,2"


def tau(x, y):
    return stats.kendalltau(x, y).pvalue


CASES = [
    # Counts.
    ("arm,n,cured / drug,25,18 / placebo,25,9", "fisher_exact",
     {"--column cured --out-of n": TRIAL, AS_IS: fisher([25, 18], [25, 9])}),
    ("arm,n,cured / drug,25,18 / placebo,25,9", "fisher_exact -x n -y cured",
     {"--column cured --out-of n": TRIAL, AS_IS: fisher([25, 18], [25, 9])}),
    ("site,p,q / a,37,18 / b,26,9", "fisher_exact", {"--column q --out-of p": fisher([18, 19], [9, 17])}),
    ("g,sown,up / a,20,17 / a,21,15 / b,19,9 / b,20,11", "fisher_exact",
     {"--value up --group g --out-of sown": fisher([32, 9], [20, 19]), AS_IS: STOPS}),
    ("g,n,k / a,25,18 / b,25,9", "binomial_test --out-of n",
     {'--where "g=a"': stats.binomtest(18, 25).pvalue, AS_IS: stats.binomtest(27, 50).pvalue}),
    (",a,b,total / x,4,1,9 / y,5,3,8", CHI2,
     {"--column a --column b": crossed([4, 1], [5, 3]),
      "--column a --column b --out-of total": crossed([4, 1, 4], [5, 3, 0]),
      AS_IS: crossed([4, 1, 9], [5, 3, 8])}),
    ("k,O,E / a,152,144 / b,39,48 / c,53,48 / d,12,16", CHI2,
     {"--column O --expected E": stats.chisquare([152, 39, 53, 12], [144, 48, 48, 16]).pvalue,
      "--column O": stats.chisquare([152, 39, 53, 12]).pvalue, AS_IS: crossed([152, 39, 53, 12], [144, 48, 48, 16])}),
    ("s,t,lo,hi / f,c,21,12 / f,r,8,33 / m,c,25,9 / m,r,6,28", CHI2,
     {"--group s": crossed([29, 45], [31, 37]), AS_IS: crossed([21, 12], [8, 33], [25, 9], [6, 28])}),
    ("a,b,k / p,x,18 / p,y,7 / q,x,9 / q,y,16", "fisher_exact", {"--counts k": TRIAL, AS_IS: STOPS}),
    ("dose,well,ill / 0,18,7 / 5,9,16", "fisher_exact",
     {"--counts-of dose": TRIAL, AS_IS: approx(crossed([0, 18, 7], [5, 9, 16]), abs=0.002)}),
    ("drug,placebo / yes,no / yes,no / yes,yes / no,no / yes,", "fisher_exact",
     {"--groups-in-columns": fisher([4, 1], [1, 3]), AS_IS: STOPS}),
    ("c / white / red / red / red / white / red", f"{CHI2} --expected 1:3",
     {'--expected "white=1, red=3"': stats.chisquare([2, 4], [1.5, 4.5]).pvalue}),
    ("c / white / red / red / red / white / red", "binomial_test --p 0.2",
     {"--success white": 2 * stats.binom.sf(1, 6, 0.2)}),
    # The statistic is (13 − 10)² over the variances, 2 × 10⁴ / (20² × 19).
    ("c,arm,well,ill / p,a,8,2 / p,b,2,8 / q,a,5,5 / q,b,5,5",
     "mantel_haenszel --method normal --continuity 0 --group arm -c well -c ill",
     {"--strata c": stats.chi2.sf(9 / (2e4 / 7600), 1)}),
    # Empty boxes.
    (TICKS, "fisher_exact", {"--tick-boxes rash": fisher([3, 1], [1, 4]), AS_IS: STOPS}),
    (TICKS, "fisher_exact --missing drop", {"--tick-boxes rash": fisher([3, 1], [1, 4]), AS_IS: STOPS}),
    (TICKS, "binomial_test -c rash", {"--tick-boxes rash": stats.binomtest(4, 9).pvalue, AS_IS: STOPS}),
    ("id,tea,milk / 1,Tea, / 2,Tea,Milk / 3,Tea, / 4,, / 5,Tea, / 6,Tea,", "mcnemar",
     {"--tick-boxes tea --tick-boxes milk": 2 / 16, AS_IS: STOPS}),
    # Cochran's Q is 2 (3 × 30 − 8²) / (3 × 8 − 16).
    ("id,a,b,c / 1,1,, / 2,1,1, / 3,1,1,1 / 4,,, / 5,1,, / 6,1,,", "cochran_q --method chi2",
     {"--tick-boxes a --tick-boxes b --tick-boxes c": stats.chi2.sf(2 * (3 * 30 - 64) / (24 - 16), 2), AS_IS: STOPS}),
    # Samples.
    ("v,k / 12,1 / 5,2 / 7,2 / 14,1 / 11,1 / 6,2", KW,
     {"--value v --group k": ranked([12, 14, 11], [5, 7, 6]), AS_IS: ranked([12, 5, 7, 14, 11, 6], [1, 2] * 3)}),
    ("rating,a,b / 1,1,3 / 2,2,2 / 3,4,1", KW,
     {"--counts-of rating": TALLY, AS_IS: ranked([1, 2, 3], [1, 2, 4], [3, 2, 1])}),
    ("g,v,k / a,1,1 / a,2,2 / a,3,4 / b,1,3 / b,2,2 / b,3,1", f"{KW} --group g --value v",
     {"--counts k": TALLY, AS_IS: 1}),
    ("g,score,n / a,1,1 / a,2,2 / a,3,4 / b,1,3 / b,2,2 / b,3,1", f"{KW} --group g --value n",
     {"--value score --counts n": TALLY, AS_IS: ranked([1, 2, 4], [3, 2, 1])}),
    (f"id,g,t,v / {VISITS}", f"{KW} --group g --value v",
     {'--where "t=post"': ranked([7, 6], [2, 1]), AS_IS: ranked([5, 7, 4, 6], [3, 2, 8, 1])}),
    (f"id,g,t,v / {VISITS}", "sign_test --group t --value v", {"--pair-by id": 1}),
    ("feed,Block I,Block II,Block III / u,4.1,5,3.8 / v,4.2,5.3,3.6 / w,4,5.4,3.9 / x,4.3,5.1,3.5",
     FRIEDMAN, {"--groups-in-rows": blocked(*FEEDS), AS_IS: blocked(*zip(*FEEDS, strict=True))}),
    ("g,v / a,1 / a,2 / b,5 / b,7 / c,3 / c,9", "mann_whitney --group g", {"--level a --level b": 2 / 6}),
    ("q / Agree / Agree / Agree / Neutral", "sign_test", {"--median 3": 2 / 8, AS_IS: 2 / 16}),
    ("g,v / p,egg / p,larva / q,pupa / q,larva", f"{KW} --group g",
     {'--order "egg,larva,pupa"': ranked([1, 2], [3, 2])}),
    ("x / 41 / 55 / 62 / 48", "kolmogorov_smirnov",
     {'--cdf "normal(50, 10)"': stats.kstest([41, 55, 62, 48], stats.norm(50, 10).cdf).pvalue}),
    # Round the year, the groups are apart, as 6 of the 20 arrangements are. In turns of 360 days they run aabbab,
    # and only the 2 that alternate are more mixed.
    ("a,b / 1980-01-05,1980-07-01 / 2015-01-10,2015-07-09 / 2016-01-20,1981-07-15", "watson_u2",
     {"--period 365.25": 6 / 20, AS_IS: 18 / 20}),
    (SURVIVAL, "log_rank --method normal --group g --value t", {"--status dead": STOPS}),
    (SURVIVAL, "log_rank --method normal --group g --value t --status dead",
     {"--event 1": stats.logrank(CensoredData([3, 5], right=[9]), CensoredData([7, 12], right=[8])).pvalue,
      "--event 0": stats.logrank(CensoredData([9], right=[3, 5]), CensoredData([8], right=[7, 12])).pvalue}),
    # Missing values.
    (RATED, f"{KW} --group g --value q --missing drop",
     {'--missing-values "q=-1"': ranked([3, 4, 3, 5], [2, 1, 3, 2]),
      AS_IS: ranked([3, -1, 4, 3, 5], [2, -1, 1, 3, 2])}),
    ("g,v / 1,12 / 1,999 / 1,14 / 2,5 / 2,7 / 999,6 / 999,8", f"{KW} --group g --missing drop",
     {'--missing-values "v=999"': ranked([12, 14], [5, 7], [6, 8]), AS_IS: ranked([12, 999, 14], [5, 7], [6, 8])}),
    ("g,v / 1,12 / 1,lost / 1,14 / 2,5 / 2,7 / control,3 / control,8", f"{KW} --group g --value v --missing drop",
     {"--missing-values lost": ranked([12, 14], [5, 7], [3, 8]), "--skip-rows 3": ranked([12, 14], [5, 7], [3, 8]),
      "--text-columns v": STOPS}),
    ("g,q / a,Agree / a,Other / a,Neutral / Other,Disagree / Other,Neutral / b,Agree",
     f"{KW} --group g --value q --missing drop",
     {'--missing-values "q=Other"': ranked([4, 3], [2, 3], [4]),
      '--order "Disagree,Neutral,Agree,Other"': ranked([3, 4, 2], [1, 2], [3])}),
    ("a,b / 1,2 / 4, / 5,9 / 3,8", "sign_test", {"--missing drop": 2 / 8}),
    ("g,v / w,12 / ,14 / ,11 / f,5 / ,7 / ,13", f"{KW} --group g", {"--fill-down g": ranked([12, 14, 11], [5, 7, 13])}),
    # Rows and cells.
    (f"a,b / {WIDE} / 65,42", KW,
     {"--skip-rows 7": ranked(SUN, SHADE), "--keep-rows 7": ranked([*SUN, 65], [*SHADE, 42])}),
    (f"Cold,Warm / 10°C,20°C / {WIDE}", KW,
     {"--header 2": ranked(SUN, SHADE), "--keep-rows 2": ranked([10, *SUN], [20, *SHADE])}),
    ("A,A,B,B / 1,2,5,3 / 3,4,7,9", KW,
     {"--replicates pool": ranked([1, 2, 3, 4], [5, 3, 7, 9]), "--replicates mean": ranked([1.5, 3.5], [4, 8]),
      "--replicates separate": ranked([1, 3], [2, 4], [5, 7], [3, 9])}),
    ("a\tb / 1,234\t900 / 2,500\t3 / 700\t2", KW,
     {'--decimal "."': ranked([1234, 2500, 700], [900, 3, 2]),
      '--decimal ","': ranked([1.234, 2.5, 700], [900, 3, 2])}),
    ("a,b / 58:30,1:10:00 / 1:02:15,45:00 / 30:00,1:20:00", KW,
     {"--times mm:ss": ranked([58.5, 62.25, 30], [70, 45, 80]),
      "--times h:mm": ranked([58.5, 1.04, 30], [1.17, 45, 1.33])}),
    ("d,v / 01/02/1970,4 / 02/01/1970,7 / 03/01/1970,6 / 04/03/1970,9", "kendall -x d -y v",
     {"--dates dmy": tau([32, 2, 3, 63], [4, 7, 6, 9]), "--dates mdy": tau([2, 32, 60, 93], [4, 7, 6, 9])}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "command", "expected"), CASES, ids=range(len(CASES)))
def test_each_option_offered_gives_its_answer_or_stops(text, command, expected, monkeypatch):
    written, write = [], analysing.as_flags
    monkeypatch.setattr(analysing, "as_flags", lambda *given: written.append(write(*given)) or written[-1])
    output = run(text, command)[0].output
    found = {flags: pvalue(text, f"{command} {flags}") for flags in dict.fromkeys(written) if flags in output}
    assert found == {flags: approx(p) if isinstance(p, float | int) else p for flags, p in expected.items()}, output


def test_every_option_that_can_be_offered_has_a_case():
    folders = [Path(npl.__file__).parent / name for name in ("reading", "checks", "analysis")]
    trees = [ast.parse(path.read_text(encoding="utf-8")) for folder in folders for path in folder.glob("*.py")]
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    names = {word.arg for call in calls if getattr(call.func, "id", "") == "Remedy" for word in call.keywords}
    offered = {name.replace("_", "-").removesuffix("s") for name in names if name}
    pasted = {word[2:].removesuffix("s") for *_, expected in CASES for flags in expected for word in flags.split()}
    # These choose what is read, and have their tests with the reader.
    assert sorted(offered - pasted - {"sheet", "encoding", "delimiter", "row"}) == []
