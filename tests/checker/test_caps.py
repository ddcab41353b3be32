"""Capped rent against linear programs, one for each assignment."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

from exactief.checker import Undecided, check_certificate
from tests.checker import build
from tests.checker.samples import nulls
from tests.checker.verdicts import TINY, holds
from tests.checker.version2 import SAMPLES
from tests.support import qsopt

OPEN = nulls("value lower upper achieved lottery utilities envy_free_split")
OPEN |= {"claim.status": "undecided"}


class House:
    """Few distinct values, so that assignments often tie."""

    def __init__(self, rng, negative):
        self.n, self.negative = rng.choice([1, 2, 2, 3, 3, 3]), negative
        self.capacity = rng.choice([[1] * self.n] * 3 + [[2, 1], [2, 2]])
        self.every = build.assignments(self.n, self.capacity)
        base = [F(rng.randint(1, 8), 2) for _ in self.capacity]
        self.values = [[v + rng.choice([0, 0, 0, 1, 2]) for v in base] for _ in range(self.n)]
        self.rent, self.affordable = F(rng.randint(0, 6 * self.n), 3), rng.random() < 0.5
        named = [i for i in range(self.n) if rng.random() < 0.6 or negative > self.affordable]
        self.budget = {i: F(rng.randint(0, 20), 5) for i in named}

    def program(self, b, rows, columns, paying):
        """Maximise over P(b). `paying(i)` is the column of p_i: its gain and its entries."""
        rows = rows | {"rent": ("=", -self.rent)}
        for i, j in enumerate(b):
            if self.affordable:
                rows[f"value {i}"] = (">=", -self.values[i][j])
            if i in self.budget:
                rows[f"budget {i}"] = (">=", -self.budget[i])
        for i, sign in product(range(self.n), [-1, 1] if self.negative else [-1]):
            gain, entries = paying(i)
            entries |= {row: 1 for row in ("rent", f"value {i}", f"budget {i}") if row in rows}
            columns = [*columns, (sign * gain, {row: sign * c for row, c in entries.items()})]
        best = qsopt.maximise(rows, columns)
        return [] if best == "infeasible" else [best]

    def envy_free(self):
        found, pairs = [], list(product(range(self.n), repeat=2))
        for b in self.every:
            rows = {(i, k): (">=", self.values[i][b[k]] - self.values[i][b[i]]) for i, k in pairs}
            rows |= {i: (">=", -self.values[i][j]) for i, j in enumerate(b)}
            least = [(s, dict.fromkeys(range(self.n), -s)) for s in (1, -1)]
            found += self.program(
                b,
                rows,
                least,
                lambda t: (0, {(i, k): (i == t) - (k == t) for i, k in pairs} | {t: 1}),
            )
        return max(found, default=None)

    def question(self):
        budget = {str(i + 1): most for i, most in self.budget.items()}
        return {"rent": self.rent, "allow_negative": self.negative} | {
            "affordable": self.affordable,
            "budget": budget,
        }

    def certificate(self, rng, edits):
        shuffled = rng.sample(self.every, len(self.every))
        ranked = sorted(shuffled, key=lambda b: sum(map(list.__getitem__, self.values, b)))
        efficient = list({tuple(sorted(b)): b for b in ranked}.values())
        edits = OPEN | {f"claim.{key}": value for key, value in self.question().items()} | edits
        document = build.edited(SAMPLES["caps"], edits | {"instance": build.instance(self.values)})
        if self.capacity == [1] * self.n:
            return build.edited(document, {"proof.efficient": efficient[0]})
        return build.edited(build.seated(document, self.capacity), {"proof.efficient": efficient})


@pytest.mark.parametrize("negative", [False, True])
def test_the_best_envy_free_split_is_the_best_of_the_programs(negative):
    rng, found = random.Random(negative), []
    for _ in range(60):
        house = House(rng, negative)
        found.append(house.envy_free())
        assert check_certificate(house.certificate(rng, {"claim.envy_free": found[-1]}))
    assert 10 <= found.count(None) <= 45


@pytest.mark.parametrize("negative", [False, True])
def test_a_round_bounds_just_where_the_lagrangian_does(negative):
    rng, tried = random.Random(negative), 0
    for _ in range(25):
        house, found = House(rng, negative), []
        allocations = build.allocations(house.n, None, house.every)
        y = build.random_multipliers(rng, allocations)
        tau = [F(rng.randint(1, 9), 2) for _ in range(house.n)]
        for b, a in zip(house.every, allocations):
            units = [[int(i == k) for k in range(house.n)] for i in range(house.n)]
            free, *paid = (build.weighed(house.values, y, a, 0, p) for p in [None, *units])
            columns = [(each - free + t, {}) for each, t in zip(paid, tau)]
            constant = free + sum(map(F.__mul__, tau, build.own(house.values, a)))
            found += [constant + gain for gain in house.program(b, {}, [], columns.__getitem__)]
        edits = {"proof.rounds": [{"envy": build.multipliers(y), "objective": tau}]}
        edits["claim.envy_free"] = house.envy_free()
        none = house.certificate(rng, edits | {"claim.status": "infeasible", "proof.rounds": []})
        assert holds(check_certificate, none) == (not found)
        for less in (0, TINY) if found else ():
            document = house.certificate(rng, edits | {"claim.upper": max(found) / sum(tau) - less})
            assert holds(check_certificate, document) == (less == 0)
        tried += bool(found)
    assert tried >= 10


def test_too_many_ties_mean_undecided(monkeypatch):
    edits = OPEN | {"instance": build.instance([[2] * 4] * 4), "proof.efficient": [0, 1, 2, 3]}
    document = build.edited(SAMPLES["caps"], edits | {"claim.envy_free": "1"})
    monkeypatch.setattr("exactief.checker.split.MAX_TIES", 24)
    assert check_certificate(document)
    monkeypatch.setattr("exactief.checker.split.MAX_TIES", 23)
    with pytest.raises(Undecided, match="over 23 matchings tie"):
        check_certificate(document)
    assert check_certificate(build.edited(document, {"claim.budget": {}}))


@pytest.mark.parametrize("name", ["caps", "caps too low", "caps tie"])
def test_every_sentence_is_on_terms_that_name_the_caps(name):
    caps = "; nobody pays more than their value for their room; nobody pays more than their stated"
    terms, *said = check_certificate(SAMPLES[name])
    assert caps in terms and {"on these terms" in sentence for sentence in said} == {True}
