"""A lottery as one agent sees it, by their own values alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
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

    The `others` are sorted with the best deal first.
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
    instance: Instance, lottery: Lottery, agent: int, seen: Callable[[Outcome], Hashable]
) -> list[Situation]:
    """Return the situations that the agent can be in, likeliest first.

    Outcomes with equal values of `seen` look alike to the agent, and form one situation.
    """
    return [_situation(instance, outcomes, agent) for outcomes in grouped(lottery, seen)]


def _situation(instance: Instance, outcomes: Lottery, agent: int) -> Situation:
    """Return everyone's average deal in the agent's eyes, given these outcomes."""
    # Whole weights keep long probabilities cheap to add.
    tickets = common_denominator(outcome.probability for outcome in outcomes)
    weights = [scaled(outcome.probability, tickets) for outcome in outcomes]

    def mean(amounts: Iterable[Fraction]) -> Fraction:
        """Return the average of the amounts, weighted by their outcomes' probabilities."""
        return add_up(w * x for w, x in zip(weights, amounts)) / sum(weights)

    deals = [
        Deal(
            k,
            mean(instance.worth(agent, outcome.allocation[k]) for outcome in outcomes),
            mean(outcome.payment(k) for outcome in outcomes),
        )
        for k in range(len(instance.agents))
    ]
    own = deals.pop(agent)
    deals.sort(key=lambda deal: -deal.net)
    return Situation(outcomes, Fraction(sum(weights), tickets), own, deals)
