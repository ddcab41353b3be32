"""A `dual` or `farkas` proof shows that W(A) + L(A) ≤ 0 for every candidate A.

The objective's terms in the Lagrangian L are −z and any part of the welfare that W leaves out. The
rest of L has an expectation ≥ 0 under every fair lottery that meets the rules, so the welfare is
at most z. A `farkas` proof has no welfare and z < 0, so there is no such lottery.

The module that searches by named bundles is loaded only for a proof that needs it.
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
from .text import show
from .welfare import TOTALS, Real, Welfare, zero_welfare

NASH_SCALE = 2**64  # The scale of a search for Nash welfare whose hint names none.
LINEAR = ("utilitarian", "zero")  # These welfares are sums over the edges of a partition.


def check_dual(proof: Field, candidates: Candidates, welfare: Welfare) -> Real:
    """Return the bound z, or reject if a candidate exceeds it."""
    question = candidates.question
    optional = f"hints search {question.multiplier_keys}"
    if "ex-ante" in question.fairness.notions and not candidates.plain:
        optional += " expected_envy"
    proof.keys(f"by envy bound {welfare.dual_keys}", optional)
    if candidates.plain and proof["envy"].entries():
        proof["envy"].reject("must be empty in a proof that leaves fairness aside")
    if question.fairness.interim is None and proof["envy"].entries():
        proof["envy"].reject("must be empty, since no interim notion is asked for")
    z = welfare.read(proof["bound"])
    rest, on_values, on_edges = welfare.in_dual(proof)
    if "search" in proof:
        proof["search"].needs_version(3)
        proof["search"].choice("named")
        if question.space.one_each or rest.name not in LINEAR:
            proof["search"].reject("applies only over partitions, to a sum over the items")
    terms = ObjectiveTerms({g: -c for g, c in z.items()}, on_values, [], on_edges)
    check_lagrangian(proof, candidates, rest, Lagrangian(question, proof, terms, reals=rest))
    return z


def check_farkas(proof: Field, candidates: Candidates) -> None:
    """Reject unless no lottery meets the rules and, unless the candidates are plain, is fair."""
    proof["by"].choice("farkas")
    if (z := proof["bound"].rational()) >= 0:
        proof["bound"].reject(f"must be negative, but is {show(z)}")
    check_dual(proof, candidates, zero_welfare(candidates.instance))


def check_lagrangian(
    proof: Field, candidates: Candidates, welfare: Welfare, lagrangian: Lagrangian
) -> None:
    """Reject the proof if some candidate has W + L > 0.

    Integers that can only overstate W + L find the suspects, which are then evaluated exactly.
    """
    question, instance = candidates.question, candidates.question.instance
    if question.space.one_each and welfare.name != "average-nash":
        suspects = _searched(proof, candidates, welfare, lagrangian)
    elif (candidates.plain or "search" in proof) and welfare.name in LINEAR:
        from .named import named_suspects

        suspects = named_suspects(candidates, welfare.gain(1, lagrangian.precision), lagrangian)
    else:
        suspects = _listed(candidates, welfare, lagrangian)
    for allocation in suspects:
        if not (question.allows_outcome(allocation) and candidates.admit(allocation)):
            continue  # No lottery that counts has this outcome.
        values = instance.own_values(allocation)
        total = lagrangian.exactly(allocation, values)
        for g, c in welfare.of(values).items():
            total[g] = total.get(g, 0) + c
        if (excess := welfare.excess(total, {})) is not None:
            name, amount = instance.words.allocation(allocation), welfare.show(excess)
            proof.reject(f"the allocation {name} exceeds the bound by {amount}")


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
    knapsacks, size = candidates.question.knapsacks, max(length(precision), lagrangian.length)
    budget.table(len(all_edges) * (size + instance.length - 1), "the edge weights")
    gain = cache(partial(welfare.gain, precision=precision))
    pairs = lagrangian.pair_weights(all_edges, [0] * instance.n, 1)
    products = sum(lagrangian.rows_by_share) * max(map(len, candidates.reach))
    searches, hints = _searches(candidates, welfare), read_hints(proof, space.seats, knapsacks)
    for (edges, least), hint in zip(searches, hints, strict=False):
        if welfare.nash and hint.scale is None:
            hint = hint._replace(scale=NASH_SCALE)
        linear = {
            (i, j): gain(instance.values[i][j]) + lagrangian.edge_weight(i, j) for i, j in edges
        }
        bound, unit = -lagrangian.constant - least * precision, precision * instance.unit
        budget.work(len(all_edges) + products * lagrangian.length * instance.length)
        found = search(space.seats, linear, pairs, bound, unit, hint, budget, knapsacks)
        yield from map(allocation_of, found)


def _listed(
    candidates: Candidates, welfare: Welfare, lagrangian: Lagrangian
) -> Iterator[Allocation]:
    """Yield every candidate that may have W + L > 0, by trying all candidates."""
    question, precision = candidates.question, lagrangian.precision
    instance, n = question.instance, question.instance.n
    gain = cache(partial(welfare.gain, precision=precision))
    size = n * (1 + max(lagrangian.rows_by_share, default=0)) * lagrangian.length * instance.length
    if (question.rules or lagrangian.weighs_edges) and not question.space.one_each:
        size += instance.m  # Rules and edge weights look at every edge of a partition.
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
