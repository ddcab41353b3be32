"""Edges that no iEF lottery over matchings can use, each with the step that proves it."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ...budget import Budget
from ...exact.rational import common_denominator
from ...matching.assignment import Crowd, find_matching
from ...model.instance import Matching
from ..certificate import Json
from .question import Question

Veto = tuple[int, int, int]
"""(agent, item, other): with that item, the agent would envy whatever the other can hold."""


class Presolved(NamedTuple):
    """If there is a `crowd`, `edges` is what was left when it was found, and no lottery exists."""

    edges: list[list[int]]
    steps: list[Json]
    vetoes: dict[Veto, list[int]]
    crowd: Crowd | None


def acceptable_edges(question: Question) -> list[list[int]]:
    """Lemma 3.4: only proportional shares occur."""
    return [
        [j for j, value in enumerate(row) if value >= demand and (value or not question.positive)]
        for row, demand in zip(question.instance.values, question.demands())
    ]


def presolve(question: Question, budget: Budget, only: Collection[Veto] | None = None) -> Presolved:
    """`vetoes` gives the other's items at the time. With `only`, no other veto is used."""
    rows = question.instance.values
    unit = common_denominator([question.epsilon, *(value for row in rows for value in row)])
    values = [[int(value * unit) for value in row] for row in rows]
    slack = int(question.epsilon * unit)
    edges = acceptable_edges(question)
    steps: list[Json] = []
    vetoes: dict[Veto, list[int]] = {}
    while True:
        matching = find_matching(edges)
        if isinstance(matching, Crowd):
            steps.append({"rule": "hall", "agents": list(matching.agents)})
            return Presolved(edges, steps, vetoes, matching)
        steps += _close_tight_sets(edges, matching)
        known = len(vetoes)
        for agent, row in enumerate(values if only is None or only else ()):
            budget.check()
            for other, theirs in enumerate(edges):
                worst = sorted(theirs, key=row.__getitem__)[:2]
                for item in list(edges[agent]) if other != agent and theirs else ():
                    least = next((row[l] for l in worst if l != item), None)
                    veto = agent, item, other
                    if least is None or least <= row[item] + slack:
                        continue
                    if only is None or veto in only:
                        edges[agent].remove(item)
                        vetoes[veto] = [l for l in theirs if l != item]
                        steps.append({"rule": "envy", "agent": agent, "item": item, "other": other})
        if len(vetoes) == known:
            return Presolved(edges, steps, vetoes, None)


def _close_tight_sets(edges: list[list[int]], matching: Matching) -> list[Json]:
    """Remove every edge that lies in no perfect matching.

    The agents that one agent can displace, directly or not, need all the items they hold.
    """
    n = len(edges)
    holder = {item: agent for agent, item in enumerate(matching)}
    reach = [sum(1 << holder[item] for item in row) for row in edges]
    for middle in range(n):
        reach = [mask | reach[middle] if mask >> middle & 1 else mask for mask in reach]
    steps: list[Json] = []
    for mask in sorted(set(reach), key=lambda mask: (mask.bit_count(), mask)):
        members = [agent for agent in range(n) if mask >> agent & 1]
        taken = {matching[agent] for agent in members}
        losers = [i for i in range(n) if not mask >> i & 1 and not taken.isdisjoint(edges[i])]
        for agent in losers:
            edges[agent] = [item for item in edges[agent] if item not in taken]
        if losers:
            steps.append({"rule": "hall", "agents": members})
    return steps
