import datetime
import io
import sys
import zipfile
from fractions import Fraction as F

import pytest

from exactief.api.reading import read_instance, read_lottery
from exactief.errors import BadInput
from exactief.formats.reading import read_with_notes
from exactief.model.instance import Instance

openpyxl = pytest.importorskip("openpyxl")

TABLE = [["agent", 101, "den"], ["Al", 0.1, 1.125], ["Bo", "1/3", 1200]]
EXPECTED = Instance(("Al", "Bo"), ("101", "den"), ((F(1, 10), F(9, 8)), (F(1, 3), F(1200))))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    file = io.BytesIO()
    book.save(file)
    return io.BytesIO(file.getvalue())


def edited(book, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(book) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, content.replace(old, new) if "sheet1" in name else content)
    return io.BytesIO(file.getvalue())


def with_cell(value):
    return workbook(Bids=[*TABLE[:2], ["Bo", "1/3", value]])


def test_a_table_with_margins():
    rows = [["Our bids"], [], *([None, *row] for row in TABLE), [None, "Total", "=1", "=2"]]
    assert read_instance(workbook(Bids=rows)) == EXPECTED


def test_a_wrong_stated_size_loses_nothing():
    assert read_instance(edited(workbook(Bids=TABLE), b"A1:C3", b"A1:B2")) == EXPECTED


def test_sheets():
    draw = [["probability", "Al", "Bo"], [0.5, 101, "den"], [0.5, "den", 101]]
    book = workbook(Notes=[["By post"]], Bids=TABLE, Draw=draw, Empty=[])
    assert read_instance(book) == EXPECTED
    assert [outcome.probability for outcome in read_lottery(book, book)] == [F(1, 2)] * 2
    book = workbook(Old=[[1, 2]], Bids=TABLE)
    with pytest.raises(BadInput, match="'Old', 'Bids'; choose one with --sheet"):
        read_instance(book)
    assert read_instance(book, sheet="bids") == EXPECTED
    with pytest.raises(BadInput, match="no sheet 'New'"):
        read_instance(book, sheet="New")


def test_a_formula_needs_its_stored_result():
    with pytest.raises(BadInput, match="row 3, column C: the formula has no stored result"):
        read_instance(with_cell("=600*2"), empty=0)
    assert read_instance(edited(with_cell("=600*2"), b"</f>", b"</f><v>1200</v>")) == EXPECTED


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (datetime.date(2024, 1, 2), "2024-01-02 is a date"),
        (True, "TRUE is not a number"),
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        (None, "the value is missing"),
        ("1,200", "'1,200' is ambiguous"),
    ],
)
def test_cells_that_give_no_number(value, message):
    with pytest.raises(BadInput, match=f"sheet 'Bids', row 3, column C: {message}"):
        read_instance(with_cell(value))


def test_dates_may_be_names_but_do_not_make_a_header():
    days = [datetime.date(2024, 1, 2), datetime.date(2024, 1, 3)]
    book = workbook(Shifts=[["agent", *days], ["Al", 1, 2]])
    assert read_instance(book).items == ("2024-01-02", "2024-01-03")
    with pytest.raises(BadInput, match="row 1, column A: 2024-01-02 is a date"):
        read_instance(workbook(Bids=[days, [1, 2]]))


def test_a_rounded_fraction_is_taken_as_stored_and_noted():
    instance, [note], *_ = read_with_notes(with_cell(1 / 3))
    assert instance.values[1][1] == F("0.3333333333333333")
    assert "row 3, column C" in note


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 50_000_000, "unpacks to more than the limit"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "a">]><worksheet', "XML entities"),
        (b'<row r="3"', b'<row r="2000000000"', "more than the limit"),
        (b"</sheetData>", b"", "not a readable .xlsx workbook"),
    ],
    ids=["size", "entities", "far row", "damage"],
)
def test_hostile_workbooks(old, new, message):
    with pytest.raises(BadInput, match=message):
        read_instance(edited(workbook(Bids=TABLE), old, new))


def test_a_missing_extra_names_its_command(monkeypatch):
    book = workbook(Bids=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(BadInput, match="pip install openpyxl"):
        read_instance(book)


def test_a_zero_among_calculated_results_is_a_value():
    book = edited(workbook(Bids=[[5, "=1-1"], [2, "=1+2"]]), b"1-1</f>", b"1-1</f><v>0</v>")
    assert read_instance(edited(book, b"2</f>", b"2</f><v>3</v>")).values == ((5, 0), (2, 3))
    with pytest.raises(BadInput, match=r"row 1, column B: .*recalculate"):
        read_instance(edited(book, b"2</f>", b"2</f><v>0</v>"))


def merged(rows, cells):
    merges = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
    return edited(workbook(Bids=rows), b"</sheetData>", merges.encode())


def test_merged_values_are_refused_but_a_merged_title_is_not():
    rows = [["agent", "x", "y"], ["Al", 5, None], ["Bo", None, 2]]
    for cells in ("B2:C2", "B2:B3"):
        for empty in (None, 0):
            with pytest.raises(BadInput, match=f"the cells {cells} are merged"):
                read_instance(merged(rows, cells), empty=empty)
    assert read_instance(merged([["Our bids"], *TABLE], "A1:C1")) == EXPECTED


@pytest.mark.parametrize("index", ["who", "Bewohner"])
def test_a_pivot_with_two_header_rows(tmp_path, index):
    pd = pytest.importorskip("pandas")
    long = pd.DataFrame({index: [*"AABB"], "item": [*"xyxy"], "bid": [70, 30, 20, 80]})
    frame = long.pivot(index=index, columns="item")
    frame.to_excel(tmp_path / "t.xlsx")
    frame.to_csv(tmp_path / "t.csv")
    for path in tmp_path.iterdir():
        expected = Instance(("A", "B"), ("x", "y"), ((70, 30), (20, 80)))
        assert read_instance(path, empty=0) == expected
        assert f"skipped the index's name '{index}'" in read_with_notes(path)[1][1]


def test_escapes_are_decoded():
    rows = [["agent", "a_x0041_"], ["A_x000D_", "5_x000D_"], ["B_x000D_\nC", 1]]
    assert read_instance(workbook(Bids=rows)) == Instance(
        ("A", "B\r\nC"), ("a_x0041_",), ((5,), (1,))
    )
