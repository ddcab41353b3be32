"""`exactief rent`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ..api.arguments import money
from ..api.payments import rent
from ..errors import BadInput
from ..formats.reading.names import Names
from ..text.wording import describe
from . import subsidy
from .output import check_output, exit_code
from .reading import reading_inputs
from .seating import load_seated

EXAMPLE = "exactief rent bids.csv --rent 2400 --affordable"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--rent", required=True, metavar="R", help="the total rent, such as 1200 or '€1,200.00'")
    add("--balanced", action="store_true", help="collect the rent in every outcome, not on average")
    add(
        "--affordable",
        action="store_true",
        help="nobody ever pays more than their room is worth to them; implies --balanced",
    )
    add(
        "--budget",
        metavar="AGENT=AMOUNT|COLUMN",
        action="append",
        help="the most that this tenant pays, or the column of such limits; implies --balanced",
    )
    add(
        "--min-gain",
        metavar="AMOUNT",
        help="use a lottery only if it beats the best envy-free split by more than this, "
        "for the worst-off tenant",
    )
    add("--allow-negative", action="store_true", help="a tenant may be paid")
    subsidy.configure(parser)


def run(args: Namespace) -> int:
    check_output(args, reading_inputs(args, args.instance))
    amounts = [option for option in args.budget or () if "=" in option]
    columns = [option for option in args.budget or () if "=" not in option]
    if len(columns) > 1:
        raise BadInput("--budget: write AGENT=AMOUNT for each tenant, or name one column")
    loaded = load_seated(args, budgets=True, budget_column=columns[0] if columns else None)
    result, gap = subsidy.answer(
        args,
        rent,
        loaded,
        rent=args.rent,
        balanced=args.balanced,
        allow_negative=args.allow_negative,
        affordable=args.affordable,
        budget=_budget(loaded.instance.agents, amounts),
        min_gain=args.min_gain,
    )
    if args.min_gain is not None and result.value == result.envy_free:
        gap = max(gap, money(args.min_gain, "--min-gain", loaded.style))
    return exit_code(result, gap)


def _budget(tenants: Sequence[str], options: Sequence[str]) -> dict[str, str | None]:
    """Return the amounts of --budget by tenant, with None for no limit. A name may hold `=`."""
    named = [option.rpartition("=") for option in options]
    for option, (name, _, amount) in zip(options, named):
        if not name or not amount:
            raise BadInput(f"--budget: write AGENT=AMOUNT or AGENT=none, not {describe(option)}")
    found = Names("tenant", tenants).find_distinct([name for name, _, _ in named], "--budget")
    amounts = [None if amount.strip().lower() == "none" else amount for _, _, amount in named]
    return {tenants[i]: amount for i, amount in zip(found, amounts)}
