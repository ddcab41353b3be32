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
    guess is logged as a warning of the logger "exactief". A table that cannot be read, or that has
    two sensible readings, raises `BadInput`.

    The shape: `ranks` says whether the table holds rankings, and `scores` what their places are
    worth, the first one first. `scale` maps the words in the cells to values. `long` names the
    columns of the agent, the item and the value, in a table with one row for each preference.

    The rows and columns: `transpose` is for items in rows. `header` and `labels` say whether the
    first row and the first column hold names. `agent_column` is the heading, or the number from 1,
    of the column that names the agents. `only` has patterns for the headings of the columns with
    preferences, in which `*` and `?` are wildcards. `skip` names columns or rows to leave out, and
    `keep` columns that are items, whatever they look like. `items` lists all the items, as a path,
    a list of names, a dict of seats, or a frame or records with `item`, `seats` and `min`.

    The cells: `decimal` is `"point"` or `"comma"`. `empty` is the value of an empty cell, and
    `blank` has words that mean an empty cell. `ties` says whether marks such as `=` in a choice
    join tied items. `encoding` is that of a text file, and `sheet` chooses among a workbook's.

    The signs: a negative value is refused unless `signed` is set, or the source is a signed
    instance or result. With `costs`, each value is minus its cell, after `scale` and `empty`.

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
    """Return the lottery in a file, a result, a list of (probability, allocation) or a dict.

    On a square instance each outcome must be a matching, unless `bundles`. With `one_each`, a
    `capacity` or `wanted_only`, it must be an assignment. The probabilities must add up to 1, or
    without `exact` to about 1. The other options are those of `read_instance`.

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
