"""What holds of all commands alike: the verdict line, broken streams, limits and wrong files."""

import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import exactief as library
from exactief.problems import pairs
from tests.support.command import exactief
from tests.support.shared import ROOT

VERDICTS = {
    "solve desks.csv": "Optimal: this is",
    "solve flat.csv": "Infeasible: there is no",
    "solve flat.csv --epsilon least": "Optimal: this lottery has the least envy",
    "verify desks.csv proof.json": "iEF: this lottery over matchings has no interim envy.",
    "verify desks.csv desks-lottery.csv": "Not iEF: this lottery over matchings has interim envy.",
    "verify desks.csv desks-lottery.csv --epsilon 1": "ε-iEF: this lottery over matchings has no",
    "verify desks.csv desks-lottery.csv --epsilon 0.1": "Not ε-iEF: this lottery",
    "verify desks.csv desks-rounded.csv --snap": "Optimal: the nearest",
    "verify desks.csv desks-wasteful.csv --payments A": "Infeasible: no A-payments",
    "subsidy flat.csv": "Unattained: there is no cheapest",
    "rent flat.csv --rent 2400 --balanced": "Optimal: this",
    "decompose centrosymmetric.csv": "Decomposed: the 4 × 4",
    "pairs workshop.dat": "Optimal: the least",
    "pairs workshop.dat --time-limit 0": "Undecided: this matching",
    "draw proof.json": "Drawn: this outcome",
}
WRITERS = [
    "solve desks.csv",
    "verify desks.csv proof.json",
    "subsidy desks.csv",
    "rent desks.csv --rent 3",
    "decompose centrosymmetric.csv",
    "pairs workshop.dat",
    "export proof.json --format mps",
    "report proof.json",
]
PRINTERS = [*WRITERS[:-1], "report proof.json -o -", "check proof.json", "draw proof.json"]
FROM_A_CERTIFICATE = ["check {}", "draw {}", "export {} --format csv", "report {} -o page.html"]

needs_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    library.solve("desks.csv").save("proof.json")


def start(line, **streams):
    """With buffered streams, as a user has them."""
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    command = [sys.executable, "-m", "exactief", *line.split()]
    # A test run that was started in the background would pass on its deafness to Ctrl-C.
    hear = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(command, env=environment, text=True, **{"preexec_fn": hear, **streams})


def finish(process):
    out, err = process.communicate(timeout=120)
    return process.returncode, out, err


@pytest.mark.parametrize("line", VERDICTS)
def test_the_first_line_is_the_status_and_a_sentence(line):
    first = exactief(*line.split()).out.splitlines()[0]
    assert first.startswith(VERDICTS[line]) and first.endswith(".")


@pytest.mark.parametrize("line", WRITERS)
def test_no_input_is_overwritten(line):
    for name in filter(os.path.exists, line.split()):
        before = Path(name).read_bytes()
        run = exactief(*line.split(), "-o", f"./{name}")
        assert (run.code, Path(name).read_bytes()) == (2, before) and "is an input" in run.err


@needs_full_disk
@pytest.mark.parametrize("line", [*PRINTERS, "--help"])
def test_a_full_disk_and_a_closed_pipe(line):
    with open("/dev/full", "w") as full:
        code, _, err = finish(start(line, stdout=full))
    assert code == 2 and err.endswith("No space left on device\n") and "Traceback" not in err
    reader, writer = os.pipe()
    os.close(reader)
    code, _, err = finish(start(line, stdout=writer))
    os.close(writer)
    assert code == 141
    assert all(note.startswith(("Read ", "  as an example")) for note in err.splitlines())


@needs_full_disk
def test_notes_that_cannot_be_shown_cost_nothing():
    answer = exactief("solve", "desks.csv").out
    with open("/dev/full", "w") as full:
        assert finish(start("solve desks.csv", stderr=full))[:2] == (0, answer)
    assert finish(start("solve desks.csv", preexec_fn=lambda: os.close(2)))[:2] == (0, answer)
    code, _, err = finish(start("solve desks.csv", preexec_fn=lambda: os.close(1)))
    assert (code, err) == (2, "exactief: standard output is closed\n")


@pytest.mark.skipif(not hasattr(signal, "alarm"), reason="needs POSIX signals")
def test_an_input_that_never_ends():
    with start("verify desks.csv -", stdin=subprocess.PIPE) as process:
        assert process.stderr.readline().startswith("Read desks.csv")
        assert process.stderr.readline().startswith("  as an example: for 'Ann'")
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 3
        assert process.stderr.read() == "exactief: undecided: interrupted\n"
    with start("pairs - --time-limit 0 -o late.json", stdin=subprocess.PIPE) as process:
        assert process.wait(120) == 3 and "the time limit" in process.stderr.read()
    assert not os.path.exists("late.json")


def test_ctrl_c_keeps_the_best_matching(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(pairs, "Search", interrupt)
    run = exactief("pairs", "workshop.dat", "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (3, "undecided", "40")


@pytest.mark.parametrize("line", FROM_A_CERTIFICATE)
def test_a_result_is_not_taken_for_a_false_certificate(line):
    Path("result.json").write_text(exactief("solve", "desks.csv", "--json").out)
    run = exactief(*line.format("result.json").split())
    assert run.code == 2 and "result.json" in run.err and "-o FILE" in run.err


@pytest.mark.parametrize("line", FROM_A_CERTIFICATE)
def test_checking_first_has_a_time_limit(line):
    run = exactief(*line.format("proof.json").split(), "--time-limit", 0)
    assert (run.code, run.out) == (3, "")


@pytest.mark.parametrize("option", ["--rent", "--epsilon", "--gap", "--time-limit"])
def test_a_negative_fraction_is_called_negative(option):
    run = exactief("rent", "flat.csv", "--rent", 1, option, "-1/2")
    assert run.code == 2 and "cannot be negative, but is -1/2" in run.err


def test_what_is_assumed_in_reading_is_said(caplog):
    rows = ["probability,Ann,Ben,Cai", *["25%,door,window,corner", "25%,door,corner,window"] * 2]
    Path("twice.csv").write_text("\n".join([*rows, "Total,,,"]))
    notes = ["skipped 'Total'", "divided percentages by 100", "merged 2 repeated outcomes"]
    run = exactief("verify", "desks.csv", "twice.csv")
    assert "Read twice.csv: 2 outcomes\n" in run.err and all(note in run.err for note in notes)
    assert not exactief("verify", "desks.csv", "twice.csv", "--quiet").err
    assert not caplog.text
    library.verify("desks.csv", "twice.csv")
    library.read_instance("spreadsheet.csv")
    assert all(note in caplog.text for note in [*notes, "skipped the title"])


@pytest.mark.parametrize("flag", ["bundles", "guide"])
def test_a_word_is_no_flag(flag):
    with pytest.raises(library.BadInput, match=f"{flag} must be True or False"):
        library.solve("desks.csv", **{flag: "no"})


def test_a_word_for_the_guide_is_refused_before_the_work():
    with pytest.raises(library.BadInput, match="guide must be True or False"):
        library.fuzz("lemma-3.1", guide="no")
    with pytest.raises(library.BadInput, match="guide must be True or False"):
        library.survey("levels", 3, 1, "survey.jsonl", workers=1, guide="no")
    assert not os.path.exists("survey.jsonl")


def test_verify_refuses_what_it_could_not_finish():
    n = 101
    table = library.Instance(map(str, range(n)), map(str, range(n)), [[1] * n] * n)
    turns = [(f"1/{n}", {str(i): [str((i + t) % n)] for i in range(n)}) for t in range(n)]
    with pytest.raises(library.LimitReached, match="1,020,100 envy conditions"):
        library.verify(table, turns)
    with pytest.raises(library.LimitReached, match="101 agents"):
        library.verify(table, turns[0][1], payments="C")
