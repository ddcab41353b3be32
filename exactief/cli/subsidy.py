"""`exactief subsidy`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from ..api.arguments import gap_or_default
from ..api.payments import subsidy
from ..api.result import Result
from ..errors import BadInput
from ..formats.reading import Loaded, source_name
from ..model.lottery import PAYMENT_KINDS
from .output import (
    add_outcomes_option,
    add_output_options,
    add_solver_options,
    check_output,
    emit,
    exit_code,
)
from .reading import add_reading_options, load_rules, reading_inputs
from .seating import add_rules_option, add_seating_options, load_seated
from .status import StatusLine

Answered = TypeVar("Answered", bound=Result)

EXAMPLE = "exactief subsidy values.csv --payments B"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="a table of values in money, one row per agent, or -")
    add(
        "--payments",
        choices=PAYMENT_KINDS,
        default="C",
        help="a payment depends on the agent (A), on the item (B), "
        "or on the agent and the outcome (C, the default)",
    )
    add("--epsilon", metavar="E", default="0", help="allow this much interim envy")
    add(
        "--gap",
        metavar="G",
        help="how close to come to an optimum that cannot be reached exactly "
        "(default: a thousandth of the largest value)",
    )
    add_rules_option(parser)
    add_seating_options(parser, payments=True)
    add_solver_options(parser)
    add_output_options(parser)
    add_outcomes_option(parser)
    add_reading_options(parser)


def run(args: Namespace) -> int:
    check_output(args, reading_inputs(args, args.instance))
    return exit_code(*answer(args, subsidy, load_seated(args)))


def answer(
    args: Namespace, question: Callable[..., Answered], loaded: Loaded, **options: Any
) -> tuple[Answered, Fraction]:
    """Return the result of `subsidy` or `rent` under their shared options, and the gap used."""
    instance = loaded.instance
    gap, rules = gap_or_default(args.gap, instance), load_rules(args, instance)
    try:
        with StatusLine(args.quiet) as line:
            result = question(
                loaded,
                payments=args.payments,
                epsilon=args.epsilon,
                gap=gap,
                guide=args.guide,
                time_limit=args.clock.left(),
                progress=line.bounds(),
                rules=rules,
                **options,
            )
    except BadInput as fault:
        if instance.over() != "partitions":
            raise
        raise BadInput(f"{source_name(args.instance)}: {fault}") from fault
    emit(result, args, reading_inputs(args, args.instance))
    return result, gap
