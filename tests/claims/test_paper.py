"""The command, its verdicts and its folder. The whole review runs once."""

import json
import os
import re
import signal

import pytest

import exactief as api
from exactief.claims.fuzzing import builtin, running
from exactief.claims.fuzzing.finding import Finding
from exactief.claims.paper import catalogue, fairness, sampling
from exactief.claims.paper.index import INDEX
from exactief.claims.paper.verdict import STRENGTHS
from tests.support.command import exactief
from tests.support.shared import ROOT

NUMBERED = {
    "lemma-3.1": ["survived"],
    "lemma-3.2": ["survived"],
    "lemma-3.3": ["certificate"],
    "lemma-3.4": ["survived"],
    "lemma-3.5": ["certificate"],
    "lemma-3.6": ["survived", "symbolic"],
    "theorem-4.1": ["certificate", "symbolic"],
    "theorem-4.2": ["survived"],
    "theorem-4.3": ["symbolic", "symbolic"],
    "theorem-4.4": ["symbolic"],
    "theorem-4.5": ["symbolic"],
    "theorem-5.1": ["false-unless-p-np", "algorithm-refuted"],
    "theorem-5.3": ["survived"],
    "lemma-5.4": ["survived"],
    "theorem-5.5": ["false-unless-p-np", "algorithm-refuted"],
    "theorem-6.5": ["survived"],
    "example-6.6": ["certificate", "certificate"],
    "theorem-6.7": ["certificate", "certificate"],
    "theorem-6.8": ["certificate", "certificate"],
    "theorem-6.9": ["survived", "false-unless-p-np", "proof-fails"],
    "lemma-6.10": ["false-unless-p-np", "proof-fails"],
    "lemma-6.11": ["survived"],
    "theorem-6.12": ["argument", "false-unless-p-np", "proof-fails"],
}


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "certificates"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sampling, "EXAMPLES", 30)  # the fuzzer has tests of its own
        run = exactief("paper", "--json", "--write", folder)
    assert (run.code, run.err) == (0, "")
    return {entry["claim"]: entry for entry in run.json}, folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "coq"}


def test_every_numbered_statement_has_its_strength(review):
    entries, _ = review
    found = {
        claim: [part["strength"] for part in entry["parts"]]
        for claim, entry in entries.items()
        if not claim.startswith(("remark-", "result-", "open-"))
    }
    assert found == NUMBERED


def test_a_claim_is_as_strong_as_its_weakest_part(review):
    entries, _ = review
    assert entries["lemma-3.6"]["strength"] == "survived"
    assert entries["theorem-4.1"]["strength"] == "symbolic"
    assert entries["theorem-6.9"]["strength"] == "false-unless-p-np"
    assert all(
        p["verdict"] in entry["verdict"] for entry in entries.values() for p in entry["parts"]
    )


def test_the_committed_folder_is_what_write_makes(review):
    fresh, committed = contents(review[1]), contents(ROOT / "certificates")
    stale = sorted(n for n in {*fresh, *committed} if fresh.get(n) != committed.get(n))
    assert not stale, "run `exactief paper --write certificates`, and delete what is left over"


def test_check_accepts_the_committed_folder():
    run = exactief("check", ROOT / "certificates", "--json")
    assert run.code == 0
    assert len(run.json["files"]) == len(contents(ROOT / "certificates")) - 1


def test_verdicts_index_and_folder_name_the_same_files(review):
    entries, folder = review
    named = {name for entry in entries.values() for name in entry["certificates"]}
    assert named == set(contents(folder)) - {INDEX}
    assert sorted(named) == sorted(
        re.findall(r"^\| `(.+?)`", (folder / INDEX).read_text("utf-8"), re.M)
    )


def test_only_random_cases_open_problems_and_a_definition_come_without_a_certificate(review):
    for entry in review[0].values():
        for part in entry["parts"]:
            reasons = ("By the definition of a supremum", "the definitions are ours")
            by_definition = any(reason in part["verdict"] for reason in reasons)
            uncertified = by_definition or part["strength"] in ("survived", "open")
            assert bool(part["certificates"]) != uncertified


def test_the_docs_table_has_the_verdicts(review):
    page = (ROOT / "docs/explanation/paper.md").read_text("utf-8")
    page = re.sub(r"\([a-d]\) ", "", page)
    table = dict(re.findall(r"^\| `([a-z]+-[^`]+)` \|[^|]+\| ([^|]+) \|$", page, re.M))
    for strength in STRENGTHS:
        table.pop(strength, None)
    assert table == {
        claim: "; ".join(dict.fromkeys(STRENGTHS[part["strength"]] for part in entry["parts"]))
        for claim, entry in review[0].items()
    }


def test_claims_that_share_a_file_agree_on_it(review):
    shared = [
        "lemma-3.3",
        "theorem-4.3",
        "theorem-4.5",
        "theorem-5.1",
        "theorem-5.5",
        "example-6.6",
        "result-np-complete",
    ]
    for (verdict,) in map(api.paper, shared):
        for name, result in verdict.certificates.items():
            assert result.certificate == json.loads((review[1] / name).read_bytes())


def test_the_text_names_the_version_and_claims_no_more_than_is_shown():
    run = exactief("paper", "theorem-5.5")
    text = " ".join(run.out.split())
    assert run.code == 0
    assert "EC 2021" in text
    assert "has the value 6, but no matching weighs more than 2" in text
    assert "48 integral points, 42 are not matchings" in text
    assert "False unless P = NP." in text and "Coq proves" not in text


def test_ids_may_be_written_as_in_the_paper():
    run = exactief("paper", "Theorem 5.5", "3.3", "5.5", "--quiet")
    assert run.out.splitlines() == [
        "theorem-5.5: (a) false unless P = NP; (b) algorithm refuted",
        "lemma-3.3: proved by certificate",
    ]


@pytest.mark.parametrize("name", ["lemma-9.9", "", "theorem-3.3", "\x1b[2J"])
def test_an_unknown_claim_lists_the_known_ones(name, tmp_path):
    run = exactief("paper", "lemma-3.3", name, "--write", tmp_path / "new")
    assert (run.code, run.out) == (2, "")
    assert all(claim in run.err for claim in catalogue.CLAIMS)
    assert "\x1b" not in run.err
    assert not (tmp_path / "new").exists()


def test_python_arguments_of_the_wrong_type_are_bad_input():
    with pytest.raises(api.BadInput, match="unknown claim"):
        api.paper(["lemma-3.3"])
    with pytest.raises(api.BadInput, match="folder"):
        api.paper("lemma-3.3", write=True)


def test_write_replaces_its_own_names_and_nothing_else(tmp_path):
    theirs = {"README.md": b"mine", "notes.json": b"{}", INDEX: b"the whole index"}
    for name, data in {**theirs, "theorem-5.5-oracle.json": b"spoilt"}.items():
        (tmp_path / name).write_bytes(data)
    assert exactief("paper", "theorem-5.5", "--write", tmp_path).code == 0
    assert api.check(tmp_path / "theorem-5.5-oracle.json").value == 2
    for name in api.paper("theorem-5.5")[0].certificates:
        (tmp_path / name).unlink()
    assert contents(tmp_path) == theirs


def test_write_leaves_the_coq_folder_alone(tmp_path):
    (tmp_path / "coq").mkdir()
    (tmp_path / "coq/Paper.v").write_text("mine")
    assert exactief("paper", "lemma-3.3", "--write", tmp_path).code == 0
    assert contents(tmp_path / "coq") == {"Paper.v": b"mine"}


def test_write_does_not_follow_a_link(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    (tmp_path / "lemma-3.3-no-envy-free.json").symlink_to(tmp_path / "thesis.tex")
    before = contents(tmp_path)
    run = exactief("paper", "lemma-3.3", "--write", tmp_path)
    assert run.code == 2
    assert "not a plain file" in run.err
    assert contents(tmp_path) == before


@pytest.mark.parametrize("target", ["file", "file/inside", "", "-"])
def test_a_bad_folder_is_refused_before_the_work(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    run = exactief("paper", "--write", target)
    assert (run.code, run.out) == (2, "")
    assert contents(tmp_path) == {"file": b"mine"}


def test_an_interrupt_that_a_solver_absorbs_still_stops_the_run(tmp_path, monkeypatch):
    def interrupted(*data, **options):
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return api.solve(*data, **options)

    monkeypatch.setattr(fairness, "solve", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert exactief("paper", "lemma-3.5", "--write", tmp_path).code == 3
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not os.listdir(tmp_path)


def test_a_counterexample_changes_a_sampled_verdict(monkeypatch):
    monkeypatch.setitem(builtin.BUILT_IN, "lemma-3.4", builtin.FALSE["relaxation-solves-2ebm"])
    (verdict,) = api.paper("lemma-3.4")
    assert (verdict.strength, verdict.certificates) == ("refuted", {})


def test_cases_that_test_nothing_confirm_nothing(monkeypatch):
    vacuous = Finding("lemma-3.4", "", "undecided", 0, 150, 0, reason="Nothing was tested.")
    monkeypatch.setattr(running, "fuzz", lambda *_, **__: vacuous)
    run = exactief("paper", "lemma-3.4", "--json")
    assert run.code == 3
    assert run.json[0]["verdict"] == "Not confirmed. Nothing was tested."


def test_a_statement_that_survived_names_the_range_on_which_it_holds(review):
    parts = [part for entry in review[0].values() for part in entry["parts"]]
    ranges = [part for part in parts if " It holds for the " in part["verdict"]]
    assert {part["strength"] for part in ranges} == {"survived", "open", "argument"} and len(
        ranges
    ) >= 10
    assert "values 0 to 2, up to the order" in review[0]["lemma-3.4"]["verdict"]


def test_a_counterexample_that_only_the_whole_range_shows_refutes(monkeypatch):
    from exactief.claims.fuzzing.builtin import BUILT_IN

    def spoilt(instance):
        return sorted(map(sorted, instance.values)) != [[0, 0, 2], [0, 1, 1], [2, 2, 2]]

    monkeypatch.setitem(BUILT_IN, "lemma-3.4", BUILT_IN["lemma-3.4"]._replace(holds=spoilt))
    ruling = sampling.sampled("lemma-3.4", most=1)(None)
    assert ruling.strength == "refuted" and "--exhaustive" in ruling.evidence
