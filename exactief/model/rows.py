"""The names of the rows that our linear programs have. A proof gives a multiplier to each."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from .instance import Allocation, Bundle

RowName = Hashable
"""Named tuples are equal if their fields are, so a `kind` keeps those of one shape apart."""


class EnvyRow(NamedTuple):
    """The agent, on getting the bundle, does not envy the other."""

    agent: int
    bundle: Bundle
    other: int


class TotalRow(NamedTuple):
    """The probabilities add up to 1."""

    kind: str = "total"


class RentRow(NamedTuple):
    """The expected payments add up to the rent."""

    kind: str = "rent"


class FloorRow(NamedTuple):
    """The agent's expected utility reaches the floor. For a subsidy, row 0 is minus its cost."""

    agent: int
    kind: str = "floor"


class RuleRow(NamedTuple):
    """The row at this position, of the rule with this key."""

    key: str
    position: tuple[int, ...]
    kind: str = "rule"


class ChanceRow(NamedTuple):
    """A bound on one outcome's probability: from below if `sign` is 1, from above if it is -1."""

    allocation: Allocation
    sign: int = 1
    kind: str = "chance"
