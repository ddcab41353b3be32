"""The result of `solve`, for a person."""

from __future__ import annotations

from ...question.answers import LEAST_EPSILON_ADVICE, Answer, reason_has_advice
from ...question.question import Question
from ...text.view import (
    Block,
    Suggestion,
    lottery_table,
    show_bound,
    show_enclosed,
    show_number,
    show_real,
)

_USABLE = Suggestion("You can use this lottery as it is.")


def describe_solved(answer: Answer) -> list[Block]:
    """Return the verdict of `solve`, and then its lottery, its figures and any advice."""
    seeks_epsilon = answer.question.objective.seeks_epsilon
    blocks: list[Block] = [_least_verdict(answer) if seeks_epsilon else _verdict(answer)]
    if answer.reason:
        blocks.append(answer.reason)
    if answer.status == "bounded":
        blocks.append(_USABLE)
    if answer.lottery:
        blocks.append(lottery_table(answer.instance, answer.lottery))
    if not seeks_epsilon:
        blocks += _figures(answer)
    # No advice on money, on ε or on the welfare can resolve a conflict among the rules.
    if answer.status == "infeasible" and answer.conflict is None:
        blocks += _advice(answer)
    return blocks


def _least_verdict(answer: Answer) -> str:
    """Return the sentences on the envy that the lottery has, and on the least that is possible."""
    question, lower, upper = answer.question, answer.lower, answer.upper
    assert lower is not None and upper is not None, "the least ε always has both bounds"
    most = show_number(upper) if lower == upper else show_bound(upper, "upper")
    scope = question.scope()
    if not question.fairness.is_plain:
        found, less = (
            f"this is {question.fairness.a_lottery} {scope} for ε = {most}.",
            "a smaller ε",
        )
    elif upper:
        found, less = f"interim envy is at most ε = {most} in this lottery {scope}.", "less envy"
    else:
        return f"this lottery {scope} has no interim envy at all, so ε = 0."
    if lower == upper:
        return f"{found} No lottery on these terms achieves {less}."
    floor = f" The proved lower bound on ε is {show_bound(lower, 'lower')}." if lower else ""
    return f"{found} It is still open whether {less} is possible on these terms.{floor}"


def _advice(answer: Answer) -> list[Suggestion]:
    """Return what to try after an infeasible answer, as a list of at most one paragraph."""
    question = answer.question
    if not question.fairness.is_plain:
        return []
    has_rows = bool(question.rows())
    # Without any assignment that keeps the rules, neither money nor any ε helps.
    hopeless = question.rules and not has_rows and answer.unconstrained is None
    # The commands with money give one item each, which is not what a rule on bundles is about.
    over = question.over if question.rules else question.instance.over()
    ways = []
    if all(rule.allows_money for rule in question.rules) and over != "partitions" and not hopeless:
        ways.append("With money, try `exactief subsidy` or `exactief rent`.")
    elif not has_rows:
        ways += [rule.no_lottery_advice for rule in question.rules if rule.no_lottery_advice]
    advised = answer.reason is not None and reason_has_advice(question)
    if _needs_some_value(question) and not question.instance.wanted_only:
        # The least ε is over all lotteries, so it may admit no lottery for log-Nash welfare.
        unless = ", unless a rule forbids that" if question.stated else ""
        ways.append(f"Another --welfare lets an agent get nothing of value{unless}.")
    elif not hopeless and not advised:
        ways.append(LEAST_EPSILON_ADVICE)
    return [Suggestion(" ".join(ways))] if ways else []


def _needs_some_value(question: Question) -> bool:
    """Return whether log-Nash welfare may rule out a share that fairness alone would allow."""
    return question.objective.positive and (question.epsilon > 0 or not all(question.demands()))


def _verdict(answer: Answer) -> str:
    """Return the sentence on what is proved about the best lottery, with the question's terms."""
    question = answer.question
    tolerance = [f"ε = {show_number(question.epsilon)}"] if question.epsilon else []
    if not question.fairness.asked:
        tolerance = ["no fairness asked for"]
    scope = question.scope(*tolerance)
    if _needs_some_value(question):
        scope += " that always gives everyone some value"
    kind, some = f"{question.fairness.kind} {scope}", f"{question.fairness.a_lottery} {scope}"
    if answer.status == "infeasible":
        return f"there is no {kind}."
    if answer.lower is None or answer.upper is None:
        return f"this result leaves open whether there is {some}."
    if answer.status == "optimal":
        return f"this is the best {kind} for {question.objective.name}."
    return f"this is {some}. It is not proved to be the best one for {question.objective.name}."


def _figures(answer: Answer) -> list[str]:
    """Return lines on the value reached, its upper bound, and the price of fairness."""
    lines = []
    question = answer.question
    objective, fair, unconstrained = question.objective, answer.value, answer.unconstrained
    measure = objective.measure
    if fair is not None:
        lines.append(f"{measure[0].upper()}{measure[1:]}: {show_real(fair)}")
    if answer.status != "optimal" and answer.upper is not None:
        bound = show_bound(answer.upper, "upper")
        lines.append(f"Proved upper bound on the {measure} of any such lottery: {bound}")
    if unconstrained is None:
        return lines
    what = objective.name if fair is None else objective.noun
    among = ", on the same terms" if question.over == "assignments" or question.stated else ""
    ruled = " under the rules" if question.stated else ""
    lines.append(f"Best {what} without fairness{among}: {show_real(unconstrained)}")
    # An objective with a price is never negative, so a value with any term is positive.
    priced = answer.status == "optimal" and objective.has_price(question.instance)
    if priced and fair is not None and fair.terms:
        bounds = zip(unconstrained.narrowing(), fair.narrowing())
        ratios = (
            (low / fair_high, high / fair_low) for (low, high), (fair_low, fair_high) in bounds
        )
        rational = unconstrained.is_rational and fair.is_rational
        price = show_number(next(ratios)[0]) if rational else show_enclosed(ratios)
        name = question.fairness.name if question.fairness.is_plain else "fairness"
        lines.append(f"Price of {name}{ruled}: {price}")
    return lines
