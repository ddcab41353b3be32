"""Coq proves what is exported, and nothing false."""

import random
import re
from copy import deepcopy
from fractions import Fraction

import pytest

from exactief import BadInput, export, solve, subsidy, verify
from exactief.formats.coq.theorem import BUNDLES, MATRICES, RULED
from exactief.model.instance import Instance
from tests.support.command import exactief
from tests.support.coq import (
    CLOSED,
    FORBIDDEN,
    SOURCES,
    assert_proved,
    assert_refused,
    compiled,
    own,
    shared_folder,
    theorem,
    unimported,
)
from tests.support.instances import TABLE_1_LEFT, TABLE_1_RIGHT, contested, random_values
from tests.support.shared import DATA, ROOT

ABC, ACB = ({"1": ["a"], "2": [two], "3": [three]} for two, three in ("bc", "cb"))
HALVES = [(Fraction(1, 2), ABC), (Fraction(1, 2), ACB)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shared_folder(tmp_path_factory, solve(TABLE_1_LEFT))


def test_an_export_compiles_by_itself_whatever_the_names(tmp_path):
    names = ['*) Axiom a : False. (* "', "(*", "*)", '"', '\\"', "Zoë\n\u202e", "(", "李 🙂"]
    values = exactief("solve", DATA / "cases/uniform8_6.csv", "-o", "-").json["instance"]["values"]
    table = Instance(names, reversed(names), [map(Fraction, row) for row in values])
    (result := solve(table)).save(tmp_path / "proof.json")
    run = exactief("export", tmp_path / "proof.json", "--format", "coq", "-o", tmp_path / "a.v")
    text = (tmp_path / "a.v").read_text("ascii")
    assert run.code == 0 and "Searched {" in text
    assert '(* agent 5: "Zo\\u00eb\\n\\u202e" *)' in text
    assert theorem(text) == (
        f"(lottery table L /\\ iEF table 0 L) /\\ "
        f"(expected L (utilitarian table) == {result.value}) /\\ "
        "(forall M, lottery table M -> iEF table 0 M -> "
        f"expected M (utilitarian table) <= {result.value})"
    )
    assert compiled(tmp_path, "Proof", text) == CLOSED + "\n"
    assert unimported(tmp_path, "Proof") == set()


def test_each_source_of_the_checker_imports_what_it_uses(tmp_path):
    theories = (RULED, BUNDLES, MATRICES)
    for name in dict.fromkeys(name for theory in theories for names in theory for name in names):
        compiled(tmp_path, name)
        assert unimported(tmp_path, name) == set(), name


def test_a_library_that_another_only_passes_on_is_noticed(tmp_path):
    inner = "Module M.\nImport PeanoNat.\nEnd M.\n"
    compiled(tmp_path, "Bare", f"From Coq Require Import QArith.\n{inner}Check Nat.eq_dec.\n")
    assert unimported(tmp_path, "Bare") == {"PeanoNat"}


def seeded(seed):
    rng = random.Random(seed)
    n, welfare = rng.randint(1, 6), rng.choice(["utilitarian", "egalitarian"])
    options = {"welfare": welfare, "epsilon": rng.choice([0, 0, 0, Fraction(1, 3), 1])}
    if seed % 2:
        return solve(contested(seed, max(n, 4)), **options)
    m = rng.randint(1, n + 2)
    seats = [rng.choice([1, 1, 2]) for _ in range(m)]
    seats[0] += max(n - sum(seats), 0)
    table = Instance.unnamed(random_values(seed, n, m))
    return solve(Instance(table.agents, table.items, table.values, seats, seed % 3 == 0), **options)


def test_every_kind_of_proof(folder):
    files = ("assignments/offers6x4_1.csv", 2), ("assignments/lists6x9_0.csv", 1)
    results = [seeded(seed) for seed in range(60)]
    results += [solve(DATA / name, capacity=seats) for name, seats in files]
    results.append(solve(DATA / "cases/uniform10_0.csv"))
    proofs = [result.certificate["proof"] for result in results]
    assert {proof["upper"]["by"] for proof in proofs} == {"dual", "farkas", "ceiling"}
    assert {step["rule"] for p in proofs for step in p.get("presolve", ())} == {"hall", "envy"}
    texts = list(map(own, results))
    for kind in ("Whole (Crowded", "Whole (Priced", "Whole (Searched", ", Searched", ", Priced"):
        assert any(kind in text for text in texts), kind
    assert_proved(folder, texts)


def test_every_kind_of_claim(folder):
    left = solve(TABLE_1_LEFT).certificate
    total, bounded, undecided = (deepcopy(left) for _ in range(3))
    total["proof"]["upper"] = {"by": "total"}
    total["claim"].update(status="bounded", upper="3/2", price=None)
    bounded["claim"].update(status="bounded", upper="7/5", price=None)
    undecided["claim"].update(status="undecided", price=None, utilities=None)
    undecided["claim"].update(lottery=None, value=None, lower=None)
    least = solve(TABLE_1_RIGHT, epsilon="least")
    fair = "(lottery table L /\\ iEF table 0 L)"
    achieved = f"{fair} /\\ (expected L (utilitarian table) == 4/3) /\\ "
    bound = "(forall M, lottery table M -> iEF table 0 M -> expected M (utilitarian table) <= {})"
    expected = [
        (verify(TABLE_1_LEFT, HALVES), fair),
        (solve(TABLE_1_RIGHT), "(~ exists M, lottery table M /\\ iEF table 0 M)"),
        (total, achieved + bound.format("3/2")),
        (bounded, achieved + bound.format("7/5")),
        (undecided, bound.format("4/3")),
        (solve(TABLE_1_LEFT, epsilon="least"), fair),
        (
            least,
            f"(lottery table L /\\ iEF table ({least.upper}) L) /\\ "
            "(~ exists M, lottery table M /\\ iEF table (2499/10000) M)",
        ),
    ]
    texts = [own(result) for result, _ in expected]
    assert list(map(theorem, texts)) == [statement for _, statement in expected]
    assert_proved(folder, texts)


def test_the_definitions_alone_show_a_lottery_not_to_be_ief(folder):
    """In Table 1, left, agent 1 envies agent 2 if the matching is always a-b-c."""
    text = """
    Definition table := {|
      values := [[1/3; 2/3; 0]; [0; 1/2; 1/2]; [0; 1/2; 1/2]];
      seats := [1; 1; 1]%nat; wanted_only := false |}.
    Definition L := [(1, [0; 1; 2]%nat)].
    Theorem claim : lottery table L /\\ ~ iEF table 0 L.
    Proof.
      split; [now apply (Checker.fair 6 table 1)|].
      intros H. apply (H 0 1 0)%nat; vm_compute; auto; discriminate.
    Qed.
    """
    assert_proved(folder, [text])


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("[1/3; 2/3; 0]", "[1/3; 2/3; 1/100]"),
        ("(1 / tickets, [0; 1; 2]", "(2 / tickets, [0; 1; 2]"),
        (
            "(1 / tickets, [0; 1; 2]%nat);\n  (1 / tickets,",
            "(51 / 100, [0; 1; 2]%nat);\n  (49 / 100,",
        ),
        ("[0; 2; 1]%nat", "[0; 2; 2]%nat"),
        ("== 4/3", "== 1333/1000"),
        ("<= 4/3", "<= 1333/1000"),
    ],
)
def test_a_false_theorem_about_table_1_fails(folder, true, false):
    assert_refused(folder, own(solve(TABLE_1_LEFT)), true, false)


def test_a_false_impossibility_fails(folder):
    text = own(solve(TABLE_1_RIGHT))
    assert_refused(folder, text, "[0; 2/3; 1/3];\n    [1/4; 1/2; 1/4]", "[0; 1; 1]; [0; 1; 1]")
    assert_refused(folder, text, "iEF table 0 M", "iEF table 1 M")


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian"])
def test_the_search_finds_an_excess_that_rounding_would_hide(folder, welfare):
    result = solve(DATA / "cases/uniform8_6.csv", welfare=welfare)
    text = own(result)
    weight, bound = (int(re.search(f"{key} := (\\w+);", text)[1], 0) for key in ("weight", "bound"))
    assert Fraction(bound, weight) == result.value and bound > 2**100
    text = text.replace(f"<= {result.value}", f"<= {bound - 1}/{weight}")
    assert_refused(folder, text, f"bound := {bound:#x}", f"bound := {bound - 1:#x}")


def test_what_is_not_covered_is_refused(tmp_path):
    unbounded = solve(TABLE_1_RIGHT).certificate
    unbounded["claim"]["status"] = "undecided"
    for result, fault in [
        (solve(TABLE_1_LEFT, welfare="log-nash"), "is for log-nash welfare"),
        (solve(TABLE_1_LEFT, welfare="maximin"), "is for maximin welfare"),
        (solve(TABLE_1_LEFT, bundles=True), "is of solve over bundles"),
        (verify(TABLE_1_LEFT, HALVES, snap=True), "has a snapped lottery"),
        (verify(TABLE_1_LEFT, ABC, fairness="ex-ante"), "asks for other fairness"),
        (unbounded, "is undecided"),
        (subsidy(TABLE_1_LEFT), "is of another command"),
    ]:
        with pytest.raises(BadInput, match=f"Coq covers solve.* This certificate {fault}"):
            export(result, "coq")
    subsidy(TABLE_1_LEFT).save(tmp_path / "paid.json")
    run = exactief("export", tmp_path / "paid.json", "--format", "coq", "-o", tmp_path / "paid.v")
    assert run.code == 2 and "Coq covers" in run.err and not (tmp_path / "paid.v").exists()


def test_the_file_says_if_the_work_will_be_long():
    favourites = [[int(i == j) for j in range(160)] for i in range(160)]
    assert "This is long work for Coq" in export(solve(favourites), "coq")
    assert "long work" not in export(solve(TABLE_1_LEFT), "coq")


def test_nothing_is_assumed_and_no_check_is_switched_off():
    sources = [path.read_text() for path in SOURCES.glob("*.v")]
    assert sources
    for text in [*sources, export(solve(TABLE_1_LEFT), "coq")]:
        assert not re.search(FORBIDDEN, text)


def test_an_export_opens_with_one_page_of_definitions():
    definitions = (SOURCES / "Definitions.v").read_text()
    before = export(solve(TABLE_1_LEFT), "coq").partition(definitions)[0]
    assert "Definition" not in before and len(definitions.splitlines()) <= 60


def test_the_manual_shows_the_theorem():
    shown = re.search(
        r"```coq\n(.*?)```", (ROOT / "docs/reference/export.md").read_text("utf-8"), re.S
    )[1]
    assert shown in export(solve(ROOT / "docs/examples/desks.csv"), "coq")
