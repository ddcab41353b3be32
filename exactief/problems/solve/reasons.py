"""Why there is no lottery, in the user's own names and as briefly as can be found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from ...budget import Budget
from ...errors import LimitReached
from ...model.envy import EnvyRow
from ...model.instance import Instance
from ...model.welfare import UTILITARIAN, Welfare
from .candidates import Candidates, Listed
from .generation import generate
from .master import Master
from .presolve import Presolved, acceptable_edges, presolve
from .question import Question
from .standing import Standing

_SHOWN = 6
_MOST_NAMES = 20
# Shortening a reason means solving again for each part of it, so it is for small cases only.
_MOST_PARTS = 40
_MOST_CANDIDATES = 600


def explain_crowd(question: Question, presolved: Presolved, budget: Budget) -> str:
    with suppress(LimitReached):
        for veto in list(presolved.vetoes) if len(presolved.vetoes) <= _MOST_PARTS else ():
            if veto in presolved.vetoes:
                fewer = presolve(question, budget, presolved.vetoes.keys() - {veto})
                presolved = fewer if fewer.crowd else presolved
    instance, (edges, _, vetoes, crowd) = question.instance, presolved
    agents = crowd.agents if crowd else ()
    items = sorted({item for agent in agents for item in edges[agent]})
    sentences = [_share_rule(question)]
    for (agent, item, other), theirs in list(vetoes.items())[:_SHOWN]:
        sentences.append(
            f"Agent {instance.agents[agent]} cannot get {instance.items[item]}: agent "
            f"{instance.agents[other]} would then hold {_listing(instance.items, theirs, 'or')}, "
            f"which agent {instance.agents[agent]} likes better."
        )
    if len(vetoes) > _SHOWN:
        sentences.append(f"{len(vetoes) - _SHOWN} more choices fail in the same way.")
    acceptable = acceptable_edges(question)
    narrowed = any(edges[agent] != acceptable[agent] for agent in agents)
    lead = "After that and what the others need, " if narrowed else "But "
    who = _listing(instance.agents, agents, "and")
    if items:
        count = "1 item" if len(items) == 1 else f"{len(items)} items"
        sentences.append(
            f"{lead}{len(agents)} agents ({who}) compete for only {count} that they can accept "
            f"({_listing(instance.items, items, 'and')})."
        )
    else:
        sentences.append(f"{lead}agent {who} has no item left to accept.")
    return " ".join(sentences)


def explain_conflict(standing: Standing, candidates: Candidates, budget: Budget) -> str:
    """From the rows of the Farkas proof. Where that is cheap, as few of them as suffice."""
    question = standing.question
    if isinstance(candidates, Listed) and not candidates.allocations:
        return f"{_share_rule(question)} But {_shortage(question)}"
    rows = _rows(standing)
    if isinstance(candidates, Listed) and len(candidates.allocations) <= _MOST_CANDIDATES:
        plain = question._replace(welfare=UTILITARIAN, gap=None)
        listed = Listed(plain, candidates.allocations, 0)
        with suppress(LimitReached):
            for row in rows[::-1] if len(rows) <= _MOST_PARTS else ():
                if row in rows:
                    trial = Standing(plain, Budget())
                    master = Master(plain, Welfare(UTILITARIAN, plain.n), rows=set(rows) - {row})
                    generate(trial, master, listed, budget)
                    rows = _rows(trial) if trial.refuted else rows
    shown = "; ".join(_condition(question.instance, row) for row in sorted(rows[:_SHOWN]))
    ruled_out = "the allocations that meet this"
    if any(step["rule"] == "envy" for step in standing.presolve):
        ruled_out += " and leave nobody sure to envy"
    if len(rows) == 1:
        clash = f"this condition always fails: {shown}"
    elif len(rows) <= _SHOWN:
        clash = f"these {len(rows)} conditions cannot hold together: {shown}"
    else:
        clash = f"{len(rows)} envy conditions cannot hold together. Among them: {shown}"
    return f"{_share_rule(question)} Over {ruled_out}, {clash}."


def _rows(standing: Standing) -> list[EnvyRow]:
    """The heaviest first."""
    multipliers = standing.refuted[0].multipliers if standing.refuted else {}
    return sorted(multipliers, key=lambda row: (-multipliers[row].enclose(0)[0], row))


def _share_rule(question: Question) -> str:
    share = f"at least 1/{question.n} of what all the items are worth to them"
    if question.epsilon:
        share += f", less {Fraction(question.n - 1, question.n)} of ε"
    if question.positive and question.epsilon:
        share += ", and for log-Nash welfare more than 0"
    return f"In every outcome, each agent must get {share}."


def _shortage(question: Question) -> str:
    instance = question.instance
    needy = [i for i, demand in enumerate(question.demands()) if demand > 0 or question.positive]
    wanted = [j for j in range(len(instance.items)) if any(instance.values[i][j] for i in needy)]
    if len(wanted) < len(needy):
        return (
            f"{len(needy)} agents ({_listing(instance.agents, needy, 'and')}) each need something, "
            f"and they value only {len(wanted)} of the items "
            f"({_listing(instance.items, wanted, 'and')})."
        )
    return "no partition of the items gives that to all of them at once."


def _condition(instance: Instance, row: EnvyRow) -> str:
    agent, bundle, other = row
    held = " + ".join(instance.items[item] for item in bundle) or "nothing"
    return (
        f"agent {instance.agents[agent]} with {held} must not envy agent {instance.agents[other]}"
    )


def _listing(names: Sequence[str], chosen: Iterable[int], word: str) -> str:
    *first, last = (names[index] for index in chosen)
    if len(first) > _MOST_NAMES:
        first, last = first[:_MOST_NAMES], f"{len(first) + 1 - _MOST_NAMES} more"
    return f"{', '.join(first)} {word} {last}" if first else last
