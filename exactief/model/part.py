"""What the parts of a question have in common."""

from __future__ import annotations


class QuestionPart:
    """A part of a question is a value: two parts are equal if their types and fields are.

    A field whose name starts with an underscore is derived from the others, and does not count.
    """

    # This is no dataclass, since importing that module takes a tenth of a small run's time.
    def __eq__(self, other: object) -> bool:
        same_type = isinstance(other, QuestionPart) and type(other) is type(self)
        return same_type and _fields(other) == _fields(self)

    def __hash__(self) -> int:
        return hash((type(self), *_fields(self).values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in _fields(self).items())
        return f"{type(self).__name__}({fields})"


def _fields(part: object) -> dict[str, object]:
    """Return the part's fields by name, without the derived ones."""
    return {name: value for name, value in vars(part).items() if not name.startswith("_")}
