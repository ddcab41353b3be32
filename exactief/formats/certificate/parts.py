"""The parts of a question as the keys of a claim, written and read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.answers import Source
from ...model.instance import MAX_CAPACITY, Instance
from ...question.marginals import GivenMarginals
from ...question.payments import Payments
from ...question.question import Question
from ...question.rule import QuestionRule
from ...question.wanted import WantedOnly
from ...spaces.assignments import Assignments
from ...spaces.partitions import Partitions
from . import Json
from .numbers import read_numbers, read_optional, write_numbers, write_optional


class RuleKeys(NamedTuple):
    """How a claim states one kind of rule.

    `write` returns the rule's keys, its own `key` among them. `read` returns the rule from the
    instance and a claim in which that key is set. `version` is the first format that has the rule.
    """

    version: int
    write: Callable[[Any], Json]
    read: Callable[[Instance, Json], QuestionRule]


def switch(kind: type[QuestionRule], version: int) -> RuleKeys:
    """Return the keys of a rule that has no data of its own: its one key is `true`."""
    return RuleKeys(version, lambda rule: {rule.key: True}, lambda instance, claim: kind(instance))


def _write_marginals(rule: GivenMarginals) -> Json:
    """Return the claim's keys for given marginals: each agent's non-zero chances by item name."""
    agents, items = rule.instance.agents, rule.instance.items
    rows = ({item: write_optional(x) for item, x in zip(items, row) if x} for row in rule.matrix)
    return {"marginals": dict(zip(agents, rows)), **write_source(rule.source)}


def _read_marginals(instance: Instance, claim: Json) -> GivenMarginals:
    """Return the given marginals that the claim states. A missing chance is 0."""
    rows = (claim["marginals"][agent] for agent in instance.agents)
    matrix = tuple(read_numbers(row.get(item, "0") for item in instance.items) for row in rows)
    return GivenMarginals(instance, matrix, read_source(claim))


RULES: Mapping[type[QuestionRule], RuleKeys] = {
    WantedOnly: switch(WantedOnly, version=2),
    GivenMarginals: RuleKeys(2, _write_marginals, _read_marginals),
}
"""This table has every kind of rule that a certificate can state."""

_KEYS_OF_VERSION_2 = {"capacity", "source", "affordable"}


def oldest_version(claim: Json) -> int:
    """Return the oldest version of the format that has all the keys of the claim."""
    versions = [keys.version for kind, keys in RULES.items() if kind.key in claim]
    return max([*versions, 2 if claim.keys() & _KEYS_OF_VERSION_2 else 1])


def write_scope(question: Question) -> Json:
    """Return the keys of a claim that state the question's space and rules."""
    instance = question.instance
    keys: Json = {"over": question.over}
    if question.over == "assignments":
        # The format asks for `wanted_only` beside every `capacity`.
        keys |= {"capacity": dict(zip(instance.items, instance.seats)), WantedOnly.key: False}
    for rule in question.rules:
        keys |= RULES[type(rule)].write(rule)
    return keys


def read_scope(instance: Instance, claim: Json) -> Question:
    """Return a question with the space and the rules of the claim, and defaults for other parts."""
    if "capacity" in claim:
        # Seats beyond the number of agents change nothing.
        seats = (min(claim["capacity"][item], MAX_CAPACITY) for item in instance.items)
        instance = instance.with_seats(seats, claim[WantedOnly.key])
    space = Partitions(instance) if claim["over"] == "partitions" else Assignments(instance)
    rules = (keys.read(instance, claim) for kind, keys in RULES.items() if claim.get(kind.key))
    return Question(space, rules=tuple(rules))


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
