"""Counting tables, classes of tables, capacities and allocations, without listing them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import comb, factorial, gcd, prod
from typing import NamedTuple


class TableShape(NamedTuple):
    """The numbers of agents and items, and each item's seats if each agent gets one item."""

    agents: int
    items: int
    capacity: tuple[int, ...] | None = None


def count_rows(length: int, largest: int, coprime: bool) -> int:
    """Return the number of rows with values from 0 to `largest`.

    With `coprime`, only the rows whose greatest common divisor is 1 count.
    """
    return _count_coprime_rows(length, largest) if coprime else int((largest + 1) ** length)


@lru_cache(maxsize=2**16)
def _count_coprime_rows(length: int, largest: int) -> int:
    """Return the number of rows with values up to `largest` and greatest common divisor 1."""
    # A row whose greatest common divisor is d is d times a coprime row up to `largest // d`.
    count: int = (largest + 1) ** length - 1
    divisor = 2
    while divisor <= largest:
        quotient = largest // divisor
        next_divisor = largest // quotient + 1
        count -= (next_divisor - divisor) * _count_coprime_rows(length, quotient)
        divisor = next_divisor
    return count


def count_tables(shape: TableShape, largest: int, coprime: bool) -> int:
    """Return the number of tables of this shape whose rows are counted by `count_rows`."""
    return int(count_rows(shape.items, largest, coprime) ** shape.agents)


def count_classes(shape: TableShape, largest: int, coprime: bool) -> int:
    """Return the number of tables of `count_tables`, up to the order of agents and items.

    By Burnside's lemma, that is the mean number of tables that a pair of permutations fixes. Along
    a cycle of a agents the first row decides the others, and is constant on each of the gcd(a, b)
    parts into which a cycle of b items splits.
    """
    n, m = shape.agents, shape.items
    if m > n and not coprime:
        n, m = m, n  # Transposing keeps the count, and the shorter side has fewer cycle types.
    total = 0
    for cycles in _cycle_types(m, m):
        first_rows = [
            count_rows(sum(gcd(a, b) for b in cycles), largest, coprime) for a in range(1, n + 1)
        ]
        # `means[k]` is the mean over the permutations of k agents, in which the cycle of the last
        # agent has each length from 1 to k equally often.
        means = [1]
        for k in range(1, n + 1):
            means.append(sum(rows * mean for rows, mean in zip(first_rows, reversed(means))) // k)
        commuting = prod(b**times * factorial(times) for b, times in Counter(cycles).items())
        total += factorial(m) // commuting * means[n]
    return total // factorial(m)


def _cycle_types(size: int, longest: int) -> Iterator[tuple[int, ...]]:
    """Yield each way to split `size` into lengths of at most `longest`, in decreasing order."""
    if size == 0:
        yield ()
    for first in range(1, min(size, longest) + 1):
        for rest in _cycle_types(size - first, first):
            yield first, *rest


def count_capacities(shape: TableShape, seats: range) -> int:
    """Return the number of ways to give each item a capacity from `seats` and seat every agent."""
    m, choices = shape.items, len(seats)
    # A vector is too small if its seats above the least add up to at most `spare`. Such vectors are
    # counted by inclusion and exclusion of the items that pass the greatest capacity.
    spare = shape.agents - 1 - m * seats[0]
    too_small: int = sum(
        (-1) ** k * comb(m, k) * comb(spare - k * choices + m, m)
        for k in range(spare // choices + 1)
    )
    return int(choices**m) - too_small


def count_allocations(shape: TableShape) -> int:
    """Return the number of assignments, matchings or partitions, whichever the shape asks for."""
    n, m = shape.agents, shape.items
    if shape.capacity is None:
        return factorial(n) if n == m else int(n**m)
    ways = [1] + [0] * n  # `ways[k]` counts the ways to seat k given agents at the items so far.
    for seats in shape.capacity:
        ways = [
            sum(comb(k, here) * ways[k - here] for here in range(min(k, seats) + 1))
            for k in range(n + 1)
        ]
    return ways[n]
