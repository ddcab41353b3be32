"""Judging section 4 of the paper, on what interim envy-freeness costs in efficiency."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations

import sympy

from ...api.result import answer_of
from ...api.solving import solve
from ...api.verifying import verify
from ...model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN
from ...question.answers import Answer
from . import families
from .bands import EPSILON, Family, Substitution
from .ceilings import prove_ceiling, prove_padding
from .evidence import Evidence, join_with_and, write_matching
from .families import K
from .instances import show_table
from .lotteries import ValueProfile, prove_ief, prove_normalised, prove_profile
from .samples import certify_lottery, sample_sizes
from .signs import Expr
from .verdict import CERTIFICATE, SYMBOLIC, Ruling, Unconfirmed, require

_CORE_AGENTS = 3
"""The family of Theorem 4.1 has this many agents before bystanders are added."""


def inefficient_for_three(evidence: Evidence) -> Ruling:
    """Certify Theorem 4.1 for three agents: every iEF lottery has a dominated outcome."""
    family = families.THEOREM_4_1
    point = {family.size: _CORE_AGENTS}
    dominated, better = _certify_inefficient(evidence, family, point)
    return Ruling(
        CERTIFICATE,
        f"Our instance {show_table(family.table(family.values, point))} has an iEF lottery. Every "
        f"iEF lottery for it uses the matching {dominated}, which is Pareto-dominated by {better}.",
    )


def inefficient_for_all(evidence: Evidence) -> Ruling:
    """Prove Theorem 4.1 for every larger n, by adding bystanders to the three-agent instance."""
    family = families.THEOREM_4_1
    prove_normalised(family)
    prove_padding(family, _CORE_AGENTS)
    for point in [{family.size: _CORE_AGENTS}, *family.samples]:
        _certify_inefficient(evidence, family, point)
    return Ruling(
        SYMBOLIC,
        f"For every n ≥ {family.least} we add agents who each value only a new item of their own. "
        "In every iEF lottery, each new agent gets their own item, which causes no envy. So the "
        f"iEF lotteries are those for n = {_CORE_AGENTS}. Certificates agree for "
        f"{sample_sizes(family)}.",
    )


def _certify_inefficient(
    evidence: Evidence, family: Family, point: Substitution
) -> tuple[str, str]:
    """Certify that every iEF lottery of the family's instance at `point` has a dominated outcome.

    Return that outcome and a matching that dominates it, both written as in the paper.
    """
    n, table = family.n_at(point), family.table(family.values, point)
    require(all(map(any, table)), "every agent values some item")
    best = solve(table, guide=False)
    require(best.status == "optimal", f"there is an iEF lottery for n = {n}")
    answer = answer_of(evidence.ask(f"theorem-4.1-n{n}-lottery", verify, table, best))
    found = answer.assessment if isinstance(answer, Answer) else None
    if found is None or found.pareto.better_outcome is None:
        raise Unconfirmed("it could not be shown that an outcome is dominated")
    position, better = found.pareto.better_outcome
    dominated = write_matching([item for (item,) in found.lottery[position].allocation])
    # By Lemma 3.4 only proportional allocations count, and here each is a matching.
    others = [
        write_matching(matching)
        for matching in permutations(range(n))
        if all(n * row[item] >= sum(row) for row, item in zip(table, matching))
        and write_matching(matching) != dominated
    ]
    without = evidence.verify(f"theorem-4.1-n{n}-unavoidable", table, *others, snap=True)
    require(without.status == "infeasible", f"every iEF lottery uses {dominated}")
    return dominated, write_matching([item for (item,) in better])


def utilitarian_price(evidence: Evidence) -> Ruling:
    """Prove Theorem 4.3: on the paper's family, the utilitarian price of iEF is at least n/4."""
    family = families.THEOREM_4_3
    fair, unfair = _prove_welfares(evidence, "theorem-4.3", family, UTILITARIAN)
    _prove_price(family, fair, unfair, family.n / 4)
    return Ruling(
        SYMBOLIC,
        f"On the paper's instances, for {_describe_range(family)}, the price is at least n/4. "
        f"Certificates agree for {sample_sizes(family)}.",
    )


def utilitarian_figures(evidence: Evidence) -> Ruling:
    """Prove that the two welfares stated in the paper's proof of Theorem 4.3 are right."""
    family = families.THEOREM_4_3
    half = sympy.S.Half
    stated = K / (K + 1) + half + K * EPSILON, K**2 / (K + 1) + half - K * EPSILON
    derived = _prove_welfares(evidence, "theorem-4.3", family, UTILITARIAN)
    require(all(map(family.domain.equal, stated, derived)), "the welfares are the paper's")
    return Ruling(SYMBOLIC, f"Both are right for {_describe_range(family)}.")


def egalitarian_price(evidence: Evidence) -> Ruling:
    """Prove Theorem 4.4: on our family, the egalitarian price of iEF is at least (n - 2)/3."""
    family = families.THEOREM_4_4
    fair, unfair = _prove_welfares(evidence, "theorem-4.4", family, EGALITARIAN)
    _prove_price(family, fair, unfair, (family.n - 2) / 3)
    return Ruling(
        SYMBOLIC,
        f"On our instances, for {_describe_range(family)}, a matching reaches {unfair} and the "
        f"best iEF lottery {fair}, so the price is at least (n - 2)/3. Certificates agree for "
        f"{sample_sizes(family)}.",
    )


def nash_price(evidence: Evidence) -> Ruling:
    """Prove Theorem 4.5: the average Nash price of iEF can be at least √(n/6)."""
    family = families.THEOREM_4_3
    fair, unfair = _prove_welfares(evidence, "theorem-4.5", family, AVERAGE_NASH, "theorem-4.3")
    _prove_price(family, fair**2, unfair**2, family.n / 6)
    square = K * (1 - 2 * K * EPSILON) / (1 + 2 * K * EPSILON)
    require(family.domain.equal(unfair**2, square * fair**2), "the ratio of welfares is as stated")
    return Ruling(
        SYMBOLIC,
        "The paper omits its instances, and ours are those of Theorem 4.3. For "
        f"{_describe_range(family)}, the price is at least √(k(1 - 2kε)/(1 + 2kε)), and so at "
        f"least √(n/6). Certificates agree for {sample_sizes(family)}. For Ω(n), see "
        "result-nash-price.",
    )


def _prove_welfares(
    evidence: Evidence, name: str, family: Family, welfare: str, lottery_name: str | None = None
) -> tuple[Expr, Expr]:
    """Return proved formulas for the welfare of the best iEF lottery and of the unfair matching.

    Both formulas are compared with certificates at the family's samples. The certificates' file
    names start with `name`; for the lotteries, `lottery_name` takes its place if given.
    """
    prove_normalised(family)
    profile = prove_profile(family, family.chances)
    envy = prove_ief(family, profile)
    prove_ceiling(family, profile)  # The lottery is then best for any increasing welfare.
    formula = _WELFARE_FORMULAS[welfare]
    welfares = formula(family, profile), formula(family, prove_profile(family, family.unfair))
    for point in family.samples:
        n, table = family.n_at(point), family.table(family.values, point)
        certify_lottery(evidence, lottery_name or name, family, point, profile, envy)
        best = evidence.ask(f"{name}-n{n}-optimum", solve, table, welfare=welfare)
        require(best.status == "optimal", f"there is a best iEF lottery for n = {n}")
        for exact, expression in zip((best.value, best.unconstrained), welfares):
            # The certified welfare and its formula are both n-th roots of rationals.
            require(
                sympy.S(exact) ** n == expression.subs(point) ** n,
                f"the {welfare} welfare {exact} matches its formula for n = {n}",
            )
    return welfares


def _prove_price(family: Family, fair: Expr, unfair: Expr, floor: Expr) -> None:
    """Prove that `fair` is positive and `unfair / fair` is at least `floor`, for
    the whole family.
    """
    domain = family.domain
    require(
        domain.exceeds(fair, 0) and domain.at_least(unfair, floor * fair),
        "the price grows with n as stated",
    )


def _describe_range(family: Family) -> str:
    """Return the range of the family's size and ε in words, such as "every n ≥ 6"."""
    conditions = [f"every {family.size} ≥ {family.least}"]
    if family.n != family.size:
        conditions = [f"n = {family.n} with {family.size} ≥ {family.least}"]
    if family.epsilon is not None:
        conditions.append(f"0 < ε ≤ {family.epsilon}")
    return join_with_and(conditions).replace("*", "")


def _utilitarian(family: Family, profile: ValueProfile) -> Expr:
    """Return the formula for the sum of all agents' values in the profile."""
    return sympy.Add(*(agents.size * value for agents, value in profile.items()))


def _egalitarian(family: Family, profile: ValueProfile) -> Expr:
    """Return the formula for the value of the worst-off agent in the profile."""
    for least in profile.values():
        if all(family.domain.at_least(value, least) for value in profile.values()):
            return least
    raise Unconfirmed("it could not be shown which agent is worst off")


def _average_nash(family: Family, profile: ValueProfile) -> Expr:
    """Return the formula for the geometric mean of all agents' values in the profile."""
    product = sympy.Mul(
        *(value ** (2 * agents.size / family.n) for agents, value in profile.items())
    )
    return sympy.sqrt(sympy.together(product))


_WELFARE_FORMULAS: dict[str, Callable[[Family, ValueProfile], Expr]] = {
    UTILITARIAN: _utilitarian,
    EGALITARIAN: _egalitarian,
    AVERAGE_NASH: _average_nash,
}
