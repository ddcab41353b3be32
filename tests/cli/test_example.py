import io
import random
import re
from itertools import product

import pytest

import exactief as library
from exactief.claims.examples import EXAMPLES
from exactief.claims.paper import instances
from tests.support.command import exactief

FAMILIES = [name for name, example in EXAMPLES.items() if example.sizes]


def pipe(monkeypatch, *lines, text=""):
    for line in lines:
        monkeypatch.setattr("sys.stdin", io.StringIO(text))
        run = exactief(*line.split())
        assert run.code == 0, run.err
        text = run.out
    return run


def random_formula(rng):
    """One whose instance has at most 12 agents."""
    while True:
        variables = rng.randint(1, 3)
        literals = [sign * v for v in range(1, variables + 1) for sign in (1, -1)]
        lengths = rng.choices((0, 1, 2, 3), (1, 40, 12, 4), k=rng.randint(1, 5))
        if 2 * max(variables, 4 - len(lengths)) + len(lengths) + sum(lengths) <= 12:
            return variables, [rng.choices(literals, k=length) for length in lengths]


def dimacs(variables, clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])


def satisfiable(variables, clauses):
    return any(
        all(any(bits[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)
        for bits in product((False, True), repeat=variables)
    )


def test_the_list_has_every_name_and_every_table():
    assert [line.split()[0] for line in exactief("example").out.splitlines()] == list(EXAMPLES)
    tables = {
        table
        for name, table in vars(instances).items()
        if type(table) is tuple and name != "TRIANGLE"
    }
    assert tables <= {library.example(name).values for name in EXAMPLES}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_solved_and_checked_from_the_pipe(name, monkeypatch):
    certificate = pipe(monkeypatch, f"example {name}", "solve - -o - --no-guide")
    # It says the size and one taste, but assumes nothing.
    assert re.fullmatch(
        r"Read [^()]*(\([^()]*\))?\n  (as an example|no agent)[^;]*", certificate.err
    )
    assert "verified" in pipe(monkeypatch, "check -", text=certificate.out).out
    printed = io.StringIO(exactief("example", name).out)
    assert library.read_instance(printed) == library.example(name)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_at_its_least_size_and_beyond(name):
    least, _, most = EXAMPLES[name].sizes
    for size in (least, 30):
        instance = library.read_instance(io.StringIO(exactief("example", name, "--size", size).out))
        assert instance == library.example(name, size=size)
        assert instance.square and {sum(row) for row in instance.values} == {1}
    for size in (least - 1, most + 1):
        run = exactief("example", name, "--size", size)
        assert (run.code, run.out) == (2, "") and f"from {least} to {most:,}" in run.err


def test_solve_decides_formulas(monkeypatch):
    answers = []
    for seed in range(20):
        formula = random_formula(random.Random(seed))
        run = pipe(
            monkeypatch, "example formula --formula -", "solve - --json", text=dimacs(*formula)
        )
        answers.append(satisfiable(*formula))
        assert run.json["status"] == ("optimal" if answers[-1] else "infeasible")
    assert 5 <= sum(answers) <= 15


@pytest.mark.parametrize(
    ("text", "status"),
    [("p cnf 0 0", "optimal"), ("p cnf 1 1\n1 0", "optimal"), ("p cnf 0 4\n0 0 0 0", "infeasible")],
)
def test_a_small_formula_is_padded(text, status):
    assert library.solve(library.example("formula", formula=io.StringIO(text))).status == status


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nash", "the known ones are table-1-left"),
        ("--size 3", "name the example"),
        ("table-1-left --size 3", "takes no size"),
        ("formula --size 3", "takes no size"),
        ("nash-price --formula f.cnf", "takes no formula"),
        ("formula --formula missing.cnf", "missing.cnf: there is no such file"),
        ("formula --formula -", "needs 1,999,999,998 agents, and the limit is 1,000"),
    ],
)
def test_bad_usage(line, message, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("p cnf 999999999 0"))
    run = exactief("example", *line.split())
    assert (run.code, run.out) == (2, "") and message in run.err


@pytest.mark.parametrize(
    ("name", "options"),
    [(["formula"], {}), ("nash-price", {"size": True}), ("formula", {"formula": [[1]]})],
)
def test_python_arguments_of_the_wrong_type(name, options):
    with pytest.raises(library.BadInput):
        library.example(name, **options)
