"""Numbers, names and tables, as Coq reads them."""

from __future__ import annotations

import json
from collections.abc import Iterable
from fractions import Fraction

from ...exact.rational import Rational, common_denominator, format_rational, scaled
from ...model.instance import Instance

_LEAST_HEXADECIMAL = 10**15


def quoted(name: str) -> str:
    """Return the name quoted in ASCII, so that it is safe inside a Coq comment.

    Stars and quotation marks are escaped too, because Coq reads them even in comments.
    """
    inner = (f"\\u{ord(c):04x}" if c in '*"' else json.dumps(c)[1:-1] for c in name)
    return f'"{"".join(inner)}"'


def listed(entries: Iterable[object]) -> str:
    """Return the entries as a Coq list on one line."""
    return f"[{'; '.join(map(str, entries))}]"


def lines(entries: Iterable[str], depth: int = 1) -> str:
    """Return the entries as a Coq list with one entry on each line, indented by `depth` levels."""
    indent = "\n" + "  " * depth
    return f"[{';'.join(indent + entry for entry in entries)}]"


def whole(number: int) -> str:
    """Return the integer as a Coq literal: in base 16 if it is long, which Coq reads far sooner."""
    return str(number) if abs(number) < _LEAST_HEXADECIMAL else hex(number)


def argument(number: Fraction) -> str:
    """Return the number as a Coq argument, in parentheses unless it is a natural number."""
    text = format_rational(number)
    return text if text.isdigit() else f"({text})"


def table_term(rows: Iterable[Iterable[Rational]], depth: int = 1) -> str:
    """Return the rows as a Coq list of lists of rationals, with one row on each line."""
    return lines((listed(map(format_rational, row)) for row in rows), depth)


def name_comments(instance: Instance) -> str:
    """Return a line of comment for each agent and each item, with its number and its name."""
    return "".join(
        f"(* {kind} {position}: {quoted(name)} *)\n"
        for kind, group in (("agent", instance.agents), ("item", instance.items))
        for position, name in enumerate(group)
    )


def weighted_list(declared: str, unit: str, entries: Iterable[tuple[Fraction, str]]) -> str:
    """Return the Coq definition of a list of weights, each paired with a term of natural numbers.

    All weights are over one denominator, named `unit`, which keeps the checker's numbers short.
    """
    pairs = list(entries)
    total = common_denominator(weight for weight, _ in pairs)
    terms = (f"({whole(scaled(weight, total))} / {unit}, {term}%nat)" for weight, term in pairs)
    return f"Definition {unit} : Q := {whole(total)}.\nDefinition {declared} := {lines(terms)}."
