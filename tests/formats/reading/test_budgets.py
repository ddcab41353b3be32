"""A table's budgets, and amounts of money that go with a table."""

import io
import json
from fractions import Fraction as F

import openpyxl
import pandas
import pytest

import exactief
from tests.support.command import exactief as run

BIDS = "tenant,garden,attic,street,Budget\nAnn,1000,850,550,900\nBen,900,900,600,\n"
BIDS += "Cai,1050,900,450,1020.5\n"
EXPECTED = {"Ann": "900", "Cai": "2041/2"}


@pytest.fixture
def rent(tmp_path):
    def ask(text, *options, amount=2300):
        (tmp_path / "bids.csv").write_text(text, "utf-8")
        return run("rent", tmp_path / "bids.csv", "--rent", amount, "--json", *options)

    return ask


def rearranged(change):
    rows = change([line.split(",") for line in BIDS.splitlines()])
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BIDS, []),
        (BIDS, ["--empty", "0"]),
        (BIDS.replace("600,", "600,none"), []),
        (BIDS.replace("Budget", "Max rent (€)").replace("1020.5", '"€1,020.50"'), []),
        (BIDS.replace(",", ";").replace("1020.5", "1.020,50"), []),
        (BIDS + "Total,2950,2650,1600,1920.5\n", []),
        (BIDS.replace("Ben,", "Overall,2050,1750,1000,7\nBen,").replace("Ben,900,900,600,\n", "")
         + "Ben,0,0,0,\n", ["--allow-negative", "--affordable"]),
        (BIDS.replace("Ben,", "Capacity,1,1,1,\nBen,"), []),
        (rearranged(lambda rows: [[row[0], row[4], *row[1:4]] for row in rows]), []),
        (rearranged(lambda rows: [[row[4], *row[:4]] for row in rows]), []),
        (rearranged(lambda rows: zip(*rows)), ["--transpose"]),
    ],
)  # fmt: skip
def test_each_budget_stays_with_its_tenant(rent, text, options):
    answer = rent(text, *options)
    assert (answer.json["budget"], answer.json["balanced"]) == (EXPECTED, True)
    assert (
        "as the most that each tenant can pay" in answer.err and "limit nothing" not in answer.err
    )


def test_workbooks_frames_and_open_files(tmp_path):
    frame = pandas.read_csv(io.StringIO(BIDS))
    book = openpyxl.Workbook()
    for row in [frame.columns, *frame.values]:
        book.active.append([None if pandas.isna(cell) else cell for cell in row])
    book.save(tmp_path / "bids.xlsx")
    seated = pandas.read_csv(io.StringIO(BIDS.replace("Ben,", "Capacity,1,1,1,\nBen,")))
    for source in (tmp_path / "bids.xlsx", frame, frame.set_index("tenant"), seated):
        assert exactief.rent(source, 2300)["budget"] == EXPECTED
    assert exactief.rent(io.StringIO(BIDS), 2300, budget={"Cai": None}).budget == {"Ann": 900}


ROOMS = ["garden", "attic", "street"]
VALUES = {"Ann": [1000, 850, 550], "Ben": [900, 900, 600], "Cai": [1050, 900, 450]}
NESTED = pandas.read_csv(io.StringIO(BIDS), index_col=0).to_dict(orient="index")


@pytest.mark.parametrize(
    "data",
    [
        NESTED,
        NESTED | {"Ben": dict(zip(ROOMS, VALUES["Ben"]))},
        NESTED | {"Seats": dict.fromkeys(ROOMS, 1)},
        NESTED | {"capacity": [1, 1, 1]},
        {"items": ROOMS, "values": VALUES, "budget": {"Cai": 1020.5, "Ann": 900}},
        {"items": ROOMS, "values": VALUES, "Budgets": [900, None, "1020.5"]},
        pandas.read_csv(io.StringIO(BIDS), index_col=0).to_dict(orient="split"),
    ],
)
def test_dicts_and_json(rent, data):
    result = exactief.rent(data, 2300)
    assert (result["budget"], list(result.instance.items)) == (EXPECTED, ROOMS)
    assert rent(json.dumps(data).replace("NaN", "null")).json["budget"] == EXPECTED


def test_json_on_its_side_or_with_options(rent):
    frame = pandas.read_csv(io.StringIO(BIDS), index_col=0)
    assert rent(frame.to_json(), "--transpose").json["budget"] == EXPECTED
    text = frame.to_json(orient="index")
    assert "budget" not in rent(text, "--skip", "Budget").json
    assert "3 tenants and 4 rooms" in rent(text, "--keep", "Budget", "--empty", 0).err


def test_a_budget_in_a_dict_is_never_an_item_without_a_note(caplog):
    data = {"Ann": {"a": 9, "Budget": 12}, "Ben": {"a": 8, "Budget": 7}}
    result = exactief.solve(data)
    assert result.instance.items == ("a", "Budget") and "if it holds budgets" in caplog.text
    assert exactief.rent(result.certificate, 10).instance == result.instance
    with pytest.raises(exactief.BadInput, match="2 tenants and 1 room"):
        exactief.rent(data, 10)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (NESTED | {"Ann": NESTED["Ann"] | {"Budget": -5}}, "budget of 'Ann': the budget -5 is"),
        ({"values": VALUES, "budget": {"Zoe": 1}}, "there is no tenant 'Zoe'"),
        ({"values": VALUES, "budget": [1, 2]}, "2 numbers for 3 tenants"),
        ({"values": VALUES, "budget": True}, "True is not a number"),
        ({"values": NESTED, "budget": 900}, "gives the budgets twice"),
    ],
)
def test_bad_budgets_in_a_dict(data, cause):
    with pytest.raises(exactief.BadInput, match=cause):
        exactief.rent(data, 2300)


def test_options_outrank_the_column(rent):
    given = rent(BIDS, "--budget", "ben=850", "--budget", "Ann=none").json
    assert given["budget"] == {"Ben": "850", "Cai": "2041/2"}
    assert "budget" not in rent(BIDS, "--skip", "Budget").json
    assert "budget" not in rent(BIDS.replace(",900\n", ",\n").replace("1020.5", "-")).json
    assert rent(BIDS.replace("Ben", "B=n"), "--budget", "B=n=850").json["budget"]["B=n"] == "850"


def test_other_commands_skip_the_column(tmp_path):
    (tmp_path / "bids.csv").write_text(BIDS)
    for command in ("solve", "subsidy"):
        assert "limit nothing here" in run(command, tmp_path / "bids.csv").err


def test_a_low_budget_is_a_room_only_if_one_is_missing(rent):
    assert rent("name,a,b,Budget\nAnn,9,8,5\nBen,8,9,6\n", amount=10).json["budget"]["Ben"] == "6"
    room = rent("name,a,Budget\nAnn,9,5\nBen,8,6\n", amount=10)
    assert "budget" not in room.json and "head it 'Max rent'" in room.err


def test_a_question_in_words_is_no_budget(rent):
    text = "name,a,b,Is your budget tight?\nAnn,9,8,yes\nBen,8,9,no\n"
    assert "budget" not in rent(text, amount=10).json


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (BIDS.replace("600,", "600,lots"), [], "line 3, column 5: 'lots' is not a number; leave"),
        (BIDS.replace("600,", "600,-5"), [], "line 3, column 5: the budget -5 is negative"),
        (BIDS.replace("600,", "600,40%"), [], "line 3, column 5: a budget is an amount of money"),
        (BIDS.replace("600,", "$600,€5"), [], "another currency"),
        (BIDS.replace("street", "Max rent"), [], "both 'Max rent' and 'Budget' give budgets"),
        (BIDS, ["--payments", "A"], "use C-payments, or --skip a column of budgets"),
        (BIDS, ["--budget", "900"], "write AGENT=AMOUNT"),
        (BIDS, ["--budget", "Ann="], "write AGENT=AMOUNT"),
        (BIDS, ["--budget", "Ann=1", "--budget", "Ann=2"], "'Ann' is named twice"),
        (BIDS, ["--budget", "Zoe=1"], "unknown tenant 'Zoe'"),
        (BIDS, ["--min-gain", "1%"], "--min-gain: '1%' is not an amount of money"),
        (BIDS.replace("600", "$600"), ["--budget", "Ann=€5"], "another currency than the table's"),
    ],
)
def test_refusals(rent, text, options, cause):
    answer = rent(text, *options)
    assert (answer.code, answer.out) == (2, "") and cause in answer.err


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        *((text, 1200) for text in ("1,200.00", "€1200", "1 200 kr", "$1,200", "1.200 €", "1'200")),
        ("1.200,50", F(2401, 2)),
        ("1200,5", F(2401, 2)),
        ("1.200", F(6, 5)),
        ("4/3", F(4, 3)),
        ("2.5e3", 2500),
    ],
)
def test_money_as_people_write_it(text, amount):
    result = exactief.rent([[3000]], text, budget={"1": text}, min_gain=text)
    assert (result.rent, result.budget) == (amount, {"1": amount})


def test_the_table_or_the_option_settles_the_decimal_mark(rent):
    whole, commas = "name;a\nAnn;2000\n", "name;a\nAnn;2000,5\n"
    assert "the rent: '1,200' is ambiguous; write 1200 or 1.2" in rent(whole, amount="1,200").err
    assert rent(whole, "--decimal", "point", amount="1,200").json["rent"] == "1200"
    assert rent(whole, "--decimal", "comma", amount="1.200").json["rent"] == "1200"
    assert rent(commas, amount="1.200").json["rent"] == "1200"
    assert rent(commas, amount="1,200").json["rent"] == "6/5"
