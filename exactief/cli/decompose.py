"""`exactief decompose`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.decomposing import decompose_certificate, decompose_table
from ..formats.reading import holds_certificate, source_name
from .output import ANSWERED, add_output_options, check_output, emit
from .reading import add_reading_options, load_table, reading_inputs

EXAMPLE = "exactief decompose matrix.csv --centrosymmetric"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path",
        metavar="MATRIX|CERTIFICATE",
        help="a doubly stochastic matrix, or the certificate of a lottery for its pair matrix",
    )
    parser.add_argument(
        "--centrosymmetric", action="store_true", help="use only centro-symmetric permutations"
    )
    parser.add_argument(
        "--snap", action="store_true", help="first move rounded entries to nearby exact ones"
    )
    parser.add_argument("--time-limit", metavar="SECONDS", help="give up after this long")
    add_output_options(parser)
    add_reading_options(parser, chances=True)


def run(args: Namespace) -> int:
    check_output(args, reading_inputs(args, args.path))
    if holds_certificate(args.path):
        result = decompose_certificate(args.path, args.centrosymmetric, args.snap, args.clock)
    else:
        matrix = load_table(args, args.path, matrix=True).instance
        result = decompose_table(
            matrix, source_name(args.path), args.centrosymmetric, args.snap, args.clock
        )
    emit(result, args, reading_inputs(args, args.path))
    return ANSWERED
