import argparse
import io
import os
import sys

import pytest

from exactief.cli.reading import add_reading_options, load_table
from exactief.errors import BadInput
from exactief.formats.reading import holds_certificate, read_bytes, read_instance
from exactief.model.instance import Instance

posix = pytest.mark.skipif(os.name != "posix", reason="needs /dev")


def test_standard_input_is_remembered(monkeypatch):
    for value in (1, 2):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"%d,5" % value)))
        assert not holds_certificate("-")
        assert read_instance("-") == read_instance("-") == Instance.unnamed([[value, 5]])


@posix
def test_a_pipe_is_remembered():
    out, into = os.pipe()
    os.write(into, b"7,5")
    os.close(into)
    assert read_bytes(f"/dev/fd/{out}") == read_bytes(f"/dev/fd/{out}") == b"7,5"
    os.close(out)


@posix
def test_an_endless_file_stops_at_the_limit():
    with pytest.raises(BadInput, match="larger than the limit of 1,000 bytes"):
        read_bytes("/dev/zero", 1000)


def test_the_limit_is_inclusive(tmp_path):
    (tmp_path / "t").write_bytes(b"12345")
    assert read_bytes(tmp_path / "t", 5) == b"12345"
    with pytest.raises(BadInput, match="larger than the limit"):
        read_bytes(tmp_path / "t", 4)


def test_paths_that_cannot_be_read(tmp_path):
    for path, message in [
        (tmp_path / "absent", "absent: there is no such file"),
        (tmp_path, "is a folder"),
        ("a\0b", "cannot be read"),
        ("\x1b[2J", r"'\\x1b\[2J': there is no such file"),
    ]:
        with pytest.raises(BadInput, match=message):
            read_instance(path)


def test_the_command_line_says_what_was_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("Bids\n1,200;7\n;3\n2;1\n")
    parser = argparse.ArgumentParser()
    parser.add_argument("--quiet", action="store_true")
    add_reading_options(parser)
    options = ["--decimal", "point", "--empty", "0", "--transpose", "--header", "no"]
    instance = load_table(parser.parse_args(options), "t.csv").instance
    assert instance == Instance.unnamed([[1200, 0, 2], [7, 3, 1]])
    said = "Read t.csv: 2 agents, 3 items\n  line 1: skipped the title 'Bids'\n"
    said += "  as an example: for '1', the best item is 'a' (value 1200) and "
    said += "the worst is 'b' (value 0)\n"
    assert capsys.readouterr() == ("", said)
    load_table(parser.parse_args([*options, "--quiet"]), "t.csv")
    assert capsys.readouterr() == ("", "")
