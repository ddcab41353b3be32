"""A guide that is absent, fails or lies costs time and nothing else."""

import random
import subprocess
import sys
from fractions import Fraction as F

import pytest

import exactief
from exactief import budget
from exactief.guide.advice import Scouted
from exactief.lp.program import Basis
from exactief.matching.weights import Hint
from exactief.problems import guided
from exactief.problems.solve import candidates, over_matchings, scouting
from tests.support.instances import contested
from tests.support.shared import shared

CASES = [(contested(seed, 5), epsilon) for seed, epsilon in enumerate([0, 1, 1, 0, 2])]


def summary(result):
    return result.status, result["value"]


def liar(rng, n):
    def multipliers():
        picks = ((rng.randrange(n), rng.randrange(n), rng.randrange(n)) for _ in range(20))
        return {row: F(rng.randint(-3, 9), 4) for row in picks}

    def hint(*_):
        def numbers():
            return [rng.randint(-99, 99) for _ in range(n)]

        return Hint(rng.choice([1, 64]), {(0, j): (numbers(), numbers()) for j in range(n)})

    def support():
        return [tuple(rng.sample(range(n), n)) for _ in range(30)] + [(0,) * n, ()]

    def rounds(*_):
        for stage in ("refuted", "relaxed", "searching", "refuted", "converged"):
            yield Scouted(stage, F(rng.randint(0, 2), 100), multipliers, hint, support)

    def basis(program, _):
        return Basis(*(rng.choices(keys, k=6) for keys in (program.column_keys, program.row_keys)))

    return rounds, hint, basis


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash"])
@pytest.mark.parametrize("case", range(len(CASES)))
def test_a_lying_guide_changes_no_answer(case, welfare, monkeypatch):
    values, epsilon = CASES[case]
    honest = exactief.solve(values, welfare=welfare, epsilon=epsilon, guide=False)
    rounds, hint, basis = liar(random.Random(case), len(values))
    monkeypatch.setattr(over_matchings, "FEW", 0)
    monkeypatch.setattr(guided, "_WORTH_GUIDING", 0)
    monkeypatch.setattr(guided, "suggest_basis", basis)
    monkeypatch.setattr(scouting, "suggest_rounds", rounds)
    monkeypatch.setattr(scouting, "_FIRST_HARVEST", 0)
    monkeypatch.setattr(candidates, "suggest_hint", hint)
    misled = exactief.solve(values, welfare=welfare, epsilon=epsilon, time_limit=600)
    assert summary(misled) == summary(honest)


@pytest.mark.parametrize("broken", ["numpy", "highspy"])
def test_a_missing_library_changes_no_answer(broken):
    path = shared("cases/likert8_8.csv")
    code = f"import sys, exactief; sys.modules[{broken!r}] = None"
    code += f"; print(exactief.solve({str(path)!r}).value)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "20115/742\n"


def test_a_failing_guide_changes_no_answer(monkeypatch):
    from exactief.guide import scout

    monkeypatch.setattr(scout, "follow_path", lambda *_: 1 / 0)
    assert exactief.solve(shared("cases/likert8_8.csv")).value == F(20115, 742)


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
    monkeypatch.setattr(over_matchings, "FEW", 0)
    monkeypatch.setattr(scouting, "_FIRST_HARVEST", 0)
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
