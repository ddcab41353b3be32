"""`exactief fuzz`"""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, Namespace
from itertools import count
from typing import TYPE_CHECKING

from ..errors import BadInput
from ..formats.terminal import printable
from ..formats.writing import check_target, dump_json, write_file
from .output import ANSWERED, NO, UNDECIDED, add_output_options
from .status import StatusLine

if TYPE_CHECKING:
    from ..claims.fuzzing.finding import Finding

EXAMPLE = "exactief fuzz lemma-3.4 my.py:claim --examples 500"

# In order of precedence, when claims fare differently.
_CODES = {"refuted": NO, "undecided": UNDECIDED, "survived": ANSWERED}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "claims",
        nargs="*",
        metavar="CLAIM",
        help="an id, FILE.py:NAME or FILE.py; by default all the paper's",
    )
    add("--list", action="store_true", help="list the built-in claims")
    add("--examples", type=int, metavar="N", help="cases for each claim (default 1000)")
    add("--seed", type=int, default=0, metavar="S", help="repeats a run of the same code")
    add("--guide", action="store_true", help="let floating point advise the built-in claims")
    add("--no-guide", dest="guide", action="store_false", help="use no floats (the default)")
    add("--time-limit", metavar="SECONDS", help="stop after this long, for all claims together")
    add("--output", "-o", metavar="FILE|FOLDER", help="where to write a counterexample")
    add_output_options(parser, certificate=False)


def run(args: Namespace) -> int:
    from ..api.arguments import start_clock
    from ..claims.fuzzing.builtin import BUILT_IN, FALSE, OF_THE_PAPER
    from ..claims.fuzzing.loading import find_claims
    from ..claims.fuzzing.running import EXAMPLES, fuzz
    from ..claims.interrupts import INTERRUPTED

    if args.list:
        listing = {
            name: f"False: {claim.statement}" if name in FALSE else claim.statement
            for name, claim in BUILT_IN.items()
        }
        lines = "".join(f"{name:<25} {statement}\n" for name, statement in listing.items())
        print(dump_json(listing) if args.json else lines, end="")
        return ANSWERED
    budget = start_clock(args.time_limit)
    claims = [claim for text in args.claims or OF_THE_PAPER for claim in find_claims(text)]
    sources = [claim.source for claim in claims]
    _check_output(args.output, len(claims), sources)
    examples = EXAMPLES if args.examples is None else args.examples
    reports = []
    for claim in claims:
        with StatusLine(args.quiet) as line:

            def show(cases: int, met: int, name: str = claim.name) -> None:
                line.show(f"{name}: {cases:,} of {examples:,} cases, {met:,} met the premise")

            finding = fuzz(
                claim,
                examples=examples,
                seed=args.seed,
                guide=args.guide,
                time_limit=budget.left(),
                progress=show,
            )
        if not args.json:
            print(finding, flush=True)
        files = _save(finding, args.output, sources)
        if not args.json:
            for file in files:
                print(printable(f"Wrote {file}"))
        reports.append(finding.summary() | {"files": files})
        if INTERRUPTED in (finding.reason or ""):
            break
    status = next(status for status in _CODES if any(r["status"] == status for r in reports))
    if args.json:
        print(dump_json({"problem": "fuzz", "status": status, "claims": reports}), end="")
    return _CODES[status]


def _check_output(output: str | None, claims: int, sources: list[str]) -> None:
    if output is None or os.path.isdir(output):
        return
    if output == "-":
        raise BadInput("-o needs a file or a folder here; --json prints the certificates")
    if claims > 1:
        raise BadInput(f"with several claims -o must be a folder that exists, and {output} is not")
    check_target(output, sources)


def _save(finding: Finding, output: str | None, sources: list[str]) -> list[str]:
    """Write a file for each certificate of a refutation, and return the files' names.

    Only a file that `-o` itself names is ever replaced.
    """
    if finding.status != "refuted":
        return []
    documents = [dump_json(result.certificate) for result in finding.certificates]
    named = output is not None and not os.path.isdir(output)
    default = f"counterexample-{re.sub(r'[^A-Za-z0-9_.-]', '_', finding.claim)}.json"
    first = str(output) if named else os.path.join(output or "", default)
    stem, suffix = os.path.splitext(first)
    names = (first if number == 1 else f"{stem}-{number}{suffix}" for number in count(1))
    files: list[str] = []
    for document in documents or [finding.to_json()]:
        if named and files and not os.path.isfile(first):  # a pipe or a device has no neighbours
            break
        file = next(name for name in names if (named and not files) or not os.path.lexists(name))
        write_file(file, document, sources)
        files.append(file)
    return files
