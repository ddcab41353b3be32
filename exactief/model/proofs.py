"""The parts that proofs are made of. `docs/reference/certificates.md` says why each is sound."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from ..exact.rational import Rational
from ..exact.reals import Real
from .instance import Allocation, Edge
from .lottery import Lottery, Point
from .rows import EnvyRow, RowName, RuleRow


class KnapsackCharges(NamedTuple):
    """What a hint asks for a unit of one knapsack: a `price`, plus the charge of each edge used."""

    price: int
    by_edge: Mapping[Edge, int]


class Hint(NamedTuple):
    """A reweighting for a search. It lowers no allowed matching's total, so any hint is sound."""

    scale: int
    shifts: Mapping[Edge, tuple[list[int], list[int]]] = {}
    prices: tuple[int, ...] = ()
    knapsacks: Mapping[tuple[int, ...], KnapsackCharges] = {}


class Dual(NamedTuple):
    """Multipliers under which no outcome's Lagrangian exceeds `bound`.

    Then no lottery's objective does. In a `farkas` vector the objective counts as 0, so a negative
    bound says that there is no lottery. `hints` and `nodes` are those of the searches that show it,
    and `is_named` says that partitions were searched by named bundles.
    """

    multipliers: Mapping[RowName, Real]
    bound: Real
    farkas: bool = False
    hints: tuple[Hint | None, ...] = ()
    nodes: int = 0
    is_named: bool = False

    @classmethod
    def of(cls, multipliers: Mapping[RowName, Rational], bound: Rational, farkas: bool) -> Dual:
        """Return the dual solution with these rational multipliers and bound, without its zeros."""
        return cls({row: Real.of(y) for row, y in multipliers.items() if y}, Real.of(bound), farkas)

    def rational(self) -> dict[RowName, Fraction]:
        """Return the multipliers as fractions, which they are unless the welfare is Nash's."""
        return {row: y.rational for row, y in self.multipliers.items()}

    def envy(self) -> dict[EnvyRow, Fraction]:
        """Return the multipliers of the envy rows alone, as fractions."""
        return {row: y for row, y in self.rational().items() if isinstance(row, EnvyRow)}

    def ruled(self) -> dict[RuleRow, Fraction]:
        """Return the multipliers of the rules' rows alone, as fractions."""
        return {row: y for row, y in self.rational().items() if isinstance(row, RuleRow)}


NO_CANDIDATE = Dual.of({}, -1, farkas=True)
"""This Farkas vector refutes a question for which no allocation is left."""


class HallStep(NamedTuple):
    """A presolve step: these agents need all the seats that they can reach, or more."""

    agents: tuple[int, ...]


class FixingStep(NamedTuple):
    """A presolve step: with the item, the agent would envy whatever the other agent can hold."""

    agent: int
    item: int
    other: int


PresolveStep = HallStep | FixingStep
BelowStep = PresolveStep | Dual
"""As a step, a dual solution with the bound 0 strikes out each share that has an envy multiplier.

No lottery with less envy than the dual solution's ε gives anyone such a share.
"""


class Best(NamedTuple):
    """The best allocation without fairness, and the proof that it is best.

    The proof is `prices` of the items, or agents who are `crowded` above its least value, or a
    search of `nodes` nodes.
    """

    allocation: Allocation
    prices: tuple[Fraction, ...] | None = None
    crowded: tuple[int, ...] | None = None
    nodes: int = 0


class BestLottery(NamedTuple):
    """The best lottery under the rules without fairness, and the multipliers that prove it best."""

    lottery: Lottery
    dual: Dual


class RuleConflict(NamedTuple):
    """The positions of some stated rules, and the Farkas proof that no lottery meets them all."""

    rules: tuple[int, ...]
    dual: Dual


class SolveProof(NamedTuple):
    """The proof of an answer of `solve`: presolve steps, then a bound or a refutation in `upper`.

    If `upper` is "total", the bound is that of sharing each item's highest value equally. With
    steps in `below`, or even none, the proof is only about lotteries with less envy than ε.
    """

    base: tuple[int, ...] | None = None
    presolve: tuple[PresolveStep, ...] = ()
    upper: Dual | Best | Literal["total"] | None = None
    unconstrained: Best | BestLottery | None = None
    below: tuple[BelowStep, ...] | None = None


class Reduction(NamedTuple):
    """A proof in rounds, each of which drops matchings that no lottery at the bound can use."""

    rounds: tuple[Dual, ...]


class BoxCut(NamedTuple):
    """A node of a tree of boxes, which cuts its box in two where the payment in `slot` is `at`."""

    slot: int
    at: Rational


class Boxes(NamedTuple):
    """A proof by branching on payments: a tree of boxes, in preorder.

    A leaf is a dual solution for its box, or None if that box needs none.
    """

    entries: tuple[BoxCut | Dual | None, ...]


class PaymentProof(NamedTuple):
    """The proof of an answer of `subsidy` or `rent`."""

    efficient: tuple[Allocation, ...]
    """This holds the best assignment for each way to choose the seats that are taken."""
    bound: Dual | Reduction | Boxes | None = None
    limit: Point | None = None
    """For `unattained`, this point reaches the bound, and `cover` draws all its matchings."""
    cover: Point | None = None
    relaxation: tuple[Point, Dual] | None = None


class ParetoWeights(NamedTuple):
    """Weights on the agents under which no allocation beats the lottery, with items' prices.

    If only the stated rules keep an allocation from beating it, the `dual` has their multipliers.
    """

    weights: tuple[Fraction, ...]
    prices: tuple[Fraction, ...] | None = None
    dual: Dual | None = None


class ParetoProof(NamedTuple):
    """The evidence for or against the Pareto-efficiency of a lottery."""

    weights: ParetoWeights | None = None
    better_lottery: Lottery | None = None
    better_outcome: tuple[int, Allocation] | None = None
    """This holds an outcome's position, and an allocation that dominates that outcome."""
    nodes: int | None = None
    """This counts the nodes of the search that found no better outcome, if there was a search."""


class Potentials(NamedTuple):
    """A dual solution of the paper's program (5)."""

    agents: tuple[Fraction, ...]
    items: tuple[Fraction, ...]
