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
"""A longer file is refused."""

_QUOTED_CHARACTERS = 40
"""An error message quotes at most this many characters of the file."""
_COMPRESSED_STARTS = (b"\xfd7zXZ", b"BZh")
"""Files that xz and bzip2 have compressed start with these bytes."""

_HEADER = re.compile(r"p cnf ([0-9]{1,9}) ([0-9]{1,9})")
_LITERAL = re.compile(r"0|-?[1-9][0-9]{0,8}")


class Formula(NamedTuple):
    """A formula in conjunctive normal form, with variables counted from 1.

    The literal v is variable v, and the literal -v is its negation.
    """

    variables: int
    clauses: tuple[tuple[int, ...], ...]


def read_dimacs(source: object) -> Formula:
    """Return the formula in a DIMACS CNF file, or raise `BadInput` if the file is malformed.

    Each 0 ends a clause, wherever the lines break. The last clause may lack its 0.
    """
    name = source_name(source)
    lines = _lines(_text(read_bytes(source, MAX_BYTES), name), name)
    variables, expected = _header(next(lines, None), name)
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    for place, words in lines:
        for word in words:
            if not _LITERAL.fullmatch(word):
                quoted = word[:_QUOTED_CHARACTERS]
                raise BadInput(f"{place}: {quoted!r} is not a literal, such as 3 or -3")
            if len(clauses) == expected:
                raise BadInput(
                    f"{place}: the `p cnf` line announces {counted(expected, 'clause')}, and "
                    "here is another; each 0 ends one"
                )
            literal = int(word)
            if abs(literal) > variables:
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
    """Return the file's bytes as text, or raise `BadInput` if the file is compressed."""
    if data.startswith(_COMPRESSED_STARTS):
        raise BadInput(f"{name} is compressed; unpack it first")
    try:
        return decode(data, name, None, [])
    except BadInput:
        # Only comments can hold more than ASCII, so their code page does not matter.
        return decode(data, name, "latin-1", [])


def _lines(text: str, name: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the place and the words of each line of the formula, skipping blanks and comments."""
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
    """Return the numbers of variables and of clauses that the `p cnf` line announces."""
    if line is None:
        raise BadInput(f"{name} has no line `p cnf VARIABLES CLAUSES`")
    place, words = line
    text = " ".join(words)
    if not (found := _HEADER.fullmatch(text)):
        quoted = text[:_QUOTED_CHARACTERS]
        raise BadInput(f"{place}: expected `p cnf VARIABLES CLAUSES`, but found {quoted!r}")
    return int(found[1]), int(found[2])
