"""A `dual` or `farkas` proof shows that W(A) + L(A) ≤ 0 for every candidate A.

The objective's only term in the Lagrangian L is −z. The rest of L has an expectation ≥ 0 under
every fair lottery that meets the rules, so the expected welfare W is at most z. A `farkas` proof
has W = 0 and z < 0, so there is no such lottery.
"""

from collections.abc import Iterator
from functools import cache, partial
from math import prod

from .candidates import Candidates
from .instance import Allocation, Edge, allocation_of
from .lagrangian import Lagrangian
from .limits import length
from .objectives import ObjectiveTerms
from .reader import Field
from .search import read_hints, search
from .welfare import TOTALS, Real, Welfare

NASH_SCALE = 2**64  # The scale of a search for Nash welfare whose hint names none.


def check_dual(proof: Field, candidates: Candidates, welfare: Welfare) -> Real:
    """Return the bound z, or reject if a candidate exceeds it.

    Integers that can only overstate W + L find the suspects, which are then evaluated exactly.
    """
    question, instance = candidates.question, candidates.question.instance
    proof.keys("by envy bound", " ".join(["hints", *(rule.proof_key for rule in question.rules)]))
    z = welfare.read(proof["bound"])
    minus_z = ObjectiveTerms({g: -c for g, c in z.items()}, [], [])
    lagrangian = Lagrangian(question, proof, minus_z, reals=welfare)
    if question.space.one_each and welfare.name != "average-nash":
        suspects = _searched(proof, candidates, welfare, lagrangian)
    else:
        suspects = _listed(candidates, welfare, lagrangian)
    for allocation in suspects:
        if not question.allows_outcome(allocation):
            continue  # No lottery that meets the rules has this outcome.
        values = instance.own_values(allocation)
        total = lagrangian.exactly(allocation, values)
        for g, c in welfare.of(values).items():
            total[g] = total.get(g, 0) + c
        if (excess := welfare.excess(total, {})) is not None:
            name, amount = instance.words.allocation(allocation), welfare.show(excess)
            proof.reject(f"the allocation {name} exceeds the bound by {amount}")
    return z


def _searches(candidates: Candidates, welfare: Welfare) -> Iterator[tuple[list[Edge], int]]:
    """Yield the edges of each search, and the welfare that it adds to the weights of the edges.

    A welfare that is a sum takes one search, over all edges. Egalitarian welfare takes one for each
    value e: an assignment whose least value is e lies within the edges of value ≥ e.
    """
    edges, values = candidates.edges(), candidates.question.instance.values
    if welfare.name != "egalitarian":
        yield edges, 0
        return
    for least in sorted({values[i][j] for i, j in edges}):
        if least > min(map(max, values)):
            return  # Some agent has no edge left.
        yield [(i, j) for i, j in edges if values[i][j] >= least], least


def _searched(
    proof: Field, candidates: Candidates, welfare: Welfare, lagrangian: Lagrangian
) -> Iterator[Allocation]:
    """Yield every candidate assignment that may have W + L > 0, for a pairwise welfare."""
    space, all_edges, precision = (
        candidates.question.space,
        candidates.edges(),
        lagrangian.precision,
    )
    instance, budget = space.instance, space.instance.budget
    budget.table(len(all_edges) * (length(precision) + instance.length - 1), "the edge weights")
    gain = cache(partial(welfare.gain, precision=precision))
    pairs = lagrangian.pair_weights(all_edges, [0] * instance.n, 1)
    products = sum(lagrangian.rows_by_share) * max(map(len, candidates.reach))
    searches, hints = _searches(candidates, welfare), read_hints(proof, space.seats)
    for (edges, least), hint in zip(searches, hints, strict=False):
        if welfare.nash and hint.scale is None:
            hint = hint._replace(scale=NASH_SCALE)
        linear = {
            (i, j): gain(instance.values[i][j]) + lagrangian.edge_weight(i, j) for i, j in edges
        }
        bound, unit = -lagrangian.constant - least * precision, precision * instance.unit
        budget.work(len(all_edges) + products * lagrangian.length * instance.length)
        yield from map(allocation_of, search(space.seats, linear, pairs, bound, unit, hint, budget))


def _listed(
    candidates: Candidates, welfare: Welfare, lagrangian: Lagrangian
) -> Iterator[Allocation]:
    """Yield every candidate that may have W + L > 0, by trying all candidates."""
    question, precision = candidates.question, lagrangian.precision
    instance, n = question.instance, question.instance.n
    gain = cache(partial(welfare.gain, precision=precision))
    size = n * (1 + max(lagrangian.rows_by_share, default=0)) * lagrangian.length * instance.length
    if question.rules and not question.space.one_each:
        size += instance.m  # A rule looks at every edge of a partition.
    for allocation, values in candidates.every():
        instance.budget.work(size)
        room = -lagrangian.at_most(allocation, values)  # At most what is left for the welfare.
        if welfare.name == "average-nash":  # The precision is a power of 2.
            instance.budget.long_work(n * max(room, max(values) * precision).bit_length())
            fits = room >= 0 and prod(values) << (precision.bit_length() - 1) * n <= room**n
        elif welfare.name == "log-nash":
            fits = sum(map(gain, values)) <= room
        else:
            fits = TOTALS[welfare.name](values) * precision <= room
        if not fits:
            yield allocation
