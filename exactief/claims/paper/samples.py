"""Comparing the formulas proved for a family with certificates at the family's sample sizes."""

from __future__ import annotations

from fractions import Fraction

from ...api.decomposing import decompose
from ...api.result import VerifyResult
from ...api.verifying import verify
from ...model.envy import interim_envy
from ...model.instance import as_allocation
from ...model.lottery import Lottery, Outcome
from .bands import AGENT, EPSILON, OTHER, Family, Substitution, evaluate, members
from .evidence import Evidence, instance_and_lottery, join_with_and
from .lotteries import EnvyFormula, ValueProfile
from .verdict import require


def certify_lottery(
    evidence: Evidence,
    name: str,
    family: Family,
    point: Substitution,
    profile: ValueProfile,
    envy: list[EnvyFormula],
    drawn: Lottery | None = None,
) -> VerifyResult:
    """Certify that the family's lottery at `point` is iEF, and return the verified result.

    Each agent's value is compared with its formula in `profile`, and each interim envy with its
    formula in `envy`. The lottery is `drawn` if given, and otherwise any lottery with the family's
    chances.
    """
    n = family.n_at(point)
    require(
        point[family.size] >= family.least
        and (family.epsilon is None or 0 < point[EPSILON] <= family.epsilon.subs(point)),
        f"the sample with n = {n} is in the family's range",
    )
    drawn = drawn or tuple(
        Outcome(term.weight, as_allocation(term.permutation))
        for term in decompose(family.table(family.chances, point)).terms or ()
    )
    result = evidence.ask(f"{name}-n{n}-lottery", verify, family.table(family.values, point), drawn)
    require(result.status == "ief", f"the lottery is iEF for n = {n}")
    instance, lottery = instance_and_lottery(result)
    values = tuple(
        evaluate(own, point) for agents, own in profile.items() for _ in members(agents, point)
    )
    require(
        all(instance.utilities(each.allocation) == values for each in lottery),
        f"the agents' values match their formulas for n = {n}",
    )
    formulas = _evaluate_envy(envy, point)
    for (agent, _, other), amount in interim_envy(instance, lottery).items():
        matches = False
        if (agent + 1, other + 1) in formulas:
            claimed, exact = formulas[agent + 1, other + 1]
            matches = amount == claimed if exact else amount <= claimed
        require(
            matches,
            f"the envy of agent {agent + 1} for agent {other + 1} matches its formula for n = {n}",
        )
    return result


def sample_sizes(family: Family) -> str:
    """Return the family's sample sizes in words, such as "n = 4, 6 and 8"."""
    return f"n = {join_with_and(map(family.n_at, family.samples))}"


def _evaluate_envy(
    envy: list[EnvyFormula], point: Substitution
) -> dict[tuple[int, int], tuple[Fraction, bool]]:
    """Return the envy formulas' values at `point`, keyed by the envious agent and the other agent.

    Agents count from 1. Each value comes with True if it is exact, or False if it is an upper
    bound.
    """
    return {
        (agent, other): (
            evaluate(formula.amount, {**point, AGENT: agent, OTHER: other}),
            formula.exact,
        )
        for formula in envy
        for agent in members(formula.agents, point)
        for other in members(formula.others, {**point, AGENT: agent})
    }
