"""Bills and other amounts of money, as they are shown."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ..exact.rational import add_up, format_integer
from ..model.lottery import Lottery, Outcome
from ..question.answers import Answer, Paid
from ..question.cents import CENT, LARGEST, Shares, apportion, round_down, round_shares
from ..text.view import Amount, show_number

ROUNDED = "Amounts marked ≈ are rounded to cents."


class Bills:
    """The outcomes of a rent, in cents."""

    def __init__(self, rounded: dict[Outcome, Shares]) -> None:
        self._rounded = rounded

    def rounded(self, outcome: Outcome) -> Shares:
        return self._rounded[outcome]

    def moved(self, outcome: Outcome, tenant: int) -> bool:
        return self._rounded[outcome][tenant] != -outcome.payment(tenant)

    def show(self, outcome: Outcome, tenant: int) -> Amount:
        return show_cents(-outcome.payment(tenant), self._rounded[outcome][tenant])

    def averages(self, lottery: Lottery) -> list[Amount]:
        """They add up to the rent too, and keep between the lowest and the highest bill."""
        exact, columns = average_bills(lottery), zip(*map(self.rounded, lottery))
        turns = [
            -1 if round_down(x) < min(bills) else int(round_down(x) >= max(bills))
            for x, bills in zip(exact, columns)
        ]
        return list(map(show_cents, exact, apportion(exact, turns)))


def average_bills(lottery: Lottery) -> Shares:
    return tuple(
        -add_up(outcome.probability * outcome.payment(i) for outcome in lottery)
        for i in range(len(lottery[0].allocation))
    )


def by_bill(outcomes: Iterable[Outcome], tenant: int, bills: Bills | None) -> list[Outcome]:
    """The cheapest for the tenant first, by the amounts that are shown."""
    return sorted(
        outcomes, key=lambda o: (bills.rounded(o)[tenant] if bills else 0, -o.payment(tenant))
    )


def bills_of(answer: Answer) -> Bills | None:
    """For the lottery and the split of a rent. None where cents will not do."""
    if not isinstance(answer, Paid):
        return None
    rounded = {}
    for outcome in (*(answer.lottery or ()), *(answer.envy_free_split or ())):
        if (shares := round_shares(answer.question, outcome)) is None:
            return None
        rounded[outcome] = shares
    return Bills(rounded) if rounded else None


def show_sum(amount: Fraction) -> str:
    """An amount that was given, as people write it: `1200` or `1020.50`."""
    in_cents = amount.denominator > 1 and not amount % CENT and amount < LARGEST
    return show_cents(amount) if in_cents else show_number(amount)


def show_cents(exact: Fraction, rounded: Fraction | None = None) -> Amount:
    """`950.00` or `≈ 766.67`. By default it is the nearest cent."""
    cents = round((exact if rounded is None else rounded) / CENT)
    whole, rest = divmod(abs(cents), 100)
    sign = "≈ " * (cents * CENT != exact) + "-" * (cents < 0)
    return Amount(f"{sign}{format_integer(whole)}.{rest:02}")
