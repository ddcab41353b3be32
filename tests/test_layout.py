import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from tests.support.shared import ROOT

LAYERS = "errors budget exact model text lp matching engine guide spaces question problems formats"
LAYERS += " api claims strategies results cli"
RANK = {name: rank for rank, name in enumerate(LAYERS.split())}
PACKAGE = ROOT / "exactief"


def trees(layer):
    for path in [*PACKAGE.glob(f"{layer}.py"), *(PACKAGE / layer).rglob("*.py")]:
        yield path.relative_to(PACKAGE), ast.parse(path.read_text("utf-8"))


def test_every_package_has_a_layer():
    found = {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "py."))}
    assert found == {"checker", *RANK}


@pytest.mark.parametrize("layer", RANK)
def test_a_layer_imports_only_those_before_it(layer):
    for path, tree in trees(layer):
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
                for name in [node.module] if node.module else [a.name for a in node.names]:
                    other = name.split(".")[0]
                    if other == "checker":
                        assert RANK[layer] >= RANK["api"], f"{path} shares code with the checker"
                    elif other != "__version__":
                        assert RANK[other] <= RANK[layer], f"{path} imports {other}"


def imported_files(path, tree):
    """Imports inside functions and for type checkers count too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (
                (PACKAGE / path).parents[node.level - 1].joinpath(*(node.module or "").split("."))
            )
            for name in node.names:
                places = [base / name.name, base]
                files = [file for p in places for file in (p.with_suffix(".py"), p / "__init__.py")]
                # The package's own __init__ imports the API only for type checkers.
                if name.name != "__version__":
                    yield next(file for file in files if file.exists()).relative_to(PACKAGE)


def test_no_files_import_each_other_in_a_circle():
    layers = {"checker", "__init__", *RANK}
    graph = {path: set(imported_files(path, tree)) for l in layers for path, tree in trees(l)}
    assert any(graph.values())
    TopologicalSorter(graph).prepare()  # Its error names a circle.


@pytest.mark.parametrize(
    "layer",
    ["budget", "exact", "model", "lp", "matching", "engine", "spaces", "question", "problems"],
)
def test_no_float_outside_the_guide(layer):
    for path, tree in trees(layer):
        for node in ast.walk(tree):
            assert not isinstance(getattr(node, "value", None), float), f"{path}:{node.lineno}"
            assert getattr(node, "id", None) not in ("float", "numpy"), f"{path}:{node.lineno}"


def test_a_small_instance_loads_no_heavy_library():
    code = "import sys; from exactief.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "solve", ROOT / "docs/examples/three.csv"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "exactief.checker.solve" in loaded
    heavy = "sympy hypothesis numpy highspy flint jinja2 rich matplotlib"
    assert not loaded & set(heavy.split())


def test_outside_the_checker_no_two_classes_share_a_name():
    places = defaultdict(list)
    for layer in RANK:
        for path, tree in trees(layer):
            for node in tree.body:
                if isinstance(node, ast.ClassDef):
                    places[node.name.lstrip("_")].append(str(path))
    assert "Question" in places
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}


def is_condition(node):
    negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    cast = isinstance(node, ast.Call) and getattr(node.func, "id", None) == "bool"
    return negation or cast or isinstance(node, ast.Compare)


def test_no_text_or_list_is_multiplied_by_a_condition():
    found = [
        f"{path}:{node.lineno}"
        for layer in ("checker", *RANK)
        for path, tree in trees(layer)
        for node in ast.walk(tree)
        if isinstance(node, ast.BinOp)
        and isinstance(node.op, ast.Mult)
        and (
            isinstance(node.left, ast.JoinedStr | ast.List)
            or isinstance(getattr(node.left, "value", None), str)
        )
        and is_condition(node.right)
    ]
    assert found == []
