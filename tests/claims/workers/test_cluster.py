"""A real scheduler and two worker processes, all on the loopback interface."""

import sys

import pytest

from exactief import survey
from tests.support.command import exactief

JOB = (["levels", "points"], 4, 400)


def test_a_cluster_that_loses_a_worker_writes_the_same_bytes(tmp_path, cluster):
    address, scheduler, workers, client = cluster
    for process in (scheduler, *workers):
        sockets = pytest.importorskip("psutil").Process(process.pid).net_connections()
        # One for tasks and one for the dashboard.
        assert [s.laddr.ip for s in sockets if s.status == "LISTEN"] == ["127.0.0.1"] * 2
    survey(*JOB, tmp_path / "serial.jsonl")
    killed_at = []

    def kill_a_worker(done, wanted):
        if done and not killed_at:
            killed_at.append(done)
            workers[0].kill()

    summary = survey(*JOB, tmp_path / "dask.jsonl", scheduler=address, progress=kill_a_worker)
    assert summary.status == "complete"
    assert killed_at[0] < summary.added / 2
    assert len(client.nthreads()) == 1
    assert (tmp_path / "dask.jsonl").read_bytes() == (tmp_path / "serial.jsonl").read_bytes()


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    options = ["--family", "levels", "--agents", 3, "--count", 1, "-o", tmp_path / "s.jsonl"]
    run = exactief("survey", *options, "--scheduler", "127.0.0.1:0")
    assert run.code == 2
    assert "pip install distributed" in run.err
