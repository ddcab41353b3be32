"""Seeded tables of values, in families that differ in their ties and in how much agents agree."""

import itertools
import random


def _rows(row):
    return lambda rng, n: [row(rng, n) for _ in range(n)]


def _points(rng, n):
    cuts = [0, *sorted(rng.randint(0, 1000) for _ in range(n - 1)), 1000]
    return [high - low for low, high in itertools.pairwise(cuts)]


def _common(rng, n):
    shared = [rng.randint(0, 30) for _ in range(n)]
    return [[value + rng.randint(0, 70) for value in shared] for _ in range(n)]


def _picky(rng, n):
    disliked = rng.sample(range(n), 2)
    return [0 if j in disliked else rng.randint(85, 100) for j in range(n)]


def wishes(rng, n, m=None):
    """Item j is wished for in proportion to 1 / √(j + 1)."""
    rows = [[0] * (m or n) for _ in range(n)]
    for row in rows:
        for score in range(5, 0, -1):
            weights = [0 if value else (j + 1) ** -0.5 for j, value in enumerate(row)]
            row[rng.choices(range(len(row)), weights)[0]] = score
    return rows


def _bids(rng, n):
    popular = rng.sample(range(n), n // 4)
    return [
        [
            2 if rng.random() < (0.3 if j in popular else 0.02) else int(rng.random() < 0.6)
            for j in range(n)
        ]
        for _ in range(n)
    ]


def uniform(rng, n, m=None):
    return [[rng.randint(0, 100) for _ in range(m or n)] for _ in range(n)]


def _twins(rng, n):
    rows = uniform(rng, n)
    return [rows[i // 2] for i in range(n)]


def _skewed(rng, n):
    return [
        [value * scale for value in row]
        for row in uniform(rng, n)
        for scale in [10 ** rng.randint(0, 8)]
    ]


def five_rules(n, seed):
    """The rows of a rules file for an n × n table: a ban, two limits, a floor and a chance."""
    rng = random.Random(f"five-rules{n}-{seed}")

    def some(prefix, count):
        return ";".join(f"{prefix}{k}" for k in sorted(rng.sample(range(n), count)))

    return [
        ["name", "agents", "items", "min", "max", "when"],
        ["forbidden", some("a", 1), some("i", 2), "", 0, "always"],
        ["apart", some("a", 2), some("i", n // 2), "", 1, "always"],
        ["quota", some("a", n // 2), some("i", n // 3), "", n // 6, "always"],
        ["floor", some("a", n // 3), some("i", n // 3), 1, "", "always"],
        ["chance", some("a", 1), some("i", n // 2), "1/2", "", "on average"],
    ]


FAMILIES = {
    "uniform": uniform,
    "likert": _rows(lambda rng, n: [rng.randint(0, 4) for _ in range(n)]),
    "points": _rows(_points),
    "common": _common,
    "ranks": _rows(lambda rng, n: rng.sample(range(n), n)),
    "picky": _rows(_picky),
    "wishes": wishes,
    "bids": _bids,
    "twins": _twins,
    "skewed": _skewed,
}


def table(family, n, seed):
    return FAMILIES[family](random.Random(f"{family} {n} {seed}"), n)


def welfare(family):
    return "egalitarian" if family == "skewed" else "utilitarian"


def _orders(rng, n, m, skew):
    """Each agent's order of m items, in which item j tends to come early as (j + 1) ** -skew."""
    return (sorted(range(m), key=lambda j: rng.expovariate((j + 1) ** -skew)) for _ in range(n))


def goods(n, m, seed):
    """About 1,000 points each over m goods, with a shared taste."""
    rng = random.Random(f"goods{n}x{m}-{seed}")
    base = [rng.expovariate(1) for _ in range(m)]
    rows = [[b * rng.expovariate(1) for b in base] for _ in range(n)]
    return [[round(1000 * x / sum(row)) for x in row] for row in rows]


def students(n, seed):
    """Five wishes each, scored 5 to 1, among 1.5 n projects."""
    m = n * 3 // 2
    tops = (order[:5] for order in _orders(random.Random(f"students{n}-{seed}"), n, m, 0.4))
    return [[5 - top.index(j) if j in top else 0 for j in range(m)] for top in tops]


def workshops(n, seed):
    """Everyone scores six workshops 6 to 1. Each has n / 5 seats."""
    orders = _orders(random.Random(f"workshops{n}-{seed}"), n, 6, 0.7)
    return [[6 - order.index(j) for j in range(6)] for order in orders]
