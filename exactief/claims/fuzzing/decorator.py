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
    """Return a decorator that turns a function into a claim that `fuzz` can test.

    The function takes one case from each strategy, and returns True or False. Its docstring is the
    claim's statement.

    Args:
        strategies: A Hypothesis strategy for each argument of the function, such as those of
            `exactief.strategies`.
        symmetric: Whether the function's result is the same for every order of the agents and of
            the items. An exhaustive run then tries only one of those orders, and takes this
            statement on trust.

    Returns:
        A decorator. The claim that it makes can also be called without arguments, as pytest calls a
        test. It then runs `fuzz`, and raises `AssertionError` unless the claim survives.

    Raises:
        BadInput: No strategy is given, or the function does not take one argument for each.

    >>> from exactief import solve, strategies
    >>> @conjecture(strategies.instances(agents=2))
    ... def there_is_always_a_lottery(instance):
    ...     return solve(instance).status == "optimal"
    >>> fuzz(there_is_always_a_lottery).status
    'refuted'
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
    """Return a decorator that turns a function into a number that `hunt` can maximise.

    The function takes one case from each strategy, and returns a real number. It may call `premise`
    to skip a case.

    Args:
        strategies: A Hypothesis strategy for each argument of the function, such as those of
            `exactief.strategies`.
        symmetric: Whether the function's result is the same for every order of the agents and of
            the items. An exhaustive run then tries only one of those orders, and takes this
            statement on trust.

    Returns:
        A decorator that marks the function and returns it, so that it can still be called.

    Raises:
        BadInput: No strategy is given, or the function does not take one argument for each.

    >>> from exactief import hunt, subsidy, strategies
    >>> @measure(strategies.instances(agents=2, largest=1))
    ... def least_subsidy(instance):
    ...     return subsidy(instance).value
    >>> hunt(least_subsidy, exhaustive=True).value
    Fraction(1, 1)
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
