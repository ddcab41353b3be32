"""An answer about the least ε, restated for formats that can only refute one ε."""

from __future__ import annotations

from ....engine.run import Run
from ....errors import InternalFault
from ....exact.rounding import power_of_ten_within
from ....model.limits import default_gap
from ....question.answers import Answer
from ..optimum import solve_optimum
from ..over_assignments import Lead


def with_refuted_bound(answer: Answer, run: Run) -> Answer:
    """Return the answer with a lower bound that has no lottery itself, and with the proof of that.

    If the answer refutes only what is less than its lower bound, that bound is lowered by at most
    the default gap. Any other answer is returned as it is.
    """
    question = answer.question
    if not question.objective.seeks_epsilon or answer.solve_proof.below is None:
        return answer
    assert answer.lottery is not None, "the least ε always has a lottery"
    lower, _ = answer.bounds
    epsilon = lower - power_of_ten_within(min(default_gap(question.instance), lower / 2))
    trial = question.any_lottery().tolerating(epsilon)
    found = solve_optimum(trial, run, gap=None, lead=Lead(answer.lottery))
    if found.stop and not found.refutation:
        raise found.stop
    if not found.refutation:
        raise InternalFault("an ε below a proved lower bound was not refuted")
    proof = found.proof()._replace(unconstrained=None)
    return Answer.of_least_epsilon(question, epsilon, answer.lottery, proof)
