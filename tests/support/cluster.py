"""A real Dask scheduler and two worker processes, all on the loopback interface."""

import json
import re
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import pytest

from tests.support.shared import ROOT


class LocalCluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]
    client: Any


def addresses_in_the_manual(program):
    """Seen to be on the loopback interface before anything starts, and moved to free ports."""
    (line,) = re.findall(
        rf"^dask {program} .*", (ROOT / "docs/reference/survey.md").read_text("utf-8"), re.M
    )
    assert " --host 127.0.0.1 " in line and " --dashboard-address 127.0.0.1:" in line
    options = re.findall(r"--(?:host|dashboard-address) \S+", line)
    return re.sub(r":\d+", ":0", " ".join(options)).split()


@contextmanager
def local_cluster(folder):
    """Yield a running `LocalCluster`, for a fixture of any scope."""
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(program, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *options]
            command += addresses_in_the_manual(program)
            process = stack.enter_context(subprocess.Popen(command, cwd=folder))
            stack.callback(process.kill)
            return process

        card = folder / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", card)
        while not (card.exists() and card.read_text().rstrip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(card.read_text())["address"]
        options = [address, "--no-nanny", "--nthreads", "1", "--local-directory", folder]
        workers = [start("worker", *options) for _ in range(2)]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield LocalCluster(address, scheduler, workers, client)


@pytest.fixture
def cluster(tmp_path):
    """Yield a fresh `LocalCluster`. `conftest.py` offers this fixture to every test."""
    with local_cluster(tmp_path) as running:
        yield running
