"""The terms of a question, which an answer lists once, below its verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...model.lottery import PaymentKind
from ...question.question import Question
from ...text.view import Bulleted, show_name, show_number
from ..money import show_sum

_KINDS: dict[PaymentKind | None, str] = {
    "A": "Each person's {money} is the same in every outcome (A-payments).",
    "B": "Each {noun} has one {money}, whoever gets it (B-payments).",
    "C": "A person's {money} may depend on the outcome (C-payments).",
}


def noun_for(question: Question) -> str:
    """Return the everyday word for what one person gets: a room, an item or a share."""
    if question.payments.rent is not None:
        return "room"
    return "item" if question.space.one_each else "share"


def person_for(question: Question) -> str:
    """Return the heading of a column of names: "tenant" for a rent, and otherwise "agent"."""
    return "agent" if question.payments.rent is None else "tenant"


def has_terms(question: Question) -> bool:
    """Return whether the question has more terms than a verdict can name in a few words."""
    if question.space.terms() or question.rules or not question.fairness.asked:
        return True
    if question.command == "verify":
        return False  # The verdict of `verify` itself names any ε and any kind of payments.
    is_tolerant = bool(question.epsilon) and not question.objective.seeks_epsilon
    return is_tolerant or question.objective.positive or question.payments.kind is not None


def show_scope(question: Question) -> str:
    """Return the phrase that follows "lottery" in a verdict, such as "over matchings"."""
    return "on the terms below" if has_terms(question) else question.scope()


def show_kind(question: Question) -> str:
    """Return the noun for a lottery that is as fair as was asked, such as "iEF lottery".

    Where the terms define "fair", the noun uses that word. A lottery that may have some interim
    envy is not called fair.
    """
    if question.fairness.is_plain and question.objective.seeks_epsilon:
        return "lottery"
    if not question.fairness.is_plain or not has_terms(question):
        return question.fairness.kind
    return "lottery" if question.epsilon else "fair lottery"


def show_found(question: Question) -> str:
    """Return the clause that a lottery is as fair as was asked, which claims no optimality."""
    kind = show_kind(question)
    if kind == "lottery" and has_terms(question):
        return "this lottery keeps to the terms below"
    some = question.fairness.a_lottery if kind == question.fairness.kind else f"a {kind}"
    return f"this is {some} {show_scope(question)}"


def list_terms(question: Question, with_aim: bool) -> Bulleted:
    """Return the list of the question's terms, which ends with its objective if `with_aim`."""
    terms = [*_fairness_terms(question), question.space.term(noun_for(question))]
    terms += [rule.plain_words for rule in question.rules]
    if question.command in ("rent", "subsidy"):
        terms += _money_terms(question)
    if question.objective.positive:
        terms.append("Everyone always gets something that they value above 0.")
    if with_aim:
        terms.append(f"The aim is {question.objective.aim}.")
    return Bulleted("Terms", terms)


def _fairness_terms(question: Question) -> Iterator[str]:
    """Yield the sentences on what counts as fair, unless the verdict says that itself."""
    fairness, noun = question.fairness, noun_for(question)
    if question.command == "verify" or question.objective.seeks_epsilon:
        return
    if not fairness.asked:
        yield "No fairness is asked for."
    elif not fairness.is_plain:
        if question.epsilon:
            yield f"The tolerance is ε = {show_number(question.epsilon)}."
    elif question.epsilon:
        yield (
            f"Some envy is tolerated (ε-iEF): nobody who learns only their own {noun} expects to "
            f"gain more than ε = {show_number(question.epsilon)} by swapping."
        )
    else:
        yield (
            f"Fair means interim envy-free (iEF): nobody who learns only their own {noun} expects "
            "to gain by swapping."
        )


def _money_terms(question: Question) -> Iterator[str]:
    """Yield the sentences on the kind of payments, and on any rent and its limits."""
    payments = question.payments
    if payments.rent is not None:
        when = "in every outcome" if payments.fixed_total else "on average"
        yield f"The bills add up to the rent of {show_sum(payments.rent)} {when}."
    money = "payment" if payments.rent is None else "bill"
    # C-payments limit nothing, so a household need not learn the name.
    if payments.rent is None or payments.kind != "C":
        yield _KINDS[payments.kind].format(noun=noun_for(question), money=money)
    if max(question.instance.seats) > 1:
        yield "Each amount is for one seat."
    if payments.rent is not None:
        yield "A bill may be negative." if payments.allow_negative else "No bill is negative."
    yield from show_limits(question)


def show_limits(question: Question, tenants: Iterable[int] | None = None) -> Iterator[str]:
    """Yield a sentence for each limit on what tenants pay.

    If `tenants` are given, the budgets of all other tenants are left out.
    """
    budgets, names = question.payments.budgets, question.instance.agents
    if question.payments.affordable:
        yield "Nobody pays more than their room is worth to them."
    for i in range(len(budgets)) if tenants is None else tenants:
        if budgets and (most := budgets[i]) is not None:
            yield f"{show_name(names[i])} pays at most {show_sum(most)}."
