"""The nearest exactly iEF lottery on the outcomes of an inexact one."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ...exact.rational import format_rational
from ...lp.program import Infeasible, Program
from ...model.envy import EnvyRow, margins, worst_envy
from ...model.lottery import Lottery
from ..certificate import Json, encode_lottery, encode_multipliers, encode_numbers
from ..guided import TOTAL, envy_multipliers, solve_bounded
from .conflict import name_conflict
from .properties import Question, conclude

_DISTANCE = "distance"


def snap_lottery(question: Question, given: Lottery) -> Json:
    """Nearest means that the largest change in a probability is least. Payments stay as given."""
    instance, epsilon = question.instance, question.epsilon
    claim: Json = {"snap": True, "status": "optimal", "given": encode_lottery(instance, given)}
    if sum(o.probability for o in given) == 1 and worst_envy(instance, given) <= epsilon:
        unmoved = {"envy": [], "pull": ["0"] * len(given)}
        return conclude(question, given, claim | {"distance": "0"}, unmoved)
    answer = solve_bounded(_program(question, given), question.guide, question.budget)
    if isinstance(answer, Infeasible):
        y = _plainest(question, given, envy_multipliers(answer.farkas))
        reason = f"whatever the probabilities of these outcomes, {name_conflict(instance, y)}"
        claim |= {"status": "infeasible", "distance": None, "reason": reason}
        return conclude(question, None, claim, {"envy": encode_multipliers(y)})
    x, dual = answer.primal, answer.dual
    lottery = tuple(o._replace(probability=x[t]) for t, o in enumerate(given) if t in x)
    pull = [-dual.get(("most", t), 0) - dual.get(("least", t), 0) for t in range(len(given))]
    proof = {"envy": encode_multipliers(envy_multipliers(dual)), "pull": encode_numbers(pull)}
    return conclude(question, lottery, claim | {"distance": format_rational(-answer.value)}, proof)


def _plainest(
    question: Question, given: Lottery, multipliers: Mapping[EnvyRow, Fraction]
) -> Mapping[EnvyRow, Fraction]:
    """Leave out each row that the proof of infeasibility can do without."""
    kept = dict(multipliers)
    columns = [margins(question.instance, a, question.epsilon, p) for _, a, p in given]
    totals = [sum((y * c.get(row, 0) for row, y in kept.items()), Fraction(0)) for c in columns]
    for row, y in sorted(multipliers.items(), reverse=True):
        without = [total - y * column.get(row, 0) for total, column in zip(totals, columns)]
        if max(without) < 0:
            totals = without
            del kept[row]
    return kept


def _program(question: Question, given: Lottery) -> Program:
    program = Program()
    program.add_row(TOTAL, "=", 1)
    reach: dict[Any, int] = {}
    for t, (probability, allocation, payments) in enumerate(given):
        most, least = ("most", t), ("least", t)
        program.add_row(most, "<=", probability)
        program.add_row(least, ">=", probability)
        reach |= {most: -1, least: 1}
        envy: Mapping[Any, Fraction] = margins(
            question.instance, allocation, question.epsilon, payments
        )
        program.add_column(t, 0, {TOTAL: 1, most: 1, least: 1, **envy})
    program.add_column(_DISTANCE, -1, reach)
    return program
