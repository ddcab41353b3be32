"""The least subsidies of one kind that make a given lottery iEF, or a proof that none do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from ...engine.formulation import Blend, Column, Formulation
from ...engine.master import Master
from ...engine.run import Run
from ...exact.rational import add_up
from ...matching.paths import longest_paths
from ...model.answers import RowEnvy
from ...model.conflict import name_conflict
from ...model.envy import interim_envy
from ...model.lottery import Lottery, Outcome
from ...question.answers import Answer, Repair
from ...question.obstacles import Multipliers, Obstacles
from ...question.question import Question
from ..payments.market import least_subsidy
from .properties import assess, payee


def repair_lottery(question: Question, run: Run) -> Answer:
    """Return the given lottery with the least subsidies that make it iEF, or a proof that none do.

    Payments that the lottery already carries are set aside.
    """
    given, kind = question.given.lottery, question.payments.kind
    lottery = tuple(Outcome(o.probability, o.allocation) for o in given)
    if kind == "A":
        lottery, repair = _by_graph(question, lottery, run)
    else:
        formulation, blends = formulate_repair(question, lottery)
        point, dual, _ = Master(formulation, run, blends.values()).solve()
        if point:
            lottery = tuple(Outcome(x, a, tuple(t / x for t in point[a][1])) for x, a, _ in lottery)
        repair = Repair(-dual.bound.rational if point else None, dual.envy(), None)
        if not point:
            repair = repair._replace(envy=_simplest_refutation(question, lottery, repair, run))
    answer = assess(question, lottery, run, repair)
    if repair.cost is None:
        conflict = name_conflict(question.instance, repair.envy)
        answer = answer._replace(reason=f"whatever the {kind}-payments, {conflict}")
    if given[0].payments is not None:
        warning = "The payments that came with the lottery were set aside."
        answer = answer._replace(warnings=(warning, *answer.warnings))
    return answer


def _simplest_refutation(
    question: Question, lottery: Lottery, repair: Repair, run: Run
) -> Multipliers:
    """Return the multipliers of a chain, cycle or matching if there is one, else the repair's."""
    obstacles = Obstacles(question, lottery)
    if question.payments.kind == "B":
        return obstacles.narrowed_to_chain(repair.envy, run.budget)
    routes = obstacles.routes(run.budget)
    return repair.envy if routes is None else obstacles.weighing(routes)


def formulate_repair(
    question: Question, lottery: Lottery
) -> tuple[Formulation, dict[Hashable, Blend]]:
    """Return the program for the least subsidies that make the lottery iEF, and its columns.

    The column under the key None is the unpaid lottery. Each `payee` has a column for one unit of
    expected subsidy.
    """
    agents = range(len(question.instance.agents))
    paid: dict[Hashable, list[tuple[Outcome, int]]] = defaultdict(list)
    for outcome in lottery:
        for agent in agents:
            paid[payee(question.payments.kind, outcome.allocation, agent)].append((outcome, agent))
    blends: dict[Hashable, Blend] = {
        None: tuple(Column(a, (0,) * len(a), x) for x, a, _ in lottery)
    }
    for key, cases in paid.items():
        often = sum(outcome.probability for outcome, _ in cases)
        blends[key] = tuple(
            Column(a, tuple(x / often if i == agent else 0 for i in agents), 0)
            for (x, a, _), agent in cases
        )
    envy = question.fairness.rows(question.instance)
    return Formulation(envy, least_subsidy(len(agents))), blends


def _by_graph(question: Question, lottery: Lottery, run: Run) -> tuple[Lottery, Repair]:
    """Return the lottery with the least A-payments that make it iEF, and the proof of their cost.

    An agent's subsidy is the longest path from them in the interim envy graph (Theorem 6.5). If
    that graph has a positive cycle, the lottery stays unpaid, and the proof is the cycle.
    """
    n, envy = len(question.instance.agents), interim_envy(question.instance, lottery)
    worst = {(row.agent, row.other): row for row in sorted(sorted(envy), key=envy.__getitem__)}
    weights = {edge: envy[row] - question.epsilon for edge, row in worst.items()}
    lengths, successor, cycle = longest_paths(n, weights, run.budget)
    flow = dict.fromkeys(cycle, 1) if cycle else dict.fromkeys(successor, 0)
    for agent in range(0 if cycle else n):
        while agent in successor:
            flow[agent] += 1
            agent = successor[agent]
    multipliers = {
        row: Fraction(flow[row.agent], sum(x for x, a, _ in lottery if a[row.agent] == row.bundle))
        for row in (worst[agent, successor[agent]] for agent in flow)
    }
    if cycle:
        return lottery, Repair(None, multipliers, tuple(RowEnvy(r, envy[r]) for r in multipliers))
    subsidies = tuple(map(Fraction, lengths))
    lottery = tuple(outcome._replace(payments=subsidies) for outcome in lottery)
    return lottery, Repair(add_up(subsidies), multipliers, None)
