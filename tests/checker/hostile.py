"""Small files that ask for far more time or memory than they seem to."""

import random
from fractions import Fraction

from tests.checker.build import bound_only, certificate, instance


def digits(seed, size):
    return "".join(random.Random(seed).choices("123456789", k=size))


def dual(values, envy=(), bound="0", welfare="utilitarian", over="matchings", epsilon=0, **more):
    proof = {"upper": {"by": "dual", "envy": list(envy), "bound": bound, **more}}
    return bound_only(values, over, welfare, "1000000", proof, epsilon)


def ones(n):
    return [[1] * n] * n


def rows(n):
    return [(i, [j], k) for i in range(n) for j in range(n) for k in range(n) if k != i]


def long_fractions(size=200_000, n=6):
    """Each value takes a long gcd to read."""
    return dual([[f"{digits(1, size)}/{digits(2, size)}"] * n] * n)


def long_epsilon(size=200_000, n=200):
    """One long denominator makes every value long."""
    return dual(ones(n), epsilon=f"1/{digits(1, size)}")


def long_products(size=100_000, n=8):
    """Every pair weight is a product of two long numbers."""
    values = [[i * j % 5 for j in range(n)] for i in range(n)]
    envy = [[*row, "1"] for row in rows(n)]
    envy[0][3] = f"1/{digits(2, size)}"
    return dual(values, envy, "1000", epsilon=f"9{digits(3, size)}/{digits(1, size)}")


def unrelated_denominators(n=20):
    return dual(ones(n), [[*row, f"1/{10**40 + t}"] for t, row in enumerate(rows(n))])


def colliding_keys(size):
    """Python gives all these integers the same hash, so a dict of them takes quadratic time."""
    return dual(
        ones(2), bound={str(t * (2**61 - 1) + 2): "1" for t in range(size)}, welfare="log-nash"
    )


def long_base(size=50_000, n=40):
    values = [[2**i * 3**j for j in range(n)] for i in range(n)]
    document = dual(values, bound={"2": "10000"}, welfare="log-nash", epsilon=10**40)
    document["proof"]["base"] = [str(10**50 + t) for t in range(size)] + ["2", "3"]
    return document


def many_logarithms(size=2000):
    """A real that is zero, since ln(2g) = ln 2 + ln g, though its coefficients are not."""
    odd = [10**40 + 2 * t + 1 for t in range(size)]
    bound = {str(g): "1" for g in odd} | {str(2 * g): "-1" for g in odd} | {"2": str(size)}
    return dual(ones(2), bound=bound, welfare="log-nash")


def many_roots(size=2000, n=40):
    bound = {str(g): "2" for g in range(3, 2 * size, 2)}
    bound |= {str(g << n): "-1" for g in range(3, 2 * size, 2)}
    return dual(ones(n), bound=bound | {"1": "1"}, welfare="average-nash")


def no_hints(n=40):
    """The bound looks true, but only a search of 40! matchings could tell."""
    rng = random.Random(n)
    values = [[rng.randint(50, 100) for _ in range(n)] for _ in range(n)]
    envy = [[*row, Fraction(rng.randint(0, 9), 100)] for row in rows(n)]
    return dual(values, envy, "5800", epsilon=1)


def long_lottery(size=100_000, n=20):
    """Long probabilities times long values."""
    data = instance([[(i + j) % 7 for j in range(n)] for i in range(n)])
    agents, items = data["agents"], data["items"]
    chances = [f"1/1{'0' * size}", f"{'9' * size}/1{'0' * size}"]
    lottery = [
        {"probability": x, "allocation": {a: [items[i - t]] for i, a in enumerate(agents)}}
        for t, x in enumerate(chances)
    ]
    claim = dict.fromkeys(["payments", "utilities", "properties", "worst_envy", "welfare"])
    claim |= {"problem": "verify", "over": "matchings", "snap": False, "status": "not-ief"}
    claim |= {"epsilon": f"1/{digits(1, size)}", "lottery": lottery, "payment_kinds": None}
    return certificate(data, claim, {})
