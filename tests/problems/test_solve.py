from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactief
from exactief.engine import master
from exactief.spaces import assignments, partitions
from tests.support import oracle
from tests.support.instances import TABLE_1_LEFT, TABLE_1_RIGHT, contested, random_values
from tests.support.shared import shared, shared_rows
from tests.support.solving import SCORES, answer, every_way

seeds = st.integers(0, 10**6)
epsilons = st.sampled_from([0, 0, F(1, 3), 1])


@pytest.fixture
def eager_guide(monkeypatch):
    """The guide takes part however small the instance."""
    monkeypatch.setattr(assignments, "FEW", 0)
    monkeypatch.setattr(master, "_WORTH_GUIDING", 0)


KNOWN = [
    row
    for row in shared_rows("cases/expected.csv")
    if row["question"] in SCORES and "uniform14_0" not in row["file"]
]


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: f"{row['file']} {row['question']}")
def test_known_answers(row):
    found = answer(exactief.solve(shared(row["file"]), welfare=row["question"]))
    if row["source"].startswith("floating point"):
        assert abs(found - F(row["answer"])) < F(1, 10**6)
    else:
        assert str(found) == row["answer"]


@pytest.mark.parametrize("method", ["enumerate", "generate"])
def test_a_known_answer_without_the_guide(method):
    result = exactief.solve(shared("cases/likert8_8.csv"), method=method, guide=False)
    assert result.value == F(20115, 742)


@pytest.mark.parametrize("welfare", SCORES)
@pytest.mark.parametrize("seed", range(24))
def test_matchings_agree_with_qsopt(seed, welfare, eager_guide):
    n, epsilon = 1 + seed % 6, F(seed % 4 == 3, 2)
    values = contested(seed, n) if n > 3 and seed % 5 else random_values(seed, n)
    expected = oracle.best_by_qsopt(
        values, SCORES[welfare], oracle.allocations(n, n, True), epsilon
    )
    assert every_way(values, welfare=welfare, epsilon=epsilon) == {expected}


@settings(max_examples=25)
@given(seeds, st.sampled_from(list(SCORES)), epsilons)
def test_matchings_agree_with_brute_force(seed, welfare, epsilon):
    values = random_values(seed, 3)
    # Lemma 3.4 with ε, loosely: only to keep the number of vertices down.
    columns = [
        a
        for a in oracle.allocations(3, 3, True)
        if all(3 * u + 3 * epsilon >= sum(r) for u, r in zip(oracle.utilities(values, a), values))
    ]
    expected = "infeasible"
    if columns:
        expected = oracle.best_by_vertices(values, SCORES[welfare], columns, epsilon)
    assert every_way(values, welfare=welfare, epsilon=epsilon) == {expected}


@settings(max_examples=40)
@given(seeds, st.integers(1, 4), st.integers(1, 5), st.sampled_from(list(SCORES)), epsilons)
def test_partitions_agree_with_qsopt(seed, n, m, welfare, epsilon):
    values, columns = random_values(seed, n, m), oracle.allocations(n, m, False)
    result = exactief.solve(values, welfare=welfare, epsilon=epsilon, bundles=True)
    assert answer(result) == oracle.best_by_qsopt(values, SCORES[welfare], columns, epsilon)
    best = max(SCORES[welfare](oracle.utilities(values, a)) for a in columns)
    assert (result["over"], F(result["unconstrained"])) == ("partitions", best)


def test_an_envy_free_matching_ends_the_work_whatever_else_is_as_good():
    """The egalitarian optimum is also reached by matchings that are not proportional."""
    values = [[2, 3, 3, 1], [1, 3, 3, 0], [0, 0, 0, 1], [3, 0, 2, 0]]
    result = exactief.solve(values, welfare="egalitarian")
    assert (result.value, len(result.lottery)) == (1, 1)


def test_the_lottery_of_lemma_3_3():
    result = exactief.solve(TABLE_1_LEFT)
    assert result.lottery == [
        (F(1, 2), {"1": ["a"], "2": ["b"], "3": ["c"]}),
        (F(1, 2), {"1": ["a"], "2": ["c"], "3": ["b"]}),
    ]
    assert (result.value, result.lower, result.upper, result["price"]) == (*[F(4, 3)] * 3, "1")
    assert result.marginals["2"] == {"a": 0, "b": F(1, 2), "c": F(1, 2)}


def test_the_price_of_theorem_4_3():
    result = exactief.solve(shared("cases/price20.csv"), guide=False)
    assert F(result["price"]) == F(result["unconstrained"]) / F(1561, 1100) > 6


def test_no_tolerance_invents_a_lottery(eager_guide):
    values = [[F(1, 3) - F(1, 10**40), "2/3", 0], *TABLE_1_LEFT[1:]]
    assert every_way(values) == {"infeasible"}


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_values_too_far_apart_for_floats(welfare, eager_guide):
    factors = [F(10) ** 400, F(10) ** -400, 1]
    values = [[F(v) * factor for v in row] for row, factor in zip(TABLE_1_LEFT, factors)]
    assert exactief.solve(values, welfare=welfare).lottery == exactief.solve(TABLE_1_LEFT).lottery


def test_matchings_and_partitions_are_different_questions():
    values = [[0, 0, 0], [2, 1, 1], [2, 1, 1]]
    assert exactief.solve(values).status == "infeasible"
    assert exactief.solve(values, bundles=True).value == 4


def test_without_the_guide_the_same_input_gives_the_same_certificate():
    first, second = (exactief.solve(contested(1, 6), guide=False) for _ in range(2))
    assert first.certificate == second.certificate


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            {
                "Ann": {"x": 9, "y": 1, "z": 0},
                "Bo": {"x": 8, "y": 1, "z": 1},
                "Cy": {"x": 1, "y": 1, "z": 1},
            },
            "2 agents (Ann and Bo) compete for only 1 item that they can accept (x)",
        ),
        (TABLE_1_RIGHT, "cannot get"),
        ([[1, 1], [1, 1], [1, 1]], "3 agents (1, 2 and 3) each need something"),
        ([[3, 1, 1], [3, 1, 1]], "no partition of the items gives that to all"),
        ([[2, 5, 0], [0, 1, 1], [0, 1, 1]], "3 agents (1, 2 and 3) compete for only 2 items"),
        (
            [[4, 9, 0, 0], [0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]],
            "these 2 conditions cannot hold together: agent 1 with a must not envy agent 2; "
            "agent 1 with a must not envy agent 3.",
        ),
    ],
)
def test_a_no_is_explained_in_the_users_names(values, words):
    result = exactief.solve(values)
    assert result.status == "infeasible"
    assert words in result.reason


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_past_the_limit_on_partitions_bounds_still_hold(welfare, monkeypatch):
    path = shared("data/goods/4_8_1878.csv")
    exact = exactief.solve(path, welfare=welfare)
    monkeypatch.setattr(partitions, "MAX_LISTED", 10)
    result = exactief.solve(path, welfare=welfare)
    assert result.status == "bounded" or result.value == exact.value
    assert result.lower <= exact.upper and exact.lower <= result.upper


def test_past_the_limit_on_agents_only_simple_answers_are_given(monkeypatch):
    monkeypatch.setattr(assignments, "MOST_SEARCHED_AGENTS", 1)
    tables = [[2, 1], [1, 2]], [[2, 1], [2, 1]], TABLE_1_LEFT
    statuses = [exactief.solve(table, guide=False).status for table in tables]
    assert statuses == ["optimal", "infeasible", "undecided"]


def test_past_the_limit_on_matchings_nothing_is_refuted(monkeypatch):
    monkeypatch.setattr(assignments, "MAX_LISTED", 1)
    values = [[4, 9, 0, 0], [0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]]
    result = exactief.solve(values, method="enumerate")
    assert (result.status, result.lower, result.upper) == ("undecided", None, 7)
    assert "--method generate" in result.reason
