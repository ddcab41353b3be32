"""`solve` with one item each: the cheap proofs, presolve, and then the engine."""

from __future__ import annotations

from ...budget import Budget
from ...engine.formulation import Column, Formulation
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import certain
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.reals import Real
from ...matching.assignment import Graph, HallViolator, find_matching, solve_assignment
from ...model.instance import Allocation, Instance, as_allocation
from ...model.proofs import Best, Dual
from ...model.welfare import AVERAGE_NASH
from ...spaces.assignments import Assignments, Method
from ...spaces.best import best_assignment
from ...spaces.presolve import acceptable, live_rows, presolve
from .bounds import SolveBounds
from .reasons import explain_conflict, explain_edge, explain_violator

MAX_AGENTS = 200
"""With more agents than this, the steps that take cubic time are left out."""


def solve_over_assignments(bounds: SolveBounds, method: Method, run: Run) -> None:
    """Work on `bounds` until they are settled, by ever more costly means."""
    question, budget = bounds.question, run.budget
    instance, objective = question.instance, question.objective
    allowed = question.graph()
    graph = acceptable(instance, allowed, question.epsilon, objective.positive)
    # One allocation need not meet the rows of a rule, so with rows it is no answer by itself.
    favourites = None if bounds.rows else _favourites(instance, allowed)
    if question.n <= MAX_AGENTS or favourites:
        _bound_without_envy(bounds, allowed, graph)
    if favourites:
        bounds.offer_point(certain(favourites))
        return

    presolved = presolve(bounds.envy, graph, budget, None if question.n <= MAX_AGENTS else ())
    if presolved.violator is not None:
        # With no edge left, any negative bound holds.
        bounds.presolve, bounds.refutation = presolved.steps, Dual.of({}, -1, farkas=True)
        bounds.reason = explain_violator(bounds, graph, presolved, budget)
        return
    if question.n > MAX_AGENTS:
        raise LimitReached(f"there are more than {MAX_AGENTS} agents, and no simple answer")
    # A ceiling is proved on the edges that are left, so the steps and the bound change together.
    graph, ceiling = presolved.graph, _ceiling(bounds, presolved.graph)
    bounds.presolve, bounds.bound = presolved.steps, ceiling
    if _refute_by_one_row(bounds, graph):
        return
    for rule in question.rules:
        if dual := rule.bound(objective.welfare):
            bounds.offer_dual(dual)

    live = live_rows(bounds.envy, graph, budget)
    formulation = Formulation(bounds.envy, bounds.welfare, bounds.rows, only=live)
    master = Master(formulation, run, _tied_with(ceiling[1].allocation, instance, graph, budget))
    bounds.offer_point(master.solve().point)
    if not bounds.settled:
        pairwise = objective.welfare != AVERAGE_NASH
        pricer = Assignments(instance).pricer(graph, bounds.envy, method, pairwise, run)
        optimise(master, pricer, bounds)
        if bounds.refutation:
            bounds.reason = explain_conflict(bounds, pricer, graph, budget)


def _favourites(instance: Instance, graph: Graph) -> Allocation | None:
    """Return an assignment in the graph that gives everyone a favourite item, if there is one.

    Nobody envies in such an assignment, and no other has more welfare.
    """
    values, tops = instance.values, list(map(max, instance.values))
    matching = find_matching(graph.where(lambda i, j: values[i][j] == tops[i]))
    return None if isinstance(matching, HallViolator) else as_allocation(matching)


def _bound_without_envy(bounds: SolveBounds, allowed: Graph, proportional: Graph) -> None:
    """Record the best `allowed` assignment, and bound the welfare by the best proportional one."""
    instance, objective = bounds.question.instance, bounds.question.objective
    bounds.measure({value for row in instance.values for value in row})
    if not bounds.rows and not isinstance(find_matching(allowed), HallViolator):
        interrupt = bounds.budget.check_overtime
        best = best_assignment(instance.values, objective.welfare, allowed, interrupt)
        if all(instance.utilities(best.allocation)) or not objective.positive:
            bounds.unconstrained = best
    if not isinstance(find_matching(proportional), HallViolator):
        bounds.bound = _ceiling(bounds, proportional)


def _ceiling(bounds: SolveBounds, graph: Graph) -> tuple[Real, Best]:
    """Return the greatest welfare of any assignment in the graph, with its proof."""
    instance, welfare = bounds.question.instance, bounds.welfare
    best = best_assignment(instance.values, welfare.name, graph, bounds.budget.check_overtime)
    return welfare.of(instance.utilities(best.allocation)), best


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


def _tied_with(best: Allocation, instance: Instance, graph: Graph, budget: Budget) -> list[Column]:
    """Return assignments that leave nobody worse off than `best`, and use the tied edges evenly.

    Any lottery over these reaches the ceiling. On a symmetric instance such a lottery is often iEF.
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
