"""The fairness of a question: which notions a lottery, and each of its outcomes, must meet."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction

from ..engine.formulation import Row
from ..errors import LimitReached
from ..exact.rational import add_up, plain
from ..model.answers import Shortfall
from ..model.envy import EnvyRows, least_acceptable, worst_envy
from ..model.instance import Allocation, Instance
from ..model.lottery import Lottery, Outcome
from ..model.part import QuestionPart
from ..model.rows import RowName, RuleRow
from ..spaces.space import Space
from ..text.view import Block, Table, show_alone
from .notions import EX_POST_NOTIONS, LOTTERY_NOTIONS, NOTIONS, Notion

EX_ANTE = "expected_envy"
"""The rows of ex-ante envy-freeness have this key, and their multipliers have it in a proof."""
_MOST_EX_ANTE_ENTRIES = 2_000_000


class Fairness(QuestionPart):
    """The lottery meets `notions` within `epsilon`, and each outcome meets `ex_post` exactly.

    By default nobody, on seeing their own share, expects another's to be better. With "mms",
    `shares` holds each agent's maximin share, and finding those took `nodes` nodes.
    """

    def __init__(
        self,
        epsilon: Fraction = Fraction(0),
        notions: Collection[str] = ("ief",),
        ex_post: Collection[str] = (),
        shares: Sequence[Fraction] = (),
        nodes: int = 0,
    ) -> None:
        self.epsilon, self.shares, self._nodes = epsilon, tuple(shares), nodes
        self.notions = tuple(key for key in LOTTERY_NOTIONS if key in notions)
        self.ex_post = tuple(key for key in EX_POST_NOTIONS if key in ex_post)

    def tolerating(self, epsilon: Fraction) -> Fairness:
        """Return this fairness with another ε."""
        return Fairness(epsilon, self.notions, self.ex_post, self.shares, self._nodes)

    def of_outcomes(self) -> Fairness:
        """Return the fairness that asks only for this fairness's ex-post notions."""
        return Fairness(Fraction(0), ("none",), self.ex_post, self.shares, self._nodes)

    @property
    def nodes(self) -> int:
        return self._nodes

    @property
    def is_plain(self) -> bool:
        """Return whether just iEF is asked for, as in the paper."""
        return self.notions == ("ief",) and not self.ex_post

    @property
    def asked(self) -> dict[str, Notion]:
        """Return the notions that are asked for, by their keys."""
        return {key: NOTIONS[key] for key in (*self.notions, *self.ex_post) if key != "none"}

    @property
    def interim(self) -> Notion | None:
        """Return the notion whose envy rows must be imposed, or None if none need be.

        That is the strongest interim notion, unless every outcome is envy-free anyway.
        """
        interim = (notion for notion in self.asked.values() if notion.sees == "own share")
        return None if "ef" in self.ex_post else next(interim, None)

    @property
    def name(self) -> str:
        """Return the adjectives for a lottery that is fair in this sense, which may be none."""
        if self.is_plain:
            return "ε-iEF" if self.epsilon else "iEF"
        return ", ".join(notion.name for notion in self.asked.values())

    @property
    def kind(self) -> str:
        """Return the noun for a fair lottery, such as "iEF lottery"."""
        return f"{self.name} lottery".lstrip()

    @property
    def a_lottery(self) -> str:
        """Return `kind` with its article. Every notion's name takes "an"."""
        return f"an {self.kind}" if self.asked else f"a {self.kind}"

    def rows(self, instance: Instance) -> EnvyRows:
        """Return the envy rows of the `interim` notion, or those of iEF if there is none."""
        return (self.interim or NOTIONS["ief"]).rows(instance.values, self.epsilon)

    def linear_rows(self, instance: Instance) -> dict[RowName, Row]:
        """Return the rows of ex-ante envy-freeness, if that is asked for and is not implied."""
        if "ex-ante" not in self.notions or "ief" in self.notions or "ef" in self.ex_post:
            return {}
        n, rows = len(instance.agents), dict[RowName, Row]()
        if 2 * n * n * len(instance.items) > _MOST_EX_ANTE_ENTRIES:
            raise LimitReached(
                f"ex-ante envy-freeness would take more than {_MOST_EX_ANTE_ENTRIES:,} coefficients"
            )
        for i, values in enumerate(instance.values):
            own = {(i, j): plain(value) for j, value in enumerate(values) if value}
            for k in (k for k in range(n) if k != i):
                edges = own | {(k, j): -value for (_, j), value in own.items()}
                meaning = f"agent {i + 1} does not envy agent {k + 1} in expectation"
                rows[RuleRow(EX_ANTE, (i, k))] = Row(meaning, plain(-self.epsilon), edges)
        return rows

    def demands(self, space: Space) -> list[Fraction]:
        """Return the least value that each agent gets in any outcome of a fair, unpaid lottery."""
        instance, demands = space.instance, []
        for agent, row in enumerate(instance.values):
            if "ief" in self.notions:
                needs = [least_acceptable(instance, agent, self.epsilon)]
            else:
                needs = [add_up(value for value in row if value < 0)]
            if "ef" in self.ex_post or "prop" in self.ex_post:
                needs.append(least_acceptable(instance, agent))
            if "ef" in self.ex_post and _fills_every_seat(space):
                needs.append(max(row))  # Somebody holds the agent's favourite item.
            demands.append(max([*needs, *self.shares[agent : agent + 1]]))
        return demands

    def admission(self, space: Space) -> Callable[[Allocation], bool] | None:
        """Return the ex-post test of an allocation that meets the demands, or None if all pass."""
        notions = [NOTIONS[key] for key in self.ex_post]
        if not space.one_each:
            notions = [notion for notion in notions if notion.due is None]
        if not notions or _fills_every_seat(space):
            return None
        values, _ = space.instance.whole
        tests = [(notion, notion.rows(values)) for notion in notions]
        return lambda allocation: all(
            lack <= 0 for notion, envy in tests for _, _, lack in notion.lacks(envy, allocation, ())
        )

    def allows_outcome(self, instance: Instance, allocation: Allocation) -> bool:
        """Return whether the allocation meets every ex-post notion."""
        alone = (Outcome(Fraction(1), allocation),)
        return self.of_outcomes().envy(instance, alone) is not None

    def envy(self, instance: Instance, lottery: Lottery) -> Fraction | None:
        """Return the least ε at which the lottery is fair, or None if an outcome is unfair."""
        if self.is_plain:
            return worst_envy(instance, lottery)
        failures = self.tolerating(Fraction(0)).judge(instance, lottery)
        if any(failures[key] for key in self.ex_post):
            return None
        return max((each.amount for each in failures.values() if each), default=Fraction(0))

    def judge(self, instance: Instance, lottery: Lottery) -> dict[str, Shortfall | None]:
        """Return for each notion the lottery's worst failure, or None if the notion holds."""
        failures = {}
        for key, notion in self.asked.items():
            worst = notion.worst(instance.values, lottery, self.shares)
            limit = 0 if key in self.ex_post else self.epsilon
            failures[key] = worst if worst and worst.amount > limit else None
        return failures

    def definitions(self, noun: str = "share", deal: str = "share", beyond: str = "") -> list[str]:
        """Return a clause for each notion that completes "A draw counts as fair if ...".

        `beyond` follows the word "better" where ε applies.
        """
        words = {"noun": noun, "deal": deal, "beyond": beyond}
        return [notion.plain_words.format_map(words) for notion in self.asked.values()]

    def details(self, instance: Instance) -> Iterator[Block]:
        """Yield the definitions of any notions but iEF alone, and any maximin shares."""
        if self.is_plain:
            return
        clauses = self.definitions(beyond=" by more than ε" if self.epsilon else "")
        for notion, clause in zip(self.asked.values(), clauses):
            yield f"A lottery is {notion.name} if {clause}."
        if self.shares:
            rows = zip(map(show_alone, instance.agents), self.shares)
            yield Table("Maximin shares", ["agent", "maximin share"], list(rows))


def _fills_every_seat(space: Space) -> bool:
    """Return whether each agent gets one item, and no seat stays empty."""
    return space.one_each and sum(space.instance.seats) == len(space.instance.agents)
