"""One agent's own page: what they may get and pay, and what that does and does not promise.

Every figure is worked out from the checked lottery. Other people's values are not used.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ...exact.rational import add_up
from ...model.lottery import Lottery, Outcome
from ...question.answers import Answer
from ...question.cents import CENT, LARGEST, LEAST_SHARE
from ...text.view import is_rounded, show_items, show_name
from ...text.wording import ordinal
from ..describe.choices import places_by_value
from ..describe.terms import noun_for
from ..html import render_template
from ..money import bills_of, by_bill, show_cents
from .parts import brief_decimal, tight
from .plain import (
    chance_formatter,
    in_points,
    plain_absence,
    plain_choice,
    plain_terms,
)
from .prospect import Deal, Situation, chance_of, envy_on_seeing_payment, grouped, situations

_MOST_CASES = 60
_MOST_BILLS = 6
_MOST_OTHERS = 7
_MOST_HOLDINGS = 3


class Payment(NamedTuple):
    """An amount that the reader may pay or receive, its chance with the bundle, and a warning."""

    text: str
    chance: str
    warning: str


class Offer(NamedTuple):
    """A bundle that the reader may get, with its payments. `bar` is its chance in percent.

    `choice` is its place among the reader's choices, such as "2nd", or is empty.
    """

    bundle: str
    chance: str
    bar: int
    worth: str
    choice: str
    payments: list[Payment]


class DealLine(NamedTuple):
    """One person's deal as the reader values it, as a line of a table."""

    name: str
    notes: list[str]
    worth: str
    money: str
    net: str
    kind: str


class DealComparison(NamedTuple):
    """Everyone's deals in the case that the reader gets the `bundle`, with a verdict on envy."""

    bundle: str
    lines: list[DealLine]
    verdict: str
    envious: bool
    is_average: bool


def render_personal(answer: Answer, agent: int, noun: str | None = None) -> str:
    """Return the HTML page that explains the answer to one agent, by that agent's values alone.

    `noun` is the page's word for what one person gets, if the default is not wanted.
    """
    noun = noun or noun_for(answer.question)
    page = answer.lottery and _Page(answer, answer.lottery, agent, noun)
    title, lead = (page.title(), list(page.lead())) if page else plain_absence(answer)
    return render_template(
        "personal.html",
        name=show_name(answer.instance.agents[agent]),
        title=title,
        lead=lead,
        page=page,
        terms=list(plain_terms(answer, agent, noun)),
        choice=page and plain_choice(answer),
    )


class _Caution(str):
    """A paragraph that the page sets apart, since the reader may lose by the result."""

    style = "care"


class _Page:
    """The texts and figures of one agent's page, which `templates/personal.html` lays out."""

    def __init__(self, answer: Answer, lottery: Lottery, agent: int, noun: str) -> None:
        self._answer, self._lottery, self._agent = answer, lottery, agent
        self._instance, self._bills = answer.instance, bills_of(answer)
        self._cases = situations(
            self._instance, lottery, agent, lambda o: o.allocation[agent], _MOST_OTHERS
        )
        self.noun, self.rent = noun, answer.question.payments.rent is not None
        self.paid, self.drawn = lottery[0].payments is not None, len(lottery) > 1
        self.deal = "deal" if self.paid else self.noun
        self.money = "bill" if self.rent else "payment"
        self.alone = len(self._instance.agents) == 1
        self.envy = max(case.envy for case in self._cases)
        self._chance = chance_formatter(lottery)
        self._places = places_by_value(self._instance, agent)
        self.unsure = any(len(case.outcomes) > 1 for case in self._cases)
        self.left_out = max(len(self._cases) - _MOST_CASES, 0)
        large = max(map(abs, self._instance.values[agent])) >= LEAST_SHARE
        self._cents = bool(self._bills) if self.rent else self.paid and large

    def title(self) -> str:
        """Return the page's title, which names the agent's bundle if that is certain."""
        if len(self._cases) == 1:
            return f"You get {self._bundle(self._cases[0].outcomes[0])}"
        return f"A draw decides which {self.noun} you get"

    def lead(self) -> Iterator[str]:
        """Yield the opening paragraphs: what is certain, the money, and any risk of overpaying."""
        if not self.drawn:
            yield "There is only one outcome, so nothing is left to chance."
        elif len(self._cases) == 1:
            yield f"There is a draw, but you get the same {self.noun} in every outcome."
        if self.paid:
            ranked = by_bill(self._lottery, self._agent, self._bills)
            low, high = ranked[0], ranked[-1]
            if low.payment(self._agent) == high.payment(self._agent):
                yield f"You {self._payment(low)}."
            else:
                yield f"Your {self.money} depends on the draw. {self._range(low, high)}"
        if min(self._instance.values[self._agent]) < 0:
            yield "A worth below 0 is a burden to you. Higher is still better: −1 beats −5."
        if overpaying := list(filter(self._overpays, self._lottery)):
            most, chance = self._most_lost(overpaying), self._chance(chance_of(overpaying))
            yield _Caution(
                f"Take care: you may pay up to {most} more than you said your {self.noun} is "
                f"worth. The chance of paying more than its worth is {chance}."
                if self.drawn
                else f"Take care: that is {most} more than you said it is worth."
            )

    def _range(self, low: Outcome, high: Outcome) -> str:
        """Return a sentence on the agent's money, given the outcomes with their extreme bills."""
        if low.payment(self._agent) < 0:
            return f"You pay between {self._size(low)} and {self._size(high)}."
        if high.payment(self._agent) > 0:
            return f"You receive between {self._size(high)} and {self._size(low)}."
        return f"At one end you {self._payment(low)}, and at the other you {self._payment(high)}."

    def outlook(self) -> str:
        """Return a sentence on whether the agent, told only their own share, expects envy."""
        noun, deal = self.noun, self.deal
        if not self.envy:
            return f"As long as you know only your {noun}, nobody else's {deal} looks better."
        better = f"Someone else's {deal} may look better than yours."
        if any(case.envy for case in self._cases[:_MOST_CASES]):
            return f"{better} Those cases are marked ▲ below."
        return f"{better} That happens only with {noun}s too unlikely to be listed below."

    def offers(self) -> Iterator[Offer]:
        """Yield the bundles that the agent may get, likeliest first, up to the page's limit."""
        for case in self._cases[:_MOST_CASES]:
            yield Offer(
                self._bundle(case.outcomes[0]),
                self._chance(case.chance),
                round(100 * case.chance),
                self._amount(case.own.worth),
                self._choice(case),
                self._payments(case) if self.paid else [],
            )

    def _choice(self, case: Situation) -> str:
        """Return the place of the agent's item by value, or "" with bundles, money or no value."""
        if self.paid or not self._answer.question.space.one_each:
            return ""
        (item,) = case.outcomes[0].allocation[self._agent]
        place = self._places[item]
        return ordinal(place) if place else ""

    def _payments(self, case: Situation) -> list[Payment]:
        """Return the agent's possible payments in this situation, cheapest first.

        If there are many, all but the cheapest and the dearest are merged into one entry.
        """
        ranked = by_bill(case.outcomes, self._agent, self._bills)
        groups = sorted(grouped(ranked, self._payment), key=lambda group: ranked.index(group[0]))
        if len(groups) > _MOST_BILLS:
            between = tuple(outcome for group in groups[1:-1] for outcome in group)
            groups = [groups[0], between, groups[-1]]
        payments = []
        for group in groups:
            text = f"you {self._payment(group[0])}"
            warning = f"{self._most_lost(group)} more than it is worth to you"
            if self._payment(group[0]) != self._payment(group[-1]):
                text, warning = "something in between", f"up to {warning}"
            chance = self._chance(chance_of(group) / case.chance) if len(groups) > 1 else ""
            payments.append(Payment(text, chance, warning if self._overpays(group[-1]) else ""))
        return payments

    def comparisons(self) -> Iterator[DealComparison]:
        """Yield, for each bundle that the agent may get, their deal beside the others' deals."""
        for case in self._cases[:_MOST_CASES]:
            lines = [self._line(case, deal) for deal in (case.own, *case.others)]
            if len(self._instance.agents) > len(lines):
                rest = f"Anyone else's {self.noun}"
                lines.append(DealLine(rest, [], "", "", f"at most {lines[-1].net}", ""))
            verdict = f"Nobody's {self.deal} looks better than yours."
            if case.envy:
                name = show_name(self._instance.agents[case.others[0].holder])
                more = self._amount(case.envy)
                verdict = f"In your eyes, {name} is {more} better off than you"
                verdict += ", on average." if len(case.outcomes) > 1 else "."
                if any(deal.net > case.own.net for deal in case.others[1:]):
                    verdict += " Others are ahead of you too, but by no more."
            if self.paid and any(
                is_rounded(line.worth) or is_rounded(line.money) for line in lines
            ):
                # Deals made of rounded figures would add up, but could show envy where none is.
                verdict += " The figures are rounded, so they may not add up exactly."
            yield DealComparison(
                self._bundle(case.outcomes[0]),
                lines,
                verdict,
                envious=bool(case.envy),
                is_average=len(case.outcomes) > 1,
            )

    def _line(self, case: Situation, deal: Deal) -> DealLine:
        """Return the table line for one person's deal in this situation, as the agent values it."""
        k, own = deal.holder, deal is case.own
        groups = [] if own else grouped(case.outcomes, lambda outcome: outcome.allocation[k])
        holdings = []
        for group in groups[:_MOST_HOLDINGS]:
            text = show_items(self._instance, group[0].allocation[k])
            if len(groups) > 1:
                text += f" ({self._chance(chance_of(group) / case.chance)})"
            holdings.append(text)
        if len(groups) > _MOST_HOLDINGS:
            holdings[-1] = f"or one of {len(groups) - _MOST_HOLDINGS + 1} other {self.noun}s"
        if len(groups) > 1:
            holdings[0] = f"could be {holdings[0]}"
        money = self._figure(-deal.payment if self.rent else deal.payment)
        if any(outcome.payment(k) != deal.payment for outcome in case.outcomes):
            if own:
                holdings.append(f"your average {self.money} with this {self.noun}")
        elif self._bills:
            money = tight(self._bills.show(case.outcomes[0], k))
        name, kind = f"Your {self.noun}", "own"
        if not own:
            name = f"{show_name(self._instance.agents[k])}'s {self.noun}"
            kind = "envy" if deal.net > case.own.net else ""
        return DealLine(
            name,
            holdings,
            self._figure(deal.worth),
            money,
            self._figure(deal.net),
            kind,
        )

    def cautions(self) -> Iterator[str]:
        """Yield the warnings that the agent should read before agreeing to the answer."""
        if self.drawn:
            yield "Agree to the draw before it is made. Drawing again after a bad result is unfair."
        given = "bids" if self.rent else "wishes"
        yield f"This page uses the {given} that you gave. If they are wrong, speak up now."
        bills, tenants = self._bills, range(len(self._instance.agents))
        if bills and any(bills.moved(outcome, k) for outcome in self._lottery for k in tenants):
            yield (
                "Bills are rounded to cents, but the proof uses the exact amounts. Rounding can "
                "cause envy of 2 cents at most."
            )

    def on_seeing_all(self) -> str:
        """Return the words on the agent's envy once they see the whole outcome."""
        envy, chance = self._ex_post_envy
        if not envy:
            return f"Nobody's {self.deal} beats yours, whichever outcome is drawn."
        likely = "You will then envy someone, whichever outcome is drawn."
        if chance < 1:
            likely = f"You may then envy someone. The chance of that is {self._chance(chance)}."
        most = self._amount(envy)
        return f"{likely} Their {self.deal} may be worth up to {most} more to you than your own."

    def on_seeing_payment(self) -> str:
        """Return the words on the agent's envy once they see their own payment, and no other."""
        envy = envy_on_seeing_payment(self._instance, self._lottery, self._agent)
        if envy is None and self.envy:
            return "Your greatest envy then stays the same."
        if envy is None:
            return "Even then, nobody else's deal looks better than yours."
        hint = f"Your {self.money} can reveal what the others got. You may then envy one of them."
        ex_post, _ = self._ex_post_envy
        # The page states the envy on seeing the whole outcome, so an equal amount is not repeated.
        return hint if envy == ex_post else f"{hint} That envy is at most {self._amount(envy)}."

    @cached_property
    def _ex_post_envy(self) -> tuple[Fraction, Fraction]:
        """Return the agent's worst envy on seeing the whole outcome, and the chance of any envy."""
        cases = situations(self._instance, self._lottery, self._agent, lambda each: each, kept=1)
        return max(case.envy for case in cases), add_up(case.chance for case in cases if case.envy)

    def without_draw(self) -> str | None:
        """Return a paragraph that compares the agent's deal in the envy-free split with the draw.

        Return None if there is no such split, or if the lottery has only one outcome.
        """
        if not (split := self._answer.envy_free_split) or not self.drawn:
            return None
        fixed = -self._loss(split[0])
        mean = sum(case.chance * case.own.net for case in self._cases)
        side = "more" if mean > fixed else "less"
        return (
            "There is also a fixed split in which nobody envies anyone. In it you would get "
            f"{self._bundle(split[0])} and {self._payment(split[0])}, a deal worth "
            f"{self._figure(fixed)} to you. "
        ) + (
            f"With the draw, your deal is worth {self._figure(Fraction(mean))} on average, "
            f"which is {side}."
            if mean != fixed
            else "On average the draw is worth the same to you."
        )

    def _bundle(self, outcome: Outcome) -> str:
        """Return the names of the items that the agent gets in the outcome."""
        return show_items(self._instance, outcome.allocation[self._agent])

    def _loss(self, outcome: Outcome) -> Fraction:
        """Return what the agent pays in the outcome, less what their bundle is worth to them."""
        worth = self._instance.worth(self._agent, outcome.allocation[self._agent])
        return -outcome.payment(self._agent) - worth

    def _overpays(self, outcome: Outcome) -> bool:
        """Return whether the agent pays in the outcome, and pays more than their bundle's worth.

        A chore is a loss even to someone who pays nothing, and that is not overpaying.
        """
        return outcome.payment(self._agent) < 0 < self._loss(outcome)

    def _most_lost(self, outcomes: Sequence[Outcome]) -> str:
        """Return as text the most that the agent pays beyond their bundle's worth in the outcomes.

        The amount follows the rounded bills, so that the figures on the page add up.
        """
        loss, agent = max(map(self._loss, outcomes)), self._agent
        if self._bills and loss >= CENT:
            rounded = self._bills.rounded
            billed = max(self._loss(o) + o.payment(agent) + rounded(o)[agent] for o in outcomes)
            return tight(show_cents(loss, billed))
        return self._figure(loss)

    def _payment(self, outcome: Outcome) -> str:
        """Return the agent's money in the outcome as a phrase, such as "pay 5" or "receive 2"."""
        amount = outcome.payment(self._agent)
        if not amount:
            return "pay nothing" if self.rent else "receive no money"
        return f"{'receive' if amount > 0 else 'pay'} {self._size(outcome)}"

    def _size(self, outcome: Outcome) -> str:
        """Return the amount that the agent pays or receives in the outcome, without its sign."""
        size = abs(outcome.payment(self._agent))
        if self._bills:
            return tight(show_cents(size, abs(self._bills.rounded(outcome)[self._agent])))
        return self._figure(size)

    def _figure(self, amount: Fraction) -> str:
        """Return the amount as text, in cents if the page uses cents and they would not hide it."""
        if self._cents and (not amount or CENT <= abs(amount) < LARGEST):
            return tight(show_cents(amount))
        return brief_decimal(amount)

    def _amount(self, amount: Fraction) -> str:
        """Return the amount for a sentence: as money if there are payments, or else in points."""
        figure = self._figure(amount)
        return figure if self.paid else in_points(figure)
