"""The first lotteries and the first bound, which are found at any size."""

from __future__ import annotations

from fractions import Fraction

from ....engine.points import as_lottery, certain
from ....engine.run import Run, Tickets
from ....errors import BadInput, LimitReached
from ....matching.assignment import Graph, HallViolator, find_matching
from ....model.limits import default_gap
from ....model.sizes import MANY_AGENTS, TINY_AGENTS
from ....spaces.single import least_envious
from ....spaces.thresholds import proportional_level
from ...rules.unfair import meet_rules
from ..optimum import solve_optimum
from ..tickets import as_tickets, offer_tickets, seek_less_envy
from .enclosure import EnvyBounds

_RULES_SHARE = Fraction(1, 3)
"""With many agents, the linear program for the rules gets this share of the time left."""


class NoEpsilonIsEnough(BadInput):
    """The question's rules leave no lottery, however much envy is tolerated."""


def start_anyhow(bounds: EnvyBounds, run: Run) -> None:
    """Offer some lottery that meets the rules and the ex-post notions, whatever its envy."""
    question = bounds.question
    if question.fairness.ex_post or question.space.one_each:
        outcomes_only = question.with_fairness(question.fairness.of_outcomes()).any_lottery()
        found = solve_optimum(outcomes_only, run, gap=None)
        if not found.point:
            raise found.stop or _no_epsilon(bounds)
        bounds.offer(as_lottery(found.point))
        return
    if question.rules:
        _meet_rules(bounds, run)
        return
    n, m = question.n, len(question.instance.items)
    bounds.offer(as_lottery(certain(tuple(tuple(range(agent, m, n)) for agent in range(n)))))


def start_over_assignments(bounds: EnvyBounds, graph: Graph, run: Run) -> Tickets:
    """Offer the assignment of least envy and the bound of Lemma 3.4, and return the first tickets.

    If that assignment breaks a rule, a linear program meets the rules instead, where it can.
    """
    question, instance = bounds.question, bounds.question.instance
    if isinstance(find_matching(graph), HallViolator):
        raise _no_epsilon(bounds)
    start: Tickets = [least_envious(instance.whole[0], graph, run.budget)]
    offer_tickets(question, start, bounds.offer)
    if not bounds.has_lottery:
        try:
            _meet_rules(bounds, run.share(_RULES_SHARE) if question.n > MANY_AGENTS else run)
        except LimitReached:
            seek_less_envy(question, graph, start, instance.spread, False, run, bounds.offer)
            if not bounds.has_lottery:
                raise
        start = as_tickets(bounds.lottery)
    if bounds.upper and (level := proportional_level(instance, graph)):
        bounds.refute_below(level.epsilon, level.steps)
    return start


def lower_by_tickets(
    bounds: EnvyBounds, graph: Graph, start: Tickets, gap: Fraction, run: Run
) -> None:
    """Offer the guide's lotteries, unless the assignments are so few that trials are quicker."""
    question = bounds.question
    # Within the default gap of the bound the search goes on, since it may reach the bound itself.
    floor = bounds.lower + (gap if gap > default_gap(question.instance) else 0)
    if bounds.upper > floor and question.n > TINY_AGENTS:
        seek_less_envy(question, graph, start, floor, question.n > MANY_AGENTS, run, bounds.offer)


def _meet_rules(bounds: EnvyBounds, run: Run) -> None:
    """Offer a lottery that meets the rules, or raise `NoEpsilonIsEnough` if there is none."""
    if not (point := meet_rules(bounds.question, run).point):
        raise _no_epsilon(bounds)
    bounds.offer(as_lottery(point))


def _no_epsilon(bounds: EnvyBounds) -> NoEpsilonIsEnough:
    """Return the refusal of a question whose rules leave no lottery."""
    question = bounds.question
    if ruled := question.row_words():
        return NoEpsilonIsEnough(f"no lottery has {ruled}, so no ε is enough")
    wishes = " and ".join(rule.edge_words for rule in question.rules if rule.edge_words)
    return NoEpsilonIsEnough(f"no assignment gives everyone {wishes}, so no ε is enough")
