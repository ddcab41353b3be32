import io
import json
from fractions import Fraction as F
from types import SimpleNamespace

import pytest

from exactief.api.reading import read_lottery
from exactief.errors import BadInput
from exactief.formats.certificate import FORMAT
from exactief.formats.certificate.encode import encode_instance, encode_lottery
from exactief.model.instance import Instance
from exactief.model.lottery import Outcome

VALUES = Instance.unnamed([[1, 2], [3, 4]]).values
INSTANCE = Instance(("Al", "Bo"), ("x", "y"), VALUES)
XY, YX = ((0,), (1,)), ((1,), (0,))
LOTTERY = (Outcome(F(1, 4), XY), Outcome(F(3, 4), YX))
PAID = (Outcome(F(1, 4), XY, (F(-1, 6), F(0))), Outcome(F(3, 4), YX, (F(0), F(1200))))
CSV = "probability,Al,Bo\n1/4,x,y\n3/4,y,x\n"


def read(text, instance=INSTANCE, **options):
    return read_lottery(io.StringIO(text), instance, **options)


@pytest.mark.parametrize("lottery", [LOTTERY, PAID])
def test_documents(lottery):
    bare = encode_lottery(INSTANCE, lottery)
    result = {"problem": "solve", "status": "optimal", "lottery": bare}
    whole = {"format": FORMAT, "instance": encode_instance(INSTANCE), "claim": result}
    for document in (bare, {"lottery": bare}, result, whole):
        assert read(json.dumps(document)) == read_lottery(document, INSTANCE) == lottery
    assert read_lottery(SimpleNamespace(certificate=whole), INSTANCE) == lottery
    assert read_lottery(lottery, INSTANCE) == lottery


@pytest.mark.parametrize(
    "pairs",
    [
        [(0.25, {"Al": ["x"], "Bo": ["y"]}), ("3/4", {"Bo": "x", "Al": {"y"}})],
        [({"Al": "x", "Bo": "y"}, 0.25), (["y", "x"], 0.75)],
        [(0.25, [0, 1]), (0.75, {0: [1], 1: [0]})],
    ],
)
def test_pairs(pairs):
    assert read_lottery(pairs, INSTANCE) == LOTTERY


def test_one_allocation():
    assert read_lottery({"Al": ["y"], "Bo": ["x"]}, INSTANCE) == (Outcome(1, YX),)
    assert read_lottery({"Bo": ["y", "x"]}, INSTANCE, bundles=True) == (Outcome(1, ((), (0, 1))),)
    awkward = Instance(("lottery", "probability"), INSTANCE.items, VALUES)
    assert read_lottery({"lottery": "y", "probability": "x"}, awkward) == (Outcome(1, YX),)


def test_numbers_are_names_before_they_are_positions():
    instance = Instance(("1", "0"), ("1", "0"), VALUES)
    assert read_lottery({0: [1], 1: [0]}, instance) == (Outcome(1, YX),)
    assert read_lottery([(1, [1, 0])], instance) == (Outcome(1, XY),)


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace(",", "\t"),
        CSV.replace(",", " "),
        CSV.replace("\n", ",,\n"),
        "Our draw\n\n" + CSV + "Total,,\n",
        CSV + "\nSource: the kitchen table\n",
        "Probability;Bo;Al\n0,250;y;x\n0,750;x;y\n",
        "probability;Al;Bo\n25 %;x;y\n75.000%;y;x\n",
        "AL,bo,probability\nX,y,0.25\ny,x,.75\n",
        ",probability,Al,Bo\n0,0.25,x,y\n1,0.75,y,x\n",
        "probability,Al,Bo\n1/8,x,y\n3/4,y,x\n0,x+y,\n1/8,x,y\n",
    ],
)
def test_tables(text):
    assert read(text) == LOTTERY


def test_payments_in_a_table():
    text = 'probability,Al,Bo,payment Al,payment Bo\n1/4,x,y,\'-1/6,0\n3/4,y,x,0,"$1,200"\n'
    assert read(text) == PAID
    text = "payment Bo,payment Al,Bo,Al,probability,Notes\n0,-1/6,y,x,1/4,\n1200,0,x,y,3/4,ok\n"
    assert read(text) == PAID


def test_names_with_guards_and_plus_signs():
    instance = Instance(("=Al", "@Bo"), ("-x", "C++", "C"), ((F(1),) * 3,) * 2)
    text = "probability,'=Al,'@Bo\n1/2,'-x+C+++C,\n1/2,C + C++,'-x\n"
    allocations = [outcome.allocation for outcome in read(text, instance)]
    assert allocations == [((0, 1, 2), ()), ((1, 2), (0,))]
    instance = Instance(("Al",), ("a", "b", "a+b"), ((F(1),) * 3,))
    with pytest.raises(BadInput, match="more than one way"):
        read("probability,Al\n1,a+b+a+b\n", instance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("y,x", "y,z"), "line 3, column 3: unknown item 'z'"),
        (CSV.replace("Bo", "Cy"), "line 1, column 3: unknown agent 'Cy'"),
        (CSV.replace("Bo", "Al"), "line 1, column 3: this is a second column for 'Al'"),
        (CSV.replace("y,x", "y,y"), "line 3: item 'y' is given twice"),
        (CSV.replace("y,x", "y,"), "line 3: item 'x' is given to nobody"),
        (CSV.replace("y,x", "y"), "line 3: 2 cells, but the header has 3"),
        (CSV.replace("y,x", "y+x,"), "line 3: agent 'Al' gets 2 items.*--bundles"),
        (CSV.replace("3/4", "-3/4"), "line 3: the probability -3/4 is negative"),
        (CSV.replace("3/4", "most"), "line 3, column 1: 'most' is not a number"),
        (CSV.replace("3/4", "7/4"), "exceed 1 by 1$"),
        (CSV.replace("1/4", "25").replace("3/4", "75"), "percentages"),
        (CSV.replace("probability", "p"), "needs the header"),
        ("probability,Al,Bo\n", "no outcome has a positive probability"),
        ("probability,Al,Bo,payment Al\n1,x,y,0", "no column 'payment Bo'"),
        ("probability,Al,Bo,payment Al,payment Bo\n.5,x,y,0,0\n.5,x,y,0,1", "other payments"),
        ("probability,Al,Bo,,payment Al,payment Bo\n1,x,y,7,0,0", "line 2, column 4: .*no heading"),
        ('{"status": "infeasible", "lottery": null}', "no lottery .*'infeasible'"),
        ('{"agents": [], "items": [], "values": []}', "an instance, not a lottery"),
        ('[{"probability": 1}]', "outcome 1: the key 'allocation' is missing"),
        ('[{"probability": 1, "allocation": {}, "payment": {}}]', "'payment' is unknown"),
        ('[[0.5, ["x", "y"], [0, 0]], [0.5, ["y", "x"]]]', "outcome 2: only one .* payments"),
        ('[[1, ["x", "y"], {"Al": 1}]]', "outcome 1, payments: agent 'Bo' is missing"),
    ],
)
def test_bad_lotteries(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_probabilities_from_a_floating_point_solver():
    instance = Instance.unnamed([[1] * 3] * 3)
    text = "probability,1,2,3\n0.333333,a,b,c\n0.333333,b,c,a\n0.333333,c,a,b\n"
    with pytest.raises(BadInput, match=r"fall 1/1000000 short of 1.*--snap"):
        read(text, instance)
    rounded = read(text + "-1e-17,a,c,b\n", instance, exact=False)
    assert [outcome.probability for outcome in rounded] == [F(333333, 10**6)] * 3
    with pytest.raises(BadInput, match="too much to be rounding"):
        read(text + "0.5,a,c,b\n", instance, exact=False)


def test_the_common_denominator_is_limited():
    pairs = [(F(1, 10**60_000 + k), ["x", "y"]) for k in (0, 1)]
    with pytest.raises(BadInput, match=r"outcome 2: .* limit of 100,000 digits"):
        read_lottery(pairs, INSTANCE)


def test_outcomes_of_another_instance():
    with pytest.raises(BadInput, match="outcome 1: this is not an allocation"):
        read_lottery((Outcome(F(1), ((0,), (2,))),), INSTANCE)
