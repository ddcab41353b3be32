"""Each rule on stated fairness and on the search by named bundles has a case that it rejects."""

from fractions import Fraction as F
from functools import cache
from random import Random

import pytest

import exactief
from exactief.checker import Rejected, check_certificate
from tests.checker.build import GONE, edited
from tests.support import notions, oracle
from tests.support.shared import DATA

NO_EF1 = [[3, 2, 2, 2, 0], [0, 1, 1, 1, 3], [0, 1, 1, 1, 3]]
SPLIT = {"1": ["a"], "2": ["b", "c", "d"], "3": ["e"]}
RIVALS = [[3, 1, 0], [3, 1, 0], [0, 1, 3]]
PAID = [{"probability": "1", "allocation": SPLIT, "payments": dict.fromkeys("123", "0")}]
BAR = exactief.Rule(agents=["1"], items=["a"], max="1/4", when="on average")
TRUE = {
    "priced": lambda: exactief.solve(DATA / "questions/goods3x6_6.csv", method="generate"),
    "egalitarian": lambda: exactief.solve(NO_EF1, welfare="egalitarian", fairness="iefx"),
    "no ef1": lambda: exactief.solve(NO_EF1, ex_post="ef1"),
    "ief1": lambda: exactief.solve([[4, 2, 2], [2, 1, 1]], fairness="ief1"),
    "envious": lambda: exactief.solve([[4, 0], [2, 1]], fairness="ex-ante"),
    "ruled": lambda: exactief.solve([[4, 0], [2, 2]], fairness="ex-ante", epsilon=4, rules=[BAR]),
    "mms": lambda: exactief.solve(
        [[3, 3, 2, 2, 2], [1, 1, 1, 1, 1]], fairness="none", ex_post="mms"
    ),
    "least": lambda: exactief.solve(RIVALS, epsilon="least"),
    "judged": lambda: exactief.verify(NO_EF1, SPLIT, fairness="ex-ante", ex_post=["ef1", "prop"]),
    "snapped": lambda: exactief.verify(NO_EF1, SPLIT, snap=True),
}
NAMES = {"claim.fairness": ["ief"], "claim.ex_post": [], "version": 3}
FIX = {"rule": "envy", "agent": 0, "item": 1, "other": 1}
EF1 = "claim.judgement.ef1"
CASES = [
    ("priced", {"version": 2}, "search: needs version 3"),
    ("priced", {"proof.upper.search": "listed"}, "must be 'named'"),
    ("priced", {"proof.upper.envy": []}, "exceeds the bound"),
    ("envious", {"proof.upper.search": "named"}, "only over partitions"),
    (
        "egalitarian",
        {"proof.upper": {"by": "dual", "envy": [], "bound": "3", "search": "named"}},
        "to a sum over the items",
    ),
    ("no ef1", {"version": 2}, "fairness: needs version 3"),
    ("no ef1", {"claim.ex_post": GONE}, "lacks the key 'ex_post'"),
    ("no ef1", {"claim.fairness": GONE}, "unknown key 'ex_post'"),
    ("no ef1", {"claim.fairness": []}, "some notions"),
    ("no ef1", {"claim.fairness": ["ief", "none"]}, "just 'none'"),
    ("no ef1", {"claim.fairness": ["ief", "ief"]}, "repeats an earlier notion"),
    ("no ef1", {"claim.fairness": ["ef1"]}, "must be 'ief' or"),
    ("no ef1", {"claim.ex_post": []}, "exceeds the bound"),
    ("no ef1", {"claim.fairness": ["ief1"]}, "exceeds the bound"),
    ("no ef1", {"claim.maximin_shares": {}}, "unknown key 'maximin_shares'"),
    ("no ef1", {"proof.upper.expected_envy": []}, "unknown key 'expected_envy'"),
    ("ief1", {"claim.fairness": ["ief1", "ex-ante"]}, "fails 'ex-ante'"),
    ("ief1", {"claim.fairness": ["ief"]}, "is no candidate"),
    ("ief1", {"claim.ex_post": ["ef"]}, "is no candidate"),
    ("ief1", {"claim.ex_post": ["efx"]}, "fails 'efx'"),
    ("ief1", {"claim.fairness": ["iefx"]}, "fails 'iefx'"),
    ("ief1", {"claim.utilities.1": "0"}, "the expected utility"),
    ("envious", {"claim.ex_post": ["ef1"]}, "applies only over partitions"),
    ("envious", {"claim.fairness": ["iefx"]}, "applies only over partitions"),
    ("envious", {"proof.presolve": [FIX]}, "only where iEF is asked for"),
    ("envious", {"proof.upper.envy": [[0, [1], 1, "0"]]}, "no interim notion"),
    ("envious", {"proof.upper.expected_envy": []}, "exceeds the bound"),
    ("envious", {"proof.upper.expected_envy": [[0, 0, "1"]]}, "with themselves"),
    ("envious", {"proof.upper.expected_envy": [[0, 1, "0"]] * 2}, "repeats an earlier row"),
    ("envious", {"proof.upper.expected_envy": [[0, 1, "-1"]]}, "must not be negative"),
    ("ruled", {"proof.unconstrained.upper.expected_envy": []}, "unknown key 'expected_envy'"),
    ("mms", {"claim.maximin_shares": GONE}, "lacks the key 'maximin_shares'"),
    ("mms", {"claim.maximin_shares.1": "5"}, "is too small"),
    ("mms", {"claim.maximin_shares.1": "7"}, "in any best split"),
    ("mms", {"claim.maximin_shares.2": "5/2"}, "in any best split"),
    ("least", NAMES, "does not state its fairness"),
    ("snapped", NAMES, "unknown key 'fairness'"),
    ("judged", {"claim.judgement": GONE}, "lacks the key 'judgement'"),
    ("judged", {"claim.judgement.prop": GONE}, "lacks the key 'prop'"),
    ("judged", {"claim.status": "fair"}, "must be 'not-fair'"),
    ("judged", {"claim.lottery": PAID}, "no payments"),
    ("judged", {f"{EF1}.holds": True}, "must be false"),
    ("judged", {"claim.judgement.prop.holds": False}, "must be true"),
    ("judged", {"claim.judgement.prop.witness": {}}, "must be null"),
    ("judged", {f"{EF1}.witness.other": "3"}, "is no failure"),
    ("judged", {f"{EF1}.witness.outcome": 1}, "is no failure"),
    ("judged", {f"{EF1}.witness.bundle": None}, "is no failure"),
    ("judged", {f"{EF1}.witness.amount": "3"}, "the amount of that failure"),
]


@cache
def true(name):
    return TRUE[name]().certificate


@pytest.mark.parametrize(("name", "edits", "words"), CASES)
def test_a_spoilt_certificate_is_rejected(name, edits, words):
    assert check_certificate(true(name))
    with pytest.raises(Rejected, match=words):
        check_certificate(edited(true(name), edits))


def undecided(values, fairness, ex_post, epsilon, upper):
    """A certificate that claims nothing but the bound of the `dual` proof `upper`."""
    instance = exactief.read_instance(values, signed=True, ranks=False)
    asked = {"fairness": fairness, "ex_post": ex_post, "epsilon": epsilon}
    document = exactief.solve(instance, bundles=True, **asked).certificate
    empty = ("lottery", "utilities", "value", "lower", "unconstrained", "price")
    document["claim"] |= dict.fromkeys(empty) | {"status": "undecided", "upper": upper["bound"]}
    return document | {"version": 3, "proof": {"upper": upper}}


@pytest.mark.parametrize("signs", notions.RANGES)
@pytest.mark.parametrize("seed", range(30))
def test_the_search_accepts_just_the_true_bound_of_any_multipliers(seed, signs):
    values, rng = notions.table(seed, signs), Random(seed)
    n, notion, epsilon = len(values), notions.INTERIM[seed % 3], F(seed % 2 * 5, 2)
    candidates = [
        each
        for each in oracle.allocations(n, len(values[0]), matchings=False)
        if notion != "ief"
        or max(notions.lacks(values, "prop", each, None).values()) <= epsilon * (n - 1) / n
    ]
    columns = [notions.rows(values, [notion], each, epsilon) for each in candidates]
    rows = sorted({row for column in columns for row in column})
    y = {row: F(rng.randint(1, 9), 4) for row in rng.sample(rows, len(rows) // 3)}
    totals = (
        sum(oracle.utilities(values, each)) + sum(y.get(row, 0) * a for row, a in column.items())
        for each, column in zip(candidates, columns)
    )
    most = max(totals, default=F(0))
    envy = [[i, list(bundle), k, str(weight)] for (_, i, bundle, k), weight in y.items()]

    def check(bound):
        upper = {"by": "dual", "envy": envy, "bound": str(bound), "search": "named"}
        return check_certificate(undecided(values, [notion], [], epsilon, upper))

    assert check(most)
    if candidates:
        with pytest.raises(Rejected, match="exceeds the bound by 1/1000"):
            check(most - F(1, 1000))


def test_the_search_leaves_out_what_a_tight_step_has_struck():
    for seed in range(60):
        values = notions.table(seed, "goods", sizes=[(3, 4)])
        document = exactief.solve(exactief.Instance.unnamed(values), epsilon="least").certificate
        if document["proof"].get("below"):
            searched = edited(document, {"proof.upper.search": "named"})
            assert check_certificate(searched) == check_certificate(document)
            return
    pytest.fail("no table needed a tight step")
