"""Seeded random instances, as `docs/survey.md` specifies them.

The numbers come from SHA-256, since `random` keeps the right to change between Python versions.
"""

from __future__ import annotations

from collections.abc import Callable
from hashlib import sha256
from itertools import count, pairwise

from ...model.instance import Instance

POINTS = 1000

Below = Callable[[int], int]
"""Draws a whole number from 0 up to but not including its argument."""


def _uniform(n: int, below: Below) -> list[list[int]]:
    return [[below(101) for _ in range(n)] for _ in range(n)]


def _points(n: int, below: Below) -> list[list[int]]:
    """Stars and bars, so that every way to split the points is as likely as any other."""

    def split() -> list[int]:
        places = POINTS + n - 1
        bars: set[int] = set()
        while len(bars) < n - 1:
            bars.add(below(places))
        return [right - left - 1 for left, right in pairwise([-1, *sorted(bars), places])]

    return [split() for _ in range(n)]


def _common(n: int, below: Below) -> list[list[int]]:
    shared = [below(51) for _ in range(n)]
    return [[value + below(51) for value in shared] for _ in range(n)]


def _levels(n: int, below: Below) -> list[list[int]]:
    return [[below(4) for _ in range(n)] for _ in range(n)]


FAMILIES = {"uniform": _uniform, "points": _points, "common": _common, "levels": _levels}


def family_instance(family: str, agents: int, seed: int, index: int) -> Instance:
    draws = count()

    def below(bound: int) -> int:
        text = f"{family} {agents} {seed} {index} {next(draws)}"
        return int.from_bytes(sha256(text.encode()).digest(), "big") % bound

    return Instance.unnamed(FAMILIES[family](agents, below))
