"""The statuses and pieces of answers, and the answers that are not about a `Question`."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from ..exact.reals import Real
from .instance import Bundle, Instance, Matching
from .lottery import Lottery, PaymentKind
from .proofs import Hint, ParetoProof, Potentials
from .rows import EnvyRow
from .welfare import WelfareName

SolveStatus = Literal["optimal", "bounded", "undecided", "infeasible"]
PaymentStatus = Literal["optimal", "bounded", "unattained", "undecided", "infeasible"]
VerifyStatus = Literal["ief", "not-ief", "fair", "not-fair", "optimal", "infeasible"]


Matrix = tuple[tuple[Fraction, ...], ...]


class Source(NamedTuple):
    """A matrix as read. Divided by `line_sum`, it is within `distance` of the matrix used."""

    matrix: Matrix
    line_sum: Fraction
    distance: Fraction


class Properties(NamedTuple):
    """Which properties a lottery has. A property that a limit left open is None."""

    ief: bool
    ex_ante_ef: bool
    ex_post_ef: bool
    proportional: bool
    ex_post_pareto: bool | None
    ex_ante_pareto: bool | None


class RowEnvy(NamedTuple):
    """An envy row, and how much better its agent expects the other agent's share to be."""

    row: EnvyRow
    amount: Fraction


class Shortfall(NamedTuple):
    """Where a lottery fails a notion: the agent, on seeing the bundle, lacks the `amount`.

    They compare with the `other` agent, in the `outcome` at this position. A part that the notion
    does not have is None.
    """

    agent: int
    bundle: Bundle | None
    other: int | None
    outcome: int | None
    amount: Fraction


class Assessment(NamedTuple):
    """All that `verify` finds about one lottery: its properties, envy, welfare and payments."""

    lottery: Lottery
    properties: Properties
    worst_envy: RowEnvy | None
    welfare: Mapping[WelfareName, Real | None]
    payment_kinds: tuple[PaymentKind, ...] | None
    base: tuple[int, ...]
    pareto: ParetoProof
    judgement: Mapping[str, Shortfall | None] | None = None
    """If notions were asked for, this has each one's failure, or None where it holds."""


class Term(NamedTuple):
    """A permutation matrix with its weight in a decomposition.

    `permutation` holds each row's column. A permutation of pairs may come from a `matching`.
    """

    weight: Fraction
    permutation: tuple[int, ...]
    matching: Matching | None = None


class Decomposed(NamedTuple):
    """The answer of `decompose`: a matrix as a mix of permutations, or no terms if it is none.

    The matrix is the lottery's pair matrix or, without a lottery, the instance's values.
    """

    instance: Instance
    centrosymmetric: bool
    lottery: Lottery | None
    terms: tuple[Term, ...] | None
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    source: Source | None = None

    @property
    def status(self) -> Literal["decomposed", "impossible"]:
        return "impossible" if self.terms is None else "decomposed"


class PairProblem(NamedTuple):
    """An instance of 2EBM: `weights[i, j, k, l]` counts when agent i gets j and agent k gets l."""

    n: int
    weights: Mapping[tuple[int, int, int, int], Fraction]
    sense: Literal["max", "min"] = "max"


class PairRelaxation(NamedTuple):
    """The optimum of the paper's program (5) without integrality, and Cruse's terms for it."""

    value: Fraction
    terms: tuple[Term, ...]
    potentials: Potentials


class Paired(NamedTuple):
    """The answer of `pairs`: a matching and its total weight.

    `hint` and `nodes` belong to the search that found no better matching.
    """

    problem: PairProblem
    status: Literal["optimal", "undecided"]
    value: Fraction
    matching: Matching
    relaxation: PairRelaxation | None
    hint: Hint | None = None
    nodes: int = 0
    reason: str | None = None
    warnings: tuple[str, ...] = ()


class PaperAlgorithm(NamedTuple):
    """What the algorithm of the paper's section 5 returns. It says nothing of lotteries."""

    instance: Instance
    value: Fraction | None
    terms: tuple[Term, ...] | None
    envy: Mapping[EnvyRow, Fraction]
    potentials: Potentials
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def status(self) -> Literal["optimal", "infeasible"]:
        return "infeasible" if self.terms is None else "optimal"
