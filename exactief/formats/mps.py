"""A linear program as free-format MPS, with every number an exact fraction."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap

from ..exact.rational import format_rational
from ..problems.listed.program import ListedProgram

_COMMENT_WIDTH = 98


def comments(program: ListedProgram, mark: str) -> Iterator[str]:
    """The legend, in short lines: a reader with a fixed buffer takes a long one's tail for data."""
    for line in program.legend():
        for part in [line] if len(line) <= _COMMENT_WIDTH else wrap(line, _COMMENT_WIDTH):
            yield f"{mark} {part}"


def render_mps(program: ListedProgram) -> str:
    rows, columns = program.labels()
    lines = ["* Numbers are exact fractions p/q. OBJSENSE gives the sense; no cost is negated."]
    lines += comments(program, "*")
    lines += ["NAME exactief", "OBJSENSE", "    MAX" if program.sign > 0 else "    MIN", "ROWS"]
    lines += [" N value"]
    lines += [f" {'E' if row.equation else 'G'} {rows[key]}" for key, row in program.rows.items()]
    lines += ["COLUMNS"]
    for key, (_, cost, entries) in program.columns.items():
        name = columns[key]
        lines.append(f" {name} value {format_rational(cost)}")
        lines += [f" {name} {rows[row]} {format_rational(a)}" for row, a in entries.items()]
    lines += ["RHS"]
    lines += [
        f" rhs {rows[key]} {format_rational(row.rhs)}"
        for key, row in program.rows.items()
        if row.rhs
    ]
    return "\n".join([*lines, "ENDATA", ""])
