"""The decorators that turn a user's function into a claim or into a measure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any, TypeVar

from hypothesis.strategies import SearchStrategy

from ...api.arguments import require_flags
from ...errors import BadInput
from .conjecture import Conjecture, Predicate
from .running import fuzz

Function = TypeVar("Function", bound=Callable[..., Any])


def conjecture(
    *strategies: SearchStrategy[Any], symmetric: bool = False
) -> Callable[[Predicate], Callable[[], None]]:
    """Return a decorator that turns a predicate into a claim about the cases of these strategies.

    The predicate takes one argument from each strategy and returns True or False. The claim can be
    given to `fuzz`. Called without arguments, as pytest calls a test, the claim is fuzzed at the
    default settings and raises `AssertionError` unless it survives.

    `symmetric` states that the claim does not depend on the order of the agents or of the items.
    An exhaustive run then tries one table of each class, and takes that statement on trust.
    """
    _check_arguments("conjecture", strategies, symmetric)

    def decorate(holds: Predicate) -> Callable[[], None]:
        claim = _claim(holds, strategies, symmetric, is_measure=False)

        def test() -> None:
            __tracebackhide__ = True
            finding = fuzz(test)
            if finding.status != "survived":
                raise AssertionError(str(finding))

        # With functools.wraps, pytest would take the predicate's arguments for fixtures.
        test.__name__, test.__qualname__, test.__doc__ = claim.name, claim.name, holds.__doc__
        vars(test)["conjecture"] = claim
        return test

    return decorate


def measure(
    *strategies: SearchStrategy[Any], symmetric: bool = False
) -> Callable[[Function], Function]:
    """Return a decorator that makes a function the measure that `hunt` maximises over these cases.

    The function takes one argument from each strategy and returns a number. It may call `premise`
    to skip a case, and can still be called as before. `symmetric` is as for `conjecture`.
    """
    _check_arguments("measure", strategies, symmetric)

    def decorate(function: Function) -> Function:
        vars(function)["conjecture"] = _claim(function, strategies, symmetric, is_measure=True)
        return function

    return decorate


def _check_arguments(decorator: str, strategies: Sequence[object], symmetric: object) -> None:
    """Raise `BadInput` unless the decorator of this name was given strategies and a flag."""
    if not strategies or not all(isinstance(s, SearchStrategy) for s in strategies):
        raise BadInput(f"{decorator} takes strategies, as in @{decorator}(strategies.instances())")
    require_flags(symmetric=symmetric)


def _claim(
    function: Callable[..., Any],
    strategies: tuple[SearchStrategy[Any], ...],
    symmetric: bool,
    is_measure: bool,
) -> Conjecture:
    """Return the function as a claim, or raise `BadInput` if it cannot take these cases."""
    name = getattr(function, "__name__", "conjecture")
    try:
        signature(function).bind(*strategies)
    except TypeError as fault:
        raise BadInput(f"{name} must take one argument for each strategy: {fault}") from None
    return Conjecture(name, function, strategies, symmetric, is_measure)
