"""An answer as a certificate."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ...budget import Interrupt, interruptible, never
from ...exact.rational import format_integer
from ...exact.reals import Real
from ...model.answers import Assessment, Decomposed, Paired, PaperAlgorithm, RowEnvy, Term
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery, Point, expected_utilities
from ...model.proofs import (
    Best,
    BoxCut,
    Boxes,
    Dual,
    HallStep,
    Hint,
    ParetoProof,
    Potentials,
    Reduction,
    SolveProof,
)
from ...model.rows import EnvyRow, FloorRow, RentRow, RuleRow
from ...question.answers import Answer, LeastEpsilon, Paid, Snap, Solved, Verified
from ...question.question import Question
from . import FORMAT, Json
from .numbers import write_numbers, write_optional
from .parts import oldest_version, write_rent, write_scope, write_source

_MOST_STEPS = 10**9


def encode(answer: Answer, interrupt: Interrupt = never) -> Json:
    match answer:
        case Solved():
            claim, proof = _solved(answer), _solve_proof(answer.proof)
        case LeastEpsilon():
            claim, proof = _least_epsilon(answer), _solve_proof(answer.proof)
        case Paid():
            claim, proof = _paid(answer)
        case Verified():
            claim, proof = _verified(answer)
        case Decomposed():
            claim, proof = _decomposed(answer), {}
        case Paired():
            claim, proof = _paired(answer)
        case PaperAlgorithm():
            claim, proof = _paper_algorithm(answer)
    if answer.reason or isinstance(answer, Solved | LeastEpsilon | Paid):
        claim["reason"] = answer.reason
    if answer.warnings or isinstance(answer, Paid):
        claim["warnings"] = list(answer.warnings)
    if isinstance(answer, Paired):
        given = answer.problem.weights
        weights = [
            [*key, write_optional(given[key])] for key in interruptible(sorted(given), interrupt)
        ]
        instance = {"n": answer.problem.n, "weights": weights}
    else:
        instance = encode_instance(answer.instance)
    head = {"format": FORMAT, "version": oldest_version(claim)}
    return head | {"instance": instance, "claim": claim, "proof": proof}


def encode_instance(instance: Instance) -> Json:
    values = [write_numbers(row) for row in instance.values]
    return {"agents": list(instance.agents), "items": list(instance.items), "values": values}


def encode_lottery(instance: Instance, lottery: Lottery | None) -> list[Json] | None:
    if lottery is None:
        return None
    encoded = []
    for probability, allocation, payments in lottery:
        bundles = [[instance.items[item] for item in bundle] for bundle in allocation]
        outcome: Json = {
            "probability": write_optional(probability),
            "allocation": dict(zip(instance.agents, bundles)),
        }
        if payments is not None:
            outcome["payments"] = dict(zip(instance.agents, write_numbers(payments)))
        encoded.append(outcome)
    return encoded


def _solved(answer: Solved) -> Json:
    return {
        "problem": "solve",
        "status": answer.status,
        **write_scope(answer.question),
        "welfare": answer.question.objective.welfare,
        "epsilon": write_optional(answer.question.epsilon),
        "value": _expression(answer.value),
        **_fields(answer, "lower", "upper"),
        "unconstrained": _expression(answer.unconstrained),
        "price": write_optional(answer.price),
        **_outcomes(answer.instance, answer.lottery),
    }


def _least_epsilon(answer: LeastEpsilon) -> Json:
    return {
        "problem": "solve",
        "status": answer.status,
        **write_scope(answer.question),
        "epsilon": "least",
        "value": write_optional(answer.upper),
        **_fields(answer, "lower", "upper"),
        **_outcomes(answer.instance, answer.lottery),
    }


def _solve_proof(proof: SolveProof) -> Json:
    base, presolve, upper, unconstrained = proof
    encoded: Json = {}
    if base is not None:
        encoded["base"] = write_numbers(base)
    if presolve:
        encoded["presolve"] = [
            {"rule": "hall", "agents": list(step.agents)}
            if isinstance(step, HallStep)
            else {"rule": "envy", **step._asdict()}
            for step in presolve
        ]
    if isinstance(upper, Dual):
        nash = base is not None and not upper.farkas

        def real(number: Real) -> str | Json:
            terms = number.terms.items()
            return (
                {format_integer(g): write_optional(c) for g, c in terms}
                if nash
                else number.expression()
            )

        envy = {row: y for row, y in upper.multipliers.items() if isinstance(row, EnvyRow)}
        encoded["upper"] = {
            "by": "farkas" if upper.farkas else "dual",
            "envy": [[i, list(s), k, real(y)] for (i, s, k), y in sorted(envy.items())],
            "bound": real(upper.bound),
            **_hints(upper.hints),
        }
        ruled = {row: y for row, y in upper.multipliers.items() if isinstance(row, RuleRow)}
        for row in sorted(ruled):
            encoded["upper"].setdefault(row.key, []).append([*row.position, real(ruled[row])])
    elif isinstance(upper, Best):
        encoded["upper"] = {"by": "ceiling", "best": _best(upper)}
    elif upper is not None:
        encoded["upper"] = {"by": upper}
    if unconstrained is not None:
        encoded["unconstrained"] = _best(unconstrained)
    nodes = sum(part.nodes for part in (upper, unconstrained) if isinstance(part, Dual | Best))
    return encoded | (_steps(nodes) if nodes > 10_000 else {})


def _best(best: Best) -> Json:
    encoded: Json = {"allocation": _allocation(best.allocation)}
    if best.prices is not None:
        encoded["prices"] = write_numbers(best.prices)
    if best.crowded is not None:
        encoded["crowded"] = list(best.crowded)
    return encoded


def _paid(answer: Paid) -> tuple[Json, Json]:
    question, (efficient, bound, limit, cover, relaxation) = answer.question, answer.proof
    claim: Json = {
        "problem": question.command,
        **write_scope(question),
        "payments": question.payments.kind,
        "epsilon": write_optional(question.epsilon),
        **write_rent(question),
    }
    claim |= {
        "status": answer.status,
        **_fields(answer, "value", "lower", "upper", "achieved"),
        **_outcomes(question.instance, answer.lottery),
        "envy_free": write_optional(answer.envy_free),
        "envy_free_split": encode_lottery(question.instance, answer.envy_free_split),
    }
    if question.payments.rent is None and question.payments.kind == "C":
        claim["relaxation"] = write_optional(answer.relaxation)

    def entry(part: BoxCut | Dual | None) -> Json | None:
        if isinstance(part, BoxCut):
            return {"split": part.slot, "at": write_optional(part.at)}
        return part and _payment_dual(question, part)

    best = [[item for (item,) in allocation] for allocation in efficient]
    proof: Json = {"efficient": best if question.instance.capacity else best[0]}
    if isinstance(bound, Reduction):
        proof["rounds"] = list(map(entry, bound.rounds))
    elif isinstance(bound, Boxes):
        proof["boxes"] = list(map(entry, bound.entries))
    elif bound is not None:
        proof["dual"] = entry(bound)
    if limit is not None and cover is not None:
        proof |= {"limit": _point(limit), "cover": _point(cover)}
    if relaxation is not None:
        proof["relaxation"] = {"point": _point(relaxation[0]), "dual": entry(relaxation[1])}
    duals = (bound, relaxation and relaxation[1])
    nodes = sum(dual.nodes for dual in duals if isinstance(dual, Dual))
    splits = len(best) * len(best[0]) ** 3 // 100 if question.instance.capacity else 0
    return claim, proof | (_steps(nodes, splits) if nodes or splits else {})


def _payment_dual(question: Question, dual: Dual) -> Json:
    y = dual.rational()
    floors = write_numbers(y.get(FloorRow(i), 0) for i in range(len(question.instance.agents)))
    encoded: Json = {
        "envy": _multipliers(dual.envy()),
        "objective": floors[0] if question.payments.rent is None else floors,
    }
    if RentRow() in y:
        encoded["total"] = write_optional(y[RentRow()])
    return encoded | _hints(dual.hints)


def _point(point: Point) -> list[list[Any]]:
    return [
        [[item for (item,) in allocation], write_optional(x), write_numbers(t)]
        for allocation, (x, t) in sorted(point.items())
    ]


def _verified(answer: Verified) -> tuple[Json, Json]:
    instance, assessment, change = answer.instance, answer.assessment, answer.change
    claim: Json = {
        "problem": "verify",
        **write_scope(answer.question),
        "epsilon": write_optional(answer.question.epsilon),
        "snap": isinstance(change, Snap),
        "payments": answer.question.payments.kind,
        "status": answer.status,
        **_outcomes(instance, answer.lottery),
        **dict.fromkeys(("properties", "worst_envy", "welfare", "payment_kinds")),
    }
    proof: Json = {"base": []}
    if assessment is not None:
        claim |= _assessment(instance, assessment)
        proof = {"base": write_numbers(assessment.base), **_pareto(assessment.pareto)}
    if change is not None:
        proof["envy"] = _multipliers(change.envy)
    if isinstance(change, Snap):
        claim["given"] = encode_lottery(instance, answer.question.given.lottery)
        claim["distance"] = write_optional(change.distance)
        if change.pull is not None:
            proof["pull"] = write_numbers(change.pull)
    elif change is not None:
        claim |= dict.fromkeys(("value", "lower", "upper"), write_optional(change.cost))
        claim["cycle"] = change.cycle and [_envy(instance, entry) for entry in change.cycle]
    return claim, proof


def _assessment(instance: Instance, assessment: Assessment) -> Json:
    worst, kinds = assessment.worst_envy, assessment.payment_kinds
    return {
        "properties": assessment.properties._asdict(),
        "worst_envy": worst and _envy(instance, worst),
        "welfare": {name: _expression(value) for name, value in assessment.welfare.items()},
        "payment_kinds": kinds and list(kinds),
    }


def _pareto(proof: ParetoProof) -> Json:
    encoded: Json = {}
    if proof.weights is not None:
        parts = proof.weights._asdict().items()
        encoded["ex_ante"] = {key: write_numbers(part) for key, part in parts if part is not None}
    if proof.better_lottery is not None:
        better = [
            [write_optional(x), _allocation(bundles)] for x, bundles, _ in proof.better_lottery
        ]
        encoded["ex_ante"] = {"better": better}
    if proof.better_outcome is not None:
        position, allocation = proof.better_outcome
        encoded["ex_post"] = {"outcome": position, "better": _allocation(allocation)}
    return encoded | ({} if proof.nodes is None else _steps(proof.nodes))


def _envy(instance: Instance, envy: RowEnvy) -> Json:
    agent, bundle, other = envy.row
    return {
        "agent": instance.agents[agent],
        "bundle": [instance.items[item] for item in bundle],
        "other": instance.agents[other],
        "amount": write_optional(envy.amount),
    }


def _decomposed(answer: Decomposed) -> Json:
    return {
        "problem": "decompose",
        "centrosymmetric": answer.centrosymmetric,
        "status": answer.status,
        "lottery": encode_lottery(answer.instance, answer.lottery),
        "terms": _terms(answer.terms, of_pairs=answer.lottery is not None),
        **write_source(answer.source),
    }


def _paired(answer: Paired) -> tuple[Json, Json]:
    relaxation = answer.relaxation
    claim: Json = {
        "problem": "pairs",
        "sense": answer.problem.sense,
        "status": answer.status,
        "value": write_optional(answer.value),
        "matching": list(answer.matching),
        "relaxation": relaxation and write_optional(relaxation.value),
        "relaxation_terms": relaxation and _terms(relaxation.terms),
        "relaxation_is_matching": relaxation and all(term.matching for term in relaxation.terms),
        "relaxation_gap": relaxation and write_optional(abs(relaxation.value - answer.value)),
    }
    proof = {} if answer.hint is None else _hints([answer.hint]) | _steps(answer.nodes)
    return claim, proof | ({} if relaxation is None else _potentials(relaxation.potentials))


def _paper_algorithm(answer: PaperAlgorithm) -> tuple[Json, Json]:
    claim = {
        "problem": "paper-algorithm",
        "status": answer.status,
        "value": write_optional(answer.value),
        "terms": _terms(answer.terms),
    }
    return claim, {"envy": _multipliers(answer.envy), **_potentials(answer.potentials)}


def _terms(terms: Iterable[Term] | None, of_pairs: bool = True) -> list[Json] | None:
    if terms is None:
        return None
    return [
        {"weight": write_optional(weight), "permutation": list(permutation)}
        | ({"matching": matching and list(matching)} if of_pairs else {})
        for weight, permutation, matching in terms
    ]


def _potentials(potentials: Potentials) -> Json:
    return {
        "potentials": {side: write_numbers(part) for side, part in potentials._asdict().items()}
    }


def _outcomes(instance: Instance, lottery: Lottery | None) -> Json:
    utilities = lottery and write_numbers(expected_utilities(instance, lottery))
    return {
        "lottery": encode_lottery(instance, lottery),
        "utilities": utilities and dict(zip(instance.agents, utilities)),
    }


def _hints(hints: Iterable[Hint | None]) -> Json:
    def one(hint: Hint) -> Json:
        encoded: Json = {"scale": format_integer(hint.scale)}
        if shifts := [[*e, *by] for e, by in sorted(hint.shifts.items()) if any(map(any, by))]:
            encoded["shifts"] = shifts
        return encoded | ({"prices": list(hint.prices)} if any(hint.prices) else {})

    listed = [hint and one(hint) for hint in hints]
    return {"hints": listed} if listed else {}


def _steps(nodes: int, more: int = 0) -> Json:
    """For searches that took us `nodes`; another checker may branch otherwise."""
    return {"steps": min(1_000_000 + 20 * nodes + more, _MOST_STEPS)}


def _multipliers(multipliers: Mapping[EnvyRow, Fraction]) -> list[list[Any]]:
    return [[i, list(s), k, write_optional(y)] for (i, s, k), y in sorted(multipliers.items()) if y]


def _allocation(allocation: Allocation) -> list[list[int]]:
    return [list(bundle) for bundle in allocation]


def _fields(answer: Answer, *names: str) -> Json:
    return {name: write_optional(getattr(answer, name)) for name in names}


def _expression(real: Real | None) -> str | None:
    return None if real is None else real.expression()
