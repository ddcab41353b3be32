"""LaTeX, through pdflatex with no package."""

import random
import re
import shutil
import subprocess
import unicodedata
from fractions import Fraction

import pytest

from exactief import export, solve
from exactief.formats.latex import render_latex
from exactief.text.view import Table
from tests.support.names import HOSTILE
from tests.support.samples import SAMPLES
from tests.support.shared import missing

ASCII = "".join(map(chr, range(32, 127)))
NAMES = ["Wałęsa", "Guðrún", "Nguyễn", "Phượng", "Đỗ Hải", "Þórr", "Ștefan", "Lǚ", "Ọ̀ṣun"]


@pytest.fixture
def typeset(tmp_path):
    """The text of the PDF, once all of it is seen to be on the page."""

    def typeset(*fragments, size="10pt"):
        if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
            missing("Debian's texlive-latex-base and poppler-utils are not installed")
        start = rf"\documentclass[{size}]{{article}}\pagestyle{{empty}}\begin{{document}}"
        document = "\n".join([start, *fragments, r"\end{document}"])
        (tmp_path / "all.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=batchmode"]
        run = subprocess.run([*command, "all"], cwd=tmp_path, capture_output=True)
        log = (tmp_path / "all.log").read_text("latin-1")
        assert run.returncode == 0, log[-1500:]
        assert not re.findall("Overfull.*|Missing character.*", log)
        return subprocess.check_output(["pdftotext", "-raw", "all.pdf", "-"], cwd=tmp_path).decode()

    return typeset


def exported(agents, items):
    values = [[1 + (i + j) % len(agents) for j in range(len(items))] for i in range(len(agents))]
    return export(solve({"agents": agents, "items": items, "values": values}), "latex")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("[a]--b", r"{[}a{]}-\kern0pt-b"),
        (r"\x{$&#}", r"\textbackslash{}x\{\$\&\#\}"),
        ("^_%~", r"\textasciicircum{}\_\%\textasciitilde{}"),
        (Fraction(-1, 3), "$-1/3$"),
        (Fraction(1, 3**50), r"$\approx 1.39296 \cdot 10^{-24}$"),
    ],
)
def test_latex_escapes_names_and_marks_rounding(cell, expected):
    assert expected + r" \\" in render_latex([Table("T", ["h"], [[cell]])]).split("\n")


def test_a_wide_latex_table_is_cut_into_parts_that_lose_no_cell():
    row = [f"cell{j:02}" for j in range(29)]
    parts = re.findall(r"(cell00.*) \\\\", render_latex([Table("T", "h" * 29, [row])]))
    assert len(parts) > 1
    assert [cell for part in parts for cell in part.split(" & ")[1:]] == row[1:]


def test_every_kind_of_result_compiles(typeset):
    fragments = [export(result, "latex") for result in [solve(HOSTILE), *SAMPLES.values()]]
    assert not [fragment for fragment in fragments if fragment.startswith("%")]
    typeset(
        *fragments, render_latex([ASCII, Table("Long", ["all"], [[ASCII], ["--1"], ["*"]] * 40)])
    )


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_latin_names_need_nothing(typeset, form):
    names = [unicodedata.normalize(form, name) for name in NAMES]
    fragment = exported(names, names)
    assert "needs" not in fragment
    text = typeset(fragment, fragment, render_latex([", ".join(names)]))
    assert r"\exactiefstack{\~{}}{\exactiefstack{\^{}}{e}}" in fragment
    assert text.count("Nguy") >= 3


def test_a_character_compiles_or_the_file_says_what_it_needs(typeset):
    codes = [*range(0xA0, 0x250), *range(0x1E00, 0x1F00), *range(0x2010, 0x2130)]
    plain = [chr(c) for c in codes if not render_latex([chr(c)]).startswith("%")]
    assert set(map(chr, range(0x1EA0, 0x1EFA))) <= set(plain)  # all of Vietnamese
    typeset(render_latex(["".join(plain), Table("All", ["h"], [[c * 50] for c in plain])]))
    first, second, *_, last = render_latex([Table("T", ["李"], [["Ж"]])]).split("\n%")
    assert "needs LuaLaTeX or XeLaTeX" in first and second == " U+0416, U+674E."
    assert "李" in last and "Ж" in last


def test_long_bundles_wrap_between_their_items(typeset):
    items = [f"Painting {number}" for number in range(1, 9)]
    text = typeset(exported(["Ann", "Ben"], items))
    assert all(item in text for item in items)


@pytest.mark.parametrize("size", ["10pt", "11pt", "12pt"])
def test_any_table_or_paragraph_stays_on_the_page_and_loses_nothing(typeset, size):
    source = random.Random(size)

    def text():
        alphabet = source.choice(["Q", "Q W", "Qm", "Q" + ASCII, "Q 0123456789", "Qil", "Qabn "])
        return "".join(source.choices(alphabet, k=source.choice([1, 8, 20, 60, 400])))

    def number():
        return Fraction(source.randint(-(10**13), 10**13), source.choice([1, 3, 97, 3**900]))

    blocks = [text() for _ in range(20)]
    for count in [1, 2, 3, 3, 3]:
        kinds = source.choices([text, number], k=count)
        rows = [[kind() for kind in kinds] for _ in range(12)]
        blocks.append(Table("Random", [text() for _ in kinds], rows))
    blocks.append(Table("Wide", [text() for _ in range(9)], [[number() for _ in range(9)]] * 40))
    blocks += ["Ø" * 2000, Table("Tall", ["Ø" * 2000, "b"], [["a", "Ø " * 2000]])]
    blocks += [Table("Each", ["a", "b"], [[c * 90, c * 90] for c in ASCII])]
    assert typeset(render_latex(blocks), size=size).count("Ø") == 6000


def test_an_export_has_the_values_and_tables_that_a_paper_can_refer_to(typeset, tmp_path):
    result = solve({"Ann": {"door": 17, "window": 4}, "Ben": {"door": 0, "window": "23/2"}})
    fragment = export(result, "latex", tmp_path / "Our desks.tex")
    labels = re.findall(r"\\label\{(.*?)\}", fragment)
    assert labels == ["tab:our-desks-values", "tab:our-desks-lottery"]
    text = typeset(fragment)
    assert "Table 1: Values." in text and "Table 2: Lottery." in text
    assert "Ann 17 4" in text and "Ben 0 23/2" in text
