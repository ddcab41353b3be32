"""Lotteries that need no linear program: one assignment, and the guide's equally likely ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil

from ...engine.points import as_lottery
from ...engine.run import Run, Terms, Tickets
from ...errors import LimitReached
from ...exact.rational import common_denominator, whole_table
from ...matching.assignment import Graph
from ...model.instance import Matching, as_allocation, as_matching
from ...model.lottery import Lottery
from ...question.question import Question
from .bounds import SolveBounds

_MOST_TICKETS, _ROUNDED_TICKETS = 4_000, 48
"""A lottery that would need more than the first number of tickets is rounded to the second."""
_VERIFYING_SHARE = Fraction(1, 20)
"""While the guide searches, this share of the time goes to verifying what it has found."""
_SHARES_PER_SECOND = 60_000
"""A second suffices to verify, write and check this many agents' shares in a lottery's outcomes."""
_SHARES_WITHOUT_RESERVE = 200_000
"""The time that every run keeps for its check suffices for a lottery with this many shares."""

Offer = Callable[[Lottery], object]
"""An offer gets each lottery that meets the rules, and works out its envy exactly."""


def offer_tickets(question: Question, tickets: Tickets, offer: Offer) -> None:
    """Offer the lottery of these equally likely assignments, if it is one that meets the rules."""
    instance, allows = question.instance, question.restriction().allows
    counts = Counter(tickets)
    for matching in counts:
        if len(matching) != question.n or not all(0 <= j < len(instance.items) for j in matching):
            return
        if any(holders > instance.seats[j] for j, holders in Counter(matching).items()):
            return
    if not all(allows(*edge) for edge in {e for matching in counts for e in enumerate(matching)}):
        return
    point = {as_allocation(m): (Fraction(count, len(tickets)), ()) for m, count in counts.items()}
    lottery = as_lottery(point)
    if not question.breach(lottery):
        offer(lottery)


def seek_less_envy(
    question: Question,
    graph: Graph,
    start: Tickets,
    floor: Fraction,
    thorough: bool,
    run: Run,
    offer: Offer,
) -> None:
    """Offer the guide's lotteries within the graph, whose envy falls towards `floor`."""
    if run.guide and (terms := _terms(question, graph)):
        _follow(
            question, run.guide.less_envy(terms, start, floor, thorough, run.budget), run, offer
        )


def improve_by_tickets(bounds: SolveBounds, graph: Graph, start: Lottery, run: Run) -> None:
    """Offer the guide's lotteries within the graph that may be better than the fair `start`.

    The guide raises the sum of the objective's entries, which only resembles some objectives.
    """
    question, instance = bounds.question, bounds.question.instance
    if run.guide and not bounds.settled and (terms := _terms(question, graph)):
        entries = question.objective.entries(instance)
        gains, _ = instance.whole if entries is instance.values else whole_table(entries)
        found = run.guide.more_gain(terms, as_tickets(start), question.epsilon, gains, run.budget)
        _follow(question, found, run, bounds.offer_lottery)


def as_tickets(lottery: Lottery) -> Tickets:
    """Return equally likely assignments with the lottery's chances, or nearly if those are long."""
    count = common_denominator(outcome.probability for outcome in lottery)
    if count > _MOST_TICKETS:
        count = _ROUNDED_TICKETS
    tickets, reached = list[Matching](), Fraction(0)
    for probability, allocation, _ in lottery:
        reached += probability * count
        tickets += [as_matching(allocation)] * (ceil(reached) - len(tickets))
    return tickets


def _terms(question: Question, graph: Graph) -> Terms | None:
    """Return the terms for the guide, or None if they have an equation, which tickets miss."""
    rows = list(question.rows().values())
    if any(row.equation for row in rows):
        return None
    return Terms(question.instance, graph, question.restriction().knapsacks, rows)


def _follow(question: Question, found: Iterator[Tickets], run: Run, offer: Offer) -> None:
    """Offer some of the guide's lotteries as they come, and the last one however the search ends.

    The end of the run's time ends only the search. So does a lottery that is too long to be
    checked in the time left.
    """
    waiting, due = None, run.budget.spent()
    try:
        for tickets in found:
            shares = len(set(tickets)) * question.n
            is_long = shares > _SHARES_WITHOUT_RESERVE
            if is_long and not run.budget.set_aside(Fraction(shares, _SHARES_PER_SECOND)):
                break
            waiting = tickets
            if (now := run.budget.spent()) >= due:
                offer_tickets(question, tickets, offer)
                waiting, due = None, now + (run.budget.spent() - now) / _VERIFYING_SHARE
    except LimitReached:
        pass
    finally:
        if waiting:
            offer_tickets(question, waiting, offer)
