"""`solve` over matchings: presolve, the cheap proofs, the guide, and the exact loop."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice

from ...budget import Budget
from ...errors import LimitReached
from ...exact.reals import Real
from ...lp.program import Optimum
from ...matching.assignment import Crowd, Edges, all_matchings, find_matching, solve_assignment
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Outcome
from ...model.welfare import AVERAGE_NASH, Welfare
from ..certificate import Json
from .candidates import Candidates, Listed, Priced, Searched
from .duals import refutation
from .generation import generate
from .master import Master
from .presolve import Presolved, acceptable_edges, presolve
from .question import Question
from .reasons import explain_conflict, explain_crowd
from .standing import Standing
from .unconstrained import best_matching

MAX_AGENTS = 200
"""Past this, steps that take cubic time are left out."""
MAX_LISTED = 400_000
FEW = 100
"""With no more matchings than this, the exact simplex ends before numpy has loaded."""
_LISTED_WITHOUT_GUIDE = 30_000


def solve_over_matchings(standing: Standing, budget: Budget) -> None:
    question = standing.question
    instance, n = question.instance, question.n
    favourites = [
        [j for j in range(n) if row[j] == top]
        for row, top in zip(instance.values, map(max, instance.values))
    ]
    envy_free = find_matching(favourites)
    if n > MAX_AGENTS and isinstance(envy_free, Crowd):
        if not _refuted(standing, presolve(question, budget, only=()), budget):
            raise LimitReached(f"there are more than {MAX_AGENTS} agents, and no simple answer")
        return

    welfare = standing.welfare = Welfare(
        question.welfare, n, (value for row in instance.values for value in row)
    )
    best = best_matching(instance, question.welfare, [range(n)] * n)
    if all(instance.utilities(best.allocation)) or not question.positive:
        standing.unconstrained = best

    def ceiling(edges: Edges) -> tuple[Allocation, tuple[Real, Json, int]]:
        best = best_matching(instance, question.welfare, edges)
        proof = {"by": "ceiling", "best": best.encode()}
        return best.allocation, (welfare.of(instance.utilities(best.allocation)), proof, 0)

    edges = acceptable_edges(question)
    if not isinstance(find_matching(edges), Crowd):
        standing.upper = ceiling(edges)[1]
    if not isinstance(envy_free, Crowd):
        # It gives everyone a favourite, which no welfare can beat.
        standing.offer_lottery((Outcome(Fraction(1), as_allocation(envy_free)),))
        return

    presolved = presolve(question, budget)
    if _refuted(standing, presolved, budget):
        return
    # A ceiling is proved on the edges that are left, so the two change together.
    edges = presolved.edges
    efficient, upper = ceiling(edges)
    standing.presolve, standing.upper = presolved.steps, upper
    master = Master(question, welfare)
    master.add(_reshuffles(instance, edges, efficient, budget), budget)
    if isinstance(answer := master.simplex.solve(budget), Optimum):
        standing.offer_lottery(master.lottery(answer))
        return

    few = len(list(islice(all_matchings(edges), FEW + 1))) <= FEW
    candidates = _candidates(question, edges, few, budget)
    start = None
    if question.guide and not few:
        from .scouting import Scouting

        start = Scouting(standing, edges, candidates).run(budget)
    master, hint = start or (master, None)
    generate(standing, master, candidates, budget, hint)
    if standing.refuted:
        standing.reason = explain_conflict(standing, candidates, budget)


def _refuted(standing: Standing, presolved: Presolved, budget: Budget) -> bool:
    """With no edge left, any negative bound holds."""
    if presolved.crowd is not None:
        nothing = refutation(standing.question, {}, Fraction(-1)), Priced([], [], 0)
        standing.presolve, standing.refuted = presolved.steps, nothing
        standing.reason = explain_crowd(standing.question, presolved, budget)
    return presolved.crowd is not None


def _reshuffles(
    instance: Instance, edges: Edges, best: Allocation, budget: Budget
) -> list[Allocation]:
    """Matchings that leave nobody worse off than `best`, and use the tied edges evenly.

    Any lottery over them reaches the ceiling. On a symmetric instance one is often iEF.
    """
    uses = [
        {j: 0 for j in items if row[j] >= row[own]}
        for items, row, (own,) in zip(edges, instance.values, best)
    ]
    found = {best: None}
    for _ in range(max(map(len, uses))):
        budget.check()
        matching, _ = solve_assignment(uses, 0)
        for counts, item in zip(uses, matching):
            counts[item] -= 1
        found[as_allocation(matching)] = None
    return list(found)


def _candidates(question: Question, edges: Edges, few: bool, budget: Budget) -> Candidates:
    must_list = question.method == "enumerate" or question.welfare == AVERAGE_NASH
    if question.method == "generate" or (question.guide and not few and not must_list):
        return Searched(question, edges)
    limit = MAX_LISTED if must_list else _LISTED_WITHOUT_GUIDE
    singles = [(item,) for item in range(question.n)]
    listed = []
    for matching in islice(all_matchings(edges), limit + 1):
        budget.check()
        listed.append(tuple(map(singles.__getitem__, matching)))
    if len(listed) <= limit:
        return Listed(question, listed, len(listed) * question.n)
    if must_list:
        raise LimitReached(
            f"more than {MAX_LISTED:,} matchings are possible, too many to list"
            + ("" if question.welfare == AVERAGE_NASH else "; use --method generate")
        )
    return Searched(question, edges)
