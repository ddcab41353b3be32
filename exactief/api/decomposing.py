"""`decompose`: a doubly stochastic matrix as a mix of permutations."""

from __future__ import annotations

from os import PathLike

from ..budget import Budget
from ..errors import BadInput
from ..formats.reading import holds_certificate, read_json, read_matrix, source_name
from ..model.instance import Instance
from ..problems.certificate import decode_instance, decode_lottery
from ..problems.decompose import decompose_lottery, decompose_matrix
from .arguments import require_flags, start_clock
from .checking import check
from .result import Result, certified


def decompose(
    matrix: object, *, centrosymmetric: bool = False, time_limit: object = None
) -> Result:
    """Birkhoff's decomposition of a doubly stochastic matrix, or with `centrosymmetric` Cruse's.

    Given a certificate or a `Result` with a lottery over matchings, this checks it and decomposes
    the lottery's pair matrix. Raises `LimitReached` at the time limit.

    >>> decompose([[0.1, 0.9], [0.9, 0.1]])["terms"]
    [{'weight': '9/10', 'permutation': [1, 0]}, {'weight': '1/10', 'permutation': [0, 1]}]
    """
    budget = start_clock(time_limit)
    require_flags(centrosymmetric=centrosymmetric)
    if holds_certificate(matrix):
        return decompose_certificate(matrix, centrosymmetric, budget)
    return decompose_table(read_matrix(matrix), source_name(matrix), centrosymmetric, budget)


def decompose_table(matrix: Instance, name: str, centrosymmetric: bool, budget: Budget) -> Result:
    try:
        return certified(decompose_matrix(matrix, centrosymmetric, budget))
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


def decompose_certificate(source: object, centrosymmetric: bool, budget: Budget) -> Result:
    stored = source if isinstance(source, str | PathLike) else read_json(source)
    certificate = check(stored, time_limit=budget.left()).certificate
    try:
        if not certificate["claim"].get("lottery"):
            raise BadInput("this certificate holds no lottery, so it has no pair matrix")
        instance = decode_instance(certificate["instance"])
        lottery = decode_lottery(instance, certificate["claim"]["lottery"])
        return certified(decompose_lottery(instance, lottery, centrosymmetric, budget))
    except BadInput as error:
        raise BadInput(f"{source_name(source)}: {error}") from None
