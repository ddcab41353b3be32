"""Subsidy and rent from their definitions, with QSopt_ex for every linear program."""

import random
from fractions import Fraction
from itertools import permutations, product

from hypothesis import strategies as st

import exactief
from tests.support.oracle import assignments
from tests.support.qsopt import maximise

CONES = [
    {"balanced": balanced, "allow_negative": negative}
    for balanced, negative in product([False, True], repeat=2)
]


def ask(values, rent=None, **options):
    if rent is None:
        return exactief.subsidy(values, **options)
    return exactief.rent(values, rent, **options)


def random_values(n, seed, top=100):
    draw = random.Random(seed).randint
    return [[draw(0, top) for _ in range(n)] for _ in range(n)]


@st.composite
def questions(draw, sizes=(3, 3, 3, 2, 1), epsilons=(0, 0, Fraction(1, 4))):
    """Small values, so that ties and zero rows are common."""
    n, top = draw(st.sampled_from(sizes)), draw(st.sampled_from([7, 4, 2]))
    question = {
        "values": random_values(n, draw(st.integers(0, 10**6)), top),
        "epsilon": draw(st.sampled_from(epsilons)),
    }
    cone = draw(st.sampled_from([*CONES, None]))
    return question if cone is None else question | cone | {"rent": draw(st.integers(0, 2 * top))}


def program(
    values,
    matchings,
    rent=None,
    balanced=False,
    allow_negative=False,
    epsilon=0,
    goal=None,
    floor=0,
    affordable=False,
    budget=(),
    averages=lambda matching: {},
):
    """LP (14) or its form for rent. The best score; or with `goal`, its greatest probability.

    A `floor` under the score, if not None, goes with `goal`. `averages` gives a matching's entries
    in further rows.
    """
    n = len(values)
    gains = [("gain", i) for i in range(1 if rent is None else n)]
    signs = [1] if rent is None else [1, -1] if allow_negative else [-1]
    rows, columns = {"one": ("=", 1)}, []
    for b in matchings:
        total = ("total", b if balanced else None)
        x = {"one": 1, **averages(b)}
        for i, k in permutations(range(n), 2):
            x[i, b[i], k] = values[i][b[i]] - values[i][b[k]] + epsilon
        if rent is not None:
            rows[total], x[total] = ("=", 0), rent
            x |= {("gain", i): values[i][b[i]] for i in range(n)}
            x |= {("worth", b, i): values[i][b[i]] for i in range(n) if affordable}
            x |= {("budget", b, int(name) - 1): budget[name] for name in budget}
        columns.append((int(b == goal), x))
        for i, sign in product(range(n), signs):
            t = {("gain", 0): -1} if rent is None else {("gain", i): sign, total: sign}
            t |= {cap: sign for cap in (("worth", b, i), ("budget", b, i)) if cap in x}
            for k in set(range(n)) - {i}:
                t[i, b[i], k], t[k, b[k], i] = sign, -sign
            columns.append((0, t))
    if goal is None or floor is None:
        columns += [(s * (goal is None), dict.fromkeys(gains, -s)) for s in (1, -1)]
    else:
        rows |= dict.fromkeys(gains, (">=", floor))
    answer = maximise(rows, columns)
    return None if answer == "infeasible" else answer


def usable(values, matchings, floor, **terms):
    """Drop the matchings that have probability zero at every point, until none drops."""
    while matchings:
        left = [b for b in matchings if program(values, matchings, goal=b, floor=floor, **terms)]
        if left == matchings:
            break
        matchings = left
    return matchings


def every(values, seats):
    return [tuple(j for (j,) in a) for a in assignments(values, seats or [1] * len(values))]


def truth(values, seats=None, **terms):
    """The status and the value with C-payments."""
    return truth_over(values, every(values, seats), **terms)


def truth_over(values, matchings, **terms):
    matchings = usable(values, matchings, None, **terms)
    if not matchings:
        return "infeasible", None
    score = program(values, matchings, **terms)
    status = "optimal" if usable(values, matchings, score, **terms) else "unattained"
    return status, score if "rent" in terms else -score


def best_envy_free(values, rent=None, allow_negative=False, seats=None, **caps):
    terms = {"rent": rent, "allow_negative": allow_negative, **caps}
    scores = [program(values, [b], **terms) for b in every(values, seats)]
    best = max((score for score in scores if score is not None), default=None)
    return best if rent is not None else -best


def scores(result):
    """The achieved and the far bound, both such that more is better."""
    near, far = result["achieved"], result["upper" if result["problem"] == "rent" else "lower"]
    sign = 1 if result["problem"] == "rent" else -1
    return tuple(None if text is None else sign * Fraction(text) for text in (near, far))
