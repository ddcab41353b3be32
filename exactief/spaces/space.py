"""The space of a question: which allocations a lottery may draw."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..engine.pricing import Pricer
from ..engine.run import Run
from ..matching.knapsacks import Knapsack
from ..model.instance import Allocation, Instance, Over
from ..model.part import QuestionPart
from ..model.proofs import Best, PresolveStep
from ..model.welfare import WelfareName
from ..text.view import Block
from .best import Values


class Restriction(NamedTuple):
    """What the rules of a question ask of every outcome.

    With one item each, an outcome uses only the edges for which `allows(agent, item)` is true. In
    any space, an outcome fits into the `knapsacks`.
    """

    allows: Callable[[int, int], bool] = lambda agent, item: True
    knapsacks: Sequence[Knapsack] = ()


class Space(QuestionPart, ABC):
    """A set of allocations of one instance, before any rule or envy condition narrows it."""

    one_each: bool
    """This says whether every allocation of the space gives each agent exactly one item."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @property
    @abstractmethod
    def over(self) -> Over:
        """Return the name that certificates and sentences give to these allocations."""

    @property
    @abstractmethod
    def whole(self) -> WholeSpace:
        """Return the space of all the allocations of this space's kind."""

    def terms(self) -> list[str]:
        """Return the phrases that `Question.scope` puts in brackets after the space's name."""
        return []

    def details(self) -> Iterator[Block]:
        """Yield the tables that the phrases of `terms` point to."""
        yield from ()

    @abstractmethod
    def plain_words(self, noun: str) -> str:
        """Return a sentence for a lay reader on what is handed out, calling an item `noun`."""

    def term(self, noun: str) -> str:
        """Return the words on what is handed out, for the list of terms in an answer."""
        return self.plain_words(noun)


class WholeSpace(Space):
    """All the allocations of one kind, which can be counted, listed and priced."""

    @property
    def whole(self) -> WholeSpace:
        return self

    @abstractmethod
    def count(self) -> int:
        """Return the number of allocations in the space."""

    @abstractmethod
    def heaviest(self, weights: Values, restriction: Restriction) -> Best:
        """Return an allocation that maximises the sum of `weights[agent][item]` over its edges.

        The allocation keeps to the restriction's edges, but need not fit into its knapsacks.
        """

    @abstractmethod
    def listed(
        self,
        restriction: Restriction,
        demands: Sequence[Fraction] | None,
        steps: Sequence[PresolveStep],
        most: int,
    ) -> list[Allocation]:
        """Return the allocations that keep to the restriction, or the first `most` of them.

        Unless `demands` is None, they also give each agent that much, and pass the presolve steps.
        """

    @abstractmethod
    def plain_pricer(self, restriction: Restriction, welfare: WelfareName, run: Run) -> Pricer:
        """Return a pricer of all the allocations that keep to the restriction, fair or not.

        It serves for this welfare, and as utilitarian for any linear objective. For log-Nash
        welfare every agent gets some value. `LimitReached` is raised if a list is too long.
        """
