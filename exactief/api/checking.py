"""`check`: verify a stored certificate."""

from __future__ import annotations

from copy import deepcopy
from os import PathLike
from typing import TypeVar, cast, overload

from .. import checker
from ..errors import BadInput, LimitReached, Rejected
from ..formats.certificate import Json
from ..formats.reading import read_bytes, source_name
from .arguments import start_clock
from .result import Result, accepted

_MAX_CERTIFICATE_BYTES = 256 * 2**20

Kind = TypeVar("Kind", bound=Result)


@overload
def check(certificate: Kind, *, time_limit: object = None) -> Kind: ...
@overload
def check(certificate: object, *, time_limit: object = None) -> Result: ...
def check(certificate: object, *, time_limit: object = None) -> Result:
    """Verify a certificate with the independent checker, and return what it proves.

    Args:
        certificate: The certificate, as a path, a dict or a `Result`.
        time_limit: The most seconds to spend, or None for no limit.

    Returns:
        A `Result` of the same class as the one that wrote the certificate. Its `proved` has the
        checker's sentences.

    Raises:
        Rejected: The certificate does not prove its claim.
        BadInput: The file cannot be read, or is not JSON, or is a result that holds no proof.
        LimitReached: The time limit, or a limit of the checker, came before the check was done.

    >>> from exactief import solve
    >>> certificate = solve([[2, 1], [1, 2]]).certificate
    >>> check(certificate).proved[0]
    'Terms: the outcomes are matchings; no interim envy is tolerated.'
    >>> certificate["claim"]["value"] = "5"
    >>> check(certificate)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exactief.errors.Rejected: claim.value...
    """
    budget = start_clock(time_limit)
    document, place = certificate, ""
    try:
        if isinstance(certificate, Result):
            document = certificate.certificate
        elif isinstance(certificate, str | PathLike):
            place = f"{source_name(certificate)}: "
            document = checker.load(read_bytes(certificate, _MAX_CERTIFICATE_BYTES))
        elif isinstance(certificate, dict):
            document = _own_copy(certificate)
        if _is_bare_result(document):
            raise BadInput(
                f"{place}this is a result of --json, which holds no proof; "
                "-o FILE writes the certificate"
            )
        return accepted(cast(Json, document), checker.check_certificate(document, budget.check))
    except checker.Unreadable as fault:
        raise BadInput(f"{place}{fault}") from fault
    except checker.Rejected as fault:
        raise Rejected(f"{place}{fault}") from fault
    except (checker.Undecided, LimitReached) as limit:
        raise LimitReached(f"{place}{limit}") from limit


def _own_copy(document: Json) -> Json:
    """Return a deep copy of the certificate, so that the caller's later changes cannot reach it."""
    try:
        return deepcopy(document)
    except RecursionError:
        raise LimitReached("the certificate is nested too deeply") from None
    except TypeError as fault:
        raise BadInput(f"the certificate holds something that is not JSON: {fault}") from None


def _is_bare_result(document: object) -> bool:
    """Return whether the document is a result of `--json`, rather than a certificate.

    Such a file is bad input. To reject the file would say that its claim is in doubt.
    """
    keys = document.keys() if isinstance(document, dict) else ()
    return "problem" in keys and "status" in keys and "format" not in keys
