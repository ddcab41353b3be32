"""Random proofs are accepted just when the definitions, by brute force, say that they hold."""

import random
from fractions import Fraction as F
from itertools import combinations, permutations, product

import pytest

from exactief.checker import check_certificate
from exactief.checker.reader import Field
from exactief.checker.steps import check_boxes, check_dual, check_rounds
from tests.checker import build
from tests.checker.verdicts import (
    TINY,
    as_real,
    assert_only_a_true_bound_passes,
    assert_only_the_true_properties_pass,
    holds,
    market_of,
)


@pytest.mark.parametrize("over", ["matchings", "partitions"])
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_dual_bound_is_accepted_at_the_maximum_and_not_below(over, welfare):
    rng, tried = random.Random(over + welfare), 0
    for _ in range(40):
        n = rng.randint(1, 4 if over == "matchings" else 3)
        m = n if over == "matchings" else rng.randint(1, 4)
        values, epsilon = build.random_values(rng, n, m), rng.choice([0, F(1, 3), 5])
        everything = build.allocations(n, m, over)
        y, candidates = build.random_multipliers(rng, everything), []
        for allocation in everything:
            own = build.own(values, allocation)
            if (welfare != "log-nash" or all(own)) and all(
                n * u >= sum(row) - (n - 1) * epsilon for u, row in zip(own, values)
            ):
                candidates.append((own, build.weighed(values, y, allocation, epsilon)))
        if not candidates:
            continue
        tried += 1
        envy = build.multipliers({row: as_real(welfare, y[row]) for row in y})
        hints = [build.random_hint(rng, n), None, build.random_hint(rng, n)]
        proof = {"upper": {"by": "dual", "envy": envy, "hints": hints}}
        document = build.bound_only(values, over, welfare, "9999", proof, epsilon)
        assert_only_a_true_bound_passes(document, candidates)
    assert tried >= 20


@pytest.mark.parametrize("over", ["matchings", "partitions"])
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash"])
def test_only_a_best_allocation_passes_as_best(over, welfare):
    rng, accepted = random.Random(over + welfare), 0
    measure = {"utilitarian": sum, "egalitarian": min, "log-nash": lambda u: u[0] * u[1] * u[2]}
    for _ in range(12):
        values = build.random_values(rng, 3, 3, low=1)
        everything = build.allocations(3, 3, over)
        most = max(measure[welfare](build.own(values, each)) for each in everything)
        for allocation in everything:
            own = build.own(values, allocation)
            stated = measure[welfare](own)
            if welfare == "log-nash":
                stated = build.expression(welfare, build.nash(welfare, own), 3)
            witnesses = [{"prices": row} for row in [*values, [F(1)] * 3]]
            if welfare == "egalitarian":
                witnesses = [{"crowded": c} for r in (1, 2, 3) for c in combinations(range(3), r)]
            passed = False
            for witness in witnesses if over == "matchings" else [{}]:
                proof = {"unconstrained": {"allocation": allocation} | witness}
                document = build.bound_only(values, over, welfare, None, proof)
                document["claim"]["unconstrained"] = str(stated)
                passed |= holds(check_certificate, document)
            accepted += passed
            best = measure[welfare](own) == most
            assert (
                passed <= best
                if "prices" in witnesses[0] and over == "matchings"
                else passed == best
            )
    assert accepted >= 5


@pytest.mark.parametrize("over", ["matchings", "partitions"])
def test_verify_agrees_with_the_definitions(over):
    rng = random.Random(over)
    for _ in range(120):
        n = rng.randint(1, 4 if over == "matchings" else 3)
        m = n if over == "matchings" else rng.randint(1, 3)
        values, everything = build.random_values(rng, n, m), build.allocations(n, m, over)
        support = rng.sample(everything, min(len(everything), rng.randint(1, 3)))
        weights, paid = [rng.randint(1, 5) for _ in support], rng.random() < 0.5
        draws = [
            (F(w, sum(weights)), a, [F(rng.randint(-1, 1), 3) for _ in a] if paid else None)
            for w, a in zip(weights, support)
        ]
        document = build.verified(values, draws, over, rng.choice([0, F(1, 2), 2]))
        assert_only_the_true_properties_pass(document)


class Game:
    """A random subsidy or rent problem and a random step, with L written out."""

    def __init__(self, rng, kind):
        self.n = n = rng.randint(1, 3)
        self.values, self.epsilon = build.random_values(rng, n, n), rng.choice([F(0), F(1, 5)])
        self.subsidy, self.rent = rng.random() < 0.3, F(rng.randint(0, 9), 2)
        self.negative, self.balanced = rng.random() < 0.4, rng.random() < 0.5 or kind != "C"
        claim = {"problem": "subsidy" if self.subsidy else "rent", "payments": kind}
        claim |= {"rent": self.rent, "balanced": self.balanced, "allow_negative": self.negative}
        self.market = market_of(self.values, claim | {"over": "matchings"}, self.epsilon)
        self.matchings = list(permutations(range(n)))
        self.y = build.random_multipliers(rng, build.allocations(n, n, "matchings"))
        self.tau, self.mu = [F(rng.randint(1, 9), 2) for _ in range(n)], F(rng.randint(-2, 6))
        if rng.random() < 0.4:
            self.y, self.tau, self.mu = {}, [self.tau[0]] * n, rng.choice([-self.tau[0], F(1)])
        self.step = {"envy": build.multipliers(self.y), "objective": self.tau[0]}
        if not self.subsidy:
            self.step |= {"objective": self.tau, "total": self.mu}

    def lagrangian(self, b, p, z):
        total = build.weighed(self.values, self.y, [(j,) for j in b], self.epsilon, p)
        if self.subsidy:
            return total + self.tau[0] * (z - sum(p))
        floors = (t * (row[j] + q - z) for t, row, j, q in zip(self.tau, self.values, b, p))
        return total + sum(floors) + self.mu * (self.rent + sum(p))


@pytest.mark.parametrize("seed", range(4))
def test_dual_and_rounds_bound_just_where_the_lagrangian_does(seed):
    rng, bounded = random.Random(seed), 0
    for _ in range(30):
        game = Game(rng, "C")
        # The vertices of P, and points so far out that a growing L is larger there.
        points = [
            p
            for p in product([0, -game.rent, 10**6, -(10**6), 10**6 - game.rent], repeat=game.n)
            if (min(p) >= 0 if game.subsidy else game.negative or max(p) <= 0)
            and (game.subsidy or not game.balanced or sum(p) == -game.rent)
        ]
        most = max(game.lagrangian(b, p, 0) for b in game.matchings for p in points)
        finite, slope = most < 1000, game.tau[0] if game.subsidy else -sum(game.tau)
        bounded += finite
        step = build.text(game.step | {"hints": [build.random_hint(rng, game.n)]})
        for excess in (0, TINY):
            z, expected = (excess - most) / slope, finite and not excess
            assert holds(check_dual, Field(step), game.market, z) == expected
            assert holds(check_rounds, Field([step]), game.market, z, unreached=False) == expected
            assert not holds(check_rounds, Field([step]), game.market, z, unreached=True)
    assert 8 <= bounded < 30


@pytest.mark.parametrize("kind", ["A", "B"])
def test_boxes_bound_just_where_the_lagrangian_does(kind):
    rng, verdicts = random.Random(kind), []
    for _ in range(60):
        game = Game(rng, kind)
        n, total = game.n, -game.rent
        low, high = total, F(0)
        if game.negative:
            reach = n * (max(map(max, game.values)) + game.epsilon)
            low, high = total / n - reach, total / n + reach
        if game.subsidy:
            total = F(rng.randint(1, 9), 9)
            low, high = F(0), total
        corners = [list(q) for q in product([low, high], repeat=n)]
        corners += [[*q[:s], total - sum(q) + q[s], *q[s + 1 :]] for q in corners for s in range(n)]
        most = max(
            game.lagrangian(b, q if kind == "A" else [q[j] for j in b], total * game.subsidy)
            for q in corners
            if low <= min(q) and max(q) <= high
            if sum(q) == total or (game.subsidy and sum(q) < total)
            for b in game.matchings
        )
        split = {"split": rng.randrange(n), "at": low + (high - low) * F(rng.randint(0, 4), 4)}
        tree = Field(build.text([split, game.step, game.step]))
        if game.subsidy:
            assert holds(check_boxes, tree, game.market, total) == (most <= 0)
        else:
            verdicts += [
                holds(check_boxes, tree, game.market, most / sum(game.tau) - less) == (less == 0)
                for less in (0, TINY)
            ]
    assert len(verdicts) > 50 and all(verdicts)


@pytest.mark.parametrize("mode", ["subsidy", "rent", "negative"])
def test_best_envy_free_split_agrees_with_a_grid(mode):
    rng = random.Random(mode)
    for _ in range(12):
        # Values and rent are multiples of 6, so some best split has integer payments.
        values = [[6 * rng.randint(0, 2) for _ in range(3)] for _ in range(3)]
        rent, found = 6 * rng.randint(0, 3), []
        if mode == "subsidy":
            grid = list(product(range(0, 25, 6), repeat=3))
        else:
            grid = [(p, q, -rent - p - q) for p, q in product(range(-22, 17), repeat=2)]
        for b, p in product(permutations(range(3)), grid):
            if (mode != "rent" or max(p) <= 0) and all(
                row[b[i]] + p[i] >= row[b[k]] + p[k]
                for i, row in enumerate(values)
                for k in range(3)
            ):
                least = min(row[j] + q for row, j, q in zip(values, b, p))
                found.append(sum(p) if mode == "subsidy" else least)
        best = (min if mode == "subsidy" else max)(found, default=None)
        claim = dict.fromkeys(["value", "lower", "upper", "achieved", "lottery", "utilities"])
        claim |= {"problem": "subsidy", "over": "matchings", "payments": "C", "epsilon": "1"}
        claim |= {"status": "undecided", "envy_free_split": None}
        claim["envy_free"] = None if best is None else str(best)
        if mode != "subsidy":
            claim |= {"problem": "rent", "rent": str(rent), "balanced": False}
            claim["allow_negative"] = mode == "negative"
        welfare = {b: sum(row[j] for row, j in zip(values, b)) for b in permutations(range(3))}
        for b in welfare:
            document = build.certificate(values, claim, {"efficient": b})
            assert holds(check_certificate, document) == (welfare[b] == max(welfare.values()))
