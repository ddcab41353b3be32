"""Tables as CSV that a spreadsheet neither runs nor rounds."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from fractions import Fraction
from operator import eq

from ..errors import BadInput
from ..exact.rational import format_rational
from ..model.instance import Instance
from ..model.lottery import Lottery
from ..model.names import SPACES
from ..text.view import Table
from .reading import clean, read_lottery, read_with_notes
from .reading.grid import loosely, trim

_SPREADSHEET_DIGITS = 15


def render_csv(table: Table) -> str:
    text = "".join(",".join(map(_cell, row)) + "\n" for row in [table.header, *table.rows])
    # Without a byte-order mark, Excel reads UTF-8 in the system's own encoding.
    return text if text.isascii() else "\ufeff" + text


def lottery_csv(instance: Instance, lottery: Lottery, note: str | None = None) -> str:
    """A lottery file. It is read back here, since some names cannot be told apart in a table.

    A `note` gets a last column, which is skipped in reading.
    """
    agents = instance.agents
    paid = [] if lottery[0].payments is None else [f"payment {agent}" for agent in agents]
    rows: list[list[str | Fraction]] = [
        [x, *("+".join(instance.items[j] for j in bundle) for bundle in allocation), *(p or ())]
        for x, allocation, p in lottery
    ]
    header = ["probability", *agents, *paid]
    if note:
        header.append("remark" if "note" in map(loosely, agents) else "note")
        rows = [[*row, note * (row is rows[0])] for row in rows]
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
    """Return the instance as a table that declares its layout. It is read back here to be sure."""
    rows: list[Sequence[str | Fraction]] = [
        [agent, *values] for agent, values in zip(instance.agents, instance.values)
    ]
    mark = clean.declaration(len(instance.agents), len(instance.items), bool(instance.capacity))
    if instance.capacity:
        rows.append([clean.CAPACITY_LABEL, *map(Fraction, instance.capacity)])
    lines = [",".join(map(_exact_cell, row)) for row in [[clean.CORNER, *instance.items], *rows]]
    text = "\n".join([mark, *lines, ""])
    try:
        again = read_with_notes(io.BytesIO(text.encode(errors="backslashreplace"))).instance
        names = ([*map(loosely, each.agents + each.items)] for each in (instance, again))
        if (again.values, again.capacity) == (instance.values, instance.capacity) and eq(*names):
            return text if text.isascii() else "\ufeff" + text
    except BadInput:
        pass
    raise BadInput(
        "as CSV this table would not read back as it is, because of its names or its size; "
        "the other commands read the file itself"
    )


def _exact_cell(cell: str | Fraction) -> str:
    """Return the cell as `_cell` does, but with the spacing within a name kept."""
    if not isinstance(cell, str):
        return _cell(cell)
    text = trim(cell)
    if re.search(r"[\r\n]\s*[=+\-@#]", text):
        text = " ".join(text.split())  # A line break must not uncover a formula or a comment.
    if text.lstrip("'").startswith(tuple("=+-@")):
        text = "'" + text
    needs_quotes = re.search(r'[,;|"\t\r\n]|^#', text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _cell(cell: str | Fraction) -> str:
    if not isinstance(cell, str):
        if cell.denominator == 1 and abs(cell) < 10**_SPREADSHEET_DIGITS:
            return format_rational(cell)
        # After a space, `1/3` is no date and `-1/3` no formula. `/1` keeps a long integer whole.
        return " " + format_rational(cell) + "/1" * (cell.denominator == 1)
    # Names are matched up to spacing, and neither trimming nor a line break may uncover a formula.
    text = re.sub(rf"\s{{2,}}|[^\S{SPACES}]", " ", cell.strip())
    if text.lstrip("'").startswith(tuple("=+-@")):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;|"') else text
