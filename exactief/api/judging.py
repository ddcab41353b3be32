"""The options `fairness` and `ex_post`, which `solve`, `verify`, `survey` and strategies share."""

from __future__ import annotations

from collections.abc import Iterable

from ..budget import Budget
from ..errors import BadInput
from ..problems.maximin import MaximinSearch
from ..question.fairness import Fairness
from ..question.notions import EX_POST_NOTIONS, LOTTERY_NOTIONS
from ..spaces.space import Space
from .arguments import one_of, one_or_more

Notions = str | Iterable[str] | None
"""Notions are given as one name, as a list of names, or as None for the default."""


def read_notions(fairness: Notions, ex_post: Notions) -> Fairness:
    """Return the fairness that the options name, with ε = 0 and no maximin shares yet."""
    given = ["ief"] if fairness is None else one_or_more(fairness)
    notions = {one_of(name, LOTTERY_NOTIONS, "--fairness") for name in given}
    if not notions:
        raise BadInput("--fairness needs a notion; 'none' asks for nothing")
    if "none" in notions and len(notions) > 1:
        raise BadInput("--fairness none asks for nothing, so it goes with no other --fairness")
    given = [] if ex_post is None else one_or_more(ex_post)
    of_outcomes = {one_of(name, EX_POST_NOTIONS, "--ex-post") for name in given}
    return Fairness(notions=notions, ex_post=of_outcomes)


def refuse_for_one_each(asked: Fairness, remedy: str) -> None:
    """Raise `BadInput`, which ends with the `remedy`, if some notion is only for bundles."""
    for key, notion in asked.asked.items():
        if notion.needs_bundles:
            option = "--ex-post" if key in asked.ex_post else "--fairness"
            raise BadInput(
                f"{option} {key} is for bundles, since it always holds with one good each and "
                f"none left over; {remedy}"
            )


def fairness_over(space: Space, asked: Fairness, budget: Budget) -> Fairness:
    """Return the fairness for this space, with the maximin shares if it needs them."""
    if space.one_each:
        drop = ", in place of the options for one item each" if space.instance.capacity else ""
        refuse_for_one_each(asked, f"use --bundles{drop}")
    if "mms" not in asked.ex_post:
        return asked
    search = MaximinSearch(space.instance, budget)
    return Fairness(asked.epsilon, asked.notions, asked.ex_post, search.shares(), search.nodes)
