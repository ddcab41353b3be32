"""For each agent and each share that they can get, what they expect the others to hold."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import add_up, common_denominator, scaled
from ...model.instance import Bundle, Instance
from ...model.lottery import Lottery, Outcome
from ...model.rows import EnvyRow
from ...text.view import show_items, show_name, show_percent
from ..money import Bills, show_cents
from .graph import standing
from .parts import short, tight

_MOST_HOLDINGS = 3

Draws = list[tuple[int, Outcome]]
"""These outcomes have whole weights, which keep long probabilities cheap to add."""


class Share(NamedTuple):
    """A bundle that an agent may get, with its chance, its worth and any money, all as text."""

    bundle: str
    chance: str
    worth: str
    money: str


class Comparison(NamedTuple):
    """The expected worth of another agent's share, and the bundles that this agent likely holds."""

    worth: str
    standing: str
    holdings: list[str]


class Card(NamedTuple):
    """One agent's shares, and for each other agent a comparison under each share."""

    name: str
    shares: list[Share]
    others: list[tuple[str, list[Comparison]]]

    @property
    def envious(self) -> bool:
        """Return whether the agent envies anyone under any of their shares."""
        return any(each.standing == "envy" for _, row in self.others for each in row)


def outlook(
    instance: Instance, lottery: Lottery, envy: Mapping[EnvyRow, Fraction], bills: Bills | None
) -> list[Card]:
    """Return a card for each agent on what they expect the others to hold, share by share."""
    tickets = common_denominator(outcome.probability for outcome in lottery)
    draws = [(scaled(outcome.probability, tickets), outcome) for outcome in lottery]
    return [_card(instance, agent, draws, envy, bills) for agent in range(len(instance.agents))]


def _card(
    instance: Instance,
    agent: int,
    draws: Draws,
    envy: Mapping[EnvyRow, Fraction],
    bills: Bills | None,
) -> Card:
    """Return the agent's card: each share they may get, compared with every other agent's share."""
    by_share: dict[Bundle, Draws] = defaultdict(list)
    for weight, outcome in draws:
        by_share[outcome.allocation[agent]].append((weight, outcome))
    tickets, shares = sum(weight for weight, _ in draws), []
    rows: dict[int, list[Comparison]] = {k: [] for k in range(len(instance.agents)) if k != agent}
    for bundle, given in sorted(by_share.items()):
        total = sum(weight for weight, _ in given)
        paid = add_up(weight * outcome.payment(agent) for weight, outcome in given) / total
        own = instance.worth(agent, bundle) + paid
        varies = any(outcome.payment(agent) != paid for _, outcome in given)
        size = short(abs(paid))
        if bills:
            billed = None if varies else abs(bills.rounded(given[0][1])[agent])
            size = tight(show_cents(abs(paid), billed))
        money = f"{'receives' if paid > 0 else 'pays'} {size}" if paid else ""
        if paid and varies:
            money += " on average"
        chance = show_percent(Fraction(total, tickets))
        shares.append(Share(show_items(instance, bundle), chance, short(own), money))
        for other, row in rows.items():
            amount = envy[EnvyRow(agent, bundle, other)]
            holdings = _holdings(instance, other, given, total)
            row.append(Comparison(short(own + amount), standing(amount), holdings))
    others = [(show_name(instance.agents[other]), row) for other, row in rows.items()]
    return Card(show_name(instance.agents[agent]), shares, others)


def _holdings(instance: Instance, other: int, given: Draws, total: int) -> list[str]:
    """Return the `other` agent's likeliest bundles in the `given` outcomes, with percentages.

    `total` is the weight of all the given outcomes. Bundles that do not fit are only counted.
    """
    chances: Counter[Bundle] = Counter()
    for weight, outcome in given:
        chances[outcome.allocation[other]] += weight
    parts = []
    for bundle, weight in chances.most_common(_MOST_HOLDINGS):
        text = show_items(instance, bundle)
        if weight < total:
            text += f" {show_percent(Fraction(weight, total))}"
        parts.append(text)
    if len(chances) > _MOST_HOLDINGS:
        parts[-1] = f"{len(chances) - _MOST_HOLDINGS + 1} more"
    return parts
