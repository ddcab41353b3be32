"""Why `solve` finds no lottery, read from the proof that was checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import add_up
from ...model.instance import Edge, Instance
from ...model.proofs import Dual, FixingStep, PresolveStep, SolveProof
from ...model.rows import EnvyRow, RuleRow
from ...question.answers import Answer
from ...question.question import Question
from ...spaces.presolve import acceptable
from ...text.view import Table, show_items, show_name, show_number
from ...text.wording import counted, joined
from ..describe.conflict import conflict_sentence
from .heat import MAX_CELLS
from .parts import PageMatrix, PageTable, listing, matrix, short

_MAX_STEPS = 200


class RefutationStep(NamedTuple):
    """One step of the proof that there is no lottery: a paragraph, perhaps with a table."""

    text: str
    matrix: PageMatrix | None = None
    listing: PageTable | None = None


def refutation(answer: Answer) -> list[RefutationStep]:
    """Return the steps that explain why `solve` finds no lottery, or [] for any other answer."""
    question, proof = answer.question, answer.proof
    farkas = proof.upper if isinstance(proof, SolveProof) else None
    if answer.status != "infeasible" or not isinstance(farkas, Dual):
        return []
    if answer.conflict is not None:
        # The conflict has a proof of its own, in which envy plays no part.
        found = conflict_sentence(question, answer.conflict)
        return [RefutationStep(f"The checker found that {found}.")]
    if not question.fairness.is_plain:
        return []  # These steps speak of iEF alone.
    instance, epsilon, stated = question.instance, question.epsilon, question.stated
    graph = acceptable(instance, question.graph(), epsilon, question.objective.positive)
    edges = list(map(set, graph.edges))
    steps = [_needs_step(question, edges)]
    texts, closed = _presolve(instance, answer.solve_proof.presolve, edges, bool(epsilon))
    steps += map(RefutationStep, texts[:_MAX_STEPS])
    if len(texts) > _MAX_STEPS:
        steps.append(
            RefutationStep(f"The proof has {counted(len(texts) - _MAX_STEPS, 'more such step')}.")
        )
    if closed:
        return [*steps, RefutationStep("So no allocation is left.")]
    if stated and (always := stated.holding("always")):
        steps.append(
            RefutationStep(f"An allocation is left only if it meets {stated.name(always)}.")
        )
    if any(isinstance(row, RuleRow) for row in farkas.multipliers):
        steps += _rule_conflict(question, farkas)
    else:
        steps.append(_conflict(instance, farkas.envy(), bool(epsilon)))
    return steps


def _needs_step(question: Question, edges: list[set[int]]) -> RefutationStep:
    """Return the step on what each agent needs, with a table of values if the table is small.

    With one item each, the table strikes out every item that is not among the agent's `edges`.
    """
    instance, text, one_each = question.instance, _needs(question), question.space.one_each
    if question.n * len(instance.items) > MAX_CELLS:
        return RefutationStep(text)
    cells = []
    for values, demand, acceptable_items in zip(instance.values, question.demands(), edges):
        # Without chores, no share is worth less than 0 anyway.
        row = [(short(demand if instance.signed else max(demand, Fraction(0))), "own")]
        for item, value in enumerate(values):
            struck = one_each and item not in acceptable_items
            row.append((short(value), "struck" if struck else ""))
        cells.append(row)
    if one_each:
        ruled = question.stated and question.stated.holding("always")
        barred = ", or that a rule bars by itself," if ruled else ""
        text += f" Items that fall short{barred} are struck out."
    table = matrix("What each needs", instance.agents, ["needs", *instance.items], cells)
    return RefutationStep(text, table)


def _needs(question: Question) -> str:
    """Return the sentence on what each agent must get in every outcome of a fair lottery."""
    instance, n = question.instance, question.n
    shared, basis = "all the items are", "Lemma 3.4"
    if instance.capacity is not None:
        shared = f"the {counted(n, 'seat')} that they like least {'is' if n == 1 else 'are'}"
        basis += ", adapted to seats"
    text = f"In every outcome, each agent must get at least 1/{n} of what {shared} worth to them"
    if question.epsilon:
        text += f", less {Fraction(n - 1, n)} of ε"
    text += f" ({basis})"
    if question.objective.positive:
        text += ", and for log-Nash welfare more than 0"
    for rule in question.rules:
        if rule.edge_words:
            text += f", and {rule.edge_words}"
    return f"{text}."


def _presolve(
    instance: Instance, steps: Iterable[PresolveStep], edges: list[set[int]], tolerant: bool
) -> tuple[list[str], bool]:
    """Return a sentence for each presolve step, and whether the steps leave no matching.

    The sentences stop at the first step that leaves no matching. `edges` holds the items that each
    agent can get, and may be changed. `tolerant` says whether ε is positive.
    """
    agents, items = list(map(show_name, instance.agents)), list(map(show_name, instance.items))
    margin = " by more than ε" if tolerant else ""
    texts = []
    for step in steps:
        if isinstance(step, FixingStep):
            agent, other = agents[step.agent], agents[step.other]
            edges[step.agent].discard(step.item)
            texts.append(
                f"Agent {agent} cannot get {items[step.item]}: whatever agent {other} could "
                f"then hold, agent {agent} likes better{margin}."
            )
            continue
        members = step.agents
        taken = {j for i in members for j in edges[i]}
        who = joined(agents[i] for i in members)
        have = f"Agent {who} has" if len(members) == 1 else f"Between them, agents {who} have"
        seats = sum(instance.seats[j] for j in taken)
        left = f"{have} {counted(seats, 'seat' if instance.capacity else 'item')} left to accept"
        if seats < len(members):
            return [*texts, f"{left}, which is too few."], True
        texts.append(f"{left}, so nobody else can get {joined(items[j] for j in sorted(taken))}.")
        edges = [reach if i in members else reach - taken for i, reach in enumerate(edges)]
    return texts, False


def _conflict(
    instance: Instance,
    multipliers: Mapping[EnvyRow, Fraction],
    tolerant: bool,
    ruled: str | None = None,
) -> RefutationStep:
    """Return the step that weighs these envy rows, which fail by themselves unless `ruled` is set.

    `ruled` is the phrase for the rules' rows that the envy rows conflict with.
    """
    agents = list(map(show_name, instance.agents))
    rows: list[list[str | Fraction]] = [
        [agents[agent], show_items(instance, bundle), agents[other], weight]
        for (agent, bundle, other), weight in multipliers.items()
    ]
    if not rows:
        return RefutationStep("No allocation meets all of the above at once.")
    with_rules = f" with {ruled}" if ruled else ""
    plus_epsilon = ", plus ε" if tolerant else ""
    text = (
        f"These conditions cannot all hold{with_rules}. In an "
        "allocation, take the rows whose agent holds that share, and add up, with these weights, "
        f"how far each is ahead of the other{plus_epsilon}. "
    )
    if ruled is None:
        text += "In every allocation that is left, the sum is negative."
    else:
        text += "Where they hold, that sum is at least 0 on average."
    header = [
        "agent",
        "with",
        "must not envy, beyond ε," if tolerant else "must not envy",
        "weight",
    ]
    return RefutationStep(text, listing=listing(Table("Conflict", header, rows)))


def _rule_conflict(question: Question, farkas: Dual) -> list[RefutationStep]:
    """Return the steps in which the rules' rows, with any envy rows, add up to a contradiction."""
    instance, ruled, envy = question.instance, question.row_words(), farkas.envy()
    rows = question.rows()
    used = [(y, rows[name]) for name, y in farkas.rational().items() if name in rows]
    weights: dict[Edge, Fraction] = defaultdict(Fraction)
    for y, row in used:
        for edge, entry in row.edges.items():
            weights[edge] += y * entry
    mean = show_number(add_up(y * row.rhs for y, row in used))
    if not all(row.equation for _, row in used):
        mean = f"at least {mean}"
    lines: list[list[str | Fraction]] = [
        [show_name(instance.agents[i]), show_items(instance, (j,)), weight]
        for (i, j), weight in weights.items()
    ]
    source = ""
    if question.stated and (owners := question.stated.owners(farkas.multipliers)):
        source = f"This step rests on {question.stated.name(owners)}. "
    adding = "In an allocation, add up the weights of these rows whose agent holds that item."
    if not lines:  # A rule on values gives no weights if those values are all 0.
        adding = "No item counts for anything there, so the sum is 0 in every allocation."
    text = (
        f"{source}{adding} With "
        f"{ruled}, the sum is {mean} on average. But in every allocation "
        f"that is left, {'the two sums together are' if envy else 'it is'} less than that."
    )
    table = listing(Table("Weights", ["agent", "with", "weight"], lines)) if lines else None
    last = RefutationStep(text, listing=table)
    return [_conflict(instance, envy, bool(question.epsilon), ruled), last] if envy else [last]
