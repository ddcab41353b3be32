"""Worker processes on this machine, which read batches on standard input and write survey lines.

Unlike the workers of `concurrent.futures`, these workers do not import the caller's script, do not
inherit the file's lock, and end by themselves when the parent is killed. Each worker has its own
pipe. loky's workers share a pipe, and a worker killed while writing to a shared pipe leaves the
parent waiting past any time limit.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress

from ...errors import InternalFault, LimitReached
from .format import OPENING
from .records import Batch, solve_lines

_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]\n"
    f"from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_BUSY = b"\n"
_BUSY_SECONDS = 0.5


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

    def submit(self, batch: Batch) -> Future[list[bytes]]:
        return self._threads.submit(self._ask, batch)

    def collect(self, ticket: Future[list[bytes]]) -> list[bytes] | None:
        return ticket.result() if wait([ticket], 1).done else None

    def close(self) -> None:
        """Kill the workers, cancel the batches not yet started, and close the pipes."""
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

    def _ask(self, batch: Batch) -> list[bytes]:
        """Send the batch to the calling thread's worker, and return the lines that come back."""
        try:
            worker = self._worker()
        except OSError as fault:
            raise LimitReached(f"a worker could not be started: {fault.strerror}") from None
        assert worker.stdin and worker.stdout
        with suppress(OSError):  # A dead worker is noticed when its reply is read.
            worker.stdin.write(json.dumps(batch).encode() + b"\n")
            worker.stdin.flush()
        lines = []
        for _ in batch.indices:
            while (line := worker.stdout.readline()) == _BUSY:
                pass
            if not line.endswith(b"\n"):
                raise LimitReached("a worker was killed, perhaps for want of memory")
            if not line.startswith(OPENING):
                kind, message = json.loads(line)
                raise (LimitReached if kind == "limit" else InternalFault)(message)
            lines.append(line)
        return lines


def serve() -> None:
    """Run a worker: read each batch from standard input, and write its lines to standard output.

    A worker never reads and solves at once, because on Windows, loading numpy hangs while another
    thread waits on a piped standard input (numpy issue 24290). So a busy worker learns by writing,
    not by reading, that its parent has gone.
    """
    for request in sys.stdin.buffer:
        solved = threading.Event()
        heartbeat = threading.Thread(target=_report_busy, args=(solved,), daemon=True)
        heartbeat.start()
        reply = _answer(request)
        solved.set()
        heartbeat.join()
        _send(reply)


def _answer(request: bytes) -> bytes:
    """Return the survey lines for a batch given as JSON, or one line that reports a
    limit or fault.
    """
    try:
        return b"".join(solve_lines(Batch(*json.loads(request))))
    except (LimitReached, MemoryError) as limit:
        return json.dumps(["limit", str(limit) or "memory ran out"]).encode() + b"\n"
    except Exception as fault:
        return json.dumps(["fault", f"in a worker: {fault!r}"]).encode() + b"\n"


def _report_busy(solved: threading.Event) -> None:
    """Write a heartbeat to the parent at regular intervals until `solved` is set."""
    while not solved.wait(_BUSY_SECONDS):
        _send(_BUSY)


def _send(data: bytes) -> None:
    """Write the data to the parent, or end this process at once if the parent has gone."""
    try:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError:
        os._exit(0)  # The parent has gone, so a half-solved instance is of no use.
