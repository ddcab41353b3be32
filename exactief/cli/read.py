"""`exactief read`"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..formats.describe.reading import describe_layout
from ..formats.reading import holds_certificate, read_json
from ..formats.reading.printing import clean_csv
from ..formats.writing import write_file
from ..model.names import printable
from .output import ANSWERED, check_output, complain, tell
from .reading import add_reading_options, load_table, reading_inputs

EXAMPLE = "exactief read wishes.csv --ranks yes"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="FILE", help="a table of values, places or wishes, or -")
    add("--output", "-o", metavar="FILE", default="-", help="by default, standard output")
    add("--quiet", "-q", action="store_true", help="print no notes, only warnings")
    add_reading_options(parser)


def run(args: Namespace) -> int:
    inputs = reading_inputs(args, args.instance)
    check_output(args, inputs)
    loaded = load_table(args, args.instance)
    if not args.quiet:
        tell("".join(f"{line}\n" for line in describe_layout(loaded)))
    for warning in loaded.warnings:
        complain(f"warning: {warning}", ANSWERED)
    if loaded.instance.wanted_only:
        complain("warning: a table cannot say --wanted-only, so give that option again", ANSWERED)
    if _states_rules(args.instance):
        complain(
            "warning: a table cannot hold a certificate's rules, so give --rules or the column min "
            "of --items again",
            ANSWERED,
        )
    text = clean_csv(loaded.instance)
    if args.output != "-":
        write_file(args.output, text, inputs)
    elif sys.stdout.isatty():
        # CSV holds names as they are, and a terminal would obey their control characters.
        print("\n".join(map(printable, text.removeprefix("\ufeff").split("\n"))), end="")
    elif hasattr(sys.stdout, "buffer"):
        write_file("-", text.removeprefix("\ufeff"))
    else:
        print(text.removeprefix("\ufeff"), end="")
    return ANSWERED


def _states_rules(path: str) -> bool:
    """Return whether the file is a certificate with stated rules, which include any minima."""
    claim = read_json(path).get("claim") if holds_certificate(path) else None
    return isinstance(claim, dict) and "rules" in claim
