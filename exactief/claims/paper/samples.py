"""Tying what is proved of a family to certificates at its sample sizes."""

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
    """Certify the family's lottery, and compare each of its values and envies with its formula.

    Unless its outcomes are given, it is any lottery with the family's chances.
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
        evaluate(own, point) for some, own in profile.items() for _ in members(some, point)
    )
    require(
        all(instance.utilities(each.allocation) == values for each in lottery),
        f"the agents' values match their formulas for n = {n}",
    )
    formulas = _evaluate(envy, point)
    for (agent, _, other), amount in interim_envy(instance, lottery).items():
        claimed = formulas.get((agent + 1, other + 1))
        require(
            claimed and (amount == claimed[0] if claimed[1] else amount <= claimed[0]),
            f"the envy of agent {agent + 1} for agent {other + 1} matches its formula for n = {n}",
        )
    return result


def sample_sizes(family: Family) -> str:
    return f"n = {join_with_and(map(family.n_at, family.samples))}"


def _evaluate(
    envy: list[EnvyFormula], point: Substitution
) -> dict[tuple[int, int], tuple[Fraction, bool]]:
    return {
        (agent, other): (
            evaluate(formula.amount, {**point, AGENT: agent, OTHER: other}),
            formula.exact,
        )
        for formula in envy
        for agent in members(formula.agents, point)
        for other in members(formula.others, {**point, AGENT: agent})
    }
