"""Strategies that take a number of items and notions of fairness."""

import pytest

import exactief
from exactief import conjecture, strategies

ASKED = [
    {"fairness": ["ex-ante", "iefx"]},
    {"fairness": "ief1", "ex_post": "mms"},
    {"fairness": "none", "ex_post": "efx"},
]


@pytest.mark.parametrize("asked", ASKED)
def test_each_lottery_is_fair_as_asked(asked):
    @conjecture(strategies.ief_lotteries(items=(2, 4), **asked))
    def is_fair(case):
        return exactief.verify(*case, **asked).status == "fair" and not case.instance.square

    found = exactief.fuzz(is_fair, examples=12)
    assert found.status == "survived" and found.premise_met


@pytest.mark.parametrize("asked", ASKED)
def test_a_range_has_just_the_tables_that_need_such_a_lottery(asked):
    sizes = {"agents": 2, "items": 3, "largest": 2}

    def needs_one(instance):
        has_none = exactief.solve(instance, fairness="none", ex_post="ef").status == "infeasible"
        return has_none and exactief.solve(instance, **asked).status == "optimal"

    @conjecture(strategies.instances(**sizes), symmetric=True)
    def counted(instance):
        exactief.premise(needs_one(instance))
        return True

    tables = strategies.instances_with_lottery(**sizes, **asked)
    found = exactief.fuzz(conjecture(tables, symmetric=True)(needs_one), exhaustive=True)
    assert (found.status, found.cases) == (
        "holds",
        exactief.fuzz(counted, exhaustive=True).premise_met,
    )


def test_every_vertex_of_an_instance_is_tried():
    """Two agents value one good. Ex ante, only the even chance is fair."""
    cases = strategies.ief_lotteries(
        exactief.Instance.unnamed([[1], [1]]), fairness=["ex-ante", "ief1"]
    )
    found = exactief.fuzz(conjecture(cases)(lambda case: len(case.lottery) == 2), exhaustive=True)
    assert (found.status, found.cases) == ("holds", 1)


def test_notions_for_bundles_need_another_number_of_items():
    with pytest.raises(exactief.BadInput, match="other numbers of items"):
        strategies.ief_lotteries(fairness="iefx")
    with pytest.raises(exactief.BadInput, match="does not go with over"):
        strategies.lotteries(strategies.instances(), items=3)
