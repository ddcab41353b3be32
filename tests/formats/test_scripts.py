"""Names keep the spaces and joiners of their scripts, and lose what could steer a terminal."""

import io
import itertools
import re
import sys
import unicodedata

import pytest

from exactief import BadInput, export, read_instance, report, solve
from exactief.checker import text as checker_text
from exactief.formats.terminal import render_text
from exactief.model.instance import Instance
from exactief.model.names import JOINERS, SPACES, printable, quote
from exactief.text.view import Table, show_alone, show_name
from tests.support.command import exactief
from tests.support.shared import ROOT

SCRIPTS = ROOT / "tests/data/inputs/scripts.csv"
TABLE = read_instance(SCRIPTS)
NAMES = [*TABLE.agents, *TABLE.items]
ESCAPE = re.compile(r"\\[xu][0-9a-f]")


def test_every_command_shows_the_names_as_they_are(tmp_path):
    assert set("\u3000\xa0\u200c\u200d") <= set("".join(NAMES))
    proof = tmp_path / "proof.json"
    solved = exactief("solve", SCRIPTS, "-o", proof)
    whole = [solved.out, solved.err, exactief("draw", proof).out, report(proof)]
    whole += [exactief("verify", SCRIPTS, proof).out, solve(TABLE)._repr_html_()]
    for text in [*whole, export(proof, "csv")]:
        assert all(name in text for name in NAMES) and not ESCAPE.search(text), text
    for agent in TABLE.agents:
        for text in (report(proof, agent=agent), exactief("draw", proof, "--for", agent).out):
            assert agent in text and not ESCAPE.search(text)


@pytest.mark.parametrize("name", NAMES)
def test_messages_and_the_checker_show_a_name_as_it_is(name, tmp_path):
    with pytest.raises(BadInput, match=f"both named '{name}'"):
        Instance([name, name], "ab", [[1, 1]] * 2)
    with pytest.raises(BadInput, match=f"agent '{name}' values nothing"):
        solve(Instance([name, "Bo"], "ab", [[0, 0], [1, 1]]), welfare="log-nash")
    lottery = tmp_path / "lottery.csv"
    lottery.write_text(f"probability,{name},Bo\n1,a,b\n", encoding="utf-8")
    (table := tmp_path / "table.csv").write_text("1,2\n2,1\n")
    assert f"unknown agent '{name}'" in exactief("verify", table, lottery).err
    table.write_text(f"name,a,b\n{name},1,2\nBo,2,1\n", encoding="utf-8")
    exactief("verify", table, lottery, "-o", tmp_path / "proof.json")
    assert f"'{name}'" in exactief("check", tmp_path / "proof.json").out


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("山田\u3000太郎", 10),
        ("A\xa0101", 5),
        ("علی\u200cرضا", 6),
        ("ශ්\u200dරී", 2),
        ("Salle\u202f1", 7),
    ],
)
def test_columns_line_up(name, width):
    header, row = render_text([Table("", ["x" * 12, "y"], [[name, "z"]])]).split("\n")
    assert header == "x" * 12 + "  y"
    assert row.replace("\N{LEFT-TO-RIGHT MARK}", "") == name + " " * (14 - width) + "z"


def test_nothing_else_that_is_invisible_gets_through():
    hidden = [c for c in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(c) != "Cn"]
    hidden = [c for c in hidden if not c.isprintable() and ord(c) < 0xF0000]
    assert set(SPACES) == {c for c in hidden if unicodedata.category(c) == "Zs"}
    assert not any(unicodedata.bidirectional(c) in ("L", "R", "AL") for c in JOINERS)
    for show in (printable, quote, checker_text.quote):
        assert {c for c in hidden if c in show(f"ی{c}ی")} == set(SPACES + JOINERS)
        assert {c for c in hidden if c in show(f"a{c}{c}b")} == set(SPACES)


def test_quotes_are_those_of_python_and_of_the_checker():
    pieces = ["a", "é", "'", '"', "\\", "\n", "\u202e", "\ud800", "\xa0", "\u200c"]
    for name in map("".join, itertools.product(pieces, repeat=3)):
        assert quote(name) == checker_text.quote(name)
        assert quote(name) == repr(name) or set(name) & set(SPACES + JOINERS)
        assert printable(printable(name)) == printable(name)


@pytest.mark.parametrize("show", [show_name, show_alone])
def test_spaces_that_a_table_would_hide_are_still_marked(show):
    assert show("山田\u3000") == '"山田\u3000"'
    assert show("a\xa0\u3000b") == '"a\xa0\\u3000b"'
    assert show("a\u2028b") == '"a\\u2028b"'


def test_latex_makes_its_own_spaces():
    table = read_instance(io.StringIO("name,A\xa0101,Salle\u202f2\nAl\u3000B,2,1\nCy,1,2\n"))
    text = export(solve(table), "latex")
    assert text.isascii() and "LuaLaTeX" not in text
    assert all(name in text for name in ("A~101", r"Salle\,2", r"Al\quad{}B"))
    assert "علی\u200cرضا" in export(solve(TABLE), "latex")
