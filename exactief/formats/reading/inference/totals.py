"""Rows and columns of totals, which are known by their labels and confirmed by their figures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_blank, is_text, with_leading_minus
from ..grid import GridRow, Unusable, loosely
from ..layout import Axis, Layout, Role, Shape
from ..options import ReadOptions
from ..phrases import is_summary, may_be_summary, says
from ..scale import in_numbers
from ..spelling import Spelling
from ..stated import as_argument, is_named, is_stated_item
from ..words import MEANS

_Line = Sequence[Fraction]


def mark_totals(layout: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    """Return the layout with the role `TOTAL` for every line that is called a total and is one.

    A line that has this role already is refused if its figures disagree with the values.
    """
    if layout.shape is Shape.LONG and not layout.table.as_given:
        layout = _without_long_totals(layout, Role.ITEM_NAME, options, notes)
        return _without_long_totals(layout, Role.NAME, options, notes)
    if layout.shape not in (Shape.VALUES, Shape.PLACES) or layout.table.as_given:
        return layout
    rows, columns = layout.rows, layout.columns
    doubtful = [_doubtful(axis, options) for axis in (rows, columns)]
    if not any(doubtful) and Role.TOTAL not in {*rows.roles, *columns.roles}:
        return layout
    figures = _Figures(layout, options)
    agents, items = rows.having(Role.PREFERENCES), columns.having(Role.PREFERENCES)
    by_agent = {k: [figures.number(k, j) for j in items] for k in agents}
    by_item = {j: list(line) for j, line in zip(items, zip(*by_agent.values()))}
    for k, j in product(rows.having(Role.TOTAL), items):
        figures.check(k, j, rows.labels[k], by_item[j])
    for j, k in product(columns.having(Role.TOTAL), agents):
        figures.check(k, j, columns.labels[j], by_agent[k])

    # pandas gives both margins one name, whatever function it has computed in them.
    is_shared = rows.labels[agents[-1]] == columns.labels[items[-1]]
    has_margins = is_shared and min(len(agents), len(items)) > 1
    nouns = ("column", "row") if layout.table.naming.flipped else ("row", "column")
    return layout._replace(
        rows=_with_totals(rows, by_agent, doubtful[0], has_margins, nouns[0], notes),
        columns=_with_totals(columns, by_item, doubtful[1], has_margins, nouns[1], notes),
    )


class _Figures:
    """The numbers among the preferences and the totals of a layout."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._table, self._options = layout.table, options
        rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES, Role.TOTAL)]
        columns = layout.columns.having(Role.PREFERENCES, Role.TOTAL)
        if options.signed:
            rows = [GridRow(line, list(map(with_leading_minus, cells))) for line, cells in rows]
        self._spelling = Spelling(layout.table, rows, columns, options.decimal)

    def number(self, k: int, j: int) -> Fraction | None:
        """Return the number in this row and column, or None if the cell gives none."""
        row = self._table.rows[k]
        cell = in_numbers(row.cells[j], self._options)
        if is_blank(cell):
            return self._options.empty
        if is_text(cell):
            return None  # The cell gets a better message when the values are read.
        return self._spelling.parse(cell, self._table.place(row.line, j))

    def check(self, k: int, j: int, label: str, parts: Sequence[Fraction | None]) -> None:
        """Refuse the total in this row and column unless the parts give it."""
        line, cells = self._table.rows[k]
        known = [part for part in parts if part is not None]
        is_incomplete = len(known) < len(parts) and not self._options.ranks
        if is_blank(cells[j]) or isinstance(cells[j], Unusable) or is_incomplete or not known:
            return
        figure = self.number(k, j)
        if figure is None or not summarises(label, figure, known):
            raise BadInput(
                f"{self._table.place(line, j)}: {describe(cells[j])} is headed {describe(label)}, "
                "but the values do not give that; correct or delete the totals, or use --keep"
            )


def _without_long_totals(
    layout: Layout, side: Role, options: ReadOptions, notes: list[str]
) -> Layout:
    """Return a long layout with the role `TOTAL` for the rows of an item or agent that is a total.

    `side` is the role of the column whose names are judged: that of the items, or of the agents.
    """
    table, [name_at] = layout.table, layout.columns.having(side)
    noun = "item" if side is Role.ITEM_NAME else "agent"
    rows_by_name = defaultdict(list)
    for k in layout.rows.having(Role.PREFERENCES):
        rows_by_name[loosely(table.rows[k].cells[name_at])].append(k)
    stated = options.keep + options.skip
    if options.items and side is Role.ITEM_NAME:
        stated += tuple(options.items.names)
    names = [table.rows[rows[0]].cells[name_at] for rows in rows_by_name.values()]
    called = [name for name in names if may_be_summary(name) and not is_named(name, stated)]
    if not called:
        return layout
    roles = list(layout.rows.roles)
    for name, agrees in zip(called, _are_long_totals(layout, name_at, called, options)):
        rows = rows_by_name[loosely(name)]
        if agrees:
            for k in rows:
                roles[k] = Role.TOTAL
            notes.append(f"skipped the {noun} {describe(name)} (totals); if not, use --keep")
        elif is_summary(name) and name == names[-1] and len(names) > 2:
            raise BadInput(
                f"{table.place(table.rows[rows[0]].line)}: the {noun} {describe(name)} is no total "
                f"of the others; use --skip {as_argument(name)} to leave its rows out, or --keep"
            )
        else:
            notes.append(
                f"kept the {noun} {describe(name)}, which is no total of the others; "
                f"--skip {as_argument(name)} leaves it out"
            )
    return layout._replace(rows=layout.rows._replace(roles=roles))


def _are_long_totals(
    layout: Layout, name_at: int, called: list[str], options: ReadOptions
) -> list[bool]:
    """Return for each name in `called`, such as "Total", whether its numbers sum up the others'.

    The names stand in the column `name_at` of a long table. Rows that --skip leaves out may or may
    not count towards a total.
    """
    table, figures = layout.table, _Figures(layout, options)
    [value_at] = layout.columns.having(Role.PREFERENCES)
    [group_at] = set(layout.columns.having(Role.NAME, Role.ITEM_NAME)) - {name_at}
    totals: dict[str, list[tuple[str, Fraction]]] = {loosely(name): [] for name in called}
    every, kept = defaultdict(list), defaultdict(list)
    for k in layout.rows.having(Role.PREFERENCES, Role.SKIPPED):
        name, group = (loosely(table.rows[k].cells[j]) for j in (name_at, group_at))
        if (number := figures.number(k, value_at)) is None:
            continue
        is_kept = layout.rows.roles[k] is Role.PREFERENCES
        if name not in totals:
            every[group].append(number)
            if is_kept:
                kept[group].append(number)
        elif is_kept:
            totals[name].append((group, number))

    def agrees(name: str, parts: dict[str, list[Fraction]]) -> bool:
        # A grand total is called a total on both sides, and has no parts of its own.
        own = [(x, parts[g]) for g, x in totals[loosely(name)] if parts[g] or not is_summary(g)]
        if not own:
            return is_summary(name) and bool(totals[loosely(name)]) and any(parts.values())
        if all(len(line) < 2 for _, line in own) and not is_summary(name):
            return False
        labels = [name] if is_summary(name) else [name, "mean"]
        return any(all(line and summarises(label, x, line) for x, line in own) for label in labels)

    return [agrees(name, kept) or agrees(name, every) for name in called]


def _doubtful(axis: Axis, options: ReadOptions) -> list[int]:
    """Return the agents or the items whose names may be those of totals."""
    names = axis.names
    if names is None:
        return []
    called = [k for k in axis.having(Role.PREFERENCES) if may_be_summary(names[k])]
    return [k for k in called if not is_stated_item(names[k], options)]


def _with_totals(
    axis: Axis,
    figures: dict[int, list[Fraction | None]],
    candidates: list[int],
    has_margins: bool,
    noun: str,
    notes: list[str],
) -> Axis:
    """Return the axis with the role `TOTAL` for the candidates that the other lines add up to."""
    lines = {k: [x or Fraction(0) for x in line] for k, line in figures.items()}
    roles, last = list(axis.roles), max(lines)
    for k in reversed(candidates):
        name = (axis.names or axis.labels)[k]
        parts = [line for other, line in lines.items() if other != k]
        is_margin = has_margins and k == last and _is_within(lines[k], parts)
        if is_margin or _is_total(name, lines[k], parts):
            roles[k] = Role.TOTAL
            del lines[k]
            notes.append(f"skipped the {noun} {describe(name)} (totals); if not, use --keep")
        else:
            notes.append(f"kept the {noun} {describe(name)}, which is no total of the others")
    return axis._replace(roles=roles)


def _is_within(line: _Line, others: Sequence[_Line]) -> bool:
    """Return whether each figure lies where any sum, mean, median, least or greatest value does."""
    count = len(others)
    ends = ((min(parts), max(parts)) for parts in zip(*others))
    return all(
        min(least, count * least) <= x <= max(most, count * most)
        for x, (least, most) in zip(line, ends)
    )


def _is_total(name: str, line: _Line, others: Sequence[_Line]) -> bool:
    def agrees(times: int) -> bool:
        figures = zip(line, zip(*others))
        return all(summarises(name, times * figure, parts) for figure, parts in figures)

    if is_summary(name):
        return bool(others) and agrees(1)
    # By default, pandas' "All" is a mean.
    return min(len(others), len(line)) > 1 and (agrees(1) or agrees(len(others)))


def summarises(name: str, figure: Fraction, parts: _Line) -> bool:
    """Return whether the figure is the parts' sum or mean, as the name says, up to rounding."""
    # Rounding each part first keeps the sum short, whatever their denominators.
    scale = 10**30
    scaled = [part.numerator * scale // part.denominator for part in parts]
    total = Fraction(sum(scaled), scale)
    # Parts of opposite signs cancel in the sum, but their errors of rounding do not.
    cancelled = Fraction(sum(map(abs, scaled)), scale) - abs(total)
    if says(name, MEANS):
        size = abs(figure) + cancelled / len(parts)
        return abs(figure - total / len(parts)) <= max(size / 100, Fraction(1, 2))
    return abs(figure - total) <= (abs(figure) + cancelled) / 100 + Fraction(len(parts), scale)
