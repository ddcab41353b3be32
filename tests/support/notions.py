"""The notions of fairness from their definitions. This shares no code with the product."""

import random
from fractions import Fraction

from tests.support import oracle, qsopt
from tests.support.oracle import worth

INTERIM, EX_POST = ("ief", "iefx", "ief1"), ("ef", "efx", "ef1", "prop", "mms")
RANGES = {"goods": (0, 6), "chores": (-6, 0), "both": (-4, 5)}


def table(seed, signs, sizes=((2, 4), (3, 3), (3, 4), (3, 5), (4, 4))):
    """A shared taste makes envy likely. Some tables have halves."""
    rng, (low, high) = random.Random(f"{signs}{seed}"), RANGES[signs]
    n, m = rng.choice(sizes)
    common, unit = [rng.randint(low, high) for _ in range(m)], rng.choice([1, 1, 2])
    return [[Fraction(c + rng.randint(low, high), unit) for c in common] for _ in range(n)]


def envy(values, notion, i, own, theirs):
    """The envy that is left after the best removal of an item, or the worst for EFX."""
    removals = [
        worth(values, i, set(theirs) - {j}) - worth(values, i, set(own) - {j})
        for j in (*theirs, *own)
        if (values[i][j] > 0 if j in theirs else values[i][j] < 0)
    ]
    if not removals or notion[-1] not in "1x":
        return worth(values, i, theirs) - worth(values, i, own)
    return min(removals) if notion[-1] == "1" else max(removals)


def maximin_shares(values):
    splits = oracle.allocations(len(values), len(values[0]), matchings=False)
    agents = range(len(values))
    return [max(min(worth(values, i, part) for part in split) for split in splits) for i in agents]


def lacks(values, notion, allocation, shares):
    """What each agent lacks in the outcome, by (agent, other agent or None)."""
    own, n = oracle.utilities(values, allocation), len(values)
    if notion == "mms":
        return {(i, None): shares[i] - own[i] for i in range(n)}
    if notion == "prop":
        handed_out = [j for bundle in allocation for j in bundle]
        return {(i, None): worth(values, i, handed_out) / n - own[i] for i in range(n)}
    pairs = ((i, k) for i in range(n) for k in range(n) if k != i)
    return {(i, k): envy(values, notion, i, allocation[i], allocation[k]) for i, k in pairs}


def rows(values, fairness, allocation, epsilon=0):
    return {
        (notion, i, allocation[i] if notion in INTERIM else None, k): epsilon - lack
        for notion in fairness
        if notion != "none"
        for (i, k), lack in lacks(values, notion, allocation, None).items()
    }


def best(values, allocations, fairness, ex_post, score, epsilon=0):
    """The optimum by QSopt_ex, or "infeasible"."""
    shares = maximin_shares(values) if "mms" in ex_post else None
    columns = [
        (score(a), {"total": 1, **rows(values, fairness, a, epsilon)})
        for a in allocations
        if all(
            lack <= 0 for notion in ex_post for lack in lacks(values, notion, a, shares).values()
        )
    ]
    return qsopt.maximise({"total": ("=", 1)}, columns)


def holds(values, notion, lottery, epsilon=0):
    """`lottery` has pairs of a probability and an allocation."""
    if notion in EX_POST:
        shares = maximin_shares(values) if notion == "mms" else None
        return all(x <= 0 for _, a in lottery for x in lacks(values, notion, a, shares).values())
    totals = {}
    for x, allocation in lottery:
        for row, entry in rows(values, [notion], allocation, epsilon).items():
            totals[row] = totals.get(row, 0) + x * entry
    return all(total >= 0 for total in totals.values())
