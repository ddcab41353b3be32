"""Interim envy: what an agent expects of the others, on seeing their own bundle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..exact.rational import Rational, common_denominator
from .instance import Allocation, Bundle, Instance
from .lottery import Lottery

EnvyRow = tuple[int, Bundle, int]
"""The condition that an agent who holds a bundle does not envy another: (agent, bundle, other)."""


def margins(
    instance: Instance,
    allocation: Allocation,
    epsilon: Rational = 0,
    payments: Sequence[Fraction] | None = None,
) -> dict[EnvyRow, Fraction]:
    """One outcome's column of LP (1): by how much each agent prefers their share to each other."""
    column = {}
    for agent, bundle in enumerate(allocation):
        shares = view(instance, agent, allocation, payments)
        own = shares[agent] + (epsilon or 0)
        for other, share in enumerate(shares):
            if other != agent:
                column[agent, bundle, other] = Fraction(own - share)
    return column


def view(
    instance: Instance, agent: int, allocation: Allocation, payments: Sequence[Fraction] | None
) -> list[Rational]:
    """What each share is worth to the agent. Whole numbers come as `int`, which adds quickly."""
    shares = [instance.worth(agent, held) for held in allocation]
    if payments is not None:
        shares = [worth + payment for worth, payment in zip(shares, payments)]
    return [share.numerator if share.denominator == 1 else share for share in shares]


def interim_envy(instance: Instance, lottery: Lottery) -> dict[EnvyRow, Fraction]:
    """For each bundle that an agent can get, how much better they expect each other share to be."""
    # The common denominator cancels, and whole weights keep long probabilities cheap to add.
    scale = common_denominator(outcome.probability for outcome in lottery)
    nothing: list[Rational] = [0] * len(instance.agents)
    total: dict[tuple[int, Bundle], list[Rational]] = {}
    chance: dict[tuple[int, Bundle], int] = defaultdict(int)
    for probability, allocation, payments in lottery:
        weight = int(probability * scale)
        for held in enumerate(allocation):
            shares = view(instance, held[0], allocation, payments)
            total[held] = [t + weight * s for t, s in zip(total.get(held, nothing), shares)]
            chance[held] += weight
    return {
        (agent, bundle, other): Fraction(share - shares[agent], chance[agent, bundle])
        for (agent, bundle), shares in total.items()
        for other, share in enumerate(shares)
        if other != agent
    }


def worst_envy(instance: Instance, lottery: Lottery) -> Fraction:
    """The least ε ≥ 0 for which the lottery is ε-iEF."""
    return max([Fraction(0), *interim_envy(instance, lottery).values()])


def least_acceptable(instance: Instance, agent: int, epsilon: Rational = 0) -> Fraction:
    """No ε-iEF lottery without payments ever gives the agent less (Lemma 3.4, with ε)."""
    n = len(instance.agents)
    return (sum(instance.values[agent], Fraction(0)) - (n - 1) * epsilon) / n
