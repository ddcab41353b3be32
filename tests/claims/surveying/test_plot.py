import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

from exactief import BadInput, plot, survey
from exactief.claims.surveying import figure
from exactief.claims.surveying.intervals import clopper_pearson, hoeffding, interval
from tests.support.command import exactief
from tests.support.shared import ROOT, missing


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("solved") / "levels.jsonl"
    survey("levels", [3, 5], 40, path)
    return path.read_text()


@pytest.fixture(autouse=True)
def records(solved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.jsonl").write_text(solved)
    return [json.loads(line) for line in solved.splitlines()]


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each figure that is saved."""
    figures, draw = [], figure.draw

    def keep(*arguments):
        made = draw(*arguments)
        figures.append(made.axes)
        return made

    monkeypatch.setattr(figure, "draw", keep)
    return figures


def write(name, records):
    Path(name).write_text("".join(json.dumps(record) + "\n" for record in records))
    return name


def weaken(record, status):
    """As if a limit had come first. The checker accepts the result."""
    claim = record["certificate"]["claim"]
    claim.update(status=status, price=None, reason="Stopped early.")
    if status == "undecided":
        claim.update(dict.fromkeys(["value", "lower", "upper", "lottery", "utilities"]))
    record.update({key: claim[key] for key in ("status", "value", "price")})


def heights(axes):
    """The curve; then for each point its interval, and its band if it has one."""
    return [pytest.approx(list(line.get_ydata()), nan_ok=True) for line in axes.lines]


def losses(records):
    claims = [r["certificate"]["claim"] for r in records if r["status"] == "optimal"]
    return [float(1 - Fraction(c["value"]) / Fraction(c["unconstrained"])) for c in claims]


def test_what_is_drawn_agrees_with_the_certificates(records, drawn):
    plot("a.jsonl", "a.svg")
    existence, loss, price = map(heights, drawn[0])
    groups = [losses(records[:40]), losses(records[40:])]
    assert existence[0] == [len(group) / 40 for group in groups]
    assert existence[1:] == [list(interval(clopper_pearson, len(group), 40)) for group in groups]
    assert loss[0] == [sum(group) / len(group) for group in groups]
    assert loss[1:] == [list(interval(hoeffding, sum(group), len(group))) for group in groups]
    assert price == [[1, 48 / 47]]
    assert [label.get_text() for label in drawn[0][-1].get_xticklabels()] == ["3", "5"]


def test_undecided_instances_are_shown(records, drawn):
    five = records[40:]
    found = [record for record in five if record["status"] == "optimal"]
    weaken(found[0], "bounded")
    for record in [found[1], *[r for r in five if r["status"] == "infeasible"][:2]]:
        weaken(record, "undecided")
    run = exactief("plot", write("b.jsonl", five), "-o", "b.pdf")
    assert run.code == 0
    assert "lottery, for 3 instances, and only its price, for 1." in " ".join(run.out.split())
    assert [text.get_text() for axes in drawn[0] for text in axes.texts] == ["3?", "4?", "4?"]
    existence, loss, _ = map(heights, drawn[0])
    ends = [interval(clopper_pearson, 15, 40)[0], interval(clopper_pearson, 18, 40)[1]]
    assert existence == [[15 / 40], ends, [15 / 40, 18 / 40]]
    assert loss[2] == [sum(losses(five)) / 18, (sum(losses(five)) + 4) / 18]


def test_a_size_with_nothing_decided_claims_nothing(records, drawn):
    for record in records[40:]:
        weaken(record, "undecided")
    assert "left out" in plot(write("b.jsonl", records), "b.svg")
    existence, loss, price = map(heights, drawn[0])
    assert existence[2:] == [[0, 1], [0, 1]]
    assert loss[0] == [0, float("nan")] and price[0] == [1, float("nan")]
    assert [text.get_text() for axes in drawn[0] for text in axes.texts] == ["40?"] * 3


def test_an_optimum_of_zero_loses_nothing(drawn):
    survey("levels", 1, 12, "one.jsonl")
    assert '"status":"optimal","value":"0","price":null' in Path("one.jsonl").read_text()
    plot("one.jsonl", "one.svg", panels="loss")
    assert heights(drawn[0][0]) == [[0], list(interval(hoeffding, 0, 12))]


def test_files_may_overlap_and_come_in_any_order(records):
    plot("a.jsonl", "a.svg")
    late, early = write("late.jsonl", records[:49:-1]), write("early.jsonl", records[:60])
    weaken(records[0], "undecided")
    weak = write("$\\frac{ <b>.jsonl", records[:1])
    plot([weak, late, early, weak], "b.svg")
    assert Path("a.svg").read_bytes() == Path("b.svg").read_bytes()


def test_seeds_are_pooled_and_welfares_kept_apart(drawn):
    survey("levels", 3, 10, "b.jsonl", seed=7)
    survey(["uniform", "levels"], 9, 2, "b.jsonl", welfare="egalitarian")
    caption = plot(["a.jsonl", "b.jsonl"], "a.svg", panels=["price", "existence"])
    assert "2 to 50 random instances for each point (seeds 0, 7). (a) The worst" in caption
    assert "not to scale" in caption and not set(caption) & set("%$&#_^~\\{}")
    keys = drawn[0][0].figure.legends[0].legend_handles[:-1]
    labels = ["uniform, egalitarian", "levels, utilitarian", "levels, egalitarian"]
    assert [key.get_label() for key in keys] == labels
    assert len({(key.get_marker(), key.get_mfc() == "white") for key in keys}) == 3


@pytest.mark.parametrize("name", ["a.svg", "a.pdf"])
def test_another_run_with_other_settings_gives_the_same_bytes(name):
    before = matplotlib.rcParams["font.size"]
    plot("a.jsonl", name)
    Path("matplotlibrc").write_text("font.size: 20\ntext.usetex: True\nsavefig.bbox: tight\n")
    changes = {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "5", "SOURCE_DATE_EPOCH": "1"}
    command = [sys.executable, "-m", "exactief", "plot", "a.jsonl", "-o", f"other-{name}"]
    subprocess.run(command, env=os.environ | changes, check=True)
    assert Path(name).read_bytes() == Path(f"other-{name}").read_bytes()
    assert matplotlib.rcParams["font.size"] == before


@pytest.mark.parametrize(
    "backend", ["module://matplotlib_inline.backend_inline", "nonsense", "module://absent"]
)
def test_a_backend_that_cannot_be_used_changes_nothing(backend):
    plot("a.jsonl", "a.svg")
    changes = {"PYTHONPATH": str(ROOT), "MPLBACKEND": backend}
    command = [sys.executable, "-m", "exactief", "plot", "a.jsonl", "-o", "other.svg"]
    subprocess.run(command, env=os.environ | changes, check=True)
    assert Path("a.svg").read_bytes() == Path("other.svg").read_bytes()


def test_the_caller_keeps_their_backend():
    code = (
        "import exactief, os; exactief.plot('a.jsonl', 'a.svg'); import matplotlib; "
        "print(os.environ['MPLBACKEND'], matplotlib.get_backend())"
    )
    changes = {"PYTHONPATH": str(ROOT), "MPLBACKEND": "ps"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | changes)
    assert printed.split() == [b"ps", b"ps"]


def test_a_released_survey_is_plotted_with_its_fonts():
    released = ROOT / "tests/fixtures/version1/survey.jsonl"
    caption = plot(released, "a.svg")
    svg = ElementTree.parse("a.svg").getroot()
    assert svg.get("width") == "237.6pt" and svg.find(".//{*}text") is None
    assert svg.find(".//{*}description").text == caption == plot(released, Path("A.PDF"))
    if not shutil.which("pdffonts"):
        missing("pdffonts is absent")
    fonts = subprocess.check_output(["pdffonts", "A.PDF"], text=True).splitlines()[2:]
    assert [font.split()[1:5] for font in fonts] == [["CID", "TrueType", "Identity-H", "yes"]]


@pytest.mark.parametrize(
    ("spoil", "code", "message"),
    [
        (lambda text: text.replace('"price":"48/47"', '"price":"2"'), 1, "b.jsonl, line 77"),
        (lambda text: text[:-9], 2, "cut short"),
        (lambda text: "", 2, "no record"),
        (lambda text: "a,b\n1,2\n", 2, "not a survey record"),
        (lambda text: text.split("\n", 1)[1], 2, "index 0 is missing (levels, 3 agents"),
    ],
)
def test_a_file_that_fails_leaves_the_old_figure(solved, spoil, code, message):
    Path("b.jsonl").write_text(spoil(solved))
    Path("old.svg").write_text("old")
    run = exactief("plot", "b.jsonl", "-o", "old.svg")
    assert (run.code, run.out, Path("old.svg").read_text()) == (code, "", "old")
    assert message in run.err


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("a.jsonl -o ./a.jsonl", 2, "is an input"),
        ("a.jsonl -o a.png", 2, ".svg or .pdf"),
        ("a.jsonl -o -", 2, ".svg or .pdf"),
        ("- -o a.svg", 2, "standard input"),
        ("a.jsonl b.jsonl -o a.svg", 2, "b.jsonl: No such file"),
        ("a.jsonl -o a.svg --time-limit 0", 3, "time limit"),
    ],
)
def test_a_refused_command_writes_nothing(solved, line, code, message):
    run = exactief("plot", *line.split())
    assert (run.code, os.listdir(), Path("a.jsonl").read_text()) == (code, ["a.jsonl"], solved)
    assert message in run.err


@pytest.mark.parametrize(
    "wrong", [{"surveys": []}, {"surveys": 0}, {"output": None}, {"panels": []}, {"panels": "cost"}]
)
def test_bad_arguments(wrong):
    with pytest.raises(BadInput):
        plot(**{"surveys": "a.jsonl", "output": "a.svg", **wrong})


def test_without_matplotlib_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, figure.__name__)
    run = exactief("plot", "a.jsonl", "-o", "a.svg")
    assert run.code == 2 and "pip install matplotlib" in run.err
