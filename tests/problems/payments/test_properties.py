"""Generated instances, against QSopt_ex and against each other."""

from fractions import Fraction as F
from itertools import permutations

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exactief.problems.payments import per_outcome, reduction
from tests.support.payments import (
    CONES,
    ask,
    best_envy_free,
    program,
    questions,
    random_values,
    scores,
    truth,
)

UNATTAINED = {"values": [[0, 1, 0], [1, 1, 1], [1, 2, 0]]}
ABOVE_LP_14 = {"values": [[2, 1, 0], [4, 0, 1], [3, 3, 2]]}


@settings(max_examples=20)
@given(questions())
@example(UNATTAINED)
@example(ABOVE_LP_14)
def test_status_and_value_agree_with_qsopt(question):
    result = ask(**question)
    assert (result.status, result.value) == truth(**question)


@settings(max_examples=20)
@given(questions())
def test_the_envy_free_split_agrees_with_qsopt(question):
    best = best_envy_free(question["values"], question.get("rent"), question.get("allow_negative"))
    result = ask(**question)
    assert result["envy_free"] == (None if best is None else str(best))
    if result.status == "optimal" and result.value == best:
        assert len(result.lottery) == 1


@pytest.mark.parametrize(("n", "seed"), [(4, 0), (4, 1), (5, 3)])
def test_the_whole_program_agrees_with_qsopt(n, seed):
    values, matchings = random_values(n, seed), list(permutations(range(n)))
    assert F(ask(values)["relaxation"]) == -program(values, matchings)
    assert ask(values, 200, balanced=True).value == program(values, matchings, 200, balanced=True)


@given(questions())
def test_c_is_never_worse_than_a_or_b_nor_they_than_envy_free(question):
    best = ask(**question)
    for kind in "AB":
        result = ask(**question, payments=kind)
        near, far = scores(result)
        if result.status == "infeasible":
            assert result["envy_free"] is None
            continue
        assert 0 <= far - near <= F(max(map(max, question["values"])), 1000)
        assert near <= scores(best)[1] - (best.status == "unattained") * F(1, 10**50)
        if result["envy_free"] is not None:
            assert near >= F(result["envy_free"]) * (1 if "rent" in question else -1)


@given(questions(epsilons=[0]), st.sampled_from([F(1, 10**6), F(1, 100), F(1)]))
@example(UNATTAINED, F(1, 10**6))
@example(ABOVE_LP_14, F(1, 10**6))
def test_theorems_6_9_and_6_12(question, epsilon):
    """An ε-iEF pair whose subsidy is at most the optimum, or whose utility is within ε of it."""
    exact = ask(**question)
    if exact.status != "infeasible":
        loose = F(ask(**question | {"epsilon": epsilon})["achieved"])
        assert loose >= exact.value - epsilon if "rent" in question else loose <= exact.value


@pytest.mark.parametrize("guide", [False, True])
@pytest.mark.parametrize("cone", [None, *CONES])
@pytest.mark.parametrize("method", ["list", "search"])
def test_generating_columns_changes_no_value(monkeypatch, method, cone, guide):
    """The methods for many agents, on an instance small enough for the whole program."""
    question = {"values": [[9, 8, 4], [0, 6, 3], [5, 3, 1]]}
    question |= {} if cone is None else cone | {"rent": 9}
    whole = ask(**question)
    assert whole["value"] != whole["envy_free"]
    monkeypatch.setattr(reduction, "_AT_ONCE", 0)
    monkeypatch.setattr(per_outcome, "WHOLE_UP_TO", 0)
    monkeypatch.setattr(per_outcome, "LISTED_UP_TO", 720 if method == "list" else 0)
    result = ask(**question, guide=guide)
    if method == "list":
        assert (result.status, result.value) == (whole.status, whole.value)
    else:
        assert result.status in ("optimal", "bounded")
        assert result.lower <= whole.value <= result.upper <= result.lower + F(9, 1000)


def test_seven_tenants():
    values = random_values(7, 2)
    result = ask(values, 300, balanced=True)
    assert result.status == "optimal"
    assert result.value > F(result["envy_free"])
