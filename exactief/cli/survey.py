"""`exactief survey`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .output import ANSWERED, UNDECIDED, add_output_options
from .seating import add_fairness_options
from .status import StatusLine
from .workers import add_worker_options

EXAMPLE = "exactief survey --family points --agents 3 4 5 --count 1000 -o survey.jsonl"


def configure(parser: ArgumentParser) -> None:
    from ..claims.surveying.families import FAMILIES
    from ..claims.surveying.records import WELFARES

    add = parser.add_argument
    add("--family", nargs="+", choices=FAMILIES, required=True, help="how values are drawn")
    add("--agents", nargs="+", type=int, metavar="N", required=True, help="numbers of agents")
    add(
        "--item-count", type=int, metavar="M", help="hand out M items in bundles, not one each of N"
    )
    add("--count", type=int, metavar="K", required=True, help="instances of each family and size")
    add("--output", "-o", metavar="FILE", required=True, help="JSON Lines, to start or resume")
    add("--seed", type=int, default=0, metavar="S", help="the same seed gives the same instances")
    welfare = "what to maximise in expectation (default: %(default)s)"
    add("--welfare", choices=WELFARES, default=WELFARES[0], help=welfare)
    add_fairness_options(parser)
    add_worker_options(parser)
    add("--guide", action="store_true", help="use floats: faster, but records may vary")
    add("--no-guide", dest="guide", action="store_false", help="use no floats (the default)")
    add("--time-limit", metavar="SECONDS", help="stop after this long; the same command resumes")
    add_output_options(parser, certificate=False)


def run(args: Namespace) -> int:
    from ..claims.surveying.running import survey

    with StatusLine(args.quiet) as line:
        summary = survey(
            args.family,
            args.agents,
            args.count,
            args.output,
            seed=args.seed,
            welfare=args.welfare,
            item_count=args.item_count,
            fairness=args.fairness,
            ex_post=args.ex_post,
            workers=args.workers,
            scheduler=args.scheduler,
            guide=args.guide,
            time_limit=args.time_limit,
            progress=lambda done, wanted: line.show(f"{done:,} of {wanted:,} instances"),
        )
    print(summary.to_json().rstrip("\n") if args.json else summary)
    return ANSWERED if summary.status == "complete" else UNDECIDED
