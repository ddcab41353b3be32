"""The paper's Table 1, seeded instances on which the LP has real work to do, and lotteries."""

import random
from fractions import Fraction

TABLE_1_LEFT = [["1/3", "2/3", 0], [0, "1/2", "1/2"], [0, "1/2", "1/2"]]
TABLE_1_RIGHT = [["1/3", "2/3", 0], [0, "2/3", "1/3"], ["1/4", "1/2", "1/4"]]


def random_values(seed, n, m=None):
    """Ties, zeros, equal rows and fractions all occur."""
    rng = random.Random(seed)
    levels = rng.choice(
        [[0, 1, 2], [0, 2, 3, 3, 4], [0, 0, 5, 6, 7, 8], range(21), [0, Fraction(2, 3), 1, 1]]
    )
    rows = [[Fraction(rng.choice(levels)) for _ in range(m or n)] for _ in range(n)]
    if rng.random() < 0.3:
        rows[-1] = rows[0]
    return rows


def contested(seed, n):
    """Most items are acceptable, but two agents share one favourite, so nothing is envy-free."""
    rng = random.Random(seed)
    rows = [[rng.choice([0, 6, 7, 8, 9]) for _ in range(n)] for _ in range(n)]
    for row in rows:
        row[rng.randrange(n)] = 0
    rows[0][0] = rows[1][0] = 10
    return rows


def lottery_of(*outcomes):
    """Each outcome is a probability, and the items of agents 1, 2, ..."""
    return [(x, {str(i): [j] for i, j in enumerate(items, 1)}) for x, items in outcomes]
