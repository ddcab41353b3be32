"""`hunt`: records, maxima, Ctrl-C and the files that it writes."""

import signal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import strategies as st

import exactief
from exactief import BadInput, LimitReached, hunt, measure, premise, strategies
from tests.benchmarks import hunting
from tests.support.command import exactief as command

PRICE = """
from exactief import conjecture, measure, premise, solve, strategies

@measure(strategies.instances(agents=3, largest=2), symmetric=True)
def price(instance):
    result = solve(instance)
    premise(result.price is not None)
    return result.price

@measure(strategies.instances())
def nothing(instance):
    premise(False)

@conjecture(strategies.instances())
def claim(instance):
    return True
"""


def test_the_worst_price_of_the_small_tables_is_nine_eighths():
    found = hunt(hunting.price_to_3, exhaustive=True)
    assert (found.status, found.value, found.cases) == ("maximum", Fraction(9, 8), 8_240)
    assert [exactief.check(result).price for result in found.certificates] == [Fraction(9, 8)]
    assert hunting.price_to_3(found.case["instance"]) == Fraction(9, 8)


def test_a_random_hunt_comes_close_to_four_thirds():
    assert hunting.seconds_to_record(3, seed=0, limit=600) is not None


def test_the_record_rises_and_is_kept_on_ctrl_c():
    records, values = [], []

    def follow(cases, record):
        records.append(record)
        if cases == 300:
            signal.raise_signal(signal.SIGINT)

    def total(table):
        values.append(sum(table.values[0]))
        return values[-1]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = hunt(measure(strategies.instances(largest=1000))(total), progress=follow)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert records == sorted(records) and len(set(records)) > 3
    assert (found.status, found.cases, found.value) == ("record", 300, max(values))
    assert "Stopped early" in found.reason and found.certificates


def test_a_case_that_is_left_open_leaves_only_a_record():
    def number(value):
        if value == 3:
            raise LimitReached("too hard")
        return value

    found = hunt(measure(st.integers(0, 5))(number), exhaustive=True)
    assert (found.status, found.value) == ("record", 5) and "1 case open" in found.reason


@pytest.mark.parametrize("kind", [float, Fraction, sympy.sqrt, lambda x: sympy.log(x + 1) - 9])
def test_any_real_number_is_a_value(kind):
    found = hunt(measure(st.integers(0, 7))(lambda number: kind(number)), exhaustive=True)
    assert (found.value, found.case) == (kind(7), {"number": 7})


@pytest.mark.parametrize("value", [None, True, "1", float("nan"), float("inf"), sympy.oo, 1j])
def test_anything_else_is_an_error(value):
    with pytest.raises(BadInput, match="not a finite number"):
        hunt(measure(st.integers(0, 7))(lambda _: value))


def test_an_unmet_premise_gives_no_value():
    def small(number):
        premise(number < 4)
        return number

    assert hunt(measure(st.integers(0, 7))(small), exhaustive=True).value == 3


def test_the_command_writes_the_certificates_of_the_record():
    Path("my.py").write_text(PRICE)
    run = command("hunt", "my.py:price", "--exhaustive", "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (0, "maximum", "9/8")
    assert run.json["files"] == ["record-price.json"]
    assert exactief.check("record-price.json").certificate == run.json["certificates"][0]
    run = command("hunt", "my.py:price", "--time-limit", 2, "-o", "mine.json")
    assert run.code == 0 and run.out.startswith("price: record") and exactief.check("mine.json")


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["hunt", "my.py:nothing", "--time-limit", "0.3"], 3, "No case met the premise"),
        (["hunt", "my.py"], 2, "has several measures"),
        (["hunt", "my.py:claim"], 2, "is a conjecture, which is for fuzz"),
        (["fuzz", "my.py:price"], 2, "is a measure, which is for hunt"),
        (["hunt", "lemma-3.4"], 2, "FILE.py:NAME"),
        (["hunt", "my.py:price", "-o", "my.py"], 2, "is an input"),
    ],
)
def test_without_a_record_nothing_is_written(arguments, code, words):
    Path("my.py").write_text(PRICE)
    run = command(*arguments)
    assert run.code == code and words in run.out + run.err
    assert not list(Path().glob("*.json")) and Path("my.py").read_text() == PRICE
