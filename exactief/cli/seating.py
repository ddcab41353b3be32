"""The options that say which allocations count: one item for each agent, rules and fairness."""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence

from ..api.seating import seated, seats_of
from ..errors import BadInput
from ..formats.reading import Loaded
from ..formats.reading.names import Names
from ..model.instance import Instance
from ..question.notions import EX_POST_NOTIONS, LOTTERY_NOTIONS
from ..spaces.partitions import Partitions
from ..text.wording import describe
from .output import tell
from .reading import load_table


def add_seating_options(parser: ArgumentParser, *, payments: bool = False) -> None:
    """Add the options that give each agent one item.

    With `payments`, --wanted-only is known only so that its refusal can say why.
    """
    add = parser.add_argument_group("one item each").add_argument
    add("--one-each", action="store_true", help="give each agent one item; some may be left over")
    add(
        "--capacity",
        metavar="[ITEM=]N",
        action="append",
        help="this many agents may share each item, or that item",
    )
    wanted = SUPPRESS if payments else "give nobody an item that they value at 0"
    add("--wanted-only", action="store_true", help=wanted)


def add_rules_option(parser: ArgumentParser) -> None:
    """Add the option --rules, which may be given more than once."""
    help_text = "a table of limits on who gets what, which hold always or on average"
    parser.add_argument("--rules", metavar="FILE", action="append", help=help_text)


def add_fairness_options(parser: ArgumentParser) -> None:
    """Add the options --fairness and --ex-post, each of which may be given more than once."""
    add = parser.add_argument_group("other notions of fairness").add_argument
    of_lottery = "what the lottery must meet (default: ief); repeat it to ask for several"
    add("--fairness", choices=LOTTERY_NOTIONS, action="append", help=of_lottery)
    add("--ex-post", choices=EX_POST_NOTIONS, action="append", help="what every outcome must meet")


def load_seated(
    args: Namespace, bundles: bool = False, budgets: bool = False, budget_column: str | None = None
) -> Loaded:
    loaded = load_table(args, args.instance, budgets=budgets, budget_column=budget_column)
    capacity = args.capacity and _capacity(loaded.instance, args.capacity)
    instance = seated(loaded.instance, args.one_each, capacity, args.wanted_only, bundles)
    return loaded._replace(instance=instance)


def mention_one_each(args: Namespace, instance: Instance) -> None:
    """Advise --one-each on standard error where the answer is JSON, which gives no advice."""
    advice = instance.over() == "partitions" and Partitions(instance).one_each_advice()
    if advice and args.json and not (args.quiet or args.bundles):
        tell(f"{advice}\n")


def _capacity(instance: Instance, options: Sequence[str]) -> dict[str, object]:
    """Return each item's seats from the options --capacity, where ITEM=N outranks a bare N."""
    common = [option for option in options if "=" not in option]
    if len(set(common)) > 1:
        both = " and ".join(map(describe, dict.fromkeys(common)))
        raise BadInput(f"--capacity: {both} are for every item; write ITEM=N for one of them")
    seats: list[object] = [*seats_of(instance, common[0] if common else None)]
    named = [option.rpartition("=") for option in options if "=" in option]
    items = Names("item", instance.items).find_distinct([n for n, _, _ in named], "--capacity")
    for item, (_, _, count) in zip(items, named):
        seats[item] = count
    return dict(zip(instance.items, seats))
