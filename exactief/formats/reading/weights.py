"""This module reads weights on pairs of edges, from our JSON or from a QAPLIB file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from math import lcm
from typing import Any

from ...budget import Interrupt, interruptible, never
from ...errors import BadInput, LimitReached
from ...exact.rational import parse_rational
from ...model.answers import PairProblem
from ...problems.pairs import MAX_AGENTS
from ...text.wording import counted, describe
from .documents import is_certificate, parse_json, read_json
from .numbers import DigitCount, as_fraction, read_number
from .source import is_file, read_text, source_name

MAX_DENOMINATOR_BITS = 4_000

_SHAPE = '{"n": 3, "weights": [[i, j, k, l, "w"], ...]}'

Quadruple = tuple[int, int, int, int]


def read_weights(source: object, interrupt: Interrupt = never) -> PairProblem:
    """Return the problem with weights on pairs of edges that JSON or a QAPLIB file gives.

    JSON is maximised unless its key `sense` says otherwise, and QAPLIB is minimised.
    """
    name = source_name(source)
    if not is_file(source):
        problem = _from_json(read_json(source), name, interrupt)
    elif not (text := read_text(source)).strip():
        raise BadInput(f"{name} is empty")
    elif name.lower().endswith(".json") or text.lstrip().startswith(("{", "[")):
        problem = _from_json(parse_json(text, name), name, interrupt)
    else:
        problem = _from_qaplib(text, name, interrupt)
    common = 1
    for denominator in {w.denominator for w in problem.weights.values()}:
        common = lcm(common, denominator)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise LimitReached(
                f"{name}: the weights' common denominator is longer than the limit of "
                f"{MAX_DENOMINATOR_BITS:,} bits"
            )
    return problem


def _from_json(document: Any, name: str, interrupt: Interrupt) -> PairProblem:
    """Return the problem in a document with the keys `n`, `weights` and perhaps `sense`."""
    if is_certificate(document):
        raise BadInput(f"{name} is a certificate, not weights; `exactief check` verifies it")
    if not isinstance(document, Mapping):
        raise BadInput(f"{name}: expected an object such as {_SHAPE}")
    for key in ("n", "weights"):
        if key not in document:
            raise BadInput(f"{name}: the key {key!r} is missing; expected {_SHAPE}")
    for key in document:
        if key not in ("n", "weights", "sense"):
            raise BadInput(f"{name}: the key {describe(key)} is not 'n', 'weights' or 'sense'")
    sense, entries = document.get("sense", "max"), document["weights"]
    if not isinstance(sense, str) or sense not in ("max", "min"):
        raise BadInput(f"{name}, key 'sense': {describe(sense)} is neither 'max' nor 'min'")
    n = _size(document["n"], f"{name}, key 'n'")
    if not _is_list(entries):
        raise BadInput(f"{name}, key 'weights': expected a list, not {describe(entries)}")
    weights: dict[Quadruple, Fraction] = {}
    first: dict[Quadruple, int] = {}
    digits = DigitCount()
    for position, entry in enumerate(interruptible(entries, interrupt), 1):
        try:
            quadruple, weight = _entry(entry, n)
            if first.setdefault(quadruple, position) != position:
                raise BadInput(f"{list(quadruple)} is repeated from entry {first[quadruple]}")
            if weight:
                weights[quadruple] = digits.add(weight)
        except BadInput as error:
            raise BadInput(f"{name}, entry {position} of 'weights': {error}") from None
    return PairProblem(n, weights, "min" if sense == "min" else "max")


def _is_list(value: object) -> bool:
    """Return whether the value is a list, a tuple, or an array with at least one dimension."""
    return isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0


def _entry(entry: Any, n: int) -> tuple[Quadruple, Fraction]:
    """Return the four indices and the weight of an entry `[i, j, k, l, w]`, or refuse the entry."""
    if not _is_list(entry) or len(entry) != 5:
        raise BadInput("expected a list of four indices and a weight, [i, j, k, l, w]")
    i, j, k, l = (_index(value, n) for value in entry[:4])
    weight = as_fraction(entry[4])
    if weight and (i == k) != (j == l):
        raise BadInput(f"no matching has both the edge ({i}, {j}) and the edge ({k}, {l})")
    return (i, j, k, l), weight


def _index(value: object, n: int) -> int:
    """Return the value as an index from 0 to n - 1, or refuse the value."""
    number = value if type(value) is int else as_fraction(value)
    if number.denominator != 1 or not 0 <= number < n:
        raise BadInput(f"the index {describe(number)} is not a whole number from 0 to {n - 1}")
    return number.numerator


def _size(value: object, place: str) -> int:
    """Return the value as a number of agents from 1 to `MAX_AGENTS`, or refuse the value."""
    n = read_number(value, place)
    if n.denominator != 1 or n < 1:
        raise BadInput(f"{place}: the size must be a positive whole number, but is {describe(n)}")
    if n > MAX_AGENTS:
        raise LimitReached(f"{place}: the size {describe(n)} is past the limit of {MAX_AGENTS}")
    return n.numerator


def _from_qaplib(text: str, name: str, interrupt: Interrupt) -> PairProblem:
    """Return the minimisation problem in QAPLIB text, which gives a size and matrices A and B.

    The pair of edges (i, j) and (k, l) weighs A[i][k] * B[j][l]. An optimum beside the size is
    ignored.
    """
    words = re.finditer(r"\S+", text)

    def place(word: re.Match[str]) -> str:
        """Return the file's name and the word's line, for a message."""
        return f"{name}, line {len(text[: word.start() + 1].splitlines())}"

    head = next(words)
    try:
        n = _size(head[0], place(head))
    except BadInput as error:
        raise BadInput(f"{error}; expected a QAPLIB file, or JSON such as {_SHAPE}") from None
    needed = 2 * n * n
    numbers: list[Fraction] = []
    beside_size = 0
    for word in words:
        try:
            numbers.append(parse_rational(word[0]))
        except BadInput as error:
            raise BadInput(f"{place(word)}: {error}") from None
        if len(numbers) <= 2 and place(word) == place(head):
            beside_size += 1
        # A single number beside the size is the optimum, which belongs to neither matrix.
        allowed = needed + 1 if beside_size == 1 else needed
        if len(numbers) > allowed:
            raise BadInput(
                f"{place(word)}: there are more numbers than two {n} × {n} matrices hold"
            )
    if beside_size == 1:
        del numbers[0]
    if len(numbers) < needed:
        raise BadInput(
            f"{name} ends after {counted(len(numbers), 'number')}, "
            f"but two {n} × {n} matrices hold {needed:,}"
        )
    a, b = numbers[: n * n], numbers[n * n :]
    digits = DigitCount()
    try:
        weights = {
            (i, j, k, l): digits.add(a[i * n + k] * b[j * n + l])
            for i, j, k, l in interruptible(product(range(n), repeat=4), interrupt)
            if (i == k) == (j == l) and a[i * n + k] and b[j * n + l]
        }
    except BadInput as error:
        raise BadInput(f"{name}: multiplied out, {error}") from None
    return PairProblem(n, weights, "min")
