"""The engine's `Guide`, in floating point. numpy and HiGHS load only once advice is asked for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ..budget import Budget
from ..engine.formulation import Formulation
from ..engine.payments import Capped
from ..engine.run import Advice, Scope, Terms, Tickets
from ..errors import LimitReached
from ..lp.program import Basis, Program
from ..matching.assignment import Conflicts, Graph
from ..matching.weights import Weights
from ..model.envy import EnvyRows
from ..model.instance import Edge
from ..model.proofs import Hint
from .settings import STRICT, GaveUp

Guess = TypeVar("Guess")


class FloatingGuide:
    """A guide that computes in floating point, and gives no advice when a computation fails."""

    def basis(self, program: Program, budget: Budget, small_duals: bool = False) -> Basis | None:
        """Return a basis that is probably optimal or proves infeasibility, or None on failure."""

        def find() -> Basis | None:
            from .highs import find_basis

            return find_basis(program, budget, small_duals)

        return _attempt(find, limit_blas=False)

    def few_columns(self, program: Program, loss: Fraction, budget: Budget) -> Sequence[Any] | None:
        """Return the keys of few columns that probably lose at most `loss`, or None on failure."""

        def find() -> Sequence[Any]:
            from .highs import find_few_columns

            return find_few_columns(program, loss, budget)

        return _attempt(find, limit_blas=False)

    def hint(self, weights: Weights, conflicts: Conflicts, budget: Budget) -> Hint | None:
        """Return a reweighting that should shorten the exact search, or None on failure."""

        def find() -> Hint:
            from .smoothing import find_hint

            return find_hint(weights, conflicts, budget)

        return _attempt(find)

    def strained(
        self, envy: EnvyRows, graph: Graph, conflicts: Conflicts, budget: Budget
    ) -> list[Edge] | None:
        """Return the edges whose envy rows probably exclude another edge, or None on failure."""

        def find() -> list[Edge]:
            from .screening import find_strained

            return find_strained(envy, graph, conflicts, budget)

        return _attempt(find)

    def rounds(self, formulation: Formulation, scope: Scope, budget: Budget) -> Iterator[Advice]:
        """Yield advice from floating-point column generation, until the run ends or fails."""

        def generate() -> Iterator[Advice]:
            from .capped import CappedModel
            from .generation import Generation
            from .scaled import ScaledModel

            kind = CappedModel if isinstance(formulation.payments, Capped) else ScaledModel
            model = kind(formulation, scope.graph, scope.conflicts, scope.packing)
            yield from Generation(model, scope, budget).rounds()

        for advice in _attempt_each(generate()):
            yield advice._replace(
                multipliers=partial(_attempt, advice.multipliers),
                hint=partial(_attempt, advice.hint),
                support=partial(_attempt, advice.support),
            )

    def less_envy(
        self, terms: Terms, start: Tickets, floor: Fraction, thorough: bool, budget: Budget
    ) -> Iterator[Tickets]:
        """Yield tickets with ever less envy, until the search ends or fails."""

        def generate() -> Iterator[Tickets]:
            from .tickets.search import TicketSearch

            yield from TicketSearch(terms, start, budget).less_envy(floor, thorough)

        return _attempt_each(generate())

    def more_gain(
        self,
        terms: Terms,
        start: Tickets,
        epsilon: Fraction,
        gains: Sequence[Sequence[int]],
        budget: Budget,
    ) -> Iterator[Tickets]:
        """Yield ε-iEF tickets with ever more gains, until the search ends or fails."""

        def generate() -> Iterator[Tickets]:
            from .tickets.search import TicketSearch

            yield from TicketSearch(terms, start, budget).more_gain(epsilon, gains)

        return _attempt_each(generate())


def _attempt_each(guesses: Iterator[Guess]) -> Iterator[Guess]:
    """Yield the guesses, until they end or the work on one of them fails."""
    while guess := _attempt(lambda: next(guesses, None)):
        yield guess


def _attempt(
    suggest: Callable[..., Guess], *arguments: object, limit_blas: bool = True
) -> Guess | None:
    """Return `suggest(*arguments)`, or log the failure and return None if the call fails.

    A missing `fast` extra counts as a failure. `LimitReached` is raised, and so is any unexpected
    failure in strict mode. With `limit_blas`, BLAS has a single thread during the call.
    """
    try:
        import numpy

        from .blas import one_thread

        with numpy.errstate(all="ignore"), one_thread() if limit_blas else nullcontext():
            return suggest(*arguments)
    except LimitReached:
        raise
    except Exception as failure:
        import logging

        expected = isinstance(failure, GaveUp | ImportError)
        if os.environ.get(STRICT) and not expected:
            raise
        logging.getLogger("exactief.guide").info("gave up: %r", failure, exc_info=not expected)
        return None
