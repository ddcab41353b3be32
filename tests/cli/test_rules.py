"""`--rules`, `--objective`, `--welfare maximin` and chores, from the command line."""

import pytest

from tests.support.command import exactief
from tests.support.shared import DATA, shared, shared_rows

QUESTIONS = DATA / "questions"


@pytest.mark.parametrize("guide", [[], ["--no-guide"]], ids=["guide", "exact"])
@pytest.mark.parametrize(
    "row", shared_rows("questions/expected.csv"), ids=lambda row: f"{row['file']} {row['options']}"
)
def test_a_question_has_the_value_that_another_program_found(row, guide, monkeypatch):
    monkeypatch.chdir(QUESTIONS)
    run = exactief("solve", row["file"], *row["options"].split(), *guide, "--json")
    assert (run.code, run.json["value"] or run.json["status"]) == (0, row["value"])


def test_a_year_of_wishes_is_solved_within_the_supervisors_limits():
    wishes, limits = (shared(f"data/wishes/00038-00000005.{kind}") for kind in ("soi", "dat"))
    run = exactief("solve", wishes, "--rules", limits, "--wanted-only", "--gap", 1, "--json")
    assert (run.code, run.json["unconstrained"]) == (0, "142")
    for line in limits.read_text().splitlines()[1:]:
        _, capacity, projects = line.split(",")
        theirs = [[f"Project {number}"] for number in projects.split()]
        for outcome in run.json["lottery"]:
            assert sum(held in theirs for held in outcome["allocation"].values()) <= int(capacity)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "values.csv": "who,Attic,Den\nAnn,2,1\nBen,1,2\n",
        "ban.csv": "name,agents,items,max\nno attic,Ann,Attic,0\n",
        "force.csv": "name,agents,items,min\nattic,Ann,Attic,1\n",
        "lottery.csv": "probability,Ann,Ben\n1,Attic,Den\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    "command", [["solve"], ["subsidy"], ["rent", "--rent", 3]], ids=lambda command: command[0]
)
def test_rules_from_two_files_are_proved_to_conflict(command, folder):
    rules = ["--rules", "ban.csv", "--rules", "force.csv"]
    run = exactief(*command, "values.csv", *rules, "--json", "-o", "proof.json")
    assert (run.code, run.json["status"], run.json["conflict"]) == (0, "infeasible", [0, 1])
    assert "meets the rules 'no attic' and 'attic' together" in run.json["reason"]
    assert exactief("check", "proof.json").code == 0


def test_a_lottery_that_breaks_a_rule_is_bad_input(folder):
    run = exactief("verify", "values.csv", "lottery.csv", "--rules", "ban.csv")
    assert run.code == 2
    assert (
        "outcome 1 breaks the rule 'no attic', with 1 where the rule asks for at most 0" in run.err
    )
    assert exactief("verify", "values.csv", "lottery.csv", "--rules", "force.csv").code == 0


@pytest.mark.parametrize("option", ["--rules", "--objective"])
def test_a_certificate_never_replaces_a_second_file(option, folder):
    before = (folder / "ban.csv").read_text()
    assert exactief("solve", "values.csv", option, "ban.csv", "-o", "ban.csv").code == 2
    assert (folder / "ban.csv").read_text() == before


def test_an_objective_does_not_go_with_another_welfare(folder):
    run = exactief("solve", "values.csv", "--objective", "values.csv", "--welfare", "maximin")
    assert run.code == 2 and "does not go with --welfare maximin" in run.err


def test_the_min_of_an_item_is_a_rule(folder):
    (folder / "keen.csv").write_text("who,Attic,Den\nAnn,2,1\nBen,2,1\n")
    (folder / "items.csv").write_text("item,seats,min\nAttic,2,\nDen,2,1\n")
    run = exactief("solve", "keen.csv", "--ranks", "no", "--items", "items.csv", "--json")
    assert (run.json["value"], [rule["name"] for rule in run.json["rules"]]) == (
        "2",
        ["min of Den"],
    )
