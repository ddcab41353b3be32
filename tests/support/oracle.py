"""LP (1) from the definition, over every allocation. It shares no code with the product."""

from fractions import Fraction
from itertools import combinations, permutations, product

from tests.support import qsopt


def allocations(n, m, matchings):
    if matchings:
        return [tuple((j,) for j in b) for b in permutations(range(n))]
    return [
        tuple(tuple(j for j in range(m) if owner[j] == i) for i in range(n))
        for owner in product(range(n), repeat=m)
    ]


def assignments(values, seats, wanted_only=False):
    items = [[j for j, v in enumerate(row) if v or not wanted_only] for row in values]
    found = (b for b in product(*items) if all(b.count(j) <= seats[j] for j in b))
    return [tuple((j,) for j in b) for b in found]


def worth(values, agent, bundle):
    return sum((Fraction(values[agent][j]) for j in bundle), Fraction(0))


def utilities(values, allocation):
    return [worth(values, i, bundle) for i, bundle in enumerate(allocation)]


def dominates(better, worse):
    return better != worse and all(a >= b for a, b in zip(better, worse))


def envy_column(values, allocation, epsilon=0):
    return {
        (i, own, k): worth(values, i, own) - worth(values, i, theirs) + epsilon
        for i, own in enumerate(allocation)
        for k, theirs in enumerate(allocation)
        if k != i
    }


def best_by_qsopt(values, score, columns, epsilon=0):
    """The optimum, or "infeasible"."""
    return qsopt.maximise(
        {"total": ("=", 1)},
        [
            (score(utilities(values, a)), {"total": 1, **envy_column(values, a, epsilon)})
            for a in columns
        ],
    )


def best_by_vertices(values, score, columns, epsilon=0):
    """The same by trying every vertex. For a handful of columns only."""
    entries = [envy_column(values, a, epsilon) for a in columns]
    keys = {key for column in entries for key in column}
    rows = {tuple(column.get(key, 0) for column in entries) for key in keys}
    rows = sorted(row for row in rows if min(row) < 0)
    size = len(columns)
    rows += [tuple(int(j == k) for k in range(size)) for j in range(size)]
    found = []
    for tight in combinations(rows, size - 1):
        x = _solve([[*row, 0] for row in tight] + [[1] * (size + 1)])
        if x and all(sum(a * p for a, p in zip(row, x)) >= 0 for row in rows):
            found.append(sum(p * score(utilities(values, a)) for p, a in zip(x, columns)))
    return max(found, default="infeasible")


def _solve(table):
    for step in range(len(table)):
        swap = next((r for r in range(step, len(table)) if table[r][step]), None)
        if swap is None:
            return None
        table[step], table[swap] = table[swap], table[step]
        lead = table[step] = [Fraction(a) / table[step][step] for a in table[step]]
        table = [r if r is lead else [a - r[step] * b for a, b in zip(r, lead)] for r in table]
    return [row[-1] for row in table]
