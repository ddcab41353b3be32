"""The examples in the README and the manual run as written."""

import doctest
import io
import re
import shlex
import shutil
from importlib import import_module
from unittest import mock

import pytest

from exactief import __version__
from tests.support.command import exactief
from tests.support.manual import WALKTHROUGHS, blocks, follow, in_shell
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
RECIPES = sorted((ROOT / "docs/how-to").glob("*.md"))
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted((ROOT / "exactief").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def in_process(command):
    out = ""
    for stage in command.split(" | "):
        program, *arguments = shlex.split(stage)
        assert program == "exactief"
        with mock.patch("sys.stdin", io.StringIO(out)):
            code, out, err = exactief(*arguments)
        if code:
            break
    return code, out, err


@pytest.mark.parametrize("page", WALKTHROUGHS, ids=lambda page: page.name)
def test_a_walkthrough_needs_no_clone(page, tmp_path, monkeypatch):
    assert (
        f"(docs/walkthroughs/{page.name})"
        in (ROOT / "README.md").read_text("utf-8").partition("\n## ")[0]
    )
    monkeypatch.chdir(tmp_path)
    follow(page, in_shell)
    assert list(tmp_path.glob("*.json"))


@pytest.mark.parametrize("page", RECIPES, ids=lambda page: page.name)
def test_a_recipe_needs_no_clone(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert blocks(page)
    follow(page, in_process)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page) and page not in WALKTHROUGHS + RECIPES],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    for folder in ("docs", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    follow(page, in_process)


@each_page
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)
    for target in re.findall(r'(?:\]\(|src=")([\w./#-]+)[")]', text):
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_index_leads_to_every_page():
    index = ROOT / "docs/index.md"
    linked = {
        index.parent / path for path in re.findall(r"\]\((\S+\.md)\)", index.read_text("utf-8"))
    }
    assert linked == set(PAGES) - {index, ROOT / "README.md"}


def test_the_citation_names_this_release():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(import_module(module))
    assert tried and not failed
