"""The linear program behind a checked certificate, with every column listed, for other software."""

from __future__ import annotations

from ...errors import BadInput
from ..certificate import Json
from .lotteries import list_solve
from .payments import list_payments
from .program import ListedProgram
from .repairs import list_verify

_LISTERS = {
    "solve": list_solve,
    "verify": list_verify,
    "subsidy": list_payments,
    "rent": list_payments,
}


def list_program(certificate: Json) -> ListedProgram:
    """Raises `BadInput` if the claim rests on no one rational LP, and `LimitReached` on size."""
    problem = certificate["claim"]["problem"]
    if problem not in _LISTERS:
        raise BadInput(
            f"an LP is exported for solve, subsidy, rent and verify, but this is a certificate "
            f"of {problem}"
        )
    return _LISTERS[problem](certificate)
