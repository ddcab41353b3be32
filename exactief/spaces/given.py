"""The space of `verify`: the outcomes of a lottery that the user brings."""

from __future__ import annotations

from collections.abc import Iterator

from ..exact.rational import Rational
from ..model.instance import Allocation, Over
from ..model.lottery import Lottery
from ..model.proofs import Best
from ..text.view import Block
from .best import Values
from .space import Allows, Space


class GivenOutcomes(Space):
    """The allocations that `lottery` draws. They come from the space `within`, which names them."""

    def __init__(self, lottery: Lottery, within: Space) -> None:
        super().__init__(within.instance)
        self.lottery, self.within, self.one_each = lottery, within, within.one_each

    @property
    def over(self) -> Over:
        return self.within.over

    def count(self) -> int:
        return len(self.lottery)

    def heaviest(self, weights: Values, allows: Allows) -> Best:
        def weight(allocation: Allocation) -> Rational:
            return sum(row[item] for row, bundle in zip(weights, allocation) for item in bundle)

        return Best(max((outcome.allocation for outcome in self.lottery), key=weight))

    def terms(self) -> list[str]:
        return self.within.terms()

    def details(self) -> Iterator[Block]:
        return self.within.details()

    def plain_words(self, noun: str) -> str:
        return self.within.plain_words(noun)
