"""The engine's `Guide`, in floating point. numpy and HiGHS load when it is first asked."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import TypeVar

from ..budget import Budget
from ..engine.formulation import Formulation
from ..engine.payments import Capped
from ..engine.run import Advice, Scope
from ..errors import LimitReached
from ..lp.program import Basis, Program
from ..matching.assignment import Conflicts, Graph
from ..matching.weights import Weights
from ..model.envy import EnvyRows
from ..model.instance import Edge
from ..model.proofs import Hint
from .settings import STRICT, GaveUp

Suggestion = TypeVar("Suggestion")


class FloatingGuide:
    def basis(self, program: Program, budget: Budget) -> Basis | None:
        def find() -> Basis | None:
            from .highs import find_basis

            return find_basis(program, budget)

        return _attempt(find, blas=False)

    def hint(self, weights: Weights, conflicts: Conflicts, budget: Budget) -> Hint | None:
        def find() -> Hint:
            from .smoothing import find_hint

            return find_hint(weights, conflicts, budget)

        return _attempt(find)

    def strained(
        self, envy: EnvyRows, graph: Graph, conflicts: Conflicts, budget: Budget
    ) -> list[Edge] | None:
        def find() -> list[Edge]:
            from .screening import find_strained

            return find_strained(envy, graph, conflicts, budget)

        return _attempt(find)

    def rounds(self, formulation: Formulation, scope: Scope, budget: Budget) -> Iterator[Advice]:
        def generate() -> Iterator[Advice]:
            from .capped import CappedModel
            from .generation import Generation
            from .scaled import ScaledModel

            model = CappedModel if isinstance(formulation.payments, Capped) else ScaledModel
            yield from Generation(
                model(formulation, scope.graph, scope.conflicts), scope, budget
            ).rounds()

        rounds = generate()
        while advice := _attempt(lambda: next(rounds, None)):
            yield advice._replace(
                multipliers=partial(_attempt, advice.multipliers),
                hint=partial(_attempt, advice.hint),
                support=partial(_attempt, advice.support),
            )


def _attempt(
    suggest: Callable[..., Suggestion], *arguments: object, blas: bool = True
) -> Suggestion | None:
    """Any failure, a missing `fast` extra included, is logged and gives no advice."""
    try:
        import numpy

        from .blas import one_thread

        with numpy.errstate(all="ignore"), one_thread() if blas else nullcontext():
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
