"""Pricing of allocations that are all in a list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import lcm
from operator import itemgetter

from ..budget import Budget
from ..engine.formulation import Column
from ..engine.payments import NO_PAYMENTS
from ..engine.pricing import Lagrangian, Priced, Pricer
from ..engine.run import Run
from ..exact.rational import Rational, common_denominator, scaled
from ..matching.assignment import Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..model.instance import Allocation, Bundle
from ..model.proofs import Hint

Gain = tuple[Rational, Column]


class ListPricer(Pricer):
    """Prices a list of allocations by one pass over the list."""

    def __init__(
        self,
        allocations: Sequence[Allocation],
        batch: int = 400,
        nodes: int = 0,
        graph: Graph | None = None,
        packing: Packing = NO_PACKING,
    ) -> None:
        """Hold the list. `nodes` counts the search that made it, which a checker must repeat."""
        self.allocations, self.graph, self.packing = allocations, graph, packing
        self._batch, self._nodes = batch, nodes
        self._scores: dict[object, tuple[list[int], int]] = {}

    @cached_property
    def holding(self) -> dict[tuple[int, Bundle], list[int]]:
        """Return for each share (agent, bundle) the positions of the allocations that have it."""
        holding: dict[tuple[int, Bundle], list[int]] = {}
        for position, allocation in enumerate(self.allocations):
            for share in enumerate(allocation):
                holding.setdefault(share, []).append(position)
        return holding

    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        gains, scale = self._gains(lagrangian, run.budget, strict=True)

        def best(weight: int) -> Iterator[Gain]:
            """Yield the columns of this weight that truly violate the dual, the worst first."""
            for gain, column in gains:
                if column.weight == weight:
                    run.budget.check()
                    if lagrangian.breaks(column, excess := Fraction(gain, scale)):
                        yield excess, column

        gains.sort(key=itemgetter(0), reverse=True)
        vertices, rays = (list(islice(best(weight), most or self._batch)) for weight in (1, 0))
        excess, growth = (found[0][0] if found else 0 for found in (vertices, rays))
        return Priced([column for _, column in vertices + rays], excess, growth, (), self._nodes)

    def tight(self, lagrangian: Lagrangian, budget: Budget) -> ListPricer:
        """Return a pricer of just the allocations that reach the bound of a feasible dual.

        No optimal lottery draws any other allocation.
        """
        gains, _ = self._gains(lagrangian, budget, strict=False)
        return ListPricer(
            [*{column.allocation: None for _, column in gains if column.weight}], self._batch
        )

    def _gains(
        self, lagrangian: Lagrangian, budget: Budget, strict: bool
    ) -> tuple[list[Gain], int]:
        """Return the columns that exceed the threshold, each with its gain, and the gains' scale.

        Unless `strict` is set, the columns that just reach the threshold are returned too.
        """
        allocations, payments = self.allocations, lagrangian.formulation.payments
        envy, unit = lagrangian.formulation.valuations.whole
        terms = lagrangian.envy, lagrangian.edges, lagrangian.payments, lagrangian.allocations
        scale = common_denominator([lagrangian.threshold, *(y for t in terms for y in t.values())])
        scores, score_unit = self._welfare(lagrangian, budget)
        scale = lcm(scale * unit, score_unit)
        factor, threshold = scale // score_unit, scaled(lagrangian.threshold, scale)
        totals: list[Rational] = [score * factor - threshold for score in scores]
        paid = range(0 if payments is NO_PAYMENTS else len(envy.values))
        slopes = [[scaled(lagrangian.payments[agent], scale)] * len(allocations) for agent in paid]
        for (agent, bundle, other), y in lagrangian.envy.items():
            budget.check()
            slope, holders = scaled(y, scale), self.holding.get((agent, bundle), ())
            weight, theirs = slope // unit, [allocations[p][other] for p in holders]
            for position, margin in zip(holders, envy.margins(agent, bundle, theirs)):
                totals[position] += weight * margin
            for position in holders if paid else ():
                slopes[agent][position] += slope
                slopes[other][position] -= slope
        for (agent, bundle), holders in self.holding.items() if lagrangian.edges else ():
            weight = sum(scaled(lagrangian.edges[agent, item], scale) for item in bundle)
            for position in holders:
                totals[position] += weight
        if extra := lagrangian.allocations:
            totals = [
                total + scaled(extra.get(a, 0), scale) for total, a in zip(totals, allocations)
            ]
        if not paid:
            least = 1 if strict else 0  # The totals are whole numbers.
            kept = (p for p, total in enumerate(totals) if total >= least)
            return [(totals[p], Column(allocations[p])) for p in kept], scale
        gains = []
        for position, own in enumerate(zip(*slopes)):
            if not position % 256:
                budget.check()
            for gain, money, weight in payments.options(allocations[position], own):
                if (gain := gain + weight * totals[position]) > 0 or not (strict or gain):
                    gains.append((gain, Column(allocations[position], money, weight)))
        return gains, scale

    def _welfare(self, lagrangian: Lagrangian, budget: Budget) -> tuple[list[int], int]:
        """Return each allocation's welfare as an integer, and the common denominator of those."""
        welfare, bits = key = lagrangian.welfare, lagrangian.bits
        if welfare is None:
            return [0] * len(self.allocations), 1
        if key not in self._scores:
            envy, unit = lagrangian.formulation.valuations.whole
            score, denominator = welfare.scorer(unit, bits)
            scores = []
            for allocation in self.allocations:
                budget.check()
                scores.append(score([int(w[held]) for w, held in zip(envy.worth, allocation)]))
            self._scores = {key: (scores, denominator)}
        return self._scores[key]
