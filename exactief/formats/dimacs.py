"""Formulas in DIMACS CNF, as SAT benchmarks have them."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import BadInput
from ..text.wording import counted
from .reading.encoding import decode
from .reading.source import log_notes, read_bytes, source_name

MAX_BYTES = 1_000_000

_HEADER = re.compile(r"p cnf ([0-9]{1,9}) ([0-9]{1,9})")
_LITERAL = re.compile(r"0|-?[1-9][0-9]{0,8}")


class Formula(NamedTuple):
    """Variables count from 1. The literal v is variable v, and -v its negation."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]


def read_dimacs(source: object) -> Formula:
    """Each 0 ends a clause, wherever the lines break. The last clause may lack its 0."""
    name = source_name(source)
    lines = _lines(_text(read_bytes(source, MAX_BYTES), name), name)
    variables, expected = _header(next(lines, None), name)
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    for place, words in lines:
        for word in words:
            if not _LITERAL.fullmatch(word):
                raise BadInput(f"{place}: {word[:40]!r} is not a literal, such as 3 or -3")
            if len(clauses) == expected:
                raise BadInput(
                    f"{place}: the `p cnf` line announces {counted(expected, 'clause')}, and "
                    "here is another; each 0 ends one"
                )
            if abs(literal := int(word)) > variables:
                raise BadInput(
                    f"{place}: the `p cnf` line announces {counted(variables, 'variable')}, and "
                    f"here is variable {abs(literal)}"
                )
            if literal:
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause = []
    if clause:
        clauses.append(tuple(clause))
    if len(clauses) < expected:
        raise BadInput(
            f"{name}: the `p cnf` line announces {counted(expected, 'clause')}, but the file has "
            f"{len(clauses):,}; each must end with 0"
        )
    if clause:
        log_notes(source, ["no 0 ends the last clause; check that the file is not cut short"])
    return Formula(variables, tuple(clauses))


def _text(data: bytes, name: str) -> str:
    if data.startswith((b"\xfd7zXZ", b"BZh")):
        raise BadInput(f"{name} is compressed; unpack it first")
    try:
        return decode(data, name, None, [])
    except BadInput:
        # Only comments can hold more than ASCII, so their code page does not matter.
        return decode(data, name, "latin-1", [])


def _lines(text: str, name: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the words of each line that is neither blank nor a comment."""
    ended = False
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        place, words = f"{name}, line {number}", line.split()
        if not words or words[0].startswith("c"):
            continue
        # SATLIB's files end with the lines `%` and `0`, and that 0 is no empty clause.
        if words == ["%"]:
            ended = True
        elif not ended:
            yield place, words
        elif words != ["0"]:
            raise BadInput(f"{place}: there is more after the `%` that ends the formula")


def _header(line: tuple[str, list[str]] | None, name: str) -> tuple[int, int]:
    if line is None:
        raise BadInput(f"{name} has no line `p cnf VARIABLES CLAUSES`")
    place, text = line[0], " ".join(line[1])
    if not (found := _HEADER.fullmatch(text)):
        raise BadInput(f"{place}: expected `p cnf VARIABLES CLAUSES`, but found {text[:40]!r}")
    return int(found[1]), int(found[2])
