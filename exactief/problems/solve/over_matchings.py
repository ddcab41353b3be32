"""`solve` over matchings: presolve, the cheap proofs, the guide, and the exact loop."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice

from ...budget import Budget
from ...errors import LimitReached
from ...matching.assignment import Crowd, Edges, all_matchings, find_matching
from ...model.envy import worst_envy
from ...model.instance import as_allocation
from ...model.lottery import Outcome
from ...model.welfare import AVERAGE_NASH, Welfare
from .candidates import Candidates, Listed, Priced, Searched
from .duals import refutation
from .generation import generate
from .master import Master
from .presolve import presolve
from .question import Question
from .reasons import explain_conflict, explain_crowd
from .standing import Standing
from .unconstrained import best_matching

MAX_LISTED = 400_000
FEW = 100
"""With no more matchings than this, the exact simplex ends before numpy has loaded."""
_LISTED_WITHOUT_GUIDE = 30_000


def solve_over_matchings(standing: Standing, budget: Budget) -> None:
    question = standing.question
    instance, n = question.instance, question.n
    welfare = standing.welfare = Welfare(
        question.welfare, n, (value for row in instance.values for value in row)
    )
    everything = [list(range(n))] * n
    best = best_matching(instance, question.welfare, everything)
    if all(instance.utilities(best.allocation)) or not question.positive:
        standing.unconstrained = best
        ceiling = welfare.of(instance.utilities(best.allocation))
        standing.offer_bound(ceiling, {"by": "ceiling", "best": best.encode()})
        # An envy-free matching gives everyone a favourite, which no welfare can beat.
        favourites = [
            [j for j, value in enumerate(row) if value == top]
            for row, top in zip(instance.values, map(max, instance.values))
        ]
        if not isinstance(envy_free := find_matching(favourites), Crowd):
            standing.offer_lottery((Outcome(Fraction(1), as_allocation(envy_free)),))
            return

    edges, standing.presolve, _, crowd = presolved = presolve(question, budget)
    if crowd is not None:
        standing.refuted = refutation(question, {}, Fraction(-1)), Priced([], [], 0)
        standing.reason = explain_crowd(question, presolved, budget)
        return
    best = best_matching(instance, question.welfare, edges)
    ceiling = welfare.of(instance.utilities(best.allocation))
    standing.upper = ceiling, {"by": "ceiling", "best": best.encode()}, 0
    certain = (Outcome(Fraction(1), best.allocation),)
    if question.epsilon and worst_envy(instance, certain) <= question.epsilon:
        standing.offer_lottery(certain)
        return

    few = len(list(islice(all_matchings(edges), FEW + 1))) <= FEW
    candidates = _candidates(question, edges, few, budget)
    start = None
    if question.guide and not few:
        from .scouting import Scouting

        start = Scouting(standing, edges, candidates).run(budget)
    master, hint = start or (Master(question, welfare), None)
    master.add([] if start else [best.allocation], budget)
    generate(standing, master, candidates, budget, hint)
    if standing.refuted:
        standing.reason = explain_conflict(standing, candidates, budget)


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
