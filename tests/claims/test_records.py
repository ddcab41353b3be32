"""The records in docs/explanation/results.md are what their certificates prove."""

import re
from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest
from hypothesis.strategies import just

import exactief
from tests.benchmarks import gaps
from tests.support.shared import ROOT

FOLDER = ROOT / "docs" / "records"
PAGE = (ROOT / "docs/explanation/results.md").read_text("utf-8")
RECORDS = re.findall(
    r"^\| (Subsidy|Rent) \| (\w) over (\w) \| (.+) \| (.+) \| (.+) \| (.+) \|$", PAGE, re.M
)
ONLY = re.findall(r"^\| (\w) but not (\w) \| (.+) \|$", PAGE, re.M)


def checked(problem, order, shown, only=False):
    rows = [[int(value) for value in row.split(",")] for row in re.findall(r"\[(.+?)\]", shown)]
    assert {sum(row) for row in rows} == {120}
    files = gaps.paths(FOLDER, problem, order, len(rows), only)
    results = [exactief.check(path) for path in files]
    for result, kind in zip(results, order):
        assert [[120 * value for value in row] for row in result.instance.values] == rows
        assert (result["problem"], result["over"]) == (problem, "matchings")
        assert (result.payment_kind, result.epsilon) == (kind, 0)
        if problem == "rent":
            assert (result.rent, result.balanced, result.allow_negative) == (1, False, False)
    return results


def rounded(direction, number):
    return f"{direction(number * 10_000) / 10_000:g}"


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: "-".join(record[:3]))
def test_a_record_shows_proved_bounds(record):
    problem, better_kind, worse_kind, difference, of_better, of_worse, shown = record
    worse, better = checked(problem.lower(), worse_kind + better_kind, shown)
    low, high = (better, worse) if problem == "Subsidy" else (worse, better)
    of_low, of_high = (of_better, of_worse) if problem == "Subsidy" else (of_worse, of_better)
    assert of_low == f"≤ {rounded(ceil, low.upper)}"
    assert of_high == f"≥ {rounded(floor, high.lower)}"
    assert difference == rounded(floor, high.lower - low.upper)
    assert Fraction(difference) > 0 and worse.lottery and better.lottery


@pytest.mark.parametrize(("better", "worse", "shown"), ONLY)
def test_only_one_kind_divides_the_rent(better, worse, shown):
    none, some = checked("rent", worse + better, shown, only=True)
    assert none.status == "infeasible" and some.lottery


def test_every_pair_has_one_record_and_every_certificate_a_row():
    pairs = [(problem.lower(), worse + better) for problem, better, worse, *_ in RECORDS]
    assert sorted(pairs) == sorted(product(gaps.PROBLEMS, gaps.ORDERS))
    assert len(list(FOLDER.iterdir())) == 2 * (len(RECORDS) + len(ONLY))


def test_the_search_keeps_a_record_until_it_is_beaten(tmp_path):
    narrow, wide = ((0, 40, 80), (0, 120, 0), (0, 120, 0)), ((0, 120, 0), (0, 120, 0), (60, 0, 60))
    files, sizes = gaps.paths(tmp_path, "subsidy", "AB", 3), []
    for table in (narrow, wide, narrow):
        instance = exactief.Instance.unnamed([[Fraction(v, 120) for v in row] for row in table])
        gaps.hunt_record(tmp_path, gaps.Goal("subsidy", "AB"), just(instance), exhaustive=True)
        sizes.append(gaps.difference(*map(exactief.check, files)))
    assert 0 < sizes[0] < sizes[1] == sizes[2]
