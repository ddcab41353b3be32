"""Proving, for all sizes at once, what no iEF lottery of a family can do.

The values add up to 1, so by Lemma 3.4 an iEF lottery gives every agent at least 1/n in every
outcome. No bundle is then empty, and each outcome is a matching, even if bundles are allowed.
"""

from __future__ import annotations

from .bands import AGENT, Band, Family, describe_span
from .lotteries import ValueProfile
from .signs import Expr, Span
from .verdict import require

Edges = dict[Span, list[Band]]
"""For each class of agents, the bands of values with the items that they might get."""


def prove_ceiling(family: Family, profile: ValueProfile) -> None:
    """No outcome of any iEF lottery gives any agent more than the profile does."""
    edges = {
        agents: [band for band in values if not domain.exceeds(1 / family.n, band.entry)]
        for agents, domain, values in family.rows(family.values)
    }
    while fixed := [
        band for bands in edges.values() for band in bands if _ruled_out(family, edges, band)
    ]:
        edges = {agents: [b for b in bands if b not in fixed] for agents, bands in edges.items()}
    for agents, bands in edges.items():
        domain = family.domain.within(AGENT, agents)
        require(
            all(domain.at_least(profile[agents], band.entry) for band in bands),
            f"no iEF lottery gives agent {describe_span(agents)} more than {profile[agents]}",
        )


def prove_padding(family: Family, core: int) -> None:
    """The instance is its first `core` agents and items, with bystanders added.

    A bystander values only an item of their own, which nobody else values. By Lemma 3.4 they get it
    in every iEF lottery, and they neither envy nor are envied. So the iEF lotteries are those of
    the core, which is the same at every size. An outcome dominated in the core stays dominated.
    """
    inside = Span(1, core)
    for agents, domain, values in family.rows(family.values):
        if domain.contains(inside, agents):
            require(
                all(domain.contains(inside, band.items) for band in values)
                and not any(part.free_symbols for b in values for part in (*b.items, b.entry)),
                f"agent {describe_span(agents)} values only the first {core} items, alike at every "
                "size",
            )
        else:
            require(
                domain.disjoint(inside, agents)
                and all(domain.contains(Span(AGENT, AGENT), band.items) for band in values),
                f"agent {describe_span(agents)} values only an item of their own",
            )


def _ruled_out(family: Family, edges: Edges, band: Band) -> bool:
    """Whether it follows from `edges` that no iEF lottery gives these agents these items."""
    agents = band.agents
    domain = family.domain.within(AGENT, agents)
    for items in family.items:
        # Items that only these agents can take, and as many as they are, leave them no others.
        if (
            domain.disjoint(items, band.items)
            and domain.equal(items.size, agents.size)
            and _takers(family, edges, items) == {agents}
        ):
            return True
    for kind, theirs in edges.items():
        if kind != agents and len(theirs) == 1 and _shuts_out(family, theirs[0], edges, band):
            return True
    if agents.size != 1:
        return False
    for better in family.row(family.values, agents):
        # If only one other agent can take a better item, ours knows who has it, and envies them.
        if domain.exceeds(better.entry, band.entry):
            others = _takers(family, edges, better.items.at(AGENT, agents.first)) - {agents}
            if domain.at_least(1, sum(other.size for other in others)):
                return True
    return False


def _shuts_out(family: Family, only: Band, edges: Edges, band: Band) -> bool:
    """Whether other agents, who can only get the items of `only`, rule out the edges of `band`."""
    if any(part.has(AGENT) for part in (*only.items, only.entry)):
        return False
    domain = family.domain.within(AGENT, band.agents)
    # They use up those items, if there are just as many.
    if domain.contains(only.items, band.items) and domain.equal(only.items.size, only.agents.size):
        return True
    if only.agents.size != 1:
        return False

    def worth(items: Span) -> Expr:
        """At most what each of these items is worth to that one agent."""
        for value in family.row(family.values, only.agents):
            if domain.contains(value.items.at(AGENT, only.agents.first), items):
                return value.entry.subs(AGENT, only.agents.first)
        return 0

    # Whatever our agent gets is as good to them as their own item, so it must never be better.
    return domain.exceeds(worth(band.items), only.entry) and all(
        domain.at_least(worth(edge.items), only.entry) for edge in edges[band.agents]
    )


def _takers(family: Family, edges: Edges, items: Span) -> set[Span]:
    """The classes in which some agent might get one of these items."""
    return {
        agents
        for agents, bands in edges.items()
        if not all(family.domain.within(AGENT, agents).disjoint(b.items, items) for b in bands)
    }
