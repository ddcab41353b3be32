"""Judging section 5 of the paper: its separation oracle, and the results that rest
on the oracle.
"""

from __future__ import annotations

from itertools import permutations

from ...api.pairing import pairs
from ...api.result import PairsResult, Result, certified
from ...api.solving import solve
from ...matching.pair_matrix import PairIndex
from ...model.instance import Instance
from ...problems.paper_algorithm import paper_algorithm
from . import instances
from .evidence import Evidence
from .instances import ValueTable, show_table
from .verdict import ALGORITHM_REFUTED, PROOF_FAILS, Ruling, require


def oracle(evidence: Evidence) -> Ruling:
    """Refute the oracle of Theorem 5.5, with weights on which program (5) beats every matching."""
    result = _certify_gap(evidence)
    index = PairIndex(len(result.matching))
    last = len(index.pairs) - 1
    points = [
        index.matching(order)
        for order in permutations(range(last + 1))
        if all(order[last - u] == last - v for u, v in enumerate(order))
    ]
    return Ruling(
        ALGORITHM_REFUTED,
        f"On our instance with {index.n} agents, program (5) has the value {result.relaxation}, "
        f"but no matching weighs more than {result.value}. Of the program's {len(points)} "
        f"integral points, {points.count(None)} are not matchings.",
    )


def best_lottery(evidence: Evidence) -> Ruling:
    """Refute the algorithm of Theorem 5.1, with two instances on which its answer is wrong."""
    _certify_gap(evidence)
    table, other = instances.WORSE_LOTTERY, instances.NO_LOTTERY
    found, best = _algorithm_and_truth(evidence, "theorem-5.1-too-high", table)
    require(
        found.status == best.status == "optimal" and found.value > best.value,
        "the algorithm's value is above the best iEF lottery's",
    )
    invented, truth = _algorithm_and_truth(evidence, "theorem-5.1-no-lottery", other)
    require(
        invented.status == "optimal" and truth.status == "infeasible",
        "the algorithm finds a solution where there is no iEF lottery",
    )
    return Ruling(
        ALGORITHM_REFUTED,
        "The paper's algorithm relies on the faulty oracle of Theorem 5.5. On the values "
        f"{show_table(table)}, it reports a utilitarian welfare of {found.value}, but the best iEF "
        f"lottery has {best.value}. On the values {show_table(other)}, it reports a welfare of "
        f"{invented.value}, but no iEF lottery exists.",
    )


def rests_on_oracle(evidence: Evidence) -> Ruling:
    """Rule that a proof fails because it relies on the refuted oracle of Theorem 5.5."""
    result = _certify_gap(evidence)
    return Ruling(
        PROOF_FAILS,
        "The paper omits the details, and relies on the method of section 5, whose oracle can "
        f"return {result.relaxation} where the best matching has {result.value} (Theorem 5.5).",
    )


def _certify_gap(evidence: Evidence) -> PairsResult:
    """Certify that program (5) exceeds the best matching on our weights, and return the result."""
    weights = [[*e, *f, 1] for pair in instances.TRIANGLE for e, f in (pair, pair[::-1])]
    result = evidence.ask("theorem-5.5-oracle", pairs, {"n": 3, "weights": weights})
    require(
        result.status == "optimal"
        and result.relaxation is not None
        and result.relaxation > result.value,
        "program (5) exceeds the best matching",
    )
    return result


def _algorithm_and_truth(evidence: Evidence, name: str, table: ValueTable) -> tuple[Result, Result]:
    """Return the result of the paper's algorithm on the table, and then the
    true optimum's result.
    """
    found = evidence.keep(f"{name}-algorithm", certified(paper_algorithm(Instance.unnamed(table))))
    return found, evidence.ask(f"{name}-truth", solve, table)
