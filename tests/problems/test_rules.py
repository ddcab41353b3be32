"""Rules, objectives and chores, against QSopt_ex on the listed linear program."""

import random
from fractions import Fraction as F

import pytest

import exactief
from tests.support import oracle, payments, qsopt
from tests.support.lying import mislead
from tests.support.rules import Case, as_rule, optimum, random_case


def value_of(result):
    assert result.status in ("optimal", "infeasible")
    return "infeasible" if result.status == "infeasible" else result.value


def goal_of(rng, case):
    """The keywords of `solve` for a random goal."""
    goal = rng.choice(["utilitarian", "utilitarian", "egalitarian", "maximin", "objective"])
    if goal != "objective":
        return {"welfare": goal}
    return {"objective": [[rng.randint(-9, 9) for _ in row] for row in case.values]}


def compare_with_qsopt(case, rng, **how):
    terms = goal_of(rng, case) | {"epsilon": rng.choice([0, 0, F(1, 2), 2, 6])}
    result = exactief.solve(case.instance(), **case.options(), **terms, **how)
    assert value_of(result) == optimum(case, **terms)
    free = optimum(case, **terms, fair=False)
    assert result.unconstrained == (None if free == "infeasible" else free)
    assert (result.conflict is not None) == (free == "infeasible")


@pytest.mark.parametrize("seed", range(150))
def test_a_mix_of_rules_signs_seats_and_epsilon_agrees_with_qsopt(seed):
    case, rng = random_case(seed), random.Random(seed)
    method = rng.choice(["auto", "enumerate", "generate"]) if case.seats else "auto"
    compare_with_qsopt(case, rng, method=method, guide=rng.random() < 0.5)


@pytest.mark.parametrize("seed", range(60))
def test_a_single_agent_agrees_with_qsopt(seed):
    case = random_case(seed, sizes=(1,), counts=(0, 1, 2))
    compare_with_qsopt(case, random.Random(seed), guide=False)


@pytest.mark.parametrize("seed", range(24))
def test_the_guide_and_the_search_agree_with_qsopt(seed):
    case = random_case(seed, sizes=(5, 5, 6), counts=(0, 1, 2, 3))
    compare_with_qsopt(case, random.Random(seed), method="generate", guide=seed % 4 > 0)


@pytest.mark.parametrize("welfare", ["log-nash", "average-nash"])
@pytest.mark.parametrize("seed", range(20))
def test_nash_welfare_under_rules_has_a_lottery_just_when_qsopt_finds_one(seed, welfare):
    case = random_case(seed, counts=(1, 2))
    case = case._replace(values=[[abs(value) + 1 for value in row] for row in case.values])
    result = exactief.solve(case.instance(), **case.options(), welfare=welfare, epsilon="1/2")
    # Every item has some value, so log-Nash welfare asks just that everyone gets an item.
    floors = [{"each": "agent", "min": 1}] if welfare == "log-nash" else []
    expected = optimum(case._replace(rules=case.rules + floors), epsilon=F(1, 2))
    assert result.status == ("infeasible" if expected == "infeasible" else "optimal")


def subset(case, rules):
    """The case with just these of its rules, which are named by their positions."""
    return case._replace(rules=[case.rules[int(name.split()[1]) - 1] for name in rules])


@pytest.mark.parametrize("seed", range(60))
def test_the_rules_that_are_named_as_the_obstacle_are_one_and_none_is_needless(seed):
    case = random_case(seed, counts=(3, 4, 5))
    result = exactief.solve(case.instance(), **case.options())
    names = {rule.name for rule in result.rules}
    if result.status != "infeasible":
        assert optimum(case) != "infeasible"
    elif result.conflict:
        named = {rule.name for rule in result.conflict}
        assert optimum(subset(case, named), fair=False) == "infeasible"
        assert all(optimum(subset(case, named - {n}), fair=False) != "infeasible" for n in named)
    elif optimum(subset(case, [])) == "infeasible":
        assert result.reason.startswith("The rules are not the obstacle")
    else:
        sentence = result.reason.partition(", there is a fair lottery.")[0]
        kept = {name for name in names if f"'{name}'" not in sentence}
        assert optimum(subset(case, kept)) != "infeasible"
        assert all(optimum(subset(case, kept | {n})) == "infeasible" for n in names - kept)


def as_given(case, lottery):
    agents, items = case.instance().agents, case.instance().items
    return [
        (x, {agent: [items[j] for j in bundle] for agent, bundle in zip(agents, allocation)})
        for allocation, x in lottery.items()
    ]


@pytest.mark.parametrize("seed", range(100))
def test_verify_refuses_a_breach_and_compares_only_with_what_meets_the_rules(seed):
    case, rng = random_case(seed, counts=(0, 1, 1, 2)), random.Random(seed)
    allowed, every = case.allowed(), case._replace(rules=[]).allowed()
    pool = sorted(allowed or every, key=lambda a: -sum(oracle.utilities(case.values, a)))[:4]
    drawn = rng.sample(pool, min(rng.randint(1, 2), len(pool))) if seed % 8 else [rng.choice(every)]
    lottery = dict.fromkeys(drawn, F(1, len(drawn)))
    levels = [case.averages(allocation) for allocation in drawn]
    if set(drawn) - set(allowed) or any(sum(each[row] for each in levels) < 0 for row in levels[0]):
        with pytest.raises(exactief.BadInput, match=r"does not meet the rules: .* the rule 'rule "):
            exactief.verify(case.instance(), as_given(case, lottery), **case.options())
        return
    found = exactief.verify(case.instance(), as_given(case, lottery), **case.options()).properties
    have = [oracle.utilities(case.values, allocation) for allocation in drawn]
    others = [oracle.utilities(case.values, allocation) for allocation in allowed]
    assert found.ex_post_pareto == (not any(oracle.dominates(b, a) for a in have for b in others))
    means = [sum(each) / len(drawn) for each in zip(*have)]
    assert found.ex_ante_pareto == (optimum(case, fair=False, floors=means) == sum(means))


@pytest.mark.parametrize("seed", range(40))
def test_snapping_keeps_the_rules_on_average(seed):
    case, rng = random_case(seed, counts=(1, 2)), random.Random(seed)
    case = case._replace(rules=[rule | {"when": "on average"} for rule in case.rules])
    drawn = rng.sample(case.allowed(), min(4, len(case.allowed())))
    given, epsilon = dict.fromkeys(drawn, F(1, len(drawn))), rng.choice([4, 100])
    columns = [
        (0, {"total": 1, ("above", a): 1, ("below", a): -1, **case.averages(a)}) for a in drawn
    ]
    for (_, entries), allocation in zip(columns, drawn):
        entries |= oracle.envy_column(case.values, allocation, epsilon)
    rows = {
        (side, a): (">=", s * given[a]) for a in drawn for side, s in (("above", 1), ("below", -1))
    }
    best = qsopt.maximise(rows | {"total": ("=", 1)}, [*columns, (-1, dict.fromkeys(rows, 1))])
    result = exactief.verify(
        case.instance(), as_given(case, given), **case.options(), snap=True, epsilon=epsilon
    )
    assert result.distance == (None if best == "infeasible" else -best)


def paid_case(seed, **sizes):
    """A case with one item each, the keywords for its payments, and the same for the oracle."""
    case, rng = random_case(seed, bundles=False, **sizes), random.Random(seed)
    terms = {"epsilon": rng.choice([0, 0, F(1, 2)])}
    if rng.random() < 0.5:
        terms |= rng.choice(payments.CONES) | {"rent": rng.randint(0, 20)}

    def averages(matching):
        return case.averages([(j,) for j in matching])

    matchings = [tuple(j for (j,) in allocation) for allocation in case.allowed()]
    return case, terms, matchings, averages


@pytest.mark.parametrize("seed", range(60))
def test_payments_under_rules_agree_with_qsopt(seed):
    case, terms, matchings, averages = paid_case(seed, sizes=(2, 3, 3))
    result = payments.ask(case.instance(), rules=case.options()["rules"], **terms)
    expected = payments.truth_over(case.values, matchings, averages=averages, **terms)
    assert (result.status, result.value) == expected
    alone = {key: terms[key] for key in terms.keys() & {"rent", "allow_negative"}}
    splits = [payments.program(case.values, [b], averages=averages, **alone) for b in matchings]
    best = max((score for score in splits if score is not None), default=None)
    assert result.envy_free == (best if best is None or "rent" in terms else -best)


@pytest.mark.parametrize("kind", ["A", "B"])
@pytest.mark.parametrize("seed", range(30))
def test_fixed_payments_under_rules_are_decided_and_do_no_better_than_free_ones(seed, kind):
    case, terms, matchings, averages = paid_case(seed, sizes=(2, 3), counts=(1, 2))
    if kind == "B" and sum(case.seats) > len(case.values):
        kind = "A"
    rules = case.options()["rules"]
    result = payments.ask(case.instance(), rules=rules, payments=kind, gap="1/2", **terms)
    assert result.status == "infeasible" or result.upper - result.lower <= F(1, 2)
    status, value = payments.truth_over(case.values, matchings, averages=averages, **terms)
    if result.status != "infeasible":
        assert status != "infeasible"
        assert result.achieved <= value if "rent" in terms else result.achieved >= value


def test_no_subsidy_helps_an_agent_who_is_barred_from_what_they_like():
    rules = [exactief.Rule(name="not a", agents="1", items="a", max=0)]
    for kind in "ABC":
        result = exactief.subsidy([[2, 1], [1, 2]], rules=rules, payments=kind)
        assert (result.status, result.envy_free, result.conflict) == ("infeasible", None, None)
        assert "without the rule 'not a', there is a fair lottery" in result.reason


@pytest.mark.parametrize("guide", [True, False])
def test_supervisors_with_too_few_places_are_refuted_without_listing(guide):
    rng = random.Random(0)
    values = [[rng.randint(1, 9) for _ in range(18)] for _ in range(16)]
    limits = [{"items": list(range(k, k + 6)), "max": 5} for k in range(0, 18, 6)]
    case = Case(values, [1] * 18, [{"agents": [0], "items": [0], "max": 0}, *limits])
    result = exactief.solve(case.instance(), **case.options(), guide=guide)
    assert result.status == "infeasible"
    assert [rule.name for rule in result.conflict] == ["rule 2", "rule 3", "rule 4"]


def test_chores_have_an_envy_free_split_that_their_shifted_table_lacks():
    chores = exactief.Instance("12", "abcd", [[-1, -1, -1, -3]] * 2, signed=True)
    assert exactief.solve(chores).value == -6
    assert exactief.solve([[2, 2, 2, 0]] * 2).status == "infeasible"


@pytest.mark.parametrize(
    ("ask", "named"),
    [
        (lambda chores: exactief.solve(chores, welfare="log-nash"), "log-nash welfare"),
        (lambda chores: exactief.solve(chores, welfare="average-nash"), "average-nash welfare"),
        (lambda chores: exactief.solve(chores, wanted_only=True), "--wanted-only"),
        (lambda chores: exactief.rent(chores, 5, affordable=True), "--affordable"),
    ],
)
def test_what_has_no_meaning_for_chores_is_refused_by_name(ask, named):
    with pytest.raises(exactief.BadInput, match=f"{named} has no meaning with negative values"):
        ask(exactief.Instance("12", "ab", [[-1, 2], [1, 2]], signed=True))


@pytest.mark.parametrize("seed", range(12))
def test_a_lying_guide_changes_no_answer_under_rules(seed, monkeypatch):
    mislead(monkeypatch, random.Random(seed))
    case = random_case(seed, sizes=(5,), counts=(1, 2, 3))
    compare_with_qsopt(case, random.Random(seed), method="generate")


@pytest.mark.parametrize("seed", [0, 2, 3, 5])
def test_the_guide_finds_capped_rent_under_rules(seed):
    case, _, _, _ = paid_case(seed, sizes=(6,), counts=(2,))
    case = case._replace(values=[[abs(value) + 5 for value in row] for row in case.values])
    rules = [as_rule(rule) for rule in case.rules if rule.get("measure") != "utility"]
    guided, exact = (
        exactief.rent(case.instance(), 30, rules=rules, affordable=True, guide=guide)
        for guide in (True, False)
    )
    assert (guided.status, guided.value) == (exact.status, exact.value)
