import json
import pickle
import signal
import subprocess
import sys
import time
from fractions import Fraction
from hashlib import sha256
from itertools import permutations

import pytest

from exactief import BadInput, solve, survey
from exactief.claims.surveying import records
from exactief.claims.surveying.families import FAMILIES, family_instance
from tests.support.command import exactief

JOB = ("levels", [3, 5], 40)
OPTIONS = ["--family", "levels", "--agents", "3", "5", "--count", "40"]


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    path = tmp_path_factory.mktemp("serial") / "serial.jsonl"
    summary = survey(*JOB, path)
    return path.read_bytes(), summary


@pytest.fixture
def path(tmp_path):
    return tmp_path / "survey.jsonl"


def test_instances_follow_their_specification():
    digests = [sha256(f"uniform 2 7 3 {t}".encode()).hexdigest() for t in range(4)]
    a, b, c, d = (int(digest, 16) % 101 for digest in digests)
    assert family_instance("uniform", 2, 7, 3).values == ((a, b), (c, d))
    for n in (1, 2, 30):
        assert {sum(row) for row in family_instance("points", n, 0, 0).values} == {1000}


@pytest.mark.parametrize(
    ("family", "values"),
    [
        ("uniform", ((9, 78, 66), (89, 66, 24), (2, 43, 43))),
        ("points", ((237, 523, 240), (174, 770, 56), (43, 413, 544))),
        ("common", ((64, 33, 92), (46, 72, 82), (61, 46, 53))),
        ("levels", ((1, 1, 1), (3, 2, 2), (2, 1, 0))),
    ],
)
def test_a_seed_gives_the_same_instance_for_ever(family, values):
    assert family_instance(family, 3, 0, 0).values == values


def test_the_summary_agrees_with_the_certificates(serial):
    data, summary = serial
    certificates = [json.loads(line)["certificate"] for line in data.splitlines()[40:]]
    solved = [c for c in certificates if c["claim"]["lottery"]]

    def envy_free(values):
        return any(
            all(row[j] == max(row) for row, j in zip(values, b)) for b in permutations(range(5))
        )

    row = summary.rows[1]
    assert (summary.status, row.instances, row.lottery) == ("complete", 40, len(solved))
    assert row.real_lottery == sum(not envy_free(c["instance"]["values"]) for c in solved) > 0
    assert row.worst_price == max(Fraction(c["claim"]["price"]) for c in solved) > 1
    assert Fraction(certificates[row.worst_index]["claim"]["price"]) == row.worst_price


def test_workers_write_the_same_bytes(serial, path):
    run = exactief("survey", *OPTIONS, "-o", path, "--workers", 3, "--json")
    assert (run.code, run.out, path.read_bytes()) == (0, serial[1].to_json(), serial[0])


@pytest.mark.parametrize("lost", [1, 2, 300, "all but 5", "zeros"])
def test_a_torn_line_is_made_again(serial, path, lost):
    data, summary = serial
    last = data.rindex(b"\n", 0, -1) + 1
    odd = {"all but 5": data[: last + 5], "zeros": data[: last + 99] + bytes(50)}
    path.write_bytes(odd.get(lost) or data[:-lost])
    resumed = survey(*JOB, path)
    assert (path.read_bytes(), resumed.rows) == (data, summary.rows)
    assert resumed.added == (lost != 1)


def test_only_what_is_missing_is_solved(serial, path):
    data, summary = serial
    lines = data.splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:10] + lines[13:] + lines[20:22]))
    resumed = survey(*JOB, path)
    assert (resumed.added, resumed.rows) == (3, summary.rows)
    assert path.read_bytes().endswith(b"".join(lines[10:13]))
    assert survey("levels", 3, 7, path).rows[0].instances == 7
    assert survey("levels", 3, 7, path, seed=1).added == 7


@pytest.mark.parametrize("workers", [[], ["--workers", "2"]])
def test_a_killed_run_resumes(serial, path, workers):
    endless = ["--family", "levels", "--agents", "3", "--count", "1000000", "-o", path, *workers]
    command = [sys.executable, "-m", "exactief", "survey", *endless]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as run:
        try:
            while run.poll() is None and not (path.exists() and path.stat().st_size):
                time.sleep(0.01)
            with pytest.raises(BadInput, match="being written by another survey"):
                survey(*JOB, path)
        finally:
            run.kill()
        run.stderr.read()  # ends only once the workers, which share it, have gone too
    count = path.read_bytes().count(b"\n") + 40
    survey("levels", 3, count, path)
    lines = path.read_bytes().splitlines()
    assert [json.loads(line)["index"] for line in lines] == list(range(count))
    assert lines[:40] == serial[0].splitlines()[:40]


def test_an_interrupted_instance_is_not_recorded(path, monkeypatch):
    def solve(instance, real=records.solve, **options):
        if path.read_bytes().count(b"\n") == 3:
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        return real(instance, **options)

    monkeypatch.setattr(records, "solve", solve)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        summary = survey(*JOB, path)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (summary.status, summary.added) == ("undecided", 3)


def test_a_time_limit_stops_the_run(path):
    run = exactief("survey", *OPTIONS, "-o", path, "--time-limit", 0)
    assert run.code == 3
    assert "The same command resumes" in run.out


def test_progress_counts_old_records_too(serial, path):
    path.write_bytes(b"".join(serial[0].splitlines(keepends=True)[:78]))
    seen = []
    survey(*JOB, path, progress=lambda *counts: seen.append(counts))
    assert seen == [(79, 80), (80, 80)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"a,b\n1,2\n",
        lambda data: b"notes without an end of line",
        lambda data: b'{"format": "exactief-certificate"}',
        lambda data: bytes(64),
        lambda data: data + b"a remark",
        lambda data: data[:50] + b"\n" + data[:-9],
        lambda data: data.replace(b'"version":1', b'"version":2', 1),
        lambda data: data.splitlines()[0].replace(b'"version":1', b'"version":2', 1),
        lambda data: data.replace(b'"price":"1"', b'"price":"1/0"', 1),
        lambda data: data.replace(b'"family":"levels"', b'"family":[]', 1),
    ],
)
def test_other_files_are_left_alone(serial, path, spoil):
    path.write_bytes(before := spoil(serial[0]))
    run = exactief("survey", *OPTIONS, "-o", path)
    assert (run.code, path.read_bytes()) == (2, before)
    assert "survey.jsonl, line " in run.err


@pytest.mark.parametrize(
    "options",
    [
        ["--count", 0],
        ["--agents", 101],
        ["--workers", 0],
        ["--seed", -1],
        ["--scheduler", ""],
        ["--workers", 2, "--scheduler", ""],
        ["-o", "-"],
    ],
)
def test_bad_options_create_no_file(path, options):
    assert exactief("survey", *OPTIONS, "-o", path, *options).code == 2
    assert not path.exists()


def test_a_survey_that_an_editor_saved_again_is_still_one(serial, path):
    lines = [json.dumps(json.loads(line)) for line in serial[0].splitlines()[:-1]]
    path.write_bytes(("\r\n".join(lines) + "\r\n\r\n").encode("utf-8-sig"))
    resumed = survey(*JOB, path)
    assert (resumed.added, resumed.rows) == (1, serial[1].rows)
    assert exactief("check", path).code == 0


def test_check_verifies_a_survey(path):
    summary = survey(list(FAMILIES), 4, 5, path, welfare="egalitarian")
    run = exactief("check", path.parent, "--json")
    assert run.code == 0
    assert len(run.json["files"][0]["proved"]) == len(summary.rows) == 4


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ('"envy_free":true', '"envy_free":false', 1, '"envy_free" should be true'),
        ('"price":"1","envy', '"price":"2","envy', 1, '"price" should be "1"'),
        ('"seed":0', '"seed":1', 1, "not about the instance"),
        ('"utilitarian","index"', '"egalitarian","index"', 1, "another question"),
        ('"probability":"1"', '"probability":"1/2"', 1, "line "),
        ('"seed":0', '"seed":0,"note":1', 1, "just the keys"),
        ('"seed":0', '"seed":5,"seed":0', 1, "twice"),
        ('"index":7,', '"index":7', 2, "line 8: this is not a survey record"),
    ],
)
def test_check_finds_a_spoilt_record(serial, path, old, new, code, message):
    path.write_text(serial[0].decode().replace(old, new, 1))
    run = exactief("check", path)
    assert (run.code, run.out) == (code, "")
    assert message in run.err


def test_a_proof_about_given_marginals_says_nothing_of_the_instance(serial, path):
    lines = map(json.loads, serial[0].splitlines())
    record = next(r for r in lines if r["status"] == "optimal" and r["envy_free"])
    instance = family_instance("levels", 3, 0, record["index"])
    fixed = ([[int(j == item) for j in range(3)] for item in b] for b in permutations(range(3)))
    results = (solve(instance, marginals=matrix) for matrix in fixed)
    none = next(result for result in results if result.status == "infeasible")
    record.update(status="infeasible", value=None, price=None, certificate=none.certificate)
    path.write_text(json.dumps(record) + "\n")
    run = exactief("check", path)
    assert (run.code, run.out) == (1, "") and "another question" in run.err


def test_a_row_that_an_earlier_release_pickled_is_still_read():
    stored = b"cexactief.claims.surveying.summary\nRow\n(Vuniform\nI3\nI1\nVutilitarian\nI5\ntR."
    row = pickle.loads(stored)
    assert (row.family, row.agents, row.instances) == ("uniform", 3, 5)
