"""The space of a question: which allocations a lottery may draw."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from ..model.instance import Instance, Over
from ..model.part import QuestionPart
from ..model.proofs import Best
from ..text.view import Block
from .best import Values

Allows = Callable[[int, int], bool]
"""It says whether an agent may get an item."""


class Space(QuestionPart, ABC):
    """A set of allocations of one instance, before any rule or envy condition narrows it."""

    one_each: bool
    """Every allocation gives each agent exactly one item, so that it is a set of edges."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @property
    @abstractmethod
    def over(self) -> Over:
        """Return the name that certificates and sentences give to these allocations."""

    @abstractmethod
    def count(self) -> int:
        """Return the number of allocations in the space."""

    @abstractmethod
    def heaviest(self, weights: Values, allows: Allows) -> Best:
        """Return an allocation that maximises the sum of `weights[agent][item]` over its edges.

        Where each agent gets one item, only the edges that `allows` accepts may be used.
        """

    def terms(self) -> list[str]:
        """Return the phrases that a verdict puts in brackets after the name of the space."""
        return []

    def details(self) -> Iterator[Block]:
        """Yield the tables that the phrases of `terms` point to."""
        yield from ()

    @abstractmethod
    def plain_words(self, noun: str) -> str:
        """Return a sentence for a lay reader on what is handed out, calling an item `noun`."""
