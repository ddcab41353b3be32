"""The result of `solve`, for a person."""

from __future__ import annotations

from ...model.answers import LeastEpsilon, Solved
from ...model.envy import least_acceptable
from ...text.view import Block, Suggestion, lottery_table, show_enclosed, show_number, show_real
from .seats import scope


def describe_solved(answer: Solved | LeastEpsilon) -> list[Block]:
    blocks: list[Block] = [_verdict(answer) if isinstance(answer, Solved) else _least(answer)]
    if answer.reason:
        blocks.append(answer.reason)
    if answer.lottery:
        blocks.append(lottery_table(answer.instance, answer.lottery))
    if isinstance(answer, Solved):
        blocks += _figures(answer)
        if answer.status == "infeasible":
            blocks += _advice(answer)
    return blocks


def _advice(answer: Solved) -> list[Suggestion]:
    least = "`exactief solve --epsilon least` encloses the least envy that must be tolerated."
    ways = []
    if not answer.marginals and answer.instance.over() != "partitions":
        money = "With money, try `exactief subsidy` or `exactief rent`."
        lists = "Longer lists or more seats may help."
        ways.append(lists if answer.instance.wanted_only else money)
    # Without any assignment, no ε helps.
    hopeless = ways and answer.instance.wanted_only and answer.unconstrained is None
    if _needs_some_value(answer) and not answer.instance.wanted_only:
        # The least ε is over all lotteries, so it may leave log-Nash welfare without any.
        ways.append("Another --welfare lets an agent get nothing of value.")
    elif not hopeless and "--epsilon least" not in (answer.reason or ""):
        ways.append(least)
    return [Suggestion(" ".join(ways))] if ways else []


def _needs_some_value(answer: Solved) -> bool:
    """Return whether log-Nash welfare may rule out a share that fairness alone would allow."""
    demands = (least_acceptable(answer.instance, i) for i in range(len(answer.instance.agents)))
    return answer.welfare == "log-nash" and (answer.epsilon > 0 or not all(demands))


def _verdict(answer: Solved) -> str:
    kind = f"iEF lottery {scope(answer)}"
    if answer.epsilon:
        kind = f"ε-iEF lottery {scope(answer, f'ε = {show_number(answer.epsilon)}')}"
    if _needs_some_value(answer):
        kind += " that always gives everyone some value"
    if answer.status == "infeasible":
        return f"there is no {kind}."
    if answer.lower is None or answer.upper is None:
        return f"this result leaves open whether there is an {kind}."
    if answer.status == "optimal":
        return f"this is the best {kind} for {answer.welfare} welfare."
    gap = show_number(answer.upper - answer.lower)
    return f"this is an {kind}, within {gap} of the best for {answer.welfare} welfare."


def _least(answer: LeastEpsilon) -> str:
    opening = f"the least ε with an ε-iEF lottery {scope(answer)} is"
    upper = show_number(answer.upper)
    if answer.status == "optimal":
        return f"{opening} {upper}."
    return f"{opening} between {show_number(answer.lower)} and {upper}, which this one keeps to."


def _figures(answer: Solved) -> list[str]:
    lines = []
    welfare, fair, free = answer.welfare, answer.value, answer.unconstrained
    if fair is not None:
        lines.append(f"Expected {welfare} welfare: {show_real(fair)}")
    if answer.status != "optimal" and answer.upper is not None:
        upper = show_number(answer.upper)
        lines.append(f"No such lottery exceeds, in expected {welfare} welfare: {upper}")
    if free is None:
        return lines
    which, among = f"{welfare} " * (fair is None), ", over the same assignments"
    among *= answer.over == "assignments"
    lines.append(f"Best {which}welfare without fairness{among}: {show_real(free)}")
    # Outside log-Nash welfare, all terms are positive.
    if answer.status == "optimal" and welfare != "log-nash" and fair is not None and fair.terms:
        ratios = ((a / d, b / c) for (a, b), (c, d) in zip(free.narrowing(), fair.narrowing()))
        rational = free.is_rational and fair.is_rational
        price = show_number(next(ratios)[0]) if rational else show_enclosed(ratios)
        lines.append(f"Price of {'ε-' * bool(answer.epsilon)}iEF: {price}")
    return lines
