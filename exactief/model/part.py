"""What the parts of a question have in common."""

from __future__ import annotations


class QuestionPart:
    """A part of a question is a value: two parts are equal if their types and fields are."""

    # This is no dataclass, since importing that module takes a tenth of a small run's time.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), *vars(self).values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"
