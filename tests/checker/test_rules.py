"""Each rule of the format, broken alone in a true certificate, gives its own reason."""

import ast
import copy
import traceback
from fractions import Fraction as F
from pathlib import Path

import pytest

import exactief.checker
from exactief.checker import Rejected, check_certificate
from tests.checker import test_fairness, toy_rules, version2, version3
from tests.checker.build import GONE, edited, outcome, table, verified
from tests.checker.samples import AB, ABC, BA, SAMPLES, STEP, nulls, settled, term

TINY = F(1, 10**40)
FIRST = "claim.lottery.0"
BOTH = {"envy": STEP["envy"], "objective": "0"}
ONE_AGENT = {"agents": ["1"], "items": ["a"], "values": [["1"]]}
ALONE = verified(table("1"), [(F(1), ((0,),), None)])


def cost(value):
    return settled(value) | {"claim.achieved": value}


def unknown_words(paths):
    return [({path: "other"}, "not 'other'") for path in paths.split()]


def not_null(keys):
    return [({f"claim.{key}": "0"}, f"claim.{key}: must be null") for key in keys.split()]


RULES = {
    "utilitarian": [
        *unknown_words("claim.status claim.over claim.welfare proof.presolve.0.rule"),
        ({"format": "other"}, "format: must be 'exactief-certificate', not 'other'"),
        ({"version": 0}, "knows only versions 1"),
        ({"version": 99}, "knows only versions 1"),
        ({"version": True}, "version: must be an integer"),
        ({"extra": 1}, "the certificate: has the unknown key 'extra'"),
        ({"claim": []}, "claim: must be an object"),
        ({"claim.price": GONE}, "claim: lacks the key 'price'"),
        ({"claim.problem": "guess"}, "not 'guess'"),
        ({"claim.reason": 1}, "claim.reason: must be a string"),
        ({"claim.warnings": "no"}, "claim.warnings: must be a list"),
        ({"proof.steps": -1}, "proof.steps: must not be negative"),
        ({"claim.epsilon": "-1"}, "claim.epsilon: must not be negative"),
        ({"instance.agents": []}, "instance.agents: must not be empty"),
        ({"instance.agents.1": "1"}, "instance.agents[1]: the name '1' is empty or repeated"),
        ({"instance.items.1": ""}, "empty or repeated"),
        ({"instance.items.2": GONE}, "must be square, but has 3 agents and 2 items"),
        ({"instance.values.1.2": GONE}, "instance.values[1]: must have length 3, not 2"),
        ({"instance.values.0.2": "-1/2"}, "values[0][2]: must not be negative, but is -1/2"),
        *[
            ({"instance.values.0.2": bad}, "must be a rational in a string")
            for bad in (0, "0.0", "0\n", " 0", "+0", "٠", "0_0", "0/-1", "")
        ],
        ({"instance.values.0.2": "0/0"}, "has the denominator 0"),
        ({"claim.lottery": []}, "claim.lottery: must not be empty"),
        ({f"{FIRST}.probability": "0"}, "must be positive"),
        ({f"{FIRST}.probability": "1/3"}, "adds up to 5/6, not to 1 (off by -1/6)"),
        ({FIRST: outcome("1/2", "a c b")}, "lottery[1]: repeats an earlier allocation"),
        ({FIRST: outcome("1/2", "a b c", [0, 0, 0])}, "unknown key 'payments'"),
        ({FIRST: outcome("1/2", "a b")}, "lacks the key '3'"),
        ({FIRST: outcome("1/2", "a b z")}, "allocation['3'][0]: there is no item 'z'"),
        ({FIRST: outcome("1/2", "aa b c")}, "has an item twice"),
        ({FIRST: outcome("1/2", "ab - c")}, "agent '1' must get one item"),
        ({FIRST: outcome("1/2", "a b b")}, "{'b'} is given out twice"),
        ({FIRST: outcome("1/2", "c b a")}, "is no candidate: agent '1' gets 0"),
        ({"instance.values.0.0": F(1, 3) - TINY}, "is no candidate: agent '1'"),
        (
            {f"{FIRST}.probability": F(1, 2) + TINY, "claim.lottery.1.probability": F(1, 2) - TINY},
            f"agent '1' with {{'a'}} envies agent '2' by {TINY * 2 / 3}",
        ),
        ({"claim.utilities.2": "1"}, "is 1, but the expected utility is 1/2 (off by 1/2)"),
        ({"claim.value": "1"}, "claim.value: is 1, but the lottery's expected"),
        ({"claim.lower": "2"}, "claim.lower: 2 is above the value, 4/3, by 2/3"),
        ({"claim.upper": "1"}, "4/3 is above claim.upper, 1, by 1/3"),
        ({"claim.upper": F(4, 3) + TINY}, "too far for an optimum"),
        ({"claim.status": "undecided"}, "claim.lottery: must be null"),
        ({"proof.upper.bound": "3/2"}, "proof.upper: 3/2 is above the value, 4/3, by 1/6"),
        ({"proof.upper.bound": F(4, 3) - TINY}, f"exceeds the bound by {TINY}"),
        ({"proof.upper.by": "farkas"}, "not 'farkas'"),
        ({"proof.upper.envy.0.3": "-1"}, "envy[0][3]: must not be negative"),
        ({"proof.upper.envy.0.2": 0}, "compares an agent with themselves"),
        ({"proof.upper.envy.0.2": -1}, "must be an index from 0 to 2, not -1"),
        ({"proof.upper.envy.0.1": [0, 0]}, "has an index twice"),
        ({"proof.upper.envy": [[0, [0], 1, "0"]] * 2}, "repeats an earlier row"),
        ({"proof.upper.hints": [{"scale": "0"}]}, "must be an integer of at least 1, not 0"),
        ({"proof.presolve.0.agents": []}, "agents: must not be empty"),
        ({"proof.presolve.0.agents": [0, 1]}, "2 agents can get 3 items"),
        ({"claim.unconstrained": "2"}, "but the best allocation's welfare is 4/3"),
        ({"proof.unconstrained.prices.1": "1/4"}, "'1' prefers {'b'} at these prices, by 1/12"),
        ({"claim.price": "2"}, "claim.price: is 2, but the ratio is 1"),
        ({"claim.unconstrained": None}, "claim.price: must be null"),
    ],
    "ceiling": [
        ({"proof.presolve": []}, "prefers {'b'}"),
        ({"proof.upper.best.allocation": [[1], [0], [2]]}, "agent '1' has no edge to {'b'}"),
    ],
    "bounded": [
        ({"claim.upper": "7/5"}, "3/2 is above claim.upper, 7/5, by 1/10"),
        ({"claim.price": "1"}, "claim.price: must be null"),
    ],
    "egalitarian": [
        ({"proof.unconstrained.crowded": [1, 2]}, "2 agents can get 2 items worth more than 1/3"),
        ({"proof.unconstrained.crowded": []}, "0 agents can get 0 items"),
    ],
    "log-nash": [
        ({"proof.base": ["2"]}, "proof.base: leaves 3 over from 1/3"),
        ({"proof.base.0": "1"}, "must be an integer of at least 2"),
        ({"claim.value": "-1*log(12)"}, "is '-2*log(2) - 1*log(3)'"),
        ({"claim.lower": "-5/2"}, "too far for an optimum"),
        ({"claim.lower": "-2"}, "is above the value"),
        ({"claim.price": "1"}, "claim.price: must be null"),
        ({"proof.upper.bound.02": "0"}, "repeats an earlier integer"),
        ({"proof.upper.bound.5": -TINY}, "exceeds the bound by 1/1000"),
        ({"proof.upper.envy.0.3": {"2": "1", "3": "-1"}}, "negative, but is 1*log(2) - 1*log(3)"),
        ({"proof.unconstrained.allocation": [[2], [1], [0]]}, "gets 0, which has no logarithm"),
        ({"proof.unconstrained.prices.0": "0"}, "must be positive"),
        ({"proof.unconstrained.prices.0": "2"}, "prefers {'b'} at these prices, by a share of 1"),
    ],
    "average-nash": [({"proof.upper.bound.1": -TINY}, "exceeds the bound")],
    "utilitarian partitions": [
        ({"proof.presolve": [{"rule": "hall", "agents": [0]}]}, "only over matchings"),
        ({"proof.unconstrained.allocation": [[0], [2]]}, "nobody gets {'b'}"),
        ({"proof.unconstrained.allocation": [[1], [0, 2]]}, "values it most adds 1"),
    ],
    "egalitarian partitions": [
        ({"proof.unconstrained.allocation": [[1], [0, 2]]}, "has a greater least value"),
    ],
    "log-nash partitions": [
        ({"proof.unconstrained.allocation": [[1], [0, 2]]}, "has 2 times its product"),
        ({"instance.values": [["0"] * 3] * 2}, "all values are 0"),
    ],
    "farkas": [
        *not_null("lottery utilities value lower"),
        ({"proof.upper.bound": "0"}, "must be negative"),
        ({"proof.upper.by": "dual"}, "must be 'farkas'"),
        ({"proof.upper.envy": []}, "{'a'} {'c'} {'b'} exceeds the bound by 1"),
        ({"claim.over": "partitions", "claim.epsilon": "1/10"}, "exceeds the bound by 3/10"),
        ({"claim.upper": "0"}, "claim.upper: must be null"),
    ],
    "presolved": [
        ({"proof.presolve.0.other": 0}, "compares an agent with themselves"),
        ({"proof.presolve.0.other": 1}, "agent '2' can get {'c'}, which agent '1' envies by only"),
        ({"proof.presolve": []}, "exceeds the bound"),
        ({"instance.values.2": ["0", "1", "0"], "claim.epsilon": "1/3"}, "envies by only 1/3"),
    ],
    "least": [
        ({"claim.lower": "1/2"}, "is above claim.upper by 1/6"),
        ({"claim.value": "1/4"}, "but claim.upper is 1/3"),
        ({"claim.status": "optimal"}, "must be 'bounded'"),
        ({"claim.value": "1/4", "claim.upper": "1/4"}, "not iEF over matchings with ε = 1/4"),
        ({"claim.lower": "1/9"}, "exceeds the bound by 1/30"),
    ],
    "verify": [
        ({"claim.snap": 0}, "must be true or false"),
        ({"claim.status": "not-ief"}, "must be 'ief'"),
        ({"claim.utilities.1": "0"}, "the expected utility"),
        ({"claim.properties.ief": False}, "properties.ief: must be true"),
        ({"claim.properties.ex_ante_ef": False}, "ex_ante_ef: must be true"),
        ({"claim.properties.ex_post_ef": True}, "ex_post_ef: must be false"),
        ({"claim.properties.proportional": False}, "proportional: must be true"),
        ({"claim.worst_envy.amount": "1"}, "but that envy is 0"),
        ({"claim.worst_envy.other": "3"}, "compares an agent with themselves"),
        ({"claim.worst_envy.other": "4"}, "there is no agent '4'"),
        ({"claim.worst_envy.bundle": ["a"]}, "never gets that bundle"),
        ({"claim.worst_envy.other": "1", "claim.worst_envy.amount": "-1/2"}, "the largest envy"),
        ({"claim.welfare.egalitarian": "1"}, "the expected egalitarian welfare is 1/3"),
        ({"claim.welfare.log-nash": None}, "log-nash: must be a string"),
        ({"claim.payment_kinds": ["C"]}, "payment_kinds: must be null"),
        ({"proof.ex_ante.weights.0": "0"}, "must be positive"),
        ({"proof.ex_ante.prices.0": "1"}, "below the bound by 1"),
    ],
    "alone": not_null("worst_envy"),
    "swapped": [
        ({"proof.ex_ante.better.0.0": "2"}, "adds up to 2"),
        ({"proof.ex_ante.better": [["2", AB], ["-1", BA]]}, "must not be negative"),
        ({"proof.ex_ante.better.0.1": BA}, "ex_ante.better: is better for nobody"),
        ({"proof.ex_post.better": BA}, "ex_post.better: is better for nobody"),
        ({"claim.properties.ex_post_pareto": True}, "a trade gives agent '1' {'a'}"),
    ],
    "dominated": [
        ({"proof.ex_post.better": [[0, 1, 2], []]}, "is worse for agent '2', by 1"),
        ({"claim.properties.ex_post_pareto": True}, "is not Pareto-efficient"),
    ],
    "efficient": [({"proof.ex_ante.weights.1": "2"}, "below the bound by 1")],
    "snap": [
        *unknown_words("claim.status"),
        ({"claim.payments": "A"}, "claim.payments: must be null"),
        ({"claim.given.1": outcome("1/2", "b a c")}, "is not an outcome of claim.given"),
        ({"claim.distance": "1/5"}, "the largest change in a probability is 1/10"),
        ({"proof.pull.1": "-1/7"}, "add up to 1 + 1/7"),
        ({"proof.envy": []}, "the proved lower bound is -2/5"),
        ({"claim.lottery": [outcome(1, "a b c")]}, "is not iEF"),
    ],
    "no snap": [
        *not_null("lottery utilities properties worst_envy welfare payment_kinds"),
        ({"proof.envy": []}, "Y is 0, not negative, at outcome 0"),
        ({"claim.distance": "0"}, "claim.distance: must be null"),
    ],
    "payments": [
        *unknown_words("claim.status claim.payments"),
        ({f"{FIRST}.payments": GONE}, "must carry payments"),
        ({f"{FIRST}.payments.2": "-1"}, "has the negative payment -1"),
        ({f"{FIRST}.payments.1": "1/2"}, "is not iEF"),
        ({"proof.envy.0.3": "2"}, "weighs the payment for agent '1' too much, by 1"),
        ({"proof.envy.0.3": "1/2"}, "the proved lower bound is 1/2"),
        ({"claim.upper": "2"}, "the expected subsidy is 1"),
        ({"claim.cycle": []}, "claim.cycle: must be null"),
        ({"claim.payment_kinds": ["A", "C"]}, "must list just A, B, C"),
        ({"claim.welfare.log-nash": "0"}, "log-nash: must be null"),
    ],
    "B-payments": [
        ({"claim.payments": "A"}, "not of kind A"),
        ({"claim.lottery.1.payments": GONE}, "lacks the key 'payments'"),
        ({"proof.envy.0.3": "3"}, "weighs the payment for {'b'} too much, by 1"),
        ({"claim.payments": "C", "proof.envy.0.3": "3"}, "agent '1' in outcome 1 too much"),
    ],
    "no payments": [
        *not_null("value lower upper"),
        ({"proof.envy": []}, "Y₀ is 0, not negative"),
        ({"proof.envy.1": GONE}, "too much, by 1"),
        ({"claim.cycle.1": GONE}, "entry 0 does not lead to the next"),
        ({"claim.cycle": []}, "add up to 0, not to more than 0"),
        ({"claim.payments": "B"}, "claim.cycle: must be null"),
    ],
    "subsidy": [
        *unknown_words("claim.status claim.payments"),
        ({"claim.over": "partitions"}, "must be 'matchings'"),
        ({f"{FIRST}.payments.2": "-1"}, "the payment to agent '2' has the wrong sign"),
        ({f"{FIRST}.payments.1": "1/2"}, "envies agent '2' by 1/2"),
        ({"claim.utilities.1": "0"}, "the expected utility"),
        ({"claim.achieved": "2"}, "the lottery's expected subsidy is 1"),
        ({"claim.lower": "1/2"}, "claim.lower: is 1/2, but claim.achieved is 1"),
        ({"claim.status": "bounded", "claim.lower": "2"}, "M exceeds 0 by 1"),
        ({"proof.dual.objective": "0"}, "must not be all zero"),
        ({"proof.dual.total": "0"}, "unknown key 'total'"),
        ({"proof.dual.objective": "1/2"}, "L grows along a ray, at the rate 1/2"),
        ({"proof.dual": GONE}, "must have just one of"),
        ({"proof.rounds": [STEP]}, "must have just one of"),
        (
            {"claim.status": "infeasible"} | nulls("lottery utilities") | cost(None),
            "subsidies can always",
        ),
        ({"claim.relaxation": "2"}, "its objective is 1, not 2"),
        ({"claim.relaxation": "2", "proof.relaxation.point.0.2.0": "2"}, "relaxation.dual: at"),
        ({"proof.relaxation.point.0.1": "2"}, "adds up to 2"),
        ({"proof.efficient": [0, 1]}, "a cycle of trades adds 1"),
        ({"proof.efficient": [1]}, "must have 2 elements, not 1"),
        ({"claim.envy_free": "2"}, "an envy-free matching reaches is 1"),
        ({"claim.envy_free_split.0.payments.1": "2"}, "claim.envy_free_split reaches is 2"),
        ({"claim.envy_free_split.0.payments.1": "0"}, "envy_free_split: is not iEF"),
    ],
    "rounds": [
        ({"proof.rounds": []}, "is left, and no step is weighted"),
        ({"proof.rounds.0.objective": "2"}, "M is 1 > 0"),
        ({"proof.rounds": [BOTH]}, "L grows along a ray, at the rate 1"),
    ],
    "unattained": [
        ({"proof.rounds.1": GONE}, "{'b'} {'c'} {'a'} is left"),
        ({"claim.upper": "11/10"}, "but claim.lower is 1"),
        ({"claim.payments": "A"}, "not of kind A"),
        ({"proof.limit.0.0": [1, 2, 0]}, "has a matching twice"),
        ({"proof.limit.0": [[0, 1, 2], "0", ["0", "1", "0"]]}, "through payments at probability 0"),
    ],
    "covered": [
        ({"proof.cover": GONE}, "has a matching that is not an outcome of the lottery"),
        ({"proof.cover": [[[1, 2, 0], "1", ["0", "1", "1"]]]}, "not an outcome of proof.cover"),
        ({"proof.cover": SAMPLES["unattained"]["proof"]["limit"]}, "cover[0][1]: must be positive"),
        ({"proof.cover.0.2.1": "0"}, "proof.cover: is not iEF"),
        ({"claim.payments": "A"}, "claim.payments: must be 'C'"),
    ],
    "boxes": [
        ({"claim.payments": "C"}, "applies only to A- and B-payments"),
        ({"proof.boxes.0.at": "2"}, "2 is not between 0 and 1"),
        ({"proof.boxes.4": GONE}, "ends before the tree does"),
        ({"proof.boxes": [STEP, None]}, "comes after the end of the tree"),
        ({"proof.boxes.3": None}, "boxes[3]: is null, but its box may hold a pair"),
        ({"proof.boxes.3": BOTH}, "M is 0, and the step is not weighted"),
        ({"proof.boxes.3.envy": []}, "M is 1/2 > 0"),
    ],
    "rent": [
        ({"claim.rent": "-1"}, "claim.rent: must not be negative"),
        ({"claim.rent": "2"}, "the expected payments miss the rent by 1"),
        ({"claim.relaxation": None}, "unknown key 'relaxation'"),
        ({"claim.allow_negative": True}, "L grows along a ray"),
    ],
    "balanced": [({"claim.rent": "2"}, "lottery[0]: its payments miss the rent, by 1")],
    "negative": [({"claim.allow_negative": False}, "has the wrong sign")],
    "no rent": [
        *not_null("lottery utilities achieved value lower upper"),
        ({"proof.dual.objective.0": "1"}, "must be zero in a proof that there is no pair"),
        ({"claim.rent": "3/2"}, "M exceeds -1 by 1/2"),
        ({"claim.envy_free": "0"}, "claim.envy_free: must be null"),
    ],
    "no rent boxes": [
        ({"claim.allow_negative": True}, "> 0"),
        ({"claim.rent": "2"}, "M is 0, and the step is not weighted"),
    ],
    "birkhoff": [
        *unknown_words("claim.status"),
        ({"instance.values.1.0": "1/3"}, "row 1 adds up to 5/6, not 1 (off by -1/6)"),
        ({"instance.values.0": ["1", "0", "0"]}, "column 0 adds up to 3/2"),
        ({"claim.terms.0.weight": "1/3"}, "off by -1/6 in row 0, column 0"),
        ({"claim.terms.0.weight": "0"}, "must be positive"),
        ({"claim.terms.0.permutation": [0, 2, 2]}, "has an index twice"),
        ({"claim.centrosymmetric": True}, "permutation: is not centro-symmetric"),
    ],
    "impossible": [
        *not_null("terms"),
        ({"claim.centrosymmetric": False}, "needs centro-symmetry"),
        ({"instance.values": table("1 0 0, 0 1 0, 0 0 1")}, "a centre other than 1"),
        ({"claim.lottery": [outcome(1, "b c a")]}, "an odd size"),
        ({"instance.values": table("1 0 0, 0 0 1, 0 1 0")}, "differs from its mirror image by 1"),
    ],
    "cruse": [
        ({"claim.terms.1.matching": None}, "matching: must be [0, 2, 1]"),
        ({"claim.terms.1": term("1/2", [0, 1, 3, 2, 4, 5], matching=[0, 1, 2])}, "must be null"),
        ({"claim.lottery.1": outcome("1/2", "b a c")}, "their sum is off"),
        ({"instance": ONE_AGENT}, "needs at least two agents"),
    ],
    "pairs": [
        *unknown_words("claim.status claim.sense"),
        ({"instance.n": 0}, "must be positive"),
        ({"instance.weights.0": [0, 0, 0, 1, "1"]}, "share an agent or an item"),
        ({"instance.weights.0": [1, 1, 0, 0, "1"]}, "repeats an earlier entry"),
        ({"claim.value": "3"}, "the matching's total is 2"),
        ({"claim.sense": "min"}, "is better, by 2"),
        ({"claim.matching": [2, 1, 0], "claim.value": "0"}, "is better, by 2"),
        ({"claim.relaxation": None}, "relaxation_terms: must be null"),
        ({"claim.relaxation": "5"}, "the total of its terms is 6"),
        ({"claim.relaxation_terms.0.weight": "2"}, "adds up to 2, not to 1"),
        ({"proof.potentials.items.0": "1"}, "the bound from the potentials is 7"),
        ({"proof.potentials.items": ["-1", "1", "0"]}, "(0,0) and (1,1), by 1"),
        ({"claim.relaxation_is_matching": True}, "must be false"),
        ({"claim.relaxation_gap": "0"}, "the gap is 4"),
    ],
    "paper": [
        *unknown_words("claim.status"),
        ({"claim.value": "3"}, "the welfare of the terms is 4"),
        ({"proof.potentials.items": ["2"]}, "the bound from the potentials is 5"),
        ({"claim.terms": [term(1, [1, 0], matching=[1, 0])]}, "row (0, [1], 1) fails by 1"),
    ],
    "no paper": [
        *not_null("value terms"),
        ({"proof.potentials.items": ["1"]}, "add up to 0, not to less than 0"),
        ({"proof.envy": []}, "fall short"),
    ],
}
TRUE = SAMPLES | version2.SAMPLES | version3.SAMPLES | {"alone": ALONE}
RULES |= version2.RULES | version3.RULES
CASES = [(name, *rule) for name, rules in RULES.items() for rule in rules]


@pytest.mark.parametrize("name", TRUE)
def test_true_certificate_is_accepted_and_left_unchanged(name):
    document = copy.deepcopy(TRUE[name])
    said = " ".join(check_certificate(document))
    assert document == TRUE[name]
    assert said and "free text" not in said
    if "over" in document["claim"]:
        claim = document["claim"]
        wanted = "; nobody gets an item that they value at 0" * claim.get("wanted_only", False)
        outcomes = f"the outcomes are {claim['over']}"
        if "capacity" in claim:
            outcomes = "each agent gets one item; no item has more agents than seats"
        elif claim["problem"] == "rent":
            outcomes = "each tenant gets one room, and nobody shares"
        assert said.startswith(f"Terms: {outcomes}{wanted}")
        assert said.count("Terms:") == 1 and ("ε" in said) == (claim["epsilon"] != "0")


@pytest.mark.parametrize(("name", "edits", "reason"), CASES, ids=[f"{c[0]}: {c[2]}" for c in CASES])
def test_broken_rule_is_rejected(name, edits, reason):
    with pytest.raises(Rejected) as caught:
        check_certificate(edited(TRUE[name], edits))
    assert reason in str(caught.value)


def test_every_rejection_in_the_source_has_a_case(monkeypatch):
    toy_rules.register(monkeypatch)
    documents = [edited(TRUE[name], edits) for name, edits, _ in CASES]
    documents += [edited(test_fairness.true(name), edits) for name, edits, _ in test_fairness.CASES]
    documents += [document for document, _ in toy_rules.BROKEN]
    reached = set()
    for document in documents:
        with pytest.raises(Rejected) as caught:
            check_certificate(document)
        reached |= {(Path(f.filename).name, f.lineno) for f in traceback.extract_tb(caught.tb)}
    missed = [
        f"{path.name}:{node.lineno}"
        for path in Path(exactief.checker.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "attr", None) in ("reject", "equals", "states", "nulls", "choice")
        and not any((path.name, at) in reached for at in range(node.lineno, node.end_lineno + 1))
    ]
    assert missed == []


TERMS = "Terms: the outcomes are matchings; no interim envy is tolerated."


def test_sentences_say_just_what_is_proved():
    assert check_certificate(SAMPLES["bounded"]) == [
        TERMS,
        "The lottery, of 2 outcomes, is iEF on these terms."
        " Its expected utilitarian welfare is 4/3.",
        "A better iEF lottery on these terms may exist, but none exceeds 3/2.",
        "If fairness is ignored, the greatest expected utilitarian welfare is 4/3.",
    ]
    assert check_certificate(SAMPLES["utilitarian"])[-1] == (
        "The ratio of the two optima is 1. This is called the price of iEF."
    )
    undecided = edited(SAMPLES["farkas"], {"claim.status": "undecided"})
    assert check_certificate(undecided) == [
        TERMS,
        "Nothing is proved about iEF lotteries on these terms.",
    ]


def test_a_repeated_permutation_counts_once():
    document = SAMPLES["birkhoff"]
    first, *rest = document["claim"]["terms"]
    half = first | {"weight": F(first["weight"]) / 2}
    said = check_certificate(edited(document, {"claim.terms": [half, *rest, half]}))
    assert said == ["The 3 × 3 matrix is the stated convex combination of 2 permutations."]


def test_the_single_split_is_exactly_envy_free_at_any_epsilon():
    edits = nulls("value lower upper achieved lottery utilities") | {"claim.status": "undecided"}
    assert check_certificate(edited(SAMPLES["rent"], edits | {"claim.epsilon": "5"}))[-1] == (
        "Without a draw, the best exactly envy-free split on these terms gives the worst-off"
        " tenant a utility of 0."
    )


def test_each_property_has_its_own_sentence():
    assert check_certificate(SAMPLES["verify"])[2] == (
        "It is ex-ante envy-free. It is not ex-post envy-free. It is proportional."
        " It is ex-ante Pareto-efficient over matchings."
        " It is ex-post Pareto-efficient over matchings."
    )


def test_efficiency_is_not_claimed_of_payments():
    """The same matching with more money would be better for everyone."""
    said = check_certificate(verified(table("1 0, 0 1"), [(F(1), ((0,), (1,)), [0, 0])]))
    assert said[2].endswith("It is ex-post Pareto-efficient over matchings, payments aside.")


def test_names_reach_the_terminal_escaped():
    document = verified(table("1 2 0, 0 1 0, 0 0 1"), [(F(1), ABC, None)])
    name = "é\x1b[2J\u202e\n\ud800"
    edits = {"instance.items.0": name, "claim.worst_envy.bundle": [name]}
    said = check_certificate(edited(document, edits | {f"{FIRST}.allocation.1": [name]}))
    assert r"{'é\x1b[2J\u202e\n\ud800'}" in said[1]
    with pytest.raises(Rejected) as caught:
        check_certificate(edited(document, {f"claim.{name}": 0}))
    assert str(caught.value).isprintable()
