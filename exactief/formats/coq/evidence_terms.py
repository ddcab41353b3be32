"""The evidence for a bound, as the checker in Coq reads it."""

from __future__ import annotations

from collections.abc import Sequence

from .evidence import BoundArgument, CoqEvidence, Crowded, Searched
from .terms import lines, listed, whole


def evidence_term(evidence: CoqEvidence, n: int, m: int) -> str:
    """Return the evidence as a Coq record, for n agents and m items."""
    steps = (f"Strike {i} {_numbers(w)} {_numbers(p)}" for i, w, p in evidence.steps)
    table = [[[0] * n for _ in range(m)] for _ in range(n)] if evidence.multipliers else []
    for (i, (j,), k), y in evidence.multipliers.items():
        table[i][j][k] = y
    if isinstance(evidence.route, dict):
        levels = (
            f"({whole(top)}, {_argument_term(argument, n, m)})"
            for top, argument in evidence.route.items()
        )
        route = f"Levels {lines(levels, 2)}"
    else:
        route = f"Whole ({_argument_term(evidence.route, n, m)})"
    return f"""{{|
  steps := {lines(steps, 2)};
  weight := {whole(evidence.weight)};
  multipliers := {lines((listed(map(_numbers, rows)) for rows in table), 2)};
  bound := {whole(evidence.bound)};
  route := {route} |}}"""


def _argument_term(argument: BoundArgument, n: int, m: int) -> str:
    """Return the argument for a bound as a Coq term, for n agents and m items."""
    if not isinstance(argument, Searched):
        constructor = "Crowded" if isinstance(argument, Crowded) else "Priced"
        return f"{constructor} {_numbers(argument.prices)}"
    shifts = ([argument.hint.shifts.get((i, j), ([], [])) for j in range(m)] for i in range(n))
    rows = (listed(f"({_numbers(a)}, {_numbers(c)})" for a, c in row) for row in shifts)
    prices = _numbers(argument.hint.prices)
    return (
        f"Searched {{| bits := {argument.bits}; prices := {prices}; shifts := {lines(rows, 3)} |}}"
    )


def _numbers(numbers: Sequence[int]) -> str:
    """Return the integers as a Coq list without trailing zeros, which the checker supplies."""
    end = max((position for position, number in enumerate(numbers, 1) if number), default=0)
    return listed(map(whole, numbers[:end]))
