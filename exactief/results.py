"""The types of what the functions take and return. `help` on a class lists its fields."""

from .api.arguments import ExportFormat, InstanceLike
from .api.result import (
    DecomposeResult,
    Envy,
    Failure,
    PairsResult,
    PaymentResult,
    RentResult,
    Result,
    SolveResult,
    Split,
    Status,
    SubsidyResult,
    VerifyResult,
)
from .api.seating import Capacity
from .model.answers import PaymentStatus, Properties, SolveStatus, Source, Term, VerifyStatus
from .model.instance import Over
from .model.lottery import PaymentKind
from .model.welfare import WelfareName
from .spaces.assignments import Method

__all__ = [
    "Capacity",
    "DecomposeResult",
    "Envy",
    "ExportFormat",
    "Failure",
    "InstanceLike",
    "Method",
    "Over",
    "PairsResult",
    "PaymentKind",
    "PaymentResult",
    "PaymentStatus",
    "Properties",
    "RentResult",
    "Result",
    "SolveResult",
    "SolveStatus",
    "Source",
    "Split",
    "Status",
    "SubsidyResult",
    "Term",
    "VerifyResult",
    "VerifyStatus",
    "WelfareName",
]
