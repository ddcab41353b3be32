"""The options and the output that commands share."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, TextIO

from ..formats.terminal import printable
from ..formats.writing import check_target, dump_json, write_file
from .overtime import call_off

if TYPE_CHECKING:
    from ..api.result import Result

ANSWERED, NO, BAD_INPUT, UNDECIDED, FAULT = 0, 1, 2, 3, 70


def add_output_options(parser: ArgumentParser, *, certificate: bool = True) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--quiet", "-q", action="store_true", help="print no notes or progress")
    if certificate:
        parser.add_argument(
            "--output", "-o", metavar="FILE", help="write the certificate to this file"
        )


def add_destination_option(parser: ArgumentParser) -> None:
    """Add the option --output, for the commands that print a document unless a file is named."""
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        default="-",
        help="write to this file, and not to standard output",
    )


def add_outcomes_option(parser: ArgumentParser) -> None:
    """Add the option --outcomes, for the commands whose answer is a lottery."""
    parser.add_argument(
        "--outcomes", action="store_true", help="list the outcomes even for more than 8 agents"
    )


def add_solver_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-guide",
        dest="guide",
        action="store_false",
        help="use no floating point, so that every machine gives the same result",
    )
    parser.add_argument("--time-limit", metavar="SECONDS", help="stop with what is proved by then")


def add_checking_option(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", metavar="SECONDS", help="give up checking after this long")


def check_output(args: Namespace, inputs: Sequence[str]) -> None:
    """Refuse a bad `-o` before the work rather than after it."""
    if args.output not in (None, "-"):
        check_target(args.output, inputs)


def emit(result: Result, args: Namespace, inputs: Sequence[str]) -> None:
    """Write the certificate if asked, and print the result. `-o -` prints the certificate alone."""
    from ..api.result import certificate_of, text_of

    call_off()
    if args.output == "-":
        print(dump_json(certificate_of(result)).rstrip("\n"))
        return
    try:
        if args.output is not None:
            write_file(args.output, dump_json(certificate_of(result)), inputs)
    finally:  # a full disk must not cost the answer too
        outcomes = getattr(args, "outcomes", False)
        print(result.to_json().rstrip("\n") if args.json else text_of(result, outcomes))


def exit_code(result: Result, gap: Fraction = Fraction(0)) -> int:
    """Return the exit code for the result. Bounds count as an answer only if within `gap`."""
    lower, upper = result.lower, result.upper
    if result.status == "bounded" and lower is not None and upper is not None:
        return ANSWERED if upper - lower <= gap else UNDECIDED
    return UNDECIDED if result.status == "undecided" else ANSWERED


def tell(text: str) -> None:
    """Write the text to standard error. A note that cannot be shown does not cost the answer."""
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Point a broken stream at the null device, so that Python's last flush cannot fail."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(message: str, code: int) -> int:
    tell(f"exactief: {printable(message)}\n")
    return code
