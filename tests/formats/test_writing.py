import errno
import json
import os
import stat
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactief.errors import BadInput
from exactief.formats.writing import check_target, dump_json, write_file

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and /dev")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


def test_text_is_utf8_with_its_own_line_ends(old):
    write_file(old, "Zoë\n")
    assert old.read_bytes() == b"Zo\xc3\xab\n"
    assert os.listdir(old.parent) == ["old"]


@posix
def test_an_input_is_never_overwritten(old, monkeypatch):
    (old.parent / "soft").symlink_to(old)
    os.link(old, old.parent / "hard")
    with old.open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        for name in ("old", "soft", "hard", f"../{old.parent.name}/old"):
            for source in (old, str(old.parent / "soft"), "-", file):
                with pytest.raises(BadInput, match="is an input"):
                    write_file(old.parent / name, "new", [[[1]], None, "absent", source])
    assert old.read_text() == "old"


def test_targets_that_cannot_be_written(old):
    for path, message in [
        (old.parent, "is a folder"),
        (f"{old.parent}/new/", "is a folder"),
        (old.parent / "absent" / "new", "folder does not exist"),
        (old / "new", "cannot be written"),
        ("a\0b", "cannot be written"),
        ("", "name .* is empty"),
    ]:
        with pytest.raises(BadInput, match=message):
            check_target(path)


@pytest.mark.parametrize("name", ["old", "new"])
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), BadInput), (KeyboardInterrupt, KeyboardInterrupt)],
)
def test_a_failure_leaves_nothing_behind(old, monkeypatch, name, step, fault, raised):
    def fail(*args):
        raise fault

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised):
        write_file(old.parent / name, "new")
    assert os.listdir(old.parent) == ["old"]
    assert old.read_text() == "old"


@posix
def test_permissions(old):
    write_file(old.parent / "new", "new")
    assert (old.parent / "new").stat().st_mode == old.stat().st_mode
    old.chmod(0o600)
    write_file(old, "new")
    assert stat.S_IMODE(old.stat().st_mode) == 0o600


@posix
def test_links_and_pipes_stay_what_they_are(old):
    link, pipe = old.parent / "link", old.parent / "pipe"
    link.symlink_to(old)
    write_file(link, "new")
    assert link.is_symlink()
    assert old.read_text() == "new"
    os.mkfifo(pipe)
    end = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_file(pipe, b"piped")
    assert os.read(end, 10) == b"piped"
    os.close(end)
    assert pipe.is_fifo()


@posix
@pytest.mark.parametrize("path", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_appended_to(old, path):
    script = f"from exactief.formats.writing import *; print(1); write_file({path!r}, '2')"
    with old.open("a") as output:
        subprocess.run([sys.executable, "-c", script], stdout=output, check=True)
    assert old.read_text() == "old1\n2"


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.text(),
        lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    )
)
def test_json_is_ascii_and_reads_back(document):
    text = dump_json(document)
    assert text.isascii()
    assert json.loads(text) == document


def test_json_layout():
    row = json.dumps(list(range(40)))
    document = {"small": {"a": [1]}, "rows": [list(range(40))] * 2}
    assert dump_json(document) == (
        f'{{\n "small": {{"a": [1]}},\n "rows": [\n  {row},\n  {row}\n ]\n}}\n'
    )
