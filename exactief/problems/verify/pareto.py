"""Pareto-efficiency of a lottery, before the draw and after it. Payments play no part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ...budget import Budget
from ...errors import InternalFault, LimitReached
from ...exact.rational import common_denominator, format_rational
from ...lp.generation import solve_generating
from ...lp.program import Column, Infeasible, Optimum, Program
from ...lp.simplex import Simplex
from ...matching.assignment import solve_assignment
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome, expected_utilities
from ..certificate import Json, allowance, encode_numbers
from ..guided import TOTAL
from ..partitions import Partitions

MAX_EX_ANTE_AGENTS = 60
MAX_ROUNDS = 2_000
MAX_NODES = 300_000


class Pareto(NamedTuple):
    """None stands for a limit, which `warnings` names."""

    ex_ante: bool | None
    ex_post: bool | None
    proof: Json
    warnings: list[str]


def judge_pareto(instance: Instance, lottery: Lottery, matchings: bool, budget: Budget) -> Pareto:
    proof: Json = {}
    limits: dict[str, LimitReached] = {}
    ex_ante = ex_post = None
    try:
        proof["ex_ante"] = _ex_ante(instance, lottery, matchings, budget.share(Fraction(1, 2)))
        if "weights" in proof["ex_ante"]:
            # A better outcome would make a better lottery.
            return Pareto(True, True, proof, [])
        ex_ante = False
    except LimitReached as limit:
        limits["ex-ante"] = limit
    search = None if matchings else Partitions(instance, budget, MAX_NODES)
    try:
        for position, outcome in enumerate(lottery):
            budget.check()
            have = instance.utilities(outcome.allocation)
            better = _better_partition(search, have) if search else _better_matching(instance, have)
            if better is not None:
                proof["ex_post"] = {"outcome": position, "better": _encode_allocation(better)}
                chances = {o.allocation: o.probability for o in lottery if o is not outcome}
                chances[better] = chances.get(better, 0) + outcome.probability
                proof.setdefault("ex_ante", _encode_better(chances))
                return Pareto(False, False, proof, [])
        ex_post = True
        if search:
            proof["steps"] = allowance(search.nodes)
    except LimitReached as limit:
        limits["ex-post"] = limit
    return Pareto(ex_ante, ex_post, proof, [_warning(*limit) for limit in limits.items()])


def without_ex_post(certificate: Json, limit: LimitReached) -> Json:
    """The certificate with ex-post efficiency left open, so that checking it takes no search."""
    claim, proof = dict(certificate["claim"]), dict(certificate["proof"])
    claim["properties"] = claim["properties"] | {"ex_post_pareto": None}
    claim["warnings"] = [*claim.get("warnings", ()), _warning("ex-post", limit)]
    del proof["steps"]
    return certificate | {"claim": claim, "proof": proof}


def _warning(when: str, limit: LimitReached) -> str:
    return f"{when} Pareto-efficiency is undecided: {limit}"


def _ex_ante(instance: Instance, lottery: Lottery, matchings: bool, budget: Budget) -> Json:
    """Raise the sum of the expected values while nobody's falls, generating the allocations.

    If the sum cannot rise, the duals weigh the agents so that no allocation beats the lottery.
    """
    n = len(instance.agents)
    unpaid = tuple(Outcome(o.probability, o.allocation) for o in lottery)
    floors = expected_utilities(instance, unpaid)
    unit = common_denominator(value for row in instance.values for value in row)
    values = [[int(value * unit) for value in row] for row in instance.values]
    proof: Json = {}

    def column(allocation: Allocation) -> Column:
        gains = [u - floor for u, floor in zip(instance.utilities(allocation), floors)]
        return Column(allocation, sum(gains), {TOTAL: 1, **dict(enumerate(gains))})

    def best_for(weights: Sequence[Fraction]) -> Column | None:
        """An allocation that beats the lottery under these weights; if none, `proof` holds."""
        scale = common_denominator(weights)
        whole = [int(weight * scale) for weight in weights]
        table = [[w * value for value in row] for w, row in zip(whole, values)]
        proof["weights"] = encode_numbers(weights)
        if matchings:
            matching, prices = solve_assignment([dict(enumerate(row)) for row in table], 0)
            proof["prices"] = encode_numbers(Fraction(c, scale * unit) for c in prices)
            best = column(as_allocation(matching))
        else:
            owners = [bids.index(max(bids)) for bids in zip(*table)]
            bundles = (tuple(j for j, o in enumerate(owners) if o == i) for i in range(n))
            best = column(tuple(bundles))
        return best if sum(w * best.entries[i] for i, w in enumerate(whole)) > 0 else None

    def price(answer: Optimum | Infeasible) -> Iterator[Column]:
        if isinstance(answer, Infeasible):
            raise InternalFault("a lottery is worse than itself")
        if len(program.column_keys) > len(lottery) + MAX_ROUNDS:
            raise LimitReached(f"the search passed {MAX_ROUNDS:,} allocations")
        weights = [1 - answer.dual.get(i, Fraction(0)) for i in range(n)]
        if answer.value == 0 and (best := best_for(weights)):
            yield best

    if best_for([Fraction(1)] * n) is None:
        return proof
    if n > MAX_EX_ANTE_AGENTS:
        raise LimitReached(f"there are more than {MAX_EX_ANTE_AGENTS} agents")
    program = Program()
    program.add_row(TOTAL, "=", 1)
    for outcome in lottery:
        program.add_column(*column(outcome.allocation))
    answer = solve_generating(Simplex(program), price, budget)
    return _encode_better(answer.primal) if isinstance(answer, Optimum) and answer.value else proof


def _better_matching(instance: Instance, have: Sequence[Fraction]) -> Allocation | None:
    """Among the matchings that are as good for all, one that is better for as many as can be."""
    gains = [
        {item: int(value > own) for item, value in enumerate(row) if value >= own}
        for row, own in zip(instance.values, have)
    ]
    matching, _ = solve_assignment(gains, 0)
    return as_allocation(matching) if any(row[j] for row, j in zip(gains, matching)) else None


def _better_partition(search: Partitions, have: Sequence[Fraction]) -> Allocation | None:
    """As good for all, with a larger sum."""
    demands = search.at_least(have)
    tops = [max(row[item] for row in search.values) for item in reversed(search.order)]
    supply = list(accumulate(tops, initial=0))[::-1]
    total = sum(demands)
    found = search.meeting(demands, lambda so_far, given: sum(so_far) + supply[given] <= total)
    return next((allocation for allocation, _ in found), None)


def _encode_allocation(allocation: Allocation) -> list[list[int]]:
    return [list(bundle) for bundle in allocation]


def _encode_better(chances: dict[Allocation, Fraction]) -> Json:
    return {
        "better": [[format_rational(x), _encode_allocation(a)] for a, x in sorted(chances.items())]
    }
