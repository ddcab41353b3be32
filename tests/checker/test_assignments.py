"""Version 2 against brute force and QSopt_ex."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

from exactief.checker import Rejected, Undecided, check_certificate
from exactief.checker.limits import Budget
from exactief.checker.reader import Field
from exactief.checker.search import Hint
from exactief.checker.seats import Seats, count_occupancies, list_assignments
from exactief.checker.steps import check_boxes, check_dual, check_rounds
from tests.checker import build, version2
from tests.checker.samples import nulls
from tests.checker.verdicts import (
    TINY,
    as_real,
    assert_only_a_true_bound_passes,
    assert_only_the_true_properties_pass,
    holds,
    market_of,
)
from tests.checker.version2 import SAMPLES
from tests.support import qsopt


def random_instance(rng, wanted_only=False, most=4):
    n = rng.randint(1, most)
    capacity = build.random_capacity(rng, n)
    values = build.random_values(rng, n, len(capacity))
    every = build.assignments(n, capacity)
    every = [b for b in every if not wanted_only or all(map(list.__getitem__, values, b))]
    return (n, capacity, values, every) if every else random_instance(rng, wanted_only, most)


def bundles(b):
    return tuple((j,) for j in b)


def is_edge(row, j, n, capacity, epsilon):
    others = sorted(v for l, v in enumerate(row) for _ in range(min(capacity[l] - (l == j), n)))
    return (n - 1) * (row[j] + epsilon) >= sum(others[: n - 1])


def random_marginals(rng, every):
    support = rng.choices(every, k=rng.randint(1, 6))
    x = {edge: F(0) for b in support for edge in enumerate(b)}
    for b in support:
        for edge in enumerate(b):
            x[edge] += F(1, len(support))
    return x


def named(x, n):
    return {str(i + 1): {build.ITEMS[j]: x[k, j] for k, j in x if k == i} for i in range(n)}


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_dual_bound_is_accepted_at_the_maximum_and_not_below(welfare, given):
    rng, tried = random.Random(f"{welfare}{given}"), 0
    for _ in range(60):
        wanted_only, epsilon = rng.random() < 0.3, rng.choice([0, F(1, 3), 5])
        n, capacity, values, every = random_instance(rng, wanted_only)
        y = build.random_multipliers(rng, list(map(bundles, every)))
        x = random_marginals(rng, every) if given else {}
        edges = product(range(n), range(len(capacity))) if given else []
        w = {edge: F(rng.randint(-9, 9), 4) for edge in edges if rng.random() < 0.6}
        candidates = []
        for b in every:
            own = build.own(values, bundles(b))
            if (welfare == "log-nash" and 0 in own) or not all(
                is_edge(values[i], j, n, capacity, epsilon) and (not given or (i, j) in x)
                for i, j in enumerate(b)
            ):
                continue
            total = build.weighed(values, y, bundles(b), epsilon)
            total += sum(c * ((b[i] == j) - x.get((i, j), 0)) for (i, j), c in w.items())
            candidates.append((own, total))
        if not candidates:
            continue
        tried += 1
        upper = {"by": "dual", "hints": [build.random_hint(rng, n, capacity)]}
        upper["envy"] = build.multipliers({row: as_real(welfare, y[row]) for row in y})
        if given:
            upper["marginals"] = [[*edge, as_real(welfare, c)] for edge, c in w.items()]
        document = build.bound_only(values, "matchings", welfare, "9999", {"upper": upper}, epsilon)
        document = build.seated(document, capacity, wanted_only)
        document = build.edited(document, {"claim.marginals": named(x, n)} if given else {})
        assert_only_a_true_bound_passes(document, candidates)
    assert tried >= 20


def test_candidates_and_presolve_lose_no_lottery():
    """Whatever steps are accepted, no bound below the optimum over all assignments is."""
    rng, steps_taken, refuted = random.Random(0), 0, 0
    for _ in range(60):
        wanted_only, epsilon = rng.random() < 0.4, rng.choice([0, 0, F(1, 3)])
        n, capacity, values, every = random_instance(rng, wanted_only)
        columns = [
            {"total": 1}
            | {(i, j, k): values[i][j] - values[i][l] + epsilon for i, j in e for k, l in e}
            for e in (list(enumerate(b)) for b in every)
        ]
        gains = [sum(build.own(values, bundles(b))) for b in every]
        best = qsopt.maximise({"total": ("=", 1)}, list(zip(gains, columns)))
        document = build.bound_only(values, "matchings", "utilitarian", None, {}, epsilon)
        document, steps = build.seated(document, capacity, wanted_only), []
        for _ in range(30):
            i, j, k = rng.randrange(n), rng.randrange(len(capacity)), rng.randrange(n)
            hall = {"rule": "hall", "agents": rng.sample(range(n), rng.randint(1, n))}
            step = rng.choice([hall, {"rule": "envy", "agent": i, "item": j, "other": k}])
            if holds(check_certificate, build.edited(document, {"proof.presolve": [*steps, step]})):
                steps.append(step)
        steps_taken += len(steps)
        document = build.edited(document, {"proof.presolve": steps})
        if best == "infeasible":
            refuted += holds(check_certificate, build.edited(document, version2.NONE))
        else:
            edits = {"claim.upper": best - TINY, "proof.upper": version2.dual(best - TINY)}
            assert not holds(check_certificate, build.edited(document, edits))
    assert steps_taken > 100 and refuted


@pytest.mark.parametrize(
    ("shifts", "prices"), [([], [0, -9, 0]), ([(2, 1, [0, 0, 0], [0, -9, 0])], [0, 0, 0])]
)
def test_only_the_rule_on_signs_stops_a_hint_from_proving_a_false_bound(
    monkeypatch, shifts, prices
):
    hints = {"proof.upper.hints": [{"shifts": shifts, "prices": prices}]}
    document = build.edited(SAMPLES["seats"], version2.FALSE | hints)
    with pytest.raises(Rejected, match="has the negative entry -9"):
        check_certificate(document)
    monkeypatch.setattr("exactief.checker.dual.read_hints", lambda *_: [Hint(None, shifts, prices)])
    assert check_certificate(document)[1].endswith("at most 7.")  # The optimum is 8.


@pytest.mark.parametrize("welfare", ["utilitarian", "log-nash"])
def test_only_a_best_assignment_passes_as_best(welfare):
    rng, accepted = random.Random(welfare), 0
    for _ in range(25):
        n, capacity, values, every = random_instance(rng, True, 3)
        reals = {b: build.nash(welfare, build.own(values, bundles(b))) for b in every}
        scores = {b: sum(build.own(values, bundles(b))) for b in every}
        if welfare == "log-nash":
            scores = {b: build.approximate(welfare, real, n, 30) for b, real in reals.items()}
        for b, _ in product(every, range(6)):
            prices = [rng.choice([v, v, F(0), F(1), v - 1]) for v in rng.choice(values)]
            proof = {"unconstrained": {"allocation": bundles(b), "prices": prices}}
            document = build.bound_only(values, "matchings", welfare, None, proof)
            stated = build.expression(welfare, reals[b], n) if welfare == "log-nash" else scores[b]
            document["claim"]["unconstrained"] = str(stated)
            if holds(check_certificate, build.seated(document, capacity, True)):
                accepted += 1
                assert scores[b] > max(scores.values()) - F(1, 10**20)
    assert accepted >= 20


def test_verify_agrees_with_the_definitions():
    rng = random.Random(0)
    for _ in range(200):
        wanted_only, paid = rng.random() < 0.3, rng.random() < 0.5
        _, capacity, values, every = random_instance(rng, wanted_only)
        support = rng.sample(every, min(len(every), rng.choice([1, 1, 2])))
        draws = [
            (
                F(1, len(support)),
                bundles(b),
                [F(rng.randint(-1, 1), 3) for _ in b] if paid else None,
            )
            for b in support
        ]
        document = build.verified(values, draws, every, rng.choice([0, F(1, 2), 2]))
        document = build.seated(document, capacity, wanted_only)
        assert_only_the_true_properties_pass(document)


@pytest.mark.parametrize("kind", ["A", "B", "C"])
def test_rent_steps_bound_just_where_the_lagrangian_does(kind):
    """With p ≤ 0 and Σ p = −R, a vertex has one agent pay it all, or one item's agents."""
    rng, tried = random.Random(kind), 0
    for _ in range(40):
        n, capacity, values, every = random_instance(rng)
        if kind == "B" and sum(capacity) > n:
            continue
        tried += 1
        rent, tau = F(rng.randint(0, 9), 2), [F(rng.randint(1, 9), 2) for _ in range(n)]
        y = build.random_multipliers(rng, list(map(bundles, every)))
        most = max(
            build.weighed(values, y, bundles(b), 0, p)
            + sum(t * (row[j] + q) for t, row, j, q in zip(tau, values, b, p))
            for b in every
            for payers in [b if kind == "B" else range(n)]
            for s in payers
            for p in [[-rent * (each == s) / payers.count(s) for each in payers]]
        )
        claim = {"problem": "rent", "payments": kind, "rent": str(rent), "balanced": True}
        claim |= {"allow_negative": False, "wanted_only": False}
        claim |= {"over": "assignments", "capacity": dict(zip(build.ITEMS, capacity))}
        market, hints = market_of(values, claim), [build.random_hint(rng, n, capacity)]
        step = build.text({"envy": build.multipliers(y), "objective": tau, "hints": hints})
        for less in (0, TINY):
            z = most / sum(tau) - less
            if kind == "C":
                assert holds(check_dual, Field(step), market, z) == (less == 0)
                assert holds(check_rounds, Field([step]), market, z, unreached=False) == (less == 0)
            else:
                tree = Field([{"split": 0, "at": str(-rent / 3)}, step, step])
                assert holds(check_boxes, tree, market, z) == (less == 0)
    assert tried >= 15


@pytest.mark.parametrize("mode", ["subsidy", "rent", "negative"])
def test_best_envy_free_split_agrees_with_a_program_for_each_assignment(mode):
    rng = random.Random(mode)
    for _ in range(8):
        n, capacity, values, every = random_instance(rng, most=3)
        rent, found = rng.randint(0, 6), []
        signs = {"subsidy": [1], "rent": [-1], "negative": [1, -1]}[mode]
        for b in every:
            rows = {(i, k): (">=", values[i][b[k]] - values[i][b[i]]) for i, k in pairs(n)}
            rows |= {"rent": ("=", -rent * (mode != "subsidy"))}
            columns = []
            for t, s in product(range(n), signs):
                entries = {(i, k): s * ((i == t) - (k == t)) for i, k in pairs(n)}
                paid = (-1, entries) if mode == "subsidy" else (0, entries | {"rent": s, t: s})
                columns.append(paid)
            if mode != "subsidy":
                rows |= {i: (">=", -values[i][j]) for i, j in enumerate(b)}
                columns += [(s, dict.fromkeys(range(n), -s)) for s in (1, -1)]
            if (value := qsopt.maximise(rows, columns)) != "infeasible":
                found.append(value)
        efficient = sorted(every, key=lambda b: sum(map(list.__getitem__, values, b)))
        edits = nulls("value lower upper achieved lottery utilities envy_free_split")
        edits |= {"claim.status": "undecided", "instance": build.instance(values)}
        edits["proof.efficient"] = list({tuple(sorted(b)): b for b in efficient}.values())
        edits["claim.envy_free"] = max(found) * (-1 if mode == "subsidy" else 1) if found else None
        if mode != "subsidy":
            edits |= {"claim.rent": str(rent), "claim.allow_negative": mode == "negative"}
        sample = SAMPLES["seats subsidy" if mode == "subsidy" else "seats rent"]
        assert check_certificate(build.seated(build.edited(sample, edits), capacity))


def pairs(n):
    return product(range(n), repeat=2)


def test_seats_count_and_list_what_brute_force_does():
    rng = random.Random(0)
    for _ in range(60):
        n, capacity, _, every = random_instance(rng, most=5)
        seats, occupancies = Seats(n, capacity), {tuple(sorted(b)) for b in every}
        assert count_occupancies(seats, 7, Budget(0)) == min(7, len(occupancies))
        assert list_assignments(seats, len(every), Budget(0)) == every
        assert list_assignments(seats, len(every) - 1, Budget(0)) is None


@pytest.mark.parametrize(
    ("upper", "reason"), [("9", "over 40,320 assignments"), (None, "over 20,000 occupancies")]
)
def test_a_limit_means_undecided(upper, reason):
    edits = nulls("value lower achieved lottery utilities") | {"claim.status": "undecided"}
    edits |= {"instance": build.instance([[1] * 12] * 12), "claim.upper": upper}
    with pytest.raises(Undecided, match=reason):
        check_certificate(build.seated(build.edited(SAMPLES["seats rent"], edits), [10**100] * 12))


def test_sentences_name_the_marginals_and_the_wanted_items():
    terms, _, *said = check_certificate(SAMPLES["marginals"])
    assert terms.startswith("Terms: the outcomes are matchings; a lottery must meet the given marg")
    assert said == [
        "No iEF lottery on these terms has greater expected utilitarian welfare.",
        "The matrix of marginals differs from the stated source, divided by 100, by at most 1/100"
        " in any entry, and is 0 wherever the source is.",
    ]
    assert check_certificate(SAMPLES["least marginals"])[::2] == [
        "Terms: the outcomes are matchings; a lottery must meet the given marginals.",
        "Every lottery on these terms has interim envy above 9/10.",
    ]
    terms, *_, best = check_certificate(SAMPLES["wanted"])
    assert "; nobody gets an item that they value at 0;" in terms
    assert best.endswith("utilitarian welfare is 2.")
    assert check_certificate(SAMPLES["wanted verify"])[2].endswith(
        "efficient over such assignments."
    )
