import json
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest
from hypothesis import assume, event, note, target
from hypothesis import strategies as st

import exactief
from exactief import BadInput, LimitReached, conjecture, fuzz, premise, strategies
from tests.support.command import exactief as command

HEAD = "import exactief\nfrom exactief import conjecture, premise, strategies\n"
CLAIM = HEAD + "@conjecture(strategies.instances())\ndef claim(instance):\n    {}\n"
EXAMPLES = Path(__file__).parents[3] / "docs/examples/conjectures.py"


def written(body, template=CLAIM):
    Path("my.py").write_text(template.format(body))
    return "my.py:claim"


def on_numbers(holds):
    return conjecture(st.integers(0, 99))(holds)


def test_a_failure_is_shrunk_and_certified():
    finding = fuzz(conjecture(strategies.instances())(lambda table: table.values[1][1] < 3))
    assert finding.counterexample["table"].values == ((0, 0), (0, 3))
    (result,) = finding.certificates
    assert exactief.check(result).certificate["instance"]["values"] == [["0", "0"], ["0", "3"]]


@pytest.mark.parametrize("seed", range(4))
def test_agents_that_do_not_matter_are_shrunk_away(seed):
    def holds(table):
        return table.values[-1][-1] < 3 or not any(table.values[-2])

    finding = fuzz(conjecture(strategies.instances(agents=(2, 5)))(holds), examples=100, seed=seed)
    assert finding.counterexample["table"].values == ((0, 1), (0, 3))


def test_cases_are_counted_and_a_seed_repeats_them():
    def run(seed):
        seen = []

        def holds(number):
            seen.append(number)
            premise(number % 2)
            assume(number % 3)
            return True

        finding = fuzz(on_numbers(holds), examples=40, seed=seed)
        assert (finding.status, finding.cases) == ("survived", len(seen))
        assert finding.premise_met == sum(n % 6 in (1, 5) for n in seen)
        return seen

    assert run(1) == run(1) != run(2)


def test_nothing_tested_is_no_pass():
    run = command("fuzz", written("premise(False)"), "--examples", 20)
    assert (run.code, run.out.splitlines()[0]) == (3, "claim: undecided")
    assert "0 of 20 cases met the premise" in run.out
    assert fuzz(conjecture(st.nothing())(lambda _: True)).status == "undecided"


def test_a_limit_is_no_pass():
    def holds(number):
        if number > 50:
            raise LimitReached("too large")
        return True

    assert fuzz(on_numbers(holds)).status == "undecided"
    assert command("fuzz", "lemma-3.1", "--time-limit", 0).code == 3


def test_an_interrupt_that_the_claim_swallows_stops_the_search():
    def holds(number):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return False

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        finding = fuzz(on_numbers(holds))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (finding.status, finding.cases) == ("undecided", 0)


def test_a_claim_that_changes_its_mind_is_an_error():
    calls = count()
    with pytest.raises(BadInput, match="same answer twice"):
        fuzz(on_numbers(lambda _: next(calls) != 5))


def test_a_claim_cannot_spoil_its_own_counterexample():
    finding = fuzz(conjecture(st.lists(st.just(7)))(lambda items: not items or not items.pop()))
    assert finding.counterexample == {"items": [7]}


NUMBERS = st.integers(0, 100)


@pytest.mark.parametrize(
    ("strategy", "draw"),
    [
        (st.data(), lambda data: data.draw(NUMBERS, label="number")),
        (st.fixed_dictionaries({"inner": st.data()}), lambda outer: outer["inner"].draw(NUMBERS)),
        (st.data(), lambda data: data.draw(st.data()).draw(NUMBERS)),
        (st.composite(lambda draw: [draw][0])(), lambda draw: draw(NUMBERS)),
        (st.randoms(use_true_random=False), lambda source: source.randint(0, 100)),
        (st.functions(returns=NUMBERS), lambda function: function()),
    ],
)
def test_what_a_claim_draws_as_it_runs_is_searched_and_shrunk(strategy, draw):
    seen = []

    def holds(source):
        seen.append(draw(source))
        return seen[-1] < 50

    finding = fuzz(conjecture(strategy)(holds))
    assert (finding.status, seen[-1]) == ("refuted", 50)
    assert json.loads(finding.to_json())["status"] == "refuted"
    assert fuzz(conjecture(strategy)(lambda s: draw(s) <= 100), examples=30).cases == 30


def test_draws_are_reported_unspoiled_and_certified():
    def holds(data):
        data.draw(st.just([7])).pop()
        return data.draw(strategies.instances(agents=2)).values[1][1] < 3

    finding = fuzz(conjecture(st.data())(holds))
    spoilt, table = finding.counterexample["data"]
    assert (spoilt, table.values) == ([7], ((0, 0), (0, 3)))
    assert [result.value for result in finding.certificates] == [3]


@pytest.mark.parametrize("tell", [target, note, event])
def test_a_claim_may_talk_to_hypothesis(tell, capsys):
    def holds(number):
        tell(number)
        return number < 50

    assert fuzz(on_numbers(holds)).counterexample == {"number": 50}
    assert capsys.readouterr() == ("", "")


def test_the_same_command_gives_the_same_cases():
    source = CLAIM.replace("instances()", "instances(largest=1000)")
    claim = written("print(instance.values); return instance.values[0][0] != -777", source)

    def cases(seed):
        arguments = ["-m", "exactief", "fuzz", claim, "--examples", "40", "--seed", seed]
        return subprocess.check_output([sys.executable, *arguments]).splitlines()[:40]

    assert cases("0") == cases("0") != cases("1")


VERIFY = "exactief.verify(*case)"
ON_LOTTERIES = HEAD + "@conjecture(strategies.lotteries())\ndef claim(case):\n    {}\n"


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (f"return bool({VERIFY})", 'verify(...).status == "ief"'),
        (f"return not not {VERIFY}", 'verify(...).status == "ief"'),
        (f"return all([{VERIFY}])", 'verify(...).status == "ief"'),
        (f"return {VERIFY}", 'verify(...).status == "ief"'),
        (f"premise({VERIFY}); return True", 'verify(...).status == "ief"'),
        (f"return bool(exactief.check({VERIFY}))", 'verify(...).status == "ief"'),
        (f"try: return bool({VERIFY})\n    except Exception: return True", '.status == "ief"'),
        ("return bool(exactief.verify(*case, snap=True))", 'verify(...).status == "optimal"'),
        ("return bool(exactief.solve(case.instance))", 'solve(...).status == "optimal"'),
    ],
)
def test_a_truth_test_of_a_result_is_an_error(body, advice):
    run = command("fuzz", written(body, ON_LOTTERIES))
    assert (run.code, run.out) == (2, "")
    assert advice in run.err and "my.py" in run.err
    envious = exactief.verify([[2, 1], [3, 0]], {"1": ["b"], "2": ["a"]})
    assert envious and envious.status == "not-ief"


def test_a_truth_test_in_a_strategy_is_an_error_and_the_advice_refutes():
    source = ON_LOTTERIES.replace("lotteries()", f"lotteries().filter(lambda case: {VERIFY})")
    run = command("fuzz", written("return True", source))
    assert run.code == 2
    assert "my.py: error in a strategy of claim: a result is true" in run.err
    finding = fuzz(written(f'return {VERIFY}.status == {VERIFY}.status == "ief"', ON_LOTTERIES))
    assert [result.status for result in finding.certificates] == ["not-ief"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", "my.py, line 5: error in the claim claim: ZeroDivisionError"),
        ("return exactief.solve([[-1]])", "my.py, line 5: error in the claim claim: "),
        ("raise SystemExit(1)", "my.py, line 5: error in the claim claim: SystemExit"),
        ("assert False", "a claim that fails returns False"),
        ("pass", "it returned None, not True or False"),
        ("return 0", "it returned 0, not True or False"),
        ("return (", "my.py, line 5: error in the file: SyntaxError"),
        ("return True\nimport nowhere", "my.py, line 6: error in the file: ModuleNotFoundError"),
    ],
)
def test_an_error_is_no_counterexample(body, message):
    run = command("fuzz", written(body))
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert run.err.count("\n") == 1
    assert not list(Path().glob("*.json"))


def test_an_error_in_a_strategy_has_its_place():
    source = CLAIM.replace("instances()", "instances().map(lambda table: table.nothing)")
    run = command("fuzz", written("return True", source))
    assert run.code == 2
    assert "my.py, line 3: error in a strategy of claim: AttributeError" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lemma-9.9"], "lemma-3.1, lemma-3.2"),
        (["lemma-3.1", "nonsense"], "subsidy-lp-is-exact"),
        (["my.py:other"], "its claims are claim"),
        (["my.py:premise"], "not decorated"),
        (["missing.py:claim"], "missing.py"),
        (["my.py", "--examples", 0], "examples must be"),
        (["my.py", "-o", "my.py"], "is an input"),
        (["my.py", "lemma-3.1", "-o", "x.json"], "must name an existing folder"),
    ],
)
def test_bad_usage_is_refused_before_any_work(arguments, message):
    written("return False")
    run = command("fuzz", *arguments)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_counterexamples_are_written_and_overwrite_nothing():
    claim = written("return exactief.solve(instance).value == exactief.subsidy(instance).value + 1")
    Path("counterexample-claim.json").write_text("mine")
    run = command("fuzz", claim, "--json")
    assert (run.code, run.json["status"]) == (1, "refuted")
    (report,) = run.json["claims"]
    assert report["files"] == ["counterexample-claim-2.json", "counterexample-claim-3.json"]
    assert [exactief.check(file)["problem"] for file in report["files"]] == ["solve", "subsidy"]
    assert json.loads(Path(report["files"][0]).read_text()) == report["certificates"][0]
    assert Path("counterexample-claim.json").read_text() == "mine"
    assert command("fuzz", claim, "-o", "found.json").code == 1
    assert command("check", "found.json", "found-2.json").code == 0


def test_without_a_claim_the_papers_are_run():
    claims = command("fuzz", "--examples", 1, "--json").json["claims"]
    listed = command("fuzz", "--list", "--json").json
    numbered = [name for name in listed if name.startswith(("lemma-", "theorem-"))]
    assert [c["claim"] for c in claims] == numbered
    left_out = {name for name in listed if name not in numbered and "False" not in listed[name]}
    assert {name for name in left_out if not name.startswith("result-")} == {"ex-ante-and-iefx"}


def test_a_conjecture_is_a_pytest_test():
    with pytest.raises(AssertionError, match="number = 50"):
        on_numbers(lambda number: number < 50)()
    Path("test_mine.py").write_text(
        HEAD + "@conjecture(strategies.instances(agents=1))\ndef test_it(table):\n    return True\n"
    )
    arguments = ["-m", "pytest", "-q", "-p", "no:cacheprovider", "test_mine.py"]
    run = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert "1 passed" in run.stdout
    assert not Path(".hypothesis").exists()


def test_the_command_leaves_only_the_counterexample():
    arguments = ["-m", "exactief", "fuzz", f"{EXAMPLES}:fairness_is_free"]
    assert subprocess.run([sys.executable, *arguments], capture_output=True).returncode == 1
    assert [path.name for path in Path().iterdir()] == ["counterexample-fairness_is_free.json"]


@pytest.mark.skipif("__call__" not in vars(st.DataObject), reason="this Hypothesis is too old")
def test_a_draw_by_calling_data_is_reported():
    finding = fuzz(conjecture(st.data())(lambda data: data(NUMBERS) < 50))
    assert finding.counterexample == {"data": [50]}
