"""This module turns each row of a table of rules into the arguments of a `Rule`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...errors import BadInput
from ...exact.rational import ZERO
from ...model.instance import MAX_ITEMS
from ...text.wording import counted, describe, listed
from .cells import is_blank, is_text, spell
from .grid import GridRow, Unusable, trim
from .inference.totals import summarises
from .names import Names
from .numbers import as_name
from .objects import as_list
from .phrases import is_summary
from .rule_tables import Collected, RuleTable, plain_words
from .spelling import Spelling

_SYNONYMS = {
    "when": {"in every outcome": "always", "average": "on average", "in expectation": "on average"},
    "each": {"agents": "agent", "items": "item"},
    "measure": {"value": "utility"},
}
_EVERY = ("*", "all", "everyone", "everybody", "everything")
_DOUBTFUL_BLANKS = ("none", "?", "#n/a")
"""These are gaps in other tables. In a rule they may mean 0, nobody, or a lookup that failed."""
_MOST_SEMICOLONS = 10 * MAX_ITEMS  # A list may have a few for each name, if names contain them.


class WrittenRule(NamedTuple):
    """The arguments of one `Rule`, and what messages call the place where they stand."""

    where: str
    arguments: dict[str, Any]


class NameLists:
    """This class splits cells into the names of an instance's agents, or of its items."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self._spans = sorted({name.count(";") + 1 for name in names.names})

    def split(self, cell: str, where: str) -> list[str]:
        """Return the names that the cell joins by `;`. A cell that is one whole name is not split.

        Unknown names are returned too. Refuse a cell that may split in more than one way.
        """
        if self.names.get(cell) is not None or not cell.strip("; "):
            return [cell]
        if cell.count(";") > _MOST_SEMICOLONS:
            raise BadInput(f"{where}: the list is past the limit of {MAX_ITEMS:,} names")
        parts = cell.split(";")
        if self._spans == [1]:
            return list(filter(None, map(trim, parts))) or [cell]
        found, start = [], 0
        while start < len(parts):
            ends = [start + span for span in self._spans if start + span <= len(parts)]
            ends = [e for e in ends if self.names.get(trim(";".join(parts[start:e]))) is not None]
            if len(ends) > 1:
                raise BadInput(
                    f"{where}: {describe(cell)} may split into {self.names.noun}s in more than "
                    "one way; give the rules as JSON, with a list of names"
                )
            end = ends[0] if ends else start + 1
            found.append(trim(";".join(parts[start:end])))
            start = end
        return list(filter(None, found)) or [cell]


class RuleRows:
    """This class reads the rows of one table of rules, and adds to `notes` what it assumes."""

    def __init__(
        self, table: RuleTable, lists: dict[str, NameLists], decimal: str | None, notes: list[str]
    ) -> None:
        """Prepare to read the table. `lists` has the keys "agents" and "items"."""
        self._table, self._grid, self._lists, self._notes = table, table.grid, lists, notes
        bounds = [table.columns[key] for key in ("min", "max") if key in table.columns]
        self._spelling = Spelling(table.grid, table.grid.rows, bounds, decimal)
        self._noted: set[str] = set()

    def read(self) -> Iterator[WrittenRule]:
        """Yield the rules, one row at a time."""
        self._refuse_misplaced_names()
        self._refuse_total()
        if self._table.of_supervisors:
            yield from self._supervisors()
        else:
            for row in self._grid.rows:
                yield self._rule(row, self._names(row, "items"))
        self._notes += self._spelling.notes()

    def _cell(self, row: GridRow, key: str) -> str:
        """Return the row's cell for an argument of `Rule`, which is empty if it has no column."""
        cell = row.cells[self._table.columns[key]] if key in self._table.columns else ""
        if isinstance(cell, Unusable) and cell.startswith("="):
            raise BadInput(f"{self._place(row, key)}: {cell.cause}")
        return cell

    def _place(self, row: GridRow, key: str) -> str:
        """Return what a message calls the row's cell for an argument of `Rule`."""
        return self._grid.place(row.line, self._table.columns[key])

    def _note_once(self, topic: str, row: GridRow, note: str) -> None:
        """Add the note for this row, unless an earlier row has a note on the same topic."""
        if topic not in self._noted:
            self._noted.add(topic)
            self._notes.append(f"{self._grid.row_name(row.line)}: {note}")

    def _refuse_misplaced_names(self) -> None:
        """Refuse rules that are all named after agents where no column lists agents, or so items.

        Under the header `name,items,max`, the row `Ann,Attic,0` would bar everyone from the attic.
        """
        columns, rows = self._table.columns, self._grid.rows
        if not rows or "terms" in columns or self._table.of_supervisors:
            return
        labels = [self._cell(row, "name") for row in rows]
        for key, lists in self._lists.items():
            if key in columns:
                continue
            if all(is_text(label) and lists.names.get(label) is not None for label in labels):
                raise BadInput(
                    f"{self._place(rows[0], 'name')}: {describe(labels[0])} is one of the {key}, "
                    f"but here it only names the rule; head it {key!r}, or add an empty {key!r} "
                    "if the rule is for all"
                )

    def _refuse_total(self) -> None:
        """Refuse a last row, named as totals are, that only adds up the bounds above it."""
        if len(self._grid.rows) < 3 or self._table.of_supervisors:
            return
        *rows, last = self._grid.rows
        stated = {key for key in self._table.columns if self._cell(last, key)} - {"name"}
        label = self._cell(last, "name")
        bounds = stated & {"min", "max"}
        if not is_summary(label) or not bounds or stated != bounds:
            return
        for key in bounds:
            column = self._table.columns[key]
            *parts, figure = (self._spelling.number(row, column, ZERO) for row in [*rows, last])
            if not summarises(label, figure, parts):
                return
        raise BadInput(
            f"{self._grid.place(last.line)}: {describe(label)} sums up the bounds above it; "
            "delete the row, or give it another name if it is a rule"
        )

    def _rule(self, row: GridRow, items: Any) -> WrittenRule:
        """Return the rule in the row, with these items."""
        name = self._cell(row, "name")
        if isinstance(name, Collected):
            raise BadInput(f"{self._place(row, 'name')}: {name} is not a name")
        arguments = {"name": self._grid.name_in(name), "items": items}
        arguments["agents"] = self._names(row, "agents")
        for key, synonyms in _SYNONYMS.items():
            cell = self._cell(row, key)
            if not _is_empty(cell) and (key, cell.lower()) != ("each", "none"):
                arguments[key] = synonyms.get(plain_words(cell), plain_words(cell) or cell)
        if terms := self._cell(row, "terms"):
            arguments["terms"] = _terms(terms, self._place(row, "terms"))
        for key in ("min", "max"):
            arguments[key] = self._bound(row, key, arguments)
        return WrittenRule(self._grid.place(row.line), arguments)

    def _names(self, row: GridRow, key: str) -> Any:
        """Return the names that the row lists as its "agents" or "items". No names mean all."""
        cell, lists = self._cell(row, key), self._lists[key]
        if isinstance(cell, Collected):
            return cell.entries
        if not cell:
            return []
        if (_is_empty(cell) or cell.lower() in _EVERY) and lists.names.get(cell) is None:
            self._note_once(key, row, f"treated {describe(cell)} as all the {key}")
            return []
        names = lists.split(cell, self._place(row, key))
        is_whole = ";" in cell and lists.names.get(cell) is not None
        if is_whole and None not in map(lists.names.get, map(trim, cell.split(";"))):
            self._note_once(";", row, f"treated {describe(cell)} as one name, not as a list")
        return names

    def _bound(self, row: GridRow, key: str, arguments: dict[str, Any]) -> Fraction | None:
        """Return the row's "min" or "max", or None. `arguments` hold the rest of the rule."""
        cell = self._cell(row, key)
        if _is_empty(cell):
            return None
        where, reading = self._place(row, key), spell(cell)
        if reading is None and not isinstance(cell, Unusable):
            raise BadInput(
                f"{where}: {describe(str(cell))} is not a number; leave {key} empty for no bound"
            )
        bound = self._spelling.parse(cell, where)
        unit = reading.unit if reading else ""
        is_count = arguments.get("measure", "count") == "count" and "terms" not in arguments
        is_always = arguments.get("when", "always") == "always"
        if unit == "%" and (is_always or not is_count):
            raise BadInput(
                f"{where}: a percentage such as {describe(cell)} is a chance, so it bounds only a "
                "count 'on average'; say that under when, or write the number itself"
            )
        if unit == "%" and len(arguments["agents"]) != 1 and arguments.get("each") != "agent":
            meaning = f"an expected count of {describe(bound)}, not for a share of the agents"
            self._note_once("%", row, f"treated {describe(cell)} as {meaning}")
        if unit not in ("", "%") and is_count:
            raise BadInput(
                f"{where}: {describe(cell)} is money, but the rule counts pairs; "
                "say 'utility' under measure"
            )
        if is_count and is_always and bound.denominator > 1:
            self._note_once(
                "fraction",
                row,
                f"{key} {describe(bound)} bounds a whole number in every outcome; "
                "for a chance, say 'on average' under when",
            )
        return bound

    def _supervisors(self) -> Iterator[WrittenRule]:
        """Yield a rule for each supervisor who has a project among the instance's items.

        In PrefLib's file, the number p stands for the item `Project p`. Nobody can get a project
        that the instance lacks, so leaving it out of a rule does not change the rule.
        """
        items = self._lists["items"].names
        is_preflib = any(re.fullmatch(r"(?i)project \d+", item) for item in items.names)
        supervised: set[int | None] = set()
        absent, idle = list[str](), list[str]()
        for row in self._grid.rows:
            projects, are_numbers = self._projects(row)
            if are_numbers and is_preflib:
                projects = [f"Project {number}" for number in projects]
                absent += [project for project in projects if items.get(project) is None]
                projects = [project for project in projects if items.get(project) is not None]
            rule = self._rule(row, projects)
            if projects:
                yield rule
                supervised.update(items.get(str(project)) for project in projects)
            elif rule.arguments["min"]:
                raise BadInput(f"{rule.where}: the supervisor has a min, but none of the projects")
            else:
                idle.append(rule.arguments["name"])
        if absent and not supervised:
            raise BadInput(
                f"{self._grid.name}: none of its projects, such as {describe(absent[0])}, is an "
                f"item; the instance has {listed(items.names)}"
            )
        free = [item for j, item in enumerate(items.names) if j not in supervised]
        for note, names in (
            (f"skipped {counted(len(absent), 'project')} that the instance lacks", absent),
            (f"made no rule for {counted(len(idle), 'supervisor')} without a project", idle),
            (f"no supervisor limits {counted(len(free), 'item')}", free),
        ):
            if names:
                self._notes.append(f"{note}: {listed(names)}")

    def _projects(self, row: GridRow) -> tuple[list[Any], bool]:
        """Return a supervisor's projects, and whether they are all given as bare numbers."""
        cell, lists = self._cell(row, "items"), self._lists["items"]
        where = self._place(row, "items")
        if isinstance(cell, Collected):
            projects = [as_name(entry, where) for entry in cell.entries]
        elif is_blank(cell) and (_is_empty(cell) or cell.lower() == "none"):
            projects = []
        elif re.fullmatch(r"[0-9\s;]+", cell):
            projects = cell.replace(";", " ").split(maxsplit=MAX_ITEMS)
        else:
            projects = lists.split(cell, where)
        return projects, all(map(str.isdigit, projects))


def _is_empty(cell: str) -> bool:
    """Return whether the cell surely states nothing, as a dash and R's `NA` do."""
    return is_blank(cell) and cell.lower() not in _DOUBTFUL_BLANKS


def _terms(cell: str, where: str) -> Mapping[Any, Any]:
    """Return the coefficients by pair, from a mapping or a list of [agent, item, coefficient]."""
    entries = cell.entries if isinstance(cell, Collected) else [cell]
    if isinstance(entries, Mapping):
        return entries
    terms = {}
    for entry in entries:
        term = as_list(entry)
        if term is None or len(term) != 3:
            raise BadInput(f"{where}: terms are a list of [agent, item, coefficient], as in JSON")
        pair = as_name(term[0], where), as_name(term[1], where)
        if pair in terms:
            both = " and ".join(map(describe, pair))
            raise BadInput(f"{where}: the pair of {both} is listed twice")
        terms[pair] = term[2]
    return terms
