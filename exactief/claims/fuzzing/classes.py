"""Listing the tables with a given largest value: all of them, or one from each class.

Two tables are in one class if they differ only in the order of agents and items. A row is
*coprime* if its greatest common divisor is 1. Each row but zero is a multiple of one coprime row.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product
from math import gcd

from .counting import TableShape

Row = tuple[int, ...]
Rows = tuple[Row, ...]


def list_rows(length: int, top: int) -> Iterator[Row]:
    """Yield each row of whole values from 0 to `top` in which `top` occurs."""
    for first_top in reversed(range(length)):
        for before in product(range(top), repeat=first_top):
            for after in product(range(top + 1), repeat=length - first_top - 1):
                yield *before, top, *after


def list_tables(shape: TableShape, top: int, coprime: bool) -> Iterator[Rows]:
    """Yield each table whose largest value is `top`. With `coprime`, every row is coprime."""

    def extend(rows: Rows, has_top: bool) -> Iterator[Rows]:
        """Yield each table that starts with `rows`, where `has_top` says if `top` is in them."""
        last = len(rows) == shape.agents - 1
        choices: Iterator[Row] = product(range(top + 1), repeat=shape.items)
        if last and not has_top:
            choices = list_rows(shape.items, top)
        for row in choices:
            if coprime and gcd(*row) != 1:
                continue
            if last:
                yield *rows, row
            else:
                yield from extend((*rows, row), has_top or top in row)

    return extend((), False)


def list_classes(shape: TableShape, top: int, coprime: bool) -> Iterator[Rows]:
    """Yield one table from each class of the tables that `list_tables` yields.

    A *line* is a row or a column, whichever is shorter. A table is written as the sorted list of
    its lines' numbers, and stands for its class if no reordering within the lines gives a smaller
    list. Such a list stays least when its last line is dropped, so only least lists are extended.
    This is Read's orderly generation ("Every one a winner", 1978).
    """
    length, count = sorted((shape.agents, shape.items))
    lines_are_rows = shape.items == length
    lines = list(product(range(top + 1), repeat=length))
    if coprime and lines_are_rows:
        lines = [line for line in lines if gcd(*line) == 1]
    # The lines with `top` get the first numbers, so a table has `top` just if its first line does.
    lines.sort(key=lambda line: top not in line)
    numbers = {line: number for number, line in enumerate(lines)}
    _, *reorderings = (
        [numbers[tuple(line[k] for k in order)] for line in lines]
        for order in permutations(range(length))
    )

    def extend(chosen: list[int]) -> Iterator[Rows]:
        """Yield the table of each least list that starts with `chosen`, if `chosen` is least."""
        for reordering in reorderings:
            if sorted([reordering[number] for number in chosen]) < chosen:
                return
        if len(chosen) < count:
            for number in range(chosen[-1], len(lines)):
                yield from extend([*chosen, number])
            return
        table = tuple(lines[number] for number in chosen)
        rows = table if lines_are_rows else tuple(zip(*table))
        if not coprime or all(gcd(*row) == 1 for row in rows):
            yield rows

    for number, line in enumerate(lines):
        if top in line:
            yield from extend([number])
