"""Multipliers on the rows of the linear program, and what they give each matching."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from ...exact.rational import Rational, common_denominator, format_rational
from ...lp.program import Vector
from ...matching.weights import Hint
from ...model.envy import EnvyRow
from ...model.instance import Matching
from ..certificate import Json, encode_multipliers, encode_numbers
from .market import FLOOR, TOTAL, Market


class Step(NamedTuple):
    """The certificate's y, τ and μ. Here L is always meant at z = 0.

    Its expectation is at least Σ τ times the score of any pair.
    """

    envy: Mapping[EnvyRow, Fraction]
    objective: tuple[Fraction, ...]
    total: Fraction = Fraction(0)
    hints: Sequence[Hint] = ()

    @classmethod
    def from_dual(cls, market: Market, dual: Vector) -> Step:
        zero = Fraction(0)
        floors = range(1 if market.rent is None else market.n)
        return cls(
            {row: -y for row, y in dual.items() if isinstance(row[0], int)},
            tuple(-dual.get((FLOOR, i), zero) for i in floors),
            -dual.get(TOTAL, zero),
        )

    def slopes(self, market: Market) -> list[Fraction]:
        """How L grows with each agent's payment, apart from envy."""
        if market.rent is None:
            return [-self.objective[0]] * market.n
        return [weight + self.total for weight in self.objective]

    def encode(self, market: Market) -> Json:
        weights = encode_numbers(self.objective)
        encoded: Json = {
            "envy": encode_multipliers(self.envy),
            "objective": weights[0] if market.rent is None else weights,
        }
        if self.total:
            encoded["total"] = format_rational(self.total)
        if self.hints:
            encoded["hints"] = [hint.encode() for hint in self.hints]
        return encoded


class Lagrangian:
    """A step's L − `level`, times `scale` so that whole values give whole numbers."""

    def __init__(self, market: Market, step: Step, level: Rational) -> None:
        self._values = market.values
        self.scale = scale = common_denominator(
            [*step.envy.values(), *step.objective, step.total, level]
        )
        n = market.n
        self._constant = int(step.total * scale) * (market.rent or 0) - int(level * scale)
        self._slopes = [int(slope * scale) for slope in step.slopes(market)]
        weights = [0] * n if market.rent is None else [int(w * scale) for w in step.objective]
        self._linear = [[w * value for value in row] for w, row in zip(weights, market.values)]
        self._envied: list[list[list[tuple[int, int]]]] = [[[] for _ in range(n)] for _ in range(n)]
        for (i, (j,), k), y in step.envy.items():
            whole = y.numerator * (scale // y.denominator)
            self._envied[i][j].append((k, whole))
            self._linear[i][j] += whole * (market.values[i][j] + market.epsilon)

    def at(self, matching: Matching) -> tuple[Rational, list[int]]:
        """Its value without payments, and its slope in each agent's payment."""
        base, slopes = self._constant, self._slopes.copy()
        for i, j in enumerate(matching):
            base += self._linear[i][j]
            row = self._values[i]
            for k, y in self._envied[i][j]:
                base -= y * row[matching[k]]
                slopes[i] += y
                slopes[k] -= y
        return base, slopes


def survivors(
    market: Market, matchings: Iterable[Matching], step: Step, target: Rational
) -> list[Matching]:
    """Those that a pair with a score of `target` may still use, given that M ≤ 0 on them all."""
    lagrangian = Lagrangian(market, step, target * sum(step.objective))

    def survives(matching: Matching) -> bool:
        base, slopes = lagrangian.at(matching)
        return any(base + sum(map(mul, slopes, p)) == 0 for p in market.vertices)

    return list(filter(survives, matchings))
