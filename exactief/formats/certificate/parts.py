"""The parts of a question as the keys of a claim, written and read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...exact.expression import parse_fraction
from ...model.answers import Source
from ...model.instance import MAX_CAPACITY, Instance
from ...model.stated import StatedRule
from ...question.fairness import Fairness
from ...question.marginals import GivenMarginals
from ...question.objectives import Judge, Maximin, MostWelfare, Objective, TableObjective
from ...question.payments import Payments
from ...question.question import Question
from ...question.rule import QuestionRule
from ...question.stated import StatedRules
from ...question.wanted import WantedOnly
from ...spaces.assignments import Assignments
from ...spaces.partitions import Partitions
from ...spaces.space import Space
from . import Json
from .numbers import read_numbers, read_optional, write_numbers, write_optional


class RuleKeys(NamedTuple):
    """How a claim states one kind of rule.

    `write` returns the rule's keys, its own `key` among them. `read` returns the rule from the
    space and a claim in which that key is set. `version` is the first format that has the rule.
    """

    version: int
    write: Callable[[Any], Json]
    read: Callable[[Space, Json], QuestionRule]


def switch(kind: type[QuestionRule], version: int) -> RuleKeys:
    """Return the keys of a rule that has no data of its own: its one key is `true`."""
    return RuleKeys(
        version, lambda rule: {rule.key: True}, lambda space, claim: kind(space.instance)
    )


def _write_marginals(rule: GivenMarginals) -> Json:
    """Return the claim's keys for given marginals: each agent's non-zero chances by item name."""
    agents, items = rule.instance.agents, rule.instance.items
    rows = ({item: write_optional(x) for item, x in zip(items, row) if x} for row in rule.matrix)
    return {"marginals": dict(zip(agents, rows)), **write_source(rule.source)}


def _read_marginals(space: Space, claim: Json) -> GivenMarginals:
    """Return the given marginals that the claim states. A missing chance is 0."""
    instance = space.instance
    rows = (claim["marginals"][agent] for agent in instance.agents)
    matrix = tuple(read_numbers(row.get(item, "0") for item in instance.items) for row in rows)
    return GivenMarginals(instance, matrix, read_source(claim))


def _write_stated(stated: StatedRules) -> Json:
    """Return the claim's key for the stated rules, with agents and items by name."""
    agents, items = stated.instance.agents, stated.instance.items
    written = []
    for rule in stated.rules:
        entry: Json = {"name": rule.name}
        if rule.terms:
            entry["terms"] = [[agents[i], items[j], write_optional(a)] for (i, j), a in rule.terms]
        else:
            entry["agents"] = [agents[i] for i in rule.agents] or None
            entry["items"] = [items[j] for j in rule.items] or None
            entry |= {"measure": rule.measure, "each": rule.each}
        bounds = {"min": write_optional(rule.min), "max": write_optional(rule.max)}
        written.append(entry | bounds | {"when": rule.when})
    return {"rules": written}


def _read_stated(space: Space, claim: Json) -> StatedRules:
    """Return the rules that the claim states, with agents and items by index."""
    agents = {name: i for i, name in enumerate(space.instance.agents)}
    items = {name: j for j, name in enumerate(space.instance.items)}
    rules = [
        StatedRule(
            name=entry["name"],
            min=read_optional(entry["min"]),
            max=read_optional(entry["max"]),
            when=entry["when"],
            agents=tuple(agents[name] for name in entry.get("agents") or ()),
            items=tuple(items[name] for name in entry.get("items") or ()),
            measure=entry.get("measure", "count"),
            each=entry.get("each"),
            terms=tuple(
                ((agents[agent], items[item]), parse_fraction(coefficient))
                for agent, item, coefficient in entry.get("terms", ())
            ),
        )
        for entry in claim["rules"]
    ]
    return StatedRules(space, rules)


RULES: Mapping[type[QuestionRule], RuleKeys] = {
    WantedOnly: switch(WantedOnly, version=2),
    GivenMarginals: RuleKeys(2, _write_marginals, _read_marginals),
    StatedRules: RuleKeys(3, _write_stated, _read_stated),
}
"""This table has every kind of rule that a certificate can state."""

_KEYS_OF_VERSION_2 = {"capacity", "source", "affordable"}


def oldest_version(claim: Json, proof: Json, signed: bool = False) -> int:
    """Return the oldest version of the format that can hold the claim and its proof.

    `signed` says whether the instance has a negative value.
    """
    if (
        signed
        or "below" in proof
        or "search" in proof.get("upper", ())
        or "fairness" in claim
        or claim.get("welfare") in (Maximin.welfare, TableObjective.welfare)
    ):
        return 3
    versions = [keys.version for kind, keys in RULES.items() if kind.key in claim]
    return max([*versions, 2 if claim.keys() & _KEYS_OF_VERSION_2 else 1])


def write_objective(objective: Objective) -> Json:
    """Return the keys of a claim of `solve` that state what is maximised."""
    keys: Json = {"welfare": objective.welfare}
    if isinstance(objective, TableObjective):
        keys["objective"] = list(map(write_numbers, objective.table))
    return keys


def read_objective(claim: Json) -> Objective:
    """Return what a claim of `solve` maximises."""
    if claim["welfare"] == TableObjective.welfare:
        return TableObjective(tuple(map(read_numbers, claim["objective"])))
    return Maximin() if claim["welfare"] == Maximin.welfare else MostWelfare(claim["welfare"])


def write_scope(question: Question) -> Json:
    """Return the keys of a claim that state the question's space, rules and notions."""
    instance = question.instance
    keys: Json = {"over": question.over}
    if question.over == "assignments":
        # The format asks for `wanted_only` beside every `capacity`.
        keys |= {"capacity": dict(zip(instance.items, instance.seats)), WantedOnly.key: False}
    for rule in question.rules:
        keys |= RULES[type(rule)].write(rule)
    fairness = question.fairness
    if not fairness.is_plain or isinstance(question.objective, Judge):
        keys |= {"fairness": list(fairness.notions), "ex_post": list(fairness.ex_post)}
    if fairness.shares:
        keys["maximin_shares"] = dict(zip(instance.agents, write_numbers(fairness.shares)))
    return keys


def read_scope(instance: Instance, claim: Json) -> Question:
    """Return a question with the claim's space, rules and notions, and defaults otherwise."""
    if "capacity" in claim:
        # Seats beyond the number of agents change nothing.
        seats = (min(claim["capacity"][item], MAX_CAPACITY) for item in instance.items)
        instance = instance.with_seats(seats, claim[WantedOnly.key])
    space = Partitions(instance) if claim["over"] == "partitions" else Assignments(instance)
    rules = (keys.read(space, claim) for kind, keys in RULES.items() if claim.get(kind.key))
    shares = claim.get("maximin_shares")
    fairness = Fairness(
        notions=claim.get("fairness", ["ief"]),
        ex_post=claim.get("ex_post", ()),
        shares=read_numbers(shares[agent] for agent in instance.agents) if shares else (),
    )
    return Question(space, fairness, tuple(rules))


def write_rent(question: Question) -> Json:
    """Return the keys of a claim that state the rent and its limits, or none for a subsidy."""
    payments = question.payments
    if payments.rent is None:
        return {}
    keys: Json = {
        "rent": write_optional(payments.rent),
        "balanced": payments.balanced,
        "allow_negative": payments.allow_negative,
    }
    if payments.capped:
        budgets = zip(question.instance.agents, payments.budgets)
        keys["affordable"] = payments.affordable
        keys["budget"] = {who: write_optional(most) for who, most in budgets if most is not None}
    return keys


def read_payments(instance: Instance, claim: Json) -> Payments:
    """Return the payments that a claim of `subsidy` or `rent` states."""
    budgets: tuple[Fraction | None, ...] = ()
    if stated := claim.get("budget"):
        budgets = tuple(read_optional(stated.get(agent)) for agent in instance.agents)
    return Payments(
        kind=claim["payments"],
        rent=read_optional(claim.get("rent")),
        balanced=claim.get("balanced", False),
        allow_negative=claim.get("allow_negative", False),
        affordable=claim.get("affordable", False),
        budgets=budgets,
    )


def write_source(source: Source | None) -> Json:
    """Return the key that states a matrix as it was read, or no key if there is no `source`."""
    if source is None:
        return {}
    matrix = list(map(write_numbers, source.matrix))
    line_sum, distance = write_numbers((source.line_sum, source.distance))
    return {"source": {"matrix": matrix, "line_sum": line_sum, "distance": distance}}


def read_source(claim: Json) -> Source | None:
    """Return the matrix as it was read, if the claim states that."""
    if (source := claim.get("source")) is None:
        return None
    line_sum, distance = read_numbers((source["line_sum"], source["distance"]))
    return Source(tuple(map(read_numbers, source["matrix"])), line_sum, distance)
