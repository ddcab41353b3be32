"""The `paper` function, which judges claims and writes their certificates to a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence

from ...api.result import Result
from ...errors import BadInput, LimitReached
from ...formats.writing import Path, check_plain_target, make_folder, write_file
from ..interrupts import noting_interrupts
from .catalogue import CLAIMS, Judge
from .evidence import Evidence
from .index import INDEX, index_of
from .verdict import UNCONFIRMED, Part, Unconfirmed, Verdict, certificates_of


def paper(*claims: str, write: Path | None = None) -> list[Verdict]:
    """Judge statements of "On Interim Envy-Free Allocation Lotteries", in its EC 2021 text.

    Args:
        claims: The names of the statements, such as "lemma-3.3" or "5.5". Without any, all are
            judged.
        write: A folder to write the certificates to. It gets an index too if every claim is judged.

    Returns:
        A list with a verdict for each claim. A verdict has the `claim`, its `strength`, the
        `verdict` in words, its `parts`, its checked `certificates` by file name, and the names of
        its `coq` theorems.

    Raises:
        BadInput: A claim is unknown, or the folder cannot be written.

    >>> paper("lemma-3.3", "theorem-5.5")
    [<Verdict on lemma-3.3: certificate>, <Verdict on theorem-5.5: false-unless-p-np>]
    """
    return list(review(claims, write))


def review(claims: Sequence[str], folder: Path | None) -> Iterator[Verdict]:
    """Yield a verdict on each named claim, or on every claim if none is named.

    If a `folder` is given, the certificates are written there after the last verdict.
    """
    chosen = list(dict.fromkeys(map(_identify, claims))) or list(CLAIMS)
    if folder is not None:
        make_folder(folder, "the certificates")
    verdicts: list[Verdict] = []
    for claim in chosen:
        known = certificates_of(verdicts)
        parts = tuple(judge_part(*part, known) for part in CLAIMS[claim].items())
        verdicts.append(Verdict(claim, parts))
        yield verdicts[-1]
    if folder is not None:
        _write_folder(folder, sorted(verdicts, key=_position), index=len(chosen) == len(CLAIMS))


def _identify(name: object) -> str:
    """Return the id of the claim that `name` spells as `theorem-5.5`, `Theorem 5.5` or `5.5`."""
    wanted = re.sub(r"[\s_]+", "-", name.strip().lower()) if isinstance(name, str) else None
    for claim in CLAIMS:
        if wanted in (claim, claim.partition("-")[2]):
            return claim
    raise BadInput(f"unknown claim {name!r:.80}; the known ones are {', '.join(CLAIMS)}")


def _position(verdict: Verdict) -> int:
    """Return the position of the verdict's claim in the paper's order."""
    return list(CLAIMS).index(verdict.claim)


def judge_part(statement: str, judge: Judge, known: Mapping[str, Result] | None = None) -> Part:
    """Run the judge of one statement, and return the judged part with its certificates.

    Results in `known` are used again. If the evidence falls short or a limit is reached, the part
    is unconfirmed.
    """
    evidence = Evidence(known)
    with noting_interrupts() as interrupted:
        try:
            strength, reason = judge(evidence)
        except (Unconfirmed, LimitReached) as fault:
            text = str(fault).rstrip(".")
            strength, reason = UNCONFIRMED, f"{text[:1].upper()}{text[1:]}."
    if interrupted.is_set():  # A solver that is cut short returns bounds, and raises nothing.
        raise KeyboardInterrupt
    return Part(statement, strength, reason, evidence.files)


def _write_folder(folder: Path, verdicts: Sequence[Verdict], *, index: bool) -> None:
    """Write the verdicts' certificates to the folder, and their index too if `index` is true.

    No other file in the folder is touched.
    """
    results = certificates_of(verdicts)
    names = [*results, INDEX] if index else list(results)
    for name in names:
        check_plain_target(os.path.join(folder, name))
    for name, result in results.items():
        result.save(os.path.join(folder, name))
    if index:
        write_file(os.path.join(folder, INDEX), index_of(verdicts))
