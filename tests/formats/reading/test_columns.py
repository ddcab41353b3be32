"""Columns that are not items, forms and rankings, each in every format that can hold it."""

import json
import random
import re

import pytest

from exactief import BadInput, read_instance
from exactief.formats.reading import ReadOptions, read_with_notes
from exactief.model.instance import Instance
from tests.support.command import exactief
from tests.support.shared import ROOT
from tests.support.tables import FORMATS, stored

INPUTS = ROOT / "tests/data/inputs"
PEOPLE, ROOMS = ("Una", "Vik", "Wen"), ("Attic", "Garden", "Box")
VALUES = Instance.unnamed([[5, 3, 1], [2, 5, 3], [3, 1, 4]]).values
EXPECTED = Instance(PEOPLE, ROOMS, VALUES)
MAILS = tuple(f"{name.lower()}@example.org" for name in PEOPLE)
STAMPS = ("5/12/2025 10:00:00", "5/12/2025 10:07:31", "5/12/2025 11:42:05")
NAMES = ("Name", *PEOPLE)
BIDS = [(room, *map(int, column)) for room, column in zip(ROOMS, zip(*VALUES))]


def grid(question, columns=BIDS):
    return [(f"{question} [{room}]", *cells) for room, *cells in columns]


@pytest.fixture(params=FORMATS)
def read(request, tmp_path):
    def read(*columns, **options):
        source = stored(list(zip(*columns)), request.param, tmp_path / "t")
        instance, notes, *_ = read_with_notes(source, ReadOptions(**options))
        return instance, "\n".join(notes)

    return read


@pytest.mark.parametrize(
    "column",
    [
        ("Student ID", 300001, 300002, 300003),
        ("student_number", 20417, 19388, 21200),
        ("StudentID", "s17", "s04", "s99"),
        ("Matrikelnummer", 4410293, 4398812, 4501177),
        ("Numéro étudiant", 22104411, 22100937, 21908812),
        ("ID", "300001.0", "", "300003.0"),
        ("Start time", 45789.4167, 45789.4174, 45790.5),
        ("Id", 7, 12, 31),
        ("No.", 1, 2, 3),
        ("Phone", 5550142817, 5550199203, 5550100456),
        ("Handy", "01715550142", "01605550199", "01525550100"),
        ("Your mobile number", "555-014-2817", "", "(555) 010 0456"),
        ("Reach me at", "+44 7700 900123", "+44 7700 900456", "+1 555-010-0456"),
        ("Budget", 800, 1000, 750),
        ("Max rent (€)", 800, "", 750),
        ("What is your monthly budget?", "$800", "$1000", "$750"),
        ("Presupuesto", 800, 1000, 750),
        ("Zeitstempel", "12.05.2025 10:00:00", "12.05.2025 10:07:31", "13.05.2025 09:00:02"),
        ("Timestamp", 1747044000, 1747044451, 1747050125),
        ("Date", "2025-05-12", "2025-05-12", "2025-05-13"),
        ("E-Mail-Adresse", *MAILS),
        ("Kontakt", *MAILS),
        ("Address", "12 Mill Lane", "3 High St", "Flat 2, The Quay"),
        ("Any other comments?", "no stairs, please", "", "2"),
        ("All", 9, 10, 8),
        ("Totaal", 9, 10, 8),
    ],
    ids=lambda column: column[0],
)
def test_a_column_that_is_no_item_is_skipped_wherever_it_stands(read, column):
    for position in (0, 1, 2, 4):
        columns = [NAMES, *BIDS]
        columns.insert(position, column)
        instance, notes = read(*columns)
        assert instance == EXPECTED
        assert re.search(f"skipped .*{re.escape(repr(column[0]))}", notes)


@pytest.mark.parametrize(
    ("column", "noted"),
    [
        (("Phone", 300, 120, 450), False),
        (("House", 450000, 430000, 470000), False),
        (("Notes", 40, 10, 25), False),
        (("Address book", 4, 1, 2), False),
        (("ID card holder", 4, 1, 2), False),
        (("Budget room", 400, 410, 380), False),
        (("Time machine", 1, 2, 3), False),
        (("Rank insignia", 1, 2, 3), False),
        (("House", 451250, 430175, 470999), True),
        (("Phone", 1500000, 1250000, 2000000), True),
        (("All", 8, 10, 6), True),
        (("Budget", 0, 1, 0), True),
        (("Number", 4, 9, 4), True),
        (("Age", 19, 22, 20), True),
    ],
    ids=str,
)
def test_an_honest_item_stays_and_a_doubt_is_noted(read, column, noted):
    instance, notes = read(NAMES, *BIDS, column)
    assert instance.items == (*ROOMS, column[0])
    assert [row[3] for row in instance.values] == list(column[1:])
    assert (repr(column[0]) in notes) == noted


def test_skip_and_keep(read):
    budget, pets = ("Budget", 800, 1000, 750), ("Pets", "cat", "dog", "fish")
    assert read(NAMES, *BIDS, budget, keep=("budget",))[0].items == (*ROOMS, "Budget")
    assert read(NAMES, *BIDS, ("Total", 1, 1, 1), keep=("Total",))[0].items == (*ROOMS, "Total")
    assert read(("ID", 1, 2, 3), *BIDS, keep=("ID",))[0].items == ("ID", *ROOMS)
    assert read(NAMES, pets, *BIDS, skip=("Pets",))[0] == EXPECTED
    assert read(NAMES, *grid("Rate the rooms"), skip=("Box",))[0].items == ROOMS[:2]
    with pytest.raises(BadInput, match="'cat' is not a number"):
        read(NAMES, pets, *BIDS)
    with pytest.raises(BadInput, match="--skip 'Loft' fits no column; it has 'Name', 'Attic'"):
        read(NAMES, *BIDS, skip=("Loft",))
    with pytest.raises(BadInput, match="both --skip and --keep"):
        read(NAMES, *BIDS, skip=("Box",), keep=("box",))
    with pytest.raises(BadInput):
        read(NAMES, *BIDS, skip=ROOMS)


def test_lists_and_dicts_are_taken_as_given(tmp_path):
    data = {"Una": {"Student ID": 300001, "x": 5}, "Vik": {"Student ID": 300002, "x": 2}}
    (tmp_path / "t.json").write_text(json.dumps(data))
    for source in (data, tmp_path / "t.json", read_instance(data)):
        assert read_instance(source).items == ("Student ID", "x")
        assert read_instance(source, skip="Student ID").values == ((5,), (2,))
        assert read_instance(source, skip=["Vik"], transpose=True).items == ("Una",)
        with pytest.raises(BadInput, match="fits no column"):
            read_instance(source, skip="y")
    with pytest.raises(BadInput, match="skip must be a heading"):
        read_instance(data, skip=[1])


def test_with_items_in_rows_the_rows_are_judged(tmp_path):
    rows = [("Room", *PEOPLE), ("Student ID", 300001, 300002, 300003), *BIDS, ("Loft", 1, 1, 1)]
    (tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    assert read_instance(tmp_path / "t.csv", transpose=True, skip="Loft") == EXPECTED


TIME, MAIL, RATINGS = ("Timestamp", *STAMPS), ("Email Address", *MAILS), grid("Rate the rooms")
STARTS = [("ID", 1, 2, 4), ("Start time", *STAMPS), ("Completion time", *STAMPS)]
NOBODY = [("Email", *["anonymous"] * 3), ("Name", "", "", "")]
DOWNLOADED = ("Timestamp", *(f"2025/05/12 {hour}:00:00 PM GMT+2" for hour in (1, 2, 3)))


@pytest.mark.parametrize(
    ("columns", "agents"),
    [
        ([TIME, MAIL, *RATINGS], MAILS),
        ([DOWNLOADED, ("Username", *MAILS), *RATINGS], MAILS),
        ([TIME, MAIL, ("What's your name?", *PEOPLE), *grid("")], PEOPLE),
        ([TIME, MAIL, ("Score", "0 / 1", "1 / 1", "0 / 1"), *RATINGS], MAILS),
        ([TIME, ("Do you smoke?", "No", "No", "Yes"), *RATINGS, MAIL], MAILS),
        ([TIME, *RATINGS, ("Anything else?", "", "3 cats, 1 dog", "Thanks"), NAMES], PEOPLE),
        ([TIME, *RATINGS, ("Anything else?", "", "", ""), NAMES], PEOPLE),
        ([("Marca temporal", *STAMPS), ("¿Quién eres?", *PEOPLE), *grid("Puntúa")], PEOPLE),
        ([("タイムスタンプ", *STAMPS), ("メールアドレス", *MAILS), *grid("評価")], MAILS),
        (
            [TIME, ("Last name", "B", "B", "C"), ("First name", *"XYX"), *BIDS],
            ("X B", "Y B", "X C"),
        ),
        ([*STARTS, ("Email", *MAILS), NAMES, ("Last modified time", "", "", ""), *BIDS], PEOPLE),
        ([*STARTS, *NOBODY, ("Name2", *PEOPLE), *BIDS], PEOPLE),
        ([*STARTS, *NOBODY, ("Total points", "", "", ""), *BIDS], ("1", "2", "4")),
        ([*STARTS, MAIL, ("Name", "Una", "", "Wen"), *BIDS], MAILS),
        ([("Id", 1, 2, 3), ("Heure de début", *STAMPS), ("Nom", *PEOPLE), *BIDS], PEOPLE),
    ],
)
def test_forms(read, columns, agents):
    assert read(*columns)[0] == Instance(agents, ROOMS, VALUES)


def test_totals_under_a_form(tmp_path):
    text = (INPUTS / "form-addresses.csv").read_text() + "Total,,10,9,8\n"
    (tmp_path / "t.csv").write_text(text)
    assert read_instance(tmp_path / "t.csv") == Instance(MAILS, ROOMS, VALUES)


def test_times_name_shifts_but_not_those_who_answer_a_form(read):
    assert all(map(str.isdigit, read(TIME, *RATINGS)[0].agents))
    assert read(("Shift", *STAMPS), *BIDS)[0].agents == STAMPS


def test_the_rows_of_a_grid_are_items_whatever_they_are_called(read):
    odd = [("Phone", 1, 2, 3), ("ID", 3, 1, 2), ("Budget", 9, 9, 9)]
    assert read(TIME, NAMES, *grid("Your price", odd))[0].items == ("Phone", "ID", "Budget")
    assert read(NAMES, *grid("Room"))[0].items[0] == "Room [Attic]"
    assert "'Floor'" in read(TIME, NAMES, ("Floor", 1, 2, 2), *RATINGS)[1]


@pytest.mark.parametrize(
    ("columns", "who"),
    [
        ([TIME, ("Email", *MAILS[:2], "UNA@example.org")], "UNA@example.org"),
        ([TIME, ("Email", *MAILS[:2], MAILS[0]), ("Name", "Una", "Vik", "Una K")], MAILS[0]),
        ([*STARTS, ("Name", "Una", "Vik", "una")], "una"),
        ([TIME, NAMES, ("Student ID", 300001, 300002, 300001)], "300001"),
    ],
)
def test_a_second_answer_is_named(read, columns, who):
    with pytest.raises(BadInput, match=rf"\d and \w+ \d: '{who}' answered twice"):
        read(*columns, *RATINGS)


def test_outside_a_form_two_people_may_share_an_address(read):
    instance, notes = read(NAMES, ("Email", *MAILS[:2], MAILS[0]), *BIDS)
    assert instance == EXPECTED and "treated them as two agents" in notes


PLACES = [("Attic", 1, 3, 2), ("Garden", 2, 1, 3), ("Box", 3, 2, 1)]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (grid("Please rank these", PLACES), "places"),
        (grid("Rangfolge der Zimmer", PLACES), "places"),
        (grid("Classez les chambres", PLACES), "places"),
        (grid("Rooms (1 = best, 3 = worst)", PLACES), "places"),
        (grid("Put the rooms in order", PLACES), "places"),
        (grid("Ranking", [("A", 1, 1, ""), ("B", 1, 2, 1)]), "places"),
        ([(f"{room}_rank", *cells) for room, *cells in PLACES], "places"),
        (grid("Rooms", [("A", "1st", "2nd", "1st"), ("B", "2nd", "1st", "2nd")]), "places"),
        ([("wishes", "1,2,3", "2,3,1", "3,1")], "lists"),
        ([("wishes", "1,2", "2,1", "3,1")], "lists"),
        ([("wishes", "1 2 3", "2 3 1", "3 1 2")], "lists"),
        ([("projects", "1;2;3", "2;3;1", "3;1;2")], "lists"),
        ([("Projekte", "11, 2, 3", "2, 3, 11", "3, 11, 2")], "lists"),
        ([("Rank the rooms", "Attic;Box;", "Box;Attic;", "Box;Attic;")], "lists"),
        ([("1st choice", 17, 4, 23), ("2nd choice", 4, 23, 17)], "lists"),
        ([("Wunsch 1", "Box", "Box", "Attic"), ("Wunsch 2", "Attic", "Attic", "Box")], "lists"),
    ],
    ids=lambda value: value[0][0],
)
def test_rankings_are_refused(read, columns, cause):
    for front in ([NAMES], [TIME, MAIL]):
        with pytest.raises(BadInput, match=f"are {cause} .*not values; use --ranks yes"):
            read(*front, *columns)


@pytest.mark.parametrize(
    ("columns", "options", "noted"),
    [
        (PLACES, {}, False),
        (grid("Rate the rooms", PLACES), {}, False),
        (grid("Rank the rooms", PLACES), {"keep": ROOMS}, False),
        (grid("Rank the rooms, 3 = best", PLACES), {}, True),
        (grid("Your preference", PLACES), {}, True),
        ([("Order 1", 1, 2, 1), ("Order 2", 2, 1, 2)], {}, True),
        ([("First", 1, 2, 1), ("Second", 2, 1, 2)], {}, False),
        ([("Choice 1", 70, 20, 55), ("Choice 2", 30, 80, 45)], {}, False),
        ([("Rank A", 700, 200, 550), ("Rank B", 300, 800, 450)], {}, True),
    ],
)
def test_values_that_resemble_rankings_are_read(read, columns, options, noted):
    instance, notes = read(NAMES, *columns, **options)
    assert instance.values == tuple(zip(*columns))[1:]
    assert ("not as places" in notes) == noted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Una\t1,2,3\nVik\t2,3,1\n", "lists of wishes"),
        ("name;wishes\nUna;1,2,3\nVik;2,3,1\n", "lists of wishes"),
        ("Our class\nname,wishes\nUna,1,2,3\nVik,2,3\n", "lists of wishes"),
        ("Rank,x,y\nUna,1,2\nVik,2,1\n", "places in a ranking"),
        ("2: 1,2,3\n1: 2,3,1\n", "PrefLib"),
        ("# DATA TYPE: wmd\n1,2,1.0\n2,1,1.0\n", "PrefLib"),
    ],
)
def test_text_that_holds_rankings(tmp_path, text, cause):
    (tmp_path / "t.txt").write_text(text)
    with pytest.raises(BadInput, match=cause):
        read_instance(tmp_path / "t.txt")


@pytest.mark.parametrize("function", ["sum", "mean", "max"])
def test_the_margins_of_a_pivot_table(tmp_path, function):
    pd = pytest.importorskip("pandas")
    long = pd.DataFrame({"who": [*"AABB"], "item": [*"xyxy"], "bid": [70, 30, 20, 80]})
    frame = long.pivot_table("bid", "who", "item", function, margins=True)
    frame.to_csv(tmp_path / "t.csv")
    for source in (frame, tmp_path / "t.csv"):
        assert read_instance(source) == Instance(("A", "B"), ("x", "y"), ((70, 30), (20, 80)))
        assert read_instance(source, keep="All").agents == ("A", "B", "All")


def test_honest_tables_are_read_whole(read):
    things = "Phone House Lamp Notes Clock Mobile Date Mail Cell Time Index Code First Order Rank"
    rng = random.Random(1)
    for _ in range(40):
        items = rng.sample(things.split(), rng.randint(1, 5))
        scales = [rng.choice([1, 10, 1000]) for _ in items]
        rows = tuple(tuple(rng.randint(11, 999) * scale for scale in scales) for _ in PEOPLE)
        assert read(NAMES, *zip(items, *rows))[0] == Instance(PEOPLE, tuple(items), rows)


@pytest.mark.parametrize(
    ("name", "value", "agents"),
    [
        ("student-id.csv", "14", PEOPLE),
        ("form-addresses.csv", "14", MAILS),
        ("form-times.xlsx", "14", PEOPLE),
        ("pivot-totals.csv", "150", ("A", "B")),
    ],
)
def test_solve_and_check(tmp_path, name, value, agents):
    run = exactief("solve", INPUTS / name, "-o", tmp_path / "c.json", "--json")
    assert (run.code, run.json["value"]) == (0, value)
    assert read_instance(tmp_path / "c.json").agents == agents
    assert exactief("check", tmp_path / "c.json").code == 0


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("rent budget-column.csv --rent 1500", "3 tenants and 2 rooms"),
        ("solve formula-zeros.xlsx", "row 2, column C: .*recalculate"),
        ("solve ranks-form.csv", "places in a ranking, not values"),
        ("solve tab-with-lists.txt", "lists of wishes"),
        ("solve wish-lists.csv", "lists of wishes"),
        ("subsidy student-id.csv --skip Box --skip Attic", "3 agents and 1 item"),
        ("decompose student-id.csv --keep student_id", "fits no column"),
    ],
)
def test_refusals(command, message):
    verb, name, *options = command.split()
    run = exactief(verb, INPUTS / name, *options)
    assert run.code == 2 and re.search(message, run.err)


def test_what_was_read_shows_a_frame_on_its_side(tmp_path):
    frame = pytest.importorskip("pandas").DataFrame([[1, 2], [2, 1]], ["Al", "Bo"], ["x", "y"])
    frame.to_json(tmp_path / "t.json")
    assert "agents 'x', 'y'; items 'Al', 'Bo'" in exactief("solve", tmp_path / "t.json").err
    assert read_instance(frame.to_dict(orient="index")) == read_instance(frame)


def test_rounded_floats_are_noted(tmp_path):
    np = pytest.importorskip("numpy")
    for form, row, noted in [
        ("%.18e", [0.1, 0.2, 0.3], True),
        ("%.17g", [0.1, 0.2, 0.3], True),
        ("%.18e", [0.5, 0, 3], False),
        ("%s", [0.1, 1 / 3, 0.1 + 0.2], False),
    ]:
        np.savetxt(tmp_path / "t.txt", [row] * 2, fmt=form)
        assert ('fmt="%s"' in "".join(read_with_notes(tmp_path / "t.txt")[1])) == noted
