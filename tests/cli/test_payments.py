"""`exactief subsidy` and `exactief rent`."""

import json
import os
import re
import subprocess
import sys

import pytest

import exactief as library
from tests.support.command import exactief

UNATTAINED = [[0, 1, 0], [1, 1, 1], [1, 2, 0]]
NOT_MEETING = [[7, 0, 5], [3, 5, 4], [7, 5, 0]]
TOO_CHEAP = [[2, 3, 0], [0, 3, 0], [4, 0, 0]]


@pytest.fixture
def file(tmp_path):
    def write(values):
        (tmp_path / "values.json").write_text(json.dumps(values))
        return tmp_path / "values.json"

    return write


def test_a_certificate_is_written_and_checked(file, tmp_path):
    run = exactief("subsidy", file(UNATTAINED), "--json", "-o", tmp_path / "proof.json")
    assert (run.code, run.json["status"], run.json["value"]) == (0, "unattained", "1")
    assert exactief("check", tmp_path / "proof.json").code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rent", "--rent", "-5"], "the rent cannot be negative"),
        (["rent", "--rent=-1/2"], "the rent cannot be negative"),
        (["rent", "--rent", "much"], "the rent"),
        (["rent"], "--rent"),
        (["rent", "--rent", "4", "--epsilon", "-0.1"], "epsilon cannot be negative"),
        (["subsidy", "--epsilon", "-1"], "epsilon cannot be negative"),
        (["subsidy", "--epsilon", "least"], "epsilon"),
        (["subsidy", "--gap", "-1"], "the gap cannot be negative"),
        (["subsidy", "--payments", "D"], "--payments"),
        (["subsidy", "--balanced"], "--balanced"),
    ],
)
def test_bad_options(file, arguments, cause):
    run = exactief(arguments[0], file(UNATTAINED), *arguments[1:])
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize("command", [["subsidy"], ["rent", "--rent", "4"]])
def test_an_instance_that_is_not_square(file, command):
    run = exactief(*command, file([[1, 2, 3], [3, 2, 1]]))
    assert run.code == 2
    assert "values.json: payments need as many items as agents" in run.err
    assert ("2 tenants and 3 rooms" if "rent" in command else "2 agents and 3 items") in run.err


@pytest.mark.parametrize("options", [{"balanced": "no"}, {"payments": "c"}, {"gap": "wide"}])
def test_bad_arguments_in_python(options):
    with pytest.raises(library.BadInput, match=next(iter(options))):
        library.rent(UNATTAINED, 4, **options)


@pytest.mark.parametrize(
    ("values", "arguments", "status", "code"),
    [
        (NOT_MEETING, ["subsidy", "--payments", "A"], "bounded", 0),
        (NOT_MEETING, ["subsidy", "--payments", "A", "--gap", "0"], "bounded", 3),
        (NOT_MEETING, ["subsidy", "--time-limit", "0"], "bounded", 3),
        (UNATTAINED, ["subsidy", "--gap", "0"], "unattained", 0),
        (TOO_CHEAP, ["rent", "--rent", "4"], "infeasible", 0),
        (TOO_CHEAP, ["rent", "--rent", "4", "--time-limit", "0"], "undecided", 3),
        (TOO_CHEAP, ["rent", "--rent", "4", "--balanced", "--allow-negative"], "optimal", 0),
    ],
)
def test_verdicts_and_exit_codes(file, values, arguments, status, code):
    run = exactief(*arguments, file(values))
    assert (run.code, run.out.split(":")[0]) == (code, status.capitalize())
    assert "on the terms below" in run.out.splitlines()[0]
    assert re.search(r"^- Everyone gets one (item|room), and nobody shares\.$", run.out, re.M)


def test_infeasible_rent_names_the_way_out(file):
    assert "--allow-negative" in exactief("rent", file(TOO_CHEAP), "--rent", 4).out


def test_warnings_name_options_that_do_avoid_them():
    huge, varying = library.subsidy(UNATTAINED)["warnings"]
    assert "huge payment" in huge and "--payments A or B" in huge and "--gap" in huge
    assert "varies" in varying and "--payments A or B" in varying
    assert library.subsidy(UNATTAINED, payments="B")["warnings"] == []
    values = [[2, 1, 2], [0, 4, 4], [4, 4, 0]]
    huge, varying, *_ = library.rent(values, 4, allow_negative=True, gap="1e-6")["warnings"]
    assert "--balanced without --allow-negative" in huge
    assert "only on average. --balanced" in varying
    assert library.rent(values, 4, affordable=True)["warnings"] == []
    assert not any("--balanced" in w for w in library.rent(values, 4, balanced=True).warnings)


def test_a_household_sees_the_envy_free_split_beside_the_lottery():
    values = {"Ann": [5, 7, 0], "Bo": [0, 5, 7], "Cy": [0, 5, 7]}
    lines = str(library.rent(values, 12, payments="B")).splitlines()
    assert lines[2].endswith("split on the same terms, the worst-off tenant's utility is 1.")
    assert any(" ".join(line.split()).startswith("Ann 10/3 ≈ 3.33333 5/3") for line in lines)
    assert [line.split() for line in lines[-4:-2]] == [
        ["tenant", "gets", "pays", "utility"],
        ["Ann", "a", "2", "3"],
    ]


@pytest.mark.parametrize("kind", "AC")
def test_without_the_guide_the_bytes_repeat_and_no_float_library_loads(file, kind):
    path = file([[5, 7, 0, 0], [0, 5, 7, 0], [0, 5, 7, 0], [0, 0, 0, 9]])
    script = (
        "import sys; from exactief.cli.main import main; code = main(sys.argv[1:]);"
        "sys.exit(code or 'numpy' in sys.modules)"
    )
    command = [sys.executable, "-c", script, "subsidy", path, "--payments", kind, "--gap", "1"]
    first, second = (
        subprocess.run(
            [*command, "--no-guide", "-o", "-"],
            check=True,
            capture_output=True,
            env=os.environ | {"PYTHONHASHSEED": seed},
        ).stdout
        for seed in "12"
    )
    assert first == second


def test_a_household_sees_cents_and_is_told_of_a_rent_above_its_values(tmp_path):
    table = tmp_path / "bids.csv"
    table.write_text("90000,60000,50000\n" * 3)
    run = exactief("rent", table, "--rent", 199_999)
    assert "≈ 89999.67" in run.out and "negative expected utility" not in run.out
    assert "negative expected utility" in exactief("rent", table, "--rent", 200_001).out
