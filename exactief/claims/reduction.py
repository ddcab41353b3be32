"""From a formula to an instance that has an iEF lottery just when the formula is satisfiable.

docs/results.md has the proof. With V variables, C clauses and L occurrences of literals, taken in
the formula's order and counted from 0:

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
"""The true literals, one for each variable."""


def padded(formula: Formula) -> Formula:
    """Unused variables are added until V ≥ 1 and V + C ≥ 4."""
    return formula._replace(variables=max(formula.variables, 1, 4 - len(formula.clauses)))


def agent_count(formula: Formula) -> int:
    return 2 * formula.variables + len(formula.clauses) + sum(map(len, formula.clauses))


def instance_of(formula: Formula) -> Instance:
    """The formula is taken as it is: pad it first."""
    variables, n = range(1, formula.variables + 1), agent_count(formula)
    occurrences = occurrences_of(formula)
    clause_items = range(2 * len(variables), n - len(occurrences))
    fillers = range(1, len(variables) + len(clause_items) + 1)
    rows = [{_item(v): 1, _item(-v): 1} for v in variables]
    rows += [
        {clause_items[c]: 1, _item(literal): 1, _item(-literal): 2, spare: 2}
        for spare, (c, literal) in enumerate(occurrences, clause_items.stop)
    ]
    rows += [{item: 1 for item in range(n) if item not in clause_items}] * len(fillers)
    places = [
        f"{c}.{i + 1}" for c, clause in enumerate(formula.clauses, 1) for i in range(len(clause))
    ]
    worth = [Fraction(value) for value in range(3)]
    return Instance(
        [f"setter {v}" for v in variables]
        + [f"witness {place}" for place in places]
        + [f"filler {f}" for f in fillers],
        [f"{sign}x{v}" for v in variables for sign in ("", "not ")]
        + [f"clause {c + 1}" for c in range(len(clause_items))]
        + [f"spare {place}" for place in places],
        ([worth[row.get(item, 0)] for item in range(n)] for row in rows),
    )


def rotation(formula: Formula, true: TruthAssignment) -> list[Matching]:
    """The equally likely outcomes of the proof's lottery, for a satisfying assignment."""
    held = [_item(v if v in true else -v) for v in range(1, formula.variables + 1)]
    first_clause = 2 * formula.variables
    for spare, (c, literal) in enumerate(
        occurrences_of(formula), first_clause + len(formula.clauses)
    ):
        chosen = literal in true and first_clause + c not in held
        held.append(first_clause + c if chosen else spare)
    left = sorted(set(range(agent_count(formula))) - set(held))
    return [(*held, *left[turn:], *left[:turn]) for turn in range(len(left))]


def satisfying_assignments(formula: Formula) -> Iterator[TruthAssignment]:
    """Found by trying them all."""
    for true in product(*((v, -v) for v in range(1, formula.variables + 1))):
        if all(any(literal in true for literal in clause) for clause in formula.clauses):
            yield true


def occurrences_of(formula: Formula) -> list[tuple[int, int]]:
    return [(c, literal) for c, clause in enumerate(formula.clauses) for literal in clause]


def _item(literal: int) -> int:
    return 2 * (abs(literal) - 1) + (literal < 0)
