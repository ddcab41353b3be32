"""Listing and counting the mixes that some draws of an outcome with a whole weight can give.

Equal outcomes are merged, so a weight w needs ⌈w / heaviest⌉ draws. Only the proportions matter,
so a mix is listed with weights whose greatest common divisor is 1. Dividing the weights by a common
divisor never needs more draws, so no mix is missed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from math import comb, gcd
from typing import TypeVar

Member = TypeVar("Member")

_MAX_COUNTED_DRAWS = 30
"""Counting the mixes of more draws than this would take noticeable time."""


def list_supports(members: Iterable[Member], size: int) -> Iterator[tuple[Member, ...]]:
    """Yield each choice of `size` members, in their order, reading no more members than needed."""
    earlier: list[Member] = []
    for member in members:
        for others in combinations(earlier, size - 1):
            yield *others, member
        earlier.append(member)


def list_weights(size: int, draws: int, heaviest: int) -> Iterator[tuple[int, ...]]:
    """Yield the weights of each mix of `size` given outcomes that at most `draws` draws give."""

    def extend(weights: tuple[int, ...], draws_left: int) -> Iterator[tuple[int, ...]]:
        """Yield each mix that starts with `weights` and needs at most `draws_left` more draws."""
        later = size - len(weights) - 1
        for weight in range(1, heaviest * (draws_left - later) + 1):
            if later:
                yield from extend((*weights, weight), draws_left - _draws_for(weight, heaviest))
            elif gcd(*weights, weight) == 1:
                yield *weights, weight

    return extend((), draws)


def count_mixes(outcomes: int, draws: int, heaviest: int) -> int | None:
    """Return the number of mixes of any of the outcomes, or None if `draws` is too large."""
    if draws > _MAX_COUNTED_DRAWS:
        return None
    counts = _count_weights(draws, heaviest)
    return sum(comb(outcomes, size) * count for size, count in enumerate(counts, 1))


@lru_cache
def _count_weights(draws: int, heaviest: int) -> tuple[int, ...]:
    """Return for each size from 1 to `draws` how many mixes `list_weights` yields."""
    most = draws * heaviest
    with_divisor: dict[int, list[int]] = {}  # The key is the weights' greatest common divisor.
    for divisor in range(most, 0, -1):
        costs = [_draws_for(weight, heaviest) for weight in range(divisor, most + 1, divisor)]
        ways = [1] + [0] * draws  # `ways[k]` counts the lists of multiples that need k draws.
        with_divisor[divisor] = []
        for index in range(draws):
            ways = [sum(ways[k - cost] for cost in costs if cost <= k) for k in range(draws + 1)]
            greater = sum(with_divisor[d][index] for d in range(2 * divisor, most + 1, divisor))
            with_divisor[divisor].append(sum(ways) - greater)
    return tuple(with_divisor[1])


def _draws_for(weight: int, heaviest: int) -> int:
    """Return the least number of draws whose weights add up to `weight`."""
    return -(-weight // heaviest)
