"""A file as people really save it gives the same table as a clean one, or a message that settles it."""

import datetime
import inspect
import io
import math
import tracemalloc
import zipfile

import openpyxl
import pytest
from pytest import approx

import nonparam_lib as npl
from nonparam_lib.core.messages import Finding, Remedy, message_of
from nonparam_lib.reading import parse_values, settings
from nonparam_lib.reading.notes import notes_of

NAN = math.nan
CLEAN = {"Größe": [1234.5, -2.25, 3], "b": [4, 5.5, 6]}


def same(table, expected):
    return list(table) == list(expected) and all(table[name] == approx(expected[name], nan_ok=True) for name in table)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Größe,b\n1234.5,4\n-2.25,5.5\n3,6\n",
        "Größe\tb\n1234,5\t4\n-2,25\t5,5\n3\t6",
        "Größe;b\n1.234,5;4\n–2,25;5,5\n3;6\n",
        "sep=;\nGröße;b\n1 234,5;4\n-2,25;5,5\n+3;6\n",
        '"Größe","b"\n"1,234.5", 4\n -2.25 , "5.5" \n3,6\n',
        "Lab 3, May\nYear,2024\n\nGröße,b,,\n1234.5,4,,\n,,,\n-2.25,5.5,,\n\n3,6,,\n\nChecked by me,,,\n",
        "Größe     b\n1234.5    4\n -2.25  5.5\n     3    6\n",
        "```csv\nGröße,b\n1234.5,4\n-2.25,5.5\n3,6\n```",
        "Größe|b\n1'234.5|4\n-2.25|5.5\n3e0|6\n",
    ],
)
def test_the_same_table_however_it_was_saved(text, encoding, ending):
    assert same(npl.read_table(io.BytesIO(text.replace("\n", ending).encode(encoding))), CLEAN)


@pytest.mark.parametrize(
    ("names", "encoding"), [("Контроль;Опытная группа", "cp1251"), ("対照群の値;実験群の値", "cp932")]
)
def test_other_code_pages(names, encoding):
    data = f"{names}\n1,5;2\n3;4\n".encode(encoding)
    assert list(npl.read_table(data, encoding=encoding)) == names.split(";")
    guessed = npl.read_table(data)
    assert list(guessed.values()) == [[1.5, 3], [2, 4]] and "set encoding" in guessed.notes[0]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1 2.5 −3", [1, 2.5, -3]),
        ("1, 2.5, -3,", [1, 2.5, -3]),
        ("1,2,3", [1, 2, 3]),
        ("1, 2", [1, 2]),
        ("1,5 2,5 3", [1.5, 2.5, 3]),
        ("1,5; 2,5", [1.5, 2.5]),
        ("100 200 300", [100, 200, 300]),
        ("1\t2\t3", [1, 2, 3]),
        ("1,5\n2\n3,25", [1.5, 2, 3.25]),
        ("1.234 2.345", [1.234, 2.345]),
        ("7", [7]),
        ("１．５ －２", [1.5, -2]),
        ("10° 350°", [10, 350]),
        ("23:30 0:15", [23.5, 0.25]),
        ("N\nSW\nE\n10", [0, 225, 90, 10]),
        ("1 NA 3", [1, NAN, 3]),
        ("12345678901234567890 1", [12345678901234567890, 1]),
    ],
)
def test_typed_lists(text, values):
    assert parse_values(text) == approx(values, nan_ok=True, rel=0, abs=0)


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "NaN", "null", "#N/A", "-", "—", ".", "?", "missing", "None"])
def test_a_missing_value_keeps_its_row(spelling):
    table = npl.parse_table(f"a;b\n1;2\n{spelling};4\n5;6")
    assert same(table, {"a": [1, NAN, 5], "b": [2, 4, 6]})
    assert spelling == "" or spelling in table.notes[-1]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1.5,2\n3,4", {}, {"column 1": [1.5, 3], "column 2": [2, 4]}),
        ("a,b\n1,2\n3,\n5", {}, {"a": [1, 3, 5], "b": [2]}),
        ("a\tb\n1\t2\n\t4\n\t6", {}, {"a": [1], "b": [2, 4, 6]}),
        ("x\n1,5\n2,5", {}, {"x": [1.5, 2.5]}),
        ("mass\n1\xa0234\n12\n2\u202f345", {}, {"mass": [1234, 12, 2345]}),
        ("a,b\n1,234\n2,345", {}, {"a": [1, 2], "b": [234, 345]}),
        ("x\n1,234\n2,5", {}, {"x": [1.234, 2.5]}),
        ("a;b\n1,234;0,5\n2,345;1", {}, {"a": [1.234, 2.345], "b": [0.5, 1]}),
        ("x\n1,234\n2,345", {"decimal": "."}, {"x": [1234, 2345]}),
        ("1,5\n2,7", {"decimal": ","}, {"column 1": [1.5, 2.7]}),
        ("1,5\n2,7", {"delimiter": ","}, {"column 1": [1, 2], "column 2": [5, 7]}),
        ("2019;2020\n1;2", {"header": True}, {"2019": [1], "2020": [2]}),
        ("10 mg,20 mg\n1,2\n3,4", {}, {"10 mg": [1, 3], "20 mg": [2, 4]}),
        ("a,a,\n1,2,3", {}, {"a": [1], "a (2)": [2], "column 3": [3]}),
        ("x\n1\n<5\n-999", {"missing_values": ["<5", -999]}, {"x": [1, NAN, NAN]}),
        ("a,b\ncm,cm\n1,2\n3,4", {"skip_rows": [2]}, {"a": [1, 3], "b": [2, 4]}),
        ("id,v\np,1\nq,2\nr,4\nMean,2.33", {}, {"id": ["p", "q", "r"], "v": [1, 2, 4]}),
        ("site,v\nN,1\nS,2\nN,3", {}, {"site": ["N", "S", "N"], "v": [1, 2, 3]}),
        ("drug,v\nnone,1\nA,2", {}, {"drug": ["none", "A"], "v": [1, 2]}),
        ("id,v\np,1\nq,2\nr,4\nAvg,2.3\nStd. dev.,1.5\nMax,4", {}, {"id": ["p", "q", "r"], "v": [1, 2, 4]}),
        ("state,v\nCA,1\nNY,2\nSD,9", {}, {"state": ["CA", "NY", "SD"], "v": [1, 2, 9]}),
        ("grade,v\nPoor,1\nGood,2\nAverage,7", {}, {"grade": ["Poor", "Good", "Average"], "v": [1, 2, 7]}),
        ("sign,x\n+,12\n-,15\n+,3", {}, {"sign": ["+", "-", "+"], "x": [12, 15, 3]}),
        ('"a" "b"\n"1" 1.5 2\n"2" 3 4', {}, {"row": [1, 2], "a": [1.5, 3], "b": [2, 4]}),
        ('"x"\n"1" 152\n"2" 300', {}, {"row": [1, 2], "x": [152, 300]}),
        ("Site,2019,2020\nA,11,12\nB,13,15", {}, {"Site": ["A", "B"], "2019": [11, 13], "2020": [12, 15]}),
        (",0\n0,5.1\n1,6.2", {}, {"column 1": [0, 1], "0": [5.1, 6.2]}),
        ("sun, shade\n12, 13\n14, 15\n18", {}, {"sun": [12, 14, 18], "shade": [13, 15]}),
        ("x\n1.5\n-999.0\n2", {"missing_values": [-999]}, {"x": [1.5, NAN, 2]}),
        ("g,v\nT=-1.5,0.1\nT=-0.5,1.1\nT=0.25,2", {}, {"g": ["T=-1.5", "T=-0.5", "T=0.25"], "v": [0.1, 1.1, 2]}),
        ("g;v\ndose: 5;3\ndose: 5;4\ndose: 9;8", {}, {"g": ["dose: 5", "dose: 5", "dose: 9"], "v": [3, 4, 8]}),
        ("Heights, in cm\nsun: 12, 14\nshade: 9, 10", {}, {"sun": [12, 14], "shade": [9, 10]}),
        ("before,after\n12,\n14,", {}, {"before": [12, 14], "after": []}),
        ("Heights, in cm\n12,\n14,", {}, {"Heights, in cm": [12, 14]}),
        ("toss\nH\nT\nH", {}, {"toss": ["H", "T", "H"]}),
        ("H\nT\nH", {}, {"column 1": ["H", "T", "H"]}),
        ("t\n11:30 pm\n12:15 AM", {}, {"t": [23.5, 0.25]}),
    ],
)
def test_layouts(text, options, expected):
    assert same(npl.parse_table(text, **options), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\n1,234\n2,345", r"Row 2, column 'x': '1,234' .*decimal="),
        ("a;b\n1.234;2\n3;4", r"Row 2, column 'a': .*decimal="),
        ("1,5\n2,7", r"Row 1, column 1: .*decimal=.*delimiter="),
        ("title\n\na,b\n1,2\n3,<5\n4,6", r"Row 5, column 'b': '<5' .*would bias"),
        ("a,b\n<5,2\n3,4\n5,6", r"Row 2, column 'a': '<5'"),
        ("<5,2\n3,4\n5,6", r"Row 1, column 'column 1': '<5'"),
        ("x\n3.5\n(1.5)\n7", r"Row 3, column 'x'.* write it as -1.5"),
        ("x\n<5\n<5\n7", r"Row 2, column 'x'"),
        ("x\n12 cm\n3\n4", r"Row 2, column 'x'"),
        ("bp\n1 120\n2 135", r"Row 2, column 1: .*one number or several"),
        ("110 120\n130 140\n170", r"Row 1, column 1: .*one number or several"),
        ("sun shade\n12 14\n13 15\n16 17\n18", r"Row 5 has 1 value for 2 columns"),
        ("x\nabc\n3\n4", r"Row 2, column 'x'"),
        ("a,b\nup,down\n1,2\n3,4", r"Row 2, column 'a': 'up' .*skip_rows"),
        ("a;b\n1.5;1\n2,5;2", r"Row 3, column 'a': .*decimal comma"),
        ("a,b\n1,2\n1,234,5", r"Row 3 has a value in column 3"),
        ("a b\n1.5 2\n3\n4 5", r"Row 3 has 1 value for 2 columns"),
        ('a,b\n1,"2\n3,4', r"Row 2 has a quotation mark"),
        ("x\n1\n2\n1e999", r"Row 4, column 'x'"),
        ("x\n1\ninf\n2", r"Row 3, column 'x'"),
        ("t\n8:45\n9.30\n10:00", r"Row 3, column 't': .*clock"),
        (" \n\n", "empty"),
        ("\x00\x01\x02", "not a text table"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(npl.InputError, match=message):
        npl.parse_table(text)


@pytest.mark.parametrize(
    ("text", "use", "remedies"),
    [
        ("x\n1,234\n2,345", "x", [{"decimal": "."}, {"decimal": ","}]),
        ("1 234\n5 678", "column 1", [{"delimiter": ";"}, {"delimiter": " "}]),
        ("a,b\n1,2\n3,<5\n4,6", "b", [{"text_columns": ["b"]}]),
        ("a,b\n1,2\nctl,x\n4,6", "b", [{"missing_values": ["x"]}, {"skip_rows": [3]}, {"text_columns": ["b"]}]),
        ("a,b\nND,2\nSD,ND\nND,6", "b", [{"missing_values": ["b=ND"]}, {"skip_rows": [3]}, {"text_columns": ["b"]}]),
        ("a,b\n1,2\n3,4,5", "a", [{"skip_rows": [3]}, {"header": 3}]),
        ("k,v\np,1\nq,2\nr,5\nTotal,9", "v", [{"skip_rows": [5]}, {"keep_rows": [5]}]),
        ("t\n0910\n1430", "t", [{"times": "hhmm"}, {"times": "number"}]),
        ("d,v\n01/02/2025,1\n03/04/2025,2", "d", [{"dates": "dmy"}, {"dates": "mdy"}]),
        ("g,v\negg,1\nlarva,2", "g", [{"order": ["egg", "larva"]}]),
        ("A,,B,\n1,2,5,6\n3,4,7,9", "A", [{"replicates": way} for way in ("pool", "mean", "separate")]),
        ("g,a,b\nsun,1,2\nshade,3,5", "sun", [{"groups_in_rows": True}]),
    ],
)
def test_advice_is_data(text, use, remedies):
    with pytest.raises(npl.InputError) as raised:
        npl.parse_table(text, strict=False).numbers(use)
    assert [remedy.options for remedy in message_of(raised.value).remedies] == remedies


def test_an_error_carries_the_notes_so_far_with_their_advice():
    with pytest.raises(npl.InputError, match="'<5' is not a number") as raised:
        npl.read_table("Größe\n1\n<5\n3".encode("cp1252"))
    assert notes_of(raised.value)[0].remedies == [Remedy(encoding="mac-roman")]


@pytest.mark.parametrize(
    ("text", "options", "rule", "remedy"),
    [
        ("x\n1\nND\n3\n999\n2", {"missing_values": ["ND"]}, "missing code", Remedy(missing_values=["ND", "999"])),
        ("k,v\np,1\nq,2\nr,5\ns,3\nAverage,9", {"skip_rows": [2]}, "totals", Remedy(skip_rows=[2, 6])),
    ],
)
def test_a_suspicion_is_a_finding_whose_remedy_keeps_what_was_set(text, options, rule, remedy):
    findings = [note for note in npl.parse_table(text, **options).notes if isinstance(note, Finding)]
    assert [(finding.rule, finding.remedies) for finding in findings] == [(rule, [remedy])]


def test_the_options_that_editors_offer_are_those_that_are_accepted_and_described():
    assert tuple(settings.ReadingOptions.__annotations__) == settings.NAMES
    for function in (npl.read_table, npl.parse_table):
        assert [name for name in settings.NAMES if f"\n{name} : " not in inspect.getdoc(function)] == []


def test_an_unreadable_column_can_wait_until_it_is_used():
    table = npl.parse_table("a,b\n1,2\n3,<5\n4,6", strict=False)
    assert table.numbers("a") == [1, 3, 4]
    with pytest.raises(npl.InputError, match="Row 3, column 'b'"):
        table.numbers("b")


def test_pairs_and_groups():
    table = npl.parse_table("g,a,b\n1,1,\n2,,5\n,3,6\n1,4,")
    assert table.pairs("a", "b")[1] == approx([NAN, 5, 6, NAN], nan_ok=True)
    assert same(table.groups("a", "g", missing="drop"), {"1": [1, 4], "2": [NAN]})
    with pytest.raises(npl.InputError, match="Row 4, column 'g'"):
        table.groups("a", "g")


def test_clock_columns_set_the_period():
    table = npl.parse_table("a,b\n23:00,6:00\n24:00,0:00\n1:00,7:00")
    assert npl.watson_u2(table["a"], table["b"]).statistic == approx(
        npl.watson_u2([345, 0, 15], [90, 0, 105]).statistic
    )


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_workbooks():
    data = workbook(
        empty=[],
        first=[["Results"], [], [None, "Größe", "b"], [None, 1234.5, "4"], [None, -2.25, "5,5"], [None, 3, 6]],
        second=[["t", "v"], [datetime.time(23, 30), 1.234], [datetime.time(0, 15), "#N/A"]],
        formulas=[["a", "b"], [1, "=A2*2"], [2, 3]],
    )
    table = npl.read_table(data)
    assert same(table, CLEAN) and "'first' was read" in table.notes[0]
    for sheet in ("second", 3):
        assert same(npl.read_table(data, sheet=sheet), {"t": [23.5, 0.25], "v": [1.234, NAN]})
    for source, options, message in [
        (data, {"sheet": "formulas"}, "Row 2, column 2 has a formula with no saved value"),
        (data, {"sheet": "third"}, "second"),
        (data[:900], {}, "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "old .xls"),
        ("é,ü\n1,2\n".encode() + b"3,\xff4", {}, "Row 3 has a byte"),
        ("no-such-file.csv", {}, "Cannot read"),
        ("a,b\n1,2", {}, "parse_table"),
        (b"a\n1", {"sep": ";"}, "not an option"),
    ]:
        with pytest.raises(npl.InputError, match=message):
            npl.read_table(source, **options)


def test_a_cover_with_a_few_numbers_is_not_the_table():
    cover, answers = [["Pilot"], ["Rows", 4], ["Columns", 2], ["Version", 1]], ["Agree", "Neutral", "Disagree", "Agree"]
    assert npl.read_table(workbook(cover=cover, data=[["q"], *zip(answers)]))["q"] == answers


@pytest.mark.slow
def test_a_million_rows():
    text = "g;v\n" + "".join(f"{'ab'[i % 2]};{i},5\n" for i in range(1_000_000))
    groups = npl.parse_table(text).groups("v", "g")
    assert (len(groups["b"]), groups["b"][-1]) == (500_000, 999_999.5)


@pytest.mark.slow
def test_past_the_limits_nothing_large_is_built(tmp_path):
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as part,
    ):
        for _ in range(settings.MOST_UNPACKED_BYTES // 10**7 + 1):
            part.write(bytes(10**7))
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(settings.MOST_BYTES + 1)
    sources = {
        "bytes unpacked": bomb.getvalue(),
        "bytes": tmp_path / "large.csv",
        "rows": b"1\n" * (settings.MOST_ROWS + 2),
        "columns": (b"1," * settings.MOST_COLUMNS + b"1\n") * 2,
        "cells": b"a," * 900 + b"a\n" + b"1,2\n" * 30_000,
    }
    for what, source in sources.items():
        tracemalloc.start()
        with pytest.raises(npl.LimitError, match=rf"limit of [\d,]+ {what}\."):
            npl.read_table(source)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 60e6, what


def test_a_column_named_row_keeps_its_values_in_the_preview():
    preview = npl.parse_table("row,y\n7,2\n9,5\n").table()
    assert [list(column) for column in preview.columns.values()] == [[2, 3], [7, 9], [2, 5]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\n1,2\n3,5\na,b\n4,9", {"a": [1, 3, 4], "b": [2, 5, 9]}),
        ("g,r\np,y\nq,n\np,n\ng,r\nq,y\nq,n", {"g": [*"pqpqq"], "r": [*"ynnyn"]}),
        ("p,y\nq,n\np,y", {"column 1": [*"pqp"], "column 2": [*"yny"]}),
        ('"g;v"\n"""p;q"";1,5"\n"r;2"', {"g": ["p;q", "r"], "v": [1.5, 2]}),
        ('"mass, g"\n"1,5"\n"2,5"', {"mass, g": [1.5, 2.5]}),
        ('"Name, first"\n"Li, Wei"\n"Ode, Ann"', {"Name, first": ["Li, Wei", "Ode, Ann"]}),
        ('v,n\n1,"tall\n2,ok\n7,6"\n4,ok', {"v": [1, 2, 7, 4], "n": ['"tall', "ok", '6"', "ok"]}),
        ('v,n\n1,"tall\nthin, pale"\n4,ok', {"v": [1, 4], "n": ["tall thin, pale", "ok"]}),
        ('g,n\np,"tall\np,6"\nq,ok', {"g": [*"ppq"], "n": ['"tall', '6"', "ok"]}),
        ("Levels\n======\n\na  b\n-- --\n1.5  2\n3  4", {"a": [1.5, 3], "b": [2, 4]}),
        ("a\t\t| b\n1 \t | 2\n3\t|\t5", {"a": [1, 3], "b": [2, 5]}),
        ("#   mean\n7  1.5\n7  2.5", {"column 1": [7, 7], "column 2": [1.5, 2.5]}),
        ("#  mean\n1  1.5\n2  2.5", {"#": [1, 2], "mean": [1.5, 2.5]}),
        ('g,n\np,"1,204 (72.5 %)"\nq,9% (150)\nr,0', {"g": [*"pqr"], "n": [1204, 150, 0]}),
        (",Q1,note\n,Your age?,ok\np,21,a\nq,35,b", {"column 1": [*"pq"], "Q1": [21, 35], "note": [*"ab"]}),
    ],
)
def test_flaws_of_layout_and_their_honest_look_alikes(text, expected):
    assert dict(npl.parse_table(text, decimal="." if "%" in text else None)) == expected


@pytest.mark.parametrize("between", ["\n", "Females\n", "\nFemales\n"])
def test_each_way_out_of_stacked_tables_gives_what_it_says(between):
    text = f"a,b\n1,2\n3,5\n{between}a,b\n14,9\n6,8"
    with pytest.raises(npl.InputError, match="several tables") as raised:
        npl.parse_table(text)
    found = [npl.parse_table(text, **remedy.options)["a"] for remedy in message_of(raised.value).remedies]
    assert found == [[1, 3], [1, 3, 14, 6]]


@pytest.mark.parametrize(
    ("cells", "starts"),
    [
        ("Dec-99 Jan-00", "1999-12 2000-01"),
        ("Nov-20 Dec-20 Jan-21", "2020-11 2020-12 2021-01"),
        ("Mar-05 Sep-05 Mar-06 Sep-06", "2005-03 2005-09 2006-03 2006-09"),
        ("12/1986 3/1987", "1986-12 1987-03"),
        ("1986Q4 1987-Q1 Q2/1987", "1986-10 1987-01 1987-04"),
        ("Jan-10 May-11 Sep-12 Oct-10", None),
        ("Jan-30 Jan-31 Feb-01", None),
        ("Jan-01 Jan-02 Jan-03 Jan-04", None),
    ],
)
def test_months_and_quarters_are_dates_unless_they_could_be_days(cells, starts):
    table = npl.parse_table("t,v\n" + "".join(f"{cell},7\n" for cell in cells.split()))
    days = starts and [
        (datetime.date.fromisoformat(f"{s}-01") - datetime.date(1970, 1, 1)).days for s in starts.split()
    ]
    assert table["t"].scores == days


def test_split_refuses_an_unknown_choice_for_missing_labels():
    with pytest.raises(npl.InputError, match="is not an option here"):
        npl.parse_table("site,days\nA,7\nB,4").split("site", missing="omit")


def test_a_class_with_several_spellings_is_shown_as_it_first_came():
    table = npl.parse_table("id,age\n1,18-24\n2,18 to 24\n3,18–24\n4,25-34\n5,25 to 34\n6,25–34")
    assert table.numbers("age").words == {1: "18-24", 2: "25-34"}


@pytest.mark.parametrize(
    ("values", "is_suspected"),
    [
        ("4 2 3 5 1 -8", False),
        ("4 2 3 5 1 4 2 3 -8", True),
        ("4 4 2 2 -1 -1", False),
        ("4 4 2 2 3 3 1 5 -1 -1", True),
        ("4 2 3 5 1 99", True),
    ],
)
def test_a_few_changes_are_not_taken_for_ratings_with_a_missing_code(values, is_suspected):
    table = npl.parse_table("\n".join(["y", *values.split()]))
    assert any("far from the other values" in note for note in table.notes) == is_suspected


def test_the_advice_on_a_missing_code_spares_the_same_number_in_another_column():
    text = "age,rating\n" + "\n".join(f"{90 + i},{99 if i == 2 else 1 + i % 5}" for i in range(12))
    (remedy,) = npl.parse_table(text).caveats["rating"].remedies
    table = npl.parse_table(text, **remedy.options)
    assert 99 in table["age"] and 99 not in table["rating"]
