"""A knapsack restates a row a(A) ≥ b as Σ u ≤ C, with integer sizes u ≥ 0 for the edges of A.

With one item each, every agent is a chooser, who has exactly one edge in an allocation. In a
partition every item is a chooser. An edge's size is what its coefficient lacks of its chooser's
largest coefficient. No size is negative, so a search can stop as soon as a knapsack overflows.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import gcd
from typing import NamedTuple

from .arithmetic import common
from .instance import Edge
from .limits import length
from .reader import Field
from .rule import RowName, RuleRow
from .seats import Seats
from .spaces import Space

Choices = list[list[tuple[int, int, int]]]  # For each free agent: edge number, item number, cost.


class Knapsack(NamedTuple):
    """An allocation satisfies the knapsack's row just if its sizes add up to at most `capacity`."""

    capacity: int
    listed: dict[Edge, int]  # The size of each edge that has a coefficient in the row.
    usual: dict[int, int]  # For each chooser of a listed edge, the size of their other edges.


class Pricing(NamedTuple):
    """A hint gives each unused unit of a knapsack a price, which the matched edges may raise."""

    price: int
    charges: list[tuple[Edge, int]]


class Knapsacks:
    """This class holds the knapsack of each of some rows, and the edges that they bar."""

    def __init__(self, space: Space, rows: Mapping[RowName, RuleRow]) -> None:
        """Restate the rows, none of which may be an equality, for the allocations of the space."""
        self.instance, self.budget = space.instance, space.instance.budget
        self.side = 0 if space.one_each else 1  # The place of the chooser in an edge.
        self.options = self.instance.m if space.one_each else self.instance.n  # For each chooser.
        self.length, self.held = 1, 0  # The length of the longest number, and of all numbers.
        self.by_name = {name: self._restate(row) for name, row in rows.items()}
        self._names = list(self.by_name)
        self._room: list[int] = []  # What is left of each knapsack if no listed edge is used.
        self._changes: dict[Edge, list[tuple[int, int]]] = {}  # What a listed edge takes beyond it.
        self._barred: set[Edge] = set()
        self._only: dict[int, set[Edge]] = {}  # For a chooser whose unlisted edges are barred.
        self._all_barred = any(each.capacity < 0 for each in self.by_name.values())
        for k, knapsack in enumerate(self.by_name.values()):
            self._index(k, knapsack)

    def _restate(self, row: RuleRow) -> Knapsack:
        """Return the row's knapsack, whose sizes have no common factor."""
        numbers = [*row.coefficients.values(), row.bound]
        (*coefficients, bound), unit = common(self.budget, numbers, "a rule")
        size = length(max(map(abs, [*coefficients, bound])))
        self.length, self.held = max(self.length, size), self.held + len(numbers) * size
        self.budget.hold(self.held, "the rules")
        self.budget.work(50 + len(numbers) * (10 + size * size))
        by_chooser: dict[int, dict[Edge, int]] = {}
        for edge, coefficient in zip(row.coefficients, coefficients, strict=True):
            by_chooser.setdefault(edge[self.side], {})[edge] = coefficient
        capacity, listed, usual = -bound, dict[Edge, int](), dict[int, int]()
        for chooser, of_edge in by_chooser.items():
            largest, usual[chooser] = max(of_edge.values()), 0
            if len(of_edge) < self.options:  # An edge that is not listed has the coefficient 0.
                largest = usual[chooser] = max(largest, 0)
            capacity += largest
            listed |= {edge: largest - coefficient for edge, coefficient in of_edge.items()}
        grain = gcd(*listed.values(), *usual.values()) or unit
        return Knapsack(
            capacity // grain,
            {edge: u // grain for edge, u in listed.items()},
            {chooser: u // grain for chooser, u in usual.items()},
        )

    def _index(self, k: int, knapsack: Knapsack) -> None:
        """Note what each listed edge takes of knapsack number k, and which edges it bars."""
        capacity, listed, usual = knapsack
        self.budget.work(10 * len(listed))
        self._room.append(capacity - sum(usual.values()))
        only: dict[int, set[Edge]] = {c: set() for c, u in usual.items() if u > capacity}
        for edge, u in listed.items():
            chooser = edge[self.side]
            self._changes.setdefault(edge, []).append((k, u - usual[chooser]))
            if u > capacity:
                self._barred.add(edge)
            elif chooser in only:
                only[chooser].add(edge)
        for chooser, edges in only.items():
            self._only[chooser] = edges & self._only.get(chooser, edges)

    def allows_edge(self, edge: Edge) -> bool:
        """Return whether the edge is not barred, which means that alone it fits every knapsack."""
        if self._all_barred or edge in self._barred:
            return False
        only = self._only.get(edge[self.side])
        return only is None or edge in only

    def overfilled(self, edges: Iterable[Edge]) -> RowName | None:
        """Return the name of the first row that the allocation with these edges breaks, or None."""
        changes = [self._changes.get(edge, ()) for edge in edges]
        self.budget.work(len(changes) + (len(self._room) + sum(map(len, changes))) * self.length)
        room = self._room[:]
        for of_edge in changes:
            for k, change in of_edge:
                room[k] -= change
        return next((name for name, left in zip(self._names, room, strict=True) if left < 0), None)

    def read_pricings(self, field: Field) -> dict[RowName, Pricing]:
        """Return the price and the charges for each row that a hint's `knapsacks` name."""
        n, m = self.instance.n, self.instance.m
        pricings: dict[RowName, Pricing] = {}
        for entry in field.entries():
            *parts, price, charges = entry.entries(5)
            if (name := tuple(part.integer() for part in parts)) not in self.by_name:
                entry.reject("names no row of an 'always' rule that is in force")
            if name in pricings:
                entry.reject("repeats an earlier row")
            triples = [charge.entries(3) for charge in charges.entries()]
            self.budget.work(20 + 10 * len(triples))
            pricings[name] = Pricing(
                price.integer(0), [((i.index(n), j.index(m)), q.integer(0)) for i, j, q in triples]
            )
        return pricings

    def on_edges(self, edges: Sequence[Edge], pricings: Mapping[RowName, Pricing]) -> "Packing":
        """Return the knapsacks for one search, which numbers its edges as they are listed."""
        return Packing(self, edges, pricings)


class Packing:
    """A packing holds the knapsacks of one search, by the numbers of its edges.

    At a node, the knapsacks' `room` says how many units each has left, and their `rates` say what
    each unit costs if it stays unused. Neither is ever negative.
    """

    def __init__(
        self, knapsacks: Knapsacks, edges: Sequence[Edge], pricings: Mapping[RowName, Pricing]
    ) -> None:
        """Keep each knapsack that has a pricing, or that these edges could overfill."""
        self.budget, self.edges, self.length = knapsacks.budget, edges, knapsacks.length
        self.capacities: list[int] = []
        self.prices: list[int] = []
        self.sizes: list[dict[int, int]] = []  # For each knapsack, the positive sizes by edge.
        self.loads: list[list[tuple[int, int]]] = [[] for _ in edges]  # The same sizes, transposed.
        self.charges: list[list[tuple[int, int]]] = [[] for _ in edges]  # A knapsack and a charge.
        self._priced = [0] * len(edges)  # Bit k: knapsack k has a pricing and a size for the edge.
        self._number = {edge: e for e, edge in enumerate(edges)}
        by_chooser: dict[int, list[int]] = {}
        for e, edge in enumerate(edges):
            by_chooser.setdefault(edge[knapsacks.side], []).append(e)
        held = 0
        for name, (capacity, listed, usual) in knapsacks.by_name.items():
            sizes, heaviest_load = dict[int, int](), 0
            for chooser, size in usual.items():
                own = by_chooser.get(chooser, [])
                self.budget.work(5 + 2 * len(own) * knapsacks.length)
                of_edge = {e: u for e in own if (u := listed.get(edges[e], size))}
                heaviest_load += max(of_edge.values(), default=0)
                sizes |= of_edge
            if heaviest_load > capacity or name in pricings:
                held += len(sizes) * knapsacks.length
                self.budget.hold(held, "the knapsacks")
                self._add(capacity, sizes, pricings.get(name))
        self._heaviest = [max(sizes.values(), default=0) for sizes in self.sizes]

    def _add(self, capacity: int, sizes: dict[int, int], pricing: Pricing | None) -> None:
        """Add one knapsack. A charge for an edge that the search lacks is ignored."""
        k = len(self.sizes)
        self.capacities.append(capacity)
        self.sizes.append(sizes)
        self.prices.append(0 if pricing is None else pricing.price)
        for e, u in sizes.items():
            self.loads[e].append((k, u))
        if pricing is None:
            return
        self.budget.work(len(sizes) * length(1 << k) + len(pricing.charges))
        for e in sizes:
            self._priced[e] |= 1 << k
        self.length = max(self.length, length(pricing.price))
        for edge, charge in pricing.charges:
            if charge and edge in self._number:
                self.charges[self._number[edge]].append((k, charge))
                self.length = max(self.length, length(charge))

    def overflows_when_full(self, seats: Seats) -> bool:
        """Return whether filling every seat overfills a knapsack, even by the smallest edges."""
        self.budget.work(len(self.edges) * (1 + len(self.sizes) * self.length))
        by_item: dict[int, list[int]] = {}
        for e, (_, j) in enumerate(self.edges):
            by_item.setdefault(j, []).append(e)
        return any(
            sum(seats.capacity[j] * min(sizes.get(e, 0) for e in to) for j, to in by_item.items())
            > capacity
            for sizes, capacity in zip(self.sizes, self.capacities, strict=True)
        )

    def room_after(self, room: Sequence[int], e: int) -> list[int] | None:
        """Return the room that is left after edge e is used, or None if e does not fit."""
        self.budget.work(len(room) // 4 + len(self.loads[e]) * self.length)
        left = list(room)
        for k, u in self.loads[e]:
            left[k] -= u
            if left[k] < 0:
                return None
        return left

    def rates_after(self, rates: Sequence[int], e: int) -> list[int]:
        """Return the rates after edge e is matched, which adds its charges."""
        self.budget.work(len(rates) // 4 + len(self.charges[e]) * self.length)
        raised = list(rates)
        for k, charge in self.charges[e]:
            raised[k] += charge
        return raised

    def too_large(self, room: Sequence[int], e: int) -> set[int]:
        """Return the edges that no longer fit in the room which matching edge e has left."""
        too_large: set[int] = set()
        for k, _ in self.loads[e]:
            if (left := room[k]) < self._heaviest[k]:
                self.budget.work(len(self.sizes[k]) * self.length)
                too_large.update([f for f, u in self.sizes[k].items() if u > left])
        return too_large

    def fitting(self, choices: Choices, room: Sequence[int], e: int) -> Choices:
        """Return the choices that still fit in the room which matching edge e has left."""
        if not (too_large := self.too_large(room, e)):
            return choices
        return [[choice for choice in row if choice[0] not in too_large] for row in choices]

    def pay_for_room(
        self, choices: Choices, room: Sequence[int], rates: list[int], slack: int
    ) -> tuple[Choices, int]:
        """Return the choices and the slack after paying for the knapsacks' room, and lower `rates`.

        Each of R units is either used by a free edge or stays unused. So θ·R can be paid now, if θ
        is taken from the rate and θ·u from each free edge's cost. θ leaves all of those ≥ 0.
        """
        if not any(rates):
            return choices, slack
        costs = {f: cost for row in choices for f, _, cost in row}
        self.budget.work(len(costs) * length(1 << len(rates)) + len(rates))
        stuck = 0  # Bit k: an edge that costs nothing has a size in knapsack k, so θ is 0.
        for f, cost in costs.items():
            if not cost:
                stuck |= self._priced[f]
        before, size = slack, self.length * length(slack)
        for k, rate in enumerate(rates):
            if not rate or not room[k] or stuck >> k & 1:
                continue
            self.budget.work((1 + len(self.sizes[k])) * size)
            free = [(f, u) for f, u in self.sizes[k].items() if f in costs]
            theta = min([rate, *[costs[f] // u for f, u in free]])
            slack -= theta * room[k]
            if slack <= 0:
                return [], slack
            rates[k] -= theta
            for f, u in free:
                costs[f] -= theta * u
        if slack < before:
            choices = [
                [(f, l, cost) for f, l, _ in row if (cost := costs[f]) < slack] for row in choices
            ]
        return choices, slack
