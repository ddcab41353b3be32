"""Time limits, by a clock that moves only when it is read, or when a test says so."""

import random
from fractions import Fraction
from itertools import count, product

import pytest

import exactief
from exactief import budget, checker
from exactief.api import pairing
from exactief.budget import Budget
from exactief.cli import seating
from exactief.cli.main import main
from exactief.guide.floating import FloatingGuide
from exactief.lp.kernel import Kernel
from exactief.lp.program import Program
from exactief.lp.simplex import Simplex
from exactief.problems.solve import tickets
from exactief.problems.solve.least import first
from exactief.spaces import assignments

SECOND = 10**9


def long_values(n):
    draw = random.Random(n).randrange
    return [[draw(10**399, 10**400) for _ in range(n)] for _ in range(n)]


def dense_weights(n):
    keys = (key for key in product(range(n), repeat=4) if key[0] < key[2] and key[1] != key[3])
    return {"n": n, "weights": [[*key, 1 + sum(key) % 7] for key in keys]}


@pytest.fixture
def clock(monkeypatch):
    """Its one entry is the time in seconds."""
    now = [0]
    monkeypatch.setattr(budget, "monotonic_ns", lambda: int(now[0] * SECOND))
    return now


def tick(monkeypatch, readings_a_second):
    ticks = count(0, SECOND // readings_a_second)
    monkeypatch.setattr(budget, "monotonic_ns", ticks.__next__)
    return ticks


@pytest.mark.parametrize(("limit", "grace"), [(2, 1), (100, 10)])
def test_the_grace_is_a_second_or_a_tenth_of_the_whole_limit(clock, limit, grace):
    part = Budget(limit).until(1).silent()
    for late, interrupt in ((0.25, part.check_overtime), (0.75, part.for_checking())):
        clock[0] = limit + late * grace - 0.01
        interrupt()
        clock[0] += 0.02
        with pytest.raises(exactief.LimitReached):
            interrupt()


def test_a_search_that_ended_late_is_still_checked(clock):
    run = Budget(1)
    clock[0] = 5
    interrupt = run.for_checking()
    clock[0] += 0.4
    interrupt()
    clock[0] += 0.2
    with pytest.raises(exactief.LimitReached):
        interrupt()


@pytest.mark.parametrize("welfare", ["log-nash", "average-nash"])
def test_nash_welfare_stops_while_it_factors_the_values(monkeypatch, welfare):
    ticks = tick(monkeypatch, 100)
    result = exactief.solve(long_values(20), welfare=welfare, time_limit=1)
    assert (result.status, result.upper) == ("undecided", None)
    assert "time limit" in result.reason
    assert next(ticks) < 2 * SECOND


def test_long_duals_for_many_objectives_are_not_solved_for_in_one_step(monkeypatch, clock):
    """Nash welfare has an objective for each logarithm."""
    program, solve = Program(), Kernel.solve
    program.add_row("row", "<=", 1)
    program.add_column("x", 1, {"row": 10**10_000})
    simplex = Simplex(program)
    simplex.solve(Budget(5))

    def slow_solve(kernel, sides, budget, **options):
        clock[0] += len(sides)
        return solve(kernel, sides, budget, **options)

    monkeypatch.setattr(Kernel, "solve", slow_solve)
    with pytest.raises(exactief.LimitReached):
        simplex.duals_for([{"x": 1}] * 100)
    assert clock[0] == 6


def test_verify_stops_while_it_factors_the_values(monkeypatch):
    tick(monkeypatch, 20)
    lottery = {str(i + 1): [item] for i, item in enumerate("abcdefghijklmnopqrst")}
    with pytest.raises(exactief.LimitReached, match=r"time limit was reached$"):
        exactief.verify(long_values(20), lottery, time_limit=0)


def test_a_command_counts_the_time_of_reading(monkeypatch, clock, tmp_path):
    load, path = seating.load_table, tmp_path / "values.json"
    path.write_text("[[1, 2, 0], [0, 1, 1], [0, 1, 1]]")

    def slow_load(*arguments, **options):
        clock[0] += 10
        return load(*arguments, **options)

    monkeypatch.setattr(seating, "load_table", slow_load)
    assert [main(["solve", str(path), "--time-limit", limit]) for limit in ("11", "9")] == [0, 3]


def test_pairs_stops_while_it_reads(monkeypatch):
    tick(monkeypatch, 10)
    weights = dense_weights(12)
    weights["weights"].append("never read")
    with pytest.raises(exactief.LimitReached):
        exactief.pairs(weights, time_limit=0)


def test_pairs_leaves_time_to_check_weights_that_were_slow_to_read(monkeypatch, clock):
    read, solve, left = pairing.read_weights, pairing.solve_pairs, []

    def slow_read(*arguments):
        clock[0] += 1
        return read(*arguments)

    def watched_solve(problem, run):
        left.append(run.budget.left())
        return solve(problem, run)

    monkeypatch.setattr(pairing, "read_weights", slow_read)
    monkeypatch.setattr(pairing, "solve_pairs", watched_solve)
    assert exactief.pairs(dense_weights(3), time_limit=10).status == "optimal"
    assert left == [5]


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (exactief.solve, []),
        (exactief.verify, [{"1": ["a"], "2": ["b"]}]),
        (exactief.subsidy, []),
        (exactief.rent, [2]),
        (exactief.decompose, []),
        (lambda _, **limit: exactief.pairs(dense_weights(2), **limit), []),
    ],
)
def test_the_check_of_our_own_answer_is_within_the_limit(monkeypatch, clock, function, arguments):
    check = checker.check_certificate

    def slow_check(*arguments):
        clock[0] += 12
        return check(*arguments)

    monkeypatch.setattr(checker, "check_certificate", slow_check)
    assert function([[2, 1], [1, 2]], *arguments, time_limit=20).proved
    with pytest.raises(exactief.LimitReached, match="no checked answer"):
        function([[2, 1], [1, 2]], *arguments, time_limit=10)


def test_time_that_is_set_aside_ends_every_budget_of_the_run(clock):
    whole = Budget(10)
    step = whole.until(9).silent()
    clock[0] = 2
    assert not step.set_aside(8) and whole.left() == 8
    assert step.set_aside(5) and whole.set_aside(1) and (whole.left(), step.left()) == (3, 3)
    clock[0] = 5
    with pytest.raises(exactief.LimitReached):
        whole.check()


@pytest.mark.parametrize(("limit", "outcomes"), [(10, 1), (100, 2)])
def test_a_lottery_is_dropped_if_no_time_is_left_to_check_it(limit, outcomes, clock, monkeypatch):
    """Each of the guide's two outcomes has three shares, and here takes 30 seconds to check."""
    monkeypatch.setattr(first, "TINY_AGENTS", 0)
    monkeypatch.setattr(assignments, "MOST_SEARCHED_AGENTS", 1)
    monkeypatch.setattr(tickets, "_SHARES_WITHOUT_RESERVE", 3)
    monkeypatch.setattr(tickets, "_SHARES_PER_SECOND", Fraction(1, 10))
    monkeypatch.setattr(FloatingGuide, "less_envy", lambda *_: iter([[(0, 2, 1), (2, 0, 1)]]))
    values = [[3, 1, 3], [3, 1, 2], [4, 2, 0]]
    result = exactief.solve(values, epsilon="least", time_limit=limit)
    assert len(result.lottery) == outcomes
