"""The space in which each agent gets one item: matchings, or assignments to seats."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, get_args

from ..engine.pricing import Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..matching.assignment import Graph, count_matchings
from ..model.envy import EnvyRows
from ..model.instance import MAX_CAPACITY, Over
from ..model.proofs import Best
from ..model.welfare import UTILITARIAN
from ..text.view import Block, Table, show_alone, show_name
from ..text.wording import counted
from .best import Values, best_assignment
from .listed import ListPricer
from .probed import ProbedPricer
from .probing import find_face
from .searched import AssignmentPricer, list_assignments
from .space import Allows, Space

Method = Literal["auto", "enumerate", "generate"]
"""The assignments are priced from a list, by a search, or in whichever way suits their number."""
METHODS: tuple[Method, ...] = get_args(Method)

MAX_LISTED = 400_000
FEW = 100
"""With no more assignments than this, the exact simplex ends before numpy has loaded."""
_LISTED_WITHOUT_GUIDE = 30_000
_BATCH = 5_000  # Pivots cost far more than columns, and a wide choice of columns saves pivots.


class Assignments(Space):
    """The allocations that give each agent one item, and no item more holders than seats."""

    one_each = True

    @property
    def over(self) -> Over:
        return "matchings" if self.instance.capacity is None else "assignments"

    def count(self) -> int:
        return count_matchings(len(self.instance.agents), self.instance.seats)

    def heaviest(self, weights: Values, allows: Allows) -> Best:
        graph = Graph.complete(len(self.instance.agents), self.instance.seats).where(allows)
        return best_assignment(weights, UTILITARIAN, graph)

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
            listed = f"each has {show_seats(seats[0])}"
        else:
            listed = ", ".join(
                f"{show_name(item)} has {show_seats(count)}" for item, count in zip(items, seats)
            )
        return f"Everyone gets one {noun}, which may be shared: {listed}."

    def pricer(
        self, graph: Graph, envy: EnvyRows, method: Method, pairwise: bool, run: Run
    ) -> Pricer:
        """Return a pricer of the assignments within `graph`, which lists them or searches them.

        A search needs an objective that is `pairwise`, that is, a sum over pairs of edges.
        `LimitReached` is raised if the assignments must be listed and are too many.
        """
        guided = run.guide is not None and list_assignments(graph, FEW, run.budget) is None
        must_list = method == "enumerate" or not pairwise
        if must_list or not (guided or method == "generate"):
            limit = MAX_LISTED if must_list else _LISTED_WITHOUT_GUIDE
            if (listed := list_assignments(graph, limit, run.budget)) is not None:
                nodes = len(listed) * len(graph.edges)
                return ListPricer(listed, _BATCH, nodes, graph if guided else None)
        if must_list:
            advice = "; use --method generate" if pairwise else ""
            raise LimitReached(
                f"more than {MAX_LISTED:,} {self.over} are possible, too many to list{advice}"
            )
        pricer = AssignmentPricer(graph, guided=guided)
        if guided and (face := find_face(envy, graph, run)):
            return ProbedPricer(graph, face)
        return pricer


def show_seats(count: int) -> str:
    """Return a number of seats in words.

    The largest capacity reads "at least", since a certificate may state more than that.
    """
    seats = counted(count, "seat")
    return f"at least {seats}" if count == MAX_CAPACITY else seats
