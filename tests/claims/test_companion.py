"""Coq compiles the companion to the paper, and it has each theorem that `paper` names."""

import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from exactief.claims.paper.catalogue import CLAIMS
from exactief.claims.paper.theorems import THEOREMS
from tests.support.command import exactief
from tests.support.coq import CLOSED, FORBIDDEN, SOURCES, unimported
from tests.support.shared import ROOT, missing

COMPANION = ROOT / "certificates/coq"
LISTED = re.findall(r"^(\w+)\.v$", (COMPANION / "_CoqProject").read_text(), re.M)
REDUCTION = ("Expectations", "Construction", "ReductionLemmas", "ReductionProof", "Reduction")
PACKAGED = ("Definitions", *REDUCTION, "Bundles", "Matrices", "Agreement")
STATED = re.findall(r"^(Theorem|Example) (\w+)", (COMPANION / "Paper.v").read_text(), re.M)


def coqc(root, library, name):
    paths = ["-Q", "../Companion", "Companion", "-Q", "../Exactief", "Exactief"]
    run = subprocess.run(
        ["coqc", "-q", *paths, f"{name}.v"],
        cwd=root / library,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert (run.returncode, run.stderr) == (0, ""), f"{name}: {run.stderr}"
    return run.stdout


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Each file is compiled as soon as the files that it requires are."""
    if not shutil.which("coqc"):
        missing("coqc is absent: install Debian's coq")
    root, done = tmp_path_factory.mktemp("coq"), {}
    for library in ("Companion", "Exactief"):
        (root / library).mkdir()

    def build(library, name, needs):
        for need in needs:
            need.result()
        return coqc(root, library, name)

    with ThreadPoolExecutor(len(LISTED) + len(PACKAGED)) as pool:
        for library, folder, names in (
            ("Companion", COMPANION, LISTED),
            ("Exactief", SOURCES, PACKAGED),
        ):
            for name in names:
                text = (folder / f"{name}.v").read_text()
                (root / library / f"{name}.v").write_text(text)
                lines = re.findall(
                    r"^From (Companion|Exactief) Require (?:Import )?(.*)\.$", text, re.M
                )
                needs = [done[source, each] for source, listed in lines for each in listed.split()]
                done[library, name] = pool.submit(build, library, name, needs)
    for each in done.values():
        each.result()
    return root


def test_the_project_lists_every_file():
    assert sorted(LISTED) == sorted(path.stem for path in COMPANION.glob("*.v"))


def test_every_theorem_exists_and_rests_on_no_axiom(root):
    agreements = re.findall(r"^ *Theorem (\w+)", (SOURCES / "Agreement.v").read_text(), re.M)
    names = {name for named in THEOREMS.values() for name in named}
    names |= {f"Paper.{name}" for _, name in STATED}
    names |= {f"Agreement.{name}" for name in agreements}
    (root / "Exactief/Named.v").write_text(
        "From Companion Require Paper.\nFrom Exactief Require Reduction Agreement.\n"
        f"Definition named := ({', '.join('@' + name for name in sorted(names))}).\n"
        "Print Assumptions named.\n"
    )
    assert coqc(root, "Exactief", "Named") == CLOSED + "\n"


def test_each_file_imports_what_it_uses(root):
    for name in LISTED:
        assert unimported(root / "Companion", name) == set(), name
    assert unimported(root / "Exactief", "Agreement") == set()


def test_the_statements_use_only_the_terms(root):
    """Coq lists each use of a name. Outside a proof, none is from a file of proofs."""
    text = (COMPANION / "Paper.v").read_text()
    skipped = [m.span() for m in re.finditer(r"^Proof\..*?Qed\.$|^From .*?$", text, re.M | re.S)]
    listing = (root / "Companion/Paper.glob").read_text()
    uses = re.findall(r"^R(\d+):\d+ Companion\.(\w+) ", listing, re.M)
    stating = {name for place, name in uses if not any(a <= int(place) < b for a, b in skipped)}
    assert text.isascii() and stating == {"Terms", "Paper"}


def test_nothing_is_assumed_and_no_check_is_switched_off():
    for path in COMPANION.glob("*.v"):
        assert not re.search(FORBIDDEN, path.read_text()), path.name


def test_every_numbered_claim_has_a_theorem_and_every_theorem_a_claim():
    numbered = {claim for claim in CLAIMS if re.fullmatch(r"\w+-\d\.\d+", claim)}
    assert numbered <= set(THEOREMS) <= set(CLAIMS) and len(numbered) == 23
    named = {name for names in THEOREMS.values() for name in names if name.startswith("Paper.")}
    assert named == {f"Paper.{name}" for kind, name in STATED if kind == "Theorem"}


def test_paper_names_the_theorems_and_says_that_it_does_not_run_them():
    text = " ".join(exactief("paper", "lemma-3.3").out.split())
    assert "Coq theorems (not run here): Paper.lemma_3_3" in text
    assert "This command does not run our Coq proofs." in text
    entries = exactief("paper", "lemma-3.3", "remark-odd-size", "--json").json
    assert [(entry["strength"], entry["coq"]) for entry in entries] == [
        ("certificate", ["Paper.lemma_3_3"]),
        ("certificate", []),
    ]
