"""A checked certificate in words and tables: one module per kind of claim."""

from __future__ import annotations

from importlib import import_module

from ...problems.certificate import Json
from ..view import Block

_MODULES = {
    "solve": "solve",
    "verify": "verify",
    "subsidy": "payments",
    "rent": "payments",
    "decompose": "decompose",
    "pairs": "pairs",
    "paper-algorithm": "pairs",
}


def describe(certificate: Json) -> list[Block]:
    """The first block is the verdict, in one sentence."""
    module = import_module(f".{_MODULES[certificate['claim']['problem']]}", __name__)
    blocks: list[Block] = module.describe(certificate)
    return blocks
