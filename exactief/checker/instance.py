"""This module holds instances, and the types of allocations and lotteries."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from .arithmetic import add_up, common
from .limits import MAX_AGENTS, MAX_ITEMS, Budget, length
from .reader import Field
from .text import quote, show
from .wording import Words

Bundle = int  # Bit j says whether it holds item j.
Allocation = tuple[Bundle, ...]
Edge = tuple[int, int]  # An agent and an item.


class Outcome(NamedTuple):
    """An outcome is an allocation with its probability and each agent's payment."""

    probability: Fraction
    allocation: Allocation
    payments: tuple[Fraction, ...]  # Zeros if the lottery carries none.


class Lottery(NamedTuple):
    """A lottery is a list of outcomes, with the field that it was read from."""

    field: Field
    outcomes: list[Outcome]
    has_payments: bool


def bundle_of(items: Iterable[int]) -> Bundle:
    """Return the bundle that holds these distinct items."""
    return sum(1 << item for item in items)


def items_of(bundle: Bundle) -> list[int]:
    """Return the items of the bundle, from the highest index down."""
    items = []
    while bundle:
        items.append(bundle.bit_length() - 1)
        bundle ^= 1 << items[-1]
    return items


def allocation_of(matching: Iterable[int]) -> Allocation:
    """Return the allocation that gives each agent just their item of the list."""
    return tuple(1 << item for item in matching)


def matching_of(allocation: Allocation) -> list[int]:
    """Return each agent's item, from an allocation with one item each."""
    return [bundle.bit_length() - 1 for bundle in allocation]


def edges_of(allocation: Allocation) -> list[Edge]:
    """Return every pair of an agent and an item in their bundle."""
    return [(i, j) for i, bundle in enumerate(allocation) for j in items_of(bundle)]


def check_total(field: Field, probabilities: Iterable[Fraction], budget: Budget) -> None:
    """Reject the field unless the probabilities add up to 1."""
    if (total := add_up(budget, probabilities, field)) != 1:
        field.reject(f"adds up to {show(total)}, not to 1 (off by {show(total - 1)})")


class Names(dict[str, int]):
    """This dictionary numbers the agents, or the items, from 0."""

    def __init__(self, field: Field, kind: str, limit: int) -> None:
        """Read a list of at most `limit` distinct names. A rejection calls each a `kind`."""
        self.kind = kind
        for entry in field.entries(limit=limit):
            if not entry.string() or entry.string() in self:
                entry.reject(f"the name {quote(entry.string())} is empty or repeated")
            self[entry.string()] = len(self)
        if not self:
            field.reject("must not be empty")

    def read(self, field: Field) -> int:
        """Return the number of the name in the field, or reject if there is no such name."""
        if field.string() not in self:
            field.reject(f"there is no {self.kind} {quote(field.string())}")
        return self[field.string()]


def read_names(data: Field) -> tuple[Names, Names]:
    """Return the agents and the items of an instance."""
    data.keys("agents items values")
    return Names(data["agents"], "agent", MAX_AGENTS), Names(data["items"], "item", MAX_ITEMS)


class Instance:
    """An instance holds its `values` as integers: the true numbers times `unit`.

    It is `signed` if some value is negative.
    """

    def __init__(
        self,
        agents: Names,
        items: Names,
        values: Field,
        epsilon: Fraction,
        budget: Budget,
        *,
        any_sign: bool,
    ) -> None:
        """Read the values, and choose the least unit that makes them and ε integers.

        A negative value is rejected, unless `any_sign` is true.
        """
        n, m = len(agents), len(items)
        read_value = Field.rational if any_sign else Field.nonnegative
        self.agents, self.items, self.n, self.m, self.budget = agents, items, n, m, budget
        numbers: dict[object, Fraction] = {}
        rows = []
        for row in values.entries(n):
            budget.work(10 * m)
            rows.append(row.spellings(m, read_value, numbers))
        flat, self.unit = common(budget, [*numbers.values(), epsilon], "the values")
        budget.table(n * m * length(self.unit), "the values")
        numerators = dict(zip(numbers, flat, strict=False))
        self.values = [list(map(numerators.__getitem__, row)) for row in rows]
        self.columns = list(zip(*self.values, strict=True))
        self.signed = min(map(min, self.values)) < 0
        self.length = length(max(map(abs, flat)))
        self.worth = lru_cache(2**20 // (n * self.length + m // 256))(self._worth)
        self.words = Words([*agents], [*items], self.unit)

    def in_units(self, epsilon: Fraction) -> int:
        """Return the ε that the instance was read with, times the unit."""
        return epsilon.numerator * (self.unit // epsilon.denominator)

    def _worth(self, bundle: Bundle) -> Sequence[int]:
        """Return what the bundle is worth to each agent."""
        self.budget.work(self.n * bundle.bit_count() * self.length)
        columns = [self.columns[item] for item in items_of(bundle)]
        if len(columns) == 1:
            return columns[0]
        return list(map(sum, zip([0] * self.n, *columns, strict=True)))

    def own_values(self, allocation: Allocation) -> list[int]:
        """Return each agent's value for their own bundle."""
        return [self.worth(bundle)[i] for i, bundle in enumerate(allocation)]

    def views(self, allocation: Allocation) -> list[tuple[int, ...]]:
        """Return a table whose row i holds v_i(A_k) for every k."""
        self.budget.work(self.n * self.n * self.length)
        return list(zip(*map(self.worth, allocation), strict=True))

    def read_items(self, field: Field) -> list[int]:
        """Return the indices of a bundle that a claim writes as a list of distinct names."""
        items = list(map(self.items.read, field.entries()))
        if len(set(items)) < len(items):
            field.reject("has an item twice")
        return items
