"""The paper's LP (14) for a subsidy, and its counterpart for rent."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from math import factorial
from typing import Any

from ...errors import BadInput
from ...exact.rational import Rational, format_rational, parse_rational
from ...model.instance import Matching, as_allocation
from ..certificate import Json, decode_instance, decode_lottery
from ..payments.market import FLOOR, TOTAL, Market
from .program import (
    ListedProgram,
    Row,
    check_size,
    read_bound,
    read_multipliers,
    spell_allocation,
    tolerance,
)

Mass = tuple[Matching, Fraction, Sequence[Fraction]]
"""A matching, its probability, and its payments times that probability."""


def list_payments(certificate: Json) -> ListedProgram:
    claim, proof = certificate["claim"], certificate["proof"]
    status, subsidy = claim["status"], claim["problem"] == "subsidy"
    if claim["payments"] != "C" and ("boxes" in proof or status not in ("optimal", "infeasible")):
        raise BadInput(
            f"with {claim['payments']}-payments the problem is bilinear, and this certificate "
            "rests on no one LP"
        )
    market = Market(
        decode_instance(certificate["instance"]),
        claim["payments"],
        parse_rational(claim["epsilon"]),
        read_bound(claim.get("rent")),
        claim.get("balanced", False),
        claim.get("allow_negative", False),
    )
    n = market.n
    # A vertex may be in every envy row that the matching has; a ray only in its agents' rows.
    check_size(factorial(n) * (len(market.vertices) * (n * n + 2) + len(market.rays) * 2 * n))
    lower, upper = read_bound(claim["lower"]), read_bound(claim["upper"])
    far = lower if subsidy else upper
    program = _program(market, permutations(range(n)))
    steps: list[Json] = []
    if status == "infeasible" or far is not None:
        free = subsidy and far is not None and far <= 0 and status != "unattained"
        steps = [{"envy": [], "objective": "1"}] if free else proof.get("rounds") or [proof["dual"]]
    for step in steps:
        weight, multipliers = _read_step(step)
        program.infeasible = not weight
        program.prove({row: y / (weight or 1) for row, y in multipliers.items()})
        if weight or not (left := _survivors(program, multipliers, market)):
            break
        program = _program(market, left)
    if not program.infeasible:
        program.lower, program.upper = lower, upper
        if claim["lottery"] is not None:
            program.point = _point(market, _masses(certificate))
    return program


def _program(market: Market, matchings: Iterable[Matching]) -> ListedProgram:
    listed, count = list(matchings), factorial(market.n)
    paper = 'LP (14) of "On Interim Envy-Free Allocation Lotteries"'
    notes = [
        f"{paper}: the least expected subsidy."
        if market.rent is None
        else f"{paper}, adapted to a rent of {format_rational(market.rent)}: the greatest floor "
        "under every agent's expected utility.",
        f"This is the whole LP: it has columns for each of the {count:,} matchings."
        if len(listed) == count
        else f"This is NOT the whole LP. Of the {count:,} matchings it lists the {len(listed):,} "
        "that the certificate's rounds leave. That no iEF lottery with payments uses any other is "
        "verified by `exactief check`, and not by this file.",
        "Payments may differ between matchings. Money received is positive. The LP can pay in a "
        "matching of probability 0, so by itself it does not show that its value is attained.",
        *tolerance(Fraction(market.epsilon)),
    ]
    program = ListedProgram(market.instance, -1 if market.rent is None else 1, notes)
    program.add_total()
    if market.rent is not None:
        floors = [(FLOOR, i) for i in range(market.n)]
        for row in floors:
            program.rows[row] = Row(f"agent {row[1] + 1} expects at least the floor")
        if not market.fixed_total:
            program.rows[TOTAL] = Row("the expected payments cover the rent", equation=True)
        for sign, part in ((1, "positive"), (-1, "negative")):
            entries = dict.fromkeys(floors, -sign)
            program.add_column((FLOOR, sign), f"the floor's {part} part", sign, entries)
    kinds = [
        f"{'probability' if weight else 'expected multiple'} of the payments "
        f"({', '.join(map(format_rational, money))})"
        for weight, money in market.generators
    ]
    for matching in listed:
        spelled = spell_allocation(as_allocation(matching))
        for number, (weight, money) in enumerate(market.generators):
            column = market.column((matching, weight, money))
            cost = -column.pop((FLOOR, 0)) if market.rent is None else 0
            program.add_column((matching, number), f"{kinds[number]} in {spelled}", cost, column)
    return program


def _read_step(step: Json) -> tuple[Fraction, dict[Any, Fraction]]:
    """Its weight on the objective, and its multipliers on the rows."""
    multipliers = read_multipliers(step["envy"])
    if isinstance(step["objective"], str):
        return parse_rational(step["objective"]), multipliers
    floors = {(FLOOR, i): parse_rational(tau) for i, tau in enumerate(step["objective"])}
    multipliers[TOTAL] = parse_rational(step.get("total", "0"))
    return sum(floors.values(), Fraction(0)), multipliers | floors


def _survivors(
    program: ListedProgram, multipliers: Mapping[Any, Fraction], market: Market
) -> list[Matching]:
    """The matchings at which a round without weight has M = 0. Every pair keeps to them."""
    vertices = range(len(market.vertices))
    left = (
        matching
        for (matching, number), (_, _, entries) in program.columns.items()
        if matching != FLOOR
        and number in vertices
        and not sum(multipliers[row] * a for row, a in entries.items() if row in multipliers)
    )
    return list(dict.fromkeys(left))


def _masses(certificate: Json) -> list[Mass]:
    """A point whose objective is the claim's value."""
    claim, instance = certificate["claim"], decode_instance(certificate["instance"])
    if claim["status"] == "unattained":
        return [
            (tuple(matching), parse_rational(x), list(map(parse_rational, money)))
            for matching, x, money in certificate["proof"]["limit"]
        ]
    return [
        (
            tuple(item for (item,) in o.allocation),
            o.probability,
            [o.probability * o.payment(i) for i in range(len(instance.agents))],
        )
        for o in decode_lottery(instance, claim["lottery"])
    ]


def _point(market: Market, masses: list[Mass]) -> dict[Any, Rational]:
    point: dict[Any, Rational] = {}
    for matching, x, money in masses:
        amounts: list[Rational] = [x] + [0] * (len(market.vertices) - 1)
        if len(market.vertices) > 1 and market.rent:
            amounts = [-paid / market.rent for paid in money]
        for ray in market.rays:
            # Each ray is the only one, but for its opposite, to move the last agent that it moves.
            agent = max(i for i, step in enumerate(ray) if step)
            amounts.append(max(Fraction(ray[agent] * money[agent]), Fraction(0)))
        point |= {(matching, number): amount for number, amount in enumerate(amounts) if amount}
    if market.rent is not None:
        floor = min(map(sum, zip(*(market.gains(b, x, tuple(t)) for b, x, t in masses))))
        point[FLOOR, 1 if floor >= 0 else -1] = abs(floor)
    return point
