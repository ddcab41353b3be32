"""`exactief verify`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.verifying import verify
from ..model.lottery import PAYMENT_KINDS
from .output import (
    ANSWERED,
    NO,
    add_outcomes_option,
    add_output_options,
    add_solver_options,
    check_output,
    emit,
)
from .reading import add_reading_options, load_lottery, load_rules, reading_inputs
from .seating import (
    add_fairness_options,
    add_rules_option,
    add_seating_options,
    load_seated,
    mention_one_each,
)

EXAMPLE = "exactief verify values.csv lottery.csv"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="the table of values, or -")
    add("lottery", metavar="LOTTERY", help="a CSV or JSON lottery, a result, a certificate, or -")
    add("--bundles", action="store_true", help="allow several items each, on a square table")
    add("--epsilon", metavar="E", default="0", help="allow this much interim envy")
    mend = parser.add_mutually_exclusive_group().add_argument
    mend(
        "--payments",
        choices=PAYMENT_KINDS,
        help="find the least subsidies: per agent (A), bundle (B), or agent and outcome (C)",
    )
    mend("--snap", action="store_true", help="find the nearest exactly iEF lottery on its outcomes")
    add_rules_option(parser)
    add_fairness_options(parser)
    add_seating_options(parser)
    add_solver_options(parser)
    add_output_options(parser)
    add_outcomes_option(parser)
    add_reading_options(parser)


def run(args: Namespace) -> int:
    inputs = reading_inputs(args, args.instance, args.lottery)
    check_output(args, inputs)
    loaded = load_seated(args, args.bundles)
    lottery = load_lottery(args, args.lottery, loaded.instance)
    result = verify(
        loaded,
        lottery,
        bundles=args.bundles,
        epsilon=args.epsilon,
        payments=args.payments,
        snap=args.snap,
        rules=load_rules(args, loaded.instance),
        fairness=args.fairness,
        ex_post=args.ex_post,
        guide=args.guide,
        time_limit=args.clock.left(),
    )
    mention_one_each(args, result.instance)
    emit(result, args, inputs)
    return NO if result.status in ("not-ief", "not-fair", "infeasible") else ANSWERED
