"""Handing out batches and taking their lines back in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

from ...budget import Budget
from .records import Batch

Ticket = TypeVar("Ticket")

_AHEAD = 16  # batches for each worker, so that one slow instance does not idle the others


class Pool(Protocol[Ticket]):
    def size(self) -> int: ...

    def submit(self, batch: Batch) -> Ticket: ...

    def collect(self, ticket: Ticket) -> list[bytes] | None:
        """The batch's lines, or None after a second without them."""


def in_order(pool: Pool[Ticket], batches: Iterable[Batch], budget: Budget) -> Iterator[list[bytes]]:
    """The order makes the file the same for any pool, and the window keeps memory flat.

    While it waits this yields empty lists, so that the caller can show progress.
    """
    waiting: deque[Ticket] = deque()

    def drain(to: int) -> Iterator[list[bytes]]:
        while len(waiting) > to:
            budget.check()
            lines = pool.collect(waiting[0])
            if lines is not None:
                waiting.popleft()
            yield lines or []

    for batch in batches:
        waiting.append(pool.submit(batch))
        yield from drain(_AHEAD * pool.size())
    yield from drain(0)
