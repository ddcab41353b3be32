from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import find, given, settings

import exactief
from exactief import strategies


def has_envy_free_matching(instance):
    return any(
        all(row[item] == max(row) for row, item in zip(instance.values, matching))
        for matching in permutations(range(len(instance.agents)))
    )


def is_ief(instance, lottery):
    """The definition, in names."""
    for agent, row in zip(instance.agents, instance.values):
        value = dict(zip(instance.items, row))
        for _, seen in lottery:
            for other in instance.agents:
                slack = sum(
                    p * (sum(map(value.get, a[agent])) - sum(map(value.get, a[other])))
                    for p, a in lottery
                    if a[agent] == seen[agent]
                )
                if slack < 0:
                    return False
    return True


@given(strategies.instances(agents=(2, 3), items=5, largest=2, normalised=True))
def test_instances_have_the_shape_asked_for(instance):
    assert len(instance.agents) in (2, 3)
    assert all(len(row) == 5 and sum(row) == 1 for row in instance.values)


@pytest.mark.parametrize("largest", [2, 7])
def test_instances_with_lottery_need_a_real_one(largest):
    @given(strategies.instances_with_lottery(agents=(3, 5), largest=largest))
    def holds(instance):
        assert max(map(max, instance.values)) <= largest
        assert not has_envy_free_matching(instance)
        assert len(exactief.solve(instance, guide=False).lottery) > 1

    holds()


def has_envy_free_partition(instance):
    agents = range(len(instance.agents))
    return any(
        all(
            sum(v for v, owner in zip(row, owners) if owner == i)
            >= sum(v for v, owner in zip(row, owners) if owner == k)
            for i, row in enumerate(instance.values)
            for k in agents
        )
        for owners in product(agents, repeat=len(instance.items))
    )


@pytest.mark.parametrize(("largest", "normalised"), [(2, False), (50, True)])
def test_instances_with_lottery_need_one_over_bundles_too(largest, normalised):
    shapes = {"agents": (3, 4), "items": 5, "largest": largest, "normalised": normalised}

    @settings(max_examples=30)
    @given(strategies.instances_with_lottery(**shapes))
    def holds(instance):
        assert len(instance.items) == 5 and not has_envy_free_partition(instance)
        assert exactief.solve(instance, guide=False).status == "optimal"

    holds()


@pytest.mark.parametrize(("agents", "items"), [(4, 4), (6, 6), (3, 4), (3, 5)])
def test_instances_with_lottery_need_no_ties(agents, items):
    @exactief.conjecture(strategies.instances_with_lottery(agents=agents, items=items, largest=100))
    def has_a_tie(instance):
        if all(len(set(row)) == items for row in instance.values):
            untied.append(instance)
        return True

    untied = []
    exactief.fuzz(has_a_tie, examples=100)
    assert len(untied) >= 3 and exactief.solve(untied[0], guide=False).status == "optimal"


@given(
    strategies.ief_lotteries() | strategies.ief_lotteries(strategies.instances(agents=2, items=3))
)
def test_ief_lotteries_meet_the_definition(case):
    assert sum(p for p, _ in case.lottery) == 1
    assert is_ief(*case)


@given(strategies.lotteries(strategies.instances(agents=(1, 3), items=(1, 4))))
def test_verify_takes_any_lottery(case):
    assert exactief.verify(*case)["properties"]["ief"] == is_ief(*case)


SEATED = strategies.instances(agents=(1, 4), items=(1, 4), capacity=(1, 2))


@given(SEATED | strategies.instances(agents=(2, 9), items=(2, 3), capacity=(1, 2)))
def test_an_instance_with_seats_has_enough(instance):
    assert sum(instance.capacity) >= len(instance.agents) and set(instance.capacity) <= {1, 2}


@given(strategies.lotteries(SEATED) | strategies.lotteries(capacity=2, wanted_only=True))
def test_verify_takes_any_lottery_over_assignments(case):
    result = exactief.verify(*case)
    assert result.over == "assignments" and result.properties.ief == is_ief(*case)


@given(strategies.ief_lotteries(SEATED) | strategies.ief_lotteries(wanted_only=True))
def test_ief_lotteries_over_assignments_meet_the_definition_and_do_not_beat_solve(case):
    assert is_ief(*case)
    welfare = exactief.verify(*case).welfare["utilitarian"]
    assert welfare <= exactief.solve(case.instance, guide=False).value


def test_a_counterexample_shows_its_seats():
    @exactief.conjecture(strategies.instances(agents=2, capacity=2, wanted_only=True))
    def always_some_lottery(instance):
        return exactief.solve(instance).status == "optimal"

    finding = exactief.fuzz(always_some_lottery)
    assert "Capacity  2  2" in str(finding) and "value at 0" in str(finding)
    assert finding.summary()["counterexample"]["instance"]["capacity"] == [2, 2]


@given(strategies.centrosymmetric_matrices(size=(1, 7)))
def test_matrices_are_centrosymmetric_and_doubly_stochastic(matrix):
    assert matrix == [row[::-1] for row in matrix[::-1]]
    assert all(sum(line) == 1 for line in [*matrix, *zip(*matrix)])


def test_matrices_are_not_built_to_decompose():
    matrix = find(strategies.centrosymmetric_matrices(size=3), lambda m: m[1][1] < Fraction(1))
    assert exactief.decompose(matrix, centrosymmetric=True).status == "impossible"


@pytest.mark.parametrize(
    ("strategy", "options"),
    [
        (strategies.instances, {"agents": 0}),
        (strategies.instances, {"agents": (4, 3)}),
        (strategies.instances, {"largest": 1.5}),
        (strategies.instances, {"agents": 3, "items": 2, "one_each": True}),
        (strategies.instances, {"capacity": 0}),
        (strategies.lotteries, {"wanted_only": "no"}),
        (strategies.instances_with_lottery, {"agents": 2}),
        (strategies.instances_with_lottery, {"agents": 4, "items": 3}),
        (strategies.instances_with_lottery, {"agents": 4, "items": 7}),
        (strategies.pair_weights, {"agents": True}),
        (strategies.lotteries, {"outcomes": "3"}),
        (strategies.lotteries, {"over": [[1, 2], [2, 1]]}),
        (strategies.ief_lotteries, {"over": strategies.instances}),
    ],
)
def test_bad_arguments_are_refused_at_once(strategy, options):
    with pytest.raises(exactief.BadInput, match="must be"):
        strategy(**options)
