"""Reading instances and lotteries from files and Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from ..errors import BadInput
from ..formats import reading
from ..formats.reading.source import log_notes
from ..model.instance import Instance
from ..model.lottery import Lottery
from .arguments import InstanceLike, one_or_more, require_flags
from .seating import Capacity, seated


def read_instance(
    source: InstanceLike,
    *,
    transpose: bool = False,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    empty: object = None,
    header: bool | None = None,
    labels: bool | None = None,
    sheet: str | None = None,
    skip: str | Iterable[str] = (),
    keep: str | Iterable[str] = (),
    ranks: bool | None = None,
    scores: str | Iterable[object] | None = None,
    agent_column: str | int | None = None,
    only: str | Iterable[str] = (),
    items: object = None,
    scale: str | Mapping[Any, object] | None = None,
    blank: str | Iterable[str] = (),
    ties: bool | None = None,
    long: str | Sequence[str | int] | None = None,
    signed: bool = False,
    costs: bool = False,
) -> Instance:
    """Return the instance in a file, or in a list, dict, array, frame or fairpyx instance.

    Each option states a part of the table's layout, and whatever is not stated is inferred. Every
    guess is logged as a warning of the logger "exactief".

    Args:
        source: A path, an open file or a Python object. The outer keys of a dict are the agents.
        transpose: Whether the items are in rows and the agents in columns.
        decimal: The decimal mark, "point" or "comma", for numbers such as 1,200.
        encoding: The encoding of a text file, such as "cp1251".
        empty: The value of an empty cell, such as 0.
        header: Whether the first row holds names.
        labels: Whether the first column holds names.
        sheet: The name of the sheet to read in a workbook.
        skip: The names of columns or rows to leave out.
        keep: The names of columns that are items, or of rows that are agents, whatever they look
            like.
        ranks: Whether the table holds rankings, and not values.
        scores: What the places of a ranking are worth, from the first place on. It implies `ranks`.
        agent_column: The heading, or the number from 1, of the column that names the agents.
        only: Patterns for the headings of the columns with preferences, in which `*` and `?` are
            wildcards.
        items: All the items, as a path, a list of names, a dict of seats, or a frame or records
            with `item`, `seats` and `min`.
        scale: A dict from the words in the cells to their values.
        blank: Words that mean an empty cell.
        ties: Whether marks such as `=` in a choice join tied items.
        long: The three columns of the agent, the item and the value, in a table with one row for
            each preference.
        signed: Whether values may be negative, for chores. A signed instance or result needs no
            option.
        costs: Whether the cells are costs, so that each value is minus its cell. This applies after
            `scale` and `empty`.

    Returns:
        An `Instance`, which every function accepts as its table.

    Raises:
        BadInput: The table cannot be read, or has two sensible readings. The message names the
            place, and the option that settles it.

    >>> read_instance({"Ann": {"attic": 0.1, "den": 2}, "Bo": {"attic": 1, "den": "1/3"}}).values[0]
    (Fraction(1, 10), Fraction(2, 1))
    >>> read_instance({"Ann": ["attic", "den"], "Bo": ["den"]}, scores=[5, 3]).values[1]
    (Fraction(0, 1), Fraction(5, 1))
    >>> rows = [("Ann", "attic", "yes"), ("Bo", "den", "maybe")]
    >>> read_instance(rows, long=(1, 2, 3), scale={"yes": 2, "maybe": 1}, empty=0).values[1]
    (Fraction(0, 1), Fraction(1, 1))
    >>> read_instance({"Ann": {"dishes": 3, "cooking": -1}}, costs=True).values[0]
    (Fraction(-3, 1), Fraction(1, 1))
    """
    flags = {
        "transpose": transpose,
        "header": header,
        "labels": labels,
        "ranks": ranks,
        "ties": ties,
        "signed": signed,
        "costs": costs,
    }
    require_flags(**{name: flag for name, flag in flags.items() if flag is not None})
    if isinstance(agent_column, bool) or not isinstance(agent_column, str | int | None):
        raise BadInput(f"agent_column must be a heading or a number, not {agent_column!r}")
    options = _options(decimal, encoding, empty, sheet)._replace(
        transpose=transpose,
        header=header,
        labels=labels,
        skip=_texts(skip, "skip", "heading"),
        keep=_texts(keep, "keep", "heading"),
        ranks=ranks,
        scores=None if scores is None else reading.read_scores(scores, "scores"),
        agent_column=None if agent_column is None else str(agent_column),
        only=_texts(only, "only", "pattern"),
        scale=None if scale is None else reading.read_scale(scale, "scale"),
        blank=_texts(blank, "blank", "word"),
        ties=ties,
        long=None if long is None else reading.read_long_columns(long, "long"),
        signed=signed,
        costs=costs,
    )
    if items is not None:
        from ..formats.reading.item_lists import read_items

        notes: list[str] = []
        options = options._replace(items=read_items(items, options, notes))
        log_notes(items, notes)
    return reading.read_instance(source, options)


def read_lottery(
    source: object,
    instance: InstanceLike,
    *,
    bundles: bool = False,
    exact: bool = True,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    empty: object = None,
    sheet: str | None = None,
    one_each: bool = False,
    capacity: Capacity = None,
    wanted_only: bool = False,
) -> Lottery:
    """Return the lottery in a file or a Python object, with agents and items by their indices.

    Args:
        source: A path, a `Result`, a list of pairs (probability, allocation), or one allocation. An
            allocation maps each agent's name to a list of items.
        instance: The instance whose agents and items the lottery names.
        bundles: Whether an agent may get several items although the table is square.
        exact: Whether the probabilities must add up to exactly 1, and not just to about 1.
        decimal: The decimal mark, "point" or "comma", for numbers such as 1,200.
        encoding: The encoding of a text file, such as "cp1251".
        empty: The value of an empty cell, such as 0.
        sheet: The name of the sheet to read in a workbook.
        one_each: Whether each agent gets exactly one item, so that items may be left over.
        capacity: How many agents may share an item, as one number for all items or a dict by item.
            It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.

    Returns:
        A tuple of outcomes, which `verify` accepts. Each has a `probability`, an `allocation` with
        the indices of each agent's items, and `payments` or None.

    Raises:
        BadInput: The lottery cannot be read, or an outcome is not an allocation of that kind.

    >>> read_lottery({"1": ["b"], "2": ["a"]}, [[1, 2], [2, 1]])[0].allocation
    ((1,), (0,))
    """
    options = _options(decimal, encoding, empty, sheet)
    require_flags(exact=exact)
    table = seated(reading.read_table(instance).instance, one_each, capacity, wanted_only, bundles)
    return reading.read_lottery(source, table, options, bundles=bundles, exact=exact)


def _texts(given: object, name: str, noun: str) -> tuple[str, ...]:
    texts = one_or_more(given)
    if not all(isinstance(text, str) for text in texts):
        raise BadInput(f"{name} must be a {noun} or a list of {noun}s, not {given!r}")
    return tuple(map(str, texts))


def _options(
    decimal: str | None, encoding: str | None, empty: object, sheet: str | None
) -> reading.ReadOptions:
    if decimal not in (None, "point", "comma"):
        raise BadInput(f"decimal must be 'point' or 'comma', not {decimal!r}")
    for name, value in (("encoding", encoding), ("sheet", sheet)):
        if value is not None and not isinstance(value, str):
            raise BadInput(f"{name} must be a name, not {value!r}")
    number = None if empty is None else reading.read_number(empty, "empty")
    return reading.ReadOptions(decimal=decimal, encoding=encoding, empty=number, sheet=sheet)
