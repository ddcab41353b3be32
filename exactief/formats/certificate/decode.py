"""A certificate that the checker has accepted, as an answer.

The checker need not read a part of the proof that the claim does not rest on, so such a part could
hold anything, and is left out here. So are trees of boxes and unconstrained optima, which
nothing but the checker has a use for.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from operator import index
from typing import Any

from ...exact.expression import parse_fraction, parse_real
from ...model.answers import (
    Answer,
    Assessment,
    Decomposed,
    LeastEpsilon,
    Marginals,
    Paid,
    Paired,
    PairProblem,
    PairRelaxation,
    PaperAlgorithm,
    Properties,
    Repair,
    RowEnvy,
    Snap,
    Solved,
    Source,
    Term,
    Terms,
    Verified,
)
from ...model.instance import MAX_CAPACITY, Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome
from ...model.proofs import (
    Boxes,
    Dual,
    FixingStep,
    HallStep,
    Hint,
    ParetoProof,
    PaymentProof,
    Potentials,
    Reduction,
    SolveProof,
)
from ...model.rows import EnvyRow, FloorRow, MarginalRow, RentRow, RowName
from . import Json


def decode(certificate: Json) -> Answer:
    claim, proof = certificate["claim"], certificate["proof"]
    answer: Answer
    if claim["problem"] == "pairs":
        answer = _paired(certificate["instance"], claim, proof)
    else:
        instance = _seated(decode_instance(certificate["instance"]), claim)
        answer = _DECODERS[claim["problem"]](instance, claim, proof)
    return answer._replace(reason=claim.get("reason"), warnings=tuple(claim.get("warnings", ())))


def decode_instance(encoded: Json) -> Instance:
    return Instance(encoded["agents"], encoded["items"], map(_numbers, encoded["values"]))


def decode_lottery(instance: Instance, encoded: list[Json]) -> Lottery:
    index = {item: position for position, item in enumerate(instance.items)}

    def outcome(entry: Json) -> Outcome:
        bundles, paid = entry["allocation"], entry.get("payments")
        return Outcome(
            parse_fraction(entry["probability"]),
            _allocation(map(index.__getitem__, bundles[agent]) for agent in instance.agents),
            paid and _numbers(paid[agent] for agent in instance.agents),
        )

    return tuple(map(outcome, encoded))


def _seated(instance: Instance, claim: Json) -> Instance:
    if "capacity" not in claim:
        return instance
    # Seats beyond the number of agents change nothing.
    seats = (min(claim["capacity"][item], MAX_CAPACITY) for item in instance.items)
    return Instance(instance.agents, instance.items, instance.values, seats, claim["wanted_only"])


def _marginals(instance: Instance, claim: Json) -> Marginals | None:
    if "marginals" not in claim:
        return None
    rows = (claim["marginals"][agent] for agent in instance.agents)
    matrix = tuple(_numbers(row.get(item, "0") for item in instance.items) for row in rows)
    return Marginals(matrix, _source(claim))


def _source(claim: Json) -> Source | None:
    if (source := claim.get("source")) is None:
        return None
    line_sum, distance = _numbers((source["line_sum"], source["distance"]))
    return Source(tuple(map(_numbers, source["matrix"])), line_sum, distance)


def _solved(instance: Instance, claim: Json, proof: Json) -> Answer:
    lower, upper = _number(claim["lower"]), _number(claim["upper"])
    lottery = claim["lottery"] and decode_lottery(instance, claim["lottery"])
    marginals = _marginals(instance, claim)
    if claim["epsilon"] == "least" and lower is not None and upper is not None:
        argument = _solve_proof(instance, proof) if lower else SolveProof()
        return LeastEpsilon(
            instance, claim["over"], lower, upper, lottery, argument, marginals=marginals
        )
    return Solved(
        instance,
        claim["over"],
        claim["welfare"],
        parse_fraction(claim["epsilon"]),
        claim["status"],
        claim["value"] and parse_real(claim["value"]),
        lower,
        upper,
        claim["unconstrained"] and parse_real(claim["unconstrained"]),
        _number(claim["price"]),
        lottery,
        _solve_proof(instance, proof)
        if upper is not None or claim["status"] == "infeasible"
        else SolveProof(),
        marginals=marginals,
    )


def _solve_proof(instance: Instance, proof: Json) -> SolveProof:
    """Irrational multipliers are left out too."""
    presolve = tuple(
        HallStep(tuple(step["agents"]))
        if step["rule"] == "hall"
        else FixingStep(step["agent"], step["item"], step["other"])
        for step in proof.get("presolve", ())
    )
    upper, dual = proof["upper"], None
    if isinstance(upper.get("bound"), str):
        y: dict[RowName, Fraction] = dict(_multipliers(upper["envy"]).items())
        y |= {MarginalRow(i, j): parse_fraction(w) for i, j, w in upper.get("marginals", ())}
        dual = Dual.of(y, parse_fraction(upper["bound"]), upper["by"] == "farkas")
        with suppress(LookupError, TypeError, ValueError):  # the checker may not have read them
            dual = dual._replace(hints=tuple(h and _hint(instance, h) for h in upper["hints"]))
    return SolveProof(presolve=presolve, upper=dual)


def _hint(instance: Instance, hint: Json) -> Hint:
    """Without its prices, which are quickly found again."""

    def whole(numbers: list[int], count: int) -> list[int]:
        return [index(numbers[position]) for position in range(count)]

    n, m = len(instance.agents), len(instance.items)
    shifts = {(i, j): (whole(a, n), whole(b, m)) for i, j, a, b in hint["shifts"]}
    return Hint(max(int(hint["scale"]), 1), shifts)


def _paid(instance: Instance, claim: Json, proof: Json) -> Answer:
    rent, status = _number(claim.get("rent")), claim["status"]
    value, lower, upper, achieved = (_number(claim[key]) for key in _PAID_FIGURES)
    lottery, split = (
        claim[key] and decode_lottery(instance, claim[key])
        for key in ("lottery", "envy_free_split")
    )
    far = lower if rent is None else upper
    free = rent is None and far is not None and far <= 0 and status != "unattained"

    def dual(encoded: Json) -> Dual:
        weights = encoded["objective"]
        floors = _numbers([weights] if rent is None else weights)
        y: dict[RowName, Fraction] = {FloorRow(i): weight for i, weight in enumerate(floors)}
        y[RentRow()] = parse_fraction(encoded.get("total", "0"))
        y.update(_multipliers(encoded["envy"]).items())
        level = sum(floors) * (far or 0) * (-1 if rent is None else 1)
        return Dual.of(y, level, farkas=not any(floors))

    efficient = proof["efficient"] if instance.capacity else [proof["efficient"]]
    argument = PaymentProof(tuple(map(as_allocation, efficient)))
    if status == "infeasible" or (far is not None and not free):
        if "boxes" in proof:
            argument = argument._replace(bound=Boxes(()))
        elif "rounds" in proof:
            argument = argument._replace(bound=Reduction(tuple(map(dual, proof["rounds"]))))
        else:
            argument = argument._replace(bound=dual(proof["dual"]))
    if status == "unattained":
        limit = {as_allocation(b): (parse_fraction(x), _numbers(t)) for b, x, t in proof["limit"]}
        argument = argument._replace(limit=limit)
    flags = (claim.get(key, False) for key in ("balanced", "allow_negative", "affordable"))
    terms = Terms(instance, claim["payments"], parse_fraction(claim["epsilon"]), rent, *flags)
    if budget := claim.get("budget"):
        terms = terms._replace(budgets=tuple(_number(budget.get(a)) for a in instance.agents))
    envy_free, relaxation = _number(claim["envy_free"]), _number(claim.get("relaxation"))
    return Paid(
        terms,
        status,
        value,
        lower,
        upper,
        achieved,
        lottery,
        envy_free,
        split,
        relaxation,
        argument,
    )


def _verified(instance: Instance, claim: Json, proof: Json) -> Answer:
    def envy(entry: Json) -> RowEnvy:
        agent, other = (instance.agents.index(entry[key]) for key in ("agent", "other"))
        bundle = tuple(sorted(map(instance.items.index, entry["bundle"])))
        return RowEnvy(EnvyRow(agent, bundle, other), parse_fraction(entry["amount"]))

    assessment = None
    if claim["lottery"] is not None:
        properties, kinds = Properties(**claim["properties"]), claim["payment_kinds"]
        assessment = Assessment(
            decode_lottery(instance, claim["lottery"]),
            properties,
            claim["worst_envy"] and envy(claim["worst_envy"]),
            {name: text and parse_real(text) for name, text in claim["welfare"].items()},
            kinds and tuple(kinds),
            (),
            _pareto(properties, proof),
        )
    change: Snap | Repair | None = None
    if claim["snap"]:
        given, distance = decode_lottery(instance, claim["given"]), _number(claim["distance"])
        pull = None if distance is None else _numbers(proof["pull"])
        change = Snap(given, distance, _multipliers(proof["envy"]), pull)
    elif claim["payments"]:
        cycle = claim["cycle"] and tuple(map(envy, claim["cycle"]))
        change = Repair(
            claim["payments"], _number(claim["value"]), _multipliers(proof["envy"]), cycle
        )
    return Verified(instance, claim["over"], parse_fraction(claim["epsilon"]), assessment, change)


def _pareto(properties: Properties, proof: Json) -> ParetoProof:
    better = outcome = None
    if properties.ex_ante_pareto is False:
        listed = proof["ex_ante"]["better"]
        better = tuple(Outcome(parse_fraction(x), _allocation(bundles)) for x, bundles in listed)
    if properties.ex_post_pareto is False:
        outcome = proof["ex_post"]["outcome"], _allocation(proof["ex_post"]["better"])
    return ParetoProof(None, better, outcome)


def _decomposed(instance: Instance, claim: Json, proof: Json) -> Answer:
    lottery = claim["lottery"] and decode_lottery(instance, claim["lottery"])
    terms = claim["terms"] and _terms(claim["terms"])
    return Decomposed(instance, claim["centrosymmetric"], lottery, terms, source=_source(claim))


def _paired(instance: Json, claim: Json, proof: Json) -> Answer:
    weights = {(i, j, k, l): parse_fraction(w) for i, j, k, l, w in instance["weights"]}
    relaxation = claim["relaxation"] and PairRelaxation(
        parse_fraction(claim["relaxation"]), _terms(claim["relaxation_terms"]), _potentials(proof)
    )
    problem = PairProblem(instance["n"], weights, claim["sense"])
    value = parse_fraction(claim["value"])
    return Paired(problem, claim["status"], value, tuple(claim["matching"]), relaxation)


def _paper_algorithm(instance: Instance, claim: Json, proof: Json) -> Answer:
    terms, y = claim["terms"] and _terms(claim["terms"]), _multipliers(proof["envy"])
    return PaperAlgorithm(instance, _number(claim["value"]), terms, y, _potentials(proof))


def _terms(terms: list[Json]) -> tuple[Term, ...]:
    return tuple(
        Term(
            parse_fraction(term["weight"]),
            tuple(term["permutation"]),
            tuple(term["matching"]) if term.get("matching") else None,
        )
        for term in terms
    )


def _potentials(proof: Json) -> Potentials:
    return Potentials(*(_numbers(proof["potentials"][side]) for side in Potentials._fields))


def _multipliers(encoded: list[list[Any]]) -> dict[EnvyRow, Fraction]:
    rows = ((EnvyRow(i, tuple(sorted(s)), k), parse_fraction(y)) for i, s, k, y in encoded)
    return {row: y for row, y in rows if y}


def _allocation(bundles: Iterable[Iterable[int]]) -> Allocation:
    return tuple(tuple(sorted(bundle)) for bundle in bundles)


def _number(text: str | None) -> Fraction | None:
    return None if text is None else parse_fraction(text)


def _numbers(texts: Iterable[str]) -> tuple[Fraction, ...]:
    return tuple(map(parse_fraction, texts))


_PAID_FIGURES = ("value", "lower", "upper", "achieved")
_DECODERS = {
    "solve": _solved,
    "subsidy": _paid,
    "rent": _paid,
    "verify": _verified,
    "decompose": _decomposed,
    "paper-algorithm": _paper_algorithm,
}
