"""This module makes one refusal name all that a table needs, by trying the advice that it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...errors import BadInput
from .grid import Grid
from .options import ReadOptions

_MOST_STEPS = 4  # A refusal looks ahead by at most this many readings.
_MOST_CHARACTERS = 1_000_000  # A larger table is not read again, so that its refusal stays quick.


class Unsettled(BadInput):
    """This refusal advises options, with which the table can be read again to see what follows.

    `advice` is what a message calls those options, and `stated` holds them as fields of
    `ReadOptions`. An option that repeats is added to those that the user gave.
    """

    def __init__(self, message: str, advice: str = "", **stated: object) -> None:
        super().__init__(message)
        self.advice, self.stated = advice, stated

    def followed(self, options: ReadOptions) -> ReadOptions:
        """Return the options of a user who follows the advice."""
        fields = options._asdict()
        for name, value in self.stated.items():
            fields[name] = fields[name] + value if isinstance(value, tuple) else value
        return ReadOptions(**fields)


def needs_ranks(message: str) -> Unsettled:
    """Return a refusal whose message advises --ranks yes."""
    return Unsettled(message, "--ranks yes", ranks=True)


class PressingNote(str):
    """This note is so likely to call for another option that a refusal tells it in advance."""

    __slots__ = ()


def with_what_follows(
    refusal: Unsettled,
    grid: Grid,
    options: ReadOptions,
    read: Callable[[ReadOptions], Sequence[str]],
) -> BadInput:
    """Return the refusal, extended by each further refusal or doubt that its advice leads to.

    `read` reads the grid with the given options, and returns the doubts about that reading.
    """
    message, advice = str(refusal), list[str]()
    size = sum(len(cells) + sum(map(len, cells)) for _, cells in grid.rows)
    for _ in range(0 if grid.as_given or size > _MOST_CHARACTERS else _MOST_STEPS):
        followed = refusal.followed(options)
        takes_back = bool(advice and options.ranks and not followed.ranks)
        if followed == options or takes_back:
            break
        options = followed
        advice.append(refusal.advice)
        opening = f". With {' and '.join(advice)}, there is more to settle: "
        try:
            doubts = read(options)
        except BadInput as error:
            message += opening + _without_name(str(error), grid.name)
            if not isinstance(error, Unsettled):
                break
            refusal = error
        else:
            if doubts:
                message += opening + "; and ".join(map(_as_clause, doubts))
            break
    return BadInput(message)


def _without_name(message: str, name: str) -> str:
    """Return the message without the source's name in front, unless that name is its subject."""
    return message[len(name) + 2 :] if message.startswith((f"{name}: ", f"{name}, ")) else message


def _as_clause(doubt: str) -> str:
    """Return a note or a warning in the form that follows a colon, without a final full stop."""
    return doubt[0].lower() + doubt[1:].removesuffix(".")
