"""Bills and other amounts of money, as they are shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..exact.rational import add_up, format_integer
from ..model.lottery import Lottery, Outcome
from ..question.answers import Answer, AnyAnswer
from ..question.cents import CENT, LARGEST, Shares, apportion, round_down, round_shares
from ..text.view import Amount, show_number

ROUNDED = "Amounts marked ≈ are rounded to cents."
_FIRST, _MIDDLE, _LAST = range(3)  # Spare cents are handed out in these turns.


class Bills:
    """What each tenant pays in each outcome of a rent division, rounded to cents."""

    def __init__(self, rounded: dict[Outcome, Shares]) -> None:
        self._rounded = rounded

    def rounded(self, outcome: Outcome) -> Shares:
        """Return every tenant's bill in the outcome, rounded to cents."""
        return self._rounded[outcome]

    def moved(self, outcome: Outcome, tenant: int) -> bool:
        """Return whether rounding to cents changed the tenant's bill in the outcome."""
        return self._rounded[outcome][tenant] != -outcome.payment(tenant)

    def show(self, outcome: Outcome, tenant: int) -> Amount:
        """Return the tenant's bill in the outcome as text in cents, marked `≈` if rounded."""
        return show_cents(-outcome.payment(tenant), self._rounded[outcome][tenant])

    def averages(self, lottery: Lottery) -> list[Amount]:
        """Return each tenant's expected bill as text in cents.

        The averages are rounded so that they add up to the rent, and so that each stays between
        that tenant's lowest and highest bill.
        """
        exact = average_bills(lottery)
        bills_by_tenant = zip(*map(self.rounded, lottery))
        turns = list(map(_turn_for_a_cent, exact, bills_by_tenant))
        return list(map(show_cents, exact, apportion(exact, turns)))


def _turn_for_a_cent(average: Fraction, bills: Sequence[Fraction]) -> int:
    """Return how soon a tenant's average is rounded up, so that it stays within their bills."""
    if round_down(average) < min(bills):
        return _FIRST
    if round_down(average) >= max(bills):
        return _LAST
    return _MIDDLE


def average_bills(lottery: Lottery) -> Shares:
    """Return the exact amount that each agent pays in expectation; money received is negative."""
    return tuple(
        -add_up(outcome.probability * outcome.payment(i) for outcome in lottery)
        for i in range(len(lottery[0].allocation))
    )


def by_bill(outcomes: Iterable[Outcome], tenant: int, bills: Bills | None) -> list[Outcome]:
    """Return the outcomes sorted by the tenant's bill, cheapest first.

    With `bills`, the rounded bill decides, and the exact bill breaks ties.
    """

    def shown_then_exact(outcome: Outcome) -> tuple[Fraction, Fraction]:
        """Return the tenant's bill as it is shown, and the exact bill."""
        exact = -outcome.payment(tenant)
        return bills.rounded(outcome)[tenant] if bills else exact, exact

    return sorted(outcomes, key=shown_then_exact)


def bills_of(answer: AnyAnswer) -> Bills | None:
    """Return the bills in cents for the lottery and the envy-free split of a rent division.

    Return None for any other answer, and if the bills cannot be rounded to cents.
    """
    if not isinstance(answer, Answer):
        return None
    rounded = {}
    for outcome in (*(answer.lottery or ()), *(answer.envy_free_split or ())):
        if (shares := round_shares(answer.question, outcome)) is None:
            return None
        rounded[outcome] = shares
    return Bills(rounded) if rounded else None


def show_sum(amount: Fraction) -> str:
    """Return an amount of money as people write it: `1200`, `1020.50`, or else a fraction."""
    in_cents = amount.denominator > 1 and not amount % CENT and amount < LARGEST
    return show_cents(amount) if in_cents else show_number(amount)


def show_cents(exact: Fraction, rounded: Fraction | None = None) -> Amount:
    """Return the amount with two decimals, marked if inexact: `950.00` or `≈ 766.67`.

    The digits are those of `rounded` if that is given, and otherwise those of the nearest cent.
    """
    cents = round((exact if rounded is None else rounded) / CENT)
    whole, rest = divmod(abs(cents), 100)
    mark = "" if cents * CENT == exact else "≈ "
    sign = "-" if cents < 0 else ""
    return Amount(f"{mark}{sign}{format_integer(whole)}.{rest:02}")
