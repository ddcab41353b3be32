"""The answers to questions. Each holds its question, a status, a lottery and a proof.

An answer's `reason` says why there is no lottery or why the run stopped. Like the `warnings`, it
is not proved.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from ..exact.reals import Real
from ..model.answers import (
    Assessment,
    Decomposed,
    Paired,
    PaperAlgorithm,
    PaymentStatus,
    RowEnvy,
    SolveStatus,
    VerifyStatus,
)
from ..model.instance import Instance
from ..model.lottery import Lottery
from ..model.proofs import PaymentProof, SolveProof
from ..model.rows import EnvyRow
from .question import Question


class Solved(NamedTuple):
    """The answer for `MostWelfare`. `lower` and `upper` enclose the best expected welfare."""

    question: Question
    status: SolveStatus
    value: Real | None
    """This is the expected welfare of the lottery."""
    lower: Fraction | None
    upper: Fraction | None
    unconstrained: Real | None
    """This is the best welfare of an allocation that need not be fair."""
    price: Fraction | None
    lottery: Lottery | None
    proof: SolveProof
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        return self.question.instance


class LeastEpsilon(NamedTuple):
    """The answer for `LeastEnvy`. Its question tolerates just the envy that the lottery has.

    If `lower` is positive, the proof shows that no lottery keeps envy within `lower`.
    """

    question: Question
    lower: Fraction
    lottery: Lottery
    proof: SolveProof
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        return self.question.instance

    @property
    def upper(self) -> Fraction:
        """Return the ε for which the lottery is ε-iEF."""
        return self.question.epsilon

    @property
    def status(self) -> Literal["optimal", "bounded"]:
        return "optimal" if self.lower == self.upper else "bounded"


class Paid(NamedTuple):
    """The answer for `LeastSubsidy` or `BestForWorstOff`, in that objective's measure."""

    question: Question
    status: PaymentStatus
    proof: PaymentProof
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    achieved: Fraction | None = None
    """The lottery reaches this, which is the `value` unless that is unattained."""
    lottery: Lottery | None = None
    envy_free: Fraction | None = None
    envy_free_split: Lottery | None = None
    relaxation: Fraction | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        return self.question.instance


class Snap(NamedTuple):
    """How far the nearest iEF lottery on the given outcomes is, with the multipliers that show it.

    The `distance` is None if no lottery on those outcomes is iEF.
    """

    distance: Fraction | None
    envy: Mapping[EnvyRow, Fraction]
    pull: tuple[Fraction, ...] | None


class Repair(NamedTuple):
    """What the least payments that make a lottery iEF cost, with the multipliers that show it.

    The `cost` is None if no payments of the question's kind make the lottery iEF.
    """

    cost: Fraction | None
    envy: Mapping[EnvyRow, Fraction]
    cycle: tuple[RowEnvy, ...] | None


class Verified(NamedTuple):
    """The answer about a given lottery: the properties that it has after any `change`.

    The `assessment` is None if snapping left no lottery.
    """

    question: Question
    assessment: Assessment | None = None
    change: Snap | Repair | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        return self.question.instance

    @property
    def lottery(self) -> Lottery | None:
        return self.assessment.lottery if self.assessment else None

    @property
    def status(self) -> VerifyStatus:
        if self.assessment is None:
            return "infeasible"
        if self.change is None:
            return "ief" if self.assessment.properties.ief else "not-ief"
        failed = isinstance(self.change, Repair) and self.change.cost is None
        return "infeasible" if failed else "optimal"


Allocating = Solved | LeastEpsilon | Paid | Verified
"""These answers hold a `Question`."""
Answer = Allocating | Decomposed | Paired | PaperAlgorithm


def question_of(answer: Answer) -> Question | None:
    """Return the answer's question, or None for an answer about a matrix or about pair weights."""
    return answer.question if isinstance(answer, Allocating) else None
