"""A certificate that the checker has accepted, as an answer.

The checker need not read a part of the proof that the claim does not rest on, so such a part could
hold anything, and is left out here. Trees of boxes, and the proofs of unconstrained optima and of
conflicts, are left out too, because only the checker uses them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from operator import index
from typing import Any

from ...exact.expression import parse_fraction, parse_real
from ...exact.reals import Real
from ...model.answers import (
    Assessment,
    Decomposed,
    Paired,
    PairProblem,
    PairRelaxation,
    PaperAlgorithm,
    Properties,
    RowEnvy,
    Shortfall,
    Term,
)
from ...model.instance import Allocation, Instance, as_allocation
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
    RuleConflict,
    SolveProof,
)
from ...model.rows import EnvyRow, FloorRow, RentRow, RowName, RuleRow
from ...question.answers import Answer, AnyAnswer, Repair, Snap
from ...question.fairness import EX_ANTE
from ...question.objectives import (
    BestForWorstOff,
    Judge,
    LeastEnvy,
    LeastSubsidy,
    Nearest,
    Objective,
)
from ...question.payments import Payments
from ...question.question import Question
from . import Json
from .numbers import read_numbers, read_optional, read_table
from .parts import read_objective, read_payments, read_scope, read_source


def decode(certificate: Json) -> AnyAnswer:
    """Return the answer that a certificate states. The checker must have accepted it."""
    claim, proof = certificate["claim"], certificate["proof"]
    answer: AnyAnswer
    if claim["problem"] == "pairs":
        answer = _two_edge_matching(certificate["instance"], claim, proof)
    else:
        instance = decode_instance(certificate["instance"])
        answer = _DECODERS[claim["problem"]](instance, claim, proof)
    if isinstance(answer, Answer) and claim.get("conflict"):
        conflict = RuleConflict(tuple(claim["conflict"]), Dual.of({}, -1, farkas=True))
        answer = answer._replace(conflict=conflict)
    return answer._replace(reason=claim.get("reason"), warnings=tuple(claim.get("warnings", ())))


def decode_instance(encoded: Json) -> Instance:
    """Return the instance with the agents, items and values that the JSON states."""
    values = read_table(encoded["values"])
    return Instance(encoded["agents"], encoded["items"], values, signed=True)


def decode_lottery(instance: Instance, encoded: list[Json]) -> Lottery:
    """Return the lottery that the JSON outcomes state, with names turned into indices."""
    positions = {item: position for position, item in enumerate(instance.items)}

    def outcome(entry: Json) -> Outcome:
        """Return the outcome that one entry of the JSON lottery states."""
        bundles, paid = entry["allocation"], entry.get("payments")
        return Outcome(
            parse_fraction(entry["probability"]),
            _allocation([positions[item] for item in bundles[agent]] for agent in instance.agents),
            paid and read_numbers(paid[agent] for agent in instance.agents),
        )

    return tuple(map(outcome, encoded))


def _solved(instance: Instance, claim: Json, proof: Json) -> Answer:
    """Return the answer that a claim of `solve` states, for a welfare or for the least ε."""
    question, status = read_scope(instance, claim), claim["status"]
    lower, upper = read_optional(claim["lower"]), read_optional(claim["upper"])
    lottery = claim["lottery"] and decode_lottery(instance, claim["lottery"])
    if claim["epsilon"] == "least" and lower is not None and upper is not None:
        question = question.with_objective(LeastEnvy()).tolerating(upper)
        argument = _solve_proof(question, proof) if lower else SolveProof()
        return Answer.of_least_epsilon(question, lower, lottery, argument)
    question = question.with_objective(read_objective(claim))
    question = question.tolerating(parse_fraction(claim["epsilon"]))
    proved = upper is not None or status == "infeasible"
    return Answer(
        question=question,
        status=status,
        value=claim["value"] and parse_real(claim["value"]),
        lower=lower,
        upper=upper,
        unconstrained=claim["unconstrained"] and parse_real(claim["unconstrained"]),
        price=read_optional(claim["price"]),
        lottery=lottery,
        proof=_solve_proof(question, proof) if proved else SolveProof(),
    )


def _solve_proof(question: Question, proof: Json) -> SolveProof:
    """Return the presolve steps and the dual of a proof of `solve`; an irrational dual is None.

    Of a proof about lotteries with less envy than ε, only that fact is kept.
    """
    if "below" in proof:
        return SolveProof(below=())
    presolve = tuple(
        HallStep(tuple(step["agents"]))
        if step["rule"] == "hall"
        else FixingStep(step["agent"], step["item"], step["other"])
        for step in proof.get("presolve", ())
    )
    upper, dual = proof["upper"], None
    if isinstance(upper.get("bound"), str):
        y: dict[RowName, Fraction] = dict(_multipliers(upper["envy"]).items())
        y.update(_rule_multipliers(question, upper).items())
        ex_ante = upper.get(EX_ANTE, ())
        y.update({RuleRow(EX_ANTE, (i, k)): parse_fraction(weight) for i, k, weight in ex_ante})
        y.update({FloorRow(i): x for i, x in enumerate(read_numbers(upper.get("weights", ())))})
        dual = Dual.of(y, parse_fraction(upper["bound"]), upper["by"] == "farkas")
        with suppress(LookupError, TypeError, ValueError):  # Unread hints may be malformed.
            hints = tuple(hint and _hint(question.instance, hint) for hint in upper["hints"])
            dual = dual._replace(hints=hints)
    return SolveProof(presolve=presolve, upper=dual)


def _rule_multipliers(question: Question, proof: Json) -> dict[RuleRow, Fraction]:
    """Return the multipliers that a part of the proof gives to the rows of the question's rules."""
    return {
        RuleRow(rule.key, tuple(position)): parse_fraction(weight)
        for rule in question.rules
        if rule.rows()
        for *position, weight in proof.get(rule.key, ())
    }


def _hint(instance: Instance, hint: Json) -> Hint:
    """Return the scale and shifts of a search's hint. Its prices are dropped, to be found again."""

    def whole(numbers: list[int], count: int) -> list[int]:
        """Return the first `count` numbers, and raise if any is missing or is not an integer."""
        return [index(numbers[position]) for position in range(count)]

    n, m = len(instance.agents), len(instance.items)
    shifts = {(i, j): (whole(a, n), whole(b, m)) for i, j, a, b in hint["shifts"]}
    return Hint(max(int(hint["scale"]), 1), shifts)


def _paid(instance: Instance, claim: Json, proof: Json) -> Answer:
    """Return the answer that a claim of `subsidy` or `rent` states, with its proof."""
    rent, status = read_optional(claim.get("rent")), claim["status"]
    question = read_scope(instance, claim).tolerating(parse_fraction(claim["epsilon"]))
    value, lower, upper, achieved = (read_optional(claim[key]) for key in _PAID_FIGURES)
    lottery, split = (
        claim[key] and decode_lottery(instance, claim[key])
        for key in ("lottery", "envy_free_split")
    )
    bound = lower if rent is None else upper
    # No subsidy is negative, so a lower bound of 0 needs no proof.
    trivial = rent is None and bound is not None and bound <= 0 and status != "unattained"

    def dual(encoded: Json) -> Dual:
        """Return the dual that the JSON states, as a proof of the claim's bound or a Farkas ray."""
        weights = encoded["objective"]
        floors = read_numbers([weights] if rent is None else weights)
        y: dict[RowName, Fraction] = {FloorRow(i): weight for i, weight in enumerate(floors)}
        y[RentRow()] = parse_fraction(encoded.get("total", "0"))
        y.update(_multipliers(encoded["envy"]).items())
        y.update(_rule_multipliers(question, encoded).items())
        level = sum(floors) * (bound or 0) * (-1 if rent is None else 1)
        return Dual.of(y, level, farkas=not any(floors))

    efficient = proof["efficient"] if "capacity" in claim else [proof["efficient"]]
    argument = PaymentProof(tuple(map(as_allocation, efficient)))
    if status == "infeasible" or (bound is not None and not trivial):
        if "boxes" in proof:
            argument = argument._replace(bound=Boxes(()))
        elif "rounds" in proof:
            argument = argument._replace(bound=Reduction(tuple(map(dual, proof["rounds"]))))
        else:
            argument = argument._replace(bound=dual(proof["dual"]))
    if status == "unattained":
        limit = {
            as_allocation(matching): (parse_fraction(probability), read_numbers(payments))
            for matching, probability, payments in proof["limit"]
        }
        argument = argument._replace(limit=limit)
    objective = LeastSubsidy() if rent is None else BestForWorstOff()
    return Answer(
        question=question.with_payments(read_payments(instance, claim)).with_objective(objective),
        status=status,
        proof=argument,
        value=None if value is None else Real.of(value),
        lower=lower,
        upper=upper,
        achieved=achieved,
        lottery=lottery,
        envy_free=read_optional(claim["envy_free"]),
        envy_free_split=split,
        relaxation=read_optional(claim.get("relaxation")),
    )


def _verified(instance: Instance, claim: Json, proof: Json) -> Answer:
    """Return the answer that a claim of `verify` states, with any snap or repair."""

    def envy(entry: Json) -> RowEnvy:
        """Return the envy row and the amount that the JSON states by names."""
        agent, other = (instance.agents.index(entry[key]) for key in ("agent", "other"))
        bundle = tuple(sorted(map(instance.items.index, entry["bundle"])))
        return RowEnvy(EnvyRow(agent, bundle, other), parse_fraction(entry["amount"]))

    def witness(entry: Json) -> Shortfall:
        """Return the failure of a notion that the JSON states by names."""
        bundle, other = entry["bundle"], entry["other"]
        return Shortfall(
            agent=instance.agents.index(entry["agent"]),
            bundle=None if bundle is None else tuple(sorted(map(instance.items.index, bundle))),
            other=None if other is None else instance.agents.index(other),
            outcome=entry["outcome"],
            amount=parse_fraction(entry["amount"]),
        )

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
    if assessment is None or claim["snap"]:
        given = decode_lottery(instance, claim["given"])
    else:
        given = assessment.lottery
    question = read_scope(instance, claim).tolerating(parse_fraction(claim["epsilon"]))
    question = question.on_outcomes_of(given)
    if claim["snap"]:
        distance = read_optional(claim["distance"])
        pull = None if distance is None else read_numbers(proof["pull"])
        snap = Snap(distance, _multipliers(proof["envy"]), pull, _rule_multipliers(question, proof))
        return Answer.of_given_lottery(question.with_objective(Nearest()), assessment, snap)
    if claim["payments"]:
        cycle = claim["cycle"] and tuple(map(envy, claim["cycle"]))
        repair = Repair(read_optional(claim["value"]), _multipliers(proof["envy"]), cycle)
        question = question.with_payments(Payments(claim["payments"]))
        return Answer.of_given_lottery(question.with_objective(LeastSubsidy()), assessment, repair)
    if assessment and "judgement" in claim:
        witnesses = {notion: each["witness"] for notion, each in claim["judgement"].items()}
        judgement = {notion: each and witness(each) for notion, each in witnesses.items()}
        judged = assessment._replace(judgement=judgement)
        return Answer.of_given_lottery(question.with_objective(Judge()), judged, None)
    return Answer.of_given_lottery(question.with_objective(Objective()), assessment, None)


def _pareto(properties: Properties, proof: Json) -> ParetoProof:
    """Return the better lottery and the better outcome that refute Pareto-efficiency, if any."""
    better = outcome = None
    if properties.ex_ante_pareto is False:
        listed = proof["ex_ante"]["better"]
        better = tuple(Outcome(parse_fraction(x), _allocation(bundles)) for x, bundles in listed)
    if properties.ex_post_pareto is False:
        outcome = proof["ex_post"]["outcome"], _allocation(proof["ex_post"]["better"])
    return ParetoProof(None, better, outcome)


def _decomposed(instance: Instance, claim: Json, proof: Json) -> AnyAnswer:
    """Return the answer that a claim of `decompose` states."""
    lottery = claim["lottery"] and decode_lottery(instance, claim["lottery"])
    terms = claim["terms"] and _terms(claim["terms"])
    return Decomposed(instance, claim["centrosymmetric"], lottery, terms, source=read_source(claim))


def _two_edge_matching(instance: Json, claim: Json, proof: Json) -> AnyAnswer:
    """Return the answer that a claim of `pairs` states for a 2EBM instance in JSON."""
    weights = {(i, j, k, l): parse_fraction(w) for i, j, k, l, w in instance["weights"]}
    relaxation = claim["relaxation"] and PairRelaxation(
        parse_fraction(claim["relaxation"]), _terms(claim["relaxation_terms"]), _potentials(proof)
    )
    problem = PairProblem(instance["n"], weights, claim["sense"])
    value = parse_fraction(claim["value"])
    return Paired(problem, claim["status"], value, tuple(claim["matching"]), relaxation)


def _paper_algorithm(instance: Instance, claim: Json, proof: Json) -> AnyAnswer:
    """Return the result of the paper's algorithm that the claim and the proof state."""
    terms, y = claim["terms"] and _terms(claim["terms"]), _multipliers(proof["envy"])
    return PaperAlgorithm(instance, read_optional(claim["value"]), terms, y, _potentials(proof))


def _terms(terms: list[Json]) -> tuple[Term, ...]:
    """Return the weighted permutations of a decomposition that the JSON states."""
    return tuple(
        Term(
            parse_fraction(term["weight"]),
            tuple(term["permutation"]),
            tuple(term["matching"]) if term.get("matching") else None,
        )
        for term in terms
    )


def _potentials(proof: Json) -> Potentials:
    """Return the dual potentials that the proof states."""
    return Potentials(*(read_numbers(proof["potentials"][side]) for side in Potentials._fields))


def _multipliers(encoded: list[list[Any]]) -> dict[EnvyRow, Fraction]:
    """Return the non-zero multipliers by envy row, from [agent, bundle, other, y] lists."""
    rows = (
        (EnvyRow(agent, tuple(sorted(bundle)), other), parse_fraction(y))
        for agent, bundle, other, y in encoded
    )
    return {row: y for row, y in rows if y}


def _allocation(bundles: Iterable[Iterable[int]]) -> Allocation:
    """Return the bundles as an allocation, with the items of each bundle sorted."""
    return tuple(tuple(sorted(bundle)) for bundle in bundles)


_PAID_FIGURES = ("value", "lower", "upper", "achieved")
_DECODERS: dict[str, Callable[[Instance, Json, Json], AnyAnswer]] = {
    "solve": _solved,
    "subsidy": _paid,
    "rent": _paid,
    "verify": _verified,
    "decompose": _decomposed,
    "paper-algorithm": _paper_algorithm,
}
