"""The `conjecture` decorator, which turns a user's function into a claim and a test."""

from __future__ import annotations

from collections.abc import Callable
from inspect import signature
from typing import Any

from hypothesis.strategies import SearchStrategy

from ...errors import BadInput
from .conjecture import Conjecture, Predicate
from .running import fuzz


def conjecture(*strategies: SearchStrategy[Any]) -> Callable[[Predicate], Callable[[], None]]:
    """Return a decorator that turns a predicate into a claim about the cases of these strategies.

    The predicate takes one argument from each strategy and returns True or False. The claim can be
    given to `fuzz`. Called without arguments, as pytest calls a test, the claim is fuzzed at the
    default settings and raises `AssertionError` unless it survives.
    """
    if not strategies or not all(isinstance(s, SearchStrategy) for s in strategies):
        raise BadInput("conjecture takes strategies, as in @conjecture(strategies.instances())")

    def decorate(holds: Predicate) -> Callable[[], None]:
        name = getattr(holds, "__name__", "conjecture")
        try:
            signature(holds).bind(*strategies)
        except TypeError as fault:
            raise BadInput(f"{name} must take one argument for each strategy: {fault}") from None

        def test() -> None:
            __tracebackhide__ = True
            finding = fuzz(test)
            if finding.status != "survived":
                raise AssertionError(str(finding))

        # With functools.wraps, pytest would take the predicate's arguments for fixtures.
        test.__name__, test.__qualname__, test.__doc__ = name, name, holds.__doc__
        vars(test)["conjecture"] = Conjecture(name, holds, strategies)
        return test

    return decorate
