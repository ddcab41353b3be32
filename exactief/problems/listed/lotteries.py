"""The paper's LP (1): a column for each allocation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations, product
from math import factorial
from typing import Any

from ...budget import Budget
from ...errors import BadInput, LimitReached
from ...exact.rational import parse_rational
from ...model.envy import least_acceptable, margins
from ...model.instance import Allocation, Bundle, Instance, as_allocation
from ...model.welfare import EGALITARIAN, UTILITARIAN
from ..certificate import Json, decode_instance, decode_lottery
from ..partitions import MAX_NODES, Partitions
from .program import (
    ONE,
    ListedProgram,
    check_size,
    read_bound,
    read_multipliers,
    spell_allocation,
    tolerance,
)

WHOLE_ENTRIES = 250_000
"""Up to this size every allocation is listed, and past it only the candidates."""


def list_solve(certificate: Json) -> ListedProgram:
    claim, proof = certificate["claim"], certificate["proof"]
    instance, over = decode_instance(certificate["instance"]), claim["over"]
    welfare, epsilon, infeasible = _question(claim)
    n, steps = len(instance.agents), proof.get("presolve", [])
    demands = [least_acceptable(instance, agent, epsilon) for agent in range(n)]
    height = n * (n - 1) + 1
    count = factorial(n) if over == "matchings" else n ** len(instance.items)
    whole = count * height <= WHOLE_ENTRIES
    notes = [
        f'LP (1) of "On Interim Envy-Free Allocation Lotteries", for {welfare} welfare.',
        f"This is the whole LP: it has a column for each of the {count:,} {over}."
        if whole
        else f"This is NOT the whole LP. Of all {over}, it lists only the candidates: those that "
        "proportionality (Lemma 3.4) and the certificate's presolve leave. That no iEF lottery "
        "uses any other is verified by `exactief check`, and not by this file.",
        *tolerance(epsilon),
    ]
    program = ListedProgram(instance, 1, notes)
    program.add_total()
    listed = []
    for allocation in (
        _all(instance, over) if whole else _candidates(instance, over, demands, steps)
    ):
        listed.append(allocation)
        check_size(len(listed) * height)
    if not listed:
        raise LimitReached(
            f"there are too many {over} to list them all, and presolve leaves none of them, "
            "so there is no LP to export"
        )
    measure = min if welfare == EGALITARIAN else sum
    for allocation in listed:
        envy: dict[Any, Fraction] = margins(instance, allocation, epsilon)
        program.add_column(
            allocation,
            f"probability of {spell_allocation(allocation)}",
            measure(instance.utilities(allocation)),
            {ONE: 1, **envy},
        )
    program.infeasible = infeasible
    if not infeasible:
        program.lower, program.upper = read_bound(claim["lower"]), read_bound(claim["upper"])
        if claim["lottery"] is not None:
            lottery = decode_lottery(instance, claim["lottery"])
            program.point = {outcome.allocation: outcome.probability for outcome in lottery}
    if infeasible or program.upper is not None:
        # A `ceiling` or `total` proof bounds every candidate's welfare, and needs no multipliers.
        _extend_proof(program, read_multipliers(proof["upper"].get("envy", [])), demands, steps)
    return program


def _question(claim: Json) -> tuple[str, Fraction, bool]:
    """The welfare, ε, and whether there is no lottery. For the least ε, its lower bound's LP."""
    if claim["epsilon"] == "least":
        if not (lower := parse_rational(claim["lower"])):
            raise BadInput(
                "the least ε has the lower bound 0, which rests on no LP; solve with a fixed "
                "--epsilon, and export that certificate"
            )
        return UTILITARIAN, lower, True
    if claim["welfare"] not in (UTILITARIAN, EGALITARIAN):
        raise BadInput(
            f"the LP for {claim['welfare']} welfare has irrational costs, which MPS and VIPR "
            "cannot hold"
        )
    return claim["welfare"], parse_rational(claim["epsilon"]), claim["status"] == "infeasible"


def _all(instance: Instance, over: str) -> Iterator[Allocation]:
    agents, items = range(len(instance.agents)), range(len(instance.items))
    if over == "matchings":
        return map(as_allocation, permutations(items))
    return (
        tuple(tuple(j for j in items if owners[j] == i) for i in agents)
        for owners in product(agents, repeat=len(items))
    )


def _candidates(
    instance: Instance, over: str, demands: list[Fraction], steps: list[Json]
) -> Iterator[Allocation]:
    if over == "partitions":
        search = Partitions(instance, Budget())
        return (allocation for allocation, _ in search.meeting(search.at_least(demands)))
    edges = [
        {j for j, value in enumerate(row) if value >= demand}
        for row, demand in zip(instance.values, demands)
    ]
    for step in steps:
        if step["rule"] == "envy":
            edges[step["agent"]].discard(step["item"])
            continue
        crowd = set(step["agents"])
        taken = {j for i in crowd for j in edges[i]}
        if len(taken) < len(crowd):
            return iter(())
        edges = [reach if i in crowd else reach - taken for i, reach in enumerate(edges)]
    return map(as_allocation, _matchings_within(edges))


def _matchings_within(edges: list[set[int]]) -> Iterator[list[int]]:
    order = sorted(range(len(edges)), key=lambda agent: len(edges[agent]))
    partial: list[tuple[int, ...]] = [()]
    for _ in range(MAX_NODES):
        if not partial:
            return
        items = partial.pop()
        if len(items) == len(order):
            yield [item for _, item in sorted(zip(order, items))]
        else:
            free = edges[order[len(items)]].difference(items)
            partial += [(*items, item) for item in sorted(free, reverse=True)]
    raise LimitReached(f"listing the candidate matchings passed {MAX_NODES:,} steps")


def _extend_proof(
    program: ListedProgram,
    multipliers: dict[Any, Fraction],
    demands: Sequence[Fraction],
    steps: list[Json],
) -> None:
    """Make multipliers that cover the candidates cover every listed allocation.

    An allocation is struck out by some envy rows of one share (agent, bundle): by their sum if the
    share is too small, or by the row of an `envy` step. Those rows are negative on every allocation
    that has the share and was not struck out earlier, and zero on those without it. So raising
    them, from the last strike to the first, covers each allocation and uncovers none that is done.
    A `hall` step removes only edges that are in no matching.
    """
    instance, agents = program.instance, range(len(demands))
    strikes: dict[tuple[int, Bundle], list[int]] = {}
    for allocation in program.columns:
        for i, bundle in enumerate(allocation):
            if (i, bundle) not in strikes and instance.worth(i, bundle) < demands[i]:
                strikes[i, bundle] = [k for k in agents if k != i]
    for step in steps:
        if step["rule"] == "envy":
            strikes.setdefault((step["agent"], (step["item"],)), [step["other"]])
    rank = {share: position for position, share in enumerate(strikes)}
    struck: dict[int, list[Allocation]] = defaultdict(list)
    for allocation in program.columns:
        first = min(rank.get(share, len(rank)) for share in enumerate(allocation))
        struck[first].append(allocation)
    program.prove(multipliers, struck[len(rank)])
    y = program.multipliers or {}
    for (i, bundle), others in reversed(strikes.items()):
        rows, rise = [(i, bundle, k) for k in others], Fraction(0)
        for allocation, excess in program.excesses(struck[rank[i, bundle]]).items():
            entries = program.columns[allocation].entries
            rise = max(rise, excess / -sum(entries.get(row, 0) for row in rows))
        if rise:
            # Any larger rise will do, and a power of two keeps the denominators short.
            rise = Fraction(2) ** (rise.numerator.bit_length() - rise.denominator.bit_length() + 1)
            y |= {row: y.get(row, 0) + rise for row in rows if row in program.rows}
