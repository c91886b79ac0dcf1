"""Pictures under a user's own style and in other scripts, and long tables."""

import matplotlib.style
import pytest
from bs4 import BeautifulSoup

from nonparam_lib import plots, tables
from nonparam_lib.plots import lettering


@pytest.mark.parametrize("style", ["dark_background", "ggplot", {"font.size": 30, "text.usetex": True}])
def test_a_users_style_neither_changes_a_picture_nor_is_changed(style):
    def drawn():
        return plots.lines([1, 2], {"a": [1, 2], "b": [2, 1]}).png

    plain = drawn()
    with matplotlib.style.context(style):
        theirs = matplotlib.rcParams.copy()
        assert drawn() == plain and matplotlib.rcParams.copy() == theirs


def test_words_that_no_font_has_are_numbered_and_explained(monkeypatch):
    monkeypatch.setattr(lettering, "FALLBACKS", ())
    picture = plots.dots({"対照": [1, 2], "処理 A": [3]}, "重さ (µg)")
    assert picture.png == plots.dots({"[1]": [1, 2], "[2] A": [3]}, "[3] (µg)").png
    assert BeautifulSoup(picture.to_html(), "html.parser").get_text() == "[1] 対照, [2] 処理, [3] 重さ"


def test_a_font_that_has_the_letters_is_used(monkeypatch):
    # A machine may have no Chinese font. Matplotlib brings STIX, which also has letters that its own font lacks.
    monkeypatch.setattr(lettering, "FALLBACKS", ("No Such Font", "STIXGeneral"))
    assert not any(lettering._has(lettering.OWN_FONT, letter) for letter in "𝒜𝒞")
    first, second = (plots.dots({letter: [1, 2]}) for letter in "𝒜𝒞")
    assert first.png != second.png and first.key == second.key == ""


def test_a_long_table_repeats_its_header_and_loses_no_row():
    table = tables.signed_rank(20, up_to=0.5)
    rows = BeautifulSoup(table.to_html(), "html.parser").select("tr")
    pattern = "".join("H" if row.th else "." for row in rows)
    assert pattern.count(".") == len(table) > 90 and "." * 31 not in pattern and "H" * 2 not in pattern
    assert len({row.get_text() for row in rows if row.th}) == 1
    assert table.to_latex().count(r"\begin{tabular}") == table.to_latex().count(r"\hline") == pattern.count("H")
