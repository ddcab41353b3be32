"""The rule of `--wanted-only`."""

from __future__ import annotations

from collections.abc import Iterable

from .rule import QuestionRule


class WantedOnly(QuestionRule):
    """Nobody gets an item that they value at 0."""

    key = "wanted_only"
    term = "wanted items only"
    plain_words = "Nobody gets anything that they left off their list, or that they value at 0."
    edge_words = "an item that they want"
    no_lottery_advice = "Longer lists or more seats may help."

    def allows(self, agent: int, item: int) -> bool:
        return self.instance.values[agent][item].numerator > 0

    def allowed(self, agent: int, items: Iterable[int]) -> list[int]:
        row = self.instance.whole[0][agent]
        return [item for item in items if row[item] > 0]
