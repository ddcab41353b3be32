"""`--exhaustive`: what `holds` proves, which case refutes, and going on from a file."""

import json
from itertools import product
from pathlib import Path

import pytest
from hypothesis import strategies as st

import exactief
from exactief import BadInput, LimitReached, conjecture, fuzz, premise, strategies
from exactief.claims.fuzzing.builtin import OF_THE_PAPER
from exactief.claims.fuzzing.whole_range import whole_range
from tests.support.command import exactief as command

TINY = strategies.instances(agents=2, largest=2)
STOPPING = """
import os
from exactief import conjecture, measure, premise, solve, strategies

TABLES = strategies.instances(agents=3, largest=1)

def visit(instance):
    with open("seen", "a") as seen:
        print(instance.values, file=seen)
    if os.path.exists("stop") and len(open("seen").readlines()) % 230 == 0:
        raise KeyboardInterrupt
    premise(any(instance.values[0]))

@conjecture(TABLES)
def claim(instance):
    visit(instance)
    return True

@measure(TABLES)
def envied(instance):
    visit(instance)
    return solve(instance, epsilon=1).value - sum(map(sum, instance.values))
"""


def whole(holds, *over, symmetric=False):
    return fuzz(conjecture(*over, symmetric=symmetric)(holds), exhaustive=True)


def test_every_case_is_tried_once_and_the_range_is_named():
    seen = []

    def holds(table, epsilon, flag):
        seen.append((table.values, epsilon, flag))
        premise(flag)
        return True

    finding = whole(holds, TINY, st.sampled_from([0, 2]), st.booleans())
    tables = product(product(range(3), repeat=2), repeat=2)
    assert sorted(seen) == sorted(product(tables, [0, 2], [False, True]))
    assert (finding.status, finding.cases, finding.premise_met) == ("holds", 324, 162)
    assert finding.range.startswith("the 2 × 2 tables with values 0 to 2, each with epsilon = 0 or")
    assert finding.range in str(finding) and "the function's own code" in str(finding)


def test_only_a_claim_that_is_stated_symmetric_is_spared_the_other_orders():
    assert whole(lambda _: True, TINY, symmetric=True).cases == 27
    assert whole(lambda _: True, TINY).cases == 81
    assert whole(lambda *_: True, TINY, TINY, symmetric=True).cases == 27 * 81


def test_a_refutation_is_the_smallest_case():
    tables = strategies.instances(agents=(1, 3), largest=3)
    finding = whole(lambda table: exactief.solve(table).status == "optimal", tables, symmetric=True)
    assert sorted(finding.counterexample["table"].values) in ([(0, 1)] * 2, [(1, 0)] * 2)
    assert [result.status for result in finding.certificates] == ["infeasible"]


def raises_a_limit(table):
    if table.values[0][0] == 2:
        raise LimitReached("too large")
    return True


def skips_what_is_undecided(table):
    if table.values[0][0] == 2:
        hard = [[3, 4, 0, 1], [0, 4, 4, 3], [0, 3, 4, 4], [3, 4, 1, 0]]
        premise(exactief.solve(hard, time_limit=0).status == "optimal")
    return True


@pytest.mark.parametrize("holds", [raises_a_limit, skips_what_is_undecided])
def test_a_call_that_is_left_undecided_keeps_a_claim_from_holding(holds):
    finding = whole(holds, TINY)
    assert (finding.status, finding.cases) == ("undecided", 81)
    assert finding.reason.startswith("A limit left 27 cases open")


@pytest.mark.parametrize("options", [{}, {"payments": "A"}, {"payments": "C"}, {"snap": True}])
def test_a_decided_call_does_not_keep_a_claim_from_holding(options):
    cases = strategies.lotteries(strategies.instances(agents=2, largest=1), outcomes=1)
    assert (
        whole(lambda case: bool(exactief.verify(*case, **options).status), cases).status == "holds"
    )


def test_an_unmet_premise_or_the_time_limit_keeps_a_claim_from_holding():
    assert whole(lambda _: premise(False), TINY).status == "undecided"
    assert fuzz("lemma-3.4", exhaustive=True, time_limit=0).status == "undecided"


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (strategies.instances(agents=4, largest=9), r"would not end.*10\^16 cases.*symmetric=True"),
        (st.integers(), "cannot list the values of case"),
        (st.floats(0, 1), "cannot list"),
        (st.data(), "cannot list"),
        (st.lists(st.booleans()), "cannot list"),
        (strategies.instances().filter(lambda table: table.square), "in place of filter"),
    ],
    ids=["huge", "unbounded", "floats", "data", "lists", "filtered"],
)
def test_what_cannot_end_is_refused_before_any_case(strategy, message):
    with pytest.raises(BadInput, match=message):
        whole(lambda case: 1 / 0, strategy)


def test_a_small_strategy_of_your_own_is_listed_whole():
    seen = set()
    odd_pairs = st.tuples(st.integers(0, 5), st.integers(0, 2)).filter(lambda p: sum(p) % 2)
    assert whole(lambda pair: not seen.add(pair), odd_pairs).cases == len(seen) == 9


def test_each_statement_of_the_paper_has_a_small_range():
    assert all(0 < whole_range(claim).cases < 1000 for claim in OF_THE_PAPER.values())


def test_the_command_says_first_how_many_cases_there_are():
    Path("my.py").write_text(STOPPING)
    run = command("fuzz", "my.py:claim", "--exhaustive", "--json")
    assert run.err.startswith("claim: Trying 512 cases: the 3 × 3 tables with values 0 to 1.")
    assert (run.code, run.json["status"], run.json["claims"][0]["cases"]) == (0, "holds", 512)


@pytest.mark.parametrize("job", [("fuzz", "my.py:claim"), ("hunt", "my.py:envied")])
def test_a_run_that_is_resumed_gives_what_one_run_gives(job):
    def report(*options):
        found = command(*job, "--exhaustive", "--json", *options).json
        return found.get("claims", [found])[0] | {"files": None}

    Path("my.py").write_text(STOPPING)
    expected = report()
    Path("seen").unlink()
    Path("stop").touch()
    reports = [report("--resume", "state.json") for _ in range(4)]
    assert [r["status"] in ("holds", "maximum") for r in reports] == [False, False, True, True]
    assert reports[2] == reports[3] == expected
    seen = Path("seen").read_text().splitlines()
    assert len(set(seen)) == 512 and len(seen) <= 512 + 2 + 3  # Stops and records are run again.


@pytest.mark.parametrize(
    "spoil",
    [
        lambda state: "my notes",
        lambda state: json.dumps(state | {"finished": 513}),
        lambda state: json.dumps(state | {"cases": -1}),
        lambda state: json.dumps(state | {"record_at": 512}),
        lambda state: json.dumps(state | {"order": "0"}),
        lambda state: Path("my.py").write_text(STOPPING + "# Changed.") and json.dumps(state),
    ],
)
def test_a_file_of_another_run_is_refused_and_kept(spoil):
    Path("my.py").write_text(STOPPING)
    arguments = ["fuzz", "my.py:claim", "--exhaustive", "--resume", "state.json"]
    assert command(*arguments).code == 0
    Path("state.json").write_text(text := spoil(json.loads(Path("state.json").read_text())))
    run = command(*arguments)
    assert (run.code, run.out, Path("state.json").read_text()) == (2, "", text)
    assert "state.json" in run.err
