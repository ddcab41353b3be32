"""Where the cases of `fuzz` and `hunt` run: in this process, or on workers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from time import time
from typing import Any, TypeVar

from ...budget import Budget
from ...errors import LimitReached
from ..interrupts import INTERRUPTED
from ..workers.pool import Pool, in_order, open_pool
from .conjecture import Conjecture, Origin
from .harness import OUT_OF_TIME
from .loading import origin_of, refuse_while_loading
from .trial import CaseCounts

Order = TypeVar("Order")
Report = TypeVar("Report")

Watch = Callable[[CaseCounts, CaseCounts], None]
"""A watch is shown the counts of the finished rounds, and those of the round that is running."""

_AHEAD_PER_WORKER = 2
"""Few orders are out at a time, since a later round builds on what earlier rounds have found."""
_GRACE = Fraction(3, 4)
"""After the deadline, the workers get this many seconds to report what they have done."""


class Runner:
    """The time, the workers and the settings of one run of `fuzz` or `hunt`."""

    def __init__(self, pool: Pool[Any] | None, budget: Budget, guide: bool, watch: Watch) -> None:
        self._pool, self._watch, self.guide = pool, watch, guide
        left = budget.left()
        self.deadline = None if left is None else time() + float(left)
        """The run ends at this time, in seconds since the epoch, which a worker can read too."""
        self._patience = Budget(None if left is None else left + _GRACE)

    def reference(self, claim: Conjecture) -> Conjecture | Origin:
        """Return the claim as an order names it: itself, or for a worker where to find it."""
        return claim if self._pool is None else origin_of(claim)

    def run(
        self,
        function: Callable[..., Report],
        orders: Iterable[Order],
        counts: CaseCounts,
        observed: bool = True,
    ) -> Iterator[Report]:
        """Yield the function's report on each order, in turn. The caller adds them to `counts`.

        If the time, Ctrl-C or the loss of a worker ends the run, `counts.stopped` says so.
        """
        try:
            if self._pool is None:
                observe = (lambda running: self._watch(counts, running)) if observed else None
                for order in orders:
                    yield function(order, observe)
                return
            for report in in_order(self._pool, function, orders, self._patience, _AHEAD_PER_WORKER):
                if report is not None:
                    yield report
                self._watch(counts, CaseCounts())
        except LimitReached as limit:
            counts.stopped = OUT_OF_TIME if self._patience.left() == 0 else str(limit)
        except KeyboardInterrupt:
            counts.stopped = INTERRUPTED


@contextmanager
def running(
    budget: Budget, workers: int | str | None, scheduler: str | None, guide: bool, watch: Watch
) -> Iterator[Runner]:
    """Yield a runner with the workers that the options ask for, and close them afterwards."""
    refuse_while_loading()
    with ExitStack() as stack:
        yield Runner(open_pool(workers, scheduler, stack), budget, guide, watch)
