"""This module reads the outcomes in a table or a document, with names turned into indices."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...errors import BadInput
from ...model.instance import Allocation, Instance
from ...model.lottery import Outcome
from ...text.wording import counted, describe
from .cells import is_text, is_word
from .documents import is_certificate
from .grid import Grid, GridRow, extent, filled, quote_row
from .names import Names
from .numbers import read_number
from .objects import as_list
from .options import ReadOptions
from .phrases import is_summary, names_people, names_remarks
from .spelling import Spelling

HEADING = "probability"
_PAYMENT = "payment "

Found = Iterator[tuple[str, Outcome]]
"""Such an iterator yields each outcome after its place in the source, such as "line 3"."""


def outcomes_in_grid(
    grid: Grid, instance: Instance, options: ReadOptions, notes: list[str]
) -> Found:
    """Yield the place and the outcome of each row of a lottery table.

    The table has a column of probabilities, a column for each agent, and perhaps payments.
    """
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    start = next(
        (k for k, row in enumerate(grid.rows) if HEADING in map(str.lower, row.cells)), None
    )
    if start is None:
        raise BadInput(f"{grid.name}: a lottery table needs the header {HEADING},AGENT,AGENT,...")
    header, rows = grid.rows[start], grid.rows[start + 1 :]
    for row in grid.rows[:start]:
        if sum(map(bool, row.cells)) > len(instance.agents) > 1:
            raise BadInput(f"{grid.place(row.line)}: this row comes before the header")
    probability_column, bundle_columns, paid = _columns(grid, header, agents)
    width = max(probability_column, *bundle_columns, *paid) + 1
    # Leaving out a row of words loses nothing: the probabilities must still add up.
    while rows and _is_footer(rows[-1], items):
        notes.append(f"{grid.row_name(rows[-1].line)}: skipped {quote_row(rows[-1])}")
        rows = rows[:-1]
    if grid.delimiter is None:
        rows = [GridRow(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    unheaded = [
        j
        for j in range(min(probability_column, *bundle_columns, *paid), width)
        if not header.cells[j]
    ]
    for line, cells in rows:
        if any(cells[extent(header) :]) or len(cells) < width:
            raise BadInput(
                f"{grid.place(line)}: {counted(len(cells), 'cell')}, "
                f"but the header has {extent(header)}"
            )
        for column in unheaded:
            if cells[column]:
                raise BadInput(f"{grid.place(line, column)}: this column has no heading")
    spelling = Spelling(
        grid, rows, [probability_column, *paid], options.decimal, probabilities=probability_column
    )
    for row in rows:
        allocation = tuple(
            tuple(sorted(items.find_all(row.cells[column], grid.place(row.line, column))))
            for column in bundle_columns
        )
        payments = tuple(spelling.number(row, column, options.empty) for column in paid)
        yield (
            grid.row_name(row.line),
            Outcome(
                spelling.number(row, probability_column, options.empty),
                allocation,
                payments or None,
            ),
        )
    notes += spelling.notes()


def _is_footer(row: GridRow, items: Names) -> bool:
    """Return whether the row is a total or a lone remark, and names no item."""
    cells = filled(row)
    if any(items.get(cell) is not None for cell in cells if is_text(cell)):
        return False
    return is_summary(cells[0]) or (len(cells) == 1 and is_word(cells[0]) and " " in cells[0])


def _columns(grid: Grid, header: GridRow, agents: Names) -> tuple[int, list[int], list[int]]:
    """Return the column of the probability, the agents' columns, and their columns of payments.

    Both lists are in the agents' order, and the second is empty in a table without payments.
    """
    probability_column = [cell.lower() for cell in header.cells].index(HEADING)
    bundle_columns: dict[int, int] = {}
    paid: dict[int, int] = {}
    for column, cell in enumerate(header.cells):
        named = agents.get(cell)
        numbering = column < probability_column and (
            names_people(cell) or cell.lower() == "outcome"
        )
        if (
            column == probability_column
            or not cell
            or (named is None and (numbering or names_remarks(cell)))
        ):
            continue
        where, target = grid.place(header.line, column), bundle_columns
        if cell.lower().startswith(_PAYMENT) and (named is None or named in bundle_columns):
            cell, target = cell[len(_PAYMENT) :], paid
        if target.setdefault(agents.find(cell, where), column) != column:
            raise BadInput(f"{where}: this is a second column for {describe(header.cells[column])}")
    for agent, label in enumerate(agents.names):
        if agent not in bundle_columns or (paid and agent not in paid):
            missing = describe(label if agent not in bundle_columns else _PAYMENT + label)
            raise BadInput(f"{grid.place(header.line)}: there is no column {missing}")
    return (
        probability_column,
        [bundle_columns[a] for a in sorted(bundle_columns)],
        [paid[a] for a in sorted(paid)],
    )


def outcomes_in_data(data: Any, name: str, instance: Instance) -> Found:
    """Yield the place and the outcome of each entry of a lottery given as JSON or Python data."""
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    for number, entry in enumerate(_entries(data, name, agents), 1):
        where = f"{name}, outcome {number}"
        probability, given, paid = _fields(entry, where)
        if isinstance(entry, Outcome):
            allocation = _by_index(entry, instance, where)
        else:
            allocation = _allocation(given, agents, items, where)
        payments = None if paid is None else _payments(paid, agents, where)
        probability = read_number(probability, f"{where}, probability")
        yield f"outcome {number}", Outcome(probability, allocation, payments)


def _entries(data: Any, name: str, agents: Names) -> list[Any]:
    """Return the unparsed outcomes in a list, a result or a certificate.

    A single outcome gives a list of one, and so does a bare allocation, with probability 1.
    """
    if is_certificate(data):
        data = data.get("claim")
        if not isinstance(data, Mapping):
            raise BadInput(f"{name}, key 'claim': expected an object")
    if isinstance(data, Mapping):
        if "problem" in data.keys() - agents.names or "lottery" in data.keys() - agents.names:
            return _lottery_of(data, name)
        if "lottery" in data and len(data) != len(agents.names):
            return _lottery_of(data, name)
        outcome_keys = {HEADING, "allocation"} - set(agents.names)
        if outcome_keys and data.keys() >= outcome_keys:
            return [data]
        if "values" in data.keys() - agents.names:
            raise BadInput(f"{name} holds an instance, not a lottery")
        return [(1, data)]
    entries = as_list(data)
    if entries is None:
        raise BadInput(f"{name}: expected a list of outcomes, but found {describe(data)}")
    return entries


def _lottery_of(result: Mapping[Any, Any], name: str) -> list[Any]:
    """Return the list under the result's key `lottery`, or refuse a result without a lottery."""
    entries = as_list(result.get("lottery"))
    if entries is None:
        status = f" (its status is {describe(result['status'])})" if "status" in result else ""
        raise BadInput(f"{name} holds no lottery{status}")
    return entries


def _fields(entry: Any, where: str) -> Sequence[Any]:
    """Return an outcome's unparsed probability, allocation, and payments (None if it has none)."""
    if isinstance(entry, Mapping):
        for key in (HEADING, "allocation"):
            if key not in entry:
                raise BadInput(f"{where}: the key {key!r} is missing")
        for key in entry:
            # A misspelt "payments" must not pass for a lottery without them.
            if key not in (HEADING, "allocation", "payments"):
                raise BadInput(f"{where}: the key {describe(key)} is unknown")
        return entry[HEADING], entry["allocation"], entry.get("payments")
    parts = as_list(entry)
    if parts is None or len(parts) not in (2, 3):
        raise BadInput(
            f"{where}: expected a probability and an allocation, but found {describe(entry)}"
        )
    if isinstance(parts[0], Mapping) or as_list(parts[0]) is not None:
        parts[:2] = parts[1], parts[0]
    return parts if len(parts) == 3 else [*parts, None]


def _by_index(outcome: Outcome, instance: Instance, where: str) -> Allocation:
    """Return the outcome's allocation with sorted bundles, and refuse invalid indices."""
    bundles = [as_list(bundle) for bundle in as_list(outcome.allocation) or ()]
    if len(bundles) != len(instance.agents) or not all(
        bundle is not None and all(type(j) is int and 0 <= j < len(instance.items) for j in bundle)
        for bundle in bundles
    ):
        raise BadInput(f"{where}: this is not an allocation of the instance's items to its agents")
    return tuple(tuple(sorted(bundle or ())) for bundle in bundles)


def _by_agent(given: Any, agents: Names, where: str) -> dict[int, Any]:
    """Return the entries by agent index, from a dict by name or a list in the agents' order."""
    if isinstance(given, Mapping):
        return dict(zip(agents.find_distinct(list(given), where), given.values()))
    listed = as_list(given)
    if listed is None or len(listed) != len(agents.names):
        raise BadInput(
            f"{where}: expected an entry for each of {counted(len(agents.names), 'agent')}, "
            f"but found {describe(given) if listed is None else len(listed)}"
        )
    return dict(enumerate(listed))


def _allocation(given: Any, agents: Names, items: Names, where: str) -> Allocation:
    """Return each agent's sorted item indices, from the item or the bundle given for the agent."""
    held = []
    for agent, share in _by_agent(given, agents, where).items():
        bundle = list(share) if isinstance(share, (set, frozenset)) else as_list(share)
        if bundle is None:
            bundle = [] if share is None else [share]
        held += [(agent, item) for item in bundle]
    bundles: list[list[int]] = [[] for _ in agents.names]
    for (agent, _), item in zip(held, items.find_each([item for _, item in held], where)):
        bundles[agent].append(item)
    return tuple(tuple(sorted(bundle)) for bundle in bundles)


def _payments(given: Any, agents: Names, where: str) -> tuple[Fraction, ...]:
    """Return the payments in the agents' order, and refuse them if an agent is missing."""
    paid = _by_agent(given, agents, f"{where}, payments")
    for agent, label in enumerate(agents.names):
        if agent not in paid:
            raise BadInput(f"{where}, payments: agent {describe(label)} is missing")
    return tuple(
        read_number(paid[agent], f"{where}, payment of {describe(label)}")
        for agent, label in enumerate(agents.names)
    )
