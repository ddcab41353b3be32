"""The last resort behind `--time-limit`.

Searches and the checker watch the clock. Reading a table does not, nor does a single step of exact
linear algebra, and both are slow on a huge input.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

_GRACE = Fraction(1, 4)  # of the limit
_LEAST_GRACE = Fraction(3)  # seconds
_LONGEST = 10**8  # seconds; a timer takes little more

_armed: list[Callable[[int], int]] = []


class Overtime(BaseException):
    """Not an `Exception`, so that no handler on the way takes it for a failed step and goes on."""


def stop_after(seconds: Fraction) -> None:
    """Raise `Overtime` in this process once the limit and a grace are over, unless called off."""
    import signal

    def stop(*_: object) -> None:
        raise Overtime

    if hasattr(signal, "alarm") and seconds < _LONGEST:
        signal.signal(signal.SIGALRM, stop)
        signal.alarm(round(seconds + max(seconds * _GRACE, _LEAST_GRACE)))
        _armed.append(signal.alarm)


def call_off() -> None:
    """Cancel the alarm, so that a ready answer is given whole, however slow its reader."""
    while _armed:
        _armed.pop()(0)
