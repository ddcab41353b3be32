"""LP (14) and its counterpart for rent, over the columns that it has been given so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...budget import Budget
from ...errors import InternalFault
from ...exact.rational import Rational
from ...guide.advice import suggest_basis
from ...lp.generation import solve_generating
from ...lp.program import Answer, Basis, Column, Infeasible, Program, Unbounded
from ...lp.simplex import Simplex
from ...model.instance import Matching
from .market import FLOOR, ONE, TOTAL, Market, Share
from .points import Point, combine
from .step import Step

Blend = Sequence[tuple[Rational, Share]]
"""Shares that can only be taken together, in these amounts."""

_GUIDED_FROM = 4  # agents; with fewer, the simplex is done before numpy has loaded


class Work(NamedTuple):
    """What a run may use."""

    budget: Budget
    guide: bool

    def share(self, part: Fraction) -> Work:
        return Work(self.budget.share(part), self.guide)


class Solved(NamedTuple):
    """`value` is None if there is no point. L ≤ `level` on every column, and no ray raises L."""

    value: Fraction | None
    point: Point
    step: Step
    level: Fraction


Pricer = Callable[[Solved], Iterable[Share]]
"""Gives shares for which that fails, and none only if there is none."""


class Master:
    """Maximises the score; or, given `cover`, the least probability among those matchings.

    With `cover`, the score must reach `target` if there is one. `cap` limits each payment's size,
    which leaves no ghosts, and `chances` fixes the lottery. With either, the step proves nothing.
    """

    def __init__(
        self,
        market: Market,
        work: Work,
        *,
        cover: Sequence[Matching] = (),
        target: Rational | None = None,
        cap: Rational | None = None,
        chances: Mapping[Matching, Fraction] = {},
    ) -> None:
        self._market, self._work, self._cap = market, work, cap
        self._target = target or 0
        self._scored = not cover or target is not None
        self._blends: dict[Hashable, Blend] = {}
        self.shares: list[Share] = []
        self._program = program = Program()
        self.simplex = Simplex(program)
        self._chances = chances
        self._trusted: Basis | None = None
        program.add_row(ONE, "=", 1)
        for matching, chance in chances.items():
            program.add_row(("chance", matching), "=", chance)
        if market.rent is not None and not market.fixed_total:
            program.add_row(TOTAL, "=", 0)
        self._floors = [(FLOOR, i) for i in range(1 if market.rent is None else market.n)]
        if self._scored:
            for row in self._floors:
                program.add_row(row, ">=", 0)
        if cover:
            self.add_blend("cover", [(1, (b, 1, market.vertices[0])) for b in cover], cost=1)
        else:
            for sign in (1, -1):
                program.add_column((FLOOR, sign), sign, dict.fromkeys(self._floors, -sign))

    def add(self, shares: Iterable[Share]) -> None:
        for share in shares:
            if share not in self._blends:
                self._blends[share] = [(1, share)]
                self.shares.append(share)
                self._program.add_column(share, 0, self._column(share))

    def add_matchings(self, matchings: Iterable[Matching]) -> None:
        """With every way to pay in them."""
        self.add((b, weight, p) for b in matchings for weight, p in self._market.generators)

    def add_blend(self, key: Hashable, blend: Blend, cost: Rational = 0) -> None:
        column: dict[Any, Rational] = {}
        for amount, share in blend:
            for row, entry in self._column(share).items():
                column[row] = column.get(row, 0) + amount * entry
        self._blends[key] = blend
        self._program.add_column(key, cost, column)

    def solve(self, pricer: Pricer | None = None) -> Solved:
        def price(answer: Answer) -> Iterable[Column]:
            known = len(self.shares)
            if pricer is not None:
                self.add(pricer(self._read(answer)))
            if len(self.shares) > known:
                self._advise()
            return ()

        self._advise()
        return self._read(solve_generating(self.simplex, price, self._work.budget))

    def trust(self, basis: Basis) -> None:
        """Go on from this basis next, without asking the guide for one."""
        self._trusted = basis

    def _advise(self) -> None:
        if self._trusted is not None:
            self.simplex.start_from(self._trusted)
            self._trusted = None
        elif self._work.guide and self._market.n >= _GUIDED_FROM:
            basis = suggest_basis(self._program, self._work.budget)
            if basis is not None:
                self.simplex.start_from(basis)

    def _column(self, share: Share) -> dict[Any, Rational]:
        column = self._market.column(share, self._target)
        if not self._scored:
            for row in self._floors:
                del column[row]
        matching, weight, money = share
        if self._chances:
            column["chance", matching] = weight
        if self._cap is not None:
            market = self._market
            signs = (1,) if market.rent is None else (1, -1) if market.allow_negative else (-1,)
            for sign in signs:
                for agent, amount in enumerate(money):
                    column["cap", matching, agent, sign] = weight * self._cap - sign * amount
        return column

    def _read(self, answer: Answer) -> Solved:
        if isinstance(answer, Unbounded):
            raise InternalFault("the program for payments is unbounded")
        if isinstance(answer, Infeasible):
            value, point = None, {}
            size = abs(answer.farkas.get(ONE, Fraction(1)))  # the format asks for a level of −1
            dual = {row: y / size for row, y in answer.farkas.items()}
        else:
            value, dual = answer.value, answer.dual
            point = combine(
                (x * amount, share)
                for key, x in answer.primal.items()
                for amount, share in self._blends.get(key, ())
            )
        step = Step.from_dual(self._market, dual)
        level = dual.get(ONE, Fraction(0)) + self._target * sum(step.objective)
        return Solved(value, point, step, level)
