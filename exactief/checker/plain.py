"""A plain proof leaves fairness aside, and speaks of all lotteries that meet the rules.

It shows the best lottery without fairness, that stated rules conflict, or ex-ante efficiency.
"""

from fractions import Fraction

from .candidates import Candidates
from .dual import check_dual, check_farkas, check_lagrangian
from .lagrangian import Lagrangian
from .objectives import ObjectiveTerms
from .question import AnyQuestion, Question
from .reader import Field
from .stated import StatedRules
from .welfare import Real, Welfare, zero_welfare


def check_best_lottery(proof: Field, question: AnyQuestion, welfare: Welfare) -> Real:
    """Return the stated lottery's welfare, or reject unless none that meets the rules has more."""
    proof.keys("lottery upper")
    candidates = Candidates(question, None)
    lottery = question.read_draws(proof["lottery"], Field.positive)
    candidates.check_outcomes(lottery)  # For log-Nash welfare, every value must be positive.
    value = welfare.expected(lottery)
    proof["upper"]["by"].choice("dual")
    if excess := welfare.excess(check_dual(proof["upper"], candidates, welfare), value):
        proof["upper"].reject(f"is above the welfare of its lottery by {welfare.show(excess)}")
    return value


def check_conflict(claim: Field, proof: Field, question: AnyQuestion) -> None:
    """Reject unless no lottery meets the stated rules that `claim.conflict` names.

    The other stated rules are not in force, and there is no objective that could exclude an edge.
    """
    field = claim["conflict"]
    if claim["status"].string() != "infeasible":
        field.reject("needs the status 'infeasible'")
    if not (named := set(field.indices(len(claim["rules"].entries())))):
        field.reject("must not be empty")
    others = [rule for rule in question.rules if rule is not question.stated]
    narrower = Question(
        space=question.space,
        fairness=question.fairness,
        rules=(*others, StatedRules(claim, question.space, only=named)),
        payments=question.payments,
        objective=None,
    )
    check_farkas(proof["conflict"], Candidates(narrower, None))


def check_weighted_values(
    proof: Field, question: AnyQuestion, weights: list[Fraction], most: Fraction
) -> None:
    """Reject unless no lottery that meets the rules has Σ weights[i]·E[v_i] above `most`."""
    lagrangian = Lagrangian(question, proof, ObjectiveTerms({1: -most}, weights, []))
    check_lagrangian(proof, Candidates(question, None), zero_welfare(question.instance), lagrangian)
