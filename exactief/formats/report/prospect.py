"""A lottery as one agent sees it, by their own values alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from heapq import nlargest
from typing import NamedTuple

from ...exact.rational import add_up, common_denominator, scaled
from ...model.instance import Instance
from ...model.lottery import Lottery, Outcome


class Deal(NamedTuple):
    """The average worth to the agent of the `holder`'s items, and the holder's average payment."""

    holder: int
    worth: Fraction
    payment: Fraction

    @property
    def net(self) -> Fraction:
        """Return the worth of the items plus the money received."""
        return self.worth + self.payment


class Situation(NamedTuple):
    """A set of outcomes that the agent cannot tell apart, with everyone's average deal in it.

    The `others` are the best few deals of other agents, with the best deal first.
    """

    outcomes: Lottery
    chance: Fraction
    own: Deal
    others: list[Deal]

    @property
    def envy(self) -> Fraction:
        """Return by how much the best other deal beats the agent's own, or 0 if no deal does."""
        if not self.others:
            return Fraction(0)
        return max(self.others[0].net - self.own.net, Fraction(0))


def grouped(outcomes: Iterable[Outcome], seen: Callable[[Outcome], Hashable]) -> list[Lottery]:
    """Return the outcomes grouped by the value of `seen`, with the likeliest group first."""
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[seen(outcome)].append(outcome)
    return sorted(map(tuple, groups.values()), key=chance_of, reverse=True)


def chance_of(outcomes: Iterable[Outcome]) -> Fraction:
    """Return the total probability of the outcomes."""
    return add_up(outcome.probability for outcome in outcomes)


def situations(
    instance: Instance, lottery: Lottery, agent: int, seen: Callable[[Outcome], Hashable], kept: int
) -> list[Situation]:
    """Return the situations that the agent can be in, likeliest first.

    Outcomes with equal values of `seen` look alike to the agent, and form one situation. Each
    situation keeps the deals of `kept` other agents.
    """
    return [_situation(instance, outcomes, agent, kept) for outcomes in grouped(lottery, seen)]


def envy_on_seeing_payment(instance: Instance, lottery: Lottery, agent: int) -> Fraction | None:
    """Return the agent's worst envy if they see their own payment as well as their items.

    Return None if seeing the payment makes their worst envy no greater.
    """

    def worst(seen: Callable[[Outcome], Hashable]) -> Fraction:
        """Return the agent's worst envy on learning `seen`."""
        return max(case.envy for case in situations(instance, lottery, agent, seen, kept=1))

    envy = worst(lambda outcome: (outcome.allocation[agent], outcome.payment(agent)))
    return envy if envy > worst(lambda outcome: outcome.allocation[agent]) else None


def _situation(instance: Instance, outcomes: Lottery, agent: int, kept: int) -> Situation:
    """Return the agent's own deal and the `kept` best others in their eyes, given the outcomes."""
    # Whole weights and whole values keep the sums over many agents cheap.
    tickets = common_denominator(outcome.probability for outcome in outcomes)
    weights = [scaled(outcome.probability, tickets) for outcome in outcomes]
    (values, unit), total = instance.whole, sum(weights)
    row, n = values[agent], len(instance.agents)
    worths = [0] * n
    payments: list[Fraction | int] = [0] * n
    for weight, outcome in zip(weights, outcomes):
        for k, bundle in enumerate(outcome.allocation):
            for item in bundle:
                worths[k] += weight * row[item]
        for k, payment in enumerate(outcome.payments or ()):
            payments[k] += weight * payment

    def deal(k: int) -> Deal:
        """Return agent k's average deal."""
        return Deal(k, Fraction(worths[k], total * unit), Fraction(payments[k], total))

    nets = [worth + unit * payment for worth, payment in zip(worths, payments)]
    best = nlargest(kept, (k for k in range(n) if k != agent), key=nets.__getitem__)
    return Situation(outcomes, Fraction(total, tickets), deal(agent), list(map(deal, best)))
