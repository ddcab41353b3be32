"""Small changes to the choices of a case.

A claim about envy seldom fails on a typical table. It fails at a tie, just beside a tie, at a zero
or between twins. So most changes to a table make or keep such coincidences.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from .choices import Choice, Tape

_TABLE_SHARE = 0.85
"""If a tape has a table, this share of the changes is made there."""
_FURTHER_CHANGE = 0.25
"""After each change, another follows with this probability."""
_SHUFFLED_TWINS = 0.4
_LEVELS = (1, 2, 2, 3, 3, 4, 5, 6)
"""A coarse draw takes one of these numbers of equal steps, beside the lowest value."""
_CLUSTER_DIVISOR, _LOW_VALUES, _HIGH_VALUES = 5, 8, 20
_TABLE_SHARE_IF_LITTLE_ELSE, _LITTLE_ELSE = 0.97, 2
"""A table gets this share if there are at most so many other choices, which are then its sizes."""


def mutate(tape: Tape, random: Random) -> tuple[int, ...]:
    """Return the tape's values after one or a few changes, each within its choice's range."""
    values, share = list(tape.values), _TABLE_SHARE_IF_LITTLE_ELSE
    outside = len(values) - sum(table.rows * table.columns for table in tape.tables)
    if outside > _LITTLE_ELSE:
        share = min(_TABLE_SHARE, 1 - outside / len(values) / 2)
    while values:
        if tape.tables and random.random() < share:
            start, rows, width = random.choice(tape.tables)
            low, high = tape.choices[start][:2]
            places = [slice(start + i * width, start + (i + 1) * width) for i in range(rows)]
            table = _TableEditor([[v - low for v in values[p]] for p in places], high - low, random)
            random.choice(table.changes)()
            for place, row in zip(places, table.rows):
                values[place] = [min(max(value + low, low), high) for value in row]
        else:
            position = random.randrange(len(values))
            low, high = tape.choices[position][:2]
            near = values[position] + signed_step(high - low, random)
            values[position] = near if low <= near <= high else random.randint(low, high)
        if random.random() >= _FURTHER_CHANGE:
            break
    return tuple(values)


def signed_step(width: int, random: Random) -> int:
    """Return a step of either sign and at most half the width, with every order of size alike."""
    most = max(width // 2, 1)
    size = random.randint(1, min(1 << random.randrange(most.bit_length() + 1), most))
    return random.choice((-size, size))


def coarse_values(choice: Choice, random: Random) -> list[int]:
    """Return a few evenly spaced values of the choice, starting at its lowest."""
    width = choice.high - choice.low
    levels = min(random.choice(_LEVELS), width)
    if not levels:
        return [choice.low]
    # Half of the range is often left free, so that a later change can go either way.
    step = max(width // levels // random.choice((1, 2)), 1)
    return [choice.low + level * step for level in range(levels + 1)]


def clustered_values(choice: Choice, random: Random) -> list[int]:
    """Return some values close to the lowest of the choice, and more close to its highest.

    Agents who dislike a few items and find the others nearly alike often have an iEF lottery.
    """
    spread = (choice.high - choice.low) // _CLUSTER_DIVISOR
    low = [choice.low + random.randint(0, spread) for _ in range(_LOW_VALUES)]
    return low + [choice.high - random.randint(0, spread) for _ in range(_HIGH_VALUES)]


class _TableEditor:
    """A table of whole numbers from 0 to `top`, with `changes` that each edit it at random.

    A change may leave that range, and the caller cuts the entries back.
    """

    def __init__(self, rows: list[list[int]], top: int, random: Random) -> None:
        self.rows, self._top, self._random = rows, top, random
        self._row = random.choice(rows)
        self._j, self._l = random.sample(range(len(self._row)), 2)
        self._step = signed_step(top, random)
        self.changes: list[Callable[[], None]] = [
            *[self._nudge] * 3,
            *[self._nudge_ties] * 3,
            *[self._move] * 2,
            self._move_in_several_rows,
            *[self._tie] * 2,
            self._to_extreme,
            self._to_mean,
            self._swap,
            *[self._twin] * 2,
            *[self._redraw] * 2,
            self._round,
            self._enlarge,
        ]

    def _nudge(self) -> None:
        """Change one entry by a step."""
        self._row[self._j] += self._step

    def _nudge_ties(self) -> None:
        """Change an entry together with its equals, in its own row or in all the rows."""
        value = self._row[self._j]
        for row in self._random.choice(([self._row], self.rows)):
            row[:] = [entry + self._step if entry == value else entry for entry in row]

    def _move(self, row: list[int] | None = None) -> None:
        """Move value from one entry of a row to another, which keeps the row's total."""
        row = row or self._row
        amount = min(abs(self._step), row[self._j], self._top - row[self._l])
        row[self._j] -= amount
        row[self._l] += amount

    def _move_in_several_rows(self) -> None:
        """Move value between the same two columns in several rows, so equal ones stay equal."""
        for row in self._random.sample(self.rows, self._random.randint(2, len(self.rows))):
            self._move(row)

    def _tie(self) -> None:
        """Make an entry equal to another of its row, or differ from it by 1."""
        self._row[self._j] = self._row[self._l] + self._random.choice((0, 0, 1, -1))

    def _to_extreme(self) -> None:
        """Make an entry 0, or as large as it can be."""
        self._row[self._j] = self._random.choice((0, 0, 0, self._top))

    def _to_mean(self) -> None:
        """Make one or more entries the mean of their row, which is a proportional share."""
        row, random = self._row, self._random
        chosen = random.sample(range(len(row)), random.randint(1, max(len(row) - 2, 1)))
        others = [entry for j, entry in enumerate(row) if j not in chosen]
        mean = -(-sum(others) // len(others)) - random.choice((0, 0, 0, 1))
        for j in chosen:
            row[j] = mean

    def _swap(self) -> None:
        """Swap two entries of a row."""
        row = self._row
        row[self._j], row[self._l] = row[self._l], row[self._j]

    def _twin(self) -> None:
        """Make a row a copy of another, in the same order or in a new one."""
        self._row[:] = self._random.choice([row for row in self.rows if row is not self._row])
        if self._random.random() < _SHUFFLED_TWINS:
            self._random.shuffle(self._row)

    def _redraw(self) -> None:
        """Draw a row anew, from a few evenly spaced values or from two clusters."""
        style = self._random.choice((coarse_values, coarse_values, clustered_values))
        values = style(Choice(0, self._top), self._random)
        self._row[:] = self._random.choices(values, k=len(self._row))

    def _round(self) -> None:
        """Round a row to a few equal steps up to its largest entry."""
        step = max(self._row) // self._random.choice(_LEVELS) or 1
        self._row[:] = [(2 * entry + step) // (2 * step) * step for entry in self._row]

    def _enlarge(self) -> None:
        """Multiply a row by as much as fits, or halve it, so that later steps have another size."""
        factor = self._top // (max(self._row) or 1)
        self._row[:] = [entry * factor if factor > 1 else entry // 2 for entry in self._row]
