"""Partitions, listed and priced, and the notions of fairness, against their definitions."""

import random
from fractions import Fraction as F

import pytest

import exactief
from exactief.budget import Budget
from exactief.claims.paper.relaxations import implies
from exactief.problems.maximin import MaximinSearch
from exactief.problems.solve import over_partitions
from exactief.spaces import dealing, named
from tests.benchmarks.families import goods
from tests.support import command, notions, oracle, qsopt
from tests.support.notions import EX_POST, INTERIM, RANGES, table
from tests.support.shared import DATA, shared
from tests.support.solving import SCORES, answer, every_way

ASKED = [
    (["ief"], []),
    (["iefx"], []),
    (["ief1"], []),
    (["ex-ante"], ["ef1"]),
    (["ex-ante", "iefx"], []),
    (["ex-ante", "ief1"], ["mms"]),
    (["ief"], ["efx"]),
    (["none"], ["ef"]),
    (["ex-ante"], ["prop"]),
    (["ief", "ief1", "ex-ante"], ["prop"]),
]
ONE_EACH = [(["ex-ante"], []), (["none"], []), (["none"], ["ef"]), (["ief"], ["prop"])]
ONE_EACH += [(["ex-ante"], ["prop"]), (["ief"], ["ef"])]
NO_EF1 = DATA / "questions/no-ef1.csv"


def instance_of(values):
    return exactief.read_instance(values, signed=True, ranks=False)


def partitions(values):
    return oracle.allocations(len(values), len(values[0]), matchings=False)


def welfare(values, name="utilitarian"):
    return lambda allocation: SCORES[name](oracle.utilities(values, allocation))


@pytest.mark.parametrize("signs", RANGES)
@pytest.mark.parametrize("seed", range(40))
def test_priced_and_listed_answers_are_those_of_qsopt(seed, signs):
    values, (fairness, ex_post) = table(seed, signs), ASKED[seed % len(ASKED)]
    epsilon = F(1, 3) if seed % 3 == 0 else 0
    truth = notions.best(values, partitions(values), fairness, ex_post, welfare(values), epsilon)
    options = {"fairness": fairness, "ex_post": ex_post, "epsilon": epsilon, "bundles": True}
    assert every_way(instance_of(values), **options) == {truth}


@pytest.mark.parametrize("signs", RANGES)
@pytest.mark.parametrize("seed", range(12))
def test_pricing_agrees_with_qsopt_where_many_bundles_are_named(seed, signs, monkeypatch):
    monkeypatch.setattr(named, "_ENOUGH_VIOLATIONS", 3)
    values = table(seed, signs, sizes=[(3, 6)])
    truth = oracle.best_by_qsopt(values, sum, partitions(values))
    assert answer(exactief.solve(instance_of(values), method="generate")) == truth


@pytest.mark.parametrize("signs", RANGES)
@pytest.mark.parametrize("seed", range(20))
def test_pricing_keeps_to_rules_and_takes_any_linear_objective(seed, signs):
    values, (fairness, ex_post) = table(seed, signs), ASKED[seed % 5]
    instance, rng = instance_of(values), random.Random(seed)
    scores = [[rng.randint(-3, 3) for _ in row] for row in values]
    rules = [
        exactief.Rule(agents=["1"], max=2),
        exactief.Rule(agents=["2"], items=["a", "b"], min=1),
    ]
    allowed = [a for a in partitions(values) if len(a[0]) <= 2 and {0, 1} & set(a[1])]

    def score(allocation):
        return sum(oracle.utilities(scores, allocation))

    options = {"fairness": fairness, "ex_post": ex_post, "bundles": True}
    truth = notions.best(values, allowed, fairness, ex_post, score)
    assert every_way(instance, rules=rules, objective=scores, **options) == {truth}
    rules.append(exactief.Rule(agents=["1"], items=["a"], min="1/3", when="on average"))
    assert len(every_way(instance, rules=rules, welfare="maximin", **options)) == 1


@pytest.mark.parametrize("seed", range(20))
def test_other_welfares_are_listed_under_every_notion(seed):
    values, (fairness, ex_post) = table(seed, "goods"), ASKED[seed % len(ASKED)]
    options = {"fairness": fairness, "ex_post": ex_post, "bundles": True}
    least = welfare(values, "egalitarian")
    truth = notions.best(values, partitions(values), fairness, ex_post, least)
    assert answer(exactief.solve(instance_of(values), welfare="egalitarian", **options)) == truth
    nash = exactief.solve(instance_of(values), welfare="average-nash", **options)
    assert (nash.status == "infeasible") == (truth == "infeasible")
    with pytest.raises(exactief.BadInput, match="use --method enumerate"):
        exactief.solve(instance_of(values), welfare="egalitarian", method="generate", **options)


@pytest.mark.parametrize("seed", range(48))
def test_notions_hold_with_one_item_each(seed):
    values = table(seed, "goods" if seed % 4 else "both", sizes=[(3, 3), (4, 4), (3, 4), (4, 2)])
    fairness, ex_post = ONE_EACH[seed % len(ONE_EACH)]
    seats, epsilon = 2 if len(values[0]) == 2 or seed % 5 == 0 else 1, F(seed % 7 // 4)
    name = "egalitarian" if seed >= 36 else "utilitarian"
    listed = oracle.assignments(values, [seats] * len(values[0]))
    truth = notions.best(values, listed, fairness, ex_post, welfare(values, name), epsilon)
    options = {"fairness": fairness, "ex_post": ex_post, "epsilon": epsilon, "welfare": name}
    assert every_way(instance_of(values), capacity=seats, **options) == {truth}


@pytest.mark.parametrize("seed", range(10))
def test_the_least_epsilon_is_enclosed_for_every_notion(seed):
    values, (fairness, ex_post) = table(seed, "goods", sizes=[(3, 4)]), ASKED[seed]
    result = exactief.solve(
        instance_of(values), fairness=fairness, ex_post=ex_post, epsilon="least"
    )

    def exists(epsilon):
        found = notions.best(values, partitions(values), fairness, ex_post, lambda _: 0, epsilon)
        return found != "infeasible"

    if result.status == "infeasible":
        assert not exists(100)
    else:
        assert exists(result.upper) and not (result.lower and exists(result.lower - F(1, 10**6)))


@pytest.mark.parametrize("signs", RANGES)
@pytest.mark.parametrize("seed", range(25))
def test_verify_judges_by_the_definitions(seed, signs):
    values, rng = table(seed, signs), random.Random(seed)
    instance, epsilon = instance_of(values), F(seed % 2, 2)
    drawn = rng.sample(partitions(values), 2)
    if seed % 3:  # A random lottery fails nearly every notion, so most start from a fair one.
        fair = exactief.solve(
            instance, bundles=True, fairness="none", ex_post=EX_POST[1 + seed % 2]
        )
        held = [[instance.items.index(j) for j in own] for own in fair.lottery[0][1].values()]
        drawn = [tuple(map(tuple, held))]
    lottery = [(F(1, len(drawn)), allocation) for allocation in drawn]
    given = [
        (x, {str(i): ["abcde"[j] for j in own] for i, own in enumerate(a, 1)}) for x, a in lottery
    ]
    asked = {"fairness": [*INTERIM, "ex-ante"], "ex_post": EX_POST}
    result = exactief.verify(instance, given, bundles=True, epsilon=epsilon, **asked)
    truth = {key: notions.holds(values, key, lottery, epsilon) for key in result.judgement}
    assert {key: failure is None for key, failure in result.judgement.items()} == truth
    assert len(truth) == 9 and result.status == ("fair" if all(truth.values()) else "not-fair")
    assert list(result.maximin_shares.values()) == notions.maximin_shares(values)
    assert (
        result.properties
        == exactief.verify(instance, given, bundles=True, epsilon=epsilon).properties
    )
    if not epsilon:
        assert all(truth[b] for a in truth for b in truth if truth[a] and implies(a, b))


def test_verify_keeps_its_released_certificate_without_the_options(tmp_path):
    proof = tmp_path / "proof.json"
    (lottery := tmp_path / "lottery.json").write_text(exactief.solve(NO_EF1).to_json())
    assert command.exactief("verify", NO_EF1, lottery, "-o", proof).code == 0
    plain = exactief.check(proof)
    assert (plain.certificate["version"], plain.judgement, plain.status) == (1, None, "ief")
    run = command.exactief("verify", NO_EF1, lottery, "--ex-post", "ef1", "--json")
    assert (run.code, run.json["status"]) == (1, "not-fair")
    assert run.json["judgement"]["ief"] == {"holds": True, "witness": None}
    assert run.json["judgement"]["ef1"]["witness"]["amount"] == "1"


def test_maximin_shares_of_many_goods_and_their_limit(monkeypatch):
    values = [[7, 7, 6, 6, 5, 5, 4, 4, 4, 4, 4, 4]] * 4
    assert MaximinSearch(exactief.Instance.unnamed(values), Budget()).shares() == [15] * 4
    monkeypatch.setattr("exactief.problems.maximin.MAX_NODES", 1)
    with pytest.raises(exactief.LimitReached, match="maximin shares"):
        exactief.solve([[10**9 + j**5 for j in range(13)]] * 4, ex_post="mms")


@pytest.mark.parametrize(
    "name",
    ["4_7_103052", "4_8_1878", "4_9_15831", "4_10_103693", "4_11_79891", "5_8_94090", "5_18_79362"],
)
def test_real_divisions_are_decided(name):
    path = shared(f"data/goods/{name}.csv")
    priced = answer(exactief.solve(path, method="generate"))
    if name == "5_18_79362":
        assert priced == answer(exactief.solve(path)) == 1967
    else:
        assert priced == answer(exactief.solve(path, method="enumerate"))


def test_a_large_table_needs_a_real_lottery():
    result = exactief.solve(goods(5, 18, 2))
    assert (result.status, round(float(result.value), 4)) == ("optimal", 2255.4286)
    assert result.certificate["proof"]["upper"]["search"] == "named"


@pytest.mark.parametrize(
    ("module", "limit", "welfare"),
    [
        (over_partitions, "_MOST_COLUMNS", "utilitarian"),
        (over_partitions, "_NODES_WITHOUT_TIME_LIMIT", "maximin"),
        (dealing, "MAX_NODES", "utilitarian"),
    ],
)
def test_a_search_that_cannot_end_has_an_envy_free_lottery(module, limit, welfare, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    result = exactief.solve(goods(4, 24, 10), welfare=welfare)
    assert result.status == "bounded" and result.lower < result.upper and "steps" in result.reason
    assert exactief.verify(result.instance, result).properties.ief


def test_a_hard_search_gives_way_to_the_list(monkeypatch):
    values = goods(3, 8, 5)
    truth = answer(exactief.solve(values, method="enumerate"))
    monkeypatch.setattr(over_partitions, "FEW_NODES", 0)
    monkeypatch.setattr(over_partitions, "_NODES_BEFORE_LISTING", 0)
    assert answer(exactief.solve(values)) == truth


@pytest.mark.parametrize(
    "option", ["fairness ief1", "fairness iefx", "ex-post ef1", "ex-post efx", "ex-post mms"]
)
def test_one_item_each_refuses_the_notions_for_bundles(option):
    words = f"--{option}".split()
    run = command.exactief("solve", DATA / "cases/uniform8_6.csv", "--ranks", "no", *words)
    assert run.code == 2 and f"--{option} is for bundles" in run.err and "--bundles" in run.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fairness": ["none", "ief"]}, "goes with no other"),
        ({"fairness": []}, "needs a notion"),
        ({"fairness": "ef1"}, "--fairness must be one of"),
        ({"ex_post": "ief"}, "--ex-post must be one of"),
        ({"ex_post": 3}, "--ex-post must be one of"),
    ],
)
def test_wrong_notions_are_refused(options, words):
    with pytest.raises(exactief.BadInput, match=words):
        exactief.solve(NO_EF1, **options)


@pytest.mark.parametrize("options", [{"snap": True}, {"payments": "A"}])
def test_only_ief_is_repaired(options):
    with pytest.raises(exactief.BadInput, match="only iEF is judged"):
        exactief.verify(NO_EF1, exactief.solve(NO_EF1), fairness="iefx", **options)


def test_iefx_is_suggested_where_it_can_be_listed():
    assert "--fairness iefx" in exactief.solve(DATA / "questions/goods3x6_3.csv").reason
    large = exactief.solve([[100] + [1] * 11] * 3)
    assert large.status == "infeasible" and "iefx" not in str(large)


@pytest.mark.parametrize(("fairness", "ex_post"), ASKED)
@pytest.mark.parametrize("name", ["goods3x6_3", "goods3x6_6"])
def test_every_view_states_the_notions(name, fairness, ex_post, tmp_path):
    result = exactief.solve(DATA / f"questions/{name}.csv", fairness=fairness, ex_post=ex_post)
    page = exactief.report(result, agent=result.instance.agents[0])
    assert ("set aside" in page) == any(notion[-1] in "1x" for notion in fairness + ex_post)
    assert ("iEFX" in str(result).partition("\n")[0]) == ("iefx" in fairness)
    assert exactief.report(result).startswith("<!")
    if result.lottery or not {"ef", "prop"} & set(ex_post):
        exactief.export(result, "mps", tmp_path / "lp.mps")
        found = qsopt.minimise_file(tmp_path / "lp.mps")
        assert found == ("infeasible" if result.value is None else result.value)
        assert "DER" in exactief.export(result, "vipr")


def test_coq_refuses_other_notions():
    with pytest.raises(exactief.BadInput, match="other fairness"):
        exactief.export(exactief.solve([[2, 1], [2, 1]], fairness="none"), "coq")
