"""The least ε, against QSopt_ex on every allocation and against the definition."""

import random
from fractions import Fraction as F

import pytest

import exactief
from exactief.budget import Budget
from exactief.matching.assignment import Graph
from exactief.problems.solve.least import first, search, trials
from exactief.spaces import assignments, single
from tests.benchmarks.families import students, table, workshops
from tests.support import oracle
from tests.support.instances import TABLE_1_LEFT, TABLE_1_RIGHT
from tests.support.lying import mislead
from tests.support.rules import Case, optimum, random_case
from tests.support.shared import shared

HAIR = F(1, 10**9)
NOT_SIMPLE = [[8, 1, 3, 4], [6, 5, 2, 2], [6, 6, 6, 5], [2, 7, 3, 1]]


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """The steps beyond the gap get all the time they need, however busy the machine is."""
    monkeypatch.setattr(search, "_LEAST_EXTRA_SECONDS", 10**4)


def envy_of(result):
    """The lottery's worst interim envy, from the definition."""
    instance, worst = result.instance, 0
    for agent, row in zip(instance.agents, instance.values):
        worth, seen = dict(zip(instance.items, row)), {}
        for probability, allocation in result.lottery:
            seen.setdefault(tuple(allocation[agent]), []).append((probability, allocation))
        for own, outcomes in seen.items():
            chance = sum(x for x, _ in outcomes)
            for other in instance.agents:
                total = sum(x * worth[j] for x, allocation in outcomes for j in allocation[other])
                worst = max(worst, total / chance - sum(worth[j] for j in own))
    return worst


def assert_true(case, result, gap):
    assert envy_of(result) == result.upper == result.value
    assert result.upper - result.lower <= gap
    assert optimum(case, epsilon=result.upper) != "infeasible"
    # Unless the least ε is reached, the lower bound has no lottery itself.
    refuted = result.lower - HAIR if result.status == "optimal" else result.lower
    assert refuted < 0 or optimum(case, epsilon=refuted) == "infeasible"


def rivals(seed, sizes=(3, 4, 4, 5)):
    """Agents who roughly agree, over matchings, spare seats or bundles."""
    rng = random.Random(seed)
    n = rng.choice(sizes)
    seats = rng.choice([[1] * n, [1] * n, [1] * (n + 1), [2] * -(-n // 2), None])
    m = len(seats) if seats else 3
    common = [rng.randint(0, 9) for _ in range(m)]
    return Case([[c + rng.randint(0, 4) for c in common] for _ in range(n)], seats, [])


@pytest.mark.parametrize(
    ("values", "least"),
    [
        (TABLE_1_LEFT, 0),
        (TABLE_1_RIGHT, F(1, 4)),
        ([[3, 1, 0], [3, 1, 0], [0, 1, 3]], 2),
        ([[3, 1, 1], [3, 1, 1]], 1),
        ([[1, 0, 0]] * 3, F(1, 2)),
        ([[7]], 0),
    ],
)
@pytest.mark.parametrize("gap", [None, 0, "1/2"])
def test_a_simple_fraction_is_proved_exactly(values, least, gap):
    result = exactief.solve(values, epsilon="least", gap=gap)
    assert (result.status, result.value, result.reason) == ("optimal", least, None)
    if least:
        assert f"interim envy of at least {least}." in result.proved[2]


@pytest.mark.parametrize("seed", range(60))
def test_the_bounds_hold_and_are_within_the_default_gap(seed):
    case = rivals(seed)
    result = exactief.solve(case.instance(), **case.options(), epsilon="least", guide=seed % 2 > 0)
    assert_true(case, result, result.instance.spread / 1000)


def test_most_small_tables_get_an_exact_answer():
    cases = map(rivals, range(100, 140))
    found = [exactief.solve(c.instance(), **c.options(), epsilon="least") for c in cases]
    assert sum(r.status == "optimal" and r.value > 0 for r in found) >= 25


@pytest.mark.parametrize("seed", range(12))
def test_rounds_of_multipliers_prove_what_the_levels_would(seed, monkeypatch):
    case = rivals(seed, sizes=(3, 4))
    usual = exactief.solve(case.instance(), **case.options(), epsilon="least")
    monkeypatch.setattr(trials, "_MOST_LEVEL_BITS", 0)
    monkeypatch.setattr(first, "proportional_level", lambda *_: None)
    result = exactief.solve(case.instance(), **case.options(), epsilon="least")
    assert_true(case, result, result.instance.spread / 1000)
    if usual.status == "optimal" and usual.value.denominator < 10:
        assert (result.status, result.value) == ("optimal", usual.value)


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_hold_under_rules(seed):
    case = random_case(seed)
    result = exactief.solve(case.instance(), **case.options(), epsilon="least", gap="1/4")
    if optimum(case, fair=False) == "infeasible":
        assert result.status == "infeasible" and result.conflict
    else:
        assert_true(case, result, F(1, 4))


@pytest.mark.parametrize("seed", range(16))
def test_a_lying_guide_leaves_the_bounds_true(seed, monkeypatch):
    case = random_case(seed, sizes=(4, 5)) if seed % 2 else rivals(seed, sizes=(4, 5))
    mislead(monkeypatch, random.Random(seed))
    monkeypatch.setattr(first, "TINY_AGENTS", 0)
    result = exactief.solve(case.instance(), **case.options(), epsilon="least", gap="1/4")
    if result.status == "infeasible":
        assert optimum(case, fair=False) == "infeasible"
    else:
        assert_true(case, result, F(1, 4))


def test_without_a_simple_fraction_no_gap_gives_bounds_and_says_why():
    result = exactief.solve(NOT_SIMPLE, epsilon="least", gap=0)
    assert result.status == "bounded" and "simple fraction" in result.reason
    assert 0 < result.upper - result.lower <= result.instance.spread / 1000


def test_twelve_twins_are_settled():
    result = exactief.solve(shared("hard/twins12.csv"), epsilon="least")
    assert (result.status, result.value) == ("optimal", 4)


def test_the_lottery_is_shortened_at_little_cost_in_welfare():
    values = table("wishes", 12, 3)
    least = exactief.solve(values, epsilon="least")
    best = exactief.solve(values, epsilon=least.value)
    assert least.value == F(1, 2) and len(least.lottery) < len(best.lottery)
    assert best.value * F(99, 100) <= sum(least.utilities.values()) <= best.value


@pytest.mark.parametrize("stop", [KeyboardInterrupt, MemoryError])
def test_a_stopped_run_keeps_its_lottery(stop, monkeypatch):
    def stopped(*_):
        raise stop

    monkeypatch.setattr(trials, "solve_optimum", stopped)
    result = exactief.solve(table("points", 8, 1), epsilon="least")
    assert result.status == "bounded" and result.reason.startswith("Stopped early")
    assert envy_of(result) == result.upper


@pytest.mark.parametrize("guide", [False, True])
def test_past_the_limit_on_agents_the_bound_is_that_of_the_proportional_shares(guide, monkeypatch):
    monkeypatch.setattr(assignments, "MOST_SEARCHED_AGENTS", 1)
    result = exactief.solve([[9, 3, 1, 0, 0, 0, 0]] * 7, epsilon="least", guide=guide)
    assert result.lower == F(13, 6) and envy_of(result) == result.upper
    assert result.upper < 9 if guide else result.upper == 9
    assert "limit of the exact search" in result.reason


def test_forty_five_pupils_need_no_envy():
    pupils = exactief.read_instance(shared("inputs/least-envy.csv"), ranks=True)
    assert exactief.solve(pupils, one_each=True, epsilon="least", gap=1).upper <= 1
    assert exactief.solve(pupils, one_each=True, epsilon="least").value == 0


def test_over_two_hundred_pupils_get_a_lottery():
    pupils = exactief.read_instance(shared("inputs/over-200.csv"), ranks=True)
    loose = exactief.solve(pupils, capacity=36, epsilon=3)
    assert (loose.status, loose.value) == ("optimal", 585)
    least = exactief.solve(pupils, capacity=36, epsilon="least", gap="3/4")
    assert least.upper <= F(3, 4)


def test_a_hundred_students_get_an_ief_lottery():
    values = students(100, 1)
    result = exactief.solve(values, wanted_only=True, gap=50)
    assert result.status == "bounded" and result.upper == 455 and result.lower > 405


def test_an_undecided_answer_names_the_least_envy_so_far():
    result = exactief.solve(workshops(205, 1), capacity=41, guide=False)
    assert result.status == "undecided"
    assert "The least envy of a lottery found so far is 1." in result.reason
    assert "--epsilon least" in result.reason


def test_a_fair_assignment_is_not_withheld_when_the_engine_stops(monkeypatch):
    """The best assignment is not fair, but leaving the first item empty is."""
    monkeypatch.setattr(assignments, "MAX_LISTED", 1)
    values = [[9, 5, 0, 0], [9, 0, 5, 0], [9, 0, 0, 5]]
    result = exactief.solve(values, one_each=True, method="enumerate")
    assert (result.status, result.lower) == ("bounded", 15)


def test_rules_hold_beyond_the_limits_of_the_exact_search(monkeypatch):
    """No linear program can list these edges, so the tickets must come to meet the rules."""
    monkeypatch.setattr("exactief.spaces.searched.MAX_EDGES", 1)
    values = students(40, 2)
    table = exactief.Instance.unnamed(values)
    limits = [exactief.Rule(items=table.items[j : j + 4], max=3) for j in range(0, 12, 4)]
    worst = table.items[values[0].index(2)]
    chance = exactief.Rule(agents=["1"], items=[worst], min="1/4", when="on average")
    result = exactief.solve(
        table, wanted_only=True, rules=[*limits, chance], epsilon="least", gap=1
    )
    assert result.upper <= 1
    held = [(x, [each[agent][0] for agent in table.agents]) for x, each in result.lottery]
    assert all(len(set(each) & set(rule.items)) <= 3 for _, each in held for rule in limits)
    assert sum(x for x, each in held if each[0] == worst) >= F(1, 4)


@pytest.mark.parametrize("when", ["always", "on average"])
def test_a_rule_may_ask_for_an_item_that_nobody_likes(when):
    rng = random.Random(1)
    values = [[0, *(rng.randint(1, 50) for _ in range(44))] for _ in range(40)]
    rule = exactief.Rule(items=["a"], min=1 if when == "always" else "1/3", when=when)
    result = exactief.solve(values, one_each=True, rules=[rule], epsilon="least", gap=50)
    assert sum(x for x, each in result.lottery if ["a"] in each.values()) >= F(rule.min)


@pytest.mark.parametrize("seed", range(80))
def test_no_single_assignment_has_less_envy(seed):
    rng = random.Random(seed)
    n, seats = rng.randint(2, 5), [rng.choice([1, 1, 2]) for _ in range(5)]
    common = [rng.randint(0, 9) for _ in seats]
    values = [[c + rng.randint(0, 5) for c in common] for _ in range(n)]
    envies = [
        max(row[j] - row[own] for row, (own,) in zip(values, each) for (j,) in each)
        for each in oracle.assignments(values, seats)
    ]
    found = single.least_envious(values, Graph.complete(n, seats), Budget())
    assert single.envy_of(values, found) == min(envies)
