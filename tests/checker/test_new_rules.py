"""A rule that is entered in the table is checked soundly, with no other change to the checker."""

import random
from fractions import Fraction as F

import pytest

from exactief.checker import Rejected, check_certificate, rules
from tests.checker import build, toy_rules
from tests.checker.build import edited
from tests.checker.toy_rules import BROKEN, FREE, HALF_AND_HALF, QUOTA, WRONG_SIGN, dual
from tests.checker.verdicts import as_real, assert_only_a_true_bound_passes, holds


@pytest.fixture
def registered(monkeypatch):
    toy_rules.register(monkeypatch)


def test_the_newest_version_comes_from_the_table(monkeypatch):
    monkeypatch.setattr(rules, "RULES", tuple(rule for rule in rules.RULES if rule.version < 3))
    with pytest.raises(Rejected, match=r"is 3, but this checker knows only versions 1 and 2$"):
        check_certificate(FREE)
    toy_rules.register(monkeypatch)
    check_certificate(FREE)
    with pytest.raises(Rejected, match=r"knows only versions 1, 2 and 3$"):
        check_certificate(FREE | {"version": 4})


def test_no_two_parts_share_a_key():
    of_claims = [key for rule in rules.RULES for key in rule.keys]
    of_claims += [*FREE["claim"], "capacity", "reason", "warnings"]
    of_proofs = [rule.proof_key for rule in rules.RULES if rule.proof_key]
    of_proofs += ["by", "envy", "bound", "hints"]
    assert len(set(of_claims)) == len(of_claims) and len(set(of_proofs)) == len(of_proofs)


def test_the_verdict_names_the_rule(registered):
    scope = "on these terms"
    assert check_certificate(QUOTA) == [
        "Terms: the outcomes are matchings; a lottery must meet the stated quotas; interim envy up"
        " to ε = 1 is tolerated.",
        f"The lottery, of 2 outcomes, is ε-iEF {scope}. Its expected utilitarian welfare is 3.",
        f"No ε-iEF lottery {scope} has greater expected utilitarian welfare.",
    ]


@pytest.mark.parametrize(("document", "reason"), BROKEN, ids=[reason for _, reason in BROKEN])
def test_each_check_rejects_alone(registered, document, reason):
    with pytest.raises(Rejected) as caught:
        check_certificate(document)
    assert reason in str(caught.value)


def test_an_equality_takes_a_weight_of_either_sign(registered):
    check_certificate(edited(WRONG_SIGN, {"claim.toy_quotas.0.2": "="}))
    check_certificate(edited(QUOTA, {"claim.toy_quotas.0.2": "="}))


def test_a_bound_that_ignores_the_rows_still_holds(registered):
    for upper in (dual("4"), {"by": "total"}):
        edits = {"claim.status": "bounded", "claim.upper": "4", "proof.upper": upper}
        check_certificate(edited(QUOTA, edits))


def test_rows_refute_and_raise_the_least_epsilon(registered):
    """Agent 1 may never keep their item, and after a swap each envies the other by 1."""
    quota = {"claim.toy_quotas": [["keep", [[0, 0, "-1"]], ">=", "0"]]}
    farkas = {"by": "farkas", "envy": [[0, [1], 1, "1"]], "bound": "-1/2"}
    claim = {"problem": "solve", "over": "matchings", "epsilon": "least", "status": "bounded"}
    claim |= {"value": "1", "lower": "1/2", "upper": "1", "lottery": [build.outcome(1, "b a")]}
    claim |= {"utilities": {"1": "1", "2": "1"}}
    least = edited(FREE, {"claim": claim, "proof": {"upper": farkas}} | quota)
    assert not holds(check_certificate, least)
    assert check_certificate(edited(least, {"proof.upper.toy_quotas": [["keep", "1"]]}))[-1] == (
        "The least possible ε on these terms is between 1/2 and 1."
    )


@pytest.mark.parametrize("over", ["matchings", "partitions"])
@pytest.mark.parametrize("taboo", [{"toy_edge": [0, 0]}, {"toy_outcome": [1, 2]}, {"toy_swap": 1}])
def test_a_bound_need_not_cover_what_a_rule_forbids(registered, over, taboo):
    edits = {"claim.over": over, "claim.upper": "3", "proof.upper.bound": "3"}
    document = edited(FREE, edits)
    assert not holds(check_certificate, document)
    check_certificate(document | {"claim": document["claim"] | taboo})


def test_an_allocation_rule_is_named_with_the_space(registered):
    terms, _ = check_certificate(edited(FREE, {"claim.toy_swap": True}))
    assert "are matchings; everyone moves; " in terms
    check_certificate(edited(HALF_AND_HALF, {"claim.toy_size": 2}))


def candidates(values, over, welfare, epsilon):
    """Yield each allocation that passes Lemma 3.4, with the agents' values."""
    n = len(values)
    for allocation in build.allocations(n, len(values[0]), over):
        own = build.own(values, allocation)
        fair = all(n * u + (n - 1) * epsilon >= sum(row) for u, row in zip(own, values))
        if fair and (welfare != "log-nash" or all(own)):
            yield allocation, own


@pytest.mark.parametrize("over", ["matchings", "partitions"])
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_a_bound_with_rows_agrees_with_brute_force(registered, welfare, over):
    rng = random.Random(welfare + over)
    for _ in range(10):
        values = [[F(rng.randint(1, 6), 2) for _ in range(3)] for _ in range(3)]
        quotas, weights = [], []
        for name, relation in zip("pqr", ["=", ">=", ">="]):
            edges = rng.sample([(i, j) for i in range(3) for j in range(3)], 4)
            terms = [[i, j, F(rng.randint(-4, 4), 3)] for i, j in edges]
            quotas.append([name, terms, relation, F(rng.randint(-3, 3), 5)])
            weights.append(F(rng.randint(-6 if relation == "=" else 0, 6), 7))
        found = []
        for allocation, own in candidates(values, over, welfare, 2):
            sums = [sum(c for i, j, c in quota[1] if j in allocation[i]) for quota in quotas]
            added = sum(w * (s - quota[3]) for w, s, quota in zip(weights, sums, quotas))
            found.append((own, added))
        listed = [[quota[0], as_real(welfare, w)] for quota, w in zip(quotas, weights)]
        proof = {"upper": dual(None, toy_quotas=listed)}
        document = build.bound_only(values, over, welfare, "1000", proof, 2)
        document = edited(document, {"version": 3, "claim.toy_quotas": quotas})
        assert_only_a_true_bound_passes(document, found)


@pytest.mark.parametrize("over", ["matchings", "partitions"])
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian"])
def test_a_bound_covers_the_edges_of_negative_value(welfare, over):
    rng, tried = random.Random(welfare + over), 0
    for _ in range(40):
        values = [[F(rng.randint(-6, 2)) for _ in range(3)] for _ in range(3)]
        if found := [(own, 0) for _, own in candidates(values, over, welfare, 1)]:
            document = build.bound_only(values, over, welfare, "1000", {"upper": dual(None)}, 1)
            assert_only_a_true_bound_passes(document | {"version": 3}, found)
            tried += 1
    assert tried > 20
