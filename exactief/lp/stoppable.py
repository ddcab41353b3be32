"""Calls into compiled code, which no check of the clock can stop, kept within the time limit."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from os.path import basename
from typing import TypeVar, cast

from ..budget import Budget
from ..errors import LimitReached

Value = TypeVar("Value")

_BRIEF = Fraction(1, 4)  # seconds; another process takes about that long to start
_SERVE = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)"
)


def within_limit(
    call: Callable[[], Value], seconds: Callable[[], Fraction], budget: Budget
) -> Value:
    """Make the call; in a process that can be ended, if its `seconds` may pass the limit.

    So a wrong guess of the time never changes the answer, and never gives up early.
    """
    left = budget.overtime_left()
    if left is None or seconds() <= max(left, _BRIEF):
        return call()
    if not basename(sys.executable or "").lower().startswith("python"):
        return call()  # Python is embedded in another program, which must not be started again.
    import pickle
    import subprocess

    budget.check_overtime()
    with suppress(OSError, subprocess.CalledProcessError, pickle.UnpicklingError, EOFError):
        try:
            reply = subprocess.run(
                [sys.executable, "-I", "-c", _SERVE],
                input=pickle.dumps(sys.path) + pickle.dumps(call),
                capture_output=True,
                timeout=cast(int, budget.overtime_left()),
                check=True,
            )
        except subprocess.TimeoutExpired:
            raise LimitReached("the time limit was reached") from None
        return cast(Value, pickle.loads(reply.stdout))
    return call()  # No second Python could be run here.
