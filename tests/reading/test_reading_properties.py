"""Seeded checks on many invented tables at once."""

import contextlib
import statistics
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from ordinary import DRAWS, ordinary_table, samples_of, tally

import nonparam_lib as npl
from nonparam_lib import reading
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.messages import Remedy, message_of
from nonparam_lib.reading import layout, long_tables


def test_an_ordinary_table_of_each_kind_is_not_misread(rng):
    outcomes = tally(rng, 1)
    assert not outcomes["misread"] and outcomes["right"] >= 0.9 * outcomes.total()


@pytest.mark.slow
def test_ordinary_tables_are_never_misread_and_seldom_questioned(rng):
    outcomes = tally(rng, 8)
    assert not outcomes["misread"] and outcomes["right"] >= 0.98 * outcomes.total()


@pytest.mark.parametrize("each", [2, pytest.param(8, marks=pytest.mark.slow)])
@pytest.mark.parametrize("label", ["Total", "Ukupno", ""])
@pytest.mark.parametrize("summary", [sum, statistics.fmean])
def test_a_summary_row_under_any_label_is_never_ranked_in_silence(rng, summary, label, each):
    for draw in ("decimals", "whole", "skewed", "changes") * each:
        text, _, expected = ordinary_table(rng, draw, "id")
        text += ",".join([label, *(f"{summary(sample):.2f}" for sample in expected.values())])
        try:
            assert samples_of(text) == expected, text
        except npl.InputError as error:
            assert label != "Total" and f"skip_rows=[{text.count(chr(10)) + 1}]" in str(error), text


def test_group_codes_in_any_place_and_order_are_questioned(rng):
    for _ in range(60):
        groups, size = rng.integers(2, 5), rng.integers(4, 12)
        codes = np.repeat(np.arange(groups) + rng.integers(2), size)
        frame = pd.DataFrame({"k": rng.permutation(codes) if rng.random() < 0.5 else codes})
        frame.insert(rng.integers(2), "v", DRAWS[rng.choice(["decimals", "whole", "skewed"])](rng, len(frame), 0))
        with pytest.raises(npl.InputError, match="group codes") as raised:
            samples_of(frame.to_csv(index=False))
        assert Remedy(columns=["v"], group="k") in message_of(raised.value).remedies


def test_counts_and_long_pairs_agree_with_pandas(rng):
    for _ in range(10):
        long = pd.DataFrame(
            {"unit": [*"abcdefgh"] * 2, "time": ["pre"] * 8 + ["post"] * 8, "v": rng.integers(1, 6, 16)}
        )
        long = long.iloc[rng.permutation(16)[:14]]
        found = npl.parse_table(long.to_csv(index=False), strict=False).matched("v", "time", "unit")
        wide = long.pivot(index="unit", columns="time", values="v").loc[long.unit.unique()]
        np.testing.assert_array_equal([found["pre"], found["post"]], [wide.pre, wide.post])
        expected = {time: sorted(rows.v) for time, rows in long.groupby("time")}
        tallies = npl.parse_table(long.value_counts(["v", "time"]).sort_index().to_csv())
        assert tallies.repeated("count").groups("v", "time") == expected
        crossed = pd.crosstab(long.v, long.time, margins=True, margins_name="Total").to_csv()
        assert npl.parse_table(crossed).counts_of("v", "post", "pre") == expected


@pytest.mark.parametrize(
    "words",
    [
        "Strongly disagree,Disagree,Neither agree nor disagree,Agree,Strongly agree",
        "Strongly disagree,Disagree,Somewhat disagree,Neutral,Somewhat agree,Agree,Strongly agree",
        "Extremely dissatisfied,Somewhat dissatisfied,Neutral,Somewhat satisfied,Extremely satisfied",
        "Strongly disagree,Disagree,Agree,Strongly agree",
        "Never,Rarely,Sometimes,Often,Always",
        "Not at all important,Slightly important,Moderately important,Very important,Extremely important",
        "Much worse,Worse,About the same,Better,Much better",
        "Very poor,Poor,Average,Good,Very good",
        "Nunca,Casi nunca,A veces,Casi siempre,Siempre",
    ],
)
def test_any_part_of_a_scale_keeps_its_order_and_the_whole_is_scored_from_one(rng, words):
    words = words.split(",")
    for size in (3, 4, 6, 8, 200):
        picks = [*rng.choice(len(words), 3, replace=False), *rng.integers(len(words), size=size - 3)]
        scores = npl.parse_table("id,q\n" + "".join(f"r{i},{words[k]}\n" for i, k in enumerate(picks))).numbers("q")
        assert list(npl.rank(scores).ranks) == list(pd.Series(picks).rank())
    assert scores == [pick + 1 for pick in picks]


def test_words_that_two_scales_order_differently_are_asked_about():
    answers = "id,q\na,Slightly useful\nb,Neutral\nc,Very useful"
    with pytest.raises(npl.InputError, match="order="):
        npl.parse_table(answers).numbers("q")
    assert npl.parse_table(answers + "\nd,Very useless").numbers("q") == [4, 3, 5, 1]


@pytest.fixture
def pandas_from_a_thousand_rows(monkeypatch):
    monkeypatch.setattr(long_tables, "FEWEST_CELLS", 0)


def long_text(rng, form, delimiter):
    rows = long_tables.OPENING_ROWS + 50
    values = rng.normal(size=(rows, 2)) * 10.0 ** rng.integers(0, 6, (rows, 1))
    lines = [f"{form.format(a)} {form.format(b)} {rng.choice(['sun', 'shade'])}\n" for a, b in values]
    return "".join(["Title\na b g\n", *lines]).replace(" ", delimiter).replace(".", "," if delimiter == ";" else ".")


def outcome(text, **options):
    try:
        table = npl.parse_table(text, strict=False, **options)
    except npl.InputError as error:
        return str(error)
    return str(dict(table)), sorted(table.notes), list(table.row_numbers), table.labels("b")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " ", ", "])
@pytest.mark.parametrize("form", ["{:z.0f}", "{:z.4f}", "{:.17g}", "{:.4e}"])
def test_the_quick_way_is_taken_and_gives_the_floats_in_the_text(rng, form, delimiter, pandas_from_a_thousand_rows):
    text = long_text(rng, form, delimiter)
    with mock.patch.object(reading, "split", side_effect=AssertionError("the slow way was taken")):
        table = npl.parse_table(text)
    a, b, g = zip(*(line.split(delimiter) for line in text.splitlines()[2:]), strict=True)
    floats = [[float(cell.replace(",", ".")) for cell in cells] for cells in (a, b)]
    assert list(table.values()) == [*floats, list(g)]


@pytest.mark.parametrize(
    "line",
    ["1,2", "1,", "1", "1,2,3,4", "", "-,2", "1-2,3", ".,1", "1.2.3,4", ".-5,1", "-.5,7.", "1 2,3", "NA,1", "1e999,2",
     "9007199254740993,1", "# note", "99999999,1", "1,2,3,4\n4", ",", ",1", "-,", "1"*30 + ",2", "inf,1", "a,b",
     '"1,234.5",2', '1,"2', "-999,ND"],
)  # fmt: skip
def test_the_quick_way_gives_what_the_usual_way_does(rng, line, pandas_from_a_thousand_rows):
    label = {"": "", "# note": "", ",": ",", "a,b": ",g"}.get(line, rng.choice([",sun ", ",NA", ',"a, b"']))
    text = long_text(rng, "{:z.2f}", ",") + line + label + "\n3,4,sun\n"
    options = {"missing_values": [-999, "ND"]} if "ND" in line else {}
    with mock.patch.object(reading, "long_table_layout", return_value=None):
        usual = outcome(text, **options)
    assert outcome(text, **options) == usual


def test_long_decimals_are_read_to_the_last_bit(rng):
    texts = [str(n) for n in rng.integers(10**17, 10**18, 50_000) // 10 ** rng.integers(0, 4, 50_000)]
    texts = [f"{text[:k]}.{text[k:]}" for text, k in zip(texts, rng.integers(0, 15, len(texts)), strict=True)]
    # Halfway between two floats, and on each side of it.
    texts += [f"{2**52 + k}.{end}" for k in range(50) for end in ("5", "49", "51")]
    texts += [f"-0.00{text[:17]}" for text in map(str, rng.integers(10**17, 10**18, 5000))]
    table = npl.parse_table("\n".join(["x", *texts]), strict=False)
    assert isinstance(table.layout.columns["x"], long_tables.PlainCells) and table["x"] == list(map(float, texts))


def test_a_total_under_a_long_table_is_found(rng, pandas_from_a_thousand_rows):
    values = rng.integers(1, 500, (3000, 2))
    text = "a,b\n" + "".join(f"{a},{b}\n" for a, b in [*values, values.sum(axis=0)])
    with pytest.raises(npl.InputError, match=r"skip_rows=\[3002\]"):
        npl.parse_table(text)


def test_footer_start_counts_the_rows_of_data():
    rows = [["p", "1"], ["q", "2"], ["r", "4"], ["Sum", "7"], [], ["Checked twice"]]
    assert layout.footer_start([(n, row) for n, row in enumerate(rows, 1) if row], []) == 3


@pytest.mark.parametrize(("tables", "least"), [(100, 2), pytest.param(500, 21, marks=pytest.mark.slow)])
def test_any_jumble_of_cells_gives_an_answer_or_a_message(rng, tables, least):
    cells = [
        "",
        "",
        "1",
        "2",
        "3",
        "0",
        "2.5",
        "a",
        "b",
        "Total",
        "NA",
        "Agree",
        "Neutral",
        "1:30",
        "0910",
        "$5",
        "#",
        "|",
    ]
    cells += ["---", "id", "n", "cm", "2025-01-01", "N", "x: 1", '"', "999", "10°C", "5 - Top", "1e300", "<5", "mean"]
    answered = 0
    for _ in range(tables):
        pool, (height, width) = [*rng.choice(cells, 4), *"123456"[: rng.integers(7)]], rng.integers(1, [9, 5])
        text = "\n".join(map(str(rng.choice([",", ";", "\t", " "])).join, rng.choice(pool, (height, width))))
        test, names = (
            rng.choice(["sign_test", "mann_whitney", "kruskal_wallis", "spearman", "watson_u2", "runs_test"]),
            [],
        )
        options = [{}, {}, {"groups_in_rows": True}, {"replicates": "mean"}, {"times": "hhmm"}][rng.integers(5)]
        with contextlib.suppress(npl.InputError):
            names = list(table := npl.parse_table(text, strict=False, **options))
            roles = {
                role: str(rng.choice(names))
                for role in ("group", "counts", "counts_of", "pair_by")
                if rng.random() < 0.15
            }
            assert Analysis(table, str(test), options={"missing": "drop"}, **roles).written("sentence")
            answered += 1
    assert answered >= least
