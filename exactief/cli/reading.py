"""The options that every command has for reading tables."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..formats.reading import (
    Loaded,
    ReadOptions,
    read_lottery,
    read_marginals,
    read_number,
    read_scores,
    read_with_notes,
    source_name,
)
from ..formats.wording import counted, listed
from ..model.answers import Matrix
from ..model.instance import Instance, agent_names
from ..model.lottery import Lottery
from .output import tell

_ANSWERS = {"yes": True, "no": False}


def add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading tables")
    add = group.add_argument
    add("--transpose", action="store_true", help="items are in rows and agents in columns")
    add("--header", choices=_ANSWERS, help="whether the first row holds names")
    add("--labels", choices=_ANSWERS, help="whether the first column holds names")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, for 1,200 or 1.200")
    add("--empty", metavar="VALUE", help="what an empty cell means, such as 0")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1251")
    add("--sheet", metavar="NAME", help="the sheet of an .xlsx workbook")
    add("--skip", metavar="COLUMN", action="append", help="this column is not an item")
    add("--keep", metavar="COLUMN", action="append", help="this column is an item after all")
    add("--ranks", choices=_ANSWERS, help="whether the table holds rankings, not values")
    add("--scores", metavar="5,3,1", help="what the places are worth, the first one first")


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
    )


def load_table(
    args: Namespace, path: str, *, matrix: bool = False, budgets: bool = False
) -> Loaded:
    """Read an instance, or a square matrix, and say what was read, skipped and assumed."""
    options = _reading_options(args)._replace(budgets=budgets, snap=matrix and args.snap)
    loaded = read_with_notes(path, options, matrix=matrix)
    instance = loaded.instance
    rows = counted(len(instance.agents), "row" if matrix else "agent")
    columns = counted(len(instance.items), "column" if matrix else "item")
    if not matrix and instance.agents != tuple(agent_names(len(instance.agents))):
        columns += f" (agents {listed(instance.agents)}; items {listed(instance.items)})"
    _say_read(args, path, f"{rows}, {columns}", loaded.notes)
    return loaded


def load_marginals(args: Namespace, path: str, instance: Instance) -> Matrix:
    options = _reading_options(args)._replace(snap=args.snap)
    marginals, notes = read_marginals(path, instance, options)
    _say_read(args, path, f"chances for {counted(len(marginals), 'agent')}", notes)
    return marginals


def load_lottery(args: Namespace, path: str, instance: Instance) -> Lottery:
    notes: list[str] = []
    lottery = read_lottery(
        path,
        instance,
        _reading_options(args),
        bundles=args.bundles,
        exact=not args.snap,
        tell=lambda _, more: notes.extend(more),
    )
    paid = " with payments" * (lottery[0].payments is not None)
    _say_read(args, path, counted(len(lottery), "outcome") + paid, notes)
    return lottery


def _say_read(args: Namespace, path: str, what: str, notes: list[str]) -> None:
    if not args.quiet:
        tell(f"Read {source_name(path)}: {what}\n" + "".join(f"  {note}\n" for note in notes))
