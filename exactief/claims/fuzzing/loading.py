"""Finding a claim by its name, and locating an error in the user's code."""

from __future__ import annotations

import os
import sys
import traceback
from types import ModuleType

from ...errors import BadInput, ExactiefError
from ...formats.reading import read_bytes
from .conjecture import Conjecture, PremiseUnmet, conjecture_of
from .recording import TruthTested

_MAX_BYTES = 16 * 2**20


def find_claims(claim: object) -> list[Conjecture]:
    """Return the conjectures that `claim` names: a built-in id, a file, FILE.py:NAME or a function.

    Only a file without a NAME can give more than one conjecture.
    """
    if found := conjecture_of(claim):
        return [found]
    if not isinstance(claim, str | os.PathLike):
        raise BadInput(
            "a claim is an id, FILE.py:NAME, or a function decorated with @conjecture(...), "
            f"but this is a {type(claim).__name__}"
        )
    text = os.fspath(claim)
    if text.endswith(".py"):
        return _from_file(text, None)
    path, colon, name = text.rpartition(":")
    if colon:
        return _from_file(path.rstrip(":"), name)
    from .builtin import BUILT_IN

    if text not in BUILT_IN:
        raise BadInput(
            f"unknown claim {text!r}; give FILE.py:NAME for one of your own, or one of "
            + ", ".join(BUILT_IN)
        )
    return [BUILT_IN[text]]


def _from_file(path: str, name: str | None) -> list[Conjecture]:
    """Run the Python file, and return its conjecture `name`, or all its conjectures for None."""
    members = vars(_run_file(path))
    known = {
        key: found._replace(name=key)
        for key, member in members.items()
        if (found := conjecture_of(member))
    }
    if name in known:
        return [known[name]]
    if name in members:
        raise BadInput(f"{path}: {name} is not decorated with @conjecture(...)")
    if not known:
        raise BadInput(f"{path} has no function decorated with @conjecture(...)")
    if name is not None:
        raise BadInput(f"{path} has no claim {name!r}; its claims are {', '.join(known)}")
    return list(known.values())


def _run_file(path: str) -> ModuleType:
    """Run the Python file and return it as a module. The file can import its neighbours."""
    source = read_bytes(path, _MAX_BYTES)
    module = ModuleType("exactief_user_claims")
    module.__file__ = path
    sys.modules[module.__name__] = module
    folder = os.path.dirname(os.path.abspath(path))
    if folder not in sys.path:
        sys.path.append(folder)
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit, PremiseUnmet) as fault:
        raise BadInput(f"{place_of(fault, path)}: error in the file: {explain(fault)}") from fault
    return module


def place_of(fault: BaseException, path: str) -> str:
    """Return "PATH, line N" for the last line of that file in the fault's traceback, or just the
    path.
    """
    lines = [f.lineno for f in traceback.extract_tb(fault.__traceback__) if f.filename == path]
    if isinstance(fault, SyntaxError) and fault.filename == path:
        lines.append(fault.lineno)
    return f"{path}, line {lines[-1]}" if lines and lines[-1] else path


def explain(fault: BaseException) -> str:
    """Return the fault's message, led by the name of its type unless exactief raised the fault."""
    if isinstance(fault, ExactiefError | TruthTested):
        return str(fault)
    message = fault.msg if isinstance(fault, SyntaxError) else str(fault)
    return f"{type(fault).__name__}: {message}" if message else type(fault).__name__
