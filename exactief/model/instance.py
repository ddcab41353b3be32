"""Agents, items and additive valuations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import attrgetter
from typing import Literal, cast

from ..errors import BadInput
from ..exact.rational import add_up, format_rational, whole_table
from .names import quote

MAX_AGENTS = 1_000
MAX_ITEMS = 10_000
MAX_CAPACITY = 1_000_000
_NUMERATOR = attrgetter("numerator")

Bundle = tuple[int, ...]
"""A bundle holds the indices of its items, in increasing order."""
Allocation = tuple[Bundle, ...]
"""An allocation holds each agent's bundle."""
Matching = tuple[int, ...]
"""A matching holds each agent's item."""
Edge = tuple[int, int]
"""An edge is an agent and an item."""
Over = Literal["matchings", "assignments", "partitions"]
"""These are the names for which allocations count."""


class Instance:
    """Agents, items, and what each item is worth to each agent. An instance cannot be changed.

    `read_instance` builds one from a file or from other Python objects. Each argument is kept as an
    attribute of the same name, with tuples in place of lists.

    Args:
        agents: The agents' names, which must differ.
        items: The items' names, which must differ.
        values: A row for each agent, with an int or a `Fraction` for each item.
        capacity: For each item, how many agents may share it. With capacities, each agent gets
            exactly one item.
        wanted_only: Whether nobody may get an item that they value at 0. It implies one item each.
        signed: Whether a value may be negative, for a chore. The attribute says whether any value
            is.
        minimum: For each item, the least number of agents who get it.

    Raises:
        BadInput: The sizes do not match, a name is empty or repeated, or a number is not allowed.

    >>> Instance(["Ann", "Ben"], ["attic", "den"], [[3, 1], [2, 2]]).values[0]
    (Fraction(3, 1), Fraction(1, 1))
    """

    # Not a dataclass: importing that module takes a tenth of a small run's time.
    __slots__ = (
        "_whole",
        "agents",
        "capacity",
        "items",
        "minimum",
        "signed",
        "values",
        "wanted_only",
    )
    _whole: tuple[list[list[int]], int]
    agents: tuple[str, ...]
    items: tuple[str, ...]
    values: tuple[tuple[Fraction, ...], ...]
    capacity: tuple[int, ...] | None
    wanted_only: bool
    signed: bool
    minimum: tuple[int, ...] | None

    def __init__(
        self,
        agents: Iterable[str],
        items: Iterable[str],
        values: Iterable[Iterable[Fraction | int]],
        capacity: Iterable[int] | None = None,
        wanted_only: bool = False,
        signed: bool = False,
        minimum: Iterable[int] | None = None,
    ) -> None:
        object.__setattr__(self, "agents", tuple(agents))
        object.__setattr__(self, "items", tuple(items))
        object.__setattr__(self, "values", tuple(map(_exact_row, values)))
        if capacity is None and wanted_only:
            capacity = [1] * len(self.items)
        object.__setattr__(self, "capacity", None if capacity is None else tuple(capacity))
        object.__setattr__(self, "wanted_only", bool(wanted_only))
        _check_names("agent", self.agents, MAX_AGENTS)
        _check_names("item", self.items, MAX_ITEMS)
        if len(self.values) != len(self.agents):
            raise BadInput(
                f"there are {len(self.values)} rows of values for {len(self.agents)} agents"
            )
        object.__setattr__(self, "signed", False)
        for agent, row in zip(self.agents, self.values):
            if len(row) != len(self.items):
                raise BadInput(
                    f"agent {quote(agent)} has {len(row)} values for {len(self.items)} items"
                )
            if min(map(_NUMERATOR, row)) < 0:
                if not signed:
                    item, value = next(pair for pair in zip(self.items, row) if pair[1] < 0)
                    raise BadInput(
                        f"agent {quote(agent)}, item {quote(item)}: "
                        f"the value {format_rational(value)} is negative"
                    )
                object.__setattr__(self, "signed", True)
        if self.signed and self.wanted_only:
            raise BadInput(
                "--wanted-only has no meaning with negative values; use --rules to forbid an item"
            )
        if self.capacity is not None:
            _check_capacity(self.items, self.capacity)
        holders = () if minimum is None else tuple(minimum)
        if minimum is not None:
            _check_minimum(self.items, holders)
        object.__setattr__(self, "minimum", holders if any(holders) else None)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance cannot be changed")

    def __reduce__(self) -> tuple[type[Instance], tuple[object, ...]]:
        table = self.agents, self.items, self.values
        return Instance, (*table, self.capacity, self.wanted_only, self.signed, self.minimum)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        fields = [f"agents={self.agents}", f"items={self.items}", f"values={self.values}"]
        if self.capacity:
            fields += [f"capacity={self.capacity}", f"wanted_only={self.wanted_only}"]
        if self.signed:
            fields.append("signed=True")
        if self.minimum:
            fields.append(f"minimum={self.minimum}")
        return f"Instance({', '.join(fields)})"

    @classmethod
    def unnamed(cls, values: Sequence[Sequence[Fraction | int]]) -> Instance:
        """Return an instance with these values, whose agents are 1, 2, ... and items a, b, ..."""
        return cls(agent_names(len(values)), item_names(len(values[0]) if values else 0), values)

    def with_seats(self, seats: Iterable[int], wanted_only: bool) -> Instance:
        """Return this instance with one item for each agent, and these seats for each item."""
        table, seats = (self.agents, self.items, self.values), tuple(seats)
        if (seats, wanted_only) == (self.capacity, self.wanted_only):
            return self
        return Instance(*table, seats, wanted_only, self.signed, self.minimum)

    @property
    def whole(self) -> tuple[Sequence[Sequence[int]], int]:
        """Return the values scaled to whole numbers, and the factor that scales them.

        Whole numbers are compared and added many times faster than fractions.
        """
        if not hasattr(self, "_whole"):
            object.__setattr__(self, "_whole", whole_table(self.values))
        return self._whole

    @property
    def spread(self) -> Fraction:
        """Return the length of the least interval that holds 0 and all the values.

        Without chores, that is the largest value.
        """
        values, unit = self.whole
        ends = [0, *map(max, values), *map(min, values)]
        return Fraction(max(ends) - min(ends), unit)

    @property
    def square(self) -> bool:
        return len(self.agents) == len(self.items)

    @property
    def seats(self) -> tuple[int, ...]:
        """Return how many agents can share each item, if each agent gets one item."""
        return self.capacity or (1,) * len(self.items)

    def allowed(self) -> list[list[int]]:
        """Return for each agent the items that they may get, if each agent gets one item."""
        return [[j for j, v in enumerate(row) if v or not self.wanted_only] for row in self.values]

    def over(self, bundles: bool = False) -> Over:
        """Return which allocations count; `bundles` asks for partitions of a square instance."""
        if self.capacity is not None:
            return "assignments"
        return "matchings" if self.square and not bundles else "partitions"

    def worth(self, agent: int, bundle: Bundle) -> Fraction:
        """Return what the bundle is worth to the agent."""
        row = self.values[agent]
        return row[bundle[0]] if len(bundle) == 1 else add_up(row[j] for j in bundle)

    def utilities(self, allocation: Allocation) -> tuple[Fraction, ...]:
        """Return what each agent's own bundle in the allocation is worth to them."""
        return tuple(self.worth(agent, bundle) for agent, bundle in enumerate(allocation))


def as_allocation(matching: Sequence[int]) -> Allocation:
    return tuple((item,) for item in matching)


def as_matching(allocation: Allocation) -> Matching:
    """Return each agent's item, from an allocation with one item each."""
    return tuple(item for (item,) in allocation)


def agent_names(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


def item_names(count: int) -> tuple[str, ...]:
    """Return the first `count` of the names a, b, ..., z, aa, ab, ..."""

    def name(index: int) -> str:
        return (name(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)

    return tuple(map(name, range(count)))


def _exact_row(row: Iterable[Fraction | int]) -> tuple[Fraction, ...]:
    """Return the row's values as fractions, without a call for each if they all are already."""
    values = tuple(row)
    if set(map(type, values)) == {Fraction}:
        return cast(tuple[Fraction, ...], values)
    return tuple(map(_exact, values))


def _exact(value: object) -> Fraction:
    if isinstance(value, Fraction):
        return value
    if not isinstance(value, int):
        raise BadInput(f"{value!r} is not an int or a Fraction; read_instance takes other numbers")
    return Fraction(value)


def _check_capacity(items: Sequence[str], capacity: Sequence[object]) -> None:
    if len(capacity) != len(items):
        raise BadInput(f"there are {len(capacity)} capacities for {len(items)} items")
    for item, seats in zip(items, capacity):
        if type(seats) is not int or not 1 <= seats <= MAX_CAPACITY:
            raise BadInput(
                f"item {quote(item)}: a capacity is a whole number from 1 to {MAX_CAPACITY:,}"
            )


def _check_minimum(items: Sequence[str], minimum: Sequence[object]) -> None:
    if len(minimum) != len(items):
        raise BadInput(f"there are {len(minimum)} least numbers of holders for {len(items)} items")
    for item, holders in zip(items, minimum):
        if type(holders) is not int or not 0 <= holders <= MAX_CAPACITY:
            raise BadInput(
                f"item {quote(item)}: a minimum is a whole number from 0 to {MAX_CAPACITY:,}"
            )


def _check_names(kind: str, names: Sequence[str], limit: int) -> None:
    if not names:
        raise BadInput(f"there are no {kind}s")
    if len(names) > limit:
        raise BadInput(f"{len(names):,} {kind}s are more than the limit of {limit:,}")
    first: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        if not name:
            raise BadInput(f"{kind} {position} has an empty name")
        if first.setdefault(name, position) != position:
            raise BadInput(f"{kind}s {first[name]} and {position} are both named {quote(name)}")
