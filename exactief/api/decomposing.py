"""`decompose`: a doubly stochastic matrix as a mix of permutations."""

from __future__ import annotations

from os import PathLike
from typing import cast

from ..budget import Budget
from ..errors import BadInput
from ..formats.reading import ReadOptions, holds_certificate, read_json, read_matrix, source_name
from ..model.instance import Instance
from ..problems.decompose import decompose_lottery, decompose_matrix
from .arguments import InstanceLike, require_flags, start_clock
from .checking import check
from .result import DecomposeResult, certified, lottery_of


def decompose(
    matrix: InstanceLike,
    *,
    centrosymmetric: bool = False,
    time_limit: object = None,
    snap: bool = False,
) -> DecomposeResult:
    """Return a doubly stochastic matrix as a mix of permutation matrices.

    Args:
        matrix: The matrix, as a path or a table. Whole numbers with equal line sums are divided by
            that sum. A certificate or a `Result` with a lottery over matchings stands for that
            lottery's pair matrix.
        centrosymmetric: Whether to use only permutations that a half turn leaves unchanged, as in
            Cruse's theorem. Otherwise the decomposition is Birkhoff's.
        time_limit: The most seconds to spend, or None for no limit.
        snap: Whether to move rounded entries to nearby exact ones first.

    Returns:
        A `DecomposeResult` that the checker has accepted. Its `status` is "decomposed", or
        "impossible" if there is no mix of centro-symmetric permutations.

    Raises:
        BadInput: The matrix cannot be read, or lacks the line sums or the symmetry.
        Rejected: A certificate that was given does not prove its claim.
        LimitReached: The time limit was reached, or the matrix is too large.

    >>> decompose([[0.1, 0.9], [0.9, 0.1]])["terms"]
    [{'weight': '9/10', 'permutation': [1, 0]}, {'weight': '1/10', 'permutation': [0, 1]}]
    """
    budget = start_clock(time_limit)
    require_flags(centrosymmetric=centrosymmetric, snap=snap)
    if holds_certificate(matrix):
        return decompose_certificate(matrix, centrosymmetric, snap, budget)
    table = read_matrix(matrix, ReadOptions(snap=snap))
    return decompose_table(table, source_name(matrix), centrosymmetric, snap, budget)


def decompose_table(
    matrix: Instance, name: str, centrosymmetric: bool, snap: bool, budget: Budget
) -> DecomposeResult:
    """Return the checked decomposition of a matrix that was read from the source called `name`."""
    try:
        if matrix.signed:
            raise BadInput("a matrix with a negative entry is no mix of permutations")
        answer = decompose_matrix(matrix, centrosymmetric, snap, budget)
        return cast(DecomposeResult, certified(answer, budget=budget))
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


def decompose_certificate(
    source: object, centrosymmetric: bool, snap: bool, budget: Budget
) -> DecomposeResult:
    """Check the certificate, and return the checked decomposition of its lottery's pair matrix."""
    if snap:
        raise BadInput(f"{source_name(source)} is a certificate, which is exact: leave out --snap")
    stored = source if isinstance(source, str | PathLike) else read_json(source)
    held = lottery_of(check(stored, time_limit=budget.left()))
    try:
        if held is None:
            raise BadInput("this certificate holds no lottery, so it has no pair matrix")
        answer = decompose_lottery(*held, centrosymmetric, budget)
        return cast(DecomposeResult, certified(answer, budget=budget))
    except BadInput as error:
        raise BadInput(f"{source_name(source)}: {error}") from None
