"""The page: the verdict and what is proved, then the result's tables, then the pictures."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from ...model.answers import Decomposed, Paired, PaperAlgorithm
from ...model.envy import interim_envy
from ...model.instance import Instance
from ...model.lottery import Lottery
from ...question.answers import Answer, AnyAnswer, question_of
from ...text.view import Block, Caption, Folded, Table, is_crowd
from ...text.wording import counted
from ..describe import describe, free_text, payment_caveat, tolerated_envy
from ..html import render_template
from ..money import Bills, bills_of
from .graph import EnvyGraph, envy_graph
from .heat import HeatMap, chances_map, values_map
from .outlook import Card, outlook
from .parts import PageTable, listing
from .refutation import refutation

MAX_ENVY_ROWS = 30_000
MAX_SHARES = 200_000  # A page lists the outcomes only up to this many agents times outcomes.

_TONES = {
    **dict.fromkeys(("optimal", "ief", "fair", "decomposed"), "yes"),
    **dict.fromkeys(("infeasible", "not-ief", "not-fair", "impossible"), "no"),
}
_PROBLEMS = {
    Decomposed: "decompose",
    Paired: "pairs",
    PaperAlgorithm: "paper-algorithm",
}


class Group(NamedTuple):
    """A table with the paragraphs that stand before and after it."""

    before: list[str]
    table: PageTable
    after: list[str]
    folded: bool


class EnvySection(NamedTuple):
    """The page's section on interim envy: the envy graph, and a card for each agent."""

    graph: EnvyGraph
    cards: list[Card]
    paid: bool
    tolerated: Fraction
    caveat: str | None
    noun: str


def render_report(answer: AnyAnswer, proved: Sequence[str]) -> str:
    """Return the HTML page for a checked answer, given the checker's sentences as `proved`."""
    verdict, blocks = describe(answer)
    crowd = isinstance(answer, Answer) and is_crowd(answer.instance)
    left_out = []
    if isinstance(answer, Answer) and answer.question.n * len(answer.lottery or ()) > MAX_SHARES:
        blocks = list(takewhile(lambda block: not isinstance(block, Folded), blocks))
        left_out.append("the outcomes, which `exactief export --format csv` lists")
    lead = list(takewhile(lambda block: not isinstance(block, Table | Caption), blocks))
    lottery = chances = envy = None
    if not isinstance(answer, Paired | PaperAlgorithm) and answer.lottery:
        lottery = answer.lottery
        chances = chances_map(answer.instance, lottery)
        envy = _envy_section(answer.instance, lottery, tolerated_envy(answer), bills_of(answer))
    values = _values_section(answer)
    left_out += [
        f"the heat map “{each.title}”" for each in (values, chances) if each and not each.matrix
    ]
    if isinstance(envy, str):
        left_out.append(envy)
    return render_template(
        "page.html",
        title=verdict.sentence[0].upper() + verdict.sentence[1:],
        badge=verdict.label,
        tone=_TONES.get(answer.status, "open"),
        subject=_subject(answer, lottery),
        lead=lead,
        proved=proved,
        remarks=free_text(answer),
        tables=_groups(blocks[len(lead) :]),
        refutation=refutation(answer) if isinstance(answer, Answer) else [],
        heat_maps=[each for each in (values, chances) if each and each.matrix],
        envy=None if isinstance(envy, str) else envy,
        crowd=crowd,
        left_out=left_out,
    )


def _subject(answer: AnyAnswer, lottery: Lottery | None) -> list[str]:
    """Return the header's facts: the command, and counts of agents, items, outcomes."""
    question = question_of(answer)
    problem = question.command if question else _PROBLEMS[type(answer)]
    facts = [f"exactief {problem}"]
    if not isinstance(answer, Paired | Decomposed):
        instance = answer.instance
        facts += [counted(len(instance.agents), "agent"), counted(len(instance.items), "item")]
    return [*facts, counted(len(lottery), "outcome")] if lottery else facts


def _groups(blocks: Sequence[Block]) -> list[Group]:
    """Return the tables, each with the captions before it and the other paragraphs after it."""
    groups: list[Group] = []
    leading: list[str] = []
    for block in blocks:
        if isinstance(block, Table):
            groups.append(Group(leading, listing(block), [], isinstance(block, Folded)))
            leading = []
        elif isinstance(block, Caption):
            leading.append(block)
        else:
            groups[-1].after.append(block)
    return groups


def _values_section(answer: AnyAnswer) -> HeatMap | None:
    """Return the heat map of the answer's values or matrix, or None for an answer to 2EBM."""
    if isinstance(answer, Paired):
        return None
    matrix_only = isinstance(answer, Decomposed) and answer.lottery is None
    return values_map(answer.instance, "The matrix" if matrix_only else "What the items are worth")


def _envy_section(
    instance: Instance, lottery: Lottery, tolerated: Fraction, bills: Bills | None
) -> EnvySection | str | None:
    """Return the section on the lottery's interim envy, or None if there is only one agent.

    If the section would be too large, return a phrase that names it instead.
    """
    if len(instance.agents) == 1:
        return None
    shares = {share for outcome in lottery for share in enumerate(outcome.allocation)}
    if len(shares) * (len(instance.agents) - 1) > MAX_ENVY_ROWS:
        return f"the sections on interim envy, which has more than {MAX_ENVY_ROWS:,} comparisons"
    envy, paid = interim_envy(instance, lottery), lottery[0].payments is not None
    caveat = payment_caveat(instance, lottery, max([Fraction(0), *envy.values()]))
    graph, cards = envy_graph(instance.agents, envy), outlook(instance, lottery, envy, bills)
    one_each = all(len(bundle) == 1 for _, bundle in shares)
    return EnvySection(graph, cards, paid, tolerated, caveat, "item" if one_each else "share")
