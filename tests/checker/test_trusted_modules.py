"""No `solve` verdict rests on the modules that only word or stop a check."""

import ast
import pickle
import shutil
import subprocess
import sys

import pytest

from tests.checker.build import edited
from tests.checker.test_rules import CASES, TRUE
from tests.checker.test_standalone import FOLDER

# These only word or stop a check. Each is replaced by a module that does neither.
IDLE = """
class Idle:
    def __init__(self, *_): pass
    def __getattr__(self, _): return lambda *_: ""
"""
STAND_INS = {
    "text": "def __getattr__(_): return lambda *_: ''",
    "wording": IDLE + "Words = Idle",
    "sentences": "def sentences(*_): return []",
    "limits": IDLE
    + "Budget = Idle\n"
    + "def __getattr__(name): return 10**9 if name.isupper() else lambda *_: 1",
}
VERDICTS = """
import pickle, sys
from checker import Rejected, check_certificate
for document in pickle.load(sys.stdin.buffer):
    try:
        print(check_certificate(document) == [])
    except Rejected:
        print(False)
"""


def rests_on(plain):
    """The modules that are imported; if `plain`, not those that a function loads when needed."""
    found, waiting = set(), {"__init__", "solve"}
    while waiting:
        found.add(name := waiting.pop())
        tree = ast.parse((FOLDER / f"{name}.py").read_text("utf-8"))
        for node in tree.body if plain else ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                names = {node.module} if node.module else {each.name for each in node.names}
                waiting |= names - found - set(STAND_INS)
    return found


def is_plain(document):
    """Whether the claim has nothing for which a module is loaded only when needed."""
    claim, proof = document["claim"], document["proof"]
    if not claim or (isinstance(proof, dict) and "below" in proof):
        return False
    welfare = str(claim.get("welfare"))
    return not welfare.endswith(("nash", "objective", "maximin")) and "rules" not in claim


@pytest.mark.parametrize("plain", [False, True])
def test_the_trusted_modules_alone_give_every_verdict(tmp_path, plain):
    (folder := tmp_path / "checker").mkdir()
    for name in rests_on(plain):
        shutil.copy(FOLDER / f"{name}.py", folder)
    for name, source in STAND_INS.items():
        (folder / f"{name}.py").write_text(source)
    names = [name for name in TRUE if TRUE[name]["claim"]["problem"] == "solve"]
    cases = [(TRUE[name], True) for name in names]
    cases += [(edited(TRUE[name], edits), False) for name, edits, _ in CASES if name in names]
    cases = [case for case in cases if not plain or is_plain(case[0])]
    documents, verdicts = zip(*cases)
    said = subprocess.check_output(
        [sys.executable, "-S", "-E", "-c", VERDICTS], cwd=tmp_path, input=pickle.dumps(documents)
    )
    assert said.decode().split() == list(map(str, verdicts))
    assert verdicts.count(True) > 10 and verdicts.count(False) > 100
