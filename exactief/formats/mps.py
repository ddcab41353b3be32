"""A linear program as free-format MPS, in whole numbers: most readers misread a fraction."""

from __future__ import annotations

from typing import NamedTuple

from ..exact.rational import Rational, common_denominator, format_rational
from .legend import Labelled

_FLOAT_DIGITS = 15
"""HiGHS refuses an entry with more digits, and a double may not hold such an entry."""


class _MpsRow(NamedTuple):
    """A row of the file. Its `kind` is "E" for an equation and "G" for ≥."""

    kind: str
    rhs: Rational
    entries: dict[str, Rational]


def render_mps(labelled: Labelled) -> str:
    """Return the linear program as the text of a free-format MPS file, in whole numbers.

    Scaling a row changes no solution, but scaling the costs would change the optimum. So if a cost
    is a fraction, an extra row sets a free variable z to the objective.
    """
    program, names, columns, _ = labelled
    rows = {
        names[key]: _MpsRow("E" if row.equation else "G", row.rhs, {})
        for key, row in program.rows.items()
    }
    costs: dict[str, Rational] = {}
    for key, (cost, entries) in program.columns.items():
        costs[columns[key]] = program.sign * cost
        for row, entry in entries.items():
            rows[names[row]].entries[columns[key]] = entry
    notes = ["Each row is multiplied by its common denominator, so all numbers are whole."]
    has_objective_row = common_denominator(costs.values()) > 1
    if has_objective_row:
        notes += ["The objective is z, the only free variable. Row r0 sets it to the LP's own."]
        rows["r0"] = _MpsRow("E", 0, {**{x: cost for x, cost in costs.items() if cost}, "z": -1})
        costs = {**dict.fromkeys(costs, 0), "z": 1}
    rows = {name: _in_whole_numbers(row) for name, row in rows.items()}
    numbers = [*costs.values(), *(a for r in rows.values() for a in (r.rhs, *r.entries.values()))]
    if any(abs(number) >= 10**_FLOAT_DIGITS for number in numbers):
        notes += [f"Some have over {_FLOAT_DIGITS} digits: use an exact solver, such as QSopt_ex."]
    sense = "max" if program.sign > 0 else "min"
    notes += [f"OBJSENSE gives the sense. For GLPK, delete its two lines and pass --{sense}."]

    lines = [*(f"* {note}" for note in notes), *labelled.comments("*")]
    lines += ["NAME exactief", "OBJSENSE", f"    {sense.upper()}", "ROWS", " N value"]
    lines += [f" {row.kind} {name}" for name, row in rows.items()]
    lines += ["COLUMNS", *_column_lines(costs, rows), "RHS"]
    lines += [f" rhs {name} {format_rational(row.rhs)}" for name, row in rows.items() if row.rhs]
    if has_objective_row:
        lines += ["BOUNDS", " FR bound z"]
    return "\n".join([*lines, "ENDATA", ""])


def _in_whole_numbers(row: _MpsRow) -> _MpsRow:
    """Return the row multiplied by the common denominator of its entries and right-hand side."""
    scale = common_denominator([row.rhs, *row.entries.values()])
    return _MpsRow(row.kind, row.rhs * scale, {x: a * scale for x, a in row.entries.items()})


def _column_lines(costs: dict[str, Rational], rows: dict[str, _MpsRow]) -> list[str]:
    """Return the lines of the COLUMNS section, which give each column's cost and entries.

    A cost of 0 is written too, since a column with no line would not exist.
    """
    lines = {x: [f" {x} value {format_rational(cost)}"] for x, cost in costs.items()}
    for name, row in rows.items():
        for x, entry in row.entries.items():
            lines[x].append(f" {x} {name} {format_rational(entry)}")
    return [line for column in lines.values() for line in column]
