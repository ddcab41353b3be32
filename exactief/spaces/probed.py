"""Assignments after probing. The guide sees only the face; pricing proves the rest excluded."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from operator import add

from ..engine.formulation import Formulation
from ..engine.pricing import Lagrangian, Priced
from ..engine.run import Run
from ..exact.reals import Real
from ..matching.assignment import Graph, HallViolator, find_matching
from ..matching.knapsacks import NO_PACKING, Packing
from ..matching.weights import Weights
from ..model.proofs import Hint
from .best import best_assignment
from .probing import Face
from .searched import AssignmentPricer

_MARGIN = 2**20
"""A conflict costs this many times the sum of the weights, which leaves room for any hint."""


class ProbedPricer(AssignmentPricer):
    """Prices the assignments of a graph in which probing has found conflicts.

    A large multiple of the face's multipliers raises no column, and sinks those with a conflict. So
    the dual that is proved is an ordinary one, and a checker needs no rule for probing.
    """

    def __init__(self, graph: Graph, face: Face, packing: Packing = NO_PACKING) -> None:
        super().__init__(graph, packing=packing)
        self.face, self.graph, self.conflicts = face, face.graph, face.conflicts

    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        lift = _Lift(self, lagrangian, run)
        start = lift.hint(hint or Hint(lift.weights.short_scale()))
        priced = self.search(lift.lagrangian, run.budget, lift.advise, start, most)
        return priced._replace(multipliers=lift.lagrangian.dual.multipliers)

    def relax(self, lagrangian: Lagrangian, run: Run, hint: Hint) -> Priced:
        lift = _Lift(self, lagrangian, run)
        priced = super().relax(lift.lagrangian, run, lift.hint(hint))
        return priced._replace(multipliers=lift.lagrangian.dual.multipliers)

    def ceiling(self, formulation: Formulation) -> Real | None:
        """Return the best welfare of an assignment on the edges that probing left, or None."""
        values, welfare, graph = formulation.valuations.values, formulation.welfare, self.face.graph
        if not welfare or not graph or isinstance(find_matching(graph), HallViolator):
            return None
        best = best_assignment(values, welfare.name, graph).allocation
        return welfare.of([row[item] for row, (item,) in zip(values, best)])


class _Lift:
    """A Lagrangian with so large a multiple of the face's multipliers that no conflict pays."""

    def __init__(self, space: ProbedPricer, lagrangian: Lagrangian, run: Run) -> None:
        self._face, self._run = space.face, run
        self.weights = weights = next(space.searches(lagrangian))[3]
        largest = Fraction(weights.largest(), weights.denominator) + abs(lagrangian.threshold)
        values = lagrangian.formulation.valuations.values
        size = (largest + max(max(*row, -min(row)) for row in values)) * weights.n**2
        self._factor = _MARGIN << int(size).bit_length()
        self._unit = unit = lagrangian.welfare.unit if lagrangian.welfare else Real.of(1)
        y = dict(lagrangian.dual.multipliers)
        for row, more in self._face.envy.items():
            parts = [(more * self._factor, unit), *([(1, y[row])] if row in y else [])]
            y[row] = Real.combination(unit.degree, parts)
        self.lagrangian = lagrangian.replace(y)

    @cached_property
    def _step(self) -> Fraction:
        """Return the multiple of the face's multipliers, precisely enough for its longest shift."""
        return self._factor * self._unit.enclose(800 + self._factor.bit_length())[0]

    def hint(self, hint: Hint) -> Hint:
        """Return the search's reweighting `hint`, extended to cancel the multipliers of probing.

        Those multipliers put large weights on pairs of edges. The shifts that probing found move
        these weights off every pair that is not a conflict, and are added to the hint's own shifts.
        """
        shifts, step = dict(hint.shifts), self._step * hint.scale
        for edge, parts in self._face.shifts.items():
            by_agent, by_item = ([int(a * step) for a in part] for part in parts)
            if old := shifts.get(edge):
                by_agent, by_item = [*map(add, old[0], by_agent)], [*map(add, old[1], by_item)]
            shifts[edge] = by_agent, by_item
        return hint._replace(shifts=shifts)

    def advise(self, lifted: Weights) -> Hint | None:
        """Return a hint for the lifted weights, from the guide's hint for the face alone."""
        live = set(self._face.graph.all_edges() if self._face.graph else ())
        linear = {e: w for e, w in self.weights.linear.items() if e in lifted.linear and e in live}
        hint = self._run.hint(self.weights._replace(linear=linear), self._face.conflicts)
        return hint and self.hint(hint)
