"""A linear program that can grow, and the three answers it can have."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from ..exact.rational import Rational, common_denominator, scaled

Sense = Literal["<=", ">=", "="]
Vector = dict[Any, Fraction]
"""From row keys or column keys to their non-zero entries."""


class Optimum(NamedTuple):
    """`dual` covers each cost (y·a ≥ c), is ≥ 0 on `<=` rows, ≤ 0 on `>=` rows, and y·b = value."""

    value: Fraction
    primal: Vector
    dual: Vector


class Infeasible(NamedTuple):
    """`farkas` has a dual's signs, y·a ≥ 0 for every column, and y·b < 0."""

    farkas: Vector


class Unbounded(NamedTuple):
    """`point` plus any multiple of `ray` is feasible, and the objective grows along it."""

    point: Vector
    ray: Vector


Answer = Optimum | Infeasible | Unbounded


class Basis(NamedTuple):
    """The keys of the basic columns, and of the rows that are held tight."""

    columns: tuple[Any, ...]
    rows: tuple[Any, ...]


class Program:
    """Maximise c·x over x ≥ 0. Rows and columns have keys of the caller's choosing.

    A row that a column mentions without `add_row` means `>= 0`, and is *lazy*: the simplex leaves
    it out until it is violated. Inside, every inequality is turned into `>=` and every column is
    scaled to whole numbers.
    """

    def __init__(self) -> None:
        self.row_keys: list[Any] = []
        self.row_index: dict[Any, int] = {}
        self.signs: list[int] = []
        self.rhs: list[Fraction] = []
        self.equations: set[int] = set()
        self.declared: list[int] = []
        self.column_keys: list[Any] = []
        self.column_index: dict[Any, int] = {}
        self.scales: list[int] = []
        self.costs: list[Fraction] = []
        self.entries: list[dict[int, int]] = []

    def add_row(
        self, key: Hashable, sense: Sense, rhs: Rational, entries: Mapping[Any, Rational] = {}
    ) -> None:
        """`entries` are the row's coefficients in the columns that are already there."""
        if key in self.row_index:
            raise ValueError(f"row {key!r} is already there")
        sign = -1 if sense == "<=" else 1
        row = self._new_row(key, sign, Fraction(sign * rhs))
        self.declared.append(row)
        if sense == "=":
            self.equations.add(row)
        for column_key, entry in entries.items():
            if entry:
                column = self.column_index[column_key]
                stretched = sign * entry * self.scales[column]
                self._stretch(column, stretched.denominator)
                self.entries[column][row] = stretched.numerator

    def add_column(self, key: Hashable, cost: Rational, entries: Mapping[Any, Rational]) -> None:
        if key in self.column_index:
            raise ValueError(f"column {key!r} is already there")
        scale = common_denominator(entries.values())
        whole = {}
        for row_key, entry in entries.items():
            if entry:
                row = self.row_index.get(row_key)
                if row is None:
                    row = self._new_row(row_key, 1, Fraction(0))
                whole[row] = self.signs[row] * scaled(entry, scale)
        self.column_index[key] = len(self.column_keys)
        self.column_keys.append(key)
        self.scales.append(scale)
        self.costs.append(Fraction(cost.numerator * scale, cost.denominator))
        self.entries.append(whole)

    def set_cost(self, key: Hashable, cost: Rational) -> None:
        column = self.column_index[key]
        self.costs[column] = Fraction(cost * self.scales[column])

    def _new_row(self, key: Hashable, sign: int, rhs: Fraction) -> int:
        self.row_index[key] = row = len(self.row_keys)
        self.row_keys.append(key)
        self.signs.append(sign)
        self.rhs.append(rhs)
        return row

    def _stretch(self, column: int, factor: int) -> None:
        if factor != 1:
            self.scales[column] *= factor
            self.costs[column] *= factor
            self.entries[column] = {r: a * factor for r, a in self.entries[column].items()}
