"""This module finds all assignments whose total of edge and pair weights exceeds a bound."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import gcd
from operator import add, mul, sub
from typing import TYPE_CHECKING, NamedTuple

from .instance import Edge
from .limits import Budget, length
from .reader import Field
from .seats import Seats
from .text import show

if TYPE_CHECKING:
    from .knapsacks import Knapsacks, Packing, Pricing
    from .rule import RowName

Pair = Callable[[int, int, int, int], int]  # The whole weight of {(i,j), (k,l)}; asked for i < k.
Row = list[tuple[int, int, int]]  # One agent's edges: the number, the item's number and the cost.


class Hint(NamedTuple):
    """A hint scales the weights and moves weight between them. No hint can hide an assignment."""

    scale: int | None
    shifts: list[tuple[int, int, list[int], list[int]]]
    prices: list[int]
    pricings: "Mapping[RowName, Pricing] | None" = None  # The hint's `knapsacks`.


class Node(NamedTuple):
    """A completion of `matched` exceeds the bound only if its costs add up to less than `slack`.

    It pays for its edges, its empty seats and its knapsacks' unused units. No cost is negative.
    """

    matched: tuple[int, ...]
    rows: list[Row]  # For each free agent, the edges that the slack can pay for.
    left: list[int]  # For each item, the seats that are left, and the cost of an empty one.
    empty: list[int]
    slack: int
    room: Sequence[int] = ()  # For each knapsack, the units that are left.
    rates: Sequence[int] = ()  # For each knapsack, the cost of an unused unit.


def read_hints(proof: Field, seats: Seats, knapsacks: "Knapsacks | None" = None) -> Iterator[Hint]:
    """Yield the hint for each search in turn, without end. It may price the knapsacks."""
    n, m = seats.n, len(seats.capacity)

    def integers(field: Field, size: int) -> list[int]:
        """Return a list of `size` JSON integers."""
        return [entry.integer() for entry in field.entries(size)]

    def by_item(field: Field) -> list[int]:
        """Return an integer for each item. With a spare seat, a negative one would be unsound."""
        numbers = integers(field, m)
        if seats.spare and min(numbers) < 0:
            field.reject(f"has the negative entry {show(min(numbers))}, though a seat is spare")
        return numbers

    hint = Hint(None, [], [0] * m)
    for field in proof.get("hints", []).entries():
        if not field.null:
            field.keys("", f"scale shifts prices {'' if knapsacks is None else 'knapsacks'}")
            shifts = [entry.entries(4) for entry in field.get("shifts", []).entries()]
            hint = Hint(
                field["scale"].whole(1) if "scale" in field else None,
                [(i.index(n), j.index(m), integers(a, n), by_item(b)) for i, j, a, b in shifts],
                by_item(field.get("prices", [0] * m)),
                None if knapsacks is None else knapsacks.read_pricings(field.get("knapsacks", [])),
            )
        yield hint
    while True:
        yield hint


def search(
    seats: Seats,
    linear: dict[Edge, int],
    pair: Pair | None,
    bound: int,
    unit: int,
    hint: Hint,
    budget: Budget,
    knapsacks: "Knapsacks | None" = None,
) -> Iterator[list[int]]:
    """Yield every assignment within the keys of `linear` whose total exceeds `bound`.

    Weights and bound are numerators over `unit`. With a scale in the hint they are rounded, and
    other assignments may be yielded too. Only assignments that fit the knapsacks are yielded.
    """
    budget.work(seats.n + len(linear))
    if knapsacks is not None:
        linear = {edge: weight for edge, weight in linear.items() if knapsacks.allows_edge(edge)}
    if len({i for i, _ in linear}) < seats.n or seats.of({j for _, j in linear}) < seats.n:
        return
    scale, unit = (1, 1) if hint.scale is None else (hint.scale, unit)
    budget.table(len(linear) * length(scale), "the edge weights")

    def round_up(weight: int) -> int:
        """Return the weight in the hint's scale, rounded up so that no total is understated."""
        scaled = -(-weight * scale // unit)
        budget.work(length(unit) * (length(scale) + length(scaled)))
        return scaled

    packing = None if knapsacks is None else knapsacks.on_edges(sorted(linear), hint.pricings or {})
    if packing is None or not packing.capacities:
        problem = _Problem(seats, linear, round_up, budget)
    elif not seats.spare and packing.overflows_when_full(seats):
        return
    else:
        problem = _PackedProblem(seats, linear, round_up, packing)
    grain = 0
    if pair is not None or hint.shifts or (packing is not None and any(packing.charges)):
        grain = problem.add_pairs(pair)
        problem.shift(hint)
        problem.make_nonpositive()
    # Every total is a multiple of the weights' gcd, so one above `bound` reaches the next multiple.
    grain = gcd(grain, *linear.values()) or 1
    yield from problem.above(round_up((bound // grain + 1) * grain) - 1, hint.prices)


class _Problem:
    """A problem holds weights by the numbers of edges. Only items with an edge have a number."""

    def __init__(
        self, seats: Seats, linear: dict[Edge, int], round_up: Callable[[int], int], budget: Budget
    ) -> None:
        self.n, self.spare, self.round_up, self.budget = seats.n, seats.spare, round_up, budget
        self.forced = 0 if seats.spare else 1  # So many last agents need no branching.
        self.edges, self.items = sorted(linear), sorted({j for _, j in linear})
        self.capacity = [min(seats.capacity[j], self.n) for j in self.items]
        self.single = {j for j in self.items if seats.capacity[j] == 1}
        self.weights = {
            e: round_up(w) if w else 0 for e, w in enumerate(map(linear.__getitem__, self.edges))
        }
        self.zeros = [0] * len(self.edges)
        self.pairs: list[list[int]] = []  # Under both edges; no rows if all weights are 0.
        self.by_item: dict[int, list[int]] = {}  # What an edge adds to each empty seat's cost.
        self.by_agent: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for e, (i, j) in enumerate(self.edges):
            self.by_agent[i].append((e, j))

    def partners(self, e: int) -> list[list[tuple[int, int]]]:
        """Return each agent's edges that can be in one assignment with e, with their items."""
        i, j = self.edges[e]
        taken = j if j in self.single else -1
        rows = [[edge for edge in row if edge[1] != taken] for row in self.by_agent]
        rows[i] = []
        return rows

    def add_pairs(self, pair: Pair | None) -> int:
        """Store the pair weights, rounded up, and return their gcd before rounding."""
        edges, round_up, budget = self.edges, self.round_up, self.budget
        budget.table(len(edges) ** 2, "the pair weights")
        self.pairs = pairs = [self.zeros[:] for _ in edges]
        held = grain = 0
        for e, (i, j) in enumerate(edges):
            budget.work(len(edges))
            for k, row in enumerate(self.partners(e)[i + 1 :], i + 1):
                for f, l in row:
                    if pair and (weight := pair(i, j, k, l)):
                        grain = gcd(grain, weight)
                        weight = pairs[e][f] = pairs[f][e] = round_up(weight)
                        held += length(weight)
            budget.hold(held, "the pair weights")
        return grain

    def shift(self, hint: Hint) -> None:
        """Move weight from pairs to edges as the hint says, which lowers no assignment's total.

        An assignment through e meets every other agent, and every other seat that is filled.
        """
        number, pairs = {edge: e for e, edge in enumerate(self.edges)}, self.pairs
        for i, j, by_agent, by_item in hint.shifts:
            size = len(pairs) * length(max(map(abs, by_agent + by_item)))
            self.budget.work(size)
            self.budget.hold(size * len(pairs), "the shifted pair weights")
            if (e := number.get((i, j))) is None:
                continue
            mine, reached = pairs[e], [by_item[l] for l in self.items]
            self.weights[e] += sum(by_agent) - by_agent[i]
            self.weights[e] += sum(map(mul, reached, self.capacity)) - by_item[j]
            for row, share in zip(self.partners(e), by_agent, strict=True):
                for f, l in row:
                    mine[f] = pairs[f][e] = mine[f] - share - by_item[l]
            if self.spare:
                self.by_item[e] = list(map(add, self.by_item.get(e, self.zeros), reached))

    def make_nonpositive(self) -> None:
        """Move weight from pairs to edges, as a shift does, until no pair weight is positive."""
        pairs = self.pairs
        for e, mine in enumerate(pairs):
            self.budget.work(len(pairs))
            rows = self.partners(e)
            del rows[self.edges[e][0]]
            for row in rows:
                if not row:
                    del self.weights[e]  # It takes the only seat that another agent can have.
                    break
                if largest := max([mine[f] for f, _ in row]):
                    self.weights[e] += largest
                    for f, _ in row:
                        mine[f] = pairs[f][e] = mine[f] - largest

    def above(self, bound: int, all_prices: list[int]) -> Iterator[list[int]]:
        """Yield the assignments whose total exceeds the bound. The prices only speed this up."""
        n, edges, prices = self.n, self.edges, [all_prices[j] for j in self.items]
        weights = self.weights
        if any(prices):
            weights = {e: weight - all_prices[edges[e][1]] for e, weight in weights.items()}
        if not weights:
            return
        # An edge costs what it lacks of the largest weight. An empty seat costs its price, or,
        # if no seat may be empty, the whole slack.
        top = max(weights.values())
        slack = n * top - bound + sum(map(mul, prices, self.capacity))
        size = length(max(abs(slack), top - min(weights.values())))
        self.budget.table(len(edges) * size, "the edge weights")
        if slack <= 0:
            return
        number = {j: l for l, j in enumerate(self.items)}
        rows = [
            [(e, number[j], top - weights[e]) for e, j in row if e in weights]
            for row in self.by_agent
        ]
        empty = prices if self.spare else [slack] * len(prices)
        root = self._reduce(Node((), rows, self.capacity, empty, slack), rows, None, slack)
        if root is None:
            return
        self.budget.table(n * len(edges) // 3 * size, "the search")
        stack, forced = [iter([root])], self.forced
        while stack:
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
            elif len(node.rows) > forced:
                stack.append(self._children(node, size))
            else:  # With no seat spare, the last agent has one edge, which costs nothing.
                yield [edges[e][1] for e in sorted([*node.matched, *[r[0][0] for r in node.rows]])]

    def _children(self, node: Node, size: int) -> Iterator[Node]:
        """Yield each node with slack left that matches the agent who has the fewest edges.

        Of several such agents, the one with the costliest edges leaves the least slack.
        """
        choices = list(map(len, node.rows))
        fewest = min(choices)
        tied = [at for at, count in enumerate(choices) if count == fewest]
        at = max(tied, key=lambda at: sum([cost for _, _, cost in node.rows[at]]))
        others = node.rows[:at] + node.rows[at + 1 :]
        pay = self.budget.node if others else self.budget.work
        edges = max(len(others), sum(choices) - choices[at] - len(others))
        empty_seats = len(node.left) // 4 if self.spare else 0
        size *= edges + empty_seats
        for e, item, cost in node.rows[at]:
            pay(size)
            if child := self._reduce(node, others, (e, item), node.slack - cost):
                yield child

    def _reduce(
        self, node: Node, rows: list[Row], new: tuple[int, int] | None, slack: int
    ) -> Node | None:
        """Return the node after matching the new edge, if any, or None if the slack runs out.

        Each free agent's least cost is paid, and then each free seat's. The slack falls by at least
        as much as any cost does, so what costs the whole slack always will.
        """
        matched, _, left, empty, _, room, rates = node
        pairs = self.pairs[new[0]] if new and self.pairs else self.zeros
        full = new[1] if new and left[new[1]] == 1 else -1
        lows = []
        for row in rows:
            low = slack
            for f, l, cost in row:
                if l != full and cost - pairs[f] < low:
                    low = cost - pairs[f]
            slack -= low
            if slack <= 0:
                return None
            lows.append(low)
        if new:
            matched, left = (*matched, new[0]), left[:]
            left[new[1]] -= 1
            if new[0] in self.by_item:
                empty = list(map(add, empty, self.by_item[new[0]]))
        by_seat, reduced = empty[:], []
        for row, low in zip(rows, lows, strict=False):
            kept = []
            for f, l, cost in row:
                if l != full and (rest := cost - pairs[f] - low) < slack:
                    kept.append((f, l, rest))
                    if rest < by_seat[l]:
                        by_seat[l] = rest
            reduced.append(kept)
        if total := sum(map(mul, by_seat, left)):
            slack -= total
            if slack <= 0:
                return None
            empty = list(map(sub, empty, by_seat))
            reduced = [
                [(f, l, rest) for f, l, cost in row if (rest := cost - by_seat[l]) < slack]
                for row in reduced
            ]
        return Node(matched, reduced, left, empty, slack, room, rates)


class _PackedProblem(_Problem):
    """In this problem, an assignment must also fit the knapsacks of a packing.

    The hint's prices and charges raise an assignment's total, against the bound, by a rate for each
    unused unit of a knapsack. The nodes pay that back, as far as their matched edges show the rate.
    """

    def __init__(
        self,
        seats: Seats,
        linear: dict[Edge, int],
        round_up: Callable[[int], int],
        packing: "Packing",
    ) -> None:
        """Take price·u from each edge's weight. No edge may be barred."""
        super().__init__(seats, linear, round_up, packing.budget)
        self.packing = packing
        self.forced = 0  # The last agent's edge decides how many units stay unused.
        for price, sizes in zip(packing.prices, packing.sizes, strict=True):
            self.budget.work((1 + len(sizes)) * packing.length * length(price))
            for f, u in sizes.items():
                self.weights[f] -= price * u
        self.budget.hold(len(self.edges) * packing.length, "the edge weights")

    def partners(self, e: int) -> list[list[tuple[int, int]]]:
        """Return each agent's edges that can be in one assignment with e, within the knapsacks."""
        if (room := self.packing.room_after(self.packing.capacities, e)) is None:
            return [[] for _ in range(self.n)]
        too_large = self.packing.too_large(room, e)
        return [[edge for edge in row if edge[0] not in too_large] for row in super().partners(e)]

    def shift(self, hint: Hint) -> None:
        """Apply the shifts and the charges. A charge q adds q·(C − Σ u) to totals with its edge."""
        super().shift(hint)
        packing, pairs = self.packing, self.pairs
        if any(packing.charges):
            self.budget.hold(len(pairs) ** 2 * packing.length, "the charged pair weights")
        for e, charges in enumerate(packing.charges):
            if not charges:
                continue
            self.budget.work(len(pairs))
            mine, partners = pairs[e], {f for row in self.partners(e) for f, _ in row}
            for k, charge in charges:
                sizes = packing.sizes[k]
                self.budget.work((1 + len(sizes)) * packing.length * length(charge))
                self.weights[e] += charge * (packing.capacities[k] - sizes.get(e, 0))
                for f, u in sizes.items():
                    if f in partners:
                        mine[f] = pairs[f][e] = mine[f] - charge * u

    def above(self, bound: int, all_prices: list[int]) -> Iterator[list[int]]:
        """Yield the assignments that fit every knapsack and whose totals exceed the bound.

        The search gets the bound less each knapsack's price times its capacity.
        """
        packing = self.packing
        return super().above(bound - sum(map(mul, packing.prices, packing.capacities)), all_prices)

    def _reduce(
        self, node: Node, rows: list[Row], new: tuple[int, int] | None, slack: int
    ) -> Node | None:
        """Return the node after matching the new edge, if any, or None if the slack runs out.

        The edges that no longer fit are dropped first, and the knapsacks' room is paid for last.
        """
        packing = self.packing
        if new is None:
            room, rates = packing.capacities, packing.prices[:]
        elif (left := packing.room_after(node.room, new[0])) is None:
            return None
        else:
            room, rates = left, packing.rates_after(node.rates, new[0])
            rows = packing.fitting(rows, room, new[0])
        if (child := super()._reduce(node, rows, new, slack)) is None:
            return None
        rows, slack = packing.pay_for_room(child.rows, room, rates, child.slack)
        if slack <= 0:
            return None
        return Node(child.matched, rows, child.left, child.empty, slack, room, rates)
