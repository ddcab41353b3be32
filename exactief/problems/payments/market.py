"""A question about payments as a formulation: LP (14), and its counterpart for rent."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from ...engine.formulation import Column, Formulation, Least, Row
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.payments import Box, Capped, PaymentSet, Polyhedron
from ...engine.pricing import Priced
from ...engine.run import Run, Scope
from ...exact.rational import Rational, plain
from ...lp.program import Basis
from ...matching.assignment import Graph
from ...model.instance import Allocation
from ...model.limits import default_gap
from ...model.lottery import Money, Point
from ...model.rows import FloorRow, RentRow, RowName
from ...question.objectives import least_utility
from ...question.question import Question
from ...spaces.listed import ListPricer

BATCH = 100
"""One round of pricing adds at most this many vertex columns, and as many ray columns."""


def least_subsidy(n: int) -> Least:
    """Return the objective of a subsidy for `n` agents: the expected total payment, negated."""
    cost = Row("the expected subsidy, negated", payments=dict.fromkeys(range(n), -1))
    return Least({FloorRow(0): cost})


def _capped(question: Question, rent: Rational, exempt: Container[int]) -> Capped:
    """Return the ways to collect the rent within the caps of all tenants who are not `exempt`."""
    allow_negative = question.payments.allow_negative

    def cap(tenant: int, room: int) -> Rational:
        most = None if tenant in exempt else question.cap(tenant, room)
        # Unless somebody is paid, nobody pays more than the whole rent.
        if most is None or (most > rent and not allow_negative):
            return rent
        return plain(most)

    tenants, rooms = range(len(question.instance.agents)), range(len(question.instance.items))
    return Capped([[cap(i, j) for j in rooms] for i in tenants], rent, allow_negative)


class Market:
    """The objective, rows, payments and outcomes of a question about a subsidy or a rent."""

    def __init__(self, question: Question, exempt: Container[int] = ()) -> None:
        """Set up the question's linear program, without the caps of the `exempt` tenants."""
        self.question, values = question, question.instance.values
        self.n = n = len(values)
        self.envy = question.fairness.rows(question.instance)
        self.rent = rent = None if question.payments.rent is None else plain(question.payments.rent)
        self.spread = question.instance.spread
        self.default_gap = default_gap(question.instance)
        self.ordinary_payment = max(self.spread, rent or 0)
        """No envy-free split makes an agent pay or receive more than this amount."""
        self.may_pay_agents = rent is None or question.payments.allow_negative
        self.objective = (
            least_subsidy(n) if rent is None else least_utility(question.instance, paid=True)
        )
        self.rows = question.rows()
        if rent is not None and not question.payments.fixed_total:
            everyone = dict.fromkeys(range(n), 1)
            self.rows[RentRow()] = Row(
                "the expected payments cover the rent", -rent, payments=everyone, equation=True
            )
        self.graph = Graph.complete(n, question.instance.seats)
        """This graph has every edge, since envy-free prices rest on no rule."""
        self.allowed = question.graph()
        self.packing = question.packing(self.allowed)
        self.count = question.space.whole.count()
        """This is the number of assignments, whether or not the rules allow them."""
        self.payments = self.polyhedron([1] * n)
        """One outcome's payments lie in this set, which takes no account of caps."""
        self.capped = (
            _capped(question, rent, exempt)
            if rent is not None and question.payments.capped
            else None
        )
        self.formulation = self.paying(self.capped or self.payments)

    def balanced(self) -> Market:
        """Return this market with shares that always add up to the rent, and pay nobody."""
        payments = self.question.payments._replace(balanced=True, allow_negative=False)
        return Market(self.question.with_payments(payments))

    def polyhedron(self, counts: Sequence[int]) -> Polyhedron:
        """Return the vertices and rays of the payment vectors that are allowed, caps aside.

        Slot s of a vector is paid to `counts[s]` agents. The vertices and rays come in the order of
        the certificate format.
        """
        slots, rent, negative = range(len(counts)), self.rent, self.question.payments.allow_negative

        def unit(slot: int, total: Rational) -> Money:
            return tuple(plain(Fraction(total, counts[s])) if s == slot else 0 for s in slots)

        if rent is None or not self.question.payments.fixed_total:
            if rent is None:
                signs = [1]
            elif negative:
                signs = [1, -1]
            else:
                signs = [-1]
            return Polyhedron([unit(0, 0)], [unit(s, sign) for s in slots for sign in signs])
        if not negative:
            return Polyhedron([unit(s, -rent) for s in slots])
        transfers = [(unit(0, -sign)[0], *unit(s, sign)[1:]) for s in slots[1:] for sign in (1, -1)]
        return Polyhedron([unit(0, -rent)], transfers)

    def paying(self, payments: PaymentSet, rows: Mapping[RowName, Row] = {}) -> Formulation:
        """Return this market's formulation with another set of payments, and with extra rows."""
        return Formulation(self.envy, self.objective, {**self.rows, **rows}, payments)

    def box(self, low: Rational, high: Rational, most: Rational | None = None) -> Box:
        """Return the box of payment vectors whose every entry lies between `low` and `high`.

        The slots are items for B-payments, and agents otherwise. Unless the rent fixes the total,
        the total is at most `most`.
        """
        fixed, n = self.question.payments.fixed_total, self.n
        if fixed:
            total = -(self.rent or 0)
        elif most is None:
            total = n * high
        else:
            total = most
        seats = self.graph.seats if self.question.payments.kind == "B" else ()
        slots = len(seats) or n
        return Box((plain(low),) * slots, (plain(high),) * slots, plain(total), fixed, seats)

    def solve_box(
        self,
        box: Box,
        space: ListPricer,
        start: Basis | None,
        run: Run,
        rows: Mapping[RowName, Row] = {},
        wanted: Fraction | None = None,
    ) -> tuple[Solution, Basis]:
        """Return the optimum and basis of the LP in which each outcome picks payments in `box`.

        The LP has the extra `rows`, and starts from the basis `start` of a box nearby. Once the
        score `wanted` is out of reach, solving stops early and the solution proves nothing.
        """

        def hopeless(found: Solution, priced: Priced) -> bool:
            if wanted is None or found.value is None:
                return False
            return found.value + priced.excess < wanted

        master = Master(self.paying(box, rows), run)
        if start is not None:
            allowed = set(space.allocations)
            kept = [key for key in start.columns if isinstance(key, Column)]
            master.add(Column(a, box.nearest(a, paid)) for a, paid, _ in kept if a in allowed)
            floor = [key for key in start.columns if not isinstance(key, Column)]
            master.simplex.start_from(Basis((*floor, *master.columns), start.rows), run.budget)
        return optimise(master, space, enough=hopeless), master.simplex.basis

    @cached_property
    def allocations(self) -> list[Allocation]:
        """Return every assignment that the rules allow, and whose caps add up to the rent."""
        items = [((item,), seats) for item, seats in enumerate(self.graph.seats)]
        listed: list[Allocation] = [()]
        if max(self.graph.seats) == 1:
            listed = list(permutations([item for item, _ in items], self.n))
        while len(listed[0]) < self.n:
            listed = [(*a, item) for a in listed for item, seats in items if a.count(item) < seats]
        if self.question.rules:
            listed = list(filter(self.allows, listed))
        return [a for a in listed if not self.capped or self.capped.excess(a) >= 0]

    def allows(self, allocation: Allocation) -> bool:
        """Return whether the rules allow the assignment as an outcome."""
        return Scope(self.allowed, (), (), packing=self.packing).has(allocation)

    def columns(self, allocations: Iterable[Allocation]) -> list[Column]:
        """Return a column for each of the allocations with each vertex and ray of its payments."""
        if self.capped:
            return [Column(a, paid) for a in allocations for paid in self.capped.vertices(a)]
        return [Column(a, *way) for a in allocations for way in self.payments.generators]

    def score(self, point: Point) -> Fraction:
        """Return the point's least expected utility for rent, or its expected subsidy negated."""
        return self.formulation.value(point).rational
