"""Handing out batches and taking their lines back in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

from ...budget import Budget
from .records import Batch

Ticket = TypeVar("Ticket")

# Batches are handed out ahead, so that one slow instance does not idle the other workers.
_BATCHES_AHEAD_PER_WORKER = 16


class Pool(Protocol[Ticket]):
    """Workers that solve batches, on this machine or on a cluster."""

    def size(self) -> int:
        """Return the number of workers."""

    def submit(self, batch: Batch) -> Ticket:
        """Hand the batch to a worker, and return a ticket for collecting its lines."""

    def collect(self, ticket: Ticket) -> list[bytes] | None:
        """Return the lines of the ticket's batch, or None if they are not ready within a second."""


def in_order(pool: Pool[Ticket], batches: Iterable[Batch], budget: Budget) -> Iterator[list[bytes]]:
    """Solve the batches on the pool, and yield each batch's lines in the order of the batches.

    The order makes the file identical for any pool. Only a limited number of batches are out at a
    time, which keeps memory flat. While waiting, this yields empty lists, so that the caller can
    show progress.
    """
    waiting: deque[Ticket] = deque()

    def drain(to: int) -> Iterator[list[bytes]]:
        """Yield the lines of the oldest batches until at most `to` batches are waiting."""
        while len(waiting) > to:
            budget.check()
            lines = pool.collect(waiting[0])
            if lines is not None:
                waiting.popleft()
            yield lines or []

    for batch in batches:
        waiting.append(pool.submit(batch))
        yield from drain(_BATCHES_AHEAD_PER_WORKER * pool.size())
    yield from drain(0)
