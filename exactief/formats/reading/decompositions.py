"""This module reads the terms of a matrix's decomposition as the outcomes of a lottery."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import BadInput
from ...model.instance import Instance, agent_names, item_names
from ...model.lottery import Outcome
from ...text.wording import counted, listed
from .documents import is_certificate
from .names import Names
from .numbers import read_number
from .objects import as_list


class _Side(NamedTuple):
    """A side is either the rows or the columns of the matrix, with their labels."""

    noun: str
    labels: Sequence[str]
    named: bool
    """This is true if the labels differ from the default labels of a matrix without names."""


def holds_decomposition(data: Any) -> bool:
    """Return whether the data is a certificate or a result with the terms of a plain matrix.

    The terms of a pair matrix are not allocations, and come with the lottery itself.
    """
    claim = _claim(data)
    return (
        isinstance(claim, Mapping)
        and isinstance(claim.get("problem"), str)
        and claim["problem"] == "decompose"
        and claim.get("lottery") is None
        and claim.get("terms") is not None
    )


def outcomes_in_decomposition(
    data: Any, name: str, instance: Instance, notes: list[str]
) -> Iterator[tuple[str, Outcome]]:
    """Yield each term's place in the source, and the matching that it stands for.

    Rows and columns are found by name. Whatever is matched in another way gets a note.
    """
    terms = _terms(_claim(data)["terms"], name)
    rows, columns = _sides(data, len(terms[0][1]), name)
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    upright = _count_known(rows, agents) + _count_known(columns, items)
    sideways = _count_known(rows, items) + _count_known(columns, agents) > upright
    agent_side, item_side = (columns, rows) if sideways else (rows, columns)
    if is_certificate(data):
        agent_at = _instance_indices(agent_side, agents, name, notes)
        item_at = _instance_indices(item_side, items, name, notes)
    else:
        agent_at = _in_order(rows, agents, name, notes)
        item_at = _in_order(columns, items, name, notes)
        notes.append("a result of --json has no names; the certificate from -o is matched by name")
    if sideways:
        notes.append("treated the rows as items and the columns as agents")
    for number, (weight, permutation) in enumerate(terms, 1):
        bundles: list[tuple[int, ...]] = [()] * len(instance.agents)
        for row, column in enumerate(permutation):
            agent, item = (column, row) if sideways else (row, column)
            bundles[agent_at[agent]] = (item_at[item],)
        probability = read_number(weight, f"{name}, term {number}, weight")
        yield f"term {number}", Outcome(probability, tuple(bundles))


def _claim(data: Any) -> Any:
    """Return the claim if the data is a certificate, and otherwise the data unchanged."""
    return data.get("claim") if is_certificate(data) else data


def _terms(given: Any, name: str) -> list[tuple[Any, list[int]]]:
    """Return each term's unparsed weight and its permutation, and refuse a malformed term.

    All the permutations must have one size.
    """
    entries = as_list(given)
    if not entries:
        raise BadInput(f"{name}, key 'terms': expected a list of terms")
    terms: list[tuple[Any, list[int]]] = []
    for number, entry in enumerate(entries, 1):
        permutation = as_list(entry.get("permutation")) if isinstance(entry, Mapping) else None
        if not permutation or "weight" not in entry:
            raise BadInput(f"{name}, term {number}: expected a weight and a permutation")
        size = len(terms[0][1] if terms else permutation)
        whole = all(type(column) is int for column in permutation)
        if not whole or sorted(permutation) != list(range(size)):
            raise BadInput(f"{name}, term {number}: this is not a permutation of 0 to {size - 1}")
        terms.append((entry["weight"], permutation))
    return terms


def _sides(data: Any, size: int, name: str) -> tuple[_Side, _Side]:
    """Return the labelled rows and columns of the matrix. Only a certificate gives them names."""

    def side(noun: str, key: str, default: tuple[str, ...]) -> _Side:
        """Return the side with the labels under `key` in a certificate, or else the default."""
        if not is_certificate(data):
            return _Side(noun, default, named=False)
        matrix = data.get("instance")
        labels = as_list(matrix.get(key)) if isinstance(matrix, Mapping) else None
        if labels is None or len(labels) != size or not all(isinstance(x, str) for x in labels):
            raise BadInput(f"{name}, key {key!r}: expected a name for each {noun} of the matrix")
        return _Side(noun, labels, named=tuple(labels) != default)

    return side("row", "agents", agent_names(size)), side("column", "items", item_names(size))


def _count_known(side: _Side, names: Names) -> int:
    """Return how many of the side's labels are among the `names`, or 0 for default labels."""
    return sum(1 for label in side.labels if side.named and names.get(label) is not None)


def _instance_indices(side: _Side, names: Names, name: str, notes: list[str]) -> Sequence[int]:
    """Return the instance's index for each row or column of a certificate's matrix."""
    if side.named:
        return names.find_distinct(list(side.labels), name)
    by_name = [names.get(label) for label in side.labels]
    if by_name == list(range(len(by_name))):
        return range(len(by_name))
    if None not in by_name:
        # The labels may be the user's own or ours, and the two readings differ.
        raise BadInput(
            f"{name}: the {side.noun}s are called {listed(side.labels)}, as in a matrix without "
            f"names, but the instance has these {names.noun}s in other places "
            f"({listed(names.names)}); put the matrix in the instance's order, with its names"
        )
    return _in_order(side, names, name, notes)


def _in_order(side: _Side, names: Names, name: str, notes: list[str]) -> Sequence[int]:
    """Return the indices 0, 1, ... for a side without names, and note that it was taken in order.

    Refuse a side whose size differs from the number of `names`.
    """
    size = len(side.labels)
    if size != len(names.names):
        raise BadInput(
            f"{name} decomposes a matrix of {counted(size, side.noun)} without names, "
            f"but the instance has {counted(len(names.names), names.noun)}"
        )
    notes.append(f"treated the {side.noun}s as the {names.noun}s {listed(names.names)}, in order")
    return range(size)
