"""Running tasks on a Dask cluster, whose scheduler reassigns the tasks of a lost worker."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ...errors import BadInput, ExactiefError, LimitReached
from .messages import WAIT_SECONDS, answer_request

_CONNECT_SECONDS = 10
_FIRST_FETCH_SECONDS = 1


class Cluster:
    """A `Pool` whose workers belong to the Dask scheduler at a given address."""

    def __init__(self, address: str) -> None:
        # Without an address Dask would start a cluster of its own.
        if not isinstance(address, str) or not address.strip():
            raise BadInput(f"the scheduler must be an address such as HOST:8786, not {address!r}")
        try:
            self._dask: Any = import_module("distributed")
        except ImportError:
            raise BadInput("--scheduler needs Dask; run `pip install distributed`") from None
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as fault:
            raise BadInput(f"no Dask scheduler answers at {address}: {fault}") from None
        self._fetch_seconds = _FIRST_FETCH_SECONDS

    def size(self) -> int:
        """Return the cluster's current number of worker threads, or 1 if it has none."""
        with self._contact():
            return max(1, sum(self._client.nthreads().values()))

    def submit(self, request: bytes) -> Any:
        with self._contact():
            return self._client.submit(answer_request, request, pure=False)

    def collect(self, ticket: Any) -> bytes | None:
        """Return the reply to the ticket's request, or None if a short wait brings no reply.

        Dask's timeout also cuts off the transfer of a finished reply. So a transfer gets longer
        than a wait, and twice as long again after each transfer that was cut off.
        """
        with self._contact():
            finished = ticket.done()
            try:
                reply: bytes = ticket.result(self._fetch_seconds if finished else WAIT_SECONDS)
            except self._dask.TimeoutError:
                if finished:
                    self._fetch_seconds *= 2
                return None
            self._fetch_seconds = _FIRST_FETCH_SECONDS
            return reply

    def close(self) -> None:
        self._client.close(timeout=_CONNECT_SECONDS)

    @contextmanager
    def _contact(self) -> Iterator[None]:
        """Turn any failure of the cluster inside the block into `LimitReached`."""
        try:
            yield
        except ExactiefError:
            raise
        except Exception as fault:
            raise LimitReached(
                f"the cluster failed ({type(fault).__name__}: {fault!s:.200}); its scheduler and "
                "workers must be running, with this version of exactief installed"
            ) from fault
