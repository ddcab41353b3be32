"""An exhaustive search for the matchings whose total of edge and pair weights exceeds a bound."""

from collections.abc import Callable, Iterator
from math import gcd
from operator import itemgetter, sub
from typing import NamedTuple

from .instance import Edge
from .limits import Budget, length
from .reader import Field

Pair = Callable[[int, int, int, int], int]  # The whole weight of {(i,j), (k,l)}; asked for i < k.
Table = dict[Edge, list[list[int]]]  # table[i,j][k][l] belongs to that pair of edges.


class Hint(NamedTuple):
    scale: int | None
    shifts: list[tuple[int, int, list[int], list[int]]]
    prices: list[int]


class Node(NamedTuple):
    """A completion of `matched` exceeds the bound only if its costs add up to less than `slack`."""

    matched: tuple[Edge, ...]
    agents: list[int]  # The free agents, and the free items.
    items: list[int]
    costs: list[list[int]]  # By free agent and free item; never negative.
    slack: int


def read_hints(proof: Field, n: int) -> Iterator[Hint]:
    """The hint for each search in turn, without end."""

    def integers(field: Field) -> list[int]:
        return [entry.integer() for entry in field.entries(n)]

    hint = Hint(None, [], [0] * n)
    for field in proof.get("hints", []).entries():
        if not field.null:
            field.keys("", "scale shifts prices")
            shifts = [entry.entries(4) for entry in field.get("shifts", []).entries()]
            hint = Hint(
                field["scale"].whole(1) if "scale" in field else None,
                [(i.index(n), j.index(n), integers(a), integers(b)) for i, j, a, b in shifts],
                integers(field.get("prices", [0] * n)),
            )
        yield hint
    while True:
        yield hint


def search(
    n: int,
    linear: dict[Edge, int],
    pair: Pair | None,
    bound: int,
    unit: int,
    hint: Hint,
    budget: Budget,
) -> Iterator[list[int]]:
    """Yield every matching within the keys of `linear` whose total exceeds `bound`.

    Weights and bound are numerators over `unit`. With a scale in the hint they are rounded, and
    other matchings may be yielded too.
    """
    budget.work(n + len(linear))
    if len({i for i, _ in linear}) < n or len({j for _, j in linear}) < n:
        return
    scale, unit = (1, 1) if hint.scale is None else (hint.scale, unit)
    budget.table(n * n * length(scale), "the edge weights")

    def round_up(weight: int) -> int:
        scaled = -(-weight * scale // unit)
        budget.work(length(unit) * (length(scale) + length(scaled)))
        return scaled

    weights = {(i, j): (w and round_up(w)) - hint.prices[j] for (i, j), w in linear.items()}
    table: Table = {}
    grain = 0
    if pair is not None or hint.shifts:
        table, grain = _pair_table(n, sorted(weights), pair, round_up, budget)
        _shift(weights, table, hint, budget)
        _make_nonpositive(n, weights, table, budget)
    if not weights:
        return
    # Every total is a multiple of the weights' gcd, so one above `bound` reaches the next multiple.
    grain = gcd(grain, *linear.values()) or 1
    bound = round_up((bound // grain + 1) * grain) - 1 - sum(hint.prices)
    # An edge costs what it lacks of the largest weight. A missing edge costs the whole slack.
    top = max(weights.values())
    slack = n * top - bound
    size = length(max(abs(slack), top - min(weights.values())))
    budget.table(n * n * size, "the edge weights")
    if slack <= 0:
        return
    costs = [[top - weights.get((i, j), top - slack) for j in range(n)] for i in range(n)]
    root = _reduce((), list(range(n)), list(range(n)), iter(costs), slack)
    if root is None:
        return
    budget.table(n**3 // 3 * size, "the search")
    stack = [iter([root])]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
        elif len(node.agents) > 1:
            stack.append(_children(node, table, budget, size))
        else:
            yield [j for _, j in sorted((*node.matched, (node.agents[0], node.items[0])))]


def _pair_table(
    n: int, edges: list[Edge], pair: Pair | None, round_up: Callable[[int], int], budget: Budget
) -> tuple[Table, int]:
    """The pair weights, rounded up and stored under both edges, and their gcd before rounding."""
    budget.table(len(edges) * n * n, "the pair weights")
    table = {edge: [[0] * n for _ in range(n)] for edge in edges}
    held = grain = 0
    for i, j in edges:
        budget.work(len(edges))
        for k, l in edges:
            if pair and k > i and l != j and (weight := pair(i, j, k, l)):
                grain = gcd(grain, weight)
                weight = table[i, j][k][l] = table[k, l][i][j] = round_up(weight)
                held += length(weight)
        budget.hold(held, "the pair weights")
    return table, grain


def _shift(weights: dict[Edge, int], table: Table, hint: Hint, budget: Budget) -> None:
    """A matching through (i,j) meets every other agent once, and every other item once."""
    for i, j, by_agent, by_item in hint.shifts:
        size = len(table) * length(max(map(abs, by_agent + by_item)))
        budget.work(size)
        budget.hold(size * len(table), "the shifted pair weights")
        if (i, j) in table:
            weights[i, j] += sum(by_agent) - by_agent[i] + sum(by_item) - by_item[j]
            mine = table[i, j]
            for (k, l), theirs in table.items():
                if k != i and l != j:
                    mine[k][l] = theirs[i][j] = mine[k][l] - by_agent[k] - by_item[l]


def _make_nonpositive(n: int, weights: dict[Edge, int], table: Table, budget: Budget) -> None:
    """Move weight from pairs to edges, as a shift does, until no pair weight is positive."""
    reach = [[l for l in range(n) if (k, l) in table] for k in range(n)]
    for (i, j), mine in table.items():
        budget.work(len(table))
        for k, row in enumerate(mine):
            items = [l for l in reach[k] if l != j]
            if k != i and not items:
                del weights[i, j]  # It takes the only item of agent k, so it is in no matching.
                break
            if k != i and (largest := max(row[l] for l in items)):
                weights[i, j] += largest
                for l in items:
                    row[l] = table[k, l][i][j] = row[l] - largest


def _reduce(
    matched: tuple[Edge, ...],
    agents: list[int],
    items: list[int],
    rows: Iterator[list[int]],
    slack: int,
) -> Node | None:
    """Pay each free agent's least cost, then each free item's. None if the slack runs out.

    The slack falls by at least as much as any cost does, so an edge that costs the whole slack
    always will, and need not be removed.
    """
    costs = []
    for row in rows:
        least = min(row)
        slack -= least
        if slack <= 0:
            return None
        costs.append([cost - least for cost in row] if least else row)
    by_item = list(map(min, zip(*costs, strict=False)))
    if total := sum(by_item):
        slack -= total
        if slack <= 0:
            return None
        costs = [list(map(sub, row, by_item)) for row in costs]
    return Node(matched, agents, items, costs, slack)


def _children(node: Node, table: Table, budget: Budget, size: int) -> Iterator[Node]:
    """Branch on the agent with the fewest edges that the slack can pay for."""
    matched, agents, items, costs, slack = node
    choices = [sum(map(slack.__gt__, row)) for row in costs]
    at = choices.index(min(choices))
    agent, others = agents[at], agents[:at] + agents[at + 1 :]
    other_costs = costs[:at] + costs[at + 1 :]
    free = itemgetter(*items)

    def rows(column: int, pairs: list[list[int]] | None) -> Iterator[list[int]]:
        for k, before in zip(others, other_costs, strict=False):
            row = list(map(sub, before, free(pairs[k]))) if pairs else before[:]
            del row[column]
            yield row

    for column, cost in enumerate(costs[at]):
        if cost < slack:
            budget.node(len(others) ** 2 * size)
            edge, rest = (agent, items[column]), items[:column] + items[column + 1 :]
            below = rows(column, table.get(edge))
            if child := _reduce((*matched, edge), others, rest, below, slack - cost):
                yield child
