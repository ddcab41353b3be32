"""What was released stays: add to these lists and fixtures, and never change or regenerate them."""

import inspect
import io
import json
import re
import shutil
from typing import get_args

import pytest

import exactief
from exactief import results, strategies
from exactief.cli.main import COMMANDS
from tests.support import command
from tests.support.shared import ROOT

STORED = ROOT / "tests/fixtures/version1"
VERSION_2 = sorted((ROOT / "tests/fixtures/version2").glob("*.json"))
VERSION_3 = sorted((ROOT / "tests/fixtures/version3").glob("*.json"))

FUNCTIONS = {
    "check": "certificate time_limit",
    "conjecture": "strategies symmetric",
    "decompose": "matrix centrosymmetric time_limit snap",
    "draw": "certificate seed agent time_limit",
    "example": "name size formula",
    "export": "certificate format output time_limit",
    "fuzz": "claim examples seed guide time_limit progress exhaustive resume workers scheduler",
    "hunt": "measure exhaustive time_limit seed progress resume workers scheduler",
    "measure": "strategies symmetric",
    "pairs": "weights guide time_limit",
    "paper": "claims write",
    "plot": "surveys output panels time_limit progress",
    "premise": "condition",
    "read_instance": "source transpose decimal encoding empty header labels sheet skip keep "
    "ranks scores agent_column only items scale blank ties long signed costs",
    "read_lottery": "source instance bundles exact decimal encoding empty sheet "
    "one_each capacity wanted_only",
    "rent": "instance rent payments balanced allow_negative epsilon gap guide time_limit progress "
    "one_each capacity affordable budget min_gain rules",
    "report": "certificate output time_limit agent noun",
    "report_each": "certificate folder time_limit noun",
    "solve": "instance welfare method bundles epsilon gap guide time_limit progress "
    "one_each capacity wanted_only marginals snap rules objective fairness ex_post",
    "subsidy": "instance payments epsilon gap guide time_limit progress one_each capacity rules",
    "survey": "family agents count output seed welfare workers scheduler guide time_limit progress "
    "item_count fairness ex_post",
    "verify": "instance lottery bundles epsilon payments snap guide time_limit "
    "one_each capacity wanted_only rules fairness ex_post",
}
STRATEGIES = {
    "centrosymmetric_matrices": "size",
    "ief_lotteries": "over one_each capacity wanted_only items fairness ex_post",
    "instances": "agents items largest normalised one_each capacity wanted_only",
    "instances_with_lottery": "agents largest normalised items fairness ex_post",
    "lotteries": "over outcomes one_each capacity wanted_only items",
    "pair_weights": "agents largest",
}
CLASSES = "BadInput Draw ExactiefError Instance InternalFault LimitReached Rejected Result Rule"

READING = "transpose header labels decimal empty encoding sheet skip keep ranks scores "
READING += "agent-column only items scale blank ties long"
SOLVING = "epsilon one-each capacity rules no-guide time-limit json quiet output outcomes "
SOLVING += f"signed costs {READING}"
JUDGING = f"fairness ex-post {SOLVING}"
FLAGS = {
    "check": "time-limit json quiet",
    "decompose": f"centrosymmetric snap time-limit json quiet output {READING}",
    "draw": "seed for time-limit json quiet",
    "example": "size formula",
    "export": "format output time-limit",
    "fuzz": "list examples seed guide no-guide time-limit output json quiet "
    "exhaustive resume workers scheduler",
    "hunt": "time-limit seed exhaustive resume workers scheduler output json quiet",
    "pairs": "no-guide time-limit json quiet output",
    "paper": "write json quiet no-guide",
    "plot": "output panels time-limit quiet",
    "read": f"output quiet signed costs {READING}",
    "rent": f"rent balanced affordable budget min-gain allow-negative payments gap {SOLVING}",
    "report": "output for for-each time-limit noun",
    "solve": f"welfare method bundles gap marginals snap objective wanted-only {JUDGING}",
    "subsidy": f"payments gap {SOLVING}",
    "survey": "family agents count output seed welfare workers scheduler guide no-guide "
    "time-limit json quiet item-count fairness ex-post",
    "verify": f"bundles payments snap wanted-only {JUDGING}",
}

RESULT = "certificate proved status value lower upper reason warnings lottery payments utilities "
RESULT += "marginals to_json save"
ALLOCATING = f"{RESULT} instance over capacity wanted_only rules conflict "
ALLOCATING += "fairness ex_post maximin_shares"
PAYING = f"{ALLOCATING} payment_kind epsilon achieved envy_free envy_free_split"
RESULTS = {
    "Result": RESULT,
    "SolveResult": f"{ALLOCATING} welfare epsilon given_marginals source unconstrained price "
    "objective",
    "PaymentResult": PAYING,
    "SubsidyResult": f"{PAYING} relaxation",
    "RentResult": f"{PAYING} rent balanced allow_negative affordable budget",
    "VerifyResult": f"{ALLOCATING} epsilon properties worst_envy welfare payment_kinds distance "
    "cycle judgement",
    "DecomposeResult": f"{RESULT} instance centrosymmetric terms source",
    "PairsResult": f"{RESULT} sense matching relaxation relaxation_terms",
}
RECORDS = {
    "Envy": "agent bundle other amount",
    "Failure": "agent bundle other outcome amount",
    "Properties": "ief ex_ante_ef ex_post_ef proportional ex_post_pareto ex_ante_pareto",
    "Source": "matrix line_sum distance",
    "Split": "allocation payments",
    "Term": "weight permutation matching",
}
ALIASES = "Capacity ExportFormat InstanceLike Method Over PaymentKind PaymentStatus SolveStatus "
ALIASES += "Status VerifyStatus WelfareName"

DESKS, FLAT = ROOT / "docs/examples/desks.csv", ROOT / "docs/examples/flat.csv"
ROUNDED = [[1, 0, 0], [0, 0.4999, 0.5], [0, 0.5, 0.4999]]
SWAP = {"1": ["b"], "2": ["a"]}
# A question, and the stored result whose JSON keys its answer must still have.
KEYS = {
    "solve-one-each": lambda: exactief.solve(DESKS, capacity=2),
    "solve-least-epsilon": lambda: exactief.solve(FLAT, capacity=2, epsilon="least"),
    "solve-marginals-source": lambda: exactief.solve(DESKS, marginals=ROUNDED, snap=True),
    "verify-assignments": lambda: exactief.verify([[1, 2], [2, 1]], SWAP, capacity=2),
    "subsidy-assignments": lambda: exactief.subsidy(FLAT, capacity=2),
    "rent-assignments": lambda: exactief.rent(FLAT, 2400, capacity=2),
    "rent-affordable": lambda: exactief.rent(FLAT, 2400, affordable=True),
    "rent-budget": lambda: exactief.rent(FLAT, 2400, budget={"Ann": 900}),
    "decompose-source": lambda: exactief.decompose(ROUNDED, snap=True),
}


@pytest.mark.parametrize(("module", "promised"), [(exactief, FUNCTIONS), (strategies, STRATEGIES)])
def test_functions_keep_their_arguments(module, promised):
    for name, arguments in promised.items():
        assert list(inspect.signature(getattr(module, name)).parameters) == arguments.split()


def test_nothing_becomes_public_by_accident():
    assert set(exactief.__all__) == {*FUNCTIONS, *CLASSES.split()}
    assert all(inspect.isclass(getattr(exactief, name)) for name in CLASSES.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_commands_keep_their_flags(name):
    listed = re.findall(r"^  (?:-\w, )?--([\w-]+)", command.exactief(name, "--help").out, re.M)
    assert set(listed) == {"help", *FLAGS[name].split()}


def test_results_keep_their_fields():
    assert set(results.__all__) == {*RESULTS, *RECORDS, *ALIASES.split()}
    for name, fields in RESULTS.items():
        assert {n for n in dir(getattr(results, name)) if n[0] != "_"} == set(fields.split())
    for name, fields in RECORDS.items():
        assert list(getattr(results, name)._fields) == fields.split()
    assert set(get_args(results.ExportFormat)) == {"mps", "vipr", "coq", "latex", "csv"}
    assert set(get_args(results.Over)) == {"matchings", "assignments", "partitions"}


@pytest.mark.parametrize("name", KEYS)
def test_results_keep_their_json_keys(name):
    stored = json.loads(VERSION_2[0].with_stem(name).read_text())["claim"]
    fresh = json.loads(KEYS[name]().to_json())
    assert stored.keys() <= fresh.keys()
    assert stored.get("source", {}).keys() <= fresh.get("source", {}).keys()


def test_version_2_is_stored_with_each_new_key():
    stored = [json.loads(path.read_text()) for path in VERSION_2]
    assert {certificate["version"] for certificate in stored} == {2}
    new = "capacity wanted_only marginals source affordable budget"
    assert set(new.split()) <= {key for certificate in stored for key in certificate["claim"]}


def test_version_3_is_stored_with_each_new_key():
    stored = [json.loads(path.read_text()) for path in VERSION_3]
    assert {certificate["version"] for certificate in stored} == {3}
    new = "rules conflict objective fairness ex_post maximin_shares judgement"
    assert set(new.split()) <= {key for each in stored for key in each["claim"]}
    proofs = json.dumps([certificate["proof"] for certificate in stored])
    assert all(
        f'"{key}"' in proofs
        for key in ("rules", "knapsacks", "weights", "lottery", "boxes", "below", "tight", "search")
    )


@pytest.mark.parametrize("path", VERSION_3, ids=lambda path: path.stem)
def test_every_reader_takes_version_3(path):
    result = exactief.check(path)
    assert exactief.read_instance(path) == result.instance
    assert "begin{flushleft}" in exactief.export(path, "latex")
    if result["problem"] != "decompose":
        assert exactief.report(path, agent=result.instance.agents[0]).startswith("<!")
        assert len(result.rules) == len(result.certificate["claim"].get("rules", []))
    if result.lottery and result["problem"] != "decompose":
        assert exactief.draw(path, seed=1).allocation in [shares for _, shares in result.lottery]
        assert exactief.verify(path, path, rules=result.rules).lottery == result.lottery


@pytest.mark.parametrize("path", VERSION_2, ids=lambda path: path.stem)
def test_every_reader_takes_version_2(path):
    result = exactief.check(path)
    assert exactief.read_instance(path) == result.instance
    assert "begin{flushleft}" in exactief.export(path, "latex")
    if result["problem"] != "decompose":
        assert exactief.report(path, agent=result.instance.agents[0]).startswith("<!")
    if result["problem"] not in ("decompose", "verify"):
        assert "ENDATA" in exactief.export(path, "mps") and "DER" in exactief.export(path, "vipr")
    if result.lottery:
        assert exactief.draw(path, seed=1).allocation in [shares for _, shares in result.lottery]
        for lottery in (path, io.StringIO(exactief.export(path, "csv"))):
            again = exactief.verify(path, lottery)
            assert (again.lottery, again.payments) == (result.lottery, result.payments)


@pytest.mark.parametrize(
    "path",
    [*sorted(STORED.glob("*.json")), *VERSION_2, *VERSION_3],
    ids=lambda p: f"{p.parent.name}/{p.stem}",
)
def test_a_stored_certificate_opens_whole(path):
    result = exactief.check(path)
    assert json.loads(result.to_json()) == json.loads(path.read_text())["claim"]
    assert str(result) and exactief.report(path).startswith("<!")


def test_a_stored_survey_is_checked_and_extended(tmp_path):
    path = shutil.copy(STORED / "survey.jsonl", tmp_path)
    run = command.exactief(
        "survey", "--family", "points", "--agents", 3, "--count", 5, "-o", path, "--json"
    )
    assert (run.code, run.json["added"]) == (0, 1)
    assert command.exactief("check", path).code == 0
