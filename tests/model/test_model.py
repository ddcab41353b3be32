"""Envy, welfare and expectations, against their definitions."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

from exactief.model.envy import interim_envy, least_acceptable, worst_envy
from exactief.model.instance import Instance
from exactief.model.lottery import Outcome, expected_utilities, marginals
from exactief.model.welfare import Welfare
from tests.support import oracle


def case(seed):
    draw = random.Random(seed)
    values = [[F(draw.randint(0, 9), draw.randint(1, 3)) for _ in range(4)] for _ in range(3)]
    allocations = draw.sample(oracle.allocations(3, 4, matchings=False), 6)
    weights = [draw.randint(1, 9) for _ in allocations]
    lottery = tuple(
        Outcome(
            F(weight, sum(weights)), allocation, tuple(F(draw.randint(-4, 4), 2) for _ in "abc")
        )
        for weight, allocation in zip(weights, allocations)
    )
    return values, lottery


def utility(values, agent, outcome, holder):
    return oracle.worth(values, agent, outcome.allocation[holder]) + outcome.payments[holder]


@pytest.mark.parametrize("seed", range(15))
def test_interim_envy_is_the_conditional_expectation(seed):
    values, lottery = case(seed)
    expected = {}
    for outcome, agent, other in product(lottery, range(3), range(3)):
        bundle = outcome.allocation[agent]
        alike = [o for o in lottery if o.allocation[agent] == bundle]
        lead = sum(
            o.probability * (utility(values, agent, o, other) - utility(values, agent, o, agent))
            for o in alike
        )
        if other != agent:
            expected[agent, bundle, other] = lead / sum(o.probability for o in alike)
    assert interim_envy(Instance.unnamed(values), lottery) == expected
    assert worst_envy(Instance.unnamed(values), lottery) == max(0, *expected.values())


@pytest.mark.parametrize("seed", range(15))
def test_expectations_follow_their_definitions(seed):
    values, lottery = case(seed)
    instance = Instance.unnamed(values)
    assert expected_utilities(instance, lottery) == tuple(
        sum(o.probability * utility(values, i, o, i) for o in lottery) for i in range(3)
    )
    assert marginals(instance, lottery) == [
        [sum(o.probability for o in lottery if j in o.allocation[i]) for j in range(4)]
        for i in range(3)
    ]
    for name, score in (("utilitarian", sum), ("egalitarian", min)):
        assert Welfare(name, 3).expected(instance, lottery).rational == sum(
            o.probability * score(oracle.utilities(values, o.allocation)) for o in lottery
        )


def test_the_least_acceptable_share_counts_only_the_seats_that_are_sure_to_be_taken():
    agents, items, values = "12", "abc", [[9, 3, 1], [1, 1, 1]]
    assert least_acceptable(Instance(agents, items, values), 0) == F(13, 2)
    assert least_acceptable(Instance(agents, items, values), 0, epsilon=1) == 6
    assert least_acceptable(Instance(agents, items, values, [1, 1, 1]), 0) == 2
    assert least_acceptable(Instance(agents, items, values, [1, 1, 2]), 0) == 1
