"""`solve` with one item each: the cheap proofs, presolve, and then the engine."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ...budget import Budget
from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import as_lottery, certain
from ...engine.run import Run, Scope
from ...errors import LimitReached
from ...exact.reals import Real
from ...matching.assignment import Graph, HallViolator, find_matching, solve_assignment
from ...model.answers import Matrix
from ...model.instance import Allocation, as_allocation, as_matching
from ...model.lottery import Lottery
from ...model.proofs import NO_CANDIDATE, Best, Dual
from ...model.sizes import FEW_AGENTS, MANY_AGENTS, VERY_MANY_AGENTS
from ...model.welfare import AVERAGE_NASH, EGALITARIAN
from ...question.question import Question
from ...spaces.assignments import Assignments, Method, search_limit
from ...spaces.best import best_assignment
from ...spaces.presolve import acceptable, live_rows
from ...spaces.searched import MAX_EDGES, AssignmentPricer
from ...spaces.single import least_envious
from .bounds import SolveBounds
from .reasons import explain_conflict, explain_edge, explain_violator
from .tickets import improve_by_tickets, offer_tickets, seek_less_envy

_SIDE_SHARE = Fraction(1, 4)
"""A search for a lottery that comes before the engine's gets this share of the time left."""
_BATCH_WITHOUT_ENVY_ROWS = 20
"""Without envy rows a search is short, and is asked for only this many columns."""
_AGENTS_FOR_TIES, _SHARE_OF_TIED_EDGES = 8, Fraction(3, 4)
"""From so many agents on, the egalitarian ceiling is tried if this share of edges reaches it."""


class Lead(NamedTuple):
    """What an earlier search has found: a lottery that meets the rules, fair or not.

    With a `graph`, only those edges may be used, and a proof is only about them.
    """

    lottery: Lottery | None
    graph: Graph | None = None


def solve_over_assignments(
    bounds: SolveBounds, space: Assignments, method: Method, run: Run, lead: Lead | None = None
) -> None:
    """Work on `bounds` until they are settled, by ever more costly means."""
    question, budget = bounds.question, run.budget
    instance, objective = question.instance, question.objective
    allowed = lead.graph if lead and lead.graph else question.graph()
    if question.fairness.is_plain:
        graph = acceptable(instance, allowed, question.epsilon, objective.positive)
    else:
        values, demands = instance.values, question.demands()
        graph = allowed.where(lambda i, j: values[i][j] >= demands[i])
        graph = graph.where(lambda i, j: values[i][j] > 0 or not objective.positive)
    _bound_without_envy(bounds, graph)
    # With rows, or with an objective that is no welfare, everyone's favourite need not be best.
    if not (bounds.rows or bounds.least) and (favourites := _favourites(question, allowed)):
        bounds.offer_point(certain(favourites))
        return
    limit = search_limit(question.n)
    start = [] if lead or limit else bounds.set_fairness_aside(run)
    if bounds.refutation:
        return

    admits = question.fairness.admission(space)
    has_envy_rows = question.fairness.interim is not None
    presolved = space.presolve(bounds.envy, graph, budget, by_envy=has_envy_rows)
    explains = bounds.gap is not None  # A trial that any lottery ends needs no reason.
    if presolved.violator is not None:
        bounds.presolve, bounds.refutation = presolved.steps, NO_CANDIDATE
        bounds.reason = explain_violator(bounds, graph, presolved, budget) if explains else None
        return
    # A ceiling is proved on the edges that are left, so the steps and the bound change together.
    graph, ceiling = presolved.graph, _ceiling(bounds, presolved.graph)
    bounds.presolve, bounds.bound = presolved.steps, ceiling
    if _refute_by_one_row(bounds, graph):
        return
    for rule in question.rules:
        if dual := rule.bound(objective.welfare):
            bounds.offer_dual(dual)
    if limit:
        offer_tickets(question, [as_matching(ceiling[1].allocation)], bounds.offer_lottery)
        _look_for_lottery(bounds, graph, run, lead)
        if bounds.settled:
            return
        raise LimitReached(limit)

    scope = Scope(graph, (), (), packing=question.packing(graph))
    start += _tied_with(ceiling[1].allocation, objective.entries(instance), graph, budget)
    start = [c for c in start if scope.has(c.allocation) and (not admits or admits(c.allocation))]
    master = Master(bounds.formulate(only=live_rows(bounds.envy, graph, budget)), run, start)
    bounds.offer_point(master.solve().point)
    _look_for_lottery(bounds, graph, run, lead)
    if not bounds.settled and objective.welfare == EGALITARIAN and run.guide and has_envy_rows:
        _try_to_reach(ceiling[0].rational, bounds, space, graph, method, run)
    if not bounds.settled:
        pairwise = objective.welfare != AVERAGE_NASH
        if admits:
            pricer = space.filtered(graph, scope.packing, admits, budget)
        elif has_envy_rows or not pairwise or method == "enumerate":
            guided = run if has_envy_rows else Run(budget)
            pricer = space.pricer(graph, scope.packing, bounds.envy, method, pairwise, guided)
        else:
            pricer = AssignmentPricer(graph, _BATCH_WITHOUT_ENVY_ROWS, False, packing=scope.packing)
        optimise(master, pricer, bounds)
        if bounds.refutation and explains:
            bounds.reason = explain_conflict(bounds, pricer, graph, budget)


def _look_for_lottery(bounds: SolveBounds, graph: Graph, run: Run, lead: Lead | None) -> None:
    """Offer the lotteries that are found without the engine, so that a stopped run has one.

    These are the lead's lottery, or else the assignment of least envy and, with more than a few
    agents, the guide's tickets.
    """
    question = bounds.question
    if bounds.settled or (lead and lead.graph):
        return
    is_large = question.n > VERY_MANY_AGENTS or len(graph.all_edges()) > MAX_EDGES
    if lead and lead.lottery:
        bounds.offer_lottery(lead.lottery)
    else:
        start = [least_envious(question.instance.whole[0], graph, run.budget)]
        offer_tickets(question, start, bounds.offer_lottery)
        if not bounds.point and (is_large or question.n > FEW_AGENTS):
            limited, offer = run if is_large else run.share(_SIDE_SHARE), bounds.offer_lottery
            seek_less_envy(question, graph, start, question.epsilon, is_large, limited, offer)
    if bounds.point and (is_large or (lead and question.n > MANY_AGENTS)):
        improve_by_tickets(bounds, graph, as_lottery(bounds.point), run)


def _try_to_reach(
    level: Fraction, bounds: SolveBounds, space: Assignments, graph: Graph, method: Method, run: Run
) -> None:
    """Offer a lottery that always gives everyone at least `level`, if ties make one likely.

    Any such lottery reaches the ceiling on egalitarian welfare, so it needs no multipliers.
    """
    question, values = bounds.question, bounds.question.instance.values
    high = graph.where(lambda i, j: values[i][j] >= level)
    kept = Fraction(len(high.all_edges()), len(graph.all_edges()))
    if question.n >= _AGENTS_FOR_TIES and kept >= _SHARE_OF_TIED_EDGES:
        trial = SolveBounds(question.any_lottery(), run.budget.silent(), None)
        with suppress(LimitReached):
            solve_over_assignments(trial, space, method, run.share(_SIDE_SHARE), Lead(None, high))
        bounds.offer_point(trial.point)


def _favourites(question: Question, graph: Graph) -> Allocation | None:
    """Return an assignment in the graph that gives everyone a favourite item and breaks no rule.

    Nobody envies in such an assignment, and no other has more welfare. The result is None if the
    first such assignment that is found breaks a rule, or if there is none.
    """
    values, _ = question.instance.whole
    tops = list(map(max, values))
    graph = graph.where(lambda i, j: values[i][j] == tops[i])
    matching = find_matching(graph)
    if isinstance(matching, HallViolator) or not question.packing(graph).holds(enumerate(matching)):
        return None
    return as_allocation(matching)


def _bound_without_envy(bounds: SolveBounds, proportional: Graph) -> None:
    """Record the best assignment without fairness, and the bound from proportional ones."""
    unruled = bounds.question.with_stated(None)
    bounds.measure_edges()
    if not unruled.rows() and not isinstance(find_matching(graph := unruled.graph()), HallViolator):
        bounds.offer_unconstrained(_best(bounds, graph))
    if not isinstance(find_matching(proportional), HallViolator):
        bounds.bound = _ceiling(bounds, proportional)


def _best(bounds: SolveBounds, graph: Graph) -> Best:
    """Return the assignment in the graph that is best for the objective's ceiling."""
    entries = bounds.question.objective.entries(bounds.question.instance)
    return best_assignment(entries, bounds.welfare.name, graph, bounds.budget.check_overtime)


def _ceiling(bounds: SolveBounds, graph: Graph) -> tuple[Real, Best]:
    """Return a bound on the objective of any lottery within the graph, with its proof."""
    best = _best(bounds, graph)
    return bounds.ceiling(bounds.totals(best.allocation)), best


def _refute_by_one_row(bounds: SolveBounds, graph: Graph) -> bool:
    """Return whether a row needs a chance of an edge that the graph lacks, and record the proof."""
    for name, row in bounds.rows.items():
        if len(row.edges) == 1 and row.rhs > 0:
            ((agent, item),) = row.edges
            if item not in graph.edges[agent]:
                bounds.refutation = Dual.of({name: 1}, -row.rhs, farkas=True)
                bounds.reason = explain_edge(bounds.question, agent, item)
                return True
    return False


def _tied_with(best: Allocation, entries: Matrix, graph: Graph, budget: Budget) -> list[Column]:
    """Return assignments that leave nobody worse off than `best`, and use the tied edges evenly.

    Any lottery over these reaches the ceiling. On a symmetric instance such a lottery is often iEF.
    """
    uses = [
        {j: 0 for j in items if row[j] >= row[own]}
        for items, row, (own,) in zip(graph.edges, entries, best)
    ]
    found = [Column(best)]
    for _ in range(max(map(len, uses))):
        budget.check()
        matching, _ = solve_assignment(uses, graph.seats, 0)
        for counts, item in zip(uses, matching):
            counts[item] -= 1
        found.append(Column(as_allocation(matching)))
    return found
