"""`exactief solve`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.solving import GOALS, LoadedMatrix, accepted_gap, solve
from ..formats.reading import source_name
from ..spaces.assignments import METHODS
from .output import (
    add_outcomes_option,
    add_output_options,
    add_solver_options,
    check_output,
    emit,
    exit_code,
)
from .reading import add_reading_options, load_marginals, load_objective, load_rules, reading_inputs
from .seating import (
    add_fairness_options,
    add_rules_option,
    add_seating_options,
    load_seated,
    mention_one_each,
)
from .status import StatusLine

EXAMPLE = "exactief solve values.csv --welfare egalitarian -o proof.json"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="a table of values, one row per agent, or -")
    welfare = "what to maximise in expectation (default: %(default)s)"
    add("--welfare", choices=GOALS, default=GOALS[0], help=welfare)
    add("--objective", metavar="TABLE", help="maximise the expected sum of this table's entries")
    add("--method", choices=METHODS, default="auto", help="list the allocations, or search them")
    add("--bundles", action="store_true", help="allow several items each, on a square table")
    add(
        "--epsilon",
        default="0",
        metavar="E|least",
        help="tolerate this much envy, or find the least envy that any lottery has",
    )
    add("--gap", metavar="G", help="stop once the bounds are this close")
    add("--marginals", metavar="MATRIX", help="each agent must have these chances of the items")
    add("--snap", action="store_true", help="first move rounded marginals to nearby exact ones")
    add_rules_option(parser)
    add_fairness_options(parser)
    add_seating_options(parser)
    add_solver_options(parser)
    add_output_options(parser)
    add_outcomes_option(parser)
    add_reading_options(parser)


def run(args: Namespace) -> int:
    inputs = reading_inputs(args, args.instance, args.marginals, args.objective)
    check_output(args, inputs)
    loaded, marginals = load_seated(args, args.bundles), None
    if args.marginals is not None:
        matrix = load_marginals(args, args.marginals, loaded.instance)
        marginals = LoadedMatrix(source_name(args.marginals), matrix)
    objective, rules = None, load_rules(args, loaded.instance)
    if args.objective is not None:
        table = load_objective(args, args.objective, loaded.instance)
        objective = LoadedMatrix(source_name(args.objective), table)
    with StatusLine(args.quiet) as line:
        result = solve(
            loaded,
            welfare=args.welfare,
            method=args.method,
            bundles=args.bundles,
            epsilon=args.epsilon,
            gap=args.gap,
            guide=args.guide,
            time_limit=args.clock.left(),
            progress=line.bounds(),
            marginals=marginals,
            snap=args.snap,
            rules=rules,
            objective=objective,
            fairness=args.fairness,
            ex_post=args.ex_post,
        )
    mention_one_each(args, result.instance)
    emit(result, args, inputs)
    return exit_code(result, accepted_gap(result.instance, args.epsilon, args.gap))
