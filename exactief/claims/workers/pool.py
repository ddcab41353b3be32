"""Opening a pool of workers, handing out tasks, and taking their results back in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any, Protocol, TypeVar

from ...budget import Budget
from ...errors import BadInput
from ..arguments import whole
from .messages import make_request, read_reply

Ticket = TypeVar("Ticket")
Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_WORKERS = 1024


class Pool(Protocol[Ticket]):
    """Workers that answer requests, on this machine or on a cluster."""

    def size(self) -> int:
        """Return the number of workers."""

    def submit(self, request: bytes) -> Ticket:
        """Hand the request to a worker, and return a ticket for collecting the reply."""

    def collect(self, ticket: Ticket) -> bytes | None:
        """Return the reply to the ticket's request, or None if a short wait brings no reply."""


def open_pool(
    workers: int | str | None, scheduler: str | None, stack: ExitStack
) -> Pool[Any] | None:
    """Return the pool that the options ask for, or None if both options are None.

    `workers` is a number of processes or "all", and `scheduler` is the address of a Dask scheduler.
    `stack` closes the pool.
    """
    if scheduler is not None:
        if workers is not None:
            raise BadInput("a cluster has its own workers: use --workers or --scheduler, not both")
        from .cluster import Cluster

        return stack.enter_context(closing(Cluster(scheduler)))
    if workers is None:
        return None
    from .processes import Processes, all_cores

    if workers == "all":
        workers = all_cores()
    return stack.enter_context(closing(Processes(whole(workers, "workers", 1, MAX_WORKERS))))


def in_order(
    pool: Pool[Ticket],
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    budget: Budget,
    ahead: int = 16,
) -> Iterator[Result | None]:
    """Run `function` on each task in the pool, and yield the results in the order of the tasks.

    `function` must be defined at the top level of a module, and tasks and results must be
    picklable. While waiting, this yields None about five times a second, so that the caller can
    show progress. A result of None therefore looks like waiting. `budget.check` ends the wait.

    Tasks are handed out ahead, so that one slow task does not idle the other workers. At most
    `ahead` tasks for each worker are out at a time, which keeps memory flat. The next task is taken
    from `tasks` only when there is room for it, so it may depend on the results yielded so far.

    A task's `BadInput`, `LimitReached` or `InternalFault` is raised in place of the task's result.
    Want of memory and a killed worker raise `LimitReached`, and any other exception in a task
    raises `InternalFault`. If the iteration ends early, the tasks that are out may go on running
    until the pool is closed.
    """
    whole(ahead, "the number of tasks ahead", 1)
    waiting: deque[Ticket] = deque()

    def drain(to: int) -> Iterator[Result | None]:
        """Yield the results of the oldest tasks until at most `to` tasks are out."""
        while len(waiting) > to:
            budget.check()
            reply = pool.collect(waiting[0])
            if reply is None:
                yield None
            else:
                waiting.popleft()
                yield read_reply(reply)

    for task in tasks:
        waiting.append(pool.submit(make_request(function, task)))
        yield from drain(ahead * pool.size() - 1)
    yield from drain(0)
