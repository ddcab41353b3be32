"""What is said of a claim, and how strong the evidence for it is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...api.result import Result
from ...formats.certificate import Json

# Weakest first: a claim with parts gets the first of these that any part has.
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
    """The evidence does not show what it was meant to. That proves nothing either way."""


def require(holds: object, fact: str) -> None:
    if not holds:
        raise Unconfirmed(f"it could not be shown that {fact}")


class Ruling(NamedTuple):
    strength: str
    evidence: str


@dataclass(frozen=True, slots=True)
class Part:
    """One statement. `certificates` holds its checked results, by file name."""

    statement: str
    strength: str
    evidence: str
    certificates: Mapping[str, Result]

    @property
    def verdict(self) -> str:
        words = STRENGTHS[self.strength]
        return f"{words[0].upper()}{words[1:]}. {self.evidence}"


@dataclass(frozen=True, slots=True, repr=False)
class Verdict:
    """A claim is as strong as its weakest part."""

    claim: str
    parts: tuple[Part, ...]

    @property
    def strength(self) -> str:
        return min((part.strength for part in self.parts), key=list(STRENGTHS).index)

    @property
    def verdict(self) -> str:
        if len(self.parts) == 1:
            return self.parts[0].verdict
        return " ".join(
            f"({number}) {part.statement} {part.verdict}"
            for number, part in enumerate(self.parts, 1)
        )

    @property
    def certificates(self) -> dict[str, Result]:
        return certificates_of(self.parts)

    def to_dict(self) -> Json:
        """The claim's entry in what `--json` prints."""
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
        }

    def __repr__(self) -> str:
        return f"<Verdict on {self.claim}: {self.strength}>"


def certificates_of(judged: Iterable[Part | Verdict]) -> dict[str, Result]:
    return {name: result for each in judged for name, result in each.certificates.items()}
