"""Tables as CSV that a spreadsheet neither runs nor rounds."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from fractions import Fraction

from ..errors import BadInput
from ..exact.rational import format_rational
from ..model.instance import Instance
from ..model.lottery import Lottery
from ..model.names import SPACES
from ..text.view import Table
from .reading import clean, read_lottery, read_with_notes
from .reading.grid import loosely, trim

_SPREADSHEET_DIGITS = 15
"""A spreadsheet rounds a number that has more digits."""
_FORMULA_STARTS = ("=", "+", "-", "@")
"""A spreadsheet runs a cell that starts with any of these characters."""


def render_csv(table: Table) -> str:
    """Return the table's header and rows as CSV text that is safe to open in a spreadsheet."""
    text = "".join(",".join(map(_cell, row)) + "\n" for row in [table.header, *table.rows])
    return _with_byte_order_mark(text)


def lottery_csv(instance: Instance, lottery: Lottery, note: str | None = None) -> str:
    """Return the lottery as CSV text, or raise `BadInput` if the text would read back differently.

    Reading back can fail because some names cannot be told apart in a table. A `note` goes into a
    last column, which is skipped in reading.
    """
    agents = instance.agents
    header = ["probability", *agents]
    if lottery[0].payments is not None:
        header += [f"payment {agent}" for agent in agents]
    rows: list[list[str | Fraction]] = []
    for probability, allocation, payments in lottery:
        bundles = ["+".join(instance.items[j] for j in bundle) for bundle in allocation]
        rows.append([probability, *bundles, *(payments or ())])
    if note:
        header.append("remark" if "note" in map(loosely, agents) else "note")
        rows[0].append(note)
        for row in rows[1:]:
            row.append("")
    text = render_csv(Table("Lottery", header, rows))
    try:
        file = io.BytesIO(text.encode(errors="backslashreplace"))
        if read_lottery(file, instance, bundles=True, tell=lambda *_: None) == lottery:
            return text
    except BadInput:
        pass
    raise BadInput(
        "as CSV this lottery would not read back as it is, because of its names or its size; "
        "`exactief verify` takes the certificate itself as a lottery"
    )


def instance_csv(instance: Instance) -> str:
    """Return the instance as CSV text whose first line declares the layout of the table.

    Raise `BadInput` if the text would read back as a different instance.
    """
    rows: list[Sequence[str | Fraction]] = [
        [agent, *values] for agent, values in zip(instance.agents, instance.values)
    ]
    mark = clean.declaration(
        len(instance.agents),
        len(instance.items),
        has_capacities=bool(instance.capacity),
        has_minima=bool(instance.minimum),
        signed=instance.signed,
    )
    if instance.capacity:
        rows.append([clean.CAPACITY_LABEL, *map(Fraction, instance.capacity)])
    if instance.minimum:
        rows.append([clean.MINIMUM_LABEL, *map(Fraction, instance.minimum)])
    lines = [",".join(map(_exact_cell, row)) for row in [[clean.CORNER, *instance.items], *rows]]
    text = "\n".join([mark, *lines, ""])
    try:
        again = read_with_notes(io.BytesIO(text.encode(errors="backslashreplace"))).instance
        same_bounds = (again.capacity, again.minimum) == (instance.capacity, instance.minimum)
        same_numbers = same_bounds and again.values == instance.values
        if same_numbers and _loose_names(again) == _loose_names(instance):
            return _with_byte_order_mark(text)
    except BadInput:
        pass
    raise BadInput(
        "as CSV this table would not read back as it is, because of its names or its size; "
        "the other commands read the file itself"
    )


def _loose_names(instance: Instance) -> list[str]:
    """Return the agents' and the items' names, in the loose form in which names are compared."""
    return [loosely(name) for name in instance.agents + instance.items]


def _with_byte_order_mark(text: str) -> str:
    """Return the text with a byte-order mark in front, unless the text is ASCII.

    Without the mark, Excel reads UTF-8 in the system's own encoding.
    """
    return text if text.isascii() else "\ufeff" + text


def _exact_cell(cell: str | Fraction) -> str:
    """Return a name or number as a safe CSV field, keeping the spacing within a name if it can."""
    if not isinstance(cell, str):
        return _number_cell(cell)
    text = trim(cell)
    if re.search(r"[\r\n]\s*[=+\-@#]", text):
        text = " ".join(text.split())  # A line break must not uncover a formula or a comment.
    text = _defused(text)
    return _quoted(text) if re.search(r'[,;|"\t\r\n]|^#', text) else text


def _cell(cell: str | Fraction) -> str:
    """Return a name or number as a safe CSV field, with the spacing within a name made simple."""
    if not isinstance(cell, str):
        return _number_cell(cell)
    # Names are matched up to spacing, and neither trimming nor a line break may uncover a formula.
    text = _defused(re.sub(rf"\s{{2,}}|[^\S{SPACES}]", " ", cell.strip()))
    return _quoted(text) if re.search(r'[,;|"]', text) else text


def _number_cell(number: Fraction) -> str:
    """Return the number as a CSV field that a spreadsheet neither rounds nor takes for a date."""
    text = format_rational(number)
    if number.denominator == 1:
        if abs(number) < 10**_SPREADSHEET_DIGITS:
            return text
        text += "/1"  # As a fraction, a long integer keeps all its digits.
    # After a space, `1/3` is no date and `-1/3` is no formula.
    return " " + text


def _defused(text: str) -> str:
    """Return the text with an apostrophe in front if a spreadsheet could take it for a formula."""
    return "'" + text if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    """Return the text in double quotes, with its own double quotes doubled."""
    return '"' + text.replace('"', '""') + '"'
