"""What is proved about the least ε so far."""

from __future__ import annotations

from fractions import Fraction

from ....budget import Budget
from ....model.lottery import Lottery
from ....model.proofs import NO_CANDIDATE, BelowStep, Dual, SolveProof
from ....question.answers import Answer
from ....question.objectives import LeastEnvy
from ....question.question import Question


class EnvyBounds:
    """The lottery with the least envy so far, and the best proof that some envy is too little.

    Values that belong together change in one assignment, so Ctrl-C cannot part them.
    """

    def __init__(
        self, question: Question, budget: Budget, refuted: tuple[Fraction, SolveProof] | None = None
    ) -> None:
        """Start without a lottery, and with an ε that is `refuted` by a proof, if there is one."""
        self.question, self._budget = question, budget
        self._refuted = refuted or (Fraction(0), SolveProof())
        self._reached: tuple[Fraction, Lottery] | None = None

    @property
    def has_lottery(self) -> bool:
        return self._reached is not None

    @property
    def lottery(self) -> Lottery:
        assert self._reached is not None, "there is no lottery yet"
        return self._reached[1]

    @property
    def upper(self) -> Fraction:
        assert self._reached is not None, "there is no lottery yet"
        return self._reached[0]

    @property
    def lower(self) -> Fraction:
        return self._refuted[0]

    @property
    def lower_is_refuted(self) -> bool:
        """Return whether the lower bound itself, and not just all that is less, has no lottery."""
        proof = self._refuted[1]
        return proof.upper is not None and proof.below is None

    def offer(self, lottery: Lottery) -> None:
        """Keep a lottery that meets the rules, unless it has more envy than the best so far."""
        envy = self.question.fairness.envy(self.question.instance, lottery)
        if envy is not None and (self._reached is None or envy <= self.upper):
            self._reached = envy, lottery
            self._budget.report(self.lower, envy)

    def refute(self, epsilon: Fraction, proof: SolveProof) -> None:
        """Keep a proof that there is no lottery for ε, or none below it, if that says more."""
        if epsilon >= self.lower:
            self._refuted = epsilon, proof
            self._budget.report(epsilon, self.upper)

    def refute_below(
        self, epsilon: Fraction, steps: tuple[BelowStep, ...], farkas: Dual = NO_CANDIDATE
    ) -> None:
        """Keep steps and a Farkas vector which show that no lottery has less envy than ε."""
        if epsilon > self.lower:
            self.refute(epsilon, SolveProof(upper=farkas, below=steps))

    def answer(self, reason: str | None = None) -> Answer:
        """Return the bounds as an answer, with the `reason` if they differ."""
        reached = self.question.with_objective(LeastEnvy()).tolerating(self.upper)
        answer = Answer.of_least_epsilon(reached, self.lower, self.lottery, self._refuted[1])
        return answer._replace(reason=reason if self.lower < self.upper else None)
