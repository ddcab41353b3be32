"""Pricing of the assignments within a set of edges, which is 2EBM, solved by branch and bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice
from math import lcm

from ..budget import Budget
from ..engine.formulation import Column
from ..engine.payments import Polyhedron
from ..engine.pricing import Lagrangian, Priced, Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..exact.rational import Rational, common_denominator, scaled
from ..matching.assignment import Graph, all_matchings
from ..matching.knapsacks import NO_PACKING, Packing
from ..matching.search import Adviser, Search
from ..matching.weights import Weights
from ..model.instance import Allocation, Edge, as_allocation
from ..model.lottery import Money
from ..model.proofs import Hint
from ..model.welfare import EGALITARIAN

MAX_EDGES = 1_600
"""The search keeps a table of all pairs of edges, so it takes no more edges than this."""


TRIES_PER_LISTED = 4
"""Under knapsacks, this many assignments may be tried for each that a list has room for."""


class TooManyMisfits(LimitReached):
    """Listing was given up, since too many of the assignments that it tried break a rule."""


def fitting_assignments(
    graph: Graph, packing: Packing, room: int, budget: Budget
) -> Iterator[Allocation]:
    """Yield the assignments within the graph that fit the packing, for a list with this much room.

    `TooManyMisfits` is raised if too many that do not fit have been tried.
    """
    singles = {item: (item,) for items in graph.edges for item in items}
    for tries, matching in enumerate(all_matchings(graph, packing.holds if packing else None)):
        budget.check()
        if tries > TRIES_PER_LISTED * room:
            raise TooManyMisfits(f"{tries:,} assignments were tried, and most break a rule")
        if packing.holds(enumerate(matching)):
            yield tuple(map(singles.__getitem__, matching))


def list_assignments(
    graph: Graph, limit: int, budget: Budget, packing: Packing = NO_PACKING
) -> list[Allocation] | None:
    """Return all the assignments within the graph that fit the packing, or None.

    The result is None if there are more than `limit`, or if too many that do not fit were tried.
    """
    try:
        listed = list(islice(fitting_assignments(graph, packing, limit, budget), limit + 1))
    except TooManyMisfits:
        return None
    return listed if len(listed) <= limit else None


class AssignmentPricer(Pricer):
    """Prices the assignments within a graph by branch and bound, without listing them."""

    def __init__(
        self,
        graph: Graph,
        batch: int = 400,
        guided: bool = True,
        listed: Sequence[Allocation] = (),
        packing: Packing = NO_PACKING,
    ) -> None:
        self.allocations, self.packing = listed, packing
        if sum(map(len, graph.edges)) > MAX_EDGES:
            raise LimitReached(
                f"more than {MAX_EDGES:,} pairs of an agent and an item are possible"
            )
        (self._edges, self._seats), self._batch = graph, batch
        self.graph = graph if guided else None

    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        return self.search(lagrangian, run.budget, run.hint, hint, most)

    def search(
        self,
        lagrangian: Lagrangian,
        budget: Budget,
        adviser: Adviser,
        hint: Hint | None,
        most: int | None,
    ) -> Priced:
        """Return the columns that violate the Lagrangian most, with the hints that prove that.

        The `adviser` is asked for a reweighting if a search grows long.
        """
        values, most = lagrangian.formulation.valuations.values, most or self._batch
        rays: list[tuple[Rational, Column]] = []
        vertices: list[tuple[Rational, Column]] = []
        hints: list[Hint | None] = []
        seen, nodes = set(), 0
        for payments, weight, level, weights, threshold in self.searches(lagrangian):
            budget.check()
            search = Search(weights, budget, adviser, None if payments else hint)
            best = vertices if weight else rays
            least_excess = best[0][0] if len(best) == most else 0
            for matching, total in search.above(threshold + least_excess):
                column, excess = (
                    Column(as_allocation(matching), payments, weight),
                    total - threshold,
                )
                if level is not None:
                    excess += min(row[item] for row, item in zip(values, matching)) - level
                if column not in seen and lagrangian.breaks(column, excess):
                    seen.add(column)
                    (heappush if len(best) < most else heappushpop)(best, (excess, column))
                    if len(best) == most:
                        search.raise_threshold(threshold + best[0][0])
            hints.append(None if hints and search.hint == hint else search.hint)
            hint, nodes = search.hint, nodes + search.nodes
        most_by = (max(found)[0] if found else 0 for found in (vertices, rays))
        columns = [column for _, column in sorted(vertices + rays, reverse=True)]
        return Priced(columns, next(most_by), next(most_by), tuple(hints), nodes)

    def relax(self, lagrangian: Lagrangian, run: Run, hint: Hint) -> Priced:
        excesses: tuple[list[Rational], ...] = [0], []
        hints: list[Hint | None] = []
        for _, weight, _, weights, threshold in self.searches(lagrangian):
            run.budget.check()
            search = Search(weights, run.budget, hint=hint)
            if (bound := search.root_bound()) is not None:
                excesses[weight].append(bound - threshold)
            hints.append(None if bound is None else search.hint)
        return Priced((), max(excesses[1]), max(excesses[0]), tuple(hints), len(hints))

    def searches(
        self, lagrangian: Lagrangian
    ) -> Iterator[tuple[Money, int, Rational | None, Weights, Fraction]]:
        """Yield the searches that pricing takes, for each vertex and ray of the payments.

        Each comes as the payments, their column weight, a level, the weights of edges and pairs,
        and the total that no matching may exceed. Egalitarian welfare takes a search for each level
        of least value (section 5.2). For other objectives the level is None.
        """
        formulation, welfare = lagrangian.formulation, lagrangian.welfare
        if lagrangian.allocations or not isinstance(formulation.payments, Polyhedron):
            raise TypeError("this formulation needs a listed space")
        rows = formulation.valuations.values
        values = {(i, j): rows[i][j] for i, items in enumerate(self._edges) for j in items}
        linear = {edge: lagrangian.edges[edge] for edge in values}
        levels: list[Rational | None] = [None]
        if welfare is not None and welfare.name == EGALITARIAN:
            levels = [*sorted(set(values.values()))]
        elif welfare is not None:
            worth = {v: welfare.of([v]).enclose(lagrangian.bits)[1] for v in set(values.values())}
            linear = {edge: linear[edge] + worth[value] for edge, value in values.items()}
        for payments, weight in formulation.payments.generators:
            paid = sum(lagrangian.payments[i] * amount for i, amount in enumerate(payments))
            threshold = weight * lagrangian.threshold - paid
            weights = self._weights(lagrangian, linear, payments, weight)
            for level in levels:
                if level is None:
                    yield payments, weight, None, weights, threshold
                else:
                    kept = {e: w for e, w in weights.linear.items() if values[e] >= level}
                    yield payments, weight, level, weights._replace(linear=kept), threshold - level

    def _weights(
        self, lagrangian: Lagrangian, linear: dict[Edge, Rational], payments: Money, weight: int
    ) -> Weights:
        """Return the Lagrangian's weights of edges and of pairs for one vertex or ray of payments.

        A vertex's payments count among the pair weights, as in the certificate format.
        """
        envy, unit = lagrangian.formulation.valuations.whole
        linear = {edge: weight * w for edge, w in linear.items()}
        scale = common_denominator(lagrangian.envy.values()) * common_denominator(payments)
        scale = lcm(scale, common_denominator(linear.values()))
        pair: dict[Edge, dict[Edge, int]] = {}
        for (i, (j,), k), y in lagrangian.envy.items():
            lead = payments[i] - payments[k] if payments else 0
            if (i, j) in linear and not weight:
                linear[i, j] += y * lead
            elif (i, j) in linear:
                factor, items = scaled(y, scale), self._edges[k]
                taken = j if self._seats[j] == 1 else None
                margins = zip(items, envy.margins(i, (j,), [(l,) for l in items]))
                pair.setdefault((i, j), {}).update(
                    {(k, l): int(factor * (m + lead * unit)) for l, m in margins if l != taken}
                )
        whole = {e: scaled(w, scale) * unit for e, w in linear.items()}
        return Weights(len(self._edges), self._seats, scale * unit, whole, pair, self.packing)
