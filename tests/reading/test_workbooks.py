"""Workbooks saved by LibreOffice 7.4 (see cases/workbooks/make.py), and files from programs that are not read."""

import contextlib
import datetime
import io
import math
import re
import sys
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from pytest import approx

import nonparam_lib as npl

CASES = Path(__file__).parent.parent / "cases"
NAN = math.nan
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(params=["xlsx", "ods", "xls"])
def book(request):
    return CASES / f"workbooks/libreoffice.{request.param}"


def test_the_cover_is_passed_over_and_merged_labels_reach_their_rows(book):
    table = npl.read_table(book)
    assert table.groups("height", "site") == {"wood": [12, 14, 11, 15], "field": [9, 10, 8, 7]}
    assert table.groups("height", "block") == {"1": [12, 14, 9, 10], "2": [11, 15, 8, 7]}
    assert "Sheet 'Heights' was read" in table.notes[0] and "Row 10 was left out as a summary" in str(table.notes)
    # A merged number is one measurement, however many rows it covers.
    assert table["block"] == approx([1, NAN, 2, NAN, 1, NAN, 2], nan_ok=True)


def test_percentages_are_as_in_a_csv_file(book):
    assert dict(npl.read_table(book, sheet="Shares")) == {"a": [45, 52.5, 100], "b": [7, 10.5, 29]}


def test_a_formula_may_give_nothing_or_an_error(book):
    table = npl.read_table(book, sheet="Formulas", strict=False)
    assert table.numbers("b") == approx([2, NAN, 6, 1], nan_ok=True)
    with pytest.raises(npl.InputError, match=r"Row 2, column 'c': '#.*' is not a number"):
        table.numbers("c")


def test_midnight_long_durations_and_dates(book):
    table = npl.read_table(book, sheet="Times")
    assert (table["clock"], table["clock"].unit, table["long"]) == ([23.5, 24, 0.25], "clock", [25.5, 50, 1])
    # 1 January 1970 is the spreadsheet's day 25569.
    assert table.numbers("day") == [45717 - 25569, 45718 - 25569, 45720 - 25569]


def test_minutes_that_the_spreadsheet_took_for_hours(book):
    with pytest.raises(npl.InputError, match='times="mm:ss"'):
        npl.read_table(book, sheet="Races")
    table = npl.read_table(book, sheet="Races", times="mm:ss")
    assert (table["walk"], table["run"]) == (approx([3730 / 60, 70.5, 65]), [18.75, 21.5, 24.5])


def test_hidden_rows_are_read_with_a_note(book):
    table = npl.read_table(book, sheet="Hidden")
    assert table["a"] == [1, 2, 30, 4]
    assert "Row 4: hidden in the sheet, but read. Set skip_rows=[4]" in table.notes[1] and "Column 3" in table.notes[2]
    assert "Row 4: hidden" not in str(npl.read_table(book, sheet="Hidden", skip_rows=[4]).notes)


def test_a_merged_heading_over_replicates(book):
    with pytest.raises(npl.InputError, match="replicates="):
        npl.read_table(book, sheet="Replicates")
    assert npl.read_table(book, sheet="Replicates", replicates="mean")["Control"] == [4.25, 4.3]


def test_without_calamine_xls_is_read_and_the_others_say_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert npl.read_table(CASES / "workbooks/libreoffice.xls", sheet="Shares")["a"] == [45, 52.5, 100]
    for ending in ("ods", "xlsx"):
        with pytest.raises(npl.InputError, match=r"needs python-calamine.*as CSV"):
            npl.read_table(CASES / f"workbooks/libreoffice.{ending}")


def test_damage_gives_a_table_or_a_message(book, rng):
    data, refused = book.read_bytes(), 0
    for _ in range(30):
        at = rng.integers(8, len(data) - 40)
        for damaged in (data[:at], data[:at] + rng.bytes(40) + data[at + 40 :]):
            refused += 1
            with contextlib.suppress(npl.InputError):
                npl.read_table(damaged)
                refused -= 1
    assert refused >= 25


def rewritten(path, part, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(file, "w") as archive:
        assert old in source.read(part)
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(old, new, 1) if name == part else source.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    ("attributes", "what"),
    [
        (('number-rows-repeated="999999999"', ""), "rows"),
        (("", 'number-columns-repeated="999999999"'), "columns"),
        (('number-rows-repeated="100000"', 'number-columns-repeated="900"'), "cells"),
    ],
)
def test_a_small_ods_that_asks_for_a_huge_table_is_refused(attributes, what):
    row, cell = (f"table:{text}" if text else "" for text in attributes)
    bomb = f'<table:table-row {row}><table:table-cell {cell} office:value="1"/></table:table-row>'
    data = rewritten(
        CASES / "workbooks/libreoffice.ods", "content.xml", b"</table:table>", bomb.encode() + b"</table:table>"
    )
    tracemalloc.start()
    with pytest.raises(npl.LimitError, match=rf"limit of [\d,]+ {what}\."):
        npl.read_table(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def saved(rows, code="General", epoch=WINDOWS_EPOCH):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"]:
        cell.number_format = code
    book.save(file)
    return file


@pytest.mark.parametrize("cell", [b"><f>A2*2</f><v>0</v>", b' t="str"><f>A2*2</f>', b"><f>A2*2</f>"])
def test_a_formula_with_no_saved_value_or_a_stand_in_is_refused(cell):
    file = saved([["a", "b"], [1, "=A2*2"], [2, 3]])
    written = re.search(rb"><f>A2\*2</f>(<v ?/>|<v></v>)", zipfile.ZipFile(file).read(SHEET))[0]
    data = rewritten(file, SHEET, written, cell)
    with pytest.raises(npl.InputError, match="Row 2, column 2 has a formula with no saved value"):
        npl.read_table(data)
    assert npl.read_table(data, skip_rows=[2])["b"] == [3]


@pytest.mark.parametrize(("epoch", "year"), [(WINDOWS_EPOCH, 1900), (MAC_EPOCH, 1904)])
def test_in_either_calendar_the_format_tells_a_late_time_from_an_early_date(epoch, year):
    times = saved([["t"], [0.5], [1], [1.0625]], "h:mm", epoch)
    assert npl.read_table(times.getvalue())["t"] == [12, 24, 25.5]
    days = [datetime.date(year, 1, day) for day in (5, 20)]
    assert npl.read_table(saved([["d"], *zip(days)], "d/m/yyyy", epoch).getvalue())["d"] == list(map(str, days))


def test_a_strict_workbook_is_read_with_its_percentages():
    strict = io.BytesIO()
    with zipfile.ZipFile(CASES / "workbooks/libreoffice.xlsx") as source, zipfile.ZipFile(strict, "w") as archive:
        for name in source.namelist():
            old = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
            archive.writestr(name, re.sub(old, rb"purl.oclc.org/ooxml/\1", source.read(name)))
    assert npl.read_table(strict.getvalue(), sheet="Shares")["a"] == [45, 52.5, 100]


def test_a_far_cell_is_refused_before_the_sheet_is_built():
    with pytest.raises(npl.LimitError, match="cells"):
        npl.read_table(rewritten(saved([["a", "b"], [1, 2]]), SHEET, b'r="B2"', b'r="ZZ900000"'))


def test_the_password_of_an_ods_is_named():
    end = b"</manifest:manifest>"
    entry = b"<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"
    with pytest.raises(npl.InputError, match="has a password"):
        npl.read_table(rewritten(CASES / "workbooks/libreoffice.ods", "META-INF/manifest.xml", end, entry + end))


def zipped(*names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in names:
            archive.writestr(name, "{}")
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "start", "message"),
    [
        ("data", b"$FL2@(#) IBM SPSS STATISTICS", "an SPSS file.*Save As"),
        ("data", b"<stata_dta><header><release>118", "a Stata file.*export delimited"),
        ("data", b"\x72\x02\x01\x00\x03\x00", "a Stata file"),
        ("data.jasp", zipped("manifest.json"), "a JASP file.*Export Data"),
        ("data", zipped("manifest.json", "analyses.json", "xdata.json"), "a JASP file"),
        ("data.omv", zipped("metadata.json", "xdata.json"), "a jamovi file"),
        ("data", b'<?xml version="1.0"?>\n<GraphPadPrismFile PrismXMLVersion="5.00">', "Prism file.*Export"),
        ("data.prism", zipped("document.json"), "Prism file"),
        ("data.xls", b"<html><table><tr><td>1", "HTML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_programs_files_are_named_with_the_way_out(tmp_path, name, start, message):
    """Only the marks at the start of each format are imitated here."""
    (tmp_path / name).write_bytes(start)
    with pytest.raises(npl.InputError, match=message):
        npl.read_table(tmp_path / name)


def test_text_is_read_whatever_its_ending(tmp_path):
    (tmp_path / "data.xls").write_text("a\tb\n1\t2\n3\t5")
    assert npl.read_table(tmp_path / "data.xls")["b"] == [2, 5]
