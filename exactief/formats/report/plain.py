"""The terms of an answer and what is proved on them, for someone who has never heard of iEF."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...exact.rational import format_decimal
from ...model.answers import LeastEpsilon, Paid, Solved, Terms, Verified
from ...text.view import show_name, show_percent
from ..describe import tolerated_envy
from ..describe.seats import Allocating, marginals_of, show_seats
from ..money import show_sum

_PAYMENTS = {
    "A": "Each person's {money} is the same whatever is drawn.",
    "B": "Each {noun} comes with one {money}, whoever gets it.",
    "C": "Each person's {money} may depend on the whole outcome.",
}
_SHARED_B_PAYMENTS = "Each seat has its own {money}, which depends only on the {noun}."


def rent_terms(answer: Allocating) -> Terms | None:
    return answer.terms if isinstance(answer, Paid) and answer.terms.rent is not None else None


def noun_for(answer: Allocating) -> str:
    return "room" if rent_terms(answer) else "share" if answer.over == "partitions" else "item"


def show_chance(chance: Fraction) -> str:
    """`1 in 3`, `≈37%` or `≈ 1 in 520`."""
    if chance == 1:
        return "certain"
    if chance.denominator <= 20 or (chance.numerator == 1 and chance.denominator < 10**6):
        return f"{chance.numerator} in {chance.denominator:,}"
    if chance < Fraction(1, 10**6):
        return "under 1 in a million"
    if chance < Fraction(1, 50):
        return f"≈ 1 in {int(format_decimal(1 / chance, 2)):,}"
    return show_percent(chance).replace(">", "over ")


def plain_terms(answer: Allocating, agent: int) -> Iterator[str]:
    """All that the claim depends on. Other people's budgets are not listed."""
    instance, noun = answer.instance, noun_for(answer)
    if answer.over == "partitions":
        yield "All the items are handed out. One person may get several, or none."
    elif max(instance.seats) == 1:
        yield f"Everyone gets one {noun}, and nobody shares."
    else:
        seats = zip(map(show_name, instance.items), map(show_seats, instance.seats))
        listed = ", ".join(f"{item} has {count}" for item, count in seats)
        if len(set(instance.seats)) == 1:
            listed = f"each has {show_seats(instance.seats[0])}"
        yield f"Everyone gets one {noun}, which may be shared: {listed}."
    if instance.wanted_only:
        yield "Nobody gets an item that they value at 0."
    if marginals_of(answer):
        yield "Everyone's chance of each item was fixed beforehand."
    if isinstance(answer, Solved) and answer.welfare == "log-nash":
        yield "Everyone always gets something that they value above 0."
    if isinstance(answer, Paid):
        yield from _money_terms(answer.terms, agent, noun)
    epsilon, deal = tolerated_envy(answer), "deal" if _paid(answer) else noun
    beyond = f" by more than {show_sum(epsilon)}" * bool(epsilon)
    yield (
        f"A draw counts as fair if nobody, on learning only their own {noun}, expects someone "
        f"else's {deal} to be better{beyond}."
    )


def _paid(answer: Allocating) -> bool:
    return isinstance(answer, Paid) or bool(answer.lottery and answer.lottery[0].payments)


def _money_terms(terms: Terms, agent: int, noun: str) -> Iterator[str]:
    if terms.rent is None:
        yield "Money is added from outside. Nobody pays."
    elif terms.fixed_total:
        yield f"The bills always add up to the rent of {show_sum(terms.rent)}."
    else:
        yield (
            f"The bills add up to the rent of {show_sum(terms.rent)} on average. In any one "
            "outcome they may come to more or less."
        )
    rule = _PAYMENTS[terms.kind]
    if terms.kind == "B" and max(terms.instance.seats) > 1:
        rule = _SHARED_B_PAYMENTS
    yield rule.format(noun=noun, money="payment" if terms.rent is None else "bill")
    if terms.rent is not None:
        yield "Someone may be paid to take a room." if terms.allow_negative else "Nobody is paid."
    if terms.affordable:
        yield "Nobody ever pays more than their room is worth to them."
    limited = {i for i, most in enumerate(terms.budgets) if most is not None}
    if terms.budgets and (most := terms.budgets[agent]) is not None:
        yield f"You never pay more than your budget of {show_sum(most)}."
    if others := len(limited - {agent}):
        who = "One other person has" if others == 1 else f"{others} other people have"
        yield f"{who} a budget, which is kept to."


def plain_choice(answer: Allocating) -> str:
    """What is proved of how the lottery compares with others."""
    what = "draw" if len(answer.lottery or ()) > 1 else "outcome"
    if isinstance(answer, Verified):
        fair = answer.assessment and answer.assessment.properties.ief
        return f"This {what} is {'' if fair else 'not '}fair. Nothing is claimed of other draws."
    if isinstance(answer, LeastEpsilon):
        chosen = f"This {what} is fair, and was chosen to keep envy small."
        if not answer.lower:
            return chosen
        least = show_sum(answer.lower)
        return f"{chosen} It is proved that no draw on these terms keeps envy below {least}."
    if isinstance(answer, Solved):
        aim = (
            f"the best result for the group, on average, by a score called {answer.welfare} welfare"
        )
    elif answer.terms.rent is None:
        aim = "to need as little money as possible, on average"
    else:
        aim = "the best average deal for whoever is worst off"
    opening = f"This {what} is fair. The aim was {aim}."
    if answer.status == "optimal":
        return f"{opening} It is proved that no fair draw on these terms does better."
    if answer.status == "unattained":
        return f"{opening} There is no best fair draw on these terms: each is beaten by another."
    return f"{opening} Another fair draw on these terms may do better."


def plain_absence(answer: Allocating) -> tuple[str, list[str]]:
    """A title and paragraphs, for an answer without a lottery."""
    if answer.status == "infeasible":
        fixed = "Nor is any fixed choice on those terms."
        if marginals_of(answer):
            fixed = "Nothing is claimed of a draw or a fixed choice with other chances."
        return "There is no fair draw on these terms", [
            "Nothing is given to you or asked of you. It is proved that, with the values that "
            f"everyone gave, no draw on the terms below is fair to all. {fixed}",
            "Other terms may allow a fair draw.",
        ]
    return "There is no answer yet", [
        "Nothing is given to you or asked of you. This result holds no draw, and it does not show "
        "that a fair one is impossible.",
        "A longer search may settle that.",
    ]
