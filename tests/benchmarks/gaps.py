"""Hunt for large differences between A-, B- and C-payments.

Run with `python -m tests.benchmarks.gaps FOLDER AGENTS SECONDS SEED`. Each goal gets an equal share
of the time, and a record's two certificates in the folder are replaced if the hunt beats them.

Each agent's values add up to 1, and so does the rent. A difference compares what the checker proves
that the worse kind cannot beat with what pairs of the better kind come to, so the true one is at
least as large. Ratios are not searched: our Theorem C shows that none is bounded.
"""

import sys
from fractions import Fraction
from itertools import accumulate, pairwise, product
from pathlib import Path
from typing import NamedTuple

import exactief
from exactief import measure, premise, strategies

TOTAL = 120  # Values are multiples of 1/TOTAL.
GAP = Fraction(1, 100)
SECONDS_PER_PROBLEM = 2
PROBLEMS = ("subsidy", "rent")
ORDERS = ("AB", "BA", "AC", "BC")  # The worse kind comes first, and C is never the worse.


class Goal(NamedTuple):
    """With `only`, the goal is a rent that only the better kind of payments can divide."""

    problem: str
    order: str
    only: bool = False


def difference(worse, better):
    """Return the least by which the optima of two results differ."""
    if better["problem"] == "subsidy":
        return worse.lower - better.value
    return better.value - worse.upper


def size_of(goal, worse, better):
    return better.value if goal.only else difference(worse, better)


def paths(folder, problem, order, n, only=False):
    """Return the paths of a record's certificates, for the worse kind and for the better."""
    name = f"{problem}-{order[1]}-{'without' if only else 'beats'}-{order[0]}-n{n}"
    return [folder / f"{name}-{kind}.json".lower() for kind in order]


def rounded(instance):
    """Return the instance with each row in multiples of 1/TOTAL that still add up to 1."""
    cuts = ([round(TOTAL * x) for x in accumulate(row, initial=0)] for row in instance.values)
    return exactief.Instance.unnamed(
        [[Fraction(b - a, TOTAL) for a, b in pairwise(c)] for c in cuts]
    )


def answer(problem, kind, instance):
    options = {"payments": kind, "gap": GAP, "time_limit": SECONDS_PER_PROBLEM}
    if problem == "subsidy":
        return exactief.subsidy(instance, **options)
    return exactief.rent(instance, 1, **options)


def hunt_record(folder, goal, tables, **options):
    """Hunt among the tables, and return the record if it is positive and beats the folder's."""

    @measure(tables)
    def size(instance):
        better = answer(goal.problem, goal.order[1], instance)
        # An envy-free split is a pair of every kind, so no kind is worse than it.
        premise(better.value is not None and better.value != better.envy_free)
        worse = answer(goal.problem, goal.order[0], instance)
        premise((worse.status == "infeasible") == goal.only)
        return size_of(goal, worse, better)

    found = exactief.hunt(size, **options)
    if found.case is None or not (goal.only or found.value > 0):
        return None
    files = paths(folder, goal.problem, goal.order, len(found.case["instance"].agents), goal.only)
    if files[0].exists() and size_of(goal, *map(exactief.check, files)) >= found.value:
        return None
    for result, path in zip(reversed(found.certificates), files):
        result.save(path)
    return found


def main(folder, n, seconds, seed):
    folder.mkdir(exist_ok=True)
    tables = strategies.instances(agents=n, largest=TOTAL, normalised=True).map(rounded)
    goals = [Goal(*each) for each in product(PROBLEMS, ORDERS)]
    goals += [Goal("rent", order, only=True) for order in ORDERS]
    for goal in goals:
        found = hunt_record(folder, goal, tables, time_limit=seconds / len(goals), seed=seed)
        print(*goal, f"new record {float(found.value):.4f}" if found else "no record", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
