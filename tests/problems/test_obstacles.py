"""`verify --payments B` and `C` show a chain, a cycle or a matching, and what they show is true."""

import random
from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

from exactief import Instance, check, verify
from exactief.api.result import answer_of
from exactief.budget import Budget
from exactief.claims.fuzzing.criteria import (
    has_gaining_class,
    passes_graph_tests,
    spans_all_matchings,
)
from exactief.matching.markov import recurrent_class
from exactief.model.instance import as_allocation
from exactief.model.lottery import Outcome
from exactief.model.rows import EnvyRow
from exactief.question.obstacles import Obstacles
from tests.support.instances import random_values


def lottery_of(weights):
    total = sum(weights.values())
    return [Outcome(Fraction(w, total), as_allocation(b)) for b, w in weights.items() if w]


def seeded(seed):
    """Most weight is on a best matching, so that many lotteries have no positive cycle."""
    rng = random.Random(seed)
    n = rng.choice([3, 3, 4])
    values, matchings = random_values(seed, n, n), list(permutations(range(n)))
    weights = {b: rng.randint(0, 3) for b in matchings if seed % 2 or rng.random() < 0.25}
    weights[max(matchings, key=lambda b: sum(row[j] for row, j in zip(values, b)))] = 20
    return Instance.unnamed(values), lottery_of(weights)


def test_c_payments_show_the_witness_that_theorem_e_promises():
    seen = Counter()
    for seed in range(120):
        instance, lottery = seeded(seed)
        result = verify(instance, lottery, payments="C")
        text = str(check(result.certificate))
        shown = {"ex-ante envy around": "cycle", "ends one route": "matching"}
        (witness,) = [kind for words, kind in shown.items() if words in text] or [None]
        assert (witness is None) == passes_graph_tests(instance, lottery), seed
        if witness or spans_all_matchings(lottery):
            assert (result.status == "infeasible") == bool(witness), seed
        seen[witness] += 1
    assert min(seen[kind] for kind in ("cycle", "matching", None)) >= 5, seen


def test_the_examples_beside_theorem_e():
    weights = {(0, 1, 2): 1, (0, 2, 1): 3, (1, 0, 2): 2}
    paid = [(7, 9, 0), (0, 1, 2), (0, 0, Fraction(1, 2))]
    pair = [o._replace(payments=tuple(map(Fraction, p))) for o, p in zip(lottery_of(weights), paid)]
    assert verify([[2, 3, 0], [3, 1, 2], [0, 3, 4]], pair).status == "ief"
    instance = Instance.unnamed([[3, 2, 4], [4, 2, 1], [0, 0, 4]])
    lottery = lottery_of({(2, 1, 0): 1, (1, 0, 2): 30})
    assert passes_graph_tests(instance, lottery) and not spans_all_matchings(lottery)
    assert "Whatever the payments of that kind" in str(verify(instance, lottery, payments="C"))


def test_b_payments_fail_just_when_a_chain_is_shown():
    seen = Counter()
    for seed in range(80):
        rng = random.Random(seed)
        matchings = rng.sample(list(permutations(range(3))), rng.randint(1, 4))
        instance = Instance.unnamed(random_values(seed, 3, 3))
        lottery = lottery_of({b: rng.randint(1, 5) for b in matchings})
        result = verify(instance, lottery, payments="B")
        assert ("Follow this chain" in str(result)) == has_gaining_class(instance, lottery), seed
        assert ("Follow this chain" in str(result)) == (result.status == "infeasible"), seed
        seen[result.status] += 1
    assert min(seen.values()) >= 5 and len(seen) == 2


def test_a_mix_of_chains_is_narrowed_to_one_that_gains():
    """Agents 1 and 2 envy each other by 1, and agents 1 and 3 are each 1/2 ahead of the other."""
    result = verify(
        [[1, 2, "1/2"], [2, 1, 0], ["1/2", 0, 1]], lottery_of({(0, 1, 2): 1}), payments="B"
    )
    answer = answer_of(result)
    obstacles = Obstacles(answer.question, answer.lottery)
    gaining = dict.fromkeys(answer.repair.envy, Fraction(1))
    mixed = gaining | {EnvyRow(0, (0,), 2): Fraction(1), EnvyRow(2, (2,), 0): Fraction(1)}
    assert obstacles.chain(mixed) is None
    narrowed = obstacles.narrowed_to_chain(mixed, Budget())
    assert narrowed == {EnvyRow(0, (0,), 1): Fraction(1, 2), EnvyRow(1, (1,), 0): Fraction(1, 2)}


@pytest.mark.parametrize("kind", ["B", "C"])
def test_witnesses_count_envy_beyond_epsilon_and_work_over_bundles(kind):
    swapped = {"1": ["b", "c"], "2": ["a"]}
    result = verify([[5, 1, 1], [0, 2, 2]], swapped, payments=kind, epsilon=1)
    assert result.status == "infeasible" and "envy beyond ε" in str(result)
    assert ("way is 5/2" if kind == "B" else "adds up to 5,") in str(result)
    assert verify([[5, 1, 1], [0, 2, 2]], swapped, payments=kind, epsilon="7/2").status == "optimal"


def test_no_witness_is_shown_that_the_proof_does_not_stand_for():
    certificate = verify([[0, 1], [1, 0]], {"1": ["a"], "2": ["b"]}, payments="C").certificate
    assert "around this cycle" in str(check(certificate))
    for row in certificate["proof"]["envy"]:
        row[3] = "2"
    assert "Whatever the payments of that kind" in str(check(certificate))


@pytest.mark.parametrize("seed", range(30))
def test_a_recurrent_class_is_closed_and_its_weights_are_stationary(seed):
    rng = random.Random(seed)
    moves = {}
    for state in range(6):
        weights = {t: rng.randint(1, 4) for t in rng.sample(range(6), rng.randint(1, 2))}
        moves[state] = {t: Fraction(w, sum(weights.values())) for t, w in weights.items()}
    shares = recurrent_class(moves)
    after = Counter()
    for state, share in shares.items():
        after.update({target: share * chance for target, chance in moves[state].items()})
    assert after == shares and sum(shares.values()) == 1 and min(shares.values()) > 0
