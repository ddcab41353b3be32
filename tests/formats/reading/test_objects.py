"""JSON and Python objects, against the real libraries."""

import json
from decimal import Decimal
from fractions import Fraction as F
from types import SimpleNamespace

import pytest

from exactief.api import reading as api
from exactief.errors import BadInput
from exactief.formats.certificate import FORMAT
from exactief.formats.certificate.encode import encode_instance
from exactief.formats.reading import holds_certificate, read_json, read_matrix, read_number
from exactief.model.instance import Instance

ROWS = [[0.1, 2], [3, 0.25]]
BARE = Instance.unnamed([[F(1, 10), 2], [3, F(1, 4)]])
NAMED = Instance(("Al", "Bo"), ("x", "y"), BARE.values)
NESTED = {"Al": {"x": 0.1, "y": 2}, "Bo": {"y": "1/4", "x": 3}}


def saved(tmp_path, text):
    (tmp_path / "t.json").write_text(text)
    return tmp_path / "t.json"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (ROWS, BARE),
        ({"values": ROWS}, BARE),
        (NESTED, NAMED),
        ({"valuations": NESTED}, NAMED),
        ({"agents": ["Al", "Bo"], "items": ["x", "y"], "values": ROWS}, NAMED),
        ({"index": ["Al", "Bo"], "columns": ["x", "y"], "data": ROWS}, NAMED),
        ({"Al": ROWS[0], "Bo": ROWS[1]}, Instance(NAMED.agents, BARE.items, BARE.values)),
        ({"values": ROWS[0], "Bo": ROWS[1]}, Instance(("values", "Bo"), BARE.items, BARE.values)),
        (list(NESTED.values()), Instance(BARE.agents, NAMED.items, BARE.values)),
        ({"format": FORMAT, "instance": encode_instance(NAMED)}, NAMED),
    ],
)
def test_shapes_in_python_and_in_json(tmp_path, data, expected):
    assert api.read_instance(data) == expected
    assert api.read_instance(saved(tmp_path, json.dumps(data))) == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "holds no values"),
        (7, "expected a table"),
        ([1, 2], "agent 1: expected a list of values"),
        ([[1, 2], [3]], "agent 2: 1 value for 2 items"),
        ([[1, True]], "agent 1, item 2: True is not a number"),
        ([[1, [2]]], "agent 1, item 2: a list is not a number"),
        ([[1, float("inf")]], "agent 1, item 2: 'inf' is not a number"),
        ({"Al": {"x": -1}}, "agent 'Al', item 'x': the value -1 is negative"),
        ({"Al": {"x": 1}, "Bo": {"y": 1}}, "agent 'Al', item 'y': .*--empty"),
        ({1: [1], "1": [2]}, "agent 2: the agent name '1' is repeated"),
        ({"\ud800": [1]}, "not valid Unicode"),
        ({"agents": ["Al"], "values": ROWS}, "2 rows of values for 1 agent"),
        ({"agents": "AB", "values": ROWS}, "key 'agents': expected a list"),
        ({"valuations": NESTED, "item_capacities": [1, 2]}, "'item_capacities'.*cannot honour"),
        ({"status": "infeasible", "lottery": None}, "is a result"),
        ([[1] * 10_000] * 1_000, "past the limit"),
        ({"format": FORMAT, "instance": {"n": 2, "weights": []}}, "holds no table"),
    ],
)
def test_bad_objects(data, message):
    with pytest.raises(BadInput, match=message):
        api.read_instance(data)


def test_options():
    by_item = {"x": {"Al": 0.1, "Bo": 3}, "y": {"Al": 2, "Bo": 0.25}}
    assert api.read_instance(by_item, transpose=True) == NAMED
    assert api.read_instance([[None, 1]], empty="1/2").values == ((F(1, 2), 1),)
    with pytest.raises(BadInput, match="--transpose does not apply"):
        api.read_instance({"agents": ["Al", "Bo"], "values": ROWS}, transpose=True)
    for option in ({"decimal": ","}, {"header": "no"}, {"sheet": 1}, {"empty": "x"}):
        with pytest.raises(BadInput, match=next(iter(option))):
            api.read_instance(ROWS, **option)


def test_json_is_exact(tmp_path):
    text = f'[0.1, 1e-400, 0.1000000000000000000001, {"7" * 5000}, "]]]"]'
    expected = [F(1, 10), F(1, 10**400), F(10**21 + 1, 10**22), 7 * (10**5000 - 1) // 9, "]]]"]
    assert read_json(saved(tmp_path, text)) == expected
    assert read_json(saved(tmp_path, json.dumps(['\\"' + "[" * 99]))) == ['\\"' + "[" * 99]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": 1,\n"a": 2}', "line 2: the key 'a' occurs twice"),
        ("[1,\nNaN]", "line 2: NaN is not a number"),
        ("[1e99999]", "line 1: '1e99999' has an exponent beyond"),
        ("[1,\n 2 3]", "line 2, column 4: this is not valid JSON"),
        ("[" * 100_000, "nested deeper than the limit"),
        ("[" + "1," * 3_000_000, "limit of 3,000,000 entries"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_json(tmp_path, text, message):
    with pytest.raises(BadInput, match=message):
        read_json(saved(tmp_path, text))


def test_holds_certificate(tmp_path):
    document = {"format": FORMAT, "instance": encode_instance(NAMED)}
    for source in (document, SimpleNamespace(certificate=document)):
        assert holds_certificate(source)
    assert holds_certificate(saved(tmp_path, json.dumps(document)))
    (tmp_path / "t.csv").write_text("1,0\n0,1\n")
    for source in (ROWS, NESTED, NAMED, tmp_path / "t.csv", saved(tmp_path, "[[1]]")):
        assert not holds_certificate(source)


def test_read_number():
    for value in (0.1, "0.1", " 1/10", "1e-1", Decimal("0.10"), F(1, 10)):
        assert read_number(value, "rent") == F(1, 10)
    for value in (True, None, float("nan"), Decimal("Infinity"), 1j, "1,000", b"1", 10**200_000):
        with pytest.raises(BadInput, match=r"^rent: "):
            read_number(value, "rent")


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_numpy(tmp_path):
    np = pytest.importorskip("numpy")
    for kind in (np.float16, np.float32, np.float64, object):
        assert api.read_instance(np.array(ROWS, dtype=kind)) == BARE
    assert read_matrix(np.matrix(ROWS, dtype=np.float32)) == BARE
    [[big]] = api.read_instance(np.array([[2**64 - 1]], dtype=np.uint64)).values
    assert big + 1 == 2**64
    assert read_number(F(np.int64(2**62), np.int64(1)), "x") * 4 == 2**64
    hidden = np.ma.masked_equal([[1, 2]], 2)
    for array in (np.eye(2, dtype=bool), np.ones((2, 2, 2)), np.ones((1, 1), "m8[s]"), hidden):
        with pytest.raises(BadInput, match="agent 1, item"):
            api.read_instance(array)
    path = tmp_path / "t.txt"
    for options in ({}, {"delimiter": ","}, {"delimiter": "\t"}, {"fmt": "%8.3f"}):
        np.savetxt(path, [[0.5, 2], [3, 1.125]], **options)
        assert api.read_instance(path) == Instance.unnamed([[F(1, 2), 2], [3, F(9, 8)]])
    np.savetxt(path, ROWS, fmt="%g", header="x y", footer="done")
    assert api.read_instance(path) == Instance(BARE.agents, NAMED.items, BARE.values)


def test_pandas(tmp_path):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame(ROWS, index=["Al", "Bo"], columns=["x", "y"])
    totalled = frame.assign(Total=frame.sum(axis=1))
    by_series = {"Al": frame.loc["Al"], "Bo": frame.loc["Bo"][::-1]}
    for source in (frame, frame.astype("float32"), frame.reset_index(), totalled, by_series):
        assert api.read_instance(source) == NAMED
    assert api.read_instance(frame.T, transpose=True) == NAMED
    mixed = pd.DataFrame({"x": [2**60 + 1], "y": [0.5], "z": pd.array([None], dtype="Int64")})
    assert api.read_instance(mixed, empty=0).values == ((2**60 + 1, F(1, 2), 0),)
    with pytest.raises(BadInput, match="item 'z': the value is missing"):
        api.read_instance(mixed)
    with pytest.raises(BadInput, match="the item name 'x' is repeated"):
        api.read_instance(frame.set_axis(["x", "x"], axis=1))

    path = tmp_path / "t.csv"
    for source in (frame, pd.DataFrame(ROWS), pd.DataFrame([[0, 1], [1, 0]]), frame.reset_index()):
        for options in ({}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"index_label": False}):
            source.to_csv(path, **options)
            assert api.read_instance(path) == api.read_instance(source), path.read_text()
    pd.DataFrame(ROWS).to_csv(path, index=False)
    assert api.read_instance(path).values == BARE.values


def test_sympy_and_flint():
    import flint
    import sympy

    exact = [[sympy.Rational(1, 10), sympy.Integer(2)], [3, sympy.Float(0.25)]]
    fast = [[flint.fmpq(1, 10), flint.fmpz(2)], [3, flint.fmpq(1, 4)]]
    for source in (exact, sympy.Matrix(exact), fast, flint.fmpq_mat(fast)):
        assert api.read_instance(source) == BARE
    assert api.read_instance(flint.fmpz_mat([[1, 2]])) == Instance.unnamed([[1, 2]])
    assert read_number(sympy.Float(1 / 3), "x") == F(repr(1 / 3))
    assert read_number(sympy.Float("0.1", 40), "x") == F(1, 10)
    for value in (sympy.sqrt(2), sympy.oo, sympy.Symbol("x"), flint.arb(1), flint.nmod(1, 5)):
        with pytest.raises(BadInput, match="is not a"):
            read_number(value, "x")


def test_fairpyx():
    fairpyx = pytest.importorskip("fairpyx")
    valuations = {"Al": {"x": 0.1, "y": 2}, "Bo": {"x": 3, "y": 0.25}}
    for options in ({}, {"agent_capacities": {"Al": 1, "Bo": 1}}):
        assert api.read_instance(fairpyx.Instance(valuations, **options)) == NAMED
    for options in (
        {"item_capacities": {"x": 2, "y": 1}},
        {"agent_capacities": {"Al": 1, "Bo": 2}},
        {"agent_entitlements": {"Al": 1, "Bo": 2}},
        {"agent_conflicts": {"Al": {"x"}}},
        {"item_conflicts": {"x": {"y"}}},
        {"agent_target_weights": {"Al": 1, "Bo": 9}},
        {"item_categories": {"x": "c", "y": "c"}, "category_capacities": {"c": 1}},
    ):
        with pytest.raises(BadInput, match="cannot honour"):
            api.read_instance(fairpyx.Instance(valuations, **options))
    for source in (valuations, ROWS):
        instance = fairpyx.Instance(source)
        allocation = fairpyx.divide(fairpyx.algorithms.round_robin, instance=instance)
        assert api.read_lottery(allocation, instance)[0].allocation == ((1,), (0,))
