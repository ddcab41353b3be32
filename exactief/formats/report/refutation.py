"""Why `solve` finds no lottery, read from the proof that was checked."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ...exact.rational import parse_rational
from ...model.envy import least_acceptable
from ...model.instance import Instance
from ...problems.certificate import Json
from ..html import escape
from ..view import Table, show_bundle
from .heat import MAX_CELLS
from .parts import matrix, note, section, short, view_table

_MAX_STEPS = 200


def refutation_section(instance: Instance, claim: Json, proof: Json) -> str:
    epsilon, n = parse_rational(claim["epsilon"]), len(instance.agents)
    demands = [least_acceptable(instance, agent, epsilon) for agent in range(n)]
    positive = claim["welfare"] == "log-nash"
    first = (
        f"In every outcome, each agent must get at least 1/{n} of what all the items are worth to "
        f"them{f', less {Fraction(n - 1, n)} of ε' * bool(epsilon)} (Lemma 3.4)"
        f"{', and for log-Nash welfare more than 0' * positive}."
    )
    matchings = claim["over"] == "matchings"
    if n * len(instance.items) <= MAX_CELLS:
        cells = [
            [(short(max(demand, Fraction(0))), "own")]
            + [
                (short(x), "struck" if matchings and (x < demand or (positive and not x)) else "")
                for x in row
            ]
            for row, demand in zip(instance.values, demands)
        ]
        table = matrix("What each needs", (instance.agents, ["needs", *instance.items]), cells)
        steps = [_step(first + " Items that fall short are struck out." * matchings, table.html)]
    else:
        steps = [_step(first)]
    presolve = proof.get("presolve", [])
    steps += [_step(_presolve(instance, step, bool(epsilon))) for step in presolve[:_MAX_STEPS]]
    if len(presolve) > _MAX_STEPS:
        steps.append(_step(f"{len(presolve) - _MAX_STEPS:,} more such steps follow."))
    steps.append(_conflict(instance, proof["upper"]["envy"]))
    caption = note("These are the steps of the proof that was checked.")
    return section("Why there is none", caption, f'<ol class="steps">{"".join(steps)}</ol>')


def _step(text: str, html: str = "") -> str:
    return f"<li><p>{escape(text)}</p>{html}</li>"


def _presolve(instance: Instance, step: Json, tolerant: bool) -> str:
    if step["rule"] == "hall":
        crowd = _listing(instance.agents[agent] for agent in step["agents"])
        if len(step["agents"]) == 1:
            return f"Agent {crowd} has at most one item left to accept, so nobody else can get it."
        return (
            f"Agents {crowd} have at most {len(step['agents'])} items left to accept between "
            "them, so nobody else can get those."
        )
    agent, other = (instance.agents[step[key]] for key in ("agent", "other"))
    return (
        f"Agent {agent} cannot get {instance.items[step['item']]}: whatever agent {other} could "
        f"then hold, agent {agent} likes better{' by more than ε' * tolerant}."
    )


def _conflict(instance: Instance, multipliers: list[list[Any]]) -> str:
    agents = instance.agents
    rows: list[list[str | Fraction]] = [
        [agents[i], show_bundle(instance.items[j] for j in bundle), agents[k], weight]
        for i, bundle, k, y in multipliers
        if (weight := parse_rational(y))
    ]
    if not rows:
        return _step("No allocation gives every agent what they need, all at once.")
    text = (
        "These conditions cannot all hold. Add up, with these weights, how far each agent is ahead "
        "of the other: in every allocation that is left, the sum is negative."
    )
    table = Table("Conflict", ["agent", "with", "must not envy", "weight"], rows)
    return _step(text, view_table(table).html)


def _listing(names: Iterable[str]) -> str:
    *rest, last = names
    return f"{', '.join(rest)} and {last}" if rest else last
