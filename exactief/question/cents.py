"""Rent as it is paid: in whole cents that keep each outcome's total."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import floor

from ..model.lottery import Outcome
from .question import Question

CENT = Fraction(1, 100)
LARGEST = 10**15
LEAST_SHARE = 10
"""Below this average share the numbers are hardly money, and cents would hide too much."""

Shares = tuple[Fraction, ...]
"""What each tenant pays."""


def round_shares(question: Question, outcome: Outcome) -> Shares | None:
    """Each moves by less than a cent, and none passes its cap. None where cents will not do."""
    rent = question.payments.rent
    if rent is None or rent % CENT or rent < LEAST_SHARE * len(outcome.allocation):
        return None
    rooms = [room for (room,) in outcome.allocation]
    exact = [-outcome.payment(i) for i in range(len(rooms))]
    caps = [question.cap(i, room) for i, room in enumerate(rooms)]
    full = [cap is not None and round_down(x) + CENT > cap for x, cap in zip(exact, caps)]
    # With one price for each room, the same rooms must be rounded up in every outcome.
    shares = apportion(exact, full, rooms if question.payments.kind == "B" else ())
    fits = all(cap is None or x <= cap for x, cap in zip(shares, caps))
    return shares if fits and max(map(abs, shares)) < LARGEST else None


def apportion(exact: Sequence[Fraction], turns: Sequence[int], ranks: Sequence[int] = ()) -> Shares:
    """Round down, and hand out the missing cents by turn, then by remainder, then by rank."""
    shares = list(map(round_down, exact))
    missing = round((sum(exact) - sum(shares)) / CENT)
    inexact = [i for i, share in enumerate(shares) if share != exact[i]]
    inexact.sort(key=lambda i: (turns[i], shares[i] - exact[i], ranks and ranks[i]))
    for i in inexact[:missing]:
        shares[i] += CENT
    return tuple(shares)


def round_down(amount: Fraction) -> Fraction:
    return floor(amount / CENT) * CENT
