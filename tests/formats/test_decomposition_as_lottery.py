"""A decomposition is a lottery, and its rows and columns are never matched wrongly in silence."""

import json
from fractions import Fraction

import pytest

from exactief import BadInput, decompose, solve, verify
from exactief.model.instance import Instance
from tests.support.command import exactief

AGENTS, ITEMS = ["Ann", "Ben", "Cai"], ["door", "window", "corner"]
VALUES = [[2, 4, 0], [0, 3, 3], [0, 3, 3]]
TABLE = Instance(AGENTS, ITEMS, VALUES)
THIRD = Fraction(1, 3)
# No exchange of rows or of columns, and no transposition, leaves it as it is.
MATRIX = [[THIRD, 2 * THIRD, 0], [0, THIRD, 2 * THIRD], [2 * THIRD, 0, THIRD]]
CHANCES = {agent: dict(zip(ITEMS, row)) for agent, row in zip(AGENTS, MATRIX)}


def matrix(agents, items):
    return Instance(agents, items, [[CHANCES[agent][item] for item in items] for agent in agents])


def test_names_are_matched_in_any_order(caplog):
    shuffled = matrix(["Ben", "Ann", "Cai"], ["corner", "door", "window"])
    assert verify(TABLE, decompose(shuffled)).marginals == CHANCES
    assert not caplog.messages


def test_items_may_be_in_the_rows(caplog):
    sideways = Instance(ITEMS, AGENTS, zip(*MATRIX))
    assert verify(TABLE, decompose(sideways)).marginals == CHANCES
    assert "treated the rows as items" in caplog.text


def test_a_matrix_without_names_is_taken_in_order(caplog):
    assert verify(VALUES, decompose(MATRIX)).marginals["3"]["a"] == 2 * THIRD
    assert not caplog.messages
    assert verify(TABLE, decompose(MATRIX)).marginals == CHANCES
    assert "treated the rows as the agents 'Ann', 'Ben', 'Cai', in order" in caplog.text
    assert "treated the columns as the items 'door', 'window', 'corner', in order" in caplog.text


def test_named_items_may_be_some_of_the_table():
    wide = Instance(AGENTS, ["hall", *ITEMS], [[1, *row] for row in VALUES])
    found = verify(wide, decompose(matrix(AGENTS, ITEMS)), one_each=True).marginals
    assert found == {agent: {"hall": 0, **row} for agent, row in CHANCES.items()}


@pytest.mark.parametrize(
    ("table", "given", "message"),
    [
        (TABLE, Instance(["Ann", "Ben", "Dee"], ITEMS, MATRIX), "unknown agent 'Dee'"),
        (VALUES, matrix(AGENTS, ITEMS), "unknown agent 'Ann'"),
        (TABLE, Instance(["Ann", "ann", "Cai"], ITEMS, MATRIX), "'Ann' is named twice"),
        (Instance("213", "abc", VALUES), MATRIX, "these agents in other places"),
        (Instance("123", "CAB", VALUES), MATRIX, "these items in other places"),
        (TABLE, [[1, 0], [0, 1]], "2 rows without names, but the instance has 3 agents"),
        (VALUES, [[1, 0], [0, 1]], "given to nobody"),
    ],
)
def test_what_does_not_fit_is_refused(table, given, message):
    with pytest.raises(BadInput, match=message):
        verify(table, decompose(given))


def test_files_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = "name,door,window,corner\n"
    (tmp_path / "table.csv").write_text(f"{header}Ann,2,4,0\nBen,0,3,3\nCai,0,3,3\n")
    (tmp_path / "matrix.csv").write_text(f"{header}Ann,1,0,0\nBen,0,1/2,1/2\nCai,0,1/2,1/2\n")
    result = exactief("decompose", "matrix.csv", "--json", "-o", "proof.json")
    (tmp_path / "result.json").write_text(result.out)
    named, bare = (exactief("verify", "table.csv", f"{name}.json") for name in ("proof", "result"))
    assert named.code == bare.code == 0 and named.out == bare.out and named.out.startswith("iEF")
    assert "in order" not in named.err
    assert "in order" in bare.err and "--json has no names" in bare.err


def test_a_pair_matrix_gives_its_lottery_and_an_impossible_matrix_none():
    solved = solve(TABLE)
    assert verify(TABLE, decompose(solved)).lottery == solved.lottery
    odd = [[0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]]
    with pytest.raises(BadInput, match=r"holds no lottery .*impossible"):
        verify(TABLE, decompose(odd, centrosymmetric=True))


@pytest.mark.parametrize(
    "terms",
    [
        [],
        "abc",
        [7],
        [{"permutation": [0, 1, 2]}],
        *([{"weight": 1, "permutation": p}] for p in ([0, 1, -1], [0, 1, 1], [0, True, 2], "012")),
        [{"weight": "1/2", "permutation": [0, 1, 2]}, {"weight": "1/2", "permutation": [0, 1]}],
        [{"weight": "1/2", "permutation": [0, 1, 2]}],
        [{"weight": "heavy", "permutation": [0, 1, 2]}],
    ],
)
def test_spoiled_terms_are_bad_input(terms):
    with pytest.raises(BadInput):
        verify(TABLE, json.loads(decompose(MATRIX).to_json()) | {"terms": terms})


@pytest.mark.parametrize("names", [None, {}, {"agents": AGENTS, "items": [1, 2, 3]}])
def test_spoiled_names_are_bad_input(names):
    with pytest.raises(BadInput, match="expected a name for each"):
        verify(TABLE, decompose(MATRIX).certificate | {"instance": names})
