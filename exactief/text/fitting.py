"""Fitting text and tables to a line of limited width, in a terminal or on paper."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .view import Entries


class Measure(NamedTuple):
    """How wide a line is and how wide text is, all in one unit."""

    line: int
    gap: int
    """Each column of a table takes this much room besides its text."""
    narrow: int
    """A column is moved to another part of its table rather than made narrower than this."""
    width_of: Callable[[str], int]
    letters: Callable[[str], Iterable[str]]
    """This function splits a word into the pieces that must stay whole."""

    def parts(self, widths: Sequence[int]) -> Iterator[tuple[list[int], int]]:
        """Yield the parts of a table with columns of these widths, so that each fits a line.

        A part is a list of column indices that starts with 0, and the width at which its cells
        wrap. Columns are added in twos, so that a payment stays beside its agent.
        """
        groups = [[0]]
        for start in range(1, len(widths), 2):
            next_two = list(range(start, min(start + 2, len(widths))))
            needed = sum(min(widths[j], self.narrow) + self.gap for j in groups[-1] + next_two)
            if len(groups[-1]) > 1 and needed > self.line:
                groups.append([0])
            groups[-1] += next_two
        for columns in groups:
            yield columns, self._common_limit([widths[j] for j in columns])

    def _common_limit(self, widths: Sequence[int]) -> int:
        """Return the greatest width to which columns can be capped so that they fit on a line.

        Narrow columns keep their widths, and the wider columns share the rest equally.
        """
        left = self.line - self.gap * len(widths)
        for done, width in enumerate(sorted(widths)):
            if width > (share := left // (len(widths) - done)):
                return share
            left -= width
        return self.line

    def wrap(self, text: str, limit: int) -> list[str]:
        """Return the text broken into lines of width at most `limit`.

        Lines break between the entries of a list or the items of a bundle if possible, else
        between words, else within a word.
        """
        if self.width_of(text) <= limit:
            return [text]
        lines: list[str] = []
        for piece in text.pieces if isinstance(text, Entries) else re.split(r" (?=\+ )", text):
            for word in [piece] if self.width_of(piece) <= limit else piece.split(" "):
                if lines and self.width_of(f"{lines[-1]} {word}") <= limit:
                    lines[-1] += f" {word}"
                else:
                    lines += self.cut(word, limit)
        return lines

    def cut(self, word: str, limit: int) -> list[str]:
        """Return the word cut between letters into pieces of width at most `limit`."""
        pieces, used = [""], 0
        for letter in self.letters(word):
            width = self.width_of(letter)
            used += width
            if used > limit:
                pieces.append("")
                used = width
            pieces[-1] += letter
        return pieces
