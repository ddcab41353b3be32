"""Solving batches on a Dask cluster, whose scheduler reassigns the batches of a lost worker."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ...errors import BadInput, ExactiefError, LimitReached
from .records import Batch, solve_lines

_CONNECT_SECONDS = 10


def solve_batch(batch: Batch) -> list[bytes]:
    """Solve the batch, and return its survey lines. This function runs on a Dask worker."""
    return list(solve_lines(batch))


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

    def size(self) -> int:
        """Return the cluster's current number of worker threads, or 1 if it has none."""
        with self._contact():
            return max(1, sum(self._client.nthreads().values()))

    def submit(self, batch: Batch) -> Any:
        with self._contact():
            return self._client.submit(solve_batch, batch, pure=False)

    def collect(self, ticket: Any) -> list[bytes] | None:
        with self._contact():
            try:
                lines: list[bytes] = ticket.result(timeout=1)
            except self._dask.TimeoutError:
                return None
            return lines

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
