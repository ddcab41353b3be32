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
    """What someone's items are worth to the agent, and what that someone receives, on average."""

    holder: int
    worth: Fraction
    payment: Fraction

    @property
    def net(self) -> Fraction:
        return self.worth + self.payment


class Situation(NamedTuple):
    """Outcomes that the agent cannot tell apart. The best of the `others` comes first."""

    outcomes: Lottery
    chance: Fraction
    own: Deal
    others: list[Deal]

    @property
    def envy(self) -> Fraction:
        return max([Fraction(0), *(deal.net - self.own.net for deal in self.others[:1])])


def grouped(outcomes: Iterable[Outcome], seen: Callable[[Outcome], Hashable]) -> list[Lottery]:
    """By what is seen of them, the likeliest first."""
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[seen(outcome)].append(outcome)
    return sorted(map(tuple, groups.values()), key=chance_of, reverse=True)


def chance_of(outcomes: Iterable[Outcome]) -> Fraction:
    return add_up(outcome.probability for outcome in outcomes)


def cases(
    instance: Instance, lottery: Lottery, agent: int, seen: Callable[[Outcome], Hashable]
) -> list[Situation]:
    return [_case(instance, outcomes, agent) for outcomes in grouped(lottery, seen)]


def _case(instance: Instance, outcomes: Lottery, agent: int) -> Situation:
    # Whole weights keep long probabilities cheap to add.
    tickets = common_denominator(outcome.probability for outcome in outcomes)
    weights = [scaled(outcome.probability, tickets) for outcome in outcomes]

    def mean(amounts: Iterable[Fraction]) -> Fraction:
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
