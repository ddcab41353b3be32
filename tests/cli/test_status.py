"""The line of progress, on a terminal and in a log."""

import io
import itertools
import sys

import pytest

from exactief.cli import status
from exactief.formats.terminal import render_text
from exactief.text.view import Table


class Terminal(io.StringIO):
    def isatty(self):
        return True


class GoneTerminal(Terminal):
    def write(self, text):
        raise BrokenPipeError


def shown(monkeypatch, stream, text, term="xterm", quiet=False):
    """What is written while the line is up, and what is written in all."""
    monkeypatch.setenv("TERM", term)
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(status, "monotonic_ns", itertools.count(0, 10**11).__next__)
    with status.StatusLine(quiet) as line:
        line.show(text)
        during = stream.getvalue()
    return during, stream.getvalue()


def test_text_stays_text_the_cursor_stays_and_the_line_goes(monkeypatch):
    during, whole = shown(monkeypatch, Terminal(), "[red]:smile:[/x] \x1b[2J 12")
    assert during.endswith("[red]:smile:[/x] \\x1b[2J 12")
    assert during.rfind("\x1b[?25h") > during.rfind("\x1b[?25l")
    assert whole.endswith("\x1b[2K")


@pytest.mark.parametrize(("stream", "term"), [(io.StringIO, "xterm"), (Terminal, "dumb")])
def test_a_log_gets_plain_lines(monkeypatch, stream, term):
    assert shown(monkeypatch, stream(), "3 of 4", term)[1] == "3 of 4\n"


def test_quiet_shows_nothing(monkeypatch):
    assert shown(monkeypatch, Terminal(), "3 of 4", quiet=True)[1] == ""


def test_a_terminal_that_has_gone_raises_nothing(monkeypatch):
    assert shown(monkeypatch, GoneTerminal(), "3 of 4")[1] == ""


@pytest.mark.parametrize("name", ["ab", "≈ε", "日", "e\u0301e\u0301", "กิน"])
def test_columns_line_up_after_a_name_two_cells_wide(name):
    assert render_text([Table("", ["abc", "x"], [[name, "y"]])]) == f"abc  x\n{name}   y"
