"""Certificates built by brute force, straight from the definitions."""

import copy
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import permutations, product

from tests.support import oracle
from tests.support.oracle import dominates, worth

ITEMS = "abcdefghijklmnopqrstuvwxyz"
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
GONE = object()


def text(value):
    """The same data with rationals as strings and tuples as lists."""
    if isinstance(value, dict):
        return {key: text(each) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return [text(each) for each in value]
    return str(value) if isinstance(value, Fraction) else value


def table(rows):
    return [[Fraction(value) for value in row.split()] for row in rows.split(",")]


def instance(values):
    return {
        "agents": [str(i + 1) for i in range(len(values))],
        "items": [ITEMS[j] if j < len(ITEMS) else f"item {j}" for j in range(len(values[0]))],
        "values": [[str(value) for value in row] for row in values],
    }


def certificate(values, claim, proof):
    data = values if isinstance(values, dict) else instance(values)
    document = {"format": "exactief-certificate", "version": 1, "instance": data}
    return text(document | {"claim": claim, "proof": proof})


def edited(document, edits):
    """A copy with the value at each dotted path replaced, or removed for `GONE`."""
    document = copy.deepcopy(document)
    for path, value in edits.items():
        *parents, last = path.split(".")
        at = document
        for key in parents:
            at = at[int(key) if isinstance(at, list) else key]
        last = int(last) if isinstance(at, list) else last
        if value is GONE:
            del at[last]
        else:
            at[last] = text(value)
    return document


def by_agent(numbers):
    return {str(i + 1): str(number) for i, number in enumerate(numbers)}


def outcome(probability, bundles, payments=None):
    """Bundles are letters, with spaces between agents and `-` for nothing."""
    allocation = {str(i + 1): list(each.strip("-")) for i, each in enumerate(bundles.split())}
    entry = {"probability": str(probability), "allocation": allocation}
    return entry if payments is None else entry | {"payments": by_agent(payments)}


def letters(allocation):
    return " ".join("".join(ITEMS[j] for j in bundle) or "-" for bundle in allocation)


def assignments(n, capacity):
    every = product(range(len(capacity)), repeat=n)
    return [b for b in every if all(b.count(j) <= capacity[j] for j in b)]


def seated(document, capacity, wanted_only=False):
    """The same certificate, over assignments."""
    claim = {"claim.capacity": dict(zip(ITEMS, capacity)), "claim.wanted_only": wanted_only}
    return edited(document, claim | {"version": 2, "claim.over": "assignments"})


def allocations(n, m, over):
    """`over` may be a list of assignments."""
    if isinstance(over, list):
        return [tuple((j,) for j in b) for b in over]
    return oracle.allocations(n, m, over == "matchings")


def own(values, allocation):
    return [worth(values, i, bundle) for i, bundle in enumerate(allocation)]


def weighed(values, y, allocation, epsilon=0, p=None):
    """Y(A, p), for multipliers {(i, S, k): y}."""
    p = p or [0] * len(values)
    return sum(
        weight * (worth(values, i, held) + p[i] - worth(values, i, allocation[k]) - p[k] + epsilon)
        for (i, held, k), weight in y.items()
        if allocation[i] == held
    )


def multipliers(y):
    return [[i, held, k, weight] for (i, held, k), weight in y.items()]


def random_values(rng, n, m, low=0):
    return [[Fraction(rng.randint(low, 4), rng.randint(1, 2)) for _ in range(m)] for _ in range(n)]


def random_multipliers(rng, everything):
    shares = sorted({share for allocation in everything for share in enumerate(allocation)})
    return {
        (i, held, k): Fraction(rng.randint(0, 5), rng.randint(1, 7))
        for i, held in shares
        for k in range(len(everything[0]))
        if k != i and rng.random() < 0.5
    }


def random_capacity(rng, n):
    """Half of the time, no seat is spare."""
    m = rng.randint(1, min(n, 4))
    if rng.random() < 0.5:
        capacity = [1] * m
        for _ in range(n - m):
            capacity[rng.randrange(m)] += 1
        return capacity
    capacity = rng.choices([1, 1, 1, 2, 2, 3, 10**6, 10**100], k=rng.randint(1, 5))
    return capacity if sum(capacity) >= n else random_capacity(rng, n)


def random_hint(rng, n, capacity=None):
    m, low = len(capacity or range(n)), 0 if capacity and sum(capacity) > n else -9

    def numbers(size, low):
        return [rng.randint(low, 9) for _ in range(size)]

    shifts = [
        [rng.randrange(n), rng.randrange(m), numbers(n, -9), numbers(m, low)] for _ in range(2 * n)
    ]
    hint = {"scale": str(rng.choice([1, 3, 1000])), "shifts": shifts, "prices": numbers(m, low)}
    return {key: value for key, value in hint.items() if rng.random() < 0.6}


def exponents(values):
    found = Counter()
    for value in values:
        for number, sign in ((value.numerator, 1), (value.denominator, -1)):
            for prime in PRIMES:
                while number % prime == 0:
                    number //= prime
                    found[prime] += sign
            assert number == 1
    return found


def nash(welfare, values):
    """One allocation's Nash welfare, as {g: c}."""
    if 0 in values:
        return {}
    if welfare == "log-nash":
        return exponents(values)
    outside, inside = Fraction(1), 1
    for prime, e in exponents(values).items():
        outside *= Fraction(prime) ** (e // len(values))
        inside *= prime ** (e % len(values))
    return {inside: outside}


def expression(welfare, real, n):
    form = "{c}*log({g})" if welfare == "log-nash" else "{c}*{g}**(1/{n})"
    terms = [form.format(c=c, g=g, n=n) if g > 1 else str(c) for g, c in sorted(real.items()) if c]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def approximate(welfare, real, n, digits=120):
    with localcontext() as context:
        context.prec = digits
        return sum(
            c * Fraction(Decimal(g).ln() if welfare == "log-nash" else g ** (1 / Decimal(n)))
            for g, c in real.items()
        )


def verified(values, draws, over="matchings", epsilon=0):
    """A `verify` certificate for the draws (probability, allocation, payments or None)."""
    n, agents = len(values), range(len(values))
    paid = draws[0][2] is not None
    seen = [
        [[worth(values, i, a[k]) + (p[k] if paid else 0) for k in agents] for i in agents]
        for _, a, p in draws
    ]

    def mean(i, k, held=None):
        rows = [(x, s[i][k]) for (x, a, _), s in zip(draws, seen) if held in (None, a[i])]
        return sum(x * value for x, value in rows) / sum(x for x, _ in rows)

    rows = [
        (mean(i, k, a[i]) - mean(i, i, a[i]), i, a[i], k)
        for _, a, _ in draws
        for i, k in permutations(agents, 2)
    ]
    worst = None
    if rows:
        amount, i, held, k = max(rows)
        bundle = [ITEMS[j] for j in held]
        worst = {"agent": str(i + 1), "bundle": bundle, "other": str(k + 1), "amount": amount}
    improvements = [
        {"outcome": t, "better": b}
        for t, (_, a, _) in enumerate(draws)
        for b in allocations(n, len(values[0]), over)
        if dominates(own(values, b), own(values, a))
    ]
    welfare = {
        "utilitarian": sum(x * sum(own(values, a)) for x, a, _ in draws),
        "egalitarian": sum(x * min(own(values, a)) for x, a, _ in draws),
    }
    for name in ("log-nash", "average-nash"):
        real = Counter()
        for x, a, _ in draws:
            real.update({g: x * c for g, c in nash(name, own(values, a)).items()})
        welfare[name] = expression(name, real, n)
    if any(0 in own(values, a) for _, a, _ in draws):
        welfare["log-nash"] = None
    kinds = None
    if paid:
        pay = [(i, a[i], p[i]) for _, a, p in draws for i in agents]
        kinds = [
            kind
            for at, kind in enumerate("AB")
            if all(u[2] == w[2] for u in pay for w in pay if u[at] == w[at])
        ] + ["C"]
    ief = all(row[0] <= epsilon for row in rows)
    claim = {
        "problem": "verify",
        "over": over,
        "epsilon": str(epsilon),
        "snap": False,
        "payments": None,
        "status": "ief" if ief else "not-ief",
        "lottery": [outcome(x, letters(a), p) for x, a, p in draws],
        "utilities": by_agent(mean(i, i) for i in agents),
        "properties": {
            "ief": ief,
            "ex_ante_ef": all(mean(i, i) >= mean(i, k) for i in agents for k in agents),
            "ex_post_ef": all(s[i][i] == max(s[i]) for s in seen for i in agents),
            "proportional": all(n * s[i][i] >= sum(s[i]) for s in seen for i in agents),
            "ex_ante_pareto": None,
            "ex_post_pareto": not improvements,
        },
        "worst_envy": worst,
        "welfare": welfare,
        "payment_kinds": kinds,
    }
    proof = {"base": list(map(str, PRIMES))} | (
        {"ex_post": improvements[0]} if improvements else {}
    )
    return certificate(values, claim, proof)


def bound_only(values, over, welfare, upper, proof, epsilon=0):
    """A `solve` certificate that claims just an upper bound."""
    claim = dict.fromkeys(["value", "lower", "lottery", "utilities", "unconstrained", "price"])
    claim |= {"problem": "solve", "over": over, "welfare": welfare, "epsilon": str(epsilon)}
    claim |= {"status": "undecided", "upper": upper}
    return certificate(values, claim, {"base": list(map(str, PRIMES))} | proof)
