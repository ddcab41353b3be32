"""A linear program written out in full, with its solution and a key for its reader."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...errors import InternalFault, LimitReached
from ...exact.rational import Rational, common_denominator, format_rational, parse_rational
from ...model.envy import EnvyRow
from ...model.instance import Allocation, Bundle, Instance

MAX_ENTRIES = 1_000_000

ONE = "one"
"""The key of the row that makes the probabilities add up to 1. Its entries are all 1."""


class Row(NamedTuple):
    """Its left side is equal to `rhs`, or at least `rhs`."""

    meaning: str
    rhs: Rational = 0
    equation: bool = False


class Variable(NamedTuple):
    meaning: str
    cost: Rational
    entries: dict[Any, Rational]


class ListedProgram:
    """Optimise c·x over x ≥ 0. `sign` is 1 to maximise and -1 to minimise.

    `multipliers` y are ≥ 0 on inequalities. They prove sign·c·x ≤ −y·rhs if every column has
    sign·c + y·a ≤ 0. If the program is `infeasible`, c counts as 0 there, and y·rhs > 0.
    """

    def __init__(self, instance: Instance, sign: int, notes: list[str]) -> None:
        self.instance, self.sign, self.notes = instance, sign, notes
        self.rows: dict[Any, Row] = {}
        self.columns: dict[Any, Variable] = {}
        self.infeasible = False
        self.lower: Fraction | None = None
        self.upper: Fraction | None = None
        self.point: dict[Any, Rational] | None = None
        self.multipliers: dict[Any, Fraction] | None = None
        self._entries = 0

    def add_total(self) -> None:
        self.rows[ONE] = Row("the probabilities add up to 1", 1, equation=True)

    def add_column(
        self, key: object, meaning: str, cost: Rational, entries: Mapping[Any, Rational]
    ) -> None:
        """A row that is not there yet is an envy row."""
        nonzero = {row: entry for row, entry in entries.items() if entry}
        self._entries += len(nonzero)
        check_size(self._entries)
        for row in nonzero:
            if row not in self.rows:
                self.rows[row] = envy_row(row)
        self.columns[key] = Variable(meaning, cost, nonzero)

    def excesses(self, keys: Iterable[Any]) -> dict[Any, Fraction]:
        """sign·c + y·a for these columns."""
        multipliers, sign = self.multipliers or {}, 0 if self.infeasible else self.sign
        # Whole multipliers spare a long gcd at every entry.
        scale = common_denominator(multipliers.values())
        y = {row: int(multiplier * scale) for row, multiplier in multipliers.items()}
        excesses = {}
        for key in keys:
            _, cost, entries = self.columns[key]
            total = sum(y[row] * entry for row, entry in entries.items() if row in y)
            excesses[key] = Fraction(total + sign * cost * scale, scale)
        return excesses

    def prove(self, multipliers: Mapping[Any, Fraction], keys: Iterable[Any] | None = None) -> None:
        """Take the multipliers, and for row `ONE` the best that covers these columns, or all."""
        self.multipliers = {row: y for row, y in multipliers.items() if y and row in self.rows}
        if ONE in self.rows:
            chosen = self.columns if keys is None else keys
            excesses = self.excesses(key for key in chosen if ONE in self.columns[key].entries)
            # With no column to cover, any bound holds.
            anything = min(self.upper or Fraction(0), Fraction(-1))
            self.multipliers[ONE] = -max(excesses.values(), default=anything)

    def checked_excesses(self) -> dict[Any, Fraction]:
        """Those of all columns, once they are seen to prove what is claimed."""
        excesses = self.excesses(self.columns)
        bound = -sum(y * self.rows[row].rhs for row, y in (self.multipliers or {}).items())
        far = self.upper if self.sign > 0 else self.lower
        proved = bound < 0 if self.infeasible else far is not None and bound <= self.sign * far
        if not proved or any(excess > 0 for excess in excesses.values()):
            raise InternalFault("the certificate's multipliers do not carry over to the listed LP")
        return excesses

    def labels(self) -> tuple[dict[Any, str], dict[Any, str]]:
        """Short names for the rows and the columns. People's names go only into `legend`."""
        return (
            {key: f"r{number}" for number, key in enumerate(self.rows, 1)},
            {key: f"x{number}" for number, key in enumerate(self.columns, 1)},
        )

    def legend(self) -> list[str]:
        """ASCII lines that say what the program is, and what each row and column stands for."""
        rows, columns = self.labels()
        names = (("agent", self.instance.agents), ("item", self.instance.items))
        return [
            *self.notes,
            f"{'Maximise' if self.sign > 0 else 'Minimise'}, with all variables >= 0. "
            + self._expectation(),
            "An allocation lists each agent's items in turn, by number, between bars.",
            *(
                f"{noun} {number}: {json.dumps(name)}"
                for noun, listed in names
                for number, name in enumerate(listed, 1)
            ),
            *(f"{rows[key]}: {row.meaning}" for key, row in self.rows.items()),
            *(f"{columns[key]}: {column.meaning}" for key, column in self.columns.items()),
        ]

    def _expectation(self) -> str:
        if self.infeasible:
            return "The certificate says that it is infeasible."
        if self.lower is not None and self.lower == self.upper:
            return f"The certificate says that the optimum is {format_rational(self.lower)}."
        bounds = [
            f"{side} {format_rational(bound)}"
            for side, bound in (("at least", self.lower), ("at most", self.upper))
            if bound is not None
        ]
        return f"The certificate says that an optimum is {' and '.join(bounds) or 'not known'}."


def check_size(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise LimitReached(
            f"this LP cannot be listed: it has more than the limit of {MAX_ENTRIES:,} entries"
        )


def envy_row(row: EnvyRow, rhs: Rational = 0) -> Row:
    agent, bundle, other = row
    return Row(f"agent {agent + 1} with {numbered(bundle)} does not envy agent {other + 1}", rhs)


def numbered(bundle: Bundle) -> str:
    return "+".join(str(item + 1) for item in bundle) or "nothing"


def spell_allocation(allocation: Allocation) -> str:
    return " | ".join(map(numbered, allocation))


def read_multipliers(encoded: list[list[Any]]) -> dict[Any, Fraction]:
    return {(i, tuple(sorted(bundle)), k): parse_rational(y) for i, bundle, k, y in encoded}


def read_bound(text: str | None) -> Fraction | None:
    return None if text is None else parse_rational(text)


def tolerance(epsilon: Fraction) -> list[str]:
    return [f"Envy up to epsilon = {format_rational(epsilon)} is tolerated."] if epsilon else []
