"""Dual solutions whose entries may be irrational, and what pricing them proves."""

from __future__ import annotations

from collections.abc import Container, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...budget import Budget
from ...exact.reals import Real
from ...matching.weights import Hint
from ...model.envy import EnvyRow, margins
from ...model.instance import Allocation
from ...model.welfare import Welfare
from ..certificate import Json
from .candidates import Candidates, Priced, Query
from .question import Question


class Duals(NamedTuple):
    """A statement: W + Y ≤ `bound` on every candidate; without `welfare`, that Y ≤ `bound`."""

    question: Question
    welfare: Welfare | None
    multipliers: Mapping[EnvyRow, Real]
    bound: Real

    def query(self, count: int, tight: Container[Allocation] = ()) -> tuple[Query, Fraction]:
        """Asks for the candidates that break the statement; `tight` ones are known not to.

        Also gives the most by which a true total can differ from the one that pricing sees.
        """
        question = self.question
        if self.welfare is None or not self.welfare.nash:
            exact = {row: y.enclose(0)[0] for row, y in self.multipliers.items()}
            return Query(exact, self.welfare, 0, self.bound.enclose(0)[0], count), Fraction(0)
        widest = max(map(sum, question.instance.values)) + question.epsilon
        bits = 80 + int(widest).bit_length()
        # Each of fewer than n² multipliers, and each of n logarithms, is off by 2^-bits at most.
        error = Fraction(question.n**2 * (int(widest) + 2), 1 << bits)
        low, high = self.bound.enclose(bits)

        def breaks(allocation: Allocation, total: Fraction) -> bool:
            if total - error > high:
                return True
            return allocation not in tight and self.excess(allocation).sign() > 0

        rounded = {row: y.enclose(bits)[0] for row, y in self.multipliers.items()}
        return Query(rounded, self.welfare, bits, low - error, count, breaks), error

    def price(
        self,
        candidates: Candidates,
        count: int,
        budget: Budget,
        hint: Hint | None = None,
        tight: Container[Allocation] = (),
    ) -> tuple[Duals, Priced]:
        """The worst candidates, and this statement with its bound raised until it is true."""
        query, error = self.query(count, tight)
        priced = candidates.price(query, budget, hint)
        return (self.at_least(priced.found[0][0] + error) if priced.found else self), priced

    def at_least(self, bound: Fraction) -> Duals:
        real = Real(1, {1: bound}) if self.welfare is None else self.welfare.at_least(bound)
        return self._replace(bound=real)

    def excess(self, allocation: Allocation) -> Real:
        """W + Y − `bound`, exactly."""
        instance = self.question.instance
        column = margins(instance, allocation, self.question.epsilon)
        parts = [(m, self.multipliers[row]) for row, m in column.items() if row in self.multipliers]
        if self.welfare is not None:
            parts.append((Fraction(1), self.welfare.of(instance.utilities(allocation))))
        return Real.combination(self.bound.degree, [*parts, (-1, self.bound)])

    def encode(self, hints: list[Json | None]) -> Json:
        encode = Real.expression if self.welfare is None else self.welfare.encode
        rows = sorted(self.multipliers.items())
        return {
            "by": "farkas" if self.welfare is None else "dual",
            "envy": [[i, list(bundle), k, encode(y)] for (i, bundle, k), y in rows if y.terms],
            "bound": encode(self.bound),
            **({"hints": hints} if hints else {}),
        }


def refutation(
    question: Question, multipliers: Mapping[EnvyRow, Fraction], bound: Fraction
) -> Duals:
    """With a negative bound, the statement that there is no lottery."""
    reals = {row: Real(1, {1: y}) for row, y in multipliers.items()}
    return Duals(question, None, reals, Real(1, {1: bound}))
