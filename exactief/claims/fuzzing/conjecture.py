"""Conjectures: universal statements written as functions of random cases."""

from __future__ import annotations

from collections.abc import Callable
from inspect import getdoc, unwrap
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Predicate = Callable[..., bool]


class Origin(NamedTuple):
    """Where a worker finds a claim: by `name`, among those built in, in a `module`, or in a file.

    A file comes with its `text`, since a worker on another machine may not have it.
    """

    name: str
    module: str | None = None
    path: str | None = None
    text: bytes = b""


class Conjecture(NamedTuple):
    """A named statement, whose predicate `holds` takes one argument from each strategy.

    If it `is_measure`, the function returns a number to maximise instead of True or False.
    """

    name: str
    holds: Callable[..., Any]
    strategies: tuple[SearchStrategy[Any], ...]
    symmetric: bool = False
    """The result does not depend on the order of the agents or of the items."""
    is_measure: bool = False
    small: tuple[SearchStrategy[Any], ...] = ()
    """If these strategies are given, an exhaustive run takes them in place of the others."""
    origin: Origin | None = None

    @property
    def noun(self) -> str:
        """Return the word that messages use for this function."""
        return "measure" if self.is_measure else "claim"

    @property
    def statement(self) -> str:
        """Return the first paragraph of the predicate's docstring, on one line."""
        return " ".join((getdoc(self.holds) or "").split("\n\n")[0].split())

    @property
    def source(self) -> str:
        """Return the path of the file that defines the predicate, or else the conjecture's name."""
        code = getattr(unwrap(self.holds), "__code__", None)
        return self.name if code is None else str(code.co_filename)


class PremiseUnmet(BaseException):
    """Raised when a case does not meet a conjecture's premise.

    This is not an `Exception`, so that a claim's own `except` cannot turn it into an answer.
    """


def premise(condition: object) -> None:
    """Skip the current case of a conjecture or a measure, unless the condition is true.

    Args:
        condition: Whether the claim speaks of this case. A skipped case counts neither for nor
            against the claim.

    Returns:
        None, if the condition is true.

    Raises:
        PremiseUnmet: The condition is false. `fuzz` and `hunt` catch this, and go on to the next
            case.

    >>> from exactief import conjecture, fuzz, solve, strategies
    >>> @conjecture(strategies.instances(agents=2, largest=1))
    ... def one_outcome_will_do(instance):
    ...     result = solve(instance)
    ...     premise(result.status == "optimal")
    ...     return len(result.lottery) == 1
    >>> finding = fuzz(one_outcome_will_do, exhaustive=True)
    >>> finding.status, finding.premise_met, finding.cases
    ('holds', 14, 16)
    """
    if not condition:
        raise PremiseUnmet


def conjecture_of(claim: object) -> Conjecture | None:
    """Return the conjecture that `claim` is or was decorated with, or None if there is none."""
    found = claim if isinstance(claim, Conjecture) else getattr(claim, "conjecture", None)
    return found if isinstance(found, Conjecture) else None
