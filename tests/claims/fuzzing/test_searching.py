"""The random search: what it finds, how it spends its time, and what it reports."""

import time
from pathlib import Path
from random import Random

import pytest
from hypothesis import strategies as st
from hypothesis import target

from exactief import BadInput, conjecture, fuzz, premise, strategies
from exactief.claims.fuzzing.choices import Choice, TableSpan, Tape
from exactief.claims.fuzzing.mutation import mutate
from tests.benchmarks import refuting
from tests.support.command import exactief as command

TWO_CLAIMS = """
import time
from exactief import conjecture, strategies

def stamped(name):
    open("stamps", "a").write(f"{name} {time.time()}\\n")
    return True

@conjecture(strategies.instances(largest=99))
def first(instance):
    return stamped("first")

@conjecture(strategies.instances(largest=99))
def second(instance):
    return stamped("second")
"""


@pytest.mark.parametrize("name", refuting.CONJECTURES)
def test_each_conjecture_of_the_benchmark_fails_on_its_counterexample(name):
    claim = refuting.CONJECTURES[name]
    assert refuting.fails(claim, claim.cases.case(claim.counterexample))


def test_a_rare_premise_is_met_again_by_small_changes():
    def holds(table):
        premise(table.values[0][0] in range(500, 520))
        return True

    finding = fuzz(conjecture(strategies.instances(agents=3, largest=1000))(holds), examples=2000)
    assert finding.distinct > 10 * 2000 * 20 / 1001  # That is ten times the uniform share.


def test_a_target_is_climbed_to_a_case_that_chance_would_miss():
    def holds(numbers):
        distance = sum(abs(number - goal) for number, goal in zip(numbers, (317, 642, 859)))
        target(-distance)
        return distance > 3

    finding = fuzz(conjecture(st.tuples(*[st.integers(0, 1000)] * 3))(holds), examples=5000)
    assert finding.status == "refuted"


def test_a_flat_target_ends_with_the_cases_asked_for():
    def holds(_):
        target(1.0)
        return True

    tables = strategies.instances_with_lottery(agents=3, largest=30, normalised=True)
    finding = fuzz(conjecture(tables)(holds), examples=300)
    assert (finding.status, finding.cases) == ("survived", 300)


def test_the_time_limit_ends_a_case_that_would_never_end():
    finding = fuzz(conjecture(st.integers())(lambda _: time.sleep(10**6)), time_limit="0.2")
    assert (finding.status, finding.cases) == ("undecided", 0)


def test_unlimited_examples_share_the_time_and_survive():
    Path("my.py").write_text(TWO_CLAIMS)
    run = command("fuzz", "my.py", "--examples", "unlimited", "--time-limit", 4, "--json")
    assert run.code == 0 and [c["status"] for c in run.json["claims"]] == ["survived"] * 2
    assert all(claim["cases"] > 0 and claim["reason"] is None for claim in run.json["claims"])
    stamps = [line.split() for line in Path("stamps").read_text().splitlines()]
    first = [float(stamp) for name, stamp in stamps if name == "first"]
    assert first[-1] - first[0] < 3  # The first claim has left the second its half.
    assert command("fuzz", "my.py", "--examples", 10**6, "--time-limit", "0.5").code == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"examples": "unlimited"}, "needs --time-limit"),
        ({"examples": "many"}, "examples must be"),
        ({"examples": 5, "exhaustive": True}, "does not go with --examples"),
        ({"resume": "state.json"}, "needs --exhaustive"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(BadInput, match=message):
        fuzz("lemma-3.4", **options)


def test_a_survivor_counts_different_cases_and_warns_of_few():
    met = set()

    def holds(number, most):
        premise(number < most)
        met.add(number)
        return True

    few = fuzz(conjecture(st.integers(0, 2000))(lambda number: holds(number, 30)))
    assert few.distinct == len(met) < few.premise_met
    assert f"Only {len(met)} distinct cases" in str(few) and few.summary()["warnings"]
    many = fuzz(conjecture(st.integers(0, 2000))(lambda number: holds(number, 2000)))
    assert many.distinct > 100 and not many.warnings


@pytest.mark.parametrize(
    "strategy",
    [
        st.floats(),
        st.floats(0.25, 0.5, exclude_min=True),
        st.text(min_size=1),
        st.binary(max_size=3),
        st.integers(min_value=5),
        st.integers(max_value=-5000),
        st.fractions(0, 1),
        st.dictionaries(st.booleans(), st.lists(st.integers())),
    ],
    ids=repr,
)
def test_any_strategy_can_be_steered(strategy):
    finding = fuzz(conjecture(strategy)(lambda _: True), examples=200)
    assert (finding.status, finding.cases) == ("survived", 200) and finding.distinct > 20


@pytest.mark.parametrize("top", [0, 1, 2, 1000])
def test_a_change_keeps_every_choice_in_its_range(top):
    choices, random = (Choice(2, 4), *[Choice(3, 3 + top)] * 6), Random(top)
    tape, seen = Tape(choices, (2, *[3] * 6), (TableSpan(1, 2, 3),)), set()
    for _ in range(2000):
        tape = tape._replace(values=mutate(tape, random))
        assert all(c.low <= value <= c.high for c, value in zip(choices, tape.values, strict=True))
        seen.add(tape.values)
    assert len(seen) >= min(3 * (top + 1) ** 6, 1000) / 3
