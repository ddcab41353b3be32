import pickle
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, islice, permutations, product

import pytest
from flint import fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

import exactief
from exactief import Instance
from exactief.claims.fuzzing import polytope
from exactief.claims.fuzzing.definition import allocations
from exactief.claims.fuzzing.lotteries import Case
from exactief.claims.fuzzing.ranges import range_of
from exactief.strategies import (
    centrosymmetric_matrices,
    ief_lotteries,
    instances,
    instances_with_lottery,
    lotteries,
    pair_weights,
)

TABLE_1 = Instance.unnamed([[1, 2, 0], [0, 1, 1], [0, 1, 1]])


def listed(strategy, symmetric=False):
    """Return the cases of the strategy's range, after checking the range's two counts."""
    found = range_of(strategy, symmetric)
    stems = list(found.list_stems())
    assert len(stems) == len(set(stems)) == found.stems
    cases = [case for stem in pickle.loads(pickle.dumps(stems)) for case in found.expand(stem)]
    assert found.cases in (None, len(cases))
    return cases


def class_of(case):
    """Return the least form that reordering agents and items gives an instance or a case."""
    instance, lottery = case if isinstance(case, Case) else (case, [])

    def form(agents, items):
        values = tuple(tuple(instance.values[i][j] for j in items) for i in agents)
        outcomes = sorted(
            (p, [[instance.items[j] in held[instance.agents[i]] for j in items] for i in agents])
            for p, held in lottery
        )
        return values, [instance.seats[j] for j in items], outcomes

    orders = (permutations(range(len(names))) for names in (instance.agents, instance.items))
    return repr(min(form(*pair) for pair in product(*orders)))


def all_tables(n, m, largest, normalised=False):
    rows = set(product(range(largest + 1), repeat=m))
    if normalised:
        rows = {tuple(Fraction(v, sum(row)) for v in row) for row in rows if any(row)}
    return {Instance.unnamed(table) for table in product(rows, repeat=n)}


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize(
    ("n", "m", "largest"),
    [(1, 1, 3), (1, 3, 4), (3, 1, 2), (2, 2, 4), (2, 3, 2), (3, 2, 2), (3, 3, 1), (2, 4, 1)],
)
def test_tables_and_classes_agree_with_brute_force(n, m, largest, normalised):
    strategy = instances(agents=n, items=m, largest=largest, normalised=normalised)
    tables, cases = all_tables(n, m, largest, normalised), listed(strategy)
    assert len(cases) == len(tables) and set(cases) == tables
    assert sorted(map(class_of, listed(strategy, True))) == sorted(set(map(class_of, tables)))


@pytest.mark.parametrize(
    ("n", "m", "largest", "classes"), [(3, 3, 3, 8_240), (4, 4, 1, 317), (5, 5, 1, 5_624)]
)
def test_known_numbers_of_classes(n, m, largest, classes):
    found = range_of(instances(agents=n, items=m, largest=largest), True)
    assert found.stems == found.cases == sum(1 for _ in found.list_stems()) == classes
    assert found.words == (
        f"the {n} × {m} tables with values 0 to {largest}, up to the order of agents and items"
    )


@pytest.mark.parametrize("symmetric", [False, True])
def test_the_smallest_tables_come_first(symmetric):
    cases = listed(instances(agents=(1, 3), items=(1, 2), largest=2), symmetric)
    order = [(len(case.agents) * len(case.items), case.spread) for case in cases]
    assert order == sorted(order)


def test_every_vector_of_capacities_that_seats_all_agents_is_listed():
    cases = listed(instances(agents=5, items=(1, 2), largest=1, capacity=(1, 3)), True)
    assert {case.capacity for case in cases} == {(2, 3), (3, 2), (3, 3)}


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(
    "strategy",
    [
        instances(agents=(2, 40), largest=1000),
        instances(agents=7, largest=1000, normalised=True),
        instances(agents=3, items=20, largest=10**12, normalised=True),
        lotteries(instances(agents=12, capacity=2), outcomes=100),
        ief_lotteries(),
        centrosymmetric_matrices(size=20),
        pair_weights(agents=9),
    ],
)
def test_a_huge_range_is_counted_and_begun_at_once(strategy, symmetric):
    found = range_of(strategy, symmetric)
    assert found.stems > 10**8 and len(list(islice(found.list_stems(), 1))) == 1


def test_tables_that_need_a_lottery_agree_with_solve():
    def needs_one(table):
        favourites = [{j for j, v in enumerate(row) if v == max(row)} for row in table.values]
        if any(len(set(choice)) == 3 for choice in product(*favourites)):
            return False
        return exactief.solve(table, guide=False).status == "optimal"

    expected = list(filter(needs_one, listed(instances(agents=3, largest=2), True)))
    assert listed(instances_with_lottery(agents=3, largest=2), True) == expected != []


def test_too_many_allocations_or_vertices_are_a_limit(monkeypatch):
    found = range_of(instances_with_lottery(agents=8), False)
    with pytest.raises(exactief.LimitReached):
        list(found.expand(next(found.list_stems())))
    monkeypatch.setattr(polytope, "_MAX_PAIRS", 0)
    with pytest.raises(exactief.LimitReached):
        listed(ief_lotteries(TABLE_1))


@pytest.mark.parametrize("outcomes", [(1, 1), (2, 2), (1, 3), (3, 3), (4, 4)])
def test_lotteries_are_just_those_that_the_draws_give(outcomes):
    expected = set()
    for count in range(outcomes[0], outcomes[1] + 1):
        for draws in combinations_with_replacement(product("abc", range(1, 5)), count):
            weights = [sum(w for drawn, w in draws if drawn == item) for item in "abc"]
            expected.add(tuple(Fraction(w, sum(weights)) for w in weights))
    cases = listed(lotteries(Instance.unnamed([[1, 2, 3]]), outcomes=outcomes, one_each=True))
    found = [
        tuple(sum(p for p, held in case.lottery if held["1"] == [item]) for item in "abc")
        for case in cases
    ]
    assert sorted(found) == sorted(expected)


def vertices_by_brute_force(instance):
    """Return each point of LP (1) that some choice of tight conditions determines."""
    outcomes, agents = allocations(instance), range(len(instance.agents))
    size = len(outcomes)
    rows = {tuple(int(a == b) for a in outcomes) for b in outcomes}
    for i, k, seen in product(agents, agents, outcomes):
        margins = [instance.worth(i, a[i]) - instance.worth(i, a[k]) for a in outcomes]
        row = tuple(int(v) if a[i] == seen[i] else 0 for v, a in zip(margins, outcomes))
        if min(row) < 0:
            rows.add(row)
    vertices = set()
    for tight in combinations(rows, size - 1):
        matrix = fmpq_mat([[1] * size, *tight])
        if matrix.det():
            solution = matrix.solve(fmpq_mat([[1]] + [[0]] * (size - 1))).entries()
            if all(sum(c * x for c, x in zip(row, solution)) >= 0 for row in rows):
                weighted = zip(solution, outcomes)
                vertices.add(frozenset((Fraction(str(x)), a) for x, a in weighted if x))
    return vertices


@pytest.mark.parametrize(
    "values",
    [
        [[1, 2, 0], [0, 1, 1], [0, 1, 1]],
        [[3, 4, 0], [0, 3, 4], [4, 0, 3]],
        [[3, 4, 0], [3, 4, 1], [0, 3, 4]],
        [[2, 3, 0], [2, 2, 2], [1, 1, 1]],
        [[2, 3, 0], [3, 2, 0], [1, 1, 1]],
        [[1, 0, 0], [1, 0, 0], [1, 1, 1]],
        [[1, 1, 2], [1, 2, 1]],
    ],
)
def test_vertices_agree_with_brute_force(values):
    instance = Instance.unnamed(values)
    found = [frozenset(o[:2] for o in lottery) for lottery in polytope.vertex_lotteries(instance)]
    assert len(found) == len(set(found)) and set(found) == vertices_by_brute_force(instance)


PAIRS = instances(agents=2, largest=1)
SMALL = [
    instances(agents=(1, 2), items=(1, 3), largest=2, normalised=True),
    instances(agents=(2, 3), items=(1, 2), largest=1, capacity=(1, 3), wanted_only=True),
    instances_with_lottery(agents=3, largest=2, normalised=True),
    lotteries(PAIRS, outcomes=(2, 3)),
    lotteries(PAIRS, outcomes=2, capacity=2),
    lotteries(PAIRS, outcomes=2, capacity=(1, 2), wanted_only=True),
    lotteries(instances(agents=2, largest=1, capacity=(1, 2)), outcomes=1, one_each=True),
    lotteries(instances(agents=2, items=(1, 3), largest=1), outcomes=1),
    lotteries(TABLE_1, outcomes=2),
    ief_lotteries(instances(agents=(2, 3), items=3, largest=1)),
    ief_lotteries(PAIRS, capacity=(1, 2), wanted_only=True),
    ief_lotteries(Instance.unnamed([[3, 4, 0, 1], [0, 4, 4, 3], [0, 3, 4, 4], [2, 2, 2, 2]])),
]


@pytest.mark.parametrize(
    ("strategy", "symmetric"),
    [
        *product(SMALL, [False, True]),
        (centrosymmetric_matrices(size=(1, 3)), False),
        (pair_weights(agents=2, largest=3), False),
    ],
)
def test_every_drawn_case_is_in_the_range(strategy, symmetric):
    reduced = "up to the order" in range_of(strategy, symmetric).words
    assert symmetric or not reduced
    key = class_of if reduced else repr
    known = set(map(key, listed(strategy, symmetric)))

    @given(strategy)
    def is_listed(case):
        assert key(case) in known

    is_listed()


def test_one_instance_is_not_reduced_by_symmetry():
    strategy = lotteries(TABLE_1, outcomes=1)
    assert listed(strategy, True) == listed(strategy) and range_of(strategy, True).cases == 6


@pytest.mark.parametrize(
    "foreign", [PAIRS.filter(bool), PAIRS.map(lambda x: x), PAIRS | instances(), st.nothing()]
)
def test_a_strategy_that_is_not_ours_has_no_range(foreign):
    built = [foreign, lotteries(foreign), lotteries(foreign, capacity=2), ief_lotteries(foreign)]
    assert [range_of(strategy, False) for strategy in built] == [None] * 4
