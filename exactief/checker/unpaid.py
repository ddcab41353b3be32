"""This module checks that a lottery without payments is ε-iEF, on the rows that can fail.

An agent with the bundle S can envy another by more than ε only if that other ever holds a bundle
that is worth more than S plus ε. With short wish lists, few others do. Agents who always hold the
same bundle, as seats allow, count as one.
"""

from .arithmetic import common, ratio
from .instance import Bundle, Lottery
from .limits import length
from .question import AnyQuestion
from .reader import Field

History = tuple[int, ...]  # The number of an agent's bundle in each outcome.


def check_unpaid(question: AnyQuestion, lottery: Lottery, utilities: Field) -> None:
    """Reject unless the lottery is ε-iEF, and `utilities` states the expected values."""
    instance, epsilon, budget = (
        question.instance,
        question.fairness.epsilon,
        question.instance.budget,
    )
    weights, total = common(budget, (each.probability for each in lottery.outcomes), lottery.field)
    size = length(total) * instance.length
    bundles, histories = _histories(lottery)
    first_with = {history: i for i, history in reversed(list(enumerate(histories)))}
    holders: list[set[int]] = [set() for _ in bundles]
    for history, k in first_with.items():
        for bundle in history:
            holders[bundle].add(k)
    budget.table(len(bundles) * instance.n * instance.length, "the envy rows")
    expected, passed = [], set()
    for i, worth in enumerate(zip(*map(instance.worth, bundles), strict=True)):
        history = histories[i]
        budget.work(len(history) * size)
        expected.append(sum(x * worth[own] for x, own in zip(weights, history, strict=True)))
        if (worth, history) in passed:
            continue  # An earlier agent has just the same envy rows.
        passed.add((worth, history))
        outcomes_with: dict[int, list[int]] = {}
        for t, own in enumerate(history):
            outcomes_with.setdefault(own, []).append(t)
        best_first = sorted(range(len(bundles)), key=worth.__getitem__, reverse=True)
        for own, outcomes in sorted(outcomes_with.items()):
            rivals: set[int] = set()
            for bundle in best_first:
                if worth[bundle] <= worth[own] + epsilon:
                    break
                budget.work(len(holders[bundle]))
                rivals |= holders[bundle]
            budget.work(len(rivals) * len(outcomes) * size)
            seen = {
                k: sum([weights[t] * worth[histories[k][t]] for t in outcomes])
                for k in sorted(rivals)
            }
            chance = sum(weights[t] for t in outcomes)
            if seen and max(seen.values()) > chance * (worth[own] + epsilon):
                k = max(seen, key=seen.__getitem__)
                amount = ratio(budget, seen[k] - chance * worth[own], chance * instance.unit)
                row = i, bundles[own], k
                lottery.field.reject(
                    instance.words.not_ief(question.domain(), epsilon, *row, amount)
                )
    for entry, amount_expected in zip(utilities.named(instance.agents), expected, strict=True):
        entry.equals(ratio(budget, amount_expected, total * instance.unit), "the expected utility")


def _histories(lottery: Lottery) -> tuple[list[Bundle], list[History]]:
    """Return the bundles that the lottery hands out, in order, and each agent's history."""
    allocations = [each.allocation for each in lottery.outcomes]
    bundles = sorted({bundle for allocation in allocations for bundle in allocation})
    number = {bundle: position for position, bundle in enumerate(bundles)}
    return bundles, [tuple(map(number.__getitem__, own)) for own in zip(*allocations, strict=True)]
