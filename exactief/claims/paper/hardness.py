"""Our reduction from satisfiability, and the statements that it contradicts unless P = NP.

The proofs are in docs/results.md, and formats/coq/Reduction.v has the reduction itself in Coq.
Certificates only try them on a few formulas.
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
from ...model.answers import Paid
from ..reduction import agent_count, instance_of, rotation, satisfying_assignments
from . import instances, multipliers
from .evidence import Evidence, uniform
from .verdict import SIZES, Finding, Unconfirmed, require


def argued(strength: str, argument: str) -> Callable[[Evidence], Finding]:
    """A verdict that rests on the reduction, and is withheld if our small formulas belie it."""

    def judge(evidence: Evidence) -> Finding:
        _solve_both(evidence, tolerant=False)
        return Finding(
            strength,
            f"{argument} The proof is in docs/results.md. Coq proves that a formula is "
            "satisfiable just when its instance has an iEF lottery without payments. Membership "
            "in NP, the running time and the corollaries are not machine-checked. This command "
            "does not run Coq; its certificates only try the reduction on two formulas.",
        )

    return judge


def small_formulas(evidence: Evidence) -> Finding:
    for tolerant in (False, True):
        _solve_both(evidence, tolerant)
    return Finding(
        SIZES,
        f"At both values of ε there is a lottery for {_show(instances.SATISFIABLE)}, and none for "
        f"{_show(instances.UNSATISFIABLE)}.",
    )


def large_formula(evidence: Evidence) -> Finding:
    formula = instances.LARGE_FORMULA
    outcomes = _verify_rotation(evidence, "result-reduction-large", formula)
    return Finding(
        SIZES,
        f"For a formula with {formula.variables} variables and {len(formula.clauses)} clauses, the "
        f"lottery has {agent_count(formula)} agents and {outcomes} outcomes, and is iEF.",
    )


def with_rent(evidence: Evidence) -> Finding:
    good, bad = instances.SATISFIABLE, instances.UNSATISFIABLE
    n = agent_count(good)
    _verify_rotation(evidence, "result-reduction-rent-satisfiable", good, Fraction(-1, 8 * n * n))
    _check(evidence, "result-reduction-rent-unsatisfiable", multipliers.no_rent(bad))
    return Finding(
        SIZES,
        f"For {_show(good)}, equal shares are iEF. For {_show(bad)}, no C-payments are even "
        "1/n-iEF, and so no A- or B-payments are.",
    )


def with_subsidy(evidence: Evidence) -> Finding:
    good, bad = instances.SATISFIABLE, instances.UNSATISFIABLE
    _solve_both(evidence, tolerant=False)
    name = "result-reduction-subsidy-unsatisfiable"
    least = _check(evidence, name, multipliers.some_subsidy(bad)).lower
    return Finding(
        SIZES,
        f"For {_show(good)}, a lottery needs no payments. For {_show(bad)}, a solution of the dual "
        f"of LP (14) shows that every kind of payments needs at least {least}.",
    )


def _check(evidence: Evidence, name: str, answer: Paid) -> Result:
    try:
        return evidence.keep(name, check(encode(answer)))
    except Rejected as fault:
        raise Unconfirmed(f"the multipliers of the proof were rejected: {fault}") from fault


def _solve_both(evidence: Evidence, tolerant: bool) -> None:
    for name, formula, status in (
        ("satisfiable", instances.SATISFIABLE, "optimal"),
        ("unsatisfiable", instances.UNSATISFIABLE, "infeasible"),
    ):
        require(
            any(satisfying_assignments(formula)) == (status == "optimal"),
            f"{_show(formula)} is {name}",
        )
        result = evidence.ask(
            f"result-reduction-{name}{'-epsilon' * tolerant}",
            solve,
            instance_of(formula),
            epsilon=Fraction(tolerant, agent_count(formula)),
        )
        require(result.status == status, f"the instance of {_show(formula)} is {status}")


def _verify_rotation(
    evidence: Evidence, name: str, formula: Formula, payment: Fraction | None = None
) -> int:
    true = next(satisfying_assignments(formula), ())
    require(true, "the formula is satisfiable")
    instance, matchings = instance_of(formula), rotation(formula, true)
    result = evidence.ask(name, verify, instance, uniform(matchings, payment))
    require(result.status == "ief", "the lottery of the proof is iEF")
    return len(matchings)


def _show(formula: Formula) -> str:
    return " ∧ ".join(
        "(" + " ∨ ".join(f"{'¬' * (literal < 0)}x{abs(literal)}" for literal in clause) + ")"
        for clause in formula.clauses
    )
