"""The space of `verify`: the outcomes of a lottery that the user brings."""

from __future__ import annotations

from collections.abc import Iterator

from ..model.instance import Over
from ..model.lottery import Lottery
from ..text.view import Block
from .space import Space, WholeSpace


class GivenOutcomes(Space):
    """The allocations that `lottery` draws. They come from the space `within`, which names them."""

    def __init__(self, lottery: Lottery, within: WholeSpace) -> None:
        super().__init__(within.instance)
        self.lottery, self.within, self.one_each = lottery, within, within.one_each

    @property
    def over(self) -> Over:
        return self.within.over

    @property
    def whole(self) -> WholeSpace:
        return self.within

    def terms(self) -> list[str]:
        return self.within.terms()

    def details(self) -> Iterator[Block]:
        return self.within.details()

    def plain_words(self, noun: str) -> str:
        return self.within.plain_words(noun)

    def term(self, noun: str) -> str:
        return self.within.term(noun)
