"""The `paper` function, which judges claims and writes their certificates to a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence

from ...api.result import Result
from ...errors import BadInput, LimitReached
from ...formats.reading import source_name
from ...formats.writing import Path, check_target, write_file
from ..interrupts import noting_interrupts
from .catalogue import CLAIMS, Judge
from .evidence import Evidence
from .index import INDEX, index_of
from .verdict import UNCONFIRMED, Part, Unconfirmed, Verdict, certificates_of


def paper(*claims: str, write: Path | None = None) -> list[Verdict]:
    """Return a verdict on each named claim of the paper's EC 2021 text, or on every claim.

    If `write` names a folder, the certificates are written there, along with an index if every
    claim was judged.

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
        _make_folder(folder)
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


def _make_folder(folder: Path) -> None:
    """Create the folder if it is missing, or raise `BadInput` if it cannot take certificates."""
    if not isinstance(folder, str | os.PathLike) or folder in ("", "-"):
        raise BadInput(f"the certificates need a folder to go in, not {folder!r}")
    name = source_name(folder)
    try:
        os.makedirs(folder, exist_ok=True)
    except FileExistsError:
        raise BadInput(f"{name} is not a folder, and is not overwritten") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"the folder {name} cannot be made: {cause}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise BadInput(f"the folder {name} cannot be written: Permission denied")


def _write_folder(folder: Path, verdicts: Sequence[Verdict], *, index: bool) -> None:
    """Write the verdicts' certificates to the folder, and their index too if `index` is true.

    No other file in the folder is touched.
    """
    results = certificates_of(verdicts)
    names = [*results, INDEX] if index else list(results)
    for name in names:
        path = os.path.join(folder, name)
        # Writing through a link would replace a file that is not ours.
        if os.path.islink(path) or (os.path.exists(path) and not os.path.isfile(path)):
            raise BadInput(f"{source_name(path)} is not a plain file, and is not overwritten")
        check_target(path)
    for name, result in results.items():
        result.save(os.path.join(folder, name))
    if index:
        write_file(os.path.join(folder, INDEX), index_of(verdicts))
