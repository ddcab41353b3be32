"""Matrices of chances as people have them: tested, divided by their line sum, or snapped.

A *line* is a row or a column. In an exact matrix each row adds up to 1, and each column to at
most its item's seats. To *snap* a matrix is to move its rounded entries until it is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import ceil, floor

from ..budget import Budget
from ..errors import BadInput
from ..exact.rational import add_up, format_decimal, format_rational
from ..exact.rounding import simplest_between
from ..model.answers import Matrix, Source
from ..model.instance import Instance
from ..model.names import quote
from ..question.marginals import GivenMarginals

REACH = Fraction(1, 10)
"""A line that is further off, or an entry that must move further, is not a matter of rounding."""
_MAX_PLACES = 15
"""Snapping works with at most this many decimal places, about as many as a double has."""
_MIN_PLACES = 3
"""A matrix that is mended by a flow is rounded to at least this many decimal places."""
_TOLERANCE_PER_ERROR = 10
"""A simple fraction may be this many times as far from its entry as the worst sum is off."""
_ALWAYS_TOLERATED = Fraction(1, 10**9)
_WIDEST_TOLERANCE = REACH / 10
_MAX_EXACT_CHARACTERS = 500
_PERCENT = 100
_ZERO = Fraction(0)
_ONE_EACH = "marginals are for one item each"


def exact_marginals(
    instance: Instance, given: Matrix, snap: bool, budget: Budget
) -> GivenMarginals:
    """Return the rule that fixes the marginals to the given matrix, scaled to chances.

    With `snap`, rounded entries are moved to exact entries. Raise `BadInput` if no lottery can have
    these marginals.
    """
    unit = _line_sum(given, snap)
    kept = given
    if instance.wanted_only:
        kept = tuple(_without_unwanted(instance, i, row, snap, unit) for i, row in enumerate(given))
    lines = [f"the row of agent {quote(agent)}" for agent in instance.agents]
    lines += [f"the column of item {quote(item)}" for item in instance.items]
    matrix = _exact(kept, unit, instance.seats, lines, snap, budget, _ONE_EACH)
    return GivenMarginals(instance, matrix, _source(given, unit, matrix))


def doubly_stochastic(
    given: Matrix, snap: bool, centrosymmetric: bool, budget: Budget
) -> tuple[Matrix, Source | None]:
    """Return the given matrix made doubly stochastic, and its source if any entry changed.

    The matrix is divided by its line sum, and with `snap` rounded entries are moved. With
    `centrosymmetric`, snapping also evens out small differences across the centre. Raise `BadInput`
    if the sums stay wrong.
    """
    unit, size = _line_sum(given, snap), len(given)
    lines = [f"{noun} {k}" for noun in ("row", "column") for k in range(1, size + 1)]
    even = snap and centrosymmetric and _distance(given, _half_turn(given)) <= REACH * unit
    try:
        matrix = _exact(_evened(given) if even else given, unit, [1] * size, lines, snap, budget)
    except BadInput as fault:
        raise BadInput(f"the matrix is not doubly stochastic: {fault}") from None
    if even:
        turned = _half_turn(matrix)
        matrix = tuple(tuple((x + y) / 2 for x, y in zip(*rows)) for rows in zip(matrix, turned))
    return matrix, _source(given, unit, matrix)


def shown(number: Fraction) -> str:
    """Return the number as exact text, or as an approximate decimal if the exact text is long."""
    exact = format_rational(number)
    return exact if len(exact) <= _MAX_EXACT_CHARACTERS else f"≈ {format_decimal(number)}"


def _line_sum(given: Matrix, snap: bool) -> Fraction:
    """Return the number that stands for probability 1 in the matrix.

    That is the common row sum of a matrix of whole numbers, 100 for rounded percentages with
    `snap`, and otherwise 1.
    """
    whole = all(x.denominator == 1 for row in given for x in row)
    sums = set(map(add_up, given)) if whole or snap else set()
    if whole and len(sums) == 1:
        return sums.pop() or Fraction(1)
    if snap and all(abs(total / _PERCENT - 1) <= REACH for total in sums):
        return Fraction(_PERCENT)
    return Fraction(1)


def _without_unwanted(
    instance: Instance, agent: int, row: Sequence[Fraction], snap: bool, unit: Fraction
) -> tuple[Fraction, ...]:
    """Return the agent's row of chances, with 0 for every item that the agent values at 0.

    Raise `BadInput` if such an item has a positive chance, unless `snap` is set and the chance is
    small.
    """
    for item, value, x in zip(instance.items, instance.values[agent], row):
        if x and not value and not (snap and x <= REACH * unit):
            fault = (
                f"agent {quote(instance.agents[agent])} has the chance {shown(x / unit)} of item "
                f"{quote(item)}, which they value at 0 and --wanted-only rules out"
            )
            raise BadInput("; ".join([fault, *_remedy(x / unit, snap)]))
    return tuple(x if value else _ZERO for value, x in zip(instance.values[agent], row))


def _exact(
    given: Matrix,
    unit: Fraction,
    seats: Sequence[int],
    lines: Sequence[str],
    snap: bool,
    budget: Budget,
    row_rule: str | None = None,
) -> Matrix:
    """Return the matrix divided by `unit`, with right sums after snapping if `snap` is set.

    Otherwise raise `BadInput`, which calls a wrong row or column by its name in `lines`. `row_rule`
    explains the refusal of a row that is far off.
    """
    matrix = _divided(given, unit)
    faults = list(_wrong_sums(matrix, seats, budget))
    if not faults:
        return matrix
    worst = max(abs(total - due) for _, total, due in faults)
    if snap and worst <= REACH:
        return _simplified(matrix, seats, worst, budget) or _mended_by_flow(
            matrix, seats, worst, budget
        )
    far_off = [(line, total, due) for line, total, due in faults if abs(total - due) > REACH]
    line, total, due = (far_off or faults)[0]
    is_capacity = line >= len(matrix) and max(seats) > 1 and unit == 1
    limit = "its capacity of " if is_capacity else ""
    found, off = shown(total * unit), shown(abs(total - due) * unit)
    clauses = [
        f"{lines[line]} adds up to {found}, which is {off} "
        f"{'less' if total < due else 'more'} than {limit}{shown(due * unit)}"
    ]
    if not snap and _line_sum(given, snap=True) != unit:
        clauses.append("if the entries are percentages, --snap reads them so")
    elif row_rule and line < len(matrix) and worst > REACH:
        clauses.append(row_rule)
    raise BadInput("; ".join([*clauses, *_remedy(worst, snap)]))


def _remedy(error: Fraction, snap: bool) -> list[str]:
    """Return a clause on --snap, if that option was given or may help."""
    if error <= REACH:
        return ["if the entries are rounded, --snap moves them to exact ones"]
    return ["that is too far off for --snap"] if snap else []


def _wrong_sums(
    matrix: Matrix, seats: Sequence[int], budget: Budget
) -> Iterator[tuple[int, Fraction, int]]:
    """Yield the number, the sum and the right sum of each row, then column, with a wrong sum."""
    n, spare = len(matrix), sum(seats) > len(matrix)
    for line, (entries, due) in enumerate(zip([*matrix, *zip(*matrix)], [*[1] * n, *seats])):
        budget.check()
        total = add_up(entries)
        if total > due or (total < due and (line < n or not spare)):
            yield line, total, due


def _simplified(
    matrix: Matrix, seats: Sequence[int], error: Fraction, budget: Budget
) -> Matrix | None:
    """Return the matrix with each entry moved to the simplest fraction nearby, or None.

    The least tolerance that makes all sums right is used, and None means that no tolerance does.
    `error` is how far the worst sum is off.
    """
    widest = min(max(_TOLERANCE_PER_ERROR * error, _ALWAYS_TOLERATED), _WIDEST_TOLERANCE)
    tolerances = (Fraction(c, 10**k) for k in range(_MAX_PLACES, 0, -1) for c in (1, 2, 5))
    for tolerance in (t for t in tolerances if t <= widest):
        simplest = cache(lambda x, t=tolerance: simplest_between(max(x - t, _ZERO), x + t))
        rows = []
        for row in matrix:
            budget.check()
            rows.append(tuple(simplest(x) if x else x for x in row))
            if add_up(rows[-1]) != 1:
                break
        else:
            if not any(_wrong_sums(tuple(rows), seats, budget)):
                return tuple(rows)
    return None


def _mended_by_flow(
    matrix: Matrix, seats: Sequence[int], error: Fraction, budget: Budget
) -> Matrix:
    """Return the matrix rounded to decimals, with its sums made right by a flow.

    Zeros stay zero. No entry moves by more than a limit that starts at `error` and doubles as
    needed. Raise `BadInput` if `REACH` is not enough.
    """
    n, m = len(matrix), len(seats)
    places = next((k for k in range(_MIN_PLACES, _MAX_PLACES) if error * 10**k >= 1), _MAX_PLACES)
    scale: int = 10**places
    # Nodes are the n rows, one more row for the empty seats, and the columns. An arc from a row
    # raises an entry, and the arc back lowers the entry.
    start = [{n + 1 + j: round(x * scale) for j, x in enumerate(row) if x} for row in matrix]
    surplus = [scale] * n + [(sum(seats) - n) * scale] + [-c * scale for c in seats]
    for i, row in enumerate(start):
        for j, x in row.items():
            surplus[i] -= x
            surplus[j] += x
    start.append({j: max(-surplus[j], 0) for j in range(n + 1, n + 1 + m) if surplus[n]})
    for j, x in start[n].items():
        surplus[n] -= x
        surplus[j] += x
    flow = [dict(row) for row in start]
    arcs = [list(row) for row in start] + [[] for _ in seats]
    for i, row in enumerate(start):
        for j in row:
            arcs[j].append(i)
    most = floor(REACH * scale)
    limit = min(ceil(error * scale), most)

    def spare_capacity(u: int, v: int) -> int:
        if u < n:
            return start[u][v] + limit - flow[u][v]
        if u == n:
            return scale
        if v == n:
            return flow[v][u]
        return flow[v][u] - max(start[v][u] - limit, 0)

    while any(surplus):
        budget.check()
        if path := _augmenting_path(arcs, surplus, spare_capacity):
            first, last = path[-1][0], path[0][1]
            amount = min(surplus[first], -surplus[last], *(spare_capacity(*arc) for arc in path))
            surplus[first] -= amount
            surplus[last] += amount
            for u, v in path:
                if u < v:
                    flow[u][v] += amount
                else:
                    flow[v][u] -= amount
        elif limit < most:
            limit = min(2 * limit, most)
        else:
            raise BadInput(
                f"--snap cannot make the sums exact, unless it fills a zero or moves an entry by "
                f"more than {REACH}"
            )
    return tuple(
        tuple(Fraction(row.get(n + 1 + j, 0), scale) for j in range(m)) for row in flow[:n]
    )


def _augmenting_path(
    arcs: Sequence[Sequence[int]], surplus: Sequence[int], spare_capacity: Callable[[int, int], int]
) -> list[tuple[int, int]]:
    """Return the arcs of a shortest path from a surplus to a shortage, the last arc first.

    The path uses only arcs with spare capacity. The list is empty if there is no such path.
    """
    queue = [u for u, amount in enumerate(surplus) if amount > 0]
    before = {u: u for u in queue}
    for u in queue:
        for v in arcs[u]:
            if v not in before and spare_capacity(u, v) > 0:
                before[v] = u
                queue.append(v)
                if surplus[v] < 0:
                    path = [(u, v)]
                    while before[u] != u:
                        path.append((before[u], u))
                        u = before[u]
                    return path
    return []


def _source(given: Matrix, unit: Fraction, matrix: Matrix) -> Source | None:
    """Return a record of how `matrix` differs from the given matrix, or None if they are equal."""
    if matrix == given:
        return None
    return Source(given, unit, _distance(_divided(given, unit), matrix))


def _divided(matrix: Matrix, unit: Fraction) -> Matrix:
    return matrix if unit == 1 else tuple(tuple(x / unit for x in row) for row in matrix)


def _distance(first: Matrix, second: Matrix) -> Fraction:
    """Return the largest difference between corresponding entries of the two matrices."""
    entries = ((x, y) for rows in zip(first, second) for x, y in zip(*rows))
    return max((abs(x - y) for x, y in entries if x != y), default=_ZERO)


def _half_turn(matrix: Matrix) -> Matrix:
    return tuple(row[::-1] for row in matrix[::-1])


def _evened(matrix: Matrix) -> Matrix:
    """Return the matrix with each entry averaged with its mirror image through the centre.

    An entry becomes 0 if it or its mirror image is 0.
    """
    return tuple(
        tuple((x + y) / 2 if x and y else _ZERO for x, y in zip(*rows))
        for rows in zip(matrix, _half_turn(matrix))
    )
