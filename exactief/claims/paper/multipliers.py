"""Answers for an unsatisfiable formula with payments, written from the proof of Corollary A4.

The proof adds up envy rows, so the proof gives their multipliers and no LP need be solved. The
checker decides whether the multipliers work. reduction.py explains how agents and items are
numbered, and L is the number of occurrences of literals.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import permutations

from ...exact.reals import Real
from ...formats.dimacs import Formula
from ...model.instance import Allocation, as_allocation
from ...model.lottery import Outcome
from ...model.proofs import Dual, PaymentProof
from ...model.rows import EnvyRow, FloorRow, RentRow, RowName
from ...question.answers import Answer
from ...question.fairness import Fairness
from ...question.objectives import BestForWorstOff, LeastSubsidy
from ...question.payments import Payments
from ...question.question import Question
from ...spaces.assignments import Assignments
from ..reduction import agent_count, instance_of, occurrences_of

_RENT_DIVISOR = 8


def small_rent(n: int) -> Fraction:
    """Return 1/(8n), the rent that the proof charges to n agents together."""
    return Fraction(1, _RENT_DIVISOR * n)


def no_rent(formula: Formula) -> Answer:
    """Return an answer that proves no C-payments for a rent of 1/(8n) are 1/n-iEF.

    The answer is about the instance of `formula`, which must be unsatisfiable.
    """
    n = agent_count(formula)
    # Without payments the rows add up to less than -1/2. Nobody is envied with more weight than
    # n + 2L < 3n, so the rent makes up less than 3/8 of that. The format wants -1, not -1/8.
    rows = _envy_multipliers(formula) | {RentRow(): n + 2 * len(occurrences_of(formula))}
    dual = Dual.of(
        {row: _RENT_DIVISOR * weight for row, weight in rows.items()}, bound=-1, farkas=True
    )
    question = Question(
        Assignments(instance_of(formula)),
        Fairness(Fraction(1, n)),
        payments=Payments("C", rent=small_rent(n)),
        objective=BestForWorstOff(),
    )
    return Answer(question, "infeasible", proof=PaymentProof((_efficient_matching(formula),), dual))


def some_subsidy(formula: Formula) -> Answer:
    """Return an answer that proves the least subsidy positive for an unsatisfiable formula.

    The value of LP (14) is positive too, since the answer's multipliers solve its dual.
    """
    instance, rows, efficient = (
        instance_of(formula),
        _envy_multipliers(formula),
        _efficient_matching(formula),
    )
    # Without payments the rows add up to at most -1. A unit of subsidy adds at most `unit_gain`.
    unit_gain = (len(instance.agents) - 1) * max(rows.values())
    dual = Dual.of(rows | {FloorRow(0): unit_gain}, bound=-1, farkas=False)
    # The upper bound is an envy-free split, which pays 1 to each filler who holds a clause.
    payments = tuple(
        Fraction(1 if utility == 0 else 0) for utility in instance.utilities(efficient)
    )
    split = (Outcome(Fraction(1), efficient, payments),)
    cost = Fraction(len(formula.clauses))
    return Answer(
        question=Question(Assignments(instance), payments=Payments("C"), objective=LeastSubsidy()),
        status="bounded",
        value=Real.of(cost),
        lower=Fraction(1, unit_gain),
        upper=cost,
        achieved=cost,
        lottery=split,
        envy_free=cost,
        envy_free_split=split,
        proof=PaymentProof((efficient,), dual),
    )


def _envy_multipliers(formula: Formula) -> dict[RowName, int]:
    """Return the multiplier of each envy row that the proof adds up.

    The rows are the envy of any agent who holds an item worth 0, and the envy of a witness who
    holds a clause for the setter of the witness's variable.
    """
    values, variables = instance_of(formula).values, formula.variables
    watching = [
        EnvyRow(witness, (2 * variables + c,), abs(literal) - 1)
        for witness, (c, literal) in enumerate(occurrences_of(formula), variables)
    ]
    # A setter who holds no literal may please each of its witnesses, and so must outweigh them.
    watchers = Counter(setter for _, _, setter in watching)
    return dict.fromkeys(watching, 1) | {
        EnvyRow(i, (j,), k): 1 + watchers[i]
        for i, k in permutations(range(len(values)), 2)
        for j, value in enumerate(values[i])
        if value == 0
    }


def _efficient_matching(formula: Formula) -> Allocation:
    """Return a matching of greatest welfare in the formula's instance.

    Setters take their variables, witnesses take their spares, and fillers take the other items.
    """
    first_clause = 2 * formula.variables
    first_spare = first_clause + len(formula.clauses)
    items = [
        *range(0, first_clause, 2),
        *range(first_spare, agent_count(formula)),
        *range(1, first_clause, 2),
        *range(first_clause, first_spare),
    ]
    return as_allocation(items)
