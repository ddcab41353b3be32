"""The linear program behind a checked answer: the engine's own rows, with every column listed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import product
from math import comb

from ..budget import Budget
from ..engine.formulation import Column, Formulation
from ..engine.listing import MAX_ENTRIES, Listing, check_size
from ..engine.pricing import Lagrangian
from ..errors import BadInput, LimitReached
from ..exact.rational import Rational
from ..model.instance import Allocation, Bundle
from ..model.lottery import Lottery, Point
from ..model.proofs import Boxes, Dual, FixingStep, PresolveStep, Reduction
from ..model.rows import ChanceRow, EnvyRow, FloorRow, RowName, RuleRow
from ..model.welfare import AVERAGE_NASH, LOG_NASH, Welfare
from ..problems.payments.market import Market
from ..problems.verify.properties import payee
from ..problems.verify.repair import formulate_repair
from ..problems.verify.snap import formulate_snap
from ..question.answers import Answer, Repair, Snap
from ..question.question import Question
from ..spaces.listed import ListPricer

WHOLE_ENTRIES = 250_000
"""An LP of up to this many entries lists every allocation. A larger LP lists only candidates."""

_MAXIMISE, _MINIMISE = 1, -1  # These are the signs of a listing's objective.
_FLOOR_POSITIVE, _FLOOR_NEGATIVE = 1, -1  # These keys name the columns of the free floor.


def list_program(answer: Answer) -> tuple[Listing, bool]:
    """Return the LP behind the answer, and whether every allocation has a column in that LP.

    Raise `BadInput` if the answer rests on no single LP with rational coefficients.
    """
    match answer.question.command:
        case "solve":
            return _list_solve(answer)
        case "subsidy" | "rent":
            return _list_payments(answer)
    if answer.snap:
        return _list_snap(answer, answer.snap), True
    if answer.repair:
        return _list_repair(answer, answer.repair), True
    raise BadInput("without --snap or --payments, verify solves no LP, so there is none")


def listed_question(answer: Answer) -> Question:
    """Return the question whose LP is exported: for the least ε, that of its lower bound."""
    return answer.refuted or answer.question


def _list_solve(answer: Answer) -> tuple[Listing, bool]:
    """Return LP (1) of the `listed_question`, and whether every allocation has a column there."""
    question = listed_question(answer)
    welfare = question.objective.welfare
    if answer.question.objective.seeks_epsilon and not answer.lower:
        raise BadInput(
            "the least ε has the lower bound 0, which rests on no LP; solve with a fixed "
            "--epsilon, and export that certificate"
        )
    if welfare in (LOG_NASH, AVERAGE_NASH):
        raise BadInput(
            f"the LP for {welfare} welfare has irrational costs, which MPS and VIPR cannot hold"
        )
    n, steps = question.n, answer.solve_proof.presolve
    height = n * (n - 1) + 1
    space = question.space.whole
    whole = space.count() * height <= WHOLE_ENTRIES
    demands = None if whole else question.demands()
    listed = space.listed(question.restriction(), demands, steps, MAX_ENTRIES // height + 1)
    check_size(len(listed) * height)
    if listed and question.fairness.ex_post:
        listed = [
            each for each in listed if question.fairness.allows_outcome(question.instance, each)
        ]
        if not listed:
            raise BadInput("no allocation meets --ex-post, so the LP has no column to export")
    if not listed and whole and question.stated:
        raise BadInput("the rules allow no allocation, so the LP has no column to export")
    if not listed:
        pruning = "the rules and presolve leave" if question.stated else "presolve leaves"
        raise LimitReached(
            f"there are too many {question.over} to list them all, and {pruning} none "
            "of them, so there is no LP to export"
        )
    objective = question.objective
    goal = objective.least(question.instance) or Welfare(objective.ceiling_welfare, n)
    formulation = question.formulate(goal)
    listing = Listing(formulation, map(Column, listed), _MAXIMISE)
    listing.infeasible = answer.refuted is not None
    if not listing.infeasible:
        listing.lower, listing.upper = answer.lower, answer.upper
        if answer.lottery:
            amounts: dict[Hashable, Rational] = {Column(a): x for x, a, _ in answer.lottery}
            listing.point = amounts | _floor_amount(formulation, answer.lower or Fraction(0))
    if listing.infeasible or listing.upper is not None:
        # A `ceiling` or `total` proof bounds every candidate, and weighs the floors alike.
        dual, floors = answer.solve_proof.upper, formulation.least
        multipliers = {name: Fraction(1, len(floors)) for name in floors}
        if isinstance(dual, Dual):
            multipliers = dual.rational()
        _extend_proof(listing, listed, multipliers, question, steps)
    return listing, whole


def _floor_amount(formulation: Formulation, value: Fraction) -> dict[Hashable, Rational]:
    """Return the amount of the floor's column that gives it this value, if there is a floor."""
    if not formulation.floor:
        return {}
    return {_FLOOR_POSITIVE if value >= 0 else _FLOOR_NEGATIVE: abs(value)}


def _extend_proof(
    listing: Listing,
    listed: list[Allocation],
    multipliers: dict[RowName, Fraction],
    question: Question,
    steps: Sequence[PresolveStep],
) -> None:
    """Give the listing a dual proof for all its columns, from multipliers for the candidates.

    An allocation is struck out by some envy rows of one share (agent, bundle): by their sum if the
    share is too small, or by the row of a fixing step. These rows are negative on every allocation
    that has the share and was not struck out earlier, and zero on allocations without the share.
    So raising the rows' multipliers, from the last strike to the first, covers each allocation
    and keeps the earlier allocations covered.
    A Hall step removes only edges that are in no matching.
    """
    demands = question.demands()
    strikes: dict[tuple[int, Bundle], list[int]] = {
        (i, bundle): [k for k in range(question.n) if k != i]
        for i, bundle in ListPricer(listed).holding
        if question.instance.worth(i, bundle) < demands[i]
    }
    for step in steps:
        if isinstance(step, FixingStep):
            strikes.setdefault((step.agent, (step.item,)), [step.other])
    rank = {share: position for position, share in enumerate(strikes)}
    struck: dict[int, list[Column]] = defaultdict(list)
    for allocation in listed:
        first = min(rank.get(share, len(rank)) for share in enumerate(allocation))
        struck[first].append(Column(allocation))
    if not struck[len(rank)]:
        # With no candidate left, the rules' rows are needless, and would shift the bound.
        multipliers = {row: y for row, y in multipliers.items() if not isinstance(row, RuleRow)}
    listing.prove(multipliers, struck[len(rank)])
    y = listing.multipliers or {}
    for (i, bundle), others in reversed(strikes.items()):
        rows, rise = [EnvyRow(i, bundle, k) for k in others], Fraction(0)
        for key, excess in listing.excesses(struck[rank[i, bundle]]).items():
            rise = max(rise, excess / -sum(listing.columns[key][1].get(row, 0) for row in rows))
        if rise:
            # Any larger rise will do, and a power of two keeps the denominators short.
            rise = Fraction(2) ** (rise.numerator.bit_length() - rise.denominator.bit_length() + 1)
            y |= {row: y.get(row, 0) + rise for row in rows if row in listing.rows}


def _list_payments(answer: Answer) -> tuple[Listing, bool]:
    """Return LP (14) for a subsidy or a rent, and whether every allocation has a column there.

    The LP has the matchings that the proof's Farkas rounds leave. Raise `BadInput` if the proof
    rests on no single LP.
    """
    kind, bound = answer.question.payments.kind, answer.payment_proof.bound
    if isinstance(bound, Boxes) or (kind != "C" and answer.status not in ("optimal", "infeasible")):
        raise BadInput(
            f"with {kind}-payments the problem is bilinear, and this certificate rests on no one LP"
        )
    market = Market(answer.question)
    sign = _MINIMISE if market.rent is None else _MAXIMISE
    check_size(_most_entries(market))
    if answer.question.stated and not market.allocations:
        terms = "the rules and the limits" if market.capped else "the rules"
        raise BadInput(f"{terms} allow no allocation, so the LP has no column to export")
    space, last = _last_round(market, _rounds(answer, market))
    # Within caps, an outcome is listed as it is, beside the vertices that it is a mix of.
    drawn = answer.lottery if market.capped and answer.lottery else ()
    own = {Column(a, paid or ()): x for x, a, paid in drawn}
    listing = Listing(market.formulation, [*market.columns(space.allocations), *own], sign)
    listing.infeasible = last is not None and last.farkas
    if last is not None:
        y = last.rational()
        weight = sum(y.get(name, 0) for name in market.objective.rows)
        listing.prove({name: multiplier / (weight or 1) for name, multiplier in y.items()})
    if not listing.infeasible:
        listing.lower, listing.upper = answer.lower, answer.upper
        point = answer.payment_proof.limit or _as_point(answer.lottery or (), market.n)
        if point:
            amounts: dict[Hashable, Rational] = dict(own.items()) or _amounts(market, point)
            listing.point = amounts | _floor_amount(market.formulation, market.score(point))
    return listing, len(space.allocations) == len(market.allocations)


def _most_entries(market: Market) -> int:
    """Return an upper bound on the number of entries in the LP with payments."""
    n = market.n
    vertices, rays = len(market.payments.vertices), len(market.payments.rays)
    if market.capped and not market.question.payments.allow_negative:
        vertices = n * comb(n - 1, n // 2)  # A plane cuts at most this many vertices from a box.
    elif market.capped:
        vertices, rays = n, 0
    # A vertex may be in every envy row that the matching has, and a ray only in its agents' rows.
    return market.count * (vertices * (n * n + 2) + rays * 2 * n)


def _rounds(answer: Answer, market: Market) -> Sequence[Dual]:
    """Return the duals that prove the answer's bound, in order, supplying any trivial dual."""
    bound = answer.payment_proof.bound
    if not market.allocations:  # The caps leave no allocation, so any multipliers refute the LP.
        return [Dual.of({}, -1, farkas=True)]
    if isinstance(bound, Reduction) and bound.rounds:
        return bound.rounds
    if isinstance(bound, Dual):
        return [bound]
    if market.rent is None and answer.lower is not None:  # No subsidy is below 0.
        return [Dual.of({FloorRow(0): 1}, 0, farkas=False)]
    return []


def _last_round(market: Market, rounds: Sequence[Dual]) -> tuple[ListPricer, Dual | None]:
    """Return the allocations left before the deciding round, and that round's dual, if any.

    Each Farkas round keeps only the allocations on which it is tight. A round decides if it
    bounds the objective or keeps no allocation.
    """
    space, last = ListPricer(market.allocations), None
    for last in rounds:
        if not last.farkas:
            break
        face = space.tight(Lagrangian(market.formulation, last), Budget())
        if not face.allocations:
            break
        space = face
    return space, last


def _as_point(lottery: Lottery, n: int) -> Point:
    """Return each allocation's probability, with the n payments times that probability."""
    return {
        outcome.allocation: (
            outcome.probability,
            tuple(outcome.probability * outcome.payment(i) for i in range(n)),
        )
        for outcome in lottery
    }


def _amounts(market: Market, point: Point) -> dict[Hashable, Rational]:
    """Return the value of each vertex and ray column that together make up the point."""
    vertices, amounts = market.payments.vertices, dict[Hashable, Rational]()
    for allocation, (x, paid) in point.items():
        mixed = [x]
        if len(vertices) > 1 and market.rent:
            mixed = [Fraction(-t, market.rent) for t in paid]
        amounts |= {Column(allocation, vertex): part for vertex, part in zip(vertices, mixed)}
        for ray in market.payments.rays:
            # The last agent that a ray moves is moved by no other ray, except the opposite ray.
            agent = max(i for i, step in enumerate(ray) if step)
            amounts[Column(allocation, ray, 0)] = max(ray[agent] * paid[agent], 0)
    return amounts


def _list_snap(answer: Answer, snap: Snap) -> Listing:
    """Return the LP for the nearest iEF lottery on the given outcomes, with solution and proof."""
    listing = Listing(*formulate_snap(answer.question), _MINIMISE)
    listing.infeasible = snap.distance is None
    listing.lower = listing.upper = snap.distance
    y: dict[RowName, Fraction] = dict([*snap.envy.items(), *snap.rules.items()])
    if snap.pull is not None and snap.distance is not None:
        # The floor is free, so its rows' multipliers add up to 1: what is lacking cancels out.
        spare = Fraction(1 - sum(abs(pull) for pull in snap.pull), 2 * len(snap.pull))
        given = answer.question.given.lottery
        for (_, allocation, _), pull in zip(given, snap.pull):
            y |= {
                ChanceRow(allocation, sign): max(sign * pull, Fraction(0)) + spare
                for sign in (1, -1)
            }
        columns = {allocation: Column(allocation, paid or ()) for _, allocation, paid in given}
        listing.point = {
            _FLOOR_NEGATIVE: snap.distance,
            **{columns[a]: x for x, a, _ in answer.lottery or ()},
        }
    listing.prove(y)
    return listing


def _list_repair(answer: Answer, repair: Repair) -> Listing:
    """Return the LP for the least payments that make a lottery iEF, with solution and proof."""
    lottery, n = answer.lottery or (), len(answer.instance.agents)
    check_size(2 * len(lottery) * n * n)
    formulation, blends = formulate_repair(answer.question, lottery)
    listing = Listing(formulation, blends.values(), _MINIMISE)
    listing.infeasible = repair.cost is None
    listing.lower = listing.upper = repair.cost
    if repair.cost is not None:
        listing.point = point = defaultdict[Hashable, Rational](int, {blends[None]: 1})
        for outcome, agent in product(lottery, range(n)):
            blend = blends[payee(answer.question.payments.kind, outcome.allocation, agent)]
            point[blend] += outcome.probability * outcome.payment(agent)
    listing.prove(dict(repair.envy.items()))
    return listing
