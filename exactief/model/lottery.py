"""Lotteries over allocations, with or without payments."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from ..exact.rational import Rational, common_denominator, plain, scaled
from .instance import Allocation, Instance

PaymentKind = Literal["A", "B", "C"]
"""A payment depends on the agent (A), on the bundle (B), or on the agent and the outcome (C)."""
PAYMENT_KINDS: tuple[PaymentKind, ...] = get_args(PaymentKind)
Money = tuple[Rational, ...]
"""This holds an amount for each agent, or is empty where no money moves."""


class Outcome(NamedTuple):
    """An allocation with its probability and any payments. Money received is positive."""

    probability: Fraction
    allocation: Allocation
    payments: tuple[Fraction, ...] | None = None

    def payment(self, agent: int) -> Fraction:
        return Fraction(0) if self.payments is None else self.payments[agent]


Lottery = tuple[Outcome, ...]
Point = Mapping[Allocation, tuple[Fraction, Money]]
"""A point maps each allocation to its probability x, and to x times its payments.

Unlike a lottery, it may pay out in an allocation of probability 0.
"""


def expected_utilities(instance: Instance, lottery: Lottery) -> tuple[Fraction, ...]:
    """Return each agent's expected value plus expected payment."""

    def utility(agent: int, outcome: Outcome) -> Rational:
        worth = instance.worth(agent, outcome.allocation[agent])
        return plain(worth if outcome.payments is None else worth + outcome.payments[agent])

    # Whole weights keep long probabilities cheap to add.
    scale = common_denominator(outcome.probability for outcome in lottery)
    weights = [scaled(x, scale) for x, _, _ in lottery]
    return tuple(
        Fraction(sum(w * utility(agent, outcome) for w, outcome in zip(weights, lottery)), scale)
        for agent in range(len(instance.agents))
    )


def marginals(instance: Instance, lottery: Lottery) -> list[list[Fraction]]:
    """Return the matrix of the probabilities with which each agent gets each item."""
    chances = [[Fraction(0)] * len(instance.items) for _ in instance.agents]
    for outcome in lottery:
        for row, bundle in zip(chances, outcome.allocation):
            for item in bundle:
                row[item] += outcome.probability
    return chances
