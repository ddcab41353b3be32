"""`exactief fuzz`"""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from itertools import count
from typing import TYPE_CHECKING, Any

from ..errors import BadInput
from ..formats.terminal import printable
from ..formats.writing import check_target, dump_json, write_file
from .output import ANSWERED, NO, UNDECIDED, add_output_options, tell
from .status import StatusLine
from .workers import add_worker_options

if TYPE_CHECKING:
    from ..claims.fuzzing.conjecture import Conjecture
    from ..claims.fuzzing.finding import Finding
    from ..claims.fuzzing.hunting import Hunted

EXAMPLE = "exactief fuzz lemma-3.4 my.py:claim --examples 500"

# In order of precedence, when claims fare differently.
_CODES = {"refuted": NO, "undecided": UNDECIDED, "survived": ANSWERED, "holds": ANSWERED}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "claims",
        nargs="*",
        metavar="CLAIM",
        help="an id, FILE.py:NAME or FILE.py; by default all the paper's",
    )
    add("--list", action="store_true", help="list the built-in claims")
    add(
        "--examples",
        type=_count_or_unlimited,
        metavar="N|unlimited",
        help="cases for each claim (default 1000), or as many as --time-limit allows",
    )
    add("--guide", action="store_true", help="let floating point advise the built-in claims")
    add("--no-guide", dest="guide", action="store_false", help="use no floats (the default)")
    add("--time-limit", metavar="SECONDS", help="stop after this long, for all claims together")
    add_search_options(parser, "a counterexample")


def add_search_options(parser: ArgumentParser, what_is_written: str) -> None:
    """Add the options that `fuzz` and `hunt` share."""
    add = parser.add_argument
    add(
        "--seed",
        type=int,
        default=0,
        metavar="S",
        help="the same seed repeats a run of the same code",
    )
    add("--exhaustive", action="store_true", help="try every case, the smallest first")
    add(
        "--resume", metavar="FILE", help="keep the progress of --exhaustive here, and go on from it"
    )
    add_worker_options(parser)
    add(
        "--output",
        "-o",
        metavar="FILE|FOLDER",
        help=f"where to write {what_is_written}; a folder must exist",
    )
    add_output_options(parser, certificate=False)


def _count_or_unlimited(text: str) -> int | str:
    """Return the value of --examples, which is a whole number or the word "unlimited"."""
    if text == "unlimited":
        return text
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is neither a whole number nor 'unlimited'") from None


def run(args: Namespace) -> int:
    from ..api.arguments import start_clock
    from ..claims.fuzzing.builtin import BUILT_IN, FALSE, OF_THE_PAPER
    from ..claims.fuzzing.loading import find_claims
    from ..claims.fuzzing.running import EXAMPLES, UNLIMITED, check_options, fuzz
    from ..claims.fuzzing.whole_range import whole_range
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
    sources = [*(claim.source for claim in claims), *([args.resume] if args.resume else [])]
    check_file_or_folder(args.output, len(claims), sources)
    examples = EXAMPLES if args.examples is None else args.examples
    check_options(examples, args.time_limit is not None, args.exhaustive, args.resume is not None)
    if args.resume is not None and len(claims) > 1:
        raise BadInput("--resume keeps the progress of one claim, so name just one")
    for claim in claims if args.exhaustive else ():
        whole_range(claim)  # A claim that cannot end is refused before any other is run.
    reports = []
    for position, claim in enumerate(claims):
        seconds = budget.left()
        if examples == UNLIMITED and seconds is not None:
            seconds /= len(claims) - position
        total = examples if isinstance(examples, int) else None
        if args.exhaustive:
            total = announce_range(claim, args.quiet)
        with StatusLine(args.quiet) as line:

            def show(cases: int, met: int, name: str = claim.name, total: Any = total) -> None:
                of_all = "" if total is None else f" of {total:,}"
                line.show(f"{name}: {cases:,}{of_all} cases, {met:,} met the premise")

            finding = fuzz(
                claim,
                examples=examples,
                seed=args.seed,
                guide=args.guide,
                time_limit=seconds,
                progress=show,
                exhaustive=args.exhaustive,
                resume=args.resume,
                workers=args.workers,
                scheduler=args.scheduler,
            )
        if not args.json:
            print(finding, flush=True)
        files = []
        if finding.status == "refuted":
            files = save_certificates(
                finding, f"counterexample-{finding.claim}", args.output, sources
            )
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


def announce_range(claim: Conjecture, quiet: bool) -> int | None:
    """Say which cases an exhaustive run will try, and return their number if it is known."""
    from ..claims.fuzzing.whole_range import describe_range, whole_range

    cases = whole_range(claim)
    if not quiet:
        tell(printable(f"{claim.name}: {describe_range(cases)}") + "\n")
    return cases.cases


def check_file_or_folder(output: str | None, claims: int, sources: list[str]) -> None:
    """Raise `BadInput` unless -o can take the certificates of this many claims."""
    if output is None or os.path.isdir(output):
        return
    if output == "-":
        raise BadInput("-o needs a file or a folder here; --json prints the certificates")
    if claims > 1:
        raise BadInput(
            f"there are several claims, so -o must name an existing folder, and not {output}"
        )
    check_target(output, sources)


def save_certificates(
    finding: Finding | Hunted, name: str, output: str | None, sources: list[str]
) -> list[str]:
    """Write a file for each certificate of a counterexample or a record, and return their names.

    The files are called after `name`, unless `-o` names the first. Only that file is ever replaced.
    """
    documents = [dump_json(result.certificate) for result in finding.certificates]
    named = output is not None and not os.path.isdir(output)
    default = f"{re.sub(r'[^A-Za-z0-9_.-]', '_', name)}.json"
    first = str(output) if named else os.path.join(output or "", default)
    stem, suffix = os.path.splitext(first)
    names = (first if number == 1 else f"{stem}-{number}{suffix}" for number in count(1))
    files: list[str] = []
    for document in documents or [finding.to_json()]:
        if named and files and not os.path.isfile(first):  # a pipe or a device has no neighbours
            break
        file = next(each for each in names if (named and not files) or not os.path.lexists(each))
        write_file(file, document, sources)
        files.append(file)
    return files
