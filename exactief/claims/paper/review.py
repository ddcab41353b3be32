"""`paper`: judge the claims asked for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from ...api.result import Result
from ...errors import BadInput, LimitReached
from ...formats.writing import Path
from ..interrupts import noting_interrupts
from .catalogue import CLAIMS, Judge
from .evidence import Evidence
from .folder import make_folder, write_folder
from .verdict import UNCONFIRMED, Part, Unconfirmed, Verdict, certificates_of


def paper(*claims: str, write: Path | None = None) -> list[Verdict]:
    """A verdict on each of these claims of the paper's EC 2021 text, or on all of them.

    With `write`, their certificates go to that folder; and an index too, if all were judged.

    >>> paper("lemma-3.3", "theorem-5.5")
    [<Verdict on lemma-3.3: certificate>, <Verdict on theorem-5.5: false-unless-p-np>]
    """
    return list(review(claims, write))


def review(claims: Sequence[str], folder: Path | None) -> Iterator[Verdict]:
    """Each verdict as it is reached. The files are written after the last."""
    chosen = list(dict.fromkeys(map(_identify, claims))) or list(CLAIMS)
    if folder is not None:
        make_folder(folder)
    verdicts: list[Verdict] = []
    for claim in chosen:
        known = certificates_of(verdicts)
        parts = tuple(judge_part(*part, known) for part in CLAIMS[claim].items())
        verdicts.append(Verdict(claim, parts))
        yield verdicts[-1]
    if folder is not None:
        write_folder(folder, sorted(verdicts, key=_position), index=len(chosen) == len(CLAIMS))


def _identify(name: object) -> str:
    """`theorem-5.5`, `Theorem 5.5` or `5.5`."""
    wanted = re.sub(r"[\s_]+", "-", name.strip().lower()) if isinstance(name, str) else None
    for claim in CLAIMS:
        if wanted in (claim, claim.partition("-")[2]):
            return claim
    raise BadInput(f"unknown claim {name!r:.80}; the known ones are {', '.join(CLAIMS)}")


def _position(verdict: Verdict) -> int:
    return list(CLAIMS).index(verdict.claim)


def judge_part(statement: str, judge: Judge, known: Mapping[str, Result] | None = None) -> Part:
    evidence = Evidence(known)
    with noting_interrupts() as interrupted:
        try:
            strength, reason = judge(evidence)
        except (Unconfirmed, LimitReached) as fault:
            text = str(fault).rstrip(".")
            strength, reason = UNCONFIRMED, f"{text[:1].upper()}{text[1:]}."
    if interrupted.is_set():  # a solver that is cut short returns bounds, and raises nothing
        raise KeyboardInterrupt
    return Part(statement, strength, reason, evidence.files)
