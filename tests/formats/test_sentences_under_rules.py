"""Each sentence that stated rules, the two further objectives or negative values would falsify."""

import re

import pytest

from exactief import Instance, Rule, check, export, rent, report, solve, subsidy, verify
from exactief.api.drawing import draw_in_full
from exactief.formats.describe.drawn import describe_drawn
from tests.formats.test_personal_page import words
from tests.formats.test_report import rows, section, text_of

OWN = {"Ann": [2, 1], "Ben": [1, 2]}
LEVEL = {"Ann": [1, 1, 1], "Ben": [1, 1, 1], "Cai": [1, 1, 1]}
AVERAGE = {"when": "on average"}
NOT_A = Rule(name="not a", agents="Ann", items="a", max=0)
HALF_B = Rule(name="half b", agents="Ann", items="b", min="1/2", **AVERAGE)
CLASH = [Rule(name="idle", max=9), HALF_B, Rule(agents="Ben", items="b", min=1)]


def chores(values, capacity=None):
    agents, items = ["Ann", "Ben", "Cai"][: len(values)], "abc"[: len(values[0])]
    return Instance(agents, items, values, capacity, signed=True)


def lines(result):
    return [" ".join(line.split()) for line in str(result).split("\n")]


def legend(result):
    return " ".join(line[2:] for line in export(result, "mps").split("\n") if line[:2] == "* ")


def steps(result):
    return text_of(section(report(result), "Why there is no lottery"))


def test_the_table_states_each_rule():
    rules = [
        NOT_A,
        Rule(name="floor", each="agent", measure="utility", min="1/2", max=3, **AVERAGE),
        Rule(terms={("Ann", "b"): 2, ("Cai", "a"): -1}, min=0, max=0),
    ]
    result = solve(LEVEL, rules=rules)
    table = [
        "no. rule agents items quantity must be when",
        "1 not a Ann a number of items at most 0 always",
        "2 floor all all total value, for each agent at least 1/2 and at most 3 on average",
        "3 rule 3 Ann, Cai a, b 2 if Ann gets b, plus -1 if Cai gets a exactly 0 always",
    ]
    assert set(table) <= set(lines(result)) and "in full" not in str(result)
    assert rows(section(report(result), "Rules")) == table


def test_long_lists_are_cut_and_a_conflict_beyond_the_cut_is_shown():
    idle = [Rule(items=list("abcdefgh"), max=9)] * 45
    result = solve([[1] * 8] * 2, one_each=True, rules=[*idle, Rule(name="last", max=1)])
    first = "1 rule 1 all a, b, c, d, e, f and 2 more number of agents at most 9 always"
    assert first in lines(result)
    assert "The table leaves out 6 more rules. The certificate states every rule in full." in str(
        result
    )
    assert rows(section(report(result), "Rules in conflict"))[1:] == [
        "46 last all all number of agents at most 1 always"
    ]
    assert "This page leaves out 34 more rules" in words(result, "1")


def test_names_stay_inert():
    name = '<script>\x1b[2J\n$\\input{x}$ é"'
    table = {"all": [2, 1], name: [1, 2]}
    result = solve(table, rules=[Rule(name=name, agents="all", items="b", min="3/2", **AVERAGE)])
    assert result.conflict and '"all" b number' in " ".join(lines(result))
    pages = [report(result), report(result, agent="all"), result._repr_html_()]
    assert not any("<script" in page for page in pages)
    assert r"\input{x}" not in export(result, "latex")
    for text in (*pages, str(result), export(result, "latex"), export(result, "mps")):
        assert "\x1b" not in text
    head = export(result, "mps").partition("NAME exactief")[0]
    assert head.isascii() and all(line.startswith("* ") for line in head.splitlines())


def test_a_table_objective_is_shown_and_stated_in_the_legend():
    result = solve(OWN, objective=[[0, -7], ["1/2", 3]])
    assert {"objective a b", "Ann 0 -7"} <= set(lines(result)) and "Price" not in str(result)
    assert rows(section(report(result), "Given objective"))[2] == "Ben 1/2 3"
    assert "objective for agent 2: 1/2, 3" in legend(result)
    assert "floor under every agent's expected value" in legend(solve(OWN, welfare="maximin"))


@pytest.mark.parametrize("ask", [solve, subsidy, lambda table, rules: rent(table, 3, rules=rules)])
def test_a_conflict_is_shown_as_proved_and_a_reason_is_not(ask):
    certificate = ask(OWN, rules=CLASH).certificate
    certificate["claim"]["reason"] = "Blame the rule 'idle'."
    proved = (
        "Proved conflict: no lottery on these terms meets rule 2 ('half b') and rule 3 together, "
        "even if fairness and all other stated rules are dropped."
    )
    shown = lines(check(certificate))
    assert shown[1] == proved and "Not checked: Blame the rule 'idle'." in shown
    assert not re.search("With money|least envy", " ".join(shown))
    assert proved in text_of(
        report(certificate).partition("Remarks that are not part of the proof")[0]
    )
    page = words(certificate, "Ann")
    assert "The rules cannot all be kept" in page and "Blame" not in page
    assert "together.." not in str(ask(OWN, rules=CLASH))


def test_advice_is_given_only_where_it_may_help():
    assert "With money" in str(solve(OWN, rules=[NOT_A]))
    assert "With money" not in str(solve(OWN, bundles=True, rules=[Rule(agents="Ann", max=0)]))
    floor = [Rule(agents="Ann", measure="utility", min=3)]
    nash = solve(OWN, bundles=True, welfare="log-nash", epsilon=9, rules=floor)
    assert "nothing of value, unless a rule forbids that." in str(nash)


def test_the_optimum_without_fairness_is_under_the_rules():
    shown = lines(solve(OWN, rules=[HALF_B], epsilon=1))
    assert "Best welfare if fairness is ignored: 3" in shown
    assert "Price of ε-iEF under the rules: 1 (the ratio of the two figures above)" in shown


def test_the_steps_of_a_refutation_name_the_rules_that_they_rest_on():
    assert "or that a rule bars by itself, are struck out" in steps(solve(OWN, rules=[NOT_A]))
    assert "This step rests on rule 1 ('half b')." in steps(solve(OWN, rules=[HALF_B]))
    assert "Lemma" not in steps(solve(OWN, rules=CLASH))
    nothing = Rule(name="nothing", agents="Ann", max=0)
    assert "left only if it meets rule 1 ('nothing'). No allocation meets all" in steps(
        solve(OWN, bundles=True, rules=[nothing])
    )


def test_a_refutation_by_a_rule_without_weights_has_no_table():
    rule = Rule(agents="Ann", items="b", measure="utility", min=1, **AVERAGE)
    certificate = solve({"Ann": [1, 0], "Ben": [0, 1]}, rules=[rule]).certificate
    del certificate["claim"]["conflict"], certificate["proof"]["conflict"]
    assert "the sum is 0 in every allocation" in steps(certificate)


def test_what_an_agent_needs_of_chores_is_negative():
    page = section(report(solve(chores([[-1, -5], [-1, -5]]))), "Why there is no lottery")
    assert "Ann −3 −1 −5" in rows(page)


def test_a_split_must_meet_the_rules_by_itself():
    exactly_half = Rule(agents="Ann", items="a", min="1/2", max="1/2", **AVERAGE)
    result = subsidy({"Ann": [1, 1], "Ben": [1, 1]}, rules=[exactly_half])
    assert "allow no envy-free split that meets the rules by itself." in str(result)
    assert "- The lottery must keep to the stated rule, as listed below." in lines(result)
    _, answer, outcome = draw_in_full(result, "seed", None, None)
    assert "need not hold in this outcome" in describe_drawn(answer, outcome, "seed", "Ann")[-1]


def test_a_chore_is_not_taken_for_a_bill():
    result = subsidy(chores([[-1, -5], [-1, -5]]))
    assert "tenant" not in str(result)
    for shown in (result, solve(chores([[-1, -5], [-5, -1]]))):
        page = words(shown, "Ann")
        assert "is a burden to you" in page and "Take care" not in page
    assert "Take care: that is 3 more" in words(rent(chores([[-1, -5], [-5, -1]]), 4), "Ann")
    assert "burden" not in words(solve(chores([[2, 1], [-5, -1]])), "Ann")


def test_beside_chores_an_item_worth_nothing_is_a_first_choice():
    result = solve(chores([[0, -2], [0, -2]], capacity=[2, 2]))
    assert "Ann 1 0 0 0" in lines(result) and "worth 0 has none" not in str(result)


def test_nash_welfare_is_undefined_for_chores():
    result = verify(chores([[1, -5], [-5, 1]]), {"Ann": ["a"], "Ben": ["b"]})
    assert "average-nash undefined, as a value is negative" in lines(result)


def test_only_what_meets_the_rules_competes_for_efficiency():
    swapped = {"Ann": ["b"], "Ben": ["a"]}
    shown = lines(verify(OWN, swapped, rules=[NOT_A]))
    assert "ex-post Pareto-efficient, among what the 'always' rules allow yes" in shown
    shown = lines(verify(OWN, swapped, rules=[Rule(agents="Ann", items="a", max=0, **AVERAGE)]))
    assert "ex-post Pareto-efficient no" in shown
    assert "ex-ante Pareto-efficient, among lotteries that meet the rules yes" in shown
    assert "Drawing the better outcome instead would break a rule on average." in shown


def test_a_snap_that_a_rule_prevents_blames_the_rule():
    own = {"Ann": ["a"], "Ben": ["b"]}
    result = verify(chores([[-1, -5], [-5, -1]]), own, rules=[HALF_B], snap=True)
    assert "Whatever the probabilities, rule 1 ('half b') is broken on average." in lines(result)


@pytest.mark.parametrize(
    "rule, bundles, sentence",
    [
        ({"agents": "Ann", "items": ["a", "b"], "max": 0}, False, "you must not get a or b."),
        ({"agents": "Ann", "items": ["a", "b"], "min": 1}, False, "you must get a or b."),
        (
            {"agents": "Ann", "items": "a", "min": "1/2", **AVERAGE},
            True,
            "your chance of getting a must be at least 1/2.",
        ),
        (
            {"items": ["a", "b"], "each": "agent", "max": 1},
            True,
            "the number of items that you get, out of a and b, must be at most 1",
        ),
        (
            {"each": "agent", "measure": "utility", "min": 1},
            False,
            "what you get must be worth at least 1 to you, in every outcome.",
        ),
        (
            {"agents": ["Ann", "Cai"], "items": ["a", "b"], "max": 1},
            False,
            "among you and one other person, the number of people who get a or b must be at most 1",
        ),
        (
            {"agents": ["Ann", "Cai"], "max": 2},
            True,
            "the number of items that you and one other person get together must be at most 2",
        ),
        (
            {"each": "item", "min": 1},
            False,
            "for each item, the number of people who get it must be at least 1",
        ),
        (
            {"terms": {("Ann", "a"): 2, ("Ann", "b"): -1}, "min": 0},
            False,
            "counting 2 for a and -1 for b, what you get must add up to at least 0",
        ),
    ],
)
def test_a_personal_page_puts_a_rule_in_plain_words(rule, bundles, sentence):
    result = solve(LEVEL, bundles=bundles, rules=[Rule(name="mine", **rule)])
    assert f"Rule 'mine': {sentence}" in words(result, "Ann")


def test_a_personal_page_tells_nothing_of_other_values():
    table = {"Ann": [2, 1], "Ben": [1, 7391]}
    rules = [
        Rule(name="Ben 7391", agents="Ben", measure="utility", min=7391),
        Rule(name="both 7393", measure="utility", min=7393),
        Rule(terms={("Ann", "a"): 2, ("Ben", "b"): 7391}, min=7393),
    ]
    page = words(solve(table, rules=rules, objective=[[7390, 0], [0, 7390]]), "Ann")
    assert "739" not in page and page.count("Its figures are left out") == 2
    assert "covered by 2 rules. Other people have 1 further rule." in page
    assert "No rule is about you. Other people are covered by 1 rule." in words(
        solve(table, rules=rules[:1]), "Ann"
    )


def test_a_personal_page_claims_nothing_of_what_breaks_a_rule():
    page = words(solve(OWN, rules=[HALF_B]), "Ann")
    assert "Nothing is claimed of a draw or a fixed choice that breaks a rule." in page


def test_the_legend_states_the_rules_and_which_columns_there_are():
    each = Rule(name="café", each="item", items=["a", "b"], measure="utility", max=2, **AVERAGE)
    text = legend(subsidy(LEVEL, rules=[NOT_A, each]))
    assert (
        'rule 1, "not a": the number of the pairs (agent, item held) among agent 1 and item 1 is '
        'at most 0, always. rule 2, "caf\\u00e9": the total value of the pairs (agent, item held) '
        "among all agents and each of items 1, 2 alone is at most 2, on average."
    ) in text
    assert "the max of rule 2 for item 2, with both sides negated" in text
    assert "kept by leaving out the columns" in text
    assert "This is the whole LP over the allocations that the rules allow." in text
    assert "This is the whole LP." in legend(solve(LEVEL, rules=[each]))


def test_a_null_conflict_is_no_conflict():
    certificate = solve(LEVEL, rules=[NOT_A], epsilon=9).certificate
    certificate["claim"]["conflict"] = None
    assert "Proved conflict" not in report(certificate)


def test_a_rule_that_cannot_hold_is_not_worded_as_a_fact_nor_named_twice():
    result = solve([[5, 1], [1, 7]], rules=[Rule(name="x", max=1)])
    assert "who get an item must be at most 1, in every outcome." in " ".join(result.proved)
    assert str(result).count("'x'") == 1 and "'x'" in result.reason
