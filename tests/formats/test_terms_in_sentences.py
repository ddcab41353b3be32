"""A sentence holds for the whole question. Each test shows that the broader wording is false."""

import re
from fractions import Fraction as F

import pytest

import exactief
from exactief.claims.paper import catalogue
from exactief.claims.paper.review import judge_part
from exactief.errors import LimitReached
from exactief.formats.report import personal
from exactief.problems.solve import over_assignments
from tests.formats.test_personal_page import words
from tests.formats.test_sentences import everywhere

CROSSED = [[2, 1], [1, 2]]
HALVES = [["1/2", "1/2"]] * 2
ONE_PRIZE = [[1, 0, 0], [1, 0, 0]]


def legend(result):
    lines = exactief.export(result, "mps").splitlines()
    return " ".join(line.removeprefix("* ") for line in lines if line.startswith("* "))


def test_no_lottery_with_given_marginals_says_nothing_of_a_fixed_choice():
    assert exactief.verify(CROSSED, {"1": ["a"], "2": ["b"]}).properties.ex_post_ef
    said = words(exactief.solve(CROSSED, marginals=HALVES), "1")
    assert "No fixed choice on those terms" not in said
    assert "Nothing is claimed of a draw or a fixed choice with other chances." in said


@pytest.mark.parametrize("terms", [{"welfare": "log-nash"}, {"wanted_only": True}])
def test_a_fixed_choice_is_ruled_out_only_on_the_terms(terms):
    assert exactief.verify(ONE_PRIZE, {"1": ["b"], "2": ["c"]}, one_each=True).properties.ex_post_ef
    said = words(exactief.solve(ONE_PRIZE, one_each=True, **terms), "1")
    assert "No fixed choice on those terms is fair to all either." in said


def test_the_least_envy_is_least_only_on_the_terms():
    assert exactief.solve(CROSSED, epsilon="least").value == 0
    said = words(exactief.solve(CROSSED, marginals=HALVES, epsilon="least"), "1")
    assert "It is proved that no draw on these terms keeps envy below" in said


def test_no_draw_is_best_only_on_the_terms():
    said = words(exactief.subsidy([[0, 1, 0], [1, 1, 1], [1, 2, 0]]), "1")
    assert "There is no best fair draw on these terms" in said


def test_a_shared_room_has_a_bill_for_each_seat():
    result = exactief.rent([[9, 0], [9, 0], [0, 9]], 6, payments="B", capacity={"a": 2, "b": 1})
    assert "Each seat has its own bill, which depends only on the room." in words(result, "1")
    assert "Each room comes with one bill" in words(exactief.rent(CROSSED, 2, payments="B"), "1")


def test_a_page_does_not_point_to_a_case_that_it_leaves_out(monkeypatch):
    result = exactief.verify(CROSSED, [("2/3", ["a", "b"]), ("1/3", ["b", "a"])])
    assert "Those cases are marked ▲ below." in words(result, "1")
    monkeypatch.setattr(personal, "_MOST_CASES", 1)
    assert "too unlikely to be listed below." in words(result, "1")


def test_an_assignment_is_proportional_only_of_what_is_handed_out():
    """Each agent gets 1 of a total worth of 12."""
    result = exactief.verify([[1, 1, 10]] * 2, {"1": ["a"], "2": ["b"]}, one_each=True)
    assert "It is proportional, of what is handed out." in result.proved[2]
    unfair = exactief.verify([[1, 1, 10]] * 2, {"1": ["a"], "2": ["c"]}, one_each=True)
    assert "It is not proportional, of what is handed out." in unfair.proved[2]


def test_a_rent_is_too_low_only_for_the_kind_of_payments_that_was_asked_for():
    values = [[0, 60, 56, 4], [4, 53, 45, 18], [76, 36, 7, 1], [76, 36, 7, 1]]
    assert exactief.rent(values, 120, payments="B").value == F(33, 2)
    assert (
        "too low for any A-payments to be fair" in exactief.rent(values, 120, payments="A").reason
    )


@pytest.mark.parametrize(
    ("terms", "payments"),
    [
        ({"payments": "B"}, "B-payments"),
        ({}, "C-payments"),
        ({"balanced": True}, "C-payments that add up to it in every outcome"),
        ({"budget": {"1": 9}}, "C-payments that add up to it in every outcome"),
    ],
)
def test_a_rent_that_is_too_low_names_its_payments(terms, payments):
    result = exactief.rent([[2, 3, 0], [0, 3, 0], [4, 0, 0]], 4, **terms)
    assert f"the rent is too low for any {payments} to be fair unless" in result.reason


def test_limits_leave_no_shares_only_if_no_tenant_is_paid():
    values, budgets = [[0, 4, 1], [2, 4, 8], [0, 2, 2]], {"1": 1, "2": 5, "3": 5}
    assert exactief.rent(values, 5, budget=budgets, allow_negative=True).status == "optimal"
    assert exactief.rent(values, 5, budget=budgets).reason == (
        "the obstacle is how little tenant 1 can pay; try a budget above 1 for 1"
    )


def test_a_split_is_as_good_as_any_lottery_only_on_the_terms():
    values = [[8, 8, 2], [5, 0, 4], [2, 3, 1]]
    result = exactief.rent(values, 7, payments="A")
    assert result.value == F(1, 3) < exactief.rent(values, 7, balanced=True).value
    assert everywhere(result, "as good as any fair lottery on the terms below")


def test_a_lottery_gains_little_only_on_the_terms():
    values = [[0, 3, 5], [0, 1, 4], [0, 5, 0]]
    result = exactief.rent(values, 8, balanced=True, min_gain="1/10")
    assert exactief.rent(values, 8).achieved - result.value > F(1, 10)
    assert result.reason.startswith("no lottery on these terms is better by more")


def test_a_warning_does_not_advise_payments_that_spare_seats_rule_out():
    values = [[5, 5, 0, 0], [3, 8, 5, 1], [3, 8, 4, 0]]
    with pytest.raises(exactief.BadInput, match="B-payments need every seat taken"):
        exactief.subsidy(values, one_each=True, payments="B")
    huge, varying = exactief.subsidy(values, one_each=True, guide=False).warnings
    assert "--payments A avoids that" in huge and "--payments A avoids that" in varying


def test_a_reason_names_what_log_nash_welfare_demands():
    """Without that demand, both agents accept any item."""
    assert exactief.solve(ONE_PRIZE, one_each=True).status == "optimal"
    result = exactief.solve(ONE_PRIZE, one_each=True, welfare="log-nash")
    assert "and for log-Nash welfare more than 0. But 2 agents" in result.reason
    assert "log-Nash" not in exactief.solve([[2, 1], [2, 1]], welfare="log-nash").reason


def test_the_least_epsilon_is_not_advised_where_log_nash_welfare_asks_for_more():
    assert exactief.solve(ONE_PRIZE, one_each=True, epsilon="least").value == 0
    said = str(exactief.solve(ONE_PRIZE, one_each=True, welfare="log-nash"))
    assert "--epsilon least" not in said and "Another --welfare" in said
    assert "--epsilon least" in str(exactief.solve([[2, 1], [2, 1]], welfare="log-nash"))


def test_a_reason_forbids_only_envy_beyond_epsilon():
    fixed = exactief.solve([[5, 5, 0], [3, 8, 5], [3, 8, 4]], epsilon="1/2")
    assert "agent 2 would envy them by more than ε." in fixed.reason
    conflict = exactief.solve([[3, 1, 0], [8, 0, 4], [0, 3, 1]], epsilon="1/2")
    assert "agent 1 with b must not envy agent 2 by more than ε;" in conflict.reason


def test_a_reason_that_was_cut_short_names_the_given_chances(monkeypatch):
    def stop(*_):
        raise LimitReached("the time limit was reached")

    values, thirds = [[2, 4, 0], [0, 3, 3], [0, 3, 3]], [[3, 0, 0], [0, 1, 2], [0, 2, 1]]
    assert exactief.solve(values).status == "optimal"
    monkeypatch.setattr(over_assignments, "explain_conflict", stop)
    reason = exactief.solve(values, marginals=thirds).reason
    assert "cannot hold together with the given chances." in reason


def test_the_advised_range_holds_a_least_epsilon_of_many_digits():
    least = 10**16 + 1
    reason = exactief.solve([[least, 0], [least, 0]], one_each=True).reason
    assert f"The least ε is {least};" in reason
    reason = exactief.solve([[least + F(1, 3), 0]] * 2, one_each=True).reason
    lower, upper = re.search(r"lies between (\S+) and (\S+);", reason).groups()
    assert F(lower) <= least + F(1, 3) <= F(upper)


def test_a_shortened_program_speaks_only_of_lotteries_on_its_terms():
    said = legend(exactief.subsidy([[2, 1, 0], [4, 0, 1], [3, 3, 2]]))
    assert "That no iEF lottery on these terms uses any other" in said


@pytest.mark.parametrize(
    ("terms", "rule", "undrawn"),
    [
        ({}, "on average. No agent is paid.", True),
        ({"balanced": True}, "in every outcome. No agent is paid.", False),
        ({"payments": "A"}, "in every outcome. No agent is paid.", False),
        ({"balanced": True, "allow_negative": True}, "in every outcome. An agent may be", True),
    ],
)
def test_the_program_of_a_rent_says_which_payments_it_allows(terms, rule, undrawn):
    said = legend(exactief.rent(CROSSED, 2, **terms))
    assert f"The payments add up to the rent {rule}" in said
    assert ("can pay in an outcome of probability 0" in said) == undrawn
    assert ("can pay in" in said) == ("expected multiple of the payments" in said)
    assert ("is about A-payments, which this LP relaxes" in said) == ("payments" in terms)


def test_coq_denies_only_lotteries_with_one_item_each():
    values = [[0, 0, 0], [3, 1, 1], [2, 1, 1]]
    assert exactief.solve(values, bundles=True).status == "optimal"
    comment = " ".join(exactief.export(exactief.solve(values), "coq").partition("*)")[0].split())
    assert "No lottery for the table below is iEF." in comment
    assert "A lottery here gives each agent one item, within the table's seats." in comment


def test_the_caveats_on_opt_do_not_say_what_it_must_be():
    subsidy, rent = exactief.paper("remark-no-optimum")[0].parts
    assert subsidy.evidence.endswith(
        "cannot be a minimum over iEF pairs. Lemma 6.11 uses the value of LP (14)."
    )
    assert rent.evidence.endswith("cannot be a maximum over iEF pairs there.")


def test_what_holds_by_definition_has_not_survived_random_cases():
    part = judge_part(*next(iter(catalogue.CLAIMS["theorem-6.12"].items())))
    assert part.strength == "argument" and "definition of a supremum" in part.evidence


@pytest.mark.parametrize(
    ("snap", "ending"), [(False, ""), (True, "; that is too far off for --snap")]
)
def test_marginals_for_two_items_each_are_refused_as_such(snap, ending):
    with pytest.raises(exactief.BadInput) as refusal:
        exactief.solve([[1, 2, 3, 4]] * 2, marginals=[["1/2"] * 4] * 2, snap=snap)
    assert str(refusal.value).endswith(f"1 more than 1; marginals are for one item each{ending}")


def test_an_unwanted_item_is_not_blamed_on_snap():
    with pytest.raises(exactief.BadInput, match=r"--wanted-only rules out$"):
        exactief.solve([[1, 0], [0, 1]], marginals=HALVES, wanted_only=True)


def test_rounded_percentages_are_not_too_far_off_for_snap():
    matrix = [["33.3"] * 3] * 3
    assert exactief.decompose(matrix, snap=True).status == "decomposed"
    with pytest.raises(exactief.BadInput, match=r"percentages, --snap reads them so$"):
        exactief.decompose(matrix)
