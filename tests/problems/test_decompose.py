import copy
import json
from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactief import BadInput, LimitReached, Rejected, check, decompose, verify
from exactief.problems import decompose as problem
from tests.support.command import exactief
from tests.support.instances import lottery_of
from tests.support.matrices import centrosymmetric_matrices, mix

ODD = [["1/2", "1/2", 0], ["1/2", 0, "1/2"], [0, "1/2", "1/2"]]


def terms_of(result):
    return [(Fraction(term["weight"]), term["permutation"]) for term in result["terms"]]


def run(tmp_path, matrix, *options):
    path = tmp_path / "matrix.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in matrix))
    return exactief("decompose", path, *options)


def test_decimals_decompose_exactly_and_the_callers_matrix_is_unchanged():
    matrix = [[0.1, 0.2, 0.7], [0.7, 0.1, 0.2], [0.2, 0.7, 0.1]]
    before = copy.deepcopy(matrix)
    assert mix(terms_of(decompose(matrix)), 3) == [[Fraction(str(x)) for x in r] for r in before]
    assert matrix == before


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[0.333] * 3] * 3, [], "row 1 adds up to 999/1000, which is 1/1000 less than 1"),
        ([[1, 0], ["1/3", "2/3"]], [], "column 1 adds up to 4/3, which is 1/3 more than 1"),
        (
            [[1, 0, 0], [0, 0.5, 0.5], [0, 0.5, 0.5]],
            ["--centrosymmetric"],
            "row 1, column 1 is 1 but row 3, column 3 is 1/2, a difference of 1/2",
        ),
        ([[2, -1], [-1, 2]], [], "-1 is negative"),
        ([[1, 0, 0], [0, 1, 0]], [], "not square"),
    ],
)
def test_a_bad_matrix_is_refused_with_the_place_and_the_amount(tmp_path, matrix, options, message):
    refused = run(tmp_path, matrix, *options)
    assert refused.code == 2
    assert message in refused.err and "matrix.csv" in refused.err.splitlines()[-1]


def test_an_odd_matrix_without_1_at_its_centre_has_no_cruse_decomposition(tmp_path):
    proved = run(tmp_path, ODD, "--centrosymmetric", "--json")
    assert (proved.code, proved.json["status"], proved.json["terms"]) == (0, "impossible", None)
    assert "where the matrix has 0" in run(tmp_path, ODD, "--centrosymmetric").out
    assert run(tmp_path, ODD, "--json").json["status"] == "decomposed"


@given(centrosymmetric_matrices(), st.data())
def test_spoiled_decompositions_are_rejected(matrix, data):
    result = decompose(matrix, centrosymmetric=True)
    assert mix(terms_of(result), len(matrix)) == matrix
    spoiled = copy.deepcopy(result.certificate)
    terms = spoiled["claim"]["terms"]
    term = data.draw(st.sampled_from(terms))
    fault = data.draw(st.sampled_from(["weight", "drop", "index", "order"][: 2 + len(matrix) // 2]))
    if fault == "weight":
        term["weight"] = str(Fraction(term["weight"]) + Fraction(1, 10**40))
    elif fault == "drop":
        terms.remove(term)
    elif fault == "index":
        term["permutation"][0] = term["permutation"][1]
    else:
        term["permutation"].reverse()
    with pytest.raises(Rejected):
        check(spoiled)


@given(st.integers(2, 4), st.booleans(), st.data())
def test_a_pair_matrix_is_the_lotterys_and_its_matchings_are_marked(n, centrosymmetric, data):
    everyone = list(permutations(range(n)))
    support = data.draw(st.lists(st.sampled_from(everyone), min_size=1, unique=True))
    chance = Fraction(1, len(support))
    source = verify([[1] * n] * n, lottery_of(*((chance, ["abcd"[j] for j in b]) for b in support)))
    result = decompose(source, centrosymmetric=centrosymmetric)
    rising = [(i, k) for i in range(n) for k in range(i + 1, n)]
    pairs = rising + [(k, i) for i, k in rising[::-1]]
    moves = {b: [pairs.index((b[i], b[k])) for i, k in pairs] for b in everyone}
    assert mix(terms_of(result), len(pairs)) == mix(
        [(chance, moves[b]) for b in support], len(pairs)
    )
    for term in result["terms"]:
        origin = [list(b) for b in everyone if moves[b] == term["permutation"]]
        assert [term["matching"]] == (origin or [None])


def test_a_certificate_is_checked_before_it_is_decomposed(tmp_path):
    path = tmp_path / "proof.json"
    certificate = verify([[2, 1], [1, 2]], {"1": ["a"], "2": ["b"]}, payments="A").certificate
    path.write_text(json.dumps(certificate))
    assert "Every term is a true matching" in exactief("decompose", path).out
    certificate["claim"]["properties"]["ief"] = False
    path.write_text(json.dumps(certificate))
    assert exactief("decompose", path).code == 1


def test_certificates_without_a_pair_matrix_are_refused():
    for source, message in [
        (decompose([[1]]), "holds no lottery"),
        (verify([[1]], {"1": ["a"]}), "at least two agents"),
        (verify([[1], [1]], {"1": ["a"], "2": []}), "not over matchings"),
    ]:
        with pytest.raises(BadInput, match=message):
            decompose(source)


def test_limits_leave_it_undecided(tmp_path, monkeypatch):
    assert run(tmp_path, ODD, "--time-limit", "0").code == 3
    monkeypatch.setattr(problem, "MAX_INDICES", 5)
    with pytest.raises(LimitReached):
        decompose(ODD)


def test_decomposing_the_marginals_of_an_ief_lottery_can_lose_ief():
    # Agent 1 envies nobody only while their own item says nothing of who holds c.
    values = [[1, 1, 2, 0], [1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 1, 1]]
    even = lottery_of(*(("1/4", items) for items in ("abcd", "abdc", "bacd", "badc")))
    fair = verify(values, even)
    assert fair.status == "ief"
    terms = terms_of(decompose(fair.marginals))
    other = verify(values, lottery_of(*((x, ["abcd"[j] for j in p]) for x, p in terms)))
    assert other.marginals == fair.marginals
    assert other.status == "not-ief"
