"""The programs that mend a given lottery: `verify --snap` and `verify --payments`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from ...errors import BadInput
from ...exact.rational import parse_rational
from ...model.envy import EnvyRow, margins
from ...model.instance import Instance
from ..certificate import Json, decode_instance, decode_lottery
from ..verify.properties import payee
from .program import (
    ONE,
    ListedProgram,
    Row,
    check_size,
    envy_row,
    numbered,
    read_bound,
    read_multipliers,
    spell_allocation,
    tolerance,
)

_DISTANCE = "distance"


def list_verify(certificate: Json) -> ListedProgram:
    claim, instance = certificate["claim"], decode_instance(certificate["instance"])
    if not claim["snap"] and claim["payments"] is None:
        raise BadInput("without --snap or --payments, verify solves no LP, so there is none")
    lister = _list_snap if claim["snap"] else _list_subsidies
    return lister(instance, claim, certificate["proof"])


def _start(instance: Instance, claim: Json, goal: str, value: str | None) -> ListedProgram:
    notes = [goal, "This is the whole LP.", *tolerance(parse_rational(claim["epsilon"]))]
    program = ListedProgram(instance, -1, notes)
    program.infeasible = claim["status"] == "infeasible"
    program.lower = program.upper = read_bound(value)
    return program


def _list_snap(instance: Instance, claim: Json, proof: Json) -> ListedProgram:
    goal = "The nearest iEF lottery on the given outcomes: the least distance."
    program = _start(instance, claim, goal, claim["distance"])
    program.add_total()
    reach: dict[Any, int] = {}
    for t, (q, allocation, payments) in enumerate(decode_lottery(instance, claim["given"])):
        ends = {("rise", t): -1, ("fall", t): 1}
        for row, sign in ends.items():
            program.rows[row] = Row(
                f"x{t + 1} does not {row[0]} by more than the distance", sign * q
            )
            reach[row] = 1
        envy: dict[Any, Fraction] = margins(
            instance, allocation, parse_rational(claim["epsilon"]), payments
        )
        meaning = f"probability of {spell_allocation(allocation)}"
        program.add_column(allocation, meaning, 0, {ONE: 1, **ends, **envy})
    program.add_column(_DISTANCE, "the distance", 1, reach)
    multipliers = read_multipliers(proof["envy"])
    if program.lower is not None:
        for t, pull in enumerate(map(parse_rational, proof["pull"])):
            multipliers["fall" if pull > 0 else "rise", t] = abs(pull)
        lottery = decode_lottery(instance, claim["lottery"])
        program.point = {_DISTANCE: program.lower, **{a: x for x, a, _ in lottery}}
    program.prove(multipliers)
    return program


def _list_subsidies(instance: Instance, claim: Json, proof: Json) -> ListedProgram:
    kind, lottery = claim["payments"], decode_lottery(instance, claim["lottery"])
    check_size(2 * len(lottery) * len(instance.agents) ** 2)
    goal = f"The {kind}-payments that make the given lottery iEF: the least expected subsidy."
    program = _start(instance, claim, goal, claim["value"])
    unpaid: dict[EnvyRow, Fraction] = defaultdict(Fraction)
    costs: dict[Hashable, Fraction] = defaultdict(Fraction)
    effects: dict[Hashable, dict[EnvyRow, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    meanings, paid = {}, {}
    for outcome in lottery:
        x, allocation, _ = outcome
        keys = [payee(kind, allocation, i) for i in range(len(allocation))]
        for row, margin in margins(instance, allocation, parse_rational(claim["epsilon"])).items():
            unpaid[row] += x * margin
            effects[keys[row[0]]][row] += x
            effects[keys[row[2]]][row] -= x
        for i, key in enumerate(keys):
            costs[key] += x
            paid[key] = outcome.payment(i)
            whom = f"whoever gets {numbered(allocation[i])}" if kind == "B" else f"agent {i + 1}"
            when = f" in {spell_allocation(allocation)}" if kind == "C" else ""
            meanings[key] = f"payment to {whom}{when}"
    program.rows = {row: envy_row(row, -margin) for row, margin in sorted(unpaid.items())}
    for key, cost in costs.items():
        program.add_column(key, meanings[key], cost, effects[key])
    if not program.infeasible:
        program.point = {key: amount for key, amount in paid.items() if amount}
    program.prove(read_multipliers(proof["envy"]))
    return program
