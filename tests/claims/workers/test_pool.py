"""What `open_pool` and `in_order` promise, on local processes and on a cluster alike."""

import threading
import time
from contextlib import ExitStack
from fractions import Fraction

import pytest

from exactief.budget import Budget
from exactief.claims.workers.pool import in_order, open_pool
from exactief.claims.workers.processes import all_cores
from exactief.errors import BadInput, InternalFault, LimitReached
from tests.support.cluster import local_cluster


@pytest.fixture(scope="module", params=["processes", "cluster"])
def pool(request, tmp_path_factory):
    with ExitStack() as stack:
        if request.param == "processes":
            yield open_pool(2, None, stack)
        else:
            running = stack.enter_context(local_cluster(tmp_path_factory.mktemp("cluster")))
            yield open_pool(None, running.address, stack)


def results(pool, function, tasks):
    return [result for result in in_order(pool, function, tasks, Budget(60)) if result is not None]


def test_results_come_in_the_order_of_the_tasks(pool):
    tasks = ["__import__('time').sleep(0.3) or 0", "b''", "[]", "b'\\n' * 10**6"]
    assert results(pool, eval, tasks) == [0, b"", [], b"\n" * 10**6]
    assert results(pool, abs, [Fraction(-1, 3)]) == [Fraction(1, 3)]
    assert results(pool, abs, []) == []


@pytest.mark.parametrize("ahead", [1, 3])
def test_a_task_is_taken_only_when_there_is_room(pool, ahead):
    seen, out = [], []

    def tasks():
        for number in range(12):
            out.append(number + 1 - len(seen))
            yield number

    for result in in_order(pool, abs, tasks(), Budget(60), ahead):
        if result is not None:
            seen.append(result)
    assert (seen, max(out)) == (list(range(12)), 2 * ahead)


def test_none_is_yielded_while_waiting(pool):
    assert 3 <= len(list(in_order(pool, time.sleep, [1.5], Budget(60)))) < 100


@pytest.mark.parametrize(
    ("raised", "expected", "message"),
    [
        ("BadInput('no good')", BadInput, "no good"),
        ("LimitReached('too big')", LimitReached, "too big"),
        ("InternalFault('broken')", InternalFault, "broken"),
        ("MemoryError", LimitReached, "memory ran out"),
        ("Rejected('false')", InternalFault, "in a worker: Rejected('false')"),
        ("TimeoutError(1)", InternalFault, "in a worker: TimeoutError(1)"),
        ("SystemExit(0)", InternalFault, "in a worker: SystemExit(0)"),
    ],
)
def test_an_exception_comes_back(pool, raised, expected, message):
    with pytest.raises(expected) as caught:
        results(pool, exec, [f"from exactief.errors import *\nraise {raised}"])
    assert (caught.type, str(caught.value)) == (expected, message)


def test_what_cannot_be_pickled_is_bad_input(pool):
    with pytest.raises(BadInput, match=r"a task must .* cannot be pickled: .*lock"):
        results(pool, repr, [threading.Lock()])
    with pytest.raises(BadInput, match=r"a task's result must .* cannot be pickled"):
        results(pool, eval, ["lambda: 0"])


def test_the_budget_ends_the_wait(pool):
    with pytest.raises(LimitReached, match="the time limit"):
        list(in_order(pool, time.sleep, [2], Budget(Fraction(1, 10))))


def test_the_options_choose_the_pool():
    with ExitStack() as stack:
        assert open_pool(None, None, stack) is None
        assert open_pool(3, None, stack).size() == 3
        assert open_pool("all", None, stack).size() == all_cores()


@pytest.mark.parametrize(
    ("workers", "scheduler"),
    [(0, None), (1025, None), (True, None), ("2", None), (None, " "), (2, "")],
)
def test_bad_options_are_refused(workers, scheduler):
    with ExitStack() as stack, pytest.raises(BadInput):
        open_pool(workers, scheduler, stack)
