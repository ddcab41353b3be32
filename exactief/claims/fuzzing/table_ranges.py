"""The ranges of the strategies for instances, matrices and weights."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, permutations, product
from math import comb, factorial, gcd
from typing import Any, NamedTuple

from hypothesis.strategies import SearchStrategy

from ...model.instance import Instance
from ...question.fairness import Fairness
from .classes import Row, Rows, list_classes, list_rows, list_tables
from .counting import TableShape, count_capacities, count_classes, count_tables
from .mixes import count_mixes, list_supports, list_weights
from .polytope import needed_lottery
from .ranges import CaseRange, range_of, span, with_range

MAX_PERMUTATION_WEIGHT = 5

_ATTRIBUTE = "_exactief_instance_range"
_MAX_PERMUTED_SIDE = 7
"""Classes are listed by trying every order of a table's shorter side, up to this length."""
_MAX_CLASSIFIED_SIDE = 30
"""Classes are counted by listing the cycle types of one side of a table, up to this length."""
_MAX_COPRIME_VALUE = 100_000
"""Counting the coprime rows with larger values than this would take noticeable time."""


class InstanceRange(NamedTuple):
    """A range of instances, with the number of instances of each shape where that is known.

    The `census` is None also if an instance's allocations depend on more than its shape.
    """

    instances: CaseRange
    census: dict[TableShape, int] | None


def with_instance_range(
    strategy: SearchStrategy[Instance], make: Callable[[bool], InstanceRange | None]
) -> SearchStrategy[Instance]:
    """Return the same strategy, which now remembers the range and census `make(symmetric)`."""
    setattr(strategy, _ATTRIBUTE, make)
    return with_range(
        strategy, lambda symmetric: found.instances if (found := make(symmetric)) else None
    )


def instance_range_of(strategy: SearchStrategy[Instance], symmetric: bool) -> InstanceRange | None:
    """Return the strategy's range with its census, or None if the strategy has no range."""
    make: Callable[[bool], InstanceRange | None] | None = getattr(strategy, _ATTRIBUTE, None)
    if make is not None:
        return make(symmetric)
    instances = range_of(strategy, symmetric)
    return None if instances is None else InstanceRange(instances, None)


def instance_from(rows: Sequence[Sequence[int]], normalised: bool) -> Instance:
    """Return the instance with these rows of values, each scaled to add up to 1 if `normalised`."""
    return Instance.unnamed(
        [[Fraction(value, sum(row) if normalised else 1) for value in row] for row in rows]
    )


def with_capacity(table: Instance, capacity: Sequence[int], wanted_only: bool) -> Instance:
    """Return an instance with the table's names, values and least group sizes, and these seats."""
    return Instance(
        table.agents,
        table.items,
        table.values,
        capacity,
        wanted_only,
        signed=table.signed,
        minimum=table.minimum,
    )


def single_range(instance: Instance) -> InstanceRange:
    """Return the range that holds only this instance."""
    shape = TableShape(len(instance.agents), len(instance.items), instance.capacity)
    words = f"the given {shape.agents} × {shape.items} table"
    only = CaseRange.of(words, [instance])
    return InstanceRange(only, None if instance.wanted_only else {shape: 1})


def table_range(
    shapes: Sequence[TableShape], largest: int, normalised: bool, symmetric: bool
) -> InstanceRange:
    """Return the range of all tables of these shapes, with whole values from 0 to `largest`.

    The tables come in the order of their number of entries, and then of their largest value. With
    `normalised`, each scaled row comes once. With `symmetric`, each class of tables comes once,
    unless the tables are too large for their classes to be found.
    """
    symmetric = symmetric and all(map(_has_listable_classes, shapes))
    coprime = normalised and largest <= _MAX_COPRIME_VALUE
    count, listing = (count_classes, list_classes) if symmetric else (count_tables, list_tables)
    census = {shape: count(shape, largest, coprime) for shape in shapes}

    def list_stems() -> Iterator[Rows]:
        for _, group in groupby(sorted(shapes, key=_entries), key=_entries):
            equally_large = list(group)
            for top in range(largest + 1):
                for shape in equally_large:
                    yield from listing(shape, top, coprime)

    def expand(rows: Rows) -> list[Instance]:
        if normalised and any(gcd(*row) != 1 for row in rows):
            return []
        return [instance_from(rows, normalised)]

    words = f"{_shapes_in_words(shapes)} values 0 to {largest:,}"
    if normalised:
        words += " and no row of zeros, with each row scaled to add up to 1"
    if symmetric:
        words += ", up to the order of agents and items"
    stems = sum(census.values())
    if normalised and not coprime:
        return InstanceRange(CaseRange(words, stems, None, list_stems, expand), None)
    return InstanceRange(CaseRange(words, stems, stems, list_stems, expand), census)


def _entries(shape: TableShape) -> int:
    return shape.agents * shape.items


def _has_listable_classes(shape: TableShape) -> bool:
    """Return whether the classes of tables of this shape can be counted at once, and listed."""
    shorter, longer = sorted((shape.agents, shape.items))
    return shorter <= _MAX_PERMUTED_SIDE and longer <= _MAX_CLASSIFIED_SIDE


def _shapes_in_words(shapes: Sequence[TableShape]) -> str:
    """Return the start of a phrase that names just these shapes, and goes on with the values."""
    agents = range(min(s.agents for s in shapes), max(s.agents for s in shapes) + 1)
    items = range(min(s.items for s in shapes), max(s.items for s in shapes) + 1)
    if len(shapes) > 2 and len(shapes) == len(agents) * len(items):
        agent_word = "agent" if agents[-1] == 1 else "agents"
        item_word = "item" if items[-1] == 1 else "items"
        return f"the tables with {span(agents)} {agent_word}, {span(items)} {item_word} and"
    if len(shapes) > 3 and len(shapes) == len(agents) and all(s.agents == s.items for s in shapes):
        return f"the square tables with {span(agents)} agents and"
    *others, last = (f"{shape.agents} × {shape.items}" for shape in shapes)
    if others:
        return f"the {', '.join(others)} and {last} tables with"
    return f"the {last} tables with"


def needing_lottery(tables: CaseRange, fairness: Fairness) -> CaseRange:
    """Return the range of those tables that have a fair lottery and no envy-free allocation."""
    return tables._replace(
        words=f"{tables.words} that have {fairness.a_lottery} but no envy-free allocation",
        cases=None,
        expand=lambda stem: [
            each for each in tables.expand(stem) if needed_lottery(each, fairness)
        ],
    )


def seated_range(unseated: InstanceRange, seats: range, wanted_only: bool) -> InstanceRange:
    """Return the range of the tables with every choice of capacities that seats all agents."""
    tables, census = unseated

    def expand(stem: object) -> Iterator[Instance]:
        # Instances that differ only in the seats that they already have become equal.
        for table in {table.values: table for table in tables.expand(stem)}.values():
            for capacity in product(seats, repeat=len(table.items)):
                if sum(capacity) >= len(table.agents):
                    yield with_capacity(table, capacity, wanted_only)

    seat_word = "seat" if seats[-1] == 1 else "seats"
    words = (
        f"{tables.words}, with {span(seats)} {seat_word} for each item and a seat for each agent"
    )
    if wanted_only:
        words += ", where nobody gets an item that they value at 0"
    cases, seated_census = None, None
    if census is not None:
        counts = {shape: count * count_capacities(shape, seats) for shape, count in census.items()}
        cases = sum(counts.values())
        if len(seats) == 1 and not wanted_only:
            seated_census = {
                shape._replace(capacity=(seats[0],) * shape.items): count
                for shape, count in counts.items()
            }
    return InstanceRange(tables._replace(words=words, cases=cases, expand=expand), seated_census)


def matrix_from(n: int, terms: Iterable[tuple[int, Sequence[int]]]) -> list[list[Fraction]]:
    """Return the mean of a mix of weighted permutations and the half turn of that mix."""
    matrix = [[0] * n for _ in range(n)]
    for weight, permutation in terms:
        for u, v in enumerate(permutation):
            matrix[u][v] += weight
            matrix[n - 1 - u][n - 1 - v] += weight
    return [[Fraction(entry, sum(row)) for entry in row] for row in matrix]


def matrix_range(sizes: range) -> CaseRange:
    """Return the range of `centrosymmetric_matrices`, where a stem is a set of permutations.

    A permutation and its half turn add the same to a matrix, so only the smaller one is listed.
    """

    def list_stems() -> Iterator[Rows]:
        for n in sizes:
            for size in range(1, n + 2):
                smaller = (p for p in permutations(range(n)) if p <= _half_turn(p))
                yield from list_supports(smaller, size)

    def expand(support: Rows) -> Iterator[list[list[Fraction]]]:
        n = len(support[0])
        for weights in list_weights(len(support), n + 1, MAX_PERMUTATION_WEIGHT):
            yield matrix_from(n, zip(weights, support))

    # A half turn leaves 2^k k! permutations unchanged, where k is half the size, rounded down.
    listed = {n: (factorial(n) + 2 ** (n // 2) * factorial(n // 2)) // 2 for n in sizes}
    stems = sum(comb(listed[n], size) for n in sizes for size in range(1, n + 2))
    mixes = [count_mixes(listed[n], n + 1, MAX_PERMUTATION_WEIGHT) for n in sizes]
    words = (
        f"the matrices of size n = {span(sizes)} that mix at most n + 1 permutations, with weights "
        f"1 to {MAX_PERMUTATION_WEIGHT}, and their half turns, where different mixes may give one "
        "matrix"
    )
    cases = None if None in mixes else sum(filter(None, mixes))
    return CaseRange(words, stems, cases, list_stems, expand)


def _half_turn(permutation: Row) -> Row:
    """Return the permutation whose matrix is this permutation's matrix rotated by 180°."""
    return tuple(len(permutation) - 1 - v for v in reversed(permutation))


def pair_weight_range(agents: range, largest: int) -> CaseRange:
    """Return the range of `pair_weights`, where a stem has a weight for every pair of edges."""

    def list_stems() -> Iterator[tuple[int, Row]]:
        for n in agents:
            for top in range(largest + 1):
                for weights in list_rows((n * (n - 1)) ** 2, top):
                    yield n, weights

    def expand(stem: tuple[int, Row]) -> list[dict[str, Any]]:
        n, weights = stem
        couples = list(permutations(range(n), 2))
        pairs = sorted((i, j, k, l) for (i, k), (j, l) in product(couples, couples))
        return [{"n": n, "weights": [[*edges, w] for edges, w in zip(pairs, weights) if w]}]

    count = sum((largest + 1) ** (n * (n - 1)) ** 2 for n in agents)
    words = f"the instances of 2EBM with {span(agents)} agents and weights 0 to {largest:,}"
    return CaseRange(words, count, count, list_stems, expand)
