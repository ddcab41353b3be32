"""Answers for an unsatisfiable formula with payments, written from the proof of Corollary A4.

The proof adds up envy rows, so it gives their multipliers, and no LP need be solved. The checker
decides whether they work. reduction.py has the numbering.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import permutations

from ...formats.dimacs import Formula
from ...model.answers import Paid, Terms
from ...model.instance import Allocation, as_allocation
from ...model.lottery import Outcome
from ...model.proofs import Dual, PaymentProof
from ...model.rows import EnvyRow, FloorRow, RentRow, RowName
from ..reduction import agent_count, instance_of, occurrences_of


def no_rent(formula: Formula) -> Paid:
    """No C-payments for a rent of 1/(8n) are 1/n-iEF."""
    n = agent_count(formula)
    # Without payments the rows add up to less than -1/2. Nobody is envied with more weight than
    # n + 2L < 3n, so the rent makes up less than 3/8 of that. The format wants -1, not -1/8.
    rows = _weights(formula) | {RentRow(): n + 2 * len(occurrences_of(formula))}
    dual = Dual.of({row: 8 * weight for row, weight in rows.items()}, -1, True)
    terms = Terms(instance_of(formula), epsilon=Fraction(1, n), rent=Fraction(1, 8 * n))
    proof = PaymentProof((_efficient(formula),), dual)
    return Paid(terms, "infeasible", None, None, None, None, None, None, None, None, proof)


def some_subsidy(formula: Formula) -> Paid:
    """The least subsidy is positive. So is LP (14), since the multipliers solve its dual."""
    instance, rows, efficient = instance_of(formula), _weights(formula), _efficient(formula)
    # Without payments the rows add up to at most -1, and a unit of subsidy adds at most this.
    most = (len(instance.agents) - 1) * max(rows.values())
    proof = PaymentProof((efficient,), Dual.of(rows | {FloorRow(0): most}, -1, False))
    # The other bound is an envy-free split, which pays 1 to each filler who holds a clause.
    payments = tuple(Fraction(not utility) for utility in instance.utilities(efficient))
    split, cost = (Outcome(Fraction(1), efficient, payments),), Fraction(len(formula.clauses))
    lower = Fraction(1, most)
    return Paid(
        Terms(instance), "bounded", cost, lower, cost, cost, split, cost, split, None, proof
    )


def _weights(formula: Formula) -> dict[RowName, int]:
    """The rows of agents who hold an item worth 0, and of witnesses towards their setters."""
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


def _efficient(formula: Formula) -> Allocation:
    """Setters take their variables, witnesses their spares, and fillers the rest."""
    literals = 2 * formula.variables
    spares = literals + len(formula.clauses)
    items = [
        *range(0, literals, 2),
        *range(spares, agent_count(formula)),
        *range(1, literals, 2),
        *range(literals, spares),
    ]
    return as_allocation(items)
