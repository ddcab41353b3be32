"""The parts that proofs are made of. `docs/certificates.md` says why each is sound."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from ..exact.rational import Rational
from ..exact.reals import Real
from .instance import Allocation, Edge
from .lottery import Lottery, Point
from .rows import EnvyRow, RowName


class Hint(NamedTuple):
    """A reweighting for a search. It changes no matching's total, so any hint is sound."""

    scale: int
    shifts: Mapping[Edge, tuple[list[int], list[int]]] = {}
    prices: tuple[int, ...] = ()


class Dual(NamedTuple):
    """Multipliers under which no outcome's Lagrangian exceeds `bound`.

    Then no lottery's objective does. In a `farkas` vector the objective counts as 0, so a negative
    bound says that there is no lottery. `hints` and `nodes` are those of the searches that show it.
    """

    multipliers: Mapping[RowName, Real]
    bound: Real
    farkas: bool = False
    hints: tuple[Hint | None, ...] = ()
    nodes: int = 0

    @classmethod
    def of(cls, multipliers: Mapping[RowName, Rational], bound: Rational, farkas: bool) -> Dual:
        return cls({row: Real.of(y) for row, y in multipliers.items() if y}, Real.of(bound), farkas)

    def rational(self) -> dict[RowName, Fraction]:
        """The multipliers, unless the welfare is Nash's."""
        return {row: y.rational for row, y in self.multipliers.items()}

    def envy(self) -> dict[EnvyRow, Fraction]:
        return {row: y for row, y in self.rational().items() if isinstance(row, EnvyRow)}


class HallStep(NamedTuple):
    """These agents need all the items that they can reach, or more."""

    agents: tuple[int, ...]


class FixingStep(NamedTuple):
    """With that item, the agent would envy whatever the other can hold."""

    agent: int
    item: int
    other: int


PresolveStep = HallStep | FixingStep


class Best(NamedTuple):
    """The best allocation without fairness. `nodes` are those of a search that shows it."""

    allocation: Allocation
    prices: tuple[Fraction, ...] | None = None
    crowded: tuple[int, ...] | None = None
    nodes: int = 0


class SolveProof(NamedTuple):
    """If `upper` is "total", the bound is that of sharing each item's highest value equally."""

    base: tuple[int, ...] | None = None
    presolve: tuple[PresolveStep, ...] = ()
    upper: Dual | Best | Literal["total"] | None = None
    unconstrained: Best | None = None


class Reduction(NamedTuple):
    """Each round drops the matchings that no lottery which reaches the bound can use."""

    rounds: tuple[Dual, ...]


class BoxCut(NamedTuple):
    """A box is cut in two where the payment in `slot` is `at`."""

    slot: int
    at: Rational


class Boxes(NamedTuple):
    """A tree in preorder. A leaf is a dual solution, or None if it needs none."""

    entries: tuple[BoxCut | Dual | None, ...]


class PaymentProof(NamedTuple):
    efficient: tuple[Allocation, ...]
    """For each way to choose the seats that are taken, the best assignment on them."""
    bound: Dual | Reduction | Boxes | None = None
    limit: Point | None = None
    """For `unattained`, a point at the bound; the pair `cover` draws all of its matchings."""
    cover: Point | None = None
    relaxation: tuple[Point, Dual] | None = None


class ParetoWeights(NamedTuple):
    """Under these weights on the agents, no allocation beats the lottery."""

    weights: tuple[Fraction, ...]
    prices: tuple[Fraction, ...] | None = None


class ParetoProof(NamedTuple):
    weights: ParetoWeights | None = None
    better_lottery: Lottery | None = None
    better_outcome: tuple[int, Allocation] | None = None
    """An outcome's position, and an allocation that dominates it."""
    nodes: int | None = None
    """Of the search that found no better outcome, if it took one."""


class Potentials(NamedTuple):
    """A dual solution of the paper's program (5)."""

    agents: tuple[Fraction, ...]
    items: tuple[Fraction, ...]
