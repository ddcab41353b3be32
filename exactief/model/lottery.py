"""Lotteries over allocations, with or without payments."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from .instance import Allocation, Instance


class Outcome(NamedTuple):
    """Money received is positive."""

    probability: Fraction
    allocation: Allocation
    payments: tuple[Fraction, ...] | None = None

    def payment(self, agent: int) -> Fraction:
        return Fraction(0) if self.payments is None else self.payments[agent]


Lottery = tuple[Outcome, ...]


def expected_utilities(instance: Instance, lottery: Lottery) -> tuple[Fraction, ...]:
    """Each agent's expected value plus expected payment."""

    def utility(agent: int, outcome: Outcome) -> Fraction:
        return instance.worth(agent, outcome.allocation[agent]) + outcome.payment(agent)

    return tuple(
        sum((outcome.probability * utility(agent, outcome) for outcome in lottery), Fraction(0))
        for agent in range(len(instance.agents))
    )


def marginals(instance: Instance, lottery: Lottery) -> list[list[Fraction]]:
    """The probability that each agent gets each item."""
    chances = [[Fraction(0)] * len(instance.items) for _ in instance.agents]
    for outcome in lottery:
        for row, bundle in zip(chances, outcome.allocation):
            for item in bundle:
                row[item] += outcome.probability
    return chances
