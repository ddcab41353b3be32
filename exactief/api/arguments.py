"""The arguments that several questions share: their types, and checking them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, Protocol, TypeVar

from ..budget import Budget, Progress
from ..engine.run import Run
from ..errors import BadInput
from ..exact.rational import format_rational, is_plain_number
from ..formats.reading import read_number
from ..formats.reading.spelling import plain_amount
from ..formats.reading.table import Style
from ..guide.floating import FloatingGuide
from ..model.instance import Instance
from ..model.limits import default_gap
from .result import Result

Choice = TypeVar("Choice", bound=str)
ExportFormat = Literal["mps", "vipr", "coq", "latex", "csv"]


class OpenFile(Protocol):
    """A file that is open for reading, as text or as bytes."""

    def read(self, size: int, /) -> str | bytes: ...


class ArrayLike(Protocol):
    """An array that can turn itself into nested lists, as numpy's arrays can."""

    def tolist(self) -> Any: ...


class Frame(Protocol):
    """A table such as a pandas `DataFrame`."""

    @property
    def iloc(self) -> Any: ...


class FairpyxInstance(Protocol):
    """An instance of the fairpyx package."""

    @property
    def agent_item_value(self) -> Any: ...


# Rows are left untyped, since a type checker takes a list of unlike rows for a list of objects.
InstanceLike = (
    Instance
    | str
    | PathLike[str]
    | OpenFile
    | Sequence[object]
    | Mapping[Any, object]
    | ArrayLike
    | Frame
    | FairpyxInstance
    | Result
)
"""`read_instance` accepts any of these types."""


def non_negative(value: object, what: str) -> Fraction:
    """Return the value as an exact number, or raise `BadInput` unless it is a number ≥ 0.

    `what` names the value in the error message.
    """
    try:
        number = read_number(value, what)
    except BadInput as error:
        if isinstance(value, str) and not is_plain_number(value):
            raise BadInput(f"{error}; write it plainly, as in 2400, 0.5 or 1/3") from None
        raise
    if number < 0:
        raise BadInput(f"{what} cannot be negative, but is {format_rational(number)}")
    return number


def money(value: object, what: str, style: Style) -> Fraction:
    """Return the value as an exact amount ≥ 0, reading text in the style of the table's cells.

    `what` names the value in the message of any `BadInput`.
    """
    try:
        plain = plain_amount(value, style) if isinstance(value, str) else value
    except BadInput as error:
        raise BadInput(f"{what}: {error}") from None
    return non_negative(plain, what)


def gap_or_default(gap: object, instance: Instance) -> Fraction:
    """Return the gap as an exact number, or the instance's default gap if `gap` is None."""
    return default_gap(instance) if gap is None else non_negative(gap, "the gap")


def one_or_more(given: Any) -> list[Any]:
    """Return the items of an iterable as a list, or a list of just the given string or value."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def as_path(given: object, what: str) -> str | PathLike[str]:
    """Return the given path unchanged, or raise `BadInput` if it is not a path."""
    if not isinstance(given, str | PathLike):
        raise BadInput(f"{what} must be a path, not {type(given).__name__}")
    return given


def one_of(value: str, choices: Sequence[Choice], what: str) -> Choice:
    """Return the value if it is among the choices, and otherwise raise `BadInput`."""
    if value not in choices:
        raise BadInput(f"{what} must be one of {', '.join(choices)}, but is {value!r}")
    return choices[choices.index(value)]


def require_flags(**flags: object) -> None:
    """Raise `BadInput` unless every flag is True or False, since the string "no" counts as true."""
    for name, flag in flags.items():
        if not isinstance(flag, bool):
            raise BadInput(f"{name} must be True or False, not {flag!r}")


def start_clock(time_limit: object, progress: Progress | None = None) -> Budget:
    """Return a budget that runs out `time_limit` seconds from now, or never if that is None."""
    seconds = None if time_limit is None else non_negative(time_limit, "the time limit")
    return Budget(seconds, progress)


def start_run(time_limit: object, guide: bool, progress: Progress | None = None) -> Run:
    """Return a run whose time limit starts now, with the floating-point guide if `guide` is set."""
    budget = start_clock(time_limit, progress)
    require_flags(guide=guide)
    return Run(budget, FloatingGuide() if guide else None)
