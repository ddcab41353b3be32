"""A linear program with its proof, as a VIPR 1.0 certificate (Cheung, Gleixner and Steffy)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction

from ..engine.listing import Listing
from ..errors import BadInput
from ..exact.rational import Rational, format_rational
from .legend import Labelled


def render_vipr(labelled: Labelled) -> str:
    """Return the linear program and the proof of its bound or infeasibility as VIPR text.

    Raise `BadInput` if the program comes with no multipliers, and so with no proof.
    """
    program, _, columns, _ = labelled
    if program.multipliers is None:
        raise BadInput("this certificate proves no bound, so there is no proof to export")
    index = {key: j for j, key in enumerate(program.columns)}
    costs = [
        (j, program.sign * cost) for j, (cost, _) in enumerate(program.columns.values()) if cost
    ]
    lines = [*labelled.comments("%"), "VER 1.0", f"VAR {len(columns)}", *columns.values(), "INT 0"]
    lines += [f"OBJ {'max' if program.sign > 0 else 'min'}", _sparse(costs)]
    lines += [*_constraint_lines(labelled, index), _claim_line(program)]
    if program.point is None:
        lines += ["SOL 0"]
    else:
        point = sorted((index[key], x) for key, x in program.point.items() if x)
        lines += ["SOL 1", "lottery " + _sparse(point)]
    return "\n".join([*lines, "DER 1", _derivation(program), ""])


def _constraint_lines(labelled: Labelled, index: Mapping[Hashable, int]) -> list[str]:
    """Return the CON section, in which the bounds x_j ≥ 0 come first and the program's rows follow.

    `index` gives each column's number j.
    """
    program, rows, columns, _ = labelled
    by_row: dict[Hashable, list[tuple[int, Rational]]] = {row: [] for row in program.rows}
    for key, (_, entries) in program.columns.items():
        for name, entry in entries.items():
            by_row[name].append((index[key], entry))
    lines = [f"CON {len(columns) + len(rows)} {len(columns)}"]
    lines += [f"{columns[key]}_sign G 0 1 {j} 1" for key, j in index.items()]
    for name, row in program.rows.items():
        sense = "E" if row.equation else "G"
        lines.append(f"{rows[name]} {sense} {format_rational(row.rhs)} {_sparse(by_row[name])}")
    return lines


def _claim_line(program: Listing) -> str:
    """Return the RTP line, which claims infeasibility or a range for the optimum."""
    if program.infeasible:
        return "RTP infeas"
    lower = "-inf" if program.lower is None else format_rational(program.lower)
    upper = "inf" if program.upper is None else format_rational(program.upper)
    return f"RTP range {lower} {upper}"


def _derivation(program: Listing) -> str:
    """Return the line that derives the bound, or a contradiction, as a sum of constraints.

    Each row is weighted by its multiplier, and each bound x_j ≥ 0 by what column j then lacks.
    """
    y = program.multipliers or {}
    sign = -1 if program.infeasible else program.sign
    weights = [sign * excess for excess in program.checked_excesses().values()]
    weights += [-sign * y.get(row, Fraction(0)) for row in program.rows]
    rhs = format_rational(-sign * sum(y[row] * program.rows[row].rhs for row in y))
    reason = _sparse((number, weight) for number, weight in enumerate(weights) if weight)
    if program.infeasible:
        return f"absurd G {rhs} 0 {{ lin {reason} }} -1"
    return f"bound {'L' if sign > 0 else 'G'} {rhs} OBJ {{ lin {reason} }} -1"


def _sparse(entries: Iterable[tuple[int, Rational]]) -> str:
    """Return a sparse vector as VIPR writes it: the count, and then each index and its entry."""
    terms = [f"{index} {format_rational(entry)}" for index, entry in entries]
    return " ".join([str(len(terms)), *terms])
