"""Judging our reduction from satisfiability, and the statements it contradicts unless P = NP.

The proofs are in docs/explanation/results.md, and formats/coq/Reduction.v has the reduction
itself in Coq. Certificates only try the proofs on a few formulas.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from ...api.checking import check
from ...api.result import Result
from ...api.solving import solve
from ...api.verifying import verify
from ...errors import Rejected
from ...formats.certificate.encode import encode
from ...formats.dimacs import Formula
from ...question.answers import Answer
from ..reduction import agent_count, instance_of, rotation, satisfying_assignments
from . import instances, multipliers
from .evidence import Evidence, uniform_lottery
from .verdict import SIZES, Ruling, Unconfirmed, require


def argued(strength: str, argument: str) -> Callable[[Evidence], Ruling]:
    """Return a judge that gives a claim this `strength`, for an `argument` from the reduction.

    The judge first tries the reduction on two small formulas, and leaves the claim unconfirmed if
    either formula belies the reduction.
    """

    def judge(evidence: Evidence) -> Ruling:
        _solve_small_formulas(evidence, tolerant=False)
        return Ruling(strength, f"{argument} The written proof is in docs/explanation/results.md.")

    return judge


def small_formulas(evidence: Evidence) -> Ruling:
    """Certify the reduction on a satisfiable and an unsatisfiable formula, at ε = 0 and 1/n."""
    for tolerant in (False, True):
        _solve_small_formulas(evidence, tolerant)
    return Ruling(
        SIZES,
        f"At both values of ε there is a lottery for {_show_formula(instances.SATISFIABLE)}, and "
        f"none for {_show_formula(instances.UNSATISFIABLE)}.",
    )


def large_formula(evidence: Evidence) -> Ruling:
    """Certify that the proof's lottery is iEF for one large satisfiable formula."""
    formula = instances.LARGE_FORMULA
    outcomes = _verify_rotation(evidence, "result-reduction-large", formula)
    return Ruling(
        SIZES,
        f"For a formula with {formula.variables} variables and {len(formula.clauses)} clauses, the "
        f"lottery has {agent_count(formula)} agents and {outcomes} outcomes, and is iEF.",
    )


def with_rent(evidence: Evidence) -> Ruling:
    """Certify on two formulas that the rent can be divided fairly only for the satisfiable one."""
    satisfiable, unsatisfiable = instances.SATISFIABLE, instances.UNSATISFIABLE
    n = agent_count(satisfiable)
    share = multipliers.small_rent(n) / n
    _verify_rotation(evidence, "result-reduction-rent-satisfiable", satisfiable, payment=-share)
    _check(evidence, "result-reduction-rent-unsatisfiable", multipliers.no_rent(unsatisfiable))
    return Ruling(
        SIZES,
        f"For {_show_formula(satisfiable)}, equal shares are iEF. For "
        f"{_show_formula(unsatisfiable)}, no C-payments are even 1/n-iEF, and so no A- or "
        "B-payments are.",
    )


def with_subsidy(evidence: Evidence) -> Ruling:
    """Certify on two formulas that a subsidy is needed only for the unsatisfiable formula."""
    satisfiable, unsatisfiable = instances.SATISFIABLE, instances.UNSATISFIABLE
    _solve_small_formulas(evidence, tolerant=False)
    name = "result-reduction-subsidy-unsatisfiable"
    least = _check(evidence, name, multipliers.some_subsidy(unsatisfiable)).lower
    return Ruling(
        SIZES,
        f"For {_show_formula(satisfiable)}, a lottery needs no payments. For "
        f"{_show_formula(unsatisfiable)}, a solution of the dual of LP (14) shows that every kind "
        f"of payments needs at least {least}.",
    )


def _check(evidence: Evidence, name: str, answer: Answer) -> Result:
    """Put a hand-built answer through the checker, keep the result under `name`, and return it."""
    try:
        return evidence.keep(name, check(encode(answer)))
    except Rejected as fault:
        raise Unconfirmed(f"the multipliers of the proof were rejected: {fault}") from fault


def _solve_small_formulas(evidence: Evidence, tolerant: bool) -> None:
    """Certify that the satisfiable formula's instance has a lottery and the other has none.

    The lottery must be ε-iEF for ε = 1/n if `tolerant`, and exactly iEF otherwise.
    """
    suffix = "-epsilon" if tolerant else ""
    for name, formula, status in (
        ("satisfiable", instances.SATISFIABLE, "optimal"),
        ("unsatisfiable", instances.UNSATISFIABLE, "infeasible"),
    ):
        require(
            any(satisfying_assignments(formula)) == (status == "optimal"),
            f"{_show_formula(formula)} is {name}",
        )
        result = evidence.ask(
            f"result-reduction-{name}{suffix}",
            solve,
            instance_of(formula),
            epsilon=Fraction(1, agent_count(formula)) if tolerant else Fraction(0),
        )
        require(result.status == status, f"the instance of {_show_formula(formula)} is {status}")


def _verify_rotation(
    evidence: Evidence, name: str, formula: Formula, payment: Fraction | None = None
) -> int:
    """Certify that the proof's lottery for a satisfiable formula is iEF; return its outcome count.

    If a `payment` is given, every agent receives that payment in every outcome.
    """
    true_literals = next(satisfying_assignments(formula), ())
    require(true_literals, "the formula is satisfiable")
    instance, matchings = instance_of(formula), rotation(formula, true_literals)
    result = evidence.ask(name, verify, instance, uniform_lottery(matchings, payment))
    require(result.status == "ief", "the lottery of the proof is iEF")
    return len(matchings)


def _show_formula(formula: Formula) -> str:
    """Return the formula in logical notation, such as `(x1 ∨ x2) ∧ (¬x1)`."""
    clauses = (" ∨ ".join(map(_show_literal, clause)) for clause in formula.clauses)
    return " ∧ ".join(f"({clause})" for clause in clauses)


def _show_literal(literal: int) -> str:
    return f"¬x{-literal}" if literal < 0 else f"x{literal}"
