"""The steps of the proofs in docs/explanation/results.md, against the definitions."""

import random
from itertools import combinations, permutations

import pytest

import exactief
from exactief.claims.paper.evidence import uniform_lottery
from exactief.claims.paper.multipliers import no_rent, some_subsidy
from exactief.claims.reduction import (
    agent_count,
    instance_of,
    padded,
    rotation,
    satisfying_assignments,
)
from exactief.formats.certificate.encode import encode
from exactief.formats.dimacs import Formula


@pytest.mark.parametrize(
    ("variables", "clauses", "needed"), [(0, 0, 4), (1, 1, 3), (1, 3, 1), (0, 5, 1), (5, 0, 5)]
)
def test_padding(variables, clauses, needed):
    assert padded(Formula(variables, ((),) * clauses)) == (needed, ((),) * clauses)


@pytest.mark.parametrize("seed", range(30))
def test_the_rotation_is_ief_by_the_definition(seed):
    rng = random.Random(seed)
    true = [rng.choice((v, -v)) for v in range(1, 5)]
    clauses = [
        (*rng.choices([-3, -2, -1, 1, 2, 3], k=rng.randint(0, 3)), rng.choice(true))
        for _ in range(rng.randint(0, 5))
    ]
    formula = Formula(4, tuple(clauses))
    values, outcomes = instance_of(formula).values, rotation(formula, true)
    n = agent_count(formula)
    assert all(sorted(b) == list(range(n)) for b in outcomes)
    for i, k in permutations(range(n), 2):
        for j in {b[i] for b in outcomes}:
            assert sum(values[i][j] - values[i][b[k]] for b in outcomes if b[i] == j) >= 0


def test_a_false_literal_gives_no_lottery():
    formula = Formula(3, ((1,),))
    instance = instance_of(formula)
    held = [
        (1, *b[1:4], *(0 if j == 1 else j for j in b[4:])) for b in rotation(formula, (1, 2, 3))
    ]
    assert exactief.verify(instance, uniform_lottery(held)).worst_envy.amount == 1


def test_the_subsidy_of_a_contradiction_is_positive():
    pytest.importorskip("highspy")
    formula = padded(Formula(1, ((1,), (-1,))))  # unpadded, a satisfiable one needs money too
    proved = exactief.check(encode(some_subsidy(formula)))
    result = exactief.subsidy(instance_of(formula))
    assert proved.upper >= result.value >= result.relaxation >= proved.lower > 0


@pytest.mark.parametrize("write", [no_rent, some_subsidy])
def test_the_multipliers_of_the_proof_work_just_for_unsatisfiable_formulas(write):
    answers = []
    for seed in range(40):
        rng = random.Random(seed)
        lengths = rng.choices((0, 1, 2), (1, 14, 6), k=rng.randint(2, 4))
        clauses = tuple(tuple(rng.choices((-2, -1, 1, 2), k=length)) for length in lengths)
        formula = Formula(2, clauses)
        answers.append(any(satisfying_assignments(formula)))
        if answers[-1]:
            with pytest.raises(exactief.Rejected, match=r"proof\.dual: at the matching"):
                exactief.check(encode(write(formula)))
        else:
            assert exactief.check(encode(write(formula))).instance == instance_of(formula)
    assert 10 <= sum(answers) <= 30


@pytest.mark.parametrize("seed", range(12))
def test_2ebm_finds_hamiltonian_cycles(seed):
    n = 5
    edges = random.Random(seed).sample(list(combinations(range(n), 2)), 6 + seed % 2)
    arcs = {*edges, *(edge[::-1] for edge in edges)}
    weights = [[i, j, (i + 1) % n, l, 1] for i in range(n) for j, l in sorted(arcs)]
    cycle = any(set(zip(b, b[1:] + b[:1])) <= arcs for b in permutations(range(n)))
    assert (exactief.pairs({"n": n, "weights": weights}, guide=False).value == n) == cycle
