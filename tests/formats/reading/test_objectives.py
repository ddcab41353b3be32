import io
import random
from fractions import Fraction

import pytest

from exactief import BadInput, Instance
from exactief.formats.reading import ReadOptions, read_objective
from tests.support.tables import FORMATS, stored

FLAT = Instance(("Una", "Vik"), ("Attic", "Den", "101"), [[1, 2, 3], [3, 2, 1]])
EXPECTED = ((-1, Fraction(5, 2), 0), (4, 0, -6))


def read(source, instance=FLAT, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_objective(source, instance, ReadOptions(**options))


@pytest.mark.parametrize(
    "source",
    [
        "-1,2.5,0\n4,0,-6\n",
        "agent;101;den;Attic\nvik;−6;0;4\nUna;0;2,5;(1)\n",
        "room,Vik,Una\nAttic,4,-1\nDen,0,5/2\n101,-6,0\n",
        "agent,Attic,Den,101.0\nUna,1-,2.5,0\nVik,4,0,-6\n",
        {"Vik": {101.0: -6, "Attic": 4}, "Una": {"Attic": -1, "Den": "5/2"}},
        [[-1, 2.5, 0], ["4", 0, Fraction(-6)]],
        {"Vik": {101: -6, "Attic": 4}, "Una": {"Attic": -1, "Den": "5/2"}},
    ],
    ids=repr,
)
def test_any_signs_whatever_the_layout_of_the_instance(source):
    layout = {"ranks": True, "skip": ("Den",), "only": ("A*",), "header": False, "empty": 9}
    assert read(source)[0] == read(source, snap=True, **layout)[0] == EXPECTED


def test_what_is_not_given_is_0_with_a_note():
    assert read("agent,Attic,101\nUna,0,\nVik,-,-2\n") == (
        ((0, 0, 0), (0, 0, -2)),
        [
            "treated the entries of 'Den' as 0, as they are not given",
            "treated 2 empty cells as 0, starting with 'Una' and '101'",
        ],
    )
    assert read("agent,Attic,Den,101\nUna,0,0,0\nVik,0,0,0\n")[1] == []


@pytest.mark.parametrize("kind", FORMATS)
def test_names_of_the_instance_are_never_skipped(kind, tmp_path):
    instance = Instance(("Una", "Vik", "Total"), ("Budget", "ID", "Sum"), [[1] * 3] * 3)
    rows = [["agent", *instance.items], ["Una", 900, 1, 901], ["Vik", 800, 2, 802]]
    rows.append(["Total", 1700, 3, 1703])
    expected = tuple(tuple(row[1:]) for row in rows[1:])
    assert read(stored(rows, kind, tmp_path / "table"), instance)[0] == expected
    unlabelled = [row[1:] for row in rows]
    assert read(stored(unlabelled, kind, tmp_path / "table"), instance)[0] == expected


def test_the_sheet_of_the_instance_is_not_taken_for_the_objective(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in FLAT.values:
        book.active.append(list(map(int, row)))
    book.copy_worksheet(book.active)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(BadInput, match="as a file of its own"):
        read(tmp_path / "book.xlsx", sheet="Sheet")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1, -1], [0, 1]], "has entries for 2 items, but the instance has 3"),
        ({"Una": [1, 0, -1]}, "no entries for the agent 'Vik'"),
        ("agent,Attic,Cellar\nUna,1,2\nVik,3,4\n", "unknown item 'Cellar'"),
        ("agent,Attic,Den\nUna,1,2\nVik,3,x\n", "line 3, column 3: 'x' is not a number"),
        ("agent,Attic,,Den\nUna,1,2,3\nVik,3,4,5\n", "apply only to the instance"),
    ],
    ids=repr,
)
def test_what_is_refused(source, message):
    with pytest.raises(BadInput, match=message):
        read(source)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(20))
def test_an_objective_is_read_back(seed, kind, tmp_path):
    rng = random.Random(seed)
    height, width = rng.randint(1, 5), rng.randint(1, 5)
    instance = Instance.unnamed([[1] * width] * height)
    matrix = tuple(
        tuple(Fraction(rng.randint(-9, 9), rng.choice([1, 1, 3])) for _ in range(width))
        for _ in range(height)
    )
    down, across = rng.sample(range(height), height), rng.sample(range(width), width)
    rows = [["agent", *(instance.items[j] for j in across)]]
    rows += [[instance.agents[i], *(str(matrix[i][j]) for j in across)] for i in down]
    assert read(stored(rows, kind, tmp_path / "table"), instance)[0] == matrix
