"""Why no B- or C-payments make a given lottery iEF, by our Theorems D and E.

Each obstacle stands for multipliers of the envy rows, and the checker verifies those.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise, permutations
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import common_denominator, scaled
from ..matching.assignment import solve_assignment
from ..matching.markov import recurrent_class
from ..matching.paths import heaviest_walks, longest_paths
from ..model.envy import interim_envy
from ..model.instance import Bundle
from ..model.lottery import Lottery
from ..model.rows import EnvyRow
from .question import Question

Multipliers = Mapping[EnvyRow, Fraction]


class ChainStep(NamedTuple):
    """A chain on bundles spends this `share` of its time on this row, which has this `envy`."""

    row: EnvyRow
    share: Fraction
    envy: Fraction


class Route(NamedTuple):
    """Each of the `agents` compares with the next, and the expected envy adds up to `envy`.

    If there is an `item`, the route starts with the envy of its holder towards the first agent.
    """

    item: int | None
    agents: tuple[int, ...]
    envy: Fraction


class Obstacles:
    """A finder of obstacles for one unpaid lottery. All envy is counted beyond the question's ε."""

    def __init__(self, question: Question, lottery: Lottery) -> None:
        self._question, self._lottery = question, lottery
        envy = interim_envy(question.instance, lottery)
        self._envy = {row: amount - question.epsilon for row, amount in envy.items()}
        self._chance: dict[tuple[int, Bundle], Fraction] = {}
        for probability, allocation, _ in lottery:
            for held in enumerate(allocation):
                self._chance[held] = self._chance.get(held, Fraction(0)) + probability

    def narrowed_to_chain(self, multipliers: Multipliers, budget: Budget) -> Multipliers:
        """Return multipliers with one row for each bundle at most, from any that refute B-payments.

        The given multipliers are a stationary flow on bundles with positive envy. A recurrent class
        within that flow either has positive envy, or can be taken out of it.
        """
        flow = {row: y * self._chance[row[:2]] for row, y in multipliers.items() if y}
        while True:
            budget.check()
            choice = {row.bundle: row for row in sorted(flow)}
            shares = recurrent_class({bundle: self._moves(row) for bundle, row in choice.items()})
            chain = {choice[bundle]: share for bundle, share in shares.items()}
            if sum(share * self._envy[row] for row, share in chain.items()) > 0:
                return {row: share / self._chance[row[:2]] for row, share in chain.items()}
            most = min(flow[row] / share for row, share in chain.items())
            flow = {row: left for row, z in flow.items() if (left := z - most * chain.get(row, 0))}

    def chain(self, multipliers: Multipliers) -> list[ChainStep] | None:
        """Return the chain that multipliers against B-payments stand for, or None if there is none.

        Multipliers that weigh two rows for one bundle stand for no chain.
        """
        flow = {
            row: y * self._chance[row[:2]]
            for row, y in sorted(multipliers.items())
            if y and row in self._envy
        }
        if len({row.bundle for row in flow}) < len(flow):
            return None
        total = sum(flow.values())
        return [ChainStep(row, z / total, self._envy[row]) for row, z in flow.items()]

    def routes(self, budget: Budget) -> list[Route] | None:
        """Return routes of positive total envy that no C-payments remove, or None if none exist.

        They are the steps of a cycle of ex-ante envy. Without such a cycle, a lottery over
        matchings may have one route from each item, each ending at a different agent.
        """
        n = self._question.n
        totals = {row: self._chance[row[:2]] * envy for row, envy in self._envy.items()}
        scale = common_denominator(totals.values())
        ex_ante, of_holder = Counter[tuple[int, int]](), Counter[tuple[Bundle, int]]()
        for (agent, bundle, other), total in totals.items():
            ex_ante[agent, other] += scaled(total, scale)
            of_holder[bundle, other] += scaled(total, scale)
        arcs = {arc: ex_ante[arc] for arc in permutations(range(n), 2)}
        if cycle := longest_paths(n, arcs, budget).cycle:
            steps = pairwise([*cycle, cycle[0]])
            return [Route(None, step, Fraction(ex_ante[step], scale)) for step in steps]
        if self._question.over != "matchings":
            return None
        walks = heaviest_walks(n, arcs, budget)

        def heaviest(item: int, end: int) -> tuple[int, tuple[int, ...]]:
            """Return the weight and the agents of the heaviest route from the item to the agent."""
            totals = [of_holder[(item,), first] + walks[first][end].weight for first in range(n)]
            weight = max(totals)
            return weight, walks[totals.index(weight)][end].agents

        weights = [{end: heaviest(item, end)[0] for end in range(n)} for item in range(n)]
        routes = []
        for item, end in enumerate(solve_assignment(weights, [1] * n, 0)[0]):
            weight, agents = heaviest(item, end)
            routes.append(Route(item, agents, Fraction(weight, scale)))
        return routes if sum(route.envy for route in routes) > 0 else None

    def weighing(self, routes: list[Route]) -> Multipliers:
        """Return the multipliers that add up the envy rows along the routes."""
        steps = Counter(step for route in routes for step in pairwise(route.agents))
        starts = {((route.item,), route.agents[0]) for route in routes}
        counts = {
            row: steps[row.agent, row.other] + int((row.bundle, row.other) in starts)
            for row in self._envy
        }
        return {row: Fraction(count) for row, count in counts.items() if count}

    def _moves(self, row: EnvyRow) -> dict[Bundle, Fraction]:
        """Return the chance of each bundle for the row's other agent, given the row's bundle."""
        moves: dict[Bundle, Fraction] = {}
        for probability, allocation, _ in self._lottery:
            if allocation[row.agent] == row.bundle:
                theirs = allocation[row.other]
                moves[theirs] = moves.get(theirs, 0) + probability / self._chance[row[:2]]
        return moves
