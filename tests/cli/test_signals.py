"""A signal stops a command with what is proved, or with a message that nothing was written."""

import json
import os
import signal
import subprocess
import sys

import pytest

from exactief import check
from exactief.cli import signals
from tests.support.shared import ROOT

pytestmark = pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs POSIX signals")

DESKS = str(ROOT / "docs/examples/desks.csv")
LOTTERY = str(ROOT / "docs/examples/desks-lottery.csv")
# The command, which sends itself a signal on entering each of the named functions.
PROGRAM = """
import signal, sys
from importlib import import_module
from exactief.cli import signals
from exactief.cli.main import run

def signal_in(place, name):
    module, function = place.split(":")
    module = import_module(module)
    original = getattr(module, function)
    def signalling(*arguments, **options):
        signal.raise_signal(getattr(signal, name))
        return original(*arguments, **options)
    setattr(module, function, signalling)

signals._SAME_REQUEST = {same_request}
for place, name in {plan}.items():
    signal_in(place, name)
run()
"""
SOLVING = "exactief.problems.solve.optimum:solve_over_assignments"
CHECKING = "exactief.checker:check_certificate"
WRITING, LEAVING = "os:fsync", "sys:exit"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def signalled(plan, *arguments, same_request=10**12, ignored=()):
    def hear():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)

    code = PROGRAM.format(plan=plan, same_request=same_request)
    return subprocess.run(
        [sys.executable, "-c", code, *arguments, "--json", "-q", "-o", "p.json"],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        preexec_fn=hear,
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.mark.parametrize(
    "plan",
    [
        {SOLVING: "SIGTERM"},
        {SOLVING: "SIGHUP"},
        {SOLVING: "SIGINT", CHECKING: "SIGINT"},
        {SOLVING: "SIGINT", CHECKING: "SIGTERM", WRITING: "SIGINT", LEAVING: "SIGTERM"},
    ],
)
def test_a_stopped_solve_writes_its_certificate(plan):
    run = signalled(plan, "solve", DESKS)
    assert (run.returncode, run.stderr) == (3, "")
    assert check("p.json").reason == json.loads(run.stdout)["reason"]
    assert "interrupted" in check("p.json").reason


@pytest.mark.parametrize(
    ("place", "arguments"),
    [
        ("exactief.problems.payments.answer:_solve", ["subsidy", DESKS]),
        ("exactief.problems.payments.answer:_solve", ["rent", DESKS, "--rent", "3"]),
        ("exactief.problems.pairs:Search", ["pairs", str(ROOT / "docs/examples/workshop.dat")]),
    ],
)
def test_the_other_searches_write_theirs(place, arguments):
    run = signalled({place: "SIGTERM", CHECKING: "SIGTERM"}, *arguments)
    assert run.returncode == 3 and "interrupted" in check("p.json").reason


@pytest.mark.parametrize(
    ("plan", "arguments"),
    [
        ({SOLVING: "SIGINT", CHECKING: "SIGINT"}, ["solve", DESKS]),
        ({WRITING: "SIGTERM"}, ["solve", DESKS]),
        ({CHECKING: "SIGTERM"}, ["verify", DESKS, LOTTERY]),
        ({CHECKING: "SIGTERM"}, ["decompose", str(ROOT / "docs/examples/centrosymmetric.csv")]),
    ],
)
def test_an_answer_that_is_given_up_is_said_to_be_unwritten(plan, arguments, folder):
    (folder / "p.json").write_text("old")
    run = signalled(plan, *arguments, same_request=0)
    assert run.returncode == 3
    assert run.stderr == "exactief: undecided: interrupted, and nothing was written to p.json\n"
    assert [file.read_text() for file in folder.iterdir()] == ["old"]


def test_a_file_that_was_written_is_not_said_to_be_unwritten():
    run = signalled({"os:unlink": "SIGTERM"}, "solve", DESKS)
    assert (run.returncode, run.stderr) == (3, "exactief: undecided: interrupted\n")
    assert check("p.json").value == 8


def test_a_signal_that_is_ignored_or_too_late_changes_nothing():
    plan = {SOLVING: "SIGHUP", LEAVING: "SIGINT"}
    run = signalled(plan, "solve", DESKS, ignored=[signal.SIGHUP])
    assert (run.returncode, run.stderr, check("p.json").value) == (0, "", 8)


def test_a_signal_counts_again_after_three_seconds(monkeypatch):
    handler, raised = signals._Handler(), []
    for second in range(8):
        monkeypatch.setattr(signals, "monotonic_ns", lambda second=second: second * 10**9)
        try:
            handler()
        except KeyboardInterrupt:
            raised.append(second)
    assert raised == [0, 3, 6]
