"""Grids of places, lists of wishes, capacities and marginals."""

import io
import json
import random
from fractions import Fraction

import pandas
import pytest

from exactief import BadInput, read_instance
from exactief.formats.reading import ReadOptions, read_marginals, read_with_notes
from exactief.model.instance import Instance
from tests.support.command import exactief
from tests.support.shared import shared
from tests.support.tables import FORMATS, stored

STAMPS = ("5/12/2025 10:00:00", "5/12/2025 10:07:31")
WISHED = {"Una": {"Maps": 3, "Birds": 2, "Tides": 1}, "Vik": {"Tides": 3, "Maps": 2}}
TIED = {"Una": {"Maps": 2, "Birds": 2, "Tides": 1}, "Vik": {"Tides": 2, "Maps": 1}}


def load(source, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_with_notes(source, ReadOptions(**options))


def worth(instance):
    rows = (zip(instance.items, row) for row in instance.values)
    return {agent: {j: v for j, v in row if v} for agent, row in zip(instance.agents, rows)}


@pytest.fixture(params=FORMATS)
def read(request, tmp_path):
    """Takes a table with `/` between its rows and `|` between its cells."""

    def read(table, **options):
        rows = [line.split("|") for line in table.split(" / ")]
        if options.get("transpose"):
            rows = list(map(list, zip(*rows)))
        rows = [[int(c) if c.isdigit() else c or None for c in row] for row in rows]
        return load(stored(rows, request.param, tmp_path / "t"), **options)

    return read


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name|Maps|Birds|Tides / Una|1|2|3 / Vik|2||1", WISHED),
        ("name|Maps|Birds|Tides / Una|0|1|2 / Vik|1||0", WISHED),
        ("name|Maps|Birds|Tides / Una|1|2|3 / Vik|3||1", WISHED),
        ("name|Maps|Birds|Tides / Una|1st choice|2nd choice|3rd choice / Vik|2nd||1st", WISHED),
        ("name|Maps|Birds|Tides / Una|First|Choice 2|3 (worst) / Vik|2. Wahl||1 - best", WISHED),
        ("name|Maps|Birds|Tides / Una|1|1|3 / Vik|2||1", TIED),
        ("name|Maps|Birds|Tides / Una|1|1|2 / Vik|2||1", TIED),
        ("name|Maps|Birds|Tides / Una|1.5|1.5|3 / Vik|2||1", TIED),
        ("student|first|second|third / Una|Maps|Birds|Tides / Vik|Tides|Maps|", WISHED),
        ("name|Wish 2|Wish 1|Wish 3 / Una|Birds|Maps|Tides / Vik|maps |Tides|", WISHED),
        ("name|Topic 1|Topic 2|Topic 3 / Una|Maps|Birds|Tides / Vik|Tides|-|MAPS", WISHED),
        ("name|1st choice|2nd choice / Una|Maps = Birds|Tides / Vik|Tides|Maps", TIED),
        ("name|1st choice|2nd choice / Una|Maps;Birds|Tides / Vik|Tides|Maps", TIED),
        ("name|wishes / Una|Maps;Birds;Tides; / Vik|Tides;Maps;", WISHED),
        ("name|wishes / Una|Maps, Birds, Tides / Vik|Tides, Maps", WISHED),
        ("name|wishes / Una|Maps = Birds > Tides / Vik|Tides > Maps", TIED),
        ("name|wishes / Una|{Maps, Birds}, Tides / Vik|Tides, Maps", TIED),
    ],
)
def test_rankings_in_every_format(read, table, expected, transpose):
    loaded = read(table, ranks=True, transpose=transpose)
    assert worth(loaded.instance) == expected
    shown = ", ".join(map(str, loaded.scores))
    assert f"gave the choices {shown} points, and an unlisted item 0" in "".join(loaded.notes)


@pytest.mark.parametrize(
    "table",
    [
        "Siblings|Rank [Maps]|Rank [Birds]|Rank [Tides] / 2|1|2|3 / 1|2||1",
        "Rank [Maps]|Rank [Birds]|Rank [Tides] / 1|2|3 / 2||1",
        "Topics [Maps]|Topics [Birds]|Topics [Tides] / 1st choice|2nd choice|3rd choice / "
        "2nd choice||1st choice",
        "Topics [First choice]|Topics [Second choice]|Topics [Third choice] / "
        "Maps|Birds|Tides / Tides|Maps|",
        "Year|First choice|Second choice|Third choice|Why? / 2|Maps|Birds|Tides|I sail / "
        "3|Tides|Maps||",
        "Class|Rank the topics|Comments / 7a|Maps;Birds;Tides;|None, thanks / 7b|Tides;Maps;|",
    ],
)
def test_forms(read, table):
    fronts = ("Timestamp|First name", f"{STAMPS[0]}|Una", f"{STAMPS[1]}|Vik")
    table = " / ".join(f"{front}|{row}" for front, row in zip(fronts, table.split(" / ")))
    assert worth(read(table, ranks=True).instance) == WISHED


@pytest.mark.parametrize(
    "source",
    [
        "Una,Maps,Birds,Tides\nVik,Tides,Maps\n",
        "Una,Maps;Birds;Tides\nVik,Tides;Maps\n",
        "Una\tMaps, Birds, Tides\nVik\tTides, Maps\n",
        "Una Maps Birds Tides\nVik Tides Maps\n",
        "Una: Maps, Birds, Tides\nVik: Tides, Maps\n",
        "Una: Maps > Birds > Tides\nVik: Tides > Maps\n",
        "Our class\nname,wishes\nUna,Maps,Birds,Tides\nVik,Tides,Maps\n",
        {"Una": ["Maps", "Birds", "Tides"], "Vik": ("Tides", "Maps")},
        {"Una": {"Maps": 1, "Birds": 2, "Tides": 3}, "Vik": {"Maps": "2nd", "Tides": 1}},
        json.dumps({"agents": ["Una", "Vik"], "values": [[*row] for row in WISHED.values()]}),
    ],
    ids=str,
)
def test_typed_lists_and_objects(source):
    assert worth(load(source, ranks=True).instance) == WISHED


@pytest.mark.parametrize(
    ("source", "items", "values"),
    [
        ("1,2,3\n3,1,2\n2,3,1\n", "abc", [(3, 2, 1), (1, 3, 2), (2, 1, 3)]),
        ("1st,2nd\n2nd,1st\n", "ab", [(2, 1), (1, 2)]),
        ([[2, None, 1]], "abc", [(1, 0, 2)]),
        ("x,y,z\nz,x\n", "xyz", [(3, 2, 1), (2, 0, 3)]),
        ("x > y = z\nz > x\n", "xyz", [(2, 1, 1), (1, 0, 2)]),
        ([["x", ["y", "z"]], ["z"]], "xyz", [(2, 1, 1), (0, 0, 2)]),
        ({"items": ["x", "y"], "values": [["y"]]}, "xy", [(0, 1)]),
        ("id,Choice 1,Choice 2\n1,17,4\n2,4,23\n", ("4", "17", "23"), [(1, 2, 0), (2, 0, 1)]),
        ("name,first choice\nUna,2\nVik,1\n", "12", [(0, 1), (1, 0)]),
        ("name\twishes\nUna\t1,2,3\nVik\t2,3,1\n", "123", [(3, 2, 1), (1, 3, 2)]),
        ("name,1,2,3\nUna,2,3,1\nVik,1,,2\n", "123", [(2, 1, 3), (3, 0, 2)]),
        ("name,x,y\nFirst,2,1\nSecond,1,\nTotal,3,1\n", "xy", [(1, 2), (2, 0)]),
        ("name,first,second\nUna,1 - x,2 - y\n", ("1 - x", "2 - y"), [(2, 1)]),
        ("name,Second project,First project,Why\nUna,y,x,fun\n", "xy", [(2, 1)]),
        ("name,Wish 1,Wish 2\nUna,4,\nVik,7,4.0\n", "47", [(2, 0), (1, 2)]),
        (",0,1\n0,x,y\n1,y,x\n", "xy", [(2, 1), (1, 2)]),
        ("name,x,y,z\nUna,Last choice,1st,2nd\n", "xyz", [(1, 3, 2)]),
        ("name,w,x,y,z\nUna,1 (best),2,3,Last\n", "wxyz", [(4, 3, 2, 1)]),
        ("name,x (1st choice: 1),y (1st choice: 1)\nUna,2,1\n", None, [(1, 2)]),
        ("name,x,y\nUna,2,1\nVik,,\n", "xy", [(1, 2), (0, 0)]),
        ('name,first,second\nUna,"x, y",z\nVik,x,y\n', "xyz", [(2, 2, 1), (2, 1, 0)]),
        ('name,first,second\nUna,"x, y",z\nVik,z,\n', ("x, y", "z"), [(2, 1), (0, 2)]),
    ],
    ids=str,
)
def test_what_numbers_and_marks_mean(source, items, values):
    instance = load(source, ranks=True).instance
    assert instance.values == tuple(values)
    assert items is None or instance.items == tuple(items)


def test_a_last_choice_follows_the_same_agents_other_places_in_any_source():
    rows = {"First": ["Last choice", "1st", "2nd"], "Vik": ["1 (best)", "Last", 2]}
    frame = pandas.DataFrame.from_dict(rows, "index", columns=list("xyz")).rename_axis("name")
    keyed = {agent: dict(zip("xyz", row)) for agent, row in rows.items()}
    for source, transpose in [
        *((each, False) for each in (frame, frame.reset_index(), frame.to_csv(), keyed)),
        *((each, True) for each in (frame.T, frame.T.to_csv())),
    ]:
        instance = load(source, ranks=True, transpose=transpose).instance
        assert instance.agents == ("First", "Vik") and instance.values == ((1, 3, 2), (3, 1, 2))
    assert load([*rows.values()], ranks=True).instance.values == ((1, 3, 2), (3, 1, 2))


def test_places_and_lists_of_one_profile_agree(read):
    rng, items = random.Random(0), ["Maps", "Birds", "Tides", "Clocks", "Bees"]
    for _ in range(15):
        lists = {a: rng.sample(items, rng.randint(1, 4)) for a in ("Una", "Vik", "Wen")}
        longest = max(map(len, lists.values()))
        expected = {a: {j: longest - k for k, j in enumerate(row)} for a, row in lists.items()}
        wishes = ["name|first|second|third|fourth"]
        places = ["|".join(["name", *items])]
        for agent, row in lists.items():
            wishes.append("|".join([agent, *row, "", "", ""][:5]))
            places.append(
                "|".join([agent, *(str(row.index(j) + 1) if j in row else "" for j in items)])
            )
        for table in (wishes, places):
            assert worth(read(" / ".join(table), ranks=True).instance) == expected


def test_names_that_are_nearly_alike_are_noted():
    notes = load({"Una": ["Maps", "C"], "Vik": ["maps", "C++"]}, ranks=True).notes
    assert {"treated 'maps' as 'Maps'", "treated 'C' and 'C++' as two items"} <= set(notes)


def test_scores_and_places():
    lists = {"Una": ["x", "y"], "Vik": ["y"]}
    for scores in ("5, 1/2", [5, 0.5, 0]):
        assert read_instance(lists, scores=scores).values == ((5, Fraction(1, 2)), (0, 5))
    assert load(lists, scores=(1, 1, 1))[2:4] == ((1, 1), ((1, 2), (None, 1)))
    assert load([[1, 2]])[2:4] == (None, None)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("name,first,second\nUna,x,y\nUna,y,x\n", {}, "line 3: .*'Una' is repeated"),
        ("name,First choice,Why that first choice\nUna,x,fun\n", {}, "both ask for choice 1"),
        ("name,first,second\nUna,x,y\nCapacity,2,1\n", {}, "line 3: .*use --capacity"),
        ("name,wishes\nUna,x y\nVik,y x\n", {}, "split by spaces"),
        ("1: 1,2,3\n2: 2,3,1\n", {}, "may be names or PrefLib's counts"),
        ("name,first,second\n", {}, "holds no table"),
        ({"Una": ["x", "y"], "capacity": [2, 1]}, {}, "capacities by item"),
        ("p,q,r\nUna,x,y\nVik,y,x\n", {}, "line 1: .*use --header"),
        ("name,x,y,z\nUna,1,0,0\nVik,1,2,0\n", {}, "'Una': 0 may be the best place or"),
        ("name,x,y,z\nUna,1,2,3\nVik,1,2,0\n", {}, "'Vik': 0 may be the best place or"),
        ("name,x,y\nUna,70,30\n", {}, "'Una', item 'x': 70 is not a place"),
        ("name,x,y\nUna,1,1.2\n", {}, "6/5 is not a place"),
        ("name,x,y\nUna,1,2\nVik,1,yes\n", {}, "line 3, column 3: 'yes'"),
        ({"items": ["x"], "values": [["y"]]}, {}, "agent 1: 'y' is not among the items"),
        ([[None, None]], {}, "nobody has ranked"),
        ([[1, 2, 3]], {"scores": "5,3"}, "3 places, but --scores gives 2"),
        ([[1, 2]], {"scores": "1,2"}, "place 2 would score more than place 1"),
        ([[1, 2]], {"scores": "1,-1"}, "the score -1 is negative; use --signed"),
        ([[1, 2]], {"scores": 5}, "must be a list"),
        ([[1, 2]], {"scores": "2,1", "ranks": False}, "--ranks no"),
        ([[1, 2]], {"empty": 1}, "an unlisted item scores 0"),
        ([[1, 2]], {"ranks": "yes"}, "ranks must be"),
    ],
    ids=str,
)
def test_rankings_that_are_refused(source, options, message):
    source = io.StringIO(source) if isinstance(source, str) else source
    with pytest.raises(BadInput, match=message):
        read_instance(source, **{"ranks": True, **options})


@pytest.mark.parametrize(
    ("options", "value"), [("--ranks yes", "9"), ("--scores 5,3,1", "15"), ("--ranks no", "9")]
)
def test_solve(options, value):
    run = exactief("solve", shared("inputs/ranks-form.csv"), "--json", *options.split())
    assert run.json["value"] == value
    assert ("gave the choices" in run.err) == ("no" not in options)
    [outcome] = run.json["lottery"]
    assert outcome["allocation"]["Una"] == ["Box" if "no" in options else "Attic"]


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("name|x|y / Una|2|1 / Vik|1|2 / Capacity|3|", {}),
        ("name|x|y / Max seats|3|1 / Una|2|1 / Vik|1|2", {}),
        ("name|x|y / Una|1|2 / Vik|2|1 / Places|3|", {"ranks": True}),
        ("name|x|y|Total / Una|2|1|3 / Vik|1|2|3 / Total|3|3|6 / Capacity:|3|1|4", {}),
        ("name|x|y|All / Una|2|1|3 / Vik|1|2|3 / Capacity|3|1|4 / All|3|3|6", {}),
        ("name|x|w|y / Una|2|5|1 / Vik|1|5|2 / Capacity|3|0|1", {"skip": ("w",)}),
        ("name|x|y / Una|2|1 / Vik|1|2 / Capacity|3|1 / Beds|1|1", {"skip": ("beds",)}),
    ],
)
def test_a_line_of_capacities(read, table, options, transpose):
    loaded = read(table, transpose=transpose, **options)
    assert loaded.instance == Instance(("Una", "Vik"), "xy", [[2, 1], [1, 2]], [3, 1])
    assert "as the items' capacities" in "".join(loaded.notes)


@pytest.mark.parametrize(
    "source",
    [
        "x,y,name\n2,1,Una\n3,,Max students\n",
        "name,x,y,Notes\nUna,2,1,late\nSeats,3,1,ask first\n",
        "Capacity,3,1\nname,x,y\nUna,2,1\n",
        "name,x,y\nUna,2,1\n\nCapacity:,3,\n",
        f"Timestamp,Name,x,y\n{STAMPS[0]},Una,2,1\n,Capacity,3,1\n",
        {"agents": ["Una"], "items": ["x", "y"], "values": [[2, 1]], "capacity": [3, None]},
        {"Una": {"x": 2, "y": 1}, "capacity": {"x": 3}},
        {"Una": {"x": 2, "y": 1}, "Seats": {"x": 3.0}},
    ],
    ids=str,
)
def test_capacities_elsewhere(source):
    assert load(source).instance == Instance(["Una"], "xy", [[2, 1]], [3, 1])


def test_capacities_of_objects():
    assert read_instance({"values": [[2, 1]], "capacity": 2}).capacity == (2, 2)
    assert read_instance({"Una": ["y", "x"], "capacity": {"x": 2}}, ranks=True).capacity == (1, 2)
    seated = Instance("1", "xy", [[2, 1]], [3, 2], wanted_only=True)
    assert read_instance(seated, skip="x") == Instance("1", "y", [[1]], [2], wanted_only=True)
    certificate = {
        "format": "exactief-certificate",
        "instance": {"agents": ["1"], "items": ["x", "y"], "values": [["2", "1"]]},
        "claim": {"over": "assignments", "capacity": {"y": 2, "x": 3}, "wanted_only": True},
    }
    assert read_instance(certificate) == seated


def test_what_is_no_capacity(read):
    for table, options in [
        ("name|x|y / Una|2|1 / Capacity|3|1", {"keep": ("Capacity",)}),
        ("name|x|y / Una|2|1 / Seats|2.5|1", {}),
        ("name|Seats|Capacity / Una|2|1 / Vik|3|1", {}),
        ("Seats|Lamp / 2|1 / 3|1", {}),
    ]:
        instance = read(table, **options).instance
        assert (len(instance.agents), len(instance.items), instance.capacity) == (2, 2, None)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        *(
            (f"name,x,y\nUna,2,1\nCapacity,1,{cell}\n", "line 3, column 3: a capacity is a whole")
            for cell in ("0", "-1", "2.5", "many", "2-3", "1000001")
        ),
        ("name,x,y\nUna,2,1\nCapacity,2\n", "line 3: the capacities do not line up"),
        ("name,x,y\nUna,2,1\nCapacity,2,1,1\n", "line 3: the capacities do not line up"),
        ("name,x,y\nUna,2,1\nCapacity,2,1\nSeats,1,1\n", "both 'Capacity' and 'Seats'"),
        ({"Una": {"x": 1}, "capacity": {"y": 2}}, "no item 'y'"),
        ({"values": [[1, 2]], "capacity": [2]}, "1 number for 2 items"),
        ({"values": [[1, 2]], "capacity": [2, True]}, "capacity of 'b': a capacity is"),
    ],
    ids=str,
)
def test_capacities_that_are_refused(source, message):
    with pytest.raises(BadInput, match=message):
        load(source)


FLAT = Instance(("Una", "Vik"), ("101", "102", "201"), [[1, 2, 3], [3, 2, 1]])


def chances(source, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_marginals(source, FLAT, ReadOptions(**options))[0]


@pytest.mark.parametrize(
    "source",
    [
        "0.1,0.9,0\n0.75,0,0.25\n",
        "10%;90%;\n75%;;25%\n",
        "101,102,201\n1/10,9/10,0\n3/4,0,1/4\n",
        ",201,101,102\nvik,1/4,3/4,0\nUna,0,0.1,0.9\n",
        "room,Vik,Una\n101,0.75,0.1\n102,0,0.9\n201,0.25,0\n",
        ",0,1,2\n0,0.1,0.9,0.0\n1,0.75,0.0,0.25\n",
        [[0.1, 0.9, 0], ["3/4", 0, Fraction(1, 4)]],
        {"Vik": {201: 0.25, 101: 0.75}, "Una": {101: 0.1, 102: 0.9}},
        {"Vik": [0.75, 0, 0.25], "Una": [0.1, 0.9, 0]},
    ],
    ids=str,
)
def test_marginals(source):
    expected = ((Fraction(1, 10), Fraction(9, 10), 0), (Fraction(3, 4), 0, Fraction(1, 4)))
    assert chances(source) == expected
    assert chances(source, ranks=True, skip=("ID",), keep=("Budget",), header=True) == expected


def test_marginals_on_their_side_or_sparse():
    expected = ((1, 0, 0), (0, 0, 1))
    assert chances("1,0\n0,0\n0,1\n", transpose=True) == expected
    assert chances({"Una": {"101": 1}, "Vik": {"201": 1}}, transpose=True) == expected
    assert chances(pytest.importorskip("numpy").array(expected, dtype="float32")) == expected
    assert chances(pandas.DataFrame(expected)) == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1, 0], [0, 1]], "chances for 2 items, but the instance has 3"),
        ([[1, 0, 0]], "chances for 1 agent, but the instance has 2"),
        ({"Una": [1, 0, 0]}, "no chances for the agent 'Vik'"),
        ({"Una": [1, 0, 0], "Wen": [0, 1, 0]}, "unknown agent 'Wen'"),
        ({"Una": [1, 0, 0], "una": [0, 1, 0]}, "'Una' is named twice"),
        ("1,0,0\n0,2,-1\n", "line 2, column 3: the value -1 is negative"),
        (shared("inputs/rankings.soc"), "PrefLib"),
    ],
    ids=str,
)
def test_marginals_that_are_refused(source, message):
    with pytest.raises(BadInput, match=message):
        chances(source)
