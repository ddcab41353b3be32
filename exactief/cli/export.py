"""`exactief export`"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..api.sharing import FORMATS, export
from ..formats.terminal import printable
from .output import ANSWERED, add_checking_option, add_destination_option

EXAMPLE = "exactief export proof.json --format vipr -o proof.vipr"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("certificate", metavar="CERTIFICATE", help="a certificate, or -")
    add(
        "--format",
        required=True,
        choices=FORMATS,
        help="the LP (mps), the LP with its proof (vipr), a theorem with its proof (coq), "
        "the tables (latex) or the lottery (csv)",
    )
    add_destination_option(parser)
    add_checking_option(parser)


def run(args: Namespace) -> int:
    if args.output == "-" and sys.stdout.isatty():
        # CSV holds names as they are, and a terminal would obey their control characters.
        text = export(args.certificate, args.format, time_limit=args.time_limit)
        lines = text.removeprefix("\ufeff").split("\n")
        print("\n".join(map(printable, lines)), end="")
    else:
        export(args.certificate, args.format, args.output, time_limit=args.time_limit)
    return ANSWERED
