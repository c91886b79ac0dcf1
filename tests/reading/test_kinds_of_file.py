"""Each kind of file, in other words, languages and orders. All the data are invented.

The expected samples are read off the text by eye. A question must name an option that, pasted in, gives them.
"""

import json
import re
from pathlib import Path

import pytest
from pytest import approx
from running import advice, question, run

import nonparam_lib as npl

FILES = Path(__file__).parent.parent / "cases/files"
SUN, SHADE = [12, 14, 11, 15, 13], [9, 10, 8, 7, 6]
BOTH = [SUN, SHADE]
WIDE = "12,9 / 14,10 / 11,8 / 15,7 / 13,6"
POTS = "pot,sun,shade / p1,12,9 / p2,14,10 / p3,11,8 / p4,15,7 / p5,13,6"
NAMED = "who,a,b / Ann,12,9 / Bo,14,10 / Cy,11,8 / Di,15,7 / Ed,13,6"
NUMBERED = "1,12,9 / 2,14,10 / 3,11,8 / 4,15,7 / 5,13,6"
MW, KW, SR = "mann_whitney", "kruskal_wallis", "signed_rank"
FEW = [[12, 14, 11], [5, 7, 6]]
DIETS = [[12, 14, 11, 15], [22, 25, 21, 24], [31, 35, 33, 32]]
TALLY = [[1, 2, 2, 3, 3, 3, 3], [1, 1, 1, 2, 2, 3]]

READ = [
    # Summaries whose label and arithmetic agree.
    (f"{POTS} / n,5,5 / SD,1.58,1.58 / Mean,13,8", MW, BOTH),
    (f"{POTS} / Mean,13,8 / Std. Dev.,1.6,1.6 / Skew,0,0 / t test,0.001,", MW, BOTH),
    (f"{NAMED} / Moyenne,13,8 / Écart-type,1.58,1.58 / Étendue,4,4", MW, BOTH),
    (f"{NAMED} / Итого,65,40", MW, BOTH),
    (f"{NAMED} / Average (cm),13.0,8.0", MW, BOTH),
    (f"id,a,b / {NUMBERED} / TOTAL:,65,40", SR, BOTH),
    ("a,b,note / 12,9, / 14,10,windy / 11,8, / 15,7, / 13,6, / 65,40,<- sum", MW, BOTH),
    ("who,a,b / All,65,40 / Ann,12,9 / Bo,14,10 / Cy,11,8 / Di,15,7 / Ed,13,6", MW, BOTH),
    ("n,site / 12,w / 14,w / 11,w / 37,Total w / 5,f / 7,f / 6,f / 18,Total f", f"{KW} --group site", FEW),
    ("g,rep,v / w,1,12 / w,2,14 / w,3,11 / w,mean,12.3 / f,1,5 / f,2,7 / f,3,6 / f,mean,6", f"{MW} --group g", FEW),
    ("g,v / w,12 / w,14 / w,11 / Sum,37 / Mean,12.33 / f,5 / f,7 / f,6 / Sum,18 / Mean,6", f"{MW} --group g", FEW),
    ("a,b,Total / 12,9,21 / 14,10,24 / 11,8,19 / 15,7,22 / 13,6,19", KW, BOTH),
    ("a,b,,,, / 12,9,,,a,b / 14,10,,Mean,13,8 / 11,8,,SD,1.58,1.58 / 15,7,,,, / 13,6,,,,", KW, BOTH),
    ("a,b,,Mittelwert a,13 / 12,9,,Mittelwert b,8 / 14,10,,, / 11,8,,, / 15,7,,, / 13,6,,,", KW, BOTH),
    ("a,b,, / 12,9,median a,13 / 14,10,median b,8 / 11,8,, / 15,7,, / 13,6,,", KW, BOTH),
    ("g,v,,group,mean / w,12,,w,12.33 / w,14,,f,6 / w,11,,, / f,5,,, / f,7,,, / f,6,,,", f"{MW} --group g", FEW),
    (",a,b / ,12,9 / ,14,10 / ,11,8 / ,15,7 / ,13,6 / Mean,13,8 / SD,1.6,1.6", MW, BOTH),
    ("a,b,notes / 12,5, / 14,7, / 11,6,", MW, FEW),
    # Labels that only sound like summaries.
    ("form,v / Total,12 / Free,5 / Total,14 / Free,7 / Total,11 / Free,6", f"{MW} --group form", FEW),
    (NAMED.replace("Ed", "Max"), MW, BOTH),
    ("g,v,say / a,3,all good / a,4, / a,2, / b,3,mean tutor / b,5, / b,1,", f"{MW} --group g", [[3, 4, 2], [3, 5, 1]]),
    (f"a,b / {WIDE} / Source: my notebook,", MW, BOTH),
    ("Title / k,who,n / 3,Di,2 / 1,Max,2 / 2,Di,5", "spearman", [[3, 1, 2], [2, 2, 5]]),
    ("v,who / 1,Max / 5,Di / 2,Max / 3,Al", SR, [[1, 5, 2, 3]]),
    ("09:06,72 / 08:15,76 / 20:30,2", "spearman", [[9.1, 8.25, 20.5], [72, 76, 2]]),
    ("p;NA / p;1 / p;3 / q;7 / q;4", f"{MW} --group 'column 1' --missing drop", [[1, 3], [7, 4]]),
    ("k,no,a,b / x,1,12,5 / x,2,14,7 / x,3,11,6 / x,Total,37,18", SR, FEW),
    ("Title / g,v / p, / q,NA / p,1 / q,3 / q,4", f"{MW} --group g --missing drop", [[1], [3, 4]]),
    ("g,v / w,12 / w,14 / w,10 / w avg,12 / f,5 / f,7 / f,6 / f avg,6", f"{KW} --group g", [[12, 14, 10], FEW[1]]),
    (f"{NAMED} / Mean,13,8 / SD,1.58,1.58 / Upper limit,14.96,9.96", MW, BOTH),
    ("Agree,Disagree / Neutral,Agree / Strongly agree,Neutral", SR, [[4, 3, 5], [2, 4, 3]]),
    ('"x" / "2" 12 / "5" -3 / "7" 4', SR, [[12, -3, 4]]),
    ("g,v / w,12 / w,14 / w,11 / Total,37 / f,5 / f,7 / f,6", f"{KW} --group g", FEW),
    ("toss,side / 1,H / 2,T / 3,T / 4,H", "runs_test", [[*"HTTH"]]),
    # Names are not evidence.
    (f"patient,control / {WIDE}", SR, BOTH),
    (f"sample,blank / {WIDE}", MW, BOTH),
    (f"no,yes / {WIDE}", SR, BOTH),
    (f"Proband,a,b / {NUMBERED}", SR, BOTH),
    (f"Kohde,a,b / {NUMBERED}", MW, BOTH),
    ("Subject,a,b / 1043,12,9 / 2210,14,10 / 877,11,8 / 1500,15,7 / 1201,13,6", SR, BOTH),
    ('"",a,b / "2",12,9 / "3",14,10 / "5",11,8 / "8",15,7 / "9",13,6', SR, BOTH),
    ("case,control / 231,12 / 518,14 / 342,11", SR, [[231, 518, 342], [12, 14, 11]]),
    # Ordinary ratings and counts are no codes.
    ("a,b / 1,4 / 2,5 / 2,3 / 1,4 / 2,5 / 1,4", MW, [[1, 2, 2, 1, 2, 1], [4, 5, 3, 4, 5, 4]]),
    ("a,b / 1,3 / 1,3 / 2,4 / 2,4 / 3,5 / 3,5", MW, [[1, 1, 2, 2, 3, 3], [3, 3, 4, 4, 5, 5]]),
    ("Control group,Drug / 3,4 / 2,5 / 3,3 / 4,4 / 2,5 / 3,4", MW, [[3, 2, 3, 4, 2, 3], [4, 5, 3, 4, 5, 4]]),
    # Ratings.
    ("a,b / Never,Often / rarely,Always / Sometimes,Often", SR, [[1, 2, 3], [4, 5, 4]]),
    ("id,a,b / 1,Very dissatisfied,Satisfied / 2,Neutral,Very satisfied", SR, [[1, 3], [4, 5]]),
    ("a,b / Somewhat disagree,Somewhat agree / Neither agree nor disagree,Strongly agree", MW, [[2, 3], [4, 5]]),
    ("a,b / Not at all useful,Very useful / Slightly useful,Extremely useful", MW, [[1, 2], [4, 5]]),
    ("a,b / Very unlikely,Likely / Unlikely,Very likely", MW, [[1, 2], [4, 5]]),
    ("a,b / Very difficult,Easy / Difficult,Very easy", MW, [[1, 2], [4, 5]]),
    ("a,b / None,Moderate / Mild,Severe / None,Mild", MW, [[1, 2, 1], [3, 4, 2]]),
    ("a,b / Poor,Good / Fair,Excellent / Fair,Very good", MW, [[1, 2, 2], [3, 5, 4]]),
    ("a;b / stimme nicht zu;stimme zu / teils/teils;stimme voll und ganz zu", MW, [[2, 3], [4, 5]]),
    ("a,b / En desacuerdo,De acuerdo / Totalmente en desacuerdo,Totalmente de acuerdo", MW, [[2, 1], [4, 5]]),
    ("a;b / Jamais;Souvent / Parfois;Toujours", MW, [[1, 3], [4, 5]]),
    ("a,b / 1 = awful,4 = nice / 2 = meh,5 = superb", MW, [[1, 2], [4, 5]]),
    ("a,b / Useless (1),4 / 2,Very useful (5) / 3,Very useful (5)", MW, [[1, 2, 3], [4, 5, 5]]),
    ("g,v / p,5 - Great / p,5 - Great / p,4 / q,1 - Bad / q,1 - Bad / q,1 - Bad", f"{MW} --group g",
     [[5, 5, 4], [1] * 3]),
    ("a,b / <18,25-34 / 18-24,35+ / 25-34,35+", MW, [[1, 2, 3], [3, 4, 4]]),
    ("a,b / egg,pupa / larva,adult", f"{MW} --order egg,larva,pupa,adult", [[1, 2], [3, 4]]),
    ("a,b / Poor,Good / Fair,Good", f"{MW} --order good --order fair --order poor", [[3, 2], [1, 1]]),
    ("a,b / Nil,3 / 2,Agony / 2,3", f"{MW} --order 'Nil < 2 < 3 < Agony'", [[1, 2, 2], [3, 4, 3]]),
    ("dose,v / low,12 / low,14 / low,11 / high,5 / high,7 / high,6", f"{MW} --group dose", FEW),
    ("a,b / Very dissatisfied,Satisfied / Unsatisfied,Very satisfied", MW, [[1, 2], [4, 5]]),
    ("a,b / 1 star,4 stars / 2 stars,5 stars", MW, [[1, 2], [4, 5]]),
    # Counts and pairs.
    ("new,mark,old / 1,1,3 / 2,2,2 / 4,3,1", f"{MW} --counts-of mark", TALLY),
    ("v,a,b,Total / Low,1,3,4 / Medium,2,2,4 / High,4,1,5 / Total,7,6,13", f"{KW} --counts-of v", TALLY),
    ("k,g,v / 1,a,1 / 2,a,2 / 4,a,3 / 3,b,1 / 2,b,2 / 1,b,3 / 0,b,4", f"{MW} --group g --counts k", TALLY),
    ("x,y,k / 1,2,2 / 3,1,1 / 4,4,0", "spearman --counts k", [[1, 1, 3], [2, 2, 1]]),
    ("t,v,who / a,12,p / b,7,q / a,14,q / b,6,r / b,5,p / a,11,r", f"{SR} --group t --pair-by who", FEW),
    ("t,v,k / a,12,1 / b,5,1 / a,14,2 / b,7,2 / a,11,3 / b,6,3", "hodges_lehmann --group t --pair-by k", FEW),
    # Headers.
    (f"a,b / cm,cm / {WIDE}", MW, BOTH),
    (f"Sun plants,Shade plants / (mg/L),(mg/L) / {WIDE}", MW, BOTH),
    (POTS.replace("shade / ", "shade / ,µmol/m²/s,kg / "), MW, BOTH),
    (f"Q1,Q2 / How tall is it?,How wide is it? / {WIDE}", f"{SR} -x 'How tall is it?' -y Q2", BOTH),
    (
        "Q1,Q2 / Which class are you in,The pace was right / p,Agree / q,Disagree / p,Neutral / q,Disagree",
        f"{MW} --group Q1",
        [[4, 3], [2, 2]],
    ),
    (
        "Id,Class,Rate it, / ,Response,Labs,Talks / 1,p,Good,Poor / 2,q,Fair,Good / 3,p,Excellent,Fair / 4,q,Poor,Good",
        f"{MW} --group Class --value Labs",
        [[3, 5], [2, 1]],
    ),
    ("Ctl,,Drug, / pre,post,pre,post / 1,12,2,5 / 4,14,3,7 / 2,11,9,6", f"{MW} -x 'Ctl post' -y 'Drug post'", FEW),
    ("Id,F1,F2 / Nummer,Gruppe,Sicherheit / a,1,4 / b,1,5 / c,2,2 / d,2,1", f"{MW} --group F1", [[4, 5], [2, 1]]),
    ("No,Year,Age / ,Response,Open-Ended Response / 1,p,4 / 2,p,5 / 3,q,2", f"{MW} --group Year", [[4, 5], [2]]),
    (f"Growth / 5%,10% / {WIDE}", MW, BOTH),
    (f"4 °C,37 °C / {WIDE}", MW, BOTH),
    (f"06:00,18:00 / {WIDE}", MW, BOTH),
    (f"Na,K / {WIDE}", MW, BOTH),
    (f"Heights, bench 2 / Sun plants,Shade plants / {WIDE}", MW, BOTH),
    ("Who is it,Test mark,The class / A,krank,w / B,12,w / C,14,w / D,11,w / E,5,f / F,7,f / G,6,f",
     f"{MW} --group 'The class' --missing-values krank --missing drop", FEW),
    # What the table is wrapped in.
    (f"# logger 3, north; v2 / #units: cm / a,b / {WIDE} / # end", MW, BOTH),
    (f"# before,after / {WIDE}", f"{SR} -x before -y after", BOTH),
    (f"# of eggs,# of chicks / {WIDE}", f"{SR} -x '# of eggs' -y '# of chicks'", BOTH),
    (f"# growth, mm / 10°C,20°C / {WIDE}", MW, BOTH),
    (f"# growth, mm / Control,10 / {WIDE}", MW, BOTH),
    (f"# before after / {WIDE}", f"{SR} -x before -y after", BOTH),
    (f"#,a,b / {NUMBERED}", SR, BOTH),
    ("who,a,b / #1,12,5 / #2,14,7 / #3,11,6", SR, FEW),
    (f"We grew 10 plants, in sun, or in shade, for 3 weeks. / They were measured; see page 2. / a,b / {WIDE}",
     MW, BOTH),
    ("Heights of 6 plants, in cm, after 3 weeks / \nsun shade / 12 5 / 14 7 / 11 6", MW, FEW),
    ("These are the heights of the plants / sun shade / 12 5 / 14 7 / 11 6", MW, FEW),
    ("a b / Mazda 12 5 / Fiat 14 7 / Volvo 11 6", SR, FEW),
    ('"a","b" / "7",12,5 / "2",14,7 / "5",11,6', SR, FEW),
    ("   a b / 2 12 5 / 5 14 7 / 9 11 6", SR, FEW),
    ("## Data / Some text, 2 lines. / \n| a | b | / |:-|-:| / | **12** | 5 | / | 14 | 7 | / | 11 | 6 | / \nThe end.",
     MW, FEW),
    ("10 | 20 / --- | --- / 12 | 5 / 14 | 7 / 11 | 6", MW, FEW),
    ("+----+---+ / | a  | b | / +====+===+ / | 12 | 5 | / | 14 | 7 | / +----+---+ / | 11 | 6 | / +----+---+", MW, FEW),
    ("a    b / ---  --- / 12   5 / 14   7 / 11   6", MW, FEW),
    ("Group 1: 12 14 11 / Group 2: 5 7 6", MW, FEW),
    ("Yields / wood = 12; 14; 11 / \nfield = 5; 7", MW, [[12, 14, 11], [5, 7]]),
    ("x <- c(12, 14, 11) / y <- c(5, 7, 6)", MW, FEW),
    ("Sonne: 1,5 2,5 3 / Schatten: 0,5 1 2", MW, [[1.5, 2.5, 3], [0.5, 1, 2]]),
    ("how,g,v / a;b,w,12 / a;b;c,w,14 / b;c,w,11 / a;c,f,5 / a;b,f,7 / c;a,f,6", f"{MW} --group g", FEW),
    ("how,g,v / a;b,w,12 / a;c,w,14 / b;c,w,11 / a;c,f,5 / a;b,f,7 / c;a,f,6", f"{MW} --group g", FEW),
    ('g,v,say / w,12,"one\n# two, 3" / w,14, / w,11, / f,5, / f,7, / f,6,', f"{MW} --group g", FEW),
    # Cells.
    ("a;b / 1.234,50 €;9,10 € / 14,25 €;-2 €", MW, [[1234.5, 14.25], [9.1, -2]]),
    ('a,b / "$1,200",($5.00) / -$3,$ 7', MW, [[1200, -3], [-5, 7]]),
    ("a,b / 12 cm,5 cm / 14 cm,7 cm / 11cm,6 cm", MW, FEW),
    ("a,b / 1h 20m,45 min / 2 h,1h05", MW, [[80, 120], [45, 65]]),
    ("a,b / 25:30:00,1:15:00 / 1 day 02:00:00,0:45:00", MW, [[25.5, 26], [1.25, 0.75]]),
    ("a,b / 1:30.6,2:15.0 / 1:45.0,2:03.0", MW, [[1.51, 1.75], [2.25, 2.05]]),
    ("d,v / 31/12/1969,4 / 02/01/1970,7 / 01/02/1970,6", "spearman", [[-1, 1, 31], [4, 7, 6]]),
    ("d,v / 1/13/70,4 / 2/1/70,7 / 1/2/70,6", "spearman", [[12, 31, 1], [4, 7, 6]]),
    ("d;v / 01.02.1970;4 / 02.01.1970;7 / 03.01.1970;6", "spearman", [[31, 1, 2], [4, 7, 6]]),
    ('d,v / 3 Jan 1970,4 / "February 1, 1970",7 / 1970-01-02T12:00:00Z,6', "spearman", [[2, 31, 1.5], [4, 7, 6]]),
    ("date,a,b / 2025-03-01,12,5 / 2025-03-02,14,7 / 2025-03-03,11,6", SR, FEW),
    ("a,b / 12°30'36\",200° 15′ / 25°45'00\",210°", "watson_u2", [[12.51, 25.75], [200.25, 210]]),
    ("g,v / Plot 1,12 / Plot1,14 / Plot\xa01,11 / Plot 2,5 / Plot  2,7 / Plot 2,6", f"{MW} --group g", FEW),
    ("g,v / Su\u0308d,12 / Süd,14 / Süd,11 / Ost,5 / Ost,7 / Ost,6", f"{MW} --group g", FEW),
    (f"a,b / ,- / {WIDE}", MW, BOTH),
    ("a,b / 990,1010 / 999,1003 / 970,1020", MW, [[990, 999, 970], [1010, 1003, 1020]]),
    ("a,b / 100,150 / 200,250 / 300,350", "watson_u2", [[100, 200, 300], [150, 250, 350]]),
]  # fmt: skip

ASKED = [
    (f"a,b / {WIDE} / 65,40", MW, "--skip-rows", BOTH),
    (f"a,b / {WIDE} / , / 13,8 / 1.58,1.58", MW, "--skip-rows", BOTH),
    (f"a,b / {WIDE} / 65,40 / 13,8", SR, "--skip-rows", BOTH),
    (f"a,b / {WIDE} / 65,40", MW, "--keep-rows", [[*SUN, 65], [*SHADE, 40]]),
    (f"a,b / 65,40 / {WIDE}", MW, "--skip-rows", BOTH),
    (f"{POTS} / Kesk,13,8 / Hajonta,1.58,1.58", MW, "--skip-rows", BOTH),
    (f"{NAMED} / Kokku,65,40", f"{SR} -x a -y b", "--skip-rows", BOTH),
    (f"{NAMED} / Total,61,44", MW, "--skip-rows", BOTH),
    (f"id,a,b / {NUMBERED} / ,13,8", f"{SR} -x a -y b", "--skip-rows", BOTH),
    ("a,b / 12,5 / 14,7 / 11,6 / 12.33,6", MW, "--skip-rows", FEW),
    ("g,v / w,12 / w,14 / w,11 / ,37 / f,5 / f,7 / f,6 / ,18", f"{MW} --group g --missing drop", "--skip-rows", FEW),
    ("g,v / w,12 / w,14 / w,11 / w,37 / f,5 / f,7 / f,6 / f,18", f"{MW} --group g", "--skip-rows", FEW),
    ("g,v / w,12 / w,14 / w,11 / Kokku,37 / f,5 / f,7 / f,6 / Kokku,18 / Kõik,55", f"{KW} --group g", "--skip-rows",
     FEW),
    ("a,b,c / 12,9,21 / 14,10,24 / 11,8,19 / 15,7,22 / 13,6,19", KW, "--column", BOTH),
    ("a,b,,, / 12,9,,kesk a,13 / 14,10,,kesk b,8 / 11,8,,, / 15,7,,, / 13,6,,,", KW, "--column", BOTH),
    ("a,b,, / 12,9,,13 / 14,10,,8 / 11,8,, / 15,7,, / 13,6,,", KW, "--column", BOTH),
    (f"{NAMED} / Keskmine,13,8", MW, "--skip-rows", BOTH),
    ("a,b, / 12,5, / 14,7, / 11,6, / 12,6,keskmine", MW, "--skip-rows", FEW),
    ("a,b / 12,5 / 14,7 / 11,6 / Total,Total / 37,18", MW, "--skip-rows", FEW),
    ("n,v / Al,12 / Bo,14 / Cy,11 / Total,37 / Di,52 / Ed,71 / Flo,60", SR, "--keep-rows", [[12, 14, 11, 52, 71, 60]]),
    ("a,b,kesk / 12,9,13 / 14,10,8 / 11,8, / 15,7, / 13,6,", KW, "--column", BOTH),
    ("g,v / w,12 / w,14 / w,10 / w kesk,12 / f,5 / f,7 / f,6", f"{KW} --group g", "--skip-rows",
     [[12, 14, 10], FEW[1]]),
    # Codes.
    ("v,k / 12,-1 / 5,1 / 7,1 / 14,-1 / 11,-1 / 6,1", MW, "--value", FEW),
    ("ryhmä,v / 0,12 / 1,5 / 0,14 / 1,7 / 0,11 / 1,6", MW, "--value", FEW),
    ("dose,v / 10,12 / 10,14 / 10,11 / 10,15 / 10,13 / 20,9 / 20,10 / 20,8 / 20,7 / 20,6", KW, "--value", BOTH),
    ("id,k,v / 1,1,12 / 2,1,14 / 3,1,11 / 4,2,5 / 5,2,7 / 6,2,6", KW, "--value", FEW),
    ("v,k / 4,1 / 2,2 / 5,1 / 1,2 / 3,2 / 4,1", MW, "--value", [[4, 5, 4], [2, 1, 3]]),
    ("v,k / 12,1 / 14,1 / 11,1 / 5,2 / 7,2 / 6,2", MW, "--as-is", [[12, 14, 11, 5, 7, 6], [1, 1, 1, 2, 2, 2]]),
    ("g,v / w,12 / w,14 / w,11 / f,5 / f,7 / f,6", MW, "--value", FEW),
    ("g,u,v / w,90,12 / w,80,14 / w,85,11 / f,70,5 / f,99,7 / f,75,6", MW, "--value", FEW),
    ("id,t,v / 1,a,12 / 2,a,14 / 3,a,11 / 1,b,5 / 2,b,7 / 3,b,6", SR, "--value", FEW),
    ("id,t,v / 1,a,12 / 2,a,14 / 3,a,11 / 1,b,5 / 2,b,7 / 3,b,6", f"{SR} --group t", "--pair-by", FEW),
    (f"Kohde,a,b / {NUMBERED}", KW, "--column", BOTH),
    ("Subject,v / 1043,12 / 2210,14 / 877,11", SR, "--column", [[12, 14, 11]]),
    ("g,v / w,12 / ,14 / ,11 / f,5 / ,7 / ,6", f"{MW} --group g --missing drop", "--fill-down", FEW),
    # Rows and replicates.
    ("A,12,14,11,15 / B,22,25,21,24 / C,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("12,14,11,15 / 22,25,21,24 / 31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("diet,r1,r2,r3,r4 / A,12,14,11,15 / B,22,25,21,24 / C,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("diet,1,2,3,4 / A,12,14,11,15 / B,22,25,21,24 / C,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("diet,,,, / A,12,14,11,15 / B,22,25,21,24 / C,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("diet,I,II,III,IV / A,12,14,11,15 / B,22,25,21,24 / C,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("dose,r1,r2,r3,r4 / 0,12,14,11,15 / 5,22,25,21,24 / 50,31,35,33,32", KW, "--groups-in-rows", DIETS),
    ("g,r1,r2,r3,Mean / w,12,14,11,12.33 / f,5,7,6,6", KW, "--groups-in-rows", FEW),
    ("w,12,14,11 / f,5,7,6", f"{MW} -x w -y f", "--groups-in-rows", FEW),
    ("f,5,7 / w,12,14,11", MW, "--groups-in-rows", [[5, 7], [12, 14, 11]]),
    ("A,A,B,B / 1,2,5,6 / 3,4,7,9", KW, "--replicates pool", [[1, 3, 2, 4], [5, 7, 6, 9]]),
    ("A,,B, / 1,2,5,6 / 3,4,7,9", f"{MW} -x A -y B", "--replicates mean", [[1.5, 3.5], [5.5, 8]]),
    ("A,,B, / 1,2,1,2 / 11,12,15,16 / 13,14,17,19", f"{MW} -x A -y B", "--replicates pool",
     [[11, 13, 12, 14], [15, 17, 16, 19]]),
    ("A,,B, / r1,r2,r1,r2 / 1,2,5,6 / 3,4,7,9", KW, "--replicates pool", [[1, 3, 2, 4], [5, 7, 6, 9]]),
    ("WT_1,WT_2,KO_1,KO_2 / 1,2,5,6 / 3,4,7,9", KW, "--replicates pool", [[1, 3, 2, 4], [5, 7, 6, 9]]),
    # Counts.
    ("new,old,arvo / 1,3,1 / 2,2,2 / 4,1,3", f"{MW} -x new -y old", "--counts-of", TALLY),
    ("arvo,new,old / 1,1,3 / 2,2,2 / 3,4,1", KW, "--counts-of", TALLY),
    ("v,new,old / Low,1,3 / Medium,2,2 / High,4,1", MW, "--counts-of", TALLY),
    ("eggs,frequency / 1,1 / 2,2 / 3,4", SR, "--counts-of", TALLY[:1]),
    ("g,v,k / a,1,1 / a,2,2 / a,3,4 / b,1,3 / b,2,2 / b,3,1", f"{MW} --group g --value v", "--counts", TALLY),
    ("g,v,n / a,1,1 / a,2,2 / a,3,4 / b,1,3 / b,2,2 / b,3,1", f"{MW} --group g", "--value", TALLY),
    ("g,v,n / a,Low,1 / a,Medium,2 / a,High,4 / b,Low,3 / b,Medium,2 / b,High,1", f"{MW} --group g", "--value", TALLY),
    ("g,v,k / a,1,1 / a,2,2 / a,3,4 / b,2,1 / b,3,1 / b,5,2", f"{MW} --group g --value v", "--counts",
     [TALLY[0], [2, 3, 5, 5]]),
    # Cells and headers.
    ("a,b / 0930,2215 / 1030,0045", "watson_u2 --period 24", "--times hhmm", [[9.5, 10.5], [22.25, 0.75]]),
    ("a,b / 930,2215 / 1030,45", "watson_u2", "--times hhmm", [[9.5, 10.5], [22.25, 0.75]]),
    ("a,b / 58:30,1:10:00 / 1:02:15,45:00", MW, "--times mm:ss", [[58.5, 62.25], [70, 45]]),
    ("a,b / 8:30,9:15:00 / 7:45,10:30:36", MW, "--times h:mm", [[8.5, 7.75], [9.25, 10.51]]),
    ("d,v / 01/02/1970,4 / 02/01/1970,7 / 03/01/1970,6", "spearman -x d -y v", "--dates dmy", [[31, 1, 2], [4, 7, 6]]),
    ("a,b / 12,5 / 999,7 / 14,6 / 11,999", f"{MW} --missing drop", "--missing-values", FEW),
    ("a,b / 3,2 / -99,1 / 4,2", f"{MW} --missing drop", "--missing-values", [[3, 4], [2, 1, 2]]),
    ("a,b / Agree,Disagree / Don't know,Neutral / Neutral,Agree", f"{MW} --missing drop", "--missing-values",
     [[4, 3], [2, 3, 4]]),
    ("g,v / p,egg / p,larva / q,pupa / q,larva", f"{MW} --group g", "--order", [[1, 2], [3, 2]]),
    (f"Left,Right / a,b / {WIDE}", MW, "--header 2", BOTH),
    (f"Cold,Warm / 10°C,20°C / {WIDE}", MW, "--header 2", BOTH),
    ("Paikka A,Paikka B / ei tulosta,puuttuu / 12,5 / 14,7 / 11,6", MW, "--header 2", FEW),
    ("0,10,20 / 3.1,5.2,7.9 / 2.8,5.9,8.4 / 3.5,4.8,7.1", KW, "--header 1",
     [[3.1, 2.8, 3.5], [5.2, 5.9, 4.8], [7.9, 8.4, 7.1]]),
]  # fmt: skip


def assert_samples(source, command, expected):
    outcome, samples = run(source, command)
    assert outcome.exit_code == 0, outcome.output
    assert list(samples.values()) == [approx(sample) for sample in expected], outcome.output


@pytest.mark.parametrize(("text", "command", "expected"), READ, ids=range(len(READ)))
def test_read_without_a_question(text, command, expected):
    assert_samples(text, command, expected)


@pytest.mark.parametrize(("text", "command", "option", "expected"), ASKED, ids=range(len(ASKED)))
def test_a_question_whose_advice_can_be_pasted(text, command, option, expected):
    flags = advice(question(run(text, command)[0]), option)
    assert_samples(text, f"{command} {flags}", expected)


@pytest.mark.parametrize(
    ("text", "command", "message"),
    [
        ("a,b / 12,9 / 14,10 / 11,8 / 15,27 / 13, / 17,", MW, "Row 5, column 'b': '27' equals the sum"),
        ("a,b / Never,Poor / Often,Good", MW, "cannot be ranked together"),
        ("a,b / Rarely,Never / Seldom,Often", MW, "--order"),
        ("a,b / Not satisfied,Neutral / Somewhat satisfied,Very satisfied / Neutral,Somewhat satisfied", MW, "--order"),
        ("answer,m,f / Hate it,3,9 / Meh,8,12 / Love it,7,2", f"{MW} -x m -y f", "--counts-of answer"),
        ("a,b / 09h10,22h15 / 10h30,23h40", "watson_u2", "--period 1440"),
        ("g,v,say / a,3, / a,4, / a,2, / b,5, / b,1, / b,3,average", f"{MW} --group g", "--keep-rows 7"),
        ("a,b,change / 1,5,4 / 2,9,7 / 4,3,-1 / 6,8,2", SR, "--column a --column b"),
        (
            '"",v,g,k,Freq / 1,1,a,x,5 / 2,2,a,x,7 / 3,1,b,x,2 / 4,2,b,x,9 / 5,1,a,y,3',
            f"{MW} --group g -x v",
            "--counts",
        ),
        ("q / Agree / Disagree / Agree", "sign_test", "'Disagree' 2, 'Agree' 4, .* --median 3"),
        ("a,b / $5,€7 / $6,€8", MW, "cannot be ranked together"),
        ("a,b / $5,7 / €6,8", MW, "is in .*, but others are in"),
        ("a,b / 12 cm,5 mm / 14 cm,7 mm", MW, "cannot be ranked together"),
        ("g,v / Ctrl,1 / ctrl,2 / Drug,3 / Drug,5", f"{KW} --group g", "differ only in capitals"),
        ("v,k / 1,2.5 / 2,3", f"{SR} --counts k", "Row 2, column 'k': 2.5 is not a count"),
        ("v,k / 1,-2 / 2,3", f"{SR} --counts k", "is not a count"),
        ("v,a,b / 1,20%,50% / 2,80%,50%", f"{MW} --counts-of v -x a -y b", "holds no counts"),
        ("v,k / 1,1e12 / 2,3", f"{SR} --counts k", "past the limit"),
        ("v,a,b / 1,2,3 / 2,4,1", f"{SR} --counts-of v", "do not say which values belong together"),
        ("i,t,v / 1,a,2 / 1,a,3 / 1,b,4", f"{SR} --group t --pair-by i", "Rows 2 and 3 both give 'a'"),
        ("i,t,v / 1,a,2 / 2,a,3 / 1,b,4", f"{SR} --group t --pair-by i --value v", "'2' has no value for 'b'"),
        ("i,t,v / 1,a,2 / 2,b,3", f"{SR} --group t --pair-by i --missing drop", "No label in column 'i'"),
        ("i,t,v / 1,a,2 / 1,b,3", f"{MW} --group t --pair-by i", "is not for pairs"),
        ("A,,B, / 1,2,5,6 / 3,4,7,9", f"{SR} --replicates pool", "no longer in pairs"),
        ("a,b / 1,2 / 3,5", f"{MW} --order low,high", "names nothing"),
        ("a,b / 2025-01-01,2025-06-01 / 2025-02-01,2025-07-01", "watson_u2", "--period 365.25"),
    ],
)
def test_what_stops_is_named(text, command, message):
    assert re.search(message, question(run(text, command)[0]))


CASES = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_layouts_of_real_files(case):
    outcome, _ = run(FILES / case["file"], case["run"])
    if outcome.exit_code and "then" in case:
        outcome, _ = run(FILES / case["file"], f"{case['run']} {advice(question(outcome), case['then'])}")
    if case["pvalue"] is None:
        assert "--missing-values ND --missing-values BDL" in question(outcome)
    else:
        assert outcome.exit_code == 0, outcome.output
        digits = len(f"{case['pvalue']:e}".partition("e")[0].rstrip("0").replace(".", ""))
        found = float(re.search(r"p = ([\d.e-]+) \(", outcome.output)[1])
        assert found == approx(case["pvalue"], rel=0.1 if digits == 1 and found < 0.001 else 0.01)


@pytest.mark.filterwarnings("error")
def test_the_largest_floats_beside_a_block_of_labels_do_not_overflow():
    table = npl.parse_table("a,b,,,\n1e308,1,,Mean,-1.7e308\n1.5e308,5,,SD,1\n1.7e308,3,,,\n1.2e308,2,,,", strict=False)
    assert table["a"] == [1e308, 1.5e308, 1.7e308, 1.2e308]


def test_the_largest_floats_can_be_averaged():
    table = npl.parse_table("a 1,a 2\n1e308,1.5e308\n1.7e308,1.5e308", replicates="mean")
    assert table["a"] == [1.25e308, 1.6e308]
