"""`fuzz` and `hunt` on local processes and on a real Dask cluster."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import exactief
from exactief import BadInput, conjecture, fuzz, hunt, strategies

CLAIMS = """
import os
from exactief import conjecture, measure, premise, solve, strategies

TABLES = strategies.instances(agents=3, largest=2)

@measure(TABLES, symmetric=True)
def price(instance):
    result = solve(instance)
    premise(result.price is not None)
    return result.price

@conjecture(TABLES, symmetric=True)
def is_free(instance):
    return price(instance) == 1

@conjecture(TABLES, symmetric=True)
def runs_elsewhere(instance):
    return os.getpid() != {pid}

@conjecture(TABLES)
def broken(instance):
    return 1 / 0
"""


@pytest.fixture
def claims():
    Path("my.py").write_text(CLAIMS.format(pid=os.getpid()))


def agrees_with_one_process(**where):
    for search, name in ((hunt, "my.py:price"), (fuzz, "my.py:is_free")):
        expected = search(name, exhaustive=True).summary()
        assert search(name, exhaustive=True, **where).summary() == expected
    assert fuzz("my.py:runs_elsewhere", exhaustive=True, **where).status == "holds"
    survivor = fuzz("my.py:runs_elsewhere", examples=600, **where)
    assert (survivor.status, survivor.cases) == ("survived", 600)
    (proof,) = fuzz("my.py:is_free", examples=20_000, **where).certificates
    assert exactief.check(proof).price > 1
    with pytest.raises(BadInput, match=r"my\.py, line 23: error in the claim broken: ZeroDivision"):
        fuzz("my.py:broken", **where)


def test_processes_give_what_one_process_gives(claims):
    agrees_with_one_process(workers=2)


def test_a_cluster_gives_what_one_process_gives(claims, cluster):
    agrees_with_one_process(scheduler=cluster.address)
    assert hunt("my.py:price", time_limit=5, scheduler=cluster.address).status == "record"


def test_workers_keep_the_time_limit_and_know_the_built_in_claims():
    finding = fuzz("lemma-3.2", examples="unlimited", time_limit=8, workers=2)
    assert finding.status == "survived" and finding.cases > 0


def test_a_claim_that_no_worker_can_find_is_refused():
    with pytest.raises(BadInput, match="define it at the top level"):
        fuzz(conjecture(strategies.instances())(lambda _: True), workers=2)


@pytest.mark.parametrize(
    ("guard", "words"), [("__name__ == '__main__'", "holds"), (True, "__main__")]
)
def test_a_script_needs_the_usual_guard(guard, words):
    call = "exactief.fuzz(runs_elsewhere, exhaustive=True, workers=2).status"
    Path("my.py").write_text(CLAIMS.format(pid=0) + f"import exactief\nif {guard}: print({call})")
    run = subprocess.run([sys.executable, "my.py"], capture_output=True, text=True)
    assert words in (run.stdout or run.stderr.splitlines()[-1])
