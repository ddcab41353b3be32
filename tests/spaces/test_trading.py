"""The local search for an envy-free partition, against the definition."""

import pytest

import exactief
from exactief.budget import Budget
from exactief.model.instance import Instance
from exactief.problems.solve import over_partitions
from exactief.spaces.partition_search import PartitionSearch
from exactief.spaces.trading import trade_to_envy_free
from tests.benchmarks.families import goods


def signed(values):
    return exactief.read_instance(values, signed=True, ranks=False)


@pytest.mark.parametrize("signs", [(1, 1), (-1, -1), (1, -1)])
@pytest.mark.parametrize("seed", range(3))
def test_trades_hand_out_every_item_without_envy(seed, signs):
    values = [[signs[j % 2] * v for j, v in enumerate(row)] for row in goods(10, 60, seed)]
    bundles = trade_to_envy_free(PartitionSearch(signed(values), Budget()))
    assert sorted(item for bundle in bundles for item in bundle) == list(range(60))
    for row, own in zip(values, bundles, strict=True):
        assert sum(row[j] for j in own) == max(sum(row[j] for j in each) for each in bundles)


def test_trades_give_up_where_every_partition_has_envy():
    instance = Instance.unnamed([[5, 1, 1], [5, 1, 1]])
    assert trade_to_envy_free(PartitionSearch(instance, Budget())) is None


@pytest.mark.parametrize("is_ruled", [False, True])
def test_a_table_past_every_search_gets_a_lottery_within_the_rules(is_ruled, monkeypatch):
    monkeypatch.setattr(over_partitions, "SIDE_SEARCH_NODES", 20_000)
    monkeypatch.setattr(over_partitions, "_MOST_COLUMNS", -1)
    monkeypatch.setattr("exactief.spaces.dealing.MAX_NODES", 0)
    rules = [exactief.Rule(agents=["1"], max=0)] if is_ruled else []
    result = exactief.solve(signed(goods(10, 50, 1)), rules=rules, method="generate")
    assert bool(result.lottery) != is_ruled
    assert result.status in (("undecided", "infeasible") if is_ruled else ("bounded",))
