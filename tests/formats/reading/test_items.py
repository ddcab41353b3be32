"""A second file that lists the items, and tables that come in archives."""

import io
import zipfile

import openpyxl
import pandas
import pytest

from exactief import BadInput, read_instance
from tests.support.command import exactief
from tests.support.shared import shared
from tests.support.tables import summary

WISHES = shared("inputs/unnamed-item.csv")
PLAIN = "Oda,Pim,Rua | Moths,Kites,Looms | 0 2 1 / 0 1 2 / 0 2 1"
SEATED = PLAIN + " | seats 3 1 2"
SEATS = {"Moths": 3, "Kites": None, "Looms": 2}


def with_items(items, source=WISHES, **options):
    items = io.StringIO(items) if isinstance(items, str) else items
    return summary(read_instance(source, items=items, **{"ranks": True, **options}))


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("item\nMoths\nKites\nLooms\n", PLAIN),
        ("Moths\nKites\nLooms\n", PLAIN),
        ("Our workshops\n\nItem\nMoths\nKites\nLooms\n", PLAIN),
        ("item,seats\nMoths,3\nKites,\nLooms,2\n", SEATED),
        ("Moths;3\nKites;1\nLooms;2E+00\n", SEATED),
        ("Term 2\nSeats;Tutor;Item;min\n3;Ng, A;Moths;0\n1;Bo;Kites;\n2.0;Cy;Looms;\n", SEATED),
        ("id\ttitle\tmax_students\n1\tMoths\t3\n2\tKites\t1\n3\tLooms\t2\nTotal\t\t6\n", SEATED),
        (["Moths", "Kites", "Looms"], PLAIN),
        (SEATS, SEATED),
        (list(SEATS.items()), SEATED),
        ([{"item": item, "seats": seats} for item, seats in SEATS.items()], SEATED),
        (pandas.DataFrame({"item": list(SEATS), "seats": SEATS.values()}), SEATED),
        (pandas.DataFrame({"capacity": SEATS}), SEATED),
        ('{"Moths": 3, "Kites": 1, "Looms": 2}', SEATED),
    ],
    ids=lambda value: str(value)[:25],
)
def test_the_list_as_people_keep_it(items, expected):
    assert with_items(items) == expected


def test_an_item_that_nobody_wished_for_can_be_given(tmp_path):
    (tmp_path / "items.csv").write_text("item,seats\nKites,1\nLooms,1\nMoths,1\n")
    arguments = ["solve", WISHES, "--ranks", "yes", "--one-each", "--json"]
    assert "--items" in exactief(*arguments).err
    answer = exactief(*arguments, "--items", tmp_path / "items.csv", "--epsilon", 2).json
    assert answer["value"] == "4" and ["Moths"] in answer["lottery"][0]["allocation"].values()


def test_names_on_the_list_are_never_split_or_taken_for_no_choice():
    wishes = io.StringIO("Name,Wishes\nUna,Tea; hot;Any;Tea\nVik,any;Tea\n")
    listed = "item\nTea; hot\nTea\nAny\nMilk, cold\n"
    assert with_items(listed, wishes) == "Una,Vik | Tea; hot,Tea,Any,Milk, cold | 3 1 2 0 / 0 2 3 0"


def test_a_grid_takes_the_order_and_the_seats_of_the_list():
    grid = io.StringIO("Name,y,w,X\nUna,5,0,7\nCapacity,4,1,2\n")
    assert with_items("z\nx\ny", grid, ranks=False) == ("Una | z,x,y | 0 7 5 | seats 1 2 4")
    assert with_items({"x": 9, "y": 1}, grid, ranks=False) == "Una | x,y | 7 5 | seats 9 1"
    assert with_items(["p", "q"], [[5, 7]], ranks=False) == "1 | p,q | 5 7"
    numbers = io.StringIO("Name,A,B\nUna,2,1\n")
    assert with_items([1, 2, 3], numbers) == "Una | 1,2,3 | 1 2 0"


@pytest.mark.parametrize(
    ("items", "source", "message"),
    [
        ("item\nKites\nMoths\n", WISHES, "line 2: 'Looms' is not among the items"),
        (["x"], [{"x": 1, "y": 2, "z": 3}], "does not list 'y', 'z'"),
        (["x"], [[1, 2]], "2 columns without names"),
        ("item\nKites\nkites\n", WISHES, "line 3: .*is repeated from line 2"),
        ("item,seats\nKites,0\n", WISHES, "line 2, column 2: a capacity is a whole number"),
        ("item,seats\nKites, red,2\n", WISHES, "line 2: the row is longer than the header"),
        ("item,seats,capacity\nKites,2,1\n", WISHES, "both 'seats' and 'capacity'"),
        ("item\n", WISHES, "from 1 to 10,000 items"),
        ("".join(f"i{k}\n" for k in range(10_001)), WISHES, "from 1 to 10,000 items"),
        ("i\n" * 500_001, WISHES, "limit of 500,000 lines"),
        (list(range(3000)), [["7000"]] * 1000, "limit of 2,000,000 cells"),
        (7, WISHES, "items must be a path"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_lists(items, source, message):
    with pytest.raises(BadInput, match=message):
        with_items(items, source)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title.replace("_", " "))
        for row in rows:
            page.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    "beside",
    [
        {"Read_me": [["Fill in the other sheet."], ["Then send it back."]]},
        {"Hinweise": [["Bitte ausfüllen."], ["Danke."]]},
        {"Read_me": [["Author", "Oda"], ["Year, term", 2025, 2]]},
    ],
)
def test_wishes_and_items_in_one_workbook(beside):
    rows = [line.split(",") for line in WISHES.read_text().splitlines()]
    book = workbook(**beside, Wishes=rows, Rooms=[("item", "seats"), *SEATS.items()])
    assert with_items(book, book) == SEATED


@pytest.mark.parametrize("seats", ["2E+00", "2.0e0", "2,00E+00", "2.000000"])
def test_a_capacity_in_any_notation(seats):
    assert read_instance(io.StringIO(f"name;x\nUna;5\nCapacity;{seats}\n")).capacity == (2,)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return io.BytesIO(file.getvalue())


def test_the_one_table_in_a_zip():
    table = WISHES.read_text().encode("utf-16")
    download = zipped({"Form.csv": table, "__MACOSX/._Form.csv": b"\0", "README.txt": "Hello"})
    assert with_items(zipped({"a/items.csv": "item\nMoths\nKites\nLooms"}), download) == PLAIN


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (lambda: {"a.csv": "1", "b.csv": "2"}, "holds the files 'a.csv', 'b.csv'"),
        (lambda: {"content.xml": "<a/>"}, "not an .xlsx workbook, and holds no CSV file"),
        (lambda: {"a.csv": b"1" * 50_000_001}, "unpacks to more than the limit"),
        (lambda: {f"{k}.png": "" for k in range(1001)}, "1,000 parts"),
        (lambda: {"a.csv": "1\n" * 500_001}, "limit of 500,000 lines"),
        (lambda: {"a.csv": zipped({"b.csv": "1"}).getvalue()}, "a zip archive or a workbook"),
    ],
)
def test_archives_that_are_refused(files, message):
    archive = zipped(files())
    for source, options in ((archive, {}), (WISHES, {"items": archive, "ranks": True})):
        with pytest.raises(BadInput, match=message):
            read_instance(source, **options)


def test_a_zip_that_understates_its_size_is_not_unpacked_whole():
    data = zipped({"a.csv": b"1" * 1_000_000}).getvalue()
    false = data.replace((1_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    for damaged in (io.BytesIO(false), zipped({"a.csv": "1"}, zipfile.ZIP_BZIP2)):
        with pytest.raises(BadInput, match="not a readable zip archive"):
            read_instance(damaged)
