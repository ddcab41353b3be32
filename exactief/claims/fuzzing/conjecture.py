"""A universal statement, as a function of random cases."""

from __future__ import annotations

from collections.abc import Callable
from inspect import getdoc, signature, unwrap
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import BadInput

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Predicate = Callable[..., bool]


class Conjecture(NamedTuple):
    """`holds` takes one argument from each strategy."""

    name: str
    holds: Predicate
    strategies: tuple[SearchStrategy[Any], ...]

    @property
    def statement(self) -> str:
        """The first paragraph of the docstring."""
        return " ".join((getdoc(self.holds) or "").split("\n\n")[0].split())

    @property
    def source(self) -> str:
        """The file that defines it."""
        code = getattr(unwrap(self.holds), "__code__", None)
        return self.name if code is None else str(code.co_filename)


class PremiseUnmet(BaseException):
    """Not an `Exception`, so that a claim's own `except` cannot turn it into an answer."""


def premise(condition: object) -> None:
    """Inside a conjecture: unless `condition` is true, this case is evidence of nothing."""
    if not condition:
        raise PremiseUnmet


def conjecture(*strategies: SearchStrategy[Any]) -> Callable[[Predicate], Callable[[], None]]:
    """Make a claim of a function that takes a case from each strategy and returns True or False.

    The claim can be given to `fuzz`. Called without arguments, as pytest calls a test, it is
    fuzzed at the default settings and raises `AssertionError` unless it survives.
    """
    from hypothesis.strategies import SearchStrategy

    if not strategies or not all(isinstance(s, SearchStrategy) for s in strategies):
        raise BadInput("conjecture takes strategies, as in @conjecture(strategies.instances())")

    def decorate(holds: Predicate) -> Callable[[], None]:
        name = getattr(holds, "__name__", "conjecture")
        try:
            signature(holds).bind(*strategies)
        except TypeError as fault:
            raise BadInput(f"{name} must take one argument for each strategy: {fault}") from None

        def test() -> None:
            from .running import fuzz

            __tracebackhide__ = True
            finding = fuzz(test)
            if finding.status != "survived":
                raise AssertionError(str(finding))

        # Not functools.wraps: pytest would take the wrapped function's arguments for fixtures.
        test.__name__, test.__qualname__, test.__doc__ = name, name, holds.__doc__
        vars(test)["conjecture"] = Conjecture(name, holds, strategies)
        return test

    return decorate


def conjecture_of(claim: object) -> Conjecture | None:
    found = claim if isinstance(claim, Conjecture) else getattr(claim, "conjecture", None)
    return found if isinstance(found, Conjecture) else None
