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
_LABELS = {"ief": "iEF", "not-ief": "Not iEF"}


def describe(certificate: Json) -> list[Block]:
    """The first block is the verdict: the status, a colon, and one sentence."""
    claim = certificate["claim"]
    module = import_module(f".{_MODULES[claim['problem']]}", __name__)
    sentence, *blocks = module.describe(certificate)
    label = _LABELS.get(claim["status"], claim["status"].capitalize())
    if claim["status"] in _LABELS and claim["epsilon"] != "0":
        label = label.replace("iEF", "ε-iEF")
    return [f"{label}: {sentence}", *blocks]
