"""The outcome that a draw gave."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction

from ...model.answers import Paired
from ...model.instance import Instance
from ...model.lottery import Outcome
from ...model.names import quote
from ...question.answers import AnyAnswer, question_of
from ...spaces.assignments import show_seats
from ...text.view import (
    Block,
    Bulleted,
    Entries,
    Table,
    is_crowd,
    show_items,
    show_name,
    show_number,
)
from ..money import ROUNDED, Bills, bills_of, show_cents
from .terms import person_for, show_limits

_EMPTY_SEATS = (
    "Someone may ask to move into an empty seat. Please refuse, since a move could make the "
    "lottery unfair or break a rule."
)


def describe_drawn(
    answer: AnyAnswer, outcome: Outcome, seed: str | None, agent: str | None
) -> list[Block]:
    """Return the paragraphs and the table that announce the outcome drawn from a lottery.

    If an `agent` is named, the text gives only that agent's share and nothing of the others.
    """
    assert not isinstance(answer, Paired), "an answer to 2EBM has no lottery"
    instance, bills = answer.instance, bills_of(answer)
    question = question_of(answer)
    shown = range(len(instance.agents)) if agent is None else [instance.agents.index(agent)]
    header = [person_for(question) if question else "agent", "gets"]
    rows = [
        [show_name(instance.agents[i]), show_items(instance, outcome.allocation[i])] for i in shown
    ]
    if outcome.payments is not None:
        header.append("money")
        for i, row in zip(shown, rows):
            row.append(_payment(outcome, i, bills))
    blocks: list[Block]
    if agent is None:
        source = "the system's randomness" if seed is None else f"the seed {quote(seed)}"
        blocks = [
            f"Drawn: this outcome had probability {show_number(outcome.probability)}. "
            f"It came from {source}.",
        ]
        blocks.append(Table("Outcome", header, rows))
        if is_crowd(instance) and max(instance.seats) > 1:
            blocks.append(_by_item(instance, outcome))
        if outcome.payments is None and _leaves_wanted_seat(instance, outcome):
            blocks.append(_EMPTY_SEATS)
    else:
        ((name, *share),) = rows
        blocks = [f"Drawn: agent {name} gets {' and '.join(share)}."]
    if question and (limits := list(show_limits(question, shown))):
        blocks.append(Bulleted("Limits", limits))
    if question and question.stated and question.stated.holding("on average"):
        blocks.append("A rule on average holds for the lottery, and need not hold in this outcome.")
    if bills and any(bills.moved(outcome, i) for i in shown):
        blocks.append(f"{ROUNDED} The option --json gives the exact amounts.")
    return blocks


def _by_item(instance: Instance, outcome: Outcome) -> Table:
    """Return the table of who gets each item, for an outcome in which agents share items."""
    holders: list[list[str]] = [[] for _ in instance.items]
    for agent, (item,) in zip(instance.agents, outcome.allocation):
        holders[item].append(show_name(agent))
    rows: list[list[str | Fraction]] = [
        [show_name(item), f"{len(names):,} of {show_seats(seats)}", Entries(names or [""])]
        for item, names, seats in zip(instance.items, holders, instance.seats)
    ]
    return Table("Outcome by item", ["item", "taken", "by"], rows)


def _leaves_wanted_seat(instance: Instance, outcome: Outcome) -> bool:
    """Return whether some agent values an item that has a free seat above their own item."""
    if instance.capacity is None:
        return False
    taken = Counter(item for (item,) in outcome.allocation)
    free = [item for item, seats in enumerate(instance.capacity) if taken[item] < seats]
    rows = list(zip(instance.whole[0], outcome.allocation))
    return any(row[item] > row[own] for item in free for row, (own,) in rows)


def _payment(outcome: Outcome, agent: int, bills: Bills | None) -> str:
    """Return the agent's money in the outcome as a phrase, such as "pays 5" or "receives 2"."""
    amount = outcome.payment(agent)
    if not amount:
        return "pays nothing"
    size = show_number(abs(amount))
    if bills:
        size = show_cents(abs(amount), abs(bills.rounded(outcome)[agent]))
    return f"{'receives' if amount > 0 else 'pays'} {size}"
