"""Pareto-efficiency of a lottery, before the draw and after it. Payments play no part."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...engine.formulation import Column, Formulation, Row
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.points import as_lottery, combine
from ...engine.run import Run
from ...errors import LimitReached
from ...matching.assignment import solve_assignment
from ...matching.search import Search
from ...matching.weights import Weights
from ...model.envy import Valuations
from ...model.instance import Allocation, as_allocation
from ...model.lottery import Lottery, Outcome, expected_utilities
from ...model.proofs import ParetoProof, ParetoWeights
from ...model.rows import FloorRow, RowName
from ...model.welfare import UTILITARIAN, Welfare
from ...question.answers import Answer
from ...question.question import Question
from ...spaces.linear import FloorPricer
from ...spaces.partition_search import PartitionSearch
from ...spaces.searched import MAX_EDGES
from ..rules.unfair import solve_without_fairness

MAX_EX_ANTE_AGENTS = 60
MAX_NODES = 300_000
_SEARCH_SECONDS = Fraction(30)
"""Under rules, the search for an assignment that beats one outcome may take these seconds."""


def judge_pareto(
    question: Question, lottery: Lottery, run: Run
) -> tuple[bool | None, bool | None, ParetoProof, list[str]]:
    """Return whether the lottery is Pareto-efficient ex post and ex ante, a proof, and warnings.

    A property that a limit leaves open is None, and has a warning.
    """
    proof, warnings = ParetoProof(), []
    try:
        proof = _ex_ante(question, lottery, run.share(Fraction(1, 2)))
        # A better outcome would make a better lottery, unless that broke a rule on average.
        if proof.weights and not question.rows():
            return True, True, proof, []
    except LimitReached as limit:
        warnings.append(_warning("ex-ante", limit))
    ex_ante = bool(proof.weights) if proof.weights or proof.better_lottery else None
    search = _DominanceSearch(question, run)
    try:
        for position, outcome in enumerate(lottery):
            run.budget.check()
            better = search.better_than(question.instance.utilities(outcome.allocation))
            if better is not None:
                proof = proof._replace(better_outcome=(position, better))
                replaced = (
                    (o.probability, Column(better if o is outcome else o.allocation))
                    for o in lottery
                )
                if ex_ante is None and not question.breach(other := as_lottery(combine(replaced))):
                    return False, False, proof._replace(better_lottery=other), []
                return False, ex_ante, proof, warnings
    except LimitReached as limit:
        return None, ex_ante, proof, [*warnings, _warning("ex-post", limit)]
    return True, ex_ante, proof._replace(nodes=search.nodes), warnings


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
    its duals weigh the agents so that no allocation beats the lottery. It is first solved without
    the stated rules, which is quicker, and settles the matter unless its lottery breaks a rule.
    """
    values, n = question.instance.values, question.n
    floors = expected_utilities(question.instance, tuple(Outcome(x, a) for x, a, _ in lottery))
    pricer = FloorPricer(question.space.whole, question.with_stated(None).restriction(), floors)
    if not pricer.weigh([Fraction(1)] * n).columns:
        return ParetoProof(pricer.proof)
    if n > MAX_EX_ANTE_AGENTS:
        raise LimitReached(f"there are more than {MAX_EX_ANTE_AGENTS} agents")
    rows: dict[RowName, Row] = {
        FloorRow(i): Row("no worse off", floors[i], {(i, j): v for j, v in enumerate(row)})
        for i, row in enumerate(values)
    }
    total, start = Welfare(UTILITARIAN, n), [outcome.allocation for outcome in lottery]

    def improves(solution: Solution) -> bool:
        return solution.value != sum(floors)

    master = Master(
        Formulation(Valuations(values), total, rows), Run(run.budget), map(Column, start)
    )
    solution = optimise(master, pricer, suffices=improves)
    if not improves(solution):
        return ParetoProof(pricer.proof)
    if question.breach(as_lottery(solution.point)):
        solution = solve_without_fairness(question, total, run, rows, start, improves)
    if improves(solution):
        return ParetoProof(better_lottery=as_lottery(solution.point))
    y = solution.dual.rational()
    weights = tuple(1 + y.get(FloorRow(i), Fraction(0)) for i in range(n))
    return ParetoProof(ParetoWeights(weights, dual=solution.dual))


class _DominanceSearch:
    """A search for an allocation that the rules allow, and that Pareto-dominates a given one."""

    def __init__(self, question: Question, run: Run) -> None:
        self._question, self._budget = question, run.budget
        self.nodes: int | None = None
        """This counts the nodes of all the searches, and is None if no search was needed."""
        if question.space.one_each:
            self._graph = question.graph()
            self._packing = question.packing(self._graph)
        else:
            knapsacks = question.restriction().knapsacks
            self._partitions = PartitionSearch(question.instance, run.budget, MAX_NODES, knapsacks)

    def better_than(self, have: Sequence[Fraction]) -> Allocation | None:
        """Return an allocation that dominates the values that the agents `have`, or None."""
        if self._question.space.one_each:
            return self._better_assignment(have)
        search = self._partitions
        demands = search.at_least(have)
        found = search.meeting(demands, search.short_of([1] * len(have), [sum(demands) + 1]))
        better, self.nodes = next((allocation for allocation, _ in found), None), search.nodes
        return better

    def _better_assignment(self, have: Sequence[Fraction]) -> Allocation | None:
        """Return an assignment that harms nobody and helps somebody, or None.

        It takes a search only if the assignment that helps the most agents breaks a rule.
        """
        instance, packing = self._question.instance, self._packing
        gains = [
            {j: 1 if row[j] > own else 0 for j in items if row[j] >= own}
            for row, own, items in zip(instance.values, have, self._graph.edges)
        ]
        matching, _ = solve_assignment(gains, instance.seats, 0)
        if self._question.stated:
            self.nodes = self.nodes or 0  # The checker may need a search where this needs none.
        if not any(row[j] for row, j in zip(gains, matching)):
            return None
        if packing.holds(enumerate(matching)):
            return as_allocation(matching)
        linear = {(i, j): gain for i, row in enumerate(gains) for j, gain in row.items()}
        if len(linear) > MAX_EDGES:
            raise LimitReached(f"more than {MAX_EDGES:,} edges would have to be searched")
        budget = self._budget.until(_SEARCH_SECONDS)
        search = Search(Weights(len(gains), instance.seats, 1, linear, {}, packing), budget)
        better = next((as_allocation(found) for found, _ in search.above(0)), None)
        self.nodes = (self.nodes or 0) + search.nodes
        return better
