"""The nearest exactly iEF lottery on the outcomes of an inexact one."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from ...budget import Budget
from ...engine.formulation import Column, Formulation, Least, Row
from ...engine.master import Master
from ...engine.run import Run
from ...exact.rational import common_denominator, scaled
from ...model.conflict import name_conflict
from ...model.envy import worst_envy
from ...model.lottery import Outcome
from ...model.proofs import Dual
from ...model.rows import ChanceRow, EnvyRow, RowName
from ...question.answers import Answer, Snap
from ...question.question import Question
from .properties import assess


def snap_lottery(question: Question, run: Run) -> Answer:
    """Return the nearest exactly iEF lottery on the given outcomes, or a proof that there is none.

    Nearest means that the largest change in a probability is least. Payments stay as given.
    """
    instance, given, zero = question.instance, question.given.lottery, Fraction(0)
    exact = sum(o.probability for o in given) == 1 and not question.breach(given)
    if exact and worst_envy(instance, given) <= question.epsilon:
        return assess(question, given, run, Snap(zero, {}, (zero,) * len(given)))
    formulation, columns = formulate_snap(question)
    point, dual, _ = Master(formulation, run, columns).solve()
    if not point:
        envy, ruled = _fewest_rows(formulation, columns, dual, run.budget), dual.ruled()
        faults = [name_conflict(instance, envy)] if envy else []
        if ruled:
            faults.append("a rule on average is broken")
        reason = f"whatever the probabilities of these outcomes, {', or '.join(faults)}"
        answer = Answer.of_given_lottery(question, None, Snap(None, envy, None, ruled))
        return answer._replace(reason=reason)
    y = dual.rational()
    pull = tuple(y.get(ChanceRow(a, 1), zero) - y.get(ChanceRow(a, -1), zero) for _, a, _ in given)
    lottery = tuple(Outcome(point[a][0], a, payments) for _, a, payments in given if a in point)
    snap = Snap(-dual.bound.rational, dual.envy(), pull, dual.ruled())
    return assess(question, lottery, run, snap)


def formulate_snap(question: Question) -> tuple[Formulation, list[Column]]:
    """Return the LP that maximises minus the distance to the given lottery, and its columns."""
    given = question.given.lottery
    rows: dict[RowName, Row] = {
        ChanceRow(allocation, sign): Row(
            f"the probability of outcome {t} does not {move} by more than minus the floor",
            sign * probability,
            allocations={allocation: sign},
        )
        for t, (probability, allocation, _) in enumerate(given, 1)
        for sign, move in ((1, "fall"), (-1, "rise"))
    }
    formulation = Formulation(
        question.fairness.rows(question.instance), Least(rows), question.rows()
    )
    return formulation, [Column(allocation, payments or ()) for _, allocation, payments in given]


def _fewest_rows(
    formulation: Formulation, columns: list[Column], farkas: Dual, budget: Budget
) -> Mapping[EnvyRow, Fraction]:
    """Return the Farkas proof's envy multipliers, without the rows that it can do without.

    Rows are tried one by one, while there is time.
    """
    kept, ruled = farkas.envy(), farkas.ruled()
    entries = [formulation.column(column)[1] for column in columns]
    scale = common_denominator(kept.values())  # Whole multipliers spare a long gcd at every entry.
    whole = {row: scaled(y, scale) for row, y in kept.items()}
    totals = [
        sum(y * column.get(row, 0) for row, y in whole.items())
        + scale * sum(y * (column.get(r, 0) - formulation.rows[r].rhs) for r, y in ruled.items())
        for column in entries
    ]
    for row, y in sorted(whole.items(), reverse=True):
        if budget.left() == 0:
            break
        without = [total - y * column.get(row, 0) for total, column in zip(totals, entries)]
        if max(without) < 0:
            totals = without
            del kept[row]
    return kept
