"""Proving, for all sizes at once, what no iEF lottery of a family can do.

The values add up to 1, so by Lemma 3.4 an iEF lottery gives every agent at least 1/n in every
outcome. No bundle is then empty, and each outcome is a matching, even if bundles are allowed.
"""

from __future__ import annotations

from .bands import AGENT, Band, Family, describe_span
from .lotteries import ValueProfile
from .signs import Expr, Span
from .verdict import require

PossibleEdges = dict[Span, list[Band]]
"""This maps each class of agents to the bands of values whose items those agents might get."""


def prove_ceiling(family: Family, profile: ValueProfile) -> None:
    """Prove that no outcome of any iEF lottery gives any agent more than the profile does."""
    edges = {
        agents: [band for band in values if not domain.exceeds(1 / family.n, band.entry)]
        for agents, domain, values in family.rows(family.values)
    }
    while excluded := [
        band for bands in edges.values() for band in bands if _ruled_out(family, edges, band)
    ]:
        edges = {agents: [b for b in bands if b not in excluded] for agents, bands in edges.items()}
    for agents, bands in edges.items():
        domain = family.domain.within(AGENT, agents)
        require(
            all(domain.at_least(profile[agents], band.entry) for band in bands),
            f"no iEF lottery gives agent {describe_span(agents)} more than {profile[agents]}",
        )


def prove_padding(family: Family, core: int) -> None:
    """Prove that each instance of the family is its first `core` agents and items, plus bystanders.

    A bystander values only an item of their own, which nobody else values. By Lemma 3.4 a bystander
    gets that item in every iEF lottery, and neither envies nor is envied. So the iEF lotteries are
    the lotteries of the core, which does not change with the size. An outcome dominated in the core
    stays dominated.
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


def _ruled_out(family: Family, edges: PossibleEdges, band: Band) -> bool:
    """Return whether it follows that no iEF lottery gives the band's agents the band's items.

    `edges` holds every item that each class of agents might still get.
    """
    agents = band.agents
    domain = family.domain.within(AGENT, agents)
    for items in family.items:
        # If only these agents can take a class of items, and there are as many items as agents,
        # then these agents get no other items.
        if (
            domain.disjoint(items, band.items)
            and domain.equal(items.size, agents.size)
            and _takers(family, edges, items) == {agents}
        ):
            return True
    for other_class, theirs in edges.items():
        if (
            other_class != agents
            and len(theirs) == 1
            and _shuts_out(family, theirs[0], edges, band)
        ):
            return True
    if agents.size != 1:
        return False
    for better in family.row(family.values, agents):
        # If only one other agent can take a better item, the band's agent knows who holds the
        # better item, and envies the holder.
        if domain.exceeds(better.entry, band.entry):
            others = _takers(family, edges, better.items.at(AGENT, agents.first)) - {agents}
            if domain.at_least(1, sum(other.size for other in others)):
                return True
    return False


def _shuts_out(family: Family, only: Band, edges: PossibleEdges, band: Band) -> bool:
    """Return whether the agents of `only` keep the agents of `band` from the items of `band`.

    The agents of `only` can get nothing but the items of `only`. They shut the band out if they use
    up its items, or if they would envy an agent who may get its items.
    """
    if any(part.has(AGENT) for part in (*only.items, only.entry)):
        return False
    domain = family.domain.within(AGENT, band.agents)
    # The agents of `only` use up its items, if there are as many agents as items.
    if domain.contains(only.items, band.items) and domain.equal(only.items.size, only.agents.size):
        return True
    if only.agents.size != 1:
        return False

    def worth(items: Span) -> Expr:
        """Return a lower bound on what each of the items is worth to the sole agent of `only`."""
        for value in family.row(family.values, only.agents):
            if domain.contains(value.items.at(AGENT, only.agents.first), items):
                return value.entry.subs(AGENT, only.agents.first)
        return 0

    # The sole agent of `only` values whatever an agent of `band` might get at least as much as
    # their own item. Any chance of a strictly better item would therefore cause envy.
    return domain.exceeds(worth(band.items), only.entry) and all(
        domain.at_least(worth(edge.items), only.entry) for edge in edges[band.agents]
    )


def _takers(family: Family, edges: PossibleEdges, items: Span) -> set[Span]:
    """Return the classes of agents in which some agent might get one of the items."""
    return {
        agents
        for agents, bands in edges.items()
        if not all(family.domain.within(AGENT, agents).disjoint(b.items, items) for b in bands)
    }
