"""`solve` with one item each: the cheap proofs, presolve, and then the engine."""

from __future__ import annotations

from ...budget import Budget
from ...engine.formulation import Column, Formulation
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import certain
from ...engine.pricing import Pricer
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.reals import Real
from ...matching.assignment import Graph, HallViolator, find_matching, solve_assignment
from ...model.envy import EnvyRows
from ...model.instance import Allocation, Instance, as_allocation
from ...model.proofs import Best, Dual
from ...model.welfare import AVERAGE_NASH, UTILITARIAN
from ...spaces.best import best_assignment
from ...spaces.listed import ListPricer
from ...spaces.presolve import acceptable, live_rows, presolve
from ...spaces.probed import ProbedPricer
from ...spaces.probing import find_face
from ...spaces.searched import AssignmentPricer, list_assignments
from .marginals import unmet_marginal, utilitarian_bound
from .question import Question, SolveBounds
from .reasons import explain_conflict, explain_edge, explain_violator

MAX_AGENTS = 200
"""Past this, steps that take cubic time are left out."""
MAX_LISTED = 400_000
FEW = 100
"""With no more assignments than this, the exact simplex ends before numpy has loaded."""
_LISTED_WITHOUT_GUIDE = 30_000
_BATCH = 5_000  # pivots cost far more than columns, and a wide choice of columns saves pivots


def solve_over_assignments(bounds: SolveBounds, run: Run) -> None:
    question, budget = bounds.question, run.budget
    instance, n, values = question.instance, question.n, question.instance.values
    allowed, given = question.graph(), question.marginals
    graph = acceptable(instance, allowed, question.epsilon, question.positive)
    tops = list(map(max, values))
    favourites = find_matching(allowed.where(lambda i, j: values[i][j] == tops[i]))
    easy = not (given or isinstance(favourites, HallViolator))

    def ceiling(graph: Graph) -> tuple[Real, Best]:
        best = best_assignment(values, question.welfare, graph, budget.check_overtime)
        return bounds.welfare.of(instance.utilities(best.allocation)), best

    if n <= MAX_AGENTS or easy:
        bounds.measure({value for row in values for value in row})
        if not (given or isinstance(find_matching(allowed), HallViolator)):
            best = best_assignment(values, question.welfare, allowed, budget.check_overtime)
            if all(instance.utilities(best.allocation)) or not question.positive:
                bounds.unconstrained = best
        if not isinstance(find_matching(graph), HallViolator):
            bounds.bound = ceiling(graph)
    if easy and not isinstance(favourites, HallViolator):
        # It gives everyone a favourite, which no welfare can beat.
        bounds.offer_point(certain(as_allocation(favourites)))
        return

    presolved = presolve(bounds.envy, graph, budget, None if n <= MAX_AGENTS else ())
    if presolved.violator is not None:
        # With no edge left, any negative bound holds.
        bounds.presolve, bounds.refutation = presolved.steps, Dual.of({}, -1, farkas=True)
        bounds.reason = explain_violator(bounds, graph, presolved, budget)
        return
    if n > MAX_AGENTS:
        raise LimitReached(f"there are more than {MAX_AGENTS} agents, and no simple answer")
    # A ceiling is proved on the edges that are left, so the two change together.
    graph, bound = presolved.graph, ceiling(presolved.graph)
    bounds.presolve, bounds.bound = presolved.steps, bound
    if given and (dual := unmet_marginal(given, graph)):
        bounds.refutation, bounds.reason = dual[0], explain_edge(question, *dual[1])
        return
    if given and question.welfare == UTILITARIAN:
        bounds.offer_dual(utilitarian_bound(instance, given))
    formulation = Formulation(
        bounds.envy, bounds.welfare, bounds.rows, only=live_rows(bounds.envy, graph, budget)
    )
    master = Master(formulation, run, _tied_with(bound[1].allocation, instance, graph, budget))
    bounds.offer_point(master.solve().point)
    if not bounds.settled:
        optimise(master, space := _space(question, bounds.envy, graph, run), bounds)
        if bounds.refutation:
            bounds.reason = explain_conflict(bounds, space, graph, budget)


def _tied_with(best: Allocation, instance: Instance, graph: Graph, budget: Budget) -> list[Column]:
    """Assignments that leave nobody worse off than `best`, and use the tied edges evenly.

    Any lottery over them reaches the ceiling. On a symmetric instance one is often iEF.
    """
    uses = [
        {j: 0 for j in items if row[j] >= row[own]}
        for items, row, (own,) in zip(graph.edges, instance.values, best)
    ]
    found = [Column(best)]
    for _ in range(max(map(len, uses))):
        budget.check()
        matching, _ = solve_assignment(uses, graph.seats, 0)
        for counts, item in zip(uses, matching):
            counts[item] -= 1
        found.append(Column(as_allocation(matching)))
    return found


def _space(question: Question, envy: EnvyRows, graph: Graph, run: Run) -> Pricer:
    guided = run.guide is not None and list_assignments(graph, FEW, run.budget) is None
    must_list = question.method == "enumerate" or question.welfare == AVERAGE_NASH
    if must_list or not (guided or question.method == "generate"):
        limit = MAX_LISTED if must_list else _LISTED_WITHOUT_GUIDE
        if (listed := list_assignments(graph, limit, run.budget)) is not None:
            return ListPricer(listed, _BATCH, len(listed) * question.n, graph if guided else None)
    if must_list:
        raise LimitReached(
            f"more than {MAX_LISTED:,} {question.over} are possible, too many to list"
            + ("" if question.welfare == AVERAGE_NASH else "; use --method generate")
        )
    space = AssignmentPricer(graph, guided=guided)
    return ProbedPricer(graph, face) if guided and (face := find_face(envy, graph, run)) else space
