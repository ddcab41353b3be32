"""Seeded random instances, as `docs/reference/survey.md` specifies them.

The numbers come from SHA-256, since `random` keeps the right to change between Python versions.
"""

from __future__ import annotations

from collections.abc import Callable
from hashlib import sha256
from itertools import count, pairwise

from ...model.instance import Instance

POINTS = 1000
_MAX_UNIFORM_VALUE = 100
_MAX_COMMON_PART = 50
_LEVELS = 4

DrawBelow = Callable[[int], int]
"""This function draws a whole number from 0 up to but not including its argument."""


def _uniform(n: int, m: int, draw_below: DrawBelow) -> list[list[int]]:
    """Return an n × m table of independent uniform values from 0 to 100."""
    return [[draw_below(_MAX_UNIFORM_VALUE + 1) for _ in range(m)] for _ in range(n)]


def _points(n: int, m: int, draw_below: DrawBelow) -> list[list[int]]:
    """Return an n × m table in which each agent splits `POINTS` points among the items.

    The split uses stars and bars, so that every split is equally likely.
    """

    def split() -> list[int]:
        places = POINTS + m - 1
        bars: set[int] = set()
        while len(bars) < m - 1:
            bars.add(draw_below(places))
        return [right - left - 1 for left, right in pairwise([-1, *sorted(bars), places])]

    return [split() for _ in range(n)]


def _common(n: int, m: int, draw_below: DrawBelow) -> list[list[int]]:
    """Return an n × m table whose values add an item's shared part and an agent's own part."""
    shared = [draw_below(_MAX_COMMON_PART + 1) for _ in range(m)]
    return [[value + draw_below(_MAX_COMMON_PART + 1) for value in shared] for _ in range(n)]


def _levels(n: int, m: int, draw_below: DrawBelow) -> list[list[int]]:
    """Return an n × m table of independent uniform values from 0 to 3."""
    return [[draw_below(_LEVELS) for _ in range(m)] for _ in range(n)]


FAMILIES = {"uniform": _uniform, "points": _points, "common": _common, "levels": _levels}


def family_instance(
    family: str, agents: int, seed: int, index: int, items: int | None = None
) -> Instance:
    """Return the random instance that these arguments determine. It is square without `items`."""
    draws, size = count(), agents if items is None else f"{agents}x{items}"

    def draw_below(bound: int) -> int:
        text = f"{family} {size} {seed} {index} {next(draws)}"
        return int.from_bytes(sha256(text.encode()).digest(), "big") % bound

    return Instance.unnamed(FAMILIES[family](agents, items or agents, draw_below))
