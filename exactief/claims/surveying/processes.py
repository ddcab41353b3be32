"""Workers on this machine: each reads batches on its standard input, and writes lines.

Unlike those of `multiprocessing`, they do not import the caller's script, do not inherit the
file's lock, and end by themselves when the parent is killed.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue

from ...errors import InternalFault, LimitReached
from .format import OPENING
from .records import Batch, solve_lines

_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]\n"
    f"from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Processes:
    """A thread here talks to each worker, and starts it with the first batch that needs it."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._threads = ThreadPoolExecutor(workers)
        self._own = threading.local()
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
        with self._starting:
            self._closed = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            with suppress(OSError), worker:
                pass

    def _worker(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if not self._closed and not hasattr(self._own, "worker"):
                self._own.worker = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,
                )
                self._started.append(self._own.worker)
        worker: subprocess.Popen[bytes] = self._own.worker
        return worker

    def _ask(self, batch: Batch) -> list[bytes]:
        try:
            worker = self._worker()
        except OSError as fault:
            raise LimitReached(f"a worker could not be started: {fault.strerror}") from None
        assert worker.stdin and worker.stdout
        with suppress(OSError):  # a dead worker shows below
            worker.stdin.write(json.dumps(batch).encode() + b"\n")
            worker.stdin.flush()
        lines = []
        for _ in batch.indices:
            line = worker.stdout.readline()
            if not line.endswith(b"\n"):
                raise LimitReached("a worker was killed, perhaps for want of memory")
            if not line.startswith(OPENING):
                kind, message = json.loads(line)
                raise (LimitReached if kind == "limit" else InternalFault)(message)
            lines.append(line)
        return lines


def serve() -> None:
    """The worker's side."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for request in sys.stdin.buffer:
            requests.put(request)
        os._exit(0)  # the parent has gone, even if an instance is half solved

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            reply = b"".join(solve_lines(Batch(*json.loads(requests.get()))))
        except (LimitReached, MemoryError) as limit:
            reply = json.dumps(["limit", str(limit) or "memory ran out"]).encode() + b"\n"
        except Exception as fault:
            reply = json.dumps(["fault", f"in a worker: {fault!r}"]).encode() + b"\n"
        sys.stdout.buffer.write(reply)
        sys.stdout.buffer.flush()
