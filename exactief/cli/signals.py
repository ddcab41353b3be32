"""Ctrl-C, SIGTERM and SIGHUP, for the commands that give one answer at the end.

Each raises `KeyboardInterrupt`, which a solver answers with what it has proved. That answer must
then be checked and written, so a signal that follows at once is taken for the same request.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic_ns

from ..errors import LimitReached
from ..formats.reading.source import source_name

_SAME_REQUEST = 3 * 10**9  # nanoseconds
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")  # Windows has no SIGHUP.


class _Handler:
    def __init__(self) -> None:
        self._raised_at: int | None = None

    def __call__(self, *_: object) -> None:
        now = monotonic_ns()
        if self._raised_at is None or now - self._raised_at >= _SAME_REQUEST:
            self._raised_at = now
            raise KeyboardInterrupt


def interrupt_on_signals() -> None:
    """Handle the signals, except one that the process was told to ignore, as by `nohup`."""
    handler = _Handler()
    for number in _numbers():
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def ignore_late_signals() -> None:
    """Keep a signal from changing the exit code, once the output is complete."""
    for number in _numbers():
        if isinstance(signal.getsignal(number), _Handler):
            signal.signal(number, signal.SIG_IGN)


def _numbers() -> list[int]:
    return [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


@contextmanager
def reporting_unwritten(output: str | None) -> Iterator[None]:
    """Raise `LimitReached`, naming the file of `-o`, if an interrupt leaves that file as it was."""
    if output is None or output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        yield
        return
    before = _version(output)
    try:
        yield
    except KeyboardInterrupt:
        if _version(output) != before:
            raise
        raise LimitReached(
            f"interrupted, and nothing was written to {source_name(output)}"
        ) from None


def _version(path: str) -> tuple[int, int] | None:
    """Return numbers that change when the file is written, or None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns
