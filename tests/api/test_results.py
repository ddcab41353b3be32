"""Results as Python users meet them: their classes, fields, copies and static types."""

import copy
import json
import pickle
import re
import subprocess
import sys
from fractions import Fraction as F

import pytest
import sympy

import exactief
from exactief import results
from tests.support.samples import SAMPLES
from tests.support.shared import ROOT

STORED = sorted((ROOT / "tests/fixtures").glob("version*/*.json"))
CERTIFICATES = SAMPLES | {
    f"{path.parent.name}/{path.name}": json.loads(path.read_text()) for path in STORED
}
each_certificate = pytest.mark.parametrize("document", CERTIFICATES.values(), ids=CERTIFICATES)

DESKS = [[2, 4, 0], [0, 3, 3], [0, 3, 3]]
COSTLY = [[2, 2, 2], [0, 2, 4], [2, 1, 3]]
SWAP = {"1": ["b"], "2": ["a"]}


def fields(result):
    kind = type(result)
    names = [n for n in dir(kind) if n[0] != "_" and isinstance(getattr(kind, n), property)]
    return {name: getattr(result, name) for name in names}


def empty(value):
    """Change all that can be changed."""
    if isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            empty(part)
    if isinstance(value, dict | list):
        value.clear()


def plain(value):
    """Fields and JSON in one form."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items() if part is not None}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, str) and re.fullmatch(r"-?\d[\d/*()log +-]*", value):
        return sympy.sympify(value)
    return sympy.S(value) if isinstance(value, F) else value


@pytest.mark.parametrize(
    ("kind", "ask"),
    [
        (results.SolveResult, lambda: exactief.solve(DESKS)),
        (results.SolveResult, lambda: exactief.solve([[2, 1], [2, 1]], epsilon="least")),
        (results.SubsidyResult, lambda: exactief.subsidy(DESKS)),
        (results.RentResult, lambda: exactief.rent(DESKS, 3)),
        (results.VerifyResult, lambda: exactief.verify([[2, 1], [3, 0]], SWAP)),
        (results.DecomposeResult, lambda: exactief.decompose([[0, 1], [1, 0]])),
        (results.DecomposeResult, lambda: exactief.decompose(exactief.solve(DESKS))),
        (results.PairsResult, lambda: exactief.pairs({"n": 2, "weights": [[0, 1, 1, 0, 1]]})),
    ],
)
def test_each_function_has_its_class_and_check_and_pickle_keep_it(kind, ask):
    result = ask()
    pickled = [pickle.loads(pickle.dumps(result, protocol)) for protocol in (0, 5)]
    for again in (result, exactief.check(result.certificate), copy.deepcopy(result), *pickled):
        assert type(again) is kind and isinstance(again, exactief.Result)
        assert fields(again) == fields(result)
    assert str(pickled[0]) == str(result)


def test_a_pickle_of_the_first_release_opens():
    result = exactief.solve(DESKS)
    slots = {"_certificate": result.certificate, "_ours": True, "_proved": result.proved}
    state = pickle.dumps((None, slots), 2)[2:-1]
    old = pickle.loads(b"\x80\x02cexactief.api.result\nResult\n)\x81" + state + b"b.")
    assert (old.value, old.lottery, str(old)) == (8, result.lottery, str(result))


@each_certificate
def test_a_field_says_what_the_json_says(document):
    result, claim = exactief.check(document), document["claim"]
    found = fields(result)
    outcomes = claim.get("lottery") or []
    assert plain(found.pop("lottery") or []) == plain(
        [[o["probability"], o["allocation"]] for o in outcomes]
    )
    paid = [o["payments"] for o in outcomes if "payments" in o]
    assert plain(found.pop("payments") or []) == plain(paid)
    if split := found.pop("envy_free_split", None):
        assert plain([split._asdict() | {"probability": "1"}]) == plain(claim["envy_free_split"])
    if claim.get("price") is None:
        found.pop("price", None)  # It is worked out where the certificate has none.
    del found["marginals"]  # The key of that name has the given ones, without their zeros.
    if given := found.get("given_marginals"):
        found["marginals"] = {i: {j: x for j, x in row.items() if x} for i, row in given.items()}
    assert ("marginals" in found) == ("marginals" in claim)
    for rule, stated in zip(found.pop("rules", None) or (), claim.get("rules", ()), strict=True):
        if terms := stated.get("terms"):
            stated = stated | {"terms": {(agent, item): x for agent, item, x in terms}}
        for key, value in stated.items():
            field = getattr(rule, key)
            assert field in (None, ()) if value is None else plain(field) == plain(value), key
    if table := found.get("objective"):
        found["objective"] = [list(row.values()) for row in table.values()]
    if judgement := found.pop("judgement", None):
        assert judgement.keys() == claim["judgement"].keys()
        for notion, failure in judgement.items():
            assert plain(failure and failure._asdict()) == plain(
                claim["judgement"][notion]["witness"]
            )
    conflict = [result.rules[position] for position in claim.get("conflict", ())]
    assert list(found.pop("conflict", None) or ()) == conflict
    for name in found.keys() & {*claim, "value", "lower", "upper", "reason"}:
        assert plain(found[name]) == plain(claim.get(name)), name
    assert all(key in result for key in claim) and "proof" not in result and 0 not in result


@each_certificate
def test_nothing_that_goes_in_or_comes_out_can_change_a_result(document):
    given = copy.deepcopy(document)
    result, untouched = exactief.check(given), exactief.check(document)
    empty([given, fields(result), [result[key] for key in document["claim"]]])
    assert result.certificate == document
    assert (fields(result), str(result)) == (fields(untouched), str(untouched))
    for name in [*fields(result), "anything"]:
        with pytest.raises(AttributeError):
            setattr(result, name, None)


def test_a_price_is_a_fraction_where_it_is_rational():
    assert exactief.solve(COSTLY).price == F(8) / exactief.solve(COSTLY).value
    nash = exactief.solve(DESKS, welfare="average-nash")
    assert not isinstance(nash.value, F) and type(nash.price) is F and nash.price == 1
    costly = exactief.check(ROOT / "certificates/result-nash-price-n6-optimum.json")
    assert costly.price * costly.value == costly.unconstrained and not isinstance(costly.price, F)
    assert exactief.solve(DESKS, welfare="log-nash").price is None
    assert exactief.solve([[0, 0], [0, 0]]).price is None
    assert exactief.solve([[2, 1], [2, 1]]).price is None


def test_a_proof_may_have_longer_numbers_than_an_input():
    document = copy.deepcopy(SAMPLES["farkas"])
    document["proof"]["upper"]["bound"] = "-1/1" + "0" * 100_001
    assert str(exactief.check(document)).startswith("Infeasible")


def test_a_dict_that_cannot_be_copied_is_refused():
    deep = []
    for _ in range(10_000):
        deep = [deep]
    with pytest.raises(exactief.LimitReached, match="nested"):
        exactief.check(SAMPLES["farkas"] | {"proof": deep})
    with pytest.raises(exactief.BadInput, match="not JSON"):
        exactief.check(SAMPLES["farkas"] | {"proof": (x for x in ())})


RIGHT = """
import io
from fractions import Fraction
from pathlib import Path

import numpy

import exactief
from exactief.results import InstanceLike, SolveResult, WelfareName


def best(table: InstanceLike, welfare: WelfareName) -> SolveResult:
    return exactief.solve(table, welfare=welfare, epsilon="1/10")


rows, mixed, named = [[1, 2], [2, 1]], [[1, 2], ["1/3", "2"]], {"Ann": {"a": 0.5}}
result = best(rows, "log-nash")
exactief.solve(mixed), exactief.solve(named), exactief.solve("a.csv"), exactief.solve(Path("a"))
exactief.solve(numpy.eye(2)), exactief.solve(io.StringIO()), exactief.solve(open("a", "rb"))
exactief.solve(result), exactief.solve(result.certificate), exactief.solve(result.instance)
if result.status == "optimal" and "price" in result and result.utilities:
    mine: Fraction = result.utilities["Ann"]
price: Fraction | None = exactief.check(result).price
fair: bool = exactief.verify(rows, result, payments="A").properties.ief
attained = exactief.rent(rows, 2, payments="B").status != "unattained"
any_result: exactief.Result = exactief.check("proof.json")
any_result.status == "not-ief", any_result["price"]
if isinstance(any_result, SolveResult):
    any_result.unconstrained
"""
WRONG = {
    'exactief.solve(rows, welfare="utilitarain")': "arg-type",
    'exactief.solve(rows).status == "optimla"': "comparison-overlap",
    "exactief.solve(object())": "arg-type",
    'exactief.check("proof.json").status == "optimla"': "comparison-overlap",
    'exactief.solve(rows).status == "ief"': "comparison-overlap",
    'exactief.subsidy(rows, payments="D")': "arg-type",
    "exactief.subsidy(rows).price": "attr-defined",
    "exactief.verify(rows, result).properties.ife": "union-attr",
    'exactief.export(result, "pdf")': "arg-type",
    'result.status = "optimal"': "misc",
}


def test_mypy_catches_mistakes_and_passes_what_is_right(tmp_path):
    pytest.importorskip("mypy")
    pytest.importorskip("numpy")
    program = tmp_path / "program.py"
    program.write_text(RIGHT + "\n".join(WRONG))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", program]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = re.findall(r":(\d+): error: .*\[([\w-]+)\]$", output, re.M)
    expected = enumerate(WRONG.values(), RIGHT.count("\n") + 1)
    assert errors == [(str(line), code) for line, code in expected], output
