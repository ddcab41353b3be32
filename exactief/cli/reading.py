"""The options that every command has for reading tables."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.ruling import LoadedRules
from ..formats.describe.reading import describe_contents, describe_item_list, describe_taste
from ..formats.reading import (
    Loaded,
    ReadOptions,
    read_long_columns,
    read_lottery,
    read_marginals,
    read_number,
    read_objective,
    read_scale,
    read_scores,
    read_with_notes,
    source_name,
)
from ..formats.terminal import render_text
from ..model.answers import Matrix
from ..model.instance import Instance
from ..model.lottery import Lottery
from ..text.view import is_crowd
from ..text.wording import counted
from .output import tell

_ANSWERS = {"yes": True, "no": False}


def add_reading_options(parser: ArgumentParser, *, chances: bool = False) -> None:
    """Add the options for reading tables. A table of `chances` has no options for signs."""
    group = parser.add_argument_group("reading tables")
    add = group.add_argument
    if chances:
        parser.set_defaults(signed=False, costs=False)
    else:
        add("--signed", action="store_true", help="values may be negative, for chores")
        add(
            "--costs", action="store_true", help="the cells are costs: each value is minus its cell"
        )
    add("--ranks", choices=_ANSWERS, help="whether the table holds rankings, not values")
    add("--scores", metavar="5,3,1", help="what the places are worth, the first one first")
    add("--scale", metavar="WORD=VALUE,...", help="the cells are words, with these values")
    add("--long", metavar="AGENT,ITEM,VALUE", help="each row is one preference, in these columns")
    add("--agent-column", metavar="COLUMN", help="this column names the agents")
    add(
        "--only",
        metavar="PATTERN",
        action="append",
        help="only columns with such a heading hold preferences; * and ? are wildcards",
    )
    add("--skip", metavar="NAME", action="append", help="leave out this column, or this row")
    add("--keep", metavar="COLUMN", action="append", help="this column is an item after all")
    add("--items", metavar="FILE", help="a table of all the items: the columns item, seats and min")
    add("--blank", metavar="WORD", action="append", help="a cell that says this is empty")
    add("--empty", metavar="VALUE", help="what an empty cell means, such as 0")
    add("--ties", choices=_ANSWERS, help="whether marks such as = in a choice join tied items")
    add("--transpose", action="store_true", help="items are in rows and agents in columns")
    add("--header", choices=_ANSWERS, help="whether the first row holds names")
    add("--labels", choices=_ANSWERS, help="whether the first column holds names")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, for 1,200 or 1.200")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1251")
    add("--sheet", metavar="NAME", help="the sheet of an .xlsx workbook")


def reading_inputs(args: Namespace, *paths: str | None) -> list[str]:
    """Return all the files that the command reads, none of which its output may replace."""
    rules = getattr(args, "rules", None) or ()
    return [path for path in (*paths, args.items, *rules) if path is not None]


def _reading_options(args: Namespace) -> ReadOptions:
    return ReadOptions(
        transpose=args.transpose,
        decimal=args.decimal,
        encoding=args.encoding,
        empty=None if args.empty is None else read_number(args.empty, "--empty"),
        header=_ANSWERS.get(args.header),
        labels=_ANSWERS.get(args.labels),
        sheet=args.sheet,
        skip=tuple(args.skip or ()),
        keep=tuple(args.keep or ()),
        ranks=_ANSWERS.get(args.ranks),
        scores=None if args.scores is None else read_scores(args.scores, "--scores"),
        agent_column=args.agent_column,
        only=tuple(args.only or ()),
        scale=None if args.scale is None else read_scale(args.scale, "--scale"),
        blank=tuple(args.blank or ()),
        ties=_ANSWERS.get(args.ties),
        long=None if args.long is None else read_long_columns(args.long, "--long"),
        signed=args.signed,
        costs=args.costs,
    )


def load_table(
    args: Namespace,
    path: str,
    *,
    matrix: bool = False,
    budgets: bool = False,
    budget_column: str | None = None,
) -> Loaded:
    """Read an instance, or a square matrix, and say what was read, skipped and assumed."""
    options = _reading_options(args)._replace(
        budgets=budgets, budget_column=budget_column, snap=matrix and args.snap
    )
    if args.items is not None:
        options = _with_items(args, options)
    loaded = read_with_notes(path, options, matrix=matrix)
    instance = loaded.instance
    if matrix:
        size = f"{counted(len(instance.agents), 'row')}, {counted(len(instance.items), 'column')}"
        _say_read(args, path, size, loaded.notes)
    elif not args.quiet:
        notes = [*loaded.notes, describe_taste(instance)]
        _say_read(args, path, describe_contents(instance), notes, fitted=is_crowd(instance))
    return loaded


def _with_items(args: Namespace, options: ReadOptions) -> ReadOptions:
    from ..formats.reading.item_lists import read_items

    notes: list[str] = []
    items = read_items(args.items, options, notes)
    _say_read(args, args.items, describe_item_list(items), notes)
    return options._replace(items=items)


def load_marginals(args: Namespace, path: str, instance: Instance) -> Matrix:
    options = _reading_options(args)._replace(snap=args.snap)
    marginals, notes = read_marginals(path, instance, options)
    _say_read(args, path, f"chances for {counted(len(marginals), 'agent')}", notes)
    return marginals


def load_objective(args: Namespace, path: str, instance: Instance) -> Matrix:
    """Return the table of --objective in the instance's order, and say what was read."""
    table, notes = read_objective(path, instance, _reading_options(args))
    _say_read(args, path, f"an objective for {counted(len(table), 'agent')}", notes)
    return table


def load_rules(args: Namespace, instance: Instance) -> LoadedRules | None:
    """Return the rules in the files of --rules, or None without any, and say what was read."""
    if not args.rules:
        return None
    from ..formats.reading.rules import read_rules

    source = args.rules if len(args.rules) > 1 else args.rules[0]
    rules, notes = read_rules(source, instance, _reading_options(args))
    _say_read(args, " and ".join(args.rules), counted(len(rules), "rule"), notes)
    return LoadedRules(rules)


def load_lottery(args: Namespace, path: str, instance: Instance) -> Lottery:
    notes: list[str] = []
    options = _reading_options(args)
    if instance.signed and options.empty:
        # What an unrated chore is worth says nothing about a missing chance or payment.
        options = options._replace(empty=None)
    lottery = read_lottery(
        path,
        instance,
        options,
        bundles=args.bundles,
        exact=not args.snap,
        tell=lambda _, more: notes.extend(more),
    )
    paid = "" if lottery[0].payments is None else " with payments"
    _say_read(args, path, counted(len(lottery), "outcome") + paid, notes)
    return lottery


def _say_read(
    args: Namespace, path: str, what: str, notes: list[str], fitted: bool = False
) -> None:
    """Say on standard error what the file held, with the notes, wrapped if they are `fitted`."""
    if not args.quiet:
        lines = [f"Read {source_name(path)}: {what}", *(f"  {note}" for note in notes)]
        tell(render_text(lines, fitted=fitted) + "\n")
