"""An answer as a certificate."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ...budget import Interrupt, interruptible, never
from ...exact.rational import format_integer
from ...exact.reals import Real
from ...model.answers import (
    Assessment,
    Decomposed,
    Paired,
    PaperAlgorithm,
    RowEnvy,
    Shortfall,
    Term,
)
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery, Point, expected_utilities
from ...model.proofs import (
    BelowStep,
    Best,
    BestLottery,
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
from ...question.answers import Answer, AnyAnswer
from ...question.objectives import Maximin
from ...question.question import Question
from . import FORMAT, Json
from .numbers import write_numbers, write_optional, write_table
from .parts import oldest_version, write_objective, write_rent, write_scope, write_source

# A proof may say how many steps the checker should allow for its searches.
_BASE_STEPS = 1_000_000
_STEPS_PER_NODE = 20
_MOST_STEPS = 10**9
_NODES_WITHIN_DEFAULT_STEPS = 10_000
_SPLIT_OPERATIONS_PER_STEP = 100  # Checking the split of one seating takes about n³ operations.


def encode(answer: AnyAnswer, interrupt: Interrupt = never) -> Json:
    """Return the answer's certificate as JSON data: the instance, the claim and the proof."""
    match answer:
        case Answer():
            claim, proof = _ENCODERS[answer.question.command](answer)
        case Decomposed():
            claim, proof = _decomposed(answer), {}
        case Paired():
            claim, proof = _two_edge_matching(answer)
        case PaperAlgorithm():
            claim, proof = _paper_algorithm(answer)
    if isinstance(answer, Answer) and answer.conflict:
        claim["conflict"] = list(answer.conflict.rules)
        proof["conflict"] = _solve_dual(answer.conflict.dual, over_base=False)
        proof |= _steps(answer.conflict.dual.nodes, proof.get("steps", 0))
    if isinstance(answer, Answer) and answer.question.fairness.nodes > _NODES_WITHIN_DEFAULT_STEPS:
        proof |= _steps(answer.question.fairness.nodes, proof.get("steps", 0))
    if answer.reason:
        claim["reason"] = answer.reason
    if answer.warnings:
        claim["warnings"] = list(answer.warnings)
    if isinstance(answer, Paired):
        given = answer.problem.weights
        weights = [
            [*key, write_optional(given[key])] for key in interruptible(sorted(given), interrupt)
        ]
        instance = {"n": answer.problem.n, "weights": weights}
    else:
        instance = encode_instance(answer.instance)
    signed = not isinstance(answer, Paired) and answer.instance.signed
    head = {"format": FORMAT, "version": oldest_version(claim, proof, signed)}
    return head | {"instance": instance, "claim": claim, "proof": proof}


def encode_instance(instance: Instance) -> Json:
    """Return the instance's agents, items and values as JSON, with the numbers as text."""
    values = write_table(instance.values)
    return {"agents": list(instance.agents), "items": list(instance.items), "values": values}


def encode_lottery(instance: Instance, lottery: Lottery | None) -> list[Json] | None:
    """Return the lottery's outcomes as JSON, with agents and items by name, or None for None."""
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


def _solved(answer: Answer) -> tuple[Json, Json]:
    """Return the claim and the proof of an answer of `solve`."""
    question = answer.question
    claim: Json = {"problem": "solve", "status": answer.status, **write_scope(question)}
    figures = {"value": _expression(answer.value), **_number_fields(answer, "lower", "upper")}
    if question.objective.seeks_epsilon:
        claim |= {"epsilon": "least", **figures}
    else:
        claim |= {
            **write_objective(question.objective),
            "epsilon": write_optional(question.epsilon),
            **figures,
            "unconstrained": _expression(answer.unconstrained),
            "price": write_optional(answer.price),
        }
    claim |= _lottery_and_utilities(answer.instance, answer.lottery)
    claim["reason"] = answer.reason  # The claim has this key even if there is nothing to say.
    return claim, _solve_proof(question, answer.solve_proof)


def _solve_proof(question: Question, proof: SolveProof) -> Json:
    """Return the proof of an answer of `solve` as JSON, leaving out the parts that it lacks."""
    base, presolve, upper, unconstrained, below = proof
    encoded: Json = {}

    def write_dual(dual: Dual) -> Json:
        """Return a dual solution as JSON, with the agents' weights if it bounds maximin welfare."""
        written = _solve_dual(dual, over_base=base is not None and not dual.farkas)
        if isinstance(question.objective, Maximin) and not dual.farkas:
            written["weights"] = _floor_weights(question, dual)
        return written

    if base is not None:
        encoded["base"] = write_numbers(base)
    if presolve:
        encoded["presolve"] = list(map(_step, presolve))
    if below is not None:
        encoded["below"] = list(map(_step, below))
    if isinstance(upper, Dual):
        encoded["upper"] = write_dual(upper) | ({"search": "named"} if upper.is_named else {})
    elif isinstance(upper, Best):
        encoded["upper"] = {"by": "ceiling", "best": _best(upper)}
    elif upper is not None:
        encoded["upper"] = {"by": upper}
    searches: list[object] = [upper, unconstrained, *(below or ())]
    if isinstance(unconstrained, BestLottery):
        lottery, dual = unconstrained
        encoded["unconstrained"] = {"lottery": _draws(lottery), "upper": write_dual(dual)}
        searches.append(dual)
    elif unconstrained is not None:
        encoded["unconstrained"] = _best(unconstrained)
    nodes = sum(part.nodes for part in searches if isinstance(part, Dual | Best))
    if nodes > _NODES_WITHIN_DEFAULT_STEPS:
        encoded |= _steps(nodes)
    return encoded


def _step(step: BelowStep) -> Json:
    """Return a step that removes candidates as JSON."""
    if isinstance(step, HallStep):
        return {"rule": "hall", "agents": list(step.agents)}
    if isinstance(step, Dual):
        written = _solve_dual(step, over_base=False)
        return {"rule": "tight"} | {k: v for k, v in written.items() if k not in ("by", "bound")}
    return {"rule": "envy", **step._asdict()}


def _solve_dual(dual: Dual, over_base: bool) -> Json:
    """Return the multipliers, bound and hints of a dual of LP (1) as JSON.

    If `over_base`, each number is written as its coefficients over the proof's base.
    """

    def write(number: Real) -> str | Json:
        """Return the number as its coefficients over the base, or as an expression."""
        if over_base:
            return {format_integer(g): write_optional(c) for g, c in number.terms.items()}
        return number.expression()

    envy = {row: y for row, y in dual.multipliers.items() if isinstance(row, EnvyRow)}
    encoded: Json = {
        "by": "farkas" if dual.farkas else "dual",
        "envy": [[i, list(bundle), k, write(y)] for (i, bundle, k), y in sorted(envy.items())],
        "bound": write(dual.bound),
        **_hints(dual.hints),
    }
    ruled = {row: write(y) for row, y in dual.multipliers.items() if isinstance(row, RuleRow)}
    return encoded | _rule_multipliers(ruled)


def _rule_multipliers(multipliers: Mapping[RuleRow, Fraction | str | Json]) -> Json:
    """Return the proof's keys that list the multipliers of the rules' rows, one for each rule."""
    encoded: Json = {}
    for row in sorted(multipliers):
        y = multipliers[row]
        weight = write_optional(y) if isinstance(y, Fraction) else y
        encoded.setdefault(row.key, []).append([*row.position, weight])
    return encoded


def _floor_weights(question: Question, dual: Dual) -> list[str]:
    """Return the multiplier of each agent's row in an objective that is a least utility."""
    y = dual.rational()
    return write_numbers(y.get(FloorRow(i), 0) for i in range(question.n))


def _draws(lottery: Lottery) -> list[list[Any]]:
    """Return the lottery as a proof writes it, with [probability, allocation] for an outcome."""
    return [[write_optional(x), _allocation(bundles)] for x, bundles, _ in lottery]


def _best(best: Best) -> Json:
    """Return a best allocation without fairness as JSON, with the evidence that it is best."""
    encoded: Json = {"allocation": _allocation(best.allocation)}
    if best.prices is not None:
        encoded["prices"] = write_numbers(best.prices)
    if best.crowded is not None:
        encoded["crowded"] = list(best.crowded)
    return encoded


def _paid(answer: Answer) -> tuple[Json, Json]:
    """Return the claim and the proof of an answer of `subsidy` or `rent`."""
    question = answer.question
    efficient, bound, limit, cover, relaxation = answer.payment_proof
    claim: Json = {
        "problem": question.command,
        **write_scope(question),
        "payments": question.payments.kind,
        "epsilon": write_optional(question.epsilon),
        **write_rent(question),
    }
    claim |= {
        "status": answer.status,
        "value": _expression(answer.value),
        **_number_fields(answer, "lower", "upper", "achieved"),
        **_lottery_and_utilities(question.instance, answer.lottery),
        "envy_free": write_optional(answer.envy_free),
        "envy_free_split": encode_lottery(question.instance, answer.envy_free_split),
    }
    if question.payments.rent is None and question.payments.kind == "C":
        claim["relaxation"] = write_optional(answer.relaxation)
    # The claim has these keys even if there is nothing to say.
    claim |= {"reason": answer.reason, "warnings": list(answer.warnings)}

    def entry(part: BoxCut | Dual | None) -> Json | None:
        """Return a cut of a box or a dual as JSON, or None for None."""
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
    split_steps = 0
    if question.instance.capacity:
        split_steps = len(best) * len(best[0]) ** 3 // _SPLIT_OPERATIONS_PER_STEP
    if nodes or split_steps:
        proof |= _steps(nodes, split_steps)
    return claim, proof


def _payment_dual(question: Question, dual: Dual) -> Json:
    """Return the multipliers and hints of a dual of the LP with payments as JSON."""
    y, floors = dual.rational(), _floor_weights(question, dual)
    encoded: Json = {
        "envy": _multipliers(dual.envy()),
        "objective": floors[0] if question.payments.rent is None else floors,
    }
    if RentRow() in y:
        encoded["total"] = write_optional(y[RentRow()])
    return encoded | _rule_multipliers(dual.ruled()) | _hints(dual.hints)


def _point(point: Point) -> list[list[Any]]:
    """Return a point of the LP with payments as sorted [matching, probability, payments] lists."""
    return [
        [[item for (item,) in allocation], write_optional(x), write_numbers(t)]
        for allocation, (x, t) in sorted(point.items())
    ]


def _verified(answer: Answer) -> tuple[Json, Json]:
    """Return the claim and the proof of an answer of `verify`."""
    instance, assessment = answer.instance, answer.assessment
    snap, repair = answer.snap, answer.repair
    claim: Json = {
        "problem": "verify",
        **write_scope(answer.question),
        "epsilon": write_optional(answer.question.epsilon),
        "snap": snap is not None,
        "payments": answer.question.payments.kind,
        "status": answer.status,
        **_lottery_and_utilities(instance, answer.lottery),
        **dict.fromkeys(("properties", "worst_envy", "welfare", "payment_kinds")),
    }
    proof: Json = {"base": []}
    if assessment is not None:
        claim |= _assessment(instance, assessment)
        proof = {"base": write_numbers(assessment.base), **_pareto(assessment.pareto)}
    if snap is not None:
        claim["given"] = encode_lottery(instance, answer.question.given.lottery)
        claim["distance"] = write_optional(snap.distance)
        proof |= {"envy": _multipliers(snap.envy), **_rule_multipliers(snap.rules)}
        if snap.pull is not None:
            proof["pull"] = write_numbers(snap.pull)
    if repair is not None:
        claim |= dict.fromkeys(("value", "lower", "upper"), write_optional(repair.cost))
        claim["cycle"] = repair.cycle and [_envy(instance, entry) for entry in repair.cycle]
        proof["envy"] = _multipliers(repair.envy)
    return claim, proof


def _assessment(instance: Instance, assessment: Assessment) -> Json:
    """Return the claim's keys for a lottery's properties, worst envy, welfare and payment kinds."""
    worst, kinds = assessment.worst_envy, assessment.payment_kinds
    judged: Json = {}
    if assessment.judgement is not None:
        judged["judgement"] = {
            notion: {"holds": witness is None, "witness": witness and _witness(instance, witness)}
            for notion, witness in assessment.judgement.items()
        }
    return judged | {
        "properties": assessment.properties._asdict(),
        "worst_envy": worst and _envy(instance, worst),
        "welfare": {name: _expression(value) for name, value in assessment.welfare.items()},
        "payment_kinds": kinds and list(kinds),
    }


def _witness(instance: Instance, witness: Shortfall) -> Json:
    """Return where a notion fails as JSON with names, and with null for a part that it lacks."""
    agent, bundle, other, outcome, amount = witness
    return {
        "agent": instance.agents[agent],
        "bundle": None if bundle is None else [instance.items[item] for item in bundle],
        "other": None if other is None else instance.agents[other],
        "outcome": outcome,
        "amount": write_optional(amount),
    }


def _pareto(proof: ParetoProof) -> Json:
    """Return the proof's keys that show or refute ex-ante and ex-post Pareto-efficiency."""
    encoded: Json = {}
    if proof.weights is not None:
        weights, prices, dual = proof.weights
        encoded["ex_ante"] = {"weights": write_numbers(weights)}
        if prices is not None:
            encoded["ex_ante"]["prices"] = write_numbers(prices)
        if dual is not None:
            encoded["ex_ante"] |= {
                "rules": [],
                **_rule_multipliers(dual.ruled()),
                **_hints(dual.hints),
            }
            encoded |= _steps(dual.nodes)
    if proof.better_lottery is not None:
        encoded["ex_ante"] = {"better": _draws(proof.better_lottery)}
    if proof.better_outcome is not None:
        position, allocation = proof.better_outcome
        encoded["ex_post"] = {"outcome": position, "better": _allocation(allocation)}
    if proof.nodes is not None:
        encoded |= _steps(proof.nodes, encoded.get("steps", 0))
    return encoded


def _envy(instance: Instance, envy: RowEnvy) -> Json:
    """Return who envies whom, with which bundle and by how much, as JSON with names."""
    agent, bundle, other = envy.row
    return {
        "agent": instance.agents[agent],
        "bundle": [instance.items[item] for item in bundle],
        "other": instance.agents[other],
        "amount": write_optional(envy.amount),
    }


def _decomposed(answer: Decomposed) -> Json:
    """Return the claim of an answer of `decompose`."""
    return {
        "problem": "decompose",
        "centrosymmetric": answer.centrosymmetric,
        "status": answer.status,
        "lottery": encode_lottery(answer.instance, answer.lottery),
        "terms": _terms(answer.terms, of_pairs=answer.lottery is not None),
        **write_source(answer.source),
    }


def _two_edge_matching(answer: Paired) -> tuple[Json, Json]:
    """Return the claim and the proof of an answer of `pairs`, which solves 2EBM."""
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
    proof: Json = {}
    if answer.hint is not None:
        proof |= _hints([answer.hint]) | _steps(answer.nodes)
    if relaxation is not None:
        proof |= _potentials(relaxation.potentials)
    return claim, proof


def _paper_algorithm(answer: PaperAlgorithm) -> tuple[Json, Json]:
    """Return the claim and the proof of what the paper's algorithm found."""
    claim = {
        "problem": "paper-algorithm",
        "status": answer.status,
        "value": write_optional(answer.value),
        "terms": _terms(answer.terms),
    }
    return claim, {"envy": _multipliers(answer.envy), **_potentials(answer.potentials)}


def _terms(terms: Iterable[Term] | None, of_pairs: bool = True) -> list[Json] | None:
    """Return the weighted permutations of a decomposition as JSON, or None for None.

    If they are permutations `of_pairs`, each also states the matching that it comes from.
    """
    if terms is None:
        return None
    encoded = []
    for weight, permutation, matching in terms:
        term: Json = {"weight": write_optional(weight), "permutation": list(permutation)}
        if of_pairs:
            term["matching"] = matching and list(matching)
        encoded.append(term)
    return encoded


def _potentials(potentials: Potentials) -> Json:
    """Return the proof's key `potentials`, with the numbers of each side as text."""
    return {
        "potentials": {side: write_numbers(part) for side, part in potentials._asdict().items()}
    }


def _lottery_and_utilities(instance: Instance, lottery: Lottery | None) -> Json:
    """Return the claim's keys for the lottery and for each agent's expected utility."""
    utilities = lottery and write_numbers(expected_utilities(instance, lottery))
    return {
        "lottery": encode_lottery(instance, lottery),
        "utilities": utilities and dict(zip(instance.agents, utilities)),
    }


def _hints(hints: Iterable[Hint | None]) -> Json:
    """Return the proof's key `hints` for the checker's searches, or no key if there are none."""
    listed = [None if hint is None else _hint(hint) for hint in hints]
    return {"hints": listed} if listed else {}


def _hint(hint: Hint) -> Json:
    """Return the hint for a search as JSON, without any shifts or prices that are all 0."""
    encoded: Json = {"scale": format_integer(hint.scale)}
    shifts = [
        [*edge, by_agent, by_item]
        for edge, (by_agent, by_item) in sorted(hint.shifts.items())
        if any(by_agent) or any(by_item)
    ]
    if shifts:
        encoded["shifts"] = shifts
    if any(hint.prices):
        encoded["prices"] = list(hint.prices)
    knapsacks = [
        [*name, price, [[*edge, charge] for edge, charge in sorted(by_edge.items())]]
        for name, (price, by_edge) in sorted(hint.knapsacks.items())
        if price or by_edge
    ]
    if knapsacks:
        encoded["knapsacks"] = knapsacks
    return encoded


def _steps(nodes: int, more: int = 0) -> Json:
    """Return the proof's key `steps`, which says how much work the checker should allow.

    Our searches took `nodes` nodes, and `more` steps are added. The allowance is generous, because
    a checker may branch differently.
    """
    return {"steps": min(_BASE_STEPS + _STEPS_PER_NODE * nodes + more, _MOST_STEPS)}


def _multipliers(multipliers: Mapping[EnvyRow, Fraction]) -> list[list[Any]]:
    """Return the non-zero multipliers as sorted [agent, bundle, other, multiplier] lists."""
    return [[i, list(s), k, write_optional(y)] for (i, s, k), y in sorted(multipliers.items()) if y]


def _allocation(allocation: Allocation) -> list[list[int]]:
    """Return the allocation as a list of item indices for each agent."""
    return [list(bundle) for bundle in allocation]


def _number_fields(answer: Answer, *names: str) -> Json:
    """Return the answer's rational fields of these names as text, keyed by name."""
    return {name: write_optional(getattr(answer, name)) for name in names}


def _expression(real: Real | None) -> str | None:
    """Return the exact expression of a real number, or None for None."""
    return None if real is None else real.expression()


_ENCODERS = {"solve": _solved, "subsidy": _paid, "rent": _paid, "verify": _verified}
