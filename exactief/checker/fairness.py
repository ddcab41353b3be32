"""The fairness of a question: notions for the lottery, with an ε, and notions for each outcome.

The module for maximin shares is loaded only for a claim that asks for them.
"""

from collections.abc import Iterator
from functools import lru_cache

from .instance import Allocation, Bundle, items_of
from .reader import Field
from .spaces import Space

INTERIM = ("ief", "iefx", "ief1")  # Each has margins no larger than the next, and so implies it.
NOTIONS = (*INTERIM, "ex-ante", "none")
EX_POST = ("ef", "efx", "ef1", "prop", "mms")
ONLY_FOR_BUNDLES = ("iefx", "ief1", "efx", "ef1", "mms")
RELAXED = {"iefx": min, "efx": min, "ief1": max, "ef1": max}  # Which item a notion sets aside.

Failure = tuple[int, int | None, int]  # An agent, any other agent, and n times what is lacking.


def fairness_keys(claim: Field) -> str:
    """Return the keys by which the claim must state its fairness. There are none for iEF alone."""
    if "fairness" not in claim:
        return ""
    asked = [entry.value for entry in claim["ex_post"].entries()]
    return "fairness ex_post maximin_shares" if "mms" in asked else "fairness ex_post"


class Fairness:
    """A fair lottery meets all `notions` within `epsilon`, and its outcomes meet all `ex_post`.

    `epsilon` and the maximin `shares` are integers in the unit of the question's instance.
    """

    def __init__(self, claim: Field, space: Space, epsilon: int) -> None:
        """Read the notions, which are iEF alone if the claim names none."""
        self.space, self.instance, self.epsilon = space, space.instance, epsilon
        self.is_stated = "fairness" in claim
        self.notions, self.ex_post, self.shares = ["ief"], list[str](), list[int]()
        if self.is_stated:
            self.notions = _read_notions(claim["fairness"], NOTIONS, space)
            self.ex_post = _read_notions(claim["ex_post"], EX_POST, space)
            if not self.notions or ("none" in self.notions and len(self.notions) > 1):
                claim["fairness"].reject("must name some notions, or else just 'none'")
        if "mms" in self.ex_post:
            from .maximin import read_maximin_shares

            self.shares = read_maximin_shares(claim["maximin_shares"], self.instance)
        # A proof's envy multipliers weigh the rows of the strongest interim notion.
        self.interim = next((notion for notion in INTERIM if notion in self.notions), None)
        self._sizes = lru_cache(2**16)(self._sizes_in)

    def _sizes_in(self, agent: int, bundle: Bundle, sign: int) -> tuple[int, ...]:
        """Return the least and the greatest size of the bundle's goods, or with −1 its chores."""
        self.instance.budget.work(bundle.bit_count() * self.instance.length)
        row = self.instance.values[agent]
        sizes = [sign * row[j] for j in items_of(bundle) if sign * row[j] > 0]
        return (min(sizes), max(sizes)) if sizes else ()

    def allowance(self, notion: str | None, agent: int, own: Bundle, theirs: Bundle) -> int:
        """Return how much envy the notion forgives, for a good of `theirs` or a chore of `own`."""
        if notion not in RELAXED:
            return 0
        sizes = self._sizes(agent, theirs, 1) + self._sizes(agent, own, -1)
        return RELAXED[notion](sizes, default=0)

    def most_allowance(self, agent: int, own: Bundle) -> int:
        """Return at least what the interim notion forgives, whatever the other agent holds."""
        rest = (1 << self.instance.m) - 1 - own
        return self.allowance("ief1", agent, own, rest) if self.interim in RELAXED else 0

    def failures(self, notion: str, allocation: Allocation) -> Iterator[Failure]:
        """Yield each way in which the allocation fails this ex-post notion."""
        n = self.instance.n
        for i, view in enumerate(self.instance.views(allocation)):
            if notion in ("prop", "mms"):
                due = sum(view) if notion == "prop" else n * self.shares[i]
                if due > n * view[i]:
                    yield i, None, due - n * view[i]
                continue
            for k, value in enumerate(view):
                if value > view[i]:
                    forgiven = self.allowance(notion, i, allocation[i], allocation[k])
                    if value - view[i] > forgiven:
                        yield i, k, n * (value - view[i] - forgiven)

    def admits(self, allocation: Allocation) -> bool:
        """Return whether the allocation meets every ex-post notion."""
        return not any(any(self.failures(notion, allocation)) for notion in self.ex_post)

    def demand(self, agent: int, below: bool) -> int:
        """Return the least that the agent gets in any outcome of a fair lottery.

        With `below`, the lottery's envy is less than ε. Values are integers here, so round up.
        """
        values, n, space = self.instance.values[agent], self.instance.n, self.space
        demands = [] if self.interim == "ief" else [sum(value for value in values if value < 0)]
        if self.interim == "ief":
            # Lemma 3.4: n·v_i(A_i) + (n−1)ε is at least the least value that can be handed out.
            slack = (n - 1) * self.epsilon
            if below and slack > 0:
                slack -= 1  # With any smaller ε the inequality is strict, and has 1 to spare.
            demands.append(-((slack - space.least_handed_out(values)) // n))
        if "ef" in self.ex_post or "prop" in self.ex_post:
            demands.append(-(-space.least_handed_out(values) // n))
        if "ef" in self.ex_post and space.one_each and not space.seats.spare:
            demands.append(max(values))  # Somebody holds the agent's favourite item.
        if self.shares:
            demands.append(self.shares[agent])
        return max(demands)


def _read_notions(field: Field, known: tuple[str, ...], space: Space) -> list[str]:
    """Return the distinct notions that the field lists, or reject one that the space lacks."""
    notions: list[str] = []
    for entry in field.entries():
        if (notion := entry.choice(*known)) in notions:
            entry.reject("repeats an earlier notion")
        if notion in ONLY_FOR_BUNDLES and space.one_each:
            entry.reject("applies only over partitions")
        notions.append(notion)
    return notions
