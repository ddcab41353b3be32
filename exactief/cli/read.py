"""`exactief read`"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..formats.describe.reading import describe_layout
from ..formats.spreadsheet import instance_csv
from ..formats.writing import write_file
from ..model.names import printable
from .output import ANSWERED, add_destination_option, check_output, complain, tell
from .reading import add_reading_options, load_table, reading_inputs

EXAMPLE = "exactief read wishes.csv --ranks yes"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="FILE", help="a table of values, places or wishes, or -")
    add_destination_option(parser)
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
    text = instance_csv(loaded.instance)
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
