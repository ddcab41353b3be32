"""One item each, rankings and marginals, as a user asks for them."""

import json
import pickle
import re
from fractions import Fraction as F

import pytest

import exactief
from tests.support.command import exactief as run
from tests.support.shared import DATA, ROOT

INPUTS, EXAMPLES = DATA / "inputs", ROOT / "docs/examples"
ONE_EACH, DESKS = INPUTS / "one-each.csv", EXAMPLES / "desks.csv"


@pytest.fixture
def file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def choices(text):
    """The rows of that table, without the decimals."""
    table = re.search(r"agent +first choice.*\n((?:.+\n)+)", text + "\n")[1]
    return [re.sub(r" [≈=] \S+", "", line).split() for line in table.splitlines()]


def test_a_form_of_ranks_gives_everyone_their_first_choice():
    refused = run("solve", INPUTS / "ranks-form.csv")
    assert refused.code == 2 and "--ranks" in refused.err
    answer = run("solve", INPUTS / "ranks-form.csv", "--ranks", "yes").out
    assert choices(answer) == [[name, "1", "0", "0", "0"] for name in ("Una", "Vik", "Wen")]
    assert "worth 3, 2, 1 points" in answer


def test_preflib_rankings_say_their_scores_without_a_lottery_too():
    result = exactief.solve(INPUTS / "rankings.soc")
    assert (len(result.instance.agents), len(result.instance.items)) == (3, 3)
    assert result.status == "infeasible"
    assert "worth 3, 2, 1 points" in str(pickle.loads(pickle.dumps(result)))


def test_wish_lists():
    ask = "solve", INPUTS / "wish-lists.csv", "--ranks", "yes", "--wanted-only"
    assert run(*ask, "--json").json["value"] == "23/3"
    assert choices(run(*ask).out)[0] == ["Una", "1/3", "2/3", "0", "0"]


def test_choices_go_by_the_rankings_where_two_places_score_alike(file):
    path = file("name,first,second\nUna,Maps,Birds\nVik,Maps,\n")
    answer = run("solve", path, "--scores", "1,1", "--wanted-only").out
    assert choices(answer) == [["Una", "0", "1", "0", "0"], ["Vik", "1", "0", "0", "0"]]
    by_value = exactief.solve([[1, 1], [1, 0]], wanted_only=True)
    assert choices(str(by_value))[0] == ["1", "1", "0", "0", "0"]


def test_a_table_that_is_not_square_names_one_each(file):
    assert run("solve", ONE_EACH, "--one-each", "--json").json["value"] == "16/3"
    assert "--one-each" not in run("solve", ONE_EACH, "--one-each").out
    assert "--one-each" not in run("solve", DESKS, "--bundles").out
    lottery = file("probability,Una,Vik\n1,t1,t2+t3+t4\n")
    for options in ([], ["--epsilon", 9], ["--epsilon", "least"]):
        assert "--one-each" in run("solve", ONE_EACH, *options).out
    assert "--one-each" in run("verify", ONE_EACH, lottery).out
    plain = run("solve", ONE_EACH, "--json")
    assert plain.json["over"] == "partitions" and "--one-each" in plain.err


def test_version_2_is_written_only_where_it_is_needed():
    assert exactief.solve(DESKS).certificate["version"] == 1
    result = exactief.solve(DESKS, one_each=True)
    assert (result.certificate["version"], result.over, result.value) == (2, "assignments", 8)
    assert (result.capacity, result.wanted_only) == ({"door": 1, "window": 1, "corner": 1}, False)
    assert exactief.solve(result).certificate["claim"] == result.certificate["claim"]


@pytest.mark.parametrize(
    ("options", "seats"),
    [
        ([], [2, 1, 3]),
        (["4"], [4, 4, 4]),
        (["x=y=5"], [2, 5, 3]),
        (["A=1", "4", "4"], [1, 4, 4]),
    ],
)
def test_capacity_options_outrank_the_table(file, options, seats):
    path = file("agent,a,x=y,c\nUna,1,2,3\nVik,1,2,4\nCapacity,2,1,3\n")
    flags = [part for option in options for part in ("--capacity", option)]
    assert list(run("solve", path, *flags, "--json").json["capacity"].values()) == seats


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve --one-each", "2 seats for 3 agents"),
        ("rent --rent 1 --one-each", "2 seats for 3 agents"),
        ("solve --capacity 2 --bundles", "does not go with --one-each"),
        ("solve --capacity z=2", "unknown item 'z'"),
        ("solve --capacity a=0", "--skip leaves an item out"),
        ("solve --capacity a=", "item 'a': '' is not a number"),
        ("solve --capacity 1.5", "a whole number"),
        ("solve --capacity 2 --capacity 3", "'2' and '3' are for every item"),
        ("solve --capacity a=2 --capacity a=3", "named twice"),
        ("solve --snap", "needs --marginals"),
        ("subsidy", "--one-each lets items be left over, and --capacity"),
        ("subsidy --capacity 2 --payments B", "1 seat would stay empty"),
        ("rent --rent 1 --capacity 2 --wanted-only", "does not go with payments"),
    ],
)
def test_bad_options(file, arguments, message):
    command, *options = arguments.split()
    refused = run(command, file("agent,a,b\nUna,3,1\nVik,3,1\nWen,2,2\n"), *options)
    assert refused.code == 2 and message in refused.err


@pytest.mark.parametrize("options", [{"capacity": True}, {"capacity": [1, 2]}, {"one_each": "no"}])
def test_bad_keywords(options):
    with pytest.raises(exactief.BadInput):
        exactief.solve(DESKS, **options)


def test_a_tenant_in_a_double_room_pays_for_a_seat():
    result = exactief.rent([[6, 2]] * 3, 8, capacity={"a": 2}, payments="B")
    assert (result.over, result.value) == ("assignments", 2)
    assert sorted(result.payments[0].values()) == [-4, -4, 0] and "for one seat" in str(result)


@pytest.mark.parametrize(
    ("outcome", "options", "message"),
    [
        ("t1,t1", "", "--capacity lets agents share an item"),
        ("t1,t2", "", "--one-each lets items be left over"),
        ("t1,t1", "--one-each", "'t1' is given to 2 agents ('Una', 'Vik'), but its capacity is 1"),
        ("t1,t4", "--wanted-only", "'Vik' gets 't4', which they value at 0"),
        ("t1,t2+t3", "--one-each", "'Vik' gets 2 items"),
        ("t1,", "--one-each", "'Vik' gets 0 items"),
    ],
)
def test_a_lottery_must_keep_to_the_seats(file, outcome, options, message):
    refused = run("verify", ONE_EACH, file(f"probability,Una,Vik\n1,{outcome}\n"), *options.split())
    assert refused.code == 2 and "line 2" in refused.err and message in refused.err


def test_a_lottery_with_shared_and_spare_items_goes_round(tmp_path):
    ask, proof = ("--capacity", "t1=2"), tmp_path / "proof.json"
    assert run("solve", ONE_EACH, *ask, "-o", proof).code == 0
    table = tmp_path / "lottery.csv"
    assert run("export", proof, "--format", "csv", "-o", table).code == 0
    assert run("verify", ONE_EACH, table, *ask, "--json").json["status"] == "ief"
    assert run("verify", proof, proof).code == 0
    assert run("draw", proof, "--json").json["allocation"] == {"Una": ["t1"], "Vik": ["t1"]}
    (outcome,) = exactief.read_lottery(table, ONE_EACH, capacity=2)
    assert outcome.allocation == ((0,), (0,))
    refused = run("decompose", proof)
    assert refused.code == 2 and "not over matchings" in refused.err


def test_marginals_are_kept_or_cost_some_envy(file):
    even = exactief.solve(DESKS)
    again = exactief.solve(DESKS, marginals=even.marginals)
    assert again.marginals == again.given_marginals == even.marginals and again.over == "matchings"
    uneven = file("1,0,0\n0,0.6,0.4\n0,0.4,0.6\n")
    assert run("solve", DESKS, "--marginals", uneven, "--json").json["status"] == "infeasible"
    least = run("solve", DESKS, "--marginals", uneven, "--epsilon", "least", "--json")
    assert least.code == 0 and F(least.json["lower"]) <= F(2, 5) == F(least.json["upper"])
    assert run("solve", DESKS, "--marginals", uneven, "-o", uneven).code == 2
    assert run("solve", DESKS, "--marginals", uneven, "--bundles").code == 2


def test_marginals_on_a_table_that_is_not_square_mean_one_each(file):
    given = file(json.dumps({"Una": {"t2": 1}, "Vik": {"t3": 1}}), "chances.json")
    answer = run("solve", ONE_EACH, "--marginals", given, "--json").json
    assert (answer["over"], answer["value"]) == ("assignments", "4")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0.5,0.49,0,0\n0,0,1,0", "the row of agent 'Una' adds up to 99/100"),
        ("0.51,0.49,0,0\n0.51,0,0.49,0", "the column of item 't1' adds up to 51/50"),
        ("1,0,0,0\n0,0,0.5,0.5", "agent 'Vik' has the chance 1/2 of item 't4'"),
    ],
)
def test_bad_marginals_are_refused_with_the_place(file, rows, message):
    refused = run("solve", ONE_EACH, "--wanted-only", "--marginals", file(rows))
    assert refused.code == 2 and f"table.csv: {message}" in refused.err
    assert ("--snap" in refused.err) == ("adds up to" in message)  # 1/2 is no rounding error.


def test_the_least_epsilon_is_advised_once(tmp_path):
    (path := tmp_path / "values.csv").write_text("2,1,1\n2,1,1\n2,1,1\n")
    for options in ([], ["--one-each"], ["--wanted-only"]):
        assert run("solve", path, *options).out.count("--epsilon least") == 1
