"""`exactief report`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.sharing import report
from .output import ANSWERED

EXAMPLE = "exactief report proof.json -o report.html"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate, or -")
    parser.add_argument(
        "--output", "-o", metavar="FILE", required=True, help="the page to write, or -"
    )


def run(args: Namespace) -> int:
    report(args.certificate, args.output)
    return ANSWERED
