"""The clock of a run, which says when to stop and reports how far the run has come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from time import monotonic_ns
from typing import TypeVar

from .errors import LimitReached

Progress = Callable[[Fraction | None, Fraction | None, Fraction], None]
"""A progress function is called with the lower bound, the upper bound and the seconds spent."""
Interrupt = Callable[[], None]
"""An interrupt is called often during a long step, and may stop the step by raising."""
Entry = TypeVar("Entry")

STOPS = (LimitReached, KeyboardInterrupt, MemoryError)
"""After any of these exceptions, a question is answered with what has been proved."""

_SECOND = 10**9
"""The clock counts this many nanoseconds in a second."""
_GRACE_SHARE = Fraction(1, 10)
"""A run may pass its time limit by this share of the limit, or by a second if that is more."""
_OVERTIME_SHARE = Fraction(1, 4)
"""Steps that have nothing to show halfway must end within this share of the grace."""
_CHECKING_SHARE = Fraction(3, 4)
"""Checking the answer must end within this share of the grace."""
_LEAST_CHECKING_TIME = _SECOND // 2
"""However late a search ends, the checker gets this many nanoseconds."""


def never() -> None:
    """Do nothing. This function is the `Interrupt` of a step that has no limit."""


def interruptible(
    entries: Iterable[Entry], interrupt: Interrupt, stride: int = 1_024
) -> Iterator[Entry]:
    """Yield the entries, and call `interrupt` before the first and then once in every `stride`."""
    for position, entry in enumerate(entries):
        if position % stride == 0:
            interrupt()
        yield entry


def cause(stop: BaseException) -> str:
    """Return a clause that says why a run stopped, such as "memory ran out"."""
    if isinstance(stop, LimitReached):
        return str(stop)
    return "memory ran out" if isinstance(stop, MemoryError) else "the run was interrupted"


class _Reserve:
    """The budgets of one run share this end, before which all searches must stop."""

    def __init__(self, end: int | None) -> None:
        self.end = end


class Budget:
    """A run's time limit, and the function to which the run reports its bounds.

    Long loops call `check`, and their owner answers `LimitReached` with what has been proved. A run
    may pass its limit by a *grace* of a tenth, or a second if that is more. The first quarter of
    the grace is for steps that have nothing to show halfway, and the rest for checking the answer.
    """

    def __init__(self, seconds: Fraction | None = None, progress: Progress | None = None) -> None:
        self._start = monotonic_ns()
        self._end = None if seconds is None else self._start + int(seconds * _SECOND)
        self._limit = None if self._end is None else self._end - self._start
        """This is the whole run's time limit in nanoseconds, even in the budget of one step."""
        self._reserve = _Reserve(self._end)
        self._progress = progress

    def spent(self) -> Fraction:
        """Return the seconds that have passed since the whole run began."""
        return Fraction(monotonic_ns() - self._start, _SECOND)

    def left(self) -> Fraction | None:
        """Return the seconds left, which are never negative, or None if there is no time limit."""
        end = self._deadline()
        return None if end is None else Fraction(max(end - monotonic_ns(), 0), _SECOND)

    def check(self) -> None:
        """Raise `LimitReached` if this budget's time is up."""
        if self._end is not None and monotonic_ns() >= (self._deadline() or 0):
            raise LimitReached("the time limit was reached")

    def set_aside(self, seconds: Fraction) -> bool:
        """End all the run's budgets this long before its limit, and return whether time allows it.

        If the run has less time left than that, nothing changes.
        """
        if self._limit is None or self._reserve.end is None:
            return True
        end = self._start + self._limit - int(seconds * _SECOND)
        if end <= monotonic_ns():
            return False
        self._reserve.end = min(self._reserve.end, end)
        return True

    def _deadline(self) -> int | None:
        """Return the clock's reading at which this budget's time is up, or None if it never is."""
        if self._end is None or self._reserve.end is None:
            return self._end
        return min(self._end, self._reserve.end)

    def check_overtime(self) -> None:
        """Raise `LimitReached` if the whole run is past its limit by a quarter of the grace.

        This later deadline is for reading, for the first bound, and between the parts of one step.
        """
        if self._limit is not None and monotonic_ns() >= self._time_in_grace(
            self._limit, _OVERTIME_SHARE
        ):
            raise LimitReached("the time limit was reached")

    def overtime_left(self) -> Fraction | None:
        """Return the seconds until `check_overtime` raises, or None if the run has no limit."""
        if self._limit is None:
            return None
        end = self._time_in_grace(self._limit, _OVERTIME_SHARE)
        return Fraction(max(end - monotonic_ns(), 0), _SECOND)

    def for_checking(self) -> Interrupt:
        """Return an interrupt that raises `LimitReached` once the time for checking is up.

        Even after a search that ended late, the checker gets half a second from now.
        """
        if self._limit is None:
            return never
        end = max(
            self._time_in_grace(self._limit, _CHECKING_SHARE), monotonic_ns() + _LEAST_CHECKING_TIME
        )

        def interrupt() -> None:
            """Raise `LimitReached` if the time for checking is up."""
            if monotonic_ns() >= end:
                raise LimitReached("the time limit was reached with no checked answer")

        return interrupt

    def _time_in_grace(self, limit: int, share: Fraction) -> int:
        """Return the clock's reading when the time `limit` and `share` of its grace have passed."""
        grace = max(limit * _GRACE_SHARE.numerator // _GRACE_SHARE.denominator, _SECOND)
        return self._start + limit + grace * share.numerator // share.denominator

    def share(self, part: Fraction) -> Budget:
        """Return a budget that ends once `part` of the time now left has gone."""
        left = self.left()
        return self.until(None if left is None else left * part)

    def until(self, seconds: Fraction | None) -> Budget:
        """Return a budget that ends `seconds` from now, but no later than this budget.

        If `seconds` is None, return this budget.
        """
        if seconds is None:
            return self
        inner, end = self._twin(), monotonic_ns() + int(seconds * _SECOND)
        inner._end = end if self._end is None else min(end, self._end)
        return inner

    def silent(self) -> Budget:
        """Return a budget that has this budget's deadlines but reports no progress.

        A silent budget suits a step whose bounds would mislead.
        """
        inner = self._twin()
        inner._progress = None
        return inner

    def _twin(self) -> Budget:
        """Return a budget like this one. The module `copy` would slow every command's start."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def report(self, lower: Fraction | None, upper: Fraction | None) -> None:
        """Pass the bounds and the seconds spent to the progress function, if there is one."""
        if self._progress is not None:
            self._progress(lower, upper, self.spent())
