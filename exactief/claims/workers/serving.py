"""The program of a local worker process, which answers its parent's requests one at a time."""

from __future__ import annotations

import os
import sys
import threading
from contextlib import suppress
from typing import IO, NoReturn

from .frames import BUSY, read_frame, write_frame
from .messages import answer_request

_BUSY_SECONDS = 0.5
_STDIN, _STDOUT, _STDERR = 0, 1, 2
_serving = threading.Event()


def in_worker() -> bool:
    """Return whether this process is a local worker. A Dask worker is not a local worker."""
    return _serving.is_set()


def serve() -> NoReturn:
    """Run a worker: read each request from the parent, run it in this thread, and send the reply.

    A worker never reads and solves at once, because on Windows, loading numpy hangs while another
    thread waits on a piped standard input (numpy issue 24290). So a busy worker learns by writing,
    not by reading, that its parent has gone.
    """
    requests, replies = _take_pipes()
    _serving.set()
    while (request := read_frame(requests)) is not None:
        solved = threading.Event()
        heartbeat = threading.Thread(target=_report_busy, args=(replies, solved), daemon=True)
        heartbeat.start()
        reply = answer_request(request)
        _flush_printed_text()
        solved.set()
        heartbeat.join()
        _send(replies, reply)
    os._exit(0)  # An ordinary exit would wait for any thread that a task has left running.


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Return the pipes from and to the parent, after moving them out of the tasks' way.

    From then on standard input is empty, and standard output goes to standard error.
    """
    # This is opened first and left open, so that it takes the place of a closed standard error.
    null = os.open(os.devnull, os.O_RDWR)
    requests, replies = os.dup(_STDIN), os.dup(_STDOUT)
    os.dup2(null, _STDIN)
    os.dup2(_STDERR, _STDOUT)
    # The old `sys.stdout` would hold back whole lines, and fail on text that it cannot encode.
    sys.stdout = os.fdopen(_STDOUT, "w", buffering=1, errors="backslashreplace", closefd=False)

    def release_pipes() -> None:
        """Drop a forked child's copies of the pipes, which would hide the worker's death."""
        for pipe in (requests, replies):
            os.dup2(null, pipe, inheritable=False)

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=release_pipes)
    return os.fdopen(requests, "rb"), os.fdopen(replies, "wb")


def _flush_printed_text() -> None:
    """Flush what a task has printed, since the parent may kill this worker after any reply."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):  # The task may have closed or replaced the stream.
            stream.flush()


def _report_busy(replies: IO[bytes], solved: threading.Event) -> None:
    """Write a heartbeat to the parent at regular intervals until `solved` is set."""
    while not solved.wait(_BUSY_SECONDS):
        _send(replies, BUSY)


def _send(replies: IO[bytes], message: bytes) -> None:
    """Write the message to the parent, or end this process at once if the parent has gone."""
    try:
        write_frame(replies, message)
    except OSError:
        os._exit(0)  # The parent has gone, so a half-finished task is of no use.
