"""Worker processes on this machine, which the parent starts, talks to and kills.

Unlike the workers of `concurrent.futures`, these workers do not import the caller's script, do not
inherit the lock on a survey's file, and end by themselves when the parent is killed. They ignore
Ctrl-C and use one BLAS thread each. Each worker has its own pipe. loky's workers share a pipe, and
a worker killed while writing to a shared pipe leaves the parent waiting past any time limit.
"""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress

from ...errors import LimitReached
from .frames import BUSY, read_frame, write_frame
from .messages import WAIT_SECONDS
from .serving import serve

_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]\n"
    f"from {serve.__module__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def all_cores() -> int:
    """Return the number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Processes:
    """A `Pool` of local worker processes.

    Each worker has a thread in the parent that talks to the worker, and starts it on first use.
    """

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._threads = ThreadPoolExecutor(workers)
        self._per_thread = threading.local()
        self._started: list[subprocess.Popen[bytes]] = []
        self._starting = threading.Lock()
        self._closed = False

    def size(self) -> int:
        return self._workers

    def submit(self, request: bytes) -> Future[bytes]:
        return self._threads.submit(self._ask, request)

    def collect(self, ticket: Future[bytes]) -> bytes | None:
        return ticket.result() if wait([ticket], WAIT_SECONDS).done else None

    def close(self) -> None:
        """Kill the workers, cancel the tasks not yet started, and close the pipes."""
        with self._starting:
            self._closed = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            with suppress(OSError), worker:
                pass

    def _worker(self) -> subprocess.Popen[bytes]:
        """Return the calling thread's worker process, starting the process if necessary."""
        with self._starting:
            if not self._closed and not hasattr(self._per_thread, "worker"):
                self._per_thread.worker = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,
                )
                self._started.append(self._per_thread.worker)
        worker: subprocess.Popen[bytes] = self._per_thread.worker
        return worker

    def _ask(self, request: bytes) -> bytes:
        """Send the request to the calling thread's worker, and return the worker's reply."""
        try:
            worker = self._worker()
        except OSError as fault:
            raise LimitReached(f"a worker could not be started: {fault.strerror}") from None
        assert worker.stdin and worker.stdout
        with suppress(OSError):  # A dead worker is noticed when its reply is read.
            write_frame(worker.stdin, request)
        while (reply := read_frame(worker.stdout)) == BUSY:
            pass
        if reply is None:
            raise LimitReached("a worker was killed, perhaps for want of memory")
        return reply
