"""MPS against QSopt_ex, HiGHS and GLPK; VIPR against our own reader and any `viprchk`."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import permutations

import highspy
import pytest

from exactief import BadInput, LimitReached, decompose, export, rent, solve, subsidy, verify
from exactief.formats import programs as listed
from tests.support import qsopt, vipr
from tests.support.names import HOSTILE
from tests.support.samples import SAMPLES
from tests.support.shared import ROOT, missing, shared

LEFT = [["1/3", "2/3", 0], [0, "1/2", "1/2"], [0, "1/2", "1/2"]]
RIGHT = [["1/3", "2/3", 0], [0, "2/3", "1/3"], ["1/4", "1/2", "1/4"]]


def by_highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    return solver.getObjectiveValue() if status == "Optimal" else status.lower()


def by_glpk(path):
    """By the manual's recipe, with the flag that the file names."""
    if not shutil.which("glpsol"):
        missing("GLPK (Debian's glpk-utils) is not installed")
    recipe = re.search(
        r"^sed .*\nglpsol .*", (ROOT / "docs/reference/export.md").read_text("utf-8"), re.M
    )
    flag = re.search(r"pass (--m..)", path.read_text())[1]
    script = recipe[0].replace("desks.mps", path.name).replace("--max", flag)
    log = subprocess.check_output(["sh", "-ec", script], cwd=path.parent, text=True)
    if re.search("HAS NO (PRIMAL )?FEASIBLE SOLUTION", log):
        return "infeasible"
    return float(re.search(r"^s bas .* f f (.*)", (path.parent / "plain.sol").read_text(), re.M)[1])


@pytest.fixture
def confirm(tmp_path):
    """Both files say what the claim says. Returns the MPS file's comments."""

    def confirm(result):
        claim = getattr(result, "certificate", result)["claim"]
        ends = [claim["distance"]] * 2 if claim.get("snap") else [claim["lower"], claim["upper"]]
        expected = tuple(end and Fraction(end) for end in ends)
        if claim["status"] == "infeasible" or claim["epsilon"] == "least":
            expected = "infeasible"
        proof = export(result, "vipr")
        assert vipr.verify(proof) == expected
        if vipr.have_reference():
            assert vipr.reference_accepts(proof)
        if not qsopt.have_qsopt():
            missing("QSopt_ex (Debian's qsopt-ex) is not installed")
        text = export(result, "mps", tmp_path / "lp.mps")
        optimum = qsopt.minimise_file(tmp_path / "lp.mps")  # The file's OBJSENSE overrides.
        if expected == "infeasible":
            assert optimum == "infeasible"
        else:
            assert expected[0] is None or expected[0] <= optimum
            assert optimum <= expected[1]
        assert not re.search(r"^[^*].*[/.]", text, re.M)
        # At the lower bound on the least epsilon, an LP may be infeasible by less than a tolerance.
        if "use an exact solver" not in text and claim["epsilon"] != "least":
            close = optimum if optimum == "infeasible" else pytest.approx(float(optimum), abs=1e-9)
            assert by_highs(tmp_path / "lp.mps") == close
            assert by_glpk(tmp_path / "lp.mps") == close
        return " ".join(line[2:] for line in text.split("\n") if line.startswith("* "))

    return confirm


def table(seed, n, m, top=6):
    source = random.Random(seed)
    return [[source.randint(0, top) for _ in range(m)] for _ in range(n)]


@pytest.mark.parametrize("seed", range(36))
def test_the_whole_lp_of_solve(confirm, seed):
    n, m = [(3, 3), (4, 4), (5, 5), (2, 4), (3, 4), (3, 2)][seed % 6]
    result = solve(
        table(seed, n, m),
        welfare=["utilitarian", "egalitarian"][seed // 6 % 2],
        epsilon=[0, "1/2", "3/2"][seed // 12],
        guide=False,
    )
    assert "This is the whole LP" in confirm(result)


@pytest.mark.parametrize("seed", [1, 6, 16, 43, 75, 84, 90, 186, 201, 230])
def test_multipliers_are_extended_through_chains_of_presolve_steps(confirm, seed):
    result = solve(table(seed, 5, 5, 9), guide=False)
    assert sum(step["rule"] == "envy" for step in result.certificate["proof"]["presolve"]) > 1
    confirm(result)


@pytest.mark.parametrize("seed", range(12))
def test_seats_wishes_and_marginals(confirm, seed):
    values = table(seed, 4, 3 + seed % 3)
    options = {"capacity": 2 - (seed % 3 == 2), "epsilon": seed % 2}
    for wanted_only in (False, True):
        assert "assignment" in confirm(solve(values, wanted_only=wanted_only, **options))
    chances = [[Fraction(1, len(row))] * len(row) for row in values]
    confirm(solve(values, marginals=chances, capacity=2, epsilon=seed % 4))
    confirm(subsidy(values[:3], **options))


def test_the_file_is_the_papers_lp():
    """Read by its legend alone, it has the entries of the definition, with envy rows doubled."""
    values = table(1, 3, 3)
    lines = export(solve(values, epsilon="1/2"), "mps").split("\n")
    legend = dict(line[2:].split(": ") for line in lines if re.match(r"\* [rx][0-9]+: ", line))
    body = lines[lines.index("COLUMNS") + 1 : lines.index("RHS")]
    found = {(legend[x], legend.get(r, r)): Fraction(a) for x, r, a in map(str.split, body)}
    expected = {}
    for b in permutations(range(3)):
        column = "probability of " + " | ".join(str(j + 1) for j in b)
        expected[column, "value"] = sum(values[i][j] for i, j in enumerate(b))
        expected[column, "the probabilities add up to 1"] = 1
        for i, k in permutations(range(3), 2):
            row = f"agent {i + 1} with {b[i] + 1} does not envy agent {k + 1}"
            expected[column, row] = 2 * (values[i][b[i]] - values[i][b[k]]) + 1
    assert found == expected


@pytest.mark.parametrize("values", [LEFT, table(3, 5, 5, 2), [[3, 1, 1, 2], [1, 2, 3, 1]]])
def test_past_a_size_only_candidates_are_listed_and_the_file_says_so(confirm, monkeypatch, values):
    monkeypatch.setattr(listed, "WHOLE_ENTRIES", 0)
    assert "NOT the whole LP" in confirm(solve(values, guide=False))


@pytest.mark.parametrize("values", [LEFT, [["0.1", "2/7"], ["1/3", "5/11"]]])
def test_fractional_costs_keep_the_optimum_and_its_sign(confirm, values):
    assert "The objective is z" in confirm(solve(values, epsilon="1/5"))
    confirm(solve(values, welfare="egalitarian", epsilon="1/5"))
    confirm(subsidy(values))
    losing = rent(values, rent="70/3")
    assert losing.value < 0
    confirm(losing)


def test_numbers_too_long_for_floats_are_announced(confirm):
    assert "use an exact solver" in confirm(solve([[f"1/{3**40}", 1], [1, 0]]))
    assert "use an exact solver" not in confirm(solve(LEFT))


def test_a_real_instance_with_eight_agents(confirm):
    assert "NOT the whole LP" in confirm(solve(shared("cases/uniform8_6.csv")))


@pytest.mark.parametrize(
    "values", [[[5]], [[1, 2]], [[0, 0], [0, 0]], [[1, 1], [1, 1]], [[1, 0], [1, 0]], HOSTILE]
)
def test_degenerate_programs(confirm, values):
    confirm(solve(values, welfare="egalitarian"))
    if values != [[1, 2]]:
        confirm(subsidy(values))
        confirm(rent(values, rent=0, balanced=True))


def test_the_least_epsilon_gives_the_infeasible_lp_of_its_lower_bound(confirm):
    result = solve(RIGHT, epsilon="least")
    assert result.value == Fraction(1, 4) and "epsilon = 2499/10000 " in confirm(result)


@pytest.mark.parametrize(
    "name",
    [
        "ceiling",
        "bounded",
        "presolved",
        "egalitarian partitions",
        "payments",
        "no payments",
        "B-payments",
        "subsidy",
        "negative",
        "no rent",
        "unattained",
        "seats",
        "seats hall",
        "seats envy",
        "seats modest",
        "seats subsidy",
        "seats rent",
        "marginals",
        "no marginals",
        "least marginals",
    ],
)
def test_certificates_that_our_solver_did_not_write(confirm, name):
    confirm(SAMPLES[name])


REDUCED = [
    [[2, 1, 0], [4, 0, 1], [3, 3, 2]],
    [[0, 1, 0], [1, 1, 1], [1, 2, 0]],
    [[2, 3, 0], [0, 3, 0], [4, 0, 0]],
    [[1, 3, 0], [2, 3, 0], [3, 1, 0]],
    [[2, 1, 2], [0, 4, 4], [4, 4, 0]],
]


@pytest.mark.parametrize("values", [*REDUCED, table(1, 4, 4)])
def test_c_payments(confirm, values):
    confirm(subsidy(values, guide=False))
    confirm(subsidy(values, epsilon="1/4", guide=False))
    confirm(rent(values, rent=40, allow_negative=True, guide=False))
    for total, negative in (4, False), (9, True), (40, False):
        confirm(rent(values, rent=total, affordable=True, allow_negative=negative, guide=False))
    confirm(rent(values, rent=6, budget={"1": 1}, guide=False))
    for balanced, negative in [(False, False), (False, True), (True, False), (True, True)]:
        confirm(rent(values, rent=4, balanced=balanced, allow_negative=negative, guide=False))


def test_bounds_and_payments_that_one_lp_settles(confirm):
    confirm(subsidy(REDUCED[0], time_limit=0))
    confirm(subsidy(LEFT, payments="A"))
    confirm(rent(LEFT, rent="1/2", payments="B"))


def test_facial_reduction_is_declared(confirm):
    result = subsidy(REDUCED[0])
    assert (result.value, result["relaxation"]) == (3, "2")
    assert "NOT the whole LP" in confirm(result)


@pytest.mark.parametrize("seed", range(12))
def test_snap_and_payments_of_verify(confirm, seed):
    source, bundles = random.Random(seed), seed % 3 == 0
    values, epsilon = table(seed, 3, 3), seed % 4
    outcomes = [[[item] for item in b] for b in permutations("abc")]
    outcomes += [[["a", "b", "c"], [], []], [["b"], [], ["a", "c"]]] * bundles
    lottery = list(zip(["1/2", "1/3", "1/6"], source.sample(outcomes, 3)))
    confirm(verify(values, lottery, snap=True, bundles=bundles, epsilon=epsilon))
    for kind in "ABC":
        confirm(verify(values, lottery, payments=kind, bundles=bundles, epsilon=epsilon))


def test_a_snap_that_moves(confirm):
    result = verify(LEFT, [("0.51", list("abc")), ("0.48", list("acb"))], snap=True)
    assert result["distance"] == "1/50"
    confirm(result)


@pytest.mark.parametrize(
    ("values", "old", "new"),
    [
        (LEFT, "RTP range 4/3 4/3", "RTP range 1 1"),
        (LEFT, "RTP range 4/3 4/3", "RTP range 2 2"),
        (LEFT, "bound L 4/3", "bound L 1"),
        (LEFT, "lottery 2 0 1/2 1 1/2", "lottery 1 0 1"),
        (LEFT, "r1 E 1 6 0 1", "r1 E 1 6 0 2"),
        (RIGHT, "r1 E 1 ", "r1 E 0 "),
        (RIGHT, "r1 E 1 ", "r1 L 1 "),
    ],
)
def test_spoiled_proofs_are_refused(values, old, new):
    proof = export(solve(values), "vipr")
    assert old in proof
    with pytest.raises(vipr.Refused):
        vipr.verify(proof.replace(old, new))
    if vipr.have_reference():
        assert not vipr.reference_accepts(proof.replace(old, new))


@pytest.mark.parametrize(("format", "mark"), [("mps", "* "), ("vipr", "% ")])
def test_names_stay_in_short_ascii_comments(format, mark):
    plain, hostile = (export(solve(v), format).split("\n") for v in (HOSTILE["values"], HOSTILE))
    comments = [line for line in hostile if line.startswith(mark)]
    assert all(line.isascii() and line.isprintable() and len(line) <= 100 for line in comments)
    assert [x for x in hostile if x not in comments] == [x for x in plain if x[:2] != mark]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: solve(LEFT, welfare="log-nash"), "irrational costs"),
        (lambda: solve(LEFT, welfare="average-nash"), "irrational costs"),
        (lambda: solve(LEFT, epsilon="least"), "lower bound 0"),
        (lambda: subsidy([[5, 7, 0], [0, 5, 7], [0, 5, 7]], payments="A", gap=1), "bilinear"),
        (lambda: verify(LEFT, [(1, list("abc"))]), "solves no LP"),
        (lambda: decompose([[1]]), "a certificate of decompose"),
    ],
)
def test_what_is_no_one_rational_lp_is_refused(make, message):
    result = make()
    for format in ("mps", "vipr"):
        with pytest.raises(BadInput, match=message):
            export(result, format)


def test_limits():
    with pytest.raises(LimitReached, match="1,000,000 entries"):
        export(solve([[1] * 11] * 11), "mps")
    with pytest.raises(LimitReached, match="presolve leaves none"):
        export(solve([[1] + [0] * 10] * 11), "mps")
