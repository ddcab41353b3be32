"""The witnesses that no payments of one kind make a given lottery iEF, in words and tables."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...budget import Budget
from ...exact.rational import add_up
from ...model.answers import RowEnvy
from ...model.limits import MAX_PROGRAM_AGENTS
from ...question.answers import Answer, Repair
from ...question.obstacles import ChainStep, Obstacles, Route
from ...text.view import Block, Table, show_items, show_name, show_number


def describe_witness(answer: Answer, repair: Repair) -> list[Block] | None:
    """Return the cycle, chain or matching that the checked proof stands for, or None if none."""
    question = answer.question
    if repair.cycle:
        return _interim_cycle(answer, repair.cycle)
    if question.payments.kind == "A" or question.n > MAX_PROGRAM_AGENTS:
        return None
    assert answer.lottery is not None, "a lottery that no payments repair is still shown"
    obstacles = Obstacles(question, answer.lottery)
    if question.payments.kind == "B":
        chain = obstacles.chain(repair.envy)
        return None if chain is None else _chain(answer, chain)
    routes = obstacles.routes(Budget())
    if routes is None or obstacles.weighing(routes) != repair.envy:
        return None
    return _ex_ante_cycle(answer, routes) if routes[0].item is None else _matching(answer, routes)


def _interim_cycle(answer: Answer, cycle: Sequence[RowEnvy]) -> list[Block]:
    """Return the blocks on a positive cycle of the interim envy graph."""
    agents, total = _agents(answer), add_up(entry.amount for entry in cycle)
    rows: list[list[str | Fraction]] = [
        [agents[agent], show_items(answer.instance, bundle), agents[other], amount]
        for (agent, bundle, other), amount in cycle
    ]
    allowed = len(cycle) * answer.question.epsilon
    excess = f" where ε allows {show_number(allowed)}" if allowed else ""
    return [
        f"The envy around this cycle adds up to {show_number(total)}{excess}, "
        "and payments to agents cancel out of that sum (Theorem 6.5).",
        Table("Cycle", ["agent", "with", "towards", "envy"], rows),
    ]


def _chain(answer: Answer, chain: Sequence[ChainStep]) -> list[Block]:
    """Return the blocks on a chain on bundles whose mean envy is positive."""
    agents, envy = _agents(answer), _envy_word(answer)
    rows: list[list[str | Fraction]] = [
        [show_items(answer.instance, bundle), agents[agent], agents[other], amount, share]
        for (agent, bundle, other), share, amount in chain
    ]
    mean = add_up(step.share * step.envy for step in chain)
    return [
        "Follow this chain: go from a bundle to what the other agent holds, in an outcome drawn "
        f"from those in which the agent has that bundle. The mean {envy} on the way is "
        f"{show_number(mean)}, and payments for bundles cancel out of that mean (our Theorem D).",
        Table("Chain", ["bundle", "agent", "other agent", envy, "share of the steps"], rows),
    ]


def _ex_ante_cycle(answer: Answer, steps: Sequence[Route]) -> list[Block]:
    """Return the blocks on a positive cycle of ex-ante envy."""
    agents, envy = _agents(answer), f"ex-ante {_envy_word(answer)}"
    rows: list[list[str | Fraction]] = [
        [*(agents[agent] for agent in step.agents), step.envy] for step in steps
    ]
    total = show_number(add_up(step.envy for step in steps))
    return [
        f"The {envy} around this cycle adds up to {total}, and all payments cancel out of that "
        "sum (our Theorem E).",
        Table("Cycle", ["agent", "towards", envy], rows),
    ]


def _matching(answer: Answer, routes: Sequence[Route]) -> list[Block]:
    """Return the blocks on a matching of items to agents whose routes have positive total envy."""
    agents, envy = _agents(answer), _envy_word(answer)
    rows: list[list[str | Fraction]] = [
        [show_items(answer.instance, (item,)), " → ".join(agents[agent] for agent in walk), amount]
        for item, (_, walk, amount) in enumerate(routes)
    ]
    total = show_number(add_up(route.envy for route in routes))
    return [
        f"Each row adds the expected {envy} of an item's holder towards the first agent of its "
        f"route to the ex-ante {envy} along that route. The rows add up to {total}. Each agent "
        "ends one route, so all payments cancel out of that sum (our Theorem E).",
        Table("Matching", ["item", "route", envy], rows),
    ]


def _agents(answer: Answer) -> list[str]:
    """Return the agents' names as they are shown."""
    return list(map(show_name, answer.instance.agents))


def _envy_word(answer: Answer) -> str:
    """Return the words for the envy that counts."""
    return "envy beyond ε" if answer.question.epsilon else "envy"
