"""Longest paths in a graph of envy between agents, or a cycle of positive weight."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import Rational


class Paths(NamedTuple):
    """The longest paths from all agents, or else a `cycle` of positive weight.

    If `cycle` is empty, `successor` leads from agent i along a longest path, of `lengths[i]`.
    """

    lengths: list[Rational]
    successor: dict[int, int]
    cycle: list[int]


def longest_paths(n: int, weights: Mapping[tuple[int, int], Rational], budget: Budget) -> Paths:
    """Return a longest path from each of n agents, or a cycle of positive weight (Bellman–Ford).

    `weights[i, k]` is the weight of the arc from agent i to agent k, and a path may be empty.
    Successors change only for a strict gain, so a cycle of successors has positive weight. Without
    such a cycle no length exceeds that of a simple path, so the lengths cannot grow for ever.
    """
    lengths: list[Rational] = [0] * n
    successor: dict[int, int] = {}
    while True:
        budget.check()
        before = list(lengths)
        for (i, k), weight in weights.items():
            if (through := weight + lengths[k]) > lengths[i]:
                lengths[i], successor[i] = through, k
        cycle = _find_cycle(successor)
        if cycle or lengths == before:
            return Paths(lengths, successor, cycle)


class Walk(NamedTuple):
    """A sequence of agents, with the total weight of the arcs between them."""

    weight: int
    agents: tuple[int, ...]


def heaviest_walks(
    n: int, weights: Mapping[tuple[int, int], int], budget: Budget
) -> list[list[Walk]]:
    """Return a heaviest walk from each of n agents to each, by Floyd and Warshall's method.

    `weights` has every arc, and no cycle of positive weight.
    """
    walks = [
        [Walk(0, (i,)) if i == k else Walk(weights[i, k], (i, k)) for k in range(n)]
        for i in range(n)
    ]
    for middle in range(n):
        budget.check()
        for row in walks:
            first = row[middle]
            for end, second in enumerate(walks[middle]):
                if (weight := first.weight + second.weight) > row[end].weight:
                    row[end] = Walk(weight, first.agents + second.agents[1:])
    return walks


def _find_cycle(successor: Mapping[int, int]) -> list[int]:
    """Return the agents of a cycle of successors, in order, or an empty list if there is none."""
    reached_from: dict[int, int] = {}
    for start in sorted(successor):
        agent, walk = start, []
        while agent in successor and agent not in reached_from:
            reached_from[agent] = start
            walk.append(agent)
            agent = successor[agent]
        if reached_from.get(agent) == start:
            return walk[walk.index(agent) :]
    return []
