"""This module reads Spliddit's `.instance` files: sizes, a row per agent, and items' copies."""

from __future__ import annotations

from ...errors import BadInput
from ...text.wording import counted, describe
from .cells import whole_number
from .grid import MAX_CELLS


def without_sizes(lines: list[str], name: str) -> list[str] | None:
    """Return a Spliddit file's lines with all but the values blanked, or None for another file.

    Refuse a file whose rows contradict its sizes, or that has several copies of an item.
    """
    used = [index for index, line in enumerate(lines) if line.strip()]
    sizes = [whole_number(word) for word in lines[used[0]].split(None, 2)] if used else []
    if len(sizes) != 2 or not sizes[0] or not sizes[1] or len(used) < 2:
        return None
    n, m = sizes[0], sizes[1]
    first, rows = used[0], used[1:]
    widths = [len(lines[index].split(None, MAX_CELLS)) for index in rows]
    set_apart = rows[0] > first + 1 and (len(rows) < 2 or rows[1] == rows[0] + 1 or n == 1)
    fits = len(rows) in (n, n + 1) and set(widths) == {m}
    # With two items, the sizes could be a row of values.
    is_named_so = name.lower().endswith(".instance") and (set_apart or m != 2)
    is_shaped_so = fits and (m != 2 or (set_apart and len(rows) == n + 1))
    if not (is_named_so or is_shaped_so):
        return None
    for index, width in zip(rows, widths):
        if width != m:
            raise BadInput(
                f"{name}, line {index + 1}: {counted(width, 'value')}, "
                f"but line {first + 1} announces {counted(m, 'item')}"
            )
    # A last line of ones after a gap counts copies; it does not make up for a missing agent.
    copies = lines[rows[-1]].split()
    ends_with_ones = len(rows) > 1 and rows[-1] > rows[-2] + 1 and set(copies) == {"1"}
    has_copies = ends_with_ones or len(rows) == n + 1
    agents = len(rows) - 1 if has_copies else len(rows)
    if agents != n:
        raise BadInput(
            f"{name}, line {first + 1}: it announces {counted(n, 'agent')}, "
            f"but there are values for {agents:,}"
        )
    for column, count in enumerate(copies if len(rows) > n else (), 1):
        if count != "1":
            raise BadInput(
                f"{name}, line {rows[-1] + 1}, column {column}: {describe(count)} copies of an "
                "item; give each copy a column of its own"
            )
    kept = set(rows[:n])
    return [line if index in kept else "" for index, line in enumerate(lines)]
