"""The clock of one run: when to stop, and whom to tell how far it has come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from time import monotonic_ns
from typing import TypeVar

from .errors import LimitReached

Progress = Callable[[Fraction | None, Fraction | None, Fraction], None]
"""Called with the lower bound, the upper bound and the seconds spent."""
Interrupt = Callable[[], None]
"""Called often during a long step, which it may stop by raising."""
Entry = TypeVar("Entry")

STOPS = (LimitReached, KeyboardInterrupt, MemoryError)
"""After any of these, a question is answered with what has been proved."""

_NANOSECONDS = 10**9


def never() -> None:
    """The `Interrupt` of a step that has no limit."""


def interruptible(
    entries: Iterable[Entry], interrupt: Interrupt, stride: int = 1_024
) -> Iterator[Entry]:
    """The entries, with a call of `interrupt` before each `stride` of them."""
    for position, entry in enumerate(entries):
        if not position % stride:
            interrupt()
        yield entry


def cause(stop: BaseException) -> str:
    if isinstance(stop, LimitReached):
        return str(stop)
    return "memory ran out" if isinstance(stop, MemoryError) else "the run was interrupted"


class Budget:
    """Long loops call `check`, and their owner answers `LimitReached` with what it has proved.

    A run may pass its limit by a *grace* of a tenth, or a second if that is more. The first quarter
    of that is for steps that have nothing to show halfway, and the rest for checking the answer.
    """

    def __init__(self, seconds: Fraction | None = None, progress: Progress | None = None) -> None:
        self._start = monotonic_ns()
        self._seconds = seconds
        self._end = None if seconds is None else self._start + int(seconds * _NANOSECONDS)
        self._limit = None if self._end is None else self._end - self._start
        """Of the whole run, in nanoseconds."""
        self._progress = progress

    def spent(self) -> Fraction:
        return Fraction(monotonic_ns() - self._start, _NANOSECONDS)

    def left(self) -> Fraction | None:
        """Seconds left, or None without a limit."""
        return None if self._seconds is None else max(self._seconds - self.spent(), Fraction(0))

    def check(self) -> None:
        if self._end is not None and monotonic_ns() >= self._end:
            raise LimitReached("the time limit was reached")

    def check_overtime(self) -> None:
        """For reading, for the first bound, and between the parts of one step."""
        if self._limit is not None and monotonic_ns() >= self._late(self._limit, 25):
            raise LimitReached("the time limit was reached")

    def overtime_left(self) -> Fraction | None:
        """Seconds until `check_overtime` raises."""
        if self._limit is None:
            return None
        return Fraction(max(self._late(self._limit, 25) - monotonic_ns(), 0), _NANOSECONDS)

    def for_checking(self) -> Interrupt:
        """A search that ended late still leaves the checker half a second."""
        if self._limit is None:
            return never
        end = max(self._late(self._limit, 75), monotonic_ns() + _NANOSECONDS // 2)

        def interrupt() -> None:
            if monotonic_ns() >= end:
                raise LimitReached("the time limit was reached with no checked answer")

        return interrupt

    def _late(self, limit: int, percent: int) -> int:
        return self._start + limit + max(limit // 10, _NANOSECONDS) * percent // 100

    def share(self, part: Fraction) -> Budget:
        """A budget that ends once `part` of the time now left has gone."""
        left = self.left()
        return self.until(None if left is None else left * part)

    def until(self, seconds: Fraction | None) -> Budget:
        """A budget that ends `seconds` from now, or with this one if that comes first."""
        if seconds is None:
            return self
        end = self.spent() + seconds
        inner = Budget(end if self._seconds is None else min(end, self._seconds), self._progress)
        inner._end = self._start + int((inner._seconds or 0) * _NANOSECONDS)
        inner._start, inner._limit = self._start, self._limit
        return inner

    def silent(self) -> Budget:
        """The same clock, for a step whose bounds would mislead."""
        inner = Budget(self._seconds)
        inner._start, inner._end, inner._limit = self._start, self._end, self._limit
        return inner

    def report(self, lower: Fraction | None, upper: Fraction | None) -> None:
        if self._progress is not None:
            self._progress(lower, upper, self.spent())
