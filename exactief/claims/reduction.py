"""Building an instance that has an iEF lottery just when a given formula is satisfiable.

docs/explanation/results.md has the proof. With V variables, C clauses and L occurrences of
literals, taken in the formula's order and counted from 0:

    items    2v and 2v + 1: variable v and its negation;  2V + c: clause c;  2V + C + o: spare o
    agents   v: the setter of v;  V + o: the witness of occurrence o;  from V + L: V + C fillers
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import product

from ..formats.dimacs import Formula
from ..model.instance import Instance, Matching

TruthAssignment = Collection[int]
"""A truth assignment is given by its true literals, one for each variable."""

_LEAST_FILLERS = 4


def padded(formula: Formula) -> Formula:
    """Return the formula with unused variables added until the reduction applies.

    The reduction needs at least one variable, and at least four variables and clauses together.
    """
    return formula._replace(
        variables=max(formula.variables, 1, _LEAST_FILLERS - len(formula.clauses))
    )


def agent_count(formula: Formula) -> int:
    """Return the number of agents, and so of items, in the formula's instance."""
    return 2 * formula.variables + len(formula.clauses) + sum(map(len, formula.clauses))


def instance_of(formula: Formula) -> Instance:
    """Return the instance that has an iEF lottery just when the formula is satisfiable.

    The formula is taken as it is, so the caller must pass it through `padded` first.
    """
    variables, n = range(1, formula.variables + 1), agent_count(formula)
    occurrences = occurrences_of(formula)
    clause_items = range(2 * len(variables), n - len(occurrences))
    fillers = range(1, len(variables) + len(clause_items) + 1)
    rows = [{_literal_item(v): 1, _literal_item(-v): 1} for v in variables]
    rows += [
        {clause_items[c]: 1, _literal_item(literal): 1, _literal_item(-literal): 2, spare: 2}
        for spare, (c, literal) in enumerate(occurrences, clause_items.stop)
    ]
    rows += [{item: 1 for item in range(n) if item not in clause_items}] * len(fillers)
    occurrence_names = [
        f"{c}.{i + 1}" for c, clause in enumerate(formula.clauses, 1) for i in range(len(clause))
    ]
    worth = [Fraction(value) for value in range(3)]
    return Instance(
        [f"setter {v}" for v in variables]
        + [f"witness {place}" for place in occurrence_names]
        + [f"filler {f}" for f in fillers],
        [f"{sign}x{v}" for v in variables for sign in ("", "not ")]
        + [f"clause {c + 1}" for c in range(len(clause_items))]
        + [f"spare {place}" for place in occurrence_names],
        ([worth[row.get(item, 0)] for item in range(n)] for row in rows),
    )


def rotation(formula: Formula, true_literals: TruthAssignment) -> list[Matching]:
    """Return the equally likely matchings of the proof's iEF lottery, for a satisfying assignment.

    Setters and witnesses keep their items throughout, and the fillers rotate over the other items.
    """
    held = [_literal_item(v if v in true_literals else -v) for v in range(1, formula.variables + 1)]
    first_clause = 2 * formula.variables
    first_spare = first_clause + len(formula.clauses)
    for spare, (clause, literal) in enumerate(occurrences_of(formula), first_spare):
        # A clause goes to the witness of its first true literal.
        takes_clause = literal in true_literals and first_clause + clause not in held
        held.append(first_clause + clause if takes_clause else spare)
    left = sorted(set(range(agent_count(formula))) - set(held))
    return [(*held, *left[turn:], *left[:turn]) for turn in range(len(left))]


def satisfying_assignments(formula: Formula) -> Iterator[TruthAssignment]:
    """Yield every truth assignment that satisfies the formula, by trying all assignments."""
    for true_literals in product(*((v, -v) for v in range(1, formula.variables + 1))):
        if all(any(literal in true_literals for literal in clause) for clause in formula.clauses):
            yield true_literals


def occurrences_of(formula: Formula) -> list[tuple[int, int]]:
    """Return (clause index, literal) for each occurrence of a literal, in the formula's order."""
    return [(c, literal) for c, clause in enumerate(formula.clauses) for literal in clause]


def _literal_item(literal: int) -> int:
    """Return the index of the item that stands for a DIMACS literal."""
    positive_item = 2 * (abs(literal) - 1)
    return positive_item + 1 if literal < 0 else positive_item
