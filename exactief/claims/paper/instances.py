"""The instances of a fixed size, as tables of values with a row for each agent."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...formats.dimacs import Formula

ValueTable = Sequence[Sequence[Fraction]]


def _table(text: str) -> ValueTable:
    """Return the table that `text` writes with commas between rows and spaces between values."""
    return tuple(tuple(map(Fraction, row.split())) for row in text.split(","))


# These tables are the authors'. Table 2 left is Table 1 left.
TABLE_1_LEFT = _table("1/3 2/3 0, 0 1/2 1/2, 0 1/2 1/2")
TABLE_1_RIGHT = _table("1/3 2/3 0, 0 2/3 1/3, 1/4 1/2 1/4")
TABLE_2_RIGHT = _table("1/4 3/4 0, 0 1/2 1/2, 0 1/2 1/2")

# These tables are ours, since the paper omits its own. Each agent's values add up to the rent.
B_WINS = _table("5 7 0, 0 5 7, 0 5 7")
A_WINS_SUBSIDY = _table("7 0 5, 3 5 4, 7 5 0")
A_WINS_RENT = _table("0 5 7, 4 3 5, 5 1 6")
RENT = 12
RENT_B_WINS = _table("1/10 8/10 1/10, 3/10 7/10 0, 3/10 7/10 0")  # The rent here is 1.

# Our next instances refute the algorithm of section 5. The triangle lists three pairs of edges,
# where an edge is an agent and an item, counted from 0.
TRIANGLE = (((0, 0), (1, 1)), ((0, 1), (2, 2)), ((1, 2), (2, 0)))
NO_LOTTERY = _table("2 0 1, 1 0 0, 0 0 2")
WORSE_LOTTERY = _table("1 1 1, 3 2 4, 0 2 4")

# Our next tables concern the paper's side remarks.
TWO_AGENTS = _table("1 1 0, 1 0 1")
IDLE_AGENT = _table("0 0 0, 2 1 1, 2 1 1")
BUNDLES_WIN = _table("1/2 1/2 0, 1/3 1/3 1/3, 0 0 1")
ODD_SIZE = _table("1/2 1/2 0, 1/2 0 1/2, 0 1/2 1/2")
LP_TOO_LOW = _table("2 1 0, 4 0 1, 3 3 2")
NO_LEAST_SUBSIDY = _table("0 1 0, 1 1 1, 1 2 0")
NO_FAIR_RENT = _table("1 3 0, 2 3 0, 3 1 0")
LOW_RENT = 4
ONLY_C = _table("2 3 0, 3 1 2, 0 3 4")

# Our next tables separate the notions of fairness over bundles.
NO_EF1 = _table("3 2 2 2 0, 0 1 1 1 3, 0 1 1 1 3")
UNEVEN_EFX = _table("3 3 2 2 2, 3 3 2 2 2")
ONE_LARGE_GOOD = _table("2 1 1, 2 1 1")
TWO_GOODS = _table("1 1, 1 0")
ONE_GOOD = _table("1, 1")

# The reduction from satisfiability is tried on these formulas.
SATISFIABLE = Formula(2, ((1, 2), (-1,)))
UNSATISFIABLE = Formula(2, ((1,), (-1, 2), (-2,)))
LARGE_FORMULA = Formula(
    8,
    tuple((-v, -(v % 8 + 1), -((v + 2) % 8 + 1)) for v in range(1, 9))
    + tuple((v, v + 1, -(v + 4)) for v in range(1, 5)),
)


def tilted(table: ValueTable, tilt: Fraction) -> ValueTable:
    """Return the three-item table with `tilt` moved from item b to item c in all rows but the
    first.
    """
    return (table[0], *((a, b - tilt, c + tilt) for a, b, c in table[1:]))


def subsidy_a_wins(delta: Fraction) -> ValueTable:
    """Return our instance in which A-payments need far less subsidy than B, for 0 < δ ≤ 1/15."""
    third, zero = Fraction(1, 3), Fraction(0)
    return (
        (third - delta, third - delta, third + 2 * delta),
        (2 * third - delta, zero, third + delta),
        (2 * third - delta, third + delta, zero),
    )


def rent_a_wins(delta: Fraction) -> ValueTable:
    """Return our instance in which A-payments divide a rent of 1 far better than B.

    The parameter δ must satisfy 0 < δ ≤ 1/2.
    """
    rows: list[tuple[Fraction | int, ...]] = [
        (1 - delta, 6, 8 + delta),
        (5, 4, 6),
        (6, 2 - delta, 7 + delta),
    ]
    return tuple(tuple(Fraction(value, 15) for value in row) for row in rows)


def rent_gap_a_wins(delta: Fraction) -> ValueTable:
    """Return the first three rows, on four items, of the instance of Theorem G, part 2."""
    third, quarter, zero = Fraction(1, 3), Fraction(1, 4), Fraction(0)
    return (
        (third - delta, third - delta, third + 2 * delta, zero),
        (2 * quarter - delta, zero, quarter + delta, quarter),
        (2 * quarter - delta, quarter + delta, zero, quarter),
    )


def near_four_thirds(delta: Fraction) -> ValueTable:
    """Return the instance of Theorem H, whose utilitarian price tends to 4/3 as δ tends to 0."""
    third = Fraction(1, 3)
    return (TABLE_1_LEFT[0], *[(third - 2 * delta, third + delta, third + delta)] * 2)


def with_observers(rows: ValueTable, n: int) -> ValueTable:
    """Return the rows on n items, followed by agents who value all the items alike."""
    return (*_widened(rows, n), *[(Fraction(1, n),) * n] * (n - len(rows)))


def with_loners(rows: ValueTable, n: int) -> ValueTable:
    """Return the rows on n items, followed by agents who each value only one further item."""
    loners = ([Fraction(int(i == j)) for j in range(n)] for i in range(len(rows), n))
    return (*_widened(rows, n), *loners)


def _widened(rows: ValueTable, n: int) -> ValueTable:
    """Return the rows, filled up with zeros to n items."""
    return [(*row, *[Fraction(0)] * (n - len(row))) for row in rows]


def show_table(table: ValueTable) -> str:
    """Return the table on one line, such as `[1, 0], [1/2, 1/2]`."""
    return ", ".join(f"[{', '.join(map(str, row))}]" for row in table)
