"""Numbers, names and evidence, as Coq reads them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence

from .evidence import CoqEvidence, Method, Searched


def quoted(name: str) -> str:
    """For a comment, in ASCII. Coq would read a star or a quotation mark there."""
    inner = (f"\\u{ord(c):04x}" if c in '*"' else json.dumps(c)[1:-1] for c in name)
    return f'"{"".join(inner)}"'


def listed(entries: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, entries))}]"


def lines(entries: Iterable[str], depth: int = 1) -> str:
    """A list with an entry on each line."""
    indent = "\n" + "  " * depth
    return f"[{';'.join(indent + entry for entry in entries)}]"


def whole(number: int) -> str:
    """Coq reads a long number far sooner in base 16."""
    return str(number) if abs(number) < 10**15 else hex(number)


def evidence_term(evidence: CoqEvidence, n: int, m: int) -> str:
    steps = (f"Strike {i} {_numbers(w)} {_numbers(p)}" for i, w, p in evidence.steps)
    table = [[[0] * n for _ in range(m)] for _ in range(n if evidence.multipliers else 0)]
    for (i, (j,), k), y in evidence.multipliers.items():
        table[i][j][k] = y
    if isinstance(evidence.route, dict):
        levels = (f"({whole(top)}, {_method(how, n, m)})" for top, how in evidence.route.items())
        route = f"Levels {lines(levels, 2)}"
    else:
        route = f"Whole ({_method(evidence.route, n, m)})"
    return f"""{{|
  steps := {lines(steps, 2)};
  weight := {whole(evidence.weight)};
  multipliers := {lines((listed(map(_numbers, rows)) for rows in table), 2)};
  bound := {whole(evidence.bound)};
  route := {route} |}}"""


def _method(how: Method, n: int, m: int) -> str:
    if not isinstance(how, Searched):
        return f"{type(how).__name__} {_numbers(how.prices)}"
    shifts = ([how.hint.shifts.get((i, j), ([], [])) for j in range(m)] for i in range(n))
    rows = (listed(f"({_numbers(a)}, {_numbers(c)})" for a, c in row) for row in shifts)
    prices = _numbers(how.hint.prices)
    return f"Searched {{| bits := {how.bits}; prices := {prices}; shifts := {lines(rows, 3)} |}}"


def _numbers(numbers: Sequence[int]) -> str:
    """Past the end of a list, the checker reads 0."""
    end = max((position for position, number in enumerate(numbers, 1) if number), default=0)
    return listed(map(whole, numbers[:end]))
