"""`exactief draw`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.drawing import Draw, draw_in_full
from ..exact.rational import format_rational
from ..formats.describe.drawn import describe_drawn
from ..formats.terminal import render_text
from ..formats.writing import dump_json
from ..text.view import MOST_SIDE_BY_SIDE
from .output import ANSWERED, add_checking_option, complain

EXAMPLE = 'exactief draw proof.json --seed "dice 4 1 6 6 2 5"'


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("certificate", metavar="CERTIFICATE", help="a certificate with a lottery, or -")
    add(
        "--seed",
        metavar="TEXT",
        help="draw by a public rule; whoever knows the seed can work out the whole outcome",
    )
    add(
        "--for",
        dest="agent",
        metavar="AGENT",
        help="show only this agent's share; give every agent's run the same seed",
    )
    add_checking_option(parser)
    add("--json", action="store_true", help="print the result as JSON")
    add("--quiet", "-q", action="store_true", help="print no notes, only warnings")


def run(args: Namespace) -> int:
    drawn, answer, outcome = draw_in_full(args.certificate, args.seed, args.agent, args.time_limit)
    for warning in drawn.warnings:
        complain(f"warning: {warning}", ANSWERED)
    if args.agent is not None and args.seed is not None and not args.quiet:
        complain("note: whoever knows the seed can work out everyone's share", ANSWERED)
    if args.json:
        print(dump_json(_as_json(drawn, args.seed)).rstrip("\n"))
    else:
        shown = None if args.agent is None else next(iter(drawn.allocation))
        blocks = describe_drawn(answer, outcome, args.seed, shown)
        print(render_text(blocks, fitted=len(drawn.allocation) > MOST_SIDE_BY_SIDE))
    return ANSWERED


def _as_json(drawn: Draw, seed: str | None) -> dict[str, object]:
    """Return the draw as JSON. One agent's copy omits the seed and the probability.

    Both would tell that agent about the others' shares.
    """
    result: dict[str, object] = {"problem": "draw", "status": "drawn"}
    if drawn.probability is not None:
        result |= {"seed": seed, "probability": format_rational(drawn.probability)}
    result["allocation"] = drawn.allocation
    if drawn.payments is not None:
        result["payments"] = {agent: format_rational(p) for agent, p in drawn.payments.items()}
    return result | {"warnings": list(drawn.warnings)}
