"""What a household should know before it agrees to a lottery."""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from ...exact.rational import Rational, format_decimal
from ...model.lottery import Lottery, Outcome
from ...question.answers import Paid
from ...question.cents import round_shares
from ...question.question import Question
from .market import Market

_HUGE = 2  # times the rent or the largest value, whichever is more
_TINY = Fraction(1, 1000)  # of the same


def warnings(market: Market, lottery: Lottery | None, status: str) -> list[str]:
    if lottery is None:
        return []
    found = _swings(market, lottery, status) if market.question.payments.kind == "C" else []
    if market.rent is not None:
        found += filter(None, (_overpaying(market.question, lottery, i) for i in range(market.n)))
    return found


def warn_of_tiny_gain(answer: Paid) -> Paid:
    """If a lottery for a rent does hardly more for the worst-off tenant than the split."""
    rent, split, bound = answer.question.payments.rent, answer.envy_free, answer.upper
    if rent is None or split is None or bound is None or answer.achieved is None:
        return answer
    gain, scale = answer.achieved - split, max(rent, *map(max, answer.instance.values))
    if len(answer.lottery or ()) < 2 or gain > _TINY * scale or bound == split:
        return answer
    # The option compares the split with the bound, which is rounded up here to one digit.
    step = Fraction(1)
    while step > bound - split:
        step /= 10
    while 10 * step < bound - split:
        step *= 10
    enough = format_decimal(ceil((bound - split) / step) * step)
    gains = f"only {_money(gain)}" if gain > 0 else "nothing"
    warning = (
        f"The gain is tiny: over the plain envy-free split, this lottery gains the worst-off "
        f"tenant {gains}. --min-gain {enough} gives that split instead."
    )
    return answer._replace(warnings=(*answer.warnings, warning))


def _overpaying(question: Question, lottery: Lottery, tenant: int) -> str | None:
    instance = question.instance

    def excess(outcome: Outcome) -> Fraction:
        return -outcome.payment(tenant) - instance.worth(tenant, outcome.allocation[tenant])

    def billed(outcome: Outcome) -> Fraction:
        shares = round_shares(question, outcome)
        return shares[tenant] if shares else -outcome.payment(tenant)

    dear = [outcome for outcome in lottery if excess(outcome) > 0]
    if not dear:
        return None
    worst = max(dear, key=lambda o: (excess(o), billed(o) + o.payment(tenant)))
    (room,), bill = worst.allocation[tenant], -worst.payment(tenant)
    worth = instance.values[tenant][room]
    alike = [o for o in dear if o.allocation[tenant] == (room,) and excess(o) == excess(worst)]
    chance, rare = (about(sum(o.probability for o in some), 3) for some in (dear, alike))
    over = _money(bill - worth, billed(worst) - worth)
    when = "" if alike == dear else f"at worst, with probability {rare}, "
    return (
        f"With probability {chance}, tenant {instance.agents[tenant]} pays more than the room is "
        f"worth to them: {when}{_money(bill, billed(worst))} for {instance.items[room]}, which "
        f"they value at {_money(worth)}, so {over} too much. "
        f"--affordable{' with --payments C' * (question.payments.kind != 'C')} rules that out."
    )


def _money(amount: Fraction, billed: Fraction | None = None) -> str:
    """To the cent, as it is `billed` or the nearest, unless that would leave hardly a digit."""
    cents = round(amount if billed is None else billed, 2)
    if not Fraction(1, 10) <= amount < 10**12:
        return about(amount)
    whole, rest = divmod(int(100 * cents), 100)
    return "≈ " * (cents != amount) + str(whole) + f".{rest:02}" * (amount.denominator > 1)


def _swings(market: Market, lottery: Lottery, status: str) -> list[str]:
    """What only C-payments do."""
    found = []
    agents = range(market.n)
    outcome, agent = max(
        ((outcome, agent) for outcome in lottery for agent in agents),
        key=lambda entry: abs(entry[0].payment(entry[1])),
    )
    amount = outcome.payment(agent)
    if abs(amount) > _HUGE * market.ordinary_payment:
        shares = round_shares(market.question, outcome)
        size = _money(abs(amount), abs(shares[agent])) if shares else about(abs(amount))
        found.append(
            f"The result relies on a huge payment: agent {market.question.instance.agents[agent]} "
            f"{'receives' if amount > 0 else 'pays'} {size} in an outcome of "
            f"probability {about(outcome.probability)}. {_remedy(market)} avoids that"
            + (", and a wider --gap may make it smaller." if status == "unattained" else ".")
        )
    sign = 1 if market.rent is None else -1
    totals = [sign * sum(o.payment(i) for i in agents) for o in lottery]
    if min(totals) != max(totals):
        spread = f"from {about(min(totals))} to {about(max(totals))}"
        found.append(
            f"The total subsidy varies with the outcome, {spread}. {_remedy(market)} avoids that."
            if market.rent is None
            else f"The total paid varies with the outcome, {spread}, and is the rent only on "
            "average. --balanced avoids that."
        )
    return found


def _remedy(market: Market) -> str:
    """Return the options that rule out huge payments, and that this instance accepts."""
    if market.rent is None:
        return "--payments A" if market.graph.spare else "--payments A or B"
    return (
        "--balanced without --allow-negative"
        if market.question.payments.allow_negative
        else "--balanced"
    )


def about(number: Rational, digits: int = 6) -> str:
    text = format_decimal(number, digits)
    return text if "e" not in text and Fraction(text) == number else f"≈ {text}"
