"""The answer to a question: a status, bounds, a lottery, a proof and further findings."""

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
from ..model.proofs import PaymentProof, RuleConflict, SolveProof
from ..model.rows import EnvyRow, RuleRow
from .objectives import MostWelfare
from .question import Question

LEAST_EPSILON_ADVICE = (
    "`exactief solve --epsilon least` finds the least envy that must be tolerated."
)


class Snap(NamedTuple):
    """How far the nearest iEF lottery on the given outcomes is, with the multipliers that show it.

    The `distance` is None if no lottery on those outcomes is iEF.
    """

    distance: Fraction | None
    envy: Mapping[EnvyRow, Fraction]
    pull: tuple[Fraction, ...] | None
    rules: Mapping[RuleRow, Fraction] = {}


class Repair(NamedTuple):
    """What the least payments that make a lottery iEF cost, with the multipliers that show it.

    The `cost` is None if no payments of the question's kind make the lottery iEF.
    """

    cost: Fraction | None
    envy: Mapping[EnvyRow, Fraction]
    cycle: tuple[RowEnvy, ...] | None


class Answer(NamedTuple):
    """The answer to a `Question`. A finding that the answer does not have is None.

    All figures are in the measure of the question's objective.
    """

    question: Question
    status: Literal[SolveStatus, PaymentStatus, VerifyStatus]
    value: Real | None = None
    """The lottery has this value, or lotteries approach it if the status is `unattained`."""
    lower: Fraction | None = None
    """The optimum is proved to be at least this."""
    upper: Fraction | None = None
    """The optimum is proved to be at most this."""
    lottery: Lottery | None = None
    proof: SolveProof | PaymentProof | Snap | Repair | None = None
    """The proof is None if a given lottery was only assessed."""
    reason: str | None = None
    """This text says why there is no lottery or why the run stopped. It is not proved."""
    warnings: tuple[str, ...] = ()
    """These texts warn of something in the input or the answer. They are not proved."""
    unconstrained: Real | None = None
    """This is the best value of an allocation that need not be fair."""
    price: Fraction | None = None
    """This is the price of fairness: `unconstrained` divided by the optimum."""
    achieved: Fraction | None = None
    """A paid lottery reaches this figure, which is the `value` unless that is unattained."""
    envy_free: Fraction | None = None
    """The best envy-free split reaches this figure."""
    envy_free_split: Lottery | None = None
    """This lottery has one outcome, which is the best envy-free split."""
    relaxation: Fraction | None = None
    """This is the value of the paper's LP (14)."""
    assessment: Assessment | None = None
    """These are the properties of a given lottery, after any snapping or payments."""
    conflict: RuleConflict | None = None
    """No lottery meets these of the stated rules, fair or not."""

    @classmethod
    def of_least_epsilon(
        cls, question: Question, lower: Fraction, lottery: Lottery, proof: SolveProof
    ) -> Answer:
        """Return the answer that the least ε lies between `lower` and the question's ε.

        The question must tolerate just the envy that the lottery has. If `lower` is positive, the
        proof must show that no lottery keeps envy below `lower`.
        """
        upper = question.epsilon
        return cls(
            question=question,
            status="optimal" if lower == upper else "bounded",
            value=Real.of(upper),
            lower=lower,
            upper=upper,
            lottery=lottery,
            proof=proof,
        )

    @classmethod
    def of_given_lottery(
        cls, question: Question, assessment: Assessment | None, change: Snap | Repair | None
    ) -> Answer:
        """Return the answer about a given lottery, which was assessed after any `change` to it.

        The `assessment` is None if snapping left no lottery. Only a repair gives the answer a
        value and bounds, which are the cost of the repair.
        """
        if assessment is None:
            return cls(question, "infeasible", proof=change)
        answer = cls(
            question, "optimal", lottery=assessment.lottery, proof=change, assessment=assessment
        )
        if assessment.judgement is not None:
            return answer._replace(
                status="not-fair" if any(assessment.judgement.values()) else "fair"
            )
        if change is None:
            return answer._replace(status="ief" if assessment.properties.ief else "not-ief")
        if answer.repair is None:
            return answer
        if (cost := answer.repair.cost) is None:
            return answer._replace(status="infeasible")
        return answer._replace(value=Real.of(cost), lower=cost, upper=cost)

    @property
    def instance(self) -> Instance:
        return self.question.instance

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Return the lower and the upper bound of an answer that has both."""
        assert self.lower is not None and self.upper is not None, "the answer lacks a bound"
        return self.lower, self.upper

    @property
    def refuted(self) -> Question | None:
        """Return the question that the proof shows to have no lottery, or None if there is none.

        For the least ε, the refuted question tolerates the envy of a positive lower bound, unless
        the proof is only about less envy.
        """
        if self.question.objective.seeks_epsilon and self.lower and self.solve_proof.below is None:
            return self.question.tolerating(self.lower).with_objective(MostWelfare())
        return self.question if self.status == "infeasible" else None

    @property
    def solve_proof(self) -> SolveProof:
        """Return the proof of an answer of `solve`."""
        assert isinstance(self.proof, SolveProof), "only solve has this form of proof"
        return self.proof

    @property
    def payment_proof(self) -> PaymentProof:
        """Return the proof of an answer of `subsidy` or `rent`."""
        assert isinstance(self.proof, PaymentProof), "only subsidy and rent have this form of proof"
        return self.proof

    @property
    def snap(self) -> Snap | None:
        """Return the proof about snapping a given lottery, or None if no snap was asked for."""
        return self.proof if isinstance(self.proof, Snap) else None

    @property
    def repair(self) -> Repair | None:
        """Return the proof about payments for a given lottery, or None if none were asked for."""
        return self.proof if isinstance(self.proof, Repair) else None


AnyAnswer = Answer | Decomposed | Paired | PaperAlgorithm
"""A certificate states an answer to a `Question`, or an answer about a matrix or pair weights."""


def question_of(answer: AnyAnswer) -> Question | None:
    """Return the answer's question, or None for an answer about a matrix or about pair weights."""
    return answer.question if isinstance(answer, Answer) else None


def reason_has_advice(question: Question) -> bool:
    """Return whether the reason of an infeasible answer to the question ends with advice on ε.

    Under stated rules, the time goes to finding which of them are in the way instead.
    """
    limited = question.over == "assignments" or bool(question.rules)
    is_plain = question.fairness.is_plain and question.stated is None
    return limited and is_plain and not question.objective.positive
