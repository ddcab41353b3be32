"""The instances of a fixed size, with a row for each agent."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...formats.dimacs import Formula

ValueTable = Sequence[Sequence[Fraction]]


def _table(text: str) -> ValueTable:
    return tuple(tuple(map(Fraction, row.split())) for row in text.split(","))


# The authors'. Table 2 left is Table 1 left.
TABLE_1_LEFT = _table("1/3 2/3 0, 0 1/2 1/2, 0 1/2 1/2")
TABLE_1_RIGHT = _table("1/3 2/3 0, 0 2/3 1/3, 1/4 1/2 1/4")
TABLE_2_RIGHT = _table("1/4 3/4 0, 0 1/2 1/2, 0 1/2 1/2")

# Ours, where the paper omits its own. Each agent's values add up to the rent.
B_WINS = _table("5 7 0, 0 5 7, 0 5 7")
A_WINS_SUBSIDY = _table("7 0 5, 3 5 4, 7 5 0")
A_WINS_RENT = _table("0 5 7, 4 3 5, 5 1 6")
RENT = 12
RENT_B_WINS = _table("1/10 8/10 1/10, 3/10 7/10 0, 3/10 7/10 0")  # for a rent of 1

# Ours, against the algorithm of section 5. An edge is an agent and an item, counted from 0.
TRIANGLE = (((0, 0), (1, 1)), ((0, 1), (2, 2)), ((1, 2), (2, 0)))
NO_LOTTERY = _table("2 0 1, 1 0 0, 0 0 2")
WORSE_LOTTERY = _table("1 1 1, 3 2 4, 0 2 4")

# Ours, for the side remarks.
TWO_AGENTS = _table("1 1 0, 1 0 1")
IDLE_AGENT = _table("0 0 0, 2 1 1, 2 1 1")
BUNDLES_WIN = _table("1/2 1/2 0, 1/3 1/3 1/3, 0 0 1")
ODD_SIZE = _table("1/2 1/2 0, 1/2 0 1/2, 0 1/2 1/2")
LP_TOO_LOW = _table("2 1 0, 4 0 1, 3 3 2")
NO_LEAST_SUBSIDY = _table("0 1 0, 1 1 1, 1 2 0")
NO_FAIR_RENT = _table("1 3 0, 2 3 0, 3 1 0")
LOW_RENT = 4

# Ours, for the reduction.
SATISFIABLE = Formula(2, ((1, 2), (-1,)))
UNSATISFIABLE = Formula(2, ((1,), (-1, 2), (-2,)))
LARGE_FORMULA = Formula(
    8,
    tuple((-v, -(v % 8 + 1), -((v + 2) % 8 + 1)) for v in range(1, 9))
    + tuple((v, v + 1, -(v + 4)) for v in range(1, 5)),
)


def tilted(table: ValueTable, tilt: Fraction) -> ValueTable:
    """Ours: every agent but the first moves `tilt` of value from item b to item c."""
    return (table[0], *((a, b - tilt, c + tilt) for a, b, c in table[1:]))


def subsidy_a_wins(delta: Fraction) -> ValueTable:
    """Ours, for 0 < δ ≤ 1/15."""
    third, zero = Fraction(1, 3), Fraction(0)
    return (
        (third - delta, third - delta, third + 2 * delta),
        (2 * third - delta, zero, third + delta),
        (2 * third - delta, third + delta, zero),
    )


def rent_a_wins(delta: Fraction) -> ValueTable:
    """Ours, for 0 < δ ≤ 1/2 and a rent of 1."""
    rows: list[tuple[Fraction | int, ...]] = [
        (1 - delta, 6, 8 + delta),
        (5, 4, 6),
        (6, 2 - delta, 7 + delta),
    ]
    return tuple(tuple(Fraction(value, 15) for value in row) for row in rows)


def show_table(table: ValueTable) -> str:
    return ", ".join(f"[{', '.join(map(str, row))}]" for row in table)
