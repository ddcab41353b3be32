"""Exact pricing: which allocations beat a threshold, in welfare plus envy multipliers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from heapq import heappush, heappushpop
from math import lcm
from typing import NamedTuple, Protocol

from ...budget import Budget
from ...errors import LimitReached
from ...exact.rational import common_denominator
from ...guide.advice import suggest_hint
from ...matching.assignment import Edges
from ...matching.search import Search
from ...matching.weights import Edge, Hint, Weights
from ...model.envy import EnvyRow
from ...model.instance import Allocation, Bundle, as_allocation
from ...model.welfare import EGALITARIAN, Welfare
from ..certificate import Json
from ..pricing import envy_weights
from .question import Question

MAX_EDGES = 1_600
"""The search keeps a table of all pairs of edges."""

Multipliers = Mapping[EnvyRow, Fraction]


class Query(NamedTuple):
    """Without `welfare`, a total is Y alone. Irrational welfare is rounded up, by 2^-bits at most.

    `wanted` has the last word on an allocation whose total exceeds `threshold`.
    """

    multipliers: Multipliers
    welfare: Welfare | None
    bits: int
    threshold: Fraction
    most: int
    wanted: Callable[[Allocation, Fraction], bool] = lambda allocation, total: True


class Priced(NamedTuple):
    """The best wanted allocations, best first, and what a checker needs to repeat the search."""

    found: list[tuple[Fraction, Allocation]]
    hints: list[Json | None]
    nodes: int


class Candidates(Protocol):
    def price(self, query: Query, budget: Budget, hint: Hint | None = None) -> Priced: ...


class Listed:
    """Every candidate is in a list, and a pass over it prices them all."""

    def __init__(self, question: Question, allocations: Sequence[Allocation], nodes: int) -> None:
        instance = question.instance
        self.allocations = allocations
        self._nodes = nodes
        self._unit = unit = common_denominator(
            [question.epsilon, *(value for row in instance.values for value in row)]
        )
        self._slack = int(question.epsilon * unit)
        self._holding: dict[tuple[int, Bundle], list[int]] = {}
        for position, allocation in enumerate(allocations):
            for share in enumerate(allocation):
                self._holding.setdefault(share, []).append(position)
        bundles = {bundle for _, bundle in self._holding}
        whole = [[int(value * unit) for value in row] for row in instance.values]
        self._worth = [{b: sum(map(row.__getitem__, b)) for b in bundles} for row in whole]
        self._scores: dict[int, tuple[list[int], int]] = {}

    def values(self) -> set[Fraction]:
        """What the candidates' bundles are worth to their holders."""
        return {Fraction(self._worth[i][bundle], self._unit) for i, bundle in self._holding}

    def price(self, query: Query, budget: Budget, hint: Hint | None = None) -> Priced:
        allocations = self.allocations
        scores, score_unit = self._welfare(query, budget)
        scale = lcm(score_unit, self._unit * common_denominator(query.multipliers.values()))
        factor = scale // score_unit
        totals = [score * factor for score in scores]
        for (agent, bundle, other), y in query.multipliers.items():
            budget.check()
            weight, worth = y.numerator * (scale // self._unit // y.denominator), self._worth[agent]
            own = worth.get(bundle, 0) + self._slack
            for position in self._holding.get((agent, bundle), ()):
                totals[position] += weight * (own - worth[allocations[position][other]])
        cutoff = query.threshold * scale // 1
        above = [position for position, total in enumerate(totals) if total > cutoff]
        found = []
        for position in sorted(above, key=totals.__getitem__, reverse=True):
            budget.check()
            total = Fraction(totals[position], scale)
            if query.wanted(allocations[position], total):
                found.append((total, allocations[position]))
                if len(found) == query.most:
                    break
        return Priced(found, [], self._nodes)

    def _welfare(self, query: Query, budget: Budget) -> tuple[list[int], int]:
        if query.welfare is None:
            return [0] * len(self.allocations), 1
        if query.bits not in self._scores:
            score, unit = query.welfare.scorer(self._unit, query.bits)
            scores = []
            for allocation in self.allocations:
                budget.check()
                scores.append(score(list(map(dict.__getitem__, self._worth, allocation))))
            self._scores = {query.bits: (scores, unit)}
        return self._scores[query.bits]


class Searched:
    """The candidates are the matchings within `edges`, priced by branch and bound."""

    def __init__(self, question: Question, edges: Edges) -> None:
        if sum(map(len, edges)) > MAX_EDGES:
            raise LimitReached(
                f"more than {MAX_EDGES:,} pairs of an agent and an item are possible"
            )
        self._question = question
        values = question.instance.values
        self._values = {(i, j): values[i][j] for i, items in enumerate(edges) for j in items}

    def price(self, query: Query, budget: Budget, hint: Hint | None = None) -> Priced:
        adviser = (lambda w: suggest_hint(w, budget)) if self._question.guide else None
        best: list[tuple[Fraction, Allocation]] = []
        hints: list[Json | None] = []
        seen, threshold, nodes = set(), query.threshold, 0
        for level, weights in self._searches(query):
            search = Search(weights, budget, adviser, hint)
            for matching, total in search.above(threshold - (level or 0)):
                allocation = as_allocation(matching)
                if level is not None:
                    total += min(self._values[edge] for edge in enumerate(matching))
                if matching in seen or not query.wanted(allocation, total):
                    continue
                seen.add(matching)
                (heappush if len(best) < query.most else heappushpop)(best, (total, allocation))
                if len(best) == query.most:
                    threshold = best[0][0]
                    search.raise_threshold(threshold - (level or 0))
            hints.append(None if hints and search.hint == hint else search.hint.encode())
            hint, nodes = search.hint, nodes + search.nodes
        return Priced(sorted(best, reverse=True), hints, nodes)

    def root_bound(self, query: Query, budget: Budget, hint: Hint) -> tuple[Fraction, Priced]:
        """A total that no candidate exceeds, and whose proof needs no branching."""
        bounds, hints = [], []
        for level, weights in self._searches(query):
            budget.check()
            search = Search(weights, budget, hint=hint)
            if (bound := search.root_bound()) is not None:
                bounds.append(bound + (level or 0))
            hints.append(None if bound is None else search.hint.encode())
        return max(bounds), Priced([], hints, len(hints))

    def _searches(self, query: Query) -> Iterator[tuple[Fraction | None, Weights]]:
        """Egalitarian welfare takes one for each level (section 5.2); the others are pairwise."""
        welfare, values = query.welfare, self._values
        linear: dict[Edge, Fraction] = dict.fromkeys(values, Fraction(0))
        levels = welfare is not None and welfare.name == EGALITARIAN
        if welfare is not None and not levels:
            worth = {v: welfare.of([v]).enclose(query.bits)[1] for v in set(values.values())}
            linear = {edge: worth[value] for edge, value in values.items()}
        question = self._question
        weights = envy_weights(question.instance, linear, query.multipliers, question.epsilon)
        if not levels:
            yield None, weights
            return
        for level in sorted(set(values.values())):
            yield level, weights._replace(linear={e: 0 for e in values if values[e] >= level})
