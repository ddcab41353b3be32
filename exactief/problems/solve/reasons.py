"""Why there is no lottery, in the user's own names and as briefly as can be found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.formulation import Formulation
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.pricing import Pricer
from ...engine.run import Run
from ...errors import LimitReached
from ...matching.assignment import Graph
from ...model.instance import Instance
from ...model.proofs import Dual, FixingStep
from ...model.rows import EnvyRow
from ...model.welfare import UTILITARIAN, Welfare
from ...question.fairness import EX_ANTE
from ...question.question import Question
from ...spaces.listed import ListPricer
from ...spaces.presolve import Presolved, presolve
from .bounds import SolveBounds

_SHOWN = 6
_MOST_NAMES = 20
# Shortening a reason means solving again for each part of it, so it is for small cases only.
_MOST_PARTS = 40
_MOST_CANDIDATES = 600


def explain_violator(
    bounds: SolveBounds, start: Graph, presolved: Presolved, budget: Budget
) -> str:
    """Return the reason for an infeasibility that presolve found: who competes for too few items.

    Where that is cheap, steps that the argument can do without are left out.
    """
    if not bounds.question.fairness.is_plain:
        return _explain_notions(bounds)
    with suppress(LimitReached):
        for step in list(presolved.fixed) if len(presolved.fixed) <= _MOST_PARTS else ():
            if step in presolved.fixed:
                fewer = presolve(bounds.envy, start, budget, presolved.fixed.keys() - {step})
                presolved = fewer if fewer.violator else presolved
    question, ((edges, seats), _, fixed, violator) = bounds.question, presolved
    instance, agents = question.instance, violator.agents if violator else ()
    items = sorted({item for agent in agents for item in edges[agent]})
    sentences, beyond = [_share_rule(question)], _beyond_epsilon(question)
    involved = sorted({agent for step in fixed for agent in (step.agent, step.other)})
    if 0 < len(involved) <= _SHOWN:
        sentences.append(_remaining(instance, start, involved))
    for (agent, item, other), theirs in list(fixed.items())[:_SHOWN]:
        sentences.append(
            f"Agent {instance.agents[agent]} cannot get {instance.items[item]}: agent "
            f"{instance.agents[other]} would be sure to have "
            f"{_listing(instance.items, theirs, 'or')}, "
            f"and agent {instance.agents[agent]} would envy them{beyond}."
        )
    if len(fixed) > _SHOWN:
        sentences.append(f"{len(fixed) - _SHOWN} more choices fail in the same way.")
    who = _listing(instance.agents, agents, "and")
    refused = {(agent, item) for agent, item, _ in fixed}
    taken = {j for i in agents for j in start.edges[i] if (i, j) not in refused}.difference(items)
    if taken:
        sentences.append(
            f"{'Agents' if agents[1:] else 'Agent'} {who} cannot get "
            f"{_listing(instance.items, sorted(taken), 'or')}: someone else would then be left "
            "with no item that they can accept."
        )
    narrowed = any(edges[agent] != start.edges[agent] for agent in agents)
    lead = "So " if narrowed else "But "
    if items:
        room, unit = sum(seats[item] for item in items), "item" if max(seats) == 1 else "seat"
        count = f"1 {unit}" if room == 1 else f"{room} {unit}s"
        sentences.append(
            f"{lead}{len(agents)} agents ({who}) compete for only {count} that they can accept "
            f"({_listing(instance.items, items, 'and')})."
        )
    else:
        sentences.append(f"{lead}agent {who} has no item left to accept.")
    return " ".join(sentences)


def _remaining(instance: Instance, graph: Graph, agents: Sequence[int]) -> str:
    """Return the sentence on which items the graph leaves to each of these agents."""
    choices = (
        f"agent {instance.agents[agent]} can get "
        f"{_listing(instance.items, graph.edges[agent], 'or')}"
        for agent in agents
    )
    return f"By that test alone, {'; '.join(choices)}. But more choices can be ruled out."


def explain_conflict(
    bounds: SolveBounds, pricer: Pricer, graph: Graph | None, budget: Budget
) -> str:
    """Return the reason for an infeasibility, which names the envy rows of its Farkas proof.

    Where that is cheap, rows that the proof can do without are left out.
    """
    question, rows = bounds.question, _rows(bounds.refutation)
    if not question.fairness.is_plain:
        return _explain_notions(bounds)
    if isinstance(pricer, ListPricer) and not pricer.allocations:
        return f"{_share_rule(question)} But {_shortage(question)}"
    if 0 < len(pricer.allocations) <= _MOST_CANDIDATES and len(rows) <= _MOST_PARTS:
        welfare, run = Welfare(UTILITARIAN, question.n), Run(budget.silent())
        with suppress(LimitReached):
            for row in rows[::-1]:
                if row in rows:
                    fewer = Formulation(bounds.envy, welfare, bounds.rows, only=set(rows) - {row})
                    trial = Bounds[None](fewer, run.budget, None)
                    optimise(Master(fewer, run), pricer, trial)
                    rows = _rows(trial.refutation) or rows
    ruled = question.row_words()
    shown = "; ".join(_condition(question, row) for row in sorted(rows[:_SHOWN]))
    opening = _share_rule(question)
    if any(isinstance(step, FixingStep) for step in bounds.presolve):
        opening += " Nor can an agent get an item with which they are certain to envy someone."
    if not (rows or ruled):
        return f"{_share_rule(question)} But no allocation gives that to all of them at once."
    if not rows:
        clash = f"no lottery has {ruled}"
    elif len(rows) == 1:
        clash = f"this condition always fails: {shown}"
    elif len(rows) <= _SHOWN:
        clash = f"these {len(rows)} conditions cannot hold together: {shown}"
    else:
        clash = f"{len(rows)} envy conditions cannot hold together. Among them: {shown}"
    if rows and ruled:
        clash = f"and with {ruled}, {clash}"
    told = f"{opening} Among the allocations that are left, {clash}."
    if rows and graph and question.over == "assignments":
        told += " " + _competition(question.instance, graph, rows)
    return told


def explain_edge(question: Question, agent: int, item: int) -> str:
    """Return the reason why an edge that a rule needs cannot be used, since presolve removed it."""
    instance = question.instance
    if not question.fairness.is_plain:
        return (
            f"Agent {instance.agents[agent]} must have a chance of {instance.items[item]}, but no "
            "fair lottery gives it to them."
        )
    value = instance.values[agent][item]
    short = value < question.demands()[agent] or (question.objective.positive and not value)
    cause = "then someone is sure to envy, or to get too little"
    if short:
        cause = "that item is worth too little to them"
    elif not question.restriction().allows(agent, item):
        cause = "a rule forbids that"
    return (
        f"{_share_rule(question)} Agent {instance.agents[agent]} must have a chance of "
        f"{instance.items[item]}, but {cause}."
    )


def _explain_notions(bounds: SolveBounds) -> str:
    """Return the reason for an infeasibility under other notions than iEF alone."""
    question, refutation = bounds.question, bounds.refutation
    agents, fairness, ruled = question.instance.agents, question.fairness, question.row_words()
    multipliers = refutation.ruled() if isinstance(refutation, Dual) else {}
    conditions = [
        f"agent {agents[row.position[0]]} must not envy agent {agents[row.position[1]]}"
        f"{_beyond_epsilon(question)} before the draw"
        for row in sorted(multipliers)
        if row.key == EX_ANTE
    ]
    aside = ", with one item set aside" if fairness.interim and fairness.interim.forgives else ""
    conditions += [_condition(question, row) + aside for row in _rows(refutation)]
    outcomes = _admitted(question)
    if not conditions:
        within = f" with {ruled}" if ruled else ""
        return f"No lottery{within} can be made of {outcomes}."
    among = "Among them: " if len(conditions) > _SHOWN else ""
    together = f", together with {ruled}" if ruled else ""
    return (
        f"Over {outcomes}, the conditions on envy cannot all hold"
        f"{together}. {among or 'They are: '}{'; '.join(conditions[:_SHOWN])}."
    )


def _admitted(question: Question) -> str:
    """Return the noun for the outcomes that a lottery may have under the question's notions."""
    fairness = question.fairness
    tests = [f"are {fairness.asked[key].name}" for key in fairness.ex_post]
    if "ief" in fairness.notions:
        tests.append("cause no certain envy")
    if question.objective.positive:
        tests.append("give everyone some value")
    if question.rules:
        tests.append("meet the rules")
    return f"the outcomes that {' and '.join(tests)}" if tests else "all outcomes"


def _competition(instance: Instance, graph: Graph, rows: Sequence[EnvyRow]) -> str:
    """Return a sentence that names the items which the agents of the heaviest rows compete for."""
    competitors: dict[int, set[int]] = {}
    for agent, (own,), other in rows[: 2 * _SHOWN]:
        row = instance.values[agent]
        for item in graph.edges[other]:
            if row[item] > row[own]:
                competitors.setdefault(item, set()).update((agent, other))
    told = [
        f"agents {_listing(instance.agents, sorted(competitors[item]), 'and')} compete for "
        f"{instance.items[item]}"
        for item in sorted(
            competitors, key=lambda item: graph.seats[item] - len(competitors[item])
        )[:3]
    ]
    return f"In these conditions, {'; '.join(told)}."


def _rows(refutation: object) -> list[EnvyRow]:
    """Return the envy rows of a Farkas proof, those with the largest multipliers first."""
    multipliers = refutation.envy() if isinstance(refutation, Dual) else {}
    return sorted(multipliers, key=lambda row: (-multipliers[row], row))


def _share_rule(question: Question) -> str:
    """Return the sentence on what each agent must get in every outcome of a fair lottery."""
    share = f"at least 1/{question.n} of what all the items are worth to them"
    if question.over == "assignments":
        share = f"at least the mean worth of the {question.n} seats that they like least"
    if question.epsilon:
        share += f", less {Fraction(question.n - 1, question.n)} of ε"
    if question.objective.positive and (question.epsilon or not all(question.demands())):
        share += ", and for log-Nash welfare more than 0"
    for rule in question.rules:
        if rule.edge_words:
            share += f", and {rule.edge_words}"
    return f"In every outcome, each agent must get {share}."


def _shortage(question: Question) -> str:
    """Return the clause on why no allocation gives every agent what they must get."""
    instance = question.instance
    needy = [
        i
        for i, demand in enumerate(question.demands())
        if demand > 0 or question.objective.positive
    ]
    wanted = [
        j for j in range(len(instance.items)) if any(instance.values[i][j] > 0 for i in needy)
    ]
    if len(wanted) < len(needy):
        return (
            f"{len(needy)} agents ({_listing(instance.agents, needy, 'and')}) each need something, "
            f"and they value only {len(wanted)} of the items "
            f"({_listing(instance.items, wanted, 'and')})."
        )
    noun = "assignment" if question.space.one_each else "partition of the items"
    return f"no {noun} gives that to all of them at once."


def _beyond_epsilon(question: Question) -> str:
    """Return the words that limit a statement on envy to what the question does not tolerate."""
    return " by more than ε" if question.epsilon else ""


def _condition(question: Question, row: EnvyRow) -> str:
    """Return the envy row as a clause in the user's names."""
    instance, (agent, bundle, other) = question.instance, row
    held = " + ".join(instance.items[item] for item in bundle) or "nothing"
    return (
        f"agent {instance.agents[agent]} with {held} must not envy agent {instance.agents[other]}"
        f"{_beyond_epsilon(question)}"
    )


def _listing(names: Sequence[str], chosen: Iterable[int], word: str) -> str:
    """Return the chosen names as a list in prose, whose last two are joined by `word`."""
    *first, last = (names[index] for index in chosen)
    if len(first) > _MOST_NAMES:
        first, last = first[:_MOST_NAMES], f"{len(first) + 1 - _MOST_NAMES} more"
    return f"{', '.join(first)} {word} {last}" if first else last
