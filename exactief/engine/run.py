"""What a run may use: its clock, and a guide."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Protocol

from ..budget import Budget
from ..lp.program import Basis, Program
from ..matching.assignment import Conflicts, Graph
from ..matching.knapsacks import NO_PACKING, Knapsack, Packing
from ..matching.weights import Weights
from ..model.envy import EnvyRows
from ..model.instance import Allocation, Bundle, Edge, Instance, Matching
from ..model.proofs import Hint
from ..model.rows import RowName
from .formulation import Column, Formulation, Row

Stage = Literal["relaxed", "starting", "searching", "converged", "refuted"]


class Scope(NamedTuple):
    """The assignments that the guide may search: those within `graph` that have no conflict.

    They also fit the `packing`. `listed` holds all of those assignments or none. `start` holds a
    few columns to begin with.
    """

    graph: Graph
    conflicts: Conflicts
    listed: Sequence[Allocation]
    start: Sequence[Column] = ()
    packing: Packing = NO_PACKING

    def may_hold(self, agent: int, bundle: Bundle) -> bool:
        """Return whether the bundle is a single item that the graph lets the agent get."""
        return len(bundle) == 1 and bundle[0] in self.graph.edges[agent]

    def has(self, allocation: Allocation) -> bool:
        """Return whether the allocation is an assignment within the graph, seats and packing."""
        return (
            len(allocation) == len(self.graph.edges)
            and all(self.may_hold(agent, bundle) for agent, bundle in enumerate(allocation))
            and all(taken <= self.graph.seats[j] for (j,), taken in Counter(allocation).items())
            and self.packing.allows(allocation)
        )


class Terms(NamedTuple):
    """What a lottery must keep to besides fairness.

    Each outcome is an assignment within the `graph` that fits the `knapsacks`. The `rows` hold on
    average, and none of them is an equation.
    """

    instance: Instance
    graph: Graph
    knapsacks: Sequence[Knapsack]
    rows: Sequence[Row]


Tickets = Sequence[Matching]
"""Tickets are equally likely assignments, which may repeat."""


class Advice(NamedTuple):
    """Where the guide's own column generation stands. The details are worked out when asked for.

    While "starting" its columns seldom hold a lottery yet. `spread` is how far it thinks its bounds
    are apart, or how clearly there is no lottery. `support` gives the columns that its lottery uses
    and, if asked, those that come close. After "converged" it goes on if it is given `missed` ones.
    """

    stage: Stage
    spread: Fraction
    unit: Fraction
    multipliers: Callable[[], Mapping[RowName, Fraction] | None]
    hint: Callable[[], Hint | None]
    support: Callable[[bool], Sequence[Column] | None]
    missed: list[Column]


class Guide(Protocol):
    """A search in floats that only suggests. A wrong suggestion costs time and nothing else."""

    def basis(self, program: Program, budget: Budget, small_duals: bool = False) -> Basis | None:
        """Return a basis that is probably optimal or proves infeasibility, or else None.

        With `small_duals`, an optimal basis should have the least multipliers of all.
        """

    def few_columns(self, program: Program, loss: Fraction, budget: Budget) -> Sequence[Any] | None:
        """Return the keys of few columns that probably lose at most `loss` of the optimum."""

    def hint(self, weights: Weights, conflicts: Conflicts, budget: Budget) -> Hint | None:
        """Return a reweighting that shortens a search of the conflict-free assignments, or None."""

    def strained(
        self, envy: EnvyRows, graph: Graph, conflicts: Conflicts, budget: Budget
    ) -> Sequence[Edge] | None:
        """Return the edges whose own envy rows probably exclude some other edge, or None."""

    def rounds(self, formulation: Formulation, scope: Scope, budget: Budget) -> Iterator[Advice]:
        """Yield ever better guesses at the optimum of the formulation within the scope."""

    def less_envy(
        self, terms: Terms, start: Tickets, floor: Fraction, thorough: bool, budget: Budget
    ) -> Iterator[Tickets]:
        """Yield lotteries that probably keep to the terms, with ever less envy, down to `floor`.

        The `start` need only lie within the graph. A `thorough` search takes many times as long.
        """

    def more_gain(
        self,
        terms: Terms,
        start: Tickets,
        epsilon: Fraction,
        gains: Sequence[Sequence[int]],
        budget: Budget,
    ) -> Iterator[Tickets]:
        """Yield lotteries that are probably ε-iEF on the terms, with ever more expected `gains`."""


class Run(NamedTuple):
    """What a run may use: its time, and a guide unless it must stay exact throughout."""

    budget: Budget
    guide: Guide | None = None

    def share(self, part: Fraction) -> Run:
        """Return this run with only the given part of its remaining time."""
        return Run(self.budget.share(part), self.guide)

    def hint(self, weights: Weights, conflicts: Conflicts = ()) -> Hint | None:
        """Return the guide's reweighting for a search with these weights, if there is one."""
        return self.guide.hint(weights, conflicts, self.budget) if self.guide else None
