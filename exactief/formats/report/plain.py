"""The terms of an answer and what is proved on them, for someone who has never heard of iEF."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil

from ...exact.rational import common_denominator, format_decimal
from ...model.lottery import Lottery, PaymentKind
from ...question.answers import Answer
from ...question.question import Question
from ...text.view import show_bound, show_percent
from ..money import show_sum

_PAYMENTS: dict[PaymentKind | None, str] = {
    "A": "Each person's {money} is the same whatever is drawn.",
    "B": "Each {noun} comes with one {money}, whoever gets it.",
    "C": "A person's {money} may depend on who gets which {noun}.",
}
_SHARED_B_PAYMENTS = "Each seat has its own {money}, which depends only on the {noun}."

_LARGEST_PLAIN_DENOMINATOR = 20  # Up to this denominator, a chance reads as "3 in 20".
_MILLION = 10**6
_LEAST_PERCENTAGE = Fraction(1, 50)  # A smaller chance reads as "≈ 1 in 520".
_ONE_PERCENT = Fraction(1, 100)
_TOLERANCE_DIGITS = 3  # A tolerated envy is rounded up to this many significant digits.


def show_chance(chance: Fraction) -> str:
    """Return the chance in everyday words, such as `certain`, `1 in 3`, `≈37%` or `≈ 1 in 520`."""
    if chance == 1:
        return "certain"
    one_in_some = chance.numerator == 1 and chance.denominator < _MILLION
    if chance.denominator <= _LARGEST_PLAIN_DENOMINATOR or one_in_some:
        return f"{chance.numerator} in {chance.denominator:,}"
    if chance < Fraction(1, _MILLION):
        return "under 1 in a million"
    if chance < _LEAST_PERCENTAGE:
        return f"≈ 1 in {int(format_decimal(1 / chance, 2)):,}"
    return show_percent(chance).replace(">", "over ")


def chance_formatter(lottery: Lottery) -> Callable[[Fraction], str]:
    """Return the function that writes the chances on a page about this lottery.

    Unless all the lottery's probabilities are plain fractions, it writes every chance from 1% up to
    certainty as a percentage, so that the chances can be compared.
    """

    def as_percentage(chance: Fraction) -> str:
        """Return the chance as a percentage, or in words if it is below 1% or certain."""
        return show_percent(chance) if _ONE_PERCENT <= chance < 1 else show_chance(chance)

    tickets = common_denominator(outcome.probability for outcome in lottery)
    return show_chance if tickets <= _LARGEST_PLAIN_DENOMINATOR else as_percentage


def in_points(figure: str) -> str:
    """Return a formatted value with its unit, such as "1 point" or "2.5 points"."""
    return "1 point" if figure == "1" else f"{figure} points"


def plain_terms(answer: Answer, agent: int, noun: str) -> Iterator[str]:
    """Yield a sentence for each term that the claim depends on, without others' budgets."""
    question = answer.question
    yield question.space.plain_words(noun)
    for rule in question.rules:
        yield from rule.plain_terms(agent)
    if question.objective.positive:
        yield "Everyone always gets something that they value above 0."
    # A given lottery comes with its payments, so there are no terms to tell.
    if question.payments.kind and answer.assessment is None:
        yield from _money_terms(question, agent, noun, len(answer.lottery or ()) != 1)
    paid = answer.lottery[0].payments if answer.lottery else question.payments.kind
    deal = "deal" if paid else noun
    beyond = f" by more than {show_sum(question.epsilon)}" if question.epsilon else ""
    if question.epsilon and answer.lottery and question.fairness.is_plain:
        # Beside a lottery, the page does not call any envy fair. Rounding up keeps this true.
        gap = format_decimal(question.epsilon, _TOLERANCE_DIGITS, ceil)
        yield (
            f"Some envy is allowed. When you know only your own {noun}, someone else's {deal} may "
            f"look better, but by no more than {gap if paid else in_points(gap)}."
        )
    elif clauses := question.fairness.definitions(noun, deal, beyond):
        yield f"A draw counts as fair if {'; and if '.join(clauses)}."
    else:
        yield "No fairness was asked for, so every draw counts as fair."


def _money_terms(question: Question, agent: int, noun: str, drawn: bool) -> Iterator[str]:
    """Yield plain sentences on the rent or the subsidy and its limits, addressed to the agent.

    `drawn` is false if the answer is a single outcome.
    """
    payments = question.payments
    if payments.rent is None:
        yield "Money is added from outside, and nobody has to pay."
    elif payments.fixed_total:
        yield f"The bills always add up to the rent of {show_sum(payments.rent)}."
    else:
        yield (
            f"The bills add up to the rent of {show_sum(payments.rent)} on average. In any one "
            "outcome they may come to more or less."
        )
    rule = _PAYMENTS[payments.kind]
    if payments.kind == "B" and max(question.instance.seats) > 1:
        rule = _SHARED_B_PAYMENTS
    # The most general kind of payments limits nothing, and says nothing of a single outcome.
    if payments.kind != "C" or drawn:
        yield rule.format(noun=noun, money="payment" if payments.rent is None else "bill")
    if payments.rent is not None:
        yield (
            "Someone may be paid to take a room."
            if payments.allow_negative
            else "No bill is negative."
        )
    if payments.affordable:
        yield "Nobody ever pays more than their room is worth to them."
    limited = {i for i, most in enumerate(payments.budgets) if most is not None}
    if payments.budgets and (most := payments.budgets[agent]) is not None:
        yield f"You never pay more than your budget of {show_sum(most)}."
    if others := len(limited - {agent}):
        who = "One other person has" if others == 1 else f"{others} other people have"
        yield f"{who} a budget, and never {'pays' if others == 1 else 'pay'} more than that."


def plain_choice(answer: Answer) -> str:
    """Return plain sentences on whether the lottery is fair, and on whether any other is better."""
    what = "draw" if len(answer.lottery or ()) > 1 else "outcome"
    # A draw that may have some envy is not called fair.
    is_tolerant = bool(answer.question.epsilon and answer.question.fairness.is_plain)
    fair = "keeps to these terms" if is_tolerant else "is fair"
    if answer.assessment is not None:
        judged = answer.assessment.judgement is not None
        is_fair = answer.status == "fair" if judged else answer.assessment.properties.ief
        unfair = "breaks these terms" if is_tolerant else "is not fair"
        verdict = fair if is_fair else unfair
        return f"This {what} {verdict}. Nothing is claimed of other draws."
    objective, rival = answer.question.objective, "draw" if is_tolerant else "fair draw"
    lower = show_bound(answer.lower, "lower") if answer.lower else None
    opening = f"This {what} {fair}. The aim is {objective.aim}."
    if objective.seeks_epsilon:
        proved = f" It is proved that no draw on these terms keeps envy below {lower}."
        return opening + proved if lower else opening
    if answer.status == "optimal":
        return f"{opening} It is proved that no {rival} on these terms does better."
    if answer.status == "unattained":
        return f"{opening} There is no best {rival} on these terms: each is beaten by another."
    return f"{opening} It is not proved that this is the best possible."


def plain_absence(answer: Answer) -> tuple[str, list[str]]:
    """Return a title and paragraphs that tell a lay reader why the answer has no lottery."""
    if answer.conflict is not None:
        return "The rules cannot all be kept", [
            "Nothing has been handed out. It is proved that no draw and no fixed "
            "choice on the terms below keeps all the rules, whether it is fair or not.",
            "Tolerating some envy would not help, and nor would money.",
        ]
    if answer.status == "infeasible":
        fixed = "No fixed choice on those terms is fair to all either."
        if breaches := [rule.plain_breach for rule in answer.question.rules if rule.rows()]:
            which = " or ".join(dict.fromkeys(breaches))
            fixed = f"Nothing is claimed of a draw or a fixed choice {which}."
        return "There is no fair draw on these terms", [
            "Nothing has been handed out. It is proved that, with the values that "
            f"everyone gave, no draw on the terms below is fair to all. {fixed}",
            "Other terms may allow a fair draw.",
        ]
    return "There is no answer yet", [
        "Nothing has been handed out. This result holds no draw, and it does not show "
        "that a fair one is impossible.",
        "A longer search may settle that.",
    ]
