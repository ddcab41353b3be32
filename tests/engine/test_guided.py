"""A guide that is absent, fails or lies costs time and nothing else."""

import logging
import random
import subprocess
import sys
from fractions import Fraction as F

import pytest

import exactief
from exactief import budget
from exactief.engine import guided
from exactief.guide.settings import STRICT
from exactief.spaces import assignments
from exactief.spaces.searched import AssignmentPricer
from tests.support.instances import contested
from tests.support.lying import mislead
from tests.support.shared import shared

CASES = [(contested(seed, 5), epsilon) for seed, epsilon in enumerate([0, 1, 1, 0, 2])]


def summary(result):
    return result.status, result["value"]


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash"])
@pytest.mark.parametrize("case", range(len(CASES)))
def test_a_lying_guide_changes_no_answer(case, welfare, monkeypatch):
    values, epsilon = CASES[case]
    honest = exactief.solve(values, welfare=welfare, epsilon=epsilon, guide=False)
    mislead(monkeypatch, random.Random(case))
    monkeypatch.setattr(assignments, "FEW", 0)
    misled = exactief.solve(values, welfare=welfare, epsilon=epsilon, time_limit=600)
    assert summary(misled) == summary(honest)


@pytest.mark.parametrize("broken", ["numpy", "highspy"])
def test_a_missing_library_changes_no_answer(broken):
    path = shared("cases/likert8_8.csv")
    code = f"import sys, exactief; sys.modules[{broken!r}] = None"
    code += f"; print(exactief.solve({str(path)!r}).value)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "20115/742\n"


def test_a_failing_guide_is_logged_and_changes_no_answer(monkeypatch, caplog):
    from exactief.guide import generation

    monkeypatch.setattr(generation, "follow_path", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        exactief.solve(shared("cases/likert8_8.csv"))
    monkeypatch.delenv(STRICT)
    with caplog.at_level(logging.INFO, "exactief.guide"):
        assert exactief.solve(shared("cases/likert8_8.csv")).value == F(20115, 742)
    assert "gave up: ZeroDivisionError" in caplog.text


def test_a_good_guide_leaves_one_exact_search(monkeypatch):
    searches, price = [], AssignmentPricer.search
    monkeypatch.setattr(
        AssignmentPricer, "search", lambda *args: searches.append(1) or price(*args)
    )
    assert exactief.solve(shared("cases/uniform10_1.csv")).status == "optimal"
    assert len(searches) == 1


def test_an_infeasible_relaxation_is_a_proof_without_branching():
    result = exactief.solve(shared("cases/points14_0.csv"))
    assert result.status == "infeasible"
    exactief.check({**result.certificate, "proof": {**result.certificate["proof"], "steps": 14}})


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash"])
def test_a_gap_stops_early_with_true_bounds(welfare):
    path = shared("cases/uniform8_6.csv")
    exact = exactief.solve(path, welfare=welfare)
    gap = exact.lower / 200
    early = exactief.solve(path, welfare=welfare, gap=gap)
    assert early.lower <= exact.upper and exact.lower <= early.upper <= early.lower + gap


@pytest.mark.parametrize("guide", [True, False])
@pytest.mark.parametrize("stop", [exactief.LimitReached, KeyboardInterrupt])
def test_stopping_at_any_point_leaves_true_bounds(guide, stop, monkeypatch):
    path, best = shared("cases/likert7_42.csv"), F(449, 17)
    monkeypatch.setattr(assignments, "FEW", 0)
    monkeypatch.setattr(guided, "_FIRST_HEURISTIC", 0)
    calls, statuses = 0, set()

    def check(self):
        nonlocal calls
        calls += 1
        if calls == last:
            raise stop("stopped")

    monkeypatch.setattr(budget.Budget, "check", check)
    last = None
    exactief.solve(path, guide=guide)
    for last in [calls * part // 6 + 1 for part in range(6)] + [calls]:  # noqa: B007
        calls = 0
        result = exactief.solve(path, guide=guide)
        statuses.add(result.status)
        assert (result.lower or 0) <= best <= result.upper
    assert {"undecided", "bounded"} <= statuses
