"""The result of `solve`, for a person."""

from __future__ import annotations

from collections.abc import Iterator

from ...exact.rational import add_up
from ...model.lottery import expected_utilities
from ...question.answers import LEAST_EPSILON_ADVICE, Answer, reason_has_advice
from ...question.question import Question
from ...text.view import (
    Block,
    Suggestion,
    is_crowd,
    lottery_table,
    show_bound,
    show_enclosed,
    show_number,
    show_real,
)
from .terms import has_terms, show_found, show_kind, show_scope

_USABLE = Suggestion("You can use this lottery as it is.")
_MORE_ENVY = Suggestion(
    "Allowing more envy may give more people their first choice. To try that, give --epsilon a "
    "number."
)


def describe_solved(answer: Answer) -> list[Block]:
    """Return the verdict of `solve`, and then its lottery, its figures and any advice."""
    seeks_epsilon = answer.question.objective.seeks_epsilon
    blocks: list[Block] = [*_least_verdict(answer)] if seeks_epsilon else [_verdict(answer)]
    if answer.status == "bounded":
        blocks.append(_USABLE)
    if answer.reason:
        blocks.append(answer.reason)
    if answer.lottery:
        blocks.append(lottery_table(answer.instance, answer.lottery))
    if not seeks_epsilon:
        blocks += _figures(answer)
    elif answer.lottery:
        # With this figure, the lottery can be compared with one that tolerates more envy.
        total = add_up(expected_utilities(answer.instance, answer.lottery))
        blocks.append(f"Expected utilitarian welfare: {show_number(total)}")
        if is_crowd(answer.instance):
            blocks.append(_MORE_ENVY)
    # No advice on money, on ε or on the welfare can resolve a conflict among the rules.
    if answer.status == "infeasible" and answer.conflict is None:
        blocks += _advice(answer)
    return blocks


def _least_verdict(answer: Answer) -> Iterator[str]:
    """Yield the verdict on the lottery's envy, and then paragraphs on what that amount means."""
    question, lower, upper = answer.question, answer.lower, answer.upper
    assert lower is not None and upper is not None, "the least ε always has both bounds"
    most = show_number(upper) if lower == upper else show_bound(upper, "upper")
    scope, is_plain = show_scope(question), question.fairness.is_plain
    if is_plain and not upper:
        yield f"{show_found(question)}, and it has no interim envy at all (ε = 0)."
        return
    if is_plain:
        if lower == upper:
            yield f"this lottery has the least envy that is possible {scope}."
        else:
            yield f"{show_found(question)}, but one with less envy may exist."
        yield f"Counted in points, the interim envy in this lottery is at most ε = {most}."
    else:
        smaller = "No smaller ε is possible." if lower == upper else "A smaller ε may be possible."
        yield f"this is {question.fairness.a_lottery} {scope} for ε = {most}. {smaller}"
    if 0 < lower < upper:
        yield f"It is proved that ε cannot be less than {show_bound(lower, 'lower')}."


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
    """Return the sentence on what is proved about the best lottery."""
    question = answer.question
    kind = f"{show_kind(question)} {show_scope(question)}"
    aim = "" if has_terms(question) else f" for {question.objective.name}"
    if answer.status == "infeasible":
        return f"there is no {kind}."
    if answer.lower is None or answer.upper is None:
        return f"this result leaves open whether there is any {kind}."
    if answer.status == "optimal":
        return f"this is the best {kind}{aim}."
    return f"{show_found(question)}, but a better one may exist{aim}."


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
        lines.append(f"Proved upper bound on the {measure}: {bound}")
    if unconstrained is None:
        return lines
    what = objective.name if fair is None else objective.noun
    # All terms but those on fairness still hold.
    free = "if fairness is ignored" if has_terms(question) else "without fairness"
    ruled = " under the rules" if question.stated else ""
    lines.append(f"Best {what} {free}: {show_real(unconstrained)}")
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
        # An answer with terms is often for an organiser, who has not met the word "price".
        meaning = " (the ratio of the two figures above)" if has_terms(question) else ""
        lines.append(f"Price of {name}{ruled}: {price}{meaning}")
    return lines
