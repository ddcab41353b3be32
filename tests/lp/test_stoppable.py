import os
import random
import sys
import time
from fractions import Fraction
from functools import partial

import pytest

from exactief import LimitReached
from exactief.budget import Budget
from exactief.lp import kernel
from exactief.lp.stoppable import within_limit


def for_ever():
    return Fraction(10**9)


def test_only_a_call_that_may_pass_the_limit_leaves_the_process():
    assert within_limit(os.getpid, for_ever, Budget()) == os.getpid()
    assert within_limit(os.getpid, lambda: 10, Budget(600)) == os.getpid()
    assert within_limit(os.getpid, for_ever, Budget(600)) != os.getpid()


def test_a_call_that_passes_the_limit_is_ended():
    with pytest.raises(LimitReached):
        within_limit(partial(time.sleep, 100), for_ever, Budget(0))


@pytest.mark.parametrize("program", ["python-that-is-missing", "host-program", None])
def test_without_a_second_python_the_call_is_still_made(monkeypatch, tmp_path, program):
    (tmp_path / "host-program").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", program and str(tmp_path / program))
    assert within_limit(os.getpid, for_ever, Budget(600)) == os.getpid()


def test_a_system_has_the_same_solution_in_another_process(monkeypatch):
    draw = random.Random(0).randrange
    *rows, side = ([draw(-(10**40), 10**40) for _ in range(9)] for _ in range(10))
    system = kernel.Kernel(rows)
    here = system.solve([side], Budget(), transposed=True)
    monkeypatch.setattr(kernel, "_seconds_to_reduce", lambda rows: for_ever())
    monkeypatch.setitem(sys.modules, "flint", None)  # So this process cannot do it.
    assert system.solve([side], Budget(600), transposed=True) == here
    assert kernel.independent_part([*rows, side], Budget(600)) == ([*range(9)], [*range(9)])
