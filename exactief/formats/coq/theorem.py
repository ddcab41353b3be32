"""The parts of an exported theorem, which `document.py` joins into one file."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import format_rational


class Conjunct(NamedTuple):
    """One conjunct of the theorem: in words, in Coq, and the checker's rule that proves it.

    Each `_` that is left open in the `rule` is an equation that Coq proves by computing.
    """

    words: str
    statement: str
    rule: str


class Theory(NamedTuple):
    """The names of the Coq files that define a theorem's terms, and of those that prove it.

    Each file needs only the files before it.
    """

    definitions: tuple[str, ...]
    checker: tuple[str, ...]


ASSIGNMENTS = Theory(
    ("Definitions",), ("Expectations", "Sums", "Fairness", "Search", "Bounds", "Checker")
)
RULED = Theory((*ASSIGNMENTS.definitions, "Rules"), (*ASSIGNMENTS.checker, "Rationals", "Ruled"))
BUNDLES = Theory(("Bundles",), ("Rationals", "Paid"))
MATRICES = Theory(("Matrices",), ("Rationals", "Mixes"))


class Theorem(NamedTuple):
    """All that is particular to one exported file."""

    theory: Theory
    data: Sequence[str]
    """These Coq definitions hold the numbers that the theorem is about."""
    conjuncts: Sequence[Conjunct]
    scope: str = ""
    """This sentence says which lotteries the theorem is about."""
    evidence: str = ""
    """These Coq definitions hold numbers that only the proof uses."""
    microseconds: int = 0
    """Coq's computation takes roughly this long."""


def fairness_words(epsilon: Fraction) -> str:
    """Return "iEF", followed by the tolerated ε unless that is 0."""
    return f"iEF up to epsilon = {format_rational(epsilon)}" if epsilon else "iEF"
