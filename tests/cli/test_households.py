"""What a household is told: its limits, its risks, and bills in cents."""

import csv
import io
import random
import re
from fractions import Fraction as F

import pytest

import exactief
from tests.formats.test_sentences import changed, everywhere, nowhere, views
from tests.support.command import exactief as run
from tests.support.payments import random_values
from tests.support.shared import ROOT

FLAT = ROOT / "docs/examples/flat.csv"
NEAR_TIES = ROOT / "tests/data/inputs/near-ties.csv"
LIMITS = ["Nobody pays more than their room is worth to them.", "Ann pays at most 900.50."]


def table(text, first):
    lines = text[text.index(f"\n{first}  ") + 1 :].split("\n\n")[0].splitlines()
    return [re.split(r"  +", line) for line in lines[1:]]


def bills_by_outcome(text):
    """The cells of the bills, from the table of outcomes or from that of a plain split."""
    if "\nprobability  " in text:
        return [row[2::2] for row in table(text, "probability")]
    return [[row[2] for row in table(text, "tenant")]]


def amount(cell):
    assert re.fullmatch(r"(≈ )?-?\d+\.\d\d", cell)
    return F(cell.removeprefix("≈ "))


@pytest.fixture(scope="module")
def capped():
    return exactief.rent(FLAT, 2300, affordable=True, budget={"Ann": "900.50"})


@pytest.mark.parametrize("limit", LIMITS)
def test_the_limits_are_in_every_view(capped, tmp_path, limit):
    assert everywhere(capped, limit) and everywhere(capped, "split on the same terms")
    assert everywhere(exactief.rent(FLAT, 9000, affordable=True, budget={"Ann": 900.5}), limit)
    assert "budget" in capped.proved[0]
    for format in ("mps", "vipr"):
        text = exactief.export(capped, format)
        assert "agent 1 pays at most 1801/2." in text and "more than their item is worth" in text
    text = exactief.export(capped, "csv")
    assert limit in next(csv.DictReader(io.StringIO(text)))["note"]
    assert exactief.verify(FLAT, io.StringIO(text)).payments == capped.payments
    capped.save(path := tmp_path / "proof.json")
    assert limit in run("draw", path).out and limit in run("draw", path, "--for", "Ann").out
    assert "900.50" not in run("draw", path, "--for", "Ben").out


def test_limits_that_limit_nothing_are_not_mentioned():
    result = exactief.rent(FLAT, 2400, balanced=True)
    assert views(changed(result, affordable=False, budget={}) | {"version": 2}) == views(result)


def test_a_tenant_called_note_keeps_their_column():
    result = exactief.rent({"Note": [3, 1], "Ben": [1, 3]}, 2, affordable=True)
    assert exactief.export(result, "csv").splitlines()[0].endswith("payment Ben,remark")


def test_near_ties_are_warned_of_and_the_named_options_help():
    ask = ("rent", NEAR_TIES, "--rent", 1200, "--json")
    *dear, tiny = run(*ask, "--balanced").json["warnings"]
    assert dear and all("--affordable" in warning for warning in dear)
    enough = re.search(r"only ≈ 0.22. --min-gain ([\d.]+) gives", tiny)[1]
    for options, status in (
        (["--balanced", "--min-gain", enough, "--gap", 0], "bounded"),
        (["--affordable"], "optimal"),
    ):
        plain = run(*ask, *options)
        assert (plain.code, plain.json["status"], plain.json["value"]) == (0, status, "15")
        assert not plain.json["warnings"]
    assert "tiny" not in run(*ask, "--balanced", "--min-gain", "0.1").out
    assert "tiny" not in str(exactief.rent(FLAT, 2400, balanced=True))


def test_min_gain_does_not_excuse_a_limit():
    ask = ("rent", FLAT, "--rent", 2400, "--balanced", "--time-limit", 0, "--min-gain")
    assert [run(*ask, gain).code for gain in (10, 100)] == [3, 0]


@pytest.mark.parametrize("seed", range(24))
def test_warnings_and_cents_follow_the_exact_lottery(seed):
    draw = random.Random(seed)
    values, rent = random_values(3, seed, 1000), F(draw.randint(120_000, 220_000), 100)
    terms = [{"payments": "A"}, {"payments": "B"}, {"balanced": True}, {}][seed % 4]
    result = exactief.rent(values, rent, allow_negative=True, gap=5, guide=False, **terms)
    text, rows = str(result), bills_by_outcome(str(result))
    for i, tenant in enumerate("123"):
        excesses = [
            (-paid[tenant] - values[i]["abc".index(rooms[tenant][0])], p)
            for (p, rooms), paid in zip(result.lottery, result.payments)
        ]
        said = [w for w in result.warnings if f"tenant {tenant} pays more than" in w]
        assert len(said) == (max(excesses)[0] > 0)
        for warning in said:
            chance, most = re.search(r"([\d.e-]+), tenant.* ([\d.]+) too much", warning).groups()
            assert abs(F(chance) / sum(p for x, p in excesses if x > 0) - 1) < F(1, 100)
            assert abs(F(most) - max(excesses)[0]) < F(1, 100)
        bills = [amount(row[i]) for row in rows]
        if len(rows) > 1:
            assert list(map(amount, table(text, "tenant")[i][3:])) == [min(bills), max(bills)]
    for row, paid in zip(rows, result.payments):
        assert sum(map(amount, row)) == (rent if terms else round(-sum(paid.values()), 2))
        for cell, exact in zip(row, paid.values()):
            assert abs(amount(cell) + exact) < F(1, 100)
            assert ("≈" in cell) == (amount(cell) != -exact)
    if len(rows) > 1:
        assert sum(amount(row[1]) for row in table(text, "tenant")) == rent


def test_every_view_but_the_paper_rounds_alike_and_says_so(tmp_path):
    result = exactief.rent([[50] * 3] * 3, 100)
    *screens, latex = views(result)
    for view in screens:
        assert (
            re.search(r"a ≈ ?33\.34 .* b ≈ ?33\.33 .* c ≈ ?33\.33", view)
            and "rounded to cents" in view
        )
        assert "uses the exact amounts" in view
    assert "100/3" in latex and "cents" not in latex
    result.save(path := tmp_path / "proof.json")
    drawn = run("draw", path, "--for", 1).out
    assert "pays ≈ 33.34." in drawn and "rounded to cents" in drawn
    assert run("draw", path, "--json").json["payments"]["1"] == "-100/3"


def test_a_warning_gives_the_bill_of_the_table():
    """The nearest cent to 100/3 is 33.33, but one tenant must pay 33.34."""
    result = exactief.rent([[30] * 3] * 3, 100)
    (bills,) = bills_by_outcome(str(result))
    assert bills == ["≈ 33.34", "≈ 33.33", "≈ 33.33"]
    for tenant, bill, warning in zip("123", bills, result.warnings, strict=True):
        over = f"{float(amount(bill) - 30):.2f}"
        assert f"{bill} for" in warning and f"so ≈ {over} too much" in warning
        assert f"that is ≈{over} more" in exactief.report(result, agent=tenant)


def test_a_room_has_one_price_in_cents_too():
    rows = table(str(exactief.rent(FLAT, 2400, payments="B")), "probability")
    assert len(rows) > 1 and len({pair for row in rows for pair in zip(row[1::2], row[2::2])}) == 3


@pytest.mark.parametrize(("value", "rent"), [(5, 10), (50, F(1001, 10) + F(1, 1000))])
def test_what_is_not_money_stays_exact(value, rent):
    result = exactief.rent([[value] * 3] * 3, rent)
    assert nowhere(result, "cents") and str(F(rent, 3)) in str(result)


def test_no_rounded_bill_passes_a_cap():
    one = exactief.rent([[50] * 3] * 3, 100, budget={"1": "33.335"})
    assert bills_by_outcome(str(one)) == [["≈ 33.33", "≈ 33.34", "≈ 33.33"]]
    everyone = exactief.rent([[F(100, 3)] * 3] * 3, 100, affordable=True)
    assert nowhere(everyone, "33.34") and nowhere(everyone, "cents")
