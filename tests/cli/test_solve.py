import json
import os
import pty
import signal
import subprocess
import sys
from fractions import Fraction as F

import pytest

from exactief.cli.main import COMMANDS
from exactief.problems.solve import answer as solving
from exactief.problems.solve.bounds import SolveBounds
from tests.support.command import exactief
from tests.support.names import HOSTILE
from tests.support.shared import ROOT, shared

DESKS = ROOT / "docs/examples/desks.csv"
PROGRAM = [sys.executable, "-m", "exactief"]


def test_the_json_result_is_the_certificates_claim(tmp_path):
    run = exactief("solve", ROOT / "docs/examples/three.csv", "--json", "-o", tmp_path / "p.json")
    assert (run.code, run.err.splitlines()[0][-17:]) == (0, "3 agents, 3 items")
    assert [run.json[key] for key in ("status", "value", "lower", "upper")] == [
        "optimal",
        *["4/3"] * 3,
    ]
    assert run.json["lottery"][0] == {
        "probability": "1/2",
        "allocation": {"1": ["a"], "2": ["b"], "3": ["c"]},
    }
    assert json.loads((tmp_path / "p.json").read_text())["claim"] == run.json


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("agent,x,y\nA,1,-2\nB,1,1\n", [], ["line 2", "negative"]),
        ("agent,x,y\nA,1,2\nB,1\n", [], ["line 3"]),
        ("agent,x,y\nA,1,2\nA,1,1\n", [], ["line 3", "'A'"]),
        ("agent,x,y\nA,1,2\nB,0,0\n", ["--welfare", "log-nash"], ["'B' values nothing"]),
        ("1,2\n2,1\n", ["--epsilon=-1"], ["epsilon cannot be negative"]),
        ("1,2\n2,1\n", ["--gap", "soon"], ["gap", "'soon'"]),
        ("1,2\n2,1\n", ["--welfare", "nash"], ["--welfare"]),
        ("1,2,3\n2,1,3\n", ["--one-each", "--fairness", "iefx"], ["--bundles"]),
    ],
)
def test_bad_input_gets_one_message(text, options, words, tmp_path):
    (tmp_path / "in.csv").write_text(text)
    run = exactief("solve", tmp_path / "in.csv", "--quiet", *options)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert all(word in run.err for word in words)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,door,window,attic\n", ["line 2", "'attic'"]),
        ("0.333333,door,window,corner\n0.666666,door,corner,window\n", ["1/1000000", "--snap"]),
    ],
)
def test_a_bad_lottery_gets_one_message(rows, words, tmp_path):
    (tmp_path / "lottery.csv").write_text("probability,Ann,Ben,Cai\n" + rows)
    run = exactief("verify", DESKS, tmp_path / "lottery.csv", "--quiet")
    assert run.code == 2 and all(word in run.err for word in ["lottery.csv", *words])


def test_a_limit_is_exit_code_3_with_a_certificate(tmp_path):
    run = exactief("solve", DESKS, "--time-limit", 0, "--json", "-o", tmp_path / "p.json")
    assert (run.code, run.json["status"], run.json["upper"]) == (3, "undecided", "8")
    assert exactief("check", tmp_path / "p.json").code == 0


def test_goods_past_enumeration_are_priced():
    run = exactief("solve", shared("data/goods/5_18_79362.csv"), "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (0, "optimal", "1967")


def test_goods_too_many_to_list_get_bounds_from_a_list():
    run = exactief("solve", shared("data/goods/5_18_79362.csv"), "--json", "--method", "enumerate")
    assert (run.code, run.json["status"]) == (3, "bounded")
    assert "too many to list" in run.json["reason"]


def test_check_tells_wrong_from_unreadable(tmp_path):
    good, wrong, broken = (tmp_path / name for name in ("good.json", "wrong.json", "broken.json"))
    exactief("solve", DESKS, "-o", good)
    wrong.write_text(good.read_text().replace('"8"', '"9"'))
    broken.write_text(good.read_text()[:50])
    codes = [exactief("check", path).code for path in (good, wrong, broken, tmp_path / "none")]
    assert codes == [0, 1, 2, 2]
    run = exactief("check", tmp_path, "--json")
    statuses = [file["status"] for file in run.json["files"]]
    assert (run.code, statuses) == (1, ["unreadable", "verified", "rejected"])


def test_stored_free_text_is_never_shown_as_proved():
    from exactief import check, solve

    certificate = solve([[2, 1], [2, 1]]).certificate
    certificate["claim"]["reason"] = "Pigs fly."
    assert "Not checked: Pigs fly." in str(check(certificate))
    assert "Pigs" not in " ".join(check(certificate).proved)


def test_a_wrong_answer_is_never_printed(monkeypatch):
    honest = SolveBounds.answer
    monkeypatch.setattr(SolveBounds, "answer", lambda bounds: honest(bounds)._replace(upper=F(9)))
    run = exactief("solve", DESKS)
    assert (run.code, run.out) == (70, "") and "the checker rejected our own" in run.err


def test_a_crash_cannot_pass_for_a_rejection(monkeypatch):
    monkeypatch.setattr(solving, "solve_optimum", lambda *_: 1 / 0)
    assert exactief("solve", DESKS).code == 70


def test_names_stay_text_in_the_terminal(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(HOSTILE))
    run = exactief("solve", tmp_path / "in.json")
    assert run.code == 0 and "\\x1b[2J" in run.out
    assert all(line.isprintable() for line in run.out.split("\n"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    for run in (exactief(command, "--help"), exactief("--help")):
        assert run.code == 0 and f"  exactief {command} " in run.out.split("\n", 1)[1]


def test_commands_can_be_piped():
    proof = subprocess.check_output([*PROGRAM, "solve", "-", "-o", "-"], input=b"2,1\n1,2\n")
    assert b"verified" in subprocess.check_output([*PROGRAM, "check", "-"], input=proof)


def test_a_terminal_shows_progress_and_ctrl_c_keeps_what_is_proved(tmp_path):
    screen, terminal = pty.openpty()
    command = [
        *PROGRAM,
        "solve",
        shared("cases/uniform20_0.csv"),
        "--json",
        "-o",
        tmp_path / "p.json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    os.close(screen)
    assert process.returncode == 3 and "interrupted" in result["reason"] and result["upper"]
    assert exactief("check", tmp_path / "p.json").code == 0
