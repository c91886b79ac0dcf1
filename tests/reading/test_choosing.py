"""Saying which columns and rows are meant."""

import datetime
import pickle
from unittest import mock

import pytest

import nonparam_lib as npl
from nonparam_lib.reading.columns import Conversion

SURVEY = "ID,Q1 How satisfied are you?,Q10 How often do you come?,female,bodyWeight,2\n1,4,2,0,61,7\n2,5,3,1,72,8"
STACKED = "Males\nbefore,after\n12,15\n14,18\n11,12\n13,17\n\nFemales\npre,post\n10,9\n12,10\n11,11\n13,10"
LONG = "time,dose,y\npre,1.0,4\nPost,1,7\nPost,2.50,9\npre,2.5,NA\n,5,8"


@pytest.mark.parametrize(
    ("given", "index"),
    [("id", 0), (1, 0), ("3", 2), ("2", 5), (2, 5), ("SATISF", 1), ("q1", 1), ("how  often", 2), ("weight", 4)],
)
def test_a_column_answers_to_its_number_other_capitals_and_a_part(given, index):
    table = npl.parse_table(SURVEY)
    assert table.name_of(given) == list(table)[index]


@pytest.mark.parametrize(
    ("given", "message"),
    [("how", "fits several columns: 'Q1 How.*'Q10 How"), *((text, "no column") for text in ("male", "10", "0", ""))],
)
def test_a_column_is_not_guessed_at(given, message):
    with pytest.raises(ValueError, match=message):
        npl.parse_table(SURVEY).name_of(given)


@pytest.mark.parametrize("gap", ["\n", "Source: mine\n"])
@pytest.mark.parametrize(
    ("rows", "name", "values"),
    [
        *((rows, "before", [12, 14, 11, 13]) for rows in ("1-6", "2-6", "3-6", range(2, 7))),
        *((rows, "pre", [10, 12, 11, 13]) for rows in ("8-13", "9-13", "10-", "10-99")),
        ("4-5", "before", [14, 11]),
        ("12-13", "pre", [11, 13]),
    ],
)
def test_rows_take_the_header_that_they_belong_to(gap, rows, name, values):
    table = npl.parse_table(STACKED.replace("\n\n", "\n" + gap), rows=rows)
    assert (len(table), table[name]) == (2, values)


def test_rows_of_words_units_and_years():
    words = "who,vote\nAnn,yes\nBo,no\nCy,yes\n\nname,choice\nDi,no\nEd,no\nFay,yes"
    assert npl.parse_table(words, rows="3-4")["who"] == ["Bo", "Cy"]
    assert npl.parse_table(words, rows="7-9")["name"] == ["Di", "Ed", "Fay"]
    assert npl.parse_table("a,b\ncm,kg\n1,2\n3,4\n5,7", rows="4-5")["b"] == [4, 7]
    assert npl.parse_table("a,b\n1,2\n3,4\n\n2019,2020\n5.5,7\n6,9", rows="5-7")["2020"] == [7, 9]
    assert npl.parse_table("g,v\np,1\nx,ND\np,4\nq,6", rows="3-5", missing_values="ND")["g"] == [*"xpq"]
    assert npl.parse_table("a,b\n12,15\n14,18\n\nx;y\n10;9\n12;10\n7;8", rows="1-3")["b"] == [15, 18]
    assert npl.parse_table("a|b\n-|-:\n1|2\n3|5\n\nc|d\n-|-:\n7|2\n8|6", rows="6-9")["d"] == [2, 6]
    assert npl.parse_table(STACKED, rows="10-13", header=2)["after"] == [9, 10, 11, 10]


@pytest.mark.parametrize("rows", ["6-2", "0-3", "two", 4, range(1, 9, 2), "40-50"])
def test_rows_that_are_no_range_of_the_file(rows):
    with pytest.raises(ValueError, match=r"first and a last row|rows are 1-13"):
        npl.parse_table(STACKED, rows=rows)


def test_where_chooses_rows_by_value():
    table = npl.parse_table(LONG)
    assert table.where("time", "post")["y"] == [7, 9]
    assert table.where("dose", "1")["y"] == table.where(2, 1.0)["y"] == [4, 7]
    assert table.where("dose", "2,5", 5).where("time", "Post", "")["y"] == [9, 8]
    assert len(table["y"]) == 5


def test_where_reads_a_column_afresh_but_keeps_a_scale():
    table = npl.parse_table("g,y,q\na,1,Agree\na,3,Agree\nb,oops,Strongly disagree\nc,5,Neutral", strict=False)
    part = pickle.loads(pickle.dumps(table.where("g", "b", "c", exclude=True)))
    assert (part.numbers("y"), part.numbers("q"), part.chosen_by) == ([1, 3], [4, 4], ("g",))


def test_only_the_columns_used_are_converted_and_spoken_of():
    table = npl.parse_table("a,b,c\n1,NA,x\n?,5,y\n3,7,x", strict=False)
    with mock.patch.object(Conversion, "converted", autospec=True, side_effect=Conversion.converted) as converted:
        table.groups("b", "c")
        assert table.notes_on(["b"])[2:] == ["Column 'b': 'NA' taken as missing."]
    assert [call.args[1] for call in converted.call_args_list] == ["b"]


def test_a_missing_value_may_hold_for_one_column():
    table = npl.parse_table("state,y\nND,2\nSD,ND\nND,6\nSD,4", missing_values=["y=ND"])
    assert str(table.groups("y", "state")) == "{'ND': [2.0, 6.0], 'SD': [nan, 4.0]}"


def test_a_long_column_of_dates_is_scored_in_every_row():
    days = [datetime.date(1970, 1, 1) + datetime.timedelta(day) for day in range(2500)]
    table = npl.parse_table("t,y\n" + "".join(f"{day:%d/%m/%Y},{day.day}\n" for day in days))
    assert table.numbers("t") == list(range(2500))


def test_an_empty_tick_box_is_no():
    text = "id,bus,note\np,x,late\nq,,\nr,X,ill\ns,,"
    assert npl.parse_table(text, tick_boxes=["bus"]).tally("bus") == {"yes": 2, "no": 2}
    with pytest.raises(ValueError, match="'late', 'ill', so it is no tick box"):
        npl.parse_table(text, tick_boxes=["note"])


def test_where_keeps_the_row_numbers_and_lists_the_values():
    table = npl.parse_table(LONG)
    with pytest.raises(ValueError, match="Row 5, column 'y' has no value"):
        table.where("time", "pre").require_complete("y")
    with pytest.raises(ValueError, match=r"No row has 'mid' in column 'time'. It has 'pre', 'Post'"):
        table.where("time", "pre", "mid")
