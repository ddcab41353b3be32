"""The space in which each agent gets one item: matchings, or assignments to seats."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Literal, get_args

from ..budget import Budget, interruptible
from ..engine.pricing import Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..matching.assignment import Graph, count_matchings
from ..matching.knapsacks import Packing
from ..model.envy import EnvyRows
from ..model.instance import MAX_CAPACITY, Allocation, Over
from ..model.proofs import Best, PresolveStep
from ..model.sizes import MOST_SEARCHED_AGENTS
from ..model.welfare import AVERAGE_NASH, LOG_NASH, UTILITARIAN, WelfareName
from ..text.view import Block, Table, show_alone, show_name
from ..text.wording import counted
from .best import Values, best_assignment
from .listed import ListPricer
from .presolve import Presolved, presolve, replay
from .probed import ProbedPricer
from .probing import find_face
from .searched import TRIES_PER_LISTED, AssignmentPricer, fitting_assignments, list_assignments
from .space import Restriction, WholeSpace

Method = Literal["auto", "enumerate", "generate"]
"""The assignments are priced from a list, by a search, or in whichever way suits their number."""
METHODS: tuple[Method, ...] = get_args(Method)

MAX_LISTED = 400_000
FEW = 100
"""With no more assignments than this, the exact simplex ends before numpy has loaded."""
_LISTED_WITHOUT_GUIDE = 30_000
_BATCH = 5_000  # Pivots cost far more than columns, and a wide choice of columns saves pivots.


class Assignments(WholeSpace):
    """The allocations that give each agent one item, and no item more holders than seats."""

    one_each = True

    @property
    def over(self) -> Over:
        return "matchings" if self.instance.capacity is None else "assignments"

    def count(self) -> int:
        return count_matchings(len(self.instance.agents), self.instance.seats)

    def graph(self, restriction: Restriction) -> Graph:
        """Return the graph of the edges that the restriction allows, with the items' seats."""
        complete = Graph.complete(len(self.instance.agents), self.instance.seats)
        return complete.where(restriction.allows)

    def heaviest(self, weights: Values, restriction: Restriction) -> Best:
        return best_assignment(weights, UTILITARIAN, self.graph(restriction))

    def listed(
        self,
        restriction: Restriction,
        demands: Sequence[Fraction] | None,
        steps: Sequence[PresolveStep],
        most: int,
    ) -> list[Allocation]:
        graph = self.graph(restriction)
        if demands is not None:
            values = self.instance.values
            graph = replay(graph.where(lambda i, j: values[i][j] >= demands[i]), steps)
        packing = Packing(restriction.knapsacks, graph.all_edges())
        return sorted(islice(fitting_assignments(graph, packing, most, Budget()), most))

    def presolve(
        self, envy: EnvyRows, graph: Graph, budget: Budget, by_envy: bool = True
    ) -> Presolved:
        """Return the graph without the edges that no fair lottery can use, with the proof.

        Without `by_envy`, or past the limit of the exact search, only the edges that lie in no
        assignment are removed.
        """
        by_envy = by_envy and len(graph.edges) <= MOST_SEARCHED_AGENTS
        return presolve(envy, graph, budget, None if by_envy else ())

    def terms(self) -> list[str]:
        capacity = self.instance.capacity
        if capacity is None:
            return []
        if len(set(capacity)) > 1:
            return ["seats as below"]
        return [f"{show_seats(capacity[0])} per item"]

    def details(self) -> Iterator[Block]:
        items, seats = self.instance.items, self.instance.seats
        if len(set(seats)) > 1:
            rows = [[show_alone(item), show_seats(count)] for item, count in zip(items, seats)]
            yield Table("Seats", ["item", "has"], rows)

    def plain_words(self, noun: str) -> str:
        items, seats = self.instance.items, self.instance.seats
        if max(seats) == 1:
            return f"Everyone gets one {noun}, and nobody shares."
        if len(set(seats)) == 1:
            return f"Everyone gets one {noun}, and each {noun} has {show_seats(seats[0])}."
        listed = ", ".join(
            f"{show_name(item)} has {show_seats(count)}" for item, count in zip(items, seats)
        )
        return f"Everyone gets one {noun}. Some {noun}s take several people: {listed}."

    def term(self, noun: str) -> str:
        if len(set(self.instance.seats)) == 1:
            return self.plain_words(noun)
        return f"Everyone gets one {noun}. A table below lists each {noun}'s seats."

    def pricer(
        self,
        graph: Graph,
        packing: Packing,
        envy: EnvyRows,
        method: Method,
        pairwise: bool,
        run: Run,
    ) -> Pricer:
        """Return a pricer of the assignments within `graph` that fit the packing.

        The pricer lists or searches them. A search needs an objective that is `pairwise`, that is,
        a sum over pairs of edges. `LimitReached` is raised if a needed list is too long.
        """
        guided = run.guide is not None and list_assignments(graph, FEW, run.budget, packing) is None
        must_list = method == "enumerate" or not pairwise
        if must_list or not (guided or method == "generate"):
            limit = MAX_LISTED if must_list else _LISTED_WITHOUT_GUIDE
            if (listed := list_assignments(graph, limit, run.budget, packing)) is not None:
                tried = TRIES_PER_LISTED * limit if packing else 0
                nodes = len(listed) * len(graph.edges) + tried
                return ListPricer(listed, _BATCH, nodes, graph if guided else None, packing)
        if must_list:
            advice = "; use --method generate" if pairwise else ""
            raise LimitReached(
                f"more than {MAX_LISTED:,} {self.over} are possible, too many to list{advice}"
            )
        pricer = AssignmentPricer(graph, guided=guided, packing=packing)
        if guided and (face := find_face(envy, graph, run)):
            return ProbedPricer(graph, face, packing)
        return pricer

    def filtered(
        self, graph: Graph, packing: Packing, admits: Callable[[Allocation], bool], budget: Budget
    ) -> Pricer:
        """Return a pricer of the assignments within the graph and the packing that pass the test.

        They are listed, and `LimitReached` is raised if too many would have to be tested.
        """
        if (listed := list_assignments(graph, MAX_LISTED, budget, packing)) is None:
            raise LimitReached(
                f"with spare seats, --ex-post lists the assignments, and they are more than "
                f"{MAX_LISTED:,}"
            )
        nodes = len(listed) * len(graph.edges) + (TRIES_PER_LISTED * MAX_LISTED if packing else 0)
        return ListPricer(list(filter(admits, interruptible(listed, budget.check))), _BATCH, nodes)

    def plain_pricer(self, restriction: Restriction, welfare: WelfareName, run: Run) -> Pricer:
        values = self.instance.values
        graph = self.graph(restriction).where(lambda i, j: values[i][j] > 0 or welfare != LOG_NASH)
        packing = Packing(restriction.knapsacks, graph.all_edges())
        if welfare != AVERAGE_NASH:
            # One search finds the very best column, so more columns would only cost time.
            return AssignmentPricer(graph, batch=1, guided=False, packing=packing)
        return self.pricer(graph, packing, EnvyRows(values), "enumerate", False, Run(run.budget))


def search_limit(n: int) -> str | None:
    """Return a clause that says that n agents are too many for the exact search, or else None."""
    if n > MOST_SEARCHED_AGENTS:
        return (
            f"there are more than {MOST_SEARCHED_AGENTS} agents, which is the limit of the exact "
            "search"
        )
    return None


def show_seats(count: int) -> str:
    """Return a number of seats in words.

    The largest capacity reads "at least", since a certificate may state more than that.
    """
    seats = counted(count, "seat")
    return f"at least {seats}" if count == MAX_CAPACITY else seats
