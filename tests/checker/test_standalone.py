"""The folder stands alone: standard library only, no floats, and its own exit codes."""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import exactief.checker
from tests.checker import version2, version3
from tests.checker.build import edited
from tests.checker.samples import SAMPLES

FOLDER = Path(exactief.checker.__file__).parent
MODULES = {"__future__", "collections", "collections.abc", "fractions", "functools", "importlib"}
MODULES |= {"io", "itertools", "json", "math", "operator", "re", "sys", "traceback", "typing"}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.py")), ids=lambda path: path.name)
def test_source_is_exact_and_self_contained(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= MODULES - {"math"}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 1 or (node.level == 0 and node.module in MODULES)
            if node.module == "math":
                assert {alias.name for alias in node.names} <= {"gcd", "lcm", "prod"}
        elif isinstance(node, ast.Constant):
            assert not isinstance(node.value, (float, complex))
        elif isinstance(node, ast.Name):
            assert node.id not in ("float", "complex", "eval", "exec", "pow", "truediv")
        assert not isinstance(node, (ast.Assert, ast.Div, ast.Global))


@pytest.fixture
def run(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "checker", ignore=shutil.ignore_patterns("__pycache__"))

    def run(*documents):
        names = [f"{t}.json" for t in range(len(documents))]
        for name, document in zip(names, documents):
            if document is not None:
                text = document if isinstance(document, str) else json.dumps(document)
                (tmp_path / name).write_text(text)
        command = [sys.executable, "-S", "-O", "-m", "checker", *names]
        environment = os.environ | {"PYTHONPATH": "", "PYTHONIOENCODING": "ascii"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_a_copy_accepts_every_kind_of_certificate(run):
    documents = [*SAMPLES.values(), *version2.SAMPLES.values(), *version3.SAMPLES.values()]
    done = run(*documents)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count(".json: accepted\n") == len(documents)


FALSE = edited(SAMPLES["farkas"], {"proof.upper.envy": []})
LARGE = edited(SAMPLES["farkas"], {"proof.steps": 10**10})


@pytest.mark.parametrize(
    ("documents", "code", "words"),
    [
        ([FALSE], 1, "rejected: proof.upper"),
        (["not JSON"], 2, "unreadable: not JSON"),
        ([None], 2, "unreadable"),
        ([], 2, "usage"),
        ([SAMPLES["farkas"], LARGE], 3, "undecided"),
        ([LARGE, FALSE, "not JSON", SAMPLES["farkas"]], 1, "3.json: accepted"),
    ],
)
def test_exit_codes(run, documents, code, words):
    done = run(*documents)
    assert done.returncode == code
    assert words in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_a_crash_does_not_pass_for_a_rejection(run, tmp_path):
    (tmp_path / "checker" / "solve.py").write_text("raise KeyError")
    assert run(SAMPLES["farkas"]).returncode == 70
