"""A formulation written out in full, with a solution and its proof, for other software."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction

from ..errors import InternalFault, LimitReached
from ..exact.rational import Rational, common_denominator, scaled
from ..model.rows import RowName, TotalRow
from .formulation import Blend, Column, Entries, Formulation, Row

MAX_ENTRIES = 1_000_000


class Listing:
    """A program that maximises c·x over x ≥ 0, with every column written out.

    If `sign` is -1, a user would rather minimise −c·x. The `multipliers` y are ≥ 0 on inequalities.
    They prove c·x ≤ −y·rhs if every column has c + y·a ≤ 0. If the program is `infeasible`, c
    counts as 0 there, and y·rhs > 0. `lower` and `upper` bound the user's objective.
    """

    def __init__(self, formulation: Formulation, keys: Iterable[Column | Blend], sign: int) -> None:
        self.sign, self.rows = sign, formulation.constraints()
        self.columns: dict[Hashable, tuple[Fraction, Entries]] = {}
        self.infeasible = False
        self.lower: Fraction | None = None
        self.upper: Fraction | None = None
        self.point: Mapping[Hashable, Rational] | None = None
        self.multipliers: dict[RowName, Fraction] | None = None
        size = 0
        for key in keys:
            cost, entries = formulation.column(key)
            self.columns[key] = cost.rational, {row: a for row, a in entries.items() if a}
            self.rows |= {row: Row("") for row in entries if row not in self.rows}
            check_size(size := size + len(entries))
        self.columns |= {k: (c.rational, a) for k, (c, a) in formulation.variables().items()}

    def excesses(self, keys: Iterable[Hashable]) -> dict[Hashable, Fraction]:
        """Return the reduced cost c + y·a of each of these columns under the multipliers y."""
        multipliers = self.multipliers or {}
        # Whole multipliers spare a long gcd at every entry.
        scale = common_denominator(multipliers.values())
        y = {row: scaled(multiplier, scale) for row, multiplier in multipliers.items()}
        excesses = {}
        for key in keys:
            cost, entries = self.columns[key]
            total = sum(y[row] * entry for row, entry in entries.items() if row in y)
            excesses[key] = Fraction(total, scale) + (0 if self.infeasible else cost)
        return excesses

    def prove(
        self, multipliers: Mapping[RowName, Fraction], keys: Iterable[Hashable] | None = None
    ) -> None:
        """Store the multipliers, and complete them with one for the row of total probability.

        That multiplier is the largest that leaves no positive reduced cost among the columns
        `keys`, which by default are all.
        """
        self.multipliers = {row: y for row, y in multipliers.items() if y and row in self.rows}
        chosen = self.columns if keys is None else keys
        excesses = self.excesses(key for key in chosen if TotalRow() in self.columns[key][1])
        # With no column to cover, any bound holds.
        anything = min(self.upper or Fraction(0), Fraction(-1))
        self.multipliers[TotalRow()] = -max(excesses.values(), default=anything)

    def checked_excesses(self) -> dict[Hashable, Fraction]:
        """Return the reduced costs of all columns, after checking that they prove the claim.

        `InternalFault` is raised if they do not.
        """
        excesses = self.excesses(self.columns)
        bound = -sum(y * self.rows[row].rhs for row, y in (self.multipliers or {}).items())
        far = self.upper if self.sign > 0 else self.lower
        proved = bound < 0 if self.infeasible else far is not None and bound <= self.sign * far
        if not proved or any(excess > 0 for excess in excesses.values()):
            raise InternalFault("the certificate's multipliers do not carry over to the listed LP")
        return excesses


def check_size(entries: int) -> None:
    """Raise `LimitReached` if a program with this many entries is too large to list."""
    if entries > MAX_ENTRIES:
        raise LimitReached(
            f"this LP cannot be listed: it has more than the limit of {MAX_ENTRIES:,} entries"
        )
