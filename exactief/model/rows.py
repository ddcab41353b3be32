"""The names of the rows that our linear programs have. A proof gives a multiplier to each."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from .instance import Allocation, Bundle

RowName = Hashable
"""Named tuples are equal if their fields are, so a `kind` keeps those of one shape apart."""


class EnvyRow(NamedTuple):
    """The name of the row that keeps the agent, on getting the bundle, from envying the other."""

    agent: int
    bundle: Bundle
    other: int


class TotalRow(NamedTuple):
    """The name of the row that makes the probabilities add up to 1."""

    kind: str = "total"


class RentRow(NamedTuple):
    """The name of the row that makes the expected payments add up to the rent."""

    kind: str = "rent"


class FloorRow(NamedTuple):
    """The name of the row that keeps the agent's expected utility at the floor or above.

    For a subsidy there is only row 0, which is minus the expected cost.
    """

    agent: int
    kind: str = "floor"


class RuleRow(NamedTuple):
    """The name of the row at this position among those of the rule with this key."""

    key: str
    position: tuple[int, ...]
    kind: str = "rule"


class ChanceRow(NamedTuple):
    """The name of a bound on one outcome's probability: lower if `sign` is 1, upper if -1."""

    allocation: Allocation
    sign: int = 1
    kind: str = "chance"
