"""Following a page of the manual as a reader would.

As a script, this follows the walkthroughs in the current folder, with the exactief that is
installed beside the interpreter. It needs nothing else, so `.ci/installs` can use it.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
WALKTHROUGHS = [DOCS / f"walkthroughs/{who}.md" for who in ("researcher", "organiser", "household")]


def blocks(page):
    """Each fenced block's language, the name of the file that it shows if any, and its text."""
    return re.findall(
        r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', page.read_text("utf-8"), re.M | re.S
    )


def in_shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env={**os.environ, "PATH": path},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return done.returncode, done.stdout, done.stderr


def follow(page, run):
    """Save the page's files, and run its commands and its Python. `...` stands for any lines."""
    names = {}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, "utf-8")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                code, out, err = run(command)
                lines = shown.splitlines(keepends=True)
                pattern = "".join(r"(?:.*\n)*" if s == "...\n" else re.escape(s) for s in lines)
                # Exit code 1 is the answer no, so the page must show that answer.
                answered = code == 0 or (code == 1 and any(s != "...\n" for s in lines))
                assert answered and re.fullmatch(pattern, out), f"$ {command}\n{out}{err}"


if __name__ == "__main__":
    for walkthrough in WALKTHROUGHS:
        follow(walkthrough, in_shell)
        print(f"{walkthrough.name} runs with {sys.prefix}")
