"""Interim envy-free lotteries in exact arithmetic, with checkable certificates.

A lottery over allocations is interim envy-free (iEF) if nobody, on seeing their own share, expects
another's to be better. `solve` finds the best such lottery, and `verify` tests one of your own.
`rent` and `subsidy` add payments, `check` verifies a stored certificate, and `fuzz` tests a claim.

The names in `__all__` and the modules `exactief.results` and `exactief.strategies` are the public
API.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, ExactiefError, InternalFault, LimitReached, Rejected

if TYPE_CHECKING:
    from .api.checking import check
    from .api.decomposing import decompose
    from .api.drawing import Draw, draw
    from .api.pairing import pairs
    from .api.payments import rent, subsidy
    from .api.reading import read_instance, read_lottery
    from .api.result import Result
    from .api.sharing import export, report, report_each
    from .api.solving import solve
    from .api.verifying import verify
    from .claims.examples import example
    from .claims.fuzzing.conjecture import premise
    from .claims.fuzzing.decorator import conjecture, measure
    from .claims.fuzzing.hunting import hunt
    from .claims.fuzzing.running import fuzz
    from .claims.paper.review import paper
    from .claims.surveying.plotting import plot
    from .claims.surveying.running import survey
    from .formats.rule import Rule
    from .model.instance import Instance

__version__ = "1.0.0"

__all__ = [
    "BadInput",
    "Draw",
    "ExactiefError",
    "Instance",
    "InternalFault",
    "LimitReached",
    "Rejected",
    "Result",
    "Rule",
    "check",
    "conjecture",
    "decompose",
    "draw",
    "example",
    "export",
    "fuzz",
    "hunt",
    "measure",
    "pairs",
    "paper",
    "plot",
    "premise",
    "read_instance",
    "read_lottery",
    "rent",
    "report",
    "report_each",
    "solve",
    "subsidy",
    "survey",
    "verify",
]

# Each name loads its module on first use, so that a small run starts quickly.
_HOMES = {
    "Draw": "api.drawing",
    "Instance": "model.instance",
    "Result": "api.result",
    "Rule": "formats.rule",
    "check": "api.checking",
    "conjecture": "claims.fuzzing.decorator",
    "decompose": "api.decomposing",
    "draw": "api.drawing",
    "example": "claims.examples",
    "export": "api.sharing",
    "fuzz": "claims.fuzzing.running",
    "hunt": "claims.fuzzing.hunting",
    "measure": "claims.fuzzing.decorator",
    "pairs": "api.pairing",
    "paper": "claims.paper.review",
    "plot": "claims.surveying.plotting",
    "premise": "claims.fuzzing.conjecture",
    "read_instance": "api.reading",
    "read_lottery": "api.reading",
    "rent": "api.payments",
    "report": "api.sharing",
    "report_each": "api.sharing",
    "solve": "api.solving",
    "subsidy": "api.payments",
    "survey": "claims.surveying.running",
    "verify": "api.verifying",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
