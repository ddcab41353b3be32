"""Matrices of chances as people have them: tested, divided by their line sum, or snapped.

In an exact one each row adds up to 1, and each column to at most its item's seats.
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
_FINEST = 15  # decimal places, about those of a double
_ZERO = Fraction(0)
_ONE_EACH = "marginals are for one item each"


def exact_marginals(
    instance: Instance, given: Matrix, snap: bool, budget: Budget
) -> GivenMarginals:
    unit = _line_sum(given, snap)
    kept = given
    if instance.wanted_only:
        kept = tuple(_wanted(instance, i, row, snap, unit) for i, row in enumerate(given))
    lines = [f"the row of agent {quote(agent)}" for agent in instance.agents]
    lines += [f"the column of item {quote(item)}" for item in instance.items]
    matrix = _exact(kept, unit, instance.seats, lines, snap, budget, _ONE_EACH)
    return GivenMarginals(instance, matrix, _source(given, unit, matrix))


def doubly_stochastic(
    given: Matrix, snap: bool, centrosymmetric: bool, budget: Budget
) -> tuple[Matrix, Source | None]:
    """With `centrosymmetric`, snapping also evens out small differences across the centre."""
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
    """Exact, unless that would fill the screen."""
    exact = format_rational(number)
    return exact if len(exact) <= 500 else f"≈ {format_decimal(number)}"


def _line_sum(given: Matrix, snap: bool) -> Fraction:
    """That of whole numbers with equal row sums; 100 for rounded percentages; otherwise 1."""
    whole = all(x.denominator == 1 for row in given for x in row)
    sums = set(map(add_up, given)) if whole or snap else set()
    if whole and len(sums) == 1:
        return sums.pop() or Fraction(1)
    return Fraction(100 if snap and all(abs(total / 100 - 1) <= REACH for total in sums) else 1)


def _wanted(
    instance: Instance, agent: int, row: Sequence[Fraction], snap: bool, unit: Fraction
) -> tuple[Fraction, ...]:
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
    """Return the exact matrix. `row_rule` explains the refusal of a row that is far off."""
    matrix = _divided(given, unit)
    faults = list(_faults(matrix, seats, budget))
    if not faults:
        return matrix
    worst = max(abs(total - due) for _, total, due in faults)
    if snap and worst <= REACH:
        return _simplified(matrix, seats, worst, budget) or _balanced(matrix, seats, worst, budget)
    line, total, due = next(f for f in faults if worst <= REACH or abs(f[1] - f[2]) > REACH)
    limit = "its capacity of " * (line >= len(matrix) and max(seats) > 1 and unit == 1)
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


def _faults(
    matrix: Matrix, seats: Sequence[int], budget: Budget
) -> Iterator[tuple[int, Fraction, int]]:
    """Each line with a wrong sum, the rows first: its number, that sum, and the right one."""
    n, spare = len(matrix), sum(seats) > len(matrix)
    for line, (entries, due) in enumerate(zip([*matrix, *zip(*matrix)], [*[1] * n, *seats])):
        budget.check()
        total = add_up(entries)
        if total > due or (total < due and (line < n or not spare)):
            yield line, total, due


def _simplified(
    matrix: Matrix, seats: Sequence[int], error: Fraction, budget: Budget
) -> Matrix | None:
    """The simplest fraction near each entry, at the least tolerance where those are exact."""
    widest = min(max(10 * error, Fraction(1, 10**9)), REACH / 10)
    tolerances = (Fraction(c, 10**k) for k in range(_FINEST, 0, -1) for c in (1, 2, 5))
    for tolerance in (t for t in tolerances if t <= widest):
        simplest = cache(lambda x, t=tolerance: simplest_between(max(x - t, _ZERO), x + t))
        rows = []
        for row in matrix:
            budget.check()
            rows.append(tuple(x and simplest(x) for x in row))
            if add_up(rows[-1]) != 1:
                break
        else:
            if not any(_faults(tuple(rows), seats, budget)):
                return tuple(rows)
    return None


def _balanced(matrix: Matrix, seats: Sequence[int], error: Fraction, budget: Budget) -> Matrix:
    """Round to decimals, and mend the sums by a flow that moves no entry beyond a growing limit."""
    n, m = len(matrix), len(seats)
    one: int = 10 ** next((k for k in range(3, _FINEST) if error * 10**k >= 1), _FINEST)
    start = [{n + 1 + j: round(x * one) for j, x in enumerate(row) if x} for row in matrix]
    surplus = [one] * n + [(sum(seats) - n) * one] + [-c * one for c in seats]
    for i, row in enumerate(start):
        for j, x in row.items():
            surplus[i] -= x
            surplus[j] += x
    # Nodes are the rows, one more row for the empty seats, and the columns. An arc from a row
    # raises an entry, and the arc back lowers it.
    start.append({j: max(-surplus[j], 0) for j in range(n + 1, n + 1 + m) if surplus[n]})
    for j, x in start[n].items():
        surplus[n] -= x
        surplus[j] += x
    flow = [dict(row) for row in start]
    arcs = [list(row) for row in start] + [[] for _ in seats]
    for i, row in enumerate(start):
        for j in row:
            arcs[j].append(i)
    limit, most = min(ceil(error * one), floor(REACH * one)), floor(REACH * one)

    def room(u: int, v: int) -> int:
        if u <= n:
            return one if u == n else start[u][v] + limit - flow[u][v]
        return flow[v][u] - (0 if v == n else max(start[v][u] - limit, 0))

    while any(surplus):
        budget.check()
        if path := _augmenting_path(arcs, surplus, room):
            first, last = path[-1][0], path[0][1]
            amount = min(surplus[first], -surplus[last], *(room(*arc) for arc in path))
            surplus[first] -= amount
            surplus[last] += amount
            for u, v in path:
                flow[min(u, v)][max(u, v)] += amount if u < v else -amount
        elif limit < most:
            limit = min(2 * limit, most)
        else:
            raise BadInput(
                f"--snap cannot make the sums exact, unless it fills a zero or moves an entry by "
                f"more than {REACH}"
            )
    return tuple(tuple(Fraction(row.get(n + 1 + j, 0), one) for j in range(m)) for row in flow[:n])


def _augmenting_path(
    arcs: Sequence[Sequence[int]], surplus: Sequence[int], room: Callable[[int, int], int]
) -> list[tuple[int, int]]:
    """The arcs of a shortest one from a surplus to a shortage, the last first; or none."""
    queue = [u for u, amount in enumerate(surplus) if amount > 0]
    before = {u: u for u in queue}
    for u in queue:
        for v in arcs[u]:
            if v not in before and room(u, v) > 0:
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
    if matrix == given:
        return None
    return Source(given, unit, _distance(_divided(given, unit), matrix))


def _divided(matrix: Matrix, unit: Fraction) -> Matrix:
    return matrix if unit == 1 else tuple(tuple(x / unit for x in row) for row in matrix)


def _distance(one: Matrix, other: Matrix) -> Fraction:
    pairs = (pair for rows in zip(one, other) for pair in zip(*rows))
    return max((abs(x - y) for x, y in pairs if x != y), default=_ZERO)


def _half_turn(matrix: Matrix) -> Matrix:
    return tuple(row[::-1] for row in matrix[::-1])


def _evened(matrix: Matrix) -> Matrix:
    """Each entry's mean with its mirror image, or 0 if either is."""
    return tuple(
        tuple(x and y and (x + y) / 2 for x, y in zip(*rows))
        for rows in zip(matrix, _half_turn(matrix))
    )
