"""A given lottery's properties in words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from ...exact.reals import Real
from ...model.answers import Assessment, RowEnvy, Shortfall
from ...model.conflict import name_conflict
from ...model.instance import Instance
from ...model.lottery import Outcome, expected_utilities
from ...model.proofs import ParetoProof
from ...question.answers import Answer, Repair, Snap
from ...text.view import (
    Block,
    Caption,
    Table,
    is_crowd,
    lottery_table,
    show_enclosed,
    show_items,
    show_name,
    show_number,
)
from ...text.wording import joined, ordinal
from .obstacles import describe_witness
from .terms import show_scope

_YES_OR_NO = {True: "yes", False: "no", None: "undecided"}


def describe_verified(answer: Answer) -> list[Block]:
    """Return the verdict on a given lottery, and then paragraphs and tables on its properties."""
    question, change = answer.question, answer.snap or answer.repair
    fair = f"ε-iEF for ε = {show_number(question.epsilon)}" if question.epsilon else "iEF"
    if answer.assessment and answer.assessment.judgement is not None:
        blocks = _judgement(answer, answer.assessment.judgement)
    else:
        blocks = [_verdict(answer, fair)]
    if change is not None and answer.status == "infeasible":
        blocks += _obstacle(answer, change)
    if answer.assessment is not None:
        blocks += _assessment(answer, answer.assessment, fair)
    if answer.snap and answer.snap.distance != 0:
        blocks += [
            Caption("These are the outcomes as they were given:"),
            lottery_table(answer.instance, question.given.lottery, "Given"),
        ]
    return blocks


def _verdict(answer: Answer, fair: str) -> str:
    """Return the sentence on whether the lottery is fair, or on what makes the lottery fair.

    `fair` is the name of the fairness asked for, such as "iEF".
    """
    question, snap, repair = answer.question, answer.snap, answer.repair
    subject, kind = f"lottery {show_scope(question)}", question.payments.kind
    if snap is not None:
        paid = question.given.lottery[0].payments is not None
        outcomes = (
            "the given outcomes, with their payments fixed," if paid else "the given outcomes"
        )
        if snap.distance is None:
            return f"no {subject} that uses only {outcomes} is {fair}."
        if not snap.distance:
            money = ", with its payments," if paid else ""
            return f"the {subject}{money} is exactly {fair} as it stands."
        return (
            f"the nearest {subject} that uses only {outcomes} and is exactly {fair} moves no "
            f"probability by more than {show_number(snap.distance)}."
        )
    if repair is not None:
        if repair.cost is None:
            return f"no {kind}-payments make this {subject} {fair}."
        return (
            f"the least non-negative {kind}-payments that make this {subject} {fair} cost "
            f"{show_number(repair.cost)} in expectation."
        )
    money = ", with its payments," if answer.assessment and answer.assessment.payment_kinds else ""
    envy = "interim envy"
    if question.epsilon:
        envy += f" above ε = {show_number(question.epsilon)}"
    has = "has no" if answer.status == "ief" else "has"
    return f"this {subject}{money} {has} {envy}."


def _judgement(answer: Answer, judgement: Mapping[str, Shortfall | None]) -> list[Block]:
    """Return the verdict by the notions that were asked for, and a sentence on each failure."""
    question, instance = answer.question, answer.instance
    scope, notions = show_scope(question), question.fairness.asked
    if not notions:
        return [f"no fairness was asked of this lottery {scope}."]
    if question.epsilon:
        scope += f", with ε = {show_number(question.epsilon)},"
    met = [notion.name for key, notion in notions.items() if not judgement[key]]
    failed = [notion.name for key, notion in notions.items() if judgement[key]]
    verdicts = [joined(met)] if met else []
    verdicts += [f"not {name}" for name in failed[:1]]
    ending = "".join(f", nor {name}" for name in failed[1:])
    blocks: list[Block] = [f"this lottery {scope} is {', but '.join(verdicts)}{ending}."]
    for key, notion in notions.items():
        if (witness := judgement[key]) is None:
            continue
        agent, bundle, other, outcome, amount = witness
        clause = f"agent {show_name(instance.agents[agent])}"
        if bundle is None:
            clause = f"before the draw, {clause}"
        else:
            clause += f" with {show_items(instance, bundle)}"
        if outcome is not None:
            clause = f"in outcome {outcome + 1}, {clause}"
        if other is None:
            clause += f" is {show_number(amount)} short of their {notion.due} share"
        else:
            clause += f" envies agent {show_name(instance.agents[other])} by {show_number(amount)}"
        aside = ", with one item set aside" if notion.forgives else ""
        blocks.append(f"It is not {notion.name}: {clause}{aside}.")
    return blocks


def _obstacle(answer: Answer, change: Snap | Repair) -> list[Block]:
    """Return blocks on why no probabilities, or no payments, make the given lottery iEF.

    The explanation comes from the proof, which was checked, and not from the answer's `reason`.
    """
    instance = answer.instance
    agents = list(map(show_name, instance.agents))
    if answer.repair and (witness := describe_witness(answer, answer.repair)):
        return witness
    shown = Instance(agents, map(show_name, instance.items), instance.values, signed=True)
    faults = [name_conflict(shown, change.envy)] if change.envy else []
    stated = answer.question.stated
    if stated and answer.snap and (broken := stated.owners(answer.snap.rules)):
        which = "one of " if len(broken) > 1 else ""
        faults.append(f"{which}{stated.name(broken)} is broken on average")
    free = "probabilities" if answer.snap else "payments of that kind"
    return [f"Whatever the {free}, {', or '.join(faults)}."]


def _assessment(answer: Answer, assessment: Assessment, fair: str) -> Iterator[Block]:
    """Yield the blocks on a lottery's envy, outcomes, properties, utilities and welfare."""
    instance, properties, kinds = answer.instance, assessment.properties, assessment.payment_kinds
    if assessment.worst_envy and assessment.judgement is None:
        yield _worst_envy(instance, assessment.worst_envy)
    if kinds:
        yield f"Its payments are of kind {', '.join(kinds)}. Money received is positive."
    aside = ", payments aside" if kinds else ""
    handed_out = ", of what is handed out" if answer.question.over == "assignments" else ""
    stated = answer.question.stated
    outcomes = (
        ", among what the 'always' rules allow" if stated and stated.holding("always") else ""
    )
    lotteries = ", among lotteries that meet the rules" if stated else ""
    found = {
        fair: properties.ief,
        "ex-ante envy-free": properties.ex_ante_ef,
        "ex-post envy-free": properties.ex_post_ef,
        f"proportional{handed_out}": properties.proportional,
        f"ex-post Pareto-efficient{outcomes}{aside}": properties.ex_post_pareto,
        f"ex-ante Pareto-efficient{lotteries}{aside}": properties.ex_ante_pareto,
    }
    outcomes_table = lottery_table(instance, assessment.lottery)
    properties_table = Table(
        "Properties",
        [f"property over {answer.question.over}", "holds?"],
        [[name, _YES_OR_NO[holds]] for name, holds in found.items()],
        "The table says which properties the lottery has.",
    )
    # Below a row for each of many agents, the properties would be hard to find.
    tables = [outcomes_table, properties_table]
    yield from reversed(tables) if is_crowd(instance) else tables
    utilities = zip(instance.agents, expected_utilities(instance, assessment.lottery))
    yield Table(
        "Expected utilities",
        ["agent", "expected utility"],
        [[show_name(agent), utility] for agent, utility in utilities],
    )
    yield Table(
        "Welfare",
        [f"welfare{aside}", "expected value"],
        [[name, _welfare(instance, value)] for name, value in assessment.welfare.items()],
    )
    yield "Each welfare is worked out for each outcome, and then averaged."
    yield from _improvement(instance, assessment.pareto, aside)
    if stated and stated.holding("on average") and assessment.pareto.better_outcome:
        # If the swap broke no rule, it would give a better lottery that meets the rules.
        verb = "would" if properties.ex_ante_pareto else "may"
        yield f"Drawing the better outcome instead {verb} break a rule on average."


def _worst_envy(instance: Instance, envy: RowEnvy) -> str:
    """Return a sentence on who envies whom most, or on who comes closest to envy."""
    row, amount = envy
    agent, other = (show_name(instance.agents[i]) for i in (row.agent, row.other))
    held = show_items(instance, row.bundle)
    if amount > 0:
        return (
            f"Worst envy: agent {agent} with {held} envies agent {other} by {show_number(amount)}."
        )
    change = f"lose {show_number(-amount)}" if amount else "neither gain nor lose"
    return (
        f"Tightest condition: on getting {held}, agent {agent} expects to {change} by swapping "
        f"with agent {other}."
    )


def _welfare(instance: Instance, value: Real | None) -> str | Fraction:
    """Return a welfare as a table cell: exact if rational, else a decimal, or "undefined" text."""
    if value is None:
        return f"undefined, as a value is {'negative' if instance.signed else 0}"
    return value.rational if value.is_rational else show_enclosed(value.narrowing())


def _improvement(instance: Instance, proof: ParetoProof, aside: str) -> Iterator[Block]:
    """Yield a caption and a table that show a Pareto improvement, if the proof has any.

    A better outcome is preferred to a better lottery. `aside` is appended to the caption.
    """
    if proof.better_outcome is not None:
        index, better = proof.better_outcome
        yield Caption(
            f"The lottery's {ordinal(index + 1)} outcome is not Pareto-efficient. The outcome "
            f"below is as good for everyone, and better for someone{aside}:"
        )
        table = lottery_table(instance, (Outcome(Fraction(1), better),), "A better outcome")
        without_probability = [row[1:] for row in table.rows]
        yield table._replace(header=table.header[1:], rows=without_probability)
    elif proof.better_lottery is not None:
        yield Caption(
            "The lottery below is as good as yours for everyone in expectation, and better for "
            f"someone{aside}:"
        )
        yield lottery_table(instance, proof.better_lottery, "A better lottery")
