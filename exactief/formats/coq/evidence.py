"""A checked bound or impossibility, in the whole numbers that the checker in Coq takes.

Nothing here is trusted: `formats/coq/Checker.v` says what each part means, and Coq refuses
wrong evidence.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import ceil, floor
from typing import NamedTuple

from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import common_denominator, scaled
from ...matching.assignment import Graph, HallViolator, find_matching, solve_assignment
from ...matching.knapsacks import Packing
from ...matching.reweighting import Reweighting
from ...matching.search import Adviser, Search
from ...matching.weights import Weights
from ...model.envy import EnvyRows
from ...model.instance import Edge, Instance
from ...model.proofs import (
    Dual,
    FixingStep,
    HallStep,
    Hint,
    KnapsackCharges,
    PresolveStep,
    SolveProof,
)
from ...model.rows import EnvyRow
from ...model.welfare import EGALITARIAN
from ...question.question import Question
from ...spaces.presolve import acceptable, replay
from ...spaces.searched import MAX_EDGES
from .conditions import Conditions, objective_table

_ROUNDED_BITS = 32
"""Long weights are rounded to this many bits, as Coq's arithmetic takes time for each bit."""
_EXACT_BITS = 44
"""Weights of up to this many bits are not rounded, so that a tie ends a branch."""
_FINER_BITS = 12
"""Weights that are not rounded gain this many bits, so that shifts can be finer than a unit."""
_SECONDS_WITH_STORED_HINT = Fraction(1)
"""A node costs Coq far more than the solver, so a longer search is worth a better hint."""
_SECONDS_WITH_ADVICE = Fraction(20)
"""If the guide's hint does not end the search this soon, the certificate's hint is used."""


class Strike(NamedTuple):
    """A presolve step that removes every item with which the agent is sure to envy.

    The envy is summed over the other agents with `weights`, and the item `prices` bound what the
    other agents can hold.
    """

    agent: int
    weights: Sequence[int]
    prices: Sequence[int]


class Crowded(NamedTuple):
    """A proof that there is no matching: at these prices, agents pay more than all seats cost."""

    prices: Sequence[int]


class PricedCosts(NamedTuple):
    """A proof of a bound on a linear assignment problem, by dual prices on the items."""

    prices: Sequence[int]


class Searched(NamedTuple):
    """A proof of a bound by a search that Coq repeats, guided by the `hint`.

    The costs are multiplied by 2^bits. Our own search took `nodes` nodes.
    """

    bits: int
    hint: Hint
    nodes: int


BoundArgument = Crowded | PricedCosts | Searched


class CoqEvidence(NamedTuple):
    """Evidence that weight·welfare + bonus + Σ multiplier·margin ≤ bound, in whole units of value.

    For egalitarian welfare, the `route` has an argument for each level of the least value. The
    bonus is the objective times `objective_scale`, plus the rules' sums times `on_average`.
    """

    steps: list[Strike]
    weight: int
    multipliers: Mapping[EnvyRow, int]
    bound: int
    route: BoundArgument | dict[int, BoundArgument]
    objective_scale: int
    on_average: Sequence[int]
    factors: Sequence[Fraction]
    """Each row of a rule that holds always has a factor, which turns the row into a knapsack."""


def find_evidence(
    question: Question, conditions: Conditions, upper: Fraction | None, proof: SolveProof, run: Run
) -> CoqEvidence:
    """Return evidence for Coq that no ε-iEF lottery that meets the conditions exceeds `upper`.

    If `upper` is None, the evidence shows that there is no such lottery at all.
    """
    envy, unit = EnvyRows(question.instance.values, question.epsilon).whole
    values = [list(map(int, row)) for row in envy.values]
    steps, graph = _presolve(question, proof, values)

    # A `ceiling` or `total` proof bounds every candidate's welfare, and needs no multipliers.
    dual = proof.upper if isinstance(proof.upper, Dual) else None
    edges = {(i, (j,)) for i, items in enumerate(graph.edges) for j in items}
    given = {row: y for row, y in (dual.envy() if dual else {}).items() if row[:2] in edges}
    ruled, rows = dual.ruled() if dual else {}, question.rows()
    objective = objective_table(question) if upper is not None else None
    linear = [list(row) for row in objective or [[Fraction(0)] * len(row) for row in values]]
    for name, multiplier in ruled.items():
        for (i, j), coefficient in rows[name].edges.items():
            linear[i][j] += multiplier * coefficient
    scale = common_denominator([*given.values(), *ruled.values(), *chain(*linear)])
    y = {row: scaled(multiplier, scale) for row, multiplier in given.items()}
    bonus = [[scaled(entry, scale * unit) for entry in row] for row in linear]
    owed = sum(multiplier * rows[name].rhs for name, multiplier in ruled.items()) * scale * unit
    # With no weight on welfare, a bound below what the rules are owed refutes every lottery.
    bound = ceil(owed) - 1 if upper is None else floor(upper * scale * unit + owed)
    weight = 0 if upper is None or objective else scale

    prover = _Prover(envy, y, run, dual, scale * unit, question, conditions)
    route: BoundArgument | dict[int, BoundArgument]
    if weight and question.objective.welfare == EGALITARIAN:
        route = {}
        while all(graph.edges):
            left = [row[j] for row, items in zip(values, graph.edges) for j in items]
            if isinstance(find_matching(graph), HallViolator):
                top = max(left)
            else:
                top = min(left) if y or ruled else max(bound, min(left))
            route[top] = prover.prove_bound(graph, bonus, bound - weight * top)
            graph = graph.where(lambda i, j: values[i][j] > top)  # noqa: B023
    else:
        own = [[weight * v + extra for v, extra in zip(*both)] for both in zip(values, bonus)]
        route = prover.prove_bound(graph, own, bound)
    whole_ruled = {name: scaled(multiplier, scale * unit) for name, multiplier in ruled.items()}
    return CoqEvidence(
        steps=steps,
        weight=weight,
        multipliers=y,
        bound=bound,
        route=route,
        objective_scale=scale * unit,
        on_average=conditions.averages(whole_ruled),
        factors=conditions.factors(),
    )


def _presolve(
    question: Question, proof: SolveProof, values: list[list[int]]
) -> tuple[list[Strike], Graph]:
    """Return the steps with which Coq repeats the proof's presolve, and the graph that is left."""
    allowed = Graph(question.graph().edges, seats_in_use(question.instance))
    graph = acceptable(question.instance, allowed, question.epsilon, False)
    steps = [
        _strike_small_shares(agent, row, allowed)
        for agent, row in enumerate(values)
        if graph.edges[agent] != allowed.edges[agent]
    ]
    for step in proof.presolve:
        if isinstance(step, HallStep) and isinstance(find_matching(graph), HallViolator):
            break
        before, graph = graph, replay(graph, [step])
        steps += _strikes(step, before, graph, values)
    return steps, graph


def seats_in_use(instance: Instance) -> list[int]:
    """Return each item's number of seats, capped at the number of agents.

    Further seats change nothing, and Coq would count them one by one.
    """
    return [min(count, len(instance.agents)) for count in instance.seats]


def _strike_small_shares(agent: int, row: list[int], graph: Graph) -> Strike:
    """Return the step that removes the items below the agent's proportional share (Lemma 3.4).

    `row` holds the agent's values. The prices level the n seats that the agent likes least.
    """
    n = len(graph.edges)
    level = sorted(value for value, count in zip(row, graph.seats) for _ in range(count))[n - 1]
    return Strike(agent, [1] * n, [max(level - value, 0) for value in row])


def _strikes(
    step: PresolveStep, before: Graph, after: Graph, values: list[list[int]]
) -> Iterator[Strike]:
    """Yield the steps for Coq that repeat a presolve step, which turns `before` into `after`."""
    if isinstance(step, FixingStep):
        # If the item has one seat, this price keeps the other agent from it.
        row = values[step.agent]
        price = max(row) - min(row) if before.seats[step.item] == 1 else 0
        yield Strike(step.agent, [0] * step.other + [1], [0] * step.item + [price])
    else:
        for agent, (had, has) in enumerate(zip(before.edges, after.edges)):
            if had != has:
                yield Strike(agent, [], _unit_prices(before, step.agents))


def _unit_prices(graph: Graph, agents: Sequence[int]) -> list[int]:
    """Return a price for each item: 1 if any of the agents can get the item, and otherwise 0."""
    items = {item for agent in agents for item in graph.edges[agent]}
    return [1 if item in items else 0 for item in range(len(graph.seats))]


class _Prover:
    """A finder of arguments that bound the weighted welfare and margins of every matching.

    Its weights are `factor` times those that the hints of the certificate's `dual` were made for.
    """

    def __init__(
        self,
        envy: EnvyRows,
        multipliers: Mapping[EnvyRow, int],
        run: Run,
        dual: Dual | None,
        factor: int,
        question: Question,
        conditions: Conditions,
    ) -> None:
        self._envy, self._multipliers, self._run = envy, multipliers, run
        self._hints, self._factor = iter(dual.hints if dual else ()), factor
        self._knapsacks = question.restriction().knapsacks if dual else ()
        self._knapsack_names = conditions.rows("always")
        self._hint: Hint | None = None

    def prove_bound(self, graph: Graph, own: list[list[int]], bound: int) -> BoundArgument:
        """Return an argument that no matching of the graph scores more than `bound`.

        A matching scores the `own` weights of its edges, plus its envy margins times their
        multipliers. Raise `LimitReached` if the graph is too large for a search in Coq.
        """
        self._run.budget.check()
        # A search without a hint of its own starts from the hint of the search before it.
        self._hint = next(self._hints, None) or self._hint
        hint = self._hint
        if isinstance(violator := find_matching(graph), HallViolator):
            return Crowded(_unit_prices(graph, violator.agents))
        packing = Packing(self._knapsacks, graph.all_edges())
        if not self._multipliers and not packing:
            rows = [{j: row[j] for j in items} for row, items in zip(own, graph.edges)]
            return PricedCosts(solve_assignment(rows, graph.seats, 0)[1])
        if sum(map(len, graph.edges)) > MAX_EDGES:
            raise LimitReached(
                f"more than {MAX_EDGES:,} pairs of an agent and an item are possible, too many "
                "for the search in Coq"
            )
        exact = self._weights(graph, own)._replace(packing=packing)
        length = exact.largest().bit_length()
        bits = _ROUNDED_BITS - length if length > _EXACT_BITS else _FINER_BITS
        start = None
        if hint is not None:
            # After probing, only the hint tells the weights that cancel from those that matter.
            resolution = hint.scale.bit_length() - self._factor.bit_length() - _FINER_BITS
            bits = max(bits, min(resolution, _FINER_BITS))
            start = _rescaled(hint, Fraction(2) ** bits * self._factor)

        def rounded(weight: int) -> int:
            """Return the weight times 2^bits, rounded up."""
            return weight << bits if bits >= 0 else -(-weight >> -bits)

        weights = exact._replace(
            linear={e: rounded(w) for e, w in exact.linear.items()},
            pair={e: {f: rounded(w) for f, w in row.items()} for e, row in exact.pair.items()},
        )
        search = self._finished_search(weights, start, rounded(bound + 1) - 1)
        return Searched(bits, _settled(weights, search.hint, self._knapsack_names), search.nodes)

    def _finished_search(self, weights: Weights, start: Hint | None, threshold: int) -> Search:
        """Return a search that has run to its end, from the hint `start` or from a better one."""
        budget = self._run.budget

        def finished(adviser: Adviser | None, seconds: Fraction | None) -> Search:
            """Return the search after its last node, or raise `LimitReached` after `seconds`."""
            search = Search(weights, budget.until(seconds), adviser, start)
            for _ in search.above(threshold):
                pass  # Only rounding puts these above the bound. Coq evaluates them exactly.
            return search

        if start is None:
            return finished(self._run.hint, None)
        with suppress(LimitReached):
            return finished(None, _SECONDS_WITH_STORED_HINT)
        with suppress(LimitReached):
            return finished(self._run.hint, _SECONDS_WITH_ADVICE)
        return finished(None, None)

    def _weights(self, graph: Graph, own: list[list[int]]) -> Weights:
        """Return the search's weights: `own` on edges, and weighted envy margins on pairs."""
        linear = {(i, j): own[i][j] for i, items in enumerate(graph.edges) for j in items}
        pair: dict[Edge, dict[Edge, int]] = {}
        for (i, (j,), k), y in self._multipliers.items():
            if (i, j) in linear:
                margins = self._envy.margins(i, (j,), [(l,) for l in graph.edges[k]])
                row = pair.setdefault((i, j), {})
                row.update({(k, l): int(y * m) for l, m in zip(graph.edges[k], margins)})
        return Weights(len(own), graph.seats, 1, linear, pair)


def _rescaled(hint: Hint, factor: Fraction) -> Hint:
    """Return the hint at scale 1, for weights that are `factor` times as large."""
    top, bottom = factor.numerator, factor.denominator * hint.scale
    shifts = {
        edge: ([a * top // bottom for a in by_agent], [c * top // bottom for c in by_item])
        for edge, (by_agent, by_item) in hint.shifts.items()
    }
    knapsacks = {
        name: KnapsackCharges(
            price * top // bottom, {edge: a * top // bottom for edge, a in by_edge.items()}
        )
        for name, (price, by_edge) in hint.knapsacks.items()
    }
    return Hint(1, shifts, knapsacks=knapsacks)


def _settled(weights: Weights, hint: Hint, knapsacks: Sequence[tuple[int, ...]]) -> Hint:
    """Return the hint at scale 1, adjusted to the form that Coq's search needs.

    Its shifts leave no pair of edges a positive weight, and no item a negative charge. Each list
    for the items goes on with an entry for each of the `knapsacks`.
    """
    table = Reweighting(weights, _rescaled(hint, Fraction(1)))
    table.settle()
    table.price_items()

    def in_order(amounts: Sequence[int]) -> list[int]:
        """Return the amounts for the search's own knapsacks, in the order of all `knapsacks`."""
        by_name = dict(zip(weights.packing.names, amounts))
        return [by_name.get(name, 0) for name in knapsacks]

    shifts = {}
    for edge, (by_agent, by_item), by_unit in zip(table.edges, table.shifts, table.unit_charges):
        # A charge is negative only if no seat is spare, and then the agents can take it over.
        low = min(0, *by_item)
        charges = [c - low if seats else 0 for c, seats in zip(by_item, table.seats)]
        shifts[edge] = ([a + low for a in by_agent], charges + in_order(by_unit))
    return Hint(1, shifts, (*table.prices, *in_order(table.unit_prices)))
