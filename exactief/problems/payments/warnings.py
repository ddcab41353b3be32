"""What a household should know before it agrees to a lottery."""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from ...exact.rational import Rational, format_decimal
from ...model.lottery import Lottery, Outcome
from ...question.answers import Answer
from ...question.cents import round_shares
from ...question.question import Question
from .market import Market

_HUGE = 2
"""A payment is huge above this multiple of the rent or the largest value, whichever is more."""
_TINY = Fraction(1, 1000)
"""A gain is tiny up to this share of the rent or the largest value, whichever is more."""
_LEAST_IN_CENTS = Fraction(1, 10)
_TOO_LARGE_FOR_CENTS = 10**12
_CHANCE_DIGITS = 3


def warnings(market: Market, lottery: Lottery | None, status: str) -> list[str]:
    """Return warnings of huge payments, varying totals and tenants who overpay for a room."""
    if lottery is None:
        return []
    found = (
        _varying_payments(market, lottery, status) if market.question.payments.kind == "C" else []
    )
    # Whoever pays anything for a chore pays more than it is worth, so that says nothing.
    if market.rent is not None and not market.question.instance.signed:
        found += filter(None, (_overpaying(market.question, lottery, i) for i in range(market.n)))
    return found


def warn_of_tiny_gain(answer: Answer) -> Answer:
    """Return the answer, with a warning added if its rent lottery hardly beats the plain split."""
    rent, split, bound = answer.question.payments.rent, answer.envy_free, answer.upper
    if rent is None or split is None or bound is None or answer.achieved is None:
        return answer
    gain, scale = answer.achieved - split, max(rent, answer.instance.spread)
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
        f"The gain is tiny: compared with the envy-free split, the worst-off tenant gains "
        f"{gains}. --min-gain {enough} gives that split instead."
    )
    return answer._replace(warnings=(*answer.warnings, warning))


def _overpaying(question: Question, lottery: Lottery, tenant: int) -> str | None:
    """Return a warning if the tenant may pay more than their room is worth to them, or None."""
    instance = question.instance

    def excess(outcome: Outcome) -> Fraction:
        return -outcome.payment(tenant) - instance.worth(tenant, outcome.allocation[tenant])

    def billed(outcome: Outcome) -> Fraction:
        shares = round_shares(question, outcome)
        return shares[tenant] if shares else -outcome.payment(tenant)

    overpaid = [outcome for outcome in lottery if excess(outcome) > 0]
    if not overpaid:
        return None
    worst = max(overpaid, key=lambda o: (excess(o), billed(o) + o.payment(tenant)))
    (room,), bill = worst.allocation[tenant], -worst.payment(tenant)
    worth = instance.values[tenant][room]
    alike = [o for o in overpaid if o.allocation[tenant] == (room,) and excess(o) == excess(worst)]
    chance, rare = (
        about(sum(o.probability for o in some), _CHANCE_DIGITS) for some in (overpaid, alike)
    )
    over = _money(bill - worth, billed(worst) - worth)
    when = "" if alike == overpaid else f"at worst, with probability {rare}, "
    remedy = "--affordable" if question.payments.kind == "C" else "--affordable with --payments C"
    return (
        f"With probability {chance}, tenant {instance.agents[tenant]} pays more than the room is "
        f"worth to them: {when}{_money(bill, billed(worst))} for {instance.items[room]}, which "
        f"they value at {_money(worth)}, so {over} too much. {remedy} rules that out"
        f"{_proviso(question)}."
    )


def _money(amount: Fraction, billed: Fraction | None = None) -> str:
    """Return the amount as text in cents, marked with ≈ if it is rounded.

    The cents are `billed`, if that is given, and otherwise the nearest. A tiny or vast amount is
    shown in significant digits instead.
    """
    cents = round(amount if billed is None else billed, 2)
    if not _LEAST_IN_CENTS <= amount < _TOO_LARGE_FOR_CENTS:
        return about(amount)
    whole, rest = divmod(int(100 * cents), 100)
    text = str(whole) if amount.denominator == 1 else f"{whole}.{rest:02}"
    return text if cents == amount else f"≈ {text}"


def _varying_payments(market: Market, lottery: Lottery, status: str) -> list[str]:
    """Return warnings of a huge payment and of a total that varies between outcomes.

    Only C-payments can have these faults.
    """
    found = []
    agents, proviso = range(market.n), _proviso(market.question)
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
            f"probability {about(outcome.probability)}. {_remedy(market)} avoids that{proviso}"
            + (", and a wider --gap may make it smaller." if status == "unattained" else ".")
        )
    sign = 1 if market.rent is None else -1
    totals = [sign * sum(o.payment(i) for i in agents) for o in lottery]
    if min(totals) != max(totals):
        spread = f"from {about(min(totals))} to {about(max(totals))}"
        found.append(
            f"The total subsidy varies with the outcome, {spread}. "
            f"{_remedy(market)} avoids that{proviso}."
            if market.rent is None
            else f"The total paid varies with the outcome, {spread}, and is the rent only on "
            f"average. --balanced avoids that{proviso}."
        )
    return found


def _proviso(question: Question) -> str:
    """Return the clause that advice on other payments needs if the question has stated rules."""
    return ", if the rules then leave a fair lottery" if question.stated else ""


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
    """Return the number as a decimal of at most `digits` significant digits, with ≈ if rounded."""
    text = format_decimal(number, digits)
    return text if "e" not in text and Fraction(text) == number else f"≈ {text}"
