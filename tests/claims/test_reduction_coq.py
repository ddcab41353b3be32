"""Coq proves the reduction, and its construction is that of `example formula`."""

import ast
import csv
import io
import random

import pytest

from exactief.claims.reduction import padded
from exactief.formats.dimacs import Formula
from tests.support.command import exactief
from tests.support.coq import CLOSED, compiled, unimported

HEADER = """
From Coq Require Import List PeanoNat ZArith QArith.
From Exactief Require Import Definitions Construction.
Import ListNotations.
Open Scope nat_scope.
"""


def seeded(seed):
    rng = random.Random(seed)
    variables = rng.randint(1, 5)
    literals = [sign * v for v in range(1, variables + 1) for sign in (1, -1)]
    clauses = (rng.choices(literals, k=rng.randint(0, 4)) for _ in range(rng.randint(0, 5)))
    return Formula(variables, tuple(map(tuple, clauses)))


SEEDED = [seeded(seed) for seed in range(60)]
FORMULAS = [Formula(0, ()), Formula(0, ((),)), Formula(0, ((),) * 5), *SEEDED]


def term(formula):
    clauses = "; ".join(
        "[" + "; ".join(f"{'Pos' if x > 0 else 'Neg'} {abs(x) - 1}" for x in clause) + "]"
        for clause in formula.clauses
    )
    return f"{{| declared := {formula.variables}; clauses := [{clauses}] |}}"


def tables_by_coq(folder, formulas):
    """Each value is a pair of numerator and denominator."""
    printed = compiled(
        folder,
        "Tables",
        f"""{HEADER}
        Definition table F := map (map (fun q => (Qnum q, Zpos (Qden q)))) (values (instance_of F)).
        Definition formulas := [{"; ".join(map(term, formulas))}].
        Open Scope Z_scope.
        Set Printing Depth 1000000.
        Eval vm_compute in map table formulas.
        """,
    )
    return ast.literal_eval(printed.partition("=")[2].partition(":")[0].replace(";", ",").strip())


def table_by_command(folder, formula):
    path = folder / "formula.cnf"
    lines = [f"p cnf {formula.variables} {len(formula.clauses)}"]
    path.write_text("\n".join(lines + [" ".join(map(str, (*c, 0))) for c in formula.clauses]))
    run = exactief("example", "formula", "--formula", path)
    assert run.code == 0, run.err
    _, *rows = csv.reader(io.StringIO(run.out))
    return [[(int(cell), 1) for cell in row[1:]] for row in rows]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reduction")
    for name in ("Definitions", "Construction"):
        compiled(folder, name)
    return folder


def test_coq_proves_the_reduction_without_assumptions(folder):
    lemmas = ("Expectations", "ReductionLemmas", "ReductionProof")
    for name in lemmas:
        compiled(folder, name)
    assert compiled(folder, "Reduction").splitlines() == [CLOSED] * 5
    for name in ("Construction", *lemmas, "Reduction"):
        assert unimported(folder, name) == set(), name
    # Both sides of the equivalence occur: the two formulas of docs/explanation/results.md.
    compiled(
        folder,
        "Cases",
        f"""{HEADER}
        From Exactief Require Import Reduction.
        Definition fair F := exists L, lottery (instance_of F) L /\\ iEF (instance_of F) 0 L.
        Goal fair {term(Formula(2, ((1, 2), (-1,))))}.
          apply reduction. exists (Nat.eqb 1).
          intros c [<- | [<- | []]]; [exists (Pos 1) | exists (Neg 0)]; simpl; auto.
        Qed.
        Goal ~ fair {term(Formula(2, ((1,), (-1, 2), (-2,))))}.
          intros [truth H]%reduction.
          assert (E : forallb (existsb (holds truth)) [[Pos 0]; [Neg 0; Pos 1]; [Neg 1]] = true).
          {{ apply forallb_forall. intros c Hc. now apply existsb_exists, H. }}
          simpl in E. now destruct (truth 0%nat), (truth 1%nat).
        Qed.
        """,
    )


def test_coq_builds_the_table_of_example_formula(folder):
    clauses = [clause for formula in SEEDED for clause in formula.clauses]
    assert {padded(formula) == formula for formula in SEEDED} == {True, False}
    assert () in clauses
    assert any(len(set(clause)) < len(clause) for clause in clauses)
    assert any(-literal in clause for clause in clauses for literal in clause)
    for formula, table in zip(FORMULAS, tables_by_coq(folder, FORMULAS), strict=True):
        assert table == table_by_command(folder, formula), formula


def test_coq_counts_variables_that_were_not_declared(folder):
    clauses = ((1, -6), (2,))
    (table,) = tables_by_coq(folder, [Formula(2, clauses)])
    assert table == table_by_command(folder, Formula(6, clauses))
