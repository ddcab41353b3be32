"""Proving, for all sizes at once, that a family's lottery exists and is iEF.

By Birkhoff's theorem a doubly stochastic matrix of chances comes from some lottery over matchings.
The choice of lottery does not matter if every agent either always gets a favourite item, and so
envies nobody, or always gets one fixed item, and so learns nothing from the item. If the chances
are blocks with no item in common, we deal each block independently, and an item tells nothing about
the other blocks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy

from .bands import AGENT, ITEM, OTHER, Band, BandMatrix, Family, describe_span
from .signs import Domain, Expr, Span
from .verdict import Unconfirmed, require

ValueProfile = dict[Span, Expr]
"""A profile gives, for each class of agents, the value of their own item in every outcome."""


class EnvyFormula(NamedTuple):
    """A formula for the interim envy of `AGENT` in `agents` for `OTHER` in `others`.

    The envy equals `amount` if `exact`, and is otherwise at most `amount`.
    """

    agents: Span
    others: Span
    amount: Expr
    exact: bool


def prove_normalised(family: Family) -> None:
    """Prove that the classes split 1..n, and that each agent's values are ≥ 0 and add up to 1."""
    domain = family.domain
    for classes in (family.agents, family.items):
        ends = [Span(0, 0), *classes, Span(family.n + 1, family.n + 1)]
        require(
            all(domain.at_least(part.size, 1) for part in classes)
            and all(domain.equal(a.last + 1, b.first) for a, b in pairwise(ends)),
            "the classes split 1 to n",
        )
    _prove_rows(family, family.values, "values")


def prove_profile(family: Family, chances: BandMatrix) -> ValueProfile:
    """Return each class of agents' value for their own item, in a lottery with these chances.

    This proves that such a lottery exists, and that no agent's value depends on the outcome.
    """
    _prove_rows(family, chances, "chances")
    for items in family.items:
        domain = family.domain.within(ITEM, items)
        total = sum(_column_contribution(domain, band) for band in chances)
        require(domain.equal(total, 1), f"the chances of item {describe_span(items)} add up to 1")
    profile = {}
    for agents, domain, values in family.rows(family.values):
        own, *rest = (
            _total_value(domain, values, held.items) / held.items.size
            for held in family.row(chances, agents)
        )
        # An average over several items is each item's value only if one band has all the items.
        alike = all(
            domain.contains(value.items, held.items) or domain.disjoint(value.items, held.items)
            for held in family.row(chances, agents)
            for value in values
        )
        require(
            alike and not own.has(AGENT) and all(domain.equal(own, value) for value in rest),
            f"agent {describe_span(agents)} has the same value in every outcome",
        )
        profile[agents] = own
    return profile


def prove_ief(family: Family, profile: ValueProfile) -> list[EnvyFormula]:
    """Prove that the family's lottery is iEF, and return a formula for every interim envy."""
    found = []
    for agents, domain, values in family.rows(family.values):
        own = profile[agents]
        if all(domain.at_least(own, value.entry) for value in values):
            found.append(
                EnvyFormula(agents, Span(sympy.S.One, family.n), sympy.S.Zero, exact=False)
            )
            continue
        held, *more = family.row(family.chances, agents)
        require(
            not more and (domain.equal(held.items.size, 1) or _in_blocks(family)),
            f"agent {describe_span(agents)} always gets a favourite item, the same item, or one of "
            "a block",
        )
        # Within a block, the profile shows that all items are alike to the agent. So the value
        # that the agent expects of another in their block does not depend on their own item.
        for other_class, envious, others in _agents_and_others(family, agents):
            both_agents = family.domain.within(AGENT, envious).within(OTHER, others)
            expected = sum(
                theirs.entry.subs(AGENT, OTHER)
                * _total_value(both_agents, values, theirs.items.at(AGENT, OTHER))
                for theirs in family.row(family.chances, other_class)
            )
            require(
                both_agents.at_least(own, expected),
                f"agent {describe_span(envious)} does not envy agent {describe_span(others)}",
            )
            found.append(EnvyFormula(envious, others, expected - own, exact=True))
    return found


def _in_blocks(family: Family) -> bool:
    """Return whether the family's chances are constant blocks that share no agent and no item."""
    domain, bands = family.domain, family.chances
    return not any(part.has(AGENT) for b in bands for part in (*b.items, b.entry)) and all(
        domain.disjoint(a.items, b.items) and domain.disjoint(a.agents, b.agents)
        for a, b in combinations(bands, 2)
    )


def _agents_and_others(family: Family, agents: Span) -> Iterator[tuple[Span, Span, Span]]:
    """Yield spans that cover every choice of an agent in `agents` and a different agent.

    Each entry has the other agent's class, the span of the first agent, and the span of the other
    agent, which may depend on `AGENT`.
    """
    for other_class in family.agents:
        if other_class != agents or (agents.size != 1 and _in_blocks(family)):
            yield other_class, agents, other_class
        elif agents.size != 1:
            yield other_class, Span(agents.first + 1, agents.last), Span(agents.first, AGENT - 1)
            yield other_class, Span(agents.first, agents.last - 1), Span(AGENT + 1, agents.last)


def _prove_rows(family: Family, matrix: BandMatrix, what: str) -> None:
    """Prove that each row of the matrix is ≥ 0 and adds up to 1. Messages call
    the entries `what`.
    """
    everyone = Span(1, family.n)
    require(
        all(family.domain.contains(everyone, band.agents) for band in matrix),
        f"only agents 1 to n have {what}",
    )
    for agents, domain, bands in family.rows(matrix):
        require(
            all(domain.contains(everyone, band.items) for band in bands)
            and all(domain.at_least(band.items.size, 1) for band in bands)
            and all(domain.disjoint(a.items, b.items) for a, b in combinations(bands, 2))
            and all(domain.at_least(band.entry, 0) for band in bands)
            and domain.equal(sum(band.entry * band.items.size for band in bands), 1),
            f"the {what} of agent {describe_span(agents)} are at least 0 and add up to 1",
        )


def _column_contribution(domain: Domain, band: Band) -> Expr:
    """Return what the band, a block or a diagonal, adds to the sum of the column of `ITEM`."""
    column, shift = Span(ITEM, ITEM), band.items.first - AGENT
    if band.items.size == 1 and not shift.has(AGENT):
        reached = Span(band.agents.first + shift, band.agents.last + shift)
        return band.entry.subs(AGENT, ITEM - shift) * _overlap(domain, reached, column)
    require(
        not any(part.has(AGENT) for part in (*band.items, band.entry)),
        "each band of chances is a block or a diagonal",
    )
    return band.entry * band.agents.size * _overlap(domain, band.items, column)


def _total_value(domain: Domain, values: Sequence[Band], items: Span) -> Expr:
    """Return the total value of `items` to an agent whose row has the bands `values`."""
    return sympy.Add(*(value.entry * _overlap(domain, value.items, items) for value in values))


def _overlap(domain: Domain, a: Span, b: Span) -> Expr:
    """Return how many integers two spans share, provided the spans are disjoint or nested."""
    if domain.disjoint(a, b):
        return 0
    for outer, inner in ((a, b), (b, a)):
        if domain.contains(outer, inner):
            return inner.size
    raise Unconfirmed(
        f"it could not be shown how items {describe_span(a)} and {describe_span(b)} overlap"
    )
