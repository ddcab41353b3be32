"""This module judges a lottery without payments by the notions that a claim states."""

from collections.abc import Iterator
from fractions import Fraction

from .arithmetic import common, ratio
from .fairness import EX_POST
from .instance import Bundle, Lottery, bundle_of
from .limits import length
from .question import AnyQuestion
from .reader import Field
from .text import quote, show

# An agent, the bundle that they see, another agent, and an outcome. What plays no part is None.
Place = tuple[int, Bundle | None, int | None, int | None]


def check_fair(question: AnyQuestion, lottery: Lottery) -> None:
    """Reject unless the lottery meets every notion of the question."""
    for notion in (*question.fairness.notions, *question.fairness.ex_post):
        for (agent, *_), amount in _failures(question, notion, lottery):
            who = question.instance.words.agent(agent)
            lottery.field.reject(f"fails {quote(notion)} for {who}, by {show(amount)}")


def check_judgement(field: Field, question: AnyQuestion, lottery: Lottery) -> bool:
    """Return whether every notion holds, or reject unless the field says truly which do."""
    fairness, instance = question.fairness, question.instance
    if lottery.has_payments:
        lottery.field.reject("must carry no payments where the claim states its fairness")
    notions = [notion for notion in (*fairness.notions, *fairness.ex_post) if notion != "none"]
    is_fair = True
    for notion, entry in zip(notions, field.named(notions), strict=True):
        entry.keys("holds witness")
        failures, witness = dict(_failures(question, notion, lottery)), entry["witness"]
        entry["holds"].states(not failures)
        if not failures:
            entry.nulls("witness")
            continue
        witness.keys("agent bundle other outcome amount")
        bundle, other, outcome = witness["bundle"], witness["other"], witness["outcome"]
        place = (
            instance.agents.read(witness["agent"]),
            None if bundle.null else bundle_of(instance.read_items(bundle)),
            None if other.null else instance.agents.read(other),
            None if outcome.null else outcome.integer(),
        )
        if place not in failures:
            witness.reject(f"is no failure of {quote(notion)}")
        witness["amount"].equals(failures[place], "the amount of that failure")
        is_fair = False
    return is_fair


def _failures(
    question: AnyQuestion, notion: str, lottery: Lottery
) -> Iterator[tuple[Place, Fraction]]:
    """Yield each place at which the lottery fails the notion, with the envy or the shortfall."""
    fairness, instance, budget = question.fairness, question.instance, question.instance.budget
    if notion in EX_POST:
        for t, (_, allocation, _) in enumerate(lottery.outcomes):
            for i, k, lack in fairness.failures(notion, allocation):
                budget.work(100)
                yield (i, allocation[i], k, t), ratio(budget, lack, instance.n * instance.unit)
    elif notion != "none":
        for (i, seen), (chance, envies) in _envy_sums(question, notion, lottery).items():
            for k, envy in enumerate(envies):
                if k != i and envy > chance * fairness.epsilon:
                    yield (i, seen, k, None), ratio(budget, envy, chance * instance.unit)


def _envy_sums(
    question: AnyQuestion, notion: str, lottery: Lottery
) -> dict[tuple[int, Bundle | None], tuple[int, list[int]]]:
    """Return for each agent and what they see its weight, and the weighted envy of each agent.

    The envy is net of the notion's allowance. Ex ante, an agent sees nothing.
    """
    instance, allowance = question.instance, question.fairness.allowance
    n, budget = instance.n, instance.budget
    weights, total = common(budget, (each.probability for each in lottery.outcomes), lottery.field)
    size = length(total) * instance.length
    sums: dict[tuple[int, Bundle | None], tuple[int, list[int]]] = {}
    for x, (_, allocation, _) in zip(weights, lottery.outcomes, strict=True):
        budget.work(n * n * size)
        budget.hold((len(sums) + n) * n * size, "the envy rows")
        for i, (own, view) in enumerate(zip(allocation, instance.views(allocation), strict=True)):
            seen = i, None if notion == "ex-ante" else own
            chance, envies = sums.get(seen, (0, [0] * n))
            for k, theirs in enumerate(allocation):
                envies[k] += x * (view[k] - view[i] - allowance(notion, i, own, theirs))
            sums[seen] = chance + x, envies
    return sums
