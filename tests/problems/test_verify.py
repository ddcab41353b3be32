import copy
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import prod
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactief import BadInput, LimitReached, Rejected, check, verify
from exactief.engine import master
from exactief.formats.certificate import encode
from exactief.problems.verify import pareto
from tests.support.command import exactief
from tests.support.instances import TABLE_1_LEFT, lottery_of
from tests.support.oracle import allocations, dominates

TINY = Fraction(1, 10**40)


class Case(NamedTuple):
    """Everything here follows the paper's definitions, and shares no code with the product."""

    values: list
    lottery: list  # of (probability, allocation, payments or None)
    bundles: bool
    epsilon: Fraction

    @property
    def agents(self):
        return range(len(self.values))

    def worth(self, i, bundle):
        return sum(self.values[i][j] for j in bundle)

    def share(self, i, k, outcome):
        return self.worth(i, outcome[1][k]) + (outcome[2][k] if outcome[2] else 0)

    def envy(self, i, bundle, k):
        seen = [o for o in self.lottery if o[1][i] == bundle]
        excess = sum(o[0] * (self.share(i, k, o) - self.share(i, i, o)) for o in seen)
        return excess / sum(o[0] for o in seen)

    def held(self, i):
        return sorted({o[1][i] for o in self.lottery})

    def envies(self):
        pairs = permutations(self.agents, 2)
        return [self.envy(i, bundle, k) for i, k in pairs for bundle in self.held(i)]

    def ief(self):
        return all(envy <= self.epsilon for envy in self.envies())

    def utilities(self, allocation):
        return [self.worth(i, allocation[i]) for i in self.agents]

    def verify(self, **options):
        def named(x, allocation, payments):
            bundles = {str(i): ["abcde"[j] for j in s] for i, s in enumerate(allocation, 1)}
            paid = {"payments": dict(zip(bundles, payments))} if payments else {}
            return {"probability": x, "allocation": bundles, **paid}

        lottery = [named(*outcome) for outcome in self.lottery]
        return verify(self.values, lottery, bundles=self.bundles, epsilon=self.epsilon, **options)

    def answered(self, result):
        lottery = [
            (x, tuple(tuple(map("abcde".index, s)) for s in a.values()), p and list(p.values()))
            for (x, a), p in zip(result.lottery, result.payments or [None] * len(result.lottery))
        ]
        return self._replace(lottery=lottery)


@st.composite
def cases(draw, paid=False):
    rng, bundles = draw(st.randoms(use_true_random=True)), draw(st.booleans())
    n = rng.choice([1, 2, 2, 3, 3, 3, 3, 4 - bundles])
    m, top = rng.randint(1, 4) if bundles else n, rng.choice([1, 3, 9])
    values = [
        [Fraction(rng.randint(0, top), rng.choice([1, 1, 2])) for _ in range(m)] for _ in range(n)
    ]
    pool = allocations(n, m, not bundles)
    if rng.random() < 0.6:  # Random allocations are rarely fair or efficient.
        pool.sort(key=lambda a: -sum(values[i][j] for i in range(n) for j in a[i]))
        del pool[4:]
    support = rng.sample(pool, rng.randint(1, min(len(pool), 4)))
    weights = [rng.randint(1, 3) for _ in support]
    paid = paid and draw(st.booleans())
    lottery = [
        (Fraction(w, sum(weights)), a, [rng.randint(-1, 1) for _ in range(n)] if paid else None)
        for w, a in zip(weights, support)
    ]
    return Case(values, lottery, bundles, rng.choice([Fraction(0), Fraction(0), Fraction(1, 2)]))


def run(tmp_path, values, lottery, *options):
    instance, path = tmp_path / "values.csv", tmp_path / "lottery.csv"
    instance.write_text("\n".join(",".join(map(str, row)) for row in values))
    path.write_text("probability,1,2,3\n" + "".join(f"{x},{','.join(b)}\n" for x, b in lottery))
    return exactief("verify", instance, path, *options)


@settings(max_examples=200)
@given(cases(paid=True))
def test_properties_agree_with_their_definitions(case):
    result, lottery, agents = case.verify(), case.lottery, case.agents
    gaps = [
        [case.share(i, i, o) - case.share(i, k, o) for o in lottery] for i in agents for k in agents
    ]
    rivals = [
        case.utilities(a) for a in allocations(len(agents), len(case.values[0]), not case.bundles)
    ]
    have = [case.utilities(a) for _, a, _ in lottery]
    properties = dict(result["properties"])
    ex_ante = properties.pop("ex_ante_pareto")
    assert properties == {
        "ief": case.ief(),
        "ex_ante_ef": all(sum(o[0] * g for o, g in zip(lottery, row)) >= 0 for row in gaps),
        "ex_post_ef": min(map(min, gaps)) >= 0,
        "proportional": all(
            len(agents) * case.share(i, i, o) >= sum(case.values[i]) + sum(o[2] or [])
            for i in agents
            for o in lottery
        ),
        "ex_post_pareto": not any(dominates(rival, own) for rival in rivals for own in have),
    }
    assert result.status == ("ief" if case.ief() else "not-ief")
    worst = result["worst_envy"]
    assert (worst and Fraction(worst["amount"])) == max(case.envies(), default=None)

    def expected(outcomes):
        return [sum(Fraction(o[0]) * case.worth(i, o[1][i]) for o in outcomes) for i in agents]

    witness = result.certificate["proof"]["ex_ante"]
    if ex_ante:
        weights = list(map(Fraction, witness["weights"]))
        scores = [sum(map(prod, zip(weights, u))) for u in [expected(lottery), *rivals]]
        assert min(weights) > 0 and scores[0] == max(scores)
    else:
        assert dominates(expected(witness["better"]), expected(lottery))
    for name, measure in (("utilitarian", sum), ("egalitarian", min)):
        mean = sum(o[0] * measure(u) for o, u in zip(lottery, have))
        assert Fraction(result["welfare"][name]) == mean
    assert (result["welfare"]["log-nash"] is None) == any(0 in u for u in have)
    assert str(result).startswith("Not ") == (result.status == "not-ief")


@given(cases(paid=True), st.data())
def test_a_flipped_property_is_rejected(case, data):
    spoiled = copy.deepcopy(case.verify().certificate)
    properties = spoiled["claim"]["properties"]
    properties[data.draw(st.sampled_from(sorted(properties)))] ^= True
    with pytest.raises(Rejected):
        check(spoiled)


@settings(max_examples=150)
@given(cases())
def test_the_three_conditions_of_theorem_6_5_agree(case):
    agents, result = case.agents, case.verify(payments="A")

    def excess(i, bundle, k):
        return 0 if i == k else case.envy(i, bundle, k) - case.epsilon

    def length(path):
        return sum(max(excess(i, s, k) for s in case.held(i)) for i, k in pairwise(path))

    no_better_permutation = all(
        sum(excess(i, bundles[i], sigma[i]) for i in agents) <= 0
        for bundles in product(*map(case.held, agents))
        for sigma in permutations(agents)
    )
    paths = [path for size in agents for path in permutations(agents, size + 1)]
    no_positive_cycle = all(length((*path, path[0])) <= 0 for path in paths)
    assert (result.status == "optimal") == no_better_permutation == no_positive_cycle
    if no_positive_cycle:
        assert case.answered(result).ief()
        least = [max(length(path) for path in paths if path[0] == i) for i in agents]
        assert all(list(paid.values()) == least for paid in result.payments)
    else:
        assert length([int(e["agent"]) - 1 for e in [*result["cycle"], result["cycle"][0]]]) > 0
        assert "cycle" in str(result)


@settings(max_examples=100)
@given(cases(), st.booleans())
def test_c_payments_are_never_worse_than_a_or_b(case, guide):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(master, "_WORTH_GUIDING", 0)
        results = {kind: case.verify(payments=kind, guide=guide) for kind in "ABC"}
    for kind, result in results.items():
        assert (result.value == 0) == case.ief()
        assert f"{kind}-payments" in str(result)
        if result.status == "optimal":
            assert case.answered(result).ief() and kind in result["payment_kinds"]
            assert results["C"].value <= result.value
    if len(case.lottery) == 1 and not case.bundles:
        assert results["A"].value == results["B"].value == results["C"].value


@settings(max_examples=100)
@given(cases(paid=True), st.booleans())
def test_no_ief_lottery_on_a_grid_is_nearer_than_the_snapped_one(case, guide):
    case = case._replace(lottery=[(round(x, 2), a, p) for x, a, p in case.lottery])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(master, "_WORTH_GUIDING", 0)
        result = case.verify(snap=True, guide=guide)

    def distance(lottery):
        chances = {a: x for x, a, _ in lottery}
        return max(abs(chances.get(a, 0) - x) for x, a, _ in case.lottery)

    grid = [
        [(Fraction(c, 4), a, p) for c, (_, a, p) in zip(counts, case.lottery) if c]
        for counts in product(range(5), repeat=len(case.lottery))
        if sum(counts) == 4
    ]
    fair = [distance(lottery) for lottery in grid if case._replace(lottery=lottery).ief()]
    if result.status == "infeasible":
        assert not fair and "envies" in result.reason and "envies" in str(result)
    else:
        snapped = case.answered(result)
        assert snapped.ief()
        assert distance(snapped.lottery) == Fraction(result["distance"]) <= min(fair, default=1)


def test_no_tolerance_hides_envy(tmp_path):
    lottery = [(Fraction(1, 2) + TINY, "abc"), (Fraction(1, 2) - TINY, "acb")]
    envious = run(tmp_path, TABLE_1_LEFT, lottery, "--json", "-o", tmp_path / "no.json")
    amount = Fraction(2, 3) * TINY
    assert envious.code == 1
    assert envious.json["worst_envy"] == {
        "agent": "1",
        "bundle": ["a"],
        "other": "2",
        "amount": str(amount),
    }
    assert check(tmp_path / "no.json").status == "not-ief"
    assert run(tmp_path, TABLE_1_LEFT, lottery, "--epsilon", amount).code == 0
    assert run(tmp_path, TABLE_1_LEFT, lottery, "--epsilon", amount - TINY**2).code == 1
    assert run(tmp_path, TABLE_1_LEFT, lottery, "--snap", "--json").json["distance"] == str(TINY)


def test_no_tolerance_invents_a_lottery(tmp_path):
    values = [[Fraction(1, 3) - TINY, "2/3", 0], *TABLE_1_LEFT[1:]]
    proved = run(tmp_path, values, [(0.5, "abc"), (0.5, "acb")], "--snap", "--json")
    assert (proved.code, proved.json["status"]) == (1, "infeasible")


def test_scaling_a_row_beyond_floats_changes_nothing():
    scales = (10**400, Fraction(1, 10**400), 1)
    values = [[Fraction(v) * scale for v in row] for row, scale in zip(TABLE_1_LEFT, scales)]
    lottery = lottery_of((0.5, "abc"), (0.5, "acb"))
    assert verify(values, lottery)["properties"] == verify(TABLE_1_LEFT, lottery)["properties"]


def test_rounded_probabilities_are_refused_and_then_snapped(tmp_path):
    lottery = [(0.333333, items) for items in ("abc", "bca", "cab")]
    refused = run(tmp_path, [[1] * 3] * 3, lottery)
    assert refused.code == 2
    assert "1/1000000 short of 1" in refused.err and "--snap" in refused.err
    snapped = run(tmp_path, [[1] * 3] * 3, lottery, "--snap", "--json")
    assert (snapped.code, snapped.json["distance"]) == (0, "1/3000000")
    assert [outcome["probability"] for outcome in snapped.json["lottery"]] == ["1/3"] * 3


def test_example_6_6():
    assert verify(TABLE_1_LEFT, lottery_of((1, "abc")), payments="A").payments == [
        {"1": Fraction(1, 3), "2": 0, "3": 0}
    ]
    even = lottery_of(("1/2", "abc"), ("1/2", "acb"))
    assert verify(TABLE_1_LEFT, even, payments="B").value == 0
    shares = {"1": "-1/6", "2": "-5/12", "3": "-5/12"}
    rented = [{"probability": x, "allocation": a, "payments": shares} for x, a in even]
    result = verify([["1/4", "3/4", 0], *TABLE_1_LEFT[1:]], rented)
    assert (result.status, result["payment_kinds"]) == ("ief", ["A", "B", "C"])
    assert set(result["utilities"].values()) == {"1/12"}
    assert "set aside" in str(verify(TABLE_1_LEFT, rented, payments="C"))


def test_efficiency_depends_on_which_allocations_compete():
    values, matching = [[1, 1], [0, 0]], lottery_of((1, "ab"))
    assert verify(values, matching)["properties"]["ex_post_pareto"] is True
    assert verify(values, matching, bundles=True)["properties"]["ex_post_pareto"] is False


def test_a_pareto_property_past_a_limit_is_null(monkeypatch):
    values, lottery = [[2, 1], [5, 1]], lottery_of((1, "ab"))
    late = verify(values, lottery, time_limit=0)
    assert late.status == "not-ief"
    assert late["properties"]["ex_ante_pareto"] is late["properties"]["ex_post_pareto"] is None
    assert "time limit" in str(late)
    monkeypatch.setattr(pareto, "MAX_EX_ANTE_AGENTS", 1)
    properties = verify(values, lottery)["properties"]
    assert (properties["ex_ante_pareto"], properties["ex_post_pareto"]) == (None, True)
    assert verify([[1, 2], [2, 1]], lottery)["properties"]["ex_ante_pareto"] is False


def test_a_search_that_the_checker_cannot_finish_costs_only_that_property(monkeypatch):
    values, lottery = [[10, 6, 3], [10, 2, 3]], {"1": ["a"], "2": ["b", "c"]}
    assert verify(values, lottery)["properties"]["ex_post_pareto"] is True
    monkeypatch.setattr(encode, "_steps", lambda *_: {"steps": 1})
    properties = verify(values, lottery)["properties"]
    assert (properties["ex_post_pareto"], properties["ex_ante_pareto"]) == (None, False)


@pytest.mark.parametrize("options", [{"snap": True}, {"payments": "A"}, {"payments": "C"}])
def test_the_time_limit_is_never_taken_for_infeasibility(options):
    with pytest.raises(LimitReached):
        verify(TABLE_1_LEFT, lottery_of((1, "abc")), time_limit=0, **options)


@pytest.mark.parametrize(
    "options", [{"snap": True, "payments": "A"}, {"payments": "D"}, {"epsilon": -1}, {"snap": "no"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(BadInput):
        verify(TABLE_1_LEFT, lottery_of((1, "abc")), **options)
