"""Which case to try next: a fresh one, or a small change to a promising one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from fractions import Fraction
from random import Random
from typing import NamedTuple

from .choices import Choice, Chooser, Tape
from .mutation import clustered_values, coarse_values, mutate

_MOST_BEHAVIOURS = 400
_KEPT_PER_BEHAVIOUR, _KEPT_WHEN_CLIMBING = 6, 2
_FRESH_SHARE, _FRESH_SHARE_WHEN_CLIMBING = 0.3, 0.15
"""These shares of the cases owe nothing to earlier cases, without scores and with them."""
_STYLES = (None, None, None, coarse_values, coarse_values, clustered_values)
"""A fresh case takes each range's values from one of these functions, or with None uniformly."""
_TRIES_FOR_A_NEW_CASE = 8
_CONTESTANTS, _CONTESTANTS_WHEN_CLIMBING = (1, 2, 4), (2, 4, 8, 16)
"""A parent comes from the best of one of these numbers of behaviours, picked at random."""


class Promising(NamedTuple):
    """A case that met the premise: its choices, what exactief answered about it, and its score."""

    tape: Tape
    behaviour: Hashable
    score: Fraction | None


class Corpus:
    """A few promising cases for each behaviour: those of the highest score, or else the latest.

    A rare behaviour, such as a lottery of five outcomes, gets more changes than a common one.
    """

    def __init__(self) -> None:
        self._kept: dict[Hashable, list[Promising]] = {}
        self._seen: Counter[Hashable] = Counter()
        self.has_scores = False

    def __bool__(self) -> bool:
        return bool(self._kept)

    def copy(self) -> Corpus:
        """Return a corpus with the same cases, which a round can add to by itself."""
        other = Corpus()
        other._kept = {behaviour: list(kept) for behaviour, kept in self._kept.items()}
        other._seen, other.has_scores = self._seen.copy(), self.has_scores
        return other

    def offer(self, case: Promising) -> None:
        """Keep the case if it is among the best of its behaviour. Among equals the newest wins."""
        if case.behaviour not in self._kept and len(self._kept) >= _MOST_BEHAVIOURS:
            worst = min(self._kept, key=self._merit)
            del self._kept[worst], self._seen[worst]
        self._seen[case.behaviour] += 1
        kept = self._kept.setdefault(case.behaviour, [])
        if case not in kept:
            kept.insert(0, case)
            kept.sort(key=_rank, reverse=True)
            del kept[_KEPT_PER_BEHAVIOUR if case.score is None else _KEPT_WHEN_CLIMBING :]
            self.has_scores = self.has_scores or case.score is not None

    def parent(self, random: Random) -> Tape:
        """Return the choices of a kept case. A high score, or else rarity, makes it likelier."""
        count = random.choice(_CONTESTANTS_WHEN_CLIMBING if self.has_scores else _CONTESTANTS)
        best = max(random.choices(list(self._kept), k=count), key=self._merit)
        return random.choice(self._kept[best]).tape

    def _merit(self, behaviour: Hashable) -> tuple[tuple[bool, Fraction], int]:
        """Return a key that sorts behaviours by their best score, and then by their rarity."""
        return _rank(self._kept[behaviour][0]), -self._seen[behaviour]


def _rank(case: Promising) -> tuple[bool, Fraction]:
    """Return a key that sorts cases by score, with those that have none lowest."""
    return case.score is not None, case.score or Fraction(0)


class Explorer(Chooser):
    """A chooser that mixes fresh cases with small changes to the cases of a `corpus`."""

    def __init__(self, corpus: Corpus, seed: str) -> None:
        super().__init__()
        self.corpus, self._random = corpus, Random(seed)
        self._planned: tuple[int, ...] = ()
        self._style: Callable[[Choice, Random], list[int]] | None = None
        self._values_of: dict[Choice, list[int]] = {}
        self._tried: set[tuple[int, ...]] = set()

    def plan(self) -> None:
        random, corpus = self._random, self.corpus
        self._planned, self._style, self._values_of = (), None, {}
        fresh = _FRESH_SHARE_WHEN_CLIMBING if corpus.has_scores else _FRESH_SHARE
        if corpus and random.random() >= fresh:
            for _ in range(_TRIES_FOR_A_NEW_CASE):
                parent = corpus.parent(random)
                self._tried.add(parent.values)
                if (changed := mutate(parent, random)) not in self._tried:
                    self._tried.add(changed)
                    self._planned = changed
                    return
        self._style = random.choice(_STYLES)

    def pick(self, position: int, choice: Choice) -> int:
        random, (low, high, lean, _) = self._random, choice
        if position < len(self._planned) and low <= self._planned[position] <= high:
            return self._planned[position]
        if lean is not None:
            return 1 if random.random() < lean else 0
        if self._style is None:
            return random.randint(low, high)
        if choice not in self._values_of:
            self._values_of[choice] = self._style(choice, random)
        return random.choice(self._values_of[choice])
