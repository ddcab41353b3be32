"""Rent as it is paid: in whole cents that keep each outcome's total."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import floor

from ..model.lottery import Outcome
from .question import Question

CENT = Fraction(1, 100)
LARGEST = 10**15
"""A share of this size or more is not shown in cents."""
LEAST_SHARE = 10
"""Below this average share the numbers are hardly money, and cents would hide too much."""

Shares = tuple[Fraction, ...]
"""This tuple holds the amount that each tenant pays."""


def round_shares(question: Question, outcome: Outcome) -> Shares | None:
    """Return what each tenant pays in the outcome, in whole cents, or None if cents will not do.

    Each share moves by less than a cent, and no share passes its cap. Cents will not do without a
    rent, for a rent that is small or has a fraction of a cent, or if a cap would be passed.
    """
    rent = question.payments.rent
    if rent is None or rent % CENT != 0 or rent < LEAST_SHARE * len(outcome.allocation):
        return None
    rooms = [room for (room,) in outcome.allocation]
    exact = [-outcome.payment(i) for i in range(len(rooms))]
    caps = [question.cap(i, room) for i, room in enumerate(rooms)]
    # A tenant whom one more cent would take past their cap is the last to be rounded up.
    turns = [0 if cap is None or round_down(x) + CENT <= cap else 1 for x, cap in zip(exact, caps)]
    # With one price for each room, the same rooms must be rounded up in every outcome.
    shares = apportion(exact, turns, rooms if question.payments.kind == "B" else ())
    fits = all(cap is None or x <= cap for x, cap in zip(shares, caps))
    return shares if fits and max(map(abs, shares)) < LARGEST else None


def apportion(exact: Sequence[Fraction], turns: Sequence[int], ranks: Sequence[int] = ()) -> Shares:
    """Return the amounts in whole cents that add up to their exact total, rounded.

    Every amount is rounded down. The missing cents go to the amounts with the lowest turn, then the
    largest remainder, then the lowest rank.
    """
    shares = list(map(round_down, exact))
    missing = round((sum(exact) - sum(shares)) / CENT)
    inexact = [i for i, share in enumerate(shares) if share != exact[i]]
    inexact.sort(key=lambda i: (turns[i], shares[i] - exact[i], ranks[i] if ranks else 0))
    for i in inexact[:missing]:
        shares[i] += CENT
    return tuple(shares)


def round_down(amount: Fraction) -> Fraction:
    """Return the amount rounded down to a whole number of cents."""
    return floor(amount / CENT) * CENT
