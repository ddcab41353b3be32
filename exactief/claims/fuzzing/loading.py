"""Finding a claim by its name, and locating an error in the user's code."""

from __future__ import annotations

import os
import sys
import traceback
from contextvars import ContextVar
from functools import lru_cache
from importlib import import_module
from types import ModuleType

from ...errors import BadInput, ExactiefError
from ...formats.reading import read_bytes
from .conjecture import Conjecture, Origin, PremiseUnmet, conjecture_of
from .recording import TruthTested

_MAX_BYTES = 16 * 2**20
_USER_MODULE = "exactief_user_claims"
_LOADING_FOR_WORKER: ContextVar[bool] = ContextVar("loading", default=False)


def find_claims(claim: object, measures: bool = False) -> list[Conjecture]:
    """Return the conjectures that `claim` names: a built-in id, a file, FILE.py:NAME or a function.

    With `measures`, it must name measures instead. Only a file without a NAME can give several.
    """
    decorator = "@measure(...)" if measures else "@conjecture(...)"
    if found := conjecture_of(claim):
        if found.is_measure != measures:
            raise _wrong_command(found)
        return [found]
    if not isinstance(claim, str | os.PathLike):
        what = "a measure is" if measures else "a claim is an id,"
        raise BadInput(
            f"{what} FILE.py:NAME, or a function decorated with {decorator}, "
            f"but this is a {type(claim).__name__}"
        )
    text = os.fspath(claim)
    if text.endswith(".py"):
        return _from_file(text, None, measures)
    path, colon, name = text.rpartition(":")
    if colon:
        return _from_file(path.rstrip(":"), name, measures)
    if measures:
        raise BadInput(f"give FILE.py:NAME for a function decorated with {decorator}, not {text!r}")
    from .builtin import BUILT_IN

    if text not in BUILT_IN:
        raise BadInput(
            f"unknown claim {text!r}; give FILE.py:NAME for one of your own, or one of "
            + ", ".join(BUILT_IN)
        )
    return [BUILT_IN[text]]


def find_one(claim: object, measures: bool = False) -> Conjecture:
    """Return the one conjecture or measure that `claim` names, or raise `BadInput`."""
    first, *others = find_claims(claim, measures)
    if others:
        names = ", ".join(found.name for found in (first, *others))
        raise BadInput(f"{claim} has several {first.noun}s; add a colon and one of {names}")
    return first


def origin_of(claim: Conjecture) -> Origin:
    """Return where a worker can find the claim, or raise `BadInput` if it is in no file."""
    if claim.origin is not None:
        return claim.origin
    module = sys.modules.get(getattr(claim.holds, "__module__", ""))
    if conjecture_of(getattr(module, claim.name, None)) == claim and module is not None:
        if module.__spec__ is not None and module.__name__ != "__main__":
            return Origin(claim.name, module=module.__name__)
        if text := source_of(claim):
            return Origin(claim.name, path=claim.source, text=text)
    raise BadInput(
        f"a worker cannot find {claim.name}: define it at the top level of a Python file, or leave "
        "out the workers"
    )


def source_of(claim: Conjecture) -> bytes:
    """Return the text of the file that defines the claim, which is empty if there is no file."""
    if claim.origin is not None and claim.origin.text:
        return claim.origin.text
    if os.path.isfile(claim.source):
        return read_bytes(claim.source, _MAX_BYTES)
    return b""


def claim_from(reference: Conjecture | Origin) -> Conjecture:
    """Return the claim that an order names: the claim itself, or the one at its origin."""
    return reference if isinstance(reference, Conjecture) else _load(reference)


def refuse_while_loading() -> None:
    """Raise `BadInput` if a worker is running the user's file, which would start more workers."""
    if _LOADING_FOR_WORKER.get():
        raise BadInput(
            'workers run this file too, so put this call under `if __name__ == "__main__":`'
        )


@lru_cache(maxsize=1)
def _load(origin: Origin) -> Conjecture:
    """Return the claim at the origin. A worker loads it once, for all its orders."""
    if origin.module is None and origin.path is None:
        return find_one(origin.name)
    token = _LOADING_FOR_WORKER.set(True)
    try:
        if origin.path is None:
            module = import_module(str(origin.module))
        else:
            module = _run_file(origin.path, origin.text)
    except ImportError as fault:
        raise BadInput(f"a worker cannot import {origin.module}: {fault}") from None
    finally:
        _LOADING_FOR_WORKER.reset(token)
    if (found := conjecture_of(vars(module).get(origin.name))) is None:
        raise BadInput(f"a worker finds no {origin.name} in {origin.path or origin.module}")
    return found._replace(name=origin.name)


def _wrong_command(claim: Conjecture) -> BadInput:
    """Return the error for a measure that was given to `fuzz`, or a conjecture given to `hunt`."""
    if claim.is_measure:
        return BadInput(f"{claim.name} is a measure, which is for hunt")
    return BadInput(f"{claim.name} is a conjecture, which is for fuzz")


def _from_file(path: str, name: str | None, measures: bool) -> list[Conjecture]:
    """Run the Python file, and return its conjecture or measure `name`, or all of them for None."""
    text = read_bytes(path, _MAX_BYTES)
    members = vars(_run_file(path, text))
    noun, decorator = ("measure", "@measure(...)") if measures else ("claim", "@conjecture(...)")
    known = {
        key: found._replace(name=key, origin=Origin(key, path=path, text=text))
        for key, member in members.items()
        if (found := conjecture_of(member)) and found.is_measure == measures
    }
    if name in known:
        return [known[name]]
    if name in members:
        if other := conjecture_of(members[name]):
            raise _wrong_command(other)
        raise BadInput(f"{path}: {name} is not decorated with {decorator}")
    if not known:
        raise BadInput(f"{path} has no function decorated with {decorator}")
    if name is not None:
        raise BadInput(f"{path} has no {noun} {name!r}; its {noun}s are {', '.join(known)}")
    return list(known.values())


def _run_file(path: str, text: bytes) -> ModuleType:
    """Run the text of the Python file and return it as a module. It can import its neighbours."""
    module = ModuleType(_USER_MODULE)
    module.__file__ = path
    sys.modules[module.__name__] = module
    folder = os.path.dirname(os.path.abspath(path))
    if folder not in sys.path:
        sys.path.append(folder)
    try:
        exec(compile(text, path, "exec", dont_inherit=True), vars(module))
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
