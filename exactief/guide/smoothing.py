"""The pair relaxation (Adams and Johnson), solved roughly by entropic smoothing.

At temperature T the chance of a pair of edges is exp(reduced weight / T). Each step scales the
multipliers towards making the pairs' chances agree with the edges' chances, as in Sinkhorn's
method, with momentum. As T falls, the bound falls to the relaxation's bound.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget
from ..matching.assignment import Conflicts, Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..matching.weights import Weights
from ..model.instance import Edge
from ..model.proofs import Hint, KnapsackCharges
from . import settings as s

Array = NDArray[Any]

NEVER = 1e9
"""An edge or a pair of edges that no matching contains has this loss."""
LARGEST_EXPONENT = 30
"""Exponents are clipped to this size, so that sums of chances stay finite in single precision."""
LARGEST_IMBALANCE = 3
"""The logarithm of an imbalance is clipped to this size, which keeps Newton's steps short."""

_LEAST_PAIR_EXPONENT = -70
_LEAST_EDGE_EXPONENT = -50
_TINY_CHANCE = 1e-35
"""This amount is added to a sum of chances, so that the sum has a logarithm."""
_LARGEST_EXCESS = 20
"""A step corrects the logarithm of a chance by no more than this amount."""
_SHIFT_STEP = 1 / (4 + 2 / s.EDGE_TEMPERATURE_SHARE)
"""A shift moves by this share of the temperature times the excess that it corrects."""
_PRICE_STEP = 0.1
"""A price moves by this share of the edges' temperature times the excess that it corrects."""
_SIZE_TOLERANCE = 1e-12
"""A knapsack gets this much more capacity, so that rounding cannot overfill it."""
_LEAST_SLOPE = 0.1
"""Newton's step on an envy row assumes at least this slope."""

_LEAST_MOMENTUM = 0.8
_DECAYS_PER_RUN = 14
"""The momentum is chosen so that a step's effect decays by a factor of e this often in a run."""
_SWING = 5
"""The steps are swinging if the bound exceeds its best by this many temperatures per agent."""
_FRICTION_AFTER_SWING = 1.5
"""After a swing, the friction (1 − momentum) is multiplied by this factor."""

_FRACTION_BITS = 48
"""A multiplier keeps this many binary places on its way into a hint."""
_FIRST_HINT_TEMPERATURE = 0.05
_LAST_HINT_TEMPERATURE = 1e-3
_TEMPERATURES_PER_WEIGHT = 100
"""Annealing for a hint also cools until a typical weight is this many times the temperature."""
_HINT_STEPS_PER_AGENT = 40


def clashes(graph: Graph, conflicts: Conflicts, packing: Packing = NO_PACKING) -> Array:
    """Return a matrix that says, for each two edges, whether they cannot be used together.

    Two edges clash if they share an agent, share an item with a single seat, are a conflict, or
    overfill a knapsack.
    """
    number = {edge: e for e, edge in enumerate(graph.all_edges())}
    agent, item = np.array(list(number)).T
    has_one_seat = np.array(graph.seats)[item] == 1
    clash: Array = (agent[:, None] == agent) | ((item[:, None] == item) & has_one_seat)
    overfilling = [(edge, other) for edge in packing.uses for other in packing.clashing(edge)]
    for e, f in [*conflicts, *overfilling]:
        if e in number and f in number:
            clash[number[e], number[f]] = True
    return clash


def signed_moments(margins: Array) -> Array:
    """Return the stack of the margins' positive part, its square, negative part and its square."""
    positive, negative = np.maximum(margins, 0), np.maximum(-margins, 0)
    return np.array([positive, positive**2, negative, negative**2])


def imbalances(
    chances: Array, moments: Array, edge_agents: Array, least_slope: float
) -> tuple[Array, Array]:
    """Return each envy row's imbalance, and the rate at which the row's multiplier lowers it.

    The imbalance is the clipped logarithm of the row's expected negative part over its expected
    positive part. `moments` comes from `signed_moments`, and `edge_agents` marks each edge's agent.
    """
    up, up_squared, down, down_squared = (chances * moments) @ edge_agents + _TINY_CHANCE
    slope = np.maximum(up_squared / up + down_squared / down, least_slope)
    return _clip(np.log(down) - np.log(up), -LARGEST_IMBALANCE, LARGEST_IMBALANCE), slope


class FloatPacking(NamedTuple):
    """Knapsacks in floats: `sizes` by edge and knapsack, and `capacities`.

    Each knapsack is measured in its own largest size, which `units` holds as a whole number.
    """

    sizes: Array
    capacities: Array
    units: list[int]

    @classmethod
    def of(cls, packing: Packing, edges: list[Edge]) -> FloatPacking:
        """Return the knapsacks of the packing in floats, for these edges in their order."""
        units = [max(sizes.values(), default=1) for sizes in packing.members]
        sizes = np.zeros((len(edges), len(units)))
        for e, edge in enumerate(edges):
            for knapsack, size in packing.uses.get(edge, ()):
                sizes[e, knapsack] = size / units[knapsack]
        capacities = [capacity / unit for capacity, unit in zip(packing.capacities, units)]
        return cls(sizes, np.array(capacities) + _SIZE_TOLERANCE, units)

    def fit(self, assignments: Array) -> Array:
        """Return a mask of the assignments, each a row of edge numbers, that overfill nothing."""
        used = sum(self.sizes[edges] for edges in assignments.T)
        return np.asarray((used <= self.capacities).all(axis=1))


class Losses(NamedTuple):
    """A bound on every assignment's weight, and what each edge and each pair loses against it."""

    bound: float
    by_edge: Array
    by_pair: Array


class _Momentum:
    """Momentum for steps that change the arrays `parts` in place, with a way back from a swing."""

    def __init__(self, parts: list[Array], steps: int) -> None:
        self._parts = parts
        self._share = min(max(1 - _DECAYS_PER_RUN / steps, _LEAST_MOMENTUM), s.MOST_MOMENTUM)
        self._previous = [part.copy() for part in parts]
        self._best_parts, self._best_bound = self._previous, np.inf

    def carry_on(self) -> None:
        """Move each array further in the direction of its last change."""
        for part, previous in zip(self._parts, self._previous):
            speed = part - previous
            previous[:] = part
            part += self._share * speed

    def save_or_undo(self, bound: float, tolerance: float) -> None:
        """Save the arrays if `bound` is the least so far, or restore them if it is far worse.

        A bound more than `tolerance` above the best is a swing, which also lowers the momentum.
        """
        if bound < self._best_bound:
            self._best_parts, self._best_bound = [part.copy() for part in self._parts], bound
        elif bound > self._best_bound + tolerance:
            self._share = max(1 - _FRICTION_AFTER_SWING * (1 - self._share), _LEAST_MOMENTUM)
            for part, previous, best in zip(self._parts, self._previous, self._best_parts):
                part[:] = previous[:] = best


class SmoothedRelaxation:
    """The pair relaxation's multipliers on a fixed set of edges, kept from one call to the next.

    `by_agent[e, k]` is the weight shifted to edge e from its pairs with agent k's edges, and
    `by_item[e, l]` from its pairs with item l's edges. Only the `items` that can turn an agent away
    are numbered. All other items share the next number, and have no multipliers. Likewise
    `by_knapsack[e, t]` is the weight shifted to edge e for each unit of knapsack t.
    """

    def __init__(self, graph: Graph, clash: Array, packing: Packing = NO_PACKING) -> None:
        self.n, self.spare, self._m = len(graph.edges), graph.spare, len(graph.seats)
        self.edges = graph.all_edges()
        self.agent, item = np.array(self.edges).T
        self._first_edges = np.searchsorted(self.agent, np.arange(self.n))
        wanted, seats = np.bincount(item, minlength=self._m), np.array(graph.seats)
        self.items = np.flatnonzero(wanted > (seats if self.spare else 0))
        count = len(self.items)
        number = np.full(self._m, count)
        number[self.items] = np.arange(count)
        self.item = number[item]
        self.seats = np.append(seats[self.items], self.n)
        self._edge_agents = np.eye(self.n)[self.agent]
        self._edge_items = np.eye(count + 1)[self.item]
        self._seats_left = (self.seats - self._edge_items) * (np.arange(count + 1) < count)
        """Each edge leaves this many seats of each item to the other agents."""
        self._clash_losses = NEVER * clash
        self.by_agent = np.zeros_like(self._edge_agents)
        self.by_item = np.zeros_like(self._edge_items)
        self.prices = np.zeros(count + 1)
        self._knapsack_names, self.packing = packing.names, FloatPacking.of(packing, self.edges)
        self._edge_ends = np.hstack([self._edge_agents, self._edge_items, self.packing.sizes])
        self._units_left = self.packing.capacities - self.packing.sizes
        """Each edge leaves this many units of each knapsack to the other agents."""
        self.by_knapsack = np.zeros_like(self._units_left)
        self.unit_prices = np.zeros(len(packing))

    def anneal(
        self,
        linear: Array,
        pair: Array,
        temperatures: Array,
        budget: Budget,
        envy: tuple[Array, Array] | None = None,
    ) -> None:
        """Improve the multipliers for these edge and pair weights, by a step at each temperature.

        Both `pair[e, f]` and `pair[f, e]` count. If `envy` is given, it holds the envy margins by
        edge and edge, and the envy multipliers by edge and agent, which are improved in place too.
        """
        agents, items = self._edge_agents, self._edge_items
        # Differences of weights need double precision, but chances need only single precision.
        agents32, items32 = agents.astype(np.float32), items.astype(np.float32)
        is_open = (self._clash_losses == 0) @ items * self._seats_left > 0
        log_seats_left = np.log(np.maximum(self._seats_left, 1))
        multipliers = [self.by_agent, self.by_item, self.prices]
        sizes = self.packing.sizes
        if sizes.size:
            multipliers += [self.by_knapsack, self.unit_prices]
            sizes32, has_units = sizes.astype(np.float32), (self._clash_losses == 0) @ sizes > 0
            log_units_left = np.log(np.maximum(self._units_left, _SIZE_TOLERANCE))
        if envy is not None:
            margins, y = envy
            multipliers.append(y)
            moments = signed_moments(margins).astype(np.float32)
        # Two shifts act on every pair. Each knapsack adds another, so the step must be shorter.
        shift_step = _SHIFT_STEP * 2 / (2 + (sizes > 0).sum(axis=1).max())
        momentum = _Momentum(multipliers, len(temperatures))
        for step, temperature in enumerate(temperatures, 1):
            budget.check()
            if step % s.STEPS_BETWEEN_BOUNDS == 0:
                weights = pair if envy is None else pair + y[:, self.agent] * margins
                bound = self.losses(linear, weights).bound
                momentum.save_or_undo(bound, _SWING * self.n * temperature)
            momentum.carry_on()
            self._clip_negative_charges()

            weights = pair
            if envy is not None:
                _clip(y, 0, s.LARGEST_MULTIPLIER)
                weights = pair + y @ agents.T * margins
            chances = self._pair_chances(weights, temperature)
            edge_temperature = temperature * s.EDGE_TEMPERATURE_SHARE * max(self.n - 1, 1)
            logs = self._log_edge_chances(linear, edge_temperature)

            rate = temperature * shift_step
            excess = np.log(chances @ agents32) - logs[:, None]
            self.by_agent += rate * _clipped(excess) * (1 - agents)
            excess = np.log(chances @ items32 + _TINY_CHANCE) - logs[:, None] - log_seats_left
            self.by_item += rate * _clipped(excess) * is_open
            excess = np.log(np.exp(logs) @ items / self.seats)
            self.prices[:-1] += _PRICE_STEP * edge_temperature * excess[:-1]
            if sizes.size:
                excess = np.log(chances @ sizes32 + _TINY_CHANCE) - logs[:, None] - log_units_left
                self.by_knapsack += rate * _clipped(excess) * has_units
                excess = np.log(np.exp(logs) @ sizes / self.packing.capacities + _TINY_CHANCE)
                self.unit_prices += _PRICE_STEP * edge_temperature * _clipped(excess)
            self._clip_negative_charges()
            if envy is not None:
                imbalance, slope = imbalances(chances, moments, agents32, _LEAST_SLOPE)
                y += 2 * rate * imbalance / slope * (1 - agents)
                _clip(y, 0, s.LARGEST_MULTIPLIER)

    def losses(self, linear: Array, pair: Array) -> Losses:
        """Return an upper bound on an assignment's weight, and the losses of edges and of pairs.

        The losses are measured against the bound, and the matrix of pair losses is symmetric.
        """
        pairs, edges = self._reduced_pairs(pair), self._reduced_edges(linear)
        for agent in range(self.n):
            own = self.agent == agent
            tops = np.maximum.reduceat(pairs[own], self._first_edges, axis=1)
            tops[tops < -NEVER / 2] = 0
            edges[own] += tops.sum(axis=1)
            pairs[own] -= tops[:, self.agent]
            pairs[:, own] = pairs[own].T
        best = np.maximum.reduceat(edges, self._first_edges)
        bound = float(best.sum() + self.prices @ self.seats)
        bound += float(self.unit_prices @ self.packing.capacities)
        return Losses(bound, best[self.agent] - edges, -pairs)

    def hint(self, scale: int, unit: Fraction) -> Hint:
        """Return the multipliers, rounded to whole numbers at `scale`, as a hint for exact search.

        The exact weights are `unit` times the weights that were annealed.
        """
        one = 2**_FRACTION_BITS
        factor = scale * unit / one

        def whole(numbers: Array) -> list[int]:
            """Return the multipliers in exact units at the hint's scale, as whole numbers."""
            return [int(x * one) * factor.numerator // factor.denominator for x in numbers.tolist()]

        def for_all_items(numbers: Array) -> list[int]:
            """Return whole multipliers for all the graph's items, with 0 for unnumbered items."""
            known = dict(zip(self.items.tolist(), whole(numbers)))
            return [known.get(item, 0) for item in range(self._m)]

        shifts = {
            edge: (whole(by_agent), for_all_items(by_item))
            for edge, by_agent, by_item in zip(self.edges, self.by_agent, self.by_item)
        }
        knapsacks = {}
        for t, (name, size) in enumerate(zip(self._knapsack_names, self.packing.units)):
            price, *charges = whole(np.append(self.unit_prices[t], self.by_knapsack[:, t]))
            by_edge = {edge: a // size for edge, a in zip(self.edges, charges) if a >= size}
            knapsacks[name] = KnapsackCharges(price // size, by_edge)
        return Hint(scale, shifts, tuple(for_all_items(self.prices)), knapsacks)

    def _pair_chances(self, pair: Array, temperature: float) -> Array:
        """Return exp(reduced weight / temperature) for each pair of edges, in single precision."""
        chances: Array = np.multiply(self._reduced_pairs(pair), 1 / temperature, dtype=np.float32)
        _clip(chances, _LEAST_PAIR_EXPONENT, LARGEST_EXPONENT)
        np.exp(chances, out=chances)
        return chances

    def _log_edge_chances(self, linear: Array, temperature: float) -> Array:
        """Return the logarithm of each edge's chance, where each agent's chances add up to 1."""
        logs = self._reduced_edges(linear) / temperature
        tops = np.maximum.reduceat(logs, self._first_edges)
        logs = np.maximum(logs - tops[self.agent], _LEAST_EDGE_EXPONENT)
        logs -= np.log(np.add.reduceat(np.exp(logs), self._first_edges))[self.agent]
        return np.asarray(logs)

    def _clip_negative_charges(self) -> None:
        """Raise the knapsacks' negative multipliers to zero, and the items' if a seat stays empty.

        These constraints are inequalities, whose multipliers have a sign.
        """
        if self._knapsack_names:
            np.maximum(self.by_knapsack, 0, out=self.by_knapsack)
            np.maximum(self.unit_prices, 0, out=self.unit_prices)
        if self.spare:
            np.maximum(self.by_item, 0, out=self.by_item)
            np.maximum(self.prices, 0, out=self.prices)

    def _reduced_pairs(self, pair: Array) -> Array:
        """Return the symmetric weight of each pair of edges, less what is shifted to its edges."""
        shifts = np.concatenate([self.by_agent, self.by_item, self.by_knapsack], axis=1)
        one_way = pair - shifts @ self._edge_ends.T
        reduced: Array = one_way + one_way.T
        reduced -= self._clash_losses
        return reduced

    def _reduced_edges(self, linear: Array) -> Array:
        """Return each edge's weight, plus what is shifted to the edge, less the edge's prices."""
        shifted = self.by_agent.sum(axis=1) + (self.by_item * self._seats_left).sum(axis=1)
        if self._knapsack_names:
            shifted += (self.by_knapsack * self._units_left).sum(axis=1)
            shifted -= self.packing.sizes @ self.unit_prices
        return np.asarray(linear + shifted - self.prices[self.item])


def _clipped(excess: Array) -> Array:
    """Return the excesses, each limited to the size that a single step may correct."""
    return _clip(excess, -_LARGEST_EXCESS, _LARGEST_EXCESS)


def _clip(numbers: Array, least: float, most: float) -> Array:
    """Return the array, clipped in place. On small arrays, `np.clip` has more overhead."""
    np.maximum(numbers, least, out=numbers)
    np.minimum(numbers, most, out=numbers)
    return numbers


def find_hint(weights: Weights, conflicts: Conflicts, budget: Budget) -> Hint:
    """Return a hint for the exact search on `weights`, found by annealing the pair relaxation."""
    graph = weights.graph()
    relaxation = SmoothedRelaxation(
        graph, clashes(graph, conflicts, weights.packing), weights.packing
    )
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
    coldest = min(typical / _TEMPERATURES_PER_WEIGHT, _LAST_HINT_TEMPERATURE)
    temperatures = np.geomspace(_FIRST_HINT_TEMPERATURE, coldest, _HINT_STEPS_PER_AGENT * weights.n)
    relaxation.anneal(linear, pair, temperatures, budget)
    return relaxation.hint(weights.short_scale(), Fraction(largest, weights.denominator))
