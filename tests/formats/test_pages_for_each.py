"""`report --for-each`: every person's page in one folder, under safe names."""

import os
import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactief
from exactief.formats.file_names import file_names
from tests.support.command import exactief as command

NAMES = ["Ann", "ann", "../../up", "CON", "Zoë Li", "李", "?", "-rf", "a/b", "a b"]


@pytest.fixture
def proof(tmp_path):
    values = [[int(i == j) for j in range(len(NAMES))] for i in range(len(NAMES))]
    instance = exactief.Instance(NAMES, "abcdefghij", values)
    exactief.solve(instance).save(path := tmp_path / "proof.json")
    return path


def test_each_file_is_that_persons_page(proof, tmp_path):
    pages = exactief.report_each(proof, folder := tmp_path / "new" / "pages")
    stems = ["Ann_1", "ann_2", "up", "CON_4", "Zoë-Li", "李", "_7", "rf", "a-b_9", "a-b_10"]
    assert pages == {name: str(folder / f"{stem}.html") for name, stem in zip(NAMES, stems)}
    assert len(os.listdir(folder)) == len(NAMES)
    for name, stem in zip(NAMES, stems):
        page = (folder / f"{stem}.html").read_text("utf-8")
        assert page == exactief.report(proof, agent=name)


@given(st.lists(st.text(max_size=300) | st.text("aAßsS_1 .é\u0301eıiI", max_size=3), unique=True))
def test_any_names_give_distinct_and_safe_files(names):
    files = file_names(names, ".html")
    for fold in (str.casefold, str.upper):
        assert len({unicodedata.normalize("NFD", fold(file)) for file in files}) == len(names)
    for file in files:
        assert len(file.encode()) <= 255 and not file.startswith((".", "-"))
        assert not re.search(r'[\x00-\x20/\\:*?"<>|.]', file.removesuffix(".html"))


def test_the_command_says_whose_file_is_which_and_leaves_other_files(proof, tmp_path):
    (tmp_path / "notes.html").write_text("mine")
    run = command("report", proof, "--for-each", tmp_path)
    assert run.code == 0 and re.search(r"^\.\./\.\./up +\S*/up\.html$", run.out, re.M)
    assert (tmp_path / "notes.html").read_text() == "mine"


def test_nothing_is_written_through_a_link(proof, tmp_path):
    (folder := tmp_path / "pages").mkdir()
    (folder / "rf.html").symlink_to(proof)
    with pytest.raises(exactief.BadInput, match="is not a plain file"):
        exactief.report_each(proof, folder)
    assert os.listdir(folder) == ["rf.html"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--for-each", "pages", "--for", "Ann"], "does not go with --for"),
        (["--for-each", "pages", "-o", "all.html"], "not allowed with"),
        (["--for-each", "proof.json"], "is not a folder"),
        (["--for-each", "-"], "need a folder"),
        ([], "is required"),
    ],
)
def test_bad_usage_writes_nothing(proof, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    run = command("report", proof, *options)
    assert (run.code, os.listdir()) == (2, ["proof.json"]) and message in run.err
