"""The least subsidies of one kind that make a given lottery iEF, or a proof that none do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...exact.rational import format_rational
from ...lp.program import Infeasible, Program
from ...matching.paths import longest_paths
from ...model.envy import EnvyRow, interim_envy
from ...model.instance import Bundle
from ...model.lottery import Lottery, Outcome
from ..certificate import Json, encode_multipliers
from ..guided import TOTAL, envy_multipliers, solve_bounded
from .conflict import name_conflict
from .properties import Question, conclude, encode_envy, payee

Envy = Mapping[EnvyRow, Fraction]
Chances = Mapping[tuple[int, Bundle], Fraction]


class Repair(NamedTuple):
    """`subsidies` are by `payee`, and None if none will do. `multipliers` prove either."""

    subsidies: Mapping[Hashable, Fraction] | None
    multipliers: Mapping[EnvyRow, Fraction]
    cycle: list[EnvyRow] | None = None


def repair_lottery(question: Question, given: Lottery, kind: str) -> Json:
    """Payments that the lottery already carries are set aside."""
    instance = question.instance
    lottery = tuple(Outcome(o.probability, o.allocation) for o in given)
    envy = interim_envy(instance, lottery)
    chances: dict[tuple[int, Bundle], Fraction] = defaultdict(Fraction)
    for outcome in lottery:
        for holding in enumerate(outcome.allocation):
            chances[holding] += outcome.probability
    if kind == "A":
        subsidies, multipliers, cycle = _by_graph(question, envy, chances)
    else:
        subsidies, multipliers, cycle = _by_simplex(question, envy, chances, lottery, kind)
    value = None
    if subsidies is not None:
        agents = range(len(instance.agents))
        lottery = tuple(
            Outcome(x, a, tuple(subsidies.get(payee(kind, a, i), Fraction(0)) for i in agents))
            for x, a, _ in lottery
        )
        value = format_rational(sum(o.probability * o.payment(i) for o in lottery for i in agents))
    claim: Json = {
        "payments": kind,
        "status": "infeasible" if subsidies is None else "optimal",
        **dict.fromkeys(("value", "lower", "upper"), value),
        "cycle": cycle and [encode_envy(instance, row, envy[row]) for row in cycle],
    }
    if subsidies is None:
        claim["reason"] = f"whatever the {kind}-payments, {name_conflict(instance, multipliers)}"
    if given[0].payments is not None:
        claim["warnings"] = ["the payments that came with the lottery were set aside"]
    return conclude(question, lottery, claim, {"envy": encode_multipliers(multipliers)})


def _by_graph(question: Question, envy: Envy, chances: Chances) -> Repair:
    """In the interim envy graph (Theorem 6.5), the rows along a path bound its first subsidy."""
    n = len(question.instance.agents)
    worst = {(row[0], row[2]): row for row in sorted(sorted(envy), key=envy.__getitem__)}
    weights = {edge: envy[row] - question.epsilon for edge, row in worst.items()}
    lengths, successor, cycle = longest_paths(n, weights, question.budget)
    flow = dict.fromkeys(cycle, 1) if cycle else dict.fromkeys(successor, 0)
    for agent in range(0 if cycle else n):
        while agent in successor:
            flow[agent] += 1
            agent = successor[agent]
    rows = {agent: worst[agent, successor[agent]] for agent in flow}
    multipliers = {row: flow[agent] / chances[row[:2]] for agent, row in rows.items()}
    if cycle:
        return Repair(None, multipliers, list(rows.values()))
    return Repair(dict(enumerate(map(Fraction, lengths))), multipliers)


def _by_simplex(
    question: Question, envy: Envy, chances: Chances, lottery: Lottery, kind: str
) -> Repair:
    """Each variable is what one payment costs in expectation, which keeps the entries short."""
    often: dict[Hashable, Fraction] = defaultdict(Fraction)
    effects: dict[Hashable, dict[EnvyRow, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for probability, allocation, _ in lottery:
        question.budget.check()
        for agent, bundle in enumerate(allocation):
            key = payee(kind, allocation, agent)
            often[key] += probability
            effect = effects[key]
            for other, held in enumerate(allocation):
                if other != agent:
                    effect[agent, bundle, other] += probability
                    effect[other, held, agent] -= probability
    program = Program()
    # A variable fixed at 1 carries the constants, so that the envy rows can stay lazy.
    program.add_row(TOTAL, "=", 1)
    constants: dict[Any, Fraction] = {
        row: chances[row[:2]] * (question.epsilon - amount) for row, amount in envy.items()
    }
    program.add_column(TOTAL, 0, {TOTAL: 1, **constants})
    for key, effect in effects.items():
        program.add_column(key, -1, {row: entry / often[key] for row, entry in effect.items()})
    answer = solve_bounded(program, question.guide, question.budget)
    if isinstance(answer, Infeasible):
        return Repair(None, envy_multipliers(answer.farkas))
    subsidies = {key: cost / often[key] for key, cost in answer.primal.items() if key != TOTAL}
    return Repair(subsidies, envy_multipliers(answer.dual))
