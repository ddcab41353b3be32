"""Pareto-efficiency of a lottery, before the draw and after it. Payments play no part."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...engine.formulation import Column, Formulation, Row
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import as_lottery, combine
from ...engine.run import Run
from ...errors import LimitReached
from ...matching.assignment import solve_assignment
from ...model.envy import Valuations
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome, expected_utilities
from ...model.proofs import ParetoProof
from ...model.rows import FloorRow, RowName
from ...model.welfare import UTILITARIAN, Welfare
from ...question.answers import Answer
from ...question.question import Question
from ...spaces.linear import FloorPricer
from ...spaces.partition_search import PartitionSearch

MAX_EX_ANTE_AGENTS = 60
MAX_NODES = 300_000


def judge_pareto(
    question: Question, lottery: Lottery, run: Run
) -> tuple[bool | None, bool | None, ParetoProof, list[str]]:
    """Return whether the lottery is Pareto-efficient ex post and ex ante, a proof, and warnings.

    A property that a limit leaves open is None, and has a warning.
    """
    instance, proof, warnings = question.instance, ParetoProof(), []
    try:
        proof = _ex_ante(question, lottery, run.share(Fraction(1, 2)))
        if proof.weights:
            return True, True, proof, []  # A better outcome would make a better lottery.
    except LimitReached as limit:
        warnings.append(_warning("ex-ante", limit))
    ex_ante = False if proof.better_lottery else None
    search = None if question.space.one_each else PartitionSearch(instance, run.budget, MAX_NODES)
    try:
        for position, outcome in enumerate(lottery):
            run.budget.check()
            have = instance.utilities(outcome.allocation)
            better = _better_partition(search, have) if search else _better_matching(instance, have)
            if better is not None:
                replaced = (
                    (o.probability, Column(better if o is outcome else o.allocation))
                    for o in lottery
                )
                improved = proof.better_lottery or as_lottery(combine(replaced))
                return False, False, ParetoProof(None, improved, (position, better)), []
    except LimitReached as limit:
        return None, ex_ante, proof, [*warnings, _warning("ex-post", limit)]
    return True, ex_ante, proof._replace(nodes=search.nodes if search else None), warnings


def without_ex_post(answer: Answer, limit: LimitReached) -> Answer:
    """Return the answer with ex-post efficiency left open, so that checking it takes no search.

    The `limit` is raised again if the answer rests on no such search.
    """
    if (held := answer.assessment) is None or held.pareto.nodes is None:
        raise limit
    properties = held.properties._replace(ex_post_pareto=None)
    held = held._replace(properties=properties, pareto=held.pareto._replace(nodes=None))
    return answer._replace(assessment=held, warnings=(*answer.warnings, _warning("ex-post", limit)))


def _warning(when: str, limit: LimitReached) -> str:
    return f"The {when} Pareto-efficiency is undecided: {limit}."


def _ex_ante(question: Question, lottery: Lottery, run: Run) -> ParetoProof:
    """Return a lottery that dominates the given lottery, or weights that prove there is none.

    The program raises the sum of the expected values while nobody's falls. If the sum cannot rise,
    its duals weigh the agents so that no allocation beats the lottery.
    """
    values, n = question.instance.values, len(question.instance.agents)
    floors = expected_utilities(question.instance, tuple(Outcome(x, a) for x, a, _ in lottery))
    pricer = FloorPricer(question.given.within, question.allows, floors)
    if pricer.weigh([Fraction(1)] * n).columns:
        if n > MAX_EX_ANTE_AGENTS:
            raise LimitReached(f"there are more than {MAX_EX_ANTE_AGENTS} agents")
        rows: dict[RowName, Row] = {
            FloorRow(i): Row("no worse off", floors[i], {(i, j): v for j, v in enumerate(row)})
            for i, row in enumerate(values)
        }
        formulation = Formulation(Valuations(values), Welfare(UTILITARIAN, n), rows)
        master = Master(formulation, Run(run.budget), [Column(o.allocation) for o in lottery])
        solution = optimise(master, pricer, enough=lambda found, _: found.value != sum(floors))
        if solution.value != sum(floors):
            return ParetoProof(better_lottery=as_lottery(solution.point))
    return ParetoProof(pricer.proof)


def _better_matching(instance: Instance, have: Sequence[Fraction]) -> Allocation | None:
    """Return an assignment that Pareto-dominates the values that agents `have`, or None."""
    gains = [
        {item: 1 if value > own else 0 for item, value in enumerate(row) if value >= own}
        for row, own in zip(instance.values, have)
    ]
    matching, _ = solve_assignment(gains, instance.seats, 0)
    return as_allocation(matching) if any(row[j] for row, j in zip(gains, matching)) else None


def _better_partition(search: PartitionSearch, have: Sequence[Fraction]) -> Allocation | None:
    """Return a partition that Pareto-dominates the values that agents `have`, or None."""
    demands = search.at_least(have)
    found = search.meeting(demands, search.short_of([1] * len(have), [sum(demands) + 1]))
    return next((allocation for allocation, _ in found), None)
