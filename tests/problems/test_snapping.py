"""Rounded and scaled matrices, for `decompose` and as marginals."""

import random
from fractions import Fraction as F

import pytest

from exactief import BadInput, Instance, decompose, solve
from exactief.budget import Budget
from exactief.problems.snapping import exact_marginals
from tests.support.command import exactief
from tests.support.shared import DATA

THIRDS = [("2/3", [1, 0, 2]), ("1/3", [0, 2, 1])]


def terms(result):
    return [(term["weight"], term["permutation"]) for term in result["terms"]]


def mixed(source, n, seats, count):
    """The marginals of some random assignments."""
    matrix = [[F(0)] * len(seats) for _ in range(n)]
    weights = [source.randint(1, 10**6) for _ in range(count)]
    for weight in weights:
        taken = source.sample([j for j, c in enumerate(seats) for _ in range(c)], n)
        for row, j in zip(matrix, taken):
            row[j] += F(weight, sum(weights))
    return matrix


def test_floats_are_refused_with_the_way_out_and_snap_to_thirds():
    path = DATA / "inputs/float-thirds.csv"
    refused = exactief("decompose", path)
    assert refused.code == 2 and "--snap" in refused.err.splitlines()[-1]
    snapped = exactief("decompose", path, "--snap", "--json").json
    assert terms(snapped) == THIRDS and 0 < F(snapped["source"]["distance"]) < F(1, 10**16)
    assert "moves an entry by up to ≈ 3.69667e-17" in exactief("decompose", path, "--snap").out


def test_whole_numbers_are_divided_by_their_line_sum():
    path = DATA / "inputs/scaled-matrix.csv"
    assert "divided by 3." in exactief("decompose", path).out
    result = decompose(path)
    assert terms(result) == THIRDS and result.source[1:] == (3, 0)
    with pytest.raises(BadInput, match=r"column 1 adds up to 4, which is 1 more than 3$"):
        decompose([[2, 1], [2, 1]])


@pytest.mark.parametrize("third", ["0.33", "0.333", "0.333333", 1 / 3, "33.3", 33])
def test_simple_fractions_are_preferred(third):
    assert decompose([[third] * 3] * 3, snap=True).instance.values == ((F(1, 3),) * 3,) * 3


def test_an_exact_matrix_stays_as_it_is_and_in_version_1():
    result = decompose([[0.333, 0.667], [0.667, 0.333]], snap=True)
    assert result.instance.values[0][0] == F(333, 1000)
    assert (result.source, result.certificate["version"]) == (None, 1)


@pytest.mark.parametrize("seed", range(60))
def test_a_snapped_matrix_is_exact_near_and_keeps_its_zeros(seed):
    source, digits = random.Random(seed), (2, 3, 6, 16)[seed % 4]
    seats = [source.randint(1, 1 + seed % 3) for _ in range(source.randint(3, 7))]
    n = sum(seats) - source.randint(0, 2) * (seed % 5 < 3)
    given = tuple(tuple(round(x, digits) for x in row) for row in mixed(source, n, seats, 4))
    table = Instance.unnamed([[1] * len(seats)] * n)
    instance = Instance(table.agents, table.items, table.values, seats)
    rule = exact_marginals(instance, given, True, Budget())
    matrix, origin = rule.matrix, rule.source
    assert all(sum(row) == 1 for row in matrix)
    assert all(sum(column) <= c for column, c in zip(zip(*matrix), seats))
    pairs = [pair for rows in zip(given, matrix) for pair in zip(*rows)]
    assert all(x >= 0 and (g or not x) for g, x in pairs)
    moved = max(abs(g - x) for g, x in pairs)
    assert moved == (origin.distance if origin else 0) <= F(10, 10 ** min(digits, 12))


@pytest.mark.parametrize("seed", range(10))
def test_snapping_restores_central_symmetry(seed):
    source = random.Random(seed)
    exact = mixed(source, 6, [1] * 6, 3)
    turned = [row[::-1] for row in exact[::-1]]
    noisy = [
        [float(x + y) / 2 * (1 + source.random() / 10**5) for x, y in zip(*rows)]
        for rows in zip(exact, turned)
    ]
    result = decompose(noisy, centrosymmetric=True, snap=True)
    assert result.status == "decomposed" and result.source.distance < F(1, 10**4)


def test_what_is_far_off_or_has_too_many_zeros_is_refused():
    with pytest.raises(BadInput, match=r"row 2 adds up to 4/5.*too far off for --snap"):
        decompose([[0.5, 0.49], [0.4, 0.4]], snap=True)
    # Ten rows have only nine columns, though no line is off by more than a tenth.
    crowded = [[0.105] * 9 + [0] * 12] * 10 + [[0] * 9 + [0.087] * 12] * 11
    with pytest.raises(BadInput, match="unless it fills a zero"):
        decompose(crowded, snap=True)
    with pytest.raises(BadInput, match="leave out --snap"):
        decompose(solve([[1, 0], [0, 1]]), snap=True)


def test_noise_on_an_unwanted_item_is_snapped_away():
    options = {"wanted_only": True, "marginals": [[0.999, 0.001], [0.001, 0.999]]}
    with pytest.raises(BadInput, match=r"agent '1' has the chance 1/1000 of item 'b'.*--snap"):
        solve([[1, 0], [0, 1]], **options)
    result = solve([[1, 0], [0, 1]], snap=True, **options)
    assert result.given_marginals["1"] == {"a": 1, "b": 0} and result.source.distance == F(1, 1000)


@pytest.mark.parametrize("noise", ["-1e-17", "-0.000001"])
def test_noise_below_zero_counts_as_zero(noise, tmp_path, caplog):
    rows = [["1", noise], [noise, "0.99999999999"]]
    (path := tmp_path / "m.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    (values := tmp_path / "v.csv").write_text("2,1\n1,2\n")
    for command in (["decompose", path], ["solve", values, "--marginals", path]):
        snapped, refused = exactief(*command, "--snap", "--json"), exactief(*command)
        assert snapped.json["source"]["matrix"][0] == ["1", "0"]
        assert "treated 2 negative chances" in snapped.err and "down to -0.000001" in snapped.err
        assert refused.code == 2 and "--snap takes such noise for 0" in refused.err
    floats = [list(map(float, row)) for row in rows]
    assert decompose(floats, snap=True).instance.values == ((1, 0), (0, 1))
    assert solve(values, marginals=floats, snap=True).value == 4
    assert caplog.text.count("negative chances") == 2
    with pytest.raises(BadInput, match=r"is negative$"):
        decompose([[1, -2e-6], [0, 1]], snap=True)
    with pytest.raises(BadInput, match="is negative"):
        solve(floats, marginals=[[1, 0], [0, 1]], snap=True)
