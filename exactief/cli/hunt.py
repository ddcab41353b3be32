"""`exactief hunt`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from ..formats.terminal import printable
from ..formats.writing import dump_json
from .fuzz import add_search_options, announce_range, check_file_or_folder, save_certificates
from .output import ANSWERED, UNDECIDED
from .status import StatusLine

EXAMPLE = "exactief hunt my.py:price --time-limit 60"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("measure", metavar="FILE.py:NAME", help="a function decorated with @measure(...)")
    add("--time-limit", metavar="SECONDS", help="search this long (default 60, unless exhaustive)")
    add_search_options(parser, "the record's certificates")


def run(args: Namespace) -> int:
    from ..claims.fuzzing.hunting import hunt, show_value
    from ..claims.fuzzing.loading import find_one

    measure = find_one(args.measure, measures=True)
    kept = [measure.source, *([args.resume] if args.resume else [])]
    check_file_or_folder(args.output, 1, kept)
    if args.exhaustive:
        announce_range(measure, args.quiet)
    with StatusLine(args.quiet) as line:

        def show(cases: int, record: Any) -> None:
            if line.is_due():
                best = "no record yet" if record is None else f"the record is {show_value(record)}"
                line.show(f"{measure.name}: {best}, after {cases:,} cases")

        hunted = hunt(
            measure,
            exhaustive=args.exhaustive,
            time_limit=args.time_limit,
            seed=args.seed,
            progress=show,
            resume=args.resume,
            workers=args.workers,
            scheduler=args.scheduler,
        )
    if not args.json:
        print(hunted, flush=True)
    files = []
    if hunted.case is not None:
        files = save_certificates(hunted, f"record-{hunted.measure}", args.output, kept)
    if args.json:
        print(dump_json({"problem": "hunt", **hunted.summary(), "files": files}), end="")
    else:
        print("".join(f"Wrote {printable(file)}\n" for file in files), end="")
    return UNDECIDED if hunted.status == "undecided" else ANSWERED
