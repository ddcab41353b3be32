"""Negative values and costs, in the forms in which people save them."""

import io
import json
import random
from fractions import Fraction
from types import SimpleNamespace
from unittest import mock

import numpy
import pandas
import pytest

from exactief import BadInput, Instance, decompose, read_instance, read_lottery
from exactief.formats.certificate import FORMAT
from exactief.formats.reading import ReadOptions, read_marginals, read_with_notes
from tests.support.command import exactief
from tests.support.tables import FORMATS, stored, summary

CHORES = "Name,Bins,Dishes,Cooking\nAnn,-5,-2,3\nBen,-1,-4,0\n"
COSTS = "Name,Bins,Dishes,Cooking\nAnn,5,2,-3\nBen,1,4,0\n"
ROWS = [[-5, -2, 3], [-1, -4, 0]]
NAMED = Instance(["Ann", "Ben"], ["Bins", "Dishes", "Cooking"], ROWS, signed=True)
BOTH_OPTIONS = "is negative; use --signed .* or --costs"


def opened(source):
    return io.StringIO(source) if isinstance(source, str) else source


def read(source, **options):
    return read_instance(opened(source), **options)


def loaded(source, **options):
    return read_with_notes(opened(source), ReadOptions(**options))


def piped(text, command, *options):
    with mock.patch("sys.stdin", io.StringIO(text)):
        return exactief(command, "-", *options)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_table_of_values_or_of_costs(kind, tmp_path):
    for sign, option in ((1, "signed"), (-1, "costs")):
        rows = [[agent, *(sign * x for x in row)] for agent, row in zip(NAMED.agents, ROWS)]
        source = stored([["Name", *NAMED.items], *rows], kind, tmp_path / option)
        assert read_instance(source, **{option: True}) == NAMED
        with pytest.raises(BadInput, match=BOTH_OPTIONS):
            read_instance(source)


def test_python_objects_and_json():
    nested = {agent: dict(zip(NAMED.items, row)) for agent, row in zip(NAMED.agents, ROWS)}
    fairpyx = SimpleNamespace(
        agents=NAMED.agents,
        items=NAMED.items,
        agent_item_value=lambda agent, item: nested[agent][item],
        agent_capacity=lambda _: 3,
        agent_conflicts=lambda _: (),
        agent_entitlement=lambda _: 1,
        item_capacity=lambda _: 1,
        item_conflicts=lambda _: (),
    )
    frame = pandas.DataFrame(ROWS, NAMED.agents, NAMED.items)
    as_text = pandas.read_csv(io.StringIO(CHORES.replace("-", "\u2212")))
    for source in (nested, json.dumps(nested), fairpyx, frame, frame * 1.0, as_text):
        assert read(source, signed=True) == NAMED
        assert read(source, costs=True).values == ((5, 2, -3), (1, 4, 0))
        with pytest.raises(BadInput, match=BOTH_OPTIONS):
            read(source)
    for source in (ROWS, numpy.array(ROWS), numpy.array(ROWS, "float32"), json.dumps(ROWS)):
        assert read(source, signed=True).values == NAMED.values
    assert read(numpy.array([[3, 0]], "uint8"), costs=True).values == ((-3, 0),)
    assert read([["(5)", "2-", "\uff0d1/2"]], signed=True).values == ((-5, -2, Fraction(-1, 2)),)


ANYONES = ["-5,50", "\u22125.5", "\uff0d\uff15\uff0e\uff15", "\u20135,5", "-€5,50", "€-5.50"]
ANYONES += ["- 5,50 €", "-5 1/2", "-11/2", "-55e-1", "'-5.5", "-550%"]
ACCOUNTANTS = ["(5.50)", "($5.50)", "$ (5.50)", "(5,50) €", "5,50-", "5,50- €", "€ 5,50 -"]
ACCOUNTANTS += ["5.5\u2212"]


@pytest.mark.parametrize("cell", ANYONES + ACCOUNTANTS)
def test_the_spellings_of_a_negative_number(cell):
    tables = [
        f"Name;x;y\nAnn;{cell};{cell}\nBen;{cell};{cell}\n",
        f"x;y\n{cell};{cell}\n{cell};{cell}\n",
        f"Ann\t{cell}\t{cell}\nBen\t{cell}\t{cell}\n",
        f"{cell};{cell}\n{cell};{cell}\n",
        f"Chores\nName;x;y;Total\nAnn;{cell};{cell};-11\nBen;{cell};{cell};11-\n",
    ]
    value = Fraction(-11, 2)
    for table in tables:
        assert read(table, signed=True).values == ((value, value),) * 2, table
        assert read(table, signed=True, transpose=True).values == ((value, value),) * 2, table
        assert read(table, signed=True, costs=True).values == ((-value, -value),) * 2, table
    for table in (tables[0], tables[2]):
        with pytest.raises(BadInput, match="--signed"):
            read(table)
    if cell in ANYONES:
        assert read(tables[0], costs=True).values == ((-value, -value),) * 2
    else:
        with pytest.raises(BadInput, match="--signed"):
            read(tables[0], costs=True)


def test_a_dash_that_is_no_minus():
    with pytest.raises(BadInput, match="line 2, column 2: the value is missing"):
        read(CHORES.replace("-5", "-"), signed=True)
    assert read(CHORES.replace("-5", "-"), signed=True, empty=-5) == NAMED
    assert read("Name;x;y;z\nAnn;€ 12,-;€ -;-€ 3,-\n", signed=True).values == ((12, 0, -3),)
    for cell in ("12,-", "-5-", "(-5)", "5-3", "--5"):
        with pytest.raises(BadInput, match="is not a number"):
            read(f"Name;x;y\nAnn;1;{cell}\nBen;1;2\n", signed=True)
    named = read("Name,18-,(2),x\n1-,3-,1,1\nBen,2,1,1\n", signed=True)
    assert summary(named) == "1-,Ben | 18-,(2),x | -3 1 1 / 2 1 1"


def test_costs_come_after_the_scale_and_the_empty_value():
    table = "Name,x,y,z\nAnn,Hard,Fun,\nBen,Easy,-99.0,Hard\n"
    options = {"scale": "Hard=3,Easy=0,Fun=\u22121", "blank": "-99", "empty": 2}
    assert read(table, costs=True, **options).values == ((-3, 1, -2), (0, -2, -3))
    assert read(table, signed=True, **options).values == ((3, -1, 2), (0, 2, 3))
    with pytest.raises(BadInput, match=f"line 2, column 3: the value -1 {BOTH_OPTIONS}"):
        read(table, **options)
    votes = read("Name,x,y\nAnn,+,-\nBen,-,0\n", scale={"+": 1, "-": -1}, signed=True)
    assert votes.values == ((1, -1), (-1, 0))


def test_a_row_of_nothing_but_blanks():
    for table in ("x,y\n1,-2\n-99,-99\n", "x,y\n1,-2\n-99,-99\n3,4\n"):
        assert read(table, signed=True, blank="-99", empty=-1).values[1] == (-1, -1)


def test_a_negative_value_for_what_is_missing():
    long = {"source": "Who,Job,Value\nAnn,x,1\nBen,y,2\n", "long": "Who,Job,Value"}
    listed = {"source": "Name,x\nAnn,1\nBen,-\n", "items": ["x", "y"]}
    absent = {"source": "Name,x\nAnn,1\n", "items": ["x", "y"]}
    assert read(**long, empty=-1, signed=True).values == ((1, -1), (-1, 2))
    assert read(**long, empty=9, costs=True).values == ((-1, -9), (-9, -2))
    assert read(**listed, empty="\u22121", signed=True).values == ((1, -1), (-1, -1))
    for options in (long, listed, absent):
        with pytest.raises(BadInput, match=BOTH_OPTIONS):
            read(**options, empty=-1)
    assert read([[1, 2]], empty=-1).values == ((1, 2),)


def test_an_item_without_values_is_better_than_any_chore(caplog):
    read(CHORES, signed=True, items=[*NAMED.items, "Lawn"])
    read("Who,Job,Cost\nAnn,x,1\n", long="Who,Job,Cost", costs=True, items=["x", "Lawn"])
    assert caplog.text.count("for 'Lawn', so they are 0, which is better than any chore") == 2
    with pytest.raises(BadInput, match="does not list 'Rest'"):
        read("Name,Bins,Rest\nAnn,3,0\nBen,2,0\n", costs=True, items=["Bins"])


WISHES = "Name,First choice,Second choice,Third choice\nAnn,x,y,z\nBen,z,y,x\n"
PLACES = "Name,Rank [x],Rank [y],Rank [z]\nAnn,1,2,3\nBen,3,2,1\n"


def test_negative_scores():
    for table in (WISHES, PLACES):
        assert read(table, scores="1,0,-1", signed=True).values == ((1, 0, -1), (-1, 0, 1))
        assert read(table, scores=[-1, -2, -3], signed=True).values[1] == (-3, -2, -1)
        with pytest.raises(BadInput, match="the score -1 is negative; use --signed"):
            read(table, scores="1,0,-1")
    short = WISHES.replace("z,y,x", "z,y,")
    notes = loaded(short, scores=(1, 0, -1), signed=True).notes
    assert "'Ben' does not rank 'x', which therefore scores more than an item in place 3" in notes
    with pytest.raises(BadInput, match="'Ben' does not rank 'x', and an unlisted item scores 0"):
        read(short, scores=[0, -1, -2], signed=True)
    with pytest.raises(BadInput, match=r"line 2, column 4: .* a place cannot be negative"):
        read(PLACES.replace("2,3", "2,-1"), ranks=True, signed=True)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (COSTS, {"ranks": True}, "--costs has no meaning for rankings.* --ranks yes"),
        (COSTS, {"scores": "3,2,1"}, "--costs has no meaning for rankings.* --scores"),
        (WISHES, {}, "lists of wishes, for which --costs has no meaning"),
        (PLACES, {}, "places in a ranking, for which --costs has no meaning.* --ranks no"),
        ("# DATA TYPE: soc\n1: 1,2\n", {}, "PrefLib file of rankings, so --costs does not apply"),
        ("Name,x,y\nAnn,1,\nBen,2,1\n", {}, "use --empty 0 if it means 0$"),
    ],
)
def test_costs_are_no_rankings(source, options, message):
    with pytest.raises(BadInput, match=message):
        read(source, costs=True, **options)


def test_costs_that_count_from_1_need_no_warning():
    for table in ("Name,x,y,z\nAnn,1,2,3\nBen,3,1,2\n", "Wish,x,y,z\nAnn,1,2,2\nBen,3,1,2\n"):
        assert loaded(table).warnings == loaded(table, signed=True).warnings != ()
        found = loaded(table, costs=True)
        assert (found.notes, found.warnings) == ([], ())
    assert read(PLACES, costs=True, ranks=False).values[0] == (-1, -2, -3)


def test_costs_that_look_like_values_are_noted():
    assert "use --signed and not --costs" in loaded([[-1, 0], [-2, -3]], costs=True).notes[0]
    assert "--costs reverses their signs" in loaded(NAMED, costs=True).notes[0]
    assert loaded(COSTS, costs=True).notes == []


@pytest.mark.parametrize("function", ["sum", "mean", "min", "max", "median"])
def test_the_margins_of_a_pivot_table(function):
    rows = [(a, j, x) for a, row in zip(NAMED.agents, ROWS) for j, x in zip(NAMED.items, row)]
    frame = pandas.DataFrame(rows, columns=["Name", "Job", "Value"])
    pivot = frame.pivot_table("Value", "Name", "Job", function, margins=True, sort=False)
    assert read(pivot.to_csv(), signed=True).values == NAMED.values


def test_totals_are_those_of_the_cells():
    assert read(CHORES + "Total,-6,-6,3\n", signed=True) == NAMED
    assert read(COSTS + "Total,6,6,-3\n", costs=True) == NAMED
    with pytest.raises(BadInput, match="the values do not give that"):
        read(CHORES + "Total,6,6,3\n", signed=True)
    rounded = "Name,x,y,z,Total\nAnn,33.33,33.33,-66.67,0\nBen,1,2,-4,-1\n"
    assert read(rounded, signed=True).items == ("x", "y", "z")
    long = "Who,Job,Value\nAnn,x,-1\nAnn,y,-2\nAnn,Total,-3\n"
    assert read(long, long="Who,Job,Value", signed=True).items == ("x", "y")


@pytest.mark.parametrize("option", ["signed", "costs"])
def test_capacities_and_budgets_are_never_negative(option):
    assert read(CHORES + "Seats,1,2,1\n", **{option: True}).capacity == (1, 2, 1)
    for row in ("Capacity,1,-2,1\n", "Seats,1,-2,1\n", "Places,-1,-2.5,(1)\n"):
        with pytest.raises(BadInput, match=r"a capacity is a whole number.* use --keep"):
            read(CHORES + row, **{option: True})
    with pytest.raises(BadInput, match="a capacity is a whole number"):
        read({"values": ROWS, "capacity": -1}, **{option: True})
    for heading in ("Budget", "Max rent"):
        table = f"Name,x,y,{heading}\nAnn,-5,9,8\nBen,-1,-4,7\n"
        assert loaded(table, budgets=True, **{option: True}).budgets == (8, 7)
        assert read(table, **{option: True}).items == ("x", "y")
        with pytest.raises(BadInput, match="line 3, column 4: the budget -7 is negative"):
            loaded(table.replace("7", "-7"), budgets=True, **{option: True})


def test_negative_numbers_neither_count_nor_number_people():
    assert read(CHORES.replace("Bins", "Budget"), signed=True).values == NAMED.values
    people = "Name,x,y\nAnn,-9,-7\nBen,-8,-9\nMin,-3,-2\nMax,-1,-1\n"
    rising = "x,y\n" + "".join(f"{k - 9},{k * k % 5}\n" for k in range(7))
    assert loaded(people, signed=True).notes == loaded(rising, signed=True).notes == []
    staff = "Name,x,y\nAnn,-9,-7\nBen,-8,-9\nCy,-7,-8\nCrew,1,2\n"
    assert "far smaller" in loaded(staff, signed=True).notes[0]


def test_notes_on_spelling_cover_negative_numbers():
    assert "rounded floats" in loaded("-1.000000000000000056e-01 0\n", signed=True).notes[0]
    assert "not the numbers without %" in loaded("-5,10%\n", signed=True).notes[0]


def test_signed_changes_nothing_without_a_negative_value():
    cells = ["0", "1", "2", "3", "1,5", "", "-", "x", "Total", "Seats", "Budget", "Name", "1st"]
    rng = random.Random(0)

    def outcome(text, **options):
        try:
            return loaded(text, **options)
        except BadInput as error:
            return str(error)

    for _ in range(1500):
        width, usual = rng.randint(1, 4), cells[: rng.choice([4, 7, 13])]
        rows = [rng.choices(cells, k=width)]
        rows += [[rng.choice(cells), *rng.choices(usual, k=width - 1)] for _ in range(3)]
        text = "\n".join(map(rng.choice(";\t").join, rows))
        options = rng.choice([{}, {"empty": Fraction(0)}, {"ranks": True}, {"transpose": True}])
        assert outcome(text, signed=True, **options) == outcome(text, **options), text


def test_what_is_signed_already_needs_no_option():
    assert read(NAMED) is NAMED
    assert read(NAMED, skip="Cooking").values == ((-5, -2), (-1, -4))
    assert read(NAMED, transpose=True).signed and not read(NAMED, only="Cooking").signed
    assert read_lottery({"Ann": ["Bins"], "Ben": ["Dishes", "Cooking"]}, NAMED)
    table = {"agents": NAMED.agents, "items": NAMED.items, "values": ROWS}
    certificate = {"format": FORMAT, "version": 3, "instance": table}
    assert read(json.dumps(certificate)) == read(SimpleNamespace(certificate=certificate)) == NAMED
    with pytest.raises(BadInput, match="is negative"):
        read({**certificate, "version": 2})


def test_chances_are_never_negative():
    square = Instance("12", "ab", [[2, -1], [-1, 2]], signed=True)
    printed = piped("2,-1\n-1,2\n", "read", "--signed").out
    for source in (square, printed, "2,-1\n-1,2\n"):
        with pytest.raises(BadInput, match=r"-1 is negative$"):
            decompose(opened(source))
        with pytest.raises(BadInput, match=r"-1 is negative$"):
            read_marginals(opened(source), square, ReadOptions(signed=True, costs=True))
    assert "unrecognized arguments: --signed" in piped(printed, "decompose", "--signed").err


def test_read_declares_the_signs():
    run = piped(COSTS, "read", "--costs")
    assert run.out.splitlines()[0] == "# exactief: these are signed values for 2 agents and 3 items"
    assert "best item is 'Cooking' (value 3) and the worst is 'Bins' (value -5)" in run.err
    assert piped(run.out, "read", "--quiet") == (0, run.out, "")
    assert piped(CHORES, "read", "--signed").out == run.out
    assert "signed" not in piped("1,5\n", "read", "--signed").out
    assert piped(run.out.replace("signed ", ""), "read").code == 2
    only_chores = piped("Name,x,y\nAnn,7,2\n", "read", "--costs").err
    assert "best item is 'y' (value -2) and the worst is 'x' (value -7)" in only_chores


@pytest.mark.parametrize("command", [["solve"], ["verify", "-"], ["subsidy"], ["rent", "--rent=5"]])
def test_every_command_names_both_options(command):
    run = piped(CHORES, *command)
    assert run.code == 2 and "--signed" in run.err and "--costs" in run.err


@pytest.mark.parametrize("keyword", ["signed", "costs"])
def test_the_keywords_are_flags(keyword):
    with pytest.raises(BadInput, match=keyword):
        read(ROWS, **{keyword: "no"})
