"""One agent's own page: what they may get and pay, and what that does and does not promise.

Every figure is worked out from the checked lottery. Other people's values are not used.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...model.lottery import Lottery, Outcome
from ...question.answers import Allocating, Paid
from ...question.cents import CENT, LARGEST, LEAST_SHARE
from ...text.view import show_items, show_name
from ..html import render_template
from ..money import bills_of, by_bill, show_cents
from .parts import short, tight
from .plain import noun_for, plain_absence, plain_choice, plain_terms, show_chance
from .prospect import Deal, Situation, cases, chance_of, grouped

_MOST_CASES = 60
_MOST_BILLS = 6
_MOST_OTHERS = 7
_MOST_HOLDINGS = 3


class Payment(NamedTuple):
    text: str
    chance: str
    warning: str


class Offer(NamedTuple):
    """`bar` is the chance in percent."""

    bundle: str
    chance: str
    bar: int
    worth: str
    payments: list[Payment]


class Line(NamedTuple):
    """One person's deal, in the reader's eyes."""

    name: str
    notes: list[str]
    worth: str
    money: str
    net: str
    kind: str


class DealComparison(NamedTuple):
    bundle: str
    lines: list[Line]
    verdict: str
    envious: bool


def render_personal(answer: Allocating, agent: int) -> str:
    page = answer.lottery and _Page(answer, answer.lottery, agent)
    title, lead = (page.title(), list(page.lead())) if page else plain_absence(answer)
    return render_template(
        "personal.html",
        name=show_name(answer.instance.agents[agent]),
        title=title,
        lead=lead,
        page=page,
        terms=list(plain_terms(answer, agent)),
        choice=page and plain_choice(answer),
    )


class _Page:
    def __init__(self, answer: Allocating, lottery: Lottery, agent: int) -> None:
        self._answer, self._lottery, self._agent = answer, lottery, agent
        self._instance, self._bills = answer.instance, bills_of(answer)
        self._cases = cases(self._instance, lottery, agent, lambda o: o.allocation[agent])
        self.noun, self.rent = noun_for(answer.question), answer.question.payments.rent is not None
        self.paid, self.drawn = lottery[0].payments is not None, len(lottery) > 1
        self.deal = "deal" if self.paid else self.noun
        self._money = "bill" if self.rent else "payment"
        self.alone = len(self._instance.agents) == 1
        self.envy = max(case.envy for case in self._cases)
        self.left_out = max(len(self._cases) - _MOST_CASES, 0)
        large = max(self._instance.values[agent]) >= LEAST_SHARE
        self._cents = bool(self._bills) if self.rent else self.paid and large

    def title(self) -> str:
        if len(self._cases) == 1:
            return f"You get {self._bundle(self._cases[0].outcomes[0])}"
        return f"A draw decides which {self.noun} you get"

    def lead(self) -> Iterator[str]:
        if not self.drawn:
            yield "There is only one outcome, so nothing is left to chance."
        elif len(self._cases) == 1:
            yield "A draw picks the outcome for everyone, but this much is certain."
        if self.paid:
            low, *_, high = by_bill(self._lottery * 2, self._agent, self._bills)
            if low.payment(self._agent) == high.payment(self._agent):
                yield f"You {self._payment(low)}."
            else:
                yield (
                    f"The money depends on the draw. At best you {self._payment(low)}, and at "
                    f"worst you {self._payment(high)}."
                )
        if dear := [outcome for outcome in self._lottery if self._loss(outcome) > 0]:
            most, chance = self._most_lost(dear), show_chance(chance_of(dear))
            yield (
                f"Take care: you may pay up to {most} more than you said your {self.noun} is "
                f"worth. The chance of paying more than its worth is {chance}."
                if self.drawn
                else f"Take care: that is {most} more than you said it is worth."
            )

    def outlook(self) -> str:
        """Return a sentence on whether the agent, told only their own share, expects envy."""
        if not self.envy:
            return f"Whichever {self.noun} that is, your {self.deal} is at least as good."
        if any(case.envy for case in self._cases[:_MOST_CASES]):
            return "At least one then looks better than yours in a case below."
        return "At least one then looks better than yours in a case that is left out below."

    def offers(self) -> Iterator[Offer]:
        for case in self._cases[:_MOST_CASES]:
            yield Offer(
                self._bundle(case.outcomes[0]),
                show_chance(case.chance),
                round(100 * case.chance),
                self._figure(case.own.worth),
                self._payments(case) if self.paid else [],
            )

    def _payments(self, case: Situation) -> list[Payment]:
        """Many different ones are given as a range, in which the dearest still shows."""
        ranked = by_bill(case.outcomes, self._agent, self._bills)
        groups = sorted(grouped(ranked, self._payment), key=lambda group: ranked.index(group[0]))
        if len(groups) > _MOST_BILLS:
            between = tuple(outcome for group in groups[1:-1] for outcome in group)
            groups = [groups[0], between, groups[-1]]
        payments = []
        for group in groups:
            text, loss = f"you {self._payment(group[0])}", self._loss(group[-1])
            warning = f"{self._most_lost(group)} more than it is worth to you"
            if self._payment(group[0]) != self._payment(group[-1]):
                text, warning = "something in between", f"up to {warning}"
            chance = show_chance(chance_of(group)) * (len(groups) > 1)
            payments.append(Payment(text, chance, warning * (loss > 0)))
        return payments

    def comparisons(self) -> Iterator[DealComparison]:
        for case in self._cases[:_MOST_CASES]:
            shown = case.others[:_MOST_OTHERS]
            lines = [self._line(case, deal) for deal in (case.own, *shown)]
            verdict = f"Nobody's {self.deal} looks better than yours."
            if case.envy:
                name, more = lines[1].name, self._figure(case.envy)
                verdict = f"{name}'s {self.deal} looks better than yours, by {more}."
            if hidden := len(case.others) - len(shown):
                verdict += f" Not listed: {hidden:,} more, none of them above the last line."
            if self.paid and any("≈" in line.worth + line.money for line in lines):
                # Deals made of rounded figures would add up, but could show envy where none is.
                verdict += " Deals are rounded last, so a line may not add up in its last digit."
            yield DealComparison(self._bundle(case.outcomes[0]), lines, verdict, bool(case.envy))

    def _line(self, case: Situation, deal: Deal) -> Line:
        k, own = deal.holder, deal is case.own
        groups = [] if own else grouped(case.outcomes, lambda outcome: outcome.allocation[k])
        holdings = [
            show_items(self._instance, group[0].allocation[k])
            + f" ({show_chance(chance_of(group) / case.chance)})" * (len(groups) > 1)
            for group in groups[:_MOST_HOLDINGS]
        ]
        if len(groups) > _MOST_HOLDINGS:
            holdings[-1] = f"or one of {len(groups) - _MOST_HOLDINGS + 1} more"
        money = self._figure(-deal.payment if self.rent else deal.payment)
        if any(outcome.payment(k) != deal.payment for outcome in case.outcomes):
            holdings += [f"your average {self._money} in this case"] * own
        elif self._bills:
            money = tight(self._bills.show(case.outcomes[0], k))
        return Line(
            "You" if own else show_name(self._instance.agents[k]),
            holdings,
            self._figure(deal.worth),
            money,
            self._figure(deal.net),
            "own" if own else "envy" if deal.net > case.own.net else "",
        )

    def cautions(self) -> Iterator[str]:
        agent, money = self._agent, self._money
        if self.drawn and not self.alone:
            if self.paid:
                seen = self._envious(lambda o: (o.allocation[agent], o.payment(agent)))
                yield (
                    f"Your own {money} can give away more of the outcome than your {self.noun} "
                    f"does. Once you see it, you may expect someone's deal to be better {seen[1]}."
                    if seen[0] > self.envy
                    else f"Seeing your own {money} too does not "
                    + (
                        "raise the most envy that you expect."
                        if self.envy
                        else "make you envy anyone."
                    )
                )
            most, how = self._envious(lambda outcome: outcome)
            yield (
                f"Once you know the whole outcome, you may like someone's {self.deal} better {how}."
                if most
                else f"Even once you know the whole outcome, nobody's {self.deal} beats yours."
            )
        if self.drawn:
            yield "Agree to the draw before it is made. Drawing again after a bad result is unfair."
        yield "All this rests on the values that you gave. If they are wrong, say so first."
        if self._bills and any(self._bills.moved(o, k) for o in self._lottery for k in self._all):
            yield (
                "Bills are rounded to cents. What is proved holds for the exact amounts, and "
                "rounding may add 2 cents of envy at most."
            )

    @property
    def _all(self) -> range:
        return range(len(self._instance.agents))

    def _envious(self, seen: Callable[[Outcome], Hashable]) -> tuple[Fraction, str]:
        """The most envy on seeing so much, and words for it."""
        found = [c for c in cases(self._instance, self._lottery, self._agent, seen) if c.envy]
        if not found:
            return Fraction(0), ""
        most, chance = max(case.envy for case in found), sum(case.chance for case in found)
        likely = (
            "That is certain to happen"
            if chance == 1
            else f"The chance of that is {show_chance(Fraction(chance))}"
        )
        return most, f"than yours, by up to {self._figure(most)}. {likely}"

    def without_draw(self) -> str | None:
        """The envy-free split, which may suit this agent better than the lottery does."""
        answer = self._answer
        if not isinstance(answer, Paid) or not (split := answer.envy_free_split) or not self.drawn:
            return None
        fixed = -self._loss(split[0])
        mean = sum(case.chance * case.own.net for case in self._cases)
        side = "better" if mean > fixed else "worse"
        return (
            "There is also a fixed split in which nobody envies anyone. In it you would get "
            f"{self._bundle(split[0])} and {self._payment(split[0])}, a deal worth "
            f"{self._figure(fixed)} to you. "
        ) + (
            f"The draw is {side} for you on average: {self._figure(Fraction(mean))}."
            if mean != fixed
            else "On average the draw is worth the same to you."
        )

    def _bundle(self, outcome: Outcome) -> str:
        return show_items(self._instance, outcome.allocation[self._agent])

    def _loss(self, outcome: Outcome) -> Fraction:
        worth = self._instance.worth(self._agent, outcome.allocation[self._agent])
        return -outcome.payment(self._agent) - worth

    def _most_lost(self, outcomes: Sequence[Outcome]) -> str:
        """By the bills as they are shown, so that the figures add up."""
        loss, agent = max(map(self._loss, outcomes)), self._agent
        if self._bills and loss >= CENT:
            rounded = self._bills.rounded
            billed = max(self._loss(o) + o.payment(agent) + rounded(o)[agent] for o in outcomes)
            return tight(show_cents(loss, billed))
        return self._figure(loss)

    def _payment(self, outcome: Outcome) -> str:
        amount = outcome.payment(self._agent)
        if not amount:
            return "pay nothing" if self.rent else "receive no money"
        size = self._figure(abs(amount))
        if self._bills:
            size = tight(show_cents(abs(amount), abs(self._bills.rounded(outcome)[self._agent])))
        return f"{'receive' if amount > 0 else 'pay'} {size}"

    def _figure(self, amount: Fraction) -> str:
        """What is not 0 never looks like it."""
        if self._cents and (not amount or CENT <= abs(amount) < LARGEST):
            return tight(show_cents(amount))
        return short(amount, 6)
