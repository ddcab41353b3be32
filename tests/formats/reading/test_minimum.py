"""The column `min` of the list of items."""

import io
import json

import pandas
import pytest

from exactief import BadInput, Instance, read_instance, solve
from tests.formats.reading.test_items import workbook
from tests.formats.reading.test_signs import piped
from tests.support.tables import FORMATS, stored

VALUES = "Name,Moths,Kites,Looms\nOda,5,7,0\nPim,4,9,9\nRua,8,0,1\n"
HEADER = ["item", "seats", "min"]
ROWS = [["Moths", 3, 2], ["Kites", 1, None], ["Looms", 2, 1]]
TEXT = "item,seats,min\nMoths,3,2\nKites,1,\nLooms,2,1\n"


def read(items, source=VALUES, **options):
    source, items = (io.StringIO(x) if isinstance(x, str) else x for x in (source, items))
    return read_instance(source, items=items, **options)


@pytest.mark.parametrize(
    "items",
    [
        TEXT,
        "Term 2\nMin. students;Tutor;Project;Max students\n2,0;Ng, A;Moths;3\n-;Bo;Kites;\n"
        "1E+00;Cy;Looms;2\n3;;Total;6\n",
        "Name\tMinimum\tMaximum\nMoths\t2\t3\nKites\t0\t1\nLooms\t1.0\t2\n",
        "item,min_capacity,max_capacity,min age\nMoths,2,3,\nKites,NA,1,0\nLooms,1,2,\n",
        [HEADER, *ROWS],
        [dict(zip(HEADER, row)) for row in ROWS],
        {"Moths": {"seats": 3, "min": 2}, "Kites": {}, "Looms": {"min": 1, "seats": 2}},
        '{"Moths": {"seats": 3, "min": 2}, "Kites": {}, "Looms": {"min": 1, "seats": 2}}',
        pandas.DataFrame(ROWS, columns=HEADER).set_index("item"),
    ],
    ids=lambda items: str(items)[:25],
)
def test_the_column_as_people_keep_it(items):
    instance = read(items)
    assert (instance.capacity, instance.minimum) == ((3, 1, 2), (2, 0, 1))


@pytest.mark.parametrize("kind", FORMATS)
def test_the_column_in_every_format(kind, tmp_path):
    assert read(stored([HEADER, *ROWS], kind, tmp_path / "items")).minimum == (2, 0, 1)


@pytest.mark.parametrize("heading", ["item", "Kurs"])
def test_a_minimum_without_seats(heading, caplog):
    rows = [[heading, "min"], *([item, least] for item, _, least in ROWS)]
    instance = read(f"{heading},min\nMoths,2\nKites,\nLooms,1\nTotal,3\n")
    assert (instance.capacity, instance.minimum) == (None, (2, 0, 1))
    assert "'Moths' needs 2 holders, but has only 1 seat unless --capacity" in caplog.text
    assert read(rows) == instance


def test_the_list_may_be_a_sheet_beside_the_values():
    values = [line.split(",") for line in VALUES.splitlines()]
    for columns in ((0, 2), (0, 2, 1)):
        rooms = [[row[j] for j in columns] for row in [HEADER, *ROWS]]
        book = workbook(Values=values, Rooms=rooms)
        assert read(book, book).minimum == (2, 0, 1)


def test_enough_seats_need_no_note(caplog):
    read(TEXT)
    assert read("item,min\nMoths,1\nKites,0\nLooms,1\n").minimum == (1, 0, 1)
    assert read("item,min\nMoths,0\nKites,\nLooms,0\n").minimum is None
    assert not caplog.text
    read("item,min\nMoths,2\nKites,0\nLooms,1\n", VALUES + "Capacity,2,1,1\n")
    assert "--capacity" not in caplog.text


@pytest.mark.parametrize(
    ("items", "message"),
    [
        (TEXT.replace("3,2", "3,4"), "line 2, column 3: 'Moths' needs 4 holders, but has only 3"),
        (TEXT.replace("3,2", ",2"), "line 2, column 3: 'Moths' needs 2 holders, but has only 1"),
        *(
            (TEXT.replace("2,1", f"2,{cell}"), "line 4, column 3: a minimum is a whole number")
            for cell in ("1.5", "-1", "two", "50%", "1000001")
        ),
        (TEXT.replace("min", "Length (min)"), "line 1, column 3: 'Length (min)' may be a least"),
        (TEXT.replace("seats", "Minimum"), "both 'Minimum' and 'min' give a minimum"),
    ],
)
def test_bad_minima(items, message, tmp_path):
    (tmp_path / "items.csv").write_text(items)
    run = piped(VALUES, "read", "--items", tmp_path / "items.csv")
    assert run.code == 2 and message in run.err


def test_a_skipped_item_takes_its_minimum_along():
    for row in ("3,2", "0,2", "3,many"):
        instance = read(TEXT.replace("3,2", row), skip="Moths")
        assert (instance.items, instance.minimum) == (("Kites", "Looms"), (0, 1))


def test_every_shape_keeps_the_minimum():
    wishes = {"Oda": ["Kites", "Moths", "Looms"], "Pim": ["Looms", "Kites", "Moths"]}
    scored = read(TEXT, wishes, scores=[1, 0, -1], signed=True)
    long = read(TEXT, [("Oda", "Kites", 3)], long=(1, 2, 3), costs=True)
    for instance in (scored, long, read(TEXT, costs=True)):
        assert instance.signed and instance.minimum == (2, 0, 1)


def test_an_instance_keeps_its_minimum_through_the_options():
    instance = Instance("AB", "xyz", [[1, -2, 3], [4, 5, -6]], signed=True, minimum=[1, 0, 1])
    assert read(None, instance, skip="x").minimum == (0, 1)
    assert read(None, instance, skip="A", costs=True).minimum == (1, 0, 1)
    assert read(["w", "z", "y", "x"], instance).minimum == (0, 1, 0, 1)
    assert read("item,min\nx,\ny,1\nz,\n", instance).minimum == (0, 1, 0)
    with pytest.raises(BadInput, match="minimum, so --transpose does not apply"):
        read(None, instance, transpose=True)


def test_a_table_from_a_certificate_warns_that_the_rules_stay_behind():
    for items, warnings in ((TEXT, 1), (["Moths", "Kites", "Looms"], 0)):
        proved = solve(read(items), epsilon=9)
        run = piped(json.dumps(proved.certificate), "read", "--quiet")
        assert (run.code, run.err.count("rules do not come with it")) == (0, warnings)
        again = solve(proved.certificate, epsilon=9)
        assert " ".join(again.warnings).count("rules do not come with it") == warnings


def test_read_prints_the_minimum(tmp_path):
    (tmp_path / "items.csv").write_text(TEXT)
    run = piped(VALUES, "read", "--items", tmp_path / "items.csv")
    first, *_, seats, minima = run.out.splitlines()
    assert first.endswith("for 3 agents and 3 items with capacities and minima")
    assert (seats, minima) == ("Capacity,3,1,2", "Minimum agents,2,0,1")
    assert "items.csv: 3 items with 6 seats, a minimum for 2 items\n" in run.err
    again = piped(run.out, "read")
    assert again.out == run.out and "3 agents, 3 items, a minimum for 2 items (" in again.err
    saved = run.out.replace("\n", ";;;\r\n", 1).replace(",", ";")
    assert read(None, saved) == read(TEXT)
    for edited, message in (
        (run.out.replace("Pim,4,9,9\n", ""), "only the column min of --items"),
        (run.out.replace("2,0,1", "2,0,x"), "line 7, column 4: a minimum is a whole number"),
        (run.out.replace("2,0,1", "2,1"), "line 7: 3 cells"),
    ):
        with pytest.raises(BadInput, match=message):
            read(None, edited)
