"""One item each, with seats, wishes and marginals, against QSopt_ex on every assignment."""

import random
import re
from collections import Counter
from fractions import Fraction as F
from math import log, prod

import pytest

import exactief
from exactief.engine import master
from exactief.problems.payments import per_outcome
from exactief.spaces import assignments
from tests.support import oracle, payments, qsopt
from tests.support.lying import mislead
from tests.support.shared import shared, shared_rows
from tests.support.solving import SCORES, answer, every_way


def draw(seed, agents=(2, 3, 4, 4, 5), wishes=0.4):
    """Agents who roughly agree, so that they compete."""
    rng = random.Random(seed)
    n, m = rng.choice(agents), rng.randint(2, 5)
    seats = [rng.choice([1, 1, 1, 2, 3]) for _ in range(m)]
    seats[-1] += max(n - sum(seats), 0)
    common = [rng.randint(0, 4) for _ in range(m)]
    values = [[(c + rng.randint(0, 4)) * (rng.random() < 0.9) for c in common] for _ in range(n)]
    table = exactief.Instance.unnamed(values)
    return exactief.Instance(table.agents, table.items, values, seats, rng.random() < wishes)


def listed(instance):
    return oracle.assignments(instance.values, instance.capacity, instance.wanted_only)


@pytest.fixture
def eager_guide(monkeypatch):
    monkeypatch.setattr(assignments, "FEW", 0)
    monkeypatch.setattr(master, "_WORTH_GUIDING", 0)
    monkeypatch.setattr("exactief.problems.solve.least.advice._ADVICE", 0)


@pytest.mark.parametrize(
    "row", shared_rows("assignments/expected.csv"), ids=lambda r: f"{r['file']} {r['welfare']}"
)
def test_known_answers(row):
    options = {"capacity": int(row["capacity"]), "wanted_only": row["wanted_only"] == "yes"}
    result = exactief.solve(shared(row["file"]), welfare=row["welfare"], **options)
    assert str(answer(result)) == row["answer"]


@pytest.mark.parametrize("seed", range(60))
def test_rational_welfare(seed, eager_guide):
    instance, welfare, epsilon = draw(seed), [*SCORES][seed % 2], [0, 0, F(1, 2)][seed % 3]
    expected = oracle.best_by_qsopt(instance.values, SCORES[welfare], listed(instance), epsilon)
    assert every_way(instance, welfare=welfare, epsilon=epsilon) == {expected}


@pytest.mark.parametrize("seed", range(100, 120))
def test_nash_welfare(seed, eager_guide):
    instance = draw(seed)
    values, n = instance.values, len(instance.agents)
    positive = [a for a in listed(instance) if all(oracle.utilities(values, a))]
    for welfare, columns, score in (
        ("log-nash", positive, lambda u: F(log(prod(u)))),
        ("average-nash", listed(instance), lambda u: F(float(prod(u)) ** (1 / n))),
    ):
        if welfare == "log-nash" and not all(map(any, values)):
            continue
        expected = oracle.best_by_qsopt(values, score, columns)
        result = exactief.solve(instance, welfare=welfare)
        if expected == "infeasible":
            assert result.status == expected
        else:
            assert result.status == "optimal" and abs(result.lower - expected) < F(1, 10**9)
        if welfare == "log-nash":
            assert every_way(instance, welfare=welfare) == {answer(result)}


@pytest.mark.parametrize("seed", range(200, 230))
def test_given_marginals(seed, eager_guide):
    instance, rng = draw(seed, wishes=0), random.Random(seed)
    values, columns, epsilon = instance.values, listed(instance), seed % 3
    best = sorted(columns, key=lambda a: -sum(oracle.utilities(values, a)))[:8]
    mixed = rng.choices(best, k=5)
    chances = Counter(share for a in mixed for share in enumerate(a))
    matrix = [[F(chances[i, (j,)], 5) for j in range(len(row))] for i, row in enumerate(values)]
    rows = {(i, (j,)): ("=", x) for i, row in enumerate(matrix) for j, x in enumerate(row)}
    for welfare, score in SCORES.items():
        program = [
            (
                score(oracle.utilities(values, a)),
                dict.fromkeys(enumerate(a), 1) | oracle.envy_column(values, a, epsilon),
            )
            for a in columns
        ]
        found = every_way(instance, marginals=matrix, welfare=welfare, epsilon=epsilon)
        assert found == {qsopt.maximise(rows, program)}
    least = exactief.solve(instance, marginals=matrix, epsilon="least")
    assert least.lower <= epsilon if found != {"infeasible"} else least.upper > epsilon


def test_no_epsilon_is_enough_if_the_wishes_leave_no_assignment():
    with pytest.raises(exactief.BadInput, match="no ε is enough"):
        exactief.solve([[1, 0], [1, 0]], wanted_only=True, epsilon="least")


@pytest.mark.parametrize("seed", range(400, 412))
def test_a_lying_guide_changes_no_answer(seed, monkeypatch):
    instance = draw(seed, agents=(4, 5))
    honest = exactief.solve(instance, epsilon=1, guide=False)
    mislead(monkeypatch, random.Random(seed))
    monkeypatch.setattr(assignments, "FEW", 0)
    assert answer(exactief.solve(instance, epsilon=1, time_limit=600)) == answer(honest)


@pytest.mark.parametrize("seed", range(500, 530))
def test_c_payments(seed, monkeypatch):
    instance, cone = draw(seed, agents=(2, 3, 3), wishes=0), [None, *payments.CONES][seed % 5]
    terms = {} if cone is None else cone | {"rent": 6}
    if seed % 2:
        monkeypatch.setattr(per_outcome, "WHOLE_UP_TO", 0)
    result = payments.ask(instance, **terms)
    assert (result.status, result.value) == payments.truth(
        instance.values, instance.capacity, **terms
    )
    terms.pop("balanced", None)
    split = payments.best_envy_free(instance.values, seats=instance.capacity, **terms)
    assert result["envy_free"] == (split if split is None else str(split))


@pytest.mark.parametrize("kind", "AB")
@pytest.mark.parametrize("seed", range(600, 612))
def test_a_and_b_payments_in_shared_rooms(seed, kind):
    rng = random.Random(seed)
    values = [[rng.randint(0, 6) + 2 * j for j in range(3)] for _ in range(4)]
    terms = [{}, {"rent": 12}, {"rent": 5, "allow_negative": True}][seed % 3]
    terms |= {"capacity": {"a": 2}, "epsilon": F(seed % 2, 3)}
    result = payments.ask(values, payments=kind, gap=F(1, 10), **terms)
    freer = payments.ask(values, **terms, **({"balanced": True} if "rent" in terms else {}))
    near, far = payments.scores(result)
    assert result.status == "infeasible" or far - F(1, 10) <= near <= payments.scores(freer)[1]


@pytest.mark.parametrize("seed", range(700, 720))
def test_pareto_efficiency_counts_empty_seats(seed):
    instance = draw(seed)
    for outcome in random.Random(seed).choices(listed(instance), k=2) if listed(instance) else ():
        own = oracle.utilities(instance.values, outcome)
        others = [oracle.utilities(instance.values, a) for a in listed(instance)]
        beaten = any(oracle.dominates(u, own) for u in others)
        lottery = {agent: [instance.items[j]] for agent, (j,) in zip(instance.agents, outcome)}
        assert exactief.verify(instance, lottery).properties.ex_post_pareto is not beaten


def test_the_reason_names_who_competes_and_the_least_epsilon():
    cases = ([[3, 1, 0]] * 3, "seats"), (shared("assignments/offers6x4_1.csv"), "compete for")
    for table, words in cases:
        reason = exactief.solve(table, capacity=2).reason
        lower, upper = re.search(r"The least ε lies between (\S+) and (\S+);", reason).groups()
        least = exactief.solve(table, capacity=2, epsilon="least")
        assert words in reason and F(lower) <= least.upper and least.lower <= F(upper)


def test_too_many_choices_of_seats_for_payments():
    with pytest.raises(exactief.LimitReached, match="20,000 ways"):
        exactief.subsidy([[1] * 40] * 6, one_each=True)
