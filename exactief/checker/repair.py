"""A repair makes a given lottery iEF, by moving its probabilities (`snap`) or by payments."""

from collections.abc import Iterator
from fractions import Fraction

from .arithmetic import add_up, ratio
from .envy import Envy, Row
from .instance import Lottery, Outcome, bundle_of
from .lagrangian import Lagrangian
from .question import AnyQuestion
from .reader import Field
from .spaces import GivenOutcomes
from .text import show


def read_row(field: Field, envy: Envy) -> Row:
    """Return the envy row that a claim names, or reject unless its stated amount is true."""
    field.keys("agent bundle other amount")
    instance = envy.instance
    i, k = instance.agents.read(field["agent"]), instance.agents.read(field["other"])
    bundle = bundle_of(instance.read_items(field["bundle"]))
    if i == k:
        field.reject("compares an agent with themselves")
    if (i, bundle) not in envy.chance:
        field.reject(f"{instance.words.agent(i)} never gets that bundle")
    field["amount"].equals(envy.amount((i, bundle, k)), "that envy")
    return i, bundle, k


def _weighed(
    proof: Field, question: AnyQuestion, outcomes: list[Outcome]
) -> Iterator[tuple[Fraction, list[Fraction]]]:
    """Yield, for each outcome, the Lagrangian Y without payments and its slope in each payment."""
    lagrangian, instance = Lagrangian(question, proof), question.instance
    per, budget = lagrangian.precision, instance.budget
    for _, allocation, _ in outcomes:
        total, slopes = lagrangian.affine(allocation)
        yield (
            ratio(budget, total, per * instance.unit),
            [ratio(budget, slope, per) for slope in slopes],
        )


def check_snap(
    claim: Field, proof: Field, wider: AnyQuestion, found: Lottery | None
) -> AnyQuestion:
    """Return the question narrowed to the outcomes of `claim.given`.

    Reject unless `found` is the nearest fair lottery on them that meets the rules. None stands for
    no such lottery.
    """
    space = GivenOutcomes(wider.space, wider.read_outcomes(claim["given"], may_pay=True).outcomes)
    for entry, outcome in zip(claim["given"].entries(), space.outcomes, strict=True):
        wider.require_allowed(entry, outcome.allocation)
    question = wider.within(space)
    budget, given = question.instance.budget, space.outcomes
    ys = [
        y + add_up(budget, map(Fraction.__mul__, slopes, outcome.payments), "the payments")
        for outcome, (y, slopes) in zip(given, _weighed(proof, question, given), strict=True)
    ]
    if found is None:
        if (worst := max(ys)) >= 0:
            proof["envy"].reject(f"Y is {show(worst)}, not negative, at outcome {ys.index(worst)}")
        return question
    changes = {outcome[1:]: outcome.probability for outcome in given}
    for entry, outcome in zip(found.field.entries(), found.outcomes, strict=True):
        if outcome[1:] not in changes:
            entry.reject("is not an outcome of claim.given, with its payments")
        changes[outcome[1:]] -= outcome.probability
    distance = max(map(abs, changes.values()))
    claim["distance"].equals(distance, "the largest change in a probability")
    # For an ε-iEF x: max |q − x| ≥ Σ u·(q − x) ≥ Σ u·q − Σ x·(u + Y) ≥ Σ u·q − max (u + Y).
    pull = [entry.rational() for entry in proof["pull"].entries(len(given))]
    if (norm := add_up(budget, map(abs, pull), "proof.pull")) > 1:
        proof["pull"].reject(f"its absolute values add up to 1 + {show(norm - 1)}")
    terms = (u * outcome.probability for u, outcome in zip(pull, given, strict=True))
    bound = add_up(budget, terms, "proof.pull") - max(u + y for u, y in zip(pull, ys, strict=True))
    claim["distance"].equals(bound, "the proved lower bound")
    return question


def check_payments(claim: Field, proof: Field, lottery: Lottery, envy: Envy) -> None:
    """Reject unless the lottery's payments are the cheapest fair ones, or none are fair."""
    question, instance = envy.question, envy.instance
    kind = question.payments.kind
    possible = claim["status"].choice("optimal", "infeasible") == "optimal"
    if lottery.has_payments != possible:
        lottery.field.reject("must carry payments" if possible else "must not carry payments")
    # E[Y] = Y₀ + Σ a_s·p_s, and the subsidy is Σ d_s·p_s. Collect a_s − d_s, or a_s if infeasible.
    cost = 1 if possible else 0
    constants: list[Fraction] = []
    slopes: dict[tuple[int, ...], list[Fraction]] = {}
    for t, (y, by_agent) in enumerate(_weighed(proof, question, lottery.outcomes)):
        x, allocation, _ = lottery.outcomes[t]
        constants.append(x * y)
        for i, slope in enumerate(by_agent):
            payment: tuple[int, ...] = (t, i)
            if kind == "A":
                payment = (i,)
            elif kind == "B":
                payment = (allocation[i],)
            slopes.setdefault(payment, []).append(x * (slope - cost))
    for payment, terms in slopes.items():
        if (excess := add_up(instance.budget, terms, "the multipliers")) > 0:
            words = instance.words
            name = words.bundle(payment[-1]) if kind == "B" else words.agent(payment[-1])
            if kind == "C":
                name += f" in outcome {payment[0]}"
            proof["envy"].reject(f"weighs the payment for {name} too much, by {show(excess)}")
    constant = add_up(instance.budget, constants, "the multipliers")

    if not possible:
        claim.nulls("value lower upper")
        if constant >= 0:
            proof["envy"].reject(f"Y₀ is {show(constant)}, not negative")
        if kind != "A":
            claim.nulls("cycle")
        elif not claim["cycle"].null:
            _check_cycle(claim["cycle"], envy)
        return
    claim.nulls("cycle")
    if (least := min(min(outcome.payments) for outcome in lottery.outcomes)) < 0:
        lottery.field.reject(f"has the negative payment {show(least)}")
    question.payments.require_kind(lottery)
    envy.require_ief()
    for key in ("value", "lower", "upper"):
        claim[key].equals(envy.paid, "the expected subsidy")
    claim["lower"].equals(-constant, "the proved lower bound")


def _check_cycle(field: Field, envy: Envy) -> None:
    """Reject unless the envy around the cycle is too great for A-payments (Theorem 6.5).

    A-payments cancel around a cycle, so its amounts may add up to at most ε for each row.
    """
    rows = [read_row(entry, envy) for entry in field.entries()]
    for t, (_, _, other) in enumerate(rows):
        if other != rows[(t + 1) % len(rows)][0]:
            field.reject(f"entry {t} does not lead to the next")
    total = add_up(envy.instance.budget, map(envy.amount, rows), field)
    allowed = Fraction(len(rows) * envy.question.fairness.epsilon, envy.instance.unit)
    if total <= allowed:
        field.reject(f"its amounts add up to {show(total)}, not to more than {show(allowed)}")
