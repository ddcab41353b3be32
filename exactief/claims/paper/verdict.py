"""Verdicts on the paper's claims, and the strengths that their evidence can have."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...api.result import Result
from ...formats.certificate import Json
from .theorems import THEOREMS

# The strengths run from weakest to strongest. A claim gets the weakest strength of its parts.
STRENGTHS = {
    "unconfirmed": "not confirmed",
    "refuted": "refuted as worded",
    "false-unless-p-np": "false unless P = NP",
    "algorithm-refuted": "algorithm refuted",
    "proof-fails": "proof fails",
    "open": "still open",
    "survived": "survived random cases",
    "sizes": "certified for the sizes listed",
    "argument": "proved by argument",
    "symbolic": "proved symbolically",
    "certificate": "proved by certificate",
}
(
    UNCONFIRMED,
    REFUTED,
    FALSE_UNLESS_P_NP,
    ALGORITHM_REFUTED,
    PROOF_FAILS,
    OPEN,
    SURVIVED,
    SIZES,
    ARGUMENT,
    SYMBOLIC,
    CERTIFICATE,
) = STRENGTHS


class Unconfirmed(Exception):
    """The evidence does not show what it was meant to, so the claim is neither
    proved nor refuted.
    """


def require(holds: object, fact: str) -> None:
    """Raise `Unconfirmed`, saying that `fact` could not be shown, unless `holds` is true."""
    if not holds:
        raise Unconfirmed(f"it could not be shown that {fact}")


class Ruling(NamedTuple):
    """What a judge concludes about a statement: a key of `STRENGTHS`, and the evidence in words."""

    strength: str
    evidence: str


@dataclass(frozen=True, slots=True)
class Part:
    """One judged statement of a claim. `certificates` holds its checked results, by file name."""

    statement: str
    strength: str
    evidence: str
    certificates: Mapping[str, Result]

    @property
    def verdict(self) -> str:
        """Return the part's strength in words, followed by its evidence."""
        words = STRENGTHS[self.strength]
        return f"{words[0].upper()}{words[1:]}. {self.evidence}"


@dataclass(frozen=True, slots=True, repr=False)
class Verdict:
    """The judged parts of one claim of the paper. A claim is as strong as its weakest part."""

    claim: str
    parts: tuple[Part, ...]

    @property
    def strength(self) -> str:
        """Return the strength of the claim's weakest part."""
        return min((part.strength for part in self.parts), key=list(STRENGTHS).index)

    @property
    def verdict(self) -> str:
        """Return the verdicts of all parts as one text, numbered if there are several parts."""
        if len(self.parts) == 1:
            return self.parts[0].verdict
        return " ".join(
            f"({number}) {part.statement} {part.verdict}"
            for number, part in enumerate(self.parts, 1)
        )

    @property
    def certificates(self) -> dict[str, Result]:
        """Return the checked results of all parts, by file name."""
        return certificates_of(self.parts)

    @property
    def coq(self) -> tuple[str, ...]:
        """Return the names of the Coq theorems on the claim, as `Module.theorem`.

        Coq was not run for this verdict, so the names have no bearing on its `strength`.
        """
        return THEOREMS.get(self.claim, ())

    def to_dict(self) -> Json:
        """Return the claim's entry in the JSON that `exactief paper --json` prints."""
        parts = [
            {
                "statement": part.statement,
                "strength": part.strength,
                "verdict": part.verdict,
                "certificates": list(part.certificates),
            }
            for part in self.parts
        ]
        return {
            "claim": self.claim,
            "strength": self.strength,
            "verdict": self.verdict,
            "certificates": list(self.certificates),
            "parts": parts,
            "coq": list(self.coq),
        }

    def __repr__(self) -> str:
        return f"<Verdict on {self.claim}: {self.strength}>"


def certificates_of(judged: Iterable[Part | Verdict]) -> dict[str, Result]:
    """Return the checked results of all these parts or verdicts, by file name."""
    return {name: result for each in judged for name, result in each.certificates.items()}
