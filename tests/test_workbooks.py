"""From a workbook's bytes to its cells.

The three files in workbooks/ are one workbook, calculated and saved by LibreOffice 7.4.
"""

import io
import sys
import zipfile
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

import saddlepoint_lit as sp
from saddlepoint_lit.cli import main

FRAME = pd.DataFrame([[3, 1.234], [4, 5]], ["up", "down"], ["a", "b"])
SHEET = "xl/worksheets/sheet1.xml"
SAVED = sorted((Path(__file__).parent / "workbooks").iterdir())
every_format = pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
pytestmark = pytest.mark.filterwarnings("error::saddlepoint_lit.ReadingNote")


def read(content, **options):
    return sp.read_matrix(io.BytesIO(content), **options)


def contents(table):
    return np.asarray(table).tolist(), table.row_labels, table.col_labels


def workbook(engine, **sheets):
    saved = io.BytesIO()
    with pd.ExcelWriter(saved, engine=engine) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, startrow=2, startcol=3)
    return saved.getvalue()


def written(rows, then=lambda book, sheet: None):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        then(book, sheet)
    return saved.getvalue()


def edited(archive, member, old, new):
    source, saved = zipfile.ZipFile(io.BytesIO(archive)), io.BytesIO()
    assert old in source.read(member)
    with zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(
                name, content.replace(old, new) if name == member else content
            )
    return saved.getvalue()


@every_format
def test_formulas_count_for_their_results_even_if_empty(path):
    doubt = pytest.warns(sp.ReadingNote, match="read as empty")
    with doubt if path.suffix == ".xls" else nullcontext():
        table = sp.read_matrix(path, sheet="formulas")
    assert contents(table) == ([[2, 10], [3, 4]], ("up", "down"), ("a", "b"))
    with pytest.raises(ValueError, match="line 2, column 3: the cell is empty"):
        sp.read_matrix(path, sheet="empty result")
    with pytest.raises(ValueError, match="line 1, column 1: '#DIV/0!'"):
        sp.read_matrix(path, sheet="error")


@every_format
@pytest.mark.parametrize(
    ("sheet", "payoffs"),
    [
        ("hours", [[1.5, 1], [-2.25, 0.125]]),
        ("displays", [[7, 0.125, 1234.5], [9, 60, 0.5]]),
    ],
)
def test_a_number_is_a_number_however_it_is_shown(path, sheet, payoffs):
    with pytest.warns(sp.ReadingNote, match="column 1 shows a time or date"):
        assert np.asarray(sp.read_matrix(path, sheet=sheet)).tolist() == payoffs


@pytest.mark.parametrize("style", ["0.00 USD", '0 "days"', "[Red]0", r"0\h", "@"])
def test_letters_in_a_format_do_not_make_a_date(style):
    def format_first_column(book, sheet):
        sheet.write_column(0, 0, [45293, 45001], book.add_format({"num_format": style}))

    table = read(written([[0, 50000], [0, 40000]], format_first_column))
    assert np.asarray(table).tolist() == [[45293, 50000], [45001, 40000]]


@every_format
def test_dates_and_times_make_labels(path):
    assert contents(sp.read_matrix(path, sheet="calendar")) == (
        [[3, 1], [4, 5]],
        ("2024-01-02", "2024-01-03"),
        ("09:00:00", "18:00:00"),
    )


@every_format
def test_merged_cells(path):
    with pytest.raises(ValueError, match="line 3, column 3: the cell is empty"):
        sp.read_matrix(path, sheet="hidden")
    table = sp.read_matrix(path, sheet="merged")
    assert contents(table) == ([[3, 1], [4, 5]], ("north", "north"), ("a", "b"))


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
@pytest.mark.parametrize(
    "rows", [[[2, "=E4*5"], [3, 4]], [["=1", 2], ["=3", 4]], [[1, "=2"], [3, "=4"]]]
)
def test_formulas_that_were_never_calculated(engine, rows):
    with pytest.raises(ValueError, match="its formula"):
        read(workbook(engine, game=pd.DataFrame(rows, ["up", "down"], ["a", "b"])))


def test_a_saved_zero_is_believed_unless_recalculation_is_asked_for():
    book = edited(
        written([[2, "=A1-2"]]), "xl/workbook.xml", b"fullCalcOnLoad", b"iterate"
    )
    assert np.asarray(read(book)).tolist() == [[2, 0]]
    book = written([[2]], lambda _, sheet: sheet.write_formula("B1", "=A1*5", None, 10))
    with pytest.warns(sp.ReadingNote, match="may be out of date"):
        assert np.asarray(read(book)).tolist() == [[2, 10]]


def test_a_workbook_that_is_calculated_only_on_request():
    def manual(book, sheet):
        book.set_calc_mode("manual")

    with pytest.warns(sp.ReadingNote, match="without being calculated"):
        read(written([[2, "=A1*5"], [3, 4]], manual))
    assert read(written([[2, 10], [3, 4]], manual)).shape == (2, 2)


def test_line_ends_in_labels_are_decoded():
    table = read(written([["", "a\r\nb", "noonT00:00:00"], ["up", 1, 2]]))
    assert table.col_labels == ("a\r\nb", "noonT00:00:00")


def test_uncalculated_formulas_in_the_other_formats():
    book = edited(
        workbook("odf", game=FRAME),
        "content.xml",
        b"</table:table-row></table:table>",
        b"</table:table-row><table:table-row>"
        b'<table:table-cell table:number-columns-repeated="3"/>'
        b'<table:table-cell table:formula="of:=1" '
        b'table:number-columns-repeated="3"/></table:table-row></table:table>',
    )
    with pytest.raises(ValueError, match="its formula"):
        read(book)
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("game")
    for column, value in enumerate([3, 1, xlwt.Formula("A1*5")]):
        sheet.write(0, column, value)
    book.save(saved)
    with pytest.warns(sp.ReadingNote, match="column 3 .* never calculated"):
        read(saved.getvalue())


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter", "odf"])
def test_choosing_a_sheet(engine):
    table = read(workbook(engine, empty=pd.DataFrame(), game=FRAME))
    assert contents(table) == (FRAME.values.tolist(), ("up", "down"), ("a", "b"))
    about = pd.DataFrame({"about": ["by us", 2024]}, ["who", "when"])
    with pytest.warns(sp.ReadingNote, match="sheet 'game' was read"):
        assert read(workbook(engine, about=about, game=FRAME)).shape == (2, 2)
    both = workbook(engine, first=FRAME, second=-FRAME)
    with pytest.raises(ValueError, match="'first', 'second'.*--sheet"):
        read(both)
    with pytest.raises(ValueError, match="no sheet 'third'"):
        read(both, sheet="third")
    for sheet in "second", 1:
        assert np.asarray(read(both, sheet=sheet))[0, 0] == -3
    faulty = FRAME.replace(5, np.nan)
    with pytest.raises(ValueError, match="several sheets"):
        read(workbook(engine, faulty=faulty, game=FRAME))
    with pytest.raises(ValueError, match="line 5, column 6: the cell is empty"):
        read(workbook(engine, game=faulty))


@pytest.mark.parametrize("cell", ["=1+1", "#N/A", True, pd.Timestamp("2024-01-02")])
def test_a_column_of_non_numbers_is_not_dropped(cell):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [7, cell, 3], [2, cell, 1]:
        book.active.append(row)
    book.save(saved)
    with pytest.raises(ValueError, match="line 1, column 2"):
        read(saved.getvalue())


def test_long_integers_and_close_floats_stay_apart():
    for old, new, row in [
        (b"<v>7</v>", b"<v>9007199254740993</v>", [2**53 + 1, 3]),
        (b"<v>7</v>", b"<v>3.0000000000000004</v>", [3.0000000000000004, 3]),
    ]:
        table = read(edited(written([[7, 3]]), SHEET, old, new))
        assert np.asarray(table).tolist() == [row]


def test_rich_text_and_cells_without_addresses():
    book = workbook("openpyxl", game=FRAME)
    runs = b"<r><t>do</t></r><r><t>wn</t></r><rPh><t>sound</t></rPh>"
    for old, new in (b"<t>down</t>", runs), (b' r="F5"', b""), (b' r="5"', b""):
        book = edited(book, SHEET, old, new)
    assert contents(read(book)) == (FRAME.values.tolist(), ("up", "down"), ("a", "b"))


def test_only_filled_cells_count_towards_the_limit():
    A = np.random.default_rng(0).integers(100, size=(2000, 2)).tolist()

    def format_last_column(book, sheet):
        sheet.write_column("XFD1", [None] * 2000, book.add_format({"border": 1}))

    assert (
        np.asarray(read(written(A, format_last_column), max_cells=4000)).tolist() == A
    )
    with pytest.raises(ValueError, match="max_cells"):
        read(written(A), max_cells=3999)


def test_declared_sizes_are_not_trusted():
    book = workbook("openpyxl", game=FRAME)
    assert read(edited(book, SHEET, b'"D3:F5"', b'"A1:XFD1048576"')).shape == (2, 2)
    merge = b'</sheetData><mergeCells><mergeCell ref="G1:XFD1048576"/></mergeCells>'
    assert read(edited(book, SHEET, b"</sheetData>", merge)).shape == (2, 2)
    rows = b'<table:table-row table:number-rows-repeated="999999999">'
    book = edited(
        workbook("odf", game=FRAME), "content.xml", b"<table:table-row>", rows
    )
    with pytest.raises(ValueError, match="max_cells"):
        read(book)


@pytest.mark.parametrize(
    ("engine", "member"), [("odf", "content.xml"), ("openpyxl", SHEET)]
)
def test_a_broken_sheet_is_not_read_in_part(engine, member):
    with pytest.raises(ValueError, match="not a .* workbook"):
        read(edited(workbook(engine, game=FRAME), member, b">down<", b">down<<"))


@pytest.mark.parametrize(
    ("suffix", "module"),
    [
        ("xlsx", "openpyxl.reader.excel"),
        ("ods", "defusedxml.ElementTree"),
        ("xls", "xlrd"),
    ],
)
def test_a_missing_extra_gives_the_command(suffix, module, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, module, None)
    assert main([str(SAVED[0].with_suffix("." + suffix))]) == 2
    assert f"pip install {module.split('.')[0]}" in capsys.readouterr().err
