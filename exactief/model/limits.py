"""Limits and defaults that a solver keeps to and a view or a command states."""

from __future__ import annotations

from fractions import Fraction

from .instance import Instance

MAX_RELAXATION_AGENTS = 20
"""The paper's program (5) is solved for at most this many agents."""
MAX_PROGRAM_AGENTS = 100
"""A given lottery is snapped, or gets B- or C-payments, for at most this many agents."""


def default_gap(instance: Instance) -> Fraction:
    """Return the default gap for an optimum that can only be enclosed: the spread / 1000."""
    return instance.spread / 1000
