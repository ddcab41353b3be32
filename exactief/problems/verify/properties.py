"""What holds of one lottery, as the claim and proof of a `verify` certificate."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from ...budget import Budget
from ...exact.rational import format_integer, format_rational
from ...model.envy import EnvyRow, interim_envy, margins
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery
from ...model.welfare import LOG_NASH, WELFARES, Welfare
from ..certificate import Json, certificate, encode_lottery, encode_utilities
from .pareto import judge_pareto

PAYMENT_KINDS = ("A", "B", "C")


class Question(NamedTuple):
    instance: Instance
    matchings: bool
    """Whether the allocations to compare with are the matchings, or all partitions."""
    epsilon: Fraction
    guide: bool
    budget: Budget


def verify_lottery(question: Question, lottery: Lottery) -> Json:
    return conclude(question, lottery, {}, {})


def conclude(question: Question, lottery: Lottery | None, claim: Json, proof: Json) -> Json:
    """The certificate that has all of the lottery's properties, and `claim` and `proof` besides."""
    instance = question.instance
    facts: Json = {
        "problem": "verify",
        "over": "matchings" if question.matchings else "partitions",
        "epsilon": format_rational(question.epsilon),
        "snap": False,
        "payments": None,
        "status": None,
        "lottery": encode_lottery(instance, lottery),
        "utilities": encode_utilities(instance, lottery),
        **dict.fromkeys(("properties", "worst_envy", "welfare", "payment_kinds")),
    }
    if lottery is None:
        return certificate(instance, facts | claim, {"base": [], **proof})
    envy = interim_envy(instance, lottery)
    worst = max(sorted(envy), key=envy.__getitem__, default=None)
    ief = worst is None or envy[worst] <= question.epsilon
    welfare, base = _welfare(instance, lottery)
    pareto = judge_pareto(instance, lottery, question.matchings, question.budget)
    facts |= {
        "status": "ief" if ief else "not-ief",
        "properties": {
            "ief": ief,
            **_fairness(instance, lottery),
            "ex_post_pareto": pareto.ex_post,
            "ex_ante_pareto": pareto.ex_ante,
        },
        "worst_envy": None if worst is None else encode_envy(instance, worst, envy[worst]),
        "welfare": welfare,
        "payment_kinds": _payment_kinds(lottery),
    }
    facts |= claim
    if pareto.warnings:
        facts["warnings"] = [*claim.get("warnings", ()), *pareto.warnings]
    return certificate(instance, facts, {"base": base, **pareto.proof, **proof})


def encode_envy(instance: Instance, row: EnvyRow, amount: Fraction) -> Json:
    agent, bundle, other = row
    return {
        "agent": instance.agents[agent],
        "bundle": [instance.items[item] for item in bundle],
        "other": instance.agents[other],
        "amount": format_rational(amount),
    }


def payee(kind: str, allocation: Allocation, agent: int) -> Hashable:
    """All that a payment of this kind may depend on (Definitions 6.1 to 6.3)."""
    return agent if kind == "A" else allocation[agent] if kind == "B" else (agent, allocation)


def _fairness(instance: Instance, lottery: Lottery) -> dict[str, bool]:
    n = len(instance.agents)
    expected = [[Fraction(0)] * n for _ in range(n)]
    ex_post = proportional = True
    for probability, allocation, payments in lottery:
        # An agent's margins add up to n times their own share, less everything there is.
        surplus = [Fraction(0)] * n
        for (agent, _, other), margin in margins(instance, allocation, 0, payments).items():
            expected[agent][other] += probability * margin
            surplus[agent] += margin
            ex_post = ex_post and margin >= 0
        proportional = proportional and min(surplus) >= 0
    return {
        "ex_ante_ef": min(map(min, expected)) >= 0,
        "ex_post_ef": ex_post,
        "proportional": proportional,
    }


def _welfare(instance: Instance, lottery: Lottery) -> tuple[dict[str, str | None], list[str]]:
    values = {value for outcome in lottery for value in instance.utilities(outcome.allocation)}
    measures = [Welfare(name, len(instance.agents), values) for name in WELFARES]
    expressions = {
        measure.name: None
        if measure.name == LOG_NASH and 0 in values
        else measure.expected(instance, lottery).expression()
        for measure in measures
    }
    return expressions, [format_integer(g) for g in measures[-1].base]


def _payment_kinds(lottery: Lottery) -> list[str] | None:
    if lottery[0].payments is None:
        return None

    def holds(kind: str) -> bool:
        paid: dict[Hashable, Fraction] = {}
        return all(
            paid.setdefault(payee(kind, allocation, agent), payment) == payment
            for _, allocation, payments in lottery
            for agent, payment in enumerate(payments or ())
        )

    return list(filter(holds, PAYMENT_KINDS))
