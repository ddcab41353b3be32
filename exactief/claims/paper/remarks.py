"""Judging the sentences beside the numbered statements that need a correction or a caveat."""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations

from ...api.decomposing import decompose
from ...api.payments import rent, subsidy
from ...api.solving import solve
from ...errors import BadInput
from . import instances
from .evidence import Evidence, join_with_and, write_matching
from .instances import show_table
from .verdict import CERTIFICATE, REFUTED, Ruling, Unconfirmed, require


def square_instances(evidence: Evidence) -> Ruling:
    """Refute that matchings suffice when there are as many items as agents, by an idle agent."""
    table, name = instances.IDLE_AGENT, "remark-square-instances"
    split = evidence.verify(f"{name}-envy-free", table, "-a-b+c", bundles=True)
    require(split.properties.ex_post_ef, "{}, {a}, {b, c} is envy-free")
    matchings = evidence.ask(f"{name}-no-lottery", solve, table)
    require(matchings.status == "infeasible", "no lottery over matchings is iEF")
    return Ruling(
        REFUTED,
        f"On our instance {show_table(table)}, the allocation {{}}, {{a}}, {{b, c}} is envy-free, "
        "and so proportional, while no lottery over matchings is iEF. This takes an agent who "
        "values nothing, which the normalised values of the paper's examples rule out.",
    )


def envy_free_welfare(evidence: Evidence) -> Ruling:
    """Refute that an envy-free matching has the greatest welfare, by a partition that has more."""
    table, name = instances.BUNDLES_WIN, "remark-envy-free-welfare"
    matching = evidence.verify(f"{name}-matching", table, "a-b-c")
    require(matching.properties.ex_post_ef, "a-b-c is envy-free")
    best = evidence.ask(f"{name}-partitions", solve, table, bundles=True)
    require(
        best.status == "optimal" and best.unconstrained and best.value < best.unconstrained,
        "some partition has more welfare than every envy-free allocation",
    )
    return Ruling(
        REFUTED,
        f"On our instance {show_table(table)}, a-b-c is envy-free and no envy-free allocation has "
        f"utilitarian welfare above {best.value}, but a partition has {best.unconstrained}. If "
        "only matchings are compared, as the authors presumably mean, the sentence is right.",
    )


def two_agents(evidence: Evidence) -> Ruling:
    """Refute that iEF implies Pareto efficiency for two agents, by an instance with three items."""
    table = instances.TWO_AGENTS
    found = evidence.verify("remark-two-agents", table, "a-b+c").properties
    require(found.ief and found.ex_post_pareto is False, "{a}, {b, c} is iEF and dominated")
    return Ruling(
        REFUTED,
        f"On our instance {show_table(table)}, the allocation {{a}}, {{b, c}} is envy-free, so "
        "iEF, and is dominated. The paper's argument is for matching instances, and this has "
        "three items.",
    )


def odd_size(evidence: Evidence) -> Ruling:
    """Certify that a centro-symmetric matrix of odd size may have no centro-symmetric
    decomposition.
    """
    table = instances.ODD_SIZE
    try:
        result = evidence.keep("remark-odd-size", decompose(table, centrosymmetric=True))
    except BadInput as fault:
        raise Unconfirmed(fault) from None
    require(result.status == "impossible", "the matrix has no such decomposition")
    return Ruling(
        CERTIFICATE,
        f"Our matrix {show_table(table)} is centro-symmetric and doubly stochastic, but has no "
        "such decomposition, as its centre is not 1. The paper needs only even N.",
    )


def envy_freeable(evidence: Evidence) -> Ruling:
    """Refute that only a-b-c and a-c-b are envy-freeable in Example 6.6, by listing other
    matchings.
    """
    table, found = instances.TABLE_2_RIGHT, []
    for matching in map(write_matching, permutations(range(len(table)))):
        name = f"remark-envy-freeable-{matching.replace('-', '')}"
        trial = Evidence()
        if trial.verify(name, table, matching, payments="A").status == "optimal":
            found.append(matching)
            evidence.files.update(trial.files)
    require(set(found) - {"a-b-c", "a-c-b"}, "another matching is envy-freeable")
    return Ruling(
        REFUTED,
        f"On {show_table(table)}, each of {join_with_and(found)} is envy-freeable. The "
        "example's figures and its conclusion are unaffected.",
    )


def lp_is_a_bound(evidence: Evidence) -> Ruling:
    """Certify that LP (14) can be below the least subsidy, while ε-iEF payments reach its value."""
    table, epsilon = instances.LP_TOO_LOW, Fraction(1, 1000)
    exact = evidence.ask("remark-lp-14-exact", subsidy, table)
    if (program := exact.relaxation) is None:
        raise Unconfirmed("LP (14) was not solved")
    require(
        exact.status == "optimal" and exact.value is not None and program < exact.value,
        "LP (14) is below the least subsidy",
    )
    relaxed = evidence.ask("remark-lp-14-relaxed", subsidy, table, epsilon=epsilon)
    require(
        relaxed.achieved is not None and relaxed.achieved <= program,
        "an ε-iEF pair costs no more than LP (14)",
    )
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)}, LP (14) gives {program} and the least subsidy is "
        f"{exact.value}. The authors note that the LP may pay in matchings of probability 0, and "
        f"settle for ε-iEF. With ε = {epsilon} a pair costs at most {program}, as Lemma 6.11 says.",
    )


def no_least_subsidy(evidence: Evidence) -> Ruling:
    """Certify an instance in which no iEF lottery with payments attains the infimum of the
    subsidies.
    """
    table = instances.NO_LEAST_SUBSIDY
    result = evidence.ask("remark-no-optimum-subsidy", subsidy, table)
    require(result.status == "unattained", "no pair attains the least subsidy")
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)}, iEF pairs come arbitrarily close to a subsidy of "
        f"{result.value}, and none reaches it. So OPT in Theorem 6.9 cannot be a minimum over "
        "iEF pairs. Lemma 6.11 uses the value of LP (14).",
    )


def no_fair_rent(evidence: Evidence) -> Ruling:
    """Certify an instance and a rent that have no iEF division with payments ≤ 0."""
    table, total = instances.NO_FAIR_RENT, instances.LOW_RENT
    result = evidence.ask("remark-no-optimum-rent", rent, table, total)
    require(result.status == "infeasible", "there is no iEF pair")
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)} with a rent of {total}, no pair with payments ≤ 0 is "
        "iEF. So OPT in Theorem 6.12 cannot be a maximum over iEF pairs there.",
    )
