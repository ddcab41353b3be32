"""The pair relaxation (Adams and Johnson), solved roughly by entropic smoothing.

At temperature T the chance of a pair of edges is exp(reduced weight / T). Each step scales the
multipliers towards making those chances agree with the edges' own, as in Sinkhorn's method, with
momentum. As T falls, the bound falls to the relaxation's.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget
from ..matching.assignment import Conflicts, Graph
from ..matching.weights import Weights
from ..model.proofs import Hint
from .settings import EDGE_HEAT, LARGEST_MULTIPLIER, MOMENTUM, WATCH

Array = NDArray[Any]

NEVER = 1e9
"""The loss of what no matching contains."""
_STEP = 1 / (4 + 2 / EDGE_HEAT)


def clashes(graph: Graph, conflicts: Conflicts) -> Array:
    """For each two edges, whether no assignment without a conflict has both."""
    number = {edge: e for e, edge in enumerate(graph.all_edges())}
    agent, item = np.array(list(number)).T
    single = np.array(graph.seats)[item] == 1
    clash: Array = (agent[:, None] == agent) | ((item[:, None] == item) & single)
    for e, f in conflicts:
        if e in number and f in number:
            clash[number[e], number[f]] = True
    return clash


def signed_moments(margins: Array) -> Array:
    """The positive part and its square, and the same of the negative part."""
    return np.array([np.maximum(sign * margins, 0) ** p for sign in (1, -1) for p in (1, 2)])


def imbalances(chances: Array, moments: Array, agents: Array, least: float) -> tuple[Array, Array]:
    """For Newton's step on each envy row: the log of losses over gains, and how fast it falls."""
    up, up_squared, down, down_squared = (chances * moments) @ agents + 1e-35
    slope = np.maximum(up_squared / up + down_squared / down, least)
    return np.clip(np.log(down) - np.log(up), -3, 3), slope


class SmoothedRelaxation:
    """Multipliers on a fixed set of edges, kept from one call to the next.

    Only `items` that can turn an agent away are numbered. The others share the next number, and
    have no multipliers.
    """

    def __init__(self, graph: Graph, clash: Array) -> None:
        self.n, self.spare, self._m = len(graph.edges), graph.spare, len(graph.seats)
        self.edges = graph.all_edges()
        self.agent, item = np.array(self.edges).T
        self.starts = np.searchsorted(self.agent, np.arange(self.n))
        wanted, seats = np.bincount(item, minlength=self._m), np.array(graph.seats)
        self.items = np.flatnonzero(wanted > (seats if self.spare else 0))
        count = len(self.items)
        number = np.full(self._m, count)
        number[self.items] = np.arange(count)
        self.item, self.seats = number[item], np.append(seats[self.items], self.n)
        self._agents, self._items = np.eye(self.n)[self.agent], np.eye(count + 1)[self.item]
        self._ends = np.hstack([self._agents, self._items])
        self._others = (self.seats - self._items) * (np.arange(count + 1) < count)
        """By edge, the seats of each item that it leaves to the others."""
        self._clash = NEVER * clash
        self.by_agent, self.by_item = np.zeros_like(self._agents), np.zeros_like(self._items)
        self.prices = np.zeros(count + 1)

    def anneal(
        self,
        linear: Array,
        pair: Array,
        temperatures: Array,
        budget: Budget,
        envy: tuple[Array, Array] | None = None,
    ) -> None:
        """One step per temperature. `pair[e, f]` and `pair[f, e]` both count.

        `envy` is (margins by edge and edge, multipliers by edge and agent), to be improved too.
        """
        agents, items = self._agents, self._items
        short_agents, short_items = agents.astype(np.float32), items.astype(np.float32)
        open_items = (self._clash == 0) @ items * self._others > 0
        log_others = np.log(np.maximum(self._others, 1))
        state = [self.by_agent, self.by_item, self.prices]
        if envy is not None:
            margins, y = envy
            state.append(y)
            moments = signed_moments(margins).astype(np.float32)
        momentum = min(1 - min(0.2, 14 / len(temperatures)), MOMENTUM)
        before = [part.copy() for part in state]
        best, saved = np.inf, before
        for step, heat in enumerate(temperatures, 1):
            budget.check()
            if step % WATCH == 0:
                weights = pair if envy is None else pair + y[:, self.agent] * margins
                bound = self.losses(linear, weights)[0]
                if bound < best:
                    best, saved = bound, [part.copy() for part in state]
                elif bound > best + 5 * self.n * heat:
                    # The steps are swinging out of control: go back, and on with less momentum.
                    momentum = max(1 - 1.5 * (1 - momentum), 0.8)
                    for part, old, good in zip(state, before, saved):
                        part[:] = old[:] = good
            for part, old in zip(state, before):
                speed = part - old
                old[:] = part
                part += momentum * speed
            self._keep_signs()
            weights = pair
            if envy is not None:
                np.clip(y, 0, LARGEST_MULTIPLIER, out=y)
                weights = pair + y @ agents.T * margins
            # Differences need double precision, and chances only single.
            chances = np.multiply(self._reduced_pairs(weights), 1 / heat, dtype=np.float32)
            np.exp(np.clip(chances, -70, 30, out=chances), out=chances)
            edge_heat = heat * EDGE_HEAT * max(self.n - 1, 1)
            logs = self._reduced_edges(linear) / edge_heat
            logs = np.maximum(logs - np.maximum.reduceat(logs, self.starts)[self.agent], -50)
            logs -= np.log(np.add.reduceat(np.exp(logs), self.starts))[self.agent]
            excess = np.log(chances @ short_agents) - logs[:, None]
            self.by_agent += heat * _STEP * np.clip(excess, -20, 20) * (1 - agents)
            excess = np.log(chances @ short_items + 1e-35) - logs[:, None] - log_others
            self.by_item += heat * _STEP * np.clip(excess, -20, 20) * open_items
            self.prices[:-1] += 0.1 * edge_heat * np.log(np.exp(logs) @ items / self.seats)[:-1]
            self._keep_signs()
            if envy is not None:
                imbalance, slope = imbalances(chances, moments, short_agents, 0.1)
                y += 2 * heat * _STEP * imbalance / slope * (1 - agents)
                np.clip(y, 0, LARGEST_MULTIPLIER, out=y)

    def losses(self, linear: Array, pair: Array) -> tuple[float, Array, Array]:
        """A bound, and what each edge and each pair of edges (symmetric) loses against it."""
        pairs, edges = self._reduced_pairs(pair), self._reduced_edges(linear)
        for agent in range(self.n):
            own = self.agent == agent
            tops = np.maximum.reduceat(pairs[own], self.starts, axis=1)
            tops[(tops < -NEVER / 2)] = 0
            edges[own] += tops.sum(axis=1)
            pairs[own] -= tops[:, self.agent]
            pairs[:, own] = pairs[own].T
        best = np.maximum.reduceat(edges, self.starts)
        return float(best.sum() + self.prices @ self.seats), best[self.agent] - edges, -pairs

    def hint(self, scale: int, unit: Fraction) -> Hint:
        """For exact weights that are `unit` times the ones annealed."""
        factor = scale * unit / 2**48

        def whole(numbers: Array) -> list[int]:
            return [
                int(x * 2**48) * factor.numerator // factor.denominator for x in numbers.tolist()
            ]

        def by_item(numbers: Array) -> list[int]:
            known = dict(zip(self.items.tolist(), whole(numbers)))
            return [known.get(item, 0) for item in range(self._m)]

        shifts = {
            e: (whole(a), by_item(b)) for e, a, b in zip(self.edges, self.by_agent, self.by_item)
        }
        return Hint(scale, shifts, tuple(by_item(self.prices)))

    def _keep_signs(self) -> None:
        """Where a seat may stay empty, its item's constraints are inequalities."""
        for charges in (self.by_item, self.prices) if self.spare else ():
            np.maximum(charges, 0, out=charges)

    def _reduced_pairs(self, pair: Array) -> Array:
        shifts = np.hstack([self.by_agent, self.by_item])
        reduced: Array = pair + pair.T
        reduced -= np.hstack([shifts, self._ends]) @ np.hstack([self._ends, shifts]).T
        reduced -= self._clash
        return reduced

    def _reduced_edges(self, linear: Array) -> Array:
        shifted = self.by_agent.sum(axis=1) + (self.by_item * self._others).sum(axis=1)
        return np.asarray(linear + shifted - self.prices[self.item])


def find_hint(weights: Weights, conflicts: Conflicts, budget: Budget) -> Hint:
    relaxation = SmoothedRelaxation(graph := weights.graph(), clashes(graph, conflicts))
    number = {edge: e for e, edge in enumerate(relaxation.edges)}
    largest = weights.largest()
    linear = np.array([weights.linear[edge] / largest for edge in relaxation.edges])
    pair = np.zeros((len(number), len(number)))
    for edge, row in weights.pair.items():
        for other, weight in row.items():
            if edge in number and other in number:
                pair[number[edge], number[other]] = weight / largest
    sizes = np.abs(np.append(pair, linear))
    typical = np.median(sizes[sizes > 0]) if sizes.any() else 1
    relaxation.anneal(
        linear, pair, np.geomspace(0.05, min(typical / 100, 1e-3), 40 * weights.n), budget
    )
    return relaxation.hint(weights.short_scale(), Fraction(largest, weights.denominator))
