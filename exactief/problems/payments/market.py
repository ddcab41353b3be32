"""A question about payments as a formulation: LP (14), and its counterpart for rent."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from ...engine.formulation import Column, Formulation, Least, Row
from ...engine.payments import Box, Capped, PaymentSet, Polyhedron
from ...exact.rational import Rational, plain
from ...matching.assignment import Graph
from ...model.instance import Allocation
from ...model.limits import default_gap
from ...model.lottery import Money, Point
from ...model.rows import FloorRow, RentRow, RowName
from ...question.question import Question

BATCH = 100
"""Columns of each weight that one pricing adds."""


def least_subsidy(n: int) -> Least:
    cost = Row("the expected subsidy, negated", payments=dict.fromkeys(range(n), -1))
    return Least({FloorRow(0): cost})


def _capped(question: Question, rent: Rational, exempt: Container[int]) -> Capped:
    def cap(tenant: int, room: int) -> Rational:
        most = None if tenant in exempt else question.cap(tenant, room)
        # Unless somebody is paid, nobody pays more than the whole rent.
        return (
            rent
            if most is None or (most > rent and not question.payments.allow_negative)
            else plain(most)
        )

    tenants, rooms = range(len(question.instance.agents)), range(len(question.instance.items))
    return Capped(
        [[cap(i, j) for j in rooms] for i in tenants], rent, question.payments.allow_negative
    )


class Market:
    def __init__(self, question: Question, exempt: Container[int] = ()) -> None:
        """The caps do not apply to the `exempt` tenants."""
        self.question, values = question, question.instance.values
        self.n = n = len(values)
        self.envy = question.fairness.rows(question.instance)
        self.rent = rent = None if question.payments.rent is None else plain(question.payments.rent)
        self.largest = max(map(max, values))
        self.default_gap = default_gap(question.instance)
        self.ordinary_payment = max(self.largest, rent or 0)
        """No envy-free split asks or gives more."""
        self.objective = least_subsidy(n)
        self.rows: dict[RowName, Row] = {}
        if rent is not None:
            meaning = "agent {} expects at least the floor"
            self.objective = Least(
                {
                    FloorRow(i): Row(
                        meaning.format(i + 1),
                        0,
                        {(i, j): plain(v) for j, v in enumerate(row)},
                        {i: 1},
                    )
                    for i, row in enumerate(values)
                }
            )
        if rent is not None and not question.payments.fixed_total:
            everyone = dict.fromkeys(range(n), 1)
            self.rows[RentRow()] = Row(
                "the expected payments cover the rent", -rent, payments=everyone, equation=True
            )
        self.graph = Graph.complete(n, question.instance.seats)
        self.count = question.space.count()
        self.payments = self.polyhedron([1] * n)
        """Without the caps, if there are any."""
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
        """In the order of the certificate format. Each slot is paid to so many agents."""
        slots, rent, negative = range(len(counts)), self.rent, self.question.payments.allow_negative

        def unit(slot: int, total: Rational) -> Money:
            return tuple(plain(Fraction(total, counts[s])) if s == slot else 0 for s in slots)

        if rent is None or not self.question.payments.fixed_total:
            signs = (1,) if rent is None else (1, -1) if negative else (-1,)
            return Polyhedron([unit(0, 0)], [unit(s, sign) for s in slots for sign in signs])
        if not negative:
            return Polyhedron([unit(s, -rent) for s in slots])
        transfers = [(unit(0, -sign)[0], *unit(s, sign)[1:]) for s in slots[1:] for sign in (1, -1)]
        return Polyhedron([unit(0, -rent)], transfers)

    def paying(self, payments: PaymentSet, rows: Mapping[RowName, Row] = {}) -> Formulation:
        """With other payments, and more rows."""
        return Formulation(self.envy, self.objective, {**self.rows, **rows}, payments)

    def box(self, low: Rational, high: Rational, most: Rational | None = None) -> Box:
        """Payments of the terms' kind within a range. Unless their total is fixed, it is `most`."""
        fixed, n = self.question.payments.fixed_total, self.n
        total = -(self.rent or 0) if fixed else n * high if most is None else most
        seats = self.graph.seats if self.question.payments.kind == "B" else ()
        slots = len(seats) or n
        return Box((plain(low),) * slots, (plain(high),) * slots, plain(total), fixed, seats)

    @cached_property
    def allocations(self) -> list[Allocation]:
        items = [((item,), seats) for item, seats in enumerate(self.graph.seats)]
        listed: list[Allocation] = [()]
        if max(self.graph.seats) == 1:
            listed = list(permutations([item for item, _ in items], self.n))
        while len(listed[0]) < self.n:
            listed = [(*a, item) for a in listed for item, seats in items if a.count(item) < seats]
        return [a for a in listed if not self.capped or self.capped.excess(a) >= 0]

    def columns(self, allocations: Iterable[Allocation]) -> list[Column]:
        """With every way to pay in them."""
        if self.capped:
            return [Column(a, paid) for a in allocations for paid in self.capped.vertices(a)]
        return [Column(a, *way) for a in allocations for way in self.payments.generators]

    def score(self, point: Point) -> Fraction:
        return self.formulation.value(point).rational
