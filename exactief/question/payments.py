"""The payments of a question: what money may move."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..model.lottery import PaymentKind


class Payments(NamedTuple):
    """Payments of one kind are subsidies from outside, or shares of a `rent`."""

    kind: PaymentKind | None
    """The kind is None if no money moves."""
    rent: Fraction | None = None
    balanced: bool = False
    allow_negative: bool = False
    affordable: bool = False
    budgets: tuple[Fraction | None, ...] = ()
    """If any tenant has a budget, this holds the most that each tenant pays, or None."""

    @property
    def capped(self) -> bool:
        """Return whether some tenant has a limit on what they pay."""
        return self.affordable or bool(self.budgets)

    @property
    def fixed_total(self) -> bool:
        """Return whether the payments add up to the rent in every outcome."""
        return self.rent is not None and (self.balanced or self.kind != "C")


NO_MONEY = Payments(kind=None)
