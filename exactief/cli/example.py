"""`exactief example`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from fractions import Fraction

from ..errors import BadInput
from .output import ANSWERED

EXAMPLE = "exactief example nash-price --size 2 | exactief solve -"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "name",
        nargs="?",
        metavar="NAME",
        help="the example to print; without a name, all are listed",
    )
    add("--size", type=int, metavar="K", help="choose the member of a family by its n, k or 1/δ")
    add("--formula", metavar="FILE.cnf", help="the DIMACS file for the example `formula`, or -")


def run(args: Namespace) -> int:
    from ..claims.examples import EXAMPLES, example
    from ..formats.spreadsheet import render_csv
    from ..text.view import Table

    if args.name is not None:
        instance = example(args.name, size=args.size, formula=args.formula)
        rows: list[list[str | Fraction]] = [
            [agent, *row] for agent, row in zip(instance.agents, instance.values)
        ]
        print(render_csv(Table(args.name, ("agent", *instance.items), rows)), end="")
    elif args.size is not None or args.formula is not None:
        raise BadInput(
            "name the example, as in `example nash-price --size 3` or "
            "`example formula --formula FILE.cnf`"
        )
    else:
        width = max(map(len, EXAMPLES))
        for name, (summary, _, sizes) in EXAMPLES.items():
            note = f" (--size from {sizes.least}, by default {sizes.default})" if sizes else ""
            print(f"{name:<{width}}  {summary}{note}")
    return ANSWERED
