"""What is said of a certificate is true of every one that is accepted, not only of ours."""

import copy
import html
import itertools
import json
import re
import shutil
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactief
from exactief.checker.limits import Budget
from exactief.checker.reals import Reals
from exactief.exact.expression import parse_real
from exactief.formats.terminal import printable
from exactief.text.view import show_alone, show_enclosed, show_name, show_real
from tests.support.command import exactief as run
from tests.support.samples import SAMPLES
from tests.support.shared import ROOT

INPUTS = ROOT / "tests/data/inputs"
FLAT = ROOT / "docs/examples/flat.csv"


def views(certificate):
    """The terminal, Jupyter, the page and LaTeX, each as plain words."""
    result = exactief.check(certificate)
    pages = [result._repr_html_(), exactief.report(certificate)]
    texts = [html.unescape(re.sub(r"<[^>]*>", " ", page)) for page in pages]
    latex = exactief.export(certificate, "latex").replace(r"$\varepsilon$", "ε")
    return [" ".join(text.split()) for text in [str(result), *texts, latex]]


def everywhere(certificate, words):
    return all(words in view for view in views(certificate))


def nowhere(certificate, words):
    return not any(words in view for view in views(certificate))


def changed(result, **claim):
    certificate = copy.deepcopy(result.certificate)
    certificate["claim"] |= claim
    return certificate


PROOF_KEYS = sorted({key for sample in SAMPLES.values() for key in sample["proof"]})


def accepted_with_junk(sample):
    """Yield each accepted variant with junk in its proof, beside the variant without the junk."""
    weakened = [sample["claim"] | {"status": "bounded", "lower": "0"}]
    nothing = ("lottery", "utilities", "value", "lower", "upper", "achieved", "price")
    unknown = {key: None for key in nothing if key in sample["claim"]}
    weakened.append(sample["claim"] | unknown | {"status": "undecided"})
    for claim in (sample["claim"], *weakened):
        for key in PROOF_KEYS:
            spoiled = sample | {"claim": claim, "proof": sample["proof"] | {key: "junk"}}
            try:
                exactief.check(spoiled)
            except exactief.Rejected:
                continue
            yield spoiled, sample | {"claim": claim}


@pytest.mark.parametrize("problem", ["solve", "verify", "subsidy", "rent"])
def test_no_view_reads_a_part_of_the_proof_that_the_checker_passed_over(problem):
    compared = 0
    for sample in SAMPLES.values():
        if sample["claim"]["problem"] == problem:
            for spoiled, clean in accepted_with_junk(sample):
                assert views(spoiled) == views(clean)
                compared += 1
    assert compared > 0


def test_the_checker_passes_over_no_part_of_the_other_proofs():
    others = [
        sample
        for sample in SAMPLES.values()
        if sample["claim"]["problem"] in ("decompose", "pairs", "paper-algorithm")
    ]
    assert others
    assert not any(list(accepted_with_junk(sample)) for sample in others)


@pytest.mark.parametrize("name", [name for name in SAMPLES if "over" in SAMPLES[name]["claim"]])
def test_a_verdict_points_to_the_terms_on_seats_wanted_items_and_marginals(name):
    claim = SAMPLES[name]["claim"]
    verdict, *rest = str(exactief.check(SAMPLES[name])).splitlines()
    terms = " ".join(line for line in rest if line.startswith("- "))
    assert ("the terms below" in verdict) == bool(terms) != (f"over {claim['over']}" in verdict)
    assert bool(terms) or claim["over"] != "assignments"
    seats = exactief.check(SAMPLES[name]).instance.seats
    assert ("seats" in terms) == (max(seats) > 1)
    assert ("value at 0" in terms) == claim.get("wanted_only", False)
    assert ("marginals" in terms) == ("marginals" in claim)


def test_a_lottery_that_may_have_envy_is_not_called_fair():
    for result in (exactief.solve(FLAT, epsilon=300), exactief.rent(FLAT, 2400, epsilon=300)):
        assert "fair" not in str(result).splitlines()[0]
        assert everywhere(result, "expects to gain more than ε = 300 by swapping.")


def test_the_least_envy_comes_with_the_welfare_that_it_leaves():
    result = exactief.solve({"Ann": ["1/2", 0], "Ben": [3, 0]}, epsilon="least")
    welfare = exactief.verify(result.instance, result, epsilon=3).utilities.values()
    assert f"Expected utilitarian welfare: {sum(welfare)} " in f"{result} "


def test_every_view_has_the_seats_and_marginals_that_the_verdict_points_to():
    assert everywhere(SAMPLES["seats"], "2 seats") and everywhere(SAMPLES["seats"], "1 seat")
    assert everywhere(SAMPLES["seats rent"], "at least 1,000,000 seats")
    assert everywhere(SAMPLES["marginals"], "divided by 100: it keeps the zeros, and moves")
    assert re.search(r"marginals +a +b\n1 +1/2", str(exactief.check(SAMPLES["no marginals"])))
    for name in ("seats hall", "no marginals"):
        with pytest.raises(exactief.BadInput, match="holds no lottery"):
            exactief.export(SAMPLES[name], "csv")


def test_an_exported_program_names_its_seats_and_wanted_items():
    result = exactief.solve([[2, 1], [3, 0]], capacity={"a": 2}, wanted_only=True)
    for format in ("mps", "vipr"):
        text = exactief.export(result, format)
        assert 'item 1: "a", with 2 seats' in text and "an item that they want" in text


def test_with_spare_seats_log_nash_leaves_out_more_than_fairness_does():
    """Nobody envies an empty seat, so both agents may take what is worth nothing."""
    values = [[1, 0, 0], [1, 0, 0]]
    assert exactief.solve(values, one_each=True).status == "optimal"
    result = exactief.solve(values, one_each=True, welfare="log-nash")
    assert result.status == "infeasible" and everywhere(result, "that they value above 0.")


def test_no_log_nash_lottery_is_not_no_lottery():
    path = INPUTS / "log-nash-none.json"
    assert exactief.solve(path).status == "optimal"
    assert everywhere(path, "no fair lottery on the terms below")
    assert everywhere(path, "Everyone always gets something that they value above 0.")


def test_snap_shows_the_outcomes_and_that_their_payments_are_fixed():
    path = INPUTS / "snap-payments.json"
    assert everywhere(path, "only the given outcomes, with their payments fixed, is iEF")
    assert everywhere(path, "payment 2")
    assert re.search(r"1/2 = 0.5 +a +0 +b +5", str(exactief.check(path)))
    assert "with the given payments" in exactief.check(path).proved[1]
    with pytest.raises(exactief.BadInput, match="holds no lottery"):
        exactief.export(path, "csv")


def test_the_nearest_lottery_is_nearest_only_on_the_given_outcomes():
    examples = ROOT / "docs/examples"
    result = exactief.verify(examples / "desks.csv", examples / "desks-rounded.csv", snap=True)
    assert everywhere(result, "nearest lottery over matchings that uses only the given outcomes")


def test_a_split_far_from_the_infimum_is_not_close_enough():
    path = INPUTS / "close-enough.json"
    assert nowhere(path, "enough") and nowhere(path, "No lottery is needed")
    assert everywhere(path, "subsidy of 1, but none reaches it")
    assert everywhere(path, "The subsidy is 2.")


def test_a_verdict_on_payments_never_stands_without_its_terms():
    assert exactief.subsidy(FLAT).value == 450
    result = exactief.subsidy(FLAT, payments="B")
    assert everywhere(result, "on the terms below") and everywhere(result, "(B-payments)")
    assert everywhere(result, "subsidy is 525")
    result = exactief.rent(FLAT, 2400, balanced=True, epsilon=1)
    assert everywhere(result, "on the terms below") and everywhere(result, "2400 in every outcome")
    assert everywhere(result, "ε = 1")


def test_lp_14_is_called_weaker_only_if_it_is():
    result = exactief.subsidy([[2, 1, 0], [4, 0, 1], [3, 3, 2]])
    assert everywhere(result, "LP (14) gives only 2.")
    assert nowhere(changed(result, status="bounded", lower="0"), "gives only")


def test_free_text_is_marked_or_left_out():
    result = exactief.subsidy(FLAT, payments="B")
    stored = changed(result, status="bounded", reason="it is free", warnings=["all is well"])
    lines = str(exactief.check(stored)).splitlines()
    assert lines[-2:] == ["Not checked: it is free", "Not checked: all is well"]
    assert nowhere(stored, "Stopped early")
    assert "free." not in exactief.export(stored, "latex")


def test_a_price_is_worked_out_and_names_its_tolerance():
    result = exactief.solve([[2, 2, 2], [0, 2, 4], [2, 1, 3]], epsilon="1/10")
    price = Fraction(result["unconstrained"]) / result.value
    assert everywhere(changed(result, price=None), f"Price of ε-iEF: {price}")


def test_zero_is_zero_however_it_is_written():
    result = exactief.verify([[1, 0], [0, 1]], {"1": ["a"], "2": ["b"]})
    assert nowhere(changed(result, epsilon="0/7"), "ε-iEF")


def test_pareto_and_welfare_say_that_they_ignore_payments():
    outcome = {"allocation": {"1": ["b"], "2": ["a"]}, "payments": {"1": "1", "2": "1"}}
    result = exactief.verify([[1, 0], [0, 1]], [{"probability": "1", **outcome}])
    assert everywhere(result, "ex-post Pareto-efficient, payments aside")
    assert everywhere(result, "better for someone, payments aside")


def test_a_refutation_does_not_deny_the_proportional_matching():
    """Table 1 right has one, and only the steps on envy rule it out."""
    result = exactief.solve([["1/3", "2/3", 0], [0, "2/3", "1/3"], ["1/4", "1/2", "1/4"]])
    assert any(step["rule"] == "envy" for step in result.certificate["proof"]["presolve"])
    page = exactief.report(result)
    assert "which is too few" in page and "gives every agent what they need" not in page


def test_a_refutation_stops_where_no_matching_is_left():
    certificate = copy.deepcopy(exactief.solve(FLAT).certificate)
    certificate["proof"]["presolve"].append({"rule": "envy", "agent": 0, "item": 1, "other": 1})
    assert "cannot get" not in exactief.report(certificate)


@pytest.mark.parametrize(
    "name", ["nothing", "a + b", "x. It is iEF", "a  b", '"a"', "payment Ann", "a 50%", "2 more"]
)
def test_a_name_cannot_pass_for_our_words(name):
    assert json.loads(show_name(name)) == name
    result = exactief.solve({"Ann": {name: 1, "c": 0}, "Ben": {name: 0, "c": 1}})
    assert show_name(name) in str(result)


@pytest.mark.parametrize("name", ["Ann", "Garden room", "una@example.org", "C++", "Room 1.2"])
def test_an_ordinary_name_stays_as_it_is(name):
    assert show_name(name) == name


def test_a_name_cannot_add_a_payment_to_a_draw(tmp_path):
    item = "desk and receives 500"
    exactief.solve({"Ann": {item: 1, "c": 0}, "Ben": {item: 0, "c": 1}}).save(tmp_path / "p.json")
    drawn = run("draw", tmp_path / "p.json", "--seed", 1, "--for", "Ann")
    assert drawn.out == f'Drawn: agent Ann gets "{item}".\n'


@pytest.mark.parametrize("show", [show_name, show_alone])
def test_different_names_look_different_even_where_spacing_is_lost(show):
    pieces = ["a", " ", "\t", "\n", "\x85", "\0", "\\", "n", "x00", "u0020", '"']
    names = {"".join(p) for size in range(1, 5) for p in itertools.product(pieces, repeat=size)}
    assert len({" ".join(printable(show(name)).split()) for name in names}) == len(names)


def test_a_decomposition_keeps_its_names_apart():
    certificate = exactief.decompose([[1, 0], [0, 1]]).certificate
    certificate["instance"]["items"] = ["a b", "a  b"]
    assert '"a \\u0020b"' in str(exactief.check(certificate))
    assert views(certificate)[2].count('"a \\u0020b"') == 2
    assert "u0020" in exactief.export(certificate, "csv")


def test_a_matching_keeps_its_items_apart():
    values = {"Ann": {"a": 1, "a-a": 0}, "Ben": {"a": 0, "a-a": 1}}
    result = exactief.decompose(exactief.solve(values))
    assert 'a-"a-a"' in str(result)


def test_a_terminal_cannot_swap_cells_that_run_leftward():
    """By Unicode's bidirectional algorithm, only spaces between them would join the two."""
    alef, bet = "\N{HEBREW LETTER ALEF}", "\N{HEBREW LETTER BET}"
    result = exactief.solve({"Ann": {alef: 1, bet: 0}, "Ben": {alef: 0, bet: 1}})
    assert f"{alef}\N{LEFT-TO-RIGHT MARK}    {bet}" in str(result)


def test_a_permutation_that_is_listed_again_counts_once():
    result = exactief.decompose([[1, 0], [0, 1]])
    thirds = changed(result, terms=[{"weight": "1/3", "permutation": [0, 1]}] * 3)
    assert everywhere(thirds, "is a mix of 1 permutation.")


def test_a_split_is_held_to_no_envy_whatever_the_terms_tolerate():
    """If the tenant in a pays all 4, the other's envy is 6, which these terms allow."""
    result = exactief.rent([[10, 0], [10, 0]], 4, epsilon=6)
    assert everywhere(result, "The terms allow no exactly envy-free split.")


def test_latex_does_not_pass_off_the_split_as_the_lottery():
    agents = ["Alexandra Montgomery", "Bartholomew Smythe", "Christina Vandenberg"]
    items = [f"The large room on floor {floor}" for floor in range(3)]
    rows = [[Fraction(123457 * v, 7) for v in row] for row in [[5, 0, 4], [1, 3, 3], [4, 1, 2]]]
    result = exactief.subsidy({a: dict(zip(items, row)) for a, row in zip(agents, rows)})
    *_, lottery, split = exactief.export(result, "latex").split(r"\caption")
    assert "split" not in lottery and "best envy-free split without a draw" in split


def paid_by_outcome(first, second):
    """Agent 1 always gets a, and cares only for money. The others always receive 1."""
    lottery = [
        {
            "probability": "1/2",
            "allocation": dict(zip("123", ([item] for item in items))),
            "payments": {"1": own, "2": "1", "3": "1"},
        }
        for items, own in (("abc", first), ("acb", second))
    ]
    return exactief.verify([[0] * 3, [0, 9, 9], [0, 9, 9]], lottery)


def test_a_payment_can_reveal_envy_that_the_items_do_not():
    result, words = paid_by_outcome("0", "2"), "sees their own payment may envy another by 1"
    assert result.status == "ief" and f"{words}." in exactief.report(result)
    for seed in range(4):
        (warning,) = exactief.draw(result, seed=seed, agent="1").warnings
        assert warning.endswith("agent 1 may then expect to gain up to 1 by swapping")
    assert not exactief.draw(result, seed=0, agent="2").warnings
    harmless = paid_by_outcome("1", "2")
    assert nowhere(harmless, "their own payment")
    assert not exactief.draw(harmless, seed=0, agent="1").warnings


def test_a_logarithm_near_zero():
    assert everywhere(INPUTS / "log-near-zero.json", "-1e-50")


def test_a_tiny_average_nash_welfare_and_its_price():
    values = [[Fraction(v, 10**60) for v in row] for row in [[2, 2, 2], [0, 2, 4], [2, 1, 3]]]
    result = exactief.solve(values, welfare="average-nash")
    price = sympy.sympify(result["unconstrained"]) / result.value
    *_, value, _, ratio = str(result).splitlines()
    for line, truth in ((value, result.value), (ratio, price)):
        assert Fraction(line.split()[-1]) == Fraction(str(sympy.N(truth, 6)))


@given(st.integers(2, 10**6), st.integers(1, 300), st.integers(-300, 300))
def test_every_digit_is_right(g, cancelled, exponent):
    big, c = g * 10**cancelled, Fraction(10) ** exponent
    text = f"-{c}*log({big}) + {c}*log({big + 1})"
    shown = Fraction(show_real(parse_real(text)).split()[-1])
    # ln(1 + x) lies between x − x²/2 and x − x²/2 + x³/3.
    truth = c * (Fraction(1, big) - Fraction(1, 2 * big**2))
    assert abs(shown - truth) <= truth * Fraction(51, 10**7) + c / big**3


def test_a_hidden_zero_and_a_hidden_tie_get_no_false_digit():
    assert re.search(r"≈ 0 ± \de-\d{4}$", show_real(parse_real("-1*log(2) - 1*log(3) + 1*log(6)")))
    assert show_real(parse_real("246913/400000*4**(1/2)")).endswith("≈ 1.234565")
    assert show_enclosed([(Fraction(1), Fraction(2)), (Fraction(3, 2), Fraction(3, 2))]) == "≈ 1.5"


def test_the_checker_rounds_rightly_beside_a_tie():
    """The number is 1.000000000005 and a hair, which must not be shown as 1."""
    real = {1: Fraction(1000000000005, 10**12), 2: Fraction(1, 10**60)}
    assert Reals(2, Budget(10**6, None)).show(real) == "≈1.000000000005"


def survey_file(tmp_path, change):
    records = [json.loads(line) for line in (INPUTS / "survey-price.jsonl").open()]
    records[36]["price"] = records[36]["certificate"]["claim"]["price"] = "48/47"
    change(records)
    path = tmp_path / "survey.jsonl"
    path.write_text("".join(json.dumps(r, separators=(",", ":")) + "\n" for r in records))
    return path


def test_a_survey_cannot_leave_out_a_price(tmp_path):
    path = shutil.copy(INPUTS / "survey-price.jsonl", tmp_path)
    checked = run("check", path)
    assert checked.code == 1 and "line 37" in checked.err and not checked.out
    resumed = run("survey", "--family", "levels", "--agents", 5, "--count", 40, "-o", path)
    assert resumed.code == 2 and not resumed.out


def test_a_survey_says_which_instances_it_speaks_of(tmp_path):
    whole = run("check", survey_file(tmp_path, lambda records: None)).out
    assert "the first 40 instances" in whole and "price 48/47." in whole
    picked = run("check", survey_file(tmp_path, lambda records: records.pop(36))).out
    assert "a selection of 39 instances" in picked


def test_an_undecided_record_makes_counts_lower_bounds(tmp_path):
    def give_up(records):
        unknown = {"status": "undecided", "value": None, "price": None}
        records[36] |= unknown
        nulls = dict.fromkeys(("lottery", "utilities", "lower", "upper"))
        records[36]["certificate"]["claim"] |= unknown | nulls

    path = survey_file(tmp_path, give_up)
    said = run("check", path).out
    assert "at least 15 with an iEF lottery" in said and "price at least 1." in said
    assert re.search(r"at least \d+ of them without an envy-free matching", said)
    summary = run("survey", "--family", "levels", "--agents", 5, "--count", 40, "-o", path).out
    assert "or a worse price" in summary and "on trust 40 records" in summary
