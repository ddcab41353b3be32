"""Compiling with Coq."""

import re
import shutil
import subprocess

from exactief import export
from tests.support.shared import ROOT, missing

SOURCES = ROOT / "exactief/formats/coq"
CLOSED = "Closed under the global context"
FORBIDDEN = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|Set|Global|Declare)\b|_check"
HEADER = """
From Coq Require Import List QArith.
From Exactief Require Import Common.
Import ListNotations.
Open Scope Q_scope.
"""
# Besides these parts, what a library passes on differs between releases of Coq and Rocq.
PARTS = {"QArith": {"QArith_base"}, "ZArith": {"BinNums", "BinPos", "BinInt", "Znat"}}


def coqc(folder, name, text=None, timeout=600):
    """Compile `name`.v in the folder: the text, or else our source of that name.

    A later file in the folder can say `From Exactief Require Import name.`
    """
    if not shutil.which("coqc"):
        missing("coqc is absent: install Debian's coq")
    path = folder / f"{name}.v"
    path.write_text((SOURCES / path.name).read_text() if text is None else text, encoding="utf-8")
    command = ["coqc", "-q", "-Q", ".", "Exactief", path.name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=timeout)


def compiled(folder, name, text=None, timeout=600):
    """What Coq prints. It must accept the file, and warn of nothing."""
    run = coqc(folder, name, text, timeout)
    assert (run.returncode, run.stderr) == (0, ""), run.stderr
    return run.stdout


def unimported(folder, name):
    """The libraries whose names a compiled file uses, but which it has not imported by then.

    Coq lists every use in the .glob file. An import inside a module ends with that module.
    """
    text = (folder / f"{name}.v").read_bytes().decode("latin-1")  # Coq counts bytes.
    imports = []
    for line in re.finditer(r"^(?:From Coq Require )?Import (.*)\.$", text, re.M):
        libraries = set(line[1].split())
        libraries.update(*(PARTS.get(library, ()) for library in line[1].split()))
        end = len(text)
        for module in re.finditer(r"^Module (\w+)\.$.*?^End \1\.$", text, re.M | re.S):
            if module.start() < line.start() < module.end():
                end = module.end()
        imports.append((range(line.start(), end), libraries))
    listing = (folder / f"{name}.glob").read_text()
    uses = re.findall(r"^R(\d+):\d+ Coq\.(?!Init\.)\S+\.(\w+) \S+ \S+ (?!lib|mod)", listing, re.M)
    assert uses
    return {
        library
        for place, library in uses
        if not any(int(place) in span and library in names for span, names in imports)
    }


def split(text):
    """What every export with these definitions has, and what is this one's own."""
    start = text.index("*)", text.index("(* Compile this file")) + len("*)")
    end = re.search(r"^(\(\* agent 0: |Definition (matrix|tickets) )", text, re.M).start()
    (checker,) = re.findall(
        r"^From Coq Require .*\nModule Checker\.(?s:.*)^End Checker\.", text, re.M
    )
    return text[start:end] + checker, text[:start] + text[end:].replace(checker, "")


def own(result):
    return split(export(result, "coq"))[1]


def shared_folder(tmp_path_factory, result):
    """A checker's proof takes seconds, so most tests share one compilation of the result's."""
    folder = tmp_path_factory.mktemp("exports")
    compiled(folder, "Common", split(export(result, "coq"))[0])
    return folder


def assert_proved(folder, texts):
    """To list the assumptions takes a second, so that is done once for all."""
    bodies = [text.removesuffix("Print Assumptions claim.\n") for text in texts]
    modules = "".join(f"Module Case{t}.\n{body}End Case{t}.\n" for t, body in enumerate(bodies))
    claims = ", ".join(f"Case{t}.claim" for t in range(len(texts)))
    ending = f"Definition claims := ({claims}).\nPrint Assumptions claims.\n"
    assert compiled(folder, "Cases", HEADER + modules + ending) == CLOSED + "\n"


def assert_refused(folder, text, true, false):
    assert true in text
    run = coqc(folder, "False", HEADER + text.replace(true, false))
    assert run.returncode == 1 and 'Unable to unify "true" with "false"' in run.stderr, run.stderr


def theorem(text):
    return " ".join(re.search(r"Theorem claim :(.*?)\.\nProof", text, re.S)[1].split())
