"""Random stated rules, and what they mean, straight from the definitions."""

from fractions import Fraction as F
from itertools import product
from math import floor, gcd, lcm

from tests.checker import build
from tests.checker.version3 import rule


def signed_values(rng, n, m):
    low, high = rng.choice([(-4, 4), (-4, 0), (0, 4)])
    return [[F(rng.randint(low, high), rng.randint(1, 2)) for _ in range(m)] for _ in range(n)]


def copies(values, stated):
    """Each copy of a rule, as {edge: coefficient}, by the index of its agent or item."""
    names = build.instance(values)
    agents, items = names["agents"], names["items"]
    if "terms" in stated:
        return {0: {(agents.index(i), items.index(j)): F(c) for i, j, c in stated["terms"]}}
    found = {}
    for i, j in product(stated["agents"] or agents, stated["items"] or items):
        i, j = agents.index(i), items.index(j)
        copy = found.setdefault({None: 0, "agent": i, "item": j}[stated["each"]], {})
        copy[i, j] = F(1) if stated["measure"] == "count" else F(values[i][j])
    return found


def rows(values, rules, when=("always", "on average")):
    """The rows a(A) ≥ b of the rules that hold `when`, as {(r, c, s): (a, b)}."""
    return {
        (r, c, s): ({edge: sign * each for edge, each in copy.items()}, sign * F(stated[key]))
        for r, stated in enumerate(rules)
        if stated["when"] in when
        for c, copy in copies(values, stated).items()
        for s, (key, sign) in enumerate([("min", 1), ("max", -1)])
        if stated[key] is not None
    }


def total(coefficients, allocation):
    return sum(c for (i, j), c in coefficients.items() if j in allocation[i])


def satisfying(named_rows, allocations):
    return [A for A in allocations if all(total(a, A) >= b for a, b in named_rows.values())]


def allowed(values, rules, allocations):
    return satisfying(rows(values, rules, ["always"]), allocations)


def knapsack(n, m, a, b):
    """The sizes u by edge, and the capacity C."""
    tops = [max(a.get((i, j), F(0)) for j in range(m)) for i in range(n)]
    u = {(i, j): tops[i] - a.get((i, j), 0) for i in range(n) for j in range(m)}
    per = lcm(*(each.denominator for each in u.values()))
    grain = F(gcd(*(int(each * per) for each in u.values())), per) or 1
    return {edge: int(each / grain) for edge, each in u.items()}, floor((sum(tops) - b) / grain)


def random_rules(rng, values, allocations, when=("always", "on average"), anchor=None):
    """Most bounds lie at or just beyond the sums of one allocation, so that they bind."""
    names, anchor = build.instance(values), anchor or rng.choice(allocations)

    def some(of):
        return rng.sample(of, rng.randint(1, len(of)))

    rules = []
    for _ in range(rng.randint(1, 3)):
        if rng.random() < 0.4:
            edges = some(list(product(names["agents"], names["items"])))
            body = {"terms": [[i, j, F(rng.randint(-4, 4), rng.randint(1, 3))] for i, j in edges]}
        else:
            body = {key: rng.choice([None, some(names[key])]) for key in ("agents", "items")}
            body["measure"] = rng.choice(["count", "count", "utility"])
            body["each"] = rng.choice([None, None, "agent", "item"])
        stated = rule(None, None, rng.choice(when), **body)
        sums = [total(copy, anchor) for copy in copies(values, stated).values()]
        bounds = {
            "min": min(sums) - F(rng.randrange(3), 3),
            "max": max(sums) + F(rng.randrange(3), 2),
        }
        rules.append(stated | {key: bounds[key] for key in some(["min", "max"])})
    return build.text(rules)


def random_weights(rng, named_rows):
    return {name: F(rng.randint(0, 6), 7) for name in named_rows if rng.random() < 0.6}


def added(named_rows, weights, allocation):
    """Σ w·(a(A) − b)."""
    return sum(
        w * (total(named_rows[name][0], allocation) - named_rows[name][1])
        for name, w in weights.items()
    )


def random_hint(rng, values, rules, capacity=None):
    n, m = len(values), len(values[0])
    pricings = []
    for name in rows(values, rules, ["always"]):
        charges = [
            [rng.randrange(n), rng.randrange(m), rng.randint(0, 9)]
            for _ in range(rng.choice([0, 2, n * m]))
        ]
        if rng.random() < 0.7:
            pricings.append([*name, rng.choice([0, 1, 5, 40]), charges])
    rng.shuffle(pricings)
    return build.random_hint(rng, n, capacity) | {"knapsacks": pricings}
