"""Noticing Ctrl-C in a loop whose solvers would otherwise absorb the interrupt."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = "the run was interrupted"


@contextmanager
def noting_interrupts() -> Iterator[threading.Event]:
    """Yield an event that is set if Ctrl-C is pressed inside the block.

    A solver answers Ctrl-C by returning what it has so far, and the event tells the solver's caller
    to stop too. The event is never set outside the main thread, or if the program has its own
    handler for Ctrl-C.
    """
    interrupted = threading.Event()

    def note(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    can_handle = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if can_handle:
        signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        if can_handle:
            signal.signal(signal.SIGINT, signal.default_int_handler)
