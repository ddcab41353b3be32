"""Verdicts are computed: spoil an instance, and they change."""

from fractions import Fraction

import pytest
import sympy

import exactief
from exactief.claims.paper import catalogue, families, instances
from exactief.claims.paper.bands import AGENT, EPSILON, band
from exactief.claims.paper.families import K, N
from exactief.claims.paper.review import judge_part
from exactief.formats.dimacs import Formula

# Each instance, the part that is judged on it, and a cell whose new value must undo that part.
TABLES = [
    ("TABLE_1_LEFT", "lemma-3.3", 0, (0, 0, "1/4")),
    ("TABLE_1_LEFT", "lemma-3.3", 0, (0, 0, "2/3")),
    ("TABLE_1_LEFT", "example-6.6", 0, (0, 0, "2/5")),
    ("TABLE_1_RIGHT", "lemma-3.5", 0, (2, 1, "0")),
    ("TABLE_2_RIGHT", "example-6.6", 1, (0, 0, "1/3")),
    ("TABLE_2_RIGHT", "remark-envy-freeable", 0, (0, 0, "1/3")),
    ("TABLE_1_LEFT", "remark-payment-gaps", 0, (0, 0, "2/3")),
    ("RENT_B_WINS", "remark-payment-gaps", 1, (0, 0, "4/5")),
    ("B_WINS", "theorem-6.7", 0, (1, 1, "7")),
    ("B_WINS", "theorem-6.7", 1, (1, 1, "7")),
    ("A_WINS_SUBSIDY", "theorem-6.8", 0, (1, 1, "4")),
    ("A_WINS_RENT", "theorem-6.8", 1, (1, 0, "5")),
    ("NO_LOTTERY", "theorem-5.1", 1, (1, 1, "1")),
    ("WORSE_LOTTERY", "theorem-5.1", 1, (1, 0, "4")),
    ("TWO_AGENTS", "remark-two-agents", 0, (1, 1, "1")),
    ("IDLE_AGENT", "remark-square-instances", 0, (0, 0, "1")),
    ("BUNDLES_WIN", "remark-envy-free-welfare", 0, (1, 1, "1/2")),
    ("ODD_SIZE", "remark-odd-size", 0, (1, 1, "1")),
    ("LP_TOO_LOW", "remark-lp-14", 0, (0, 1, "2")),
    ("NO_LEAST_SUBSIDY", "remark-no-optimum", 0, (0, 0, "1")),
    ("NO_FAIR_RENT", "remark-no-optimum", 1, (0, 2, "3")),
    ("ONLY_C", "result-c-payments", 0, (0, 1, "9")),
    ("NO_EF1", "open-relaxations", 1, (1, 4, "4")),
    ("UNEVEN_EFX", "open-relaxations", 1, (0, 0, "4")),
    ("ONE_LARGE_GOOD", "open-relaxations", 1, (0, 0, "0")),
    ("TWO_GOODS", "open-relaxations", 1, (0, 0, "0")),
    ("ONE_GOOD", "open-relaxations", 1, (1, 0, "0")),
]
SLOW = ("theorem-6.8", "remark-payment-gaps", "result-c-payments")
FAMILIES = [
    ("LEMMA_3_6", "lemma-3.6", 1),
    ("THEOREM_4_1", "theorem-4.1", 1),
    ("THEOREM_4_3", "theorem-4.3", 0),
    ("THEOREM_4_3", "theorem-4.5", 0),
    ("THEOREM_4_4", "theorem-4.4", 0),
    ("NASH_PRICE", "result-nash-price", 0),
]


def judged(claim, part):
    return judge_part(*list(catalogue.CLAIMS[claim].items())[part])


def changed(table, agent, item, value):
    rows = [list(row) for row in table]
    rows[agent][item] = Fraction(value)
    return rows


def test_every_table_is_mutated():
    tables = {
        name
        for name, value in vars(instances).items()
        if type(value) is tuple and isinstance(value[0][0], Fraction)
    }
    assert tables == {name for name, *_ in TABLES}


@pytest.mark.parametrize(("name", "claim", "part", "cell"), TABLES)
def test_one_number_undoes_a_verdict(name, claim, part, cell, monkeypatch):
    monkeypatch.setattr(instances, name, changed(getattr(instances, name), *cell))
    assert judged(claim, part).strength == "unconfirmed"


@pytest.mark.parametrize(
    ("name", "claim", "part"),
    sorted({row[:3] for row in TABLES if row[1] not in SLOW}),
)
def test_every_number_reaches_the_verdict_and_its_certificates(name, claim, part, monkeypatch):
    """A changed instance may still be a witness, but the committed files then differ."""

    def proofs(found):
        return {file: result.certificate for file, result in found.certificates.items()}

    table, before = getattr(instances, name), judged(claim, part)
    for agent, row in enumerate(table):
        for item, value in enumerate(row):
            monkeypatch.setattr(instances, name, changed(table, agent, item, value + 1))
            after = judged(claim, part)
            assert after.verdict != before.verdict
            assert proofs(after) != proofs(before)


@pytest.mark.parametrize("claim", ["theorem-5.1", "theorem-5.5", "lemma-6.10"])
def test_weights_that_a_matching_collects_refute_nothing(claim, monkeypatch):
    agreeing = (((0, 0), (1, 1)), ((0, 0), (2, 2)), ((1, 1), (2, 2)))
    monkeypatch.setattr(instances, "TRIANGLE", agreeing)
    assert exactief.paper(claim)[0].strength == "unconfirmed"


@pytest.mark.parametrize(
    ("name", "other", "claim", "part"),
    [
        ("SATISFIABLE", "UNSATISFIABLE", "theorem-5.1", 0),
        ("UNSATISFIABLE", "SATISFIABLE", "result-np-complete", 0),
        ("LARGE_FORMULA", "UNSATISFIABLE", "result-reduction", 1),
        ("UNSATISFIABLE", "SATISFIABLE", "result-reduction", 2),
        ("SATISFIABLE", "UNSATISFIABLE", "result-reduction", 4),
    ],
)
def test_a_formula_with_the_other_answer_confirms_nothing(name, other, claim, part, monkeypatch):
    monkeypatch.setattr(instances, name, getattr(instances, other))
    assert judged(claim, part).strength == "unconfirmed"


@pytest.mark.parametrize(("name", "part"), [("subsidy_a_wins", 1), ("rent_a_wins", 3)])
def test_the_ratios_need_their_delta(name, part, monkeypatch):
    table = getattr(instances, name)(Fraction(0))
    monkeypatch.setattr(instances, name, lambda _: table)
    assert judged("result-payment-ratios", part).strength == "unconfirmed"


def test_the_reduction_needs_its_padding(monkeypatch):
    monkeypatch.setattr(instances, "SATISFIABLE", Formula(2, ((1, 2),)))
    assert judged("result-np-complete", 0).strength == "unconfirmed"


def test_a_watcher_who_is_indifferent_forbids_nothing(monkeypatch):
    family = families.NASH_PRICE
    values = [*family.values[:5], band(family.n, (1, family.n), 1 / family.n)]
    monkeypatch.setattr(families, "NASH_PRICE", family._replace(values=values))
    assert "no iEF lottery gives agent 1 to k more" in judged("result-nash-price", 0).evidence


@pytest.mark.parametrize(("name", "claim", "part"), FAMILIES)
def test_every_entry_of_a_family_matters(name, claim, part, monkeypatch):
    family = getattr(families, name)
    for field in ("values", "chances", "unfair"):
        bands = getattr(family, field)
        for position, old in enumerate(bands):
            spoilt = [*bands[:position], old._replace(entry=old.entry / 2), *bands[position + 1 :]]
            monkeypatch.setattr(families, name, family._replace(**{field: spoilt}))
            assert judged(claim, part).strength == "unconfirmed", (field, old)


def hidden(family):
    """Positive for large sizes, and zero at every size that gets a certificate."""
    size = family.size
    return sympy.prod((size - point[size]) ** 2 / size**2 for point in family.samples) / size**2


@pytest.mark.parametrize(
    ("name", "claim", "part", "low", "high", "fact"),
    [
        ("LEMMA_3_6", "lemma-3.6", 1, 0, 1, "agent 1"),
        ("THEOREM_4_1", "theorem-4.1", 1, 1, 2, "agent 2"),
        ("THEOREM_4_3", "theorem-4.3", 0, 1, 0, "agent 1 to k"),
        ("THEOREM_4_4", "theorem-4.4", 0, 0, 1, "agent 1"),
    ],
)
def test_a_fault_that_no_sample_shows_fails_the_proof(
    name, claim, part, low, high, fact, monkeypatch
):
    family = getattr(families, name)
    values, moved = list(family.values), hidden(family)
    values[low] = values[low]._replace(entry=values[low].entry - moved)
    values[high] = values[high]._replace(entry=values[high].entry + moved)
    spoilt = family._replace(values=values)
    assert all(spoilt.table(values, p) == family.table(family.values, p) for p in family.samples)
    monkeypatch.setattr(families, name, spoilt)
    found = judged(claim, part)
    assert found.strength == "unconfirmed"
    assert fact in found.evidence


def test_a_lottery_with_envy_is_caught(monkeypatch):
    family = families.THEOREM_4_3
    monkeypatch.setattr(families, "THEOREM_4_3", family._replace(chances=family.unfair))
    assert "agent k + 1 to 2*k" in judged("theorem-4.3", 0).evidence


def test_chances_must_give_out_each_item_once(monkeypatch):
    chances = [band((1, K), AGENT), band((K + 1, 2 * K), (1, K), 1 / K)]
    monkeypatch.setattr(families, "THEOREM_4_3", families.THEOREM_4_3._replace(chances=chances))
    assert "the chances of item 1 to k add up to 1" in judged("theorem-4.3", 0).evidence


def test_a_lottery_that_is_not_the_best_is_caught(monkeypatch):
    """If agent 2 likes item 1 best, the unfair matching is envy-free."""
    family, half = families.THEOREM_4_4, sympy.S.Half
    values = [*family.values[:2], band(2, 1, half), band(2, 3, half), *family.values[4:]]
    monkeypatch.setattr(families, "THEOREM_4_4", family._replace(values=values))
    assert "no iEF lottery gives agent 1 more" in judged("theorem-4.4", 0).evidence


@pytest.mark.parametrize(
    ("name", "claim", "wider"),
    [
        ("THEOREM_4_3", "theorem-4.3", {"epsilon": 1 / K}),
        ("THEOREM_4_3", "theorem-4.5", {"epsilon": 1 / (3 * K)}),
        ("THEOREM_4_3", "theorem-4.3", {"least": 1}),
        ("THEOREM_4_3", "theorem-4.3", {"samples": [{K: 2, EPSILON: sympy.Rational(1, 7)}]}),
        ("THEOREM_4_4", "theorem-4.4", {"least": 4}),
        ("THEOREM_4_4", "theorem-4.4", {"samples": [{N: 5}]}),
    ],
)
def test_the_range_matters(name, claim, wider, monkeypatch):
    monkeypatch.setattr(families, name, getattr(families, name)._replace(**wider))
    assert judged(claim, 0).strength == "unconfirmed"
