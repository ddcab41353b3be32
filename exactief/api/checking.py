"""`check`: verify a stored certificate."""

from __future__ import annotations

from os import PathLike
from typing import cast

from .. import checker
from ..errors import BadInput, LimitReached, Rejected
from ..formats.reading import read_bytes, source_name
from ..problems.certificate import Json
from .arguments import start_clock
from .result import Result

_MAX_BYTES = 256 * 2**20


def check(certificate: object, *, time_limit: object = None) -> Result:
    """Verify a certificate, given as a path, a dict or a `Result`.

    Raises `Rejected` if it does not prove its claim, and `LimitReached` if that stays undecided.
    """
    budget = start_clock(time_limit)
    document, place = certificate, ""
    try:
        if isinstance(certificate, Result):
            document = certificate.certificate
        elif isinstance(certificate, str | PathLike):
            place = f"{source_name(certificate)}: "
            document = checker.load(read_bytes(certificate, _MAX_BYTES))
        if _is_bare_result(document):
            raise BadInput(
                f"{place}this is a result of --json, which holds no proof; "
                "-o FILE writes the certificate"
            )
        return Result(cast(Json, document), checker.check_certificate(document, budget.check))
    except checker.Unreadable as fault:
        raise BadInput(f"{place}{fault}") from fault
    except checker.Rejected as fault:
        raise Rejected(f"{place}{fault}") from fault
    except (checker.Undecided, LimitReached) as limit:
        raise LimitReached(f"{place}{limit}") from limit


def _is_bare_result(document: object) -> bool:
    """The wrong file is bad input. To reject it would say that its claim is in doubt."""
    keys = document.keys() if isinstance(document, dict) else ()
    return "problem" in keys and "status" in keys and "format" not in keys
