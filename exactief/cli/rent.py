"""`exactief rent`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.payments import rent
from . import subsidy

EXAMPLE = "exactief rent bids.csv --rent 2400 --balanced"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--rent", required=True, metavar="R", help="the total rent")
    add("--balanced", action="store_true", help="collect the rent in every outcome, not on average")
    add("--allow-negative", action="store_true", help="a tenant may be paid")
    subsidy.configure(parser)


def run(args: Namespace) -> int:
    return subsidy.answer(
        args, rent, rent=args.rent, balanced=args.balanced, allow_negative=args.allow_negative
    )
