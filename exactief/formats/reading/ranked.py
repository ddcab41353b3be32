"""Telling whether numbers that were read as values may be the places of rankings."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from .cells import is_blank, whole_number
from .grid import loosely
from .inference.structure import are_orders
from .layout import Layout, Role, Shape
from .options import ReadOptions
from .scale import is_stated_blank

_MOSTLY = Fraction(4, 5)  # Real answers have slips, so this share of the rows is enough.
# Ratings on a short scale also count 1, 2, 2, 3, but fewer than this share of them are distinct.
_DISTINCT_PLACES = Fraction(2, 3)
_LONG_ORDER = 8  # Random ratings from 1 to 8 of 8 items all differ in one row of 400.
_WHOLE_ORDERS = Fraction(1, 4)  # This share of the rows is enough if the orders are long.


def may_be_places(layout: Layout, options: ReadOptions) -> bool:
    """Return whether the rows look like rankings, with or without the items that were left out.

    Ties count only in a table with names that was not taken as given, since small matrices of
    values often look like places with ties.
    """
    if options.ranks is not None or options.scale or options.costs:
        return False
    has_names = bool(layout.rows.names and (layout.columns.names or layout.shape is Shape.LONG))
    counts_ties = has_names and not layout.table.as_given
    choices = _cells_by_agent(layout)
    if _has_long_orders(choices[0]):
        return True
    if not (counts_ties or options.skip or options.only):
        return False
    for rows in choices:
        if options.blank:
            rows = [[cell for cell in row if not is_stated_blank(cell, options)] for row in rows]
        if are_orders(rows) or (counts_ties and _are_orders_with_ties(rows)):
            return True
    return False


def _cells_by_agent(layout: Layout) -> list[list[list[str]]]:
    """Return the agents' cells of preferences, and again with any left-out columns of places."""
    agents, items = layout.rows.having(Role.PREFERENCES), layout.columns.having(Role.PREFERENCES)
    rows = [layout.table.rows[k].cells for k in agents]
    if layout.shape is Shape.LONG:
        by_agent = defaultdict(list)
        for k, row in zip(agents, rows):
            by_agent[loosely(layout.rows.labels[k])].append(row[items[0]])
        return [list(by_agent.values())]
    width = len(layout.columns.roles)
    left_out = [
        j
        for j in layout.columns.having(Role.SKIPPED, Role.OTHER)
        if all(is_blank(row[j]) or _is_place(row[j], width) for row in rows)
    ]
    choices = [items, items + left_out] if left_out else [items]
    return [[[row[j] for j in columns] for row in rows] for columns in choices]


def _place(cell: str) -> Fraction | None:
    """Return the whole or half number in the cell, or None if it holds anything else."""
    whole, _, decimals = cell.replace(",", ".").partition(".")
    number = whole_number(whole)
    if number is None or decimals not in ("", "0", "5"):
        return None
    return number + Fraction(int(decimals or "0"), 10)


def _is_place(cell: str, last: int) -> bool:
    place = _place(cell)
    return place is not None and place <= last


def _has_long_orders(rows: Sequence[Sequence[str]]) -> bool:
    """Return whether many rows are whole orders of 1 to k, for a k too large for that to be chance.

    People slip more often in a long ranking, so the other rows need only stay within 1 to k.
    """
    if len(rows[0]) < _LONG_ORDER:
        return False
    places = set(map(str, range(1, len(rows[0]) + 1)))
    if not all(map(places.issuperset, rows)):
        return False
    whole = sum(len(set(row)) == len(places) for row in rows)
    return whole > 1 and whole >= len(rows) * _WHOLE_ORDERS


def _are_orders_with_ties(rows: Sequence[Sequence[str]]) -> bool:
    """Return whether nearly every row is a ranking that may have ties, and most are not one tie."""
    slips_left = len(rows) * (1 - _MOSTLY)
    telling = 0
    for row in rows:
        cells = [cell for cell in row if not is_blank(cell)]
        if are_orders([cells]) or _is_order_with_ties(cells):
            telling += 1 if len(set(cells)) > 1 else 0
        else:
            slips_left -= 1
        if slips_left < 0:
            return False
    return 2 * telling > len(rows)


def _is_order_with_ties(cells: Sequence[str]) -> bool:
    """Return whether the cells count as 1, 2, 2, 4 does, or 1, 2.5, 2.5, 4, or 1, 2, 2, 3."""
    sizes: Counter[Fraction] = Counter()
    for cell, count in Counter(cells).items():
        if (place := _place(cell)) is None or place > len(cells):
            return False
        sizes[place] += count
    places = sorted(sizes)
    firsts, means, ahead = [], [], 0
    for place in places:
        firsts.append(Fraction(ahead + 1))
        means.append(ahead + Fraction(sizes[place] + 1, 2))
        ahead += sizes[place]
    has_no_gaps = all(place == k for k, place in enumerate(places, 1))
    has_few_ties = len(places) >= _DISTINCT_PLACES * len(cells)
    return places in (firsts, means) or (has_no_gaps and has_few_ties)
