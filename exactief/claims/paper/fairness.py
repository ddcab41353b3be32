"""Judging section 3 of the paper, which compares iEF with other notions of fairness."""

from __future__ import annotations

from ...api.payments import subsidy
from ...api.solving import solve
from . import families, instances
from .bands import evaluate
from .evidence import Evidence, instance_and_lottery
from .instances import show_table
from .lotteries import prove_ief, prove_normalised, prove_profile
from .samples import certify_lottery, sample_sizes
from .verdict import CERTIFICATE, SYMBOLIC, Ruling, require


def ief_without_envy_freeness(evidence: Evidence) -> Ruling:
    """Certify Lemma 3.3: Table 1 left has an iEF lottery but no envy-free allocation."""
    table = instances.TABLE_1_LEFT
    lottery = evidence.verify("lemma-3.3-lottery", table, "a-b-c", "a-c-b")
    require(lottery.status == "ief", "the paper's lottery is iEF")
    needed = evidence.ask("lemma-3.3-no-envy-free", subsidy, table).envy_free
    require(needed, "no matching is envy-free")
    require(all(map(any, table)), "every agent values some item")
    return Ruling(
        CERTIFICATE,
        f"On Table 1 left, {show_table(table)}, the lottery of a-b-c and a-c-b is iEF. No matching "
        f"is envy-free with a subsidy below {needed}, and any other allocation leaves an agent "
        "with nothing, and so envious.",
    )


def proportional_without_ief(evidence: Evidence) -> Ruling:
    """Certify Lemma 3.5: Table 1 right has a proportional matching but no iEF lottery."""
    table = instances.TABLE_1_RIGHT
    matching = evidence.verify("lemma-3.5-proportional", table, "a-c-b")
    require(matching.properties.proportional, "a-c-b is proportional")
    best = evidence.ask("lemma-3.5-no-lottery", solve, table, bundles=True)
    require(best.status == "infeasible", "there is no iEF lottery")
    return Ruling(
        CERTIFICATE,
        f"On Table 1 right, {show_table(table)}, a-c-b is proportional, and no lottery over "
        "matchings or other partitions is iEF.",
    )


def envy_is_reached(evidence: Evidence) -> Ruling:
    """Prove that Lemma 3.6 is tight: for every n, some iEF lottery has an outcome with envy 1 -
    2/n.
    """
    family = families.LEMMA_3_6
    prove_normalised(family)
    profile = prove_profile(family, family.chances)
    envy = prove_ief(family, profile)
    amount = 1 - 2 / family.n
    # Every item is given out, so agent 1 sees somebody hold any item that is better than theirs.
    first, domain, values = next(family.rows(family.values))
    require(
        any(domain.equal(value.entry - profile[first], amount) for value in values),
        f"agent 1 envies another by {amount}",
    )
    for point in family.samples:
        result = certify_lottery(evidence, "lemma-3.6", family, point, profile, envy)
        instance, lottery = instance_and_lottery(result)
        greatest = max(
            max(row) - own
            for each in lottery
            for row, own in zip(instance.values, instance.utilities(each.allocation))
        )
        require(greatest == evaluate(amount, point), f"the greatest envy matches {amount}")
    return Ruling(
        SYMBOLIC,
        f"For every n ≥ {family.least} our instance has an iEF lottery in which agent 1 always "
        f"gets {profile[first]} and envies another by {amount}. Certificates agree for "
        f"{sample_sizes(family)}.",
    )
