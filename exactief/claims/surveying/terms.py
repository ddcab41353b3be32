"""What a survey asks of every instance: how many items it has, and which fairness counts."""

from __future__ import annotations

from typing import NamedTuple

from ...api.judging import Notions, read_notions, refuse_for_one_each
from ...errors import BadInput
from ...formats.certificate import Json
from ...model.welfare import EGALITARIAN
from ...question.fairness import Fairness
from ...text.wording import counted
from ..arguments import whole

MAX_ITEMS = 100
MAX_EGALITARIAN_PARTITIONS = 200_000
"""Among more partitions than this, the search for the egalitarian optimum may give up."""


class SurveyTerms(NamedTuple):
    """The size and the fairness that a survey asks of every instance.

    With an `item_count` the items go out in bundles. Without one, the instances are square.
    """

    item_count: int | None = None
    fairness: tuple[str, ...] = ("ief",)
    ex_post: tuple[str, ...] = ()

    @classmethod
    def read(cls, item_count: object, fairness: Notions, ex_post: Notions) -> SurveyTerms:
        """Return the terms that a survey's options state, or raise `BadInput`."""
        asked = read_notions(fairness, ex_post)
        if item_count is None:
            refuse_for_one_each(asked, "--item-count hands out bundles")
            return cls(None, asked.notions, asked.ex_post)
        return cls(whole(item_count, "the item count", 1, MAX_ITEMS), asked.notions, asked.ex_post)

    def refuse_too_many_partitions(self, agents: int, welfare: str) -> None:
        """Raise `BadInput` if an instance of this size might be left without its price."""
        if welfare == EGALITARIAN and agents ** (self.item_count or 0) > MAX_EGALITARIAN_PARTITIONS:
            raise BadInput(
                f"a survey of egalitarian welfare takes at most {MAX_EGALITARIAN_PARTITIONS:,} "
                f"partitions, and {agents} agents and {self.item_count} items have more"
            )

    def keys(self) -> Json:
        """Return the keys that state these terms in a record, which are none for the default."""
        if self == SurveyTerms():
            return {}
        notions = {"fairness": list(self.fairness), "ex_post": list(self.ex_post)}
        return {"item_count": self.item_count, **notions}

    @property
    def fair(self) -> str:
        """Return the short adjective for a lottery that counts."""
        return "iEF" if self._asked.is_plain else "fair"

    @property
    def allocation(self) -> str:
        """Return the noun for one outcome."""
        return "matching" if self.item_count is None else "partition"

    @property
    def scope(self) -> str:
        """Return the phrase for which allocations there are."""
        if self.item_count is None:
            return "over matchings"
        return f"over partitions of {counted(self.item_count, 'item')}"

    @property
    def heading(self) -> str:
        """Return the phrase for the lotteries that count, to begin a sentence."""
        if self._asked.is_plain:
            return f"iEF lotteries {self.scope}"
        return f"Fair lotteries {self.scope} ({self._asked.name or 'no fairness asked for'})"

    def worded(self, template: str) -> str:
        """Return a text about iEF lotteries over matchings, reworded for these terms."""
        text = template.replace("matching", self.allocation)
        if self._asked.is_plain:
            return text
        text = text.replace("An iEF", "A fair").replace("an iEF", "a fair")
        return text.replace("price of iEF", "price of fairness")

    @property
    def _asked(self) -> Fairness:
        return Fairness(notions=self.fairness, ex_post=self.ex_post)
