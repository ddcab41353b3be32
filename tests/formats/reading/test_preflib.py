"""PrefLib files, against preflibtools and the best assignments of real wishes."""

import io
import random

import pytest

from exactief import BadInput, read_instance
from exactief.formats.reading import read_with_notes
from tests.support.command import exactief
from tests.support.shared import missing, shared

NAMES = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("xyz", 1))


def head(kind, more=""):
    return f"# DATA TYPE: {kind}\n# NUMBER ALTERNATIVES: 3\n{more}{NAMES}"


@pytest.fixture
def tools():
    try:
        from preflibtools import instances
    except ImportError:
        missing("preflibtools is not installed")
    return instances


def assert_agrees(path, tools):
    theirs = tools.get_parsed_instance(str(path))
    orders = [order for order, count in theirs.multiplicity.items() for _ in range(count)]
    longest, numbers = max(map(len, orders)), sorted(theirs.alternatives_name)
    worth = [{a: longest - k for k, tied in enumerate(order) for a in tied} for order in orders]
    loaded = read_with_notes(path)
    assert loaded.scores == tuple(range(longest, 0, -1))
    assert loaded.instance.items == tuple(theirs.alternatives_name[a] for a in numbers)
    expected = [tuple(row.get(a, 0) for a in numbers) for row in worth]
    assert sorted(loaded.instance.values) == sorted(expected)


def test_real_files_agree_with_preflibtools(tools):
    paths = [path for path in shared("data/wishes").iterdir() if path.suffix != ".dat"]
    assert {path.suffix for path in paths} == {".soc", ".soi", ".toc", ".toi", ".cat"}
    for path in paths:
        assert_agrees(path, tools)


@pytest.mark.parametrize("seed", range(20))
def test_what_preflibtools_writes(tmp_path, tools, seed):
    rng, written = random.Random(seed), tools.OrdinalInstance()
    for _ in range(rng.randint(1, 8)):
        order = []
        for a in rng.sample(range(seed % 2, seed % 2 + 4), rng.randint(1, 4) if seed % 3 else 4):
            order += [(*order.pop(), a) if order and rng.random() < 0.2 else (a,)]
        written.append_order_list([tuple(order)] * rng.randint(1, 3))
    path = tmp_path / f"t.{written.data_type}"
    written.write(str(path))
    assert_agrees(path, tools)


@pytest.mark.parametrize(("year", "welfare"), [*enumerate([153, 168, 148, 156, 145, 181], 1)])
def test_the_best_assignment_within_the_wishes(year, welfare):
    loaded = read_with_notes(shared(f"data/wishes/00038-0000000{year}.soi"))
    assert loaded.scores == (5, 4, 3, 2, 1)
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    values = loaded.instance.values
    x = {(i, j): highs.addBinary() for i, row in enumerate(values) for j, v in enumerate(row) if v}
    for i in range(len(values)):
        highs.addConstr(sum(x[edge] for edge in x if edge[0] == i) == 1)
    for j in {j for _, j in x}:
        highs.addConstr(sum(x[edge] for edge in x if edge[1] == j) <= 1)
    highs.maximize(sum(int(values[i][j]) * x[i, j] for i, j in x))
    assert round(highs.getObjectiveValue()) == welfare


@pytest.mark.parametrize(
    ("text", "items", "values"),
    [
        (head("soi") + "2: 3, 1\n1: 1\n", "xyz", [(1, 0, 2), (1, 0, 2), (2, 0, 0)]),
        (head("toc") + "1: {1, 3}, 2\n0: 1,2,3\n1: 2,1,3", "xyz", [(3, 2, 3), (2, 3, 1)]),
        (head("cat") + "1: {}, 1, {2,3}\n1: 2,{},{}\n", "xyz", [(2, 1, 1), (0, 3, 0)]),
        (head("soi").replace(": z", ": x") + "1: 3\n", ("x (1)", "y", "x (3)"), [(0, 0, 1)]),
        (head("soi").replace(": z", ": a: b, c") + "1: 3\n", ("x", "y", "a: b, c"), [(0, 0, 1)]),
        ("# NUMBER ALTERNATIVES: 3\r\n1: 2\r\n", "123", [(0, 1, 0)]),
        ("2\n1,x \n2,y \n3,3,2\n2,1,2\n1,2,1\n", "xy", [(2, 1), (2, 1), (1, 2)]),
    ],
)
def test_by_content(text, items, values):
    instance = read_instance(io.StringIO(text))
    assert (instance.items, instance.values) == (tuple(items), tuple(values))


def test_without_a_header(tmp_path):
    for name in ("t.soc", "t.txt"):
        (tmp_path / name).write_text("2: 1,2,3\n1: 2,3,1\n")
    with pytest.raises(BadInput, match="PrefLib file without its header; use --ranks yes"):
        read_instance(tmp_path / "t.txt")
    expected = ((3, 2, 1), (3, 2, 1), (1, 3, 2))
    assert read_instance(tmp_path / "t.txt", ranks=True).values == expected
    assert read_instance(tmp_path / "t.soc").values == expected


def test_options():
    text = head("cat") + "1: 1,2,3\n"
    assert read_instance(io.StringIO(text), scores="2,1,0").values == ((2, 1, 0),)
    assert read_instance(io.StringIO(text), skip="y").values == ((3, 1),)
    for options in ({"ranks": False}, {"transpose": True}):
        with pytest.raises(BadInput, match="does not apply"):
            read_instance(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (head("soi") + "1: 1,2,1\n", "line 6: alternative 1 is listed twice"),
        (head("soi") + "1: 1,4\n", "line 6: alternative 4 is not in the header"),
        (head("soi") + "1: 1 2\n", "line 6: expected a count and an order"),
        (head("toi") + "1: {1,2\n", "line 6: expected a count and an order"),
        (head("soi") + "1,2\n", "line 6: expected a count and an order"),
        (head("soc") + "1: 1,2\n", "line 6: the order has 2 of 3"),
        (head("soi", "# NUMBER VOTERS: 3\n") + "2: 1\n", "announces 3 voters.* 2"),
        (head("cat", "# NUMBER CATEGORIES: 3\n") + "1: 1,2\n", "line 7: expected 3 categories"),
        (head("soi", "# ALTERNATIVE NAME 1: w\n") + "1: 1\n", "line 4: .* is given twice"),
        (head("soi", "# ALTERNATIVE NAME 4: w\n") + "1: 1\n", "3 alternatives, but names others"),
        (head("soi") + "99999999999: 1\n", "limit of 1,000"),
        ("# NUMBER ALTERNATIVES: 99999999999\n1: 1\n", "limit of 10,000"),
        ("# NUMBER ALTERNATIVES: 9999\n999: 1\n", "limit of 2,000,000"),
        (head("soi"), "holds no values"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(BadInput, match=message):
        read_instance(io.StringIO(text))


def test_solve():
    run = exactief("solve", shared("inputs/rankings.soc"), "--json")
    assert run.json["status"] == "infeasible"
    assert "3 agents, 3 items" in run.err and "gave the choices 3, 2, 1" in run.err
