"""The best single envy-free matching with payments."""

from __future__ import annotations

from fractions import Fraction

from ...exact.rational import Rational
from ...matching.assignment import solve_assignment
from ...model.instance import Matching
from .market import Market
from .points import Point


def efficient_matching(market: Market) -> Matching:
    """Only these can be made envy-free, and all of them with the same utilities."""
    zero: Rational = 0
    return solve_assignment([dict(enumerate(row)) for row in market.values], zero)[0]


def solve_envy_free(market: Market, efficient: Matching) -> Point | None:
    own = [row[j] for row, j in zip(market.values, efficient)]
    lead = _longest_paths(
        [[row[j] - held for j, held in zip(efficient, own)] for row in market.values]
    )
    utilities: list[Rational] | None
    if market.rent is None:
        utilities = [max(d + held for d, held in zip(row, own)) for row in lead]
    else:
        utilities = _divide_rent(lead, own, market.rent, market.allow_negative)
    if utilities is None:
        return None
    return {efficient: (Fraction(1), tuple(u - held for u, held in zip(utilities, own)))}


def _longest_paths(lead: list[list[Rational]]) -> list[list[Rational]]:
    """Utilities are envy-free just when u_i ≥ u_k + lead[i][k] for all i and k."""
    for via in range(len(lead)):
        lead = [[max(d, row[via] + onward) for d, onward in zip(row, lead[via])] for row in lead]
    return lead


def _divide_rent(
    lead: list[list[Rational]], own: list[Rational], rent: Rational, allow_negative: bool
) -> list[Rational] | None:
    """Start from the least envy-free utilities, and raise all alike until the surplus is spent."""
    n, surplus = len(own), sum(own) - rent
    least = [max(row) for row in lead]
    if allow_negative:
        return [u + Fraction(surplus - sum(least), n) for u in least]
    # Nobody is paid just when u ≤ most. The minimum of two envy-free vectors is envy-free.
    most = [min(held - row[i] for held, row in zip(own, lead)) for i in range(n)]
    if sum(most) < surplus:
        return None
    left = surplus - sum(least)
    for stopped, room in enumerate(sorted(h - u for h, u in zip(most, least))):
        rise = Fraction(left, n - stopped)
        if rise <= room:
            break
        left -= room
    return [min(h, u + rise) for h, u in zip(most, least)]
