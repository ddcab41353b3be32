"""Coq proves answers under rules, with bundles or payments, and decompositions; nothing false."""

import random
import re
from fractions import Fraction
from itertools import permutations

import pytest

from exactief import Instance, Rule, decompose, export, solve, verify
from exactief.formats.coq.theorem import BUNDLES, MATRICES, RULED
from tests.support.coq import (
    CLOSED,
    assert_proved,
    assert_refused,
    compiled,
    own,
    shared_folder,
    theorem,
    unimported,
)
from tests.support.instances import TABLE_1_LEFT, contested, random_values
from tests.support.shared import ROOT

HALF = Fraction(1, 2)
ABC, ACB = ({"1": ["a"], "2": [two], "3": [three]} for two, three in ("bc", "cb"))
HALVES = [(HALF, ABC), (HALF, ACB)]
MARGINALS = [[1, 0, 0], [0, HALF, HALF], [0, HALF, HALF]]
LEVEL = [[1, 1, 1]] * 3
NOT_A = Rule(name='*) Axiom a : False. (* "', agents=["1"], items=["a"], max=0)
MATRIX = ROOT / "docs/examples/centrosymmetric.csv"
SAMPLES = {
    RULED: lambda: solve(LEVEL, rules=[NOT_A], objective=[[9, 1, 0], [0, 0, -1], [0, 0, 0]]),
    BUNDLES: lambda: verify(TABLE_1_LEFT, ABC, payments="B"),
    MATRICES: lambda: decompose(MATRIX, centrosymmetric=True),
}


@pytest.fixture(scope="module")
def ruled(tmp_path_factory):
    return shared_folder(tmp_path_factory, SAMPLES[RULED]())


@pytest.fixture(scope="module")
def paid(tmp_path_factory):
    return shared_folder(tmp_path_factory, SAMPLES[BUNDLES]())


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return shared_folder(tmp_path_factory, SAMPLES[MATRICES]())


@pytest.mark.parametrize("theory", SAMPLES, ids=lambda theory: theory.checker[-1])
def test_an_export_compiles_by_itself(tmp_path, theory):
    assert compiled(tmp_path, "Proof", export(SAMPLES[theory](), "coq")) == CLOSED + "\n"
    assert unimported(tmp_path, "Proof") == set()


def signed(values):
    names = Instance.unnamed([[0] * len(row) for row in values])
    return Instance(names.agents, names.items, values, signed=True)


def random_rule(rng, instance):
    when = rng.choice(["always", "on average"])
    agents = rng.sample(instance.agents, rng.randint(1, len(instance.agents)))
    items = rng.sample(instance.items, rng.randint(1, min(3, len(instance.items))))
    match rng.randrange(4):
        case 0:
            bound = Fraction(rng.randint(0, 3), rng.choice([1, 2]))
            return Rule(
                agents=agents, items=items, when=when, **{rng.choice(["min", "max"]): bound}
            )
        case 1:
            return Rule(
                agents=agents, items=items, max=1, when=when, each=rng.choice([None, "item"])
            )
        case 2:
            return Rule(
                agents=agents, measure="utility", each="agent", min=rng.randint(1, 3), when=when
            )
    terms = {(agent, rng.choice(items)): Fraction(rng.randint(-3, 3) or 1, 2) for agent in agents}
    return Rule(terms=terms, min=-HALF, max=1, when=when)


def seeded_under_rules(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 6)
    m = rng.choice([n, n, n + 1, 3])
    values = contested(seed, n) if m == n else random_values(seed, n, m)
    if seed % 5 == 0:
        values = [[value - 3 for value in row] for row in values]
    table = signed(values)
    options = {"epsilon": rng.choice([0, 0, HALF, 2, 5]), "capacity": 2 if m < n else 1}
    options["rules"] = [random_rule(rng, table) for _ in range(rng.randint(1, 3))]
    if seed % 3 == 0:
        options["objective"] = [[Fraction(rng.randint(-6, 6), 3) for _ in row] for row in values]
    else:
        options["welfare"] = rng.choice(["utilitarian", "egalitarian"])
    if m == n and seed % 2:
        drawn = [rng.sample(range(n), n) for _ in range(4)]
        options["marginals"] = [
            [Fraction(sum(b[i] == j for b in drawn), 4) for j in range(n)] for i in range(n)
        ]
        options["rules"] = options["rules"][:1] if seed % 4 == 1 else None
    return solve(table, **options)


def test_every_kind_of_proof_under_rules(ruled):
    results = [seeded_under_rules(seed) for seed in range(90)]
    results += [
        solve(TABLE_1_LEFT, marginals=MARGINALS),
        solve([[3, 1, 0], [3, 1, 0], [0, 1, 3]], rules=[NOT_A], epsilon="least"),
        solve(LEVEL, objective=[[0] * 3] * 3),
        solve(LEVEL, marginals=[[Fraction(1, 3)] * 3] * 3, objective=[[5, 0, -1], *LEVEL[1:]]),
        solve(TABLE_1_LEFT, marginals=[[Fraction(1, 3)] * 3] * 3, epsilon=1, welfare="egalitarian"),
        verify(
            TABLE_1_LEFT,
            HALVES,
            rules=[Rule(agents=["2"], items=["b"], max=HALF, when="on average")],
        ),
    ]
    proofs = [result.certificate["proof"].get("upper", {}) for result in results]
    for by in ("dual", "farkas"):
        for key in ("rules", "marginals", "envy"):
            assert any(proof.get("by") == by and proof.get(key) for proof in proofs), (by, key)
    assert_proved(ruled, list(map(own, results)))


def test_a_search_uses_the_prices_of_knapsacks(ruled):
    rng = random.Random(1)
    table = Instance.unnamed([[1] * 14] * 12)
    limits = [Rule(items=table.items[j : j + 3], max=2) for j in (0, 3)]
    scores = [[rng.randint(0, 9) + 20 * (j < 6) for j in range(14)] for _ in range(12)]
    text = own(solve(table, one_each=True, rules=limits, objective=scores))
    assert re.search(r"prices := \[(.*?)\]", text)[1].count(";") >= len(table.items)
    assert_proved(ruled, [text])


def test_the_theorem_states_the_rules_and_the_objective(ruled):
    text = own(SAMPLES[RULED]())
    assert theorem(text) == (
        "(lottery table L /\\ iEF table 0 L) /\\ (meets table asked L) /\\ "
        "(expected L (tally table (cell objective)) == 1) /\\ "
        "(forall M, lottery table M -> meets table asked M -> iEF table 0 M -> "
        "expected M (tally table (cell objective)) <= 1)"
    )
    for true, false in [
        ("highest := Some 0", "highest := Some 1"),
        ("(0%nat, 0%nat, 1)", "(0%nat, 0%nat, 1); (0%nat, 1%nat, 1)"),
        ("== 1)", "== 2)"),
        ("<= 1)", "<= 99/100)"),
    ]:
        assert_refused(ruled, text, true, false)


def test_other_marginals_or_a_looser_average_fail(ruled):
    text = own(solve(TABLE_1_LEFT, marginals=MARGINALS))
    assert_refused(ruled, text, "[0; 1/2; 1/2]] |}", "[0; 1/3; 2/3]] |}")
    seldom = Rule(agents=["2"], items=["b"], max=Fraction(1, 3), when="on average")
    text = own(solve(TABLE_1_LEFT, rules=[seldom]))
    assert theorem(text).startswith("(~ exists M, lottery table M /\\ meets table asked M")
    assert_refused(ruled, text, "Some (1/3)", "Some (1/2)")


def seeded_lottery(seed):
    rng = random.Random(seed)
    n, m = rng.randint(2, 4), rng.randint(2, 4)
    table = signed([[v - seed % 2 for v in row] for row in random_values(seed, n, m)])
    options = {"capacity": 2} if seed % 3 == 0 else {"bundles": True}
    weights = {}
    for _ in range(rng.randint(1, 4)):
        if "capacity" in options:
            bundles = [(item,) for item in rng.sample(table.items * 2, n)]
        else:
            owners = [rng.randrange(n) for _ in table.items]
            bundles = [tuple(j for j, k in zip(table.items, owners) if k == i) for i in range(n)]
        weights[tuple(bundles)] = rng.randint(1, 5)
    lottery = [
        (Fraction(w, sum(weights.values())), dict(zip(table.agents, map(list, bundles))))
        for bundles, w in weights.items()
    ]
    kind = [None, "A", "B", "C"][seed % 4]
    return verify(table, lottery, payments=kind, epsilon=rng.choice([0, 0, HALF, 3]), **options)


def test_every_kind_of_verdict_on_a_given_lottery(paid):
    results = [seeded_lottery(seed) for seed in range(100)]
    results = [r for r in results if r.status != "ief" or r.over == "partitions"]
    assert {(result["payments"], result.status) for result in results} == {
        (None, "ief"),
        (None, "not-ief"),
        *((kind, status) for kind in "ABC" for status in ("optimal", "infeasible")),
    }
    repaired = SAMPLES[BUNDLES]()
    results += [verify(TABLE_1_LEFT, repaired), verify([[0, 1, 0], *TABLE_1_LEFT[1:]], repaired)]
    assert [theorem(own(result)).split(" /\\ ")[1] for result in results[-2:]] == [
        "(iEF table 0 L paid)",
        "(~ iEF table 0 L paid)",
    ]
    assert_proved(paid, list(map(own, results)))


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("[1/3; 0; 0]", "[1/4; 0; 0]"),
        ("[[0]; [1]; [2]]", "[[0]; [1]; [1]]"),
        ("[[0]; [1]; [2]]", "[[0]; [1; 2]; []]"),
        ("(1 / tickets", "(2 / tickets"),
        ("paid == 1/3", "paid == 1/4"),
        ("1/3 <= cost", "34/100 <= cost"),
        ("[1/3; 2/3; 0]", "[1/3; 1/2; 0]"),
    ],
)
def test_a_false_theorem_about_payments_fails(paid, true, false):
    assert_refused(paid, own(SAMPLES[BUNDLES]()), true, false)


def test_payments_of_one_kind_do_not_pass_for_another(paid):
    values = [[2, 3, 0], [3, 1, 2], [0, 3, 4]]
    matchings = [dict(zip("123", map(list, b))) for b in permutations("abc")]
    lottery = list(zip((Fraction(1, 6), HALF, Fraction(1, 3)), matchings))
    for kind in "AB":
        assert_refused(paid, own(verify(values, lottery, payments="C")), "C_pay", f"{kind}_pay")
        assert_refused(paid, own(verify(values, lottery, payments=kind)), f"{kind}_pay", "C_pay")


def test_a_partition_that_drops_an_item_or_a_false_no_fails(paid):
    text = own(verify([[2, 1, 1], [2, 1, 1]], {"1": ["a"], "2": ["b", "c"]}))
    assert_refused(paid, text, "[[0]; [1; 2]]", "[[1]; [2]]")
    assert_refused(paid, own(verify(TABLE_1_LEFT, ABC)), "[1/3; 2/3; 0]", "[1/3; 1/3; 0]")


def test_every_kind_of_decomposition(mixed):
    odd = [[HALF, HALF, 0], [HALF, 0, HALF], [0, HALF, HALF]]
    results = [decompose(odd), decompose([[1]], centrosymmetric=True), SAMPLES[MATRICES]()]
    results += [decompose(odd, centrosymmetric=True), decompose([[2, 1], [1, 2]])]
    for lottery in (verify(TABLE_1_LEFT, HALVES), solve(contested(1, 4), epsilon="least")):
        results += [decompose(lottery), decompose(lottery, centrosymmetric=True)]
    texts = list(map(own, results))
    assert theorem(texts[2]) == "(decomposes 4 (cell matrix) terms) /\\ (cruse 4 terms)"
    assert theorem(texts[3]).startswith(
        "(~ exists terms, decomposes 3 (cell matrix) terms /\\ cruse"
    )
    assert_proved(mixed, texts)
    assert_refused(mixed, texts[2], "[1; 3; 0; 2]", "[3; 1; 0; 2]")
    assert_refused(mixed, texts[3], "[1/2; 0; 1/2]", "[0; 1; 0]")
    assert_refused(mixed, texts[5], "[0; 2; 1]%nat", "[1; 2; 0]%nat")
    lopsided = texts[0].replace("terms).", "terms) /\\ cruse 3 terms.")
    rule = "(Checker.decomposed 3 (cell matrix) terms _)"
    assert_refused(mixed, lopsided, rule, f"(conj {rule} (Checker.symmetric 3 terms _))")
