"""The result of `solve`, for a person."""

from __future__ import annotations

from ...problems.solve.least_epsilon import LEAST_EPSILON_ADVICE, reason_has_advice
from ...question.answers import LeastEpsilon, Solved
from ...question.question import Question
from ...text.view import Block, Suggestion, lottery_table, show_enclosed, show_number, show_real


def describe_solved(answer: Solved | LeastEpsilon) -> list[Block]:
    """Return the verdict of `solve`, and then its lottery, its figures and any advice."""
    blocks: list[Block] = [
        _verdict(answer) if isinstance(answer, Solved) else _least_epsilon_verdict(answer)
    ]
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
    """Return what to try after an infeasible answer, as a list of at most one paragraph."""
    question = answer.question
    ways = []
    if not question.rules and question.instance.over() != "partitions":
        ways.append("With money, try `exactief subsidy` or `exactief rent`.")
    elif not question.row_words():
        ways += [rule.no_lottery_advice for rule in question.rules if rule.no_lottery_advice]
    # Without any assignment that keeps the rules, no ε helps.
    hopeless = question.rules and not question.row_words() and answer.unconstrained is None
    advised = answer.reason is not None and reason_has_advice(question)
    if _needs_some_value(question) and not question.instance.wanted_only:
        # The least ε is over all lotteries, so it may admit no lottery for log-Nash welfare.
        ways.append("Another --welfare lets an agent get nothing of value.")
    elif not hopeless and not advised:
        ways.append(LEAST_EPSILON_ADVICE)
    return [Suggestion(" ".join(ways))] if ways else []


def _needs_some_value(question: Question) -> bool:
    """Return whether log-Nash welfare may rule out a share that fairness alone would allow."""
    return question.objective.positive and (question.epsilon > 0 or not all(question.demands()))


def _verdict(answer: Solved) -> str:
    """Return the sentence on what is proved about the best lottery, with the question's terms."""
    question = answer.question
    tolerance = [f"ε = {show_number(question.epsilon)}"] if question.epsilon else []
    kind = f"{question.fairness.name} lottery {question.scope(*tolerance)}"
    welfare = question.objective.welfare
    if _needs_some_value(question):
        kind += " that always gives everyone some value"
    if answer.status == "infeasible":
        return f"there is no {kind}."
    if answer.lower is None or answer.upper is None:
        return f"this result leaves open whether there is an {kind}."
    if answer.status == "optimal":
        return f"this is the best {kind} for {welfare} welfare."
    gap = show_number(answer.upper - answer.lower)
    return f"this is an {kind}, within {gap} of the best for {welfare} welfare."


def _least_epsilon_verdict(answer: LeastEpsilon) -> str:
    """Return the sentence that gives the least ε, or the bounds on it."""
    opening = f"the least ε with an ε-iEF lottery {answer.question.scope()} is"
    lower, upper = show_number(answer.lower), show_number(answer.upper)
    if answer.status == "optimal":
        return f"{opening} {upper}."
    return f"{opening} between {lower} and {upper}. The lottery below has ε = {upper}."


def _figures(answer: Solved) -> list[str]:
    """Return lines on the welfare reached, its upper bound, and the price of fairness."""
    lines = []
    question = answer.question
    welfare, fair, unconstrained = question.objective.welfare, answer.value, answer.unconstrained
    if fair is not None:
        lines.append(f"Expected {welfare} welfare: {show_real(fair)}")
    if answer.status != "optimal" and answer.upper is not None:
        upper = show_number(answer.upper)
        lines.append(f"No such lottery exceeds, in expected {welfare} welfare: {upper}")
    if unconstrained is None:
        return lines
    which = f"{welfare} " if fair is None else ""
    among = ", over the same assignments" if question.over == "assignments" else ""
    lines.append(f"Best {which}welfare without fairness{among}: {show_real(unconstrained)}")
    # Outside log-Nash welfare, all terms are positive.
    if answer.status == "optimal" and welfare != "log-nash" and fair is not None and fair.terms:
        bounds = zip(unconstrained.narrowing(), fair.narrowing())
        ratios = (
            (low / fair_high, high / fair_low) for (low, high), (fair_low, fair_high) in bounds
        )
        rational = unconstrained.is_rational and fair.is_rational
        price = show_number(next(ratios)[0]) if rational else show_enclosed(ratios)
        lines.append(f"Price of {question.fairness.name}: {price}")
    return lines
