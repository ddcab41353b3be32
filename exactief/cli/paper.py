"""`exactief paper`"""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from string import ascii_lowercase
from textwrap import fill
from typing import TYPE_CHECKING

from ..formats.writing import dump_json
from .output import ANSWERED, UNDECIDED

if TYPE_CHECKING:
    from ..claims.paper.verdict import Verdict

EXAMPLE = "exactief paper theorem-5.5 --write proofs"

_SOURCE = (
    'These verdicts concern the EC 2021 text of "On Interim Envy-Free Allocation Lotteries", by '
    "Caragiannis, Kanellopoulos and Kyropoulou. That text omits several proofs, and we have not "
    "read any later version. This command does not run our Coq proofs."
)
# A space beside an operator, or in a row of values: no place to break a line.
_IN_FORMULA = r" (?=[-+=<>≤≥→] )|(?<= [-+=<>≤≥→]) |(?<=,) (?=[^\[\]]*\])"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "claims", nargs="*", metavar="CLAIM", help="such as lemma-3.3 or 5.5; by default all"
    )
    parser.add_argument("--write", metavar="FOLDER", help="write the certificates")
    parser.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    parser.add_argument("--quiet", "-q", action="store_true", help="print one line for each claim")
    parser.add_argument("--no-guide", action="store_true", help="use no floats (the default)")


def run(args: Namespace) -> int:
    from ..claims.paper.review import review
    from ..claims.paper.verdict import STRENGTHS, UNCONFIRMED

    verdicts: list[Verdict] = []
    for verdict in review(args.claims, args.write):
        verdicts.append(verdict)
        if args.json:
            continue
        if len(verdicts) == 1 and not args.quiet:
            print(_paragraph(_SOURCE, "", ""))
        strengths = [STRENGTHS[part.strength] for part in verdict.parts]
        heading = f"{verdict.claim}: {strengths[0]}"
        if len(set(strengths)) > 1:
            lettered = (f"({letter}) {words}" for letter, words in zip(ascii_lowercase, strengths))
            heading = f"{verdict.claim}: {'; '.join(lettered)}"
        print(heading if args.quiet else f"\n{heading}\n{_details(verdict)}", flush=True)
    if args.json:
        print(dump_json([verdict.to_dict() for verdict in verdicts]), end="")
    return UNDECIDED if any(v.strength == UNCONFIRMED for v in verdicts) else ANSWERED


def _details(verdict: Verdict) -> str:
    lines = []
    for letter, part in zip(ascii_lowercase, verdict.parts):
        label = f"  Claim ({letter}): " if verdict.parts[1:] else "  Claim: "
        lines.append(_paragraph(part.statement, label, "  "))
        lines.append(
            _paragraph(part.verdict if verdict.parts[1:] else part.evidence, *["    "] * 2)
        )
    if verdict.certificates:
        lines.append(_paragraph(", ".join(verdict.certificates), "  Certificates: ", "    "))
    if verdict.coq:
        lines.append(_paragraph(", ".join(verdict.coq), "  Coq theorems (not run here): ", "    "))
    return "\n".join(lines)


def _paragraph(text: str, first: str, later: str) -> str:
    glued = re.sub(_IN_FORMULA, "\0", text)
    lines = fill(glued, 100, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
    return lines.replace("\0", " ")
